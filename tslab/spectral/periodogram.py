"""The periodogram, and its smoothing over neighbouring frequencies."""

from functools import partial
from typing import Any

import numpy as np

from tslab.arrays import Vector
from tslab.correlation.residuals import is_fit, series_or_residuals
from tslab.correlation.working import elided
from tslab.display.explanation import Step
from tslab.display.numbers import bracketed, counted, tex
from tslab.spectral.fourier import fourier_frequencies, transform
from tslab.spectral.preparation import Prepared, check_pad, prepare
from tslab.spectral.spectrum import Spectrum
from tslab.spectral.whitening import recolour, recolouring_steps
from tslab.spectral.windows import (
    convolve,
    freedom,
    freedom_step,
    frequency_weights,
    independent_ordinates,
    neighbours,
    require_narrower,
    smooth_ordinates,
)


def _ordinate_steps(x: Prepared, size: int, omega: float) -> list[Step]:
    n, j = len(x), round(omega * size / (2 * np.pi))
    # Times run from 1 here and from 0 in the transform, which turns the sum without changing its length.
    total = transform(x.values, size)[j] * np.sqrt(2 * np.pi * n) * np.exp(-1j * omega)
    a, b = (part if abs(part) > 1e-11 * np.linalg.norm(x.values) else 0.0 for part in (total.real, -total.imag))
    padded = f" Zeros have made the length up to {size}." * (size > n)
    return [
        x.describe(),
        rf"The frequency is $\omega = 2\pi \times {j}/{size} = {tex(omega)}$.{padded} Multiply the series by a cosine "
        rf"and by a sine of that frequency, and add over $t = 1, \dots, {n}$."
        rf"$$\sum x_t \cos \omega t = {tex(a)}, \qquad \sum x_t \sin \omega t = {tex(b)}$$",
        r"Square the two sums, add them, and divide by $2\pi n$."
        rf"$$I(\omega) = \frac{{{bracketed(a)}^2 + {bracketed(b)}^2}}{{2\pi \times {n}}} = "
        rf"{tex((a**2 + b**2) / (2 * np.pi * n))}$$",
    ]


def _raw_steps(x: Prepared, size: int, raw: Vector, omega: float) -> list[Step]:
    value = raw[round(omega * size / (2 * np.pi))]
    return [*_ordinate_steps(x, size, omega), *recolouring_steps(value, x.whitener, omega)]


def _smoothing_steps(x: Prepared, size: int, raw: Vector, weights: Vector, omega: float) -> list[Step]:
    j, m = round(omega * size / (2 * np.pi)), len(weights) // 2
    around, count = neighbours(raw, size, j - m, j + m), independent_ordinates(weights, len(x), size)
    terms = elided([rf"{tex(w, 3)} \times {tex(value)}" for w, value in zip(weights, around, strict=True)])
    mirrored = r" Beyond $0$ and $\pi$ the ordinates are mirror images." * (j <= m or j + m > size // 2)
    worth = rf"1/\sum w_k^2 = {tex(count)}" if size == len(x) else tex(count)
    return [
        *_ordinate_steps(x, size, omega),
        f"Average the {counted(len(weights), 'ordinate')} centred there, with weights that sum to 1.{mirrored}"
        rf"$$\hat f(\omega) = {terms} = {tex(weights @ around)}$$",
        f"The average is worth ${worth}$ independent ordinates. {freedom_step(count, len(x), x.taper_cost)}",
        *recolouring_steps(float(weights @ around), x.whitener, omega),
    ]


class Periodogram(Spectrum):
    """A `Spectrum` at the Fourier frequencies, which can be smoothed. `periodogram` returns one.

    >>> raw = ts.periodogram(ts.datasets.load("deaths"))
    >>> raw.df, round(raw.smooth(spans=(3, 3)).df, 2)
    (2.0, 7.31)
    """

    _series: Prepared
    _size: int
    # The unsmoothed ordinates from frequency 0, before any recolouring, and the weights that have been applied to them.
    _raw: Vector
    _weights: Vector

    def __init__(self, x: Prepared, size: int, subject: str) -> None:
        raw, omega = np.abs(transform(x.values, size)) ** 2, fourier_frequencies(size)[1:]
        super().__init__(omega, recolour(raw[1:], x.whitener, omega), *freedom(1, len(x), x.taper_cost), _unit=x.unit)
        self._set(_series=x, _size=size, _raw=raw, _weights=np.ones(1), _working=partial(_raw_steps, x, size, raw))
        self._set(_title=f"Periodogram of {subject}{x.whitening}", _method="Unsmoothed")

    def smooth(
        self, spans: Any = None, kernel: Any = "modified_daniell", *, flat: float | None = None
    ) -> "Periodogram":
        """Average each ordinate with its neighbours, once for each of the odd numbers in `spans`.

        The `kernel` `"daniell"` weighs them equally, and `"modified_daniell"` halves the two at the ends.
        `"trapezium"` is level over the share `flat` (by default a half) of its width, and then slopes to zero.
        Or leave out `spans` and give any odd number of weights, which are scaled to sum to 1.
        """
        x, size = self._series, self._size
        weights, name = frequency_weights(spans, kernel, flat, size)
        require_narrower(len(weights) + len(self._weights) - 1, size)
        weights = convolve(self._weights, weights)
        df, bandwidth = freedom(independent_ordinates(weights, len(x), size), len(x), x.taper_cost)
        return self._changed(
            density=recolour(smooth_ordinates(self._raw, weights, size)[1:], x.whitener, self.omega),
            df=df,
            bandwidth=bandwidth,
            _weights=weights,
            _working=partial(_smoothing_steps, x, size, self._raw, weights),
            _title="Smoothed periodogram" + self._title.partition("eriodogram")[2],
            _method=f"Smoothed with {name}" if self._method == "Unsmoothed" else f"{self._method}, then {name}",
        )


def periodogram(
    x: Any, detrend: str | None = "mean", taper: float = 0.0, pad: int = 0, *, prewhiten: int = 0
) -> Periodogram:
    """I(ω) = |Σ x_t e^(−itω)|² / 2πn at ω = 2πj/n for j = 1, ..., ⌊n/2⌋, of a series or of a fit's residuals.

    `detrend` first removes the `"mean"`, a `"linear"` trend, or with None nothing. `taper` is the share of the series
    at each end that a cosine bell brings down to zero, against leakage. `pad` is the number of zeros to append, which
    puts the frequencies closer together. It is never needed for speed.

    `prewhiten=p` lessens leakage and the bias of smoothing, where the spectrum is steep (Chapter 16). An AR(p) with an
    intercept is fitted to the detrended series by least squares. Its n − p residuals are tapered, transformed and
    smoothed in the series' place, and the estimate is then recoloured: divided by |φ(e^(−iω))|². The frequencies and
    degrees of freedom are those of the residuals, and the confidence intervals treat the filter as known.

    >>> ts.periodogram(ts.datasets.load("sunspots")).peaks(1).labels
    ('11.1 years',)
    >>> len(ts.periodogram(ts.datasets.load("lh"), prewhiten=2).smooth(5).omega)
    23
    """
    prepared = prepare(series_or_residuals(x), detrend, taper, prewhiten)
    return Periodogram(prepared, check_pad(pad, len(prepared)), "the residuals" if is_fit(x) else prepared.title)
