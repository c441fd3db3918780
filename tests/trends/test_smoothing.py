"""Exponential smoothing, against R 4.2, its ARIMA twin and simulation."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import tslab as ts
from tslab.trends import recursions

NILE, AIRLINE = ts.datasets.load("nile"), ts.datasets.load("airline")
WEIGHTS = {"alpha": 0.3, "beta": 0.1, "gamma": 0.6}


def squares(fit):
    return (fit.residuals**2).sum()


def test_simple_and_holt_agree_with_r():
    # HoltWinters(Nile, beta = FALSE, gamma = FALSE) and HoltWinters(Nile, gamma = FALSE).
    simple, holt = ts.fit_smoothing(NILE), ts.fit_smoothing(NILE, slope=True)
    assert simple.params["alpha"] == approx(0.246557877, abs=5e-5) and squares(simple) == approx(2038871.83)
    assert list(holt.params[:2]) == approx([0.419064308, 0.0598770458], abs=5e-5)
    assert squares(holt) == approx(2267504.07)
    assert list(holt.forecast(3).mean) == approx([749.489143, 742.064547, 734.63995], abs=0.02)


@pytest.mark.parametrize(
    ("multiplicative", "expected"),
    [(False, [35878.6381, 459.549652, 486.816618]), (True, [18197.7027, 448.57183, 462.044234])],
)
def test_holt_winters_agrees_with_r(multiplicative, expected):
    # b <- mean(x[13:24] - x[1:12]) / 12; line <- mean(x[1:12]) + b * (1:12 - 6.5)
    # HoltWinters(x, 0.3, 0.1, 0.6, seasonal, l.start = line[12], b.start = b, s.start = x[1:12] - line or / line)
    fit = ts.fit_smoothing(AIRLINE, True, True, multiplicative, fixed=WEIGHTS)
    forecast = fit.forecast(14)
    assert [squares(fit), *forecast.mean.iloc[[0, 13]]] == approx(expected)
    assert multiplicative or forecast.se.iloc[13] / forecast.se.iloc[0] == approx(2.29693274)


def test_a_weight_at_its_edge_warns_and_leaves_the_others_their_errors():
    with pytest.warns(ts.FitWarning, match="gamma is at its bound of 1"):
        fit = ts.fit_smoothing(AIRLINE, slope=True, seasonal=True)
    # HoltWinters(AirPassengers), from the same start.
    assert list(fit.params[:3]) == approx([0.256858601, 0.0353802682, 1], abs=1e-4)
    assert fit.se.isna().tolist() == [False, False, True, False]


def test_simple_smoothing_is_the_arima_011_by_conditional_least_squares():
    smooth, arima = ts.fit_smoothing(NILE), ts.fit_arima(NILE, (0, 1, 1), method="css")
    assert [smooth.params["alpha"] - 1, smooth.loglik] == approx([arima.params["ma1"], arima.loglik], abs=1e-4)
    np.testing.assert_allclose(smooth.se, arima.se, rtol=1e-3)
    np.testing.assert_allclose(smooth.forecast(5).interval(), arima.forecast(5).interval(), rtol=1e-4)


def test_multiplicative_standard_errors_are_those_of_simulated_futures():
    forecast = ts.fit_smoothing(AIRLINE, True, True, True, fixed=WEIGHTS).forecast(30, simulations=20_000, seed=1)
    np.testing.assert_allclose(forecast.se, forecast.paths.std(axis=1), rtol=0.03)


@pytest.mark.parametrize("multiplicative", [False, True])
def test_the_weights_of_a_simulation_are_recovered(multiplicative):
    truth = {"alpha": 0.4, "beta": 0.02, "gamma": 0.3, "sigma2": 1e-5 if multiplicative else 4.0}
    x = ts.fit_smoothing(AIRLINE, True, True, multiplicative, fixed=truth).model.simulate(600, seed=2)
    fit = ts.fit_smoothing(x, True, True, multiplicative, period=12)
    assert ((fit.params - pd.Series(truth)).abs() < 3 * fit.se).all()


@pytest.mark.parametrize("period", [1, 7])
@pytest.mark.parametrize("weights", [(0.3, 0.0, 0.2), (0.5, 0.05, 0.3), (0.02, 0.001, 0.01)])
def test_the_filter_for_long_series_is_the_recursion(period, weights):
    rng, seasons = np.random.default_rng(0), (np.arange(4000) + 3) % period
    x, state = rng.standard_normal(4000).cumsum(), recursions.State(1.0, 0.1, tuple(rng.standard_normal(period)))
    weights = recursions.Weights(*weights[: 2 + (period > 1)])
    by_loop = x - recursions.smooth(weights, state, x.tolist(), seasons)[0][:, 0]
    np.testing.assert_allclose(recursions.one_step_errors(weights, state, x, seasons)[0], by_loop, atol=1e-7)


def test_a_gap_is_crossed_by_the_forecast():
    held = {"alpha": 0.4, "beta": 0.1, "sigma2": 2e4}
    fit = ts.fit_smoothing(NILE.mask(NILE.index.isin([1900, 1901])), slope=True, fixed=held)
    before = ts.fit_smoothing(NILE.loc[:1899], slope=True, fixed=held).forecast(3)
    assert fit.standardized_residuals[1902] == approx((NILE[1902] - before.mean[1902]) / before.se[1902])
    assert fit.nobs == 96


def test_a_line_plus_a_season_is_followed_exactly_from_a_start_with_a_gap():
    truth = 0.5 * np.arange(28) + np.tile([3.0, -1, 0, -2], 7)
    x = np.where(np.arange(24) == 2, np.nan, truth[:24])
    fit = ts.fit_smoothing(x, True, True, period=4, fixed=WEIGHTS | {"sigma2": 1})
    assert list(fit.forecast(4).mean) == approx(list(truth[24:]))


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: ts.fit_smoothing(AIRLINE[:23], seasonal=True), "two full cycles"),
        (lambda: ts.fit_smoothing(AIRLINE - 104, True, True, True), "is 0 at 1949-11"),
        (lambda: ts.fit_smoothing(AIRLINE, multiplicative=True), "seasonal=True"),
        (lambda: ts.fit_smoothing(NILE, seasonal=True), "period=12"),
        (lambda: ts.fit_smoothing(NILE, fixed={"alpha": 1.5}), "from 0 to 1"),
        (lambda: ts.fit_smoothing(NILE, fixed={"beta": 0.5}), "beta"),
        (lambda: ts.fit_smoothing([1, 2]), "has 2 values"),
        (lambda: ts.fit_smoothing(np.arange(20.0), slope=True), "exactly"),
        (lambda: ts.fit_smoothing(AIRLINE, True, True, True, fixed=WEIGHTS).update([-1]), "1961-01"),
    ],
)
def test_bad_input_is_named(call, words):
    with pytest.raises(ts.InputError, match=words):
        call()
