"""The verdict on an answer."""

from collections.abc import Iterable, Iterator
from typing import Any, Literal

from tslab.display.base import Displayable
from tslab.display.blocks import Block, Text
from tslab.display.markup import to_text, verbatim
from tslab.exercises.kinds.base import Answer, Record, Unreadable, texts_in
from tslab.exercises.problem import Problem

Verdict = Literal["right", "wrong", "unreadable", "unanswered"]

_OPENINGS = {
    "right": "**Right.**",
    "wrong": "**Not yet.**",
    "unreadable": "**Cannot mark that.**",
    "unanswered": "**Not answered yet.**",
}


def verdict_text(verdict: Verdict, reason: str = "") -> Text:
    markup = f"{_OPENINGS[verdict]} {reason}".strip()
    return Text(markup, "good" if verdict == "right" else "aside" if verdict == "unanswered" else "retry")


class Feedback(Displayable):
    """What `check` says of an answer. It counts as true when the answer is right, and `message` gives its words.

    >>> ex = ts.exercises.load("arma11_autocorrelation")
    >>> feedback = ex.check(100)
    >>> bool(feedback), feedback.message
    (False, 'Not yet. Check your working, or take a hint.')
    """

    message: str
    _title: str
    _text: Text
    _verdict: Verdict
    _reason: str
    _record: Record
    _mistake: int | None
    _reading: str = ""

    def __init__(
        self, title: str, verdict: Verdict, reason: str = "", record: Record = None, mistake: int | None = None
    ) -> None:
        text = verdict_text(verdict, reason)
        self._set(message=to_text(text.markup), _title=title, _text=text)
        self._set(_verdict=verdict, _reason=reason, _record=record, _mistake=mistake)

    def __bool__(self) -> bool:
        return self._verdict == "right"

    def _view(self) -> list[Block]:
        if self._verdict == "unanswered":
            return [self._text]
        reading = [Text(f"Read as {self._reading}.")] if self._reading else []
        # In a notebook that is run out of order, a variable may hold another exercise than the reader thinks.
        return [self._text, *reading, Text(f"Exercise: {verbatim(self._title)}", "aside")]


def usual_mistakes(problem: Problem) -> Iterator[tuple[int, Record, str]]:
    """Each mistake's place, record and message. One that these numbers make right, or undefined, is left out."""
    answer = problem.answer
    for place, (value, message) in enumerate(problem.mistakes):
        try:
            record = answer._read(answer._mistaken(value))
        except Unreadable:
            continue
        if not answer._agrees(record, answer._record):
            yield place, record, message


def mark_record(title: str, problem: Problem, record: Record) -> Feedback:
    return judge(title, problem.answer, usual_mistakes(problem), record)


def judge(title: str, answer: Answer, mistakes: Iterable[tuple[int, Record, str]], record: Record) -> Feedback:
    if answer._agrees(record, answer._record):
        return Feedback(title, "right", record=record)
    for place, mistake, message in mistakes:
        if answer._betrays(record, mistake):
            return Feedback(title, "wrong", message, record, place)
    return Feedback(title, "wrong", answer._fault(record), record)


def is_blank(given: Any) -> bool:
    if isinstance(given, list | tuple | set):
        return all(map(is_blank, given))
    return given is None or given is ... or (isinstance(given, str) and not given.strip())


def mark(title: str, problem: Problem, given: Any) -> Feedback:
    if is_blank(given):
        return Feedback(title, "unanswered", "Put your answer between the brackets, and run the cell again.")
    try:
        record = problem.answer._read(given)
    except Unreadable as error:
        return Feedback(title, "unreadable", str(error))
    feedback = mark_record(title, problem, record)
    if texts_in(given):
        feedback._set(_reading=problem.answer._reading(record))
    return feedback
