"""The forecast of several series: one `Forecast` for each, read together."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from operator import attrgetter, methodcaller
from typing import Any

import pandas as pd

from tslab.arrays import Matrix
from tslab.display.blocks import Block, Text
from tslab.display.explanation import Explanation, Step
from tslab.display.markup import verbatim
from tslab.display.numbers import joined
from tslab.display.picture import Picture
from tslab.errors import InputError, brief
from tslab.fitting.forecast import Forecast
from tslab.series.door import Observations
from tslab.series.scales import Scale
from tslab.series.tables import TableObservations

_MOST_PANELS = 6


def part_named[Part](parts: Mapping[Hashable, Part], name: Hashable) -> Part:
    if not isinstance(name, Hashable) or name not in parts:
        raise InputError(f"There is no series {brief(name)}. Choose from {joined(map(brief, parts), 'or')}.")
    return parts[name]


class TableForecast(Forecast):
    """A `Forecast` of several series. `.mean`, `.median` and `.se` are data frames, with a column for each series.

    `forecast[name]` is the forecast of one series. The columns of `.interval()` and `.to_frame()` have two levels,
    so `.interval()["lower"]` is shaped like `.mean`.

    >>> model = ts.StateSpace(0.5, [[1], [2]], state_cov=1, obs_cov=np.eye(2))
    >>> forecast = model.forecast(pd.DataFrame({"a": [1.0, 2.0], "b": [2.0, 5.0]}), 2)
    >>> forecast.mean.round(2)
          a     b
    2  1.04  2.08
    3  0.52  1.04
    >>> forecast["b"].interval().columns.tolist()
    ['lower', 'upper']
    """

    _parts: dict[Hashable, Forecast]
    _last: TableObservations

    def __init__(
        self,
        history: TableObservations,
        centre: Matrix,
        spread: Matrix,
        *,
        model: str,
        scales: Sequence[Scale] | None = None,
        paths: Matrix | None = None,
        working: Callable[[], Sequence[Step]] | None = None,
    ) -> None:
        """`centre` and `spread` are steps × series, and `paths` steps × series × futures, on the model's scales."""
        parts = {
            column.name: Forecast(
                [column],
                centre[:, j].copy(),
                spread[:, j].copy(),
                model=model,
                scale=scales[j] if scales else None,
                paths=None if paths is None else paths[:, j].copy(),
            )
            for j, column in enumerate(history.columns())
        }
        self._set(_parts=parts, _centre=centre, _paths=paths, _model=model, _working=working)
        self._set(_last=history.rows(-1, None))

    def __getitem__(self, name: Hashable) -> Forecast:
        return part_named(self._parts, name)

    def _side_by_side(self, read: Callable[[Forecast], pd.Series | pd.DataFrame]) -> pd.DataFrame:
        return pd.concat({name: read(part) for name, part in self._parts.items()}, axis=1)

    def _by_quantity(self, read: Callable[[Forecast], pd.DataFrame]) -> pd.DataFrame:
        frames = {name: read(part) for name, part in self._parts.items()}
        quantities = next(iter(frames.values())).columns
        tables = {q: pd.concat({name: frame[q] for name, frame in frames.items()}, axis=1) for q in quantities}
        return pd.concat(tables, axis=1)

    @property
    def mean(self) -> pd.DataFrame:
        """The expected values."""
        return self._side_by_side(attrgetter("mean"))

    @property
    def median(self) -> pd.DataFrame:
        """The values that are as likely to be too high as too low."""
        return self._side_by_side(attrgetter("median"))

    @property
    def se(self) -> pd.DataFrame:
        """The standard deviations of the forecasts' errors."""
        return self._side_by_side(attrgetter("se"))

    @property
    def paths(self) -> pd.DataFrame | None:
        """The simulated futures, if the intervals came from simulation. `.paths[name]` has a column for each."""
        return None if self._paths is None else self._side_by_side(attrgetter("paths"))

    def interval(self, level: float = 0.95) -> pd.DataFrame:
        """Prediction intervals, `lower` to `upper`. Each holds its own series with probability `level`."""
        return self._by_quantity(methodcaller("interval", level))

    def to_frame(self, level: float = 0.95) -> pd.DataFrame:
        """The mean, the median, the standard error and the prediction interval of each series, a row for each time."""
        return self._by_quantity(methodcaller("to_frame", level))

    def explain(self) -> Explanation:
        """The first forecasts and their prediction intervals, worked through."""
        steps = list(self._working()) if self._working else []
        for name, part in self._parts.items():
            blocks = [block for step in part.explain()._steps for block in step]
            steps.append([f"**{verbatim(name)}.**", *blocks])
        return Explanation(f"The forecast from {self._model}, worked through", steps)

    def _what_followed(self, actual: Any) -> list[Observations]:
        return self._last.next_observations(actual).rows(None, len(self)).columns()

    def _picture(self) -> Picture:
        shown = list(self._parts.items())[:_MOST_PANELS]
        rows = [[part._panel(f"Forecast of {name} from {self._model}")] for name, part in shown]
        names = joined(str(name) for name, _ in shown)
        return Picture(rows, f"Fan charts of the forecasts of {names} from {self._model}.", row_height=2.35)

    def _numbers(self) -> list[Block]:
        tables: list[Block] = []
        for name, part in self._parts.items():
            tables += [Text(verbatim(name), "title"), part._table()]
        return tables
