"""Loess on evenly spaced times, and the two loops of STL (Cleveland, Cleveland, McRae and Terpenning, 1990)."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from tslab.arrays import Matrix, Vector
from tslab.series.spacing import Ticks
from tslab.trends.averages import convolve


def _taper(distance: Matrix, reach: Matrix | float, power: int) -> Matrix:
    """(1 − u^p)^p of u = distance/reach: the tricube for p = 3, and the bisquare for p = 2."""
    with np.errstate(invalid="ignore", divide="ignore", over="ignore"):
        curve = (1 - (distance / reach) ** power) ** power
    return np.where(distance <= 0.001 * reach, 1.0, np.where(distance <= 0.999 * reach, curve, 0.0))


def _knots(times: Ticks, n: int, window: int) -> Ticks:
    """Where to fit: every tenth of a window, and at the edges of a long gap, which a straight line then bridges."""
    knots = np.union1d(np.arange(0, n, math.ceil(window / 10)), [n - 1])
    long = np.flatnonzero(np.diff(times) > window // 2 + 1)
    inside = np.isin(np.searchsorted(times, knots) - 1, long)
    return np.union1d(knots[~inside], np.r_[times[long], times[long + 1]])


class Loess:
    """At each time, a constant or a line fitted to the nearest `window` observed values, with tricube weights.

    `seen` marks the observed times. The result runs for `beyond` more times at each end.
    """

    def __init__(self, seen: NDArray[np.bool_], window: int, degree: int, beyond: int = 0) -> None:
        times, n = np.flatnonzero(seen), len(seen)
        size, targets = min(window, len(times)), np.arange(-beyond, n + beyond)
        knots = np.r_[targets[:beyond], _knots(times, n, window), targets[n + beyond :]]
        # The window slides on while the value that it would gain is nearer than the one that it would lose.
        first = np.searchsorted(times[:-size] + times[size:], 2 * knots)
        self.rows = times[first[:, None] + np.arange(size)]
        self.offsets = (self.rows - knots[:, None]).astype(float)
        distance = np.abs(self.offsets)
        self.reach = distance.max(axis=1, keepdims=True) + (window - size) // 2
        self.closeness, self.degree = _taper(distance, self.reach, 3), degree
        self.nearest = self.rows[np.arange(len(knots)), distance.argmin(axis=1)]
        place = np.interp(targets, knots, np.arange(len(knots)))
        self.left, self.right, self.share = np.floor(place).astype(int), np.ceil(place).astype(int), place % 1

    def __call__(self, y: Matrix, trust: Matrix | None = None) -> Matrix:
        """Smooth along the last axis. `trust` holds a further weight for each value."""
        weights = self.closeness if trust is None else self.closeness * trust[..., self.rows]
        total = weights.sum(axis=-1, keepdims=True)
        weights = weights / np.where(total > 0, total, 1)
        if self.degree:
            centre = (weights * self.offsets).sum(axis=-1, keepdims=True)
            variance = (weights * (self.offsets - centre) ** 2).sum(axis=-1, keepdims=True)
            # With nearly all the weight at one time there is no slope to find.
            variance = np.where(variance > (0.001 * self.reach) ** 2, variance, np.inf)
            weights = weights * (1 - centre * (self.offsets - centre) / variance)
        fitted = np.where(total[..., 0] > 0, (weights * y[..., self.rows]).sum(axis=-1), y[..., self.nearest])
        return (1 - self.share) * fitted[..., self.left] + self.share * fitted[..., self.right]


@dataclass(frozen=True)
class Windows:
    """Odd lengths: in cycles for the season, and in observations for the trend."""

    period: int
    seasonal: int
    trend: int

    @classmethod
    def usual(cls, period: int, seasonal: int, trend: int | None = None) -> "Windows":
        """The usual trend window is the shortest that keeps the season out of the trend."""
        return cls(period, seasonal, trend or math.ceil(1.5 * period / (1 - 1.5 / seasonal)) | 1)

    @property
    def low_pass(self) -> int:
        return self.period | 1


def _subseries_smoothers(seen: NDArray[np.bool_], windows: Windows) -> list[tuple[Ticks, Loess]]:
    """The rows of each season, and their smoother. Seasons with the same length and gaps are smoothed together."""
    alike: dict[bytes, list[Ticks]] = {}
    for season in range(windows.period):
        rows = np.arange(season, len(seen), windows.period)
        alike.setdefault(seen[rows].tobytes(), []).append(rows)
    return [(np.array(rows), Loess(seen[rows[0]], windows.seasonal, 0, beyond=1)) for rows in alike.values()]


def _running_mean(x: Vector, length: int) -> Vector:
    return convolve(x, np.full(length, 1 / length))


def robustness_weights(remainder: Vector) -> Vector:
    """Near 1 for an ordinary remainder, and 0 beyond six times the median size."""
    return _taper(np.abs(remainder), 6 * float(np.nanmedian(np.abs(remainder))), 2)


def passes(robust: bool, gaps: bool) -> int:
    """A gap unbalances the seasons, so that the first pass mistakes some trend for season. More passes undo that."""
    return 16 if robust else 5 if gaps else 2


def seasonal_trend_loess(x: Vector, windows: Windows, robust: bool) -> tuple[Vector, Vector, Vector]:
    """The trend, the season, and the weight that each value had in the last pass."""
    n, period, seen = len(x), windows.period, ~np.isnan(x)
    subseries = _subseries_smoothers(seen, windows)
    low_pass, smooth_trend = Loess(np.ones(n, bool), windows.low_pass, 1), Loess(seen, windows.trend, 1)
    seasonal: Vector = np.zeros(n)
    trend: Vector = np.zeros(n)
    cycle, trust = np.empty(n + 2 * period), None
    for done in range(passes(robust, not seen.all())):
        if robust and done:
            trust = robustness_weights(x - trend - seasonal)
        detrended = x - trend
        for rows, smooth in subseries:
            longer = rows[:, :1] + period * np.arange(rows.shape[1] + 2)
            cycle[longer] = smooth(detrended[rows], None if trust is None else trust[rows])
        drift = low_pass(_running_mean(_running_mean(_running_mean(cycle, period), period), 3))
        seasonal = cycle[period:-period] - drift
        trend = smooth_trend(x - seasonal, trust)
    return trend, seasonal, np.where(seen, 1.0 if trust is None else trust, np.nan)
