import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

import tslab as ts
from tslab.fitting.optimiser import hessian, jacobian
from tslab.volatility.likelihood import Likelihood
from tslab.volatility.search import Search
from tslab.volatility.specification import Specification

RETURNS = 100 * ts.returns(ts.datasets.load("sp500")["close"])
X = RETURNS.to_numpy()[:1500]
KINDS = {
    "garch": {"omega": 0.1, "alpha": [0.15], "beta": [0.75]},
    "igarch": {"omega": 0.05, "alpha": [0.15], "beta": [0.85]},
    "gjr": {"omega": 0.1, "alpha": [0.08], "beta": [0.75], "gamma": [0.15]},
    "agarch1": {"omega": 0.1, "alpha": [0.15], "beta": [0.75], "gamma": [-0.5]},
    "agarch2": {"omega": 0.1, "alpha": [0.15], "beta": [0.75], "gamma": [-0.3]},
    "aparch": {"omega": 0.1, "alpha": [0.15], "beta": [0.75], "gamma": [0.3], "delta": 1.4},
    "egarch": {"omega": 0.05, "alpha": [0.25], "beta": [0.9], "gamma": [-0.1]},
}
NU = {"normal": None, "t": 7, "ged": 1.4}


def recovered(fit, truth):
    return all(abs(fit.params[name] - value) < 4 * fit.se[name] for name, value in truth.items())


@pytest.mark.parametrize("dist", NU)
@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_recovers_its_parameters(kind, dist):
    process = ts.GARCH(**KINDS[kind], kind=kind, dist=dist, nu=NU[dist])
    fit = ts.fit_garch(0.1 + process.simulate(6000, seed=2), kind=kind, dist=dist)
    assert recovered(fit, {"mean": 0.1, **process.to_frame()["value"]})
    assert fit.se["beta1"] < 0.04
    assert list(fit.robust_se) == approx(list(fit.se), rel=0.3)


def test_robust_intervals_come_from_the_sandwich():
    """With a constant variance the sandwich is known: m2/n for the mean, and (m4 - m2²)/n for the variance."""
    x = np.random.default_rng(1).laplace(size=2000)
    fit, n = ts.fit_garch(x, 0, 0), len(x)
    ordinary, m2, m4 = fit.interval(), x.var(), np.mean((x - x.mean()) ** 4)
    robust, ends = fit.robust_interval(0.9), 1.644854 * np.array([-1, 1])
    assert list(robust.loc["mean"]) == approx(x.mean() + ends * np.sqrt(m2 / n), rel=1e-3)
    assert list(robust.loc["omega"]) == approx(m2 * np.exp(ends * np.sqrt((m4 - m2**2) / n) / m2), rel=1e-3)
    assert fit.interval().equals(ordinary) and fit.se["omega"] == approx(m2 * np.sqrt(2 / n), rel=1e-3)
    assert ts.fit_garch(x, 0, 0, fixed={"mean": 0}).robust_interval().loc["mean"].isna().all()


def test_the_whole_mean_is_recovered():
    process, u = ts.GARCH(0.1, [0.2], [0.7]), np.random.default_rng(0).standard_normal(8000)
    shocks, volatility = (process.simulate(8000, seed=1, volatility=flag).to_numpy() for flag in (False, True))
    w = shocks.copy()
    for t in range(1, 8000):
        w[t] += 0.6 * w[t - 1] + 0.3 * shocks[t - 1]
    fit = ts.fit_garch(1 + 2 * u + 0.5 * volatility + w, ar=1, ma=1, exog={"u": u}, in_mean=True)
    truth = {"mean": 1, "ar1": 0.6, "ma1": 0.3, "u": 2, "in_mean": 0.5, "omega": 0.1, "alpha1": 0.2, "beta1": 0.7}
    assert list(fit.params.index) == list(truth)
    assert recovered(fit, truth)
    assert fit.se.max() < 0.1


@pytest.mark.parametrize("kind", ["garch", "gjr", "agarch1", "agarch2", "aparch", "egarch"])
def test_the_likelihood_is_the_textbook_loop(kind):
    a, b, g, delta = [0.1, 0.05], [0.5, 0.2], [0.3, 0.3 if "agarch" in kind else -0.02], 1.5 if kind == "aparch" else 2
    held = {"mean": 0.1, "ar1": 0.2, "ma1": -0.1, "omega": 0.2, "alpha1": a[0], "alpha2": a[1], "nu": 6}
    held |= {"beta1": b[0], "beta2": b[1], "gamma1": g[0], "gamma2": g[1], "delta": delta}
    names = Specification(2, 2, kind, "t", ar=1, ma=1).names
    fit = ts.fit_garch(X[:80], 2, 2, kind, "t", ar=1, ma=1, fixed={name: held[name] for name in names})
    w, e, noise = X[:80] - 0.1, [], stats.t(6, scale=np.sqrt(4 / 6))
    for t in range(80):
        e.append(w[t] - (0.2 * w[t - 1] - 0.1 * e[-1] if t else 0))
    e, mean_size = np.array(e), 2 * noise.expect(lambda z: z, lb=0)
    news = {
        "garch": lambda i, e, h: a[i] * e**2,
        "gjr": lambda i, e, h: (a[i] + g[i] * (e < 0)) * e**2,
        "agarch1": lambda i, e, h: a[i] * (e + g[0]) ** 2,
        "agarch2": lambda i, e, h: a[i] * (abs(e) + g[0] * e) ** 2,
        "aparch": lambda i, e, h: a[i] * (abs(e) - g[i] * e) ** delta,
        "egarch": lambda i, e, h: a[i] * (abs(e) / h**0.5 - mean_size) + g[i] * e / h**0.5,
    }[kind]
    state, back = (np.log, np.exp) if kind == "egarch" else (lambda h: h ** (delta / 2), lambda s: s ** (2 / delta))
    h = []
    for t in range(81):
        s = 0.2
        for i in (0, 1):
            before = 0 if kind == "egarch" else news(i, e, None).mean()
            s += news(i, e[t - 1 - i], h[t - 1 - i]) if t > i else before
            s += b[i] * state(h[t - 1 - i] if t > i else np.mean(e**2))
        h.append(back(s))
    assert [*fit.volatility**2, fit.forecast(1).variance.iloc[0]] == approx(h)
    assert fit.loglik == approx(np.sum(noise.logpdf(e / np.sqrt(h[:80])) - np.log(h[:80]) / 2))
    assert "\\" not in repr(fit) + repr(fit.explain())


@pytest.mark.parametrize("dist", NU)
@pytest.mark.parametrize("kind", ["garch", "igarch"])
def test_gradients_agree_with_finite_differences(kind, dist):
    spec = Specification(2, 2, kind, dist, ar=2, ma=1, regressors=("u",))
    search = Search(Likelihood(spec, X[:300], X[300:600, None]))
    point = search.coordinates.start(0.15, 0.7, 0.5, {"mean": 0.2, "ar1": 0.3, "ar2": -0.1, "ma1": 0.4, "u": 0.1})
    scores = jacobian(lambda at: search.filtered(at).terms, point, 1e-7)
    assert search.scores(point) == approx(scores, abs=1e-5)
    assert search.slope(point) == approx(-scores.mean(axis=0), abs=1e-7)


@pytest.mark.parametrize(("kind", "dist"), [("garch", "t"), ("agarch1", "ged"), ("egarch", "t")])
def test_standard_errors_are_the_curvature_in_the_datas_units(kind, dist):
    x = 7 * ts.GARCH(**KINDS[kind], kind=kind, dist=dist, nu=NU[dist]).simulate(2000, seed=1)
    fit = ts.fit_garch(x, kind=kind, dist=dist, mean=False)
    likelihood, unit = fit._likelihood, fit.se.to_numpy()
    bend = hessian(lambda move: -likelihood.run(fit._values + unit * move).terms.sum(), 0 * unit, 1e-3)
    assert np.sqrt(np.diag(np.linalg.inv(bend))) == approx(1, abs=2e-3)


@pytest.mark.filterwarnings("ignore::tslab.errors.FitWarning")
@pytest.mark.parametrize("kind", KINDS)
def test_units_do_not_matter(kind):
    fit, tiny = (ts.fit_garch(X * unit, kind=kind) for unit in (1, 1e-7))
    assert tiny.loglik - len(X) * np.log(1e7) == approx(fit.loglik, abs=1e-3)
    assert list(tiny.volatility * 1e7) == approx(list(fit.volatility), rel=1e-3)


@pytest.mark.filterwarnings("ignore::tslab.errors.FitWarning")
@pytest.mark.parametrize("kind", KINDS)
def test_one_crash_day_does_not_derail_a_fit(kind):
    calm = ts.fit_garch(X, kind=kind, dist="t")
    crashed = np.r_[X[:700], -50, X[700:]]
    fit = ts.fit_garch(crashed, kind=kind, dist="t")
    assert fit.converged
    assert fit.loglik > ts.fit_garch(crashed, kind=kind, dist="t", fixed=calm.params).loglik
    assert fit.volatility.median() == approx(calm.volatility.median(), rel=0.25)


@pytest.mark.filterwarnings("ignore::tslab.errors.FitWarning")
def test_a_larger_model_never_fits_worse():
    small = ts.fit_garch(X)
    for more in ({"arch": 2}, {"garch": 2}, {"kind": "gjr"}, {"kind": "aparch"}, {"dist": "ged"}, {"in_mean": True}):
        large = ts.fit_garch(X, **more)
        assert ts.likelihood_ratio(small, large).statistic == approx(2 * (large.loglik - small.loglik), abs=1e-5)
    with pytest.raises(ts.InputError, match="no special case"):
        ts.likelihood_ratio(small, ts.fit_garch(X, kind="egarch"))


def test_a_constant_variance_is_the_sample_variance():
    fit = ts.fit_garch(X, 0, 0)
    assert list(fit.params) == approx([X.mean(), X.var()], rel=1e-6)
    assert list(fit.se) == approx([X.std() / np.sqrt(1500), X.var() * np.sqrt(2 / 1500)], rel=1e-4)


def test_igarch_has_one_parameter_fewer_and_includes_exponential_smoothing():
    fit = ts.fit_garch(X, kind="igarch")
    assert fit.aic == approx(-2 * fit.loglik + 6)
    assert fit.se["alpha1"] == approx(fit.se["beta1"])
    smoothed = ts.fit_garch(X, kind="igarch", mean=False, fixed={"omega": 0, "alpha1": 0.06})
    expected = pd.Series(np.r_[np.mean(X**2), X[:-1] ** 2]).ewm(alpha=0.06, adjust=False).mean()
    assert list(smoothed.volatility**2) == approx(list(expected))
    assert "fixed" in repr(smoothed)


@pytest.mark.parametrize(
    ("kind", "name"),
    [("gjr", "alpha1"), ("gjr", "gamma1"), ("egarch", "omega"), ("egarch", "beta1"), ("aparch", "omega")],
)
def test_fixing_a_parameter_at_its_estimate_changes_nothing(kind, name):
    x = 30 * ts.GARCH(**KINDS[kind], kind=kind).simulate(2000, seed=1)
    free = ts.fit_garch(x, kind=kind)
    held = ts.fit_garch(x, kind=kind, fixed={name: free.params[name]})
    assert held.loglik == approx(free.loglik, abs=1e-3)
    assert held.se.isna().to_dict() == {each: each == name for each in free.params.index}


def test_update_keeps_the_past_and_the_forecast():
    fit = ts.fit_garch(RETURNS[:1000], ar=1, dist="t")
    moved = pickle.loads(pickle.dumps(fit)).update(RETURNS[1000:1010])
    assert list(moved.volatility[:1000]) == approx(list(fit.volatility), rel=1e-12)
    assert moved.volatility.iloc[1000] == approx(fit.forecast(1).volatility.iloc[0])
    assert moved.fitted.iloc[1000] == approx(fit.forecast(1).mean.iloc[0])
    assert moved.se.equals(fit.se)
    with pytest.raises(ts.InputError, match="missing value"):
        fit.update([1, np.nan, 2])


def test_the_bootstrap_agrees_with_the_standard_errors():
    fit = ts.fit_garch(ts.GARCH(0.5, [0.4]).simulate(1500, seed=1), garch=0, ar=1)
    assert list(fit.bootstrap(100, seed=1).se) == approx(list(fit.se), rel=0.25)


def test_doubts():
    with pytest.warns(ts.FitWarning, match="persistence is 1"):
        assert ts.fit_garch(ts.GARCH(0.1, [0.6], [0.5]).simulate(3000, seed=1)).model.persistence > 1
    with pytest.warns(ts.FitWarning, match="before it converged"):
        assert not ts.fit_garch(X, max_iterations=1).converged
    with pytest.warns(ts.FitWarning, match="no volatility clustering"):
        ts.fit_garch(np.tile([0.1, 2, -0.1, -2], 50), garch=0)
    with pytest.warns(ts.FitWarning, match="lowers the variance"):
        ts.fit_garch(np.tile([0.5, 2, -0.5, -2], 50), kind="egarch", mean=False, fixed={"beta1": 0})
    one_sided = ts.fit_garch(RETURNS, kind="gjr")
    assert "only falls" in one_sided.doubts[0]
    assert one_sided.se.isna().tolist() == [False, False, True, False, False]


@pytest.mark.filterwarnings("ignore::tslab.errors.FitWarning")
def test_prices_are_pointed_to_returns():
    with pytest.warns(ts.DataWarning, match=r"ts\.returns"):
        ts.fit_garch(ts.datasets.load("sp500")["close"][:200])


@pytest.mark.parametrize(
    ("x", "options", "words"),
    [
        (np.full(100, 0.1), {}, "constant"),
        (X[:15], {}, "has 15 values"),
        (np.r_[X[:50], np.nan, X[:50]], {}, "missing value at 50"),
        (X, {"arch": 0}, "arch=1"),
        (X, {"dist": "student"}, "Choose from"),
        (X, {"fixed": {"alpha1": -0.1}}, "alpha1 is -0.1"),
        (X, {"start": {"omega": 0}}, "omega is 0"),
        (X, {"dist": "t", "fixed": {"nu": 2}}, "no finite variance"),
        (X, {"kind": "igarch", "fixed": {"alpha1": 1.2}}, "sum to 1"),
        (X, {"exog": {"omega": X}}, "Rename"),
        (X, {"exog": {"twin": X}}, "exactly"),
        (X, {"exog": {"ones": 0 * X + 1}}, "ones"),
    ],
)
def test_bad_input(x, options, words):
    with pytest.raises(ts.InputError, match=words):
        ts.fit_garch(x, **options)


def test_plain_garch_needs_no_compiler():
    code = (
        "import sys, tslab as ts; fit = ts.fit_garch(ts.GARCH(1, [0.3], [0.5]).simulate(900, seed=1), ma=1);"
        "fit.se, fit.diagnose(), fit.forecast(3), fit.value_at_risk(0.9, 2);"
        "assert not {'numba', 'scipy.stats'} & sys.modules.keys()"
    )
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_the_diagnosis_finds_what_is_missing():
    x = ts.GARCH(0.1, [0.02], [0.75], [0.3], "gjr", "t", 6).simulate(8000, seed=1)
    assert not ts.fit_garch(x, 1, 0).diagnose().passed
    symmetric, right = ts.fit_garch(x).diagnose(), ts.fit_garch(x, kind="gjr", dist="t")
    assert 'kind="gjr"' in symmetric.verdict
    assert 'dist="t"' in symmetric.verdict
    checks = right.diagnose()
    assert checks.passed
    assert checks.to_frame()["pvalue"].min() > 0.05
    peer = stats.kstest(right.standardized_residuals, right.model._noise.cdf, method="asymp")
    assert checks.tests["kolmogorov_smirnov"].pvalue == approx(peer.pvalue)
    assert (len(checks.plot().axes), len(right.plot().axes)) == (4, 2)


def test_type_one_agarch_needs_no_omega_where_its_shift_gives_the_constant():
    """On the S&P 500 the likelihood would go on rising into ω < 0, where a variance could be negative."""
    x = 100 * ts.returns(ts.datasets.load("sp500")["close"]).iloc[-1000:]
    fit = ts.fit_garch(x, kind="agarch1")
    assert fit.params["omega"] == 0 and np.isnan(fit.se["omega"]) and np.isfinite(fit.se.drop("omega")).all()
    assert [doubt[:10] for doubt in fit.doubts] == ["omega is 0"]
    held, above = (ts.fit_garch(x, kind="agarch1", fixed={"omega": omega}) for omega in (0, 0.002))
    assert held.loglik == approx(fit.loglik, abs=1e-4) and above.loglik < fit.loglik - 0.01
    _, _, alpha, gamma, beta = fit.params
    assert fit.model.variance == approx(alpha * gamma**2 / (1 - alpha - beta))
    assert ts.GARCH(0, [0.2], [0.81], [-0.5], "agarch1").is_strictly_stationary
    with pytest.raises(ts.InputError, match="omega is 0"):
        ts.GARCH(0, [0.1], [0.8], [0], "agarch1")
