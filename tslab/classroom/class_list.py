"""A class list, from a file as a registry or a learning platform exports it. Every cell stays text."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from tslab.classroom.writing import printable
from tslab.display.numbers import joined
from tslab.errors import DataWarning, InputError, brief, caught_warnings
from tslab.series.reading.cells import Row, width_of
from tslab.series.reading.decoding import contents, decode
from tslab.series.reading.splitting import ONE_COLUMN, split
from tslab.series.reading.workbooks import is_workbook, workbook_rows

# Headings without case, accents, spaces or punctuation, the likeliest first.
_HEADINGS = {
    "id": "studentid studentnumber studentno studentidnumber studentref idnumber candidatenumber candidateno "
    "matriculationnumber matricnumber matricno registrationnumber registrationno regno rollnumber rollno "
    "matrikelnummer matricule matricula sisuserid orgdefinedid id userid netid username login number email "
    "emailaddress",
    "name": "fullname name studentname student names students nom",
    "first": "firstname firstnames givenname givennames forename forenames first vorname prenom nombre",
    "last": "lastname surname familyname last nachname apellidos apellido",
}
_MOST_TITLE_ROWS = 20
_MOST_STUDENTS = 5000
# The last is a row that Canvas puts under its headings.
_NO_STUDENT = re.compile(r"(?i)#\s|#$|//|©|(sources?|notes?|total)\b\s*[:\d]|(grand )?total$|points possible$")
# Such as "Total students: 2", "2 students" or "End of report", alone in its row.
_FOOTER = re.compile(r"(?i).*: |\d+ (students?|rows?|records?)\b|page \d|(total|printed|generated|end of) ")
_ROUNDED_ID = re.compile(r"\d[.,]\d+E\+\d\d")
_NAME_THEM = 'Head the columns "id" and "name", or give their headings with --id-column and --name-column.'


@dataclass(frozen=True)
class Student:
    id: str
    name: str

    def __str__(self) -> str:
        return f"{self.name} ({self.id})" if self.name and self.id else self.name or self.id


def _key(heading: str) -> str:
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFD", heading.casefold()))


def _tidy(cell: str) -> str:
    return printable(" ".join(unicodedata.normalize("NFC", cell).split()))


@dataclass(frozen=True)
class _Layout:
    """The row of headings, and the position in it of each part of a student."""

    header: Row
    places: dict[str, int]

    def student(self, row: Row) -> Student:
        part = {role: _tidy(row.cells[at]) for role, at in self.places.items() if at < len(row.cells)}
        name = part.get("name") or f"{part.get('first', '')} {part.get('last', '')}".strip()
        return Student(part.get("id", ""), name)


def _filled(rows: Sequence[Row], place: int) -> int:
    return sum(any(row.cells[place : place + 1]) for row in rows)


def _places(header: Row, below: Sequence[Row], named: dict[str, str]) -> dict[str, int]:
    keys, places = [_key(cell) for cell in header.cells], {}
    for role, known in _HEADINGS.items():
        wanted = [_key(named[role])] if role in named else known.split()
        if positions := [keys.index(key) for key in wanted if key in keys]:
            # A platform exports its column of IDs even if nobody has one.
            places[role] = max(positions, key=lambda place: 2 * _filled(below, place) >= len(below))
    if "name" in places and "name" not in named and keys[places["name"]] in ("name", "nom"):
        # Beside a first name "name" means the surname, and beside a surname the first name.
        lacking = {"first", "last"} - places.keys()
        places |= {lacking.pop(): places.pop("name")} if len(lacking) == 1 else {}
    return places


def _layout(rows: Sequence[Row], named: dict[str, str]) -> _Layout | None:
    """The row near the top with the most headings that are known."""
    rows, layouts = [row for row in rows if any(row.cells)], []
    for at, row in enumerate(rows[:_MOST_TITLE_ROWS]):
        places = _places(row, rows[at + 1 :], named)
        # One known word under a row just as wide is a student's cell, and all above it would be lost.
        in_table = len(places) == 1 and not named and at > 0 and width_of(rows[at - 1]) >= width_of(row) > 1
        if places and named.keys() <= places.keys() and not in_table:
            layouts.append(_Layout(row, places))
    return max(layouts, key=lambda layout: len(layout.places), default=None)


def _readings(path: Path, encoding: str | None, worksheet: str | None, named: dict[str, str]) -> list[list[Row]]:
    """The rows at each separator. A list has too few numbers for the data reader to choose one by them."""
    content = contents(path)
    assert isinstance(content, bytes)
    if is_workbook(content):
        return [workbook_rows(content, worksheet, lambda rows: _layout(rows, named))]
    text = decode(content, encoding)
    return [split(text, separator, None)[0] for separator in [*(s for s in "\t;,|" if s in text), ONE_COLUMN]]


def _without_notes(rows: Sequence[Row], note: Callable[[str], None]) -> Iterator[Row]:
    for row in rows:
        first = next(filter(None, row.cells))
        is_footer = sum(map(bool, row.cells)) == 1 and _FOOTER.match(first)
        if is_footer or _NO_STUDENT.match(first) or not any(map(str.isalnum, "".join(row.cells))):
            note(f"Row {row.number}, {brief(first)}, is taken for a note, and not for a student.")
        else:
            yield row


def _under_headings(rows: Sequence[Row], layout: _Layout, note: Callable[[str], None]) -> dict[int, Student]:
    students, header = {}, layout.header
    for row in _without_notes([row for row in rows if row.number > header.number and row.cells != header.cells], note):
        if width_of(row) > max(width_of(header), 1):
            raise InputError(
                f"Row {row.number} has {width_of(row)} cells, but there are headings for {width_of(header)}. "
                "A name with a comma in it needs quotation marks."
            )
        students[row.number] = layout.student(row)
        if not str(students[row.number]):
            raise InputError(f"Row {row.number} has neither an ID nor a name. Fill one in, or delete the row.")
    return students


def _students(readings: list[list[Row]], named: dict[str, str], note: Callable[[str], None]) -> dict[int, Student]:
    """By the number of the row."""
    if not readings[-1]:
        return {}
    if headed := [(rows, layout) for rows in readings if (layout := _layout(rows, named))]:
        rows, layout = max(headed, key=lambda each: (len(each[1].places), width_of(each[1].header)))
        if width_of(layout.header) == 1 and _layout(readings[-1], named):
            rows = readings[-1]  # One column, in which "Surname, Forename" needs no quotation marks.
        used = [f'"{layout.header.cells[at]}"' for at in sorted(set(layout.places.values()))]
        if len(used) < width_of(layout.header):
            note(f"Students are known by {joined(used)}. --id-column and --name-column choose other columns.")
        return _under_headings(rows, layout, note)
    first = brief(" ".join(readings[-1][0].cells))
    if named:
        raise InputError(f"No row has {joined(map(brief, named.values()))} as a heading. The first row is {first}.")
    if any(width_of(row) > 1 for rows in readings for row in rows):
        raise InputError(f"Cannot tell which columns name the students: the first row is {first}. {_NAME_THEM}")
    note(f"The class list has no heading that tslab knows, so its first row, {first}, is taken for a student.")
    cells = {row.number: _tidy(row.cells[0]) for row in _without_notes(readings[-1], note)}
    are_ids = all(re.search(r"[\d@]", cell) for cell in cells.values())
    return {number: Student(cell, "") if are_ids else Student("", cell) for number, cell in cells.items()}


def _check_ids(students: dict[int, Student], note: Callable[[str], None]) -> None:
    first: dict[tuple[str, str], int] = {}
    for number, student in students.items():
        if _ROUNDED_ID.fullmatch(student.id):
            raise InputError(
                f"Row {number} has the ID {brief(student.id)}, whose last digits a spreadsheet has dropped. "
                "Export the list again, and do not save it from a spreadsheet."
            )
        earlier = first.setdefault((student.id, "" if student.id else student.name), number)
        if earlier != number and student.id:
            raise InputError(f"Rows {earlier} and {number} both have the ID {brief(student.id)}. Correct one of them.")
        if earlier != number:
            note(f"Rows {earlier} and {number} are both {brief(student.name)}, with no ID. Each gets a sheet.")


def _as_options(message: object) -> str:
    """The data reader names arguments, where this command has options."""
    return re.sub(r"\bsheet=", "--worksheet=", re.sub(r"\bencoding=", "--encoding=", str(message)))


def read_class(
    path: Path,
    note: Callable[[str], None],
    *,
    id_column: str | None = None,
    name_column: str | None = None,
    encoding: str | None = None,
    worksheet: str | None = None,
) -> list[Student]:
    """The students, in the list's order. `note` is told of anything that had to be assumed."""
    named = {role: heading for role, heading in (("id", id_column), ("name", name_column)) if heading}
    try:
        with caught_warnings(DataWarning) as caught:
            readings = [[row for row in rows if any(row.cells)] for rows in _readings(path, encoding, worksheet, named)]
        for warning in caught:
            note(_as_options(warning))
        students = _students(readings, named, note)
        _check_ids(students, note)
        if not 1 <= len(students) <= _MOST_STUDENTS:
            raise InputError(f"It has {len(students):,} students, and a class has from 1 to {_MOST_STUDENTS:,}.")
    except InputError as error:
        raise InputError(f'Cannot read the class list "{path}". {_as_options(error)}') from None
    return list(students.values())
