"""The two panels that many pictures share: a series against time, and values against normal quantiles."""

import numpy as np
import scipy
from numpy.typing import NDArray

from tslab.arrays import Vector
from tslab.display.panel import GREY, RED, Panel
from tslab.series.door import Observations

# Several to each pixel of a figure's width.
_STRIPS = 3000
_MOST_QUANTILES = 2000


def outline_rows(values: Vector) -> NDArray[np.intp]:
    """The rows that draw the same line as all of them: of a long series, the extremes of each thin strip."""
    n = len(values)
    if n <= 4 * _STRIPS:
        return np.arange(n)
    width = -(-n // _STRIPS)
    strips = np.r_[values, np.full(-n % width, np.nan)].reshape(-1, width)
    missing = np.isnan(strips)
    extremes = np.where(missing, np.inf, strips).argmin(axis=1), np.where(missing, -np.inf, strips).argmax(axis=1)
    return np.unique(np.r_[0, (np.array(extremes) + np.arange(0, n, width)).ravel(), n - 1])


def isolated(values: Vector) -> NDArray[np.bool_]:
    """Where a value has no neighbour, so that a line would not show it."""
    present = np.r_[False, ~np.isnan(values), False]
    return present[1:-1] & ~present[:-2] & ~present[2:]


def time_panel(data: Observations, title: str = "") -> Panel:
    """The series as a line that breaks at each gap, with a dot for a value between two gaps."""
    rows = outline_rows(data.values)
    times, values = data.index[rows], data.values[rows]
    panel = Panel(title, data.time_label, data.axis_label, whole_x=data.index.dtype.kind == "i")
    panel.line(times, values, width=1.3 if len(data) <= 600 else 0.7)
    if (alone := isolated(values)).any():
        panel.points(times[alone], values[alone], size=3.0)
    return panel


def _shown_ranks(n: int) -> NDArray[np.int64]:
    """From 1 to n. A large sample keeps both tails whole, and is thinned where its points overlap."""
    if n <= _MOST_QUANTILES:
        return np.arange(1, n + 1)
    tail = _MOST_QUANTILES // 4
    lower = np.r_[1:tail, np.geomspace(tail, (n + 1) // 2, tail).round()].astype(np.int64)
    return np.union1d(lower, n + 1 - lower)


def qq_panel(values: Vector, title: str = "") -> Panel:
    """Sorted values against normal quantiles, with the quartiles' line and a pointwise 95% confidence band."""
    n = len(values)
    k = _shown_ranks(n)
    offset = 3 / 8 if n <= 10 else 1 / 2
    z = scipy.special.ndtri((k - offset) / (n + 1 - 2 * offset))
    lower, upper = np.quantile(values, [0.25, 0.75])
    centre, slope = (lower + upper) / 2, (upper - lower) / (2 * scipy.special.ndtri(0.75)) or values.std()
    # The k-th smallest of n uniform variables is Beta(k, n + 1 − k).
    low, high = (
        centre + slope * scipy.special.ndtri(scipy.special.betaincinv(k, n + 1 - k, p)) for p in (0.025, 0.975)
    )
    panel = Panel(title, "normal quantile", "sample quantile").band(z, low, high, GREY)
    panel.line(z[[0, -1]], centre + slope * z[[0, -1]], RED, width=1.0)
    return panel.points(z, np.sort(values)[k - 1], size=3.5 if n <= 300 else 2.5)
