import pickle

import numpy as np
import pytest
from pytest import approx
from scipy import stats
from scipy.linalg import toeplitz

import tslab as ts


class TestRandomProcesses:
    def test_autocovariances_are_sums_of_psi_products(self, truth, rng):
        process = truth.arima(rng).differenced()
        assert process.acvf(14).values == approx(truth.covariance(process, 15)[0], abs=1e-9)

    def test_the_covariance_matrix_is_positive_definite(self, truth, rng):
        assert np.linalg.eigvalsh(toeplitz(truth.arma(rng).acvf(30).values)).min() > 0

    def test_psi_and_pi_are_inverse(self, truth, rng):
        process = truth.arima(rng)
        assert np.convolve(process.psi(20), process.pi(20))[:21] == approx(np.eye(21)[0], abs=1e-8)

    def test_the_pacf_is_the_last_coefficient_of_a_direct_solve(self, truth, rng):
        process = truth.arma(rng)
        rho = process.acf(8).values
        direct = [np.linalg.solve(toeplitz(rho[:k]), rho[1 : k + 1])[-1] for k in range(1, 9)]
        assert process.pacf(8).values == approx(direct, abs=1e-8)

    def test_the_invertible_twin_keeps_the_autocovariances(self, truth, rng):
        process = ts.ARMA(truth.arma(rng).ar, truth.polynomial(rng, 3, largest=2.5))
        twin = process.to_invertible()
        assert twin.is_invertible
        assert twin.acvf(8).values == approx(truth.covariance(process, 9)[0], rel=1e-7, abs=1e-9)

    def test_a_non_causal_process_has_the_autocovariances_of_its_spectrum(self, truth, rng):
        ar = np.convolve([1, rng.choice([-1, 1]) * rng.uniform(1.2, 3)], np.r_[1, truth.polynomial(rng, 2)])
        density = np.abs(np.fft.rfft([1, 0.4], 4096) / np.fft.rfft(ar, 4096)) ** 2
        assert ts.ARMA(-ar[1:], [0.4]).acvf(5).values == approx(np.fft.irfft(density)[:6], abs=1e-9)

    def test_from_acf_recovers_the_process(self, truth, rng):
        process = truth.arma(rng)
        p, _, q = process.order
        found = ts.ARMA.from_acf(process.acf(p + q + 1), p, q, variance=process.variance)
        assert [*found.ar, *found.ma, found.sigma2] == approx([*process.ar, *process.ma, process.sigma2], abs=1e-4)

    def test_a_common_factor_cancels(self, truth, rng):
        process, shared = truth.arma(rng), np.r_[1, truth.polynomial(rng, 2)]
        ar, ma = (np.convolve(side.coef, shared) for side in (process.ar_polynomial, process.ma_polynomial))
        reduced = ts.ARMA(-ar[1:], ma[1:]).reduce()
        assert [*reduced.ar, *reduced.ma] == approx([*process.ar, *process.ma], abs=1e-6)

    @pytest.mark.parametrize("extra", [1, 3, 25])
    def test_the_likelihood_is_a_dense_normal_density(self, truth, rng, extra):
        process = truth.arima(rng)
        x = rng.normal(size=process.d + process.period * process.seasonal_d + extra)
        w = truth.differencing(process, len(x)) @ x
        assert process.loglik(x) == approx(stats.multivariate_normal(cov=truth.covariance(process, extra)).logpdf(w))

    @pytest.mark.parametrize("extra", [1, 3, 25])
    def test_forecasts_are_conditional_normal_moments(self, truth, rng, extra):
        process, steps = truth.arima(rng), 9
        x = rng.normal(size=process.d + process.period * process.seasonal_d + extra)
        differencing, cov = truth.differencing(process, len(x) + steps), truth.covariance(process, extra + steps)
        gain = cov[extra:, :extra] @ np.linalg.inv(cov[:extra, :extra])
        w_mean = gain @ differencing[:extra, : len(x)] @ x
        w_cov = cov[extra:, extra:] - gain @ cov[:extra, extra:]
        undo = np.linalg.inv(differencing[extra:, len(x) :])
        forecast = process.forecast(x, steps)
        assert list(forecast.mean) == approx(undo @ (w_mean - differencing[extra:, : len(x)] @ x), abs=1e-7)
        assert list(forecast.se) == approx(np.sqrt(np.diag(undo @ w_cov @ undo.T)))
        assert forecast.explain().steps

    def test_every_view_renders(self, truth, rng):
        process = truth.arima(rng)
        for shown in (process, process.explain(), process.explain("pi"), process.differenced().acf(5).explain(5)):
            assert "\\" not in repr(shown)
            assert shown._repr_html_().count(r"\(") == shown._repr_html_().count(r"\)") > 0


class TestSimulation:
    @pytest.mark.parametrize("noise", ["normal", "uniform", stats.gamma(4)])
    def test_paths_have_the_right_covariance_from_the_start(self, truth, noise):
        process = ts.ARMA([1.2, -0.6], [0.5, 0.3, -0.4], sigma2=2, mean=5)
        paths = process.simulate(5, seed=1, paths=6000, noise=noise).to_numpy()
        assert paths.mean(axis=1) == approx(5, abs=0.2)
        assert np.cov(paths) == approx(truth.covariance(process, 5), abs=0.06 * process.variance)

    def test_a_seed_gives_every_process_the_same_noise(self):
        noise, x = ts.ARMA().simulate(30, seed=3), ts.ARMA(ar=[0.6]).simulate(30, seed=3)
        assert list((1 - 0.6 * ts.B)(x)) == approx(list(noise[1:]))

    def test_start_runs_an_explosive_equation(self):
        noise = ts.ARMA().simulate(3, seed=0)
        x = ts.ARMA(ar=[2], mean=1).simulate(3, seed=0, start=4)
        assert [x[0], x[1]] == approx([1 + 2 * 3 + noise[0], 1 + 2 * (x[0] - 1) + noise[1]])

    def test_differences_are_summed_about_the_drift(self):
        walk = ts.ARIMA(d=1, drift=0.5, mean=10).simulate(20, seed=2)
        assert list(walk) == approx(list(10 + (0.5 + ts.ARMA().simulate(20, seed=2)).cumsum()))


def test_long_forecasts_follow_the_closed_form():
    se = ts.ARIMA(d=1, ma=[-0.5]).forecast(np.arange(200.0), 600).se
    assert list(se) == approx(np.sqrt(1 + 0.25 * np.arange(600)))


@pytest.mark.parametrize("ar", [[1], [2, -1], [3, -3, 1], [0, 0, 0, 1], [1, -1], [0.3, 0.7]])
def test_repeated_and_complex_unit_roots_are_found(ar):
    assert not ts.ARMA(ar).is_stationary and ts.ARMA(ar).variance == np.inf


def test_a_root_just_outside_is_not_a_unit_root():
    assert ts.ARMA([0.99999]).is_causal and ts.ARMA([1.998, -0.998001]).is_causal


def test_an_ma_on_the_boundary_is_found_from_its_acf():
    assert ts.ARMA.from_acf([-0.5], 0, 1).ma == approx([-1])


def test_processes_are_values():
    ar = np.array([0.5])
    process = ts.ARMA(ar)
    ar[0] = 0
    assert pickle.loads(pickle.dumps(process)) == ts.ARMA([0.5]) != ts.ARMA([0.4])
    with pytest.raises(AttributeError):
        process.sigma2 = 2
    with pytest.raises(ValueError, match="read-only"):
        process.ar[0] = 1


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: ts.ARMA(ar=[np.nan]), "finite numbers"),
        (lambda: ts.ARMA(sigma2=0), "greater than 0"),
        (lambda: ts.ARIMA(sma=[0.5]), "period=12"),
        (lambda: ts.ARIMA(d=0.4), "whole number"),
        (lambda: ts.ARIMA(d=1).acf(), "differenced"),
        (lambda: ts.ARMA([1]).acf(), "unit circle"),
        (lambda: ts.ARMA([1]).simulate(5), "start=0"),
        (lambda: ts.ARMA([2]).psi(3), "to_causal"),
        (lambda: ts.ARMA(ma=[2]).pi(3), "to_invertible"),
        (lambda: ts.ARMA([3]).simulate(2000, start=0), "explodes"),
        (lambda: ts.ARMA().simulate(5, noise=stats.cauchy()), "finite variance"),
        (lambda: ts.ARMA.from_acf([1, 0.5], 1, 0), "lag 0"),
        (lambda: ts.ARMA.from_acf([0.9, 0.1], 2, 0), r"No AR\(2\)"),
        (lambda: ts.ARMA.from_acf([0.5], 1, 1), "lags 1 to 2"),
    ],
)
def test_refusals(call, words):
    with pytest.raises(ts.InputError, match=words):
        call()


class TestBackshift:
    def test_algebra_agrees_with_evaluation(self):
        polynomial = (2 - np.float64(0.5) * ts.B) ** 3 * (1 + ts.B**2) / 4 - ts.B
        assert polynomial(1.5 + 1j) == approx((2 - 0.5 * (1.5 + 1j)) ** 3 * (1 + (1.5 + 1j) ** 2) / 4 - (1.5 + 1j))

    def test_a_gap_spoils_only_the_values_that_use_it(self):
        assert (1 - ts.B**3)([1, 2, np.nan, 4, 6, 8, 9]).isna().tolist() == [False, False, True, False]

    def test_multiplying_a_series_is_explained(self):
        with pytest.raises(ts.InputError, match="call it"):
            (1 - ts.B) * ts.datasets.load("lh")


def test_the_working_shows_fractions():
    working = repr(ts.ARMA([1 / 4, -1 / 2]).explain("acvf"))
    assert "ρ(1) = (8/35)/(48/35) = 1/6" in working and "Yule-Walker" in working
    assert "ρ(2) = (-22/35)/(48/35) = -11/24" in working
