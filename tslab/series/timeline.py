"""Put rows in order of time, and give each skipped time a row of its own."""

import datetime
from typing import Any

import numpy as np
import pandas as pd

from tslab.display.numbers import counted
from tslab.errors import DataWarning, InputError, brief, warn
from tslab.series.clock_changes import at_clock_changes
from tslab.series.reading.cells import Column, mostly
from tslab.series.reading.date_forms import written
from tslab.series.reading.dates import read_dates
from tslab.series.spacing import Spacing, Ticks
from tslab.series.uneven import average, carry_forward

_BY_POSITION = "If the rows are already in order and evenly spaced, drop the index with .reset_index(drop=True)."
_GIVE_ZONE = 'give the times their zone, as in .tz_localize("Europe/London", ambiguous="infer").'
_LONGEST_HOLIDAY = 10


def is_numbered(index: pd.Index) -> bool:
    """Whether an index holds only the row numbers 0, 1, 2, ..., and so no times of its own."""
    return index.dtype.kind == "i" and index.equals(pd.RangeIndex(len(index)))


def as_times(index: pd.Index) -> pd.Index:
    """An index of dates, periods, durations or numbers."""
    if isinstance(index, pd.MultiIndex):
        raise InputError(
            f"The index has {index.nlevels} levels, and a series needs one, its time. If a level names several "
            "series, set them side by side with .unstack(level). If they are parts of a date, join them with "
            "pd.to_datetime."
        )
    if index.hasnans:
        row = int(np.flatnonzero(index.isna())[0])
        raise InputError(f"The time of row {row + 1} is missing from the index. Fill it in, or drop the row.")
    if isinstance(index, pd.PeriodIndex | pd.DatetimeIndex | pd.TimedeltaIndex | pd.RangeIndex):
        return index
    if index.dtype.kind in "iuf":
        numbers = index.to_numpy(np.int64 if index.dtype.kind in "iu" else float)
        if not np.isfinite(numbers).all():
            raise InputError(f"The index holds an infinite time. {_BY_POSITION}")
        return pd.Index(numbers.astype(np.int64) if (numbers % 1 == 0).all() else numbers, name=index.name)
    return _from_objects(index)


def _from_objects(index: pd.Index) -> pd.Index:
    items = index.tolist()
    if all(isinstance(item, str) for item in items) and mostly(written, items):
        labels = Column("", items, lambda at: f"row {at + 1} of the index")
        return read_dates(labels, from_file=False).rename(index.name)
    try:
        if all(isinstance(item, datetime.date) for item in items):
            return pd.DatetimeIndex(items, name=index.name)
        inferred = pd.Index(items, name=index.name)
        if isinstance(inferred, pd.PeriodIndex | pd.TimedeltaIndex) or inferred.dtype.kind in "iuf":
            return as_times(inferred)
    except (TypeError, ValueError):
        pass
    way = _BY_POSITION if index.is_unique else "If they name several series, choose one, and index it by its times."
    raise InputError(
        f"The index holds labels such as {brief(items[0])}, which are not times. "
        f"Convert them with pd.to_datetime. {way}"
    )


def _without_repeats[Rows: (pd.Series, pd.DataFrame)](rows: Rows) -> Rows:
    """The two passes through the hour that the clocks repeat become one. Any other repeat is refused."""
    index = rows.index
    repeats = index[index.duplicated()]
    time = Spacing().label(repeats[0])
    if not repeats.is_unique or not at_clock_changes(repeats, index, repeated=True):
        joined_pieces = index.dtype.kind == "i" and index[0] == 0 and repeats[0] == 0 and index[1] == 1
        way = (
            "If pieces of one series were joined, number the rows afresh with pd.concat(..., ignore_index=True)."
            if joined_pieces
            else "Otherwise keep one row for each time, or combine them with .groupby(level=0).mean()."
        )
        raise InputError(
            f"The time {time} appears more than once. If several series are stacked, choose one, or set them side "
            f"by side with .pivot(columns=...). {way}"
        )
    others = f", and at {counted(len(repeats) - 1, 'other such time')}" if len(repeats) > 1 else ""
    warn(
        f"{time} appears twice, as it does when the clocks go back. The two values are averaged there{others}, so "
        f"that each day keeps its hours. To keep both, {_GIVE_ZONE}",
        DataWarning,
    )
    table = pd.DataFrame(rows).set_axis(range(rows.shape[1] if rows.ndim > 1 else 1), axis=1)
    how = {j: "mean" if kind.kind in "iuf" else "first" for j, kind in table.dtypes.items()}
    merged = table.groupby(level=0, sort=False).agg(how)
    merged = merged.set_axis(rows.columns, axis=1) if rows.ndim > 1 else merged[0].rename(rows.name)
    merged.attrs = rows.attrs
    return merged


def in_order[Rows: (pd.Series, pd.DataFrame)](rows: Rows) -> Rows:
    """The rows, oldest first."""
    if not rows.index.is_unique:
        rows = _without_repeats(rows)
    index = rows.index
    if index.is_monotonic_increasing:
        return rows
    if index.dtype.kind == "i" and index.min() == 0 and not index.is_monotonic_decreasing:
        # These look like the row numbers left behind by sorting a table, and sorting by them would undo that.
        raise InputError(
            f"The index holds row numbers that are out of order. {_BY_POSITION} If not, use .sort_index()."
        )
    warn("The times were not in increasing order, so the rows have been sorted, oldest first.", DataWarning)
    return rows.sort_index()


def _refuse_uneven(index: pd.Index, row: int, spacing: Spacing, came_in_order: bool) -> InputError:
    before, after = (spacing.label(time) for time in index[row : row + 2])
    return InputError(
        f"The times are not evenly spaced: {before} is followed by {after}. "
        f"If each value holds until the next, as in a list of changes, carry it forward with {carry_forward(index)}. "
        f"If they are readings at odd times, average them with {average(index)}."
        + (f" {_BY_POSITION}" if came_in_order else "")
    )


def _warn_of_closures(index: pd.Index, spacing: Spacing, closed: Ticks) -> None:
    """`closed` counts the steps that are closed up after each time."""
    if len(strays := index[spacing.strays(index)]):
        others = f", and so {_are(len(strays) - 1)}" if len(strays) > 1 else ""
        warn(
            f"{spacing.label(strays[0])} is outside the series' usual days or hours{others}. Such a value is kept, in "
            "the season of the usual time before it, but no such time is forecast. Drop it if it is a mistake.",
            DataWarning,
        )
    if (days := spacing.days_in(int(closed.max(initial=0)))) > _LONGEST_HOLIDAY:
        after = spacing.label(index[closed.argmax()])
        warn(f"{counted(days, 'business day')} are missing after {after}. They are closed up as holidays.", DataWarning)


def _are(count: int) -> str:
    return f"{'is' if count == 1 else 'are'} {counted(count, 'later time')}"


def _warn_of_gaps(index: pd.Index, spacing: Spacing, absent: pd.Index) -> None:
    others = f", and so {_are(len(absent) - 1)}" if len(absent) > 1 else ""
    advice = ""
    if at_clock_changes(absent, index, repeated=False):
        advice = f" If the clocks went forward then, nothing is missing: {_GIVE_ZONE}"
    elif len(absent) > max(2, len(index) / 4):
        advice = f" If the rows list only the changes, carry each value forward with {carry_forward(index)}."
    warn(
        f"{spacing.label(absent[0])} is skipped in the index{others}. "
        f"A skipped time counts as a missing value, so that the others keep their places.{advice}",
        DataWarning,
    )


def on_grid[Rows: (pd.Series, pd.DataFrame)](rows: Rows, spacing: Spacing, *, came_in_order: bool = True) -> Rows:
    """The rows with NaN at each skipped time. Closed times, such as holidays among business days, are closed up."""
    index = rows.index
    if isinstance(index, pd.RangeIndex) and index.step == spacing.step and type(spacing) is Spacing:
        return rows
    if (uneven := spacing.misfits(index)).any():
        raise _refuse_uneven(index, int(uneven.argmax()), spacing, came_in_order)
    ticks = spacing.ticks(index)
    skipped = np.maximum(np.diff(ticks) // spacing.step - 1, 0)
    gaps = np.where(spacing.closures(index), 0, skipped)
    if gaps.sum() > len(index):
        raise _refuse_uneven(index, int(gaps.argmax()), spacing, came_in_order)
    _warn_of_closures(index, spacing, skipped - gaps)
    if not gaps.any():
        return rows
    steps_into_gap = np.arange(1, gaps.sum() + 1) - np.repeat(np.cumsum(gaps) - gaps, gaps)
    absent = spacing.times(np.repeat(ticks[:-1], gaps) + spacing.step * steps_into_gap)
    _warn_of_gaps(index, spacing, absent)
    return rows.reindex(index.append(absent).sort_values().rename(index.name))


def row_at(index: pd.Index, spacing: Spacing, time: Any) -> int:
    """The row of one time, which is a label of the index as it would be given to `.loc`."""
    dated = isinstance(index, pd.PeriodIndex | pd.DatetimeIndex) and isinstance(time, int)
    try:
        return int(np.arange(len(index))[index.get_loc(str(time) if dated else time)].item())
    except (KeyError, TypeError, ValueError, pd.errors.InvalidIndexError):
        first, last = spacing.label(index[0]), spacing.label(index[-1])
        raise InputError(f"{brief(time)} is not one time of the data. Choose one from {first} to {last}.") from None
