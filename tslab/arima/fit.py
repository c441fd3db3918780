"""`fit_arima`: its arguments, checked and turned into a specification."""

from dataclasses import replace
from typing import Any

from tslab.arima.arguments import check_model, check_terms
from tslab.arima.result import ARIMAFit
from tslab.arima.specification import Specification
from tslab.errors import check_choice
from tslab.fitting.arguments import check_by_name, check_iterations
from tslab.fitting.regressors import line_up
from tslab.series.door import observe
from tslab.series.scales import Scale


def fit_arima(
    x: Any,
    order: tuple[int, int, int],
    seasonal_order: tuple[int, int, int] = (0, 0, 0),
    period: int | None = None,
    mean: bool | None = None,
    drift: bool = False,
    exog: Any = None,
    transform: str | float | None = None,
    method: str = "ml",
    fixed: dict[str, float] | None = None,
    *,
    start: dict[str, float] | None = None,
    max_iterations: int | None = None,
) -> ARIMAFit:
    """Fit an ARIMA(p, d, q) or a seasonal (SARIMA) model, by default by exact maximum likelihood.

    `order` is (p, d, q) and `seasonal_order` is (P, D, Q). The seasonal `period` comes from the dates unless given.
    A `mean` is fitted by default only without differencing. `drift` adds a straight line, whose slope is the change
    per observation. `transform` is `"log"`, `"sqrt"` or a Box-Cox λ; forecasts come back on the data's scale.

    `exog` is a table of regressors, whose errors then follow the ARIMA model. Its rows are matched by date, so one
    table can serve the fit and its forecasts. The fit starts where every regressor has begun, as after a lag. A column
    of text becomes indicators, such as `day=Sat`, each of which measures the difference from the first level.

    The series may have gaps, which keep their place in time; `.fill_gaps()` then estimates them.

    `method` is one of:

    - `"ml"`: the exact Gaussian likelihood.
    - `"css"`: least squares, given the first p values and no earlier noise. Its `.loglik` is conditional on them too.
    - `"uls"`: the exact sum of squares, at the local minimum that is reached from the `"ml"` estimate.
    - `"marginal"`: the likelihood with the mean and regressors integrated out, which is less biased in short series.
    - `"moments"`: matches the first sample autocorrelations, and may have no solution.

    `fixed` holds parameters at given values, by name. The search tries several starts and keeps the highest maximum.
    Given `start`, it searches from those coefficients alone (any left out start at 0), for at most `max_iterations`.

    >>> fit = ts.fit_arima(ts.datasets.load("airline"), (0, 1, 1), seasonal_order=(0, 1, 1), transform="log")
    >>> fit.params.round(4).to_dict()
    {'ma1': -0.4018, 'sma1': -0.5569, 'sigma2': 0.0013}
    >>> fit.forecast(2).median.round().tolist()
    [450.0, 426.0]
    """
    data = observe(x, period)
    model = check_model(data, order, seasonal_order, mean, drift)
    has_level = bool(model["mean"] or model["order"][1] or model["seasonal_order"][1])
    data, names, regressors = line_up(exog, x, data, has_level=has_level)
    spec = Specification(
        **model,
        regressors=names,
        scale=Scale.of(transform),
        method=check_choice("method", method, ("ml", "css", "uls", "marginal", "moments")),
        max_iterations=check_iterations(max_iterations),
    )
    data.require_length(sum(spec.sizes), f"fit {spec.name}", "Use smaller orders, or a longer series.")
    spec = replace(spec, fixed=check_by_name("fixed", fixed, spec.names))
    check_terms(spec)
    return ARIMAFit(spec, data, regressors, check_by_name("start", start, spec.names))._warned()
