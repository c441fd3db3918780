"""A file's columns, still as text, on the time index that was found among them."""

import contextlib
import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import IO, Any, Literal

import numpy as np
import pandas as pd

from tslab.display.numbers import counted
from tslab.errors import DataWarning, InputError, caught_warnings, check_choice, check_count, check_flag, warn
from tslab.series.reading.advice import RefusalError, Remedy
from tslab.series.reading.cells import Column, Row, mostly
from tslab.series.reading.choosing import find_column, listed, several
from tslab.series.reading.headings import header_of
from tslab.series.reading.layout import find_data
from tslab.series.reading.missing_values import is_missing
from tslab.series.reading.numbers import is_number, read_numbers
from tslab.series.reading.pages import File, Page
from tslab.series.reading.reshaping import (
    finest_rows,
    is_wrapped,
    stacked_years,
    times_across,
    unwrapped,
    without_thirteenth_months,
)
from tslab.series.reading.stacking import Stack, find_stack
from tslab.series.reading.table import Table, named_columns
from tslab.series.reading.time_columns import as_whole, find_time, part_named
from tslab.series.reading.time_index import read_time, runs_forward
from tslab.series.timeline import in_order

Source = str | os.PathLike[str] | IO[Any]
Name = str | int
Time = Name | Sequence[Name] | Literal[False] | None


def holds_numbers(column: Column) -> bool:
    """Whether a column is meant to hold numbers, even if some of its cells will be refused."""
    filled = [cell for cell in column.cells if not is_missing(cell)]
    return mostly(lambda cell: is_number(cell) or re.fullmatch(r"[-+<>]?[\d.,]+ ?[^\d]{0,6}|=.+", cell), filled)


@dataclass(frozen=True)
class Sheet:
    """A file's columns, still as text. `rows` gives the place of each cell in the index."""

    index: pd.Index
    rows: np.ndarray
    columns: list[Column]
    times: list[Column]
    decimal: str | None
    continental: bool

    @cached_property
    def values(self) -> list[Column]:
        return [column for column in self.columns if not any(column is time for time in self.times)]

    @cached_property
    def numeric(self) -> list[Column]:
        """The columns of numbers. In SDMX, which statistical offices write, all but OBS_VALUE describe it."""
        official = [column for column in self.values if column.key == "obs value"]
        return official or [column for column in self.values if holds_numbers(column)]

    @cached_property
    def measured(self) -> list[Column]:
        """The columns of numbers, less those that only give the year or the month once more."""
        return [column for column in self.numeric if not self._restates_time(column)] or self.numeric

    def _restates_time(self, column: Column) -> bool:
        if not isinstance(self.index, pd.DatetimeIndex | pd.PeriodIndex):
            return False
        step, part = len(column.cells) // 50 + 1, part_named(column.key)
        wanted = getattr(self.index[::step], part if part in ("quarter", "month", "day", "hour") else "year")
        wholes = [re.split("[.,]", cell)[0].lstrip("0") for cell in column.cells[::step]]
        return wholes == [str(value).lstrip("0") for value in wanted]

    def series(self, column: Column, missing: Sequence[str | float] | None, *, numeric: bool = True) -> pd.Series:
        values = np.full(len(self.index), np.nan, float if numeric else object)
        if numeric:
            values[self.rows] = read_numbers(column, self.decimal, self.values, self.continental, missing)
        else:
            values[self.rows] = column.cells
        return pd.Series(values, self.index, name=column.name)


def _across(rows: Sequence[Row], first_row: int | None) -> Table | None:
    """The table, if its times run along a row. Given `first_row`, that is the nearest row above it."""
    if first_row is None:
        return times_across(rows)
    above = [row.number for row in rows[: first_row - 1] if row.number < first_row and any(row.cells)]
    return times_across([row for row in rows if row.number >= above[-1]]) if above else None


def _table(page: Page, first_row: int | None, wanted: Sequence[Any], *, guess: bool, wrapped: bool) -> Table:
    table = None if wrapped else _across(page.rows, first_row)
    if table is None:
        above, body = find_data(page.rows, page.separator, first_row)
        if wrapped:
            return unwrapped(body)
        # A title has about as many words as a line has values only by chance.
        headed = len(body[0].cells) - len(header_of(above, body)) in (0, 1)
        if not is_wrapped(body, headed=headed):
            table = named_columns(page, above, body, sure_of_start=first_row is not None)
        elif len(body) == 1:
            return unwrapped(body)
        else:
            warn(
                f"Row {body[-1].number} is short and there is no time column, so the numbers were read as one series "
                "that runs on from line to line. Give wrapped=True to confirm it.",
                DataWarning,
            )
            return unwrapped(body)
    table, chosen = without_thirteenth_months(stacked_years(table, guess=guess)), []
    # A name that is not found is refused later, when the columns are final.
    with contextlib.suppress(InputError):
        chosen = [find_column("column", name, table.columns) for name in wanted]
    return finest_rows(table, chosen)


def _numbered(sheet: Sheet, table: Table) -> Sheet:
    """With no time to say otherwise, an empty row holds a place."""
    if not table.gaps:
        return sheet
    warn(
        f"Row {table.gaps[0]} is empty ({counted(len(table.gaps), 'row')} in all). With no time column, an empty row "
        "counts as a missing value. If it is only spacing, use .dropna(ignore_index=True).",
        DataWarning,
    )
    rows = sheet.rows + np.searchsorted(table.gaps, table.row_numbers)
    return replace(sheet, index=pd.RangeIndex(rows[-1] + 1), rows=rows)


def _stack(sheet: Sheet) -> Stack | None:
    words, numbers = {}, {}
    for at, column in enumerate(sheet.values):
        if column not in sheet.numeric:
            words[at] = column.cells
        elif all(as_whole(cell).isalnum() for cell in set(column.cells)):
            numbers[at] = [*map(as_whole, column.cells)]
    return find_stack(
        sheet.index, {at: cells for at, cells in words.items() if all(cells)}, numbers, len(sheet.numeric)
    )


def _side_by_side(sheet: Sheet, stack: Stack) -> Sheet:
    """Each series answers to the heading of its values and to its label, as well as to the two together."""
    keys = [sheet.values[at] for at in stack.keys]
    measured = [column for column in sheet.numeric if column not in keys]
    if len(measured) < len(sheet.numeric):
        warn(
            f"The times repeat, so the rows were split into {len(stack.labels):,} series by {listed(keys)}. "
            "If that is part of the time, list it with the rest in time=.",
            DataWarning,
        )
    columns = [
        replace(
            column.take(rows),
            name=label if len(measured) == 1 else f"{column.name} {label}",
            headed=True,
            aliases=(column.name, label),
        )
        for label, rows in zip(stack.labels, stack.rows.tolist(), strict=True)
        for column in measured
    ]
    return replace(sheet, index=stack.index, rows=np.arange(len(stack.index)), columns=columns, times=[])


def _one_row_a_time(sheet: Sheet, written_times: Column) -> Sheet:
    """Where times repeat: series listed one below another, the clocks going back, rows given twice, or a refusal."""
    if stack := _stack(sheet):
        return _side_by_side(sheet, stack)
    with contextlib.suppress(InputError), caught_warnings(DataWarning):
        in_order(pd.Series(0.0, sheet.index))
        return sheet
    repeats = sheet.index.duplicated()
    copies = pd.DataFrame({at: column.cells for at, column in enumerate(sheet.columns)}).duplicated().to_numpy()
    if sheet.values and (copies == repeats).all():
        warn(
            f"The row with {written_times.cells[at := int(copies.argmax())]!r} in {written_times.place(at)} is a copy "
            f"of an earlier one ({copies.sum():,} in all). The copies were left out.",
            DataWarning,
        )
        kept = np.flatnonzero(~copies).tolist()
        columns = [column.take(kept) for column in sheet.columns]
        times = [new for new, old in zip(columns, sheet.columns, strict=True) if old in sheet.times]
        return replace(sheet, index=sheet.index[kept], rows=np.arange(len(kept)), columns=columns, times=times)
    later = int((repeats & ~copies).argmax() or repeats.argmax())
    earlier = written_times.place(int((sheet.index == sheet.index[later]).argmax()))
    others = [column.name for column in sheet.values if part_named(column.key)]
    finer = [[*(time.name for time in sheet.times), name] for name in others]
    raise RefusalError(
        f"Cannot read {written_times.cells[later]!r} in {written_times.place(later)}: the same time is in {earlier}. "
        "Keep one row for each time, or add a column that names each row's series.",
        [Remedy("time", time) for time in [*finer, *others]],
    )


def _are_row_names(column: Column) -> bool:
    return all(map(str.isdecimal, column.cells)) and len(set(column.cells)) == len(column.cells)


def _on_times(sheet: Sheet, dayfirst: bool | None) -> Sheet:
    try:
        index, written_times = read_time(sheet.times, dayfirst, sheet.decimal)
    except RefusalError as error:
        if not error.question and len(sheet.times) == 1 and runs_forward(sheet.times[0]):
            error.remedies = [Remedy("time", False, "to number the rows"), *error.remedies]
        raise
    dotted = bool(re.match(r"\d\d?\.\d\d?\.\d", written_times.cells[0]))
    # R and pandas write their row numbers first, with no heading.
    (first, *others), times = sheet.columns, sheet.times
    if not first.headed and all(column.headed for column in others) and _are_row_names(first):
        times = [*times, first]
    sheet = replace(sheet, index=index, times=times, continental=sheet.continental or dotted)
    return sheet if index.is_unique else _one_row_a_time(sheet, written_times)


def read_sheet(
    source: Source | File,
    wanted: Sequence[Any] = (),
    time: Time = None,
    dayfirst: Any = None,
    *,
    decimal: Any = None,
    separator: Any = None,
    encoding: Any = None,
    sheet: Any = None,
    first_row: Any = None,
    wrapped: Any = False,
    one_series: bool = True,
) -> Sheet:
    """`wanted` names the columns that will be read. The other arguments are those of `read_series`."""
    first_row = None if first_row is None else check_count("first_row", first_row, 1)
    dayfirst = None if dayfirst is None else check_flag("dayfirst", dayfirst)
    decimal = None if decimal is None else check_choice("decimal", decimal, (".", ","))
    page = (source if isinstance(source, File) else File(source)).page(separator, decimal, encoding, sheet)
    guess = one_series and not wanted and time is None
    table = _table(page, first_row or page.first_row, wanted, guess=guess, wrapped=check_flag("wrapped", wrapped))
    columns, count = table.columns, len(table.columns[0].cells)
    if time is None or time is False:
        times = [] if time is False else find_time(columns)
    else:
        times = [find_column("time", each, columns) for each in several(time)]
    found = Sheet(pd.RangeIndex(count), np.arange(count), columns, times, decimal, page.separator == ";")
    return _on_times(found, dayfirst) if times else _numbered(found, table)
