"""A fitted stochastic volatility model."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd

from tslab.arrays import Matrix, Seed, Vector, generator
from tslab.display.blocks import Block
from tslab.display.explanation import Step
from tslab.display.picture import Picture
from tslab.fitting.fit import Fit
from tslab.fitting.optimiser import Descent
from tslab.fitting.rivals import Climbs
from tslab.series.door import Observations
from tslab.volatility.forecast import VolatilityForecast
from tslab.volatility.risk import Risk
from tslab.volatility.risk_working import tail_steps
from tslab.volatility.stochastic import working
from tslab.volatility.stochastic.grid import Beliefs, grid_filter, grid_smoother
from tslab.volatility.stochastic.outlook import Origin, mixture_quantiles, normal_scores
from tslab.volatility.stochastic.process import StochasticVolatility
from tslab.volatility.stochastic.quasi import quasi_loglik
from tslab.volatility.stochastic.search import Search, log_squares
from tslab.volatility.volatility_fit import VolatilityFit


class StochasticVolatilityFit(VolatilityFit):
    """What `fit_sv` returns: a `Fit` whose `.model` is a `StochasticVolatility` process.

    Whichever method gave the estimates, the volatility, the residuals and the forecasts come from the exact filter.
    `.volatility` is the root of the expected exp(h_t), given the values before it.

    >>> fit = ts.fit_sv(ts.StochasticVolatility(mu=0, phi=0.9, sigma_eta=0.4).simulate(1000, seed=1))
    >>> fit.value_at_risk(0.99) < fit.expected_shortfall(0.99)
    True
    """

    model: StochasticVolatility
    _usual_size: float
    _search: Search
    _descent: Descent
    _variance_remedies = (
        " One AR(1) does not describe this volatility: compare with ts.fit_garch.",
        ' This model is symmetric: try ts.fit_garch with kind="gjr".',
        ' Compare with ts.fit_garch and dist="t".',
    )

    def __init__(self, data: Observations, usual_size: float, search: Search, start: Mapping[str, float]) -> None:
        descent = search.best(start)
        model = search.model(descent.point)
        self._set(model=model, method=search.method, converged=descent.converged, _estimates=model._values())
        self._set(_pieces=(data,), _usual_size=usual_size, _search=search, _descent=descent)
        self._set(_fixed=frozenset(search.fixed), _own_doubts=tuple(working.find_doubts(search, descent, data)))

    @property
    def smoothed_volatility(self) -> pd.Series:
        """The volatility with hindsight: the root of the expected exp(h_t), given the whole series."""
        return self._data.series(np.sqrt(self._smoothed @ np.exp(self._beliefs.grid.h)), "smoothed volatility")

    @property
    def fitted(self) -> pd.Series:
        """The prediction of each value, which in this model is zero."""
        return self._data.series(np.zeros(len(self._data)), "fitted")

    @property
    def standardized_residuals(self) -> pd.Series:
        """Normal scores: Φ⁻¹ of the chance, given the past, of a lower value. They should be independent N(0, 1).

        A value over its `.volatility` would not be normal, since the true volatility is uncertain.
        """
        return super().standardized_residuals

    @property
    def loglik(self) -> float:
        """The log-likelihood of the returns, or after `method="qml"`, the Kalman filter's of their log squares."""
        return float(self._beliefs.loglik) if self.method == "ml" else quasi_loglik(self.model, self._y)

    def forecast(
        self, steps: int, exog: Any = None, *, simulations: int | None = None, seed: Seed = None
    ) -> VolatilityForecast:
        """Forecast the series and its variance, the expected exp(h), `steps` ahead. The model takes no `exog`.

        With `simulations=`, the prediction intervals come from that many futures, in which Z is a resampled residual.
        """
        design, origin, paths = self._future_design(steps, exog), self._origin, None
        if simulations is not None:
            rng = generator(seed)
            paths = origin.futures(self._future_shocks(len(design), simulations, rng), rng)
        centre, spread, variances, note = origin.expectations(design, seed)
        return VolatilityForecast(
            self._pieces,
            centre,
            spread,
            variances=variances,
            past_variances=self._errors[1] ** 2,
            noise=origin.noise,
            note=note,
            model=self._name,
            paths=paths,
            working=partial(working.forecast_steps, origin, variances),
        )

    def _risk_steps(self, risk: Risk) -> Sequence[Step]:
        return [working.next_variance(self._origin), *tail_steps(self._origin.noise, risk)]

    def _past_value_at_risk(self, level: float, last: int) -> Vector:
        return mixture_quantiles(self._beliefs.predicted[-last - 1 : -1], np.exp(self._beliefs.grid.h / 2), level)

    @cached_property
    def _y(self) -> Vector:
        return log_squares(self._data.values, self._usual_size)

    @cached_property
    def _beliefs(self) -> Beliefs:
        return grid_filter(self.model, self._y)

    @cached_property
    def _smoothed(self) -> Matrix:
        return grid_smoother(self._beliefs)

    @cached_property
    def _scores(self) -> Vector:
        return normal_scores(self._errors[0], self._beliefs.predicted[:-1], np.exp(self._beliefs.grid.h / 2))

    @property
    def _origin(self) -> Origin:
        return Origin(self.model, self._beliefs.grid.h, self._beliefs.predicted[-1].copy())

    def _residual_observations(self) -> Observations:
        first = int(np.isfinite(self._scores).argmax())
        return self._data.with_values(self._scores[first:].copy(), name="residuals", units="standardized residual")

    def _one_step_errors(self) -> tuple[Vector, Vector]:
        variances = self._beliefs.predicted[:-1] @ np.exp(self._beliefs.grid.h)
        return np.where(np.isnan(self._y), np.nan, self._data.values), np.sqrt(variances)

    @property
    def _name(self) -> str:
        return "stochastic volatility"

    @property
    def _method_words(self) -> str:
        return "maximum likelihood" if self.method == "ml" else "quasi-likelihood"

    @property
    def _likelihood_of(self) -> str:
        series = "the series" if self.method == "ml" else "the log squares of the series"
        return series + " without its zeros" * (self.nobs < len(self._data.observed))

    @property
    def _bootstrap_start(self) -> str:
        return "They stand for Z. Each replicate has a new path of h, drawn from the fitted model."

    def _equations(self) -> Sequence[Block]:
        return working.fitted_equations(self)

    def _symbol(self, name: Hashable) -> tuple[str, int]:
        return {"mu": r"\mu", "phi": r"\phi", "sigma_eta": r"\sigma_\eta"}[str(name)], 1

    def _picture(self) -> Picture:
        return working.fit_picture(self)

    def _variance_names(self) -> Sequence[str]:
        return ["sigma_eta"]

    def _remedy(self, seasonal: bool) -> str:
        return "a model of the mean first, and this one on its residuals"

    def _covariance(self) -> Matrix:
        return self._search.covariance(self._descent.point)

    def _climbs(self) -> Climbs:
        return self._search.climbs(self._descent)

    def _refit_replicate(self, shocks: Vector, rng: np.random.Generator) -> Vector:
        x = np.full(len(self._y), np.nan)
        x[~np.isnan(self._y)] = shocks
        x *= np.asarray(self.model.simulate(len(x), rng, volatility=True))
        search = replace(self._search, y=log_squares(x, self._usual_size))
        descent = search.best(self._estimates)
        return np.array([*search.model(descent.point)._values().values()]) * (1 if descent.converged else np.nan)

    def _why_not_nested(self, larger: Fit) -> str | None:
        if self.method == "qml":
            return "a ratio of quasi-likelihoods has no χ² distribution"
        return super()._why_not_nested(larger)

    def _steps(self) -> Sequence[Step]:
        return working.fit_steps(self)
