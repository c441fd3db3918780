"""The search for the maximum of either likelihood, and the covariance of the estimates."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tslab.arrays import Matrix, Vector
from tslab.errors import InputError
from tslab.fitting.optimiser import Descent, best_of, hessian, invert_information, minimise
from tslab.fitting.rivals import Climbs
from tslab.volatility.stochastic.grid import grid_loglik
from tslab.volatility.stochastic.process import StochasticVolatility
from tslab.volatility.stochastic.quasi import NOISE_MEAN, extra_score_covariance, quasi_loglik

NAMES = ("mu", "phi", "sigma_eta")
LOGLIKS = {"ml": grid_loglik, "qml": quasi_loglik}
# Beyond these, the grid would need too many points.
MOST_PHI, MOST_SPREAD = 0.999, 10.0
LEAST_SIGMA = 1e-3
_BOUNDS = np.array([(-np.inf, np.inf), np.arctanh([-MOST_PHI, MOST_PHI]), np.log([LEAST_SIGMA, MOST_SPREAD])])
_CRUMB = 1e-10


def log_squares(x: Vector, usual_size: float) -> Vector:
    """log x². A zero is missing, and so is what rounding error leaves of one."""
    return 2 * np.log(np.where(np.abs(x) > _CRUMB * usual_size, np.abs(x), np.nan))


@dataclass(frozen=True)
class Search:
    """A point holds the free ones among μ − `level`, artanh φ and log σ_η, none of which depends on the units."""

    y: Vector
    method: str
    fixed: Mapping[str, float]
    max_iterations: int

    @cached_property
    def seen(self) -> Vector:
        return self.y[~np.isnan(self.y)]

    @cached_property
    def level(self) -> float:
        return float(self.seen.mean() - NOISE_MEAN)

    @cached_property
    def free(self) -> list[int]:
        return [i for i, name in enumerate(NAMES) if name not in self.fixed]

    def model(self, point: Vector) -> StochasticVolatility:
        full = np.zeros(3)
        full[self.free] = point
        values = self.level + full[0], np.tanh(full[1]), np.exp(full[2])
        return StochasticVolatility(**{**dict(zip(NAMES, values, strict=True)), **self.fixed})

    def point(self, values: Mapping[str, float]) -> Vector:
        full = [values["mu"] - self.level, np.arctanh(values["phi"]), np.log(values["sigma_eta"])]
        return np.clip(full, *_BOUNDS.T)[self.free]

    def cost(self, model: StochasticVolatility) -> float:
        """Minus the log-likelihood per value, of data rescaled to the level 0."""
        if model._spread > MOST_SPREAD:
            return np.inf
        rescaled = StochasticVolatility(model.mu - self.level, model.phi, model.sigma_eta)
        loglik = LOGLIKS[self.method](rescaled, self.y - self.level)
        return -loglik / len(self.seen) if np.isfinite(loglik) else np.inf

    def objective(self, point: Vector) -> float:
        return self.cost(self.model(point))

    def _climb(self, start: Vector) -> Descent:
        bounds = [(low, high) for low, high in _BOUNDS[self.free]]
        return minimise(self.objective, start, self.max_iterations, bounds=bounds)

    def best(self, start: Mapping[str, float]) -> Descent:
        """Climb from the best of a few guesses. The quasi-likelihood often has two summits, so there, from each."""
        guesses = [{"mu": self.level, "phi": phi, **start, **self.fixed} for phi in (0.97, 0.8, 0.0)]
        points = [self.point({"sigma_eta": 0.8 * np.sqrt(1 - each["phi"] ** 2), **each}) for each in guesses]
        points = sorted(np.unique(points, axis=0) if self.free else points[:1], key=self.objective)
        best = best_of(map(self._climb, points if self.method == "qml" else points[:1]))
        if not np.isfinite(best.value):
            raise InputError(
                "The likelihood cannot be computed at the given parameters. mu is the log of a variance in the data's "
                f"units, here about {self.level:.3g}, and sigma_eta/√(1 − phi²) can be at most {MOST_SPREAD:g}."
            )
        return best

    def climbs(self, descent: Descent) -> Climbs:
        """The ends of all the climbs that led to this one's choice."""
        return Climbs(
            descent.point,
            descent.others,
            self.objective,
            len(self.seen),
            finish=lambda point: self._climb(point).point,
            estimates=lambda point: self.model(point)._values(),
        )

    def gain_over_constant(self, descent: Descent) -> float:
        """By how much the log-likelihood exceeds that of the best constant variance."""
        mu = self.level + (np.log(np.exp(self.seen - self.level).mean()) if self.method == "ml" else 0)
        constant = StochasticVolatility(self.fixed.get("mu", mu), 0, LEAST_SIGMA)
        return len(self.seen) * (self.cost(constant) - descent.value)

    def covariance(self, point: Vector) -> Matrix:
        """Of the free parameters: the inverse of the curvature, or for the quasi-likelihood a sandwich."""
        if not self.free:
            return np.empty((0, 0))
        model = self.model(point)
        stretch = np.array([1, 1 - model.phi**2, model.sigma_eta])[self.free]
        inverse = invert_information(len(self.seen) * hessian(self.objective, point, 1e-3)) * np.outer(stretch, stretch)
        if self.method == "ml":
            return inverse
        sandwich = inverse + inverse @ extra_score_covariance(model, self.y)[np.ix_(self.free, self.free)] @ inverse
        return sandwich if (np.diag(sandwich) > 0).all() else sandwich * np.nan
