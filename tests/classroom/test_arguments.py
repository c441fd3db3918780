"""A lecturer's own formula, proof and written problem, from the sheet to the marks.

The sample in arguments/ was made by this release's `tslab sheet`, and must open for ever. Never make it afresh.
"""

import shutil
from pathlib import Path

import pytest

SAMPLE = Path(__file__).with_name("arguments")


@pytest.fixture
def arguing(lecturer):
    shutil.copy(SAMPLE / "own-own.py", "own.py")
    lecturer.said = lecturer.set()
    return lecturer


def letters(notebook):
    """Each step's letter, by the first word of the step."""
    lines = "".join(notebook.cells[4]["source"]).splitlines()
    return {line.split()[1]: line[3] for line in lines if line.startswith("**(")}


def test_formulas_and_proofs_are_marked_and_a_written_problem_is_left(arguing):
    assert "Question 3, essay, is a written problem, and is left for you to mark." in arguing.said
    a, b = arguing.student("A"), arguing.student("B")
    shown = "".join("".join(cell["source"]) for cell in a.cells)
    assert "Explain why." in shown and "write your answer" in shown
    assert [secret for secret in ("Because", "phi^2", "No such thing") if secret in shown] == []
    assert a.answer(1, '"σσ/((1−φ)(1+φ))"').startswith("Recorded")
    assert b.answer(1, '"sigma^2/(1-rho)"').startswith("Not recorded") and b.answer(1, '"sigma^2/(1-phi)"')
    a.answer(2, repr([letters(a)[step] for step in ("Beta", "Alpha", "Gamma")]))
    b.answer(2, repr([letters(b)[step] for step in ("Alpha", "Delta", "Beta", "Gamma")]))
    a.save(), b.save()
    marks = arguing.grade()
    assert [list(marks[each].values())[2:8] for each in "AB"] == [
        ["1", "1", "", "2", "2", "marked"],
        ["0", "0", "", "0", "2", "marked"],
    ]
    feedback = arguing.page("feedback/*B.html")
    assert (
        "Square it." in feedback and "is false. No such thing." in feedback and "not marked automatically" in feedback
    )


def test_a_practice_sheet_marks_them_without_the_lecturers_file(arguing):
    arguing.run("sheet", "own.py", "--out", "practice")
    Path("own.py").unlink()
    notebook = arguing.open("practice/practice-practice.ipynb")
    assert notebook.answer(1, '"σ²/(1−φ²)"').startswith("Right.")
    assert "Square it." in notebook.answer(1, '"σ²/(1−φ)"')
    assert "does not follow yet" in notebook.answer(2, repr(letters(notebook)["Gamma"]))
    assert notebook.answer(2, repr([letters(notebook)[step] for step in ("Alpha", "Beta", "Gamma")])).startswith(
        "Right."
    )


def test_a_chapters_sheet_is_marked_wholly_by_machine(lecturer):
    assert "left for you" not in lecturer.set("5")
    headings = lecturer.table("week/answers.csv")[0]
    assert any("ma1_correlation_bound_proof" in each for each in headings) and all(headings.values())


def test_the_kept_sample_gives_the_marks_that_it_always_has(lecturer):
    shutil.copytree(SAMPLE, "week")
    Path("week/returned").mkdir()
    shutil.copy(SAMPLE / "answered.json", "week/returned/a.ipynb")
    assert list(lecturer.grade()["A"].values())[2:8] == ["1", "1", "", "2", "2", "marked"]
    assert "no longer reads" not in lecturer.said
