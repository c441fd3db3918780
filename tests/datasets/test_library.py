from importlib import resources

import numpy as np
import pandas as pd
import pytest

from tslab import datasets
from tslab.errors import InputError

# Name, column, start, end, length, first value, last value, sum: computed from the original packages, in R or awk.
REFERENCE = [
    ("lh", "lh", "1", "48", 48, 2.4, 2.9, 115.2),
    ("deaths", "deaths", "1974-01", "1979-12", 72, 3035, 1915, 148077),
    ("airline", "airline", "1949-01", "1960-12", 144, 112, 432, 40363),
    ("nile", "nile", "1871", "1970", 100, 1120, 740, 91935),
    ("johnson", "johnson", "1960Q1", "1980Q4", 84, 0.71, 11.61, 403.18),
    ("huron", "huron", "1875", "1972", 98, 580.38, 579.96, 56742.4),
    ("lynx", "lynx", "1821", "1934", 114, 269, 3396, 175334),
    ("sunspots", "sunspots", "1700", "1988", 289, 5, 100.2, 14049.3),
    ("co2", "co2", "1959-01", "1997-12", 468, 315.42, 364.34, 157741.05),
    ("nottingham", "nottingham", "1920-01", "1939-12", 240, 40.6, 37.8, 11769.5),
    ("accidents", "accidents", "1973-01", "1978-12", 72, 9007, 9240, 632793),
    ("uk_gas", "uk_gas", "1960Q1", "1986Q4", 108, 160.1, 782.8, 36464.1),
    ("seatbelts", "drivers", "1969-01", "1984-12", 192, 1687, 1763, 320699),
    ("seatbelts", "front", "1969-01", "1984-12", 192, 867, 721, 160746),
    ("seatbelts", "rear", "1969-01", "1984-12", 192, 269, 491, 77032),
    ("seatbelts", "distance", "1969-01", "1984-12", 192, 9059, 18149, 2878772),
    ("seatbelts", "petrol_price", "1969-01", "1984-12", 192, 0.102971811805368, 0.116066729379379, 19.895808921343),
    ("seatbelts", "law", "1969-01", "1984-12", 192, 0, 1, 23),
    ("deaths_by_sex", "male", "1974-01", "1979-12", 72, 2134, 1341, 107708),
    ("deaths_by_sex", "female", "1974-01", "1979-12", 72, 901, 574, 40369),
    ("internet", "internet", "1", "100", 100, 88, 220, 13708),
    ("us_population", "us_population", "1790", "1970", 19, 3.93, 203.2, 1325.62),
    ("sales", "sales", "1", "150", 150, 200.1, 262.7, 34496.7),
    ("sales", "lead", "1", "150", 150, 10.01, 13.4, 1777.01),
    ("presidents", "presidents", "1945Q1", "1974Q4", 120, np.nan, 24, 6419),
    ("discoveries", "discoveries", "1860", "1959", 100, 5, 0, 310),
    ("varve", "varve", "1", "634", 634, 26.28, 12.89, 17673.73),
    ("global_temperature", "global_temperature", "1880", "2015", 136, -0.2, 0.87, 2.5),
    ("soi", "soi", "1950-01", "1987-09", 453, 0.377, 0.071, 36.2569995),
    ("recruitment", "recruitment", "1950-01", "1987-09", 453, 68.63, 17.87, 28205.0401),
    ("gnp", "gnp", "1947Q1", "2002Q3", 223, 1488.9, 9477.9, 1019658.2),
    ("chicken", "chicken", "2001-08", "2016-07", 180, 65.58, 111.46, 15421.27),
    ("hare", "hare", "1845", "1935", 91, 19.58, 15.76, 4131.99),
    ("earthquakes", "earthquakes", "1900", "2006", 107, 13, 11, 2072),
    ("electricity", "electricity", "1973-01", "2013-06", 486, 160.218, 356.4, 126144.998),
    ("rainfall", "rainfall", "1900", "2021", 122, 413.61, 610.33, 57405.13),
    ("sp500", "open", "1999-01-04", "2018-12-31", 5031, 1229.23, 2498.94, 7523455.91),
    ("sp500", "high", "1999-01-04", "2018-12-31", 5031, 1248.81, 2509.24, 7567667.16),
    ("sp500", "low", "1999-01-04", "2018-12-31", 5031, 1219.1, 2482.82, 7475547.47),
    ("sp500", "close", "1999-01-04", "2018-12-31", 5031, 1228.1, 2506.85, 7524192.98),
    ("sp500", "volume", "1999-01-04", "2018-12-31", 5031, 877000000, 3442870000, 14865656850000),
    ("oil", "oil", "1999-01-04", "2018-12-28", 5020, 12.42, 45.15, 301241.35),
]
CATALOG = datasets.catalog()
every_name = pytest.mark.parametrize("name", CATALOG.index)


@pytest.mark.parametrize("row", REFERENCE, ids=lambda row: f"{row[0]}-{row[1]}")
def test_values_and_span_match_the_original(row):
    name, column, start, end, length, *values = row
    x = pd.DataFrame(datasets.load(name))[column]
    np.testing.assert_allclose([x.iloc[0], x.iloc[-1], x.sum()], values, rtol=1e-13)
    assert x.index[[0, -1]].astype(str).tolist() == [start, end]
    assert len(x) == length
    assert CATALOG.loc[name, ["start", "end", "length"]].tolist() == [start, end, length]


def test_every_column_has_reference_values():
    columns = {(name, column) for name in CATALOG.index for column in pd.DataFrame(datasets.load(name))}
    assert columns == {row[:2] for row in REFERENCE}


def test_catalog_lists_exactly_the_files():
    files = {file.name for file in (resources.files(datasets) / "data").iterdir()}
    assert files == {f"{name}.csv" for name in CATALOG.index}


def test_catalog_is_filled_in():
    assert CATALOG.index.name == "name"
    assert " ".join(CATALOG.columns) == "description start end length frequency units source package licence"
    assert CATALOG.drop(columns="length").map(lambda text: isinstance(text, str) and text != "").all(axis=None)


@every_name
def test_floats_with_a_name_and_units(name):
    data = datasets.load(name)
    assert data.to_numpy().dtype == np.float64
    assert data.attrs["units"] == CATALOG.loc[name, "units"]
    assert data.name == name if isinstance(data, pd.Series) else len(data.columns) > 1
    assert np.isnan(data.to_numpy()).sum() == (6 if name == "presidents" else 0)


@pytest.mark.parametrize("name", CATALOG.index.drop(["oil", "sp500"]))
def test_index_is_regular_at_the_stated_frequency(name):
    start, length, frequency = CATALOG.loc[name, ["start", "length", "frequency"]]
    if frequency == "monthly":
        expected = pd.period_range(start, periods=length, freq="M", name="month")
    elif frequency == "quarterly":
        expected = pd.period_range(start, periods=length, freq="Q", name="quarter")
    else:
        step = 10 if frequency == "every 10 years" else 1
        expected = pd.Index(int(start) + step * np.arange(length), name="time" if start == "1" else "year")
    pd.testing.assert_index_equal(datasets.load(name).index, expected, exact=True)


def test_sp500_has_sound_bars_on_trading_days():
    bars = datasets.load("sp500")
    assert isinstance(bars.index, pd.DatetimeIndex)
    assert bars.index.name == "date"
    assert bars.index.is_monotonic_increasing and bars.index.is_unique
    assert bars.index.day_of_week.max() == 4
    assert bars.columns.tolist() == ["open", "high", "low", "close", "volume"]
    assert (bars["low"] <= bars[["open", "close"]].min(axis=1)).all()
    assert (bars["high"] >= bars[["open", "close"]].max(axis=1)).all()
    assert (bars["close"].idxmin(), bars["close"].min()) == (pd.Timestamp("2009-03-09"), 676.53)


def test_oil_is_on_trading_days_and_peaks_in_july_2008():
    oil = datasets.load("oil")
    assert oil.index.is_monotonic_increasing and oil.index.is_unique and oil.index.day_of_week.max() == 4
    assert (oil.idxmax(), oil.max()) == (pd.Timestamp("2008-07-03"), 145.31)


def test_the_sexes_add_up_to_deaths():
    total = datasets.load("deaths_by_sex").sum(axis=1)
    pd.testing.assert_series_equal(total, datasets.load("deaths"), check_names=False)


def test_the_seat_belt_law_starts_in_february_1983():
    assert datasets.load("seatbelts")["law"].idxmax() == pd.Period("1983-02")


@pytest.mark.parametrize("name", ["airline", "sales"])
def test_loads_are_independent(name):
    changed = datasets.load(name)
    first, index_name, units = changed.to_numpy().flat[0], changed.index.name, changed.attrs["units"]
    changed.iloc[0] = -1.0
    changed.index.name = changed.attrs["units"] = "changed"
    fresh = datasets.load(name)
    assert (fresh.to_numpy().flat[0], fresh.index.name, fresh.attrs["units"]) == (first, index_name, units)


def test_catalogs_are_independent():
    changed = datasets.catalog()
    changed.loc["nile", "length"] = 0
    assert datasets.catalog().loc["nile", "length"] == 100


@pytest.mark.parametrize(
    ("typed", "meant"), [("airlines", "airline"), ("Nile", "nile"), ("ldeaths", "deaths"), ("nottem", "nottingham")]
)
def test_an_unknown_name_suggests_the_nearest(typed, meant):
    with pytest.raises(InputError, match=f'Did you mean "{meant}"'):
        datasets.load(typed)


@pytest.mark.parametrize("name", [None, 3, ["nile"], "", "mine.csv"])
def test_anything_else_is_refused_with_the_choices(name):
    with pytest.raises(InputError, match='Choose from "accidents", "airline"'):
        datasets.load(name)
