"""Chapter 23: value at risk against what happened."""

from functools import cache
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.dates import date2num

import tslab as ts
from tslab.display.numbers import counted, pvalue
from tslab.display.panel import GREY, RED, Panel
from tslab.display.picture import Picture
from tslab.explore._catalog import explorer
from tslab.explore._controls import Choice, Steps
from tslab.explore._definition import Scene
from tslab.explore._handles import Handle
from tslab.volatility.backtest_result import RiskBacktest

_INITIAL, _REFIT_EVERY = 1000, 500
_HISTORY = "last 250 days"
_OPTIONS: dict[str, dict[str, Any]] = {
    "constant variance": {"arch": 0, "garch": 0},
    _HISTORY: {},
    "GARCH": {},
    "GARCH, t": {"dist": "t"},
    "GJR, t": {"kind": "gjr", "dist": "t"},
}


@cache
def _returns() -> pd.Series:
    return 100 * ts.returns(ts.datasets.load("sp500")["close"])


@cache
def _fit(model: str, seen: int) -> Any:
    return ts.fit_garch(_returns().iloc[:seen], **_OPTIONS[model])


@cache
def _backtest(model: str, level: float) -> RiskBacktest:
    x = _returns()
    if model == _HISTORY:
        return RiskBacktest(x.iloc[_INITIAL:], -x.rolling(250).quantile(1 - level).shift(1), level)
    return ts.backtest_risk(
        x, lambda past: _fit(model, len(past)), level=level, initial=_INITIAL, refit_every=_REFIT_EVERY
    )


def _code(model: str, level: float) -> str:
    if model == _HISTORY:
        return f"ts.RiskBacktest(x.iloc[{_INITIAL}:], -x.rolling(250).quantile({1 - level:g}).shift(1), {level})"
    options = "".join(f", {name}={value!r}" for name, value in _OPTIONS[model].items()).replace("'", '"')
    return f"ts.backtest_risk(x, level={level}, initial={_INITIAL}, refit_every={_REFIT_EVERY}{options})"


@explorer(
    Choice("model", list(_OPTIONS)),
    Choice("level", [0.9, 0.95, 0.99, 0.995], start=0.99),
    Steps("year", list(range(2003, 2019)), start=2008),
    handles=[Handle(1, "the year", lambda year: date2num(np.datetime64(f"{year}-07-01")))],
)
def risk(model: str, level: float, year: int) -> Scene:
    """Five ways to set the value at risk of the S&P 500, and the days on which each was breached.

    `.result` is the `RiskBacktest` over all the years.

    >>> len(ts.explore.risk(model="GARCH", level=0.99).result.breaches)
    72
    """
    result = _backtest(model, level)
    days = result.to_frame()
    shown = days.loc[str(year)]
    close_up = RiskBacktest(shown["return"], shown["value_at_risk"], level)._picture().panels[0]
    reach = max(5.0, 2 * np.ceil(0.55 * shown["return"].abs().max()), 2 * np.ceil(shown["value_at_risk"].max() / 2))
    close_up.title, close_up.ylabel, close_up.ylim = "One year, close up", "return (%)", (-reach, reach)

    count, promised = days["breach"].cumsum(), len(days) * (1 - level)
    tally = Panel("Breaches so far", "time", "count", ylim=(0, max(1.1 * promised + 35, count.iloc[-1])))
    tally.band(shown.index[[0, -1]], 0, tally.limits()[1][1], GREY)
    tally.line(days.index[[0, -1]], [0, promised], GREY, dashed=True, label="promised")
    tally.line(count.index[::-20], count.iloc[::-20], RED, label="actual")

    kupiec, christoffersen, _ = (pvalue(test.pvalue) for test in result.tests.values())
    caption = (
        f"In {year}: {counted(int(shown['breach'].sum()), 'breach', 'breaches')}. In all: {result._count()} "
        f"Kupiec {kupiec}, Christoffersen {christoffersen}."
    )
    alt = "A year of returns with their value at risk and its breaches, and the running count of breaches"
    return Scene(result, Picture([[close_up], [tally]], alt), caption, code=_code(model, level))
