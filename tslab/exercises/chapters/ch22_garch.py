"""Chapter 22: GARCH and its relatives."""

import numpy as np
import pandas as pd
from scipy.special import stdtrit

import tslab as ts
from tslab.arrays import Vector
from tslab.display.blocks import Table
from tslab.display.numbers import tex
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


def _parameters(draw: Draws) -> tuple[float, float, float]:
    return draw.uniform(0.02, 0.09, 2), draw.uniform(0.06, 0.12, 2), draw.uniform(0.78, 0.86, 2)


def _equation(omega: float, alpha: float, beta: float) -> str:
    return rf"$$h_t = {omega} + {alpha}\,\varepsilon_{{t-1}}^2 + {beta}\,h_{{t-1}}.$$"


@exercise("The long run", Numbers)
def garch_long_run(draw: Draws) -> Problem:
    omega, alpha, beta = _parameters(draw)
    variance, half_life = omega / (1 - alpha - beta), np.log(0.5) / np.log(alpha + beta)
    return Problem(
        question=f"Daily returns in per cent have {_equation(omega, alpha, beta)} Find their long-run volatility over "
        "a year of 252 trading days, and the half-life in days of a shock to the variance.",
        answer=Numbers([np.sqrt(252 * variance), half_life], within=0.05, labels=["yearly volatility", "half-life"]),
        mistakes=[
            ([np.sqrt(252 * variance), np.log(0.5) / np.log(beta)], r"A shock fades at the rate $\alpha + \beta$."),
            (
                [252 * np.sqrt(variance), half_life],
                "Variances of uncorrelated returns add. Standard deviations do not.",
            ),
            ([np.sqrt(variance), half_life], "That is the volatility of one day."),
        ],
        hints=["Find the daily variance first.", r"Solve $(\alpha + \beta)^k = 1/2$."],
        solution=[
            f"The persistence is ${tex(alpha + beta)}$, so the daily variance is ${omega}/{tex(1 - alpha - beta)} = "
            rf"{tex(variance)}$. Returns are uncorrelated, so a year has variance ${tex(252 * variance)}$.",
            rf"The yearly volatility is its square root, ${tex(np.sqrt(252 * variance))}$ per cent.",
            rf"After $k$ days a gap has shrunk by ${tex(alpha + beta)}^k$. Set that equal to $1/2$, and take logs.",
            rf"The half-life is $\log 0.5 / \log {tex(alpha + beta)} = {tex(half_life)}$.",
            code(f"m = ts.GARCH({omega}, [{alpha}], [{beta}])", "ex.check([np.sqrt(252 * m.variance), m.half_life])"),
        ],
    )


@exercise("The squares as an ARMA", Numbers)
def garch_squares_arma(draw: Draws) -> Problem:
    omega, alpha, beta = _parameters(draw)
    rho, product = ts.ARMA([alpha + beta], [-beta]).acf(1)[1], -beta * (alpha + beta)
    return Problem(
        question=f"The squares of this GARCH process, with normal noise, are an ARMA(1,1). "
        rf"{_equation(omega, alpha, beta)} Find its $\phi$, its $\theta$ and its $\rho(1)$.",
        answer=Numbers([alpha + beta, -beta, rho], within=0.002, labels=[r"$\phi$", r"$\theta$", r"$\rho(1)$"]),
        mistakes=[
            ([alpha + beta, beta, rho], r"The term is $-\beta V_{t-1}$, and this book writes $+\theta$."),
            ([alpha + beta, -beta, alpha + beta], r"$\phi$ is the rate of decay after lag 1. The first step differs."),
            ([alpha + beta, -beta, alpha], r"$\rho(1) = \alpha$ only when $\beta = 0$."),
        ],
        hints=[r"Put $\varepsilon^2 - V$ for each $h$.", "Chapter 7 gives the ACF of an ARMA(1,1)."],
        solution=[
            r"Let $V_t = \varepsilon_t^2 - h_t$, which is white noise, and put $\varepsilon^2 - V$ for each $h$: "
            rf"$$\varepsilon_t^2 - V_t = {omega} + {alpha}\,\varepsilon_{{t-1}}^2 + "
            rf"{beta}\,(\varepsilon_{{t-1}}^2 - V_{{t-1}}).$$",
            rf"Collecting terms, $$\varepsilon_t^2 = {omega} + {tex(alpha + beta)}\,"
            rf"\varepsilon_{{t-1}}^2 + V_t - {beta}\,V_{{t-1}}.$$ So $\phi = {tex(alpha + beta)}$ and "
            rf"$\theta = {-beta}$, and their product is ${tex(product)}$.",
            r"An ARMA(1,1) has $$\rho(1) = \frac{(1 + \phi\theta)(\phi + \theta)}{1 + 2\phi\theta + \theta^2} = "
            rf"\frac{{{tex(1 + product)} \times {alpha}}}{{{tex(1 + 2 * product + beta**2)}}} = {tex(rho)}.$$",
        ],
    )


@exercise("Name the model", Order)
def name_the_garch(draw: Draws) -> Problem:
    ar, ma, arch, garch = draw.integer(1, 2), draw.integer(0, 1), draw.integer(2, 3), draw.integer(0, 1)
    left = rf"Y_t - {draw.uniform(0.2, 0.6)}\,Y_{{t-{ar}}}" + rf" - {draw.uniform(0.2, 0.6)}\,U_{{t-1}}" * ma
    news = rf"0.1\,U_{{t-1}}^2 + {draw.uniform(0.1, 0.3)}\,U_{{t-{arch}}}^2"
    return Problem(
        question=rf"With $W_t$ independent standard normal, $${left} = U_t, \qquad U_t = s_t W_t,$$"
        rf"$$s_t^2 = 2 + {news}{' + 0.5 s_{t-1}^2' * garch}.$$ Which orders would you give to `fit_garch`?",
        answer=Order(ar=ar, ma=ma, arch=arch, garch=garch),
        mistakes=[((ar, ma, garch, arch), "`arch` counts past squared shocks, and `garch` past variances.")],
        hints=["Which letter is the shock, and which its variance?", "An order is the longest lag, gaps included."],
        solution=[
            r"$U_t$ is the shock $\varepsilon_t$, and $s_t^2$ is $h_t$.",
            f"The first equation is the mean. It reaches back to lag {ar} in $Y$ and lag {ma} in $U$, so `ar={ar}` and "
            f"`ma={ma}`. An order is the longest lag, even if shorter ones are missing.",
            f"The last equation is the variance. It reaches lag {arch} in the squared shock $U^2$ and lag {garch} in "
            f"$s^2$, so `arch={arch}` and `garch={garch}`.",
        ],
    )


@exercise("An autoregression with GARCH shocks", Numbers)
def ar_garch_moments(draw: Draws) -> Problem:
    (omega, alpha, beta), phi, constant = _parameters(draw), draw.uniform(0.4, 0.8), draw.integer(1, 4)
    mean, shock = constant / (1 - phi), omega / (1 - alpha - beta)
    variance = shock / (1 - phi**2)
    return Problem(
        question=rf"A stationary series has $X_t = {constant} + {phi}\,X_{{t-1}} + \varepsilon_t$, with "
        rf"{_equation(omega, alpha, beta)} Find the mean and the variance of $X_t$, and its $\rho(2)$.",
        answer=Numbers([mean, variance, phi**2], within=0.005, labels=["mean", "variance", r"$\rho(2)$"]),
        mistakes=[
            ([mean, shock, phi**2], "That is the variance of the shocks. The autoregression adds to it."),
            ([constant, variance, phi**2], "The constant is not the mean: take expectations of both sides."),
            ([mean, variance, (alpha + beta) ** 2], "The persistence belongs to the squares of the shocks."),
        ],
        hints=["GARCH shocks are white noise, and that is all that the AR(1) formulas ask of them."],
        solution=[
            r"By (22.3) the shocks are white noise with variance $v = \omega/(1 - \alpha - \beta) = "
            f"{omega}/{tex(1 - alpha - beta)} = {tex(shock)}$. So the AR(1) formulas apply.",
            rf"Taking expectations gives $\mu = {constant} + {phi}\mu$, so $\mu = {constant}/{tex(1 - phi)} = "
            rf"{tex(mean)}$.",
            rf"The variance is $v/(1 - \phi^2) = {tex(shock)}/{tex(1 - phi**2)} = {tex(variance)}$.",
            rf"The ACF is $\phi^k$, whatever the variance equation, so $\rho(2) = {phi}^2 = {tex(phi**2)}$.",
        ],
    )


@exercise("A quantile of t noise", Number)
def standardized_t_quantile(draw: Draws) -> Problem:
    nu, h = draw.integer(4, 8), draw.uniform(1.5, 4)
    q, shrink = round(float(stdtrit(nu, 0.01)), 3), np.sqrt(1 - 2 / nu)
    return Problem(
        question=f"Tomorrow's shock has variance $h = {h}$, and the noise is standardized $t$ with "
        rf"$\nu = {nu}$. The 1% point of Student's $t_{nu}$ is ${q}$. Find the 1% point of the shock.",
        answer=Number(q * shrink * np.sqrt(h), within=0.01),
        mistakes=[
            (q * np.sqrt(h), r"Student's $t$ has variance $\nu/(\nu - 2)$. Scale it to variance 1 first."),
            (q / shrink * np.sqrt(h), "The scaling should shrink the noise, and yours has stretched it."),
            (q * shrink * h, "Multiply by the standard deviation, and not by the variance."),
        ],
        hints=["The noise must have variance 1."],
        solution=[
            rf"Student's $t_{nu}$ has variance $\nu/(\nu - 2) = {nu}/{nu - 2}$. To have variance 1, the noise must be "
            rf"$\sqrt{{{nu - 2}/{nu}}} = {tex(shrink)}$ times it.",
            rf"So the noise's 1% point is ${q} \times {tex(shrink)} = {tex(q * shrink)}$.",
            rf"The shock is $\sqrt{{{h}}} = {tex(np.sqrt(h))}$ times the noise, and its 1% point is ${tex(q * shrink)} "
            rf"\times {tex(np.sqrt(h))} = {tex(q * shrink * np.sqrt(h))}$. Normal noise would have given only "
            f"${tex(-2.326 * np.sqrt(h), 3)}$.",
        ],
    )


@exercise("Two names for one model", Numbers)
def agarch_as_gjr(draw: Draws) -> Problem:
    alpha, gamma, beta = draw.uniform(0.05, 0.1, 2), -draw.uniform(0.3, 0.6), draw.uniform(0.75, 0.85, 2)
    rise, fall = alpha * (1 + gamma) ** 2, alpha * (1 - gamma) ** 2
    persistence = (rise + fall) / 2 + beta
    return Problem(
        question=rf"Write $$h_t = 0.05 + {alpha}\,(|\varepsilon_{{t-1}}| - {-gamma}\,\varepsilon_{{t-1}})^2 + {beta}\,"
        r"h_{t-1}$$ as a GJR model. Give its $\alpha$ and $\gamma$, and its persistence with symmetric noise.",
        answer=Numbers(
            [rise, fall - rise, persistence], within=0.001, labels=[r"$\alpha$", r"$\gamma$", "persistence"]
        ),
        mistakes=[
            ([rise, fall, persistence], r"GJR's $\gamma$ is what a fall adds, over and above $\alpha$."),
            ([rise, fall - rise, fall + beta], r"Only half of the shocks are falls, so $\gamma$ counts by half."),
            ([rise, fall - rise, alpha + beta], "The asymmetry adds to the persistence."),
        ],
        hints=[r"Find the coefficient of $\varepsilon^2$ after a rise, and after a fall."],
        solution=[
            rf"After a rise, $|\varepsilon| = \varepsilon$, so the coefficient of $\varepsilon^2$ is ${alpha}\,"
            rf"(1 - {-gamma})^2 = {tex(rise)}$. That is GJR's $\alpha$.",
            rf"After a fall, $|\varepsilon| = -\varepsilon$, and it is ${alpha}\,(1 + {-gamma})^2 = {tex(fall)}$. That "
            rf"is $\alpha + \gamma$, so GJR's $\gamma$ is ${tex(fall)} - {tex(rise)} = {tex(fall - rise)}$.",
            rf"Half of the shocks are falls, so the persistence is $\alpha + \gamma/2 + \beta = {tex(rise)} + "
            f"{tex((fall - rise) / 2)} + {beta} = {tex(persistence)}$.",
        ],
    )


@exercise("Reading the checks", Choice)
def read_garch_checks(draw: Draws) -> Problem:
    checks = {
        "Ljung-Box": ("Add an AR or MA term.", "the mean"),
        "McLeod-Li": ("Add a lag to the variance equation.", "the memory of the variance"),
        "sign bias": ("Change to GJR or EGARCH.", "the response to falls and rises"),
        "Jarque-Bera": ("Change to $t$ noise.", "the shape of the noise"),
    }
    failed = draw.sample(checks, draw.integer(1, 2))
    pvalues = {name: draw.uniform(0.001, 0.009, 3) if name in failed else draw.uniform(0.15, 0.9, 2) for name in checks}
    return Problem(
        question=[
            "A GARCH(1,1) with a constant mean and normal noise has these tests of its standardized residuals. "
            "Which changes do they call for?",
            Table(["test", "p-value"], [[name, str(p)] for name, p in pvalues.items()]),
        ],
        answer=Choice([way for way, _ in checks.values()], [checks[name][0] for name in failed]),
        mistakes=[(way, f"Look again at the test that concerns {part}.") for way, part in checks.values()],
        hints=["Each test looks at one part of the model. A small p-value is the bad news."],
        solution=[
            f"The {name} test concerns {part}. " + (f"It rejects. {way}" if name in failed else "It finds nothing.")
            for name, (way, part) in checks.items()
        ],
    )


@exercise("The GJR recursion", Function)
def gjr_recursion(draw: Draws) -> Problem:
    def variances(e: Vector, omega: float, alpha: float, gamma: float, beta: float) -> Vector:
        h = [1.0]
        for shock in e[:-1]:
            h.append(omega + (alpha + gamma * (shock < 0)) * shock**2 + beta * h[-1])
        return np.array(h)

    inputs = [(draw.noise(n, 1.5).round(1), 0.1, 0.05, draw.uniform(0.1, 0.2, 2), 0.8) for n in (4, 7, 30)]
    return Problem(
        question="Write a function that takes an array of shocks `e`, and returns the GJR variance of each, starting "
        rf"from $h_1 = 1$. With `e` = {inputs[0][0].tolist()}, $\omega = 0.1$, $\alpha = 0.05$, "
        rf"$\gamma = {inputs[0][3]}$ and $\beta = 0.8$, the last is ${tex(variances(*inputs[0])[-1])}$.",
        answer=Function(variances, inputs),
        mistakes=[
            (lambda e, *rest: variances(-e, *rest), r"$\gamma$ applies after a fall, and not after a rise."),
            (lambda e, *rest: variances(np.roll(e, -1), *rest), "A variance may use only the shocks before its own."),
        ],
        hints=["Keep a list, and append one variance for each shock but the last."],
        solution=[
            "Each variance needs the last, so this is a loop. The comparison `shock < 0` counts as 1 or 0, and so "
            r"switches $\gamma$ on after a fall. The last shock is not used, since it affects only the next variance.",
            code(
                "def variances(e, omega, alpha, gamma, beta):",
                "    h = [1.0]",
                "    for shock in e[:-1]:",
                "        h.append(omega + (alpha + gamma * (shock < 0)) * shock**2 + beta * h[-1])",
                "    return h",
                "ex.check(variances)",
            ),
        ],
    )


@exercise("Leverage in other years", FittedModel)
def sp500_leverage_fit(draw: Draws) -> Problem:
    year = draw.integer(2001, 2010)
    prices = ts.datasets.load("sp500")["close"][str(year) : str(year + 8)]
    x = 100 * ts.returns(prices)
    fit = ts.fit_garch(x, kind="egarch", dist="t")
    gamma, se = fit.params["gamma1"], fit.robust_se["gamma1"]
    return Problem(
        question=f"`ex.data` holds the S&P 500 index from {year} to {year + 8}. To its log returns in per cent, fit "
        "the model of order (1,1) with a constant mean and $t$ noise that needs no limits on the signs of its "
        "coefficients. Does it show leverage?",
        data=prices,
        answer=FittedModel(fit),
        mistakes=[
            (lambda: ts.fit_garch(x / 100, kind="egarch", dist="t"), "That is it, but in fractions. Use per cent.")
        ],
        hints=["Which kind models the logarithm of the variance?", "Multiply `ts.returns(ex.data)` by 100."],
        solution=[
            "EGARCH models the logarithm of the variance, so the variance is positive whatever the signs. Fit it, and "
            "look at the row `gamma1`.",
            code('fit = ts.fit_garch(100 * ts.returns(ex.data), kind="egarch", dist="t")', "ex.check(fit)"),
            rf"$\hat\gamma = {tex(gamma, 3)}$, with a robust standard error of ${tex(se, 2)}$. In EGARCH a negative "
            r"$\gamma$ means that falls raise the variance more than rises do, so the leverage is plain.",
        ],
    )


@exercise("The first autocorrelation of the squares", Formula)
def garch_squares_correlation_formula(draw: Draws) -> Problem:
    return Problem(
        question=r"A stationary GARCH(1,1) has a finite fourth moment. Derive the correlation of $\varepsilon_t^2$ "
        r"with $\varepsilon_{t-1}^2$, in terms of $\alpha$ and $\beta$.",
        answer=Formula(
            "alpha (1 - alpha beta - beta^2)/(1 - 2 alpha beta - beta^2)", alpha=(0.02, 0.25), beta=(0.1, 0.65)
        ),
        mistakes=[
            ("alpha + beta", "That is the rate at which the ACF decays after lag 1. The first step is different."),
            ("alpha", r"That is right only for ARCH(1), where $\beta = 0$."),
            (
                "(alpha + 2 beta)(1 + alpha beta + beta^2)/(1 + 2 alpha beta + 3 beta^2)",
                r"The moving-average coefficient is $-\beta$. You have taken $+\beta$.",
            ),
        ],
        hints=["By Theorem 22.2 the squares are an ARMA(1,1).", r"Chapter 7 gives $\rho(1)$ for an ARMA(1,1)."],
        solution=[
            r"By (22.5) the squares are an ARMA(1,1) with $\phi = \alpha + \beta$ and $\theta = -\beta$, for which "
            r"$$\rho(1) = \frac{(\phi + \theta)(1 + \phi\theta)}{1 + 2\phi\theta + \theta^2}.$$",
            r"Here $\phi + \theta = \alpha$ and $\phi\theta = -\alpha\beta - \beta^2$. So the denominator is "
            r"$1 - 2\alpha\beta - 2\beta^2 + \beta^2$.",
            r"As a check, $\beta = 0$ gives $\alpha$, as it must for ARCH(1).",
        ],
    )


@exercise("IGARCH forgets where it started", Proof)
def igarch_forgets_proof(draw: Draws) -> Problem:
    return Problem(
        question=r"Two paths $h_t$ and $g_t$ of a GARCH(1,1) start from different variances, and are driven by the "
        r"same IID normal noise. Let $\alpha + \beta = 1$, with both positive, and write $C_t = \alpha Z_t^2 + \beta$. "
        r"Prove that $h_t - g_t \to 0$ with probability 1.",
        answer=Proof(
            [
                r"Both paths obey $h_{t+1} = \omega + C_t h_t$, so $h_{t+1} - g_{t+1} = C_t\,(h_t - g_t)$.",
                r"By repeated substitution, $h_t - g_t = C_{t-1} \cdots C_0\,(h_0 - g_0)$.",
                r"The noise has variance 1, so $E C_t = \alpha + \beta = 1$.",
                r"$C_t$ is not constant, so Jensen's inequality gives $E \log C_t < \log E C_t = 0$.",
                r"The $\log C_t$ are IID, so by the law of large numbers their partial sums tend to $-\infty$.",
                r"The product of the $C_t$ therefore tends to zero, and takes $h_t - g_t$ with it.",
            ],
            needs={3: [], 6: [2, 5]},
            false=[
                (
                    r"Each $C_t$ is less than 1, so the gap shrinks at every step.",
                    r"$C_t$ exceeds 1 whenever $|Z_t| > 1$, which is about a third of the time.",
                ),
                (
                    r"The $C_t$ are independent, so $E(h_t - g_t)$ tends to zero.",
                    "Their product has mean 1, so the mean gap never changes. It is kept up by ever rarer paths.",
                ),
            ],
        ),
        hints=["The gap is multiplied by a random factor at each step. Take logs, to turn the product into a sum."],
        solution=["The logarithm of the gap is a random walk, and its drift is negative."],
    )


@exercise("A shifted parabola", Written)
def shifted_parabola_problem(draw: Draws) -> Problem:
    return Problem(
        question=r"Let $\varepsilon_t = \sqrt{h_t}\,Z_t$, with IID standard normal $Z_t$, follow the type I AGARCH "
        r"model $$h_t = \omega + \alpha\,(\varepsilon_{t-1} + \gamma)^2 + \beta h_{t-1},$$ where $\omega$, $\alpha$ "
        r"and $\beta$ are positive. Assume that it is stationary, with a finite fourth moment.",
        answer=Written(
            [
                Part(
                    r"Derive the variance $v$ of $\varepsilon_t$, and show that $\alpha + \beta < 1$.",
                    model=r"Given the past, $\varepsilon_t$ has mean 0 and variance $h_t$, so $E\varepsilon_t = 0$ and "
                    r"$E\varepsilon_t^2 = E h_t = v$. Then $E(\varepsilon + \gamma)^2 = v + \gamma^2$, and taking "
                    r"expectations gives $(1 - \alpha - \beta)\,v = \omega + \alpha\gamma^2$. The right side is "
                    r"positive, so $\alpha + \beta < 1$, and $$v = "
                    r"\frac{\omega + \alpha\gamma^2}{1 - \alpha - \beta}.$$",
                    scheme=[
                        (1, r"Shows that $E\varepsilon_t^2 = E h_t$."),
                        (2, "Expands the square, and solves for $v$."),
                        (1, "Deduces the inequality."),
                    ],
                ),
                Part(
                    r"Show that $\operatorname{cov}(\varepsilon_t, h_{t+1}) = 2\alpha\gamma v$. Which sign of $\gamma$ "
                    "gives a leverage effect?",
                    model=r"The shock has mean zero, so the covariance is $$E(\varepsilon_t h_{t+1}) = E[\varepsilon_t"
                    r"(\omega + \alpha\gamma^2 + \beta h_t)] + \alpha\,E\varepsilon_t^3 + 2\alpha\gamma\,"
                    r"E\varepsilon_t^2.$$ The first term is zero, since the bracket is known at time $t - "
                    r"1$. The second is $\alpha\,E h_t^{3/2}\,E Z_t^3 = 0$, by symmetry. That leaves $2\alpha\gamma "
                    r"v$. Leverage means that falls go with higher variances, so it needs $\gamma < 0$.",
                    scheme=[
                        (1, "Expands the product."),
                        (2, "Gives a reason for each term that vanishes."),
                        (1, r"Concludes that $\gamma < 0$."),
                    ],
                ),
                Part(
                    r"Let $\omega = 0.1$, $\alpha = 0.1$, $\gamma = -1$ and $\beta = 0.8$, and let today's variance be "
                    r"2. Sketch the news impact curve, marking its minimum and its values at $\pm 2$.",
                    model=r"The curve is the parabola $1.7 + 0.1\,(\varepsilon - 1)^2$. Its minimum is 1.7, at a rise "
                    r"of 1. It is $1.7 + 0.1 = 1.8$ at $+2$, and $1.7 + 0.9 = 2.6$ at $-2$.",
                    scheme=[(2, "Draws a parabola whose minimum is 1.7, at $+1$."), (1, "Marks 1.8 and 2.6.")],
                ),
                Part(
                    r"Today's shock is $-2$. Forecast the variance five days ahead. If the returns were multiplied by "
                    "10, which of the four parameters would change, and how?",
                    model=r"Here $v = (0.1 + 0.1)/0.1 = 2$ and $h_{n+1} = 2.6$. As in (a), each forecast is $\omega + "
                    r"\alpha\gamma^2$ plus 0.9 times the last, so the gap shrinks by 0.9 a day. The forecast is "
                    r"$2 + 0.9^4 \times 0.6 = 2.39$. In the new units $h$ is 100 times as large, so $\omega$ becomes "
                    r"10 and the shift $\gamma$ becomes $-10$, while $\alpha$ and $\beta$ stay as they are.",
                    scheme=[(2, "Forecasts 2.39."), (2, r"Scales $\omega$ by 100 and $\gamma$ by 10, and no others.")],
                ),
            ]
        ),
        hints=["Expand the square. Whatever is known yesterday comes out of a conditional expectation."],
    )


@exercise("Reading a GJR fit", Written)
def read_gjr_output_problem(draw: Draws) -> Problem:
    fit = ts.fit_garch(100 * ts.returns(ts.datasets.load("oil"))["2009":], kind="gjr")
    table = pd.DataFrame({"estimate": fit.params, "std. error": fit.se, "robust": fit.robust_se}).round(4)
    mean, omega, alpha, gamma, beta = table["estimate"]
    persistence, robust = alpha + gamma / 2 + beta, table["robust"]["gamma1"]
    rise, fall = (omega + 25 * weight + 4 * beta for weight in (alpha, alpha + gamma))
    tests, kurtosis = fit.diagnose().tests, fit.standardized_residuals.kurt() + 3
    return Problem(
        question=[
            "A GJR model with a constant mean and normal noise is fitted to the daily log returns of crude oil from "
            "2009 to 2018, in per cent.",
            table,
            f"The standardized residuals have kurtosis {kurtosis:.1f}. The Ljung-Box test gives "
            f"$p = {tests['ljung_box'].pvalue:.2f}$ for them, and $p = {tests['mcleod_li'].pvalue:.2f}$ for their "
            f"squares.",
        ],
        answer=Written(
            [
                Part(
                    "Write down the fitted model in full.",
                    model=rf"The return is $X_t = {mean} + \varepsilon_t$, where $\varepsilon_t = \sqrt{{h_t}}\,Z_t$, "
                    rf"the $Z_t$ are IID standard normal, and $$h_t = {omega} + ({alpha} + {gamma}\,"
                    rf"[\varepsilon_{{t-1}} < 0])\,\varepsilon_{{t-1}}^2 + {beta}\,h_{{t-1}}.$$",
                    scheme=[(1, "Gives the mean equation, and the IID noise."), (2, "Gives the variance equation.")],
                ),
                Part(
                    "Find the persistence and the half-life. Today's variance is 4: find tomorrow's after a shock of "
                    "$+5$, and after one of $-5$.",
                    model=rf"The persistence is $\alpha + \gamma/2 + \beta = {tex(persistence)}$, and the half-life is "
                    rf"$\log 0.5/\log {tex(persistence)}$, about {np.log(0.5) / np.log(persistence):.0f} days. After "
                    rf"the rise, $h = {omega} + {alpha} \times 25 + {beta} \times 4 = {rise:.2f}$. The fall adds "
                    rf"${gamma} \times 25$ more, which makes {fall:.2f}.",
                    scheme=[(2, r"Counts $\gamma$ by half, and finds the half-life."), (2, "Finds both variances.")],
                ),
                Part(
                    "Define the robust standard errors, and say why they are needed here. Is there a leverage effect?",
                    model="They are the square roots of the diagonal of $J^{-1} K J^{-1}$, where $J$ is minus the "
                    r"Hessian of the log-likelihood, and $K = \sum s_t s_t^\top$ comes from the daily scores. The "
                    f"ordinary ones assume normal noise, which a kurtosis of {kurtosis:.1f} rules out. The robust 95% "
                    rf"confidence interval for $\gamma$ is ${gamma} \pm 1.96 \times {robust}$, or "
                    f"${gamma - 1.96 * robust:.3f}$ to ${gamma + 1.96 * robust:.3f}$. It lies above zero, which in "
                    "GJR means that falls raise the variance more than rises do.",
                    scheme=[
                        (2, "Gives the sandwich formula, and defines both matrices."),
                        (1, "Uses the kurtosis to reject the ordinary standard errors."),
                        (2, "Tests with the robust standard error, and reads the sign rightly."),
                    ],
                ),
                Part(
                    r"A colleague fits EGARCH to these returns, finds a negative $\gamma$, and says that one of you "
                    "must be wrong. Reply, and say what you would change in your own model.",
                    model=r"In EGARCH $\gamma$ multiplies the signed shock, so a negative value raises the variance "
                    "after a fall. The two fits agree, and should be compared by their news impact curves or by BIC. "
                    "Neither Ljung-Box test rejects, so the mean and the variance need no further lags. The fault is "
                    "the kurtosis, so try $t$ or GED noise.",
                    scheme=[(2, r"Explains the two meanings of $\gamma$."), (1, "Proposes noise with heavier tails.")],
                ),
            ]
        ),
        hints=[r"In GJR, $\gamma$ is added to $\alpha$ after a fall, and only then."],
    )
