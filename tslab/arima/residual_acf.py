"""What a fit does to its residual autocorrelations (Box and Pierce, 1970).

A fit projects out those autocorrelations that its coefficients can move, so what is left varies less than 1/√n.
"""

from collections.abc import Sequence

import numpy as np

from tslab.arima.polynomials import lag_polynomial, quotient
from tslab.arima.process import ARIMA
from tslab.arima.specification import Specification
from tslab.arrays import Matrix, Vector


def coefficient_moves(spec: Specification, model: ARIMA, lags: int) -> list[Vector]:
    """How each free coefficient moves the residuals' autocorrelations at lags 1 to `lags`."""
    moves = []
    for part, where in spec.slices.items():
        spacing, sign = spec.period if part.startswith("s") else 1, 1 if part.endswith("ma") else -1
        response = quotient(np.ones(1), lag_polynomial(sign * getattr(model, part), spacing), lags)
        free = [k for k, name in enumerate(spec.coefficient_names[where], 1) if name not in spec.fixed]
        moves += [np.pad(response, (spacing * k - 1, 0))[:lags] for k in free]
    return moves


def directions_removed(moves: Sequence[Vector], lags: int) -> Matrix:
    """An orthonormal basis of these moves, at lags 1 to `lags`. Moves that a common factor makes alike count once."""
    basis, sizes, _ = np.linalg.svd(np.column_stack(moves), full_matrices=False)
    return basis[:lags, sizes > 1e-10 * sizes[0]]
