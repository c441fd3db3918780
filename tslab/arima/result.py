"""A fitted ARIMA model."""

import re
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from tslab.arima.doubts import boundary_doubts, cancellation_doubts
from tslab.arima.estimation import covariance, estimate
from tslab.arima.filling import backforecast, fill_gaps
from tslab.arima.fit_working import fit_steps, fitted_equations
from tslab.arima.forecast_working import forecast_steps
from tslab.arima.gaps import run_over
from tslab.arima.likelihood import Likelihood
from tslab.arima.overfitting import Overfit
from tslab.arima.prediction import Predictor
from tslab.arima.process import ARIMA
from tslab.arima.replicates import how_replicates_start, replicate
from tslab.arima.residual_acf import coefficient_moves, directions_removed
from tslab.arima.search import Search
from tslab.arima.specification import METHODS, Order, Specification
from tslab.arima.spectra import fit_spectrum
from tslab.arima.symbols import coefficient_symbol
from tslab.arrays import Matrix, Vector
from tslab.display.blocks import Block
from tslab.display.explanation import Step
from tslab.display.numbers import counted, tex
from tslab.fitting.fit import NOT_CONVERGED, Fit, differenced_words
from tslab.fitting.optimiser import Descent
from tslab.fitting.refusals import refuse_overflow
from tslab.fitting.rivals import Climbs
from tslab.series.door import Observations
from tslab.spectral.spectrum import Spectrum


class ARIMAFit(Fit):
    """What `fit_arima` and `fit_ar` return: a `Fit` whose `.model` is an `ARMA` or an `ARIMA`.

    With regressors, `.model` is the process of what they leave. `.candidates` is the table of models that were
    tried, where the order was chosen for you, and otherwise None.

    >>> fit = ts.fit_arima(ts.datasets.load("airline"), (0, 1, 1), seasonal_order=(0, 1, 1), transform="log")
    >>> fit.order, fit.seasonal_order, fit.period, fit.nobs
    ((0, 1, 1), (0, 1, 1), 12, 131)
    """

    model: ARIMA
    _spec: Specification
    _descent: Descent | None
    _grave: tuple[str, ...]
    _candidates: pd.DataFrame | None = None
    # How the order was chosen, where it was.
    _choice_steps: tuple[Step, ...] = ()
    # Whether forecasts use S/(n − k) for σ², which allows for the k coefficients and regression terms estimated.
    _allows_for_estimation: bool = False

    def __init__(
        self,
        spec: Specification,
        data: Observations,
        regressors: Matrix | None = None,
        start: Mapping[str, float] | None = None,
    ) -> None:
        regressors = np.empty((len(data), 0)) if regressors is None else regressors
        spec.require_gaps_allowed(data)
        spec.require_enough(data)
        spec.require_feasible()
        found = estimate(spec, spec.scale.apply(data.require_variation()), regressors, start or {}, data.title)
        self._adopt(spec, data, found.values, found.descent)
        self._set(_regressor_names=spec.regressors, _regressor_pieces=(regressors,))

    def _adopt(self, spec: Specification, data: Observations, values: dict[str, float], path: Descent | None) -> None:
        """Take on these estimates, and the doubts about them."""
        model, n = spec.process(values), len(data) - spec.rows_lost
        converged = path is None or path.converged
        grave = (*[NOT_CONVERGED] * (not converged), *boundary_doubts(model, n, spec.free_parts))
        self._set(model=model, method=spec.method, converged=converged, _spec=spec, _descent=path)
        self._set(_own_doubts=(*grave, *(cancellation_doubts(model, n) if spec.free_parts else ())), _grave=grave)
        self._set(_estimates=values, _fixed=frozenset(spec.fixed), _scale=spec.scale, _pieces=(data,))

    @property
    def order(self) -> Order:
        """(p, d, q)."""
        return self._spec.order

    @property
    def seasonal_order(self) -> Order:
        """(P, D, Q)."""
        return self._spec.seasonal_order

    @property
    def period(self) -> int:
        """The number of observations in a seasonal cycle, or 1 if the model has no seasonal part."""
        return self._spec.period

    @property
    def candidates(self) -> pd.DataFrame | None:
        """The models that were tried, if the order was chosen for you."""
        return None if self._candidates is None else self._candidates.copy()

    @property
    def iterations(self) -> pd.DataFrame:
        """The path of the search that won: the coefficients at each iteration, and the log-likelihood it maximised.

        For `"uls"` that leaves out the determinant. A method that needs no search has one row.
        """
        likelihood = self._likelihood()
        rows = [[*self._coefficients, self.loglik]]
        if self._descent is not None:
            coordinates = Search(likelihood).coordinates
            path = zip(self._descent.points, self._descent.values, strict=True)
            rows = [
                [*coordinates.coefficients(coordinates.mirrored(at)), likelihood.loglik(value)] for at, value in path
            ]
        return pd.DataFrame(rows, columns=[*likelihood.spec.coefficient_names, "loglik"]).rename_axis("iteration")

    def overfit(self) -> Overfit:
        """Check the orders: fit each model with one more AR or MA term, and test whether that term is needed."""
        return Overfit(self)

    def fill_gaps(self, level: float = 0.95) -> pd.DataFrame:
        """The series with each gap filled by its expected value, given all the values before and after it.

        The columns are `value`, `se`, `lower` and `upper`, on the data's scale. An observed value has `se` 0.
        A regressor that is missing at a gap too is taken to run in a straight line across it.

        >>> ts.fit_arima(ts.datasets.load("presidents"), (1, 0, 0)).fill_gaps().loc["1948Q2":"1949Q1", :"se"].round(1)
                 value   se
        quarter
        1948Q2    39.0  0.0
        1948Q3    49.1  8.2
        1948Q4    59.0  8.2
        1949Q1    69.0  0.0
        """
        return fill_gaps(self, level)

    def spectrum(self, omega: Any = None) -> Spectrum:
        """The fitted process's spectrum, in the data's unit of time, with delta-method confidence intervals."""
        return fit_spectrum(self, self._spec.process, self._spec.coefficient_names, omega)

    def backforecast(self, steps: int) -> pd.Series:
        """The expected values before the series began, on the data's scale (medians, after a transform).

        A stationary process has the same autocovariances in either direction of time, so these are forecasts of the
        reversed series. Unconditional least squares uses them in place of the unknown start.
        """
        return backforecast(self, steps)

    @property
    def _coefficients(self) -> Vector:
        return np.array([self._estimates[name] for name in self._spec.coefficient_names])

    @property
    def _length(self) -> int:
        return sum(map(len, self._pieces))

    def _likelihood(self) -> Likelihood:
        return Likelihood(self._spec, self._scale.apply(self._pieces[0]), self._regressor_pieces[0])

    def _respecified(self, start: Mapping[str, float] | None = None, **changes: Any) -> "ARIMAFit":
        """A new fit to the same data, with some fields of the specification changed. It does not warn."""
        return ARIMAFit(replace(self._spec, **changes), self._data, self._regressors, start)

    def _level(self, regressors: Matrix, first: int) -> Vector:
        beta = np.array([self._estimates[name] for name in self._spec.regression_names])
        return self._spec.design(regressors, first) @ beta

    def _noise(self, data: Observations, regressors: Matrix, first: int = 1) -> Vector:
        """The ARIMA part: the transformed series less its regression terms."""
        return self._scale.apply(data) - self._level(regressors, first)

    @cached_property
    def _filtered(self) -> tuple[Predictor, Vector, Vector]:
        noise = self._noise(self._data, self._regressors)
        return run_over(self.model._predictor(self._spec.conditional), noise)

    @cached_property
    def _predictor(self) -> Predictor:
        return self._filtered[0]

    @property
    def _sigma(self) -> float:
        return float(np.sqrt(self.model.sigma2))

    @property
    def _forecast_sigma(self) -> float:
        if not self._allows_for_estimation:
            return self._sigma
        n = len(self._pieces[0].observed) - self._spec.rows_lost
        return self._sigma * (n / (n - self._free_count + 1)) ** 0.5

    @property
    def _name(self) -> str:
        return self._spec.name

    @property
    def _method_words(self) -> str:
        return METHODS[self.method]

    @property
    def _arma_terms(self) -> int:
        return sum(name not in self._fixed for name in self._spec.coefficient_names)

    @property
    def _likelihood_of(self) -> str:
        given = self._spec.ar_degree * self._spec.conditional
        return differenced_words(*self._spec.differences) + f", given its first {counted(given, 'value')}" * bool(given)

    @property
    def _is_regression(self) -> bool:
        return not self._spec.rows_lost and (self._spec.drift or super()._is_regression)

    def _equations(self) -> Sequence[Block]:
        return fitted_equations(self)

    def _symbol(self, name: Hashable) -> tuple[str, int]:
        if name in self._spec.coefficient_names and (match := re.fullmatch(r"([a-z]+)(\d+)", str(name))):
            return coefficient_symbol(match[1], int(match[2]))
        return (r"\mu", 1) if name == "mean" and self._spec.mean else super()._symbol(name)

    def _covariance(self) -> Matrix:
        return covariance(self._likelihood(), self._coefficients, self._descent)

    def _climbs(self) -> Climbs | None:
        if self._descent is None or not self._descent.others:
            return None
        return Search(self._likelihood()).climbs(self._descent)

    def _one_step_errors(self) -> tuple[Vector, Vector]:
        _, errors, spread = self._filtered
        return errors * spread, self._sigma * spread

    def _residual_acf_directions(self, lags: int) -> Matrix:
        if not self._arma_terms or not self.model.is_causal or np.abs(self.model.ma_roots).min(initial=1) < 1 - 1e-6:
            return super()._residual_acf_directions(lags)
        return directions_removed(coefficient_moves(self._spec, self.model, max(self.nobs, lags)), lags)

    def _predict(self, regressors: Matrix) -> tuple[Vector, Vector]:
        with np.errstate(over="ignore", invalid="ignore"):
            centre, spread = self._predictor.forecast(len(regressors))
        refuse_overflow(spread, len(regressors))
        return centre + self._level(regressors, self._length + 1), self._forecast_sigma * spread

    def _future_paths(self, shocks: Matrix, regressors: Matrix) -> Matrix:
        return self._predictor.paths(self._forecast_sigma * shocks) + self._level(regressors, self._length + 1)[:, None]

    def _carry_on(self, piece: Observations, regressors: Matrix) -> dict[str, Any]:
        self._spec.require_gaps_allowed(piece)
        noise = self._noise(piece, regressors, self._length + 1)
        if np.isnan(noise).any() or type(self._predictor) is not Predictor:
            return {}
        return {"_predictor": self._predictor.after(noise)[0]}

    @property
    def _bootstrap_start(self) -> str:
        return how_replicates_start(self)

    def _refit_replicate(self, shocks: Vector, rng: np.random.Generator) -> Vector:
        y, regressors = replicate(self, shocks, rng), self._regressor_pieces[0]
        start = {} if self._spec.conditional and not self._spec.ma_degree else self._estimates
        return np.array(list(estimate(self._spec, y, regressors, start, self._data.title).values.values()))

    def _why_not_nested(self, larger: Fit) -> str | None:
        for fit in (self, larger):
            if fit.method not in ("ml", "css", "ols"):
                return f'{fit._name} was fitted by {fit._method_words}, not by method="ml"'
        if isinstance(larger, ARIMAFit) and any(self.seasonal_order) and self.period != larger.period:
            return "their periods differ"
        return super()._why_not_nested(larger)

    def _steps(self) -> Sequence[Step]:
        return [*self._choice_steps, *fit_steps(self)]

    def _forecast_steps(self, regressors: Matrix) -> Sequence[Step]:
        model = self.model._with(sigma2=self._forecast_sigma**2)
        widened = (
            r"A model that was chosen for its fit flatters its own $\sigma^2$. Divide the sum of squares by $n - k$ "
            rf"instead of $n$, for the $k$ terms estimated, which gives $\sigma^2 = {tex(model.sigma2)}$."
        )
        steps = forecast_steps(model, self._predictor, self._level(regressors, self._length + 1))
        return [*[widened] * self._allows_for_estimation, *steps]
