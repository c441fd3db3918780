"""How far the mean of correlated values can be trusted."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from tslab.arrays import Vector
from tslab.correlation.autocovariance import lagged_products, sample_autocovariances
from tslab.correlation.intervals import quantile
from tslab.correlation.moments import Moments
from tslab.correlation.sample import choose_lags
from tslab.correlation.validity import supplied_autocovariances
from tslab.correlation.working import elided
from tslab.display.base import Displayable
from tslab.display.blocks import Block, Text
from tslab.display.explanation import Explanation, Step
from tslab.display.markup import verbatim
from tslab.display.numbers import Formatter, board_format, bracketed, counted, number, tex
from tslab.errors import InputError, check_count, check_number
from tslab.series.door import observe

_MOST_VALUES = 10**6


def triangle(size: int) -> Vector:
    """1 − k/size for k = 0, ..., size − 1."""
    return 1 - np.arange(size) / size


def both_ways(terms: Vector) -> float:
    """The sum over negative and positive lags, from the terms at lags 0, 1, 2, ..."""
    return float(terms[0] + 2 * terms[1:].sum())


class SampleMean(Displayable):
    """The `.mean` of `.nobs` correlated values, with its `.variance` and its standard error `.se`.

    `.effective_size` is the number of independent values whose mean would be as precise. `.df` is the degrees of
    freedom of an estimated variance, and None for a known one.

    >>> result = ts.variance_of_mean(ts.ARMA(ma=[1]), 10)
    >>> round(result.variance, 3), round(result.effective_size, 2)
    (0.38, 5.26)
    """

    mean: float
    variance: float
    se: float
    effective_size: float
    nobs: int
    df: float | None
    _subject: str
    _of_one: float
    _steps: tuple[Step, ...]
    _remarks: tuple[Text, ...]

    def __init__(
        self,
        mean: float,
        variance: float,
        of_one: float,
        nobs: int,
        *,
        df: float | None,
        subject: str,
        steps: Sequence[Step],
        remarks: Sequence[Text],
    ) -> None:
        self._set(mean=float(mean), variance=float(variance), se=float(np.sqrt(variance)), nobs=nobs, df=df)
        self._set(effective_size=float(of_one / variance) if variance else np.inf)
        self._set(_of_one=float(of_one), _subject=subject, _steps=tuple(steps), _remarks=tuple(remarks))

    def interval(self, level: float = 0.95) -> pd.Series:
        """The confidence interval, `lower` to `upper`: normal if the variance is known, and Student's if estimated."""
        half = quantile(level, self.df) * self.se
        return pd.Series({"lower": self.mean - half, "upper": self.mean + half})

    def to_frame(self) -> pd.DataFrame:
        """The numbers, in one column."""
        names = ("mean", "variance", "se", "nobs", "effective_size")
        return pd.DataFrame({"value": {name: getattr(self, name) for name in names}})

    @property
    def _digits(self) -> int:
        """Enough to tell the limits from the mean."""
        return int(np.clip(np.log10(abs(self.mean) / self.se) + 2.5, 4, 15)) if self.se and self.mean else 4

    def _worth(self) -> str:
        if not self.se:
            return "The deviations cancel exactly, so the mean has no error at all."
        return f"The {counted(self.nobs, 'value')} tell as much as {number(self.effective_size, 3)} independent ones."

    def explain(self) -> Explanation:
        """The sum of the covariances, the effective sample size and the interval."""
        law = "the normal distribution" if self.df is None else f"Student's $t$ on {self.df:.3g} degrees of freedom"
        solved = (
            rf"$$\frac{{\gamma(0)}}{{\operatorname{{var}}(\bar X)}} = \frac{{{tex(self._of_one)}}}"
            rf"{{{tex(self.variance)}}} = {tex(self.effective_size, 3)}$$"
        )
        closing = [
            rf"Independent values would give $\gamma(0)/n$. Set that equal to the variance, and solve for $n$. "
            f"{solved if self.se else ''}{self._worth()}",
            f"A 95% confidence interval takes its multiplier from {law}. The standard error is "
            rf"$\sqrt{{{tex(self.variance)}}} = {tex(self.se)}$."
            rf"$${tex(self.mean, self._digits)} \pm {tex(quantile(0.95, self.df), 3)} \times {tex(self.se)}$$",
        ]
        return Explanation("The variance of the sample mean, worked through", [*self._steps, *closing])

    def _view(self) -> list[Block]:
        mean, low, high = (number(value, self._digits) for value in (self.mean, *self.interval()))
        if self._subject:
            opening = (
                f"The mean of {verbatim(self._subject)} is {mean}, with standard error {number(self.se, 3)} "
                f"(95% confidence interval {low} to {high})."
            )
        else:
            opening = f"The sample mean has variance {number(self.variance)} and standard error {number(self.se)}."
        return [Text(f"{opening} {self._worth()}"), *self._remarks]


def triangular_sum(gamma: Vector, size: int, show: Formatter) -> str:
    """LaTeX for γ(0) + 2 Σ (1 − k/size) γ(k)."""
    lags = np.flatnonzero(np.abs(gamma) > 1e-14 * gamma[0])[1:]
    shown = lags if len(lags) < 5 else lags[[0, 1, 2, 3, -1]]
    terms = [rf"\frac{{{size - k}}}{{{size}}} \times {bracketed(gamma[k], show)}" for k in shown]
    return show(gamma[0]) + (rf" + 2\left({elided(terms, most=4)}\right)" if terms else "")


def variance_of_mean(model: Any, n: int, *, mean: float | None = None) -> SampleMean:
    """The exact variance of the mean of `n` successive values, Σ (1 − |k|/n) γ(k) / n over |k| < n.

    `model` is a stationary process, or its autocovariances from lag 0: a list is taken as zero beyond its end.
    Give an observed sample `mean` to centre the interval on it. Otherwise the centre is the process's mean, or 0.

    >>> round(ts.variance_of_mean(ts.ARMA(ar=[0.8]), 100).effective_size, 1)
    11.6
    """
    n = check_count("n", n, 1, _MOST_VALUES)
    if not isinstance(model, Moments):
        (gamma, remark), centre = supplied_autocovariances(model, n - 1), 0.0
    elif getattr(model, "is_stationary", False):
        gamma, remark, centre = model.covariance(0, np.arange(n)), "", model.mean_function(0)
    else:
        raise InputError(
            "This process is not stationary, so it has no one mean for the sample mean to estimate. "
            "If it has differences, use .differenced()."
        )
    variance = both_ways(triangle(n) * gamma) / n
    variance, show = variance if variance > 1e-14 * gamma[0] / n else 0.0, board_format(gamma[:3])
    steps = [
        "The variance of a sum is the sum of all its covariances, and $n - k$ pairs of times are $k$ apart."
        r"$$\operatorname{var}(\bar X) = "
        r"\frac{1}{n}\left[\gamma(0) + 2\sum_{k=1}^{n-1} \frac{n-k}{n}\,\gamma(k)\right]$$",
        rf"Put in $n = {n}$. {remark}$$\operatorname{{var}}(\bar X) = \frac{{1}}{{{n}}}"
        rf"\left[{triangular_sum(gamma, n, show)}\right] = {show(variance)}$$",
    ]
    centre, remarks = centre if mean is None else check_number("mean", mean), [Text(remark, "aside")] * bool(remark)
    subject = "" if mean is None else "the sample"
    return SampleMean(centre, variance, gamma[0], n, df=None, subject=subject, steps=steps, remarks=remarks)


def sample_mean(x: Any, lags: int | None = None) -> SampleMean:
    """The mean of a stationary series, with a standard error that allows for its autocorrelation.

    The sample autocovariances up to `lags` (by default √n) are added with the weights 1 − k/(lags + 1), as Newey and
    West do, and scaled up for what subtracting the mean took away. With `lags=0` this is the ordinary t interval.
    The interval is too short if the autocorrelation lasts much beyond `lags`. Gaps keep their place in time.

    >>> result = ts.sample_mean(ts.datasets.load("lh"))
    >>> round(result.mean, 2), round(result.se, 3)
    (2.4, 0.115)
    """
    data = observe(x).require_length(3, "estimate the error of a mean").require_variation()
    n = len(data.observed)
    lags = int(np.sqrt(n)) if lags is None else choose_lags(data, lags, 0)
    gamma, weights = sample_autocovariances(data.values, lags), triangle(lags + 1)
    pairs = lagged_products(1.0 - np.isnan(data.values), lags)
    total, kept = both_ways(weights * gamma), 1 - both_ways(weights * pairs) / n**2
    variance = total / kept / n
    steps = [
        f"Add the sample autocovariances up to lag {lags}, with weights that fall towards zero, since the later ones "
        rf"are mostly noise. $${triangular_sum(gamma, lags + 1, tex)} = {tex(total)}$$",
        f"Deviations from the sample mean are too small: for white noise that sum would average ${tex(kept)}$ of its "
        rf"true value. Correct for this, and divide by $n$. $$\operatorname{{var}}(\bar X) \approx "
        rf"\frac{{{tex(total)}}}{{{tex(kept)} \times {n}}} = {tex(variance)}$$"
        rf"The same correction gives $\gamma(0) \approx {tex(gamma[0])} + {tex(variance)} = "
        f"{tex(gamma[0] + variance)}$.",
    ]
    lasting = lags > 0 and gamma.min() > 2 * gamma[0] / np.sqrt(n)
    doubt = (
        f"The autocorrelation is still {number(gamma[-1] / gamma[0], 2)} at lag {lags}, the last one used, so the "
        "standard error is probably too small. Check that the series is stationary, or use more lags."
    )
    return SampleMean(
        float(data.observed.mean()),
        variance,
        gamma[0] + variance,  # The spread about the sample mean falls short of γ(0) by the variance of that mean.
        n,
        df=(n - 1) / both_ways(weights**2),
        subject=data.title,
        steps=steps,
        remarks=[Text(doubt, "doubt")] * bool(lasting),
    )
