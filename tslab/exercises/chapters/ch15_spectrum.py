"""Chapter 15: the spectrum."""

import numpy as np
import pandas as pd

import tslab as ts
from tslab.arrays import Vector
from tslab.display.markup import to_text
from tslab.display.numbers import bracketed, signed_sum, tex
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


def _confirmed(*lines: str) -> list[str]:
    return ["The library agrees:", code(*lines)]


def _unnamed_spectrum(process: "ts.ARMA", alt: str) -> Picture:
    (panel,) = process.spectrum()._figure("linear", "radians", 0.95, {}).panels
    panel.title = "A spectrum"
    return Picture([[panel]], alt, 2.3)


@exercise("A cycle in disguise", Number)
def aliased_period(draw: Draws) -> Problem:
    gap = draw.pick([14, 15, 16, 18, 20, 21, 22, 26, 27, 28, 30, 32])
    cycles = gap / 24
    seen = abs(1 - cycles)
    return Problem(
        question=f"The temperature in a cellar follows a wave with a period of 24 hours. A logger reads it every {gap} "
        "hours. What is the period, in hours, of the wave that the readings appear to follow?",
        answer=Number(gap / seen, within=0.05),
        mistakes=[
            (24, "That is the true period. With fewer than two readings a day, a slower wave fits the same points."),
            (1 / seen, f"That is the period in readings. Each reading stands for {gap} hours."),
        ],
        hints=[
            "How many cycles pass between one reading and the next?",
            "Whole cycles cannot be seen. Keep only the distance to the nearest whole number.",
        ],
        solution=[
            f"Between readings the wave goes through ${gap}/24 = {tex(cycles)}$ cycles, which is more than a half.",
            f"The nearest whole number is 1, so the wave seems to move by ${tex(seen)}$ of a cycle at each reading.",
            f"One apparent cycle takes ${tex(1 / seen)}$ readings, which is ${tex(gap / seen)}$ hours.",
        ],
    )


@exercise("The two ends of a spectrum", Numbers)
def arma11_spectrum_ends(draw: Draws) -> Problem:
    phi, theta, sigma2 = draw.sign() * draw.uniform(0.5, 0.7), draw.uniform(0.2, 0.4), draw.integer(2, 6)
    gains = np.array([(1 + theta) / (1 - phi), (1 - theta) / (1 + phi)])
    ends = sigma2 / (2 * np.pi) * gains**2
    return Problem(
        question=r"Find $f(0)$ and $f(\pi)$ for "
        rf"$$X_t = {signed_sum([(phi, 'X_{t-1}'), (1, 'Z_t'), (theta, 'Z_{t-1}')])}"
        rf", \qquad \sigma^2 = {sigma2}.$$",
        answer=Numbers(ends, labels=["$f(0)$", r"$f(\pi)$"]),
        mistakes=[
            (2 * np.pi * ends, r"This book divides by $2\pi$: white noise has $f = \sigma^2/2\pi$."),
            (sigma2 / (2 * np.pi) * gains, "A spectrum is a variance, so the gain is squared."),
            (ends[::-1], r"Those are the wrong way round. At $\omega = 0$, $e^{-i\omega}$ is $+1$."),
        ],
        hints=[
            r"Use (15.7). No complex numbers are needed, since $e^{-i\omega}$ is $1$ at one end and $-1$ at the other."
        ],
        solution=[
            r"By (15.7), $f(\omega) = (\sigma^2/2\pi)\,|\theta(z)/\phi(z)|^2$ at $z = e^{-i\omega}$. Here "
            rf"$\theta(z) = 1 + {theta} z$ and $\phi(z) = {signed_sum([(1, ''), (-phi, 'z')])}$.",
            *(
                rf"At $\omega = {name}$, $z = {z}$. So $$f({name}) = \frac{{{sigma2}}}{{2\pi}} \times "
                rf"\frac{{{tex(1 + z * theta)}^2}}{{{tex(1 - z * phi)}^2}} = {tex(end)}.$$"
                for name, z, end in zip(["0", r"\pi"], [1, -1], ends, strict=True)
            ),
            _confirmed(f"ex.check(ts.ARMA([{phi}], [{theta}], {sigma2}).spectrum([0, np.pi]).density)"),
        ],
    )


@exercise("From a spectrum to autocovariances", Numbers)
def autocovariances_from_spectrum(draw: Draws) -> Problem:
    a, b, c = draw.integer(9, 14), draw.sign() * draw.integer(2, 5), draw.sign() * draw.integer(1, 3)
    curve = signed_sum([(a, ""), (b, r"\cos\omega"), (c, r"\cos 2\omega")])
    return Problem(
        question=rf"A stationary process has the spectral density $$f(\omega) = \frac{{{curve}}}{{2\pi}}.$$"
        r"Find $\gamma(0)$, $\gamma(1)$, $\gamma(2)$ and $\gamma(3)$.",
        answer=Numbers([a, b / 2, c / 2, 0], labels=[rf"$\gamma({k})$" for k in range(4)]),
        mistakes=[
            ([a, b, c, 0], r"Lags $k$ and $-k$ both add to $\cos k\omega$, so its coefficient is $2\gamma(k)$."),
            ([a / 2, b / 4, c / 4, 0], r"The integral runs from $-\pi$ to $\pi$, not only from $0$."),
        ],
        hints=["There is no need to integrate. Compare the formula with (15.4), term by term."],
        solution=[
            r"By (15.4), $2\pi f(\omega) = \gamma(0) + 2\gamma(1)\cos\omega + 2\gamma(2)\cos 2\omega + \cdots$",
            rf"Match the terms with those of ${curve}$: $\gamma(0) = {a}$, $2\gamma(1) = {b}$ and $2\gamma(2) = {c}$.",
            rf"So $\gamma(1) = {tex(b / 2)}$ and $\gamma(2) = {tex(c / 2)}$. No later cosine appears, so "
            r"$\gamma(3) = 0$ and so are the rest, as for an MA(2).",
        ],
    )


@exercise("The share of the slow waves", Number)
def ma1_slow_share(draw: Draws) -> Problem:
    theta, period = draw.sign() * draw.uniform(0.3, 0.9), draw.pick([4, 6, 12])
    edge, rho = 2 * np.pi / period, theta / (1 + theta**2)
    share = (edge + 2 * rho * np.sin(edge)) / np.pi
    return Problem(
        question=f"What fraction of the variance of $X_t = {signed_sum([(1, 'Z_t'), (theta, 'Z_{t-1}')])}$ belongs to "
        f"waves with periods longer than {period}?",
        answer=Number(share, within=0.002),
        mistakes=[
            (share / 2, "The negative frequencies hold as much again. Double the area."),
            (1 - share, "That is the share of the shorter periods. A long period is a low frequency."),
            (edge / np.pi, "That would be right for white noise, whose spectrum is flat."),
        ],
        hints=[
            rf"Those are the frequencies from $0$ to $2\pi/{period}$.",
            r"$f(\omega)/\gamma(0) = (1 + 2\rho(1)\cos\omega)/2\pi$. Integrate, and double.",
        ],
        solution=[
            rf"An MA(1) has $\rho(1) = \theta/(1 + \theta^2) = {theta}/{tex(1 + theta**2)} = {tex(rho)}$, "
            rf"and by (15.4) "
            r"$f(\omega)/\gamma(0) = (1 + 2\rho(1)\cos\omega)/2\pi$.",
            rf"Periods longer than {period} are frequencies below $b = 2\pi/{period} = {tex(edge)}$. Their share is "
            r"twice the area: $$2\int_0^b \frac{1 + 2\rho(1)\cos\omega}{2\pi}\,d\omega = "
            r"\frac{b + 2\rho(1)\sin b}{\pi}.$$",
            rf"That is $({tex(edge)} + 2 \times {bracketed(rho)} \times {tex(np.sin(edge))})/\pi = {tex(share)}$, "
            f"where white noise would have ${tex(edge / np.pi)}$.",
            _confirmed(
                f"f = ts.ARMA(ma=[{theta}]).spectrum()", f"ex.check(f.variance(0, 2 * np.pi / {period}) / f.variance())"
            ),
        ],
    )


@exercise("Name the process", Choice)
def process_from_spectrum(draw: Draws) -> Problem:
    size = draw.uniform(0.6, 0.8)
    cases = {
        rf"An AR(1) with $\phi = {size}$.": (ts.ARMA([size]), "a narrow peak at 0"),
        rf"An AR(1) with $\phi = -{size}$.": (ts.ARMA([-size]), r"a narrow peak at $\pi$"),
        rf"An MA(1) with $\theta = {size}$.": (ts.ARMA(ma=[size]), "the shape of a cosine, falling from 0"),
        rf"An MA(1) with $\theta = -{size}$.": (ts.ARMA(ma=[-size]), r"the shape of a cosine, rising towards $\pi$"),
        rf"An AR(2) with $\phi_1 = 0.5$ and $\phi_2 = -{size}$.": (ts.ARMA([0.5, -size]), "a peak in the interior"),
    }
    right = draw.pick(list(cases))
    picture = _unnamed_spectrum(cases[right][0], f"A spectrum: {to_text(cases[right][1])}.")
    return Problem(
        question=["Which process has this spectrum?", picture],
        answer=Choice(list(cases), right),
        mistakes=[(name, f"That spectrum would have {shape}.") for name, (_, shape) in cases.items() if name != right],
        hints=["Positive correlation favours slow waves. AR terms make peaks, and MA terms troughs."],
        solution=[
            r"An MA(1) has $2\pi f = 1 + \theta^2 + 2\theta\cos\omega$, a plain cosine. An AR(1) has the reciprocal of "
            "such a curve, which is sharp at one end. Only the AR(2) can peak in between.",
            f"This spectrum has {cases[right][1]}.",
        ],
    )


@exercise("Where an AR(2) peaks", Number)
def ar2_spectral_peak(draw: Draws) -> Problem:
    phi1, phi2 = draw.uniform(0.8, 1.1), -draw.uniform(0.5, 0.7)
    cosine = phi1 * (phi2 - 1) / (4 * phi2)
    omega = np.arccos(cosine)
    return Problem(
        question=rf"At what period is the spectrum of the AR(2) with $\phi_1 = {phi1}$ and $\phi_2 = {phi2}$ highest?",
        answer=Number(2 * np.pi / omega, within=0.02),
        mistakes=[
            (omega, r"That is the frequency. The period is $2\pi/\omega$."),
            (
                2 * np.pi / np.arccos(phi1 / (2 * np.sqrt(-phi2))),
                "That is the period of the waves in the ACF, from the roots. The spectrum peaks near it, not at it.",
            ),
        ],
        hints=[r"Minimize $|\phi(e^{-i\omega})|^2$, which is a quadratic in $\cos\omega$. The result is (15.8)."],
        solution=[
            rf"By (15.8), $$\cos\omega = \frac{{{phi1} \times {bracketed(phi2 - 1)}}}{{4 \times {bracketed(phi2)}}} = "
            f"{tex(cosine)}.$$",
            rf"So $\omega = {tex(omega)}$, and the period is $2\pi/\omega = {tex(2 * np.pi / omega)}$.",
            _confirmed(f"ex.check(ts.ARMA([{phi1}, {phi2}]).spectrum().peaks(1).period[0])"),
        ],
    )


@exercise("What a difference does to a wave", Numbers)
def difference_gain_and_lead(draw: Draws) -> Problem:
    period = draw.pick([8, 10, 16, 20, 24, 30, 40])
    gain, lead = 2 * np.sin(np.pi / period), period / 4 - 0.5
    return Problem(
        question=f"A wave of height 1 and period {period} is differenced once. Find the height of the new wave, and "
        "the number of steps by which its crests come **before** those of the old one.",
        answer=Numbers([gain, lead], labels=["height", "lead, in steps"]),
        mistakes=[
            ([gain**2, lead], "The squared gain multiplies the variance. The height is multiplied by the gain itself."),
            (
                [gain, period / 4],
                "A derivative leads by a quarter of a cycle, but a difference looks half a step back.",
            ),
            ([gain, lead * 2 * np.pi / period], r"That lead is an angle. Divide it by $\omega$ to count steps."),
        ],
        hints=[r"$1 - e^{-i\omega} = 2i\sin(\omega/2)\,e^{-i\omega/2}$, and $i = e^{i\pi/2}$."],
        solution=[
            r"The filter $1 - B$ has the frequency response $$1 - e^{-i\omega} = 2i\sin(\omega/2)\,e^{-i\omega/2} = "
            r"2\sin(\omega/2)\,e^{-i(\omega - \pi)/2},$$ since $i = e^{i\pi/2}$.",
            rf"At $\omega = 2\pi/{period}$ the gain is $2\sin(\pi/{period}) = {tex(gain)}$, which is the new height.",
            rf"The phase is $(\omega - \pi)/2$. Dividing by $\omega$ gives a delay of $1/2 - {period}/4$ steps, "
            f"which is a lead of ${tex(lead)}$.",
            _confirmed(
                f"change, omega = ts.LinearFilter([1, -1], centered=False), 2 * np.pi / {period}",
                "ex.check([change.gain(omega), -change.phase(omega) / omega])",
            ),
        ],
    )


def _density(ar: list[float], ma: list[float], omega: float, power: int = 2) -> Vector:
    z = np.exp(-1j * omega)
    return np.abs(np.polyval([*ma[::-1], 1], z) / np.polyval([*(-c for c in ar[::-1]), 1], z)) ** power / (2 * np.pi)


@exercise("The spectrum of any ARMA", Function)
def arma_density_function(draw: Draws) -> Problem:
    def arma_density(ar: list[float], ma: list[float], omega: float) -> float:
        return float(_density(ar, ma, omega))

    a, b, c = draw.uniform(0.3, 0.9), -draw.uniform(0.1, 0.5), draw.uniform(0.2, 0.8)
    return Problem(
        question=r"Write `arma_density(ar, ma, omega)`, to return $f(\omega)$ at one frequency for an ARMA process "
        r"with $\sigma^2 = 1$, without using `ts.ARMA`. Either list of coefficients may be empty. For instance, "
        f"`arma_density([{a}], [{c}], 1.0)` is about {arma_density([a], [c], 1.0):.4f}.",
        answer=Function(arma_density, [([a], [c], 1.0), ([a, b], [], 0.4), ([], [c, b], 2.5), ([], [], 3.0)]),
        mistakes=[
            (lambda ar, ma, omega: _density(ar, ma, omega, 1), "Square the modulus."),
            (lambda ar, ma, omega: 2 * np.pi * _density(ar, ma, omega), r"Divide by $2\pi$."),
            (lambda ar, ma, omega: _density([-x for x in ar], ma, omega), r"In $\phi(z)$ the signs are minus."),
        ],
        hints=["In Python $e^{-i\\omega}$ is `np.exp(-1j * omega)`, and `abs` gives a modulus."],
        solution=[
            "Evaluate the two polynomials on the unit circle, and apply (15.7)."
            + code("""
                def arma_density(ar, ma, omega):
                    z = np.exp(-1j * omega)
                    phi = 1 - sum(c * z**j for j, c in enumerate(ar, 1))
                    theta = 1 + sum(c * z**j for j, c in enumerate(ma, 1))
                    return abs(theta / phi) ** 2 / (2 * np.pi)

                ex.check(arma_density)
            """)
        ],
    )


@exercise("The weight of the solar cycle", Number)
def sunspot_band_share(draw: Draws) -> Problem:
    years, order = draw.integer(200, 289), draw.pick([2, 9])
    x = ts.datasets.load("sunspots").iloc[-years:]
    spectrum = ts.fit_ar(x, order).spectrum()
    part = spectrum.variance(2 * np.pi / 13, 2 * np.pi / 9)
    share = part / spectrum.variance()

    def output() -> list[object]:
        periods = [20, 13, 11, 9, 6, 2]
        slower = [spectrum.variance(0, 2 * np.pi / period) for period in periods]
        table = pd.DataFrame({"variance at longer periods": slower}, pd.Index(periods, name="period, in years"))
        return [spectrum.plot(), "Twice the area under the fitted spectrum, up to each period's frequency:", table]

    return Problem(
        question=f"`ex.data` holds {years} yearly sunspot numbers. Fit an AR({order}) with `ts.fit_ar`. What fraction "
        "of the fitted process's variance lies at periods from 9 to 13 years?",
        data=x,
        output=output,
        answer=Number(share, within=0.01),
        mistakes=[
            (part, "That is the variance in the band. Divide it by the whole variance."),
            (
                spectrum.variance(1 / 13, 1 / 9) / spectrum.variance(),
                r"Frequencies are in radians: $2\pi$ over the period.",
            ),
        ],
        hints=["`fit.spectrum().variance(low, high)` takes two frequencies. The longer period gives the lower one."],
        solution=[
            rf"The longer period has the lower frequency, so the band runs from $2\pi/13 = {tex(2 * np.pi / 13)}$ to "
            rf"$2\pi/9 = {tex(2 * np.pi / 9)}$. Its variance is twice the area under the spectrum there.",
            f"The periods longer than 9 years hold ${tex(spectrum.variance(0, 2 * np.pi / 9))}$, and those longer "
            f"than 13 hold ${tex(spectrum.variance(0, 2 * np.pi / 13))}$. The band holds the difference, "
            f"${tex(part)}$.",
            f"No period is shorter than 2, so the whole variance is that at periods longer than 2. The share is "
            f"${tex(part)}/{tex(spectrum.variance())} = {tex(share, 3)}$.",
            code(
                f"f = ts.fit_ar(ex.data, {order}).spectrum()",
                "ex.check(f.variance(2 * np.pi / 13, 2 * np.pi / 9) / f.variance())",
            ),
            f"The band is {2 / 9 - 2 / 13:.0%} of the frequency axis, and holds {share:.0%} of the variance.",
        ],
    )


@exercise("The spectrum of a differenced AR(1)", Formula)
def differenced_ar1_spectrum_formula(draw: Draws) -> Problem:
    below = "(1 + phi^2 - 2 phi cos(omega))"
    return Problem(
        question=r"Let $X_t = \phi X_{t-1} + Z_t$, where $|\phi| < 1$ and $Z_t$ is white noise with variance "
        r"$\sigma^2$. Derive the spectral density of $Y_t = X_t - X_{t-1}$ at $\omega$, with no complex numbers in it.",
        answer=Formula(f"sigma^2 (1 - cos(omega))/(pi {below})", phi=(-0.9, 0.9), sigma=(0.5, 3), omega=(0.1, 3)),
        mistakes=[
            (f"sigma^2 sin(omega/2)/(pi {below})", "The spectrum is multiplied by the square of the gain."),
            (f"sigma^2 (1 + cos(omega))/(pi {below})", "That is for a sum. A difference removes frequency 0."),
            (f"2 sigma^2 (1 - cos(omega))/{below}", r"White noise has the spectrum $\sigma^2/2\pi$ in this book."),
            (
                "sigma^2 (1 - cos(omega))/(pi (1 + phi^2 + 2 phi cos(omega)))",
                r"The AR polynomial is $1 - \phi z$, so the cosine below has a minus sign.",
            ),
        ],
        hints=[r"Use Theorem 15.3, and $|1 + ce^{-i\omega}|^2 = 1 + c^2 + 2c\cos\omega$ twice."],
        solution=[
            r"By (15.7), $$f_x(\omega) = \frac{\sigma^2}{2\pi\,(1 + \phi^2 - 2\phi\cos\omega)}.$$",
            r"The filter $1 - B$ has the squared gain $|1 - e^{-i\omega}|^2 = 2 - 2\cos\omega$.",
            r"By Theorem 15.3, multiply the two. The product is zero at $\omega = 0$, whatever $\phi$ is.",
        ],
    )


@exercise("The mark of a needless difference", Proof)
def differenced_correlations_sum_proof(draw: Draws) -> Problem:
    return Problem(
        question=r"A stationary process $X_t$ has absolutely summable autocovariances. So has $Y_t = X_t - X_{t-1}$, "
        r"whose variance is positive. Use the spectrum to prove that $\sum_{k \ge 1} \rho_y(k) = -1/2$.",
        answer=Proof(
            [
                r"$Y$ is $X$ filtered by $1 - B$, so $f_y(\omega) = |1 - e^{-i\omega}|^2 f_x(\omega)$.",
                r"The autocovariances of $X$ are absolutely summable, so $f_x(0)$ is finite.",
                r"The squared gain is zero at $\omega = 0$ and multiplies a finite number, so $f_y(0) = 0$.",
                r"By the definition of a spectrum, $2\pi f_y(0) = \gamma_y(0) + 2\sum_{k \ge 1} \gamma_y(k)$.",
                r"Hence $\sum_{k \ge 1} \gamma_y(k) = -\gamma_y(0)/2$.",
                r"Dividing by the variance of $Y$ gives $\sum_{k \ge 1} \rho_y(k) = -1/2$.",
            ],
            needs={2: [], 3: [1, 2], 4: [], 5: [3, 4]},
            false=[
                (
                    r"$X_t$ and $X_{t-1}$ have the same spectrum, so their difference has $f_y = 2f_x$.",
                    "Spectra add only for processes that are uncorrelated at all lags, and these are the same process.",
                ),
                (
                    r"By the inversion formula, $\gamma_y(0) = 2\pi f_y(0)$.",
                    r"The variance is the integral of $f_y$. It equals $2\pi f_y(0)$ for white noise, but not here.",
                ),
            ],
        ),
        hints=[r"Find $f_y(0)$ in two ways."],
        solution=["The spectrum at frequency 0 is the sum of all the autocovariances, and a difference removes it."],
    )


@exercise("A signal seen through noise", Written)
def signal_plus_noise_spectrum_problem(draw: Draws) -> Problem:
    return Problem(
        question=r"A signal follows $X_t = 0.5 X_{t-1} + Z_t$, where $Z_t$ is white noise with variance 7. It is "
        r"measured as $Y_t = X_t + W_t$, where $W_t$ is white noise with variance 8, "
        r"uncorrelated with $X$ at all lags.",
        answer=Written(
            [
                Part(
                    r"From the definition of the spectral density, show that $f_y = f_x + f_w$.",
                    model=r"Expand $\gamma_y(k) = \operatorname{cov}(X_t + W_t,\ X_{t+k} + W_{t+k})$. The two cross "
                    r"terms are zero, which leaves $\gamma_x(k) + \gamma_w(k)$. Both are absolutely summable, "
                    r"so we may "
                    r"multiply by $e^{-ik\omega}/2\pi$ and sum each over $k$. That gives $f_y = f_x + f_w$.",
                    scheme=[(2, "Shows that the autocovariances add, and says why."), (1, "Transforms the sum.")],
                ),
                Part(
                    r"Show that $$f_y(\omega) = \frac{17 - 8\cos\omega}{2\pi\,(1.25 - \cos\omega)}.$$",
                    model=r"Since $|1 - 0.5e^{-i\omega}|^2 = 1.25 - \cos\omega$, $$2\pi f_y = \frac{7}{1.25 - "
                    r"\cos\omega} + 8 = \frac{7 + 10 - 8\cos\omega}{1.25 - \cos\omega}.$$",
                    scheme=[
                        (2, "Finds the spectra of the signal and of the noise."),
                        (1, "Adds them as one fraction."),
                    ],
                ),
                Part(
                    "Deduce that $Y_t$ has the autocovariances of an invertible ARMA(1,1), and find its parameters.",
                    model=r"An ARMA(1,1) with $\phi = 0.5$ and noise variance $s^2$ has the same denominator, and the "
                    r"numerator $s^2(1 + \theta^2 + 2\theta\cos\omega)$. So $s^2(1 + \theta^2) = 17$ and "
                    r"$s^2\theta = -4$. Their ratio gives $$4\theta^2 + 17\theta + 4 = (4\theta + 1)(\theta + 4) = "
                    r"0.$$ "
                    r"The invertible root is $\theta = -1/4$, and then $s^2 = 16$. By the inversion formula (15.5), "
                    "equal spectra have equal autocovariances.",
                    scheme=[
                        (2, r"Keeps $\phi = 0.5$, and matches the constant and the cosine in the numerator."),
                        (2, r"Chooses $\theta = -1/4$, and finds $s^2 = 16$."),
                        (1, "Says that the spectrum determines the autocovariances."),
                    ],
                ),
                Part(
                    "At which frequencies is the signal stronger than the noise? What kind of filter would you use to "
                    "recover it from $Y$?",
                    model=r"We need $7/(1.25 - \cos\omega) > 8$, that is $\cos\omega > 0.375$. So $\omega < 1.19$, and "
                    "the period is longer than 5.3. Use a low-pass filter, such as a short moving average, which keeps "
                    "those frequencies and damps the rest. It should be centred, so that its phase delays nothing.",
                    scheme=[(2, r"Finds $\omega < 1.19$."), (1, "Chooses a low-pass filter, for that reason.")],
                ),
            ]
        ),
        hints=["Two spectra with the same denominator are equal if their numerators agree term by term."],
    )


@exercise("From a spectrum to a model", Written)
def read_a_spectrum_problem(draw: Draws) -> Problem:
    process = ts.ARMA([0.8, -0.6], sigma2=1.44)
    heights = 2 * np.pi * process.spectrum([0, np.pi]).density
    return Problem(
        question=[
            "This is the spectrum of a causal autoregression for a quarterly series. "
            "Its white noise has variance 1.44.",
            _unnamed_spectrum(process, "A spectrum with one peak, near ω = 1. It is lowest at π."),
            pd.DataFrame({"2π f(ω)": heights}, pd.Index(["0", "π"], name="ω")),
        ],
        answer=Written(
            [
                Part(
                    "Explain why the order cannot be 1, and say what the figure suggests about the roots.",
                    model=r"An AR(1) has $2\pi f = \sigma^2/(1 + \phi^2 - 2\phi\cos\omega)$. The cosine is monotone on "
                    r"$[0, \pi]$, so this is highest at one end. A peak in between needs a pair of complex roots, "
                    "fairly near the unit circle, at about the angle of the peak.",
                    scheme=[(2, "Shows that an AR(1) spectrum is monotone."), (1, "Infers complex roots.")],
                ),
                Part(
                    "Given that the order is 2, use the table to write down the model.",
                    model=r"At the ends $e^{-i\omega} = \pm 1$, "
                    r"so $1.44/\phi(1)^2 = 2.25$ and $1.44/\phi(-1)^2 = 0.25$. "
                    r"A causal polynomial is 1 at $z = 0$ and has no root in $[-1, 1]$, so both values are positive: "
                    r"$$1 - \phi_1 - \phi_2 = 0.8, \qquad 1 + \phi_1 - \phi_2 = 2.4.$$ Subtracting gives "
                    r"$\phi_1 = 0.8$, and adding gives $\phi_2 = -0.6$. So $X_t = 0.8X_{t-1} - 0.6X_{t-2} + Z_t$, "
                    "where $X_t$ is measured from its mean, which a spectrum does not show.",
                    scheme=[
                        (2, r"Evaluates (15.7) at $0$ and at $\pi$."),
                        (1, "Justifies the positive square roots."),
                        (2, "Solves for both coefficients, and writes the equation."),
                    ],
                ),
                Part(
                    "Find the period of the peak, in quarters.",
                    model=r"By (15.8), $\cos\omega = 0.8 \times (-1.6)/(-2.4) = 0.533$. So $\omega = 1.008$, as in the "
                    r"figure, and the period is $2\pi/1.008 = 6.2$ quarters.",
                    scheme=[(1, "Finds the frequency."), (1, "Turns it into a period.")],
                ),
                Part(
                    'An analyst writes: "The series repeats every year and a half, so we can date its crests ten years '
                    'ahead. To show the cycle more clearly I have plotted a six-quarter moving average." '
                    "Criticize both sentences.",
                    model="A cycle that keeps time is a spectral line, and this peak is broad. The autocorrelations "
                    r"die away like $(\sqrt{0.6})^k$, which is below $10^{-4}$ at 40 quarters, "
                    r"so the forecast there is "
                    r"just the mean. The average has the gain $|\sin 3\omega/(6\sin(\omega/2))|$. That is zero at the "
                    "period 6, and 0.04 at the peak, so it removes the very cycle that it was meant to show.",
                    scheme=[
                        (2, "Tells a broad peak from a line, and concludes that the timing is soon forgotten."),
                        (2, "Shows that the average has almost no gain at the peak."),
                    ],
                ),
            ]
        ),
        hints=[r"At $0$ and at $\pi$, formula (15.7) needs no complex numbers."],
    )
