"""A file of any format as rows of cells."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from tslab.errors import InputError, brief
from tslab.series.reading.archives import unpacked
from tslab.series.reading.cells import Row
from tslab.series.reading.decoding import contents, decode
from tslab.series.reading.records import frame_rows, json_rows
from tslab.series.reading.splitting import lines_of, split
from tslab.series.reading.workbooks import is_workbook, workbook_rows


@dataclass(frozen=True)
class Page:
    """Only text has a `separator` and `lines`. `first_row` is where the values begin, if the format says so."""

    rows: list[Row]
    separator: str = ""
    lines: Sequence[str] = ()
    first_row: int | None = None


class File:
    """The contents of a file, read once however often its arguments are tried."""

    def __init__(self, source: Any) -> None:
        self._content = contents(source)
        self._latest: tuple[tuple[Any, ...], Page] | None = None
        self._shown: Page | None = None

    def line_at(self, number: int) -> str:
        """A row of the page that was first asked for, as it is written."""
        page = self._shown or Page([])
        if page.lines:
            return "".join(page.lines[number - 1 : number])
        return "".join(", ".join(row.cells) for row in page.rows[number - 1 : number])

    def page(self, separator: Any, decimal: str | None, encoding: Any, sheet: Any) -> Page:
        if separator is not None and (not isinstance(separator, str) or len(separator) != 1 or separator in '"\r'):
            raise InputError(f'separator must be one character, such as ";" or "\\t", not {brief(separator)}.')
        arguments = separator, decimal, encoding, sheet
        if self._latest is None or self._latest[0] != arguments:
            self._latest = arguments, self._read(*arguments)
            self._shown = self._shown or self._latest[1]
        return self._latest[1]

    def _read(self, separator: str | None, decimal: str | None, encoding: Any, sheet: Any) -> Page:
        content = self._content
        if isinstance(content, bytes):
            content, sheet = unpacked(content, sheet)
            if is_workbook(content):
                return Page(workbook_rows(content, sheet))
            if rows := frame_rows(content):
                _check_no_sheet(sheet)
                return Page(rows, first_row=2)
            content = decode(content, encoding)
        if rows := json_rows(content, sheet):
            return Page(rows, first_row=2)
        _check_no_sheet(sheet)
        lines = lines_of(content)
        self._shown = self._shown or Page([], lines=lines)
        return Page(*split(content, separator, decimal), lines)


def _check_no_sheet(sheet: Any) -> None:
    if sheet is not None:
        raise InputError("This file holds one table, and only a workbook has sheets. Leave out sheet=.")
