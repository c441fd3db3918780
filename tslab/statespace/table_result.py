"""A state-space model fitted to several series. What is a series in other fits is a table here."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from tslab.arrays import Seed, Vector, generator
from tslab.display.picture import Picture
from tslab.fitting.arguments import check_simulations, check_steps
from tslab.fitting.bootstrap import resample
from tslab.fitting.diagnosis import Diagnosis
from tslab.fitting.refusals import several_residuals
from tslab.fitting.regressors import later_values
from tslab.fitting.table_diagnosis import TableDiagnosis
from tslab.fitting.table_forecast import TableForecast
from tslab.series.door import Observations
from tslab.statespace.result import StateSpaceFit
from tslab.statespace.working import forecast_steps


class TableStateSpaceFit(StateSpaceFit):
    # Set in the copy of the fit that a `Diagnosis` of one series is given.
    _column: int | None = None

    @property
    def fitted(self) -> pd.DataFrame:
        """The prediction of each row from those before it."""
        return self.filtered.predictions

    @property
    def residuals(self) -> pd.DataFrame:
        """The errors of those predictions."""
        return self.filtered.innovations

    @property
    def standardized_residuals(self) -> pd.DataFrame:
        """The residuals, made independent with variance 1. A later column is taken given the earlier ones."""
        return self._observations.frame(self._run.standardized(self._observations.values))

    @property
    def _shocks(self) -> Vector:
        standardized = self._run.standardized(self._observations.values)
        return standardized[np.isfinite(standardized)]

    def _residual_observations(self) -> Observations:
        data = self._observations
        if self._column is None:
            raise several_residuals(data.names)
        values = self._run.standardized(data.values)[:, self._column]
        values = values[int(np.isfinite(values).argmax()) :]
        return data.column(self._column).with_values(values, name="residuals", units="standardized residual")

    def _residual_acf_errors(self, lags: int) -> Vector:
        return np.full(lags, len(self._residual_observations().observed) ** -0.5)

    @property
    def _arma_terms(self) -> int:
        """The parameters are shared between the series, so no one series can be charged with them."""
        return 0

    def diagnose(self, lags: int | None = None) -> TableDiagnosis:  # type: ignore[override]
        """Check the residuals of each series, up to `lags`. `result[name]` is the `Diagnosis` of one."""
        names = self._observations.names
        return TableDiagnosis({name: Diagnosis(self._changed(_column=j), lags) for j, name in enumerate(names)})

    def forecast(
        self, steps: int, exog: Any = None, *, simulations: int | None = None, seed: Seed = None
    ) -> TableForecast:
        """Forecast every series `steps` ahead. With `simulations=`, prediction intervals use resampled residuals."""
        later_values(exog, (), self._data)
        data, steps, paths = self._observations, check_steps(steps), None
        if simulations is not None:
            shape = (steps, len(data.names), check_simulations(simulations, 10 * steps))
            paths = self._table_paths(resample(self._shocks, shape, generator(seed)))
        working = partial(forecast_steps, self.model, data)
        return TableForecast(data, *self.model._predict(data, steps), model=self._name, paths=paths, working=working)

    def _picture(self) -> Picture:
        return self.smoothed._picture()
