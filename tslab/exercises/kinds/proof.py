"""Answers that are the steps of a proof, put in order."""

import copy
import re
import string
from collections.abc import Mapping, Sequence
from typing import Any, Self

from tslab.display.blocks import Block, Text
from tslab.display.markup import to_html
from tslab.display.numbers import joined
from tslab.errors import InputError, brief
from tslab.exercises.draws import Draws
from tslab.exercises.kinds.base import PageAnswer, Record, Unreadable, quoted
from tslab.exercises.parts import as_step

_FEWEST_STEPS = 3
_UNFINISHED = "Each of those steps follows, but the proof is not finished."


def _texts(name: str, texts: Any) -> list[str]:
    if not isinstance(texts, list | tuple) or not all(isinstance(text, str) and text.strip() for text in texts):
        raise InputError(f"{name} must be a list of texts, not {brief(texts)}.")
    as_step(texts)  # It refuses a swallowed backslash.
    return list(texts)


def _dependencies(count: int, needs: Any) -> list[list[int]]:
    """For each step, the places of those that it rests on, counted from 0."""
    if not isinstance(needs, Mapping):
        raise InputError(f"needs is a dictionary such as {{2: [], 3: [1, 2]}}, not {brief(needs)}.")
    graph = [[place - 1] if place else [] for place in range(count)]
    for step, earlier in needs.items():
        is_step = step in range(1, count + 1) and isinstance(earlier, list | tuple | set | range)
        if not is_step or any(each not in range(1, int(step)) for each in earlier):
            raise InputError(
                f"needs gives a step's number, from 1 to {count}, a list of the earlier steps that it rests on. "
                f"{brief(step)}: {brief(earlier)} does not."
            )
        graph[int(step) - 1] = sorted({int(each) - 1 for each in earlier})
    for place in range(count - 1):
        if not any(place in earlier for earlier in graph):
            raise InputError(f"No step needs step {place + 1}, so the proof could do without it. Add it to needs.")
    return graph


class Proof(PageAnswer):
    """An answer that is the `steps` of a proof in order. The student sees them lettered, and shuffled by the seed.

    Write the steps in a right order, with the conclusion last. Each rests on the one before, unless `needs` gives its
    number, counted from 1, a list of the steps that it rests on: `{2: [], 3: [1, 2]}` lets 1 and 2 change places. Any
    order that respects this is right. `false` has pairs of a step to leave out and the reason why it is false.

    >>> @ts.exercises.exercise("An example")
    ... def example(draw):
    ...     steps = ["$EX = 0$.", "$EX^2 = 1$.", "So the variance is 1."]
    ...     false = [("$EX^2 = (EX)^2$.", "That holds only for a constant.")]
    ...     answer = ts.exercises.Proof(steps, needs={2: [], 3: [1, 2]}, false=false)
    ...     return ts.exercises.Problem(question="...", answer=answer)
    >>> ex = ts.exercises.load(example)
    >>> ex.check(ex.answer[:2]).message
    'Not yet. Each of those steps follows, but the proof is not finished.'
    """

    _kind = "proof"
    _example = '"letters in order"'
    # It is the same whether or not any step is false.
    _request = "Put the steps of the proof in order, and leave out any that are false."

    def __init__(
        self,
        steps: Sequence[str],
        *,
        needs: Mapping[int, Sequence[int]] | None = None,
        false: Sequence[tuple[str, str]] = (),
    ) -> None:
        true = _texts("steps", steps)
        if not isinstance(false, list | tuple) or any(len(_texts("Each of false", pair)) != 2 for pair in false):
            raise InputError(f"false is a list of pairs of a step and why it is false, not {brief(false)}.")
        self._texts = true + [text for text, _ in false]
        if len(true) < _FEWEST_STEPS or not len(set(self._texts)) == len(self._texts) <= len(string.ascii_uppercase):
            raise InputError(f"A Proof has {_FEWEST_STEPS} true steps or more, and 26 at most in all, each different.")
        self._graph = _dependencies(len(true), {} if needs is None else needs)
        self._reasons = [why for _, why in false]
        self._label(string.ascii_uppercase[: len(self._texts)])

    def _label(self, letters: Sequence[str]) -> None:
        """Give each step its letter, in the author's order."""
        self._steps = dict(sorted(zip(letters, self._texts, strict=True)))
        self._needs = {letters[at]: sorted(letters[each] for each in earlier) for at, earlier in enumerate(self._graph)}
        self._false = dict(zip(letters[len(self._graph) :], self._reasons, strict=True))
        self._record = list(self._needs)
        self._value = "".join(self._record)
        self._shown = ", ".join(self._record)
        if any(place - 1 not in earlier for place, earlier in enumerate(self._graph) if place):
            self._shown += ", or any other order in which each step comes after those that it uses"

    def _dealt(self, draw: Draws) -> Self:
        dealt = copy.copy(self)
        while True:
            dealt._label(draw.shuffled(self._steps))
            if not dealt._agrees(sorted(dealt._needs), dealt._record):  # As they are listed, they are never right.
                return dealt

    def _line(self, letter: str) -> str:
        return f"**({letter})** {self._steps[letter]}"

    def _offered(self) -> list[Block]:
        return [Text(self._line(letter)) for letter in self._steps]

    def _working(self) -> list[list[Block]]:
        working: list[list[Block]] = [[Text(self._line(letter))] for letter in self._record]
        if self._false:
            working.append([Text(f"**({letter}) is false.** {why}") for letter, why in sorted(self._false.items())])
        return working

    def _mistaken(self, value: Any) -> Any:
        raise InputError("A Proof has no mistakes but its false steps. Give those as Proof(steps, false=...).")

    def _read(self, given: Any) -> Record:
        parts = given if isinstance(given, list | tuple) else [given]
        letters = []
        if all(isinstance(part, str) for part in parts):
            letters = re.findall(r"[^\s,;.()\[\]>→-]", re.sub(r"\b(and|then)\b", " ", " ".join(parts)).upper())
        if not letters or not set(letters) <= set(self._steps):
            wanted = f"Give the steps' letters, from A to {max(self._steps)}, in order and between quotation marks"
            raise Unreadable(f"{wanted}. You gave {quoted(given)}.")
        if twice := [letter for letter in self._steps if letters.count(letter) > 1]:
            raise Unreadable(f"Use a step only once. You have repeated {joined(twice)}.")
        return letters

    def _reading(self, record: Record) -> str:
        return ", ".join(record)

    @property
    def _faults(self) -> dict[str, str]:  # type: ignore[override]
        return {letter: self._objection(letter) for letter in self._steps} | {"unfinished": _UNFINISHED}

    def _objection(self, letter: str) -> str:
        if letter in self._false:
            return f"Step {letter} is false. {self._false[letter]}"
        return f"Step {letter} does not follow yet: it uses a step that does not come before it."

    def _fault_name(self, record: Record) -> str:
        """The letter of the first step that does not follow. Empty if the proof is sound and whole."""
        for place, letter in enumerate(record):
            if letter not in self._needs or not set(self._needs[letter]) <= set(record[:place]):
                return letter
        return "unfinished" if len(record) < len(self._needs) else ""

    def _agrees(self, record: Record, target: Record) -> bool:
        return not self._fault_name(record)

    def _key(self) -> dict[str, Any]:
        return {"needs": self._needs}

    def _inputs(self) -> str:
        steps = "".join(
            f'<li data-letter="{letter}"><div class="tslab-step">{to_html(self._line(letter))}</div></li>'
            for letter in self._steps
        )
        return (
            f'<div class="tslab-body">{self._request}</div><ul class="tslab-pool" aria-label="Steps not used">{steps}'
            '</ul><div class="tslab-screen"><b>Your proof</b>'
            '<ol class="tslab-proof" aria-label="Your proof"></ol></div>'
        )
