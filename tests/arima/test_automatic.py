import pickle
from itertools import product

import joblib
import numpy as np
import pandas as pd
import pytest
from pytest import approx

import tslab as ts

load = ts.datasets.load
HURON = load("huron")


def noise(n, seed=0):
    return np.random.default_rng(seed).standard_normal(n)


@pytest.fixture(scope="module")
def airline():
    return ts.auto_arima(load("airline"), transform="log")


def test_it_finds_the_airline_model_and_fits_it_in_full(airline):
    direct = ts.fit_arima(load("airline"), (0, 1, 1), (0, 1, 1), transform="log")
    assert repr(airline) == repr(direct)
    assert airline.forecast(3).median.equals(direct.forecast(3).median)


def test_the_candidates_are_scored_as_fits_are(airline):
    table = pickle.loads(pickle.dumps(airline)).candidates
    rival = ts.fit_arima(load("airline"), (1, 1, 0), (1, 1, 0), transform="log")
    scores = table.loc["ARIMA(1,1,0)(1,1,0)[12]", ["k", "loglik", "aic", "aicc", "bic", "difference"]]
    assert list(scores) == approx(
        [3, rival.loglik, rival.aic, rival.aicc, rival.bic, rival.aicc - airline.aicc], abs=0.01
    )
    assert table.index[0] == "ARIMA(0,1,1)(0,1,1)[12]"
    assert table.loc[table["passed_over"] == "", "aicc"].is_monotonic_increasing


def test_each_choice_has_its_reason(airline):
    working = repr(airline.explain())
    for words in (
        "strength of the seasonality",
        "D = 1",
        "KPSS",
        "d = 1",
        "no mean or drift",
        "Choose ARIMA(0,1,1)(0,1,1)",
    ):
        assert words in working


def test_the_full_search_finds_the_known_model_of_internet_usage():
    # Makridakis, Wheelwright and Hyndman (1998) chose ARIMA(3,1,0). In R, arima(WWWusage, c(3, 1, 0))$aic + 40/94.
    fit = ts.auto_arima(load("internet"), stepwise=False)
    assert (fit.order, fit.aicc) == ((3, 1, 0), approx(512.42, abs=0.01))


@pytest.mark.filterwarnings("ignore::tslab.FitWarning")
def test_the_full_search_agrees_with_brute_force():
    x = load("lh")
    every = [ts.fit_arima(x, (p, 0, q)) for p, q in product(range(4), range(2))]
    for criterion in ("aic", "aicc", "bic", "hqic"):
        fit = ts.auto_arima(x, criterion=criterion, d=0, max_p=3, max_q=1, stepwise=False, constant=True)
        assert len(fit.candidates) == len(every)
        assert getattr(fit, criterion) == approx(min(getattr(each, criterion) for each in every))


@pytest.mark.parametrize(
    ("level", "d", "constant"), [(0, 0, []), (5, 0, ["mean"]), (0, 1, []), (0.5, 1, ["drift"]), (0, 2, [])]
)
def test_differences_and_constants_are_mostly_right(level, d, constant):
    right = 0
    for seed in range(10):
        x = level + noise(300, seed)
        for _ in range(d):
            x = x.cumsum()
        fit = ts.auto_arima(x, criterion="bic", max_terms=1)
        right += (fit.order[1], [name for name in ("mean", "drift") if name in fit.params]) == (d, constant)
    assert right >= 7


def test_bic_mostly_recovers_the_truth():
    orders = [ts.auto_arima(ts.ARMA([0.5, -0.6]).simulate(300, seed), criterion="bic").order for seed in range(10)]
    assert orders.count((2, 0, 0)) >= 8


def test_a_root_near_the_circle_is_passed_over():
    fit = ts.auto_arima(noise(200), d=1, constant=False)
    assert fit.candidates.loc["ARIMA(0,1,1)", "passed_over"] == "MA root near the unit circle"
    assert fit.candidates.loc["ARIMA(0,1,1)", "difference"] < 0
    assert np.abs(np.r_[fit.model.ar_roots, fit.model.ma_roots]).min() >= 1.01


def test_a_long_period_may_keep_an_ordinary_seasonal_term():
    x = ts.ARIMA(sar=[0.75], period=52).simulate(520, seed=1)
    assert ts.auto_arima(x, 52, "bic", d=0, seasonal_d=0, max_p=0, max_q=0).seasonal_order == (1, 0, 0)


def test_limits_and_settings_are_kept():
    fit = ts.auto_arima(load("lynx"), transform="log", max_p=1, max_q=3, max_terms=2, d=1, constant=True)
    assert fit.order[1] == 1 and fit.order[0] <= 1
    assert fit.candidates["k"].max() == 4 and fit.candidates.index.str.endswith("with drift").all()
    assert ts.auto_arima(load("deaths"), period=1).seasonal_order == (0, 0, 0)


@pytest.mark.parametrize("period", [1, 2, 4, 12, 10**6])
def test_every_short_series_gets_a_sensible_answer(period):
    for n in (3, 4, 5, 6, 7, 9, 13, 25):
        x = 100 + noise(n, n).cumsum() + 3 * (np.arange(n) % min(period, 12) == 0)
        assert ts.auto_arima(x, period).forecast(1).mean.iloc[0] == approx(x[-1], abs=12)


def test_a_huge_period_is_differenced_without_seasonal_terms():
    fit = ts.auto_arima(np.tile(5 * noise(365), 4) + noise(1460, 1), 365, "bic")
    assert fit.seasonal_order == (0, 1, 0) and "max_seasonal_p" in repr(fit.explain())


def test_units_and_jobs_change_nothing():
    fit = ts.auto_arima(HURON)
    with joblib.parallel_config("threading"):
        shared = ts.auto_arima(HURON, n_jobs=2)
    for other in (ts.auto_arima(HURON * 1e9), ts.auto_arima(HURON * 1e-9), shared):
        assert other.order == fit.order
        assert other.candidates["difference"].iloc[1] == approx(fit.candidates["difference"].iloc[1], abs=0.01)


def test_differencing_is_judged_after_the_regressors():
    u = noise(200, 3).cumsum()
    fit = ts.auto_arima(10 + 2 * u + noise(200), criterion="bic", exog=pd.DataFrame({"u": u}))
    assert (fit.order, fit.params["u"]) == ((0, 0, 0), approx(2, abs=0.05))


@pytest.mark.parametrize("regressor", [np.arange(200.0), np.ones(200), np.arange(200) % 4 == 0])
def test_regressors_that_a_difference_or_a_constant_would_spoil(regressor):
    x = noise(200, 1).cumsum().cumsum() + np.tile([0, 30, -20, 10], 50)
    assert np.isfinite(ts.auto_arima(x, 4, exog=regressor.astype(float), max_terms=1).params["x1"])


@pytest.mark.parametrize(
    ("x", "options", "words"),
    [
        ([1, 2], {}, "2 values"),
        (np.ones(30), {}, "constant"),
        (np.arange(30), {}, "exactly"),
        (np.tile([1, 5, 2, 3], 10), {"period": 4}, "exactly"),
        (HURON, {"criterion": "AICC"}, 'mean "aicc"'),
        (HURON, {"seasonal_d": 1}, "period=12"),
        (HURON, {"d": 2, "constant": True}, "nothing to estimate"),
        (HURON, {"max_p": -1}, "max_p"),
        (HURON, {"stepwise": "no"}, "True or False"),
        (HURON, {"n_jobs": 0}, "n_jobs"),
        (HURON - 579, {"transform": "log"}, "logs"),
        (HURON, {"exog": pd.DataFrame({"ar2": noise(98)})}, "Rename"),
        (HURON, {"exog": pd.DataFrame({"a": noise(98), "b": 2 * noise(98)})}, "combination"),
    ],
)
def test_refusals(x, options, words):
    with pytest.raises(ts.InputError, match=words):
        ts.auto_arima(x, **options)


def test_forecast_errors_allow_for_the_terms_estimated():
    x = ts.datasets.load("lh")
    forecast = ts.auto_arima(x, d=0, max_p=0, max_q=0).forecast(1)
    assert forecast.se.iloc[0] == pytest.approx(x.std(ddof=1)) and "n - k" in repr(forecast.explain())
