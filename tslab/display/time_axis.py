"""One place for each time on an axis, whether tslab, Matplotlib or pandas draws it."""

import datetime
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.axis import Axis

from tslab.arrays import Vector
from tslab.display.panel import Panel, positions
from tslab.errors import InputError, brief

_TIMES = (datetime.date, datetime.timedelta, np.datetime64, np.timedelta64, pd.Period, str)


def _time(value: Any) -> Any:
    if isinstance(value, str):
        if not value[:4].isdigit():
            raise InputError(f'Cannot place {brief(value)} on an axis of dates. Put the year first, as in "2020-03".')
        return pd.Timestamp(value)
    if isinstance(value, pd.Period):
        return value.start_time
    return pd.Timestamp(value) if isinstance(value, datetime.date) else value


@dataclass(frozen=True)
class _Clock:
    """Stands in for an axis's own conversions, until the axes are cleared.

    A Matplotlib converter would not do: none is asked about a NumPy duration, and pandas replaces it with its own.
    """

    axis: Axis
    zone: datetime.tzinfo | None

    def _has_lapsed(self) -> bool:
        if lapsed := not self.axis.have_units():
            del self.axis.convert_units, self.axis.update_units
        return lapsed

    def update_units(self, values: Any) -> bool:
        return self._has_lapsed() and bool(self.axis.update_units(values))

    def convert_units(self, values: Any) -> Any:
        if self._has_lapsed():
            return self.axis.convert_units(values)
        array = np.asarray(values)
        flat = array.ravel()
        if flat.dtype.kind in "OU" and any(isinstance(value, _TIMES) for value in flat):
            return self._placed(pd.Index([_time(value) for value in flat.tolist()]), array.shape)
        return self._placed(pd.Index(flat), array.shape) if flat.dtype.kind in "mM" else values

    def _placed(self, times: pd.Index, shape: tuple[int, ...]) -> Any:
        if isinstance(times, pd.DatetimeIndex) and times.tz is not None and self.zone is not None:
            times = times.tz_convert(self.zone)
        return positions(times).reshape(shape)[()]


def accept_times(ax: Axes, panel: Panel) -> None:
    """Matplotlib puts a period at its end, a zoned time at Greenwich's hour, and a duration at its count of ticks."""
    if panel.dates:
        ax.xaxis_date()
    elif panel.durations:
        ax.xaxis.set_units("seconds")
    else:
        return
    clock = _Clock(ax.xaxis, panel.zone)
    vars(ax.xaxis).update(convert_units=clock.convert_units, update_units=clock.update_units)


def counts_periods(ax: Axes) -> bool:
    """Whether pandas has drawn a regular series here, which it does against the count of periods since 1970."""
    return hasattr(ax.xaxis, "freq") and ax.xaxis.have_units()


def in_periods(ax: Axes, panel: Panel) -> Panel:
    """A panel of dates, moved to such an axis."""

    def counts(days: Vector) -> Vector:
        known, moved = np.isfinite(days), np.full(len(days), np.nan)
        moved[known] = ax.xaxis.convert_units(list(pd.to_datetime(days[known], unit="D").round("ms")))
        return moved

    marks = [replace(mark, x=counts(mark.x)) for mark in panel.all_marks()]
    (start, end), ylim = counts(np.array(panel.limits()[0])), panel.limits()[1]
    return replace(panel, marks=marks, _rules=[], xlim=(start, end), ylim=ylim, dates=False)
