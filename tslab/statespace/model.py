"""The linear Gaussian state-space model."""

from collections.abc import Sequence
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd

from tslab.arrays import Matrix, Seed, Vector, generator
from tslab.display.base import Displayable
from tslab.display.blocks import Block
from tslab.display.equality import EqualByValue
from tslab.display.explanation import Explanation
from tslab.display.numbers import counted
from tslab.errors import InputError, brief, check_choice, check_count, check_flag
from tslab.fitting.arguments import check_steps
from tslab.fitting.forecast import Forecast
from tslab.fitting.refusals import refuse_overflow
from tslab.fitting.table_forecast import TableForecast
from tslab.series.simulation import check_shape
from tslab.series.tables import TableObservations, observe_table
from tslab.series.timeline import as_times
from tslab.series.values import as_pandas
from tslab.statespace.filtered import FilteredStates
from tslab.statespace.kalman import run_filter
from tslab.statespace.matrices import Matrices, check_matrices, check_start
from tslab.statespace.model_working import explain_model, model_view
from tslab.statespace.simulation import simulate, smoothing_error
from tslab.statespace.start import choose_start
from tslab.statespace.states import SmoothedStates
from tslab.statespace.steady import SteadyState, hessenberg_rotation
from tslab.statespace.symbols import entry_table
from tslab.statespace.system import System, assemble
from tslab.statespace.working import forecast_steps


class StateSpace(EqualByValue, Displayable):
    """A hidden state x_t = c + T x_(t−1) + R w_t, which is seen as y_t = d + Z x_t + v_t.

    T is `transition`, Z is `observation`, c and d are the intercepts, and R is `loading` (the identity if left out).
    The normal noises w and v have the covariances `state_cov` and `obs_cov`, and `cross_cov` is cov(w_(t+1), v_t).
    Any covariance may be singular. A number serves for a 1 × 1 matrix, and `state_names` label the states.

    `initial_mean` and `initial_cov` describe x_0, one step before the first observation. Left out, the start is
    stationary where T allows and exactly diffuse elsewhere. `np.inf` on the diagonal of `initial_cov` makes that
    state diffuse. Observations that a diffuse start uses up are no part of the likelihood.

    A leading time axis makes a matrix vary. It begins at the first row of the data, even if that is missing, and has
    to reach as far as any forecast. The first matrices choose the start. Each argument is kept as an attribute.

    >>> model = ts.StateSpace(1, 1, state_cov=1, obs_cov=2)
    >>> model.filter([4, 8, np.nan, 6]).mean.round(2)
       state
    0   4.00
    1   6.40
    2   6.40
    3   6.15
    """

    transition: Matrix
    observation: Matrix
    state_cov: Matrix
    obs_cov: Matrix
    initial_mean: Vector | None
    initial_cov: Matrix | None
    cross_cov: Matrix | None
    state_intercept: Vector
    obs_intercept: Vector
    loading: Matrix
    state_names: tuple[str, ...]
    _matrices: Matrices

    def __init__(
        self,
        transition: Any,
        observation: Any,
        state_cov: Any,
        obs_cov: Any,
        initial_mean: Any = None,
        initial_cov: Any = None,
        cross_cov: Any = None,
        state_intercept: Any = 0,
        obs_intercept: Any = 0,
        loading: Any = None,
        *,
        state_names: Sequence[str] | None = None,
    ) -> None:
        matrices = check_matrices(
            transition, observation, state_cov, obs_cov, cross_cov, state_intercept, obs_intercept, loading
        )
        k = matrices.transition.shape[-1]
        mean, cov = check_start(initial_mean, initial_cov, k)
        self._set(**{name: M if M is None or len(M) > 1 else M[0] for name, M in matrices._asdict().items()})
        self._set(initial_mean=mean, initial_cov=cov, state_names=_check_names(state_names, k), _matrices=matrices)

    @property
    def _width(self) -> int:
        return self.observation.shape[-2]

    @cached_property
    def _system(self) -> System:
        return self._system_from(0)

    def _system_from(self, first: int) -> System:
        c, T, R, Q, d, Z, H, S = self._matrices_from(first)
        start = choose_start(c[0], T[0], R[0] @ Q[0] @ R[0].T, Z, self.initial_mean, self.initial_cov)
        return assemble(c, T, R, Q, d, Z, H, S, start)

    def _matrices_from(self, first: int) -> Matrices:
        return Matrices._make(M if M is None or len(M) == 1 else M[first:] for M in self._matrices)

    def _require_times(self, needed: int, of: str) -> None:
        for name, length in self._matrices.lengths().items():
            if length < needed:
                raise InputError(
                    f"{name} varies with time, and is given for {length:,} times, but {of} {needed:,}. "
                    "Give a matrix for each time."
                )

    def _system_for(self, data: TableObservations, steps: int = 0) -> System:
        """The system at the times of the data, and of `steps` more."""
        if (width := data.values.shape[1]) != self._width:
            raise InputError(
                f"observation is {self._width} × {len(self.state_names)}, so the model has {self._width} series, but "
                f"the data is {len(data):,} × {width}. Give a row for each time and a column for each series."
            )
        self._require_times(data.trimmed + len(data) + steps, "the forecast ends at time" if steps else "the data has")
        return self._system_from(data.trimmed) if data.trimmed else self._system

    def _observe(self, y: Any) -> TableObservations:
        y = as_pandas(y)
        dated = isinstance(y, pd.Series | pd.DataFrame) and len(y)
        if dated and self._matrices.lengths() and not as_times(y.index).is_monotonic_increasing:
            raise InputError(
                "The times are not in increasing order, so it is not clear which row each of the model's matrices "
                "belongs to. Sort the data, and the matrices with it."
            )
        return observe_table(y)

    def filter(self, y: Any, method: str = "standard") -> FilteredStates:
        """The state at each time, given the observations so far. NaN in `y`, or in part of a row, is a missing value.

        `method="square_root"` carries Cholesky factors of the covariances. It is slower, and keeps twice the digits.
        """
        return FilteredStates(self, self._observe(y), check_choice("method", method, ("standard", "square_root")))

    def smooth(self, y: Any) -> SmoothedStates:
        """The state at each time, given all the observations."""
        return SmoothedStates(self, self._observe(y))

    def loglik(self, y: Any) -> float:
        """The exact Gaussian log-likelihood, from the prediction errors. It is −∞ if the model rules the data out."""
        data = self._observe(y)
        return run_filter(self._system_for(data), data.values).loglik

    def _predict(self, data: TableObservations, steps: int) -> tuple[Matrix, Matrix]:
        """To forecast is to filter through missing values."""
        padded = np.vstack([data.values, np.full((steps, data.values.shape[1]), np.nan)])
        run = run_filter(self._system_for(data, steps), padded, "errors")
        if run.trace.F[-steps:, :, 1].any():
            raise InputError(
                f"Cannot forecast: the start is diffuse, and {counted(len(data.observed), 'value')} cannot settle "
                "every state that the forecast depends on. Use a longer series, or give initial_cov."
            )
        centre, variances = run.trace.expected[-steps:].copy(), run.variances[-steps:]
        refuse_overflow(centre + variances, steps)
        return centre, np.sqrt(variances)

    def forecast(self, y: Any, steps: int) -> Forecast:
        """Forecast the observations `steps` ahead. With several series, the result holds data frames."""
        data, name = self._observe(y), "the state-space model"
        centre, spread = self._predict(data, check_steps(steps))
        working = partial(forecast_steps, self, data)
        if self._width > 1:
            return TableForecast(data, centre, spread, model=name, working=working)
        return Forecast(data.columns(), centre[:, 0], spread[:, 0], model=name, working=working)

    def simulate(self, n: int, seed: Seed = None, *, with_states: bool = False) -> pd.Series | pd.DataFrame:
        """`n` observations: a series, or a table with the columns y1, y2, ... A diffuse state starts from 0.

        `with_states=True` gives a table that has the states too, after the observations (y, if there is one).
        """
        n, _ = check_shape(n, None)
        self._require_times(n, "n is")
        with np.errstate(over="ignore", invalid="ignore"):
            states, y = simulate(self._system, n, generator(seed))
        if not np.isfinite(y).all():
            raise InputError(f"The path explodes beyond the largest number there is within {n:,} steps. Use fewer.")
        names = [f"y{i}" for i in range(1, self._width + 1)] if self._width > 1 else ["y"]
        if check_flag("with_states", with_states):
            return pd.DataFrame(np.hstack([y, states[:, : len(self.state_names)]]), columns=[*names, *self.state_names])
        return pd.DataFrame(y, columns=names) if self._width > 1 else pd.Series(y[:, 0])

    def sample_states(self, y: Any, seed: Seed = None, *, paths: int | None = None) -> pd.DataFrame:
        """A draw of the whole path of the state, given all the observations: a column for each state.

        With `paths`, that many draws. `result[name]` then has a column for each draw of that state.
        """
        data, rng = self._observe(y), generator(seed)
        count = 1 if paths is None else check_count("paths", paths, 1, 10**8 // len(data))
        mean, system = SmoothedStates(self, data).mean, self._system_for(data)
        k = len(self.state_names)
        errors = [smoothing_error(system, data.values, rng)[:, :k] for _ in range(count)]
        if paths is None:
            return mean + errors[0]
        draws = mean.to_numpy()[:, :, None] + np.stack(errors, axis=2)
        columns = pd.MultiIndex.from_product([self.state_names, range(count)], names=["state", "path"])
        return pd.DataFrame(draws.reshape(len(data), -1), mean.index, columns)

    def _require_constant(self, task: str, names: Sequence[str]) -> None:
        if varying := [name for name in self._matrices.lengths() if name in names]:
            raise InputError(f"Cannot {task}: {varying[0]} varies with time. Give it one matrix for all times.")

    def steady_state(self) -> SteadyState:
        """The gain and the covariances that the filter settles down to, when no value is missing."""
        names = ("transition", "observation", "state_cov", "obs_cov", "cross_cov", "loading")
        self._require_constant("find a steady state", names)
        return SteadyState(self._matrices, self._system)

    def to_hessenberg(self) -> tuple["StateSpace", Matrix]:
        """The same model for the state U x, and the orthogonal U, which makes Z stacked on T lower trapezoidal.

        This is the lower observer Hessenberg form. The filters pass over its zeros, so it is the cheaper one to run.
        Their `.mean @ U` gives back the original states.

        >>> model, U = ts.StateSpace(np.full((3, 3), 0.2), [1, 2, 2], np.eye(3), 1).to_hessenberg()
        >>> np.abs(model.observation).round(6).tolist(), float(model.transition[0, 2])
        ([[3.0, 0.0, 0.0]], 0.0)
        """
        self._require_constant("reduce to Hessenberg form", ("transition", "observation"))
        U, mean, cov = hessenberg_rotation(self.transition, self.observation), self.initial_mean, self.initial_cov
        if cov is not None and not np.isinf(np.diag(cov)).all() and not np.array_equal(U, np.eye(len(U))):
            if np.isinf(cov).any():
                raise InputError(
                    "Cannot reduce to Hessenberg form: initial_cov makes some states diffuse and not others, and the "
                    "new states mix them. Leave initial_cov out, or make it finite."
                )
            cov = U @ cov @ U.T
        rotated = StateSpace(
            np.tril(U @ self.transition @ U.T, self._width),
            np.tril(self.observation @ U.T),
            self.state_cov,
            self.obs_cov,
            None if mean is None else U @ mean,
            cov,
            self.cross_cov,
            self.state_intercept @ U.T,
            self.obs_intercept,
            U @ self.loading,
        )
        return rotated, U

    def to_frame(self) -> pd.DataFrame:
        """The entries of the matrices, a row each. If any varies, there is a column for each time."""
        return entry_table({name: M for name, M in self._matrices._asdict().items() if M is not None})

    def explain(self) -> Explanation:
        """The two equations, the eigenvalues of T, and the start that follows from them."""
        return explain_model(self)

    def _view(self) -> list[Block]:
        return model_view(self)


def _check_names(names: Any, k: int) -> tuple[str, ...]:
    if names is None:
        return tuple(f"state{i}" for i in range(1, k + 1)) if k > 1 else ("state",)
    given = [names] if isinstance(names, str) else list(names) if isinstance(names, Sequence | pd.Index) else []
    if not all(isinstance(name, str) for name in given) or not len(given) == len(set(given)) == k:
        raise InputError(f"state_names must be {counted(k, 'different name')}, one for each state, not {brief(names)}.")
    return tuple(given)
