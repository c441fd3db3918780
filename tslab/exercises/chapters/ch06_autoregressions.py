"""Chapter 6: autoregressions."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

import tslab as ts
from tslab.arrays import Vector
from tslab.display.numbers import bracketed, signed_sum, tex
from tslab.exercises.authoring import (
    Choice,
    Draws,
    Formula,
    Function,
    Number,
    Numbers,
    Part,
    Problem,
    Proof,
    Written,
    code,
    exercise,
)


def _equation(*ar: float, constant: float = 0) -> str:
    past = [(phi, f"X_{{t-{lag}}}") for lag, phi in enumerate(ar, 1)]
    return f"X_t = {signed_sum([(constant, ''), *past, (1, 'Z_t')])}"


def _ar2_acf(ar: Sequence[float], lags: int, first: float | None = None) -> Vector:
    """From lag 0. `first` stands in for ρ(1)."""
    rho = [1.0, ar[0] / (1 - ar[1]) if first is None else first]
    while len(rho) <= lags:
        rho.append(ar[0] * rho[-1] + ar[1] * rho[-2])
    return np.array(rho[: lags + 1])


def _angle(phi1: float, phi2: float) -> float:
    return float(np.arccos(phi1 / (2 * np.sqrt(-phi2))))


def _autocorrelations(last: int) -> list[str]:
    return [rf"$\rho({k})$" for k in range(1, last + 1)]


@exercise("A constant is not a mean", Numbers)
def ar1_mean_and_variance(draw: Draws) -> Problem:
    phi, c, sigma2 = draw.uniform(0.4, 0.8), draw.integer(2, 9), draw.integer(2, 4)
    mean, variance = c / (1 - phi), sigma2 / (1 - phi**2)
    return Problem(
        question=rf"A stationary process satisfies $${_equation(phi, constant=c)},$$ with $\sigma^2 = {sigma2}$. "
        "Find its mean and its variance.",
        answer=Numbers([mean, variance], within=0.01, labels=["mean", "variance"]),
        mistakes=[
            ([c, variance], f"The constant {c} is not the mean. Take expectations of both sides."),
            ([mean, sigma2 / (1 - phi)], r"A variance scales by $\phi^2$, not by $\phi$."),
            ([mean, sigma2], "That is the variance of the noise. The series carries its past shocks too."),
        ],
        hints=["By stationarity, $X_t$ and $X_{t-1}$ have the same mean and the same variance."],
        solution=[
            rf"By stationarity $X_t$ and $X_{{t-1}}$ have the same mean, so expectations give $\mu = {c} + "
            rf"{phi}\,\mu$. "
            rf"Hence $\mu = {c}/(1 - {phi}) = {tex(mean)}$.",
            r"The constant has no variance, and $Z_t$ is uncorrelated with $X_{t-1}$. So variances give "
            rf"$\gamma(0) = {phi}^2\,\gamma(0) + {sigma2}$.",
            rf"Hence $\gamma(0) = {sigma2}/(1 - {tex(phi**2)}) = {tex(variance)}$.",
        ],
    )


@exercise("Before it settles", Numbers)
def ar1_from_fixed_start(draw: Draws) -> Problem:
    phi, start, t = draw.uniform(0.7, 0.9), draw.integer(4, 10), draw.integer(3, 5)
    mean, variance = start * phi**t, (1 - phi ** (2 * t)) / (1 - phi**2)
    return Problem(
        question=rf"The equation ${_equation(phi)}$, with $\sigma^2 = 1$, is run forwards from $X_0 = {start}$. "
        f"Find the mean and the variance of $X_{t}$.",
        answer=Numbers([mean, variance], within=0.01, labels=["mean", "variance"]),
        mistakes=[
            ([0, 1 / (1 - phi**2)], "Those are the long-run values. The process has not yet forgotten its start."),
            ([mean, 1 / (1 - phi**2)], f"The mean is right, but only {t} shocks have added to the variance."),
            ([mean, t], r"That is the variance of a random walk. Here each older shock is shrunk by $\phi$."),
        ],
        hints=["Substitute back until you reach $X_0$, which is not random."],
        solution=[
            rf"Substituting back, $$X_{t} = {phi}^{t} \times {start} + \sum_{{j=0}}^{t - 1} {phi}^j Z_{{{t}-j}}.$$",
            rf"The shocks have mean zero, so the mean is the first term: ${phi}^{t} \times {start} = {tex(mean)}$.",
            r"The shocks are uncorrelated, so the variance is the sum of the squared weights, a geometric series: "
            rf"$$\sum_{{j=0}}^{t - 1} {phi}^{{2j}} = \frac{{1 - {phi}^{{{2 * t}}}}}{{1 - {phi}^2}} = "
            rf"{tex(variance)}.$$",
            "Both depend on the time, so this process is not stationary.",
        ],
    )


@exercise("A process that looks ahead", Numbers)
def noncausal_ar1_moments(draw: Draws) -> Problem:
    phi = draw.sign() * draw.pick([1.25, 1.5, 2, 2.5, 3])
    variance = 1 / (phi**2 - 1)
    return Problem(
        question=rf"Find $\gamma(0)$ and $\rho(1)$ for the stationary solution of $${_equation(phi)},$$ where "
        r"$\sigma^2 = 1$ and $t$ runs over all the integers.",
        answer=Numbers([variance, 1 / phi], labels=[r"$\gamma(0)$", r"$\rho(1)$"]),
        mistakes=[
            ([-variance, phi], "A variance cannot be negative. Those formulas assume a causal process."),
            (
                [phi**2 * variance, 1 / phi],
                r"$\rho(1)$ is right. The sum starts at $j = 1$: there is no term in $Z_t$.",
            ),
        ],
        hints=[r"Turn the equation round: $X_t = (X_{t+1} - Z_{t+1})/\phi$. Then substitute forwards."],
        solution=[
            r"Since $|\phi| > 1$, substituting backwards diverges. Turn the equation round, to "
            r"$X_t = (X_{t+1} - Z_{t+1})/\phi$, and substitute forwards: $$X_t = -\sum_{j \ge 1} \phi^{-j} Z_{t+j}.$$",
            r"The variance is the sum of the squared weights: $$\gamma(0) = \sum_{j \ge 1} \phi^{-2j} = "
            rf"\frac{{1}}{{\phi^2 - 1}} = \frac{{1}}{{{tex(phi**2)} - 1}} = {tex(variance)}.$$",
            r"$X_{t+1}$ is made of shocks later than $Z_{t+1}$, and so is uncorrelated with it. The covariance of the "
            rf"reversed equation with $X_{{t+1}}$ is $\gamma(1) = \gamma(0)/\phi$, so $\rho(1) = 1/{bracketed(phi)} = "
            f"{tex(1 / phi)}$.",
            [
                "The library agrees:",
                code(f"model = ts.ARMA(ar=[{phi}])", "ex.check([model.variance, model.acf(1)[1]])"),
            ],
        ],
    )


@exercise("From coefficients to correlations", Numbers)
def ar2_first_autocorrelations(draw: Draws) -> Problem:
    phi1, phi2 = ar = draw.uniform(0.5, 1.1), -draw.uniform(0.3, 0.7)
    rho = _ar2_acf(ar, 3)
    return Problem(
        question=rf"Find $\rho(1)$, $\rho(2)$ and $\rho(3)$ for the causal process $${_equation(*ar)}.$$",
        answer=Numbers(rho[1:], labels=_autocorrelations(3)),
        mistakes=[
            (_ar2_acf(ar, 3, phi1)[1:], r"Those are the $\psi$ weights. At $k = 1$, $\rho(-1)$ is $\rho(1)$, not 0."),
            (_ar2_acf(ar, 3, phi1 / (1 + phi2))[1:], r"Mind the sign: $\rho(1) = \phi_1/(1 - \phi_2)$."),
        ],
        hints=[r"$\rho(k) = \phi_1 \rho(k-1) + \phi_2 \rho(k-2)$. Begin with $k = 1$, and use $\rho(-1) = \rho(1)$."],
        solution=[
            rf"The Yule-Walker equations are $\rho(k) = {phi1}\,\rho(k-1) - {-phi2}\,\rho(k-2)$, for $k \ge 1$.",
            rf"At $k = 1$, since $\rho(0) = 1$ and $\rho(-1) = \rho(1)$, they say $\rho(1) = {phi1} - "
            rf"{-phi2}\,\rho(1)$. "
            rf"So $\rho(1) = {phi1}/{tex(1 - phi2)} = {tex(rho[1])}$.",
            *(
                rf"$\rho({k}) = {phi1} \times {bracketed(round(rho[k - 1], 4))} - {-phi2} \times {tex(rho[k - 2])} = "
                f"{tex(round(rho[k], 4))}$."
                for k in (2, 3)
            ),
            ["The library agrees:", code(f"ex.check(ts.ARMA(ar={list(ar)}).acf(3).values[1:])")],
        ],
    )


@exercise("Skipping a step", Numbers)
def ar_at_lag_two(draw: Draws) -> Problem:
    phi = draw.sign() * draw.uniform(0.4, 0.9)
    return Problem(
        question=rf"Find $\rho(1), \dots, \rho(4)$ for the causal process $${_equation(0, phi)}.$$",
        answer=Numbers(_ar2_acf([0, phi], 4)[1:], labels=_autocorrelations(4)),
        mistakes=[
            (phi ** np.arange(1, 5), "Those belong to an AR(1). This equation reaches back two steps."),
            ([0, phi, 0, 0], "An autoregression does not cut off: $X_{t-2}$ depends on $X_{t-4}$ in its turn."),
        ],
        hints=[r"Write the Yule-Walker equation for $k = 1$. What must $\rho(1)$ be?"],
        solution=[
            rf"Here $\phi_1 = 0$, so the Yule-Walker equations are $\rho(k) = {phi}\,\rho(k-2)$.",
            rf"At $k = 1$ they say $\rho(1) = {phi}\,\rho(1)$, so $\rho(1) = 0$. Then $\rho(3) = {phi} \times 0 = 0$.",
            rf"$\rho(2) = {phi} \times 1 = {phi}$, and $\rho(4) = {phi} \times {bracketed(phi)} = {tex(phi**2)}$.",
            "The values at odd and at even times are two uncorrelated AR(1) processes, interleaved.",
        ],
    )


@exercise("From correlations to coefficients", Numbers)
def yule_walker_ar2(draw: Draws) -> Problem:
    r1, r2, variance = draw.uniform(0.6, 0.7), draw.uniform(0.1, 0.3), draw.integer(4, 10)
    phi1, phi2 = np.linalg.solve([[1, r1], [r1, 1]], [r1, r2])
    sigma2 = variance * (1 - phi1 * r1 - phi2 * r2)
    return Problem(
        question=rf"A causal AR(2) has variance {variance}, $\rho(1) = {r1}$ and $\rho(2) = {r2}$. "
        r"Find $\phi_1$, $\phi_2$ and $\sigma^2$.",
        answer=Numbers([phi1, phi2, sigma2], within=0.01, labels=[r"$\phi_1$", r"$\phi_2$", r"$\sigma^2$"]),
        mistakes=[
            ([phi1, phi2, sigma2 / variance], r"That last number is $\sigma^2/\gamma(0)$. Multiply by the variance."),
            ([phi1, phi2, variance], "The coefficients are right. The noise has less variance than the series."),
            (
                [r1, r2, variance * (1 - r1**2 - r2**2)],
                "The coefficients are not the autocorrelations. Solve for them.",
            ),
        ],
        hints=["Write the Yule-Walker equations for $k = 1$ and $k = 2$.", r"The one for $k = 0$ gives $\sigma^2$."],
        solution=[
            rf"The Yule-Walker equations at lags 1 and 2 are $\phi_1 + {r1}\,\phi_2 = {r1}$ and "
            rf"${r1}\,\phi_1 + \phi_2 = {r2}$.",
            rf"Subtract ${r1}$ times the first from the second: $$\phi_2 = \frac{{{r2} - {r1}^2}}{{1 - {r1}^2}} = "
            rf"{tex(phi2)}.$$ The first then gives $\phi_1 = {r1}\,(1 + {tex(-phi2)}) = {tex(phi1)}$.",
            rf"The equation at lag 0 is $\sigma^2 = \gamma(0)\,[1 - \phi_1 \rho(1) - \phi_2 \rho(2)]$, which is "
            rf"$${variance}\,[1 - {tex(phi1)} \times {r1} + {tex(-phi2)} \times {r2}] = {tex(sigma2)}.$$",
            [
                "The library agrees:",
                code(
                    f"model = ts.ARMA.from_acf([{r1}, {r2}], p=2, q=0, variance={variance})",
                    "ex.check([*model.ar, model.sigma2])",
                ),
            ],
        ],
    )


@exercise("A place in the triangle", Choice)
def ar2_triangle(draw: Draws) -> Problem:
    options = [
        "It has a causal solution, and the roots are real.",
        "It has a causal solution, and the roots are complex.",
        "It has a stationary solution, but not a causal one.",
        "It has no stationary solution.",
    ]
    kind, a, b = draw.integer(0, 3), draw.uniform(0.6, 0.8), draw.uniform(0.2, 0.4)
    size, phi2 = np.round([(a + b + 0.1, -(a + 0.1) * b), (1 + b, -a), (a, 1.4 - a + b / 2), (1 + b, -b)][kind], 2)
    phi1 = draw.sign() * size
    moduli = np.sort(np.abs(np.roots([-phi2, -phi1, 1])))
    place = "inside the triangle" if kind < 2 else "outside the triangle" if kind == 2 else "on a side of the triangle"
    advice = [
        r"Check all three sides of the triangle, and the sign of $\phi_1^2 + 4\phi_2$.",
        r"Complex roots need $\phi_1^2 + 4\phi_2 < 0$. Check that, and all three sides of the triangle.",
        "That needs a root inside the unit circle and none on it. A coefficient above 1 is not enough.",
        "That happens only when a root is exactly **on** the unit circle.",
    ]
    return Problem(
        question=f"Let $t$ run over all the integers. What is true of this equation? $${_equation(phi1, phi2)}$$",
        answer=Choice(options, options[kind]),
        mistakes=[(options[k], advice[k]) for k in range(4) if k != kind],
        hints=[r"Work out $\phi_1 + \phi_2$, $\phi_2 - \phi_1$ and $\phi_1^2 + 4\phi_2$."],
        solution=[
            r"The process is causal when $\phi_1 + \phi_2$, $\phi_2 - \phi_1$ and $|\phi_2|$ are all below 1. Here "
            f"they are ${tex(round(phi1 + phi2, 2))}$, ${tex(round(phi2 - phi1, 2))}$ and ${abs(phi2)}$, so the point "
            f"is {place}.",
            rf"The discriminant is $\phi_1^2 + 4\phi_2 = {tex(phi1**2)} + 4 \times {bracketed(phi2)} = "
            f"{tex(phi1**2 + 4 * phi2)}$, so the roots are {'complex' if kind == 1 else 'real'}.",
            rf"They are $$z = \frac{{{tex(phi1)} \pm \sqrt{{{tex(phi1**2 + 4 * phi2)}}}}}{{{tex(-2 * phi2)}}},$$ with "
            f"moduli ${tex(moduli[0], 3)}$ and ${tex(moduli[1], 3)}$. A stationary solution needs no root on the unit "
            "circle, and a causal one needs both outside it.",
        ],
    )


@exercise("A formula for every lag", Numbers)
def ar2_difference_equation(draw: Draws) -> Problem:
    a, b = draw.uniform(0.6, 0.9), -draw.uniform(0.2, 0.5)
    phi1, phi2 = round(a + b, 1), round(-a * b, 2)
    rho1 = phi1 / (1 - phi2)
    c = (rho1 - b) / (a - b)
    return Problem(
        question=rf"The causal process $${_equation(phi1, phi2)}$$ has $\rho(k) = c\,a^k + (1 - c)\,b^k$ for "
        r"$k \ge 0$, where $a > b$. Find $a$, $b$ and $c$.",
        answer=Numbers([a, b, c], labels=["$a$", "$b$", "$c$"]),
        mistakes=[
            ([a, b, a / (a - b)], rf"The rates are right. But $\rho(1)$ is $\phi_1/(1 - \phi_2)$, not ${phi1}$."),
            ([a, b, 1 - c], "That constant belongs to $b$."),
        ],
        hints=[r"$a$ and $b$ are the reciprocals of the roots of $\phi(z)$.", r"Choose $c$ to get $\rho(1)$ right."],
        solution=[
            r"The ACF obeys the model's difference equation, so $a$ and $b$ are the inverse roots of $\phi(z)$: "
            rf"$$\frac{{\phi_1 \pm \sqrt{{\phi_1^2 + 4\phi_2}}}}{{2}} = \frac{{{phi1} \pm {tex(a - b)}}}{{2}}.$$"
            f"So $a = {a}$ and $b = {b}$.",
            rf"The first Yule-Walker equation gives $\rho(1) = {phi1}/(1 - {phi2}) = {tex(rho1)}$.",
            rf"At $k = 1$ the formula must agree: ${a}\,c - {-b}\,(1 - c) = {tex(rho1)}$. So "
            f"$c = ({tex(rho1)} + {-b})/{tex(a - b)} = {tex(c)}$.",
        ],
    )


@exercise("The length of a cycle", Numbers)
def ar2_pseudo_period(draw: Draws) -> Problem:
    phi1, phi2 = draw.uniform(0.8, 1.4), -draw.uniform(0.6, 0.9)
    damping, angle = np.sqrt(-phi2), _angle(phi1, phi2)
    return Problem(
        question=f"The ACF of $${_equation(phi1, phi2)}$$ is a damped wave. Find the factor by which it is damped at "
        "each lag, and its period.",
        answer=Numbers([damping, 2 * np.pi / angle], within=0.02, labels=["damping factor", "period"]),
        mistakes=[
            ([-phi2, 2 * np.pi / angle], r"The period is right. $-\phi_2$ is the square of the damping factor."),
            ([1 / damping, 2 * np.pi / angle], "That is the modulus of the roots. The damping is its reciprocal."),
            ([damping, angle], r"That is the angle $\omega$. The period is $2\pi/\omega$."),
        ],
        hints=[r"$\phi_2 = -d^2$ and $\phi_1 = 2 d \cos\omega$."],
        solution=[
            r"With inverse roots $d\,e^{\pm i\omega}$, the polynomial is $1 - (2d\cos\omega)\,z + d^2 z^2$. So "
            r"$\phi_2 = -d^2$ and $\phi_1 = 2d\cos\omega$.",
            rf"The damping factor is $d = \sqrt{{{-phi2}}} = {tex(damping)}$.",
            rf"$\cos\omega = {phi1}/(2 \times {tex(damping)}) = {tex(np.cos(angle))}$, so $\omega = {tex(angle)}$ "
            "radians a step.",
            [
                rf"The period is $2\pi/{tex(angle)} = {tex(2 * np.pi / angle)}$. The roots give the same:",
                code(
                    f"root = ts.ARMA(ar=[{phi1}, {phi2}]).ar_roots[0]",
                    "ex.check([1 / abs(root), 2 * np.pi / abs(np.angle(root))])",
                ),
            ],
        ],
    )


@exercise("The ACF of any AR(2)", Function)
def ar2_acf_function(draw: Draws) -> Problem:
    def ar2_acf(phi1: float, phi2: float, lags: int) -> Vector:
        return _ar2_acf([phi1, phi2], lags)

    a, b = draw.uniform(0.3, 0.6), draw.uniform(0.1, 0.3)
    return Problem(
        question=r"Write `ar2_acf(phi1, phi2, lags)`, to return $\rho(0)$ up to $\rho(\text{lags})$ for a causal "
        f"AR(2), without using `ts.ARMA`. `lags` is at least 1. For instance, `ar2_acf({a}, {b}, 2)` rounds to "
        f"`{ar2_acf(a, b, 2).round(3).tolist()}`.",
        answer=Function(ar2_acf, [(a, b, 2), (2 * a, -3 * b, 8), (-a, 0.0, 4), (b, a, 1)]),
        mistakes=[
            (lambda p1, p2, lags: _ar2_acf([p1, p2], lags, p1), r"$\rho(1)$ is $\phi_1/(1 - \phi_2)$, not $\phi_1$."),
            (lambda p1, p2, lags: _ar2_acf([p1, p2], lags)[1:], r"Begin the list with $\rho(0) = 1$."),
        ],
        hints=["Start a list with the first two values, and append the rest one at a time."],
        solution=[
            "Two starting values and the Yule-Walker recursion are all that it needs."
            + code("""
                def ar2_acf(phi1, phi2, lags):
                    rho = [1, phi1 / (1 - phi2)]
                    while len(rho) <= lags:
                        rho.append(phi1 * rho[-1] + phi2 * rho[-2])
                    return rho

                ex.check(ar2_acf)
            """)
        ],
    )


@exercise("Yule's sunspots", Number)
def sunspots_ar2_period(draw: Draws) -> Problem:
    years = draw.integer(170, 289)
    x = ts.datasets.load("sunspots").iloc[:years]
    phi1, phi2 = ts.fit_ar(x, 2).model.ar
    angle, r = _angle(phi1, phi2), ts.acf(x, 4)
    return Problem(
        question=f"`ex.data` holds the sunspot number in {years} successive years. Fit an AR(2) to it, untransformed, "
        "by the Yule-Walker equations. What is the period of the fitted cycle, in years?",
        data=x,
        answer=Number(2 * np.pi / angle, within=0.05),
        mistakes=[
            (angle, r"That is the angle $\omega$. The period is $2\pi/\omega$."),
            (np.pi / angle, "That is half a cycle, from a peak to the next trough."),
        ],
        hints=["`ts.fit_ar(ex.data, 2).model.ar` holds the coefficients.", r"$\cos\omega = \phi_1/(2\sqrt{-\phi_2})$."],
        solution=[
            rf"The Yule-Walker estimates need only $\hat\rho(1) = {tex(r[1])}$ and $\hat\rho(2) = {tex(r[2])}$: "
            rf"$$\hat\phi_2 = \frac{{{tex(r[2])} - {tex(r[1])}^2}}{{1 - {tex(r[1])}^2}} = {tex(phi2)},$$"
            rf"$$\hat\phi_1 = {tex(r[1])}\,(1 + {tex(-phi2)}) = {tex(phi1)}.$$",
            rf"Since $\hat\phi_1^2 + 4\hat\phi_2 = {tex(phi1**2 + 4 * phi2)}$, the roots are complex. Their angle has "
            rf"$$\cos\omega = \frac{{{tex(phi1)}}}{{2\sqrt{{{tex(-phi2)}}}}} = {tex(np.cos(angle))},$$ so "
            rf"$\omega = {tex(angle)}$ radians.",
            [
                rf"The period is $2\pi/\omega = {tex(2 * np.pi / angle)}$, near the eleven years of the solar cycle.",
                code(
                    "phi1, phi2 = ts.fit_ar(ex.data, 2).model.ar",
                    "ex.check(2 * np.pi / np.arccos(phi1 / (2 * np.sqrt(-phi2))))",
                ),
            ],
        ],
        output=lambda: ["The sample autocorrelations:", r.to_frame()[["acf"]]],
    )


@exercise("Covariances before it settles", Formula)
def ar1_started_covariance_formula(draw: Draws) -> Problem:
    return Problem(
        question=r"The equation $X_t = \phi X_{t-1} + Z_t$ is run forwards from $X_0 = 0$. Here $|\phi| < 1$, and "
        r"$Z_t$ is white noise with variance $\sigma^2$. Derive $\operatorname{cov}(X_t, X_{t+k})$, for $t \ge 1$ and "
        r"$k \ge 0$, in closed form.",
        answer=Formula(
            "sigma^2 phi^k (1 - phi^(2t))/(1 - phi^2)", phi=(-0.95, 0.95), sigma=(0.5, 3), t=range(1, 5), k=range(5)
        ),
        mistakes=[
            ("sigma^2 phi^k/(1 - phi^2)", "That is the stationary autocovariance. Only $t$ shocks have reached $X_t$."),
            ("sigma^2 phi^k (1 - phi^(2t + 2))/(1 - phi^2)", "$X_t$ has $t$ shocks in it, and not $t + 1$."),
            (
                "sigma^2 phi^k (1 - phi^(2t + 2k))/(1 - phi^2)",
                "The shocks after time $t$ are not in $X_t$, so they add nothing to the covariance.",
            ),
        ],
        hints=[r"Write $X_{t+k}$ as $\phi^k X_t$ plus later shocks.", r"For the variance of $X_t$, substitute back."],
        solution=[
            r"Substituting back $k$ times gives $X_{t+k} = \phi^k X_t + \sum_{j=0}^{k-1} \phi^j Z_{t+k-j}$. These "
            r"shocks come after time $t$, so the covariance is $\phi^k \operatorname{var} X_t$.",
            r"Since $X_0 = 0$, $X_t = \sum_{j=0}^{t-1} \phi^j Z_{t-j}$. Its variance is a geometric series: "
            r"$$\sigma^2 \sum_{j=0}^{t-1} \phi^{2j} = \sigma^2\,\frac{1 - \phi^{2t}}{1 - \phi^2}.$$",
            r"Multiply by $\phi^k$. As $t$ grows, the result tends to the stationary autocovariance.",
        ],
    )


@exercise("Where causality comes in", Proof)
def ar2_first_correlation_proof(draw: Draws) -> Problem:
    return Problem(
        question=r"Let $X_t = \phi_1 X_{t-1} + \phi_2 X_{t-2} + Z_t$ be a causal stationary process, with mean zero "
        r"and $\phi_2 \ne 1$. Prove that $\rho(1) = \phi_1/(1 - \phi_2)$.",
        answer=Proof(
            [
                r"By causality, $X_{t-1} = \sum_{j \ge 0} \psi_j Z_{t-1-j}$.",
                r"No shock in that sum is correlated with $Z_t$, so $E(Z_t X_{t-1}) = 0$.",
                r"Multiplying the model by $X_{t-1}$ and taking expectations gives "
                r"$\gamma(1) = \phi_1 \gamma(0) + \phi_2 \gamma(-1) + E(Z_t X_{t-1})$.",
                r"A covariance is symmetric in its two variables, so $\gamma(-1) = \gamma(1)$.",
                r"The equation for $\gamma(1)$ reduces to $(1 - \phi_2)\,\gamma(1) = \phi_1 \gamma(0)$.",
                r"Dividing by $(1 - \phi_2)\,\gamma(0)$ gives $\rho(1) = \phi_1/(1 - \phi_2)$.",
            ],
            needs={3: [], 4: [], 5: [2, 3, 4]},
            false=[
                (
                    r"$Z_t$ is white noise, so $E(Z_t X_s) = 0$ for every $s$.",
                    r"$Z_t$ is a part of $X_t$ and of later values: $E(Z_t X_t) = \sigma^2$.",
                ),
                (
                    r"A causal process does not depend on the future, so $\gamma(-1) = 0$.",
                    r"It is the $\psi$ weights that vanish at negative lags. The autocovariance function is even.",
                ),
            ],
        ),
        hints=["One step makes an equation with two awkward terms. Each of those needs a fact of its own."],
        solution=["Take the covariance of the model with $X_{t-1}$. Causality removes the term with the shock."],
    )


@exercise("From an equation to a wave", Written)
def ar2_damped_wave_problem(draw: Draws) -> Problem:
    return Problem(
        question=r"Consider the equation $$X_t = c\,X_{t-1} - c^2 X_{t-2} + Z_t,$$ where $c > 0$, and $Z_t$ is white "
        r"noise with variance $\sigma^2$. Time runs over all the integers.",
        answer=Written(
            [
                Part(
                    "Write down the companion matrix, and find its eigenvalues in polar form. For which $c$ is there "
                    "a causal stationary solution? For which is there no stationary solution?",
                    model=r"The companion matrix is $$F = \begin{pmatrix} c & -c^2 \\ 1 & 0 \end{pmatrix}.$$ Its "
                    r"eigenvalues solve $\lambda^2 - c\lambda + c^2 = 0$, so $$\lambda = c\,\frac{1 \pm i\sqrt{3}}{2} "
                    r"= c\,e^{\pm i\pi/3}.$$ They are the inverse roots of $\phi(z)$, whose roots therefore have "
                    "modulus $1/c$. The roots are outside the unit circle, and the solution causal, when $c < 1$. At "
                    "$c = 1$ they are on it, and there is no stationary solution. For $c > 1$ there is one, but it is "
                    "not causal.",
                    scheme=[
                        (1, "Writes the companion matrix."),
                        (2, r"Finds the modulus $c$ and the angle $\pi/3$."),
                        (2, "Causal for $c < 1$, and no stationary solution only for $c = 1$."),
                    ],
                ),
                Part(
                    r"From now on, $c = 1/2$. Derive the Yule-Walker equations, saying where you use causality. Find "
                    r"$\rho(1)$, $\rho(2)$ and $\gamma(0)$.",
                    model=r"Multiply by $X_{t-k}$ and take expectations. By causality $X_{t-k}$ is made of shocks up "
                    r"to time $t - k$, so $E(Z_t X_{t-k})$ is 0 for $k \ge 1$, and $\sigma^2$ for $k = 0$. Hence "
                    r"$$\rho(k) = \frac{1}{2}\rho(k-1) - \frac{1}{4}\rho(k-2), \qquad k \ge 1.$$ At $k = 1$, "
                    r"$\rho(1) = 1/2 - \rho(1)/4$, so $\rho(1) = 2/5$. Then $\rho(2) = 1/5 - 1/4 = -1/20$. At $k = 0$, "
                    r"$$\sigma^2 = \gamma(0)\left(1 - \frac{1}{5} - \frac{1}{80}\right),$$ so "
                    r"$\gamma(0) = 80\sigma^2/63$.",
                    scheme=[
                        (2, r"Derives the equations, with causality as the reason why $E(Z_t X_{t-k}) = 0$."),
                        (2, r"Finds $\rho(1) = 2/5$ and $\rho(2) = -1/20$."),
                        (1, r"Finds $\gamma(0) = 80\sigma^2/63$."),
                    ],
                ),
                Part(
                    r"Show that, for $k \ge 0$, $$\rho(k) = 2^{-k}\left(\cos\frac{\pi k}{3} + \frac{\sqrt{3}}{5}"
                    r"\sin\frac{\pi k}{3}\right).$$",
                    model=r"The ACF solves the difference equation whose inverse roots are $e^{\pm i\pi/3}/2$, and is "
                    r"real. So $$\rho(k) = 2^{-k}\left(a\cos\frac{\pi k}{3} + b\sin\frac{\pi k}{3}\right).$$ From "
                    r"$\rho(0) = 1$, $a = 1$. From $\rho(1) = 2/5$, $$\frac{1}{4} + \frac{\sqrt{3}}{4}\,b = "
                    r"\frac{2}{5},$$ so $b = 3/(5\sqrt{3}) = \sqrt{3}/5$. As a check, $k = 2$ gives "
                    r"$(-1/2 + 3/10)/4 = -1/20$.",
                    scheme=[
                        (2, "Writes the general real solution, with the right damping and angle."),
                        (2, r"Fixes both constants from $\rho(0)$ and $\rho(1)$."),
                    ],
                ),
                Part(
                    "What is the period of this wave? Would you expect to see a cycle in a plot of the series?",
                    model=r"The period is $2\pi/(\pi/3) = 6$. But the wave is halved at every lag, so that "
                    r"$\rho(3) = -1/8$ and $\rho(6) = 1/64$. A swing has almost gone before it is complete, and no "
                    "clear cycle would be seen. That needs $c$ near 1.",
                    scheme=[(1, "Gives the period 6."), (1, "Says no, because of the heavy damping.")],
                ),
            ]
        ),
        hints=[
            "The companion matrix carries $(X_{t-1}, X_{t-2})$ to $(X_t, X_{t-1})$, apart from the shock.",
            r"With inverse roots $d\,e^{\pm i\omega}$, a real solution is $d^k (a\cos\omega k + b\sin\omega k)$.",
        ],
    )


@exercise("Reading a fit to the sunspots", Written)
def sunspots_output_problem(draw: Draws) -> Problem:
    x = np.sqrt(ts.datasets.load("sunspots"))
    fit = ts.fit_ar(x, 2)
    phi1, phi2, mean, sigma2 = fit.params.round(3)
    before, last = x.iloc[-2:].round(2)
    intercept, angle = mean * (1 - phi1 - phi2), _angle(phi1, phi2)
    forecast, half = mean + phi1 * (last - mean) + phi2 * (before - mean), 1.96 * np.sqrt(sigma2)
    left = ts.acf(fit.residuals, 12).values[1:].round(2)
    return Problem(
        question=[
            f"An AR(2) was fitted by the Yule-Walker equations to $X_t$, the square root of the sunspot number, in the "
            f"{len(x)} years to 1988. Here are the estimates, and the autocorrelations of the residuals.",
            pd.DataFrame({"estimate": fit.params, "std. error": fit.se}).round(3),
            pd.DataFrame([left], ["residual ACF"], range(1, 13)).rename_axis("lag"),
        ],
        answer=Written(
            [
                Part(
                    r"Write down the fitted model in the form $X_t = c + \phi_1 X_{t-1} + \phi_2 X_{t-2} + Z_t$.",
                    model=rf"The table gives the mean, and not the intercept, which is $$c = \mu\,(1 - \phi_1 - "
                    rf"\phi_2) = {mean} \times {1 - phi1 - phi2:.3f} = {intercept:.3f}.$$ So the model is "
                    f"$${_equation(phi1, phi2, constant=intercept)},$$ where $Z_t$ is white noise with variance "
                    f"{sigma2}.",
                    scheme=[(2, "Turns the mean into the intercept."), (1, "Writes the equation, with its noise.")],
                ),
                Part(
                    "Show that it is causal and has a pseudo-cycle. Find the damping factor and the period.",
                    model=rf"$\phi_1 + \phi_2 = {phi1 + phi2:.3f}$, $\phi_2 - \phi_1 = {phi2 - phi1:.3f}$ and "
                    rf"$|\phi_2| = {-phi2}$ are all below 1, so it is causal. Since $\phi_1^2 + 4\phi_2 = "
                    rf"{phi1**2 + 4 * phi2:.3f}$, the roots are complex. The damping factor is $d = \sqrt{{{-phi2}}} = "
                    rf"{np.sqrt(-phi2):.3f}$. Then $\cos\omega = {phi1}/(2d) = {np.cos(angle):.3f}$, so $\omega = "
                    rf"{angle:.3f}$, and the period is $2\pi/\omega = {2 * np.pi / angle:.1f}$ years.",
                    scheme=[
                        (1, "Checks the triangle, or the modulus of the roots."),
                        (1, "Shows that the roots are complex."),
                        (2, "Finds the damping factor and the period."),
                    ],
                ),
                Part(
                    f"The values of $X_t$ in 1987 and 1988 were {before} and {last}. Forecast the value in 1989, and "
                    "say within what distance of it the truth should fall, 19 times in 20, if the noise is normal.",
                    model=rf"Replace the new shock by its mean, zero: $${intercept:.3f} + {phi1} \times {last} - "
                    rf"{-phi2} \times {before} = {forecast:.2f}.$$ The error is that shock, so the truth should be "
                    rf"within $1.96\sqrt{{{sigma2}}} = {half:.2f}$ of the forecast.",
                    scheme=[(1, "Finds the forecast."), (1, r"Uses $1.96\,\sigma$, and not $1.96\,\sigma^2$.")],
                ),
                Part(
                    "The report concludes: “The fit is causal, which proves that the series is stationary. The "
                    "residuals are white noise, since their first three autocorrelations are tiny. So we can date the "
                    "solar maxima for the next century.” Criticize each of these three claims.",
                    model="The Yule-Walker equations give a causal model for any data, even explosive ones, so the "
                    "first claim has no force.\n\n"
                    rf"The significance bounds are $\pm 1.96/\sqrt{{{len(x)}}} = \pm {1.96 / np.sqrt(len(x)):.3f}$. "
                    "The fit uses the first lags, and tends to make them small. Lag 4 is on the edge, and all four "
                    "from lag 9 to lag 12 are well outside, so the model misses something at about the length "
                    "of one cycle.\n\n"
                    "A pseudo-cycle keeps no timetable. In the model, the forecast's swing shrinks by the factor "
                    rf"$d^{{11}} = {(-phi2) ** 5.5:.2f}$ in eleven years, so after two or three cycles it is just the "
                    "mean.",
                    scheme=[
                        (1, "Says that a Yule-Walker fit is always causal."),
                        (2, "Finds the bounds, and points to lags 9 to 12."),
                        (2, "Uses the damping to show that the timing is soon lost."),
                    ],
                ),
            ]
        ),
        hints=["To find the intercept, take expectations of both sides of the equation."],
    )
