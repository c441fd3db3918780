"""`decompose` and `stl`: two ways to split a series into trend, season and remainder."""

from typing import Any

import numpy as np
import pandas as pd

from tslab.arrays import Vector
from tslab.display.blocks import Table
from tslab.display.explanation import Step
from tslab.display.markup import verbatim
from tslab.display.numbers import counted, signed_sum, tex
from tslab.errors import InputError, check_choice, check_count, check_flag
from tslab.series.door import Observations, observe
from tslab.series.spacing import Ticks
from tslab.trends.averages import apply_weights, calendar_places, centred_average_weights, group_means, spread_out
from tslab.trends.decomposition import Decomposition
from tslab.trends.loess import Windows, passes, seasonal_trend_loess


def seasonal_period(data: Observations, task: str, multiplicative: bool) -> int:
    """The period of a series that has two cycles of it, and is positive if its season is to multiply it."""
    period = data.require_period(task)
    data.require_length(2 * period, task, f"It takes two full cycles of {period:,} to tell seasonality from a trend.")
    if multiplicative:
        way_out = "Seasonal factors need positive values. Use multiplicative=False, or add a constant first."
        data.require_positive("use a multiplicative season", way_out)
    return period


def require_every_season(data: Observations, values: Vector, seasons: Ticks, task: str, why: str) -> None:
    """`why` completes "season 3 ...", and gives the way out."""
    absent = np.setdiff1d(np.arange(data.period or 1), seasons[~np.isnan(values)])
    if len(absent):
        raise InputError(f"Cannot {task}: season {absent[0] + 1} of {data.title} {why}")


def decompose(x: Any, multiplicative: bool = False, period: int | None = None) -> Decomposition:
    """The classical decomposition: a moving average over one cycle, then the mean of each season about it.

    The parts add up to the series, or with `multiplicative=True` multiply to it. The seasonal component is the same in
    every cycle. The trend and the remainder are NaN for half a cycle at each end, and on each side of a gap; `stl` has
    neither limit. The period comes from the dates, unless it is given.

    >>> parts = ts.decompose(ts.datasets.load("airline"), multiplicative=True)
    >>> parts.seasonal.loc["1960-06":"1960-08"].round(3).tolist()
    [1.113, 1.227, 1.22]
    """
    data, task = observe(x, period), "decompose the series"
    multiplicative = check_flag("multiplicative", multiplicative)
    period = seasonal_period(data, task, multiplicative)
    seasons, weights = data.seasons(period), centred_average_weights(period)
    places = calendar_places(seasons, period)
    trend = apply_weights(spread_out(data.values, places), weights, -(period // 2))[places]
    remove = np.divide if multiplicative else np.subtract
    detrended = remove(data.values, trend)
    why = "is always within half a cycle of a gap or an end, where the moving average fails. Use ts.stl instead."
    require_every_season(data, detrended, seasons, task, why)
    means = group_means(detrended, seasons, period)
    effects = remove(means, means.mean())

    row = int(np.isfinite(trend).argmax())
    window = data.values[row - period // 2 :][: len(weights)]
    halves = [r"\frac{1}{2}" if weight * period < 0.75 else "" for weight in weights]
    total = signed_sum(
        (
            (np.sign(v), rf"{half} \times " * bool(half) + tex(abs(v), 6))
            for v, half in zip(window, halves, strict=True)
        ),
        most=5,
    )
    table = pd.DataFrame({"mean": means, "effect": effects}, pd.RangeIndex(1, period + 1, name="season"))
    steps: list[Step] = [
        f"The trend is the centred average over one cycle of {period:,}, in which every season counts equally and so "
        rf"cancels. The first is at {verbatim(data.label(row))}:$$\frac{{1}}{{{period}}}\left({total}\right) = "
        f"{tex(trend[row], 6)}$$",
        ("Divide the data by the trend" if multiplicative else "Subtract the trend from the data")
        + f", and average each season. These means have the average ${tex(means.mean())}$.",
        [
            "Divide by that, so that the factors average 1."
            if multiplicative
            else "Subtract that, so that the effects sum to 0.",
            Table.of(table),
        ],
    ]
    name = "Multiplicative decomposition" if multiplicative else "Additive decomposition"
    return Decomposition(data, trend, effects[seasons], multiplicative=multiplicative, name=name, steps=steps)


def _check_window(name: str, value: Any) -> int:
    if (window := check_count(name, value, 3, 10**9)) % 2 == 0:
        raise InputError(f"{name} must be odd, so that it has a middle, not {window}. Use {window + 1}.")
    return window


def _stl_steps(windows: Windows, periodic: bool, robust: bool, weights: Vector) -> list[Step]:
    period = windows.period
    smoothed = "its mean" if periodic else f"a weighted mean of the nearest {windows.seasonal:,} cycles"
    rounds = passes(robust, bool(np.isnan(weights).any()))
    again = (
        "Weigh each value by $(1 - u^2)^2$, where $u$ is its remainder over six times the median size of the "
        f"remainders, or by 0 if $|u| > 1$. Go round again with these weights and the new trend, "
        f"{rounds} times in all. "
        f"In the end {counted(int((weights == 0).sum()), 'value')} had no weight."
    )
    return [
        f"Subtract the trend, which at first is taken as 0. Split what is left into {period:,} subseries, one for each "
        f"season, and replace each by {smoothed}.",
        f"Any slow movement in that belongs to the trend. Find it by moving averages of {period:,}, {period:,} and 3 "
        f"values and a loess over {windows.low_pass:,}, and subtract it. This leaves the seasonal component.",
        f"Subtract the seasonal component from the data. The trend at each time is the height of a line fitted to "
        f"the nearest "
        f"{windows.trend:,} values, with weights $(1 - |u|^3)^3$ at a share $u$ of the way to the farthest.",
        again if robust else f"Go round again with the new trend, {rounds} times in all.",
    ]


def stl(
    x: Any,
    seasonal_window: int | str = "periodic",
    robust: bool = False,
    period: int | None = None,
    *,
    trend_window: int | None = None,
    multiplicative: bool = False,
) -> Decomposition:
    """Seasonal-trend decomposition by loess. The components reach both ends, and pass through gaps.

    `seasonal_window` is the odd number of cycles over which each season is smoothed: 7 lets the pattern change
    quickly, and `"periodic"` keeps it fixed. `trend_window` is an odd number of observations, by default about one
    and a half cycles. `robust=True` leaves outliers in the remainder, where they cannot distort the other components.
    `multiplicative=True` decomposes the logs, and returns factors. The period comes from the dates, unless given.

    For the same window, the results are those of R's `stl`, with two exceptions. The local lines keep their slopes in
    a series hundreds of cycles long, where R flattens them. And the robust weights always use the true median, which
    R 4.2 sometimes misses in a series of even length.

    >>> parts = ts.stl(ts.datasets.load("nottingham"), seasonal_window=7)
    >>> parts.seasonal.iloc[[0, -12]].round(2).tolist()
    [-7.93, -9.42]
    """
    data, task = observe(x, period), "decompose the series"
    robust, multiplicative = check_flag("robust", robust), check_flag("multiplicative", multiplicative)
    period = seasonal_period(data, task, multiplicative)
    seasons = data.seasons(period)
    require_every_season(data, data.values, seasons, task, "is never observed. Fill in a value, or check the period.")
    places = calendar_places(seasons, period)
    y = spread_out(np.log(data.values) if multiplicative else data.values, places)
    if periodic := isinstance(seasonal_window, str):
        check_choice("seasonal_window, unless it is an odd number,", seasonal_window, ("periodic",))
    windows = Windows.usual(
        period,
        10 * len(y) + 1 if periodic else _check_window("seasonal_window", seasonal_window),
        None if trend_window is None else _check_window("trend_window", trend_window),
    )
    trend, seasonal, weights = (part[places] for part in seasonal_trend_loess(y, windows, robust))
    if periodic:
        seasonal = group_means(seasonal, seasons, period)[seasons]
    steps = _stl_steps(windows, periodic, robust, spread_out(weights, places))
    if multiplicative:
        trend, seasonal = np.exp(trend), np.exp(seasonal)
        steps = ["Take logs, which turn factors into sums.", *steps, "Undo the logs of the components."]
    name = "Robust STL decomposition" if robust else "STL decomposition"
    return Decomposition(data, trend, seasonal, multiplicative=multiplicative, name=name, steps=steps, weights=weights)
