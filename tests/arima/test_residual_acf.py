"""The correlations between a fit's residual autocorrelations."""

import numpy as np
import pytest
from pytest import approx
from scipy.signal import lfilter

import tslab as ts


def correlations(covariance):
    spread = np.sqrt(np.diag(covariance))
    return covariance / np.outer(spread, spread)


def test_an_ar1_has_box_and_pierces_closed_form():
    fit = ts.fit_arima(ts.ARMA([0.6]).simulate(400, seed=1), (1, 0, 0))
    phi, k = fit.params["ar1"], np.arange(1, 7)
    found = fit.diagnose(6).acf_correlations
    assert list(found.index) == list(found.columns) == list(k)
    assert found.to_numpy() == approx(correlations(np.eye(6) - (1 - phi**2) * phi ** (np.add.outer(k, k) - 2)))


def test_a_mixed_model_agrees_with_simulation():
    fit = ts.fit_arima(ts.ARMA([0.7], [0.6]).simulate(2000, seed=2), (1, 0, 1), mean=False)
    found = []
    for x in fit.model.simulate(2000, seed=3, paths=1500).to_numpy().T:
        phi, theta = fit.params[["ar1", "ma1"]]
        for _ in range(3):  # Gauss-Newton steps to the least squares estimates.
            e = lfilter([1, -phi], [1, theta], x)
            gradient = np.column_stack([lfilter([0, 1], [1, -phi], e), lfilter([0, 1], [1, theta], e)])
            phi, theta = np.array([phi, theta]) + np.linalg.solve(gradient.T @ gradient, gradient.T @ e)
        e = lfilter([1, -phi], [1, theta], x)
        found.append([e[k:] @ e[:-k] / (e @ e) for k in range(1, 6)])
    theory = fit.diagnose(5).acf_correlations.to_numpy()
    assert theory[0, 2] < -0.5
    # A correlation from 1,500 replicates has a standard error of at most 0.026.
    assert theory == approx(np.corrcoef(np.transpose(found)), abs=0.08)


def test_a_seasonal_term_ties_only_the_seasonal_lags():
    x = ts.ARMA([0, 0, 0, 0.6]).simulate(400, seed=1)
    fit = ts.fit_arima(x, (0, 0, 0), (1, 0, 0), period=4)
    phi, expected = fit.params["sar1"], np.eye(8)
    expected[3, 7] = expected[7, 3] = -(1 - phi**2) / np.sqrt(1 - phi**2 + phi**4)
    assert fit.diagnose(8).acf_correlations.to_numpy() == approx(expected)


@pytest.mark.parametrize("options", [{"order": (0, 0, 0)}, {"order": (1, 0, 0), "fixed": {"ar1": 0.5}}])
def test_with_no_coefficient_estimated_they_are_uncorrelated(options):
    checks = ts.fit_arima(ts.datasets.load("lh"), **options).diagnose(5)
    assert checks.acf_correlations.to_numpy() == approx(np.eye(5))


def test_fractional_noise_removes_the_direction_one_over_k():
    fit = ts.fit_arfima(ts.ARMA([0.3]).simulate(500, seed=1))
    v = 1 / np.arange(1, 6)
    expected = correlations(np.eye(5) - np.outer(v, v) * 6 / np.pi**2)
    # The sum of 1/k² stops at n, which is 1/n short of π²/6.
    assert fit.diagnose(5).acf_correlations.to_numpy() == approx(expected, abs=0.002)


def test_a_coefficient_near_zero_still_gives_a_correlation_matrix():
    fit = ts.fit_arima(ts.WhiteNoise().simulate(300, seed=4), (3, 0, 0))
    found = fit.diagnose(10).acf_correlations.to_numpy()
    assert found == approx(found.T) and np.linalg.eigvalsh(found).min() > -1e-9
