import pickle
import tracemalloc

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pytest import approx
from scipy import stats
from statsmodels.tsa.statespace.structural import UnobservedComponents

import tslab as ts
from tslab.statespace import kalman
from tslab.statespace.structure import Structure

NILE = ts.datasets.load("nile")
LEVEL = ts.StateSpace(1, 1, 1469.1, 15099)
LINE = [[1, 1], [0, 1]]
BOTH_FILTERS = pytest.mark.parametrize("method", ["standard", "square_root"])


class TestStart:
    def test_exact_diffuse_results_are_those_of_statsmodels(self):
        y = np.log(ts.datasets.load("uk_gas").to_numpy())
        y[[2, 40, 41]] = np.nan
        structure, variances = Structure(True, 4), [2e-3, 1e-3, 1e-5, 3e-3]
        ours = structure.model(**dict(zip(structure.names, variances, strict=True))).smooth(y)
        peer = UnobservedComponents(y, "lltrend", seasonal=4, use_exact_diffuse=True)
        peer.ssm.tolerance = 0  # Or it would stop updating its covariances too soon.
        theirs = peer.smooth(variances)
        assert_allclose(ours.mean, theirs.smoothed_state.T, atol=1e-9)
        assert_allclose(ours.cov, theirs.smoothed_state_cov.transpose(2, 0, 1), atol=1e-9)
        assert ours.loglik == approx(theirs.llf_obs[ours.standardized_innovations.notna()].sum())

    def test_is_stationary_where_it_can_be_in_any_basis(self):
        T, Z, Q = np.diag([1, 0.6]), np.array([[1.0, 1]]), np.diag([900.0, 5000])
        expected = ts.StateSpace(T, Z, Q, 9000, initial_cov=np.diag([np.inf, 5000 / 0.64])).filter(NILE)
        mix = np.array([[2, 1], [-0.3, 5]])
        found = ts.StateSpace(mix @ T @ np.linalg.inv(mix), Z @ np.linalg.inv(mix), Q, 9000, loading=mix).filter(NILE)
        assert (found.nobs, found.loglik) == (99, approx(expected.loglik))
        assert_allclose(found.cov[1:], mix @ expected.cov[1:] @ mix.T)

    @pytest.mark.parametrize("d", [1, 2, 3, 4])
    def test_a_repeated_unit_root_is_diffuse_as_many_times(self, d):
        T = np.eye(d + 1, k=-1)
        T[0] = -np.poly([*[1] * d, 0.5])[1:]
        model = ts.StateSpace(T, np.eye(d + 1)[0], 2e4, 0, loading=np.eye(d + 1)[0])
        assert model.loglik(NILE) == approx(ts.ARIMA([0.5], d, sigma2=2e4).loglik(NILE))

    def test_a_root_near_one_is_stationary_beside_one_that_is_not(self):
        assert ts.StateSpace(np.diag([1, 0.99999]), [1, 1], np.eye(2), 1).filter(NILE).nobs == 99

    @pytest.mark.parametrize("unit", [1e-9, 1, 1e9])
    def test_a_regression_is_least_squares_in_any_units(self, unit):
        X = np.column_stack([np.ones(100), unit * NILE.index])
        last = ts.StateSpace(np.eye(2), X[:, None, :], 0, 1).filter(NILE)
        slope, intercept = np.polyfit(NILE.index, NILE, 1)
        assert (last.nobs, list(last.mean.iloc[-1] * [1, unit])) == (98, approx([intercept, slope]))

    def test_a_state_that_is_never_seen_stays_unknown(self):
        smoothed = ts.StateSpace(np.eye(2), [1, 0], np.diag([1469.1, 1]), 15099).smooth(NILE)
        assert_allclose(smoothed.mean["state1"], LEVEL.smooth(NILE).mean["state"])
        assert smoothed.mean["state2"].isna().all() and np.isinf(smoothed.se["state2"]).all()
        assert "<img" in smoothed._repr_html_()

    def test_only_the_sum_of_two_levels_is_known(self):
        smoothed = ts.StateSpace(np.eye(2), [1, 1], np.diag([1000, 469.1]), 15099).smooth(NILE)
        assert smoothed.mean.isna().all(axis=None)
        assert_allclose(smoothed.signal, LEVEL.smooth(NILE).signal)
        assert_allclose(smoothed.signal_se, LEVEL.smooth(NILE).signal_se)


class TestDigits:
    VAGUE = ts.StateSpace(LINE, [1, 0], 0, 1e-8, [0, 0], 1e10 * np.eye(2))
    X = np.column_stack([np.ones(10), np.arange(-9, 1)])

    def test_the_standard_filter_owns_up_where_square_roots_are_right(self):
        exact = 1e-8 * np.linalg.inv(self.X.T @ self.X)
        assert_allclose(self.VAGUE.filter(np.arange(10.0), "square_root").cov[-1], exact, rtol=1e-6)
        with pytest.warns(ts.FitWarning, match="square_root"):
            assert not np.allclose(self.VAGUE.filter(np.arange(10.0)).cov[-1], exact, rtol=0.1, atol=0)

    @pytest.mark.parametrize("kappa", [1e4, 1e7, 1e12])
    def test_a_huge_initial_variance_gives_the_diffuse_answers(self, kappa):
        y, Q = NILE.to_numpy()[:30] / 1e4, np.diag([1e-5, 1e-7])
        y[1] = np.nan
        vague, exact = (ts.StateSpace(LINE, [1, 0], Q, 1e-4, initial_cov=P) for P in (kappa * np.eye(2), None))
        assert_allclose(vague.smooth(y).cov, exact.smooth(y).cov, rtol=1e-5, atol=1e-13)
        assert_allclose(vague.smooth(y).mean, exact.smooth(y).mean, atol=1e-8)
        assert_allclose(vague.forecast(y, 2).se, exact.forecast(y, 2).se, rtol=1e-7)

    @BOTH_FILTERS
    def test_a_copy_of_a_series_adds_nothing(self, method):
        twice = ts.StateSpace(1, [[1], [3]], 1469.1, 15099 * np.array([[1, 3], [3, 9]]))
        found = twice.filter(pd.concat([NILE, 3 * NILE.rename("thrice")], axis=1), method)
        assert (found.nobs, found.loglik) == (99, approx(LEVEL.loglik(NILE)))
        assert_allclose(found.mean, LEVEL.filter(NILE).mean)

    @BOTH_FILTERS
    def test_a_model_without_noise_allows_one_series(self, method):
        model = ts.StateSpace(LINE, [1, 0], 0, 0, [0, 0], [[2, 0.3], [0.3, 1]])
        assert model.filter(0.1 * np.arange(9), method).nobs == 2
        assert model.loglik([0, 1, 2, 4]) == -np.inf
        with pytest.warns(ts.FitWarning, match="no uncertainty about the observation at 3"):
            model.filter([0, 1, 2, 4], method)


class TestLongSeries:
    @pytest.mark.parametrize("root", [False, True])
    @pytest.mark.parametrize("seed", range(12))
    def test_the_steady_state_changes_nothing(self, normal, seed, root):
        model, _ = normal.random_model(seed, varying=False)
        y = np.random.default_rng(seed).standard_normal((900, model._width))
        y[300, 0] = y[600:605] = np.nan
        quick, full = (kalman.run_filter(model._system, y, keep, root) for keep in ("nothing", "errors"))
        assert (quick.nobs, quick.loglik) == (full.nobs, approx(full.loglik, rel=1e-10))

    def test_the_likelihood_stops_its_covariances_once_they_settle(self, monkeypatch):
        y = LEVEL.simulate(2000, seed=1)
        expected, calls, predict = LEVEL.filter(y).loglik, [], kalman.predict_cov
        monkeypatch.setenv("TSLAB_NO_NUMBA", "1")
        monkeypatch.setattr(kalman, "predict_cov", lambda *arguments: calls.append(predict(*arguments)))
        assert LEVEL.loglik(y) == approx(expected, rel=1e-12)
        assert 20 < len(calls) < 100

    def test_the_likelihood_stores_nothing_for_each_time(self):
        y = np.zeros((200_000, 1))
        kalman.run_filter(LEVEL._system, y[:5])
        tracemalloc.start()
        kalman.run_filter(LEVEL._system, y)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert peak < len(y) / 4


class TestSteadyState:
    @pytest.mark.parametrize("q", [1e-8, 0.1, 1, 50])
    @pytest.mark.parametrize("h", [1e-12, 1, 1e12])
    def test_local_level(self, q, h):
        steady, P = ts.StateSpace(1, 1, q * h, h).steady_state(), (q + np.sqrt(q * q + 4 * q)) / 2
        assert [steady.predicted_cov.item() / h, steady.gain.item()] == approx([P, P / (P + 1)])

    @pytest.mark.parametrize("seed", range(15))
    def test_is_where_the_filter_goes(self, normal, seed):
        model, _ = normal.random_model(seed, varying=False)
        steady, filtered = model.steady_state(), model.filter(np.zeros((8000, model._width)))
        for name in ("predicted_cov", "cov", "gain", "innovation_cov"):
            assert_allclose(getattr(steady, name), getattr(filtered, name)[-1], atol=1e-7)
        assert "\\" not in repr(steady) + repr(steady.explain())

    def test_the_innovations_of_an_arma_process_are_those_of_its_invertible_twin(self):
        assert ts.ARMA([0.5], [2.0]).to_state_space().steady_state().innovation_cov.item() == approx(4)

    def test_is_refused_where_there_is_none(self):
        with pytest.raises(ts.InputError, match="does not converge"):
            ts.StateSpace(np.eye(2), [1, 0], np.eye(2), 1).steady_state()
        with pytest.raises(ts.InputError, match="obs_cov varies"):
            ts.StateSpace(1, 1, 1, [1, 2, 3]).steady_state()


@pytest.mark.parametrize("seed", range(20))
def test_the_hessenberg_form_is_the_same_model(normal, seed):
    model, y = normal.random_model(seed, varying=False)
    if model.initial_cov is not None and np.isinf(model.initial_cov).any():
        model = ts.StateSpace(
            model.transition, model.observation, model.state_cov, model.obs_cov, loading=model.loading
        )
    reduced, U = model.to_hessenberg()
    assert_allclose(U @ U.T, np.eye(len(U)), atol=1e-12)
    assert not np.triu(np.vstack([reduced.observation, reduced.transition]), 1).any()
    assert reduced.filter(y, "square_root").loglik == approx(model.loglik(y))
    assert_allclose(reduced.smooth(y).mean @ U, model.smooth(y).mean, rtol=1e-6, atol=1e-6)


class TestDraws:
    @pytest.mark.parametrize("seed", range(4))
    def test_states_have_the_joint_distribution_given_the_data(self, normal, seed):
        model, y = normal.random_model(seed)
        dense, count = normal.Dense(model, y), 250
        pair = [np.concatenate(parts) for parts in zip(*dense.states[3:5], strict=True)]
        mean, cov = dense.given(pair, len(y))
        draws = model.sample_states(y, seed, paths=count).iloc[3:5].to_numpy().reshape(-1, count).T
        variances, directions = np.linalg.eigh(cov)
        whitened = (draws - mean) @ directions[:, -2:] / np.sqrt(variances[-2:])
        assert np.abs(whitened.mean(axis=0)).max() < 4 / np.sqrt(count)
        assert_allclose(np.cov(whitened.T), np.eye(2), atol=0.35)

    @pytest.mark.parametrize("seed", range(12))
    def test_simulated_series_have_white_innovations(self, normal, seed):
        model, _ = normal.random_model(seed, varying=False)
        n = 4000 if np.abs(np.linalg.eigvals(model.transition)).max() < 1 else 50
        errors = np.ravel(model.filter(model.simulate(n, seed)).standardized_innovations)
        errors = errors[np.isfinite(errors)]
        assert stats.kstest(errors, "norm").pvalue > 1e-3 and ts.ljung_box(errors, 8).pvalue > 1e-3

    def test_a_seed_repeats_a_path_and_its_states(self):
        exact = ts.StateSpace(0.5, 2, 1, 0, obs_intercept=3)
        both = exact.simulate(5, seed=1, with_states=True)
        assert_allclose(both["y"], exact.simulate(5, seed=1))
        assert_allclose(both["y"], 3 + 2 * both["state"])
        assert_allclose(exact.sample_states(both["y"], seed=2), both[["state"]])


@pytest.mark.parametrize(
    "process",
    [
        ts.ARMA(sigma2=2e4, mean=900),
        ts.ARMA([1.1, -0.3, 0.1], [0.4], 2e4, 900),
        ts.ARMA([2.0], [-1.0, 0.0, 2.0], 2e4, 900),
        ts.ARIMA([0.5], sigma2=2e4, mean=1000, drift=-2),
        ts.ARIMA(d=1, ma=[-0.7], sigma2=2e4, drift=-2),
        ts.ARIMA([0.3], 2, [-0.9], [0.2], 1, [-0.6], 4, 2e4),
        ts.ARIMA(d=1, ma=[-0.4], seasonal_d=1, sma=[-0.6], period=12, sigma2=2e4),
    ],
)
def test_arima_in_state_space_form(process):
    model = process.to_state_space()
    assert model.loglik(NILE) == approx(process.loglik(NILE), abs=1e-7)
    assert_allclose(model.forecast(NILE, 15).to_frame(), process.forecast(NILE, 15).to_frame(), rtol=1e-7)


class TestResults:
    def test_one_observation_at_a_time(self):
        filtered = LEVEL.filter(NILE.iloc[:1])
        for value in NILE.iloc[1:5]:
            filtered = filtered.update(value)
        pd.testing.assert_frame_equal(filtered.mean, LEVEL.filter(NILE.iloc[:5]).mean)

    def test_a_missing_observation_is_a_step_too(self):
        filtered = LEVEL.filter(NILE.iloc[:3]).update(np.nan).update([5, np.nan])
        assert filtered.mean.index[-1] == 1876
        assert_allclose(filtered.cov[:5], LEVEL.filter([*NILE.iloc[:3], np.nan, 5]).cov)

    def test_varying_matrices_keep_to_their_rows_when_the_first_are_missing(self):
        noise = np.array([50.0, 60, 1, 2, 3, 4])
        found = ts.StateSpace(1, 1, 1, noise).forecast([np.nan, np.nan, 3, 1, 2], 1)
        assert_allclose(found.to_frame(), ts.StateSpace(1, 1, 1, noise[2:]).forecast([3, 1, 2], 1).to_frame())
        assert ts.StateSpace(1, 1, 1, noise[:3]).filter([np.nan, np.nan, 3]).cov.item() == 1

    def test_a_step_is_explained_with_its_numbers(self):
        steps = LEVEL.filter(NILE).explain(1872).steps
        assert "1160 - 1 × 1120 = 40" in steps[1] and "16568 × 1 / 31667 = 0.5232" in steps[2]
        monthly = LEVEL.filter(ts.datasets.load("airline"))
        assert monthly.explain("1950-03").title == "The Kalman filter at 1950-03"
        for time in ("1950", 1950, 3, "soon", [1], "1990-01"):
            with pytest.raises(ts.InputError, match="from 1949-01 to 1960-12"):
                monthly.explain(time)

    def test_matrices_as_a_table(self):
        table = ts.StateSpace(LINE, [1, 0], np.eye(2), [3, 4]).to_frame()
        assert table.loc[["transition[1,2]", "transition[2,1]", "obs_cov[1,1]"]].to_numpy().tolist() == [
            [1, 1],
            [0, 0],
            [3, 4],
        ]
        assert ts.StateSpace(1, 1, 1, 2).steady_state().to_frame().loc["gain[1,1]", "value"] == approx(0.5)

    def test_objects_are_immutable_and_pickle(self):
        T = np.array([[0.5]])
        model = ts.StateSpace(T, 1, 1, 1)
        T[0, 0] = 9
        for shown in (model, model.filter(NILE), model.smooth(NILE), model.steady_state(), model.forecast(NILE, 2)):
            text = repr(shown)
            assert repr(pickle.loads(pickle.dumps(shown))) == text
        for array in (model.transition, model.filter(NILE).cov, model.filter(NILE).gain):
            with pytest.raises(ValueError, match="read-only"):
                array[0] = 0
        assert model.transition.item() == 0.5


GOOD = {"transition": LINE, "observation": [1, 0], "state_cov": np.eye(2), "obs_cov": 1}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"transition": [[1, 0, 0], [0, 1, 0]]}, "transition is 2 × 3, but it must be square"),
        ({"observation": [[1, 0, 0]]}, "observation is 1 × 3, but transition is 2 × 2"),
        ({"observation": np.ones((50, 2))}, "obs_cov is one number, but observation is 50 × 2.*time axis"),
        ({"state_cov": np.eye(3)}, "state_cov is 3 × 3, but transition is 2 × 2"),
        ({"state_cov": [1, 2]}, "state_cov is a flat list of 2.*np.diag"),
        ({"state_cov": 3}, r"state_cov is one number.*3 \* np.eye\(2\)"),
        ({"loading": [1, 0.5]}, "state_cov is 2 × 2, but loading is a flat list of 2"),
        ({"obs_cov": np.eye(2)}, "obs_cov is 2 × 2, but observation is a flat list of 2"),
        ({"state_cov": [[1, 0.5], [0.2, 1]]}, "state_cov is not symmetric.*0.5.*0.2"),
        ({"state_cov": [[1, 2], [2, 1]]}, "state_cov is not positive semi-definite.*-1"),
        ({"state_cov": [[0, 1e-6], [1e-6, 1]]}, "state_cov is not positive semi-definite"),
        ({"state_cov": [[1e12, 2], [2, 1e-12]]}, "state_cov is not positive semi-definite"),
        ({"obs_cov": -1}, "obs_cov has a variance of -1"),
        ({"obs_cov": [1, 1, -2]}, "obs_cov has a variance of -2 at time 3"),
        ({"obs_cov": [1, 1], "obs_intercept": [1, 2, 3]}, "obs_cov is given for 2 times, but obs_intercept for 3"),
        ({"cross_cov": [2, 0]}, "cross_cov is too large"),
        ({"cross_cov": np.eye(2)}, "cross_cov is 2 × 2.*must be 2 × 1"),
        ({"initial_mean": [1, 2, 3]}, "initial_mean is a flat list of 3, but transition is 2 × 2"),
        ({"initial_cov": [[1, 2], [2, 1]]}, "initial_cov is not positive semi-definite"),
        ({"initial_cov": [[1, np.inf], [np.inf, 1]]}, "initial_cov is infinite off its diagonal"),
        ({"state_intercept": [1, 2, 3]}, "state_intercept is a flat list of 3"),
        ({"transition": [[1, np.nan], [0, 1]]}, "transition holds NaN"),
        ({"transition": [[1, 1], [0]]}, "transition must be a number, or a matrix"),
        ({"obs_cov": "1"}, "obs_cov must be a number"),
        ({"obs_cov": None}, "obs_cov must be a number"),
        ({"obs_cov": 1j}, "obs_cov must be a number"),
        ({"state_names": ["a", "a"]}, "2 different names"),
    ],
)
def test_a_bad_matrix_is_named(change, message):
    with pytest.raises(ts.InputError, match=message):
        ts.StateSpace(**GOOD | change)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: LEVEL.filter(np.ones((5, 2))), "model has 1 series, but the data is 5 × 2"),
        (lambda: LEVEL.filter(NILE, "squareroot"), 'Did you mean "square_root"'),
        (lambda: LEVEL.filter(NILE).factor, "no Cholesky factors"),
        (lambda: LEVEL.loglik([]), "is empty"),
        (lambda: ts.StateSpace(**GOOD).forecast([1], 1), "1 value cannot settle"),
        (lambda: ts.StateSpace(1, 1, 1, [1, 2]).filter([1, 2, 3]), "given for 2 times, but the data has 3"),
        (lambda: ts.StateSpace(1, 1, 1, [1, 2]).forecast([1, 2], 1), "the forecast ends at time 3"),
        (lambda: ts.StateSpace(1, 1, 1, np.ones(100)).filter(NILE[::-1]), "not in increasing order"),
        (lambda: ts.StateSpace(3, 1, 1, 1).forecast([1, 2], 2000), "explosive"),
        (lambda: ts.StateSpace(3, 1, 1, 1).simulate(2000), "explodes"),
    ],
)
def test_a_bad_call_is_refused(call, message):
    with pytest.raises(ts.InputError, match=message):
        call()
