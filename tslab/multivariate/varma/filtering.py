"""A vector ARMA model in state-space form, with its differences. The Kalman filter gives residuals and forecasts."""

from dataclasses import replace

import numpy as np
from scipy.linalg import block_diag

from tslab.arrays import Matrix, Vector
from tslab.multivariate.varma.algebra import Parameters, state_covariance, state_form
from tslab.multivariate.varma.specification import Specification
from tslab.series.tables import TableObservations
from tslab.statespace.model import StateSpace


def _known_state(ar: Matrix, w: Matrix, size: int) -> Matrix:
    """α_p, from the first p rows of deviations, if the noise so far is zero."""
    p, k, _ = ar.shape
    state = np.zeros((size // k, k))
    for i in range(p):
        state[i] = sum(ar[j] @ w[p + i - j - 2] for j in range(i, p)) if i else w[p - 1]
    return state.ravel()


def with_differences(model: Parameters, drift: Vector, spec: Specification, y: Matrix) -> StateSpace:
    """The model of the rows of y from `spec.given` on. A differenced series adds its latest values to the state."""
    (T, R), k, first = state_form(model.ar, model.ma), spec.k, spec.given
    size, degrees = len(T), [len(operator) - 1 for operator in spec.operators]
    mean: Vector
    if spec.exact:
        mean, cov = np.zeros(size), state_covariance(T, R, model.cov)
    else:
        mean, cov = _known_state(model.ar, spec.differenced(y[:first]) - model.mean, size), np.zeros_like(T)
    extra = sum(degrees)
    T, R = block_diag(T, *(np.eye(degree, k=-1) for degree in degrees if degree)), np.pad(R, ((0, extra), (0, 0)))
    Z, state_intercept, obs_intercept = np.eye(k, len(T)), np.zeros(len(T)), model.mean.copy()
    for j in np.flatnonzero(degrees):
        at = size + sum(degrees[:j])
        T[at, :size], T[at, at : at + degrees[j]], R[at] = T[j, :size], -spec.operators[j][1:], R[j]
        Z[j, j], Z[j, at], state_intercept[at], obs_intercept[j] = 0, 1, model.mean[j], 0
        mean = np.r_[mean, y[first - degrees[j] : first, j][::-1]]
    cov = np.pad(cov, (0, extra))
    state_intercept += R @ drift
    return StateSpace(T, Z, model.cov, np.zeros((k, k)), mean, cov, None, state_intercept, obs_intercept, R)


def counted_rows(data: TableObservations, y: Matrix, first: int) -> TableObservations:
    """The transformed rows that the filter runs over."""
    return replace(data, values=y[first:].copy(), index=data.index[first:], trimmed=0)
