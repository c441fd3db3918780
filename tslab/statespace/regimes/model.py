"""The hidden Markov process."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from tslab.arrays import Matrix, Seed, Vector, check_vector, generator
from tslab.correlation.correlogram import Correlogram
from tslab.display.base import Displayable
from tslab.display.blocks import Block, Text
from tslab.display.equality import EqualByValue
from tslab.display.explanation import Explanation
from tslab.display.numbers import counted, number
from tslab.errors import InputError, check_count, check_flag
from tslab.fitting.arguments import check_steps
from tslab.series.door import Observations, observe
from tslab.series.simulation import as_paths, check_shape
from tslab.series.values import sentence
from tslab.statespace.regimes.checks import check_size, check_transition, is_poisson, require_counts
from tslab.statespace.regimes.decoding import Regimes, state_labels
from tslab.statespace.regimes.forecast import MixtureForecast
from tslab.statespace.regimes.switching import Switching
from tslab.statespace.regimes.working import chain_steps, correlation_working, equations, model_name, state_table

_LONGEST_RUN_IN = 10**5


class HiddenMarkov(EqualByValue, Displayable):
    """A series whose law depends on an unseen Markov chain S_t, with states 1 to m. The chain is stationary.

    `transition[i][j]` is the probability of a move from state i + 1 to state j + 1, so each row adds up to 1. `means`
    has a value for each state. With `emission="normal"`, X_t = μ(S_t) + σ(S_t) Z_t, where `sigma2` is one variance
    (by default 1) or one for each state. `ar` makes the deviations X_t − μ(S_t) an autoregression with those
    coefficients. With `emission="poisson"`, X_t is a count with mean μ(S_t).

    >>> model = ts.HiddenMarkov([[0.9, 0.1], [0.3, 0.7]], means=[0, 3])
    >>> model.stationary_distribution.round(2).to_dict()
    {1: 0.75, 2: 0.25}
    >>> model.expected_durations.round(2).tolist()
    [10.0, 3.33]
    >>> model.decode([0.2, -0.5, 3.1, 2.7]).path.tolist()
    [1, 1, 2, 2]
    """

    transition: Matrix
    means: Vector
    sigma2: Vector | None
    emission: str
    ar: Vector
    _numbers: Switching

    def __init__(
        self, transition: Any, means: Any, sigma2: Any = None, *, emission: str = "normal", ar: Any = ()
    ) -> None:
        P, means, ar = check_transition(transition), check_vector("means", means), check_vector("ar", ar)
        m, poisson = len(P), is_poisson(emission, len(ar))
        check_size(m, len(ar))
        if len(means) != m:
            raise InputError(f"means has {counted(len(means), 'value')}, but transition is {m} × {m}. Give {m}.")
        if poisson and sigma2 is not None:
            raise InputError("The variance of a Poisson count is its mean, so leave out sigma2.")
        if poisson and means.min() < 0:
            raise InputError(f"means holds {number(means.min())}, but the mean of a count is 0 or more.")
        variances = means if poisson else check_vector("sigma2", 1.0 if sigma2 is None else sigma2)
        if len(variances) not in (1, m):
            raise InputError(
                f"sigma2 has {counted(len(variances), 'value')}, but transition is {m} × {m}. "
                "Give one variance, or one for each state."
            )
        if not poisson and variances.min() <= 0:
            raise InputError(f"sigma2 holds {number(variances.min())}, but a variance must be greater than 0.")
        numbers = Switching(P, means, variances * np.ones(m), ar, poisson)
        if np.isnan(numbers.stationary).any():
            raise InputError(
                "transition splits the states into groups that never reach each other, so the chain has no single "
                "stationary distribution to start from. Give a move between them some probability."
            )
        self._set(transition=P, means=means, sigma2=None if poisson else numbers.variances, emission=emission, ar=ar)
        self._set(_numbers=numbers)

    @property
    def stationary_distribution(self) -> pd.Series:
        """The share of the time that the chain spends in each state."""
        return pd.Series(self._numbers.stationary, state_labels(len(self.means)), name="probability", copy=True)

    @property
    def expected_durations(self) -> pd.Series:
        """The mean length of a stay in each state, 1/(1 − p_ii), in observations."""
        return pd.Series(self._numbers.durations, state_labels(len(self.means)), name="expected duration")

    @property
    def mean(self) -> float:
        """The mean of the series."""
        return float(self._numbers.stationary @ self.means)

    @property
    def variance(self) -> float:
        """The variance of the series: that within the regimes, plus that between their means."""
        return float(self._causal("find the variance").autocovariances(0)[0])

    def acvf(self, lags: int | None = None) -> Correlogram:
        """The autocovariances at lags 0 to `lags`."""
        return self._correlogram("acvf", lags)

    def acf(self, lags: int | None = None) -> Correlogram:
        """The autocorrelations at lags 0 to `lags`."""
        return self._correlogram("acf", lags)

    def simulate(
        self, n: int, seed: Seed = None, *, paths: int | None = None, with_states: bool = False
    ) -> pd.Series | pd.DataFrame:
        """`n` values, stationary from the first. With `paths`, a table of that many series.

        `with_states=True` gives one series as a table, with the columns `value` and `state`.
        """
        (n, columns), rng, numbers = check_shape(n, paths), generator(seed), self._causal("simulate")
        if check_flag("with_states", with_states) and paths is not None:
            raise InputError("with_states=True gives one series and its states. Leave out paths.")
        # An autoregression runs until it has forgotten its start from zero.
        run_in = int(np.ceil(np.log(1e-8) / np.log(max(numbers.memory, 0.1)))) + numbers.p if numbers.p else 0
        if run_in > _LONGEST_RUN_IN:
            raise InputError("Cannot simulate: ar has a root too near the unit circle. Move it further out.")
        check_shape(n + run_in, paths)
        values, states = numbers.paths(numbers.first, None, rng.standard_normal((run_in + n, columns)), rng)
        if with_states:
            return pd.DataFrame({"value": values[run_in:, 0], "state": states[run_in:, 0] + 1})
        return as_paths(values[run_in:], paths)

    def loglik(self, x: Any) -> float:
        """The log-likelihood of a series, which may have gaps. It is −∞ if the series is impossible.

        With p AR terms it is conditional on the first p values, and on the first p after each gap.
        """
        return self._numbers.loglik(self._observe(x).values)

    def decode(self, x: Any) -> Regimes:
        """Which state the chain was in at each time of a series: the probabilities, and the most probable path."""
        return Regimes(self._numbers, self._observe(x))

    def forecast(self, x: Any, steps: int) -> MixtureForecast:
        """Forecast `steps` beyond a series. Prediction intervals come from the mixture over the states to come."""
        return MixtureForecast(self.decode(x), check_steps(steps))

    def to_frame(self) -> pd.DataFrame:
        """A row for each state: its mean and variance, its share of the time, and how long it lasts."""
        columns = {"mean": self.means, "variance": self._numbers.variances}
        columns |= {"probability": self._numbers.stationary, "expected duration": self._numbers.durations}
        return pd.DataFrame(columns, state_labels(len(self.means)), copy=True)

    def explain(self) -> Explanation:
        """The stationary distribution, the expected durations and the moments, worked through."""
        return Explanation(f"{sentence(model_name(self._numbers))}, worked through", chain_steps(self._numbers))

    def _observe(self, x: Any) -> Observations:
        data = observe(x).require_length(len(self.ar) + 1, "use this model")
        return require_counts(data) if self._numbers.poisson else data

    def _causal(self, task: str) -> Switching:
        if not self._numbers.is_causal:
            raise InputError(
                f"Cannot {task}: ar has a root on or inside the unit circle, so the series is not stationary. "
                "Use the coefficients of a causal autoregression."
            )
        return self._numbers

    def _correlogram(self, kind: str, lags: int | None) -> Correlogram:
        lags = 20 if lags is None else check_count("lags", lags, 0, 10**5)
        gamma = self._causal("find the autocovariances").autocovariances(lags)
        if kind == "acf" and not gamma[0]:
            raise InputError("Every count is 0, so there are no autocorrelations. Give a state a mean above 0.")
        title, working = f"{kind.upper()} of {model_name(self._numbers)}", partial(correlation_working, self._numbers)
        return Correlogram(kind, 0, gamma / gamma[0] if kind == "acf" else gamma, title=title, working=working)

    def _view(self) -> list[Block]:
        numbers = self._numbers
        return [Text(sentence(model_name(numbers)), "title"), *equations(numbers), state_table(numbers)]
