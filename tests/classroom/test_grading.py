"""What students do to a sheet before they hand it in."""

import copy
import itertools
import json
import os
import random
import re
import zipfile
from pathlib import Path

import pytest

from tslab.classroom.formats import ANSWER_TYPE
from tslab.classroom.pages import page
from tslab.display.blocks import Text


@pytest.fixture(autouse=True)
def _a_minute_between_answers(monkeypatch):
    monkeypatch.setattr("tslab.classroom.sheet.time.time", itertools.count(1_800_000_000, 60).__next__)


def stored(notebook, number):
    return notebook.cell(number)["outputs"][0]["data"][ANSWER_TYPE]


def result(row):
    return row["total"], row["status"]


def test_one_who_hands_in_nothing_has_no_mark_rather_than_nought(week):
    week.student("A", right=True).save()
    marks = week.grade()
    assert [result(row) for row in marks.values()] == [("2", "marked"), ("", "missing"), ("", "missing")]
    assert "Marked 1 of 3 students. The mean is 2.0 out of 2" in week.said
    assert "Student B (008) and Student C (009)." in week.page("summary.html")


def test_order_of_cells_name_of_file_and_metadata_do_not_matter(week):
    a = week.student("A", right=True)
    a.json = {"cells": [cell for cell in reversed(a.cells) if cell.get("outputs")]}
    a.save("week/returned/deep/down/final (2).txt")
    assert result(week.grade()["A"]) == ("2", "marked")


def test_an_editor_may_save_an_answer_as_text(week):
    a = week.student("A", right=True)
    a.cell(1)["outputs"][0]["data"][ANSWER_TYPE] = json.dumps(stored(a, 1), indent=1).splitlines(keepends=True)
    path = a.save()
    path.write_bytes(path.read_text("utf-8").replace("\n", "\r\n").encode("utf-16"))
    assert result(week.grade()["A"]) == ("2", "marked")


@pytest.mark.parametrize(("last", "mark"), [("2 * n", "1"), ("n", "0")])
def test_the_last_answer_to_be_run_counts_wherever_its_cell_is(week, last, mark):
    a = week.student("A", right=True)
    a.scope["n"], lower = a.n, a.cell(1)
    a.cells.insert(0, upper := copy.deepcopy(lower))
    a.answer(1, f"3 * n - {last}", lower)
    a.answer(1, last, upper)
    a.save()
    assert week.grade()["A"]["1 doubling"] == mark
    assert "answered more than once" in week.page("feedback/*A.html")


@pytest.mark.parametrize("later", ["...", "'seven'"])
def test_a_blank_or_a_refusal_in_another_cell_displaces_no_answer(week, later):
    a = week.student("A", right=True)
    a.cells.append(extra := copy.deepcopy(a.cell(1)))
    assert not a.answer(1, later, extra).startswith("Recorded")
    a.save()
    assert week.grade()["A"]["total"] == "2"


@pytest.mark.parametrize(
    ("change", "total", "note"),
    [
        ({"outputs": []}, "1", "Question 1: An answer is typed but not recorded"),
        ({"source": "sheet.answer(1, 5)"}, "2", "Question 1: The cell was edited after it was last run"),
        ({"outputs": [{"output_type": "error"}]}, "1", "Question 1: The cell stopped with an error"),
    ],
)
def test_a_cell_that_is_at_odds_with_its_output_is_pointed_out(week, change, total, note):
    a = week.student("A", right=True)
    a.cell(1).update(change)
    a.save()
    row = week.grade()["A"]
    assert result(row) == (total, "check") and note in row["notes"]
    assert note.partition(": ")[2] in week.page("feedback/*A.html")


def test_a_deleted_cell_costs_only_its_question_and_a_new_comment_nothing(week):
    a = week.student("A", right=True)
    a.cells.remove(a.cell(2))
    a.cell(1)["source"] = "# Checked.\n" + a.cell(1)["source"].replace(", ", ",  ")
    a.save()
    assert result(week.grade()["A"]) == ("1", "marked")


def test_an_unsaved_sheet_is_pointed_out(week):
    week.student("A").save()
    row = week.grade()["A"]
    assert result(row) == ("0", "check") and "before it was saved" in row["notes"]


def test_a_classmates_copy_earns_nothing_and_costs_its_owner_nothing(week):
    a = week.student("A", right=True)
    a.save()
    a.answer(1, 0)
    a.save("week/returned/Student B_4711_assignsubmission_file/work.ipynb")
    marks = week.grade()
    assert [result(marks[letter]) for letter in "AB"] == [("2", "check"), ("", "missing")]
    assert "is the sheet of Student A (007)" in marks["B"]["notes"]
    assert "Student B" not in week.page("feedback/*A.html")


def test_a_cell_pasted_from_a_classmate_does_not_count(week):
    a, b = week.student("A", right=True), week.student("B", right=True)
    b.cell(1).update(a.cell(1))
    b.save()
    row = week.grade()["B"]
    assert result(row) == ("1", "check") and "answers from the sheet of Student A" in row["notes"]


def test_of_two_copies_the_later_answer_counts(week):
    a = week.student("A", right=True)
    a.answer(1, 0)
    a.save("week/returned/z.ipynb")
    a.answer(1, 2 * a.n)
    a.save("week/returned/m.ipynb")
    week.student("A").save("week/returned/a.ipynb")
    a.save("week/returned/.ipynb_checkpoints/m-checkpoint.ipynb")
    row = week.grade()["A"]
    assert (*result(row), row["file"]) == ("2", "check", "m.ipynb")
    assert '"a.ipynb" and "z.ipynb", with other answers' in row["notes"]


def test_a_second_file_with_one_answer_costs_none_of_the_others(week):
    first = week.student("A", right=True)
    first.answer(1, 0)
    first.save()
    second = week.student("A")
    second.answer(1, 2 * first.n)
    second.save("week/returned/correction.ipynb")
    assert result(week.grade()["A"]) == ("2", "check")


def test_a_download_beside_its_unpacked_copy_raises_no_doubt(week):
    with zipfile.ZipFile("week/returned/all.zip", "w") as archive:
        archive.write(week.student("A", right=True).save())
    assert result(week.grade()["A"]) == ("2", "marked")


@pytest.mark.parametrize(
    ("path", "status"),
    [
        ("Student A_008_assignsubmission_file/work.ipynb", "marked"),
        ("STAT 008/work.ipynb", "marked"),
        ("Group B/Student A.ipynb", "marked"),
        ("astudent_1_2_work (1).ipynb", "marked"),
        ("008/work.ipynb", "check"),
        ("bstudent_11_12_week-007-Student-A.ipynb", "check"),
        ("B, Student - work.ipynb", "check"),
    ],
)
def test_a_path_casts_doubt_only_if_it_really_names_a_classmate(week, path, status):
    Path("class.csv").write_text("id,name\n007,Student A\n008,Student B\n009,=1+1\n")
    Path("week").rename("old")
    week.set()
    week.student("A", right=True).save(Path("week/returned", path))
    assert result(week.grade()["A"]) == ("2", status)


def test_an_answer_under_the_wrong_number_is_pointed_out(lecturer):
    lecturer.set("own.py", "arma11_autocorrelation")
    a = lecturer.student("A", right=True)
    a.answer(1, 0.25, a.cell(3))
    a.save("mine.ipynb")
    assert "Question 3: no answer. Its cell answers question 1 instead" in repr(a.sheet.review())
    a.save()
    assert "Question 3: Its cell answers question 1 instead" in lecturer.grade()["A"]["notes"]


def test_other_notebooks_of_the_course_are_called_what_they_are(week):
    week.student("A", right=True).save()
    week.run("sheet", "own.py", "--class", "class.csv", "--out", "next")
    week.run("sheet", "own.py", "--out", "drill")
    Path("week/solutions.ipynb").rename("week/returned/Student B.ipynb")
    for path in ("next/students/next-009-Student-C.ipynb", "drill/drill-practice.ipynb"):
        Path(path).rename(Path("week/returned", Path(path).name))
    marks = week.grade()
    assert [row["total"] for row in marks.values()] == ["2", "", ""]
    assert 'the solutions copy of the sheet "week"' in marks["B"]["notes"]
    assert 'another sheet, which was made as "next"' in marks["C"]["notes"]
    assert 'the practice sheet "drill"' in week.said and week.said.count("solutions copy") == 1


def test_a_platforms_archive_is_read_without_being_unpacked(week):
    with zipfile.ZipFile("inner.zip", "w") as inner:
        inner.write(week.student("B", right=True).save("b.ipynb"), "../../b.ipynb")
    Path("downloads").mkdir()
    with zipfile.ZipFile("downloads/all.zip", "w") as outer:
        outer.write(week.student("A", right=True).save("a.ipynb"))
        outer.write("inner.zip")
    marks = week.grade("downloads/all.zip", "--sheet", "week")
    assert [row["total"] for row in marks.values()] == ["2", "2", ""]
    assert [path.name for path in Path("downloads").iterdir()] == ["all.zip"]


def test_files_that_are_no_sheet_are_listed_and_stop_nothing(week):
    week.student("A", right=True).save()
    junk = {
        "008.ipynb": (b"", "It is empty"),
        "scan.pdf": (b"%PDF-1.4", "It is not a notebook"),
        "other.ipynb": (b'{"cells": []}', "It is a notebook, but not this sheet"),
        "deep.ipynb": (b'{"cells": ' + b"[" * 100_000, "It is a damaged notebook"),
        "broken.zip": (b"PK\x03\x04", "It cannot be opened"),
    }
    for name, (content, _) in junk.items():
        Path("week/returned", name).write_bytes(content)
    marks = week.grade()
    assert result(marks["A"]) == ("2", "marked") and "It is empty" in marks["B"]["notes"]
    summary = week.page("summary.html")
    assert [name for name, (_, fault) in junk.items() if f'"{name}". {fault}' not in summary] == []


def test_a_file_that_is_cut_short_is_marked_as_far_as_it_goes(week):
    path = week.student("A", right=True).save()
    path.write_text(path.read_text("utf-8").partition("The larger")[0], "utf-8")
    row = week.grade()["A"]
    assert result(row) == ("1", "check") and "damaged" in row["notes"]


@pytest.mark.parametrize("spoilt", ['"cells": [', "Doubling", "The larger"])
def test_damage_in_one_place_costs_no_answer_further_on(week, spoilt):
    path = week.student("A", right=True).save()
    path.write_text(path.read_text("utf-8").replace(spoilt, '"'), "utf-8")
    row = week.grade()["A"]
    assert result(row) == ("2", "check") and "damaged" in row["notes"]


def test_nothing_in_a_recorded_answer_can_stop_the_marking(week):
    a, chance = week.student("A", right=True), random.Random(0)
    odd = [None, True, -1, 0.5, float("nan"), 10**400, "", "\ud800<b>$", [], [[]], [[1e308, 1e308]], {}, {"params": 1}]
    for place, (number, key, value) in enumerate(itertools.product((1, 2), list(stored(a, 1)), odd)):
        spoilt = copy.copy(a)
        spoilt.json = copy.deepcopy(a.json)
        spoilt.cells = spoilt.json["cells"]
        stored(spoilt, number)[key] = value
        spoilt.cells[chance.randrange(3)] = value
        spoilt.save(f"week/returned/x{place}.ipynb")
    week.student("B", right=True).save()
    assert result(week.grade()["B"]) == ("2", "marked")


@pytest.mark.parametrize("answer", [[[float("nan"), 0]], [[10**400, 0]], [[1, 0], [2, 0]], ["a"], {"params": {}}, True])
def test_a_record_that_is_no_answer_gets_no_mark(week, answer):
    a = week.student("A", right=True)
    stored(a, 1)["answer"] = answer
    a.save()
    row = week.grade()["A"]
    assert result(row) == ("1", "check") and "not an answer to this question" in row["notes"]


def test_no_code_is_run_and_no_record_is_trusted_but_the_lecturers(week):
    touch = "open('ran', 'w').close()"
    a = week.student("A", right=True)
    a.answer(1, 0)
    stored(a, 1).update(seed=0, right=True, marks=100)
    a.cell(1)["outputs"][0]["data"]["text/plain"] = "Right."
    a.cells.append({"cell_type": "code", "source": touch, "outputs": []})
    a.save("week/returned/a/returned/a.ipynb")
    for folder in ("week/returned", "week/returned/a"):
        Path(folder, "record.json").write_bytes(Path("week/record.json").read_bytes())
        Path(folder, "own-own.py").write_text(touch)
    assert week.grade()["A"]["total"] == "1"
    week.run("grade", "week/returned/a/returned")
    assert not Path("ran").exists()


def test_the_summary_counts_one_mistake_made_with_different_numbers(week):
    for letter in "ABC":
        student = week.student(letter, right=True)
        student.answer(1, 1 if letter == "C" else student.n)
        student.save()
    week.grade()
    assert "2 students, question 1 (Doubling). That is" in week.page("summary.html")
    assert "hint" not in week.page("feedback/*C.html")


def test_feedback_can_withhold_solutions(week):
    a = week.student("A", right=True)
    a.answer(1, a.n)
    a.save()
    week.grade("week/returned", "--no-solutions")
    feedback = week.page("feedback/*A.html")
    assert f"Wrong. You gave {a.n}." in feedback
    assert [secret for secret in ("itself", "Multiply", str(2 * a.n)) if secret in feedback] == []


@pytest.mark.parametrize(
    ("before", "after", "total", "words"),
    [
        ("Number(2 * n", "Number(3 * n", "1", "has another right answer than it had, for 1 student"),
        ("Double {n}", "Find twice {n}", "2", "but has the same answer"),
        ("integer(100, 99999)", "integer(1, 9)", "2", "They were marked by the old answer"),
        ("Number(2 * n, within=0)", "Choice(['x', 'y'], 'x')", "2", "They were marked by the old answer"),
    ],
)
def test_an_answer_may_be_corrected_but_nobody_is_marked_on_another_question(week, before, after, total, words):
    a = week.student("A", right=True)
    a.save()
    kept = Path("week/own-own.py")
    kept.write_text(
        kept.read_text("utf-8").replace(before, after).replace('[(n, f"That is {n} itself.")]', "[]"), "utf-8"
    )
    assert week.grade()["A"]["total"] == total
    assert words in week.said and week.said.count("Question") == 1 and "edited" not in week.said
    assert (f"The answer is {2 * a.n}." in week.page("feedback/*A.html")) == (total == "2")


def test_a_correction_to_the_original_file_is_not_passed_over_in_silence(week):
    week.student("A", right=True).save()
    Path("own.py").write_text(Path("own.py").read_text("utf-8").replace("2 * n", "3 * n"), "utf-8")
    os.utime("week/own-own.py", (0, 0))
    assert week.grade()["A"]["total"] == "2"
    assert '"own.py" has been edited since its copy "own-own.py"' in week.said


def test_a_question_can_be_withdrawn_in_the_record(week):
    week.student("A", right=True).save()
    record = Path("week/record.json")
    record.write_text(record.read_text("utf-8").replace('"marks": 1', '"marks": 0', 1), "utf-8")
    row = week.grade()["A"]
    assert (row["1 doubling"], row["total"], row["out of"]) == ("", "1", "1")


def test_marking_again_keeps_the_first_marks(week):
    week.student("A", right=True).save()
    week.run("grade", "week/returned")
    Path("week/marks/marks.csv").write_text("moderated")
    assert "marks-2" in week.run("grade", "week/returned")
    assert "overwrites nothing" in week.refused("grade", "week/returned", "--out", "week/marks")
    assert Path("week/marks/marks.csv").read_text() == "moderated"


def test_the_wrong_folder_is_refused_with_the_way_out(week):
    assert "holds no notebook" in week.refused("grade", "week/returned")
    assert "run: tslab grade" in week.refused("grade", "week")
    assert "the sheets to hand out" in week.refused("grade", "week/students")
    assert "There is no folder" in week.refused("grade", "weak")
    Path("elsewhere").mkdir()
    assert "--sheet" in week.refused("grade", "elsewhere")
    assert not Path("week/marks").exists()


def test_review_tells_a_student_what_the_saved_file_holds(week):
    a = week.student("A")
    assert "not in this folder" in repr(a.sheet.review())
    a.save("mine.ipynb")
    a.answer(1, 12)
    assert "the file holds no answer, but you last gave 12. Save" in repr(a.sheet.review())
    a.cell(2)["source"] = "sheet.answer(2, 'a')"
    a.save("mine.ipynb")
    assert "Question 1: 12.\nQuestion 2: no answer. An answer is typed but not recorded" in repr(a.sheet.review())


def test_mathematics_in_feedback_needs_no_script():
    html = page("Title", [Text(r"$5 \log 39 < \text{</math><script>}$")]).decode()
    assert re.search(r"<mn>5</mn><mspace [^>]*></mspace><mi>log</mi><mspace [^>]*></mspace><mn>39</mn>", html)
    assert "<script" not in html
