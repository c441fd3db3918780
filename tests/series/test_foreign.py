"""A table of another library gives what the same pandas one does."""

import subprocess
import sys

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import tslab as ts
from tslab.series.door import observe
from tslab.series.pairing import observe_together
from tslab.series.tables import observe_table
from tslab.series.values import as_pandas

MONTHS = pd.date_range("2015-03-01", periods=30, freq="MS")
VALUES = np.random.default_rng(0).normal(size=30)
MAKERS = [pl.DataFrame, pl.LazyFrame, pa.table, pd.DataFrame]
DATES = {"dates": list(MONTHS.date), "times": list(MONTHS.to_pydatetime()), "text": list(MONTHS.strftime("%Y-%m-%d"))}


@pytest.mark.parametrize("make", MAKERS)
@pytest.mark.parametrize("dates", DATES.values(), ids=DATES)
def test_a_table_keeps_its_dates(make, dates):
    data = observe(make({"sales": VALUES, "when": dates}))
    assert (data.name, data.period, data.values.tolist()) == ("sales", 12, VALUES.tolist())
    assert data.spacing.label(data.future(1)[0]).startswith("2017-09")


@pytest.mark.parametrize("make", MAKERS)
def test_several_series_and_their_later_rows(make):
    def rows(part):
        return make({"when": DATES["dates"][part], "a": VALUES[part], "b": -VALUES[part]})

    data = observe_table(rows(slice(20)))
    with pytest.warns(ts.DataWarning, match="2016-11-01 is skipped"):
        later = data.next_observations(rows(slice(21, None)))
    assert data.names == ("a", "b") and list(later.index) == list(MONTHS[20:])
    assert later.values[1:, 1].tolist() == (-VALUES[21:]).tolist()


@pytest.mark.parametrize("convert", [pl.from_pandas, pa.Table.from_pandas])
def test_zones_and_nulls(convert):
    hours = pd.date_range("2021-10-30 20:00", periods=12, freq="h", tz="Europe/Paris")
    data = observe(convert(pd.DataFrame({"t": hours, "n": pd.array([1, None, *range(10)], "Int64")})))
    assert list(data.index) == list(hours) and str(data.index.tz) == "Europe/Paris" and np.isnan(data.values[1])


def test_tables_are_paired_by_date_and_columns_by_position():
    table = pl.DataFrame({"when": DATES["dates"], "a": VALUES})
    x, y = observe_together(table[:20], table[5:])
    assert x.values.tolist() == y.values.tolist() == VALUES[5:20].tolist()
    with pytest.raises(ts.InputError, match="no times to match"):
        observe_together(table["a"][:20], table["a"][5:])


def test_a_long_table_keeps_its_repeats():
    table = as_pandas(
        pl.DataFrame({"shop": ["a", "b"] * 2, "day": np.repeat(DATES["dates"][:2], 2).tolist(), "n": range(4)})
    )
    assert list(table.index) == list(MONTHS[:2].repeat(2)) and table["shop"].tolist() == ["a", "b"] * 2


def test_anything_else_is_left_alone():
    two_dates, dated = pd.DataFrame({"a": MONTHS, "b": MONTHS}), pd.DataFrame({"a": MONTHS, "b": VALUES}, MONTHS)
    for x in (None, [1], VALUES, "text", pd.Series(VALUES), two_dates, dated, pytest):
        assert as_pandas(x) is x


def test_narwhals_is_imported_only_on_need():
    code = "import sys, tslab; tslab.diff([1, 2, 4]); sys.exit('narwhals' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
