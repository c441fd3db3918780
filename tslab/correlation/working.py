"""A sample autocorrelation and a Durbin-Levinson pass, as they would be worked on the board."""

from itertools import pairwise

import numpy as np

from tslab.arrays import Vector
from tslab.correlation.autocovariance import sample_autocovariances
from tslab.correlation.levinson import levinson_passes
from tslab.display.explanation import Explanation, Step
from tslab.display.numbers import Formatter, board_format, bracketed, tex


def elided(terms: list[str], joint: str = " + ", most: int = 5) -> str:
    """The first few terms, and the last."""
    return joint.join(terms if len(terms) <= most else [*terms[: most - 2], r"\cdots", terms[-1]])


def bounds_step(value: float, z: float, error: str, bound: float) -> str:
    """`error` is the standard error, as LaTeX with its numbers put in."""
    return (
        f"The significance bounds are ${tex(z, 3)}$ standard errors either side of zero."
        rf"$$\pm {tex(z, 3)} \times {error} = \pm {tex(bound, 3)}$$"
        f"The value lies {'outside' if abs(value) > bound else 'inside'} them."
    )


def explain_sample(x: Vector, z: float, bounds: Vector, bands: str, lag: int) -> Explanation:
    seen = ~np.isnan(x)
    n, mean, gamma = int(seen.sum()), float(x[seen].mean()), sample_autocovariances(x, lag)
    show = board_format(x[seen]) if n <= 12 else tex

    def products(k: int) -> str:
        rows = np.flatnonzero(seen[: len(x) - k] & seen[k:])
        pairs = [(show(x[t] - mean), show(x[t + k] - mean)) for t in (rows if len(rows) < 7 else rows[[*range(5), -1]])]
        return elided([rf"\left({a}\right)" + (rf"\left({b}\right)" if k else "^2") for a, b in pairs]) or "0"

    steps: list[Step] = [
        rf"Find the mean of the $n = {n}$ values. $$\bar x = \frac{{{show(mean * n)}}}{{{n}}} = {show(mean)}$$",
        "Average the squared deviations from it."
        rf"$$\hat\gamma(0) = \frac{{1}}{{{n}}}\left[{products(0)}\right] = {show(gamma[0])}$$",
    ]
    if lag:
        rho = gamma[lag] / gamma[0]
        error = rf"\frac{{1}}{{\sqrt{{{n}}}}}"
        if bands == "bartlett" and lag > 1:
            squares = elided([f"{bracketed(earlier)}^2" for earlier in gamma[1:lag] / gamma[0]])
            error = rf"\sqrt{{\frac{{1 + 2\left({squares}\right)}}{{{n}}}}}"
        steps += [
            f"Multiply each deviation by the one {lag} later, and add. The divisor is still $n$, though there are "
            rf"fewer terms. $$\hat\gamma({lag}) = \frac{{1}}{{{n}}}\left[{products(lag)}\right] = {show(gamma[lag])}$$",
            rf"Divide. $$\hat\rho({lag}) = \frac{{\hat\gamma({lag})}}{{\hat\gamma(0)}} = "
            rf"\frac{{{show(gamma[lag])}}}{{{show(gamma[0])}}} = {show(rho)}$$",
            bounds_step(rho, z, error, bounds[lag]),
        ]
    return Explanation(f"The sample autocorrelation at lag {lag}, worked through", steps)


def levinson_steps(rho: Vector, lags: int, show: Formatter, hats: bool = False) -> list[Step]:
    """One step for each pass up to `lags`. `rho` runs from lag 0. A long run keeps its first passes and its last."""
    phi_, rho_ = (r"\hat\phi", r"\hat\rho") if hats else (r"\phi", r"\rho")
    steps: list[Step] = [
        rf"Let ${phi_}_{{k,1}}, \dots, {phi_}_{{k,k}}$ be the best coefficients for predicting from the last $k$ "
        r"values, and $v_k$ the error variance as a share of $\gamma(0)$. Start with $v_0 = 1$. Each pass finds"
        rf"$${phi_}_{{k,k}} = \frac{{{rho_}(k) - \sum_{{j<k}} {phi_}_{{k-1,j}}\,{rho_}(k-j)}}{{v_{{k-1}}}}$$"
        rf"then ${phi_}_{{k,j}} = {phi_}_{{k-1,j}} - {phi_}_{{k,k}}\,{phi_}_{{k-1,k-j}}$ "
        rf"and $v_k = v_{{k-1}}(1 - {phi_}_{{k,k}}^2)$."
    ]
    for k, ((old, before), (new, after)) in enumerate(pairwise(levinson_passes(rho[: lags + 1])), 1):
        if 3 < k < lags and lags > 6:
            steps += [f"Carry on in the same way, up to pass {lags - 1}."] * (k == 4)
            continue
        new, after = np.round(new, 14), round(after, 14)
        last = bracketed(new[-1], show)
        known = [rf"{bracketed(old[j], show)} \times {bracketed(rho[k - 1 - j], show)}" for j in range(k - 1)]
        fraction = rf"\frac{{{elided([show(rho[k]), *known], ' - ')}}}{{{show(before)}}}" if known else rf"{rho_}(1)"
        lines = [rf"{phi_}_{{{k},{k}}} = {fraction} = {show(new[-1])}"]
        lines += [
            rf"{phi_}_{{{k},{j + 1}}} = {show(old[j])} - {last} \times {bracketed(old[-1 - j], show)} = {show(new[j])}"
            for j in range(min(k - 1, 4))
        ]
        lines += [r"\cdots"] * (k > 5)
        lines += [rf"v_{{{k}}} = {show(before)} \times \left(1 - \left({show(new[-1])}\right)^2\right) = {show(after)}"]
        steps.append(f"Pass {k}." + "".join(f"$${line}$$" for line in lines))
    return steps


def explain_levinson(rho: Vector, lag: int, hats: bool = False) -> Explanation:
    show = board_format(rho[1 : lag + 1])
    given = elided([show(round(value, 14)) for value in rho[1 : lag + 1]], r",\ ", most=8)
    steps = [f"The autocorrelations from lag 1 are ${given}$.", *levinson_steps(rho, lag, show, hats)]
    steps.append(f"The partial autocorrelation at lag {lag} is the first number found in the last pass.")
    return Explanation(f"The partial autocorrelation at lag {lag}, by Durbin-Levinson", steps)
