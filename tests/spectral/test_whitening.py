"""Prewhitening and recolouring, against the definition and against known spectra."""

import pickle

import numpy as np
import pytest
from pytest import approx
from scipy import signal
from scipy.integrate import trapezoid

import tslab as ts

LYNX = np.log(ts.datasets.load("lynx"))
ESTIMATORS = [
    lambda x, **options: ts.periodogram(x, **options),
    lambda x, **options: ts.periodogram(x, **options).smooth(5).smooth(7),
    lambda x, **options: ts.lag_window_spectrum(x, "parzen", 20, **options),
]


def squared_gain(ar, omega):
    return np.abs(signal.freqz([1, *-np.asarray(ar)], worN=omega)[1]) ** 2


@pytest.mark.parametrize("estimator", ESTIMATORS)
@pytest.mark.parametrize(("detrend", "taper"), [("mean", 0), (None, 0), ("linear", 0.2)])
def test_it_is_the_residuals_estimate_over_the_squared_gain(estimator, detrend, taper):
    x = signal.detrend(LYNX) if detrend == "linear" else LYNX.to_numpy()
    design = np.column_stack([x[1:-1], x[:-2], np.ones(len(x) - 2)])
    beta = np.linalg.solve(design.T @ design, design.T @ x[2:])
    white = estimator(x[2:] - design @ beta, taper=taper)
    estimate = estimator(LYNX, detrend=detrend, taper=taper, prewhiten=2)
    assert estimate.omega == approx(white.omega)
    assert estimate.density == approx(white.density / squared_gain(beta[:2], white.omega))
    assert (estimate.df, estimate.bandwidth) == approx((white.df, white.bandwidth))


@pytest.mark.parametrize(
    "estimator",
    [
        lambda x, **options: ts.periodogram(x, **options).smooth((9, 9)),
        lambda x, **options: ts.lag_window_spectrum(x, "bartlett", 40, **options),
    ],
)
def test_intervals_cover_a_steep_spectrum_that_the_plain_estimate_misses(estimator):
    ar, ma = [2.76, -3.81, 2.65, -0.92], [0.5]
    paths = signal.lfilter([1, *ma], [1, *-np.array(ar)], np.random.default_rng(1).standard_normal((60, 812)))[:, 300:]

    def coverage(**options):
        estimates = [estimator(x, **options) for x in paths]
        omega = estimates[0].omega
        truth = squared_gain(np.negative(ma), omega) / squared_gain(ar, omega) / (2 * np.pi)
        limits = np.array([each.interval() for each in estimates])
        return np.mean((limits[..., 0] <= truth) & (truth <= limits[..., 1]))

    assert coverage() < 0.6
    assert coverage(prewhiten=5) == approx(0.95, abs=0.02)


def test_a_lag_window_of_one_lag_gives_the_ar_spectrum():
    omega, fit = np.linspace(0, np.pi, 7), ts.fit_ar(LYNX, 2, method="ols")
    estimate = ts.lag_window_spectrum(LYNX, "bartlett", 1, omega, prewhiten=2)
    process = ts.ARMA(fit.model.ar, sigma2=np.mean(fit.residuals**2))
    assert estimate.density == approx(process.spectrum(omega).density)
    assert estimate.variance() == approx(process.variance)


def test_the_variance_in_a_band_is_twice_the_area():
    omega = np.linspace(0.3, 1.1, 4001)
    fine = ts.lag_window_spectrum(LYNX, "tukey", 15, omega, prewhiten=3)
    assert fine.variance(0.3, 1.1) == approx(2 * trapezoid(fine.density, omega))


@pytest.mark.parametrize("estimator", ESTIMATORS)
def test_the_working_ends_at_the_recoloured_value(estimator):
    estimate = pickle.loads(pickle.dumps(estimator(LYNX, prewhiten=2)))
    working = " ".join(repr(estimate.explain(estimate.omega[20])).split())
    assert "prewhitened by an AR(2)" in working and "φ(B) = 1 - 1.384 B + 0.7478 B²" in working
    recolouring, interval = working.partition("Recolour")[2].split("Solve")
    assert f"= {estimate.density[20]:.4g} " in recolouring and f"× {estimate.density[20]:.4g})" in interval


@pytest.mark.parametrize("scale", [1e-30, 1e30])
def test_units_do_not_matter(scale):
    scaled = ts.periodogram(scale * LYNX, prewhiten=2).density / scale**2
    assert scaled == approx(ts.periodogram(LYNX, prewhiten=2).density)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: ts.periodogram(LYNX, prewhiten=True), "order of an autoregression"),
        (lambda: ts.periodogram(LYNX, prewhiten=-1), "prewhiten"),
        (lambda: ts.periodogram(LYNX, prewhiten=0.9), "prewhiten"),
        (lambda: ts.periodogram(LYNX, prewhiten=38), "at most prewhiten=37"),
        (lambda: ts.periodogram([1, 3, 2, 5], prewhiten=1), "Leave prewhiten out"),
        (lambda: ts.periodogram(np.cos(0.4 * np.arange(50)), prewhiten=2), "no noise"),
        (lambda: ts.lag_window_spectrum(ts.acvf(LYNX, 20), "parzen", 10, prewhiten=1), "the series itself"),
    ],
)
def test_bad_input(call, words):
    with pytest.raises(ts.InputError, match=words):
        call()
