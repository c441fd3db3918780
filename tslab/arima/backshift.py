"""The backshift operator, and polynomials in it."""

import numbers
from typing import Any

import numpy as np
import pandas as pd
from numpy.polynomial import polynomial as numpy_polynomial

from tslab.arima.plots import roots_panel
from tslab.arima.polynomials import roots_of
from tslab.arima.process_working import root_steps
from tslab.arima.symbols import polynomial_tex
from tslab.arrays import Roots, Vector, check_vector
from tslab.display.base import Plottable
from tslab.display.blocks import Block, Text
from tslab.display.equality import EqualByValue
from tslab.display.explanation import Explanation
from tslab.display.numbers import board_format
from tslab.display.picture import Picture
from tslab.errors import InputError, check_count
from tslab.series.door import observe

_HIGHEST_DEGREE = 100_000


class LagPolynomial(EqualByValue, Plottable):
    """A polynomial in the backshift operator, where B X_t = X_(t−1). Build one from `ts.B` with +, −, * and **.

    `.coef` holds its coefficients from B⁰ upwards. Calling it on a series applies it, and on a number evaluates it.

    >>> B = ts.B
    >>> (1 - B) * (1 - 0.5 * B**4)
    1 - B - 0.5 B⁴ + 0.5 B⁵
    >>> (1 - B)([1, 4, 9]).tolist()
    [3.0, 5.0]
    """

    coef: Vector
    # Makes NumPy leave `np.float64(0.5) * B` to this class.
    __array_ufunc__ = None

    def __init__(self, coef: Any) -> None:
        trimmed = np.trim_zeros(check_vector("coef", coef), "b")
        self._set(coef=trimmed + 0.0 if len(trimmed) else np.zeros(1))

    @property
    def degree(self) -> int:
        """The highest power of B."""
        return len(self.coef) - 1

    @property
    def roots(self) -> Roots:
        """The complex numbers at which it is zero, nearest to the origin first."""
        return roots_of(self.coef)

    def __call__(self, x: Any) -> Any:
        if isinstance(x, numbers.Complex):
            return numpy_polynomial.polyval(np.asarray(x), self.coef).item()
        data = observe(x).require_length(self.degree + 1, f"apply a polynomial of degree {self.degree}")
        total = np.zeros(len(data) - self.degree)
        # Term by term, so that a gap spoils only the values that use it.
        for lag in np.flatnonzero(self.coef):
            total += self.coef[lag] * data.values[self.degree - lag : len(data) - lag]
        return data.with_values(total, units="").series()

    def _combined(self, operation: Any, other: Any) -> Any:
        if not isinstance(other, LagPolynomial | numbers.Real):
            return NotImplemented
        return LagPolynomial(operation(self.coef, other.coef if isinstance(other, LagPolynomial) else [float(other)]))

    def __add__(self, other: Any) -> "LagPolynomial":
        return self._combined(numpy_polynomial.polyadd, other)

    def __sub__(self, other: Any) -> "LagPolynomial":
        return self._combined(numpy_polynomial.polysub, other)

    def __mul__(self, other: Any) -> "LagPolynomial":
        if isinstance(other, pd.Series | np.ndarray | list):
            raise InputError("To apply a polynomial to a series, call it: write (1 - B)(x), not (1 - B) * x.")
        return self._combined(np.convolve, other)

    __radd__, __rmul__ = __add__, __mul__

    def __rsub__(self, other: Any) -> "LagPolynomial":
        return (-self).__add__(other)

    def __neg__(self) -> "LagPolynomial":
        return LagPolynomial(-self.coef)

    def __truediv__(self, other: Any) -> "LagPolynomial":
        if not isinstance(other, numbers.Real) or other == 0:
            raise InputError("A polynomial can be divided only by a number other than 0. For θ(B)/φ(B), use ARMA.psi.")
        return LagPolynomial(self.coef / float(other))

    def __pow__(self, exponent: int) -> "LagPolynomial":
        exponent = check_count("The power of a polynomial", exponent, 0, _HIGHEST_DEGREE // max(self.degree, 1))
        return LagPolynomial(numpy_polynomial.polypow(self.coef, exponent, None))

    def to_frame(self) -> pd.DataFrame:
        """The coefficient of each power."""
        return pd.DataFrame({"coefficient": self.coef}, copy=True).rename_axis("power")

    def explain(self) -> Explanation:
        """Its roots, and where they lie."""
        return Explanation("The roots, worked through", root_steps(self.coef, self.roots, "a", board_format(self.coef)))

    def _picture(self) -> Picture:
        return Picture(
            [[roots_panel(self.roots, np.empty(0, complex), labels=("", ""))]], "The roots, and the unit circle."
        )

    def _view(self) -> list[Block]:
        return [Text(f"${polynomial_tex(self.coef)}$")]


B = LagPolynomial([0, 1])
B._set(
    __doc__="""The backshift (lag) operator: B X_t = X_(t−1). With +, −, * and ** it builds any `LagPolynomial`.

    >>> (1 - ts.B) ** 2
    1 - 2 B + B²
    >>> (1 - ts.B**2)([1, 4, 9, 16]).tolist()
    [8.0, 12.0]
    """
)
