"""A fit of exponential smoothing."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from tslab.arrays import Matrix, Vector
from tslab.display.blocks import Block, Table, equation
from tslab.display.explanation import Step
from tslab.display.markup import verbatim
from tslab.display.numbers import bracketed, counted, joined, tex
from tslab.errors import InputError
from tslab.fitting.fit import NOT_CONVERGED, Fit
from tslab.fitting.optimiser import Descent
from tslab.fitting.refusals import predicted_exactly
from tslab.fitting.rivals import Climbs
from tslab.series.door import Observations
from tslab.series.spacing import Ticks
from tslab.trends.recursions import (
    State,
    first_state,
    forecast_spread,
    is_filtered,
    one_step_errors,
    psi_weights,
    smooth,
)
from tslab.trends.smoother import Smoother, method_name
from tslab.trends.smoothing_search import EDGE, Likelihood

_AT_ZERO = {
    "alpha": "the level never learns from the data. A fixed trend, from ts.fit_trend, may suit the series better",
    "beta": "the slope keeps its starting value",
    "gamma": "the seasonal component keeps its starting values",
}
_AT_ONE = {
    "alpha": "the level is the latest value, and nothing is smoothed. An ARIMA model may suit the series better",
    "beta": "the slope is the latest change in the level",
    "gamma": "the seasonal component is taken from the latest cycle alone",
}
_AT_EDGE = (_AT_ZERO, _AT_ONE)
_LONGEST_STEPWISE_SEARCH = 1_000_000


class SmoothingFit(Fit):
    """What `fit_smoothing` returns: a `Fit` whose `.model` is a `Smoother`.

    >>> fit = ts.fit_smoothing([10, 14, 11, 15], fixed={"alpha": 0.5})
    >>> fit.components["level"].tolist()
    [10.0, 12.0, 11.5, 13.25]
    """

    model: Smoother
    method = "ml"
    # How many of the first values go to make the starting state.
    _used: int
    _max_iterations: int
    _descent: Descent
    _grave: tuple[str, ...]

    def __init__(
        self,
        data: Observations,
        names: Sequence[str],
        period: int,
        multiplicative: bool,
        fixed: Mapping[str, float],
        start: Mapping[str, float],
        max_iterations: int,
    ) -> None:
        name, free = method_name("beta" in names, period > 1, multiplicative), tuple(n for n in names if n not in fixed)
        data.require_length(period + ("beta" in names and period == 1) + len(free) + 1, f"fit {name}")
        seasons = data.require_variation().seasons(period)
        state, used = first_state(data.values, seasons, period, "beta" in names, multiplicative)
        data.rows(used, None).require_length(len(free) + 1, f"fit {name} after {data.label(used - 1)}, where it starts")
        likelihood = Likelihood(data.values[used:], seasons[used:], state, free, fixed)
        if free and len(data) > _LONGEST_STEPWISE_SEARCH and not is_filtered(state, likelihood.x, likelihood.seasons):
            raise InputError(
                f"Cannot fit {name}: {data.title} has {len(data):,} values, and with gaps, holidays or a long or "
                f"multiplicative season the most that tslab takes is {_LONGEST_STEPWISE_SEARCH:,}. "
                "Fit a stretch of it, and give its weights as fixed=."
            )
        size = 1 if multiplicative else np.abs(data.observed).max()
        if "sigma2" not in fixed and likelihood.variance(np.full(len(free), 0.1)) < (1e-14 * size) ** 2:
            raise predicted_exactly(name, data.title)
        descent = likelihood.maximise(start, max_iterations)
        if not np.isfinite(descent.value):
            raise InputError(f"Cannot fit {name}: with these weights its errors grow without bound. Use smaller ones.")
        weights = likelihood.weights(descent.point.clip(0, 1))
        values = {name: getattr(weights, name) for name in names} | {"sigma2": likelihood.variance(descent.point)}
        edges = {
            name: f"{name} is at its bound of {values[name]:.0f}, so {_AT_EDGE[round(values[name])][name]}."
            for name in free
            if not EDGE < values[name] < 1 - EDGE
        }
        # A slope or a season that does not change is a sound model in its own right.
        grave = [doubt for name, doubt in edges.items() if name == "alpha" or values[name] > 0.5]
        unfinished = [NOT_CONVERGED] * (not descent.converged)
        self._set(model=Smoother(values, state, int(seasons[used])), converged=descent.converged, _used=used)
        self._set(
            _own_doubts=(*unfinished, *edges.values()), _grave=(*unfinished, *grave), _max_iterations=max_iterations
        )
        self._set(_estimates=values, _fixed=frozenset(fixed), _pieces=(data,), _descent=descent)
        self._set(_regressor_pieces=(np.empty((len(data), 0)),))

    @property
    def components(self) -> pd.DataFrame:
        """The `level`, and the `slope` and `seasonal` effect if there are any, as each value left them."""
        start, used = self.model._start, self._used
        before = np.full((used, 3), np.nan)
        before[-1, :2], before[:, 2] = (start.level, start.slope), np.array(start.seasonal)[self._seasons()[:used]]
        table = np.vstack([before, self._run[0][:, 2:]])
        frame = pd.DataFrame(table, self._data.index.copy(), ["level", "slope", "seasonal"])
        return frame.loc[:, [True, self.model.beta is not None, self.model.gamma is not None]]

    def interval(self, level: float = 0.95) -> pd.DataFrame:
        """A confidence interval for each parameter. That of a weight stops at 0 and 1."""
        limits = super().interval(level)
        limits.iloc[:-1] = limits.iloc[:-1].clip(0, 1)
        return limits

    def _seasons(self, steps: int = 0) -> Ticks:
        return self._data.seasons(self.model.period, steps)

    @cached_property
    def _run(self) -> tuple[Matrix, State]:
        x, seasons = self._data.values[self._used :], self._seasons()[self._used :]
        return smooth(self.model._weights, self.model._start, x.tolist(), seasons)

    @property
    def _sigma(self) -> float:
        return float(np.sqrt(self.model.sigma2))

    def _likelihood(self) -> Likelihood:
        data, used = self._pieces[0], self._used
        free = tuple(name for name in self._free_names() if name != "sigma2")
        fixed = {name: self._estimates[name] for name in self._fixed}
        return Likelihood(data.values[used:], data.seasons(self.model.period)[used:], self.model._start, free, fixed)

    @property
    def _name(self) -> str:
        return self.model._name

    @property
    def _method_words(self) -> str:
        return "maximum likelihood" if self.model.multiplicative else "least squares"

    @property
    def _arma_terms(self) -> int:
        return sum(name != "sigma2" for name in self._free_names())

    @property
    def _likelihood_of(self) -> str:
        return f"the series, given its first {counted(self._used, 'value')}"

    @property
    def _bootstrap_start(self) -> str:
        return "Each replicate starts from the fit's own starting state, which the refit takes as known."

    def _equations(self) -> Sequence[Block]:
        return [equation(*self.model._equations())]

    def _symbol(self, name: Hashable) -> tuple[str, int]:
        return super()._symbol(name) if name == "sigma2" else (f"\\{name}", 1)

    def _remedy(self, seasonal: bool) -> str:
        return "seasonal=True" if seasonal and self.model.gamma is None else "an ARIMA model"

    def _covariance(self) -> Matrix:
        likelihood = self._likelihood()
        return likelihood.covariance(np.array([self._estimates[name] for name in likelihood.free]))

    def _climbs(self) -> Climbs:
        return self._likelihood().climbs(self._descent, self._max_iterations)

    def _one_step_errors(self) -> tuple[Vector, Vector]:
        x, seasons = self._data.values[self._used :], self._seasons()[self._used :]
        errors, spread = one_step_errors(self.model._weights, self.model._start, x, seasons)
        return errors, self._sigma * spread

    def _predict(self, regressors: Matrix) -> tuple[Vector, Vector]:
        seasons, state = self._seasons(len(regressors))[-len(regressors) :], self._run[1]
        return state.ahead(seasons), self._sigma * forecast_spread(self.model._weights, state, seasons)

    def _future_paths(self, shocks: Matrix, regressors: Matrix) -> Matrix:
        seasons, noise = self._seasons(len(shocks))[-len(shocks) :], list(self._sigma * shocks)
        return smooth(self.model._weights, self._run[1], noise, seasons, from_noise=True)[0][:, 1].copy()

    def _carry_on(self, piece: Observations, regressors: Matrix) -> dict[str, Any]:
        if self.model.multiplicative:
            piece.require_positive("use a multiplicative season", "Refit with multiplicative=False.")
        return {}

    def _refit_replicate(self, shocks: Vector, rng: np.random.Generator) -> Vector:
        original = self._likelihood()
        missing = np.isnan(original.x)
        noise = self._sigma * np.r_[shocks, rng.choice(shocks, missing.sum())]
        x = smooth(self.model._weights, original.start, noise.tolist(), original.seasons, from_noise=True)[0][:, 1]
        likelihood = replace(original, x=np.where(missing, np.nan, x))
        point = likelihood.maximise(self._estimates, self._max_iterations).point.clip(0, 1)
        values = likelihood.weights(point)._asdict() | {"sigma2": likelihood.variance(point)}
        return np.array([values[name] for name in self._estimates])

    def _why_not_nested(self, larger: Fit) -> str | None:
        if isinstance(larger, SmoothingFit) and self.model._start != larger.model._start:
            return "they start from different states"
        return super()._why_not_nested(larger)

    def _start_step(self) -> str:
        model, start, time = self.model, self.model._start, verbatim(self._data.label(self._used - 1))
        if model.gamma is not None:
            slope = (
                rf" The slope, $b = {tex(start.slope)}$, is the mean rise per step from each season to its next value."
            )
            return (
                f"Start at {time}, when every season has been "
                f"seen.{slope * (model.beta is not None)} A line through the "
                rf"mean of that first cycle gives the level $\ell = {tex(start.level, 5)}$, "
                rf"and each season starts as its "
                f"value {'over' if model.multiplicative else 'less'} the line."
            )
        slope = f", and the slope at the first change, $b = {tex(start.slope)}$" * (model.beta is not None)
        return rf"Start at {time}, with the level at that value, $\ell = {tex(start.level, 5)}${slope}."

    def _steps(self) -> Sequence[Step]:
        rows = slice(self._used, self._used + 4)
        columns = [self._data.series(self._data.values, "value"), self.fitted.rename("prediction"), self.residuals]
        table = pd.concat([*columns, self.components], axis=1).iloc[rows].rename(columns={"residual": "error"})
        chosen = joined(rf"$\{name} = {tex(self._estimates[name])}$" for name in self._likelihood().free)
        aim = (
            "the likelihood of the relative errors greatest"
            if self.model.multiplicative
            else "the squared errors least"
        )
        errors = "relative errors" if self.model.multiplicative else "errors"
        variance = "is fixed at" if "sigma2" in self._fixed else f"is the mean square of the {errors},"
        return [
            self._start_step(),
            ["Predict each value, then blend what it says with what was expected.", *self._equations()],
            ["The first steps go like this.", Table.of(table, digits=5)],
            (f"Search between 0 and 1 to make {aim}. That gives {chosen}. " if chosen else "")
            + rf"The variance {variance} $\sigma^2 = {tex(self.model.sigma2)}$.",
        ]

    def _forecast_steps(self, regressors: Matrix) -> Sequence[Step]:
        model, state, (centre, spread) = self.model, self._run[1], self._predict(np.empty((2, 0)))
        general, first = r"\ell_n", tex(state.level, 5)
        if model.beta is not None:
            general, first = rf"({general} + h\,b_n)", f"({first} + {bracketed(state.slope)})"
        if model.gamma is not None:
            sign = r"\times" if model.multiplicative else "+"
            general, first = f"{general} {sign} S", f"{first} {sign} {bracketed(state.seasonal[self._seasons(1)[-1]])}"
        season = ", where $S$ is the latest effect of the season in question" * (model.gamma is not None)
        psi = r"\alpha" + r"(1 + j\beta)" * (model.beta is not None)
        extra = r", and $\gamma(1 - \alpha)$ more at each whole cycle" * (model.gamma is not None)
        growth = (
            rf"Errors are in proportion to the forecast, so one step ahead the standard error is $\sigma$ times it, "
            f"${tex(spread[0])}$. Two steps ahead it is ${tex(spread[1])}$, to first order in $\\sigma$."
            if model.multiplicative
            else rf"So the standard error is $\sigma = {tex(spread[0])}$ one step ahead, and $\sigma\sqrt{{1 + "
            rf"{tex(psi_weights(model._weights, model.period, 2)[1])}^2}} = {tex(spread[1])}$ two steps ahead."
        )
        return [
            f"The forecast $h$ steps ahead is ${general}${season}. One step ahead that is"
            + (f"$${first} = {tex(centre[0], 5)}$$" if general != r"\ell_n" else f" ${first}$."),
            rf"An error moves the state, and a share $\psi_j = {psi}$ of it is still there $j$ steps "
            rf"later{extra}. {growth}",
        ]
