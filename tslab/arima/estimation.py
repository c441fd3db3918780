"""From a specification and a series to estimates, by each method, and to their covariance."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from tslab.arima.likelihood import Likelihood
from tslab.arima.limits import require_small_lag_regression
from tslab.arima.moments import burg_passes, moment_covariance, moment_estimates
from tslab.arima.search import Search
from tslab.arima.specification import Specification
from tslab.arrays import Matrix, Vector
from tslab.fitting.optimiser import Descent, hessian, invert_information, jacobian
from tslab.fitting.refusals import predicted_exactly

_WITHOUT_SEARCH = ("moments", "yule_walker", "burg")


@dataclass(frozen=True)
class Estimate:
    """Every parameter by name, and the descent that found them, if there was one."""

    values: dict[str, float]
    descent: Descent | None


def _autoregression_by_least_squares(likelihood: Likelihood) -> Vector:
    p, w = likelihood.spec.order[0], likelihood.residuals
    require_small_lag_regression(len(w), p)
    past = [w[p - k : len(w) - k] for k in range(1, p + 1)] + [np.ones(len(w) - p)] * likelihood.spec.mean
    return np.linalg.lstsq(np.column_stack(past), w[p:], rcond=None)[0][:p] if p else np.empty(0)


def _descend(search: Search, y: Vector, regressors: Matrix, start: Mapping[str, float]) -> Descent:
    spec = search.spec
    if start.keys() & set(spec.coefficient_names):
        return search.descend(np.array([start.get(name, 0.0) for name in spec.coefficient_names]))
    if spec.conditional and len(spec.coefficient_names) == spec.order[0]:
        return search.descend(_autoregression_by_least_squares(search.likelihood))
    if spec.method == "uls":
        # The sum of squares falls to zero outside the admissible region, so only a local minimum means anything.
        exact = Search(Likelihood(replace(spec, method="ml"), y, regressors))
        return search.descend(exact.end(exact.explore()))
    return search.explore()


def estimate(spec: Specification, y: Vector, regressors: Matrix, start: Mapping[str, float], title: str) -> Estimate:
    likelihood, descent, sigma2 = Likelihood(spec, y, regressors, title), None, None
    try:
        if spec.method == "burg":
            *_, (coefficients, sigma2) = burg_passes(likelihood.residuals, spec.order[0])
        elif spec.method in _WITHOUT_SEARCH:
            coefficients, sigma2 = moment_estimates(spec, likelihood.residuals)
        else:
            search = Search(likelihood)
            with np.errstate(all="ignore"):
                descent = _descend(search, y, regressors, start)
            coefficients = search.end(descent)
        regression = likelihood.regression(coefficients, generalized=descent is not None)
        exact = not regression.sigma2 > 1e-24 * likelihood.unit**2 or (sigma2 is not None and not sigma2 > 1e-14)
    except np.linalg.LinAlgError:
        exact = True
    if exact:
        raise predicted_exactly(spec.name, title)
    if sigma2 is not None:
        regression = replace(regression, sigma2=sigma2 * likelihood.unit**2)
    return Estimate(likelihood.estimates(coefficients, regression), descent)


def covariance(likelihood: Likelihood, coefficients: Vector, descent: Descent | None) -> Matrix:
    """The inverse of the observed information, for the free parameters.

    Only the concentrated likelihood needs numerical derivatives. The other estimates vary as they would for known
    coefficients, and also move with the coefficients, and the two add.
    """
    spec, regression = likelihood.spec, likelihood.regression(coefficients)
    k, terms = sum(name not in spec.fixed for name in spec.coefficient_names), len(regression.beta)
    variance = [regression.sigma2_variance] * ("sigma2" not in spec.fixed)
    given = np.diag([0.0] * (k + terms) + variance)
    given[k : k + terms, k : k + terms] = regression.beta_cov
    if descent is None:
        given[:k, :k] = moment_covariance(spec, coefficients, likelihood.rows)
        return given
    search = Search(likelihood)
    point = search.coordinates.mirrored(descent.point)

    def all_estimates(nearby: Vector) -> Vector:
        trial = search.coordinates.coefficients(nearby)
        best = likelihood.regression(trial)
        return np.concatenate([trial[search.coordinates.free], best.beta, [best.sigma2] * len(variance)])

    # Near the unit circle the likelihood bends within a distance of 1/n.
    step = float(np.clip(0.05 / likelihood.rows, 1e-5, 1e-4))
    # An estimate on the edge of its range has no standard error. The others' are those with it held there.
    inner = search.coordinates.off_the_edge(point)
    directions = np.eye(k)[:, inner]

    def moved(shift: Vector) -> Vector:
        return point + directions @ shift

    origin = np.zeros(inner.sum())
    try:
        slopes = jacobian(lambda shift: all_estimates(moved(shift)), origin, step)
    except np.linalg.LinAlgError:
        return given * np.nan
    information = likelihood.rows * hessian(lambda shift: search.deviance(moved(shift)), origin, step)
    result = given + slopes @ invert_information(information) @ slopes.T
    on_edge = np.flatnonzero(~inner)
    result[on_edge] = result[:, on_edge] = np.nan
    return result
