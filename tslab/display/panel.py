"""A panel: one pair of axes and the marks on it, as plain data.

Every plot in tslab is written against `Panel`. The same panel is then drawn by Matplotlib, redrawn in place by a
live explorer, or packed into a page of the book. There are only three kinds of mark, to keep those three short.
"""

from dataclasses import dataclass, field
from datetime import tzinfo
from typing import Any, Literal, Self

import numpy as np
import pandas as pd

from tslab.arrays import Vector
from tslab.display.plain_maths import plain_maths

# Okabe and Ito's palette, which stays distinct under the common kinds of colour blindness.
BLUE, RED, GREEN, ORANGE, PURPLE, SKY = "#0072b2", "#d55e00", "#009e73", "#e69f00", "#cc79a7", "#56b4e9"
INK, GREY = "#222222", "#808080"
PALETTE = (BLUE, RED, GREEN, ORANGE, PURPLE, SKY)

Limits = tuple[float, float]
Marker = Literal["o", "x", "s", "^"]


@dataclass(frozen=True)
class Shape:
    """Points that are joined by a line, marked, or both. NaN breaks the line."""

    x: Vector
    y: Vector
    color: str
    alpha: float = 1.0
    label: str = ""
    width: float = 0.0
    dashed: bool = False
    marker: Marker | None = None
    size: float = 0.0


@dataclass(frozen=True)
class Fill:
    """Filled polygons, with NaN between one and the next."""

    x: Vector
    y: Vector
    color: str
    alpha: float = 1.0
    label: str = ""


@dataclass(frozen=True)
class Words:
    """Plain words, centred on each point."""

    x: Vector
    y: Vector
    color: str
    words: tuple[str, ...]
    size: float = 9.0
    label: str = ""


Mark = Shape | Fill | Words


def _interleave(*columns: Any) -> Vector:
    """One short run of points for each row, with NaN after it."""
    return np.column_stack(np.broadcast_arrays(*columns, np.nan)).ravel()


def positions(x: Any) -> Vector:
    """Dates become days since 1970 by their own clock, a period stands at its start, and durations are in seconds."""
    if isinstance(x, pd.PeriodIndex):
        x = x.to_timestamp()
    if isinstance(x, pd.DatetimeIndex):
        return (x.tz_localize(None).to_numpy() - np.datetime64("1970-01-01")) / np.timedelta64(1, "D")
    return np.atleast_1d(np.asarray(x.total_seconds() if isinstance(x, pd.TimedeltaIndex) else x, dtype=float))


def _span(arrays: list[Vector], margin: float) -> Limits:
    values = np.concatenate([[], *arrays])
    values = values[np.isfinite(values)]
    low, high = (values.min(), values.max()) if len(values) else (0.0, 1.0)
    room = margin * (high - low) if high - low > 1e-12 * abs(high) else 0.1 * abs(high) or 1.0
    return float(low - room), float(high + room)


def _log_span(arrays: list[Vector], margin: float) -> Limits:
    low, high = _span([np.log10(array[array > 0]) for array in arrays], margin)
    return 10**low, 10**high


def log_ticks(low: float, high: float) -> list[float]:
    """A few round numbers for a logarithmic axis."""
    powers = np.arange(np.floor(np.log10(low)), np.log10(high) + 1e-9)
    for multiples in ([1], [1, 3], [1, 2, 5], np.arange(1, 10), np.arange(1, 10, 0.2)):
        ticks = [tick for tick in np.outer(10**powers, multiples).ravel().tolist() if low <= tick <= high]
        if len(ticks) >= 3:
            break
    return ticks[:: -(-len(ticks) // 7) or 1]


def log_label(tick: float) -> str:
    """For instance 300, 10⁻⁶ or 3×10⁷."""
    if 0.999e-3 < tick < 99_999:
        return f"{tick:g}"
    mantissa, exponent = f"{tick:.1e}".split("e")
    return f"{float(mantissa):g}×".removeprefix("1×") + plain_maths(f"10^{{{int(exponent)}}}")


def round_up(size: float) -> float:
    """The next of 1, 2, 5, 10, 20, ...: a limit that seldom moves while a slider does."""
    power = 10.0 ** np.floor(np.log10(size)) if size > 0 else 1.0
    return float(next(step * power for step in (1, 2, 5, 10) if step * power >= size))


@dataclass
class Panel:
    """Titles and labels are plain words, never mathtext. Each drawing method returns the panel.

    An x may be numbers or a pandas index of dates. Limits left out fit the marks; marks beyond them are cut off.
    `in_company` is the plainer form to draw when several panels that have one share an axes.
    """

    title: str = ""
    xlabel: str = ""
    ylabel: str = ""
    xlim: Limits | None = None
    ylim: Limits | None = None
    xticks: dict[float, str] | None = None
    whole_x: bool = False
    square: bool = False
    dates: bool = False
    log_x: bool = False
    log_y: bool = False
    durations: bool = False
    zone: tzinfo | None = None
    in_company: "Panel | None" = None
    marks: list[Mark] = field(default_factory=list)
    _rules: list[tuple[str, float, dict[str, Any]]] = field(default_factory=list)

    def _x(self, x: Any) -> Vector:
        if isinstance(x, pd.PeriodIndex | pd.DatetimeIndex):
            self.dates, self.zone = True, getattr(x, "tz", None)
        if isinstance(x, pd.TimedeltaIndex):
            self.durations, self.xlabel = True, "seconds"
        return positions(x)

    def _xy(self, x: Any, y: Any) -> tuple[Vector, Vector]:
        x, y = np.broadcast_arrays(self._x(x), np.asarray(y, dtype=float))
        return x, y

    def _add(self, mark: Mark) -> Self:
        self.marks.append(mark)
        return self

    def line(
        self,
        x: Any,
        y: Any,
        color: str = BLUE,
        *,
        width: float = 1.3,
        dashed: bool = False,
        alpha: float = 1.0,
        label: str = "",
    ) -> Self:
        return self._add(Shape(*self._xy(x, y), color, alpha, label, width, dashed))

    def points(
        self,
        x: Any,
        y: Any,
        color: str = BLUE,
        *,
        size: float = 4.0,
        marker: Marker = "o",
        alpha: float = 1.0,
        label: str = "",
    ) -> Self:
        return self._add(Shape(*self._xy(x, y), color, alpha, label, marker=marker, size=size))

    def segments(self, x: Any, low: Any, high: Any, color: str = BLUE, *, width: float = 1.3, label: str = "") -> Self:
        """A vertical stroke at each x."""
        x = self._x(x)
        return self.line(
            _interleave(x, x), _interleave(*np.broadcast_arrays(low, high, x)[:2]), color, width=width, label=label
        )

    def stems(self, x: Any, y: Any, color: str = BLUE, *, label: str = "") -> Self:
        """A stroke from zero with a dot on its end, as in a correlogram."""
        crowded = len(x) > 45
        self.hline(0).segments(x, 0, y, color, width=1.0 if crowded else 1.5)
        return self.points(x, y, color, size=2.0 if crowded else 3.5, label=label)

    def polygon(self, x: Any, y: Any, color: str = BLUE, *, alpha: float = 0.18, label: str = "") -> Self:
        return self._add(Fill(*self._xy(x, y), color, alpha, label))

    def band(self, x: Any, low: Any, high: Any, color: str = BLUE, *, alpha: float = 0.18, label: str = "") -> Self:
        """The region between two curves, where both are finite."""
        x, low, high = np.broadcast_arrays(self._x(x), np.asarray(low, dtype=float), np.asarray(high, dtype=float))
        x, low, high = (array[np.isfinite(low) & np.isfinite(high)] for array in (x, low, high))
        return self.polygon(np.r_[x, x[::-1]], np.r_[low, high[::-1]], color, alpha=alpha, label=label)

    def bars(
        self,
        x: Any,
        top: Any,
        color: str = BLUE,
        *,
        bottom: Any = 0.0,
        width: float = 0.8,
        alpha: float = 1.0,
        label: str = "",
    ) -> Self:
        x, top = self._xy(x, top)
        left, right = x - width / 2, x + width / 2
        corners = _interleave(left, right, right, left), _interleave(bottom, bottom, top, top)
        return self.polygon(*corners, color, alpha=alpha, label=label)

    def words(self, x: Any, y: Any, words: Any, color: str = INK, *, size: float = 9.0) -> Self:
        """One string at a point, or a list of strings at as many points."""
        return self._add(Words(*self._xy(x, y), color, (words,) if isinstance(words, str) else tuple(words), size))

    def hline(self, y: float, color: str = GREY, *, width: float = 0.8, dashed: bool = False, label: str = "") -> Self:
        """A rule across the whole panel, behind the marks."""
        self._rules.append(("y", float(y), {"color": color, "width": width, "dashed": dashed, "label": label}))
        return self

    def vline(self, x: Any, color: str = GREY, *, width: float = 0.8, dashed: bool = False, label: str = "") -> Self:
        """A rule up the whole panel, at a number or at an index of one date."""
        self._rules.append(("x", self._x(x)[0], {"color": color, "width": width, "dashed": dashed, "label": label}))
        return self

    def limits(self) -> tuple[Limits, Limits]:
        def fitted(axis: str, margin: float) -> Limits:
            ruled = np.array([at for along, at, _ in self._rules if along == axis])
            span = _log_span if getattr(self, f"log_{axis}") else _span
            return span([ruled, *(getattr(mark, axis) for mark in self.marks)], margin)

        return self.xlim or fitted("x", 0.03), self.ylim or fitted("y", 0.06)

    def all_marks(self) -> list[Mark]:
        """Everything to draw, from back to front, with the rules stretched to the limits."""
        xlim, ylim = map(np.array, self.limits())
        rules = [
            Shape(xlim, np.full(2, at), **style) if along == "y" else Shape(np.full(2, at), ylim, **style)
            for along, at, style in self._rules
        ]
        return [*rules, *self.marks]
