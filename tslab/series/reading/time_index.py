"""Read the columns that hold the time as one index."""

import calendar
import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate, pairwise

import numpy as np
import pandas as pd

from tslab.arrays import Vector
from tslab.errors import DataWarning, brief, warn
from tslab.series.reading.cells import Column, mostly
from tslab.series.reading.date_forms import is_clock, month_number, season_month
from tslab.series.reading.dates import periods, read_dates
from tslab.series.reading.numbers import is_number, read_numbers
from tslab.series.reading.time_columns import (
    SPREADSHEET_EPOCH,
    are_dates,
    are_serial_dates,
    as_whole,
    counted_seasons,
    in_parts,
    is_year,
    part_named,
    ticks_per_second,
    with_separators,
)


def _quarter_number(cell: str) -> str:
    return re.sub(r"(?i)^(quarter|qtr|q) ?0?|\. ?quartal$", "", cell)


def _from_day_of_year(cell: str) -> str:
    """2021-32 as 2021-02-01. A day that the year does not have is spelt so that it will be refused."""
    year, _, day = cell.partition("-")
    if is_year(year) and day.isdecimal() and 1 <= int(day) <= 365 + calendar.isleap(int(year)):
        return str(np.datetime64(year, "D") + np.timedelta64(int(day) - 1, "D"))
    return f"day {day} of {year}"


def _joined(parts: dict[str, Column]) -> Column:
    before = {"month": "-", "day": "-", "quarter": "-Q", "week": "-W", "clock": " ", "hour": " ", "minute": ":"}
    after = ":00" if "hour" in parts and "minute" not in parts else ""

    def piece(part: str, cell: str) -> str:
        cell = as_whole(cell)
        if part == "month":
            cell = str(season_month(cell) or cell)
        elif part == "clock" and ":" not in cell:
            cell = cell.replace(".", ":")
        cell = _quarter_number(cell) if part == "quarter" else cell.zfill(2) if part == "minute" else cell
        return before.get(part, "") + cell

    if "month" in parts and season_month(season := parts["month"].cells[0]):
        warn(
            f"{brief(season)} in {parts['month'].place(0)} is a season of several months. It was dated by month "
            f"{season_month(season)}, and the others likewise.",
            DataWarning,
        )
    # A spreadsheet often gives the year only in its first row.
    filled = (accumulate(c.cells, lambda a, b: b or a) if part == "year" else c.cells for part, c in parts.items())
    rows = zip(*filled, strict=True)
    cells = ["".join(map(piece, parts, row)) + after for row in rows]
    if parts.keys() == {"year", "day"}:
        cells = [*map(_from_day_of_year, cells)]
    first, *later = parts.values()
    others = "".join(f' and "{column.name}"' for column in later)
    return Column(
        later[0].name if len(later) == 1 and "year" in parts else "date", cells, lambda at: first.place(at) + others
    )


def _from_decimal_years(years: Vector) -> pd.Index:
    whole, fraction = np.floor(years).astype(np.int64), years % 1
    # 2021.01 to 2021.12 are months, and 2021.1 to 2021.4 quarters.
    for scale, count, frequency in ((100, 12, "M"), (10, 4, "Q")):
        season = np.rint(fraction * scale).astype(np.int64)
        if np.allclose(fraction * scale, season) and season.min() >= 1 and season.max() <= count:
            return periods(12 * whole + (season - 1) * 12 // count, frequency)
    for count, frequency in ((4, "Q"), (12, "M")):
        for shift in (0, 0.5):
            ticks = np.rint(years * count - shift)
            if (abs(years * count - shift - ticks) < 0.09).all() and (abs(np.diff(ticks)) == 1).any():
                return periods(ticks.astype(np.int64) * 12 // count, frequency)
    return pd.Index(years)


def _from_numbers(column: Column, dayfirst: bool | None, decimal: str | None) -> pd.Index:
    if mostly(is_year, column.cells) and not all(map(is_number, column.cells)):
        return read_dates(column)
    if separated := with_separators(column):
        return read_dates(replace(column, cells=separated), dayfirst)
    if all(re.fullmatch(r"[12]\d{3}[.,]\d+|[12]\d{3}", cell) for cell in column.cells):
        decimal = "," if any("," in cell for cell in column.cells) else "."
    numbers = read_numbers(column, decimal)
    if np.isnan(numbers).any():
        raise column.refusal(int(np.isnan(numbers).argmax()), "the time is missing. Fill it in, or remove the row.")
    low, high, part = numbers.min(), numbers.max(), part_named(column.key)
    if are_serial_dates(numbers) or (
        part in ("date", "month", "quarter", "week", "day")
        and (3000 if part == "date" else 10_000) < low <= high < 80_000
    ):
        return pd.DatetimeIndex(SPREADSHEET_EPOCH + np.rint(numbers * 86400).astype("m8[s]"))
    if (part in ("date", "time") or not column.headed) and (per_second := ticks_per_second(numbers)):
        return pd.DatetimeIndex(np.rint(numbers * (1e6 / per_second)).astype("M8[us]"), tz="UTC")
    if (numbers % 1 == 0).all() and max(-low, high) < 2**53:
        return pd.Index(numbers.astype(np.int64))
    return _from_decimal_years(numbers) if 1000 <= low <= high <= 2200 else pd.Index(numbers)


def _with_seasons(column: Column) -> Column:
    """2021-3 or 202103 under "quarter" or "week" is no month. 2021.9 followed by 2021.10 is no decimal year."""
    part = part_named(column.key)
    if part not in ("quarter", "week") and not re.fullmatch(r"\d{4}[-/.]\d\d?", column.cells[0]):
        return column
    found = [re.fullmatch(r"((?:1[5-9]|2[01])\d\d)[-/.:_ ]?(\d\d?)", cell) for cell in column.cells]
    pairs = [(int(match[1]), int(match[2])) for match in found if match]
    if len(pairs) < len(found):
        return column
    years, seasons = np.array(pairs).T
    if seasons.min() < 1:
        return column
    if seasons.max() <= 4 and (
        part == "quarter" or (len(pairs) > 4 and (abs(np.diff(4 * years + seasons)) == 1).all())
    ):
        mark = "Q"
    elif part == "week":
        mark = "W"
    elif 9 < seasons.max() <= 12 and (abs(np.diff(12 * years + seasons)) == 1).all():
        mark = ""
    else:
        return column
    return replace(column, cells=[f"{year}-{mark}{season}" for year, season in pairs])


def _from_clock(column: Column) -> pd.Index:
    dates = read_dates(replace(column, cells=[f"1970-01-01 {cell}" for cell in column.cells]))
    return dates.tz_localize(None) - pd.Timestamp("1970-01-01")


def runs_forward(column: Column) -> bool:
    """Whether labels that cannot be read as times are still in order, each once, so that the rows may be numbered."""
    parts = [re.findall(r"\d{1,18}|[^\W\d]+", cell) for cell in column.cells]
    numbers = [[int(p) if p.isdecimal() else month_number(p) for p in label] for label in parts]
    keys = [[number for number in label if number is not None] for label in numbers]
    if not any(keys):
        return len(set(column.cells)) == len(column.cells)
    if all(map(month_number, column.cells)):
        return all((later[0] - earlier[0]) % 12 in (1, 3) for earlier, later in pairwise(keys))
    orders = keys, [key[::-1] for key in keys], [key[-1:] + key[:-1] for key in keys]
    return any(all(earlier < later for earlier, later in pairwise(order)) for order in orders)


def read_time(columns: Sequence[Column], dayfirst: bool | None, decimal: str | None) -> tuple[pd.Index, Column]:
    """The index, and the one column of text that it was read from."""
    column = columns[0]
    if len(columns) > 1:
        parts = in_parts(columns)
        spelt = _quarter_number(columns[1].cells[0]) != columns[1].cells[0]
        if len(parts) < len(columns) == 2 and (spelt or counted_seasons(*columns) == "quarter"):
            parts = {"year": columns[0], "quarter": columns[1]}
        elif len(parts) < len(columns):
            largest = ("date",) if are_dates(column) else ("year", "month", "day")
            parts = dict(zip((*largest, "hour", "minute"), columns, strict=False))
        column = _joined(parts)
    else:
        column = _with_seasons(column)
    if len(columns) == 1 and mostly(is_clock, column.cells):
        index = _from_clock(column)
    elif len(columns) == 1 and mostly(is_number, column.cells) and not are_dates(column):
        index = _from_numbers(column, dayfirst, decimal)
    else:
        index = read_dates(column, dayfirst)
    return index.rename(column.name if column.headed else None), column
