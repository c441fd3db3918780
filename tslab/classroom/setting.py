"""Set a sheet: the contents of all the files in its folder."""

import random
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from tslab.classroom import notebooks, shapes
from tslab.classroom.class_list import Student
from tslab.classroom.dealing import Dealer, is_markable, specimen
from tslab.classroom.questions import Question
from tslab.classroom.record import RECORD, RETURNED, STUDENTS, Copy, SheetRecord, record_file
from tslab.classroom.writing import as_csv, distinct, slug
from tslab.display.markup import to_text
from tslab.display.numbers import counted
from tslab.errors import InputError
from tslab.exercises.versions import Version
from tslab.fitting.parallel import run_all

Note = Callable[[str], None]
# By name within the sheet's folder. None is an empty folder.
Files = dict[str, bytes | None]

_SPECIMEN = (
    "These numbers are a specimen. Each student's own right answers are in `answers.csv`, and their feedback has "
    "the solutions worked with their own numbers."
)


def _stem(folder: Path, *more: str) -> str:
    """It starts with the folder's name, so that a student can tell one week's sheet from another's."""
    return "-".join([slug(folder.resolve().name) or "sheet", *filter(None, map(slug, more))])


def _chance(seed: int | None, *context: object) -> random.Random:
    """The context stops one seed from giving two sheets, or two classes, the same codes."""
    return random.SystemRandom() if seed is None else random.Random(repr((seed, context)))


def _markable(questions: Sequence[Question], note: Note) -> list[tuple[Question, Version]]:
    kept = []
    for question in questions:
        version = specimen(question)
        why = f"The answer to {question.name} is a function, which cannot be marked without running the student's code."
        if is_markable(version):
            kept.append((question, version))
        elif question.kind_name == "written":
            kept.append((replace(question, marks=0), version))
            note(f"Question {len(kept)}, {question.name}, is a written problem, and is left for you to mark.")
        elif question.by_name:
            kept.append((replace(question, marks=0), version))
            note(f"{why} It is question {len(kept)}, with no marks, for you to read.")
        else:
            note(f"{why} It is left out. Name it to put it in with no marks.")
    if not any(question.marks for question, _ in kept):
        raise InputError(
            "None of these exercises can be marked. Add others, or leave out --class for a practice sheet."
        )
    return kept


def _right_answer(version: Version) -> object:
    """A number for a spreadsheet if it is one, and else words that no spreadsheet takes for a formula."""
    answer = version.problem.answer
    if not is_markable(version):
        return ""
    words = answer._record if answer._kind == "formula" else to_text(shapes.written(answer, answer._record))
    if answer._kind == "number" and not words.endswith("j"):
        return float(words)
    return words if answer._kind in ("choice", "fit") else f"[{words}]"


def _own_files(questions: Sequence[Question]) -> dict[Path, str]:
    files = list(dict.fromkeys(question.file for question in questions if question.file))
    stems = distinct(f"own-{slug(file.stem)}" for file in files)
    return {file: f"{stem}.py" for file, stem in zip(files, stems, strict=True)}


def set_marked(
    folder: Path, title: str, questions: Sequence[Question], students: Sequence[Student], seed: int | None, note: Note
) -> tuple[SheetRecord, Files]:
    specimens = _markable(questions, note)
    questions = [question for question, _ in specimens]
    chance = _chance(seed, title, [question.name for question in questions], [str(each) for each in students])
    dealers = [Dealer(question, version, chance) for question, version in specimens]
    files, copies = {}, []
    answers: list[list[object]] = [["id", "name", *(f"{n} {each.name}" for n, each in enumerate(questions, 1))]]

    def issue(job: tuple[Student, str]) -> None:
        (student, stem), code = job, f"{chance.getrandbits(64):016x}"
        versions = [dealer.deal() for dealer in dealers]
        dealt = list(zip(questions, versions, strict=True))
        if changed := [question.name for question, version in dealt if bool(question.marks) != is_markable(version)]:
            raise InputError(
                f"The answer to {changed[0]} is a function for some seeds only, or written. Keep to one kind."
            )
        files[f"{STUDENTS}/{stem}.ipynb"] = notebooks.marked_sheet(_stem(folder), title, student, code, dealt)
        seeds, digests = tuple(each.seed for each in versions), tuple(each.digest for each in versions)
        right = tuple(each.problem.answer if is_markable(each) else None for each in versions)
        copies.append(Copy(student, code, stem, seeds, digests, right))
        answers.append([student.id, student.name, *map(_right_answer, versions)])

    stems = distinct(_stem(folder, student.id, student.name) for student in students)
    run_all(issue, list(zip(students, stems, strict=True)), 1, "Sheets")
    for number, dealer in enumerate(dealers, 1):
        if len(dealer.dealt) < len(students):
            versions = f"{counted(len(dealer.dealt), 'version')} among {len(students)} students"
            note(f"Question {number}, {dealer.question.name}, has {versions}, so some share their numbers.")
    record, kept = SheetRecord(title, questions, copies), _own_files(questions)
    lecturers = {RECORD: record_file(record, folder, kept), **{name: file.read_bytes() for file, name in kept.items()}}
    lecturers |= {
        "solutions.ipynb": notebooks.solutions(_stem(folder), title, specimens, _SPECIMEN),
        "answers.csv": as_csv(answers),
    }
    return record, {**files, RETURNED: None, **lecturers}


def set_practice(
    folder: Path, title: str, questions: Sequence[Question], seed: int | None, note: Note
) -> tuple[str, Files]:
    """Gives the name of the notebook to hand out, and the files."""
    chance = _chance(seed, title)
    dealt = [(question, Dealer(question, specimen(question), chance).deal()) for question in questions]
    for question, version in dealt:
        if question.file and version.problem.answer._kind == "function":
            note(f"The answer to {question.name} is a function, so it cannot mark itself without your code.")
    name = f"{_stem(folder, 'practice')}.ipynb"
    solutions = notebooks.solutions(_stem(folder), title, dealt, "These are the numbers of the practice sheet.")
    return name, {name: notebooks.practice_sheet(_stem(folder), title, dealt), "solutions.ipynb": solutions}
