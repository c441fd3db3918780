"""From a series to its Fourier transform and periodogram."""

from typing import Any

import numpy as np
import scipy
from numpy.typing import NDArray

from tslab.arrays import Vector

type Complex = NDArray[np.complexfloating[Any, Any]]


def remove_trend(x: Vector, kind: str | None) -> Vector:
    """What the mean, or the least-squares line, leaves."""
    if kind is None:
        return x
    t, deviations = np.arange(len(x)) - (len(x) - 1) / 2, x - x.mean()
    return deviations - t * (t @ deviations) / (t @ t) if kind == "linear" else deviations


def split_cosine_bell(n: int, share: float) -> Vector:
    """Weights that rise like a cosine over `share` of the series at each end, scaled to a mean square of 1."""
    m = int(n * share + 1e-9)
    rise = (1 - np.cos(np.pi * (np.arange(m) + 0.5) / max(m, 1))) / 2
    h = np.concatenate([rise, np.ones(n - 2 * m), rise[::-1]])
    return h / np.sqrt(np.mean(h**2))


def fourier_frequencies(size: int) -> Vector:
    """ω_j = 2πj/size for j = 0, ..., ⌊size/2⌋."""
    return np.pi * (2 * np.arange(size // 2 + 1) / size)


def transform(x: Vector, size: int) -> Complex:
    """d(ω_j) = Σ x_t e^(−itω_j) / √(2πn) at those frequencies, with t from 0. The periodogram is |d|²."""
    return scipy.fft.rfft(x, size) / np.sqrt(2 * np.pi * len(x))


def transform_both(x: Vector, y: Vector, size: int) -> tuple[Complex, Complex]:
    """Both for the price of one, as the real and imaginary parts of one series. That matters at a prime length."""
    scale = np.linalg.norm(x) / np.linalg.norm(y)
    both = scipy.fft.fft(x + 1j * scale * y, size) / np.sqrt(8 * np.pi * len(x))
    ahead, mirrored = both[: size // 2 + 1], both[-np.arange(size // 2 + 1)].conj()
    return ahead + mirrored, (ahead - mirrored) / (1j * scale)


def delay(steps: int, omega: Vector) -> Any:
    """e^(i steps ω), which adds a delay of so many steps to the phase of c + iq."""
    return np.exp(1j * steps * omega) if steps else 1.0


def interior_ordinates(x: Vector) -> Vector:
    """The periodogram at the Fourier frequencies strictly between 0 and π.

    For normal white noise these are independent, with one exponential distribution.
    """
    return np.abs(transform(x - x.mean(), len(x))[1 : (len(x) + 1) // 2]) ** 2


def grid_size(lags: int) -> int:
    """The number of points round the circle that draws a sum of so many cosines smoothly. Seasons fall on them."""
    return 720 * scipy.fft.next_fast_len(lags // 180 + 1, real=True)


def sum_on_grid(c: Vector, size: int) -> Complex:
    """Σ c_k e^(ikω) / 2π at the Fourier frequencies of `size`. The middle one of `c` is lag 0."""
    wrapped = np.zeros(size)
    wrapped[np.arange(len(c)) - len(c) // 2] = c
    return scipy.fft.rfft(wrapped).conj() / (2 * np.pi)


def sum_at(c: Vector, omega: Vector) -> Complex:
    """The same sum at any frequencies."""
    lags, blocks = np.arange(len(c)) - len(c) // 2, np.array_split(omega, len(omega) * len(c) // 10**6 + 1)
    return np.concatenate([np.exp(1j * np.outer(block, lags)) @ c for block in blocks]) / (2 * np.pi)
