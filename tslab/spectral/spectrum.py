"""The one spectrum: of a process, of a fit, or estimated from a series."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, Self

import numpy as np
import pandas as pd
import scipy

from tslab.arrays import Vector
from tslab.display.base import Plottable
from tslab.display.blocks import Block, Text
from tslab.display.explanation import Explanation, Step
from tslab.display.markup import verbatim
from tslab.display.numbers import number, percent, tex
from tslab.display.picture import Picture
from tslab.errors import InputError, brief, check_count, check_level
from tslab.spectral.density import filter_weights, gain
from tslab.spectral.frequency import TimeUnit, check_frequency, periods
from tslab.spectral.peaks import Peaks, local_maxima
from tslab.spectral.plots import spectrum_panel
from tslab.spectral.windows import local_df

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def chi_squared_points(df: Any, level: float) -> Vector:
    """The upper and the lower quantile, along the first axis. Most of `df` is one value, which is looked up once."""
    distinct, where = np.unique(df, return_inverse=True)
    return scipy.special.chdtri(distinct, np.array([[(1 - level) / 2], [(1 + level) / 2]]))[
        :, where.reshape(np.shape(df))
    ]


class Spectrum(Plottable):
    """The spectral `.density` at the frequencies `.omega`, in radians per observation. `.period` is 2π/ω.

    The density is f(ω) = Σ γ(k) e^(−iωk) / 2π, so twice its area from 0 to π is the variance. An estimate is about
    f χ²/df on `.df` degrees of freedom, and two estimates `.bandwidth` radians apart are nearly independent.
    The bandwidth is π df/n only without a taper, which lowers `.df` and leaves the window's width as it was.
    A process's spectrum is exact: its `.df` is infinite and its `.bandwidth` is 0. `.doubts` holds a sentence for
    each thing that makes an estimate doubtful.

    >>> smooth = ts.periodogram(ts.datasets.load("sunspots")).smooth(spans=(3, 3))
    >>> round(smooth.df, 1), smooth.peaks(1).labels
    (7.3, ('11.1 years',))
    """

    omega: Vector
    density: Vector
    df: float
    bandwidth: float
    doubts: tuple[str, ...] = ()
    _title: str
    _unit: TimeUnit
    # How the estimate was made, as the start of a sentence.
    _method: str
    _working: Callable[[float], list[Step]]
    _scale, _axis = "log", "cycles"
    # Whether the bandwidth limits the detail. A fitted model can have a peak far narrower than its own.
    _smoothed = True

    def __init__(self, omega: Vector, density: Vector, df: float, bandwidth: float, **private: Any) -> None:
        self._set(omega=omega, density=density, df=float(df), bandwidth=float(bandwidth), **private)

    def _changed(self, **attributes: Any) -> Self:
        spectrum = object.__new__(type(self))
        spectrum._set(**(self.__dict__ | attributes))
        return spectrum

    @property
    def period(self) -> Vector:
        """The length of each frequency's cycle, in observations. At frequency 0 it is infinite."""
        return periods(self.omega)

    def _limits(self, level: float) -> tuple[Vector, Vector]:
        if np.isinf(self.df):
            return self.density, self.density
        df = local_df(self.df, self.bandwidth, self.omega)
        lower, upper = np.where(self.density < 0, np.nan, self.density) * df / chi_squared_points(df, level)
        return lower, upper

    def interval(self, level: float = 0.95) -> pd.DataFrame:
        """Pointwise confidence intervals, one at each frequency. They widen near 0 and π, where up to half of the
        degrees of freedom are lost. A negative estimate has none.
        """
        lower, upper = self._limits(check_level(level))
        return pd.DataFrame({"lower": lower, "upper": upper}, pd.Index(self.omega, name="omega"), copy=True)

    def to_frame(self, level: float = 0.95) -> pd.DataFrame:
        """The period and the density by frequency, with confidence intervals if it is an estimate."""
        limits = self.interval(level)
        frame = limits.assign(period=self.period, density=self.density)
        return frame[["period", "density", *(limits.columns if np.isfinite(self.df) else [])]]

    def _tops(self, k: int) -> tuple[Vector, Vector]:
        order = np.argsort(self.omega)
        rows = order[local_maxima(self.density[order])[:k]]
        return self.omega[rows], self.density[rows]

    def peaks(self, k: int = 3) -> Peaks:
        """The `k` highest local maxima, with their periods in the data's own unit of time."""
        return Peaks(*self._tops(check_count("k", k, 1)), self._unit)

    def _area(self, low: float, high: float) -> float:
        """Each value stands for the frequencies nearer to it than to any other."""
        omega, rows = np.unique(self.omega, return_index=True)
        edges = np.r_[max(1.5 * omega[0] - 0.5 * omega[:2][-1], 0), (omega[1:] + omega[:-1]) / 2, np.pi]
        return float(np.diff(edges.clip(low, high)) @ self.density[rows])

    def variance(self, low: float = 0.0, high: float = np.pi) -> float:
        """The part of the variance that belongs to the frequencies from `low` to `high`: twice the area there."""
        low, high = check_frequency("low", low), check_frequency("high", high)
        if low > high:
            raise InputError(f"low is {number(low)} and high is {number(high)}. Give the lower frequency first.")
        return 2 * self._area(low, high)

    def filtered(self, by: Any) -> "Spectrum":
        """The spectrum of what a filter lets through: this one, times the squared gain.

        `by` is a `LinearFilter`, a polynomial in `B`, or a list of weights.
        """
        weights = filter_weights(by)
        density, working = self.density * gain(weights, self.omega) ** 2, partial(_filter_steps, self, weights)
        shared = {"_unit": self._unit, "_method": self._method, "doubts": self.doubts, "_working": working}
        return Spectrum(self.omega, density, self.df, self.bandwidth, _title=f"{self._title}, filtered", **shared)

    def _at(self, omega: float) -> Self:
        """The estimate at one frequency: here, the nearest that it has."""
        rows = [int(np.abs(self.omega - omega).argmin())]
        return self._changed(omega=self.omega[rows], density=self.density[rows])

    def _limit_steps(self, level: float) -> list[Step]:
        """For a spectrum at one frequency."""
        df, (lower, upper) = local_df(self.df, self.bandwidth, self.omega), self._limits(level)
        if self.density[0] < 0:
            return ["The estimate is negative, which no spectrum can be, so it has no confidence interval."]
        (high,), (low,) = chi_squared_points(df, level)
        edge = rf" So near an end of the range, $\nu$ falls from ${tex(self.df)}$." * bool(df[0] < self.df)
        product = rf"{tex(df[0])} \times {tex(self.density[0])}"
        return [
            rf"The ratio $\nu \hat f / f$ is close to $\chi^2$ on $\nu = {tex(df[0])}$ degrees of freedom.{edge} "
            f"The middle {percent(level)} of that distribution runs from ${tex(low)}$ to ${tex(high)}$.",
            "Solve for $f$. The larger quantile gives the lower end of the confidence interval."
            rf"$$\frac{{{product}}}{{{tex(high)}}} = {tex(lower[0])} \le f \le "
            rf"\frac{{{product}}}{{{tex(low)}}} = {tex(upper[0])}$$",
        ]

    def explain(self, omega: float | None = None, *, level: float = 0.95) -> Explanation:
        """The working behind the value at one frequency, and its confidence interval. Left out, it is a peak's."""
        if omega is None:
            tops, heights = self._tops(2)
            omega = next(iter(tops[(tops > 0) & (tops < np.pi) & np.isfinite(heights)]), np.pi / 3)
        point, level = self._at(check_frequency("omega", omega)), check_level(level)
        at = float(point.omega[0])
        steps = [*self._working(at), *(point._limit_steps(level) if np.isfinite(self.df) else [])]
        where = f"ω = {number(at)}" + f", a period of {self._unit.period(at)}" * (at > 0)
        return Explanation(verbatim(f"{self._title}, at {where}"), steps)

    def _figure(self, scale: str, axis: str, level: float, others: Mapping[str, "Spectrum"]) -> Picture:
        limits = f", with {percent(level)} confidence intervals" * bool(np.isfinite(self.df))
        beside = "".join(f" Beside it: {label}." for label in others)
        alt = f"{self._title}, on a {scale} scale{limits}.{beside}"
        return Picture([[spectrum_panel(self, scale, axis, level, others)]], alt)

    def plot(
        self,
        ax: "Axes | Sequence[Axes] | None" = None,
        *,
        scale: str | None = None,
        axis: str | None = None,
        level: float = 0.95,
        beside: "Mapping[str, Spectrum] | None" = None,
        title: str | None = None,
        xlabel: str | None = None,
        ylabel: str | None = None,
    ) -> "Figure":
        """Draw the spectrum with its confidence intervals and bandwidth, and return the figure.

        `scale` is `"log"` or `"linear"`. `axis` is `"radians"`, or `"cycles"` or `"period"` in the data's unit of
        time; the heights are the same on each. `beside` adds other spectra, each under its label.
        """
        others = {} if beside is None else beside
        if not isinstance(others, Mapping) or not all(isinstance(each, Spectrum) for each in others.values()):
            example = '{"AR(2)": fit.spectrum()}'
            raise InputError(f"beside holds spectra under their labels, as in {example}, not {brief(beside)}.")
        others = {str(label): each for label, each in others.items()}
        picture = self._figure(scale or self._scale, axis or self._axis, check_level(level), others)
        return picture.plot(ax, title, xlabel, ylabel)

    def _picture(self) -> Picture:
        return self._figure(self._scale, self._axis, 0.95, {})

    def _reading(self) -> str:
        high, low = chi_squared_points(self.df, 0.95)
        return (
            f"{self._method}: {number(self.df, 3)} degrees of freedom, bandwidth {number(self.bandwidth, 3)} radians. "
            f"The 95% confidence interval runs from {number(self.df / high, 3)} to {number(self.df / low, 3)} "
            f"times the estimate."
        )

    def _view(self) -> list[Block]:
        reading = f"{self._reading()} {self.peaks(1)._sentence() if len(self.omega) > 1 else ''}".strip()
        return [self._picture(), Text(reading, "aside"), *(Text(verbatim(doubt), "doubt") for doubt in self.doubts)]


def _filter_steps(before: Spectrum, weights: Vector, omega: float) -> list[Step]:
    size, value = gain(weights, np.array([omega]))[0], before._at(omega).density[0]
    product = rf"{tex(size)}^2 \times {tex(value)} = {tex(size**2 * value)}"
    return [*before._working(omega), f"Multiply by the square of the filter's gain. $${product}$$"]
