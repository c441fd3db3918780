"""The forecast of a series and of its variance."""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

from tslab.arrays import Matrix, Vector
from tslab.display.explanation import Explanation, Step
from tslab.display.numbers import bracketed, tex
from tslab.display.panel import BLUE, INK, Panel
from tslab.display.picture import Picture
from tslab.errors import check_level
from tslab.fitting.forecast import Forecast, simulated_limits
from tslab.series.door import Observations, join
from tslab.volatility.noise import Noise


class VolatilityForecast(Forecast):
    """A `Forecast` from `fit_garch` or `fit_sv`, which adds the `.variance` that is expected of each future shock.

    `.se` is that of the series, so with an ARMA mean it is larger than `.volatility`. The prediction intervals use the
    fitted noise's quantiles times `.se`. That is exact one step ahead. Later the true tails are heavier, since the
    variance is itself uncertain: `forecast(steps, simulations=10000)` allows for it.

    >>> fit = ts.fit_garch(100 * ts.returns(ts.datasets.load("sp500")["close"]))
    >>> fit.forecast(3).volatility.round(2).tolist()
    [1.88, 1.87, 1.87]
    """

    _variances: Vector
    _recent: Vector
    _noise: Noise
    _note: str

    def __init__(
        self,
        history: Sequence[Observations],
        centre: Vector,
        spread: Vector,
        *,
        variances: Vector,
        past_variances: Vector,
        noise: Noise,
        note: str,
        model: str,
        paths: Matrix | None,
        working: Callable[[], Sequence[Step]],
    ) -> None:
        super().__init__(history, centre, spread, model=model, paths=paths, working=working)
        self._set(_variances=variances, _recent=past_variances[-max(5 * len(centre), 60) :], _noise=noise, _note=note)

    @property
    def variance(self) -> pd.Series:
        """The expected conditional variance at each time, E h."""
        return self._series(self._variances, "variance")

    @property
    def volatility(self) -> pd.Series:
        """The square root of `.variance`."""
        return self._series(np.sqrt(self._variances), "volatility")

    def _limits(self, level: float) -> tuple[Vector, Vector]:
        if self._paths is not None:
            return super()._limits(level)
        half = self._noise.quantile((1 + check_level(level)) / 2) * self._spread
        return self._centre - half, self._centre + half

    def to_frame(self, level: float = 0.95) -> pd.DataFrame:
        """The mean, the median, the standard error, the prediction interval and the variance, a row for each time."""
        return super().to_frame(level).assign(variance=self._variances)

    def explain(self) -> Explanation:
        """The first forecasts of the variance, and the prediction interval, worked through."""
        lower, upper = (tex(limit[0]) for limit in self._limits(0.95))
        limits = (
            f"The fitted {self._noise.words} noise has 95% of its values within ${tex(self._noise.quantile(0.975))}$ "
            rf"of zero, so the 95% prediction interval one step ahead "
            rf"is$${tex(self._centre[0])} \pm {tex(self._noise.quantile(0.975))}"
            rf" \times {bracketed(self._spread[0])} = \left({lower},\ {upper}\right)$$"
        )
        if self._paths is not None:
            limits = simulated_limits(self._paths)
        steps = self._working() if self._working else []
        return Explanation(f"The forecast from {self._model}, worked through", [*steps, limits])

    def _picture(self) -> Picture:
        past = join(self._history).rows(-len(self._recent), None)
        fan, recent = self._panel(recent=len(past)), np.sqrt(self._recent)
        panel = Panel("Volatility", past.time_label, "standard deviation", whole_x=fan.whole_x)
        panel.line(past.index, recent, INK, width=1.1, label="fitted")
        ahead = np.r_[recent[-1], np.sqrt(self._variances)]
        panel.line(past.index[-1:].append(self._index), ahead, BLUE, width=1.6, label="forecast")
        return Picture([[fan], [panel]], f"{super()._picture().alt} Below it is the forecast of the volatility.")

    def _notes(self) -> list[str]:
        return [self._note] * bool(self._note) + super()._notes()
