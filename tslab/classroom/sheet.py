"""A problem sheet, in the student's kernel."""

import numbers
import os
import time
import zlib
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from tslab.classroom import shapes
from tslab.classroom.formats import ANSWER_TYPE, check_version
from tslab.classroom.packing import unpack
from tslab.classroom.saved import MOST_BYTES, Saved, as_text, read_saved, source_digest
from tslab.display.base import Displayable
from tslab.display.blocks import Block, Text
from tslab.display.markup import to_text, verbatim
from tslab.display.numbers import counted
from tslab.errors import InputError, brief
from tslab.exercises import load
from tslab.exercises.kinds.base import Record, Unreadable
from tslab.exercises.marking import is_blank

_DAMAGED = "The sheet's first cell has been changed. Copy it again from the sheet as you were given it."
# The kinds of answer that a person reads.
_UNRECORDED = {"function": "function", "written": "written answer"}
_BLANK = "Put your answer in place of the dots, and run the cell again."


class Notice(Displayable):
    """Words for the student. Shown in a cell, it puts `stored` in the notebook beside them."""

    _blocks: Sequence[Block]
    _stored: dict[str, Any] | None

    def __init__(self, *blocks: Block, stored: dict[str, Any] | None = None) -> None:
        self._set(_blocks=blocks, _stored=stored)

    def _view(self) -> Sequence[Block]:
        return self._blocks

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> dict[str, Any]:
        return {ANSWER_TYPE: self._stored} if self._stored else {}


def _running_cell() -> str:
    """The digest of the cell that is being run, or nothing if the kernel does not tell."""
    from IPython import get_ipython

    request: dict[str, Any] = getattr(get_ipython(), "get_parent", dict)()
    source = request.get("content", {}).get("code")
    return source_digest(source) if isinstance(source, str) else ""


class Sheet(Displayable):
    """A problem sheet, as a student meets it. The first cell of a notebook from `tslab sheet` makes one.

    `version` is that of the format, `copy` tells one student's sheet from another's, and `questions` holds the kind
    of each answer and any data. A marked sheet holds no seeds and no right answers. A practice sheet has no `copy`.

    >>> from tslab.classroom import Sheet
    >>> sheet = Sheet(version=1, copy="3f9a1c0e5b7d2846", questions=[{"kind": "number"}])
    >>> sheet.answer(1, 3 / 8)
    Recorded for question 1: 0.375
    """

    _version: int
    _copy: str
    _questions: tuple[shapes.Shape, ...]
    _given: dict[int, Record]

    def __init__(self, *, version: int, copy: str = "", questions: Any = (), **later: Any) -> None:
        # Arguments that a `later` release adds within this version are passed over.
        check_version("This sheet", version)
        if not isinstance(copy, str) or not all(isinstance(each, dict) for each in questions):
            raise InputError(_DAMAGED)
        self._set(_version=version, _copy=copy, _questions=tuple(questions), _given={})

    def _question(self, number: Any) -> shapes.Shape:
        whole = isinstance(number, numbers.Integral) and not isinstance(number, bool)
        if not whole or not 1 <= number <= len(self._questions):
            raise InputError(
                f"There is no question {brief(number)}: this sheet has {counted(len(self._questions), 'question')}. "
                "The question's number comes first, as in sheet.answer(1, 0.25)."
            )
        return self._questions[number - 1]

    def data(self, number: int, /) -> Any:
        """A fresh copy of the data for the question of this `number`.

        >>> from tslab.classroom import Sheet
        >>> Sheet(version=1, questions=[{"kind": "number", "data": "eJyrVsrJLC5Rsoo21DGKrQUAIuEEeg=="}]).data(1)
        [1, 2]
        """
        if "data" not in (question := self._question(number)):
            raise InputError(f"Question {number} has no data. All that it needs is in its text.")
        try:
            return unpack(question["data"])
        except (ValueError, zlib.error):
            raise InputError(_DAMAGED) from None

    def answer(self, number: int, /, *answer: Any) -> None:
        """Answer the question of this `number`. Several values may come as one list, or one after another.

        A marked sheet records the answer in the cell's output, and a practice sheet says whether it is right.

        >>> from tslab.classroom import Sheet
        >>> sheet = Sheet(version=1, copy="3f9a1c0e5b7d2846", questions=[{"kind": "order", "parts": ["p", "q"]}])
        >>> sheet.answer(1, 2, 0)
        Recorded for question 1: 2, 0
        """
        from IPython.display import display

        question, given = self._question(number), answer[0] if len(answer) == 1 else answer
        # Shown and not returned, so that it is recorded from any line of a cell.
        display(self._receipt(int(number), given) if self._copy else self._verdict(question, given))

    def _verdict(self, question: shapes.Shape, given: Any) -> Displayable:
        if is_blank(given):
            return Notice(Text(f"**Not answered yet.** {_BLANK}", "aside"))
        if "exercise" in question:
            return load(question["exercise"], question["seed"]).check(given)
        if "key" not in question:
            advice = " Try your function on a case that you know." if question["kind"] == "function" else ""
            return Notice(Text(f"This one does not mark itself.{advice}", "aside"))
        try:
            return shapes.mark_by_key(question, shapes.stand_in(question)._read(given))
        except Unreadable as error:
            return Notice(Text(f"**Cannot mark that.** {error}", "retry"))

    def _receipt(self, number: int, given: Any) -> Notice:
        question = self._question(number)
        if what := _UNRECORDED.get(question["kind"]):
            return Notice(Text(f"A {what} is not recorded. Leave it in its cell, where it will be read.", "aside"))
        stored = {"version": self._version, "copy": self._copy, "question": number, "answer": None}
        stored |= {"time": round(time.time(), 3), "source": _running_cell()}
        if is_blank(given):
            return Notice(Text(f"**Question {number} is not answered yet.** {_BLANK}", "aside"), stored=stored)
        reader = shapes.stand_in(question)
        try:
            record = self._given[number] = reader._read(given)
        except Unreadable as error:
            words = Text(f"**Not recorded.** {error}", "retry")
            return Notice(words, stored=stored | {"reason": to_text(str(error))})
        words = Text(f"**Recorded for question {number}:** {shapes.written(reader, record)}")
        return Notice(words, stored=stored | {"answer": record})

    def _saved_file(self) -> tuple[Path, Saved] | None:
        """A kernel is not always told its notebook's name, but it starts in the notebook's folder."""
        told = Path(os.environ.get("JPY_SESSION_NAME", "")).name
        paths = [path for path in Path().glob("*.ipynb") if path.is_file() and path.stat().st_size <= MOST_BYTES]
        for path in sorted(paths, key=lambda path: (path.name == told, path.stat().st_mtime), reverse=True):
            text = as_text(path.read_bytes())
            if self._copy in text and (saved := read_saved(text)):
                return path, saved
        return None

    def _line(self, number: int, saved: Saved) -> Text:
        question, opening = self._questions[number - 1], f"**Question {number}:**"
        if what := _UNRECORDED.get(question["kind"]):
            return Text(f"{opening} your {what} will be read as it stands.")
        standing, reader = saved.standing(self._copy, number), shapes.stand_in(question)
        try:
            found = shapes.written(reader, shapes.checked(reader, standing.record))
        except Unreadable:
            found = "no answer"
        if self._given.get(number, standing.record) != standing.record:
            latest = shapes.written(reader, self._given[number])
            way_out = "Save the notebook. If that does not help, run the answer's cell again first."
            return Text(f"{opening} the file holds {found}, but you last gave {latest}. {way_out}", "retry")
        if standing.caution:
            return Text(f"{opening} {found}. {standing.caution} Check its cell, run it, and save.", "retry")
        doubtful = standing.record is None or standing.rivals
        why = verbatim(standing.attempt.reason) if standing.attempt else ""
        return Text(f"{opening} {found}. {why or standing.remark}".strip(), "retry" if doubtful else "body")

    def review(self) -> Displayable:
        """The answers that the saved notebook holds, found just as the marking will find them.

        >>> from tslab.classroom import Sheet
        >>> Sheet(version=1, questions=[{"kind": "number"}]).review()
        This is a practice sheet, so nothing is recorded.
        """
        if not self._copy:
            return Notice(Text("This is a practice sheet, so nothing is recorded."))
        if not (found := self._saved_file()):
            return Notice(
                Text(
                    "The saved notebook is not in this folder, so it cannot be checked. See for yourself that "
                    "**Recorded** stands beneath each answer, with the value that you mean.",
                    "retry",
                )
            )
        path, saved = found
        when = time.strftime("%H:%M:%S", time.localtime(path.stat().st_mtime))
        return Notice(
            Text(f"The answers in {verbatim(path.name)}, as it was saved at {when}", "title"),
            *(self._line(number, saved) for number in range(1, len(self._questions) + 1)),
            Text("After any change, save the notebook and run this cell again.", "aside"),
        )

    def _view(self) -> list[Block]:
        return [Text(f"Ready: this sheet has {counted(len(self._questions), 'question')}.")]
