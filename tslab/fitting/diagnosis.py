"""The checks of a fit's residuals, with a verdict in words."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
import scipy

from tslab.arrays import Matrix
from tslab.correlation.correlogram import Correlogram
from tslab.correlation.hypothesis import SIZE, HypothesisTest
from tslab.correlation.intervals import quantile
from tslab.correlation.normality import jarque_bera
from tslab.correlation.sample import choose_lags
from tslab.correlation.whiteness import ljung_box, portmanteau_terms, usual_lags
from tslab.correlation.working import explain_sample
from tslab.display.base import Plottable
from tslab.display.blocks import Block, Text
from tslab.display.explanation import Explanation
from tslab.display.markup import to_text, verbatim
from tslab.display.numbers import joined, number
from tslab.display.panel import RED, Panel
from tslab.display.picture import Picture
from tslab.series.door import Observations
from tslab.series.plots import qq_panel, time_panel
from tslab.spectral.cumulative import CumulativePeriodogram, can_cumulate, cumulative_periodogram

if TYPE_CHECKING:
    from tslab.fitting.fit import Fit


class Diagnosis(Plottable):
    """Whether a fit's residuals look like the noise that the model assumes. `Fit.diagnose()` returns one.

    `.acf` is their correlogram. Its significance bounds use the true standard errors, which at early lags are smaller
    than 1/√n, since the fit has already removed some autocorrelation there. `.passed` is true if the Ljung-Box test
    does not reject at 5%, and `.verdict` says all in words.

    >>> checks = ts.fit_arima(ts.datasets.load("lh"), (0, 0, 0)).diagnose()
    >>> checks.passed, checks.acf.significant_lags
    (False, [1])
    """

    acf: Correlogram
    _residuals: Observations
    _tests: dict[str, HypothesisTest]
    _pvalues: pd.Series
    # The directions that the fit removed from the autocorrelations, with each lag's row scaled to unit variance.
    _loadings: Matrix
    _name: str
    _remedies: tuple[str, str]

    def __init__(self, fit: "Fit", lags: int | None = None) -> None:
        residuals, fitted = fit._residual_observations(), fit._arma_terms
        residuals.require_length(fitted + 3, "check the residuals").require_variation()
        lags = usual_lags(residuals, fitted) if lags is None else choose_lags(residuals, lags)
        tests = {"ljung_box": ljung_box(fit, lags), "jarque_bera": jarque_bera(fit)}
        if can_cumulate(residuals.observed):
            tests["cumulative_periodogram"] = cumulative_periodogram(fit)
        rho, terms = portmanteau_terms(residuals.values, lags)
        tested = pd.RangeIndex(fitted + 1, lags + 1, name="lag")
        pvalues = pd.Series(
            scipy.special.chdtrc(tested.to_numpy() - fitted, np.cumsum(terms)[fitted:]), tested, name="pvalue"
        )
        errors = fit._residual_acf_errors(lags)
        bounds = np.r_[0, quantile(0.95) * errors]
        acf = Correlogram(
            "acf",
            0,
            np.r_[1, rho],
            title="ACF of the residuals",
            working=partial(explain_sample, residuals.values, bounds),
            bounds=bounds,
            nobs=len(residuals.observed),
            period=residuals.period,
        )
        self._set(acf=acf, _residuals=residuals, _tests=tests, _pvalues=pvalues, _name=fit._name)
        self._set(_loadings=fit._residual_acf_directions(lags) / (errors[:, None] * np.sqrt(fit.nobs)))
        self._set(_remedies=(fit._remedy(seasonal=False), fit._remedy(seasonal=True)))

    @property
    def tests(self) -> dict[str, HypothesisTest]:
        """Each test, under the name of its function."""
        return dict(self._tests)

    @property
    def pvalues(self) -> pd.Series:
        """The Ljung-Box p-value up to each lag."""
        return self._pvalues.copy()

    @property
    def acf_correlations(self) -> pd.DataFrame:
        """The correlations between the residual autocorrelations, by lag, if the model is right and n is large.

        Fitting ARMA coefficients ties the early lags together (chapter 11). The fits of `fit_arima`, `fit_ar` and
        `fit_arfima` allow for that. A fit whose significance bounds are the plain ±1.96/√n gives the identity matrix.

        >>> checks = ts.fit_arima(ts.datasets.load("lh"), (1, 0, 0)).diagnose()
        >>> checks.acf_correlations.loc[1, 1:3].round(2).tolist()
        [1.0, -0.76, -0.4]
        """
        correlations = 0.0 - self._loadings @ self._loadings.T
        np.fill_diagonal(correlations, 1)
        lags = pd.RangeIndex(1, len(correlations) + 1, name="lag")
        return pd.DataFrame(correlations, lags, lags)

    @property
    def outliers(self) -> pd.Series:
        """The standardized residuals so large that 95% of normal samples of this length would hold none."""
        residuals = self._residuals.series()
        return residuals[residuals.abs() > -scipy.special.ndtri(SIZE / 2 / len(self._residuals.observed))]

    @property
    def passed(self) -> bool:
        """Whether the residuals look like white noise."""
        return not self._tests["ljung_box"].rejects()

    @property
    def verdict(self) -> str:
        """What the checks found, and what to do about it."""
        return " ".join(to_text(finding.markup) for finding in self._findings())

    def to_frame(self) -> pd.DataFrame:
        """A row for each test."""
        return pd.concat([HypothesisTest.to_frame(test) for test in self._tests.values()])

    def explain(self) -> Explanation:
        """The working of the Ljung-Box test, on which the verdict rests."""
        return self._tests["ljung_box"].explain()

    def _advice(self) -> str:
        worst = int(np.abs(self.acf.values[1:]).argmax()) + 1
        period = self._residuals.period
        kind = self._remedies[bool(period and period > 1 and worst % period == 0)]
        return f" The largest autocorrelation is {number(self.acf[worst], 2)}, at lag {worst}: try {kind}."

    def _findings(self) -> list[Text]:
        whiteness, normality = self._tests["ljung_box"], self._tests["jarque_bera"]
        white = not whiteness.rejects()
        findings = [Text(whiteness._sentence() + ("" if white else self._advice()), "good" if white else "doubt")]
        limits = " Prediction intervals that assume so may mislead: try `forecast(steps, simulations=2000)`."
        if (flatness := self._tests.get("cumulative_periodogram")) and flatness.rejects():
            findings.append(Text(flatness._sentence()))
        findings.append(Text(normality._sentence() + limits * normality.rejects()))
        return [*findings, *self._outlier_findings()]

    def _outlier_findings(self, too_large_for: str = "normal noise, in standard deviations") -> list[Text]:
        if not len(outliers := self.outliers):
            return []
        named = self._named(outliers.loc[outliers.abs().nlargest(3).index])
        named += [f"{len(outliers) - 3} more"] * (len(outliers) > 3)
        return [Text(verbatim(f"Too large for {too_large_for}: {joined(named)}."))]

    def _named(self, outliers: pd.Series) -> list[str]:
        label = self._residuals.spacing.label
        return [f"{number(size, 2)} at {label(time)}" for time, size in outliers.sort_index().items()]

    def _pvalue_panel(self) -> Panel:
        panel = Panel("Ljung-Box p-values", "up to lag", "p-value", ylim=(-0.05, 1.05), whole_x=True)
        panel.xlim = (0, self._pvalues.index[-1] + 1)
        return panel.hline(SIZE, RED, dashed=True).points(self._pvalues.index, self._pvalues)

    def _path_panel(self) -> Panel:
        path = time_panel(self._residuals, f"Standardized residuals of {self._name}").hline(0)
        path.ylabel = "residual"
        if len(outliers := self.outliers):
            path.points(outliers.index, outliers, RED)
        return path

    def _picture(self) -> Picture:
        last = [qq_panel(self._residuals.observed, "Normal QQ plot")]
        shown = ["their ACF", "Ljung-Box p-values by lag", "a normal QQ plot"]
        if isinstance(flatness := self._tests.get("cumulative_periodogram"), CumulativePeriodogram):
            last.append(flatness._panel("Cumulative periodogram"))
            shown.append("their cumulative periodogram")
        rows = [[self._path_panel()], [self.acf._panel("Their ACF"), self._pvalue_panel()], last]
        return Picture(rows, f"The residuals of {self._name} in time, {joined(shown)}.", row_height=2.0)

    def _view(self) -> list[Block]:
        return [self._picture(), *self._findings()]
