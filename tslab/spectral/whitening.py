"""Prewhitening, which flattens a spectrum before it is estimated, and recolouring, which puts the shape back."""

from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from tslab.arrays import Vector
from tslab.display.explanation import Step
from tslab.display.numbers import counted, tex
from tslab.errors import InputError, check_count
from tslab.series.values import sentence
from tslab.spectral.density import gain

NO_FILTER: Vector = np.ones(1)


def check_order(prewhiten: Any, n: int) -> int:
    if isinstance(prewhiten, bool | np.bool_):
        raise InputError(
            f"prewhiten is the order of an autoregression, not {prewhiten}. Write prewhiten=2, say, or 0 for none."
        )
    # The regression must leave at least four residuals, and twice as many as it has coefficients.
    order, most = check_count("prewhiten", prewhiten, 0), min((n - 2) // 3, n - 4)
    if order > most:
        way_out = f"Use at most prewhiten={most}." if most else "Leave prewhiten out."
        raise InputError(f"An AR({order}) is too long a filter to fit to {counted(n, 'value')}. {way_out}")
    return order


def whiten(x: Vector, order: int, title: str) -> tuple[Vector, Vector]:
    """The n − `order` residuals of an autoregression by least squares, and its polynomial φ(z) in ascending order."""
    rows = sliding_window_view(x, order + 1)[:, ::-1]
    rows = rows - rows.mean(axis=0)
    polynomial = np.r_[1, -np.linalg.lstsq(rows[:, 1:], rows[:, 0])[0]]
    residuals = rows @ polynomial
    if np.abs(residuals).max() <= 1e-11 * np.abs(x).max():
        raise InputError(
            f"{sentence(title)} follows an AR({order}) with no noise, as an exact wave or trend does, so "
            "prewhitening leaves nothing. Leave prewhiten out."
        )
    return residuals, polynomial


def recolour(density: Vector, polynomial: Vector, omega: Vector) -> Vector:
    """f(ω) = f_e(ω) / |φ(e^(−iω))|²."""
    if len(polynomial) == 1:
        return density
    with np.errstate(divide="ignore"):
        return density / gain(polynomial, omega) ** 2


def recolouring_steps(value: float, polynomial: Vector, omega: float) -> list[Step]:
    if len(polynomial) == 1:
        return []
    at = np.array([omega])
    return [
        "That estimates the spectrum of the prewhitened series. Recolour it: divide by the filter's squared gain, "
        r"$|\phi(e^{-i\omega})|^2$."
        rf"$$\hat f(\omega) = \frac{{{tex(value)}}}{{{tex(gain(polynomial, at)[0] ** 2)}}} = "
        f"{tex(recolour(np.array([value]), polynomial, at)[0])}$$"
    ]
