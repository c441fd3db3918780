"""The checks of a vector fit's residuals: their correlation matrices, and Li and McLeod's (1981) portmanteau test."""

from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from scipy.special import chdtrc, ndtri

from tslab.arrays import Matrix, Vector
from tslab.correlation.hypothesis import SIZE, HypothesisTest
from tslab.correlation.normality import jarque_bera
from tslab.correlation.sample import choose_lags
from tslab.correlation.whiteness import usual_lags
from tslab.correlation.working import elided
from tslab.display.blocks import Block, Text
from tslab.display.explanation import Step
from tslab.display.markup import verbatim
from tslab.display.numbers import counted, joined, number, tex
from tslab.display.picture import Picture
from tslab.errors import InputError, check_count
from tslab.fitting.diagnosis import Diagnosis
from tslab.multivariate.varma import algebra
from tslab.multivariate.varma.identification import sample_steps
from tslab.multivariate.varma.lag_matrices import LagMatrices
from tslab.multivariate.varma.limits import require_few_numbers
from tslab.multivariate.varma.residual_errors import correlation_covariances, correlation_errors
from tslab.series.plots import time_panel
from tslab.series.tables import TableObservations
from tslab.series.values import title_of

if TYPE_CHECKING:
    from tslab.multivariate.varma.result import VARMAFit


def _residual_covariances(fit: "VARMAFit", lags: Any, fitted: int) -> tuple[Matrix, int]:
    """Of the complete rows, rescaled so that even the first has the covariance matrix Σ."""
    rows, noise = fit._rows, fit._standardized @ np.linalg.cholesky(fit.model.cov).T
    lags = usual_lags(rows, fitted // fit._spec.k**2) if lags is None else choose_lags(rows, lags)
    require_few_numbers("lags", lags, fit._spec.k**2 * max(fit._spec.p, 1))
    complete = fit._complete
    deviations, n = np.where(complete[:, None], noise - noise[complete].mean(axis=0), 0), int(complete.sum())
    return algebra.sample_covariances(deviations, lags) * len(noise) / n, n


def _terms(gamma: Matrix, complete: np.ndarray, corrected: bool) -> Vector:
    """Li and McLeod add k² times the share of rows with no partner at each lag, which without gaps is h/n."""
    n, k = int(complete.sum()), gamma.shape[-1]
    pairs = np.array([(complete[h:] & complete[:-h]).sum() for h in range(1, len(gamma))])
    return algebra.whiteness_terms(gamma, n) + corrected * k**2 * (1 - pairs / n)


def portmanteau(fit: "VARMAFit", lags: int | None, fitted: int | None, *, corrected: bool = True) -> HypothesisTest:
    fitted = fit._arma_terms if fitted is None else check_count("fitted_terms", fitted)
    gamma, n = _residual_covariances(fit, lags, fitted)
    lags, k, complete = len(gamma) - 1, fit._spec.k, fit._complete
    if (df := k**2 * lags - fitted) < 1:
        raise InputError(
            f"lags is {lags}, which gives {counted(k**2 * lags, 'correlation')}, and the model has "
            f"{counted(fitted, 'ARMA coefficient')}. That leaves no degrees of freedom: use more than "
            f"{counted(fitted // k**2, 'lag')}."
        )
    plain, Q = _terms(gamma, complete, False), float(_terms(gamma, complete, corrected).sum())
    total = float(plain.sum())
    correction: list[Step] = [
        rf"In a short series that is too small on average. Add ${tex(Q - total)}$, which without gaps is "
        rf"$k^2 m(m+1)/2n$ for $m$ lags. So $Q = {tex(Q)}$."
    ]
    return HypothesisTest(
        "Li-McLeod" if corrected else "multivariate Box-Pierce",
        Q,
        chdtrc(df, Q),
        df=df,
        symbol="Q",
        null=f"the residuals' correlation matrices up to lag {lags} are all zero, as for independent noise",
        kept="The residuals look like white noise",
        rejected="The residuals are correlated over time, unlike white noise",
        steps=[
            rf"From $n = {n}$ rows of $k = {k}$ residuals, find the correlation matrices $R_0$ to $R_{{{lags}}}$.",
            r"Add up their squares, allowing for the correlation within a row.$$n \sum_h \operatorname{tr}\left(R_h' "
            rf"R_0^{{-1}} R_h R_0^{{-1}}\right) = {elided([tex(term, 3) for term in plain])} = {tex(total)}$$",
            *correction * corrected,
            rf"Under the null, $Q$ is close to $\chi^2$ on ${k}^2 \times {lags} - {fitted} = {df}$ degrees of freedom: "
            "one for each correlation, less one for each free coefficient.",
        ],
    )


def _acf_steps(gamma: Matrix, n: int, h: int) -> list[Step]:
    smaller = "For residuals it is smaller at the early lags, where the fit has removed some correlation already."
    return [*sample_steps(gamma, n, h), smaller]


class VARMADiagnosis(Diagnosis):
    """The `Diagnosis` of a vector fit. `.acf` holds the residuals' correlation matrices, with their standard errors.

    `.passed` is true if the multivariate portmanteau test does not reject at 5%.

    >>> ts.fit_varma(ts.datasets.load("sales"), (1, 0), d=1).diagnose().passed
    False
    """

    acf: LagMatrices  # type: ignore[assignment]
    _residuals: TableObservations
    _fit: "VARMAFit"

    def __init__(self, fit: "VARMAFit", lags: int | None = None) -> None:
        names, fitted, k = fit._data.names, fit._arma_terms, fit._spec.k
        tests = {"ljung_box": portmanteau(fit, lags, None)}
        gamma, n = _residual_covariances(fit, lags, fitted)
        lags, complete = len(gamma) - 1, fit._complete
        errors = correlation_errors(fit, lags)
        acf = LagMatrices(
            "correlation",
            0,
            algebra.correlations(gamma),
            names,
            title="Correlation matrices of the residuals",
            working=partial(_acf_steps, gamma, n),
            # Where the formula gives next to nothing, the error of order 1/n that it leaves out takes over.
            se=np.maximum(np.concatenate([np.ones((1, k, k)), errors]) / np.sqrt(n), 1 / n),
            nobs=n,
        )
        tested = pd.RangeIndex(fitted // k**2 + 1, lags + 1, name="lag")
        sums = np.cumsum(_terms(gamma, complete, True))[fitted // k**2 :]
        pvalues = pd.Series(chdtrc(k**2 * tested.to_numpy() - fitted, sums), tested, name="pvalue")
        residuals = fit._rows.with_values(fit._standardized.copy(), column_units=("residual",) * k)
        tests |= {f"jarque_bera[{column.name}]": jarque_bera(column.series()) for column in residuals.columns()}
        self._set(acf=acf, _residuals=residuals, _tests=tests, _pvalues=pvalues, _name=fit._name, _fit=fit)

    @property
    def acf_correlations(self) -> pd.DataFrame:
        """The large-sample correlations between the entries of `.acf` from lag 1, if the model is right.

        Rows and columns are labelled by lag, earlier series and later series. Entries of one lag are correlated if the
        noises are, and fitting ties the early lags together. Scaling by `.acf.se` gives the covariances. Chapter 25.

        >>> checks = ts.fit_varma(ts.datasets.load("sales"), (1, 0), d=1).diagnose(3)
        >>> checks.acf_correlations.loc[(1, "lead", "lead"), (2, "lead", "lead")].round(1).item()
        0.8
        """
        assert self.acf.se is not None and self.acf.nobs is not None
        se, names = self.acf.se[1:], self.acf.names
        scaled = correlation_covariances(self._fit, len(se)) / self.acf.nobs / np.outer(se, se)
        np.fill_diagonal(scaled, 1)  # A standard error that is held up at 1/n has variance that the formula lacks.
        entries = pd.MultiIndex.from_product([range(1, len(se) + 1), names, names], names=["lag", "earlier", "later"])
        return pd.DataFrame(scaled.clip(-1, 1), entries, entries)

    @property
    def outliers(self) -> pd.Series:
        """The standardized residuals, by time and series, so large that 95% of normal samples would hold none."""
        data = self._residuals
        residuals = pd.Series(data.values.ravel(), pd.MultiIndex.from_product([data.index, data.names]), copy=True)
        return residuals[residuals.abs() > -ndtri(SIZE / 2 / len(data.observed))]

    def to_frame(self) -> pd.DataFrame:
        """A row for the portmanteau test, and one for each series' test of normality."""
        labels = ["Li-McLeod", *(f"Jarque-Bera, {name}" for name in self.acf.names)]
        return super().to_frame().set_axis(labels)

    def _advice(self) -> str:
        later, names = self.acf.values[1:], self.acf.names
        h, i, j = np.unravel_index(np.abs(later).argmax(), later.shape)
        return verbatim(
            f" The largest correlation is {number(later[h, i, j], 2)}, from {title_of(names[i])} to "
            f"{title_of(names[j])} at lag {h + 1}: try a model with more terms."
        )

    def _findings(self) -> list[Text]:
        whiteness, *normality = self._tests.values()
        advice, role = ("", "good") if self.passed else (self._advice(), "doubt")
        findings = [Text(whiteness._sentence() + advice, role)]  # type: ignore[arg-type]
        unlike = [title_of(name) for name, test in zip(self.acf.names, normality, strict=True) if test.rejects()]
        shape = (
            f"By the Jarque-Bera test, the residuals of {verbatim(joined(unlike))} are not normal. Prediction "
            "intervals that assume so may mislead: try `forecast(steps, simulations=2000)`."
        )
        findings.append(Text(shape if unlike else "By the Jarque-Bera test, each series' residuals could be normal."))
        return [*findings, *self._outlier_findings()]

    def _named(self, outliers: pd.Series) -> list[str]:
        label = self._residuals.spacing.label
        return [f"{number(size, 2)} in {title_of(name)} at {label(time)}" for (time, name), size in outliers.items()]

    def _picture(self) -> Picture:
        matrices, pvalues = self.acf._panels(), self._pvalue_panel()
        pvalues.title = "Portmanteau p-values"
        columns = self._residuals.columns()[: len(matrices)]
        paths = [[time_panel(column, f"Standardized residuals of {column.title}").hline(0)] for column in columns]
        alt = f"The residuals of {self._name} in time, their correlation matrices, and portmanteau p-values by lag."
        return Picture([*paths, *matrices, [pvalues]], alt, row_height=1.55)

    def _view(self) -> list[Block]:
        return [self._picture(), *self.acf._sign_tables(), *self._findings()]
