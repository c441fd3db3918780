"""Chapter 8: prediction and partial autocorrelation."""

import numpy as np
import pandas as pd

import tslab as ts
from tslab.arrays import Vector
from tslab.display.numbers import bracketed, signed_sum, tex
from tslab.exercises.authoring import (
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

_PREDICTION_AND_ERROR = ["prediction", "mean squared error"]


@exercise("Best, and best linear", Numbers)
def best_against_best_linear(draw: Draws) -> Problem:
    a, b = draw.integer(1, 4), draw.integer(2, 4)
    return Problem(
        question=f"$X$ and $Z$ are independent standard normal variables, and "
        f"$Y = {signed_sum([(a, 'X'), (b, 'X^2'), (1, 'Z')])}$. Find the mean squared error of the best predictor of "
        "$Y$ from $X$, and then that of the best linear predictor. You may use $E(X^3) = 0$ and $E(X^4) = 3$.",
        answer=Numbers([1, 2 * b * b + 1], labels=["best", "best linear"]),
        mistakes=[
            ([1, 3 * b * b + 1], "A linear predictor may have a constant, which takes up the mean of $X^2$."),
            ([1, a * a + 2 * b * b + 1], "The second is the variance of $Y$. A line does explain the term in $X$."),
            ([1, 1], "The two agree when the variables are jointly normal, and $X$ and $Y$ are not."),
        ],
        hints=[r"For $E(Y \mid X)$, take out what is known.", r"The best line has slope $\operatorname{cov}(X, Y)$."],
        solution=[
            rf"Given $X$, the first two terms are known and $Z$ has mean zero. So the best predictor is "
            rf"$E(Y \mid X) = {signed_sum([(a, 'X'), (b, 'X^2')])}$. Its error is $Z$, with variance 1.",
            rf"For the line we need $E(Y) = {b}\,E(X^2) = {b}$ and $\operatorname{{cov}}(X, Y) = {a}\,E(X^2) + "
            rf"{b}\,E(X^3) = {a}$. Since $X$ has variance 1, the best line is ${signed_sum([(b, ''), (a, 'X')])}$.",
            rf"Its error is ${b}(X^2 - 1) + Z$. The variance of $X^2$ is $E(X^4) - 1 = 2$, so the mean squared error "
            rf"is ${b}^2 \times 2 + 1 = {2 * b * b + 1}$.",
        ],
    )


@exercise("From one old value", Numbers)
def predict_from_one_value(draw: Draws) -> Problem:
    mean, variance, rho = draw.integer(10, 30), draw.integer(4, 9), [draw.uniform(0.6, 0.7), draw.uniform(0.3, 0.5)]
    x = mean + draw.sign() * draw.integer(2, 5)
    prediction, mse = mean + rho[1] * (x - mean), variance * (1 - rho[1] ** 2)
    return Problem(
        question=rf"A stationary process has mean {mean}, variance {variance}, $\rho(1) = {rho[0]}$ and "
        rf"$\rho(2) = {rho[1]}$. You know only that $X_1 = {x}$. Find the best linear prediction of $X_3$, and its "
        "mean squared error.",
        answer=Numbers([prediction, mse], labels=_PREDICTION_AND_ERROR),
        mistakes=[
            ([rho[1] * x, mse], "Apply the weight to the deviation from the mean, and add the mean back."),
            ([prediction, variance * (1 - rho[1])], "The share of the variance explained is the squared correlation."),
            (
                [mean + rho[0] ** 2 * (x - mean), variance * (1 - rho[0] ** 4)],
                r"Taking one step twice is right only for an AR(1). Use $\rho(2)$.",
            ),
        ],
        hints=["There is one normal equation: the error must be uncorrelated with $X_1$."],
        solution=[
            rf"Predict by $\mu + a(X_1 - \mu)$. The one normal equation is $a\gamma(0) = \gamma(2)$, so "
            rf"$a = \rho(2) = {rho[1]}$.",
            rf"The prediction is ${mean} + {rho[1]} \times ({x} - {mean}) = {tex(prediction)}$.",
            rf"The mean squared error is $\gamma(0)[1 - \rho(2)^2] = {variance}\,(1 - {rho[1]}^2) = {tex(mse)}$.",
        ],
    )


@exercise("Two steps ahead", Numbers)
def ar2_two_step_prediction(draw: Draws) -> Problem:
    a, b, before, last = draw.uniform(0.7, 1.2), -draw.uniform(0.3, 0.6), draw.integer(1, 2), draw.integer(3, 6)
    one = a * last + b * before
    two, mse = a * one + b * last, 1 + a * a
    return Problem(
        question=f"Let $X_t = {signed_sum([(a, 'X_{t-1}'), (b, 'X_{t-2}'), (1, 'Z_t')])}$, where the noise is IID with "
        f"variance 1. The last two values are $X_{{n-1}} = {before}$ and $X_n = {last}$. Find the best prediction of "
        "$X_{n+2}$, and its mean squared error.",
        answer=Numbers([two, mse], labels=_PREDICTION_AND_ERROR),
        mistakes=[
            ([one, 1], "That is one step ahead. Use it in place of $X_{n+1}$, and go on."),
            ([two, 1], "The shock at time $n + 1$ is unknown too."),
            ([two, 2], r"The earlier shock reaches $X_{n+2}$ multiplied by $\phi_1$."),
        ],
        hints=["Take the conditional expectation of the equation. Known values stay, and future shocks become zero."],
        solution=[
            rf"$\hat X_{{n+1}} = {a} \times {last} - {-b} \times {before} = {tex(one)}$.",
            rf"$\hat X_{{n+2}} = {a} \times {tex(one)} - {-b} \times {last} = {tex(two)}$.",
            rf"The error is $Z_{{n+2}} + \phi_1 Z_{{n+1}}$, with variance $1 + {a}^2 = {tex(mse)}$.",
            [
                "In code:",
                code(
                    f"best = ts.best_linear_predictor(ts.ARMA(ar=[{a}, {b}]), [1, 2], 4, values=[{before}, {last}])",
                    "ex.check([best.prediction, best.mse])",
                ),
            ],
        ],
    )


@exercise("Predicting a moving average", Numbers)
def ma1_predictor_weights(draw: Draws) -> Problem:
    theta = draw.sign() * draw.uniform(0.5, 0.9)
    g0 = 1 + theta**2
    a = np.array([theta * g0, -(theta**2)]) / (g0**2 - theta**2)
    return Problem(
        question=f"Let $X_t = {signed_sum([(1, 'Z_t'), (theta, 'Z_{t-1}')])}$. In the best linear predictor of $X_3$ "
        "from $X_2$ and $X_1$, find the weight of $X_2$ and then that of $X_1$.",
        answer=Numbers(a, labels=["weight of $X_2$", "weight of $X_1$"]),
        mistakes=[
            ([theta / g0, 0], "$X_1$ is uncorrelated with $X_3$, but it still helps, through $X_2$."),
            ([theta, -(theta**2)], "Those are the weights when the whole infinite past is known."),
            (a[::-1], "Give the weight of $X_2$ first."),
        ],
        hints=[
            r"The weights do not depend on $\sigma^2$, so take it as 1. There are two equations, and $\gamma(2) = 0$."
        ],
        solution=[
            rf"The weights do not depend on $\sigma^2$, so take it as 1. Then $\gamma(0) = 1 + {tex(theta**2)} = "
            rf"{tex(g0)}$, $\gamma(1) = {theta}$ and $\gamma(2) = 0$.",
            r"The error $X_3 - a_2 X_2 - a_1 X_1$ must be uncorrelated with $X_2$ and with $X_1$. That gives "
            r"the normal "
            r"equations $\gamma(0)\,a_2 + \gamma(1)\,a_1 = \gamma(1)$ and $\gamma(1)\,a_2 + \gamma(0)\,a_1 = "
            r"\gamma(2)$:"
            f"$${signed_sum([(g0, 'a_2'), (theta, 'a_1')])} = {theta},$$"
            f"$${signed_sum([(theta, 'a_2'), (g0, 'a_1')])} = 0.$$",
            rf"The second gives $a_1 = ({-theta}/{tex(g0)})\,a_2 = {tex(-theta / g0)}\,a_2$.",
            rf"Put that into the first: $({tex(g0)} - {tex(theta**2 / g0)})\,a_2 = {theta}$. So "
            f"$a_2 = {theta}/{tex(g0 - theta**2 / g0)} = {tex(a[0])}$.",
            rf"Then $a_1 = {tex(-theta / g0)} \times {bracketed(a[0])} = {tex(a[1])}$. Although $X_1$ is uncorrelated "
            "with $X_3$, it helps to remove the unwanted shock $Z_1$ from $X_2$.",
            ["In code:", code(f"ex.check(ts.best_linear_predictor(ts.ARMA(ma=[{theta}]), [2, 1], 3).weights)")],
        ],
    )


@exercise("Filling a gap", Numbers)
def ar1_gap_estimate(draw: Draws) -> Problem:
    phi, before, after = draw.uniform(0.4, 0.8), draw.integer(1, 3), draw.integer(4, 6)
    a, mse = phi / (1 + phi**2), 1 / (1 + phi**2)
    return Problem(
        question=rf"An AR(1) has mean 0, $\phi = {phi}$ and $\sigma^2 = 1$. You observe $X_1 = {before}$ and "
        f"$X_3 = {after}$. Find the best linear estimate of $X_2$, and its mean squared error.",
        answer=Numbers([a * (before + after), mse], labels=["estimate", "mean squared error"]),
        mistakes=[
            ([phi * before, 1], "That uses the past alone. $X_3$ tells you about $X_2$ as well."),
            ([(before + after) / 2, mse], "The weights add to less than one, which pulls the estimate to the mean."),
            ([a * (before + after), mse * (1 - phi**2)], r"The second is a share of $\gamma(0)$, which is not 1."),
        ],
        hints=["By symmetry the two weights are equal, so one equation is enough."],
        solution=[
            r"By symmetry the estimate is $a\,(X_1 + X_3)$. Its error must be uncorrelated with $X_1$, so "
            r"$a[\gamma(0) + \gamma(2)] = \gamma(1)$.",
            rf"An AR(1) has $\gamma(k) = \phi^k \gamma(0)$, so $a = \phi/(1 + \phi^2) = {phi}/{tex(1 + phi**2)} = "
            rf"{tex(a)}$. The estimate is ${tex(a)} \times ({before} + {after}) = {tex(a * (before + after))}$.",
            rf"Here $\gamma(0) = 1/(1 - {phi}^2) = {tex(1 / (1 - phi**2))}$. The mean squared error is "
            rf"$$\gamma(0) - 2a\gamma(1) = {tex(1 / (1 - phi**2))} - 2 \times {tex(a)} \times "
            rf"{tex(phi / (1 - phi**2))} = {tex(mse)}.$$",
            [
                "In code:",
                code(
                    f"gap = ts.best_linear_predictor(ts.ARMA(ar=[{phi}]), [1, 3], 2, values=[{before}, {after}])",
                    "ex.check([gap.prediction, gap.mse])",
                ),
            ],
        ],
    )


@exercise("Three passes of Durbin-Levinson", Numbers)
def levinson_three_passes(draw: Draws) -> Problem:
    r1, r2, r3 = rho = [draw.uniform(0.5, 0.6), draw.uniform(0.0, 0.1), -draw.uniform(0.1, 0.3)]
    v1 = 1 - r1**2
    p2 = (r2 - r1**2) / v1
    first, v2 = r1 * (1 - p2), v1 * (1 - p2**2)
    p3 = (r3 - first * r2 - p2 * r1) / v2
    return Problem(
        question=rf"A process has $\rho(1) = {r1}$, $\rho(2) = {tex(r2)}$ and $\rho(3) = {r3}$. "
        "Find its partial autocorrelations at lags 1, 2 and 3.",
        answer=Numbers([r1, p2, p3], labels=[rf"$\phi_{{{k}{k}}}$" for k in (1, 2, 3)]),
        mistakes=[
            (
                [r1, p2, (r3 - first * r1 - p2 * r2) / v2],
                r"At lag 3, pair $\phi_{21}$ with $\rho(2)$: the lags reverse.",
            ),
            ([r1, p2, p3 * v2 / v1], "At lag 3, divide by $v_2$, not $v_1$."),
            ([r1, p2 * v1, p3 * v2], "Divide each by the error variance of the pass before."),
        ],
        hints=[r"Take $\gamma(0) = 1$. After finding $\phi_{22}$, update $\phi_{21}$ and $v_2$ before going on."],
        solution=[
            rf"$\phi_{{11}} = {r1}$, and $v_1 = 1 - {r1}^2 = {tex(v1)}$.",
            rf"$\phi_{{22}} = ({tex(r2)} - {r1}^2)/{tex(v1)} = {tex(p2)}$. Then $\phi_{{21}} = {tex(first)}$ and "
            f"$v_2 = {tex(v2)}$.",
            rf"$$\phi_{{33}} = \frac{{{r3} - {tex(first)} \times {tex(r2)} - {bracketed(p2)} \times {r1}}}{{{tex(v2)}}}"
            f" = {tex(p3)}$$",
            ["In code:", code(f"ex.check(ts.durbin_levinson({rho}).pacf.values)")],
        ],
    )


@exercise("Is another lag worth it?", Number)
def fpe_break_even(draw: Draws) -> Problem:
    n, k = draw.pick([30, 40, 50, 60]), draw.integer(2, 5)
    ratio = (n + k - 1) * (n - k) / ((n - k + 1) * (n + k))
    return Problem(
        question=rf"A series has {n} values. How large must $|\hat\phi_{{{k}{k}}}|$ be for the final prediction error "
        f"with {k} lags to be less than that with {k - 1}?",
        answer=Number(np.sqrt(1 - ratio)),
        mistakes=[
            (1 - ratio, "That is the square of the partial autocorrelation."),
            (1.96 / np.sqrt(n), "That is the significance bound. The final prediction error is easier to please."),
        ],
        hints=[r"Write the ratio of the two errors, using $v_k = v_{k-1}(1 - \phi_{kk}^2)$."],
        solution=[
            r"The final prediction error is $\hat v_k (n + k)/(n - k)$, and "
            r"$\hat v_k = \hat v_{k-1}(1 - \hat\phi_{kk}^2)$.",
            rf"Cancelling $\hat v_{k - 1}$, we need $$(1 - \hat\phi_{{{k}{k}}}^2)\,\frac{{{n + k}}}{{{n - k}}} < "
            rf"\frac{{{n + k - 1}}}{{{n - k + 1}}}.$$",
            rf"So $$\hat\phi_{{{k}{k}}}^2 > 1 - \frac{{{n + k - 1} \times {n - k}}}{{{n - k + 1} \times {n + k}}} = "
            rf"{tex(1 - ratio)},$$ whose square root is ${tex(np.sqrt(1 - ratio))}$.",
            rf"That is close to $\sqrt{{2/n}}$, and well inside the significance bounds "
            rf"$\pm {tex(1.96 / np.sqrt(n), 3)}$.",
        ],
    )


@exercise("The PACF by brute force", Function)
def pacf_by_solving(draw: Draws) -> Problem:
    def weights(gamma: Vector) -> Vector:
        t = np.arange(len(gamma) - 1)
        return np.linalg.solve(gamma[np.abs(t[:, None] - t)], gamma[1:])

    def partial(gamma: Vector) -> float:
        return float(weights(gamma)[-1])

    inputs = [(ts.ARMA([draw.uniform(0.3, 0.7)], [draw.uniform(0.4, 0.9)]).acvf(k).values.round(2),) for k in (2, 3, 5)]
    example = inputs[0][0]
    return Problem(
        question=r"Write `partial(gamma)`, which takes $\gamma(0), \dots, \gamma(k)$ and gives $\phi_{kk}$ by "
        f"solving the prediction equations. For `{example.tolist()}` it should give ${tex(partial(example))}$.",
        answer=Function(partial, inputs),
        mistakes=[
            (lambda gamma: weights(gamma)[0], "That is the weight of the newest value. Take that of the oldest."),
            (lambda gamma: gamma[-1] / gamma[0], "That is the ordinary autocorrelation."),
        ],
        hints=[r"The matrix is $k \times k$, and uses lags 0 to $k - 1$. The right side uses lags 1 to $k$."],
        solution=[
            "Build the matrix from the table of lags, solve, and keep the last weight.",
            code(
                "def partial(gamma):",
                "    t = np.arange(len(gamma) - 1)",
                "    return np.linalg.solve(gamma[abs(t[:, None] - t)], gamma[1:])[-1]",
                "",
                "ex.check(partial)",
            ),
        ],
    )


@exercise("The order from the PACF", Order)
def order_from_pacf(draw: Draws) -> Problem:
    ar = draw.pick([[0.9, -0.5], [0.3, 0.5], [0.6, -0.5, 0.5], [0.5, 0.0, -0.45], [0.5, 0.0, 0.0, -0.45]])
    x, p = pd.Series((20 + draw.arma(600, ar)).round(2), name="x"), len(ar)
    sample = ts.pacf(x, 10)
    return Problem(
        question="The 600 values in `ex.data` come from an autoregression. Read its order from the sample PACF.",
        data=x,
        answer=Order(p=p),
        mistakes=[
            (p - 1, "There is a large partial autocorrelation at a later lag. The order is the last such lag."),
            (p + 1, "Look for the last value that is far outside the bounds. One in twenty crosses by chance."),
        ],
        hints=["Plot `ts.pacf(ex.data, 10)`. A small value before the last large one does not end the count."],
        solution=[
            [
                "The PACF of an AR($p$) is zero beyond lag $p$. Its estimates there have the standard error "
                rf"$1/\sqrt{{600}} = {600**-0.5:.3f}$, so look for the last value that is many times that size.",
                sample._picture(),
            ],
            f"At lag {p} it is ${sample[p]:.2f}$. After that none is larger than {np.abs(sample.values[p:]).max():.2f} "
            f"in size, which chance can explain. So $p = {p}$.",
        ],
        output=lambda: [sample],
    )


@exercise("Next year's lake", Numbers)
def huron_next_year(draw: Draws) -> Problem:
    last, huron = draw.integer(1950, 1970), ts.datasets.load("huron")
    x = huron.loc[: str(last)]
    passes, recent = ts.durbin_levinson(ts.acvf(x, 2)), x.to_numpy()[:-3:-1] - x.mean()
    phi, error = passes.coefficients(), np.sqrt(passes.variances[2])
    prediction, gamma = x.mean() + phi @ recent, ts.acvf(x, 2).values
    r1, r2 = gamma[1:] / gamma[0]
    return Problem(
        question=f"`ex.data` holds the level of Lake Huron up to {last}. From its sample mean and autocovariances, "
        r"predict the next year's level by the last two. Give the prediction, then its standard error $\sqrt{v_2}$.",
        data=x,
        answer=Numbers([prediction, error], within=0.01, labels=["prediction", "standard error"]),
        mistakes=[
            ([x.mean() + phi @ recent[::-1], error], "The first coefficient belongs to the newest value."),
            ([phi @ (recent + x.mean()), error], "Apply the coefficients to deviations from the mean."),
            ([prediction, error**2], "The second is $v_2$. Take its square root."),
        ],
        hints=["`ts.durbin_levinson(ts.acvf(ex.data, 2))` gives the coefficients and the error variance."],
        solution=[
            rf"Divide the autocovariances by $\hat\gamma(0) = {tex(gamma[0])}$, to get $\hat\rho(1) = {tex(r1)}$ and "
            rf"$\hat\rho(2) = {tex(r2)}$.",
            rf"Two passes of Durbin-Levinson give $$\hat\phi_{{22}} = \frac{{{tex(r2)} - {tex(r1)}^2}}"
            rf"{{1 - {tex(r1)}^2}} = {tex(phi[1])},$$ $$\hat\phi_{{21}} = {tex(r1)}\,(1 + {tex(-phi[1])}) = "
            f"{tex(phi[0])}.$$",
            f"The weights apply to deviations from the mean, newest first. The prediction is "
            rf"$${x.mean():.3f} + {tex(phi[0])} \times {bracketed(recent[0])} - {tex(-phi[1])} \times "
            f"{bracketed(recent[1])} = {prediction:.2f}.$$",
            rf"Its mean squared error is $$v_2 = {tex(gamma[0])}\,(1 - {tex(r1)}^2)(1 - {tex(-phi[1])}^2) = "
            f"{tex(error**2)},$$ whose square root is ${tex(error)}$.",
            [
                "In one call:",
                code(
                    "x = ex.data",
                    "best = ts.best_linear_predictor(ts.acvf(x, 2), [1, 2], 3, values=x.iloc[-2:], mean=x.mean())",
                    "ex.check([best.prediction, best.mse**0.5])",
                ),
            ],
            f"The level in {last + 1} turned out to be {huron.iloc[len(x)]:.2f}.",
        ],
        output=lambda: [
            f"The mean is {x.mean():.3f}. The level was {x.iloc[-2]:.2f} in {last - 1}, and {x.iloc[-1]:.2f} in "
            f"{last}.",
            pd.DataFrame({"sample autocovariance": gamma}).rename_axis("lag"),
        ],
    )


@exercise("The error in a gap", Formula)
def interpolation_error_formula(draw: Draws) -> Problem:
    return Problem(
        question=r"A stationary process has variance $\gamma_0$, and autocorrelations $\rho_1$ and $\rho_2$ at lags 1 "
        "and 2. Derive the mean squared error of the best linear predictor of $X_t$ from $X_{t-1}$ and $X_{t+1}$.",
        answer=Formula("gamma0 (1 - 2 rho1^2/(1 + rho2))", gamma0=(0.5, 4), rho1=(-0.6, 0.6), rho2=(-0.2, 0.9)),
        mistakes=[
            ("gamma0 (1 - 2 rho1^2)", "The two neighbours are correlated with each other, so their gains do not add."),
            ("gamma0 (1 - rho1^2/(1 + rho2))", "Each of the two weights takes a term off the variance."),
            ("1 - 2 rho1^2/(1 + rho2)", r"That is the error as a share of the variance. Multiply by $\gamma_0$."),
        ],
        hints=["Write down the two normal equations. How far apart are the two neighbours?"],
        solution=[
            r"Let the weights be $a$ and $b$. The neighbours are two steps apart, so the normal equations, divided by "
            r"$\gamma_0$, are $$a + \rho_2 b = \rho_1, \qquad \rho_2 a + b = \rho_1.$$",
            r"They are solved by $a = b = \rho_1/(1 + \rho_2)$.",
            r"The mean squared error is the variance, less each weight times its covariance with $X_t$: "
            r"$\gamma_0 - 2a\gamma_0\rho_1$. Put in $a$.",
        ],
    )


@exercise("Two passes of the innovations algorithm", Formula)
def ma1_innovation_weight_formula(draw: Draws) -> Problem:
    return Problem(
        question=r"Let $X_t = Z_t + \theta Z_{t-1}$, where $Z_t$ is white noise with variance $\sigma^2$. The best "
        r"linear predictor of $X_3$ from $X_1$ and $X_2$ is a multiple of the innovation $X_2 - \hat X_2$. Derive the "
        "multiplier.",
        answer=Formula("theta (1 + theta^2)/(1 + theta^2 + theta^4)", theta=(-2, 2), sigma=(0.5, 3)),
        mistakes=[
            ("theta/(1 + theta^2)", "That is the weight in the first pass. In the second, divide by $v_1$, not $v_0$."),
            ("theta", r"That is the limit for a long record, when $|\theta| < 1$. Here there are only two values."),
        ],
        hints=[r"Find $\theta_{11}$ and $v_1$. Then $\theta_{22} = 0$, and $\theta_{21} = \gamma(1)/v_1$."],
        solution=[
            r"Start with $v_0 = \gamma(0) = \sigma^2 (1 + \theta^2)$. Since $\gamma(1) = \theta\sigma^2$, the first "
            r"pass gives $\theta_{11} = \theta/(1 + \theta^2)$.",
            r"Its error variance is $$v_1 = \gamma(0) - \theta_{11}^2 v_0 = \sigma^2 \left(1 + \theta^2 - "
            r"\frac{\theta^2}{1 + \theta^2}\right) = \sigma^2\,\frac{1 + \theta^2 + \theta^4}{1 + \theta^2}.$$",
            r"In the second pass, $\theta_{22} = \gamma(2)/v_0 = 0$. So nothing is subtracted from $\gamma(1)$, and "
            r"$\theta_{21} = \theta\sigma^2/v_1$.",
        ],
    )


@exercise("Why the perpendicular is shortest", Proof)
def normal_equations_proof(draw: Draws) -> Problem:
    return Problem(
        question=r"Let $Y$ and $U_1, \dots, U_n$ have mean zero and finite variances. The weights of "
        r"$\hat Y = \sum_i a_i U_i$ solve the normal equations, and $W = \sum_i b_i U_i$ is any other linear "
        r"predictor. Write $e = Y - \hat Y$ and $D = \hat Y - W$. Prove that $E(Y - W)^2 \ge E(e^2)$.",
        answer=Proof(
            [
                r"The normal equations say that $E(e\,U_j) = 0$ for every $j$.",
                r"$D = \sum_j (a_j - b_j)\,U_j$ is a linear combination of the $U_j$.",
                r"By the linearity of expectation, $E(eD) = 0$.",
                r"Since $Y - W = e + D$, we have $E(Y - W)^2 = E(e^2) + 2E(eD) + E(D^2)$.",
                r"The cross term drops out, leaving $E(Y - W)^2 = E(e^2) + E(D^2)$.",
                r"A square is never negative, so $E(Y - W)^2 \ge E(e^2)$.",
            ],
            needs={2: [], 3: [1, 2], 4: [], 5: [3, 4]},
            false=[
                (
                    r"The error $e$ is uncorrelated with the $U_j$, and is therefore independent of them.",
                    r"That needs more, such as joint normality. If $U$ is standard normal and $Y = U^2 - 1$, the error "
                    "is $Y$ itself, which is a function of $U$.",
                ),
                (
                    r"The normal equations say that $E(e\,Y) = 0$.",
                    r"The error is orthogonal to what was used, and not to the target: $E(e\,Y) = E(e^2)$.",
                ),
            ],
        ),
        hints=["It is the theorem of Pythagoras. Which two sides of the triangle are at right angles?"],
        solution=["Split the rival's error into our error and the gap between the predictors, which are orthogonal."],
    )


@exercise("Learning an unknown level", Written)
def random_level_prediction_problem(draw: Draws) -> Problem:
    return Problem(
        question=r"Let $X_t = M + Z_t$. The level $M$ is drawn once, with mean 0 and variance 1. It is uncorrelated "
        r"with the white noise $Z_t$, whose variance is $s > 0$.",
        answer=Written(
            [
                Part(
                    r"Find the autocovariances. Write down the normal equations for predicting $X_{n+1}$ from "
                    r"$X_1, \dots, X_n$, and show that $$\hat X_{n+1} = \frac{X_1 + \dots + X_n}{n + s}.$$",
                    model=r"The mean is zero. Different values share only $M$, so $\gamma(0) = 1 + s$, and "
                    r"$\gamma(k) = 1$ for $k \ne 0$. The error must be uncorrelated with each $X_j$, so "
                    r"$\sum_i a_i \gamma(i - j) = \gamma(n + 1 - j)$, that is, $$s\,a_j + \sum_{i=1}^n a_i = 1, \qquad "
                    r"j = 1, \dots, n.$$ The sum is the same in every equation, so the $a_j$ are all equal. Then "
                    r"$(s + n)\,a_j = 1$.",
                    scheme=[
                        (1, "Finds the autocovariances."),
                        (2, "Writes the normal equations."),
                        (2, "Shows that the weights are equal, and solves."),
                    ],
                ),
                Part(
                    "Derive the mean squared error $v_n$. Find its limit as $n$ grows, and explain it.",
                    model=r"It is the variance, less each weight times its covariance with the target: $$v_n = 1 + s - "
                    r"\frac{n}{n + s} = s\,\frac{n + s + 1}{n + s}.$$ This tends to $s$. A long record reveals $M$ "
                    "exactly, and only the new shock is left to be guessed.",
                    scheme=[(2, "Derives $v_n$."), (1, "Gives the limit $s$, with its reason.")],
                ),
                Part(
                    r"State the PACF, and verify that $v_k = v_{k-1}(1 - \phi_{kk}^2)$. Is $X_t$ a causal "
                    "autoregression of some finite order?",
                    model=r"The PACF is the weight of the oldest of $k$ values, so $\phi_{kk} = 1/(k + s)$. Then "
                    r"$$\frac{v_k}{v_{k-1}} = \frac{(k + s + 1)(k + s - 1)}{(k + s)^2} = 1 - \frac{1}{(k + s)^2},$$ as "
                    "required. The PACF of a causal AR($p$) is zero beyond lag $p$. This one is never zero, so the "
                    "process is not one.",
                    scheme=[
                        (1, r"Reads off $\phi_{kk} = 1/(k + s)$."),
                        (2, "Verifies the ratio."),
                        (1, "Says no, because the PACF does not cut off."),
                    ],
                ),
                Part(
                    r"Let $e_t = X_t - \hat X_t$, with $\hat X_1 = 0$. Show that $\hat X_{n+1} = \hat X_n + "
                    r"e_n/(n + s)$. Hence find the weights $\theta_{nj}$ that the innovations algorithm would give.",
                    model=r"The sum of the first $n - 1$ values is $(n - 1 + s)\,\hat X_n$, and $X_n = \hat X_n + "
                    r"e_n$. So the sum of all $n$ is $(n + s)\,\hat X_n + e_n$, and dividing by $n + s$ gives the "
                    r"recursion. Repeating it, $$\hat X_{n+1} = \sum_{t=1}^n \frac{e_t}{t + s}.$$ The weight "
                    r"$\theta_{nj}$ belongs to $e_{n+1-j}$, so it is $1/(n + 1 - j + s)$. Early surprises count most, "
                    "because they came when least was known about $M$.",
                    scheme=[(2, "Derives the recursion."), (1, r"Finds $\theta_{nj} = 1/(n + 1 - j + s)$.")],
                ),
            ]
        ),
        hints=["Subtract one normal equation from another."],
    )


@exercise("How many lags for a hormone?", Written)
def hormone_pacf_problem(draw: Draws) -> Problem:
    x = ts.datasets.load("lh")
    n, mean, (before, last) = len(x), round(x.mean(), 2), x.iloc[-2:]
    table = ts.durbin_levinson(ts.acvf(x, 5)).to_frame()[["pacf", "variance"]].round(4)
    pacf, v = table["pacf"], table["variance"]
    fpe = pd.DataFrame({"FPE": v * (n + v.index) / (n - v.index)})
    first = pacf[1] * (1 - pacf[2])
    prediction, half = mean + first * (last - mean) + pacf[2] * (before - mean), 1.96 * np.sqrt(v[2])
    return Problem(
        question=[
            f"The level of a hormone was measured {n} times, ten minutes apart. The mean is {mean}, and the last two "
            f"values are {before} and then {last}. The Durbin-Levinson recursion on the sample autocovariances gives "
            "these partial autocorrelations and error variances.",
            table.rename(columns={"pacf": "PACF", "variance": "error variance"}),
        ],
        answer=Written(
            [
                Part(
                    "Choose an order of autoregression by the significance bounds, and another by the final "
                    "prediction error. Why do they differ?",
                    model=[
                        rf"The bounds are $\pm 1.96/\sqrt{{{n}}} = \pm {1.96 / np.sqrt(n):.3f}$. Only lag 1 is outside "
                        rf"them, which suggests an AR(1). The FPE is $\hat v_k ({n} + k)/({n} - k)$:",
                        fpe,
                        r"It is least at $k = 3$, though only just. A lag lowers the FPE once $\hat\phi_{kk}^2$ "
                        rf"exceeds about $2/n$, that is, once $|\hat\phi_{{kk}}|$ exceeds {np.sqrt(2 / n):.2f}. Lags 2 "
                        "and 3 lie between this threshold and the bounds.",
                    ],
                    scheme=[
                        (2, "Finds the bounds, and chooses order 1."),
                        (2, "Works out the FPE, and chooses order 3."),
                        (1, "Explains that the FPE sets a lower threshold."),
                    ],
                ),
                Part(
                    "Write down the predictor from two lags. Use it to give a 95% prediction interval for the next "
                    "value, and say what the interval assumes.",
                    model=rf"The weight of the older value is $\hat\phi_{{22}} = {pacf[2]}$. That of the newer is "
                    rf"$\hat\phi_{{21}} = \hat\phi_{{11}}(1 - \hat\phi_{{22}}) = {first:.4f}$. So $$\hat X_t = {mean} "
                    rf"+ {first:.3f}\,(X_{{t-1}} - {mean}) - {-pacf[2]:.3f}\,(X_{{t-2}} - {mean}).$$ With the "
                    rf"deviations {last - mean:.1f} and {before - mean:.1f}, the prediction is {prediction:.2f}. The "
                    rf"interval reaches $1.96\sqrt{{{v[2]}}} = {half:.2f}$ to each side, from {prediction - half:.2f} "
                    f"to {prediction + half:.2f}. It assumes a stationary Gaussian process, and treats the estimated "
                    "mean and weights as exact, so it is somewhat too narrow.",
                    scheme=[
                        (2, "Finds both weights."),
                        (1, "Applies them to deviations from the mean."),
                        (1, "Finds the interval."),
                        (1, "Names normality, and the neglected error of estimation."),
                    ],
                ),
                Part(
                    "An analyst writes: “The error variance is least with five lags, so I shall use all five, with the "
                    "numbers in the PACF column as their weights.” Criticize this.",
                    model=r"Each lag multiplies the error variance by $1 - \hat\phi_{kk}^2$, so in the sample it falls "
                    "whatever the data, and the longest predictor always wins. On new data the estimated weights bring "
                    "errors of their own, and the FPE with five lags is worse than with one.\n\n"
                    "Each partial autocorrelation is the last weight of a different predictor. Only the fifth is a "
                    "weight in the predictor from five lags. The others must be updated at every pass, as the first "
                    f"was, from {pacf[1]:.2f} to {first:.2f}, when the second lag came in.",
                    scheme=[
                        (2, "Says that the error in the sample can never rise, and so cannot choose the order."),
                        (2, "Says that the partial autocorrelations are not the weights of one predictor."),
                    ],
                ),
            ]
        ),
        hints=[r"$\phi_{21} = \phi_{11} - \phi_{22}\,\phi_{11}$."],
    )


def _earthquake_evidence(x: pd.Series) -> list[Part]:
    """The sections of the project's report that use the years to 1979, and test on the rest."""
    past = x.loc[:1979]
    held, acf, pacf = len(x) - len(past), ts.acf(past, 12, bands="bartlett"), ts.pacf(past, 12)
    fits = {"AR(1)": (1, 0, 0), "MA(2)": (0, 0, 2), "ARMA(1, 1)": (1, 0, 1)}
    fitted = {name: ts.fit_arima(past, order) for name, order in fits.items()}
    errors = {"mean of the earlier years": x - past.mean(), "last year's count": x.diff()} | {
        name: np.convolve(x - fit.params["mean"], fit.model.pi(len(x)))[: len(x)] for name, fit in fitted.items()
    }
    late = pd.DataFrame(errors).iloc[-held:]
    scores = pd.DataFrame({"mean squared error": (late**2).mean(), "mean error": late.mean()}).round(1)
    ar, ma, mixed = (fit.params for fit in fitted.values())
    responses = pd.DataFrame({name: fit.model.psi(5) for name, fit in fitted.items()}).rename_axis("years later")
    return [
        Part(
            "**The data.** Describe the series. Is it reasonable to treat it as stationary? Set aside some years for "
            "a test.",
            model=[
                f"The counts average {x.mean():.1f} a year, and range from {x.min():.0f} in {x.idxmin()} to "
                f"{x.max():.0f} in {x.idxmax()}. If earthquakes came independently at a steady rate, the counts would "
                f"be Poisson, with a variance equal to their mean. It is {x.var(ddof=0):.1f}. Busy years come in runs, "
                "above all in the 1940s, and the last quarter of the record is quiet.",
                ts.plot(x),
                "There is no steady trend, so I treat the series as stationary, but with a doubt: a long quiet spell "
                f"and a lasting change look alike. I choose and fit models on the {len(past)} years to 1979, and keep "
                f"the last {held} for a test.",
            ],
            scheme=[
                (2, "Plots the series, and describes its level, spread and runs with numbers."),
                (1, "Discusses stationarity."),
                (1, "Holds back the latest years before choosing a model."),
            ],
        ),
        Part(
            "**Identification.** Use the ACF and the PACF to propose two or three models.",
            model=[
                "I look only at the earlier years."
                + code("past = ex.data.loc[:1979]", 'ts.acf(past, 12, bands="bartlett"), ts.pacf(past, 12)'),
                acf.plot(),
                pacf.plot(),
                f"The ACF begins {acf[1]:.2f}, {acf[2]:.2f}, {acf[3]:.2f}, {acf[4]:.2f}, so this is not white noise. "
                "Only the first two are outside Bartlett's bounds, which would allow an MA(2). The PACF is outside "
                rf"$\pm {pacf.bounds[0]:.2f}$ at lag 1 alone, which suggests an AR(1), as does the final prediction "
                f"error. But an AR(1) would have {acf[1] ** 2:.2f}, {acf[1] ** 3:.2f} and {acf[1] ** 4:.2f} at lags 2 "
                "to 4. A large first step and then a slow decay is the mark of an ARMA(1, 1). I try all three.",
            ],
            scheme=[
                (2, "Reads both correlograms against the right significance bounds."),
                (2, "Gives a reason for each candidate, from cutting off or tailing off."),
            ],
        ),
        Part(
            "**Estimation.** Fit your models, and write them down. Check their roots and residuals, and compare what "
            "they say about a shock.",
            model=[
                "I fit each by maximum likelihood."
                + code("fits = [ts.fit_arima(past, order) for order in [(1, 0, 0), (0, 0, 2), (1, 0, 1)]]"),
                f"With $Y_t$ for the count less its fitted mean, which is about {ar['mean']:.0f}, the models are "
                f"$$Y_t = {ar['ar1']:.2f} Y_{{t-1}} + Z_t,$$ "
                f"$$Y_t = Z_t + {ma['ma1']:.2f} Z_{{t-1}} + {ma['ma2']:.2f} Z_{{t-2}},$$ "
                f"$$Y_t = {mixed['ar1']:.2f} Y_{{t-1}} + Z_t - {-mixed['ma1']:.2f} Z_{{t-1}}.$$ Their noise variances "
                f"are {ar['sigma2']:.1f}, {ma['sigma2']:.1f} and {mixed['sigma2']:.1f}. All are causal and invertible, "
                "and none leaves a significant autocorrelation in the first ten lags of its residuals. The mixed "
                f"model's roots, {1 / mixed['ar1']:.2f} and {-1 / mixed['ma1']:.2f}, do not cancel, but its "
                rf"$\theta$ has a standard error of {fitted['ARMA(1, 1)'].se['ma1']:.2f}, and so may be zero. The "
                "impulse responses agree about next year, and differ in how long a shock lasts.",
                responses.round(2),
            ],
            scheme=[
                (2, "Writes each fitted equation, with its mean and noise variance."),
                (1, "Checks the roots, and the ACF of the residuals."),
                (1, r"Compares the models by their $\psi$ weights."),
            ],
        ),
        Part(
            "**A fair test.** Compare the one-step predictions on the years held back, with each other and with simple "
            "rules.",
            model=[
                r"I keep the parameters fixed. After eighty years the $\pi$ weights recover the shocks, which are the "
                "one-step errors, almost exactly."
                + code(
                    "for fit in fits:",
                    '    errors = np.convolve(ex.data - fit.params["mean"], fit.model.pi(107))[80:107]',
                    "    print(np.mean(errors**2), np.mean(errors))",
                ),
                scores,
                "Every model does far better than the old mean, so the past does help. The longer a model's memory, "
                "the better it does, and the ARMA(1, 1) is the best of the three. Yet simply repeating last year's "
                "count does slightly better still. The mean errors say why: the later years average "
                f"{x.iloc[-held:].mean():.1f}, and each model keeps pulling its forecasts up towards "
                f"{ar['mean']:.0f}. With only {held} errors, small differences in this table mean little.",
            ],
            scheme=[
                (2, "Scores predictions that use only earlier years, with parameters from before the test."),
                (1, "Includes a simple rule as a benchmark."),
                (1, "Looks at the bias of the errors, or at how few they are."),
            ],
        ),
    ]


@exercise("Project: do earthquakes come in busy spells?", Written)
def earthquake_memory_project(draw: Draws) -> Problem:
    x = ts.datasets.load("earthquakes")
    fit = ts.fit_arima(x, (1, 0, 1))
    phi, theta, mean, sigma2 = fit.params
    forecast = fit.forecast(1)
    low, high = forecast.interval().iloc[0]
    conclusion = Part(
        "**Conclusion.** Answer the question in plain words, give your forecast, and say what might make it wrong.",
        model=f"Fitted to all {len(x)} years, the ARMA(1, 1) is $$(1 - {phi:.2f}B)(X_t - {mean:.1f}) = "
        rf"(1 - {-theta:.2f}B)\,Z_t,$$ with $\sigma^2 = {sigma2:.1f}$. A busy year does foretell others. Ten more "
        f"earthquakes than expected mean about {10 * (phi + theta):.0f} more next year, and that excess halves in "
        f"about {np.log(0.5) / np.log(phi):.0f} years. For 2007 I predict {forecast.mean.iloc[0]:.0f}, with a 95% "
        f"prediction interval from {low:.0f} to {high:.0f}.\n\n"
        "The model has a natural reading. An AR(1) measured with noise of variance $V$ is an ARMA(1, 1) with "
        rf"$\theta\sigma^2 = -\phi V$. Here that gives $V = {-theta * sigma2 / phi:.1f}$, close to the mean count. "
        "That is what Poisson counts about a slowly wandering rate would give.\n\n"
        f"There are three cautions. The estimate of $\\phi$ rose when the quiet years came in, so the length of the "
        "memory is uncertain, and a change of level would imitate it. The interval assumes normal noise of constant "
        "variance, while counts vary less when they are low. And correlation does not show that one earthquake causes "
        "another: changes in how magnitudes were measured would also make runs of high and low years.",
        scheme=[
            (2, "Answers the question in plain words, with the size and the length of the effect."),
            (1, "Gives a forecast with a prediction interval."),
            (1, "Names at least two limitations that the analysis itself suggests."),
        ],
    )
    return Problem(
        question="`ex.data` holds the number of earthquakes of magnitude 7 or more, worldwide, in each year from 1900 "
        "to 2006. Does a busy year foretell another, and if so for how long? How many would you have expected in 2007? "
        "Write a report of about three pages, in the five sections below.",
        data=x,
        answer=Written([*_earthquake_evidence(x), conclusion]),
        hints=[
            "Set the last quarter of the record aside before you look at a correlogram.",
            "A count is a rate observed with noise. What does noise do to an autoregression?",
        ],
    )
