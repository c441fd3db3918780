"""The one correlogram: of a sample or a process, of autocorrelations, partial ones or cross-correlations."""

import textwrap
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from tslab.arrays import Vector, check_vector
from tslab.display.base import Plottable
from tslab.display.blocks import Block, Folded, Table, Text
from tslab.display.explanation import Explanation
from tslab.display.markup import verbatim
from tslab.display.numbers import joined, number, percent
from tslab.display.panel import GREY, Panel
from tslab.display.picture import Picture
from tslab.errors import InputError, brief

_QUANTITIES = {
    "acvf": "autocovariance",
    "acf": "autocorrelation",
    "pacf": "partial autocorrelation",
    "ccf": "cross-correlation",
    "response": "impulse response",
}
_WITH_UNITS = ("acvf", "response")


@dataclass(frozen=True)
class _Listing(Folded):
    """A table that a page folds away, and that a terminal shows in a few lines."""

    pairs: tuple[str, ...] = ()

    def text(self) -> str:
        lines = textwrap.wrap("  ".join(self.pairs), 96, initial_indent="  ", subsequent_indent="  ")
        return "\n".join(lines).replace(":", ": ")


class Correlogram(Plottable):
    """Values by lag. `c[k]` is the value at lag k, and `.lags`, `.values` and `.bounds` are arrays of one length.

    `.bounds` holds the significance bounds, between which lies the fraction `.level`. `.nobs` is the sample's size.
    A process's correlogram has no sampling error: its bounds are zero, and its `.nobs` is None.
    `.kind` is "acvf", "acf", "pacf", "ccf" or "response".

    >>> c = ts.acf(ts.datasets.load("lh"), 3)
    >>> round(c[1], 3), c.significant_lags
    (0.576, [1])
    """

    kind: str
    lags: np.ndarray
    values: Vector
    bounds: Vector
    level: float
    nobs: int | None
    _title: str
    _period: int | None
    _working: Callable[[int], Explanation]

    def __init__(
        self,
        kind: str,
        first_lag: int,
        values: Vector,
        *,
        title: str,
        working: Callable[[int], Explanation],
        bounds: Vector | None = None,
        level: float = 0.95,
        nobs: int | None = None,
        period: int | None = None,
    ) -> None:
        self._set(kind=kind, lags=first_lag + np.arange(len(values)), values=values, level=level, nobs=nobs)
        self._set(bounds=np.zeros(len(values)) if bounds is None else bounds)
        self._set(_title=title, _period=period, _working=working)

    def _row(self, lag: Any) -> int:
        first, last = self.lags[0], self.lags[-1]
        if isinstance(lag, bool) or not isinstance(lag, int | np.integer):
            raise InputError(f"A lag is a whole number, not {brief(lag)}. For several at once, use .values.")
        even = abs(lag) if self.kind in ("acvf", "acf") else lag
        if not first <= even <= last:
            more = " Ask for more with lags=." if abs(lag) > last else ""
            raise InputError(f"There is no lag {lag}: this correlogram runs from lag {first} to lag {last}.{more}")
        return int(even - first)

    def __getitem__(self, lag: int) -> float:
        return float(self.values[self._row(lag)])

    def __len__(self) -> int:
        return len(self.values)

    def __iter__(self) -> Iterator[float]:
        return iter(self.values.tolist())

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Vector:
        return np.array(self.values, dtype=dtype, copy=copy)

    @property
    def significant_lags(self) -> list[int]:
        """The lags whose values lie outside the significance bounds."""
        return self.lags[(self.bounds > 0) & (np.abs(self.values) > self.bounds)].tolist()

    def to_frame(self) -> pd.DataFrame:
        """The values by lag, with the bounds if there are any."""
        columns = {self.kind: self.values} | ({} if self.nobs is None else {"bound": self.bounds})
        return pd.DataFrame(columns, pd.Index(self.lags, name="lag"), copy=True)

    def explain(self, lag: int | None = None) -> Explanation:
        """The working behind the value at one lag. Left out, it is an early one."""
        early = min(1 if self.kind != "pacf" and self.nobs else 3, int(self.lags[-1]))
        return self._working(early if lag is None else int(self.lags[self._row(lag)]))

    def _panel(self, title: str | None = None, *, with_zero: bool | None = None) -> Panel:
        """A sample's lag 0 is left out unless asked for, since it is always 1 and would squash the rest."""
        hide_zero = self.kind == "acf" and len(self) > 1 and not (self.nobs is None if with_zero is None else with_zero)
        lags, values, bounds = (array[int(hide_zero) :] for array in (self.lags, self.values, self.bounds))
        panel = Panel(self._title if title is None else title, "lag", _QUANTITIES[self.kind], whole_x=True)
        panel.xlim = (lags[0] - 0.5 - 0.01 * len(lags), lags[-1] + 0.5 + 0.01 * len(lags))
        if self._period and 2 <= lags[-1] // self._period <= 8:
            panel.xticks = {float(lag): str(lag) for lag in lags if lag % self._period == 0}
        if (banded := bounds > 0).any():
            edges, half = np.add.outer(lags[banded], [-0.5, 0.5]).ravel(), np.repeat(bounds[banded], 2)
            panel.band(edges, -half, half, GREY, alpha=0.22)
        return panel.stems(lags, values)

    def _reading(self) -> str:
        outside, tried = [str(lag) for lag in self.significant_lags], int((self.bounds > 0).sum())
        band = f"the {percent(self.level)} significance bounds"
        if not outside:
            return f"Every value lies inside {band}."
        listed = joined(outside if len(outside) <= 10 else [*outside[:8], f"{len(outside) - 8} more"])
        chance = f"Of {tried} lags, chance alone would put about {number(tried * (1 - self.level), 2)} outside."
        return f"Outside {band}: lag{'s' * (len(outside) > 1)} {listed}. {chance if tried >= 10 else ''}".strip()

    def _picture(self) -> Picture:
        return Picture([[self._panel()]], f"{self._title}, up to lag {self.lags[-1]}.", row_height=2.6)

    def _view(self) -> list[Block]:
        # Rounding first keeps a zero that the arithmetic left at 1e-17 from showing.
        size = np.abs(self.values).max() if self.kind in _WITH_UNITS else 1.0
        frame = self.to_frame().map(lambda value: round(value / (size or 1), 12) * size)
        shown = number if self.kind in _WITH_UNITS else lambda value: f"{round(value, 3) + 0.0:.3f}"
        pairs = [f"{lag}:{shown(value)}" for lag, value in frame[self.kind].iloc[:60].items()]
        listing = _Listing("The values", [Table.of(frame)], (*pairs, *["…"] * (len(self) > 60)))
        reading = [Text(verbatim(self._reading()), "aside")] if self.bounds.any() else []
        return [self._picture(), *reading, listing]


def check_autocorrelations(rho: Any, least: int = 0) -> Vector:
    """Autocorrelations from lag 1, given as a list or as an ACF."""
    if isinstance(rho, Correlogram):
        if rho.kind not in ("acf", "acvf"):
            raise InputError(f"Autocorrelations are needed, and this is a {rho.kind.upper()}. Give the ACF.")
        rho = rho.values[1:] / rho.values[0]
    values = check_vector("rho", rho)
    if len(values) and values[0] == 1:
        raise InputError("rho starts at lag 1, but its first value is 1, as at lag 0. Leave that one out.")
    if (beyond := np.abs(values) > 1).any():
        lag = int(beyond.argmax()) + 1
        raise InputError(
            f"rho is {number(values[lag - 1])} at lag {lag}, but a correlation lies between -1 and 1. "
            "If these are autocovariances, divide them by the variance."
        )
    if len(values) < least:
        raise InputError(f"rho needs the autocorrelations at lags 1 to {least}, but it has only {len(values)}.")
    return values
