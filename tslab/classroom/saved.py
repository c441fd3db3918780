"""The answers in a saved notebook. It is read as data and never run, and anything in it may be damaged or false."""

import contextlib
import hashlib
import json
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from tslab.classroom.formats import ANSWER_TYPE, check_version, is_version, json_number
from tslab.errors import DataWarning, InputError, caught_warnings
from tslab.series.reading.decoding import decode

MOST_BYTES = 50_000_000

_ANSWERED = re.compile(r"\.answer\(([0-9]{1,4}),(?!\.\.\.\)|\))")
_NOTEBOOK = re.compile(r'"cells"\s*:\s*\[|"cell_type"\s*:')
_CELL = re.compile(r'\{\s*"(cell_type|id)"\s*:')
_ANSWER_CELL = re.compile(r"answer-([0-9]{1,4})")
_MOST_BROKEN_CELLS = 100
_LONGEST_REASON = 300


def _code_only(source: str) -> str:
    """Without spaces, or lines that are comments, since a change to those calls for no new run."""
    return "".join("".join(line.split()) for line in source.splitlines() if not line.lstrip().startswith("#"))


def source_digest(source: str) -> str:
    """Part of the format."""
    return hashlib.sha256(_code_only(source).encode(errors="replace")).hexdigest()[:12]


@dataclass(frozen=True)
class Attempt:
    """One call of `Sheet.answer`. Its `record` is None if the answer was blank, or refused for some `reason`."""

    copy: str
    question: int
    record: Any
    reason: str
    time: float
    edited: bool


@dataclass(frozen=True)
class Standing:
    """The attempt that counts at one question, if any, and the state of the other cells that answer it.

    `instead` is the question that this one's cell answers, if it is another, and else 0.
    """

    attempt: Attempt | None
    rivals: bool
    not_run: bool
    failed: bool
    instead: int

    @property
    def record(self) -> Any:
        return self.attempt.record if self.attempt else None

    @property
    def caution(self) -> str:
        """Words for student and lecturer alike, where what is recorded may not be what was meant."""
        if self.attempt and self.record is not None:
            if self.attempt.edited:
                return "The cell was edited after it was last run, so the answer from that run counts."
            if self.not_run or self.failed:
                return "Another cell answers it too, but was not run to its end, so it does not count."
            return ""
        if self.failed:
            return "The cell stopped with an error before it recorded an answer."
        if self.not_run:
            return "An answer is typed but not recorded: the cell was not run, or its output was cleared."
        if self.instead:
            return f"Its cell answers question {self.instead} instead, so that number may be a slip."
        return ""

    @property
    def remark(self) -> str:
        return "It was answered more than once, and the last answer to be run counts." * self.rivals


@dataclass
class Saved:
    """`copy`, `sheet` and `role` are what the notebook says of itself. A `damaged` one has lost cells."""

    copy: str = ""
    sheet: str = ""
    role: str = ""
    damaged: bool = False
    attempts: list[Attempt] = field(default_factory=list)
    not_run: set[int] = field(default_factory=set)
    failed: set[int] = field(default_factory=set)
    instead: dict[int, int] = field(default_factory=dict)

    def after(self, earlier: "Saved") -> "Saved":
        """With the answers of another file too, as if their cells were in this one."""
        return replace(self, attempts=earlier.attempts + self.attempts, damaged=self.damaged or earlier.damaged)

    def standing(self, copy: str, question: int) -> Standing:
        """The last answer to be run counts, wherever its cell is. A blank or a refused one displaces none."""
        own = [each for each in self.attempts if each.copy == copy and each.question == question]
        given = [each for each in own if each.record is not None]
        last = max(reversed(given or [each for each in own if each.reason]), key=lambda each: each.time, default=None)
        rivals = last is not None and any(each.record != last.record for each in given)
        return Standing(last, rivals, question in self.not_run, question in self.failed, self.instead.get(question, 0))


def _part(parent: Any, name: str, kind: type) -> Any:
    """The member of that name if it is of that type, and else an empty one."""
    value = parent.get(name) if isinstance(parent, dict) else None
    return value if isinstance(value, kind) else kind()


def _joined(parent: Any, name: str) -> str:
    """A notebook may hold any text as a list of lines."""
    return _part(parent, name, str) or "".join(each for each in _part(parent, name, list) if type(each) is str)


def _stored(output: Any) -> dict[str, Any]:
    """An editor that does not know the type of an output may save its JSON as text."""
    data = _part(output, "data", dict)
    with contextlib.suppress(ValueError, RecursionError):
        data = {ANSWER_TYPE: json.loads(_joined(data, ANSWER_TYPE), parse_float=json_number)}
    return _part(data, ANSWER_TYPE, dict)


def _attempt(stored: dict[str, Any], digest: str) -> Attempt:
    check_version("An answer in it", stored["version"])
    time, ran = stored.get("time"), _part(stored, "source", str)
    return Attempt(
        _part(stored, "copy", str),
        _part(stored, "question", int),
        stored.get("answer"),
        _part(stored, "reason", str)[:_LONGEST_REASON],
        time if isinstance(time, int | float) and 0 < time < math.inf else 0,
        ran not in ("", digest),
    )


def _read_cell(cell: Any, saved: Saved) -> None:
    if _part(cell, "cell_type", str) != "code":
        return
    source = _joined(cell, "source")
    outputs, digest = _part(cell, "outputs", list), source_digest(source)
    stored = list(filter(None, map(_stored, outputs)))
    attempts = [_attempt(each, digest) for each in stored if is_version(each.get("version"))]
    saved.damaged |= len(attempts) < len(stored)
    saved.attempts += attempts
    typed = set(map(int, _ANSWERED.findall(_code_only(source))))
    recorded = {each.question for each in attempts if each.record is not None or not each.edited}
    failed = any(_part(output, "output_type", str) == "error" for output in outputs)
    (saved.failed if failed else saved.not_run).update(typed - recorded)
    if attempts and (meant := _ANSWER_CELL.fullmatch(_part(cell, "id", str))) and int(meant[1]) not in recorded:
        saved.instead |= {int(meant[1]): other for other in recorded}


def _whole_cells(text: str) -> Iterator[Any]:
    """Those before any damage, and those after it."""
    decoder, position, broken = json.JSONDecoder(strict=False, parse_float=json_number), 0, 0
    while broken < _MOST_BROKEN_CELLS and (start := _CELL.search(text, position)):
        try:
            cell, position = decoder.raw_decode(text, start.start())
            yield cell
        except (ValueError, RecursionError):
            position, broken = start.end(), broken + 1


def as_text(content: bytes) -> str:
    """Nothing if the file holds no text. Answers are ASCII, so a wrong guess at a code page does no harm."""
    try:
        with caught_warnings(DataWarning):
            return decode(content, None).lstrip("\ufeff")
    except InputError:
        return ""


def read_saved(text: str) -> Saved | None:
    """None if it is no notebook. An answer in a format that this tslab cannot read raises an InputError."""
    if not _NOTEBOOK.search(text):
        return None
    try:
        notebook = json.loads(text, strict=False, parse_float=json_number)
        cells = _part(notebook, "cells", list)
        about = _part(_part(notebook, "metadata", dict), "tslab", dict)
        saved = Saved(*(_part(about, name, str) for name in ("copy", "sheet", "role")))
    except (ValueError, RecursionError):
        cells, saved = _whole_cells(text), Saved(damaged=True)
    for cell in cells:
        _read_cell(cell, saved)
    return saved
