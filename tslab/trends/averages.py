"""Weighted averages along a series, and averages within groups of it."""

from typing import Literal

import numpy as np

from tslab.arrays import Vector
from tslab.series.spacing import Ticks

_MOST_DIRECT_PRODUCTS = 10**10


def convolve(x: Vector, weights: Vector, mode: Literal["full", "valid"] = "valid") -> Vector:
    """Directly, which is the more exact, unless that would take many seconds."""
    if len(x) * len(weights) <= _MOST_DIRECT_PRODUCTS:
        return np.convolve(x, weights, mode)
    from scipy.signal import oaconvolve

    return oaconvolve(x, weights, mode)


def centred_average_weights(n: int) -> Vector:
    """An even length has no middle, so it averages two neighbouring windows, which halves the weight at each end."""
    return np.full(n, 1 / n) if n % 2 else np.r_[0.5, np.ones(n - 1), 0.5] / n


def apply_weights(x: Vector, weights: Vector, first_lag: int) -> Vector:
    """y_t = Σ a_j x_(t−j), where j starts at `first_lag`. It is NaN where it would need a value that is not there."""
    missing = np.isnan(x)
    sums = convolve(np.where(missing, 0, x), weights)
    if missing.any():
        sums[convolve(missing.astype(float), (weights != 0).astype(float)) > 0.5] = np.nan
    return np.pad(sums, (first_lag + len(weights) - 1, -first_lag), constant_values=np.nan)


def group_means(x: Vector, groups: Ticks, count: int) -> Vector:
    """The mean of the observed values in each of `count` groups, and NaN for a group with none."""
    seen = ~np.isnan(x)
    with np.errstate(invalid="ignore"):
        return np.bincount(groups[seen], x[seen], count) / np.bincount(groups[seen], minlength=count)


def calendar_places(seasons: Ticks, period: int) -> Ticks:
    """Each row's place from 0 on a grid that skips no season. Only a holiday among business days skips one."""
    return np.r_[0, np.cumsum((np.diff(seasons) - 1) % period + 1)]


def spread_out(x: Vector, places: Ticks) -> Vector:
    """The values at their places, with NaN between."""
    grid = np.full(places[-1] + 1, np.nan)
    grid[places] = x
    return grid
