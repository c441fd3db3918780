"""Maximum likelihood for parameters of unknown size, from a start that may be far off.

The objective is minus the log-likelihood per observation. A positive parameter is searched for through its square
root. Through its log, a variance that strays towards zero finds the surface flat and never returns, and a variance
that belongs at zero never arrives.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from tslab.arrays import Matrix, Vector
from tslab.fitting.optimiser import Objective, hessian, invert_information, minimise

Mask = NDArray[np.bool_]

_MOST_ROUNDS = 12
# In the objective. A round that gains less has confirmed the one before it.
_SMALL_GAIN = 1e-7
_NO_LOSS = 1e-9


@dataclass(frozen=True)
class Summit:
    """`others` holds the points at which the climbs from any other starts ended."""

    point: Vector
    value: float
    iterations: int
    converged: bool
    others: tuple[Vector, ...] = ()


def _in_roots(objective: Objective, positive: Mask) -> Objective:
    return lambda u: objective(np.where(positive, u * u, u))


def _roots(point: Vector, positive: Mask) -> Vector:
    return np.where(positive, np.sqrt(np.abs(point)), point)


def _widths(objective: Objective, u: Vector, value: float) -> Vector:
    """For each coordinate, the unit in which the objective has a curvature of about 1."""
    widths = np.ones(len(u))
    for i, direction in enumerate(np.eye(len(u))):
        step, too_short, too_long = 0.1 * abs(u[i]) or 1e-3, 0.0, np.inf
        for _ in range(40):
            changes = [abs(objective(u + sign * step * direction) - value) for sign in (1, -1)]
            change = sum(changes) if np.isfinite(changes).all() else 2 * min(changes)
            if 1e-4 < change < 0.1:
                widths[i] = step / np.sqrt(change)
                break
            too_short, too_long = (step, too_long) if change <= 1e-4 else (too_short, step)
            if too_long < 1.5 * too_short:
                widths[i] = step
                break
            bracketed = too_short > 0 and too_long < np.inf
            step = np.sqrt(too_short * too_long) if bracketed else step * (8 if change <= 1e-4 else 1 / 8)
    return widths


def _by_powers_of_ten(objective: Objective, point: Vector, value: float, moved: Mask) -> tuple[Vector, float]:
    for factor in (10.0, 0.1):
        for _ in range(150):
            trial = np.where(moved, point * factor, point)
            if not (lower := objective(trial)) < value - 1e-3:
                break
            point, value = trial, lower
    return point, value


def _off_the_saddle(objective: Objective, u: Vector, value: float, widths: Vector, positive: Mask) -> Vector:
    """At a root of 0 the slope is 0 even if the variance ought to grow, so look a little way off."""
    for i in np.flatnonzero(positive & (np.abs(u) < 1e-2 * widths)):
        for share in (0.01, 0.1, 1.0):
            trial = np.where(np.arange(len(u)) == i, share * widths, u)
            if (lower := objective(trial)) < value:
                u, value = trial, lower
    return u


def _settle_at_zero(objective: Objective, point: Vector, value: float, positive: Mask) -> tuple[Vector, float]:
    for i in np.flatnonzero(positive):
        trial = np.where(np.arange(len(point)) == i, 0.0, point)
        if (there := objective(trial)) <= value + _NO_LOSS:
            point, value = trial, there
    return point, value


def climb(objective: Objective, start: Vector, positive: Mask, max_iterations: int, *, near: bool = False) -> Summit:
    """Find the order of size of the positive parameters, unless the start is `near`, and then descend.

    Each round of the descent measures its own units, since those at a poor start say little of those at the end.
    """
    point, value = start, objective(start)
    if not len(start) or not max_iterations:
        return Summit(point, value, 0, not len(start))
    if not near:
        point, value = _by_powers_of_ten(objective, point, value, positive)
    rooted, u, iterations, converged = _in_roots(objective, positive), _roots(point, positive), 0, False
    for _ in range(_MOST_ROUNDS):
        widths = _widths(rooted, u, value)
        u = _off_the_saddle(rooted, u, value, widths, positive)
        descent = minimise(
            lambda step, u=u, widths=widths, value=value: rooted(u + widths * step) - value,  # type: ignore[misc]
            np.zeros(len(u)),
            max_iterations - iterations,
            tolerance=3e-6,
        )
        u, value, iterations = u + widths * descent.point, value + descent.value, iterations + descent.iterations
        if (converged := descent.value > -_SMALL_GAIN and iterations < max_iterations) or iterations >= max_iterations:
            break
    return Summit(*_settle_at_zero(objective, np.where(positive, u * u, u), value, positive), iterations, converged)


def is_at_edge(objective: Objective, point: Vector, positive: Mask) -> Mask:
    """Which parameters cannot move by a millionth, one way or the other."""
    moves = np.diag(1e-6 * np.where(positive, point, np.maximum(np.abs(point), 1e-3)))
    return np.array([not np.isfinite(objective(point + move) + objective(point - move)) for move in moves], dtype=bool)


def covariance(objective: Objective, point: Vector, positive: Mask, n: int) -> Matrix:
    """The inverse of the observed information. A parameter at zero or at an edge is held there, and has NaN."""
    inside = ~(positive & (point == 0)) & ~is_at_edge(objective, point, positive)
    rooted, u, moves = _in_roots(objective, positive), _roots(point, positive), np.eye(len(point))[:, inside]

    def around(step: Vector) -> float:
        return rooted(u + moves @ step)

    widths = _widths(lambda part: around(part - u[inside]), u[inside], rooted(u))
    # Steps of a hundredth of a standard error, which is about width/√n.
    information = n * hessian(lambda step: around(widths * step), np.zeros(len(widths)), 0.01 / np.sqrt(n))
    slopes = widths * np.where(positive, 2 * u, 1.0)[inside]
    cov = np.full((len(point), len(point)), np.nan)
    cov[np.ix_(inside, inside)] = invert_information(information) * np.outer(slopes, slopes)
    return cov
