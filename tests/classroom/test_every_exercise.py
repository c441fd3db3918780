"""Each of the book's exercises, from a sheet to its mark."""

import json
import re
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from bs4 import BeautifulSoup

from tslab.classroom import notebooks, reports, shapes
from tslab.classroom.class_list import Student
from tslab.classroom.dealing import specimen
from tslab.classroom.grading import grade
from tslab.classroom.markdown import as_markdown
from tslab.classroom.questions import Question, find
from tslab.classroom.record import Copy, SheetRecord
from tslab.display import mathml
from tslab.display.picture import Picture
from tslab.exercises._contents import modules
from tslab.exercises._library import definition

STUDENT, CODE = Student("007", "Student A"), "0123456789abcdef"


def assert_same(given, wanted):
    if isinstance(wanted, pd.Series | pd.DataFrame):
        same = pd.testing.assert_series_equal if wanted.ndim == 1 else pd.testing.assert_frame_equal
        same(given, wanted, check_exact=True)
        assert given.attrs == wanted.attrs
    else:
        np.testing.assert_equal(given, wanted)


@pytest.mark.parametrize(
    "name",
    [name for name in modules() if definition(name).kind_name not in ("function", "written")],
)
def test_its_right_answer_gets_full_marks_and_its_sheet_gives_nothing_away(name, lecturer, monkeypatch):
    monkeypatch.setattr(Question, "problem", cache(Question.problem))  # Fitting is slow,
    monkeypatch.setattr(Picture, "html", lambda picture: "<img>")  # and so is drawing.
    monkeypatch.setattr(mathml, "plain_maths", lambda latex: pytest.fail(f"No MathML for {latex}"))
    question = find(name)
    version = specimen(question)
    problem = version.problem
    Path("sheet.ipynb").write_bytes(notebooks.marked_sheet("week", "Title", STUDENT, CODE, [(question, version)]))
    notebook = lecturer.open("sheet.ipynb")

    shown = "\n".join("".join(cell["source"]) for cell in notebook.cells)
    help_ = [as_markdown(notebooks.on_sheet(step, 1)) for step in (*problem.hints, *problem.solution)]
    assert [secret for secret in (name, "seed=", "The answer is", *help_) if secret in shown] == []
    assert not re.search(r"\bex\.", shown)
    harmless = {"kind", "size", "ordered", "parts", "options", "several", "variables", "steps", "data"}
    assert notebook.sheet._questions[0].keys() <= harmless
    if problem.data is not None:
        assert_same(notebook.sheet.data(1), problem.data)

    notebook.scope["right"] = problem.answer._value
    assert notebook.answer(1, "right").startswith("Recorded")
    kept = shapes.restored(json.loads(json.dumps(shapes.kept(problem.answer))))
    record = SheetRecord("Title", [question], [Copy(STUDENT, CODE, "a", (0,), (version.digest,), (kept,))])
    marking = grade(record, notebook.save("returned/a.ipynb").parent)
    assert [(script.total, script.status) for script in marking.scripts] == [(1, "marked")]
    assert not marking.warnings

    feedback = BeautifulSoup(reports.report_files(marking, solutions=True)["feedback/a.html"], "html.parser")
    assert [maths.text for maths in feedback("math") if re.search(r"\\[a-zA-Z]|&", maths.text)] == []
