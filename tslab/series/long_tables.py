"""A long table in memory, with a row for each series at each time, as one column for each series."""

import datetime
from typing import Any

import numpy as np
import pandas as pd

from tslab.errors import InputError
from tslab.series.reading.cells import Column, mostly
from tslab.series.reading.date_forms import written
from tslab.series.reading.stacking import find_stack
from tslab.series.reading.time_columns import find_time, names_a_time
from tslab.series.reading.time_index import read_time


def _holds_times(values: Any) -> bool:
    return isinstance(next(iter(values)), datetime.date | pd.Period) and not values.hasnans


def _as_text(name: Any, values: pd.Series) -> Column:
    return Column(str(name), [*map(str, values.tolist())], lambda at: f'row {at + 1}, column "{name}"')


def _time(frame: pd.DataFrame) -> tuple[pd.Index, list[int]] | None:
    """The time of each row, and the positions of the columns that gave it."""
    if _holds_times(frame.index):
        return frame.index, []
    for at, (_, values) in enumerate(frame.items()):
        if _holds_times(values):
            dated = isinstance(values.iloc[0], datetime.date)
            return (pd.DatetimeIndex(values) if dated else pd.PeriodIndex(values)), [at]
    texts = {
        at: _as_text(name, values)
        for at, (name, values) in enumerate(frame.items())
        if names_a_time(str(name)) or (isinstance(values.iloc[0], str) and mostly(written, [*map(str, values[:50])]))
    }
    times = [*texts.values()] if len(texts) < 2 else find_time([*texts.values()])
    if not times:
        return None
    return read_time(times, None, ".")[0], [at for at, text in texts.items() if any(text is time for time in times)]


def side_by_side(frame: pd.DataFrame) -> pd.DataFrame | None:
    """One column for each series, oldest first, or None if the table is not long.

    The time may be a column or the index, and the key one or more columns, or levels of the index, of text or whole
    numbers. A column is named by its key, after the name of its values if there are several columns of those.
    """
    if frame.empty:
        return None
    if isinstance(frame.index, pd.MultiIndex) or (frame.index.name is not None and not _holds_times(frame.index)):
        frame = frame.reset_index(allow_duplicates=True)
    try:
        time = _time(frame)
    except InputError:
        # Among columns that all hold numbers, one called "t" or "day" may be a series like the others.
        if all(dtype.kind in "iuf" for dtype in frame.dtypes):
            return None
        raise
    index, used = time or (frame.index, [])
    if index.is_unique or (time is None and index.dtype.kind not in "iu"):
        return None
    others = {at: values for at, (_, values) in enumerate(frame.items()) if at not in used}
    measured = {
        at: values.to_numpy(float, na_value=np.nan) for at, values in others.items() if values.dtype.kind in "iuf"
    }
    words = {at: values.tolist() for at, values in others.items() if at not in measured and not values.hasnans}
    whole = {at: others[at].tolist() for at, values in measured.items() if (values == np.floor(values)).all()}
    stack = find_stack(index, words, whole, len(measured))
    if stack is None:
        return None
    kept = [at for at in measured if at not in stack.keys]
    names = [label if len(kept) == 1 else f"{frame.columns[at]} {label}" for label in stack.labels for at in kept]
    padded = [np.append(measured[at], np.nan) for at in kept]
    return pd.DataFrame(np.column_stack([x[rows] for rows in stack.rows for x in padded]), stack.index, names)
