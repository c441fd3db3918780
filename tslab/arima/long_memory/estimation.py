"""The exact and Whittle likelihoods of an ARFIMA model, and the search for their maxima.

ARIMA's search does the work. To it, 2d is one more coefficient that must stay between −1 and 1.
"""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np
from numpy.polynomial.polynomial import polyval
from scipy import fft
from scipy.linalg import matmul_toeplitz, solve_triangular

from tslab.arima.estimation import Estimate, covariance
from tslab.arima.likelihood import Likelihood, Reduced, Regression
from tslab.arima.long_memory.covariance import autocovariances
from tslab.arima.long_memory.innovations import exact_errors
from tslab.arima.search import Search
from tslab.arima.specification import Specification
from tslab.arrays import Matrix, Vector
from tslab.fitting.optimiser import Descent, best_of
from tslab.fitting.refusals import predicted_exactly
from tslab.fitting.rivals import Climbs
from tslab.series.fractional import fractional_difference
from tslab.spectral.fourier import fourier_frequencies

# An AR root near 1 can stand in for a large d, and an MA root for a small one, so there may be a maximum near each.
_STARTING_D = (-0.4, 0.0, 0.35)


@dataclass(frozen=True)
class _WithMemory(Specification):
    """A vector of coefficients holds 2d, then the ar and ma parts."""

    @classmethod
    def of(cls, spec: Specification) -> "_WithMemory":
        held = dict(spec.fixed) | ({"2d": 2 * spec.fixed["d"]} if "d" in spec.fixed else {})
        return replace(cls(**{field.name: getattr(spec, field.name) for field in fields(spec)}), fixed=held)

    @cached_property
    def slices(self) -> dict[str, slice]:
        p, _, q = self.order
        return {"2d": slice(0, 1), "ar": slice(1, 1 + p), "ma": slice(1 + p, 1 + p + q)}

    @cached_property
    def coefficient_names(self) -> list[str]:
        return ["2d", *Specification(self.order).coefficient_names]


def _parts(coefficients: Vector, p: int) -> tuple[Vector, float, Vector]:
    """φ(B), d and θ(B)."""
    one = np.ones(1)
    ar, ma = np.concatenate([one, -coefficients[1 : 1 + p]]), np.concatenate([one, coefficients[1 + p :]])
    return ar, float(coefficients[0]) / 2, ma


class _Exact(Likelihood):
    keeps_errors = False

    def _reduce(self, coefficients: Vector) -> Reduced:
        errors, spread = exact_errors(*_parts(coefficients, self.spec.order[0]), self._columns)
        return Reduced(np.linalg.cholesky(errors.T @ errors).T, np.log(spread).sum())


class _Whittle(Likelihood):
    """The Fourier coefficients at ω ≠ 0 count as independent, each with variance 2πf(ω).

    The regression terms come from plain least squares.
    """

    keeps_errors = False

    def __init__(self, spec: Specification, y: Vector, regressors: Matrix, title: str) -> None:
        super().__init__(spec, y, regressors, title)
        self.rows = self._contrasts = len(y) - 1
        omega = fourier_frequencies(len(y))[1:]
        # The frequencies are the same at every trial, so z = e^(−iω) and |1 − z|² are found once.
        self._z, self._differencing = np.exp(-1j * omega), (2 * np.sin(omega / 2)) ** 2
        self._power = np.abs(fft.rfft(self.residuals)[1:]) ** 2 / len(y)
        # Each frequency stands for its mirror image too, and π is its own.
        self._counts = np.where(2 * np.arange(1, len(omega) + 1) == len(y), 1, 2)

    def _reduce(self, coefficients: Vector) -> Reduced:
        ar, d, ma = _parts(coefficients, self.spec.order[0])
        variances = np.abs(polyval(self._z, ma) / polyval(self._z, ar)) ** 2 * self._differencing**-d
        triangle = np.eye(self._columns.shape[1])
        triangle[-1, -1] = np.sqrt(self._counts @ (self._power / variances))
        return Reduced(triangle, self._counts @ np.log(variances) / 2)

    def regression(self, coefficients: Vector, *, generalized: bool = True) -> Regression:
        found = super().regression(coefficients, generalized=False)
        if not self.free_names:
            return found
        gamma = found.sigma2 * autocovariances(*_parts(coefficients, self.spec.order[0]), len(self.residuals) - 1)
        weights = solve_triangular(self._triangle, self._columns[:, :-1].T)
        return replace(found, beta_cov=weights @ matmul_toeplitz(gamma, weights.T))


def _likelihood(spec: Specification, y: Vector, regressors: Matrix, title: str) -> Likelihood:
    return (_Whittle if spec.method == "whittle" else _Exact)(_WithMemory.of(spec), y, regressors, title)


def _with_d(estimates: Mapping[str, float]) -> dict[str, float]:
    return {"d": estimates["2d"] / 2} | {name: value for name, value in estimates.items() if name != "2d"}


def _starts(spec: Specification, residuals: Vector) -> list[Vector]:
    """For each of a few d, the best ARMA model of what (1 − B)^d leaves. Then no ARMA part at all."""
    plain = np.zeros(1 + len(spec.coefficient_names))
    held = {name: spec.fixed[name] for name in spec.coefficient_names if name in spec.fixed}
    if len(held) == len(spec.coefficient_names):
        return [plain]
    arma, starts = Specification(spec.order, mean=True, fixed=held, max_iterations=spec.max_iterations), []
    for d in [spec.fixed["d"]] if "d" in spec.fixed else _STARTING_D:
        left = fractional_difference(residuals[:, None], d)[:, 0]
        search = Search(Likelihood(arma, left, np.empty((len(left), 0))))
        starts.append(np.concatenate([[2 * d], search.end(search.explore())]))
    return [*starts, plain]


def estimate(spec: Specification, y: Vector, regressors: Matrix, start: Mapping[str, float], title: str) -> Estimate:
    """`spec` is that of the ARMA part and the regression terms, but may hold d fixed too."""
    likelihood, names = _likelihood(spec, y, regressors, title), ["d", *spec.coefficient_names]
    search, given = Search(likelihood), np.array([2 * start.get("d", 0.0), *(start.get(n, 0.0) for n in names[1:])])
    try:
        with np.errstate(all="ignore"):
            starts = [given] if start.keys() & set(names) else _starts(spec, likelihood.residuals)
            descent = best_of(map(search.descend, starts))
        coefficients = search.end(descent)
        regression = likelihood.regression(coefficients)
        exact = not regression.sigma2 > 1e-14 * likelihood.unit**2
    except np.linalg.LinAlgError:
        exact = True
    if exact:
        raise predicted_exactly("an ARFIMA model", title)
    return Estimate(_with_d(likelihood.estimates(coefficients, regression)), descent)


def climbs(spec: Specification, y: Vector, regressors: Matrix, descent: Descent) -> Climbs:
    found = Search(_likelihood(spec, y, regressors, "the series")).climbs(descent)
    searched = ["d", *spec.coefficient_names]
    return replace(found, estimates=lambda point: _with_d(found.estimates(point)), searched=searched)


def profile_shortfall(spec: Specification, y: Vector, regressors: Matrix, descent: Descent, d: float) -> float:
    """How much lower the log-likelihood is with d held at this value, and the other parameters at their best."""
    free = Search(_likelihood(spec, y, regressors, "the series"))
    held = Search(_likelihood(replace(spec, fixed={**spec.fixed, "d": d}), y, regressors, "the series"))
    with np.errstate(all="ignore"):
        return free.likelihood.rows * (held.descend(free.end(descent)).value - descent.value)


def estimate_covariance(spec: Specification, y: Vector, regressors: Matrix, descent: Descent) -> Matrix:
    """The inverse of the observed information, for the free parameters."""
    likelihood = _likelihood(spec, y, regressors, "the series")
    matrix = covariance(likelihood, Search(likelihood).end(descent), descent)
    if "d" not in spec.fixed:
        matrix[0] /= 2
        matrix[:, 0] /= 2
    return matrix
