"""The door for several series that share their times."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import pandas as pd

from tslab.arrays import Matrix
from tslab.display.numbers import counted, joined
from tslab.errors import InputError, brief, check_count
from tslab.series.door import Observations
from tslab.series.foreign import from_other_library
from tslab.series.inference import infer_spacing
from tslab.series.timeline import as_times, in_order, on_grid
from tslab.series.units import units_of
from tslab.series.values import as_floats, as_pandas, as_series, sentence, title_of


@dataclass(frozen=True, eq=False)
class TableObservations(Observations):
    """Checked series on one even time grid. `values` has a row for each time and a column for each series.

    Any cell may be NaN, but the first and the last row each hold a value. `trimmed` counts the times that were dropped
    before the first. To refuse a column for what is in it, use the `require_` methods of `column(j)`.
    """

    names: tuple[Hashable, ...] = ()
    column_units: tuple[str, ...] = ()
    trimmed: int = 0

    @property
    def title(self) -> str:
        if len(self.names) == 1:
            return title_of(self.names[0])
        return joined(map(title_of, self.names)) if len(self.names) <= 4 else f"{len(self.names)} series"

    def column(self, j: int) -> Observations:
        """One series on the table's whole index, so it may begin or end with NaN."""
        values = self.values[:, j].copy()
        return Observations(values, self.index, self.spacing, self.period, self.names[j], self.column_units[j])

    def columns(self) -> list[Observations]:
        return [self.column(j) for j in range(len(self.names))]

    def frame(self, values: Matrix | None = None) -> pd.DataFrame:
        """A copy for the reader, on the whole index. Fewer rows than times have NaN put before them."""
        given = self.values if values is None else values
        padded = np.vstack([np.full((len(self) - len(given), len(self.names)), np.nan), given])
        return pd.DataFrame(padded, self.index.copy(), list(self.names))

    def next_observations(self, new: Any, *, keep_missing: bool = False) -> Self:
        """The rows that follow. Named columns are matched by name, and a flat list or a mapping is one row.

        Wholly missing rows at the end are dropped, unless `keep_missing`.
        """
        width = len(self.names)
        if isinstance(new, Mapping) and all(map(np.isscalar, new.values())):
            new = pd.DataFrame([new])
        elif width > 1 and isinstance(new, pd.Series):
            new = new.to_frame().T
        elif np.isscalar(new) or (width > 1 and isinstance(new, list | tuple | np.ndarray) and _is_flat(new)):
            new = [new]
        # Data with no dates has no use for a column of them.
        table = _as_table(from_other_library(new) if self.index.dtype.kind in "if" else as_pandas(new))
        if width > 1 and not isinstance(table.columns, pd.RangeIndex):
            if absent := [name for name in self.names if name not in table.columns]:
                raise InputError(
                    f"The new observations have no column {brief(absent[0])}. Add it, with NaN if need be."
                )
            table = table[list(self.names)]
        if table.shape[1] != width:
            raise InputError(
                f"The new observations have {counted(table.shape[1], 'column')}, but the data has {width}. "
                "Give a value for each series, with NaN for any that is missing."
            )
        table = in_order(pd.DataFrame(_as_matrix(table), as_times(table.index)))
        values = table.to_numpy()
        # The door for one series puts the row numbers on the grid, and the rows follow them.
        numbers = np.where(np.isnan(values).all(axis=1) & (not keep_missing), np.nan, np.arange(len(values)))
        placed = self.rows(-1, None).column(0).next_observations(pd.Series(numbers, table.index))
        rows = np.vstack([values, np.full(width, np.nan)])[np.nan_to_num(placed.values, nan=-1).astype(int)]
        return replace(self, values=rows, index=placed.index)


def _is_flat(items: Any) -> bool:
    return np.array(items, dtype=object).ndim < 2


def _as_table(x: Any) -> pd.DataFrame:
    if isinstance(x, pd.DataFrame):
        if x.columns.has_duplicates:
            raise InputError(f"Two columns are called {brief(x.columns[x.columns.duplicated()][0])}. Rename one.")
        return x
    if isinstance(x, list | tuple) and any(isinstance(item, pd.Series) for item in x):
        raise InputError("Several series go in one table, a column each. Join them with pd.concat([...], axis=1).")
    array = np.array(x, dtype=object) if isinstance(x, list | tuple) else x
    if isinstance(array, np.ndarray) and array.ndim == 2 and array.shape[1] > 1:
        return pd.DataFrame(dict(enumerate(map(as_series, array.T)))).set_axis(range(array.shape[1]), axis=1)
    column = as_series(array)
    table = column.to_frame().set_axis(pd.Index([column.name], dtype=object, tupleize_cols=False), axis=1)
    table.attrs = column.attrs
    return table


def _as_matrix(table: pd.DataFrame) -> Matrix:
    if not table.shape[1]:
        raise InputError("The table has no columns. Check any selection of columns.")
    return np.column_stack([as_floats(column) for _, column in table.items()])


def observe_table(x: Any, period: int | None = None) -> TableObservations:
    """Check a data frame, an array with a column for each series, or one series, and copy it."""
    if period is not None:
        period = check_count("period", period, 1)
    if isinstance(x, TableObservations):
        return x if period is None else replace(x, period=period)
    if isinstance(x, Observations):
        return TableObservations(
            x.values[:, None].copy(), x.index, x.spacing, period or x.period, names=(x.name,), column_units=(x.units,)
        )
    table = _as_table(as_pandas(x))
    values, names = _as_matrix(table), tuple(table.columns)
    if np.isnan(values).all():
        state = "has only missing values" if len(values) else "is empty"
        title = title_of(names[0]) if len(names) == 1 else "the table"
        raise InputError(f"{sentence(title)} {state}. Check the columns, and any selection of rows.")
    units = tuple(units_of(column, values[:, j]) for j, (_, column) in enumerate(table.items()))
    times = as_times(table.index)
    rows = in_order(pd.DataFrame(values, times, copy=False))
    present = ~np.isnan(rows.to_numpy()).all(axis=1)
    first = int(present.argmax())
    rows = rows.iloc[first : len(rows) - int(present[::-1].argmax())]
    spacing = infer_spacing(rows.index)
    rows = on_grid(rows, spacing, came_in_order=times.is_monotonic_increasing)
    values, index = np.ascontiguousarray(rows.to_numpy()), rows.index.copy(deep=True)
    period = period or spacing.period
    return TableObservations(values, index, spacing, period, names=names, column_units=units, trimmed=first)
