"""Chapter 4: trend and season."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np
import pandas as pd

import tslab as ts
from tslab.display.numbers import signed_sum, tex
from tslab.display.panel import Panel
from tslab.display.picture import Picture
from tslab.exercises.authoring import (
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


def _listed(values: Iterable[float]) -> str:
    return "$" + r",\ ".join(tex(value) for value in values) + "$"


def _confirmed(*lines: str) -> list[str]:
    return ["The library agrees:", code(*lines)]


@exercise("A line by hand", Numbers)
def trend_line_by_hand(draw: Draws) -> Problem:
    x = [10 + 2 * t + draw.integer(-2, 2) for t in range(1, 6)]
    mean, products = sum(x) / 5, sum((t - 3) * value for t, value in enumerate(x, 1))
    slope = products / 10
    return Problem(
        question=rf"A series takes the values {_listed(x)} at $t = 1, \dots, 5$. Find the intercept $\hat\beta_0$ and "
        r"the slope $\hat\beta_1$ of its least-squares line, in that order.",
        answer=Numbers([mean - 3 * slope, slope], labels=[r"$\hat\beta_0$", r"$\hat\beta_1$"]),
        mistakes=[
            ([mean - 2 * slope, slope], "That is the height of the line at $t = 1$. The intercept is at $t = 0$."),
            ([mean, slope], r"The slope is right. But $\bar x$ is the height of the line at $\bar t = 3$, not at 0."),
            ([x[0] - (x[4] - x[0]) / 4, (x[4] - x[0]) / 4], "That line joins the end points, and ignores the rest."),
        ],
        hints=[r"The values of $t - \bar t$ are $-2, -1, 0, 1, 2$.", r"The line passes through $(\bar t, \bar x)$."],
        solution=[
            rf"The means are $\bar t = 3$ and $\bar x = {sum(x)}/5 = {tex(mean)}$. The deviations $t - \bar t$ are "
            r"$-2, -1, 0, 1, 2$, and their squares add to 10.",
            r"The deviations sum to zero, so $\bar x$ drops out of the slope, which is $\sum (t - \bar t)\,x_t/10$:"
            rf"$$\hat\beta_1 = \frac{{-2 \times {x[0]} - {x[1]} + {x[3]} + 2 \times {x[4]}}}{{10}} = {tex(slope)}.$$",
            rf"Then $\hat\beta_0 = \bar x - 3\hat\beta_1 = {tex(mean)} - {tex(3 * slope)} = {tex(mean - 3 * slope)}$.",
            _confirmed(f'ex.check(ts.fit_trend({x}).params[["intercept", "t"]])'),
        ],
    )


@exercise("Reading a cosine trend", Numbers)
def harmonic_amplitude_and_peak(draw: Draws) -> Problem:
    level, a, b = draw.uniform(8, 14), -draw.uniform(5, 9), -draw.uniform(1.5, 4)
    amplitude, angle = np.hypot(a, b), np.arctan2(b, a) + 2 * np.pi
    peak = 1 + 6 * angle / np.pi
    waves = signed_sum([(level, ""), (a, r"\cos \omega (t - 1)"), (b, r"\sin \omega (t - 1)")])
    return Problem(
        question=rf"A town's temperature has the fitted trend $$\hat m_t = {waves},$$ where $\omega = 2\pi/12$ and "
        "$t = 1$ is the middle of January. Find the amplitude of the wave, and the time $t$ of its first peak.",
        answer=Numbers([amplitude, peak], within=0.02, labels=["amplitude", "time of peak"]),
        mistakes=[
            ([amplitude, peak - 6], "That is the coldest time. The arctangent cannot tell $(a, b)$ from $(-a, -b)$."),
            ([amplitude, peak - 1], "That is $t - 1$. The angle is zero at $t = 1$."),
            ([-a - b, peak], "The two waves peak at different times, so their heights do not add."),
            ([2 * amplitude, peak], "That is the distance from trough to peak. The amplitude is half of it."),
        ],
        hints=[
            r"$a \cos u + b \sin u = A \cos(u - \varphi)$, where $a = A \cos\varphi$ and $b = A \sin\varphi$.",
            r"Both coefficients are negative, so $\varphi$ lies between $\pi$ and $3\pi/2$.",
        ],
        solution=[
            rf"The amplitude is $A = \sqrt{{{-a}^2 + {-b}^2}} = {tex(amplitude)}$.",
            r"Both coefficients are negative, so $\varphi$ is in the third quadrant. "
            rf"The wave peaks when its angle is $\varphi = \pi + \arctan({-b}/{-a}) = {tex(angle)}$.",
            rf"So $t = 1 + \varphi/\omega = 1 + {tex(angle)}/0.5236 = {tex(peak, 3)}$. The middle of July is $t = 7$.",
        ],
    )


@exercise("An average over a year", Number)
def centred_quarterly_average(draw: Draws) -> Problem:
    x = [40 + 3 * t + (12, -4, -14, 6)[t % 4] + draw.integer(-1, 1) for t in range(7)]
    early, late = sum(x[1:5]) / 4, sum(x[2:6]) / 4
    return Problem(
        question=f"Seven successive quarters have sales of {_listed(x)}. Estimate the trend in the fourth of them, by "
        "the centred moving average that removes a quarterly season.",
        answer=Number((early + late) / 2),
        mistakes=[
            (early, "That mean of four is centred half a quarter too early. Average it with the next one."),
            (late, "That mean of four is centred half a quarter too late. Average it with the one before."),
            (sum(x[1:6]) / 5, "A plain mean of five counts one season twice. Give each end half a weight."),
        ],
        hints=["Every season must count equally, and the weights must be symmetric about the fourth value."],
        solution=[
            f"Two means of four straddle the fourth quarter. They are $({' + '.join(map(str, x[1:5]))})/4 = "
            f"{tex(early)}$ and $({' + '.join(map(str, x[2:6]))})/4 = {tex(late)}$.",
            f"The centred average is $({tex(early)} + {tex(late)})/2 = {tex((early + late) / 2, 5)}$.",
            r"It has the weights $\frac{1}{8}, \frac{1}{4}, \frac{1}{4}, \frac{1}{4}, \frac{1}{8}$. The two "
            r"ends fall in the same season, so each season has $\frac{1}{4}$ in all.",
            _confirmed(f"ex.check(ts.LinearFilter.moving_average(4)({x})[3])"),
        ],
    )


@exercise("A filter that keeps cubics", Numbers)
def filter_passing_cubics(draw: Draws) -> Problem:
    c = draw.uniform(0.04, 0.12, 2)
    a0, a1 = 1 - 6 * c, 4 * c
    weights = [round(weight, 2) for weight in (-c, a1, a0, a1, -c)]
    return Problem(
        question=f"A centred filter has the five weights $-{c}, a_1, a_0, a_1, -{c}$. Find the $a_0$ and $a_1$ "
        "with which it leaves every cubic unchanged.",
        answer=Numbers([a0, a1], labels=["$a_0$", "$a_1$"]),
        mistakes=[
            ([1 - 2 * c, 2 * c], r"The condition is on $\sum j^2 a_j$, so the outer weights count four times."),
            ([1 - 3 * c, a1], "$a_1$ is right. In the sum of the weights, all but $a_0$ appear twice."),
        ],
        hints=[r"You need $\sum a_j = 1$, and $\sum j^r a_j = 0$ for $r = 1, 2, 3$.", "Symmetry settles the odd $r$."],
        solution=[
            rf"By symmetry the sums for $r = 1$ and $3$ vanish. For $r = 2$, $2(a_1 - 4 \times {c}) = 0$, so "
            f"$a_1 = {tex(a1)}$.",
            rf"The weights sum to 1 if $a_0 = 1 - 2({tex(a1)} - {c}) = {tex(a0)}$. Some weights had to be negative, or "
            r"$\sum j^2 a_j$ could not have been zero.",
            [
                "Try it on a cubic:",
                code(f"ts.LinearFilter({weights})(np.arange(8) ** 3)", f"ex.check([{weights[2]}, {weights[1]}])"),
            ],
        ],
    )


@exercise("Differencing away trend and seasonality", Numbers)
def differenced_quadratic_and_season(draw: Draws) -> Problem:
    b, c, variance = draw.integer(2, 9), draw.uniform(0.2, 0.9), draw.integer(2, 5)
    return Problem(
        question=rf"Let $X_t = {b}t + {c}t^2 + S_t + Z_t$, where $S_t$ has period 4 and $Z_t$ is "
        rf"white noise of variance "
        rf"{variance}. Find the mean and the variance of $W_t = \nabla \nabla_4 X_t$.",
        answer=Numbers([8 * c, 4 * variance], labels=["mean", "variance"]),
        mistakes=[
            ([2 * c, 4 * variance], r"That mean belongs to $\nabla^2 t^2$. Here one of the differences spans 4 steps."),
            ([0, 4 * variance], "Each difference lowers the degree by one, so a quadratic leaves a constant."),
            ([8 * c, variance], "The differences act on the noise too. Write $W_t$ in terms of the $Z$s."),
            ([2 * c, 6 * variance], r"That is for $\nabla^2$. $\nabla_4 X_t$ is $X_t - X_{t-4}$."),
        ],
        hints=[
            "A filter is linear, so take the trend, the seasonality and the noise in turn.",
            "Expand $t^2 - (t - 4)^2$.",
        ],
        solution=[
            r"$\nabla_4 S_t = 0$, since $S_t$ repeats. $\nabla_4 t = 4$ and $\nabla_4 t^2 = t^2 - (t - 4)^2 = 8t - "
            r"16$.",
            rf"A further $\nabla$ removes the constants and turns $8t$ into 8, so the mean is $8 \times {c} = "
            rf"{tex(8 * c)}$.",
            r"The noise becomes $Z_t - Z_{t-1} - Z_{t-4} + Z_{t-5}$, "
            rf"whose four terms are uncorrelated, so its variance is $4 \times {variance} = {4 * variance}$. It is no "
            r"longer "
            "white. Subtracting a fitted trend would have left it almost as it was.",
        ],
    )


@exercise("Did sales really rise?", Number)
def missing_seasonal_factor(draw: Draws) -> Problem:
    factors = [draw.uniform(0.7, 0.85, 2), draw.uniform(0.9, 1, 2), draw.uniform(0.85, 0.95, 2)]
    last, third = 4 - sum(factors), 10 * draw.integer(17, 19)
    fourth = round(third / factors[2] * last * draw.uniform(0.9, 0.97, 2))
    change = 100 * (fourth / last / (third / factors[2]) - 1)
    return Problem(
        question=f"A multiplicative decomposition gives the first three quarters the factors {_listed(factors)}. Sales "
        f"were {third} in the third quarter and {fourth} in the fourth. By what percentage did they change, once "
        "seasonally adjusted? Give a fall as a negative number.",
        answer=Number(change, within=0.1),
        mistakes=[
            (100 * (fourth / third - 1), "That is the change before adjustment, most of which comes every year."),
            (100 * (fourth * last / (third * factors[2]) - 1), "To remove a seasonal factor, divide by it."),
            (change / 100, "That is a fraction. Multiply by 100."),
        ],
        hints=["The four factors average 1."],
        solution=[
            f"The factors sum to 4, so the last is $4 - {tex(sum(factors))} = {tex(last)}$.",
            f"The adjusted sales are ${third}/{factors[2]} = {tex(third / factors[2])}$ and "
            f"${fourth}/{tex(last)} = {tex(fourth / last)}$.",
            rf"The change is $100 \times ({tex(fourth / last)}/{tex(third / factors[2])} - 1) = {tex(change, 3)}$ per "
            r"cent. Sales rose, but by less than they usually do.",
        ],
    )


@exercise("Exponential smoothing by hand", Number)
def smoothing_three_updates(draw: Draws) -> Problem:
    alpha, x = draw.uniform(0.2, 0.4), [draw.integer(low, low + 3) for low in (20, 26, 16, 30)]

    def levels(weight: float) -> list[float]:
        found = [float(x[0])]
        for value in x[1:]:
            found.append(found[-1] + weight * (value - found[-1]))
        return found

    return Problem(
        question=rf"A series begins {_listed(x)}. Smooth it exponentially with $\alpha = {alpha}$, "
        rf"starting the level at "
        "the first value. What is the forecast of the seventh value?",
        answer=Number(levels(alpha)[-1], within=0.01),
        mistakes=[
            (
                levels(1 - alpha)[-1],
                r"$\alpha$ is the weight of the new value, and $1 - \alpha$ that of the old level.",
            ),
            (levels(alpha)[-2], "That level has not yet seen the fourth value."),
        ],
        hints=[r"$\ell_t = \ell_{t-1} + \alpha(x_t - \ell_{t-1})$.", "The model has no slope."],
        solution=[
            rf"Start at $\ell_1 = {x[0]}$, and use $\ell_t = \ell_{{t-1}} + \alpha\,(x_t - \ell_{{t-1}})$.",
            *(
                rf"$\ell_{t} = {tex(old, 5)} + {alpha} \times ({x[t - 1]} - {tex(old, 5)}) = {tex(new, 5)}$."
                for t, (old, new) in enumerate(pairwise(levels(alpha)), 2)
            ),
            "With no new data the level stays where it is, so the last is the forecast at every horizon.",
            _confirmed(f'fit = ts.fit_smoothing({x}, fixed={{"alpha": {alpha}}})', "ex.check(fit.forecast(3).mean[6])"),
        ],
    )


@exercise("Which power?", Number)
def variance_steadying_power(draw: Draws) -> Problem:
    power, mean, sd = draw.pick([0.25, 0.75, 1.25, 1.5]), 10 * draw.integer(2, 6), draw.integer(2, 5)
    ratio = round(16**power)
    return Problem(
        question=f"Early in a series the mean is {mean} and the standard deviation is {sd}. "
        f"Later they are {16 * mean} and "
        rf"{ratio * sd}. If the standard deviation is proportional to a power of the mean, which Box-Cox $\lambda$ "
        "steadies it?",
        answer=Number(1 - power),
        mistakes=[
            (power, r"That is the power $b$ in $\mathrm{sd} \propto \mu^b$. The transform must undo it."),
            (1 - 2 * power, "That uses the growth of the variance. The rule is for the standard deviation."),
        ],
        hints=[
            r"Solve $16^b = $ the ratio of the standard deviations.",
            r"$g(X)$ has about $g'(\mu)$ times the spread.",
        ],
        solution=[
            rf"The mean grows 16-fold and the spread {ratio}-fold, so $b = \log {ratio} / \log 16 = {power}$.",
            r"The transform has the derivative $\mu^{\lambda - 1}$, so the new spread is proportional to "
            rf"$\mu^{{\lambda - 1 + b}}$. That is constant when $\lambda = 1 - b = 1 - {power} = {tex(1 - power)}$.",
        ],
    )


def _holt(x: Sequence[float], alpha: float, beta: float, h: int, *, drifts: bool = True) -> float:
    level, slope = x[1], x[1] - x[0]
    for value in x[2:]:
        new = alpha * value + (1 - alpha) * (level + slope * drifts)
        level, slope = new, beta * (new - level) + (1 - beta) * slope
    return level + h * slope


@exercise("Holt's method", Function)
def holt_forecast_function(draw: Draws) -> Problem:
    def holt(x: list[float], alpha: float, beta: float, h: int) -> float:
        return _holt(x, alpha, beta, h)

    x = [10 + 3 * t + draw.integer(-2, 2) for t in range(9)]
    return Problem(
        question=r"Write `holt(x, alpha, beta, h)`, to return the forecast $h$ steps beyond the list "
        r"`x` by Holt's linear "
        r"method, without using `ts.fit_smoothing`. Start from $\ell_2 = x_2$ and $b_2 = x_2 - x_1$. For instance, "
        f"`holt({x[:4]}, 0.5, 0.5, 1)` is `{_holt(x[:4], 0.5, 0.5, 1)}`.",
        answer=Function(holt, [(x[:4], 0.5, 0.5, 1), (x, 0.3, 0.1, 1), (x, 0.8, 0.4, 5), (x[:2], 0.2, 0.7, 3)]),
        mistakes=[
            (lambda x, alpha, beta, h: _holt(x, alpha, beta, 1), "Your forecast adds the slope once, whatever $h$ is."),
            (
                lambda x, alpha, beta, h: _holt(x, alpha, beta, h, drifts=False),
                "Move the old level on by the slope before you blend it with the new value.",
            ),
        ],
        hints=["The slope's update needs both the new level and the old one, so keep the old one until then."],
        solution=[
            "Update the level and then the slope for each value from the third, and extend the last line.",
            code("""
                def holt(x, alpha, beta, h):
                    level, slope = x[1], x[1] - x[0]
                    for value in x[2:]:
                        previous, level = level, alpha * value + (1 - alpha) * (level + slope)
                        slope = beta * (level - previous) + (1 - beta) * slope
                    return level + h * slope

                ex.check(holt)
            """),
        ],
    )


@exercise("How fast did earnings grow?", Number)
def johnson_yearly_growth(draw: Draws) -> Problem:
    first = draw.integer(1960, 1968)
    x = ts.datasets.load("johnson").loc[str(first) : str(first + 11)]
    fit = ts.fit_trend(x, seasonal_means=True, transform="log")
    slope = fit.params["t"]
    return Problem(
        question=f"`ex.data` holds Johnson & Johnson's quarterly earnings per share from {first} to "
        f"{first + 11}. Fit a "
        "straight line with seasonal means to their logs. By what percentage a year does the fitted trend grow?",
        data=x,
        output=lambda: [fit],
        answer=Number(100 * np.expm1(4 * slope), within=0.02),
        mistakes=[
            (400 * slope, "That is the yearly change in the log, times 100. Undo the log to get a percentage."),
            (100 * np.expm1(slope), "That is the growth in a quarter."),
            (100 * np.expm1(4 * ts.fit_trend(np.log(x)).params["t"]), "That line was fitted without seasonal means."),
        ],
        hints=['`ts.fit_trend` takes `seasonal_means=True` and `transform="log"`.', "A year is four steps of $t$."],
        solution=[
            "Steady percentage growth is a straight line in the logs. The coefficient to read is that of $t$, which "
            "counts quarters.",
            code('fit = ts.fit_trend(ex.data, seasonal_means=True, transform="log")'),
            f"The log rises by ${tex(slope)}$ a quarter. After four quarters the season is the same again, and the "
            rf"trend has been multiplied by $e^{{4 \times {tex(slope)}}} = {tex(np.exp(4 * slope), 5)}$. Subtract 1, "
            r"and multiply by 100.",
            code('ex.check(100 * (np.exp(4 * fit.params["t"]) - 1))'),
        ],
    )


@exercise("Find the slip", Number)
def hidden_seasonal_outlier(draw: Draws) -> Problem:
    x = ts.datasets.load("nottingham").reset_index(drop=True).rename("temperature")
    place = 12 * draw.integer(2, 17) + draw.pick([0, 1, 11])
    x[place] = draw.uniform(55, 58)
    remainder = ts.stl(x, robust=True, period=12).remainder
    return Problem(
        question="`ex.data` holds 240 monthly temperatures, numbered from 0. One was copied wrongly, "
        "though it lies well "
        "inside the range of the others. Which is it? Give its number.",
        data=x,
        output=lambda: [
            "For each month of the year, these are its median and its two extreme values, with their numbers.",
            x.groupby(np.arange(len(x)) % 12 + 1)
            .agg(["median", "min", "idxmin", "max", "idxmax"])
            .set_axis(["median", "lowest", "lowest at", "highest", "highest at"], axis="columns")
            .rename_axis("month"),
        ],
        answer=Number(place, within=0),
        mistakes=[
            (int(x.idxmax()), "That is the hottest month, but it is a summer month. Adjust for seasonality."),
            (int(x.idxmin()), "That is the coldest month, and it really happened. Another is further from its season."),
            (place + 1, "Count from 0, as the index does."),
        ],
        hints=["A value can be ordinary for the year and absurd for its month.", "With no dates, give `period=12`."],
        solution=[
            f"Judge each value against its own month. Value {place} is {x[place]}, in a month whose median is "
            f"{x.iloc[place % 12 :: 12].median():.1f}. No other value is so far from its month's median.",
            [
                "Decompose robustly, so that the slip cannot bend the trend or the seasonality towards itself.",
                code("parts = ts.stl(ex.data, robust=True, period=12)", "ex.check(parts.remainder.abs().idxmax())"),
            ],
            f"The value {x[place]} would suit June, but it falls in winter. Its remainder is {remainder[place]:.1f}, "
            f"and the next largest in size is {remainder.abs().drop(place).max():.1f}.",
        ],
    )


@exercise("How much noise does smoothing leave?", Formula)
def smoothed_noise_variance_formula(draw: Draws) -> Problem:
    return Problem(
        question=r"Exponential smoothing, $\ell_t = \alpha Z_t + (1 - \alpha)\,\ell_{t-1}$ with $0 < \alpha < 1$, has "
        r"been running on white noise of variance $\sigma^2$ since the infinite past. Derive the variance of $\ell_t$.",
        answer=Formula("(alpha sigma^2)/(2 - alpha)", alpha=(0.1, 0.9), sigma=(0.5, 3)),
        mistakes=[
            ("sigma^2", "The weights add to 1, but it is their squares that multiply the variance."),
            ("alpha^2 sigma^2", "That is the newest shock's share. The old level has a variance too."),
            ("alpha^2 sigma^2/(1 - alpha^2)", r"The weights shrink by $1 - \alpha$ at each step, not by $\alpha$."),
        ],
        hints=[r"Substitute the equation into itself, to find the weight of $Z_{t-j}$."],
        solution=[
            r"Repeated substitution gives the linear filter $\ell_t = \sum_{j \ge 0} \alpha (1 - \alpha)^j Z_{t-j}$.",
            r"The shocks are uncorrelated, so add the squared weights, which make a geometric series: $$\sigma^2 "
            r"\sum_{j \ge 0} \alpha^2 (1 - \alpha)^{2j} = \frac{\alpha^2 \sigma^2}{1 - (1 - \alpha)^2}.$$",
            r"The denominator is $\alpha(2 - \alpha)$. A plain average of $m$ values has variance $\sigma^2/m$, so "
            r"$\alpha = 2/(m + 1)$ smooths as much as it does.",
        ],
    )


@exercise("The centred average finds the trend", Proof)
def centred_average_proof(draw: Draws) -> Problem:
    return Problem(
        question=r"Let $x_t = a + bt + S_t$, where $S_t$ has period 4 and sums to zero over a cycle. Prove that the "
        r"filter with weights $\frac18, \frac14, \frac14, \frac14, \frac18$, centred at $t$, gives exactly $a + bt$.",
        answer=Proof(
            [
                r"The weights add to 1 and are symmetric, so the filter turns $a + bt$ into itself.",
                r"The period is 4, so $S_{t+2} = S_{t-2}$.",
                r"With its two end terms combined, the filtered seasonal component is $\frac14 (S_{t-2} + S_{t-1} + "
                r"S_t + S_{t+1})$.",
                "That sum covers one whole cycle, so the filtered seasonal component is zero.",
                r"A linear filter acts on each term of a sum, so $x_t$ becomes $a + bt + 0$.",
            ],
            needs={2: [], 5: [1, 4]},
            false=[
                (
                    "The weights add to 1, so the filter leaves every polynomial unchanged.",
                    r"That guarantees only a constant. This filter turns $t^2$ into $t^2 + 3/2$.",
                ),
                (
                    "The seasonal component sums to zero, so any five successive values of it add up to zero.",
                    "Four do. Five count one season twice, which is why the end weights are halved.",
                ),
            ],
        ),
        hints=[
            "Take the line and the seasonal component separately. Which two of the five times are in the same season?"
        ],
        solution=["Show that the line passes and that the seasonality does not, and add the two results."],
    )


@exercise("Smooth, or difference?", Written)
def detrend_or_difference_problem(draw: Draws) -> Problem:
    return Problem(
        question=r"Let $X_t = a + bt + Z_t$, where $Z_t$ is white noise with variance $\sigma^2$. The trend is "
        r"estimated by $\hat m_t = (X_{t-1} + X_t + X_{t+1})/3$.",
        answer=Written(
            [
                Part(
                    r"Show that $\hat m_t$ is unbiased, and find its variance. Find its bias if the trend has a "
                    r"further term $ct^2$.",
                    model=r"The mean of $t - 1$, $t$ and $t + 1$ is $t$, so $\hat m_t = a + bt + (Z_{t-1} + Z_t + "
                    r"Z_{t+1})/3$. Its mean is $a + bt$, and its variance is $3\sigma^2/9 = \sigma^2/3$. Since $(t - "
                    r"1)^2 + t^2 + (t + 1)^2 = 3t^2 + 2$, a term $ct^2$ becomes $ct^2 + 2c/3$. The bias is $2c/3$.",
                    scheme=[
                        (1, "Shows that it is unbiased."),
                        (1, r"Finds $\sigma^2/3$."),
                        (2, "Finds the bias $2c/3$."),
                    ],
                ),
                Part(
                    r"With the straight trend again, show that the residual $R_t = X_t - \hat m_t$ is stationary, and "
                    r"derive its ACF.",
                    model=r"The line cancels, leaving $R_t = (-Z_{t-1} + 2Z_t - Z_{t+1})/3$, with mean zero. Multiply "
                    r"the weights $-1, 2, -1$ by themselves, moved 0, 1 and 2 places: $$\gamma(0) = \tfrac69 \sigma^2, "
                    r"\qquad \gamma(1) = -\tfrac49 \sigma^2, \qquad \gamma(2) = \tfrac19 \sigma^2.$$ Longer lags share "
                    r"no shock. Nothing depends on $t$, so $R_t$ is stationary, with $\rho(1) = -2/3$, $\rho(2) = 1/6$ "
                    r"and zeros beyond.",
                    scheme=[
                        (1, "Writes $R_t$ in terms of the shocks."),
                        (2, "Finds the three autocovariances."),
                        (1, "Concludes that it is stationary, and gives the ACF."),
                    ],
                ),
                Part(
                    r"Find the mean and the ACF of $\nabla X_t$.",
                    model=r"$\nabla X_t = b + Z_t - Z_{t-1}$ has mean $b$, variance $2\sigma^2$ and $\gamma(1) = "
                    r"-\sigma^2$. So $\rho(1) = -1/2$, and the ACF is zero at longer lags.",
                    scheme=[(1, "Finds the mean $b$."), (1, r"Finds $\rho(1) = -1/2$, and zeros beyond.")],
                ),
                Part(
                    r"An analyst detrends a long series with this moving average, finds $\hat\rho(1) = -0.65$ in the "
                    r"residuals, and reports that a high month tends to be followed by a low one. Comment, and suggest "
                    r"a better analysis.",
                    model="By part (b), this is just what a line plus white noise would give. The filter makes the "
                    "correlation, so it is no evidence about the series. If a line fits, estimate it by least squares. "
                    "That uses only two coefficients, and in a long series its residuals have nearly the ACF of the "
                    "noise itself.",
                    scheme=[
                        (1, "Recognizes a correlation made by the filter."),
                        (1, "Proposes least squares, or a comparison with $-2/3$."),
                    ],
                ),
            ]
        ),
        hints=["Write each new series as a weighted sum of shocks, and count the shocks that two values share."],
    )


@exercise("Reading a seasonal regression", Written)
def gas_regression_problem(draw: Draws) -> Problem:
    logs = ts.box_cox(ts.datasets.load("uk_gas"), 0)
    fit = ts.fit_trend(logs, seasonal_means=True)
    b = round(fit.params["t"], 4)
    levels = (fit.fitted.to_numpy()[:4] - fit.params["t"] * np.arange(1, 5)).round(3)
    rho, ahead = ts.acf(fit.residuals, 8).values[1:].round(2), levels[0] + 109 * b
    equation = rf"\log X_t = {b}\,t + c_j + Y_t"
    return Problem(
        question=[
            r"A line with seasonal means is fitted by least squares to the logs of the gas used in the UK, in millions "
            r"of therms, in the 108 quarters from 1960 to 1986. The time $t = 1$ is the first quarter of 1960. Here "
            r"are the estimates, and the sample ACF of the residuals.",
            pd.DataFrame({"estimate": [b, *levels]}, ["t", *(f"quarter {j}" for j in range(1, 5))]),
            pd.DataFrame({"ACF of the residuals": rho}, pd.RangeIndex(1, 9, name="lag")),
        ],
        answer=Written(
            [
                Part(
                    "Write down the fitted model, and what the usual standard errors assume of its remainder. Why were "
                    "logs taken, and why is there no separate intercept?",
                    model=f"In quarter $j$ the model is $${equation},$$ where $c_1, \\dots, c_4$ are "
                    f"{_listed(levels)}. The standard errors assume that $Y_t$ is white noise. Logs turn steady "
                    "percentage growth into a line, and a seasonal swing that is proportional to the level into a "
                    "fixed one. An intercept could not be estimated as well, since adding any number to it and taking "
                    "the same from every $c_j$ would give the same fit.",
                    scheme=[
                        (1, "Writes the model, for the logs."),
                        (1, "States that the remainder is taken to be white noise."),
                        (1, "Explains the logs."),
                        (1, "Explains that an intercept would be redundant."),
                    ],
                ),
                Part(
                    "Find the yearly growth of the trend in per cent, and the ratio of the first quarter's use to the "
                    "third's, apart from the trend.",
                    model=rf"A year is four steps, so the trend is multiplied by $e^{{4 \times {b}}} = "
                    rf"{np.exp(4 * b):.3f}$, a growth of {np.expm1(4 * b):.1%}. The ratio is "
                    rf"$e^{{{levels[0]} - {levels[2]}}} = {np.exp(levels[0] - levels[2]):.2f}$.",
                    scheme=[(2, "Finds the yearly growth, undoing the log."), (1, "Finds the ratio.")],
                ),
                Part(
                    "Forecast the first quarter of 1987.",
                    model=rf"This is $t = 109$, so the log is forecast as ${b} \times 109 + {levels[0]} = "
                    rf"{ahead:.3f}$. Undoing the log gives a median forecast of {np.exp(ahead):.0f} million therms.",
                    scheme=[(1, "Uses $t = 109$, and the first quarter's level."), (1, "Undoes the log.")],
                ),
                Part(
                    "Use the residuals' ACF to criticize the model, and suggest a better method.",
                    model=rf"The significance bounds are $\pm 1.96/\sqrt{{108}} = \pm 0.19$. The values at lags 4 and "
                    rf"8 are ${rho[3]}$ and ${rho[7]}$, far outside them. So seasonality is left, although each "
                    r"quarter's mean was removed: the seasonal pattern must have changed over the years. The remainder "
                    r"is not white, and neither the standard errors nor the forecast can be trusted. Use a method "
                    r"whose seasonal component can move, such as STL or Holt-Winters.",
                    scheme=[
                        (1, "Compares the seasonal lags with the bounds."),
                        (1, "Deduces that the seasonal pattern changes."),
                        (1, "Distrusts the standard errors or the forecast."),
                        (1, "Proposes a method with moving seasonality."),
                    ],
                ),
            ]
        ),
        hints=["A difference of logs is the log of a ratio.", "Which lags are a whole number of years?"],
    )


def _time_plot(series: pd.Series, ylabel: str, alt: str) -> Picture:
    return Picture([[Panel(xlabel="time", ylabel=ylabel).line(series.index, series, width=1.0)]], alt, row_height=2.4)


@exercise("A report for a planner", Written)
def power_slowdown_project(draw: Draws) -> Problem:
    x = ts.datasets.load("electricity").loc["1985":"2012"]
    logs, years = ts.box_cox(x, 0), x.groupby(pd.PeriodIndex(x.index).year)
    totals, ranges = years.sum(), years.max() - years.min()
    low, high = ts.box_cox_profile(x).interval()
    line, factors = ts.fit_trend(logs, seasonal_means=True), ts.stl(x, seasonal_window=13, multiplicative=True).seasonal
    left, growth = ts.acf(line.residuals, 12), 100 * ts.diff(logs, 0, seasonal_d=1)
    stretches = {
        "1986-1999": growth.loc[:"1999"],
        "2000-2012": growth.loc["2000":],
        "1990-1999": growth.loc["1990":"1999"],
    }
    early, late, trimmed = means = [ts.sample_mean(each, 12) for each in stretches.values()]
    table = pd.DataFrame(
        {
            "mean growth (%)": [each.mean() for each in stretches.values()],
            "std. deviation": [each.std() for each in stretches.values()],
            "naive std. error": [each.sem() for each in stretches.values()],
            "Newey-West std. error": [each.se for each in means],
        },
        list(stretches),
    )
    before, after, without = table["mean growth (%)"]
    fall, se, rho = before - after, np.hypot(early.se, late.se), ts.acf(stretches["1986-1999"], 12)
    return Problem(
        question="`ex.data` holds the electricity generated in the United States in each month from 1985 to 2012, in "
        "billions of kWh. A planner must decide whether to keep building power stations at the pace of the last "
        "century. Has the growth slowed since 2000, by how much, and how sure can we be? Write a report of about three "
        "pages, with the sections below. Support each claim with a plot or a number.",
        data=x,
        answer=Written(
            [
                Part(
                    "**The data.** Describe the series, and choose a scale on which to work.",
                    model=[
                        _time_plot(
                            x,
                            "billions of kWh",
                            "Monthly generation, rising until 2007, with a growing seasonal swing.",
                        ),
                        f"Yearly generation rose from {totals[1985]:,.0f} billion kWh in 1985 to a peak of "
                        f"{totals.max():,.0f} in {totals.idxmax()}, and then levelled off. The seasonality has a large "
                        "peak in summer and a smaller one in winter. Two years are unusual: 1989 rose by "
                        f"{totals[1989] / totals[1988] - 1:.0%}, and 2009 fell by "
                        f"{1 - totals[2009] / totals[2008]:.0%}.",
                        f"The range within a year grew from {ranges[1985]:.0f} to {ranges[2012]:.0f}. The 95% "
                        f"confidence interval for the Box-Cox power runs from ${low:.2f}$ to ${high:.2f}$, which "
                        "admits 0 and excludes 1. We take logs, whose changes are also the rates of growth that we "
                        "were asked about.",
                        code(
                            "ts.plot(ex.data)",
                            "ts.season_plot(ex.data)",
                            "ts.box_cox_profile(ex.data)",
                            "logs = np.log(ex.data)",
                        ),
                    ],
                    scheme=[
                        (2, "Shows a time plot, and describes the trend and the seasonality."),
                        (1, "Notes an unusual year."),
                        (2, "Chooses a transform, with evidence."),
                    ],
                ),
                Part(
                    "**Trend and seasonality.** Try at least two ways of describing them, and say what each gets wrong "
                    "or reveals.",
                    model=[
                        "A line with seasonal means, fitted to the logs, grows by "
                        f"{np.expm1(12 * line.params['t']):.1%} a year and has $R^2 = {line.r_squared:.2f}$. Yet its "
                        f"residuals form an arch, and their autocorrelation is {left[1]:.2f} at lag 1 and still "
                        f"{left[12]:.2f} at lag 12. They do not look stationary, so we use neither this line nor its "
                        "standard errors.",
                        _time_plot(
                            line.residuals,
                            "residual",
                            "The residuals from the line rise until the 1990s, and fall after 2005.",
                        ),
                        "STL shows that the seasonality is not fixed either, even as a percentage. July's factor rose "
                        f"from {factors['1985-07']:.2f} to {factors['2012-07']:.2f}, which matters to a planner, since "
                        "it is the peak that must be met.",
                        code(
                            "line = ts.fit_trend(logs, seasonal_means=True)",
                            "ts.acf(line.residuals, 24)",
                            "ts.stl(ex.data, seasonal_window=13, multiplicative=True)",
                        ),
                    ],
                    scheme=[
                        (2, "Applies two methods that allow for seasonality."),
                        (2, "Judges a fit by its residuals, and not by $R^2$."),
                        (1, "Asks whether the seasonality changes."),
                    ],
                ),
                Part(
                    "**A stationary series.** Make a series that measures growth and is plausibly stationary within "
                    "each period. Describe its dependence.",
                    model=[
                        "The seasonal difference of the logs, times 100, is the growth over twelve months in per cent. "
                        "It needs no formula for the trend or for the seasonality.",
                        _time_plot(
                            growth,
                            "growth (%)",
                            "Growth over twelve months, which varies about a level that is lower after 2000.",
                        ),
                        f"No seasonality is left, and the standard deviation is {stretches['1986-1999'].std():.1f} "
                        f"before 2000 and {stretches['2000-2012'].std():.1f} from then on. But the values are far from "
                        f"independent. In the first period the autocorrelation is ${rho[1]:.2f}$ at lag 1 and "
                        f"${rho[12]:.2f}$ at lag 12, against significance bounds of $\\pm {rho.bounds[1]:.2f}$. A "
                        "negative value at lag 12 is to be expected, since a freak month enters two differences with "
                        "opposite signs. The Ljung-Box statistic on 24 lags is "
                        f"{ts.ljung_box(stretches['1986-1999'], 24).statistic:.0f}, where the 5% point is 36.4.",
                        code(
                            "growth = 100 * ts.diff(logs, 0, seasonal_d=1)",
                            'early, late = growth.loc[:"1999"], growth.loc["2000":]',
                            "ts.acf(early, 24)",
                            "ts.ljung_box(early, 24)",
                        ),
                    ],
                    scheme=[
                        (2, "Makes a suitable series, and checks its level and spread."),
                        (2, "Reads its correlogram against significance bounds."),
                        (1, "Tests for independence."),
                    ],
                ),
                Part(
                    "**The answer.** Estimate the change in growth, with a confidence interval that allows for "
                    "dependence.",
                    model=[
                        table.round(2),
                        rf"The Newey-West standard errors use 12 lags. Growth fell by {fall:.1f} percentage points a "
                        r"year. The two periods touch only at one end, so we treat their means as uncorrelated, and "
                        rf"the fall has standard error $\sqrt{{{early.se:.2f}^2 + {late.se:.2f}^2}} = {se:.2f}$. Two "
                        r"standard errors either side give an approximate 95% confidence interval of "
                        rf"{fall - 2 * se:.1f} to {fall + 2 * se:.1f} points. To assume independence would have made "
                        r"it about half as wide.",
                        code("ts.sample_mean(early, 12)", "ts.sample_mean(late, 12)"),
                    ],
                    scheme=[
                        (1, "Estimates the growth in each period."),
                        (2, "Uses standard errors that allow for autocorrelation."),
                        (2, "Gives a confidence interval for the change."),
                    ],
                ),
                Part(
                    "**Conclusion and limitations.** Advise the planner in plain words, and say what could change your "
                    "advice.",
                    model=[
                        f"Generation grew by about {before:.1f}% a year until 1999, and by about {after:.1f}% "
                        "afterwards. The slowing is more than chance would readily give, so plans should not assume "
                        "the old rate. But its size is uncertain, and the summer peak has grown faster than the total.",
                        "The result leans on the early years. The leap in 1989 is so abrupt that we should ask "
                        f"whether the way of counting changed. Starting from 1990, the fall is {without - after:.1f} "
                        f"points with standard error {np.hypot(trimmed.se, late.se):.2f}, which is much weaker "
                        "evidence. The later period holds the recession of 2008 and 2009, which may not recur. Had the "
                        "year 2000 been picked by looking at the plot, the evidence would be weaker still. Lastly, we "
                        "have described the past and not explained it: nothing here says that the slower rate will "
                        "last.",
                    ],
                    scheme=[
                        (2, "Answers the question in plain words, with its uncertainty."),
                        (2, "Tests how far the answer rests on one choice or one year."),
                        (1, "Distinguishes a description from a forecast."),
                    ],
                ),
            ]
        ),
        hints=[
            "The seasonal difference of the logs is a yearly rate of growth.",
            "`ts.sample_mean` gives a standard error that allows for autocorrelation.",
        ],
    )
