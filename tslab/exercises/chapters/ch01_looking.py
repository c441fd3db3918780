"""Chapter 1: looking at a series."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

import tslab as ts
from tslab.display.numbers import bracketed, tex
from tslab.display.panel import Panel
from tslab.display.picture import Picture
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


def _pair_correlation(x: Sequence[float], lag: int) -> float:
    return float(np.corrcoef(x[:-lag], x[lag:])[0, 1])


@exercise("Two kinds of return", Numbers)
def simple_and_log_return(draw: Draws) -> Problem:
    before = draw.integer(60, 90)
    after = before + draw.sign() * draw.integer(12, 25)
    simple, log = after / before - 1, np.log(after / before)
    return Problem(
        question=f"A share's price moves from {before} to {after}. Find its simple return and then its log return, "
        "both as fractions.",
        answer=Numbers([simple, log], within=0.001, labels=["simple return", "log return"]),
        mistakes=[
            ([100 * simple, 100 * log], "Those are percentages. Divide by 100."),
            ([simple, np.log10(after / before)], "Use the natural logarithm, not the one to base 10."),
            ([1 - before / after, log], "Divide the change by the earlier price, not by the later one."),
            ([after / before, log], "The first is the gross return. Subtract 1."),
        ],
        hints=[f"Both come from the gross return, ${after}/{before}$."],
        solution=[
            f"The gross return is ${after}/{before} = {tex(after / before)}$.",
            f"Subtract 1 for the simple return: $R = {tex(after / before)} - 1 = {tex(simple)}$.",
            rf"Take the natural log for the log return: $\ell = \log {tex(after / before)} = {tex(log)}$. It is always "
            "the lower of the two.",
            code(f"prices = [{before}, {after}]", "ex.check(ts.returns(prices, log=False)[1], ts.returns(prices)[1])"),
        ],
    )


@exercise("Up, down, and back again?", Number)
def compounded_round_trips(draw: Draws) -> Problem:
    percent, years = draw.pick([20, 25, 30, 40]), draw.pick([6, 8, 10])
    move = percent / 100
    pair = np.log(1 - move**2)
    return Problem(
        question=f"A fund gains {percent}% in one year and loses {percent}% in the next, and goes on so for {years} "
        "years in all. What is its simple return over the whole time, as a fraction?",
        answer=Number(np.expm1(years / 2 * pair)),
        mistakes=[
            (0, "Simple returns do not add. Each loss is taken from a larger sum than the gain before it was."),
            (years / 2 * pair, "That is the log return. Turn it into a simple one."),
            (np.exp(years / 2 * pair), "That is the gross return. Subtract 1."),
            (np.expm1(years * pair), f"There are {years // 2} pairs of years, not {years}."),
        ],
        hints=["Gross returns multiply, and log returns add."],
        solution=[
            rf"Every two years multiply the fund by ${tex(1 + move)} \times {tex(1 - move)} = {tex(1 - move**2)}$.",
            f"There are {years // 2} pairs, so the gross return is ${tex(1 - move**2)}^{years // 2} = "
            f"{tex(np.exp(years / 2 * pair))}$.",
            f"Subtract 1 for the simple return, ${tex(np.expm1(years / 2 * pair))}$. The average yearly return is "
            "zero, and yet the fund shrinks.",
        ],
    )


@exercise("Steady growth", Numbers)
def doubling_time_returns(draw: Draws) -> Problem:
    years = draw.integer(3, 9)
    rate = np.log(2) / years
    return Problem(
        question=f"A yearly series grows exponentially, $x_t = c\\,e^{{at}}$, and doubles every {years} years. Find "
        "its yearly log return, and then its yearly simple return.",
        answer=Numbers([rate, np.expm1(rate)], within=0.001, labels=["log return", "simple return"]),
        mistakes=[
            ([rate, 1 / years], "The gain of 100% is not shared out equally, since each year builds on the last."),
            ([np.expm1(rate), rate], "Give the log return first."),
        ],
        hints=[r"$\log x_t$ is a straight line. What is its slope?"],
        solution=[
            r"The log return is $\log x_t - \log x_{t-1} = a$, the same in every year.",
            rf"Over {years} years they add up to $\log 2$, so $a = 0.6931/{years} = {tex(rate)}$.",
            rf"The simple return is $x_t/x_{{t-1}} - 1 = e^a - 1 = {tex(np.exp(rate), 5)} - 1 = "
            rf"{tex(np.expm1(rate))}$.",
        ],
    )


@exercise("Reading a candle", Numbers)
def candle_open_and_close(draw: Draws) -> Problem:
    low, bottom, top, high = sorted(draw.sample(range(91, 110), 4))
    rose = draw.pick([True, False])
    opening, closing = (bottom, top) if rose else (top, bottom)
    return Problem(
        question=f"A {'hollow' if rose else 'solid'} candle has a body from {bottom} to {top}, and a wick from {low} "
        f"to {high}. At what price did the day open, and at what price did it close?",
        answer=Numbers([opening, closing], within=0, labels=["open", "close"]),
        mistakes=[
            ([closing, opening], "A hollow candle is a rise during the day, and a solid one is a fall."),
            ([low, high] if rose else [high, low], "The wick shows the extremes. The open and close bound the body."),
        ],
        hints=["The body runs between the open and the close. Its filling says which is which."],
        solution=[
            f"A {'hollow' if rose else 'solid'} body means that the price {'rose' if rose else 'fell'}. So it opened "
            f"at the {'bottom' if rose else 'top'} of the body, {opening}, and closed at the other end, {closing}.",
            f"It touched {low} and {high} on the way, but the candle does not say in which order.",
        ],
    )


@exercise("A lag plot by hand", Number)
def lag_pairs_by_hand(draw: Draws) -> Problem:
    x = draw.sample(range(1, 10), 5)
    earlier, later = np.array(x[:-1]), np.array(x[1:])
    u, v = earlier - earlier.mean(), later - later.mean()
    pairs = ", ".join(f"({a}, {b})" for a, b in zip(earlier, later, strict=True))
    return Problem(
        question=f"A series has the values ${str(x)[1:-1]}$. Find the correlation of the points in its lag plot at "
        "lag 1.",
        answer=Number(_pair_correlation(x, 1), within=0.01),
        mistakes=[
            (np.corrcoef(x, np.roll(x, 1))[0, 1], "There are four pairs. The last value is not followed by the first."),
            (np.corrcoef(x, np.arange(5))[0, 1], "That is the correlation with time. Pair each value with the next."),
            (ts.acf(x, 1)[1], "That is the sample autocorrelation, with one mean for all. Treat the pairs as pairs."),
        ],
        hints=["Write down the four pairs.", "The earlier values have one mean, and the later values another."],
        solution=[
            f"The pairs are ${pairs}$. The coordinates have means ${tex(earlier.mean())}$ and ${tex(later.mean())}$.",
            f"Subtract the means. The earlier values become $u = {', '.join(map(tex, u))}$, and the later ones "
            f"$v = {', '.join(map(tex, v))}$.",
            rf"The products add to $\sum uv = {' + '.join(map(bracketed, u * v))} = {tex(u @ v)}$. The squares add "
            rf"to $\sum u^2 = {tex(u @ u)}$ and $\sum v^2 = {tex(v @ v)}$.",
            rf"$$r = \frac{{\sum uv}}{{\sqrt{{\sum u^2 \sum v^2}}}} = "
            rf"\frac{{{tex(u @ v)}}}{{\sqrt{{{tex(u @ u)} \times {tex(v @ v)}}}}} = {tex(_pair_correlation(x, 1))}$$",
            code(f"x = {x}", "ex.check(np.corrcoef(x[:-1], x[1:])[0, 1])"),
        ],
    )


@exercise("From time plot to lag plot", Choice)
def lag_plot_of_cycle(draw: Draws) -> Problem:
    period, quarters = draw.pick([8, 12, 16]), draw.pick([1, 2, 4])
    lag, t = period * quarters // 4, np.arange(49)
    x = np.cos(2 * np.pi * t / period) + draw.noise(len(t), 0.08)
    shapes = {4: "Points near a rising line.", 2: "Points near a falling line.", 1: "A ring.", 0: "A shapeless cloud."}
    reasons = {
        4: "a whole cycle, so each value is paired with one much like itself",
        2: "half a cycle, so peaks are paired with troughs",
        1: "a quarter of a cycle, so a cosine is paired with a sine. The correlation is near zero, but the two are "
        "far from independent",
    }
    panel = Panel(xlabel="time", ylabel="value", xticks={float(time): str(time) for time in t[::4]})
    return Problem(
        question=[
            f"What will the lag plot of this series look like at lag {lag}?",
            Picture([[panel.line(t, x)]], f"A smooth wave with peaks at times 0, {period} and so on.", row_height=2.2),
        ],
        answer=Choice(list(shapes.values()), shapes[quarters]),
        mistakes=[
            (shapes[4], "That happens when the lag is close to a whole number of cycles."),
            (shapes[2], "That happens when the lag is close to half a cycle."),
            (shapes[1], "That happens when the lag is close to a quarter of a cycle."),
            (shapes[0], "That would mean that the past says nothing about the future. This series is very regular."),
        ],
        hints=[f"Put a finger on a peak, and another {lag} steps later. Slide both along."],
        solution=[f"The peaks are {period} steps apart.", f"A lag of {lag} is {reasons[quarters]}."],
    )


@exercise("The correlation at any lag", Function)
def lag_correlation_function(draw: Draws) -> Problem:
    def lag_correlation(x: Sequence[float], lag: int) -> float:
        return _pair_correlation(x, lag)

    short, long = draw.sample(range(1, 10), 6), draw.arma(20, [0.7]).round(1).tolist()
    return Problem(
        question="Write `lag_correlation(x, lag)`, to return the correlation of the points in the lag plot of the list "
        f"`x`, for a `lag` of 1 or more. For instance, `lag_correlation({short}, 2)` is about "
        f"${tex(lag_correlation(short, 2), 3)}$.",
        answer=Function(lag_correlation, [(short, 2), (short, 1), (long, 1), (long, 5)]),
        mistakes=[
            (lambda x, lag: _pair_correlation(x, 1), "That is always the correlation at lag 1. Use `lag`."),
            (lambda x, lag: np.corrcoef(x, np.roll(x, lag))[0, 1], "That wraps the end round to meet the beginning."),
        ],
        hints=["Take two slices of equal length, one without the first `lag` values and one without the last."],
        solution=[
            "`np.corrcoef` returns a matrix, with the correlation off its diagonal.",
            code("""
                def lag_correlation(x, lag):
                    return np.corrcoef(x[:-lag], x[lag:])[0, 1]

                ex.check(lag_correlation)
            """),
        ],
    )


@exercise("The worst day of the year", Number)
def worst_day_of_year(draw: Draws) -> Problem:
    year = draw.pick([2000, 2001, 2002, 2008, 2009, 2010, 2011, 2015, 2018])
    prices = ts.datasets.load("sp500")["close"].loc[str(year)]
    percent = 100 * ts.returns(prices)
    day = pd.Timestamp(percent.idxmin())
    closes = pd.DataFrame({"close the day before": prices.shift(), "close": prices})
    before, after = closes.loc[day]
    return Problem(
        question=f"`ex.data` holds the closing values of the S&P 500 in {year}. What was its lowest daily log return, "
        "in per cent?",
        data=prices,
        output=lambda: [
            "These are the five days on which the index lost most points.",
            closes.loc[prices.diff().nsmallest(5).index]
            .sort_index()
            .rename(index="{:%d %B}".format)
            .map("{:.2f}".format),
        ],
        answer=Number(percent.min(), within=0.01),
        mistakes=[
            (100 * ts.returns(prices, log=False).min(), "That is the simple return. The log return is a little lower."),
            (percent.min() / 100, "That is a fraction. Multiply by 100."),
            (prices.diff().min(), "That is the fall in index points. Take logs before you take differences."),
        ],
        hints=["`ts.returns` gives the log returns, as fractions."],
        solution=[
            "The lowest log return belongs to the lowest ratio of a close to the one before, which need not be the "
            rf"largest fall in points. Here it is $$100 \log \frac{{{after:.2f}}}{{{before:.2f}}} = "
            rf"{tex(percent.min())}.$$",
            code("percent = 100 * ts.returns(ex.data)", "ex.check(percent.min())"),
            f"`percent.idxmin()` finds the day, {day:%Y-%m-%d}. The fall was "
            f"{-percent.min() / percent.std():.1f} times that year's standard deviation. Plot the returns, and see "
            "whether it came alone.",
        ],
    )


def _moments(frame: pd.DataFrame) -> dict[str, float]:
    drinks, sea = frame["drinks"], frame["sea"]
    return {"variance of drinks": drinks.var(), "variance of sea": sea.var(), "covariance": drinks.cov(sea)}


def _correlation_working(frame: pd.DataFrame) -> str:
    drinks, sea, both = _moments(frame).values()
    r = both / np.sqrt(drinks * sea)
    return rf"$$r = \frac{{{tex(both)}}}{{\sqrt{{{tex(drinks)} \times {tex(sea)}}}}} = {tex(r, 3)}.$$"


@exercise("Two rising series", Numbers)
def trending_pair_correlation(draw: Draws) -> Problem:
    years = pd.RangeIndex(1961, 2021, name="year")
    walks = {name: 100 + np.cumsum(1 + draw.noise(len(years))) for name in ("drinks", "sea")}
    data = pd.DataFrame(walks, years).round(1)
    levels, changes = (frame["drinks"].corr(frame["sea"]) for frame in (data, data.diff()))
    return Problem(
        question="`ex.data` holds two simulated yearly series, in the columns `drinks` and `sea`. Find the correlation "
        "between their values, and then that between their changes from year to year.",
        data=data,
        output=lambda: [
            time_picture(data),
            "These are the sample variances and covariances.",
            pd.DataFrame({"values": _moments(data), "changes": _moments(data.diff())}),
        ],
        answer=Numbers([levels, changes], labels=["values", "changes"]),
        mistakes=[
            ([changes, levels], "Give the correlation of the values first."),
            ([levels, data["drinks"].diff().corr(data["sea"])], "Take the differences of both series."),
        ],
        hints=["`a.corr(b)` is the correlation of two series, and `ts.diff(a)` gives the changes."],
        solution=[
            "A correlation is the covariance over the root of the product of the variances. For the values, which "
            f"both climb steadily, {_correlation_working(data)}",
            "Differencing removes the climb, and asks whether they move together. For the changes, "
            f"{_correlation_working(data.diff())}",
            code(
                'drinks, sea = ex.data["drinks"], ex.data["sea"]',
                "ex.check(drinks.corr(sea), ts.diff(drinks).corr(ts.diff(sea)))",
            ),
            "The two series were simulated independently. All that they share is that both go up. With 59 changes, "
            "chance alone gives correlations of up to about 0.26 either way, 19 times in 20.",
        ],
    )


@exercise("Making good a loss", Formula)
def return_to_recover_formula(draw: Draws) -> Problem:
    return Problem(
        question="A share loses a fraction $d$ of its price, where $0 < d < 1$. It then has the same simple return $R$ "
        "on each of the next $n$ days, and ends at the price that it had before the loss. Find $R$ in terms of $d$ "
        "and $n$.",
        answer=Formula("(1 - d)^(-1/n) - 1", d=(0.1, 0.9), n=range(2, 9)),
        mistakes=[
            ("d/n", "Simple returns do not add. Multiply the gross returns."),
            ("d/(n (1 - d))", "That shares the whole gain out equally, but each day's gain builds on the last."),
            ("-log(1 - d)/n", "That is the daily log return. Turn it into a simple one."),
            ("(1 - d)^(-1/n)", "That is the gross return. Subtract 1."),
        ],
        hints=["The gross returns of all $n + 1$ days multiply to 1."],
        solution=[
            "The loss multiplies the price by $1 - d$, and each later day multiplies it by $1 + R$. To end where it "
            "began, $$(1 - d)(1 + R)^n = 1.$$",
            "Divide by $1 - d$ and take the $n$th root: $1 + R = (1 - d)^{-1/n}$.",
            "As a check, $d = 0.5$ and $n = 1$ give $R = 1$: a price that has halved must double.",
        ],
    )


@exercise("What a correlation is worth", Proof)
def best_linear_forecast_proof(draw: Draws) -> Problem:
    return Problem(
        question=r"Successive values $U$ and $V$ of a series have mean zero, the same variance $\sigma^2 > 0$, and "
        r"correlation $\rho < 1$. Prove that the forecast $U$ of $V$, which says that nothing will change, has a "
        r"greater mean squared error than the forecast $\rho U$.",
        answer=Proof(
            [
                r"Since the means are zero, $E(U^2) = E(V^2) = \sigma^2$ and $E(UV) = \rho\sigma^2$.",
                r"For any $b$, multiplying out gives $E(V - bU)^2 = E(V^2) - 2b\,E(UV) + b^2 E(U^2)$.",
                r"So the forecast $bU$ has mean squared error $\sigma^2 (1 - 2b\rho + b^2)$.",
                r"With $b = 1$, the mean squared error is $\sigma^2 (2 - 2\rho)$.",
                r"With $b = \rho$, the mean squared error is $\sigma^2 (1 - \rho^2)$.",
                r"The mean squared error of $U$ exceeds that of $\rho U$ by $\sigma^2 (1 - \rho)^2$, which is "
                r"positive.",
            ],
            needs={2: [], 3: [1, 2], 5: [3], 6: [4, 5]},
            false=[
                (
                    r"Variances subtract, so $E(V - bU)^2 = \sigma^2 - b^2\sigma^2$ for any $b$.",
                    "Variances never subtract: for $b > 1$ this would make a mean square negative.",
                ),
                (
                    r"The mean of a product is the product of the means, so $E(UV) = 0$.",
                    r"That holds only for uncorrelated variables. Here $E(UV) = \rho\sigma^2$.",
                ),
            ],
        ),
        hints=["Find the mean squared error of $bU$ for a general $b$, and then put in two values of $b$."],
        solution=["Both forecasts are multiples of $U$, so one calculation serves for the two."],
    )


@exercise("Why logs come before differences", Written)
def transformations_problem(draw: Draws) -> Problem:
    return Problem(
        question=r"A quarterly series is $x_t = c\,e^{at} s_t$, where $c > 0$ and $a > 0$. The seasonal factors $s_t$ "
        r"are positive, not all equal, and repeat: $s_{t+4} = s_t$.",
        answer=Written(
            [
                Part(
                    "Define trend and seasonality, and say how seasonality differs from a cycle.",
                    model="A trend is a lasting movement in the level, here $c\\,e^{at}$. Seasonality is a pattern "
                    "that repeats with a fixed and known period, here $s_t$ with period 4. A cycle also rises and "
                    "falls, but its length varies, so that its timing cannot be foreseen far ahead.",
                    scheme=[(1, "Defines trend."), (1, "Defines seasonality."), (1, "A cycle has no fixed period.")],
                ),
                Part(
                    r"Show that $\nabla x_{t+4} = e^{4a}\,\nabla x_t$. What does that say about a time plot of the "
                    "differences?",
                    model=r"For every $t$, $x_{t+4} = c\,e^{at} e^{4a} s_{t+4} = e^{4a} x_t$. So "
                    r"$$\nabla x_{t+4} = x_{t+4} - x_{t+3} = e^{4a}(x_t - x_{t-1}) = e^{4a}\,\nabla x_t.$$ "
                    "Each year's differences are the last year's multiplied by $e^{4a} > 1$. Their swings grow as "
                    "fast as the series does, so differencing alone does not make one year look like another.",
                    scheme=[
                        (1, "Shows that $x_{t+4} = e^{4a} x_t$."),
                        (1, "Deduces the same of the differences."),
                        (1, "Says that the swings still grow."),
                    ],
                ),
                Part(
                    r"Show that $y_t = \nabla \log x_t$ repeats with period 4, and that its mean over any four "
                    "successive quarters is $a$.",
                    model=r"Since $\log x_t = \log c + at + \log s_t$, $$y_t = a + \log s_t - \log s_{t-1}.$$ This "
                    "depends on $t$ only through the factors, so $y_{t+4} = y_t$. In a sum of four successive terms "
                    r"the logs in between cancel, leaving $4a + \log s_{t+3} - \log s_{t-1} = 4a$. The mean is $a$.",
                    scheme=[
                        (2, "Finds $y_t$."),
                        (1, "Deduces that it repeats."),
                        (1, "Sums over a year, and finds that the factors cancel."),
                    ],
                ),
                Part(
                    "Describe the lag plot of $x_t$ at lag 4, and give its correlation.",
                    model="Since $x_t = e^{4a} x_{t-4}$, every point lies on the line through the origin with slope "
                    "$e^{4a}$, just above the diagonal. The points are exactly on a rising line, so $r = 1$.",
                    scheme=[(1, "A line through the origin, with slope $e^{4a}$."), (1, "The correlation is 1.")],
                ),
            ]
        ),
        hints=["Begin by comparing $x_{t+4}$ with $x_t$.", "The log of a product is a sum."],
    )


@exercise("Gas and earnings", Written)
def trending_report_problem(draw: Draws) -> Problem:
    gas, earnings = ts.datasets.load("uk_gas").loc[:"1980"], ts.datasets.load("johnson")
    quarterly = pd.DataFrame({"gas": gas, "earnings": earnings})
    yearly = quarterly.groupby(pd.PeriodIndex(quarterly.index).year).sum()
    growth = yearly.apply(np.log).diff()
    levels, changes = (frame["gas"].corr(frame["earnings"]) for frame in (yearly, growth))
    table = pd.DataFrame(
        {"pairs": [len(yearly), len(yearly) - 1], "correlation": np.round([levels, changes], 2)},
        ["yearly totals", "differences of their logs"],
    )
    return Problem(
        question=[
            "The plots show the gas used in the UK and the earnings per share of Johnson & Johnson, an American maker "
            "of medical goods, in each quarter from 1960 to 1980. The table gives correlations between the two.",
            time_picture(quarterly),
            table,
            f'An analyst writes: "The yearly totals have a correlation of {levels:.2f}, which is significant at any '
            'level. British gas use evidently drives the earnings, and we should use it to forecast them."',
        ],
        answer=Written(
            [
                Part(
                    "Describe the gas series, and say how you would transform it before modelling.",
                    model="It has a rising trend, which is steepest in the 1970s, and seasonality of period 4 with its "
                    "peak in winter. The seasonal swing grows with the level, and abruptly so after 1970, which may "
                    "be a break. Take logs to even out the swing, then differences to remove the trend, and plot the "
                    "result to see whether the years now look alike.",
                    scheme=[
                        (1, "Notes the trend."),
                        (1, "Notes the seasonality, and its period."),
                        (1, "Notes that the swing grows."),
                        (1, "Proposes logs and then differences, with a reason."),
                    ],
                ),
                Part(
                    "Give two distinct faults in the analyst's argument.",
                    model="The test of significance assumes independent pairs. Each total is close to the one before, "
                    f"so these {len(yearly)} pairs hold far less evidence than that. Any two series that rise would "
                    "be highly correlated: this is a spurious correlation. Secondly, even a real correlation would "
                    "not show that one series drives the other, since both might follow a third, such as the growth "
                    "of the world's economy.",
                    scheme=[
                        (2, "The test assumes independence, which trending series do not have."),
                        (1, "Correlation does not show cause."),
                    ],
                ),
                Part(
                    "Interpret the second row of the table. For $n$ independent pairs of unrelated variables, the "
                    r"correlation lies within about $\pm 2/\sqrt{n}$ in 95% of samples.",
                    model="The differences of the logs are yearly rates of growth, so this row asks whether earnings "
                    f"grew faster in the years when gas did. The correlation, ${changes:.2f}$, is inside "
                    rf"$\pm 2/\sqrt{{20}} = \pm {2 / np.sqrt(20):.2f}$, so there is no evidence that they did. "
                    "With so few pairs, a modest link cannot be ruled out.",
                    scheme=[
                        (1, "Recognizes rates of growth."),
                        (1, "Compares the correlation with 0.45."),
                        (1, "Concludes that there is no evidence of a link, which is not proof that there is none."),
                    ],
                ),
            ]
        ),
        hints=["What would the first correlation be if the gas were replaced by any other series that rose?"],
    )
