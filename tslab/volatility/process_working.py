"""The worked steps of a GARCH process."""

from typing import TYPE_CHECKING

import numpy as np

from tslab.arima.symbols import lagged
from tslab.arrays import Vector
from tslab.correlation.working import elided
from tslab.display.explanation import Explanation, Step
from tslab.display.numbers import bracketed, signed_sum, tex
from tslab.errors import check_choice
from tslab.volatility import moments
from tslab.volatility.kinds import KINDS

if TYPE_CHECKING:
    from tslab.volatility.process import GARCH


def _state(process: "GARCH", time: str) -> str:
    return KINDS[process.kind].state_tex(time, process._coefficients)


def recursion_step(process: "GARCH", shocks: Vector, variances: Vector, time: str = "t") -> str:
    """The next variance from the latest shocks and variances, which are given oldest first, one for each lag."""
    r = process._recursion
    news = np.diag(r.news(shocks[::-1], variances[::-1]))[: len(process.alpha)]
    states = r.state(variances[::-1])[: len(process.beta)]
    total = r.omega + news.sum() + process.beta @ states
    terms = [bracketed(value) for value in news]
    if process.kind in ("garch", "igarch"):
        terms = [rf"{tex(a)} \times {bracketed(e)}^2" for a, e in zip(process.alpha, shocks[::-1], strict=False)]
    terms += [rf"{bracketed(b)} \times {bracketed(s)}" for b, s in zip(process.beta, states, strict=True)]
    terms = terms if len(terms) <= 5 else [*terms[:3], r"\cdots", terms[-1]]
    back = "" if moments.has_formulas(r) else rf",\qquad h_{{{time}+1}} = {tex(r.variance(total))}"
    return f"$${_state(process, f'{time}+1')} = {' + '.join([tex(r.omega), *terms])} = {tex(total)}{back}$$"


def _one_step(process: "GARCH") -> list[Step]:
    h, lags = process._usual_variance, len(process._recursion.beta)
    shocks = np.sqrt(h) * np.r_[np.ones(lags - 1), -2]
    earlier = ", after rises of one" * (lags > 1)
    return [
        rf"One step of the recursion. Say that the variance has been ${tex(h)}$, and that today brings a fall of two "
        rf"standard deviations{earlier}: $\varepsilon_t = {tex(shocks[-1])}$. Add $\omega$, the ARCH terms and any "
        rf"GARCH terms." + recursion_step(process, shocks, np.full(lags, h))
    ]


def _variance_steps(process: "GARCH") -> list[Step]:
    r, noise = process._recursion, process._noise
    reason = (
        "each shock's term has mean zero"
        if r.in_logs
        else r"$E\varepsilon_t^2 = E h_t$" + (", and half of all shocks are falls" * bool((r.up != r.down).any()))
        if r.power == 2
        else rf"the noise is symmetric, with $E|Z|^\delta = {tex(noise.absolute_moment(r.power))}$"
    )
    past = [(c, rf"E\,{_state(process, f't-{i}')}") for i, c in enumerate(moments.feedback(r, noise), 1)]
    plain = not r.in_logs and r.power == 2 and np.array_equal(r.up, r.down)
    parts = [bracketed(value) for value in (np.r_[r.up, r.beta] if plain else moments.feedback(r, noise)) if value]
    sum_of = f"{elided(parts)} = " if len(parts) > 1 else ""
    steps: list[Step] = [
        f"Take expectations in the variance equation. Since {reason},"
        rf"$$E\,{_state(process, 't')} = {signed_sum([(moments.constant(r), ''), *past], most=7)}$$"
        f"The persistence is the sum of the coefficients of the past, ${sum_of}{tex(process.persistence)}$."
    ]
    if not moments.reverts(r, noise):
        return [*steps, "No constant mean can be reached from this equation: the effect of a shock never dies away."]
    halving = ""
    if process.half_life:
        rate = tex(moments.decay(r, noise))
        halving = (
            f"A disturbance to it shrinks by the factor ${rate}$ at each step, so its half-life in steps is "
            rf"$\log 0.5 / \log {rate} = {tex(process.half_life, 3)}$."
        )
    steps.append(
        "In a stationary process the mean is the same at every time, so"
        rf"$$E\,{_state(process, 't')} = \frac{{{tex(moments.constant(r))}}}{{1 - {bracketed(process.persistence)}}} = "
        rf"{tex(moments.mean_state(r, noise))}$${halving}"
    )
    if r.in_logs:
        heavy = " Tails this heavy have no exponential moment." * (not process.is_stationary)
        steps.append(
            r"$\log h_t$ is a sum of independent terms, one for each past shock, so $E h_t$ is a product of their "
            f"exponential moments.{heavy} The variance is ${tex(process.variance)}$."
        )
    elif r.power != 2:
        steps.append(f"The variance $E h_t$ itself has no formula. Simulation gives ${tex(process.variance, 3)}$.")
    return steps


def _kurtosis_steps(process: "GARCH") -> list[Step]:
    kappa, kurtosis = process._noise.absolute_moment(4), process.kurtosis
    if not process.is_stationary:
        return []
    if np.isinf(kappa):
        return ["The noise has no fourth moment, so neither has the process: its kurtosis is infinite."]
    opening = rf"The noise has kurtosis $\kappa_Z = {tex(kappa)}$, and $E\varepsilon_t^4 = \kappa_Z\,E h_t^2$. "
    if process.kind == "garch" and len(process.alpha) == 1 >= len(process.beta):
        p, a = tex(process.persistence), tex(process.alpha[0])
        growth = process.persistence**2 + (kappa - 1) * process.alpha[0] ** 2
        factor = (
            rf"(\alpha + \beta)^2 + (\kappa_Z - 1)\alpha^2 = {p}^2 + {tex(kappa - 1)} \times {a}^2"
            if len(process.beta)
            else rf"\kappa_Z \alpha^2 = {tex(kappa)} \times {a}^2"
        )
        opening += f"Square the variance equation: $E h_{{t-1}}^2$ is multiplied by$${factor} = {tex(growth)}$$"
        if np.isfinite(kurtosis):
            return [
                rf"{opening}That is below 1, so the kurtosis is finite."
                rf"$${tex(kappa)} \times \frac{{1 - {p}^2}}{{1 - {tex(growth)}}} = {tex(kurtosis)}$$"
            ]
    if not np.isfinite(kurtosis):
        fate = "is not known to converge" if np.isnan(kurtosis) else "grows without bound: the kurtosis is infinite"
        return [f"{opening}Here $E h_t^2$ {fate}."]
    return [
        rf"{opening}So the kurtosis is$$\kappa_Z\,\frac{{E h_t^2}}{{(E h_t)^2}} = {tex(kappa)} \times "
        rf"{tex(kurtosis / kappa)} = {tex(kurtosis)}$$"
    ]


def _stationarity_steps(process: "GARCH") -> list[Step]:
    r = process._recursion
    exponent = moments.lyapunov_exponent(r, process._noise)
    plain = process.kind in ("garch", "igarch") and len(r.beta) == 1
    named = rf"$E\log(\alpha Z^2 + \beta) = {tex(exponent, 3)}$" if plain else f"${tex(exponent, 3)}$"
    verdict = (
        "That is negative, so the start is forgotten, and the process is strictly stationary"
        + (", though it has no finite variance." if np.isinf(process.variance) else ".")
        if process.is_strictly_stationary
        else r"But with $\omega = 0$ nothing holds the variance up, and it dwindles to zero."
        if exponent < 0
        else "That is not negative, so the process is not stationary in any sense."
    )
    return [f"Along one path, the log of the start's effect changes at each step by, on average, {named}. {verdict}"]


def explain_process(process: "GARCH", topic: str | None) -> Explanation:
    topics = {"step": [_one_step], "moments": [_variance_steps, _kurtosis_steps], "stationarity": [_stationarity_steps]}
    chosen = topics if topic is None else [check_choice("topic", topic, topics)]
    steps = [step for name in chosen for part in topics[name] for step in part(process)]
    return Explanation(f"The {process._name} process, worked through", steps)


def explain_squares(process: "GARCH", lag: int) -> Explanation:
    r, rho = process._recursion, process.acf_of_squares(lag)[lag]
    steps = ["This kind has no formula for it. It is estimated from two million simulated values, with a fixed seed."]
    if moments.has_formulas(r):
        past = [(c, f"{lagged(r'ε', i)}^2") for i, c in enumerate(moments.feedback(r, process._noise), 1)]
        surprises = [(1.0, "V_t"), *((-b, lagged("V", j)) for j, b in enumerate(r.beta, 1))]
        right = signed_sum([(moments.constant(r), ""), *past, *surprises]).replace("ε", r"\varepsilon")
        asymmetric = bool(r.shift or (r.up != r.down).any())
        sign = (
            (r" + \cdots", ", with further uncorrelated noise from the signs of past shocks")
            if asymmetric
            else ("", "")
        )
        steps = [
            r"Write $V_t = \varepsilon_t^2 - h_t$, the innovation of the square. It is white noise.",
            rf"Put $\varepsilon^2 - V$ for each $h$ in the variance equation.$$\varepsilon_t^2 = {right}{sign[0]}$$"
            f"So the squares follow an ARMA model{sign[1]}.",
        ]
    return Explanation("The ACF of the squares, worked through", [*steps, rf"At lag {lag}, $\rho = {tex(rho)}$."])
