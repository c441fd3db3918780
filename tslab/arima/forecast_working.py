"""An ARIMA forecast worked on the board."""

from typing import TYPE_CHECKING

import numpy as np

from tslab.arima.polynomials import divide_after, multiply, quotient
from tslab.arima.prediction import Predictor
from tslab.arima.symbols import recursion_equation
from tslab.arrays import Vector
from tslab.correlation.working import elided
from tslab.display.explanation import Step
from tslab.display.numbers import bracketed, tex

if TYPE_CHECKING:
    from tslab.arima.process import ARIMA

_STEPS_SHOWN = 3


def _five(value: float) -> str:
    return tex(value, 5)


def _recursion_lines(left: Vector, past: Vector, forecasts: Vector, has_shocks: bool) -> list[str]:
    """Each forecast as the equation's sum of earlier values, plus whatever the past shocks add."""
    values = np.concatenate([past, forecasts])
    from_shocks, lines = multiply(left, values[:, None])[-len(forecasts) :, 0], []
    for h, forecast in enumerate(forecasts):
        earlier = [(-left[k], bracketed(values[len(past) + h - k], _five)) for k in np.flatnonzero(left)[1:]]
        terms = [value if weight == 1 else rf"{bracketed(weight)} \times {value}" for weight, value in earlier]
        if has_shocks and abs(from_shocks[h]) > 1e-12 * np.abs(values).max():
            terms.append(bracketed(from_shocks[h]))
        lines.append(rf"\hat Y_{{n+{h + 1}}} = {elided(terms, most=7) + ' = ' if terms else ''}{_five(forecast)}")
    return lines


def forecast_steps(process: "ARIMA", predictor: Predictor, level: Vector) -> list[Step]:
    """`level` is what the mean, the drift and any regressors add at each future time."""
    level = level[:_STEPS_SHOWN]
    forecasts, spread = predictor.forecast(len(level))
    left, ma = np.convolve(predictor.ar, predictor.differencing), predictor.ma
    less = ", less its mean, drift and regression terms" if level.any() else ""
    steps: list[Step] = [
        f"Let $Y_t$ be the series{less}. Multiply out the model, with the latest value alone on the left."
        f"$${recursion_equation(left, ma, symbol='Y')}$$"
    ]
    past = _recent_values(predictor)
    if len(past) >= len(left) - 1:
        lines = _recursion_lines(left, past, forecasts, len(ma) > 1)
        shocks = (
            " The last term of a sum is the MA coefficients times the estimated past shocks." if len(ma) > 1 else ""
        )
        steps.append(
            "Go forwards a step at a time. Replace each future shock by 0, and each future value by its forecast."
            + shocks
            + "".join(f"$${line}$$" for line in lines)
        )
    else:
        listed = r",\ ".join(map(_five, forecasts))
        steps.append(f"The series is shorter than that equation's memory, so the prediction equations give ${listed}$.")
    if level.any():
        sums = (f"{_five(a)} + {bracketed(b, _five)} = {_five(a + b)}" for a, b in zip(level, forecasts, strict=True))
        steps.append("Add back what was taken out." + "".join(f"$${line}$$" for line in sums))
    psi = quotient(ma, left, len(level) - 1)
    long_past, exact = np.sqrt(process.sigma2 * np.cumsum(psi**2)), np.sqrt(process.sigma2) * spread
    lines = [
        rf"\mathrm{{se}}({h + 1}) = \sqrt{{{tex(process.sigma2)} \times "
        rf"({' + '.join(['1', *(f'{bracketed(weight)}^2' for weight in psi[1 : h + 1])])})}} = {tex(long_past[h])}"
        for h in range(len(level))
    ]
    listed = r",\ ".join(rf"\psi_{j} = {tex(psi[j])}" for j in range(1, len(psi)))
    weights = rf" The noise variance is $\sigma^2 = {tex(process.sigma2)}$."
    if listed:
        weights += f" Dividing the MA polynomial by the AR one, with any differencing, gives ${listed}$."
    finite = "" if np.allclose(long_past, exact, rtol=1e-4, atol=0) else (
        f"That assumes an endless past. From this finite one, the exact values are ${', '.join(map(tex, exact))}$."
    )  # fmt: skip
    steps.append(
        r"The error $h$ steps ahead is $Z_{n+h} + \psi_1 Z_{n+h-1} + \dots + \psi_{h-1} Z_{n+1}$, "
        f"made of the shocks still to come.{weights}" + "".join(f"$${line}$$" for line in lines) + finite
    )
    return steps


def _recent_values(predictor: Predictor) -> Vector:
    """The last values of y, rebuilt by running the differencing backwards from the few that are remembered."""
    differencing = predictor.differencing
    if len(differencing) == 1:
        return predictor.w
    earlier = divide_after(predictor.y[::-1], predictor.w[::-1, None], differencing[::-1])[::-1, 0]
    return np.concatenate([earlier, predictor.y])
