"""Tables of other libraries, such as polars and Arrow, as pandas ones; and the column that holds a table's dates."""

import datetime
import re
from typing import Any

import pandas as pd

_NEVER_TABLES = ("builtins", "numpy", "pandas", "tslab")
_DATE_TEXT = re.compile(r"\d{4}([-/]\d\d?([-/]\d\d?([ T].+)?)?|-?Q[1-4])|\d\d?[-/.]\d\d?[-/.]\d{4}( .+)?")


def _column(column: Any) -> pd.Series:
    """By way of NumPy, because polars converts to pandas only where pyarrow is installed."""
    if zone := getattr(column.dtype, "time_zone", None):
        universal = column.dt.convert_time_zone("UTC").dt.replace_time_zone(None)
        return _column(universal).dt.tz_localize("UTC").dt.tz_convert(zone)
    values = column.to_numpy()
    return pd.Series(values.tolist() if values.ndim > 1 else values, name=column.name or None)


def from_other_library(x: Any) -> Any:
    """A pandas copy of any table or column that narwhals knows. Anything else is returned as it is."""
    if isinstance(x, pd.Series | pd.DataFrame) or type(x).__module__.partition(".")[0] in _NEVER_TABLES:
        return x
    import narwhals as nw

    found = nw.from_native(x, pass_through=True, allow_series=True)
    if isinstance(found, nw.LazyFrame):
        found = found.collect()
    if isinstance(found, nw.DataFrame):
        return pd.DataFrame({name: _column(found[name]) for name in found.columns})
    return _column(found) if isinstance(found, nw.Series) else x


def _holds_dates(column: pd.Series) -> bool:
    if column.dtype.kind != "O" or isinstance(column.dtype, pd.PeriodDtype):
        return column.dtype.kind in "MO"
    items = column.dropna()
    return len(items) > 0 and all(
        isinstance(item, datetime.date) or (isinstance(item, str) and _DATE_TEXT.fullmatch(item)) for item in items
    )


def indexed_by_dates(table: pd.DataFrame) -> pd.DataFrame:
    """With its one column of dates in place of its row numbers. Any other table is returned as it is."""
    if table.shape[1] < 2 or table.index.dtype.kind not in "iu":
        return table
    dated = [j for j, kind in enumerate(table.dtypes) if kind.kind in "MO" and _holds_dates(table.iloc[:, j])]
    if len(dated) != 1:
        return table
    dates = table.iloc[:, dated[0]]
    as_given = isinstance(dates.dtype, pd.PeriodDtype) or any(isinstance(item, str) for item in dates.dropna()[:1])
    try:
        index = pd.Index(dates) if as_given else pd.DatetimeIndex(dates)
    except (TypeError, ValueError):
        index = pd.Index(dates)
    return table.iloc[:, [j for j in range(table.shape[1]) if j != dated[0]]].set_axis(index)
