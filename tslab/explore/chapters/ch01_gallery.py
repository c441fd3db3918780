"""Chapter 1: looking at a series."""

from functools import cache

import pandas as pd

from tslab.datasets import load
from tslab.display.picture import Picture
from tslab.explore._catalog import explorer
from tslab.explore._controls import Choice, Slider, Toggle
from tslab.explore._definition import Scene
from tslab.series.door import Observations, observe
from tslab.series.panels import qq_panel, time_panel
from tslab.series.plots import lag_panel
from tslab.series.seasons import cycles_panel
from tslab.series.transforms import box_cox, diff

_SERIES = {
    "airline": "Airline passengers, monthly: a trend, and a season whose swing grows with the level.",
    "co2": "Carbon dioxide at Mauna Loa, monthly: a smooth trend, and a season of constant size.",
    "nottingham": "Air temperature at Nottingham, monthly: a strong season, and no trend.",
    "johnson": "Johnson & Johnson's earnings, quarterly: growth by a steady percentage, which logs make straight.",
    "lynx": "Lynx trapped in Canada, yearly: a cycle of about ten years, tied to no calendar.",
    "sunspots": "Sunspots, yearly: a cycle of about eleven years, which rises faster than it falls.",
    "nile": "The flow of the Nile, yearly: a level that drops after 1898.",
    "huron": "The level of Lake Huron, yearly: slow wandering, in which each year is much like the last.",
    "global_temperature": "Global temperature, yearly: a trend that is not a straight line.",
    "rainfall": "Rain in the Murray-Darling basin, yearly: one year says little about the next.",
    "sp500": "The S&P 500, daily: a wandering price. Its changes come in calm spells and wild ones.",
}


@cache
def _prepared(series: str, log: bool, difference: bool) -> tuple[Observations, str]:
    x, code = load(series), f'ts.datasets.load("{series}")'
    if isinstance(x, pd.DataFrame):
        x, code = x["close"], f'{code}["close"]'
    if log:
        x, code = box_cox(x, 0), f"ts.box_cox({code}, 0)"
    if difference:
        x, code = diff(x), f"ts.diff({code})"
    return observe(x), code


@explorer(
    Choice("series", list(_SERIES)),
    Slider("lag", 1, 24, page=[1, 2, 3, 4, 5, 6, 10, 11, 12]),
    Toggle("log", label="take logs"),
    Toggle("difference", label="take differences"),
    frames=450,
)
def gallery(series: str, lag: int, log: bool, difference: bool) -> Scene:
    """Real series with trends, seasons, cycles and breaks, each against time and against its own past.

    The last panel is a season plot, or a normal quantile plot for a series with no season. `.result` is the series.

    >>> len(ts.explore.gallery(series="airline", difference=True).result)
    143
    """
    data, code = _prepared(series, log, difference)
    shown = {(True, True): "differences of logs", (True, False): "logs", (False, True): "differences"}
    name = shown.get((log, difference), "values")
    path = time_panel(data, f"{series}: {name}")
    pairs = lag_panel(data, lag)
    pairs.xlabel = "x(t − lag)"
    if data.period in (4, 12):
        last = cycles_panel(data, data.period)
        last.title = "A line for each year"
        if last.xticks and data.period == 12:
            last.xticks = {place: month[0] for place, month in last.xticks.items()}
    else:
        last = qq_panel(data.values, "Against the normal")
    last.ylabel = name
    if log or difference:
        path.ylabel = name
    picture = Picture(
        [[path], [pairs, last]],
        f"The {name} of {series} against time, and against themselves at lag {lag}",
    )
    return Scene(data.series(), picture, _SERIES[series], code=code)
