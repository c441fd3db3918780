"""Chapter 17: cross-spectra."""

from functools import cache

import numpy as np

from tslab.arima.process import ARMA
from tslab.arrays import Vector
from tslab.correlation.cross import ccf
from tslab.display.panel import GREY, RED
from tslab.display.picture import Picture
from tslab.explore._catalog import explorer
from tslab.explore._controls import Button, Slider, Steps, Toggle
from tslab.explore._definition import Scene, Slice
from tslab.explore._handles import Handle
from tslab.explore._panels import correlogram_panel
from tslab.spectral.cross import cross_spectrum
from tslab.spectral.fourier import fourier_frequencies
from tslab.spectral.frequency import TimeUnit

_INPUT, _LENGTH, _LONGEST_DELAY, _GAIN = ARMA([0.6]), 400, 12, 2.0
_OMEGA = fourier_frequencies(180)


@cache
def _draws(seed: int) -> tuple[Vector, Vector]:
    rng = np.random.default_rng(seed)
    return _INPUT.simulate(_LENGTH + _LONGEST_DELAY, rng).to_numpy(), rng.standard_normal(_LENGTH)


@explorer(
    Slider("delay", 0, _LONGEST_DELAY, 1, start=2, page=range(_LONGEST_DELAY + 1)),
    Steps("noise", [0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50], start=2, label="noise s.d."),
    Steps("lags", [10, 20, 40, 200], start=20, label="Parzen lags"),
    Toggle("align", label="align at the delay"),
    Button("seed", label="New noise", page=[0]),
    frames=420,
    handles=[Handle(0, "the delay", lambda delay: delay)],
    slices=[Slice("delay", "lags"), Slice("delay", "noise"), Slice("noise", "lags")],
)
def coherence(delay: int, noise: float, lags: int, align: bool, seed: int) -> Scene:
    """The cross-spectrum of an AR(1) and a noisy copy of it, doubled and delayed. The truth is in red.

    `.result` is the `CrossSpectrum`.

    >>> ts.explore.coherence(delay=5, noise=0.5, align=True).result.gain.mean().round(1).item()
    2.0
    """
    source, hiss = _draws(seed)
    x, y = source[-_LENGTH:], _GAIN * np.roll(source, delay)[-_LENGTH:] + noise * hiss
    cross = cross_spectrum(x, y, window="parzen", lags=lags, align=delay * align, omega=_OMEGA)
    signal = _GAIN**2 * _INPUT.spectrum(_OMEGA).density
    truth = signal / (signal + noise**2 / (2 * np.pi))
    shares, gains, phases = (
        TimeUnit().panel(title, label, "radians")
        for title, label in (("Squared coherence", "share"), ("Gain", "ratio"), ("Phase", "radians"))
    )
    shares.ylim, gains.ylim, phases.ylim = (0, 1.03), (0, 4.2), (-3.4, 3.4)
    shares.hline(cross.threshold(), GREY, dashed=True)
    for panel, name, true in (shares, "coherence", truth), (gains, "gain", _GAIN):
        lower, upper = cross._limits(name, 0.95)
        panel.band(_OMEGA, lower, upper.clip(0, 9)).line(_OMEGA, true, RED).line(_OMEGA, getattr(cross, name))
    fine = fourier_frequencies(720)
    line = np.angle(np.exp(1j * delay * fine))
    phases.line(fine, np.where(np.abs(np.diff(line, prepend=0)) > np.pi, np.nan, line), RED, width=0.9)
    phases.points(_OMEGA, np.angle(np.exp(1j * cross.phase)), size=2.8)
    rows = [[correlogram_panel(ccf(x, y, 15), "Cross-correlation"), shares], [gains, phases]]
    caption = (
        f"The coherence averages {cross.coherence.mean():.2f}, where the truth averages {truth.mean():.2f}. On "
        f"{cross.df:.0f} degrees of freedom its 95% threshold (dashed) is {cross.threshold():.2f}."
    )
    code = f'ts.cross_spectrum(x, y, window="parzen", lags={lags}, align={delay * align})'
    return Scene(cross, Picture(rows, "The CCF, coherence, gain and phase of a delayed copy"), caption, code=code)
