"""The working behind a vector process's roots, Ψ matrices, covariances and forecasts."""

from collections.abc import Sequence

import numpy as np

from tslab.arima.polynomials import ON_CIRCLE
from tslab.arrays import Matrix, Vector
from tslab.display.explanation import Step
from tslab.display.notation import notation
from tslab.display.numbers import signed_sum
from tslab.multivariate.varma import algebra
from tslab.multivariate.varma.algebra import Parameters
from tslab.multivariate.varma.symbols import letter, roots_words, short_tex
from tslab.statespace.symbols import matrix_tex

_MOST_TERMS = 25


def _sign() -> str:
    return "+" if notation().ma_sign > 0 else "-"


def root_steps(model: Parameters) -> list[Step]:
    steps: list[Step] = []
    for part, matrices, quality in (("ar", model.ar, "causal"), ("ma", -model.ma, "invertible")):
        if not len(found := algebra.roots(matrices)):
            steps.append(rf"$\det {letter(part)}(z) = 1$ has no roots, so the process is {quality}.")
            continue
        coefficients = np.poly(1 / found).real[: _MOST_TERMS if len(found) < _MOST_TERMS else 3].round(12)
        powers = ["", "z", *(f"z^{{{j}}}" for j in range(2, len(coefficients)))]
        polynomial = signed_sum(zip(coefficients, powers, strict=True))
        if len(found) >= _MOST_TERMS:
            polynomial += r" + \cdots"
        outside = abs(found[0]) > 1 + ON_CIRCLE
        steps.append(
            rf"Take the determinant of the {part.upper()} polynomial.$$\det {letter(part)}(z) = {polynomial}$$"
            f"It is zero at {roots_words(found)}. {'Every' if outside else 'Not every'} root lies outside the unit "
            f"circle, so the process is {'' if outside else 'not '}{quality}. The roots are the reciprocals of the "
            "nonzero eigenvalues of the companion matrix."
        )
    return steps


def psi_steps(model: Parameters, factor: Matrix | None, h: int) -> list[Step]:
    psi, (ar, ma) = algebra.psi_matrices(model.ar, model.ma, h), map(letter, ("ar", "ma"))
    lines = []
    for j in sorted({1, 2, h} & set(range(1, h + 1))):
        terms = " + ".join(rf"{ar}_{{{i}}}\Psi_{{{j - i}}}" for i in range(1, min(j, len(model.ar)) + 1))
        terms = (terms + f" {_sign()} {ma}_{{{j}}}" * (j <= len(model.ma))).removeprefix(" + ")
        lines.append(rf"$$\Psi_{{{j}}} = {f'{terms} = ' * bool(terms)}{short_tex(psi[j])}$$")
    steps: list[Step] = [rf"Match the powers of $z$ in ${ar}(z)\Psi(z) = {ma}(z)$, from $\Psi_0 = I$.{''.join(lines)}"]
    if factor is not None:
        steps.append(
            rf"Write $\Sigma = LL'$ with $L$ lower triangular, so that the entries of $L^{{-1}}Z_t$ are uncorrelated."
            rf"$$L = {short_tex(factor)}, \qquad \Psi_{{{h}}} L = {short_tex(psi[h] @ factor)}$$"
        )
    return steps


def covariance_steps(model: Parameters, h: int) -> list[Step]:
    gamma = algebra.covariances(model, h)
    first = " + ".join(short_tex(psi @ model.cov @ psi.T) for psi in algebra.psi_matrices(model.ar, model.ma, 1))
    later = rf"$$\Gamma({h}) = \sum_j \Psi_j \Sigma \Psi_{{j+{h}}}' = {short_tex(gamma[h])}$$" * bool(h)
    return [
        "Noises at different times are uncorrelated, so only the products of a noise with itself are left."
        rf"$$\Gamma(0) = \sum_j \Psi_j \Sigma \Psi_j' = {first} + \cdots = {short_tex(gamma[0])}$${later}",
        rf"Divide entry $(i, j)$ by the standard deviations of series $i$ and $j$, for the correlations."
        rf"$$R({h}) = {short_tex(algebra.correlations(gamma)[h])}$$",
    ]


def forecast_steps(model: Parameters, operators: Sequence[Vector], centre: Matrix, spread: Matrix) -> list[Step]:
    """`operators` holds each series' differencing, if there is any."""
    shown = range(min(len(centre), 2))
    psi = algebra.psi_matrices(model.ar, model.ma, 1)
    psi[1] -= np.diag([np.r_[operator, 0][1] for operator in operators] or np.zeros(len(model.cov)))
    summed = " Then undo the differences." * any(len(operator) > 1 for operator in operators)
    past = " The Kalman filter supplies the estimates of past noise." if len(model.ma) else ""
    forecasts = r", \qquad ".join(rf"\hat X_{{n+{h + 1}}} = {matrix_tex(centre[h])}" for h in shown)
    errors = r", \qquad ".join(short_tex(spread[h]) for h in shown)
    return [
        "Run the model's equation forwards. Put zero for future noise, and forecasts for future values."
        f"{past}{summed}$${forecasts}$$",
        rf"One step ahead the error is $Z_{{n+1}}$, with covariance matrix $\Sigma$. Two steps ahead it is "
        rf"$Z_{{n+2}} + \Psi_1 Z_{{n+1}}$.$$\Psi_1 = {short_tex(psi[1])}, \qquad \Sigma + \Psi_1 \Sigma \Psi_1' = "
        rf"{short_tex(model.cov + psi[1] @ model.cov @ psi[1].T)}$$",
        "The standard errors are the square roots of the diagonals, with a little more for whatever the data leave "
        f"unknown about the past.$${errors}$$",
    ]
