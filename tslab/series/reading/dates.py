"""A column of written dates as a time index. The whole column settles what one cell leaves open."""

import datetime
from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from tslab.errors import DataWarning, brief, warn
from tslab.series.reading.advice import Remedy
from tslab.series.reading.cells import Column, mostly
from tslab.series.reading.date_forms import Written, fiscal_year, written
from tslab.series.spacing import Ticks

_HOW_TO_WRITE = "Write it like 2021-03-31, 2021-03 or 2021-Q1"
# Two-digit years end no more than this far in the future.
_YEARS_AHEAD = 10
_NO_DAY = np.datetime64("NaT", "D")


def periods(months: Ticks, frequency: str) -> pd.PeriodIndex:
    """Months ("M") or quarters ("Q"), from months counted since the start of year 0."""
    return pd.PeriodIndex.from_ordinals((months - 12 * 1970) // (3 if frequency == "Q" else 1), freq=frequency)


def _all_written(column: Column, otherwise: str) -> list[Written]:
    dates: list[Written] = []
    for at, cell in enumerate(column.cells):
        if (date := written(cell)) is None:
            cause = "it is not a date" if cell else "the time is missing"
            raise column.refusal(at, f"{cause}. {_HOW_TO_WRITE}{', or remove the row' if at else otherwise}.")
        if dates and (date.kind != dates[0].kind or (date.zone is None) != (dates[0].zone is None)):
            raise column.refusal(at, f"it is not the same kind of time as {brief(column.cells[0])}. Write all alike.")
        dates.append(date)
    return dates


def _with_centuries(column: Column, years: Ticks) -> Ticks:
    if not (short := years < 100).any():
        return years
    running = np.unwrap(years % 100, period=100)
    if short.all():
        full = running + (datetime.date.today().year + _YEARS_AHEAD - running.max()) // 100 * 100
    else:
        full = np.where(short, running + (years - running)[~short][0], years)
    at = int(short.argmax())
    warn(
        f"The years have two digits, and {brief(column.cells[at])} was taken to be in {full[at]}. "
        "If that is wrong, write the years with four digits.",
        DataWarning,
    )
    return full.astype(np.int64)


def _days(years: Ticks, months: Ticks, days: Ticks) -> NDArray[np.datetime64]:
    """NaT where the calendar has no such day."""
    month = (12 * (years - 1970) + months - 1).astype("M8[M]")
    dates = month.astype("M8[D]") + (days - 1).astype("m8[D]")
    return np.where((months >= 1) & (months <= 12) & (dates.astype("M8[M]") == month), dates, _NO_DAY)


def _monday(year: int, week: int) -> np.datetime64:
    try:
        return np.datetime64(datetime.date.fromisocalendar(year, week, 1))
    except ValueError:
        return _NO_DAY


def _calendar_days(
    column: Column, dates: Sequence[Written], years: Ticks, dayfirst: bool | None, ask: str
) -> NDArray[np.datetime64]:
    months, days, either = np.array([(date.month, date.day, date.either_order) for date in dates]).T
    day_first = _days(years, months, days)
    month_first = np.where(either, _days(years, days, months), day_first)
    if dayfirst is None:
        faults = np.isnat(day_first).sum(), np.isnat(month_first).sum()
        if not any(faults) and (differ := day_first != month_first).any():
            at = int(differ.argmax())
            readings = f"{day_first[at]} (day first) or {month_first[at]} (month first)"
            remedies = Remedy("dayfirst", True, "for the former"), Remedy("dayfirst", False, "for the latter")
            raise column.refusal(at, f"it could be {readings}.{ask}", *remedies, question=True)
        dayfirst = bool(faults[0] <= faults[1])
    chosen = day_first if dayfirst else month_first
    for at, date in enumerate(dates):
        if date.week is not None:
            chosen[at] = _monday(date.year, date.week)
    if np.isnat(chosen).any():
        at = int(np.isnat(chosen).argmax())
        order = f" with the {'day' if dayfirst else 'month'} first" if either[at] else ""
        other = Remedy("dayfirst", not dayfirst, "for the other order")
        raise column.refusal(at, f"there is no such date{order}. Correct it.", other)
    return chosen


def _with_clock(days: NDArray[np.datetime64], dates: Sequence[Written]) -> pd.DatetimeIndex:
    seconds = np.array([date.seconds for date in dates])
    local = pd.DatetimeIndex(days + np.rint(seconds * 1e6).astype("m8[us]"))
    if dates[0].zone is None:
        return local
    zones = np.array([date.zone for date in dates])
    if not np.ptp(zones):
        return local.tz_localize(datetime.timezone(datetime.timedelta(minutes=dates[0].zone)))
    # Daily data keeps its dates through a change of the clocks, which UTC would not.
    return local if local.is_unique and not np.ptp(seconds) else (local - zones.astype("m8[m]")).tz_localize("UTC")


def _check_really_months(column: Column, years: Ticks, months: Ticks) -> None:
    if years.max() <= 31 and (np.diff(months) == 0).any():
        raise column.refusal(0, "it could be a day with no year, or a month with one. Write the year with four digits.")


def _fiscal_years(column: Column) -> pd.Index | None:
    """Several cells like 2000/01 and 2001/02 are years, since as months they would be thirteen apart."""
    if not mostly(fiscal_year, column.cells):
        return None
    years = [fiscal_year(cell) for cell in column.cells]
    dates = [written(cell) for cell in column.cells]
    if len(set(years) - {None}) < 2 and all(date is None or 1 <= date.month <= 12 for date in dates):
        return None
    if None in years:
        like = brief(next(filter(fiscal_year, column.cells)))
        raise column.refusal(years.index(None), f"it does not span two years, as {like} does. Write all alike.")
    return pd.Index(years)


def _year_first(dates: list[Written]) -> list[Written]:
    """21-03-31 has its year first if the dates exist, or are in order, only when they are read so."""
    if not all(date.either_order and date.year <= 31 and 1 <= date.month <= 12 for date in dates):
        return dates
    swapped = [date._replace(year=date.day, day=date.year, either_order=False) for date in dates]
    if 2 * sum(not 1 <= date.day <= 31 for date in dates) > len(dates):
        return swapped
    last, whole = np.diff([(date.year, 10_000 * date.day + 100 * date.month + date.year) for date in dates], axis=0).T
    if (last > 0).any() and (last < 0).any() and ((whole >= 0).all() or (whole <= 0).all()):
        return swapped
    return dates


def read_dates(column: Column, dayfirst: bool | None = None, *, from_file: bool = True) -> pd.Index:
    """Whole numbers for years, periods for quarters and months, and dates otherwise."""
    otherwise = "" if from_file else ", or number the rows with .reset_index(drop=True)"
    ask = "" if from_file else " Say which, by giving pd.to_datetime dayfirst=True or dayfirst=False."
    if (fiscal := _fiscal_years(column)) is not None:
        return fiscal
    dates = _all_written(column, otherwise)
    dates = _year_first(dates) if dayfirst is None else dates
    kind, given = dates[0].kind, np.array([date.year for date in dates])
    if kind == "year":
        return pd.Index(given)
    if kind == "month" and len(dates) > 1:
        _check_really_months(column, given, np.array([date.month for date in dates]))
    days = _calendar_days(column, dates, _with_centuries(column, given), dayfirst, ask)
    if kind == "date":
        return _with_clock(days, dates)
    return periods(days.astype("M8[M]").astype(np.int64) + 12 * 1970, "M" if kind == "month" else "Q")
