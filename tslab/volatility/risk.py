"""Value at risk and expected shortfall."""

from typing import NamedTuple, Protocol

import numpy as np

from tslab.arrays import Matrix, Seed, Vector, generator
from tslab.display.numbers import percent
from tslab.errors import InputError, check_count, check_level
from tslab.volatility.noise import Noise

_VALUES_AT_ONCE = 2 * 10**6


class Risk(NamedTuple):
    """With the mean and the standard deviation of the total return. `simulations` is 0 for an exact answer."""

    level: float
    steps: int
    value_at_risk: float
    shortfall: float
    centre: float
    spread: float
    simulations: int


class Outlook(Protocol):
    """What a model says of the future. `noise` is the distribution of the next value, standardized."""

    @property
    def noise(self) -> Noise: ...
    def expectations(self, design: Matrix, seed: Seed) -> tuple[Vector, Vector, Vector, str]: ...
    def draw(self, rng: np.random.Generator, count: int, design: Matrix) -> Matrix: ...


def check_risk_level(level: float) -> float:
    if (level := check_level(level)) < 0.5:
        raise InputError(
            f"level is the chance that the loss is not exceeded, and {level:g} would give a gain. "
            f"For the worst {percent(level)} of outcomes, write level={1 - level:g}."
        )
    return level


def assess(origin: Outlook, design: Matrix, level: float, simulations: int, seed: Seed) -> Risk:
    """The risk in the sum of the next values, one for each row of the design."""
    level, steps, noise = check_risk_level(level), len(design), origin.noise
    simulations, rng = check_count("simulations", simulations, 1, min(10**8, 10**10 // steps)), generator(seed)
    if steps == 1:
        centre, spread = (float(each[0]) for each in origin.expectations(design, None)[:2])
        q = float(noise.quantile(level))
        return Risk(
            level, 1, spread * q - centre, spread * noise.tail_moment(q) / (1 - level) - centre, centre, spread, 0
        )
    if simulations < (least := round(10 / (1 - level))):
        raise InputError(
            f"Of {simulations:,} futures, too few would fall in the worst {percent(1 - level)}. "
            f"Use simulations={least} or more."
        )
    batch = _VALUES_AT_ONCE // steps
    counts = [min(batch, simulations - done) for done in range(0, simulations, batch)]
    losses = -np.concatenate([origin.draw(rng, n, design).sum(axis=0) for n in counts])
    if not np.isfinite(losses).all():
        raise InputError(f"The model is explosive, and its futures overflow within {steps:,} steps. Ask for fewer.")
    limit = float(np.quantile(losses, level))
    shortfall = float(losses[losses >= limit].mean())
    return Risk(level, steps, limit, shortfall, float(-losses.mean()), float(losses.std()), simulations)
