"""Chapter 11: checking a fit, and choosing between fits."""

import math

import numpy as np
import pandas as pd

import tslab as ts
from tslab.arrays import Vector
from tslab.display.blocks import Table
from tslab.display.numbers import bracketed, pvalue, tex
from tslab.exercises.authoring import (
    Choice,
    Draws,
    FittedModel,
    Formula,
    Function,
    Numbers,
    Order,
    Part,
    Problem,
    Proof,
    Written,
    code,
    exercise,
)


@exercise("A portmanteau by hand", Numbers)
def residual_portmanteau(draw: Draws) -> Problem:
    n, (p, q) = draw.pick([40, 50, 60]), draw.pick([(1, 1), (2, 0), (1, 0), (0, 2)])
    r = np.array([draw.sign() * draw.uniform(0.1, 0.25, 2) for _ in range(5)])
    statistic, df = n * (n + 2) * np.sum(r**2 / (n - np.arange(1, 6))), 5 - p - q
    critical = {3: 7.81, 4: 9.49}[df]
    terms = " + ".join(rf"\frac{{{abs(value)}^2}}{{{n - k}}}" for k, value in enumerate(r, 1))
    return Problem(
        question=f"An ARMA({p}, {q}) with a mean is fitted to {n} values. The first five autocorrelations of the "
        f"residuals are ${', '.join(map(str, r))}$. Give the Ljung-Box statistic, and then its degrees of freedom.",
        answer=Numbers([statistic, df], within=0.05, labels=["$Q$", "degrees of freedom"]),
        mistakes=[
            (
                [statistic, 5],
                "$Q$ is right. But these are residuals, and each ARMA coefficient costs a degree of freedom.",
            ),
            ([statistic, df - 1], "$Q$ is right. The mean costs nothing: only the ARMA coefficients count."),
            (
                [n * np.sum(r**2), df],
                "That is Box and Pierce's statistic. Ljung and Box weigh lag $k$ by $(n+2)/(n-k)$.",
            ),
        ],
        hints=[r"$Q = n(n+2)\sum_k \hat\rho(k)^2/(n - k)$."],
        solution=[
            rf"Put $n = {n}$ and the five autocorrelations into $Q = n(n+2)\sum_k \hat\rho_e(k)^2/(n - k)$:"
            rf"$$Q = {n} \times {n + 2} \left({terms}\right) = {statistic:.2f}$$",
            "Each ARMA coefficient costs a degree of freedom, and the mean costs none. "
            rf"There are $5 - {p + q} = {df}$ degrees of freedom, and the 5% point of $\chi^2_{df}$ is {critical}. "
            f"So the model is {'rejected' if statistic > critical else 'not rejected'}.",
            [
                "In code:",
                code(
                    f"r, n = np.array({r.tolist()}), {n}",
                    f"ex.check([n * (n + 2) * np.sum(r**2 / (n - np.arange(1, 6))), 5 - {p + q}])",
                ),
            ],
        ],
    )


@exercise("Narrower significance bounds", Numbers)
def residual_band_ar1(draw: Draws) -> Problem:
    phi, n = draw.uniform(0.3, 0.6), draw.pick([64, 100, 144])
    ratios = np.array([phi**2, 1 - phi**2 + phi**4])
    half = 1.96 * np.sqrt(ratios / n)
    return Problem(
        question=rf"An AR(1) is fitted to {n} values, and $\hat\phi = {phi}$. If the model is right, 95% of residual "
        r"autocorrelations at lag $k$ lie within $\pm b_k$. Find $b_1$ and $b_2$.",
        answer=Numbers(half, within=0.004, labels=["$b_1$", "$b_2$"]),
        mistakes=[
            ([1.96 / n**0.5] * 2, "Those are the bounds for true noise. Fitting makes the residuals' bounds narrower."),
            (half / 1.96, "Those are the standard errors. Multiply by 1.96."),
            (1.96 * ratios / n**0.5, "Take the square root of the whole variance, and not of $n$ alone."),
        ],
        hints=[r"The variance at lag $k$ is $\{1 - (1 - \phi^2)\phi^{2k-2}\}/n$."],
        solution=[
            r"The variance at lag $k$ is $\{1 - (1 - \phi^2)\,\phi^{2k-2}\}/n$, and $b_k$ is 1.96 times its square "
            "root.",
            rf"At lag 1 the variance is $\phi^2/n$, so $b_1 = 1.96 \times {phi}/\sqrt{{{n}}} = {half[0]:.3f}$.",
            rf"At lag 2 it is $(1 - \phi^2 + \phi^4)/n = {tex(ratios[1])}/{n}$, so "
            rf"$b_2 = 1.96\sqrt{{{tex(ratios[1])}/{n}}} = {half[1]:.3f}$. "
            f"That is already close to the plain {1.96 / n**0.5:.3f}.",
            ["In code:", code(f"ex.check(1.96 * np.sqrt((1 - (1 - {phi}**2) * {phi} ** np.array([0, 2])) / {n}))")],
        ],
    )


@exercise("Two more terms", Numbers)
def likelihood_ratio_by_hand(draw: Draws) -> Problem:
    small, gain, p = -draw.uniform(120, 180), draw.uniform(1.2, 4.5), draw.integer(1, 2)
    large, chance = round(small + gain, 1), math.exp(-gain)
    return Problem(
        question=f"On one series, an AR({p}) has log-likelihood ${small}$ and an AR({p + 2}) has ${large}$. Give the "
        r"likelihood-ratio statistic, and then its p-value. You may use $P(\chi^2_2 > c) = e^{-c/2}$.",
        answer=Numbers([2 * gain, chance], labels=["statistic", "p-value"]),
        mistakes=[
            ([gain, math.exp(-gain / 2)], "The statistic is twice the gain in log-likelihood."),
            ([2 * gain, 1 - chance], "The p-value is the chance of a larger statistic, not of a smaller one."),
        ],
        hints=["The larger model has two more parameters, so there are two degrees of freedom."],
        solution=[
            rf"The statistic is twice the gain in log-likelihood: $2(\ell_1 - \ell_0) = 2({large} - "
            f"{bracketed(small)}) = {2 * gain:.1f}$.",
            f"The AR({p}) is the AR({p + 2}) with two coefficients set to zero, so the statistic is compared with "
            rf"$\chi^2_2$. The p-value is $e^{{-{2 * gain:.1f}/2}} = {chance:.3f}$. "
            f"At 5% the extra terms are {'' if chance < 0.05 else 'not '}significant.",
            f"AIC asks only for a statistic above 4, so it prefers the {'larger' if gain > 2 else 'smaller'} model.",
            [
                "In code:",
                code(f"statistic = 2 * ({large} + {-small})", "ex.check([statistic, np.exp(-statistic / 2)])"),
            ],
        ],
    )


def _criteria(loglik: float, k: int, n: int) -> list[float]:
    aic = -2 * loglik + 2 * k
    return [aic, aic + 2 * k * (k + 1) / (n - k - 1), -2 * loglik + k * math.log(n)]


@exercise("Three criteria", Numbers)
def criteria_by_hand(draw: Draws) -> Problem:
    loglik, n, p, q = -draw.uniform(40, 70), draw.integer(25, 40), draw.integer(1, 2), draw.integer(1, 2)
    k, m = p + q + 2, n - 1
    aic, aicc, bic = _criteria(loglik, k, m)
    return Problem(
        question=f"An ARIMA({p}, 1, {q}) with drift is fitted to {n} values, and has log-likelihood ${loglik}$. "
        "Find AIC, AICc and BIC.",
        answer=Numbers([aic, aicc, bic], within=0.02, labels=["AIC", "AICc", "BIC"]),
        mistakes=[
            (_criteria(loglik, k - 1, m), r"You are one parameter short. The drift and $\sigma^2$ both count."),
            (_criteria(loglik, k - 2, m), r"The drift and $\sigma^2$ are parameters too."),
            (_criteria(loglik, k, n), "AIC is right. The likelihood is of the differences, and there is one fewer."),
        ],
        hints=["Count every estimated parameter in $k$, and only the values left after differencing in $n$."],
        solution=[
            rf"There are $k = {k}$ parameters: {p + q} coefficients, the drift and $\sigma^2$. The likelihood is of "
            f"the differences, so $n = {n} - 1 = {m}$.",
            r"Put these into $-2\ell + 2k$, then add $2k(k + 1)/(n - k - 1)$, and last find $-2\ell + k\log n$."
            rf"$$\mathrm{{AIC}} = {-2 * loglik:.1f} + 2 \times {k} = {aic:.2f}$$"
            rf"$$\mathrm{{AICc}} = {aic:.2f} + \frac{{2 \times {k} \times {k + 1}}}{{{m - k - 1}}} = {aicc:.2f}$$"
            rf"$$\mathrm{{BIC}} = {-2 * loglik:.1f} + {k} \log {m} = {bic:.2f}$$",
        ],
    )


@exercise("The price of a useless term", Numbers)
def chance_of_overfitting(draw: Draws) -> Problem:
    n = 10 * draw.integer(3, 40)
    by_aic, by_bic = math.exp(-2), 1 / n
    return Problem(
        question=f"The truth is an AR(1). You compare it with an AR(3), on {n} values. What is the chance that AIC "
        r"prefers the AR(3), and that BIC does? Use the large-sample law, with $P(\chi^2_2 > c) = e^{-c/2}$.",
        answer=Numbers([by_aic, by_bic], within=0.001, labels=["AIC", "BIC"]),
        mistakes=[
            ([math.exp(-1), n**-0.5], "There are two extra parameters, and each pays the penalty."),
            ([0.05, 0.05], "A criterion is not a test at 5%. Its threshold is the difference in penalties."),
        ],
        hints=[r"The larger model wins when $2(\ell_1 - \ell_0)$ exceeds the extra penalty."],
        solution=[
            r"A criterion prefers the AR(3) when $2(\ell_1 - \ell_0)$ exceeds the penalty for its two extra "
            r"parameters. Both are really zero, so $2(\ell_1 - \ell_0)$ is close to $\chi^2_2$.",
            r"AIC's extra penalty is $2 \times 2 = 4$, which is exceeded with chance "
            rf"$e^{{-2}} = {by_aic:.3f}$, however long the series.",
            rf"BIC's is $2 \log n$, so the chance is $e^{{-\log n}} = 1/{n} = {by_bic:.4f}$. That goes to zero as $n$ "
            "grows.",
        ],
    )


@exercise("What may be compared?", Choice)
def comparable_by_aic(draw: Draws) -> Problem:
    fair = [
        "an AR(2) and an MA(1), both fitted to $X_t$",
        "an ARIMA(1, 1, 0) with drift and an ARIMA(0, 1, 2) without, both fitted to $X_t$",
        r"an ARMA(1, 1) and an AR(3), both fitted to $\log X_t$",
    ]
    unfair = {
        "an AR(2) and an ARIMA(1, 1, 0), both fitted to $X_t$": "One likelihood is of the values, and the other of "
        "their differences.",
        r"an AR(1) fitted to $X_t$ and an AR(1) fitted to $\log X_t$": "The densities are of different quantities.",
        "an AR(1) fitted to all of $X_t$ and an AR(2) fitted to its last half": "One likelihood has twice the terms.",
    }
    right, wrong = draw.sample(fair, 2), draw.sample(unfair, 2)
    return Problem(
        question="All the fits below are by exact maximum likelihood. For which pairs does it make sense to compare "
        "the values of AIC, as they stand?",
        answer=Choice(draw.shuffled([*right, *wrong]), right),
        mistakes=[
            *((option, f"Look again at {option}. {unfair[option]}") for option in wrong),
            *(
                (option, "AIC does not need one model to contain the other. It needs the same data.")
                for option in right
            ),
        ],
        hints=["A likelihood is a density of some numbers. Are they the same numbers in both fits?"],
        solution=[
            "AIC compares densities of the same data. The models need not be nested.",
            *(f"It can compare {option}: both likelihoods are densities of the same numbers." for option in right),
            *(f"It cannot compare {option}. {unfair[option]}" for option in wrong),
        ],
    )


def _shocks(x: Vector, phi: float, theta: float) -> Vector:
    z = np.array(x, float)
    for t in range(1, len(z)):
        z[t] = x[t] - phi * x[t - 1] - theta * z[t - 1]
    return z


@exercise("Residuals by recursion", Function)
def arma11_residual_recursion(draw: Draws) -> Problem:
    def residuals(x: Vector, phi: float, theta: float) -> Vector:
        return _shocks(x, phi, theta)

    phi, theta = draw.uniform(0.5, 0.9), draw.uniform(0.2, 0.4)
    short = np.array([1.0, 2.0, 0.0])
    return Problem(
        question="Write `residuals(x, phi, theta)`, to recover the shocks of a zero-mean ARMA(1, 1) from the array "
        "`x`. Take the value and the shock before the series began as 0. For instance, with `x` = `[1, 2, 0]`, "
        f"`residuals(x, {phi}, {theta})` is `{_shocks(short, phi, theta).round(3).tolist()}`.",
        answer=Function(residuals, [(short, phi, theta), (draw.noise(8).round(2), -phi, theta), (short, 0.0, -theta)]),
        mistakes=[
            (
                lambda x, phi, theta: _shocks(x, phi, -theta),
                r"$\theta Z_{t-1}$ changes sign as it crosses the equation.",
            ),
            (
                lambda x, phi, theta: _shocks(x, phi + theta, 0),
                r"$\theta$ multiplies the last shock, not the last value.",
            ),
        ],
        hints=[r"Solve $X_t = \phi X_{t-1} + Z_t + \theta Z_{t-1}$ for $Z_t$, and work forwards."],
        solution=[
            r"Each shock needs the one before it: $Z_t = X_t - \phi X_{t-1} - \theta Z_{t-1}$."
            + code("""
                def residuals(x, phi, theta):
                    z = [x[0]]
                    for before, now in zip(x[:-1], x[1:]):
                        z.append(now - phi * before - theta * z[-1])
                    return z

                ex.check(residuals)
            """),
            r"The error from starting at 0 is multiplied by $-\theta$ at each step, so it dies away if $|\theta| < 1$.",
        ],
    )


@exercise("Mend the model", FittedModel)
def mend_by_overfitting(draw: Draws) -> Problem:
    ar, ma = draw.pick([([1.0, -0.6], []), ([0.9, -0.5], []), ([0.6], [0.8]), ([0.7], [0.7])])
    x = pd.Series(50 + draw.arma(300, ar, ma), name="x").round(2)
    first = ts.fit_arima(x, (1, 0, 0))
    check = first.overfit()
    fit, other = sorted(check.fits.values(), key=lambda each: each.aicc)
    return Problem(
        question="A colleague has fitted an AR(1) with a mean to `ex.data`. Check that fit. Then add the one term "
        "that helps most, and give the new fit.",
        data=x,
        answer=FittedModel(fit),
        mistakes=[
            (first, "That is the colleague's model. Look at its `diagnose()`."),
            (other, "That term helps, but the other helps more. Compare the two rows of `overfit()`."),
        ],
        hints=["`fit.diagnose()` shows what is wrong, and `fit.overfit()` tries each further term."],
        solution=[
            "If the AR(1) were adequate its residuals would be white noise, so look first at their ACF and at the "
            f"Ljung-Box test. They have ${tex(ts.acf(first.residuals, 2)[1], 2)}$ at lag 1 and "
            f"${tex(ts.acf(first.residuals, 2)[2], 2)}$ at lag 2, and the test gives "
            f"{pvalue(ts.ljung_box(first).pvalue)}.",
            "Add an AR term and an MA term in turn, and never both at once, since those could cancel. The two new "
            "models are not nested in each other, so compare them by a criterion.",
            [
                f"Of the two models with one more term, {fit._name} has AICc {fit.aicc:.1f} and {other._name} has "
                f"{other.aicc:.1f}, against {first.aicc:.1f} before.",
                code("ts.fit_arima(ex.data, (1, 0, 0)).overfit()", f"ex.check(ts.fit_arima(ex.data, {fit.order}))"),
            ],
            f"Check the new fit in its turn: its residuals give {pvalue(ts.ljung_box(fit).pvalue)}.",
        ],
    )


@exercise("How far back do sunspots reach?", Order)
def sunspot_order_by_criteria(draw: Draws) -> Problem:
    start, years = draw.integer(0, 150), draw.pick([80, 100, 120])
    x = np.sqrt(ts.datasets.load("sunspots").iloc[start : start + years])
    fits = {p: ts.fit_arima(x, (p, 0, 0)) for p in range(1, 10)}
    by_aicc, by_bic = min(fits, key=lambda p: fits[p].aicc), min(fits, key=lambda p: fits[p].bic)
    scores = [[str(p), f"{fit.aicc:.1f}", f"{fit.bic:.1f}"] for p, fit in fits.items()]
    return Problem(
        question=f"`ex.data` holds the square roots of {years} yearly sunspot numbers. Fit autoregressions of orders 1 "
        "to 9, with a mean, by maximum likelihood. Which order $a$ does AICc choose, and which $b$ does BIC?",
        data=x,
        output=lambda: [
            f"These are the maximized log-likelihoods of the nine fits to the {years} values.",
            Table(["order", "log-likelihood"], [[str(p), f"{fit.loglik:.3f}"] for p, fit in fits.items()]),
        ],
        answer=Order(a=by_aicc, b=by_bic),
        mistakes=[
            ((by_bic, by_aicc), "The other way round. BIC has the heavier penalty, and so the smaller model."),
            ((9, 9), "The largest model always has the highest likelihood. Look for the least criterion."),
            ((1, 1), "The best model has the smallest criterion, not the largest."),
        ],
        hints=["Each fit has `.aicc` and `.bic`. `ts.compare(*fits)` sets them side by side."],
        solution=[
            r"An AR($p$) with a mean has $k = p + 2$ parameters, with $\sigma^2$. For $p = 2$, $\ell = "
            rf"{fits[2].loglik:.2f}$, so $$\mathrm{{AICc}} = {-2 * fits[2].loglik:.2f} + 8 + 40/{years - 5} = "
            rf"{fits[2].aicc:.1f},$$$$\mathrm{{BIC}} = {-2 * fits[2].loglik:.2f} + 4\log {years} = "
            f"{fits[2].bic:.1f}.$$",
            ["Do the same for all nine, and find the least in each column.", Table(["order", "AICc", "BIC"], scores)],
            [
                "Here the two agree." if by_aicc == by_bic else "BIC's heavier penalty stops it sooner.",
                code(
                    "fits = {p: ts.fit_arima(ex.data, (p, 0, 0)) for p in range(1, 10)}",
                    "ex.check(min(fits, key=lambda p: fits[p].aicc), min(fits, key=lambda p: fits[p].bic))",
                ),
            ],
        ],
    )


@exercise("Two residual autocorrelations, tied together", Formula)
def residual_acf_correlation_formula(draw: Draws) -> Problem:
    return Problem(
        question=r"An AR(1) is fitted to $n$ values of an AR(1) with $0 < \phi < 1$. For large $n$, the vector of "
        r"residual autocorrelations has the covariance matrix $(I - vv^\top/v^\top v)/n$, where $v_k = \phi^{k-1}$ for "
        r"$k = 1, 2, \dots$. Derive the correlation between $\hat\rho_e(1)$ and $\hat\rho_e(2)$.",
        answer=Formula("-(1 - phi^2)/sqrt(1 - phi^2 + phi^4)", phi=(0.1, 0.9), n=range(50, 60)),
        mistakes=[
            ("-(phi (1 - phi^2))/n", "That is the covariance. Divide it by both standard errors."),
            ("-phi (1 - phi^2)", r"The standard errors are less than $1/\sqrt{n}$. Take them from the diagonal."),
            ("(1 - phi^2)/sqrt(1 - phi^2 + phi^4)", r"Off the diagonal $I$ is zero, which leaves a minus sign."),
        ],
        hints=[
            r"$v^\top v$ is a geometric series.",
            "You need three entries of the matrix: two variances and a covariance.",
        ],
        solution=[
            r"$v^\top v = 1 + \phi^2 + \phi^4 + \dots = 1/(1 - \phi^2)$, and $v$ begins $1, \phi$.",
            r"So $n$ times the variances are $1 - (1 - \phi^2) = \phi^2$ and $1 - (1 - \phi^2)\,\phi^2$, and $n$ times "
            r"the covariance is $-(1 - \phi^2)\,\phi$.",
            r"In the correlation $n$ cancels, and so does $\phi$, which is positive: "
            r"$$\frac{-(1 - \phi^2)\,\phi}{\phi\sqrt{1 - \phi^2 + \phi^4}}.$$ At $\phi = 0.5$ this is $-0.83$.",
        ],
    )


@exercise("BIC never chooses the larger model", Proof)
def bic_smaller_model_proof(draw: Draws) -> Problem:
    return Problem(
        question=r"Several models, not necessarily nested, are fitted to the same $n \ge 8$ values. AIC chooses one "
        r"with $k_A$ parameters and log-likelihood $\ell_A$, and BIC one with $k_B$ and $\ell_B$. Prove that $k_B \le "
        "k_A$.",
        answer=Proof(
            [
                r"No model has a smaller AIC than AIC's choice, so $-2\ell_A + 2k_A \le -2\ell_B + 2k_B$.",
                r"No model has a smaller BIC than BIC's choice, so $-2\ell_B + k_B\log n \le -2\ell_A + k_A\log n$.",
                r"Adding the two inequalities cancels the log-likelihoods, and leaves $(\log n - 2)(k_B - k_A) \le 0$.",
                r"Since $n \ge 8 > e^2$, we have $\log n - 2 > 0$.",
                r"Dividing by a positive number keeps an inequality, so $k_B \le k_A$.",
            ],
            needs={2: [], 3: [1, 2], 4: [], 5: [3, 4]},
            false=[
                (
                    "Of any two of the models, the one with more parameters has the higher log-likelihood.",
                    "That holds when one is nested in the other. Otherwise a small model may well fit better.",
                ),
                (
                    r"Each criterion is least at its own choice, so $-2\ell_B + k_B\log n \le -2\ell_A + 2k_A$.",
                    "That compares one model's BIC with another's AIC. Every BIC here exceeds the least AIC.",
                ),
            ],
        ),
        hints=["Write down what it means for each choice to beat the other by its own criterion."],
        solution=["Each choice gives one inequality, and their sum has no likelihood in it."],
    )


@exercise("The residuals of a wrong model", Written)
def wrong_model_residuals_problem(draw: Draws) -> Problem:
    return Problem(
        question=r"The truth is an invertible MA(1), $X_t = Z_t + \theta Z_{t-1}$, whose shocks are independent "
        r"$N(0, \sigma^2)$. It has variance $\gamma(0)$ and $\rho(1) = \rho$. An analyst fits an AR(1) with mean zero, "
        "by least squares, to a long record.",
        answer=Written(
            [
                Part(
                    r"Show that $\hat\phi$ tends to $\rho$, and find the variance of the residuals $e_t = X_t - \rho "
                    "X_{t-1}$.",
                    model=r"$\hat\phi = \sum X_t X_{t-1}/\sum X_{t-1}^2$. Divided by $n$, the two sums tend to "
                    r"$\gamma(1)$ and $\gamma(0)$, so $\hat\phi$ tends to $\rho$. Then $$\gamma_e(0) = \gamma(0) - "
                    r"2\rho\gamma(1) + \rho^2\gamma(0) = (1 - \rho^2)\,\gamma(0).$$",
                    scheme=[(1, "Writes down the estimator."), (1, "Takes its limit."), (1, "Finds the variance.")],
                ),
                Part(
                    r"Show that the residuals have $\rho_e(1) = \rho^3/(1 - \rho^2)$ and $\rho_e(2) = -\rho^2/(1 - "
                    r"\rho^2)$, and find the later autocorrelations.",
                    model=r"Expanding the covariance of $X_t - \rho X_{t-1}$ with $X_{t-k} - \rho X_{t-k-1}$ gives "
                    r"$$\gamma_e(k) = (1 + \rho^2)\,\gamma(k) - \rho\gamma(k-1) - \rho\gamma(k+1).$$ Now $\gamma(1) = "
                    r"\rho\gamma(0)$, and $\gamma(k) = 0$ beyond. So $\gamma_e(1) = (\rho + \rho^3 - \rho)\,\gamma(0) "
                    r"= \rho^3\gamma(0)$ and $\gamma_e(2) = -\rho^2\gamma(0)$, while every term vanishes for $k \ge "
                    r"3$. Divide by $\gamma_e(0)$.",
                    scheme=[
                        (2, "Expands the covariance."),
                        (2, "Reaches lags 1 and 2."),
                        (1, "Finds zero from lag 3."),
                    ],
                ),
                Part(
                    r"Take $\theta = 0.5$ and $n = 200$. Compare those two autocorrelations with the plain 95% "
                    "significance bounds, and with the bounds that hold for the residuals of a correct AR(1).",
                    model=[
                        r"$\rho = 0.5/1.25 = 0.4$, so $\rho_e(1) = 0.064/0.84 = 0.076$ and $\rho_e(2) = -0.16/0.84 = "
                        r"-0.190$. The plain bounds are $\pm 1.96/\sqrt{200} = \pm 0.139$, which catch only lag 2. The "
                        r"true bounds are $\pm 0.139 \times 0.4 = \pm 0.055$ at lag 1, and $\pm "
                        r"0.139\sqrt{1 - 0.84 \times 0.16} = \pm 0.129$ at lag 2. They catch both.",
                        code(
                            "e = ts.ARMA(ma=np.convolve([1, 0.5], [1, -0.4])[1:])",
                            "assert np.allclose(e.acf(3).values[1:], [0.076, -0.190, 0], atol=0.0005)",
                        ),
                    ],
                    scheme=[
                        (1, "Finds both autocorrelations."),
                        (1, "Compares them with the plain bounds."),
                        (2, "Finds the true bounds, and sees that lag 1 is now outside."),
                    ],
                ),
                Part(
                    "With the same numbers, by about how much would AIC prefer the MA(1)? Would BIC differ? Could a "
                    "likelihood-ratio test compare the two models?",
                    model=r"The AR(1) leaves the variance $0.84 \times 1.25\,\sigma^2 = 1.05\,\sigma^2$, and the MA(1) "
                    r"leaves $\sigma^2$. Apart from a constant $-2\ell \approx n\log\hat\sigma^2$, so the gap is about "
                    r"$200\log 1.05 = 9.8$. The models have equally many parameters, so every criterion gives that "
                    "same gap. Neither is nested in the other, so the test does not apply, though each could be tested "
                    "against an ARMA(1, 1).",
                    scheme=[
                        (2, "Finds the gap."),
                        (1, "Says that the penalties cancel."),
                        (1, "Says that they are not nested."),
                    ],
                ),
            ]
        ),
        hints=["The residuals are a filter of the series. Write their autocovariances in terms of its own."],
    )


@exercise("Criticize a choice of model", Written)
def criticize_model_choice_problem(draw: Draws) -> Problem:
    fits = [
        ["AR(1)", "-172.4", "20.4"],
        ["AR(2)", "-166.9", "9.6"],
        ["AR(3)", "-165.6", "7.0"],
        ["ARMA(3, 1)", "-163.7", "5.2"],
        ["AR(2) for the logs", "95.3", "10.8"],
    ]
    scores = []
    for k, (name, loglik, _) in enumerate(fits[:3], 3):
        penalties = (2, 2 * math.log(math.log(120)), math.log(120))
        scores.append([name, str(k), *(f"{-2 * float(loglik) + k * each:.1f}" for each in penalties)])
    return Problem(
        question=[
            "Five models, each with a mean, were fitted to 120 positive values by exact maximum likelihood. $Q$ is the "
            r"Ljung-Box statistic of the residuals, with 12 lags. The 5% points of $\chi^2$ on 1, 2, 9, 10, 11 and 12 "
            "degrees of freedom are 3.84, 5.99, 16.92, 18.31, 19.68 and 21.03.",
            Table(["model", "log-likelihood", "$Q$"], fits),
        ],
        answer=Written(
            [
                Part(
                    "The analyst says that the AR(1) is adequate, since 20.4 is below 21.03. Is it? Test the AR(2) "
                    "too.",
                    model="No. Each fitted ARMA coefficient costs a degree of freedom, so the AR(1) has $12 - 1 = 11$, "
                    "and $20.4 > 19.68$ rejects it. The AR(2) has 10, and $9.6 < 18.31$, so it passes. That shows only "
                    "that we have found no autocorrelation in its residuals.",
                    scheme=[
                        (1, "Subtracts the coefficients, and not the mean."),
                        (1, "Rejects the AR(1)."),
                        (1, "Passes the AR(2)."),
                    ],
                ),
                Part(
                    "Test the AR(1) against the AR(2), and the AR(2) against the AR(3), by likelihood ratios.",
                    model=r"Each pair is nested, and differs by one parameter, so compare $2(\ell_1 - \ell_0)$ with "
                    r"3.84. The first is $2(172.4 - 166.9) = 11.0$, so $\phi_2$ is needed. The second is $2(166.9 - "
                    r"165.6) = 2.6$, so $\phi_3$ is not.",
                    scheme=[(1, r"Uses $\chi^2_1$."), (1, "Keeps the second lag."), (1, "Drops the third.")],
                ),
                Part(
                    "Find AIC, the Hannan-Quinn criterion and BIC for the first three models. Which would you choose, "
                    "and why do the criteria differ?",
                    model=[
                        r"With the mean and $\sigma^2$, $k = p + 2$. The penalties for a parameter are 2, "
                        r"$2\log\log 120 = 3.13$ and $\log 120 = 4.79$.",
                        Table(["model", "$k$", "AIC", "HQIC", "BIC"], scores),
                        r"The third lag lowers $-2\ell$ by 2.6, which pays AIC's penalty and neither of the others. So "
                        "AIC chooses the AR(3), but by only 0.6, and the others the AR(2). Take the AR(2): it passes "
                        "its checks, and is the more parsimonious.",
                    ],
                    scheme=[
                        (1, "Counts the parameters."),
                        (3, "Finds the three criteria, for a mark each."),
                        (1, "Explains the disagreement by the penalties, and makes a reasoned choice."),
                    ],
                ),
                Part(
                    "The analyst adds that (i) the ARMA(3, 1) is significantly better than the AR(2), since $6.4 > "
                    "5.99$, and (ii) the model for the logs is by far the best, since its AIC is least. Criticize "
                    "both.",
                    model=[
                        "(i) An AR term and an MA term were added together. If the AR(2) is true, any common factor "
                        "gives the same process, so the parameters are not identifiable and the statistic is not "
                        r"$\chi^2_2$. Add one term at a time.",
                        "(ii) That likelihood is a density of the logs, and the others are densities of the values. "
                        "Their difference depends even on the units of measurement. Compare forecasts on one scale "
                        r"instead, or first subtract $\sum \log x_t$ from the log-likelihood of the logs, to make it "
                        "one of the values.",
                    ],
                    scheme=[
                        (2, "Names the common factor, and says that the test is not valid."),
                        (2, "Says that the data differ, and gives a fair comparison."),
                    ],
                ),
            ]
        ),
        hints=["Ask of each comparison whether the models are nested, and whether they are of the same data."],
    )
