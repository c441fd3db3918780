"""The search among ARIMA models of one series, with its differencing already settled.

Each rival gets one short climb, from the best of the estimates that its neighbours suggest. Only a model that is
about to win gets the full search for its highest maximum, and no model gets standard errors.
"""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import islice, product
from typing import NamedTuple

import numpy as np

from tslab.arima.coordinates import largest_inverse_root, sign_of
from tslab.arima.likelihood import Likelihood
from tslab.arima.limits import MOST_CANDIDATES
from tslab.arima.result import ARIMAFit
from tslab.arima.search import Search
from tslab.arima.specification import Specification
from tslab.arima.starts import hannan_rissanen
from tslab.arrays import Matrix, Vector
from tslab.errors import InputError
from tslab.fitting.fit import information_criteria
from tslab.fitting.parallel import run_all
from tslab.series.door import Observations

LEAST_ROOT = 1.01
# The roots of 1 + ΘB^s close in on the unit circle as s grows, whatever Θ is. At s = 52 the rule would forbid
# |Θ| > 0.6, so a longer period is judged as this one would be.
LONGEST_PERIOD_JUDGED = 12
_TOLERANCE = 1e-3


class Shape(NamedTuple):
    """The number of terms in each part, and whether there is a mean or a drift."""

    p: int
    q: int
    seasonal_p: int
    seasonal_q: int
    constant: bool

    @property
    def terms(self) -> int:
        return sum(self[:4])

    def moved(self, *steps: int) -> "Shape":
        p, q, seasonal_p, seasonal_q = (size + step for size, step in zip(self[:4], steps, strict=True))
        return Shape(p, q, seasonal_p, seasonal_q, self.constant)


@dataclass(frozen=True)
class Limits:
    sizes: tuple[int, int, int, int]
    terms: int
    constants: tuple[bool, ...]


@dataclass(frozen=True)
class Candidate:
    """A model that was tried. One with an `objection` cannot win."""

    spec: Specification
    loglik: float = math.nan
    coefficients: Mapping[str, float] = field(default_factory=dict)
    objection: str = ""


def specify(base: Specification, shape: Shape) -> Specification:
    d, seasonal_d, period = base.differences
    seasonal_order = (shape.seasonal_p, seasonal_d, shape.seasonal_q)
    return replace(
        base,
        order=(shape.p, d, shape.q),
        seasonal_order=seasonal_order,
        period=period if any(seasonal_order) else 1,
        mean=shape.constant and not d + seasonal_d,
        drift=shape.constant and d + seasonal_d == 1,
    )


def _judged(spec: Specification, loglik: float, coefficients: Vector) -> Candidate:
    objection = ""
    for part, where in spec.slices.items():
        spacing = min(spec.period, LONGEST_PERIOD_JUDGED) if part.startswith("s") else 1
        if largest_inverse_root(sign_of(part) * coefficients[where]) ** (1 / spacing) > 1 / LEAST_ROOT:
            objection = f"{'seasonal ' * part.startswith('s')}{part[-2:].upper()} root near the unit circle"
    return Candidate(spec, loglik, dict(zip(spec.coefficient_names, coefficients.tolist(), strict=True)), objection)


def _climb(y: Vector, regressors: Matrix, job: tuple[Specification, list[Mapping[str, float]]]) -> Candidate:
    spec, hints = job
    try:
        search = Search(likelihood := Likelihood(spec, y, regressors))
        with np.errstate(all="ignore"):
            starts = [np.array([hint.get(name, 0.0) for name in spec.coefficient_names]) for hint in hints or [{}]]
            if spec.coefficient_names:
                starts.append(hannan_rissanen(spec, likelihood.residuals))
            start = min(starts, key=lambda each: search.deviance(search.coordinates.point(each)))
            descent = search.descend(start, _TOLERANCE)
    except (InputError, np.linalg.LinAlgError):
        return Candidate(spec, objection="cannot be fitted")
    if not math.isfinite(descent.value):
        return Candidate(spec, objection="cannot be fitted")
    return _judged(spec, likelihood.loglik(descent.value), search.end(descent))


class OrderSearch:
    """`tried` holds every candidate so far, and `leaders` each model that was the best when a round ended."""

    def __init__(
        self, base: Specification, data: Observations, regressors: Matrix, limits: Limits, criterion: str, n_jobs: int
    ) -> None:
        self.base, self.data, self.regressors, self.limits = base, data, regressors, limits
        self.criterion, self.n_jobs = criterion, n_jobs
        self.rows = len(data.observed) - base.rows_lost
        self.tried: dict[Shape, Candidate] = {}
        self.leaders: list[Shape] = []
        self._fits: dict[Shape, ARIMAFit] = {}
        self._climb = partial(_climb, base.scale.apply(data), regressors)

    def criteria(self, shape: Shape) -> dict[str, float]:
        candidate = self.tried[shape]
        return information_criteria(candidate.loglik, len(candidate.spec.names), self.rows)

    def rank(self, shape: Shape) -> tuple[bool, float]:
        return bool(self.tried[shape].objection), float(np.nan_to_num(self.criteria(shape)[self.criterion], nan=np.inf))

    @property
    def best(self) -> Shape:
        return min(self.tried, key=self.rank)

    def _allows(self, shape: Shape) -> bool:
        within = all(0 <= size <= most for size, most in zip(shape[:4], self.limits.sizes, strict=True))
        if not within or shape.terms > self.limits.terms or shape.constant not in self.limits.constants:
            return False
        spec = specify(self.base, shape)
        return not shape.terms or self.rows > max(len(spec.names) + 1, spec.ar_degree, spec.ma_degree)

    def _hints(self, shape: Shape) -> list[Mapping[str, float]]:
        """The estimates of the two likeliest among the nearest models that were not passed over."""
        sound = [other for other, candidate in self.tried.items() if not candidate.objection]
        sound.sort(key=lambda other: (np.abs(np.subtract(other[:4], shape[:4])).sum(), -self.tried[other].loglik))
        return [self.tried[other].coefficients for other in sound[:2]]

    def _try(self, shapes: Iterable[Shape]) -> None:
        new = [shape for shape in dict.fromkeys(shapes) if shape not in self.tried and self._allows(shape)]
        jobs = [(specify(self.base, shape), self._hints(shape)) for shape in new]
        self.tried.update(zip(new, run_all(self._climb, jobs, self.n_jobs, "Trying models"), strict=True))

    def _confirm(self, shape: Shape) -> None:
        """Fit in full. The highest maximum may lie elsewhere than the first one, and even on the unit circle."""
        first = self.tried[shape]
        try:
            fit = ARIMAFit(first.spec, self.data, self.regressors)
            if fit.loglik < first.loglik - 1e-4:
                fit = ARIMAFit(first.spec, self.data, self.regressors, first.coefficients)
        except InputError:
            if not shape.terms:
                raise
            self.tried[shape] = Candidate(first.spec, objection="cannot be fitted")
        else:
            self._fits[shape], self.tried[shape] = fit, _judged(first.spec, fit.loglik, fit._coefficients)

    def _neighbours(self, shape: Shape) -> Iterator[list[Shape]]:
        """Those that differ in one thing, and then those that differ in an AR and an MA order together."""
        single = [shape.moved(*(sign * step).tolist()) for step in np.eye(4, dtype=int) for sign in (-1, 1)]
        yield [*single, shape._replace(constant=not shape.constant)]
        pairs = list(product((-1, 1), repeat=2))
        yield [*(shape.moved(*pair, 0, 0) for pair in pairs), *(shape.moved(0, 0, *pair) for pair in pairs)]

    def stepwise(self) -> ARIMAFit:
        """From the best of a few usual models, move to the best neighbour for as long as one is better."""
        self._try(Shape(0, 0, 0, 0, constant) for constant in self.limits.constants)
        for usual in ([(1, 0, 1, 0), (0, 1, 0, 1)], [(2, 2, 1, 1)]):
            origin = Shape(0, 0, 0, 0, self.limits.constants[0])
            self._try(origin.moved(*map(min, sizes, self.limits.sizes)) for sizes in usual)
        while True:
            self.leaders.append(leader := self.best)
            for neighbours in self._neighbours(leader):
                self._try(neighbours)
                if self.best != leader:
                    break
            else:
                if leader not in self._fits:
                    self._confirm(leader)
                if self.best == leader:
                    return self._fits[leader]

    def exhaustive(self) -> ARIMAFit:
        """Every model within the limits, the smaller first, since they give the larger their starts."""
        sizes = product(*(range(min(most, self.limits.terms) + 1) for most in self.limits.sizes), self.limits.constants)
        shapes = list(islice(filter(self._allows, map(Shape._make, sizes)), MOST_CANDIDATES + 1))
        if len(shapes) > MOST_CANDIDATES:
            raise InputError(
                f"These limits allow too many models: the most that tslab tries is {MOST_CANDIDATES:,}. "
                "Lower max_terms, max_p or max_q, or leave stepwise=True."
            )
        for terms in range(min(self.limits.terms, sum(self.limits.sizes)) + 1):
            self._try(shape for shape in shapes if shape.terms == terms)
        while self.best not in self._fits:
            self._confirm(self.best)
        return self._fits[self.best]
