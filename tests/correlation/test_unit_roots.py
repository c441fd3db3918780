import pickle

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.special import gamma, kv, ndtr
from statsmodels.tsa import stattools
from statsmodels.tsa.adfvalues import mackinnonp

import tslab as ts
from tslab.correlation import unit_root_statistics as statistics
from tslab.correlation.mackinnon import SURFACES
from tslab.correlation.unit_root_distributions import (
    dickey_fuller_critical_values,
    dickey_fuller_pvalue,
    kpss_critical_values,
    kpss_pvalue,
)

CODES = {"none": "n", "constant": "c", "linear": "ct"}
TESTS = [ts.adf, ts.kpss, ts.phillips_perron]
HURON = ts.datasets.load("huron")
peer_warns = pytest.mark.filterwarnings("ignore::UserWarning", "ignore::FutureWarning")


@peer_warns
@pytest.mark.parametrize("trend", CODES)
@pytest.mark.parametrize("name", ["huron", "nile", "sunspots", "internet"])
def test_adf_agrees_with_statsmodels(name, trend):
    x = ts.datasets.load(name)
    tau, _, lags, nobs, critical, _ = stattools.adfuller(x.to_numpy(float), regression=CODES[trend])
    test = ts.adf(x, trend)
    assert (test.lags, test.nobs) == (lags, nobs)
    assert test.statistic == approx(tau, rel=1e-8)
    assert list(test.critical_values) == approx(list(critical.values()))


@peer_warns
@pytest.mark.parametrize("trend", ["constant", "linear"])
@pytest.mark.parametrize("name", ["huron", "nile", "sunspots", "rainfall"])
def test_kpss_agrees_with_statsmodels(name, trend):
    x = ts.datasets.load(name)
    eta, _, lags, _ = stattools.kpss(x.to_numpy(float), CODES[trend])
    test = ts.kpss(x, trend)
    assert (test.statistic, test.lags) == (approx(eta), lags)


def test_phillips_perron_agrees_with_r():
    # PP.test(LakeHuron) and PP.test(Nile), which use a linear trend and 3 lags, and a slightly different formula.
    assert ts.phillips_perron(HURON, "linear", 3).statistic == approx(-3.3508, abs=0.002)
    assert ts.phillips_perron(ts.datasets.load("nile"), "linear", 3).statistic == approx(-6.6901, abs=0.002)


@pytest.mark.parametrize("trend", CODES)
def test_without_lags_phillips_perron_is_dickey_fuller(trend):
    assert ts.phillips_perron(HURON, trend, 0).statistic == approx(ts.adf(HURON, trend, 0).statistic)


@pytest.mark.parametrize("trend", CODES)
def test_the_limiting_pvalue_is_mackinnons(trend):
    for tau in np.linspace(-5, 0.6, 29):
        assert ndtr(SURFACES[trend, 1].probit(tau)) == approx(mackinnonp(tau, CODES[trend]), rel=1e-9)
        # His two papers differ a little even in the limit, and the p-value follows the later one.
        assert dickey_fuller_pvalue(tau, trend, 10**9) == approx(mackinnonp(tau, CODES[trend]), abs=5e-4)


@pytest.mark.parametrize("trend", CODES)
@pytest.mark.parametrize("n", [8, 25, 100, 10**5])
def test_pvalues_rise_with_tau_and_meet_the_critical_values(trend, n):
    at_critical = [dickey_fuller_pvalue(tau, trend, n) for tau in dickey_fuller_critical_values(trend, n)]
    assert at_critical == approx([0.01, 0.05, 0.1])
    assert (np.diff([dickey_fuller_pvalue(tau, trend, n) for tau in np.linspace(-60, 30, 901)]) >= 0).all()


@pytest.mark.parametrize("q", [0.01, 0.05, 0.2, 0.46, 1.0, 3.0])
def test_kpss_about_a_mean_has_the_cramer_von_mises_distribution(q):
    j = np.arange(30)
    z = (4 * j + 1) ** 2 / (16 * q)
    terms = gamma(j + 0.5) / gamma(j + 1) * np.sqrt(4 * j + 1) * np.exp(-z) * kv(0.25, z)
    assert kpss_pvalue(q, "constant") == approx(1 - terms.sum() / (np.pi**1.5 * np.sqrt(q)), rel=1e-6)


@pytest.mark.parametrize(
    ("trend", "mean", "variance"), [("none", 1 / 2, 1 / 3), ("constant", 1 / 6, 1 / 45), ("linear", 1 / 15, 11 / 6300)]
)
def test_the_kpss_limit_has_its_known_moments(trend, mean, variance):
    root = (np.arange(600) + 0.5) / 600 * np.sqrt(40 * mean)
    tail = np.array([kpss_pvalue(q, trend) for q in root**2]) * 2 * root * (root[1] - root[0])
    assert [tail.sum(), 2 * tail @ root**2 - mean**2] == approx([mean, variance], rel=1e-4)


def test_kpss_critical_values_are_the_published_ones():
    # The paper's table was simulated, so its third figure is uncertain.
    assert kpss_critical_values("constant") == approx([0.739, 0.463, 0.347], abs=0.005)
    assert kpss_critical_values("linear") == approx([0.216, 0.146, 0.119], abs=0.002)


@pytest.mark.parametrize("trend", CODES)
@pytest.mark.parametrize("test", TESTS)
def test_each_holds_its_size_and_has_power(test, trend):
    noise = np.random.default_rng(1).standard_normal((400, 200))
    null, other = (noise, noise.cumsum(axis=1)) if test is ts.kpss else (noise.cumsum(axis=1), noise)
    assert np.mean([test(x, trend).rejects() for x in null]) == approx(0.05, abs=0.03)
    assert np.mean([test(x, trend).rejects() for x in other[:30]]) > 10 * 0.05


@pytest.mark.parametrize("trend", CODES)
def test_dickey_fuller_pvalues_are_uniform_in_a_short_series(trend):
    walks = np.random.default_rng(2).standard_normal((3000, 21)).cumsum(axis=1)
    p = np.array([dickey_fuller_pvalue(statistics.dickey_fuller(x - x[0], trend, 0).tau, trend, 20) for x in walks])
    assert np.mean(p < 0.05) == approx(0.05, abs=0.012)
    assert np.mean(p < 0.3) == approx(0.3, abs=0.025)


@pytest.mark.parametrize("test", TESTS)
def test_units_and_level_do_not_matter(test):
    for x in (HURON * 1e-9, HURON * 1e12, HURON + 1e8):
        assert test(x, "linear").statistic == approx(test(HURON, "linear").statistic, rel=1e-6)


@pytest.mark.parametrize("test", TESTS)
def test_the_verdict_states_the_null_and_the_result_pickles(test):
    result = pickle.loads(pickle.dumps(test(HURON.rename("<b>$a$"), lags=2)))
    assert result.verdict.startswith("The null hypothesis of " + ("stationarity" if test is ts.kpss else "a unit root"))
    assert '"<b>$a$"' in result.verdict and "<b>" not in result._repr_html_()
    assert f"{result.critical_values[0.05]:.3f}" in repr(result.explain())
    assert result.to_frame().iloc[0].tolist() == [result.statistic, 2, result.pvalue, result.critical_values[0.05]]


@pytest.mark.parametrize("trend", CODES)
@pytest.mark.parametrize("test", TESTS)
def test_every_length_gets_an_answer_or_a_refusal(test, trend):
    for n in range(9, 20):
        x = np.random.default_rng(n).standard_normal(n)
        assert 0 <= test(x, trend).pvalue <= 1
        with pytest.raises(ts.InputError, match="at most") as refusal:
            test(x, trend, n)
        assert 0 <= test(x, trend, int(str(refusal.value).split("at most ")[1].split(".")[0])).pvalue <= 1


@pytest.mark.parametrize("test", TESTS)
@pytest.mark.parametrize(
    ("x", "options", "words"),
    [
        (np.full(30, 0.1), {}, "constant"),
        (0.1 * np.arange(30), {"trend": "linear"}, "exactly"),
        ([1, 3, 2], {}, "3 values"),
        (HURON.where(pd.Series(HURON.index != 1900, HURON.index)), {}, "missing value at 1900"),
        (HURON, {"trend": "ct"}, '"linear"'),
        (HURON, {"lags": -1}, "whole number"),
    ],
)
def test_refusals(test, x, options, words):
    with pytest.raises(ts.InputError, match=words):
        test(x, **options)
