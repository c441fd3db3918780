"""Bartlett's formula: how far the sample ACF of a given process strays from the true one."""

from typing import Any

import numpy as np
import pandas as pd

from tslab.arima.process import ARIMA
from tslab.arrays import Matrix, Vector
from tslab.correlation.autocovariance import bartlett_matrix
from tslab.correlation.intervals import quantile
from tslab.correlation.moments import Moments
from tslab.correlation.validity import supplied_autocovariances
from tslab.correlation.working import elided
from tslab.display.base import Plottable
from tslab.display.blocks import Block, Table, Text
from tslab.display.explanation import Explanation
from tslab.display.numbers import board_format, bracketed, tex
from tslab.display.panel import BLUE, Panel
from tslab.display.picture import Picture
from tslab.errors import InputError, check_count

_MOST_LAGS, _LONGEST_MEMORY, _MOST_TERMS = 1000, 10**6, 2 * 10**7


class SamplingErrors(Plottable):
    """The large-sample law of the sample ACF of `.nobs` values: normal about `.rho`, with covariance `.cov`.

    `.rho`, `.se` and `.cov` are pandas objects by lag, from lag 1.

    >>> errors = ts.bartlett_formula(ts.ARMA(ar=[0.6]), 100, 2)
    >>> errors.cov.round(5).to_numpy().tolist()
    [[0.0064, 0.00768], [0.00768, 0.01331]]
    """

    nobs: int
    _rho: Vector
    _w: Matrix
    _remark: str

    def __init__(self, rho: Vector, lags: int, nobs: int, remark: str) -> None:
        self._set(nobs=nobs, _rho=np.pad(rho, (0, 2 * lags + 4)), _w=bartlett_matrix(rho, lags), _remark=remark)

    @property
    def _lags(self) -> pd.Index:
        return pd.RangeIndex(1, len(self._w) + 1, name="lag")

    @property
    def rho(self) -> pd.Series:
        """The true autocorrelations."""
        return pd.Series(self._rho[1 : len(self._w) + 1], self._lags, name="acf", copy=True)

    @property
    def cov(self) -> pd.DataFrame:
        """The covariance matrix of the sample autocorrelations, W/n."""
        return pd.DataFrame(self._w / self.nobs, self._lags, self._lags)

    @property
    def se(self) -> pd.Series:
        """The standard error of each sample autocorrelation."""
        return pd.Series(np.sqrt(np.diag(self._w) / self.nobs), self._lags, name="se")

    def interval(self, level: float = 0.95) -> pd.DataFrame:
        """The `lower` and `upper` bounds between which each sample autocorrelation falls with this probability."""
        half = quantile(level) * self.se
        return pd.DataFrame({"lower": self.rho - half, "upper": self.rho + half}).clip(-1, 1)

    def to_frame(self) -> pd.DataFrame:
        """By lag: the true value, the standard error, and the correlation of the estimate with the next one."""
        spread = np.sqrt(np.diag(self._w))
        neighbours = np.r_[np.diag(self._w, 1) / spread[:-1] / spread[1:], np.nan]
        return pd.DataFrame({"acf": self.rho, "se": self.se, "correlation_with_next": neighbours})

    def explain(self, lag: int | None = None) -> Explanation:
        """The sum that gives the standard error at one lag. Left out, it is the first."""
        if (i := 1 if lag is None else check_count("lag", lag, 1)) > len(self._w):
            raise InputError(f"There is no lag {i}: these errors stop at lag {len(self._w)}. Ask for more with lags=.")
        rho, w, show = self._rho, self._w[i - 1, i - 1], board_format(self._rho[1:3])
        k = np.arange(1, len(rho) - i)
        a = (rho[k + i] + rho[np.abs(k - i)] - 2 * rho[i] * rho[k]).round(13)
        first = np.flatnonzero(a)[:5]
        more = [r"\cdots"] * (len(first) > 4)
        value = [bracketed(round(each, 13), show) for each in rho[: (k[first].max(initial=0) + i + 1)]]
        listed = "".join(
            rf"$$a_{{{k[j]}}} = {value[k[j] + i]} + {value[abs(k[j] - i)]} - 2 \times {value[i]} \times {value[k[j]]} "
            f"= {show(a[j])}$$"
            for j in first[:4]
        )
        squares = elided([*(rf"\left({show(a[j])}\right)^2" for j in first[:4]), *more])
        steps = [
            rf"In a long series, $\hat\rho({i})$ has variance $w/n$, where $w$ sums over $k \ge 1$ the squares "
            rf"of $$a_k = \rho(k + {i}) + \rho(k - {i}) - 2\rho({i})\rho(k)$$",
            rf"Here $\rho({i}) = {show(round(rho[i], 13))}$, and the terms that are not zero "
            rf"{'begin' if more else 'are'}{listed}",
            f"Square them and add. $$w = {squares} = {show(w)}$$",
            rf"Divide by $n$, and take the root. $$\sqrt{{{tex(w)}/{self.nobs}}} = {tex(self.se[i])}$$"
            f"For independent noise it would be ${tex(self.nobs**-0.5)}$.",
        ]
        return Explanation(f"Bartlett's formula at lag {i}, worked through", steps)

    def _panel(self, title: str) -> Panel:
        lags, limits = self._lags.to_numpy(), self.interval()
        panel = Panel(title, "lag", "autocorrelation", (0.4, lags[-1] + 0.6), whole_x=True).hline(0)
        panel.bars(lags, limits["upper"], BLUE, bottom=limits["lower"].to_numpy(), alpha=0.2, label="95% of samples")
        return panel.points(lags, self.rho, label="true ACF")

    def _picture(self) -> Picture:
        title = f"Where the sample ACF of {self.nobs:,} values falls"
        return Picture([[self._panel(title)]], f"{title}, by Bartlett's formula.", row_height=2.6)

    def _view(self) -> list[Block]:
        frame = self.to_frame().round(10).set_axis(["true ACF", "standard error", "correlation with next"], axis=1)
        title = Text(f"The sample ACF of {self.nobs:,} values, by Bartlett's formula", "title")
        return [title, Table.of(frame, 3), *[Text(self._remark, "aside")] * bool(self._remark)]


def _whole_acf(process: Moments, lags: int) -> Vector:
    """The autocorrelations from lag 0 until they have died away."""
    if not isinstance(process, ARIMA):
        raise InputError("Bartlett's formula is for sums of white noise, whose ACF dies away. Give an ARMA process.")
    if not process.is_stationary:
        raise InputError(
            "This process is not stationary, so it has no ACF for the sample ACF to estimate. "
            "If it has differences, use .differenced()."
        )
    decay = np.abs(np.log(np.abs(process.ar_roots))).min(initial=np.inf)
    memory = len(process._phi) + len(process._theta) + int(30 / decay)
    if memory > min(_LONGEST_MEMORY, _MOST_TERMS // lags):
        raise InputError(
            f"An AR root is so near the unit circle that the ACF takes {memory:,} lags to die away, which is too many "
            "to sum. Ask for fewer lags, or treat the root as a difference."
        )
    return process.acf(memory).values


def bartlett_formula(model: Any, n: int, lags: int | None = None) -> SamplingErrors:
    """The standard errors and covariances of the sample ACF of `n` values, at lags 1 to `lags` (by default 10).

    `model` is a stationary ARMA process, seasonal or not, or a list of autocovariances from lag 0 that are zero beyond
    its end. The formula is for large n, and for noise that is independent and not merely uncorrelated.

    >>> ts.bartlett_formula(ts.ARMA(ma=[1]), 100, 3).se.round(4).tolist()
    [0.0707, 0.1225, 0.1225]
    """
    n = check_count("n", n, 2)
    lags = min(10, n - 1) if lags is None else check_count("lags", lags, 1, _MOST_LAGS)
    if lags >= n:
        raise InputError(f"lags is {lags:,}, but a sample of {n:,} values has no lag beyond {n - 1:,}. Ask for fewer.")
    gamma, remark = (
        (_whole_acf(model, lags), "") if isinstance(model, Moments) else supplied_autocovariances(model, None)
    )
    return SamplingErrors(gamma / gamma[0], lags, n, remark)
