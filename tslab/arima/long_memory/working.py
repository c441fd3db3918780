"""An ARFIMA process and its forecasts, worked on the board."""

from typing import TYPE_CHECKING

import numpy as np

from tslab.arima.long_memory.covariance import fractional_autocovariances
from tslab.arima.long_memory.prediction import Predictor
from tslab.arima.process_working import root_steps
from tslab.arima.symbols import polynomial_tex, power
from tslab.arrays import Vector
from tslab.correlation.working import elided
from tslab.display.explanation import Explanation, Step
from tslab.display.notation import notation
from tslab.display.numbers import bracketed, counted, signed_sum, tex
from tslab.errors import check_choice
from tslab.series.fractional import fractional_weights

if TYPE_CHECKING:
    from tslab.arima.long_memory.process import ARFIMA

_WEIGHTS_SHOWN = 4


def operator_equation(process: "ARFIMA", series: str = "X_t") -> str:
    """φ(B)(1 − B)^d (X_t − mean) = θ(B) Z_t."""
    left, right = (
        f"({polynomial_tex(each)})" * bool(each[1:].any()) for each in (process._arma._phi, process._arma._theta)
    )
    centred = f"({signed_sum([(1, series), (-process.mean, '')])})" if process.mean else rf"\,{series}"
    return f"{left}(1 - B)^{{{tex(process.d)}}}{centred} = " + (rf"{right}\,Z_t" if right else "Z_t")


def _power_series(weights: Vector) -> str:
    return signed_sum((round(weight, 12), power("B", j)) for j, weight in enumerate(weights)) + r" + \cdots"


def _memory_steps(process: "ARFIMA") -> list[Step]:
    d, arma = process.d, process._arma
    if d >= 0.5:
        verdict = (
            f"is not below $1/2$, the process is **not stationary**. After "
            f"{counted(process._differences, 'difference')} it has $d = {tex(process.differenced().d)}$."
        )
    elif d > 0:
        verdict = (
            "lies between 0 and $1/2$, the fractional part is **stationary, with long memory**: its autocorrelations "
            f"fall like $k^{{2d-1}} = k^{{{tex(2 * d - 1)}}}$, and have no finite sum."
        )
    elif d < 0:
        verdict = "is negative, the fractional part is **stationary and antipersistent**: its autocovariances sum to 0."
    else:
        verdict = "leaves the series as it is, this is an ARMA process, with **short memory**."
    sides = (
        (arma._phi, arma.ar_roots, notation().ar, "causal", arma.is_causal),
        (arma._theta, arma.ma_roots, notation().ma, "invertible", arma.is_invertible),
    )
    return [
        f"Since $d = {tex(d)}$ {verdict}",
        *(
            f"{root_steps(polynomial, roots, symbol, tex)[0]} The ARMA part is **{'not ' * (not holds)}{quality}**."
            for polynomial, roots, symbol, quality, holds in sides
            if len(roots)
        ),
    ]


def _weight_step(process: "ARFIMA", topic: str) -> str:
    """ψ(B) has the factor (1 − B)^−d, and π(B) the factor (1 − B)^d."""
    exponent, meaning = (
        (-process.d, r"X_t - \mu = \sum \psi_j Z_{t-j}")
        if topic == "psi"
        else (process.d, r"Z_t = \sum \pi_j (X_{t-j} - \mu)")
    )
    weights, short = (getattr(each, topic)(_WEIGHTS_SHOWN) for each in (process, process._arma))
    step = (
        f"For the weights in ${meaning}$, use the binomial series. Each coefficient is the one before it times "
        f"$({signed_sum([(1, 'j'), (-1 - exponent, '')])})/j$."
        f"$$(1 - B)^{{{tex(exponent)}}} = {_power_series(fractional_weights(exponent, _WEIGHTS_SHOWN))}$$"
    )
    if len(process.ar) + len(process.ma):
        step += rf"Multiply by the ARMA part's own series, ${_power_series(short)}$, to get"
        step += rf"$$\{topic}(B) = {_power_series(weights)}$$"
    return step


def _autocovariance_steps(process: "ARFIMA", lag: int) -> list[Step]:
    gamma, d = process._autocovariances(lag), process.d
    lags, mixed = sorted({*range(1, min(lag, 3) + 1), lag} - {0}), len(process.ar) + len(process.ma)
    pure, name = process.to_causal().sigma2 * fractional_autocovariances(d, lag), r"\gamma_U" if mixed else r"\gamma"
    lines = [
        rf"{name}({k}) = {bracketed(pure[k - 1])} \times \frac{{{tex(k - 1 + d)}}}{{{tex(k - d)}}} = {tex(pure[k])}"
        for k in lags
    ]
    steps: list[Step] = [
        r"Fractional noise, $U_t = (1 - B)^{-d} Z_t$, has the variance"
        rf"$${name}(0) = \sigma^2 \frac{{\Gamma(1 - 2d)}}{{\Gamma(1 - d)^2}} = "
        rf"{tex(process.to_causal().sigma2)} \times \frac{{\Gamma({tex(1 - 2 * d)})}}{{\Gamma({tex(1 - d)})^2}} = "
        f"{tex(pure[0])}$$"
        "Each autocovariance is the one before it times $(k - 1 + d)/(k - d)$." + "".join(f"$${x}$$" for x in lines)
    ]
    if mixed:
        listed = r",\quad ".join(rf"\gamma({k}) = {tex(gamma[k])}" for k in [0, *lags])
        steps.append(
            r"$X_t$ is $U_t$ passed through the ARMA filter, so $\gamma(k) = \sum_j g(j)\,\gamma_U(k - j)$ over all "
            f"$j$, where $g$ is the ARMA part's autocovariance function for noise of variance 1. $${listed}$$"
        )
    ratios = r",\quad ".join(rf"\rho({k}) = {tex(gamma[k] / gamma[0])}" for k in lags or [0])
    return [*steps, rf"Divide by $\gamma(0)$ for the autocorrelations. $${ratios}$$"]


def _opening(process: "ARFIMA") -> str:
    return f"Write the equation with the backshift (lag) operator. $${operator_equation(process)}$$"


def explain_autocovariances(process: "ARFIMA", lag: int) -> Explanation:
    steps = [_opening(process), *_autocovariance_steps(process, lag)]
    return Explanation(f"The autocovariances of the {process._name} process, worked through", steps)


def explain_process(process: "ARFIMA", topic: str | None) -> Explanation:
    if topic is not None and check_choice("topic", topic, ("roots", "psi", "pi", "acvf")) == "acvf":
        return explain_autocovariances(process, 3)
    steps: list[Step] = [_opening(process)]
    if topic in (None, "roots"):
        steps += _memory_steps(process)
    if topic in ("psi", "pi") or (topic is None and process.is_causal):
        steps.append(_weight_step(process, topic or "psi"))
    if topic is None and process.is_stationary:
        steps += _autocovariance_steps(process, 3)
    return Explanation(f"The {process._name} process, worked through", steps)


def forecast_steps(process: "ARFIMA", predictor: Predictor, first: float) -> list[Step]:
    """`first` is the first forecast, with its level put back."""
    phi, latest_first, n = predictor.phi, predictor.past[::-1], len(predictor.past)
    what = "the differenced series" if process._differences else "the series, less its mean and any regression terms"
    terms = [rf"{bracketed(a)} \times {bracketed(b)}" for a, b in zip(phi[:3], latest_first, strict=False)]
    total = elided([*terms, *[r"\cdots"] * (n > 3)]) or "0"
    recent, ahead = float(phi[:10] @ latest_first[:10]), float(predictor.centre(1)[0])
    shares = f"The latest ten values give ${tex(recent)}$, and the older ones ${tex(ahead - recent)}$. " * (n > 10)
    sigma2, ratio = process.to_causal().sigma2, predictor.spread(1)[0] ** 2
    return [
        f"Let $Y_t$ be {what}. The Durbin-Levinson recursion turns the model's autocovariances into a weight for each "
        rf"of its {counted(n, 'value')}, the latest first. $$\hat Y_{{n+1}} = {total} = {tex(ahead, 5)}$$"
        f"{shares}Later forecasts use the earlier ones in place of the unknown values.",
        f"Add back what was taken out. $${tex(first - ahead, 5)} + {bracketed(ahead)} = {tex(first, 5)}$$",
        r"The same recursion gives the error's variance, which from a finite past is a little above $\sigma^2$."
        rf"$$\mathrm{{se}}(1) = \sqrt{{{tex(sigma2)} \times {tex(ratio, 5)}}} = {tex(np.sqrt(sigma2 * ratio))}$$",
    ]
