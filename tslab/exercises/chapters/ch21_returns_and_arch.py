"""Chapter 21: returns and ARCH."""

import numpy as np
import pandas as pd
from scipy.special import chdtri

import tslab as ts
from tslab.arrays import Vector
from tslab.display.numbers import bracketed, tex
from tslab.exercises.authoring import (
    Choice,
    Draws,
    FittedModel,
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


@exercise("Up, then down", Numbers)
def log_returns_add(draw: Draws) -> Problem:
    up, down = draw.integer(15, 40), draw.integer(10, 30)
    first, second = 100 * np.log(1 + up / 100), 100 * np.log(1 - down / 100)
    simple = 100 * np.expm1((first + second) / 100)
    return Problem(
        question=f"A price rises by {up}% on Monday, and falls by {down}% on Tuesday. Find the log return and the "
        "simple return over the two days together, both in per cent.",
        answer=Numbers([first + second, simple], within=0.02, labels=["log return", "simple return"]),
        mistakes=[
            ([first + second, up - down], "Simple returns do not add. Tuesday's fall is a share of a higher price."),
            ([up - down, simple], "Log returns add, but the two figures given are simple returns. Convert them first."),
            ([simple, first + second], "Give the log return first."),
        ],
        hints=["Start from a price of 100, and find the last price."],
        solution=[
            rf"The price is multiplied by ${tex(1 + up / 100)} \times {tex(1 - down / 100)} = "
            rf"{tex(1 + simple / 100, 5)}$, so the simple return is ${tex(simple)}$ per cent.",
            rf"The daily log returns are $100 \log {tex(1 + up / 100)} = {tex(first)}$ and "
            rf"$100 \log {tex(1 - down / 100)} = {tex(second)}$. Log returns add, to ${tex(first + second)}$ per cent.",
        ],
    )


@exercise("Tomorrow's prediction interval", Numbers)
def arch_one_step_limits(draw: Draws) -> Problem:
    omega, alpha, shock = draw.uniform(0.4, 0.9), draw.uniform(0.2, 0.5), -draw.uniform(2.1, 3.9)
    mean, h = draw.uniform(0.1, 0.3), omega + alpha * shock**2
    ends, raw = 1.96 * np.array([-1, 1]), omega + alpha * (mean + shock) ** 2
    return Problem(
        question=rf"Returns follow $X_t = {mean} + \varepsilon_t$, with normal noise and $h_t = {omega} + {alpha}\,"
        rf"\varepsilon_{{t-1}}^2$. Today's return is ${tex(mean + shock)}$. Find 95% limits for tomorrow's.",
        answer=Numbers(mean + ends * np.sqrt(h), within=0.01, labels=["lower", "upper"]),
        mistakes=[
            (mean + ends * h, "$h$ is a variance. The interval needs its square root."),
            (mean + ends * np.sqrt(raw), "The shock is the return less its mean."),
            (mean + ends * np.sqrt(omega / (1 - alpha)), "Those use the unconditional variance, and ignore today."),
            (ends * np.sqrt(h), "The width is right. Centre the interval on the mean."),
        ],
        hints=["Find today's shock, and then tomorrow's conditional variance."],
        solution=[
            rf"Today's shock is the return less its mean: $\varepsilon_n = {tex(mean + shock)} - {mean} = "
            rf"{tex(shock)}$.",
            rf"So $h_{{n+1}} = {omega} + {alpha} \times {bracketed(shock)}^2 = {tex(h)}$, and the volatility is its "
            f"square root, ${tex(np.sqrt(h))}$.",
            r"Given today, tomorrow's return is normal. Its 95% prediction interval is "
            rf"$$\mu \pm 1.96\sqrt{{h_{{n+1}}}} = {mean} \pm 1.96 \times {tex(np.sqrt(h))} = "
            rf"{mean} \pm {tex(1.96 * np.sqrt(h))}.$$",
        ],
    )


@exercise("Variance and kurtosis", Numbers)
def arch_moments(draw: Draws) -> Problem:
    omega, alpha = draw.uniform(0.5, 3), draw.uniform(0.2, 0.5, 2)
    variance, kurtosis = omega / (1 - alpha), 3 * (1 - alpha**2) / (1 - 3 * alpha**2)
    return Problem(
        question=rf"Find the variance and the kurtosis of the stationary ARCH(1) process with $\omega = {omega}$, "
        rf"$\alpha = {alpha}$ and normal noise.",
        answer=Numbers([variance, kurtosis], within=0.01, labels=["variance", "kurtosis"]),
        mistakes=[
            ([omega / (1 - alpha**2), kurtosis], r"That is an AR(1)'s variance. Here $\alpha$ multiplies a square."),
            ([variance, 3], "Each value is normal given the past, but a mixture of normals has heavier tails."),
            ([variance, kurtosis - 3], "That is the excess kurtosis. Add 3."),
        ],
        hints=[r"Take expectations of $h_t$, and then of $h_t^2$.", r"$E\varepsilon^4 = 3\,E h^2$."],
        solution=[
            rf"Taking expectations of $h_t$ gives $v = {omega} + {alpha}\,v$, so "
            f"$v = {omega}/{tex(1 - alpha)} = {tex(variance)}$.",
            rf"Here $\alpha^2 = {tex(alpha**2)}$. Since $3\alpha^2 = {tex(3 * alpha**2)}$ is below 1, the fourth "
            "moment is finite.",
            r"By (21.4), with $\kappa_Z = 3$, $$\kappa = 3\,\frac{1 - \alpha^2}{1 - 3\alpha^2} = 3 \times "
            rf"\frac{{{tex(1 - alpha**2)}}}{{{tex(1 - 3 * alpha**2)}}} = {tex(kurtosis)}.$$",
            code(f"model = ts.GARCH({omega}, [{alpha}])", "ex.check([model.variance, model.kurtosis])"),
        ],
    )


@exercise("What kind of noise?", Choice)
def arch_properties(draw: Draws) -> Problem:
    alpha = draw.pick([draw.uniform(0.2, 0.5, 2), draw.uniform(0.65, 0.95, 2), draw.uniform(1.1, 2)])
    strict, white = "It is strictly stationary.", "It is white noise."
    fourth, independent = "Its kurtosis is finite.", "Its values are independent."
    return Problem(
        question=rf"An ARCH(1) process with $\omega = 1$, $\alpha = {alpha}$ and normal noise has been running for "
        "ever. What is true of it?",
        answer=Choice(
            [strict, white, fourth, independent], [strict, *[white] * (alpha < 1), *[fourth] * (alpha < 0.57)]
        ),
        mistakes=[
            (independent, "The size of one value changes the variance of the next."),
            (white, r"White noise needs a finite variance, and no correlation. Compare $\alpha$ with 1."),
            (fourth, r"Compare $3\alpha^2$ with 1."),
            (strict, r"Strict stationarity needs only $E\log(\alpha Z^2) \lt 0$, which holds up to $\alpha = 3.56$."),
        ],
        hints=[r"Three thresholds for $\alpha$ matter: $1/\sqrt{3}$, 1 and 3.56."],
        solution=[
            r"$\alpha$ is below 3.56, so it is strictly stationary. It is above 0, so the values are dependent.",
            "It is below 1, so the variance is finite, and the uncorrelated values are white noise."
            if alpha < 1
            else "It is above 1, so the variance is infinite, and the process is not white noise.",
            rf"$3\alpha^2 = {tex(3 * alpha**2)}$, so the fourth moment is {'finite' if alpha < 0.57 else 'infinite'}.",
        ],
    )


@exercise("The variance some days on", Number)
def arch_variance_ahead(draw: Draws) -> Problem:
    omega, alpha, shock, k = draw.uniform(0.5, 1.5), draw.uniform(0.4, 0.7), draw.integer(4, 6), draw.integer(3, 4)
    level = omega / (1 - alpha)
    ahead = level + alpha ** np.arange(k + 2) * (shock**2 - level)
    return Problem(
        question=rf"In an ARCH(1) process with $\omega = {omega}$ and $\alpha = {alpha}$, today's shock is "
        rf"$\varepsilon_n = {shock}$. Given that, what is the variance of $\varepsilon_{{n+{k}}}$?",
        answer=Number(ahead[k], within=0.01),
        mistakes=[
            (ahead[k + 1], r"That is one step too far: $h_{n+1}$ is already the first step."),
            (ahead[k - 1], "That is one step short."),
            (omega, "A future shock has mean zero, but its square has not."),
            (level, "That is where the forecasts end up. Today's shock has not yet worn off."),
        ],
        hints=["Replace each unknown square by its own forecast."],
        solution=[
            rf"The first variance is known: $v_1 = {omega} + {alpha} \times {shock}^2 = {tex(ahead[1])}$.",
            r"Each later square is unknown, and has the same forecast as its variance. So "
            r"$v_k = \omega + \alpha v_{k-1}$:"
            + "".join(
                rf"$$v_{j} = {omega} + {alpha} \times {tex(ahead[j - 1])} = {tex(ahead[j])}$$" for j in range(2, k + 1)
            ),
            f"The forecasts are heading for the unconditional variance, ${omega}/{tex(1 - alpha)} = {tex(level)}$.",
        ],
    )


@exercise("Engle's test by hand", Numbers)
def arch_lm_by_hand(draw: Draws) -> Problem:
    n, lags, r_squared = 10 * draw.integer(12, 30), draw.integer(3, 6), draw.uniform(0.02, 0.09, 3)
    statistic, critical = (n - lags) * r_squared, float(chdtri(lags, 0.05))
    return Problem(
        question=f"From {n} returns you take off the mean, and regress each square on a constant and the {lags} "
        f"squares before it. You find $R^2 = {r_squared}$. Give the LM statistic, and its 5% critical value.",
        answer=Numbers([statistic, critical], within=0.02, labels=["LM", "critical value"]),
        mistakes=[
            ([n * r_squared, critical], f"The first {lags} values have no row in the regression."),
            ([statistic, float(chdtri(lags + 1, 0.05))], "The constant is not tested: count only the lags."),
        ],
        hints=["The statistic is the number of rows times $R^2$.", "Use a table, or `scipy.stats.chi2.ppf`."],
        solution=[
            f"The first {lags} squares have too few before them, so the regression has ${n} - {lags} = {n - lags}$ "
            f"rows.",
            rf"By (21.7) the statistic is ${n - lags} \times {r_squared} = {tex(statistic)}$.",
            f"The null hypothesis sets {lags} coefficients to zero, which gives {lags} degrees of freedom.",
            rf"The upper 5% point of $\chi^2_{{{lags}}}$ is ${tex(critical)}$, so there is "
            f"{'' if statistic > critical else 'no '}evidence of ARCH at that level.",
        ],
    )


@exercise("The likelihood", Function)
def arch_loglik_function(draw: Draws) -> Problem:
    def loglik(x: Vector, omega: float, alpha: float) -> float:
        h = omega + alpha * x[:-1] ** 2
        return float(-np.sum(np.log(2 * np.pi * h) + x[1:] ** 2 / h) / 2)

    def without_log(x: Vector, omega: float, alpha: float) -> float:
        return loglik(x, omega, alpha) + float(np.log(omega + alpha * x[:-1] ** 2).sum() / 2)

    def without_constant(x: Vector, omega: float, alpha: float) -> float:
        return loglik(x, omega, alpha) + (len(x) - 1) * float(np.log(2 * np.pi)) / 2

    example = draw.noise(4, 2).round(1)
    inputs = [(example, 1.0, 0.5), *((draw.noise(n), draw.uniform(0.2, 2), draw.uniform(0.1, 0.9)) for n in (2, 30))]
    return Problem(
        question="Write the log-likelihood of an ARCH(1) with mean zero and normal noise, given the first value of the "
        rf"array `x`. For `x` = {example.tolist()}, $\omega = 1$ and $\alpha = 0.5$ it is "
        f"${tex(loglik(*inputs[0]))}$.",
        answer=Function(loglik, inputs),
        mistakes=[
            (without_log, r"The term $\log h_t$ is missing. Without it, a larger variance would always fit better."),
            (without_constant, r"Keep the $2\pi$ in each density."),
        ],
        hints=["The variance of `x[1:]` comes from `x[:-1]`."],
        solution=[
            "Each value after the first is normal, given the one before it. Add their log densities.",
            code(
                "def loglik(x, omega, alpha):",
                "    h = omega + alpha * x[:-1] ** 2",
                "    return -np.sum(np.log(2 * np.pi * h) + x[1:] ** 2 / h) / 2",
                "ex.check(loglik)",
            ),
        ],
    )


@exercise("Stylized facts in other years", Numbers)
def stylized_facts(draw: Draws) -> Problem:
    year = draw.integer(1999, 2015)
    prices = ts.datasets.load("sp500")["close"][str(year) : str(year + 3)]
    x = ts.returns(prices)
    centred = x - x.mean()
    kurtosis, plain, squared = (
        float((centred**4).mean() / (centred**2).mean() ** 2),
        ts.acf(x, 2)[2],
        ts.acf(x**2, 2)[2],
    )
    m2, m4 = (float(((100 * centred) ** power).mean()) for power in (2, 4))
    squares = (100 * x) ** 2
    g2, s0, s2 = plain * m2, squares.var(ddof=0), squared * squares.var(ddof=0)
    return Problem(
        question=f"`ex.data` holds the S&P 500 index from {year} to {year + 3}. For its log returns, find the sample "
        "kurtosis, the autocorrelation at lag 2, and that of the squared returns at lag 2.",
        data=prices,
        output=lambda: [
            ts.plot((100 * x).rename("return (%)")),
            rf"In per cent, the log returns have the sample autocovariances $\hat\gamma(0) = {tex(m2, 6)}$ and "
            rf"$\hat\gamma(2) = {tex(g2)}$, and their mean fourth power about the mean is ${tex(m4, 6)}$. "
            rf"Their squares have $\hat\gamma(0) = {tex(s0)}$ and $\hat\gamma(2) = {tex(s2)}$.",
        ],
        answer=Numbers(
            [kurtosis, plain, squared], within=0.01, labels=["kurtosis", "ACF of returns", "ACF of squares"]
        ),
        mistakes=[
            ([kurtosis - 3, plain, squared], "That is the excess kurtosis. A normal sample should give about 3."),
            ([float(x.kurt()), plain, squared], "The `kurt` of pandas subtracts 3, and corrects for bias."),
            ([kurtosis, plain, plain**2], "Square the returns, and not their autocorrelation."),
        ],
        hints=["Start with `ts.returns`. The kurtosis is the mean fourth power over the squared mean square."],
        solution=[
            "Take the returns in per cent, although the units cancel. The kurtosis is the mean fourth power over the "
            f"squared variance, ${tex(m4, 6)}/{tex(m2, 6)}^2 = {tex(kurtosis)}$.",
            rf"Each autocorrelation is $\hat\gamma(2)/\hat\gamma(0)$. That is ${tex(g2)}/{tex(m2)} = {tex(plain, 3)}$ "
            f"for the returns, and ${tex(s2)}/{tex(s0)} = {tex(squared, 3)}$ for their squares.",
            code(
                "x = ts.returns(ex.data)",
                "e = x - x.mean()",
                "ex.check([(e**4).mean() / (e**2).mean() ** 2, ts.acf(x, 2)[2], ts.acf(x**2, 2)[2]])",
            ),
            f"The kurtosis is ${tex(kurtosis, 3)}$, against 3 for a normal sample. The returns have correlation "
            f"${tex(plain, 2)}$, and their squares ${tex(squared, 2)}$: the size is easier to foresee than the sign.",
        ],
    )


@exercise("Choosing the order", FittedModel)
def arch_order_from_data(draw: Draws) -> Problem:
    alpha = np.array(draw.pick([[0.2, 0.3], [0.15, 0.15, 0.25]]))
    x = draw.noise(2100)
    for t in range(len(alpha), len(x)):
        x[t] *= np.sqrt(0.5 + alpha[::-1] @ x[t - len(alpha) : t] ** 2)
    data = pd.Series(x[100:], name="return")
    fits = [ts.fit_garch(data, p, 0) for p in range(1, len(alpha) + 1)]
    return Problem(
        question="`ex.data` holds 2,000 returns from an ARCH($p$) process with normal noise. Choose $p$, from the PACF "
        "of the squares and by BIC, and fit the model with a mean.",
        data=data,
        answer=FittedModel(fits[-1]),
        mistakes=[(fit, "Look at `diagnose()`: the squares still hold something at a later lag.") for fit in fits[:-1]],
        hints=["The squares of an ARCH($p$) are an AR($p$).", "Pass `garch=0`, or a β is fitted too."],
        solution=[
            "The squares of an ARCH($p$) are an AR($p$), so look for the last large value in their PACF. It is only a "
            "rough guide, since squares have very heavy tails, so fit the neighbouring orders too.",
            code("ts.pacf(ex.data**2, 8)"),
            f"BIC falls from {fits[0].bic:.0f} at order 1 to {fits[-1].bic:.0f} at order {len(alpha)}, the true one. A "
            "further lag would have to raise the log-likelihood by 3.8 to pay for itself.",
            code(f"fit = ts.fit_garch(ex.data, arch={len(alpha)}, garch=0)", "ex.check(fit)"),
        ],
    )


@exercise("How wrong are the usual bounds?", Formula)
def arch_acf_variance_formula(draw: Draws) -> Problem:
    return Problem(
        question=r"An ARCH(1) process has normal noise, and $3\alpha^2 < 1$. By (21.9), the variance of its sample "
        r"autocorrelation at lag 1 is about $c/n$, where $c = E(\varepsilon_t^2\varepsilon_{t-1}^2)/v^2$. Derive $c$ "
        r"in terms of $\alpha$.",
        answer=Formula("1 + (2 alpha)/(1 - 3 alpha^2)", alpha=(0.05, 0.55)),
        mistakes=[
            ("1", "That holds for independent noise. Here the squares are correlated."),
            ("1 + 2 alpha", "That takes the kurtosis to be 3. The noise's is, but the shocks' is larger."),
            ("(2 alpha)/(1 - 3 alpha^2)", "That is the covariance of the squares. Add the product of their means."),
            (
                "1 + (3 alpha (1 - alpha^2))/(1 - 3 alpha^2)",
                r"The variance of a square is $(\kappa - 1)\,v^2$, and not $\kappa v^2$.",
            ),
        ],
        hints=[r"Condition on the past, which replaces $\varepsilon_t^2$ by $h_t$.", "You will need (21.4)."],
        solution=[
            r"Given the past, $\varepsilon_t^2$ has mean $\omega + \alpha\varepsilon_{t-1}^2$. So "
            r"$$E(\varepsilon_t^2\varepsilon_{t-1}^2) = \omega v + \alpha\,E\varepsilon_{t-1}^4 = "
            r"(1 - \alpha)\,v^2 + \alpha\kappa v^2,$$ and $c = 1 + \alpha(\kappa - 1)$.",
            r"By (21.4), $$\kappa - 1 = \frac{3 - 3\alpha^2 - (1 - 3\alpha^2)}{1 - 3\alpha^2} = "
            r"\frac{2}{1 - 3\alpha^2}.$$",
            r"At $\alpha = 0.5$ this gives $c = 5$, so the significance bounds should be more than twice as wide.",
        ],
    )


@exercise("A changing variance makes heavy tails", Proof)
def changing_variance_kurtosis_proof(draw: Draws) -> Problem:
    return Problem(
        question=r"Let $\varepsilon = \sqrt{h}\,Z$, where $Z$ is standard normal and independent of $h$, and $h$ is "
        r"positive, not constant, and of finite variance. Prove that the kurtosis of $\varepsilon$ exceeds 3.",
        answer=Proof(
            [
                r"By independence, $E\varepsilon = 0$ and $E\varepsilon^2 = E h \cdot E Z^2 = E h$.",
                r"By independence, $E\varepsilon^4 = E h^2 \cdot E Z^4 = 3\,E h^2$.",
                r"The kurtosis is $E\varepsilon^4/(E\varepsilon^2)^2 = 3\,E h^2/(E h)^2$.",
                r"Since $h$ is not constant, $\operatorname{var} h > 0$.",
                r"So $E h^2 = (E h)^2 + \operatorname{var} h > (E h)^2$.",
                "The kurtosis is therefore 3 times a ratio that exceeds 1.",
            ],
            needs={2: [], 3: [1, 2], 4: [], 6: [3, 5]},
            false=[
                (
                    r"Given $h$, the shock is normal, so $E\varepsilon^4 = 3\,(E h)^2$.",
                    r"Given $h$ the fourth moment is $3h^2$. Its average is $3\,E h^2$: square before you average.",
                ),
                (
                    r"Since $Z$ is independent of $h$, so is $\varepsilon^2$.",
                    r"The square is $hZ^2$, whose mean given $h$ is $h$ itself.",
                ),
            ],
        ),
        hints=[r"Write the kurtosis in terms of the moments of $h$. Then compare $E h^2$ with $(E h)^2$."],
        solution=["Nothing here is special to ARCH. Any variance that changes at random makes the tails heavier."],
    )


@exercise("ARCH with two lags", Written)
def arch2_problem(draw: Draws) -> Problem:
    return Problem(
        question=r"Let $\varepsilon_t = \sqrt{h_t}\,Z_t$, with $$h_t = 1 + 0.3\,\varepsilon_{t-1}^2 + "
        r"0.2\,\varepsilon_{t-2}^2,$$ where the $Z_t$ are independent standard normal variables, independent of the "
        "past. You may assume that the process is stationary, with a finite fourth moment.",
        answer=Written(
            [
                Part(
                    r"Show that $\varepsilon_t$ is white noise, and find its variance.",
                    model=r"Given $\mathcal{F}_{t-1}$, the variance $h_t$ is known, so $E(\varepsilon_t \mid "
                    r"\mathcal{F}_{t-1}) = \sqrt{h_t}\,E Z_t = 0$. By the tower rule $E\varepsilon_t = 0$, and for "
                    r"$k \ge 1$, $$E(\varepsilon_t\varepsilon_{t-k}) = E[\varepsilon_{t-k}\,E(\varepsilon_t \mid "
                    r"\mathcal{F}_{t-1})] = 0.$$ In the same way $v = E\varepsilon_t^2 = E h_t = 1 + 0.3v + 0.2v$, so "
                    "$v = 2$.",
                    scheme=[
                        (1, "Shows that the mean is zero."),
                        (2, "Uses the tower rule to show that every autocovariance is zero."),
                        (1, "Finds $v = 2$."),
                    ],
                ),
                Part(
                    "Show that the squares are an AR(2), and find their autocorrelations at lags 1 and 2. Are the "
                    "shocks independent?",
                    model=r"Let $V_t = \varepsilon_t^2 - h_t = h_t(Z_t^2 - 1)$. It has mean zero given the past, and "
                    r"a finite variance, so it is white noise. Adding it to $h_t$ gives $$\varepsilon_t^2 = 1 + "
                    r"0.3\,\varepsilon_{t-1}^2 + 0.2\,\varepsilon_{t-2}^2 + V_t.$$ The Yule-Walker equations are "
                    r"$\rho(1) = 0.3 + 0.2\rho(1)$ and $\rho(2) = 0.3\rho(1) + 0.2$, so $\rho(1) = 0.375$ and "
                    r"$\rho(2) = 0.3125$. Independent shocks would have uncorrelated squares, so these are dependent.",
                    scheme=[
                        (2, "Defines $V_t$, shows that it is white, and writes the autoregression."),
                        (2, "Finds both autocorrelations."),
                        (1, "Concludes that the shocks are dependent."),
                    ],
                ),
                Part(
                    r"You see $\varepsilon_{n-1} = -1$ and $\varepsilon_n = 3$. Forecast the variances of the next "
                    "three shocks.",
                    model=r"Replace each future square by its forecast: $$v_1 = 1 + 0.3 \times 9 + 0.2 \times 1 = "
                    r"3.9,$$$$v_2 = 1 + 0.3 \times 3.9 + 0.2 \times 9 = 3.97,$$$$v_3 = 1 + 0.3 \times 3.97 + 0.2 "
                    r"\times 3.9 "
                    "= 2.971.$$ The forecast rises before it falls towards 2, because the large shock acts twice.",
                    scheme=[(1, "Finds $v_1$."), (2, "Finds $v_2$ and $v_3$, with forecasts for the unknown squares.")],
                ),
                Part(
                    r"Give a 95% prediction interval for $\varepsilon_{n+1}$. Why is the same method only approximate "
                    r"for $\varepsilon_{n+2}$?",
                    model=r"Given the past, $\varepsilon_{n+1}$ is normal, so the interval is $\pm 1.96\sqrt{3.9} = "
                    r"\pm 3.87$. But $h_{n+2}$ depends on $\varepsilon_{n+1}$, which is still random. So "
                    r"$\varepsilon_{n+2}$ is a mixture of normal variables, with heavier tails than a normal one.",
                    scheme=[(1, "Finds the interval."), (2, "Explains that the second shock is a mixture.")],
                ),
            ]
        ),
        hints=["Condition on the past, and then average."],
    )


@exercise("A way to get rich from oil?", Written)
def predictable_oil_problem(draw: Draws) -> Problem:
    x = 100 * ts.returns(ts.datasets.load("oil"))
    e, n = x - x.mean(), len(x)
    r, squares = ts.acf(x, 5).values[1:].round(3), ts.acf(e**2, 5).values[1:].round(3)
    kurtosis, portmanteau = round(float((e**4).mean() / (e**2).mean() ** 2), 2), ts.ljung_box(x, 5)
    factor = 1 + (kurtosis - 1) * squares[0]
    fit = ts.fit_garch(x, arch=1, garch=0)
    mean, omega, alpha = fit.params.round(3)
    return Problem(
        question=[
            f"The {n:,} daily log returns of crude oil from 1999 to 2018, in per cent, have kurtosis {kurtosis}. Here "
            "are their sample autocorrelations, and those of their squares about the mean.",
            pd.DataFrame({"returns": r, "squares": squares}, pd.RangeIndex(1, 6, name="lag")),
            rf"An analyst writes: “The value at lag 1 is outside $\pm 1.96/\sqrt{{n}}$, and Ljung-Box gives "
            f"$Q = {portmanteau.statistic:.1f}$ on five lags, with $p = {portmanteau.pvalue:.3f}$. So the direction "
            "of the price can be predicted.”",
        ],
        answer=Written(
            [
                Part(
                    "Which stylized facts do these figures show? Which of the analyst's assumptions do they refute?",
                    model="The returns are nearly uncorrelated. Their squares are clearly correlated at every lag, "
                    f"which is volatility clustering. The kurtosis of {kurtosis} is well above 3, so the tails are "
                    "heavy. The significance bounds and the Ljung-Box test both assume independent noise, and "
                    "independent values would have uncorrelated squares.",
                    scheme=[
                        (2, "Names the three facts, each with its evidence."),
                        (1, "Says that independence fails."),
                    ],
                ),
                Part(
                    r"Under ARCH, $n \operatorname{var}\hat\rho(k) \approx E(\varepsilon_t^2\varepsilon_{t-k}^2)/v^2$. "
                    r"Show that this is $1 + (\kappa - 1)\,\rho_2(k)$, where $\rho_2$ is the ACF of the squares. Find "
                    "the right bounds at lag 1, and judge the claim.",
                    model=r"The squares have mean $v$ and variance $\kappa v^2 - v^2$. The mean of a product is the "
                    r"product of the means plus the covariance, which is $v^2 + (\kappa - 1)\,v^2\rho_2(k)$. Divide "
                    rf"by $v^2$. At lag 1 we get $1 + {tex(kurtosis - 1)} \times {squares[0]} = {factor:.2f}$, so the "
                    rf"bounds are $\pm 1.96\sqrt{{{factor:.2f}/{n}}} = \pm {1.96 * np.sqrt(factor / n):.3f}$. The "
                    f"value ${r[0]}$ is inside them, and $Q$ is inflated in the same way. Even if it were real, it "
                    f"would explain only {r[0] ** 2:.1%} of the variance.",
                    scheme=[
                        (2, "Derives the formula."),
                        (2, "Finds the bounds, and that lag 1 is not significant."),
                        (1, "Notes that the effect would be tiny in any case."),
                    ],
                ),
                Part(
                    f"An ARCH(1) with normal noise has the estimates `mean` = {mean}, `omega` = {omega} and "
                    f"`alpha1` = {alpha}. Write the model down. Find the kurtosis that it implies, and the ACF of its "
                    "squares at lag 5. Is it adequate?",
                    model=rf"The model is $X_t = {mean} + \sqrt{{h_t}}\,Z_t$, with independent standard normal $Z_t$ "
                    rf"and $$h_t = {omega} + {alpha}\,(X_{{t-1}} - {mean})^2.$$ Its kurtosis is $3(1 - {alpha}^2)/"
                    rf"(1 - 3 \times {alpha}^2) = {3 * (1 - alpha**2) / (1 - 3 * alpha**2):.2f}$, against {kurtosis} "
                    f"in the data. Its squares have the correlation ${alpha}^5 = {alpha**5:.4f}$ at lag 5, against "
                    f"{squares[4]}. It forgets too fast and its tails are too light, so it needs more lags, and "
                    "perhaps heavier noise.",
                    scheme=[
                        (2, "Writes both equations, and the assumption on the noise."),
                        (2, "Finds both implied values."),
                        (1, "Compares them with the data, and suggests a remedy."),
                    ],
                ),
            ]
        ),
        hints=["Under what null hypothesis were the usual bounds derived?"],
    )
