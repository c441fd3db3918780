"""The record of a value at risk against the losses that followed."""

import numbers
from typing import Any

import numpy as np
import pandas as pd

from tslab.arrays import Vector
from tslab.correlation.hypothesis import HypothesisTest
from tslab.display.base import Plottable
from tslab.display.blocks import Block, Text
from tslab.display.explanation import Explanation
from tslab.display.markup import verbatim
from tslab.display.numbers import counted, number, percent
from tslab.display.panel import BLUE, GREY, RED, Panel
from tslab.display.picture import Picture
from tslab.errors import InputError, check_number
from tslab.series.door import Observations, observe
from tslab.series.values import as_pandas
from tslab.volatility.backtest_coverage import conditional_coverage, independence, kupiec
from tslab.volatility.risk import check_risk_level


def _line_up(limits: Any, x: Any, data: Observations) -> Vector:
    limits, x = as_pandas(limits), as_pandas(x)
    if isinstance(limits, numbers.Real):
        return np.full(len(data), check_number("value_at_risk", limits))
    if isinstance(limits, pd.Series | pd.DataFrame):
        return observe(limits).series().reindex(data.index).to_numpy(copy=True)
    if np.shape(limits) != (len(x),):
        raise InputError(
            f"value_at_risk has the shape {np.shape(limits)}, but there are {len(x):,} returns. Give one number, one "
            "for each return, or a Series that is labelled with their times."
        )
    return _line_up(pd.Series(limits, x.index if isinstance(x, pd.Series | pd.DataFrame) else None), x, data)


class RiskBacktest(Plottable):
    """How often the returns `x` lost more than their `value_at_risk`, and whether that fits its `level`.

    `backtest_risk` makes one from a model. Make one yourself to judge values at risk from any other source: a single
    number, or a series of positive losses. Label each with the time of the return that it is for, and use only earlier
    returns to compute it. Times at which either value is missing are not tested.

    `.tests` holds "kupiec", of the number of breaches, "christoffersen", of whether one makes the next more likely,
    and "conditional_coverage", of both at once. `.doubts` reports any doubtful fits behind them.

    >>> returns = ts.returns(ts.datasets.load("sp500")["close"])
    >>> worst_of_last_year = -returns.rolling(250).quantile(0.01).shift(1)
    >>> ts.RiskBacktest(returns, worst_of_last_year, 0.99).tests["kupiec"].rejects()
    True
    """

    level: float
    doubts: tuple[str, ...] = ()
    _data: Observations
    _limits: Vector
    _hits: Vector
    _source: str = ""
    _scheme: str = ""

    def __init__(self, x: Any, value_at_risk: Any, level: float = 0.99) -> None:
        data, level = observe(x), check_risk_level(level)
        limits = _line_up(value_at_risk, x, data)
        if len(tested := np.flatnonzero(~np.isnan(limits + data.values))) < 2:
            raise InputError(
                f"The returns and value_at_risk have {counted(len(tested), 'time')} in common, and a back-test needs "
                "hundreds. Label each value at risk with the time of the return that it is for."
            )
        if (limits[tested] < 0).all() and data.values[tested].min() < 0:
            raise InputError("Every value_at_risk is negative, but here a loss is positive. Change their sign.")
        data, limits = data.rows(tested[0], tested[-1] + 1), limits[tested[0] : tested[-1] + 1]
        hits = np.where(np.isnan(limits + data.values), np.nan, -data.values > limits)
        self._set(level=level, _data=data, _limits=limits, _hits=hits)

    @property
    def value_at_risk(self) -> pd.Series:
        """The value at risk for each loss, as it stood one step before."""
        return self._data.series(self._limits, "value_at_risk")

    @property
    def breaches(self) -> pd.Series:
        """The returns that lost more than their value at risk."""
        return self._data.series()[self._hits == 1]

    @property
    def nobs(self) -> int:
        """The number of returns that were tested."""
        return int(np.isfinite(self._hits).sum())

    @property
    def rate(self) -> float:
        """The share of them that were breaches. It should be near 1 − `level`."""
        return float(np.nanmean(self._hits))

    @property
    def tests(self) -> dict[str, HypothesisTest]:
        """Each test, by name. Their p-values are from χ², which is rough when few breaches are expected."""
        rate, clusters = kupiec(self._hits, self.level), independence(self._hits)
        return {
            "kupiec": rate,
            "christoffersen": clusters,
            "conditional_coverage": conditional_coverage(rate, clusters),
        }

    @property
    def passed(self) -> bool:
        """Whether the test of conditional coverage does not reject at 5%."""
        return not self.tests["conditional_coverage"].rejects()

    @property
    def verdict(self) -> str:
        """The count of the breaches, and what each test makes of it."""
        return " ".join([self._count(), *(test.verdict for test in self.tests.values())])

    def to_frame(self) -> pd.DataFrame:
        """A row for each tested time: the return, its value at risk, and whether it was a breach."""
        columns = {"return": self._data.values, "value_at_risk": self._limits, "breach": self._hits == 1}
        return pd.DataFrame(columns, self._data.index)[np.isfinite(self._hits)]

    def explain(self) -> Explanation:
        """The working of the three tests."""
        steps = [step for test in self.tests.values() for step in (*test._steps, test._sentence())]
        return Explanation("The back-test, worked through", steps)

    def _count(self) -> str:
        breaches, expected = counted(len(self.breaches), "breach", "breaches"), self.nobs * (1 - self.level)
        return f"{breaches} in {self.nobs:,} returns ({self.rate:.2%}), against {number(expected, 3)} expected."

    def _picture(self) -> Picture:
        data, breached = self._data, self._hits == 1
        panel = Panel("", data.time_label, data.axis_label)
        panel.line(data.index, data.values, GREY, width=0.5)
        panel.line(data.index, -self._limits, BLUE, width=1.0, label="minus the value at risk")
        panel.points(data.index[breached], data.values[breached], RED, size=3.5, label="breach")
        return Picture([[panel]], f"A time plot of the returns and their value at risk, with {self._count()}")

    def _view(self) -> list[Block]:
        span = f"From {self._data.label(0)} to {self._data.label(-1)}: {self._count()} {self._scheme}"
        few = "With so few breaches expected, the tests are weak and their p-values are rough."
        return [
            Text(verbatim(f"Back-test of the {percent(self.level)} value at risk{self._source}"), "title"),
            self._picture(),
            Text(verbatim(span.strip())),
            *(Text(test._sentence(), "doubt" if test.rejects() else "good") for test in self.tests.values()),
            *[Text(few, "aside")] * (self.nobs * (1 - self.level) < 5),
            *(Text(verbatim(doubt), "doubt") for doubt in self.doubts),
        ]
