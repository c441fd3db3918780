"""What the model expects next. Given the past, a return is a mixture of normals, one for each possible h."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from tslab.arrays import Matrix, Seed, Vector
from tslab.volatility.noise import Noise, Normal
from tslab.volatility.stochastic.process import StochasticVolatility


def mixture_quantiles(chances: Matrix, spreads: Vector, level: float) -> Vector:
    """For each row of chances of the standard deviations `spreads`, the quantile at a level of ½ or more."""
    q = np.zeros(len(chances))
    # Above zero the distribution function is concave, so Newton's steps rise to the root and never overshoot.
    for _ in range(200):
        z = q[:, None] / spreads
        density = (chances * np.exp(Normal().log_density(z)) / spreads).sum(axis=1)
        step = ((chances * ndtr(-z)).sum(axis=1) - (1 - level)) / density
        q += step
        if (step <= 1e-12 * q).all():
            break
    return q


def normal_scores(x: Vector, chances: Matrix, spreads: Vector) -> Vector:
    """The standard normal value with the same rank as each x has in its own mixture."""
    tail = (chances * ndtr(-np.abs(x)[:, None] / spreads)).sum(axis=1)
    return -np.sign(x) * ndtri(np.maximum(tail, np.finfo(float).tiny))


@dataclass(frozen=True, eq=False)
class Mixture(Noise):
    chances: Vector = field(kw_only=True)
    spreads: Vector = field(kw_only=True)

    words = "normal-mixture"

    def quantile(self, p: Any) -> Any:
        return float(mixture_quantiles(self.chances[None], self.spreads, p)[0])

    def tail_moment(self, c: float) -> float:
        return float(self.chances @ (self.spreads * np.exp(Normal().log_density(c / self.spreads))))


class Origin(NamedTuple):
    """All that the future depends on: the model, and the chances of each value of the next h."""

    model: StochasticVolatility
    h: Vector
    chances: Vector

    @property
    def noise(self) -> Mixture:
        return Mixture(chances=self.chances, spreads=np.sqrt(np.exp(self.h) / self.variances(1)))

    def variances(self, steps: int) -> Vector:
        """E exp(h) at each step. Given the next h, a later one is normal."""
        mu, decay = self.model.mu, self.model.phi ** np.arange(steps)
        known = np.exp(np.outer(decay, self.h - mu)) @ self.chances
        return known * np.exp(mu + self.model._spread**2 * (1 - decay**2) / 2)

    def expectations(self, design: Matrix, seed: Seed) -> tuple[Vector, Vector, Vector, str]:
        variances = self.variances(len(design))
        return np.zeros(len(design)), np.sqrt(variances), variances, ""

    def futures(self, noise: Matrix, rng: np.random.Generator) -> Matrix:
        first = np.asarray(rng.choice(self.h, noise.shape[1], p=self.chances))
        return np.exp(self.model._log_variances(first, len(noise), rng) / 2) * noise

    def draw(self, rng: np.random.Generator, count: int, design: Matrix) -> Matrix:
        return self.futures(rng.standard_normal((len(design), count)), rng)
