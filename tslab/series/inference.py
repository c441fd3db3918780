"""Work out the spacing of a sorted time index."""

from dataclasses import replace

import numpy as np
import pandas as pd

from tslab.series.opening_hours import stated_timetable, trading_hours, working_week
from tslab.series.spacing import (
    Clock,
    Days,
    Decimals,
    HalfMonths,
    Months,
    Periods,
    Roll,
    Spacing,
    Ticks,
    calendar_days,
)
from tslab.series.timetable import PERIOD_UNITS, period_code

# A pandas frequency -> the name of its tick, and the ticks in the calendar's cycle.
_FREQUENCIES = {
    "Y": ("year", 1), "Q": ("quarter", 4), "M": ("month", 12), "W": ("week", 52), "D": ("day", 7),
    "B": ("business day", 5), "h": ("hour", 24), "min": ("minute", 1440), "s": ("second", 1),
}  # fmt: skip
# Days between observations -> observations in a week, or else in a year.
_DAILY_CYCLES = {1: 7, 7: 52, 14: 26, 28: 13}


def _usual_step(ticks: Ticks, default: int = 1) -> int:
    """The longest step that lands on every tick."""
    return int(np.gcd.reduce(np.diff(ticks))) or default if len(ticks) > 1 else default


def _period(cycle: int, step: int) -> int | None:
    return cycle // step if cycle % step == 0 and cycle > step else None


def _of_whole_numbers(index: pd.Index) -> Spacing:
    step = index.step if isinstance(index, pd.RangeIndex) else _usual_step(np.asarray(index, dtype=np.int64))
    yearly = "year" in str(index.name).lower() or (index.name is None and 1500 <= index[0] <= index[-1] <= 2200)
    return Spacing(step=step, unit="year") if yearly else Spacing(step=step)


def _of_decimals(index: pd.Index) -> Spacing:
    times = index.to_numpy(float)
    steps = np.diff(times)
    rough = float(np.quantile(steps, 0.5, method="lower")) if len(steps) else 1.0
    # The whole span gives the width more exactly than one step does, when the times are rounded.
    width = (times[-1] - times[0]) / np.rint(steps / rough).sum() if len(steps) else 1.0
    for period, unit in ((12, "month"), (4, "quarter"), (52, "week")):
        if abs(width * period - 1) < 0.01 and 1000 < times[0] < 3000:
            return Decimals(origin=times[0], width=1 / period if period < 52 else width, period=period, unit=unit)
    return Decimals(origin=times[0], width=width)


def _of_periods(index: pd.PeriodIndex) -> Spacing:
    frequency = period_code(index)
    unit, cycle = _FREQUENCIES.get(frequency, ("observation", 1))
    step = _usual_step(index.asi8, index.freq.n)
    if frequency in PERIOD_UNITS and (timetable := (working_week if unit == "day" else trading_hours)(index)):
        return timetable
    period = _DAILY_CYCLES.get(step) if unit == "day" else _period(cycle, step)
    return Periods(dtype=index.dtype, step=step, unit=unit, period=period, closes_up=frequency == "B")


def _of_months(index: pd.DatetimeIndex) -> Months | None:
    """None unless every date is in a month of its own."""
    spacing = Months(like=index[-1], day=1, unit="month")
    ticks = spacing.ticks(index)
    if (np.diff(ticks) == 0).any():
        return None
    step = _usual_step(ticks)
    spacing = replace(spacing, step=step, period=_period(12, step))
    days, usual = calendar_days(index), int(np.bincount(index.day).argmax())
    rules = [(31, False), (int(index.day.max()), False), (1, True), (31, True), (usual, False)]
    candidates = [replace(spacing, day=day, weekdays_only=weekdays) for day, weekdays in rules]
    return max(candidates, key=lambda candidate: (calendar_days(candidate.times(ticks)) == days).sum())


def _of_half_months(index: pd.DatetimeIndex) -> HalfMonths | None:
    """None unless most dates are on the same two days of their months, and the rest are near them."""
    dates, rolls = calendar_days(index), list[Roll]([None, "backward", "forward"])
    readings = np.where(index.is_month_end, 31, index.day), index.day
    pairs = [sorted(np.argsort(-np.bincount(days), kind="stable")[:2].tolist()) for days in readings]
    candidates = [HalfMonths(like=index[-1], days=(a, b), roll=roll) for a, b in pairs for roll in rolls]
    misses = [np.abs(calendar_days(each.times(each.ticks(index))) - dates).astype(int) for each in candidates]
    best = int(np.count_nonzero(misses, axis=1).argmin())
    return candidates[best] if np.mean(misses[best] == 0) >= 0.75 and misses[best].max() <= 4 else None


def _stated(index: pd.DatetimeIndex) -> Spacing | None:
    """What the index's `freq` says, where a few of its dates would not show it."""
    rule = index.freq
    if isinstance(rule, pd.offsets.SemiMonthBegin | pd.offsets.SemiMonthEnd) and abs(rule.n) == 1:
        begins = isinstance(rule, pd.offsets.SemiMonthBegin)
        return HalfMonths(like=index[-1], days=(1, rule.day_of_month) if begins else (rule.day_of_month, 31))
    return stated_timetable(index)


def _of_clock(index: pd.DatetimeIndex | pd.TimedeltaIndex) -> Clock:
    steps = index[1:] - index[:-1]
    width = steps.sort_values()[(len(steps) - 1) // 2] if len(steps) else pd.Timedelta(seconds=1)
    day = pd.Timedelta(days=1)
    period = day // width if pd.Timedelta(minutes=1) <= width < day and not day % width else None
    unit = "hour" if width == pd.Timedelta(hours=1) else "observation"
    return Clock(like=index[0], width=width, period=period, unit=unit)


def _of_dates(index: pd.DatetimeIndex) -> Spacing:
    if stated := _stated(index):
        return stated
    days = calendar_days(index).astype(np.int64)
    steps = np.diff(days)
    if (steps == 0).any():
        return trading_hours(index) or _of_clock(index)
    step, typical = _usual_step(days), np.median(steps) if len(steps) else 1
    if typical >= 28 and (months := _of_months(index)) is not None:
        on_rule = (calendar_days(months.times(months.ticks(index))) == calendar_days(index)).all()
        if on_rule or step < 28:
            return months
    weekday = (days + 3) % 7
    if typical == 7 and step == 1:
        return Days(like=index[weekday == np.bincount(weekday).argmax()][-1], step=7, unit="day", period=52)
    if 10 <= typical <= 21 and step < 7 and (half_months := _of_half_months(index)):
        return half_months
    return working_week(index) or Days(like=index[-1], step=step, unit="day", period=_DAILY_CYCLES.get(step))


def infer_spacing(index: pd.Index) -> Spacing:
    """The spacing that best describes an increasing index. Whether every time keeps to it is not checked here."""
    if isinstance(index, pd.PeriodIndex):
        return _of_periods(index)
    if isinstance(index, pd.DatetimeIndex):
        return _of_dates(index)
    if isinstance(index, pd.TimedeltaIndex):
        return _of_clock(index)
    return _of_whole_numbers(index) if index.dtype.kind in "iu" else _of_decimals(index)
