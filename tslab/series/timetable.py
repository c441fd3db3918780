"""A week of open times that repeats: business days, any other working week, and trading hours."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from tslab.series.spacing import WEEKDAYS, Spacing, Ticks, in_zone, time_text

DAY = 86_400
WEEK = 7 * DAY
A_MONDAY = np.datetime64("1970-01-05", "s")
# The pandas periods that can keep to a timetable, and NumPy's names for them.
PERIOD_UNITS = {"D": "D", "h": "h", "min": "m", "s": "s"}


def period_code(index: pd.PeriodIndex | pd.Period) -> str:
    return str(index.freqstr.split("-")[0].lstrip("0123456789"))


def clock_seconds(index: pd.Index, zone: str | None = None) -> Ticks:
    """Seconds since a Monday began, on the index's own clock or on that of `zone`."""
    if isinstance(index, pd.PeriodIndex):
        times = index.asi8.astype(f"M8[{PERIOD_UNITS[period_code(index)]}]")
    else:
        if zone:
            index = (index if index.tz else index.tz_localize("UTC")).tz_convert(zone)
        times = index.tz_localize(None).to_numpy()
    return (times.astype("M8[s]") - A_MONDAY).astype(np.int64)


@dataclass(frozen=True, kw_only=True)
class Timetable(Spacing):
    """Ticks count the open times, so that a closed one is neither a gap nor forecast.

    `slots` are the seconds from a Monday's start at which a week is open, beginning after its longest closure. Within
    a session they are `width` seconds apart. Each of the `holidays` is the second at which a closed day would have
    opened. The hours keep to the clocks of `zone`, if it is given. New times are of the same kind as `like`.

    A time that is not open is a stray. It takes the tick and the season of the last open time before it.
    """

    like: pd.Timestamp | pd.Period
    slots: tuple[int, ...]
    width: int
    holidays: tuple[int, ...] = ()
    zone: str | None = None
    # The number of slots after which the seasons repeat.
    cycle: int
    closes_up: bool = True

    @classmethod
    def of(cls, like: Any, slots: Ticks, width: int, *, step: int = 1, **others: Any) -> Self:
        """From slots in any order. The season is the time of day if that repeats within a week, and else the week."""
        slots = np.unique(slots % WEEK)
        first = int(np.diff(slots, prepend=slots[-1] - WEEK).argmax())
        slots = np.r_[slots[first:], slots[:first] + WEEK]
        a_day = len(np.unique(slots % DAY))
        cycle = a_day if a_day > 1 and not ((np.roll(slots, a_day) - slots) % DAY).any() else len(slots)
        period = cycle // math.gcd(cycle, step)
        return cls(
            like=like,
            slots=tuple(slots.tolist()),
            width=width,
            cycle=cycle,
            step=step,
            period=period if period > 1 else None,
            unit="business day" if width == DAY else "observation",
            **others,
        )

    @cached_property
    def _slots(self) -> Ticks:
        return np.array(self.slots)

    def _seconds(self, index: pd.Index) -> Ticks:
        """Daily data counts for its date, whatever the time of day."""
        seconds = clock_seconds(index, self.zone)
        return seconds - seconds % DAY if self.width == DAY else seconds

    def _places(self, seconds: Ticks) -> Ticks:
        """The number of the last slot at or before each time, holidays included."""
        weeks, within = np.divmod(seconds - self.slots[0], WEEK)
        return weeks * len(self.slots) + np.searchsorted(self._slots, within + self.slots[0], "right") - 1

    def _seconds_at(self, places: Ticks) -> Ticks:
        weeks, slot = np.divmod(places, len(self.slots))
        return weeks * WEEK + self._slots[slot]

    @cached_property
    def _holiday_places(self) -> Ticks:
        starts = np.array(self.holidays, np.int64) - 1
        spans = map(np.arange, self._places(starts) + 1, self._places(starts + DAY) + 1)
        return np.concatenate([np.empty(0, np.int64), *spans])

    def ticks(self, index: pd.Index) -> Ticks:
        places = self._places(self._seconds(index))
        return places - np.searchsorted(self._holiday_places, places, "right")

    def _seconds_of(self, ticks: Ticks) -> Ticks:
        closed = self._holiday_places
        return self._seconds_at(ticks + np.searchsorted(closed - np.arange(len(closed)), ticks, "right"))

    def times(self, ticks: Ticks) -> pd.Index:
        times, like = A_MONDAY + self._seconds_of(ticks).astype("m8[s]"), self.like
        if isinstance(like, pd.Period):
            ordinals = times.astype(f"M8[{PERIOD_UNITS[period_code(like)]}]").astype(np.int64)
            return pd.PeriodIndex(pd.arrays.PeriodArray(ordinals, dtype=pd.PeriodDtype(like.freq)))
        clock = like.tz_localize(None)
        local = (pd.DatetimeIndex(times) + (clock - clock.floor("D" if self.width == DAY else "s"))).as_unit(like.unit)
        return in_zone(local, self.zone).tz_convert(like.tz) if self.zone else in_zone(local, like.tz)

    def seasons(self, index: pd.Index) -> Ticks:
        period = self.period or 1
        shared = self.cycle // period
        # A step of several slots visits them out of order, and the seasons are numbered as it visits them.
        order = pow(self.step // shared, -1, period)
        return self._places(self._seconds(index)) % self.cycle // shared * order % period

    def with_period(self, period: int) -> Self | None:
        if period == len(self.slots) and self.step == 1:
            return replace(self, period=period, cycle=period)
        return super().with_period(period)

    def season_names(self) -> tuple[str, tuple[str, ...]]:
        """What a season is, and the name of each."""
        slots = self._slots[np.arange(self.period or 1) * self.step % self.cycle].tolist()
        days = [WEEKDAYS[slot // DAY % 7] for slot in slots]
        if self.width == DAY:
            return "day of the week", tuple(days)
        hours = [f"{slot % DAY // 3600:02d}:{slot % 3600 // 60:02d}" for slot in slots]
        where = f" in {self.zone}" if self.zone else ""
        if self.cycle < len(self.slots):
            return f"time of day{where}", tuple(hours)
        return f"time of the week{where}", tuple(map(" ".join, zip(days, hours, strict=True)))

    def strays(self, index: pd.Index) -> NDArray[np.bool_]:
        return self._seconds_of(self.ticks(index)) != self._seconds(index)

    def misfits(self, index: pd.Index) -> NDArray[np.bool_]:
        strays = self.strays(index)
        between_steps = (np.diff(self.ticks(index)) % self.step != 0) & ~strays[1:] & ~strays[:-1]
        return between_steps | (np.diff(self._seconds(index)) <= 0)

    def closures(self, index: pd.Index) -> NDArray[np.bool_]:
        """What is skipped inside a session is a gap. A late opening, an early close and a whole day are not."""
        ticks = self.ticks(index)
        elapsed = np.diff(self._seconds_of(ticks))
        return (elapsed != np.diff(ticks) * self.width) | (elapsed >= DAY // 2)

    def days_in(self, steps: int) -> int:
        return steps * self.step * len(np.unique(self._slots // DAY)) // len(self.slots)

    def label(self, time: Any) -> str:
        return time_text(time) if self.width == DAY else str(time)
