"""The coefficients of several fits in one table, as a paper prints them."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from tslab.display.base import Displayable
from tslab.display.blocks import Block, Table, Text
from tslab.display.markup import verbatim
from tslab.display.numbers import digits_to_resolve, number
from tslab.fitting.fit import Fit

_STARS = (0.05, 0.01, 0.001)
_SCORES = {"loglik": "log-likelihood", "aic": "AIC", "aicc": "AICc", "bic": "BIC"}


def _cells(fit: Fit) -> dict[str, tuple[str, str]]:
    """Each parameter's estimate, and what stands below it."""
    cells = {}
    for (name, estimate), se, p in zip(fit.params.items(), fit.se, fit.pvalues, strict=True):
        shown = number(fit._symbol(name)[1] * estimate, max(digits_to_resolve(estimate, se), 4))
        # That a variance is not zero is no finding.
        stars = 0 if name in fit._variance_names() else sum(p < size for size in _STARS)
        below = "fixed" if name in fit._fixed else "unknown" if np.isnan(se) else number(se, 3)
        cells[name] = verbatim(shown + "*" * stars), f"({below})"
    return cells


class CoefficientTable(Displayable):
    """What `compare(..., coefficients=True)` returns: a column for each fit, and a row for each parameter.

    >>> lh = ts.datasets.load("lh")
    >>> table = ts.compare(ts.fit_ar(lh, 1), ts.fit_ar(lh, 2), names=["short", "long"], coefficients=True)
    >>> table.to_frame()["long", "estimate"].index.tolist()
    ['ar1', 'ar2', 'mean', 'sigma2']
    """

    _fits: Mapping[str, Fit]
    # Why the likelihoods cannot be compared, if they cannot.
    _refusal: str

    def __init__(self, fits: Mapping[str, Fit], refusal: str) -> None:
        self._set(_fits=dict(fits), _refusal=refusal)

    def _parameters(self) -> list[str]:
        """A name that an earlier fit lacks goes just before the next name that it has, so that ar2 follows ar1."""
        order: list[str] = []
        for fit in self._fits.values():
            place = len(order)
            for name in reversed(list(fit._estimates)):
                if name in order:
                    place = order.index(name)
                else:
                    order.insert(place, name)
        return order

    def to_frame(self) -> pd.DataFrame:
        """Under each fit's name, its `estimate`, `se` and `pvalue`. NaN where it has no such parameter."""
        tables = {name: pd.concat([fit.params, fit.se, fit.pvalues], axis=1) for name, fit in self._fits.items()}
        return pd.concat(tables, axis=1).loc[self._parameters()]

    def _view(self) -> list[Block]:
        fits, rows = self._fits.values(), []
        columns = [_cells(fit) for fit in fits]
        for name in self._parameters():
            estimates, errors = zip(*(column.get(name, ("", "")) for column in columns), strict=True)
            rows += [[verbatim(name), *estimates], ["", *errors]]
        rows.append(["n", *(f"{fit.nobs:,}" for fit in fits)])
        notes = ["Standard errors are in brackets. * p < 0.05, ** p < 0.01, *** p < 0.001."]
        if self._refusal:
            notes.append(self._refusal)
        else:
            rows += [[label, *(f"{getattr(fit, score):.2f}" for fit in fits)] for score, label in _SCORES.items()]
        return [
            Table(["", *map(verbatim, self._fits)], rows),
            *(Text(verbatim(note), "aside") for note in notes),
            *(Text(verbatim(f"{name}: {doubt}"), "doubt") for name, fit in self._fits.items() for doubt in fit.doubts),
        ]
