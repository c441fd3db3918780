"""Linear filters: weighted moving averages, and what they do to a wave of each frequency."""

import math
from fractions import Fraction
from typing import Any, Self

import numpy as np
import pandas as pd

from tslab.arrays import Vector, check_vector
from tslab.correlation.working import elided
from tslab.display.base import Plottable
from tslab.display.blocks import Block, Text, equation
from tslab.display.equality import EqualByValue
from tslab.display.explanation import Explanation
from tslab.display.numbers import bracketed, counted, joined, signed_sum, tex
from tslab.display.panel import Panel
from tslab.display.picture import Picture
from tslab.errors import InputError, check_count, check_flag
from tslab.series.door import observe
from tslab.spectral.frequency import FREQUENCY_TICKS
from tslab.trends.averages import apply_weights, centred_average_weights, convolve

_SPENCER = np.array([-3, -6, -5, 3, 21, 46, 67, 74, 67, 46, 21, 3, -5, -6, -3]) / 320
_POLYNOMIALS = ("a constant", "a straight line", "a quadratic", "a cubic")


class LinearFilter(EqualByValue, Plottable):
    """The filter Y(t) = Σ a(j) X(t − j). Call it on a series; the result is NaN where a value it needs is not there.

    `weights` are the a(j) in order of the lag j. They are centred on lag 0, so there must be an odd number, and the
    first multiplies the latest value. With `centered=False` they start at lag 0, and use no future values.
    `first * second` is the filter that applies one after the other.

    >>> ts.LinearFilter([0.25, 0.5, 0.25])([4, 8, 4, 0]).tolist()
    [nan, 6.0, 4.0, nan]
    >>> change = ts.LinearFilter([1, -1], centered=False)
    >>> (change * change).weights.tolist()
    [1.0, -2.0, 1.0]
    """

    weights: Vector
    centered: bool
    _first: int

    def __init__(self, weights: Any, centered: bool = True) -> None:
        weights, centered = check_vector("weights", weights), check_flag("centered", centered)
        if not weights.any():
            raise InputError("A filter needs a weight that is not zero, as in ts.LinearFilter([0.25, 0.5, 0.25]).")
        if centered and len(weights) % 2 == 0:
            raise InputError(
                f"{len(weights)} weights have no middle one, so they cannot be centred. Give an odd number, or use "
                f"centered=False. For a centred average of even length, "
                f"use LinearFilter.moving_average({len(weights)})."
            )
        self._set(weights=weights, centered=centered, _first=-(len(weights) // 2) if centered else 0)

    @classmethod
    def moving_average(cls, n: int, *, centered: bool = True) -> Self:
        """The mean of `n` neighbours. An even `n` is centred: it spans n + 1 values, with half a weight at each end.

        With `centered=False` it is the mean of the latest `n` values.
        """
        n = check_count("n", n, 1, 10**7)
        return cls(centred_average_weights(n) if check_flag("centered", centered) else np.full(n, 1 / n), centered)

    @classmethod
    def spencer(cls) -> Self:
        """Spencer's 15-point average, which lets any cubic through unchanged."""
        return cls(_SPENCER)

    @property
    def lags(self) -> np.ndarray:
        """The lag of each weight. A negative lag is a future value."""
        return self._first + np.arange(len(self.weights))

    def __call__(self, x: Any) -> pd.Series:
        data, size = observe(x), len(self.weights)
        data.require_length(size, f"apply a filter of {counted(size, 'weight')}", "Use a shorter filter.")
        return data.with_values(apply_weights(data.values, self.weights, self._first)).series()

    def __mul__(self, other: "LinearFilter") -> Self:
        if not isinstance(other, LinearFilter):
            return NotImplemented
        chain, weights = object.__new__(type(self)), convolve(self.weights, other.weights, "full")
        first = self._first + other._first
        chain._set(weights=weights, centered=2 * first + len(weights) == 1, _first=first)
        return chain

    def _key(self) -> tuple[Any, ...]:
        return *super()._key(), self._first

    def _response(self, omega: Vector, origin: float = 0.0) -> np.ndarray:
        """Σ a(j) exp(−iω(j − origin))."""
        return np.polyval(self.weights[::-1], np.exp(-1j * omega)) * np.exp(-1j * omega * (self._first - origin))

    def gain(self, omega: Any) -> Any:
        """The factor by which the height of a wave is multiplied, at one frequency or at each of a list.

        `omega` is in radians per observation: a sinusoid of period s has ω = 2π/s.
        """
        gain = np.abs(self._response(check_vector("omega", omega)))
        return gain if np.ndim(omega) else float(gain[0])

    def phase(self, omega: Any) -> Any:
        """The angle by which a wave is held back: a delay of k steps has the phase +kω.

        A symmetric centred filter has the phase 0, or π where it turns the sinusoid upside down.
        """
        frequencies, sizes = check_vector("omega", omega), np.abs(self.weights)
        # An angle is known only up to whole turns. Measuring from the heaviest weight keeps them in a long delay.
        delay = self.lags[sizes >= (1 - 1e-9) * sizes.max()].mean()
        rest = self._response(frequencies, delay).conj()
        real, imaginary = (np.where(np.abs(part) > 1e-11 * sizes.sum(), part, 0.0) for part in (rest.real, rest.imag))
        phase = delay * frequencies + np.arctan2(imaginary, real)
        return phase if np.ndim(omega) else float(phase[0])

    def to_frame(self) -> pd.DataFrame:
        """The weight at each lag."""
        return pd.DataFrame({"weight": self.weights}, pd.Index(self.lags, name="lag"), copy=True)

    @property
    def _is_symmetric(self) -> bool:
        return self.centered and np.allclose(self.weights, self.weights[::-1], 0, 1e-12 * np.abs(self.weights).max())

    def _equation(self) -> str:
        denominator = _common_denominator(self.weights)
        values = ["X_t" if lag == 0 else f"X_{{t{-lag:+d}}}" for lag in self.lags]
        total = signed_sum(zip(self.weights * denominator, values, strict=True), most=7)
        return f"Y_t = {total}" if denominator == 1 else rf"Y_t = \frac{{1}}{{{denominator}}}\left({total}\right)"

    def _polynomial_step(self) -> str:
        """A polynomial passes unchanged if the weights sum to 1, and their moments vanish up to its degree."""
        terms = self.weights * self.lags.astype(float) ** np.arange(5)[:, None]
        moments = np.where(np.abs(terms.sum(axis=1)) > 1e-10 * np.abs(terms).sum(axis=1), terms.sum(axis=1), 0)
        if not math.isclose(moments[0], 1):
            effect = f"multiplied by ${tex(moments[0])}$" if moments[0] else "removed"
            return rf"The weights sum to $\sum a_j = {tex(moments[0])}$, so a constant level is {effect}."
        degree = next((k - 1 for k in range(1, 5) if moments[k]), 4)
        powers = ["", r"j\,", *(rf"j^{k}\," for k in range(2, 5))]
        sums = r",\quad ".join(rf"\sum {powers[k]}a_j = {tex(moments[k])}" for k in range(min(degree + 2, 5)))
        passed = f"{_POLYNOMIALS[degree]} passes unchanged, but no higher degree does" if degree < 4 else ""
        return (
            "A polynomial passes if the weights sum to 1 and their moments vanish up to its degree."
            f"$${sums}$$So {passed or 'any polynomial up to degree 4 passes unchanged'}."
        )

    def explain(self) -> Explanation:
        """What the filter does to a polynomial, to white noise and to waves, and what it costs at the ends."""
        gains = joined(f"${tex(round(self.gain(2 * np.pi / period), 9), 3)}$" for period in (48, 12, 4, 2))
        squares = elided([f"{bracketed(weight)}^2" for weight in self.weights])
        shift = "The weights are symmetric, so no sinusoid is moved in time." if self._is_symmetric else ""
        steps = [
            f"Each output is a weighted sum of its neighbours.$${self._equation()}$$",
            self._polynomial_step(),
            rf"White noise comes out with its variance multiplied by $\sum a_j^2 = {squares} = "
            rf"{tex(math.fsum(self.weights**2))}$.",
            r"A sinusoid of frequency $\omega$ keeps its frequency, and its amplitude is multiplied by the gain "
            rf"$|\sum a_j e^{{-ij\omega}}|$. At the periods 48, 12, 4 and 2 the gains are {gains}. "
            + (
                shift or f"A sinusoid of period 48 is delayed by ${tex(self.phase(np.pi / 24) * 24 / np.pi, 3)}$ steps."
            ),
            f"The result lacks {counted(int(self.lags[-1]), 'value')} at the start of a series, and {-self._first:,} "
            "at the end, where the sum would need values that are not there.",
        ]
        return Explanation("The filter, worked through", steps)

    def _picture(self) -> Picture:
        omega, label = np.linspace(0, np.pi, 361), "frequency ω"
        gain = Panel("Gain", label, "gain", xticks=FREQUENCY_TICKS).hline(0).line(omega, self.gain(omega))
        panels = [Panel("Weights", "lag", "weight", whole_x=True).stems(self.lags, self.weights), gain]
        if not self._is_symmetric:
            phase = Panel("Phase", label, "radians", xticks=FREQUENCY_TICKS).hline(0)
            panels.append(phase.line(omega[1:-1], self.phase(omega[1:-1])))
        shown = "gain" if self._is_symmetric else "gain and phase"
        return Picture([panels], f"The weights of the filter, and its {shown} at each frequency.", row_height=2.3)

    def _view(self) -> list[Block]:
        title = f"Linear filter of {counted(len(self.weights), 'weight')}"
        return [Text(title, "title"), equation(self._equation()), self._picture()]


def _common_denominator(weights: Vector) -> int:
    """The least that makes every weight a whole number, or 1 if there is no small one."""
    denominator = 1
    for weight in np.unique(weights).tolist():
        denominator = math.lcm(denominator, Fraction(weight).limit_denominator(2000).denominator)
        if denominator > 2000:
            return 1
    return denominator if np.allclose(weights * denominator, np.round(weights * denominator), 1e-11, 0) else 1
