"""Prewhitening: filter an input to white noise, and its output alike, so that their CCF shows the impulse response."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from tslab.arima.autoregression import fit_ar
from tslab.arima.gaps import run_over
from tslab.arima.polynomials import ONE, multiply
from tslab.arima.prediction import Predictor
from tslab.arima.process import ARIMA
from tslab.arima.result import ARIMAFit
from tslab.arima.symbols import operator_equation
from tslab.arrays import Vector, bridged
from tslab.correlation.correlogram import Correlogram
from tslab.correlation.cross import ccf
from tslab.correlation.sample import choose_lags
from tslab.display.base import Plottable
from tslab.display.blocks import Block, Text
from tslab.display.explanation import Explanation
from tslab.display.markup import verbatim
from tslab.display.numbers import bracketed, counted, tex
from tslab.display.picture import Picture
from tslab.errors import InputError
from tslab.multivariate.transfer.inputs import require_arima_fit, row_in_fit
from tslab.series.door import Observations
from tslab.series.pairing import observe_together


def whiten(model: ARIMA, data: Observations, values: Vector, *, centre: bool = False) -> Observations:
    """The model's standardized prediction errors, without the first rows, which its AR part cannot yet filter."""
    model = model.to_causal()
    lost = len(model._differencing) + len(model._phi) - 2
    data.require_length(lost + 3, "prewhiten", f"The filter uses up {lost}. Use a smaller model, or a longer series.")
    w = multiply(model._differencing, values[:, None])[:, 0]
    errors = run_over(Predictor(model._phi, model._theta, ONE), w - np.nanmean(w) * centre)[1]
    return data.with_values(errors[len(model._phi) - 1 :].copy(), units="", derived="prewhitened")


def whiten_by_fit(fit: ARIMAFit, x: Observations) -> Observations:
    row = row_in_fit(fit, x)
    if not fit._regressor_names:
        return whiten(fit.model, x, fit._noise(x, np.empty((len(x), 0)), row + 1))
    if row < 0 or row + len(x) > len(fit._data):
        raise InputError(f"The fit has regressors, and does not cover all the times of {x.title}. Fit it to them all.")
    return whiten(fit.model, x, fit._noise(x, fit._regressors[row : row + len(x)], row + 1))


def whitening_autoregression(x: Observations) -> ARIMA:
    """Chosen by AIC. Burg's estimates are always causal, and unlike Yule-Walker's stay sharp near a unit root."""
    return fit_ar(x.with_values(bridged(x.values)), method="burg").model


def _weight_step(cross: Correlogram, spreads: tuple[float, float], lag: int) -> str:
    return (
        r"Since $\alpha$ is white noise, each weight is a cross-correlation, rescaled by the two standard deviations."
        rf"$$\hat v_{{{lag}}} = \frac{{s_\beta}}{{s_\alpha}}\,\hat\rho_{{\alpha\beta}}({lag}) = "
        rf"\frac{{{tex(spreads[1])}}}{{{tex(spreads[0])}}} \times {bracketed(cross[lag])} = "
        rf"{tex(spreads[1] / spreads[0] * cross[lag])}$$"
    )


def _explain_weight(cross: Correlogram, spreads: tuple[float, float], lag: int) -> Explanation:
    return Explanation(f"The impulse response at lag {lag}, worked through", [_weight_step(cross, spreads, lag)])


class Prewhitened(Plottable):
    """An input and an output after the filter that turns the input into white noise. `prewhiten` returns one.

    `.x` and `.y` are the filtered series, `.ccf` their cross-correlations, and `.model` the process that was inverted.

    >>> sales = ts.datasets.load("sales")
    >>> white = ts.prewhiten(sales["lead"], sales["sales"], ts.fit_arima(sales["lead"], (0, 1, 1)))
    >>> white.impulse_response(5).values.round(1).tolist()[3:]
    [4.7, 3.1, 2.4]
    """

    model: ARIMA
    ccf: Correlogram
    _x: Observations
    _y: Observations

    def __init__(self, model: ARIMA, x: Observations, y: Observations, lags: int | None) -> None:
        self._set(model=model, _x=x, _y=y, ccf=ccf(x, y, lags))

    @property
    def x(self) -> pd.Series:
        """The filtered input, without the rows that the filter uses up."""
        return self._x.series()

    @property
    def y(self) -> pd.Series:
        """The output after the same filter. It need not be white noise."""
        return self._y.series()

    @property
    def _spreads(self) -> tuple[float, float]:
        return float(np.nanstd(self._x.values)), float(np.nanstd(self._y.values))

    def impulse_response(self, n: int) -> Correlogram:
        """The estimated weights at lags 0 to `n`, with significance bounds for a weight of zero."""
        n = choose_lags(self._x, n, 0)
        cross, ratio = ccf(self._x, self._y, n), self._spreads[1] / self._spreads[0]
        return Correlogram(
            "response",
            0,
            ratio * cross.values[n:],
            title=f"Impulse response from {self._x.name} to {self._y.name}",
            working=partial(_explain_weight, cross, self._spreads),
            bounds=ratio * cross.bounds[n:],
            nobs=cross.nobs,
        )

    def to_frame(self) -> pd.DataFrame:
        """By lag: the cross-correlation, its bound, and the weight that it implies."""
        return self.ccf.to_frame().assign(weight=self.ccf.values * self._spreads[1] / self._spreads[0])

    def explain(self) -> Explanation:
        """The filter, and the largest weight, worked through."""
        ahead = self.ccf.values[self.ccf.lags >= 0]
        filtered = operator_equation(self.model).replace("Z_t", r"\alpha_t")
        steps = [
            rf"The input's model turns it into white noise, $\alpha_t$.$${filtered}$$",
            r"The same filter turns the output into $\beta_t$. Filters commute, so the weights that led from $X$ to "
            r"$Y$ also lead from $\alpha$ to $\beta$.",
            _weight_step(self.ccf, self._spreads, int(np.abs(ahead).argmax())),
        ]
        return Explanation("Prewhitening, worked through", steps)

    def _reading(self) -> str:
        """With so many lags some cross the band by chance, so only those well beyond it are read."""
        clear = self.ccf.lags[np.abs(self.ccf.values) > 1.5 * self.ccf.bounds]
        x, y = f'"{self._x.name}"', f'"{self._y.name}"'
        words = f"No lag shows a clear response of {y} to {x}."
        if len(ahead := clear[clear >= 0]):
            words = f"The first clear response of {y} to {x} comes "
            words += f"after {counted(int(ahead[0]), 'step')}." if ahead[0] else "at once."
        if len(behind := clear[clear < 0]):
            words += f" The value at lag {behind[-1]} suggests feedback from {y} to {x}."
        return words

    def _picture(self) -> Picture:
        title = f'Prewhitened CCF of "{self._x.name}" now with "{self._y.name}" later'
        return Picture([[self.ccf._panel(title)]], f"{title}, up to lag {self.ccf.lags[-1]}.", row_height=2.6)

    def _view(self) -> list[Block]:
        return [self._picture(), Text(verbatim(self._reading())), *self.ccf._view()[1:]]


def prewhiten(x: Any, y: Any, fit: ARIMAFit | ARIMA | None = None, *, lags: int | None = None) -> Prewhitened:
    """Filter the input `x` to white noise, and the output `y` alike. Their cross-correlations then show the response.

    `fit` is an ARIMA fit to x, or a process. Left out, it is an autoregression chosen by AIC. Its transform and its
    regression terms apply to x alone. Only the times that both share are used. `.ccf` runs from −`lags` to `lags`.

    >>> sales = ts.datasets.load("sales")
    >>> white = ts.prewhiten(sales["lead"], sales["sales"], ts.fit_arima(sales["lead"], (0, 1, 1)), lags=8)
    >>> white.ccf.significant_lags
    [3, 4, 5, 6, 7, 8]
    """
    first, second = (data.require_length(3, "prewhiten").require_variation() for data in observe_together(x, y))
    if fit is None or isinstance(fit, ARIMA):
        model = whitening_autoregression(first) if fit is None else fit
        alpha = whiten(model, first, first.values - model._level(len(first)))
    else:
        model, alpha = require_arima_fit(fit, "fit").model, whiten_by_fit(fit, first)
    return Prewhitened(model, alpha, whiten(model, second, second.values, centre=True), lags)
