"""Polynomials in the backshift operator, as arrays of coefficients from B⁰ upwards."""

from functools import lru_cache

import numpy as np
from numpy.polynomial import polynomial as numpy_polynomial
from scipy.linalg.lapack import dtbtrs

from tslab.arrays import Matrix, Roots, Vector
from tslab.errors import check_cells

ONE = np.ones(1)
ONE.flags.writeable = False
# How near a root must be to the unit circle to count as on it.
ON_CIRCLE = 1e-9


def lag_polynomial(coefficients: Vector, spacing: int = 1) -> Vector:
    """1 + c₁ B^s + c₂ B^2s + ..., where s is the spacing."""
    polynomial = np.zeros(spacing * len(coefficients) + 1)
    polynomial[0] = 1
    polynomial[spacing::spacing] = coefficients
    return polynomial


def seasonal_product(plain: Vector, seasonal: Vector, period: int) -> Vector:
    """(1 + a₁B + ...)(1 + A₁B^s + ...), from the a and the A."""
    polynomial = lag_polynomial(plain)
    return np.correlate(polynomial, lag_polynomial(seasonal, period)[::-1], "full") if len(seasonal) else polynomial


def differencing_polynomial(d: int, seasonal_d: int, period: int) -> Vector:
    """(1 − B)^d (1 − B^s)^D."""
    polynomial = ONE
    for lag in [1] * d + [period] * seasonal_d:
        polynomial = np.convolve(polynomial, lag_polynomial(-ONE, lag))
    return polynomial


def multiply(polynomial: Vector, x: Matrix) -> Matrix:
    """polynomial(B) x, down each column, without the first rows, for which it would need earlier values."""
    degree = len(polynomial) - 1
    result = np.empty((max(len(x) - degree, 0), x.shape[1]), order="F")
    for j in range(x.shape[1] if len(result) else 0):
        result[:, j] = np.correlate(x[:, j], polynomial[::-1], "valid")
    return result


def new_band(lags: int, n: int) -> Matrix:
    """Zeros, for a banded matrix as LAPACK stores it."""
    check_cells(n, lags, "lags", "describe the seasonality by sines and cosines in exog")
    return np.zeros((lags, n), order="F")


def divide(x: Matrix, polynomial: Vector) -> Matrix:
    """The y with polynomial(B) y = x, down each column, where y is zero before the first row."""
    if len(polynomial) == 1 or not x.size:
        return x / polynomial[0]
    band = new_band(min(len(polynomial), len(x)), len(x))
    band[:] = polynomial[: len(x), None]
    return dtbtrs(band, x, uplo="L", diag="U" if polynomial[0] == 1 else "N")[0]


def divide_after(past: Vector, x: Matrix, polynomial: Vector) -> Matrix:
    """The y with polynomial(B) y = x, where each column of y continues `past`."""
    recent = past[max(len(past) - len(polynomial) + 1, 0) :]
    carried = np.convolve(polynomial, recent)[len(recent) :][: len(x)] if len(recent) else recent
    x = np.array(x, order="F")
    x[: len(carried)] -= carried[:, None]
    return divide(x, polynomial)


def quotient(numerator: Vector, denominator: Vector, n: int) -> Vector:
    """The coefficients of B⁰, ..., Bⁿ in the power series of numerator(B) / denominator(B)."""
    impulse = np.zeros((n + 1, 1))
    impulse[: len(numerator), 0] = numerator[: n + 1]
    return divide(impulse, denominator)[:, 0]


def _tidied(roots: Roots) -> Roots:
    """Nearest to the origin first, without the crumbs of rounding error."""
    tiny = 1e-13 * np.abs(roots)
    roots = np.where(np.abs(roots.real) > tiny, roots.real, 0) + 1j * np.where(np.abs(roots.imag) > tiny, roots.imag, 0)
    return roots[np.lexsort((-roots.imag, np.abs(np.angle(roots)).round(9), np.abs(roots).round(9)))]


def roots_of(polynomial: Vector, spacing: int = 1) -> Roots:
    """The z at which polynomial(z^spacing) is zero."""
    if len(polynomial) == 1:
        return np.empty(0, complex)
    if len(polynomial) == 2 and polynomial[1] and spacing == 1:
        return np.array([-polynomial[0] / polynomial[1] + 0.0], complex)
    roots = np.roots(polynomial[::-1]).astype(complex)
    # Rounding scatters a repeated root widely, but leaves the centre of the scatter accurate.
    near = np.abs(roots[:, None] - roots) < 3e-3 * np.abs(roots)[:, None]
    for group in near[near.sum(axis=1) > 1]:
        centre = roots[group].mean()
        size = numpy_polynomial.polyval(abs(centre), np.abs(polynomial))
        if abs(numpy_polynomial.polyval(centre, polynomial)) < 1e-15 * len(polynomial) * size:
            roots[group] = centre
    return _tidied(np.outer(roots ** (1 / spacing), np.exp(2j * np.pi * np.arange(spacing) / spacing)).ravel())


@lru_cache(maxsize=32)
def roots_of_product(plain: tuple[float, ...], seasonal: tuple[float, ...], period: int) -> Roots:
    """Those of `seasonal_product`. They are remembered, since each question about a process starts from them."""
    parts = [roots_of(lag_polynomial(np.array(each)), spacing) for each, spacing in ((plain, 1), (seasonal, period))]
    return _tidied(np.concatenate(parts))


def from_roots(roots: Roots) -> Vector:
    """Π (1 − z/r), for roots that are real or in conjugate pairs."""
    return np.atleast_1d(np.poly(1 / roots)).real


def reflect_outside(coefficients: Vector) -> tuple[Vector, float]:
    """For 1 + c₁z + ..., move each root r inside the unit circle to 1/r̄.

    Returns the new coefficients, and the constant by which |polynomial|² on the circle has been divided.
    """
    if np.abs(coefficients).sum() <= 1:
        return coefficients, 1.0
    roots = roots_of(lag_polynomial(coefficients))
    inside = np.abs(roots) < 1
    if not inside.any():
        return coefficients, 1.0
    reflected = np.zeros(len(coefficients))
    reflected[: len(roots)] = from_roots(np.where(inside, 1 / roots.conj(), roots))[1:]
    return reflected, float(np.prod(np.abs(roots[inside])) ** -2)


def cancel_common_roots(first: Vector, second: Vector, tolerance: float) -> tuple[Vector, Vector]:
    """Two polynomials that start with 1, without the factors that they share to within a relative tolerance."""
    ours, theirs = list(roots_of(first)), list(roots_of(second))
    for root in [root for root in ours if root.imag >= 0]:
        # A real root cancels a real one, and a conjugate pair cancels a pair, so that the coefficients stay real.
        alike = [other for other in theirs if np.sign(other.imag) == np.sign(root.imag)]
        match = min(alike, key=lambda other: abs(other - root), default=np.inf)
        if abs(match - root) <= tolerance * abs(root):
            for roots, gone in ((ours, root), (theirs, match)):
                for each in {gone, np.conj(gone)}:
                    roots.pop(int(np.abs(np.array(roots) - each).argmin()))
    if len(ours) == len(roots_of(first)):
        return np.trim_zeros(first, "b"), np.trim_zeros(second, "b")
    return from_roots(np.array(ours, complex)), from_roots(np.array(theirs, complex))
