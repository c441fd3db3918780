"""A fitted vector ARMA model."""

from collections.abc import Hashable, Mapping, Sequence
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd

from tslab.arrays import Matrix, Seed, Vector, generator
from tslab.correlation.hypothesis import HypothesisTest
from tslab.display.blocks import Block, Table
from tslab.display.explanation import Step
from tslab.display.panel import BLUE, INK, Panel
from tslab.display.picture import Picture
from tslab.errors import InputError
from tslab.fitting.arguments import check_simulations, check_steps
from tslab.fitting.fit import NOT_CONVERGED, Fit, information_criteria
from tslab.fitting.refusals import several_residuals
from tslab.fitting.regressors import later_values
from tslab.fitting.rivals import Climbs
from tslab.fitting.table_forecast import TableForecast
from tslab.multivariate.varma import fit_working
from tslab.multivariate.varma.diagnosis import VARMADiagnosis, portmanteau
from tslab.multivariate.varma.explosive import ExplosiveVAR
from tslab.multivariate.varma.filtering import counted_rows
from tslab.multivariate.varma.least_squares import LeastSquares, is_regression
from tslab.multivariate.varma.limits import require_small_covariance
from tslab.multivariate.varma.prediction import EquationPredictor, FilterPredictor
from tslab.multivariate.varma.process import VARMA
from tslab.multivariate.varma.search import Search
from tslab.multivariate.varma.specification import Specification
from tslab.multivariate.varma.working import forecast_steps
from tslab.series.door import Observations
from tslab.series.tables import TableObservations
from tslab.series.values import sentence

_MOST_PANELS = 6


def _estimate(spec: Specification, y: Matrix, start: Mapping[str, float]) -> LeastSquares | Search:
    return LeastSquares(spec, y) if is_regression(spec, y) else Search(spec, y, start)


class VARMAFit(Fit):
    """What `fit_varma` returns: a `Fit` whose `.model` is the `VARMA` of the transformed and differenced series.

    What is a series in other fits is a table here. `.nobs` counts rows, and `.order` is (p, q).

    >>> fit = ts.fit_varma(ts.datasets.load("sales"), (5, 0), d=1)
    >>> fit.nobs, fit.residuals.columns.tolist(), ts.ljung_box(fit, 10).df
    (149, ['sales', 'lead'], 20)
    """

    model: VARMA
    order: tuple[int, int]
    _pieces: tuple[TableObservations, ...]
    _data: TableObservations
    _spec: Specification
    _estimator: LeastSquares | Search

    def __init__(self, spec: Specification, data: TableObservations, start: Mapping[str, float]) -> None:
        y = spec.transformed(data)
        found = _estimate(spec, y, start)
        estimates = found.estimates
        ar, ma, mean, cov = parameters = spec.unpack(spec.by_place(estimates))
        model = VARMA(ar, ma, cov, mean, names=data.names)
        if spec.any_roots and (found.drift.any() or not model.is_causal):
            model = ExplosiveVAR(parameters, data.names, spec.differenced(y[: spec.given]), found.drift)
        self._set(model=model, order=(spec.p, spec.q), converged=found.converged)
        self._set(method="ml" if spec.exact else "conditional", _estimates=estimates, _fixed=frozenset(spec.fixed))
        self._set(_pieces=(data,), _spec=spec, _estimator=found)
        doubts = fit_working.root_doubts(spec, model, found.drift, found.rows)
        self._set(_own_doubts=tuple(doubts if found.converged else [NOT_CONVERGED, *doubts]))

    def _climbs(self) -> Climbs | None:
        return self._estimator.climbs() if isinstance(self._estimator, Search) else None

    @cached_property
    def _y(self) -> Matrix:
        return self._spec.transformed(self._data)

    @cached_property
    def _rows(self) -> TableObservations:
        return counted_rows(self._data, self._y, self._spec.given)

    @cached_property
    def _predictor(self) -> EquationPredictor | FilterPredictor:
        arguments = self.model._parameters, self._estimator.drift, self._spec, self._y
        if self._spec.any_roots and not np.isnan(self._y).any():
            return EquationPredictor(*arguments)
        return FilterPredictor(*arguments, self._rows)

    @property
    def _predictions(self) -> Matrix:
        return self._predictor.predictions

    @property
    def _standardized(self) -> Matrix:
        return self._predictor.standardized

    @property
    def se(self) -> pd.Series:
        """The standard errors. A fixed parameter has NaN."""
        if isinstance(self._estimator, LeastSquares):
            return pd.Series(self._estimator.standard_errors, list(self._estimates), name="se", copy=True)
        return super().se

    @property
    def cov(self) -> pd.DataFrame:
        """The covariance matrix of the estimates, for up to 5,000 parameters."""
        if isinstance(self._estimator, LeastSquares):
            require_small_covariance(len(self._estimates))
        return super().cov

    @property
    def transform(self) -> dict[Hashable, str | float | None]:
        """The transform that was applied to each column."""
        return {name: scale.argument for name, scale in zip(self._spec.columns, self._spec.scales, strict=True)}

    @property
    def loglik(self) -> float:
        """The log-likelihood of the transformed and differenced series, with its 2π terms."""
        return self._estimator.loglik if len(self._pieces) == 1 else self._predictor.loglik

    @property
    def nobs(self) -> int:
        """The number of rows in the likelihood that hold a value."""
        return int((~np.isnan(self._rows.values)).any(axis=1).sum())

    @property
    def aicc(self) -> float:
        """AIC + 2k(k + 1)/(N − k − 1), where N counts the values in the likelihood, and not its rows."""
        return information_criteria(self.loglik, self._free_count, len(self._rows.observed))["aicc"]

    @property
    def fitted(self) -> pd.DataFrame:
        """The prediction of each row from those before it, on the data's scale."""
        columns = [scale.invert(column) for scale, column in zip(self._spec.scales, self._predictions.T, strict=True)]
        return self._data.frame(np.column_stack(columns))

    @property
    def residuals(self) -> pd.DataFrame:
        """The errors of those predictions, on the model's scale."""
        return self._data.frame(self._rows.values - self._predictions)

    @property
    def standardized_residuals(self) -> pd.DataFrame:
        """The residuals, made uncorrelated with variance 1. A later column is taken given the earlier ones."""
        return self._data.frame(self._standardized)

    def _residual_observations(self) -> Observations:
        if self._spec.k > 1:
            raise several_residuals(self._data.names)
        return self._rows.column(0).with_values(self._standardized[:, 0].copy(), name="residuals", units="")

    @property
    def _complete(self) -> np.ndarray:
        return ~np.isnan(self._standardized.sum(axis=1))

    @property
    def _shocks(self) -> Matrix:
        return self._standardized[self._complete]

    def _resampled_rows(self, shape: tuple[int, ...], rng: np.random.Generator) -> Matrix:
        """Whole rows, since the series' noises may depend on each other in more than their correlation."""
        shocks = self._shocks - self._shocks.mean(axis=0)
        whiten = np.linalg.inv(np.linalg.cholesky(shocks.T @ shocks / len(shocks)))
        return rng.choice(shocks @ whiten.T, shape)

    def _portmanteau(self, name: str, lags: int | None, fitted: int | None) -> HypothesisTest:
        return portmanteau(self, lags, fitted, corrected=name == "Ljung-Box")

    def diagnose(self, lags: int | None = None) -> VARMADiagnosis:
        """Check the residuals' correlation matrices, up to `lags`, and give a verdict in words."""
        return VARMADiagnosis(self, lags)

    def forecast(
        self, steps: int, exog: Any = None, *, simulations: int | None = None, seed: Seed = None
    ) -> TableForecast:
        """Forecast every series `steps` ahead. With `simulations=`, prediction intervals use resampled residuals."""
        later_values(exog, (), self._data)
        steps, spec, paths = check_steps(steps), self._spec, None
        centre, spread = self._predictor.forecast(steps)
        if simulations is not None:
            count = check_simulations(simulations, max(10, spec.k) * steps)
            shocks = self._resampled_rows((steps, count), generator(seed)).transpose(0, 2, 1)
            paths = self._predictor.futures(shocks)
        working = partial(forecast_steps, self.model._parameters, spec.operators, centre, spread)
        return TableForecast(
            self._data, centre, spread, model=self._name, scales=spec.scales, paths=paths, working=working
        )

    def _carry_on(self, piece: Any, regressors: Matrix) -> dict[str, Any]:
        self._spec.transformed(piece)
        return {}

    def _refit_replicate(self, shocks: Vector, rng: np.random.Generator) -> Vector:
        y = self._y.copy()
        y[self._spec.given :] = self._predictor.replicate(self._resampled_rows((len(self._rows),), rng))
        found = _estimate(self._spec, y, self._estimates)
        if not found.converged:
            raise InputError(NOT_CONVERGED)
        return np.array(list(found.estimates.values()))

    @property
    def _bootstrap_start(self) -> str:
        start = "as the data does" if self._spec.given else "from the stationary distribution"
        return f"They are drawn a whole row at a time, and each replicate starts {start}."

    @property
    def _name(self) -> str:
        return self.model._name

    @property
    def _method_words(self) -> str:
        if isinstance(self._estimator, LeastSquares):
            return "generalized least squares" if self._estimator.iterations else "least squares"
        return f"{'exact' if self._spec.exact else 'conditional'} maximum likelihood"

    @property
    def _arma_terms(self) -> int:
        return int(self._spec.free_coefficients.sum())

    @property
    def _likelihood_of(self) -> str:
        return fit_working.likelihood_of(self._spec)

    def _variance_names(self) -> Sequence[str]:
        return [f"cov[{name},{name}]" for name in self._spec.columns]

    def _covariance(self) -> Matrix:
        return self._estimator.covariance()

    def _equations(self) -> Sequence[Block]:
        return fit_working.equations(self._spec)

    def _table(self) -> Table:
        return fit_working.estimates_table(self._spec, self.params.to_numpy(), self.se.to_numpy())

    def _steps(self) -> Sequence[Step]:
        return fit_working.fit_steps(self)

    def _picture(self) -> Picture:
        rows = []
        for column, (_, fitted) in zip(self._data.columns()[:_MOST_PANELS], self.fitted.items(), strict=False):
            panel = Panel(f"{sentence(self._name)}: {column.title}", column.time_label, column.axis_label)
            panel.line(column.index, column.values, INK, width=1.0, label="observed")
            rows.append([panel.line(column.index, fitted.to_numpy(), BLUE, width=1.4, label="fitted")])
        return Picture(rows, f"Time plots of {self._data.title}, with the fitted values of {self._name}.")
