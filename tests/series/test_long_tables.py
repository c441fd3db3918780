import numpy as np
import pandas as pd
import pytest

from tslab.series.long_tables import side_by_side

DAYS = pd.date_range("2021-03-01", periods=6, name="date")


def long(shops=("north", "south", "east"), times=DAYS):
    rows = [(time, shop, 10 * k + t + 0.5) for t, time in enumerate(times) for k, shop in enumerate(shops)]
    return pd.DataFrame(rows, columns=["date", "shop", "sales"])


@pytest.mark.parametrize("shops", [("north", "south", "east"), (7, 3, 12)])
@pytest.mark.parametrize("times", [DAYS, DAYS.to_period("D"), DAYS.astype(str), DAYS.date, range(1, 7)])
@pytest.mark.parametrize("index", [None, "date", ["shop", "date"]])
def test_a_long_table_is_set_side_by_side(shops, times, index):
    frame = long(shops, times)
    wide = side_by_side(frame if index is None else frame.set_index(index))
    assert wide.columns.tolist() == list(shops) and [*map(str, wide.index.astype(str))] == [str(t)[:10] for t in times]
    np.testing.assert_array_equal(wide, np.add.outer(np.arange(6), [0.5, 10.5, 20.5]))


def test_two_keys_two_values_and_a_late_start():
    frame = pd.concat([long((1, 2)).assign(item=item, stock=np.arange(12) + 0.25) for item in (5, 6)]).iloc[1:]
    wide = side_by_side(frame)
    assert wide.shape == (6, 8) and wide["stock 2 6"].tolist() == [1.25, 3.25, 5.25, 7.25, 9.25, 11.25]
    np.testing.assert_array_equal(wide["sales 1 5"], [np.nan, 1.5, 2.5, 3.5, 4.5, 5.5])


def test_what_is_not_long():
    counts = np.random.default_rng(0).integers(0, 30, (18, 2))
    assert side_by_side(pd.DataFrame(counts)) is None
    assert side_by_side(pd.DataFrame(counts[:6], DAYS)) is None
    assert side_by_side(pd.DataFrame(counts, DAYS.repeat(3))) is None
    assert side_by_side(long().drop(columns="shop")) is None
    assert side_by_side(pd.DataFrame({"t": [1.5, np.nan, 3], "y": [1, 2, 3]})) is None
