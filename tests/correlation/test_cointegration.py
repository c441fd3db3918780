"""Tests for a unit root in a regression's residuals, against statsmodels, published tables and their own size."""

import tracemalloc

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from statsmodels.tsa.adfvalues import mackinnoncrit, mackinnonp
from statsmodels.tsa.stattools import adfuller, coint

import tslab as ts
from tslab.correlation.cointegration import Regression, describe, simulated_statistics
from tslab.correlation.unit_root_distributions import dickey_fuller_critical_values, dickey_fuller_pvalue

CODES = {"constant": "c", "linear": "ct"}
T = np.arange(1.0, 241)


def walks(count, seed, n=240):
    return np.random.default_rng(seed).normal(size=(n, count)).cumsum(axis=0)


def regress(y, exog, order=(0, 0, 0), **options):
    return ts.fit_arima(y, order, exog=exog, **options)


@pytest.mark.parametrize("trend", CODES)
@pytest.mark.parametrize("series", range(2, 7))
def test_engle_and_grangers_distribution(trend, series):
    for tau in np.linspace(-7, 0, 15):
        assert dickey_fuller_pvalue(tau, trend, 10**9, series) == approx(
            mackinnonp(tau, CODES[trend], series), abs=2e-3
        )
    critical = dickey_fuller_critical_values(trend, 40, series)
    assert critical == approx(mackinnoncrit(series, CODES[trend], 40))
    assert [dickey_fuller_pvalue(tau, trend, 40, series) for tau in critical] == approx([0.01, 0.05, 0.1])
    assert (np.diff([dickey_fuller_pvalue(tau, trend, 20, series) for tau in np.linspace(-60, 30, 300)]) >= 0).all()


@pytest.mark.parametrize("trend", CODES)
def test_the_statistic_is_statsmodels(trend):
    w = walks(4, 1)
    tau, p, _ = coint(w[:, 0], w[:, 1:], CODES[trend], maxlag=2, autolag=None)
    for order in ((0, 0, 0), (0, 0, 1)):
        test = ts.adf(regress(w[:, 0], w[:, 1:], order), trend, 2)
        assert (test.name, test.statistic) == ("Engle-Granger", approx(tau)) and test.pvalue == approx(p, abs=0.02)
    assert "among 4 series" in test.verdict and "3 regressors" in str(test.explain())


def test_residuals_remember_their_regression_until_they_are_changed():
    w = walks(3, 2)
    fit = regress(w[:, 0], w[:, 1:])
    for residuals in (fit.residuals, fit.standardized_residuals, fit.residuals.dropna().rename("e")):
        assert ts.adf(residuals).pvalue == approx(ts.adf(fit).pvalue)
    for changed in (fit.residuals.diff(), ts.diff(fit.residuals), fit.residuals + w[:, 1]):
        assert ts.adf(changed).name == "augmented Dickey-Fuller"


@pytest.mark.parametrize(
    ("column", "expected"),
    [
        (T, Regression(degree=1)),
        (np.log(T), Regression(degree=1)),
        ((2001 + T / 12).round(3), Regression(degree=1)),
        (T // 12, Regression(degree=1)),
        (np.maximum(T - 90, 0), Regression(degree=1)),
        (T + 9 * np.diff(walks(1, 3, 241)[:, 0]), Regression(degree=1)),
        (1.0 * (T > 100), Regression(shifts=True)),
        (1.0 * (T == 100), Regression()),
        (1.0 * (T % 12 == 3), Regression()),
        (np.sin(T / 3), Regression()),
        (np.diff(walks(1, 3, 241)[:, 0]), Regression()),
        (walks(1, 3)[:, 0] * 1e-20, Regression(wander=1)),
        (walks(1, 3)[:, 0] + 5 * T + 1e9, Regression(wander=1)),
        (walks(1, 3)[:, 0].cumsum(), Regression(wander=1)),
        (np.sign(np.diff(walks(1, 3, 241)[:, 0])).cumsum(), Regression(wander=1)),
    ],
)
def test_only_regressors_that_wander_are_series(column, expected):
    assert describe(column[:, None]) == expected


def test_what_the_critical_values_allow_for():
    y, walk = walks(2, 4).T
    season = 1.0 * (T % 4 == 0)

    def point(fit):
        return ts.adf(fit, lags=0).critical_values[0.05]

    assert point(regress(y, {"walk": walk, "season": season})) == approx(mackinnoncrit(2, "c", 239)[1])
    assert point(regress(y, {"walk": walk, "t": T})) == approx(mackinnoncrit(2, "ct", 239)[1])
    assert point(regress(y, {"walk": walk}, drift=True)) == approx(mackinnoncrit(2, "ct", 239)[1])
    assert point(regress(y, {"walk": walk}, (0, 1, 0))) == approx(mackinnoncrit(1, "c", 238)[1])
    for fit in (regress(y, {"season": season}), regress(y, {"walk": walk}, fixed={"walk": 1})):
        assert point(fit) == approx(mackinnoncrit(1, "c", 239)[1])
    for fit in (regress(y, {"t": T}), ts.fit_trend(y)):
        assert point(fit) == approx(mackinnoncrit(1, "ct", 239)[1])
    assert point(ts.fit_trend(y, 2)) == approx(mackinnoncrit(1, "ctt", 239)[1], abs=0.08)
    assert "do not allow for a step" in ts.adf(regress(np.diff(y), 1.0 * (T[1:] > 99))).verdict


def test_beyond_the_tables_it_is_simulated():
    w = walks(9, 5)
    test = ts.adf(regress(w[:, 0], w[:, 1:]), lags=0)
    assert test.critical_values.to_numpy() == approx(mackinnoncrit(9, "c", 239), abs=0.1)
    assert "simulated" in str(test.explain())
    with pytest.raises(ts.InputError, match="Use fewer regressors"):
        ts.adf(regress(w[:20, 0], w[:20, 1:]))


def test_shins_critical_value():
    # Shin (1994), table 1: 0.314 at 5%, for one regressor and a constant.
    assert np.quantile(simulated_statistics(Regression(1), 240, stationary=True), 0.95) == approx(0.314, abs=0.025)


def test_the_size_holds_and_the_doubt_is_raised():
    fits = [regress(w[:, 0], w[:, 1:]) for w in (walks(4, seed, 120) for seed in range(120))]
    for test in (ts.adf, ts.phillips_perron):
        assert sum(test(fit).rejects() for fit in fits) <= 13
    assert sum("random walk" in "".join(fit.doubts) for fit in fits) >= 100


def test_a_true_relation_is_found_and_raises_no_doubt():
    w = walks(3, 6)
    y = w[:, 0] - 2 * w[:, 1] + ts.ARMA([0.6]).simulate(240, seed=0).to_numpy()
    fit = regress(y, w[:, :2])
    assert ts.adf(fit).rejects(0.001) and not ts.kpss(fit).rejects() and not fit.doubts


def test_every_regression_says_so():
    y, z = walks(2, 8).T
    gappy = pd.Series(y).mask(T == 50)
    for fit in (regress(gappy, z), regress(y, z, (0, 0, 1)), ts.fit_trend(y), ts.fit_trend(gappy, 2)):
        assert "look like a random walk" in str(fit)
    assert "random walk" not in str(regress(y, z, (0, 1, 0)))


@pytest.mark.filterwarnings("ignore:adfuller:FutureWarning")
def test_a_long_series_takes_little_memory():
    x = walks(1, 9, 60_000)[:, 0]
    tracemalloc.start()
    tau = ts.adf(x, lags=40).statistic
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * 60_000 * 40 and tau == approx(adfuller(x, 40, autolag=None)[0])
    with pytest.raises(ts.InputError, match="the most that tslab takes is 4,166"):
        ts.adf(x, lags=20_000)
