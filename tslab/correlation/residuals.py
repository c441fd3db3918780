"""A function of a series also takes a fit, and then looks at its standardized residuals."""

from typing import Any, Protocol, TypeGuard

from tslab.arrays import Matrix, Vector
from tslab.correlation.cointegration import Regression
from tslab.display.markup import verbatim
from tslab.series.door import Observations, observe
from tslab.series.values import sentence


class HasResiduals(Protocol):
    @property
    def _arma_terms(self) -> int: ...
    @property
    def _regression(self) -> Regression | None: ...
    def _least_squares(self) -> tuple[Vector, Matrix]: ...
    def _residual_observations(self) -> Observations: ...


class HasVectorResiduals(Protocol):
    def _portmanteau(self, name: str, lags: int | None, fitted: int | None) -> Any: ...


def is_vector_fit(x: Any) -> TypeGuard[HasVectorResiduals]:
    return hasattr(type(x), "_portmanteau")


def is_fit(x: Any) -> TypeGuard[HasResiduals]:
    return hasattr(type(x), "_residual_observations")


def series_or_residuals(x: Any) -> Observations:
    return x._residual_observations() if is_fit(x) else observe(x)


def arma_terms(x: Any) -> int:
    """The degrees of freedom that a portmanteau test loses."""
    return x._arma_terms if is_fit(x) else 0


def subject(x: Any, data: Observations) -> str:
    """What was looked at, in plain words."""
    return "the residuals" if is_fit(x) else data.title


def speaker(x: Any, data: Observations) -> str:
    """The same, as markup that opens a sentence."""
    return verbatim(sentence(subject(x, data)))
