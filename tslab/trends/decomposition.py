"""A series as a trend, a seasonal component and a remainder."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from tslab.arrays import Vector
from tslab.display.base import Plottable
from tslab.display.blocks import Block
from tslab.display.explanation import Explanation, Step
from tslab.display.markup import verbatim
from tslab.display.numbers import bracketed, tex
from tslab.display.panel import RED
from tslab.display.picture import Picture
from tslab.series.door import Observations
from tslab.series.panels import time_panel


class Decomposition(Plottable):
    """The parts of a series, which add up to it, or multiply to it if `.multiplicative`.

    `decompose` and `stl` return one. It shows four panels, and each has a vertical scale of its own.
    `.period` is the number of observations in a cycle.

    >>> parts = ts.decompose(ts.datasets.load("co2"))
    >>> parts.to_frame().loc["1980-05"].round(2).to_dict()
    {'observed': 341.29, 'trend': 338.32, 'seasonal': 3.0, 'remainder': -0.03, 'adjusted': 338.29}
    """

    period: int
    multiplicative: bool
    _data: Observations
    _trend: Vector
    _seasonal: Vector
    _weights: Vector
    _name: str
    _steps: tuple[Step, ...]

    def __init__(
        self,
        data: Observations,
        trend: Vector,
        seasonal: Vector,
        *,
        multiplicative: bool,
        name: str,
        steps: Sequence[Step],
        weights: Vector | None = None,
    ) -> None:
        weights = np.where(np.isnan(data.values), np.nan, 1.0) if weights is None else weights
        self._set(_data=data, _trend=trend, _seasonal=seasonal, _weights=weights, _name=name, _steps=tuple(steps))
        self._set(period=data.period, multiplicative=multiplicative)

    def _without(self, values: Vector, part: Vector) -> Vector:
        return values / part if self.multiplicative else values - part

    @property
    def trend(self) -> pd.Series:
        """The slowly moving level."""
        return self._data.series(self._trend, "trend")

    @property
    def seasonal(self) -> pd.Series:
        """The effect of each time's season: an amount, or a factor if the decomposition is multiplicative."""
        return self._data.series(self._seasonal, "seasonal")

    @property
    def adjusted(self) -> pd.Series:
        """The seasonally adjusted series: the data without the seasonal component."""
        return self._data.series(self._without(self._data.values, self._seasonal), "adjusted")

    @property
    def remainder(self) -> pd.Series:
        """What the trend and the seasonal component leave."""
        return self._data.series(self._without(self.adjusted.to_numpy(), self._trend), "remainder")

    @property
    def weights(self) -> pd.Series:
        """How far each value was trusted, from 0 to 1. Only a robust STL gives any less than 1."""
        return self._data.series(self._weights, "weight")

    def to_frame(self) -> pd.DataFrame:
        """The data, its three parts and the adjusted series, a row for each time."""
        observed = self._data.series(self._data.values, "observed")
        return pd.concat([observed, self.trend, self.seasonal, self.remainder, self.adjusted], axis=1)

    def explain(self) -> Explanation:
        """How the parts were found, with one time worked through."""
        remainder = self.remainder.to_numpy()
        row = int(np.isfinite(remainder).argmax())
        x, trend, season = (tex(part[row], 6) for part in (self._data.values, self._trend, self._seasonal))
        less = rf"{x} - {bracketed(self._trend[row], lambda value: tex(value, 6))} - {bracketed(self._seasonal[row])}"
        sum_ = rf"\frac{{{x}}}{{{trend} \times {season}}}" if self.multiplicative else less
        last = (
            f"The remainder is what is left. At {verbatim(self._data.label(row))} it is"
            f"$${sum_} = {tex(remainder[row], 4 if self.multiplicative else 3)}$$"
        )
        return Explanation(f"{self._name} of {verbatim(self._data.title)}, worked through", [*self._steps, last])

    def _picture(self) -> Picture:
        data, remainder = self._data, self.remainder.to_numpy()
        parts = {"data": data.values, "trend": self._trend, "season": self._seasonal, "remainder": remainder}
        panels = [time_panel(data.with_values(values)) for values in parts.values()]
        for panel, name in zip(panels, parts, strict=True):
            panel.xlabel, panel.ylabel, panel.xlim = "", name, panels[0].limits()[0]
        for panel in panels[2:]:
            panel.hline(float(self.multiplicative))
        if (ignored := self._weights == 0).any():
            panels[3].points(data.index[ignored], remainder[ignored], RED, size=3.0, label="given no weight")
        panels[0].title = f"{self._name} of {data.title}" + f" ({data.units})" * bool(data.units)
        panels[3].xlabel = data.time_label
        alt = f"{self._name} of {data.title}, in four panels: data, trend, seasonal component and remainder."
        return Picture([[panel] for panel in panels], alt, row_height=1.4)

    def _view(self) -> list[Block]:
        return [self._picture()]
