import pickle
import tracemalloc

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from statsmodels.tsa.api import VAR

import tslab as ts
from tslab.multivariate.varma import algebra
from tslab.multivariate.varma.residual_errors import _fitted_directions
from tslab.multivariate.varma.search import Search

pytestmark = pytest.mark.filterwarnings("ignore::tslab.errors.FitWarning")


def conditional(x, p, **options):
    return ts.fit_varma(x, (p, 0), method="conditional", **options)


def growing(rate=1.04, n=120):
    x = np.random.default_rng(5).normal(size=(n, 3)) + 2
    for t in range(1, n):
        x[t] += np.array([[rate, 0, 0], [0.2, 0.3, 0.1], [0, -0.4, 0.5]]) @ x[t - 1]
    return pd.DataFrame(x, columns=list("abc"))


@pytest.mark.parametrize("mean", [True, False])
def test_an_explosive_estimate_is_statsmodels_and_warns(mean):
    x = growing()
    with pytest.warns(ts.FitWarning, match="explosive"):
        fit = conditional(x, 2, mean=mean)
    peer = VAR(x.to_numpy()).fit(2, trend="c" if mean else "n")
    divisor = np.sqrt(peer.df_resid / peer.nobs)
    assert not fit.model.is_causal
    assert fit.model.ar == approx(peer.coefs)
    assert fit.loglik == approx(peer.llf) == approx(fit.model.loglik(x))
    assert fit.residuals.dropna().to_numpy() == approx(peer.resid, abs=1e-8)
    errors = peer.stderr[int(mean) :].reshape(2, 3, 3).transpose(0, 2, 1)
    assert fit.se[:18].to_numpy() == approx(errors.ravel() * divisor, rel=1e-5)
    assert fit.se.to_numpy() == approx(np.sqrt(np.diag(fit.cov)))
    assert fit.model.psi(6) == approx(peer.ma_rep(6))
    for forecast in (fit.forecast(5), fit.model.forecast(x, 5)):
        assert forecast.mean.to_numpy() == approx(peer.forecast(x.to_numpy(), 5))
        assert forecast.se.to_numpy() == approx(np.sqrt(np.diagonal(peer.mse(5), 0, 1, 2)) * divisor)


def test_an_explosive_models_likelihood_does_not_depend_on_units():
    x = growing() * [1e30, 1, 1e-30]
    fit = conditional(x, 2)
    assert fit.model.loglik(x) == approx(conditional(growing(), 2).loglik) == fit.loglik


def test_holding_one_mean_at_its_estimate_changes_nothing():
    free = conditional(growing(), 1)
    held = conditional(growing(), 1, fixed=free.params[["mean[b]"]])
    assert held.params.to_dict() == approx(free.params.to_dict(), rel=1e-4)


def test_growth_that_dwarfs_the_noise_is_not_mistaken_for_none():
    x = growing(1.1, 180).to_numpy()
    right = np.linalg.lstsq(np.column_stack([x[:-1], np.ones(179)]), x[1:], rcond=None)[0][:3].T
    assert conditional(x, 1).model.ar[0] == approx(right, abs=1e-5)


def test_an_explosive_fit_does_all_that_another_does():
    x = growing()
    fit = conditional(x[:110], 2)
    model = fit.model
    for shown in (fit, model, fit.diagnose(), fit.bootstrap(5, seed=1), model.acf(2), model.impulse_response(2)):
        assert repr(pickle.loads(pickle.dumps(shown))) == repr(shown)
        assert "\\" not in repr(shown.explain())
    assert fit.update(x[110:]).loglik == approx(model.loglik(x))
    paths, formula = fit.forecast(4, simulations=3000, seed=1).paths["b"], fit.forecast(4)["b"]
    assert paths.std(axis=1).tolist() == approx(formula.se.tolist(), rel=0.05)
    assert paths.mean(axis=1).tolist() == approx(formula.mean.tolist(), abs=0.1)
    assert conditional(model.simulate(200, seed=1), 2).model.ar_roots[0] == approx(model.ar_roots[0], abs=1e-3)
    for overflow in (fit.forecast, model.psi, model.simulate):
        with pytest.raises(ts.InputError, match=r"overflow|explodes"):
            overflow(20_000)


def test_an_explosive_models_covariances_are_those_of_its_spectrum():
    model = conditional(growing(), 2).model
    z = np.exp(-2j * np.pi * np.arange(4096) / 4096)[:, None, None]
    H = np.linalg.inv(np.eye(3) - model.ar[0] * z - model.ar[1] * z**2)
    gamma = np.fft.ifft(H @ model.cov @ H.conj().transpose(0, 2, 1), axis=0).real
    assert model.acvf(4).values == approx(gamma[:5].transpose(0, 2, 1))


def test_a_root_at_one_has_a_drift_and_no_mean(pair):
    x = pair.assign(a=pair["a"].cumsum())
    held = {"ar1[a,a]": 1, "ar1[a,b]": 0}
    with pytest.warns(ts.FitWarning, match="no mean"):
        fit = conditional(x, 1, fixed=held)
    ahead = x["a"].iloc[-1] + x["a"].diff().mean() * np.arange(1, 4)
    assert fit.forecast(3).mean["a"].tolist() == approx(ahead) == fit.model.forecast(x, 3).mean["a"].tolist()
    assert np.isnan(fit.se["mean[a]"])
    assert fit.update(x[:2].to_numpy() * [[np.nan, 1], [1, 1]]).fitted["a"].iloc[-2] == approx(ahead[0])
    assert fit.model.simulate(2000, seed=1)["a"].diff().mean() == approx(x["a"].diff().mean(), rel=0.05)


@pytest.mark.parametrize(
    "fixed",
    [
        {},
        {"ar1[a,b]": 0, "ar2[b,b]": 0.1},
        {f"ar{lag}[{row},{column}]": 0 for lag in (1, 2) for row, column in ("ab", "ba", "bb")},
        {"mean[a]": 9, "mean[b]": 12, "ar2[a,b]": 0},
    ],
)
def test_least_squares_is_the_maximum_that_a_search_finds(fixed, pair):
    fit = conditional(pair, 2, fixed=fixed)
    found, free = Search(fit._spec, pair.to_numpy(), {}), fit.se.notna().to_numpy()
    assert fit.params.to_dict() == approx(found.estimates, abs=1e-5)
    assert fit.loglik == approx(found.loglik)
    assert fit.se.to_numpy() == approx(np.sqrt(np.diag(fit.cov)), nan_ok=True)
    if not fixed:  # Only then are the observed and the expected information the same.
        assert fit.cov.to_numpy() == approx(found.covariance(), abs=1e-6)
    general = np.sqrt(
        np.maximum(1 - (_fitted_directions(fit.model._parameters, fit._spec.free_coefficients, 5) ** 2).sum(axis=0), 0)
    )
    assert fit.diagnose(5).acf.se[1:] == approx(np.maximum(general / np.sqrt(198), 1 / 198))
    assert free.sum() == 13 - len(fixed)


def test_with_gaps_the_estimate_is_still_free_to_be_explosive():
    x = growing()
    last_missing = x.assign(c=x["c"][:-1])
    with pytest.warns(ts.FitWarning, match="explosive"):
        fit = conditional(last_missing, 1)
    # The equations of the complete columns are their own regressions, whatever is missing from the last row.
    whole = conditional(x, 1)
    assert fit.model.ar[0, :2] == approx(whole.model.ar[0, :2], abs=1e-5)
    assert fit.se["ar1[a,a]"] == approx(whole.se["ar1[a,a]"], rel=1e-3)
    assert fit.forecast(1).mean["a"].item() == approx(whole.forecast(1).mean["a"].item(), abs=0.5)


def test_differences_are_undone_as_the_filter_undoes_them(pair):
    options = {"d": {"a": 1}, "seasonal_d": {"b": 1}, "period": 4}
    fit = conditional(pair, 2, **options)
    filtered = fit.update(np.array([[np.nan, 1.0]]))
    assert fit.fitted.to_numpy() == approx(filtered.fitted[:-1].to_numpy(), nan_ok=True)
    centre, spread = filtered._predictor._space._predict(fit._rows, 9)
    assert fit.forecast(9).mean.to_numpy() == approx(centre)
    assert fit.forecast(9).se.to_numpy() == approx(spread)


@pytest.mark.parametrize("backwards", [False, True])
def test_wide_polynomials_divide_as_the_dense_system_does(backwards):
    rng = np.random.default_rng(1)
    C, x = rng.normal(0, 0.05, (2, 25, 25)), rng.normal(size=(2, 6, 25))
    dense = np.eye(150) + np.kron(np.eye(6, k=-1), C[0]) + np.kron(np.eye(6, k=-2), C[1])
    right = np.linalg.solve(dense.T if backwards else dense, x.reshape(2, -1).T).T
    assert algebra.divide(C, x, backwards=backwards).reshape(2, -1) == approx(right)


def test_a_hundred_series_take_the_memory_of_a_regression():
    x = np.random.default_rng(3).normal(size=(400, 100))
    tracemalloc.start()
    fit = conditional(x, 1)
    errors, forecast, checks = fit.se, fit.forecast(3), fit.diagnose(3)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1e8
    assert fit.model.ar[0] == approx(np.linalg.lstsq(np.c_[x[:-1], np.ones(399)], x[1:], rcond=None)[0][:100].T)
    assert errors.notna().all()
    assert (forecast.mean.shape, checks.acf.se.shape) == ((3, 100), (4, 100, 100))
    for too_large, words in [
        (lambda: fit.cov, "Use .se"),
        (lambda: fit.forecast(20_000), "steps is 20,000"),
        (lambda: fit.model.psi(100_000), "n is 100,000"),
        (lambda: fit.model.acf(100_000), "lags is 100,000"),
        (lambda: ts.fit_varma(x, (1, 0)), 'method="conditional"'),
        (lambda: ts.fit_varma(x, (1, 1), method="conditional"), "25,150 free parameters"),
        (lambda: ts.fit_varma(x, (300, 0)), "3,005,150 parameters"),
    ]:
        with pytest.raises(ts.InputError, match=words):
            too_large()


@pytest.mark.parametrize("function", [ts.var_order, ts.partial_autoregressions, ts.whittle_recursion])
def test_too_many_lags_are_refused(function):
    with pytest.raises(ts.InputError, match="the most that tslab takes"):
        function(np.random.default_rng(1).normal(size=(20_000, 2)), 5001)


@pytest.mark.parametrize("units", [[1e30, 1e30], [1e-30, 1e-30], [1e30, 1e-30]])
@pytest.mark.parametrize(("order", "method"), [((2, 0), "conditional"), ((1, 1), "conditional"), ((1, 1), "ml")])
def test_extreme_units_change_nothing(units, order, method, pair):
    plain, scaled = (ts.fit_varma(pair * unit, order, method=method) for unit in (1, units))
    assert (scaled.params / scaled.se).tolist() == approx((plain.params / plain.se).tolist(), rel=1e-4)
    assert scaled.model.ar_roots == approx(plain.model.ar_roots, rel=1e-5)
    assert np.ravel(scaled.forecast(3).mean / units) == approx(np.ravel(plain.forecast(3).mean), rel=1e-5)
    assert np.ravel(scaled.forecast(3).se / units) == approx(np.ravel(plain.forecast(3).se), rel=1e-5)
    assert scaled.diagnose().acf.se == approx(plain.diagnose().acf.se, rel=1e-4)
