"""ARMA and seasonal ARIMA (SARIMA) processes: their moments, paths, likelihood and forecasts."""

from functools import partial
from typing import TYPE_CHECKING, Any, Self

import numpy as np
import pandas as pd

from tslab.arima.covariance import autocovariances, match_autocorrelations
from tslab.arima.forecast_working import forecast_steps
from tslab.arima.gaps import run_over
from tslab.arima.integrated import Summed
from tslab.arima.limits import LONGEST_PERIOD
from tslab.arima.operators import Operators
from tslab.arima.prediction import Predictor
from tslab.arima.process_view import process_picture, process_view
from tslab.arima.process_working import explain_autocovariances, explain_process
from tslab.arima.simulation import deviations
from tslab.arima.spectra import process_spectrum
from tslab.arima.symbols import PARTS, model_name
from tslab.arrays import Seed, Vector, check_vector, generator
from tslab.correlation.correlogram import check_autocorrelations
from tslab.correlation.moments import Times
from tslab.correlation.theoretical import Correlograms
from tslab.display.blocks import Block
from tslab.display.explanation import Explanation
from tslab.display.numbers import number
from tslab.display.picture import Picture
from tslab.errors import InputError, check_count, check_number
from tslab.fitting.arguments import check_steps
from tslab.fitting.forecast import Forecast
from tslab.series.door import Observations, observe
from tslab.series.simulation import as_paths, check_shape
from tslab.spectral.spectrum import Spectrum

if TYPE_CHECKING:
    from tslab.statespace.model import StateSpace


class ARIMA(Operators, Correlograms, Summed):
    """The process φ(B) Φ(B^s) (1 − B)^d (1 − B^s)^D (X_t − mean − drift·t) = θ(B) Θ(B^s) Z_t.

    Here φ(B) = 1 − φ₁B − ... has the coefficients `ar`, and θ(B) = 1 + θ₁B + ... has `ma`. `sar` and `sma` are
    those of Φ and Θ, D is `seasonal_d` and s is `period`. The noise Z has variance `sigma2`. `drift` is the change
    per observation, with t = 1 at the first. Each argument is kept as an attribute.

    >>> airline = ts.ARIMA(d=1, ma=[-0.4], seasonal_d=1, sma=[-0.6], period=12)
    >>> airline.differenced().acf(13).values[[1, 11, 12, 13]].round(3).tolist()
    [-0.345, 0.152, -0.441, 0.152]
    """

    def __init__(
        self,
        ar: Any = (),
        d: int = 0,
        ma: Any = (),
        sar: Any = (),
        seasonal_d: int = 0,
        sma: Any = (),
        period: int = 1,
        sigma2: float = 1.0,
        mean: float = 0.0,
        drift: float = 0.0,
    ) -> None:
        self._set(**{name: check_vector(name, value) for name, value in zip(PARTS, (ar, ma, sar, sma), strict=True)})
        self._set(d=check_count("d", d, 0, 10), seasonal_d=check_count("seasonal_d", seasonal_d, 0, 10))
        self._set(
            period=check_count("period", period, 1, LONGEST_PERIOD),
            sigma2=check_number("sigma2", sigma2, positive=True),
        )
        self._set(mean=check_number("mean", mean), drift=check_number("drift", drift))
        if any(self.seasonal_order) and self.period == 1:
            raise InputError("Seasonal terms need the number of observations in a cycle, as in period=12.")

    def _autocovariances(self, lags: int) -> Vector:
        if self.d or self.seasonal_d:
            raise InputError(
                f"An {self._name} process is not stationary, so it has no autocovariance function. "
                "Use .differenced() for the part that is."
            )
        twin = self.to_causal()
        return twin.sigma2 * autocovariances(twin._phi, twin._theta, lags)

    @property
    def _lag_axis(self) -> tuple[int, int | None]:
        return max(20, 3 * self.period + 2 if any(self.seasonal_order) else 0), self.period if self.period > 1 else None

    def _explain_autocovariances(self, lag: int) -> Explanation:
        return explain_autocovariances(self, lag)

    @property
    def variance(self) -> float:
        """γ(0), which is infinite where there is a unit root."""
        return np.inf if self.d or self.seasonal_d or self._has_unit_root else float(self._autocovariances(0)[0])

    def spectrum(self, omega: Any = None) -> Spectrum:
        """The spectral density at the frequencies `omega`, by default a fine grid from 0 to π.

        With a unit root it is the pseudo-spectrum, which is infinite at that root's frequency.
        """
        return process_spectrum(self, omega)

    def _means(self, t: Times) -> Vector:
        return self.mean + self.drift * t

    def _level(self, n: int, first: int = 1) -> Vector:
        return self.mean + self.drift * np.arange(first, first + n)

    def simulate(
        self, n: int, seed: Seed = None, *, noise: Any = "normal", paths: int | None = None, start: float | None = None
    ) -> pd.Series | pd.DataFrame:
        """A path of `n` values, or with `paths` a table of that many. A seed gives the same noise to every process.

        The ARMA part is stationary from its first value, and differences are summed from `mean`. A process that is
        not causal is drawn as the equivalent causal process. With `start`, the equation is instead run forwards from
        earlier values that all equal `start`, with no earlier noise. That works for a unit root or an explosive one
        too.

        `noise` is "normal", "t" (on 5 degrees of freedom), "laplace", "uniform", "exponential", "coin" or a frozen
        SciPy distribution. It is shifted and scaled to mean 0 and variance `sigma2`.
        """
        (n, columns), rng = check_shape(n, paths), generator(seed)
        values = deviations(self, n, columns, rng, noise, start)
        return as_paths(values + self._level(n)[:, None], paths)

    def _predictor(self, conditional: bool = False) -> Predictor:
        return Predictor(self._phi, self._theta, self._differencing, conditional)

    def _run_over(self, x: Any, task: str, least: int) -> tuple[Self, Observations, tuple[Predictor, Vector, Vector]]:
        data = observe(x)
        least = max(least, len(self._phi) - 1) if len(data.observed) < len(data) else least
        data.require_length(len(self._differencing) - 1 + least, task)
        twin = self.to_causal()
        try:
            return twin, data, run_over(twin._predictor(), data.values - self._level(len(data)))
        except np.linalg.LinAlgError:
            raise InputError(
                f"Cannot {task}: an AR root is too near the unit circle. Write it as a difference."
            ) from None

    def loglik(self, x: Any) -> float:
        """The exact Gaussian log-likelihood of a series, once it has been differenced. It may have gaps."""
        twin, _, (_, errors, spread) = self._run_over(x, "compute the likelihood", 1)
        return float(-np.nansum(np.log(2 * np.pi * twin.sigma2 * spread**2) + errors**2 / twin.sigma2) / 2)

    def forecast(self, x: Any, steps: int) -> Forecast:
        """The best linear forecasts from the series `x`, exact however short it is."""
        twin, data, (predictor, _, _) = self._run_over(x, "forecast", 0)
        centre, spread = predictor.forecast(check_steps(steps))
        level = self._level(len(centre), len(data) + 1)
        working = partial(forecast_steps, twin, predictor, level)
        return Forecast([data], centre + level, spread * np.sqrt(twin.sigma2), model=self._name, working=working)

    def to_state_space(self) -> "StateSpace":
        """The process as a `StateSpace` with the same likelihood, which also takes a series with gaps.

        A process that is not causal gives the form of the equivalent causal process.
        """
        from tslab.arima.state_space_form import state_space_form

        return state_space_form(self.to_causal())

    def to_frame(self) -> pd.DataFrame:
        """The parameters, under the names that a fit gives them."""
        values = {f"{part}{lag}": value for part in PARTS for lag, value in enumerate(getattr(self, part), 1)}
        values |= {"mean": self.mean} | ({"drift": self.drift} if self.drift else {}) | {"sigma2": self.sigma2}
        return pd.DataFrame({"value": values})

    def explain(self, topic: str | None = None) -> Explanation:
        """The working for the `"roots"`, the `"psi"` or `"pi"` weights, or the `"acvf"`. By default, some of each."""
        return explain_process(self, topic)

    def _picture(self) -> Picture:
        return process_picture(self)

    def _view(self) -> list[Block]:
        return process_view(self)


class ARMA(ARIMA):
    """The process X_t − μ = Σ φ_i (X_(t−i) − μ) + Z_t + Σ θ_j Z_(t−j), where Z is white noise with variance `sigma2`.

    `ar` holds the φ, `ma` the θ, and `mean` is μ. Note the plus sign before θ.

    >>> process = ts.ARMA(ar=[0.8], ma=[-0.4])
    >>> process.acf(3).values.round(3).tolist()
    [1.0, 0.523, 0.418, 0.335]
    >>> process.psi(3).round(3).tolist()
    [1.0, 0.4, 0.32, 0.256]
    """

    def __init__(self, ar: Any = (), ma: Any = (), sigma2: float = 1.0, mean: float = 0.0) -> None:
        super().__init__(ar=ar, ma=ma, sigma2=sigma2, mean=mean)

    @classmethod
    def from_acf(cls, rho: Any, p: int, q: int, *, variance: float = 1.0) -> "ARMA":
        """The causal, invertible ARMA(p, q) with this variance and these autocorrelations at lags 1 to p + q.

        >>> ts.ARMA.from_acf([0.4], 0, 1).ma.round(6).tolist()
        [0.5]
        """
        p, q, variance = check_count("p", p), check_count("q", q), check_number("variance", variance, positive=True)
        given = check_autocorrelations(rho, p + q)
        found = match_autocorrelations(np.r_[1, given], p, q)
        if found is None or not (process := cls(found[0], found[1], found[2] * variance)).is_causal:
            limit = " An MA(1) needs |ρ(1)| ≤ 0.5." if (p, q) == (0, 1) else ""
            raise InputError(
                f"No {model_name((p, 0, q), (0, 0, 0), 1)} process has the autocorrelations "
                f"{', '.join(map(number, given[: p + q]))}.{limit} Check them, or try other orders."
            )
        return process
