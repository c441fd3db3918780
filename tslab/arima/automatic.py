"""`auto_arima`: the differencing by tests, and then the orders by an information criterion."""

from dataclasses import replace
from typing import Any

import numpy as np

from tslab.arima import automatic_working as working
from tslab.arima import limits as allowed
from tslab.arima.differencing import choose_d, choose_seasonal_d, what_regressors_leave
from tslab.arima.order_search import Limits, OrderSearch, Shape, specify
from tslab.arima.result import ARIMAFit
from tslab.arima.specification import PARAMETER_NAMES, Specification
from tslab.arrays import Matrix
from tslab.errors import InputError, check_choice, check_count, check_flag
from tslab.fitting.comparison import CRITERIA
from tslab.fitting.parallel import check_jobs
from tslab.fitting.regressors import line_up, orthonormal_basis, refuse_reserved
from tslab.series.door import Observations, observe
from tslab.series.scales import Scale
from tslab.series.transforms import difference

_TASK = "choose an ARIMA model"


def _survive(regressors: Matrix, d: int, seasonal_d: int, period: int) -> bool:
    """Whether the regressors' effects can still be told apart after these differences."""
    if not regressors.shape[1]:
        return True
    scaled = regressors / np.abs(regressors).max(axis=0)
    return bool(np.linalg.matrix_rank(difference(scaled, d, seasonal_d, period), 1e-10) == regressors.shape[1])


def _differenced(
    base: Specification, data: Observations, regressors: Matrix, d: int | None, seasonal_d: int | None
) -> tuple[Specification, list[str]]:
    """The specification with its differences, and the reasons for them."""
    y, period = what_regressors_leave(base.scale.apply(data), regressors), base.period
    spare = len(data.observed) - regressors.shape[1] - 4
    lost = " But that would remove a regressor, or make two alike, so ${} = {}$."
    reasons = ["The differencing is judged on what least squares leaves after the regressors."] * bool(base.regressors)
    if seasonal_d is not None:
        reasons.append(f"You set $D = {seasonal_d}$.")
    elif period == 1:
        seasonal_d = 0
    else:
        allowed.require_season_can_be_judged(len(y), period)
        seasonal_d, reason = choose_seasonal_d(y, period, spare - (d or 0))
        if seasonal_d and not _survive(regressors, d or 0, 1, period):
            seasonal_d, reason = 0, reason + lost.format("D", 0)
        reasons.append(reason)
    if seasonal_d:
        allowed.require_season_can_be_differenced(period)
    if d is not None:
        reasons.append(f"You set $d = {d}$.")
    else:
        wanted, reason = choose_d(difference(y, 0, seasonal_d, period), spare - seasonal_d * period)
        d = next((fewer for fewer in range(wanted, 0, -1) if _survive(regressors, fewer, seasonal_d, period)), 0)
        opening = "Go on with the seasonally differenced series. " * bool(seasonal_d)
        reasons.append(opening + reason + lost.format("d", d) * (d < wanted))
    return replace(base, order=(0, d, 0), seasonal_order=(0, seasonal_d, 0)), reasons


def _constants(base: Specification, data: Observations, regressors: Matrix, constant: bool | None) -> tuple[bool, ...]:
    """Whether to try models with a constant, without one, or both. What cannot be fitted at all is refused here."""
    differences = base.order[1] + base.seasonal_order[1]
    if constant and differences > 1:
        raise InputError(
            f"The model takes {differences} differences, which remove a mean and a drift, so constant=True has "
            "nothing to estimate. Leave it out, or set d and seasonal_d so that they add up to 1 at most."
        )
    choices = (False,) if differences > 1 else (True, False) if constant is None else (constant,)
    if len(choices) == 2 and base.regressors:
        design = specify(base, Shape(0, 0, 0, 0, True)).design(regressors)
        choices = choices if _survive(design, *base.differences) else (False,)
    ARIMAFit(specify(base, Shape(0, 0, 0, 0, choices[0])), data, regressors)
    return choices


def _sizes(n: int, period: int, plain: list[int], seasonal: list[int | None]) -> tuple[int, int, int, int]:
    """The largest p, q, P and Q: as asked, but within what the series can bear."""
    # A likelihood costs time in proportion to the square of the longest lag.
    usual = 0 if period > 200 else 1 if period > 24 else 2
    cycles = n // (3 * period) if period > 1 else 0
    seasonal_p, seasonal_q = (min(usual if most is None else most, cycles) for most in seasonal)
    # A plain term at the seasonal lag would do the work of a seasonal one.
    p, q = (
        min(most, n // 3, period - 1 if rival else most)
        for most, rival in zip(plain, (seasonal_p, seasonal_q), strict=True)
    )
    return p, q, seasonal_p, seasonal_q


def _optional_count(name: str, value: Any, most: int | None = None) -> int | None:
    return None if value is None else check_count(name, value, 0, most)


def auto_arima(
    x: Any,
    period: int | None = None,
    criterion: str = "aicc",
    *,
    transform: str | float | None = None,
    exog: Any = None,
    d: int | None = None,
    seasonal_d: int | None = None,
    constant: bool | None = None,
    max_p: int = 5,
    max_q: int = 5,
    max_seasonal_p: int | None = None,
    max_seasonal_q: int | None = None,
    max_terms: int | None = None,
    stepwise: bool = True,
    n_jobs: int = 1,
) -> ARIMAFit:
    """Choose an ARIMA model and fit it, after Hyndman and Khandakar (2008).

    Unless given, `seasonal_d` is 1 if the seasonality is strong, and `d` is the number of differences after which the
    KPSS test stops rejecting stationarity. The orders then minimise the `criterion`: `"aicc"`, `"aic"`, `"bic"`
    or `"hqic"`. So does the choice of a `constant` (a mean, or after one difference a drift), unless that is True or
    False. `transform` and `exog` are as for `fit_arima`. `period=1` leaves seasonality out.

    The search moves from a model to its best neighbour. With `stepwise=False` it tries every model within the
    limits, which `n_jobs` processes can share. The seasonal limits are 2 by default, 1 for a period above 24, and
    0 above 200. `max_terms` limits p + q + P + Q, by default to 6 or the largest single limit. A short series
    lowers the limits. A seasonal difference takes a period of up to 10,000, seasonal terms need n × period² to be at
    most 5 × 10⁹, and `stepwise=False` tries at most 5,000 models.

    A model with a root of modulus below 1.01 is passed over, with a period above 12 counted as 12 for this purpose.
    The fit's `.candidates` lists the models tried, and `.explain()` gives the reason for each choice. A rival's
    log-likelihood there is that of the nearest maximum, and `fit_arima` may find it a higher one.

    A model chosen for its fit flatters its own σ². So forecast errors use S/(n − k) for it, with k the number of
    coefficients and regression terms, and the prediction intervals are a little wider than those of the same
    `fit_arima`.

    >>> fit = ts.auto_arima(ts.datasets.load("airline"), transform="log")
    >>> fit.order, fit.seasonal_order
    ((0, 1, 1), (0, 1, 1))
    >>> fit.candidates["difference"].head(2).round(1).tolist()
    [0.0, 1.6]
    """
    data = observe(x, period)
    criterion, stepwise = check_choice("criterion", criterion, CRITERIA), check_flag("stepwise", stepwise)
    d, seasonal_d = _optional_count("d", d, 10), _optional_count("seasonal_d", seasonal_d, 10)
    constant = None if constant is None else check_flag("constant", constant)
    plain = [check_count("max_p", max_p), check_count("max_q", max_q)]
    seasonal = [_optional_count("max_seasonal_p", max_seasonal_p), _optional_count("max_seasonal_q", max_seasonal_q)]
    max_terms, n_jobs = _optional_count("max_terms", max_terms), check_jobs(n_jobs)
    data, names, regressors = line_up(exog, x, data)
    refuse_reserved(names, PARAMETER_NAMES)
    period = data.require_period("take a seasonal difference") if seasonal_d else data.period or 1
    data.require_length((d or 0) + (seasonal_d or 0) * period + len(names) + 3, _TASK).require_variation()
    orthonormal_basis(regressors, names)

    base = Specification((0, 0, 0), period=period, regressors=names, scale=Scale.of(transform))
    base, reasons = _differenced(base, data, regressors, d, seasonal_d)
    sizes = _sizes(len(data.observed), period, plain, seasonal)
    terms = max(6, *sizes) if max_terms is None else max_terms
    if terms and any(sizes[2:]):
        allowed.require_seasonal_terms_can_be_searched(len(data) - base.rows_lost, period)
    limits = Limits(sizes, terms, _constants(base, data, regressors, constant))
    if criterion == "aicc" and len(data.observed) - base.rows_lost <= len(names) + 3:
        criterion = "aic"
        reasons.append("So few values leave AICc undefined, so AIC takes its place.")
    search = OrderSearch(base, data, regressors, limits, criterion, n_jobs)
    fit = search.stepwise() if stepwise else search.exhaustive()
    table = working.candidate_table(search)
    steps = (*reasons, *working.search_steps(search, table))
    return fit._changed(_candidates=table, _choice_steps=steps, _allows_for_estimation=True)._warned()
