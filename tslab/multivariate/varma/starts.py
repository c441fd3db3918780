"""Where the search begins: Hannan and Rissanen's regression, moved inside the region that is searched."""

import numpy as np

from tslab.arrays import Matrix, Vector
from tslab.errors import InputError
from tslab.fitting.optimiser import minimise
from tslab.multivariate.varma.algebra import Parameters, companion, mean_and_drift, radius
from tslab.multivariate.varma.regression import lagged, regress
from tslab.multivariate.varma.specification import Specification

_WELL_INSIDE = 0.999


def _long_residuals(w: Matrix, least: int) -> Matrix:
    """Stand-ins for the noise, from a long autoregression. The first few are zero."""
    n, k = w.shape
    order = min(max(least + 1, int(1.5 * np.log(n))), n // (2 * k + 2))
    return np.vstack([np.zeros((order, k)), regress(lagged(w, order, order), w[order:]).residuals])


def _regression_mean(w: Matrix, p: int) -> Vector:
    """The mean that a least-squares VAR implies. For explosive series it is far from their average."""
    k, X = w.shape[1], lagged(w, p, p)
    weights = regress(X, w[p:]).weights
    return mean_and_drift(weights.reshape(p, k, k).transpose(0, 2, 1), (w[p:] - X @ weights).mean(axis=0))[0]


def _inside(matrices: Matrix, free: np.ndarray, refusal: str) -> Matrix:
    """Move the free entries until every root of det(I − Σ C_j z^j) is outside the unit circle."""

    def size(entries: Vector) -> float:
        moved = matrices.copy()
        moved[free] = entries
        return radius(companion(moved))

    lags = np.nonzero(free)[0] + 1
    for factor in (1, 0.99, 0.95, 0.9, 0.8, 0.6, 0.3, 0):
        if size(entries := matrices[free] * factor**lags) < _WELL_INSIDE:
            break
    else:
        entries = minimise(size, matrices[free], abandon=lambda _, value: value < 0.98).point
        if size(entries) >= 1 - 1e-9:
            raise InputError(refusal)
    matrices = matrices.copy()
    matrices[free] = entries
    return matrices


def _positive_definite(estimate: Matrix, given: Matrix) -> Matrix:
    """The given entries, with the others near the estimate: its correlations shrunk and its variances raised."""
    free, variances = np.isnan(given), np.diag(given)
    correlation = estimate / np.sqrt(np.outer(np.diag(estimate), np.diag(estimate)))
    for growth in (1, 2, 10, 1e2, 1e4, 1e8):
        spread = np.sqrt(np.where(np.isnan(variances), growth * np.diag(estimate), variances))
        size = np.outer(spread, spread)
        implied = np.where(free, np.eye(len(given)), given / size)
        for guess in (correlation, 0.5 * correlation, 0 * correlation, implied @ implied / 2):
            trial = np.where(free & ~np.eye(len(given), dtype=bool), guess, implied)
            if np.linalg.eigvalsh(trial)[0] > 1e-14:
                return trial * size
    raise InputError(
        "The entries of cov in fixed or start do not fit into a positive definite matrix: they imply a correlation "
        "of 1 or more. Make the covariances smaller, or the variances larger."
    )


def pulled_inside(spec: Specification, point: Vector, free: np.ndarray | None = None) -> Vector:
    """A causal and invertible model near this one. Only the `free` entries move, by default all but the fixed."""
    (ar, ma, mean, cov), moves = spec.unpack(point), spec.unpack(spec.free if free is None else free)
    refusal = "With the values in fixed or start, no {} model was found. Give smaller {} entries{}."
    ar = _inside(ar, moves.ar, refusal.format("stationary", "AR", ", and use d= for a unit root"))
    ma = -_inside(-ma, moves.ma, refusal.format("invertible", "MA", ""))
    return spec.pack(Parameters(ar, ma, mean, cov))


def regression_start(spec: Specification, w: Matrix, given: Vector, with_noise: bool = True) -> Vector:
    """Regress each series on the past rows and, `with_noise`, on past noise. `given` is NaN where nothing is given."""
    (ar, ma, mean, cov), p, q, k = spec.unpack(given), spec.p, spec.q, spec.k
    estimate_intercept = spec.by_intercept and np.isnan(mean).all()
    guess = _regression_mean(w, p) if spec.any_roots and not spec.by_intercept else w.mean(axis=0)
    mean = np.where(np.isnan(mean), guess, mean)
    w, first = w - mean, max(p, q)
    noise = _long_residuals(w, p + q) if q and with_noise else np.zeros_like(w)
    design = np.hstack([lagged(w, p, first), lagged(noise, q, first)])
    weights = np.concatenate([ar, ma]).transpose(1, 0, 2).reshape(k, -1).copy()
    if estimate_intercept:
        design = np.column_stack([design, np.ones(len(design))])
        weights = np.column_stack([weights, np.full(k, np.nan)])
    for row, y in zip(weights, w[first:].T, strict=True):
        free = np.isnan(row)
        row[free] = np.linalg.lstsq(design[:, free], y - design[:, ~free] @ row[~free], rcond=None)[0]
    residuals = w[first:] - design @ weights.T
    if len(residuals) < 2 * weights.shape[1] + k:
        residuals = np.vstack([residuals, w[:k], w[-k:]])  # So short a regression leaves too little.
    matrices = weights[:, : (p + q) * k].reshape(k, p + q, k).transpose(1, 0, 2)
    cov = _positive_definite(residuals.T @ residuals / len(residuals), cov)
    if spec.by_intercept:
        mean = mean - matrices.sum(axis=0) @ mean + (weights[:, -1] if estimate_intercept else 0)
    point = spec.pack(Parameters(matrices[:p], matrices[p:], mean, cov))
    return point if spec.any_roots else pulled_inside(spec, point, np.isnan(given))
