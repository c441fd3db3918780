"""The search for the maximum of the likelihood, among invertible models that, but for a conditional VAR, are causal."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from tslab.arrays import Matrix, Vector
from tslab.errors import InputError
from tslab.fitting.optimiser import invert_information, jacobian, minimise
from tslab.fitting.rivals import Climbs
from tslab.multivariate.varma.algebra import Parameters, companion, in_terms_of_mean, mean_and_drift, radius
from tslab.multivariate.varma.likelihood import Likelihood, barrier
from tslab.multivariate.varma.limits import require_small_search
from tslab.multivariate.varma.specification import Specification
from tslab.multivariate.varma.starts import pulled_inside, regression_start

_ROUND = 40
# A search this short began near a well-defined maximum. After a longer one, a second start is tried.
_QUICK = 12
# What the barrier adds to the deviance, per unit, in each of the searches that close in on an edge.
_BARRIERS = (2.0, 0.06, 0.002)


def near_circle(spec: Specification, model: Parameters, rows: int) -> list[str]:
    """The parts, "AR" or "MA", that have free entries and a root on the unit circle, or inside it."""
    free = spec.free_coefficients
    parts = {"AR": (model.ar, free[: spec.p], 2e-3), "MA": (-model.ma, free[spec.p :], 1e-2)}
    return [
        part
        for part, (matrices, moves, near) in parts.items()
        if moves.any() and radius(companion(matrices)) > 1 - min(near, 0.5 / rows)
    ]


@dataclass(frozen=True)
class Summit:
    """Where a search ended, in standard units. Along the columns of `basis`, the curvature there is about 1.

    `others` holds the point at which a climb from another start ended, if it reached a maximum.
    """

    point: Vector
    value: float
    basis: Matrix
    iterations: int = 0
    converged: bool = False
    others: tuple[Vector, ...] = ()


@dataclass(frozen=True, eq=False)
class Surface:
    """The deviance per row, as a function of the parameters of the standardized series. `y` is transformed."""

    spec: Specification
    y: Matrix

    def __getstate__(self) -> dict[str, object]:
        return {"spec": self.spec, "y": self.y}

    @cached_property
    def _standardized(self) -> tuple[Matrix, Vector, Vector]:
        series = self.spec.series(self.y)
        centre, unit = series[0].mean(axis=0) * self.spec.mean, series[0].std(axis=0)
        series[0] = (series[0] - centre) / unit
        return series, centre, unit

    @property
    def rows(self) -> int:
        return len(self.y) - self.spec.given

    @cached_property
    def _conversion(self) -> tuple[Vector, Vector]:
        spec, (_, centre, unit) = self.spec, self._standardized
        return spec.pack(spec.unpack(np.zeros(len(spec.names)))._replace(mean=centre)), spec.units(unit)

    def standard(self, given: Mapping[str, float]) -> Vector:
        origin, units = self._conversion
        return (self.spec.by_place(given) - origin) / units

    def _with_mean(self, point: Vector) -> tuple[Parameters, Vector]:
        model = self.spec.unpack(point)
        if not self.spec.by_intercept:
            return model, np.zeros(self.spec.k)
        mean, drift = mean_and_drift(model.ar, model.mean)
        return model._replace(mean=mean), drift

    def drift(self, point: Vector) -> Vector:
        return self._with_mean(point)[1] * self._standardized[2]

    def estimates(self, point: Vector) -> dict[str, float]:
        (origin, units), point = self._conversion, self.spec.pack(self._with_mean(point)[0])
        return dict(zip(self.spec.names, (origin + units * point).tolist(), strict=True)) | dict(self.spec.fixed)

    def likelihood(self, point: Vector) -> Likelihood:
        return Likelihood(self.spec.unpack(point), self._standardized[0], self.spec.exact, self.spec.by_intercept)

    def loglik(self, point: Vector) -> float:
        """In the data's units."""
        counts = (~np.isnan(self.y[self.spec.given :])).sum(axis=0)
        return float(-self.likelihood(point).deviance / 2 - counts @ np.log(self._standardized[2]))

    def value_and_slope(self, point: Vector, repulsion: float = 0.0, reach: float = 1.0) -> tuple[float, Vector]:
        """Infinite where the model is not allowed. MA roots may come as near to the origin as 1 / `reach`."""
        try:
            ar, ma, _, _ = self.spec.unpack(point)
            if len(ma) and radius(companion(-ma)) >= reach:
                raise np.linalg.LinAlgError("The model is not invertible.")
            if self.spec.q and not self.spec.exact and radius(companion(ar)) >= 1:
                raise np.linalg.LinAlgError("The model is not causal.")
            likelihood = self.likelihood(point)
            value, (by_ar, by_ma, by_mean, by_cov) = likelihood.deviance, likelihood.slope()
            if repulsion:
                (ar_wall, ar_push), (ma_wall, ma_push) = barrier(ar), barrier(-ma)
                value += repulsion * (ar_wall + ma_wall)
                by_ar, by_ma = by_ar + repulsion * ar_push, by_ma - repulsion * ma_push
        except np.linalg.LinAlgError:
            return np.inf, np.full(len(point), np.nan)
        by_cov = by_cov + by_cov.T - np.diag(np.diag(by_cov))
        return value / self.rows, self.spec.pack(Parameters(by_ar, by_ma, by_mean, by_cov)) / self.rows

    def _curvature(self, at: Summit, step: float, repulsion: float = 0.0) -> Matrix:
        def slope(move: Vector) -> Vector:
            return self.value_and_slope(at.point + at.basis @ move, repulsion, 1 + 1 / self.rows)[1] @ at.basis

        with np.errstate(all="ignore"):
            curvature = jacobian(slope, np.zeros(at.basis.shape[1]), step)
        return (curvature + curvature.T) / 2

    def _straightened(self, at: Summit, repulsion: float) -> Summit:
        """Correlated series make long, narrow valleys. In the new basis they are round."""
        curvature = self._curvature(at, 1e-7, repulsion)
        if not np.isfinite(curvature).all():
            return at
        size = np.sqrt(np.maximum(np.abs(np.diag(curvature)), 1e-4))
        bends, directions = np.linalg.eigh(curvature / np.outer(size, size))
        # Far from the maximum, a direction that seems flat may only be turning from convex to concave.
        floor = max(1e-8, -bends.min(initial=0) / 2)
        return replace(at, basis=at.basis @ (directions / size[:, None] / np.sqrt(np.maximum(np.abs(bends), floor))))

    def _round(self, at: Summit, repulsion: float) -> Summit:
        def with_slope(move: Vector) -> tuple[float, Vector]:
            value, slope = self.value_and_slope(at.point + at.basis @ move, repulsion)
            return value, slope @ at.basis

        allowed, here = min(_ROUND, self.spec.max_iterations - at.iterations), np.zeros(at.basis.shape[1])
        descent = minimise(lambda move: with_slope(move)[0], here, allowed, tolerance=1e-7, with_slope=with_slope)
        level = bool(np.abs(with_slope(descent.point)[1]).max(initial=0) < 1e-4)
        point = at.point + at.basis @ descent.point
        return Summit(point, descent.value, at.basis, at.iterations + descent.iterations, level)

    def _descend(self, at: Summit, repulsion: float = 0.0) -> Summit:
        while True:
            before, at = at, self._round(self._straightened(at, repulsion), repulsion)
            stuck = at.iterations == before.iterations or (not repulsion and self._against_edge(at.point))
            if at.converged or stuck or at.iterations >= self.spec.max_iterations:
                return at

    def _against_edge(self, point: Vector) -> bool:
        return not self.spec.any_roots and bool(near_circle(self.spec, self.spec.unpack(point), self.rows))

    def _climb(self, start: Vector) -> Summit:
        """A search that runs into an edge cannot slide along it. So it begins again, held off by a fading barrier."""
        spread = np.sqrt(np.diag(self.spec.unpack(start).cov))
        moves = np.arange(len(start))[:, None] == np.flatnonzero(self.spec.free)
        origin = Summit(start, np.inf, self.spec.units(spread)[:, None] * moves)
        direct = self._descend(origin)
        if direct.converged or self.spec.any_roots or direct.iterations >= self.spec.max_iterations:
            return direct
        held = self._close_in(replace(origin, iterations=direct.iterations), _BARRIERS)
        if held.value > direct.value + 0.01 / self.rows:
            # The edge that the first search met is in a better valley, so go back there.
            inside = pulled_inside(self.spec, direct.point)
            held = self._close_in(replace(origin, point=inside, iterations=held.iterations), _BARRIERS[1:])
        return held if held.value < direct.value + 0.01 / self.rows else direct

    def _close_in(self, at: Summit, repulsions: tuple[float, ...]) -> Summit:
        for repulsion in repulsions:
            at = self._descend(at, repulsion)
        if self._against_edge(at.point):
            return replace(at, value=self.value_and_slope(at.point)[0])
        return self._descend(at)

    def maximum(self, start: Mapping[str, float]) -> tuple[Vector, Summit]:
        """The best summit, after the point from which it was reached."""
        given, w = self.standard({**start, **self.spec.fixed}), self._standardized[0][0]
        begun = regression_start(self.spec, w, given)
        best = self._climb(begun)
        if self.spec.q and not start and not (best.converged and best.iterations <= _QUICK):
            plain = regression_start(self.spec, w, given, with_noise=False)
            (begun, best), (_, other) = sorted([(begun, best), (plain, self._climb(plain))], key=self._rank)
            if other.converged:
                best = replace(best, others=(other.point,))
        if not np.isfinite(best.value):
            raise InputError("The likelihood cannot be computed at the starting values. Give others, or fewer terms.")
        return begun, best

    def _rank(self, found: tuple[Vector, Summit]) -> float:
        return found[1].value - 0.01 * found[1].converged / self.rows

    def covariance(self, summit: Summit) -> Matrix:
        """Of the free parameters, in the data's units, from the observed information."""
        basis = summit.basis
        if self.spec.by_intercept:
            model, drift = self._with_mean(summit.point)
            basis = in_terms_of_mean(basis, model.ar, model.mean, drift)
        basis = (self._conversion[1][:, None] * basis)[self.spec.free]
        return basis @ invert_information(self._curvature(summit, 1e-6) * self.rows / 2) @ basis.T


class Search:
    """The estimates that a search finds, with the same members as `LeastSquares`."""

    def __init__(self, spec: Specification, y: Matrix, start: Mapping[str, float]) -> None:
        require_small_search(spec)
        self.surface = surface = Surface(spec, y)
        self.begun, self.summit = surface.maximum(start)
        self.estimates, self.drift = surface.estimates(self.summit.point), surface.drift(self.summit.point)
        self.loglik, self.converged, self.rows = surface.loglik(self.summit.point), self.summit.converged, surface.rows

    def covariance(self) -> Matrix:
        return self.surface.covariance(self.summit)

    def climbs(self) -> Climbs:
        surface, summit = self.surface, self.summit

        def objective(point: Vector) -> float:
            return surface.value_and_slope(point)[0] / 2

        return Climbs(summit.point, summit.others, objective, surface.rows, lambda point: point, surface.estimates)
