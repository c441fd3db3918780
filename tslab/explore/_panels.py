"""Panels that many explorers share, with limits that stay still while a slider moves."""

import cmath
from typing import Any

import numpy as np

from tslab.correlation.correlogram import Correlogram
from tslab.display.panel import Panel, round_up
from tslab.explore._handles import Point


def path_panel(path: Any, title: str = "A simulated path", least: float = 5.0) -> Panel:
    """A series about zero, at times 1 to n. The limits are ±`least`, or the next round number that holds it."""
    values = np.asarray(path)
    top = max(least, round_up(np.nanmax(np.abs(values))))
    panel = Panel(title, "time", "value", (0, len(values) + 1), (-top, top), whole_x=True)
    return panel.hline(0).line(np.arange(1, len(values) + 1), values, width=1.1)


def root_places(first: float, second: float, edge: float) -> list[Point]:
    """Where `roots_panel` draws the roots of 1 + first z + second z². With none, the way in from infinity."""
    rim = 0.95 * edge
    if second:
        spread = cmath.sqrt(first**2 - 4 * second)
        roots = sorted(((sign * spread - first) / (2 * second) for sign in (1, -1)), key=lambda z: (abs(z), -z.imag))
    else:
        roots = [complex(-1 / first if first else rim)]
    drawn = (root / max(abs(root.real) / rim, abs(root.imag) / rim, 1) for root in roots)
    return [(root.real, root.imag) for root in drawn]


def correlogram_panel(correlogram: Correlogram, title: str) -> Panel:
    """An ACF, PACF or CCF between −1 and 1."""
    panel = correlogram._panel(title)
    panel.ylim, panel.ylabel = (-1.08, 1.08), "correlation"
    return panel
