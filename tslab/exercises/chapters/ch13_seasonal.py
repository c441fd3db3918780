"""Chapter 13: seasonal models."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

import tslab as ts
from tslab.arrays import Vector
from tslab.display.numbers import bracketed, joined, signed_sum, tex
from tslab.display.panel import Panel
from tslab.display.picture import Picture
from tslab.exercises.authoring import (
    Choice,
    Draws,
    FittedModel,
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


def _factor(coefficient: float, lag: int = 1) -> str:
    """One, plus this multiple of a power of B, in brackets."""
    return f"({signed_sum([(1, ''), (coefficient, 'B' if lag == 1 else f'B^{{{lag}}}')])})"


@exercise("What a seasonal difference leaves", Number)
def seasonal_difference_of_line(draw: Draws) -> Problem:
    level, slope, s = draw.integer(20, 90), draw.uniform(0.2, 0.9), draw.pick([4, 7, 12])
    return Problem(
        question=rf"Let $X_t = {level} + {slope}\,t + S_t + Z_t$, where $S_t$ is a fixed pattern that repeats every "
        rf"{s} steps, and $Z_t$ is white noise. What is the mean of $\nabla_{{{s}}} X_t$?",
        answer=Number(s * slope),
        mistakes=[
            (slope, f"That is the rise in one step. A seasonal difference compares values {s} steps apart."),
            (0, rf"The pattern goes, but the trend leaves a constant. $\nabla_{{{s}}}$ is not $\nabla^{{{s}}}$."),
        ],
        hints=[f"Write out $X_t - X_{{t-{s}}}$, and see what cancels."],
        solution=[
            rf"The constant cancels, and so does the pattern, since $S_t = S_{{t-{s}}}$. That leaves "
            rf"$$\nabla_{{{s}}} X_t = {slope} \times {s} + Z_t - Z_{{t-{s}}}.$$",
            rf"The noise has mean zero, so the mean is ${slope} \times {s} = {tex(s * slope)}$.",
            r"The noise has become a seasonal moving average with $\Theta = -1$, which is the sign of a difference "
            r"taken where the seasonality was fixed.",
        ],
    )


@exercise("Naming a model", Order)
def seasonal_order_from_equation(draw: Draws) -> Problem:
    p, seasonal_p = draw.shuffled([0, 1])
    q, seasonal_q, d, s = draw.integer(0, 1), 1 - seasonal_p, draw.integer(0, 1), draw.pick([4, 12])
    a, b, c, e = draw.sample([0.2, 0.3, 0.4, 0.5, 0.6, 0.7], 4)
    left = [_factor(-a)] * p + [_factor(b, s)] * seasonal_p + [_factor(-1)] * d + [_factor(-1, s)]
    right = [_factor(c)] * q + [_factor(-e, s)] * seasonal_q
    return Problem(
        question=rf"Write this model as an ARIMA$(p, d, q)(P, D, Q)_{{{s}}}$. "
        rf"$${''.join(draw.shuffled(left))}\,X_t = {''.join(right)}\,Z_t$$",
        answer=Order(p=p, d=d, q=q, P=seasonal_p, D=1, Q=seasonal_q),
        mistakes=[
            ((p + d, 0, q, seasonal_p + 1, 0, seasonal_q), "A factor whose coefficient is exactly 1 is a difference."),
            ((seasonal_p, 1, seasonal_q, p, d, q), "The ordinary orders come first, and the seasonal ones second."),
            ((p, d, q, s * seasonal_p, s, s * seasonal_q), f"The seasonal orders count powers of $B^{{{s}}}$."),
        ],
        hints=[f"Sort the factors by side, and by whether they hold $B$ or $B^{{{s}}}$. Pick out the differences."],
        solution=[
            f"The differences are ${_factor(-1) * d}{_factor(-1, s)}$, so $d = {d}$ and $D = 1$.",
            f"The other factor on the left is in ${'B' if p else f'B^{{{s}}}'}$, so $p = {p}$ and $P = {seasonal_p}$.",
            f"On the right, count the factors in $B$ for $q = {q}$, and those in $B^{{{s}}}$ for $Q = {seasonal_q}$.",
        ],
    )


@exercise("The lag that nobody asked for", Numbers)
def seasonal_ar_multiplied_out(draw: Draws) -> Problem:
    phi, seasonal_phi = draw.sample([0.3, 0.4, 0.5, 0.6, 0.7, 0.8], 2)
    both = phi * seasonal_phi
    product = signed_sum([(1, ""), (-phi, "B"), (-seasonal_phi, "B^4"), (both, "B^5")])
    return Problem(
        question=rf"A quarterly series follows $${_factor(-phi)}{_factor(-seasonal_phi, 4)}\,X_t = Z_t.$$ Write it as "
        r"$X_t = a_1 X_{t-1} + \dots + a_5 X_{t-5} + Z_t$. What are $a_1, \dots, a_5$?",
        answer=Numbers([phi, 0, 0, seasonal_phi, -both], labels=[f"$a_{lag}$" for lag in range(1, 6)]),
        mistakes=[
            ([phi, 0, 0, seasonal_phi, both], "The term in $B^5$ is positive on the left, so negative on the right."),
            ([phi, 0, 0, seasonal_phi, 0], "The factors multiply, so there is a term in $B^5$ too."),
            ([-phi, 0, 0, -seasonal_phi, both], "Those are the coefficients on the left. Move them to the right."),
        ],
        hints=["Multiply as if $B$ were a number. Some of the five coefficients are zero."],
        solution=[
            rf"Multiply term by term. Since ${phi} \times {seasonal_phi} = {tex(both)}$, the product is ${product}$.",
            "Every term but the first changes sign as it crosses to the right: "
            f"$$X_t = {phi} X_{{t-1}} + {seasonal_phi} X_{{t-4}} - {tex(both)} X_{{t-5}} + Z_t.$$ Lags 2 and 3 do not "
            "appear, so $a_2 = a_3 = 0$.",
            "The term at lag 5 stops us counting twice. Last quarter matters only in so far as it differed from what "
            "the same quarter of the year before led us to expect.",
            code(
                f"model = ts.ARIMA(ar=[{phi}], sar=[{seasonal_phi}], period=4)",
                "ex.check(-model.ar_polynomial.coef[1:])",
            ),
        ],
    )


@exercise("The airline model's signature", Numbers)
def airline_model_autocorrelations(draw: Draws) -> Problem:
    theta, seasonal_theta = draw.sign() * draw.uniform(0.2, 0.5), -draw.uniform(0.6, 0.9)
    one, twelve = theta / (1 + theta**2), seasonal_theta / (1 + seasonal_theta**2)
    return Problem(
        question=rf"Find $\rho(1)$, $\rho(11)$ and $\rho(12)$ for "
        rf"$$W_t = {_factor(theta)}{_factor(seasonal_theta, 12)}\,Z_t.$$",
        answer=Numbers([one, one * twelve, twelve], labels=[rf"$\rho({lag})$" for lag in (1, 11, 12)]),
        mistakes=[
            ([one, 0, twelve], "There is no term at lag 11, but $W_t$ and $W_{t-11}$ do share a shock. Which?"),
            ([theta, theta * seasonal_theta, seasonal_theta], "Those are coefficients, not correlations."),
            ([-one, one * twelve, -twelve], r"The signs are reversed. This book writes $1 + \theta B$."),
        ],
        hints=["Multiply out, to get shocks at lags 0, 1, 12 and 13.", "Which pairs of those lags are 11 apart?"],
        solution=[
            rf"Each factor acts as an MA(1): $$\rho(1) = \frac{{{theta}}}{{1 + {tex(theta**2)}}} = {tex(one)},$$"
            rf"$$\rho(12) = \frac{{{seasonal_theta}}}{{1 + {tex(seasonal_theta**2)}}} = {tex(twelve)}.$$",
            rf"The shocks at lags 1 and 12 are 11 apart, so $\rho(11) = \rho(1)\,\rho(12) = {tex(one)} \times "
            rf"{bracketed(twelve)} = {tex(one * twelve)}$.",
            code(
                f"rho = ts.ARIMA(ma=[{theta}], sma=[{seasonal_theta}], period=12).acf()",
                "ex.check(rho[1], rho[11], rho[12])",
            ),
        ],
    )


@exercise("Reading a seasonal correlogram", Choice)
def seasonal_correlogram_model(draw: Draws) -> Problem:
    plain, seasonal = draw.pick(["ar", "ma"]), draw.pick(["sar", "sma"])
    coefficients = {plain: [draw.uniform(0.5, 0.6, 2)], seasonal: [draw.sign() * draw.uniform(0.6, 0.7, 2)]}
    rho = ts.ARIMA(**coefficients, period=12).acf(40).values
    short, long = {"ar": "(1, 0, 0)", "ma": "(0, 0, 1)"}, {"sar": "(1, 0, 0)", "sma": "(0, 0, 1)"}
    names = {(i, j): f"ARIMA${short[i]}{long[j]}_{{12}}$" for i in short for j in long}
    other = {"ar": "ma", "ma": "ar", "sar": "sma", "sma": "sar"}
    reading = {"ar": "tails off", "ma": "cuts off after the first"}
    panel = Panel(xlabel="lag", ylabel="autocorrelation", ylim=(-1.05, 1.05))
    panel.xticks = {float(lag): str(lag) for lag in range(0, 41, 6)}
    alt = (
        f"A correlogram whose values at lags 1, 2, 12 and 24 are {', '.join(f'{rho[k]:.2f}' for k in (1, 2, 12, 24))}."
    )
    return Problem(
        question=[
            "Which monthly process has this autocorrelation function?",
            Picture([[panel.stems(np.arange(41), rho)]], alt, row_height=2.4),
        ],
        answer=Choice(list(names.values()), names[plain, seasonal]),
        mistakes=[
            (names[other[plain], seasonal], "The seasonal part is right. Look again at lags 1, 2 and 3."),
            (names[plain, other[seasonal]], "The ordinary part is right. Look again at lags 12, 24 and 36."),
        ],
        hints=["Read it twice: once at lags 1, 2, 3, and once at lags 12, 24, 36. Does each tail off, or cut off?"],
        solution=[
            f"At lags 1, 2, 3 the ACF is ${', '.join(tex(round(rho[k], 2)) for k in (1, 2, 3))}$. It {reading[plain]}, "
            f"so the ordinary part is an {plain.upper()}(1).",
            f"At lags 12, 24, 36 it is ${', '.join(tex(round(rho[k], 2)) for k in (12, 24, 36))}$. It "
            f"{reading[seasonal[1:]]}, so the seasonal part is an {seasonal[1:].upper()}(1).",
            "The spikes on either side of lag 12 are satellites, made by the product of the two parts, and need no "
            "term of their own.",
        ],
    )


@exercise("Next quarter, by hand", Number)
def airline_model_next_quarter(draw: Draws) -> Problem:
    theta, seasonal_theta = -draw.uniform(0.2, 0.5), -draw.uniform(0.6, 0.8)
    x = [base + draw.integer(0, 4) for base in (50, 64, 78, 58, 56)]
    z = draw.sample([-3, -2, -1, 1, 2, 3], 5)
    naive, cross = x[4] + x[1] - x[0], theta * seasonal_theta * z[0]
    correction = theta * z[4] + seasonal_theta * z[1] + cross
    return Problem(
        question="A quarterly series follows "
        rf"$$\nabla\nabla_4 X_t = {_factor(theta)}{_factor(seasonal_theta, 4)}\,Z_t.$$"
        f"Its last five values, oldest first, are ${str(x)[1:-1]}$, and the shocks at those times were "
        f"${str(z)[1:-1]}$. Forecast the next value.",
        answer=Number(naive + correction),
        mistakes=[
            (naive, "That undoes the differences, but leaves out the shocks that are already known."),
            (naive + correction - cross, r"There is one more shock, five steps back, with coefficient $\theta\Theta$."),
            (correction, "That forecasts the differenced series. Now undo the differences."),
        ],
        hints=[r"$\nabla\nabla_4 X_{n+1} = X_{n+1} - X_n - X_{n-3} + X_{n-4}$.", "Only $Z_{n+1}$ is unknown."],
        solution=[
            f"Start from the last value, and add the change of a year ago: $$X_n + X_{{n-3}} - X_{{n-4}} = {x[4]} + "
            f"{x[1]} - {x[0]} = {naive}.$$",
            r"Put $Z_{n+1} = 0$. The known shocks add $\theta Z_n + \Theta Z_{n-3} + \theta\Theta Z_{n-4}$, which is "
            rf"$${theta} \times {bracketed(z[4])} - {-seasonal_theta} \times {bracketed(z[1])} + "
            rf"{tex(theta * seasonal_theta)} \times {bracketed(z[0])} = {tex(correction)}.$$",
            f"The forecast is the sum of the two parts, ${naive} + {bracketed(correction)} = "
            f"{tex(naive + correction, 5)}$.",
        ],
    )


@exercise("The forecast to beat", Function)
def seasonal_naive_function(draw: Draws) -> Problem:
    def seasonal_naive(x: list[int], period: int, steps: int) -> Vector:
        return np.resize(x[-period:], steps)

    x = draw.sample(range(10, 60), 14)
    return Problem(
        question="Write `seasonal_naive(x, period, steps)`, which forecasts each of the next `steps` values of the "
        "list `x` by the latest observed value from the same season. For instance, "
        f"`seasonal_naive({x[:5]}, 3, 4)` is `{seasonal_naive(x[:5], 3, 4).tolist()}`.",
        answer=Function(seasonal_naive, [(x[:5], 3, 4), (x, 4, 10), (x, 12, 2), (x[:7], 7, 15), (x, 1, 3)]),
        mistakes=[
            (lambda x, period, steps: np.resize(x[:period], steps), "That repeats the first cycle. Use the last."),
            (lambda x, period, steps: x[-period:][:steps], "Beyond one cycle, start the same cycle again."),
        ],
        hints=["The last cycle is `x[-period:]`. The remainder `h % period` goes round and round it."],
        solution=[
            r"This is the forecast from the model $\nabla_s X_t = Z_t$, in which each season is a random walk.",
            code("""
                def seasonal_naive(x, period, steps):
                    last_cycle = x[-period:]
                    return [last_cycle[h % period] for h in range(steps)]

                ex.check(seasonal_naive)
            """),
        ],
    )


@exercise("Accidents, month by month", FittedModel)
def accidents_seasonal_fit(draw: Draws) -> Problem:
    months = draw.integer(66, 72)
    x = ts.datasets.load("accidents").iloc[:months]
    r, fit = ts.acf(ts.diff(x, 1, seasonal_d=1), 13), ts.fit_arima(x, (0, 1, 1), seasonal_order=(0, 1, 1))
    return Problem(
        question=f"`ex.data` holds {months} months of accidental deaths in the United States. Without a transform, "
        "difference until the ACF dies away quickly. Fit the model with two moving-average coefficients that it "
        "suggests, and check the residuals.",
        data=x,
        answer=FittedModel(fit),
        mistakes=[
            (lambda: ts.fit_arima(x, (0, 0, 1), seasonal_order=(0, 1, 1)), "The seasonal differences still wander."),
            (lambda: ts.fit_arima(x, (0, 1, 2), seasonal_order=(0, 1, 0)), "Look at lag 12 of your residuals' ACF."),
        ],
        hints=["Look at `ts.acf(ts.diff(ex.data, 0, seasonal_d=1))`, and then take an ordinary difference as well."],
        solution=[
            "After a seasonal difference the ACF stays positive for many lags, so take an ordinary one too.",
            f"That leaves ${r[1]:.2f}$ at lag 1 and ${r[12]:.2f}$ at lag 12, which suggests the airline model.",
            code("fit = ts.fit_arima(ex.data, (0, 1, 1), seasonal_order=(0, 1, 1))", "fit.diagnose()", "ex.check(fit)"),
            f"The Ljung-Box test of the residuals has $p = {ts.ljung_box(fit, 24).pvalue:.2f}$ at lag 24.",
        ],
    )


@exercise("A forecast put to the test", Numbers)
def co2_held_back_errors(draw: Draws) -> Problem:
    last = draw.integer(1981, 1992)
    x = ts.datasets.load("co2").loc[str(last - 14) : str(last)]
    past, future = x.iloc[:-24], x.iloc[-24:]
    fit, seen = (ts.fit_arima(part, (0, 1, 1), seasonal_order=(0, 1, 1)) for part in (past, x))
    errors = pd.DataFrame(
        {"airline model": future - fit.forecast(24).mean, "last year repeated": future - np.tile(past.iloc[-12:], 2)}
    )
    model, naive = errors.abs().mean()
    return Problem(
        question=f"`ex.data` holds monthly carbon dioxide at Mauna Loa from {last - 14} to {last}. Hold back the last "
        "24 months, and fit the airline model to the rest, with no transform. Find the mean absolute error of its 24 "
        "forecasts, and then that of repeating the last fitted year twice.",
        data=x,
        output=lambda: [
            "These are the errors, actual less forecast, in the 24 months held back.",
            *(errors.iloc[start : start + 12].round(2) for start in (0, 12)),
        ],
        answer=Numbers([model, naive], within=0.02, labels=["airline model", "last year repeated"]),
        mistakes=[
            ([naive, model], "Give the model's error first."),
            (
                [(future - seen.fitted.iloc[-24:]).abs().mean(), naive],
                "Your first is the one-step error of a fit that has seen those months. Forecast them all at once.",
            ),
        ],
        hints=["Split with `ex.data.iloc[:-24]` and `ex.data.iloc[-24:]`. `np.tile` repeats a year."],
        solution=[
            "Fit to the earlier months alone, and forecast all 24 at once, as a real forecaster would have to.",
            "Drop the signs of the errors, so that they cannot cancel, and average. The model has "
            f"${24 * model:.2f}/24 = {model:.3f}$, and repeating the last year has ${24 * naive:.2f}/24 = "
            f"{naive:.3f}$.",
            code("""
                past, future = ex.data.iloc[:-24], ex.data.iloc[-24:]
                fit = ts.fit_arima(past, (0, 1, 1), seasonal_order=(0, 1, 1))
                model = (future - fit.forecast(24).mean).abs().mean()
                naive = (future - np.tile(past.iloc[-12:], 2)).abs().mean()
                ex.check(model, naive)
            """),
            "Repeating last year gets the seasonality right, but misses the trend. The model carries both forward.",
        ],
    )


@exercise("How fast does the uncertainty grow?", Formula)
def seasonal_forecast_variance_formula(draw: Draws) -> Problem:
    return Problem(
        question=r"A monthly series follows $X_t = X_{t-12} + Z_t + \Theta Z_{t-12}$, with shocks of variance "
        r"$\sigma^2$. The series and its shocks are known up to time $n$. Derive the variance of the error in "
        r"forecasting $X_{n+12k+1}$, which is $k$ years and one month ahead.",
        answer=Formula("sigma^2 (1 + k (1 + Theta)^2)", Theta=(-0.9, 0.5), sigma=(0.5, 3), k=range(1, 8)),
        mistakes=[
            (
                "sigma^2 (1 + k (1 + Theta^2))",
                r"A shock enters twice, with weights 1 and $\Theta$. Add those before you square.",
            ),
            ("sigma^2 (k + 1)(1 + Theta)^2", r"The newest shock has entered only once, so its weight is 1."),
            ("sigma^2 (1 + 12 k (1 + Theta)^2)", "Only the shocks in the same month of the year matter."),
        ],
        hints=[
            "Write the equation for the same month in each of the $k + 1$ years, and add. What weight has each future "
            "shock?"
        ],
        solution=[
            r"The equation links only values in the same month. Add its copies for the times $n + 1, n + 13, \dots, n "
            r"+ 12k + 1$. The values in between cancel, and $X_{n-11}$ and $Z_{n-11}$ are known.",
            r"The last shock, $Z_{n+12k+1}$, appears once, with weight 1. Each of the $k$ future shocks before it "
            r"appears in its own year and again in the next, with total weight $1 + \Theta$.",
            r"The shocks are uncorrelated, so add the squared weights and multiply by $\sigma^2$. When $\Theta$ is "
            r"near $-1$ the prediction intervals hardly widen, as we saw at Nottingham.",
        ],
    )


@exercise("The shape of the airline model's forecasts", Proof)
def airline_forecast_shape_proof(draw: Draws) -> Problem:
    return Problem(
        question=r"Far enough ahead, the forecasts $f_t$ of the airline model obey $\nabla\nabla_{12} f_t = 0$. Prove "
        r"that any such sequence is a straight line plus a pattern of period 12.",
        answer=Proof(
            [
                r"The ordinary difference of $\nabla_{12} f_t$ is zero, so $\nabla_{12} f_t$ is a constant, $c$.",
                r"Put $b = c/12$, and define $S_t = f_t - bt$.",
                r"A line with any slope $m$ has $\nabla_{12}(mt) = mt - m(t - 12) = 12m$.",
                r"Differencing is linear, so $\nabla_{12} S_t = c - 12b = 0$.",
                r"That says $S_t = S_{t-12}$, so $f_t = bt + S_t$ is a line plus a pattern of period 12.",
            ],
            needs={3: [], 4: [2, 3]},
            false=[
                (
                    r"A product is zero only if a factor is, so $\nabla f_t = 0$ or $\nabla_{12} f_t = 0$.",
                    r"The differences are applied in turn, and are not numbers. For $f_t = t$ neither is zero, yet "
                    r"$\nabla\nabla_{12} f_t = 0$.",
                ),
                (
                    r"Since $\nabla\nabla_{12} = \nabla^{13}$, the sequence is a polynomial of degree at most 12.",
                    r"$\nabla_{12}$ is $1 - B^{12}$, which is not $(1 - B)^{12}$.",
                ),
            ],
        ),
        hints=["Undo the ordinary difference, and then find the line that accounts for what is left."],
        solution=["The yearly growth is constant. Take away the line that has that growth, and the rest must repeat."],
    )


@exercise("A seasonal autoregression with a short memory too", Written)
def sarima_autocorrelations_problem(draw: Draws) -> Problem:
    return Problem(
        question=r"A stationary quarterly series follows $$X_t = \Phi X_{t-4} + Z_t + \theta Z_{t-1},$$ where $Z_t$ is "
        r"white noise with variance $\sigma^2$, and neither coefficient is zero.",
        answer=Written(
            [
                Part(
                    "Write the model with the lag operator, and give its SARIMA order. When is it causal, and when "
                    "invertible?",
                    model=r"It is $(1 - \Phi B^4)\,X_t = (1 + \theta B)\,Z_t$, a SARIMA$(0, 0, 1)(1, 0, 0)_4$. The "
                    r"four roots of $1 - \Phi z^4$ have modulus $|\Phi|^{-1/4}$, so it is causal when $|\Phi| < 1$. "
                    r"The root of $1 + \theta z$ is $-1/\theta$, so it is invertible when $|\theta| < 1$.",
                    scheme=[(1, "Gives the equation and the order."), (2, "Derives both conditions from the roots.")],
                ),
                Part(
                    r"Taking it to be causal, find its $\psi$ weights, and show that $\gamma(0) = \sigma^2 (1 + "
                    r"\theta^2)/(1 - \Phi^2)$.",
                    model=r"By the geometric series, $$X_t = \sum_{j \ge 0} \Phi^j (Z_{t-4j} + \theta Z_{t-4j-1}).$$ "
                    r"So $\psi_{4j} = \Phi^j$, $\psi_{4j+1} = \theta\Phi^j$, and the rest are zero. Their squares add "
                    r"to $(1 + \theta^2) \sum_j \Phi^{2j}$, which gives the variance.",
                    scheme=[(2, "Finds the weights."), (1, "Sums their squares.")],
                ),
                Part(
                    r"Derive $\rho(k)$ for $k = 1, \dots, 5$.",
                    model=[
                        r"Use $\gamma(k) = \sigma^2 \sum_i \psi_i \psi_{i+k}$, and write $V = \sigma^2/(1 - \Phi^2)$. "
                        r"At lag 1 the pairs are $(4j, 4j + 1)$, which give $\theta V$. At lag 2 there are none. At "
                        r"lag 3 they are $(4j + 1, 4j + 4)$, and at lag 5 $(4j, 4j + 5)$, and each set gives "
                        r"$\theta\Phi V$. At lag 4 every weight meets $\Phi$ times itself, which gives "
                        r"$\Phi\gamma(0)$.",
                        r"Dividing by $\gamma(0) = (1 + \theta^2)V$ gives $\rho(1) = \theta/(1 + \theta^2)$, $\rho(2) "
                        r"= 0$, $\rho(4) = \Phi$ and $\rho(3) = \rho(5) = \Phi\rho(1)$.",
                    ],
                    scheme=[
                        (2, r"Finds $\rho(1)$ and $\rho(2)$."),
                        (1, r"Finds $\rho(4)$."),
                        (2, "Finds the satellites at lags 3 and 5."),
                    ],
                ),
                Part(
                    r"A long series has sample autocorrelations $0.40, 0.01, 0.29, 0.70, 0.27$ at lags 1 to 5. "
                    r"Estimate $\theta$ and $\Phi$ from lags 1 and 4. Do the other lags support the model?",
                    model=r"$\hat\Phi = 0.7$. The equation $\theta/(1 + \theta^2) = 0.4$ has the roots 0.5 and 2, and "
                    r"the invertible one is $\hat\theta = 0.5$. The model then predicts 0 at lag 2, and $0.7 \times "
                    r"0.4 = 0.28$ at lags 3 and 5. All three are within 0.01 of what was seen, so they support it.",
                    scheme=[(2, "Finds both estimates, choosing the invertible root."), (1, "Checks lags 2, 3 and 5.")],
                ),
            ]
        ),
        hints=[
            r"Expand $1/(1 - \Phi B^4)$ as a geometric series.",
            "List the lags at which the weights are not zero. Which pairs are $k$ apart?",
        ],
    )


def _correlogram_panel(title: str, values: Sequence[float], n: int) -> Panel:
    panel = Panel(title, "lag", "correlation", xticks={float(lag): str(lag) for lag in range(0, 37, 6)})
    for side in (-1, 1):
        panel.hline(side * 1.96 / np.sqrt(n), dashed=True)
    return panel.stems(np.arange(1, len(values) + 1), values)


@exercise("From correlograms to a SARIMA model", Written)
def sarima_output_problem(draw: Draws) -> Problem:
    # One series for every seed, since the model answer reads these very correlograms.
    w = Draws("sarima_output_problem", 102).arma(360, [0.6], [*[0] * 11, -0.7])
    r, partial = ts.acf(w, 38), ts.pacf(w, 38)
    acf, pacf = ([each[lag] for lag in range(1, 39)] for each in (r, partial))
    fit = ts.fit_arima(w, (1, 0, 0), seasonal_order=(0, 0, 1), period=12, mean=False)
    table = pd.DataFrame({"estimate": fit.params, "std. error": fit.se}).round(2)
    phi, seasonal_theta, sigma2 = table["estimate"]
    q = ts.ljung_box(fit, 24).statistic

    def at(values: list[float], *lags: int) -> str:
        return f"${', '.join(f'{values[lag - 1]:z.2f}' for lag in lags)}$"

    key = 1, 2, 3, 12, 13, 24, 36
    alt = f"At lags {joined(map(str, key))} the ACF is {at(acf, *key)}, and the PACF is {at(pacf, *key)}."
    return Problem(
        question=[
            r"A simulated monthly series $X_t$ has strong seasonality and no trend. These are the sample ACF and PACF "
            r"of its 360 seasonal differences $\nabla_{12} X_t$, with 95% significance bounds.",
            Picture(
                [[_correlogram_panel("Sample ACF", acf, len(w))], [_correlogram_panel("Sample PACF", pacf, len(w))]],
                alt.replace("$", ""),
            ),
        ],
        answer=Written(
            [
                Part(
                    "Propose a SARIMA model for $X_t$, with reasons. Account for the spike at lag 13 in the PACF.",
                    model=r"The ACF dies away quickly, so no more differences are needed: $d = 0$ and $D = 1$. At "
                    rf"lags 1, 2, 3 the ACF tails off ({at(acf, 1, 2, 3)}) and the PACF cuts off "
                    rf"({at(pacf, 1, 2, 3)}), so $p = 1$ and $q = 0$. At lags 12, 24, 36 the ACF cuts off "
                    rf"({at(acf, 12, 24, 36)}) and the PACF tails off ({at(pacf, 12, 24, 36)}), so $P = 0$ and $Q = "
                    rf"1$. The model is SARIMA$(1, 0, 0)(0, 1, 1)_{{12}}$. The spike at lag 13 is a satellite, which "
                    r"comes from multiplying the two parts and needs no term of its own. "
                    "So is the one at lag 11.",
                    scheme=[
                        (1, "Gives $d = 0$ and $D = 1$."),
                        (2, "Reads an AR(1) from the first lags of both plots."),
                        (2, "Reads a seasonal MA(1) from the seasonal lags of both."),
                        (1, "Explains lag 13 by the multiplication."),
                    ],
                ),
                Part(
                    [
                        "A fit with no constant gives these estimates. Write the fitted model as an equation for "
                        "$X_t$, without the lag operator.",
                        table,
                    ],
                    model=rf"The model is ${_factor(-phi)}(1 - B^{{12}})\,X_t = {_factor(seasonal_theta, 12)}\,Z_t$, "
                    rf"with $\sigma^2 = {sigma2}$. Multiplying out, $$X_t = {phi} X_{{t-1}} + X_{{t-12}} - {phi} "
                    rf"X_{{t-13}} + Z_t - {-seasonal_theta} Z_{{t-12}}.$$",
                    scheme=[
                        (1, "Writes the factors, with the right signs."),
                        (2, "Multiplies out, with the term at lag 13."),
                    ],
                ),
                Part(
                    rf"The residuals have a Ljung-Box statistic of {q:.1f} on 24 lags. The upper 5% points of $\chi^2$ "
                    r"on 21, 22 and 24 degrees of freedom are 32.7, 33.9 and 36.4. Is the model adequate?",
                    model=f"Two coefficients were fitted, which leaves $24 - 2 = 22$ degrees of freedom. Since {q:.1f} "
                    "is below 33.9, there is no evidence of correlation in the residuals. We should still look at "
                    "their ACF at lags 12 and 24, where one spike could be lost among so many lags.",
                    scheme=[(1, "Uses 22 degrees of freedom."), (1, "Does not reject the model.")],
                ),
                Part(
                    r"A colleague takes an ordinary difference as well, fits SARIMA$(1, 1, 1)(0, 1, 1)_{12}$, and "
                    r"proposes to choose between the two fits by AIC. What would you expect of $\hat\theta$, and what "
                    r"is wrong with the proposal?",
                    model=r"Applying $1 - B$ to both sides of our model puts the factor $1 - B$ in the moving average. "
                    r"So $\hat\theta$ should be close to $-1$, the sign of over-differencing. AIC cannot decide, "
                    r"because the two likelihoods are of different data: one of $\nabla_{12} X_t$, and the other of "
                    r"$\nabla\nabla_{12} X_t$. Compare their forecasts of held-back values instead.",
                    scheme=[
                        (2, r"Expects $\hat\theta$ near $-1$, with the reason."),
                        (1, "AIC cannot compare different differencing."),
                    ],
                ),
            ]
        ),
        hints=["Read each plot twice: at lags 1, 2, 3, and at lags 12, 24, 36."],
    )
