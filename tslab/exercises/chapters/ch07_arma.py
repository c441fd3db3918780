"""Chapter 7: ARMA processes."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

import tslab as ts
from tslab.arrays import Vector
from tslab.display.numbers import bracketed, complex_tex, signed_sum, tex
from tslab.display.panel import Panel
from tslab.display.picture import Picture
from tslab.exercises.authoring import (
    Choice,
    Draws,
    FittedModel,
    Formula,
    Function,
    Number,
    Numbers,
    Order,
    Part,
    Problem,
    Proof,
    Written,
    code,
    exercise,
)


def _equation(ar: Sequence[float], ma: Sequence[float] = ()) -> str:
    past = [(phi, f"X_{{t-{lag}}}") for lag, phi in enumerate(ar, 1)]
    shocks = [(theta, f"Z_{{t-{lag}}}") for lag, theta in enumerate(ma, 1)]
    return f"X_t = {signed_sum([*past, (1, 'Z_t'), *shocks])}"


def _polynomial(*coefficients: float, symbol: str = "z") -> str:
    """One, plus these multiples of the powers of the symbol."""
    return signed_sum(zip([1, *coefficients], ["", symbol, f"{symbol}^2"], strict=False))


def _confirmed(*lines: str) -> list[str]:
    return ["The library agrees:", code(*lines)]


def _arma11_acf(phi: float, theta: float, lags: int) -> Vector:
    """From lag 1."""
    return (1 + phi * theta) * (phi + theta) / (1 + 2 * phi * theta + theta**2) * phi ** np.arange(lags)


def _psi(ar: Sequence[float], ma: Sequence[float], n: int) -> Vector:
    psi = np.r_[1.0, ma, np.zeros(n)][: n + 1]
    for j in range(1, n + 1):
        psi[j] += sum(phi * psi[j - i] for i, phi in enumerate(ar[:j], 1))
    return psi


@exercise("Multiplying out", Numbers)
def backshift_product(draw: Draws) -> Problem:
    a, b = draw.uniform(0.5, 0.9), -draw.uniform(0.2, 0.4)
    factors = f"({_polynomial(-a, symbol='B')})({_polynomial(-b, symbol='B')})"
    return Problem(
        question=rf"A process satisfies $${factors}\,X_t = Z_t.$$ Write it as "
        r"$X_t = \phi_1 X_{t-1} + \phi_2 X_{t-2} + Z_t$. What are $\phi_1$ and $\phi_2$?",
        answer=Numbers([a + b, -a * b], labels=[r"$\phi_1$", r"$\phi_2$"]),
        mistakes=[
            ([-a - b, a * b], "Those multiply $B$ and $B^2$ on the left. They change sign as they cross to the right."),
            ([a + b, a * b], r"$\phi_1$ is right. The term in $B^2$ changes sign too when it crosses to the right."),
            ([a, b], "Those belong to the two factors. Multiply the factors together first."),
        ],
        hints=["Multiply as if $B$ were a number.", "$B^2 X_t = X_{t-2}$. Leave $X_t$ alone on the left."],
        solution=[
            f"Polynomials in $B$ multiply like any others. The coefficient of $B$ is $-{a} + {-b}$, and that of $B^2$ "
            rf"is $-{a} \times {-b}$. So the product is ${_polynomial(-a - b, a * b, symbol='B')}$.",
            f"Apply that to $X_t$, and move the past values to the right, which changes their signs: "
            f"$${_equation([a + b, -a * b])}.$$",
            _confirmed(f"product = (1 - {a} * ts.B) * (1 + {-b} * ts.B)", "ex.check(-product.coef[1:])"),
        ],
    )


@exercise("The roots of an autoregression", Numbers)
def ar_polynomial_roots(draw: Draws) -> Problem:
    phi1, phi2 = draw.sign() * draw.uniform(0.4, 1.2), -draw.uniform(0.5, 0.9)
    discriminant = phi1**2 + 4 * phi2
    roots = (phi1 + np.array([1, -1]) * np.sqrt(complex(discriminant))) / (-2 * phi2)
    return Problem(
        question=rf"Find the roots of the autoregressive polynomial $\phi(z)$ of $${_equation([phi1, phi2])}.$$",
        answer=Numbers(roots, within=0.01, ordered=False),
        mistakes=[
            (1 / roots, r"Those are the reciprocals of the roots. They solve $z^2 - \phi_1 z - \phi_2 = 0$."),
            (np.roots([phi2, phi1, 1]), r"Mind the signs: $\phi(z) = 1 - \phi_1 z - \phi_2 z^2$."),
        ],
        hints=[r"Bring every $X$ to the left, to get $\phi(B) X_t = Z_t$.", "The discriminant is negative."],
        solution=[
            rf"The polynomial is $\phi(z) = {_polynomial(-phi1, -phi2)}$.",
            rf"The quadratic formula gives $$z = \frac{{{tex(phi1)} \pm \sqrt{{{tex(discriminant)}}}}}"
            rf"{{{tex(-2 * phi2)}}},$$ which is ${complex_tex(roots[0])}$ and its conjugate.",
            f"Both have modulus ${tex(abs(roots[0]))}$. They lie outside the unit circle, so the process is causal.",
            _confirmed(f"ex.check(ts.ARMA(ar=[{phi1}, {phi2}]).ar_roots)"),
        ],
    )


@exercise("Stationary, causal, invertible?", Choice)
def causal_or_invertible(draw: Draws) -> Problem:
    inside, outside = draw.uniform(0.2, 0.8), draw.uniform(1.2, 2.5)
    phi, theta = (draw.sign() * size for size in draw.shuffled([inside, outside]))
    stationary, causal = "The equation has a stationary solution.", "It has a causal stationary solution."
    invertible = "It has an invertible stationary solution."
    ar_root, ma_root = 1 / phi, -1 / theta
    side = {True: "outside", False: "inside"}
    return Problem(
        question=f"Let $t$ run over all the integers. What is true of this equation? $${_equation([phi], [theta])}$$",
        answer=Choice([stationary, causal, invertible], [stationary, causal if abs(ar_root) > 1 else invertible]),
        mistakes=[
            (stationary, r"A stationary solution exists whenever $\phi(z)$ has no root **on** the unit circle."),
            (causal, r"Look again at causality. It needs the root of $\phi(z)$ outside the unit circle."),
            (invertible, r"Look again at invertibility. It needs the root of $\theta(z)$ outside the unit circle."),
        ],
        hints=[r"Find the root of $\phi(z)$ and the root of $\theta(z)$, and compare each with the unit circle."],
        solution=[
            rf"$\phi(z) = {_polynomial(-phi)}$ has the root ${tex(ar_root)}$. That is not on the unit circle, "
            "so there is a stationary solution.",
            f"The root is {side[abs(ar_root) > 1]} the circle, so the solution "
            + ("is causal." if abs(ar_root) > 1 else "is not causal: it depends on future shocks."),
            rf"$\theta(z) = {_polynomial(theta)}$ has the root ${tex(ma_root)}$, {side[abs(ma_root) > 1]} the circle, "
            f"so the solution is {'' if abs(ma_root) > 1 else 'not '}invertible.",
            _confirmed(
                f"model = ts.ARMA(ar=[{phi}], ma=[{theta}])",
                "facts = model.is_stationary, model.is_causal, model.is_invertible",
                'ex.check([letter for letter, true in zip("abc", facts) if true])',
            ),
        ],
    )


@exercise("An impulse response", Numbers)
def arma_psi_weights(draw: Draws) -> Problem:
    ar, theta = [draw.uniform(0.6, 1.1), -draw.uniform(0.2, 0.5)], draw.uniform(0.2, 0.8)
    psi = _psi(ar, [theta], 3)
    phi1, phi2 = map(bracketed, ar)
    return Problem(
        question=rf"The process $${_equation(ar, [theta])}$$ is causal, so $X_t = \sum_j \psi_j Z_{{t-j}}$ with "
        r"$\psi_0 = 1$. Find $\psi_1$, $\psi_2$ and $\psi_3$.",
        answer=Numbers(psi[1:], labels=[rf"$\psi_{j}$" for j in (1, 2, 3)]),
        mistakes=[
            (psi[:3], r"Those are $\psi_0$, $\psi_1$ and $\psi_2$. Go one step further."),
            (_psi(ar, [], 3)[1:], r"Those are the weights of the autoregression alone. $\theta$ enters at $\psi_1$."),
            (_psi(ar, [-theta], 3)[1:], r"The sign of $\theta$ is reversed. This book has $\theta(z) = 1 + \theta z$."),
        ],
        hints=[
            r"Match the powers of $z$ in $\phi(z)\,\psi(z) = \theta(z)$.",
            r"$\psi_j = \theta_j + \phi_1 \psi_{j-1} + \phi_2 \psi_{j-2}$, where $\psi_{-1} = 0$.",
        ],
        solution=[
            rf"Match the $z$ terms in $\phi(z)\,\psi(z) = \theta(z)$: $$\psi_1 = {theta} + {phi1} = {tex(psi[1])}.$$",
            "After that the moving average has no more to add, and the weights follow the autoregression:"
            rf"$$\psi_2 = {phi1} \times {tex(psi[1])} + {phi2} = {tex(psi[2])},$$"
            rf"$$\psi_3 = {phi1} \times {bracketed(psi[2])} + {phi2} \times {tex(psi[1])} = {tex(psi[3])}.$$",
            _confirmed(f"ex.check(ts.ARMA(ar={ar}, ma=[{theta}]).psi(3)[1:])"),
        ],
    )


@exercise("Recovering the shocks", Numbers)
def arma_pi_weights(draw: Draws) -> Problem:
    phi, theta = draw.sample([0.3, 0.4, 0.5, 0.6, 0.7, 0.8], 2)
    pi = -(phi + theta) * (-theta) ** np.arange(3)
    return Problem(
        question=rf"The process $${_equation([phi], [theta])}$$ is invertible, so $Z_t = \sum_j \pi_j X_{{t-j}}$ with "
        r"$\pi_0 = 1$. Find $\pi_1$, $\pi_2$ and $\pi_3$.",
        answer=Numbers(pi, labels=[rf"$\pi_{j}$" for j in (1, 2, 3)]),
        mistakes=[
            (-pi, r"Those are the weights in $X_t = Z_t + \sum_j a_j X_{t-j}$. Here every $X$ is on one side."),
            (_psi([phi], [theta], 3)[1:], r"Those are the $\psi$ weights, from $\theta(z)/\phi(z)$. Turn it over."),
        ],
        hints=[r"$\pi(z) = \phi(z)/\theta(z)$.", r"Expand $1/(1 + \theta z)$ as a geometric series."],
        solution=[
            rf"The weights satisfy $\theta(z)\,\pi(z) = \phi(z)$, so match the powers of $z$ in "
            rf"$$({_polynomial(theta)})(1 + \pi_1 z + \pi_2 z^2 + \cdots) = {_polynomial(-phi)}.$$",
            rf"The terms in $z$ give $\pi_1 + {theta} = -{phi}$, so $\pi_1 = {tex(pi[0])}$.",
            rf"The right side has no higher powers, so after that $\pi_j + {theta}\,\pi_{{j-1}} = 0$:"
            + "".join(rf"$$\pi_{j + 1} = -{theta} \times {bracketed(pi[j - 1])} = {tex(pi[j])}$$" for j in (1, 2)),
            _confirmed(f"ex.check(ts.ARMA(ar=[{phi}], ma=[{theta}]).pi(3)[1:])"),
        ],
    )


@exercise("An autocorrelation of an ARMA(1, 1)", Number)
def arma11_autocorrelation(draw: Draws) -> Problem:
    phi, theta = draw.uniform(0.4, 0.8), draw.uniform(0.3, 0.9)
    gamma0 = (1 + 2 * phi * theta + theta**2) / (1 - phi**2)
    gamma1 = phi * gamma0 + theta
    rho1, rho2 = _arma11_acf(phi, theta, 2)
    return Problem(
        question=rf"Find $\rho(2)$ for the causal process $${_equation([phi], [theta])},$$ where $\sigma^2 = 1$.",
        answer=Number(rho2),
        mistakes=[
            (rho1, r"That is $\rho(1)$. There is one more step to lag 2."),
            (phi * gamma1, r"That is the autocovariance $\gamma(2)$. Divide it by $\gamma(0)$."),
            (phi**2, r"That is $\phi^2$, as for an AR(1). The moving average changes where the decay starts."),
            (_arma11_acf(phi, -theta, 2)[1], r"That has $\theta$ reversed. This book writes $Z_t + \theta Z_{t-1}$."),
        ],
        hints=[
            "Multiply the equation by $X_t$, by $X_{t-1}$ and by $X_{t-2}$ in turn, and take expectations.",
            r"You need $E(X_t Z_t) = 1$ and $E(X_t Z_{t-1}) = \phi + \theta$. A shock is uncorrelated with the past.",
        ],
        solution=[
            r"Multiply by $X_t$, then by $X_{t-1}$, and take expectations. Since $E(X_t Z_t) = 1$ and "
            r"$E(X_t Z_{t-1}) = \psi_1 = \phi + \theta$,"
            rf"$$\gamma(0) = {phi}\,\gamma(1) + 1 + {theta}\,({phi} + {theta}),$$"
            rf"$$\gamma(1) = {phi}\,\gamma(0) + {theta}.$$",
            rf"Putting the second into the first gives ${tex(1 - phi**2)}\,\gamma(0) = {tex(gamma0 * (1 - phi**2))}$, "
            rf"so $\gamma(0) = {tex(gamma0)}$.",
            rf"Then $\gamma(1) = {phi} \times {tex(gamma0)} + {theta} = {tex(gamma1)}$, and "
            rf"$\rho(1) = {tex(gamma1)}/{tex(gamma0)} = {tex(rho1)}$.",
            rf"Neither shock is correlated with $X_{{t-2}}$, so $\rho(2) = {phi} \times {tex(rho1)} = {tex(rho2)}$.",
            _confirmed(f"ex.check(ts.ARMA(ar=[{phi}], ma=[{theta}]).acf(2)[2])"),
        ],
    )


@exercise("Whose correlogram?", Choice)
def arma11_correlogram(draw: Draws) -> Problem:
    size = draw.uniform(0.7, 0.9)
    phi, theta = draw.sign() * size, draw.sign() * draw.uniform(0.4, 0.5)
    rho = _arma11_acf(phi, theta, 10)
    models = [(phi, theta), (phi, -theta), (-phi, theta), (0, theta)]
    right, other_theta, other_phi, no_phi = options = [f"${_equation([ar], [ma])}$" for ar, ma in models]
    panel = Panel(xlabel="lag", ylabel="autocorrelation", ylim=(-1.05, 1.05), whole_x=True)
    alt = f"A correlogram whose values at lags 1 to 4 are {', '.join(f'{value:.2f}' for value in rho[:4])}."
    return Problem(
        question=[
            "Which process has this autocorrelation function?",
            Picture([[panel.stems(np.arange(11), np.r_[1, rho])]], alt, row_height=2.4),
        ],
        answer=Choice(draw.shuffled(options), right),
        mistakes=[
            (other_theta, r"That decays at the right rate. But is $|\rho(1)|$ above $|\phi|$, or below it?"),
            (other_phi, r"From lag 1 on, each value is $\phi$ times the last. Do the signs alternate?"),
            (no_phi, "That is an MA(1), whose autocorrelations are zero after lag 1."),
        ],
        hints=[r"From lag 1 on, the decay depends on $\phi$ alone. The first step depends on $\theta$ too."],
        solution=[
            r"The values do not stop at lag 1, so this is no MA(1). An ARMA(1, 1) has $\rho(k) = \phi\,\rho(k-1)$ from "
            rf"lag 2 on, so $\phi = {tex(rho[1], 3)}/{bracketed(round(rho[0], 3))}$, which is ${phi}$.",
            rf"An AR(1) would have $|\rho(1)| = {size}$. Here it is ${tex(abs(rho[0]), 2)}$, so $\theta$ "
            + (r"reinforces $\phi$, and has its sign." if phi * theta > 0 else r"opposes $\phi$, with the other sign."),
            rf"As a check, $\theta = {theta}$ gives $$\rho(1) = \frac{{(\phi + \theta)(1 + \phi\theta)}}"
            rf"{{1 + 2\phi\theta + \theta^2}} = \frac{{{tex(phi + theta)} \times {tex(1 + phi * theta)}}}"
            rf"{{{tex(1 + 2 * phi * theta + theta**2)}}} = {tex(rho[0], 3)}.$$",
        ],
    )


@exercise("A model in disguise", Order)
def common_factor_order(draw: Draws) -> Problem:
    shared, a, b = draw.sample([-0.8, -0.6, -0.5, -0.3, 0.2, 0.4, 0.7, 0.9], 3)
    p, q = draw.pick([(1, 0), (0, 1), (1, 1)])
    left, right = [shared, a][: p + 1], [shared, b][: q + 1]
    ar, ma = (-np.poly(left)[1:]).round(2).tolist(), np.poly(right)[1:].round(2).tolist()
    phi, theta = ("".join(f"({_polynomial(-each)})" for each in side) for side in (left, right))
    return Problem(
        question=f"What is the smallest ARMA($p$, $q$) that describes this stationary process? $${_equation(ar, ma)}$$",
        answer=Order(p=p, q=q),
        mistakes=[
            ((p + 1, q + 1), r"That is the order as written. Do $\phi(z)$ and $\theta(z)$ share a root?"),
            ((q, p), "$p$ counts the autoregressive terms, and $q$ the moving-average ones."),
        ],
        hints=[r"Factorize $\phi(z)$ and $\theta(z)$, and cancel what they share."],
        solution=[
            rf"Read off the polynomials: $\phi(z) = {_polynomial(*(-each for each in ar))}$ and "
            rf"$\theta(z) = {_polynomial(*ma)}$.",
            r"A quadratic $1 - sz + mz^2$ is $(1 - az)(1 - bz)$, where $a + b = s$ and $ab = m$. So "
            rf"$$\phi(z) = {phi},$$ $$\theta(z) = {theta}.$$",
            f"Cancel the common factor ${_polynomial(-shared)}$, which leaves $${_equation([a] * p, [-b] * q)}.$$",
            _confirmed(f"model = ts.ARMA(ar={ar}, ma={ma}).reduce()", "ex.check(len(model.ar), len(model.ma))"),
        ],
    )


@exercise("The weights of any ARMA", Function)
def psi_recursion(draw: Draws) -> Problem:
    def psi_weights(ar: list[float], ma: list[float], n: int) -> Vector:
        return _psi(ar, ma, n)

    a, b, c = draw.uniform(0.3, 0.9), -draw.uniform(0.1, 0.5), draw.uniform(0.2, 0.8)
    example = _psi([a], [c], 2).round(3).tolist()
    return Problem(
        question=r"Write `psi_weights(ar, ma, n)`, to return $\psi_0, \dots, \psi_n$ for a causal ARMA process, "
        "without using `ts.ARMA`. `ar` and `ma` are lists of coefficients, and either may be empty. "
        f"For instance, `psi_weights([{a}], [{c}], 2)` is `{example}`.",
        answer=Function(
            psi_weights, [([a], [c], 2), ([a, b], [c], 6), ([], [c, b], 4), ([a, b], [], 5), ([a], [c, b], 1)]
        ),
        mistakes=[
            (lambda ar, ma, n: _psi(ar, ma, n)[:-1], r"Your list stops at $\psi_{n-1}$. It needs $n + 1$ weights."),
            (lambda ar, ma, n: _psi(ar, [], n), r"Your weights ignore `ma`. Add $\theta_j$ to $\psi_j$ for $j \le q$."),
            (lambda ar, ma, n: _psi(ar[::-1], ma, n), r"`ar` is used backwards: $\phi_1$ goes with the latest weight."),
        ],
        hints=[
            r"$\psi_j = \theta_j + \sum_i \phi_i \psi_{j-i}$, where $\theta_j = 0$ for $j > q$.",
            r"The sum stops at $i = \min(j, p)$. A negative index would silently count from the end of the list.",
        ],
        solution=[
            r"Matching powers in $\phi(z)\,\psi(z) = \theta(z)$ gives $\psi_0 = 1$ and "
            r"$$\psi_j = \theta_j + \sum_{i=1}^{\min(j, p)} \phi_i \psi_{j-i}.$$",
            "In the code, `zip` stops at the shorter list, which takes care of the upper limit."
            + code("""
                def psi_weights(ar, ma, n):
                    psi = [1.0]
                    for j in range(1, n + 1):
                        theta = ma[j - 1] if j <= len(ma) else 0.0
                        psi.append(theta + sum(phi * past for phi, past in zip(ar, reversed(psi))))
                    return psi

                ex.check(psi_weights)
            """),
        ],
    )


@exercise("Reading φ from data", Number)
def arma11_decay_from_data(draw: Draws) -> Problem:
    phi, theta = draw.uniform(0.5, 0.7), draw.uniform(0.5, 0.9)
    x = pd.Series(20 + draw.arma(400, [phi], [theta]), name="x").round(2)
    r = ts.acf(x, 2)
    return Problem(
        question=r"`ex.data` holds 400 values of an ARMA(1, 1) process. Estimate $\phi$ from the sample "
        "autocorrelations at lags 1 and 2, which `ts.acf` gives.",
        data=x,
        answer=Number(r[2] / r[1]),
        mistakes=[
            (r[1], r"That is the autocorrelation at lag 1. It estimates $\phi$ only when $\theta = 0$."),
            (r[1] / r[2], r"That ratio is upside down: a causal process has $|\phi| < 1$."),
        ],
        hints=[r"How does $\rho(2)$ follow from $\rho(1)$?"],
        solution=[
            r"Beyond lag 1 the moving average plays no part, so $\rho(2) = \phi\,\rho(1)$. It is the ratio of the two "
            r"autocorrelations that estimates $\phi$, and not the first of them.",
            [
                rf"The sample autocorrelations give $\hat\phi = {tex(r[2])}/{tex(r[1])} = {tex(r[2] / r[1])}$.",
                code("r = ts.acf(ex.data, 2)", "ex.check(r[2] / r[1])"),
            ],
            rf"The data were made with $\phi = {phi}$. Taking them for an AR(1) would have given ${tex(r[1], 2)}$.",
        ],
        output=lambda: ["The sample autocorrelations:", ts.acf(x, 5).to_frame()[["acf"]]],
    )


@exercise("The memory of a lake", FittedModel)
def huron_arma_fit(draw: Draws) -> Problem:
    years = draw.integer(70, 98)
    x = ts.datasets.load("huron").iloc[-years:]
    fit = ts.fit_arima(x, (1, 0, 1))
    phi, theta = fit.params["ar1"], fit.params["ma1"]
    return Problem(
        question=f"`ex.data` holds the level of Lake Huron in {years} successive years. Fit the smallest model, with a "
        "mean, whose autocorrelations decay geometrically from lag 1 on but whose first step is free. "
        "`ts.fit_arima(x, (p, 0, q))` fits an ARMA($p$, $q$).",
        data=x,
        answer=FittedModel(fit),
        mistakes=[
            (lambda: ts.fit_arima(x, (1, 0, 0)), "An AR(1) decays geometrically from lag 0: its first step is tied."),
            (lambda: ts.fit_arima(x, (2, 0, 0)), "The autocorrelations of an AR(2) mix two rates of decay."),
        ],
        hints=[r"$\rho(k) = \phi\,\rho(k-1)$ holds for $k > q$ when $p = 1$. Here it must hold from $k = 2$."],
        solution=[
            [
                "One rate of decay needs $p = 1$, and one free step needs $q = 1$.",
                code("fit = ts.fit_arima(ex.data, (1, 0, 1))", "ex.check(fit)"),
            ],
            rf"A shock of one foot leaves $\psi_1 = \phi + \theta = {phi + theta:.2f}$ feet a year later. "
            f"After that, each year keeps {phi:.0%} of what is left.",
        ],
    )


@exercise("A shock that comes back later", Formula)
def arma_delayed_shock_variance_formula(draw: Draws) -> Problem:
    return Problem(
        question=r"Derive the variance of the causal process $$X_t = \phi X_{t-1} + Z_t + \theta Z_{t-2},$$ where "
        r"$Z_t$ is white noise with variance $\sigma^2$. Note the lag in the last term.",
        answer=Formula(
            "sigma^2 (1 + 2 phi^2 theta + theta^2)/(1 - phi^2)", phi=(-0.9, 0.9), theta=(-1, 1), sigma=(0.5, 3)
        ),
        mistakes=[
            (
                "sigma^2 (1 + 2 phi theta + theta^2)/(1 - phi^2)",
                r"That belongs to an ARMA(1, 1). Here the moving-average term enters at $\psi_2$.",
            ),
            ("sigma^2 (1 + theta^2)/(1 - phi^2)", "$X_{t-1}$ contains $Z_{t-2}$, so the two are correlated."),
            ("(1 + 2 phi^2 theta + theta^2)/(1 - phi^2)", r"A variance has the factor $\sigma^2$."),
        ],
        hints=[r"Take the variance of both sides. For the cross term you need $E(X_{t-1} Z_{t-2}) = \sigma^2 \psi_1$."],
        solution=[
            r"Matching powers in $(1 - \phi z)\,\psi(z) = 1 + \theta z^2$ gives $\psi_1 = \phi$. So "
            r"$E(X_{t-1} Z_{t-2}) = \phi\sigma^2$.",
            r"$Z_t$ is uncorrelated with the other two terms on the right. Taking variances, "
            r"$$\gamma(0) = \phi^2 \gamma(0) + \sigma^2 + \theta^2 \sigma^2 + 2\phi\theta \times \phi\sigma^2.$$",
            r"Bring the terms in $\gamma(0)$ together, and divide by $1 - \phi^2$.",
        ],
    )


@exercise("Causality keeps the roots outside", Proof)
def causal_roots_proof(draw: Draws) -> Problem:
    return Problem(
        question=r"Let $\phi(B) X_t = \theta(B) Z_t$, where the two polynomials have no root in common, and $Z_t$ is "
        r"white noise with $\sigma^2 > 0$. Prove that if $X_t$ is causal, then $\phi(z)$ has no root with $|z| \le 1$.",
        answer=Proof(
            [
                r"By causality, $X_t = \psi(B) Z_t$, where $\psi(z) = \sum_{j \ge 0} \psi_j z^j$ and "
                r"$\sum_j |\psi_j| < \infty$.",
                r"Substituting for $X_t$ in the model gives $\phi(B)\,\psi(B) Z_t = \theta(B) Z_t$.",
                r"The covariance of each side with $Z_{t-j}$ shows that $\phi(z)\,\psi(z)$ and $\theta(z)$ have the "
                "same coefficient of $z^j$, for every $j$.",
                r"The weights are absolutely summable, so $\psi(z)$ converges wherever $|z| \le 1$.",
                r"As numbers, therefore, $\phi(z)\,\psi(z) = \theta(z)$ wherever $|z| \le 1$.",
                r"So a root of $\phi$ with $|z| \le 1$ would be a root of $\theta$ too. None is shared, so there is "
                "no such root.",
            ],
            needs={4: [1], 5: [3, 4]},
            false=[
                (
                    r"The weights tend to zero, so $\psi(z)$ converges for every complex $z$.",
                    r"An AR(1) has $\psi(z) = \sum_j (\phi z)^j$, which diverges once $|z| \ge 1/|\phi|$.",
                ),
                (
                    r"By causality, every root of $\theta(z)$ is outside the unit circle.",
                    r"That is invertibility. $X_t = Z_t + 2 Z_{t-1}$ is causal, and has the root $-1/2$.",
                ),
            ],
        ),
        hints=["Turn an equation between operators into one between numbers. For which $z$ does that make sense?"],
        solution=[r"Show that $\phi(z)\,\psi(z) = \theta(z)$ on the unit disc, where $\psi(z)$ is finite."],
    )


@exercise("Adding two autoregressions", Written)
def sum_of_autoregressions_problem(draw: Draws) -> Problem:
    return Problem(
        question=r"Two stationary processes satisfy $$Y_t = \frac{1}{2} Y_{t-1} + U_t, \qquad W_t = -\frac{1}{2} "
        r"W_{t-1} + V_t.$$ The white noises $U_t$ and $V_t$ have variances 7 and 1, and are uncorrelated with each "
        "other at all lags. Only the sum $X_t = Y_t + W_t$ is observed.",
        answer=Written(
            [
                Part(
                    r"Use the lag operator to show that $X_t - X_{t-2}/4 = R_t$, where "
                    r"$R_t = U_t + U_{t-1}/2 + V_t - V_{t-1}/2$.",
                    model=r"The models are $(1 - B/2)\,Y_t = U_t$ and $(1 + B/2)\,W_t = V_t$. The product of the two "
                    r"operators is $1 - B^2/4$, and they may be applied in either order. So $$(1 - B^2/4)\,Y_t = "
                    r"(1 + B/2)\,U_t,$$ $$(1 - B^2/4)\,W_t = (1 - B/2)\,V_t.$$ Adding these gives the result.",
                    scheme=[
                        (1, "Writes both models with the lag operator."),
                        (2, "Applies the product, using that the factors commute, and adds."),
                    ],
                ),
                Part(
                    "Find the autocovariances of $R_t$. Deduce that $X_t$ is an ARMA(2, 1), and give its causal, "
                    "invertible equation and the variance of its noise.",
                    model=r"$R_t$ is the sum of two uncorrelated moving averages, so their autocovariances add: "
                    r"$$\gamma_R(0) = \frac{5}{4}(7 + 1) = 10, \qquad \gamma_R(1) = \frac{7 - 1}{2} = 3,$$ and zero "
                    r"beyond. A stationary process whose autocovariances cut off after lag 1 is an MA(1). Solving "
                    r"$\theta/(1 + \theta^2) = 3/10$ gives $\theta = 1/3$ or 3. The first is invertible, and has "
                    r"$\sigma^2 = 3/\theta = 9$. So $$X_t = \frac{1}{4} X_{t-2} + Z_t + \frac{1}{3} Z_{t-1}.$$ The "
                    r"autoregressive roots are $\pm 2$, so it is causal. The moving-average root is $-3$, so nothing "
                    "cancels.",
                    scheme=[
                        (2, "Finds the autocovariances 10, 3 and 0."),
                        (1, "Argues from the cut-off that $R_t$ is an MA(1)."),
                        (2, r"Finds $\theta = 1/3$ and $\sigma^2 = 9$."),
                        (1, "Checks the roots: outside the circle, and not shared."),
                    ],
                ),
                Part(
                    r"Derive all the $\psi$ weights of that model, and from them the variance of $X_t$. Check it "
                    "against the variances of $Y_t$ and $W_t$.",
                    model=r"Matching powers in $(1 - z^2/4)\,\psi(z) = 1 + z/3$ gives $\psi_0 = 1$, $\psi_1 = 1/3$, "
                    r"and then $\psi_j = \psi_{j-2}/4$. So $\psi_{2m} = 4^{-m}$ and $\psi_{2m+1} = 4^{-m}/3$, and "
                    r"$$\gamma(0) = 9 \left(1 + \frac{1}{9}\right) \sum_{m \ge 0} 16^{-m} = 10 \times \frac{16}{15} = "
                    r"\frac{32}{3}.$$ Directly, the two autoregressions have variances $7/(1 - 1/4) = 28/3$ and "
                    r"$1/(1 - 1/4) = 4/3$, which add up to the same.",
                    scheme=[
                        (2, "Finds the weights at even and at odd lags."),
                        (1, r"Sums their squares, with the factor $\sigma^2$, to get $32/3$."),
                        (1, "Checks it directly."),
                    ],
                ),
                Part(
                    "What model would $X_t$ follow if both noises had variance 1?",
                    model=r"Then $\gamma_R(1) = (1 - 1)/2 = 0$, so $R_t$ is white noise, with variance $5/2$. The sum "
                    r"is the pure AR(2) process $X_t = X_{t-2}/4 + Z_t$.",
                    scheme=[(1, "Shows that $R_t$ is white noise."), (1, "Gives the AR(2), with its noise variance.")],
                ),
            ]
        ),
        hints=["Find one operator that turns both $Y_t$ and $W_t$ into moving averages."],
    )


@exercise("Nothing is significant", Written)
def near_cancellation_problem(draw: Draws) -> Problem:
    n, a, b, theta = 400, 0.8, -0.6, 0.55
    ar, psi = [a + b, -a * b], _psi([a + b, -a * b], [theta], 3)
    # The large-sample covariance of the inverse roots, carried over to the coefficients.
    inverse_roots = np.array([a, b, -theta])
    jacobian = np.array([[1, 1, 0], [-b, -a, 0], [0, 0, 1]])
    covariance = jacobian @ np.linalg.inv(n / (1 - np.outer(inverse_roots, inverse_roots))) @ jacobian.T
    se = [*np.sqrt(covariance.diagonal()), 2 * (1 + theta) / (1 - sum(ar)) / np.sqrt(n), 4 * np.sqrt(2 / n)]
    table = pd.DataFrame({"estimate": [*ar, theta, 50, 4], "std. error": se}, ["ar1", "ar2", "ma1", "mean", "sigma2"])
    return Problem(
        question=[f"An ARMA(2, 1) is fitted to {n} values, with this book's signs. Here is the table.", table.round(2)],
        answer=Written(
            [
                Part(
                    "Write down the fitted model with the lag operator. Then write it with $X_t$ alone on the left.",
                    model=r"With the lag operator, $$(1 - 0.2B - 0.48B^2)(X_t - 50) = (1 + 0.55B)\,Z_t,$$ where $Z_t$ "
                    r"is white noise with variance 4. The intercept is $\phi(1)\,\mu = 0.32 \times 50 = 16$, so "
                    r"$$X_t = 16 + 0.2 X_{t-1} + 0.48 X_{t-2} + Z_t + 0.55 Z_{t-1}.$$",
                    scheme=[
                        (2, "Writes both polynomials with the right signs, and the mean and the noise."),
                        (1, "Finds the intercept 16."),
                    ],
                ),
                Part(
                    "Find the roots of both polynomials. Is the model causal? Is it invertible? What else do you see?",
                    model=r"$\phi(z) = (1 - 0.8z)(1 + 0.6z)$ has the roots $1.25$ and $-1.67$, and $\theta(z)$ has the "
                    r"root $-1.82$. All are outside the unit circle, so the model is causal and invertible. But the "
                    r"factors $1 + 0.6z$ and $1 + 0.55z$ are almost the same, and nearly cancel.",
                    scheme=[
                        (2, "Finds the three roots."),
                        (1, "Concludes that it is causal and invertible."),
                        (1, "Notices the nearly common factor."),
                    ],
                ),
                Part(
                    r"Propose a smaller model. Support it by comparing $\psi_1$, $\psi_2$ and $\psi_3$ in the two.",
                    model=r"Cancelling leaves the AR(1) $(1 - 0.8B)(X_t - 50) = Z_t$, whose weights are 0.8, 0.64 and "
                    rf"0.512. The fitted model has $$\psi_1 = 0.55 + 0.2 = {tex(psi[1])},$$ $$\psi_2 = 0.2 \times "
                    rf"{tex(psi[1])} + 0.48 = {tex(psi[2])},$$ $$\psi_3 = 0.2 \times {tex(psi[2])} + 0.48 \times "
                    rf"{tex(psi[1])} = {tex(psi[3])}.$$ No pair differs by more than 0.05, so the two are nearly the "
                    "same process.",
                    scheme=[(1, r"Proposes an AR(1) with $\phi$ near 0.8."), (2, "Finds both sets of weights.")],
                ),
                Part(
                    "An analyst writes: “None of the three coefficients is two standard errors from zero, so the "
                    "series is white noise. To be safe I shall also try an ARMA(3, 2).” Criticize this.",
                    model="Each standard error tests one coefficient with the others left free. With a nearly common "
                    "factor, very different coefficients give nearly the same process, so each is poorly determined, "
                    r"and its standard error is large. They cannot all be dropped together: the $\psi$ weights show "
                    "that three quarters of a shock is still there one step later.\n\n"
                    "Raising both orders makes room for a second common factor, and makes matters worse. Fit the "
                    "AR(1), check its residuals, and if need be raise one order at a time.",
                    scheme=[
                        (2, "Explains the large standard errors by the redundancy of the parameters."),
                        (1, "Rejects white noise, with evidence."),
                        (1, "Advises a smaller model, and against raising both orders."),
                    ],
                ),
            ]
        ),
        hints=[r"To factorize $\phi(z)$, look for two numbers with sum $\phi_1$ and product $-\phi_2$."],
    )
