"""Frequencies as a reader meets them: in radians, in cycles, or as periods in the data's own unit of time."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from tslab.arrays import Vector, check_vector
from tslab.display.numbers import number
from tslab.display.panel import Panel
from tslab.errors import InputError, check_choice, check_number
from tslab.series.door import Observations
from tslab.series.spacing import Clock, Decimals, Periods
from tslab.series.timetable import Timetable

FREQUENCY_TICKS = {0.0: "0", np.pi / 4: "π/4", np.pi / 2: "π/2", 3 * np.pi / 4: "3π/4", np.pi: "π"}
_AXES = ("radians", "cycles", "period")
_SECONDS = {"day": 86_400, "hour": 3600, "minute": 60, "second": 1}
# Steps that have a name of their own.
_LONGER = {("month", 12): "year", ("month", 3): "quarter", ("quarter", 4): "year", ("day", 7): "week"}
# Cycles are counted over the calendar's cycle, so that a season's harmonics are whole numbers.
_COUNTED_OVER = {"month": ("year", 12), "half-month": ("year", 24), "quarter": ("year", 4), "hour": ("day", 24)}


def periods(omega: Any) -> Vector:
    """2π/ω, in observations."""
    with np.errstate(divide="ignore"):
        return 2 * np.pi / np.asarray(omega, dtype=float)


@dataclass(frozen=True)
class TimeUnit:
    """One observation follows another after `size` of these units."""

    name: str = "observation"
    size: float = 1.0

    def period(self, omega: float) -> str:
        """For instance "11.0 years"."""
        length = float(periods(omega)) * self.size
        shown = f"{length:#.3g}" if length < 99.95 else f"{length:,.0f}"
        return f"{shown} {self.name}s" if omega else "∞"

    def positions(self, omega: Any, axis: str) -> Vector:
        """Where frequencies lie along an axis. Frequency 0 has no place among periods."""
        if axis == "period":
            return np.where(np.asarray(omega) > 0, periods(omega) * self.size, np.nan)
        span = _COUNTED_OVER.get(self.name, (self.name, 1))[1]
        return np.asarray(omega) * (1 if axis == "radians" else span / (2 * np.pi * self.size))

    def panel(self, title: str, ylabel: str, axis: str) -> Panel:
        """An empty panel with frequency along it."""
        if check_choice("axis", axis, _AXES) == "radians":
            return Panel(title, "frequency ω", ylabel, (0, np.pi), xticks=FREQUENCY_TICKS)
        if axis == "period":
            return Panel(title, f"period in {self.name}s", ylabel, log_x=True)
        over = _COUNTED_OVER.get(self.name, (self.name, 1))[0]
        return Panel(title, f"cycles per {over}", ylabel, (0, float(self.positions(np.pi, axis))))


def _clock_unit(seconds: float, kind: str = "") -> TimeUnit:
    name = next((name for name, length in _SECONDS.items() if seconds >= length), "second")
    return TimeUnit(kind + name, seconds / _SECONDS[name])


def time_unit(data: Observations) -> TimeUnit:
    spacing = data.spacing
    if isinstance(spacing, Clock):
        return _clock_unit(spacing.width / pd.Timedelta(seconds=1))
    if isinstance(spacing, Timetable):
        return _clock_unit(spacing.width * spacing.step, "business ")
    if spacing.unit != "observation":
        longer = _LONGER.get((spacing.unit, spacing.step))
        return TimeUnit(longer) if longer else TimeUnit(spacing.unit, spacing.step)
    size = spacing.width if isinstance(spacing, Decimals) else 1 if isinstance(spacing, Periods) else spacing.step
    named = str(data.index.name).lower().removesuffix("s")
    known = named in (*_SECONDS, "week", "month", "quarter", "year")
    return TimeUnit(named if known else "observation" if size == 1 else "time unit", size)


def check_omega(omega: Any, name: str = "omega") -> Vector:
    """Frequencies from 0 to π."""
    values = check_vector(name, omega)
    if not len(values):
        raise InputError(f"{name} is empty. Give some frequencies from 0 to π, or leave it out.")
    if (outside := (values < 0) | (values > np.pi + 1e-4)).any():
        bad = values[outside][0]
        hint = f" For a period of {number(bad)} observations, give 2 * np.pi / {number(bad)}." if bad > 0 else ""
        raise InputError(
            f"{name} is in radians per observation, from 0 to π, so it cannot be {number(bad)}. "
            f"By aliasing, that frequency looks the same as {number(alias(bad))}.{hint}"
        )
    return np.minimum(values, np.pi)


def check_frequency(name: str, omega: Any) -> float:
    """One such frequency."""
    return float(check_omega(check_number(name, omega), name)[0])


def alias(omega: float) -> float:
    """The frequency in [0, π] whose cosine agrees with that of ω at every whole time."""
    return abs((omega + np.pi) % (2 * np.pi) - np.pi)
