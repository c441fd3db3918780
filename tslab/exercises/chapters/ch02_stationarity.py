"""Chapter 2: stationarity."""

import numpy as np
import pandas as pd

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


@exercise("Covariances of filtered noise", Numbers)
def filtered_noise_covariances(draw: Draws) -> Problem:
    mean, a, b, sigma2 = draw.integer(2, 9), draw.integer(2, 3), -draw.integer(1, 4), draw.integer(2, 4)
    gamma = sigma2 * np.array([a * a + b * b, 0, 0, a * b])
    return Problem(
        question=rf"Let $Z_t$ be white noise with variance {sigma2}, and "
        rf"$$X_t = {signed_sum([(mean, ''), (a, 'Z_t'), (b, 'Z_{t-3}')])}.$$"
        r"Find $\gamma(0)$, $\gamma(1)$, $\gamma(2)$ and $\gamma(3)$.",
        answer=Numbers(gamma, labels=[rf"$\gamma({k})$" for k in range(4)]),
        mistakes=[
            (gamma / sigma2, rf"Each shared shock contributes its variance, and $\sigma^2 = {sigma2}$ here."),
            (gamma + mean**2, "Those are the values of $E(X_t X_{t+k})$. A constant adds nothing to a covariance."),
            (gamma[[0, 3, 1, 2]], "$X_t$ and $X_{t+1}$ have no shock in common. At which lag is one shared?"),
            (np.abs(gamma), "The shared shock enters the two values with opposite signs."),
        ],
        hints=["Write out $X_t$ and $X_{t+k}$, one above the other, and look for shocks that appear in both."],
        solution=[
            rf"At lag 0 both shocks are shared: $\gamma(0) = ({a}^2 + {bracketed(b)}^2) \times {sigma2} = {gamma[0]}$.",
            "$X_t$ holds the shocks at times $t$ and $t - 3$. $X_{t+1}$ holds those at $t + 1$ and $t - 2$, and "
            r"$X_{t+2}$ those at $t + 2$ and $t - 1$. None is shared, so $\gamma(1) = \gamma(2) = 0$.",
            rf"At lag 3, $Z_t$ has the weight {a} in $X_t$ and ${b}$ in $X_{{t+3}}$, so "
            rf"$\gamma(3) = {a} \times {bracketed(b)} \times {sigma2} = {gamma[3]}$. "
            "Nothing depends on $t$, so the process is stationary.",
        ],
    )


@exercise("Two times on a random walk", Numbers)
def random_walk_moments(draw: Draws) -> Problem:
    s, t, drift, sigma2 = draw.integer(3, 9), draw.integer(20, 40), draw.uniform(0.2, 0.8), draw.integer(2, 5)
    mean, covariance, rho = drift * t, sigma2 * s, np.sqrt(s / t)
    return Problem(
        question=rf"A random walk starts at $X_0 = 0$, and has drift {drift} and $\sigma^2 = {sigma2}$. Find "
        rf"$E(X_{{{t}}})$, then the covariance of $X_{{{s}}}$ and $X_{{{t}}}$, and then their correlation.",
        answer=Numbers([mean, covariance, rho], labels=["mean", "covariance", "correlation"]),
        mistakes=[
            ([mean, covariance, s / t], "Divide by both standard deviations, and not by the later variance."),
            ([mean, sigma2 * t, rho], "The two sums share only the steps up to the earlier time."),
            ([drift, covariance, rho], "The drift is added at every step."),
        ],
        hints=[r"$X_t = \delta t + Z_1 + \dots + Z_t$. How many shocks do the two values share?"],
        solution=[
            rf"The shocks have mean zero, so $E(X_{{{t}}}) = {drift} \times {t} = {tex(mean)}$.",
            rf"The two values share the first {s} shocks, each of variance {sigma2}, so their covariance is ${s} "
            rf"\times {sigma2} = {covariance}$.",
            rf"The variance at time $t$ is $t\sigma^2$, which gives {covariance} and {sigma2 * t}. So the correlation "
            r"is "
            rf"$$\frac{{{covariance}}}{{\sqrt{{{covariance} \times {sigma2 * t}}}}} = {tex(rho)}.$$",
            [
                "In code:",
                code(
                    f"walk = ts.RandomWalk(drift={drift}, sigma2={sigma2})",
                    f"ex.check([walk.mean_function({t}), walk.covariance({s}, {t}), walk.correlation({s}, {t})])",
                ),
            ],
        ],
    )


@exercise("Which are stationary?", Choice)
def which_are_stationary(draw: Draws) -> Problem:
    c = draw.integer(2, 5)
    yes = {
        rf"$X_t = Z_t Z_{{t-{c}}}$": r"has mean 0 and variance 1, and is uncorrelated at every lag: it is white noise.",
        rf"$X_t = {c} + Z_0$": rf"has mean {c}, and $\gamma(k) = 1$ at every lag.",
        rf"$X_t = {c}(-1)^t Z_0$": rf"has mean 0, and $\gamma(k) = {c * c}(-1)^k$.",
    }
    no = {
        rf"$X_t = \cos({c}t) + Z_t$": rf"has the mean $\cos({c}t)$, which changes with $t$.",
        rf"$X_t = Z_0 \cos({c}t)$": rf"has the variance $\cos^2({c}t)$, which changes with $t$.",
        rf"$X_t = Z_t + {c}Z_0$": f"has the variance {(1 + c) ** 2} at $t = 0$, and {1 + c * c} at other times.",
    }
    why = yes | no
    options = draw.shuffled(why)[:5]
    return Problem(
        question="The $Z_t$ are independent standard normal variables, and $t$ runs over all the integers. "
        "Which of these processes are stationary?",
        answer=Choice(options, [option for option in options if option in yes]),
        mistakes=[(option, f"Look again at {option}. It {why[option]}") for option in options],
        hints=["Find the mean, then the variance, then the covariance at lag $k$. Stop if one depends on $t$."],
        solution=[f"{option} {why[option]} So it is {'not ' * (option in no)}stationary." for option in options],
    )


@exercise("A signal, a noise and a difference", Number)
def differenced_sum_correlation(draw: Draws) -> Problem:
    variance, rho, noise = draw.integer(4, 9), draw.uniform(0.5, 0.8), draw.integer(1, 3)
    g0, g1, g2 = variance + noise, variance * rho, variance * rho**2
    d0, d1 = 2 * (g0 - g1), 2 * g1 - g0 - g2
    return Problem(
        question=rf"A signal $S_t$ has $\gamma_S(k) = {variance} \times {rho}^{{|k|}}$. We observe $X_t = S_t + Z_t$, "
        f"where the white noise $Z$ has variance {noise} and is uncorrelated with the signal at all times. "
        "Find the autocorrelation of $Y_t = X_t - X_{t-1}$ at lag 1.",
        answer=Number(d1 / d0),
        mistakes=[
            (d1, r"That is the covariance. Divide it by $\gamma_Y(0)$."),
            (g1 / g0, "That is the autocorrelation of $X$, before the differencing."),
            (-(1 - rho) / 2, r"That leaves out the noise, which adds to $\gamma_X(0)$."),
            (-0.5, "That holds only when $X$ itself is white noise."),
        ],
        hints=[
            "The autocovariances of uncorrelated processes add.",
            r"Expand $\operatorname{cov}(X_t - X_{t-1},\ X_{t+k} - X_{t+k-1})$ into four terms.",
        ],
        solution=[
            rf"Autocovariances add, and the noise has one only at lag 0. So $\gamma_X(0) = {variance} + {noise} = "
            rf"{g0}$, "
            rf"$\gamma_X(1) = {variance} \times {rho} = {tex(g1)}$ and $\gamma_X(2) = {variance} \times {rho}^2 = "
            rf"{tex(g2)}$.",
            r"Multiply out $\operatorname{cov}(X_t - X_{t-1},\ X_{t+k} - X_{t+k-1})$. Two of its four terms are at lag "
            r"$k$, so "
            r"$$\gamma_Y(k) = 2\gamma_X(k) - \gamma_X(k-1) - \gamma_X(k+1).$$",
            rf"Since $\gamma_X(-1) = \gamma_X(1)$, $\gamma_Y(0) = 2 \times {g0} - 2 \times {tex(g1)} = {tex(d0)}$.",
            rf"Likewise $\gamma_Y(1) = 2 \times {tex(g1)} - {g0} - {tex(g2)} = {tex(d1)}$.",
            rf"So $\rho_Y(1) = {tex(d1)}/{tex(d0)} = {tex(d1 / d0)}$.",
        ],
    )


@exercise("An impossible pair", Number)
def least_second_autocorrelation(draw: Draws) -> Problem:
    rho = draw.uniform(0.75, 0.95, 2)
    least = 2 * rho**2 - 1
    return Problem(
        question=rf"A stationary process has $\rho(1) = {rho}$. By considering the variance of $X_1 - cX_2 + X_3$ for "
        r"the best choice of $c$, find the least value that $\rho(2)$ can have.",
        answer=Number(least),
        mistakes=[
            (rho**2, r"That is the value for an AR(1). Other processes go lower."),
            (-1, r"Each correlation is at least $-1$, but together they must do more: no variance may be negative."),
            (2 * rho - 1.5, "That is the bound from $c = 1$. Another $c$ gives a tighter one."),
        ],
        hints=[r"Take $\gamma(0) = 1$. The variance is a quadratic in $c$: find its minimum."],
        solution=[
            r"Take $\gamma(0) = 1$. The squared weights add to $2 + c^2$. Two pairs are at lag 1, each with product "
            r"$-c$, and one is at lag 2, with product 1. Each pair counts twice, so the variance is $$2 + c^2 - "
            r"4c\rho(1) + 2\rho(2).$$",
            rf"Its derivative in $c$ is $2c - 4\rho(1)$, so it is least at $c = 2\rho(1) = {tex(2 * rho)}$.",
            r"There it is $2 - 4\rho(1)^2 + 2\rho(2)$, which cannot be negative. So "
            rf"$$\rho(2) \ge 2\rho(1)^2 - 1 = 2 \times {rho}^2 - 1 = {tex(least)}.$$",
            r"A random cosine reaches the bound, since $\cos 2\omega = 2\cos^2\omega - 1$.",
            ["In code:", code(f"ex.check(ts.RandomCosine(period=2 * np.pi / np.arccos({rho})).acf(2)[2])")],
        ],
    )


@exercise("Uncorrelated, but not independent", Numbers)
def uncorrelated_yet_dependent(draw: Draws) -> Problem:
    name, fourth = draw.pick([("normal", 3), ("uniform", 1.8), ("Laplace", 6), ("logistic", 4.2)])
    squares = (fourth - 1) / (fourth**2 - 1)
    return Problem(
        question=f"The $Z_t$ are independent {name} variables with mean 0, variance 1 and $E(Z_t^4) = {fourth}$. Let "
        "$X_t = Z_t Z_{t-1}$. Find the correlation of $X_t$ with $X_{t+1}$, and then that of $X_t^2$ with $X_{t+1}^2$.",
        answer=Numbers([0, squares], labels=["values", "squares"]),
        mistakes=[
            ([0, 0], "The squares would be uncorrelated if the $X_t$ were independent, but both contain $Z_t^2$."),
            ([0, fourth - 1], "The second is a covariance. Divide it by the variance of $X_t^2$."),
            ([0, 1 / fourth], "Subtract the product of the means, in both the covariance and the variance."),
        ],
        hints=["The mean of a product of independent variables is the product of their means."],
        solution=[
            "$E(X_t X_{t+1}) = E(Z_{t-1})\\,E(Z_t^2)\\,E(Z_{t+1}) = 0$, so neighbours are uncorrelated.",
            r"$E(X_t^2) = E(Z_t^2)\,E(Z_{t-1}^2) = 1$, and $E(X_t^2 X_{t+1}^2) = "
            r"E(Z_{t-1}^2)\,E(Z_t^4)\,E(Z_{t+1}^2)$. "
            rf"So the covariance of the squares is ${fourth} - 1 \times 1 = {tex(fourth - 1)}$.",
            rf"The variance of a square is $E(Z_t^4)\,E(Z_{{t-1}}^4) - 1 = {fourth}^2 - 1 = {tex(fourth**2 - 1)}$.",
            f"So the squares have correlation ${tex(fourth - 1)}/{tex(fourth**2 - 1)} = {tex(squares)}$, and the "
            "values cannot be independent.",
        ],
    )


@exercise("The variance of a weighted sum", Function)
def weighted_sum_variance(draw: Draws) -> Problem:
    def variance(a: Vector, gamma: Vector) -> float:
        t = np.arange(len(a))
        return float(a @ gamma[np.abs(t[:, None] - t)] @ a)

    inputs = [(draw.noise(n).round(1), 2 * draw.uniform(0.3, 0.9) ** np.arange(n)) for n in (2, 3, 6)]
    a, gamma = inputs[0]
    return Problem(
        question=r"Write `variance(a, gamma)`, which gives the variance of $a_1 X_1 + \dots + a_n X_n$ for a "
        r"stationary process. The arrays hold $a_1, \dots, a_n$ and $\gamma(0), \dots, \gamma(n-1)$. For instance "
        f"`a = {a.tolist()}` and `gamma = {gamma.round(6).tolist()}` give ${tex(variance(a, gamma))}$.",
        answer=Function(variance, inputs),
        mistakes=[
            (lambda a, gamma: gamma[0] * a @ a, "That leaves out the covariances between different times."),
            (
                lambda a, gamma: (variance(a, gamma) + gamma[0] * a @ a) / 2,
                "Each pair of different times appears twice in the double sum.",
            ),
        ],
        hints=[r"It is the double sum of $a_s a_t \gamma(|s - t|)$. Two loops will do, or one matrix."],
        solution=[
            r"Build the matrix $\Gamma$ from the table of lags, and form $a^\top \Gamma a$.",
            code(
                "def variance(a, gamma):",
                "    t = np.arange(len(a))",
                "    return a @ gamma[abs(t[:, None] - t)] @ a",
                "",
                "ex.check(variance)",
            ),
        ],
    )


@exercise("Reading an ensemble", Numbers)
def ensemble_drift_and_variance(draw: Draws) -> Problem:
    steps = draw.uniform(0.2, 0.6) + draw.noise(25 * 400, draw.uniform(1.4, 2.2)).reshape(25, 400)
    paths = pd.DataFrame(steps.cumsum(axis=0).round(3), pd.RangeIndex(1, 26, name="time"))
    mean, variance = paths.loc[25].mean(), paths.loc[25].var()
    return Problem(
        question="Each of the 400 columns of `ex.data` is a path of one random walk with drift, at times 1 to 25, "
        r"with $X_0 = 0$. From the values at time 25 alone, estimate the drift and then $\sigma^2$.",
        data=paths,
        output=lambda: [
            "These are the mean and the variance across the 400 paths, at five of the times.",
            paths.iloc[4::5].agg(["mean", "var"], axis="columns").rename(columns={"var": "variance"}),
        ],
        answer=Numbers([mean / 25, variance / 25], within=0.02, labels=[r"$\delta$", r"$\sigma^2$"]),
        mistakes=[
            ([mean, variance], "Those are the mean and variance at time 25. Each has been growing for 25 steps."),
            ([mean / 25, variance / 625], "The variance grows like $t$, not like $t^2$."),
            ([mean / 25, np.sqrt(variance / 25)], r"The second is $\sigma$. Square it."),
        ],
        hints=["`ex.data.loc[25]` holds the 400 values at time 25. What should their mean and variance be?"],
        solution=[
            f"Across the paths, the values at time 25 have mean ${tex(mean)}$ and variance ${tex(variance)}$.",
            r"Since $X_{25} = 25\delta + Z_1 + \dots + Z_{25}$, these estimate $25\delta$ and $25\sigma^2$.",
            rf"So $\hat\delta = {tex(mean)}/25 = {tex(mean / 25)}$ and $\hat\sigma^2 = {tex(variance)}/25 = "
            rf"{tex(variance / 25)}$.",
            ["In code:", code("last = ex.data.loc[25]", "ex.check([last.mean() / 25, last.var() / 25])")],
        ],
    )


@exercise("Differencing an AR(1)", Formula)
def ar1_difference_correlation_formula(draw: Draws) -> Problem:
    return Problem(
        question=r"A stationary process has $\gamma(k) = \sigma^2 \phi^{|k|}/(1 - \phi^2)$, where $|\phi| < 1$. Derive "
        r"the autocorrelation at lag 1 of its differences, $Y_t = X_t - X_{t-1}$.",
        answer=Formula("(phi - 1)/2", phi=(-0.9, 0.9), sigma=(0.5, 3)),
        mistakes=[
            ("sigma^2 (phi - 1)/(1 + phi)", r"That is the autocovariance $\gamma_Y(1)$. Divide it by $\gamma_Y(0)$."),
            ("-(1 - phi)^2/2", r"The variance of $Y_t$ is not $2\gamma(0)$, since $X_t$ and $X_{t-1}$ are correlated."),
            ("-(1 - phi)^2", r"That is $\gamma_Y(1)/\gamma(0)$. Divide by the variance of $Y_t$, not that of $X_t$."),
        ],
        hints=[
            r"Multiply out $\operatorname{cov}(X_t - X_{t-1},\ X_{t+1} - X_t)$, and take out the factor $\gamma(0)$."
        ],
        solution=[
            r"The variance is $\gamma_Y(0) = 2\gamma(0) - 2\gamma(1) = 2\gamma(0)(1 - \phi)$.",
            r"The covariance of $X_t - X_{t-1}$ with $X_{t+1} - X_t$ has four terms: $$\gamma_Y(1) = \gamma(1) - "
            r"\gamma(0) - \gamma(2) + \gamma(1) = -\gamma(0)(1 - \phi)^2.$$",
            r"Dividing leaves $-(1 - \phi)/2$. This is $-1/2$ for white noise, and tends to 0 as the process "
            r"approaches a random walk, whose differences are white.",
        ],
    )


@exercise("No autocovariance exceeds the variance", Proof)
def autocorrelation_bound_proof(draw: Draws) -> Problem:
    return Problem(
        question=r"Let $X_t$ be stationary. Without quoting the Cauchy-Schwarz inequality, prove that $|\gamma(k)| \le "
        r"\gamma(0)$ at every lag.",
        answer=Proof(
            [
                r"By stationarity, $X_t$ and $X_{t+k}$ both have variance $\gamma(0)$, and their covariance is "
                r"$\gamma(k)$.",
                r"For any number $c$, therefore, $\operatorname{var}(X_t + cX_{t+k}) = (1 + c^2)\,\gamma(0) + "
                r"2c\,\gamma(k)$.",
                r"That variance cannot be negative when $c = -1$, so $\gamma(k) \le \gamma(0)$.",
                r"That variance cannot be negative when $c = 1$, so $\gamma(k) \ge -\gamma(0)$.",
                r"The two inequalities together say that $|\gamma(k)| \le \gamma(0)$.",
            ],
            needs={4: [2], 5: [3, 4]},
            false=[
                (
                    r"A stationary process forgets its past, so $|\gamma(k)|$ falls as $k$ grows.",
                    r"It need not. The random cosine is stationary, and $\gamma(k) = \sigma^2 \cos\omega k$ keeps "
                    r"returning to its first value.",
                ),
                (
                    r"An autocovariance function is non-negative definite, so $\gamma(k) \ge 0$.",
                    r"It is the variances of weighted sums that cannot be negative. $Z_t - Z_{t-1}$ has $\gamma(1) = "
                    r"-\sigma^2$.",
                ),
            ],
        ),
        hints=["Consider the variances of the sum and of the difference of two values."],
        solution=["A variance is never negative, and two well-chosen variances give the two halves of the bound."],
    )


@exercise("A random walk seen through noise", Written)
def walk_plus_noise_problem(draw: Draws) -> Problem:
    return Problem(
        question=r"Let $Z_t$ and $W_t$ be white noises with variances $\sigma_Z^2 > 0$ and $\sigma_W^2 > 0$, "
        r"uncorrelated with each other at all times. For $t \ge 1$, let $$X_t = \delta t + Z_1 + \dots + Z_t + W_t.$$",
        answer=Written(
            [
                Part(
                    "Define weak and strict stationarity, and state when each implies the other.",
                    model=r"A process is weakly stationary if its variances are finite, and neither $E(X_t)$ nor "
                    r"$\operatorname{cov}(X_t, X_{t+k})$ depends on $t$. It is strictly stationary if the joint "
                    r"distribution of its values at any finite set of times is unchanged when all the times are "
                    r"shifted by the same amount. Strict implies weak if the variance is finite. Weak implies strict "
                    r"if the process is Gaussian.",
                    scheme=[
                        (1, "Defines weak stationarity."),
                        (1, "Defines strict stationarity, by joint distributions."),
                        (1, "Gives both conditions: a finite variance, and a Gaussian process."),
                    ],
                ),
                Part(
                    r"Find the mean and covariance functions of $X_t$. Is it stationary for any value of $\delta$?",
                    model=r"The noises have mean zero, so $E(X_t) = \delta t$. For $s < t$, the two values share $Z_1, "
                    r"\dots, Z_s$ and no $W$, so $\gamma(s, t) = s\sigma_Z^2$. A value shares its $W$ with itself too, "
                    r"so $\gamma(t, t) = t\sigma_Z^2 + \sigma_W^2$. The variance grows with $t$, and the process is "
                    r"not stationary even when $\delta = 0$.",
                    scheme=[
                        (1, "Finds the mean."),
                        (2, "Finds the covariance, with the extra term when $s = t$."),
                        (1, "Concludes from the variance that it is never stationary."),
                    ],
                ),
                Part(
                    r"Show that $Y_t = X_t - X_{t-1}$, for $t \ge 2$, is stationary, and find its ACF.",
                    model=r"All but one of the $Z$s cancel, so $Y_t = \delta + Z_t + W_t - W_{t-1}$. Its mean is "
                    r"$\delta$, and its three random terms are uncorrelated, so its variance is $\sigma_Z^2 + "
                    r"2\sigma_W^2$. Neighbours share only $W_t$, with weights 1 and $-1$, so their covariance is "
                    r"$-\sigma_W^2$. Values further apart share nothing. None of this depends on $t$, so $Y_t$ is "
                    r"stationary, with $$\rho(1) = \frac{-\sigma_W^2}{\sigma_Z^2 + 2\sigma_W^2},$$ and $\rho(k) = 0$ "
                    r"for $k \ge 2$.",
                    scheme=[
                        (1, "Writes $Y_t$ in terms of the noises."),
                        (1, "Finds its mean and variance."),
                        (2, "Finds the covariance at lag 1, and zero beyond."),
                        (1, "Notes that nothing depends on $t$, and gives the ACF."),
                    ],
                ),
                Part(
                    r"The differences of one series have variance 10 and $\rho(1) = -0.3$. Find $\sigma_Z^2$ and "
                    r"$\sigma_W^2$. Those of another have $\rho(1) = 0.2$. Could it follow this model?",
                    model=r"The first has $\gamma(1) = -0.3 \times 10 = -3$, so $\sigma_W^2 = 3$ and $\sigma_Z^2 = 10 "
                    r"- 2 \times 3 = 4$. The second cannot follow the model: both variances are positive, so $\rho(1)$ "
                    r"lies strictly between $-1/2$ and 0.",
                    scheme=[(2, "Finds 4 and 3."), (1, r"Says no, because $\rho(1)$ must be negative.")],
                ),
            ]
        ),
        hints=["Write each value as a sum of shocks, and count those that two values share."],
    )


@exercise("Three ensembles", Written)
def ensemble_reading_problem(draw: Draws) -> Problem:
    moments = pd.DataFrame(
        {"A": [0, 0, 20, 80, 20, 80], "B": [7, 22, 4, 4, 0, 0], "C": [3, 3, 4, 4, 2, 2]},
        [
            "mean at time 10",
            "mean at time 40",
            "variance at time 10",
            "variance at time 40",
            "covariance of times 10 and 11",
            "covariance of times 40 and 41",
        ],
    )
    return Problem(
        question=[
            r"The table gives some exact moments of three processes. One is a straight line plus white noise, $a + bt "
            r"+ Z_t$. One is a random walk with $X_0 = 0$. One is a stationary AR(1), $X_t - \mu = \phi\,(X_{t-1} - "
            r"\mu) + Z_t$.",
            moments,
        ],
        answer=Written(
            [
                Part(
                    "Say which is which, with reasons. For each that is not stationary, say which condition fails.",
                    model="A is the random walk: its variance is proportional to the time, and its covariance equals "
                    "the earlier variance. Its mean is constant, but its covariances depend on the time. B is the line "
                    "plus noise: neighbours are uncorrelated and the variance is constant, but the mean moves. C is "
                    "the AR(1), since none of its moments changes with the time.",
                    scheme=[
                        (1, "A is the walk, whose variance grows."),
                        (1, "B is the line plus noise, whose mean moves."),
                        (1, "C is the AR(1)."),
                    ],
                ),
                Part(
                    r"Write down each model, with the values of all its parameters, $\sigma^2$ included.",
                    model=[
                        r"A has mean $\delta t = 0$ and variance $10\sigma^2 = 20$ at time 10. So $X_t = X_{t-1} + "
                        r"Z_t$, with $\sigma^2 = 2$.",
                        r"B has $b = (22 - 7)/30 = 0.5$ and $a = 7 - 10b = 2$. So $X_t = 2 + 0.5t + Z_t$, with "
                        r"$\sigma^2 = 4$.",
                        r"C has $\phi = \rho(1) = 2/4 = 0.5$. So $X_t - 3 = 0.5\,(X_{t-1} - 3) + Z_t$, with $\sigma^2 "
                        r"= \gamma(0)(1 - \phi^2) = 4 \times 0.75 = 3$.",
                    ],
                    scheme=[
                        (1, r"A has no drift, and $\sigma^2 = 2$."),
                        (2, r"B has $a = 2$, $b = 0.5$ and $\sigma^2 = 4$."),
                        (2, r"C has $\mu = 3$, $\phi = 0.5$ and $\sigma^2 = 3$."),
                    ],
                ),
                Part(
                    'A student says: "Even without being told the models, the table proves that C is stationary. '
                    'And differencing turns both A and B into white noise." Criticize both claims.',
                    model=r"Stationarity is a statement about all times and all lags. Two times and two lags can "
                    r"refute it, but cannot prove it. The differences of A are indeed the white noise $Z_t$. Those of "
                    r"B are $0.5 + Z_t - Z_{t-1}$, with variance 8 and covariance $-4$ at lag 1. They are stationary, "
                    r"but have $\rho(1) = -1/2$. To get white noise from B, subtract the line.",
                    scheme=[
                        (1, "A few times and lags cannot prove stationarity."),
                        (1, "Agrees about A."),
                        (2, r"Shows that the differences of B have $\rho(1) = -1/2$."),
                    ],
                ),
            ]
        ),
        hints=[r"A random walk has variance $t\sigma^2$, and an AR(1) has $\gamma(0) = \sigma^2/(1 - \phi^2)$."],
    )
