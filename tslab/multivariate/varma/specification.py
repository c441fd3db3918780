"""What is to be fitted: the orders, each column's transform and differences, and the parameters' names."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from tslab.arrays import Matrix, Vector, bridged
from tslab.fitting.optimiser import MAX_ITERATIONS
from tslab.multivariate.varma.algebra import Parameters
from tslab.series.scales import Scale
from tslab.series.tables import TableObservations
from tslab.series.transforms import difference


def model_name(p: int, q: int) -> str:
    return f"VARMA({p},{q})" if p and q else f"VAR({p})" if p else f"VMA({q})" if q else "vector white noise"


@dataclass(frozen=True)
class Specification:
    """A vector of parameters holds the AR matrices row by row, the MA ones, any means, and the upper half of Σ."""

    columns: tuple[Hashable, ...]
    p: int
    q: int
    mean: bool = True
    exact: bool = True
    scales: tuple[Scale, ...] = ()
    differences: tuple[tuple[int, int], ...] = ()  # Plain and seasonal, for each column.
    period: int = 1
    fixed: Mapping[str, float] = field(default_factory=dict)
    max_iterations: int = MAX_ITERATIONS

    @property
    def k(self) -> int:
        return len(self.columns)

    @property
    def any_roots(self) -> bool:
        """A conditional VAR is a regression, whose likelihood is defined whether or not it is causal."""
        return not self.exact and not self.q

    @cached_property
    def by_intercept(self) -> bool:
        """Whether the intercept is estimated in the mean's place. Unlike the mean, it is smooth at a unit root."""
        return self.any_roots and self.mean and not any(f"mean[{column}]" in self.fixed for column in self.columns)

    @cached_property
    def _upper(self) -> tuple[np.ndarray, ...]:
        return np.triu_indices(self.k)

    @cached_property
    def names(self) -> list[str]:
        pairs = [f"[{row},{column}]" for row in self.columns for column in self.columns]
        lags = [f"{part}{lag + 1}" for part, order in (("ar", self.p), ("ma", self.q)) for lag in range(order)]
        return [
            *(lag + pair for lag in lags for pair in pairs),
            *(f"mean[{column}]" for column in self.columns if self.mean),
            *(f"cov{pairs[i * self.k + j]}" for i, j in zip(*self._upper, strict=True)),
        ]

    def pack(self, model: Parameters) -> Vector:
        return np.concatenate(
            [model.ar.ravel(), model.ma.ravel(), model.mean[: self.k * self.mean], model.cov[self._upper]]
        )

    def unpack(self, vector: Vector) -> Parameters:
        k, count = self.k, (self.p + self.q) * self.k**2
        matrices, cov = vector[:count].reshape(-1, k, k), np.empty((k, k))
        cov[self._upper] = cov.T[self._upper] = vector[count + k * self.mean :]
        mean = vector[count : count + k] if self.mean else np.zeros(k)
        return Parameters(matrices[: self.p], matrices[self.p :], mean, cov)

    def by_place(self, given: Mapping[str, float]) -> Vector:
        """NaN for each parameter that is not given."""
        return np.array([given.get(name, np.nan) for name in self.names])

    def units(self, unit: Vector) -> Vector:
        """The unit of each parameter, given that of each series."""
        return self.pack(self.unpack(np.ones(len(self.names))).scaled(unit))

    @cached_property
    def free(self) -> np.ndarray:
        return np.isnan(self.by_place(self.fixed))

    @property
    def free_coefficients(self) -> np.ndarray:
        """(p + q) × k × k."""
        return self.free[: (self.p + self.q) * self.k**2].reshape(-1, self.k, self.k)

    @cached_property
    def operators(self) -> list[Vector]:
        """Each column's differencing, as a polynomial in B."""
        degrees = [d + seasonal_d * self.period for d, seasonal_d in self.differences]
        return [
            difference(np.eye(2 * degree + 1)[degree], *orders, self.period)
            for degree, orders in zip(degrees, self.differences, strict=True)
        ]

    @property
    def lost(self) -> int:
        """The rows that differencing uses up. Every column loses as many as the most differenced one."""
        return max((d + seasonal_d * self.period for d, seasonal_d in self.differences), default=0)

    @property
    def given(self) -> int:
        """The rows that come before the first one in the likelihood."""
        return self.lost + self.p * (not self.exact)

    def transformed(self, data: TableObservations) -> Matrix:
        return np.column_stack([scale.apply(column) for scale, column in zip(self.scales, data.columns(), strict=True)])

    def differenced(self, y: Matrix) -> Matrix:
        """Time runs down the first axis, and the series along the last."""
        columns = [difference(y[..., j], *orders, self.period) for j, orders in enumerate(self.differences)]
        return np.stack([column[len(column) - len(y) + self.lost :] for column in columns], axis=-1)

    def series(self, y: Matrix) -> Matrix:
        """What the likelihood takes: the differenced series with its gaps bridged, then the effect of each gap."""
        times, columns = np.nonzero(np.isnan(y))
        stacked = np.zeros((len(y), 1 + len(times), self.k))
        stacked[:, 0] = np.column_stack([bridged(column) for column in y.T])
        stacked[times, 1 + np.arange(len(times)), columns] = 1
        return np.ascontiguousarray(self.differenced(stacked).transpose(1, 0, 2))
