"""A series made ready for its Fourier transform: checked, detrended, prewhitened and tapered."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from tslab.arrays import Vector
from tslab.display.numbers import counted, percent, signed_sum, tex
from tslab.errors import InputError, brief, check_count, check_number, did_you_mean
from tslab.series.door import Observations
from tslab.series.values import sentence
from tslab.spectral.fourier import remove_trend, split_cosine_bell
from tslab.spectral.frequency import TimeUnit, time_unit
from tslab.spectral.whitening import NO_FILTER, check_order, whiten

_REMOVED = {"mean": "its mean", "linear": "its least-squares line"}


@dataclass(frozen=True, eq=False)
class Prepared:
    """`values` are ready to transform. The taper multiplies the variance of a smoothed estimate by `taper_cost`.

    `whitener` is the polynomial of the filter that they have been through, in ascending order.
    """

    values: Vector
    title: str
    unit: TimeUnit
    detrend: str | None
    taper: float
    taper_cost: float
    whitener: Vector

    def __len__(self) -> int:
        return len(self.values)

    @property
    def whitening(self) -> str:
        """Words to follow the name of an estimator."""
        order = len(self.whitener) - 1
        return f", prewhitened by an AR({order}) and recoloured" if order else ""

    def describe(self) -> str:
        """The first step of any working, as markup."""
        removed = f"Subtract from the series {_REMOVED[self.detrend]}." if self.detrend else "Take the series as it is."
        if len(self.whitener) > 1:
            terms = [(c, {0: "", 1: "B"}.get(j, f"B^{{{j}}}")) for j, c in enumerate(self.whitener)]
            removed += (
                rf" Prewhiten: fit $\phi(B) = {signed_sum(terms, most=6)}$ by least squares, and keep the residuals."
            )
        tapered = (
            f" Taper {percent(self.taper)} at each end with a cosine bell, and scale up to restore the power."
            if self.taper
            else ""
        )
        first = r",\ ".join(tex(round(value, 12)) for value in self.values[:3].tolist())
        return rf"{removed}{tapered} That gives $n = {len(self)}$ values $x_t$: ${first},\ \dots$"


def prepare(data: Observations, detrend: Any, taper: Any, prewhiten: Any = 0) -> Prepared:
    task = "estimate a spectrum"
    data.require_complete(task).require_length(4, task).require_variation()
    if detrend is not None and not (isinstance(detrend, str) and detrend in _REMOVED):
        guess = did_you_mean(detrend, _REMOVED)
        raise InputError(f'detrend cannot be {brief(detrend)}.{guess} Choose from "mean", "linear" and None.')
    if not 0 <= (taper := check_number("taper", taper)) <= 0.5:
        raise InputError(
            f"taper is the share of the series to taper at each end, from 0 to 0.5, not {taper:g}. "
            "A usual choice is taper=0.1."
        )
    x, whitener = remove_trend(data.values, detrend), NO_FILTER
    if detrend == "linear" and np.abs(x).max() <= 1e-14 * np.abs(data.values).max():
        raise InputError(
            f"{sentence(data.title)} is a straight line, so nothing is left once the trend is removed. "
            "Check that it is the right column."
        )
    if order := check_order(prewhiten, len(x)):
        x, whitener = whiten(x, order, data.title)
    h = split_cosine_bell(len(x), taper)
    return Prepared(h * x, data.title, time_unit(data), detrend, taper, float(np.mean((h * h) ** 2)), whitener)


def check_pad(pad: Any, n: int) -> int:
    """The length of the series with its zeros."""
    if isinstance(pad, float) and np.isfinite(pad) and pad > 0 and not pad.is_integer():
        raise InputError(
            f"pad is the number of zeros to append, not a share such as {pad:g}. "
            f"For that share of {counted(n, 'value')}, write pad={round(pad * n)}."
        )
    return n + check_count("pad", pad, 0, 10**8)
