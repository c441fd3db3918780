"""The algebra of an ARIMA equation: its polynomials, their roots, its equivalent forms, and the ψ and π weights."""

from typing import Any, Self

import numpy as np

from tslab.arima import polynomials
from tslab.arima.backshift import LagPolynomial
from tslab.arima.polynomials import ON_CIRCLE, lag_polynomial, reflect_outside, seasonal_product
from tslab.arima.symbols import model_name
from tslab.arima.unit_circle import all_outside, any_on_circle
from tslab.arrays import Roots, Vector
from tslab.correlation.theoretical import MOST_LAGS
from tslab.display.base import Plottable
from tslab.display.equality import EqualByValue
from tslab.display.numbers import number
from tslab.errors import InputError, check_count, check_number


class Operators(EqualByValue, Plottable):
    """All of `ARIMA` that follows from its coefficients with no probability in it."""

    ar: Vector
    d: int
    ma: Vector
    sar: Vector
    seasonal_d: int
    sma: Vector
    period: int
    sigma2: float
    mean: float
    drift: float

    def _with(self, **changes: Any) -> Self:
        process = object.__new__(type(self))
        process._set(**(self.__dict__ | changes))
        return process

    @property
    def order(self) -> tuple[int, int, int]:
        """(p, d, q)."""
        return len(self.ar), self.d, len(self.ma)

    @property
    def seasonal_order(self) -> tuple[int, int, int]:
        """(P, D, Q)."""
        return len(self.sar), self.seasonal_d, len(self.sma)

    @property
    def _name(self) -> str:
        return model_name(self.order, self.seasonal_order, self.period)

    @property
    def _phi(self) -> Vector:
        return seasonal_product(-self.ar, -self.sar, self.period)

    @property
    def _theta(self) -> Vector:
        return seasonal_product(self.ma, self.sma, self.period)

    @property
    def _differencing(self) -> Vector:
        return polynomials.differencing_polynomial(self.d, self.seasonal_d, self.period)

    @property
    def ar_polynomial(self) -> LagPolynomial:
        """φ(B) Φ(B^s), multiplied out. The differencing is not part of it."""
        return LagPolynomial(self._phi)

    @property
    def ma_polynomial(self) -> LagPolynomial:
        """θ(B) Θ(B^s), multiplied out."""
        return LagPolynomial(self._theta)

    @property
    def ar_roots(self) -> Roots:
        """The roots of the AR polynomial, nearest to the origin first."""
        return polynomials.roots_of_product(tuple(-self.ar), tuple(-self.sar), self.period).copy()

    @property
    def ma_roots(self) -> Roots:
        """The roots of the MA polynomial, nearest to the origin first."""
        return polynomials.roots_of_product(tuple(self.ma), tuple(self.sma), self.period).copy()

    @property
    def _has_unit_root(self) -> bool:
        return any_on_circle(self.ar_roots)

    @property
    def is_stationary(self) -> bool:
        """Whether a stationary solution exists: no AR root on the unit circle, no differencing and no drift."""
        return not (self.d or self.seasonal_d or self.drift or self._has_unit_root)

    @property
    def is_causal(self) -> bool:
        """Whether every AR root lies outside the unit circle, so that its ARMA part needs no future noise."""
        return all_outside(self.ar_roots)

    @property
    def is_invertible(self) -> bool:
        """Whether every MA root lies outside the unit circle, so that the noise can be recovered from the past."""
        return all_outside(self.ma_roots)

    def differenced(self) -> Self:
        """The process that is left after the differencing."""
        differences = self.d + self.seasonal_d
        mean = self.drift * (self.period if self.seasonal_d else 1) if differences == 1 else 0.0
        return self._with(d=0, seasonal_d=0, mean=mean, drift=0.0) if differences else self

    def to_invertible(self) -> Self:
        """The invertible process with the same autocovariances. An MA root on the unit circle stays there."""
        (ma, gain), (sma, seasonal_gain) = reflect_outside(self.ma), reflect_outside(self.sma)
        return self._with(ma=ma, sma=sma, sigma2=self.sigma2 * gain * seasonal_gain)

    def to_causal(self) -> Self:
        """The causal process with the same autocovariances: it has every AR root outside the unit circle."""
        if self._has_unit_root:
            raise InputError(
                "An AR root lies on the unit circle, so this equation has no stationary solution. Move the "
                "coefficients, or write a root at 1 as a difference, with ts.ARIMA(d=1)."
            )
        (ar, gain), (sar, seasonal_gain) = reflect_outside(-self.ar), reflect_outside(-self.sar)
        return self._with(ar=-ar, sar=-sar, sigma2=self.sigma2 / gain / seasonal_gain)

    def reduce(self, tolerance: float = 1e-6) -> Self:
        """The same process without the factors that its two sides share. Seasonal factors cancel only each other.

        Two roots count as the same if they differ by less than the fraction `tolerance`.
        """
        tolerance = check_number("tolerance", tolerance, positive=True)
        (ar, ma), (sar, sma) = (
            polynomials.cancel_common_roots(lag_polynomial(-left), lag_polynomial(right), tolerance)
            for left, right in ((self.ar, self.ma), (self.sar, self.sma))
        )
        return self._with(ar=-ar[1:], ma=ma[1:], sar=-sar[1:], sma=sma[1:])

    def psi(self, n: int) -> Vector:
        """The weights ψ₀, ..., ψ_n in X_t = Σ ψ_j Z_(t−j). With a unit root they do not die away."""
        if len(roots := self.ar_roots) and abs(roots[0]) < 1 - ON_CIRCLE:
            raise InputError(
                f"An AR root has modulus {number(abs(roots[0]))}, inside the unit circle. The process is not causal: "
                "it is no sum of past noise. Use .to_causal() for the equivalent causal process."
            )
        left = np.convolve(self._phi, self._differencing)
        return polynomials.quotient(self._theta, left, check_count("n", n, 0, MOST_LAGS))

    def pi(self, n: int) -> Vector:
        """The weights π₀, ..., π_n in Z_t = Σ π_j X_(t−j)."""
        if not self.is_invertible:
            size = abs(self.ma_roots[0])
            way = "Use .to_invertible() for the invertible form." if size < 1 - ON_CIRCLE else "Move the coefficients."
            raise InputError(
                f"An MA root has modulus {number(size)}, so the process is not invertible, and its π weights do not "
                f"die away. {way}"
            )
        left = np.convolve(self._phi, self._differencing)
        return polynomials.quotient(left, self._theta, check_count("n", n, 0, MOST_LAGS))
