"""Every fit is the same model, whatever the units of the data and wherever its zero lies."""

from functools import cache, partial

import numpy as np
import pytest
from pytest import approx

import tslab as ts

pytestmark = pytest.mark.filterwarnings("ignore::tslab.errors.FitWarning", "ignore::tslab.errors.DataWarning")

N = 160
_rng = np.random.default_rng(0)
INPUT = _rng.normal(size=N)
ARMA = ts.ARMA([0.6], [0.3]).simulate(N, seed=1).to_numpy()
SEASONAL = ARMA + 0.4 * _rng.normal(size=N).cumsum() + np.tile([2, 0, -2, 0], N // 4)
REGIMES = 3 * np.repeat(_rng.integers(0, 2, N // 10), 10) + _rng.normal(size=N)
RESPONSE = ARMA + np.convolve(INPUT, 0.6 ** np.arange(20))[:N]
RETURNS = ts.GARCH(0.1, [0.15], [0.7], [0.1], kind="gjr").simulate(1500, seed=2).to_numpy()


def local_level(noise, level):
    return ts.StateSpace(1, 1, state_cov=level, obs_cov=noise)


KINDS = ("garch", "igarch", "gjr", "agarch1", "agarch2", "aparch", "egarch")
FITS = {
    "fit_ar": (ARMA, ts.fit_ar),
    "fit_arima": (RESPONSE, partial(ts.fit_arima, order=(1, 0, 1), exog=INPUT)),
    "fit_arima seasonal": (SEASONAL, partial(ts.fit_arima, order=(0, 1, 1), seasonal_order=(0, 1, 1), period=4)),
    "auto_arima": (SEASONAL, partial(ts.auto_arima, period=4, max_terms=1)),
    "fit_arfima": (ARMA, partial(ts.fit_arfima, order=(0, 1))),
    "fit_arfima whittle": (ARMA, partial(ts.fit_arfima, order=(1, 0), method="whittle")),
    **{f"fit_garch {kind}": (RETURNS, partial(ts.fit_garch, kind=kind)) for kind in KINDS},
    "fit_sv": (RETURNS[:300], ts.fit_sv),
    "fit_sv qml": (RETURNS[:300], partial(ts.fit_sv, method="qml")),
    "fit_structural": (SEASONAL, partial(ts.fit_structural, seasonal=True, period=4)),
    "fit_state_space": (
        SEASONAL,
        partial(ts.fit_state_space, build=local_level, start={"noise": 1, "level": 1}, positive=["noise", "level"]),
    ),
    "fit_hmm": (REGIMES, partial(ts.fit_hmm, states=2)),
    "fit_hmm ar": (ARMA, partial(ts.fit_hmm, states=2, ar=1)),
    "fit_smoothing": (SEASONAL, partial(ts.fit_smoothing, seasonal=True, period=4)),
    "fit_trend": (SEASONAL, partial(ts.fit_trend, degree=2)),
    "fit_curve": (SEASONAL, partial(ts.fit_curve, curve=lambda t, a=1, b=1: a + b / t)),
    "fit_transfer": (RESPONSE, partial(ts.fit_transfer, inputs=[ts.Input(INPUT, 0, 0, 1)], order=(1, 0, 0))),
    "fit_varma": (RESPONSE, lambda y: ts.fit_varma(np.column_stack([y, INPUT]), (1, 0))),
}


@cache
def plain(name):
    x, fit = FITS[name]
    return fit(x)


def assert_same_model(moved, name, factor):
    fit = plain(name)
    assert np.asarray(moved.standardized_residuals) == approx(
        np.asarray(fit.standardized_residuals), abs=1e-3, nan_ok=True
    )
    # The quasi-likelihood is a density of the log squares, which a change of units only shifts.
    jacobian = 0 if fit.method == "qml" else fit.nobs * np.log(factor)
    assert moved.loglik + jacobian == approx(fit.loglik, abs=1e-4)
    unitless = [each for each in fit.params.index if each.startswith(("ar1", "beta", "phi", "transition"))]
    if name != "fit_varma":
        assert moved.se[unitless].tolist() == approx(fit.se[unitless].tolist(), rel=0.01, nan_ok=True)
    assert len(moved.doubts) == len(fit.doubts)


def test_the_table_has_every_fit():
    assert {name for name in ts.__all__ if name.startswith("fit_")} - {"fit_many"} <= {name.split()[0] for name in FITS}


@pytest.mark.parametrize("factor", [1e30, 1e-30])
@pytest.mark.parametrize("name", FITS)
def test_extreme_units(name, factor):
    x, fit = FITS[name]
    assert_same_model(fit(factor * x), name, factor)


@pytest.mark.parametrize("name", [name for name in FITS if not name.startswith("fit_sv")])
def test_a_far_off_zero(name):
    # A reader's own matrices may not allow for a level, so that search alone cannot take the mean off first.
    x, fit = FITS[name]
    assert_same_model(fit(x + (1e5 if name == "fit_state_space" else 1e8)), name, 1)


def test_fixed_and_starting_values_of_regimes_are_in_the_units_of_the_data():
    fit = ts.fit_hmm(REGIMES, 2, fixed={"mean1": 0.1, "sigma2_2": 1.3}, start={"mean2": 2.5})
    moved = ts.fit_hmm(1e30 * (REGIMES + 7), 2, fixed={"mean1": 7.1e30, "sigma2_2": 1.3e60}, start={"mean2": 9.5e30})
    assert moved.params["mean1"] == 7.1e30 and moved.params["mean2"] / 1e30 - 7 == approx(fit.params["mean2"], abs=1e-4)
    assert moved.se["sigma2_1"] / 1e60 == approx(fit.se["sigma2_1"], rel=1e-3)


def test_regimes_whose_means_run_away_towards_a_unit_root_say_so_and_stop_at_one_place():
    fit, scaled = (ts.fit_hmm(factor * ts.datasets.load("lh"), 2, ar=1) for factor in (1, 1e30))
    assert "unit circle" in fit.doubts[0]
    assert scaled.params["mean1"] / 1e30 == approx(fit.params["mean1"])
