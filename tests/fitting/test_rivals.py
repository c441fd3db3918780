"""The doubt about a second local maximum: on surfaces whose maxima are known, and then in every family."""

import ast
import pickle
import re

import numpy as np
import pytest
from pytest import approx

import tslab as ts
from tslab.fitting.optimiser import minimise
from tslab.fitting.rivals import Climbs
from tslab.statespace.regimes.search import climbs

pytestmark = pytest.mark.filterwarnings("ignore::tslab.errors.FitWarning")


def rivals_on(objective, best, *others, finish=True):
    def climb(point):
        return minimise(objective, point).point if finish else point

    ends = [np.array(each, float, ndmin=1) for each in (best, *others)]
    found = Climbs(ends[0], ends[1:], objective, 1, climb, lambda point: {"a": point[0]}).rivals()
    return [(shortfall, estimates["a"]) for shortfall, estimates in found]


def two_hills(drop):
    """With tops at 1 and at -1, which is lower by `drop`."""
    return lambda point: min(10 * (point[0] - 1) ** 2, 10 * (point[0] + 1) ** 2 + drop)


def test_a_rival_is_climbed_to_its_top_and_named_once():
    assert rivals_on(two_hills(1.5), 1, -0.7, -1.2, 0.9) == [approx((1.5, -1), abs=1e-5)]


def test_a_maximum_that_a_likelihood_ratio_test_rejects_is_no_rival():
    assert rivals_on(two_hills(1.95), 1, -1) == []


def test_a_sign_that_is_not_identified_is_no_rival():
    assert rivals_on(lambda point: (point[0] ** 2 - 1) ** 2, 1, -1, -0.8) == []


def test_a_stall_on_the_same_hill_is_no_rival():
    assert rivals_on(two_hills(5), 1, 0.7, finish=False) == []


def test_a_stall_on_a_curved_ridge_is_no_rival():
    def ridge(point):
        return 20 * (point[1] - point[0] ** 2) ** 2 + 0.2 * (point[0] - 1) ** 2

    assert rivals_on(ridge, [1, 1], [-1, 1]) == []


def noise(seed, n):
    return np.random.default_rng(seed).normal(size=n)


def transfer(seed, n, effect, **options):
    u = noise(seed + 999, n)
    y = effect * np.convolve(u, 0.6 ** np.arange(30))[:n] + ts.ARMA([0.5]).simulate(n, seed=seed).to_numpy()
    return ts.fit_transfer(y, [ts.Input(u, 0, 0, 1)], (1, 0, 0), **options)


def trend(seed, n):
    return noise(seed, n) + 0.3 * noise(seed + 500, n).cumsum() + 0.1 * noise(seed + 900, n).cumsum().cumsum()


LONG_MEMORY, GARCH, SV = ts.ARFIMA([0.4], d=0.3), ts.GARCH(0.1, [0.12], [0.8]), ts.StochasticVolatility(0, 0.95, 0.3)
REGIMES = ts.HiddenMarkov([[0.95, 0.05], [0.1, 0.9]], [0, 3], [1, 1.5])
VECTOR = ts.VARMA([[[0.6, 0.2], [0, 0.5]]], [[[0.4, 0], [0.2, 0.4]]], np.eye(2))
WITH_RIVAL = {
    "arima": lambda **start: ts.fit_arima(noise(3, 100), (1, 0, 1), **start),
    "arfima": lambda **start: ts.fit_arfima(LONG_MEMORY.simulate(300, seed=10), (1, 0), **start),
    "transfer": lambda **start: transfer(0, 80, 0.1, **start),
    "garch": lambda **start: ts.fit_garch(GARCH.simulate(200, seed=3), **start),
    "sv": lambda **start: ts.fit_sv(SV.simulate(200, seed=4), "qml", **start),
    "structural": lambda **start: ts.fit_structural(trend(2, 40), slope=True, **start),
    "smoothing": lambda **start: ts.fit_smoothing(trend(69, 40), slope=True, **start),
    "hmm": lambda **start: ts.fit_hmm(noise(2, 80), 2, **start),
    "varma": lambda **start: ts.fit_varma(noise(3, 160).reshape(80, 2), (1, 1), **start),
}
SOUND = {
    "arima": lambda seed: ts.fit_arima(ts.ARMA([0.6], [0.4]).simulate(200, seed=seed), (1, 0, 1)),
    "arfima": lambda seed: ts.fit_arfima(ts.ARFIMA([-0.4], d=0.2).simulate(300, seed=seed), (1, 0)),
    "transfer": lambda seed: transfer(seed, 150, 1),
    "igarch": lambda seed: ts.fit_garch(GARCH.simulate(2000, seed=seed), kind="igarch"),
    "hmm": lambda seed: ts.fit_hmm(REGIMES.simulate(200, seed=seed), 2),
    "varma": lambda seed: ts.fit_varma(VECTOR.simulate(300, seed=seed), (1, 1)),
}


@pytest.mark.parametrize("family", WITH_RIVAL)
def test_the_advised_start_reaches_a_maximum_as_high_as_stated_and_outside_the_interval(family):
    fit = WITH_RIVAL[family]()
    doubt = fit.doubts[-1]
    name, stated, start = re.search(r"maximum, with (\S+) = .* only (\S+) lower.*start=({.*})", doubt).groups()
    rival, (lower, upper) = WITH_RIVAL[family](start=ast.literal_eval(start)), fit.interval().loc[name]
    assert fit.loglik - rival.loglik == approx(float(stated), rel=0.05)
    assert not lower <= rival.params[name] <= upper
    assert "another local maximum" in repr(fit) and "another local maximum" in fit._repr_html_()
    assert pickle.loads(pickle.dumps(fit)).doubts == fit.doubts


@pytest.mark.parametrize("family", SOUND)
def test_a_sound_fit_has_no_doubt(family):
    assert [SOUND[family](seed).doubts for seed in range(3)] == [()] * 3


@pytest.mark.filterwarnings("error")
def test_a_rival_is_no_warning_costs_nothing_until_asked_for_and_outlasts_an_update():
    fit = WITH_RIVAL["arfima"]()
    assert "_cov" not in vars(fit)
    assert fit.doubts and fit.update([0.1, 0.2]).doubts == fit.doubts


def test_a_hidden_markov_rival_is_compared_state_for_state():
    fit = WITH_RIVAL["hmm"]()
    peak, spec = fit._peak, fit._spec
    swapped = spec.params(spec.model(peak.surface.origin).reordered(np.array([1, 0])))
    found = climbs(peak, [type(peak)(type(peak.surface)(spec, peak.surface.x, swapped), converged=True)])
    assert found.others[0] == approx(found.best) and not list(found.rivals())


def test_a_ridge_in_d_is_as_flat_as_stated():
    x = LONG_MEMORY.simulate(300, seed=41)
    fit = ts.fit_arfima(x, (1, 0))
    stated, fixed = re.search(r"ridge.* only (\S+) lower.*fixed=({.*})", fit.doubts[0]).groups()
    held = ts.fit_arfima(x, (1, 0), fixed=ast.literal_eval(fixed))
    assert fit.loglik - held.loglik == approx(float(stated), rel=0.05)
    assert held.params["d"] > fit.interval().loc["d", "upper"] and ts.likelihood_ratio(held, fit).pvalue > 0.05
