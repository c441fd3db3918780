import pickle

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import linalg, optimize
from scipy.signal import lfilter

import tslab as ts
from tslab.fitting.optimiser import hessian

SALES = ts.datasets.load("sales")
X, Y = SALES["lead"], SALES["sales"]
LEAD = ts.fit_arima(X, (0, 1, 1))
FIT = ts.fit_transfer(Y, [ts.Input(X, 3, 0, 1, LEAD)], (0, 1, 1), drift=True)


def two_inputs(n, seed):
    a, b, c = (ts.ARMA([phi], mean=5).simulate(n + 50, seed=seed + k) for k, phi in enumerate((0.6, 0.2, 0.4)))
    noise = ts.ARMA([0.5], sigma2=0.25, mean=10).simulate(n + 50, seed=seed + 3)
    y = ts.TransferFunction([2, 1], [0.7], 1)(a) + ts.TransferFunction([-1.5], [-0.4], 3)(b) + 0.8 * c + noise
    return pd.DataFrame({"y": y, "a": a, "b": b, "c": c}).iloc[50:].reset_index(drop=True)


def inputs_of(frame):
    return [ts.Input(frame["a"], 1, 1, 1), ts.Input(frame["b"], 3, 0, 1), ts.Input(frame["c"])]


def dense(frame, values, method="ml"):
    """The criterion by brute force. Each input value and each response before the sample is an unknown of its own."""
    w0, w1, da, wb, db, wc, phi, mean, sigma2 = values
    n, seen = len(frame), frame["y"].notna().to_numpy()
    left = frame["y"] - mean - wc * frame["c"] - lfilter([0, w0, w1], [1, -da], frame["a"])
    left -= lfilter([0, 0, 0, wb], [1, -db], frame["b"])
    past = [lfilter([1], [1, -d], np.eye(n)[t]) for d, reach in ((da, 2), (db, 3)) for t in range(reach)]
    root = np.linalg.cholesky((sigma2 / (1 - phi**2) * linalg.toeplitz(phi ** np.arange(n)))[np.ix_(seen, seen)])
    z, past, plain = (
        linalg.solve_triangular(root, np.array(each).T[seen], lower=True)
        for each in (left, past, [np.ones(n), frame["c"]])
    )
    z -= past @ np.linalg.lstsq(past, z, rcond=1e-10)[0]
    determinant = seen.sum() * np.log(sigma2) / 2 if method == "uls" else np.log(root.diagonal()).sum()
    integrated = np.linalg.slogdet(plain.T @ plain)[1] / 2 * (method == "marginal")
    return -seen.sum() * np.log(2 * np.pi) / 2 - determinant - z @ z / 2 - integrated


@pytest.mark.parametrize("gaps", [[], [1, 20, 21], [2]])
@pytest.mark.parametrize("method", ["ml", "uls", "marginal"])
def test_each_method_is_at_the_top_of_its_dense_criterion(method, gaps):
    frame = two_inputs(50, 1)
    frame.loc[gaps, "y"] = np.nan
    fit = ts.fit_transfer(frame["y"], inputs_of(frame), (1, 0, 0), method=method)
    found, se = fit.params.to_numpy(), fit.se.to_numpy()
    assert fit.loglik == approx(dense(frame, found))
    polished = optimize.minimize(lambda move: -dense(frame, found + 0.1 * se * move, method), np.zeros(9))
    assert -polished.fun == approx(dense(frame, found, method), abs=1e-6)
    if method == "ml":
        information = hessian(lambda move: -dense(frame, found + se * move), np.zeros(9), 1e-3)
        assert np.linalg.inv(information) == approx(fit.cov.to_numpy() / np.outer(se, se), abs=2e-3)
        # Of the five starting values, two act alike. A gap at the second time hides one more.
        assert fit.aic == approx(-2 * fit.loglik + 2 * (9 + 4 - (1 in gaps)))


def test_several_inputs_are_recovered():
    frame = two_inputs(3000, 5)
    fit = ts.fit_transfer(frame["y"], inputs_of(frame), (1, 0, 0))
    assert (np.abs(fit.params - [2, 1, 0.7, -1.5, -0.4, 0.8, 0.5, 10, 0.25]) < 3 * fit.se).all()
    assert fit.se.drop("mean").max() < 0.02
    assert fit.components.sum(axis=1).to_numpy() == approx(frame["y"].to_numpy())
    assert fit.components["c"].to_numpy() == approx(fit.params["c.omega0"] * frame["c"].to_numpy())


@pytest.mark.parametrize("method", ["ml", "marginal", "uls"])
def test_plain_inputs_are_a_regression_with_seasonal_errors(method):
    belts, names = ts.datasets.load("seatbelts"), ["law", "petrol_price"]
    options = {"order": (0, 1, 1), "seasonal_order": (0, 1, 1), "transform": "log", "method": method}
    if method == "uls":
        options["seasonal_order"] = (1, 1, 0)
    ours = ts.fit_transfer(belts["drivers"], [ts.Input(belts[name]) for name in names], **options)
    theirs = ts.fit_arima(belts["drivers"], exog=belts[names], **options)
    table = ours.to_frame().rename(lambda name: name.removesuffix(".omega0")).loc[theirs.params.index]
    assert table.to_numpy() == approx(theirs.to_frame().to_numpy(), rel=2e-3)
    future = belts[names].to_numpy()[-5:]
    assert ours.forecast(5, future).to_frame().to_numpy() == approx(theirs.forecast(5, future).to_frame(), rel=1e-4)
    assert ours.spectrum().interval().to_numpy() == approx(theirs.spectrum().interval().to_numpy(), rel=1e-2)


@pytest.mark.parametrize(("y_unit", "x_unit", "shift"), [(1e-9, 1e6, 0), (1e9, 1e-6, 0), (1, 1, 1e7)])
def test_units_and_origins_never_matter(y_unit, x_unit, shift):
    frame = two_inputs(120, 2)
    fit = ts.fit_transfer(frame["y"], inputs_of(frame), (1, 0, 0))
    other = ts.fit_transfer(frame["y"] * y_unit + shift, inputs_of(frame * x_unit + shift), (1, 0, 0))
    factor = np.where(fit.params.index.str.contains("omega"), y_unit / x_unit, 1)[:7]
    assert (other.params[:7] / factor).to_numpy() == approx(fit.params[:7], rel=1e-4)
    assert (other.se[:7] / factor).to_numpy() == approx(fit.se[:7], rel=1e-3)
    assert (other.residuals / y_unit).to_numpy() == approx(fit.residuals, abs=1e-4)


def test_fixing_anything_at_its_estimate_changes_nothing():
    frame = two_inputs(80, 3)
    fit = ts.fit_transfer(frame["y"], inputs_of(frame), (1, 0, 0))
    for names in (["a.omega1"], ["a.delta1"], ["mean"], ["sigma2", "c.omega0"], list(fit.params.index)):
        held = ts.fit_transfer(frame["y"], inputs_of(frame), (1, 0, 0), fixed=fit.params[names])
        assert held.params.to_numpy() == approx(fit.params, rel=1e-3) and held.loglik == approx(fit.loglik)
        assert held.se.index[held.se.isna()].sort_values().tolist() == sorted(names)
        assert "fixed" in repr(held) and held.explain().steps


def test_a_pulse_through_a_unit_root_is_a_step():
    nile = ts.datasets.load("nile")
    pulse = np.arange(100) == 28
    summed = ts.fit_transfer(nile, [ts.Input(pulse, denominator=1)], fixed={"x1.delta1": 1})
    step = ts.fit_transfer(nile, [ts.Input(pulse.cumsum())])
    assert step.params["x1.omega0"] == approx(nile.iloc[28:].mean() - nile.iloc[:28].mean())
    assert [summed.params["x1.omega0"], summed.aic] == approx([step.params["x1.omega0"], step.aic])
    assert not step.diagnose().ccf


def test_start_and_max_iterations():
    with pytest.warns(ts.FitWarning, match="stopped"):
        fit = ts.fit_transfer(Y, [ts.Input(X, 3, 0, 1)], (0, 1, 1), start={"lead.delta1": 0.3}, max_iterations=0)
    assert fit.params[["lead.delta1", "ma1"]].tolist() == approx([0.3, 0]) and not fit.converged


def test_series_are_matched_by_time():
    fit = ts.fit_transfer(Y.iloc[10:140], [ts.Input(X, 3, 0, 1, LEAD)], (0, 1, 1))
    cut = ts.fit_transfer(Y.iloc[10:140].to_numpy(), [ts.Input(X.iloc[10:140].to_numpy(), 3, 0, 1)], (0, 1, 1))
    assert fit.params.to_numpy() == approx(cut.params.to_numpy())
    # The input's fit saw ten later values, which must not leak into the forecast.
    assert fit.forecast(6).mean.to_numpy() == approx(
        cut.forecast(6, LEAD.model.forecast(X.iloc[:140], 6).mean.values).mean
    )


class TestForecast:
    def test_an_unknown_input_adds_its_psi_weights(self):
        response, known = FIT.transfer_functions["lead"], FIT.forecast(12, LEAD.forecast(12).mean.rename("lead"))
        weights = np.convolve(response.impulse_response(11), LEAD.model.psi(11))[:12]
        assert FIT.forecast(12).mean.to_numpy() == approx(known.mean)
        assert FIT.forecast(12).se.to_numpy() ** 2 == approx(known.se**2 + LEAD.model.sigma2 * np.cumsum(weights**2))

    @pytest.mark.parametrize("transform", [None, "log"])
    def test_simulation_agrees(self, transform):
        lead = ts.Input(X, 3, 0, 1, ts.fit_arima(X, (0, 1, 1), transform=transform))
        forecast = ts.fit_transfer(Y, [lead], (0, 1, 1)).forecast(8, simulations=20_000, seed=1)
        assert forecast.paths.std(axis=1).to_numpy() == approx(forecast.se, rel=0.03)
        assert forecast.paths.mean(axis=1).to_numpy() == approx(forecast.mean, abs=0.1)

    def test_the_delay_needs_no_future(self):
        alone = ts.fit_transfer(Y, [ts.Input(X, 3, 0, 1)], (0, 1, 1), drift=True)
        assert alone.forecast(3).to_frame().to_numpy() == approx(FIT.forecast(3).to_frame())
        with pytest.raises(ts.InputError, match='"lead" from 151'):
            alone.forecast(4)

    def test_a_misspelt_column_is_not_passed_over(self):
        with pytest.raises(ts.InputError, match='"Lead"'):
            FIT.forecast(5, pd.DataFrame({"Lead": [13.0] * 5}))

    def test_update_is_the_same_model_on_more_data(self):
        early = ts.fit_transfer(Y.iloc[:120], [ts.Input(X.iloc[:120], 3, 0, 1, LEAD)], (0, 1, 1), drift=True)
        moved = early.update(Y.iloc[120:130], X.iloc[120:130]).update(Y.iloc[130:], X.iloc[130:])
        whole = ts.fit_transfer(Y, [ts.Input(X, 3, 0, 1, LEAD)], (0, 1, 1), drift=True, fixed=early.params)
        assert moved.forecast(8).to_frame().to_numpy() == approx(whole.forecast(8).to_frame())
        assert moved.fitted.iloc[120] == approx(early.forecast(1).mean.iloc[0])
        assert moved.se.equals(early.se)
        with pytest.raises(ts.InputError, match='"lead" has no value'):
            early.update([np.nan, 250], [np.nan, 13])


class TestDiagnosis:
    def test_the_right_shape_passes_and_a_wrong_one_fails(self):
        assert FIT.diagnose().passed and "feedback" not in FIT.diagnose().verdict
        wrong = ts.fit_transfer(Y, [ts.Input(X, 3, fit=LEAD)], (0, 1, 1)).diagnose()
        assert not wrong.passed and wrong.tests["lead.response"].pvalue < 1e-6 and "another delay" in wrong.verdict

    def test_feedback_is_named(self):
        pair = ts.ARMA().simulate(300, seed=1, paths=2).to_numpy().copy()
        for t in range(1, 300):
            pair[t] += 0.5 * pair[t - 1, ::-1]
        checks = ts.fit_transfer(pair[:, 0], [ts.Input(pair[:, 1], 1)]).diagnose()
        assert checks.tests["x1.feedback"].pvalue < 1e-4 and "feedback" in checks.verdict and not checks.passed

    def test_the_tests_hold_their_size(self):
        found = []
        for seed in range(60):
            x, noise = ts.ARMA([0.6]).simulate(150, seed=seed, paths=2).to_numpy().T
            y = ts.TransferFunction([2], [0.5], 1)(x) + noise
            tests = ts.fit_transfer(y, [ts.Input(x, 1, 0, 1)], (1, 0, 0), start={"x1.delta1": 0.5}).diagnose().tests
            found.append([tests[key].statistic / tests[key].df for key in ("x1.response", "x1.feedback")])
        assert np.mean(found, axis=0) == approx([1, 1], abs=0.15)


def test_the_bootstrap_agrees_with_the_standard_errors():
    assert FIT.bootstrap(100, seed=1).se[:2].to_numpy() == approx(FIT.se[:2], rel=0.25)


def test_the_gain_has_the_delta_method_error():
    omega, delta = np.random.default_rng(1).multivariate_normal(FIT.params[:2], FIT.cov.iloc[:2, :2], 50_000).T
    assert FIT.gains.loc["lead", "se"] == approx(np.std(omega / (1 - delta)), rel=0.02)


def test_nesting_needs_the_same_delay():
    larger, later = (ts.fit_transfer(Y, [ts.Input(X, b, 1, 1)], (0, 1, 1), drift=True) for b in (3, 2))
    assert ts.likelihood_ratio(FIT, larger).df == 2
    with pytest.raises(ts.InputError, match="different delays"):
        ts.likelihood_ratio(FIT, later)


def test_everything_shows_itself_and_pickles():
    odd = ts.Input(X, 3, 0, 1, LEAD, name="<b>$1_{")
    fit = ts.fit_transfer(Y, [odd, ts.Input(np.arange(150) > 70)], (0, 1, 1))
    white, response = ts.prewhiten(X, Y), FIT.transfer_functions["lead"]
    forecast = fit.forecast(5, pd.DataFrame({"x2": [1] * 5}))
    for each in (fit, fit.diagnose(), forecast, white, white.impulse_response(5), response):
        assert repr(pickle.loads(pickle.dumps(each)).explain()) == repr(each.explain())
        assert "<b>$" not in each._repr_html_() + each.explain()._repr_html_() and each.to_latex()
    assert len(fit.plot().axes) == 4 and len(response.plot().axes) == 2


@pytest.mark.parametrize(
    ("inputs", "options", "words"),
    [
        ([X], {}, "ts.Input"),
        ([], {}, "empty"),
        ([ts.Input(X.set_axis(X.index + 500))], {}, 'share no times.*"lead"'),
        ([ts.Input(X), ts.Input(2 * X + 1, name="twice")], {}, 'twice.*combination of.*"lead'),
        ([ts.Input(X, 1, 0, 1), ts.Input(2 * X, 1, 0, 1, name="twice")], {}, 'twice.*combination of.*"lead'),
        ([ts.Input(X), ts.Input(X, 1)], {}, "name of another input"),
        ([ts.Input(0 * X)], {}, '"lead" is constant'),
        ([ts.Input(X.mask(X.index == 9))], {}, '"lead" has a missing value at 9'),
        ([ts.Input(X, 100, 30)], {}, 'at least.*"lead"'),
        ([ts.Input(Y)], {}, "exactly"),
        ([ts.Input(Y - 0.5 * Y.shift(), 0, 0, 1, name="ahead")], {}, "exactly"),
        ([ts.Input(X)], {"fixed": {"lead.omega1": 0}}, 'Did you mean "lead.omega0"'),
        ([ts.Input(X, 0, 0, 1)], {"fixed": {"lead.delta1": 1.2}}, "explodes"),
        ([ts.Input(X.diff(), fit=LEAD)], {}, "not those of the input"),
        ([ts.Input(X)], {"method": "css"}, "marginal"),
    ],
)
def test_bad_input(inputs, options, words):
    with pytest.raises(ts.InputError, match=words):
        ts.fit_transfer(Y, inputs, **options)
