"""What is to be fitted: the orders, the regression terms, the method and the fixed parameters."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate, pairwise
from typing import Any

import numpy as np

from tslab.arima.polynomials import seasonal_product
from tslab.arima.process import ARIMA, ARMA
from tslab.arima.symbols import PARTS, model_name
from tslab.arrays import Matrix, Vector
from tslab.errors import InputError, brief, check_count
from tslab.fitting.optimiser import MAX_ITERATIONS
from tslab.series.door import Observations
from tslab.series.scales import Scale

Order = tuple[int, int, int]

_MOST_SEARCHED, _LONGEST_LAG = 100, 5000

PARAMETER_NAMES = r"s?(ar|ma)\d+|mean|drift|sigma2"
METHODS = {
    "ml": "exact maximum likelihood",
    "css": "conditional least squares",
    "uls": "unconditional least squares",
    "marginal": "marginal likelihood",
    "moments": "the method of moments",
    "yule_walker": "the Yule-Walker equations",
    "ols": "least squares",
    "burg": "Burg's method",
}


def check_order(name: str, order: Any, letters: str) -> Order:
    try:
        values = [] if isinstance(order, str | set | Mapping) else list(order)
    except TypeError:
        values = []
    if len(values) != 3:
        period = " The period is an argument of its own, period=." if len(values) == 4 else ""
        raise InputError(f"{name} is three whole numbers, ({', '.join(letters)}), not {brief(order)}.{period}")
    p, d, q = (check_count(f"{letter} in {name}", value) for letter, value in zip(letters, values, strict=True))
    return p, check_count(f"{letters[1]} in {name}", d, 0, 10), q


@dataclass(frozen=True)
class Specification:
    """A vector of `coefficients` holds the ar, ma, sar and sma parts in that order."""

    order: Order
    seasonal_order: Order = (0, 0, 0)
    period: int = 1
    mean: bool = False
    drift: bool = False
    regressors: tuple[str, ...] = ()
    scale: Scale = field(default_factory=Scale)
    method: str = "ml"
    fixed: Mapping[str, float] = field(default_factory=dict)
    max_iterations: int = MAX_ITERATIONS

    @property
    def name(self) -> str:
        extras = ["drift"] * self.drift + ["regressors"] * bool(self.regressors)
        name = model_name(self.order, self.seasonal_order, self.period)
        return f"{name} with {' and '.join(extras)}" if extras else name

    @property
    def sizes(self) -> tuple[int, int, int, int]:
        return self.order[0], self.order[2], self.seasonal_order[0], self.seasonal_order[2]

    @cached_property
    def slices(self) -> dict[str, slice]:
        """Where each part lies in a vector of coefficients."""
        edges = pairwise(accumulate(self.sizes, initial=0))
        return {part: slice(*ends) for part, ends in zip(PARTS, edges, strict=True)}

    @cached_property
    def coefficient_names(self) -> list[str]:
        return [f"{part}{lag}" for part, size in zip(PARTS, self.sizes, strict=True) for lag in range(1, size + 1)]

    @property
    def free_parts(self) -> set[str]:
        """Those of "ar", "ma", "sar" and "sma" that have a coefficient to estimate."""
        return {name.rstrip("0123456789") for name in self.coefficient_names if name not in self.fixed}

    @property
    def regression_names(self) -> list[str]:
        return ["mean"] * self.mean + ["drift"] * self.drift + list(self.regressors)

    @property
    def names(self) -> list[str]:
        return [*self.coefficient_names, *self.regression_names, "sigma2"]

    @property
    def differences(self) -> tuple[int, int, int]:
        """d, D and the period."""
        return self.order[1], self.seasonal_order[1], self.period

    @property
    def rows_lost(self) -> int:
        return self.order[1] + self.period * self.seasonal_order[1]

    @property
    def ar_degree(self) -> int:
        return self.order[0] + self.period * self.seasonal_order[0]

    @property
    def ma_degree(self) -> int:
        return self.order[2] + self.period * self.seasonal_order[2]

    @property
    def conditional(self) -> bool:
        """Whether the likelihood takes the first p values as given."""
        return self.method in ("css", "ols")

    def require_gaps_allowed(self, data: Observations) -> None:
        if self.method not in ("ml", "marginal", "uls") and (missing := np.isnan(data.values)).any():
            raise InputError(
                f"Cannot fit by {METHODS[self.method]}: {data.title} has a missing value {data.where(missing)}. "
                'Use method="ml", whose likelihood is exact through gaps.'
            )

    def require_enough(self, data: Observations) -> None:
        """After the differencing: a row for each free parameter and one over, and a pair at the longest lag."""
        free = len(self.names) - len(self.fixed)
        needed = max(free + self.ar_degree * self.conditional, self.ar_degree, self.ma_degree) + 1
        lost = f"Differencing uses up {self.rows_lost}. " if self.rows_lost else ""
        data.require_length(
            self.rows_lost + needed, f"fit {self.name}", f"{lost}Use smaller orders, or a longer series."
        )

    def require_feasible(self) -> None:
        """Refuse at once what would take hours, or all the memory there is."""
        searched = sum(self.sizes) if self.method in ("ml", "css", "uls", "marginal") else 0
        if searched > _MOST_SEARCHED:
            raise InputError(
                f"{self.name} has {searched} coefficients, and the most that tslab searches over is {_MOST_SEARCHED}. "
                "Use smaller orders, or ts.fit_ar for a long autoregression."
            )
        if (reach := max(self.ar_degree, self.ma_degree)) > _LONGEST_LAG:
            raise InputError(
                f"{self.name} reaches back {reach:,} steps, and the most that tslab takes is {_LONGEST_LAG:,}. "
                "Describe seasonality of so long a period by a seasonal difference, or by sines and cosines in exog."
            )

    def polynomials(self, coefficients: Vector) -> tuple[Vector, Vector]:
        """φ(B)Φ(B^s) and θ(B)Θ(B^s), multiplied out."""
        ar, ma, sar, sma = (coefficients[where] for where in self.slices.values())
        return seasonal_product(-ar, -sar, self.period), seasonal_product(ma, sma, self.period)

    def design(self, regressors: Matrix, first: int = 1) -> Matrix:
        """A column for each of the `regression_names`, at the times t = first, first + 1, ..."""
        t = np.arange(first, first + len(regressors), dtype=float)
        return np.column_stack([*[np.ones(len(t))] * self.mean, *[t] * self.drift, regressors])

    def process(self, estimates: Mapping[str, float]) -> ARIMA:
        coefficients = np.array([estimates[name] for name in self.coefficient_names])
        ar, ma, sar, sma = (coefficients[where] for where in self.slices.values())
        sigma2 = estimates["sigma2"]
        mean, drift = estimates["mean"] if self.mean else 0.0, estimates["drift"] if self.drift else 0.0
        if not (self.order[1] or any(self.seasonal_order) or self.drift):
            return ARMA(ar, ma, sigma2, mean)
        return ARIMA(ar, self.order[1], ma, sar, self.seasonal_order[1], sma, self.period, sigma2, mean, drift)
