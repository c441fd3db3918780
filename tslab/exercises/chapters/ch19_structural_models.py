"""Chapter 19: smoothing and structural models."""

import numpy as np
import pandas as pd

import tslab as ts
from tslab.display.numbers import bracketed, tex
from tslab.errors import caught_warnings
from tslab.exercises.authoring import Choice, Draws, Number, Numbers, Problem, code, exercise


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
        answer=Numbers([mean, P + J**2 * change], within=0.01),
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
            f"The predicted variance is ${P + Q}$, so $J = {P}/{P + Q} = {tex(J)}$.",
            rf"$\hat x_{{t|n}} = {a} + {tex(J)} \times ({later} - {a}) = {tex(mean)}$.",
            rf"$P_{{t|n}} = {P} + {tex(J)}^2 \times ({later_variance} - {P + Q}) = {tex(P + J**2 * change)}$.",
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
        answer=Numbers([mean, variance], within=0.01),
        mistakes=[
            ([first, Q * t], f"That is the filter's answer, which does not use $x_{span}$."),
            ([mean, Q * t], "The mean is right. The later value also takes away some of the variance."),
        ],
        hints=[
            f"Given $x_0$, find the variances of $x_{t}$ and $x_{span}$, and their covariance.",
            "Then use Lemma 18.1.",
        ],
        solution=[
            f"Given $x_0$, the variances are ${Q * t}$ and ${Q * span}$. The two share their first steps, so their "
            f"covariance is ${Q * t}$, and the regression coefficient is ${t}/{span}$.",
            f"The mean, ${tex(mean)}$, lies on the straight line between the two observations. The variance is "
            f"${Q * t} - {Q * t}^2/{Q * span} = {tex(variance)}$.",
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
            f"The second value has $e_2 = {tex(e[0])}$ and $F_2 = H + Q + H = {tex(F[0])}$.",
            f"With gain ${tex(K)}$ the level becomes ${tex(y[2] - e[1])}$, with variance ${tex(K * H)}$. "
            f"So $e_3 = {tex(e[1])}$ and $F_3 = {tex(F[1])}$.",
            rf"Add $-\frac12 (\log 2\pi F_t + e_t^2/F_t)$ for the two, to get ${tex(loglik(e, F))}$.",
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
        answer=Numbers([H, Q], within=0.05),
        mistakes=[
            ([Q, H], "Those are in the other order. Give $H$ first."),
            ([H, Q + H], r"$\nabla y_t$ holds two noises, $v_t$ and $v_{t-1}$, so its variance is $Q + 2H$."),
        ],
        hints=[
            r"In the local level model, $\nabla y_t = w_t + v_t - v_{t-1}$.",
            "Match the autocovariances at lags 1 and 0.",
        ],
        solution=[
            rf"At lag 1, $-H = \theta\sigma^2$, so $H = {tex(H)}$.",
            rf"At lag 0, $Q + 2H = (1 + \theta^2)\sigma^2$, so $Q = (1 + \theta)^2\sigma^2 = {tex(Q)}$. "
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
        answer=Numbers(trend + np.array([following, earlier]), within=0.01),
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
            f"The level goes to ${trend[0]}$ and then ${trend[1]}$.",
            f"$s_{{n+1}} = -({now} + {bracketed(before)} + {earlier}) = {following}$. The same rule then gives "
            f"$s_{{n+2}} = {earlier}$, which is the effect of a year before. Add each to its level.",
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
            (usual, "A standard error comes from the curvature at a maximum where the slope is zero. Is it here?"),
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
    return Problem(
        question="Fit a local level model to `ex.data`, which has a gap. Using all the data, "
        "estimate the level at time "
        f"{t}, inside the gap. Give the estimate and its standard error.",
        data=y,
        answer=Numbers([mean, se], within=0.02),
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
            [
                "The smoother uses the observations on both sides of the gap.",
                code("fit = ts.fit_structural(ex.data)", f"ex.check(fit.smoothed.to_frame().loc[{t}])"),
            ]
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
        answer=Number(phi, within=0.005),
        mistakes=[(plain, "That is an AR(1) fitted to $y$ itself. Measurement error dilutes the autocorrelation.")],
        hints=[
            "Write a function of `phi`, `Q` and `H` that returns a `ts.StateSpace`.",
            "List the variances as positive.",
        ],
        solution=[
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
            f"An AR(1) fitted to the observations gives only ${tex(plain, 2)}$, since noise adds to "
            "their variance and not "
            "to their autocovariances.",
        ],
    )
