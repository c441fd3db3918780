"""The spectrum of a process, known exactly or fitted."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, Self

import numpy as np

from tslab.arrays import Vector
from tslab.correlation.intervals import quantile
from tslab.display.explanation import Step
from tslab.display.numbers import bracketed, number, signed_sum, tex
from tslab.spectral.density import Factor, area, density, filter_weights, gain
from tslab.spectral.fourier import fourier_frequencies
from tslab.spectral.frequency import TimeUnit, check_omega
from tslab.spectral.peaks import climb, local_maxima
from tslab.spectral.spectrum import Spectrum

# With more roots than this, the area takes too long to be worth a mention in the display.
_MOST_PEAKS = 40


def _grid(factors: Sequence[Factor]) -> Vector:
    """Fine enough for the longest factor, and with the frequencies of its season among its points."""
    degree = max([1, *(len(factor.polynomial) - 1 for factor in factors)])
    return fourier_frequencies(2 * degree * max(-(-720 // degree), 8))


def _factor_step(factor: Factor, omega: float) -> str:
    a = np.trim_zeros(factor.polynomial, "b")
    polynomial = signed_sum([(c, {0: "", 1: "z"}.get(j, f"z^{{{j}}}")) for j, c in enumerate(a)], most=6)
    sums = np.correlate(a, a, "full")[len(a) - 1 :].round(14) * np.r_[1, np.full(len(a) - 1, 2)]
    cosines = signed_sum([(c, rf"\cos {k if k > 1 else ''}\omega" if k else "") for k, c in enumerate(sums)], most=6)
    return (
        f"Multiply the {factor.name} by its conjugate. "
        f"$$|{polynomial}|^2 = {cosines} = {tex(gain(a, np.array([omega]))[0] ** 2)}$$"
    )


def _steps(factors: Sequence[Factor], sigma2: float, omega: float) -> list[Step]:
    at = np.array([omega])
    terms = [
        rf" \times {bracketed(gain(f.polynomial, at)[0] ** 2)}" + f"^{{{tex(f.power)}}}" * (f.power != 1)
        for f in factors
    ]
    meeting = " A zero meets a pole here, so take the limit." * (
        {factor.power > 0 for factor in factors if not gain(factor.polynomial, at)[0]} == {True, False}
    )
    return [
        rf"White noise has the flat spectrum $\sigma^2/2\pi = {tex(sigma2)}/2\pi = {tex(sigma2 / (2 * np.pi))}$. "
        r"A filter $a(B)$ multiplies "
        rf"it by $|a(z)|^2$ at $z = e^{{-i\omega}}$. Here $\omega = {tex(omega)}$.",
        *(_factor_step(factor, omega) for factor in factors),
        f"Multiply by what acts on the noise, and divide by what acts on the process.{meeting}"
        rf"$$f(\omega) = {tex(sigma2 / (2 * np.pi))}{''.join(terms)} = {tex(density(factors, sigma2, at)[0])}$$",
    ]


class ModelSpectrum(Spectrum):
    """White noise of variance `sigma2` after some filters."""

    _factors: tuple[Factor, ...]
    _sigma2: float
    _smoothed = False
    # For a fit, the standard error of the log of the density at any frequencies.
    _spread: Callable[[Vector], Vector] | None = None

    def __init__(self, factors: Sequence[Factor], sigma2: float, omega: Any, title: str) -> None:
        self._set(df=np.inf, bandwidth=0.0, _sigma2=sigma2, _title=title, _unit=TimeUnit(), _axis="radians")
        self._evaluate(factors, _grid(factors) if omega is None else check_omega(omega))

    def _evaluate(self, factors: Sequence[Factor], omega: Vector) -> Self:
        factors = tuple(f for f in factors if f.power and (f.polynomial[1:].any() or f.polynomial[0] != 1))
        values = density(factors, self._sigma2, omega)
        steep = np.isfinite(self.df) or values.max() > 300 * np.median(values)
        self._set(omega=omega, density=values, _factors=factors, _working=partial(_steps, factors, self._sigma2))
        self._set(_scale="log" if steep else "linear")
        return self

    def _fitted(self, spread: Callable[[Vector], Vector], n: int, parameters: int, unit: TimeUnit) -> Self:
        """Averaged over frequency, the variance of the log is 2k/n for k parameters, like that of χ² on n/k."""
        df, bandwidth = (n / parameters, np.pi / parameters) if parameters else (np.inf, 0.0)
        return self._changed(df=df, bandwidth=bandwidth, _spread=spread, _unit=unit, _axis="cycles", _scale="log")

    def _at(self, omega: float) -> Self:
        return self._changed()._evaluate(self._factors, np.array([omega]))

    def filtered(self, by: Any) -> Spectrum:
        factors = *self._factors, Factor("filter", filter_weights(by), 1)
        return self._changed(_title=f"{self._title.removesuffix(', filtered')}, filtered")._evaluate(
            factors, self.omega
        )

    def _tops(self, k: int) -> tuple[Vector, Vector]:
        function, grid = partial(density, self._factors, self._sigma2), _grid(self._factors)
        # A sharp peak may be far higher than the grid shows, so spare ones are climbed too.
        tops = np.array([climb(function, grid, row) for row in local_maxima(function(grid))[: k + 10]])
        with np.errstate(divide="ignore"):
            tops = tops[np.argsort(-np.log(function(tops)).round(6), kind="stable")[:k]]
        return tops, function(tops)

    def _area(self, low: float, high: float) -> float:
        return area(self._factors, self._sigma2, low, high)

    def _limits(self, level: float) -> tuple[Vector, Vector]:
        if self._spread is None:
            return self.density, self.density
        factor = np.exp(np.minimum(quantile(level) * self._spread(self.omega), 300))
        return self.density / factor, self.density * factor

    def _limit_steps(self, level: float) -> list[Step]:
        assert self._spread is not None
        (lower,), (upper,), (spread,) = *self._limits(level), self._spread(self.omega)
        return [
            r"The parameters are estimates, with covariance matrix $V$. If $g$ is the gradient of $\log f$ in "
            r"them, then by the delta method "
            rf"the standard error of $\log \hat f$ is $\sqrt{{g^\top V g}} = {tex(spread)}$.",
            rf"Go ${tex(quantile(level), 3)}$ standard errors each way, and undo the log."
            rf"$${tex(lower)} \le f \le {tex(upper)}$$",
        ]

    def _reading(self) -> str:
        if any(factor.power < 0 and len(factor.polynomial) > _MOST_PEAKS for factor in self._factors):
            return ""
        if np.isinf(variance := self.variance()):
            return "The area is infinite: the process is not stationary, and this is its pseudo-spectrum."
        if np.isinf(self.df):
            return f"Twice the area under the curve is the variance, {number(variance)}."
        return f"Confidence intervals assume the model, and average {number(self.df, 3)} degrees of freedom."
