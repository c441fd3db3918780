"""Vector autoregressions by least squares, an equation for each series."""

from typing import NamedTuple

import numpy as np

from tslab.arrays import Matrix
from tslab.multivariate.varma.columns import require_noise
from tslab.multivariate.varma.limits import require_small_regression
from tslab.series.tables import TableObservations


def lagged(x: Matrix, lags: int, first: int) -> Matrix:
    """The rows x_(t−1), ..., x_(t−lags) side by side, for t from `first` on."""
    return np.hstack([x[first:, :0], *(x[first - j : len(x) - j] for j in range(1, lags + 1))])


class Regression(NamedTuple):
    """In standard units. `weights` has a row for each regressor, and a column for each equation."""

    design: Matrix
    weights: Matrix
    residuals: Matrix

    @property
    def cov(self) -> Matrix:
        return self.residuals.T @ self.residuals / len(self.residuals)

    @property
    def log_det(self) -> float:
        return float(np.linalg.slogdet(self.cov)[1])


def regress(design: Matrix, y: Matrix) -> Regression:
    """With an intercept, which centring takes care of."""
    design, y = design - design.mean(axis=0), y - y.mean(axis=0)
    weights = np.linalg.lstsq(design, y, rcond=None)[0]
    return Regression(design, weights, y - design @ weights)


def autoregression(data: TableObservations, order: int, first: int) -> Regression:
    """A VAR fitted to the rows from `first` on, with each series divided by its standard deviation."""
    require_small_regression(len(data), len(data.names), order)
    x = data.values / data.values.std(axis=0)
    fitted = regress(lagged(x, order, first), x[first:])
    require_noise(fitted.residuals, x, data.names)
    return fitted


def rows_needed(order: int, k: int) -> int:
    """The first `order` rows, one for each coefficient of an equation, and enough more for a covariance matrix."""
    return order + (order * k + 1) + k + 1


def most_lags(n: int, k: int) -> int:
    """A default: ten, or as many as leave three rows for each coefficient."""
    return max(1, min(10, (n - 3) // (3 * k + 1)))
