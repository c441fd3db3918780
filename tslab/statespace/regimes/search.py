"""The search for the maximum of a hidden Markov likelihood, which has many peaks and some infinite spikes."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.ndimage import uniform_filter1d
from scipy.optimize import linear_sum_assignment

from tslab.arrays import Matrix, Vector, bridged
from tslab.fitting.optimiser import MAX_ITERATIONS, minimise
from tslab.fitting.rivals import Climbs
from tslab.statespace.regimes.specification import Specification, Surface, Units
from tslab.statespace.regimes.switching import Switching, in_likelihood, lagged

# A variance of its own that rests on fewer values than this is a spike in the making.
_FEWEST = 2.5
_TRIAL_ITERATIONS, _FINALISTS_PER_STATE = 12, 3
_NEAR_EDGE = 1e-5


@dataclass(frozen=True, eq=False)
class Peak:
    """Where one climb ended. It is `ordered` unless fixed parameters kept its states from going in order of mean."""

    surface: Surface
    iterations: int = 0
    converged: bool = False
    ordered: bool = True

    @cached_property
    def loglik(self) -> float:
        return float(np.nan_to_num(self.surface.loglik(self.surface.origin), nan=-np.inf, neginf=-np.inf))

    @property
    def probabilities(self) -> Matrix:
        """Of each state (across) at each time that counts (down)."""
        spec, x = self.surface.spec, self.surface.x
        return spec.model(self.surface.origin).smoothed(x)[in_likelihood(x, spec.p)]

    @cached_property
    def visits(self) -> Vector:
        """The expected number of values in each state."""
        return self.probabilities.sum(axis=0)

    @cached_property
    def collapsed(self) -> list[str]:
        """The variances that have shrunk onto a value or two, or onto a run of equal ones."""
        surface, names = self.surface, self.surface.spec.variance_names
        return [
            name
            for name, visits in zip(names, self.visits, strict=False)
            if name in surface.spec.free
            and (surface.origin[name] < 2 * surface.floor or (len(names) > 1 and 0.5 < visits < _FEWEST))
        ]

    @cached_property
    def twins(self) -> list[list[int]]:
        """The pairs of states, counted from 1, that have the same law."""
        model = self.surface.spec.model(self.surface.origin)
        spreads = np.sqrt(model.variances)
        apart = np.abs(model.means[:, None] - model.means) + np.abs(spreads[:, None] - spreads)
        return (np.argwhere(np.triu(apart <= 0.01 * spreads, 1)) + 1).tolist()

    @property
    def rank(self) -> tuple[bool, bool, bool, float]:
        """The best comes first. Twins are no refuge from a spike, which says more of what is wrong."""
        impossible = self.loglik == -np.inf
        improper = impossible or bool(self.collapsed or (self.twins and not self.surface.spec.poisson))
        return impossible, improper, not self.ordered, -self.loglik

    @property
    def is_proper(self) -> bool:
        return not any(self.rank[:3])

    def labelled_like(self, other: "Peak") -> Mapping[str, float]:
        """The parameters, with each state numbered as the other peak's state that most nearly shares its times."""
        spec, params = self.surface.spec, self.surface.origin
        order = linear_sum_assignment(other.probabilities.T @ self.probabilities, maximize=True)[1]
        relabelled = spec.params(spec.model(params).reordered(order))
        return relabelled if all(relabelled[name] == value for name, value in spec.fixed.items()) else params

    def climbed(self, iterations: int) -> "Peak":
        surface, spec = self.surface, self.surface.spec
        descent = minimise(surface, np.zeros(len(spec.free)), iterations)
        params = surface.params(descent.point) if descent.iterations else dict(surface.origin)
        if descent.converged:
            params = _settled(surface, params)
        model = spec.model(params)
        in_order = spec.params(model.reordered(np.lexsort((model.variances, model.means))))
        ordered = all(in_order[name] == value for name, value in spec.fixed.items())
        moved = replace(surface, origin=in_order if ordered else params)
        return Peak(moved, self.iterations + descent.iterations, descent.converged, ordered)


def _settled(surface: Surface, params: dict[str, float]) -> dict[str, float]:
    """Put on its edge each probability, or Poisson mean, that is within a hair of it and no better where it is."""
    spec = surface.spec
    ends = [(name, 0.0) for name in [*spec.moves, *spec.count_means]]
    for name, end in [*ends, *((name, spec.room()[i]) for name, (i, _) in spec.moves.items())]:
        near = name in spec.free and abs(params[name] - end) < _NEAR_EDGE
        if near and surface.loglik(params | {name: end}) > surface.loglik(params) - 1e-7:
            params = params | {name: end}
    return params


def _guesses(spec: Specification, x: Vector) -> Iterator[Switching]:
    """Rough models, each from sorting the times into m groups: by level, by local level, or by local spread.

    A few more follow, with means and variances scattered at random.
    """
    m, p, x = spec.m, spec.p, bridged(x)
    rng, lags = np.random.default_rng(0), lagged(x, p)[p:]
    z = (x - x.mean()) / x.std()
    scores = [z, uniform_filter1d(z, 5), uniform_filter1d(np.abs(z), 9), uniform_filter1d(z, 21)]
    cuts = [np.arange(1, m) / m, (np.arange(1, m) / m) ** 3, 1 - (np.arange(m - 1, 0, -1) / m) ** 3]
    cuts += [np.sort(rng.uniform(0.03, 0.97, m - 1)) for _ in range(m - 2)]
    for number, (cut, score) in enumerate((cut, score) for cut in cuts for score in scores):
        ranks = (np.argsort(np.argsort(score.round(9), kind="stable")) + 0.5) / len(x)
        states = np.searchsorted(cut, ranks)
        # Each group is also given one value's worth of the whole series, so that none is empty or without spread.
        sizes = np.bincount(states, minlength=m) + 1
        means = (np.bincount(states, x, m) + x.mean()) / sizes
        errors, ar = x - means[states], np.zeros(p)
        if p and number % 3 != 1:
            ar = np.linalg.lstsq(lags - x.mean(), x[p:] - x.mean(), rcond=None)[0]
            errors[p:] -= lagged(errors, p)[p:] @ ar
        variances = (np.bincount(states, errors**2, m) + x.var()) / sizes
        if spec.common_variance:
            variances[:] = np.average(variances, weights=sizes)
        counts = np.bincount(states[:-1] * m + states[1:], minlength=m * m).reshape(m, m) + 1
        guess = Switching(counts / counts.sum(axis=1, keepdims=True), means, variances, ar, spec.poisson)
        yield guess.reordered(np.argsort(means))
    for _ in range(6 * (m - 1)):
        means, stay = np.sort(0.9 * rng.choice(x, m) + 0.1 * x.mean()), rng.uniform(0, 0.95, (m, 1))
        P = stay * np.eye(m) + (1 - stay) * rng.dirichlet(np.full(m, 2), m)
        yield Switching(P, means, x.var() * 10 ** rng.uniform(-1.3, 0, m), ar * rng.random(), spec.poisson)


def _origin(spec: Specification, params: Mapping[str, float]) -> dict[str, float]:
    """The same, with the fixed values put in, and moved just off any edge, where the slope is always zero."""
    origin = {**params, **spec.fixed}
    for i, room in enumerate(spec.room()):
        row = [name for name, (source, _) in spec.moves.items() if source == i and name not in spec.fixed]
        raised = np.maximum([origin[name] for name in row], 1e-4)
        origin |= dict(zip(row, (raised * min(1, 0.9999 * room / (raised.sum() or 1))).tolist(), strict=True))
    return origin | {name: 0.01 for name in spec.count_means if name in spec.free and not origin[name]}


def find_peaks(
    spec: Specification, x: Vector, start: Mapping[str, float], max_iterations: int = MAX_ITERATIONS
) -> tuple[list[Peak], int]:
    """The peaks that were climbed to the top, the best first, and the number of starts that were tried."""
    units = Units.of(spec, x)
    peaks, starts = _climb_from_each(*units.standardized(x, start), max_iterations)
    return [replace(peak, surface=Surface(spec, x, units.restored(peak.surface.origin))) for peak in peaks], starts


def _climb_from_each(
    spec: Specification, x: Vector, start: Mapping[str, float], max_iterations: int
) -> tuple[list[Peak], int]:
    guesses = [spec.params(guess) for guess in _guesses(spec, x)]
    guesses = [guesses[0] | dict(start)] if start or spec.m == 1 or not spec.free else guesses
    starts = [Peak(Surface(spec, x, _origin(spec, guess))) for guess in guesses]
    trials = sorted((each.climbed(min(_TRIAL_ITERATIONS, max_iterations)) for each in starts), key=lambda t: t.rank)
    peaks: list[Peak] = []
    for peak in trials:
        peaks.append(peak if peak.converged else peak.climbed(max_iterations - peak.iterations))
        if sum(each.is_proper for each in peaks) == _FINALISTS_PER_STATE * spec.m:
            break
    return sorted(peaks, key=lambda peak: peak.rank), len(starts)


def climbs(best: Peak, others: Sequence[Peak]) -> Climbs:
    """A point holds all the parameters. The peaks are at their tops already."""
    surface, names = best.surface, best.surface.spec.names

    def point(params: Mapping[str, float]) -> Vector:
        return np.array([params[name] for name in names])

    def estimates(at: Vector) -> dict[str, float]:
        return dict(zip(names, at.tolist(), strict=True))

    ends = [point(peak.labelled_like(best)) for peak in others if peak.converged]
    return Climbs(point(surface.origin), ends, lambda at: -surface.loglik(estimates(at)), 1, lambda at: at, estimates)
