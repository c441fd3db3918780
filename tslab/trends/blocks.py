"""A series cut into blocks: their averages, and their spread against their level."""

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from tslab.display.numbers import counted
from tslab.display.panel import RED, Panel
from tslab.display.picture import Picture
from tslab.errors import InputError, check_choice, check_count
from tslab.series.door import Observations, observe
from tslab.trends.averages import calendar_places, group_means

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_SPREADS = {"range": "range", "sd": "standard deviation"}


def block_average(x: Any, period: int | None = None, *, by: str = "season") -> pd.Series:
    """Replace each value by the average of its block.

    With `by="season"` a block is one season of every cycle, such as all the Januaries, so `x - block_average(x)`
    removes fixed seasonality from a series that has no trend. With `by="cycle"` a block is one whole cycle, such as a
    calendar year, which leaves a trend in steps. A cycle that lacks a season has NaN, since its average would be
    biased. The period comes from the dates, unless it is given.

    >>> ts.block_average([1, 5, 3, 9], period=2).tolist()
    [2.0, 7.0, 2.0, 7.0]
    >>> ts.block_average([1, 5, 3, 9, 4], period=2, by="cycle").tolist()
    [3.0, 3.0, 6.0, 6.0, nan]
    """
    data, task = observe(x, period), "average in blocks"
    period, by = data.require_period(task), check_choice("by", by, ("season", "cycle"))
    seasons = data.require_length(period, task, "Use a longer series, or a shorter period.").seasons(period)
    if by == "season":
        return data.with_values(group_means(data.values, seasons, period)[seasons]).series()
    cycles = (seasons[0] + calendar_places(seasons, period)) // period
    means = np.where(np.bincount(cycles) == period, np.bincount(cycles, data.values) / period, np.nan)
    return data.with_values(means[cycles]).series()


def range_mean_panel(data: Observations, size: int, spread: str = "range") -> tuple[Panel, float | None]:
    """The panel, and the slope of log spread on log mean where there is one."""
    blocks = data.values[: len(data) // size * size].reshape(-1, size)
    blocks = blocks[~np.isnan(blocks).any(axis=1)]
    if len(blocks) < 3:
        raise InputError(
            f"Cannot plot spread against level: {data.title} has {counted(len(blocks), 'complete block')} of {size:,} "
            "values, and that takes at least 3. Use a smaller size, or a longer series."
        )
    means, spreads = blocks.mean(axis=1), np.ptp(blocks, axis=1) if spread == "range" else blocks.std(axis=1, ddof=1)
    panel = Panel("", f"mean of a block of {size:,}", _SPREADS[spread]).hline(0).points(means, spreads)
    if blocks.min() < 0 or spreads.min() <= 0 or means.max() < 1.05 * means.min():
        return panel, None
    slope, height = np.polyfit(np.log(means), np.log(spreads), 1)
    levels = np.linspace(means.min(), means.max(), 30)
    return panel.line(levels, np.exp(height + slope * np.log(levels)), RED, width=1.0), float(slope)


def range_mean_plot(
    x: Any,
    size: int | None = None,
    *,
    spread: str = "range",
    ax: "Axes | None" = None,
    title: str | None = None,
    xlabel: str | None = None,
    ylabel: str | None = None,
) -> "Figure":
    """Cut a series into successive blocks, and plot the range of each against its mean.

    A level band of points needs no transform. If the spread grows like the mean to the power b, the Box-Cox
    transform with λ = 1 − b steadies it: the log for b = 1, the square root for b = ½. For a positive series whose
    level moves, the fitted power is drawn and named. `spread="sd"` plots standard deviations instead.

    A block has `size` values: by default one seasonal cycle, or 8 if there is none. One with a gap is left out.

    >>> ts.range_mean_plot(ts.datasets.load("airline"))
    [Figure: The range of "airline" against its mean, in blocks of 12. Spread grows like the mean to the power 1.3...]
    """
    data, spread = observe(x).require_variation(), check_choice("spread", spread, _SPREADS)
    size = (data.period if data.period and data.period > 1 else 8) if size is None else check_count("size", size, 2)
    panel, slope = range_mean_panel(data, size, spread)
    alt = f"The {_SPREADS[spread]} of {data.title} against its mean, in blocks of {size:,}"
    if slope is not None:
        power = round(slope, 1) + 0.0
        panel.title = f"Spread grows like the mean to the power {power:.1f}, which suggests λ = {1 - power:.1f}"
        alt += f". {panel.title}"
    return Picture([[panel]], alt).plot(ax, title, xlabel, ylabel)
