"""An input to a transfer-function model, and the fit that knows its future."""

from typing import Any

import numpy as np
import pandas as pd

from tslab.arima.result import ARIMAFit
from tslab.display.base import Displayable
from tslab.display.blocks import Block, Text
from tslab.display.markup import verbatim
from tslab.errors import InputError, brief, check_count
from tslab.series.door import Observations
from tslab.series.values import as_floats, as_series, carries_times, title_of

_MOST_LAGS = 10_000


def check_shape(delay: Any, numerator: Any, denominator: Any) -> tuple[int, int, int]:
    for name, degree in (("numerator", numerator), ("denominator", denominator)):
        if isinstance(degree, list | tuple | np.ndarray):
            raise InputError(f"{name} is a degree, such as 1, and not coefficients like {brief(degree)}.")
    return (
        check_count("delay", delay, 0, _MOST_LAGS),
        check_count("numerator", numerator, 0, _MOST_LAGS),
        check_count("denominator", denominator, 0, _MOST_LAGS),
    )


def require_arima_fit(fit: Any, argument: str) -> ARIMAFit:
    if not isinstance(fit, ARIMAFit):
        raise InputError(f"{argument} must be an ARIMA fit to the input, not {brief(fit)}. Use ts.fit_arima.")
    return fit


def require_forecaster(fit: Any, argument: str) -> ARIMAFit:
    """An ARIMA fit that can run on without being told anything."""
    if require_arima_fit(fit, argument)._regressor_names:
        raise InputError(f"{argument} has regressors, whose values at other times are unknown. Use a fit without them.")
    return fit


def row_in_fit(fit: ARIMAFit, x: Observations) -> int:
    """The row of the fit's data at which x starts, negative if x starts earlier. The two need only overlap."""
    own, values = fit._data.values, x.values
    rows = np.r_[np.flatnonzero(own == values[0]), -np.flatnonzero(values == own[0])]
    overlaps = np.minimum(len(own), rows + len(values)) - np.maximum(rows, 0)
    for overlap, row in sorted(zip(overlaps.tolist(), rows.tolist(), strict=True), reverse=True):
        theirs, ours = own[max(row, 0) :][:overlap], values[max(-row, 0) :][:overlap]
        if overlap >= min(len(own), len(values), 10) and np.array_equal(theirs, ours, equal_nan=True):
            return row
    raise InputError(
        f"The fit is to {fit._data.title}, whose values are not those of the input, {x.title}. "
        "Fit the model to the input itself, and let its order do any differencing."
    )


class Input(Displayable):
    """A series `x` that drives the output of `fit_transfer`, with the shape of its transfer function.

    It first has an effect after `delay` steps. `numerator` and `denominator` are the degrees of ω(B) and δ(B). With
    all three 0 it is a plain regressor. For an intervention, x is a step or a pulse of zeros and ones.

    `fit` is an ARIMA fit to x. It supplies the input's future when a forecast is not told it. `name` replaces the
    series' own name in those of the parameters.

    >>> ts.Input(ts.datasets.load("sales")["lead"], delay=3, denominator=1)
    Input "lead": delay 3, numerator of degree 0, denominator of degree 1.
    """

    delay: int
    numerator: int
    denominator: int
    fit: ARIMAFit | None
    name: str | None
    _x: pd.Series
    _has_times: bool

    def __init__(
        self,
        x: Any,
        delay: int = 0,
        numerator: int = 0,
        denominator: int = 0,
        fit: ARIMAFit | None = None,
        *,
        name: str | None = None,
    ) -> None:
        delay, numerator, denominator = check_shape(delay, numerator, denominator)
        column = as_series(x).copy()
        as_floats(column)
        if name is not None and not (isinstance(name, str) and name):
            raise InputError(f'name must be some words, such as "price", not {brief(name)}.')
        self._set(delay=delay, numerator=numerator, denominator=denominator)
        self._set(fit=None if fit is None else require_forecaster(fit, "fit"))
        self._set(name=name or (None if column.name is None else str(column.name)))
        self._set(_x=column, _has_times=carries_times(x))

    @property
    def x(self) -> pd.Series:
        """The input's values."""
        return self._x.copy()

    def _given(self) -> Any:
        """In the form that decides whether it is matched by time or by position."""
        return self._x.rename(self.name) if self._has_times else self._x.to_numpy()

    def _view(self) -> list[Block]:
        shape = f"delay {self.delay}, numerator of degree {self.numerator}, denominator of degree {self.denominator}"
        plain = not (self.delay or self.numerator or self.denominator)
        future = "" if self.fit is None else f" Its future comes from {self.fit._name}."
        title = "Input" if self.name is None else f"Input {title_of(self.name)}"
        return [Text(verbatim(f"{title}: {'a plain regressor' if plain else shape}.{future}"))]
