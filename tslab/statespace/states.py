"""Estimates of the hidden state at each time: what the filter and the smoother share."""

from collections.abc import Hashable
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from tslab.arrays import Matrix, Vector
from tslab.correlation.intervals import quantile
from tslab.display.base import Plottable
from tslab.display.blocks import Block, Folded, Table, Text
from tslab.display.explanation import Explanation
from tslab.display.markup import verbatim
from tslab.display.numbers import joined
from tslab.display.panel import BLUE, GREY, INK, Panel
from tslab.display.picture import Picture
from tslab.errors import FitWarning, InputError, warn
from tslab.series.panels import outline_rows
from tslab.series.tables import TableObservations
from tslab.series.timeline import row_at
from tslab.statespace.kalman import PREDICTED, Run, run_filter
from tslab.statespace.matrices import Matrices
from tslab.statespace.smoother import Beliefs, beliefs_of, run_smoother
from tslab.statespace.system import System, diagonal
from tslab.statespace.working import smoother_steps

if TYPE_CHECKING:
    from tslab.statespace.model import StateSpace

_MOST_PANELS = 3
_MOST_NUMBERS = 10**8


def spread_of(covariances: Matrix) -> Matrix:
    return np.sqrt(np.maximum(diagonal(covariances), 0))


def read_only(array: Matrix) -> Matrix:
    array.flags.writeable = False
    return array


class States(Plottable):
    """A normal distribution for the state at each time. Where it is diffuse, the mean is NaN and the variance ∞."""

    model: "StateSpace"
    _data: TableObservations
    _system: System
    _run: Run
    _word: str

    def __init__(self, model: "StateSpace", data: TableObservations, root: bool | None = None) -> None:
        system = model._system_for(data)
        if len(data) * len(system.mean) ** 2 > _MOST_NUMBERS:
            raise InputError(
                f"The covariances of {len(system.mean):,} states at {len(data):,} times are too many to keep. "
                "Use a shorter stretch. The likelihood and the forecasts keep none, and take any length."
            )
        self._set(model=model, _data=data, _system=system, _run=run_filter(system, data.values, "states", root))
        for doubt in self._doubts():
            warn(doubt, FitWarning)

    def _doubts(self) -> list[str]:
        if self._run.impossible < 0:
            return []
        return [
            f"The model leaves no uncertainty about the observation at {self._data.label(self._run.impossible)}, "
            "which turns out otherwise. The filter passes over it, and the likelihood is 0. Give obs_cov some variance."
        ]

    @property
    def _names(self) -> tuple[str, ...]:
        return self.model.state_names

    @property
    def _beliefs(self) -> Beliefs:
        raise NotImplementedError

    @cached_property
    def _matrices(self) -> Matrices:
        return self.model._matrices_from(self._data.trimmed)

    @cached_property
    def _state(self) -> tuple[Matrix, Matrix]:
        return self._beliefs.first(len(self._names)).limit()

    @cached_property
    def _signal(self) -> tuple[Matrix, Matrix]:
        states = self._beliefs.first(len(self._names))
        return states.through(self._matrices.obs_intercept, self._matrices.observation).limit()

    @cached_property
    def _prediction(self) -> tuple[Matrix, Matrix]:
        """Of each row of observations, from the rows before it."""
        states = beliefs_of(self._run, PREDICTED).first(len(self._names))
        mean, cov = states.through(self._matrices.obs_intercept, self._matrices.observation).limit()
        return mean, cov + self._matrices.obs_cov[: len(cov)]

    def _by_state(self, values: Matrix) -> pd.DataFrame:
        return pd.DataFrame(values, self._data.index.copy(), list(self._names), copy=True)

    def _by_series(self, values: Matrix, name: str) -> pd.Series | pd.DataFrame:
        return self._data.frame(values) if values.shape[1] > 1 else self._data.column(0).series(values[:, 0], name)

    @property
    def mean(self) -> pd.DataFrame:
        """The estimate of the state: a row for each time, and a column for each state."""
        return self._by_state(self._state[0])

    @property
    def cov(self) -> Matrix:
        """The covariance of its error, n × k × k."""
        return read_only(self._state[1])

    @property
    def se(self) -> pd.DataFrame:
        """The standard deviation of its error."""
        return self._by_state(spread_of(self.cov))

    def interval(self, level: float = 0.95) -> pd.DataFrame:
        """Each state's confidence interval. `result["lower"]` and `result["upper"]` are shaped like `.mean`."""
        half = quantile(level) * self.se
        return pd.concat({"lower": self.mean - half, "upper": self.mean + half}, axis=1)

    @property
    def signal(self) -> pd.Series | pd.DataFrame:
        """The estimate of d + Z x_t, which is the observation without its noise. It is there at a gap too."""
        return self._by_series(self._signal[0], "signal")

    @property
    def signal_se(self) -> pd.Series | pd.DataFrame:
        """The standard deviation of that estimate's error."""
        return self._by_series(spread_of(self._signal[1]), "se")

    @property
    def innovations(self) -> pd.Series | pd.DataFrame:
        """The errors of the one-step predictions. NaN at a gap, and where a diffuse start allows no prediction."""
        return self._by_series(self._data.values - self._prediction[0], "innovation")

    @property
    def standardized_innovations(self) -> pd.Series | pd.DataFrame:
        """The innovations, made independent with variance 1. A later column is taken given the earlier ones."""
        return self._by_series(self._run.standardized(self._data.values), "standardized innovation")

    @property
    def loglik(self) -> float:
        """The log-likelihood, without the observations that a diffuse start uses up."""
        return self._run.loglik

    @property
    def nobs(self) -> int:
        """The number of values in the likelihood."""
        return int(self._run.nobs)

    def to_frame(self) -> pd.DataFrame:
        """Each state's estimate, and beside it the standard error."""
        mean, se = self.mean, self.se.add_suffix(" se")
        return pd.concat([frame.iloc[:, j] for j in range(mean.shape[1]) for frame in (mean, se)], axis=1)

    def _row_of(self, time: Any, usual: int) -> int:
        return usual if time is None else row_at(self._data.index, self._data.spacing, time)

    def _band_panel(self, title: str, label: Hashable, centre: Vector, spread: Vector, observed: int | None) -> Panel:
        data, half = self._data, quantile(0.95) * spread
        panel = Panel(title, data.time_label, str(label), whole_x=data.index.dtype.kind == "i")
        rows = outline_rows(centre)
        panel.band(
            data.index[rows],
            (centre - half)[rows],
            (centre + half)[rows],
            label="95% confidence interval" * (observed == 0),
        )
        if observed is not None:
            values = data.values[:, observed]
            seen, few = outline_rows(values), len(data) <= 200
            name = "observed" * (observed == 0)
            panel.points(data.index[seen], values[seen], INK if few else GREY, size=2.5 if few else 1.5, label=name)
        return panel.line(data.index[rows], centre[rows], BLUE, width=1.5, label=self._word * (observed == 0))

    @property
    def _is_signal(self) -> bool:
        return not self._shown_states() and not self._matrices.obs_intercept.any()

    def _shown_states(self) -> list[int]:
        """Not a state that only remembers another's last value, nor one that the signal's panel shows already."""
        T, Z, V = self._matrices.transition[0], self._matrices.observation, self._system.V[0]
        if Z.size == 1 and Z.item() == 1:
            return []
        is_lag = ((T != 0).sum(axis=1) == 1) & (T.sum(axis=1) == 1) & (np.diag(T) == 0) & (np.diag(V)[: len(T)] == 0)
        return np.flatnonzero(~is_lag)[:_MOST_PANELS].tolist()

    def _panels(self) -> list[Panel]:
        (signal, signal_cov), (mean, cov), shown = self._signal, self._state, self._shown_states()
        title = f"{self._word.capitalize()} {self._names[0] if self._is_signal else 'signal'}"
        several = len(self._data.names) > 1
        panels = [
            self._band_panel(
                title * (j == 0),
                column.name if several else column.axis_label,
                signal[:, j],
                spread_of(signal_cov)[:, j],
                j,
            )
            for j, column in enumerate(self._data.columns()[:_MOST_PANELS])
        ]
        for j in shown:
            panels.append(self._band_panel("", self._names[j], mean[:, j], spread_of(cov)[:, j], None))
        for panel in panels:
            panel.xlim = panels[0].limits()[0]
        for panel in panels[:-1]:
            panel.xlabel = ""
        return panels

    def _picture(self) -> Picture:
        names = [self._names[j] for j in self._shown_states()]
        shown = f"the {self._names[0]}" if self._is_signal else joined(["the signal", *names])
        estimates = f"{self._word} estimates of {shown} and their 95% confidence intervals"
        alt = f"The observations of {self._data.title}, with {estimates}."
        return Picture([[panel] for panel in self._panels()], alt)

    def _view(self) -> list[Block]:
        frame = self.to_frame().iloc[:, :8]
        frame = frame.mask(frame.abs() < 1e-7 * frame.replace(np.inf, 0).abs().max().max(), 0.0)
        return [
            self._picture(),
            Text(f"n = {self.nobs:,},  log-likelihood = {self.loglik:.2f}", "aside"),
            Folded("The numbers", [Table.of(frame)]),
            *(Text(verbatim(doubt), "doubt") for doubt in self._doubts()),
        ]


class SmoothedStates(States):
    """The state at each time, given all the observations. `StateSpace.smooth(y)` returns one.

    `.model` is the `StateSpace` that it came from.

    >>> smoothed = ts.StateSpace(1, 1, state_cov=1, obs_cov=0).smooth([2, np.nan, 6])
    >>> smoothed.to_frame().round(3)
       state  state se
    0    2.0     0.000
    1    4.0     0.707
    2    6.0     0.000
    """

    _word = "smoothed"

    @cached_property
    def _beliefs(self) -> Beliefs:
        return run_smoother(self._system, self._data.values, self._run)

    def explain(self, time: Any = None) -> Explanation:
        """One backward step, at a `time` of the index. By default it is the last but one, where the smoother starts."""
        row = self._row_of(time, max(len(self._data) - 2, 0))
        return Explanation(f"The smoother at {verbatim(self._data.label(row))}", smoother_steps(self, row))
