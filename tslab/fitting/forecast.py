"""The one forecast, and its fan chart."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from tslab.arrays import Matrix, Vector
from tslab.correlation.intervals import quantile
from tslab.display.base import Plottable
from tslab.display.blocks import Block, Folded, Table, Text
from tslab.display.explanation import Explanation, Step
from tslab.display.numbers import bracketed, counted, number, tex
from tslab.display.panel import BLUE, INK, RED, Panel
from tslab.display.picture import Picture
from tslab.fitting.fans import fan_colour, told_apart
from tslab.series.door import Observations, join
from tslab.series.scales import Scale

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def simulated_limits(paths: Matrix) -> str:
    futures = counted(paths.shape[1], "future")
    return f"The 95% prediction interval cuts off 2.5% at each end of {futures}, simulated from resampled residuals."


class Forecast(Plottable):
    """What a model expects of the times that follow its data, and how sure it is.

    `.mean`, `.median` and `.se` are series on the data's own scale. They take the model and its parameters as
    known, unless the fit says otherwise. After a transform the mean and the median differ.

    >>> forecast = ts.ARMA(ar=[0.5]).forecast([1.0, 4.0], 3)
    >>> forecast.mean.tolist()
    [2.0, 1.0, 0.5]
    >>> forecast.interval(0.95).round(2)
       lower  upper
    2   0.04   3.96
    3  -1.19   3.19
    4  -1.75   2.75
    """

    _history: tuple[Observations, ...]
    _index: pd.Index
    _centre: Vector
    _spread: Vector
    _scale: Scale
    _df: float | None
    _paths: Matrix | None
    _model: str
    _working: Callable[[], Sequence[Step]] | None

    def __init__(
        self,
        history: Sequence[Observations],
        centre: Vector,
        spread: Vector,
        *,
        model: str,
        scale: Scale | None = None,
        df: float | None = None,
        paths: Matrix | None = None,
        working: Callable[[], Sequence[Step]] | None = None,
    ) -> None:
        """`centre`, `spread` and `paths` (a column each) are on the model's scale. `working` must pickle."""
        self._set(_history=tuple(history), _index=history[-1].future(len(centre)), _centre=centre, _spread=spread)
        self._set(_scale=scale or Scale(), _df=df, _paths=paths, _model=model, _working=working)

    def __len__(self) -> int:
        return len(self._centre)

    def _series(self, values: Vector, name: str) -> pd.Series:
        return pd.Series(values, self._index.copy(), name=name, copy=True)

    def _moments(self) -> tuple[Vector, Vector]:
        if self._paths is None or self._scale.lam is None:
            return self._scale.moments(self._centre, self._spread)
        paths = self._scale.invert(self._paths)
        with np.errstate(invalid="ignore"):
            return paths.mean(axis=1), np.nan_to_num(paths.std(axis=1), nan=np.inf, posinf=np.inf)

    def _limits(self, level: float) -> tuple[Vector, Vector]:
        half = quantile(level, self._df) * self._spread
        lower, upper = self._centre - half, self._centre + half
        if self._paths is not None:
            lower, upper = np.quantile(self._paths, [(1 - level) / 2, (1 + level) / 2], axis=1)
        return self._scale.invert(lower), self._scale.invert(upper)

    @property
    def mean(self) -> pd.Series:
        """The expected value, which has the least mean squared error."""
        return self._series(self._moments()[0], "mean")

    @property
    def median(self) -> pd.Series:
        """The value that is as likely to be too high as too low."""
        middle = self._centre if self._paths is None else np.median(self._paths, axis=1)
        return self._series(self._scale.invert(middle), "median")

    @property
    def se(self) -> pd.Series:
        """The standard deviation of the forecast's error."""
        return self._series(self._moments()[1], "se")

    @property
    def paths(self) -> pd.DataFrame | None:
        """The simulated futures, a column each, if the prediction intervals came from simulation."""
        return None if self._paths is None else pd.DataFrame(self._scale.invert(self._paths), self._index, copy=True)

    def interval(self, level: float = 0.95) -> pd.DataFrame:
        """The prediction interval, `lower` to `upper`, in which each value will fall with probability `level`."""
        lower, upper = self._limits(level)
        return pd.DataFrame({"lower": lower, "upper": upper}, self._index.copy())

    def to_frame(self, level: float = 0.95) -> pd.DataFrame:
        """The mean, the median, the standard error and the prediction interval, a row for each time."""
        return pd.concat([self.mean, self.median, self.se, self.interval(level)], axis=1)

    def explain(self) -> Explanation:
        """The first forecasts and their prediction intervals, worked through."""
        steps = list(self._working()) if self._working else []
        z, centre, spread = quantile(0.95, self._df), self._centre[0], self._spread[0]
        if self._paths is None:
            ends = rf"\left({tex(centre - z * spread, 5)},\ {tex(centre + z * spread, 5)}\right)"
            steps.append(
                "With normal errors, the 95% prediction interval one step ahead is"
                rf"$${tex(centre, 5)} \pm {tex(z, 3)} \times {bracketed(spread)} = {ends}$$"
            )
        else:
            steps.append(simulated_limits(self._paths))
        if self._scale.lam is not None:
            lower, upper = (tex(limit[0]) for limit in self._limits(0.95))
            steps.append(
                f"So far all is on the scale of the {self._scale.name}. Undoing it keeps the order of values, so it "
                rf"carries over the median, ${tex(self.median.iloc[0])}$, and the interval, $({lower},\ {upper})$. "
                f"The mean is different, being the average of the undone values: ${tex(self.mean.iloc[0])}$."
            )
        return Explanation(f"The forecast from {self._model}, worked through", steps)

    def _panel(self, title: str | None = None, recent: int | None = None) -> Panel:
        """The fan, after the last `recent` observations."""
        past = join(self._history)
        past = past.rows(-(recent or max(5 * len(self), 4 * min(past.period or 0, 60), 60)), None)
        panel = Panel(f"Forecast from {self._model}" if title is None else title, past.time_label, past.axis_label)
        panel.whole_x = past.index.dtype.kind == "i"
        panel.line(past.index, past.values, INK, width=1.1, label="observed")
        times, last = past.index[-1:].append(self._index), past.values[-1:]
        centre = self._moments()[0] if self._scale.lam is None else self.median.to_numpy()
        ceiling = 3 * np.nanmax(np.abs(np.r_[past.values, centre[np.isfinite(centre)]]))
        for level, alpha in ((0.95, 0.16), (0.8, 0.28)):
            lower, upper = (np.r_[last, np.where(limit == np.inf, ceiling, limit)] for limit in self._limits(level))
            panel.band(times, lower, upper, BLUE, alpha=alpha, label=f"{level:.0%} prediction interval")
        panel.line(times, np.r_[last, centre], BLUE, width=1.6, label="mean" if self._scale.lam is None else "median")
        return panel.points(self._index, centre, BLUE, size=3.5) if len(self) <= 6 else panel

    def plot(
        self,
        ax: "Axes | Sequence[Axes] | None" = None,
        *,
        actual: Any = None,
        label: str | None = None,
        color: Any = None,
        title: str | None = None,
        xlabel: str | None = None,
        ylabel: str | None = None,
    ) -> "Figure":
        """Draw the fan chart, and return the figure. `actual` holds the values that did follow, to mark on it.

        `label` names the forecast in the legend, and `color` is any that Matplotlib knows. Forecasts on one `ax`
        share their history and their legend. Each then has its 95% prediction interval only, and by default its model's
        name and a colour of its own. `title`, `xlabel` and `ylabel` are plain text, and replace the chart's own.
        """
        picture = self._picture()
        picture = told_apart(picture, self._model, label, fan_colour(picture, ax, color))
        if actual is not None:
            for panel, later in zip(picture.panels, self._what_followed(actual), strict=False):
                for form in filter(None, (panel, panel.in_company)):
                    form.points(later.index, later.values, RED, size=3.5, label="actual")
            picture = replace(picture, alt=f"{picture.alt} Dots mark the actual values.")
        return picture.plot(ax, title, xlabel, ylabel)

    def _what_followed(self, actual: Any) -> list[Observations]:
        """For each panel of the picture."""
        return [self._history[-1].next_observations(actual).rows(None, len(self))]

    def _picture(self) -> Picture:
        last = self._history[-1].spacing.label(self._index[-1])
        lower, upper = (number(limit[-1]) for limit in self._limits(0.95))
        interval = f"At {last} the 95% prediction interval is {lower} to {upper}."
        alt = f"A fan chart of the forecast from {self._model}. {interval}"
        return Picture([[self._panel()]], alt)

    def _table(self) -> Table:
        frame = self.to_frame().rename(columns={"lower": "lower 95%", "upper": "upper 95%"})
        return Table.of(frame if self._scale.lam is not None else frame.drop(columns="median"))

    def _notes(self) -> list[str]:
        if self._paths is None:
            return []
        return ["The prediction intervals come from simulation, with resampled residuals."]

    def _numbers(self) -> list[Block]:
        return [self._table()]

    def _view(self) -> list[Block]:
        notes = [Text(note, "aside") for note in self._notes()]
        return [self._picture(), *notes, Folded("The numbers", self._numbers())]
