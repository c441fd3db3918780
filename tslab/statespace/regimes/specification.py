"""The parameters of a hidden Markov model, and its likelihood as the optimiser sees it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from tslab.arrays import Matrix, Vector
from tslab.fitting.optimiser import hessian, invert_information, jacobian
from tslab.statespace.regimes.switching import Switching, in_likelihood

# No regime's variance may be less than this share of the data's.
_FLOOR = 1e-12


@dataclass(frozen=True)
class Specification:
    """Which model is to be fitted, and the names of its parameters."""

    m: int
    p: int
    poisson: bool
    common_variance: bool
    fixed: Mapping[str, float] = field(default_factory=dict)

    @cached_property
    def variance_names(self) -> list[str]:
        if self.poisson:
            return []
        return ["sigma2"] if self.common_variance or self.m == 1 else [f"sigma2_{i + 1}" for i in range(self.m)]

    @cached_property
    def moves(self) -> dict[str, tuple[int, int]]:
        return {f"transition[{i + 1},{j + 1}]": (i, j) for i in range(self.m) for j in range(self.m) if i != j}

    @cached_property
    def names(self) -> list[str]:
        means, ar = [f"mean{i + 1}" for i in range(self.m)], [f"ar{k + 1}" for k in range(self.p)]
        return [*means, *ar, *self.variance_names, *self.moves]

    @property
    def count_means(self) -> list[str]:
        return self.names[: self.m] if self.poisson else []

    @cached_property
    def free(self) -> list[str]:
        return [name for name in self.names if name not in self.fixed]

    def params(self, model: Switching) -> dict[str, float]:
        moves = [model.P[move] for move in self.moves.values()]
        values = [*model.means, *model.ar, *model.variances[: len(self.variance_names)], *moves]
        return dict(zip(self.names, map(float, values), strict=True))

    def model(self, params: Mapping[str, float]) -> Switching:
        m, values, P = self.m, np.array([params[name] for name in self.names]), np.zeros((self.m, self.m))
        for name, move in self.moves.items():
            P[move] = params[name]
        np.fill_diagonal(P, np.maximum(1 - P.sum(axis=1), 0))
        variances = values[:m] if self.poisson else np.ones(m) * [params[name] for name in self.variance_names]
        return Switching(P, values[:m], variances, values[m : m + self.p], self.poisson)

    def rescaled(self, params: Mapping[str, float], shift: float, factor: float) -> dict[str, float]:
        """What some of the parameters become when the series becomes (x + shift) × factor."""
        means = {name: (params[name] + shift) * factor for name in self.names[: self.m] if name in params}
        variances = {name: params[name] * factor**2 for name in self.variance_names if name in params}
        return {**params, **means, **variances}

    def room(self) -> list[float]:
        """The probability that the fixed moves leave in each row."""
        room = [1.0] * self.m
        for name, (i, _) in self.moves.items():
            room[i] = max(room[i] - self.fixed.get(name, 0.0), 0.0)
        return room


@dataclass(frozen=True)
class Units:
    """The centre and spread of a series. The search works without them, so that they cost it no digits."""

    spec: Specification
    centre: float
    spread: float

    @classmethod
    def of(cls, spec: Specification, x: Vector) -> "Units":
        return cls(spec, 0.0, 1.0) if spec.poisson else cls(spec, float(np.nanmean(x)), float(np.nanstd(x)))

    def standardized(self, x: Vector, params: Mapping[str, float]) -> tuple[Specification, Vector, dict[str, float]]:
        fixed, moved = (self.spec.rescaled(each, -self.centre, 1 / self.spread) for each in (self.spec.fixed, params))
        # Along a ridge, even the rounding error of a change of units would decide where a climb ends.
        z = x if self.spec.poisson else ((x - self.centre) / self.spread).round(10)
        return replace(self.spec, fixed=fixed), z, moved

    def restored(self, params: Mapping[str, float]) -> dict[str, float]:
        return self.spec.rescaled(params, self.centre / self.spread, self.spread) | dict(self.spec.fixed)


@dataclass(frozen=True, eq=False)
class Surface:
    """Minus the log-likelihood per value, in coordinates that are 0 at `origin` and know nothing of the data's units.

    A move takes the share sin²(angle) of what is left of its row, so that its probability can reach 0 and 1.
    """

    spec: Specification
    x: Vector
    origin: Mapping[str, float]

    @cached_property
    def nobs(self) -> int:
        return int(in_likelihood(self.x, self.spec.p).sum())

    @cached_property
    def floor(self) -> float:
        return _FLOOR * float(np.nanvar(self.x))

    @cached_property
    def _anchors(self) -> dict[str, float]:
        """The angle of each free move at the origin, and the standard deviation that goes with each mean."""
        anchors = {f"mean{i}": v**0.5 for i, v in enumerate(self.spec.model(self.origin).variances.tolist(), 1)}
        room = self.spec.room()
        for name, (i, _) in self.spec.moves.items():
            if name not in self.spec.fixed:
                share = min(self.origin[name] / room[i], 1) if room[i] else 0
                anchors[name], room[i] = float(np.arcsin(np.sqrt(share))), room[i] * (1 - share)
        return anchors

    def params(self, point: Vector) -> dict[str, float]:
        params, room, anchors = dict(self.origin), self.spec.room(), self._anchors
        for name, u in zip(self.spec.free, point.tolist(), strict=True):
            if name in self.spec.moves:
                i = self.spec.moves[name][0]
                params[name] = room[i] * float(np.sin(anchors[name] + u)) ** 2
                room[i] -= params[name]
            elif name.startswith("mean"):
                params[name] = (anchors[name] + u / 2) ** 2 if self.spec.poisson else params[name] + u * anchors[name]
            elif name.startswith("ar"):
                params[name] += u
            else:
                params[name] = max(params[name] * float(np.exp(min(2 * u, 100))), self.floor)
        return params

    def loglik(self, params: Mapping[str, float]) -> float:
        return self.spec.model(params).loglik(self.x)

    def __call__(self, point: Vector) -> float:
        return -self.loglik(self.params(point)) / self.nobs

    def edges(self) -> list[str]:
        """The free parameters that are at an end of their range at the origin."""
        spec, at = self.spec, self.origin
        ends = {name: (0, spec.room()[i]) for name, (i, _) in spec.moves.items()}
        ends |= dict.fromkeys(spec.count_means, (0, 0))
        return [
            name
            for name in spec.free
            if at[name] in ends.get(name, ()) or (name in spec.variance_names and at[name] < 2 * self.floor)
        ]

    def covariance(self) -> Matrix:
        """Of the free parameters at the origin, with those at an edge held there."""
        units, spec = Units.of(self.spec, self.x), self.spec
        stretch = np.array([*spec.rescaled(dict.fromkeys(spec.free, 1.0), 0, units.spread).values()])
        return Surface(*units.standardized(self.x, self.origin))._inverse_information() * np.outer(stretch, stretch)

    def _inverse_information(self) -> Matrix:
        inside = ~np.isin(self.spec.free, self.edges())
        basis, zero = np.eye(len(inside))[:, inside], np.zeros(inside.sum())
        information = self.nobs * hessian(lambda u: self(basis @ u), zero)
        slopes = jacobian(lambda u: np.array([self.params(basis @ u)[name] for name in self.spec.free]), zero)
        return np.where(np.outer(inside, inside), slopes @ invert_information(information) @ slopes.T, np.nan)
