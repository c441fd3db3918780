"""The rolling back-test: each value at risk comes from the past alone."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from tslab.arrays import Vector
from tslab.display.numbers import counted
from tslab.errors import FitWarning, InputError, check_count, warn
from tslab.fitting.fit import Fit
from tslab.fitting.parallel import run_all
from tslab.fitting.refitting import Plan, check_function, without_warnings
from tslab.fitting.regressors import aligned
from tslab.series.door import observe
from tslab.volatility.backtest_result import RiskBacktest
from tslab.volatility.fit import fit_garch, warn_of_prices
from tslab.volatility.risk import check_risk_level
from tslab.volatility.volatility_fit import VolatilityFit


class _Stretch(NamedTuple):
    limits: Vector
    model: str
    doubt: str


def _run_stretch(plan: Plan, origin: int) -> _Stretch:
    """Fit once. The filter looks only backwards, so one update gives every value at risk until the next fit."""
    stop, last = min(origin + plan.steps, len(plan.data)), plan.data.label(origin - 1)
    with without_warnings():
        try:
            fit = plan.fit(origin)
        except InputError as error:
            raise InputError(f"The fit to the returns up to {last} failed. {error}") from None
        if not isinstance(fit, VolatilityFit):
            raise InputError(
                f"A fit of {fit._name} has no value at risk. Use ts.fit_garch or ts.fit_sv. For a constant variance, "
                "give ts.fit_garch the options arch=0 and garch=0."
            )
        moved = fit.update(plan.values(origin, stop), **plan.exog(origin, stop))
    if not np.isfinite(limits := moved._past_value_at_risk(plan.level, stop - origin)).all():
        raise InputError(f"The variance overflows under the fit up to {last}. Raise initial, or try a smaller model.")
    doubt = " ".join(fit._warnings())
    return _Stretch(limits, fit._name, doubt and f"The first was to the returns up to {last}: {doubt}")


def backtest_risk(
    x: Any,
    function: Callable[..., Fit] = fit_garch,
    *,
    level: float = 0.99,
    initial: int | None = None,
    refit_every: int | None = 250,
    window: int | None = None,
    exog: Any = None,
    n_jobs: int = 1,
    **options: Any,
) -> RiskBacktest:
    """Judge a model's one-step value at risk at `level` by how often, and when, it would have been breached.

    `function(past, **options)` is `fit_garch`, `fit_sv`, or your own function that returns a fit from one of them.
    It is fitted to the first `initial` returns (by default `window`, or else half), and again after each `refit_every`
    more, or with None never again. Between fits the parameters stay, and the volatility follows each new return.
    A fit sees all the past, or only the last `window` values.

    `exog` holds regressors for the whole series, and each is taken as known one step before its return. `n_jobs`
    processes share out the fits.

    >>> returns = ts.returns(ts.datasets.load("sp500")["close"])
    >>> record = ts.backtest_risk(returns, initial=4000, refit_every=500, dist="t")
    >>> record.nobs, len(record.breaches)
    (1030, 17)
    """
    data, regressors = aligned(exog, x, observe(x))
    data.require_length(4, "back-test a value at risk").require_variation()
    check_function(
        function,
        'Write ts.backtest_risk(x, ts.fit_garch, dist="t"), or for your own VaR, ts.RiskBacktest(x, limits).',
    )
    level, window = check_risk_level(level), None if window is None else check_count("window", window, 2)
    initial = (window or len(data) // 2) if initial is None else check_count("initial", initial, 2)
    if initial + 2 > len(data):
        raise InputError(
            f"The first fit takes {initial:,} returns, and {data.title} has {len(data):,}, which leaves too few to "
            "test. Lower initial."
        )
    run = len(data) if refit_every is None else check_count("refit_every", refit_every, 1)
    warn_of_prices(data.require_complete("back-test a value at risk"))
    plan = Plan(data, regressors, function, options, run, window, level)
    stretches = run_all(partial(_run_stretch, plan), range(initial, len(data), run), n_jobs, "Fits")

    limits = pd.Series(np.concatenate([each.limits for each in stretches]), data.index[initial:])
    result, fits = RiskBacktest(data.series(), limits, level), counted(len(stretches), "fit")
    seen = "all the returns" if window is None else f"at most {window:,} returns"
    scheme = f"The values at risk come from {fits} to {seen} before them."
    result._set(_source=f" from {stretches[0].model}", _scheme=scheme, _data=data.rows(initial, None))
    if doubts := [each.doubt for each in stretches if each.doubt]:
        result._set(doubts=(f"There is doubt about {len(doubts)} of {fits}. {doubts[0]}",))
        warn(result.doubts[0], FitWarning)
    return result
