"""The likelihood of a model's parameters, and the search for its maximum."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from tslab.arrays import Matrix, Vector
from tslab.fitting.optimiser import MAX_ITERATIONS
from tslab.fitting.rivals import Climbs
from tslab.statespace.kalman import Run, run_filter
from tslab.statespace.search import Mask, Summit, climb, covariance, is_at_edge
from tslab.statespace.system import System


@dataclass(frozen=True)
class Likelihood:
    """Call it on the free parameters for −loglik/n. `system` takes all of them, by name.

    `nobs` values count. Parameters under which more or fewer would count, as when a stationary start turns diffuse,
    give the density of other data, so they are out of bounds. So are those that `system` refuses.
    """

    system: Callable[[Mapping[str, float]], System]
    y: Matrix
    start: Mapping[str, float]
    free: tuple[str, ...]
    positive: Mask
    nobs: int

    def params(self, point: Vector) -> dict[str, float]:
        return {**self.start, **dict(zip(self.free, point.tolist(), strict=True))}

    def point(self, params: Mapping[str, float]) -> Vector:
        return np.array([params[name] for name in self.free], dtype=float)

    def filtered(self, params: Mapping[str, float]) -> Run:
        return run_filter(self.system(params), self.y)

    def run(self, point: Vector) -> Run | None:
        try:
            with np.errstate(all="ignore"):
                return self.filtered(self.params(point))
        except (ValueError, ArithmeticError):
            return None

    def __call__(self, point: Vector) -> float:
        run = self.run(point)
        return -run.loglik / self.nobs if run is not None and run.nobs == self.nobs else np.inf

    def maximum(self, max_iterations: int, *, near: bool = False) -> tuple["Likelihood", Summit]:
        """A search that began diffuse, and ends against the stationary region, starts again from inside it."""
        summit = climb(self, self.point(self.start), self.positive, max_iterations, near=near)
        for move in () if near or not max_iterations else np.diag(1e-4 * summit.point)[~self.positive]:
            for beyond in (summit.point - move, summit.point + move):
                if (run := self.run(beyond)) is not None and run.nobs > self.nobs and np.isfinite(run.loglik):
                    return replace(self, start=self.params(beyond), nobs=run.nobs).maximum(max_iterations)
        return self, summit

    def climbs(self, summit: Summit) -> Climbs:
        """The ends of all the climbs that led to this one's choice."""

        def finish(point: Vector) -> Vector:
            return climb(self, point, self.positive, MAX_ITERATIONS, near=True).point

        return Climbs(summit.point, summit.others, self, self.nobs, finish, self.params)

    def edges(self, point: Vector) -> list[str]:
        return [name for name, edge in zip(self.free, is_at_edge(self, point, self.positive), strict=True) if edge]

    def covariance(self, point: Vector) -> Matrix:
        return covariance(self, point, self.positive, self.nobs)
