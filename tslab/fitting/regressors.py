"""Regressors: lined up with a series, matched by name and by date afterwards, and checked for collinearity."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from tslab.arrays import Matrix, bridged
from tslab.display.numbers import counted, joined
from tslab.errors import DataWarning, InputError, brief, warn
from tslab.fitting.indicators import Factor, RegressorNames, factor_of, is_text
from tslab.series.clock_changes import at_clock_changes
from tslab.series.door import Observations
from tslab.series.matching import ABSENT, REPEATED, has_dates, rows_at, times_of
from tslab.series.spacing import time_text
from tslab.series.timeline import as_times, is_numbered
from tslab.series.values import as_floats, as_pandas, as_series, carries_times

_LONGEST_HOLIDAY = 10


def quoted(names: Sequence[str]) -> str:
    return joined(f'"{name}"' for name in names)


def as_frame(exog: Any) -> tuple[pd.DataFrame, bool]:
    """A table with a name for each column, and whether the names are the reader's own."""
    try:
        frame = pd.DataFrame(as_pandas(exog))
    except (TypeError, ValueError):
        raise InputError(f"exog must be a table with a column for each regressor, not {brief(exog)}.") from None
    named = not frame.columns.equals(pd.RangeIndex(frame.shape[1]))
    frame = frame.set_axis([str(name) if named else f"x{name + 1}" for name in frame.columns], axis=1)
    if frame.columns.has_duplicates:
        raise InputError(f'exog has two columns called "{frame.columns[frame.columns.duplicated()][0]}". Rename one.')
    return frame, named


def refuse_reserved(names: Sequence[str], reserved: str) -> None:
    """`reserved` matches the parameters' names at any order, since fits of different orders are compared by name."""
    for name in names:
        if re.fullmatch(reserved, name):
            raise InputError(f'The regressor "{name}" has a name that this kind of model gives a parameter. Rename it.')


def _by_time(frame: pd.DataFrame, labels: pd.Index) -> pd.DataFrame:
    """The hour that the clocks repeat becomes one row, as it does in the series."""
    frame, repeats = frame.set_axis(labels), labels[labels.duplicated()]
    if len(repeats) and repeats.is_unique and at_clock_changes(repeats, labels, repeated=True):
        how = {name: "mean" if kind.kind in "biuf" else "first" for name, kind in frame.dtypes.items()}
        return frame.groupby(level=0, sort=False).agg(how)
    return frame


def _take(frame: pd.DataFrame, rows: np.ndarray, times: Observations) -> pd.DataFrame:
    """A row for each time, which is empty where exog has none."""
    if (repeated := (rows == REPEATED) & ~np.isnan(times.values)).any():
        raise InputError(
            f"The time {times.label(int(repeated.argmax()))} appears more than once in exog. Keep one row for each "
            "time, or combine them, for instance with .resample(...).mean()."
        )
    return frame.reset_index(drop=True).reindex(rows).set_axis(times.index)


def _complete(frame: pd.DataFrame, times: Observations, text: Collection[str]) -> pd.DataFrame:
    """Every column but those of text as floats. Where the series has a gap too, a missing value plays no part."""
    columns = {name: frame[name] if name in text else as_floats(frame[name]) for name in frame.columns}
    for name, column in columns.items():
        if (missing := np.asarray(pd.isna(column)) & ~np.isnan(times.values)).any():
            raise InputError(
                f'The regressor "{name}" has no value {times.where(missing)}. Fill it in, or leave those times out.'
            )
    filled = {name: column if name in text else bridged(column) for name, column in columns.items()}
    return pd.DataFrame(filled, frame.index)


def _as_matrix(frame: pd.DataFrame, factors: Mapping[str, Factor], times: Observations) -> Matrix:
    parts = [factors[name].indicators(column, times) if name in factors else column for name, column in frame.items()]
    return np.column_stack([np.empty((len(frame), 0)), *parts])


def _first_complete_row(frame: pd.DataFrame, data: Observations) -> int:
    """A lag leaves a regressor's first rows empty, and the series is used from the row after them."""
    started = frame.notna().cummax().to_numpy()
    first = int((started.all(axis=1) & ~np.isnan(data.values)).argmax())
    if first:
        late = frame.columns[started.argmax(axis=0).argmax()]
        warn(
            f'The regressor "{late}" starts later than {data.title}, which is therefore used from {data.label(first)} '
            f"on, without its first {counted(first, 'row')}.",
            DataWarning,
        )
    return first


def aligned(exog: Any, x: Any, data: Observations) -> tuple[Observations, pd.DataFrame]:
    """The data from the first time at which every regressor has a value, and the regressors at its times.

    Rows are matched by time where both `x` and `exog` carry times, and otherwise by position.
    """
    if exog is None:
        return data, pd.DataFrame(index=data.index)
    frame, _ = as_frame(exog)
    given = data.index if isinstance(x, Observations) else as_series(x).index
    if (isinstance(x, Observations) or carries_times(x)) and not is_numbered(frame.index):
        frame = _by_time(frame, as_times(frame.index))
        rows = rows_at(frame.index, data)
        if (rows == ABSENT).all():
            raise InputError(
                f"exog shares no times with {data.title}, which starts at {data.label(0)}. Give both the same index "
                f"(a {type(data.index).__name__}), or match the rows by position with exog.to_numpy()."
            )
    elif len(frame) == len(given):
        frame = _by_time(frame, as_times(given))
        rows = rows_at(frame.index, data)
    else:
        raise InputError(
            f"exog has {counted(len(frame), 'row')}, and {data.title} has {len(given):,}. Give a row for each value."
        )
    frame = _take(frame, rows, data)
    if first := _first_complete_row(frame, data):
        data, frame = data.rows(first, None), frame.iloc[first:]
    return data, _complete(frame, data, [name for name, column in frame.items() if is_text(column)])


def line_up(
    exog: Any, x: Any, data: Observations, *, has_level: bool = True
) -> tuple[Observations, tuple[str, ...], Matrix]:
    """The data as `aligned` leaves it, the regressors' names, and their values, with indicators in place of text.

    Unless the model `has_level`, from a mean or from differencing, the first column of text needs no baseline.
    """
    if exog is None:
        return data, (), np.empty((len(data), 0))
    data, frame = aligned(exog, x, data)
    text = [name for name, column in frame.items() if column.dtype.kind != "f"]
    factors = {name: factor_of(name, frame[name], data, has_level or name != text[0]) for name in text}
    names = RegressorNames.of(tuple(frame.columns), factors)
    if len(set(names)) < len(names):
        twice = next(name for name in names if names.count(name) > 1)
        raise InputError(f'exog has a column called "{twice}", which is also the name of an indicator. Rename it.')
    return data, names, _as_matrix(frame, factors, data)


def open_times(exog: Any, last: Observations, ahead: Observations) -> Observations:
    """The times `ahead`, or if holidays are closed up in the data, as many without those that a dated exog skips."""
    if exog is None or not last.spacing.closes_up or (labels := times_of(as_frame(exog)[0].index)) is None:
        return ahead
    count = 2 * len(ahead) + _LONGEST_HOLIDAY
    every = replace(ahead, values=np.zeros(count), index=last.future(count))
    kept = np.flatnonzero(rows_at(labels, every) != ABSENT)[: len(ahead)]
    if len(kept) < len(ahead) or np.diff(kept, prepend=-1).max() > _LONGEST_HOLIDAY + 1:
        return ahead
    return replace(ahead, index=every.index[kept])


def _later_rows(frame: pd.DataFrame, times: Observations, new: Any) -> pd.DataFrame:
    labels, needed = times_of(frame.index), f"one for each time from {times.label(0)} on"
    if labels is None and carries_times(new) and len(given := as_pandas(new)) == len(frame):
        labels = times_of(given.index)  # The new values may come newest first, and their regressors with them.
    if labels is not None:
        dated = _by_time(frame, labels)
        rows = rows_at(dated.index, times)
        lacking = (rows < 0) & ~np.isnan(times.values)
        if not lacking.any() or (len(frame) != len(times) and (rows[lacking] == REPEATED).all()):
            return _take(dated, rows, times)
        if has_dates(times) and len(frame):
            first, last = map(time_text, (labels.min(), labels.max()))
            fault = f"exog runs from {first} to {last}, and has no row of its own {times.where(lacking)}."
            if len(frame) != len(times):
                raise InputError(f"{fault} Give a row for each time from {times.label(0)} to {times.label(-1)}.")
            warn(
                f"{fault} Its rows are taken in order instead, {needed}. Correct its dates, or if that is what you "
                "mean, give exog.to_numpy().",
                DataWarning,
            )
    if len(frame) != len(times):
        raise InputError(
            f"exog has {counted(len(frame), 'row')}, but the model needs {len(times):,} of "
            f"{quoted(list(frame.columns))}: {needed}."
        )
    return frame.set_axis(times.index)


def later_values(exog: Any, names: Sequence[str], times: Observations, new: Any = None) -> Matrix:
    """The regressors at later times, matched by column name, and by date or else by position.

    `new` is what the reader gave as the series' values at those times, if anything.
    """
    if not names:
        if exog is not None:
            raise InputError("This model has no regressors, so it has no use for exog. Leave it out.")
        return np.empty((len(times), 0))
    columns, factors = (names.columns, names.factors) if isinstance(names, RegressorNames) else (names, {})
    if exog is None:
        raise InputError(
            f"The model needs the values of {quoted(columns)} from {times.label(0)} on. "
            f"Give them as exog=, a table of {counted(len(times), 'row')}."
        )
    frame, named = as_frame(exog)
    if not named and frame.shape[1] == len(columns):
        frame = frame.set_axis(list(columns), axis=1)
    if absent := [name for name in columns if name not in frame.columns]:
        raise InputError(f"exog has no column for {quoted(absent)}. The model's regressors are {quoted(columns)}.")
    return _as_matrix(_complete(_later_rows(frame[list(columns)], times, new), times, factors), factors, times)


def orthonormal_basis(design: Matrix, names: Sequence[str], note: str = "") -> tuple[Matrix, Matrix]:
    """Q and R of the design, or an error that names the columns that say the same thing.

    `note` says what has been done to the columns, as in " once differenced".
    """
    basis, triangle = np.linalg.qr(design)
    sizes = np.linalg.norm(design, axis=0)
    for j in np.flatnonzero(np.abs(np.diag(triangle)) <= 1e-10 * sizes).tolist():
        if not sizes[j]:
            raise InputError(f'"{names[j]}" is zero throughout{note}, so it has no effect to estimate. Leave it out.')
        weights = np.linalg.solve(triangle[:j, :j], triangle[:j, j]) * sizes[:j] / sizes[j]
        others = [names[i] for i in np.flatnonzero(np.abs(weights) > 1e-7).tolist()]
        raise InputError(
            f'"{names[j]}" is an exact combination of {quoted(others)}{note}, so their effects cannot be told apart. '
            "Leave one of them out."
        )
    return basis, triangle
