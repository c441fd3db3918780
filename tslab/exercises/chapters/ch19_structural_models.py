"""Chapter 19: smoothing and structural models."""

from functools import cache

import numpy as np
import pandas as pd

import tslab as ts
from tslab.display.blocks import Table
from tslab.display.numbers import bracketed, tex
from tslab.errors import caught_warnings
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
from tslab.series.plots import time_picture


def _confirmed(*lines: str) -> list[str]:
    return ["The library agrees:", code(*lines)]


@exercise("One step back", Numbers)
def smoother_step(draw: Draws) -> Problem:
    a, P, Q = draw.integer(8, 14), draw.integer(3, 5), draw.integer(1, 2)
    later, later_variance, J = a + draw.sign() * draw.integer(2, 4), draw.uniform(1.5, 2.5), P / (P + Q)
    mean, change = a + J * (later - a), later_variance - P - Q
    return Problem(
        question=rf"In a local level model with $Q = {Q}$, the filter gave $\hat x_{{t|t}} = {a}$ "
        f"and $P_{{t|t}} = {P}$. "
        rf"The smoother has come back as far as $\hat x_{{t+1|n}} = {later}$ and $P_{{t+1|n}} = {later_variance}$. "
        r"Find $\hat x_{t|n}$ and $P_{t|n}$.",
        answer=Numbers([mean, P + J**2 * change], within=0.01, labels=[r"$\hat x_{t|n}$", "$P_{t|n}$"]),
        mistakes=[
            ([mean, P + J * change], "The mean is right. A change in a variance passes back multiplied by $J^2$."),
            (
                [mean, P + J**2 * (later_variance - P)],
                "Compare $P_{t+1|n}$ with the predicted variance, $P_{t|t} + Q$.",
            ),
            (
                [later, later_variance],
                "The two levels differ by a shock, so only the share $J$ of the change passes back.",
            ),
        ],
        hints=[
            r"The prediction of $x_{t+1}$ was $\hat x_{t|t}$, with variance $P_{t|t} + Q$.",
            "$J = P_{t|t}/P_{t+1|t}$.",
        ],
        solution=[
            rf"At time $t$ the prediction was $\hat x_{{t+1|t}} = {a}$, with variance "
            rf"$P_{{t+1|t}} = {P} + {Q} = {P + Q}$.",
            f"The smoother gain is $J = P_{{t|t}}/P_{{t+1|t}} = {P}/{P + Q} = {tex(J)}$.",
            r"The share $J$ of the revision passes back: $$\hat x_{t|n} = \hat x_{t|t} + J(\hat x_{t+1|n} - "
            r"\hat x_{t+1|t})"
            rf" = {a} + {tex(J)} \times ({later} - {a}) = {tex(mean)}.$$",
            "So does the share $J^2$ of the fall in variance: $$P_{t|n} = P_{t|t} + J^2(P_{t+1|n} - P_{t+1|t})"
            rf" = {P} + {tex(J)}^2 \times ({later_variance} - {P + Q}) = {tex(P + J**2 * change)}.$$",
        ],
    )


@exercise("A bridge over a gap", Numbers)
def random_walk_bridge(draw: Draws) -> Problem:
    first, span, Q = draw.integer(10, 20), draw.integer(5, 8), draw.integer(2, 4)
    last, t = first + draw.integer(4, 12), draw.integer(1, 2)
    mean, variance = first + (last - first) * t / span, Q * t * (span - t) / span
    return Problem(
        question=f"A random walk with $Q = {Q}$ is observed without noise, but only twice: $x_0 = {first}$ and "
        f"$x_{span} = {last}$. Find the mean and the variance of $x_{t}$, given both.",
        answer=Numbers([mean, variance], within=0.01, labels=["mean", "variance"]),
        mistakes=[
            ([first, Q * t], f"That is the filter's answer, which does not use $x_{span}$."),
            ([mean, Q * t], "The mean is right. The later value also takes away some of the variance."),
        ],
        hints=[
            f"Given $x_0$, find the variances of $x_{t}$ and $x_{span}$, and their covariance.",
            "Then use Lemma 18.1.",
        ],
        solution=[
            rf"Given $x_0$, both have mean {first}. Each step adds $Q$, so the variances are "
            rf"${t} \times {Q} = {Q * t}$ "
            rf"and ${span} \times {Q} = {Q * span}$.",
            f"$x_{span}$ is $x_{t}$ plus independent steps, so their covariance is ${Q * t}$, and the regression "
            f"coefficient is $K = {Q * t}/{Q * span} = {t}/{span}$.",
            rf"By Lemma 18.1 the mean is ${first} + ({t}/{span}) \times ({last} - {first}) = {tex(mean)}$, "
            rf"which lies on "
            "the straight line between the two observations.",
            rf"The variance is ${Q * t} - ({t}/{span})^2 \times {Q * span} = {tex(variance)}$.",
            _confirmed(
                f"y = [{first}] + {span - 1} * [np.nan] + [{last}]",
                f"smoothed = ts.StateSpace(1, 1, {Q}, 0).smooth(y)",
                f"ex.check([smoothed.mean.iloc[{t}, 0], smoothed.cov[{t}].item()])",
            ),
        ],
    )


@exercise("A likelihood by hand", Number)
def prediction_error_likelihood(draw: Draws) -> Problem:
    Q, H, first = draw.integer(1, 3), draw.integer(2, 4), draw.integer(5, 9)
    y = [first, first + draw.integer(2, 4), first - draw.integer(1, 3)]
    K = (H + Q) / (2 * H + Q)
    e, F = np.array([y[1] - y[0], y[2] - y[0] - K * (y[1] - y[0])]), np.array([2 * H + Q, K * H + Q + H])

    def loglik(errors: np.ndarray, variances: np.ndarray) -> float:
        return float(-np.sum(np.log(2 * np.pi * variances) + errors**2 / variances) / 2)

    return Problem(
        question=f"A local level model has $Q = {Q}$, $H = {H}$ and a diffuse start. Find the "
        "log-likelihood of the three "
        f"observations {y[0]}, {y[1]}, {y[2]}.",
        answer=Number(loglik(e, F), within=0.01),
        mistakes=[
            (loglik(e, F) + np.log(2 * np.pi), r"This book keeps the terms in $2\pi$."),
            (
                loglik(e, F) - np.log(2 * np.pi) / 2,
                "The first observation is used up by the start, and adds no term at all.",
            ),
            (loglik(e, F - H), "An innovation's variance includes the noise: $F_t = P_{t|t-1} + H$."),
            (-loglik(e, F), "That is minus the log-likelihood."),
        ],
        hints=[f"After the first observation the level is {y[0]}, with variance $H$.", "There are two innovations."],
        solution=[
            f"The first value only starts the filter, with the level {y[0]} and the variance $H = {H}$.",
            f"The prediction of the second has variance ${H} + {Q} = {H + Q}$. So "
            f"$e_2 = {y[1]} - {y[0]} = {tex(e[0])}$ "
            f"and $F_2 = {H + Q} + {H} = {tex(F[0])}$.",
            rf"The gain is $K = {H + Q}/{tex(F[0])} = {tex(K)}$. The level becomes "
            rf"${y[0]} + {tex(K)} \times {tex(e[0])} = "
            rf"{tex(y[2] - e[1])}$, with variance $(1 - K) \times {H + Q} = {tex(K * H)}$.",
            f"So $e_3 = {y[2]} - {tex(y[2] - e[1])} = {tex(e[1])}$ and $F_3 = {tex(K * H)} + {Q} + {H} = {tex(F[1])}$.",
            r"By (19.2), $$\ell = -\frac12 \left(2\log 2\pi + \sum \log F_t + \sum \frac{e_t^2}{F_t}\right) = -\frac12 "
            f"({tex(2 * np.log(2 * np.pi))} + {tex(np.log(F).sum())} + {tex((e**2 / F).sum())}) = "
            f"{tex(loglik(e, F))}.$$",
            _confirmed(f"ex.check(ts.StateSpace(1, 1, {Q}, {H}).loglik({y}))"),
        ],
    )


@exercise("From ARIMA back to the components", Numbers)
def level_from_arima(draw: Draws) -> Problem:
    theta, sigma2 = -draw.uniform(0.3, 0.8), 10 * draw.integer(2, 9)
    H, Q = -theta * sigma2, (1 + theta) ** 2 * sigma2
    return Problem(
        question=rf"A series follows $\nabla y_t = Z_t - {-theta}\,Z_{{t-1}}$, with "
        rf"$\sigma^2 = {sigma2}$. Which local level "
        "model has the same likelihood? Give the noise's variance $H$, and then the level's $Q$.",
        answer=Numbers([H, Q], within=0.05, labels=["$H$", "$Q$"]),
        mistakes=[
            ([Q, H], "Those are in the other order. Give $H$ first."),
            ([H, Q + H], r"$\nabla y_t$ holds two noises, $v_t$ and $v_{t-1}$, so its variance is $Q + 2H$."),
        ],
        hints=[
            r"In the local level model, $\nabla y_t = w_t + v_t - v_{t-1}$.",
            "Match the autocovariances at lags 1 and 0.",
        ],
        solution=[
            r"In the local level model $\nabla y_t = w_t + v_t - v_{t-1}$, so $\gamma(0) = Q + 2H$ and "
            r"$\gamma(1) = -H$.",
            rf"The MA(1) has $\gamma(0) = (1 + \theta^2)\sigma^2 = {tex(1 + theta**2)} "
            rf"\times {sigma2} = {tex(Q + 2 * H)}$ "
            rf"and $\gamma(1) = \theta\sigma^2 = {theta} \times {sigma2} = {tex(-H)}$.",
            rf"Matching them gives $H = {tex(H)}$, and then $Q = {tex(Q + 2 * H)} - 2 \times {tex(H)} = {tex(Q)}$.",
            r"A positive $\theta$ would need a negative $H$, and has no such model.",
        ],
    )


@exercise("A forecast from the components", Numbers)
def structural_forecast(draw: Draws) -> Problem:
    level, slope = draw.integer(80, 120), draw.integer(1, 4)
    now, before, earlier = draw.integer(5, 9), -draw.integer(1, 4), draw.integer(1, 3)
    following, trend = -(now + before + earlier), level + slope * np.array([1, 2])
    return Problem(
        question=rf"A quarterly model with a level, a slope and a season ends with the estimates $\mu_n = {level}$, "
        rf"$\beta_n = {slope}$, $s_n = {now}$, $s_{{n-1}} = {before}$ and $s_{{n-2}} = {earlier}$. "
        "Forecast $y_{n+1}$ and $y_{n+2}$.",
        answer=Numbers(trend + np.array([following, earlier]), within=0.01, labels=["$y_{n+1}$", "$y_{n+2}$"]),
        mistakes=[
            (
                trend + np.array([earlier, before]),
                "The state holds three quarters. The fourth, which comes next, makes their sum zero.",
            ),
            (level + np.array([following, earlier]), "The level goes on rising by the slope, at each step."),
            (
                trend + np.array([-following, -following + now + before]),
                "Four successive effects sum to zero, so the next is **minus** the sum of the last three.",
            ),
        ],
        hints=["Set every future shock to zero, and run the state equations forwards."],
        solution=[
            f"With no further shocks the slope stays at {slope}, so the level goes to "
            f"${level} + {slope} = {trend[0]}$, "
            f"and then to ${trend[1]}$.",
            f"Four successive seasonal effects sum to zero, so $s_{{n+1}} "
            f"= -({now} + {bracketed(before)} + {earlier}) = "
            f"{following}$.",
            f"Likewise $s_{{n+2}} = -({following} + {now} + {bracketed(before)}) = {earlier}$, the effect "
            f"of a year before.",
            f"The forecasts are ${trend[0]} + {bracketed(following)} = {trend[0] + following}$ and "
            f"${trend[1]} + {earlier} = {trend[1] + earlier}$.",
        ],
    )


@exercise("Reading a zero", Choice)
def variance_at_zero(draw: Draws) -> Problem:
    name, absent, constant = draw.pick(
        [
            ("slope", "The series has no slope.", "The fitted slope is the same at all times."),
            ("seasonal", "The series has no seasonal pattern.", "The fitted seasonal pattern is the same every year."),
        ]
    )
    proved, usual = "The true variance must be zero.", "The usual standard error does not apply to this estimate."
    return Problem(
        question=f"A structural model is fitted to {4 * draw.integer(10, 20)} quarters, and "
        f"`sigma2_{name}` is estimated at "
        "exactly zero. What follows?",
        answer=Choice(draw.shuffled([absent, constant, proved, usual]), [constant, usual]),
        mistakes=[
            (absent, "The variance is that of the component's **changes**. The component is still in the model."),
            (proved, "A small positive variance is often estimated at exactly zero."),
            (constant, "With no shocks, what can make the component change?"),
            (usual, "A standard error comes from the Hessian at a maximum where the score is zero. Is it zero here?"),
        ],
        hints=["Write the component's equation with its shock left out."],
        solution=[
            f"Without shocks the component keeps its starting values, which are estimated from the data. {constant}",
            "The maximum is on the edge of the range, where the normal approximation fails. Short series often put it "
            "there even though the true variance is positive.",
        ],
    )


@exercise("The level, with hindsight", Numbers)
def smoothed_level_from_data(draw: Draws) -> Problem:
    y = pd.Series(30 + draw.noise(150).cumsum() + draw.noise(150, 2.0), name="y").round(2)
    t = draw.integer(60, 90)
    y.loc[t - 3 : t + 2] = np.nan
    with caught_warnings():
        fit = ts.fit_structural(y)
    mean, se = fit.smoothed.to_frame().loc[t]
    (now, spread), (later, later_se) = fit.filtered.to_frame().loc[t], fit.smoothed.to_frame().loc[t + 1]
    P, Q = spread**2, fit.params["sigma2_level"]
    J = P / (P + Q)
    return Problem(
        question="Fit a local level model to `ex.data`, which has a gap. Using all the data, "
        "estimate the level at time "
        f"{t}, inside the gap. Give the estimate and its standard error.",
        data=y,
        output=lambda: [
            time_picture(y),
            fit,
            f"The filter gives the level at time {t} as {now:.3f}, with standard error {spread:.3f}. The smoother has "
            f"come back as far as time {t + 1}, where it gives {later:.3f}, with standard error {later_se:.3f}.",
        ],
        answer=Numbers([mean, se], within=0.02, labels=["level", "standard error"]),
        mistakes=[
            (fit.filtered.to_frame().loc[t].tolist(), "That is the filtered level, which ignores all that came after."),
            ([mean, se**2], "The second number is the variance. Take its square root."),
            (
                [mean, np.sqrt(se**2 + fit.params["sigma2_noise"])],
                "That is the error in the missing observation. The level has no noise.",
            ),
        ],
        hints=["`ts.fit_structural` takes the series with its NaN.", "Look at the fit's `.smoothed`."],
        solution=[
            f"Fit the model with the gap left in place, so that time passes in it. That gives $Q = {tex(Q)}$.",
            f"The filter holds its last estimate, ${tex(now, 5)}$, through the gap, and at time {t} its "
            f"variance has grown "
            f"to $P = {tex(P)}$. It knows nothing of the far side, so we need the smoother.",
            f"The smoother gain is $J = P/(P + Q) = {tex(J)}$. At time {t + 1} the smoothed level is "
            f"${tex(later, 5)}$, "
            f"with variance ${tex(later_se**2)}$.",
            rf"By (19.1) the level is ${tex(now, 5)} + {tex(J)} \times "
            rf"({tex(later, 5)} - {tex(now, 5)}) = {tex(mean, 5)}$. "
            rf"Its variance is ${tex(P)} + {tex(J)}^2 \times ({tex(later_se**2)} "
            rf"- {tex(P + Q)}) = {tex(se**2)}$, whose "
            f"root is ${tex(se)}$.",
            ["In code:", code("fit = ts.fit_structural(ex.data)", f"ex.check(fit.smoothed.to_frame().loc[{t}])")],
        ],
    )


@exercise("A model of your own", Number)
def noisy_ar_fit(draw: Draws) -> Problem:
    y = pd.Series(draw.arma(300, [draw.uniform(0.8, 0.9, 2)]) + draw.noise(300, 1.5), name="y").round(2)
    with caught_warnings():
        start = {"phi": 0.5, "Q": 1, "H": 1}
        phi = ts.fit_state_space(y, lambda phi, Q, H: ts.StateSpace(phi, 1, Q, H), start, ["Q", "H"]).params["phi"]
    plain = ts.fit_arima(y, (1, 0, 0), mean=False).params["ar1"]
    return Problem(
        question=r"The series `ex.data` is an AR(1) with mean zero, $x_t = \phi x_{t-1} + w_t$, measured with error: "
        r"$y_t = x_t + v_t$. Estimate $\phi$ by maximum likelihood, with both variances unknown.",
        data=y,
        output=lambda: [
            "One of these three fits is the same model in another form.",
            *(ts.fit_arima(y, order, mean=False) for order in ((1, 0, 0), (2, 0, 0), (1, 0, 1))),
        ],
        answer=Number(phi, within=0.005),
        mistakes=[(plain, "That is an AR(1) fitted to $y$ itself. Measurement error dilutes the autocorrelation.")],
        hints=[
            "Write a function of `phi`, `Q` and `H` that returns a `ts.StateSpace`.",
            "List the variances as positive.",
        ],
        solution=[
            r"The state is $x_t$, with $T = \phi$ and $Z = 1$. The filter gives the likelihood (19.2) for "
            r"any $\phi$, $Q$ "
            "and $H$, and a search finds its maximum.",
            [
                "Leave the start out, so that it is stationary.",
                code(
                    "def noisy_ar(phi, Q, H):",
                    "    return ts.StateSpace(phi, 1, Q, H)",
                    "",
                    'fit = ts.fit_state_space(ex.data, noisy_ar, {"phi": 0.5, "Q": 1, "H": 1}, positive=["Q", "H"])',
                    'ex.check(fit.params["phi"])',
                ),
            ],
            r"Since $y_t - \phi y_{t-1} = w_t + v_t - \phi v_{t-1}$, the reduced form is an ARMA(1, 1) with the same "
            rf"$\phi$. Its fit gives ${tex(phi, 3)}$ too.",
            f"An AR(1) fitted to the observations gives only ${tex(plain, 2)}$, since noise adds to "
            "their variance and not "
            "to their autocovariances.",
        ],
    )


@exercise("Filling one hole", Formula)
def ar1_interpolation_formula(draw: Draws) -> Problem:
    return Problem(
        question=r"A Gaussian AR(1), $x_t = \phi x_{t-1} + w_t$ with shocks of variance $Q$, is observed "
        r"without noise. "
        "One value is missing. The value before it is $a$, and the value after it is $b$. Derive the smoothed "
        "estimate of the missing value.",
        answer=Formula("(phi (a + b))/(1 + phi^2)", phi=(0.1, 0.9), a=(1, 4), b=(1, 4), Q=(0.5, 3)),
        mistakes=[
            ("phi a", "That is the filtered estimate, which does not use $b$."),
            ("(a + b)/2", r"That is right for a random walk. With $|\phi| < 1$ the estimate shrinks towards the mean."),
            (
                "phi a + (phi (b - phi a))/(1 + phi^2)",
                r"Compare $b$ with its prediction, which is two steps on from $a$, and so is $\phi^2 a$.",
            ),
        ],
        hints=["The filter knows $a$ exactly. Predict twice, and take one step of the smoother back from $b$."],
        solution=[
            r"Let the hole be at time $t$. With nothing to update by, $\hat x_{t|t} = \phi a$ and $P_{t|t} = Q$.",
            r"The next prediction is $\hat x_{t+1|t} = \phi^2 a$, with $P_{t+1|t} = \phi^2 Q + Q$.",
            r"The smoother gain is $J = P_{t|t}\,\phi/P_{t+1|t} = \phi/(1 + \phi^2)$, and "
            r"$\hat x_{t+1|n} = b$ exactly.",
            r"So $$\hat x_{t|n} = \phi a + \frac{\phi\,(b - \phi^2 a)}{1 + \phi^2} = \frac{\phi\,(a + b)}{1 "
            r"+ \phi^2}.$$ "
            "The two neighbours count equally, since the process looks the same backwards.",
        ],
    )


@exercise("Hindsight never hurts", Proof)
def smoothing_reduces_variance_proof(draw: Draws) -> Problem:
    return Problem(
        question="In a model with one state and one series, take the Kalman filter and the "
        "Rauch-Tung-Striebel smoother "
        r"as given. Prove, by induction backwards from $t = n$, that $P_{t|n} \le P_{t|t}$ for every $t \le n$.",
        answer=Proof(
            [
                "At $t = n$ the two variances are the same, so the claim holds there.",
                r"Take any $t < n$, and suppose that $P_{t+1|n} \le P_{t+1|t+1}$.",
                r"Every update subtracts $K^2 F \ge 0$ from the variance, so $P_{t+1|t+1} \le P_{t+1|t}$ for each $t$.",
                r"The two inequalities together give $P_{t+1|n} - P_{t+1|t} \le 0$.",
                r"The smoother adds $J_t^2$ times that difference to $P_{t|t}$, so $P_{t|n} \le P_{t|t}$.",
                "The claim holds at $n$, and passes from each time to the one before, so it holds at all of them.",
            ],
            needs={2: [], 3: [], 4: [2, 3], 6: [1, 5]},
            false=[
                (
                    r"The filter has more data at each step, so $P_{t+1|t+1} \le P_{t|t}$ for each $t$.",
                    "The state moves too. After a precise start, or in a gap, the filtered variance rises.",
                ),
                (
                    r"The smoother gain is a share, so $0 \le J_t \le 1$ in every model.",
                    "That holds for the local level. In general $J_t$ has the sign of $T$, which may be negative.",
                ),
            ],
        ),
        hints=["What sign must the bracket in the second line of (19.1) have?"],
        solution=["Show that the smoother's correction to the variance is never positive."],
    )


@exercise("The reduced form of a local linear trend", Written)
def local_trend_reduced_form_problem(draw: Draws) -> Problem:
    return Problem(
        question=r"A series follows the local linear trend $$y_t = \mu_t + \varepsilon_t, \qquad \mu_t = \mu_{t-1} + "
        r"\beta_{t-1} + \eta_t, \qquad \beta_t = \beta_{t-1} + \zeta_t,$$ where the three noises are independent, "
        r"normal and white, with variances $\sigma_\varepsilon^2$, $\sigma_\eta^2$ and $\sigma_\zeta^2$.",
        answer=Written(
            [
                Part(
                    r"Write $\nabla^2 y_t$ in terms of the noises, and derive its autocovariances. Which ARIMA model "
                    "does $y_t$ follow?",
                    model=r"One difference gives $\nabla y_t = \beta_{t-1} "
                    r"+ \eta_t + \varepsilon_t - \varepsilon_{t-1}$. "
                    r"A second removes the slope: $$\nabla^2 y_t = \zeta_{t-1} + (\eta_t - \eta_{t-1}) + "
                    r"(\varepsilon_t - "
                    r"2\varepsilon_{t-1} + \varepsilon_{t-2}).$$ The three parts are independent moving "
                    r"averages, so their "
                    r"autocovariances add: $$\gamma(0) = \sigma_\zeta^2 + 2\sigma_\eta^2 + "
                    r"6\sigma_\varepsilon^2, \qquad "
                    r"\gamma(1) = -\sigma_\eta^2 - 4\sigma_\varepsilon^2, \qquad \gamma(2) = "
                    r"\sigma_\varepsilon^2.$$ The "
                    r"rest are zero. So $\nabla^2 y_t$ is an MA(2), and $y_t$ is an ARIMA(0, 2, 2).",
                    scheme=[
                        (2, "Finds the second difference."),
                        (3, "Finds the three autocovariances."),
                        (1, "Concludes ARIMA(0, 2, 2), from the cut-off."),
                    ],
                ),
                Part(
                    r"The second differences of one series have $\gamma(0), "
                    r"\gamma(1), \gamma(2) = 17, -7, 1$. Those of "
                    "another have $10, -2, 1$. Both are MA(2). Find the three variances for each, if that is possible.",
                    model=r"Work upwards from lag 2. For the first, $\sigma_\varepsilon^2 = 1$, then $\sigma_\eta^2 = "
                    r"7 - 4 = 3$, and $\sigma_\zeta^2 = 17 - 6 - 6 = 5$. "
                    r"The second would need $\sigma_\eta^2 = 2 - 4 = "
                    "-2$, which is impossible. So not every ARIMA(0, 2, 2) is a local linear trend: the structural "
                    "model covers only part of the range of the MA coefficients.",
                    scheme=[
                        (2, "Finds 1, 3 and 5."),
                        (2, "Shows that the second needs a negative variance, and concludes."),
                    ],
                ),
                Part(
                    r"Suppose that $\mu_n$ and $\beta_n$ were known. Derive the forecast of $y_{n+h}$, and "
                    r"the variance "
                    "of its error. Evaluate the variance for the first series at $h = 3$.",
                    model=r"The level gains $\beta_n, \dots, \beta_{n+h-1}$ and $h$ shocks of its own. The shock "
                    r"$\zeta_{n+j}$ is in $h - j$ of those slopes, so $$y_{n+h} = \mu_n + h\beta_n + \sum_{j=1}^{h} "
                    r"\eta_{n+j} + \sum_{j=1}^{h-1} (h - j)\,\zeta_{n+j} + \varepsilon_{n+h}.$$ The "
                    r"forecast is the line "
                    r"$\mu_n + h\beta_n$, and its error has variance $$h\sigma_\eta^2 + (1^2 + \dots + (h - 1)^2)\,"
                    r"\sigma_\zeta^2 + \sigma_\varepsilon^2.$$ At $h = 3$ that is $9 + 25 + 1 = 35$. It "
                    r"grows like $h^3$, "
                    "so even a small variance in the slope rules the distant future.",
                    scheme=[
                        (2, r"Writes $y_{n+h}$ in terms of the shocks, with the weights $h - j$."),
                        (1, "Gives the forecast."),
                        (2, "Gives the variance, and 35."),
                    ],
                ),
            ]
        ),
        hints=[r"$\nabla\mu_t = \beta_{t-1} + \eta_t$, and $\nabla\beta_{t-1} = \zeta_{t-1}$."],
    )


@cache
def _accidents_fit() -> "ts.StructuralFit":
    return ts.fit_structural(ts.datasets.load("accidents"), slope=True, seasonal=True)


@exercise("Reading a structural model", Written)
def structural_output_problem(draw: Draws) -> Problem:
    fit = _accidents_fit()
    (noise, level, slope, season), test = fit.params, ts.ljung_box(fit, 14)
    last, se = fit.smoothed.mean["slope"].iloc[-1], fit.smoothed.se["slope"].iloc[-1]
    names = ["noise", "level", "slope", "seasonal"]
    rows = [
        [name, f"{value:.0f}", f"{error:.0f}"] for name, value, error in zip(names, fit.params, fit.se, strict=True)
    ]
    return Problem(
        question=[
            "A basic structural model is fitted, from a diffuse start, to the accidental deaths in the United States "
            "in each of the 72 months from 1973 to 1978.",
            Table(["variance", "estimate", "standard error"], rows),
            f"The log-likelihood is ${fit.loglik:.2f}$, from {fit.nobs} terms. In the last month the slope "
            f"is estimated "
            f"as {last:.1f}, with standard error {se:.1f}. The standardized innovations have a Ljung-Box statistic of "
            f"{test.statistic:.1f} on {test.df} degrees of freedom ($p = {test.pvalue:.2f}$).",
        ],
        answer=Written(
            [
                Part(
                    f"Write down the fitted model. What is in its state, and why has the likelihood {fit.nobs} terms?",
                    model=r"$$y_t = \mu_t + s_t + \varepsilon_t, \qquad \mu_t = \mu_{t-1} + \beta_{t-1} + \eta_t,$$"
                    r"$$\beta_t = \beta_{t-1} + \zeta_t, \qquad s_t = -(s_{t-1} + \dots + s_{t-11}) + \omega_t.$$ The "
                    r"noises $\varepsilon_t$, $\eta_t$, $\zeta_t$ and $\omega_t$ are independent and normal, with "
                    f"variances {noise:.0f}, {level:.0f}, {slope:.0f} and {season:.0f}. The state holds the level, the "
                    "slope and the latest 11 seasonal effects. Each of those 13 starts diffuse and uses up one "
                    "observation, which leaves $72 - 13 = 59$.",
                    scheme=[
                        (2, "Gives the four equations, with 11 terms in the seasonal sum."),
                        (1, "Gives the noises' distributions."),
                        (2, "Counts 13 states, each of which uses up an observation."),
                    ],
                ),
                Part(
                    "Were deaths rising at the end of 1978? Is the model adequate?",
                    model=rf"A 95% interval for the slope is ${last:.1f} \pm 1.96 \times {se:.1f}$, or about "
                    f"${last - 1.96 * se:.0f}$ to ${last + 1.96 * se:.0f}$ deaths a month. It holds zero, "
                    f"so the data do "
                    "not show a rise. It is also too narrow, since it takes the variances as known. The Ljung-Box test "
                    "finds no autocorrelation in the innovations, though we should check their normality too.",
                    scheme=[
                        (2, "Finds the interval, and concludes that no rise is shown."),
                        (1, "Reads the test correctly."),
                    ],
                ),
                Part(
                    'An analyst writes: "The seasonal variance is within two standard errors of zero, so '
                    "the deaths have "
                    'no seasonality." Find two faults.',
                    model="The variance is that of the changes in the seasonal pattern. At zero the pattern would be "
                    "fixed, and it could still be large. Also, zero is on the boundary of the parameter "
                    "space, where the "
                    "estimate is far from normal and often exactly zero. So the rule of two standard errors "
                    "is no valid "
                    "test. Simulating from the model with a fixed pattern would give one.",
                    scheme=[
                        (2, "Distinguishes a fixed pattern from none."),
                        (2, "Notes the boundary, and its effect on the test."),
                    ],
                ),
                Part(
                    r'The analyst goes on: "The differences $y_t - \hat\mu_{t|n} - \hat s_{t|n}$ have a standard '
                    f"deviation of {fit.components['noise'].std():.0f}, so that is the error to expect in next month's "
                    'forecast." Use the table to show that this is too small, and say what to use instead.',
                    model="The smoothed components were estimated with $y_t$ and all the later values to "
                    "hand, so these "
                    "are not forecast errors. Even if the present state were known, next month would bring "
                    "new shocks to "
                    rf"the level, season and noise, with standard deviation $\sqrt{{{level:.0f} + {season:.0f} + "
                    rf"{noise:.0f}}} = {np.sqrt(level + season + noise):.0f}$. The right figure is the root of the "
                    f"innovation variance $F_{{n+1}}$, which adds the doubt about the state. It is "
                    f"{fit.forecast(1).se.iloc[0]:.0f}.",
                    scheme=[
                        (1, "Says that smoothed values have seen the future."),
                        (2, "Bounds the error from below by the new shocks."),
                        (1, "Names the innovation variance."),
                    ],
                ),
            ]
        ),
        hints=["Each variance belongs to a shock, and says how fast a component changes."],
    )
