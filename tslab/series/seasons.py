"""A series laid out by season: a line for each cycle, or a line for each season."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from tslab.arrays import Vector
from tslab.display.panel import PALETTE, RED, Panel
from tslab.series.door import Observations
from tslab.series.panels import isolated
from tslab.series.spacing import WEEKDAYS, Ticks, time_text
from tslab.series.timetable import Timetable

MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_NAMED = {12: ("month", MONTHS), 4: ("quarter", ("Q1", "Q2", "Q3", "Q4"))}
# Viridis without its palest end: the order of the shades survives colour blindness and grey print.
_SHADES = (
    "#b5de2b", "#86d549", "#5ac864", "#35b779", "#20a486", "#21918c",
    "#287c8e", "#31688e", "#3b528b", "#443983", "#481f70", "#440154",
)  # fmt: skip
_MOST_CYCLES = 400
_MOST_LETTERS = 40


@dataclass(frozen=True)
class _Calendar:
    """Each observation's season and cycle, from 0, and what to call them."""

    seasons: Ticks
    noun: str = "season"
    names: tuple[str, ...] = ()
    first_number: int = 1
    yearly: bool = False

    @property
    def cycles(self) -> Ticks:
        return np.r_[0, np.cumsum(np.diff(self.seasons) < 0)]

    def panel(self, data: Observations) -> Panel:
        every = -(-sum(map(len, self.names)) // _MOST_LETTERS) or 1
        ticks = {float(place): name for place, name in list(enumerate(self.names, self.first_number))[::every]}
        return Panel(xlabel=self.noun, ylabel=data.axis_label, xticks=ticks or None, whole_x=True)


def _calendar(data: Observations, period: int) -> _Calendar:
    index, spacing = data.index, data.spacing
    dated = isinstance(index, pd.PeriodIndex | pd.DatetimeIndex)
    # A year is not a whole number of weeks, nor always 365 days, so counting observations would drift.
    if dated and period == spacing.period == 52:
        return _Calendar((index.day_of_year.to_numpy() - 1) // 7, "week of the year", yearly=True)
    if dated and period == 365 and (spacing.unit, spacing.step) == ("day", 1):
        return _Calendar(index.day_of_year.to_numpy() - 1, "day of the year", yearly=True)
    seasons = data.seasons(period)
    if isinstance(timetable := spacing.with_period(period), Timetable):
        return _Calendar(seasons, *timetable.season_names())
    if period != spacing.period:
        return _Calendar(seasons)
    if spacing.unit == "half-month":
        return _Calendar(seasons, "half-month", tuple(name for month in MONTHS for name in (month, "")), yearly=True)
    if spacing.unit in ("month", "quarter"):
        return _Calendar(seasons, *_NAMED.get(period, ("season", ())), yearly=True)
    if spacing.unit.endswith("day") and period in (5, 7):
        return _Calendar(seasons, "day of the week", WEEKDAYS[:period])
    return _Calendar(seasons, "hour", first_number=0) if (spacing.unit, period) == ("hour", 24) else _Calendar(seasons)


def _cycle_name(data: Observations, calendar: _Calendar, row: int) -> str:
    if not calendar.yearly:
        return f"from {time_text(data.index[row])}"
    time = data.index[row]
    return str(getattr(time, "qyear", None) or getattr(time, "year", None) or int(time + 0.01))


def _broken_line(panel: Panel, x: Vector, y: Vector, groups: Ticks, color: str, label: str = "") -> None:
    """One mark that starts afresh with each group."""
    breaks = np.flatnonzero(np.diff(groups)) + 1
    x, y = (np.insert(array.astype(float), breaks, np.nan) for array in (x, y))
    panel.line(x, y, color, width=1.2, label=label)
    if (alone := isolated(y)).any():
        panel.points(x[alone], y[alone], color, size=3.0)


def _shown(cycles: Ticks) -> np.ndarray:
    """The rows of the first and last cycles, and of as many between them as the eye can use."""
    return np.isin(cycles, np.linspace(0, cycles[-1], _MOST_CYCLES).round())


def cycles_panel(data: Observations, period: int) -> Panel:
    """A few cycles each have a colour and a name. More run from pale to dark, with the first and the last named."""
    calendar = _calendar(data, period)
    panel, cycles = calendar.panel(data), calendar.cycles
    last, shown = cycles[-1], _shown(cycles)
    few = last < len(PALETTE)
    colors = PALETTE if few else _SHADES
    shades = cycles if few else np.rint(cycles / last * (len(colors) - 1)).astype(int)
    for shade in np.unique(shades):
        rows = np.flatnonzero((shades == shade) & shown)
        named = few or shade in (0, len(colors) - 1)
        cycle = last if shade == shades[-1] else cycles[rows[0]]
        label = _cycle_name(data, calendar, int(np.searchsorted(cycles, cycle))) if named else ""
        x = (calendar.seasons[rows] + calendar.first_number).astype(float)
        _broken_line(panel, x, data.values[rows], cycles[rows], colors[shade], label)
    return panel


def subseries_panel(data: Observations, period: int) -> Panel:
    calendar = _calendar(data, period)
    panel, cycles = calendar.panel(data), calendar.cycles
    places = calendar.seasons + calendar.first_number
    rows = np.argsort(places, kind="stable")
    rows = rows[_shown(cycles)[rows]]
    within = 0.8 * (cycles - cycles[-1] / 2) / max(cycles[-1], 1)
    _broken_line(panel, (places + within)[rows], data.values[rows], places[rows], PALETTE[0])
    means = pd.Series(data.values).groupby(places).mean()
    bars = (means.index.to_numpy()[:, None] + [-0.42, 0.42, np.nan]).ravel()
    return panel.line(bars, means.to_numpy().repeat(3), RED, width=1.6, label="mean")
