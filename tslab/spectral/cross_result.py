"""The cross-spectrum of two series, as the reader meets it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from tslab.arrays import Vector
from tslab.display.base import Plottable
from tslab.display.blocks import Block, Text
from tslab.display.explanation import Explanation
from tslab.display.markup import verbatim
from tslab.display.numbers import joined, number, percent
from tslab.display.panel import RED, Panel
from tslab.display.picture import Picture
from tslab.errors import InputError, brief, check_choice, check_level
from tslab.spectral.cross_limits import QUANTITIES, Estimates, coherence_threshold, limits
from tslab.spectral.cross_working import explain_cross
from tslab.spectral.frequency import TimeUnit, check_frequency, periods
from tslab.spectral.impulse import ImpulseResponse
from tslab.spectral.plots import rows_to_draw, vertical_limits
from tslab.spectral.windows import freedom, local_df

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_TITLES = {"coherence": "Squared coherence", "quadrature": "Quadrature spectrum", "noise": "Noise spectrum"}
_USUAL = ("coherence", "gain", "phase", "noise")


@dataclass(frozen=True)
class Source:
    """What a cross-spectrum was estimated from."""

    names: tuple[str, str]
    unit: TimeUnit
    nobs: int
    taper_cost: float
    extent: str


class CrossSpectrum(Plottable):
    """How y follows x at each frequency `.omega`. `cross_spectrum` returns one, and these members are arrays.

    With γ(k) = cov(x_t, y_(t+k)), the `.cospectrum` is c = Σ γ(k) cos kω / 2π, the `.quadrature` spectrum q is the
    same with sines, and `.amplitude` is √(c² + q²). `.x_density` and `.y_density` are the two series' own spectra.
    `.coherence` is the share of y's that x explains, and `.noise` the spectrum of the rest. A sinusoid in x reappears
    in y multiplied by `.gain`, and late by the angle `.phase`, which lies within π of `.align` × ω. `.df`, `.bandwidth`
    and `.doubts` are as for a `Spectrum`.

    >>> deaths = ts.datasets.load("deaths_by_sex")
    >>> cross = ts.cross_spectrum(deaths["male"], deaths["female"], spans=(3, 5))
    >>> cross.interval("gain").iloc[5].round(2).tolist(), round(cross.threshold(), 2)
    ([0.4, 0.44], 0.51)
    """

    omega: Vector
    x_density: Vector
    y_density: Vector
    cospectrum: Vector
    quadrature: Vector
    amplitude: Vector
    coherence: Vector
    gain: Vector
    phase: Vector
    noise: Vector
    df: float
    bandwidth: float
    align: int
    doubts: tuple[str, ...]
    _found: Estimates
    # The estimates at all the Fourier frequencies of `_size`, whichever were asked for.
    _grid: Estimates
    _size: int
    _source: Source
    _method: str

    def __init__(
        self,
        found: Estimates,
        grid: Estimates,
        size: int,
        count: float,
        source: Source,
        method: str,
        doubts: tuple[str, ...],
    ) -> None:
        self._set(omega=found.omega, x_density=found.xx, y_density=found.yy, align=found.align, **found.quantities())
        df, bandwidth = freedom(count, source.nobs, source.taper_cost)
        self._set(df=df, bandwidth=bandwidth, doubts=doubts)
        self._set(_found=found, _grid=grid, _size=size, _source=source, _method=method)

    @property
    def period(self) -> Vector:
        """The length of each frequency's cycle, in observations."""
        return periods(self.omega)

    def threshold(self, level: float = 0.95) -> float:
        """The coherence that unrelated series stay below with chance `level`, at any one frequency clear of 0 and π."""
        return coherence_threshold(self.df, check_level(level))

    def _limits(self, quantity: str, level: float) -> tuple[Vector, Vector]:
        df = local_df(self.df, self.bandwidth, self.omega)
        return limits(check_choice("quantity", quantity, QUANTITIES), self._found, df, check_level(level))

    def interval(self, quantity: str, level: float = 0.95) -> pd.DataFrame:
        """Confidence intervals for a `quantity`, such as `"gain"`, at each frequency taken by itself.

        Where the coherence is too low to fix the phase, its interval goes round the whole circle. Without smoothing
        there is no interval, and its ends are NaN.
        """
        lower, upper = self._limits(quantity, level)
        return pd.DataFrame({"lower": lower, "upper": upper}, pd.Index(self.omega, name="omega"), copy=True)

    def impulse_response(self, n: int, *, first: int = 0, level: float = 0.95) -> ImpulseResponse:
        """The weights v_k in y_t = Σ v_k x_(t−k) + noise, for the lags from `first` to `n`, with their standard error.

        Weights at negative lags are a sign that y feeds back into x. Smoothing shrinks those far from `.align`.
        """
        source = self._source
        return ImpulseResponse(self._grid, self._size, self.df, source.nobs, source.names, first, n, check_level(level))

    def to_frame(self) -> pd.DataFrame:
        """Every quantity, by frequency."""
        columns = {name: getattr(self, name) for name in ("period", "x_density", "y_density", *QUANTITIES)}
        return pd.DataFrame(columns, pd.Index(self.omega, name="omega"), copy=True)

    def explain(self, omega: float | None = None, *, level: float = 0.95) -> Explanation:
        """The working at the frequency nearest to `omega`. Left out, it is where the amplitude is largest."""
        if omega is None:
            inside = np.minimum(self.omega, np.pi - self.omega) >= self.bandwidth / 2
            row = int(np.where(inside, self.amplitude, 0).argmax())
        else:
            row = int(np.abs(self.omega - check_frequency("omega", omega)).argmin())
        return explain_cross(self, row, check_level(level))

    def _panel(self, quantity: str, axis: str = "cycles", level: float = 0.95) -> Panel:
        (lower, upper), values, unit = self._limits(quantity, level), getattr(self, quantity), self._source.unit
        label = {"phase": "radians", "coherence": "share", "gain": "ratio"}.get(quantity, "spectral density")
        panel = unit.panel(_TITLES.get(quantity, quantity.capitalize()), label, axis)
        rows = rows_to_draw(self.omega, values)
        rows = rows[self.omega[rows] > 0] if axis == "period" else rows
        x, y, lower, upper = unit.positions(self.omega[rows], axis), values[rows], lower[rows], upper[rows]
        if quantity == "coherence":
            panel.hline(self.threshold(level), RED, dashed=True).ylim = (0, 1.03)
        elif quantity in ("gain", "amplitude", "noise"):
            panel.log_y = quantity != "gain"
            tight = np.r_[lower, upper][np.tile(upper < 5 * y if panel.log_y else upper < 2 * y, 2)]
            panel.ylim = vertical_limits(y, tight, panel.log_y)
            lower, upper = (each.clip(panel.ylim[0] / 10, 10 * panel.ylim[1]) for each in (lower, upper))
        else:
            panel.hline(0)
        if quantity != "phase":
            return panel.band(x, lower, upper).line(x, y)
        # A phase is worth drawing only where there is a relation for it to describe.
        known = (self.coherence[rows] >= self.threshold(level) - 1e-9) & ~(upper - lower > 6)
        for run in np.split(np.arange(len(x)), np.flatnonzero((np.abs(np.diff(y)) > np.pi) | np.diff(known)) + 1)[:400]:
            if len(run) and known[run[0]]:
                panel.band(x[run], lower[run], upper[run])
        return panel.points(x[~known], y[~known], size=1.8, alpha=0.3).points(x[known], y[known], size=2.4)

    def _figure(self, show: Sequence[str], axis: str, level: float) -> Picture:
        panels = [self._panel(quantity, axis, level) for quantity in show]
        rows = [panels[k : k + 2] for k in range(0, len(panels), 2)]
        shown, (x, y) = joined(panel.title.lower() for panel in panels), self._source.names
        return Picture(
            rows, f"The {shown} from {x} to {y}, with {percent(level)} confidence intervals.", 2.35 if rows[1:] else 2.7
        )

    def plot(
        self,
        ax: "Axes | Sequence[Axes] | None" = None,
        *,
        show: Any = _USUAL,
        axis: str = "cycles",
        level: float = 0.95,
        title: str | None = None,
        xlabel: str | None = None,
        ylabel: str | None = None,
    ) -> "Figure":
        """Draw the quantities that `show` names, with their confidence intervals, and return the figure.

        `axis` is as for `Spectrum.plot`. The dashed line is the coherence's threshold. The phase is faint where the
        coherence lies below it.
        """
        names = [show] if isinstance(show, str) else show
        if not isinstance(names, Sequence) or not names:
            raise InputError(f'show names what to draw, as in show=["gain", "phase"], not {brief(show)}.')
        picture = self._figure([check_choice("show", name, QUANTITIES) for name in names], axis, level)
        return picture.plot(ax, title, xlabel, ylabel)

    def _picture(self) -> Picture:
        return self._figure(_USUAL, "cycles", 0.95)

    def _view(self) -> list[Block]:
        aligned, above = f", aligned at lag {self.align}" * bool(self.align), self.coherence > self.threshold()
        reading = (
            f"{self._source.extent}. {self._method}{aligned}: {number(self.df, 3)} degrees of freedom, bandwidth "
            f"{number(self.bandwidth, 3)} radians."
        ) + (
            f" The coherence is above its 95% threshold, {number(self.threshold(), 2)} (dashed), at "
            f"{above.mean():.0%} of the frequencies."
        ) * (self.df > 2)
        doubts = [Text(verbatim(doubt), "doubt") for doubt in self.doubts]
        return [self._picture(), Text(verbatim(reading), "aside"), *doubts]
