"""The sample matrices from which a vector model is identified."""

from collections.abc import Hashable, Sequence
from functools import partial
from typing import Any

import numpy as np

from tslab.arrays import Matrix
from tslab.display.explanation import Step
from tslab.display.numbers import counted, tex
from tslab.errors import InputError, brief, check_count
from tslab.multivariate.varma.algebra import correlations, sample_covariances, whiteness_terms
from tslab.multivariate.varma.arguments import check_cov, check_matrices
from tslab.multivariate.varma.columns import observe_shared, require_rows
from tslab.multivariate.varma.lag_matrices import LagMatrices
from tslab.multivariate.varma.limits import require_few_numbers, require_small_regression
from tslab.multivariate.varma.process import VARMA
from tslab.multivariate.varma.regression import autoregression, most_lags, rows_needed
from tslab.multivariate.varma.symbols import short_tex
from tslab.multivariate.varma.whittle import WhittleRecursion, all_predictors, whittle_steps
from tslab.series.tables import TableObservations

_FEWER = "Use fewer lags, or longer series."


def _sample(frame: Any, lags: Any, task: str, *, partials: bool) -> tuple[TableObservations, Matrix]:
    data = observe_shared(frame, task)
    n, k = data.values.shape
    if lags is None:
        lags = most_lags(n, k) if partials else min(10, n - 1)
    lags = check_count("lags", lags, int(partials))
    if lags >= n:
        raise InputError(f"lags is {lags:,}, but the series share {n:,} times. The largest lag is {n - 1:,}.")
    require_few_numbers("lags", lags, k**2)
    if partials:
        require_rows(data, (k - 1) * lags + k + 1, f"{task} up to lag {lags}", _FEWER)
    return data, sample_covariances(data.values - data.values.mean(axis=0), lags)


def sample_steps(gamma: Matrix, n: int, h: int) -> list[Step]:
    return [
        rf"Take each series' mean away. Over the $n = {n}$ rows, average the products of series $i$ at time $t$ and "
        rf"series $j$ at time $t + {h}$.$$\hat\Gamma({h}) = \frac{{1}}{{n}} \sum_t (x_t - \bar x)"
        rf"(x_{{t+{h}}} - \bar x)' = "
        rf"{short_tex(gamma[h])}$$",
        rf"Divide entry $(i, j)$ by the standard deviations of series $i$ and $j$, which are "
        rf"${short_tex(np.sqrt(np.diag(gamma[0]))[None])}$.$$\hat R({h}) = {short_tex(correlations(gamma)[h])}$$",
        rf"For white noise, a correlation at a lag other than 0 has standard error $1/\sqrt{{n}} = {tex(n**-0.5, 3)}$.",
    ]


def _second_moments(kind: str, frame: Any, lags: Any) -> LagMatrices:
    data, gamma = _sample(frame, lags, f"estimate {kind} matrices", partials=False)
    values, n = gamma if kind == "covariance" else correlations(gamma), len(data)
    spread = np.sqrt(np.diag(values[0]))
    return LagMatrices(
        kind,
        0,
        values,
        data.names,
        title=f"{kind.capitalize()} matrices of {data.title}",
        working=partial(sample_steps, gamma, n),
        se=np.ones_like(values) * np.outer(spread, spread) / np.sqrt(n),
        nobs=n,
        chi_squared=whiteness_terms(gamma, n),
        null="whether white noise could give so large a matrix",
    )


def correlation_matrices(frame: Any, lags: int | None = None) -> LagMatrices:
    """The sample correlations of each column with each, at lags 0 to `lags`. Those of a VMA(q) vanish beyond lag q.

    Entry (i, j) at lag h is corr(x_(i,t), x_(j,t+h)), so a large one means that series i leads. The bands are those
    of white noise. Only the stretch of time that all the columns share is used.

    >>> c = ts.correlation_matrices(ts.datasets.load("sales").diff(), 5)
    >>> round(float(c[3].loc["lead", "sales"]), 2)
    0.72
    """
    return _second_moments("correlation", frame, lags)


def covariance_matrices(frame: Any, lags: int | None = None) -> LagMatrices:
    """The sample covariances cov(x_(i,t), x_(j,t+h)) at lags 0 to `lags`, with the divisor n at every lag.

    >>> ts.covariance_matrices(ts.datasets.load("sales").diff(), 1)[0].round(3)
           sales   lead
    sales  2.071 -0.001
    lead  -0.001  0.099
    """
    return _second_moments("covariance", frame, lags)


def _covariances(x: Any, lags: Any, task: str) -> tuple[Matrix, Sequence[Hashable], int | None, str]:
    """The matrices up to `lags`, the series' names, the sample's size if there is one, and what to call the series."""
    if isinstance(x, VARMA):
        x = x.acvf(None if lags is None else check_count("lags", lags, 1))
    title = "the given matrices"
    if isinstance(x, LagMatrices):
        if x.kind not in ("covariance", "correlation"):
            raise InputError(f"Covariance matrices are needed, and these are {x.kind} matrices. Give the table itself.")
        gamma, names, nobs = x.values, x.names, x.nobs
    elif isinstance(x, list | tuple | np.ndarray) and len(x) and np.array(x[0], dtype=object).ndim == 2:
        gamma = check_matrices("x", x)
        check_cov("The matrix at lag 0", gamma[0])
        names, nobs = tuple(range(gamma.shape[-1])), None
    else:
        data, gamma = _sample(x, lags, task, partials=True)
        names, nobs, title = data.names, len(data), data.title
    most = len(gamma) - 1
    if not 1 <= (lags := most if lags is None else check_count("lags", lags, 1)) <= most:
        raise InputError(f"The matrices end at lag {most}, so there is no order {brief(max(lags, 1))}. Give more.")
    return gamma[: lags + 1].copy(), names, nobs, title


def partial_lag_correlations(frame: Any, lags: int | None = None, *, nobs: int | None = None) -> LagMatrices:
    """Heyse and Wei's correlations of x_t with x_(t+h), given the rows between. Those of a VAR(p) vanish beyond lag p.

    They run from lag 1 to `lags`. Each χ² is n times the sum of the squared entries, which overstates the evidence
    where the series' noises are strongly correlated. The test in `partial_autoregressions` allows for that.

    In place of a table, `frame` may be a `VARMA`, or covariance or correlation matrices from lag 0, as for
    `whittle_recursion`. With `nobs`, the size of the sample behind such matrices, they too get standard errors and χ².

    >>> ts.partial_lag_correlations(ts.datasets.load("sales").diff(), 4).signs(3).loc["lead", "sales"]
    '+'
    """
    gamma, names, n, title = _covariances(frame, lags, "estimate partial lag correlations")
    if nobs is not None:
        if n is not None:
            raise InputError(f"The sample's size is known to be {n:,}, so nobs has no use. Leave it out.")
        n = check_count("nobs", nobs, len(gamma))
    values = np.array([each.partial for each in all_predictors(gamma)[1:]])
    return LagMatrices(
        "partial lag correlation",
        1,
        values,
        names,
        title=f"Partial lag correlations of {title}",
        working=partial(whittle_steps, gamma),
        se=None if n is None else np.full_like(values, n**-0.5),
        nobs=n,
        chi_squared=None if n is None else n * (values**2).sum(axis=(1, 2)),
        null="whether a VAR that stops one lag earlier would do, if the series' noises are uncorrelated",
    )


def _regression_steps(values: Matrix, se: Matrix, n: int, weights: Matrix, falls: Matrix, h: int) -> list[Step]:
    return [
        f"Regress each series on a constant and the {counted(h, 'row')} before, for $t = {h + 1}$ to ${n}$. Keep the "
        rf"coefficients of $x_{{t-{h}}}$, a row for each equation.$${short_tex(values[h - 1])}$$",
        rf"Least squares gives their standard errors.$${short_tex(se[h - 1])}$$",
        f"With lag {h}, the log-determinant of the residuals' covariance matrix falls by ${tex(falls[h - 1])}$. "
        rf"Bartlett's statistic is$$\chi^2 = {tex(weights[h - 1], 6)} \times {tex(falls[h - 1])} = "
        rf"{tex(weights[h - 1] * falls[h - 1])}$$",
    ]


def partial_autoregressions(frame: Any, lags: int | None = None) -> LagMatrices:
    """Tiao and Box's matrices: for h = 1 to `lags`, the last one in a least-squares VAR(h) with an intercept.

    A row is an equation, and the entries have units. Those of a VAR(p) vanish beyond lag p. Each χ² is Bartlett's
    form of the likelihood ratio of the VAR(h) to the VAR(h − 1), both on the rows from h + 1 on.

    >>> ts.partial_autoregressions(ts.datasets.load("sales").diff(), 3)[3].round(2).loc["sales"].tolist()
    [0.05, 4.56]
    """
    data = observe_shared(frame, "estimate partial autoregressions")
    (n, k), unit = data.values.shape, data.values.std(axis=0)
    lags = most_lags(n, k) if lags is None else check_count("lags", lags, 1)
    require_rows(data, rows_needed(lags, k), f"estimate partial autoregressions up to lag {lags}", _FEWER)
    require_small_regression(n, k, lags, every_order=True)
    values, se, falls = np.empty((lags, k, k)), np.empty((lags, k, k)), np.empty(lags)
    for h in range(1, lags + 1):
        fitted = autoregression(data, h, h)
        leverage = (np.linalg.pinv(fitted.design)[-k:] ** 2).sum(axis=1) * (n - h) / (n - h - h * k - 1)
        values[h - 1], se[h - 1] = fitted.weights[-k:].T, np.sqrt(np.outer(np.diag(fitted.cov), leverage))
        falls[h - 1] = autoregression(data, h - 1, h).log_det - fitted.log_det
    values, se = values * unit[:, None] / unit, se * unit[:, None] / unit
    weights = n - (k + 1) * np.arange(1, lags + 1) - 1.5
    return LagMatrices(
        "partial autoregression",
        1,
        values,
        data.names,
        title=f"Partial autoregressions of {data.title}",
        working=partial(_regression_steps, values, se, n, weights, falls),
        se=se,
        nobs=n,
        chi_squared=weights * falls,
        null="whether a VAR that stops one lag earlier would do",
    )


def whittle_recursion(x: Any, lags: int | None = None) -> WhittleRecursion:
    """Solve the Yule-Walker equations of several series for every order up to `lags`.

    `x` is a table of series, a `VARMA`, or covariance matrices from lag 0, as `covariance_matrices` gives them or as
    a list. Entry (i, j) at lag h is cov(x_(i,t), x_(j,t+h)).

    >>> ts.whittle_recursion(ts.datasets.load("sales").diff(), 4).squared_partials.round(2).tolist()
    [0.29, 0.26, 0.89, 0.36]
    """
    return WhittleRecursion(*_covariances(x, lags, "run Whittle's recursion")[:3])
