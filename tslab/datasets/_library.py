"""Read the series in `data/`, and what `catalog.toml` says of them.

To add a series, give it an entry in the catalog and a CSV file of the same name. The file's first
column is the time, and its heading (month, quarter, date, year or time) says how it is read.
Name the series in `NOTICE.txt`, and put the text of its licence in `licences/`.
"""

import functools
import tomllib
from importlib import resources
from typing import Any

import pandas as pd

from tslab.errors import check_choice
from tslab.series.units import record_units

_FILES = resources.files("tslab.datasets")
_PERIODS = {"month": "M", "quarter": "Q"}


def load(name: str) -> pd.Series | pd.DataFrame:
    """One of the book's series, as floats on its own time index. `catalog()` lists the names.

    Several series observed together come as a DataFrame. `.attrs["units"]` holds a label for the
    vertical axis. Each call gives a new object, so changing one does no harm.

    >>> x = ts.datasets.load("airline")
    >>> x.head(3)
    month
    1949-01    112.0
    1949-02    118.0
    1949-03    132.0
    Freq: M, Name: airline, dtype: float64
    >>> x.attrs["units"]
    'thousands of passengers'
    """
    entries = _metadata()["series"]
    name = check_choice("The data set's name", name, sorted(entries))
    with (_FILES / "data" / f"{name}.csv").open(encoding="utf-8") as file:
        table = pd.read_csv(file, index_col=0).astype(float)
    table.index = _time_index(table.index)
    data = table[name] if len(table.columns) == 1 else table
    return record_units(data, entries[name]["units"], entries[name].get("in_other_units", ()))


def catalog() -> pd.DataFrame:
    """A table of everything that `load` gives, one row a name.

    `start` and `end` are the first and last times, as text. `source` credits the original, `package` is
    where this copy was taken from, and `licence` is the one that the package declares. The licences' texts
    are installed with tslab, in `tslab/datasets/licences`.

    >>> ts.datasets.catalog().loc[["airline", "nile"], ["start", "end", "length", "frequency"]]
               start      end  length frequency
    name
    airline  1949-01  1960-12     144   monthly
    nile        1871     1970     100    yearly
    """
    rows = {name: _catalog_row(name) for name in sorted(_metadata()["series"])}
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("name")


@functools.cache
def _metadata() -> dict[str, Any]:
    return tomllib.loads((_FILES / "catalog.toml").read_text(encoding="utf-8"))


def _time_index(labels: pd.Index) -> pd.Index:
    if labels.name in _PERIODS:
        return pd.PeriodIndex(labels, freq=_PERIODS[labels.name])
    if labels.name == "date":
        return pd.DatetimeIndex(labels, freq="infer")
    # pandas 3 reads evenly spaced whole numbers as a RangeIndex, and pandas 2 does not.
    return pd.Index(labels.to_numpy(), name=labels.name)


def _catalog_row(name: str) -> dict[str, str | int]:
    entry = _metadata()["series"][name]
    package = _metadata()["packages"][entry["package"]]
    times = load(name).index
    start, end = times[[0, -1]].astype(str)
    return {
        "description": entry["description"],
        "start": start,
        "end": end,
        "length": len(times),
        "frequency": entry["frequency"],
        "units": entry["units"],
        "source": entry["source"],
        "package": f"{package['title']} ({entry['original']})",
        "licence": package["licence"],
    }
