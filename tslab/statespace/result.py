"""A fitted state-space model."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from tslab.arrays import Matrix, Vector
from tslab.display.blocks import Block, Table
from tslab.display.explanation import Step
from tslab.display.markup import verbatim
from tslab.display.numbers import counted, joined, number, tex
from tslab.errors import InputError
from tslab.fitting.fit import NOT_CONVERGED, Fit, differenced_words
from tslab.fitting.optimiser import MAX_ITERATIONS
from tslab.fitting.regressors import quoted
from tslab.fitting.rivals import Climbs
from tslab.series.door import Observations
from tslab.series.tables import TableObservations, observe_table
from tslab.statespace.filtered import FilteredStates
from tslab.statespace.kalman import Run, run_filter
from tslab.statespace.likelihood import Likelihood
from tslab.statespace.model import StateSpace
from tslab.statespace.model_working import model_equations, start_words
from tslab.statespace.search import Summit
from tslab.statespace.simulation import from_innovations, futures
from tslab.statespace.states import SmoothedStates
from tslab.statespace.system import System
from tslab.statespace.working import forecast_steps


class StateSpaceFit(Fit):
    """What `fit_state_space` returns: a `Fit` whose `.model` is a `StateSpace`.

    `.filtered` and `.smoothed` are the estimates of the states. Like the forecasts, they take the parameters as known.
    A positive parameter that is estimated at zero is exactly 0, has no standard error, and is named in `.doubts`.

    >>> fit = ts.fit_structural(ts.datasets.load("nile"))
    >>> round(fit.smoothed.mean.iloc[0, 0]), round(fit.filtered.mean.iloc[-1, 0])
    (1112, 798)
    """

    model: StateSpace
    method = "ml"
    _likelihood: Likelihood
    _summit: Summit
    _trimmed: int = 0

    def __init__(
        self,
        build: Callable[..., StateSpace],
        data: Observations,
        likelihood: Likelihood,
        summit: Summit,
        **attributes: Any,
    ) -> None:
        estimates = likelihood.params(summit.point)
        self._set(model=build(**estimates), converged=summit.converged, _likelihood=likelihood, _summit=summit)
        self._set(_estimates=estimates, _fixed=frozenset(estimates) - set(likelihood.free), _pieces=(data,))
        self._set(**attributes)
        doubts = [*[NOT_CONVERGED] * (not summit.converged), *map(self._zero_doubt, self._zeros)]
        if edges := likelihood.edges(summit.point) if not likelihood.positive.all() else []:
            doubts.append(
                f"The search ended with {quoted(edges)} at an edge, beyond which the model is not valid, or its start "
                "changes from stationary to diffuse. List any variance in positive=, or give the model an initial_cov."
            )
        self._set(_own_doubts=tuple(doubts))

    @property
    def _zeros(self) -> list[str]:
        return [name for name in self._variance_names() if self._estimates[name] == 0]

    def _zero_doubt(self, name: str) -> str:
        return f'"{name}" is estimated at zero, the edge of its range, where it has no standard error.'

    @cached_property
    def _observations(self) -> TableObservations:
        """On the model's scale."""
        data = self._data
        if self._scale.lam is not None:
            data = data.with_values(self._scale.apply(data), units=f"{self._scale.name} of {data.axis_label}")
        return replace(observe_table(data), trimmed=self._trimmed)

    @cached_property
    def _system(self) -> System:
        return self.model._system_for(self._observations)

    @cached_property
    def _run(self) -> Run:
        return run_filter(self._system, self._observations.values, "errors")

    @cached_property
    def filtered(self) -> FilteredStates:
        """The state at each time, given the observations up to then."""
        return FilteredStates(self.model, self._observations, "square_root" if self._run.root else "standard")

    @cached_property
    def smoothed(self) -> SmoothedStates:
        """The state at each time, given all the observations."""
        return SmoothedStates(self.model, self._observations)

    @property
    def nobs(self) -> int:
        """The number of values in the likelihood: neither the missing ones, nor those that a diffuse start uses up."""
        return int(self._run.nobs)

    @property
    def loglik(self) -> float:
        """The log-likelihood of those values, with its 2π terms."""
        return self._run.loglik

    @property
    def _name(self) -> str:
        return "the state-space model"

    @property
    def _arma_terms(self) -> int:
        """Harvey (1989): one parameter only sets the scale, and each of the others can remove autocorrelation."""
        return max(self._free_count - 1, 0)

    @property
    def _used_up(self) -> int:
        return len(self._observations.observed) - self.nobs

    @property
    def _first_values(self) -> str:
        return "its first value" if self._used_up == 1 else f"its first {self._used_up} values"

    @property
    def _likelihood_of(self) -> str:
        """If differencing removes just what is diffuse, this is the likelihood that an ARIMA model has too."""
        T, A, used = self._system.T, self._system.A, self._used_up
        if used and used == A.shape[1] and len(T) == len(self._system.Z) == self.model._width == 1:
            for d, period in [(used, 0), *((d, used - d) for d in range(3) if used - d > 1)]:
                left = np.linalg.matrix_power(np.eye(len(A)) - T[0], d) @ A
                left = left - np.linalg.matrix_power(T[0], period) @ left if period else left
                if np.abs(left).max() < 1e-9:
                    return differenced_words(d, int(period > 0), period)
        return "the series" + f", given {self._first_values}" * bool(used)

    @property
    def _bootstrap_start(self) -> str:
        kept = f", and shares {self._first_values} with the data" * bool(self._used_up)
        return f"Each replicate has them as its innovations. It starts as the model does{kept}."

    def _equations(self) -> Sequence[Block]:
        return model_equations(self.model)

    def _variance_names(self) -> Sequence[str]:
        return [
            name
            for name, is_positive in zip(self._likelihood.free, self._likelihood.positive, strict=True)
            if is_positive
        ]

    def _at_edge(self) -> Sequence[str]:
        return self._zeros

    def _remedy(self, seasonal: bool) -> str:
        return "a seasonal state" if seasonal else "a further state, such as an autoregressive one"

    def _covariance(self) -> Matrix:
        return self._likelihood.covariance(self._summit.point)

    def _climbs(self) -> Climbs:
        return self._likelihood.climbs(self._summit)

    def _one_step_errors(self) -> tuple[Vector, Vector]:
        y = self._observations.values
        counted = np.where(np.isnan(self._run.standardized(y)), np.nan, 1.0)
        return (counted * (y - self._run.trace.expected))[:, 0], np.sqrt(counted * self._run.variances)[:, 0]

    def _predict(self, regressors: Matrix) -> tuple[Vector, Vector]:
        centre, spread = self.model._predict(self._observations, len(regressors))
        return centre[:, 0], spread[:, 0]

    def _table_paths(self, shocks: Matrix) -> Matrix:
        self.model._predict(self._observations, len(shocks))
        return futures(self.model._system_for(self._observations, len(shocks)), self._observations.values, shocks)

    def _future_paths(self, shocks: Matrix, regressors: Matrix) -> Matrix:
        return self._table_paths(shocks[:, None])[:, 0]

    def _carry_on(self, piece: Observations, regressors: Matrix) -> dict[str, Any]:
        self.model._require_times(self._trimmed + len(self._data) + len(piece), "the data now has")
        return super()._carry_on(piece, regressors)

    def _search_again(self, y: Matrix) -> Summit:
        return replace(self._likelihood, y=y, start=self._estimates).maximum(MAX_ITERATIONS, near=True)[1]

    def _refit_replicate(self, shocks: Vector, rng: np.random.Generator) -> Vector:
        summit = self._search_again(from_innovations(self._system, self._observations.values, self._run, shocks))
        if not summit.converged:
            raise InputError(NOT_CONVERGED)
        return np.array(list(self._likelihood.params(summit.point).values()))

    def _steps(self) -> Sequence[Step]:
        run, y, likelihood = self._run, self._observations.values, self._likelihood
        cells = np.argwhere(np.isfinite(run.standardized(y)))
        rows = [
            [verbatim(self._data.label(t)), number(y[t, i] - run.trace.expected[t, i]), number(run.variances[t, i])]
            for t, i in (cells[[0, 1, 2, -1]] if len(cells) > 4 else cells)
        ]
        used = f" That uses up {counted(self._used_up, 'value')}." * bool(self._used_up)
        begun = joined(f"{verbatim(name)} $= {tex(likelihood.start[name])}$" for name in likelihood.free)
        search = (
            f"The search began at {begun}, with "
            rf"$\ell = {tex(-likelihood(likelihood.point(likelihood.start)) * likelihood.nobs, 5)}$, and took "
            f"{counted(self._summit.iterations, 'iteration')}. It moves the square roots of the positive parameters, "
            "so that a variance can reach zero. The standard errors come from the Hessian at the maximum."
        )
        return [
            [f"Write the model in state-space form. {start_words(self.model)}{used}", *model_equations(self.model)],
            [
                "The Kalman filter predicts each value from those before it. Its errors are independent, with "
                "variances $F_t$. At the estimates, the first few and the last are:",
                Table(["time", "error $e_t$", "variance $F_t$"], rows),
            ],
            rf"Over all $n = {run.nobs}$, they give$$\sum \log F_t = {tex(run.log_variances, 6)}, \qquad "
            rf"\sum e_t^2 / F_t = {tex(run.squares, 5)}$$and the log-likelihood is$$\ell = -\frac{{n}}{{2}} \log 2\pi "
            rf"- \frac{{1}}{{2}} \sum \log F_t - \frac{{1}}{{2}} \sum e_t^2 / F_t$$"
            rf"$$\ell = -\frac{{{run.nobs}}}{{2}} \log 2\pi - \frac{{{tex(run.log_variances, 6)}}}{{2}} - "
            rf"\frac{{{tex(run.squares, 5)}}}{{2}} = {tex(run.loglik, 5)}$$",
            search if likelihood.free else "Every parameter is fixed, so there is no search.",
        ]

    def _forecast_steps(self, regressors: Matrix) -> Sequence[Step]:
        return forecast_steps(self.model, self._observations)
