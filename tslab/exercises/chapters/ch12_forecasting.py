"""Chapter 12: forecasting."""

import numpy as np
import pandas as pd

import tslab as ts
from tslab.arrays import Vector
from tslab.display.blocks import Table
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


def _ahead(*horizons: int) -> list[str]:
    return [rf"$\hat X_n({h})$" for h in horizons]


@exercise("Back towards the mean", Numbers)
def forecast_towards_mean(draw: Draws) -> Problem:
    phi, mean, gap, h = (
        draw.uniform(0.5, 0.9),
        draw.integer(20, 60),
        draw.sign() * draw.integer(4, 9),
        draw.integer(3, 5),
    )
    powers = phi ** np.array([1, h])
    return Problem(
        question=rf"A reservoir's level is an AR(1) with mean $\mu = {mean}$ and $\phi = {phi}$. Today it stands at "
        f"{mean + gap}. Forecast it 1 step and {h} steps ahead.",
        answer=Numbers(mean + gap * powers, within=0.01, labels=_ahead(1, h)),
        mistakes=[
            ((mean + gap) * powers, r"It is the distance from the mean that shrinks by $\phi$, and not the level."),
            (mean + gap * powers / [1, phi], rf"The first is right. {h} steps ahead, the power of $\phi$ is {h}."),
        ],
        hints=["Subtract the mean, forecast, and add it back."],
        solution=[
            rf"Each step multiplies the distance from the mean by $\phi$, so $\hat X_n(h) = {mean} + {phi}^h \times "
            f"{bracketed(gap)}$, since today's distance is ${mean + gap} - {mean} = {gap}$.",
            *(
                rf"$\hat X_n({k}) = {mean} + {tex(phi**k)} \times {bracketed(gap)} = {mean + gap * phi**k:.2f}$."
                for k in (1, h)
            ),
            code(
                f"forecast = ts.ARMA(ar=[{phi}], mean={mean}).forecast([{mean + gap}], {h})",
                "ex.check(forecast.mean.iloc[[0, -1]])",
            ),
        ],
    )


@exercise("What the shocks leave behind", Numbers)
def forecast_from_shocks(draw: Draws) -> Problem:
    first, second, mean = draw.uniform(0.5, 0.9), -draw.uniform(0.2, 0.4), draw.integer(10, 30)
    latest, earlier = draw.uniform(1.5, 3), -draw.uniform(0.5, 1.4)
    ahead = np.array([first * latest + second * earlier, second * latest, 0])
    return Problem(
        question=rf"Let $X_t = {signed_sum([(mean, ''), (1, 'Z_t'), (first, 'Z_{t-1}'), (second, 'Z_{t-2}')])}$. The "
        f"last two shocks were $Z_{{n-1}} = {earlier}$ and $Z_n = {latest}$. Forecast 1, 2 and 3 steps ahead.",
        answer=Numbers(mean + ahead, within=0.005, labels=_ahead(1, 2, 3)),
        mistakes=[
            (ahead, "Add the mean."),
            (mean + np.array([ahead[0], 0, 0]), "$Z_n$ still appears in the equation for $X_{n+2}$."),
            (
                mean + np.array([first * earlier + second * latest, ahead[1], 0]),
                r"$\theta_1$ goes with the latest shock.",
            ),
        ],
        hints=["Write the equation at $t = n + 1$, $n + 2$ and $n + 3$, and put 0 for each shock after time $n$."],
        solution=[
            "Write the equation at each future time, keep the shocks that are known, and put 0 for the rest.",
            rf"$\hat X_n(1) = {mean} + {first} \times {latest} + {bracketed(second)} \times {bracketed(earlier)} = "
            f"{mean + ahead[0]:.2f}$.",
            rf"Next, only $Z_n$ is known, so $\hat X_n(2) = {mean} + {bracketed(second)} \times {latest} = "
            f"{mean + ahead[1]:.2f}$.",
            f"Three steps ahead every shock is still to come, and the forecast is the mean, {mean}.",
        ],
    )


@exercise("A prediction interval for an integrated series", Number)
def forecast_limit_width(draw: Draws) -> Problem:
    phi, sigma = draw.uniform(0.3, 0.8), draw.integer(2, 6)
    psi = np.cumsum(phi ** np.arange(3))
    half = 1.96 * sigma * np.sqrt(psi @ psi)
    return Problem(
        question=rf"Let $(1 - {phi}B)(1 - B)X_t = Z_t$, with normal shocks of variance $\sigma^2 = {sigma**2}$. Three "
        r"steps ahead, the 95% limits are $\hat X_n(3) \pm c$. Find $c$.",
        answer=Number(float(half), within=0.05),
        mistakes=[
            (half / 1.96, "That is the standard error. The prediction interval reaches 1.96 of them each way."),
            (half * sigma, r"The standard error has the factor $\sigma$, not $\sigma^2$."),
            (1.96 * sigma * np.sqrt(1 + phi**2 + phi**4), r"That is for $\nabla X_t$. Include $1 - B$ in the $\psi$s."),
            (1.96 * sigma * psi.sum(), "Independent errors add in their variances, so square the weights."),
        ],
        hints=[r"Dividing by $1 - B$ takes running sums of the AR(1)'s weights $1, \phi, \phi^2$."],
        solution=[
            f"The differences have the weights $1, {phi}, {tex(phi**2)}$, and the series has their running totals: "
            rf"$\psi_0 = 1$, $\psi_1 = {tex(psi[1])}$ and $\psi_2 = {tex(psi[2])}$.",
            rf"The error variance is $$\sigma^2(1 + \psi_1^2 + \psi_2^2) = {sigma**2}\,(1 + {tex(psi[1])}^2 + "
            f"{tex(psi[2])}^2) = {tex(sigma**2 * psi @ psi)}.$$",
            [
                rf"The prediction interval reaches $c = 1.96\sqrt{{{tex(sigma**2 * psi @ psi)}}} = {half:.2f}$ each "
                "way.",
                code(
                    f"model = ts.ARIMA(ar=[{phi}], d=1, sigma2={sigma**2})",
                    "se = model.forecast([0, 1], 3).se",
                    "ex.check(1.96 * se.iloc[2])",
                ),
            ],
        ],
    )


@exercise("One more observation", Numbers)
def forecast_revision(draw: Draws) -> Problem:
    phi, theta, start = draw.uniform(0.5, 0.8), draw.uniform(0.3, 0.6), draw.integer(5, 12)
    old, shock = (start * phi ** np.arange(3)).round(2), draw.sign() * draw.integer(2, 4)
    psi = (phi + theta) * phi ** np.arange(2)
    return Problem(
        question=f"For $X_t = {phi}X_{{t-1}} + Z_t + {theta}Z_{{t-1}}$, the forecasts of $X_{{n+1}}$, $X_{{n+2}}$ and "
        f"$X_{{n+3}}$ were {old[0]:g}, {old[1]:g} and {old[2]:g}. Then $X_{{n+1}}$ turns out to be {start + shock}. "
        "Revise the other two.",
        answer=Numbers(old[1:] + psi * shock, within=0.02, labels=["$X_{n+2}$", "$X_{n+3}$"]),
        mistakes=[
            (old[1:] + shock, r"Only a random walk passes on a shock whole. Multiply it by the $\psi$ weights."),
            (old[1:] + phi ** np.arange(1, 3) * shock, r"The moving average counts too: $\psi_1 = \phi + \theta$."),
            (old[1:] - psi * shock, "The shock is the value less its forecast, and not the other way round."),
        ],
        hints=["The error of the first forecast is the new shock, $Z_{n+1}$."],
        solution=[
            f"The new shock is the value less its forecast: ${start + shock} - {start} = {shock}$.",
            rf"The weights are $\psi_1 = \phi + \theta = {tex(psi[0])}$ and $\psi_2 = \phi\psi_1 = {tex(psi[1])}$.",
            r"Each forecast moves by its weight times the shock, $\hat X_{n+1}(h) = \hat X_n(h + 1) + \psi_h Z_{n+1}$:"
            + "".join(
                rf"$$\hat X_{{n+1}}({h}) = {old[h]:g} + {tex(weight)} \times {bracketed(shock)} = "
                f"{old[h] + weight * shock:.2f}$$"
                for h, weight in enumerate(psi, 1)
            ),
        ],
    )


@exercise("The weight of each past value", Numbers)
def forecast_weights_on_past(draw: Draws) -> Problem:
    phi, theta = draw.uniform(0.6, 0.9), draw.sign() * draw.uniform(0.2, 0.5)
    weights = (phi + theta) * (-theta) ** np.arange(3)
    return Problem(
        question=rf"For $X_t = {signed_sum([(phi, 'X_{t-1}'), (1, 'Z_t'), (theta, 'Z_{t-1}')])}$, write the forecast "
        r"from an endless past as $\hat X_n(1) = \sum_{j \ge 0} w_j X_{n-j}$. Find $w_0$, $w_1$ and $w_2$.",
        answer=Numbers(weights, within=0.002, labels=["$w_0$", "$w_1$", "$w_2$"]),
        mistakes=[
            (-weights, r"Those are $\pi_1$, $\pi_2$ and $\pi_3$. They change sign as they cross the equation."),
            ((phi + theta) * phi ** np.arange(3), r"Those are the $\psi$ weights, which go with past shocks."),
        ],
        hints=[r"$\hat X_n(1) = \phi X_n + \theta Z_n$, and $Z_n = X_n - \hat X_{n-1}(1)$."],
        solution=[
            r"In $\hat X_n(1) = \phi X_n + \theta Z_n$, the shock is the last error, $X_n - \hat X_{n-1}(1)$. "
            r"So $\hat X_n(1) = (\phi + \theta) X_n - \theta \hat X_{n-1}(1)$.",
            r"Substituting again and again gives $w_j = (\phi + \theta)(-\theta)^j$, which is $-\pi_{j+1}$.",
            rf"Here $w_0 = {signed_sum([(phi, ''), (theta, '')])} = {tex(weights[0])}$. Multiplying by $-\theta = "
            f"{-theta}$ gives $w_1 = {tex(weights[1])}$, and again $w_2 = {tex(weights[2])}$.",
            code(f"ex.check(-ts.ARMA(ar=[{phi}], ma=[{theta}]).pi(3)[1:])"),
        ],
    )


@exercise("Undoing a logarithm", Numbers)
def forecast_median_and_mean(draw: Draws) -> Problem:
    centre, se = draw.uniform(3, 4.5), draw.uniform(0.4, 0.8)
    median, mean, upper = np.exp(centre + np.array([0, se**2 / 2, 1.96 * se]))
    return Problem(
        question=f"A model for the log of weekly sales forecasts {centre}, with a normal error of standard deviation "
        f"{se}. For the sales themselves, give the median, the mean, and the upper of the 95% limits.",
        answer=Numbers([median, mean, upper], within=0.1, labels=["median", "mean", "upper end"]),
        mistakes=[
            ([median, median, upper], "The exponential of the forecast is the median. The mean lies above it."),
            ([median, np.exp(centre + se / 2), upper], "The correction is half the variance, so square the error."),
            (
                [median, mean, median + 1.96 * np.exp(se)],
                "Find the interval on the log scale first, then undo the log.",
            ),
        ],
        hints=["Quantiles pass through an increasing function. Means do not."],
        solution=[
            rf"The exponential carries over every quantile, so the median is $e^{{{centre}}} = {median:.1f}$.",
            rf"On the log scale the prediction interval reaches up to ${centre} + 1.96 \times {se} = "
            f"{tex(centre + 1.96 * se)}$. For the sales it reaches $e^{{{tex(centre + 1.96 * se)}}} = {upper:.1f}$.",
            rf"A lognormal has the mean $e^{{m + \sigma^2/2}} = e^{{{centre} + {se}^2/2}} = {mean:.1f}$, which is "
            f"{mean / median - 1:.0%} above the median.",
        ],
    )


@exercise("Far ahead", Choice)
def forecast_far_ahead(draw: Draws) -> Problem:
    phi, drift = draw.uniform(0.3, 0.8), draw.uniform(0.2, 0.9)
    fates = [
        "The forecast tends to a constant, and the limits to a fixed width.",
        "The forecast tends to a constant, and the limits widen for ever.",
        "The forecast tends to a sloping line, and the limits to a fixed width.",
        "The forecast tends to a sloping line, and the limits widen for ever.",
    ]
    sloping, summed = draw.integer(0, 1), draw.integer(0, 1)
    series = f"(X_t - {drift}t)" if sloping else "X_t"
    slope = f"has the line ${drift}t$ in it" if sloping else "has no trend"
    reasons = [
        f"The model {slope}, and the forecast of the rest levels off, since the powers of {phi} die away.",
        r"The factor $1 - B$ makes the $\psi$ weights tend to a constant that is not zero, so their squares have no "
        "finite sum, and the prediction interval widens for ever."
        if summed
        else r"With no factor $1 - B$, the $\psi$ weights die away, and their squares have a finite sum. "
        "So the prediction interval tends to a fixed width.",
    ]
    right = 2 * sloping + summed
    return Problem(
        question=f"What happens far ahead under this model? $$(1 - {phi}B){'(1 - B)' * summed}{series} = Z_t$$",
        answer=Choice(fates, fates[right]),
        mistakes=[
            (fates[right ^ 1], r"The forecast is right. For the interval, ask whether the $\psi$ weights die away."),
            (fates[right ^ 2], "The interval is right. For the forecast, look for a term in $t$."),
        ],
        hints=["A trend decides where the forecast goes. A unit root decides what the prediction interval does."],
        solution=reasons,
    )


def _scaled_error(errors: Vector, reference: Vector) -> float:
    return float(np.abs(errors).mean() / np.abs(reference).mean())


@exercise("A score without units", Function)
def forecast_scaled_error(draw: Draws) -> Problem:
    def mase(past: Vector, actual: Vector, forecast: Vector) -> float:
        return _scaled_error(actual - forecast, np.diff(past))

    inputs = [tuple((20 + draw.noise(size, 3)).round() for size in (n, h, h)) for n, h in ((4, 2), (12, 4), (30, 6))]
    example = ", ".join(f"np.array({part.astype(int).tolist()})" for part in inputs[0])
    return Problem(
        question="Write `mase(past, actual, forecast)` for a series with no season. The three are NumPy arrays: the "
        "values up to the origin, those that followed, and their forecasts. "
        f"For instance, `mase({example})` is {mase(*inputs[0]):.4g}.",
        answer=Function(mase, inputs),
        mistakes=[
            (lambda past, actual, forecast: np.abs(actual - forecast).mean(), "That is the MAE. Now scale it."),
            (lambda past, actual, forecast: _scaled_error(actual - forecast, past), "Scale by the changes of `past`."),
        ],
        hints=["The naive forecast's errors in the past are `np.diff(past)`."],
        solution=[
            f"In the example the forecasts' mean absolute error is {np.abs(inputs[0][1] - inputs[0][2]).mean():.4g}. "
            "The naive forecast's errors in the past are its changes, whose mean size is "
            f"{np.abs(np.diff(inputs[0][0])).mean():.4g}.",
            "Divide the first by the second."
            + code("""
                def mase(past, actual, forecast):
                    return np.abs(actual - forecast).mean() / np.abs(np.diff(past)).mean()

                ex.check(mase)
            """),
        ],
    )


@exercise("Next summer, from a trend", Numbers)
def forecast_from_cosine_trend(draw: Draws) -> Problem:
    year, month = draw.integer(1928, 1938), draw.integer(6, 8)
    x = ts.datasets.load("nottingham").loc[: f"{year}-12"]
    fit, name = ts.fit_trend(x, degree=0, harmonics=1), {6: "June", 7: "July", 8: "August"}[month]
    forecasts = fit.forecast(month + 12).mean.to_numpy()
    value = forecasts[month - 1]
    angles = np.pi * (np.arange(len(x)) + 1) / 6
    # Over whole years the constant, the cosine and the sine are orthogonal.
    level, a, b = (round(float(np.mean(x * wave)), 3) for wave in (1, 2 * np.cos(angles), 2 * np.sin(angles)))
    trend = signed_sum([(level, ""), (a, r"\cos(2\pi m/12)"), (b, r"\sin(2\pi m/12)")], "{:.3f}".format)
    return Problem(
        question=f"`ex.data` holds monthly temperatures at Nottingham to December {year}. Fit a constant plus one "
        f"yearly cosine wave, with white noise errors. Forecast {name} {year + 1} and {name} {year + 2}.",
        data=x,
        answer=Numbers([value, forecasts[-1]], within=0.02, labels=[f"{name} {year + k}" for k in (1, 2)]),
        output=lambda: [f"Least squares gives this trend, where $m$ is the month, from 1 for January. $${trend}$$"],
        mistakes=[
            ([forecasts[month]] * 2, f"That is a month late. {name} is {month} steps ahead, at position {month - 1}."),
            (
                ts.fit_trend(x, harmonics=1).forecast(month + 12).mean.iloc[[month - 1, -1]],
                "Leave out the linear trend.",
            ),
        ],
        hints=["`ts.fit_trend` takes `degree=0` and `harmonics=1`."],
        solution=[
            "A cosine wave of any phase is a cosine plus a sine, so regress on those two and a constant. With $m$ the "
            f"month, from 1 for January, the trend is $${trend}.$$",
            f"{name} has $m = {month}$, where the cosine is ${tex(np.cos(angles[month - 1]).round(4))}$ and the sine "
            f"is ${tex(np.sin(angles[month - 1]).round(4))}$. That gives "
            f"{level + a * np.cos(angles[month - 1]) + b * np.sin(angles[month - 1]):.2f}.",
            code(
                "fit = ts.fit_trend(ex.data, degree=0, harmonics=1)",
                f"ex.check(fit.forecast({month + 12}).mean.iloc[[{month - 1}, -1]])",
            ),
            "The two are equal. White noise cannot be forecast, so the forecast is the trend, which repeats each year.",
        ],
    )


@exercise("Does the model earn its keep?", Numbers)
def forecast_against_naive(draw: Draws) -> Problem:
    initial, h = draw.integer(55, 75), draw.integer(2, 4)
    x: pd.Series = ts.datasets.load("earthquakes")
    scores = ts.rolling_origin(x, ts.fit_ar, order=1, steps=h, initial=initial, refit_every=None).to_frame()
    ours, naive = scores.xs(h, level="horizon")["mae"]
    origins = len(x) - h - initial + 1
    call = f"ts.rolling_origin(ex.data, ts.fit_ar, order=1, steps={h}, initial={initial}, refit_every=None)"
    return Problem(
        question=f"`ex.data` counts the world's large earthquakes in each year. Fit an AR(1) with `ts.fit_ar` to the "
        f"first {initial} years, and never refit it. From that origin and every later one, forecast {h} years ahead. "
        "Give the mean absolute error of those forecasts, and then that of the naive forecast.",
        data=x,
        answer=Numbers([ours, naive], within=0.01, labels=["AR(1)", "naive"]),
        output=lambda: [
            f"The series has {len(x)} values. These totals are over every origin whose forecast can be checked.",
            Table(
                ["method", "horizon", "sum of absolute errors", "sum of squared errors"],
                [
                    [*map(str, key), f"{mae * count:.2f}", f"{rmse**2 * count:.1f}"]
                    for key, count, mae, rmse in scores[["count", "mae", "rmse"]].itertuples()
                ],
            ),
        ],
        mistakes=[
            (scores.xs(1, level="horizon")["mae"], f"Those are one year ahead. Read the rows for horizon {h}."),
            (scores.xs(h, level="horizon")["rmse"], "Those are root mean squared errors."),
        ],
        hints=["`ts.rolling_origin` takes `initial=`, `steps=` and `refit_every=None`."],
        solution=[
            f"The origins run from value {initial} to value {len(x) - h}, the last whose forecast {h} years ahead can "
            f"be checked. That makes {origins} forecasts. Score both methods on the same ones, at this horizon alone.",
            f"The mean absolute errors are ${ours * origins:.2f}/{origins} = {ours:.2f}$ for the model, and "
            f"${naive * origins:.0f}/{origins} = {naive:.2f}$ for the naive forecast.",
            code(f"result = {call}", f'ex.check(result.to_frame().xs({h}, level="horizon")["mae"])'),
            f"The model does {'better' if ours < naive else 'worse'} than the naive forecast. It pulls each forecast "
            f"towards {x.iloc[:initial].mean():.1f}, the mean of the first years, and the later years averaged "
            f"{x.iloc[initial:].mean():.1f}. A model that is never refitted cannot learn that the level has moved.",
        ],
    )


@exercise("The error variance of exponential smoothing", Formula)
def ima_error_variance_formula(draw: Draws) -> Problem:
    return Problem(
        question=r"Let $X_t = X_{t-1} + Z_t + \theta Z_{t-1}$, where $|\theta| < 1$ and the independent shocks have "
        r"variance $\sigma^2$. Derive the variance of the error of the best forecast $h$ steps ahead.",
        answer=Formula("sigma^2 (1 + (h - 1)(1 + theta)^2)", theta=(-0.9, 0.9), sigma=(0.5, 3), h=range(1, 10)),
        mistakes=[
            (
                "sigma^2 (1 + h (1 + theta)^2)",
                r"The sum stops at $\psi_{h-1}$. One step ahead, the variance is $\sigma^2$.",
            ),
            ("sigma^2 h (1 + theta)^2", r"The latest shock has the weight $\psi_0 = 1$, and not $1 + \theta$."),
            (
                "sigma^2 (1 + (h - 1)(1 + theta^2))",
                r"A shock's two appearances add before they are squared: $\psi_j = 1 + \theta$.",
            ),
            ("sigma^2 (1 + (h - 1)(1 - theta)^2)", r"That has the sign of $\theta$ reversed."),
        ],
        hints=[r"Write $X_{n+h}$ as $X_n$ plus $h$ differences, and collect the terms in each future shock."],
        solution=[
            r"Adding up $h$ differences gives $$X_{n+h} = X_n + \theta Z_n + (1 + \theta)(Z_{n+1} + \dots + Z_{n+h-1}) "
            "+ Z_{n+h}.$$",
            r"The first two terms are known, and make the forecast. The rest is the error.",
            r"It has $h - 1$ shocks with the weight $1 + \theta$, and one with the weight 1. They are independent, so "
            r"their variances add.",
        ],
    )


@exercise("When forecast errors are uncorrelated", Proof)
def forecast_errors_uncorrelated_proof(draw: Draws) -> Problem:
    return Problem(
        question="Let $e_n(h)$ be the error of the best forecast of an ARIMA process, $h$ steps ahead from the origin "
        r"$n$. Prove that $e_n(h)$ and $e_{n+k}(h)$ are uncorrelated if $k \ge h$.",
        answer=Proof(
            [
                r"From any origin $m$, the error is $e_m(h) = \sum_{j=0}^{h-1} \psi_j Z_{m+h-j}$.",
                r"So the latest shock in $e_n(h)$ is $Z_{n+h}$, and the earliest in $e_{n+k}(h)$ is $Z_{n+k+1}$.",
                r"Since $k \ge h$, we have $n + k + 1 > n + h$.",
                "Hence no shock appears in both errors.",
                "Shocks at different times are uncorrelated.",
                "So every term in the expansion of the covariance of the two errors is zero.",
            ],
            needs={3: [], 4: [2, 3], 5: [], 6: [4, 5]},
            false=[
                (
                    "At any horizon, the errors of the best forecasts from successive origins are white noise.",
                    "That holds one step ahead. But $e_n(2)$ and $e_{n+1}(2)$ share $Z_{n+2}$, and have covariance "
                    r"$\psi_1\sigma^2$.",
                ),
                (
                    r"The weights $\psi_j$ are zero for $j \ge h$.",
                    r"A random walk has $\psi_j = 1$ for every $j$. The sum stops because the forecast allows for "
                    "earlier shocks.",
                ),
            ],
        ),
        hints=["Which shocks is each error made of?"],
        solution=[r"Each error is made of the $h$ shocks after its origin, so the errors form an MA($h - 1$)."],
    )


@exercise("Forecasting a total", Written)
def forecast_total_problem(draw: Draws) -> Problem:
    return Problem(
        question=r"Weekly demand follows $X_t - \mu = \phi(X_{t-1} - \mu) + Z_t$, where $|\phi| < 1$ and the shocks "
        r"are independent $N(0, \sigma^2)$. The parameters are known, and so is the demand up to week $n$.",
        answer=Written(
            [
                Part(
                    r"Show that $X_{n+h} - \mu = \phi^h (X_n - \mu) + \sum_{j=0}^{h-1} \phi^j Z_{n+h-j}$, and deduce "
                    "the minimum mean squared error forecast.",
                    model=r"For $h = 1$ this is the model. If it holds for $h$, multiply by $\phi$ and add "
                    "$Z_{n+h+1}$, which gives it for $h + 1$. The best forecast is the conditional expectation. The "
                    r"shocks after week $n$ are independent of the past and have mean zero, so $$\hat X_n(h) = \mu + "
                    r"\phi^h (X_n - \mu).$$",
                    scheme=[
                        (2, "Proves the expansion, by induction or by substitution."),
                        (1, "Says that the best forecast is the conditional expectation."),
                        (1, "Removes the future shocks, with a reason."),
                    ],
                ),
                Part(
                    "Derive the variance of the forecast error, in closed form. What becomes of the forecast and of "
                    r"that variance as $h \to \infty$?",
                    model=r"The error is the sum of future shocks, whose variances add to a geometric series: "
                    r"$$\sigma_h^2 = \sigma^2 \sum_{j=0}^{h-1} \phi^{2j} = "
                    r"\sigma^2\,\frac{1 - \phi^{2h}}{1 - \phi^2}.$$ The forecast tends to $\mu$, and the variance to "
                    r"$\sigma^2/(1 - \phi^2) = \gamma(0)$. Far ahead, the present tells us nothing.",
                    scheme=[(2, "Sums the series."), (1, "Gives both limits.")],
                ),
                Part(
                    "Find the covariance of the errors $e_n(1)$ and $e_n(2)$, and the error variance of the forecast "
                    "of the total $X_{n+1} + X_{n+2}$.",
                    model=r"$e_n(1) = Z_{n+1}$ and $e_n(2) = Z_{n+2} + \phi Z_{n+1}$ share one shock, so their "
                    r"covariance is $\phi\sigma^2$. The forecast of the total is the total of the forecasts. Its error "
                    r"is $(1 + \phi) Z_{n+1} + Z_{n+2}$, with variance $\sigma^2\{(1 + \phi)^2 + 1\}$.",
                    scheme=[
                        (1, "Writes both errors in terms of shocks."),
                        (1, "Finds the covariance."),
                        (2, "Finds the variance."),
                    ],
                ),
                Part(
                    r"Take $\mu = 50$, $\phi = 0.6$, $\sigma = 5$ and $X_n = 60$. Give a 95% prediction interval for "
                    "the total of the next two weeks. What would you get if you wrongly took the two errors as "
                    "independent?",
                    model=[
                        "The forecasts are $50 + 6 = 56$ and $50 + 3.6 = 53.6$, which total 109.6. The error variance "
                        r"is $25\,(1.6^2 + 1) = 89$, so the interval is $109.6 \pm 1.96\sqrt{89} = 109.6 \pm 18.5$. "
                        r"Independent errors would give $25 + 34 = 59$, and $\pm 15.1$, which is too narrow.",
                        code(
                            "weeks = ts.ARMA([0.6], mean=50, sigma2=25).forecast([60], 2)",
                            "total = ts.ARIMA([0.6], d=1, drift=50, sigma2=25).forecast([-60, 0], 2)",
                            "assert np.allclose([total.mean.iloc[1], total.se.iloc[1] ** 2], [109.6, 89])",
                            "assert np.allclose(weeks.se**2, [25, 34])",
                        ),
                    ],
                    scheme=[(1, "Forecasts the total."), (2, "Finds the interval."), (1, "Finds the narrower one.")],
                ),
            ]
        ),
        hints=["Write every error as a sum of the shocks after week $n$."],
    )


@exercise("Forecast from the output", Written)
def forecast_from_output_problem(draw: Draws) -> Problem:
    nile = ts.datasets.load("nile")
    fit = ts.fit_arima(nile, (0, 1, 1))
    theta, sigma2 = round(fit.params["ma1"], 2), round(round(fit.params["sigma2"], -2))
    last, predicted, alpha = round(nile.iloc[-1]), round(fit.fitted.iloc[-1]), round(1 + theta, 2)
    ahead, far = last + theta * (last - predicted), sigma2 * (1 + 9 * alpha**2)
    return Problem(
        question=[
            "An ARIMA(0, 1, 1) with no drift was fitted to the yearly flow of the Nile up to 1970. The flow in 1970 "
            f"was {last}, and the model had forecast {predicted}.",
            Table(["", "estimate"], [["ma1", f"{theta}"], ["sigma2", f"{sigma2}"]]),
        ],
        answer=Written(
            [
                Part(
                    "Write down the fitted model, and forecast the flow in 1971 and in 1980.",
                    model=rf"The model is $X_t = X_{{t-1}} + Z_t - {-theta}Z_{{t-1}}$, with $\sigma^2 = {sigma2}$. The "
                    rf"last shock is ${last} - {predicted} = {last - predicted}$, so $$\hat X_n(1) = {last} - {-theta} "
                    rf"\times ({last - predicted}) = {ahead:.1f}.$$ After that both shocks lie in the future, so $\hat "
                    rf"X_n(h) = \hat X_n(h - 1)$. The forecast for 1980 is {ahead:.1f} too.",
                    scheme=[
                        (1, "Writes the equation."),
                        (1, "Recovers the last shock."),
                        (1, "Forecasts 1971."),
                        (1, "Shows that later forecasts are the same."),
                    ],
                ),
                Part(
                    "Give 95% prediction intervals for those two years, and state what they assume.",
                    model=rf"The weights are $\psi_j = 1 + \theta = {alpha}$ for $j \ge 1$. For 1971 the interval is "
                    rf"${ahead:.0f} \pm 1.96\sqrt{{{sigma2}}} = {ahead:.0f} \pm {1.96 * sigma2**0.5:.0f}$. For 1980, "
                    rf"$h = 10$, and the variance is ${sigma2}\,(1 + 9 \times {alpha}^2) = {far:.0f}$, which gives "
                    rf"${ahead:.0f} \pm {1.96 * far**0.5:.0f}$. They assume independent normal shocks, known "
                    "parameters, and a model that is right and stays so.",
                    scheme=[
                        (1, "Finds the weights."),
                        (1, "The interval for 1971."),
                        (2, "That for 1980."),
                        (1, "States the assumptions."),
                    ],
                ),
                Part(
                    "Suppose that the flow in 1971 turns out to be 1,000. Update the forecast for 1980, and name the "
                    "forecasting rule that this amounts to.",
                    model=f"The new shock is $1000 - {ahead:.1f} = {1000 - ahead:.1f}$, and the forecast moves by "
                    rf"$\psi_9$ times that, to ${ahead:.1f} + {alpha} \times {1000 - ahead:.1f} = "
                    f"{ahead + alpha * (1000 - ahead):.1f}$. It is {alpha} of the new value plus {-theta} of the old "
                    rf"forecast, which is simple exponential smoothing with $\alpha = {alpha}$.",
                    scheme=[(2, "Updates the forecast."), (1, r"Names exponential smoothing, with its $\alpha$.")],
                ),
                Part(
                    "A report says: (i) the forecast is flat, so the model expects a steady flow; (ii) there is a 95% "
                    "chance that all ten years to 1980 stay within their intervals; (iii) the residuals are smaller "
                    "than the naive forecast's errors, which proves that the model forecasts better. Criticize each "
                    "claim.",
                    model=[
                        "(i) The forecast is the mean of all possible futures. It is flat because rises and falls are "
                        "equally likely, but each year will still bring a shock with standard deviation "
                        f"{sigma2**0.5:.0f}.",
                        "(ii) Each interval has a 95% chance for its own year. The chance that all ten hold is much "
                        "less. It would be $0.95^{10} = 0.60$ for independent errors, and is somewhat more as these "
                        "share shocks.",
                        r"(iii) The naive forecast is this model with $\theta = 0$, and $\theta$ was chosen to make "
                        "these very residuals small, so the model was all but bound to win. Compare them on values "
                        "that the fit has not seen, by a rolling origin.",
                    ],
                    scheme=[
                        (1, "Tells a mean from a path."),
                        (1, "Says that each interval is for one year."),
                        (2, "Says that residuals flatter the model, and proposes a test out of sample."),
                    ],
                ),
            ]
        ),
        hints=[
            "The last shock is the last value less its forecast.",
            r"Every $\psi$ weight after the first is $1 + \theta$.",
        ],
    )
