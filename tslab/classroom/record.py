"""The lecturer's record of a sheet: who was given which seeds. Marking trusts this, and nothing that is handed in."""

import contextlib
import json
import os
from dataclasses import asdict, dataclass, field, replace
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

from tslab.classroom import shapes
from tslab.classroom.class_list import Student
from tslab.classroom.formats import VERSION, check_version, json_number
from tslab.classroom.questions import Question, find, own_exercises
from tslab.classroom.writing import distinct, printable, slug
from tslab.errors import InputError, brief
from tslab.errors.encodings import from_system, to_system
from tslab.exercises._library import LARGEST_SEED
from tslab.exercises.kinds.base import Answer, Unreadable
from tslab.series.reading.decoding import contents

RECORD = "record.json"
RETURNED = "returned"
STUDENTS = "students"
_FORMAT = "tslab record"


@dataclass(frozen=True)
class Copy:
    """One student's sheet. `copy` is the code that it carries, and `file` its name without the ending.

    `digests` and `answers` are those of the questions as they were handed out.
    """

    student: Student
    copy: str
    file: str
    seeds: tuple[int, ...]
    digests: tuple[str, ...]
    answers: tuple[Answer | None, ...]


@dataclass(frozen=True)
class SheetRecord:
    """`originals` gives, for each file of exercises beside the record, the one of which it is a copy."""

    title: str
    questions: list[Question]
    copies: list[Copy]
    originals: dict[Path, Path] = field(default_factory=dict)

    @property
    def out_of(self) -> int:
        return sum(question.marks for question in self.questions)


def _stored_question(question: Question, folder: Path, kept: dict[Path, str]) -> dict[str, Any]:
    stored = {"exercise": question.name, "marks": question.marks, "file": None}
    if question.file:
        stored["file"] = kept[question.file]
        with contextlib.suppress(ValueError):  # No path leads from one of Windows's drives to another.
            original = Path(os.path.relpath(question.file.resolve(), folder.resolve()))
            stored["original"] = from_system(original.as_posix())
    return stored


def record_file(record: SheetRecord, folder: Path, kept: dict[Path, str]) -> bytes:
    """`kept` says where in the sheet's `folder` each of the lecturer's files has its copy."""
    questions = [_stored_question(each, folder, kept) for each in record.questions]
    students = [
        asdict(each.student)
        | {"copy": each.copy, "file": each.file, "seeds": each.seeds, "digests": each.digests}
        | {"answers": [shapes.kept(answer) if answer else None for answer in each.answers]}
        for each in record.copies
    ]
    whole = {"format": _FORMAT, "version": VERSION, "tslab": metadata.version("tslab"), "title": record.title}
    whole |= {"questions": questions, "students": students}
    return (json.dumps(whole, indent=1, ensure_ascii=False) + "\n").encode(errors="replace")


def _typed(name: str, value: Any, kind: type) -> Any:
    if type(value) is not kind or (isinstance(value, int) and not 0 <= value <= LARGEST_SEED):
        raise TypeError(f'"{name}" cannot be {brief(value)}')
    return value


def _copy(stored: dict[str, Any], file: str, count: int) -> Copy:
    student = Student(*(printable(_typed(part, stored[part], str)) for part in ("id", "name")))
    seeds, digests = tuple(_typed("seeds", seed, int) for seed in stored["seeds"]), tuple(stored["digests"])
    answers = tuple(shapes.restored(each) if each else None for each in stored["answers"])
    if not len(seeds) == len(digests) == len(answers) == count:
        raise ValueError(f"{student} has not one seed for each question")
    return Copy(student, _typed("copy", stored["copy"], str), file, seeds, digests, answers)


def _question(stored: dict[str, Any], folder: Path, exercises_in: Any) -> Question:
    file = stored["file"] and folder / to_system(stored["file"])
    if file and not file.is_file():
        raise InputError(f'There is no file of exercises "{file}". Put a copy of yours there, under that name.')
    question = find(_typed("exercise", stored["exercise"], str), file, exercises_in(file) if file else None)
    return replace(question, marks=_typed("marks", stored["marks"], int))


def read_record(path: Path) -> SheetRecord:
    """This runs the lecturer's own files of exercises, if the record names any."""
    try:
        stored = json.loads(contents(path), parse_float=json_number)
        if stored["format"] != _FORMAT:
            raise ValueError("it is some other kind of file")
        check_version(f'"{path}"', stored["version"])
        exercises_in = cache(own_exercises)
        questions = [_question(each, path.parent, exercises_in) for each in stored["questions"]]
        students = stored["students"]
        files = distinct("-".join(filter(None, map(slug, each["file"].split("-")))) or "sheet" for each in students)
        copies = [_copy(each, file, len(questions)) for each, file in zip(students, files, strict=True)]
        if len({each.copy for each in copies}) < len(copies):
            raise ValueError("two students have the same copy")
        own = [each for each in stored["questions"] if each["file"] and each.get("original")]
        originals = {
            path.parent / to_system(each["file"]): (path.parent / to_system(each["original"])).resolve() for each in own
        }
        return SheetRecord(_typed("title", stored["title"], str), questions, copies, originals)
    except InputError:
        raise
    except (ValueError, KeyError, TypeError, AttributeError, IndexError, RecursionError, Unreadable) as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else error
        raise InputError(f'"{path}" is not a record as `tslab sheet` writes it: {cause}.') from error
