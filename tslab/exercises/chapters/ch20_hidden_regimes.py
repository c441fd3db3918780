"""Chapter 20: hidden regimes."""

from functools import cache
from itertools import product

import numpy as np
import pandas as pd

import tslab as ts
from tslab.arrays import Matrix, Vector
from tslab.display.blocks import Table
from tslab.display.numbers import tex
from tslab.errors import caught_warnings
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
from tslab.series.plots import time_picture
from tslab.statespace.regimes.result import HiddenMarkovFit


def _chain(draw: Draws) -> tuple[Matrix, Vector, str]:
    """A transition matrix that seldom leaves state 1, its stationary distribution, and its LaTeX."""
    leave, back = draw.pick([0.05, 0.1, 0.15]), draw.pick([0.2, 0.25, 0.3, 0.4])
    P = np.round([[1 - leave, leave], [back, 1 - back]], 2)
    rows = r" \\ ".join(" & ".join(map(tex, row)) for row in P)
    return P, np.array([back, leave]) / (leave + back), rf"$$P = \begin{{pmatrix}} {rows} \end{{pmatrix}}.$$"


def _pair(values: Vector) -> str:
    return rf"({tex(values[0])},\ {tex(values[1])})"


@exercise("Dry spells and wet spells", Numbers)
def regime_share_and_stay(draw: Draws) -> Problem:
    P, delta, matrix = _chain(draw)
    stay = 1 / P[1, 0]
    return Problem(
        question=f"Each day is dry (state 1) or wet (state 2), by a Markov chain with {matrix} In the long run, what "
        "share of days are wet? And how many days does a wet spell last, on average?",
        answer=Numbers([delta[1], stay], labels=["share of wet days", "mean length"]),
        mistakes=[
            ([delta[0], stay], "The length is right, but that share is of dry days. Which state is harder to leave?"),
            ([delta[1], 1 / P[1, 1]], "The share is right. A spell ends with probability $1 - p_{22}$, not $p_{22}$."),
            ([delta[1], stay - 1], "The share is right. Count the first day of the spell too."),
            ([delta[1], 1 / P[0, 1]], "The share is right, but that is the length of a dry spell."),
        ],
        hints=["In the long run, moves from dry to wet are as frequent as moves from wet to dry."],
        solution=[
            rf"The flows balance when ${P[0, 1]}\,\delta_1 = {P[1, 0]}\,\delta_2$. The two shares add up to 1, so "
            rf"$\delta_2 = {P[0, 1]}/({P[0, 1]} + {P[1, 0]}) = {tex(delta[1])}$.",
            f"A wet spell ends each day with probability ${P[1, 0]}$, so it lasts $1/{P[1, 0]} = {tex(stay)}$ days."
            + code(
                f"model = ts.HiddenMarkov({P.tolist()}, means=[0, 1])",
                "ex.check([model.stationary_distribution[2], model.expected_durations[2]])",
            ),
        ],
    )


@exercise("Correlation from regimes alone", Numbers)
def regime_variance_and_correlation(draw: Draws) -> Problem:
    P, delta, matrix = _chain(draw)
    means = np.array([low := draw.integer(1, 3), low + draw.integer(4, 7)])
    mean, between, rate = float(delta @ means), delta.prod() * np.ptp(means) ** 2, np.trace(P) - 1
    variance = mean + between
    return Problem(
        question=f"Faults in a week are Poisson, with mean {means[0]} in state 1 and {means[1]} in state 2 of a "
        rf"stationary chain with {matrix} Find the variance of a week's count, and $\rho(1)$.",
        answer=Numbers([variance, rate * between / variance], labels=["variance", r"$\rho(1)$"]),
        mistakes=[
            ([variance, rate], "The variance is right, but that is the chain's own autocorrelation. Noise dilutes it."),
            ([between, rate], "That treats the count as equal to its state's mean. Add the Poisson variance."),
            ([mean, 0], "A mixture of Poisson laws is not Poisson: the state's mean varies too."),
        ],
        hints=["Split the variance into a part within the states and a part between them. Only one part persists."],
        solution=[
            rf"By (20.1), $\delta = {_pair(delta)}$. A Poisson variance is its mean, so the average variance within a "
            rf"state is ${tex(delta[0])} \times {means[0]} + {tex(delta[1])} \times {means[1]} = {tex(mean)}$.",
            rf"Between the states it is $\delta_1 \delta_2 (\mu_2 - \mu_1)^2 = {tex(delta[0] * delta[1])} \times "
            rf"{np.ptp(means)}^2 = {tex(between)}$. So $\gamma(0) = {tex(mean)} + {tex(between)} = {tex(variance)}$.",
            rf"Only the second part persists, at the rate $1 - {P[0, 1]} - {P[1, 0]} = {tex(rate)}$. So "
            rf"$\rho(1) = {tex(rate)} \times {tex(between)} / {tex(variance)} = {tex(rate * between / variance)}$."
            + code(
                f'model = ts.HiddenMarkov({P.tolist()}, {means.tolist()}, emission="poisson")',
                "ex.check([model.variance, model.acf(1)[1]])",
            ),
        ],
    )


@exercise("One forward step", Number)
def regime_forward_step(draw: Draws) -> Problem:
    P, _, matrix = _chain(draw)
    was, count = draw.uniform(0.5, 0.9), draw.integer(1, 3)
    last, weights = (
        np.array([1 - was, was]),
        np.exp([-1, -4]) * np.array([1, 4]) ** count / np.arange(1, count + 1).prod(),
    )
    predicted = last @ P

    def updated(before: Vector) -> float:
        return float(before[1] * weights[1] / (before @ weights))

    return Problem(
        question=f"Counts are Poisson, with mean 1 in state 1 and 4 in state 2 of a chain with {matrix} Yesterday's "
        f"filtered probability of state 2 was {was}. Today's count is {count}. What is it now?",
        answer=Number(updated(predicted)),
        mistakes=[
            (predicted[1], "That is the prediction. Now update it with today's count."),
            (updated(last), "The chain may have moved overnight. Multiply by $P$ before you update."),
            (updated(P @ last), "$P$ is the wrong way round. The probabilities are a row, on its left."),
            (predicted[1] * weights[1], "Divide by the total over both states."),
        ],
        hints=["Predict with $P$, weight each state by the Poisson probability of the count, and rescale."],
        solution=[
            rf"Predict. State 2 has probability ${tex(last[0])} \times {P[0, 1]} + {was} \times {P[1, 1]} = "
            f"{tex(predicted[1])}$, so $q = {_pair(predicted)}$.",
            rf"A count of {count} has the Poisson probability $e^{{-\mu}}\mu^{count}/{count}!$. With $\mu = 1$ and "
            rf"$\mu = 4$, that gives $f = {_pair(weights)}$.",
            f"Multiply, state by state, to get ${_pair(predicted * weights)}$. The sum is "
            f"$c = {tex(predicted @ weights)}$.",
            f"By Bayes' theorem, state 2 now has probability ${tex(predicted[1] * weights[1])}/"
            f"{tex(predicted @ weights)} = {tex(updated(predicted))}$.",
        ],
    )


@exercise("Two steps ahead", Number)
def regime_forecast_mean(draw: Draws) -> Problem:
    P, delta, matrix = _chain(draw)
    now, means = np.array([1 - (high := draw.uniform(0.6, 0.9)), high]), np.array([10, draw.integer(18, 30)])
    once, twice = now @ P, now @ P @ P
    return Problem(
        question=f"A hidden Markov model has means {means[0]} and {means[1]}, and {matrix} At the last time, $n$, "
        f"the filtered probability of state 2 is {high}. Find the mean of the forecast of $X_{{n+2}}$.",
        answer=Number(now @ P @ P @ means, within=0.02),
        mistakes=[
            (now @ P @ means, "That is one step ahead. Multiply by $P$ once more."),
            (P[1] @ P @ means, "That takes state 2 to be certain. Start from both probabilities."),
            (now @ P**2 @ means, "$P^2$ is the matrix product, not the square of each entry."),
        ],
        hints=["With no value to update by, the forward recursion only predicts."],
        solution=[
            *(
                rf"At time $n + {h}$, state 2 has probability ${tex(a[0])} "
                rf"\times {P[0, 1]} + {tex(a[1])} \times {P[1, 1]} "
                f"= {tex(b[1])}$, which leaves ${tex(b[0])}$ for state 1."
                for h, a, b in ((1, now, once), (2, once, twice))
            ),
            rf"The forecast is a mixture, with mean ${tex(twice[0])} \times "
            rf"{means[0]} + {tex(twice[1])} \times {means[1]} "
            f"= {tex(twice @ means)}$. Far ahead, it settles at ${tex(delta @ means)}$.",
        ],
    )


@exercise("Viterbi by hand", Numbers)
def regime_viterbi_path(draw: Draws) -> Problem:
    stay = draw.pick([0.8, 0.9])
    P = np.round([[stay, 1 - stay], [1 - stay, stay]], 1)
    clear = [[draw.uniform(0.6, 0.8), 0.1], [0.2, draw.uniform(0.3, 0.5)], [draw.uniform(0.5, 0.7), 0.1]]
    f = np.array([*clear, [0.02, draw.uniform(0.5, 0.9)]])[:, :: draw.sign()]
    paths = np.array(list(product((0, 1), repeat=4)))
    best = paths[(f[np.arange(4), paths].prod(axis=1) * P[paths[:, :-1], paths[:, 1:]].prod(axis=1)).argmax()] + 1
    v, rows = f[0] / 2, [["1", *map(tex, f[0] / 2), "", ""]]
    for t in range(1, 4):
        scores = v[:, None] * P
        v = scores.max(axis=0) * f[t]
        rows.append([str(t + 1), *map(tex, v), *map(str, scores.argmax(axis=0) + 1)])
    return Problem(
        question=[
            f"A stationary chain has $p_{{11}} = p_{{22}} = {stay}$. The table gives the density of each of four "
            "observations in each state. Find the most probable path, as a list of four states.",
            Table(["$t$", "$f_1(x_t)$", "$f_2(x_t)$"], [[str(t), *map(tex, row)] for t, row in enumerate(f, 1)]),
        ],
        answer=Numbers(best, within=0, labels=[f"$S_{t}$" for t in range(1, 5)]),
        mistakes=[(f.argmax(axis=1) + 1, "That judges each value alone. Every switch has a price too.")],
        hints=["Start from $v_1(j) = f_j(x_1)/2$. At each step, note which state the better route came from."],
        solution=[
            rf"The chain is symmetric, so $\delta = (1/2, 1/2)$ and $v_1 = {_pair(f[0] / 2)}$.",
            rf"The better way into state 1 at $t = 2$ gives $$v_2(1) = {tex(f[1, 0])} "
            rf"\max({tex(f[0, 0] / 2)} \times {stay},\ "
            rf"{tex(f[0, 1] / 2)} \times {P[1, 0]}) = {rows[1][1]}.$$",
            [
                r"Apply $v_t(j) = f_j(x_t) \max_i v_{t-1}(i)\,p_{ij}$, and note the better $i$ each time.",
                Table(["$t$", "$v_t(1)$", "$v_t(2)$", "1 came from", "2 came from"], rows),
            ],
            f"The last row is larger in state {best[-1]}. Following the notes back from there gives the states "
            f"{best[2]}, {best[1]} and {best[0]}, at times 3, 2 and 1.",
        ],
    )


def _log_likelihood(first: Vector, P: Matrix, densities: Matrix) -> float:
    total = 0.0
    for row in densities:
        total, first = total + np.log(first @ row), (first * row / (first @ row)) @ P
    return total


@exercise("A likelihood that does not underflow", Function)
def regime_likelihood_function(draw: Draws) -> Problem:
    def hmm_loglik(delta: Vector, P: Matrix, f: Matrix) -> float:
        return _log_likelihood(delta, P, f)

    P, delta, _ = _chain(draw)
    short, long = (np.exp(-2 + draw.noise(2 * n, 0.5)).reshape(n, 2).round(3) for n in (3, 1000))
    return Problem(
        question="Write `hmm_loglik(delta, P, f)`, the log-likelihood of a hidden Markov model. All three are NumPy "
        "arrays: `delta` is the distribution of the first state, `P` the transition matrix, and `f[t, j]` the density "
        f"of observation `t` in state `j`. With `delta = {delta.round(3).tolist()}` and the single row "
        f"`{short[0].tolist()}`, it is about {_log_likelihood(delta, P, short[:1]):.2f}. One series has 1,000 rows.",
        answer=Function(hmm_loglik, [(delta, P, short[:1]), (delta, P, short), (delta, P, long)]),
        mistakes=[
            (lambda delta, P, f: _log_likelihood(delta, P.T, f), "`P` is the wrong way round. Use `a @ P`."),
            (
                lambda delta, P, f: np.log(f @ delta).sum(),
                "That treats the states as independent. Carry them on by `P`.",
            ),
        ],
        hints=["Rescale the probabilities at every step, and add up the logs of the totals that you divide by."],
        solution=[
            r"The likelihood is $\prod_t c_t$, which underflows. The sum of the $\log c_t$ does not."
            + code("""
                def hmm_loglik(delta, P, f):
                    predicted, total = delta, 0.0
                    for row in f:
                        c = predicted @ row
                        total += np.log(c)
                        predicted = (predicted * row / c) @ P
                    return total

                ex.check(hmm_loglik)
            """)
        ],
    )


@exercise("Regimes that you can see", Choice)
def threshold_ar_stability(draw: Draws) -> Problem:
    a = -draw.uniform(1.6, 2.2)
    coefficients = draw.uniform(0.3, 0.7), -draw.uniform(0.1, 0.3), 1.0, -draw.uniform(0.8, 0.9)
    positive, mild, unit, strong = options = [f"$b = {b:g}$" for b in coefficients]
    order = draw.shuffled(range(4))
    return Problem(
        question=f"A threshold autoregression has $X_t = {a}\\,X_{{t-1}} + Z_t$ when $X_{{t-1}}$ is negative, and "
        r"$X_t = b\,X_{t-1} + Z_t$ otherwise. The noise is independent and standard normal. Simulate some thousands of "
        "values for each $b$. For which does the series settle into stationary behaviour?",
        answer=Choice([options[i] for i in order], [positive, mild]),
        mistakes=[
            (positive, f"Look again at {positive}. How long does the series stay in the explosive regime?"),
            (mild, f"Look again at {mild}. Follow a large value through two steps."),
            (unit, "With $b = 1$ the series is a random walk for as long as it is positive."),
            (strong, f"With {strong} the sign alternates. By how much does a large value grow in two steps?"),
        ],
        hints=["Leave out the noise, start far from zero on either side, and see whether you come back."],
        solution=[
            f"The coefficient ${a}$ would be explosive alone, but it throws a negative value to the "
            f"positive side at once. "
            "If $0 < b < 1$, the value then shrinks. If $b = 1$, it wanders as a random walk does.",
            f"If $b < 0$, the sign alternates, and two steps multiply the value by ${a}\\,b$. That is "
            f"${tex(a * coefficients[1])}$ for {mild}, which shrinks it, and "
            f"${tex(a * coefficients[3])}$ for {strong}, which does not."
            + code(f"""
                def largest(b):
                    x, peak = 0.0, 0.0
                    for z in np.random.default_rng(1).standard_normal(10_000).tolist():
                        x = ({a} if x < 0 else b) * x + z
                        peak = max(peak, abs(x))
                    return peak

                coefficients = {[coefficients[i] for i in order]}
                ex.check([letter for letter, b in zip("abcd", coefficients) if largest(b) < 30])
            """),
        ],
    )


@exercise("When did the Nile change?", Number)
def nile_regime_change(draw: Draws) -> Problem:
    x = ts.datasets.load("nile").iloc[draw.integer(0, 8) : draw.integer(80, 100)]
    fit = ts.fit_hmm(x, 2, common_variance=True)
    year, noticed = fit.path.idxmin(), (fit.regimes.filtered[1] > 0.5).idxmax()
    first = x.index[0]
    return Problem(
        question=f"`ex.data` holds the flow of the Nile from {first} to {x.index[-1]}. Fit two normal states with "
        "a common variance. For how many years does the most probable path stay in the state of high flow?",
        data=x,
        output=lambda: [
            time_picture(x),
            fit,
            "The most probable path switches only once, during the years below. Which mean is each flow nearer to?",
            x.loc[1893:1904].to_frame(),
        ],
        answer=Number(year - first, within=0),
        mistakes=[
            (year - first - 1, "Count both the first year and the last year of high flow."),
            (noticed - first, "That is how long the filter takes to favour low flow. The path uses later years too."),
            (year, "That is the first year of low flow. How many years come before it?"),
        ],
        hints=["The states are in order of their means. `fit.regimes.spells` lists the stays on the path."],
        solution=[
            f"The fitted means are {fit.model.means[1]:.0f} and {fit.model.means[0]:.0f}. With a common "
            f"variance, a flow "
            f"favours the high state if it is above their midpoint, {np.mean(fit.model.means):.0f}.",
            f"Switches are rare, so one odd year cannot pay for two of them. Look for the lasting change: "
            f"{year - 1} had "
            f"{x[year - 1]:.0f} and {year} had {x[year]:.0f}, and most later years are low too.",
            f"The path is high from {first} to {year - 1}, which is {year - first} years."
            + code("fit = ts.fit_hmm(ex.data, 2, common_variance=True)", "ex.check((fit.path == 2).sum())"),
            "The path switches only once. That dates the change well, but says almost nothing of how often such "
            "changes come: look at the confidence intervals for the transition probabilities.",
        ],
    )


def _market_returns(year: int) -> pd.Series:
    return (100 * ts.returns(ts.datasets.load("sp500")["close"])).loc[str(year) : str(year + 1)]


@cache
def _market_fit(year: int, states: int, ar: int = 0) -> HiddenMarkovFit:
    return ts.fit_hmm(_market_returns(year), states, ar=ar)


@exercise("Calm and storm", FittedModel)
def market_regime_fit(draw: Draws) -> Problem:
    year = draw.pick([2007, 2010, 2011, 2015])
    x, fit = _market_returns(year), _market_fit(year, 2)
    states = fit.model.to_frame().sort_values("variance")
    (calm, storm), stays = np.sqrt(states["variance"]), states["expected duration"].tolist()
    return Problem(
        question=f"`ex.data` holds the daily returns of the S&P 500 in {year} and {year + 1}, in per cent. Fit a model "
        "with a calm regime and a stormy one, each with its own mean, and no autoregression.",
        data=x,
        answer=FittedModel(fit),
        mistakes=[
            (lambda: _market_fit(year, 1), "One state cannot tell calm from storm."),
            (lambda: _market_fit(year, 2, ar=1), "Leave out the autoregression."),
        ],
        hints=["Calm and storm differ in their variance, so each state needs its own."],
        solution=[
            "Plot the returns first. Their level is steady, and their spread comes in bursts, so the states "
            "must differ "
            "in variance. Each has its own unless you ask otherwise."
            + code("fit = ts.fit_hmm(ex.data, 2)", "ex.check(fit)"),
            f"The standard deviation is {calm:.2f} in calm and {storm:.2f} in a storm. They last {stays[0]:.0f} and "
            f"{stays[1]:.0f} days on average. The means differ little, so the returns are nearly uncorrelated. Their "
            "sizes are not: a large move is a sign of the stormy state, and so of more large moves.",
        ],
    )


@exercise("Regimes, or only persistence?", Choice)
def regimes_or_autoregression(draw: Draws) -> Problem:
    states = np.cumsum(draw.noise(300) > 1.6) % 2
    series = [2.5 * states + draw.noise(300), draw.arma(300, [0.8])]
    order = draw.shuffled([0, 1])
    data = pd.DataFrame({name: series[i] - series[i].mean() for name, i in zip("uv", order, strict=True)}).round(2)
    switching, smooth = ("uv"[order.index(i)] for i in (0, 1))

    def criteria() -> pd.DataFrame:
        fits = {name: (ts.fit_hmm(x, 1), ts.fit_hmm(x, 2), ts.fit_arima(x, (1, 0, 0))) for name, x in data.items()}
        scores = {name: [fit.bic for fit in each] for name, each in fits.items()}
        return pd.DataFrame(scores, pd.Index(["one state", "two states", "AR(1)"], name="BIC")).round(1)

    return Problem(
        question="One column of `ex.data` comes from a normal hidden Markov model with two states, and the other from "
        "an AR(1). Which has the regimes?",
        data=data,
        output=lambda: [time_picture(data), criteria()],
        answer=Choice(["`u`", "`v`"], f"`{switching}`"),
        mistakes=[(f"`{smooth}`", "Two states do fit that better than one. But how does an AR(1) compare?")],
        hints=["Fit both models to each column, and compare their BIC. Check the residuals too."],
        solution=[
            "Two states beat one for both columns, since a chain is that model's only way to make autocorrelation.",
            "`fit_hmm` finds long spells in both, so the spells prove nothing. Let the rival model compete."
            + code(
                "gain = [ts.fit_arima(x, (1, 0, 0)).bic - ts.fit_hmm(x, 2).bic for _, x in ex.data.items()]",
                'ex.check("ab"[np.argmax(gain)])',
            ),
            f"The hidden Markov model has the smaller BIC for `{switching}`, and the AR(1) for `{smooth}`. "
            f"The plots agree: "
            f"`{switching}` jumps between two levels, where `{smooth}` drifts through all the values between.",
        ],
    )


@exercise("A chain, many steps on", Formula)
def two_state_chain_formula(draw: Draws) -> Problem:
    return Problem(
        question="A Markov chain has two states, with $p_{12} = a$ and $p_{21} = b$. It is in state 1 now. Derive the "
        "probability that it is in state 2 after $h$ steps.",
        answer=Formula("(a (1 - (1 - a - b)^h))/(a + b)", a=(0.05, 0.45), b=(0.05, 0.45), h=range(1, 9)),
        mistakes=[
            ("a/(a + b)", "That is the limit. After only $h$ steps the chain still remembers its start."),
            ("1 - (1 - a)^h", "That is the probability that it has left state 1 at least once. It may have come back."),
            ("(b (1 - (1 - a - b)^h))/(a + b)", "Try $h = 1$, which must give $a$."),
        ],
        hints=["Call the probability $r_h$, and write $r_{h+1}$ in terms of it.", "Subtract the fixed point."],
        solution=[
            "Call the probability $r_h$, so that $r_0 = 0$. To be in state 2, the chain either arrives or stays: "
            "$$r_{h+1} = (1 - r_h)a + r_h(1 - b) = a + (1 - a - b)r_h.$$",
            r"The fixed point is $\delta_2 = a/(a + b)$. Subtracting it gives "
            r"$r_{h+1} - \delta_2 = (1 - a - b)(r_h - \delta_2)$.",
            r"So $r_h - \delta_2 = (1 - a - b)^h\,(0 - \delta_2)$: the start is forgotten geometrically.",
        ],
    )


@exercise("The forward algorithm, without scaling", Proof)
def forward_algorithm_proof(draw: Draws) -> Problem:
    return Problem(
        question=r"In a hidden Markov model for counts, let $D_t$ be the event that "
        r"$X_1 = x_1, \dots, X_t = x_t$, and put "
        r"$\alpha_t(j) = \Pr(D_t, S_t = j)$. Prove that $$\alpha_{t+1}(j) = f_j(x_{t+1}) \sum_i \alpha_t(i)\,p_{ij}.$$",
        answer=Proof(
            [
                r"Given the present state, the next is independent of the counts so far: "
                r"$\Pr(S_{t+1} = j \mid D_t, S_t = i) = p_{ij}$.",
                r"By the product rule, $\Pr(D_t, S_t = i, S_{t+1} = j) = \alpha_t(i)\,p_{ij}$.",
                r"The values of $S_t$ are exclusive and exhaustive, so "
                r"$\Pr(D_t, S_{t+1} = j) = \sum_i \alpha_t(i)\,p_{ij}$.",
                r"Given its own state, a count is independent of the earlier ones: "
                r"$\Pr(X_{t+1} = x_{t+1} \mid D_t, S_{t+1} = j) = f_j(x_{t+1})$.",
                r"Multiplying the sum by that conditional probability gives $\Pr(D_{t+1}, S_{t+1} = j)$, which is "
                r"$\alpha_{t+1}(j)$.",
            ],
            needs={4: [], 5: [3, 4]},
            false=[
                (
                    r"The counts form a Markov chain, so $\Pr(X_{t+1} = x_{t+1} \mid D_t)$ depends only on $x_t$.",
                    "It is the states that form a Markov chain. Every earlier count is evidence about the "
                    "present state.",
                ),
                (
                    r"The chain is stationary, so $\Pr(S_t = i \mid D_t) = \delta_i$.",
                    r"$\delta_i$ is the probability before any counts are seen. The counts change it.",
                ),
            ],
        ),
        hints=["Move the chain on by one step, and then bring in the new count."],
        solution=["Each of the model's two assumptions is used once: one to predict, and one to update."],
    )


@exercise("Regimes that the correlogram cannot see", Written)
def switching_variance_problem(draw: Draws) -> Problem:
    return Problem(
        question=r"Let $X_t = \sigma(S_t)\,Z_t$. The $Z_t$ are independent and standard normal, and are "
        r"independent of the "
        r"stationary Markov chain $S_t$, which has $p_{12} = 0.05$ and $p_{21} = 0.15$. The variance "
        r"$\sigma^2(S_t)$ is 1 "
        "in state 1, and 9 in state 2.",
        answer=Written(
            [
                Part(
                    "Find the stationary distribution, and show that $X_t$ is white noise with variance 3.",
                    model=r"The flows balance when $0.05\,\delta_1 = 0.15\,\delta_2$, so $\delta = (3/4, 1/4)$. By "
                    r"independence, $E X_t = E\sigma(S_t)\,E Z_t = 0$, and "
                    r"$E X_t^2 = \frac34 \times 1 + \frac14 \times 9 = 3$. "
                    r"For $k \ge 1$, the factor $Z_{t+k}$ has mean zero and is independent of all the rest of "
                    r"$X_t X_{t+k}$. So $\gamma(k) = 0$.",
                    scheme=[
                        (1, r"Finds $\delta$."),
                        (1, "Finds the mean and variance."),
                        (2, r"Shows that $\gamma(k) = 0$."),
                    ],
                ),
                Part(
                    "Find the kurtosis, $E X_t^4/(E X_t^2)^2$, and comment. You may use $E Z_t^4 = 3$.",
                    model=r"$E X_t^4 = 3\,(\frac34 \times 1 + \frac14 \times 81) = 63$, so the kurtosis is "
                    r"$63/9 = 7$. A normal "
                    "variable has 3. Mixing two variances gives heavy tails, though each state is normal.",
                    scheme=[(2, "Finds 63, and so 7."), (1, "Compares it with the normal's 3.")],
                ),
                Part(
                    "Derive the autocorrelation function of $X_t^2$. Are the $X_t$ independent?",
                    model=r"Let $I_t$ be 1 in state 2 and 0 otherwise, so that $\sigma^2(S_t) = 1 + 8I_t$. "
                    r"Its variance is "
                    r"$\delta_1\delta_2 = 3/16$. Given the chain so far, $I_{t+1}$ has mean "
                    r"$0.05 + 0.8I_t$, so each lag "
                    r"multiplies its autocovariance by 0.8. The $Z_t^2$ are independent with mean 1, so for $k \ge 1$ "
                    r"$$\operatorname{cov}(X_t^2, X_{t+k}^2) = 8^2 \times \frac{3}{16} \times 0.8^k = 12 "
                    r"\times 0.8^k.$$ The "
                    r"variance of $X_t^2$ is $63 - 9 = 54$, and so $\rho(k) = \frac29 \times 0.8^k$. "
                    r"Independent variables "
                    "would have uncorrelated squares, so the $X_t$ are dependent.",
                    scheme=[
                        (2, r"Reduces the covariance to that of $\sigma^2(S_t)$, and finds $12 \times 0.8^k$."),
                        (2, "Finds the variance 54, and the autocorrelation."),
                        (1, "Concludes that the series is dependent."),
                    ],
                ),
                Part(
                    "The first observation is $X_1 = 3$. Find the filtered probability of state 2, and the variance of "
                    "$X_2$ given $X_1$.",
                    model=r"Leaving out the common factor $1/\sqrt{2\pi}$, the densities of 3 are "
                    r"$e^{-9/2} = 0.0111$ and "
                    r"$e^{-1/2}/3 = 0.2022$. Weighted by $\delta$ they are 0.00833 and 0.05054, so state 2 "
                    r"has probability "
                    r"0.858. At time 2 it has $0.05 + 0.8 \times 0.858 = 0.737$. Both states have mean zero, so the "
                    r"variance is $1 + 8 \times 0.737 = 6.9$: one large value has more than doubled it.",
                    scheme=[(2, "Uses Bayes' theorem, to get 0.86."), (1, "Predicts the state."), (1, "Finds 6.9.")],
                ),
            ]
        ),
        hints=["Condition on the states. In (c), write the variance in terms of the indicator of state 2."],
    )


def _two_states(x: pd.Series, emission: str = "normal", **start: float) -> HiddenMarkovFit:
    """A start near the maximum spares the reader a search from many."""
    return ts.fit_hmm(x, 2, emission=emission, start=start)


@exercise("Golden ages", Written)
def discoveries_output_problem(draw: Draws) -> Problem:
    x = ts.datasets.load("discoveries")
    one, two = ts.fit_hmm(x, 1, emission="poisson"), _two_states(x, "poisson", mean1=2.5, mean2=6)
    (low, high, leave, back), model = two.params.round(3), two.model
    share = leave / (leave + back)
    mean, between = low + share * (high - low), share * (1 - share) * (high - low) ** 2
    names = [r"$\mu_1$", r"$\mu_2$", "$p_{12}$", "$p_{21}$"]
    rows = [[name, f"{value:.3f}", f"{se:.3f}"] for name, value, se in zip(names, two.params, two.se, strict=True)]
    return Problem(
        question=[
            f"The numbers of great discoveries in the 100 years from 1860 to 1959 have mean {x.mean():.2f}, variance "
            f"{x.var():.2f} and lag-1 autocorrelation {ts.acf(x, 1)[1]:.2f}. Independent Poisson counts "
            f"with one mean have "
            f"the maximized log-likelihood ${one.loglik:.1f}$. A stationary Poisson hidden Markov model "
            f"with two states has "
            f"${two.loglik:.1f}$, and these estimates.",
            Table(["parameter", "estimate", "standard error"], rows),
        ],
        answer=Written(
            [
                Part(
                    "Give two reasons to doubt the model with one mean. Then write down the fitted model "
                    "with two states.",
                    model="A Poisson variance equals the mean, and here it is well above it. Also the "
                    "autocorrelation is "
                    r"outside $\pm 1.96/\sqrt{100}$. In the fitted model $S_t$ is a stationary Markov chain with "
                    rf"$$P = \begin{{pmatrix}} {1 - leave:.3f} & {leave} \\ {back} & {1 - back:.3f} "
                    rf"\end{{pmatrix}}.$$ Given the "
                    f"states, the counts are independent and Poisson, with mean {low:.2f} in state 1 and "
                    f"{high:.2f} in state 2.",
                    scheme=[
                        (2, "Notes the overdispersion and the autocorrelation."),
                        (1, "Gives the whole transition matrix."),
                        (1, "States the counts' distribution and independence, given the states."),
                    ],
                ),
                Part(
                    "Find the share of years spent in state 2, and the mean length of a stay there. Does the model "
                    "account for the variance of the counts?",
                    model=rf"The share is ${leave}/({leave} + {back}) = {share:.2f}$, and a stay lasts $1/{back} = "
                    f"{1 / back:.1f}$ years. The variance within the states "
                    f"averages {mean:.2f}, the model's mean. Between "
                    rf"them it is ${1 - share:.3f} \times {share:.3f} \times "
                    rf"{high - low:.2f}^2 = {between:.2f}$. The total, "
                    f"{model.variance:.1f}, is close to the sample's {x.var():.1f}.",
                    scheme=[
                        (2, "Finds the share and the mean stay."),
                        (2, "Adds the two parts of the variance, and compares."),
                    ],
                ),
                Part(
                    rf'A historian writes: "Twice the gain in log-likelihood is '
                    rf"{2 * (two.loglik - one.loglik):.0f}, far "
                    r"beyond the 5% point of $\chi^2_3$. That proves that science has golden ages, and they last "
                    f'{1 / back:.1f} years." Criticize this, and make a sounder comparison.',
                    model=r"Under the null the transition probabilities have no true values, so the "
                    r"statistic is not $\chi^2$. "
                    rf"BIC, which is $-2\ell + k\log 100$, is {one.bic:.1f} with $k = 1$ and {two.bic:.1f} "
                    rf"with $k = 4$, so "
                    "it does prefer two states. But the only rival so far has no dependence at all. A rate that drifts "
                    "smoothly would also give extra variance and autocorrelation, and should be tried. "
                    "Lastly, the length "
                    f"is a mean, and a poorly estimated one: $p_{{21}}$ has the standard error "
                    f"{two.se.iloc[3]:.2f}, since "
                    "a century holds few switches.",
                    scheme=[
                        (2, r"Says why the $\chi^2$ distribution does not apply."),
                        (2, "Compares the models by BIC or AIC, with the right counts."),
                        (1, "Asks for a rival that has dependence but no regimes."),
                        (1, "Notes how uncertain the length is."),
                    ],
                ),
            ]
        ),
        hints=["The rows of a transition matrix add up to 1. Theorem 20.1 gives the variance."],
    )


@exercise("How Britain's use of gas changed", Written)
def uk_gas_project(draw: Draws) -> Problem:
    gas = ts.datasets.load("uk_gas")
    past, held = gas.iloc[:-8], gas.iloc[-8:]
    with caught_warnings():
        fit, rigid = (
            ts.fit_structural(past, slope=True, seasonal=True, transform="log", fixed=fixed)
            for fixed in (None, {"sigma2_seasonal": 0})
        )
    change = 100 * np.log(past).diff(4).dropna()
    regimes = _two_states(change, mean1=5, mean2=10, sigma2_1=50, sigma2_2=900)
    spell, sd = (
        regimes.regimes.spells.query("state == 2").iloc[0],
        np.sqrt(regimes.params[["sigma2_1", "sigma2_2"]].to_numpy()),
    )
    tests, growth = fit.diagnose().tests, 400 * fit.components["slope"]
    largest = ", ".join(map(str, fit.standardized_residuals.abs().nlargest(3).sort_index().index))
    season = fit.components["seasonal"]
    pattern = season.groupby([season.index.year, season.index.quarter]).mean().unstack().loc[[1960, 1969, 1974, 1984]]
    forecast = fit.forecast(8)
    limits = forecast.interval()
    guesses = {"drifting season": forecast.mean, "fixed season": rigid.forecast(8).mean}
    errors = {name: held - guess for name, guess in (guesses | {"1984 repeated": np.tile(past.iloc[-4:], 2)}).items()}
    scores = pd.DataFrame({name: [each.mean(), np.sqrt((each**2).mean())] for name, each in errors.items()})
    return Problem(
        question="`ex.data` holds the gas used in the UK in each quarter from 1960 to 1986, in millions of therms. A "
        "planner asks how its growth and its seasonality have changed, whether the change was gradual or "
        "sudden, and how "
        "far a forecast for two years can be trusted. Keep 1985 and 1986 back, and write a report in these sections.",
        data=gas,
        answer=Written(
            [
                Part(
                    "**The data.** Describe the series, and choose a scale on which to model it.",
                    model=[
                        f"Yearly use rose from {past.iloc[:4].sum():.0f} million therms in 1960 to "
                        f"{past.iloc[-4:].sum():.0f} "
                        "in 1984. It is highest in the first quarter and lowest in the third. The swing grows with the "
                        "level, so we take logs. Even then it widens after 1970, so the seasonal pattern "
                        "must be allowed "
                        "to change. All estimates use the 100 quarters to 1984.",
                        time_picture(np.log(past).rename("log of gas used")),
                    ],
                    scheme=[
                        (2, "Plots and describes the trend and seasonality."),
                        (2, "Justifies the scale, and holds data back."),
                    ],
                ),
                Part(
                    "**The model.** State a state-space model, fit it, compare it with a simpler one, and check it.",
                    model=[
                        "We fit the basic structural model (19.3) to the logs, by maximum likelihood. Its "
                        "five states, the "
                        "level, the slope and three seasonal effects, start diffuse."
                        + code("""
                            import warnings

                            past = ex.data.iloc[:-8]
                            with warnings.catch_warnings(action="ignore"):  # Of the zero, below.
                                fit = ts.fit_structural(past, slope=True, seasonal=True, transform="log")
                        """),
                        fit.params.to_frame("estimate"),
                        "The level's variance is estimated at zero, so the trend bends only through its "
                        "slope. Fixing the "
                        f"seasonal pattern raises AIC from ${fit.aic:.0f}$ to ${rigid.aic:.0f}$, so the "
                        f"pattern certainly "
                        "changes. The standardized innovations show no autocorrelation (Ljung-Box "
                        f"$p = {tests['ljung_box'].pvalue:.2f}$), but they are far from normal (Jarque-Bera statistic "
                        f"{tests['jarque_bera'].statistic:.0f}). The three largest come close together: {largest}.",
                    ],
                    scheme=[
                        (2, "States the model, its state and its start."),
                        (2, "Interprets the variances, including any zero."),
                        (2, "Compares it with a fixed season, on the same data and scale."),
                        (2, "Checks the innovations, and reports what fails."),
                    ],
                ),
                Part(
                    "**Trend and season.** Say how each has changed, with the uncertainty.",
                    model=[
                        "This is a question of history, so we use the smoother. The trend grew by "
                        f"{growth.iloc[0]:.1f}% a year in 1960, and by {growth.max():.0f}% at its fastest, in "
                        f"{growth.idxmax().year}. By the end of 1984 the rate was {growth.iloc[-1]:.1f}%, "
                        f"with a standard "
                        f"error of {400 * fit.smoothed.se['slope'].iloc[-1]:.1f}, so we cannot be sure that "
                        f"it was still "
                        "growing. Here are the components, and the seasonal effects on the log scale.",
                        fit._picture(),
                        pattern.round(2).rename(columns="Q{}".format).rename_axis(index="year", columns=None),
                        f"The first quarter used {np.exp(pattern.loc[1969, 1] - pattern.loc[1969, 3]):.1f} "
                        f"times as much as "
                        f"the third in 1969, and {np.exp(pattern.loc[1984, 1] - pattern.loc[1984, 3]):.1f} "
                        f"times as much in "
                        "1984. Between 1969 and 1974 the second and fourth quarters changed places.",
                    ],
                    scheme=[
                        (2, "Uses the smoother, and says why."),
                        (2, "Gives growth in per cent a year, with a standard error."),
                        (2, "Measures the change in the seasonal pattern."),
                    ],
                ),
                Part(
                    "**Gradual or sudden?** Look for an exceptional period, by a second method if you can.",
                    model="A smoother spreads any break out, so its curves cannot answer this. The cluster of large "
                    "innovations suggests one upheaval. As a second view, we fit two normal hidden states "
                    "to the change "
                    "in the log over four quarters, in per cent."
                    + code("regimes = ts.fit_hmm(100 * np.log(past).diff(4).dropna(), 2)")
                    + f"The states have standard deviations {sd[0]:.0f} and {sd[1]:.0f}. The most probable "
                    f"path enters the "
                    f"wild one just once, from {spell['first']} to {spell['last']}, which agrees with the "
                    f"innovations. So "
                    "part of the change was sudden. One spell of a few quarters dates an event, but does not show that "
                    "such spells recur. Also, the overlapping changes are not independent within a state, "
                    "as the model assumes.",
                    scheme=[
                        (2, "Finds the period from the innovations, and not from the smoothed curve."),
                        (2, "Supports it with a hidden Markov model or an intervention."),
                        (2, "Says what one episode cannot show."),
                    ],
                ),
                Part(
                    "**Forecasts and conclusions.** Test forecasts on the two years kept back, and answer the planner.",
                    model=[
                        "Here are the errors, actual less forecast, in millions of therms.",
                        scores.set_axis(["mean error", "root mean square error"]).T.round(0),
                        f"The drifting season does best, and {held.between(limits['lower'], limits['upper']).sum()} "
                        f"of the 8 "
                        "values fall in its 95% prediction intervals. But every one is above its forecast: "
                        "growth picked "
                        "up again. Eight errors from one origin share the same error in the slope, so this "
                        "is a weak test.",
                        "Our answer to the planner is that growth was fastest in the early 1970s, and had "
                        "slowed greatly by "
                        "1984. Demand has moved into the winter, abruptly in 1970 and 1971, and steadily "
                        "since, so capacity "
                        "must be planned on the latest pattern and not on an average. For the first quarter "
                        "of 1986 the "
                        f"95% prediction interval was {limits['lower'].iloc[4]:.0f} to "
                        f"{limits['upper'].iloc[4]:.0f} million "
                        "therms. It takes the variances as known, and treats the upheaval as ordinary "
                        "noise. The next step "
                        "would be to model that break, and to add the temperature.",
                    ],
                    scheme=[
                        (2, "Compares forecasts with the held-back values and with a benchmark."),
                        (2, "Gives prediction intervals on the original scale, and checks them."),
                        (2, "Answers the planner plainly, and states the limitations."),
                    ],
                ),
            ]
        ),
        hints=["Plot the logs. After fitting, find the dates of the largest standardized innovations."],
    )
