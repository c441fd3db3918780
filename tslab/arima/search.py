"""The search for the highest maximum of the likelihood."""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np

from tslab.arima import starts
from tslab.arima.coordinates import Coordinates
from tslab.arima.likelihood import Likelihood
from tslab.arrays import Matrix, Vector
from tslab.fitting.optimiser import NUDGE, Descent, best_of, minimise
from tslab.fitting.rivals import Climbs
from tslab.fitting.sprint import sprint

# Rival starts need only be followed far enough to tell which is best.
_ROUGH, _FINE = 1e-3, 1e-6
# A start is passed over if its log-likelihood lies this far below the best maximum so far. The more coefficients
# there are, the poorer a guess at them is, and the further it may still climb.
_HOPELESS_SIMPLE, _HOPELESS = 6.0, 30.0
# A rival that comes this near to a known maximum, from below, is on its way there.
_SAME_HILL = 0.1
# In a larger mixed model the hills crowd together, and a sprint would leave the one that its start was meant for.
_MOST_FOR_SPRINT = 3


class Search:
    def __init__(self, likelihood: Likelihood) -> None:
        self.likelihood, self.spec = likelihood, likelihood.spec
        self.coordinates = Coordinates(self.spec)
        self._summits: list[tuple[Vector, float]] = []
        self._nudges = NUDGE * np.eye(int(self.coordinates.free.sum()))

    def deviance(self, point: Vector) -> float:
        coefficients = self.coordinates.coefficients(point)
        return self.likelihood.deviance(coefficients) if self.coordinates.allows(coefficients) else math.inf

    def _slope(self, point: Vector) -> Vector:
        here = self.deviance(point)
        return np.array([self.deviance(nearby) - here for nearby in point + self._nudges]) / NUDGE

    def _survey(self, point: Vector) -> tuple[Vector, Matrix]:
        """The slope, and a curvature from the errors that it has just computed."""
        if not np.isfinite(slope := self._slope(point)).all():
            return slope, self._nudges
        around = (point, *(point + self._nudges))
        errors = np.array([self.likelihood.unit_errors(self.coordinates.coefficients(each)) for each in around])
        changes = (errors[1:] - errors[0]) / NUDGE
        curvature = changes @ changes.T
        # Where factors cancel, the curvature is singular.
        curvature.flat[:: len(point) + 1] = 1.001 * curvature.diagonal() + 1e-9
        return slope, curvature

    def _minimise(
        self, point: Vector, limit: int, tolerance: float, abandon: Callable[[Vector, float], bool] | None = None
    ) -> Descent:
        def settled(slope: Vector, step: Vector) -> bool:
            # The sprint still takes that step, which divides a small slope by ten or more.
            steepest = np.abs(slope).max()
            return bool(steepest < tolerance or (steepest < 10 * _FINE and np.abs(step).max() < 100 * _FINE))

        crowded = len(point) > _MOST_FOR_SPRINT and self.spec.ar_degree and self.spec.ma_degree
        if crowded or not self.likelihood.keeps_errors:
            return minimise(self.deviance, point, limit, tolerance=tolerance, abandon=abandon)
        quick = sprint(
            self.deviance, point, limit, slope_at=self._slope, survey=self._survey, settled=settled, abandon=abandon
        )
        if quick.converged:
            return quick
        left = limit - quick.iterations
        return quick.then(minimise(self.deviance, quick.point, left, tolerance=tolerance, abandon=abandon))

    def _continue(self, descent: Descent, tolerance: float) -> Descent:
        """Go on from the invertible twin of where a descent ended, since the twin may be no maximum at all."""
        for _ in range(4):
            remaining = self.spec.max_iterations - descent.iterations
            descent = descent.then(self._minimise(self.coordinates.mirrored(descent.point), remaining, tolerance))
            if np.abs(self.coordinates.mirrored(descent.point) - descent.point).max(initial=0) <= 1e-3:
                break
        return descent

    def descend(self, coefficients: Vector, tolerance: float = _FINE) -> Descent:
        """To the nearest maximum."""
        point = self.coordinates.point(coefficients)
        descent = self._continue(Descent((point,), (math.inf,), False), tolerance)
        if self.spec.method in ("ml", "marginal") and not self.coordinates.off_the_edge(descent.point).all():
            # One long step can land where the tanh is level, which passes for a maximum. Try again from inside.
            inside = Descent((self.coordinates.point(self.end(descent)),), (math.inf,), False)
            return min(descent, self._continue(descent.then(inside), tolerance), key=lambda each: each.value)
        return descent

    def _promising(self, candidates: Iterable[Vector], best: Descent, margin: float, most: int) -> list[Vector]:
        scored = [(self.deviance(self.coordinates.point(start)), start) for start in candidates]
        scored.sort(key=lambda pair: pair[0])
        return [start for value, start in scored[:most] if value < best.value + margin / self.likelihood.rows]

    def _on_known_hill(self, point: Vector, value: float) -> bool:
        here = self.coordinates.coefficients(point)
        # Near the unit circle the hills are narrower.
        return any(
            value >= top and (np.abs(here - there) < _SAME_HILL * np.clip(5 * np.abs(1 - np.abs(there)), 0.1, 1)).all()
            for there, top in self._summits
        )

    def _challenge(self, best: Descent, rivals: Iterable[Vector]) -> Descent:
        self._summits.append((self.end(best), best.value))
        for start in rivals:
            rival = self._minimise(self.coordinates.point(start), self.spec.max_iterations, _ROUGH, self._on_known_hill)
            if self._on_known_hill(self.coordinates.mirrored(rival.point), rival.value):
                continue
            mirrored = np.abs(self.coordinates.mirrored(rival.point) - rival.point).max() > 1e-2
            rival = self._continue(rival, _ROUGH) if mirrored else rival
            if rival.value < best.value + 0.3 / self.likelihood.rows:
                rival = self._continue(rival, _FINE)
            best = best_of([best, rival], 1e-9)
            self._summits.append((self.end(rival), rival.value))
        return best

    def end(self, descent: Descent) -> Vector:
        """The coefficients at which a descent stopped."""
        return self.coordinates.coefficients(self.coordinates.mirrored(descent.point))

    def _estimates(self, point: Vector) -> dict[str, float]:
        coefficients = self.coordinates.coefficients(point)
        return self.likelihood.estimates(coefficients, self.likelihood.regression(coefficients))

    def climbs(self, descent: Descent) -> Climbs:
        """The ends of all the climbs that led to this one's choice."""
        mirrored = self.coordinates.mirrored

        def finish(point: Vector) -> Vector:
            return mirrored(self.descend(self.coordinates.coefficients(point)).point)

        best, *others = map(mirrored, (descent.point, *descent.others))
        searched = self.spec.coefficient_names
        return Climbs(best, others, self.deviance, self.likelihood.rows, finish, self._estimates, searched)

    def explore(self) -> Descent:
        """To the best of the maxima that several starts reach. Extra starts go only to models that can need them."""
        spec, zero = self.spec, np.zeros(len(self.spec.coefficient_names))
        if not self.coordinates.free.any():
            return self.descend(zero)
        best = self.descend(starts.hannan_rissanen(spec, self.likelihood.residuals))
        if not math.isfinite(best.value):
            best = self.descend(zero)
        if not spec.ma_degree or best.iterations >= spec.max_iterations:
            return best
        simple = len(zero) <= 2 and max(spec.sizes) == 1
        margin = _HOPELESS_SIMPLE if simple else _HOPELESS
        if spec.ar_degree:
            rivals = [zero, *starts.cancelling_starts(spec, self.end(best))]
            best = self._challenge(best, self._promising(rivals, best, margin, len(rivals)))
        best = self._challenge(best, self._promising(starts.unit_circle_starts(spec, self.end(best)), best, margin, 2))
        resonant = starts.resonant_starts(spec, self._without_a_pair(best))
        return self._challenge(best, self._promising(resonant, best, margin, 3))

    def _without_a_pair(self, best: Descent) -> Vector:
        """Coefficients for the model with two AR and two MA terms fewer, padded with zeros."""
        base, (p, d, q) = np.zeros(len(self.spec.coefficient_names)), self.spec.order
        if min(p, q) >= 2:
            smaller = replace(self.spec, order=(p - 2, d, q - 2))
            if smaller.coefficient_names:
                guess = starts.hannan_rissanen(smaller, self.likelihood.residuals)
                base[np.isin(self.spec.coefficient_names, smaller.coefficient_names)] = guess
            seasonal = slice(p + q, None)
            base[seasonal] = self.end(best)[seasonal]
        return base
