"""The search for a transfer-function model's estimates."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from tslab.arima import starts
from tslab.arima.likelihood import Likelihood
from tslab.arima.search import Search
from tslab.arrays import Matrix, Vector
from tslab.errors import InputError
from tslab.fitting.optimiser import Descent
from tslab.multivariate.transfer.likelihood import TransferLikelihood, no_noise
from tslab.multivariate.transfer.specification import TransferSpecification
from tslab.series.transforms import difference

# Responses that fade fast, fade slowly or alternate, then two that oscillate.
_SHAPES = ([0.1], [0.6], [0.92], [-0.6], [1.2, -0.7], [0.0, -0.6])
# A rival δ is followed only if its log-likelihood starts within this of the best so far.
_HOPELESS = 30.0


@dataclass(frozen=True)
class Estimate:
    """Every parameter by name, the descent that found them, and each input's origin and starting values."""

    values: dict[str, float]
    descent: Descent
    origins: Vector
    starts: list[Vector]
    starting_values: int


class TransferSearch(Search):
    likelihood: TransferLikelihood
    spec: TransferSpecification

    def _allowed(self, coefficients: Vector) -> Vector:
        return self.coordinates.coefficients(self.coordinates.point(coefficients))

    def _other_shapes(self, base: Vector, where: slice) -> Iterator[Vector]:
        for shape in _SHAPES:
            if len(shape) <= (degree := where.stop - where.start):
                yield np.r_[base[: where.start], shape, np.zeros(degree - len(shape)), base[where.stop :]]

    def _with_noise(self, base: Vector, *, thorough: bool) -> Vector:
        """`base`, with ARMA coefficients that suit the noise which it leaves."""
        noise, spec, found = self.likelihood.noise(self._allowed(base)), self.spec.noise, base.copy()
        if spec.coefficient_names:
            found[: sum(spec.sizes)] = starts.hannan_rissanen(spec, difference(noise, *spec.differences))
        if thorough:
            with suppress(InputError):
                alone = Search(Likelihood(replace(spec, mean=False, drift=False), noise, np.empty((len(noise), 0))))
                found[: sum(spec.sizes)] = alone.end(alone.explore())
        return found

    def explore(self) -> Descent:
        """From the best of a few shapes for each response. Then the other shapes, and other noise, may challenge."""
        spec = self.spec
        start: Vector = np.zeros(len(spec.coefficient_names))
        if not self.coordinates.free.any():
            return self.descend(start)
        searched = [where for part, where in spec.slices.items() if part.endswith(".delta")]
        start = self._with_noise(start, thorough=False)
        for where in searched:
            start = min(self._other_shapes(start, where), key=lambda each: self.deviance(self.coordinates.point(each)))
        best = self.descend(self._with_noise(start, thorough=False))
        if best.iterations >= spec.max_iterations or not np.isfinite(best.value):
            return best
        for where in searched:
            best = self._challenge(best, self._promising(self._other_shapes(self.end(best), where), best, _HOPELESS, 6))
        rivals = [self._with_noise(self.end(best), thorough=True)] if spec.ma_degree else []
        rivals += starts.unit_circle_starts(spec, self.end(best))
        # Slow noise can stand in for an input's effect, and the reverse, so try each extreme of it too.
        for phi in (0.0, 0.9) if spec.order[0] else ():
            rivals.append(np.r_[phi, np.zeros(sum(spec.sizes) - 1), self.end(best)[sum(spec.sizes) :]])
        return self._challenge(best, self._promising(rivals, best, _HOPELESS, len(rivals)))


def _descend(search: TransferSearch, y: Vector, inputs: Matrix, start: Mapping[str, float]) -> Descent:
    spec = search.spec
    if start.keys() & set(spec.coefficient_names):
        return search.descend(np.array([start.get(name, 0.0) for name in spec.coefficient_names]))
    if spec.method == "uls":
        exact = TransferSearch(TransferLikelihood(replace(spec, method="ml"), y, inputs))
        return search.descend(exact.end(exact.explore()))
    return search.explore()


def estimate(
    spec: TransferSpecification, y: Vector, inputs: Matrix, start: Mapping[str, float], title: str
) -> Estimate:
    likelihood = TransferLikelihood(spec, y, inputs, title)
    search = TransferSearch(likelihood)
    try:
        with np.errstate(all="ignore"):
            descent = _descend(search, y, inputs, start)
        regression = likelihood.regression(coefficients := search.end(descent))
    except np.linalg.LinAlgError:
        raise no_noise(title) from None
    if "sigma2" not in spec.fixed and not regression.sigma2 > 1e-13 * likelihood.unit**2:
        raise no_noise(title)
    values = likelihood.estimates(coefficients, regression)
    return Estimate(values, descent, likelihood.origins, likelihood.starts(coefficients), likelihood.starting_values)
