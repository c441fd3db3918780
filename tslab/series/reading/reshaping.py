"""Tables that do not have a row for each time: times across the top, a row a year, or several values to a line."""

import re
from collections.abc import Sequence
from functools import partial
from itertools import pairwise

import numpy as np

from tslab.display.numbers import joined
from tslab.errors import DataWarning, brief, warn
from tslab.series.reading.cells import Column, Row, cell_at, letter, mostly, width_of
from tslab.series.reading.date_forms import month_number, season_month, written
from tslab.series.reading.layout import filled_rows
from tslab.series.reading.missing_values import is_missing
from tslab.series.reading.numbers import is_number, rough_value
from tslab.series.reading.splitting import is_datum
from tslab.series.reading.table import Table
from tslab.series.reading.time_columns import find_time, is_year, names_a_time, part_named

_EUROSTAT_FLAGS = re.compile(r" [a-z]{0,3}([@|][A-Z])?$")
_MONTH_IN_CELL = re.compile(r"((?:1[5-9]|2[01])\d\d[-/. ]?)?(M?)(\d\d?)")
_STEPS = ("year", "quarter", "month")


def _across(row: Row, name: str, places: Sequence[int], *, flagged: bool = False) -> Column:
    cells = [cell_at(row, place) for place in places]
    cells = [_EUROSTAT_FLAGS.sub("", cell) for cell in cells] if flagged else cells
    return Column(name, cells, lambda at: f"row {row.number}, column {letter(places[at])}")


def _first_time(row: Row, least: int) -> int | None:
    """Where the times start, if the row is some labels and then a run of times."""
    cells = row.cells[: width_of(row)]
    first = next((at for at, cell in enumerate(cells) if is_datum(cell)), len(cells))
    dates = [written(cell) for cell in cells[first:]]
    known = [date for date in dates if date is not None]
    if len(known) < max(len(dates), least) or len(set(known)) < len(known):
        return None
    if any(map(is_number, cells[first:])):
        steps = set(np.diff([date.year for date in known]))
        return first if first and all(map(is_year, cells[first:])) and steps in ({1}, {-1}, {5}, {10}) else None
    return first


def _eurostat_sheet(filled: Sequence[Row]) -> Table | None:
    """A Eurostat workbook has a row of labels under its times, a column of flags after each, and a key below."""
    for at, (top, labels) in enumerate(pairwise(filled[:30])):
        if top.cells[0] == "TIME" and labels.cells[0].endswith(("(Labels)", "(Codes)")):
            places = [place for place, cell in enumerate(top.cells) if written(cell)]
            below = [row for number, row in enumerate(filled[at + 2 :], labels.number + 1) if row.number == number]
            if places and below:
                return Table([_across(top, "time", places), *(_across(row, row.cells[0], places) for row in below)])
    return None


def times_across(rows: Sequence[Row]) -> Table | None:
    """The table of a file with a row for each series, as Eurostat and the World Bank write them."""
    filled = filled_rows(rows)
    if table := _eurostat_sheet(filled):
        return table
    widest = max(map(width_of, filled[:30]))
    top = next(row for row in filled if width_of(row) == widest)
    later = [row for row in filled if row.number > top.number]
    labels = [row.cells[0] for row in later if any(row.cells[1:])]
    by_season = bool(_season_columns([Column(row.cells[0], [], str) for row in later[:13]]))
    if (first := _first_time(top, 2 if by_season or "\\" in top.cells[0] else 3)) is None:
        return None
    if not by_season and (not top.cells[0] or names_a_time(top.cells[0])) and all(map(is_datum, labels)):
        # The time runs down the side, and each year has a column.
        return None
    across = partial(_across, places=range(first, widest), flagged="\\time" in top.cells[0].lower())
    below = [row for row in later if by_season or any(row.cells[first:])]
    telling = next((at for at in range(first) if len({row.cells[at] for row in below}) == len(below)), None)
    names = [" ".join(row.cells[:first]).strip() if telling is None else row.cells[telling] for row in below]
    series = [across(row, name or f"row {row.number}") for row, name in zip(below, names, strict=True)]
    return Table([across(top, "time"), *series]) if series else None


def _season_columns(columns: Sequence[Column]) -> dict[str, Column]:
    """The columns of the twelve months or the four quarters, by what follows the year in such a time."""
    keys = [column.key for column in columns]
    named = [month_number(key) for key in keys[:12]] == [*range(1, 13)] or keys[:12] == list("jfmamjjasond")
    if named or [key.lstrip("m0") for key in keys] == [str(month) for month in range(1, 13)]:
        return {f"{month:02}": column for month, column in enumerate(columns[:12], 1)}
    if [re.sub(r"^(quarter|qtr|q) ?", "Q", key) for key in keys[:4]] == ["Q1", "Q2", "Q3", "Q4"]:
        return {f"Q{quarter}": column for quarter, column in enumerate(columns[:4], 1)}
    return {}


def look_alike(columns: Sequence[Sequence[str]]) -> bool:
    """Whether columns of numbers cover the same ground, as the parts of one series do."""
    values = [[rough_value(cell) for cell in cells[:500] if is_number(cell)] for cells in columns]
    return all(values) and bool(max(map(min, values)) <= min(map(max, values)))


def _guessed_months(years: Column, others: Sequence[Column]) -> dict[str, Column]:
    """Twelve columns of running seasons, or with no headings, and perhaps a thirteenth that sums up the year."""
    seasonal = [season_month(column.key) for column in others[:12]] == [*range(1, 13)]
    unnamed = len(others) in (12, 13) and not any(column.headed for column in others)
    if not seasonal and not (unnamed and len(set(years.cells)) == len(years.cells) > 1):
        return {}
    left_out = f", and column {others[12].name} was left out" if len(others) > 12 else ""
    warn(
        f"Each row was read as a year, with columns {others[0].name} to {others[11].name} as January to December"
        f'{left_out}. If each column is a series of its own, choose one, as in column="{others[0].name}".',
        DataWarning,
    )
    return {f"{month:02}": column for month, column in enumerate(others[:12], 1)}


def stacked_years(table: Table, *, guess: bool) -> Table:
    """A table with a row a year, and a column a month or quarter, as one series. Any other table as it is."""
    years, *others = table.columns
    if not mostly(lambda cell: is_year(cell.rstrip("*")), years.cells):
        return table
    seasons = _season_columns(others) or (_guessed_months(years, others) if guess else {})
    if not seasons:
        return table
    rows = range(len(years.cells))
    rows = rows[::-1] if years.cells[0] > years.cells[-1] else rows
    places = [(row, season) for row in rows for season in seasons]
    present = [at for at, (row, season) in enumerate(places) if not is_missing(seasons[season].cells[row])]
    places = places[present[0] : present[-1] + 1] if present else places
    times = [f"{years.cells[row].rstrip('*')}-{season}" for row, season in places]
    values = [seasons[season].cells[row] for row, season in places]
    return Table(
        [
            Column("month" if len(seasons) == 12 else "quarter", times, lambda at: years.place(places[at][0])),
            Column("value", values, lambda at: seasons[places[at][1]].place(places[at][0])),
        ]
    )


def is_wrapped(body: Sequence[Row], *, headed: bool) -> bool:
    """Whether rows of numbers with no time are evidently one series: a single line, or full lines and a short one."""
    *full, last = body
    width = width_of(body[0])
    if headed or width < (3 if full else 4) or (full and (width_of(last) >= width or len(last.cells) >= width)):
        return False
    if any(width_of(row) != width for row in full) or not _all_values(body):
        return False
    columns = [Column(letter(at), [row.cells[at] for row in full], str, headed=False) for at in range(width)]
    return not full or (not find_time(columns) and (len(full) == 1 or look_alike([c.cells for c in columns])))


def _all_values(body: Sequence[Row]) -> bool:
    return all(is_missing(cell) or is_number(cell) for row in body for cell in row.cells)


def unwrapped(body: Sequence[Row]) -> Table:
    """The cells as one column, read across each line and then down."""
    places = [(row, at) for row in body for at in range(width_of(row))]

    def place(position: int) -> str:
        return f"row {places[position][0].number}, column {letter(places[position][1])}"

    return Table([Column("A", [row.cells[at] for row, at in places], place, headed=False)])


def without_thirteenth_months(table: Table) -> Table:
    """Some offices give each year's total or mean as a month 13, after the other twelve."""
    for column in table.columns:
        part = part_named(column.key)
        if part == "week" or not (first := _MONTH_IN_CELL.fullmatch(column.cells[0])):
            continue
        if not (first[1] or first[2] or part == "month"):
            continue
        months = [int(match[3]) if (match := _MONTH_IN_CELL.fullmatch(cell)) else 0 for cell in column.cells]
        if set(months) == set(range(1, 14)):
            at = months.index(13)
            warn(
                f"{brief(column.cells[at])} in {column.place(at)} is a thirteenth month ({months.count(13):,} in all). "
                "Such rows were taken to sum up their years, and were left out.",
                DataWarning,
            )
            return table.take([row for row, month in enumerate(months) if month < 13])
    return table


def _rows_by_step(times: Column) -> dict[str, list[int]]:
    """The rows of years, of quarters and of months, if a column gives some year in more than one of those ways."""
    sample = {*times.cells[:: len(times.cells) // 100 + 1], times.cells[-1]}
    if len({date and date.kind for date in map(written, sample)}) < 2 or all(map(is_number, sample)):
        return {}
    dates = [date for cell in times.cells if (date := written(cell)) and date.kind in _STEPS]
    steps = {step: rows for step in _STEPS if (rows := [at for at, date in enumerate(dates) if date.kind == step])}
    if len(dates) < len(times.cells) or len(steps) < 2:
        return {}
    coarse, *_, fine = steps.values()
    # One year alone among months is a slip, unless it comes before them all.
    apart = len(coarse) > 1 or coarse[0] == 0
    return steps if apart and min(dates[at].year for at in fine) <= max(dates[at].year for at in coarse) else {}


def finest_rows(table: Table, wanted: Sequence[Column]) -> Table:
    """Of rows for years, quarters and months, the finest that hold `wanted` values. Any other table as it is."""
    times = next((c for c in table.columns[::-1] if part_named(c.key) == "time"), table.columns[0])
    if not (steps := _rows_by_step(times)):
        return table
    wanted = wanted or [column for column in table.columns if column is not times]
    held = [step for step, rows in steps.items() if not all(is_missing(c.cells[at]) for c in wanted for at in rows)]
    step = (held or [*steps])[-1]
    warn(
        f"The file gives the data by {joined(steps)}. Only the {step}s were read, from {times.place(steps[step][0])}.",
        DataWarning,
    )
    return table.take(steps[step])
