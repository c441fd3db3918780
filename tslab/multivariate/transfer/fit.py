"""`fit_transfer`: its arguments, checked and turned into a specification."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from tslab.arima.arguments import check_model, check_terms
from tslab.arima.polynomials import ON_CIRCLE, lag_polynomial, roots_of
from tslab.errors import InputError, brief, check_choice
from tslab.fitting.arguments import check_by_name, check_iterations
from tslab.fitting.regressors import quoted
from tslab.multivariate.transfer.inputs import Input, row_in_fit
from tslab.multivariate.transfer.result import TransferFit
from tslab.multivariate.transfer.specification import Term, TransferSpecification
from tslab.series.door import observe
from tslab.series.pairing import observe_together
from tslab.series.scales import Scale


def _check_inputs(inputs: Any) -> dict[str, Input]:
    """By name. One without a name is called by its place."""
    inputs = [inputs] if isinstance(inputs, Input) else inputs
    if not isinstance(inputs, list | tuple) or not all(isinstance(each, Input) for each in inputs):
        raise InputError(f"inputs must be a list such as [ts.Input(x, delay=1)], not {brief(inputs)}.")
    if not inputs:
        raise InputError("inputs is empty. Give a list such as [ts.Input(x, delay=1)], or use ts.fit_arima.")
    names = [each.name or f"x{place}" for place, each in enumerate(inputs, 1)]
    for name in names:
        if name == "noise" or names.count(name) > 1:
            clash = "the output's own noise" if name == "noise" else "another input"
            raise InputError(f'The input "{name}" has the name of {clash}. Give it its own, with ts.Input(..., name=).')
    return dict(zip(names, inputs, strict=True))


def _check_fixed_denominators(spec: TransferSpecification) -> None:
    for term in spec.terms:
        if not spec.is_searched(term):
            delta = np.array([spec.fixed[name] for name in term.delta_names])
            if (np.abs(roots_of(lag_polynomial(-delta))) < 1 - ON_CIRCLE).any():
                raise InputError(
                    f'With {quoted(term.delta_names)} fixed as given, the response to "{term.name}" explodes. '
                    "Fix values that leave no root of δ inside the unit circle."
                )


def fit_transfer(
    y: Any,
    inputs: Sequence[Input],
    order: tuple[int, int, int] = (0, 0, 0),
    seasonal_order: tuple[int, int, int] = (0, 0, 0),
    period: int | None = None,
    method: str = "ml",
    *,
    mean: bool | None = None,
    drift: bool = False,
    transform: str | float | None = None,
    fixed: dict[str, float] | None = None,
    start: dict[str, float] | None = None,
    max_iterations: int | None = None,
) -> TransferFit:
    """Fit y as the sum of its responses to some `inputs`, each an `Input`, and ARIMA noise.

    The series are matched by time, and only the stretch that all share is used. y may have gaps, but an input may not.
    What the inputs did before that stretch is estimated, as starting values, and never taken as zero.

    `order`, `seasonal_order`, `period`, `mean` and `drift` describe the noise, as in `fit_arima`. Differencing applies
    to the noise, so give y and the inputs undifferenced. `transform` applies to y alone. `method` is one of:

    - `"ml"`: the exact Gaussian likelihood.
    - `"uls"`: the exact sum of squares, at the local minimum that is reached from the `"ml"` estimate.
    - `"marginal"`: the likelihood with the mean and the plain regressors integrated out, which is less biased.

    The parameters are `NAME.omega0`, ..., `NAME.delta1`, ... for each input, then the noise's. `fixed` holds any at
    given values. Given `start`, the search runs from those δ and ARMA coefficients alone (any left out start at 0),
    for at most `max_iterations`. The ω need no start.

    >>> sales = ts.datasets.load("sales")
    >>> lead = ts.Input(sales["lead"], delay=3, denominator=1)
    >>> fit = ts.fit_transfer(sales["sales"], [lead], (0, 1, 1), drift=True)
    >>> fit.params.round(2).to_dict()
    {'lead.omega0': 4.7, 'lead.delta1': 0.73, 'ma1': -0.63, 'drift': 0.04, 'sigma2': 0.04}
    """
    named = _check_inputs(inputs)
    data, *columns = observe_together(y, *(each._given() for each in named.values()), names=("y", *named))
    data = observe(data, period)
    spec = TransferSpecification(
        **check_model(data, order, seasonal_order, mean, drift),
        scale=Scale.of(transform),
        method=check_choice("method", method, ("ml", "uls", "marginal")),
        max_iterations=check_iterations(max_iterations),
        terms=tuple(Term(name, each.delay, each.numerator, each.denominator) for name, each in named.items()),
    )
    data.require_length(sum(spec.sizes), f"fit {spec.name}", "Use smaller orders, or a longer series.")
    spec = replace(spec, fixed=check_by_name("fixed", fixed, spec.names))
    check_terms(spec.noise)
    _check_fixed_denominators(spec)
    fits = {}
    for (name, each), x in zip(named.items(), columns, strict=True):
        x.require_complete("use it as an input").require_variation()
        if each.fit is not None:
            fits[name] = each.fit, row_in_fit(each.fit, x)
    values = np.column_stack([x.values for x in columns])
    return TransferFit(spec, data, values, fits, check_by_name("start", start, spec.names))._warned()
