"""The cells of a workbook (xlsx, xls or ods), as the text that a CSV file would hold."""

import contextlib
import datetime
import io
import re
import zipfile
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from tslab.errors import InputError, caught_warnings, check_choice
from tslab.series.reading.advice import RefusalError, Remedy
from tslab.series.reading.cells import Row
from tslab.series.reading.decoding import MOST_BYTES, SAVE_AGAIN
from tslab.series.reading.numbers import is_number

HasData = Callable[[Sequence[Row]], object]
# The text of each cell that the file stores, by its row's number and its position.
Stored = dict[int, dict[int, str]]

_MOST_CELLS = 10_000_000
_MOST_NAMES = 30
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"


def is_workbook(content: bytes) -> bool:
    """A zip archive that is too damaged to list may have been one."""
    if not content.startswith(b"PK\x03\x04"):
        return content.startswith(_OLD_EXCEL)
    try:
        return not {"[Content_Types].xml", "content.xml"}.isdisjoint(zipfile.ZipFile(io.BytesIO(content)).namelist())
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        return True


def check_size(cells: int) -> None:
    if cells > _MOST_CELLS:
        raise InputError(f"The file has more than {_MOST_CELLS:,} cells. Save the part that you need.")


@contextlib.contextmanager
def read_by_library(kind: str, package: str) -> Iterator[None]:
    """Turn a library's failures into refusals, and hush its warnings of the styles and extensions that it ignores."""
    try:
        with caught_warnings():
            yield
    except InputError:
        raise
    except ImportError:
        raise InputError(
            f"The file is {kind}, and reading one needs the package {package}. Install it with: pip install {package}"
        ) from None
    except Exception as error:
        raise InputError(f"The file is not {kind}, or is damaged or locked ({error}). {SAVE_AGAIN}") from error


def as_text(value: Any) -> str:
    if value is None or value is pd.NaT or value is pd.NA:
        return ""
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    if not isinstance(value, float | np.floating):
        return str(value).strip()
    digits = "" if np.isnan(value) else str(value).removesuffix(".0")
    # A fourth decimal shows that the point of 1.234 does not mark thousands.
    return f"{digits}0" if digits[-4:-3] == "." and "e" not in digits else digits


def _value(cell: Any) -> str:
    """A formula whose result is empty text gives a space, to tell it from one that was never worked out."""
    value = cell.value
    if isinstance(value, bool) or not isinstance(value, int | float):
        return as_text(value) or (" " if cell.data_type in ("s", "str") else "")
    shown = cell.number_format
    if re.fullmatch("00+", shown) and value >= 0 and value % 1 == 0:
        return f"{int(value):0{len(shown)}}"  # An ID that is shown as 007.
    if "%" in shown and '"%' not in shown and "\\%" not in shown:
        return as_text(float(f"{100 * value:.15g}")) + "%"
    return as_text(value)


def _formula(cell: Any) -> str:
    return str(cell.value) if cell.data_type == "f" else ""


def _stored(content: bytes, *, formulas: bool) -> dict[str, Stored]:
    # Slow to import, and most files are text.
    import openpyxl
    from openpyxl.cell.read_only import EMPTY_CELL

    book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=not formulas)
    text = _formula if formulas else _value
    sheets: dict[str, Stored] = {}
    count = 0
    for sheet in book.worksheets:
        sheet.reset_dimensions()
        rows = sheets[sheet.title] = {}
        for number, cells in enumerate(sheet.iter_rows(), 1):
            check_size(count := count + len(cells) + 1)
            if cells:
                rows[number] = {at: text(cell) for at, cell in enumerate(cells) if cell is not EMPTY_CELL}
    return sheets


def _rows(stored: Stored) -> list[Row]:
    """As far as the last cell that holds anything. A style alone may be on the millionth row."""
    widths = {n: max((at + 1 for at, text in cells.items() if text.strip()), default=0) for n, cells in stored.items()}
    last = max((number for number, width in widths.items() if width), default=0)
    return [
        Row(n, [stored[n].get(at, "").strip() for at in range(widths[n] or 1)] if n in stored else [])
        for n in range(1, last + 1)
    ]


def _has_numbers(rows: Sequence[Row]) -> bool:
    return sum(any(map(is_number, row.cells)) for row in rows[:200]) > 1


def chosen_sheet(sheets: dict[str, list[Row]], sheet: str | None, has_data: HasData, whole: str = "workbook") -> str:
    if sheet is not None:
        return check_choice("sheet", sheet, list(sheets))
    with_data = [name for name, rows in sheets.items() if has_data(rows)]
    if len(with_data) > 1:
        remedies = [Remedy("sheet", name) for name in sorted(with_data, key=lambda name: -len(sheets[name]))]
        names = ", ".join(f'"{name}"' for name in with_data[:_MOST_NAMES])
        message = f"The {whole} has data on several sheets: {names}."
        raise RefusalError(message, remedies, question=True)
    return (with_data or list(sheets))[0]


def _xlsx_rows(content: bytes, sheet: str | None, has_data: HasData) -> list[Row]:
    """A formula with no saved result stays a formula, so that it is refused and not taken for a missing value."""
    sheets = _stored(content, formulas=False)
    name = chosen_sheet({name: _rows(stored) for name, stored in sheets.items()}, sheet, has_data)
    stored = sheets[name]
    if any("" in cells.values() for cells in stored.values()):
        formulas = _stored(content, formulas=True)[name]
        stored = {n: {at: text or formulas[n][at] for at, text in cells.items()} for n, cells in stored.items()}
    return _rows(stored)


def _rows_by_pandas(content: bytes, engine: Any, sheet: str | None, has_data: HasData) -> list[Row]:
    frames = pd.read_excel(io.BytesIO(content), None, header=None, dtype=object, na_filter=False, engine=engine)
    check_size(sum(frame.size for frame in frames.values()))
    sheets = {
        name: [Row(number, [*map(as_text, cells)]) for number, cells in enumerate(frame.to_numpy().tolist(), 1)]
        for name, frame in frames.items()
    }
    return sheets[chosen_sheet(sheets, sheet, has_data)]


def workbook_rows(content: bytes, sheet: str | None, has_data: HasData = _has_numbers) -> list[Row]:
    if content.startswith(_OLD_EXCEL):
        with read_by_library("an old Excel workbook (.xls)", "xlrd"):
            return _rows_by_pandas(content, "xlrd", sheet, has_data)
    with read_by_library("an xlsx workbook or a zip archive", "openpyxl"):
        archive = zipfile.ZipFile(io.BytesIO(content))
        if sum(member.file_size for member in archive.infolist()) > 5 * MOST_BYTES:
            raise InputError("The workbook is too large once it is unpacked. Save the part that you need.")
        if "content.xml" not in archive.namelist():
            return _xlsx_rows(content, sheet, has_data)
    with read_by_library("an OpenDocument spreadsheet (.ods)", "odfpy"):
        return _rows_by_pandas(content, "odf", sheet, has_data)
