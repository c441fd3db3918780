"""What holds for one process or fit holds for the others."""

import pickle

import numpy as np
import pandas as pd
import pytest

import tslab as ts

LH = ts.datasets.load("lh")
PROCESSES = {
    "LagPolynomial": lambda a: 1 - a * ts.B,
    "ARMA": lambda a: ts.ARMA([a]),
    "ARFIMA": lambda a: ts.ARFIMA([a]),
    "RandomCosine": lambda a: ts.RandomCosine(sigma2=a),
    "LinearFilter": lambda a: ts.LinearFilter([a]),
    "GARCH": lambda a: ts.GARCH(1, [a]),
    "StochasticVolatility": lambda a: ts.StochasticVolatility(0, a, 1),
    "TransferFunction": lambda a: ts.TransferFunction([1], [a]),
    "VARMA": lambda a: ts.VARMA(a * np.eye(2)),
    "StateSpace": lambda a: ts.StateSpace(a, 1, 1, 1),
    "HiddenMarkov": lambda a: ts.HiddenMarkov([[0.5, 0.5], [0.5, 0.5]], [0, a]),
}


@pytest.mark.parametrize("name", PROCESSES)
def test_processes_are_equal_when_their_numbers_are(name):
    make = PROCESSES[name]
    used = make(0.5)
    getattr(used, "variance", None)  # What is cached must not count.
    assert len({used, make(0.5), pickle.loads(pickle.dumps(used))}) == 1
    assert used != make(0.4) and [other for other in PROCESSES if PROCESSES[other](0.5) == used] == [name]


def test_equality_sees_through_the_class_and_not_through_a_shift():
    assert ts.RandomWalk() == ts.ARIMA(d=1) and ts.ARMA([0.5]) == ts.ARIMA([0.5]) != ts.ARIMA(ma=[0.5])
    late, early = ts.LinearFilter([1, 2], centered=False), ts.LinearFilter([0, 1, 0])
    assert (late * early).weights.tolist() == [0, 1, 2, 0] and late * early != ts.LinearFilter([0, 1, 2, 0], False)


def test_every_fit_names_its_transform():
    assert [fit(LH, transform="log").transform for fit in (ts.fit_trend, ts.fit_arfima)] == ["log", "log"]
    assert ts.fit_ar(LH, 1).transform is None
    fit = ts.fit_varma(ts.datasets.load("deaths_by_sex"), (0, 0), transform={"male": "sqrt"})
    assert fit.transform == {"male": "sqrt", "female": None}


@pytest.mark.parametrize(
    ("fit", "names"),
    [
        (lambda exog: ts.fit_arima(LH, (1, 0, 0), exog=exog), "ar1 ma1 sar2 mean drift sigma2"),
        (lambda exog: ts.auto_arima(LH, exog=exog), "ar1 ma1 sar2 mean drift sigma2"),
        (lambda exog: ts.fit_arfima(LH, exog=exog), "d ma1 mean"),
        (lambda exog: ts.fit_garch(LH, exog=exog), "alpha2 gamma1 ar1 omega nu"),
    ],
)
def test_a_regressor_cannot_pass_for_a_parameter_at_any_order(fit, names):
    """With a regressor called "ma1", an AR(1) would seem to be nested in an ARMA(1,1) that has no regressor."""
    for name in names.split():
        with pytest.raises(ts.InputError, match=f'regressor "{name}" has a name that .* Rename it'):
            fit(pd.DataFrame({name: np.arange(48.0)}))


def test_an_input_may_have_any_name_without_moving_the_limits_of_the_spectrum():
    x = np.random.default_rng(0).normal(size=48)
    usual, awkward = (ts.fit_transfer(LH, [ts.Input(x, name=name)], (1, 0, 0)).spectrum([1.0]) for name in ("u", "ar1"))
    assert awkward.df == usual.df == 24 and awkward.interval().equals(usual.interval())


def test_a_table_of_fits_keeps_a_parameter_that_is_named_like_one_of_its_columns():
    fits = ts.fit_many(LH.to_frame(), ts.fit_arima, order=(0, 0, 0), exog=pd.DataFrame({"model": np.arange(48.0)}))
    assert fits.to_frame().loc["lh", "model (estimate)"] == pytest.approx(np.polyfit(np.arange(48), LH, 1)[0])


@pytest.mark.parametrize("recursion", [ts.durbin_levinson, ts.innovations_algorithm])
def test_the_prediction_recursions_take_the_same_arguments_and_verbs(recursion):
    passes = pickle.loads(pickle.dumps(recursion([0.5, 0.1, 0], 2, variance=4, nobs=50)))
    assert passes.nobs == 50 and passes.coefficients(1).tolist() == [0.5] and len(passes.coefficients()) == 2
    assert passes.to_frame()[["acf", "variance"]].to_numpy().ravel() == pytest.approx([1, 4, 0.5, 3, 0.1, 2.88])
    assert "Pass 2" in repr(passes.explain()) and "Pass 2" not in repr(passes.explain(1))
    assert len(passes.plot().axes) == 2 and "2.88" in passes.to_latex()


def test_every_check_has_a_verdict():
    record = ts.RiskBacktest(np.where(np.arange(200) % 10, 0.0, -2.0), 1)
    assert record.verdict.startswith("20 breaches in 200 returns") and "too many breaches" in record.verdict
    assert ts.is_autocovariance([1, 0.8]).verdict.startswith("No")


def test_limits_go_by_the_same_names_and_lags_may_be_left_out():
    profile = ts.box_cox_profile(ts.datasets.load("lynx"), 2)
    assert profile.interval().lower < profile.best < profile.interval().upper
    assert ts.VARMA([[0.5]]).acf().values.ravel() == pytest.approx(0.5 ** np.arange(11))
