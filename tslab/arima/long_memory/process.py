"""The ARFIMA process: an ARMA process, summed a fraction of a time."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from tslab.arima import polynomials
from tslab.arima.backshift import LagPolynomial
from tslab.arima.integrated import Summed
from tslab.arima.long_memory import working
from tslab.arima.long_memory.covariance import autocovariances
from tslab.arima.long_memory.innovations import exact_errors, stationary_paths
from tslab.arima.long_memory.prediction import Predictor
from tslab.arima.process import ARMA
from tslab.arima.spectra import process_spectrum
from tslab.arrays import Roots, Seed, Vector, generator
from tslab.correlation.moments import Times
from tslab.correlation.theoretical import Correlograms
from tslab.display.base import Plottable
from tslab.display.blocks import Block, Text, equation
from tslab.display.equality import EqualByValue
from tslab.display.explanation import Explanation
from tslab.display.numbers import number, tex
from tslab.display.picture import Picture
from tslab.errors import InputError, check_number
from tslab.fitting.arguments import check_steps
from tslab.fitting.forecast import Forecast
from tslab.series.door import Observations, observe
from tslab.series.fractional import fractional_difference
from tslab.series.simulation import as_paths, check_shape, draw_noise
from tslab.series.transforms import difference
from tslab.spectral.spectrum import Spectrum


@contextmanager
def within_precision(task: str) -> Iterator[None]:
    try:
        yield
    except np.linalg.LinAlgError:
        raise InputError(
            f"Cannot {task}: the process is too near a unit root. Move d away from 0.5, or an AR root from the circle."
        ) from None


class ARFIMA(EqualByValue, Correlograms, Summed, Plottable):
    """The process φ(B) (1 − B)^d (X_t − mean) = θ(B) Z_t, where `d` need not be whole.

    `ar`, `ma`, `sigma2` and `mean` are as for `ARMA`, and each argument is kept as an attribute. For 0 < d < 0.5 the
    process is stationary with long memory: ρ(k) falls like k^(2d − 1), too slowly to have a finite sum. From d = 0.5
    on it is not stationary, and stands for the running sum of the process with d − 1. `d` lies between −1 and 2.

    >>> process = ts.ARFIMA(d=0.25)
    >>> process.acf(100).values[[1, 2, 100]].round(3).tolist()
    [0.333, 0.238, 0.034]
    >>> process.pi(2).round(3).tolist()
    [1.0, -0.25, -0.094]
    """

    ar: Vector
    d: float
    ma: Vector
    sigma2: float
    mean: float
    # The process that (1 − B)^d leaves.
    _arma: ARMA

    def __init__(self, ar: Any = (), d: float = 0.0, ma: Any = (), sigma2: float = 1.0, mean: float = 0.0) -> None:
        arma, d = ARMA(ar, ma, sigma2, mean), check_number("d", d)
        if not -1 <= d <= 2:
            raise InputError(f"d must lie between -1 and 2, not {number(d)}. Long memory has d between 0 and 0.5.")
        self._set(ar=arma.ar, d=d, ma=arma.ma, sigma2=arma.sigma2, mean=arma.mean, _arma=arma)

    def _around(self, arma: ARMA) -> "ARFIMA":
        return ARFIMA(arma.ar, self.d, arma.ma, arma.sigma2, arma.mean)

    @property
    def _name(self) -> str:
        return f"ARFIMA({len(self.ar)},{number(self.d, 3)},{len(self.ma)})"

    @property
    def _differences(self) -> int:
        """How many whole differences bring d below 0.5."""
        return max(math.floor(self.d + 0.5), 0)

    @property
    def ar_polynomial(self) -> LagPolynomial:
        """φ(B)."""
        return self._arma.ar_polynomial

    @property
    def ma_polynomial(self) -> LagPolynomial:
        """θ(B)."""
        return self._arma.ma_polynomial

    @property
    def ar_roots(self) -> Roots:
        """The roots of the AR polynomial, nearest to the origin first."""
        return self._arma.ar_roots

    @property
    def ma_roots(self) -> Roots:
        """The roots of the MA polynomial, nearest to the origin first."""
        return self._arma.ma_roots

    @property
    def is_stationary(self) -> bool:
        """Whether d < 0.5, and no AR root lies on the unit circle."""
        return self.d < 0.5 and self._arma.is_stationary

    @property
    def is_causal(self) -> bool:
        """Whether every AR root lies outside the unit circle."""
        return self._arma.is_causal

    @property
    def is_invertible(self) -> bool:
        """Whether d > −1 and every MA root lies outside the unit circle, so that the past gives back the noise."""
        return self.d > -1 and self._arma.is_invertible

    def differenced(self) -> "ARFIMA":
        """The process that is left after as many whole differences as bring d below 0.5."""
        return ARFIMA(self.ar, self.d - self._differences, self.ma, self.sigma2) if self._differences else self

    def to_invertible(self) -> "ARFIMA":
        """The equivalent process, with the same autocovariances and no MA root inside the unit circle."""
        return self._around(self._arma.to_invertible())

    def to_causal(self) -> "ARFIMA":
        """The equivalent process, with the same autocovariances and every AR root outside the unit circle."""
        return self._around(self._arma.to_causal())

    def reduce(self, tolerance: float = 1e-6) -> "ARFIMA":
        """The same process without the roots that φ and θ share, to within the fraction `tolerance`."""
        return self._around(self._arma.reduce(tolerance))

    def psi(self, n: int) -> Vector:
        """The weights ψ₀, ..., ψ_n in X_t = Σ ψ_j Z_(t−j). They fall like j^(d − 1)."""
        return fractional_difference(self._arma.psi(n)[:, None], -self.d)[:, 0]

    def pi(self, n: int) -> Vector:
        """The weights π₀, ..., π_n in Z_t = Σ π_j X_(t−j). They fall like j^(−d − 1)."""
        if self.d == -1:
            raise InputError("With d = -1 the process is not invertible, and its π weights do not die away. Raise d.")
        return fractional_difference(self._arma.pi(n)[:, None], self.d)[:, 0]

    def _stationary_part(self) -> tuple[tuple[Vector, float, Vector], float]:
        """φ, d and θ, then σ², of the causal twin once it is differenced."""
        twin = self._arma.to_causal()
        return (twin._phi, self.d - self._differences, twin._theta), twin.sigma2

    def _autocovariances(self, lags: int) -> Vector:
        if self._differences:
            raise InputError(
                f"With d = {number(self.d)}, which is not below 0.5, the process is not stationary, so it has no "
                "autocovariance function. Use .differenced() for the part that is."
            )
        parts, sigma2 = self._stationary_part()
        return sigma2 * autocovariances(*parts, lags)

    @property
    def _lag_axis(self) -> tuple[int, int | None]:
        return 40, None

    def _explain_autocovariances(self, lag: int) -> Explanation:
        return working.explain_autocovariances(self, lag)

    @property
    def variance(self) -> float:
        """γ(0), which is infinite unless the process is stationary."""
        return float(self._autocovariances(0)[0]) if self.is_stationary else np.inf

    def spectrum(self, omega: Any = None) -> Spectrum:
        """The spectral density at the frequencies `omega`. Near 0 it is like ω^(−2d)."""
        return process_spectrum(self, omega)

    @property
    def _differencing(self) -> Vector:
        return polynomials.differencing_polynomial(self._differences, 0, 1)

    def _means(self, t: Times) -> Vector:
        return np.full(t.shape, self.mean)

    def simulate(
        self, n: int, seed: Seed = None, *, noise: Any = "normal", paths: int | None = None
    ) -> pd.Series | pd.DataFrame:
        """A path of `n` values, or with `paths` a table of that many. A seed gives the same noise to every process.

        The autocovariances are exact from the first value: no weights are cut short, and there is no run-in. For
        d ≥ 0.5, differences are summed from `mean`. `noise` is as for `ARMA.simulate`.
        """
        shape, rng, (parts, sigma2) = check_shape(n, paths), generator(seed), self._stationary_part()
        with within_precision("simulate"):
            stationary = np.sqrt(sigma2) * stationary_paths(*parts, draw_noise(noise, rng, shape), rng)
        return as_paths(self.mean + polynomials.divide(stationary, self._differencing), paths)

    def _observe(self, x: Any, task: str, least: int) -> tuple[Observations, Vector]:
        data = observe(x).require_complete(task).require_length(self._differences + least, task)
        return data, difference(data.values - self.mean, self._differences)

    def loglik(self, x: Any) -> float:
        """The exact Gaussian log-likelihood of a series. For d ≥ 0.5 it is that of the differences."""
        (parts, sigma2), (_, w) = self._stationary_part(), self._observe(x, "compute the likelihood", 1)
        with within_precision("compute the likelihood"):
            if len(w) > len(self.ar):
                errors, spread = exact_errors(*parts, w[:, None])
            else:
                _, errors, spread = Predictor(*parts).after(w)
                errors = errors / spread
        return float(-(len(w) * np.log(2 * np.pi * sigma2) + (errors**2).sum() / sigma2) / 2 - np.log(spread).sum())

    def forecast(self, x: Any, steps: int) -> Forecast:
        """The best linear forecasts from the whole of the series `x`, exact however short it is."""
        (parts, sigma2), (data, w), steps = self._stationary_part(), self._observe(x, "forecast", 0), check_steps(steps)
        with within_precision("forecast"):
            predictor = Predictor(*parts).after(w)[0]
            ahead = predictor.centre(steps)[:, None]
        centre = self.mean + polynomials.divide_after(data.values - self.mean, ahead, self._differencing)[:, 0]
        spread = np.sqrt(sigma2) * predictor.spread(steps, self._differences)
        steps_shown = partial(working.forecast_steps, self, predictor, centre[0])
        return Forecast([data], centre, spread, model=self._name, working=steps_shown)

    def to_frame(self) -> pd.DataFrame:
        """The parameters, under the names that a fit gives them."""
        return pd.concat([pd.DataFrame({"value": {"d": self.d}}), self._arma.to_frame()])

    def explain(self, topic: str | None = None) -> Explanation:
        """The working for the `"roots"`, the `"psi"` or `"pi"` weights, or the `"acvf"`. By default, some of each."""
        return working.explain_process(self, topic)

    def _picture(self) -> Picture:
        if not self._arma.is_stationary:
            return self._arma._picture()
        stationary, after = self.differenced(), " once differenced" * bool(self._differences)
        panels = [stationary.acf()._panel(f"ACF{after}"), stationary.pacf()._panel(f"PACF{after}")]
        return Picture([panels], f"The ACF and PACF of the {self._name} process.", row_height=2.6)

    def _view(self) -> list[Block]:
        faults = [
            *["not stationary"] * (not self.is_stationary),
            *["not causal"] * (self._arma.is_stationary and not self.is_causal),
            *["not invertible"] * (not self.is_invertible),
        ]
        title = f"{self._name} process" + (f" ({', '.join(faults)})" if faults else "")
        return [Text(title, "title"), equation(working.operator_equation(self), rf"\sigma^2 = {tex(self.sigma2)}")]
