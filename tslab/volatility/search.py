"""The search for the maximum of a GARCH likelihood, and the covariance of the estimates."""

import math
from collections.abc import Mapping
from copy import copy
from itertools import combinations_with_replacement

import numpy as np

from tslab.arrays import Matrix, Vector
from tslab.errors import InputError
from tslab.fitting.optimiser import Descent, Objective, best_of, invert_information, jacobian, minimise
from tslab.fitting.rivals import Climbs
from tslab.fitting.sprint import sprint
from tslab.volatility.coordinates import Coordinates
from tslab.volatility.likelihood import Filtered, Likelihood

# Sums of α and of β to start from.
_STARTS = ((0.05, 0.93), (0.12, 0.83), (0.25, 0.5))
_FURTHER_STARTS = ((0.002, 0.997), (0.01, 0.985), (0.1, 0.05), (0.6, 0.3))
# A start whose log-likelihood lies this far below a maximum does not lead to a rival.
_HOPELESS = 30.0
_ROUNDS = 5
_NUDGE = 1e-8
# The square of the distance that is left to the maximum, in standard errors.
_SETTLED = 1e-8


def _second_differences(function: Objective, size: int) -> Matrix:
    """At zero, with unit steps. Four corners to each entry keep a long step's error out of a short one's entries."""
    bend, moves = np.empty((size, size)), np.eye(size) / 2
    for i, j in combinations_with_replacement(range(size), 2):
        along, across = moves[i] + moves[j], moves[i] - moves[j]
        bend[i, j] = bend[j, i] = function(along) + function(-along) - function(across) - function(-across)
    return bend


class Search:
    """Minus the log-likelihood per observation of the standardized series, as a function of a point."""

    def __init__(self, likelihood: Likelihood) -> None:
        self.likelihood, self.spec, self.n = copy(likelihood), likelihood.spec, len(likelihood.x)
        # A far-off level would drown the small changes that the search makes to the mean.
        self._level = float(likelihood.x.mean()) if self.spec.mean and "mean" not in self.spec.fixed else 0.0
        self.likelihood.x = likelihood.x - self._level
        self.coordinates = Coordinates(self.likelihood)
        self._recent: dict[bytes, tuple[Vector, Filtered]] = {}
        self._bends: dict[bytes, Matrix] = {}

    def __getstate__(self) -> dict[str, object]:
        return self.__dict__ | {"_recent": {}}

    def _run(self, point: Vector) -> tuple[Vector, Filtered]:
        """The parameters at a point, and the filter's results. Several questions are often asked of one point."""
        if (found := self._recent.get(key := point.tobytes())) is None:
            values = self.coordinates.values(point)
            found = values, self.likelihood.run(values)
            self._recent = dict([*self._recent.items()][-2:]) | {key: found}
        return found

    def estimates(self, point: Vector) -> dict[str, float]:
        """All the parameters by name, in the data's units."""
        return self._shifted(dict(zip(self.spec.names, self.coordinates.values(point).tolist(), strict=True)), 1)

    def _shifted(self, params: Mapping[str, float], sign: int) -> dict[str, float]:
        return {name: value + sign * self._level if name == "mean" else value for name, value in params.items()}

    def filtered(self, point: Vector) -> Filtered:
        return self._run(point)[1]

    def objective(self, point: Vector) -> float:
        (values, found), implied = self._run(point), self.coordinates.implied_row
        value = -float(found.terms.sum()) / self.n - math.log(self.coordinates.scale)
        return value if math.isfinite(value) and (implied is None or values[implied] >= 0) else np.inf

    def slope(self, point: Vector) -> Vector:
        """The objective's gradient: by formula for plain GARCH, and otherwise by differences."""
        if not self.spec.is_plain:
            return self.scores(point).sum(axis=0) / -self.n
        gradient = self.likelihood.derivatives(*self._run(point)).gradient()
        return gradient @ self.coordinates.plain_slopes(point) / -self.n

    def scores(self, point: Vector) -> Matrix:
        """The derivative of each observation's log density (down) in each coordinate (across)."""
        if not self.spec.is_plain:
            terms = self.filtered(point).terms
            changes = [self.filtered(point + move).terms - terms for move in _NUDGE * np.eye(len(point))]
            return np.reshape(changes, (-1, self.n)).T / _NUDGE
        return self.likelihood.derivatives(*self._run(point)).scores() @ self.coordinates.plain_slopes(point)

    def units(self, point: Vector) -> Vector:
        """How far each coordinate must move to change one observation's log density by about 1."""
        scores = self.scores(point)
        return np.clip(np.nan_to_num(np.einsum("ti,ti->i", scores, scores) / self.n, nan=1) ** -0.5, 1e-4, 3)

    def inside(self, point: Vector) -> np.ndarray:
        """Which coordinates are clear of their bounds."""
        return (point > self.coordinates.lower + 1e-9) & (point < self.coordinates.upper - 1e-9)

    def _descend(self, start: Vector, iterations: int) -> Descent:
        units, lower, upper = self.units(start), self.coordinates.lower, self.coordinates.upper
        ceiling = self.objective(start) + 5

        def objective(scaled: Vector) -> float:
            return value if (value := self.objective(scaled * units)) < ceiling else np.inf

        def with_slope(scaled: Vector) -> tuple[float, Vector]:
            return objective(scaled), self.slope(scaled * units) * units

        found = minimise(
            objective,
            start / units,
            iterations,
            bounds=list(zip(lower / units, upper / units, strict=True)),
            with_slope=with_slope if self.spec.is_plain else None,
        )
        points = np.clip(np.array(found.points) * units, lower, upper)
        return Descent(tuple(points), found.values, found.converged)

    def _survey(self, point: Vector) -> tuple[Vector, Matrix]:
        scores = self.scores(point)
        return scores.sum(axis=0) / -self.n, scores.T @ scores / self.n

    def _sprint(self, start: Vector) -> Descent:
        """It is quick, but gives up at any bound."""
        near = _SETTLED if self._is_smooth else 100 * _SETTLED
        return sprint(
            lambda point: self.objective(point) if point is start or self.inside(point).all() else np.inf,
            start,
            self.spec.max_iterations,
            slope_at=self.slope,
            survey=self._survey,
            settled=lambda slope, step: -self.n * float(slope @ step) < near,
        )

    def climb(self, start: Vector) -> Descent:
        """Descend, and again in fresh units, until that gains nothing or Newton's method finds the bottom."""
        descent = self._sprint(start)
        if not len(start) or (descent.converged and not self._is_smooth):
            return descent
        for _ in range(_ROUNDS):
            if (left := self.spec.max_iterations - descent.iterations) <= 0:
                break
            if descent.converged and self._is_smooth and (finished := self._polished(descent)):
                return finished
            earlier, descent = descent.value, descent.then(self._descend(descent.point, left))
            if self.n * (earlier - descent.value) < 1e-5 and descent.iterations < self.spec.max_iterations:
                return Descent(descent.points, descent.values, True)
        return descent

    @property
    def _is_smooth(self) -> bool:
        return self.spec.is_plain and self.spec.dist != "ged"

    def _bend(self, point: Vector, slope: Vector) -> Matrix:
        """The objective's second derivatives, from its exact first ones."""
        moves = _NUDGE * np.eye(len(point))
        bend = np.array([self.slope(point + move) - slope for move in moves]).reshape(moves.shape) / _NUDGE
        return (bend + bend.T) / 2

    def _polished(self, descent: Descent) -> Descent | None:
        """One step of Newton's method, which gives digits that no comparison of values could."""
        point, slope = descent.point, self.slope(descent.point)
        step = invert_information(bend := self._bend(point, slope)) @ slope
        if not (self.n * slope @ step < 10 * _SETTLED and self.inside(point - step).all()):
            return None
        self._bends[(point - step).tobytes()] = bend
        return Descent((*descent.points[:-1], point - step), descent.values, True)

    def _may_have_rivals(self, descent: Descent) -> bool:
        """Several maxima come with higher orders, an ARMA mean, a crash, or little evidence of changing variance."""
        spec = self.spec
        if not descent.converged or not self.inside(descent.point).all() or spec.garch > 1 or (spec.ar and spec.ma):
            return True
        values, (shocks, h, *_) = self._run(descent.point)
        # EGARCH's likelihood turns jagged as α nears 0, and a high power is the work of a few large shocks.
        c = spec.coefficients(values)
        if (spec.kind == "egarch" and c.alpha.sum() < 0.05) or c.delta > 3:
            return True
        squares = shocks * shocks
        return bool((squares / h).max() > 64 or self.n * np.log(squares.mean()) - np.log(h).sum() < 30)

    def _is_jagged(self, point: Vector) -> bool:
        """With α below 0, EGARCH can amplify its own errors. A spike there must not displace a sound maximum."""
        return self.spec.kind == "egarch" and bool(self.spec.coefficients(self._run(point)[0]).alpha.sum() < 0)

    def _other_starts(self, descent: Descent) -> list[Vector]:
        if self._may_have_rivals(descent):
            tapers = (0.0, 3.0) if max(self.spec.arch, self.spec.garch) > 1 else (0.5,)
            return [self.coordinates.start(*sums, taper, {}) for sums in _STARTS + _FURTHER_STARTS for taper in tapers]
        if self.spec.kind != "igarch":
            return []
        # IGARCH can mimic a variance that reverts in two ways: a small α with no ω, or a large α held up by ω.
        extremes = [self.coordinates.start(alpha, 1 - alpha, 0.5, {}) for alpha in (0.02, 0.35)]
        return [start for start in extremes if self.n * (self.objective(start) - descent.value) < _HOPELESS]

    def best(self, given: Mapping[str, float]) -> Descent:
        """From the likeliest start, and from all the others if that leaves room for doubt."""
        given = self._shifted(given, -1)
        with np.errstate(all="ignore"):
            first = min((self.coordinates.start(*sums, 0.5, given) for sums in _STARTS), key=self.objective)
            descent = self.climb(first)
            if not given and len(first) and self.spec.max_iterations:
                starts = {start.tobytes(): start for start in self._other_starts(descent) if (start != first).any()}
                others = [self.climb(start) for start in starts.values()]
                if descent.converged and not self._is_jagged(descent.point):
                    others = [other for other in others if not self._is_jagged(other.point)]
                descent = best_of([descent, *others], 1e-9)
        if not np.isfinite(descent.value):
            raise InputError(
                f"The variance of {self.spec.name} overflows or vanishes at the starting values, so there is no "
                "likelihood to maximize. Check that any fixed= and start= values are in the data's units."
            )
        return descent

    def climbs(self, descent: Descent) -> Climbs:
        """The ends of all the climbs that led to this one's choice."""

        def finish(point: Vector) -> Vector:
            return self.climb(point).point

        searched = self.coordinates.names
        return Climbs(descent.point, descent.others, self.objective, self.n, finish, self.estimates, searched)

    def _information(self, point: Vector, kept: np.ndarray) -> Matrix:
        if self._is_smooth:
            bend = self._bends.get(point.tobytes())
            return self.n * (self._bend(point, self.slope(point)) if bend is None else bend)[np.ix_(kept, kept)]
        # |ε| has a corner wherever a shock is zero. A step of half a standard error in the mean smooths them out.
        of_mean = np.array(self.coordinates.rows) < self.coordinates.omega_row
        steps = self.units(point) * np.where(of_mean, 0.5 / np.sqrt(self.n), 2e-4)
        room = np.minimum(point - self.coordinates.lower, self.coordinates.upper - point)
        moves = np.diag(steps := np.minimum(steps, room))[:, kept]
        bend = _second_differences(lambda move: self.objective(point + moves @ move), int(kept.sum()))
        return self.n * bend / np.outer(steps[kept], steps[kept])

    def covariance(self, point: Vector, *, robust: bool) -> Matrix:
        """Of all the parameters: the inverse information, or the sandwich. One that is held at a bound has NaN."""
        with np.errstate(all="ignore"):
            kept = self.inside(point)
            inverse = invert_information(self._information(point, kept))
            if robust and kept.any():
                influence = self.scores(point)[:, kept] @ inverse
                inverse = influence.T @ influence
            plain = self.spec.is_plain
            slopes = (self.coordinates.plain_slopes(point) if plain else jacobian(self.coordinates.values, point))[
                :, kept
            ]
        known = (self.coordinates.matrix[:, kept] != 0).any(axis=1)
        return np.where(np.outer(known, known), slopes @ inverse @ slopes.T, np.nan)
