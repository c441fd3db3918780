"""The doubt about a fit whose likelihood has another local maximum, nearly as high and outside the intervals.

A standard error describes the curvature at one maximum, and knows nothing of any other. A search only notes where
its other climbs ended. They are judged here, when the doubts are first asked for.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import ROUND_DOWN, Context
from typing import TYPE_CHECKING

import numpy as np

from tslab.arrays import Vector
from tslab.display.numbers import digits_to_resolve, joined, number
from tslab.fitting.optimiser import Objective

if TYPE_CHECKING:
    from tslab.fitting.fit import Fit

# Half the 95% point of χ² on one degree of freedom. A likelihood-ratio interval takes in whatever falls short by less.
NEARLY_AS_HIGH = 1.92
# What a climb that was left unfinished may still gain.
_UNFINISHED = 1.0
# Log-likelihoods this close are equal. Two such maxima are one model in two parametrizations, as when the sign of a
# parameter is not identified.
_SAME_HEIGHT = 1e-3
_SHARES_OF_THE_WAY = (0.5, 0.25, 0.75, 0.1, 0.9, 0.03)
_MOST_NAMED = 4


@dataclass(frozen=True)
class Climbs:
    """Where the climbs of one search ended, as points in its own coordinates.

    `objective` is minus the log-likelihood over `n`, but for a constant. `finish` climbs on from a point to the top,
    and `estimates` gives the parameters there by name. `start=` needs only those in `searched`, by default all.
    """

    best: Vector
    others: Sequence[Vector]
    objective: Objective
    n: int
    finish: Callable[[Vector], Vector]
    estimates: Callable[[Vector], Mapping[str, float]]
    searched: Sequence[str] | None = None

    def shortfall(self, point: Vector) -> float:
        """How much lower the log-likelihood is here than at the best point."""
        return self.n * (self.objective(point) - self.objective(self.best))

    def _is_beyond_a_valley(self, point: Vector, shortfall: float) -> bool:
        between = (point + share * (self.best - point) for share in _SHARES_OF_THE_WAY)
        return any(self.shortfall(each) > max(shortfall, 0) + _SAME_HEIGHT for each in between)

    def rivals(self) -> Iterator[tuple[float, Mapping[str, float]]]:
        """The shortfall and the estimates at each other local maximum that is nearly as high, the highest first."""
        judged = [0.0]
        for rough, point in sorted(((self.shortfall(each), each) for each in self.others), key=lambda pair: pair[0]):
            if not rough < NEARLY_AS_HIGH + _UNFINISHED or any(abs(rough - each) < _SAME_HEIGHT for each in judged):
                continue
            shortfall = self.shortfall(top := self.finish(point))
            is_new = all(abs(shortfall - each) >= _SAME_HEIGHT for each in judged)
            judged.append(shortfall)
            if is_new and shortfall < NEARLY_AS_HIGH and self._is_beyond_a_valley(top, shortfall):
                yield shortfall, self.estimates(top)


def _written(value: float, error: float) -> str:
    """Rounded towards zero, so that a value just inside its range stays there."""
    digits = digits_to_resolve(value, error)
    return number(float(Context(digits, ROUND_DOWN).create_decimal(f"{value:.13g}")), digits)


def _doubt(shortfall: float, values: Mapping[str, str], outside: Sequence[str], searched: Sequence[str]) -> str:
    named = joined(f"{name} = {values[name]}" for name in outside[:_MOST_NAMED])
    intervals = "interval" if len(outside) == 1 else "intervals"
    start = ", ".join(f'"{name}": {values[name]}' for name in searched)
    height = f"only {number(shortfall, 2)} lower" if shortfall > 0 else f"in fact {number(-shortfall, 2)} higher"
    return (
        f"The likelihood has another local maximum, with {named}, outside the 95% {intervals}. Its log-likelihood is "
        f"{height}, so a likelihood-ratio test cannot reject it, and the standard errors understate the uncertainty. "
        f"Refit with start={{{start}}} and compare the forecasts. A smaller model or a longer series may settle it."
    )


@np.errstate(all="ignore")
def rival_doubts(fit: "Fit") -> list[str]:
    """A sentence on the highest rival that lies outside the printed interval of some parameter, if there is one."""
    if not fit.converged or (climbs := fit._climbs()) is None or not climbs.others:
        return []
    for shortfall, estimates in climbs.rivals():
        limits, free = fit.interval(), [name for name in fit._free_names() if name in estimates]
        lower, upper, se = limits["lower"], limits["upper"], fit.se
        if outside := [name for name in free if estimates[name] < lower[name] or estimates[name] > upper[name]]:
            searched = [name for name in free if climbs.searched is None or name in climbs.searched]
            return [_doubt(shortfall, {name: _written(estimates[name], se[name]) for name in free}, outside, searched)]
    return []
