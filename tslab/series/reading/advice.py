"""A refusal shows the lines in question, and offers only arguments that were tried on the file and worked."""

import json
import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from tslab.errors import InputError, caught_warnings

_MOST_TRIALS = 16
_MOST_OFFERS = 4
_MOST_LINES = 4
_LINE_WIDTH = 100


class Remedy(NamedTuple):
    """An argument that may get past a refusal. Of several with no `purpose`, the first that works is the example."""

    argument: str
    value: Any
    purpose: str = ""


class RefusalError(InputError):
    """A refusal with remedies still to try. A `question` is one that a sound file raises, by leaving a choice open."""

    def __init__(self, cause: str, remedies: Sequence[Remedy] = (), *, question: bool = False) -> None:
        super().__init__(cause + _offered([(remedy,) for remedy in remedies[:1] if question and not remedy.purpose]))
        self.cause, self.remedies, self.question = cause, remedies, question


def _spelt(remedies: Sequence[Remedy]) -> str:
    def code(value: Any) -> str:
        return json.dumps(value, ensure_ascii=False) if isinstance(value, str | list) else repr(value)

    arguments = ", ".join(f"{remedy.argument}={code(remedy.value)}" for remedy in remedies)
    purposes = " and ".join(remedy.purpose for remedy in remedies if remedy.purpose)
    return f"{arguments} {purposes}".strip()


def _offered(offers: Sequence[Sequence[Remedy]]) -> str:
    if not offers:
        return ""
    return f" {'Give' if offers[0][0].purpose else 'Choose one, as in'} {'; or '.join(map(_spelt, offers))}."


class _Trials:
    """Reads the file again with each remedy, and with the answer to each further question that this raises."""

    def __init__(self, read: Callable[..., object], given: Mapping[str, Any]) -> None:
        self.read, self.given, self.left = read, given, _MOST_TRIALS
        self.faults: list[str] = []

    def working(self, error: RefusalError, taken: tuple[Remedy, ...] = ()) -> list[tuple[Remedy, ...]]:
        found: list[tuple[Remedy, ...]] = []
        settled = {remedy.argument for remedy in taken}
        for remedy in error.remedies:
            if remedy.argument not in settled and self.left:
                found += (ways := self._attempt((*taken, remedy)))
                if ways and not remedy.purpose:
                    settled.add(remedy.argument)
        return found

    def _attempt(self, taken: tuple[Remedy, ...]) -> list[tuple[Remedy, ...]]:
        self.left -= 1
        try:
            self.read(**{**self.given, **{remedy.argument: remedy.value for remedy in taken}})
        except RefusalError as error:
            if not error.question:
                self.faults.append(error.cause)
                error.remedies = [remedy for remedy in error.remedies if remedy.argument == "missing"]
            return self.working(error, taken)
        except InputError as error:
            self.faults.append(str(error))
            return []
        return [taken]


def _quoted(message: str, line_at: Callable[[int], str]) -> str:
    numbers = sorted({int(number) for number in re.findall(r"\b[Rr]ow (\d{1,9})\b", message)})
    lines = [(number, line_at(number).strip()) for number in numbers[:_MOST_LINES]]
    return "".join(
        f"\n{number:>6} | {line[:_LINE_WIDTH]}{'...' if len(line) > _LINE_WIDTH else ''}"
        for number, line in lines
        if line
    )


def with_advice[Result](read: Callable[..., Result], given: Mapping[str, Any], line_at: Callable[[int], str]) -> Result:
    """`read(**given)`, or its refusal with the remedies that work and the text of each row that it names."""
    try:
        return read(**given)
    except InputError as error:
        refusal = error if isinstance(error, RefusalError) else RefusalError(str(error))
    trials = _Trials(read, given)
    with caught_warnings():
        offers = trials.working(refusal)[:_MOST_OFFERS]
    message = refusal.cause + _offered(offers)
    if refusal.question and trials.faults and not offers:
        message += f" No choice works yet, for there is also a fault. {trials.faults[0]}"
    raise InputError(message + _quoted(message, line_at))
