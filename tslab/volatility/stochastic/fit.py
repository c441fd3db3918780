"""`fit_sv`: its arguments, checked."""

from typing import Any

import numpy as np

from tslab.arrays import Seed, generator
from tslab.errors import InputError, check_choice
from tslab.fitting.arguments import check_by_name, check_iterations
from tslab.series.door import observe
from tslab.series.values import sentence
from tslab.volatility.fit import warn_of_prices
from tslab.volatility.stochastic.process import StochasticVolatility
from tslab.volatility.stochastic.result import StochasticVolatilityFit
from tslab.volatility.stochastic.search import LOGLIKS, MOST_PHI, NAMES, Search, log_squares


def fit_sv(
    x: Any,
    method: str = "ml",
    seed: Seed = None,
    *,
    fixed: dict[str, float] | None = None,
    start: dict[str, float] | None = None,
    max_iterations: int | None = None,
) -> StochasticVolatilityFit:
    """Fit the `StochasticVolatility` model, X_t = exp(h_t/2) Z_t with h a hidden AR(1), to returns in any units.

    `method="ml"` maximizes the exact likelihood, which a filter computes on a grid of values of h. `method="qml"`
    maximizes the Kalman filter's likelihood of log x², as if log Z² were normal with its true mean and variance, π²/2.
    That is less precise, and its standard errors allow for the pretence. Both start h from its stationary
    distribution. Neither draws random numbers, so the fit is the same for every `seed`.

    The model has no mean, so subtract any that matters. Gaps are allowed. A return of exactly zero counts as a gap,
    since it has no logarithm, and would let the exact likelihood grow without bound.

    `fixed` holds any of "mu", "phi" and "sigma_eta" at given values. The search runs from `start`, for at most
    `max_iterations`. Both are in the data's units.

    >>> returns = ts.StochasticVolatility(mu=0, phi=0.9, sigma_eta=0.4).simulate(1000, seed=1)
    >>> ts.fit_sv(returns).params.round(2).to_dict()
    {'mu': 0.08, 'phi': 0.89, 'sigma_eta': 0.41}
    """
    data, method, task = observe(x), check_choice("method", method, LOGLIKS), "fit stochastic volatility"
    generator(seed)
    held, given = check_by_name("fixed", fixed, NAMES), check_by_name("start", start, NAMES)
    phi = StochasticVolatility(**{"mu": 0.0, "phi": 0.0, "sigma_eta": 1.0} | given | held).phi
    if "phi" in held and abs(phi) > MOST_PHI:
        raise InputError(f"phi = {phi:g} is too near a unit root to filter. Keep it within ±{MOST_PHI}.")
    least = 5 * (len(NAMES) - len(held)) + 2
    way_out = "Use a longer series: a hidden volatility needs some hundreds of values to be well estimated."
    data.require_length(least, task, way_out).require_variation()
    usual_size = float(np.abs(data.observed).mean())
    search = Search(log_squares(data.values, usual_size), method, held, check_iterations(max_iterations))
    if len(search.seen) < least:
        raise InputError(
            f"{sentence(data.title)} is zero at all but {len(search.seen)} of its times, and it takes {least} other "
            f"values to {task}. Use returns over longer periods, in which the price does move."
        )
    warn_of_prices(data)
    return StochasticVolatilityFit(data, usual_size, search, given)._warned()
