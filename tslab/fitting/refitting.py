"""Fitting a model again and again to the past alone, as a rolling origin and a back-test both do."""

from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from tslab.arrays import Matrix
from tslab.errors import DataWarning, FitWarning, InputError, brief, caught_warnings
from tslab.fitting.fit import Fit
from tslab.series.door import Observations


@dataclass(frozen=True)
class Plan:
    """An origin is the number of values seen when a forecast is made."""

    data: Observations
    regressors: pd.DataFrame
    function: Callable[..., Any]
    options: Mapping[str, Any]
    steps: int
    window: int | None
    level: float

    def values(self, start: int, stop: int) -> pd.Series:
        return self.data.rows(start, stop).series()

    def exog(self, start: int, stop: int) -> dict[str, pd.DataFrame]:
        return {"exog": self.regressors.iloc[start:stop].copy()} if self.regressors.shape[1] else {}

    def fit(self, origin: int) -> Fit:
        start = max(origin - (self.window or origin), 0)
        fit = self.function(self.values(start, origin), **self.exog(start, origin), **self.options)
        if not isinstance(fit, Fit):
            raise InputError(f"The function returned a {type(fit).__name__}, not a fit such as ts.fit_arima gives.")
        given, used = self.data.values[origin - 2 : origin], fit._pieces[-1].values[-2:]
        if not ((given == used) | np.isnan(given)).all():
            raise InputError(
                "The function fitted other values than it was given, so its forecasts are not of this series. "
                "Fit the series that it receives, and use transform= or the order's d in place of logs or differences."
            )
        return fit

    def forecast(self, fit: Fit, origin: int) -> Matrix:
        """A row for each horizon, with the forecast and its two limits. NaN beyond the end of the data."""
        steps, rows = min(self.steps, len(self.data) - origin), np.full((self.steps, 3), np.nan)
        forecast = fit.forecast(steps, **self.exog(origin, origin + steps))
        rows[:steps] = np.column_stack([forecast.median, forecast.interval(self.level)])
        if not np.isfinite(rows[:steps, 0]).all():
            raise InputError("The forecasts are not finite.")
        return rows


def check_function(function: Any, way_out: str) -> None:
    if not callable(function):
        given = "a fit that is already made" if isinstance(function, Fit) else brief(function)
        raise InputError(
            f"function must be a function, not {given}: the model is fitted afresh to each stretch of the past. "
            + way_out
        )


def without_warnings() -> AbstractContextManager[object]:
    """The doubts are collected from the fits, and the data was warned about at the door."""
    return caught_warnings(FitWarning, DataWarning)
