"""A fitted model run over its table and beyond: by the Kalman filter, or by the bare equation where that is enough."""

from functools import cached_property

import numpy as np
from scipy.linalg import solve_triangular

from tslab.arrays import Matrix, Vector
from tslab.fitting.refusals import refuse_overflow
from tslab.multivariate.varma import algebra
from tslab.multivariate.varma.algebra import Parameters
from tslab.multivariate.varma.filtering import with_differences
from tslab.multivariate.varma.limits import require_few_numbers
from tslab.multivariate.varma.specification import Specification
from tslab.series.tables import TableObservations
from tslab.statespace.kalman import run_filter
from tslab.statespace.simulation import from_innovations, futures


class FilterPredictor:
    """For any model. `y` is the transformed table, and `rows` the part of it that is in the likelihood."""

    def __init__(self, model: Parameters, drift: Vector, spec: Specification, y: Matrix, rows: TableObservations):
        self._space, self._rows = with_differences(model, drift, spec, y), rows
        self._run = run_filter(self._space._system, rows.values, "errors")
        self.standardized, self.loglik = self._run.standardized(rows.values), self._run.loglik

    @cached_property
    def predictions(self) -> Matrix:
        return self._space.filter(self._rows).predictions.to_numpy().reshape(self._rows.values.shape)

    def forecast(self, steps: int) -> tuple[Matrix, Matrix]:
        return self._space._predict(self._rows, require_few_numbers("steps", steps, self._space.observation.size))

    def futures(self, shocks: Matrix) -> Matrix:
        """Both are steps × series × futures."""
        return futures(self._space._system, self._rows.values, shocks)

    def replicate(self, shocks: Matrix) -> Matrix:
        """The rows that would have these standardized residuals, and the same gaps."""
        seen = np.isfinite(self.standardized)
        return from_innovations(self._space._system, self._rows.values, self._run, shocks[seen])


class EquationPredictor:
    """The same for a conditional VAR with no gaps, whose state is simply the latest rows."""

    def __init__(self, model: Parameters, drift: Vector, spec: Specification, y: Matrix) -> None:
        self._y, self._L = y, np.linalg.cholesky(model.cov)
        self._intercept = model.mean - model.ar.sum(axis=0) @ model.mean + drift
        # The equation of the series before they are differenced: Φ(B) times each column's operator.
        product = np.zeros((spec.given + 1, spec.k, spec.k))
        for j, operator in enumerate(spec.operators):
            for lag, weight in enumerate(operator):
                product[lag : lag + spec.p + 1, :, j] += weight * np.vstack([np.eye(spec.k)[j], -model.ar[:, :, j]])
        self._ar = -product[1:]
        errors = algebra.multiply(-model.ar, spec.differenced(y) - model.mean)[spec.p :] - drift
        self.predictions = y[spec.given :] - errors
        self.standardized = solve_triangular(self._L, errors.T, lower=True).T
        log_det = 2 * len(errors) * np.log(np.diag(self._L)).sum()
        self.loglik = float(-(errors.size * np.log(2 * np.pi) + log_det + (self.standardized**2).sum()) / 2)

    def _after_the_end(self, noise: Matrix) -> Matrix:
        return algebra.continuation(self._ar, self._y[len(self._y) - len(self._ar) :], self._intercept + noise)

    def forecast(self, steps: int) -> tuple[Matrix, Matrix]:
        require_few_numbers("steps", steps, self._L.size)
        with np.errstate(over="ignore", invalid="ignore"):
            centre = self._after_the_end(np.zeros((steps, len(self._L))))
            responses = algebra.psi_matrices(self._ar, self._ar[:0], steps - 1) @ self._L
            variances = np.einsum("hij,hij->hi", responses, responses).cumsum(axis=0)
            refuse_overflow(centre + variances, steps)
        return centre, np.sqrt(variances)

    def futures(self, shocks: Matrix) -> Matrix:
        return self._after_the_end(shocks.transpose(2, 0, 1) @ self._L.T).transpose(1, 2, 0)

    def replicate(self, shocks: Matrix) -> Matrix:
        return algebra.continuation(self._ar, self._y[: len(self._ar)], self._intercept + shocks @ self._L.T)
