"""Chapter 23: risk and stochastic volatility."""

import numpy as np
import pandas as pd
from scipy.special import ndtri, stdtrit

import tslab as ts
from tslab.display.numbers import tex
from tslab.exercises.authoring import (
    Choice,
    Draws,
    Formula,
    Number,
    Numbers,
    Part,
    Problem,
    Proof,
    Written,
    code,
    exercise,
)


def _garch_returns(draw: Draws, n: int) -> pd.Series:
    x, h = draw.noise(n), 1.0
    for t in range(n):
        x[t] *= np.sqrt(h)
        h = 0.04 + 0.12 * x[t] ** 2 + 0.84 * h
    return pd.Series(x.round(3), name="return")


@exercise("The variance of a week", Numbers)
def variance_of_a_week(draw: Draws) -> Problem:
    omega, alpha, beta, first = draw.uniform(0.1, 0.2), draw.uniform(0.05, 0.1, 2), 0.8, draw.integer(4, 9)
    p = alpha + beta
    usual = omega / (1 - p)
    variances = usual + p ** np.arange(5) * (first - usual)
    late = usual + p * (variances - usual)
    return Problem(
        question=rf"Daily returns are GARCH(1,1), with $\omega = {omega}$, $\alpha = {alpha}$ and $\beta = {beta}$. "
        f"It is Sunday, and Monday's variance is known to be {first}. Find the expected variance of Friday's return, "
        "and the variance of the total return of the five days.",
        answer=Numbers([variances[-1], variances.sum()], within=0.02, labels=["Friday", "total"]),
        mistakes=[
            ([variances[-1], 5 * first], "Friday is right. Only Monday has Monday's variance: add up all five."),
            ([late[-1], late.sum()], "That is a day too far. Friday is four steps after Monday."),
            ([late[-1], variances.sum()], "The total is right, but Friday is four steps after Monday, not five."),
        ],
        hints=[r"Each day, the gap to $\omega/(1 - \alpha - \beta)$ shrinks by the factor $\alpha + \beta$."],
        solution=[
            rf"The persistence is ${tex(p)}$, and the long-run variance is ${omega}/{tex(1 - p)} = {tex(usual)}$.",
            rf"Monday's gap is ${first} - {tex(usual)} = {tex(first - usual)}$. Friday is four steps later, so by "
            rf"(23.1) its variance is ${tex(usual)} + {tex(p)}^4 \times {tex(first - usual)} = {tex(variances[-1])}$.",
            "The returns are uncorrelated, so the five variances add: "
            f"$${' + '.join(map(tex, variances))} = {tex(variances.sum())}.$$",
        ],
    )


@exercise("Value at risk and shortfall", Numbers)
def normal_value_at_risk(draw: Draws) -> Problem:
    mean, variance = draw.uniform(0.05, 0.15, 2), draw.uniform(2.0, 6.0)
    q = float(ndtri(0.99))
    factors, spread = np.array([q, np.exp(-(q**2) / 2) / np.sqrt(2 * np.pi) / 0.01]), np.sqrt(variance)
    answer = factors * spread - mean
    return Problem(
        question=f"Given the past, tomorrow's return in per cent is normal with mean {mean} and variance {variance}. "
        "Find its 99% value at risk and its 99% expected shortfall.",
        answer=Numbers(answer, within=0.02, labels=["VaR", "ES"]),
        mistakes=[
            (factors * variance - mean, "Multiply by the standard deviation, not by the variance."),
            (factors * spread + mean, "A positive mean return makes the loss smaller, so subtract it."),
            (-answer, "Those are returns. Both measures are losses, and so are positive here."),
        ],
        hints=["Only the lower tail counts: 1% of a standard normal lies below $-2.326$.", "Use (23.4) and (23.5)."],
        solution=[
            rf"The standard deviation is $\sqrt{{{variance}}} = {tex(spread)}$.",
            rf"The 99% point of the noise is $q = {tex(q)}$. By (23.4), the value at risk is "
            rf"${tex(q)} \times {tex(spread)} - {mean} = {tex(answer[0])}$.",
            rf"The mean of the noise beyond $q$ is $f(q)/0.01 = {tex(factors[1] / 100)}/0.01 = {tex(factors[1])}$. By "
            "(23.5), the expected shortfall is "
            rf"${tex(factors[1])} \times {tex(spread)} - {mean} = {tex(answer[1])}$.",
        ],
    )


@exercise("Heavy tails, at two levels", Numbers)
def t_value_at_risk(draw: Draws) -> Problem:
    nu, spread = draw.integer(4, 7), draw.uniform(1.2, 2.5)
    raw, shrink, normal = stdtrit(nu, [0.95, 0.99]), np.sqrt(1 - 2 / nu), spread * ndtri([0.95, 0.99])
    answer = spread * shrink * raw
    return Problem(
        question=f"A return has mean zero and standard deviation {spread}, and its noise is $t$ on {nu} degrees of "
        f"freedom. Tables of Student's $t_{nu}$ give the 95% and 99% points as {raw[0]:.3f} and {raw[1]:.3f}. Find the "
        "95% and the 99% value at risk. Before you start, guess whether each exceeds its value for normal noise.",
        answer=Numbers(answer, within=0.02, labels=["95% VaR", "99% VaR"]),
        mistakes=[
            (spread * raw, r"Student's $t$ has variance $\nu/(\nu - 2)$. The noise must be scaled to variance 1."),
            (normal, "Those are for normal noise."),
        ],
        hints=[r"The noise is Student's $t$ times $\sqrt{(\nu - 2)/\nu}$."],
        solution=[
            rf"Student's $t_{nu}$ has variance ${nu}/{nu - 2}$, so the noise is "
            rf"$\sqrt{{{nu - 2}/{nu}}} = {tex(shrink)}$ "
            "times it.",
            "The mean is zero, so by (23.4) each value at risk is the noise's quantile times the standard deviation: "
            + "".join(
                rf"$${point:.3f} \times {tex(shrink)} \times {spread} = {tex(loss, 3)}$$"
                for point, loss in zip(raw, answer, strict=True)
            ),
            f"Normal noise gives ${tex(normal[0], 3)}$ and ${tex(normal[1], 3)}$. At a given variance, more weight in "
            "the far tail means less at middling distances, so the 95% value at risk goes down.",
        ],
    )


@exercise("Kupiec's test by hand", Number)
def kupiec_by_hand(draw: Draws) -> Problem:
    n = 250 * draw.integer(2, 4)
    k = n // 100 + draw.integer(3, 9)
    terms = k * np.log(k / (0.01 * n)), (n - k) * np.log((n - k) / (0.99 * n))
    ratio = 2 * sum(terms)
    return Problem(
        question=f"A 99% value at risk was breached on {k} of {n} days. Find Kupiec's likelihood-ratio statistic.",
        answer=Number(ratio, within=0.02),
        mistakes=[
            (ratio / 2, "That is the difference of the log-likelihoods. The statistic is twice it."),
            (2 * terms[0], "The days without a breach count too."),
            (ratio / np.log(10), "Use natural logarithms."),
        ],
        hints=[r"For each kind of day, take observed $\times \log$(observed/expected). Add, and double."],
        solution=[
            f"We expect ${tex(0.01 * n)}$ breaches and ${tex(0.99 * n)}$ other days. So"
            rf"$$\mathrm{{LR}} = 2\left[{k} \log\frac{{{k}}}{{{tex(0.01 * n)}}} + {n - k} \log\frac{{{n - k}}}"
            rf"{{{tex(0.99 * n)}}}\right].$$",
            rf"With natural logarithms, that is $2\,({terms[0]:.3f} - {-terms[1]:.3f}) = {tex(ratio, 3)}$.",
            f"That is {'above' if ratio > 3.841 else 'below'} 3.84, so the test "
            f"{'rejects' if ratio > 3.841 else 'does not reject'} at 5%. The library agrees:",
            code(
                f"x = np.where(np.arange({n}) < {k}, -2, 0)",
                'ex.check(ts.RiskBacktest(x, 1, 0.99).tests["kupiec"].statistic)',
            ),
        ],
    )


@exercise("Reading a record of breaches", Choice)
def reading_breaches(draw: Draws) -> Problem:
    options = ["Kupiec's test alone.", "Christoffersen's test alone.", "Both tests.", "Neither test."]
    many, bunched = draw.pick([(True, False), (False, True), (True, True), (False, False)])
    count = draw.integer(20, 23) if many else draw.integer(9, 11)
    days = np.array([40 * slot + draw.integer(1, 30) for slot in sorted(draw.sample(range(25), count))])
    if bunched:
        days = np.array([days[i - i % 3] + i % 3 for i in range(count)])
    tests = ts.RiskBacktest(np.where(np.isin(np.arange(1, 1001), days), -2, 0), 1).tests
    rate, clusters = tests["kupiec"], tests["christoffersen"]
    right = options[[3, 0, 1, 2][rate.rejects() + 2 * clusters.rejects()]]
    advice = "Ask two separate questions. Is the count far from 10? Do breaches fall on neighbouring days?"
    return Problem(
        question=f"In 1,000 days, a 99% value at risk was breached on days {', '.join(map(str, days))}. "
        "Without computing them, which tests reject it at 5%?",
        answer=Choice(options, right),
        mistakes=[(option, advice) for option in options if option != right],
        hints=["The count should be 10, with a standard deviation of about 3."],
        solution=[
            f"There are {count} breaches. {rate._sentence()}",
            f"Of these, {(np.diff(days) == 1).sum()} come the day after another. {clusters._sentence()}",
        ],
    )


@exercise("The moments of stochastic volatility", Numbers)
def sv_moments(draw: Draws) -> Problem:
    gamma0, phi, sigma = -draw.uniform(0.02, 0.06, 2), draw.uniform(0.88, 0.95, 2), draw.uniform(0.2, 0.3, 2)
    mu, s2 = gamma0 / (1 - phi), sigma**2 / (1 - phi**2)

    def moments(mean: float, variance: float) -> list[float]:
        return [np.exp(mean + variance / 2), 3 * np.exp(variance)]

    return Problem(
        question=rf"Returns are $X_t = e^{{h_t/2}} Z_t$, where $h_t = {gamma0} + {phi} h_{{t-1}} + {sigma} \eta_t$, "
        r"and $Z$ and $\eta$ are independent standard normal noises. Find the variance and the kurtosis of $X_t$.",
        answer=Numbers(moments(mu, s2), within=0.01, labels=["variance", "kurtosis"]),
        mistakes=[
            (moments(gamma0, s2), r"The constant in the equation is not the mean of $h$. Divide it by $1 - \phi$."),
            (moments(mu, sigma**2), r"The variance of $h$ is that of its shocks, divided by $1 - \phi^2$."),
            ([np.exp(mu), 3 * np.exp(s2)], r"The kurtosis is right, but $E e^h$ is larger than $e^{E h}$."),
        ],
        hints=["First find the mean and the variance of the AR(1).", "Then use Theorem 23.4."],
        solution=[
            rf"The log variance is an AR(1). Its mean is the intercept over $1 - \phi$, so "
            rf"$\mu = {gamma0}/{tex(1 - phi)} = {tex(mu)}$. Its variance is "
            rf"$s^2 = {sigma}^2/(1 - {phi}^2) = {tex(s2)}$.",
            rf"By Theorem 23.4, the returns have variance $e^{{\mu + s^2/2}} = e^{{{tex(mu + s2 / 2)}}} = "
            f"{tex(moments(mu, s2)[0])}$.",
            f"Their kurtosis is $3 e^{{s^2}} = 3 e^{{{tex(s2)}}} = {tex(moments(mu, s2)[1])}$. The library agrees:",
            code(
                f"process = ts.StochasticVolatility({gamma0} / (1 - {phi}), {phi}, {sigma})",
                "ex.check([process.variance, process.kurtosis])",
            ),
        ],
    )


@exercise("Back-test a model", Numbers)
def backtest_two_models(draw: Draws) -> Problem:
    x = _garch_returns(draw, 2000)
    options = {"level": 0.95, "initial": 1000, "refit_every": None}
    records = [ts.backtest_risk(x, arch=order, garch=order, **options) for order in (0, 1)]
    counts = [len(record.breaches) for record in records]

    def by_stretch() -> list[object]:
        hits = [record.to_frame()["breach"].to_numpy(int).reshape(5, 200).sum(axis=1) for record in records]
        days = pd.Index([f"{first + 1} to {first + 200}" for first in range(1000, 2000, 200)], name="days")
        table = pd.DataFrame({"constant variance": hits[0], "GARCH(1,1)": hits[1]}, days)
        return [ts.plot(x), "Each model's breaches, in stretches of 200 days:", table]

    return Problem(
        question="`ex.data` holds 2,000 daily returns. Fit a constant variance, and then a GARCH(1,1), to the first "
        "1,000, each with a mean and normal noise. Without refitting, how often is each model's 95% value at risk "
        "breached in the other 1,000? Then look at where the breaches fall.",
        data=x,
        output=by_stretch,
        answer=Numbers(counts, within=0.5, labels=["constant variance", "GARCH"]),
        mistakes=[(counts[::-1], "Give the count for the constant variance first.")],
        hints=["`ts.backtest_risk` takes `level`, `initial` and `refit_every=None`.", "Pass `arch=0, garch=0`."],
        solution=[
            "A breach is a day whose loss exceeds the value at risk that was set the evening before. The parameters "
            "stay fixed, but GARCH still updates its variance with each new return.",
            code(
                'options = {"level": 0.95, "initial": 1000, "refit_every": None}',
                "constant = ts.backtest_risk(ex.data, arch=0, garch=0, **options)",
                "garch = ts.backtest_risk(ex.data, **options)",
                "ex.check([len(constant.breaches), len(garch.breaches)])",
            ),
            [
                rf"We expect $0.05 \times 1000 = 50$ breaches. The constant variance has {counts[0]}, mostly in rough "
                rf"spells.",
                records[0]._picture(),
            ],
            [f"GARCH has {counts[1]}. Its value at risk moves out of the way of those spells.", records[1]._picture()],
        ],
    )


@exercise("Fit a hidden volatility", Numbers)
def fit_hidden_volatility(draw: Draws) -> Problem:
    phi = draw.uniform(0.88, 0.94, 2)
    x = pd.Series(np.exp(draw.arma(800, [phi], sd=0.45) / 2) * draw.noise(800), name="return")
    fit = ts.fit_sv(x)
    answer = [fit.model.phi, fit.value_at_risk(0.99)]
    normal = float(ndtri(0.99) * fit.forecast(1).volatility.iloc[0])
    return Problem(
        question="`ex.data` holds 800 returns. Fit the stochastic volatility model by maximum likelihood. "
        r"Give $\hat\phi$, and the 99% value at risk of the next return.",
        data=x,
        answer=Numbers(answer, within=0.01, labels=[r"$\hat\phi$", "VaR"]),
        mistakes=[
            ([answer[0], normal], "That takes the next variance as known. It is not, so the tails are heavier."),
            ([answer[0], -answer[1]], "A value at risk is a loss, and so is positive."),
        ],
        hints=["Use `ts.fit_sv`, and ask the fit for its `value_at_risk`."],
        solution=[
            "The default method maximizes the exact likelihood, with the filter on a grid. The same filter gives the "
            "distribution of the next log variance, and the value at risk is a quantile of the resulting mixture.",
            code("fit = ts.fit_sv(ex.data)", 'ex.check([fit.params["phi"], fit.value_at_risk(0.99)])'),
            rf"The series was made with $\phi = {phi}$. A normal return with the forecast variance would have a value "
            f"at risk of ${tex(normal, 3)}$. The rest is the price of not knowing the volatility.",
        ],
    )


@exercise("Shortfall with Laplace noise", Formula)
def laplace_shortfall_formula(draw: Draws) -> Problem:
    return Problem(
        question=r"Tomorrow's return is $\sqrt{h}\,Z$, where $h$ is known, and $Z$ has the Laplace density "
        r"$f(z) = e^{-\sqrt{2}\,|z|}/\sqrt{2}$, whose variance is 1. Derive the expected shortfall at a level "
        r"$p > 1/2$.",
        answer=Formula("sqrt(h/2) (1 - log(2 (1 - p)))", h=(0.5, 5), p=(0.6, 0.99)),
        mistakes=[
            ("-sqrt(h/2) log(2 (1 - p))", "That is the value at risk. Add the mean excess beyond it."),
            ("sqrt(h/2) (1 - log(1 - p))", "Only half of the probability lies on each side of zero."),
            ("(h/sqrt(2)) (1 - log(2 (1 - p)))", "Multiply by the volatility, and not by the variance."),
        ],
        hints=["Find $P(Z > q)$, and set it equal to $1 - p$.", "Beyond $q$, the excess $Z - q$ is exponential."],
        solution=[
            r"For $q > 0$, integrating the density gives $P(Z > q) = \frac12 e^{-\sqrt{2}\,q}$. That equals $1 - p$ at "
            r"$$q = -\frac{\log(2(1 - p))}{\sqrt{2}}.$$",
            r"Given $Z > q$, the excess $Z - q$ is exponential with rate $\sqrt{2}$. So "
            r"$E(Z \mid Z > q) = q + 1/\sqrt{2}$.",
            r"The noise is symmetric and the mean is zero, so by (23.5) we multiply by $\sqrt{h}$.",
        ],
    )


@exercise("Breaches are tosses of a coin", Proof)
def independent_breaches_proof(draw: Draws) -> Problem:
    return Problem(
        question=r"Each day's value at risk at level $p$ is right, given the past. Let $I_t$ be 1 on a breach, and "
        r"otherwise 0. Prove that $I_s$ and $I_t$ are uncorrelated for $s < t$.",
        answer=Proof(
            [
                r"By the definition of the value at risk, $E(I_t \mid \mathcal{F}_{t-1}) = 1 - p$ on every day.",
                r"Averaging over the past, $E I_s = E I_t = 1 - p$.",
                r"Since $s < t$, the value of $I_s$ is known at time $t - 1$.",
                r"So $E(I_s I_t \mid \mathcal{F}_{t-1}) = I_s\,E(I_t \mid \mathcal{F}_{t-1}) = (1 - p)\,I_s$.",
                r"By the tower rule, $E(I_s I_t) = (1 - p)\,E I_s$.",
                r"Hence $\operatorname{cov}(I_s, I_t) = (1 - p)^2 - (1 - p)^2 = 0$.",
            ],
            needs={3: [], 4: [1, 3], 6: [2, 5]},
            false=[
                (
                    "The returns are uncorrelated, so any functions of them are uncorrelated too.",
                    "That needs independence. Uncorrelated returns can have strongly correlated squares.",
                ),
                (
                    r"The value at risk is set in advance, so $I_t$ is known at time $t - 1$.",
                    "The value at risk is known then, but the loss with which it is compared is not.",
                ),
            ],
        ),
        hints=[r"Find $E(I_s I_t)$ by conditioning on the day before $t$."],
        solution=["Nothing is assumed about the returns. It is enough that the chance of a breach never changes."],
    )


@exercise("When does the square-root rule hold?", Written)
def square_root_rule_problem(draw: Draws) -> Problem:
    return Problem(
        question=r"A bank models returns as $X_t = \sqrt{h_t}\,Z_t$, with IID standard normal noise and $$h_{t+1} = "
        r"\alpha X_t^2 + (1 - \alpha)\,h_t,$$ where $0 < \alpha < 1$. Take every expectation given the returns to "
        "time $n$, and write $h$ for $h_{n+1}$.",
        answer=Written(
            [
                Part(
                    r"Show that $X_{n+1} + \dots + X_{n+k}$ has variance $kh$.",
                    model=r"For $t > n$, $Z_t$ is independent of $h_t$, so $E X_t^2 = E h_t$. The recursion then gives "
                    r"$E h_{t+1} = \alpha\,E h_t + (1 - \alpha)\,E h_t = E h_t$, so every future return has variance "
                    r"$h$. For $s < t$, the product $X_s X_t$ is $Z_t$ times something independent of it, and has mean "
                    "zero. So the $k$ variances add up to $kh$.",
                    scheme=[
                        (2, "Shows that the expected variance is constant."),
                        (2, "Shows that the covariances vanish."),
                    ],
                ),
                Part(
                    r"Show that the two-day return has kurtosis $3 + 3\alpha + 3\alpha^2/2$.",
                    model=r"Write $Z$ and $W$ for the next two noises, and $C = \alpha Z^2 + 1 - \alpha$, so that "
                    r"$h_{n+2} = Ch$. The return is $S = \sqrt{h}\,(Z + \sqrt{C}\,W)$. Odd powers of $W$ have mean "
                    r"zero, so $$E S^4 = h^2\,(E Z^4 + 6\,E(Z^2 C) + 3\,E C^2).$$ Now $E(Z^2 C) = 3\alpha + 1 - \alpha "
                    r"= 1 + 2\alpha$, and $E C^2 = 1 + \operatorname{var} C = 1 + 2\alpha^2$. Hence $E S^4 = h^2\,"
                    r"(12 + 12\alpha + 6\alpha^2)$. Divide by the squared variance, $4h^2$.",
                    scheme=[
                        (1, "Writes the return in terms of two independent noises."),
                        (2, "Expands the fourth power, and drops the odd terms."),
                        (2, "Finds both expectations, and concludes."),
                    ],
                ),
                Part(
                    r"With $h = 2.25$, find the one-day 99% value at risk, and the ten-day figure by the square-root "
                    "rule. Is the rule exact in this model?",
                    model=r"For one day it is $2.326 \times 1.5 = 3.49$, and the rule gives $3.49\sqrt{10} = 11.0$. By "
                    r"(a), the standard deviation does grow like $\sqrt{k}$. But by (b) the total is not normal, so "
                    "2.326 is the wrong quantile. The tails are heavier, and the rule understates a value at risk "
                    "that is far enough out in them.",
                    scheme=[(2, "Finds both figures."), (1, "Separates the standard deviation from the quantile.")],
                ),
                Part(
                    "Suppose instead that the returns are a GARCH(1,1) with persistence below 1. What further error "
                    "does the rule make, and when?",
                    model="By (23.1) the variance returns to its long-run level $v$, so the total has a variance "
                    "between $kh$ and $kv$. After a calm spell $h < v$, and the rule understates the variance. After a "
                    "crisis $h > v$, and it overstates it.",
                    scheme=[(1, "Says that the variance reverts."), (1, "Gives the direction in both cases.")],
                ),
            ]
        ),
        hints=[
            r"Write $h_{t+1} = (\alpha Z_t^2 + 1 - \alpha)\,h_t$.",
            r"$E Z^4 = 3$, so $\operatorname{var} Z^2 = 2$.",
        ],
    )


@exercise("Three back-tests", Written)
def three_backtests_problem(draw: Draws) -> Problem:
    breaches = np.array([10, 19, 2])
    kupiec = 2 * (breaches * np.log(breaches / 10) + (1000 - breaches) * np.log((1000 - breaches) / 990))
    table = pd.DataFrame(
        {"breaches": breaches, "of which follow a breach": [4, 0, 0], "mean VaR": [3.1, 2.4, 4.6]},
        pd.Index(["A", "B", "C"], name="model"),
    )
    return Problem(
        question=[
            "A bank back-tests three models of its one-day 99% value at risk, over the same 1,000 days.",
            table,
            "The report says: “A is exactly right, with 10 breaches. C is safer still, so it is the best. B, a GARCH "
            "model with normal noise, shows that GARCH does not work.”",
        ],
        answer=Written(
            [
                Part(
                    "State the distribution of the number of breaches under a correct model, and carry out Kupiec's "
                    "test for each model at 5%.",
                    model="The breaches are independent, so their number is binomial, with 1,000 trials and chance "
                    r"0.01. The statistic is $$2\left[b\log\frac{b}{10} + (1000 - b)\log\frac{1000 - b}{990}\right],$$ "
                    rf"which is 0 for A, {kupiec[1]:.2f} for B and {kupiec[2]:.2f} for C. The 5% point of $\chi^2_1$ "
                    "is 3.84. So A passes, B has too many breaches, and C too few.",
                    scheme=[
                        (1, "States the binomial distribution."),
                        (3, "Finds the three statistics."),
                        (1, "Rejects both B and C."),
                    ],
                ),
                Part(
                    "Criticize the verdicts on A and on C.",
                    model="Under a correct model, the day after a breach has a 1% chance of another, so A's ten "
                    "breaches should be followed by about 0.1 more. There are 4, a rate of 40%, and Christoffersen's "
                    "test would reject. A has the right average, but does not follow the variance. C does not give a "
                    "99% value at risk at all. It overstates the risk, and its mean of 4.6 ties up about half as much "
                    "money again as A's 3.1.",
                    scheme=[
                        (2, "Compares A's 4 repeats with the 0.1 expected, and names the test."),
                        (2, "Says that C is wrong too, and what that costs."),
                    ],
                ),
                Part(
                    "What does the record of B suggest, and how would you mend it?",
                    model="B shows no clustering, so its variance equation seems to be doing its job. Too many "
                    "scattered breaches point to the noise, whose lower tail is heavier than the normal. Keep the "
                    "GARCH variance, and take the quantile from $t$ noise, or from the standardized residuals "
                    "themselves, which is filtered historical simulation. Then back-test again.",
                    scheme=[(2, "Blames the noise, and not the variance."), (1, "Proposes a remedy.")],
                ),
                Part(
                    "You learn that all three models were fitted to these same 1,000 days. Why does that matter? Name "
                    "one aspect of the risk that even a proper count of breaches would miss.",
                    model="Each day's value at risk has then used later returns, through the parameters. That flatters "
                    "the record, and A's exact count may just have been fitted. Parameters must come from earlier days "
                    "alone. A count also ignores how large the losses beyond the value at risk are, which is what the "
                    "expected shortfall measures.",
                    scheme=[(2, "Explains that the test has used the future."), (1, "Names the size of the breaches.")],
                ),
            ]
        ),
        hints=["A correct model makes two promises: one about the number of breaches, and one about their timing."],
    )


@exercise("The risk in a tank of oil", Written)
def oil_risk_project(draw: Draws) -> Problem:
    prices = ts.datasets.load("oil")
    x = (100 * ts.returns(prices)).rename("return (%)")
    past = x[:"2008"]
    r, squares = ts.acf(past, 10), ts.acf((past**2).rename("squared return"), 40)
    fits = {
        "GARCH": ts.fit_garch(past),
        "GARCH, t": ts.fit_garch(past, dist="t"),
        "GJR, t": ts.fit_garch(past, dist="t", kind="gjr"),
    }
    _, best, gjr = fits.values()
    choice = pd.DataFrame(
        {name: {"BIC": fit.bic - best.bic, "persistence": fit.model.persistence} for name, fit in fits.items()}
    ).T
    mean, omega, alpha, beta, nu = best.params
    checks, gamma = best.diagnose().tests, gjr.robust_interval().loc["gamma1"]
    records = {
        "constant": ts.backtest_risk(x, arch=0, garch=0, initial=len(past), refit_every=None),
        "GARCH, t": ts.backtest_risk(x, dist="t", initial=len(past), refit_every=None),
    }
    constant, moving = records.values()
    by_year = pd.DataFrame({name: record.to_frame()["breach"] for name, record in records.items()})
    by_year = by_year.groupby(pd.DatetimeIndex(by_year.index).year.rename("year")).sum()
    least = min(test.pvalue for record in records.values() for test in record.tests.values())
    now = best.update(x["2009":])
    risks = np.array([now.value_at_risk(0.99), now.expected_shortfall(0.99)])
    dollars, flat = -1e6 * np.expm1(-risks / 100), constant.to_frame()["value_at_risk"].iloc[-1]
    return Problem(
        question="`ex.data` holds the daily price of crude oil from 1999 to 2018. A refinery keeps a million dollars' "
        "worth in its tanks, and sets money aside each evening against the next day's loss. It has always assumed a "
        "constant variance. Should it change, and how much is at risk after the last day of the record? Build your "
        "models on the years to 2008, and keep the rest to test them. Write a report of about three pages, in these "
        "sections.",
        data=prices,
        answer=Written(
            [
                Part(
                    "**The data.** Describe the returns, and say which features a model must have.",
                    model=[
                        code("x = 100 * ts.returns(ex.data)", 'past = x[:"2008"]', "ts.acf(past**2, 40)"),
                        f"We use log returns in per cent. The {len(past):,} to the end of 2008 have a mean of "
                        f"{past.mean():.2f}, a standard deviation of {past.std():.2f} and a kurtosis of "
                        f"{past.kurt() + 3:.1f}. None of their first ten autocorrelations exceeds "
                        f"{np.abs(r.values[1:]).max():.3f} in size, so a constant mean will do. Their squares are "
                        "another matter.",
                        squares._picture(),
                        f"These start at {squares[1]:.2f} and fade slowly, and Engle's test on five lags gives "
                        f"{ts.arch_lm(past, 5).statistic:.0f}, against a 5% point of 11.07. We need a changing "
                        "variance that forgets slowly, and perhaps heavy-tailed noise.",
                    ],
                    scheme=[
                        (1, "Works with returns, and states their units."),
                        (3, "Gives evidence on each of the three stylized facts."),
                        (1, "Says what they imply for the model."),
                    ],
                ),
                Part(
                    "**The model.** Compare some models, write down your choice, and check it. Is there leverage?",
                    model=[
                        "We compare three models of order (1,1). The table gives each one's BIC less the lowest.",
                        choice.round({"BIC": 1, "persistence": 3}).rename_axis("model"),
                        code('fit = ts.fit_garch(past, dist="t")', "fit.diagnose()"),
                        rf"Heavier noise matters greatly, and asymmetry hardly at all. GJR's $\gamma$ has a robust 95% "
                        f"confidence interval from ${gamma['lower']:.3f}$ to ${gamma['upper']:.3f}$, so any leverage "
                        rf"is far weaker than for shares. We choose $X_t = {mean:.3f} + \varepsilon_t$, with "
                        rf"standardized $t$ noise on {nu:.1f} degrees of freedom and $$h_t = {omega:.3f} + "
                        rf"{alpha:.3f}\,\varepsilon_{{t-1}}^2 + {beta:.3f}\,h_{{t-1}}.$$ Its half-life is "
                        f"{best.model.half_life:.0f} days. The residuals pass for white noise "
                        f"($p = {checks['ljung_box'].pvalue:.2f}$), but the tests of their squares "
                        f"($p = {checks['mcleod_li'].pvalue:.3f}$) and of sign bias "
                        f"($p = {checks['sign_bias'].pvalue:.3f}$) both reject at 5%. GJR mends neither, so we keep "
                        "the simpler model, and let the back-test judge whether the faults matter.",
                    ],
                    scheme=[
                        (2, "Compares kinds of noise and of variance equation, by a criterion."),
                        (1, "Writes the model in full."),
                        (1, "Judges leverage with a robust standard error or a criterion."),
                        (2, "Checks the standardized residuals, and reports any failures."),
                    ],
                ),
                Part(
                    "**The back-test.** Test your 99% value at risk, and the refinery's, from 2009 to 2018.",
                    model=[
                        code(
                            'scheme = {"initial": len(past), "refit_every": None}',
                            "constant = ts.backtest_risk(x, arch=0, garch=0, **scheme)",
                            'moving = ts.backtest_risk(x, dist="t", **scheme)',
                        ),
                        f"The parameters stay as they were at the end of 2008. In {constant.nobs:,} days we expect "
                        f"{constant.nobs / 100:.0f} breaches. The constant variance has {len(constant.breaches)} and "
                        f"GARCH has {len(moving.breaches)}. To our surprise both pass every test, with no $p$-value "
                        f"below {least:.2f}. The difference shows only when we count by year.",
                        by_year,
                        f"The constant variance has {by_year['constant'].max()} breaches in 2009, and none in "
                        f"{(by_year['constant'] == 0).sum()} of the ten years. GARCH never has more than "
                        f"{by_year['GARCH, t'].max()} in a year. Christoffersen's test looks only at neighbouring "
                        "days, and can miss clusters that are spread over months.",
                        moving._picture(),
                    ],
                    scheme=[
                        (2, "Uses earlier days alone, and includes the constant variance."),
                        (2, "Tests both the number and the clustering of the breaches."),
                        (2, "Looks at when they fell, and does not overstate the difference."),
                    ],
                ),
                Part(
                    "**The risk now.** Give the next day's 99% value at risk and expected shortfall, in dollars.",
                    model=[
                        code('now = fit.update(x["2009":])', "now.value_at_risk(0.99), now.expected_shortfall(0.99)"),
                        "We run the tested model on to the end of the record. The next day's volatility is "
                        f"{now.forecast(1).volatility.iloc[0]:.2f}, against a long-run {best.model.variance**0.5:.2f}. "
                        f"As log returns, the value at risk is {risks[0]:.1f}% and the expected shortfall "
                        f"{risks[1]:.1f}%. A log loss of $L$ costs $1 - e^{{-L}}$ of the holding, so these are about "
                        f"{round(dollars[0], -3):,.0f} and {round(dollars[1], -3):,.0f} dollars. The constant variance "
                        f"gives a value at risk of only {flat:.1f}%.",
                    ],
                    scheme=[(2, "Gives both measures, from the latest variance."), (2, "Converts them into money.")],
                ),
                Part(
                    "**The advice.** Tell the refinery what to do, in plain words, and what could still go wrong.",
                    model="Change, though not because the old rule failed its tests. It was right on average, partly "
                    "by luck, but it was breached mostly in the rough years and held too much in the calm ones. The "
                    "new rule follows the market, and the market is rough now. Expect to lose more than "
                    f"{round(dollars[0], -3):,.0f} dollars on one such day in a hundred. That is no worst case: the "
                    f"worst day on record had a log return of ${x.min():.0f}$%. Some 25 breaches are thin evidence for "
                    "either rule, our figures ignore the error in the parameters, and those are ten years old, so "
                    "refit regularly. If the oil would take a week to sell, the risk is larger than this one-day "
                    "figure.",
                    scheme=[
                        (2, "Makes a recommendation that the evidence supports."),
                        (2, "Explains the value at risk in plain words, with at least two limitations."),
                    ],
                ),
            ]
        ),
        hints=[
            "Follow Chapter 22: a plain GARCH(1,1) first, then the noise, and then asymmetry.",
            "Two models can pass the same tests for different reasons. Count the breaches year by year.",
        ],
    )
