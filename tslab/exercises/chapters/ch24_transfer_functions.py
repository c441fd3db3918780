"""Chapter 24: transfer functions."""

import numpy as np
import pandas as pd

import tslab as ts
from tslab.display.numbers import bracketed, signed_sum, tex
from tslab.display.panel import Panel
from tslab.display.picture import Picture
from tslab.exercises.authoring import (
    Choice,
    Draws,
    FittedModel,
    Formula,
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


@exercise("Following a pulse", Numbers)
def transfer_impulse_weights(draw: Draws) -> Problem:
    first, second, delta = draw.integer(2, 5), draw.sign() * draw.integer(1, 3), draw.pick([0.3, 0.7, 0.8, 0.9])
    v = ts.TransferFunction([first, second], [delta], 2).impulse_response(4)
    right_side = signed_sum([(delta, "U_{t-1}"), (first, "X_{t-2}"), (second, "X_{t-3}")])
    return Problem(
        question=rf"A system obeys $$U_t = {right_side}.$$ Find its weights $v_1$, $v_2$, $v_3$ and $v_4$.",
        answer=Numbers(v[1:], labels=[f"$v_{j}$" for j in range(1, 5)]),
        mistakes=[
            ([0, first, second, delta * second], r"At lag 3 the system also keeps the fraction $\delta$ of $v_2$."),
            (np.cumsum(v)[1:], "That is the response to a step. A pulse is 1 at time 0 only."),
            (
                ts.TransferFunction([first, -second], [delta], 2).impulse_response(4)[1:],
                r"The sign of $\omega_1$ is reversed. Take it as it stands in the equation.",
            ),
        ],
        hints=["Put $X_0 = 1$ and every other $X_t = 0$, and start from $U_{-1} = 0$. Then $v_j = U_j$."],
        solution=[
            f"The pulse takes two steps to arrive, so $v_1 = 0$ and $v_2 = {first}$.",
            rf"Next, $v_3 = {delta} \times {first} + {bracketed(second)} = {tex(v[3])}$. The pulse has now passed "
            rf"through, and only the decay is left: $v_4 = {delta} \times {bracketed(v[3])} = {tex(v[4])}$.",
            code(f"ex.check(ts.TransferFunction([{first}, {second}], [{delta}], delay=2).impulse_response(4)[1:])"),
        ],
    )


@exercise("Where it settles", Number)
def transfer_lasting_effect(draw: Draws) -> Problem:
    first, second, delta = draw.uniform(1.1, 2.5), draw.uniform(0.3, 0.9), draw.uniform(0.4, 0.8)
    rise, gain = draw.integer(2, 6), (first + second) / (1 - delta)
    return Problem(
        question=rf"A greenhouse's temperature, in degrees, responds to its heater's power, in kilowatts, by "
        rf"$$U_t = \frac{{{first} + {second}B}}{{1 - {delta}B}}\,X_{{t-1}}.$$ The power is raised by {rise} kilowatts "
        "and left there. By how much does the temperature rise in the end?",
        answer=Number(rise * gain, within=0.05),
        mistakes=[
            (gain, f"That is the gain, the effect of one kilowatt. There are {rise}."),
            (rise * (first + second), "That leaves out the denominator, through which the heat builds up."),
            (rise * (first + second) / (1 + delta), rf"At $B = 1$ the denominator is $1 - {delta}$."),
            (rise * first, "That is only the first step's rise."),
        ],
        hints=["Once nothing is changing, $B$ makes no difference."],
        solution=[
            rf"Once the input has been steady at $x$ for long, so is the output, "
            rf"and $u - {delta}u = {first}x + {second}x$. "
            rf"That is, put $B = 1$: the gain is $$g = \frac{{{first} + {second}}}{{1 - {delta}}} = {tex(gain)}$$ "
            "degrees a kilowatt.",
            rf"The rise is ${rise} \times {tex(gain)} = {tex(rise * gain)}$ degrees. "
            rf"The delay decides when it begins, but "
            "not where it ends.",
        ],
    )


@exercise("Reading the shape", Order)
def transfer_shape_from_weights(draw: Draws) -> Problem:
    b, q, p = draw.integer(1, 4), draw.integer(0, 2), draw.integer(0, 1)
    omega = [draw.uniform(1.0, 1.4), draw.uniform(1.5, 1.9), draw.uniform(2.2, 2.6)][: q + 1]
    v = ts.TransferFunction(omega, [0.6] * p, b).impulse_response(12)
    panel = Panel(xlabel="lag", ylabel="weight", whole_x=True).stems(np.arange(13), v)
    panel.xticks = {float(lag): str(lag) for lag in range(13)}
    alt = f"Weights from lag 0: {', '.join(f'{weight:.2f}' for weight in v)}."
    tail = "each is 0.6 times the one before, so $p = 1$" if p else "they are zero, so $p = 0$"
    return Problem(
        question=[
            r"These are the exact weights of a transfer function. Find its delay $b$, and the least degrees $q$ of "
            r"$\omega(B)$ and $p$ of $\delta(B)$.",
            Picture([[panel]], alt, row_height=2.2),
        ],
        answer=Order(b=b, q=q, p=p),
        mistakes=[
            ((b, q + 1, p), r"A numerator of degree $q$ has $q + 1$ coefficients, since it starts at $\omega_0$."),
            ((b + q, 0, p), "The delay is the lag of the first weight that is not zero, and not of the largest."),
            ((b, q, 1 - p), "Look at the tail. A denominator makes it decay, and without one it cuts off."),
        ],
        hints=["Find the first weight that is not zero, and the last that the earlier ones do not explain."],
        solution=[
            f"The first weight that is not zero is at lag {b}, so $b = {b}$.",
            f"After lag {b + q} {tail}. That lag is $b + q$, so $q = {q}$.",
        ],
    )


@exercise("From correlations to coefficients", Numbers)
def transfer_preliminary_estimates(draw: Draws) -> Problem:
    first, second = draw.uniform(0.25, 0.35, 2), draw.uniform(0.5, 0.6, 2)
    third, s_x, s_y = draw.uniform(0.2, 0.4, 2), draw.pick([0.5, 2]), draw.integer(3, 8)
    ratio = s_y / s_x
    v = ratio * np.array([0, 0, first, second, third])
    found = ts.TransferFunction.from_impulse_response(v, 2, 1, 1)
    (omega0, omega1), delta = found.omega, found.delta[0]
    return Problem(
        question=f"After prewhitening, an input has standard deviation {s_x} and its output {s_y}. Their "
        f"cross-correlations are negligible at lags 0 and 1, and are {first}, {second} and {third} at lags 2, 3 and 4. "
        r"Find preliminary estimates of $\omega_0$, $\omega_1$ and $\delta$ in "
        r"$$U_t = \frac{\omega_0 + \omega_1 B}{1 - \delta B}\,X_{t-2}.$$",
        answer=Numbers([omega0, omega1, delta], within=0.02, labels=[r"$\omega_0$", r"$\omega_1$", r"$\delta$"]),
        mistakes=[
            (
                [omega0 / ratio, omega1 / ratio, delta],
                r"Turn the correlations into weights first, by $s_\beta/s_\alpha$.",
            ),
            ([omega0, v[3], delta], r"The weight at lag 3 is $\omega_1 + \delta v_2$, and not $\omega_1$ alone."),
            ([omega0, -omega1, delta], r"That $\omega_1$ has Box and Jenkins's sign. Here the numerator has a plus."),
        ],
        hints=[r"Write $v_2$, $v_3$ and $v_4$ in terms of the coefficients. Which equation holds only $\delta$?"],
        solution=[
            rf"By (24.6), multiply the correlations by $s_\beta/s_\alpha = {s_y}/{s_x}$, to get $v_2 = {tex(v[2])}$, "
            f"$v_3 = {tex(v[3])}$ and $v_4 = {tex(v[4])}$.",
            r"With $b = 2$, (24.3) says that $v_2 = \omega_0$, $v_3 = \delta v_2 + \omega_1$ and $v_4 = \delta v_3$.",
            rf"The last equation gives $\delta = {tex(v[4])}/{tex(v[3])} = {tex(delta)}$. "
            rf"Then $\omega_0 = {tex(omega0)}$, "
            rf"and $\omega_1 = {tex(v[3])} - {tex(delta)} \times {tex(v[2])} = {tex(omega1)}$.",
            code(
                f"v = {ratio} * np.array([0, 0, {first}, {second}, {third}])",
                "found = ts.TransferFunction.from_impulse_response(v, 2, 1, 1)",
                "ex.check(*found.omega, *found.delta)",
            ),
        ],
    )


@exercise("Forecasting with an unknown input", Numbers)
def transfer_forecast_variances(draw: Draws) -> Problem:
    omega, phi, noise = draw.integer(2, 4), draw.uniform(0.4, 0.8), draw.pick([0.5, 1.5, 2])
    added = omega**2 * np.array([0, 1, 1 + phi**2])
    return Problem(
        question=rf"Let $Y_t = {omega} X_{{t-1}} + Z_t$ and $X_t = {phi} X_{{t-1}} + \alpha_t$, where $Z_t$ and "
        rf"$\alpha_t$ are independent white noises with variances {noise} and 1. Both series are known up to time $n$. "
        "Find the variances of the errors in forecasting $Y_{n+1}$, $Y_{n+2}$ and $Y_{n+3}$.",
        answer=Numbers(noise + added, within=0.02, labels=["one step", "two steps", "three steps"]),
        mistakes=[
            ([noise] * 3, "That would be right if the input's future were known. Here it must be forecast too."),
            (noise + added / omega, f"An error in the input is multiplied by {omega}, and its variance by the square."),
            (noise + omega**2 * np.cumsum(phi ** (2 * np.arange(3))), "$Y_{n+1}$ depends on $X_n$, which is known."),
        ],
        hints=["Which value of the input does each forecast need, and how far ahead is that value?"],
        solution=[
            f"$Y_{{n+1}}$ needs only $X_n$, which is known. So its error is $Z_{{n+1}}$, with variance {noise}.",
            rf"$Y_{{n+2}}$ needs $X_{{n+1}}$, whose forecast is out by $\alpha_{{n+1}}$. So its error is "
            rf"${omega}\alpha_{{n+1}} + Z_{{n+2}}$, with variance ${omega}^2 + {noise} = {tex(noise + added[1])}$.",
            rf"$Y_{{n+3}}$ needs $X_{{n+2}}$, whose forecast is out by $\alpha_{{n+2}} + {phi}\alpha_{{n+1}}$. "
            rf"So its error "
            f"has variance ${omega}^2 (1 + {phi}^2) + {noise} = {tex(noise + added[2])}$.",
            f"These are (24.7), with the weights $w_j = 0, {omega}, {tex(omega * phi)}$.",
        ],
    )


@exercise("What the residuals say", Choice)
def transfer_residual_verdict(draw: Draws) -> Problem:
    lag, findings = draw.integer(2, 5), ["noise", "response", "feedback"]
    crossed = "Their correlation with the prewhitened input {} steps {} is far outside the band."
    seen = {
        "noise": "They are autocorrelated at lag 1, but uncorrelated with the prewhitened input at every lag.",
        "response": f"They are autocorrelated at lag 1. {crossed.format(lag, 'earlier')}",
        "feedback": f"They look like white noise. {crossed.format(lag, 'later')}",
    }
    moves = {
        "noise": "Change the noise's ARIMA model.",
        "response": "Change the delay or the degrees of the transfer function.",
        "feedback": "Give up the transfer function, and model the two series jointly.",
    }
    meaning = {
        "noise": "A fault in the noise's model leaves autocorrelation, but no correlation with the input.",
        "response": "A wrong transfer function leaves some of the input's past in the residuals. That makes them "
        "autocorrelated too, so it is mended first.",
        "feedback": "Feedback shows as residuals that predict the input's future.",
    }
    truth = draw.pick(findings)
    return Problem(
        question=f"You fit a transfer-function model, and look at its residuals. {seen[truth]} What is the next step?",
        answer=Choice(list(moves.values()), moves[truth]),
        mistakes=[(moves[other], f"{meaning[other]} Is that what you see?") for other in findings if other != truth],
        hints=["Does the input move before the residuals, after them, or not with them at all?"],
        solution=[
            "Look first at the correlations with the input, since a fault there spoils the residuals' ACF too. "
            "Correlation with the input's past points to the transfer function, and with its future to feedback. If "
            "there is neither, only the noise's model can be at fault.",
            f"Here: {seen[truth]}",
            meaning[truth],
        ],
    )


@exercise("Identify and fit", FittedModel)
def transfer_identify_and_fit(draw: Draws) -> Problem:
    delay, omega, delta = draw.integer(1, 5), draw.uniform(1.5, 2.5), draw.uniform(0.6, 0.7)
    x = draw.arma(450, ar=[0.7])
    y = 20 + ts.TransferFunction([omega], [delta], delay)(x).to_numpy() + draw.arma(450, ar=[0.5], sd=0.6)
    frame = pd.DataFrame({"rain": 10 + x[50:], "flow": y[50:]}).round(2)

    def fitted(b: int, p: int, noise: int) -> object:
        return ts.fit_transfer(frame["flow"], [ts.Input(frame["rain"], b, 0, p)], (noise, 0, 0))

    return Problem(
        question="`ex.data` holds a simulated input, `rain`, and output, `flow`. Prewhiten them, choose the simplest "
        "transfer function that the weights allow, then choose the noise's model, and fit the whole.",
        data=frame,
        answer=FittedModel(fitted(delay, 1, 1)),
        mistakes=[
            (lambda: fitted(delay, 1, 0), "The transfer function is right. Now look at the residuals' ACF."),
            (lambda: fitted(delay, 0, 1), "The delay is right, but the weights tail off, which needs a denominator."),
        ],
        hints=[
            'Start from `ts.prewhiten(ex.data["rain"], ex.data["flow"]).impulse_response(12)`.',
            'Fit with white noise first, and look at `ts.pacf(fit.components["noise"])`.',
        ],
        solution=[
            "The rain is autocorrelated, so its raw CCF with the flow is blurred. Prewhiten, and look for the first "
            "weight that is clear of zero, and for the way in which the later ones die out."
            + code('ts.prewhiten(ex.data["rain"], ex.data["flow"]).impulse_response(12)'),
            f"The weights jump at lag {delay} and decay from there, so $b = {delay}$, $q = 0$ and $p = 1$.",
            "Fit that with white noise, to see what the noise looks like once the rain's part is taken away. Its ACF "
            "tails off, and it has one large partial autocorrelation, at lag 1. So it is an AR(1).",
            code(
                f'rain = ts.Input(ex.data["rain"], delay={delay}, denominator=1)',
                'fit = ts.fit_transfer(ex.data["flow"], [rain], (1, 0, 0))',
                "ex.check(fit)",
            ),
            "Last, `fit.diagnose()` tests the residuals against their own past and against the rain.",
        ],
    )


@exercise("The seat-belt law and the drivers", Number)
def seatbelt_law_effect(draw: Draws) -> Problem:
    first = draw.integer(1969, 1972)
    frame = ts.datasets.load("seatbelts").loc[str(first) :, ["drivers", "law"]]
    fit = ts.fit_transfer(frame["drivers"], [ts.Input(frame["law"])], (0, 1, 1), (0, 1, 1), transform="log")
    omega, means = fit.params["law.omega0"], frame.groupby("law")["drivers"].mean()
    fall = 100 * (1 - np.exp(omega))
    return Problem(
        question=f"`ex.data` holds the `drivers` killed or seriously injured each month from {first}, and the step "
        "`law`. Model the log of `drivers` by an immediate and lasting response to the law, with the airline model "
        "for the noise. By what percentage did casualties fall?",
        data=frame,
        output=lambda: ["The estimates for the log of `drivers`:", fit.to_frame()],
        answer=Number(fall, within=0.1),
        mistakes=[
            (-100 * omega, r"That is the fall in the log, times 100. The casualties are multiplied by $e^{\omega_0}$."),
            (-fall, "The size is right. Give the fall as a positive number."),
            (100 * (1 - means[1] / means[0]), "A comparison of two means mixes the law up with the trend and season."),
        ],
        hints=['An immediate and lasting response to a step is a plain regressor. Use `transform="log"`.'],
        solution=[
            "An immediate and lasting response to a step is a plain regressor. The airline model takes up the trend "
            "and the season, which a comparison of means would mistake for the law's work."
            + code("""
                law = ts.Input(ex.data["law"])
                fit = ts.fit_transfer(ex.data["drivers"], [law], (0, 1, 1), (0, 1, 1), transform="log")
                ex.check(100 * (1 - np.exp(fit.params["law.omega0"])))
            """),
            rf"The row `law.omega0` has $\hat\omega_0 = {tex(omega)}$, with standard error "
            f"${tex(fit.se['law.omega0'], 2)}$. That is the change in the log.",
            rf"So casualties are multiplied by $e^{{{tex(omega)}}} = {tex(np.exp(omega))}$, a fall of {fall:.1f}%.",
        ],
    )


@exercise("The response to a step", Formula)
def transfer_step_response_formula(draw: Draws) -> Problem:
    return Problem(
        question=r"Let $U_t = \delta U_{t-1} + \omega X_{t-b}$, where $|\delta| < 1$. Both series are 0 before time 0, "
        r"and the input is 1 from time 0 onwards. Derive $U_k$ for $k \ge b$, with no sum in your answer.",
        answer=Formula(
            "omega (1 - delta^(k - b + 1))/(1 - delta)", omega=(0.5, 3), delta=(0.2, 0.9), b=range(1, 5), k=range(4, 10)
        ),
        mistakes=[
            ("omega delta^(k - b)", "That is the impulse response. The step response is its running sum."),
            (
                "omega (1 - delta^(k - b))/(1 - delta)",
                r"Count the terms again. At $k = b$ the output is already $\omega$.",
            ),
            ("omega (1 - delta^(k + 1))/(1 - delta)", "That leaves out the delay."),
            ("omega/(1 - delta)", "That is the gain, which the output reaches only in the limit."),
        ],
        hints=["Write out $U_b$, $U_{b+1}$ and $U_{b+2}$."],
        solution=[
            r"By (24.3) the weights are 0 before lag $b$, and $v_j = \omega\delta^{j-b}$ from there on.",
            r"The step response is their running sum, $\omega(1 + \delta + \dots + \delta^{k-b})$.",
            r"That is a geometric series of $k - b + 1$ terms. As $k$ grows it tends to the gain, "
            r"$\omega/(1 - \delta)$.",
        ],
    )


@exercise("Why prewhitening works", Proof)
def transfer_prewhitening_proof(draw: Draws) -> Problem:
    return Problem(
        question=r"Let $Y_t = v(B)X_t + N_t$, where $X$ and $N$ are stationary and independent. Suppose that "
        r"$\alpha_t = \pi(B)X_t$ is white noise, and put $\beta_t = \pi(B)Y_t$. Both filters have absolutely summable "
        r"weights. Prove that $v_k = \rho_{\alpha\beta}(k)\,\sigma_\beta/\sigma_\alpha$.",
        answer=Proof(
            [
                r"Filters commute, so $\beta_t = v(B)\alpha_t + M_t$, where $M_t$ stands for $\pi(B)N_t$.",
                r"Filtered copies of independent series are independent, so $\operatorname{cov}(\alpha_t, "
                r"\pi(B)N_{t+k}) = 0$.",
                r"Taking the covariance of $\alpha_t$ with $\beta_{t+k}$ leaves "
                r"$\gamma_{\alpha\beta}(k) = \sum_j v_j\gamma_\alpha(k - j)$.",
                r"As $\alpha$ is white noise, $\gamma_\alpha(k - j)$ is $\sigma_\alpha^2$ if $j = k$, and 0 otherwise.",
                r"Only one term of the sum survives: $\gamma_{\alpha\beta}(k) = v_k\sigma_\alpha^2$.",
                r"Dividing by $\sigma_\alpha\sigma_\beta$ gives $\rho_{\alpha\beta}(k) = "
                r"v_k\sigma_\alpha/\sigma_\beta$, "
                "which rearranges to the result.",
            ],
            needs={2: [], 3: [1, 2], 4: [], 5: [3, 4]},
            false=[
                (
                    r"The same filter was used on both series, so $\beta_t$ is white noise too.",
                    r"The filter was chosen for the input. In general $\beta_t$ is autocorrelated, "
                    r"and that does no harm.",
                ),
                (
                    r"Filtering two series alike leaves their cross-correlations unchanged: "
                    r"$\rho_{\alpha\beta} = \rho_{xy}$.",
                    "It leaves the weights unchanged. The cross-correlations do change, which is the point of it.",
                ),
            ],
        ),
        hints=[r"Find an equation that links $\beta$ to $\alpha$, and take a covariance."],
        solution=["The filtered series obey a model with the same weights, and its input is white."],
    )


@exercise("A short cut by regression", Written)
def transfer_lagged_output_problem(draw: Draws) -> Problem:
    return Problem(
        question=r"Let $$Y_t = \frac{\omega}{1 - \delta B}\,X_{t-1} + Z_t,$$ where $0 < \delta < 1$, "
        r"and $X_t$ and $Z_t$ "
        r"are independent Gaussian white noises with variances 1 and $\sigma^2$.",
        answer=Written(
            [
                Part(
                    r"Derive the impulse response and the gain $g$. Show that the mean lag, $\sum_j jv_j/g$, is "
                    r"$1/(1 - \delta)$.",
                    model=r"Expanding the geometric series gives $v_0 = 0$, and $v_j = \omega\delta^{j-1}$ for "
                    r"$j \ge 1$. So $g = \omega/(1 - \delta)$. "
                    r"Differentiating $\sum_j \delta^j = 1/(1 - \delta)$ gives "
                    r"$\sum_j j\delta^{j-1} = 1/(1 - \delta)^2$. Multiply by $\omega$ and divide by $g$, to get "
                    r"$1/(1 - \delta)$.",
                    scheme=[
                        (2, "Finds the weights, with the delay, and the gain."),
                        (2, "Sums the series for the mean lag."),
                    ],
                ),
                Part(
                    r"Show that $Y_t = \delta Y_{t-1} + \omega X_{t-1} + E_t$, and name the process $E_t$.",
                    model=r"Multiply the model by $1 - \delta B$. That acts on the noise too, so "
                    r"$E_t = Z_t - \delta Z_{t-1}$. This is an invertible MA(1), and not white noise.",
                    scheme=[(1, "Multiplies through."), (1, r"Finds an MA(1) with $\theta = -\delta$.")],
                ),
                Part(
                    "An analyst regresses $Y_t$ on $Y_{t-1}$ and $X_{t-1}$ by ordinary least squares. "
                    "Derive the limits "
                    "of the two coefficients as the record grows.",
                    model=r"$Y_{t-1}$ holds the input only up to time $t - 2$, so the two regressors are uncorrelated. "
                    "Each coefficient therefore tends to its regressor's covariance with $Y_t$, over its variance. For "
                    r"$X_{t-1}$ that is $\omega$. But $Y_{t-1}$ contains $Z_{t-1}$, so "
                    r"$\operatorname{cov}(Y_{t-1}, E_t) = -\delta\sigma^2$, and its coefficient tends to "
                    r"$$\delta\Big(1 - \frac{\sigma^2}{\gamma_y(0)}\Big), \qquad \gamma_y(0) = "
                    r"\frac{\omega^2}{1 - \delta^2} + \sigma^2.$$",
                    scheme=[
                        (
                            2,
                            r"Shows that the regressors are uncorrelated, and that $\omega$ is estimated consistently.",
                        ),
                        (1, "Finds the covariance of $Y_{t-1}$ with the error."),
                        (2, r"Finds $\gamma_y(0)$, and the limit."),
                    ],
                ),
                Part(
                    r"With $\omega = 1.6$, $\delta = 0.6$ and $\sigma^2 = 1$, what gain will the analyst report from a "
                    "very long record? What should be done instead?",
                    model=r"Here $\gamma_y(0) = 2.56/0.64 + 1 = 5$, "
                    r"so the coefficient tends to $0.6 \times 4/5 = 0.48$. "
                    "The reported gain is $1.6/0.52 = 3.08$, against a true gain of 4. The estimator is inconsistent, "
                    "because a regressor is correlated with the error. Fit the transfer-function model itself by "
                    "maximum likelihood, which filters the input alone, and gives the noise a model of its own.",
                    scheme=[(2, "Finds 3.08 and 4."), (1, "Says that more data do not help, and gives the remedy.")],
                ),
            ]
        ),
        hints=["Least squares needs errors that are uncorrelated with the regressors. Which shocks are in $Y_{t-1}$?"],
    )


@exercise("From the output to the model", Written)
def transfer_read_output_problem(draw: Draws) -> Problem:
    ccf = pd.DataFrame(
        [[0.05, -0.08, 0.03, 0.09, 0.58, 0.36, 0.21, 0.15, 0.06]], ["CCF"], [f"lag {k}" for k in range(-2, 7)]
    )
    estimates = pd.DataFrame(
        {"estimate": [1.5, 0.6, 0.5, 9.0], "std. error": [0.10, 0.04, 0.06, 0.9]},
        ["x.omega0", "x.delta1", "ar1", "sigma2"],
    )
    return Problem(
        question="An analyst has 200 daily values of an input $x$ and an output $y$, each less its mean. She "
        r"prewhitens both with a model for the input, and finds $s_\alpha = 2$ and $s_\beta = 5$.",
        answer=Written(
            [
                Part(
                    ["From their CCF, choose $b$, $q$ and $p$, and find preliminary estimates.", ccf],
                    model=r"The significance bounds are $\pm 1.96/\sqrt{200} = \pm 0.14$. Nothing passes them at "
                    "negative lags, so there is no sign of feedback. The first value outside is at lag 2, and the next "
                    "three are each about 0.6 or 0.7 times the one before. So $b = 2$, $q = 0$ and $p = 1$. By (24.6), "
                    r"$\omega_0 = 2.5 \times 0.58 = 1.45$, and $\delta = 0.36/0.58 = 0.62$.",
                    scheme=[
                        (1, "Finds the bounds, and checks the negative lags."),
                        (2, "Chooses the three numbers, with reasons."),
                        (2, "Finds both estimates."),
                    ],
                ),
                Part(
                    [
                        "She fits that shape with AR(1) noise. Write down the fitted model, and then write it as one "
                        "equation with no denominators.",
                        estimates,
                    ],
                    model=r"$$Y_t = \frac{1.5}{1 - 0.6B}\,X_{t-2} + \frac{Z_t}{1 - 0.5B},$$ where $Z_t$ is white noise "
                    "with variance 9. Multiply by $(1 - 0.6B)(1 - 0.5B) = 1 - 1.1B + 0.3B^2$: "
                    r"$$\begin{aligned} Y_t = {} & 1.1Y_{t-1} - 0.3Y_{t-2} + 1.5X_{t-2} \\ & - 0.75X_{t-3} + Z_t - "
                    r"0.6Z_{t-1}. \end{aligned}$$",
                    scheme=[
                        (2, "Writes the transfer function and the noise."),
                        (2, "Multiplies out, with the right signs."),
                    ],
                ),
                Part(
                    "The input rises by 1 on day 0, and stays there. What is the effect in the end, "
                    "and on which day is "
                    "90% of it first passed?",
                    model=r"The gain is $1.5/(1 - 0.6) = 3.75$. By day $k \ge 2$ the share reached is $1 - 0.6^{k-1}$. "
                    "Since $0.6^4 = 0.130$ and $0.6^5 = 0.078$, it first passes 90% on day 6.",
                    scheme=[(1, "Finds the gain."), (2, "Finds day 6, allowing for the delay.")],
                ),
                Part(
                    "The residuals fail the Ljung-Box test. Their cross-correlations with the prewhitened input at "
                    "lags "
                    "0 to 12 give $S = 31.4$, with the largest at lags 8 and 9. She proposes to add an MA term to the "
                    r"noise. Criticize this. The 95% points of $\chi^2$ on 11, 12 and 13 degrees of freedom are 19.7, "
                    "21.0 and 22.4.",
                    model="There are 13 lags and two coefficients in the transfer function, which leaves 11 degrees of "
                    "freedom. Since $31.4 > 19.7$, some of the response has been missed: it seems to have a second "
                    "part, about eight days late. What is missed stays in the residuals, and can itself make them "
                    "autocorrelated. No model of the noise can explain a correlation with the input. She should add a "
                    "term at that lag to the transfer function, refit, and only then look at the noise again.",
                    scheme=[
                        (2, "Tests on 11 degrees of freedom, and rejects."),
                        (2, "Mends the transfer function first, and says why."),
                    ],
                ),
            ]
        ),
        hints=["Each of the two filters has its own denominator. Clearing one multiplies the other's numerator."],
    )
