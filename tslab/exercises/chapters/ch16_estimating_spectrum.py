"""Chapter 16: estimating the spectrum."""

import numpy as np
import pandas as pd
from scipy.special import chdtri

import tslab as ts
from tslab.arrays import Vector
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

_WINDOWS = {"Bartlett": "1 - u", "Tukey": r"(1 + \cos\pi u)/2"}


def _confirmed(*lines: str) -> list[str]:
    return ["The library agrees:", code(*lines)]


@exercise("One ordinate by hand", Number)
def ordinate_by_hand(draw: Draws) -> Problem:
    x = [draw.integer(6, 9), *(draw.integer(0, 4) for _ in range(3)), draw.integer(5, 9)]
    x += [draw.integer(0, 9), draw.integer(0, 4), draw.integer(0, 9)]
    cosine, sine = sum(x[3::4]) - sum(x[1::4]), sum(x[::4]) - sum(x[2::4])
    ordinate = (cosine**2 + sine**2) / (16 * np.pi)
    return Problem(
        question=rf"Find the periodogram at $\omega = \pi/2$ of the eight values ${', '.join(map(str, x))}$.",
        answer=Number(ordinate),
        mistakes=[
            (2 * np.pi * ordinate, r"The divisor is $2\pi n$, not $n$."),
            (8 * ordinate, r"The divisor is $2\pi n$, not $2\pi$."),
            ((cosine + sine) ** 2 / (16 * np.pi), "Square the two sums separately, then add."),
        ],
        hints=[
            r"At $t = 1, 2, 3, 4$ the cosine is $0, -1, 0, 1$ and the sine is $1, 0, -1, 0$. Then they repeat.",
            "This is a Fourier frequency, so the mean makes no difference.",
        ],
        solution=[
            r"At $\omega = \pi/2$ the cosine runs $0, -1, 0, 1$ and the sine $1, 0, -1, 0$, twice over. Each sums to "
            "zero, so there is no need to subtract the mean.",
            f"The cosine sum is $-x_2 + x_4 - x_6 + x_8 = -{x[1]} + {x[3]} - {x[5]} + {x[7]} = {cosine}$.",
            f"The sine sum is $x_1 - x_3 + x_5 - x_7 = {x[0]} - {x[2]} + {x[4]} - {x[6]} = {sine}$.",
            rf"By (16.1), $$I = \frac{{{bracketed(cosine)}^2 + {bracketed(sine)}^2}}{{2\pi \times 8}} = "
            f"{tex(ordinate)}.$$",
            _confirmed(f"ex.check(ts.periodogram({x}).density[1])"),
        ],
    )


@exercise("From a spike to a wave", Numbers)
def wave_from_spike(draw: Draws) -> Problem:
    period, cycles, height = draw.pick([6, 8, 12, 15]), draw.integer(16, 30), 10 * draw.integer(4, 20)
    n = period * cycles
    amplitude = np.sqrt(8 * np.pi * height / n)
    return Problem(
        question=rf"The periodogram of {n} values is close to zero except at $j = {cycles}$, where $I(\omega_j) = "
        f"{height}$. Find the period and the amplitude of the wave.",
        answer=Numbers([period, amplitude], within=0.01, labels=["period", "amplitude"]),
        mistakes=[
            ([period, amplitude / 2], r"A wave's sum against itself is $nA/2$, not $nA$: $\cos^2$ averages a half."),
            ([period, amplitude**2], "That is the square of the amplitude."),
            ([cycles, amplitude], "$j$ counts the cycles in the whole record. The period is $n/j$."),
        ],
        hints=[r"By (16.2), a wave of amplitude $A$ at a Fourier frequency gives $I = nA^2/8\pi$."],
        solution=[
            f"The wave fits {cycles} times into {n} values, so its period is $n/j = {n}/{cycles} = {period}$.",
            r"By (16.2), $I = nA^2/8\pi$. Solve for the amplitude: "
            rf"$$A = \sqrt{{8\pi I/n}} = \sqrt{{8\pi \times {height}/{n}}} = {tex(amplitude)}.$$",
        ],
    )


@exercise("What a longer record buys", Choice)
def longer_record_periodogram(draw: Draws) -> Problem:
    n, times = 100 * draw.integer(2, 6), draw.pick([4, 9, 16])
    closer, steadier = "The ordinates lie closer together in frequency.", "Each ordinate has a much smaller variance."
    spike, level = "The wave's spike is higher.", "Away from the spike, the general level is higher."
    return Problem(
        question=f"A series is a wave of period 10 plus white noise. You replace a record of {n} values by one of "
        f"{n * times:,}. What happens to the raw periodogram?",
        answer=Choice(draw.shuffled([closer, steadier, spike, level]), [closer, spike]),
        mistakes=[
            (closer, r"The Fourier frequencies are $2\pi/n$ apart."),
            (steadier, r"Away from the spike an ordinate is about $f$ times an exponential variable, whatever $n$ is."),
            (spike, r"A wave of amplitude $A$ gives an ordinate of about $nA^2/8\pi$."),
            (level, r"The noise gives ordinates with mean $\sigma^2/2\pi$, in which $n$ does not appear."),
        ],
        hints=["Look at (16.2) for the wave, and at Theorem 16.2 for the noise."],
        solution=[
            rf"The Fourier frequencies are $2\pi/n$ apart, so they are now {times} times as close.",
            rf"By (16.2) the wave's ordinate is about $nA^2/8\pi$, so the spike is about {times} times as high.",
            r"By Theorem 16.2 each other ordinate is $\sigma^2/2\pi$ times an exponential variable. There is no $n$ in "
            "that, so neither their level nor their variance changes.",
        ],
    )


@exercise("Smoothing twice", Number)
def repeated_daniell_freedom(draw: Draws) -> Problem:
    span = draw.pick([5, 7, 9, 11])
    second = np.r_[1, np.full(span - 2, 2), 1]
    whole = np.convolve([1, 2, 1], second).astype(int)
    total, squares = int(whole.sum()), int(whole @ whole)
    return Problem(
        question=f"An untapered periodogram is smoothed with modified Daniell spans 3 and {span}. How many degrees of "
        "freedom has the estimate?",
        answer=Number(2 * total**2 / squares, within=0.02),
        mistakes=[
            (2 * len(whole), "That would be right for equal weights. Unequal ones are worth less."),
            (total**2 / squares, "That is the equivalent number of ordinates. Each has two degrees of freedom."),
        ],
        hints=[
            f"The two sets of weights are proportional to $1, 2, 1$ and ${', '.join(str(int(w)) for w in second)}$.",
            r"Convolve them, scale the result to sum to 1, and use $\nu = 2/\sum w_k^2$.",
        ],
        solution=[
            f"The passes have weights proportional to $1, 2, 1$ and to ${', '.join(str(int(w)) for w in second)}$. "
            "Convolve them: write the second list three times, each one place further on, double the middle copy, "
            "and add.",
            f"That gives ${', '.join(map(str, whole))}$, with sum {total} and sum of squares {squares}.",
            rf"Scaled to sum to 1, the weights have $\sum w_k^2 = {squares}/{total}^2$. By (16.6), "
            rf"$$\nu = \frac{{2 \times {total}^2}}{{{squares}}} = {tex(2 * total**2 / squares)}.$$",
            _confirmed(f'ex.check(ts.periodogram(ts.datasets.load("lh")).smooth((3, {span})).df)'),
        ],
    )


@exercise("A confidence interval for a spectrum", Numbers)
def spectrum_limits_by_hand(draw: Draws) -> Problem:
    span, estimate = draw.pick([5, 7, 9, 11, 13]), draw.uniform(1.5, 6)
    df, (high, low) = 2 * span, chdtri(2 * span, [0.025, 0.975])
    return Problem(
        question=f"The plain average of {span} neighbouring ordinates, well inside the range, is {estimate}. Find the "
        "lower and upper 95% confidence limits for the spectrum there. `scipy.stats.chi2.ppf` gives quantiles.",
        answer=Numbers([df * estimate / high, df * estimate / low], within=0.02, labels=["lower", "upper"]),
        mistakes=[
            (
                [estimate * low / df, estimate * high / df],
                r"Those bound $\hat f$ when $f$ is known. Solving for $f$ puts the quantiles underneath.",
            ),
            (span * estimate / chdtri(span, [0.025, 0.975]), "Each ordinate brings two degrees of freedom."),
        ],
        hints=[
            r"$\nu\hat f/f$ is close to $\chi^2_\nu$. Bound it between two quantiles, and solve for $f$.",
            rf"Tables give ${tex(low)}$ and ${tex(high)}$ as the 2.5% and 97.5% points of $\chi^2_{{{df}}}$.",
        ],
        solution=[
            rf"Each ordinate brings two degrees of freedom, so $\nu = 2 \times {span} = {df}$.",
            rf"With probability 0.95, $\nu\hat f/f$ lies between the $\chi^2_{{{df}}}$ quantiles ${tex(low)}$ and "
            f"${tex(high)}$.",
            rf"Solve for $f$, as in (16.7): $$\frac{{{df} \times {estimate}}}{{{tex(high)}}} = "
            rf"{tex(df * estimate / high)} \le f \le \frac{{{df} \times {estimate}}}{{{tex(low)}}} = "
            f"{tex(df * estimate / low)}.$$",
            "The interval reaches further above the estimate than below it.",
        ],
    )


@exercise("How long a record?", Number)
def record_length_to_resolve(draw: Draws) -> Problem:
    (short, long), df = draw.pick([(10, 12), (8, 10), (12, 15), (15, 20), (20, 24)]), draw.pick([12, 16, 20, 24])
    gap = 2 * np.pi / short - 2 * np.pi / long
    n = round(2 * np.pi * df / gap)
    return Problem(
        question=f"You expect peaks at periods of {short} and {long} days. To separate them you want a bandwidth of "
        f"half the gap between their frequencies, and to trust them you want {df} degrees of freedom. How many daily "
        "values do you need, without a taper?",
        answer=Number(n, within=1),
        mistakes=[
            (n / 2, "That makes the bandwidth the whole gap, and the two peaks would run together."),
            (2 * n, r"$\nu$ degrees of freedom take only $\nu/2$ ordinates."),
        ],
        hints=[r"Bandwidth and degrees of freedom are tied by $b = \pi\nu/n$."],
        solution=[
            rf"The gap between the frequencies is $2\pi/{short} - 2\pi/{long} = {tex(gap)}$, so $b = {tex(gap / 2)}$.",
            rf"By (16.6), $b = \pi\nu/n$. So $n = \pi\nu/b = {df}\pi/{tex(gap / 2)} = {n}$, which is {n / long:.0f} of "
            "the longer cycles.",
        ],
    )


@exercise("A lag window by hand", Number)
def lag_window_by_hand(draw: Draws) -> Problem:
    gamma = [draw.integer(10, 14), draw.integer(5, 7), draw.integer(2, 4), -draw.integer(1, 2)]
    window, weights = draw.pick([("Bartlett", [2 / 3, 1 / 3]), ("Tukey", [3 / 4, 1 / 4])])
    terms = weights[0] * gamma[1] - weights[1] * gamma[2]
    return Problem(
        question=f"A series of 90 values has the sample autocovariances ${', '.join(map(str, gamma))}$ at lags 0 to 3. "
        rf"Estimate $f(\pi/3)$ with the {window} window and $M = 3$.",
        answer=Number((gamma[0] + terms) / (2 * np.pi)),
        mistakes=[
            ((gamma[0] + terms / 2) / (2 * np.pi), "Each lag comes twice, once as $k$ and once as $-k$."),
            (
                (gamma[0] + gamma[1] - gamma[2]) / (2 * np.pi),
                "That is the rectangular window. Weigh lag $k$ by $w(k/M)$.",
            ),
            (gamma[0] + terms, r"Divide by $2\pi$."),
        ],
        hints=[r"Only lags 1 and 2 get a weight. The cosines there are $1/2$ and $-1/2$."],
        solution=[
            rf"The {window} window is $w(u) = {_WINDOWS[window]}$. So lags 1 and 2 have the "
            f"weights $w(1/3) = {tex(weights[0])}$ and $w(2/3) = {tex(weights[1])}$, and lag 3 has none.",
            r"In (16.8) they are multiplied by $2\cos(\pi/3) = 1$ and $2\cos(2\pi/3) = -1$:"
            rf"$$2\pi\hat f = {gamma[0]} + {tex(weights[0])} \times {gamma[1]} - {tex(weights[1])} \times {gamma[2]} = "
            f"{tex(gamma[0] + terms)}.$$",
            rf"Divide by $2\pi$, to get ${tex((gamma[0] + terms) / (2 * np.pi))}$.",
            _confirmed(
                f'estimate = ts.lag_window_spectrum({gamma}, "{window.lower()}", 3, [np.pi / 3], nobs=90)',
                "ex.check(estimate.density[0])",
            ),
        ],
    )


def _ordinates(x: list[float]) -> Vector:
    return np.abs(np.fft.rfft(x)) ** 2 / (2 * np.pi * len(x))


@exercise("A periodogram of your own", Function)
def periodogram_function(draw: Draws) -> Problem:
    def ordinates(x: list[float]) -> Vector:
        return _ordinates(x)[1:]

    cases: list[tuple[list[float]]] = [([draw.integer(0, 9) + t for t in range(n)],) for n in (6, 7, 12)]
    return Problem(
        question=r"Write `ordinates(x)`, to return $I(\omega_j)$ for $j = 1, \dots, \lfloor n/2 \rfloor$, without "
        f"using tslab. For instance, `ordinates({cases[0][0]})` is `{ordinates(*cases[0]).round(3).tolist()}`.",
        answer=Function(ordinates, cases),
        mistakes=[
            (_ordinates, "Leave out $j = 0$, which holds only the mean."),
            (lambda x: 2 * np.pi * ordinates(x), r"Divide by $2\pi n$, not by $n$."),
        ],
        hints=[r"`np.fft.rfft(x)` gives the sums for $j = 0, \dots, \lfloor n/2 \rfloor$."],
        solution=[
            "NumPy counts time from 0, which turns each sum in the complex plane and leaves its modulus alone."
            + code("""
                def ordinates(x):
                    return np.abs(np.fft.rfft(x)[1:]) ** 2 / (2 * np.pi * len(x))

                ex.check(ordinates)
            """)
        ],
    )


@exercise("A cycle under a trend", Number)
def cycle_under_trend(draw: Draws) -> Problem:
    n, cycles = 360, draw.pick([20, 24, 40, 45, 50, 72, 80])
    t = np.arange(1, n + 1)
    values = 20 + 0.04 * t + 0.8 * np.cos(2 * np.pi * cycles * t / n + draw.uniform(0, 6)) + draw.noise(n)
    x = pd.Series(values.round(2), pd.period_range("1990-01", periods=n, freq="M"), name="demand")
    test = ts.fisher_g(ts.fit_trend(x))

    def output() -> list[object]:
        raw, detrended = ts.periodogram(x).density, ts.periodogram(x, detrend="linear").density
        table = pd.DataFrame({"mean removed": raw, "line removed": detrended}, pd.RangeIndex(1, n // 2 + 1, name="j"))
        largest = table[(table.rank(ascending=False) <= 5).any(axis=1)]
        return [ts.plot(x), r"The largest ordinates $I(2\pi j/n)$:", largest]

    return Problem(
        question="`ex.data` holds 360 monthly values: a trend, noise, and one cycle that is hard to see in a plot. "
        "What is its period, in months?",
        data=x,
        output=output,
        answer=Number(n / cycles, within=0.1),
        mistakes=[
            (n, "That is the length of the record. A trend looks like one very slow wave, so remove it first."),
            (2 * np.pi * cycles / n, r"That is the frequency. The period is $2\pi/\omega$."),
            (12, "Monthly data need not have a yearly cycle. Look at the periodogram."),
        ],
        hints=['`ts.periodogram(ex.data, detrend="linear")` removes the trend, and has a method `peaks`.'],
        solution=[
            "The plot shows a trend, which fills the lowest frequencies and leaks into the rest. So remove a straight "
            "line, and look for an ordinate that stands out from those that are left.",
            f"The highest is then at $j = {cycles}$, so the period is $n/j = {n}/{cycles} = {tex(n / cycles)}$ months.",
            code('raw = ts.periodogram(ex.data, detrend="linear")', "ex.check(raw.peaks(1).period[0])"),
            f"Some ordinate must be the highest, so test it with `ts.fisher_g(ts.fit_trend(ex.data))`. {test.verdict}",
        ],
    )


@exercise("How sure is the lynx's peak?", Numbers)
def lynx_peak_limits(draw: Draws) -> Problem:
    years, span = draw.integer(90, 114), draw.pick([3, 5])
    x = np.log(ts.datasets.load("lynx").iloc[-years:])
    smooth = ts.periodogram(x, taper=0.1).smooth((3, span))
    top = smooth.to_frame().iloc[smooth.density.argmax()]
    high, low = chdtri(smooth.df, [0.025, 0.975])

    def output() -> list[object]:
        table = pd.DataFrame({"estimate": smooth.density[5:15]}, pd.RangeIndex(6, 16, name="j"))
        return [
            r"The smoothed periodogram at $\omega = 2\pi j/n$, where it is highest:",
            table,
            rf"It has $\nu = {tex(smooth.df, 5)}$ degrees of freedom. The 2.5% and 97.5% points of $\chi^2_\nu$ are "
            f"${tex(low, 5)}$ and ${tex(high, 5)}$.",
        ]

    return Problem(
        question=f"`ex.data` holds the logs of {years} yearly catches of lynx. Taper 10% at each end, and smooth the "
        f"periodogram with spans 3 and {span}. Give the period of the highest peak, then the lower and upper 95% "
        "limits for the spectrum there.",
        data=x,
        output=output,
        answer=Numbers(top[["period", "lower", "upper"]], within=0.02, labels=["period", "lower", "upper"]),
        mistakes=[
            (top[["period", "density", "upper"]], "The second number is the estimate, not its interval's lower end.")
        ],
        hints=["`.to_frame()` holds the period, the estimate and both ends of the confidence interval."],
        solution=[
            f"The estimate is highest at $j = {smooth.density.argmax() + 1}$, where it is ${tex(top['density'])}$. "
            f"The period is $n/j = {tex(top['period'])}$ years.",
            rf"The kernel and the taper leave $\nu = {tex(smooth.df)}$, so $\nu\hat f = "
            f"{tex(smooth.df * top['density'])}$. By (16.7), divide that by the quantiles ${tex(high)}$ and "
            f"${tex(low)}$, to get ${tex(top['lower'])}$ and ${tex(top['upper'])}$.",
            code(
                f"table = ts.periodogram(ex.data, taper=0.1).smooth((3, {span})).to_frame()",
                'ex.check(table.loc[table["density"].idxmax(), ["period", "lower", "upper"]].tolist())',
            ),
            f"The height is known only to a factor of {top['upper'] / top['lower']:.0f}. Yet even the lower end is "
            f"{top['lower'] / np.median(smooth.density):.0f} times the median of the estimates, so the peak is real.",
        ],
    )


@exercise("The freedom of a modified Daniell kernel", Formula)
def modified_daniell_freedom_formula(draw: Draws) -> Problem:
    return Problem(
        question=r"An untapered periodogram is smoothed once by a modified Daniell kernel of span $2m + 1$, whose two "
        r"end weights are half as large as the others. Derive the equivalent degrees of freedom $\nu$ in terms of $m$.",
        answer=Formula("16 m^2/(4 m - 1)", m=range(1, 12)),
        mistakes=[
            ("2 (2 m + 1)", "That is for equal weights. Unequal ones are worth less."),
            ("8 m^2/(4 m - 1)", "That is the equivalent number of ordinates. Each has two degrees of freedom."),
            ("4 m", "A weight that is half as large has a square that is a quarter as large."),
        ],
        hints=["Scale the weights to sum to 1. How many whole weights do they come to?"],
        solution=[
            "There are $2m - 1$ whole weights and two halves, which come to $2m$. So the inner weights are $1/(2m)$, "
            "and the end ones $1/(4m)$.",
            r"$$\sum w_k^2 = \frac{2m - 1}{4m^2} + \frac{2}{16m^2} = \frac{4m - 1}{8m^2}.$$",
            r"By (16.6), $\nu = 2/\sum w_k^2$. For $m = 1$ that is $16/3$, against 6 for a plain average of three.",
        ],
    )


@exercise("An ordinate is exponential", Proof)
def exponential_ordinate_proof(draw: Draws) -> Problem:
    return Problem(
        question=r"Let $X_1, \dots, X_n$ be independent $N(0, \sigma^2)$ variables, and $0 < \omega_j < \pi$ a Fourier "
        r"frequency. Put $C = \sum_t X_t\cos\omega_j t$ and $S = \sum_t X_t\sin\omega_j t$. "
        r"Prove that $I(\omega_j)$ is "
        r"exponential with mean $\sigma^2/2\pi$.",
        answer=Proof(
            [
                "$C$ and $S$ are linear in independent normal variables, so they are jointly normal, with mean zero.",
                r"The squares of each wave sum to $n/2$, so $C$ and $S$ each have variance $n\sigma^2/2$.",
                r"The cosine and the sine are orthogonal, so $\operatorname{cov}(C, S) = 0$.",
                "Being jointly normal and uncorrelated, $C$ and $S$ are independent.",
                r"So $Q = 2(C^2 + S^2)/(n\sigma^2)$ is $\chi^2_2$, which is exponential with mean 2.",
                r"Hence $I(\omega_j) = (C^2 + S^2)/(2\pi n) = \sigma^2 Q/(4\pi)$ is exponential with mean "
                r"$\sigma^2/2\pi$.",
            ],
            needs={2: [], 3: [], 4: [1, 3], 5: [2, 4]},
            false=[
                (
                    r"$C$ and $S$ are sums of $n$ independent terms, so each has variance $n\sigma^2$.",
                    r"Each term's variance is $\sigma^2$ times a squared cosine or sine, and those average a half.",
                ),
                (
                    r"By the law of large numbers, $C^2/n$ and $S^2/n$ each tend to $\sigma^2/2$.",
                    r"$C^2/n$ is the square of one normal variable, not an average. "
                    r"It is as random for large $n$ as for small.",
                ),
            ],
        ),
        hints=[r"A $\chi^2_2$ variable needs two normal variables that are independent, and have variance 1."],
        solution=["Find the joint distribution of the two sums, using the orthogonality relations (16.1b)."],
    )


@exercise("The bias and variance of a periodogram", Written)
def periodogram_bias_problem(draw: Draws) -> Problem:
    return Problem(
        question=r"A stationary process is known to have mean zero, so no mean is subtracted in its periodogram, "
        r"$I(\omega) = |\sum_{t=1}^n X_t e^{-it\omega}|^2/(2\pi n)$.",
        answer=Written(
            [
                Part(
                    r"Show that $$E\,I(\omega) = \frac{1}{2\pi}\sum_{|k|<n}\Big(1 - \frac{|k|}{n}\Big)\gamma(k)\,"
                    r"e^{-ik\omega}.$$",
                    model=r"Multiply the sum by its conjugate, and take expectations: $$2\pi n\,E\,I(\omega) = "
                    r"\sum_s\sum_t \gamma(s - t)\,e^{-i(s-t)\omega}.$$ A term depends only on $k = s - t$, and "
                    r"$n - |k|$ pairs have each $k$ with $|k| < n$. Collect them, and divide by $2\pi n$.",
                    scheme=[(2, "Writes a double sum of autocovariances."), (2, "Counts the pairs at each lag.")],
                ),
                Part(
                    r"Let $X_t = Z_t + \theta Z_{t-1}$, with noise variance $\sigma^2$. Find the bias of $I(\omega)$.",
                    model=r"Only $\gamma(0)$ and $\gamma(\pm 1) = \theta\sigma^2$ are not zero. So $E\,I$ is $f$ with "
                    r"$\gamma(1)$ multiplied by $1 - 1/n$, and $$E\,I(\omega) - f(\omega) = "
                    r"-\frac{2\gamma(1)\cos\omega}"
                    r"{2\pi n} = -\frac{\theta\sigma^2\cos\omega}{\pi n},$$ which tends to zero.",
                    scheme=[(1, "Uses the MA(1) autocovariances."), (2, "Finds the bias, with its sign.")],
                ),
                Part(
                    r"For $\theta = 0.9$ and $n = 50$, find $E\,I/f$ at $0$ and at $\pi$. Name the effect, "
                    r"and a remedy.",
                    model=r"In units of $\sigma^2/2\pi$, the spectrum is $1.9^2 = 3.61$ at $0$ and $0.1^2 = 0.01$ at "
                    r"$\pi$. The bias is $-2 \times 0.9/50 = -0.036$ at $0$, and $+0.036$ at $\pi$. So the ratios are "
                    r"$3.574/3.61 = 0.99$ and $0.046/0.01 = 4.6$. A bias that is trifling at the peak swamps the "
                    "trough. This is leakage, and it is lessened by a taper or by prewhitening.",
                    scheme=[(2, "Finds 0.99 and 4.6."), (2, "Names leakage, and tapering or prewhitening.")],
                ),
                Part(
                    "The noise is now independent. Explain why $I$ is not a consistent estimator, although its bias "
                    "vanishes. How must the span $L$ of a Daniell kernel depend on $n$ to make one that is?",
                    model=r"Inside $(0, \pi)$ an ordinate is nearly $f$ times an exponential variable, whatever $n$ "
                    r"is, so it does not close in on $f$: its variance tends to $f^2$. An average of $L$ nearly "
                    r"independent ordinates has variance about $f^2/L$, so we need $L \to \infty$. It covers a band of "
                    r"width $2\pi L/n$, which must shrink for the bias to vanish, so we need $L/n \to 0$. A span near "
                    r"$\sqrt n$ does both.",
                    scheme=[
                        (2, "Gives the limiting distribution, whose variance is not zero."),
                        (1, r"Needs $L \to \infty$, for the variance."),
                        (1, r"Needs $L/n \to 0$, for the bias."),
                    ],
                ),
            ]
        ),
        hints=[r"$|d|^2 = d\bar d$. Use a different letter for the time in each factor."],
    )


@exercise("A report on a reservoir", Written)
def criticize_spectral_report_problem(draw: Draws) -> Problem:
    table = pd.DataFrame(
        {"period, in months": [60, 48, 40, 24, 12, 8, 6], "estimate": [3.6, 3.3, 4.0, 2.2, 58.0, 0.9, 9.5]},
        pd.Index([4, 5, 6, 10, 20, 30, 40], name="j"),
    )
    return Problem(
        question=[
            "An analyst has 240 monthly readings of a reservoir's level. She removes the mean, uses no taper, and "
            "averages the periodogram with a Daniell kernel of span 5. These are some of her estimates. "
            "The peaks at 12 "
            r"and 6 months are flat-topped, and five ordinates wide. The 2.5% and 97.5% points of $\chi^2_{10}$ are "
            "3.247 and 20.48.",
            table,
        ],
        answer=Written(
            [
                Part(
                    "Find the degrees of freedom, the bandwidth, "
                    "and a 95% confidence interval for the spectrum at 40 months.",
                    model=r"Five equal weights give $\nu = 10$, and $b = 2\pi \times 5/240 = 0.131$. By (16.7) the "
                    r"interval runs from $10 \times 4.0/20.48 = 1.95$ to $10 \times 4.0/3.247 = 12.3$.",
                    scheme=[
                        (2, r"Finds $\nu$ and $b$."),
                        (2, "Finds the interval, with the larger quantile at its lower end."),
                    ],
                ),
                Part(
                    'Criticize: "The dip at 48 months shows two separate slow cycles, of 60 and 40 months."',
                    model=r"The two frequencies are $2 \times 2\pi/240 = 0.052$ apart, which is well under the "
                    "bandwidth. Their averages share three of their five ordinates, so this estimate could not "
                    "separate two such cycles if they existed. The dip, from 4.0 to 3.3, is also tiny beside the "
                    "confidence interval. Even the estimate at 24 months lies inside that interval, so the table does "
                    "not establish one slow peak, let alone two.",
                    scheme=[
                        (2, "Compares the gap with the bandwidth."),
                        (1, "Compares the dip with the sampling error."),
                    ],
                ),
                Part(
                    'Criticize: "The spectral density at 12 months lies between 28 and 179, with 95% confidence."',
                    model="The arithmetic follows (16.7), but that formula does not apply. A flat top as wide as the "
                    "kernel is one huge ordinate spread over five: a spectral line, as the seasons would make. "
                    "There is "
                    "no density to estimate, and the height would double with the length of the record. She should "
                    r"report an amplitude. The ordinate is about $5 \times 58 = 290$, and by (16.2) "
                    r"$A \approx \sqrt{8\pi \times 290/240} = 5.5$.",
                    scheme=[
                        (2, r"Recognizes a line from its shape, and says that the $\chi^2$ theory fails there."),
                        (1, "Proposes an amplitude, or a regression on a cosine and a sine."),
                    ],
                ),
                Part(
                    'Criticize: "Some other cause must be at work twice a year. And once I had removed the monthly '
                    "means, Fisher's test gave p < 0.01 for the highest ordinate, at 40 months, "
                    'which proves that cycle."',
                    model="Six months is a harmonic of the year. Any yearly pattern that is not a pure sinusoid has "
                    "one, so no second cause is needed. Fisher's null hypothesis is white noise, and this spectrum is "
                    "four times as high at low frequencies as at 8 months, as that of a persistent series would be "
                    "with no cycle at all. She should fit a short autoregression, and test its residuals.",
                    scheme=[
                        (2, "Explains the peak at 6 months as a harmonic."),
                        (2, "Says that only white noise has been rejected, and proposes testing residuals."),
                    ],
                ),
            ]
        ),
        hints=["For each claim, ask what the formula behind it assumes."],
    )
