"""What a test for a unit root is run on, and against which distribution: a series, or a regression's residuals."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import scipy

from tslab.arrays import Vector
from tslab.correlation import unit_root_distributions as distributions
from tslab.correlation.cointegration import (
    SIMULATIONS,
    Regression,
    regression_behind,
    residuals_of,
    simulated_statistics,
)
from tslab.correlation.residuals import is_fit, series_or_residuals, subject
from tslab.correlation.unit_root_statistics import TRENDS, detrended
from tslab.display.markup import verbatim
from tslab.display.numbers import counted
from tslab.errors import InputError, check_choice
from tslab.series.door import Observations

# The critical values are not known for regressions on fewer rows.
FEWEST_ROWS = 8
_MOST_SIMULATED_TERMS = 50
_ABOUT = {"none": "about zero", "constant": "about a constant mean", "linear": "about a straight line"}
_SIZES = np.array(distributions.SIZES)


class Judgement(NamedTuple):
    """`source` is markup that introduces the critical values."""

    pvalue: float
    critical: Vector
    source: str


@dataclass(frozen=True)
class Subject:
    """`regression` is None unless the data are the residuals of one that changes the test's distribution."""

    data: Observations
    who: str
    plural: bool
    trend: str
    regression: Regression | None = None

    @property
    def terms(self) -> str:
        """The trend that the test must still take out."""
        return self.trend if self.regression is None else "none"

    @property
    def wander(self) -> int:
        return 0 if self.regression is None else self.regression.wander

    @property
    def about(self) -> str:
        return _ABOUT[self.trend] if self.regression is None else "about the fitted values"

    @property
    def caveat(self) -> str:
        """A clause for a verdict of stationarity."""
        if self.regression is not None and self.regression.shifts:
            return ", though the critical values do not allow for a step among the regressors, which favours that"
        return ""

    @property
    def steps(self) -> list[str]:
        if self.regression is None:
            return []
        degree = self.regression.degree
        trend = f"a trend of degree {degree}" if degree > 1 else "a linear trend" if degree else "no trend"
        return [
            "Let $X_t$ be the residuals of the least-squares regression, which holds the constant. It has "
            f"{trend}, and {counted(self.wander, 'regressor')} that may have a unit root. Least squares makes the "
            "residuals as small as it can, and so more like a stationary series than the errors are. The critical "
            "values must allow for that. Dummies and stationary regressors do not count."
        ]

    def against_a_unit_root(self, tau: float, rows: int) -> Judgement:
        if self.regression is not None and not self.regression.is_tabulated:
            # With so many terms τ is all but normal, and the curve reaches further into the tail than the draws do.
            draws = simulated_statistics(self.regression, rows + 1, stationary=False)
            point, median = np.quantile(draws, [0.05, 0.5])
            spread = (point - median) / scipy.special.ndtri(0.05)
            return Judgement(
                float(scipy.special.ndtr((tau - median) / spread)),
                median + spread * scipy.special.ndtri(_SIZES),
                _simulation("walks"),
            )
        series = self.wander + 1
        whose = (
            f"Engle and Granger's distribution for {series} series"
            if self.wander
            else "Dickey and Fuller's distribution"
        )
        return Judgement(
            distributions.dickey_fuller_pvalue(tau, self.trend, rows, series),
            distributions.dickey_fuller_critical_values(self.trend, rows, series),
            f"Under a unit root this does not follow Student's t, but {whose}, which lies further left. "
            f"MacKinnon's critical values for {rows:,} rows are:",
        )

    def against_stationarity(self, eta: float) -> Judgement:
        if self.regression is not None and (self.wander or self.regression.degree > 1):
            draws = simulated_statistics(self.regression, len(self.data), stationary=True)
            pvalue = (1 + np.sum(draws >= eta)) / (1 + len(draws))
            return Judgement(float(pvalue), np.quantile(draws, 1 - _SIZES), _simulation("noise"))
        return Judgement(
            distributions.kpss_pvalue(eta, self.trend),
            np.array(distributions.kpss_critical_values(self.trend)),
            "In a long stationary series, the critical values are:",
        )


def _simulation(of: str) -> str:
    errors = "a random walk" if of == "walks" else "white noise"
    return f"In {SIMULATIONS:,} simulated regressions of this kind, with {errors} for errors, the critical values are:"


def subject_of(x: Any, trend: str, name: str, least: int) -> Subject:
    check_choice("trend", trend, TRENDS)
    task = f"run the {name} test"
    data = series_or_residuals(x).require_complete(task).require_length(least, task).require_variation()
    who = verbatim(subject(x, data))
    regression = x._regression if is_fit(x) else regression_behind(x)
    if regression is None or not (regression.wander or regression.degree or regression.shifts):
        return Subject(data, who, is_fit(x), trend)
    if (terms := regression.wander + regression.degree) > (most := min(_MOST_SIMULATED_TERMS, len(data) // 3)):
        raise InputError(
            f"Cannot {task}: the regression has {terms} trends and integrated regressors, and with {len(data):,} "
            f"values the test takes at most {most}. Use fewer regressors."
        )
    added = trend == "linear" and not regression.degree
    if is_fit(x):
        y, design = x._least_squares()
        errors = residuals_of(y, np.column_stack([design, np.arange(len(y))]) if added else design)
        data, who = data.with_values(errors[-len(data) :]), "the regression's residuals"
    else:
        data = data.with_values(detrended(data.values, "linear" if added else "constant"))
    regression = replace(regression, degree=regression.degree + added)
    return Subject(data, who, is_fit(x), regression.trend, regression)
