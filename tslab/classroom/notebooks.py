"""The three notebooks: a student's marked sheet, a practice sheet, and the lecturer's solutions."""

import json
import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from tslab.classroom import shapes
from tslab.classroom.class_list import Student
from tslab.classroom.dealing import is_markable
from tslab.classroom.formats import VERSION
from tslab.classroom.markdown import as_markdown, folded, to_markdown
from tslab.classroom.questions import Question
from tslab.display.blocks import Block, Text
from tslab.display.markup import verbatim
from tslab.display.numbers import counted
from tslab.exercises._exercise import asking
from tslab.exercises.kinds.written import Written
from tslab.exercises.problem import Problem, working
from tslab.exercises.versions import Version

Cell = dict[str, Any]
Dealt = Sequence[tuple[Question, Version]]

_DIGITS = 5
_KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}
_FIXED = {"editable": False, "deletable": False}
_IMPORTS = """\
# Run this cell first. It sets up sheet, ts, np, pd and plt.
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import tslab as ts
from tslab.classroom import Sheet

"""
_HOW_TO_ANSWER = (
    "Run the cell below first. Then put each answer in place of the dots in `sheet.answer`, and run its cell. "
    "An answer may be typed or computed, and you may add cells for your working."
)
_WHAT_COUNTS = (
    "**What counts is the line that starts with Recorded, beneath each answer.** You may answer as often as you like, "
    "and the last answer that you run is the one that is marked. Do not clear the outputs. This copy has its own "
    "numbers, so hand in this file and no other."
)
_WRITE_HERE = "*Double-click here, and write your answer in place of these words. Put formulas between dollar signs.*"
_HANDING_IN = (
    "## Before you hand in\n\nSave the notebook, and then run this cell. It shows the answers that will be marked, "
    "and any that you have changed but not run."
)


def on_sheet(blocks: Iterable[Block], number: int) -> list[Block]:
    """Authors write `ex.data` and `ex.check`, which a sheet calls by the question's number."""

    def renamed(markup: str) -> str:
        markup = re.sub(r"\bex\.data\b", f"sheet.data({number})", markup)
        return re.sub(r"\bex\.check\(", f"sheet.answer({number}, ", markup)

    return [replace(block, markup=renamed(block.markup)) if isinstance(block, Text) else block for block in blocks]


def _prose(*paragraphs: str) -> Cell:
    return {"cell_type": "markdown", "metadata": _FIXED, "source": "\n\n".join(filter(None, paragraphs))}


def _code(source: str, **metadata: Any) -> Cell:
    return {"cell_type": "code", "execution_count": None, "metadata": metadata, "outputs": [], "source": source}


def _notebook(cells: Sequence[Cell], **about: str) -> bytes:
    numbered = [
        {"id": f"cell-{place}"} | cell | {"source": cell["source"].splitlines(keepends=True)}
        for place, cell in enumerate(cells)
    ]
    metadata = {"kernelspec": _KERNEL, "language_info": {"name": "python"}, "tslab": {"version": VERSION, **about}}
    whole = {"cells": numbered, "metadata": metadata, "nbformat": 4, "nbformat_minor": 5}
    return (json.dumps(whole, indent=1, ensure_ascii=False) + "\n").encode()


def _plain(words: object) -> str:
    return to_markdown(verbatim(words))


def _setting_up(questions: list[shapes.Shape], copy: str = "") -> Cell:
    whose = f'copy="{copy}", ' if copy else ""
    sheet = f"sheet = Sheet(version={VERSION}, {whose}questions={questions!r})\nsheet"
    return _code(_IMPORTS + sheet, **_FIXED, jupyter={"source_hidden": True})


def _shape(question: Question, problem: Problem) -> shapes.Shape:
    return shapes.shape_of(problem.answer) | ({} if problem.data is None else {"data": question.packed(problem)})


def _self_marking(question: Question, version: Version) -> shapes.Shape:
    if question.file is None:
        return _shape(question, version.problem) | {"exercise": question.name, "seed": version.seed}
    key = {"title": question.title, **shapes.with_mistakes(version.problem)} if is_markable(version) else {}
    return _shape(question, version.problem) | json.loads(json.dumps(key))  # No NumPy number may show in the cell.


def statement(number: int, question: Question, problem: Problem) -> list[Block]:
    """The question, and what to give. Nothing is promised of how an unmarked one is tried."""
    is_asked = question.marks or isinstance(problem.answer, Written)
    blocks = [*problem.question, *(asking(problem.answer) if is_asked else [])]
    if problem.data is not None and not any(isinstance(b, Text) and "ex.data" in b.markup for b in blocks):
        blocks.insert(len(problem.question), Text("The data are in `ex.data`."))
    return on_sheet(blocks, number)


def _asked(number: int, question: Question, problem: Problem, worth: str = "") -> Cell:
    heading = f"## {number}. {_plain(question.title)}" + f" [{worth}]" * bool(worth)
    return _prose(heading, as_markdown(statement(number, question, problem)))


def _answering(number: int, problem: Problem) -> Cell:
    if isinstance(problem.answer, Written):
        return _prose(_WRITE_HERE) | {"id": f"answer-{number}", "metadata": {"deletable": False}}
    example = problem.answer._example
    reminder = "" if example == "..." else f"# Like this: sheet.answer({number}, {example})\n"
    return _code(f"{reminder}sheet.answer({number}, ...)", deletable=False) | {"id": f"answer-{number}"}


def _solution(number: int, problem: Problem) -> str:
    return "\n\n".join(as_markdown(on_sheet(step, number)) for step in working(problem))


def _hints(number: int, problem: Problem) -> list[str]:
    return [as_markdown(on_sheet(hint, number)) for hint in problem.hints]


def marked_sheet(name: str, title: str, student: Student, copy: str, dealt: Dealt) -> bytes:
    """It holds the questions and their data, and no exercise's name, seed, hint, mistake or answer."""
    out_of = counted(sum(question.marks for question, _ in dealt), "mark")
    cells = [
        _prose(f"# {_plain(title)}", f"For **{_plain(student)}**. It is worth {out_of}.", _HOW_TO_ANSWER, _WHAT_COUNTS),
        _setting_up([_shape(question, version.problem) for question, version in dealt], copy),
    ]
    for number, (question, version) in enumerate(dealt, 1):
        worth = counted(question.marks, "mark") if question.marks else "not marked automatically"
        cells.append(_asked(number, question, version.problem, worth))
        by_eye = _code("# Write your function here.\n", deletable=False)
        cells.append(by_eye if version.problem.answer._kind == "function" else _answering(number, version.problem))
    return _notebook(
        [*cells, _prose(_HANDING_IN), _code("sheet.review()", **_FIXED)], sheet=name, role="marked", copy=copy
    )


def practice_sheet(name: str, title: str, dealt: Dealt) -> bytes:
    """It has hints and verdicts. The lecturer hands out the solutions when the time comes."""
    opening = "This sheet is for practice. It tells you at once whether an answer is right."
    cells = [_prose(f"# {_plain(title)}", opening, _HOW_TO_ANSWER), _setting_up([_self_marking(*q) for q in dealt])]
    for number, (question, version) in enumerate(dealt, 1):
        problem = version.problem
        hints = [folded(f"Hint {n}", hint) for n, hint in enumerate(_hints(number, problem), 1)]
        cells += [_asked(number, question, problem), _answering(number, problem), *[_prose(*hints)] * bool(hints)]
    return _notebook(cells, sheet=name, role="practice")


def _usual_mistakes(number: int, question: Question, problem: Problem) -> str:
    answer = problem.answer

    def line(record: Any, message: str) -> str:
        given = f"**{shapes.written(answer, record, _DIGITS)}**: " if shapes.can_be_recorded(answer) else ""
        return f"- {as_markdown(on_sheet([Text(given + message)], number))}"

    return "\n".join(line(record, message) for _, record, message in question.mistakes(problem))


def solutions(name: str, title: str, dealt: Dealt, opening: str) -> bytes:
    """The code in a solution can be pasted into a cell and run."""
    cells = [_prose(f"# {_plain(title)}: solutions", opening), _setting_up([_self_marking(*q) for q in dealt])]
    for number, (question, version) in enumerate(dealt, 1):
        problem = version.problem
        parts = {
            "Solution": _solution(number, problem),
            "Usual mistakes": _usual_mistakes(number, question, problem),
            "Hints": "\n\n".join(_hints(number, problem)),
        }
        cells.append(_asked(number, question, problem))
        sections = (f"### {heading}\n\n{text}" for heading, text in parts.items() if text)
        cells.append(_prose(*sections, f"This is the exercise `{question.name}`."))
    return _notebook(cells, sheet=name, role="solutions")
