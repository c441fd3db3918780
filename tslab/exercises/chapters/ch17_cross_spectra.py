"""Chapter 17: cross-spectra."""

from functools import partial

import numpy as np
import pandas as pd

import tslab as ts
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
from tslab.series.plots import time_picture

_ANGLES = [(r"\pi/3", np.pi / 3), (r"2\pi/3", 2 * np.pi / 3), (r"\pi/4", np.pi / 4)]
_COSINE = r"\cos\omega"


@exercise("Who leads?", Numbers)
def cross_correlation_of_echo(draw: Draws) -> Problem:
    delay, weight, noise = draw.integer(2, 6), draw.sign() * draw.integer(2, 4), draw.integer(3, 9)
    rho = weight / np.sqrt(weight**2 + noise)
    return Problem(
        question=f"Let $Y_t = {weight} X_{{t-{delay}}} + N_t$, where $X$ and $N$ are independent white noises with "
        rf"variances 1 and {noise}. The cross-correlation $\rho_{{xy}}(k)$ is zero at all lags but one. Give that lag, "
        "and the value there.",
        answer=Numbers([delay, rho], labels=["lag", "cross-correlation"]),
        mistakes=[
            ([-delay, rho], r"In this book $\rho_{xy}(k)$ pairs $X_t$ with $Y_{t+k}$. R's `ccf` has the other sign."),
            ([delay, weight], "That is the covariance. Divide by both standard deviations."),
            ([delay, weight / (weight**2 + noise)], "Divide by the standard deviation of $Y$, not by its variance."),
        ],
        hints=["Write out $Y_{t+k}$. For which $k$ does it contain $X_t$?"],
        solution=[
            f"$Y_{{t+k}} = {weight} X_{{t+k-{delay}}} + N_{{t+k}}$ contains $X_t$ only when $k = {delay}$. Then "
            rf"$\gamma_{{xy}}({delay}) = {weight}\operatorname{{var}} X_t = {weight}$.",
            f"The two parts of $Y$ are independent, so its variance is ${bracketed(weight)}^2 + {noise} = "
            f"{weight**2 + noise}$.",
            rf"By (17.1), $\rho_{{xy}}({delay}) = {weight}/\sqrt{{1 \times {weight**2 + noise}}} = {tex(rho)}$.",
        ],
    )


@exercise("Wider significance bounds", Number)
def unrelated_ar1_band(draw: Draws) -> Problem:
    a, b, n = draw.uniform(0.6, 0.9), draw.uniform(0.6, 0.9), 50 * draw.integer(2, 8)
    factor = (1 + a * b) / (1 - a * b)
    return Problem(
        question=f"Two independent AR(1) processes, with coefficients {a} and {b}, are observed at {n} times. A sample "
        r"cross-correlation lies within $\pm h$ with probability about 95%. Find $h$.",
        answer=Number(1.96 * np.sqrt(factor / n)),
        mistakes=[
            (1.96 / np.sqrt(n), "Those bounds need one of the series to be white noise."),
            (1.96 / np.sqrt(n * (1 - a * b)), "The sum in (17.2) runs over the negative lags too."),
        ],
        hints=[rf"In (17.2), $\rho_x(j)\rho_y(j) = {tex(a * b)}^{{|j|}}$."],
        solution=[
            r"By (17.2) the variance is about $\sum_j \rho_x(j)\rho_y(j)/n$. Here "
            rf"$\rho_x(j)\rho_y(j) = ({a} \times {b})^{{|j|}} = {tex(a * b)}^{{|j|}}$.",
            rf"Lag 0 gives 1, and each side a geometric series: "
            rf"$$1 + \frac{{2 \times {tex(a * b)}}}{{1 - {tex(a * b)}}} = "
            f"{tex(factor)}.$$",
            rf"So $h = 1.96\sqrt{{{tex(factor)}/{n}}} = {tex(1.96 * np.sqrt(factor / n))}$, which is "
            f"{np.sqrt(factor):.1f} times the usual half-width.",
        ],
    )


@exercise("A regression at one frequency", Numbers)
def coherence_gain_phase_by_hand(draw: Draws) -> Problem:
    c, q, xx, yy = -draw.integer(1, 3), draw.integer(2, 4), draw.integer(4, 6), draw.integer(8, 12)
    square, phase = c**2 + q**2, np.arctan2(q, c)
    coherence, gain = square / (xx * yy), np.sqrt(square) / xx
    return Problem(
        question=f"At one frequency $f_x = {xx}$ and $f_y = {yy}$, the cospectrum is ${c}$ and the quadrature spectrum "
        rf"is ${q}$. Find the squared coherence, the gain, the phase (from $-\pi$ to $\pi$) and the noise spectrum.",
        answer=Numbers(
            [coherence, gain, phase, yy * (1 - coherence)],
            within=0.01,
            labels=["squared coherence", "gain", "phase", "noise spectrum"],
        ),
        mistakes=[
            (
                [coherence, gain, np.arctan(q / c), yy * (1 - coherence)],
                "The cospectrum is negative, so the point $(c, q)$ is in the second quadrant. Use `np.arctan2(q, c)`.",
            ),
            (
                [coherence, np.sqrt(square) / yy, phase, yy * (1 - coherence)],
                "The gain divides by the spectrum of the input, as a slope divides by the variance of $x$.",
            ),
        ],
        hints=["Begin with the amplitude, $A^2 = c^2 + q^2$."],
        solution=[
            rf"The cross-amplitude has $A^2 = c^2 + q^2 = ({c})^2 + {q}^2 = {square}$.",
            rf"So $C = A^2/(f_x f_y) = {square}/({xx} \times {yy}) = {tex(coherence)}$, and "
            rf"$G = A/f_x = \sqrt{{{square}}}/{xx} = {tex(gain)}$.",
            f"The phase is the angle of the point $({c}, {q})$. That is in the second quadrant, so the angle is "
            rf"$\pi - \arctan({q}/{-c}) = {tex(phase)}$.",
            rf"The noise spectrum is $f_y(1 - C) = {yy} \times {tex(1 - coherence)} = {tex(yy * (1 - coherence))}$.",
        ],
    )


@exercise("The coherence of a filter with noise", Number)
def filter_with_noise_coherence(draw: Draws) -> Problem:
    b, noise, (name, omega) = draw.sign() * draw.uniform(0.4, 0.9), draw.integer(2, 4), draw.pick(_ANGLES)
    signal = 1 + b**2 + 2 * b * np.cos(omega)
    return Problem(
        question=f"Let $Y_t = {signed_sum([(1, 'X_{t-1}'), (b, 'X_{t-2}'), (1, 'N_t')])}$, where $X$ and $N$ are "
        rf"independent white noises with variances 1 and {noise}. Find the squared coherence at $\omega = {name}$.",
        answer=Number(signal / (signal + noise)),
        mistakes=[
            (signal / noise, "That is the ratio of signal to noise. The coherence is the signal's share of their sum."),
            ((1 + b**2) / (1 + b**2 + noise), "That is the share over all frequencies together."),
            (np.sqrt(signal / (signal + noise)), "That is the square root of the squared coherence."),
        ],
        hints=[r"By (17.7), $C = G^2 f_x/(G^2 f_x + f_N)$. A delay does not change the gain."],
        solution=[
            rf"The filter is $B({signed_sum([(1, ''), (b, 'B')])})$. The delay $B$ has gain 1, "
            rf"so at $\omega = {name}$, "
            rf"$$G^2 = {signed_sum([(1 + b**2, ''), (2 * b, _COSINE)])} = {tex(signal)}.$$",
            rf"The two white noises have $f_x = 1/2\pi$ and $f_N = {noise}/2\pi$.",
            rf"In (17.7) the factors $2\pi$ cancel, and leave $$C = "
            rf"\frac{{{tex(signal)}}}{{{tex(signal)} + {noise}}} = "
            f"{tex(signal / (signal + noise))}.$$",
        ],
    )


@exercise("Is it more than chance?", Number)
def coherence_threshold_by_hand(draw: Draws) -> Problem:
    span, size = draw.pick([3, 5, 7, 9, 11]), draw.pick([0.05, 0.01])
    threshold = 1 - size ** (1 / (span - 1))
    return Problem(
        question=f"A cross-spectrum is smoothed by a plain average of {span} ordinates. What squared coherence do "
        f"unrelated series exceed, at a given frequency, with probability {size}?",
        answer=Number(threshold),
        mistakes=[
            (1 - size ** (1 / span), "One ordinate's worth is used up in fitting the gain and the phase."),
            (1 - size ** (2 / (span - 2)), r"$\nu$ is twice the number of ordinates."),
        ],
        hints=[r"Use (17.8), with $\nu$ twice the number of ordinates."],
        solution=[
            rf"Each ordinate brings two degrees of freedom, so $\nu = {2 * span}$. By (17.8), the chance of exceeding "
            rf"$u$ is $(1 - u)^{{\nu/2 - 1}} = (1 - u)^{{{span - 1}}}$.",
            f"Set that equal to {size}: $u = 1 - {size}^{{1/{span - 1}}} = {tex(threshold)}$.",
        ],
    )


@exercise("What a phase can tell", Choice)
def delays_with_one_phase(draw: Draws) -> Problem:
    period, delay = draw.pick([12, 16, 20]), draw.integer(1, 2)
    stories = [
        f"$y$ follows $x$ by {delay + 1} steps.",
        f"$y$ follows $x$ by {delay + 1 + period} steps.",
        f"$x$ follows $y$ by {delay + 1} steps.",
        f"$x$ follows $y$ by {period - delay - 1} steps.",
    ]
    angle = f"{2 * np.pi * (delay + 1) / period:.3f}"
    return Problem(
        question=f"Two series are coherent only at the period {period}, where the phase from $x$ to $y$ is ${angle}$. "
        "Which of these would give that phase?",
        answer=Choice(draw.shuffled(stories), [stories[0], stories[1], stories[3]]),
        mistakes=[
            (stories[0], r"A delay of $k$ steps has the phase $k\omega$. Put the shortest delay of $y$ into it."),
            (stories[1], r"A whole extra cycle adds $2\pi$ to the phase, which changes nothing."),
            (stories[2], "If $x$ follows $y$ by a small part of a cycle, the phase is negative."),
            (stories[3], r"A lead of most of a cycle looks like a delay by the rest of it."),
        ],
        hints=[r"Divide the phase by $\omega$. Then remember that an angle is known only up to whole turns."],
        solution=[
            rf"The phase divided by $\omega = 2\pi/{period}$ is {delay + 1} steps.",
            f"Adding or subtracting the period gives ${delay + 1 + period}$ and ${delay + 1 - period}$, which fit "
            "as well. Only the slope of the phase over a range of frequencies can choose between them.",
        ],
    )


def _band_coherence(x: list[float], y: list[float], first: int, last: int, each: bool = False) -> float:
    dx, dy = (np.fft.rfft(values)[first : last + 1] for values in (x, y))
    cross = np.abs(dx * dy.conj()).sum() if each else abs((dx * dy.conj()).sum())
    return float(cross**2 / (np.sum(np.abs(dx) ** 2) * np.sum(np.abs(dy) ** 2)))


@exercise("The coherence in a band", Function)
def band_coherence_function(draw: Draws) -> Problem:
    def band_coherence(x: list[float], y: list[float], first: int, last: int) -> float:
        return _band_coherence(x, y, first, last)

    cases = [
        (draw.noise(n).round(1).tolist(), draw.noise(n).round(1).tolist(), first, last)
        for n, first, last in ((8, 1, 3), (12, 2, 5), (15, 3, 7))
    ]
    return Problem(
        question="Write `band_coherence(x, y, first, last)`, to return the squared coherence from a plain average over "
        "the Fourier frequencies $j$ from `first` to `last`, both included. Do not use tslab. For instance, "
        f"`band_coherence{cases[0]}` is about {band_coherence(*cases[0]):.3f}.",
        answer=Function(band_coherence, cases),
        mistakes=[
            (
                partial(_band_coherence, each=True),
                "Add the complex products first, then take the modulus.",
            ),
            (lambda *given: _band_coherence(*given) ** 0.5, "Return the squared coherence."),
            (lambda x, y, first, last: _band_coherence(x, y, first, last - 1), "Include `last` in the slice."),
        ],
        hints=["Take `np.fft.rfft` of each series. Every constant factor cancels in the ratio."],
        solution=[
            "Products that point in different directions cancel in the sum. That is what makes a coherence small."
            + code("""
                def band_coherence(x, y, first, last):
                    dx, dy = np.fft.rfft(x)[first : last + 1], np.fft.rfft(y)[first : last + 1]
                    return abs(np.sum(dx.conj() * dy)) ** 2 / (np.sum(abs(dx) ** 2) * np.sum(abs(dy) ** 2))

                ex.check(band_coherence)
            """)
        ],
    )


@exercise("Open the black box", Numbers)
def black_box_delay_and_weights(draw: Draws) -> Problem:
    delay, first, second = draw.integer(9, 16), draw.uniform(2, 3), -draw.uniform(0.8, 1.4)
    x = draw.arma(1020, [0.5])
    y = (first * np.roll(x, delay) + second * np.roll(x, delay + 1))[20:] + draw.noise(1000, 0.5)
    data = pd.DataFrame({"x": x[20:], "y": y}).round(3)
    own = ts.acvf(data["x"], 1).values
    cross = ts.ccf(data["x"], data["y"], 18).values[18:] * data.std(ddof=0).prod()
    here, beyond = cross[delay : delay + 2]
    fitted = np.linalg.solve([own, own[::-1]], [here, beyond])
    return Problem(
        question="`ex.data` has the columns `x` and `y`, related by $Y_t = a X_{t-d} + b X_{t-d-1} + N_t$. "
        "Find $d$, $a$ and $b$.",
        data=data,
        output=lambda: [
            rf"The input has $\hat\gamma_x(0) = {tex(own[0])}$ and $\hat\gamma_x(1) = {tex(own[1])}$. These are the "
            r"sample cross-covariances $\hat\gamma_{xy}(k)$ at the lags where they are largest.",
            pd.DataFrame({"cross-covariance": cross}).rename_axis("k").iloc[7:],
        ],
        answer=Numbers([delay, first, second], within=0.15, labels=["$d$", "$a$", "$b$"]),
        mistakes=[([-delay, first, second], "The output comes after the input, so $d$ is positive.")],
        hints=[
            "The peak of `ts.ccf` gives the delay.",
            "Give that as `align`, or the lag window will shrink the weights. Then ask for the impulse response.",
            "With a pencil, write (17.4) at the lags $d$ and $d + 1$, and solve for $a$ and $b$.",
        ],
        solution=[
            f"The cross-covariance peaks at lag {delay}, so try $d = {delay}$. It is not zero at earlier lags, because "
            "the input's own autocorrelation spreads it.",
            "Write (17.4) at the lags $d$ and $d + 1$, with the sample covariances: "
            rf"$${tex(own[0])} a + {tex(own[1])} b = {tex(here)}, \qquad {tex(own[1])} a + {tex(own[0])} b = "
            f"{tex(beyond)}.$$ So $a$ is about ${tex(fitted[0], 3)}$, and $b$ about ${tex(fitted[1], 3)}$.",
            "The aligned cross-spectrum removes the blur at all lags at once, and shows that no other weight is needed."
            + code(
                'x, y = ex.data["x"], ex.data["y"]',
                "r = ts.ccf(x, y, 20)",
                "d = int(r.lags[r.values.argmax()])",
                'v = ts.cross_spectrum(x, y, window="parzen", lags=40, align=d).impulse_response(20)',
                "ex.check([d, v[d], v[d + 1]])",
            ),
        ],
    )


@exercise("Front seats and rear seats", Numbers)
def seat_casualties_coherence(draw: Draws) -> Problem:
    months, span = 12 * draw.integer(10, 14), draw.pick([5, 7])
    data = np.log(ts.datasets.load("seatbelts")[["front", "rear"]].iloc[:months])
    cross = ts.cross_spectrum(data["front"], data["rear"], (span, span), omega=[np.pi / 6], detrend="linear")
    (coherence,), (gain,) = cross.coherence, cross.gain
    (xx,), (yy,), (c,), (q,) = (
        1000 * part for part in (cross.x_density, cross.y_density, cross.cospectrum, cross.quadrature)
    )
    names = ["spectrum of front", "spectrum of rear", "cospectrum", "quadrature spectrum"]
    return Problem(
        question=f"`ex.data` holds the logs of {months} monthly counts of passengers hurt in `front` and `rear` seats. "
        f"Take `front` as the input, remove linear trends, and smooth with spans {span} and {span}. Find the squared "
        "coherence and the gain at the period of one year.",
        data=data,
        output=lambda: [
            "The smoothed estimates at a period of one year:",
            pd.DataFrame({"estimate × 1000": [xx, yy, c, q]}, names),
        ],
        answer=Numbers([coherence, gain], within=0.01, labels=["squared coherence", "gain"]),
        mistakes=[([coherence, coherence / gain], "That is the gain from `rear` to `front`. The input comes first.")],
        hints=[r"A period of 12 months is $\omega = \pi/6$, which you can give as `omega=[np.pi / 6]`."],
        solution=[
            rf"A year is $\omega = \pi/6$. In thousandths, the estimates there are $f_x = {tex(xx)}$, "
            rf"$f_y = {tex(yy)}$, "
            f"$c = {tex(c)}$ and $q = {tex(q)}$. So $A^2 = c^2 + q^2 = {tex(c**2 + q**2)}$.",
            rf"Then $C = A^2/(f_x f_y) = {tex(coherence)}$, and $G = A/f_x = {tex(gain)}$.",
            code(
                'x, y = ex.data["front"], ex.data["rear"]',
                f'cross = ts.cross_spectrum(x, y, ({span}, {span}), omega=[np.pi / 6], detrend="linear")',
                "ex.check([cross.coherence[0], cross.gain[0]])",
            ),
            f"A yearly swing of 10% in front goes with one of about {gain / 10:.0%} in the rear. Neither causes the "
            "other: both follow the season. And since each has a line there, one ordinate rules the average, so the "
            "high coherence is no evidence of a link.",
        ],
    )


@exercise("The coherence of a delayed AR(1)", Formula)
def delayed_ar1_coherence_formula(draw: Draws) -> Problem:
    noise = "sigma^2 (1 + phi^2 - 2 phi cos(omega))"
    return Problem(
        question=r"Let $X_t = \phi X_{t-1} + Z_t$, where $|\phi| < 1$ and $Z_t$ is white noise with variance 1. Let "
        r"$Y_t = aX_{t-d} + N_t$, where $N_t$ is white noise with variance $\sigma^2$, independent of $X$. Derive the "
        r"squared coherence at the frequency $\omega$.",
        answer=Formula(
            f"a^2/(a^2 + {noise})", a=(0.5, 3), phi=(-0.9, 0.9), sigma=(0.5, 3), omega=(0.1, 3), d=range(1, 6)
        ),
        mistakes=[
            (
                f"a^2/({noise})",
                "That is the ratio of signal to noise. The coherence is the signal's share of their sum.",
            ),
            ("a^2/(a^2 + sigma^2 (1 - phi^2))", "That is the share of the whole variance. Use spectra, not variances."),
            (f"a/(a + {noise})", "The input's spectrum is multiplied by the square of the gain."),
        ],
        hints=["Use (17.7). Does the delay change the gain?"],
        solution=[
            r"The frequency response is $ae^{-id\omega}$, so $G^2 = a^2$, whatever $d$ is.",
            r"By (15.7), $2\pi f_x = 1/(1 + \phi^2 - 2\phi\cos\omega)$. Also $2\pi f_N = \sigma^2$.",
            r"By (17.7), $C = a^2/(a^2 + f_N/f_x)$. Put in the ratio of the two spectra. "
            r"The coherence is highest where "
            "the input is strongest.",
        ],
    )


@exercise("A convolution becomes a product", Proof)
def filter_cross_spectrum_proof(draw: Draws) -> Problem:
    return Problem(
        question=r"Let $Y_t = \sum_j v_j X_{t-j} + N_t$, where $X$ and $N$ are stationary and uncorrelated at all "
        r"lags. "
        r"The $v_j$ and $\gamma_x(k)$ are absolutely summable, and $f_x > 0$. "
        r"Prove that the gain $|f_{xy}|/f_x$ equals "
        r"$|V|$, where $V = \sum_j v_j e^{-ij\omega}$.",
        answer=Proof(
            [
                r"Covariance is linear, so $\gamma_{xy}(k) = \sum_j v_j \gamma_x(k - j) + \operatorname{cov}(X_t, "
                r"N_{t+k})$.",
                r"The noise is uncorrelated with the input, so $\operatorname{cov}(X_t, N_{t+k}) = 0$.",
                r"Transforming $\gamma_{xy}$ gives $2\pi f_{xy} = \sum_k \sum_j v_j \gamma_x(k - j)\,e^{-ik\omega}$.",
                r"With $m = k - j$ the double sum splits into $\sum_j v_j e^{-ij\omega}$ times $\sum_m "
                r"\gamma_x(m)\,e^{-im\omega}$.",
                r"Recognizing the two factors, $f_{xy} = V f_x$.",
                r"Since $f_x$ is real and positive, $|f_{xy}|/f_x = |V|$.",
            ],
            needs={2: [], 3: [1, 2]},
            false=[
                (
                    r"A covariance is symmetric, so $\gamma_{xy}(-k) = \gamma_{xy}(k)$ and $f_{xy}$ is real.",
                    r"Symmetry gives only $\gamma_{xy}(-k) = \gamma_{yx}(k)$. A delay makes $f_{xy}$ complex.",
                ),
                (
                    r"A filter multiplies a spectrum by its squared gain, so $f_{xy} = |V|^2 f_x$.",
                    "That is the spectrum of the filtered input. In the cross-spectrum only one factor is filtered.",
                ),
            ],
        ),
        hints=["Find the cross-covariance, and then take its Fourier transform."],
        solution=["Absolute summability lets us rearrange the double sum."],
    )


@exercise("An input measured with error", Written)
def noisy_input_gain_problem(draw: Draws) -> Problem:
    return Problem(
        question=r"A stationary signal $S_t$, with spectrum $f_s > 0$, drives an output $Y_t = aS_{t-d} + N_t$, where "
        r"$a > 0$. We cannot see the signal, but only $X_t = S_t + U_t$. The noises $U$ and $N$ have spectra $f_u$ and "
        "$f_N$, and are uncorrelated with each other and with $S$, at all lags.",
        answer=Written(
            [
                Part(
                    r"Show that $f_{xy}(\omega) = ae^{-id\omega} f_s(\omega)$.",
                    model=r"In $\operatorname{cov}(S_t + U_t,\ aS_{t+k-d} + N_{t+k})$ only the two signal terms are "
                    r"correlated, so $\gamma_{xy}(k) = a\gamma_s(k - d)$. Put $m = k - d$ in (17.5): $$f_{xy} = "
                    r"\frac{a}{2\pi}\sum_m \gamma_s(m)\,e^{-i(m+d)\omega} = ae^{-id\omega} f_s.$$",
                    scheme=[(2, "Finds the cross-covariance."), (2, "Transforms it, with the change of index.")],
                ),
                Part(
                    "Derive the gain and the phase from $X$ to $Y$. Which does the error in $X$ distort?",
                    model=r"Uncorrelated spectra add, so $f_x = f_s + f_u$. The cross-amplitude is $af_s$, so "
                    r"$$G = a\,\frac{f_s}{f_s + f_u}, \qquad \varphi = d\omega.$$ The phase is untouched. The gain is "
                    "less than $a$, and most of all where the signal is weak beside the error.",
                    scheme=[
                        (2, "Finds the gain."),
                        (1, "Finds the phase."),
                        (1, "Says that only the gain is distorted, downwards."),
                    ],
                ),
                Part(
                    "Show that the squared coherence of $X$ with $Y$ is that of $X$ with $S$ times that of $S$ with "
                    "$Y$.",
                    model=r"Since $f_y = a^2 f_s + f_N$, $$C = \frac{a^2 f_s^2}{f_x f_y} = \frac{f_s}{f_s + f_u} "
                    r"\times "
                    r"\frac{a^2 f_s}{a^2 f_s + f_N}.$$ By (17.7), with $S$ as the input, these factors are its "
                    "coherences with $X$ and with $Y$.",
                    scheme=[(2, "Finds the coherence."), (1, "Identifies each factor.")],
                ),
                Part(
                    "At one frequency, a very long record gives $G = 1.2$ and $C = 0.4$. Between what values must $a$ "
                    "lie? Would a longer record narrow them?",
                    model=r"Put $R = f_s/(f_s + f_u)$, so that $a = G/R$. Now $C$ is $R$ times a number no greater "
                    r"than 1, so $0.4 \le R \le 1$. Hence $1.2 \le a \le 3$. The lower end puts all the noise in the "
                    "output, and the upper end puts it all in the input. Each gives the same three spectra at this "
                    "frequency, so no length of record can choose between them there.",
                    scheme=[(2, r"Finds $1.2 \le a \le 3$."), (1, "Explains why more data do not help.")],
                ),
            ]
        ),
        hints=["Theorem 17.1 holds with $S$ as the input, but not with $X$."],
    )


@exercise("From a cross-spectrum to a model", Written)
def read_a_cross_spectrum_problem(draw: Draws) -> Problem:
    table = pd.DataFrame(
        {
            "squared coherence": [0.88, 0.82, 0.70, 0.52, 0.08],
            "gain": [1.52, 1.47, 1.55, 1.44, 0.61],
            "phase": [0.80, 1.55, 2.39, -1.54, 2.10],
        },
        pd.Index([24, 12, 8, 4, 3], name="period, in hours"),
    )
    return Problem(
        question=[
            "A river's level is read hourly at two gauges, $x$ upstream and $y$ downstream. Neither series has a "
            "spectral line. The cross-spectrum from $x$ to $y$ is estimated on 22 degrees of freedom, with phases "
            r"given between $-\pi$ and $\pi$. The 97.5% point of Student's $t$ on 20 degrees of freedom is 2.086.",
            table,
        ],
        answer=Written(
            [
                Part(
                    "At which of these periods is the coherence significant at 5%?",
                    model=r"By (17.8) the critical value is $1 - 0.05^{2/20} = 0.26$. The coherence is above it at 24, "
                    "12, 8 and 4 hours, but not at 3 hours.",
                    scheme=[(2, "Finds the critical value."), (1, "Names the four periods.")],
                ),
                Part(
                    "Write down a model for $Y_t$ in terms of $X$, and justify it from the table.",
                    model="At the four coherent periods the gain is level, near 1.5. The first three frequencies are "
                    r"0.262, 0.524 and 0.785, and dividing the phases by them gives 3.1, 3.0 and 3.0. At 4 hours, add "
                    r"a whole turn: $(-1.54 + 2\pi)/1.571 = 3.0$. A level gain, and a phase on a line through the "
                    r"origin, mean a pure delay: $$Y_t = 1.5X_{t-3} + N_t,$$ with both series measured from their "
                    "means, and $N$ stationary and uncorrelated with $X$.",
                    scheme=[
                        (1, "Notes the level gain."),
                        (2, "Divides phase by frequency, adding a turn at 4 hours."),
                        (2, "Writes the model, with its noise."),
                    ],
                ),
                Part(
                    "From the row for 12 hours, find 95% confidence intervals for the gain and for the delay.",
                    model=r"By (17.9), $e = 2.086\sqrt{0.18/(20 \times 0.82)} = 0.219$. "
                    r"The gain is $1.47(1 \pm 0.219)$, "
                    r"from 1.15 to 1.79. The phase is $1.55 \pm \arcsin e = 1.55 \pm 0.220$. Dividing by 0.524 gives a "
                    "delay of 2.5 to 3.4 hours.",
                    scheme=[(1, "Finds $e$."), (1, "Finds the gain's interval."), (2, "Finds the delay's interval.")],
                ),
                Part(
                    'Criticize: "At 4 hours the phase is negative, so those waves travel upstream. At 3 hours the gain '
                    'is 0.61, so the river damps the fastest waves."',
                    model=r"A phase is known only up to whole turns. A delay of 3 hours is three quarters of a 4-hour "
                    "cycle, and looks exactly like a lead of one quarter. At 3 hours the coherence is not significant, "
                    r"and $e = 2.086\sqrt{0.92/1.6} = 1.58$. The gain's interval runs from 0 to 1.6, which includes "
                    "1.5, and the phase could be anything. That row is no evidence of damping.",
                    scheme=[
                        (1, "Explains the negative phase."),
                        (2, "Dismisses the last row, because of its coherence."),
                    ],
                ),
            ]
        ),
        hints=["Read the coherence first. Then plot the phase against frequency, not against period."],
    )


@exercise("Hares and lynx", Written)
def hare_and_lynx_project(draw: Draws) -> Problem:
    data = np.log(pd.concat([ts.datasets.load(name) for name in ("hare", "lynx")], axis=1).loc[1845:1934])
    x, y, decade = data["hare"], data["lynx"], 8
    hare, lynx = (ts.periodogram(each, "linear", 0.1).smooth((3, 3)) for each in (x, y))
    shares = [f.variance(2 * np.pi / 12, 2 * np.pi / 8) / f.variance() for f in (hare, lynx)]
    low, high = lynx.interval().iloc[decade]
    r = ts.ccf(x, y, 10, bands="bartlett")
    crosses = {f"{s}, {s}": ts.cross_spectrum(x, y, (s, s), align=1, detrend="linear", taper=0.1) for s in (3, 5, 7)}
    table = pd.DataFrame(
        [[c.df, c.coherence[decade], c.threshold(), c.phase[decade]] for c in crosses.values()],
        pd.Index(crosses, name="spans"),
        ["degrees of freedom", "coherence at 10 years", "threshold", "phase"],
    ).round(2)
    cross = crosses["5, 5"]
    early, late = cross.interval("phase").iloc[decade] / cross.omega[decade]
    return Problem(
        question="Lynx eat snowshoe hares, and it is often said that their numbers follow the hares' round a ten-year "
        "cycle, a year or two behind. `ex.data` holds the logs of two yearly records from the Canadian fur trade, "
        "`hare` and `lynx`, from 1845 to 1934. How much of that story do these data establish? Write a report of about "
        "three pages, in the sections below.",
        data=data,
        answer=Written(
            [
                Part(
                    "**The data.** Describe the series, and say how you prepare them and why.",
                    model=[
                        time_picture(data),
                        "Both series swing about every ten years, the lynx regularly and the hares raggedly. "
                        "Populations "
                        "grow by multiples, so logs are the natural scale, and a gain is then a ratio of percentage "
                        "changes. Neither has a strong trend, but we remove a line and taper 10% at each end, so that "
                        "slow drifts do not leak. We do not difference, which would weaken the cycle beside the faster "
                        "noise. Ninety years hold only nine cycles, "
                        "and the Fourier periods next to 10 years are 9 and 11.25.",
                    ],
                    scheme=[
                        (2, "Plots and describes both series."),
                        (2, "Gives reasons for the scale, the detrending and the taper."),
                        (1, "Notes how few cycles there are."),
                    ],
                ),
                Part(
                    "**Each series alone.** Estimate the two spectra. Is there a cycle in each, and how strong?",
                    model=[
                        code(
                            'x, y = ex.data["hare"], ex.data["lynx"]',
                            'hare, lynx = (ts.periodogram(s, "linear", taper=0.1).smooth((3, 3)) for s in (x, y))',
                        ),
                        lynx._figure("log", "cycles", 0.95, {"hare": hare}),
                        f"Spans of 3 and 3 give {lynx.df:.1f} degrees of freedom and a bandwidth of "
                        f"{lynx.bandwidth:.2f} radians. Both estimates peak at {lynx.period[decade]:.0f} years, and "
                        "still do with spans of 5 and 5. The periods from 8 to 12 years are a twelfth of the axis, and "
                        f"hold {shares[0]:.0%} of the hares' variance and {shares[1]:.0%} of the lynx's. At the peak "
                        f"the lynx's spectrum is {lynx.density[decade]:.1f}, with a 95% confidence interval from "
                        f"{low:.1f} to {high:.1f}. That is only a rough guide, since the peak is no wider than the "
                        "kernel. The lynx's small peak at 5 years is a harmonic. The hares' peak stands less clear of "
                        "the slower waves beside it.",
                    ],
                    scheme=[
                        (
                            2,
                            "Smooths, states the degrees of freedom and bandwidth, and tries a second span or a model.",
                        ),
                        (2, "Gives each peak's period, and its share of the variance."),
                        (2, "Gives a confidence interval, and does not take a harmonic for a cycle."),
                    ],
                ),
                Part(
                    "**The cross-correlations.** What do they suggest, and how far can they be trusted?",
                    model=[
                        code('r = ts.ccf(x, y, 10, bands="bartlett")'),
                        r._picture(),
                        f"The crest nearest to zero is {r[1]:.2f} at lag 1, as the story would have it, and is outside "
                        rf"the usual bounds of $\pm{1.96 / np.sqrt(len(x)):.2f}$. "
                        rf"But those need one series to be white. "
                        rf"Bartlett's formula (17.2) widens them to $\pm{r.bounds[0]:.2f}$, "
                        rf"and the crest is then inside. "
                        f"The largest value is {r[-9]:.2f} at lag $-9$, a whole cycle earlier, which is outside even "
                        "these. Two ten-year rhythms give a CCF that is itself a ten-year wave, "
                        "so it cannot say which leads.",
                    ],
                    scheme=[
                        (2, "Reads the CCF with the right sign of lag."),
                        (2, "Allows for both series' autocorrelation."),
                    ],
                ),
                Part(
                    "**The cross-spectrum.** Are the series related at the cycle's frequency, and with what delay?",
                    model=[
                        code('cross = ts.cross_spectrum(x, y, (5, 5), align=1, detrend="linear", taper=0.1)'),
                        cross._figure(["coherence", "phase"], "cycles", 0.95),
                        table,
                        "We test at 10 years, the period that the question named. The coherence there is below its "
                        "threshold with the two lighter smoothings, and only just above it with the heaviest. "
                        "Spans of 5 "
                        "and 5 pass the threshold from 7 to 9 years, but we found that by looking. And the ordinate at "
                        "10 years dominates both spectra, so each average is worth fewer degrees of freedom than it "
                        "claims, and the thresholds are if anything too low. The phase is steady across the spans, and "
                        f"puts the lynx {cross.phase[decade] / cross.omega[decade]:.1f} of a year behind. "
                        f"But with spans "
                        f"of 5 and 5 its 95% confidence interval runs from ${early:.1f}$ to ${late:.1f}$ years.",
                    ],
                    scheme=[
                        (2, "Compares the coherence with its threshold before reading anything else."),
                        (2, "Shows how the result depends on the smoothing."),
                        (2, "Turns the phase into a delay, with a confidence interval."),
                        (1, "Warns that one dominant ordinate, or a search over frequencies, flatters the test."),
                    ],
                ),
                Part(
                    "**Conclusion.** Answer the question for a reader who knows no statistics.",
                    model="Both records rise and fall about every ten years, the lynx more clearly than the hares. Our "
                    "best estimate is that the lynx run a little under a year behind. But the data would allow two "
                    "years behind, or no delay at all, and two unrelated populations with a ten-year rhythm could well "
                    "look this much alike over nine cycles. So these records agree with the story, "
                    "and do not establish "
                    "it. They count pelts and not animals, they come from different sources, and if lynx in turn thin "
                    "the hares, then neither is simply the cause of the other. Counts of both animals in one place "
                    "would be a better test.",
                    scheme=[
                        (2, "Answers plainly, and claims no more than was shown."),
                        (1, "Names limits of the data, or feedback."),
                    ],
                ),
            ]
        ),
        hints=[
            "Choose the frequency at which to test before you look at the coherence.",
            "A finding that the data cannot settle a question earns full marks, if it is shown.",
        ],
    )
