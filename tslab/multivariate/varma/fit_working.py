"""What a vector fit says about itself: its equation, its matrices, its doubts and its working."""

from typing import TYPE_CHECKING

import numpy as np

from tslab.arima.polynomials import ON_CIRCLE
from tslab.arrays import Vector
from tslab.display.blocks import Block, Table, Text, equation
from tslab.display.explanation import Step
from tslab.display.markup import verbatim
from tslab.display.numbers import counted, digits_to_resolve, joined, number, tex
from tslab.multivariate.varma.least_squares import LeastSquares
from tslab.multivariate.varma.process import VARMA
from tslab.multivariate.varma.search import Search, near_circle
from tslab.multivariate.varma.specification import Specification
from tslab.multivariate.varma.symbols import letter, model_tex, parameter_table
from tslab.multivariate.varma.working import root_steps
from tslab.series.values import title_of

if TYPE_CHECKING:
    from tslab.multivariate.varma.result import VARMAFit

EDGES = {
    "AR": "An AR root lies on the unit circle, where standard errors mislead. The series may not be stationary. "
    "Try a difference, with d=.",
    "MA": "An MA root lies on the unit circle, the boundary of invertibility, where standard errors mislead. A series, "
    "or a combination of them, may have had one difference too many. If not, try fewer MA terms.",
}
_EXPLOSIVE = (
    "The estimate is explosive: an AR root has modulus {}, inside the unit circle. Forecasts grow without bound, "
    "the mean is no long-run average, and standard errors mislead. Try a difference, with d=, or a transform."
)
_NO_MEAN = (
    "With an AR root at 1 the series have no mean. The values shown are their averages, and the model adds a drift "
    "at each step. Try a difference, with d=."
)


def root_doubts(spec: Specification, model: VARMA, drift: Vector, rows: int) -> list[str]:
    if drift.any():
        return [_NO_MEAN]
    if spec.any_roots and (nearest := np.abs(model.ar_roots).min(initial=np.inf)) < 1 - ON_CIRCLE:
        return [_EXPLOSIVE.format(number(nearest, max(4, 2 - int(np.log10(1 - nearest)))))]
    return [EDGES[part] for part in near_circle(spec, model._parameters, rows)]


def _prepared(spec: Specification) -> list[str]:
    """What is modelled of each column, in plain words."""
    described = []
    for name, scale, (d, seasonal_d) in zip(spec.columns, spec.scales, spec.differences, strict=True):
        steps = [{1: "the change in "}.get(d, f"difference {d} of ")] * bool(d)
        steps += [f"the change over {spec.period} steps in "] * seasonal_d + [f"the {scale.name} of "] * bool(
            scale.name
        )
        described.append("".join(steps) + title_of(name))
    return described


def likelihood_of(spec: Specification) -> str:
    return joined(_prepared(spec)) + f", given {counted(spec.given, 'row')} at the start" * bool(spec.given)


def equations(spec: Specification) -> list[Block]:
    changed = spec.lost or any(scale.name for scale in spec.scales)
    holds = f"$W_t$ holds {verbatim(joined(_prepared(spec)))}. " * bool(changed)
    return [
        equation(model_tex(spec.p, spec.q, spec.mean, "W" if changed else "X")),
        Text(f"{holds}A row is an equation, and standard errors are in brackets.", "aside"),
    ]


def estimates_table(spec: Specification, estimates: Vector, se: Vector) -> Table:
    def cell(place: float, sign: int) -> str:
        estimate, error = estimates[int(place)], se[int(place)]
        unsure = "fixed" if not spec.free[int(place)] else "unknown" if np.isnan(error) else number(error, 3)
        return f"{number(sign * estimate, digits_to_resolve(estimate, error))} ({unsure})"

    return parameter_table(spec.columns, spec.unpack(np.arange(len(estimates), dtype=float)), spec.mean, cell)


def fit_steps(fit: "VARMAFit") -> list[Step]:
    found, spec = fit._estimator, fit._spec
    steps = _regression_steps(fit, found) if isinstance(found, LeastSquares) else _search_steps(fit, found)
    model: Step = [f"The model is of {verbatim(likelihood_of(spec))}.", equations(spec)[0]]
    return [model, *steps, *root_steps(fit.model._parameters)]


def _regression_steps(fit: "VARMAFit", found: LeastSquares) -> list[Step]:
    spec, n = fit._spec, found.rows
    constant = "a constant and " if spec.by_intercept else ""
    how = f"Regress each series on {constant}the {counted(spec.p, 'row')} before, by least squares."
    if found.iterations:
        how += (
            r" Fixed entries give the equations different regressors, so weight the errors by $\hat\Sigma^{-1}$ and "
            f"solve again, until nothing changes: {counted(found.iterations, 'time')} here."
        )
    if spec.by_intercept and not found.drift.any():
        how += rf" The constants $c$ give the mean, $\mu = {letter('ar')}(1)^{{-1}} c$."
    return [
        how,
        rf"The $n = {n}$ rows of residuals give $\hat\Sigma = \sum e_t e_t' / n$. For ${spec.k}$ series,"
        rf"$$\ell = -\frac{{n}}{{2}}\left({spec.k} \log 2\pi + \log\det\hat\Sigma + {spec.k}\right) = "
        rf"{tex(found.loglik, 5)}$$",
        [
            r"The information about the free coefficients is in $\hat\Sigma^{-1} \otimes X'X$, where $X$ holds the "
            "regressors. Its inverse gives the standard errors.",
            fit._table(),
        ],
    ]


def _search_steps(fit: "VARMAFit", found: Search) -> list[Step]:
    spec, surface, summit = fit._spec, found.surface, found.summit
    likelihood, loglik = surface.likelihood(summit.point), surface.loglik(summit.point)
    log_det = -2 * loglik - likelihood.count * np.log(2 * np.pi) - likelihood.squares
    begun = spec.unpack(spec.by_place(surface.estimates(found.begun)))
    noise = " and on past residuals of a long autoregression, which stand in for the noise" * bool(begun.ma.any())
    past = (
        "The exact likelihood averages over what came before the first row."
        if spec.exact
        else f"The conditional likelihood takes {counted(spec.p, 'row')} as given, and the noise until then as zero."
    )
    return [
        [
            f"For a start, regress each series on the past rows{noise}, keeping to any values that were given. "
            rf"Here $\ell = {tex(surface.loglik(found.begun), 5)}$.",
            parameter_table(spec.columns, begun, spec.mean),
        ],
        f"{past} With one-step errors $e_t$, whose covariance matrices are $F_t$, and $N = {likelihood.count}$ values,"
        r"$$-2\ell = N \log 2\pi + \sum \log\det F_t + \sum e_t' F_t^{-1} e_t$$"
        rf"After {counted(summit.iterations, 'iteration')}, the two sums are ${tex(log_det, 5)}$ and "
        rf"${tex(likelihood.squares, 5)}$, so $\ell = {tex(loglik, 5)}$.",
        ["The Hessian there gives the standard errors.", fit._table()],
    ]
