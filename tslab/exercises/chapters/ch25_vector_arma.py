"""Chapter 25: vector ARMA."""

from typing import Any

import numpy as np
import pandas as pd

import tslab as ts
from tslab.display.blocks import Table
from tslab.display.numbers import bracketed, tex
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
from tslab.series.plots import time_picture
from tslab.statespace.symbols import matrix_tex


@exercise("How much feedback?", Number)
def most_feedback(draw: Draws) -> Problem:
    a, d, c = draw.uniform(0.2, 0.4), draw.uniform(0.5, 0.7), draw.pick([0.4, 0.5, 0.8])
    limit = (1 - a) * (1 - d) / c
    return Problem(
        question=rf"A VAR(1) has $\Phi = \begin{{pmatrix}} {a} & b \\ {c} & {d} \end{{pmatrix}}$. As $b$ rises from 0, "
        "at what value does it stop being causal?",
        answer=Number(limit),
        mistakes=[
            (1, "The size of one entry decides nothing. Look at the roots of the determinant."),
            (a * d / c, r"That makes $\det\Phi$ zero. It is $\det(I - \Phi z)$ that must not vanish."),
            (1 - a, "Rows that sum to less than 1 are enough, but the limit depends on the whole matrix."),
        ],
        hints=["With positive entries, the first root to reach the circle does so at $z = 1$."],
        solution=[
            rf"The eigenvalues solve $\det(\Phi - \lambda I) = ({a} - \lambda)({d} - \lambda) - {c}\,b = 0$.",
            rf"For $b \ge 0$ they are real. They start at {a} and {d}, and move apart as $b$ rises, keeping "
            rf"their positive "
            "sum. So the larger reaches 1 before the smaller reaches $-1$.",
            rf"Put $\lambda = 1$: then ${c}\,b = {tex(1 - a)} \times {tex(1 - d)}$, and "
            rf"$b = {tex((1 - a) * (1 - d))}/{c} = "
            rf"{tex(limit)}$. At that value, $\det(I - \Phi z)$ has the root $z = 1$.",
        ],
    )


@exercise("The covariances of a vector MA(1)", Numbers)
def vma1_covariance_matrix(draw: Draws) -> Problem:
    theta = np.array([[draw.uniform(0.2, 0.5), draw.uniform(0.6, 0.9)], [-draw.uniform(0.1, 0.4), 0]])
    cov = np.diag([1, draw.integer(2, 4)])
    gamma = ts.VARMA(ma=theta, cov=cov).acvf(1).values[1]
    return Problem(
        question=rf"Let $X_t = Z_t + \Theta Z_{{t-1}}$, with $\Theta = {matrix_tex(theta)}$ and $\Sigma = "
        rf"{matrix_tex(cov)}$. Give the four entries of $\Gamma(1)$, row by row.",
        answer=Numbers(gamma.ravel(), labels=[rf"$\Gamma_{{{i}{j}}}(1)$" for i in "12" for j in "12"]),
        mistakes=[
            (gamma.T.ravel(), r"That is $\Gamma(-1)$. In $\Gamma(1)$ the row's series is the earlier one."),
            (theta.T.ravel(), r"The second noise does not have variance 1: $\Sigma$ comes in too."),
            ((cov @ theta).ravel(), r"$(\Theta Z_t)^\top = Z_t^\top\Theta^\top$, so $\Theta$ is transposed."),
        ],
        hints=[r"$X_t$ and $X_{t+1}$ share only $Z_t$."],
        solution=[
            r"By definition, $\Gamma(1) = E[X_t X_{t+1}^\top] = E[(Z_t + \Theta Z_{t-1})(Z_{t+1} + \Theta Z_t)^\top]$.",
            r"Noises at different times are uncorrelated, which leaves "
            r"$E[Z_t Z_t^\top]\,\Theta^\top = \Sigma\Theta^\top$.",
            rf"$$\Gamma(1) = {matrix_tex(cov)}{matrix_tex(theta.T)} = {matrix_tex(gamma)}$$",
            "Entry $(2, 1)$ is the large one, because the second noise reaches the first series a step later.",
        ],
    )


@exercise("Two steps ahead", Numbers)
def var1_two_steps(draw: Draws) -> Problem:
    phi = np.array(
        [[draw.uniform(0.4, 0.6), draw.uniform(0.5, 0.8)], [-draw.uniform(0.1, 0.3), draw.uniform(0.2, 0.4)]]
    )
    cov, last = np.diag([1, 4]), np.array([draw.integer(1, 3), draw.integer(4, 6)])
    mean, error = (phi @ phi @ last)[0], cov + phi @ cov @ phi.T
    se = np.sqrt(error[0, 0])
    return Problem(
        question=rf"A VAR(1) with mean zero has $\Phi = {matrix_tex(phi)}$ and $\Sigma = {matrix_tex(cov)}$, and "
        rf"$X_n = {matrix_tex(last)}$. Give the forecast of the first series at time $n + 2$, and its standard error.",
        answer=Numbers([mean, se], labels=["forecast", "standard error"]),
        mistakes=[
            ([(phi**2 @ last)[0], se], r"$\Phi^2$ is a matrix product, not the square of each entry."),
            ([mean, se**2], "That is the variance. Take its square root."),
            ([mean, np.hypot(1, phi[0, 0])], "The second series' next noise also reaches the first, one step later."),
        ],
        hints=[r"The error is $Z_{n+2} + \Phi Z_{n+1}$."],
        solution=[
            r"Set the future noise to zero, and apply $\Phi$ once: "
            rf"$$\hat X_{{n+1}} = {matrix_tex(phi)}{matrix_tex(last)} = {matrix_tex(phi @ last)}.$$",
            rf"The first row of $\Phi$ then gives ${phi[0, 0]} \times {tex(phi[0] @ last)} + {phi[0, 1]} \times "
            f"{bracketed(phi[1] @ last)} = {tex(mean)}$.",
            rf"The error is $Z_{{n+2}} + \Phi Z_{{n+1}}$, whose first entry is "
            rf"$Z_{{1,n+2}} + {phi[0, 0]}\,Z_{{1,n+1}} + "
            rf"{phi[0, 1]}\,Z_{{2,n+1}}$.",
            rf"Those three are uncorrelated, so the variance is $1 + {phi[0, 0]}^2 + {phi[0, 1]}^2 \times 4 = "
            f"{tex(error[0, 0])}$. Its root is ${tex(se)}$.",
        ],
    )


@exercise("Counting", Numbers)
def varma_degrees_of_freedom(draw: Draws) -> Problem:
    k, p, zeros, lags = draw.integer(3, 4), draw.integer(1, 3), draw.integer(2, 7), draw.pick([8, 10, 12])
    free, others = k * k * (p + 1) - zeros, k + k * (k + 1) // 2
    total, df = free + others, k * k * lags - free
    return Problem(
        question=f"A VARMA({p},1) with a mean is fitted to {k} series, with {zeros} of its AR entries fixed at zero. "
        f"How many parameters does AIC count, and how many degrees of freedom has the portmanteau test at {lags} lags?",
        answer=Numbers([total, df], within=0.01, labels=["parameters", "degrees of freedom"]),
        mistakes=[
            ([free + k + k * k, df], r"$\Sigma$ is symmetric, so only one triangle of it is free."),
            ([total, k * k * lags - total], r"The test loses nothing for the mean or for $\Sigma$."),
            ([total + zeros, df - zeros], "An entry that is fixed is not estimated, and costs nothing."),
        ],
        hints=[f"Each matrix, of coefficients or of correlations, has {k * k} entries."],
        solution=[
            rf"There are {p + 1} matrices of ${k}^2 = {k * k}$ entries, so ${p + 1} \times {k * k} - {zeros} = {free}$ "
            "coefficients are free.",
            rf"There are {k} means, and the symmetric $\Sigma$ has ${k} \times {k + 1}/2 = {others - k}$ "
            rf"different entries. "
            f"AIC counts ${free} + {k} + {others - k} = {total}$.",
            rf"The test has ${lags} \times {k * k} = {lags * k * k}$ correlations, and loses a degree of "
            rf"freedom only for each "
            f"free coefficient: ${lags * k * k} - {free} = {df}$.",
        ],
    )


@exercise("Who helps to predict whom?", Choice)
def granger_from_matrix(draw: Draws) -> Problem:
    first, second, third = draw.shuffled([0, 1, 2])
    phi = np.diag([draw.uniform(0.2, 0.6) for _ in range(3)])
    phi[second, first], phi[third, second] = draw.uniform(0.3, 0.9), -draw.uniform(0.3, 0.9)
    claim = {(i, j): f"Series {i + 1} Granger-causes series {j + 1}." for i in range(3) for j in range(3) if i != j}
    backwards = "A row is an equation, so entry $(i, j)$ carries series $j$ into series $i$."
    return Problem(
        question=rf"Three series follow a VAR(1) with $\Phi = {matrix_tex(phi)}$. With the past of all three to "
        "hand, and predicting one step ahead, which of these are true?",
        answer=Choice(list(claim.values()), [claim[first, second], claim[second, third]]),
        mistakes=[
            (claim[second, first], backwards),
            (claim[third, second], backwards),
            (claim[first, third], "That influence passes through the remaining series, whose past is already known."),
        ],
        hints=["Write out the three equations."],
        solution=[
            "Row $i$ is the equation of series $i$, so series $j$ Granger-causes it when entry $(i, j)$ is not zero.",
            f"Off the diagonal, only entries $({second + 1}, {first + 1})$ and $({third + 1}, {second + 1})$ are not "
            f"zero. So the chain runs from series {first + 1} to {second + 1} to {third + 1}.",
            f"Leave series {second + 1} out of the table, and series {first + 1} would Granger-cause {third + 1}.",
        ],
    )


def _yule_walker(rows: Any, *, centre: bool = True, swap: bool = False) -> Any:
    x = np.array(rows) - np.mean(rows, axis=0) * centre
    later = x[1:].T @ x[:-1]
    return (later.T if swap else later) @ np.linalg.inv(x.T @ x)


@exercise("Yule-Walker for a VAR(1)", Function)
def var1_yule_walker_function(draw: Draws) -> Problem:
    def var1(rows: list[list[float]]) -> list[float]:
        return _yule_walker(rows).ravel().tolist()

    cases = [((2 + draw.noise(n * k)).round(1).reshape(n, k).tolist(),) for n, k in ((5, 2), (9, 2), (12, 3))]
    return Problem(
        question=r"Write `var1(rows)`, to return the Yule-Walker estimate of $\Phi$ from a list of rows, one for each "
        f"time. Give its entries row by row, in one flat list. Do not use tslab. For instance, `var1({cases[0][0]})` "
        f"is about `{np.round(var1(*cases[0]), 3).tolist()}`.",
        answer=Function(var1, cases),
        mistakes=[
            (lambda rows: _yule_walker(rows).T.ravel().tolist(), "That is the transpose. A row is an equation."),
            (lambda rows: _yule_walker(rows, swap=True).ravel().tolist(), r"Transpose $\hat\Gamma(1)$ first."),
            (lambda rows: _yule_walker(rows, centre=False).ravel().tolist(), "Take each column's mean away first."),
        ],
        hints=[r"Solve $\Gamma(1) = \Gamma(0)\Phi^\top$ for $\Phi$."],
        solution=[
            r"$\hat\Phi = \hat\Gamma(1)^\top\,\hat\Gamma(0)^{-1}$, in which the divisors $n$ cancel."
            + code("""
                def var1(rows):
                    x = np.array(rows) - np.mean(rows, axis=0)
                    return (x[1:].T @ x[:-1] @ np.linalg.inv(x.T @ x)).ravel().tolist()

                ex.check(var1)
            """)
        ],
    )


@exercise("Find the link", Numbers)
def hidden_link_in_a_pair(draw: Draws) -> Problem:
    delay, weight, leader = draw.integer(2, 4), draw.sign() * draw.uniform(0.8, 1.2), draw.pick("ab")
    driver, follower = draw.arma(400, [0.5]), draw.noise(400)
    for t in range(delay, 400):
        follower[t] += 0.4 * follower[t - 1] + weight * driver[t - delay]
    other = "b" if leader == "a" else "a"
    data = pd.DataFrame({leader: driver[100:], other: follower[100:]})[["a", "b"]].round(2)
    last, name = ts.partial_autoregressions(data, delay)[delay], f"ar{delay}[{other},{leader}]"
    return Problem(
        question="`ex.data` holds two series that follow a VAR, in which one drives the other after a delay. Find the "
        "order, and fit that VAR by conditional likelihood, with no entry fixed. Give the order, and the estimate of "
        "the linking coefficient.",
        data=data,
        output=lambda: [ts.partial_autoregressions(data, 6)],
        answer=Numbers([delay, last.loc[other, leader]], within=0.03, labels=["order", "coefficient"]),
        mistakes=[
            ([delay, last.loc[leader, other]], "That is the link in the other direction."),
            (
                [delay, ts.correlation_matrices(data, delay)[delay].loc[leader, other]],
                "That is a correlation. The coefficient comes from the fit.",
            ),
        ],
        hints=["Look for the last large matrix in `ts.partial_autoregressions(ex.data)`."],
        solution=[
            "The correlation matrices of a VAR tail off, so look at the partial autoregressions, which cut "
            "off. Each is "
            "the last matrix of a VAR fitted by least squares, which is conditional likelihood.",
            f"They are large at lag {delay}, and small after. The large entry is in the row of `{other}` "
            f"and the column of "
            f"`{leader}`, so `{leader}` drives `{other}`, with the coefficient ${tex(last.loc[other, leader], 3)}$.",
            [
                f"So fit a VAR({delay}). The series was made with the coefficient ${weight}$.",
                code(f"""
                    fit = ts.fit_varma(ex.data, ({delay}, 0), method="conditional")
                    ex.check([{delay}, fit.params["{name}"]])
                """),
            ],
        ],
    )


@exercise("Do hares eat lynx?", Numbers)
def hare_and_lynx_granger(draw: Draws) -> Problem:
    first = draw.integer(1845, 1856)
    pelts = pd.concat([ts.datasets.load("hare"), ts.datasets.load("lynx")], axis=1).sort_index().dropna()
    pelts = pelts.iloc[first - 1845 :]

    def both(table: pd.DataFrame) -> list[float]:
        return [ts.granger_causality(table, *pair, 2).statistic for pair in (("hare", "lynx"), ("lynx", "hare"))]

    answer = both(np.log(pelts))
    logs, spare = np.log(pelts), len(pelts) - 7

    def rss(effect: str, sources: list[str]) -> float:
        design = np.column_stack([np.ones(len(logs)), logs[sources].shift([1, 2])])[2:]
        return np.linalg.lstsq(design, logs[effect].iloc[2:])[1][0]

    sums = {name: [rss(name, [name]), rss(name, ["hare", "lynx"])] for name in ("lynx", "hare")}
    return Problem(
        question=f"`ex.data` holds the numbers of hare and of lynx pelts from Canada, for {first} to 1934. Take logs. "
        "With two lags, find the Granger $F$ statistic from hare to lynx, and then that from lynx to hare.",
        data=pelts,
        output=lambda: [
            f"Each log is regressed on a constant and two lags, over the last {len(logs) - 2} years. Here "
            f"are the residual "
            "sums of squares.",
            Table(
                ["response", "own lags", "lags of both"],
                [[name, f"{a:.3f}", f"{b:.3f}"] for name, (a, b) in sums.items()],
            ),
        ],
        answer=Numbers(answer, within=0.02, labels=["hare to lynx", "lynx to hare"]),
        mistakes=[(answer[::-1], "The cause comes first, and then the effect."), (both(pelts), "Take logs first.")],
        hints=["`ts.granger_causality(table, cause, effect, lags)` has a `.statistic`."],
        solution=[
            f"Two lags leave {len(logs) - 2} rows. The larger regression has a constant and four lagged "
            f"values, so it has "
            f"${len(logs) - 2} - 5 = {spare}$ degrees of freedom.",
            *(
                f"For the {name}, the other's two lags lower the residual sum of squares from {a:.3f} to {b:.3f}. So "
                rf"$$F = \frac{{({a:.3f} - {b:.3f})/2}}{{{b:.3f}/{spare}}} = {(a - b) / 2 / (b / spare):.2f}.$$"
                for name, (a, b) in sums.items()
            ),
            code("""
                logs = np.log(ex.data)
                up, down = ts.granger_causality(logs, "hare", "lynx", 2), ts.granger_causality(logs, "lynx", "hare", 2)
                ex.check([up.statistic, down.statistic])
            """),
            f"The 5% point is about 3.1, and the statistics are {answer[0]:.2f} and {answer[1]:.2f}. Lynx live on "
            "hares, and yet the first is small. But these are counts of pelts, not of animals, and they were not "
            "gathered from the same districts. The test speaks of the columns that it is given.",
        ],
    )


@exercise("How closely does it follow?", Formula)
def leading_correlation_formula(draw: Draws) -> Problem:
    return Problem(
        question=r"Let $$X_{1,t} = \phi X_{1,t-1} + Z_{1,t}, \qquad X_{2,t} = b X_{1,t-1} + Z_{2,t},$$ "
        r"where $|\phi| < 1$, "
        r"and the two noises are uncorrelated and both have variance $\sigma^2$. Derive the correlation of "
        r"$X_{1,t}$ with "
        "$X_{2,t+1}$.",
        answer=Formula("b/sqrt(b^2 + 1 - phi^2)", phi=(-0.9, 0.9), b=(-2, 2), sigma=(0.5, 3)),
        mistakes=[
            ("(b sigma^2)/(1 - phi^2)", "That is the covariance. Divide it by both standard deviations."),
            ("b/sqrt(b^2 + 1)", r"The first series has variance $\sigma^2/(1 - \phi^2)$, not $\sigma^2$."),
            ("b", "That is the regression coefficient. The two series have different variances."),
        ],
        hints=["The first series is an AR(1). Find its variance, and write everything in terms of that."],
        solution=[
            r"The first series is an AR(1), with variance $g = \sigma^2/(1 - \phi^2)$.",
            r"In $X_{2,t+1} = bX_{1,t} + Z_{2,t+1}$ the two terms are uncorrelated. So its variance is "
            r"$b^2 g + \sigma^2$, "
            "and its covariance with $X_{1,t}$ is $bg$.",
            r"The correlation is $$\frac{bg}{\sqrt{g\,(b^2 g + \sigma^2)}} = \frac{b}{\sqrt{b^2 + \sigma^2/g}},$$ and "
            r"$\sigma^2/g = 1 - \phi^2$.",
        ],
    )


@exercise("The covariance matrices of a VAR(1)", Proof)
def var1_covariances_proof(draw: Draws) -> Problem:
    return Problem(
        question=r"Let $X_t = \Phi X_{t-1} + Z_t$ be causal, with mean zero, and let "
        r"$\Gamma(h) = E[X_t X_{t+h}^\top]$. "
        r"Prove that $\Gamma(h) = \Gamma(0)\,(\Phi^\top)^h$ for $h \ge 1$.",
        answer=Proof(
            [
                r"Transposing the model's equation gives $X_{t+h}^\top = X_{t+h-1}^\top \Phi^\top + Z_{t+h}^\top$.",
                r"Multiplying on the left by $X_t$ and taking means gives $\Gamma(h) = \Gamma(h-1)\,\Phi^\top + "
                r"E[X_t Z_{t+h}^\top]$.",
                r"By causality, $X_t$ is a linear combination of $Z_t, Z_{t-1}, \dots$",
                r"None of those is correlated with $Z_{t+h}$, so $E[X_t Z_{t+h}^\top] = 0$ for $h \ge 1$.",
                r"Hence $\Gamma(h) = \Gamma(h-1)\,\Phi^\top$ for $h \ge 1$.",
                r"Applying that $h$ times gives $\Gamma(h) = \Gamma(0)\,(\Phi^\top)^h$.",
            ],
            needs={3: [], 5: [2, 4]},
            false=[
                (
                    r"A covariance matrix is symmetric, so $\Gamma(h) = \Gamma(h)^\top$.",
                    r"That holds at lag 0. At other lags $\Gamma(h)^\top = \Gamma(-h)$, since leading is "
                    r"not following.",
                ),
                (
                    r"The noise is white, so $E[X_t Z_s^\top] = 0$ whenever $s \ne t$.",
                    r"$X_t$ is made of the earlier noises too. For instance, $E[X_t Z_{t-1}^\top] = \Phi\Sigma$.",
                ),
            ],
        ),
        hints=["One strand finds a recursion with an extra term. The other shows that the term is zero."],
        solution=["This is the Yule-Walker argument for an AR(1), with care over the order of the factors."],
    )


@exercise("Half of a VAR(1)", Written)
def var1_margin_problem(draw: Draws) -> Problem:
    return Problem(
        question=r"Two series follow $X_t = \Phi X_{t-1} + Z_t$, where the noise has the covariance matrix $I$, and "
        rf"$$\Phi = {matrix_tex([[0.5, 0.4], [0.1, 0.2]])}.$$",
        answer=Written(
            [
                Part(
                    "Show that the process is causal. Do its impulse responses oscillate?",
                    model=r"The trace is 0.7 and the determinant is $0.10 - 0.04 = 0.06$. So the eigenvalues solve "
                    r"$\lambda^2 - 0.7\lambda + 0.06 = (\lambda - 0.6)(\lambda - 0.1) = 0$. Both have "
                    r"modulus below 1, so "
                    r"the process is causal. The entries of $\Psi_j = \Phi^j$ are combinations of $0.6^j$ and $0.1^j$, "
                    "which die away with no cycle. A cycle needs complex eigenvalues, and alternation a negative one.",
                    scheme=[
                        (2, "Finds the eigenvalues, or the roots."),
                        (1, "Concludes that it is causal."),
                        (1, "Says why there is no cycle."),
                    ],
                ),
                Part(
                    r"Show that $(1 - 0.7B + 0.06B^2)\,X_{1,t} = Z_{1,t} - 0.2Z_{1,t-1} + 0.4Z_{2,t-1}$.",
                    model=r"With the lag operator, the two rows are $$(1 - 0.5B)X_{1,t} - 0.4B\,X_{2,t} = "
                    r"Z_{1,t}, \qquad "
                    r"(1 - 0.2B)X_{2,t} - 0.1B\,X_{1,t} = Z_{2,t}.$$ Apply $1 - 0.2B$ to the first and "
                    r"$0.4B$ to the second, "
                    "and add. The terms in $X_2$ cancel. That leaves $(1 "
                    "- 0.2B)(1 - 0.5B) - 0.04B^2 = 1 - 0.7B + 0.06B^2$ "
                    r"acting on $X_{1,t}$, and $(1 - 0.2B)Z_{1,t} + 0.4B\,Z_{2,t}$ on the right.",
                    scheme=[(1, "Writes both rows with the lag operator."), (2, "Eliminates the second series.")],
                ),
                Part(
                    r"Deduce that $X_{1,t}$ alone is an ARMA(2, 1), and find its invertible $\theta$ and "
                    r"its noise variance.",
                    model=r"The right side has $\gamma(0) = 1 + 0.2^2 + 0.4^2 = 1.2$ and $\gamma(1) = -0.2$, and no "
                    r"autocovariance beyond. So it is an MA(1), with $\theta/(1 + \theta^2) = -1/6$. That "
                    r"is $\theta^2 + "
                    r"6\theta + 1 = 0$, whose invertible root is $\theta = -3 + 2\sqrt 2 = -0.172$. Then $\sigma^2 = "
                    r"\gamma(1)/\theta = 1.166$. The AR factors, $1 - 0.6B$ and $1 - 0.1B$, do not cancel the MA one.",
                    scheme=[
                        (2, "Finds the autocovariances of the right side, and notes the cut-off."),
                        (2, r"Finds the invertible $\theta$."),
                        (1, r"Finds $\sigma^2$."),
                    ],
                ),
                Part(
                    "By how much does the past of the second series reduce the mean square error in "
                    "predicting the first, "
                    "one step ahead? What is this property called?",
                    model="With both pasts the error is $Z_{1,t}$, of variance 1. With only its own past it "
                    "is the noise of "
                    "the invertible ARMA(2, 1), of variance 1.166. The reduction is $0.166/1.166$, or 14%. "
                    "The second series "
                    r"Granger-causes the first, as $\phi_{12} \ne 0$ had already told us.",
                    scheme=[(2, "Compares 1 with 1.166."), (1, "Names Granger causality, in the right direction.")],
                ),
            ]
        ),
        hints=["In (b), treat the polynomials in $B$ as the coefficients of two simultaneous equations."],
    )


@exercise("Reading a vector autoregression", Written)
def var_output_problem(draw: Draws) -> Problem:
    return Problem(
        question=[
            "A shop has 200 weeks of its advertising, $A_t$, and its sales, $S_t$, both stationary and with "
            "their means "
            r"removed. The $\chi^2$ statistics of the partial autoregression matrices at lags 1 to 4 are "
            r"134.3, 5.1, 3.3 and "
            "6.0. A VAR(1) gives these estimates, with standard errors in brackets.",
            Table(
                ["equation", "$A_{t-1}$", "$S_{t-1}$", "noise variance"],
                [["$A_t$", "0.60 (0.07)", "0.05 (0.06)", "1.00"], ["$S_t$", "0.45 (0.09)", "0.30 (0.08)", "1.44"]],
            ),
            "The noises have covariance 0.60, and the portmanteau statistic for 10 lags is $Q = 38.7$. The "
            "upper 5% points of "
            r"$\chi^2$ on 4, 36 and 40 degrees of freedom are 9.49, 51.0 and 55.8.",
        ],
        answer=Written(
            [
                Part(
                    "Justify the order, write down the fitted model in matrix form, and test its residuals.",
                    model="Each partial matrix has 4 entries, so its statistic is compared with 9.49. Only the first "
                    r"exceeds that, which is the cut-off of a VAR(1). With $X_t = (A_t, S_t)^\top$, the "
                    r"model is $$X_t = "
                    rf"{matrix_tex([[0.6, 0.05], [0.45, 0.3]])} X_{{t-1}} + Z_t, \qquad \Sigma = "
                    rf"{matrix_tex([[1, 0.6], [0.6, 1.44]])}.$$ $Q$ has $4 \times 10 - 4 = 36$ degrees of "
                    rf"freedom, and 38.7 is "
                    "below 51.0. The residuals could be vector white noise.",
                    scheme=[
                        (1, "Reads the cut-off, on 4 degrees of freedom."),
                        (2, r"Gives $\Phi$ the right way round, and $\Sigma$."),
                        (2, "Tests $Q$ on 36 degrees of freedom."),
                    ],
                ),
                Part(
                    "Test for Granger causality in each direction.",
                    model="With one lag, each test is of one coefficient, and $F$ is the square of its $t$ ratio. From "
                    "advertising to sales, $t = 0.45/0.09 = 5$, far beyond 1.96. From sales to advertising, "
                    "$t = 0.05/0.06 = 0.8$. So advertising Granger-causes sales, and there is no evidence of feedback.",
                    scheme=[
                        (2, "Tests the right entry for each direction."),
                        (1, "Concludes, without claiming to prove a zero."),
                    ],
                ),
                Part(
                    "Find the response of sales to a unit shock in advertising alone, after 0, 1 and 2 weeks.",
                    model=r"The responses are the entries $(2, 1)$ of $I$, $\Phi$ and $\Phi^2$. They are 0, "
                    r"then 0.45, and then "
                    r"$0.45 \times 0.60 + 0.30 \times 0.45 = 0.405$. The last has one route through next "
                    r"week's advertising, "
                    "and one through next week's sales.",
                    scheme=[(1, r"Uses entry $(2, 1)$ of the powers of $\Phi$."), (2, "Finds 0, 0.45 and 0.405.")],
                ),
                Part(
                    'The manager concludes: "Advertising does nothing in the same week, but one more unit '
                    "of it will bring "
                    '0.45 more sales in the next." Criticize both halves.',
                    model=r"The first zero is built into the model, and was not estimated. Any link within "
                    r"the week is in "
                    r"$\Sigma$, and the noises have correlation $0.6/\sqrt{1.44} = 0.5$. That may be "
                    r"advertising raising sales, "
                    "or sales prompting advertising, and the data cannot say which. The second half takes "
                    "prediction for "
                    "cause. If the shop advertises ahead of weeks that it expects to be busy, advertising "
                    "would Granger-cause "
                    "sales even if it had no effect. An experiment, with advertising set at random, would settle it.",
                    scheme=[
                        (2, "Finds the noises' correlation, and says that its direction is unknown."),
                        (2, "Distinguishes prediction from cause, with a plausible omitted variable."),
                    ],
                ),
            ]
        ),
        hints=["A row is an equation. Where in the model would an effect within the same week appear?"],
    )


@exercise("El Niño and the fish", Written)
def el_nino_and_fish_project(draw: Draws) -> Problem:
    data = pd.concat([ts.datasets.load("soi"), ts.datasets.load("recruitment")], axis=1)
    usual = data.iloc[:-24].groupby(lambda time: time.month).mean()
    anomalies = data - usual.loc[data.index.month].to_numpy()
    past, held = anomalies.iloc[:-24], anomalies.iloc[-24:]
    soi, fish = past["soi"], past["recruitment"]
    climate = ts.fit_arima(soi, (1, 0, 1))
    white = ts.prewhiten(soi, fish, climate, lags=15)
    transfer = ts.fit_transfer(fish, [ts.Input(soi, delay=5, denominator=1, fit=climate)], (2, 0, 0))
    omega, delta, phi1, phi2 = transfer.params.iloc[:4]
    response = transfer.diagnose().tests["soi.response"]
    var, alone = ts.fit_varma(past, (7, 0), method="conditional"), ts.fit_arima(fish, (2, 0, 0))
    forth, back = (ts.granger_causality(past, *pair, 7) for pair in (("soi", "recruitment"), ("recruitment", "soi")))
    forecasts = {
        "AR(2) alone": alone.forecast(12),
        "transfer function": transfer.forecast(12),
        "VAR(7)": var.forecast(12)["recruitment"],
    }
    errors = [
        alone.update(held["recruitment"]).residuals,
        transfer.update(held["recruitment"], exog=held[["soi"]]).residuals,
        var.update(held).residuals["recruitment"],
    ]
    scores = pd.DataFrame(
        [each.se.iloc[[0, 4, 11]].tolist() for each in forecasts.values()],
        list(forecasts),
        ["s.e. at 1 month", "at 5", "at 12"],
    ).assign(RMSE=[np.sqrt((each.iloc[-24:] ** 2).mean()) for each in errors])
    return Problem(
        question="`ex.data` holds the Southern Oscillation Index (`soi`), which is low when El Niño warms "
        "the Pacific, and "
        "an index of new fish (`recruitment`), monthly from 1950 to 1987. A fishery asks whether it is "
        "worth watching the "
        "climate index: what does it say about the fish, and how far ahead? Keep the last 24 months back, "
        "and write a report "
        "in these sections.",
        data=data,
        answer=Written(
            [
                Part(
                    "**The data.** Describe both series, and prepare them for modelling.",
                    model=[
                        "Neither series has a clear trend, and both have slow swings of several years. Both "
                        "are seasonal too: "
                        f"the monthly means of recruitment run from {usual['recruitment'].min():.0f} to "
                        f"{usual['recruitment'].max():.0f}. A shared season would correlate them even if "
                        f"they were unrelated, so "
                        "we subtract each month's mean, estimated without the last two years. Dickey-Fuller "
                        "tests reject a unit "
                        "root in both of the resulting anomalies, so we do not difference."
                        + code("""
                            usual = ex.data.iloc[:-24].groupby(lambda time: time.month).mean()
                            past = (ex.data - usual.loc[ex.data.index.month].to_numpy()).iloc[:-24]
                            soi, fish = past["soi"], past["recruitment"]
                            tests = ts.adf(soi), ts.adf(fish)
                        """),
                        time_picture(past),
                    ],
                    scheme=[
                        (2, "Plots both series, and judges their stationarity."),
                        (2, "Deals with the shared seasonality, without using the held-back data."),
                    ],
                ),
                Part(
                    "**Identification.** Find the delay and the shape of the response.",
                    model=[
                        "Raw cross-correlations are smeared by each series' own memory, so we prewhiten "
                        "both with an ARMA(1, 1) "
                        "fitted to the climate index. That leaves a little autocorrelation (Ljung-Box "
                        f"$p = {ts.ljung_box(climate, 24).pvalue:.3f}$), so we trust only the large bars.",
                        white._picture(),
                        f"Nothing happens for four months. At lag 5 the correlation is "
                        f"${white.ccf[5]:.2f}$, and it fades over "
                        "the next ten. That suggests a delay of 5 and one denominator term. The negative "
                        "lags are small, which "
                        "gives no sign of feedback.",
                    ],
                    scheme=[
                        (2, "Prewhitens, and says why."),
                        (2, "Reads the delay and the decay."),
                        (1, "Looks at the negative lags."),
                    ],
                ),
                Part(
                    "**A transfer function.** Fit one, interpret it, and check it.",
                    model="AR(1) noise leaves a large residual autocorrelation at lag 1, so we take an AR(2)."
                    + code("""
                        index = ts.Input(soi, delay=5, denominator=1, fit=ts.fit_arima(soi, (1, 0, 1)))
                        transfer = ts.fit_transfer(fish, [index], (2, 0, 0))
                    """)
                    + rf"Apart from a negligible mean, the fit is $$Y_t = "
                    rf"\frac{{{omega:.1f}}}{{1 - {delta:.2f}B}}\,X_{{t-5}} + N_t, "
                    rf"\qquad (1 - {phi1:.2f}B + {-phi2:.2f}B^2)\,N_t = Z_t.$$ A fall of 0.1 in the index "
                    rf"for one month is followed, "
                    f"five months later, by {-omega / 10:.1f} more points of recruitment (standard error "
                    f"{transfer.se.iloc[0] / 10:.2f}). The effect halves in about "
                    f"{np.log(0.5) / np.log(delta):.0f} months, and a "
                    f"lasting fall would add {-omega / (1 - delta) / 10:.0f} points. The residuals keep a little "
                    f"correlation with the prewhitened input ($S = {response.statistic:.1f}$ on {response.df} degrees "
                    f"of freedom, $p = {response.pvalue:.2f}$). Most of the excess is at lag 22, far beyond the main "
                    "response, so we report it and add no term. They also keep a little autocorrelation (Ljung-Box "
                    f"$p = {ts.ljung_box(transfer, 24).pvalue:.2f}$), and they have heavy tails: the largest is "
                    f"{transfer.standardized_residuals.abs().max():.1f} standard deviations.",
                    scheme=[
                        (2, "States the fitted model, with its noise."),
                        (2, "Interprets the delay, the decay and the gain."),
                        (
                            2,
                            "Checks the residuals against their own past and against the input, and reports "
                            "what fails.",
                        ),
                    ],
                ),
                Part(
                    "**A vector model.** Let the data say which way the link runs.",
                    model="Among VARs of up to 15 lags, BIC chooses 6, Hannan-Quinn 7 and AIC 14. We take "
                    "7, which passes the "
                    f"portmanteau test at 24 lags, if narrowly ($p = {ts.ljung_box(var, 24).pvalue:.2f}$)."
                    + code("orders = ts.var_order(past, 15)", 'var = ts.fit_varma(past, (7, 0), method="conditional")')
                    + f"The Granger statistic is $F = {forth.statistic:.1f}$ from the climate to the fish, and "
                    f"${back.statistic:.1f}$ ($p = {back.pvalue:.2f}$) the other way. That supports the "
                    f"transfer function's "
                    "assumption of no feedback. In the equation for the fish, the first large coefficient "
                    "of the index is "
                    f"${var.params['ar5[recruitment,soi]']:.1f}$, at lag 5, which agrees with it too. The "
                    f"VAR spends 28 "
                    "coefficients, where the transfer function and its input's model spend 6.",
                    scheme=[
                        (2, "Chooses an order, and checks the residuals."),
                        (2, "Tests Granger causality in both directions."),
                        (1, "Relates the two models."),
                    ],
                ),
                Part(
                    "**Forecasts and conclusions.** Measure what the index is worth, and answer the fishery.",
                    model=[
                        "The table gives each model's standard errors for recruitment. Its last column is "
                        "the root mean square "
                        "error of the 24 one-step forecasts of the months kept back, with no refitting. The "
                        "models' AICs cannot "
                        "be compared, since the VAR's likelihood is of both series.",
                        scores.round(1),
                        "It is worth watching the index. A fall in it is followed five months later by more "
                        "new fish, and "
                        "nothing suggests the reverse. At five months it cuts the forecast's standard error by "
                        f"{1 - scores.iloc[1, 1] / scores.iloc[0, 1]:.0%}. Beyond that the index must "
                        f"itself be forecast, and by a "
                        "year about half of the gain has gone. We would use the transfer function, which is "
                        "much the smaller model. "
                        "Two years are a short test, and the heavy tails mean that normal prediction "
                        "intervals understate rare "
                        "shocks. Nor have we shown a cause: the index stands for the state of a whole ocean.",
                    ],
                    scheme=[
                        (2, "Compares the models with a forecast from the fish alone, on held-back data."),
                        (2, "Shows how the gain depends on the horizon, allowing for the unknown future input."),
                        (2, "Answers the fishery plainly, and states the limitations."),
                    ],
                ),
            ]
        ),
        hints=[
            "Both series are seasonal. What would that do to their cross-correlations, even if they were unrelated?"
        ],
    )
