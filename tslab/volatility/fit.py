"""`fit_garch`: its arguments, checked and turned into a specification."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from tslab.display.numbers import number
from tslab.errors import DataWarning, InputError, check_choice, check_count, check_flag, warn
from tslab.fitting.arguments import check_by_name, check_iterations
from tslab.fitting.regressors import line_up, refuse_reserved
from tslab.series.door import Observations, observe
from tslab.series.values import sentence
from tslab.volatility.kinds import KINDS
from tslab.volatility.noise import NOISES
from tslab.volatility.result import GARCHFit
from tslab.volatility.specification import Specification

_MOST_LAGS = 50


def _check_terms(spec: Specification) -> None:
    if not spec.arch and (spec.garch or spec.in_mean or spec.kind != "garch"):
        raise InputError(
            "With arch=0 no shock ever moves the variance, so the other terms cannot be estimated. Use arch=1, "
            "or for a constant variance, plain GARCH with arch=0 and garch=0."
        )
    refuse_reserved(spec.regressors, r"(ar|ma|alpha|gamma|beta)\d+|mean|in_mean|omega|delta|nu")


def _check_admissible(spec: Specification, given: Mapping[str, float]) -> None:
    """Make a process of the given values, with harmless ones for the rest. It refuses what it cannot take."""
    values = dict.fromkeys(spec.names, 0.0) | {name: 4.0 for name in ("omega", "delta", "nu") if name in spec.names}
    if spec.kind == "gjr":
        pairs = zip(spec.parts["alpha"], spec.parts["gamma"], strict=True)
        values |= {alpha: abs(given.get(gamma, 0.0)) for alpha, gamma in pairs}
    if spec.kind == "agarch1":
        values |= dict.fromkeys((*spec.parts["alpha"], *spec.parts["gamma"]), 0.1)
    values |= given
    if implied := replace(spec, fixed=given).implied:
        values[implied] = max(1 - sum(values[name] for name in (*spec.parts["alpha"], *spec.parts["beta"])), 0)
    spec.process(np.array(list(values.values())))


def warn_of_prices(data: Observations, otherwise: str = "") -> None:
    centred = data.observed - data.observed.mean()
    centred /= np.abs(centred).max()
    rho = float(centred[1:] @ centred[:-1] / (centred @ centred))
    if rho > (0.7 if data.observed.min() > 0 else 0.95):
        warn(
            f"{sentence(data.title)} looks like prices, not returns: its autocorrelation at lag 1 is {number(rho, 3)}. "
            f"Fit ts.returns(prices) instead{otherwise}.",
            DataWarning,
        )


def fit_garch(
    x: Any,
    arch: int = 1,
    garch: int = 1,
    kind: str = "garch",
    dist: str = "normal",
    mean: bool = True,
    ar: int = 0,
    ma: int = 0,
    exog: Any = None,
    in_mean: bool = False,
    *,
    fixed: dict[str, float] | None = None,
    start: dict[str, float] | None = None,
    max_iterations: int | None = None,
) -> GARCHFit:
    """Fit a mean and a changing variance together, by maximum likelihood. The returns `x` may be in any units.

    `arch` counts the α and `garch` the β, and a name such as GARCH(2,1) gives them in that order. `kind` is "garch",
    "igarch", "gjr", "agarch1", "agarch2", "aparch" or "egarch": `GARCH` has their equations. `dist` is "normal", "t"
    or "ged".

    The series is mean + regressors + λ √h_t + W_t, where W is an ARMA(`ar`, `ma`) process driven by the shocks.
    `exog` is a table of regressors, and `in_mean=True` brings in λ, the reward for bearing one unit of volatility.

    Before the sample, W and the shocks are zero in the mean. In the variance equation h is then the mean squared
    residual, and each shock term is its own sample mean (zero for EGARCH). A persistence of 1 or more is allowed,
    and flagged.

    `fixed` holds parameters at given values, by name. Given `start`, the search runs from there alone, for at most
    `max_iterations`. Both are in the data's units.

    >>> returns = 100 * ts.returns(ts.datasets.load("sp500")["close"])
    >>> ts.fit_garch(returns).params.round(3).to_dict()
    {'mean': 0.052, 'omega': 0.018, 'alpha1': 0.102, 'beta1': 0.885}
    """
    data = observe(x)
    data, names, regressors = line_up(exog, x, data, has_level=check_flag("mean", mean))
    spec = Specification(
        check_count("arch", arch, 0, _MOST_LAGS),
        check_count("garch", garch, 0, _MOST_LAGS),
        check_choice("kind", kind, KINDS),
        check_choice("dist", dist, NOISES),
        check_flag("mean", mean),
        check_count("ar", ar, 0, _MOST_LAGS),
        check_count("ma", ma, 0, _MOST_LAGS),
        names,
        check_flag("in_mean", in_mean),
        max_iterations=check_iterations(max_iterations),
    )
    _check_terms(spec)
    held, given = check_by_name("fixed", fixed, spec.names), check_by_name("start", start, spec.names)
    if held or given:
        spec = replace(spec, fixed=held)
        _check_admissible(spec, {name: value for name, value in given.items() if name != spec.implied} | held)
    least = max(5 * (len(spec.names) - len(held)), spec.arch, spec.garch, spec.ar, spec.ma) + 2
    way_out = "Use a longer series: a variance equation needs some hundreds of values to be well estimated."
    data.require_complete(f"fit {spec.name}").require_length(least, f"fit {spec.name}", way_out).require_variation()
    if not spec.ar and not names:
        warn_of_prices(data, ", or if the level is what you mean to model, add ar=1")
    return GARCHFit(spec, data, regressors, given)._warned()
