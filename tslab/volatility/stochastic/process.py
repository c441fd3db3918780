"""The stochastic volatility process: the mathematics, with no data needed."""

from functools import partial

import numpy as np
import pandas as pd

from tslab.arima.polynomials import divide
from tslab.arrays import Matrix, Seed, Vector, generator
from tslab.correlation.correlogram import Correlogram
from tslab.display.base import Plottable
from tslab.display.blocks import Block, Text, equation
from tslab.display.equality import EqualByValue
from tslab.display.explanation import Explanation
from tslab.display.numbers import bracketed, signed_sum, tex
from tslab.display.picture import Picture
from tslab.errors import InputError, check_count, check_flag, check_number
from tslab.series.simulation import as_paths, check_shape
from tslab.volatility.noise import Normal


class StochasticVolatility(EqualByValue, Plottable):
    """Returns X_t = exp(h_t/2) Z_t, whose log variance is a hidden AR(1): h_t − μ = φ (h_(t−1) − μ) + σ_η η_t.

    Z and η are independent standard normal noises. `mu` is the mean of h, `phi` its persistence, and `sigma_eta` the
    standard deviation of its own shocks. Each argument is kept as an attribute.

    >>> process = ts.StochasticVolatility(mu=0, phi=0.8, sigma_eta=0.6)
    >>> round(process.variance, 3), round(process.kurtosis, 3)
    (1.649, 8.155)
    """

    mu: float
    phi: float
    sigma_eta: float
    _noise = Normal()

    def __init__(self, mu: float, phi: float, sigma_eta: float) -> None:
        if abs(phi := check_number("phi", phi)) >= 1:
            raise InputError(f"With phi = {phi:g} the log variance is not stationary. Use a phi between -1 and 1.")
        self._set(mu=check_number("mu", mu), phi=phi, sigma_eta=check_number("sigma_eta", sigma_eta, positive=True))

    def _values(self) -> dict[str, float]:
        return {"mu": self.mu, "phi": self.phi, "sigma_eta": self.sigma_eta}

    @property
    def _spread(self) -> float:
        """s, the standard deviation of h."""
        return float(self.sigma_eta / np.sqrt(1 - self.phi**2))

    @property
    def variance(self) -> float:
        """E X² = exp(μ + s²/2), where s² = σ_η²/(1 − φ²) is the variance of h."""
        with np.errstate(over="ignore"):
            return float(np.exp(self.mu + self._spread**2 / 2))

    @property
    def kurtosis(self) -> float:
        """E X⁴ / (E X²)² = 3 exp(s²)."""
        with np.errstate(over="ignore"):
            return float(3 * np.exp(self._spread**2))

    @property
    def half_life(self) -> float:
        """The steps that a forecast of h takes to get half way back to μ."""
        return float(np.log(0.5) / np.log(abs(self.phi))) if self.phi else 0.0

    def acf_of_squares(self, lags: int | None = None) -> Correlogram:
        """The autocorrelations of X² at lags 0 to `lags`: (exp(s² φ^k) − 1) / (3 exp(s²) − 1) at lag k."""
        lags = 20 if lags is None else check_count("lags", lags, 0, 10**6)
        s2, k = self._spread**2, np.arange(1, lags + 1)
        rho = (np.exp(s2 * (self.phi**k - 1)) - np.exp(-s2)) / (3 - np.exp(-s2))
        title = "ACF of the squares of the stochastic volatility process"
        return Correlogram("acf", 0, np.r_[1, rho], title=title, working=partial(type(self).explain, self))

    def _log_variances(self, first: Vector, steps: int, rng: np.random.Generator) -> Matrix:
        """A path of h from each first value, a column each."""
        pushes = np.vstack([first - self.mu, self.sigma_eta * rng.standard_normal((steps - 1, len(first)))])
        return self.mu + divide(pushes, np.array([1, -self.phi]))

    def simulate(
        self, n: int, seed: Seed = None, *, paths: int | None = None, volatility: bool = False
    ) -> pd.Series | pd.DataFrame:
        """A path of `n` returns, stationary from the first, or with `paths` a table of that many.

        With `volatility=True` the result is exp(h_t/2) instead, along the paths that the same seed gives.
        """
        (n, columns), rng = check_shape(n, paths), generator(seed)
        z = rng.standard_normal((n, columns))
        with np.errstate(over="ignore"):
            spread = np.exp(self._log_variances(rng.normal(self.mu, self._spread, columns), n, rng) / 2)
        if not np.isfinite(spread).all():
            raise InputError("The volatility passes the largest number there is. Use a smaller mu or sigma_eta.")
        return as_paths(spread if check_flag("volatility", volatility) else spread * z, paths)

    def to_frame(self) -> pd.DataFrame:
        """The parameters, under the names that a fit gives them."""
        return pd.DataFrame({"value": self._values()})

    def explain(self) -> Explanation:
        """The working for the variance, the kurtosis and the autocorrelation of the squares."""
        s2 = self._spread**2
        steps = [
            rf"The log variance is an AR(1), so it is normal with mean $\mu = {tex(self.mu)}$ and variance"
            rf"$$s^2 = \frac{{\sigma_\eta^2}}{{1 - \phi^2}} = \frac{{{bracketed(self.sigma_eta)}^2}}"
            rf"{{1 - {bracketed(self.phi)}^2}} = {tex(s2)}$$",
            r"For a normal variable, $E e^{ah} = e^{a\mu + a^2 s^2/2}$. The noise is independent of $h$, so"
            rf"$$E X^2 = E e^{{h}} = e^{{\mu + s^2/2}} = e^{{{tex(self.mu)} + {tex(s2)}/2}} = {tex(self.variance)}$$",
            r"In the same way $E X^4 = 3 E e^{2h} = 3 e^{2\mu + 2s^2}$. Over the square of the variance, that is the "
            rf"kurtosis$$3 e^{{s^2}} = 3 e^{{{tex(s2)}}} = {tex(self.kurtosis)}$$",
            r"The sum $h_t + h_{t+k}$ is normal with variance $2s^2(1 + \phi^k)$. So the squares have autocorrelation"
            rf"$$\rho(k) = \frac{{e^{{s^2 \phi^k}} - 1}}{{3 e^{{s^2}} - 1}},\quad "
            rf"\rho(1) = \frac{{e^{{{tex(s2)} \times {bracketed(self.phi)}}} - 1}}{{{tex(self.kurtosis)} - 1}} = "
            rf"{tex(self.acf_of_squares(1).values[1])}$$",
        ]
        return Explanation("The moments of the stochastic volatility process, worked through", steps)

    def _picture(self) -> Picture:
        panel = self.acf_of_squares(40)._panel("ACF of the squares", with_zero=False)
        return Picture([[panel]], "The ACF of the squares of the stochastic volatility process.")

    def _equations(self) -> Text:
        terms = [(self.mu * (1 - self.phi), ""), (self.phi, "h_{t-1}"), (self.sigma_eta, r"\eta_t")]
        return equation(r"X_t = e^{h_t/2}\,Z_t,\quad Z_t, \eta_t \sim N(0, 1)", f"h_t = {signed_sum(terms)}")

    def _view(self) -> list[Block]:
        return [Text("Stochastic volatility process", "title"), self._equations()]
