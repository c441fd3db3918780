"""Tests of whether a series, or a fit's residuals, could be white noise."""

from functools import partial
from typing import Any

import numpy as np
import scipy

from tslab.arrays import Vector
from tslab.correlation.autocovariance import lagged_products, sample_autocovariances
from tslab.correlation.hypothesis import HypothesisTest
from tslab.correlation.residuals import arma_terms, is_fit, is_vector_fit, series_or_residuals, speaker
from tslab.correlation.sample import choose_lags
from tslab.correlation.working import elided
from tslab.display.numbers import bracketed, counted, tex
from tslab.errors import InputError, check_count
from tslab.series.door import Observations


def _pairs_seen(x: Vector, lags: int) -> Vector:
    return np.rint(lagged_products(1.0 - np.isnan(x), lags))


def portmanteau_sum(x: Vector, rho: Vector, terms: Vector, corrected: bool) -> str:
    """The statistic on the board: its formula, the numbers put in, and the terms that they give."""
    n, *pairs = _pairs_seen(x, len(rho)).astype(int)
    squares = [f"{bracketed(value, partial(tex, digits=3))}^2" for value in rho]
    formula, factor = r"n\sum_{k=1}^{m} \hat\rho(k)^2", str(n)
    if corrected:
        formula, factor = r"n(n+2)\sum_{k=1}^{m} \frac{\hat\rho(k)^2}{n-k}", rf"{n} \times {n + 2}"
        squares = [rf"\frac{{{square}}}{{{max(count, 1)}}}" for square, count in zip(squares, pairs, strict=True)]
    return (
        rf"$$Q = {formula} = {factor} \times \left({elided(squares, most=4)}\right)$$"
        f"$$Q = {elided([tex(term, 3) for term in terms])} = {tex(terms.sum())}$$"
    )


def portmanteau_terms(x: Vector, lags: int, corrected: bool = True) -> tuple[Vector, Vector]:
    """ρ̂(k), and what it adds to Q, for k = 1, ..., lags: n ρ̂², or with Ljung and Box's correction n(n + 2) ρ̂²/(n − k).

    Where there are gaps, the number of pairs seen at lag k takes the place of n − k.
    """
    gamma, pairs = sample_autocovariances(x, lags), _pairs_seen(x, lags)
    rho, n = gamma[1:] / gamma[0], pairs[0]
    return rho, n * rho**2 * ((n + 2) / np.maximum(pairs[1:], 1) if corrected else 1)


def usual_lags(data: Observations, fitted: int) -> int:
    """Ten lags or two seasonal cycles, within a quarter of the series, and enough to leave degrees of freedom."""
    wanted = max(10, 2 * data.period) if data.period and data.period <= 60 else 10
    return min(max(min(wanted, len(data) // 4), fitted + 3), len(data) - 1)


def _portmanteau(name: str, x: Any, lags: int | None, fitted: int | None) -> HypothesisTest:
    if is_vector_fit(x):
        return x._portmanteau(name, lags, fitted)
    data = series_or_residuals(x).require_length(3, f"run the {name} test").require_variation()
    fitted = arma_terms(x) if fitted is None else check_count("fitted_terms", fitted)
    lags = usual_lags(data, fitted) if lags is None else choose_lags(data, lags)
    if lags <= fitted:
        raise InputError(
            f"lags is {lags}, and the model has {counted(fitted, 'ARMA coefficient')}, which leaves no degrees of "
            f"freedom. Use more than {counted(fitted, 'lag')}."
        )
    corrected, n = name == "Ljung-Box", len(data.observed)
    rho, terms = portmanteau_terms(data.values, lags, corrected)
    listed = elided([tex(value, 3) for value in rho], r",\ ", most=7)
    spent = f", one for each lag less {fitted} for the fitted coefficients" if fitted else ", one for each lag"
    who, plural = speaker(x, data), is_fit(x)
    return HypothesisTest(
        name,
        float(terms.sum()),
        scipy.special.chdtrc(lags - fitted, terms.sum()),
        df=lags - fitted,
        symbol="Q",
        null=f"the autocorrelations up to lag {lags} are all zero, as for independent noise",
        kept=f"{who} {'look' if plural else 'looks'} like white noise",
        rejected=f"{who} {'are' if plural else 'is'} autocorrelated, unlike white noise",
        steps=[
            f"From $n = {n}$ values, the first $m = {lags}$ sample autocorrelations are ${listed}$.",
            f"Square each, weigh it, and add. {portmanteau_sum(data.values, rho, terms, corrected)}",
            rf"Under the null, $Q$ is close to $\chi^2$ on {counted(lags - fitted, 'degree')} of freedom{spent}.",
        ],
    )


def ljung_box(x: Any, lags: int | None = None, *, fitted_terms: int | None = None) -> HypothesisTest:
    """Test whether the first `lags` autocorrelations are all zero. By default that is 10, or two seasonal cycles.

    Given a fit, it tests the standardized residuals, and subtracts the free ARMA coefficients from the degrees of
    freedom. For residuals that you made yourself, give that number as `fitted_terms`. For a vector ARMA fit, it is Li
    and McLeod's test of the residuals' correlation matrices.

    >>> ts.ljung_box(ts.fit_arima(ts.datasets.load("lh"), (3, 0, 0)), 10)
    The residuals look like white noise (Ljung-Box Q = 3.86 on 7 degrees of freedom, p = 0.80).
    """
    return _portmanteau("Ljung-Box", x, lags, fitted_terms)


def box_pierce(x: Any, lags: int | None = None, *, fitted_terms: int | None = None) -> HypothesisTest:
    """The portmanteau test in its first form, Q = n Σ ρ̂(k)². `ljung_box` holds its size better in short series.

    >>> round(ts.box_pierce(ts.datasets.load("lh"), 10).statistic, 2)
    23.09
    """
    return _portmanteau("Box-Pierce", x, lags, fitted_terms)


def turning_point(x: Any) -> HypothesisTest:
    """Test for independence by counting peaks and troughs. The statistic is a signed z.

    Too few turns (z < 0) point to a trend or positive autocorrelation, and too many to negative autocorrelation.
    A run of equal values counts as one value, and gaps are closed up.

    >>> round(ts.turning_point([1, 3, 2, 5, 4, 7, 6, 9]).statistic, 3)
    1.907
    """
    data = series_or_residuals(x).require_length(3, "count turning points").require_variation()
    moves = np.sign(np.diff(data.observed))
    moves = moves[moves != 0]
    n, turns = len(moves) + 1, int((moves[1:] != moves[:-1]).sum())
    if n < 3:
        raise InputError(f"Cannot count turning points: {data.title} changes only once. Use a longer series.")
    mean, variance = 2 * (n - 2) / 3, (16 * n - 29) / 90
    z = (turns - mean) / np.sqrt(variance)
    who = f"{speaker(x, data)} {'turn' if is_fit(x) else 'turns'}"
    return HypothesisTest(
        "turning-point",
        z,
        2 * scipy.special.ndtr(-abs(z)),
        symbol="z",
        null="the values are independent, with one continuous distribution",
        kept=f"{who} about as often as independent noise would",
        rejected=f"{who} too {'often' if z > 0 else 'seldom'} for independent noise",
        steps=[
            f"Count the values that lie above both neighbours or below both. Among $n = {n}$ there are $T = {turns}$.",
            "Four of the six orders of three values turn in the middle, so under the null"
            rf"$$E(T) = \frac{{2(n-2)}}{{3}} = {tex(mean)}, \qquad "
            rf"\operatorname{{var}}(T) = \frac{{16n - 29}}{{90}} = {tex(variance)}$$",
            rf"$T$ is close to normal. $$z = \frac{{{turns} - {tex(mean)}}}{{\sqrt{{{tex(variance)}}}}} = {tex(z)}$$",
        ],
    )
