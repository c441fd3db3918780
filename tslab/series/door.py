"""The one door for data. Every public function passes its series through `observe`, once."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import pandas as pd

from tslab.arrays import Vector
from tslab.display.numbers import counted, number
from tslab.errors import InputError, check_count
from tslab.series.inference import infer_spacing
from tslab.series.spacing import Spacing, Ticks
from tslab.series.timeline import as_times, in_order, is_numbered, on_grid
from tslab.series.units import record_units, units_of
from tslab.series.values import as_floats, as_pandas, as_series, sentence, title_of


@dataclass(frozen=True, eq=False)
class Observations:
    """A checked series: floats on an even time grid, oldest first, with NaN only inside.

    The `require_` methods each refuse one kind of series. Their `task` completes "Cannot ...".
    """

    values: Vector
    index: pd.Index
    spacing: Spacing
    period: int | None = None
    name: Hashable = None
    units: str = ""
    # What has been done to the series of this name, as in "differenced".
    derived: str = ""

    def __post_init__(self) -> None:
        self.values.flags.writeable = False

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state)
        self.__post_init__()

    def __len__(self) -> int:
        return len(self.values)

    @property
    def title(self) -> str:
        """For a message: '"sales"' or 'the series'."""
        return title_of(self.name) + (f" ({self.derived})" if self.derived else "")

    @property
    def axis_label(self) -> str:
        return self.units or ("value" if self.name is None else str(self.name))

    @property
    def time_label(self) -> str:
        """For the horizontal axis. Dates are marked there by year, whatever the index is called."""
        dated = isinstance(self.index, pd.PeriodIndex | pd.DatetimeIndex)
        return "time" if dated or self.index.name is None else str(self.index.name)

    @property
    def observed(self) -> Vector:
        """The values without the gaps."""
        return self.values[~np.isnan(self.values)]

    def label(self, row: int) -> str:
        return self.spacing.label(self.index[row])

    def where(self, marked: np.ndarray) -> str:
        """For instance "at 2021-03, and at 2 later times"."""
        first, *later = np.flatnonzero(marked).tolist()
        return f"at {self.label(first)}" + (f", and at {counted(len(later), 'later time')}" if later else "")

    def with_values(self, values: Vector, **changes: Any) -> Self:
        """Other values, which end at the same time. The array is kept, and becomes read-only."""
        changes = ({"derived": ""} if changes.keys() & {"name", "units"} else {}) | changes
        return replace(self, values=values, index=self.index[len(self) - len(values) :], **changes)

    def derive(self, values: Vector, how: str, units: str) -> pd.Series:
        """A series for the reader that keeps its name, but that no display will take for the original."""
        steps = dict.fromkeys(filter(None, [*self.derived.split(", "), how]))
        return self.with_values(values, units=units, derived=", ".join(steps)).series()

    def rows(self, start: int | None, stop: int | None) -> Self:
        return replace(self, values=self.values[start:stop], index=self.index[start:stop])

    def series(self, values: Vector | None = None, name: Hashable = None) -> pd.Series:
        """A copy for the reader, on the whole index. Fewer values than times have NaN put before them."""
        given = self.values if values is None else values
        padded = np.concatenate([np.full(len(self) - len(given), np.nan), given])
        result = pd.Series(padded, self.index.copy(), name=self.name if name is None else name, copy=False)
        if values is None and self.units:
            record_units(result, self.units).attrs["derived"] = self.derived
        return result

    def future(self, steps: int) -> pd.Index:
        """The times that come next."""
        ticks = self.spacing.ticks(self.index[-1:])[0] + self.spacing.step * np.arange(1, steps + 1)
        try:
            return self.spacing.times(ticks).rename(self.index.name)
        except (OverflowError, pd.errors.OutOfBoundsDatetime):
            raise InputError(f"{steps:,} steps go past the last date that pandas can hold. Ask for fewer.") from None

    def seasons(self, period: int, steps: int = 0) -> Ticks:
        """Each time's season from 0, and that of `steps` more. They follow the calendar where the period is its own."""
        if (spacing := self.spacing.with_period(period)) is None:
            return np.arange(len(self) + steps) % period
        return spacing.seasons(self.index.append(self.future(steps)) if steps else self.index)

    def require_length(self, least: int, task: str, way_out: str = "Use a longer series.") -> Self:
        if (count := len(self.observed)) < least:
            has = counted(count, "value")
            raise InputError(f"Cannot {task}: {self.title} has {has}, and that takes at least {least:,}. {way_out}")
        return self

    def require_complete(self, task: str) -> Self:
        if (missing := np.isnan(self.values)).any():
            raise InputError(
                f"Cannot {task}: {self.title} has a missing value {self.where(missing)}. "
                "Use a stretch without gaps, or fill a few short ones with .interpolate()."
            )
        return self

    def require_variation(self) -> Self:
        values = self.observed
        if np.ptp(values) <= 8 * np.finfo(float).eps * np.abs(values).max():
            raise InputError(
                f"{sentence(self.title)} is constant (every value is {number(values[0])}), "
                "so there is no variation to study. Check that it is the right column."
            )
        return self

    def require_positive(self, task: str, way_out: str, *, allow_zero: bool = False) -> Self:
        if (bad := self.values < 0 if allow_zero else self.values <= 0).any():
            first, others = self.values[bad][0], self.values[bad][1:]
            size = number(first) if (others == first).all() else "negative" if allow_zero else "zero or negative"
            raise InputError(f"Cannot {task}: {self.title} is {size} {self.where(bad)}. {way_out}")
        return self

    def require_period(self, task: str) -> int:
        if self.period is None or self.period < 2:
            cause = "the period is 1" if self.period else f"the index of {self.title} shows no seasonal cycle"
            raise InputError(f"Cannot {task}: {cause}. Give the number of observations in a cycle, as in period=12.")
        return self.period

    def _of_the_same_kind(self, times: pd.Index) -> pd.Index:
        own, zone = self.index.dtype, getattr(self.index, "tz", None)
        if isinstance(times, pd.DatetimeIndex) and own.kind == "M" and (times.tz is None) == (zone is None):
            return times if zone is None else times.tz_convert(zone)
        if times.dtype == own or times.dtype.kind + own.kind in ("ii", "if", "mm"):
            return times
        raise InputError(
            f"The new observations have another kind of time ({times.dtype}) than the data ({own}). "
            f"Convert their index, or give plain values, which start at {self.spacing.label(self.future(1)[0])}."
        )

    def next_observations(self, new: Any) -> Self:
        """What follows these observations. Values with no times of their own take the next ones."""
        column = as_series([new] if np.isscalar(new) else new)
        values = as_floats(column)
        if np.isnan(values).all():
            raise InputError("There are no new observations. Give one value or more.")
        last = np.flatnonzero(~np.isnan(values))[-1]
        numbered = is_numbered(column.index)
        if numbered and (self.index.dtype.kind != "i" or self.index[-1] != -1):
            return replace(self, values=values[: last + 1], index=self.future(last + 1))
        times = self._of_the_same_kind(as_times(column.index))
        rows = in_order(pd.Series(values, times))
        rows = rows.iloc[: np.flatnonzero(rows.notna())[-1] + 1]
        if rows.index[0] <= self.index[-1]:
            start, end, expected = map(self.spacing.label, (rows.index[0], self.index[-1], self.future(1)[0]))
            raise InputError(f"The new observations start at {start}, but the data ends at {end}. Start at {expected}.")
        rows = pd.concat([self.rows(-1, None).series(), rows])
        rows = on_grid(rows, self.spacing, came_in_order=times.is_monotonic_increasing).iloc[1:]
        return replace(self, values=rows.to_numpy(float, copy=True), index=rows.index.rename(self.index.name))


def join(pieces: Sequence[Observations]) -> Observations:
    """Stretches that follow one another, as one."""
    first, *later = pieces
    if not later:
        return first
    values = np.concatenate([piece.values for piece in pieces])
    return replace(first, values=values, index=first.index.append([piece.index for piece in later]))


def observe(x: Any, period: int | None = None) -> Observations:
    """Check a list, an array or a pandas object, and copy it. `period` overrides the one that the dates show."""
    if period is not None:
        period = check_count("period", period, 1)
    if isinstance(x, Observations):
        return x if period is None else replace(x, period=period)
    x = as_pandas(x)
    column = as_series(x)
    values = as_floats(column)
    if np.isnan(values).all():
        state = f"has only missing values ({len(values):,} of them)" if len(values) else "is empty"
        raise InputError(f"{sentence(title_of(column.name))} {state}. Check the column, and any selection of rows.")
    if not isinstance(x, pd.Series | pd.DataFrame) and not np.isnan(values).any():
        return Observations(values, column.index, infer_spacing(column.index), period)
    times = as_times(column.index)
    rows = in_order(pd.Series(values, times, copy=False))
    present = np.flatnonzero(~np.isnan(rows.to_numpy()))
    if present[0] or present[-1] < len(rows) - 1:
        rows = rows.iloc[present[0] : present[-1] + 1]
    spacing = infer_spacing(rows.index)
    rows = on_grid(rows, spacing, came_in_order=times.is_monotonic_increasing)
    index, units = rows.index.copy(deep=True), units_of(column, values)
    derived = str(column.attrs.get("derived", "")) if units else ""
    return Observations(rows.to_numpy(), index, spacing, period or spacing.period, column.name, units, derived)
