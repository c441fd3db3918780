"""Find which columns hold the time."""

import re
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import pandas as pd

from tslab.arrays import Vector
from tslab.series.reading.advice import RefusalError, Remedy
from tslab.series.reading.cells import Column, heading_key, mostly, quoted_list
from tslab.series.reading.date_forms import is_clock, month_number, season_month, written
from tslab.series.reading.numbers import is_number

_HEADINGS = {
    "year": "year yr yy yyyy jahr année annee año ano anno jaar",
    "quarter": "quarter qtr quartal trimestre kwartaal",
    "month": "month mon mo monat mois mes mês mese maand",
    "week": "week yearweek wk woche semaine semana",
    "day": "day dd dy doy yday tag jour día dia giorno dag",
    "hour": "hour hh hr stunde heure hora",
    "minute": "minute",
    "date": "date datum fecha datetime timestamp ds yearmonth yyyymm yyyymmdd",
    "time": "time t period zeit periode période",
}
_PART_NAMED = {heading: part for part, headings in _HEADINGS.items() for heading in headings.split()}
_MONTH, _DAY, _HOUR = r"((?:1[5-9]|2[01])\d\d)(0[1-9]|1[0-2])", r"(0[1-9]|[12]\d|3[01])", r"([01]\d|2[0-4])"
_ALL_DIGITS = {
    _MONTH: r"\1-\2",
    _MONTH + r"([0-3]\d)": r"\1-\2-\3",
    # Ten digits that begin with less are seconds since 1970.
    "(?=19|20)" + _MONTH + _DAY + _HOUR: r"\1-\2-\3 \4:00",
    _MONTH + _DAY + _HOUR + r"([0-5]\d)": r"\1-\2-\3 \4:\5",
    _MONTH + _DAY + _HOUR + r"([0-5]\d)([0-5]\d)": r"\1-\2-\3 \4:\5:\6",
}
_ALL_DIGITS_UNDER_DATE = {
    r"([0-3]?\d)" + _DAY + r"((?:19|20)\d\d)": r"\1/\2/\3",
    r"(\d\d)" + _DAY + r"(\d\d)": r"\1/\2/\3",
}
_DOTTED_CLOCK = re.compile(r"[0-2]?\d\.[0-5]\d\.[0-5]\d")
SPREADSHEET_EPOCH = np.datetime64("1899-12-30", "us")


def part_named(key: str) -> str | None:
    if key in ("time period", "decimal year", "decimal date"):
        return "time"
    dated = not {"date", "datum", "<date>"}.isdisjoint(key.split())
    return _PART_NAMED.get(re.sub(r" ?\(.*\)$", "", key)) or ("date" if dated else None)


def names_a_time(heading: str) -> bool:
    return len(heading) < 25 and part_named(heading_key(heading)) is not None


def is_year(cell: str) -> bool:
    return bool(re.fullmatch(r"(1[0-9]|2[01])[0-9]{2}", cell))


def _is_date(cell: str) -> bool:
    """One that could not be a measurement. 03.2021 is no way to write a number, and its column says the rest."""
    return written(cell) is not None and (not is_number(cell) or bool(re.fullmatch(r"0\d\.\d{4}", cell)))


def are_dates(column: Column) -> bool:
    return mostly(_is_date, column.cells) or (
        any(map(_is_date, column.cells[:12])) and all(map(written, column.cells[:200]))
    )


def _from_1_to_12(column: Column) -> bool:
    return all(re.fullmatch("0?[1-9]|1[0-2]", cell) for cell in column.cells)


def _names_months(column: Column) -> bool:
    """One or two seasons alone, such as SON or JAS, may as well be codes for something else."""
    if mostly(season_month, column.cells):
        return len(set(column.cells)) > 3
    return mostly(lambda cell: month_number(cell) or re.fullmatch(r"M[01]\d", cell), column.cells)


def counted_seasons(years: Column, seasons: Column) -> str | None:
    """Whether a column runs 1, 2, ..., 12, 1, ... in step with the years, as a "month" does, or to 4 as a "quarter"."""
    if not all(map(is_year, years.cells)) or not _from_1_to_12(seasons):
        return None
    year, season = (np.array([int(cell) for cell in column.cells]) for column in (years, seasons))
    if len(year) < 3 or (seasons.headed and not np.ptp(year)):
        return None
    if season.max() == 4 and np.ptp(year) and (abs(np.diff(4 * year + season)) == 1).mean() > 0.8:
        return "quarter"
    return "month" if abs(np.median(np.diff(12 * year + season))) == 1 else None


def _are_calendar_days(columns: Sequence[Column]) -> bool:
    """Whether three columns with no headings run like a year, a month and a day."""
    if len(columns) < 3 or any(column.headed for column in columns) or not _from_1_to_12(columns[1]):
        return False
    if not all(map(is_year, columns[0].cells)) or not all(re.fullmatch("[0-3]?[0-9]", c) for c in columns[2].cells):
        return False
    year, month, day = (np.array([int(cell) for cell in column.cells]) for column in columns)
    return bool(day.max() > 12 and (np.diff(10_000 * year + 100 * month + day) > 0).all())


def as_whole(cell: str) -> str:
    """pandas writes 2021.0 in a column that has ever had a gap."""
    return re.sub(r"(?<=\d)[.,]0$", "", cell)


def in_parts(columns: Sequence[Column]) -> dict[str, Column]:
    """The columns that make up a time between them: a year and its divisions, or a date and a time of day."""
    parts: dict[str, Column] = {}
    for column in columns:
        part = part_named(column.key)
        dotted = part == "time" and "date" in parts and mostly(_DOTTED_CLOCK.fullmatch, column.cells)
        if dotted or mostly(is_clock, column.cells):
            part = "clock"
        elif _names_months(column) or (column.key == "mm" and "year" in parts and _from_1_to_12(column)):
            part = "month"
        elif mostly(lambda cell: re.fullmatch(r"(?i)q(tr)? ?0?[1-4]|[1-4]\. ?quartal", cell), column.cells):
            part = "quarter"
        elif are_dates(column):
            part = "date"
        elif part in (None, "date", "time") or not mostly(lambda cell: as_whole(cell or "0").isdecimal(), column.cells):
            continue
        parts.setdefault(str(part), column)
    if "date" in parts:
        wanted = ["date", "clock"] if "clock" in parts else ["date", "hour"]
        repeats = len(set(parts["date"].cells)) < len(parts["date"].cells)
        divided = wanted[1] in parts and (repeats or "clock" in parts) and ":" not in parts["date"].cells[0]
        return {part: parts[part] for part in wanted} if divided else {}
    # Beside months or quarters, the year may be given only where it changes.
    years = [c for c in columns[:2] if mostly(is_year, [*filter(None, c.cells)] if parts and c.cells[0] else c.cells)]
    if "year" not in parts and years and len(columns) > 2:
        parts["year"] = years[0]
    if parts.keys() == {"year"} and len(columns) > 2:
        beside = next((after for column, after in pairwise(columns) if column is parts["year"]), columns[0])
        if season := counted_seasons(parts["year"], beside):
            parts[season] = beside
        elif _are_calendar_days(after := columns[columns.index(parts["year"]) :][:3]):
            parts |= {"month": after[1], "day": after[2]}
    return _needed(parts)


def _needed(parts: dict[str, Column]) -> dict[str, Column]:
    chains = (("month", "day", "clock"), ("month", "day", "hour", "minute"), ("month", "day", "hour"), ("month", "day"))
    for chain in (*chains, ("week",), ("month",), ("quarter",)):
        if parts.keys() >= {"year", *chain}:
            return {part: parts[part] for part in ("year", *chain)}
    if parts.keys() == {"year", "day"} and 2 * len(set(parts["year"].cells)) <= len(parts["year"].cells) + 1:
        return {"year": parts["year"], "day": parts["day"]}
    return {}


def are_serial_dates(numbers: Vector) -> bool:
    """Whether a spreadsheet's day numbers show themselves, by falling on the first or last day of each month."""
    if len(numbers) < 3 or not 3000 < numbers.min() <= numbers.max() < 80_000 or (numbers % 1).any():
        return False
    dates = pd.DatetimeIndex(SPREADSHEET_EPOCH + numbers.astype(np.int64).astype("m8[D]"))
    return bool(dates.is_unique and (dates.is_month_start.all() or dates.is_month_end.all()))


def ticks_per_second(numbers: Vector) -> int | None:
    """1 if numbers could be seconds since 1970, and 1000 if milliseconds."""
    return next((ticks for ticks in (1, 1000) if 3e8 < numbers.min() / ticks <= numbers.max() / ticks < 4e9), None)


def _runs_like_time(column: Column) -> bool:
    """Whether a first column whose heading says nothing holds years or whole minutes, or counts the rows."""
    if len(column.cells) < 2 or not all(re.fullmatch(r"[0-9]+([.,][0-9]+)?", cell) for cell in column.cells):
        return False
    numbers = np.array([float(cell.replace(",", ".")) for cell in column.cells])
    steps = np.diff(numbers)
    usual = np.median(steps)
    even = usual != 0 and (steps * usual > 0).all() and np.mean(abs(steps / usual - 1) < 0.15) > 0.8
    years = 1500 <= numbers.min() <= numbers.max() <= 2200 and (abs(usual) <= 1 or not column.headed)
    counter = not column.headed or column.key in ("index", "obs", "observation", "row", "rownames", "unnamed: 0")
    in_order = len(steps) > 1 and (steps * usual > 0).all()
    compact = (in_order or not column.headed) and with_separators(column) is not None
    minutes = (ticks := ticks_per_second(numbers)) and len(steps) > 2 and not (numbers % (60 * ticks)).any()
    stepping = years or (counter and usual == 1) or (minutes and not column.headed)
    return bool(compact or are_serial_dates(numbers) or (even and stepping))


def _is_measured(column: Column) -> bool:
    """Whether a column called "time" or "T" goes up and down, as a duration or a temperature does."""
    if part_named(column.key) != "time" or not all(
        re.fullmatch(r"-?[0-9]+([.,][0-9]+)?", cell) for cell in column.cells
    ):
        return False
    steps = np.diff([float(cell.replace(",", ".")) for cell in column.cells])
    return bool((steps > 0).any() and (steps < 0).any() and len(set(abs(steps))) > len(steps) / 2)


def find_time(columns: Sequence[Column]) -> list[Column]:
    """The columns that hold the time. There may be none."""
    # One date throughout is that of the download, if anything else can be the time.
    stamps = [c for c in columns if len(c.cells) > 1 and len(set(c.cells)) == 1 and _is_date(c.cells[0])]
    if stamps and "date" not in in_parts(columns) and (others := [c for c in columns if c not in stamps]):
        return find_time(others) or stamps[:1]
    if official := [column for column in columns if column.key == "time period"]:
        return official[:1]
    if parts := in_parts(columns):
        return list(parts.values())
    dated = [column for column in columns if are_dates(column)]
    dated = [column for column in dated if len(set(column.cells)) > 1] or dated
    dated = [column for column in dated if part_named(column.key)] or dated
    if len(dated) > 1:
        names = [column.name for column in dated]
        remedies = [Remedy("time", name) for name in names]
        raise RefusalError(f"The columns {quoted_list(names)} all hold dates.", remedies, question=True)
    if dated or len(columns) == 1:
        return dated
    named = [column for column in columns if part_named(column.key) and not _is_measured(column)]
    named = [column for column in named if len(set(column.cells)) == len(column.cells)] or named
    if named:
        return named[:1]
    # Labels with digits, such as 2021H1, are probably times. To pass over them could leave the newest first.
    coded = mostly(
        lambda cell: re.search(r"\d\d.*[^\d.,].*\d|\D.*\d{4}", cell) and not is_number(cell), columns[0].cells
    )
    coded = coded or (not columns[0].headed and mostly(re.compile(_MONTH + f"{_DAY}?").fullmatch, columns[0].cells))
    return [column for column in columns[:1] if coded or _runs_like_time(column) or mostly(is_clock, column.cells)]


def with_separators(column: Column) -> list[str] | None:
    """A column of dates that are all digits, like 202103, 20210331 or 2021033109, written with the usual marks."""
    forms = _ALL_DIGITS | (_ALL_DIGITS_UNDER_DATE if part_named(column.key) == "date" else {})
    for form, spelling in forms.items():
        if all(re.fullmatch(form, cell) for cell in column.cells):
            return [re.sub(form, spelling, cell) for cell in column.cells]
    return None
