"""Chapter 10: estimation."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

import tslab as ts
from tslab.arrays import Vector
from tslab.display.blocks import Table
from tslab.display.numbers import bracketed, tex
from tslab.exercises.authoring import (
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

_SHARES = [0.025, 0.05, 0.1, 0.5, 0.9, 0.95, 0.975]
_SIGN = r"That has the sign of $\theta$ reversed. This book writes $Z_t + \theta Z_{t-1}$."


def _listed(values: Sequence[float] | Vector) -> str:
    return r",\ ".join(tex(round(value, 4)) for value in values)


def _shocks(x: Sequence[float], theta: float) -> Vector:
    """Of an MA(1), if the one before the first is zero."""
    return np.convolve(x, (-theta) ** np.arange(len(x)))[: len(x)]


@exercise("Moments of a mixed model", Numbers)
def arma11_moment_estimates(draw: Draws) -> Problem:
    phi = draw.uniform(0.4, 0.6)
    r1 = round(phi + draw.uniform(0.1, 0.17, 2), 2)
    r2, variance = round(phi * r1, 3), draw.integer(3, 8)
    a, b = r1 - phi, 2 * phi * r1 - 1 - phi**2
    theta = (-b - np.sqrt(b**2 - 4 * a**2)) / (2 * a)
    sigma2 = variance * (1 - phi**2) / (1 + 2 * phi * theta + theta**2)
    return Problem(
        question=rf"A series has sample variance {variance}, $\hat\rho(1) = {r1}$ and $\hat\rho(2) = {r2}$. Estimate "
        r"$\phi$, $\theta$ and $\sigma^2$ of an invertible ARMA(1, 1) by the method of moments.",
        answer=Numbers([phi, theta, sigma2], within=0.01, labels=[r"$\hat\phi$", r"$\hat\theta$", r"$\hat\sigma^2$"]),
        mistakes=[
            ([phi, 1 / theta, sigma2 * theta**2], "That solution has the same autocovariances, but is not invertible."),
            ([phi, theta, variance], r"The coefficients are right. $\sigma^2$ is less than the series' own variance."),
            ([phi, -theta, sigma2], _SIGN),
        ],
        hints=[
            r"$\rho(2) = \phi\,\rho(1)$, and $\rho(1) = (\phi + \theta)(1 + \phi\theta)/(1 + 2\phi\theta + \theta^2)$.",
            r"$\gamma(0) = \sigma^2 (1 + 2\phi\theta + \theta^2)/(1 - \phi^2)$.",
        ],
        solution=[
            r"Beyond lag 1 the autocorrelations fall by the factor $\phi$, so $\hat\phi = \hat\rho(2)/\hat\rho(1) = "
            f"{r2}/{r1} = {phi}$.",
            r"Set the model's $\rho(1)$ equal to the sample's: "
            rf"$$\frac{{({phi} + \theta)(1 + {phi}\theta)}}{{1 + {tex(2 * phi)}\theta + \theta^2}} = {r1}.$$",
            rf"Multiply out: ${phi} + {tex(1 + phi**2)}\theta + {phi}\theta^2 = {r1} + {tex(2 * phi * r1)}\theta + "
            rf"{r1}\theta^2$. Bring all to one side: $${tex(a)}\,\theta^2 - {tex(-b)}\,\theta + {tex(a)} = 0.$$",
            r"The roots are $$\theta = "
            rf"\frac{{{tex(-b)} \pm \sqrt{{{tex(-b)}^2 - 4 \times {tex(a)}^2}}}}{{{tex(2 * a)}}},$$ or ${tex(theta)}$ "
            rf"and ${tex(1 / theta)}$. The invertible one has $|\theta| < 1$, so $\hat\theta = {tex(theta)}$.",
            r"Solve $\gamma(0) = \sigma^2 (1 + 2\phi\theta + \theta^2)/(1 - \phi^2)$ for $\sigma^2$: "
            r"$$\hat\sigma^2 = "
            rf"\frac{{{variance}\,(1 - {phi}^2)}}{{1 + {tex(2 * phi)} \times {tex(theta)} + {tex(theta)}^2}} = "
            rf"\frac{{{tex(variance * (1 - phi**2))}}}{{{tex(1 + 2 * phi * theta + theta**2)}}} = {tex(sigma2)}.$$",
            [
                "The library agrees:",
                code(
                    f"model = ts.ARMA.from_acf([{r1}, {r2}], p=1, q=1, variance={variance})",
                    "ex.check([*model.ar, *model.ma, model.sigma2])",
                ),
            ],
        ],
    )


@exercise("Least squares by hand", Numbers)
def ar1_least_squares_by_hand(draw: Draws) -> Problem:
    x = np.array([draw.integer(1, 2), draw.integer(3, 4), draw.integer(1, 3), -draw.integer(1, 2), -draw.integer(2, 3)])
    products, squares = x[1:] @ x[:-1], x[:-1] @ x[:-1]
    phi = products / squares
    least = np.sum((x[1:] - phi * x[:-1]) ** 2)
    return Problem(
        question=f"An AR(1) with mean zero gave the values $${_listed(x)}.$$ Maximize the normal likelihood of the "
        r"last four, given the first. What are $\hat\phi$ and $\hat\sigma^2$?",
        answer=Numbers([phi, least / 4], within=0.01, labels=[r"$\hat\phi$", r"$\hat\sigma^2$"]),
        mistakes=[
            ([phi, least / 5], "There are four errors, not five, since the first value is given."),
            ([phi, least / 3], "That divisor allows for the fitted coefficient. Maximum likelihood does not."),
            ([phi, least], "That is the sum of squares. Divide by the number of errors."),
        ],
        hints=[r"The log-likelihood is $-2\log(2\pi\sigma^2) - S_c(\phi)/(2\sigma^2)$. Minimize $S_c$ first."],
        solution=[
            r"Given the first value, the log-likelihood is $-2\log(2\pi\sigma^2) - S_c/(2\sigma^2)$, where "
            r"$S_c = \sum_{t=2}^5 (x_t - \phi x_{t-1})^2$. Whatever $\sigma^2$ is, the best $\phi$ minimizes $S_c$.",
            f"The products of neighbours are ${_listed(x[1:] * x[:-1])}$, and the squares of the first four values are "
            f"${_listed(x[:-1] ** 2)}$. The normal equation gives "
            rf"$$\hat\phi = \frac{{\sum x_t x_{{t-1}}}}{{\sum x_{{t-1}}^2}} = \frac{{{products}}}{{{squares}}} = "
            f"{tex(phi)}.$$",
            rf"The four errors $x_t - \hat\phi x_{{t-1}}$ are ${_listed(x[1:] - phi * x[:-1])}$, so $S_c = "
            f"{tex(least)}$.",
            [
                r"The derivative in $\sigma^2$ is $-2/\sigma^2 + S_c/(2\sigma^4)$. It vanishes at $S_c/4 = "
                f"{tex(least / 4)}$.",
                code(f'ex.check(ts.fit_arima({x.tolist()}, (1, 0, 0), mean=False, method="css").params.tolist())'),
            ],
        ],
    )


@exercise("One point on the curve", Number)
def ma1_conditional_squares(draw: Draws) -> Problem:
    theta, x = draw.pick([-0.5, 0.4, 0.5, 0.6]), draw.sample([-3, -2, -1, 1, 2, 3], 4)
    z = _shocks(x, theta)
    return Problem(
        question=f"An MA(1) with mean zero gave the values $${_listed(x)}.$$ Find the conditional sum of squares "
        rf"$S_c$ at $\theta = {theta}$.",
        answer=Number(float(z @ z), within=0.02),
        mistakes=[
            (np.sum(_shocks(x, -theta) ** 2), _SIGN),
            (z[1:] @ z[1:], "With no autoregression, no value is set aside. The first shock counts too."),
            (
                np.sum(np.convolve(x, [1, -theta])[:4] ** 2),
                r"Subtract $\theta$ times the last shock, not the last value.",
            ),
        ],
        hints=[r"Take $z_0 = 0$, and work forwards with $z_t = x_t - \theta z_{t-1}$."],
        solution=[
            rf"The shocks are $z_t = x_t - \theta z_{{t-1}}$. With $z_0 = 0$, the first is $z_1 = {x[0]}$.",
            *(
                rf"$z_{t + 1} = {x[t]} - {bracketed(theta)} \times {bracketed(z[t - 1])} = {tex(round(z[t], 6))}$."
                for t in (1, 2, 3)
            ),
            f"Square them and add: $$S_c = {' + '.join(tex(round(each**2, 6)) for each in z)} = {tex(float(z @ z))}.$$",
        ],
    )


@exercise("An exact likelihood", Number)
def ar1_exact_loglik(draw: Draws) -> Problem:
    phi, x = draw.uniform(0.5, 0.9), np.array([draw.integer(2, 3), draw.integer(1, 2), draw.integer(-1, 1)])
    errors = x[1:] - phi * x[:-1]
    conditional, first, half_log = errors @ errors, (1 - phi**2) * x[0] ** 2, np.log(1 - phi**2) / 2
    constant = np.log(2 * np.pi) / 2
    loglik = -3 * constant + half_log - (conditional + first) / 2
    return Problem(
        question=rf"Find the exact log-likelihood of the values ${_listed(x)}$ under a stationary normal AR(1) with "
        rf"mean zero, $\phi = {phi}$ and $\sigma^2 = 1$. Keep the terms in $2\pi$.",
        answer=Number(loglik, within=0.01),
        mistakes=[
            (-2 * constant - conditional / 2, "That is conditional on the first value. Include its density."),
            (loglik - half_log, r"The first value's variance also appears in front of its density, as a logarithm."),
            (loglik + 3 * constant, r"Each of the three densities has a factor $1/\sqrt{2\pi}$."),
        ],
        hints=[r"$X_1$ has variance $1/(1 - \phi^2)$. Given the past, each later value has variance 1."],
        solution=[
            r"The prediction of each later value is $\phi$ times the one before, so the errors are "
            rf"${x[1]} - {phi} \times {x[0]} = {tex(round(errors[0], 6))}$ and "
            rf"${x[2]} - {phi} \times {x[1]} = {tex(errors[1])}$. Their squares add up to $S_c = {tex(conditional)}$.",
            rf"The first value has variance $1/(1 - \phi^2)$, so it adds $(1 - {phi}^2) \times {x[0]}^2 = "
            f"{tex(first)}$, and $S = {tex(conditional + first)}$.",
            [
                r"Then $\ell = -\frac{3}{2}\log 2\pi + \frac{1}{2}\log(1 - \phi^2) - S/2$, which is "
                f"$$-{tex(3 * constant)} - {tex(-half_log)} - {tex((conditional + first) / 2)} = {tex(loglik)}.$$",
                code(f"ex.check(ts.ARMA(ar=[{phi}]).loglik({x.tolist()}))"),
            ],
        ],
    )


@exercise("A confidence interval from a formula", Numbers)
def ar2_coefficient_interval(draw: Draws) -> Problem:
    n, phi1, phi2 = 10 * draw.integer(6, 15), draw.uniform(0.7, 0.9, 2), -draw.uniform(0.2, 0.45, 2)
    se, sides = np.sqrt((1 - phi2**2) / n), np.array([-1.96, 1.96])
    return Problem(
        question=rf"An AR(2) fitted to {n} values has $\hat\phi_1 = {phi1}$ and $\hat\phi_2 = {phi2}$. Find the lower "
        r"and upper limits of a large-sample 95% interval for $\phi_1$.",
        answer=Numbers(phi1 + sides * se, labels=["lower", "upper"]),
        mistakes=[
            (
                phi1 + sides * np.sqrt((1 - phi1**2) / n),
                r"That is for an AR(1). In an AR(2), it is $\phi_2$ that counts.",
            ),
            (phi1 + sides * se**2, "That uses the variance. Take its square root."),
            (phi1 + np.sign(sides) * se, "One standard error each way covers only 68%."),
        ],
        hints=[r"Both estimates have variance $(1 - \phi_2^2)/n$."],
        solution=[
            r"In an AR(2), the inverse of the Fisher information gives both estimates the variance $(1 - \phi_2^2)/n$.",
            rf"So the standard error is $\sqrt{{(1 - {-phi2}^2)/{n}}} = {tex(se, 3)}$.",
            rf"The confidence interval is ${phi1} \pm 1.96 \times {tex(se, 3)} = {phi1} \pm {tex(1.96 * se, 3)}$.",
        ],
    )


@exercise("The price of a short cut", Number)
def ma1_moments_efficiency(draw: Draws) -> Problem:
    theta, n = draw.uniform(0.4, 0.7), 50 * draw.integer(2, 4)
    rho, slope = theta / (1 + theta**2), (1 - theta**2) / (1 + theta**2) ** 2
    bartlett = 1 - 3 * rho**2 + 4 * rho**4
    ratio = bartlett / slope**2 / (1 - theta**2)
    return Problem(
        question=rf"For an MA(1), $\hat\rho(1)$ has variance about $(1 - 3\rho^2 + 4\rho^4)/n$. Take "
        rf"$\theta = {theta}$. How many observations does the method of moments need, to estimate it as precisely "
        f"as maximum likelihood does from {n}?",
        answer=Number(n * ratio, within=5),
        mistakes=[
            (n * np.sqrt(ratio), "That uses the ratio of standard errors. It is the variance that falls like $1/n$."),
            (n * ratio * slope**2, r"That is the variance of $\hat\rho(1)$. Carry it over to $\hat\theta$."),
        ],
        hints=[r"A small error in $\rho$ is an error in $\theta$ times the derivative of $\theta/(1 + \theta^2)$."],
        solution=[
            rf"$\rho = {theta}/(1 + {theta}^2) = {tex(rho)}$, so $n$ times the variance of $\hat\rho(1)$ is "
            rf"$1 - 3 \times {tex(rho)}^2 + 4 \times {tex(rho)}^4 = {tex(bartlett)}$.",
            rf"The derivative of $\rho$ is $(1 - \theta^2)/(1 + \theta^2)^2 = {tex(slope)}$. By the delta method we "
            rf"divide by its square, which gives ${tex(bartlett)}/{tex(slope)}^2$, or "
            rf"${tex(bartlett / slope**2)}$ for the moment estimate of $\theta$.",
            rf"The likelihood has $1 - \theta^2 = {tex(1 - theta**2)}$. Both variances fall like $1/n$, so "
            rf"moments need ${tex(bartlett / slope**2)}/{tex(1 - theta**2)} = {tex(ratio)}$ times the {n} values.",
        ],
    )


@exercise("The sum of squares of an ARMA(1, 1)", Function)
def conditional_squares_function(draw: Draws) -> Problem:
    def css(x: list[float], phi: float, theta: float) -> float:
        return float(np.sum(_shocks(np.subtract(x[1:], phi * np.array(x[:-1])).tolist(), theta) ** 2))

    phi, theta, x = draw.uniform(0.3, 0.8), draw.uniform(0.2, 0.7), draw.noise(7).round(1).tolist()
    return Problem(
        question="Write `css(x, phi, theta)`, to return the conditional sum of squares of a list `x` under an "
        "ARMA(1, 1) with mean zero. Take the first value as given, and its shock as zero. For instance, "
        f"`css([1, 2, 0], {phi}, {theta})` is {css([1, 2, 0], phi, theta):.4f}.",
        answer=Function(css, [([1, 2, 0], phi, theta), (x, phi, theta), (x, 0.0, -theta), (x[:4], -phi, 0.0)]),
        mistakes=[
            (lambda x, phi, theta: css(x, phi, -theta), _SIGN),
            (
                lambda x, phi, theta: css([0, *x], phi, theta),
                "The first value is given, and adds no square of its own.",
            ),
        ],
        hints=[r"From the second value on, $z_t = x_t - \phi x_{t-1} - \theta z_{t-1}$."],
        solution=[
            r"Solve the model for its shock, $z_t = x_t - \phi x_{t-1} - \theta z_{t-1}$, and start from $z_1 = 0$. "
            rf"In the example $z_2 = 2 - {phi} = {tex(2 - phi)}$ and $z_3 = 0 - {phi} \times 2 - {theta} \times "
            rf"{tex(2 - phi)} = {tex(-2 * phi - theta * (2 - phi))}$, and their squares are added.",
            "Only the latest shock need be kept."
            + code("""
                def css(x, phi, theta):
                    shock, total = 0, 0
                    for before, now in zip(x, x[1:]):
                        shock = now - phi * before - theta * shock
                        total += shock**2
                    return total

                ex.check(css)
            """),
        ],
    )


@exercise("The hares that the lynx ate", FittedModel)
def hare_ar_fit(draw: Draws) -> Problem:
    years = draw.integer(60, 91)
    x = np.sqrt(ts.datasets.load("hare").iloc[-years:]).rename("root of hare pelts")
    fit = ts.fit_arima(x, (3, 0, 0))
    phi3, se, mean = fit.params["ar3"], fit.se["ar3"], fit.params["mean"]
    constant = mean * (1 - fit.model.ar.sum())
    return Problem(
        question=f"`ex.data` holds the square roots of the hare pelts bought in {years} successive years. Fit an AR(3) "
        "with a mean by exact maximum likelihood. Before you open the solution, decide whether the third coefficient "
        "is needed, and work out the constant in the fitted equation.",
        data=x,
        answer=FittedModel(fit),
        mistakes=[
            (lambda: ts.fit_arima(x, (0, 0, 3)), "That is an MA(3). The order is $(p, d, q)$."),
            (lambda: ts.fit_arima(x, (3, 0, 0), mean=False), "The series is far from zero, so it needs its mean."),
        ],
        hints=["`ts.fit_arima` uses exact maximum likelihood unless it is told otherwise."],
        solution=[
            ["The default method is the one we want.", code("ex.check(ts.fit_arima(ex.data, (3, 0, 0)))")],
            "A coefficient is needed if its 95% confidence interval leaves out zero, so look at the row `ar3`. "
            rf"$\hat\phi_3 = {phi3:.3f}$ has the standard error {se:.3f}. It is {abs(phi3) / se:.1f} standard errors "
            "from zero, so at the 5% level it is " + ("needed." if abs(phi3) > 1.96 * se else "not clearly needed."),
            rf"The mean is {mean:.2f}, but the constant is $\hat\mu\,(1 - \sum \hat\phi_i) = "
            rf"{mean:.3f} \times (1 - {bracketed(fit.model.ar.sum())}) = {constant:.2f}$.",
        ],
    )


@exercise("A confidence interval for a half-life", Numbers)
def bootstrap_half_life(draw: Draws) -> Problem:
    phi = draw.uniform(0.7, 0.85, 2)
    paths = np.array([draw.arma(80, [phi]) for _ in range(200)])
    paths -= paths.mean(axis=1, keepdims=True)
    replicates = pd.Series((paths[:, 1:] * paths[:, :-1]).sum(axis=1) / (paths**2).sum(axis=1), name="ar1").round(3)
    half_lives = np.log(0.5) / np.log(replicates)
    limits, ends = half_lives.quantile([0.05, 0.95]).to_numpy(), replicates.quantile([0.05, 0.95]).to_numpy()
    return Problem(
        question=rf"An AR(1) fitted to 80 values has $\hat\phi = {phi}$, and `ex.data` holds 200 bootstrap replicates "
        r"of that estimate. The half-life of a shock is the $h$ with $\phi^h = 1/2$. Find the limits of its 90% "
        "percentile interval.",
        data=replicates,
        answer=Numbers(limits, within=0.1, labels=["lower", "upper"]),
        output=lambda: [
            "These are quantiles of the 200 replicates.",
            Table(
                ["share below", *(f"{share:.1%}" for share in _SHARES)],
                [[r"$\hat\phi$", *(f"{value:.4f}" for value in replicates.quantile(_SHARES))]],
            ),
        ],
        mistakes=[
            (ends, r"That is the interval for $\phi$. Turn each replicate into a half-life."),
            (half_lives.quantile([0.025, 0.975]).to_numpy(), "That is the 95% interval. Cut off 5% at each end."),
            (half_lives.quantile([0.1, 0.9]).to_numpy(), "That is the 80% interval. Cut off 5% at each end."),
        ],
        hints=[r"$h = \log(1/2)/\log\phi$.", "A pandas series has a `.quantile` method."],
        solution=[
            r"Taking logs of $\phi^h = 1/2$ gives $h = \log(1/2)/\log\phi$, which rises with $\phi$. So the quantiles "
            "of the half-life come from those of the coefficient.",
            "A 90% interval cuts off 5% at each end. Those quantiles of the replicates give "
            + " and ".join(rf"$\log 0.5/\log {end:.4f} = {np.log(0.5) / np.log(end):.2f}$" for end in ends)
            + ".",
            [
                "In code, find the half-life of every replicate.",
                code(
                    "half_lives = np.log(0.5) / np.log(ex.data)", "ex.check(half_lives.quantile([0.05, 0.95]).tolist())"
                ),
            ],
            f"The estimate itself is {np.log(0.5) / np.log(phi):.2f}. The replicates of the coefficient average "
            f"{replicates.mean():.2f}, below the {phi} that made them. So the estimator is biased downwards, and this "
            "interval is likely to be too low as well.",
        ],
    )


@exercise("Maximum likelihood from two values", Formula)
def ar1_two_values_formula(draw: Draws) -> Problem:
    return Problem(
        question=r"A stationary normal AR(1) with mean zero gave just two values, $x_1$ and $x_2$, with "
        r"$|x_1| \ne |x_2|$. Both $\phi$ and $\sigma^2$ are unknown. Derive the exact maximum likelihood estimate of "
        r"$\phi$.",
        answer=Formula("(2 x1 x2)/(x1^2 + x2^2)", x1=(1.5, 3), x2=(-1.2, 1.2)),
        mistakes=[
            ("x2/x1", "That is conditional on the first value. Include its density."),
            ("(x1 x2)/(x1^2 + x2^2)", "That is the moment estimate. Differentiate the concentrated log-likelihood."),
        ],
        hints=[
            r"Write out $S = (1 - \phi^2)\,x_1^2 + (x_2 - \phi x_1)^2$. The terms in $\phi^2$ cancel.",
            r"Apart from a constant, the concentrated log-likelihood is $-\log S + \frac12\log(1 - \phi^2)$.",
        ],
        solution=[
            r"Write $A = x_1^2 + x_2^2$ and $P = x_1 x_2$. Then $$S = (1 - \phi^2)\,x_1^2 + (x_2 - \phi x_1)^2 = A - "
            r"2\phi P.$$",
            r"With $n = 2$ and $\hat\sigma^2 = S/2$, the log-likelihood is a constant plus $-\log S + \frac12\log(1 - "
            r"\phi^2)$. Its derivative is $$\frac{2P}{A - 2\phi P} - \frac{\phi}{1 - \phi^2}.$$",
            r"That is zero when $2P - 2P\phi^2 = A\phi - 2P\phi^2$, so $\hat\phi = 2P/A$. It is a maximum, since the "
            r"log-likelihood tends to $-\infty$ at $\phi = \pm 1$.",
        ],
    )


@exercise("The variance of the score", Proof)
def information_identity_proof(draw: Draws) -> Problem:
    return Problem(
        question=r"The data have a positive density $f(x; \beta)$ with one parameter, and we may differentiate under "
        r"the integral sign. Let $s = \partial \log f/\partial\beta$ be the score and $H = \partial s/\partial\beta$ "
        r"the Hessian. Prove that at the true $\beta$ the variance of the score is the Fisher information, $-E(H)$.",
        answer=Proof(
            [
                r"A density has $\int f\,dx = 1$ for every $\beta$, so $\int (\partial f/\partial\beta)\,dx = 0$.",
                r"By the chain rule, $\partial f/\partial\beta = s f$.",
                r"So $\int s f\,dx = 0$ for every $\beta$, which says that $E(s) = 0$.",
                r"Differentiating $\int s f\,dx$ by the product rule gives $\int (H + s^2) f\,dx = 0$, so $E(s^2) = "
                "-E(H)$.",
                r"Since the score has mean zero, $\operatorname{var}(s) = E(s^2)$.",
                r"Hence $\operatorname{var}(s) = -E(H)$.",
            ],
            needs={2: [], 3: [1, 2], 5: [3], 6: [4, 5]},
            false=[
                (
                    r"The likelihood is greatest at the true $\beta$, so $s = 0$ there for every sample.",
                    "It is greatest at the estimate, which varies from sample to sample. At the true value, only the "
                    "mean of the score is zero.",
                ),
                (
                    r"Differentiating $\log f$ twice gives $H = (\partial^2 f/\partial\beta^2)/f$.",
                    r"The quotient rule gives a second term: $H = (\partial^2 f/\partial\beta^2)/f - s^2$.",
                ),
            ],
        ),
        hints=["Start from the fact that a density integrates to 1, and differentiate twice."],
        solution=["One differentiation gives the mean of the score, and a second gives its mean square."],
    )


@exercise("The mean of an AR(1)", Written)
def ar1_mean_likelihood_problem(draw: Draws) -> Problem:
    return Problem(
        question=r"The values $x_1, \dots, x_n$ come from the stationary process $X_t - \mu = \phi(X_{t-1} - \mu) + "
        r"Z_t$, whose shocks are independent $N(0, \sigma^2)$. Both $\phi$ and $\sigma^2$ are known, and $\mu$ is to "
        "be estimated.",
        answer=Written(
            [
                Part(
                    "Derive the exact log-likelihood.",
                    model=r"Write the joint density as $f(x_1) \prod_{t=2}^n f(x_t \mid x_{t-1})$. By stationarity "
                    r"$X_1$ is $N(\mu, \sigma^2/(1 - \phi^2))$, and given the past, $X_t$ is $N(\mu + \phi(x_{t-1} - "
                    r"\mu), \sigma^2)$. Adding the logs of these densities gives $$\ell = "
                    r"-\frac{n}{2}\log(2\pi\sigma^2) + \frac12\log(1 - \phi^2) - \frac{S}{2\sigma^2},$$ where $$S = (1 "
                    r"- \phi^2)(x_1 - \mu)^2 + \sum_{t=2}^n [x_t - \phi x_{t-1} - (1 - \phi)\mu]^2.$$",
                    scheme=[
                        (1, "Factorizes the joint density."),
                        (1, "Gives the distribution of the first value."),
                        (1, "Gives the conditional distribution of the rest."),
                        (1, r"Reaches $\ell$, with the term in $\log(1 - \phi^2)$."),
                    ],
                ),
                Part(
                    r"Find the score function, and show that $$\hat\mu = "
                    r"\frac{x_1 + x_n + (1 - \phi)\sum_{t=2}^{n-1} x_t}{2 + (n - 2)(1 - \phi)}.$$",
                    model=r"Differentiate, and take out the factor $1 - \phi$: $$s(\mu) = \frac{1 - \phi}{\sigma^2}"
                    r"\left\{(1 + \phi)(x_1 - \mu) + \sum_{t=2}^n [x_t - \phi x_{t-1} - (1 - \phi)\mu]\right\}.$$ "
                    r"Within the braces, $x_1$ has the coefficient $1 + \phi - \phi = 1$, $x_n$ has 1, and each value "
                    r"between has $1 - \phi$. That of $-\mu$ is $1 + \phi + (n - 1)(1 - \phi) = 2 + (n - 2)(1 - "
                    r"\phi)$. Setting the score to zero gives the result.",
                    scheme=[
                        (2, "Finds the score."),
                        (1, "Collects the coefficients of the values."),
                        (1, r"Collects those of $\mu$, and solves."),
                    ],
                ),
                Part(
                    r"Find the Fisher information for $\mu$. For large $n$, compare the variance of $\hat\mu$ with "
                    "that of the mean of $n$ independent values with the same variance as $X_t$.",
                    model=r"The Hessian does not depend on the data, so the Fisher information is "
                    r"$$I = -s'(\mu) = \frac{(1 - \phi)\{2 + (n - 2)(1 - \phi)\}}{\sigma^2}.$$ For large $n$ the "
                    r"variance $1/I$ is about $\sigma^2/\{n(1 - \phi)^2\}$. Independent values would give "
                    r"$\sigma^2/\{n(1 - \phi^2)\}$. The ratio is $(1 + \phi)/(1 - \phi)$, so positive autocorrelation "
                    "makes the mean harder to estimate.",
                    scheme=[
                        (2, "Differentiates again, and changes the sign."),
                        (1, "Inverts it, for large $n$."),
                        (1, r"Finds the ratio $(1 + \phi)/(1 - \phi)$."),
                    ],
                ),
                Part(
                    r"With $\phi = 0.5$ and $\sigma^2 = 1$, the values were 3, 6, 7, 5, 2. Give a 95% confidence "
                    r"interval for $\mu$. Why is its centre not the sample mean?",
                    model=[
                        r"$\hat\mu = (3 + 2 + 0.5 \times 18)/3.5 = 4$, and $I = 0.5 \times 3.5 = 1.75$. The interval "
                        r"is $4 \pm 1.96/\sqrt{1.75} = 4 \pm 1.48$, from 2.52 to 5.48. The sample mean is 4.6. A value "
                        "in the middle shares its information with two neighbours, and one at an end with only one, so "
                        "the ends get more weight.",
                        code(
                            'known = {"ar1": 0.5, "sigma2": 1}',
                            "fit = ts.fit_arima([3, 6, 7, 5, 2], (1, 0, 0), fixed=known)",
                            'assert np.allclose(fit.interval().loc["mean"], [2.52, 5.48], atol=0.005)',
                        ),
                    ],
                    scheme=[(1, "Finds the estimate."), (1, "Finds the interval."), (1, "Explains the weights.")],
                ),
            ]
        ),
        hints=["The first value has the stationary distribution. Each later one is normal about its prediction."],
    )


@exercise("Read a fit, and criticize its report", Written)
def read_ar2_fit_problem(draw: Draws) -> Problem:
    fit = ts.fit_arima(ts.datasets.load("huron"), (2, 0, 0))
    (a, b, mean, sigma2), errors = fit.params.round(2), fit.se.round(3)
    se, theory = errors["ar2"], np.sqrt((1 - b**2) / fit.nobs)
    rows = [[name, f"{fit.params[name]:.2f}", f"{error:.3f}"] for name, error in errors.items()]
    return Problem(
        question=[
            f"A model was fitted to {fit.nobs} yearly levels of Lake Huron, in feet, by exact maximum likelihood.",
            Table(["", "estimate", "standard error"], rows),
        ],
        answer=Written(
            [
                Part(
                    r"Write the fitted model in the form $X_t = c + \phi_1 X_{t-1} + \phi_2 X_{t-2} + Z_t$, and show "
                    "that it is causal.",
                    model=rf"The constant is $c = \mu(1 - \phi_1 - \phi_2) = {mean} \times {1 - a - b:.2f} = "
                    f"{mean * (1 - a - b):.1f}$. So $$X_t = {mean * (1 - a - b):.1f} + {a}X_{{t-1}} - {-b}X_{{t-2}} + "
                    f"Z_t,$$ where $Z_t$ is white noise with variance {sigma2}. The roots of $1 - {a}z + {-b}z^2$ are "
                    + " and ".join(f"{root:.2f}" for root in sorted(np.roots([-b, -a, 1])))
                    + ". Both lie outside the unit circle, so the model is causal.",
                    scheme=[
                        (2, "Turns the mean into the constant."),
                        (1, "Writes the equation, with the variance of the noise."),
                        (1, "Checks the roots, or the three inequalities of an AR(2)."),
                    ],
                ),
                Part(
                    r"Give a 95% confidence interval for $\phi_2$. Would an AR(1) do?",
                    model=rf"The interval is ${b} \pm 1.96 \times {se}$, from ${b - 1.96 * se:.2f}$ to "
                    rf"${b + 1.96 * se:.2f}$. It leaves out 0, so at the 5% level we reject $\phi_2 = 0$, and with it "
                    "the AR(1).",
                    scheme=[(1, "Finds the interval."), (1, "Rejects the AR(1).")],
                ),
                Part(
                    "Say how the standard errors are got from the log-likelihood. Check those of the two coefficients "
                    "against the large-sample formula.",
                    model="The observed information is minus the Hessian of the log-likelihood at its maximum. The "
                    "standard errors are the square roots of the diagonal of its inverse. The Fisher information gives "
                    rf"both coefficients $\sqrt{{(1 - \phi_2^2)/n}} = \sqrt{{(1 - {-b}^2)/{fit.nobs}}} = "
                    f"{theory:.3f}$, which is close to the table's {errors['ar1']} and {se}.",
                    scheme=[
                        (1, "Names minus the Hessian at the maximum."),
                        (1, "Inverts the matrix before taking its diagonal."),
                        (1, "Makes the check."),
                    ],
                ),
                Part(
                    r"A report says: (i) the interval for $\phi_1$ includes 1, so the lake may be a random walk; (ii) "
                    rf"the standard error of $\hat\phi_1 + \hat\phi_2$ is $\sqrt{{{errors['ar1']}^2 + {se}^2}}$; (iii) "
                    "the standard errors can be checked by drawing years at random, with replacement, and refitting. "
                    "Criticize each claim.",
                    model=[
                        r"(i) In an AR(2) a unit root means $\phi_1 + \phi_2 = 1$, and not $\phi_1 = 1$. The sum is "
                        f"{a + b:.2f}. To test it needs the Dickey-Fuller table, since the normal approximation fails "
                        "at a unit root.",
                        r"(ii) That takes the estimates as uncorrelated. Their correlation is $-\phi_1/(1 - \phi_2) = "
                        f"{-a / (1 - b):.2f}$, so the standard error of the sum is about "
                        rf"${theory:.3f}\sqrt{{2 - 2 \times {a / (1 - b):.2f}}} = "
                        f"{theory * np.sqrt(2 - 2 * a / (1 - b)):.3f}$, and not {np.hypot(errors['ar1'], se):.3f}.",
                        "(iii) Drawing years at random destroys their order, so every replicate would be white noise. "
                        "Resample the residuals instead, and run them through the fitted equation.",
                    ],
                    scheme=[
                        (2, "Says that a unit root concerns the sum, and needs its own test."),
                        (2, "Allows for the negative correlation, which makes the standard error smaller."),
                        (2, "Says that the dependence is lost, and resamples residuals instead."),
                    ],
                ),
            ]
        ),
        hints=["The table gives the mean, and not the constant.", "The two estimates of an AR(2) are correlated."],
    )
