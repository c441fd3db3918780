"""The spectral density of white noise that has passed through filters: σ²/2π times their squared gains."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from tslab.arrays import Vector, check_vector
from tslab.errors import InputError

# How far from a pole or a zero to look, to see how the density behaves there.
_NEAR = 1e-5


@dataclass(frozen=True, eq=False)
class Factor:
    """The filter a(B)^power, with `polynomial` in ascending order. An autoregression has the power −1."""

    name: str
    polynomial: Vector
    power: float


def filter_weights(by: Any) -> Vector:
    """Of a linear filter, a lag polynomial or a plain list."""
    weights = check_vector("A filter's weights", getattr(by, "weights", getattr(by, "coef", by)))
    if not weights.any():
        raise InputError("A filter needs a weight that is not zero, as in [0.25, 0.5, 0.25].")
    return weights


def gain(polynomial: Vector, omega: Vector) -> Vector:
    """|Σ a_j e^(−ijω)|, with an exact zero where only rounding error is left."""
    lags = np.flatnonzero(polynomial)
    size = np.abs(sum(polynomial[j] * np.exp(-1j * j * omega) for j in lags.tolist()))
    return np.where(size > 4 * np.finfo(float).eps * omega * (lags @ np.abs(polynomial[lags])), size, 0.0)


def _product(factors: Sequence[Factor], omega: Vector) -> Vector:
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.prod([np.ones(len(omega)), *(gain(f.polynomial, omega) ** (2 * f.power) for f in factors)], axis=0)


def _order(factors: Sequence[Factor], omega: Vector) -> Vector:
    """The p for which the density is like |λ − ω|^p near each ω."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.log2(_product(factors, omega + 2 * _NEAR) / _product(factors, omega + _NEAR))


def density(factors: Sequence[Factor], sigma2: float, omega: Vector) -> Vector:
    """f(ω) = σ²/2π Π |a(e^(−iω))|^(2 power). Where a zero meets a pole, it is the limit."""
    values = _product(factors, omega)
    if (both := np.isnan(values)).any():
        order, around = _order(factors, omega[both]), [_product(factors, omega[both] + at) for at in (-_NEAR, _NEAR)]
        values[both] = np.select([order > 0.01, order < -0.01], [0, np.inf], np.mean(around, axis=0))
    return sigma2 / (2 * np.pi) * values


def area(
    factors: Sequence[Factor], sigma2: float, low: float, high: float, times: Callable[[Vector], Vector] = np.ones_like
) -> float:
    """∫ f × `times`, taken piece by piece between the frequencies at which f can have a sharp peak."""
    from scipy.integrate import quad  # Slow to import, and a fit never needs it.

    roots = [np.roots(factor.polynomial) for factor in factors if factor.power < 0]
    sharp = np.abs(np.angle(np.concatenate([[], *roots])))
    sharp = sharp[(sharp >= low - 1e-9) & (sharp <= high + 1e-9)]
    if low < high and ((_order(factors, sharp) < -0.9999) & (_product(factors, sharp) > 1e20)).any():
        return np.inf
    edges = np.unique(np.r_[low, sharp[(sharp > low + 1e-9) & (sharp < high - 1e-9)].round(10), high])

    def height(at: float) -> float:
        omega = np.array([at])
        return float((density(factors, 1.0, omega) * times(omega))[0])

    pieces = (quad(height, a, b, epsabs=0, limit=500, full_output=True)[0] for a, b in pairwise(edges))
    return sigma2 * float(sum(pieces))
