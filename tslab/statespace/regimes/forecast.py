"""The forecast from a hidden Markov model, whose limits come from a mixture and not from one normal curve."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from tslab.arrays import Matrix, Vector
from tslab.display.explanation import Explanation
from tslab.display.numbers import counted, tex
from tslab.errors import InputError, check_level
from tslab.fitting.forecast import Forecast
from tslab.fitting.refusals import refuse_overflow
from tslab.statespace.regimes.decoding import Regimes, state_labels
from tslab.statespace.regimes.mixtures import Mixture, future_mixtures
from tslab.statespace.regimes.working import forecast_steps, model_name


def recent_values(regimes: Regimes) -> Vector:
    """The last p values, on which an autoregression's forecasts rest."""
    data, p = regimes._data, regimes._numbers.p
    recent = data.rows(len(data) - p, None)
    if (missing := np.isnan(recent.values)).any():
        raise InputError(
            f"Cannot forecast: the autoregression needs the last {p} values, and {data.title} has none "
            f"{recent.where(missing)}. Fill that gap, or end the series before it."
        )
    return recent.values


class MixtureForecast(Forecast):
    """A `Forecast` whose median and prediction limits are quantiles of the mixture over the states to come.

    For counts they are whole numbers, and the interval holds at least its `level`.

    >>> model = ts.HiddenMarkov([[0.9, 0.1], [0.1, 0.9]], means=[0, 10])
    >>> forecast = model.forecast([0.3, -0.2], 2)
    >>> forecast.to_frame().round(1)
       mean  median   se  lower  upper
    2   1.0     0.1  3.2   -1.9   10.7
    3   1.8     0.3  4.0   -1.9   11.1
    >>> forecast.probabilities[2].round(2).tolist()
    [0.1, 0.18]
    """

    _regimes: Regimes
    _known_quantiles: dict[float, Vector]

    def __init__(self, regimes: Regimes, steps: int, paths: Matrix | None = None, name: str | None = None) -> None:
        self._set(_regimes=regimes, _known_quantiles={})
        with np.errstate(over="ignore", invalid="ignore"):
            centre, variance = np.array([(each.mean, each.variance) for each in self._mixtures(steps)]).T
        refuse_overflow(variance, steps)
        super().__init__(
            [regimes._data], centre, variance**0.5, model=name or model_name(regimes._numbers), paths=paths
        )

    def _mixtures(self, steps: int) -> Iterator[Mixture]:
        regimes = self._regimes
        return future_mixtures(regimes._numbers, regimes._filtered[-1], recent_values(regimes), steps)

    def _quantiles(self, *probabilities: float) -> list[Vector]:
        known = self._known_quantiles
        if new := [each for each in probabilities if each not in known]:
            found = [[mixture.quantile(each) for each in new] for mixture in self._mixtures(len(self))]
            known.update(zip(new, np.array(found).T, strict=True))
        return [known[each].copy() for each in probabilities]

    def _limits(self, level: float) -> tuple[Vector, Vector]:
        if self._paths is not None:
            return super()._limits(level)
        lower, upper = self._quantiles((1 - check_level(level)) / 2, (1 + level) / 2)
        return lower, upper

    @property
    def median(self) -> pd.Series:
        """The value that is as likely to be too high as too low."""
        return super().median if self._paths is not None else self._series(self._quantiles(0.5)[0], "median")

    @property
    def probabilities(self) -> pd.DataFrame:
        """The probability of each state at each future time."""
        numbers = self._regimes._numbers
        rows = [numbers.by_state(self._regimes._filtered[-1:])[0]]
        for _ in range(len(self)):
            rows.append(rows[-1] @ numbers.P)
        return pd.DataFrame(np.array(rows[1:]), self._index.copy(), state_labels(numbers.m))

    def explain(self) -> Explanation:
        """The first forecast and its prediction interval, worked through."""
        lower, upper = (tex(limit[0]) for limit in self._limits(0.95))
        source = "that mixture" if self._paths is None else counted(self._paths.shape[1], "simulated future")
        limits = (
            rf"The 95% prediction interval cuts off no more than 2.5% at each end of {source}, and is "
            rf"$({lower},\ {upper})$. "
            "Its ends need not be equally far from the mean. Further ahead, the states' probabilities are "
            "multiplied by "
            "$P$ again at each step, and converge to the stationary distribution."
        )
        steps = forecast_steps(self._regimes, self.probabilities.to_numpy()[0], next(self._mixtures(1)))
        return Explanation(f"The forecast from {self._model}, worked through", [*steps, limits])
