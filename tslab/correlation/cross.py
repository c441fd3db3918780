"""The sample cross-correlation function."""

from functools import partial
from typing import Any

import numpy as np
from scipy import fft

from tslab.arrays import Vector
from tslab.correlation.autocovariance import sample_autocovariances
from tslab.correlation.correlogram import Correlogram
from tslab.correlation.intervals import quantile
from tslab.correlation.sample import choose_lags
from tslab.correlation.working import bounds_step, elided
from tslab.display.explanation import Explanation
from tslab.display.numbers import board_format, counted, tex
from tslab.errors import check_choice
from tslab.series.pairing import observe_together


def cross_products(x: Vector, y: Vector, lags: int) -> Vector:
    """Σ x_t y_(t+k) for k = −lags, ..., lags."""
    size = fft.next_fast_len(len(x) + lags, real=True)
    return fft.irfft(fft.rfft(x, size).conj() * fft.rfft(y, size), size)[np.arange(-lags, lags + 1)]


def _deviations(x: Vector) -> Vector:
    """From the mean. A missing value adds nothing to any sum."""
    return np.nan_to_num(x - np.nanmean(x))


def sample_cross_correlations(x: Vector, y: Vector, lags: int) -> Vector:
    """ρ̂_xy(k) for k = −lags, ..., lags."""
    a, b = _deviations(x), _deviations(y)
    return cross_products(a / np.linalg.norm(a), b / np.linalg.norm(b), lags).clip(-1, 1)


def unrelated_variance(x: Vector, y: Vector) -> float:
    """Bartlett's Σ ρ_x(k) ρ_y(k), which is n times the variance of ρ̂_xy if the two are independent.

    The sum is tapered off at lag n/5 by a triangle, which keeps it positive.
    """
    lags = max(len(x) // 5, 1)
    products = sample_autocovariances(x, lags) * sample_autocovariances(y, lags)
    return float(2 * (products / products[0]) @ np.linspace(1, 0, lags + 1) - 1)


def _explain(x: Vector, y: Vector, z: float, error: str, bound: float, lag: int) -> Explanation:
    n, a, b = len(x), _deviations(x), _deviations(y)
    show = board_format(np.r_[x, y]) if n <= 12 else tex
    rows = np.arange(max(-lag, 0), n - max(lag, 0))
    shown = rows if len(rows) < 7 else rows[[*range(5), -1]]
    terms = elided([rf"\left({show(a[t])}\right)\left({show(b[t + lag])}\right)" for t in shown])
    gamma, rho = float(a[rows] @ b[rows + lag]) / n, sample_cross_correlations(x, y, abs(lag))[abs(lag) + lag]
    when = f"{counted(abs(lag), 'step')} {'later' if lag > 0 else 'earlier'}" if lag else "at the same time"
    x_variance, y_variance = (show(float(each @ each) / n) for each in (a, b))
    steps = [
        rf"Over the $n = {n}$ common times, the means are $\bar x = {show(float(np.nanmean(x)))}$ and "
        rf"$\bar y = {show(float(np.nanmean(y)))}$.",
        f"Multiply each deviation of $x$ by that of $y$ {when}, add, and divide by $n$."
        rf"$$\hat\gamma_{{xy}}({lag}) = \frac{{1}}{{{n}}}\left[{terms}\right] = {show(gamma)}$$",
        rf"Divide by the two standard deviations. The mean squared deviations of $x$ and $y$ are ${x_variance}$ "
        rf"and ${y_variance}$.$$\hat\rho_{{xy}}({lag}) = "
        rf"\frac{{{show(gamma)}}}{{\sqrt{{{x_variance} \times {y_variance}}}}} = {tex(round(rho, 12))}$$",
        bounds_step(rho, z, error, bound),
    ]
    return Explanation(f"The sample cross-correlation at lag {lag}, worked through", steps)


def ccf(x: Any, y: Any, lags: int | None = None, *, bands: str = "white", level: float = 0.95) -> Correlogram:
    """The sample correlation of x_t with y_(t+k), for k from −`lags` to `lags`. A peak at k > 0 means that x leads.

    Only the times that the two series share are used. The `"white"` significance bounds, ±1.96/√n, hold for unrelated
    series of which at least one is white noise. The `"bartlett"` bounds allow for the autocorrelation of both.

    >>> sales = ts.datasets.load("sales")
    >>> cross = ts.ccf(ts.diff(sales["lead"]), ts.diff(sales["sales"]), 5)
    >>> round(cross[3], 2), cross.significant_lags
    (0.72, [2, 3])
    """
    first, second = (
        data.require_length(2, "estimate cross-correlations from the common times").require_variation()
        for data in observe_together(x, y)
    )
    a, b, lags = first.values, second.values, choose_lags(first, lags, 0)
    n = int((~np.isnan(a + b)).sum())
    variance = 1.0 if check_choice("bands", bands, ("white", "bartlett")) == "white" else unrelated_variance(a, b)
    bound = quantile(level) * np.sqrt(variance / n)
    return Correlogram(
        "ccf",
        -lags,
        sample_cross_correlations(a, b, lags),
        title=f"Sample CCF of {first.title} now with {second.title} later",
        working=partial(_explain, a, b, quantile(level), rf"\sqrt{{\frac{{{tex(variance)}}}{{{n}}}}}", bound),
        bounds=np.full(2 * lags + 1, bound),
        level=level,
        nobs=n,
        period=first.period,
    )
