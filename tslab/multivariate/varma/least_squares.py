"""A conditional VAR by least squares, whatever its roots. With fixed coefficients, by generalized least squares."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from tslab.arrays import Matrix, Vector
from tslab.errors import InputError
from tslab.multivariate.varma import algebra
from tslab.multivariate.varma.algebra import Parameters
from tslab.multivariate.varma.kronecker import CoefficientCovariance
from tslab.multivariate.varma.limits import require_few_restrictions
from tslab.multivariate.varma.regression import lagged
from tslab.multivariate.varma.specification import Specification

_NOISE_LOST = (
    "The series grow so fast that their noise is lost in rounding error. Use a shorter stretch, or take logs with "
    'transform="log".'
)


def is_regression(spec: Specification, y: Matrix) -> bool:
    """Whether least squares maximizes the likelihood. Gaps, a fixed covariance or some fixed means need a search."""
    given = spec.unpack(spec.by_place(spec.fixed))
    means_alike = len(set(np.isnan(given.mean))) == 1
    return bool(spec.any_roots and means_alike and np.isnan(given.cov).all() and not np.isnan(y).any())


class _Solution(NamedTuple):
    """In standard units. B has a row for each equation: Φ_1, ..., Φ_p, then the intercept if the mean is free."""

    B: Matrix
    cov: Matrix
    root: Matrix  # R in X = QR
    free: np.ndarray
    iterations: int
    converged: bool


def _solve(X: Matrix, Y: Matrix, given: Matrix, max_iterations: int) -> _Solution:
    """`given` is NaN at the free entries of B. Where the equations' regressors differ, Σ and B are found in turn."""
    free, (n, m) = np.isnan(given), X.shape
    # One factorization leaves a problem with no more rows than columns, and the same sums of squares and products.
    R = np.asarray(np.linalg.qr(np.hstack([X, Y]), mode="r"))
    X, Y, B = R[:, :m], R[:, m:], np.nan_to_num(given)
    patterns, which = np.unique(free, axis=0, return_inverse=True) if m else (free[:0], free[:, :0])
    for i, pattern in enumerate(patterns):
        rows = which.ravel() == i
        B[np.ix_(rows, pattern)] = np.linalg.lstsq(X[:, pattern], Y[:, rows] - X @ B[rows].T, rcond=None)[0].T
    iterations, converged = 0, len(patterns) <= 1
    while True:
        errors = Y - X @ B.T
        cov = errors.T @ errors / n
        if not np.diag(cov).min() > 1e-27:
            raise InputError(_NOISE_LOST)
        if converged or iterations >= max_iterations:
            return _Solution(B, cov, X[:m], free, iterations, converged)
        gradient = np.linalg.solve(cov, errors.T @ X) * free
        step = CoefficientCovariance(cov, X[:m], free).times(gradient)
        # The step's squared length in standard errors, against what rounding error allows.
        converged = bool(abs((step * gradient).sum()) < 1e-14 + 1e-29 * n / np.diag(cov).min())
        B, iterations = B + step, iterations + 1


@dataclass(frozen=True, eq=False)
class LeastSquares:
    """The estimates for the transformed table `y`, with their covariance from the expected information."""

    spec: Specification
    y: Matrix

    def __getstate__(self) -> dict[str, object]:
        return {"spec": self.spec, "y": self.y}

    @property
    def rows(self) -> int:
        return len(self.y) - self.spec.given

    @cached_property
    def _standardized(self) -> tuple[Matrix, Vector, Vector]:
        w, mean = self.spec.differenced(self.y), self.spec.unpack(self.spec.by_place(self.spec.fixed)).mean
        centre, unit = w.mean(axis=0) if self.spec.by_intercept else mean, w.std(axis=0)
        return (w - centre) / unit, centre, unit

    @cached_property
    def _solution(self) -> _Solution:
        spec, (w, _, unit) = self.spec, self._standardized
        X = lagged(w, spec.p, spec.p)
        given = algebra.side_by_side(spec.unpack(spec.by_place(spec.fixed)).scaled(1 / unit).ar)
        require_few_restrictions(int(np.isnan(given).sum()), int(np.isfinite(given).sum()))
        if spec.by_intercept:
            X, given = np.column_stack([X, np.ones(len(X))]), np.column_stack([given, np.full(spec.k, np.nan)])
        try:
            return _solve(X, w[spec.p :], given, spec.max_iterations)
        except np.linalg.LinAlgError:
            raise InputError("The past values depend linearly on each other. Use fewer lags or series.") from None

    @cached_property
    def _standard_model(self) -> tuple[Parameters, Vector]:
        (B, cov, *_), p, k = self._solution, self.spec.p, self.spec.k
        ar = B[:, : p * k].reshape(k, p, k).transpose(1, 0, 2)
        mean, drift = algebra.mean_and_drift(ar, B[:, -1]) if self.spec.by_intercept else (np.zeros(k), np.zeros(k))
        return Parameters(ar, ar[:0], mean, cov), drift

    @property
    def estimates(self) -> dict[str, float]:
        _, centre, unit = self._standardized
        model = self._standard_model[0].scaled(unit)
        values = self.spec.pack(model._replace(mean=centre + model.mean))
        return dict(zip(self.spec.names, values.tolist(), strict=True)) | dict(self.spec.fixed)

    @property
    def drift(self) -> Vector:
        return self._standard_model[1] * self._standardized[2]

    @property
    def converged(self) -> bool:
        return self._solution.converged

    @property
    def iterations(self) -> int:
        return self._solution.iterations

    @property
    def loglik(self) -> float:
        log_det = np.linalg.slogdet(self._solution.cov)[1] + 2 * np.log(self._standardized[2]).sum()
        return float(-self.rows / 2 * (self.spec.k * (np.log(2 * np.pi) + 1) + log_det))

    @cached_property
    def _of_coefficients(self) -> CoefficientCovariance:
        return CoefficientCovariance(self._solution.cov, self._solution.root, self._solution.free)

    def _variances(self) -> Vector:
        """Of every parameter, with NaN for a fixed one."""
        spec, ((ar, ma, mean, cov), drift), V = self.spec, self._standard_model, self._of_coefficients
        of_ar = V.variances(np.eye(V.free.shape[1], spec.p * spec.k)).reshape(spec.k, spec.p, spec.k)
        of_mean = np.full(spec.k, np.nan)
        if spec.by_intercept and not drift.any():
            gain = algebra.long_run_gain(ar)
            of_mean = np.diag(gain @ V.of_product(np.r_[np.tile(mean, spec.p), 1]) @ gain.T)
        of_cov = (cov**2 + np.outer(np.diag(cov), np.diag(cov))) / self.rows
        return np.where(spec.free, spec.pack(Parameters(of_ar.transpose(1, 0, 2), ma, of_mean, of_cov)), np.nan)

    @cached_property
    def standard_errors(self) -> Vector:
        return np.sqrt(self._variances()) * self.spec.units(self._standardized[2])

    def covariance(self) -> Matrix:
        """Of the free parameters, in the data's units."""
        spec, ((ar, _, mean, cov), drift), V = self.spec, self._standard_model, self._of_coefficients
        places, p, k = np.arange(V.free.size).reshape(V.free.shape), spec.p, spec.k
        order = np.r_[places[:, : p * k].reshape(k, p, k).transpose(1, 0, 2).ravel(), places[:, p * k :].ravel()]
        full: Matrix = np.zeros((len(spec.names),) * 2)
        i, j = np.triu_indices(k)
        full[: len(order), : len(order)] = V.in_full()[np.ix_(order, order)]
        full[-len(i) :, -len(i) :] = (cov[i][:, i] * cov[j][:, j] + cov[i][:, j] * cov[j][:, i]) / self.rows
        if spec.by_intercept:
            full = algebra.in_terms_of_mean(algebra.in_terms_of_mean(full, ar, mean, drift).T, ar, mean, drift)
        units = spec.units(self._standardized[2])[spec.free]
        return full[np.ix_(spec.free, spec.free)] * units[:, None] * units
