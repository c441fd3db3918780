"""The regressions and sums behind the tests for a unit root."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from tslab.arrays import Matrix, Vector
from tslab.correlation.autocovariance import lagged_products
from tslab.correlation.least_squares import nested_squares

# How many of 1 and t each kind of trend puts into a regression.
TRENDS = {"none": 0, "constant": 1, "linear": 2}
# The most lags, and the most rows times lags, of a regression. Either takes some seconds.
MOST_LAGS, MOST_CELLS = 5_000, 250_000_000
_ROWS_AT_ONCE = 8192


def _trend_columns(n: int, trend: str) -> Matrix:
    return np.vander(np.linspace(-1, 1, n), TRENDS[trend], increasing=True)


def detrended(x: Vector, trend: str) -> Vector:
    """What least squares leaves of x."""
    basis = np.linalg.qr(_trend_columns(len(x), trend))[0]
    x = x - x.mean() * (trend != "none")
    return x - basis @ (basis.T @ x)


@dataclass(frozen=True)
class DickeyFuller:
    """The coefficient of X_(t−1), its standard error, and the regression's residuals and their standard deviation."""

    slope: float
    se: float
    residuals: Vector
    s: float

    @property
    def tau(self) -> float:
        return self.slope / self.se


def _blocks(x: Vector, trend: str, lags: int) -> Iterator[Matrix]:
    """The trend, X_(t−1), then ∇X_(t−1), ..., ∇X_(t−lags), and last ∇X_t: some rows at a time, to save memory."""
    changes = sliding_window_view(np.diff(x), lags + 1)
    terms, level = _trend_columns(len(changes), trend), x[lags:-1] - x.mean() * (trend != "none")
    step = max(_ROWS_AT_ONCE, 4 * lags)
    for rows in (slice(first, first + step) for first in range(0, len(changes), step)):
        yield np.column_stack([terms[rows], level[rows], changes[rows, -2::-1], changes[rows, -1]])


def _triangle(blocks: Iterable[Matrix]) -> Matrix:
    """R of the blocks' QR factorization. It has the same sums of squares and products, so it can stand for them."""
    above: list[Matrix] = []
    for block in blocks:
        above = [np.asarray(np.linalg.qr(np.vstack([*above, block]), mode="r"))]
    return above[0]


def dickey_fuller(x: Vector, trend: str, lags: int) -> DickeyFuller:
    """Regress ∇X_t on the trend, X_(t−1) and `lags` earlier differences."""
    triangle, level = _triangle(_blocks(x, trend, lags)), TRENDS[trend]
    if (np.abs(triangle.diagonal()) <= 1e-10 * np.linalg.norm(triangle, axis=0)).any():
        raise np.linalg.LinAlgError("One column is a combination of the others.")
    inverse = np.linalg.inv(triangle[:-1, :-1])
    beta = inverse @ triangle[:-1, -1]
    residuals = np.concatenate([block[:, -1] - block[:, :-1] @ beta for block in _blocks(x, trend, lags)])
    s = abs(triangle[-1, -1]) / np.sqrt(len(residuals) - len(beta))
    return DickeyFuller(beta[level], s * float(np.linalg.norm(inverse[level])), residuals, s)


def most_lags(n: int, trend: str) -> int:
    """Schwert's (1989) 12 (n/100)^¼, or fewer if that would leave under three rows for each coefficient."""
    return max(min(int(np.ceil(12 * (n / 100) ** 0.25)), (n - 4 - 3 * TRENDS[trend]) // 4, MOST_CELLS // n), 0)


def lags_by_aic(x: Vector, trend: str, most: int) -> int:
    """Every number of lags is judged on the rows that the largest can use."""
    squares = np.maximum(nested_squares(_triangle(_blocks(x, trend, most)), TRENDS[trend] + 1), np.finfo(float).tiny)
    return int(np.argmin((len(x) - 1 - most) * np.log(squares) + 2 * np.arange(most + 1)))


def long_run_variance(e: Vector, lags: int) -> float:
    """γ̂(0) + 2 Σ (1 − k/(lags + 1)) γ̂(k). Bartlett's weights keep it positive."""
    gamma = lagged_products(e, lags) / len(e)
    return float(gamma[0] + 2 * (1 - np.arange(1, lags + 1) / (lags + 1)) @ gamma[1:])


def newey_west_lags(e: Vector) -> int:
    """Newey and West's (1994) choice for Bartlett's weights: more lags where the first autocovariances are larger."""
    n, pilot = len(e), int(len(e) ** (2 / 9))
    gamma = lagged_products(e, pilot)
    total, moment = gamma[0] + 2 * gamma[1:].sum(), 2 * np.arange(pilot + 1) @ gamma
    # Under negative autocorrelation the total can all but vanish. With nearly n lags, any series has KPSS near 1/2.
    wanted = 1.1447 * (n * (moment / total) ** 2) ** (1 / 3) if total else np.inf
    return int(min(wanted, 12 * (n / 100) ** 0.25, n // 4))


def kpss_statistic(e: Vector, lags: int) -> float:
    """Σ S_t² / (n² λ²), where S_t = e_1 + ... + e_t and λ² is the long-run variance."""
    sums = np.cumsum(e)
    return float(sums @ sums / (len(e) ** 2 * long_run_variance(e, lags)))


def phillips_perron_statistic(regression: DickeyFuller, lags: int) -> float:
    """Z = τ √(γ̂(0)/λ²) − (λ² − γ̂(0)) n se / (2λs)."""
    e = regression.residuals
    short, long = long_run_variance(e, 0), long_run_variance(e, lags)
    correction = (long - short) * len(e) * regression.se / (2 * np.sqrt(long) * regression.s)
    return float(regression.tau * np.sqrt(short / long) - correction)
