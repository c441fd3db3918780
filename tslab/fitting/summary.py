"""How every fit shows itself: its equation, its table of estimates and its picture."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from tslab.display.base import Displayable
from tslab.display.blocks import Block, Table, Text
from tslab.display.markup import verbatim
from tslab.display.numbers import digits_to_resolve, number, pvalue
from tslab.display.panel import BLUE, INK, Panel
from tslab.display.picture import Picture
from tslab.series.values import sentence

if TYPE_CHECKING:
    from tslab.fitting.fit import Fit


def parameter_table(fit: "Fit", *, tests: bool = False) -> Table:
    """With `tests`, each estimate is also tested against zero."""
    header = [
        "",
        "",
        "estimate",
        "std. error",
        *(["z" if fit._df is None else "t", "p-value"] if tests else []),
        "95% confidence interval",
    ]
    rows, pvalues = [], fit.pvalues if tests else None
    for name, (estimate, se, lower, upper) in fit.to_frame().iterrows():
        symbol, sign = fit._symbol(name)
        lower, upper = sorted((sign * lower, sign * upper))
        digits = digits_to_resolve(estimate, se)
        row = [verbatim(name), symbol and f"${symbol}$", number(sign * estimate, max(digits, 4))]
        if np.isnan(se):
            row.append("fixed" if name in fit._fixed else "at the edge" if name in fit._at_edge() else "unknown")
        else:
            row.append(number(se, 3))
            if pvalues is not None:
                row += (
                    [f"{sign * estimate / se:.2f}", pvalue(pvalues[name]).removeprefix("p ").removeprefix("= ")]
                    if se
                    else ["", ""]
                )
            row.append(f"{number(lower, digits)} to {number(upper, digits)}")
        rows.append(row + [""] * (len(header) - len(row)))
    if any(row[1] for row in rows):
        return Table(header, rows)
    return Table(header[1:], [[row[0], *row[2:]] for row in rows])


def summary(fit: "Fit", table: Table) -> list[Block]:
    of = f"the {fit._scale.name} of " if fit._scale.name else ""
    title = f"{fit._name} fitted to {of}{fit._data.title} by {fit._method_words}"
    scores = {"log-likelihood": fit.loglik, "AIC": fit.aic, "AICc": fit.aicc, "BIC": fit.bic}
    footer = ",  ".join([f"n = {fit.nobs:,}", *(f"{name} = {value:.2f}" for name, value in scores.items())])
    if len(fit._pieces) > 1:
        footer += f". Estimated up to {fit._pieces[0].label(-1)}, and moved on to {fit._data.label(-1)}."
    doubts = list(fit.doubts)
    if fit.se.isna().sum() > len(fit._fixed) + len(fit._at_edge()):
        doubts.append("The likelihood is flat or at an edge here, so some standard errors cannot be found.")
    return [
        Text(verbatim(sentence(title)), "title"),
        *fit._equations(),
        table,
        Text(verbatim(footer), "aside"),
        *(Text(verbatim(doubt), "doubt") for doubt in doubts),
    ]


class FitSummary(Displayable):
    """What `Fit.summary()` returns: the fit's display, with a test of each estimate against zero.

    >>> ts.fit_arima(ts.datasets.load("lh"), (1, 0, 0)).summary().to_frame().columns.tolist()
    ['estimate', 'se', 'statistic', 'pvalue', 'lower', 'upper']
    """

    _fit: "Fit"

    def __init__(self, fit: "Fit") -> None:
        self._set(_fit=fit)

    def to_frame(self, level: float = 0.95) -> pd.DataFrame:
        """The estimates, with their standard errors, z or t statistics, p-values and confidence intervals."""
        fit = self._fit
        statistics = (fit.params / fit.se).rename("statistic")
        return pd.concat([fit.params, fit.se, statistics, fit.pvalues, fit.interval(level)], axis=1)

    def _view(self) -> list[Block]:
        return summary(self._fit, parameter_table(self._fit, tests=True))


def fitted_picture(fit: "Fit") -> Picture:
    data = fit._data
    panel = Panel(f"{sentence(fit._name)}: data and fitted values", data.time_label, data.axis_label)
    panel.line(data.index, data.values, INK, width=1.0, label="observed")
    panel.line(data.index, fit.fitted.to_numpy(), BLUE, width=1.4, label="fitted")
    return Picture([[panel]], f"A time plot of {data.title}, with the fitted values of {fit._name}.")
