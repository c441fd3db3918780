"""The best linear predictor of one value from any others: ahead, behind or in a gap."""

from typing import Any

import numpy as np
import pandas as pd
from scipy.linalg import lstsq

from tslab.arrays import Matrix, Vector, check_vector
from tslab.correlation.intervals import quantile
from tslab.correlation.moments import Moments, Times, check_times
from tslab.correlation.validity import supplied_autocovariances
from tslab.correlation.working import elided
from tslab.display.base import Plottable
from tslab.display.blocks import Block, Text, equation
from tslab.display.explanation import Explanation
from tslab.display.numbers import Formatter, board_format, bracketed, counted, number, signed_sum, tex
from tslab.display.panel import RED, Panel
from tslab.display.picture import Picture
from tslab.errors import InputError, brief, check_number

_MOST_TIMES, _LARGEST_SYSTEM = 2000, 5


def project(covariance: Matrix) -> tuple[Vector, float, bool]:
    """The weights a that predict the last variable from the others, their mean squared error, and whether a is unique.

    They solve Γa = c, where Γ is the covariance matrix of the others, and c their covariances with the last.
    """
    gamma, c, variance = covariance[:-1, :-1], covariance[:-1, -1], covariance[-1, -1]
    a, _, rank, _ = lstsq(gamma, c, cond=1e-13, lapack_driver="gelsy")
    mse = variance - a @ c
    return a, float(mse) if mse > 1e-14 * variance else 0.0, rank == len(c)


class LinearPredictor(Plottable):
    """The predictor `.intercept` + Σ `.weights`[t] X_t of the value at time `.target`, with mean squared error `.mse`.

    >>> gap = ts.best_linear_predictor(ts.ARMA(ar=[0.5]), [1, 3], 2, values=[1.0, 2.0])
    >>> gap.weights.round(3).to_dict(), round(gap.mse, 3), round(gap.prediction, 3)
    ({1: 0.4, 3: 0.4}, 0.8, 1.2)
    """

    target: int
    intercept: float
    mse: float
    _times: Times
    _weights: Vector
    _means: Vector
    _covariance: Matrix
    _values: Vector | None
    _remarks: tuple[str, ...]

    def __init__(self, times: Times, means: Vector, covariance: Matrix, values: Vector | None, remark: str) -> None:
        """The target comes last in `times`, `means` and `covariance`."""
        weights, mse, unique = project(covariance)
        spare = "Some observed values determine others, so other weights would give the same prediction."
        self._set(target=int(times[-1]), intercept=float(means[-1] - weights @ means[:-1]), mse=mse)
        self._set(_times=times[:-1], _weights=weights, _means=means, _covariance=covariance, _values=values)
        self._set(_remarks=tuple(filter(None, [remark, "" if unique else spare])))

    @property
    def weights(self) -> pd.Series:
        """The weight of each observed time, in the order given."""
        return pd.Series(self._weights, pd.Index(self._times, name="time", copy=True), name="weight", copy=True)

    @property
    def prediction(self) -> float:
        """The predicted value, if `values` were given."""
        if self._values is None:
            raise InputError("A prediction needs what was observed. Give values=, with a number for each time.")
        return float(self.intercept + self._weights @ self._values)

    def interval(self, level: float = 0.95) -> pd.Series:
        """The `lower` and `upper` ends of the prediction interval, for a Gaussian process."""
        half = quantile(level) * np.sqrt(self.mse)
        return pd.Series({"lower": self.prediction - half, "upper": self.prediction + half})

    def to_frame(self) -> pd.DataFrame:
        """The weights by time, with the values if there are any."""
        frame = self.weights.to_frame()
        return frame if self._values is None else frame.assign(value=self._values.copy())

    def _formula(self, show: Formatter) -> str:
        constant = self.intercept if abs(self.intercept) > 1e-10 * np.abs(self._means).max() else 0.0
        nearest = np.argsort(np.abs(self._times - self.target), kind="stable")
        terms = [(round(self._weights[j], 10) and self._weights[j], f"X_{{{self._times[j]}}}") for j in nearest]
        return rf"\hat X_{{{self.target}}} = {signed_sum([(constant, ''), *terms], show, most=7)}"

    @property
    def _digits(self) -> int:
        """Enough to tell the limits from the prediction."""
        ratio = abs(self.prediction) / np.sqrt(self.mse) if self.mse else 0
        return int(np.clip(np.log10(max(ratio, 1)) + 2.5, 4, 15))

    def explain(self) -> Explanation:
        """The prediction equations, their solution and its error."""
        size = np.abs(self._covariance).max()
        covariance = np.where(np.abs(self._covariance) > 1e-13 * size, self._covariance, 0)
        c, variance, count = covariance[:-1, -1], covariance[-1, -1], len(self._times)
        a = np.where(np.abs(self._weights) > 1e-10, self._weights, 0)
        show = board_format(np.unique(covariance)) if count <= _LARGEST_SYSTEM else tex
        names, target = [f"a_{{{t}}}" for t in self._times], f"X_{{{self.target}}}"
        rows = [
            f"$${signed_sum(zip(row[:-1], names, strict=True), show, most=5)} = {show(row[-1])}$$"
            for row in covariance[: count if count <= _LARGEST_SYSTEM else 2]
        ]
        solved = elided([f"{name} = {show(weight)}" for name, weight in zip(names, a, strict=True)], r",\quad ")
        explained = [rf"{bracketed(x, show)} \times {bracketed(y, show)}" for x, y in zip(a, c, strict=True) if x and y]
        constant = ", and choose the constant that gives the error mean zero" * bool(self._means.any())
        steps = [
            "Give $X_t$ the weight $a_t$. The error must be uncorrelated with each observed $X_s$, which is "
            rf"{counted(count, 'equation')}. $$\sum_t a_t \operatorname{{cov}}(X_s, X_t) = "
            rf"\operatorname{{cov}}(X_s, {target})$$",
            f"Put in the covariances.{''.join(rows)}{'The others are alike.' * (count > _LARGEST_SYSTEM)}",
            f"Solve{constant}. {' '.join(self._remarks)}$${solved}$$$${self._formula(show)}$$",
            f"The mean squared error is the variance of ${target}$, less each weight times the right side of its "
            f"equation. $${elided([show(variance), *explained], ' - ')} = {show(self.mse)}$$",
        ]
        if self._values is not None:
            steps.append(rf"Put in the observed values. $$\hat {target} = {tex(self.prediction, self._digits)}$$")
        return Explanation(f"The best linear predictor at time {self.target}, worked through", steps)

    def _panel(self) -> Panel:
        panel = Panel(f"Weights for predicting time {self.target}", "time", "weight", whole_x=True)
        return panel.vline(self.target, RED, dashed=True).stems(self._times, self._weights)

    def _picture(self) -> Picture:
        return Picture([[self._panel()]], f"The weight of each observed time in predicting time {self.target}.", 2.6)

    def _view(self) -> list[Block]:
        reading = (
            f"Its mean squared error is {number(self.mse)}, against {number(self._covariance[-1, -1])} for the mean."
        )
        if self._values is not None:
            centre, low, high = (number(value, self._digits) for value in (self.prediction, *self.interval()))
            reading += f" The prediction is {centre} (95% prediction interval {low} to {high})."
        title = Text(f"The best linear predictor from {counted(len(self._times), 'value')}", "title")
        return [title, equation(self._formula(tex)), Text(reading), *(Text(each, "aside") for each in self._remarks)]


def _observed_times(times: Any) -> Times:
    seen = check_times("times", times)
    if seen.ndim != 1 or not len(seen):
        raise InputError(f"times must list the observed times, such as [1, 2, 3], not {brief(times)}.")
    if len(seen) > _MOST_TIMES:
        raise InputError(f"times has {len(seen):,} entries, and the most is {_MOST_TIMES:,}. Keep the nearest ones.")
    if (repeated := pd.Index(seen).duplicated()).any():
        raise InputError(f"Time {seen[repeated][0]} is listed twice. Give each observed time once.")
    return seen


def _observed_values(values: Any, times: Times) -> Vector:
    numbers = check_vector("values", values)
    if len(numbers) != len(times):
        raise InputError(
            f"There are {counted(len(times), 'time')} and {counted(len(numbers), 'value')}. Give a value for each time."
        )
    if isinstance(values, pd.Series) and set(values.index) == set(times) and list(values.index) != list(times):
        raise InputError("The index of values holds the same times in another order. Give times=values.index.")
    return numbers


def best_linear_predictor(
    model: Any, times: Any, target: int, *, values: Any = None, mean: float | None = None
) -> LinearPredictor:
    """The best linear predictor of the value at time `target` from those at `times`, which may lie on either side.

    `model` is a process, stationary or not, or autocovariances from lag 0: a list is taken as zero beyond its end.
    Autocovariances go with a `mean`, which by default is 0. Give the observed `values`, in the order of `times`, for
    the prediction itself.

    >>> ts.best_linear_predictor(ts.ARMA(ma=[1]), [1, 2], 3).weights.round(3).tolist()
    [-0.333, 0.667]
    """
    seen, wanted = _observed_times(times), check_times("target", target)
    if wanted.ndim:
        raise InputError(f"target is the one time to predict, not {brief(target)}. Make a predictor for each.")
    every = np.append(seen, wanted)
    if isinstance(model, Moments):
        if mean is not None:
            raise InputError("A process brings its own mean. Leave out mean=, or give it to the process.")
        means, covariance, remark = model.mean_function(every), model.covariance(every[:, None], every), ""
    else:
        gamma, remark = supplied_autocovariances(model, int(np.ptp(every)))
        if mean is None and values is not None:
            remark = f"{remark} The mean is taken as 0: give mean= if it is not.".strip()
        means = np.full(len(every), 0.0 if mean is None else check_number("mean", mean))
        covariance = gamma[np.abs(every[:, None] - every)]
    return LinearPredictor(every, means, covariance, None if values is None else _observed_values(values, seen), remark)
