"""Several series, lined up on the times that they share."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from tslab.display.numbers import counted, joined
from tslab.errors import InputError
from tslab.series.door import Observations, observe
from tslab.series.values import as_series, carries_times, sentence

_BY_POSITION = "To pair the values by position, give plain arrays, with .to_numpy()."


def _with_times(given: Sequence[Any], names: Sequence[str]) -> list[pd.Series]:
    """Each as a named column. One with no times of its own takes those of another, row by row."""
    columns = [each.series() if isinstance(each, Observations) else as_series(each) for each in given]
    columns = [each.rename(name) if each.name is None else each for each, name in zip(columns, names, strict=True)]
    timed = [isinstance(each, Observations) or carries_times(each) for each in given]
    if any(column.index.dtype.kind != "i" for column in columns):
        timed = [not column.index.equals(pd.RangeIndex(len(column))) for column in columns]
    model = columns[timed.index(True) if any(timed) else 0]
    for column, has_times in zip(columns, timed, strict=True):
        if not has_times and len(column) != len(model):
            raise InputError(
                f'"{model.name}" has {counted(len(model), "value")} and "{column.name}" has {len(column):,}, with no '
                "times to match them by. Give series of one length, or give each its dates."
            )
    return [each if has_times else each.set_axis(model.index) for each, has_times in zip(columns, timed, strict=True)]


def _extent(data: Observations) -> str:
    return f"{data.title} runs from {data.label(0)} to {data.label(-1)}"


def _kind(data: Observations) -> tuple[str, bool]:
    kind = {"i": "numbers", "f": "numbers", "m": "durations", "M": "timestamps"}.get(data.index.dtype.kind, "periods")
    return kind, getattr(data.index, "tz", None) is None


def _require_comparable(first: Observations, other: Observations) -> None:
    (kind, naive), (other_kind, other_naive) = _kind(first), _kind(other)
    if kind != other_kind:
        raise InputError(
            f"{sentence(first.title)} is indexed by {kind} and {other.title} by {other_kind}, so they share no times. "
            f"Convert one index, for instance with .to_period() or .to_timestamp(). {_BY_POSITION}"
        )
    if naive != other_naive:
        raise InputError(
            f"Only one of {first.title} and {other.title} has a time zone, so their times cannot be matched. "
            "Give the other one its zone, with .tz_localize(...)."
        )


def _times(data: Observations) -> pd.Index:
    """Decimal times that were computed in two ways differ in their last digits."""
    return pd.Index(data.index.to_numpy().round(9)) if data.index.dtype.kind == "f" else data.index


def _rows_among(times: pd.Index, others: pd.Index) -> np.ndarray:
    return np.arange(len(times)) if times.equals(others) else np.flatnonzero(times.isin(others))


def observe_together(*series: Any, names: Sequence[str] = ("x", "y")) -> list[Observations]:
    """Check some series, and keep the stretch from the first time at which all have a value to the last.

    Series that carry times are matched by them, and a list or an array by position. `names` serve for those with none.
    """
    data = [observe(column) for column in _with_times(series, names)]
    shared = _times(data[0])
    for other in data[1:]:
        _require_comparable(data[0], other)
        shared = shared[_rows_among(shared, _times(other))]
    rows = [_rows_among(_times(each), shared) for each in data]
    present = np.flatnonzero(np.all([~np.isnan(each.values[at]) for each, at in zip(data, rows, strict=True)], axis=0))
    if not len(present):
        raise InputError(
            f"The series share no times: {joined(map(_extent, data))}. "
            f"Check the dates, and put them on one grid with .resample(...). {_BY_POSITION}"
        )
    for each, at in zip(data, rows, strict=True):
        holidays = all(other.spacing.closes_up for other in data)
        if (skips := np.diff(at) > 1).any() and not holidays:
            raise InputError(
                f"The series are not observed equally often: only {each.title} has the time "
                f"{each.label(at[skips.argmax()] + 1)}. Put them on one grid, for instance with .resample(...).mean()."
            )
    kept = [at[present[0] : present[-1] + 1] for at in rows]
    index = data[0].index[kept[0]] if len(kept[0]) < len(data[0]) else data[0].index
    return [replace(each, values=each.values[at], index=index) for each, at in zip(data, kept, strict=True)]
