"""An ARMA process worked on the board: roots, ψ and π weights, and the equations for its autocovariances."""

from typing import TYPE_CHECKING

import numpy as np

from tslab.arima.covariance import noise_covariances, yule_walker_matrix
from tslab.arima.polynomials import ON_CIRCLE, quotient
from tslab.arima.symbols import operator_equation, polynomial_tex
from tslab.arrays import Roots, Vector
from tslab.correlation.working import elided
from tslab.display.explanation import Explanation, Step
from tslab.display.notation import notation
from tslab.display.numbers import Formatter, board_format, bracketed, complex_tex, counted, signed_sum, tex
from tslab.errors import check_choice

if TYPE_CHECKING:
    from tslab.arima.process import ARIMA

_WEIGHTS_SHOWN = 4
_LARGEST_SYSTEM = 4


def _displayed(lines: list[str]) -> str:
    return "".join(f"$${line}$$" for line in lines)


def _clean(values: Vector) -> Vector:
    return np.where(np.abs(values) > 1e-13 * np.abs(values).max(), values, 0.0)


def root_steps(polynomial: Vector, roots: Roots, symbol: str, show: Formatter) -> list[str]:
    polynomial = np.trim_zeros(polynomial, "b")
    if not len(roots):
        return [f"${symbol}(z)$ is a constant, so it has no roots."]
    lines = [f"{symbol}(z) = {polynomial_tex(polynomial, 'z', show)} = 0"]
    listed = elided([complex_tex(root, show) for root in roots], r",\ ", most=6)
    if len(roots) == 2:
        c, b, a = polynomial
        formula = rf"\frac{{{show(-b)} \pm \sqrt{{{show(round(b * b - 4 * a * c, 14))}}}}}{{{show(2 * a)}}}"
        lines.append(f"z = {formula} = {listed}")
    else:
        lines.append(f"z = {listed}")
    sizes = np.abs(roots)
    inside, on = int((sizes < 1 - ON_CIRCLE).sum()), int((np.abs(sizes - 1) <= ON_CIRCLE).sum())
    places = {"inside": inside, "on": on, "outside": len(roots) - inside - on}
    if len(roots) in places.values():
        subject = {1: "it lies", 2: "both lie"}.get(len(roots), f"all {len(roots)} lie")
        where = f"{subject} {max(places, key=places.__getitem__)}"
    else:
        where = " and ".join(f"{counted(n, 'lies', 'lie')} {place}" for place, n in places.items() if n)
    distinct = list(dict.fromkeys(show(size) for size in sizes))
    moduli = f"modulus is ${distinct[0]}$" if len(distinct) == 1 else f"moduli are ${elided(distinct, ', ', 6)}$"
    return [f"Find the roots of ${symbol}(z)$.{_displayed(lines)}The {moduli}, so {where} the unit circle."]


def _verdict_steps(process: "ARIMA", show: Formatter) -> list[Step]:
    phi, theta = notation().ar, notation().ma
    it = "Once differenced, the process" if process.d or process.seasonal_d else "The process"
    if process._has_unit_root:
        causality = "With a root on the circle, the equation has **no stationary solution**."
    elif process.is_causal:
        causality = f"{it} is **stationary and causal**: it is a sum of present and past noise."
    else:
        causality = f"{it} has a stationary solution, but is **not causal**: that solution depends on future noise."
    invertibility = (
        "The process is **invertible**: the noise can be recovered from present and past values."
        if process.is_invertible
        else "The process is **not invertible**: no absolutely summable weights recover the noise from the past."
    )
    steps: list[Step] = [
        f"{root_steps(process._phi, process.ar_roots, phi, show)[0]} {causality}",
        f"{root_steps(process._theta, process.ma_roots, theta, show)[0]} {invertibility}",
    ]
    reduced = process.reduce()
    if len(reduced.ar_roots) < len(process.ar_roots):
        steps.append(f"The two sides share a root, and its factor cancels. $${operator_equation(reduced, show=show)}$$")
    return steps


def _weight_step(symbol: str, weights: Vector, divisor: Vector, dividend: Vector, show: Formatter) -> str:
    """Match coefficients in divisor(z) × Σ weight_j z^j = dividend(z)."""
    weights, divisor, lines = _clean(weights), np.trim_zeros(divisor, "b"), [rf"z^0: \quad {symbol}_0 = 1"]
    product = (
        rf"\left({polynomial_tex(divisor, 'z', show)}\right)({symbol}_0 + {symbol}_1 z + {symbol}_2 z^2 + \cdots) = "
        + polynomial_tex(dividend, "z", show)
    )
    for j in range(1, len(weights)):
        lags = [k for k in range(1, min(j, len(divisor) - 1) + 1) if divisor[k]]
        left = signed_sum([(1, f"{symbol}_{j}"), *((divisor[k], f"{symbol}_{j - k}") for k in lags)], show)
        solved = rf" \quad\Rightarrow\quad {symbol}_{j} = {show(weights[j])}" if lags else ""
        lines.append(rf"z^{j}: \quad {left} = {show(dividend[j] if j < len(dividend) else 0)}{solved}")
    rule = signed_sum([(-divisor[k], f"{symbol}_{{j-{k}}}") for k in np.flatnonzero(divisor)[1:]], show)
    return (
        f"$${product}$$Match the coefficients of each power of $z$.{_displayed(lines)}"
        f"For $j > {len(np.trim_zeros(dividend, 'b')) - 1}$ the right side is zero, and ${symbol}_j = {rule}$."
    )


def _psi_step(process: "ARIMA", show: Formatter) -> str:
    left = np.convolve(process._phi, process._differencing)
    return r"Put $X_t = \sum \psi_j Z_{t-j}$ into the equation, with any mean removed. " + _weight_step(
        r"\psi", process.psi(_WEIGHTS_SHOWN), left, process._theta, show
    )


def _pi_step(process: "ARIMA", show: Formatter) -> str:
    left = np.convolve(process._phi, process._differencing)
    return r"Put $Z_t = \sum \pi_j X_{t-j}$ into the equation, with any mean removed. " + _weight_step(
        r"\pi", process.pi(_WEIGHTS_SHOWN), process._theta, left, show
    )


def _right_side(process: "ARIMA", psi: Vector, k: int, show: Formatter) -> str:
    """σ² Σ θ_j ψ_(j−k) over j ≥ k, with the numbers put in."""
    pairs = [(a, b) for a, b in zip(process._theta[k:], psi, strict=False) if a and b]
    terms = [rf"{bracketed(a, show)} \times {bracketed(b, show)}" for a, b in pairs]
    return rf"{show(process.sigma2)} \times \left({elided(terms) or 0}\right)"


def _solving_step(ar: Vector, c: Vector, gamma: Vector, show: Formatter) -> str:
    """The first p + 1 equations, solved. With one AR term the substitution is short enough to show."""
    if len(ar) > 2:
        solved = elided([rf"\gamma({k}) = {show(gamma[k])}" for k in range(len(ar))], r",\quad ")
        return f"Solve the first {len(ar)} of them together. $${solved}$$"
    phi, later = bracketed(-ar[1], show), bracketed(c[1], show)
    return (
        r"Solve the second for $\gamma(1)$, and put that into the first."
        rf"$$\gamma(0) = \frac{{{show(c[0])} + {phi} \times {later}}}{{1 - \left({show(-ar[1])}\right)^2}} = "
        rf"{show(gamma[0])}$$$$\gamma(1) = {phi} \times {show(gamma[0])} + {later} = {show(gamma[1])}$$"
    )


def _autocovariance_steps(process: "ARIMA", lag: int, show: Formatter) -> list[Step]:
    steps: list[Step] = []
    gamma = _clean(process._autocovariances(max(lag, len(process._phi))))
    if not process.is_causal:
        process = process.to_causal()
        steps.append(
            rf"Use the causal process that has the same autocovariances. It has $\sigma^2 = {show(process.sigma2)}$ and"
            f"$${operator_equation(process, show=show)}$$"
        )
    ar, ma, phi, theta = np.trim_zeros(process._phi, "b"), process._theta, notation().ar, notation().ma
    p, c = len(ar) - 1, _clean(np.pad(process.sigma2 * noise_covariances(ar, ma), (0, len(gamma))))
    if len(ma) == 1:
        right = r"\sigma^2$ at $k = 0$ and zero beyond. These are the Yule-Walker equations."
    else:
        weights = (
            "" if notation().ma_sign == 1 else f", where each ${theta}_j$ carries the sign that it has in the equation"
        )
        right = (
            rf"\sigma^2 \sum_{{j \ge k}} {theta}_j \psi_{{j-k}}$ (with ${theta}_0 = 1${weights}), "
            f"which is zero beyond lag {len(ma) - 1}."
        )
    left = rf"\gamma(k) - \sum_j {phi}_j \gamma(k-j)" if p else r"\gamma(k)"
    opening = (
        f"Multiply the equation by $X_{{t-k}}$ and take expectations. The left side is ${left}$. The right is ${right}"
    )
    psi = _clean(quotient(ma, ar, len(ma) - 1))
    if len(ma) > 1 and p:
        listed = elided([rf"\psi_{{{j}}} = {show(weight)}" for j, weight in enumerate(psi)], r",\ ")
        needed = [int(k) for k in np.flatnonzero(c) if k <= max(p, lag)][:_LARGEST_SYSTEM]
        opening += f" With ${listed}$, the right sides are"
        opening += _displayed([rf"k = {k}: \quad {_right_side(process, psi, k, show)} = {show(c[k])}" for k in needed])
    elif len(ma) > 1:
        opening += rf" With no AR terms, $\psi_j = {theta}_j$."
    if 0 < p <= _LARGEST_SYSTEM:
        unknowns = [rf"\gamma({k})" for k in range(p + 1)]
        rows = [signed_sum(zip(row, unknowns, strict=True), show) for row in yule_walker_matrix(ar)]
        opening += r" With $\gamma(-k) = \gamma(k)$:"
        opening += _displayed([rf"k = {k}: \quad {row} = {show(c[k])}" for k, row in enumerate(rows)])
    at_zero = rf"At lag 0, $$\gamma(0) = {_right_side(process, psi, 0, show)} = {show(gamma[0])}$$"
    steps += [opening, _solving_step(ar, c, gamma, show) if p else at_zero]
    lines = []
    for k in sorted({*range(p + 1, min(lag, p + 3) + 1), *[lag] * (lag > p)}):
        terms = [rf"{bracketed(-ar[j], show)} \times {bracketed(gamma[k - j], show)}" for j in np.flatnonzero(ar)[1:]]
        sum_ = f"{elided([*terms, *[bracketed(c[k], show)] * bool(c[k])])} = " if terms else ""
        if not p and c[k]:
            sum_ = f"{_right_side(process, psi, k, show)} = "
        lines.append(rf"\gamma({k}) = {sum_}{show(gamma[k])}")
    steps += [f"Each later one follows from its own equation.{_displayed(lines)}"] * bool(lines)
    lags = sorted({*range(1, min(lag, 3) + 1), lag})
    ratios = r",\quad ".join(
        rf"\rho({k}) = \frac{{{show(gamma[k])}}}{{{show(gamma[0])}}} = {show(gamma[k] / gamma[0])}" for k in lags
    )
    return [*steps, rf"Divide by $\gamma(0)$ for the autocorrelations. $${ratios}$$"]


def _format_for(process: "ARIMA") -> Formatter:
    inputs = np.concatenate([process.ar, process.ma, process.sar, process.sma, [process.sigma2]])
    return board_format(inputs) if len(inputs) < 8 else tex


def _opening(process: "ARIMA", show: Formatter) -> str:
    return f"Write the equation with the backshift (lag) operator. $${operator_equation(process, show=show)}$$"


def explain_autocovariances(process: "ARIMA", lag: int) -> Explanation:
    show = _format_for(process)
    steps = [_opening(process, show), *_autocovariance_steps(process, lag, show)]
    return Explanation(f"The autocovariances of the {process._name} process, worked through", steps)


def explain_process(process: "ARIMA", topic: str | None) -> Explanation:
    if topic is not None and check_choice("topic", topic, ("roots", "psi", "pi", "acvf")) == "acvf":
        return explain_autocovariances(process, 3)
    show = _format_for(process)
    steps: list[Step] = [_opening(process, show)]
    if topic in (None, "roots"):
        steps += _verdict_steps(process, show)
    if topic == "psi" or (topic is None and process.is_causal):
        steps.append(_psi_step(process, show))
    if topic == "pi":
        steps.append(_pi_step(process, show))
    if topic is None and process.is_causal and process.is_stationary:
        steps += _autocovariance_steps(process, 3, show)
    part = {None: "", "roots": "roots of the ", "psi": "ψ weights of the ", "pi": "π weights of the "}[topic]
    return Explanation(f"The {part}{process._name} process, worked through", steps)
