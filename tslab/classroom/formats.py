"""Version 1 of the three formats, which every later tslab must read. tests/classroom/version1 holds it to them.

A reader passes over keys that it does not know. A change that an older reader would misread needs a new version. A new
kind of answer does not, since a reader refuses a kind that it does not know.

A sheet is a notebook whose first code cell calls `Sheet(version=1, copy=CODE, questions=[SHAPE, ...])`.
    CODE is 16 hexadecimal digits, drawn at random for each student. A SHAPE has a "kind" and what that kind needs
    (shapes.py), and may have "data" (packing.py). Other arguments are passed over, as keys are.
    A practice sheet has no CODE, and each SHAPE has either an "exercise" and a "seed", or a "title" and a "key".
    The cell that is meant for the answer to question 3 has the id answer-3.
    Under "tslab", the notebook's metadata has the "version", the CODE as "copy", the name of the lecturer's folder as
    "sheet", and its "role": "marked", "practice" or "solutions". Marking can do without ids and metadata.

A recorded answer is JSON in a cell's output, under ANSWER_TYPE. It has the version of its sheet, and not of the
student's tslab, so that the lecturer's can always read it.
    version, copy, question   the sheet's version and CODE, and the question's number from 1
    answer                    [[real, imaginary], ...], ["a", ...], {"params": {...}, "nobs": n}, a formula as it was
                              typed, a proof's letters as ["C", "A", ...], or null for none
    reason                    why it is null, if an answer was given and refused
    time                      seconds since 1970, by the student's clock
    source                    `saved.source_digest` of the cell that was run, or "" if the kernel did not tell

The record is record.json, which only the lecturer has.
    format, version, title    "tslab record", 1, and the sheet's title
    tslab                     the release that made it, for a person to read
    questions                 each with its "exercise", its "marks", and the "file" beside the record that defines it,
                              or null for one of the book's. "original" is the path, from the record's folder, of
                              the file of which that is a copy
    students                  each with an "id", a "name", a "copy" (the CODE), a "file" (the sheet's name with no
                              ending), and for each question one of the "seeds", one of the "digests"
                              (`versions.digest`) and one of the "answers" (`shapes.kept`, or null for a function or
                              a written answer). The last two tell when an exercise has been changed, and what was
                              right before that
"""

from typing import Any

from tslab.errors import InputError, brief

VERSION = 1
ANSWER_TYPE = "application/vnd.tslab.answer+json"


def json_number(text: str) -> int | float:
    """To JSON, 1.0 and 1 are one number, and a program that saves a file again may write either."""
    value = float(text)
    return int(value) if value.is_integer() and abs(value) < 2**53 else value


def is_version(value: Any) -> bool:
    return type(value) is int and value >= 1


def check_version(what: str, version: Any) -> None:
    if not is_version(version):
        raise InputError(f"{what} is damaged: its format version is {brief(version)}.")
    if version > VERSION:
        raise InputError(
            f"{what} is in format version {brief(version)}, and this tslab reads only up to version {VERSION}. "
            "Upgrade tslab."
        )
