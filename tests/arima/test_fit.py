import pickle
import warnings

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import optimize, stats
from scipy.linalg import toeplitz
from scipy.signal import lfilter
from statsmodels.tools.numdiff import approx_hess3
from statsmodels.tsa.ar_model import ar_select_order

import tslab as ts

LH, AIRLINE, HURON = (ts.datasets.load(name) for name in ("lh", "airline", "huron"))
YEAR = pd.DataFrame({"year": HURON.index - 1920.0}, HURON.index)
doubtful = pytest.mark.filterwarnings("ignore::tslab.errors.FitWarning")


def arma11_covariance(phi, theta, n):
    first = (1 + phi * theta) * (phi + theta) / (1 - phi**2)
    return toeplitz(np.r_[(1 + 2 * phi * theta + theta**2) / (1 - phi**2), first * phi ** np.arange(n - 1)])


def test_regression_with_arma_errors_against_a_dense_likelihood():
    def loglik(p):
        cov = p[4] * arma11_covariance(p[0], p[1], len(HURON))
        return stats.multivariate_normal(p[2] + p[3] * YEAR["year"].to_numpy(), cov).logpdf(HURON.to_numpy())

    fit = ts.fit_arima(HURON, (1, 0, 1), exog=YEAR)
    at, moves = fit.params.to_numpy(), np.diag(0.01 * fit.se)
    assert fit.loglik == approx(loglik(at))
    assert all(loglik(at + sign * move) < fit.loglik for move in moves for sign in (1, -1))
    information = -approx_hess3(at, loglik, epsilon=np.diag(moves) / 10)
    assert fit.cov.to_numpy() == approx(np.linalg.inv(information), rel=2e-3, abs=1e-8)


@doubtful
def test_a_fit_is_never_below_the_true_model(truth, rng):
    process = truth.arima(rng)
    x = process.simulate(60, seed=rng)
    fit = ts.fit_arima(x, process.order, process.seasonal_order, process.period, mean=False)
    w = truth.differencing(process, 60) @ x
    assert fit.loglik >= stats.multivariate_normal(cov=truth.covariance(process, len(w))).logpdf(w)
    assert fit.loglik == approx(fit.model.loglik(x))
    assert fit.model.is_causal and np.abs(fit.model.ma_roots).min(initial=1) > 1 - 1e-6


@pytest.mark.parametrize(
    ("x", "order", "seasonal_order", "coefficients", "se", "loglik"),
    [  # R 4.2: arima(lh, c(3, 0, 0)) and arima(diff(diff(USAccDeaths, 12)), c(0, 0, 1), c(0, 0, 1), include.mean = F)
        (LH, (3, 0, 0), (0, 0, 0), [0.6448, -0.0634, -0.2198], [0.1394, 0.1668, 0.1421], -27.09),
        (ts.datasets.load("accidents"), (0, 1, 1), (0, 1, 1), [-0.4303, -0.5528], [0.1228, 0.1784], -425.44),
    ],
)
def test_against_r(x, order, seasonal_order, coefficients, se, loglik):
    fit = ts.fit_arima(x, order, seasonal_order)
    assert [*fit.params[: len(se)], *fit.se[: len(se)]] == approx([*coefficients, *se], abs=2e-4)
    assert fit.loglik == approx(loglik, abs=0.005)


@pytest.mark.parametrize(("unit", "level"), [(1e-9, 0), (1e12, 0), (1, 1e8)])
@pytest.mark.parametrize("method", ["ml", "css", "uls", "marginal", "moments"])
def test_units_and_level_do_not_matter(unit, level, method):
    plain, scaled = (ts.fit_arima(x, (1, 0, 1), method=method) for x in (LH, LH * unit + level))
    units = [1, 1, unit, unit**2]
    assert list((scaled.params - [0, 0, level, 0]) / units) == approx(list(plain.params), abs=2e-5)
    assert list(scaled.se / units) == approx(list(plain.se), rel=1e-3)


class TestMethods:
    def test_css_minimises_the_conditional_squares(self):
        def errors(p):
            return lfilter([1], [1, p[1]], (LH.to_numpy()[1:] - p[2]) - p[0] * (LH.to_numpy()[:-1] - p[2]))

        best, fit = (
            optimize.least_squares(errors, [0.3, 0, 2], xtol=1e-14, ftol=1e-14),
            ts.fit_arima(LH, (1, 0, 1), method="css"),
        )
        assert list(fit.params) == approx([*best.x, 2 * best.cost / 47], abs=1e-5)
        assert list(fit.residuals[1:]) == approx(best.fun, abs=1e-5)
        assert fit.forecast(1).mean.iloc[0] == approx(best.x @ [LH.iloc[-1] - best.x[2], best.fun[-1], 1], abs=1e-5)

    def test_uls_minimises_the_squares_that_backforecasts_give(self):
        x = LH.to_numpy()
        best = optimize.minimize(
            lambda p: (x - p[2]) @ np.linalg.solve(arma11_covariance(p[0], p[1], 48), x - p[2]), [0.4, 0.2, 2.4]
        )
        fit = ts.fit_arima(LH, (1, 0, 1), method="uls")
        assert list(fit.params) == approx([*best.x, best.fun / 48], abs=1e-4)
        extended = np.r_[fit.backforecast(80), x] - fit.params["mean"]
        shocks = lfilter(fit.model.ar_polynomial.coef, fit.model.ma_polynomial.coef, extended)
        assert shocks @ shocks == approx(best.fun)
        assert fit.backforecast(2).index.tolist() == [-1, 0]

    def test_marginal_is_the_likelihood_of_the_contrasts(self):
        contrasts = np.linalg.svd(np.column_stack([np.ones(98), YEAR]))[0][:, 2:]

        def deviance(p):
            cov = p[1] * contrasts.T @ arma11_covariance(p[0], 0, 98) @ contrasts
            return -stats.multivariate_normal(cov=cov).logpdf(contrasts.T @ HURON.to_numpy())

        best = optimize.minimize(deviance, [0.7, 0.5], bounds=[(0, 0.99), (0.1, 2)], tol=1e-12)
        fit = ts.fit_arima(HURON, (1, 0, 0), exog=YEAR, method="marginal")
        assert list(fit.params[["ar1", "sigma2"]]) == approx(best.x, abs=1e-4)

    def test_moments_match_the_sample(self):
        fit = ts.fit_arima(LH, (1, 0, 1), method="moments")
        assert fit.model.acvf(2).values == approx(ts.acvf(LH, 2).values)

    def test_the_moment_estimate_of_an_ma1_has_its_known_variance(self):
        fit = ts.fit_arima(ts.ARMA(ma=[0.4]).simulate(500, seed=1), (0, 0, 1), method="moments")
        t = fit.params["ma1"] ** 2
        assert fit.se["ma1"] ** 2 == approx((1 + t + 4 * t**2 + t**3 + t**4) / (1 - t) ** 2 / 500, rel=1e-5)

    def test_ols_is_a_regression_with_an_intercept(self):
        x = LH.to_numpy()
        beta = np.linalg.lstsq(np.column_stack([x[1:-1], x[:-2], np.ones(46)]), x[2:], rcond=None)[0]
        fit = ts.fit_ar(LH, 2, method="ols")
        assert list(fit.params[:3]) == approx([*beta[:2], beta[2] / (1 - beta[:2].sum())], abs=1e-7)

    def test_ols_finds_an_explosive_root_and_says_so(self):
        with pytest.warns(ts.FitWarning, match="explosive"):
            fit = ts.fit_ar(ts.ARMA([1.1]).simulate(60, seed=1, start=5), 1, method="ols")
        assert fit.params["ar1"] == approx(1.1, abs=0.01)
        assert fit.forecast(2).se.iloc[1] ** 2 == approx(fit.params["sigma2"] * (1 + fit.params["ar1"] ** 2))

    @pytest.mark.parametrize("method", ["yule_walker", "ols", "burg", "ml"])
    def test_aic_chooses_as_statsmodels_does(self, method):
        x = ts.ARMA([0.5, -0.3, 0.4]).simulate(800, seed=2)
        fit, order = ts.fit_ar(x, method=method, max_order=6), max(ar_select_order(x, 6, ic="aic").ar_lags)
        assert fit.order == (order, 0, 0) and fit.candidates["aic_difference"].idxmin() == order
        assert fit.se[f"ar{order}"] == approx(np.sqrt((1 - fit.model.ar[-1] ** 2) / 800), rel=0.02)
        assert f"least at order {order}" in repr(fit.explain())


class TestFixed:
    def test_fixing_at_the_estimates_changes_nothing(self):
        free = ts.fit_arima(HURON, (2, 0, 1), exog=YEAR)
        for name, value in free.params.items():
            held = ts.fit_arima(HURON, (2, 0, 1), exog=YEAR, fixed={name: value})
            assert held.loglik == approx(free.loglik, abs=1e-6)
            assert held.aic == approx(free.aic - 2, abs=1e-5)
            assert held.se.isna().tolist() == [other == name for other in free.params.index]

    def test_everything_fixed_is_the_process(self):
        fit = ts.fit_arima(LH, (1, 0, 1), fixed={"ar1": 0.3, "ma1": 2, "mean": 2, "sigma2": 0.1})
        assert fit.loglik == approx(ts.ARMA([0.3], [2], 0.1, 2).loglik(LH))
        assert "fixed" in repr(fit) and fit.explain().steps

    def test_a_causal_start_is_found_around_a_large_fixed_coefficient(self):
        assert ts.fit_arima(LH, (2, 0, 0), fixed={"ar1": 1.5}).model.is_causal


class TestDoubts:
    def test_overdifferencing_ends_on_the_boundary(self):
        with pytest.warns(ts.FitWarning, match="one difference too many"):
            fit = ts.fit_arima(ts.ARMA().simulate(80, seed=1), (0, 1, 1))
        assert fit.params["ma1"] == approx(-1, abs=1e-4) and "Caution" in repr(fit)

    def test_cancelling_roots_are_named_without_a_warning(self):
        fit = ts.fit_arima(ts.ARMA().simulate(200, seed=5), (1, 0, 1), start={"ar1": 0.1})
        assert "nearly cancel" in repr(fit)

    def test_a_search_cut_short_says_so(self):
        with pytest.warns(ts.FitWarning, match="max_iterations"):
            fit = ts.fit_arima(LH, (1, 0, 1), start={"ar1": -0.5}, max_iterations=2)
        assert not fit.converged and len(fit.iterations) == 3
        assert fit.iterations.iloc[0, :2].tolist() == approx([-0.5, 0])

    def test_the_path_climbs_to_the_fit(self):
        fit = ts.fit_arima(LH, (1, 0, 1), start={"ar1": -0.5, "ma1": 0.1})
        assert (fit.iterations["loglik"].diff().dropna() > -1e-9).all()
        assert fit.iterations.iloc[-1].tolist() == approx([*fit.params[:2], fit.loglik])

    def test_a_warning_points_at_the_readers_line(self):
        with warnings.catch_warnings(record=True, action="always") as caught:
            ts.fit_arima(LH, (1, 2, 1))
        assert [warning.filename for warning in caught] == [__file__]


class TestUpdate:
    @pytest.mark.parametrize("method", ["ml", "css"])
    def test_step_by_step_equals_all_at_once(self, method):
        options = {"seasonal_order": (1, 1, 1), "transform": "log", "method": method}
        fit = ts.fit_arima(AIRLINE[:100], (1, 1, 0), **options)
        whole = ts.fit_arima(AIRLINE, (1, 1, 0), fixed=fit.params, **options)
        moved = fit.update(AIRLINE[100:130])
        for value in AIRLINE[130:]:
            moved = moved.update(value)
        for each in (moved, pickle.loads(pickle.dumps(moved))):
            pd.testing.assert_frame_equal(each.forecast(15).to_frame(), whole.forecast(15).to_frame())
            pd.testing.assert_series_equal(each.residuals, whole.residuals)
        assert moved.se.equals(fit.se) and moved.nobs == fit.nobs + 44

    def test_it_does_not_go_over_the_past_again(self, monkeypatch):
        from tslab.arima import prediction

        fit, lengths = ts.fit_arima(ts.ARMA([0.5], [0.3]).simulate(3000, seed=1), (1, 0, 1)), []
        fit.forecast(1)
        factor = prediction.cholesky_band
        monkeypatch.setattr(prediction, "cholesky_band", lambda band: lengths.append(band.shape[1]) or factor(band))
        fit.update([0.1, 0.2]).update([0.3]).forecast(2)
        assert max(lengths) == 3

    def test_regressors_move_on_too(self):
        fit = ts.fit_arima(HURON.iloc[:90], (2, 0, 0), exog=YEAR)
        whole, ahead = ts.fit_arima(HURON, (2, 0, 0), exog=YEAR, fixed=fit.params), pd.DataFrame({"year": [53.0]})
        moved = fit.update(HURON.iloc[90:], exog=YEAR.iloc[90:])
        assert moved.forecast(1, ahead).mean.iloc[0] == approx(whole.forecast(1, ahead).mean.iloc[0])


def test_residual_autocorrelations_have_their_true_standard_errors():
    fit = ts.fit_arima(ts.ARMA([0.6]).simulate(400, seed=1), (1, 0, 0))
    phi, k = fit.params["ar1"], np.arange(1, 7)
    expected = np.sqrt((1 - (1 - phi**2) * phi ** (2 * k - 2)) / 400)
    assert fit.diagnose(6).acf.bounds[1:] == approx(1.959964 * expected)


def test_drift_is_the_change_per_observation_under_a_seasonal_difference():
    fit = ts.fit_arima(AIRLINE, (0, 0, 0), (0, 1, 0), drift=True)
    assert fit.params["drift"] == approx(AIRLINE.diff(12).mean() / 12)
    assert fit.forecast(1).mean.iloc[0] == approx(AIRLINE.iloc[-12] + AIRLINE.diff(12).mean())


def test_regressors_are_matched_by_time_or_by_position():
    expected = list(ts.fit_arima(HURON, (1, 0, 0), exog=YEAR).params)
    for x, exog in ((HURON, YEAR[::-1]), (HURON, YEAR.to_numpy()), (HURON.to_numpy(), YEAR), (HURON, YEAR["year"])):
        assert list(ts.fit_arima(x, (1, 0, 0), exog=exog).params) == approx(expected)


def test_names_stay_text():
    name = "<b>$x_1$ & 50%"
    fit = ts.fit_arima(HURON.rename(name), (1, 0, 0), exog=YEAR.set_axis([name], axis=1))
    for shown in (fit, fit.explain(), ts.acf(HURON.rename(name)), fit.bootstrap(5, seed=1)):
        assert "<b>$" not in shown._repr_html_() and "$x_1$" not in shown.to_latex()
    assert name in repr(fit)


def test_notation_changes_the_display_and_no_number():
    fit = ts.fit_arima(LH, (0, 0, 1))
    ts.set_notation("box-jenkins")
    try:
        assert "-0.481" in repr(fit) and fit.params["ma1"] == approx(0.481, abs=1e-3)
    finally:
        ts.set_notation("standard")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"order": (1, 0)}, r"\(p, d, q\)"),
        ({"order": (1, -1, 0)}, "d in order"),
        ({"order": (10**9, 0, 0)}, "has 98 values"),
        ({"seasonal_order": (0, 1, 1, 12)}, "period="),
        ({"seasonal_order": (0, 1, 1)}, "period=12"),
        ({"seasonal_order": (0, 1, 1), "period": 60}, "has 98 values"),
        ({"order": (0, 1, 1), "mean": True}, "drift=True"),
        ({"order": (0, 2, 1), "drift": True}, "2 differences"),
        ({"mean": 579}, "True or False"),
        ({"method": "mle"}, 'Did you mean "ml"'),
        ({"fixed": {"ar2": 0}}, "ar1"),
        ({"fixed": {"ar1": 1.0}}, "unit circle"),
        ({"fixed": {"sigma2": -1}}, "variance"),
        ({"order": (0, 0, 1), "method": "moments"}, "no solution"),
        ({"exog": YEAR.assign(twice=2 * YEAR["year"] + 1)}, '"twice" is an exact combination of "mean" and "year"'),
        ({"exog": YEAR, "order": (0, 2, 0)}, '"year" is zero throughout once differenced'),
        ({"exog": YEAR.drop(1900)}, '"year" has no value at 1900'),
        ({"exog": np.ones(5)}, "5 rows"),
        ({"exog": YEAR.rename(columns={"year": "mean"})}, "Rename"),
        ({"exog": 3 * HURON}, "Nothing random"),
        ({"x": np.arange(30) / 10, "order": (0, 1, 1), "drift": True}, "Nothing random"),
        ({"x": np.ones(30)}, "constant"),
        ({"x": np.arange(999) % 7, "order": (60, 0, 41)}, "101 coefficients"),
        ({"x": np.arange(9999) % 7, "seasonal_order": (0, 0, 1), "period": 5001}, "5,001 steps"),
        ({"x": np.broadcast_to(1.0, 20_000_001)}, "20,000,001 values"),
    ],
)
def test_refusals(options, words):
    with pytest.raises(ts.InputError, match=words):
        ts.fit_arima(**{"x": HURON, "order": (1, 0, 0)} | options)


@doubtful
@pytest.mark.parametrize("method", ["ml", "css", "uls", "marginal"])
@pytest.mark.parametrize(
    "x", [np.arange(40.0), np.sin(np.arange(40)), np.arange(40) % 2, np.eye(40)[7], 2.0 ** np.arange(40)]
)
def test_series_without_noise_get_an_answer_or_a_reason(x, method):
    try:
        fit = ts.fit_arima(x, (2, 0, 1), method=method)
    except ts.InputError as error:
        assert "exactly" in str(error)
    else:
        assert np.isfinite([*fit.params, fit.loglik, *fit.forecast(3).se]).all() and repr(fit)


@pytest.mark.parametrize("ma", [[0.5, -0.3], [-0.999, 0]])
def test_a_long_series_has_the_likelihood_of_the_full_factor(ma):
    from tslab.arima.likelihood import Likelihood
    from tslab.arima.specification import Specification

    process = ts.ARMA([0.9, -0.4, 0.1], ma)
    x = process.simulate(12_000, seed=1).to_numpy()
    likelihood = Likelihood(Specification((3, 0, 2), fixed={"sigma2": 1.0}), x, np.empty((len(x), 0)))
    assert likelihood.loglik(likelihood.deviance(np.r_[process.ar, ma])) == approx(process.loglik(x), abs=1e-6)
