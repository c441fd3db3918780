"""How the correlation matrices of a vector fit's residuals vary from sample to sample, if the model is right."""

from typing import TYPE_CHECKING

import numpy as np
from scipy.linalg import orth

from tslab.arrays import Matrix, bridged
from tslab.multivariate.varma import algebra
from tslab.multivariate.varma.kronecker import CoefficientCovariance
from tslab.multivariate.varma.limits import require_few_correlations, require_small_diagnosis
from tslab.multivariate.varma.regression import lagged
from tslab.statespace.system import square_root

if TYPE_CHECKING:
    from tslab.multivariate.varma.result import VARMAFit

_FURTHER_LAGS = 300


def _fitted_directions(model: algebra.Parameters, free: np.ndarray, lags: int) -> Matrix:
    """Sequences of matrices at lags 1 to `lags`, whose outer products add up to the covariance that fitting removes.

    A change in a coefficient adds some Σ D_h Z_(t−h) to the residuals. Estimation leaves their correlations
    orthogonal to every such sequence D, and so takes away the variance in those directions.
    """
    ar, ma, _, cov = model.scaled(1 / np.sqrt(np.diag(model.cov)))
    k, length, L = len(cov), lags + _FURTHER_LAGS, np.linalg.cholesky(cov)
    if not free.any():
        return np.zeros((0, lags, k, k))
    require_small_diagnosis(int(free.sum()), k, length)
    signal, noise = algebra.psi_matrices(ar, ma, length) @ L, algebra.psi_matrices(ar[:0], ma[:0], length) @ L
    changes = np.zeros((free.sum(), k, length + len(free), k))
    for change, (matrix, row, column) in zip(changes, np.argwhere(free), strict=True):
        source, delay = (signal, matrix) if matrix < len(ar) else (noise, matrix - len(ar))
        change[:, delay : delay + length + 1, row] = source[:, column].T
    white = algebra.divide(ma, changes) @ np.linalg.inv(L).T
    directions = orth(white.reshape(len(white), -1).T).T.reshape(-1, *white.shape[1:])[:, :, :lags]
    return L @ directions.transpose(0, 2, 1, 3) @ L.T


def _autoregression_terms(fit: "VARMAFit", lags: int) -> tuple[CoefficientCovariance, Matrix]:
    """For a VAR with coefficients B, fitting removes the covariance of B G (Lütkepohl 2005, section 4.4).

    It needs the second moments of the regressors, and their covariances G with earlier noise. A model that is not
    causal has none, and the sample's stand in.
    """
    spec, unit = fit._spec, np.sqrt(np.diag(fit.model.cov))
    (ar, ma, _, cov), p, k = fit.model._parameters.scaled(1 / unit), spec.p, spec.k
    if fit.model.is_causal:
        T = algebra.companion(ar.transpose(0, 2, 1)).T
        root = square_root(algebra.state_covariance(T, np.eye(p * k, k), cov)).T
        responses = np.concatenate([np.zeros((p - 1, k, k)), algebra.psi_matrices(ar, ma, lags - 1) @ cov])
        G = np.hstack([responses[h : h + p][::-1].reshape(p * k, k) for h in range(lags)])
    else:
        w = spec.differenced(np.column_stack([bridged(column) for column in fit._y.T]))
        X = lagged((w - fit.model.mean) / unit, p, p)
        X = X - X.mean(axis=0) if spec.by_intercept else X
        noise = np.nan_to_num(fit._standardized) @ np.linalg.cholesky(cov).T
        root = np.asarray(np.linalg.qr(X / np.sqrt(len(X)), mode="r"))
        G = np.hstack([X[h:].T @ noise[:-h] for h in range(1, lags + 1)]) / len(X)
    return CoefficientCovariance(cov, root, algebra.side_by_side(spec.free_coefficients)), G


def correlation_errors(fit: "VARMAFit", lags: int) -> Matrix:
    """√n times the standard errors of the residuals' correlations at lags 1 to `lags`."""
    spec = fit._spec
    if fit._arma_terms and not spec.q:
        coefficients, G = _autoregression_terms(fit, lags)
        removed = coefficients.variances(G).T.reshape(lags, spec.k, spec.k)
    else:
        removed = (_fitted_directions(fit.model._parameters, spec.free_coefficients, lags) ** 2).sum(axis=0)
    return np.sqrt(np.maximum(1 - removed, 0))


def correlation_covariances(fit: "VARMAFit", lags: int) -> Matrix:
    """n times their whole covariance matrix, in the order of lag, earlier series and later series.

    For the noise itself it would be I ⊗ R ⊗ R, where R is the noise's correlation matrix.
    """
    spec, R = fit._spec, algebra.correlations(fit.model.cov[None])[0]
    require_few_correlations(spec.k, lags)
    if fit._arma_terms and not spec.q:
        coefficients, G = _autoregression_terms(fit, lags)
        removed = coefficients.of_product(G)
    else:
        directions = _fitted_directions(fit.model._parameters, spec.free_coefficients, lags)
        rows = directions.reshape(len(directions), lags * spec.k**2)
        removed = rows.T @ rows
    return np.kron(np.eye(lags), np.kron(R, R)) - removed
