"""Stretches of real returns whose likelihood has several maxima, against a search from many starts."""

import numpy as np
import pytest

import tslab as ts

pytestmark = pytest.mark.filterwarnings("ignore::tslab.errors.FitWarning")

RETURNS = 100 * ts.returns(ts.datasets.load("sp500")["close"]).to_numpy()
IGARCH = [{"omega": alpha / 5, "alpha1": alpha} for alpha in np.linspace(0.01, 0.8, 9)]
GARCH = [{"omega": 1.5 * (0.998 - beta), "alpha1": 0.002, "beta1": beta} for beta in (0.3, 0.8, 0.95, 0.997)]
APARCH = [
    {"omega": 0.06, "alpha1": 0.16, "gamma1": 0.8, "beta1": 0.8, "delta": 0.7},
    {"omega": 0.02, "alpha1": 0.15, "gamma1": 0.1, "beta1": 0.55, "delta": 4},
]


@pytest.mark.parametrize(
    ("kind", "first", "n", "starts"),
    [
        ("igarch", 4200, 500, IGARCH),
        ("igarch", 4290, 500, IGARCH),
        ("garch", 0, 250, GARCH),
        ("aparch", 4350, 500, APARCH),
    ],
)
def test_no_start_leads_higher(kind, first, n, starts):
    x = RETURNS[first : first + n]
    heights = [ts.fit_garch(x, kind=kind, start=start).loglik for start in starts]
    assert np.ptp(heights) > 0.1
    assert ts.fit_garch(x, kind=kind).loglik > max(heights) - 1e-3


def test_a_value_at_risk_has_a_limit_on_all_that_it_simulates():
    with pytest.raises(ts.InputError, match="1,000,000"):
        ts.fit_garch(RETURNS[:500]).value_at_risk(steps=10_000, simulations=10**8)
