"""The Box-Cox profile, against SciPy, a plain regression and series with a known λ."""

import pickle

import numpy as np
import pytest
from pytest import approx
from scipy import special, stats

import tslab as ts

LYNX = ts.datasets.load("lynx")


def test_order_zero_is_the_classical_profile():
    _, best, limits = stats.boxcox(LYNX, alpha=0.1)
    profile = ts.box_cox_profile(LYNX, order=0)
    assert [profile.best, *profile.interval(0.9)] == approx([best, *limits], abs=1e-6)


def test_the_curve_is_the_likelihood_of_a_fit_plus_the_jacobian():
    fit = ts.fit_arima(LYNX, (2, 0, 0), transform=0.5, method="css")
    curve = ts.box_cox_profile(LYNX, order=2).to_frame()["loglik"]
    assert curve[0.5] == approx(fit.loglik - 0.5 * np.log(LYNX.iloc[2:]).sum())


@pytest.mark.parametrize("lam", [-0.5, 0, 0.5])
def test_a_known_power_is_found_through_gaps_in_any_units(lam):
    y = ts.ARMA(ar=[1.2, -0.5], sigma2=0.04).simulate(1500, seed=4).to_numpy()
    x = np.where(np.arange(1500) % 200 == 99, np.nan, special.inv_boxcox(y, lam))
    profile = pickle.loads(pickle.dumps(ts.box_cox_profile(x)))
    lower, upper = profile.interval(0.99)
    assert lower < lam < upper < lower + 0.4 and profile.order >= 2
    assert ts.box_cox_profile(1e40 * x).best == approx(profile.best, abs=1e-5)
    assert "95% confidence interval" in repr(profile.explain()) and profile.plot().axes


def test_a_level_that_hardly_moves_says_nothing_of_the_power():
    with pytest.warns(ts.FitWarning, match="vary too little"):
        profile = ts.box_cox_profile(1e4 + ts.datasets.load("lh"), order=1)
    assert profile.interval() == (-np.inf, np.inf) and profile.plot().axes


def test_bad_input_is_named():
    with pytest.raises(ts.InputError, match="Add a constant"):
        ts.box_cox_profile(LYNX - 39)
    with pytest.raises(ts.InputError, match="smaller order"):
        ts.box_cox_profile(LYNX, order=60)
    with pytest.raises(ts.InputError, match="gaps"):
        ts.box_cox_profile(LYNX.mask(LYNX.index % 3 == 0), order=2)
