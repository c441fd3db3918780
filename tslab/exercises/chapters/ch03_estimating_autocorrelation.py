"""Chapter 3: estimating autocorrelation."""

import numpy as np
import pandas as pd
from scipy.special import chdtrc

import tslab as ts
from tslab.arrays import Vector
from tslab.display.numbers import bracketed, joined, pvalue, signed_sum, tex
from tslab.display.picture import Picture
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
from tslab.series.panels import qq_panel
from tslab.series.plots import time_picture


def _autocorrelation(x: Vector, k: int) -> float:
    d = x - x.mean()
    return float(d[: len(d) - k] @ d[k:] / (d @ d))


@exercise("A correlogram by hand", Numbers)
def sample_acf_by_hand(draw: Draws) -> Problem:
    mean, d = draw.integer(5, 9), np.array(draw.shuffled([-3, -2, -1, 1, 1, 4]))
    x, sums = mean + d, np.array([d[:-1] @ d[1:], d[:-2] @ d[2:]])
    rho = sums / (d @ d)
    return Problem(
        question=rf"Find $\hat\rho(1)$ and $\hat\rho(2)$ for the series {', '.join(map(str, x))}.",
        answer=Numbers(rho, labels=[r"$\hat\rho(1)$", r"$\hat\rho(2)$"]),
        mistakes=[
            (sums / 6, r"Those are the autocovariances. Divide by $\hat\gamma(0)$."),
            (rho * [6 / 5, 6 / 4], "The divisor is $n$ at every lag, however few pairs there are."),
            (np.array([x[:-1] @ x[1:], x[:-2] @ x[2:]]) / (x @ x), "Subtract the mean first."),
        ],
        hints=["Write out the deviations from the mean. Write them again underneath, moved along by the lag."],
        solution=[
            f"The mean is {mean}, so the deviations are ${', '.join(map(str, d))}$. Their squares add to {d @ d}.",
            f"The five products of neighbours add to $${' + '.join(map(bracketed, d[:-1] * d[1:]))} = {sums[0]}.$$",
            f"The four products at lag 2 add to $${' + '.join(map(bracketed, d[:-2] * d[2:]))} = {sums[1]}.$$",
            rf"The divisor $n$ cancels, so $\hat\rho(1) = {sums[0]}/{d @ d} = {tex(rho[0])}$ and $\hat\rho(2) = "
            rf"{sums[1]}/{d @ d} = {tex(rho[1])}$.",
            ["In code:", code(f"ex.check(ts.acf({x.tolist()}, 2).values[1:])")],
        ],
    )


@exercise("The variance of a short average", Number)
def variance_of_short_average(draw: Draws) -> Problem:
    theta, n = draw.sign() * draw.uniform(0.5, 0.9), draw.integer(4, 6)
    g0 = 1 + theta**2
    variance = (g0 + 2 * (1 - 2 / n) * theta) / n
    return Problem(
        question=rf"Let $X_t = {signed_sum([(1, 'Z_t'), (theta, 'Z_{t-2}')])}$, with $\sigma^2 = 1$. "
        f"Find the variance of the mean of $X_1, \\dots, X_{n}$.",
        answer=Number(variance, within=0.002),
        mistakes=[
            (g0 / n, r"That is $\gamma(0)/n$, which holds only for uncorrelated values."),
            ((g0 + 2 * theta) / n, f"That is the limit for large $n$. Only {n - 2} pairs here are 2 apart."),
            ((g0 + (1 - 2 / n) * theta) / n, "Each pair counts twice, at lag 2 and at lag $-2$."),
        ],
        hints=[r"Only $\gamma(0)$ and $\gamma(\pm 2)$ are not zero. How often is each in the covariance matrix?"],
        solution=[
            rf"The variance is $\gamma(0) = 1 + {bracketed(theta)}^2 = {tex(g0)}$. Values 2 apart share one shock, so "
            rf"$\gamma(2) = {theta}$, and no other pair shares any.",
            rf"The covariance matrix has $\gamma(0)$ in {n} places, and $\gamma(2)$ in $2 \times ({n} - 2) = "
            rf"{2 * n - 4}$. Add them up, and divide by $n^2$: "
            rf"$$\frac{{{n} \times {tex(g0)} + {2 * n - 4} \times {bracketed(theta)}}}{{{n * n}}} = {tex(variance)}.$$",
            f"Uncorrelated values would give ${tex(g0 / n)}$. The {'positive' if theta > 0 else 'negative'} "
            f"correlation makes the mean {'less' if theta > 0 else 'more'} precise.",
            ["In code:", code(f"ex.check(ts.variance_of_mean(ts.ARMA(ma=[0, {theta}]), {n}).variance)")],
        ],
    )


@exercise("A confidence interval for the mean", Numbers)
def ar1_mean_interval(draw: Draws) -> Problem:
    phi, n, mean = draw.uniform(0.5, 0.8), draw.pick([400, 625, 900]), draw.uniform(10, 20)
    sides, half = np.array([-1.96, 1.96]) / np.sqrt(n), 2 / (1 - phi)
    return Problem(
        question=rf"A sample of {n} values has mean {mean}. It comes from an AR(1) with $\phi = {phi}$ and noise "
        r"variance $\sigma^2 = 4$. Find the limits of a large-sample 95% interval for $\mu$.",
        answer=Numbers(mean + sides * half, within=0.02, labels=["lower", "upper"]),
        mistakes=[
            (mean + sides * 2 / np.sqrt(1 - phi**2), r"That uses $\gamma(0)/n$, as if the values were independent."),
            (mean + sides * 2, r"That uses $\sigma^2/n$. The long-run variance is the sum of all the $\gamma(k)$."),
            (mean + sides * half**2, "Take the square root of the long-run variance too."),
        ],
        hints=[r"Add $\gamma(k) = \sigma^2 \phi^{|k|}/(1 - \phi^2)$ over all $k$, negative and positive."],
        solution=[
            r"The long-run variance is $\gamma(0)$ times 1 plus two geometric series: "
            r"$$\frac{\sigma^2}{1 - \phi^2}\Big(1 + \frac{2\phi}{1 - \phi}\Big) = \frac{\sigma^2}{(1 - \phi)^2}.$$ "
            f"Here that is $4/{tex(1 - phi)}^2 = {tex(half**2)}$.",
            rf"So the standard error is $\sqrt{{{tex(half**2)}/{n}}} = {tex(half / np.sqrt(n))}$.",
            rf"The confidence interval is ${mean} \pm 1.96 \times {tex(half / np.sqrt(n))} = {mean} \pm "
            rf"{tex(sides[1] * half, 3)}$. The exact variance gives nearly the same:",
            code(f"ex.check(ts.variance_of_mean(ts.ARMA(ar=[{phi}], sigma2=4), {n}, mean={mean}).interval())"),
        ],
    )


@exercise("Wider significance bounds", Number)
def bartlett_band_width(draw: Draws) -> Problem:
    a, b, n = draw.uniform(0.5, 0.65, 2), draw.uniform(0.25, 0.33, 2), draw.pick([64, 81, 100])
    w, white = 1 + 2 * (a * a + b * b), 1.96 / np.sqrt(n)
    return Problem(
        question=rf"A series of {n} values has $\hat\rho(1) = {a}$ and $\hat\rho(2) = {b}$. You suspect that the true "
        r"ACF is zero beyond lag 2. How large must $|\hat\rho(3)|$ be to count against that at the 5% level?",
        answer=Number(white * np.sqrt(w)),
        mistakes=[
            (white, "That is the bound for independent noise. The correlation at lags 1 and 2 widens it."),
            (white * np.sqrt((1 + w) / 2), "Each squared autocorrelation counts twice."),
            (np.sqrt(w / n), "That is the standard error. Multiply it by 1.96."),
        ],
        hints=[r"Beyond lag $q$, the variance is $[1 + 2\rho(1)^2 + \dots + 2\rho(q)^2]/n$."],
        solution=[
            rf"Put the estimates into Bartlett's formula: $w = 1 + 2({a}^2 + {b}^2) = {tex(w)}$.",
            rf"The standard error of $\hat\rho(3)$ is $\sqrt{{w/n}} = \sqrt{{{tex(w)}/{n}}} = {tex(np.sqrt(w / n))}$.",
            rf"The significance bound is $1.96 \times {tex(np.sqrt(w / n))} = {tex(white * np.sqrt(w), 3)}$, against "
            rf"${tex(white, 3)}$ for independent noise.",
        ],
    )


@exercise("Ljung-Box by hand", Number)
def ljung_box_by_hand(draw: Draws) -> Problem:
    n, rho = draw.pick([30, 40, 50]), np.array([draw.sign() * draw.uniform(0.15, 0.3, 2) for _ in range(3)])
    k = np.arange(1, 4)
    q = n * (n + 2) * np.sum(rho**2 / (n - k))
    terms = " + ".join(rf"\frac{{{bracketed(r)}^2}}{{{n - lag}}}" for lag, r in zip(k, rho, strict=True))
    return Problem(
        question=f"The first three sample autocorrelations of {n} values are {joined(f'${r}$' for r in rho)}. "
        "Find the Ljung-Box statistic. Would you reject independence, given that the 5% point is 7.81?",
        answer=Number(q, within=0.02),
        mistakes=[
            (n * rho @ rho, "That is the Box-Pierce statistic. Ljung and Box weigh lag $k$ by $(n + 2)/(n - k)$."),
            (n * (n + 2) * np.sum(rho / (n - k)), "Square each autocorrelation."),
        ],
        hints=[r"$Q = n(n+2) \sum_k \hat\rho(k)^2/(n - k)$."],
        solution=[
            r"The statistic is $Q = n(n + 2) \sum_k \hat\rho(k)^2/(n - k)$, over lags 1, 2 and 3.",
            rf"$$Q = {n} \times {n + 2} \times \left[{terms}\right] = {tex(q)}$$",
            f"This is {'below' if q < 7.81 else 'above'} 7.81, so we {'do not ' if q < 7.81 else ''}reject "
            f"independence. On 3 degrees of freedom, {pvalue(chdtrc(3, q))}.",
        ],
    )


@exercise("Counting turns", Number)
def turning_point_statistic(draw: Draws) -> Problem:
    n = draw.pick([50, 62, 80])
    mean, variance = 2 * (n - 2) / 3, (16 * n - 29) / 90
    turns = round(mean) + draw.sign() * draw.integer(8, 12)
    z = (turns - mean) / np.sqrt(variance)
    return Problem(
        question=f"A series of {n} values has {turns} turning points. Find the $z$ statistic, with its sign. "
        "What kind of dependence does it suggest?",
        answer=Number(z, within=0.02),
        mistakes=[
            ((turns - 2 * n / 3) / np.sqrt(variance), "The first and last values cannot be turning points."),
            ((turns - mean) / variance, "Divide by the standard deviation, not the variance."),
            (-z, "Take the expected number from the observed one."),
        ],
        hints=["For independent values the count has mean $2(n - 2)/3$ and variance $(16n - 29)/90$."],
        solution=[
            rf"For independent values the count has mean $2 \times ({n} - 2)/3 = {tex(mean)}$, and variance $(16 "
            rf"\times {n} - 29)/90 = {tex(variance)}$.",
            rf"$$z = \frac{{{turns} - {tex(mean)}}}{{\sqrt{{{tex(variance)}}}}} = {tex(z)}$$",
            "There are too many turns: the series zigzags, as with negative correlation at lag 1."
            if z > 0
            else "There are too few turns: the series is smooth, as with positive correlation at lag 1.",
        ],
    )


@exercise("Your own sample autocorrelation", Function)
def sample_acf_function(draw: Draws) -> Problem:
    def autocorrelation(x: Vector, k: int) -> float:
        return _autocorrelation(x, k)

    inputs = [((5 + draw.arma(n, [0.6])).round(1), k) for n, k in ((5, 1), (12, 3), (40, 7))]
    example = inputs[0][0]
    return Problem(
        question=r"Using NumPy alone, write `autocorrelation(x, k)`, which gives $\hat\rho(k)$ for an array `x` and a "
        rf"lag $k \ge 1$. For `{example.tolist()}` at lag 1 it should give ${tex(_autocorrelation(example, 1))}$.",
        answer=Function(autocorrelation, inputs),
        mistakes=[
            (
                lambda x, k: np.corrcoef(x[:-k], x[k:])[0, 1],
                "That gives each of the two stretches its own mean and variance. Use those of the whole series.",
            ),
            (lambda x, k: _autocorrelation(x, k) * len(x) / (len(x) - k), "Divide by $n$ at every lag, not $n - k$."),
        ],
        hints=["If `d` holds the deviations, `d[:-k]` and `d[k:]` are the two members of each pair."],
        solution=[
            "The divisors cancel, which leaves a ratio of two sums of products.",
            code(
                "def autocorrelation(x, k):",
                "    d = x - x.mean()",
                "    return d[:-k] @ d[k:] / (d @ d)",
                "",
                "ex.check(autocorrelation)",
            ),
        ],
    )


@exercise("Four kinds of noise", Choice)
def which_noise_is_it(draw: Draws) -> Problem:
    kinds = {
        "Independent and normal.": lambda z: z[1:],
        "Independent, but not normal.": lambda z: (z[1:] ** 2 - 1) / np.sqrt(2),
        "Uncorrelated, but not independent.": lambda z: z[1:] * z[:-1],
        "Autocorrelated.": lambda z: (z[1:] + 0.3 * z[:-1]) / np.sqrt(1.09),
    }
    normal, skewed, dependent, correlated = options = list(kinds)
    right = draw.shuffled(options)[0]
    while True:  # A sample that happens to mislead would mark sound reasoning wrong.
        x = pd.Series(kinds[right](draw.noise(1501)).round(3), name="x")
        p = [ts.ljung_box(x, 10).pvalue, ts.ljung_box(x**2, 10).pvalue, ts.jarque_bera(x).pvalue, 0]
        passed = [correlated, dependent, skewed, normal].index(right)
        if min(p[:passed], default=1) > 0.05 and p[passed] < 1e-4:
            break
    return Problem(
        question="Which best describes the 1,500 values in `ex.data`? Look at the ACF of the series and of its "
        "squares, and at a QQ plot. With several tests in play, believe only strong evidence, such as $p < 0.001$.",
        data=x,
        output=lambda: [
            ts.acf(x, 10),
            ts.acf((x**2).rename("squares of x"), 10),
            Picture([[qq_panel(x.to_numpy())]], "A normal QQ plot of the series."),
            f"On ten lags, the Ljung-Box test gives {pvalue(p[0])} for the series, and {pvalue(p[1])} for its squares.",
        ],
        answer=Choice(options, right),
        mistakes=[
            (normal, "That needs a flat ACF, a flat ACF of the squares and a straight QQ plot. One of them fails."),
            (skewed, "That needs both ACFs to be flat, and a bent QQ plot. Check all three."),
            (dependent, "That needs a flat ACF for the series, and a clear spike for its squares. Check both."),
            (correlated, "The ACF of the series shows no more than chance would."),
        ],
        hints=["Try `ts.acf(ex.data)`, `ts.acf(ex.data**2)` and `ts.qq_plot(ex.data)`, in that order."],
        solution=[
            f"For the series, Ljung-Box on 10 lags gives {pvalue(p[0])}. If that is tiny, stop: "
            "the series is autocorrelated.",
            f"For its squares it gives {pvalue(p[1])}. Independent values have independent "
            "squares, so if only this one is tiny, the series is white noise but not independent.",
            f"If both pass, the shape decides. Jarque-Bera gives {pvalue(p[2])}.",
        ],
    )


@exercise("How much does the Nile tell us?", Numbers)
def nile_mean_error(draw: Draws) -> Problem:
    first, lags = draw.integer(1871, 1880), draw.integer(7, 10)
    x = ts.datasets.load("nile").loc[str(first) :]
    naive, honest = x.std() / np.sqrt(len(x)), ts.sample_mean(x, lags).se
    n, k, gamma = len(x), np.arange(1, lags + 1), ts.acvf(x, lags).values
    weights = 1 - k / (lags + 1)
    weighted = weights @ gamma[1:]
    long_run, shortfall = gamma[0] + 2 * weighted, float(1 - (1 + 2 * weights @ (1 - k / n)) / n)
    return Problem(
        question=f"`ex.data` holds the flow of the Nile from {first}. Find the standard error of its mean, first as if "
        f"the years were independent, and then allowing for autocorrelation up to lag {lags}. Plot the series too. "
        "Do you trust either?",
        data=x,
        output=lambda: [
            time_picture(x),
            pd.DataFrame({"sample autocovariance": gamma}).rename_axis("lag"),
            f"There are {n} values. To correct the Newey-West estimate for so short a series, divide it by "
            f"${tex(shortfall)}$.",
        ],
        answer=Numbers([naive, honest], within=0.2, labels=["as if independent", "with autocorrelation"]),
        mistakes=[
            ([naive**2, honest**2], "Those are variances. Take their square roots."),
            ([x.std(), honest], r"The first is the spread of one year. Divide it by $\sqrt{n}$."),
        ],
        hints=["`ts.sample_mean(x, lags)` has a member `.se`, and `lags=0` ignores the autocorrelation."],
        solution=[
            rf"For independent years the standard error is $s/\sqrt n$, which is $\sqrt{{\hat\gamma(0)/(n - 1)}} = "
            rf"\sqrt{{{tex(gamma[0])}/{n - 1}}} = {tex(naive)}$.",
            rf"Give lag $k$ the weight $1 - k/{lags + 1}$. The weighted autocovariances add to "
            rf"$$\tfrac{{{lags}}}{{{lags + 1}}} \times {tex(gamma[1])} + \dots + \tfrac{{1}}{{{lags + 1}}} \times "
            rf"{bracketed(gamma[-1])} = {tex(weighted)}.$$",
            rf"So the long-run variance is about ${tex(gamma[0])} + 2 \times {tex(weighted)} = {tex(long_run)}$. With "
            r"the correction for a short series, the standard error is "
            rf"$$\sqrt{{\frac{{{tex(long_run)}}}{{{tex(shortfall)} \times {n}}}}} = "
            rf"{tex(np.sqrt(long_run / shortfall / n))}.$$",
            ["In code:", code(f"ex.check([ts.sample_mean(ex.data, lags).se for lags in (0, {lags})])")],
            f"The second is {honest / naive:.1f} times the first. Yet both assume one constant mean, and the plot "
            "shows a drop after 1898. Much of the apparent autocorrelation comes from that one step.",
        ],
    )


@exercise("The mean of a moving average", Formula)
def ma1_mean_variance_formula(draw: Draws) -> Problem:
    return Problem(
        question=r"Let $X_t = \mu + Z_t + \theta Z_{t-1}$, where $Z_t$ is white noise with variance $\sigma^2$. Derive "
        r"the exact variance of the mean of $X_1, \dots, X_n$.",
        answer=Formula(
            "sigma^2 (n (1 + theta^2) + 2 (n - 1) theta)/n^2", theta=(-0.9, 0.9), sigma=(0.5, 3), n=range(2, 12)
        ),
        mistakes=[
            ("sigma^2 (1 + theta^2)/n", r"That is $\gamma(0)/n$, which holds only for uncorrelated values."),
            (
                "sigma^2 (1 + theta)^2/n",
                "That is the approximation for large $n$. There are only $n - 1$ pairs of neighbours.",
            ),
            (
                "sigma^2 (n (1 + theta^2) + (n - 1) theta)/n^2",
                "Each pair of neighbours counts twice, once on each side of the diagonal.",
            ),
        ],
        hints=[r"How many entries of the covariance matrix are $\gamma(0)$, and how many are $\gamma(1)$?"],
        solution=[
            r"Counting shared shocks gives $\gamma(0) = (1 + \theta^2)\,\sigma^2$ and $\gamma(1) = \theta\sigma^2$, "
            r"and zero at longer lags.",
            r"The covariance matrix has $\gamma(0)$ in $n$ places and $\gamma(1)$ in $2(n - 1)$. Its total is the "
            r"variance of the sum, so $$\operatorname{var}(\bar X) = \frac{n\gamma(0) + 2(n - 1)\gamma(1)}{n^2}.$$",
            r"As a check, $\theta = -1$ gives $2\sigma^2/n^2$. That is right, since all the shocks in the sum then "
            r"cancel but $Z_n - Z_0$.",
        ],
    )


@exercise("Every correlogram goes negative", Proof)
def sample_acf_sum_proof(draw: Draws) -> Problem:
    return Problem(
        question=r"Let $x_1, \dots, x_n$ be any series that is not constant, and write $d_t = x_t - \bar x$. Prove "
        r"that $$\hat\rho(1) + \dots + \hat\rho(n - 1) = -\tfrac12.$$",
        answer=Proof(
            [
                r"Deviations from the sample mean add up to zero, so $(\sum_t d_t)^2 = 0$.",
                r"Multiplying out the square, and collecting the products by lag, gives $(\sum_t d_t)^2 = \sum_t d_t^2 "
                r"+ 2\sum_{k=1}^{n-1} \sum_{t=1}^{n-k} d_t d_{t+k}$.",
                r"By definition, $\sum_{t=1}^{n-k} d_t d_{t+k} = n\hat\gamma(k)$ at each lag from 0 to $n - 1$.",
                r"Hence $\hat\gamma(0) + 2\sum_{k=1}^{n-1} \hat\gamma(k) = 0$.",
                r"The series is not constant, so $\hat\gamma(0) > 0$.",
                r"Dividing by $2\hat\gamma(0)$ leaves $\tfrac12 + \sum_{k=1}^{n-1} \hat\rho(k) = 0$.",
            ],
            needs={2: [], 3: [], 4: [1, 2, 3], 5: [], 6: [4, 5]},
            false=[
                (
                    r"By definition, $\sum_{t=1}^{n-k} d_t d_{t+k} = (n - k)\,\hat\gamma(k)$ at each lag from 0 to $n "
                    r"- 1$.",
                    "The divisor of a sample autocovariance is $n$ at every lag, however few terms it has.",
                ),
                (
                    r"The products of different deviations cancel, so $(\sum_t d_t)^2 = \sum_t d_t^2$.",
                    "The left side is zero and the right side is positive. The products add up to something negative.",
                ),
            ],
        ),
        hints=[r"Work out $(d_1 + \dots + d_n)^2$ in two ways."],
        solution=[
            "The total is fixed whatever the process, so positive estimates at short lags force negative ones "
            "somewhere else. That is one reason not to read much into the long lags."
        ],
    )


@exercise("How long a record do we need?", Written)
def ar1_mean_precision_problem(draw: Draws) -> Problem:
    return Problem(
        question=r"A stationary process has mean $\mu$ and autocovariances $\gamma(k)$. Let $\bar X$ be the mean of "
        r"$X_1, \dots, X_n$.",
        answer=Written(
            [
                Part(
                    r"Show that $\bar X$ is unbiased, and that $$\operatorname{var}(\bar X) = \frac{1}{n} \sum_{|k| < "
                    r"n} \Big(1 - \frac{|k|}{n}\Big) \gamma(k).$$",
                    model=r"Expectation is linear, so $E(\bar X) = n\mu/n = \mu$. Covariance multiplies out, so "
                    r"$$\operatorname{var}(\bar X) = \frac{1}{n^2} \sum_{s=1}^n \sum_{t=1}^n \gamma(s - t).$$ For each "
                    r"$k$ with $|k| < n$, exactly $n - |k|$ pairs have $s - t = k$. The double sum is therefore "
                    r"$\sum_k (n - |k|)\,\gamma(k)$, and dividing by $n^2$ gives the result.",
                    scheme=[
                        (1, "Shows that it is unbiased."),
                        (1, "Writes the double sum."),
                        (2, "Counts the pairs at each lag, and concludes."),
                    ],
                ),
                Part(
                    r"Suppose that $\rho(k) = \phi^{|k|}$, with $|\phi| < 1$. Derive the limit of $n "
                    r"\operatorname{var}(\bar X)$.",
                    model=r"The autocovariances are absolutely summable, so we may let $n$ grow term by term, and each "
                    r"factor $1 - |k|/n$ tends to 1. By the geometric series, the limit is $$\gamma(0)\Big(1 + "
                    r"\frac{2\phi}{1 - \phi}\Big) = \gamma(0)\,\frac{1 + \phi}{1 - \phi}.$$",
                    scheme=[
                        (1, "Justifies taking the limit term by term."),
                        (2, "Sums the series over negative and positive lags."),
                    ],
                ),
                Part(
                    r"A record of 400 values from such a process has $\bar x = 20.7$, $\hat\gamma(0) = 16$ and "
                    r"$\hat\rho(1) = 0.6$. Give a 95% confidence interval for $\mu$. Is $\mu = 20$ rejected? What "
                    r"would you have concluded had you taken the values to be independent?",
                    model=r"Estimate $\phi$ by 0.6. The variance of the mean is about $(16/400) \times 1.6/0.4 = "
                    r"0.16$, so the standard error is 0.4. The confidence interval is $20.7 \pm 1.96 \times 0.4$, or "
                    r"19.92 to 21.48. It holds 20, which is not rejected at 5%. Independence would give the standard "
                    r"error $\sqrt{16/400} = 0.2$ and the interval 20.31 to 21.09, and so a rejection that the data do "
                    r"not support.",
                    scheme=[
                        (1, "Finds the standard error 0.4."),
                        (1, "Gives the interval, and does not reject."),
                        (1, "Shows that independence would reject."),
                    ],
                ),
                Part(
                    "Find the true coverage, in a long record from this process, of the 95% confidence interval that "
                    "assumes independence. Would more data improve it?",
                    model=r"The assumed standard error is half the true one, so the interval reaches only $1.96/2 = "
                    r"0.98$ true standard errors to each side. A standard normal variable lies within $\pm 0.98$ with "
                    r"probability 0.67. The factor of two does not depend on $n$, so more data would not help.",
                    scheme=[(2, "Finds a coverage of about 67%."), (1, "Says that it does not improve with $n$.")],
                ),
            ]
        ),
        hints=["The variance of a sum is the total of the entries in the covariance matrix."],
    )


@exercise("A report on a lake", Written)
def lake_level_report_problem(draw: Draws) -> Problem:
    changes = ts.diff(ts.datasets.load("huron"))
    n, k, rho = len(changes), np.arange(1, 6), ts.acf(changes, 5).values[1:].round(2)
    terms, bound = n * (n + 2) * rho**2 / (n - k), 1.96 / np.sqrt(n)
    return Problem(
        question=[
            f"These are the first sample autocorrelations of the {n} yearly changes in the level of Lake Huron.",
            pd.DataFrame({"sample ACF": rho}, pd.Index(k, name="lag")),
            r"The upper 5% points of $\chi^2$ on 4, 5 and 6 degrees of freedom are 9.49, 11.07 and 12.59.",
        ],
        answer=Written(
            [
                Part(
                    "State the large-sample distribution of the sample autocorrelations of IID noise. Find the 95% "
                    "significance bounds, and say which lags are outside them.",
                    model=r"They are approximately independent and normal, with mean 0 and variance $1/n$. The bounds "
                    rf"are $\pm 1.96/\sqrt{{{n}}} = \pm {bound:.3f}$. The value outside them is at lag "
                    rf"{joined(map(str, k[np.abs(rho) > bound]))}, and only just.",
                    scheme=[
                        (2, "Independent and normal, with mean 0 and variance $1/n$."),
                        (1, "Finds the bounds, and applies them."),
                    ],
                ),
                Part(
                    "Carry out the Ljung-Box test on these five lags, at the 5% level. State the null hypothesis and "
                    "your conclusion.",
                    model=rf"The null hypothesis is that the changes are IID noise. Each lag contributes ${n} \times "
                    rf"{n + 2} \times \hat\rho(k)^2/({n} - k)$, so $$Q = {' + '.join(f'{term:.2f}' for term in terms)} "
                    rf"= {terms.sum():.1f}.$$ No model has been fitted, so there are 5 degrees of freedom. $Q$ is "
                    rf"{'above' if terms.sum() > 11.07 else 'below'} 11.07, and we "
                    rf"{'' if terms.sum() > 11.07 else 'do not '}reject the null hypothesis, though it is a near "
                    r"thing.",
                    scheme=[
                        (1, "States the null hypothesis."),
                        (2, "Computes $Q$."),
                        (1, "Compares it with 11.07, and concludes."),
                    ],
                ),
                Part(
                    "An analyst sees the table, notices that the first three values are the largest, and tests those "
                    "three alone. Another says that any value outside the bounds disproves independence at the 5% "
                    "level. Criticize each.",
                    model=r"The $\chi^2$ distribution holds for a number of lags chosen beforehand. To choose it so as "
                    r"to make $Q$ look large is to reject more often than 5% of the time. The second analyst makes "
                    r"five tests at once. For IID noise, the chance that at least one of five values is outside is $1 "
                    r"- 0.95^5 = 0.23$, not 0.05.",
                    scheme=[
                        (1, "The number of lags must be chosen before looking."),
                        (2, "Explains multiple testing, and finds 23%."),
                    ],
                ),
                Part(
                    "Suppose that a long series passes the Ljung-Box test. Explain why it still need not be "
                    "independent, and suggest a further check.",
                    model="The test looks only at correlations, and only at the lags included. A series such as $Z_t "
                    "Z_{t-1}$ is uncorrelated at every lag, but its large values come together. Functions of "
                    "independent variables are independent, so apply the same test to the squares.",
                    scheme=[
                        (1, "Uncorrelated is weaker than independent."),
                        (1, "Proposes the ACF of the squares, or the like."),
                    ],
                ),
            ]
        ),
        hints=[r"$Q = n(n + 2) \sum_k \hat\rho(k)^2/(n - k)$."],
    )
