"""Diagrams in the complex plane."""

import numpy as np

from tslab.display.diagrams.geometry import _panels
from tslab.display.diagrams.sketch import drawn
from tslab.display.figure import Chart
from tslab.display.panel import BLUE, GREY, INK, RED


@drawn("The powers of a complex number spiral in from the unit circle, and their real part is a damped wave.", 3.2)
def complex_powers(chart: Chart) -> None:
    """The powers of 0.9 exp(iπ/4)."""
    plane, wave = _panels(chart, ("Powers of λ", "real part", "imaginary part"), ("Their real part", "power k", ""))
    k, between = np.arange(17), np.linspace(0, 16, 300)
    powers, spiral = (0.9**each * np.exp(1j * np.pi * each / 4) for each in (k, between))
    turn = np.linspace(0, 2 * np.pi, 200)
    plane.plot(np.cos(turn), np.sin(turn), color=GREY, lw=1, ls="--")
    plane.plot(spiral.real, spiral.imag, color=BLUE, lw=1)
    plane.plot(powers.real, powers.imag, "o", color=RED, ms=4.5)
    for power, point in enumerate(powers[:9]):
        at = point * (1 + (-0.15 if power in (1, 2) else 0.14) / abs(point))  # Clear of the circle.
        plane.text(at.real, at.imag, str(power), color=INK, size=10, ha="center", va="center")
    plane.text(-0.72, 0.78, "unit circle", color=GREY, size=9, ha="right")
    plane.set(xlim=(-1.35, 1.25), ylim=(-1.15, 1.15), aspect="equal", anchor="N")
    plane.grid(False)
    wave.axhline(0, color=GREY, lw=0.8)
    wave.plot(between, spiral.real, color=BLUE, lw=1)
    wave.plot(k, powers.real, "o", color=RED, ms=4.5)
    wave.set_xticks(k[::4])
