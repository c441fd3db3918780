"""The checks of a transfer-function model: residuals that are white, and unrelated to each input at every lag."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from tslab.arrays import Vector
from tslab.correlation.correlogram import Correlogram
from tslab.correlation.cross import ccf
from tslab.correlation.hypothesis import HypothesisTest
from tslab.correlation.working import elided
from tslab.display.blocks import Text
from tslab.display.markup import verbatim
from tslab.display.numbers import counted, number, tex
from tslab.display.picture import Picture
from tslab.errors import FitWarning, InputError, caught_warnings
from tslab.fitting.diagnosis import Diagnosis
from tslab.fitting.regressors import quoted
from tslab.multivariate.transfer.prewhitening import whiten, whitening_autoregression
from tslab.series.door import Observations
from tslab.series.transforms import difference

if TYPE_CHECKING:
    from tslab.multivariate.transfer.result import TransferFit

_FEW_CHANGES = 6
_MOST_PANELS = 6


def _is_deterministic(x: Vector, period: int | None) -> bool:
    """A step or a pulse, or a series like a trend or a seasonal pattern, which its own past gives exactly."""
    if np.count_nonzero(np.diff(x)) <= min(_FEW_CHANGES, len(x) // 4):
        return True
    order, centred = min(max(min(period or 0, 60) + 1, 6), len(x) // 3), x - x.mean()
    windows = np.lib.stride_tricks.sliding_window_view(centred, order + 1)
    past = np.column_stack([windows[:, :-1], np.full(len(windows), centred.std())])
    left = windows[:, -1] - past @ np.linalg.lstsq(past, windows[:, -1], rcond=None)[0]
    return bool(left.std() <= 1e-8 * centred.std())


def _whitened_input(fit: "TransferFit", name: str, values: Vector) -> Observations | None:
    """By the input's own fit, or else by an autoregression after the noise's differences. None if it is not random."""
    x = replace(fit._data, values=values.copy(), name=name, units="", derived="")
    if name in fit._input_fits:
        own, row = fit._input_fits[name]
        return whiten(own.model, x, own._noise(x, np.empty((len(x), 0)), row + 1))
    if _is_deterministic(values, x.period):
        return None
    x = x.with_values(difference(x.values, *fit._spec.differences))
    with caught_warnings(FitWarning):
        model = whitening_autoregression(x)
    return whiten(model, x, x.values - model.mean)


def _portmanteau(name: str, cross: Correlogram, lags: range, fitted: int, **words: Any) -> HypothesisTest:
    n, rho = cross.nobs or 0, np.array([cross[lag] for lag in lags])
    terms, df = n * (n + 2) * rho**2 / np.maximum(n - np.abs(lags), 1), len(lags) - fitted
    spent = rf" less {fitted} for the fitted $\omega$ and $\delta$" * bool(fitted)
    steps = [
        f"Correlate the prewhitened input with the residuals at lags {lags[0]} to {lags[-1]}, over $n = {n}$ times.",
        r"Square each, weigh it, and add. $$S = n(n+2)\sum_k \frac{\hat\rho(k)^2}{n-|k|} = "
        f"{elided([tex(term, 3) for term in terms])} = {tex(terms.sum())}$$",
        rf"Under the null, $S$ is close to $\chi^2$ on {counted(df, 'degree')} of freedom, one for each lag{spent}.",
    ]
    return HypothesisTest(name, terms.sum(), chdtrc(df, terms.sum()), df=df, symbol="S", steps=steps, **words)


def _cross_tests(name: str, cross: Correlogram, fitted: int) -> dict[str, HypothesisTest]:
    last, who = int(cross.lags[-1]), verbatim(f'"{name}"')
    response = _portmanteau(
        "cross-correlation",
        cross,
        range(last + 1),
        fitted,
        null=f'the residuals are uncorrelated with present and earlier values of "{name}"',
        kept=f"The response to {who} has been captured",
        rejected=f"The residuals still respond to {who}",
    )
    feedback = _portmanteau(
        "cross-correlation",
        cross,
        range(-last, 0),
        0,
        null=f'the residuals are uncorrelated with later values of "{name}"',
        kept=f"The output does not seem to act back on {who}",
        rejected=f"There are signs of feedback: the residuals predict later values of {who}",
    )
    return {f"{name}.response": response, f"{name}.feedback": feedback}


class TransferDiagnosis(Diagnosis):
    """A `Diagnosis` that also sets the residuals against each prewhitened input. `TransferFit.diagnose()` returns one.

    `.ccf` holds those cross-correlations by the input's name. A pattern at lags 0 and above means that the transfer
    function has the wrong shape, and one at negative lags means feedback. `.tests` gains `NAME.response` and
    `NAME.feedback`, and `.passed` needs those not to reject either. A step, a pulse or a trend is not tested.

    >>> sales = ts.datasets.load("sales")
    >>> checks = ts.fit_transfer(sales["sales"], [ts.Input(sales["lead"], delay=3)], (0, 1, 1)).diagnose()
    >>> checks.passed, checks.tests["lead.response"].rejects()
    (False, True)
    """

    _ccf: dict[str, Correlogram]
    _untested: tuple[str, ...]

    def __init__(self, fit: "TransferFit", lags: int | None = None) -> None:
        super().__init__(fit, lags)
        crosses, tests = {}, self.tests
        for term, values in zip(fit._whole.terms, fit._regressors.T, strict=True):
            fitted = sum(name not in fit._fixed for name in (*term.omega_names, *term.delta_names))
            reach = max(int(self.acf.lags[-1]), term.delay + fitted + 2)
            try:
                if (white := _whitened_input(fit, term.name, values)) is not None:
                    crosses[term.name] = ccf(white, self._residuals, reach)
                    tests |= _cross_tests(term.name, crosses[term.name], fitted)
            except InputError:  # Too little of the input is left to correlate, which the verdict will say.
                continue
        self._set(_ccf=crosses, _tests=tests)
        self._set(_untested=tuple(name for name in fit._regressor_names if name not in crosses))

    @property
    def ccf(self) -> dict[str, Correlogram]:
        """For each input, the correlation of its prewhitened value now with the residual later."""
        return dict(self._ccf)

    @property
    def passed(self) -> bool:
        """Whether the residuals look like white noise, and unrelated to every input."""
        crossed = [self._tests[f"{name}.{kind}"] for name in self._ccf for kind in ("response", "feedback")]
        return super().passed and not any(test.rejects() for test in crossed)

    def to_frame(self) -> pd.DataFrame:
        """A row for each test."""
        return super().to_frame().set_axis([key if "." in key else test.name for key, test in self._tests.items()])

    def _findings(self) -> list[Text]:
        whiteness, *others = super()._findings()
        findings = [whiteness]
        for name, cross in self._ccf.items():
            worst = int(np.abs(cross.values[cross.lags >= 0]).argmax())
            advice = {
                "response": f" The largest correlation is {number(cross[worst], 2)}, at lag {worst}: try another "
                "delay or higher degrees, before changing the noise."
                + " At lag 0 it may instead be feedback within one step."
                * (worst == 0),
                "feedback": " A transfer function assumes that they do not. Consider `ts.fit_varma`.",
            }
            for kind, way_out in advice.items():
                test = self._tests[f"{name}.{kind}"]
                findings.append(
                    Text(test._sentence() + way_out * test.rejects(), "doubt" if test.rejects() else "good")
                )
        if self._untested:
            untested = f"Too little of {quoted(self._untested)} is random to set against the residuals."
            findings.append(Text(verbatim(untested), "aside"))
        return [*findings, *others]

    def _picture(self) -> Picture:
        picture = super()._picture()
        panels = [cross._panel(f'"{name}" now, residuals later') for name, cross in self._ccf.items()][:_MOST_PANELS]
        rows = [*picture.rows, *(panels[start : start + 2] for start in range(0, len(panels), 2))]
        more = " Then their cross-correlations with each prewhitened input." * bool(panels)
        return replace(picture, rows=rows, alt=picture.alt + more)
