"""The candlestick chart of a price's open, high, low and close."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from tslab.display.numbers import joined, number
from tslab.display.panel import BLUE, GREY, RED, Panel
from tslab.display.picture import Picture
from tslab.errors import InputError, brief
from tslab.series.spacing import time_text
from tslab.series.timeline import as_times, in_order
from tslab.series.values import as_floats, as_pandas

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_PRICES = ("open", "high", "low", "close")
_MOST_CANDLES = 300
_COMBINED = {"open": "first", "high": "max", "low": "min", "close": "last", "volume": "sum"}
_BODY = 0.7


def _named_columns(frame: Any) -> pd.DataFrame:
    needed = "A candlestick plot needs a DataFrame with the columns open, high, low and close"
    if not isinstance(frame, pd.DataFrame):
        raise InputError(f"{needed}, not a {type(frame).__name__}. ts.read_table reads one from a file.")
    names = [str(name).strip().lower() for name in frame.columns.get_level_values(0)]
    if absent := [name for name in _PRICES if name not in names]:
        present = joined([brief(name) for name in frame.columns[:8]] or ["none"])
        raise InputError(f"{needed}, but this one has no {joined(absent, 'or')}. Its columns are {present}.")
    if repeated := [name for name in _COMBINED if names.count(name) > 1]:
        raise InputError(f'More than one column is called "{repeated[0]}". Keep the columns of one asset.')
    columns = {name: as_floats(frame.iloc[:, names.index(name)]) for name in _COMBINED if name in names}
    return in_order(pd.DataFrame(columns, as_times(frame.index)))


def _check_ranges(prices: pd.DataFrame) -> None:
    ends = prices[["open", "close"]]
    wrong = prices[(ends.max(axis=1) > prices["high"]) | (ends.min(axis=1) < prices["low"])]
    if len(wrong):
        shown = ", ".join(f"{name} {number(wrong[name].iloc[0], 7)}" for name in _PRICES)
        raise InputError(
            f"At {time_text(wrong.index[0])} the open and close do not lie between the low and the high "
            f"({shown}). Correct that row, and check that all four prices are adjusted alike."
        )


def _draw_candles(panel: Panel, candles: pd.DataFrame) -> None:
    """Hollow for a rise and solid for a fall, so that colour is not the only sign."""
    for color, label, rising in ((BLUE, "rise (hollow)", True), (RED, "fall (solid)", False)):
        chosen = candles[candles["close"] >= candles["open"] if rising else candles["close"] < candles["open"]]
        x, ends = chosen.index.to_numpy(float), chosen[["open", "close"]].to_numpy()
        bottom, top = ends.min(axis=1), ends.max(axis=1)
        panel.segments(x, chosen["low"], bottom, color, width=0.9).segments(x, top, chosen["high"], color, width=0.9)
        if not rising:
            panel.bars(x, top, color, bottom=bottom, width=_BODY)
        across = x[:, None] + _BODY / 2 * np.array([-1, 1, 1, -1, -1, np.nan])
        up = np.column_stack([bottom, bottom, top, top, bottom, bottom])
        panel.line(across.ravel(), up.ravel(), color, width=0.9, label=label)


def _volume_panel(volume: pd.Series, ticks: dict[float, str]) -> Panel:
    unit, label = (1e6, "volume (millions)") if volume.max() >= 1e6 else (1, "volume")
    panel = Panel(ylabel=label, xlim=(-1, len(volume)), ylim=(0, 1.06 * volume.max() / unit or 1), xticks=ticks)
    return panel.bars(volume.index, volume / unit, GREY, width=_BODY)


def candlestick_plot(
    frame: pd.DataFrame,
    *,
    ax: "Axes | Sequence[Axes] | None" = None,
    title: str | None = None,
    xlabel: str | None = None,
    ylabel: str | None = None,
) -> "Figure":
    """Plot a candle for each row of prices: a body from the open to the close, and a wick from the low to the high.

    `frame` has the columns open, high, low and close, in any letter case. A volume column gets a panel below.
    A rise is hollow and blue, a fall solid and orange. Days without trading take no room. Beyond 300 rows,
    neighbours are combined into one candle, and the axis says how many.

    >>> prices = pd.DataFrame({"Open": [10, 12], "High": [13, 12], "Low": [9, 10], "Close": [12, 11]})
    >>> ts.candlestick_plot(prices.set_axis(pd.bdate_range("2024-03-01", periods=2)))
    [Figure: Candlestick plot, from 2024-03-01 to 2024-03-04]
    """
    prices = _named_columns(as_pandas(frame))
    if prices[list(_PRICES)].dropna().empty:
        raise InputError("No row has all four prices: open, high, low and close. Check the selection of rows.")
    _check_ranges(prices)
    size = -(-len(prices) // _MOST_CANDLES)
    candles = prices.groupby(np.arange(len(prices)) // size).agg({name: _COMBINED[name] for name in prices})
    places = range(0, len(candles), -(-len(candles) // 5))
    ticks = {float(place): time_text(prices.index[place * size]) for place in places}
    panels = [Panel(ylabel="price", xlim=(-1, len(candles)), xticks=ticks)]
    _draw_candles(panels[0], candles)
    if "volume" in candles:
        panels.append(_volume_panel(candles["volume"], ticks))
    panels[-1].xlabel = "time" if size == 1 else f"time ({size:,} rows to a candle)"
    alt = f"Candlestick plot, from {time_text(prices.index[0])} to {time_text(prices.index[-1])}"
    return Picture([[panel] for panel in panels], alt).plot(ax, title, xlabel, ylabel)
