"""The recursions of exponential smoothing: a level, a slope and a season, each nudged by every new value."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from tslab.arrays import Matrix, Vector
from tslab.series.spacing import Ticks

# From this length, a linear filter repays the time that it takes to import.
_LONG = 3000
# The filter's work grows with the period, and beyond this the plain loop is quicker.
_LONGEST_FILTERED_PERIOD = 400


class Weights(NamedTuple):
    """A part that the model lacks is one that starts at 0 and has the weight 0."""

    alpha: float
    beta: float = 0.0
    gamma: float = 0.0


@dataclass(frozen=True)
class State:
    """All that the past has to say. `seasonal` holds the latest effect of each season."""

    level: float
    slope: float = 0.0
    seasonal: tuple[float, ...] = (0.0,)
    multiplicative: bool = False

    def ahead(self, seasons: Ticks) -> Vector:
        """The forecasts for the times that follow, which fall in these seasons."""
        line, effects = self.level + self.slope * np.arange(1, len(seasons) + 1), np.array(self.seasonal)[seasons]
        return line * effects if self.multiplicative else line + effects


def smooth(
    weights: Weights, state: State, inputs: Sequence[Any], seasons: Ticks, *, from_noise: bool = False
) -> tuple[Matrix, State]:
    """For each time a row of the prediction, the value, and the new level, slope and season; and the last state.

    `inputs` are the values, where a missing one is taken to equal its prediction. With `from_noise` they are the
    noise that makes the values, and each may be an array, for many paths at once.
    """
    (alpha, beta, gamma), multiplicative = weights, state.multiplicative
    level, slope, effects = state.level, state.slope, list(state.seasonal)
    rows: list[Any] = []
    if from_noise:
        level, slope = level + 0 * inputs[0], slope + 0 * inputs[0]
    for x, season in zip(inputs, seasons.tolist(), strict=True):
        expected, effect = level + slope, effects[season]
        prediction = expected * effect if multiplicative else expected + effect
        if from_noise:
            x = prediction * (1 + x) if multiplicative else prediction + x
        elif x != x:
            x = prediction
        level = expected + alpha * ((x / effect if multiplicative else x - effect) - expected)
        slope = slope + beta * (level - expected)
        effects[season] = effect = effect + gamma * ((x / level if multiplicative else x - level) - effect)
        rows += prediction, x, level, slope, effect
    table = np.array(rows).reshape(len(seasons), 5, *np.shape(level))
    return table, State(level, slope, tuple(effects), multiplicative)


def psi_weights(weights: Weights, period: int, count: int) -> Vector:
    """How much of one error is still in the value 0, 1, 2, ... steps later, in the additive model."""
    (alpha, beta, gamma), j = weights, np.arange(count)
    return np.where(j == 0, 1, alpha * (1 + j * beta) + gamma * (1 - alpha) * (j % period == 0))


def forecast_spread(weights: Weights, state: State, seasons: Ticks) -> Vector:
    """The standard deviations of the forecasts' errors over σ. For a multiplicative model, to first order in σ."""
    steps, period = len(seasons), len(state.seasonal)
    if not state.multiplicative:
        return np.sqrt(np.cumsum(psi_weights(weights, period, steps) ** 2))
    line = state.level + state.slope * np.arange(1, steps + 1)
    through_line = psi_weights(weights._replace(gamma=0), period, steps)
    # The variance h steps ahead is Σ (ψ_j line_h − lost_j)² over j < h, since the line was lower j steps earlier.
    psi, lost = psi_weights(weights, period, steps), state.slope * np.arange(steps) * through_line
    variances = line**2 * np.cumsum(psi**2) - 2 * line * np.cumsum(psi * lost) + np.cumsum(lost**2)
    return np.abs(np.array(state.seasonal)[seasons]) * np.sqrt(np.maximum(variances, 0))


def _errors_by_filter(weights: Weights, state: State, x: Vector, seasons: Ticks) -> Vector:
    """What the start does not explain is ψ(B) applied to the errors, and differencing makes ψ(B) a polynomial."""
    from scipy.signal import lfilter

    period, differences = len(state.seasonal), np.array([1.0, -1.0] if weights.beta else [1.0])
    differences = np.convolve(differences, np.r_[1, np.zeros(period - 1), -1])
    moving_average = np.convolve(differences, psi_weights(weights, period, len(differences)))[: len(differences)]
    return lfilter([1.0], moving_average, np.convolve(x - state.ahead(seasons), differences)[: len(x)])


def is_filtered(state: State, x: Vector, seasons: Ticks) -> bool:
    """Whether the errors come from a linear filter, which is far quicker than a step at a time."""
    period = len(state.seasonal)
    if len(x) < _LONG or state.multiplicative or period > _LONGEST_FILTERED_PERIOD:
        return False
    return not np.isnan(x).any() and bool((np.diff(seasons) % period == 1 % period).all())


def one_step_errors(weights: Weights, state: State, x: Vector, seasons: Ticks) -> tuple[Vector, Vector]:
    """The prediction errors, and their standard deviations over σ, which are larger just after a gap."""
    if is_filtered(state, x, seasons):
        return _errors_by_filter(weights, state, x, seasons), np.ones(len(x))
    period, seen = len(state.seasonal), np.flatnonzero(~np.isnan(x))
    try:
        predictions = smooth(weights, state, x.tolist(), seasons)[0][:, 0]
    except ZeroDivisionError:
        predictions = np.full(len(x), np.inf)
    spread, skipped = np.ones(len(x)), np.diff(seen, prepend=-1) - 1
    if skipped.any():
        spread[seen] = np.sqrt(np.cumsum(psi_weights(weights, period, skipped.max() + 1) ** 2))[skipped]
    return x - predictions, spread * np.abs(predictions) if state.multiplicative else spread


def first_state(x: Vector, seasons: Ticks, period: int, sloped: bool, multiplicative: bool) -> tuple[State, int]:
    """The state after the first few values, and how many those are. It is exact for a line plus a fixed season."""
    if period == 1:
        second = int(np.flatnonzero(~np.isnan(x))[1])
        return (
            (State(float(x[second]), float(x[second] - x[0]) / second), second + 1)
            if sloped
            else (State(float(x[0])), 1)
        )
    seen = np.flatnonzero(~np.isnan(x))
    by_season = seen[np.argsort(seasons[seen], kind="stable")]
    rows = [each[:2] for each in np.split(by_season, np.cumsum(np.bincount(seasons[seen]))[:-1])]
    rises = [(x[pair[1]] - x[pair[0]]) / (pair[1] - pair[0]) for pair in rows if len(pair) == 2]
    slope, first = float(np.mean(rises)) * sloped, np.array([pair[0] for pair in rows])
    line = x[first].mean() + slope * (first - first.mean())
    if multiplicative and line.min() <= 0:
        line = np.full(period, x[first].mean())
    effects = x[first] / line if multiplicative else x[first] - line
    return State(float(line[first.argmax()]), slope, tuple(effects.tolist()), multiplicative), int(first.max()) + 1
