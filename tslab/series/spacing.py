"""The regular steps that a time index takes. Each kind turns times into whole-number ticks, and back."""

import datetime
from dataclasses import dataclass
from typing import Any, Literal, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

type Ticks = NDArray[np.int64]

_DAY = pd.Timedelta(days=1)
WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")


def time_text(time: Any) -> str:
    """A time as a message shows it. Midnight is left unsaid."""
    return str(time.date() if isinstance(time, pd.Timestamp) and time.time() == datetime.time() else time)


@dataclass(frozen=True, kw_only=True)
class Spacing:
    """Whole numbers, such as years or row numbers. One observation follows another after `step` ticks.

    `unit` names a tick, and `period` is the number of observations in the calendar's own cycle, if it has one.
    """

    step: int = 1
    unit: str = "observation"
    period: int | None = None
    closes_up: bool = False

    def ticks(self, index: pd.Index) -> Ticks:
        return np.asarray(index, dtype=np.int64)

    def times(self, ticks: Ticks) -> pd.Index:
        return pd.Index(ticks)

    def seasons(self, index: pd.Index) -> Ticks:
        """The place of each time in the calendar's cycle, from 0."""
        return self.ticks(index) // self.step % (self.period or 1)

    def with_period(self, period: int) -> Self | None:
        """The spacing whose seasons have this period, if the calendar has such a cycle."""
        return self if period == self.period else None

    def misfits(self, index: pd.Index) -> NDArray[np.bool_]:
        """For each time but the first, whether no whole number of steps leads to it from the one before."""
        jumps = np.diff(self.ticks(index))
        return (jumps <= 0) | (jumps % self.step != 0)

    def closures(self, index: pd.Index) -> NDArray[np.bool_]:
        """For each time but the first, whether any skipped just before it were closed, and so are no gap."""
        return np.full(len(index) - 1, self.closes_up)

    def strays(self, index: pd.Index) -> NDArray[np.bool_]:
        """Whether each is a time that is closed as a rule."""
        return np.zeros(len(index), bool)

    def days_in(self, steps: int) -> int:
        """The business days that a closure of so many steps lasts."""
        return steps

    def label(self, time: Any) -> str:
        return time_text(time)


@dataclass(frozen=True, kw_only=True)
class _Measured(Spacing):
    """Times that may be rounded, or a little early or late."""

    width: Any

    def misfits(self, index: pd.Index) -> NDArray[np.bool_]:
        off_the_grid = np.abs((index - self.times(self.ticks(index))) / self.width) > 0.2
        return super().misfits(index) | off_the_grid[1:]


@dataclass(frozen=True, kw_only=True)
class Decimals(_Measured):
    """Evenly spaced real numbers, such as decimal years."""

    origin: float
    width: float

    def ticks(self, index: pd.Index) -> Ticks:
        return np.rint((np.asarray(index, dtype=float) - self.origin) / self.width).astype(np.int64)

    def times(self, ticks: Ticks) -> pd.Index:
        return pd.Index(self.origin + self.width * ticks)

    def seasons(self, index: pd.Index) -> Ticks:
        period = self.period or 1
        return (int(self.origin % 1 * period + 0.1) + self.ticks(index)) % period

    def label(self, time: Any) -> str:
        return f"{time:.8g}"


@dataclass(frozen=True, kw_only=True)
class Periods(Spacing):
    """A PeriodIndex. Its ordinals count from the start of 1970, which was a Thursday."""

    dtype: pd.PeriodDtype

    def ticks(self, index: pd.Index) -> Ticks:
        return index.asi8

    def times(self, ticks: Ticks) -> pd.Index:
        return pd.PeriodIndex(pd.arrays.PeriodArray(ticks, dtype=self.dtype))

    def seasons(self, index: pd.Index) -> Ticks:
        if self.unit == "week" or (self.unit == "day" and self.step >= 7):
            weeks = self.step if self.unit == "week" else self.step // 7
            return ((index[0].week - 1) // weeks + np.arange(len(index))) % (self.period or 1)
        return index.day_of_week.to_numpy(np.int64) if self.unit.endswith("day") else super().seasons(index)


def in_zone(local: pd.DatetimeIndex, zone: Any) -> pd.DatetimeIndex:
    """Times on a zone's clocks. One that they repeat is the first of the two, and one that they skip is moved on."""
    return local.tz_localize(zone, ambiguous=np.ones(len(local), bool), nonexistent="shift_forward")


@dataclass(frozen=True, kw_only=True)
class _Dates(Spacing):
    """New times take their zone, resolution and time of day from `like`."""

    like: pd.Timestamp

    def _on_days(self, days: NDArray[np.datetime64]) -> pd.DatetimeIndex:
        clock = self.like.tz_localize(None)
        dates = (pd.DatetimeIndex(days.astype("M8[s]")) + (clock - clock.normalize())).as_unit(self.like.unit)
        return in_zone(dates, self.like.tz)


def calendar_days(index: pd.Index) -> NDArray[np.datetime64]:
    """The dates on the local calendar."""
    return index.tz_localize(None).to_numpy().astype("M8[D]")


type Roll = Literal["forward", "backward"] | None


def _days_of(months: Ticks, day: int | Ticks, roll: Roll) -> NDArray[np.datetime64]:
    """That day of each month, or its last. `roll` moves a date off a weekend."""
    first, following = (each.astype("M8[M]").astype("M8[D]") for each in (months, months + 1))
    days = np.minimum(first + np.asarray(day - 1, "m8[D]"), following - np.timedelta64(1, "D"))
    return np.busday_offset(days, 0, roll=roll) if roll else days


@dataclass(frozen=True, kw_only=True)
class Months(_Dates):
    """Dates some whole months apart: on a `day` of the month (31 is its last), or its first or last weekday."""

    day: int
    weekdays_only: bool = False

    def ticks(self, index: pd.Index) -> Ticks:
        return calendar_days(index).astype("M8[M]").astype(np.int64)

    def times(self, ticks: Ticks) -> pd.Index:
        roll: Roll = "forward" if self.day == 1 else "backward"
        return self._on_days(_days_of(ticks, self.day, roll if self.weekdays_only else None))


@dataclass(frozen=True, kw_only=True)
class HalfMonths(_Dates):
    """Dates on two `days` of each month (31 is its last). One that a holiday moved counts for the nearer."""

    days: tuple[int, int]
    roll: Roll = None
    unit: str = "half-month"
    period: int | None = 24

    def _dates(self, ticks: Ticks, roll: Roll) -> NDArray[np.datetime64]:
        return _days_of(ticks // 2, np.array(self.days)[ticks % 2], roll)

    def ticks(self, index: pd.Index) -> Ticks:
        dates = calendar_days(index)
        near = 2 * dates.astype("M8[M]").astype(np.int64) + np.arange(-1, 3)[:, None]
        return near[0] + np.abs(self._dates(near, None) - dates).argmin(axis=0)

    def times(self, ticks: Ticks) -> pd.Index:
        return self._on_days(self._dates(ticks, self.roll))


@dataclass(frozen=True, kw_only=True)
class Days(_Dates):
    """Dates some whole days apart. A weekly date that a holiday moved still counts for its week."""

    def ticks(self, index: pd.Index) -> Ticks:
        anchor = np.datetime64(self.like.date(), "D").astype(np.int64)
        days = calendar_days(index).astype(np.int64)
        return anchor + np.rint((days - anchor) / 7).astype(np.int64) * 7 if self.step == 7 else days

    def times(self, ticks: Ticks) -> pd.Index:
        return self._on_days(ticks.astype("M8[D]"))

    def seasons(self, index: pd.Index) -> Ticks:
        first = index[0].day_of_week if self.step == 1 else (index[0].week - 1) * 7 // self.step
        return (first + np.arange(len(index))) % (self.period or 1)


@dataclass(frozen=True, kw_only=True)
class Clock(_Measured):
    """Times of day, or durations, a fixed `width` apart. A change of the clocks skips and repeats nothing."""

    like: pd.Timestamp | pd.Timedelta
    width: pd.Timedelta

    def ticks(self, index: pd.Index) -> Ticks:
        return np.rint((index - self.like) / self.width).to_numpy(np.int64)

    def times(self, ticks: Ticks) -> pd.Index:
        return (self.like + pd.TimedeltaIndex(ticks * self.width.to_timedelta64())).as_unit(self.like.unit)

    def seasons(self, index: pd.Index) -> Ticks:
        local = index.tz_localize(None) - index.tz_localize(None).normalize() if hasattr(index, "tz") else index % _DAY
        return (local // self.width).to_numpy(np.int64) % (self.period or 1)

    def label(self, time: Any) -> str:
        return str(time)
