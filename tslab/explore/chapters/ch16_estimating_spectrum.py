"""Chapter 16: estimating the spectrum."""

from functools import cache

import numpy as np

from tslab.arima.process import ARMA
from tslab.arrays import Vector
from tslab.display.numbers import number
from tslab.display.panel import GREY, INK, ORANGE, RED, Panel
from tslab.display.picture import Picture
from tslab.explore._catalog import explorer
from tslab.explore._controls import Button, Choice, Slider, Steps
from tslab.explore._definition import Scene
from tslab.explore._handles import Handle
from tslab.spectral.fourier import fourier_frequencies, split_cosine_bell
from tslab.spectral.frequency import TimeUnit
from tslab.spectral.lag_window import lag_window_spectrum
from tslab.spectral.periodogram import periodogram
from tslab.spectral.spectrum import Spectrum, chi_squared_points

# Two sharp peaks, at ω = 0.9 and 1.25, on a floor that the MA part keeps from falling far.
_PEAKS = np.array([0.9, 1.25, -0.9, -1.25])
_TWIN_PEAKS = ARMA(-np.poly(0.96 * np.exp(1j * _PEAKS)).real[1:], np.poly(0.6 * np.exp(1j * _PEAKS)).real[1:])
_LENGTH, _WEAK_CYCLES, _WEAK_HEIGHT = 128, 40, 0.002
_SHORT, _HIDDEN_CYCLES = 96, 8


@explorer(
    Slider("cycles", 1, 24, 0.5, start=7, label="trial cycles", page=[*range(1, 21), 7.5, 8.5, 22, 24]),
    Steps("height", [0, 0.15, 0.3, 0.45, 0.6, 0.75, 0.9, 1.05, 1.2], start=1.2, label="hidden height"),
    Button("seed", label="New noise", rounds=2),
    frames=440,
    handles=[Handle(2, "the trial frequency", lambda cycles: cycles)],
)
def fourier_sum(cycles: float, height: float, seed: int) -> Scene:
    """How the periodogram finds a wave: the series' sums against a cosine and a sine, as a walk in the plane.

    The series is white noise plus a wave that fits 8 times into the record. `.result` is the periodogram's value at
    the trial frequency.

    >>> ts.explore.fourier_sum(cycles=8).result > 10 * ts.explore.fourier_sum(cycles=9).result
    True
    """
    t = np.arange(1, _SHORT + 1)
    turn = 2 * np.pi * t / _SHORT
    x = height * np.cos(_HIDDEN_CYCLES * turn - 0.6) + np.random.default_rng(seed).standard_normal(_SHORT)
    x -= x.mean()
    walk = np.r_[0, np.cumsum(x * np.exp(1j * cycles * turn))]
    end, raw = walk[-1], periodogram(x)
    value = float(abs(end) ** 2 / (2 * np.pi * _SHORT))

    series = Panel("The series and the trial wave", "time", "value", (0, _SHORT + 1), (-4.5, 4.5), whole_x=True)
    fine = np.linspace(1, _SHORT, 3 * _SHORT)
    series.line(fine, np.cos(2 * np.pi * cycles * fine / _SHORT), ORANGE, width=1.0, label="trial cosine")
    series.line(t, x, width=1.1, label="series")
    plane = Panel("The running sums", "Σ x cos ωt", "Σ x sin ωt", (-30, 65), (-40, 55), square=True)
    plane.hline(0).vline(0).line(walk.real, walk.imag, width=1.0)
    plane.line([0, end.real], [0, end.imag], RED, dashed=True).points(end.real, end.imag, RED, size=6)
    ordinates = Panel("The periodogram", "cycles in the record", "I(ω)", (0, 25), (-0.3, 8), whole_x=True)
    ordinates.stems(np.arange(1, 25), raw.density[:24]).points(cycles, value, RED, size=7)
    caption = (
        f"The cosine sum is {end.real:.1f} and the sine sum is {end.imag:.1f}. The walk ends {abs(end):.1f} from its "
        f"start, so I = {abs(end):.1f}² / (2π × {_SHORT}) = {value:.2f}. The noise alone averages {0.5 / np.pi:.2f}."
    )
    alt = "A series beside a trial wave, the walk made by its running Fourier sums, and its periodogram"
    picture = Picture([[series], [plane, ordinates]], alt, row_height=3.0)
    return Scene(value, picture, caption, code="ts.periodogram(x)")


@cache
def _path(seed: int) -> Vector:
    return _TWIN_PEAKS.simulate(2048, seed=seed).to_numpy()


def _estimate(x: Vector, method: str, span: int) -> tuple[Spectrum, str]:
    if method == "parzen":
        lags = min(round(1.854 * len(x) / span), len(x))
        return lag_window_spectrum(x, "parzen", lags), f'ts.lag_window_spectrum(x, "parzen", {lags})'
    return periodogram(x).smooth(span, method), f'ts.periodogram(x).smooth({span}, "{method}")'


@explorer(
    Steps("span", [1, 3, 5, 7, 9, 15, 25, 41, 75]),
    Steps("n", [128, 512, 2048], start=512),
    Choice("method", {"Daniell": "daniell", "trapezium": "trapezium", "Parzen lag window": "parzen"}),
    Button("seed", label="New noise", rounds=2),
)
def bandwidth(span: int, n: int, method: str, seed: int) -> Scene:
    """An estimate of a spectrum with two close peaks: more smoothing steadies it, and blurs it.

    The Parzen window gets the lags that match the Daniell span's bandwidth. `.result` is the `Spectrum`.

    >>> round(ts.explore.bandwidth(span=9).result.df)
    18
    """
    estimate, code = _estimate(_path(seed)[:n], method, span)
    panel = TimeUnit().panel("The estimate and the truth", "spectral density", "radians")
    panel.log_y, panel.ylim = True, (0.003, 100)
    (lower, upper), omega = estimate._limits(0.95), estimate.omega
    # Points much closer together than the bandwidth add weight to the page, and nothing to the picture.
    every = max(int(estimate.bandwidth / (omega[1] - omega[0]) / 6), 1)
    panel.band(omega[::every], lower[::every], upper[::every], alpha=0.15, label="95% interval")
    panel.line(omega[::every], estimate.density[::every], width=0.8 if span == 1 else 1.4, label="estimate")
    truth = _TWIN_PEAKS.spectrum(fourier_frequencies(400))
    panel.line(truth.omega, truth.density, RED, label="truth")
    panel.line([3.1 - min(estimate.bandwidth, 3.1), 3.1], 60, INK, width=2.5, label="bandwidth")
    high, low = chi_squared_points(estimate.df, 0.95)
    error = np.log(estimate.density / _TWIN_PEAKS.spectrum(omega).density)
    caption = (
        f"{number(estimate.df, 3)} degrees of freedom, and bandwidth {estimate.bandwidth:.3f}, where the peaks are "
        f"0.35 apart. The upper limit is {number(high / low, 2)} times the lower. The root mean square error of the "
        f"log is {np.sqrt(np.mean(error**2)):.2f}."
    )
    return Scene(estimate, Picture([[panel]], "An estimated spectrum beside the true one", 3.6), caption, code=code)


@explorer(
    Slider("cycles", 20, 21, 0.1, label="cycles of the strong wave"),
    Steps("taper", [0, *(k / 20 for k in range(1, 11))]),
    handles=[Handle(0, "the end of the taper", lambda taper: taper * _LENGTH)],
)
def leakage(cycles: float, taper: float) -> Scene:
    """A strong wave beside a faint one. Unless it fits the record exactly, it leaks over the faint one.

    `.result` is the `Periodogram`.

    >>> ts.explore.leakage(cycles=20).result.peaks(2).period.round(1).tolist()
    [6.4, 3.2]
    """
    turn, hiss = 2 * np.pi * np.arange(_LENGTH) / _LENGTH, np.random.default_rng(0).standard_normal(_LENGTH)
    others, faint = np.cos(cycles * turn) + 2e-4 * hiss, _WEAK_HEIGHT * np.cos(_WEAK_CYCLES * turn)
    x = others + faint
    raw, padded = periodogram(x, taper=taper), periodogram(x, taper=taper, pad=5 * _LENGTH)
    bell, t = split_cosine_bell(_LENGTH, taper), np.arange(1, _LENGTH + 1)
    series = Panel("The tapered series", "time", "value", (0, _LENGTH + 1), (-1.1, 1.1))
    series.line(t, bell / bell.max(), GREY, dashed=True).line(t, x * bell / bell.max(), width=1.0)
    series.vline(taper * _LENGTH, ORANGE)
    panel = Panel("Its periodogram", "cycles in the record", "spectral density", (0, 64), (1e-10, 30), log_y=True)
    panel.vline(_WEAK_CYCLES, RED, dashed=True, label="the faint wave")
    panel.line(_LENGTH / padded.period, padded.density.clip(1e-11), GREY, width=0.6, label="all frequencies")
    panel.points(_LENGTH / raw.period, raw.density, label="Fourier frequencies")
    around = periodogram(others, taper=taper).density[_WEAK_CYCLES - 5 : _WEAK_CYCLES + 4]
    ratio = periodogram(faint, taper=taper).density.max() / around.max()
    verdict = "stands out" if ratio > 5 else "is buried"
    caption = f"The faint wave {verdict}: its own peak is {number(ratio, 2)} times the leakage and noise around it."
    picture = Picture([[series], [panel]], "Two waves under a taper, and their periodogram")
    return Scene(raw, picture, caption, code=f"ts.periodogram(x, taper={taper})")
