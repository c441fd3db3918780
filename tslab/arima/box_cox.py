"""Which power transform makes a series most like a Gaussian autoregression."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view
from scipy.optimize import brentq, minimize_scalar
from scipy.special import boxcox, chdtri

from tslab.arima.limits import require_small_lag_regression
from tslab.arrays import Vector
from tslab.correlation.least_squares import nested_squares
from tslab.display.base import Plottable
from tslab.display.blocks import Block, Table, Text
from tslab.display.explanation import Explanation, Step
from tslab.display.markup import verbatim
from tslab.display.numbers import counted, joined, number, tex
from tslab.display.panel import BLUE, RED, Panel
from tslab.display.picture import Picture
from tslab.errors import FitWarning, InputError, check_count, check_level, warn
from tslab.series.door import Observations, observe

_TASK = "choose a Box-Cox transform"
_GRID = np.arange(-30, 31) / 10
_FAMILIAR = {1.0: "no transform", 0.5: "the square root", 0.0: "the log", -1.0: "the reciprocal"}


def usable_rows(x: Vector, order: int) -> np.ndarray:
    """Which of the values after the first `order` are observed, along with the `order` before them."""
    return np.convolve(np.isnan(x), np.ones(order + 1), "valid") == 0


def profile_logliks(x: Vector, lam: float, order: int) -> Vector:
    """The log-likelihood of x itself, if its transform is an AR(0), ..., AR(order), given the first `order` values."""
    # In units of the geometric mean no power overflows, and the units come back as a constant.
    unit, rows = np.exp(np.nanmean(np.log(x))), usable_rows(x, order)
    recent = sliding_window_view(boxcox(x / unit, lam), order + 1)[rows]
    n, now, past = len(recent), recent[:, -1], recent[:, :-1][:, ::-1]
    variances = np.maximum(nested_squares(np.column_stack([np.ones(n), past, now]), 1) / n, 1e-28)
    jacobian = (lam - 1) * np.log(x[order:][rows] / unit).sum() - n * np.log(unit)
    return -n / 2 * (np.log(2 * np.pi * variances) + 1) + jacobian


def _order_by_aic(x: Vector) -> int:
    count = int(np.isfinite(x).sum())
    most = min(int(10 * np.log10(count)), count // 5)
    while most and usable_rows(x, most).sum() < max(3 * most + 4, count / 2):
        most -= 1
    logliks = np.array([profile_logliks(x, lam, most) for lam in np.arange(-4, 5) / 4])
    return int((logliks.max(axis=0) - np.arange(most + 1)).argmax())


class Limits(NamedTuple):
    lower: float
    upper: float


class BoxCoxProfile(Plottable):
    """The log-likelihood at each λ, with everything else at its best. `box_cox_profile` returns one.

    `.best` is the λ at its peak, and `.order` is the order of the autoregression.

    >>> ts.box_cox_profile(ts.datasets.load("lynx"), order=2).to_frame().shape
    (61, 1)
    """

    best: float
    order: int
    _data: Observations
    _logliks: Vector
    _peak: float

    def __init__(self, data: Observations, order: int) -> None:
        self._set(_data=data, order=order)
        logliks = np.array([self._loglik(lam) for lam in _GRID])
        top = int(logliks.argmax())
        bounds = _GRID[max(top - 1, 0)], _GRID[min(top + 1, len(_GRID) - 1)]
        found = minimize_scalar(lambda lam: -self._loglik(lam), bounds=bounds, options={"xatol": 1e-7})
        peak, best = max((-found.fun, found.x), (logliks[top], _GRID[top]))
        self._set(best=float(best), _logliks=logliks, _peak=float(peak))

    def _loglik(self, lam: float) -> float:
        return float(profile_logliks(self._data.values, lam, self.order)[-1])

    def _cut(self, level: float) -> float:
        return self._peak - float(chdtri(1, 1 - check_level(level))) / 2

    def interval(self, level: float = 0.95) -> Limits:
        """The likelihood-ratio confidence interval for λ, from `.lower` to `.upper`. Beyond ±3 is ±∞."""
        cut = self._cut(level)
        kept = np.r_[_GRID[self._logliks >= cut], self.best]

        def limit(inner: float, outer: Vector, side: int) -> float:
            return brentq(lambda lam: self._loglik(lam) - cut, inner, outer[0]) if len(outer) else side * np.inf

        low, high = kept.min(), kept.max()
        return Limits(limit(low, _GRID[low > _GRID][::-1], -1), limit(high, _GRID[high < _GRID], 1))

    def to_frame(self) -> pd.DataFrame:
        """The log-likelihood of the data, on its own scale, at each λ from −3 to 3."""
        return pd.DataFrame({"loglik": self._logliks}, pd.Index(_GRID, name="lam"), copy=True)

    @property
    def _doubt(self) -> str:
        return (
            f"The likelihood is still rising at λ = {self.best:.0f}, where the search stops. The level of the series "
            "may vary too little for any power to matter."
        ) * bool(abs(self.best) > _GRID[-1] - 1e-4)

    def _verdict(self) -> str:
        lower, upper = self.interval()
        admitted = [f"{name} (λ = {lam:g})" for lam, name in _FAMILIAR.items() if lower <= lam <= upper]
        reading = f"It admits {joined(admitted)}." if admitted else "It admits none of 1, 0.5, 0 and -1."
        limits = " to ".join(
            f"{limit:.2f}" if 0.005 < abs(limit) < np.inf else number(limit, 1) for limit in (lower, upper)
        )
        return f"The best λ is {self.best:.2f}, and its 95% confidence interval runs from {limits}. {reading}"

    def explain(self) -> Explanation:
        """The likelihood at some familiar powers, and how the interval is read from it."""
        powers = pd.Index(sorted({*_FAMILIAR, round(self.best, 3)}), name="λ")
        logliks = np.array([self._loglik(lam) for lam in powers])
        table = pd.DataFrame({"log-likelihood": logliks, "below the peak": (self._peak - logliks).round(2)}, powers)
        n = int(usable_rows(self._data.values, self.order).sum())
        past = f"the {counted(self.order, 'value')} before it and a constant" if self.order else "a constant"
        steps: list[Step] = [
            rf"For each $\lambda$, take $y_t = (x_t^\lambda - 1)/\lambda$ and regress it on {past}. The $n = {n}$ "
            r"residuals have the mean square $\hat\sigma^2_\lambda$.",
            [
                "Those variances are in different units. The derivative of the transform turns each into a likelihood "
                r"of the same data.$$\ell(\lambda) = -\frac{n}{2}\left(\log 2\pi\hat\sigma^2_\lambda + 1\right) + "
                r"(\lambda - 1) \sum \log x_t$$",
                Table.of(table, digits=5),
            ],
            rf"Keep each $\lambda$ within $\chi^2_1(0.95)/2 = {tex(self._peak - self._cut(0.95), 3)}$ of the peak. "
            + self._verdict(),
        ]
        return Explanation(f"The Box-Cox profile of {verbatim(self._data.title)}, worked through", steps)

    def _panel(self, low: float, high: float) -> Panel:
        lams = np.linspace(low, high, 61)
        panel = Panel("", "λ", "log-likelihood", xlim=(low, high))
        panel.line(lams, [self._loglik(lam) for lam in lams], BLUE).hline(self._cut(0.95), dashed=True)
        for limit in self.interval():
            if low < limit < high:
                panel.vline(limit, dashed=True)
        return panel.points(self.best, self._peak, RED)

    def _picture(self) -> Picture:
        lower, upper = np.clip(self.interval(), _GRID[0], _GRID[-1])
        room = max(upper - lower, 0.25)
        panel = self._panel(max(lower - room, _GRID[0]), min(upper + room, _GRID[-1]))
        panel.title = f"Box-Cox profile of {self._data.title}, under an AR({self.order})"
        return Picture(
            [[panel]], f"The log-likelihood of {self._data.title} against λ, with a 95% confidence interval."
        )

    def _view(self) -> list[Block]:
        return [self._picture(), Text(self._verdict()), *[Text(self._doubt, "doubt")] * bool(self._doubt)]


def box_cox_profile(x: Any, order: int | None = None) -> BoxCoxProfile:
    """The profile likelihood of the Box-Cox λ, if the transformed series is an autoregression with normal noise.

    The autoregression has a constant, and is fitted by least squares given its first `order` values, so it may wander
    or trend. With no `order`, AIC chooses one up to about 10 log₁₀ n. For a seasonal series it should be at least
    the period. Gaps are passed over. Take a round λ from the interval, and give it to a fit as `transform=`.

    >>> profile = ts.box_cox_profile(ts.datasets.load("johnson"))
    >>> round(profile.best, 2), np.round(profile.interval(0.95), 2).tolist()
    (0.13, [-0.1, 0.36])
    """
    data = observe(x).require_length(5, _TASK).require_variation()
    data.require_positive(_TASK, "Powers and logs need positive values. Add a constant first.")
    order = _order_by_aic(data.values) if order is None else check_count("order", order)
    data.require_length(2 * order + 4, f"{_TASK} under an AR({order})", "Use a smaller order.")
    require_small_lag_regression(len(data), order)
    if (rows := usable_rows(data.values, order).sum()) < order + 4:
        raise InputError(
            f"Cannot {_TASK}: the gaps in {data.title} leave {counted(int(rows), 'value')} with the {order:,} before "
            f"them observed, and that takes at least {order + 4:,}. Use a smaller order."
        )
    profile = BoxCoxProfile(data, order)
    if profile._doubt:
        warn(profile._doubt, FitWarning)
    return profile
