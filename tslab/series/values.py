"""Turn what the reader gave into floats, or say why it cannot be done."""

import decimal
import numbers
import os
from collections.abc import Mapping, Set
from typing import Any

import numpy as np
import pandas as pd

from tslab.arrays import Vector
from tslab.display.numbers import joined
from tslab.errors import InputError, brief
from tslab.series.foreign import from_other_library, indexed_by_dates
from tslab.series.spacing import Spacing

# Beyond these, fourth powers of the values overflow or vanish.
_SMALLEST, _LARGEST = 1e-60, 1e60
_LONGEST = 20_000_000


def title_of(name: Any) -> str:
    """How a message refers to a series."""
    return "the series" if name is None else f'"{name}"'


def sentence(words: str) -> str:
    return words[:1].upper() + words[1:]


def as_pandas(x: Any) -> Any:
    """A polars or Arrow table or column as a pandas one. Anything that is no table is returned as it is.

    A table, of pandas too, with row numbers and one column of dates gets those for its index, repeats and all.
    """
    x = from_other_library(x)
    return indexed_by_dates(x) if isinstance(x, pd.DataFrame) else x


def carries_times(x: Any) -> bool:
    """Whether `x` has an index of its own to be matched by, as a list, an array and a polars column do not."""
    if isinstance(x, pd.Series | pd.DataFrame):
        return True
    table = as_pandas(x)
    return isinstance(table, pd.DataFrame) and not isinstance(table.index, pd.RangeIndex)


def as_series(x: Any) -> pd.Series:
    """One column, of any type. It may share memory with `x`."""
    x = as_pandas(x)
    if isinstance(x, pd.DataFrame):
        if x.shape[1] != 1:
            names = joined([brief(name) for name in x.columns[:8]] or ["none"])
            way = f" Choose one, as in data[{brief(x.columns[-1])}]." if x.shape[1] else ""
            raise InputError(f"One series is needed, but this table has {x.shape[1]} columns: {names}.{way}")
        return x.iloc[:, 0]
    if isinstance(x, pd.Series):
        return x
    if isinstance(x, str | os.PathLike):
        raise InputError(
            f"A series is needed, not the name {brief(x)}. Load it first, with ts.read_series or ts.datasets.load."
        )
    if isinstance(x, Mapping | Set | bytes) or not hasattr(x, "__len__") or getattr(x, "ndim", 1) == 0:
        given = brief(x) if x is None or isinstance(x, numbers.Number) else f"a {type(x).__name__}"
        raise InputError(f"A series is needed (a list, an array or a pandas Series of numbers), not {given}.")
    array = x if isinstance(x, np.ndarray) else np.array(x, dtype=object)
    if array.ndim == 2 and array.shape[1] == 1:
        array = array[:, 0]
    if array.ndim != 1:
        raise InputError(f"One series is needed, but this array has the shape {array.shape}. Choose one column.")
    if isinstance(array, np.ma.MaskedArray):
        array = np.where(np.ma.getmaskarray(array), np.nan, array.data.astype(object))
    return pd.Series(array, dtype={"f": float, "O": object}.get(array.dtype.kind), copy=False)


def _from_objects(column: pd.Series) -> Vector:
    items, missing = column.to_numpy(dtype=object), column.isna().to_numpy()
    numeric = (numbers.Real, decimal.Decimal, np.bool_)
    if not all(issubclass(kind, numeric) for kind in set(map(type, items[~missing]))):
        row = next(row for row, item in enumerate(items) if not missing[row] and not isinstance(item, numeric))
        way = (
            "Convert the text with pd.to_numeric."
            if isinstance(items[row], str)
            else "Check that it is the right column."
        )
        raise InputError(
            f"{sentence(title_of(column.name))} holds {brief(items[row])} at {Spacing().label(column.index[row])}, "
            f"which is not a real number. {way}"
        )
    try:
        return np.where(missing, np.nan, items).astype(float)
    except OverflowError:
        raise InputError(f"{sentence(title_of(column.name))} has values too large to hold. Change its units.") from None


def as_floats(column: pd.Series) -> Vector:
    """A fresh array, with NaN for each missing value."""
    if len(column) > _LONGEST:
        raise InputError(
            f"{sentence(title_of(column.name))} has {len(column):,} values, and the most that tslab takes is "
            f"{_LONGEST:,}. Use a stretch of it, or average it over longer steps."
        )
    if column.dtype.kind in "biuf":
        values = column.to_numpy(dtype=float, na_value=np.nan, copy=True)
    else:
        values = _from_objects(column)
    size = np.fmax.reduce(np.abs(values), initial=0.0)
    title = sentence(title_of(column.name))
    if size == np.inf:
        time = Spacing().label(column.index[np.isinf(values).argmax()])
        raise InputError(
            f"{title} is infinite at {time}, as after a division by zero or a log of zero. "
            "Correct that value, or mark it as missing with NaN."
        )
    if size and not _SMALLEST < size < _LARGEST:
        raise InputError(f"{title} has values of size {size:.0e}, too extreme to compute with. Change its units.")
    return values
