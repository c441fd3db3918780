"""Chapter 15: the spectrum."""

import numpy as np

from tslab.arima.process import ARMA
from tslab.display.numbers import number
from tslab.display.panel import GREY, INK, RED, Panel
from tslab.display.picture import Picture
from tslab.errors import InputError
from tslab.explore._catalog import explorer
from tslab.explore._controls import Button, Choice, Slider, Steps
from tslab.explore._definition import Scene
from tslab.explore._handles import Handle
from tslab.explore._panels import correlogram_panel, path_panel
from tslab.spectral.fourier import fourier_frequencies
from tslab.spectral.frequency import FREQUENCY_TICKS, TimeUnit
from tslab.spectral.plots import draw_curve
from tslab.trends.filters import LinearFilter

_OMEGA = fourier_frequencies(360)
_FILTERS = {
    "centred average of 5": LinearFilter.moving_average(5),
    "trailing average of 5": LinearFilter.moving_average(5, centered=False),
    "centred average of 12": LinearFilter.moving_average(12),
    "difference": LinearFilter([1, -1], centered=False),
    "seasonal difference": LinearFilter([1, *[0] * 11, -1], centered=False),
}


@explorer(
    Slider("cycles", 0, 2, 0.05, start=0.1, label="cycles per observation"),
    Steps("degrees", range(0, 181, 15), label="phase in degrees"),
    frames=540,
    handles=[Handle(1, "the frequency of the wave", lambda cycles: cycles)],
)
def aliasing(cycles: float, degrees: int) -> Scene:
    """A wave that is seen only at whole times, and the slowest wave through the same points.

    `.result` is the frequency of that slowest wave, in cycles per observation.

    >>> ts.explore.aliasing(cycles=0.9).result
    0.1
    """
    signed = round(cycles - round(cycles), 9)
    slowest, t, seen = abs(signed), np.linspace(0, 12, 577), np.arange(13)

    def wave(frequency: float, times: np.ndarray) -> np.ndarray:
        return np.cos(2 * np.pi * frequency * times - np.radians(degrees))

    waves = Panel("What happens, and what is seen", "time", "value", (-0.2, 12.2), (-1.15, 1.15), whole_x=True)
    waves.line(t, wave(cycles, t), width=1.0, label="true wave")
    waves.line(t, wave(signed, t), RED, dashed=True, label="slowest wave")
    waves.points(seen, wave(cycles, seen), INK, size=6, label="observations")
    fold = Panel("The fold", "true cycles per observation", "apparent", (-0.03, 2.03), (-0.05, 0.56))
    fold.line(np.arange(5) / 2, [0, 0.5, 0, 0.5, 0], GREY).points(cycles, slowest, RED, size=8)
    looks = f"a wave of period {number(1 / slowest, 3)}" if slowest else "a constant"
    if cycles > 0.5:
        caption = f"The true period is {number(1 / cycles, 3)} observations, but the points trace {looks}."
    elif cycles == 0.5:
        caption = "Two observations a cycle: the Nyquist frequency. The height that is seen depends on the phase."
    else:
        caption = f"The points trace {looks}, which is the truth."
    return Scene(slowest, Picture([[waves], [fold]], "A sampled wave with its alias, and the fold", 2.2), caption)


@explorer(
    Slider("ar1", -1.9, 1.9, 0.05, start=0.5, label="{ar}₁", page=[-1.3, -0.9, -0.5, 0, 0.5, 0.9, 1.3]),
    Slider("ar2", -0.95, 0.95, 0.05, start=0, label="{ar}₂", page=[-0.95, -0.8, -0.5, 0]),
    Slider("ma1", -2, 2, 0.05, start=0, label="{ma}₁", page=[-2, -1, -0.5, 0, 0.5, 1, 2]),
    Button("seed", label="New noise", page=[0]),
    frames=1000,
)
def spectrum(ar1: float, ar2: float, ma1: float, seed: int) -> Scene:
    """One ARMA process seen three ways: as a path, by its ACF, and by its spectrum.

    `.result` is the `Spectrum`.

    >>> ts.explore.spectrum(ar1=0, ma1=1).result.variance(0, np.pi / 2) > 1.6
    True
    """
    ar, ma = np.trim_zeros([ar1, ar2], "b"), np.trim_zeros([ma1], "b")
    model = ARMA(ar, ma)
    if not model.is_causal:
        raise InputError("An AR root is on or inside the unit circle. Bring the first slider in, or lower the second.")
    result, curve = model.spectrum(), TimeUnit().panel("Spectrum", "spectral density", "radians")
    curve.log_y, curve.ylim = True, (0.002, 300)
    curve.hline(1 / (2 * np.pi), dashed=True, label="the noise that drives it")
    draw_curve(curve, model.spectrum(_OMEGA), "radians")
    rows = [[path_panel(model.simulate(100, seed=seed)), correlogram_panel(model.acf(20), "ACF")], [curve]]
    rho = model.acf(99).values[1::2]
    slow = 0.5 + 2 / np.pi * rho @ ((-1.0) ** np.arange(50) / np.arange(1, 100, 2))
    caption = f"{result.peaks(1)._sentence()} About {slow:.0%} of the variance lies in waves longer than 4 steps."
    picture = Picture(rows, f"A path of the {model._name} process, with its ACF and its spectrum")
    return Scene(result, picture, caption, code=f"ts.ARMA(ar={ar}, ma={ma}).spectrum()")


@explorer(
    Choice("weights", list(_FILTERS), label="filter"),
    Steps("period", [48, 36, 24, 18, 12, 10, 8, 6, 5, 4, 3, 2.5, 2], start=24, label="period of the wave"),
    handles=[Handle(panel, "the frequency of the wave", lambda period: 2 * np.pi / period) for panel in (1, 2)],
)
def filtering(weights: str, period: float) -> Scene:
    """A wave before and after a filter, with the filter's gain and phase at every frequency.

    `.result` is the `LinearFilter`.

    >>> round(ts.explore.filtering(weights="difference").result.gain(np.pi), 6)
    2.0
    """
    chosen, omega = _FILTERS[weights], 2 * np.pi / period
    gain, phase, t = chosen.gain(omega), chosen.phase(omega), np.linspace(0, 48, 385)
    waves = Panel("A wave, before and after", "time", "value", (0, 48), (-2.15, 2.15)).hline(0)
    waves.line(t, np.cos(omega * t), GREY, width=1.0, label="in")
    waves.line(t, gain * np.cos(omega * t - phase), width=1.8, label="out")
    gains = Panel("Gain", "frequency ω", "gain", (0, 3.2), (-0.08, 2.1), FREQUENCY_TICKS)
    gains.line(_OMEGA, chosen.gain(_OMEGA)).points(omega, gain, RED, size=7)
    phases = Panel("Phase", "frequency ω", "radians", (0, 3.2), (-3.5, 3.5), FREQUENCY_TICKS).hline(0)
    angles = np.where(chosen.gain(_OMEGA) > 1e-9, _wrapped(chosen.phase(_OMEGA)), np.nan)
    phases.line(_OMEGA, np.where(np.abs(np.diff(angles, prepend=0)) > 2, np.nan, angles))
    phases.points(omega, _wrapped(phase) if gain > 1e-9 else np.nan, RED, size=7)
    picture = Picture([[waves], [gains, phases]], f"A wave through the {weights}, and the filter's gain and phase")
    return Scene(chosen, picture, _effect(gain, float(_wrapped(phase)), omega))


def _wrapped(angle: np.ndarray) -> np.ndarray:
    """Above −π, and up to π."""
    return np.pi - (np.pi - angle + 1e-9) % (2 * np.pi) + 1e-9


def _effect(gain: float, phase: float, omega: float) -> str:
    if gain < 1e-9:
        return "The gain is 0: this wave is removed completely."
    moved = f"comes out {abs(phase) / omega:.1f} steps {'late' if phase > 0 else 'early'}"
    shift = "is not moved" if abs(phase) < 1e-6 else "is turned upside down" if phase > np.pi - 1e-6 else moved
    return f"The wave's height is multiplied by {gain:.2f} and its variance by {gain**2:.2f}. It {shift}."
