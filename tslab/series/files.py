"""Read a series, or a table of them, from a file as somebody saved it."""

import numbers
from collections.abc import Sequence
from functools import partial
from typing import Any

import pandas as pd

from tslab.errors import InputError, brief
from tslab.series.reading.advice import RefusalError, Remedy, with_advice
from tslab.series.reading.cells import Column
from tslab.series.reading.choosing import examples, find_column, find_columns, listed, several
from tslab.series.reading.missing_values import is_missing
from tslab.series.reading.pages import File
from tslab.series.reading.reshaping import look_alike
from tslab.series.reading.sheet import Name, Sheet, Source, Time, holds_numbers, read_sheet
from tslab.series.timeline import in_order

Missing = str | float | Sequence[str | float] | None

_MOST_LISTED = 8


def _oldest_first(data: Any) -> Any:
    return in_order(data.iloc[::-1] if data.index.is_monotonic_decreasing else data)


def _marks(missing: Any) -> list[str | float] | None:
    marks = None if missing is None else several(missing)
    if marks and not all(isinstance(mark, str | numbers.Real) and not isinstance(mark, bool) for mark in marks):
        raise InputError(f'missing must be a mark or a number, or a list such as ["M", -200], not {brief(missing)}.')
    return marks


def _no_values(sheet: Sheet) -> RefusalError:
    message = f"The file has times, in {listed(sheet.times)}, but no values."
    return RefusalError(message, [Remedy("time", False, "if those are the values")])


def _only_series(sheet: Sheet) -> Column:
    candidates = sheet.measured or sheet.values[-1:]
    if not candidates:
        raise _no_values(sheet)
    if len(candidates) == 1:
        return candidates[0]
    message = f"The file has {len(candidates):,} columns of numbers: {listed(candidates)}."
    if not candidates[0].headed:
        message += f" They start at {candidates[0].place(0)}."
    remedies = examples(candidates, sheet.columns)
    if not sheet.times and not sheet.index.name:
        message += " None was taken for the time."
        if 2 < len(candidates) == len(sheet.columns) and look_alike([column.cells for column in candidates]):
            wrapped = Remedy("wrapped", True, "if they are one series that runs on from line to line")
            remedies.insert(len(remedies) if candidates[0].headed else 0, wrapped)
    raise RefusalError(message, remedies, question=True)


def _series(file: File, column: Name | None, missing: Any, **options: Any) -> pd.Series:
    sheet = read_sheet(file, [] if column is None else [column], **options)
    chosen = _only_series(sheet) if column is None else find_column("column", column, sheet.columns)
    series = sheet.series(chosen, _marks(missing))
    return _oldest_first(series if chosen.headed else series.rename(next(iter(chosen.aliases), None)))


def _table(file: File, columns: Sequence[Name] | None, missing: Any, **options: Any) -> pd.DataFrame:
    wanted = [] if columns is None else several(columns)
    sheet, marks = read_sheet(file, wanted, one_series=False, **options), _marks(missing)
    chosen = sheet.values if columns is None else [c for n in wanted for c in find_columns("columns", n, sheet.columns)]
    if not chosen:
        raise _no_values(sheet) if columns is None else InputError("There are no columns to read. List one or more.")
    series = []
    for column in chosen:
        try:
            numeric = holds_numbers(column) or all(is_missing(cell) or cell in (marks or ()) for cell in column.cells)
            series.append(sheet.series(column, marks, numeric=numeric))
        except RefusalError as error:
            if not error.question and 1 < len(chosen) <= _MOST_LISTED:
                others = [other.name for other in chosen if other is not column]
                error.remedies = [*error.remedies, Remedy("columns", others, "to leave that column out")]
            raise
    return _oldest_first(pd.concat(series, axis=1))


def read_series(
    path: Source,
    column: Name | None = None,
    time: Time = None,
    dayfirst: bool | None = None,
    *,
    decimal: str | None = None,
    separator: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    first_row: int | None = None,
    missing: Missing = None,
    wrapped: bool = False,
) -> pd.Series:
    """Read one series from a file, by path or already open.

    The file may be CSV, TSV or other text, a workbook (xlsx, xls, ods), Parquet, Stata or JSON, and may be packed with
    zip or gzip. It may have up to 100 MB, packed or unpacked, and 2 million lines or 10 million cells of a workbook.

    The result holds floats, oldest first. Months and quarters become periods, years whole numbers (2000/01 becomes
    2000), and dates a DatetimeIndex. With no time column the rows are numbered from 0. The data is the longest block
    of like rows, and titles, notes and other tables are passed over. The usual marks for a missing value become NaN,
    currency and per cent signs are dropped, so that 5% is 5, and 1.2K is 1200. Every guess gets a `DataWarning`.

    The other arguments are needed only where the file is ambiguous, and then an error or a warning says which to give.

    - `column`: the heading of the values, in any letter case, or a position from 0. With no header, "A", "B", ...
    - `time`: the same for the time. Several, as in `["year", "month"]`, are put together. `False` numbers the rows.
    - `dayfirst`: `True` if 01/02/2021 is in February, and `False` if it is in January.
    - `decimal`: the decimal mark, "." or ",". It settles whether 1,234 is more than a thousand.
    - `separator`: the character between cells, `encoding`: the code page, and `sheet`: the name of a workbook's sheet,
      or of a file in a zip archive.
    - `first_row`: the row where the values begin, counted from 1. It settles whether 0 or 2021 is a heading, and
      which of several tables is read.
    - `missing`: the file's own marks or codes for a missing value, as in `["M", -200]`. `[]` says that it has none.
    - `wrapped`: `True` if the numbers are one series, written several to a line.

    >>> import io
    >>> ts.read_series(io.StringIO("Month;Sales\\nJan 2021;1.200,5\\nFeb 2021;1.300\\n"))
    Month
    2021-01    1200.5
    2021-02    1300.0
    Freq: M, Name: Sales, dtype: float64
    """
    file = File(path)
    given = {"column": column, "time": time, "dayfirst": dayfirst, "missing": missing, "wrapped": wrapped}
    given |= {"decimal": decimal, "separator": separator, "encoding": encoding, "sheet": sheet, "first_row": first_row}
    return with_advice(partial(_series, file), given, file.line_at)


def read_table(
    path: Source,
    columns: Sequence[Name] | None = None,
    time: Time = None,
    dayfirst: bool | None = None,
    *,
    decimal: str | None = None,
    separator: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    first_row: int | None = None,
    missing: Missing = None,
    wrapped: bool = False,
) -> pd.DataFrame:
    """Read several series on one time index, from the same files and with the same arguments as `read_series`.

    `columns` lists the ones to read. Left out, it is all of them, and a column of words stays as text. Series that
    are listed one below another, under a key of words or numbers, come out side by side.

    >>> import io
    >>> ts.read_table(io.StringIO("year,hares,lynx\\n1901,47.2,6.1\\n1900,30,4\\n"))
          hares  lynx
    year
    1900   30.0   4.0
    1901   47.2   6.1
    """
    file = File(path)
    given = {"columns": columns, "time": time, "dayfirst": dayfirst, "missing": missing, "wrapped": wrapped}
    given |= {"decimal": decimal, "separator": separator, "encoding": encoding, "sheet": sheet, "first_row": first_row}
    return with_advice(partial(_table, file), given, file.line_at)
