"""Chapter 5: moving averages."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

import tslab as ts
from tslab.arrays import Vector
from tslab.display.numbers import bracketed, signed_sum, tex
from tslab.exercises.authoring import (
    Choice,
    Draws,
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

_SIGN = r"That has the sign of $\theta$ reversed. This book writes $X_t = Z_t + \theta Z_{t-1}$."


def _equation(*ma: float) -> str:
    return f"X_t = {signed_sum([(1, 'Z_t'), *((theta, f'Z_{{t-{lag}}}') for lag, theta in enumerate(ma, 1))])}"


def _autocovariances(ma: Sequence[float], sigma2: float = 1.0) -> Vector:
    theta = np.r_[1.0, ma]
    return sigma2 * np.correlate(theta, theta, "full")[len(ma) :]


def _invertible_theta(rho: float) -> float:
    return float((1 - np.sqrt(1 - 4 * rho**2)) / (2 * rho))


@exercise("The correlation of neighbours", Number)
def ma1_autocorrelation(draw: Draws) -> Problem:
    theta, sigma2 = draw.sign() * draw.uniform(0.4, 0.9), draw.integer(2, 5)
    gamma0, gamma1 = _autocovariances([theta], sigma2)
    return Problem(
        question=rf"Find $\rho(1)$ for $${_equation(theta)},$$ where the noise has variance $\sigma^2 = {sigma2}$.",
        answer=Number(gamma1 / gamma0),
        mistakes=[
            (theta, r"That is $\theta$. The variance of $X_t$ is $(1 + \theta^2)\,\sigma^2$, not $\sigma^2$."),
            (gamma1, r"That is the autocovariance $\gamma(1)$. Divide it by $\gamma(0)$."),
            (-gamma1 / gamma0, _SIGN),
        ],
        hints=["Write out $X_t$ and $X_{t-1}$. Which shock is in both?"],
        solution=[
            r"The two shocks are uncorrelated, so their variances add: "
            rf"$$\gamma(0) = \sigma^2 (1 + \theta^2) = {sigma2}\,(1 + {tex(theta**2)}) = {tex(gamma0)}.$$",
            rf"$X_t$ and $X_{{t-1}}$ share only $Z_{{t-1}}$, with weights ${theta}$ and 1, so "
            rf"$$\gamma(1) = \theta\sigma^2 = {theta} \times {sigma2} = {tex(gamma1)}.$$",
            rf"So $\rho(1) = \gamma(1)/\gamma(0) = {tex(gamma1)}/{tex(gamma0)} = {tex(gamma1 / gamma0)}$. The factor "
            r"$\sigma^2$ cancels, and any other noise variance would give the same.",
            ["The library agrees:", code(f"ex.check(ts.ARMA(ma=[{theta}]).acf(1)[1])")],
        ],
    )


@exercise("The autocovariances of an MA(2)", Numbers)
def ma2_autocovariances(draw: Draws) -> Problem:
    a, b, sigma2 = draw.uniform(0.4, 0.9), -draw.uniform(0.2, 0.6), draw.integer(2, 4)
    gamma = np.r_[_autocovariances([a, b], sigma2), 0]
    return Problem(
        question=rf"Find $\gamma(0)$, $\gamma(1)$, $\gamma(2)$ and $\gamma(3)$ for $${_equation(a, b)},$$ "
        rf"where $\sigma^2 = {sigma2}$.",
        answer=Numbers(gamma, labels=[rf"$\gamma({k})$" for k in range(4)]),
        mistakes=[
            (gamma / sigma2, r"Every autocovariance has a factor of $\sigma^2$."),
            (gamma / gamma[0], "Those are the autocorrelations. Do not divide by the variance."),
            ([gamma[0], sigma2 * a, gamma[2], 0], "Neighbours share two shocks, and you have counted only one."),
        ],
        hints=[rf"Write the weights $1, {a}, {b}$ in a row, and again below, moved $k$ places. Multiply and add."],
        solution=[
            rf"Use $\gamma(k) = \sigma^2 \sum_j \theta_j \theta_{{j+k}}$, with the weights $1, {a}, {b}$.",
            rf"At lag 0 each weight meets itself: $${sigma2}\,(1 + {tex(a**2)} + {tex(b**2)}) = {tex(gamma[0])}.$$",
            rf"At lag 1 two pairs meet: $${sigma2}\,({a} + {a} \times {bracketed(b)}) = {tex(gamma[1])}.$$",
            rf"At lag 2 only the first and the last do: $${sigma2} \times 1 \times {bracketed(b)} = {tex(gamma[2])}.$$",
            r"At lag 3 no shock is shared, so $\gamma(3) = 0$.",
            ["The library agrees:", code(f"ex.check(ts.ARMA(ma=[{a}, {b}], sigma2={sigma2}).acvf(3).values)")],
        ],
    )


@exercise("Infinitely many weights", Numbers)
def linear_process_moments(draw: Draws) -> Problem:
    c, a = draw.uniform(1.2, 2.0), draw.uniform(0.3, 0.7)
    tail = c**2 / (1 - a**2)
    gamma0, gamma1 = 1 + tail, c + a * tail
    return Problem(
        question=rf"A linear process has $\psi_0 = 1$ and $\psi_j = {c} \times {a}^{{j-1}}$ for $j \ge 1$. Its noise "
        r"has variance 1. Find $\gamma(0)$ and $\gamma(1)$.",
        answer=Numbers([gamma0, gamma1], within=0.01, labels=[r"$\gamma(0)$", r"$\gamma(1)$"]),
        mistakes=[
            ([tail, a * tail], r"Remember $\psi_0 = 1$, which does not follow the pattern of the rest."),
            ([gamma0, a * tail], r"The variance is right. At lag 1 the sum begins with $\psi_0 \psi_1$."),
        ],
        hints=[r"$\gamma(k) = \sum_j \psi_j \psi_{j+k}$.", "Set the first term aside. The rest is a geometric series."],
        solution=[
            r"Use $\gamma(k) = \sigma^2 \sum_j \psi_j \psi_{j+k}$, and set aside the term with $\psi_0$, which does "
            "not follow the pattern.",
            rf"The later squares are a geometric series with ratio ${a}^2$: "
            rf"$$\sum_{{j \ge 1}} \psi_j^2 = \frac{{{c}^2}}{{1 - {a}^2}} = {tex(tail)}.$$"
            rf"So $\gamma(0) = 1 + {tex(tail)} = {tex(gamma0)}$.",
            rf"At lag 1 the first term is $\psi_0 \psi_1 = {c}$. For $j \ge 1$, $\psi_j \psi_{{j+1}} = {a}\,\psi_j^2$. "
            rf"So $$\gamma(1) = {c} + {a} \times {tex(tail)} = {tex(gamma1)}.$$",
            [
                "A few hundred weights confirm it:",
                code(f"psi = np.r_[1, {c} * {a} ** np.arange(300)]", "ex.check([psi @ psi, psi[:-1] @ psi[1:]])"),
            ],
        ],
    )


@exercise("From ρ back to θ", Number)
def ma1_from_autocorrelation(draw: Draws) -> Problem:
    rho = draw.sign() * draw.uniform(0.25, 0.48, 2)
    theta = _invertible_theta(rho)
    return Problem(
        question=rf"An invertible MA(1) has $\rho(1) = {rho}$. Find $\theta$.",
        answer=Number(theta),
        mistakes=[
            (1 / theta, r"That has the right $\rho(1)$, but is not invertible. Take the other solution."),
            (rho, r"$\rho(1)$ is $\theta/(1 + \theta^2)$, not $\theta$."),
            (-theta, _SIGN),
        ],
        hints=[r"Multiply $\rho(1) = \theta/(1 + \theta^2)$ out, to get a quadratic in $\theta$."],
        solution=[
            r"Multiplying out $\rho = \theta/(1 + \theta^2)$ gives the quadratic $\rho\,\theta^2 - \theta + \rho = 0$.",
            rf"Its solutions are $$\theta = \frac{{1 \pm \sqrt{{1 - 4\rho^2}}}}{{2\rho}} = \frac{{1 \pm "
            rf"\sqrt{{{tex(1 - 4 * rho**2)}}}}}{{{tex(2 * rho)}}},$$ that is, ${tex(theta)}$ and ${tex(1 / theta)}$.",
            rf"They are reciprocals. Invertibility needs $|\theta| < 1$, so $\theta = {tex(theta)}$.",
            ["The library agrees:", code(f"ex.check(ts.ARMA.from_acf([{rho}], p=0, q=1).ma[0])")],
        ],
    )


@exercise("What will the fit say?", Numbers)
def ma1_invertible_twin(draw: Draws) -> Problem:
    theta, sigma2 = draw.sign() * draw.pick([1.25, 2, 2.5, 4]), draw.integer(2, 4)
    invertible = [1 / theta, sigma2 * theta**2]
    return Problem(
        question=rf"You simulate a very long series from $${_equation(theta)},$$ with normal noise of variance "
        rf"{sigma2}, and fit an invertible MA(1). What will the estimates of $\theta$ and $\sigma^2$ be close to?",
        answer=Numbers(invertible, labels=[r"$\theta$", r"$\sigma^2$"]),
        mistakes=[
            (
                [theta, sigma2],
                "Those made the data, but that process is not invertible. Find the equivalent one that is.",
            ),
            ([1 / theta, sigma2], r"$\theta$ is right. With it, $\sigma^2$ must change to keep the same variance."),
            ([1 / theta, sigma2 / theta**2], r"The smaller $\theta$ needs the larger $\sigma^2$."),
        ],
        hints=[r"The fit sees only $\gamma(0)$ and $\gamma(1)$. Which invertible MA(1) has the same two?"],
        solution=[
            rf"The series has $\gamma(0) = (1 + {tex(theta**2)}) \times {sigma2} = {tex((1 + theta**2) * sigma2)}$ and "
            rf"$\gamma(1) = {theta} \times {sigma2} = {tex(theta * sigma2)}$. The fit must match these.",
            rf"The reciprocal, $1/{bracketed(theta)} = {tex(invertible[0])}$, gives the same $\rho(1)$ and is "
            "invertible.",
            rf"$\gamma(1) = \theta\sigma^2$ must stay as it was, so "
            rf"$\sigma^2 = {tex(theta * sigma2)}/{bracketed(invertible[0])} = {tex(invertible[1])}$.",
            [
                "The library agrees:",
                code(
                    f"model = ts.ARMA(ma=[{theta}], sigma2={sigma2}).to_invertible()",
                    "ex.check([model.ma[0], model.sigma2])",
                ),
            ],
        ],
    )


@exercise("Which is invertible?", Choice)
def ma2_invertibility(draw: Draws) -> Problem:
    sign, near, far = draw.sign(), draw.uniform(0.6, 0.9), draw.uniform(1.1, 1.3)
    factors = [(near, draw.uniform(0.5, 0.7)), (far, -draw.uniform(0.4, 0.6)), (1, -draw.uniform(0.2, 0.6))]
    models = [[round(sign * (a + b), 2), round(a * b, 2)] for a, b in factors]
    right, inside, on_circle = options = [f"${_equation(*ma)}$" for ma in models]
    verdicts = ["Both are outside the circle: invertible.", "One is inside the circle.", "One is on the circle."]
    return Problem(
        question="Which one of these moving averages is invertible?",
        answer=Choice(draw.shuffled(options), right),
        mistakes=[
            (inside, r"Small coefficients are not enough. One root of that $\theta(z)$ is inside the unit circle."),
            (on_circle, r"That $\theta(z)$ has a root on the unit circle. Every root must be strictly outside."),
        ],
        hints=[r"Solve $1 + \theta_1 z + \theta_2 z^2 = 0$ for each.", "A coefficient above 1 does no harm in itself."],
        solution=[
            r"Every root of $\theta(z) = 1 + \theta_1 z + \theta_2 z^2$ must be outside the unit circle. The roots are "
            r"$$z = \frac{-\theta_1 \pm \sqrt{\theta_1^2 - 4\theta_2}}{2\theta_2}.$$",
            *(
                rf"For {option}, $$z = \frac{{{tex(-one)} \pm \sqrt{{{tex(one**2 - 4 * two)}}}}}{{{tex(2 * two)}}},$$ "
                f"which is ${tex(-sign / a, 3)}$ or ${tex(-sign / b, 3)}$. {verdict}"
                for option, (one, two), (a, b), verdict in zip(options, models, factors, verdicts, strict=True)
            ),
        ],
    )


@exercise("Peeling off the shocks", Numbers)
def ma1_recover_shocks(draw: Draws) -> Problem:
    theta, x = draw.uniform(0.3, 0.8), draw.sample([-3, -2, -1, 1, 2, 3], 3)

    def shocks(coefficient: float) -> Vector:
        return np.convolve(x, (-coefficient) ** np.arange(3))[:3]

    z = shocks(theta)
    return Problem(
        question=f"The process $${_equation(theta)}$$ gave $X_1 = {x[0]}$, $X_2 = {x[1]}$ and $X_3 = {x[2]}$. "
        "Taking $Z_0 = 0$, find $Z_1$, $Z_2$ and $Z_3$.",
        answer=Numbers(z, labels=["$Z_1$", "$Z_2$", "$Z_3$"]),
        mistakes=[
            (shocks(-theta), _SIGN),
            (np.convolve(x, [1, -theta])[:3], r"Subtract $\theta$ times the last **shock**, not the last value."),
        ],
        hints=["Make $Z_t$ the subject of the equation, and work forwards."],
        solution=[
            f"$Z_t = X_t - {theta} Z_{{t-1}}$, so $Z_1 = {x[0]}$.",
            *(rf"$Z_{t + 1} = {x[t]} - {theta} \times {bracketed(z[t - 1])} = {tex(z[t])}$." for t in (1, 2)),
            f"Had $Z_0$ really been 1, $Z_3$ would be out by ${tex(theta**3)}$, and later shocks by less still.",
        ],
    )


@exercise("The autocovariances of any moving average", Function)
def ma_autocovariance_function(draw: Draws) -> Problem:
    def ma_acvf(ma: list[float], sigma2: float) -> Vector:
        return _autocovariances(ma, sigma2)

    a, b, c = draw.uniform(0.3, 0.9), -draw.uniform(0.2, 0.8), draw.uniform(0.1, 0.5)
    return Problem(
        question=r"Write `ma_acvf(ma, sigma2)`, to return $\gamma(0), \dots, \gamma(q)$ without using `ts.ARMA`. The "
        rf"list `ma` holds $\theta_1, \dots, \theta_q$, and may be empty. For instance, `ma_acvf([{a}], 2)` is "
        f"`{ma_acvf([a], 2).round(3).tolist()}`.",
        answer=Function(ma_acvf, [([a], 2), ([a, b], 1), ([b, c, a], 0.5), ([], 3)]),
        mistakes=[
            (lambda ma, sigma2: _autocovariances(ma), "Your function ignores `sigma2`."),
            (lambda ma, sigma2: _autocovariances(ma, sigma2**2), "`sigma2` is a variance already. Do not square it."),
        ],
        hints=[r"Put $\theta_0 = 1$ in front of the list.", "Lag $k$ is the dot product of two slices of it."],
        solution=[
            r"$\gamma(k) = \sigma^2 \sum_j \theta_j \theta_{j+k}$ pairs the weights with themselves, $k$ places on."
            + code("""
                def ma_acvf(ma, sigma2):
                    theta = np.r_[1, ma]
                    return [sigma2 * theta[k:] @ theta[: len(theta) - k] for k in range(len(theta))]

                ex.check(ma_acvf)
            """)
        ],
    )


@exercise("Where does it cut off?", Order)
def ma_order_from_data(draw: Draws) -> Problem:
    q = draw.integer(2, 4)
    ma = [draw.uniform(0.5, 0.7), *[0.0] * (q - 2), draw.sign() * draw.uniform(0.5, 0.7)]
    while True:
        x = pd.Series(draw.arma(600, ma=ma), name="x").round(2)
        r = ts.acf(x, 8, bands="bartlett")
        # Deal again if chance has put a later bar outside the band, so that the question has one fair answer.
        if np.flatnonzero(np.abs(r.values) > r.bounds)[-1] == q:
            break
    return Problem(
        question="`ex.data` holds 600 values of a moving average whose order is at most 8. Find the order from its "
        'correlogram, `ts.acf(ex.data, 8, bands="bartlett")`.',
        data=x,
        answer=Order(q=q),
        mistakes=[
            (1, "Look further. An autocorrelation can vanish before lag $q$: it is the last large one that counts."),
            (q + 1, "The order is the last lag outside the bounds, and lag 0 is not counted."),
        ],
        hints=["Which is the last lag whose bar is outside the significance bounds?"],
        solution=[
            "An MA($q$) has no autocorrelation beyond lag $q$, so look for the last bar outside the significance "
            "bounds. A small bar before it does not end the count.",
            rf"The bar at lag {q} is ${tex(r[q], 2)}$, against bounds of $\pm {tex(r.bounds[q], 2)}$. No later one is "
            rf"larger than ${tex(np.abs(r.values[q + 1 :]).max(), 2)}$ in size, and all are inside their bounds.",
            f"So $q = {q}$. The data were made by $${_equation(*ma)}.$$",
        ],
        output=lambda: [r],
    )


@exercise("The changes in a river", Number)
def nile_changes_ma1(draw: Draws) -> Problem:
    years = draw.integer(85, 100)
    x = ts.datasets.load("nile").iloc[:years]
    r1 = ts.acf(ts.diff(x), 1)[1]
    theta = _invertible_theta(r1)
    return Problem(
        question=f"`ex.data` holds the flow of the Nile in {years} successive years. Its changes from year to year, "
        r"`ts.diff(ex.data)`, look like an MA(1). Estimate the invertible $\theta$ by matching $\rho(1)$.",
        data=x,
        answer=Number(theta),
        mistakes=[
            (r1, r"That is the sample autocorrelation. Now solve $\theta/(1 + \theta^2)$ equal to it."),
            (1 / theta, "That solution is not invertible. Take its reciprocal."),
        ],
        hints=["`ts.acf(ts.diff(ex.data), 1)[1]` is the sample autocorrelation at lag 1."],
        solution=[
            r"The method of moments sets $\theta/(1 + \theta^2)$ equal to the sample autocorrelation of the changes. "
            rf"That is $\hat\rho(1) = {tex(r1)}$, which is within the $\pm 1/2$ that an MA(1) can reach.",
            rf"The invertible solution of the quadratic is the smaller: $$\theta = \frac{{1 - \sqrt{{1 - 4 \times "
            rf"{bracketed(r1)}^2}}}}{{2 \times {bracketed(r1)}}} = {tex(theta)}.$$",
            [
                "In code:",
                code("r1 = ts.acf(ts.diff(ex.data), 1)[1]", "ex.check((1 - np.sqrt(1 - 4 * r1**2)) / (2 * r1))"),
            ],
            f"By this estimate, {-theta:.0%} of each year's surprise is taken back in the next.",
        ],
        output=lambda: ["The sample autocorrelations of the changes:", ts.acf(ts.diff(x), 4).to_frame()[["acf"]]],
    )


@exercise("The correlation of neighbours in an MA(2)", Formula)
def ma2_autocorrelation_formula(draw: Draws) -> Problem:
    return Problem(
        question=r"Derive $\rho(1)$ for $$X_t = Z_t + \theta_1 Z_{t-1} + \theta_2 Z_{t-2},$$ where $Z_t$ is white "
        r"noise with variance $\sigma^2$.",
        answer=Formula("theta1 (1 + theta2)/(1 + theta1^2 + theta2^2)", theta1=(-2, 2), theta2=(-1, 1), sigma=(0.5, 3)),
        mistakes=[
            ("sigma^2 theta1 (1 + theta2)", r"That is the autocovariance $\gamma(1)$. Divide it by $\gamma(0)$."),
            ("theta1/(1 + theta1^2 + theta2^2)", "Neighbours share two shocks, and you have counted only one."),
            ("theta1 (1 + theta2)/(theta1^2 + theta2^2)", "The variance has a term for $Z_t$ too, whose weight is 1."),
        ],
        hints=["Write out $X_t$ and $X_{t-1}$, one above the other. Which shocks are in both?"],
        solution=[
            r"The three shocks in $X_t$ are uncorrelated, so their variances add: "
            r"$$\gamma(0) = \sigma^2 (1 + \theta_1^2 + \theta_2^2).$$",
            r"$X_{t-1} = Z_{t-1} + \theta_1 Z_{t-2} + \theta_2 Z_{t-3}$ shares two shocks with $X_t$. The weights of "
            r"$Z_{t-1}$ are $\theta_1$ and 1, and those of $Z_{t-2}$ are $\theta_2$ and $\theta_1$. So "
            r"$$\gamma(1) = \sigma^2 (\theta_1 + \theta_1 \theta_2).$$",
            r"In the ratio $\rho(1) = \gamma(1)/\gamma(0)$, the factor $\sigma^2$ cancels.",
        ],
    )


@exercise("No MA(1) is very correlated", Proof)
def ma1_correlation_bound_proof(draw: Draws) -> Problem:
    return Problem(
        question=r"Let $X_t = Z_t + \theta Z_{t-1}$, where $Z_t$ is white noise with variance $\sigma^2 > 0$ and "
        r"$\theta$ is any real number. Prove that $|\rho(1)| \le 1/2$.",
        answer=Proof(
            [
                r"The shocks are uncorrelated, so $\gamma(0) = (1 + \theta^2)\,\sigma^2$.",
                r"$X_t$ and $X_{t-1}$ share only the shock $Z_{t-1}$, so $\gamma(1) = \theta\sigma^2$.",
                r"Dividing one autocovariance by the other gives $\rho(1) = \theta/(1 + \theta^2)$.",
                r"A square is never negative, so $(1 - |\theta|)^2 \ge 0$.",
                r"Expanding the square gives $2|\theta| \le 1 + \theta^2$.",
                r"Hence $|\rho(1)| = |\theta|/(1 + \theta^2) \le 1/2$.",
            ],
            needs={2: [], 3: [1, 2], 4: [], 6: [3, 5]},
            false=[
                (
                    r"The process is stationary, so $|\theta| < 1$.",
                    r"An MA(1) is stationary for every $\theta$. It is invertibility that needs $|\theta| < 1$.",
                ),
                (
                    r"The weights add up to $1 + \theta$, so $\gamma(0) = (1 + \theta)^2 \sigma^2$.",
                    "For uncorrelated terms it is the variances that add, and not the standard deviations.",
                ),
            ],
        ),
        hints=[r"There are two strands: a formula for $\rho(1)$, and an inequality that holds for every real number."],
        solution=[r"Find $\rho(1)$, and bound its numerator by half of its denominator."],
    )


@exercise("Two models, one correlogram", Written)
def ma1_identification_problem(draw: Draws) -> Problem:
    return Problem(
        question=r"A stationary series with mean zero has $\gamma(0) = 10$, $\gamma(1) = -3$, and $\gamma(k) = 0$ for "
        r"$k \ge 2$. It is to be modelled as $X_t = Z_t + \theta Z_{t-1}$, where $Z_t$ is white noise with variance "
        r"$\sigma^2$.",
        answer=Written(
            [
                Part(
                    r"Derive the model's autocovariances at every lag. Show that, if $\theta \ne 0$, they are "
                    r"unchanged when $(\theta, \sigma^2)$ is replaced by $(1/\theta, \theta^2\sigma^2)$.",
                    model=r"For $k \ge 0$, expand $\gamma(k) = E[(Z_{t+k} + \theta Z_{t+k-1})(Z_t + \theta Z_{t-1})]$. "
                    r"A product of shocks has expectation $\sigma^2$ if their times agree, and 0 otherwise. At $k = 0$ "
                    r"two products survive, at $k = 1$ only $\theta Z_t^2$, and after that none. So "
                    r"$$\gamma(0) = (1 + \theta^2)\,\sigma^2, \qquad \gamma(1) = \theta\sigma^2,$$ with "
                    r"$\gamma(k) = 0$ for $k \ge 2$ and $\gamma(-k) = \gamma(k)$. After the replacement, the first is "
                    r"$(1 + \theta^{-2})\,\theta^2\sigma^2 = (\theta^2 + 1)\,\sigma^2$, and the second is "
                    r"$\theta^{-1}\theta^2\sigma^2 = \theta\sigma^2$, as before.",
                    scheme=[
                        (1, "Expands the product, and uses that different shocks are uncorrelated."),
                        (2, r"Finds $\gamma(0)$, $\gamma(1)$ and the zeros beyond."),
                        (1, "Checks both autocovariances after the replacement."),
                    ],
                ),
                Part(
                    r"Find every pair $(\theta, \sigma^2)$ that gives the autocovariances of the series.",
                    model=r"The model has $\gamma(0) = (1 + \theta^2)\,\sigma^2$ and $\gamma(1) = \theta\sigma^2$. "
                    r"Their ratio gives $\theta/(1 + \theta^2) = -3/10$, that is "
                    r"$$3\theta^2 + 10\theta + 3 = (3\theta + 1)(\theta + 3) = 0.$$ Since $\sigma^2 = -3/\theta$, the "
                    r"pairs are $(-1/3, 9)$ and $(-3, 1)$.",
                    scheme=[
                        (1, r"Divides $\gamma(1)$ by $\gamma(0)$, to be rid of $\sigma^2$."),
                        (2, r"Reaches the quadratic, and both of its roots."),
                        (1, r"Gives the right $\sigma^2$ for each root."),
                    ],
                ),
                Part(
                    "Say which model is invertible, and for that one write $Z_t$ in terms of $X_t, X_{t-1}, \\dots$",
                    model=r"An MA(1) is invertible when $|\theta| < 1$, so take $\theta = -1/3$. Substituting "
                    r"$Z_t = X_t + Z_{t-1}/3$ into itself $n$ times leaves the remainder $3^{-n-1} Z_{t-n-1}$, whose "
                    r"variance tends to zero. So, in mean square, $$Z_t = \sum_{j=0}^\infty 3^{-j} X_{t-j}.$$",
                    scheme=[
                        (1, r"Chooses $\theta = -1/3$, because $|\theta| < 1$."),
                        (1, "Finds the weights $3^{-j}$, all positive."),
                        (1, "Says why the sum converges: the remainder vanishes, or the weights are summable."),
                    ],
                ),
                Part(
                    "The series is Gaussian. An analyst says that a long enough record would show which of the two "
                    "models made it. Is that so? Explain.",
                    model="No. The distribution of a Gaussian series is fixed by its mean and its autocovariances, and "
                    "the two models agree in these. Every record therefore has the same likelihood under both. The "
                    "invertible model is chosen by convention, because its shocks are the one-step prediction errors.",
                    scheme=[
                        (1, "Says that the mean and autocovariances fix a Gaussian distribution."),
                        (1, "Concludes that no amount of data can tell the models apart."),
                    ],
                ),
            ]
        ),
        hints=[r"Divide $\gamma(1)$ by $\gamma(0)$, to be rid of $\sigma^2$."],
    )


@exercise("Reading a glacier's correlogram", Written)
def varve_correlogram_problem(draw: Draws) -> Problem:
    x = ts.diff(np.log(ts.datasets.load("varve")))
    n, variance, r = len(x), round(x.var(ddof=0), 3), ts.acf(x, 6).values.round(3)
    white, bartlett = 1.96 / np.sqrt(n), 1.96 * np.sqrt((1 + 2 * r[1] ** 2) / n)
    theta = _invertible_theta(r[1])
    sigma2 = variance / (1 + theta**2)
    return Problem(
        question=[
            "A melting glacier leaves a layer of sediment each year. Let $X_t$ be the change in the logarithm of its "
            f"thickness from one year to the next. In {n} values the mean is negligible, the variance is {variance}, "
            "and the sample autocorrelations are these.",
            pd.DataFrame({"sample ACF": r[1:]}, pd.RangeIndex(1, 7, name="lag")),
        ],
        answer=Written(
            [
                Part(
                    "Which order of moving average do they suggest? Give the 95% significance bounds that you use.",
                    model=rf"For white noise the bounds are $\pm 1.96/\sqrt{{{n}}} = \pm {white:.3f}$. The value "
                    f"${r[1]}$ is far outside them, so $q$ is at least 1. For an MA(1), Bartlett's formula gives the "
                    rf"later lags the bounds $$\pm 1.96 \sqrt{{\frac{{1 + 2 \times {-r[1]}^2}}{{{n}}}}} = "
                    rf"\pm {bartlett:.3f}.$$ The largest later value has size {np.abs(r[2:]).max()}, which is inside. "
                    "The ACF cuts off after lag 1, which suggests an MA(1).",
                    scheme=[
                        (1, r"Rejects white noise, with the bounds $\pm 1.96/\sqrt n$."),
                        (2, "Uses Bartlett's wider bounds for the later lags."),
                        (1, "Concludes that $q = 1$, from the cut-off."),
                    ],
                ),
                Part(
                    "Estimate an invertible model by the method of moments, and write it down in full.",
                    model=rf"Solving $\theta/(1 + \theta^2) = {r[1]}$ gives $$\theta = \frac{{1 \pm "
                    rf"\sqrt{{{1 - 4 * r[1] ** 2:.4f}}}}}{{{tex(2 * r[1])}}} = {theta:.3f} \text{{ or }} "
                    rf"{1 / theta:.3f}.$$ The first is invertible. Then $\sigma^2 = \gamma(0)/(1 + \theta^2) = "
                    rf"{variance}/{1 + theta**2:.3f} = {sigma2:.3f}$. The model is $${_equation(round(theta, 3))},$$ "
                    f"where $Z_t$ is white noise with variance {sigma2:.3f}.",
                    scheme=[
                        (2, "Solves the quadratic, and takes the invertible solution."),
                        (1, r"Finds $\sigma^2$, and does not confuse it with the variance of $X_t$."),
                        (1, "Writes the equation with the right sign, and says what $Z_t$ is."),
                    ],
                ),
                Part(
                    r"Maximum likelihood gives $\hat\theta = -0.77$. An analyst says that this is so far from the "
                    r"moment estimate that one of the programs must be faulty. Find the $\rho(1)$ that it implies, and "
                    r"comment. The standard error of $\hat\rho(1)$ is about 0.03.",
                    model=rf"It implies $\rho(1) = -0.77/(1 + 0.77^2) = -0.483$, against the sample's ${r[1]}$. The "
                    r"curve $\theta/(1 + \theta^2)$ flattens as $|\theta|$ nears 1, so a small change in $\rho(1)$ "
                    r"makes a large one in $\theta$, and the moment estimate is imprecise. Even so, the gap is about "
                    "three standard errors, which is more than chance would readily give. The two methods need agree "
                    "only if the model is right: one uses lag 1 alone, and the other every lag. So doubt the MA(1) "
                    "before the programs. The small negative values at lags 2 and 3 hint at a tail that it lacks.",
                    scheme=[
                        (1, r"Finds $\rho(1) = -0.48$."),
                        (1, r"Notes that $\theta$ is sensitive to $\rho(1)$, so that the moment estimate is poor."),
                        (2, "Measures the gap in standard errors, and questions the model, not the programs."),
                    ],
                ),
                Part(
                    "The analyst goes on: “There is no autocorrelation after lag 1, so a shock has no effect on the "
                    "thickness of the layers two years later.” Taking the MA(1) as true, is that right?",
                    model=r"No. It has no effect on the **change** two years later. The logarithm of the thickness is "
                    r"the sum of the changes, so a unit shock raises it by 1 at once, and by $1 + \theta$ in every "
                    rf"later year. With the moment estimate, {1 + theta:.2f} of the shock stays for ever.",
                    scheme=[
                        (1, "Distinguishes the changes from the level."),
                        (1, r"Finds the lasting effect, $1 + \theta$."),
                    ],
                ),
            ]
        ),
        hints=[r"Beyond lag $q$, the variance of $\hat\rho(k)$ is about $[1 + 2\rho(1)^2 + \dots + 2\rho(q)^2]/n$."],
    )
