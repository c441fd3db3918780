"""Find the timetable that an index states, or that is plain from the times that it never holds."""

import math

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from tslab.series.spacing import Ticks
from tslab.series.timetable import A_MONDAY, DAY, WEEK, Timetable, clock_seconds

Mask = NDArray[np.bool_]

# Hours change over the years, and it is the latest that a forecast must keep to.
_WEEKS_JUDGED = 52
# A time that is held this rarely, beside the best attended, may be closed.
_RARE = 1 / 3
_MOST_STRAYS = 0.1
_LEAST_ATTENDANCE = 0.5
# A shorter pause that comes once a week is a gap in the record.
_SHORTEST_WEEKLY_CLOSURE = 6 * 3600
# One for each of the common rules of summer time, for hours that were recorded on another clock, such as UTC.
_MARKET_ZONES = ("America/New_York", "Europe/London", "Australia/Sydney", "Pacific/Auckland")


def stated_timetable(index: pd.DatetimeIndex) -> Timetable | None:
    """That of a `freq` of business days or business hours, with its holidays."""
    rule = index.freq
    hourly = isinstance(rule, pd.offsets.BusinessHour)
    if not hourly and not isinstance(rule, pd.offsets.BusinessDay):
        return None
    calendar = getattr(rule, "calendar", None) or np.busdaycalendar()
    hours, width, step = np.zeros(1, np.int64), DAY, abs(rule.n)
    if hourly:
        starts, ends = ([60 * (60 * time.hour + time.minute) for time in times] for times in (rule.start, rule.end))
        lengths = [(end - start) % DAY or DAY for start, end in zip(starts, ends, strict=True)]
        # What a session leaves of an hour is carried over to the next, so an hour may be several slots.
        width = math.gcd(3600, *lengths, *(int(clock_seconds(index[-1:])[0]) - start for start in starts))
        hours = np.concatenate([np.arange(a, a + n, width) for a, n in zip(starts, lengths, strict=True)])
        step *= 3600 // width
    slots = (np.flatnonzero(calendar.weekmask)[:, None] * DAY + hours).ravel()
    holidays = (calendar.holidays - A_MONDAY).astype(np.int64) + hours[0]
    timetable = Timetable.of(index[-1], slots, width, step=step, holidays=tuple(holidays.tolist()))
    return timetable if hourly or timetable.period else None


def _closed(seen: Ticks, chances: Ticks, known: Mask, least_absences: int, shortest: int = 1) -> Mask:
    """Which slots of a cycle are held too seldom for luck to explain, beside those `known` to be closed.

    Neighbours are judged together, in runs of at least `shortest`. One that is ever held needs twice the absences.
    """
    share, absences = seen / np.maximum(chances, 1), chances - seen
    rare = (share <= _RARE * share.max()) & (absences >= np.where(seen, 2, 1) * least_absences) & ~known
    doubtful = rare | known
    missed = (absences[~doubtful].sum() + 1) / (chances[~doubtful].sum() + 2)
    runs = np.cumsum(~doubtful) % max(int((~doubtful).sum()), 1)
    surprise = -np.log(missed) * np.bincount(runs, absences * rare)
    convincing = (surprise > np.log(100 * (~known).sum())) & (np.bincount(runs, doubtful) >= shortest)
    return known | (rare & convincing[runs])


def _chances(places: Ticks, size: int) -> Ticks:
    """How often each slot of a cycle comes round, from the first place to the last."""
    slots = np.arange(size)
    return (places[-1] - slots) // size - (places[0] - 1 - slots) // size


def _closed_each_day(places: Ticks, a_day: int) -> Mask:
    days, within = np.divmod(places, a_day)
    held_days = np.r_[0, np.cumsum(np.diff(days) > 0)]
    seen, chances = np.bincount(within, minlength=a_day), _chances(held_days * a_day + within, a_day)
    two_days_alike = held_days[-1] == 1 and not (seen == 1).any()
    return _closed(seen, chances, np.zeros(a_day, bool), 1 if two_days_alike else 2)


def weekdays_only(days: Ticks) -> bool:
    """Whether days, counted from a Monday, run over a weekend and never fall on one."""
    weekday = days % 7
    return bool(weekday.max() < 5 and days[-1] - days[0] > 4 - weekday[0] and np.median(np.diff(days)) <= 3)


def _open_slots(places: Ticks, a_day: int) -> Mask | None:
    """Of a week's grid. The hours are found first and then the days, since a few days show only the hours."""
    days = np.unique(places // a_day)
    nightly = _closed_each_day(places, a_day)
    held = np.bincount(days % 7, minlength=7) > 0
    # A grid finer than the data's own step has unused slots, which are no night.
    hours = np.flatnonzero(~nightly)
    has_nights = np.ptp(np.diff(hours, append=hours[0] + a_day)) > 0
    if usual_week := weekdays_only(days) or (has_nights and not held[5:].any()):
        closed_days = np.arange(7) >= 5
    else:
        closed_days = ~held & (_chances(days, 7) > 0) & has_nights
    seen, chances = np.bincount(places % (7 * a_day), minlength=7 * a_day), _chances(places, 7 * a_day)
    kept_weekly = (chances >= 3) & (seen >= (1 - _RARE) * chances)
    known = (closed_days[:, None] | nightly).ravel() & ~kept_weekly
    # Two holidays running, as at Christmas and New Year, must not close a weekday.
    least = 3 if usual_week else 2
    is_open = ~_closed(seen, chances, known, least, _SHORTEST_WEEKLY_CLOSURE * a_day // DAY)
    attended, strays = seen[is_open].sum(), seen[~is_open].sum()
    fits = attended >= _LEAST_ATTENDANCE * chances[is_open].sum() and strays <= _MOST_STRAYS * len(places)
    return is_open if fits else None


def _latest(seconds: Ticks) -> slice:
    return slice(int(np.searchsorted(seconds, seconds[-1] - _WEEKS_JUDGED * WEEK)), None)


def _has_closures(slots: Ticks) -> bool:
    return bool(np.ptp(np.diff(slots, append=slots[0] + WEEK)))


def working_week(index: pd.Index) -> Timetable | None:
    """For times on different days."""
    seconds = clock_seconds(index)
    days = seconds // DAY
    if np.gcd.reduce(np.diff(days)) == 1 and (is_open := _open_slots(days[_latest(seconds)], 1)) is not None:
        slots = np.flatnonzero(is_open) * DAY
        if _has_closures(slots):
            return Timetable.of(index[-1], slots, DAY)
    return Timetable.of(index[-1], np.arange(5) * DAY, DAY) if weekdays_only(days) else None


def _steadiest_zone(index: pd.Index) -> str | None:
    """The zone on whose clocks the index has the fewest times of day, unless its own will do."""
    if isinstance(index, pd.PeriodIndex):
        return None
    return min((None, *_MARKET_ZONES), key=lambda zone: len(pd.unique(clock_seconds(index, zone) % DAY)))


def trading_hours(index: pd.Index) -> Timetable | None:
    """For several times a day, whole seconds apart."""
    steps = np.diff(index.asi8)
    if not len(steps) or not np.ptp(steps):
        return None
    if isinstance(index, pd.DatetimeIndex) and (steps % (pd.Timedelta(seconds=1) // pd.Timedelta(1, index.unit))).any():
        return None
    latest = index[_latest(clock_seconds(index))]
    zone = _steadiest_zone(latest)
    seconds = clock_seconds(latest, zone)
    if len(seconds) < 2 or (np.diff(clock_seconds(index, zone)) <= 0).any():
        return None
    common = int(np.gcd.reduce(np.diff(seconds)))
    # Steps that do not divide a day, such as seven hours, take no notice of the clock.
    if DAY % common and common == np.diff(seconds).min():
        return None
    grid = math.gcd(DAY, common)
    if (is_open := _open_slots(seconds // grid, DAY // grid)) is None:
        return None
    slots = np.flatnonzero(is_open) * grid + seconds[0] % grid
    if not _has_closures(slots):
        return None
    width = int(np.quantile(np.diff(slots), 0.25, method="lower"))
    return Timetable.of(index[-1], slots, width, zone=zone) if width < DAY else None
