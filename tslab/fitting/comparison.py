"""Choosing between fits to the same data: by a likelihood ratio, or by information criteria."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import scipy

from tslab.correlation.hypothesis import HypothesisTest
from tslab.display.markup import verbatim
from tslab.display.numbers import bracketed, counted, tex
from tslab.errors import FitWarning, InputError, brief, check_choice, check_flag, warn
from tslab.fitting.fit import Fit
from tslab.fitting.side_by_side import CoefficientTable

CRITERIA = ("aic", "aicc", "bic", "hqic")


def tabulated(criterion: str) -> list[str]:
    """The criteria in a table that is ranked by this one."""
    return [name for name in CRITERIA if name != "hqic" or name == criterion]


def _check_fits(fits: Iterable[Any]) -> None:
    for fit in fits:
        if not isinstance(fit, Fit):
            raise InputError(f"Only fits can be compared, and {brief(fit)} is not one. Use a fit_ function first.")


def _check_comparable(fits: Sequence[Fit]) -> None:
    _check_fits(fits)
    first = fits[0]
    for fit in fits[1:]:
        refusal = f"Cannot compare the likelihoods of {first._name} and {fit._name}:"
        by_forecasts = "Compare their forecasts with ts.rolling_origin instead."
        if not np.array_equal(first._data.values, fit._data.values, equal_nan=True):
            raise InputError(f"{refusal} they were fitted to different data. Fit both to the same values.")
        if fit._scale != first._scale:
            raise InputError(f"{refusal} they use different transforms, so their data differ. {by_forecasts}")
        if fit._likelihood_of != first._likelihood_of:
            raise InputError(
                f"{refusal} one is of {first._likelihood_of}, and the other of {fit._likelihood_of}. "
                f"Use the same differencing and method for both. {by_forecasts}"
            )


def _named(fits: tuple[Any, ...], names: Any) -> dict[str, Fit]:
    if len(fits) == 1 and isinstance(fits[0], Mapping):
        fits, names = tuple(fits[0].values()), list(fits[0]) if names is None else names
    elif len(fits) == 1 and isinstance(fits[0], list | tuple):
        fits = tuple(fits[0])
    if not fits:
        raise InputError("There is nothing to compare. Give two fits or more, as in ts.compare(small, large).")
    _check_fits(fits)
    if names is None:
        own = [fit._name for fit in fits]
        names = [name if own.count(name) == 1 else f"{name} [{place}]" for place, name in enumerate(own, 1)]
    labels = [] if isinstance(names, str) or not isinstance(names, Iterable) else list(map(str, names))
    if not len(labels) == len(set(labels)) == len(fits):
        raise InputError(f"names must be a list of {len(fits)} different names, one for each fit, not {brief(names)}.")
    return dict(zip(labels, fits, strict=True))


def compare(
    *fits: Any, criterion: str = "aicc", names: Sequence[str] | None = None, coefficients: bool = False
) -> pd.DataFrame | CoefficientTable:
    """A table of fits to the same data, the best by `criterion` first. Give the fits, or a dict of them by name.

    The `criterion` is `"aicc"`, `"aic"`, `"bic"` or `"hqic"` (Hannan-Quinn), which has a column only when chosen.
    `k` counts the free parameters, and `difference` is how far the criterion lies above the best. A difference
    below 2 is little evidence. Fits with different data, transforms or differencing are refused.

    `names` replaces the models' own names. `coefficients=True` gives instead the estimates side by side, in the order
    given, with their standard errors. That table takes any fits, and shows the criteria only if they can be compared.

    >>> lh = ts.datasets.load("lh")
    >>> ts.compare(ts.fit_arima(lh, (1, 0, 0)), ts.fit_arima(lh, (0, 0, 2))).round(1)
           k  loglik   aic  aicc   bic  difference
    model
    MA(2)  4   -27.5  63.1  64.0  70.5         0.0
    AR(1)  3   -29.4  64.8  65.3  70.4         1.3
    """
    check_choice("criterion", criterion, CRITERIA)
    named, refusal = _named(fits, names), ""
    check_flag("coefficients", coefficients)
    try:
        _check_comparable(fits := tuple(named.values()))
    except InputError as error:
        if not coefficients:
            raise
        refusal = str(error)
    if coefficients:
        return CoefficientTable(named, refusal)
    scores = ["loglik", *tabulated(criterion)]
    rows = [{"k": fit._free_count} | {name: getattr(fit, name) for name in scores} for fit in fits]
    table = pd.DataFrame(rows, pd.Index(list(named), name="model"))
    # Two ways of writing one model tie but for rounding error, and then keep the order in which they were given.
    table = table.sort_values(criterion, kind="stable", key=lambda column: column.round(3))
    return table.assign(difference=table[criterion] - table[criterion].min())


def likelihood_ratio(small: Fit, large: Fit) -> HypothesisTest:
    """Test a model against a larger one that contains it. Both must be maximum likelihood fits to the same data.

    >>> lh = ts.datasets.load("lh")
    >>> ts.likelihood_ratio(ts.fit_arima(lh, (1, 0, 0)), ts.fit_arima(lh, (3, 0, 0)))
    The smaller model will do: AR(3) fits no better than AR(1), beyond what chance explains
    (likelihood-ratio χ² = 4.57 on 2 degrees of freedom, p = 0.10).
    """
    _check_comparable((small, large))
    df = large._free_count - small._free_count
    if df < 0 and large._why_not_nested(small) is None:
        raise InputError(f"{small._name} is the larger model. Give the smaller first: likelihood_ratio(small, large).")
    if reason := small._why_not_nested(large) or (df <= 0 and "they have the same parameters"):
        raise InputError(
            f"A likelihood ratio needs one model nested in the other, each at its maximum. {small._name} and "
            f"{large._name} are not: {reason}. Use ts.compare, which needs no nesting."
        )
    gain = large.loglik - small.loglik
    if gain < -1e-4:
        warn(
            f"{large._name} fits worse than the model inside it, so it is not at its maximum. "
            "Fit it again with start=small.params.",
            FitWarning,
        )
    statistic, inner, outer = 2 * max(gain, 0.0), verbatim(small._name), verbatim(large._name)
    if inner == outer:
        inner, outer = "the restricted one", "the full one"
    return HypothesisTest(
        "likelihood-ratio",
        statistic,
        scipy.special.chdtrc(df, statistic),
        df=df,
        symbol="χ²",
        null="the smaller model is true",
        kept=f"The smaller model will do: {outer} fits no better than {inner}, beyond what chance explains",
        rejected=f"The larger model is needed: {outer} fits better than {inner}, by more than chance explains",
        steps=[
            "Take twice the gain in log-likelihood."
            rf"$$2(\ell_1 - \ell_0) = 2\left({tex(large.loglik, 6)} - {bracketed(small.loglik, lambda v: tex(v, 6))}"
            rf"\right) = {tex(statistic)}$$",
            rf"The larger model has {counted(df, 'more free parameter')}, so under the null this is close to "
            rf"$\chi^2_{{{df}}}$. That fails if the extra terms could cancel each other, or lie on a boundary.",
        ],
    )
