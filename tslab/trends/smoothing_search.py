"""The likelihood of exponential smoothing's weights, its maximum, and its curvature there."""

import itertools
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from tslab.arrays import Matrix, Vector
from tslab.fitting.optimiser import Descent, best_of, hessian, invert_information, minimise
from tslab.fitting.rivals import Climbs
from tslab.series.spacing import Ticks
from tslab.trends.recursions import State, Weights, one_step_errors

_GUESSES = {"alpha": (0.05, 0.3, 0.6, 0.9), "beta": (0.02, 0.2, 0.7), "gamma": (0.1, 0.6)}
_STARTS = 3
EDGE = 2e-4


@dataclass(frozen=True)
class Likelihood:
    """Of the values `x` that follow the state `start`. A point holds the weights that are named in `free`."""

    x: Vector
    seasons: Ticks
    start: State
    free: tuple[str, ...]
    fixed: Mapping[str, float]

    def weights(self, point: Vector) -> Weights:
        held = {name: value for name, value in self.fixed.items() if name != "sigma2"}
        return Weights(**held, **dict(zip(self.free, point.tolist(), strict=True)))

    def _noise(self, point: Vector) -> tuple[Vector, Vector]:
        """The errors in units that give each the variance σ², and those units."""
        # A large level would drown the small changes that the search makes.
        level, seen = self.start.level * (not self.start.multiplicative), ~np.isnan(self.x)
        start = replace(self.start, level=self.start.level - level)
        with np.errstate(all="ignore"):
            errors, spread = one_step_errors(self.weights(point), start, self.x - level, self.seasons)
            return errors[seen] / spread[seen], spread[seen]

    def variance(self, point: Vector) -> float:
        return self.fixed.get("sigma2") or float(np.mean(self._noise(point)[0] ** 2))

    def deviance(self, point: Vector, variance: float | None = None) -> float:
        """Minus the log-likelihood per value, but for a constant. The variance is at its best unless it is given."""
        noise, spread = self._noise(point)
        with np.errstate(all="ignore"):
            squares = float(np.mean(noise**2))
            variance = variance or self.fixed.get("sigma2") or squares
            value = (np.log(variance) + np.divide(squares, variance)) / 2 + np.log(spread).mean()
        return float(value) if np.isfinite(value) else np.inf

    def maximise(self, start: Mapping[str, float], max_iterations: int) -> Descent:
        """Descend from the best few points of a grid, or from `start` alone."""
        grid = itertools.product(*([start[name]] if name in start else _GUESSES[name] for name in self.free))
        guesses = sorted((self.deviance(np.array(point)), point) for point in grid)
        base, bounds = guesses[0][0], [(0.0, 1.0)] * len(self.free)
        descents = [
            minimise(lambda point: self.deviance(point) - base, np.array(guess), max_iterations, bounds=bounds)
            for _, guess in guesses[:_STARTS]
        ]
        return best_of(descents)

    def climbs(self, descent: Descent, max_iterations: int) -> Climbs:
        """The ends of all the climbs that led to this one's choice."""

        def estimates(point: Vector) -> dict[str, float]:
            return dict(zip(self.free, point.clip(0, 1).tolist(), strict=True))

        def finish(point: Vector) -> Vector:
            return self.maximise(estimates(point), max_iterations).point

        return Climbs(descent.point, descent.others, self.deviance, int(np.isfinite(self.x).sum()), finish, estimates)

    def covariance(self, point: Vector) -> Matrix:
        """Of the free weights and σ². A weight at an edge, or that an edge leaves idle, has none."""
        alpha, variance = self.weights(point).alpha, self.variance(point)
        idle = {"beta": alpha < EDGE, "gamma": alpha > 1 - EDGE}
        inside = [EDGE < at < 1 - EDGE and not idle.get(name) for name, at in zip(self.free, point, strict=True)]
        moving = np.array([*inside, *[True] * ("sigma2" not in self.fixed)], bool)
        # Each weight moves in proportion to itself, since the likelihood of a small one bends quickly.
        centre, k = np.r_[point, variance][: len(moving)], len(point)

        def deviance(move: Vector) -> float:
            nearby = centre.copy()
            nearby[moving] *= 1 + move
            return self.deviance(nearby[:k], nearby[k] if len(nearby) > k else None)

        matrix, count = np.full((len(moving), len(moving)), np.nan), np.isfinite(self.x).sum()
        if moving.any():
            relative = invert_information(count * hessian(deviance, np.zeros(moving.sum()), 1e-3))
            matrix[np.ix_(moving, moving)] = relative * np.outer(centre[moving], centre[moving])
        return matrix
