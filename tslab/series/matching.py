"""Find a series' times among the rows of another table, whose dates may be written another way."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from tslab.errors import InputError
from tslab.series.door import Observations
from tslab.series.timeline import as_times, is_numbered

ABSENT, REPEATED = -1, -2

_MONTHS = {1: "M", 3: "Q", 12: "Y"}


def has_dates(data: Observations) -> bool:
    """False where the times are plain numbers, which may only count the rows."""
    return data.index.dtype.kind != "i" or data.spacing.unit == "year"


def times_of(index: pd.Index) -> pd.Index | None:
    """None for row numbers, and for labels that are not times."""
    try:
        return None if is_numbered(index) else as_times(index)
    except InputError:
        return None


def _rows(labels: pd.Index, wanted: pd.Index) -> NDArray[np.intp]:
    first = np.flatnonzero(~labels.duplicated())
    rows = np.append(first, ABSENT)[labels[first].get_indexer(wanted)]
    rows[wanted.isin(labels[labels.duplicated()])] = REPEATED
    return rows


def _local(index: pd.Index) -> pd.Index:
    return index.tz_localize(None) if isinstance(index, pd.DatetimeIndex) else index


def _as_written(labels: pd.Index, times: pd.Index) -> tuple[pd.Index, pd.Index]:
    if labels.dtype.kind == times.dtype.kind == "M" and None in (labels.tz, times.tz):
        return _local(labels), _local(times)
    if {labels.dtype.kind, times.dtype.kind} in ({"f"}, {"f", "i"}):
        # Decimal times that were computed in two ways differ in their last digits.
        return pd.Index(labels.to_numpy(float).round(9)), pd.Index(times.to_numpy(float).round(9))
    return labels, times


def _as_spans(labels: pd.Index, data: Observations) -> tuple[pd.Index, pd.Index] | None:
    """Both as the days, months, quarters or years that they fall in."""
    labels, times, spacing = _local(labels), _local(data.index), data.spacing
    dated = [isinstance(index, pd.DatetimeIndex | pd.PeriodIndex) for index in (labels, times)]
    if dated == [True, False] and times.dtype.kind == "i" and spacing.unit == "year":
        return labels.year, times
    if dated == [False, True] and labels.dtype.kind == "i":
        return (labels, times.year) if spacing.unit == "year" or (spacing.unit, spacing.step) == ("month", 12) else None
    if not all(dated) or labels.dtype.kind == times.dtype.kind != "M":
        return None
    if isinstance(times, pd.PeriodIndex):
        return labels.to_period(times.freq), times
    own = _MONTHS.get(spacing.step) if spacing.unit == "month" else "D" if spacing.unit.endswith("day") else None
    if isinstance(labels, pd.PeriodIndex):
        weekly = labels.freqstr.startswith("W") and (own, spacing.step) == ("D", 7)
        return (labels, times.to_period(labels.freq)) if weekly or labels.freqstr[0] == own else None
    return None if own is None else (labels.to_period(own), times.to_period(own))


def rows_at(labels: pd.Index, data: Observations) -> NDArray[np.intp]:
    """The row of `labels` for each of the data's times, or ABSENT, or REPEATED.

    For a monthly series, 2020-03, 2020-03-01 and 2020-03-31 are one time, and likewise for days, quarters and years.
    """
    rows = _rows(*_as_written(labels, data.index))
    if (rows == ABSENT).any() and (spans := _as_spans(labels, data)) is not None:
        by_span = _rows(*spans)
        if (rows == ABSENT).all() or (by_span >= 0).sum() > (rows >= 0).sum():
            return by_span
    return rows
