import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import toeplitz

import tslab as ts
from tslab.correlation.levinson import coefficients_from_partials


@pytest.mark.parametrize("seed", range(15))
def test_the_weights_and_variances_are_the_cholesky_factor(seed):
    rng = np.random.default_rng(seed)
    ar = coefficients_from_partials(rng.uniform(-0.9, 0.9, rng.integers(4)))
    acvf = ts.ARMA(ar, rng.uniform(-1.5, 1.5, rng.integers(3)), rng.uniform(0.1, 5)).acvf(12)
    passes, factor = ts.innovations_algorithm(acvf), np.linalg.cholesky(toeplitz(acvf.values))
    assert_allclose(passes.variances, factor.diagonal() ** 2, rtol=1e-9)
    for n, row in enumerate(factor / factor.diagonal()):
        assert_allclose(passes.coefficients(n), row[:n][::-1], atol=1e-9)
        assert_allclose(passes.to_frame().loc[n, "theta1":], np.pad(row[:n][::-1], (0, 12 - n)), atol=1e-9)


@pytest.mark.parametrize("theta", [0.5, -0.9, 2.0, 1.0, -1.0])
def test_an_ma1_has_its_closed_form(theta):
    passes = ts.innovations_algorithm(ts.ARMA(ma=[theta], sigma2=3).acvf(30))
    sums = np.cumsum(theta ** (2 * np.arange(32)))
    assert_allclose(passes.variances, 3 * sums[1:] / sums[:-1])
    frame = passes.to_frame()
    assert_allclose(frame["theta1"].iloc[1:], theta * sums[:-2] / sums[1:-1])
    assert_allclose(frame.loc[:, "theta2":], 0, atol=1e-12)


def test_the_weights_tend_to_the_psi_weights():
    passes = ts.innovations_algorithm(ts.ARMA([0.7], [0.4]).acvf(60))
    assert_allclose(passes.coefficients()[:6], 1.1 * 0.7 ** np.arange(6))


@pytest.mark.parametrize("process", [ts.ARMA([0.6, -0.3], [0.8]), ts.RandomCosine(7)])
def test_it_predicts_as_the_normal_equations_do(process):
    x, passes, errors = process.simulate(7, seed=1).to_numpy(), ts.innovations_algorithm(process.acvf(7)), []
    for n, value in enumerate(x):
        errors.insert(0, value - passes.coefficients(n) @ errors)
    direct = ts.best_linear_predictor(process, range(1, 8), 8, values=x)
    assert (passes.coefficients() @ errors, passes.variances[7]) == pytest.approx((direct.prediction, direct.mse))


def test_the_standard_errors_match_the_spread_of_the_estimates():
    paths = ts.ARMA(ma=[0.7, 0.5]).simulate(800, seed=1, paths=200).to_numpy().T
    fits = [ts.innovations_algorithm(ts.acvf(path, 15)) for path in paths]
    assert_allclose(np.mean([fit.se[:3] for fit in fits], axis=0), np.sqrt(np.array([1, 1.49, 1.74]) / 800), rtol=0.02)
    assert_allclose(np.std([fit.coefficients()[:3] for fit in fits], axis=0), fits[0].se[:3], rtol=0.15)


def test_the_working_shows_its_arithmetic():
    working = repr(ts.innovations_algorithm([0.5, 0.25], variance=4).explain())
    assert "θ_{2,1} = (2 - 1/2 × 1/4 × 4)/3 = 1/2" in working
    assert "v_2 = 4 - (1/4)² × 4 - (1/2)² × 3 = 3" in working
    assert "X̂_3 = 1/2 e_2 + 1/4 e_1" in working
    assert "v_2 = 0" in repr(ts.innovations_algorithm(ts.RandomCosine(7).acf(4)).explain())


def test_a_long_run_is_shown_briefly():
    passes = ts.innovations_algorithm(ts.ARMA([0.9]).acf(300))
    assert "has all 300" in repr(passes) and "Pass 300" in repr(passes.explain())
    assert len(repr(passes)) < 5000 and len(repr(passes.explain())) < 3000


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ts.innovations_algorithm([0.9, 0.2]), "0.2 at lag 2, .* between 0.62 and 1"),
        (lambda: ts.innovations_algorithm([5, 2]), "divide them by the variance"),
        (lambda: ts.innovations_algorithm(ts.ARMA(ma=[0.5])), "is a process"),
        (lambda: ts.innovations_algorithm([0.5]).se, "size of the sample"),
        (lambda: ts.innovations_algorithm([0.5]).explain(2), "stops at lag 1"),
        (lambda: ts.innovations_algorithm(np.zeros(2001)), "lags=2000"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ts.InputError, match=message):
        call()
