"""Overfitting: checking a model by fitting each of those with one more term."""

from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from tslab.correlation.hypothesis import SIZE, HypothesisTest
from tslab.display.base import Displayable
from tslab.display.blocks import Block, Table, Text
from tslab.display.explanation import Explanation, Step
from tslab.display.markup import verbatim
from tslab.display.numbers import bracketed, counted, joined, number, pvalue, tex
from tslab.errors import InputError
from tslab.fitting.comparison import likelihood_ratio
from tslab.fitting.optimiser import MAX_ITERATIONS

if TYPE_CHECKING:
    from tslab.arima.result import ARIMAFit

# Each part's order, and its place there.
_PLACES = {"ar": ("order", 0), "ma": ("order", 2), "sar": ("seasonal_order", 0), "sma": ("seasonal_order", 2)}


@dataclass(frozen=True)
class _Extension:
    term: str
    fit: "ARIMAFit"
    test: HypothesisTest

    @property
    def estimate(self) -> float:
        return self.fit._estimates[self.term]

    @property
    def se(self) -> float:
        return float(self.fit.se[self.term])

    @property
    def shown(self) -> tuple[str, float]:
        """The new term's symbol and estimate, in the reader's notation."""
        symbol, sign = self.fit._symbol(self.term)
        return symbol, sign * self.estimate


def _extend(base: "ARIMAFit", part: str) -> _Extension:
    which, place = _PLACES[part]
    order = list(getattr(base, which))
    order[place] += 1
    term, change = f"{part}{order[place]}", {which: tuple(order)}
    fit = base._respecified(None, **change)
    if fit.loglik < base.loglik:
        fit = base._respecified({**base._estimates, term: 0.0}, **change)
    return _Extension(term, fit, likelihood_ratio(base, fit))


class Overfit(Displayable):
    """A fit beside each model with one more AR or MA term. `ARIMAFit.overfit()` returns one.

    `.passed` is true if no new term is significant at 5% by the likelihood ratio, and `.verdict` says so in words.
    A seasonal model is also given each further seasonal term. All the fits are by maximum likelihood.

    >>> check = ts.fit_arima(ts.datasets.load("huron"), (1, 0, 0)).overfit()
    >>> check.passed, list(check.fits)
    (False, ['ar2', 'ma1'])
    >>> check.to_frame().loc["AR(2)", ["estimate", "t", "pvalue"]].astype(float).round(2).tolist()
    [-0.25, -2.48, 0.01]
    """

    _base: "ARIMAFit"
    _extensions: tuple[_Extension, ...]
    _notes: tuple[str, ...]

    def __init__(self, fit: "ARIMAFit") -> None:
        notes, extensions, refusals = [], [], []
        if fit.method != "ml" or len(fit._pieces) > 1 or not fit.converged:
            fit = fit._respecified(method="ml", max_iterations=MAX_ITERATIONS)
            notes.append(f"{fit._name} was first fitted again, by maximum likelihood on all the data.")
        fit = fit._changed(_spec=replace(fit._spec, max_iterations=MAX_ITERATIONS))
        for part in list(_PLACES)[: 4 if any(fit.seasonal_order) else 2]:
            try:
                extensions.append(_extend(fit, part))
            except InputError as refusal:
                refusals.append(str(refusal))
        if not extensions:
            raise InputError(f"No term can be added to {fit._name}. {refusals[0]}")
        self._set(_base=fit, _extensions=tuple(extensions), _notes=(*notes, *refusals))

    @property
    def fits(self) -> dict[str, "ARIMAFit"]:
        """Each larger fit, under the name of its new term."""
        return {each.term: each.fit for each in self._extensions}

    @property
    def passed(self) -> bool:
        """Whether the model does as well without any of the new terms."""
        return not any(each.test.rejects() for each in self._extensions)

    @property
    def verdict(self) -> str:
        """What the larger models show, and what to do about it."""
        best, name = min(self._extensions, key=lambda each: each.test.pvalue), self._base._name
        evidence = f"likelihood-ratio {pvalue(best.test.pvalue)}"
        if self.passed:
            return f"{name} will do: no further term is significant (the nearest is {best.term}, {evidence})."
        others = [each.term for each in self._extensions if each.test.rejects() and each is not best]
        too = f" Adding {joined(others, 'or')} helps too, but add one term at a time." * bool(others)
        way = (
            "That fit is doubtful, so look at it before you adopt it." if best.fit.doubts else f"Try {best.fit._name}."
        )
        return f"{name} may be too small: adding {best.term} improves it ({evidence}). {way}{too}"

    def to_frame(self) -> pd.DataFrame:
        """A row for each model: the new term, its estimate and t ratio, the likelihood ratio's p-value, and AICc."""
        rows = [["", *[np.nan] * 4, self._base.loglik, self._base.aicc]]
        rows += [
            [
                each.term,
                each.estimate,
                each.se,
                each.estimate / each.se,
                each.test.pvalue,
                each.fit.loglik,
                each.fit.aicc,
            ]
            for each in self._extensions
        ]
        names = pd.Index([self._base._name, *(fit._name for fit in self.fits.values())], name="model")
        return pd.DataFrame(rows, names, ["term", "estimate", "se", "t", "pvalue", "loglik", "aicc"])

    def explain(self) -> Explanation:
        """Each t ratio and likelihood ratio, worked out."""
        steps: list[Step] = [
            f"{self._base._name} has log-likelihood $\\ell_0 = {tex(self._base.loglik, 6)}$. If it is right, a further "
            "coefficient is really zero. Add one at a time, since a new AR and a new MA term could cancel each other."
        ]
        for each in self._extensions:
            symbol, estimate = each.shown
            ratio = ""
            if np.isfinite(each.se):
                ratio = f", so $t = {tex(estimate, 3)}/{tex(each.se, 3)} = {tex(estimate / each.se, 3)}$"
            steps.append(
                f"{each.fit._name} gives ${symbol} = {tex(estimate, 3)}$ with standard error "
                f"{number(each.se, 3) if ratio else 'unknown'}{ratio}. Its log-likelihood is "
                rf"$\ell_1 = {tex(each.fit.loglik, 6)}$, and $$2(\ell_1 - \ell_0) = "
                rf"2 \times ({tex(each.fit.loglik, 6)} - {bracketed(self._base.loglik, partial(tex, digits=6))}) = "
                f"{each.test.statistic:.2f}$$"
                rf"Against $\chi^2_1$, whose 5% point is 3.84, that has {pvalue(each.test.pvalue)}."
            )
        count = len(self._extensions)
        chance = f" With {counted(count, 'test')}, a right model fails one up to {count * SIZE:.0%} of the time."
        steps.append(verbatim(self.verdict) + chance * (count > 1))
        return Explanation(f"Overfitting {self._base._name}, worked through", steps)

    def _view(self) -> list[Block]:
        rows = [[self._base._name, "", "", "", "", f"{self._base.aicc:.2f}"]]
        for each in self._extensions:
            symbol, estimate = each.shown
            t = f"{round(estimate / each.se, 2) + 0:.2f}" if np.isfinite(each.se) else "unknown"
            p = pvalue(each.test.pvalue).removeprefix("p ").removeprefix("= ")
            rows.append([each.fit._name, f"${symbol}$", f"{round(estimate, 3) + 0:.3f}", t, p, f"{each.fit.aicc:.2f}"])
        doubts = [f"{each.fit._name}: {each.fit.doubts[0]}" for each in self._extensions if each.fit.doubts]
        return [
            Text(f"{self._base._name} beside the models with one more term", "title"),
            Table(["model", "new term", "estimate", "t ratio", "likelihood-ratio p", "AICc"], rows),
            Text(verbatim(self.verdict), "good" if self.passed else "doubt"),
            *(Text(verbatim(note), "aside") for note in (*self._notes, *doubts)),
        ]
