"""Answers that are chosen from a list."""

import re
import string
from collections.abc import Sequence
from typing import Any

from tslab.display.blocks import Block, Text
from tslab.display.markup import to_html
from tslab.display.numbers import joined
from tslab.errors import InputError, brief
from tslab.exercises.kinds.base import PageAnswer, Record, Unreadable, quoted


class Choice(PageAnswer):
    """An answer chosen from `options`, which are texts that the student sees lettered.

    `right` is one of them, or a list of all that apply.

    A mistake is an option too. Where several may apply, it is made by ticking or leaving out that option wrongly.

    >>> @ts.exercises.exercise("An example")
    ... def example(draw):
    ...     return ts.exercises.Problem(question="...", answer=ts.exercises.Choice(["AR(1)", "MA(1)"], "MA(1)"))
    >>> ts.exercises.load(example).check("b").message
    'Right.'
    """

    _kind = "choice"

    def __init__(self, options: Sequence[str], right: str | Sequence[str]) -> None:
        texts = [] if isinstance(options, str) else [option for option in options if isinstance(option, str)]
        if not 2 <= len(set(texts)) == len(options) <= len(string.ascii_lowercase):
            raise InputError(f"The options must be a list of 2 to 26 different texts, not {brief(options)}.")
        chosen: list[Any] = list(right) if isinstance(right, list | tuple | set) else [right]
        if not chosen or any(option not in texts for option in chosen):
            raise InputError(f"right must be one of the options, word for word, or a list of them, not {brief(right)}.")
        self._options = dict(zip(string.ascii_lowercase[: len(options)], options, strict=True))
        self._letter_of = {option: letter for letter, option in self._options.items()}
        self._several = not isinstance(right, str)
        self._record = sorted({self._letter_of[option] for option in chosen})
        self._value = list(self._record) if self._several else self._record[0]
        self._request = "Choose all that apply." if self._several else "Choose one."
        self._example = '["letter", ...]' if self._several else '"letter"'
        self._shown = joined(f"({letter})" for letter in self._record)
        self._faults = {
            "wrong": "At least one of your choices does not apply."
            if self._several
            else "Think again, or take a hint.",
            "more": "All that you chose is right, but there is more.",
        }

    def _letters(self, given: Any) -> list[str]:
        if isinstance(given, str):
            if len(given) > 1 and given in self._letter_of:
                return [self._letter_of[given]]
            letters = re.findall(r"[^\s,;()]+", re.sub(r"\band\b", ",", given.lower()))
            if letters and set(letters) <= set(self._options):
                return letters
        listed = joined((f'`"{letter}"`' for letter in self._options), "or")
        raise Unreadable(f"Choose by letter, {listed}, but you gave {quoted(given)}.")

    def _read(self, given: Any) -> Record:
        parts = given if isinstance(given, list | tuple | set | frozenset) else [given]
        letters = sorted({letter for part in parts for letter in self._letters(part)})
        if len(letters) != 1 and not self._several:
            raise Unreadable(f"Only one option is right, but you chose {len(letters)}.")
        return letters

    def _agrees(self, record: Record, target: Record) -> bool:
        return record == target

    def _mistaken(self, value: Any) -> Any:
        if not isinstance(value, str) or value not in self._letter_of:
            raise InputError(f"A mistake must be one of the options, word for word, not {brief(value)}.")
        letter = self._letter_of[value]
        return sorted({letter} ^ set(self._record)) if self._several else letter

    def _betrays(self, record: Record, mistake: Record) -> bool:
        return set(mistake) ^ set(self._record) <= set(record) ^ set(self._record)

    def _fault_name(self, record: Record) -> str:
        return "more" if set(record) < set(self._record) else "wrong"

    def _offered(self) -> list[Block]:
        return [Text(f"**({letter})** {option}") for letter, option in self._options.items()]

    def _inputs(self) -> str:
        kind = "checkbox" if self._several else "radio"
        options = "".join(
            f'<label class="tslab-option"><input type="{kind}" name="answer" value="{letter}">'
            f"<b>({letter})</b> <span>{to_html(option)}</span></label>"
            for letter, option in self._options.items()
        )
        return f"<fieldset><legend>{to_html(self._request)}</legend>{options}</fieldset>"
