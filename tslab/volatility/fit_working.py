"""How a GARCH fit shows itself: its equations, its picture and its worked steps."""

from typing import TYPE_CHECKING

import numpy as np

from tslab.arima.polynomials import lag_polynomial
from tslab.arima.symbols import coefficient_symbol, recursion_equation
from tslab.arrays import Vector
from tslab.display.blocks import Block, Text, equation
from tslab.display.explanation import Step
from tslab.display.numbers import bracketed, number, signed_sum, tex
from tslab.display.panel import BLUE, INK, Panel
from tslab.display.picture import Picture
from tslab.series.values import sentence
from tslab.volatility import moments
from tslab.volatility.process_working import recursion_step
from tslab.volatility.risk import Risk
from tslab.volatility.risk_working import tail_steps
from tslab.volatility.specification import Specification

if TYPE_CHECKING:
    from tslab.volatility.result import GARCHFit


def symbol(spec: Specification, name: str) -> tuple[str, int]:
    part = next(part for part, names in spec.parts.items() if name in names)
    lag = spec.parts[part].index(name) + 1
    if part in ("ar", "ma"):
        letter, sign = coefficient_symbol(part, lag)
        # The variance equation has first claim on α and β.
        return (f"{letter}^{{*}}" if letter.startswith((r"\alpha", r"\beta")) else letter), sign
    if part in ("alpha", "gamma", "beta"):
        return rf"\{part}_{{{lag}}}", 1
    return {"mean": r"\mu", "in_mean": r"\lambda", "exog": f"b_{{{lag}}}"}.get(part, rf"\{part}"), 1


def fitted_equations(fit: "GARCHFit") -> list[Block]:
    spec, model, mean = fit._spec, fit.model, fit._origin.mean
    columns = [""] * spec.mean + [f"u_{{{j},t}}" for j in range(1, len(spec.regressors) + 1)]
    has_arma = bool(spec.ar or spec.ma)
    terms = [*zip(mean.regression, columns, strict=True), (mean.in_mean, r"\sqrt{h_t}")]
    level = rf"X_t = {signed_sum([*terms, (1, 'W_t' if has_arma else 'ε_t')])},\quad ".replace("ε", r"\varepsilon")
    blocks: list[Block] = [model._equations(level)]
    if has_arma:
        arma = recursion_equation(lag_polynomial(-mean.ar), lag_polynomial(mean.ma), symbol="W")
        blocks = [equation(level + arma.replace("Z", r"\varepsilon")), model._equations()]
    if spec.arch and moments.reverts(model._recursion, model._noise):
        facts = f"Persistence {number(model.persistence)}, half-life {number(model.half_life, 3)} steps"
        if moments.has_formulas(model._recursion):
            facts += f", long-run volatility {number(np.sqrt(model.variance), 3)}"
        blocks.append(Text(f"{facts}.", "aside"))
    return blocks


def fit_picture(fit: "GARCHFit") -> Picture:
    data, (shocks, volatility) = fit._data, fit._errors
    centre, half = data.values - shocks, fit.model._noise.quantile(0.975) * volatility
    top = Panel(f"{sentence(fit._name)}: data and prediction intervals", data.time_label, data.axis_label)
    top.line(data.index, data.values, INK, width=0.5, label="observed")
    top.line(data.index, centre + half, BLUE, width=0.9, label="95% prediction interval").line(
        data.index, centre - half, BLUE, width=0.9
    )
    below = Panel("Volatility", data.time_label, "standard deviation").hline(0).line(data.index, volatility, width=1.0)
    return Picture(
        [[top], [below]],
        f"A time plot of {data.title} within the one-step prediction intervals of {fit._name}, and its volatility.",
    )


def _next_variance(fit: "GARCHFit") -> str:
    lags, (shocks, h, *_) = len(fit.model._recursion.beta), fit._filtered
    return (
        rf"The last shock was $\varepsilon_n = {tex(shocks[-1])}$, and its variance $h_n = {tex(h[-1])}$. The next "
        r"variance is already known: add $\omega$, the ARCH terms and any GARCH terms."
        + recursion_step(fit.model, shocks[-lags:], h[-lags:], "n")
    )


def fit_steps(fit: "GARCHFit") -> list[Step]:
    shocks, h, _, terms = fit._filtered
    known = shocks[: len(fit._pieces[0])]
    return [
        "For any parameters, the mean equation gives the shocks, and the variance equation then gives each variance "
        f"from the past. It starts from the mean squared residual, about ${tex(float(np.mean(known**2)), 3)}$, "
        f"which leads to $h_1 = {tex(h[0])}$.",
        f"Given the past, a shock is $\\sqrt{{h_t}}$ times {fit.model._noise.words} noise with density $f$. So"
        r"$$\ell = \sum_{t=1}^{n} \left[\log f\left(\varepsilon_t/\sqrt{h_t}\right) - \frac{1}{2} \log h_t\right] = "
        rf"{tex(terms[0])} + {bracketed(terms[1])} + \cdots + {bracketed(terms[-1])} = {tex(fit.loglik, 6)}$$",
        r"A search finds the parameters with the largest $\ell$. The observed information $J$ is the Hessian of "
        r"$-\ell$ there, and the standard errors come from $J^{-1}$. The robust ones come from the sandwich estimator "
        r"$J^{-1} K J^{-1}$, where $K = \sum_t s_t s_t^\top$ and the score $s_t$ is the gradient of term $t$. The two "
        "agree if the noise has the assumed distribution.",
        _next_variance(fit),
    ]


def forecast_steps(fit: "GARCHFit", variances: Vector, note: str) -> list[Step]:
    model, r = fit.model, fit.model._recursion
    steps: list[Step] = [_next_variance(fit)]
    if len(variances) == 1:
        return steps
    second = rf"E h_{{n+2}} = {tex(variances[1])}"
    if moments.has_formulas(r):
        if len(r.beta) == 1:
            sum_of = rf"{tex(moments.constant(r))} + {tex(model.persistence)} \times {bracketed(variances[0])}"
            second = f"E h_{{n+2}} = {sum_of} = {tex(variances[1])}"
        steps.append(
            f"Later shocks are unknown, so each one's ARCH term is replaced by its expected value.$${second}$$"
        )
        end = f"At step {len(variances):,} that has become ${tex(variances[-1])}$. "
        steps.append(
            f"{end}The forecasts approach the unconditional variance, ${tex(model.variance)}$. The gap halves every "
            f"${tex(model.half_life, 3)}$ steps."
            if model.is_stationary
            else f"{end}With persistence ${tex(model.persistence)}$ there is no level to which the forecasts return."
        )
    else:
        product = r"Each unknown shock adds an independent term to $\log h$, and so multiplies $E h$ by a known factor."
        steps.append(f"{note or product}$${second}$$")
    return steps


def risk_steps(fit: "GARCHFit", risk: Risk) -> list[Step]:
    return [_next_variance(fit), *tail_steps(fit.model._noise, risk)]
