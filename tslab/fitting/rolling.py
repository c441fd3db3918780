"""Rolling-origin evaluation: forecast again and again from the past alone, and keep the errors."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from tslab.arrays import Matrix
from tslab.errors import FitWarning, InputError, check_count, check_level, warn
from tslab.errors.interrupts import reraise_interrupt
from tslab.fitting.arguments import check_steps
from tslab.fitting.evaluation import Evaluation
from tslab.fitting.fit import Fit
from tslab.fitting.naive import naive_forecasts, naive_scales
from tslab.fitting.parallel import run_all
from tslab.fitting.refitting import Plan, check_function, without_warnings
from tslab.fitting.regressors import aligned
from tslab.fitting.scores import Trials
from tslab.series.door import Observations, observe


@dataclass(frozen=True)
class _Outcome:
    """What came of one origin. `fault` is why there are no forecasts, and `doubt` a new fit's warning."""

    origin: int
    forecasts: Matrix | None = None
    model: str = ""
    refitted: bool = False
    doubt: str = ""
    fault: str = ""


def _run_stretch(plan: Plan, origins: list[int]) -> list[_Outcome]:
    """Fit at the first origin, and update to each later one. After a failure, fit afresh."""
    outcomes: list[_Outcome] = []
    fit = None
    with without_warnings():
        for origin in origins:
            try:
                if refitted := fit is None:
                    fit = plan.fit(origin)
                else:
                    seen = outcomes[-1].origin
                    fit = fit.update(plan.values(seen, origin), **plan.exog(seen, origin))
                doubt = " ".join(fit._warnings()) * refitted
                outcomes.append(_Outcome(origin, plan.forecast(fit, origin), fit._name, refitted, doubt))
            except Exception as error:  # The reader's own function may raise anything.
                reraise_interrupt(error)
                fault = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
                fit = None
                outcomes.append(_Outcome(origin, fault=fault))
    return outcomes


def _takes_period(function: Callable[..., Any]) -> bool:
    try:
        return "period" in inspect.signature(function).parameters
    except (TypeError, ValueError):
        return False


def _origins(data: Observations, initial: int, steps: int, stride: int) -> list[int]:
    if initial + steps > len(data):
        raise InputError(
            f"{initial:,} values for the first fit and {steps:,} to forecast make {initial + steps:,}, but "
            f"{data.title} has {len(data):,}. Lower initial or steps."
        )
    origins = [origin for origin in range(initial, len(data), stride) if not np.isnan(data.values[origin - 1])]
    if not origins:
        raise InputError(f"At every origin, {data.title} has a missing value. Change initial or stride.")
    return origins


def rolling_origin(
    x: Any,
    function: Callable[..., Fit],
    *,
    steps: int = 1,
    initial: int | None = None,
    stride: int = 1,
    refit_every: int | None = 1,
    window: int | None = None,
    exog: Any = None,
    level: float = 0.95,
    period: int | None = None,
    n_jobs: int = 1,
    **options: Any,
) -> Evaluation:
    """Judge a way of forecasting by what it would have done in the past, beside the naive forecasts.

    `function(past, **options)` is fitted to the first `initial` values (by default, half), and forecasts `steps`
    ahead. Then the origin moves on by `stride` values, and so on to the end. It is any `fit_*` function, `auto_arima`,
    or your own function of a series that returns a fit. A forecast is the median, as in the fan chart, and its
    prediction intervals have the probability `level`.

    The model is refitted at every `refit_every`-th origin, or with None only at the first, and moved on by `update`
    between. A fit sees all the past, or only the last `window` values. `exog` holds regressors for the whole series,
    and each forecast is given their true future values. `period` overrides that of the dates, for the seasonal naive
    forecast and for a `function` that takes one. `n_jobs` processes share out the refits.

    An origin at which the model fails is listed in `.failures`, with a `FitWarning`, and is left out for every method.

    >>> result = ts.rolling_origin(ts.datasets.load("huron"), ts.fit_arima, order=(2, 0, 0), steps=2, refit_every=10)
    >>> result.to_frame().loc["naive", ["count", "mae"]].round(2)
             count   mae
    horizon
    1           49  0.69
    2           48  1.12
    """
    data, regressors = aligned(exog, x, observe(x, period))
    data.require_length(3, "evaluate forecasts").require_variation()
    check_function(function, "Write, for instance, ts.rolling_origin(x, ts.fit_arima, order=(1, 0, 0)).")
    steps, stride, level = check_steps(steps), check_count("stride", stride, 1), check_level(level)
    window = None if window is None else check_count("window", window, 2)
    initial = (window or max(len(data) // 2, 2)) if initial is None else check_count("initial", initial, 2)
    origins = _origins(data, initial, steps, stride)
    run = len(origins) if refit_every is None else check_count("refit_every", refit_every, 1)
    options |= {"period": period} if period is not None and _takes_period(function) else {}
    plan = Plan(data, regressors, function, options, steps, window, level)

    stretches = [origins[first : first + run] for first in range(0, len(origins), run)]
    outcomes = [each for done in run_all(partial(_run_stretch, plan), stretches, n_jobs, "Forecasts") for each in done]
    if not (made := [each for each in outcomes if each.forecasts is not None]):
        last = outcomes[-1]
        raise InputError(f"The model failed at every origin. At the last, {data.label(last.origin - 1)}: {last.fault}")

    kept = np.array([each.origin for each in made])
    season = data.period if data.period and 1 < data.period < kept[0] else 1
    lags = {"naive": 1} | ({"seasonal naive": season} if season > 1 else {})
    forecasts = {"model": np.array([each.forecasts for each in made])}
    forecasts |= {name: naive_forecasts(data.values, kept, steps, lag, level) for name, lag in lags.items()}
    result = Evaluation(
        Trials(data, kept, forecasts, naive_scales(data.values, kept, season), season, level),
        models=[each.model for each in made],
        refits=sum(each.refitted for each in made),
        window=window,
        has_regressors=bool(regressors.shape[1]),
        doubts={each.origin: each.doubt for each in made if each.doubt},
        failures={each.origin: each.fault for each in outcomes if each.forecasts is None},
    )
    for doubt in result.doubts:
        warn(doubt, FitWarning)
    return result
