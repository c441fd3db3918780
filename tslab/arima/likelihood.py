"""The likelihood of a regression with ARIMA errors, as a function of the ARMA coefficients alone.

For given coefficients, the regression's best estimates come from least squares on the standardized prediction
errors, and σ² is their mean square. Putting those in "concentrates" the likelihood, and shortens the search.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dpotrf, dtrtri, dtrtrs

from tslab.arima.gaps import Gaps
from tslab.arima.innovations import conditional_errors, exact_errors
from tslab.arima.polynomials import ONE, differencing_polynomial
from tslab.arima.specification import Specification
from tslab.arrays import Matrix, Vector, bridged
from tslab.errors import InputError
from tslab.fitting.regressors import orthonormal_basis
from tslab.series.transforms import difference

_MOST_REMEMBERED = 32
_MOST_ERRORS_KEPT = 50_000


@dataclass(frozen=True)
class Regression:
    """The free regression terms and σ², in the data's units, with their covariance if the coefficients were known."""

    beta: Vector
    sigma2: float
    beta_cov: Matrix
    sigma2_variance: float


class Reduced(NamedTuple):
    """R, where RᵀR is the matrix of the errors' sums of products; the sum of the logs of their standard deviations;
    and the errors, thinned if there are many. The last diagonal entry of R is the root of the least sum of squares, S.
    """

    triangle: Matrix
    log_spread: float
    errors: Matrix = np.empty((0, 0))


class Likelihood:
    """Built once for a series. It works on the least-squares residuals scaled to variance 1, so units never matter."""

    # Whether `_reduce` gives the errors, which `unit_errors` needs.
    keeps_errors = True

    def __init__(self, spec: Specification, y: Vector, regressors: Matrix, title: str = "the series") -> None:
        names, design = spec.regression_names, spec.design(regressors)
        free = np.array([name not in spec.fixed for name in names], bool)
        missing, y = np.isnan(y), bridged(y)
        w = difference(y - design @ np.array([spec.fixed.get(name, 0.0) for name in names]), *spec.differences)
        columns = difference(design[:, free], *spec.differences)
        # Differencing a trend away leaves rounding error, which must not pass for a regressor.
        columns[:, np.abs(columns).max(axis=0) <= 1e-13 * np.abs(design[:, free]).max(axis=0)] = 0
        self.free_names = [name for name in names if name not in spec.fixed]
        basis, self._triangle = orthonormal_basis(columns, self.free_names, " once differenced" * bool(spec.rows_lost))
        self._least_squares = basis.T @ w
        residuals = w - basis @ self._least_squares
        self.unit = math.sqrt(residuals @ residuals / len(w))
        if self.unit <= min(2e-15 * math.sqrt(len(w)), 1e-13) * np.abs(y).max():
            steps = [*["the differencing"] * bool(spec.rows_lost), *["the regression terms"] * bool(names)]
            raise InputError(
                f"Nothing random is left of {title} after {' and '.join(steps)}: it follows them exactly, and the "
                "remainder is constant. An ARIMA model needs noise. Check the column, or remove fewer terms."
            )
        self.spec, self.residuals = spec, residuals / self.unit
        self._columns = np.asfortranarray(np.column_stack([basis, self.residuals]))
        self._errors: Callable[[Vector, Vector, Matrix], tuple[Matrix, Vector]]
        self._errors = conditional_errors if spec.conditional else exact_errors
        self.rows = len(w) - spec.ar_degree * spec.conditional - int(missing.sum())
        if missing.any():
            self._errors = Gaps(missing, differencing_polynomial(*spec.differences)).errors
            seen = self._errors(ONE, ONE, columns)[0] if self.free_names else columns
            seen[:, np.abs(seen).max(axis=0) <= 1e-10 * np.abs(columns).max(axis=0)] = 0
            orthonormal_basis(seen, self.free_names, " at the times observed")
        # The marginal likelihood is that of the contrasts which the regression terms leave untouched.
        self._contrasts = self.rows - len(self.free_names) * (spec.method == "marginal")
        self._fixed_variance = spec.fixed.get("sigma2", 0.0) / self.unit**2

    def _reduce(self, coefficients: Vector) -> Reduced:
        errors, spread = self._errors(*self.spec.polynomials(coefficients), self._columns)
        triangle, failed = dpotrf(errors.T @ errors)
        if failed:
            raise np.linalg.LinAlgError("The errors vanish.")
        stride = errors.size // _MOST_ERRORS_KEPT + 1
        return Reduced(triangle, np.log(spread).sum(), errors if stride == 1 else errors[::stride] * math.sqrt(stride))

    @cached_property
    def _recent(self) -> dict[bytes, Reduced]:
        return {}

    def _reduced(self, coefficients: Vector) -> Reduced:
        """Slopes and curvatures revisit the same few points."""
        if (key := coefficients.tobytes()) not in self._recent:
            if len(self._recent) >= _MOST_REMEMBERED:
                del self._recent[next(iter(self._recent))]
            self._recent[key] = self._reduce(coefficients)
        return self._recent[key]

    def deviance(self, coefficients: Vector) -> float:
        """What the method minimises: minus the log-likelihood per observation, but for a constant."""
        try:
            triangle, log_spread, _ = self._reduced(coefficients)
        except np.linalg.LinAlgError:
            return math.inf
        squares, method = float(triangle[-1, -1]) ** 2, self.spec.method
        variance = self._fixed_variance or squares / self._contrasts
        total = (self._contrasts * math.log(variance) + squares / variance) / 2
        if method != "uls":
            total += log_spread
        if method == "marginal":
            total += np.log(triangle.diagonal()[:-1]).sum()
        return total / self.rows if math.isfinite(total) else math.inf

    def unit_errors(self, coefficients: Vector) -> Vector:
        """The errors that the best regression leaves, over √S. If J is their Jacobian, JᵀJ is Gauss and Newton's
        approximation to the curvature of the deviance.
        """
        triangle, _, errors = self._reduced(coefficients)
        return errors @ dtrtri(triangle)[0][:, -1]

    def loglik(self, deviance: float) -> float:
        """A deviance as a log-likelihood in the data's units."""
        return -self.rows * deviance - self._contrasts * math.log(2 * math.pi * self.unit**2) / 2

    def regression(self, coefficients: Vector, *, generalized: bool = True) -> Regression:
        """The best regression terms and σ² for these coefficients. If not `generalized`, by plain least squares."""
        triangle = self._reduced(coefficients).triangle
        variance = self._fixed_variance or triangle[-1, -1] ** 2 / self._contrasts
        sigma2, k = variance * self.unit**2, len(self.free_names)
        if not k:
            return Regression(np.empty(0), sigma2, np.empty((0, 0)), 2 * sigma2**2 / self._contrasts)
        inverse = dtrtri(triangle[:-1, :-1])[0]
        shift = self.unit * inverse @ triangle[:-1, -1] if generalized else 0.0
        solved = dtrtrs(self._triangle, np.column_stack([self._least_squares + shift, inverse]))[0]
        return Regression(
            solved[:, 0], sigma2, sigma2 * solved[:, 1:] @ solved[:, 1:].T, 2 * sigma2**2 / self._contrasts
        )

    def estimates(self, coefficients: Vector, regression: Regression) -> dict[str, float]:
        """Every parameter by name, the fixed ones included."""
        found = dict(zip(self.spec.coefficient_names, coefficients.tolist(), strict=True))
        found |= dict(zip(self.free_names, regression.beta.tolist(), strict=True))
        found |= {"sigma2": float(regression.sigma2), **self.spec.fixed}
        return {name: found[name] for name in self.spec.names}
