import numpy as np
import pytest
from pytest import approx
from scipy.stats import multivariate_normal

import tslab as ts
from tslab.fitting.optimiser import jacobian
from tslab.multivariate.varma.search import Surface

SHAPES = [(1, 2, 1), (2, 0, 0), (2, 1, 0), (2, 0, 2), (2, 1, 1), (2, 3, 1), (3, 1, 2), (3, 2, 2)]


def held(model, x, **options):
    return ts.fit_varma(x, (len(model.ar), len(model.ma)), fixed=model.to_frame()["value"], **options)


@pytest.mark.parametrize("gaps", [False, True])
@pytest.mark.parametrize("shape", SHAPES)
def test_likelihood_and_forecasts_are_those_of_the_dense_normal(shape, gaps, random_model, dense):
    model, n, k = random_model(sum(shape), *shape), 16, shape[0]
    x = model.simulate(n, seed=1)
    if gaps:
        x.iloc[4] = x.iloc[9, 0] = np.nan
        if k > 1:
            x.iloc[0, 1] = x.iloc[-1, 0] = np.nan
    joint, flat, fit = dense(model, n + 2), np.ravel(x), held(model, x)
    seen, later = np.flatnonzero(~np.isnan(flat)), np.arange(n * k, (n + 2) * k)
    within, across = joint.cov[np.ix_(seen, seen)], joint.cov[np.ix_(later, seen)]
    assert [fit.loglik, model.loglik(x)] == approx(
        [multivariate_normal(joint.mean[seen], within).logpdf(flat[seen])] * 2
    )
    weights = across @ np.linalg.inv(within)
    for forecast in (fit.forecast(2), model.forecast(x, 2)):
        assert np.ravel(forecast.mean) == approx(joint.mean[later] + weights @ (flat - joint.mean[: n * k])[seen])
        assert np.ravel(forecast.se) ** 2 == approx(np.diag(joint.cov)[later] - np.diag(weights @ across.T))
    white = np.linalg.solve(np.linalg.cholesky(within), flat[seen] - joint.mean[seen])
    assert np.ravel(fit.standardized_residuals)[seen] == approx(white)


@pytest.mark.parametrize("shape", SHAPES)
def test_conditional_likelihood_is_the_plain_recursion(shape, random_model):
    model, p = random_model(5, *shape), shape[1]
    x = model.simulate(20, seed=2)
    w, z = x.to_numpy() - model.mean, np.zeros(x.shape)
    for t in range(p, 20):
        z[t] = w[t] - sum(M @ w[t - j] for j, M in enumerate(model.ar, 1))
        z[t] -= sum(M @ z[t - j] for j, M in enumerate(model.ma[:t], 1))
    fit = held(model, x, method="conditional")
    assert fit.loglik == approx(multivariate_normal(cov=model.cov).logpdf(z[p:]).sum())
    assert fit.residuals.to_numpy()[p:] == approx(z[p:])
    assert fit.nobs == 20 - p


@pytest.mark.parametrize("method", ["ml", "conditional"])
@pytest.mark.parametrize("shape", SHAPES)
def test_slope_is_the_derivative_and_the_filter_agrees_with_differences_and_gaps(shape, method, random_model):
    model = random_model(7, *shape)
    x = model.simulate(40, seed=3).cumsum()
    x.iloc[12, 0] = x.iloc[20] = np.nan
    fit = held(model, x, method=method, d=[1, 0, 2][: shape[0]], seasonal_d={"x1": 1}, period=3)
    assert fit.loglik == approx(fit._predictor.loglik)
    surface, point = Surface(fit._spec, x.to_numpy()), fit._estimator.summit.point
    numerical = jacobian(lambda at: np.array([surface.value_and_slope(at, 2.0)[0]]), point, 1e-7)[0]
    assert surface.value_and_slope(point, 2.0)[1] == approx(numerical, rel=1e-4, abs=1e-5)
