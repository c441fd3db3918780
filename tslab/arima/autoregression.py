"""`fit_ar`: an autoregression by any of four methods, of an order that AIC may choose."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from tslab.arima.limits import require_small_lag_regression
from tslab.arima.moments import burg_passes
from tslab.arima.result import ARIMAFit
from tslab.arima.specification import Specification
from tslab.arrays import Vector
from tslab.correlation.autocovariance import sample_autocovariances
from tslab.correlation.least_squares import nested_squares
from tslab.correlation.levinson import levinson_passes
from tslab.display.blocks import Table
from tslab.errors import InputError, check_choice, check_count
from tslab.series.door import Observations, observe

_TASK = "fit an autoregression"


def _least_squares_variances(w: Vector, most: int) -> Vector:
    """The mean squared residual at each order, all on the rows that the largest order can use."""
    require_small_lag_regression(len(w), most)
    columns = [np.ones(len(w) - most), *(w[most - k : len(w) - k] for k in range(1, most + 1)), w[most:]]
    return nested_squares(np.column_stack(columns), 1) / (len(w) - most)


def _criteria(spec: Specification, data: Observations, most: int) -> Vector:
    """AIC at orders 0 to `most`, but for a constant."""
    if spec.method == "ml" or len(data.observed) < len(data):
        replace(spec, order=(most, 0, 0)).require_feasible()
        return np.array([ARIMAFit(replace(spec, order=(p, 0, 0)), data).aic for p in range(most + 1)])
    w, n = (data.values - data.values.mean()) / data.values.std(), len(data)
    if spec.method == "ols":
        variances, n = _least_squares_variances(w, most), n - most
    else:
        passes = burg_passes(w, most) if spec.method == "burg" else levinson_passes(sample_autocovariances(w, most))
        variances = np.array([variance for _, variance in passes])
    return n * np.log(np.maximum(variances, 1e-24)) + 2 * np.arange(most + 1)


def fit_ar(x: Any, order: int | None = None, method: str = "yule_walker", max_order: int | None = None) -> ARIMAFit:
    """Fit an autoregression with a mean. With no `order`, AIC chooses one up to `max_order` (about 10 log₁₀ n).

    `method` is one of:

    - `"yule_walker"`: matches the sample autocorrelations. Always causal, but biased towards zero.
    - `"ols"`: regresses on the p values before, with an intercept. Its `.loglik` is conditional on the first p.
    - `"burg"`: least squares forwards and backwards, a lag at a time. Always causal.
    - `"ml"`: the exact Gaussian likelihood, as in `fit_arima`.

    >>> fit = ts.fit_ar(ts.datasets.load("lh"))
    >>> fit.model.ar.round(3).tolist()
    [0.653, -0.064, -0.227]
    >>> fit.candidates["aic_difference"].head(5).round(1).tolist()
    [18.3, 1.0, 0.5, 0.0, 1.5]
    """
    data = observe(x).require_length(3, _TASK).require_variation()
    spec = Specification(
        (0, 0, 0), mean=True, method=check_choice("method", method, ("yule_walker", "ols", "burg", "ml"))
    )
    if order is not None:
        if max_order is not None:
            raise InputError("Give either order, or max_order to have AIC choose up to it, but not both.")
        data.require_length(order := check_count("order", order), f"fit AR({order})", "Use a smaller order.")
        return ARIMAFit(replace(spec, order=(order, 0, 0)), data)._warned()
    n = len(data.observed)
    most = min(int(10 * np.log10(n)), (n - 3) // 3) if max_order is None else check_count("max_order", max_order)
    data.require_length(most * (1 + (method == "ols")) + 3, f"try orders up to {most}", "Use a smaller max_order.")
    criteria = _criteria(spec, data, most)
    best = int(criteria.argmin())
    table = pd.DataFrame({"aic_difference": criteria - criteria[best]}).rename_axis("order")
    formula = "" if method == "ml" else r", here $n \log \hat\sigma^2_p + 2p$,"
    step = [
        f"Try each order from 0 to {most}. AIC{formula} is least at order {best}. The nearest rivals lie above it by:",
        Table.of(table.nsmallest(5, "aic_difference").sort_index(), digits=3),
    ]
    return (
        ARIMAFit(replace(spec, order=(best, 0, 0)), data)._changed(_candidates=table, _choice_steps=(step,))._warned()
    )
