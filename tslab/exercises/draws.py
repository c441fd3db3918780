"""The random numbers of an exercise. A name and a seed give the same ones for ever."""

import zlib
from collections.abc import Iterable, Sequence

import numpy as np

from tslab.arrays import Vector
from tslab.errors import InputError

_BURN_IN = 500


class Draws:
    """The random numbers that an exercise is given. The same `name` and `seed` give the same ones for ever.

    Take everything random from here, and nothing from NumPy or `simulate`, so that a question can be made again
    when it is marked.

    >>> draw = ts.exercises.Draws("example", seed=1)
    >>> phi = draw.sign() * draw.uniform(0.3, 0.9)
    >>> phi, draw.pick(["monthly", "quarterly"]), draw.arma(100, ar=[phi]).shape
    (0.6, 'monthly', (100,))
    """

    def __init__(self, name: str, seed: int) -> None:
        # NumPy has frozen the stream of RandomState, but not that of Generator. Nor may any method here change.
        self._state = np.random.RandomState([zlib.crc32(name.encode()), seed])

    def integer(self, low: int, high: int) -> int:
        """A whole number from `low` to `high`, both included."""
        if low > high:
            raise InputError("There is nothing to draw from: the list is empty, or the low end is above the high one.")
        return int(self._state.randint(low, high + 1, dtype=np.int64))

    def pick[T](self, options: Sequence[T]) -> T:
        """One of the `options`."""
        return options[self.integer(0, len(options) - 1)]

    def sign(self) -> int:
        """Either -1 or 1."""
        return self.pick((-1, 1))

    def shuffled[T](self, options: Iterable[T]) -> list[T]:
        """All the `options`, in a random order."""
        listed = list(options)
        return [listed[place] for place in self._state.permutation(len(listed))]

    def sample[T](self, options: Iterable[T], count: int) -> list[T]:
        """`count` of the `options`, none of them twice."""
        return self.shuffled(options)[:count]

    def uniform(self, low: float, high: float, decimals: int = 1) -> float:
        """A number with so many `decimals`, from `low` to `high`, both included."""
        scale = 10**decimals
        return self.integer(round(low * scale), round(high * scale)) / scale

    def noise(self, n: int, sd: float = 1.0) -> Vector:
        """`n` independent normal values with mean zero and standard deviation `sd`."""
        return sd * self._state.standard_normal(n)

    def arma(self, n: int, ar: Sequence[float] = (), ma: Sequence[float] = (), sd: float = 1.0) -> Vector:
        """`n` values of a causal ARMA process with coefficients `ar` and `ma`, mean zero and shocks of size `sd`."""
        from scipy.signal import lfilter  # Slow to import, and a pencil exercise never needs it.

        return lfilter([1, *ma], [1, *(-phi for phi in ar)], self.noise(_BURN_IN + n, sd))[_BURN_IN:]
