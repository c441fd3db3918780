"""The optimiser that every search can fall back on, and the numerical derivatives behind every standard error."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np
import scipy

from tslab.arrays import Matrix, Vector

Objective = Callable[[Vector], float]

MAX_ITERATIONS = 500
# L-BFGS-B's first step has length 1, which would leap over the nearest valley. It works in these units instead.
_FIRST_STEP = 0.1
NUDGE = 2e-8


@dataclass(frozen=True)
class Descent:
    """The points that a search went through, with the objective's value at each. The last is the best.

    `others` holds the points at which the climbs from any other starts ended.
    """

    points: tuple[Vector, ...]
    values: tuple[float, ...]
    converged: bool
    others: tuple[Vector, ...] = ()

    @property
    def point(self) -> Vector:
        return self.points[-1]

    @property
    def value(self) -> float:
        return self.values[-1]

    @property
    def iterations(self) -> int:
        return len(self.points) - 1

    def then(self, later: "Descent") -> "Descent":
        """This search, continued by one that started from its end or from an equivalent point."""
        return Descent(self.points[:-1] + later.points, self.values[:-1] + later.values, later.converged)


def best_of(descents: Iterable[Descent], margin: float = 0.0) -> Descent:
    """The lowest, with a note of where the others ended. A later one must win by more than `margin`."""
    best, *later = descents
    others = list(best.others)
    for descent in later:
        best, beaten = (descent, best) if descent.value < best.value - margin else (best, descent)
        others += [*descent.others, beaten.point]
    return replace(best, others=tuple(others))


def minimise(
    objective: Objective,
    start: Vector,
    max_iterations: int = MAX_ITERATIONS,
    *,
    bounds: list[tuple[float, float]] | None = None,
    tolerance: float = 1e-6,
    abandon: Callable[[Vector, float], bool] | None = None,
    with_slope: Callable[[Vector], tuple[float, Vector]] | None = None,
) -> Descent:
    """Descend from `start` by L-BFGS-B, until the slope is below `tolerance` or no more can be gained.

    The objective and the coordinates should be of order 1: minus the log-likelihood per observation, say, of
    standardized data. It may be infinite where the parameters are not allowed. `abandon` is shown each new point and
    its value, and can end the descent there. `with_slope` gives the objective and its gradient, where that is known.
    """
    points, values = [np.asarray(start, dtype=float)], [objective(np.asarray(start, dtype=float))]
    if not len(start) or not np.isfinite(values[0]) or max_iterations == 0:
        return Descent(tuple(points), tuple(values), not len(start) and bool(np.isfinite(values[0])))
    upper = np.full(len(start), np.inf) if bounds is None else np.array(bounds)[:, 1]
    latest = values[0]
    slope: Vector = np.zeros(len(start))

    def value_and_slope(scaled: Vector) -> tuple[float, Vector]:
        nonlocal latest, slope
        point = scaled * _FIRST_STEP
        latest, slope = with_slope(point) if with_slope else (objective(point), np.zeros(len(point)))
        if not np.isfinite(latest):
            # The line search can back away from a high finite value, but not from an infinite one.
            return values[-1] + 0.1, np.zeros(len(point))
        for i, at in enumerate([] if with_slope else point.tolist()):
            for nudge in (NUDGE * max(1, abs(at)), -NUDGE * max(1, abs(at))):
                point[i] = at + nudge
                if point[i] <= upper[i] and np.isfinite(nearby := objective(point)):
                    slope[i] = (nearby - latest) / nudge
                    break
            point[i] = at
        return latest, slope * _FIRST_STEP

    def record(scaled: Vector) -> None:
        if latest <= values[-1]:
            points.append(scaled * _FIRST_STEP)
            values.append(latest)
            if abandon is not None and abandon(points[-1], latest):
                raise StopIteration

    box = None if bounds is None else np.array(bounds) / _FIRST_STEP
    options = {"maxiter": max_iterations, "ftol": 1e-12, "gtol": tolerance * _FIRST_STEP, "maxcor": 20}
    with np.errstate(all="ignore"):
        result = scipy.optimize.minimize(
            value_and_slope,
            points[0] / _FIRST_STEP,
            jac=True,
            method="L-BFGS-B",
            bounds=box,
            callback=record,
            options=options,
        )
    # A line search also fails at the very bottom, where rounding error is all that is left of the slope.
    stalled_at_bottom = result.status == 2 and (np.abs(result.jac).max() < 1e-4 or _levelled_off(values))
    return Descent(tuple(points), tuple(values), bool(result.success or stalled_at_bottom))


def _levelled_off(values: list[float]) -> bool:
    return len(values) > 2 and values[-3] - values[-1] < 1e-6


def jacobian(function: Callable[[Vector], Vector], point: Vector, step: float = 1e-5) -> Matrix:
    """The derivative of each output (down) in each input (across), by central differences."""
    moves = step * np.eye(len(point))
    columns = [(function(point + move) - function(point - move)) / (2 * step) for move in moves]
    return np.array(columns).T if columns else np.empty((len(function(point)), 0))


def hessian(function: Objective, point: Vector, step: float = 1e-4) -> Matrix:
    """The second derivatives, by central differences."""
    moves, centre = step * np.eye(len(point)), function(point)

    def bend(move: Vector) -> float:
        return (function(point + move) - 2 * centre + function(point - move)) / step**2

    with np.errstate(invalid="ignore"):
        matrix = np.diag([bend(move) for move in moves])
        for i, j in combinations(range(len(point)), 2):
            matrix[i, j] = matrix[j, i] = (bend(moves[i] + moves[j]) - matrix[i, i] - matrix[j, j]) / 2
    return matrix


def invert_information(information: Matrix) -> Matrix:
    """The covariance of the estimates. It is NaN unless the likelihood curves down in every direction."""
    if np.isfinite(information).all() and (np.diag(information) > 0).all():
        size = np.sqrt(np.outer(np.diag(information), np.diag(information)))
        if not len(information) or np.linalg.eigvalsh(information / size)[0] > 1e-10:
            return np.linalg.inv(information / size) / size
    return np.full(information.shape, np.nan)
