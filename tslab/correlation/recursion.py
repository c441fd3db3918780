"""The Durbin-Levinson recursion on autocorrelations that the reader supplies, with all that it yields."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from tslab.arrays import Vector
from tslab.correlation.correlogram import Correlogram, check_autocorrelations
from tslab.correlation.intervals import quantile
from tslab.correlation.levinson import coefficients_from_partials, levinson_passes
from tslab.correlation.validity import require_possible
from tslab.correlation.working import elided, explain_levinson, levinson_steps
from tslab.display.base import Plottable
from tslab.display.blocks import Block, Table, Text
from tslab.display.explanation import Explanation
from tslab.display.numbers import board_format, counted, signed_sum, tex
from tslab.display.panel import RED, Panel
from tslab.display.picture import Picture
from tslab.errors import InputError, check_count, check_number

# With less than this share of the variance left, prediction is perfect, and later passes would divide crumbs by crumbs.
_PERFECT = 1e-12


class DurbinLevinson(Plottable):
    """The best linear predictors of a value from the last 0, 1, 2, ... values. `.nobs` is the sample's size, or None.

    >>> passes = ts.durbin_levinson([0.5, 0.1], variance=4, nobs=50)
    >>> passes.coefficients().round(3).tolist(), passes.variances.round(3).tolist(), passes.best_order
    ([0.6, -0.2], [4.0, 3.0, 2.88], 2)
    """

    nobs: int | None
    _rho: Vector
    _partials: Vector
    _variances: Vector

    def __init__(self, rho: Vector, variance: float, nobs: int | None) -> None:
        partials, shares = np.zeros(len(rho)), np.zeros(len(rho))
        for k, (phi, share) in enumerate(levinson_passes(rho)):
            partials[k] = np.clip(phi[-1], -1, 1) if k else 1
            if share <= _PERFECT:
                break
            shares[k] = share
        self._set(nobs=nobs, _rho=rho, _partials=partials[1:], _variances=variance * shares)

    def _order(self, order: int | None, least: int) -> int:
        last = len(self._partials)
        if order is not None and check_count("order", order, least) > last:
            raise InputError(f"order is {order}, but the recursion stops at lag {last}. Give more autocorrelations.")
        return last if order is None else int(order)

    @property
    def pacf(self) -> Correlogram:
        """The partial autocorrelations φ_kk, from lag 1, with the significance bounds ±1.96/√n if n is known."""
        bounds = None if self.nobs is None else np.full(len(self._partials), quantile(0.95) / np.sqrt(self.nobs))
        working = partial(explain_levinson, self._rho, hats=self.nobs is not None)
        return Correlogram("pacf", 1, self._partials, title="PACF", working=working, bounds=bounds, nobs=self.nobs)

    def coefficients(self, order: int | None = None) -> Vector:
        """φ_k1, ..., φ_kk for the predictor from the last k = `order` values, newest first. By default, the longest."""
        return np.array(coefficients_from_partials(self._partials[: self._order(order, 0)]))

    @property
    def variances(self) -> pd.Series:
        """The mean squared error v_k of the predictor from the last k values, from k = 0."""
        return pd.Series(self._variances, pd.RangeIndex(len(self._variances), name="lag"), name="variance", copy=True)

    @property
    def fpe(self) -> pd.Series:
        """Akaike's final prediction error, v_k (n + k)/(n − k), from k = 0."""
        if self.nobs is None:
            raise InputError("The final prediction error needs the size of the sample. Give it, as in nobs=100.")
        k = np.arange(len(self._variances))
        return (self.variances * (self.nobs + k) / (self.nobs - k)).rename("fpe")

    @property
    def best_order(self) -> int:
        """The number of lags with the least final prediction error."""
        return int(self.fpe.to_numpy().argmin())

    def to_frame(self) -> pd.DataFrame:
        """By lag: the ACF, the PACF, the error variance and, if n is known, the final prediction error."""
        columns = {"acf": self._rho, "pacf": np.r_[np.nan, self._partials], "variance": self.variances}
        return pd.DataFrame(columns | ({} if self.nobs is None else {"fpe": self.fpe}))

    def _equation(self, order: int, show: Any = tex) -> str:
        terms = [(phi, f"X_{{t-{j}}}") for j, phi in enumerate(self.coefficients(order).round(12), 1)]
        return rf"$$\hat X_t = {signed_sum(terms, show, most=7)}$$"

    def explain(self, order: int | None = None) -> Explanation:
        """Each pass up to `order`, which by default is the last."""
        lag = self._order(order, 1)
        show, variance = board_format(self._rho[1 : lag + 1]), self._variances[lag]
        given = elided([show(round(value, 14)) for value in self._rho[1 : lag + 1]], r",\ ", most=8)
        steps = [
            f"The autocorrelations from lag 1 are ${given}$.",
            *levinson_steps(self._rho, lag, show, hats=self.nobs is not None),
            f"With the mean removed, the predictor is {self._equation(lag, show)}Its mean squared error is "
            rf"$\gamma(0)\,v_{{{lag}}} = {show(variance)}$, where $\gamma(0) = {show(self._variances[0])}$.",
        ]
        if self.nobs is not None:
            steps.append(
                f"Allow for estimating {counted(lag, 'coefficient')} from {self.nobs} values. The FPE "
                rf"is $$\frac{{{self.nobs} + {lag}}}{{{self.nobs} - {lag}}} \times {tex(variance)} = "
                f"{tex(self.fpe[lag])}$$"
            )
        return Explanation(f"The Durbin-Levinson recursion to lag {lag}, worked through", steps)

    def _picture(self) -> Picture:
        k = np.arange(len(self._variances))
        errors = Panel("Prediction error", "lags used", "mean squared error", whole_x=True)
        errors.line(k, self._variances).points(k, self._variances, label="error variance")
        if self.nobs is not None:
            errors.line(k, self.fpe, RED).points(k, self.fpe, RED, marker="s", label="final prediction error")
        return Picture([[self.pacf._panel(), errors]], "The PACF, and the prediction error by the number of lags used.")

    def _view(self) -> list[Block]:
        frame = self.to_frame()
        frame[["acf", "pacf"]] = frame[["acf", "pacf"]].round(10)
        names = {"acf": "ACF", "pacf": "PACF", "variance": "error variance", "fpe": "FPE"}
        order = len(self._partials) if self.nobs is None else self.best_order
        lags = counted(order, "lag")
        lead = f"From {lags}," if self.nobs is None else f"The final prediction error is least with {lags}. Then,"
        return [
            Text("The Durbin-Levinson recursion", "title"),
            Table.of(frame.rename(columns=names)),
            Text(f"{lead} with the mean removed, the predictor is{self._equation(order)}"),
        ]


def durbin_levinson(
    rho: Any, lags: int | None = None, *, variance: float | None = None, nobs: int | None = None
) -> DurbinLevinson:
    """The PACF, predictor coefficients and error variances at each lag up to `lags`, from the autocorrelations `rho`.

    `rho` is a list from lag 1, or an ACF or ACVF. `variance` is γ(0): an ACVF brings its own, and otherwise it is 1,
    which makes the error variances shares. The final prediction error needs the sample size `nobs`, which a sample's
    correlogram brings. Once prediction is perfect, later partial autocorrelations are given as 0.

    >>> ts.durbin_levinson([2 / 3, 1 / 6]).pacf.values.round(3).tolist()
    [0.667, -0.5]
    """
    if hasattr(type(rho), "acvf"):
        raise InputError("rho is a process. Give its autocovariances, as in process.acvf(10).")
    lags = None if lags is None else check_count("lags", lags, 1)
    values = np.r_[1.0, check_autocorrelations(rho, lags or 1)[:lags]]
    if isinstance(rho, Correlogram):
        variance, nobs = rho[0] if variance is None else variance, rho.nobs if nobs is None else nobs
    if nobs is not None and (nobs := check_count("nobs", nobs, 2)) < len(values):
        raise InputError(
            f"nobs is {nobs}, and so few values have no lag {len(values) - 1}. Check nobs, or give lags={nobs - 1}."
        )
    require_possible(values, "rho")
    variance = 1.0 if variance is None else check_number("variance", variance, positive=True)
    return DurbinLevinson(values, variance, nobs)
