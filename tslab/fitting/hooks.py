"""What a family of models must supply to become a `Fit`. `tslab/arima/result.py` is the pattern."""

from collections.abc import Hashable, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from tslab.arrays import Matrix, Vector
from tslab.correlation.cointegration import Regression, describe
from tslab.correlation.unit_root_subject import FEWEST_ROWS
from tslab.display.base import Plottable
from tslab.display.blocks import Block
from tslab.display.explanation import Step
from tslab.fitting.regressors import quoted
from tslab.fitting.rivals import Climbs
from tslab.series.door import Observations, join
from tslab.series.scales import Scale

if TYPE_CHECKING:
    from tslab.fitting.fit import Fit


class FitHooks(Plottable):
    """Values are on the model's scale, and a matrix of regressors has a row for each time."""

    model: Any
    method: str
    converged: bool = True

    # The doubts that the family finds for itself. `Fit.doubts` adds any about the maxima in `_climbs`.
    _own_doubts: tuple[str, ...] = ()
    # Those that are grave enough for a `FitWarning`, if they are not all so.
    _grave: tuple[str, ...] | None = None
    _estimates: Mapping[str, float]
    _fixed: frozenset[str] = frozenset()
    # The data that the parameters were estimated from, then what each `update` added. Joined only on demand.
    _pieces: tuple[Observations, ...]
    _regressor_names: tuple[str, ...] = ()
    _regressor_pieces: tuple[Matrix, ...] = ()
    _scale: Scale = Scale()
    # The degrees of freedom, where limits come from Student's t.
    _df: float | None = None

    @cached_property
    def _data(self) -> Observations:
        return join(self._pieces)

    @property
    def _regressors(self) -> Matrix:
        return np.concatenate(self._regressor_pieces)

    @cached_property
    def _errors(self) -> tuple[Vector, Vector]:
        return self._one_step_errors()

    @property
    def _free_count(self) -> int:
        return len(self._estimates) - len(self._fixed)

    @property
    def nobs(self) -> int:
        """The number of observations in the likelihood."""
        return int(np.isfinite(self._errors[0]).sum())

    @property
    def loglik(self) -> float:
        """The log-likelihood, with its 2π terms. After a transform it is that of the transformed series."""
        errors, spread = self._errors
        return float(-np.nansum(np.log(2 * np.pi * spread**2) + (errors / spread) ** 2) / 2)

    @property
    def _bootstrap_start(self) -> str:
        """How a replicate starts, as a sentence."""
        return ""

    @property
    def _name(self) -> str:
        """Plain words that can follow "Forecast from"."""
        raise NotImplementedError

    @property
    def _method_words(self) -> str:
        """Plain words that can follow "by"."""
        return "maximum likelihood"

    @property
    def _arma_terms(self) -> int:
        """The degrees of freedom that a portmanteau test of the residuals loses."""
        return 0

    @property
    def _likelihood_of(self) -> str:
        """What the likelihood is a density of. Two fits to one series can be compared only if this is the same."""
        return "the series"

    def _least_squares(self) -> tuple[Vector, Matrix]:
        """The series less any terms that are held fixed, and a column for each other term of its regression."""
        columns = dict(zip(self._regressor_names, self._regressors.T, strict=True))
        if "drift" in self._estimates:
            columns.setdefault("drift", np.arange(1.0, len(self._data) + 1))
        held = [self._estimates[name] * columns.pop(name) for name in self._fixed if name in columns]
        return self._scale.apply(self._data) - sum(held), np.column_stack(
            [np.empty((len(self._data), 0)), *columns.values()]
        )

    @property
    def _is_regression(self) -> bool:
        """Whether the undifferenced series is regressed on other series, or on functions of time."""
        return bool(self._regressor_names)

    @cached_property
    def _regression(self) -> Regression | None:
        """What a test for a unit root in the residuals must allow for."""
        if not self._is_regression or len(self._data) <= FEWEST_ROWS:
            return None
        return describe(self._least_squares()[1])

    def _equations(self) -> Sequence[Block]:
        raise NotImplementedError

    def _symbol(self, name: Hashable) -> tuple[str, int]:
        """A parameter's LaTeX, if it has any, and the sign with which it is shown."""
        return (r"\sigma^2" if name == "sigma2" else ""), 1

    def _variance_names(self) -> Sequence[str]:
        return [name for name in self._estimates if name.startswith("sigma2") and name not in self._regressor_names]

    def _at_edge(self) -> Sequence[str]:
        """The free parameters that have no standard error for a reason that `doubts` gives."""
        return ()

    def _climbs(self) -> Climbs | None:
        """Where the search's climbs ended, if it had several starts."""
        return None

    def _warnings(self) -> Sequence[str]:
        return self._own_doubts if self._grave is None else self._grave

    def _remedy(self, seasonal: bool) -> str:
        """What to try if the residuals are autocorrelated, most of all at a seasonal lag or at another."""
        return "a seasonal term" if seasonal else "a further AR or MA term"

    def _covariance(self) -> Matrix:
        """Of the free parameters, from the first piece of data."""
        raise NotImplementedError

    def _one_step_errors(self) -> tuple[Vector, Vector]:
        """The prediction errors and their standard deviations. They end with `_data`, and may start later."""
        raise NotImplementedError

    def _residual_acf_directions(self, lags: int) -> Matrix:
        """Q, with a row for each lag from 1, such that the residuals' autocorrelations have covariance (I − QQᵀ)/n."""
        return np.zeros((lags, 0))

    def _residual_acf_errors(self, lags: int) -> Vector:
        """The standard errors of the residuals' autocorrelations, from lag 1."""
        left = 1 - (self._residual_acf_directions(lags) ** 2).sum(axis=1)
        # The terms that the theory drops leave a variance of order 1/n² even where it says zero.
        return np.sqrt(np.maximum(left, 1 / self.nobs) / self.nobs)

    def _predict(self, regressors: Matrix) -> tuple[Vector, Vector]:
        """The forecasts and their standard errors. With no regressors, the matrix has rows but no columns."""
        raise NotImplementedError

    def _future_paths(self, shocks: Matrix, regressors: Matrix) -> Matrix:
        """The future that each column of unit-variance shocks would bring."""
        raise NotImplementedError

    def _carry_on(self, piece: Observations, regressors: Matrix) -> dict[str, Any]:
        """Check new observations, and return any cached attributes that are cheap to move on over them."""
        self._scale.apply(piece)
        return {}

    def _refit_replicate(self, shocks: Vector, rng: np.random.Generator) -> Vector:
        """The estimates from a series that the model makes out of unit-variance shocks, one for each residual."""
        raise NotImplementedError

    def _why_not_nested(self, larger: "Fit") -> str | None:
        """None if this model is the larger one with some parameters held fixed, and both are at their maxima."""
        if type(self) is not type(larger):
            return "they are models of different kinds"
        for name in [name for name in self._regressor_names if name in larger._regressor_names]:
            ours, theirs = (fit._regressors[:, fit._regressor_names.index(name)] for fit in (self, larger))
            if not np.array_equal(ours, theirs):
                return f'their regressors called "{name}" have different values'
        free = set(larger._free_names())
        extra = [name for name in self._free_names() if name not in free]
        if extra:
            return f"the first estimates {quoted(extra)}, and the second does not"
        for name in larger._fixed:
            if self._estimates.get(name, 0.0) != larger._estimates[name]:
                return f'they hold "{name}" at different values'
        absent = [name for name in self._fixed if name not in larger._estimates and self._estimates[name]]
        return f"the first has {quoted(absent)}, and the second does not" if absent else None

    def _free_names(self) -> list[str]:
        return [name for name in self._estimates if name not in self._fixed]

    def _steps(self) -> Sequence[Step]:
        """How the estimates were found."""
        raise NotImplementedError

    def _forecast_steps(self, regressors: Matrix) -> Sequence[Step]:
        """How the first forecasts and their standard errors are found."""
        raise NotImplementedError
