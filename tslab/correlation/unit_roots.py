"""Tests of whether a series needs differencing. Two take a unit root as their null, and one takes stationarity."""

from typing import Any, Self

import numpy as np
import pandas as pd

from tslab.correlation import unit_root_distributions as distributions
from tslab.correlation import unit_root_statistics as statistics
from tslab.correlation.autocovariance import lagged_products
from tslab.correlation.hypothesis import HypothesisTest
from tslab.correlation.mean import triangular_sum
from tslab.correlation.unit_root_subject import FEWEST_ROWS, Judgement, Subject, subject_of
from tslab.display.blocks import Table
from tslab.display.numbers import bracketed, counted, number, percent, pvalue, tex
from tslab.errors import InputError, check_count
from tslab.series.door import Observations

_TERMS = {"none": "", "constant": "a + ", "linear": "a + bt + "}


class UnitRootTest(HypothesisTest):
    """What `adf`, `kpss` and `phillips_perron` return: a `HypothesisTest` with its `.lags`, `.trend` and `.nobs`.

    >>> test = ts.adf(ts.datasets.load("huron"), lags=1)
    >>> test.critical_values.round(2).to_dict()
    {0.01: -3.5, 0.05: -2.89, 0.1: -2.58}
    >>> test.lags, test.nobs
    (1, 96)
    """

    lags: int
    trend: str
    nobs: int
    _critical: tuple[float, ...]

    def _with(self, judgement: Judgement, side: str, **settings: Any) -> Self:
        values = tuple(map(float, judgement.critical))
        table = Table(["size", *map(percent, distributions.SIZES)], [[f"reject {side}", *(f"{v:.3f}" for v in values)]])
        self._set(_critical=values, _steps=(*self._steps, [judgement.source, table]), **settings)
        return self

    @property
    def critical_values(self) -> pd.Series:
        """By the test's size: 0.01, 0.05 and 0.1. KPSS rejects above them, and the other two below."""
        return pd.Series(self._critical, pd.Index(distributions.SIZES, name="size"), name="critical value")

    def to_frame(self) -> pd.DataFrame:
        """One row: the statistic, the lags, the p-value and the 5% critical value."""
        row = {"statistic": self.statistic, "lags": self.lags, "pvalue": self.pvalue, "critical": self._critical[1]}
        return pd.DataFrame(row, [self.name])

    def _evidence(self) -> str:
        statistic = f"{self._symbol} = {number(self.statistic, 3)}"
        return f"{self.name} {statistic} with {counted(self.lags, 'lag')}, {pvalue(self.pvalue)}"


def _check_lags(lags: Any, most: int, data: Observations) -> int:
    if (count := check_count("lags", lags)) > most:
        raise InputError(
            f"lags is {count:,}, but {data.title} has {len(data):,} values, which allow at most {most:,}. "
            "Use fewer, or leave lags out to have them chosen."
        )
    return count


def _no_noise(name: str, data: Observations) -> InputError:
    return InputError(
        f"Cannot run the {name} test: {data.title} follows a line or its own past exactly, so there is no noise to "
        "judge by. Check that it is the right column."
    )


def _regression(name: str, data: Observations, trend: str, lags: int) -> statistics.DickeyFuller:
    try:
        return statistics.dickey_fuller(data.values, trend, lags)
    except np.linalg.LinAlgError:
        raise _no_noise(name, data) from None


def _regression_steps(regression: statistics.DickeyFuller, trend: str, lags: int) -> list[str]:
    earlier = rf"\sum_{{j=1}}^{{{lags}}} c_j \nabla X_{{t-j}} + " if lags > 1 else r"c_1 \nabla X_{t-1} + " * lags
    return [
        rf"Fit by least squares, on $n = {len(regression.residuals)}$ rows,"
        rf"$$\nabla X_t = {_TERMS[trend]}\delta X_{{t-1}} + {earlier}e_t$$"
        r"A unit root means $\delta = 0$. A stationary series is pulled back, so that $\delta < 0$.",
        rf"Divide the estimate by its standard error. $$\tau = \frac{{{tex(regression.slope)}}}"
        rf"{{{tex(regression.se)}}} = {tex(regression.tau)}$$",
    ]


def _variance_step(e: np.ndarray, lags: int, chosen: bool) -> str:
    gamma = lagged_products(e, lags) / len(e)
    rule = ", as Newey and West's rule chooses" * chosen
    return (
        f"Allow for autocorrelation in $e_t$ by its long-run variance, over $L = {lags}$ lags{rule}."
        rf"$$\lambda^2 = \hat\gamma(0) + 2\sum_{{k=1}}^{{L}} \left(1 - \frac{{k}}{{L+1}}\right) \hat\gamma(k)$$"
        rf"$$\lambda^2 = {triangular_sum(gamma, lags + 1, tex)} = {tex(statistics.long_run_variance(e, lags))}$$"
    )


def _unit_root_test(
    name: str, symbol: str, statistic: float, subject: Subject, steps: list[str], lags: int, nobs: int
) -> UnitRootTest:
    judgement, who = subject.against_a_unit_root(statistic, nobs), subject.who
    null = "there is a unit root, so that the series needs differencing"
    kept = f"The null hypothesis of a unit root is not rejected: {who} may need differencing"
    looks = f"{who} {'look' if subject.plural else 'looks'} stationary"
    rejected = f"The null hypothesis of a unit root is rejected: {looks} {subject.about}"
    if subject.wander:
        name = {"τ": "Engle-Granger", "Z": "Phillips-Ouliaris"}[symbol]
        null = "the regression's errors have a unit root, so that the series are not cointegrated"
        absent = f"The null hypothesis of no cointegration among {subject.wander + 1} series"
        kept = f"{absent} is not rejected: {who} may have a unit root, and the regression be spurious"
        rejected = f"{absent} is rejected: {looks}"
    return UnitRootTest(
        name,
        statistic,
        judgement.pvalue,
        symbol=symbol,
        null=null,
        kept=kept,
        rejected=rejected + subject.caveat,
        steps=[*subject.steps, *steps],
    )._with(judgement, "below", trend=subject.trend, lags=lags, nobs=nobs)


def adf(x: Any, trend: str = "constant", lags: int | None = None) -> UnitRootTest:
    """The augmented Dickey-Fuller test. Its null hypothesis is a unit root, so a small p-value points to stationarity.

    `trend` is what the series would be stationary about: `"constant"`, `"linear"`, or `"none"` for zero. Use
    `"linear"` for a series with a trend. `lags` earlier differences take up the autocorrelation. Left out,
    AIC chooses up to about 12 (n/100)^¼ of them.

    The p-value is MacKinnon's (1994), adjusted for the length of the series so that it agrees with his (2010)
    critical values. In a short series it is a little larger than the limiting one that most packages give.

    Given a regression's fit, or its `.residuals`, this is Engle and Granger's test of cointegration. Its critical
    values allow for the regression's trend, and for each integrated regressor; dummies and stationary regressors do
    not count. Beyond six series or a straight line they are simulated. A fit with ARMA errors is tested by its
    least-squares residuals too. Residuals that you have changed in any way are taken for a plain series.

    >>> ts.adf(ts.datasets.load("huron"))
    The null hypothesis of a unit root is rejected: "huron" looks stationary about a constant mean
    (augmented Dickey-Fuller τ = -3.9 with 1 lag, p = 0.0029).
    """
    name, steps = "augmented Dickey-Fuller", []
    subject = subject_of(x, trend, name, FEWEST_ROWS + 1)
    data, trend, n = subject.data, subject.terms, len(subject.data)
    if lags is None:
        lags = statistics.lags_by_aic(data.values, trend, most := statistics.most_lags(n, trend))
        steps.append(f"Earlier differences take up the autocorrelation. Of 0 to {most} of them, AIC prefers {lags}.")
    else:
        lags = _check_lags(lags, min((n - 4 - statistics.TRENDS[trend]) // 2, n - 1 - FEWEST_ROWS), data)
        check_count("lags", lags, 0, min(statistics.MOST_LAGS, statistics.MOST_CELLS // n))
    regression = _regression(name, data, trend, lags)
    steps += _regression_steps(regression, trend, lags)
    return _unit_root_test(name, "τ", regression.tau, subject, steps, lags, n - 1 - lags)


def phillips_perron(x: Any, trend: str = "constant", lags: int | None = None) -> UnitRootTest:
    """The Phillips-Perron test of a unit root, in its t form. `trend` and the p-value are as for `adf`.

    On a regression's residuals it is Phillips and Ouliaris's test of cointegration.

    It adds no terms to the Dickey-Fuller regression, but corrects τ by the residuals' first `lags` autocovariances.
    Left out, Newey and West's (1994) rule chooses. It rejects too often if the differences have a large negative
    MA coefficient.

    >>> round(ts.phillips_perron(ts.datasets.load("huron"), "linear", lags=3).statistic, 2)
    -3.35
    """
    name, chosen = "Phillips-Perron", lags is None
    subject = subject_of(x, trend, name, FEWEST_ROWS + 1)
    data, trend = subject.data, subject.terms
    regression = _regression(name, data, trend, 0)
    e = regression.residuals
    lags = statistics.newey_west_lags(e) if chosen else _check_lags(lags, len(e) - 1, data)
    z = statistics.phillips_perron_statistic(regression, lags)
    short, long = (statistics.long_run_variance(e, each) for each in (0, lags))
    steps = [
        *_regression_steps(regression, trend, 0),
        _variance_step(e, lags, chosen),
        rf"Correct $\tau$ for that, against $\hat\gamma(0) = {tex(short)}$. With "
        rf"$s = {tex(regression.s)}$ for the regression's residual standard deviation,"
        r"$$Z = \tau \sqrt{\frac{\hat\gamma(0)}{\lambda^2}} - \frac{\lambda^2 - \hat\gamma(0)}{2\lambda} \cdot "
        rf"\frac{{n \operatorname{{se}}(\hat\delta)}}{{s}}$$"
        rf"$$Z = {tex(regression.slope / regression.se)} \times \sqrt{{\frac{{{tex(short)}}}{{{tex(long)}}}}} - "
        rf"\frac{{{tex(long)} - {tex(short)}}}{{2 \times {tex(np.sqrt(long))}}} \times "
        rf"\frac{{{len(e)} \times {tex(regression.se)}}}{{{tex(regression.s)}}} = {tex(z)}$$",
    ]
    return _unit_root_test(name, "Z", z, subject, steps, lags, len(e))


def kpss(x: Any, trend: str = "constant", lags: int | None = None) -> UnitRootTest:
    """The KPSS test. Its null hypothesis is stationarity, so a small p-value points to differencing.

    `trend` is as for `adf`. The long-run variance takes in `lags` autocovariances. Left out, Newey and West's (1994)
    rule chooses. The p-value comes from the limiting distribution of Kwiatkowski, Phillips, Schmidt and Shin (1992),
    over its whole range. The test rejects too often if the series is stationary but very persistent.

    On a regression's residuals, the null distribution is that of Shin (1994), which is simulated. It takes the
    regressors to be independent of the errors.

    >>> ts.kpss(ts.datasets.load("nile"), lags=4)
    The null hypothesis of stationarity about a constant mean is rejected: "nile" may need differencing
    (KPSS η = 0.965 with 4 lags, p = 0.0030).
    """
    subject, chosen = subject_of(x, trend, "KPSS", 5), lags is None
    data, trend = subject.data, subject.terms
    e, n = statistics.detrended(data.values, trend), len(data)
    if np.abs(e).max() <= 1e-13 * np.abs(data.values).max():
        raise _no_noise("KPSS", data)
    lags = statistics.newey_west_lags(e) if chosen else _check_lags(lags, n - 1, data)
    eta, variance = statistics.kpss_statistic(e, lags), statistics.long_run_variance(e, lags)
    who, null = subject.who, f"The null hypothesis of stationarity {subject.about}"
    judgement = subject.against_stationarity(eta)
    removed = {"none": "", "constant": " less its mean", "linear": " less its least-squares line"}[trend]
    return UnitRootTest(
        "KPSS",
        eta,
        judgement.pvalue,
        symbol="η",
        null=f"the series is stationary {subject.about}",
        kept=f"{null} is not rejected: {who} may need no differencing{subject.caveat}",
        rejected=f"{null} is rejected: {who} may need differencing",
        steps=[
            *subject.steps,
            rf"Let $e_t$ be the series{removed}, and $S_t = e_1 + \cdots + e_t$. These sums stay small unless the "
            "series makes long excursions to one side.",
            _variance_step(e, lags, chosen),
            rf"Compare the two. $$\eta = \frac{{\sum S_t^2}}{{n^2 \lambda^2}} = "
            rf"\frac{{{tex(eta * variance * n**2)}}}{{{n}^2 \times {bracketed(variance)}}} = {tex(eta)}$$",
        ],
    )._with(judgement, "above", trend=subject.trend, lags=lags, nobs=n)
