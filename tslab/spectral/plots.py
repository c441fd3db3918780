"""Pictures of spectra."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from tslab.arrays import Vector
from tslab.display.numbers import percent
from tslab.display.panel import BLUE, INK, PALETTE, Panel
from tslab.errors import check_choice

if TYPE_CHECKING:
    from tslab.spectral.spectrum import Spectrum

_MOST_POINTS = 2000
# A zero of the spectrum would otherwise stretch a logarithmic axis without end.
_MOST_DECADES = 12


def rows_to_draw(omega: Vector, values: Vector) -> np.ndarray:
    """In order of frequency. A long run keeps its start, and the highest and lowest value of each later stretch."""
    order = np.argsort(omega, kind="stable")
    if len(order) <= 3 * _MOST_POINTS:
        return order
    width = len(order) // _MOST_POINTS
    blocks = np.nan_to_num(values[order][: len(order) // width * width]).reshape(-1, width)
    extremes = width * np.arange(len(blocks)) + [blocks.argmin(axis=1), blocks.argmax(axis=1)]
    return order[np.unique(np.r_[np.arange(_MOST_POINTS), extremes.ravel(), np.arange(blocks.size - 1, len(order))])]


def vertical_limits(curves: Vector, limits: Vector, logarithmic: bool) -> tuple[float, float]:
    curves, limits = curves[np.isfinite(curves)], limits[np.isfinite(limits)]
    top = curves.max(initial=0) or 1.0
    if not logarithmic:
        return 1.1 * float(curves.min(initial=0)), 1.12 * float(np.clip(limits.max(initial=0), top, 3 * top))
    values = np.r_[curves, limits]
    values = np.log10(values[values > top / 10**_MOST_DECADES]) if (values > 0).any() else np.zeros(1)
    room = max(np.ptp(values), 1.0)
    return 10 ** (values.min() - 0.04 * room), 10 ** (values.max() + 0.1 * room)


def draw_curve(panel: Panel, spectrum: "Spectrum", axis: str, color: str = BLUE, label: str = "") -> None:
    """A pole leaves through the top of the panel, and a zero through its floor. So its limits must be set."""
    assert panel.ylim is not None
    rows, (low, high) = rows_to_draw(spectrum.omega, spectrum.density), panel.ylim
    x, y = spectrum._unit.positions(spectrum.omega[rows], axis), spectrum.density[rows]
    y = np.where(y < 0, np.nan, y.clip(low / 10, high * 10)) if panel.log_y else y.clip(None, 10 * high)
    panel.line(x, y, color, width=0.9 if spectrum.df < 3 else 1.5, label=label)
    if len(rows) <= 12:
        panel.points(x, y, color)


def _mark_bandwidth(panel: Panel, spectrum: "Spectrum", axis: str) -> None:
    assert panel.ylim is not None
    low, high = panel.ylim
    height = low * (high / low) ** 0.96 if panel.log_y else low + 0.96 * (high - low)
    ends = spectrum._unit.positions(0.98 * np.pi - np.array([min(spectrum.bandwidth, 0.96 * np.pi), 0]), axis)
    panel.line(ends, height, INK, width=2.5, label="bandwidth")


def spectrum_panel(
    spectrum: "Spectrum", scale: str, axis: str, level: float, others: Mapping[str, "Spectrum"] | None = None
) -> Panel:
    others, estimated = others or {}, np.isfinite(spectrum.df)
    panel = spectrum._unit.panel(spectrum._title, "spectral density", axis)
    panel.log_y = check_choice("scale", scale, ("log", "linear")) == "log"
    lower, upper = spectrum._limits(level)
    curves = np.concatenate([each.density for each in (spectrum, *others.values())])
    # The band of a raw periodogram would flood the picture, so its limits are drawn at one ordinate.
    rows = rows_to_draw(spectrum.omega, spectrum.density) if spectrum.df > 2 else np.array([spectrum.density.argmax()])
    rows = rows[spectrum.omega[rows] > 0] if axis == "period" else rows
    x, lower, upper = spectrum._unit.positions(spectrum.omega[rows], axis), lower[rows], upper[rows]
    panel.ylim = vertical_limits(curves, np.r_[lower, upper] if panel.log_y or len(rows) > 1 else lower, panel.log_y)
    lower, upper = (limit.clip(panel.ylim[0] / 10, 10 * panel.ylim[1]) for limit in (lower, upper))
    if estimated and len(rows) > 1:
        panel.band(x, lower, upper, label=f"{percent(level)} confidence interval")
    elif estimated and len(rows):
        panel.line(x, [*lower, *upper], width=5, alpha=0.25, label=f"{percent(level)} confidence interval at the peak")
    draw_curve(panel, spectrum, axis)
    for k, (label, other) in enumerate(others.items()):
        draw_curve(panel, other._changed(_unit=spectrum._unit), axis, PALETTE[1 + k % 5], label)
    if estimated and axis == "period":
        # Longer waves than the record are not worth the room.
        shortest, longest = panel.limits()[0]
        record = np.pi * spectrum.df / spectrum.bandwidth * spectrum._unit.size
        panel.xlim = (shortest, min(longest, max(1.2 * record, 2 * shortest)))
    elif estimated and spectrum._smoothed:
        _mark_bandwidth(panel, spectrum, axis)
    if not panel.log_y and panel.ylim[0] < 0:
        panel.hline(0)
    return panel
