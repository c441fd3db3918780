"""A fitted structural model."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from functools import cached_property

import pandas as pd

from tslab.arrays import Matrix
from tslab.display.blocks import Block, equation
from tslab.display.picture import Picture
from tslab.fitting.fit import Fit
from tslab.fitting.optimiser import MAX_ITERATIONS
from tslab.statespace.leading import LeadingStates
from tslab.statespace.result import StateSpaceFit
from tslab.statespace.search import Summit
from tslab.statespace.states import SmoothedStates
from tslab.statespace.structural_search import search_variances
from tslab.statespace.structure import SHORT_PERIOD, Structure

_SYMBOLS = {"noise": r"\varepsilon", "level": r"\eta", "slope": r"\zeta", "seasonal": r"\omega"}
_AT_ZERO = {
    "noise": "the components are observed without noise",
    "level": "the level gets no shocks of its own",
    "slope": "the slope is constant",
    "seasonal": "the seasonal pattern is fixed",
}


class StructuralFit(StateSpaceFit):
    """What `fit_structural` returns. `.plot()` draws each component with its 95% confidence interval.

    `.components` holds the smoothed estimates, and `.smoothed.se` and `.smoothed.interval()` how sure they are.
    With a period above 24, `.smoothed` leaves out the states that only remember earlier seasons.

    >>> fit = ts.fit_structural(ts.datasets.load("nile"))
    >>> fit.components.round().head(2).to_numpy().tolist()
    [[1112.0, 8.0], [1111.0, 49.0]]
    """

    _structure: Structure

    @cached_property
    def smoothed(self) -> SmoothedStates:
        """The state at each time, given all the observations."""
        if self._structure.period > SHORT_PERIOD:
            return LeadingStates(self.model, self._observations, len(self._structure.components))
        return SmoothedStates(self.model, self._observations)

    @property
    def components(self) -> pd.DataFrame:
        """The `level`, any `slope` and `seasonal`, and the `noise` that they leave, on the model's scale."""
        noise = self._observations.values[:, 0] - self.smoothed.signal.to_numpy()
        return self.smoothed.mean[self._structure.components].assign(noise=noise)

    @property
    def _name(self) -> str:
        slope, period = self._structure.slope, self._structure.period
        return f"the local {'linear trend' if slope else 'level'} model" + f" with {period} seasons" * (period > 1)

    def _zero_doubt(self, name: str) -> str:
        meaning = _AT_ZERO[name.removeprefix("sigma2_")]
        return f'"{name}" is estimated at zero, so {meaning}. It has no standard error there.'

    def _equations(self) -> Sequence[Block]:
        slope, period = self._structure.slope, self._structure.period
        season = {2: r" + s_{t-1}", 3: r" + s_{t-1} + s_{t-2}"}.get(period, rf" + \cdots + s_{{t-{period - 1}}}")
        states = [
            r"\mu_t = \mu_{t-1}" + r" + \beta_{t-1}" * slope + r" + \eta_t",
            *[r"\beta_t = \beta_{t-1} + \zeta_t"] * slope,
        ]
        seen = rf"{self._scale.tex('y_t')} = \mu_t{' + s_t' * (period > 1)} + \varepsilon_t"
        return [equation(seen, r", \qquad ".join(states), *[rf"s_t{season} = \omega_t"] * (period > 1))]

    def _symbol(self, name: Hashable) -> tuple[str, int]:
        return rf"\sigma^2_{{{_SYMBOLS[str(name).removeprefix('sigma2_')]}}}", 1

    def _remedy(self, seasonal: bool) -> str:
        if seasonal and self._structure.period == 1:
            return "seasonal=True"
        return (
            "an autoregressive state, with fit_state_space"
            if self._structure.slope
            else "slope=True, or an ARIMA model"
        )

    def _search_again(self, y: Matrix) -> Summit:
        return search_variances(replace(self._likelihood, y=y), {}, MAX_ITERATIONS)[1]

    def _why_not_nested(self, larger: Fit) -> str | None:
        if isinstance(larger, StructuralFit) and larger._structure != self._structure:
            return "their components differ"
        return super()._why_not_nested(larger)

    def _picture(self) -> Picture:
        smoothed, data, parts = self.smoothed, self._observations.column(0), self._structure.components
        mean, se = smoothed.mean, smoothed.se
        panels = [
            smoothed._band_panel("", part, mean[part].to_numpy(), se[part].to_numpy(), None if j else 0)
            for j, part in enumerate(parts)
        ]
        panels[0].title, panels[0].ylabel = "Smoothed level", data.axis_label
        for panel, part in zip(panels[1:], parts[1:], strict=True):
            panel.title, panel.ylabel = (
                f"Smoothed {'season' if part == 'seasonal' else part}",
                "per step" if part == "slope" else "effect",
            )
        for panel in panels[:-1]:
            panel.xlabel = ""
        alt = f"The smoothed components of {data.title} under {self._name}, with their 95% confidence intervals."
        return Picture([[panel] for panel in panels], alt, row_height=2.1 if len(panels) > 1 else None)
