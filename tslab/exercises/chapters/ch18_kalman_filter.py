"""Chapter 18: the Kalman filter."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

import tslab as ts
from tslab.arrays import Vector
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
from tslab.statespace.symbols import matrix_tex


def _confirmed(*lines: str) -> list[str]:
    return ["The library agrees:", code(*lines)]


@exercise("Two opinions", Numbers)
def combine_two_measurements(draw: Draws) -> Problem:
    a, spread, noise = draw.integer(15, 25), draw.integer(3, 5), draw.integer(1, 2)
    y, P, H = a + draw.sign() * draw.integer(3, 6), spread**2, noise**2
    K = P / (P + H)
    mean, se, by_spread = a + K * (y - a), np.sqrt((1 - K) * P), spread / (spread + noise)
    return Problem(
        question=f"You believe that a temperature is normal, with mean {a} and standard deviation {spread}. A "
        f"thermometer whose error has standard deviation {noise} then reads {y}. What are your new mean and your new "
        "standard deviation?",
        answer=Numbers([mean, se], within=0.01, labels=["mean", "standard deviation"]),
        mistakes=[
            ([mean, se**2], "The second number is the variance. Take its square root."),
            (
                [a + by_spread * (y - a), spread * np.sqrt(1 - by_spread)],
                "The gain is a ratio of variances. Square first.",
            ),
            ([y + K * (a - y), se], "The weights are the wrong way round. The more precise opinion counts for more."),
        ],
        hints=[
            "The gain is $K = P/(P + H)$, where $P$ and $H$ are the two variances.",
            "The new variance is $(1 - K)P$.",
        ],
        solution=[
            f"The variances are $P = {spread}^2 = {P}$ and $H = {noise}^2 = {H}$, so the Kalman gain is "
            f"$K = P/(P + H) = {P}/{P + H} = {tex(K)}$.",
            rf"The mean moves to $a + K(y - a) = {a} + {tex(K)} \times ({y} - {a}) = {tex(mean)}$.",
            rf"The variance is $(1 - K)P = {tex(1 - K)} \times {P} = {tex(se**2)}$, whose root, ${tex(se)}$, is below "
            f"both {spread} and {noise}.",
            _confirmed(
                f"after = ts.StateSpace(1, 1, 0, {H}, initial_mean={a}, initial_cov={P}).filter([{y}])",
                "ex.check([after.mean.iloc[0, 0], after.se.iloc[0, 0]])",
            ),
        ],
    )


@exercise("One step of the filter", Numbers)
def kalman_step(draw: Draws) -> Problem:
    phi, Q, H = draw.uniform(0.5, 0.8), draw.integer(1, 3), draw.integer(2, 5)
    a, P, y = draw.integer(2, 5), draw.integer(2, 4), draw.integer(6, 9)

    def updated(mean: float, variance: float) -> list[float]:
        return [mean + variance / (variance + H) * (y - mean), variance * H / (variance + H)]

    mean, variance = phi * a, phi**2 * P + Q
    K, (new_mean, new_variance) = variance / (variance + H), updated(mean, variance)
    return Problem(
        question=rf"A state follows $x_t = {phi}\,x_{{t-1}} + w_t$ and is seen as $y_t = x_t + v_t$, "
        f"with $Q = {Q}$ and "
        rf"$H = {H}$. The filter has reached $\hat x_{{t-1|t-1}} = {a}$ and $P_{{t-1|t-1}} = {P}$. Now $y_t = {y}$. "
        r"Find $\hat x_{t|t}$ and $P_{t|t}$.",
        answer=Numbers(updated(mean, variance), within=0.01, labels=[r"$\hat x_{t|t}$", "$P_{t|t}$"]),
        mistakes=[
            (updated(a, P), "You have updated without predicting. First move the state on by one step."),
            (updated(mean, phi * P + Q), "A variance is multiplied by $T^2$, not by $T$."),
            (updated(mean, phi**2 * P), "The prediction's variance also gains $Q$, from the new shock."),
            ([mean, variance], "That is the prediction. Now update it with the observation."),
        ],
        hints=[r"Predict: $T \hat x$ and $T^2 P + Q$.", "Update with the gain $K = P_{t|t-1}/(P_{t|t-1} + H)$."],
        solution=[
            rf"Predict: $\hat x_{{t|t-1}} = {phi} \times {a} = {tex(mean)}$, with variance "
            rf"$P_{{t|t-1}} = T^2 P + Q = {phi}^2 \times {P} + {Q} = {tex(variance)}$.",
            f"The innovation is $e = {y} - {tex(mean)} = {tex(y - mean)}$, with variance "
            f"$F = {tex(variance)} + {H} = {tex(variance + H)}$.",
            f"The Kalman gain is $K = P_{{t|t-1}}/F = {tex(variance)}/{tex(variance + H)} = {tex(K)}$.",
            rf"Update: $\hat x_{{t|t}} = {tex(mean)} + {tex(K)} \times {tex(y - mean)} = {tex(new_mean)}$, and "
            rf"$P_{{t|t}} = (1 - K)P_{{t|t-1}} = {tex(1 - K)} \times {tex(variance)} = {tex(new_variance)}$.",
            _confirmed(
                f"after = ts.StateSpace({phi}, 1, {Q}, {H}, initial_mean={a}, initial_cov={P}).filter([{y}])",
                "ex.check([after.mean.iloc[0, 0], after.cov.item()])",
            ),
        ],
    )


@exercise("A speed that is never measured", Numbers)
def unobserved_slope_update(draw: Draws) -> Problem:
    position, speed, error = draw.integer(20, 40), draw.integer(2, 6), draw.sign() * draw.integer(3, 6)
    first, between, second, H = draw.integer(6, 9), draw.integer(3, 4), draw.integer(5, 6), draw.integer(1, 3)
    a, P = np.array([position, speed]), np.array([[first, between], [between, second]])
    K = P[0] / (first + H)
    return Problem(
        question="A state holds a train's position and its speed, and only the position is measured, so "
        rf"$Z = (1, 0)$. The prediction is$$\hat x_{{t|t-1}} = {matrix_tex(a)}, \qquad P_{{t|t-1}} = {matrix_tex(P)}.$$"
        rf"With $H = {H}$, the measurement is {position + error}. What are the updated position and speed?",
        answer=Numbers(a + K * error, within=0.01, labels=["position", "speed"]),
        mistakes=[
            (
                [position + K[0] * error, speed],
                "The speed is updated too, since its error is correlated with the position's.",
            ),
            (a + P[0] / first * error, "The innovation's variance is $F = Z P Z^\\top + H$. You have left out $H$."),
            (a + np.diag(P) / (first + H) * error, "$P Z^\\top$ is the first column of $P$, not its diagonal."),
        ],
        hints=[r"The gain $K = P Z^\top / F$ is a column of two numbers."],
        solution=[
            f"The innovation is $e = {position + error} - {position} = {error}$, with variance "
            rf"$F = ZPZ^\top + H = {first} + {H} = {first + H}$.",
            rf"$PZ^\top$ is the first column of $P$, so the Kalman gain is$$K = \frac{{1}}{{{first + H}}}"
            f"{matrix_tex(P[0])} = {matrix_tex(K)}.$$",
            rf"Add $Ke$ to the prediction:$${matrix_tex(a)} + {bracketed(error)}{matrix_tex(K)} = "
            f"{matrix_tex(a + K * error)}.$$The speed moves the same way as the position, since their errors are "
            "positively correlated.",
            _confirmed(
                f"model = ts.StateSpace(np.eye(2), [1, 0], 0, {H}, {a.tolist()}, {P.tolist()})",
                f"ex.check(model.filter([{position + error}]).mean.iloc[0])",
            ),
        ],
    )


@exercise("The gain in the long run", Number)
def steady_gain(draw: Draws) -> Problem:
    Q, H = draw.integer(1, 6), draw.integer(8, 20)
    P = (Q + np.sqrt(Q**2 + 4 * Q * H)) / 2
    return Problem(
        question=f"A local level model has $Q = {Q}$ and $H = {H}$. To what does the gain settle?",
        answer=Number(P / (P + H), within=0.005),
        mistakes=[
            (Q / (Q + H), "That takes the last level as known. The predicted variance is $P_{t-1|t-1} + Q$, not $Q$."),
            (H / (P + H), "That is $1 - K$, the weight that the old estimate keeps."),
            (P, "That is the predicted variance $P$. The gain is $P/(P + H)$."),
        ],
        hints=[
            "In the steady state the predicted variance solves $P = PH/(P + H) + Q$.",
            "That is a quadratic in $P$.",
        ],
        solution=[
            "An update takes the predicted variance $P$ to $PH/(P + H)$, and the next prediction adds $Q$. In the "
            "steady state that brings us back to $P$.",
            f"Clearing the fraction gives $P^2 - QP - QH = 0$, which here is $P^2 - {Q}P - {Q * H} = 0$.",
            rf"The positive root is $P = ({Q} + \sqrt{{{Q**2} + {4 * Q * H}}})/2 = {tex(P)}$.",
            f"So $K = P/(P + H) = {tex(P)}/{tex(P + H)} = {tex(P / (P + H))}$.",
            _confirmed(f"ex.check(ts.StateSpace(1, 1, {Q}, {H}).steady_state().gain.item())"),
        ],
    )


@exercise("The far side of a gap", Number)
def gain_after_gap(draw: Draws) -> Problem:
    P, Q, H, missing = draw.integer(2, 3), draw.integer(1, 2), draw.integer(6, 9), draw.integer(2, 4)

    def gain(steps: int) -> float:
        return (P + steps * Q) / (P + steps * Q + H)

    return Problem(
        question=f"In a local level model with $Q = {Q}$ and $H = {H}$, the filtered variance is "
        f"$P_{{t|t}} = {P}$. The "
        f"next {missing} observations are missing. What gain does the one after them get?",
        answer=Number(gain(missing + 1), within=0.005),
        mistakes=[
            (
                gain(missing),
                f"Count the steps again. Across {missing} missing values there are {missing + 1} predictions.",
            ),
            (gain(1), "That closes the gap up. The level goes on wandering while nobody is looking."),
        ],
        hints=["Each prediction adds $Q$ to the variance, and with no observation nothing takes it away."],
        solution=[
            "There is a prediction for each missing value, and one more for the value that arrives. Each adds $Q$, "
            "so the variance is "
            rf"${P} + {missing + 1} \times {Q} = {P + (missing + 1) * Q}$.",
            f"The Kalman gain is $P/(P + H) = {P + (missing + 1) * Q}/{P + (missing + 1) * Q + H} = "
            f"{tex(gain(missing + 1))}$. Without the gap it would have been ${tex(gain(1))}$.",
            _confirmed(
                f"model = ts.StateSpace(1, 1, {Q}, {H}, initial_mean=0, initial_cov={P + missing * Q})",
                "ex.check(model.filter([0]).gain.item())",
            ),
        ],
    )


@exercise("What the data can change", Choice)
def what_the_data_changes(draw: Draws) -> Problem:
    mean, innovation = r"The next estimate, $\hat x_{t+1|t+1}$.", "The next innovation, $e_{t+1}$."
    variance, gain = "The next variance, $P_{t+1|t+1}$.", "The next gain, $K_{t+1}$."
    fixed = "The recursion for the variances and gains never looks at the values of the observations."
    return Problem(
        question="A local level model with known positive variances is filtered twice. The second time, $y_t$ is "
        f"mistyped, and is {draw.integer(10, 99)} standard deviations too large. What differs between the two runs?",
        answer=Choice(draw.shuffled([mean, innovation, variance, gain]), [mean, innovation]),
        mistakes=[
            (variance, fixed),
            (gain, fixed),
            (mean, "Each estimate is built on the one before, so it inherits part of the error."),
            (innovation, "The next observation is the same, but its prediction is not."),
        ],
        hints=["Look for $y_t$ in each line of Theorem 18.1."],
        solution=[
            r"The value $y_t$ enters $\hat x_{t|t}$, and through it every later prediction, innovation and estimate.",
            f"{fixed} So the filter is as confident after the slip as before, and only the innovations give it away.",
        ],
    )


@exercise("An autoregression seen through noise", Number)
def noisy_ar_as_arma(draw: Draws) -> Problem:
    phi, Q, H = draw.uniform(0.6, 0.9), draw.integer(1, 3), draw.integer(2, 5)
    variance = Q + (1 + phi**2) * H
    rho = -phi * H / variance
    theta = (1 - np.sqrt(1 - 4 * rho**2)) / (2 * rho)
    return Problem(
        question=rf"Let $x_t = {phi}\,x_{{t-1}} + w_t$ and $y_t = x_t + v_t$, with $Q = {Q}$ and "
        f"$H = {H}$. Then $y_t$ is "
        r"an ARMA(1, 1) process. Find its invertible $\theta$.",
        answer=Number(theta, within=0.005),
        mistakes=[
            (rho, r"That is the lag-1 autocorrelation of the moving average. Solve $\theta/(1 + \theta^2) = \rho$."),
            (-theta, r"This book writes $Z_t + \theta Z_{t-1}$, so $\theta$ has the sign of $\rho$."),
            (1 / theta, r"That root is not invertible. Take the root with $|\theta| < 1$."),
        ],
        hints=[
            r"Write $y_t - \phi y_{t-1}$ in terms of $w$ and $v$.",
            "Match its lag-1 autocorrelation to an MA(1)'s.",
        ],
        solution=[
            r"$y_t - \phi y_{t-1} = w_t + v_t - \phi v_{t-1}$, which has no autocorrelation beyond lag 1.",
            rf"Its variance is $Q + (1 + \phi^2)H = {Q} + {tex(1 + phi**2)} \times {H} = {tex(variance)}$. Neighbours "
            rf"share one $v$, so its autocovariance at lag 1 is $-\phi H = {tex(-phi * H)}$.",
            rf"So $\rho = {tex(-phi * H)}/{tex(variance)} = {tex(rho)}$, which must equal $\theta/(1 + \theta^2)$.",
            rf"The invertible root of $\rho\theta^2 - \theta + \rho = 0$ is $$\theta = "
            rf"\frac{{1 - \sqrt{{1 - 4\rho^2}}}}"
            rf"{{2\rho}} = \frac{{1 - {tex(np.sqrt(1 - 4 * rho**2))}}}{{{tex(2 * rho)}}} = {tex(theta)}.$$",
            [
                r"The steady gain gives it too, as $\theta = -\phi(1 - K)$:",
                code(
                    f"K = ts.StateSpace({phi}, 1, {Q}, {H}).steady_state().gain.item()", f"ex.check(-{phi} * (1 - K))"
                ),
            ],
        ],
    )


def _levels(y: Sequence[float], Q: float, H: float, wander_in_gaps: bool = True) -> Vector:
    level, P, levels = y[0], H, [y[0]]
    for value in y[1:]:
        P += Q * (wander_in_gaps or not np.isnan(value))
        if not np.isnan(value):
            level, P = level + P / (P + H) * (value - level), P * H / (P + H)
        levels.append(level)
    return np.array(levels)


@exercise("A filter that steps over gaps", Function)
def filter_with_gaps(draw: Draws) -> Problem:
    def levels(y: Sequence[float], Q: float, H: float) -> Vector:
        return _levels(y, Q, H)

    example = [float(draw.integer(1, 9)) for _ in range(2)]
    paths = [draw.noise(7).cumsum().round(1) for _ in range(3)]
    paths[1][3] = paths[2][1:3] = np.nan
    return Problem(
        question="Write the local level filter with a diffuse start, for an array `y` that may hold "
        "NaN after its first "
        f"value. Return the filtered level at every time. For `[{example[0]:g}, np.nan, {example[1]:g}]` with "
        f"$Q = H = 1$, the last should be ${tex(_levels([example[0], np.nan, example[1]], 1, 1)[-1])}$.",
        answer=Function(levels, [(path, draw.uniform(0.2, 1), draw.uniform(1, 3)) for path in paths]),
        mistakes=[
            (
                lambda y, Q, H: _levels(y, Q, H, False),
                "At a gap, skip the update but not the prediction: $P$ still grows.",
            ),
            (
                lambda y, Q, H: _levels(y, H, Q),
                "$Q$ and $H$ are exchanged. $Q$ belongs to the level, $H$ to the noise.",
            ),
        ],
        hints=["After the first value the level is `y[0]`, with variance $H$.", "Test for a gap with `np.isnan`."],
        solution=[
            [
                "From a diffuse start, the first value is the level, with variance $H$. After that, predict at every "
                "time by adding $Q$ to the variance. Update only where there is a value: at a gap the level stands, "
                "and the larger variance earns the next value a larger gain.",
                code(
                    "def levels(y, Q, H):",
                    "    level, P, found = y[0], H, [y[0]]",
                    "    for value in y[1:]:",
                    "        P += Q",
                    "        if not np.isnan(value):",
                    "            K = P / (P + H)",
                    "            level, P = level + K * (value - level), (1 - K) * P",
                    "        found.append(level)",
                    "    return found",
                    "",
                    "ex.check(levels)",
                ),
            ]
        ],
    )


@exercise("Two gauges on one river", Numbers)
def two_gauges(draw: Draws) -> Problem:
    rough, level = draw.integer(4, 9), 50 + draw.noise(40).cumsum()
    data = pd.DataFrame({"good": level + draw.noise(40), "rough": level + draw.noise(40, np.sqrt(rough))}).round(1)
    data.loc[30 + draw.integer(0, 5) :, "good"] = np.nan

    def last(y: pd.DataFrame, noises: list[int]) -> list[float]:
        return ts.StateSpace(1, np.ones((len(noises), 1)), 1, np.diag(noises)).filter(y).to_frame().iloc[-1].tolist()

    both = ts.StateSpace(1, [[1], [1]], 1, np.diag([1, rough]), state_names=["height"]).filter(data).to_frame()
    (before, spread), (height, se), reading = both.iloc[-2], both.iloc[-1], data["rough"].iloc[-1]
    P = spread**2 + 1
    K = P / (P + rough)
    return Problem(
        question="A river's height is a random walk with $Q = 1$. The table `ex.data` holds the "
        "readings of two gauges, "
        f"whose errors are independent, with variances 1 (`good`) and {rough} (`rough`). The good one broke down near "
        "the end. From a diffuse start, find the filtered height at the last time, and its standard error.",
        data=data,
        output=lambda: [
            "Here is the filter's output as far as the last time but one, with the readings. Do the last step.",
            data.join(both.iloc[:-1]).tail(4).round(3).astype(object).fillna("").rename_axis("time"),
        ],
        answer=Numbers([height, se], within=0.01, labels=["height", "standard error"]),
        mistakes=[
            (
                last(data.dropna(), [1, rough]),
                "You have dropped the rows with a gap. The other gauge still counts there.",
            ),
            (last(data, [rough, 1]), "The variances are in the wrong order. They follow the table's columns."),
            (last(data, [1, rough**2]), "Those were variances already, so do not square them."),
        ],
        hints=[
            "There is one state and there are two series, so $Z$ is a column of two ones.",
            "Leave the NaN in place.",
        ],
        solution=[
            "The state is the height, with $T = 1$ and $Q = 1$. Both gauges see it, and their errors are independent, "
            rf"so $$Z = {matrix_tex([1, 1])}, \qquad H = {matrix_tex(np.diag([1, rough]))}.$$",
            "Keep the rows in which the good gauge is missing. There the filter uses only the second row of $Z$, and "
            f"is the local level filter with $H = {rough}$. Run over the table, it reaches the last time but one with "
            f"the height ${tex(before, 5)}$ and the standard error ${tex(spread)}$.",
            f"Predict: the height stays, and its variance becomes $P = {tex(spread)}^2 + 1 = {tex(P)}$.",
            f"The rough gauge reads {reading}, so the innovation is ${reading} - {tex(before, 5)} = "
            f"{tex(reading - before)}$. The Kalman gain is $K = {tex(P)}/({tex(P)} + {rough}) = {tex(K)}$.",
            rf"Update: the height is ${tex(before, 5)} + {tex(K)} \times {bracketed(reading - before)} = "
            rf"{tex(height, 5)}$, with the standard error $\sqrt{{(1 - K)P}} = {tex(se)}$. While both gauges worked, "
            f"that was only ${tex(both.iloc[29, 1])}$.",
            [
                "In code:",
                code(
                    f"model = ts.StateSpace(1, [[1], [1]], state_cov=1, obs_cov=np.diag([1, {rough}]))",
                    "ex.check(model.filter(ex.data).to_frame().iloc[-1])",
                ),
            ],
        ],
    )


@exercise("From one filtered variance to the next", Formula)
def filtered_variance_formula(draw: Draws) -> Problem:
    return Problem(
        question=r"A state follows $x_t = \phi x_{t-1} + w_t$ and is seen as $y_t = x_t + v_t$, where $w_t$ and $v_t$ "
        r"have variances $Q$ and $H$. Write $P$ for $P_{t-1|t-1}$. Derive $P_{t|t}$ in terms of $\phi$, "
        r"$P$, $Q$ and $H$.",
        answer=Formula("(H (phi^2 P + Q))/(phi^2 P + Q + H)", phi=(0.2, 0.9), P=(0.5, 4), Q=(0.5, 3), H=(0.5, 5)),
        mistakes=[
            ("phi^2 P + Q", "That is the predicted variance. The observation reduces it."),
            ("(phi^2 P + Q)/(phi^2 P + Q + H)", "That is the Kalman gain $K$. The variance is $(1 - K)P_{t|t-1}$."),
            (
                "(H (phi P + Q))/(phi P + Q + H)",
                r"Multiplying a variable by $\phi$ multiplies its variance by $\phi^2$.",
            ),
            ("(P H)/(P + H)", "You have updated without predicting."),
        ],
        hints=["Find $P_{t|t-1}$, and then the gain."],
        solution=[
            r"The shock is independent of the last error, so the prediction has $P_{t|t-1} = \phi^2 P + Q$.",
            r"The innovation has variance $F = \phi^2 P + Q + H$. The gain is $K = P_{t|t-1}/F$, so $1 - K = H/F$.",
            r"Then $P_{t|t} = (1 - K)P_{t|t-1} = HP_{t|t-1}/F$, which is less than both $H$ and $P_{t|t-1}$.",
        ],
    )


@exercise("The best gain, without normality", Proof)
def kalman_gain_is_best_proof(draw: Draws) -> Problem:
    return Problem(
        question="A state $x$ has mean $a$ and variance $P > 0$. We observe $y = x + v$, where $v$ has mean 0 and "
        r"variance $H > 0$, and is uncorrelated with $x$. Nothing is assumed to be normal. Prove that among the "
        r"estimates $\hat x = a + k(y - a)$, the mean square error $M(k)$ is least when $k = K = P/(P + H)$.",
        answer=Proof(
            [
                r"Substituting for $y$, the error is $x - \hat x = (1 - k)(x - a) - kv$.",
                "Both $x - a$ and $v$ have mean zero, and they are uncorrelated, so $E[(x - a)v] = 0$.",
                "Squaring the error and taking its mean gives $M(k) = (1 - k)^2 P + k^2 H$.",
                "Completing the square gives $M(k) = (P + H)(k - K)^2 + (1 - K)P$.",
                "The term in $k$ is positive unless $k = K$, so the mean square error is least there.",
            ],
            needs={2: [], 3: [1, 2]},
            false=[
                (
                    "The observation is uncorrelated with its noise, so $E[(y - a)v] = 0$.",
                    "The observation contains the noise, and their covariance is $H$.",
                ),
                (
                    "The noise enters the error with a minus sign, so $M(k) = (1 - k)^2 P - k^2 H$.",
                    "A coefficient is squared in a variance, so its sign is lost. Noise never lowers the error.",
                ),
            ],
        ),
        hints=["Write the error in terms of two uncorrelated variables."],
        solution=["The mean square error is a quadratic in $k$, which involves only variances."],
    )


@exercise("Why the filter settles", Written)
def riccati_convergence_problem(draw: Draws) -> Problem:
    return Problem(
        question="In the local level model $x_t = x_{t-1} + w_t$, $y_t = x_t + v_t$, the noises have variances $Q > 0$ "
        "and $H > 0$. Write $P_t$ for the predicted variance $P_{t|t-1}$, and $K_t$ for the Kalman gain. You may quote "
        "the conditional distribution of one normal variable given another.",
        answer=Written(
            [
                Part(
                    "Derive $K_t$, and show that $P_{t+1} = P_t H/(P_t + H) + Q$.",
                    model="Given the earlier observations, $x_t$ and $y_t = x_t + v_t$ are jointly normal. Since $v_t$ "
                    "is independent of $x_t$, the variance of $y_t$ is $P_t + H$, and the covariance is $P_t$. The "
                    "regression coefficient is therefore $K_t = P_t/(P_t + H)$, and the variance of $x_t$ given $y_t$ "
                    r"too is $$P_t - \frac{P_t^2}{P_t + H} = \frac{P_t H}{P_t + H}.$$ The next level is $x_t$ plus an "
                    "independent shock, which adds $Q$.",
                    scheme=[
                        (2, "Finds the variance of $y_t$ and its covariance with $x_t$, and so the gain."),
                        (1, "Finds the filtered variance."),
                        (1, "Adds $Q$, because the shock is independent."),
                    ],
                ),
                Part(
                    "Show that this recursion has just one positive fixed point $P$. Find it, and the corresponding "
                    "gain $K$, when $Q = 4$ and $H = 3$.",
                    model="Put $P_{t+1} = P_t = P$ and multiply by $P + H$, to get $P^2 - QP - QH = 0$. The product of "
                    "the roots is $-QH < 0$, so they are real and just one is positive. With these numbers, "
                    "$P^2 - 4P - 12 = (P - 6)(P + 2)$. So $P = 6$ and $K = 6/9 = 2/3$.",
                    scheme=[
                        (1, "Reaches the quadratic."),
                        (1, "Shows that just one root is positive."),
                        (1, "Finds $P = 6$ and $K = 2/3$."),
                    ],
                ),
                Part(
                    r"For any $Q$ and $H$, show that $P_{t+1} - P = (1 - K_t)(1 - K)(P_t - P)$. Deduce that "
                    r"$P_t \to P$ "
                    r"from every start $P_1 \ge 0$.",
                    model=r"Subtract the equation for $P$ from the recursion. The $Q$ cancels, and $$P_{t+1} - P = "
                    r"\frac{P_t H}{P_t + H} - \frac{PH}{P + H} = \frac{H^2 (P_t - P)}{(P_t + H)(P + H)}.$$ Now "
                    r"$H/(P_t + H) = 1 - K_t$, and likewise for $P$. Since $0 < 1 - K_t \le 1$, we have "
                    r"$|P_{t+1} - P| \le (1 - K)^t\,|P_1 - P|$, which tends to zero because $0 < K < 1$.",
                    scheme=[
                        (2, "Subtracts, and puts the difference over a common denominator."),
                        (1, "Recognizes the two factors."),
                        (2, "Bounds the distance by a geometric sequence whose ratio is fixed and below 1."),
                    ],
                ),
                Part(
                    "The filter of part (b) has long been in its steady state when one observation is mistyped, and "
                    "is 9 too large. By how much is the filtered level wrong at that time, and $j$ steps later?",
                    model=r"The filter is $\hat x_{t|t} = Ky_t + (1 - K)\hat x_{t-1|t-1}$, and the gain "
                    r"does not depend "
                    r"on the data. So the slip adds $9K = 6$ at once. Each later step multiplies it by $1 - K = 1/3$, "
                    r"which leaves $6/3^j$: that is 6, 2, $2/3$ and so on.",
                    scheme=[(1, "Says that the gain is unaffected."), (2, "Finds 6, and then $6/3^j$.")],
                ),
            ]
        ),
        hints=["In (c), both $P_{t+1}$ and $P$ can be written as a fraction plus $Q$."],
    )


@exercise("Reading a filter's output", Written)
def filter_table_problem(draw: Draws) -> Problem:
    y = [23, 18, np.nan, 25, 30, 33, 37, 41]
    run = ts.StateSpace(1, 1, 1, 6, initial_mean=20, initial_cov=2).filter(y)
    a, P, level, V = run.predictions.to_numpy(), run.predicted_cov.ravel(), run.mean.to_numpy().ravel(), run.cov.ravel()
    K, z = run.gain[-1].item(), run.standardized_innovations.to_numpy()
    rows = [
        [str(t + 1), "missing" if np.isnan(y[t]) else str(y[t]), *(f"{each[t]:.2f}" for each in (a, P, level, V))]
        for t in range(7)
    ]
    return Problem(
        question=[
            "The depth of water in a tank is read every hour, in centimetres. An engineer runs a Kalman filter with "
            "one state, $Z = 1$, constant matrices and no intercepts. Here is its output.",
            Table(["$t$", "$y_t$", r"$\hat x_{t|t-1}$", "$P_{t|t-1}$", r"$\hat x_{t|t}$", "$P_{t|t}$"], rows),
        ],
        answer=Written(
            [
                Part(
                    "Find $T$, $Q$ and $H$ from the table, and write down the model.",
                    model="Each prediction equals the last filtered value, so $T = 1$. Each predicted variance is the "
                    "last filtered one plus 1, so $Q = 1$. At $t = 1$ an innovation of 3 moves the estimate by 1, so "
                    "$1/3 = K = 3/(3 + H)$, and $H = 6$. It is the local level model "
                    r"$$x_t = x_{t-1} + w_t, \qquad y_t = x_t + v_t,$$ with $w_t \sim N(0, 1)$ and $v_t \sim N(0, 6)$, "
                    "all independent.",
                    scheme=[
                        (2, "Finds $T = 1$ and $Q = 1$, with reasons."),
                        (2, "Finds $H = 6$, from a gain or from the fall in a variance."),
                        (1, "Writes both equations, with the noises' distributions."),
                    ],
                ),
                Part(
                    "Explain the row for $t = 3$, and its effect on the gain at $t = 4$.",
                    model="With no observation there is no update, so the filtered mean and variance are the predicted "
                    "ones. The next prediction adds $Q$ again, and the variance is 4 in place of 3. The gain rises "
                    "from $1/3$ to $4/10$, since the prediction rests on older information.",
                    scheme=[
                        (1, "Says that the update is skipped."),
                        (1, "Finds the gain 0.4, and says why it is larger."),
                    ],
                ),
                Part(
                    "The next reading is $y_8 = 41$. Complete its row.",
                    model=rf"The prediction is ${a[7]:.2f}$, with variance ${V[6]:.2f} + 1 = {P[7]:.2f}$. The gain is "
                    rf"${P[7]:.2f}/{P[7] + 6:.2f} = {K:.3f}$. So $\hat x_{{8|8}} = {a[7]:.2f} + {K:.3f} \times "
                    rf"{41 - a[7]:.2f} = {level[7]:.1f}$, and $P_{{8|8}} = {1 - K:.3f} \times {P[7]:.2f} = "
                    rf"{V[7]:.2f}$.",
                    scheme=[(1, "Predicts."), (1, "Finds the gain."), (1, "Updates the mean and the variance.")],
                ),
                Part(
                    'The engineer reports: "The variance has settled near 2, so the filter is working, and knows the '
                    'depth to within 3 cm." Criticize this, with a calculation, and propose a better model.',
                    model="The variances do not depend on the readings, and would have settled whatever the tank did. "
                    r"The evidence is in the standardized innovations, $e_t/\sqrt{P_{t|t-1} + H}$, which should be "
                    f"independent and standard normal. For $t = 5, 6, 7$ they are {z[4]:.1f}, {z[5]:.1f} and "
                    f"{z[6]:.1f}: all large, and all positive. The tank is filling, the filter lags behind, and its "
                    "interval means nothing. A local linear trend, with the rate of filling as a second state, could "
                    "follow the rise.",
                    scheme=[
                        (1, "Says that the variances ignore the data."),
                        (2, "Computes standardized innovations, and notes both their size and their common sign."),
                        (1, "Proposes a state for the rate of change."),
                    ],
                ),
            ]
        ),
        hints=["Compare each row's prediction with the row above. The gain is the move divided by the innovation."],
    )
