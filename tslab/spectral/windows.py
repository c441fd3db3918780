"""The weights that smooth a spectrum, over lags or over frequencies, and the degrees of freedom that they give."""

from collections.abc import Callable
from functools import reduce
from typing import Any

import numpy as np
import scipy

from tslab.arrays import Vector, check_vector
from tslab.display.numbers import counted, joined, number, tex
from tslab.errors import InputError, check_choice, check_count, check_number

LAG_WINDOWS: dict[str, Callable[[Vector], Vector]] = {
    "rectangular": np.ones_like,
    "bartlett": lambda u: 1 - u,
    "tukey": lambda u: (1 + np.cos(np.pi * u)) / 2,
    "parzen": lambda u: np.where(u <= 0.5, 1 - 6 * u**2 + 6 * u**3, 2 * (1 - u) ** 3),
}
KERNELS = {"modified_daniell": "modified Daniell", "daniell": "Daniell", "trapezium": "trapezium"}
# Up to this many multiplications a sum is taken directly, which keeps the small values of a steep spectrum exact.
_DIRECT = 3 * 10**8


def window_name(window: str) -> str:
    return window if window == "rectangular" else window.capitalize()


def lag_weights(window: Any, lags: Any, n: int | None) -> Vector:
    """w(k/lags) for |k| < lags."""
    shape, lags = LAG_WINDOWS[check_choice("window", window, LAG_WINDOWS)], check_count("lags", lags, 1, 10**8)
    if n is not None and lags > n:
        raise InputError(
            f"The window is wider than the data: lags is {lags:,}, and there are {counted(n, 'value')}. "
            f"Try lags={max(min(round(2 * n**0.5), n // 2), 1)}."
        )
    return shape(np.abs(np.arange(1 - lags, lags)) / lags)


def power(weights: Vector) -> float:
    """Σw². A lag window is worth n/Σw² independent ordinates, and an average over frequencies 1/Σw²."""
    return float(weights @ weights)


def convolve(a: Any, b: Vector) -> Any:
    """In full, and in O(n log n) however long both are."""
    if len(a) * len(b) <= _DIRECT:
        return np.convolve(a, b)
    length = len(a) + len(b) - 1
    size = scipy.fft.next_fast_len(length, real=True)
    return scipy.fft.irfft(scipy.fft.rfft(a, size) * scipy.fft.rfft(b, size), size)[:length]


def _one_pass(kernel: str, span: int, flat: float) -> Vector:
    weights = np.ones(span)
    if kernel == "modified_daniell":
        weights[[0, -1]] = 0.5
    elif kernel == "trapezium" and flat < 1:
        distance = np.abs(np.arange(span) - span // 2) / (span // 2 + 1)
        weights = np.minimum(1, (1 - distance) / (1 - flat))
    return weights / weights.sum()


def _check_spans(spans: Any) -> list[int]:
    given = np.ravel(np.array(spans, dtype=object)).tolist()
    if spans is None or not given:
        raise InputError("Say how many neighbouring frequencies to average, as in spans=7 or spans=(3, 5).")
    whole = [check_count("A span", span, 1) for span in given]
    for span in whole:
        if span % 2 == 0:
            raise InputError(
                f"A span of {span} is even, so it has no middle frequency to stand on. Use {span - 1} or {span + 1}."
            )
    return whole


def _check_weights(kernel: Any, spans: Any) -> Vector:
    weights = check_vector("kernel", kernel)
    if spans is not None:
        raise InputError("The weights in kernel already fix the span. Leave spans out, or name a kernel.")
    if len(weights) % 2 == 0:
        raise InputError(f"kernel has {len(weights)} weights, an even span with no middle. Give an odd number.")
    if weights.min() < 0 or not weights.any():
        cause = f"has the weight {number(float(weights.min()))}" if weights.any() else "has only zeros"
        raise InputError(f"kernel {cause}, so it makes no average. Give positive weights, as in kernel=[1, 2, 1].")
    return weights / weights.sum()


def require_narrower(width: int, size: int) -> None:
    if width > size:
        raise InputError(
            f"The window is wider than the data: it covers {width:,} frequencies, and there are only {size:,} round "
            f"the whole circle, {size // 2:,} of them up to π. Try spans={int(size**0.5) // 2 * 2 + 1}."
        )


def frequency_weights(spans: Any, kernel: Any, flat: Any, size: int) -> tuple[Vector, str]:
    """Weights that sum to 1, from the lowest frequency to the highest, and their name."""
    if flat is not None and not (isinstance(kernel, str) and kernel == "trapezium"):
        raise InputError('flat is the share of a trapezium that is level. Add kernel="trapezium", or leave it out.')
    if not isinstance(kernel, str):
        weights = _check_weights(kernel, spans)
        require_narrower(len(weights), size)
        return weights, counted(len(weights), "given weight")
    kernel, widths = check_choice("kernel", kernel, KERNELS), _check_spans(spans)
    if not 0 <= (flat := 0.5 if flat is None else check_number("flat", flat)) <= 1:
        raise InputError(f"flat is a share, from 0 for a triangle to 1 for a rectangle, not {flat:g}.")
    require_narrower(sum(widths) - len(widths) + 1, size)
    weights = reduce(convolve, [_one_pass(kernel, span, flat) for span in widths])
    return np.maximum(weights, 0), f"{KERNELS[kernel]} span{'s' * (len(widths) > 1)} {joined(map(str, widths))}"


def neighbours(ordinates: Any, size: int, first: int, last: int) -> Any:
    """The ordinates j = first, ..., last, from those for j = 0, ..., ⌊size/2⌋.

    Beyond 0 and π they are mirror images. The one at 0 says nothing but the mean, so its neighbours' average stands in.
    """
    j = np.arange(first, last + 1) % size
    values = ordinates[np.minimum(j, size - j)]
    return np.where(j == 0, ordinates[1].real, np.where(2 * j > size, values.conj(), values))


def smooth_ordinates(ordinates: Any, weights: Vector, size: int) -> Any:
    """Σ w_k I(ω_(j+k)) for j = 0, ..., ⌊size/2⌋."""
    m = len(weights) // 2
    below, above = neighbours(ordinates, size, -m, 0), neighbours(ordinates, size, size // 2 + 1, size // 2 + m)
    around = np.concatenate([below, ordinates[1:], above])

    def average(part: Vector) -> Vector:
        return convolve(part, weights[::-1])[2 * m : len(around)]

    return average(around.real) + 1j * average(around.imag) if np.iscomplexobj(around) else average(around).clip(0)


def independent_ordinates(weights: Vector, n: int, size: int) -> float:
    """How many independent ordinates the average is worth: 1/Σw², and fewer where padding has crowded them."""
    if size == n:
        return 1 / power(weights)
    apart = np.arange(1 - len(weights), len(weights))
    gaps = np.minimum(apart % size, -apart % size) / size
    correlation = (np.sinc(n * gaps) / np.sinc(gaps)) ** 2
    return float(1 / (convolve(weights, weights[::-1]) @ correlation))


def freedom(count: float, n: int, taper_cost: float) -> tuple[float, float]:
    """The degrees of freedom and the bandwidth of an average of `count` independent ordinates."""
    return max(2 * count / taper_cost, 2.0), 2 * np.pi * max(count, 1.0) / n


def freedom_step(count: float, n: int, taper_cost: float) -> str:
    """The working behind `freedom`, and why a taper parts the bandwidth from πν/n."""
    df, bandwidth = freedom(count, n, taper_cost)
    width = rf"$$b = \frac{{2\pi \times {tex(max(count, 1.0))}}}{{{n}}} = {tex(bandwidth)}$$"
    spacing = r"Independent ordinates are $2\pi/n$ apart, so the bandwidth is"
    if taper_cost <= 1 + 1e-12:
        return rf"Each has 2 degrees of freedom, so $\nu = {tex(df)}$. {spacing}{width}which is $\pi\nu/n$."
    return (
        "Each has 2 degrees of freedom. But a taper $h_t$ makes neighbouring ordinates correlated, which multiplies "
        rf"the variance of their average by $n \sum h_t^4 / (\sum h_t^2)^2 = {tex(taper_cost)}$. So"
        rf"$$\nu = \max\left(2,\ \frac{{2 \times {tex(count)}}}{{{tex(taper_cost)}}}\right) = {tex(df)}$$"
        rf"The average still spans the same frequencies. They are $2\pi/n$ apart, so the bandwidth is{width}"
        rf"The formula $\pi\nu/n$ gives ${tex(np.pi * df / n)}$, but it holds only without a taper: the "
        r"taper lowers $\nu$, and does not narrow the window."
    )


def local_df(df: float, bandwidth: float, omega: Vector) -> Vector:
    """Within half a bandwidth of 0 or π an average meets its own mirror image. At the very end, half is lost."""
    overlap = np.maximum(1 - 2 * np.minimum(omega, np.pi - omega) / bandwidth, 0)
    return df / (1 + overlap.round(9))
