"""Chapter 14: regression with correlated errors, and long memory."""

import numpy as np
import pandas as pd

import tslab as ts
from tslab.arrays import Vector
from tslab.display.numbers import bracketed, tex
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


@exercise("An honest t ratio", Number)
def honest_t_ratio(draw: Draws) -> Problem:
    a, phi, t = draw.uniform(0.6, 0.9), draw.uniform(0.6, 0.9), draw.uniform(2.5, 4)
    factor = (1 + a * phi) / (1 - a * phi)
    return Problem(
        question=f"Least squares on a long series gives a slope with $t = {t}$. The regressor is an AR(1) with "
        f"coefficient {a}, and the errors are an AR(1) with coefficient {phi}, independent of it. What would $t$ be "
        "with the right standard error?",
        answer=Number(t / np.sqrt(factor), within=0.01),
        mistakes=[
            (t / factor, "That factor multiplies the variance. The standard error grows by its square root."),
            (t * np.sqrt(factor), "The standard error grows, so $t$ shrinks."),
            (
                t / np.sqrt((1 + phi) / (1 - phi)),
                "That is the factor for a mean. A slope's involves the regressor too.",
            ),
        ],
        hints=[r"The variance is multiplied by $\sum_k \rho_u(k)\,\rho_N(k)$, over all whole $k$."],
        solution=[
            rf"The two ACFs are ${a}^k$ and ${phi}^k$. Their products are the powers of "
            rf"$a\phi = {a} \times {phi} = {tex(a * phi)}$.",
            r"By (14.3), the true variance of the slope is the reported one times "
            rf"$$\frac{{1 + a\phi}}{{1 - a\phi}} = \frac{{{tex(1 + a * phi)}}}{{{tex(1 - a * phi)}}} = "
            rf"{tex(factor)}.$$",
            rf"The standard error is therefore $\sqrt{{{tex(factor)}}} = {tex(factor**0.5)}$ times as large. The "
            rf"estimate is unchanged, so $t = {t}/{tex(factor**0.5)} = {tex(t / factor**0.5)}$.",
            f"That is {'above' if t / factor**0.5 > 1.96 else 'below'} 1.96, so the slope is "
            f"{'still' if t / factor**0.5 > 1.96 else 'no longer'} significant at 5%.",
        ],
    )


@exercise("Forecasting a regression", Number)
def forecast_with_ar_errors(draw: Draws) -> Problem:
    intercept, slope, phi = draw.integer(10, 30), draw.integer(2, 5), draw.uniform(0.5, 0.9)
    now, later, error = draw.integer(3, 6), draw.integer(7, 10), draw.sign() * draw.integer(3, 8)
    line, value = intercept + slope * later, intercept + slope * now + error
    return Problem(
        question=f"Let $X_t = {intercept} + {slope}u_t + N_t$, where $N_t = {phi}N_{{t-1}} + Z_t$. You have seen "
        f"$u_n = {now}$ and $X_n = {value}$, and know that $u_{{n+2}} = {later}$. Forecast $X_{{n+2}}$.",
        answer=Number(line + phi**2 * error, within=0.01),
        mistakes=[
            (line, "That is the regression line alone. Today's error has not died away yet."),
            (line + phi * error, r"Two steps ahead, the error has shrunk by $\phi$ twice."),
            (line + phi**2 * value, "It is the error $N_t$ that follows the AR(1), and not $X_t$."),
        ],
        hints=["Find $N_n$ first."],
        solution=[
            rf"Today's error is $N_n = {value} - {intercept} - {slope} \times {now} = {error}$.",
            rf"The errors are an AR(1), so $\hat N_n(2) = \phi^2 N_n = {phi}^2 \times {bracketed(error)} = "
            f"{tex(phi**2 * error)}$.",
            rf"At $u = {later}$ the line is at ${intercept} + {slope} \times {later} = {line}$.",
            rf"The forecast is their sum, ${line} + {bracketed(phi**2 * error)} = {tex(line + phi**2 * error)}$.",
        ],
    )


@exercise("A fraction of a difference", Numbers)
def fractional_binomial_weights(draw: Draws) -> Problem:
    d = draw.uniform(0.15, 0.45, 2)
    weights = ts.ARFIMA(d=d).pi(3)[1:]
    return Problem(
        question=rf"Write $(1 - B)^{{{d}}} = 1 + \pi_1 B + \pi_2 B^2 + \pi_3 B^3 + \cdots$. Find $\pi_1$, $\pi_2$ "
        r"and $\pi_3$.",
        answer=Numbers(weights, within=0.001, labels=[r"$\pi_1$", r"$\pi_2$", r"$\pi_3$"]),
        mistakes=[
            (ts.ARFIMA(d=d).psi(3)[1:], "Those belong to $(1 - B)^{-d}$, which sums where this differences."),
            (weights * [-1, 1, -1], "Those belong to $(1 + B)^d$. The odd powers of $-B$ carry a minus sign."),
            (-weights, "Check the signs. As in $1 - B$, the past is subtracted."),
        ],
        hints=[r"$\pi_j = \pi_{j-1}\,(j - 1 - d)/j$."],
        solution=[
            rf"Use $\pi_j = \pi_{{j-1}}\,(j - 1 - d)/j$, from $\pi_0 = 1$. The first step gives $\pi_1 = -d = -{d}$.",
            rf"$\pi_2 = \pi_1 (1 - d)/2 = -{d} \times {tex(1 - d)}/2 = {tex(weights[1])}$.",
            rf"$\pi_3 = \pi_2 (2 - d)/3 = {tex(weights[1])} \times {tex(2 - d)}/3 = {tex(weights[2])}$.",
            [
                "They are what the filter makes of a single 1:",
                code(f"ex.check(ts.fractional_diff([1, 0, 0, 0], {d})[1:])"),
            ],
        ],
    )


@exercise("From one correlation to the rest", Numbers)
def memory_from_first_lag(draw: Draws) -> Problem:
    rho = draw.uniform(0.3, 0.8, 2)
    d = rho / (1 + rho)
    second = rho * (1 + d) / (2 - d)
    return Problem(
        question=rf"Fractional noise has $\rho(1) = {rho}$. Find $d$, and then $\rho(2)$.",
        answer=Numbers([d, second], within=0.003, labels=["$d$", r"$\rho(2)$"]),
        mistakes=[
            ([d, rho**2], r"$d$ is right. But $\rho(2) = \rho(1)^2$ is the rule of an AR(1), which forgets faster."),
            ([d, (1 + d) / (2 - d)], r"$d$ is right. The second number is the ratio $\rho(2)/\rho(1)$."),
        ],
        hints=[r"$\rho(k) = \rho(k-1)\,(k - 1 + d)/(k - d)$. Put $k = 1$, and solve for $d$."],
        solution=[
            r"At $k = 1$, (14.9) says that $\rho(1) = d/(1 - d)$. Solving for $d$, "
            rf"$$d = \frac{{\rho(1)}}{{1 + \rho(1)}} = \frac{{{rho}}}{{{tex(1 + rho)}}} = {tex(d)}.$$",
            rf"At $k = 2$ it gives $$\rho(2) = \rho(1)\,\frac{{1 + d}}{{2 - d}} = {rho} \times "
            rf"\frac{{{tex(1 + d)}}}{{{tex(2 - d)}}} = {tex(second)}.$$",
            rf"An AR(1) with the same $\rho(1)$ would have only ${rho}^2 = {tex(rho**2)}$.",
        ],
    )


@exercise("The price of precision", Number)
def record_length_for_precision(draw: Draws) -> Problem:
    d, gain = draw.pick([0.1, 0.2, 0.25, 0.3, 0.4]), draw.integer(2, 4)
    times = gain ** (2 / (1 - 2 * d))
    return Problem(
        question=f"A long record has long memory, with $d = {d}$. How many times as long must it be, for the standard "
        f"error of its mean to be {gain} times smaller?",
        answer=Number(times, within=0.5),
        mistakes=[
            (gain**2, "That holds for short memory, where the variance falls like $1/n$."),
            (times**0.5, "It is the variance that falls like $n^{2d-1}$. The standard error is its square root."),
        ],
        hints=["The variance of the mean is proportional to $n^{2d-1}$."],
        solution=[
            "By (14.10) the variance is proportional to $n^{2d-1}$, so the standard error is proportional to "
            f"$n^{{d - 1/2}} = n^{{{tex(d - 0.5)}}}$.",
            f"A record $m$ times as long divides it by $m^{{{tex(0.5 - d)}}}$, and we want that to be {gain}.",
            f"So $m = {gain}^{{1/{tex(0.5 - d)}}} = {tex(times, 7)}$. With short memory, {gain**2} would do.",
        ],
    )


@exercise("What kind of memory?", Choice)
def kind_of_memory(draw: Draws) -> Problem:
    whole, fraction = draw.integer(0, 1), draw.sign() * draw.uniform(0.1, 0.4)
    d = round(whole + fraction, 1)
    facts = ["$X_t$ is stationary.", "$X_t$ is stationary, with long memory.", r"$\nabla X_t$ is stationary."]
    facts += [r"$\nabla X_t$ is stationary, with long memory.", "The effect of a shock on $X_t$ dies away."]
    truths = [d < 0.5, 0 < d < 0.5, True, d > 1, d < 1]
    rules = [
        "Stationarity needs $d < 1/2$.",
        "Stationary long memory needs $0 < d < 1/2$.",
        "The differences have $d - 1$ in place of $d$, and that is below $1/2$.",
        "The differences have long memory if $0 < d - 1 < 1/2$.",
        r"The $\psi$ weights behave like $j^{d-1}$, so they die away if $d < 1$.",
    ]
    return Problem(
        question=f"Let $(1 - B)^{{{d}}} X_t = Z_t$. Which of these are true?",
        answer=Choice(facts, [fact for fact, true in zip(facts, truths, strict=True) if true]),
        mistakes=list(zip(facts, rules, strict=True)),
        hints=["Differencing lowers $d$ by 1."],
        solution=[
            f"{rule} So this is **{str(true).lower()}**: {fact}"
            for rule, true, fact in zip(rules, truths, facts, strict=True)
        ],
    )


def _filtered(x: Vector, d: float) -> Vector:
    return np.convolve(x, ts.ARFIMA(d=d).pi(len(x)))[: len(x)]


@exercise("Write the filter", Function)
def fractional_filter_by_hand(draw: Draws) -> Problem:
    def frac_diff(x: Vector, d: float) -> Vector:
        return _filtered(x, d)

    d, x = draw.uniform(0.2, 0.4), np.array([draw.integer(1, 9) for _ in range(3)], float)
    return Problem(
        question="Write `frac_diff(x, d)`, to apply $(1 - B)^d$ to a NumPy array without using tslab. Values before "
        f"the first count as zero, and the result is as long as `x`. For {x.tolist()} and $d = {d}$ it is "
        f"{frac_diff(x, d).round(3).tolist()}.",
        answer=Function(frac_diff, [(x, d), (draw.noise(8), -d), (draw.noise(30), 0.45)]),
        mistakes=[
            (lambda x, d: _filtered(x, -d), "That is $(1 - B)^{-d}$. The weight at lag 1 should be $-d$."),
            (lambda x, d: _filtered(x - x.mean(), d), "Leave the mean in: whoever calls the function can remove it."),
        ],
        hints=[r"Build the weights from $\pi_j = \pi_{j-1}\,(j - 1 - d)/j$.", "`np.convolve` applies them."],
        solution=[
            "The weights are a running product. The convolution runs on past the end of the series, so cut it."
            + code("""
                def frac_diff(x, d):
                    j = np.arange(1, len(x))
                    weights = np.r_[1, np.cumprod((j - 1 - d) / j)]
                    return np.convolve(x, weights)[: len(x)]

                ex.check(frac_diff)
            """)
        ],
    )


@exercise("A slope with its true error", FittedModel)
def slope_with_ar_errors(draw: Draws) -> Problem:
    phi, slope = draw.uniform(0.6, 0.8), draw.uniform(1, 2)
    price = 10 + draw.arma(150, [0.8])
    data = pd.DataFrame({"sales": 60 - slope * price + draw.arma(150, [phi], sd=2), "price": price}).round(2)

    def fit(p: int, q: int) -> "ts.ARIMAFit":
        return ts.fit_arima(data["sales"], (p, 0, q), exog=data[["price"]])

    right, plain = fit(1, 0), fit(0, 0)
    return Problem(
        question="`ex.data` has 150 weeks of `sales` and `price`. Regress sales on price, and look at the ACF and PACF "
        "of the residuals. Then fit the regression again, with the error model that they suggest.",
        data=data,
        answer=FittedModel(right),
        mistakes=[
            (plain, "That takes the errors for white noise. Look at the ACF of its residuals."),
            (lambda: fit(0, 1), "The residuals' ACF tails off, where that of an MA(1) would stop after lag 1."),
            (lambda: ts.fit_arima(data["sales"], (1, 0, 0)), "The price is missing. Give it as `exog=`."),
        ],
        hints=['Start with `ts.fit_arima(ex.data["sales"], (0, 0, 0), exog=ex.data[["price"]])`.'],
        solution=[
            [
                "Least squares is unbiased whatever the errors are, so its residuals show what they are like.",
                code(
                    'plain = ts.fit_arima(ex.data["sales"], (0, 0, 0), exog=ex.data[["price"]])',
                    "ts.acf(plain.residuals, 12), ts.pacf(plain.residuals, 12)",
                ),
            ],
            [
                f"Their ACF starts at {ts.acf(plain.residuals, 1)[1]:.2f} and tails off, and their PACF has one large "
                "value. That suggests an AR(1). Fit it together with the regression.",
                code('fit = ts.fit_arima(ex.data["sales"], (1, 0, 0), exog=ex.data[["price"]])', "ex.check(fit)"),
            ],
            f"The slope is ${right.params['price']:.2f}$ with standard error {right.se['price']:.2f}. Plain least "
            f"squares gave ${plain.params['price']:.2f}$ and claimed {plain.se['price']:.2f}. The truth is ${-slope}$.",
        ],
    )


@exercise("The memory of earthquakes", Numbers)
def earthquake_memory(draw: Draws) -> Problem:
    years = draw.integer(85, 107)
    x = ts.datasets.load("earthquakes").iloc[-years:]
    fit, plain = ts.fit_arfima(x), float(x.std() / np.sqrt(years))
    d, se = fit.params["d"], fit.se["mean"]
    return Problem(
        question=f"`ex.data` counts the world's large earthquakes in each of {years} years. Fit fractional noise by "
        "exact maximum likelihood. Give the estimate of $d$, and the standard error of the mean.",
        data=x,
        answer=Numbers([d, se], within=0.01, labels=["$d$", "standard error"]),
        mistakes=[
            ([d, plain], r"$d$ is right. But $s/\sqrt{n}$ is the error of a mean of uncorrelated values."),
            ([d, fit.se["d"]], "The second number is the standard error of $d$. Give that of the mean."),
        ],
        hints=["`ts.fit_arfima(x)` has `.params` and `.se`."],
        solution=[
            "Look at the ACF first. It stays positive for many lags, as it should if $d > 0$. Fractional noise is the "
            "ARFIMA model with no AR or MA terms, which is the default.",
            code("fit = ts.fit_arfima(ex.data)", 'ex.check([fit.params["d"], fit.se["mean"]])'),
            rf"The row for $d$ has the estimate {d:.3f}, and the row for the mean has the standard error {se:.2f}. "
            rf"Uncorrelated values would give $s/\sqrt{{n}} = {x.std():.2f}/\sqrt{{{years}}} = {plain:.2f}$.",
            rf"The error is {se / plain:.1f} times $s/\sqrt{{n}}$. Hold the model lightly, though: so short a record "
            "cannot tell long memory from an ARMA(1, 1), or from a rate that shifts now and then.",
        ],
    )


@exercise("A slope with moving-average errors", Formula)
def slope_variance_factor_formula(draw: Draws) -> Problem:
    return Problem(
        question=r"In a long regression, the regressor has the sample ACF $a^k$, and the errors are the MA(1) "
        r"$N_t = Z_t + \theta Z_{t-1}$, independent of it. The usual variance of the least-squares slope is "
        r"$\gamma_N(0)/S$. By what factor must it be multiplied?",
        answer=Formula("1 + (2 a theta)/(1 + theta^2)", a=(-1, 1), theta=(-1, 1)),
        mistakes=[
            ("1 + (a theta)/(1 + theta^2)", "Each lag counts twice, once on each side of the diagonal."),
            ("1 + 2 a theta", r"The errors' first autocorrelation is not $\theta$. Divide by their variance."),
            ("(1 + a theta)/(1 - a theta)", "That is for AR(1) errors. The ACF of an MA(1) stops after lag 1."),
            ("1 + (2 theta)/(1 + theta^2)", "That is the factor for a mean. A slope's involves the regressor too."),
        ],
        hints=["Use Theorem 14.1. How many terms of its sum are not zero?"],
        solution=[
            r"By (14.2) the factor is $1 + 2\sum_{k \ge 1} \hat\rho_u(k)\,\rho_N(k)$.",
            r"The errors have $\rho_N(1) = \theta/(1 + \theta^2)$, and $\rho_N(k) = 0$ after that. So only the term "
            r"with $k = 1$ is left, and in it $\hat\rho_u(1) = a$.",
            r"If $a$ and $\theta$ have opposite signs the factor is below 1, and the usual variance is too large.",
        ],
    )


@exercise("Correlations with no finite sum", Proof)
def fractional_noise_unsummable_proof(draw: Draws) -> Problem:
    return Problem(
        question=r"Fractional noise with $0 < d < 1/2$ has $\rho(k) = \rho(k - 1)\,(k - 1 + d)/(k - d)$ for $k \ge 1$. "
        r"From this alone, prove that $\sum_k \rho(k)$ is infinite.",
        answer=Proof(
            [
                r"Putting $k = 1$ in the recursion gives $\rho(1) = d/(1 - d)$, which is positive.",
                r"Since $d > 0$, the ratio $(k - 1 + d)/(k - d)$ is at least $(k - 1)/k$ for each $k \ge 2$.",
                r"Multiplying these bounds, $\rho(k) \ge \rho(1) \times \frac12 \times \frac23 \times \cdots \times "
                r"\frac{k - 1}{k}$, and every factor is positive.",
                r"The product telescopes, leaving $\rho(k) \ge \rho(1)/k$.",
                r"The harmonic series $\sum_k 1/k$ diverges.",
                r"By comparison, $\sum_k \rho(k)$ diverges.",
            ],
            needs={2: [], 3: [1, 2], 5: [], 6: [4, 5]},
            false=[
                (
                    r"Each ratio is below 1, so $\rho(k)$ falls at least as fast as some geometric sequence.",
                    "That needs the ratios to stay below a fixed number less than 1. These tend to 1.",
                ),
                (
                    r"The ratios tend to 1, so $\rho(k)$ does not tend to zero.",
                    r"The ratios of $1/k$ tend to 1 as well. Here $\rho(k)$ tends to zero like $k^{2d-1}$.",
                ),
            ],
        ),
        hints=[r"Compare $\rho(k)$ with a multiple of $1/k$, whose successive ratios are $(k - 1)/k$."],
        solution=["The correlations shrink more slowly than the terms of the harmonic series do."],
    )


@exercise("A trend with wandering errors", Written)
def trend_with_random_walk_errors_problem(draw: Draws) -> Problem:
    return Problem(
        question=r"Let $X_t = \beta_0 + \beta_1 t + N_t$ for $t = 1, \dots, n$, where $N_t = \phi N_{t-1} + Z_t$, and "
        r"$Z_t$ is white noise with variance $\sigma^2$. Take $\phi$ as known.",
        answer=Written(
            [
                Part(
                    r"For $|\phi| < 1$, show that $Y_t = X_t - \phi X_{t-1}$ follows a linear trend with white-noise "
                    "errors, and give its intercept and slope.",
                    model=r"Subtract $\phi$ times the equation at $t - 1$ from that at $t$: $$Y_t = (1 - \phi)\beta_0 "
                    r"+ \beta_1\,(t - \phi(t - 1)) + N_t - \phi N_{t-1}.$$ The last two terms make $Z_t$. So for "
                    r"$t \ge 2$ the intercept is $(1 - \phi)\beta_0 + \phi\beta_1$, and the slope is "
                    r"$(1 - \phi)\beta_1$.",
                    scheme=[(1, "Filters both sides, and finds the error $Z_t$."), (2, "Gives both coefficients.")],
                ),
                Part(
                    r"Derive the variance of the estimate of $\beta_1$ that least squares on $Y_t$ gives. You may use "
                    r"$\sum (t - \bar t)^2 = m(m^2 - 1)/12$ for $m$ successive times.",
                    model=r"There are $m = n - 1$ values of $Y_t$, with uncorrelated errors, so their slope has "
                    r"variance $12\sigma^2/(m(m^2 - 1))$, where $m^2 - 1 = n(n - 2)$. The estimate of $\beta_1$ is "
                    r"that slope divided by $1 - \phi$. So $$\operatorname{var}(\hat\beta_1) = "
                    r"\frac{12\sigma^2}{(1 - \phi)^2\,n(n - 1)(n - 2)}.$$",
                    scheme=[
                        (2, r"Uses $\sigma^2/S$, with $n - 1$ values."),
                        (2, r"Divides by $(1 - \phi)^2$, and reaches the result."),
                    ],
                ),
                Part(
                    r"Now let $\phi = 1$. Show that least squares on the differences gives "
                    r"$\hat\beta_1 = (X_n - X_1)/(n - 1)$, and find its variance. What becomes of $\beta_0$?",
                    model=r"The differences are $\nabla X_t = \beta_1 + Z_t$, so least squares takes their mean. Their "
                    r"sum telescopes to $X_n - X_1$, and there are $n - 1$ of them. They are uncorrelated, so the mean "
                    r"has variance $\sigma^2/(n - 1)$. The intercept has cancelled, and cannot be estimated: it "
                    "cannot be told from the place where the random walk began.",
                    scheme=[
                        (2, "Takes the mean of the differences, and telescopes it."),
                        (1, r"Finds the variance $\sigma^2/(n - 1)$."),
                        (1, r"Says that $\beta_0$ drops out."),
                    ],
                ),
                Part(
                    r"For $n = 101$ and $\sigma = 1$, find the standard error when $\phi = 0.5$ and when $\phi = 1$. "
                    "What does each gain from a record four times as long? Comment.",
                    model=r"With $\phi = 0.5$ the variance is $12/(0.25 \times 101 \times 100 \times 99)$, so the "
                    rf"standard error is ${tex(np.sqrt(48 / (101 * 100 * 99)), 2)}$. With $\phi = 1$ it is "
                    r"$1/\sqrt{100} = 0.1$. The first falls like $n^{-3/2}$, so the longer record divides it by about "
                    "8. The second falls like $n^{-1/2}$, and is only halved. Whether a trend is significant can "
                    "depend almost wholly on whether its errors have a unit root.",
                    scheme=[
                        (1, "Finds both standard errors."),
                        (1, "Finds the factors 8 and 2."),
                        (1, "Says that the verdict on a trend depends on the model for the errors."),
                    ],
                ),
            ]
        ),
        hints=[r"Apply $1 - \phi B$ to every term, and remember that it acts on $t$ too."],
    )


@exercise("Does the internet sell?", Written)
def spurious_regression_problem(draw: Draws) -> Problem:
    users, sales = ts.datasets.load("internet"), ts.datasets.load("sales")["sales"].iloc[:100]
    orders = {"A: white noise": (0, 0, 0), "B: ARIMA(0,1,0)": (0, 1, 0), "C: ARIMA(1,1,1)": (1, 1, 1)}
    fits = [ts.fit_arima(sales, order, exog=users.to_frame()) for order in orders.values()]
    slopes = np.round([fit.params["internet"] for fit in fits], 3)
    errors = np.round([fit.se["internet"] for fit in fits], 3)
    first = [ts.acf(fit.residuals.dropna(), 1)[1] for fit in fits]
    columns = {
        "slope": slopes,
        "std. error": errors,
        "residual ACF, lag 1": np.round(first, 2),
        "AICc": [round(fit.aicc, 1) for fit in fits],
    }
    phi, theta = fits[2].params[["ar1", "ma1"]].round(2)
    tau, ratios = ts.adf(fits[0]).statistic, slopes / errors
    return Problem(
        question=[
            "An analyst regresses 100 successive values $X_t$ of a firm's sales on 100 counts $u_t$ of the users of an "
            "internet server. Both series wander like random walks. From fit A below, which has "
            f'$R^2 = {sales.corr(users) ** 2:.2f}$, the analyst concludes: "Internet use drives sales, beyond any '
            'doubt." A colleague adds fits B and C, with other models for the errors.',
            pd.DataFrame(columns, pd.Index(list(orders), name="errors")),
            rf"Fit C has $\hat\phi = {phi}$ and $\hat\theta = {theta}$. The residuals of A have the augmented "
            rf"Dickey-Fuller statistic $\tau = {tau:.2f}$.",
        ],
        answer=Written(
            [
                Part(
                    "Criticize the analyst's conclusion.",
                    model=f"The $t$ ratio is ${slopes[0]}/{errors[0]} = {ratios[0]:.0f}$, but its standard error "
                    f"assumes uncorrelated errors, and the residuals have a correlation of {first[0]:.2f} at lag 1. "
                    "The regressor is strongly correlated too, so by (14.2) the true variance is many times larger. "
                    "Unrelated random walks often give a large $t$ and a high $R^2$, so this may be a spurious "
                    "regression. Even a real association would not show which series drives which.",
                    scheme=[
                        (2, "Uses the residual ACF to say that the standard error is far too small."),
                        (1, "Names spurious regression, and discounts the $R^2$."),
                        (1, "Says that association is not cause."),
                    ],
                ),
                Part(
                    r"Two tables give 5% critical values for $\tau$ at this length: $-2.89$ and $-3.40$. State the "
                    "null hypothesis, say which value applies and why, and conclude.",
                    model="The null hypothesis is that the errors have a unit root, so that the series are not "
                    "cointegrated. Least squares has made the residuals as small as it can, which pushes "
                    r"$\tau$ down. So Engle and Granger's $-3.40$ applies, and not Dickey and Fuller's $-2.89$. Since "
                    f"${tau:.2f}$ is above it, we do not reject. There is no evidence of a relation between the "
                    f"levels.",
                    scheme=[
                        (1, "States the null hypothesis of no cointegration."),
                        (2, "Chooses $-3.40$, because the slope was estimated."),
                        (1, "Does not reject."),
                    ],
                ),
                Part(
                    "Write down model C as one equation in the differences.",
                    model=rf"The model is $X_t = {slopes[2]}\,u_t + N_t$, with $(1 - {phi}B)\,\nabla N_t = "
                    rf"(1 - {-theta}B)\,Z_t$. Differencing removes any intercept, and leaves $$(1 - {phi}B)"
                    rf"(\nabla X_t - {slopes[2]}\,\nabla u_t) = (1 - {-theta}B)\,Z_t.$$",
                    scheme=[(1, "Differences both series."), (2, "Puts in the ARMA terms, with the right signs.")],
                ),
                Part(
                    "Which fit would you report, and what does it say? Which of the AICc values may be compared?",
                    model="B and C are both fitted to the 99 differences, so their AICc can be compared. A is fitted "
                    f"to the levels, and cannot be. C is better than B by {fits[1].aicc - fits[2].aicc:.0f}, and B's "
                    rf"residual correlation of {first[1]:.2f} exceeds $1.96/\sqrt{{99}} = 0.20$, so B's "
                    f"$t = {ratios[1]:.1f}$ is still too large. Report C, whose 95% confidence interval is "
                    rf"${slopes[2]} \pm 1.96 \times {errors[2]}$, or ${slopes[2] - 1.96 * errors[2]:.2f}$ to "
                    f"${slopes[2] + 1.96 * errors[2]:.2f}$. It holds zero, so there is no evidence of a relation. "
                    "(In truth the two series come from different sources, and have nothing to do with each other.)",
                    scheme=[
                        (1, "Compares AICc between B and C only."),
                        (1, "Chooses C, noting the correlation that B leaves."),
                        (2, "Gives a confidence interval or $t$ ratio, and finds no evidence."),
                    ],
                ),
            ]
        ),
        hints=["A standard error is only as good as the model for the errors. Read the residuals' ACF first."],
    )


@exercise("Did the warming stop?", Written)
def warming_pause_project(draw: Draws) -> Problem:
    x = ts.datasets.load("global_temperature")
    past, later = x.loc[:1997], x.loc[1998:]

    def ramps(*starts: int) -> pd.DataFrame:
        return pd.DataFrame({f"from {start}": np.maximum(x.index - start, 0) / 10 for start in starts}, x.index)

    def table(fits: "dict[str, ts.ARIMAFit | ts.ARFIMAFit]", regressor: str, heading: str) -> pd.DataFrame:
        rows = []
        for fit in fits.values():
            p = ts.ljung_box(fit, 20).pvalue
            check = f"{p:.3f}" if p >= 0.001 else "< 0.001"
            rows.append((round(fit.params[regressor], 3), round(fit.se[regressor], 3), round(fit.aicc, 1), check))
        return pd.DataFrame(rows, pd.Index(list(fits), name="errors"), [heading, "std. error", "AICc", "Ljung-Box p"])

    def interval(fit: "ts.ARIMAFit", regressor: str) -> str:
        lower, upper = fit.to_frame().loc[regressor, ["lower", "upper"]]
        return f"${lower:.2f}$ to ${upper:.2f}$"

    line = ts.fit_trend(x)
    r, changes = ts.acf(line.residuals, 10), ts.acf(ts.diff(x), 2)
    orders = {"white noise": (0, 0, 0), "AR(1)": (1, 0, 0), "AR(4)": (4, 0, 0), "ARIMA(0,1,2)": (0, 1, 2)}
    straight = {name: ts.fit_arima(x, order, exog=ramps(1880)) for name, order in orders.items()}
    ratios = {name: fit.params["from 1880"] / fit.se["from 1880"] for name, fit in straight.items()}
    bend = ramps(1880, 1970)
    best, wandering = (ts.fit_arima(x, order, exog=bend) for order in [(1, 0, 0), (0, 1, 2)])
    fractional = ts.fit_arfima(x, exog=bend)
    early, extra = best.params[["from 1880", "from 1970"]]
    moved = [ts.fit_arima(x, (1, 0, 0), exog=ramps(1880, start)).params[f"from {start}"] for start in (1960, 1980)]
    earlier = ts.fit_arima(x, (0, 1, 2), exog=ramps(1880, 1950))
    forecast = ts.fit_arima(past, (1, 0, 0), exog=bend.loc[:1997]).forecast(len(later), exog=bend.loc[1998:])
    bounds, errors = forecast.interval(0.95), later - forecast.mean
    inside = later.between(bounds["lower"], bounds["upper"])
    bends = ramps(1880, 1970, 1998)
    pause = ts.fit_arima(x, (1, 0, 0), exog=bends)
    stopped = ramps(1880, 1970).sub(bends["from 1998"], axis=0).assign(since=bends["from 1998"])
    recent, loose = (ts.fit_arima(x, order, exog=stopped) for order in [(1, 0, 0), (0, 1, 2)])
    return Problem(
        question="`ex.data` holds the mean temperature of the world in each year from 1880 to 2015, in °C above its "
        "average over 1951 to 1980. A columnist makes two claims: that the whole rise could be the wandering of a "
        "series with no trend, and that in any case the warming stopped in 1998. What does this record say of each, "
        "and how sure can we be? Write a report of about three pages, in these sections.",
        data=x,
        answer=Written(
            [
                Part(
                    "**The data.** Describe the series. Fit a straight line, and suggest some models for its errors.",
                    model=[
                        "The temperature falls a little until about 1910, rises until the early 1940s, is level for "
                        "thirty years, and then climbs steadily. The spread does not grow with the level, so we need "
                        f"no transformation. A line rises by {10 * line.params['t']:.3f} °C a decade.",
                        ts.plot(x),
                        code(
                            "line = ts.fit_trend(ex.data)",
                            "ts.acf(line.residuals, 20), ts.pacf(line.residuals, 20)",
                            'ts.adf(ex.data, trend="linear")',
                            "ts.acf(ts.diff(ex.data), 20)",
                        ),
                        f"The residuals' ACF is {r[1]:.2f} at lag 1, and still {r[5]:.2f} at lag 5. Their PACF has "
                        "one large spike, and is near the significance bound at lags 3 and 4, which suggests an AR(1) "
                        "or an AR(4). But the Dickey-Fuller test with a linear trend does not reject a unit root "
                        f"($p = {ts.adf(x, trend='linear').pvalue:.2f}$). The ACF of the differences begins "
                        f"${changes[1]:.2f}$, ${changes[2]:.2f}$, so we try ARIMA(0,1,2) errors too.",
                    ],
                    scheme=[
                        (1, "Plots the series, and notes that the rise is uneven."),
                        (2, "Reads candidates from the correlograms of the residuals."),
                        (2, "Considers a unit root, with a test that allows for a trend."),
                    ],
                ),
                Part(
                    "**The trend.** Estimate the slope under each of your models, and check them. Could it be zero?",
                    model=[
                        "The regressor counts the decades from 1880. The Ljung-Box tests use 20 lags.",
                        code(
                            "years = ex.data.index",
                            'ramps = pd.DataFrame({"from 1880": (years - 1880) / 10}, years)',
                            "ts.fit_arima(ex.data, (0, 1, 2), exog=ramps).diagnose()",
                        ),
                        table(dict(straight), "from 1880", "slope"),
                        "The slope hardly moves, but its standard error grows tenfold. White noise fails badly, and "
                        "the AR(1) narrowly. The other two pass, and AICc cannot choose between them, since only one "
                        f"is fitted to the differences. The $t$ ratio is {ratios['AR(4)']:.1f} with AR(4) errors. The "
                        "columnist's own model is a unit root with no slope, and against that "
                        f"$t = {ratios['ARIMA(0,1,2)']:.1f}$. That is significant at 5%, but only just, and would not "
                        "be with ARIMA(0,1,1) errors. A single line does not settle the first claim.",
                    ],
                    scheme=[
                        (2, "Gives the slope and its standard error, with stationary errors and with a unit root."),
                        (2, "Checks the residuals, and compares AICc only on the same differences."),
                        (1, "Says that the strength of the evidence depends on the model for the errors."),
                    ],
                ),
                Part(
                    "**The shape.** Let the slope change at a date of your choice, and write down the fitted model. "
                    "Does the change survive other dates, and errors with long memory or a unit root?",
                    model=[
                        "We add a ramp, a regressor that is zero until 1970 and then counts the decades. Its "
                        "coefficient is the change in the slope.",
                        code(
                            'ramps["from 1970"] = np.maximum(years - 1970, 0) / 10',
                            "ts.fit_arima(ex.data, (1, 0, 0), exog=ramps)",
                            "ts.fit_arfima(ex.data, exog=ramps)",
                        ),
                        table(
                            {"AR(1)": best, "fractional noise": fractional, "ARIMA(0,1,2)": wandering},
                            "from 1970",
                            "change",
                        ),
                        "An AR(1) now passes, and its AICc is lower by "
                        f"{straight['AR(4)'].aicc - best.aicc:.0f} than that of the line with AR(4) errors. Much of "
                        "what looked like persistence may have been a bend that the line had missed. With $t$ the year,"
                        rf" $$X_t = {best.params['mean']:.2f} + {early / 10:.4f}\,(t - 1880) + {extra / 10:.4f}\,"
                        r"\max(t - 1970, 0) + N_t,$$ "
                        rf"where $N_t = {best.params['ar1']:.2f}\,N_{{t-1}} + Z_t$ and "
                        rf"$\sigma = {best.params['sigma2'] ** 0.5:.3f}$. Fractional noise has "
                        rf"$\hat d = {fractional.params['d']:.2f}$, and fits a little less well. Under all three "
                        "models the change is more than three standard errors from zero. With the bend at 1960 it is "
                        f"{moved[0]:.2f} °C a decade, and at 1980 it is {moved[1]:.2f}. But with a unit root and the "
                        "bend at 1950, the $t$ ratio is only "
                        f"{earlier.params['from 1950'] / earlier.se['from 1950']:.1f}. "
                        "A wandering series often seems to bend somewhere, and we chose 1970 by eye, so the ratios "
                        "at that date overstate the evidence.",
                    ],
                    scheme=[
                        (2, "Fits a change of slope, and writes down the model with its errors."),
                        (2, "Tries long memory and a unit root, and compares the standard errors."),
                        (1, "Tries another date."),
                    ],
                ),
                Part(
                    "**The pause.** Forecast from 1997, and compare with what happened. Estimate the change in the "
                    "slope at 1998, with a confidence interval.",
                    model=[
                        code(
                            "before = ts.fit_arima(ex.data.loc[:1997], (1, 0, 0), exog=ramps.loc[:1997])",
                            "before.forecast(18, exog=ramps.loc[1998:])",
                            'ramps["from 1998"] = np.maximum(years - 1998, 0) / 10',
                            "ts.fit_arima(ex.data, (1, 0, 0), exog=ramps)",
                            'ramps["from 1880"] -= ramps["from 1998"]',
                            'ramps["from 1970"] -= ramps["from 1998"]',
                            "ts.fit_arima(ex.data, (1, 0, 0), exog=ramps)",
                        ),
                        f"Of the {len(later)} later years, {(~inside).sum() or 'none'} fall outside their 95% "
                        f"prediction intervals, and {(errors > 0).sum()} are warmer than was forecast. The year 1998 "
                        f"itself is {errors.loc[1998]:.2f} °C above its forecast, and a line that starts from an "
                        "unusually warm year is too flat. A second ramp puts the change at "
                        f"${pause.params['from 1998']:.2f}$ °C a decade, with a 95% confidence interval from "
                        f"{interval(pause, 'from 1998')}. That holds zero, and also a marked slowing. A full stop "
                        f"needs a change of ${-pause.params[['from 1880', 'from 1970']].sum():.2f}$, but that figure "
                        "is an estimate too. So the last fit holds the earlier ramps level from 1998, which makes "
                        "the third coefficient the slope since then. Its interval is "
                        f"{interval(recent, 'since')}, or {interval(loose, 'since')} with ARIMA(0,1,2) errors. "
                        "Both exclude zero, the second only just.",
                    ],
                    scheme=[
                        (2, "Forecasts with a fit to the earlier years alone, and with prediction intervals."),
                        (2, "Uses confidence intervals to judge both no change and a full stop."),
                        (1, "Notes that 1998 was unusually warm, which makes it a misleading start."),
                    ],
                ),
                Part(
                    "**The conclusion.** Answer the columnist in plain words, and say what this record cannot tell us.",
                    model=f"The world warmed by about {early:.2f} °C a decade until 1970, and by about "
                    f"{early + extra:.2f} since. Nothing suggests that it stopped in 1998: the later years are much as "
                    "the earlier trend foretold. So short a stretch measures a slope poorly, and the rate since 1998 "
                    f"could be anything from {interval(recent, 'since')} °C a decade, or a little outside that range "
                    "under another model. Could the whole rise be chance? If the effect of a warm or cold year fades "
                    "within a decade or two, the rise is far too large for that. If part of it lasts for ever, the "
                    "evidence for a trend is only borderline, so this record alone does not rule wandering out. Nor "
                    f"does it show that there is no trend. Three cautions apply. A record of {len(x)} years can hardly "
                    "tell a bend from long memory or a unit root. We chose 1970 by looking at the whole record, which "
                    "flatters both the bend and the forecast. And a regression on time names no cause, so it cannot "
                    "say that the line will continue. To say that, or whether the world's temperature is free to "
                    "wander at all, takes physics and other data.",
                    scheme=[
                        (2, "Answers both claims, with a size and its uncertainty."),
                        (2, "Gives at least two real limitations."),
                        (1, "Can be understood by the columnist's readers, and claims no cause."),
                    ],
                ),
            ]
        ),
        hints=[
            "A trend is significant only relative to a model for its errors. Try one that has a unit root.",
            "A step in a regressor changes the level. What shape changes the slope?",
        ],
    )
