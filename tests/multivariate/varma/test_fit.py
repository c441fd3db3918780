import pickle

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from statsmodels.tsa.api import VAR, VARMAX

import tslab as ts
from tslab.fitting.optimiser import hessian


@pytest.fixture(scope="module")
def fit(pair):
    return ts.fit_varma(pair, (1, 1))


def test_statsmodels_has_the_same_likelihood_and_finds_no_higher(fit, pair):
    model = fit.model
    with pytest.warns(Warning, match="VARMA"):
        peer = VARMAX(pair - model.mean, order=(1, 1), trend="n")
    at = np.r_[model.ar.ravel(), model.ma.ravel(), np.linalg.cholesky(model.cov)[np.tril_indices(2)]]
    assert fit.loglik == approx(peer.loglike(at))
    assert np.abs(peer.score(at)).max() < 1e-2


def test_standard_errors_are_the_curvature_of_the_filters_likelihood(fit, pair):
    def loglik(v):
        return ts.VARMA(v[:4].reshape(2, 2), v[4:8].reshape(2, 2), [v[10:12], v[11:]], v[8:10]).loglik(pair)

    assert fit.cov.to_numpy() == approx(np.linalg.inv(-hessian(loglik, fit.params.to_numpy())), rel=1e-3, abs=1e-6)


def test_a_conditional_autoregression_is_least_squares(changes):
    ours, peer = ts.fit_varma(changes, (4, 0), method="conditional"), VAR(changes.to_numpy()).fit(4)
    assert ours.model.ar == approx(peer.coefs, abs=1e-5)
    assert ours.model.cov == approx(peer.sigma_u_mle, rel=1e-4)
    assert ours.loglik == approx(peer.llf)
    assert ours.forecast(3).mean.to_numpy() == approx(peer.forecast(changes.to_numpy(), 3), abs=1e-5)
    assert ts.box_pierce(ours, 9).statistic == approx(peer.test_whiteness(9).test_statistic, rel=1e-4)
    assert ts.ljung_box(ours, 9).statistic - ts.box_pierce(ours, 9).statistic == approx(4 * 45 / 145)
    assert ts.ljung_box(ours, 9).df == peer.test_whiteness(9).df


def test_unlinked_columns_are_separate_arima_fits():
    x = ts.datasets.load("deaths_by_sex")
    apart = {f"{part}[{a},{b}]": 0 for part in ("ar1", "cov") for a, b in (x.columns, x.columns[::-1])}
    joint = ts.fit_varma(x, (1, 0), mean=False, fixed=apart, transform={"male": "log"}, d=1, seasonal_d=1)
    alone = [
        ts.fit_arima(x[name], (1, 1, 0), (0, 1, 0), transform=how) for name, how in (("male", "log"), ("female", None))
    ]
    assert joint.loglik == approx(alone[0].loglik + alone[1].loglik)
    for name, single in zip(x, alone, strict=True):
        assert joint.se[f"ar1[{name},{name}]"] == approx(single.se["ar1"], rel=1e-3)
        assert joint.forecast(14)[name].to_frame().to_numpy() == approx(
            single.forecast(14).to_frame().to_numpy(), rel=1e-4
        )
        assert joint.fitted[name].to_numpy() == approx(single.fitted.to_numpy(), rel=1e-4, nan_ok=True)
    assert joint.forecast(1).mean.index[0] == pd.Period("1980-01")


def test_units_never_matter(fit, pair):
    scaled = ts.fit_varma(pair * [1e9, 1e-7], (1, 1))
    assert (scaled.params / scaled.se).to_numpy() == approx((fit.params / fit.se).to_numpy(), rel=1e-4)
    assert scaled.loglik == approx(fit.loglik - 200 * np.log(100))
    assert np.ravel(scaled.forecast(3).se / [1e9, 1e-7]) == approx(np.ravel(fit.forecast(3).se), rel=1e-5)
    assert scaled.diagnose().acf.se == approx(fit.diagnose().acf.se, rel=1e-4)
    assert ts.ljung_box(scaled).statistic == approx(ts.ljung_box(fit).statistic, rel=1e-5)


def test_nearly_equal_columns_are_still_fitted(fit, pair):
    mixed = ts.fit_varma(pair.assign(b=pair["a"] + 1e-2 * pair["b"]), (1, 1))
    assert mixed.loglik == approx(fit.loglik + 200 * np.log(100), abs=1e-4)
    assert mixed.se["mean[a]"] == approx(fit.se["mean[a]"], rel=1e-3)


def test_fixed_entries_stay_and_are_not_counted(fit, pair):
    held = ts.fit_varma(pair, (1, 1), fixed={"ma1[a,b]": 0, "cov[b,a]": 0.3, "mean[b]": 12})
    assert held.params[["ma1[a,b]", "cov[a,b]", "mean[b]"]].tolist() == [0, 0.3, 12]
    assert held.se.isna().sum() == ts.likelihood_ratio(held, fit).df == 3
    assert ts.ljung_box(held, 5).df == 13
    assert "0.3 (fixed)" in repr(held)


def test_update_is_the_same_parameters_on_the_longer_table(pair):
    early = ts.fit_varma(pair.iloc[:190], (1, 1), transform="log")
    moved = early.update(pair.iloc[190:199, ::-1]).update(pair.iloc[199].to_dict())
    whole = ts.fit_varma(pair, (1, 1), transform="log", fixed=early.params)
    assert moved.loglik == approx(whole.loglik)
    pd.testing.assert_frame_equal(moved.forecast(3).to_frame(), whole.forecast(3).to_frame())
    assert (moved.nobs, early.nobs) == (200, 190)


def test_a_forecast_marks_what_followed_in_each_series(pair):
    figure = ts.fit_varma(pair[:197], (1, 0)).forecast(3).plot(actual=pair[197:][["b", "a"]])
    for ax, name in zip(figure.axes, pair, strict=True):
        assert any(np.array_equal(line.get_ydata(), pair[name][197:]) for line in ax.lines)


def test_resampling_agrees_with_the_formulas(pair):
    fit = ts.fit_varma(pair, (1, 0))
    assert fit.bootstrap(100, seed=1).se.to_numpy() == approx(fit.se.to_numpy(), rel=0.3)
    assert fit.forecast(3, simulations=3000, seed=1).paths["b"].std(axis=1).tolist() == approx(
        fit.forecast(3).se["b"].tolist(), rel=0.05
    )


def test_residual_errors_are_box_and_pierces_for_one_series():
    lh = ts.datasets.load("lh")
    vector, scalar = ts.fit_varma(lh, (1, 1)).diagnose(6), ts.fit_arima(lh, (1, 0, 1)).diagnose(6)
    assert vector.acf.values.ravel() == approx(scalar.acf.values, abs=1e-4)
    assert 1.959964 * vector.acf.se.ravel()[1:] == approx(scalar.acf.bounds[1:], abs=1e-3)


def test_residual_errors_are_those_of_simulated_regressions():
    model = ts.VARMA([[0.7, 0.0], [0.6, 0.1]], cov=[[1, 0.5], [0.5, 2]])
    x, found = model.simulate(400 * 600, seed=1).to_numpy(), []
    for part in x.reshape(600, 400, 2):
        z = part[1:] - part[:-1] @ np.linalg.lstsq(part[:-1], part[1:], rcond=None)[0]
        z /= z.std(axis=0)
        found.append([z[:-h].T @ z[h:] / 399 for h in (1, 2)])
    errors = ts.fit_varma(x[:8000], (1, 0)).diagnose(4).acf.se[1:3] * np.sqrt(8000 / 399)
    assert np.std(found, axis=0) == approx(errors, rel=0.15)


def test_one_difference_too_many_ends_just_inside_the_edge():
    noise = ts.VARMA(cov=[[1, 0.5], [0.5, 1]]).simulate(80, seed=2)
    with pytest.warns(ts.FitWarning, match="MA root lies on the unit circle"):
        fit = ts.fit_varma(noise, (0, 1), d=1)
    assert fit.converged
    assert fit.model.is_invertible
    assert fit.loglik > ts.VARMA(ma=-np.eye(2), cov=noise.cov()).loglik(noise.diff().dropna())


def test_the_exact_likelihood_keeps_an_explosive_series_causal(pair):
    with pytest.warns(ts.FitWarning, match="AR root lies on the unit circle"):
        fit = ts.fit_varma(pair.assign(a=pair["a"] + 1.03 ** np.arange(200)), (1, 0), mean=False)
    assert fit.model.is_causal


def test_a_search_cut_short_says_so_and_can_be_resumed(fit, pair):
    with pytest.warns(ts.FitWarning, match="stopped before"):
        short = ts.fit_varma(pair, (1, 1), max_iterations=1)
    assert not short.converged
    assert ts.fit_varma(pair, (1, 1), start=short.params).loglik == approx(fit.loglik)


def test_everything_pickles_and_names_stay_text(pair):
    fit = ts.fit_varma(pair.set_axis(["<b>$x$", "a*_{b"], axis=1), (1, 1), d=[0, 0])
    for shown in (fit, fit.diagnose(), fit.forecast(2), fit.diagnose().acf):
        copy = pickle.loads(pickle.dumps(shown))
        assert repr(copy) == repr(shown)
        assert "\\" not in repr(copy) + repr(copy.explain())
    assert "<b>$" not in fit._repr_html_()
    assert "<b>$x$" in repr(fit)
    assert len(fit.plot().axes) == 2
    assert len(fit.diagnose().to_frame()) == 3


@pytest.mark.parametrize(
    ("change", "options", "words"),
    [
        (lambda x: x.assign(c=x["a"] - 2 * x["b"]), {}, '"c" depends linearly on "a" and "b"'),
        (lambda x: x.assign(c=x["a"].shift()), {}, '"c" follows exactly'),
        (lambda x: x.assign(c=0.1 * x.index), {}, '"c" follows exactly'),
        (lambda x: x.assign(c=0.1 * x.index), {"d": 1}, '"c" is constant once'),
        (lambda x: x.assign(c=np.nan), {}, '"c" has 0 values'),
        (lambda x: x.assign(a=x["a"][:90], b=x["b"][90:]), {}, '"b" runs from 90 to 199'),
        (lambda x: x.assign(b=x["b"][9:]), {"d": 1}, '"b" is missing at 0'),
        (lambda x: x[:12], {"order": (3, 2)}, "too many parameters"),
        (lambda x: x, {"order": (10**9, 0)}, "too many parameters"),
        (lambda x: x, {"order": (1, 1, 1)}, "differences go in d="),
        (lambda x: x, {"fixed": {"ar1[a,c]": 0}}, r"ar1\[a,c\]"),
        (lambda x: x, {"fixed": {"cov[a,a]": 0}}, "variance"),
        (lambda x: x, {"fixed": {"cov[a,a]": 1, "cov[b,b]": 1, "cov[a,b]": 2}}, "positive definite"),
        (lambda x: x, {"fixed": {"ar1[a,a]": 1, "ar1[a,b]": 0}}, "no stationary"),
        (lambda x: x, {"d": {"c": 1}}, "d names 'c'"),
        (lambda x: x, {"d": [1, 1, 1]}, "3 values"),
        (lambda x: x - 9, {"transform": {"a": "log"}}, 'logs: "a"'),
    ],
)
def test_bad_input_is_named(change, options, words, pair):
    with pytest.raises(ts.InputError, match=words):
        ts.fit_varma(change(pair), **{"order": (1, 0)} | options)
