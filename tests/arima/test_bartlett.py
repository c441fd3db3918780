import numpy as np
import pytest
from numpy.testing import assert_allclose

import tslab as ts


@pytest.mark.parametrize("phi", [0.3, -0.8, 0.999])
def test_ar1_closed_form(phi):
    k = np.arange(1, 7)
    w = (1 + phi**2) * (1 - phi ** (2 * k)) / (1 - phi**2) - 2 * k * phi ** (2 * k)
    assert_allclose(ts.bartlett_formula(ts.ARMA([phi]), 50, 6).se, np.sqrt(w / 50), rtol=1e-8)


def test_ma1_closed_form_from_a_process_or_a_list():
    for model in (ts.ARMA(ma=[0.5]), [5, 2]):
        w = 100 * ts.bartlett_formula(model, 100, 3).cov
        assert_allclose(np.diag(w), [1 - 3 * 0.4**2 + 4 * 0.4**4, 1.32, 1.32])
        assert w.loc[1, 2] == pytest.approx(2 * 0.4 * (1 - 0.4**2))


def test_a_long_season_is_not_missed():
    process = ts.ARIMA(sar=[0.5], period=200)
    assert ts.bartlett_formula(process, 1000, 1).cov.loc[1, 1] == pytest.approx((1 + 0.25) / (1 - 0.25) / 1000)


def test_agrees_with_simulation_when_the_noise_is_skewed():
    process = ts.ARMA([0.9, -0.5], [0.4])
    x = process.simulate(1000, seed=2, paths=3000, noise="exponential").to_numpy()
    x = x - x.mean(axis=0)
    estimates = [(x[k:] * x[:-k]).sum(axis=0) / (x * x).sum(axis=0) for k in range(1, 5)]
    errors = ts.bartlett_formula(process, 1000, 4)
    assert np.abs((np.cov(estimates) - errors.cov.to_numpy()) / np.outer(errors.se, errors.se)).max() < 0.1


def test_the_working_is_in_fractions():
    errors = ts.bartlett_formula(ts.ARMA(ma=[1]), 100, 2)
    assert "a_1 = 0 + 1/2 - 2 × 0 × 1/2 = 1/2 a_2 = 0 + 1 - 2 × 0 × 0 = 1" in " ".join(repr(errors.explain(2)).split())
    assert errors.plot().axes


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((ts.RandomWalk(), 50), "not stationary"),
        ((ts.RandomCosine(), 50), "dies away"),
        ((ts.ARMA([1 - 1e-7]), 50), "near the unit circle"),
        ((ts.ARMA(), 5, 5), "no lag beyond 4"),
        ((ts.ARMA([0.5]).acvf(5), 50), "stops at lag 5"),
    ],
)
def test_refusals(arguments, message):
    with pytest.raises(ts.InputError, match=message):
        ts.bartlett_formula(*arguments)
