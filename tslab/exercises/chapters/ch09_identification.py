"""Chapter 9: differencing and identification."""

import numpy as np
import pandas as pd

import tslab as ts
from tslab.arima.symbols import recursion_equation
from tslab.arrays import Vector
from tslab.display.numbers import bracketed, joined, signed_sum, tex
from tslab.display.panel import Panel
from tslab.display.picture import Picture
from tslab.exercises.authoring import (
    Choice,
    Draws,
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

_LAGS = 10
_PURE = [([0.7], []), ([-0.7], []), ([1.0, -0.6], []), ([0.3, 0.45], []), ([], [0.9]), ([], [-0.9]), ([], [0.9, 0.8])]


def _clear_sample(draw: Draws, n: int, ar: list[float], ma: list[float]) -> Vector:
    """A path whose correlograms cut off where the model's do, and only there, so that the question is fair."""
    order = len(ar) + len(ma)
    while True:
        w = draw.arma(n, ar, ma)
        outside = ts.pacf(w, _LAGS).significant_lags, ts.acf(w, _LAGS).significant_lags
        cut, tail = outside if ar else outside[::-1]
        if cut == list(range(1, order + 1)) and len(tail) > order + 1:
            return w


def _correlograms(x: Vector | pd.Series, of: str = "") -> list[Panel]:
    return [ts.acf(x, _LAGS)._panel(f"ACF{of}"), ts.pacf(x, _LAGS)._panel(f"PACF{of}")]


def _outside(x: Vector | pd.Series) -> str:
    acf, pacf = (joined(map(str, each(x, _LAGS).significant_lags)) for each in (ts.acf, ts.pacf))
    return f"The lags outside the bounds are {acf} for the ACF, and {pacf} for the PACF."


def _reading(p: int, q: int) -> str:
    cut, tail, name = ("PACF", "ACF", f"AR({p})") if p else ("ACF", "PACF", f"MA({q})")
    return (
        f"The {cut} is inside its significance bounds after lag {p + q}, while the {tail} tails off. That is an {name}."
    )


@exercise("An ARIMA written out", Numbers)
def arima_written_out(draw: Draws) -> Problem:
    a, b = draw.uniform(0.4, 0.9), -draw.uniform(0.1, 0.3)
    answer = np.array([1 + a, b - a, -b])
    return Problem(
        question=rf"The differences $W_t = \nabla X_t$ satisfy $$W_t = {signed_sum([(a, 'W_{t-1}'), (b, 'W_{t-2}')])} "
        r"+ Z_t.$$ Write this as $X_t = a_1 X_{t-1} + a_2 X_{t-2} + a_3 X_{t-3} + Z_t$. What are $a_1$, $a_2$, $a_3$?",
        answer=Numbers(answer, labels=["$a_1$", "$a_2$", "$a_3$"]),
        mistakes=[
            ([a, b - a, -b], "The left side is $X_t - X_{t-1}$. Its $X_{t-1}$ must cross to the right too."),
            ([1 + a, b, 0], "Each $W$ on the right holds two $X$s: $W_{t-1} = X_{t-1} - X_{t-2}$."),
        ],
        hints=["Replace every $W$ by a difference of two $X$s, and collect terms.", "The three must add up to 1."],
        solution=[
            rf"Substitute: $$X_t - X_{{t-1}} = {a}(X_{{t-1}} - X_{{t-2}}) - {-b}(X_{{t-2}} - X_{{t-3}}) + Z_t.$$",
            rf"Move $X_{{t-1}}$ to the right. Then $a_1 = 1 + {a}$, $a_2 = -{a} - {-b}$ and $a_3 = {-b}$: "
            rf"$${recursion_equation(np.r_[1, -answer], np.ones(1))}.$$",
            "The coefficients add up to 1, which is what it means for $z = 1$ to be a root.",
            ["The library agrees:", code(f"ex.check(-((1 - {a} * ts.B + {-b} * ts.B**2) * (1 - ts.B)).coef[1:])")],
        ],
    )


@exercise("Find the unit roots", Order)
def hidden_unit_roots(draw: Draws) -> Problem:
    p, d = draw.pick([(1, 1), (0, 2), (1, 2)])
    phi, theta, q = draw.sign() * draw.uniform(0.2, 0.5), draw.uniform(0.6, 0.9), draw.integer(0, 1)
    left = np.poly([1] * d + [phi] * p).round(2)
    polynomial = signed_sum(zip(left, ["", "z", "z^2", "z^3"], strict=False))
    once = signed_sum(zip(left.cumsum()[:-1].round(2), ["", "z", "z^2"], strict=False))
    factors = "(1 - z)" + "^2" * (d - 1) + f"({signed_sum([(1, ''), (-phi, 'z')])})" * p
    return Problem(
        question=f"Which ARIMA($p$, $d$, $q$) is this? $${recursion_equation(left, np.array([1, theta])[: q + 1])}$$",
        answer=Order(p=p, d=d, q=q),
        mistakes=[
            ((p + d, 0, q), "That is the order as written. Add up the coefficients of the past $X$s."),
            ((p + 1, d - 1, q), "After you divide by $1 - z$, test what is left at $z = 1$ again."),
            ((p + d, d, q), "$p$ counts only the roots that are left once the unit roots are taken out."),
        ],
        hints=["Evaluate the AR polynomial at $z = 1$. If that gives 0, divide by $1 - z$ and try again."],
        solution=[
            f"Bring every $X$ to the left. The AR polynomial is ${polynomial}$, and its coefficients add up to 0, "
            "so $z = 1$ is a root.",
            f"Divide by $1 - z$. That leaves ${once}$, which at $z = 1$ is ${tex(round(left.cumsum()[:-1].sum(), 2))}$"
            + (": a second unit root." if d == 2 else ", so there is no other unit root."),
            f"It factorizes as ${factors}$, so $d = {d}$ and $p = {p}$. The right side gives $q = {q}$.",
            [
                "Dividing by $1 - z$ is a cumulative sum of the coefficients:",
                code(f"""
                    left, d = np.array({left.tolist()}), 0
                    while abs(left.sum()) < 1e-9:
                        left, d = left.cumsum()[:-1], d + 1
                    ex.check(len(left) - 1, d, {q})
                """),
            ],
        ],
    )


@exercise("The constant is not the drift", Number)
def drift_from_constant(draw: Draws) -> Problem:
    c, phi, h = draw.uniform(0.2, 0.9), draw.uniform(0.2, 0.8), draw.pick([10, 20, 40])
    return Problem(
        question=rf"The differences of $X_t$ are stationary, with $$\nabla X_t = {c} + {phi}\,\nabla X_{{t-1}} + Z_t.$$"
        f"By how much does $X_t$ rise in {h} steps, on average?",
        answer=Number(h * c / (1 - phi), within=0.05),
        mistakes=[
            (h * c, "The constant is not the mean of the differences. Take expectations of both sides."),
            (c / (1 - phi), f"That is the rise in one step. There are {h}."),
            (h * c / (1 + phi), r"Mind the sign: $\mu = c + \phi\mu$."),
        ],
        hints=[r"Call the mean of $\nabla X_t$ $\mu$. It is the same at every $t$."],
        solution=[
            rf"Expectations give $\mu = {c} + {phi}\mu$, so the drift is "
            rf"$\mu = {c}/(1 - {phi}) = {tex(c / (1 - phi))}$.",
            [
                f"The rise is a sum of {h} differences, each with that mean: "
                rf"${h} \times {tex(c / (1 - phi))} = {tex(h * c / (1 - phi))}$.",
                code(f"ex.check({h} * {c} / (1 - {phi}))"),
            ],
        ],
    )


@exercise("A needless difference", Numbers)
def differenced_ar1(draw: Draws) -> Problem:
    phi = draw.uniform(0.1, 0.45, 2) + 0.45 * draw.integer(0, 1)
    phi, ratio, rho = round(phi, 2), 2 * (1 - phi), -(1 - phi) / 2
    return Problem(
        question=rf"$X_t$ is a stationary AR(1) with $\phi = {phi}$, and $W_t = \nabla X_t$. Find the ratio "
        r"$\operatorname{var}(W_t)/\operatorname{var}(X_t)$, and then the autocorrelation of $W_t$ at lag 1.",
        answer=Numbers([ratio, rho], labels=["ratio of variances", r"$\rho_W(1)$"]),
        mistakes=[
            ([2, -0.5], "Those are for white noise. Here $X_t$ and $X_{t-1}$ are correlated."),
            ([ratio, -((1 - phi) ** 2)], "The second is a covariance. Divide it by the variance of $W_t$."),
        ],
        hints=[r"Work in units of $\gamma(0)$, so that $X_t$ has autocovariances $1, \phi, \phi^2$."],
        solution=[
            rf"In units of $\gamma(0)$, $\operatorname{{var}}(X_t - X_{{t-1}}) = 1 + 1 - 2\phi = 2 - 2 \times {phi} = "
            f"{tex(ratio)}$.",
            r"The covariance of $X_t - X_{t-1}$ with $X_{t-1} - X_{t-2}$ has four terms: "
            r"$$\rho(1) - \rho(2) - \rho(0) + \rho(1) = 2\phi - \phi^2 - 1 = -(1 - \phi)^2.$$"
            rf"Dividing by the variance gives $\rho_W(1) = -(1 - \phi)/2 = -(1 - {phi})/2 = {tex(rho)}$.",
            r"So a needless difference lowers the variance whenever $\phi > 1/2$. A fall in variance proves nothing.",
            [
                "The library agrees:",
                code(
                    f"x, w = ts.ARMA(ar=[{phi}]), ts.ARMA(ar=[{phi}], ma=[-1])",
                    "ex.check([w.acvf(1)[0] / x.acvf(1)[0], w.acf(1)[1]])",
                ),
            ],
        ],
    )


@exercise("A walk seen through noise", Number)
def noisy_walk_theta(draw: Draws) -> Problem:
    steps, noise = draw.integer(1, 4), draw.integer(2, 9)
    rho = -noise / (steps + 2 * noise)
    theta = (1 - np.sqrt(1 - 4 * rho**2)) / (2 * rho)
    return Problem(
        question=f"$M_t$ is a random walk whose steps have variance {steps}. We observe $X_t = M_t + E_t$, where $E_t$ "
        f"is independent white noise of variance {noise}. Then $X_t$ is an ARIMA(0, 1, 1). "
        r"Find its invertible $\theta$.",
        answer=Number(theta),
        mistakes=[
            (rho, r"That is $\rho(1)$ of the differences. Now solve $\theta/(1 + \theta^2) = \rho(1)$."),
            (1 / theta, r"That root has the same autocorrelations, but is not invertible."),
            (-theta, r"The sign is reversed. This book writes $Z_t + \theta Z_{t-1}$."),
        ],
        hints=[r"$\nabla X_t = \nabla M_t + E_t - E_{t-1}$. Find its variance, and its autocovariance at lag 1."],
        solution=[
            rf"$\nabla X_t = \nabla M_t + E_t - E_{{t-1}}$ has $\gamma(0) = {steps} + 2 \times {noise}$ and "
            rf"$\gamma(1) = -{noise}$, and nothing beyond. So it is an MA(1) with "
            rf"$\rho(1) = -{noise}/{steps + 2 * noise} = {tex(rho)}$.",
            rf"Of the two roots of $\theta/(1 + \theta^2) = \rho(1)$, take the one with $|\theta| < 1$: "
            rf"$$\theta = \frac{{1 - \sqrt{{1 - 4\rho(1)^2}}}}{{2\rho(1)}} = "
            rf"\frac{{1 - \sqrt{{{tex(1 - 4 * rho**2)}}}}}{{{tex(2 * rho)}}} = {tex(theta)}.$$",
            ["The library agrees:", code(f"ex.check(ts.ARMA.from_acf([-{noise} / {steps + 2 * noise}], 0, 1).ma[0])")],
        ],
    )


@exercise("The right table", Choice)
def dickey_fuller_verdict(draw: Draws) -> Problem:
    se = draw.uniform(0.03, 0.05, 3)
    slope = -round(se * draw.pick([2.1, 2.3, 2.5, 3.2, 3.6]), 3)
    tau = slope / se
    options = [
        "Reject a unit root: the series looks stationary.",
        "Do not reject a unit root: the series may have one.",
        "Reject stationarity: the series has been shown to have a unit root.",
    ]
    right = int(tau > -2.89)
    return Problem(
        question=rf"From 100 values, a regression of $\nabla X_t$ on a constant and $X_{{t-1}}$ gives the slope "
        f"${slope}$ with standard error ${se}$. The residuals look like white noise. "
        "What do you conclude at the 5% level?",
        answer=Choice(options, options[right]),
        mistakes=[
            (options[0], "The 5% point of this ratio is not that of Student's t. Look at the Dickey-Fuller table."),
            (options[1], "Work out the ratio again. A value further below zero than the critical one rejects."),
            (options[2], "The null hypothesis here is the unit root, and no test proves its null."),
        ],
        hints=["Divide the slope by its standard error.", "With a constant and 100 values, the 5% point is $-2.89$."],
        solution=[
            r"The null hypothesis is a unit root, $\delta = 0$, and values of $\tau$ far below zero reject it. The "
            "regression has a constant and no trend, so we use that row of the Dickey-Fuller table.",
            rf"$\tau = {bracketed(slope)}/{se} = {tau:.2f}$, which is {'above' if right else 'below'} the critical "
            "value of $-2.89$." + " The normal point, $-1.645$, would have led you to reject." * right,
            ["In code:", code(f'ex.check("a" if {slope} / {se} < -2.89 else "b")')],
        ],
    )


@exercise("Name the model", Order)
def name_from_correlograms(draw: Draws) -> Problem:
    ar, ma = draw.pick(_PURE)
    w, p, q = _clear_sample(draw, 400, ar, ma), len(ar), len(ma)
    panels = _correlograms(w)
    return Problem(
        question=[
            "These come from 400 values of a stationary series, which are in `ex.data`. Which ARMA($p$, $q$) would "
            "you try first?",
            Picture([panels], "The sample ACF and PACF of the series, to lag 10.", row_height=2.4),
        ],
        data=pd.Series(w, name="x"),
        answer=Order(p=p, q=q),
        mistakes=[
            ((q, p), "It is the other way round: an MA cuts off in the ACF, and an AR in the PACF."),
            ((1, 1), "In a mixed model both tail off. Here one of them stops short."),
        ],
        hints=["One of the two drops inside its bounds and stays there. Which, and after what lag?"],
        solution=[
            rf"With 400 values the significance bounds are $\pm 1.96/20 = \pm 0.098$. {_outside(w)}",
            _reading(p, q),
            f"The series was made by $${recursion_equation(np.r_[1, -np.array(ar)], np.r_[1, ma])}.$$",
        ],
    )


def _tau(x: Vector, constant: bool = True, lost: int = 2, null: float = 1.0) -> float:
    before, after = (part - constant * np.mean(part) for part in (np.array(x[:-1]), np.array(x[1:])))
    phi = before @ after / (before @ before)
    return float((phi - null) / np.sqrt(np.sum((after - phi * before) ** 2) / (len(after) - lost) / (before @ before)))


@exercise("Your own Dickey-Fuller", Function)
def own_dickey_fuller(draw: Draws) -> Problem:
    def dickey_fuller(x: Vector) -> float:
        return _tau(x)

    short = [draw.integer(1, 4), 7, 5, draw.integer(8, 12), 6, 9]
    inputs = [(np.array(short, float),), (draw.noise(40).cumsum().round(2),), (5 + draw.arma(60, [0.5]).round(2),)]
    return Problem(
        question=r"Write `dickey_fuller(x)`, to return the t ratio of the slope when $\nabla X_t$ is regressed on a "
        f"constant and $X_{{t-1}}$, without using `ts.adf`. `x` is a NumPy array. "
        f"For `{short}` it is {_tau(inputs[0][0]):.3f}.",
        answer=Function(dickey_fuller, inputs),
        mistakes=[
            (lambda x: _tau(x, constant=False, lost=1), "Your regression has no constant."),
            (lambda x: _tau(x, lost=0), "Divide the residual sum of squares by the number of rows less 2."),
            (lambda x: _tau(x, null=0), r"You have regressed $X_t$ itself. Regress $\nabla X_t$, or subtract 1."),
        ],
        hints=[
            "Subtracting the mean from both variables takes care of the constant.",
            r"For a centred regressor $u$, the slope has variance $s^2/\sum u_t^2$.",
        ],
        solution=[
            r"Let $u$ be the previous levels and $v$ the changes, each less its mean. Then $\hat\delta = "
            r"\sum u_t v_t / \sum u_t^2$. The residual variance $s^2$ divides by the number of rows less 2, and the "
            r"standard error is $\sqrt{s^2/\sum u_t^2}$.",
            "This is simple linear regression. Only the table that the ratio is looked up in is new."
            + code("""
                def dickey_fuller(x):
                    u, v = x[:-1] - x[:-1].mean(), np.diff(x) - np.diff(x).mean()
                    slope = u @ v / (u @ u)
                    s2 = np.sum((v - slope * u) ** 2) / (len(v) - 2)
                    return slope / np.sqrt(s2 / (u @ u))

                ex.check(dickey_fuller)
            """),
        ],
    )


@exercise("From the data to (p, d, q)", Order)
def identify_arima_from_data(draw: Draws) -> Problem:
    (ar, ma), d = draw.pick([each for each in _PURE if each[1] != [-0.9]]), draw.pick([1, 1, 2])
    while True:
        levels = [_clear_sample(draw, 400, ar, ma)]
        for _ in range(d):
            levels.insert(0, levels[0].cumsum())
        pvalues = [ts.adf(each).pvalue for each in levels]
        if min(pvalues[:-1]) > 0.2 and pvalues[-1] < 0.001:
            break
    x, p, q = pd.Series(np.r_[np.zeros(d), levels[0]], name="x"), len(ar), len(ma)
    return Problem(
        question="`ex.data` holds a series with no season. Plot it, decide how often to difference it, and read the "
        "correlograms to lag 10. Which ARIMA($p$, $d$, $q$) do they suggest?",
        data=(100 + x).round(4),
        output=lambda: [
            pd.DataFrame({"ADF p-value": [round(ts.adf(ts.diff(x, k)).pvalue, 3) for k in range(3)]}).rename_axis("d"),
            Picture(
                [_correlograms(ts.diff(x, k), f", d = {k}") for k in range(3)],
                "The sample ACF and PACF after 0, 1 and 2 differences.",
                row_height=1.8,
            ),
        ],
        answer=Order(p=p, d=d, q=q),
        mistakes=[
            ((q, d, p), "$d$ is right. An MA cuts off in the ACF, and an AR in the PACF."),
            ((p + 1, d - 1, q), "One of your AR roots would be 1. Test that series for a unit root."),
            ((p, d + 1, q + 1), "That has a difference too many, and an MA term whose only work is to undo it."),
        ],
        hints=["Try `ts.adf(ts.diff(ex.data, d))` for `d` = 0, 1 and 2.", "Read the ACF and PACF of the differences."],
        solution=[
            [
                f"The Dickey-Fuller test first rejects a unit root at $d = {d}$, where the plot has a steady level "
                "and the ACF dies away quickly. Stop there: a further difference would be stationary too, but not "
                "invertible.",
                code("d = next(d for d in range(3) if ts.adf(ts.diff(ex.data, d)).rejects())"),
            ],
            [
                f"Now read the correlograms of those differences. {_outside(ts.diff(x, d))} {_reading(p, q)}",
                code(
                    f"outside = ts.{'pacf' if p else 'acf'}(ts.diff(ex.data, d), 10).significant_lags",
                    "ex.check(max(outside), d, 0)" if p else "ex.check(0, d, max(outside))",
                ),
            ],
        ],
    )


@exercise("The impulse response of an ARIMA(1, 1, 1)", Formula)
def arima111_psi_formula(draw: Draws) -> Problem:
    return Problem(
        question=r"Let $(1 - \phi B)(1 - B)X_t = (1 + \theta B)Z_t$, with $|\phi| < 1$. Find the weight $\psi_j$ of "
        r"$X_t$ for $j \ge 1$, in closed form.",
        answer=Formula("1 + (phi + theta)(1 - phi^j)/(1 - phi)", phi=(0.1, 0.9), theta=(-0.9, 0.9), j=range(1, 8)),
        mistakes=[
            ("(phi + theta) phi^(j-1)", "That is the weight of the differences. The series has their running total."),
            ("(1 + theta)/(1 - phi)", r"That is the limit as $j \to \infty$. Stop the sum at $j$."),
            ("(phi + theta)(1 - phi^j)/(1 - phi)", r"The running total starts with $\psi_0 = 1$."),
            (
                "1 + (phi + theta)(1 - phi^(j+1))/(1 - phi)",
                r"That is $\psi_{j+1}$. The geometric series has $j$ terms.",
            ),
        ],
        hints=[r"Find the weights of the ARMA(1, 1) process $\nabla X_t$, and add them up from 0 to $j$."],
        solution=[
            r"The differences have the weights $1$ and then $(\phi + \theta)\,\phi^{i-1}$ for $i \ge 1$.",
            r"Dividing by $1 - z$ takes running totals, and the sum is geometric: $$\psi_j = 1 + (\phi + \theta)"
            r"(1 + \phi + \dots + \phi^{j-1}) = 1 + (\phi + \theta)\,\frac{1 - \phi^j}{1 - \phi}.$$",
            r"As a check, $\psi_1 = 1 + \phi + \theta$, and the limit is $(1 + \theta)/(1 - \phi) = "
            r"\theta(1)/\phi(1)$.",
        ],
    )


@exercise("The mark of over-differencing", Proof)
def overdifferenced_variance_proof(draw: Draws) -> Problem:
    return Problem(
        question=r"Let $X_t$ be stationary, with absolutely summable autocovariances $\gamma(k)$, and let "
        r"$W_t = \nabla X_t$. Prove that the long-run variance of $W_t$, which is $\sum_k \gamma_W(k)$ over all lags, "
        "is zero.",
        answer=Proof(
            [
                r"The sum of the differences telescopes: $W_1 + \dots + W_n = X_n - X_0$.",
                r"By stationarity, $\operatorname{var}(X_n - X_0) = 2\gamma(0) - 2\gamma(n) \le 4\gamma(0)$.",
                r"So the mean $\bar W$ of $n$ differences has $n \operatorname{var}(\bar W) \le 4\gamma(0)/n$, which "
                "tends to 0.",
                r"$W_t$ is stationary, and $\gamma_W(k) = 2\gamma(k) - \gamma(k-1) - \gamma(k+1)$ is absolutely "
                "summable.",
                r"The formula for the variance of a sample mean therefore applies, and $n \operatorname{var}(\bar W)$ "
                r"tends to $\sum_k \gamma_W(k)$.",
                r"A sequence has only one limit, so $\sum_k \gamma_W(k) = 0$.",
            ],
            needs={2: [], 3: [1, 2], 4: [], 6: [3, 5]},
            false=[
                (
                    r"Variances add, so $\operatorname{var}(W_1 + \dots + W_n) = n\,\gamma_W(0)$.",
                    "Variances add for uncorrelated terms. These differences are correlated: neighbours share a value.",
                ),
                (
                    r"Autocovariances are linear in the series, so $\gamma_W(k) = \gamma(k) - \gamma(k-1)$.",
                    "A covariance is linear in each of its two arguments, so it has four terms here, and not two.",
                ),
            ],
        ),
        hints=[r"Find the limit of $n \operatorname{var}(\bar W)$ in two ways."],
        solution=[r"The mean of the differences depends on two values only, so its variance falls faster than $1/n$."],
    )


@exercise("Two kinds of trend", Written)
def two_trends_problem(draw: Draws) -> Problem:
    return Problem(
        question=r"Let $Z_t$ be white noise with variance $\sigma^2$, and let $a$ and $b$ be constants. For "
        r"$t \ge 1$, two models of a rising series are $$X_t = a + bt + Z_t \qquad \text{and} \qquad "
        r"Y_t = b + Y_{t-1} + Z_t, \quad Y_0 = a.$$",
        answer=Written(
            [
                Part(
                    "Show that the two series have the same mean, and find the variance of each.",
                    model=r"$E(X_t) = a + bt$ and $\operatorname{var}(X_t) = \sigma^2$. Substituting repeatedly gives "
                    r"$$Y_t = a + bt + Z_1 + \dots + Z_t.$$ So $E(Y_t) = a + bt$ too. The shocks are uncorrelated, so "
                    r"their variances add, and $\operatorname{var}(Y_t) = t\sigma^2$.",
                    scheme=[
                        (1, "Writes $Y_t$ as a line plus a sum of shocks."),
                        (1, "Both means."),
                        (1, "Both variances."),
                    ],
                ),
                Part(
                    r"Derive the autocorrelation function of $\nabla X_t$, and that of $\nabla Y_t$. Why is "
                    "differencing a poor treatment of one of the two series?",
                    model=r"$\nabla Y_t = b + Z_t$ is white noise about $b$, so $\rho(k) = 0$ for $k \ge 1$. But "
                    r"$\nabla X_t = b + Z_t - Z_{t-1}$ has $\gamma(0) = 2\sigma^2$. Neighbours share one shock, with "
                    r"opposite signs, so $\gamma(1) = -\sigma^2$, and later lags share none. Hence $\rho(1) = -1/2$ "
                    r"and $\rho(k) = 0$ for $k \ge 2$. This is an MA(1) with $\theta = -1$, which is not invertible: "
                    "$X_t$ has been over-differenced, and its line should have been subtracted instead.",
                    scheme=[
                        (1, r"Shows that $\nabla Y_t$ is white noise about $b$."),
                        (2, r"Derives $\rho(1) = -1/2$ for $\nabla X_t$, and zero beyond."),
                        (1, "Notes the MA root on the unit circle."),
                    ],
                ),
                Part(
                    r"The true line is subtracted from $Y_t$, to leave $R_t = Y_t - a - bt$. Show that "
                    r"$\operatorname{corr}(R_s, R_t) = \sqrt{s/t}$ for $s \le t$. Is $R_t$ stationary?",
                    model=r"$R_s$ and $R_t$ share the shocks $Z_1, \dots, Z_s$, so their covariance is $s\sigma^2$. "
                    r"Their correlation is $$\frac{s\sigma^2}{\sqrt{s\sigma^2 \cdot t\sigma^2}} = \sqrt{s/t}.$$ This "
                    "is not a function of $t - s$ alone, and the variance grows, so $R_t$ is not stationary. "
                    "Subtracting a line does not remove a stochastic trend.",
                    scheme=[
                        (1, "Finds the covariance."),
                        (1, "Reaches the correlation."),
                        (1, "Says no, with a reason."),
                    ],
                ),
                Part(
                    r"Let $U_t = a + bt + V_t$, where $V_t = \phi V_{t-1} + Z_t$. Show that $\nabla U_t = \alpha + "
                    r"\beta t + \delta U_{t-1} + Z_t$, and find $\alpha$, $\beta$ and $\delta$. How would you use this "
                    "to decide between a unit root and stationarity about a line?",
                    model=[
                        r"$\nabla V_t = \delta V_{t-1} + Z_t$, with $\delta = \phi - 1$. Put $V_{t-1} = U_{t-1} - a - "
                        r"b(t - 1)$ into $\nabla U_t = b + \nabla V_t$: $$\nabla U_t = b - \delta(a - b) - \delta bt + "
                        r"\delta U_{t-1} + Z_t.$$ So $\alpha = b - \delta(a - b)$ and $\beta = -\delta b$.",
                        r"With $\delta = 0$ this is the model for $Y_t$, and with $\delta = -1$ it is that for $X_t$. "
                        r"Fit it by least squares, and reject a unit root if the t ratio of $\hat\delta$ is below the "
                        "Dickey-Fuller critical value for a regression with a trend, which is $-3.41$ at 5% in a long "
                        "series. Student's t does not apply, since under the null hypothesis the regressor is a "
                        "random walk.",
                    ],
                    scheme=[
                        (1, r"Finds $\delta = \phi - 1$."),
                        (2, r"Substitutes for $V_{t-1}$, and finds $\alpha$ and $\beta$."),
                        (1, r"States the null hypothesis $\delta = 0$, and rejects for a very negative t ratio."),
                        (1, "Uses the Dickey-Fuller table with a trend, and not Student's."),
                    ],
                ),
            ]
        ),
        hints=["Write $Y_t$ in terms of $Y_0$ and the shocks.", "For a covariance, count the shocks that are shared."],
    )


def _three_levels(draw: Draws) -> tuple[Vector, pd.DataFrame]:
    """The differences of an ARIMA(0, 1, 2) with drift, and tests that leave no doubt about d."""
    while True:
        w = 0.5 + _clear_sample(draw, 400, [], [0.3, 0.6])
        x = np.r_[0, w.cumsum()]
        rows = [
            (trend, y.mean(), y.std(), ts.adf(y, trend, 4).statistic, ts.kpss(y, trend).statistic)
            for y, trend in ((x, "linear"), (w, "constant"), (np.diff(w), "constant"))
        ]
        table = pd.DataFrame(rows, columns=["tests' trend", "mean", "s.d.", "ADF", "KPSS"]).rename_axis("d").round(2)
        adf, kpss, sd = table["ADF"], table["KPSS"], table["s.d."]
        if adf[0] > -3 and adf[1] < -4 and kpss[0] > 0.2 and kpss[1] < 0.35 and sd[2] > sd[1]:
            return w, table


@exercise("Identify from the output", Written)
def identify_from_output_problem(draw: Draws) -> Problem:
    w, table = _three_levels(draw)
    adf, kpss, sd, mean = table["ADF"], table["KPSS"], table["s.d."], table["mean"][1]
    r1, r2 = ts.acf(w, 2).values[1:].round(2)
    bound, se = 1.96 * np.sqrt((1 + 2 * r1**2 + 2 * r2**2) / 400), sd[1] * np.sqrt((1 + 2 * r1 + 2 * r2) / 400)
    return Problem(
        question=[
            "A series of 401 values rises steadily. The table describes it after $d$ differences. The 5% critical "
            "values are $-3.42$ for ADF and 0.148 for KPSS with a linear trend, and $-2.87$ and 0.461 with a constant.",
            table,
            rf"These are the correlograms for $d = 1$, where $\hat\rho(1) = {r1}$ and $\hat\rho(2) = {r2}$.",
            Picture([_correlograms(w)], "The sample ACF and PACF of the differences, to lag 10.", row_height=2.4),
        ],
        answer=Written(
            [
                Part(
                    "State the null hypothesis of each test, and choose $d$.",
                    model="ADF's null hypothesis is a unit root, and very negative values reject it. KPSS's is "
                    f"stationarity, and large values reject it. At $d = 0$, ADF does not reject (${adf[0]} > -3.42$) "
                    f"and KPSS does (${kpss[0]} > 0.148$), so the series is not stationary about a line. At $d = 1$, "
                    f"ADF rejects (${adf[1]} < -2.87$) and KPSS does not (${kpss[1]} < 0.461$). So take $d = 1$.",
                    scheme=[
                        (2, "States both null hypotheses, and the direction in which each is rejected."),
                        (1, "Reads both tests at $d = 0$."),
                        (1, "Reads both at $d = 1$, and stops there."),
                    ],
                ),
                Part(
                    "An analyst prefers $d = 2$, because both tests favour stationarity there too, and one more "
                    "difference is safer. Criticize this.",
                    model="The difference of a stationary series is always stationary, so the tests are no reason to "
                    r"go on. The extra difference puts a factor $1 - B$ into the moving average, so that the model is "
                    f"not invertible and needs another parameter. The standard deviation rises from {sd[1]} to "
                    f"{sd[2]}, which is a sign of over-differencing.",
                    scheme=[
                        (1, "Says that differencing preserves stationarity."),
                        (1, "Names the MA unit root."),
                        (1, "Cites the rise in the standard deviation."),
                    ],
                ),
                Part(
                    "Identify $p$ and $q$, and write down the model. Find the significance bounds that your model "
                    "implies for the later lags of the ACF.",
                    model=rf"{_outside(w)} The ACF cuts off after lag 2 and the PACF tails off, so try an "
                    r"ARIMA(0, 1, 2): $$\nabla X_t = \mu + Z_t + \theta_1 Z_{t-1} + \theta_2 Z_{t-2}.$$ Beyond lag 2, "
                    rf"Bartlett's formula gives $$\pm 1.96\sqrt{{(1 + 2 \times {r1}^2 + 2 \times {r2}^2)/400}} = "
                    rf"\pm {bound:.3f},$$ and every later lag is inside.",
                    scheme=[
                        (2, "Chooses an MA(2) for the differences, citing both correlograms."),
                        (1, "Writes the equation."),
                        (1, "Finds Bartlett's bounds."),
                    ],
                ),
                Part(
                    "Does the model need a drift? Give a test that allows for the autocorrelation.",
                    model=rf"The drift is estimated by the mean of the differences, {mean}. For an MA(2) its variance "
                    r"is about $\gamma(0)\{1 + 2\rho(1) + 2\rho(2)\}/n$, so its standard error is "
                    rf"$${sd[1]}\sqrt{{(1 + 2 \times {r1} + 2 \times {r2})/400}} = {se:.3f}.$$ The ratio is "
                    f"{mean / se:.1f}, which is beyond 1.96, so the drift is needed.",
                    scheme=[
                        (1, "Takes the drift to be the mean of the differences."),
                        (2, "Finds its standard error from the long-run variance."),
                        (1, "Concludes that it is needed."),
                    ],
                ),
            ]
        ),
        hints=["The two tests have opposite null hypotheses.", "Correlated values give a less precise mean."],
    )
