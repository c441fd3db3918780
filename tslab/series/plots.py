"""First looks at a series: against time, against its own past, by season, and against the normal distribution."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from tslab.display.numbers import joined
from tslab.display.panel import GREY, Panel
from tslab.display.picture import Picture
from tslab.errors import InputError, check_count, check_flag
from tslab.series.door import Observations, observe
from tslab.series.panels import qq_panel, time_panel
from tslab.series.season_marks import marked_time_panel
from tslab.series.seasons import cycles_panel, subseries_panel
from tslab.series.values import as_pandas

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

__all__ = ["lag_plot", "plot", "qq_panel", "qq_plot", "season_plot", "time_panel"]

_MOST_PANELS = 24
_MOST_PAIRS = 20_000


def _stacked(columns: list[Observations], panel_of: Callable[[Observations], Panel]) -> list[list[Panel]]:
    panels = [replace(panel_of(data), title=str(data.name)) for data in columns]
    starts, ends = zip(*(panel.limits()[0] for panel in panels), strict=True)
    for panel, data in zip(panels, columns, strict=True):
        panel.xlim, panel.ylabel = (min(starts), max(ends)), data.units or "value"
    for panel in panels[:-1]:
        panel.xlabel = ""
    return [[panel] for panel in panels]


def time_picture(x: Any, mark_seasons: bool = False, period: int | None = None) -> Picture:
    x, panel_of = as_pandas(x), marked_time_panel if mark_seasons else time_panel
    if not isinstance(x, pd.DataFrame) or x.shape[1] < 2:
        data = observe(x, period)
        alt = f"Time plot of {data.title}, from {data.label(0)} to {data.label(-1)}"
        return Picture([[panel_of(data)]], alt)
    if x.shape[1] > _MOST_PANELS:
        raise InputError(
            f"This table has {x.shape[1]:,} columns, and a figure holds {_MOST_PANELS} panels. "
            "Choose some, as in data.iloc[:, :4]."
        )
    columns = [observe(column, period) for _, column in x.items()]
    alt = f"Time plots of {joined(data.title for data in columns)}"
    return Picture(_stacked(columns, panel_of), alt)


def plot(
    x: Any,
    *,
    mark_seasons: bool = False,
    period: int | None = None,
    title: str = "",
    ax: "Axes | Sequence[Axes] | None" = None,
    xlabel: str | None = None,
    ylabel: str | None = None,
) -> "Figure":
    """Plot a series against time, or each column of a DataFrame in a panel of its own.

    A missing value leaves a gap in the line. `title` goes above the plot, and `ax` is a Matplotlib axes to draw on.
    The vertical axis shows a data set's units, or only the series' name once your own arithmetic has changed it.
    `xlabel` and `ylabel` replace the labels. `plt.savefig` and `plt.show` act on the figure.

    `mark_seasons=True` marks each point by its season: a month by its initial, and a quarter by its number. The
    seasons come from the dates, or from `period`.

    >>> ts.plot(ts.datasets.load("airline"))
    [Figure: Time plot of "airline", from 1949-01 to 1960-12]
    """
    return time_picture(x, check_flag("mark_seasons", mark_seasons), period).plot(ax, title or None, xlabel, ylabel)


def _chosen_lags(lags: Any) -> list[int]:
    if isinstance(lags, str) or not isinstance(lags, Iterable):
        return list(range(1, check_count("lags", lags, 1, _MOST_PANELS) + 1))
    chosen = [check_count("Each lag", lag, 1) for lag in lags]
    check_count("The number of lags", len(chosen), 1, _MOST_PANELS)
    return chosen


def lag_panel(data: Observations, lag: int) -> Panel:
    pairs = np.array([data.values[:-lag], data.values[lag:]])
    pairs = pairs[:, ~np.isnan(pairs).any(axis=0)]
    varied = pairs.size and np.ptp(pairs, axis=1).all()
    title = f"lag {lag}, r = {round(np.corrcoef(pairs)[0, 1], 2) + 0.0:.2f}" if varied else f"lag {lag}"
    if pairs.shape[1] > _MOST_PAIRS:
        # At random, since every k-th pair could fall in step with a season.
        pairs = np.random.default_rng(0).choice(pairs, _MOST_PAIRS, replace=False, axis=1)
    ends = [data.observed.min(), data.observed.max()]
    panel = Panel(title, f"x(t − {lag})", "x(t)", square=True).line(ends, ends, GREY, width=0.8, dashed=True)
    panel.xlim = panel.ylim = panel.limits()[1]
    few = len(data) <= 500
    return panel.points(pairs[0], pairs[1], size=3.5 if few else 2.0, alpha=0.75 if few else 0.35)


def lag_plot(
    x: Any,
    lags: int | Iterable[int] = 3,
    *,
    ax: "Axes | Sequence[Axes] | None" = None,
    title: str | None = None,
    xlabel: str | None = None,
    ylabel: str | None = None,
) -> "Figure":
    """Plot each value against an earlier one, in a panel for each lag.

    `lags=6` shows lags 1 to 6, and `lags=[1, 12]` just those two. Above each panel is the correlation r of its pairs.
    That is near the sample autocorrelation for a stationary series, but can be well above it if there is a trend.
    Of more than 20,000 pairs, a sample is drawn.

    >>> ts.lag_plot(ts.datasets.load("lynx"), [1, 5, 10])
    [Figure: Scatter plots of "lynx" against itself at lags 1, 5 and 10]
    """
    data, chosen = observe(x), _chosen_lags(lags)
    data.require_length(max(chosen) + 2, f"plot lag {max(chosen)}", "Ask for shorter lags.").require_variation()
    panels = [lag_panel(data, lag) for lag in chosen]
    across = 2 if len(panels) == 4 else 3
    rows = [panels[start : start + across] for start in range(0, len(panels), across)]
    for panel in (panel for row in rows for panel in row[1:]):
        panel.ylabel = ""
    plural = "s" * (len(chosen) > 1)
    alt = f"Scatter plot{plural} of {data.title} against itself at lag{plural} {joined(map(str, chosen))}"
    return Picture(rows, alt, row_height=2.6 if len(rows[0]) == 3 else 3.0).plot(ax, title, xlabel, ylabel)


def season_plot(
    x: Any,
    period: int | None = None,
    *,
    subseries: bool = False,
    ax: "Axes | None" = None,
    title: str | None = None,
    xlabel: str | None = None,
    ylabel: str | None = None,
) -> "Figure":
    """Plot a series against the season, with a line for each cycle: for monthly data, a line a year.

    With `subseries=True` each season has a small time plot of its own instead (all the Januaries, then all the
    Februaries), with a bar at its mean. The period comes from the dates, unless it is given.

    >>> ts.season_plot(ts.datasets.load("airline"))
    [Figure: Season plot of "airline", a line for each cycle of 12 observations]
    """
    data, task = observe(x, period), "plot the seasons"
    period = data.require_period(task)
    data.require_length(period, task, "Use a longer series, or a shorter period.")
    if check_flag("subseries", subseries):
        panel, alt = subseries_panel(data, period), f"Subseries plot of {data.title}, a line for each season"
    else:
        alt = f"Season plot of {data.title}, a line for each cycle of {period} observations"
        panel = cycles_panel(data, period)
    return Picture([[panel]], alt, row_height=3.4).plot(ax, title, xlabel, ylabel)


def qq_plot(
    x: Any, *, ax: "Axes | None" = None, title: str | None = None, xlabel: str | None = None, ylabel: str | None = None
) -> "Figure":
    """Plot the sorted values of a series, or a fit's standardized residuals, against normal quantiles.

    Normal values lie near the line, which passes through the quartiles. The band holds each point of an independent
    normal sample about 95% of the time, so a few points may stray. Heavy tails bend away from it at both ends.

    >>> ts.qq_plot(ts.datasets.load("nile"))
    [Figure: Normal quantile plot of "nile"]
    """
    is_fit = not isinstance(x, pd.Series | pd.DataFrame) and hasattr(x, "standardized_residuals")
    data = observe(x.standardized_residuals if is_fit else x)
    panel = qq_panel(data.require_length(3, "draw a quantile plot").require_variation().observed)
    panel.ylabel = "standardized residual" if is_fit else data.axis_label
    alt = f"Normal quantile plot of {'the standardized residuals' if is_fit else data.title}"
    return Picture([[panel]], alt, row_height=3.8).plot(ax, title, xlabel, ylabel)
