"""Polynomials in B whose coefficients are k × k matrices, and the moments of the process that they define.

Coefficients are stacked lag by lag, from lag 1. A series is n × k, and several of them are stacked in front.
"""

import math
from typing import NamedTuple, Self

import numpy as np
from scipy.linalg.lapack import dtbtrs

from tslab.arrays import Matrix, Roots, Vector

# Above this many entries for each time, a band matrix takes too much memory, and a loop is no slower.
_WIDEST_BAND = 1500
# Below this, in standard units, I − Σ Φ_j counts as singular.
_UNIT_ROOT = 1e-8


class Parameters(NamedTuple):
    ar: Matrix  # p × k × k
    ma: Matrix  # q × k × k
    mean: Vector
    cov: Matrix

    def scaled(self, unit: Vector) -> Self:
        """Those of the process whose series i is multiplied by unit[i]."""
        ratio = unit[:, None] / unit
        return type(self)(self.ar * ratio, self.ma * ratio, self.mean * unit, self.cov * np.outer(unit, unit))


def multiply(coefficients: Matrix, x: Matrix) -> Matrix:
    """x_t + Σ C_j x_(t−j), with zeros before the start."""
    product = x.copy()
    for j, C in enumerate(coefficients, 1):
        product[..., j:, :] += x[..., :-j, :] @ C.T
    return product


def divide(coefficients: Matrix, x: Matrix, *, backwards: bool = False) -> Matrix:
    """The y with y_t + Σ C_j y_(t−j) = x_t. `backwards` solves the transposed system, which runs from the end."""
    (q, k, _), n = coefficients.shape, x.shape[-2]
    if not q or not x.size:
        return x
    if (q + 1) * k**2 > _WIDEST_BAND:
        if backwards:
            return _divide_in_turn(coefficients.transpose(0, 2, 1), x[..., ::-1, :])[..., ::-1, :]
        return _divide_in_turn(coefficients, x)
    band = np.zeros((k, (q + 1) * k))
    for column in range(k):
        band[column, k - column : (q + 1) * k - column] = coefficients[:, :, column].ravel()
    y = dtbtrs(np.tile(band, (n, 1)).T, x.reshape(-1, n * k).T, uplo="L", trans="NT"[backwards], diag="U")[0]
    return y.T.reshape(x.shape)


def _divide_in_turn(coefficients: Matrix, x: Matrix) -> Matrix:
    (q, k, _), oldest_first = coefficients.shape, side_by_side(coefficients[::-1]).T
    y = x.copy().reshape(-1, x.shape[-2] * k)
    for at in range(k, y.shape[1], k):
        width = min(at, q * k)
        y[:, at : at + k] -= y[:, at - width : at] @ oldest_first[-width:]
    return y.reshape(x.shape)


def side_by_side(coefficients: Matrix) -> Matrix:
    """The k × kp matrix whose rows are the equations."""
    p, k, _ = coefficients.shape
    return coefficients.transpose(1, 0, 2).reshape(k, p * k)


def continuation(ar: Matrix, before: Matrix, pushes: Matrix) -> Matrix:
    """x_t = Σ Φ_j x_(t−j) + push_t, after the p rows `before`."""
    x = pushes.copy()
    inherited = multiply(ar, np.vstack([before, np.zeros_like(before)]))[len(ar) :][: x.shape[-2]]
    x[..., : len(inherited), :] += inherited
    return divide(-ar, x)


def long_run_gain(ar: Matrix) -> Matrix:
    """Φ(1)⁻¹, which turns the intercept into the mean."""
    return np.linalg.inv(np.eye(ar.shape[-1]) - ar.sum(axis=0))


def mean_and_drift(ar: Matrix, intercept: Vector) -> tuple[Vector, Vector]:
    """In standard units. With a root at 1 there is no mean, and the intercept stays, as a drift."""
    if np.abs(np.linalg.eigvals(ar.sum(axis=0)) - 1).min() < _UNIT_ROOT:
        # The drift is never exactly zero, since that is how callers tell that there is no mean.
        return np.zeros_like(intercept), np.where(intercept == 0, np.finfo(float).eps, intercept)
    return long_run_gain(ar) @ intercept, np.zeros_like(intercept)


def in_terms_of_mean(changes: Matrix, ar: Matrix, mean: Vector, drift: Vector) -> Matrix:
    """Each column is a small change in a VAR's parameters. That in the intercept becomes Φ(1)⁻¹(dc + Σ dΦ_j μ)."""
    changes, at = changes.copy(), slice(ar.size, ar.size + len(mean))
    by_ar = np.einsum("jabc,b->ac", changes[: ar.size].reshape(*ar.shape, changes.shape[1]), mean)
    changes[at] = np.nan if drift.any() else long_run_gain(ar) @ (changes[at] + by_ar)
    return changes


def psi_matrices(ar: Matrix, ma: Matrix, n: int) -> Matrix:
    """Ψ_0, ..., Ψ_n. Column j of each is the response to a unit shock in series j."""
    k = ar.shape[-1]
    shocks = np.zeros((k, n + 1, k))
    shocks[:, 0] = np.eye(k)
    return divide(-ar, multiply(ma, shocks)).transpose(1, 2, 0)


def companion(ar: Matrix, blocks: int = 0) -> Matrix:
    """Φ_1, Φ_2, ... down the first block column, and identities above the diagonal."""
    p, k, _ = ar.shape
    T = np.eye(k * max(p, blocks, 1), k=k)
    T[: p * k, :k] = ar.reshape(-1, k)
    return T


def radius(T: Matrix) -> float:
    """The largest modulus of an eigenvalue."""
    return float(np.abs(np.linalg.eigvals(T)).max())


def roots(ar: Matrix) -> Roots:
    """Of det(I − Σ Φ_j z^j), nearest first. They are the reciprocals of the companion matrix's eigenvalues."""
    eigenvalues = np.linalg.eigvals(companion(ar)).astype(complex)
    found = 1 / eigenvalues[np.abs(eigenvalues) > 1e-7]
    return found[np.lexsort((-found.imag, np.abs(found).round(9)))]


def state_form(ar: Matrix, ma: Matrix) -> tuple[Matrix, Matrix]:
    """T and R in α_t = T α_(t−1) + R Z_t, whose first k entries are X_t − μ."""
    q, k, _ = ma.shape
    T = companion(ar, q + 1)
    R = np.eye(len(T), k)
    R[k : (q + 1) * k] = ma.reshape(-1, k)
    return T, R


def squarings(T: Matrix) -> list[Matrix]:
    """T, T², T⁴, ..., for as long as they matter."""
    if (size := radius(T)) >= 1:
        raise np.linalg.LinAlgError("The powers do not die away.")
    powers = [T]
    for _ in range(math.ceil(math.log2(len(T) - 25 / math.log(max(size, 1e-9))))):
        powers.append(powers[-1] @ powers[-1])
    return powers


def lyapunov(powers: list[Matrix], Q: Matrix) -> Matrix:
    """P = T P T' + Q, which is Σ T^j Q T'^j. Each of T's `squarings` doubles the number of terms."""
    for A in powers:
        Q = Q + A @ Q @ A.T
    return (Q + Q.T) / 2


def state_covariance(T: Matrix, R: Matrix, cov: Matrix) -> Matrix:
    return lyapunov(squarings(T), R @ cov @ R.T)


def covariances(model: Parameters, lags: int) -> Matrix:
    """Γ(0), ..., Γ(lags), where Γ(h)[i, j] = cov(X_(i,t), X_(j,t+h))."""
    (T, R), k = state_form(model.ar, model.ma), len(model.cov)
    ahead, gamma = state_covariance(T, R, model.cov)[:, :k], np.empty((lags + 1, k, k))
    for h in range(lags + 1):
        gamma[h], ahead = ahead[:k].T, T @ ahead
    return gamma


def sample_covariances(deviations: Matrix, lags: int) -> Matrix:
    """The same from a sample, with the divisor n at every lag."""
    n = len(deviations)
    return np.array([deviations[: n - h].T @ deviations[h:] for h in range(lags + 1)]) / n


def correlations(gamma: Matrix) -> Matrix:
    spread = np.sqrt(np.diag(gamma[0]))
    return gamma / spread[:, None] / spread


def whiteness_terms(gamma: Matrix, n: int) -> Vector:
    """n tr(Γ(h)' Γ(0)⁻¹ Γ(h) Γ(0)⁻¹) for h = 1, 2, ...: for white noise, each is close to χ² on k² degrees."""
    rho = correlations(gamma)
    whiten = np.linalg.inv(np.linalg.cholesky(rho[0]))
    return n * ((whiten @ rho[1:] @ whiten.T) ** 2).sum(axis=(1, 2))
