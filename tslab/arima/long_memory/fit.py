"""`fit_arfima`: its arguments, checked and turned into a specification."""

from dataclasses import replace
from typing import Any

from tslab.arima.arguments import check_terms
from tslab.arima.limits import require_small_arfima
from tslab.arima.long_memory.result import ARFIMAFit
from tslab.arima.specification import Specification
from tslab.display.numbers import number
from tslab.errors import InputError, check_choice
from tslab.fitting.arguments import check_arma_order, check_by_name, check_iterations
from tslab.fitting.regressors import line_up, refuse_reserved
from tslab.series.door import observe
from tslab.series.scales import Scale


def _check_parameters(argument: str, given: Any, spec: Specification) -> dict[str, float]:
    values = check_by_name(argument, given, ["d", *spec.names])
    if abs(d := values.get("d", 0.0)) >= 0.5:
        way = " For a larger d, fit the differences, ts.diff(x), whose d is 1 less." * (d > 0)
        raise InputError(f'{argument}["d"] must lie strictly between -0.5 and 0.5, not {number(d)}.{way}')
    return values


def fit_arfima(
    x: Any,
    order: tuple[int, int] = (0, 0),
    method: str = "ml",
    *,
    exog: Any = None,
    transform: str | float | None = None,
    fixed: dict[str, float] | None = None,
    start: dict[str, float] | None = None,
    max_iterations: int | None = None,
) -> ARFIMAFit:
    """Fit φ(B) (1 − B)^d (X_t − mean) = θ(B) Z_t, with d between −0.5 and 0.5. `order` is (p, q).

    `method` is `"ml"`, the exact Gaussian likelihood, or `"whittle"`, which matches the spectral density to the
    periodogram and takes the mean and regressors by plain least squares. A d at the edge of its range brings a
    `FitWarning`. For a series that is not stationary, fit its differences and add 1 to their d.

    `exog`, `transform`, `fixed`, `start` and `max_iterations` are as for `fit_arima`. With `fixed={"d": 0}` the model
    is ARMA, and `likelihood_ratio` tests it against the full one. The estimates cost time of order n log n, and the
    residuals and forecasts of order n². p + q can be at most 40, or 100 if q is 0.

    An AR or MA root near 1 can stand in for d, so the likelihood may have two maxima or a long ridge. Where that makes
    the interval for d too narrow, `.doubts` says so.

    >>> fit = ts.fit_arfima(ts.datasets.load("varve"), transform="log")
    >>> fit.to_frame().loc["d"].round(3).to_dict()
    {'estimate': 0.373, 'se': 0.027, 'lower': 0.319, 'upper': 0.426}
    """
    data, task = observe(x), "fit an ARFIMA model"
    p, q = check_arma_order(order, 'd is estimated, or held with fixed={"d": 0.3}.')
    require_small_arfima(p, q)
    data, names, regressors = line_up(exog, x, data)
    spec = Specification(
        (p, 0, q),
        mean=True,
        regressors=names,
        scale=Scale.of(transform),
        method=check_choice("method", method, ("ml", "whittle")),
        max_iterations=check_iterations(max_iterations),
    )
    data.require_complete(task).require_length(p + q + len(names) + 4, task, "Use smaller orders, or a longer series.")
    refuse_reserved(names, "2?d")
    spec = replace(spec, fixed=_check_parameters("fixed", fixed, spec))
    check_terms(spec)
    if spec.method == "whittle":
        # Two values give one periodogram ordinate, and with fewer ordinates than unknowns many models fit alike.
        unknowns = {"d", *spec.coefficient_names, "sigma2"} - spec.fixed.keys()
        way_out = 'Use method="ml", smaller orders, or a longer series.'
        data.require_length(2 * len(unknowns), f"{task} by Whittle's likelihood", way_out)
    return ARFIMAFit(spec, data.require_variation(), regressors, _check_parameters("start", start, spec))._warned()
