"""The cumulative periodogram: Bartlett's test of whether the variance is spread evenly over the frequencies."""

from typing import Any

import numpy as np
import pandas as pd
import scipy

from tslab.arrays import Vector
from tslab.correlation.hypothesis import SIZE, HypothesisTest
from tslab.correlation.residuals import is_fit, series_or_residuals, speaker, subject
from tslab.display.base import Plottable
from tslab.display.blocks import Block, Text
from tslab.display.numbers import tex
from tslab.display.panel import GREY, Panel
from tslab.display.picture import Picture
from tslab.errors import InputError
from tslab.series.door import Observations
from tslab.spectral.fourier import interior_ordinates
from tslab.spectral.frequency import TimeUnit, time_unit


def can_cumulate(x: Vector) -> bool:
    """Whether there are two frequencies between 0 and π, and some of the variance is there."""
    return len(x) >= 5 and bool(interior_ordinates(x).sum() > 1e-20 * len(x) * x.var())


def require_interior(data: Observations, task: str) -> Observations:
    if not can_cumulate(data.require_length(5, task).require_variation().observed):
        raise InputError(
            f"Cannot {task}: {data.title} only alternates between two values, so all the variance is at the "
            "frequency π, which the test leaves out. Look at periodogram() instead."
        )
    return data


class CumulativePeriodogram(HypothesisTest, Plottable):
    """The share `.values` of the periodogram that lies at or below each frequency `.omega`, and the test of it.

    White noise gives a straight line. The curve crosses the significance bounds `.lower` and `.upper` exactly when the
    `.pvalue` is below 5%.

    >>> curve = ts.cumulative_periodogram(ts.datasets.load("lh"))
    >>> bool((curve.values > curve.upper).any()), curve.rejects()
    (True, True)
    """

    omega: Vector
    values: Vector
    lower: Vector
    upper: Vector
    _title: str
    _unit: TimeUnit

    def __init__(self, x: Vector, unit: TimeUnit, who: str, what: str, plural: bool) -> None:
        totals = np.cumsum(interior_ordinates(x))
        shares, m = totals / totals[-1], len(totals) - 1
        # The last share is 1. For white noise the other m are an ordered sample from the uniform distribution.
        line = (np.arange(1, m + 2) - 0.5) / m
        worst = int(np.abs(shares - line)[:m].argmax())
        distance = abs(shares[worst] - line[worst]) + 0.5 / m
        stretch = np.sqrt(m) + 0.12 + 0.11 / np.sqrt(m)  # Stephens (1970) fits the limit law to small samples.
        half = scipy.special.kolmogi(SIZE) / stretch - 0.5 / m
        omega, has = 2 * np.pi * np.arange(1, m + 2) / len(x), "have" if plural else "has"
        side = "low" if shares[worst] > line[worst] else "high"
        super().__init__(
            "cumulative periodogram",
            distance,
            scipy.special.kolmogorov(stretch * distance),
            symbol="D",
            null="the spectrum is flat, as for white noise",
            kept=f"{who} {has} about the same variance at all frequencies, like white noise",
            rejected=f"{who} {has} more variance at {side} frequencies than white noise would",
            steps=[
                rf"From $n = {len(x)}$ values there are $q = {m + 1}$ ordinates between $0$ and $\pi$. Add them up "
                "from the left."
                r"$$U_j = \frac{I(\omega_1) + \cdots + I(\omega_j)}{I(\omega_1) + \cdots + I(\omega_q)}$$",
                f"Under the null, the first $m = {m}$ of these are like $m$ uniform random numbers put in order. "
                f"They stray furthest at $j = {worst + 1}$, where $U_j = {tex(shares[worst], 3)}$."
                rf"$$D = \max_j \left|U_j - \frac{{j - 0.5}}{{m}}\right| + \frac{{1}}{{2m}} = {tex(distance, 3)}$$",
                "This is the Kolmogorov-Smirnov distance. Its 5% point is "
                rf"$${tex(scipy.special.kolmogi(SIZE))} / (\sqrt{{m}} + 0.12 + 0.11/\sqrt{{m}}) "
                rf"= {tex(half + 0.5 / m, 3)}$$",
            ],
        )
        lower, upper = np.clip(line - half, 0, 1), np.clip(line + half, 0, 1)
        self._set(omega=omega, values=shares, lower=lower, upper=upper, _title=f"Cumulative periodogram of {what}")
        self._set(_unit=unit)

    def to_frame(self) -> pd.DataFrame:
        """The curve and its significance bounds, by frequency."""
        columns = {"share": self.values, "lower": self.lower, "upper": self.upper}
        return pd.DataFrame(columns, pd.Index(self.omega, name="omega"), copy=True)

    def _panel(self, title: str | None = None) -> Panel:
        panel = self._unit.panel(title or self._title, "share of variance", "cycles")
        panel.ylim, cycles = (0, 1.02), self._unit.positions(self.omega, "cycles")
        panel.band(cycles, self.lower, self.upper, GREY, alpha=0.22)
        return panel.line(np.r_[0, cycles], np.r_[0, self.values])

    def _picture(self) -> Picture:
        return Picture([[self._panel()]], f"{self._title}, with the 95% significance bounds of white noise.")

    def _view(self) -> list[Block]:
        return [self._picture(), Text(self._sentence())]


def cumulative_periodogram(x: Any) -> CumulativePeriodogram:
    """Test whether a series, or a fit's residuals, could be white noise, by the running total of the periodogram.

    It finds a cycle that is spread over too many lags for the ACF to show it. A fit's residuals are closed up over
    any gaps, which leaves white noise white. Fitting has already flattened their spectrum, so for them the test
    rejects less often than its size says.

    >>> round(ts.cumulative_periodogram(ts.fit_arima(ts.datasets.load("lh"), (3, 0, 0))).statistic, 2)
    0.1
    """
    task = "cumulate the periodogram"
    data = require_interior(series_or_residuals(x), task)
    if not is_fit(x):
        data.require_complete(task)
    return CumulativePeriodogram(data.observed, time_unit(data), speaker(x, data), subject(x, data), is_fit(x))
