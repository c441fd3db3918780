"""Numbers and dates, however they are written."""

import contextlib
import csv
import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tslab as ts

seeded = settings(derandomize=True, deadline=None, database=None, max_examples=150)


def saved(rows, separator=","):
    file = io.StringIO()
    csv.writer(file, delimiter=separator).writerows(rows)
    return io.StringIO(file.getvalue())


def numbers(cells, separator=",", **options):
    return ts.read_series(saved([("year", "x"), *enumerate(cells, 2001)], separator), **options).tolist()


def dates(cells, heading="date", **options):
    index = ts.read_series(saved([(heading, "x"), *((cell, 1) for cell in cells)]), **options).index
    return index.astype(str).tolist()


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["1,234.5", "1,234"], [1234.5, 1234]),
        (["1.234,5", "1.234"], [1234.5, 1234]),
        (["1,234,567", "1,234"], [1234567, 1234]),
        (["0,123", "1,234"], [0.123, 1.234]),
        (["1.234", "2.345"], [1.234, 2.345]),
        (["1\u202f234,5", "1'234", "1\u00a0000"], [1234.5, 1234, 1000]),
        (["12,34,567.5", ".5", "5."], [1234567.5, 0.5, 5]),
        (["$1.5", "-$2", "$-3", "($4)", "5"], [1.5, -2, -3, -4, 5]),
        (["1,5 €", "−2 €", "3-"], [1.5, -2, -3]),
        (["5%", "-0.5 %", "0"], [5, -0.5, 0]),
        (["1e3", "+1.5E-2"], [1000, 0.015]),
        (["1", "NA", "#N/A", "..", "*****", "", "null", "2"], [1, *[np.nan] * 6, 2]),
    ],
)
def test_numbers(cells, values):
    np.testing.assert_array_equal(numbers(cells), values)


@pytest.mark.parametrize(
    ("cells", "separator"), [(["1,234", "2,345"], ","), (["1.234", "2.345"], ";"), (["1.234", "987"], "\t")]
)
def test_thousands_or_decimals_is_asked(cells, separator):
    with pytest.raises(ts.InputError, match=r'row 2.*decimal="\."'):
        numbers(cells, separator)
    assert {numbers(cells, separator, decimal=mark)[0] for mark in ".,"} == {1234, 1.234}


def test_another_column_can_show_the_decimal_mark():
    assert ts.read_series(io.StringIO("year;a;b\n2001;1.234;0,5\n2002;2.345;1,5\n"), "a").tolist() == [1234, 2345]


@pytest.mark.parametrize("bad", ["1,5", "1,23,4", "1 2", "--1", "1e999", "inf", "12²", "1_000", "<5", "5%", "1.2.3"])
def test_a_bad_number_is_named(bad):
    with pytest.raises(ts.InputError, match='row 4, column "x"'):
        numbers(["1.5", "2.5", bad, "3.5"])


def test_currencies_are_not_mixed():
    with pytest.raises(ts.InputError, match="unit"):
        numbers(["$1", "€2"])


@pytest.mark.parametrize(
    "form",
    [
        *("%Y-%m-%d", "%Y/%m/%d", "%Y%m%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d-%b-%Y", "%d%b%Y", "%d %B %Y"),
        *("%b %d, %Y", "%A, %B %d, %Y", "%Y-%b-%d", "%Y-%m-%dT00:00:00", "%m/%d/%Y 12:00 AM", "%d. %b. %Y"),
        *("%d%m%Y", "%m%d%Y", "%Y年%m月%d日", "%Y-%m-%d/2021-01-09"),
    ],
)
def test_dates(form):
    days = pd.date_range("2020-12-30", periods=4)
    assert dates(days.strftime(form)) == days.astype(str).tolist()


@pytest.mark.parametrize(
    "form", ["%Y%m%d%H", "%Y%m%d%H%M", "%Y%m%d%H%M%S", "%Y%m%dT%H%M%S", "%Y-%m-%dT%H", "%m/%d/%Y %I %p", "%c"]
)
def test_hours(form):
    hours = pd.date_range("2020-12-31 22:00", periods=4, freq="h")
    assert dates(hours.strftime(form)) == hours.astype(str).tolist()


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        *(
            (pair.split("|"), ["2020-12", "2021-01"])
            for pair in (
                *("2020M12|2021M1", "202012|202101", "12/2020|1/2021", "12.2020|01.2021", "2020 DEC|2021 JAN"),
                *("déc. 2020|janv. 2021", "2020.917|2021", "2020.96|2021.04", "2020.12|2021.01", "2020-M12|2021-M01"),
            )
        ),
        *(
            (pair.split("|"), ["2020Q4", "2021Q1"])
            for pair in ("2020-Q4|2021-Q1", "Q4 2020|q1 2021", "4Q2020|1Q2021", "2020,75|2021", "2020.4|2021.1")
        ),
        *(
            (pair.split("|"), ["1999", "2000"])
            for pair in (
                "1999|2000",
                "1999/00|2000/01",
                "1999–2000|2000–2001",
                "FY1999|FY2000",
                "FY 1999-00|FY 2000-01",
            )
        ),
        (["2000/01", "2001/02"], ["2000", "2001"]),
        (["2000/01", "2000/02"], ["2000-01", "2000-02"]),
        (["2020-S2", "2021H1"], ["2020-07", "2021-01"]),
        (["2020.9", "2020.10", "2020.11"], ["2020-09", "2020-10", "2020-11"]),
        (["2021-03-01 09:00 EST"], ["2021-03-01 09:00:00-05:00"]),
        (
            ["2021-03-01 09:00 GMT+0100", "2021-03-01 10:00 +0100 CET"],
            [f"2021-03-01 {h:02}:00:00+01:00" for h in (9, 10)],
        ),
        (["2020-W53", "2021-W01"], ["2020-12-28", "2021-01-04"]),
        (["44196", "44197"], ["2020-12-31", "2021-01-01"]),
        (["1609459200", "1609462800"], ["2021-01-01 00:00:00+00:00", "2021-01-01 01:00:00+00:00"]),
        (["2021-01-01T12:30+05:30"], ["2021-01-01 12:30:00+05:30"]),
        (["2021-10-31 02:00+02", "2021-10-31 02:00+01"], ["2021-10-31 00:00:00+00:00", "2021-10-31 01:00:00+00:00"]),
        (["1 Jan 2021 12:15 pm", "1 Jan 2021 1:15 pm"], ["2021-01-01 12:15:00", "2021-01-01 13:15:00"]),
        (["09:00", "09:30"], ["0 days 09:00:00", "0 days 09:30:00"]),
    ],
)
def test_other_times(cells, expected):
    assert dates(cells) == expected


@pytest.mark.parametrize(
    "text",
    [
        "date,time,x\n2021-03-01,09:00,1\n2021-03-01,10:00,2\n",
        "date,hour,x\n2021-03-01,9,1\n2021-03-01,10,2\n",
        "year,month,day,hour,x\n2021,3,1,9,1\n2021,3,1,10,2\n",
        "yyyy,mm,dd,hour,x\n2021,3,1,9,1\n2021,3,1,10,2\n",
        "when x\n2021-03-01 09:00 1\n2021-03-01 10:00 2\n",
    ],
)
def test_a_time_in_several_columns(text):
    x = ts.read_series(io.StringIO(text))
    assert x.to_dict() == {pd.Timestamp("2021-03-01 09:00"): 1, pd.Timestamp("2021-03-01 10:00"): 2}


@pytest.mark.parametrize(
    ("heading", "cells", "expected"),
    [
        ("quarter", ["2020-4", "2021-1"], ["2020Q4", "2021Q1"]),
        ("quarter", ["20204", "20211"], ["2020Q4", "2021Q1"]),
        ("quarter", ["2021-01", "2021-04", "2021-07"], ["2021-01", "2021-04", "2021-07"]),
        ("week", ["202101", "202102"], ["2021-01-04", "2021-01-11"]),
        ("when", ["44256", "44228", "44197"], ["2021-01-01", "2021-02-01", "2021-03-01"]),
    ],
)
def test_times_that_their_heading_or_their_steps_explain(heading, cells, expected):
    assert dates(cells, heading) == expected


def test_quarters_counted_beside_the_year():
    x = ts.read_series(io.StringIO("2020,3,7\n2020,4,8\n2021,1,9\n"))
    assert x.to_dict() == {pd.Period("2020Q3"): 7, pd.Period("2020Q4"): 8, pd.Period("2021Q1"): 9}


def test_days_counted_beside_the_year():
    x = ts.read_series(io.StringIO("year,doy,x\n2020,365,7\n2020,366,8\n2021,1,9\n"))
    assert x.index.astype(str).tolist() == ["2020-12-30", "2020-12-31", "2021-01-01"]


def test_a_two_digit_year_may_come_first():
    with pytest.warns(ts.DataWarning, match="taken to be in 1999"):
        assert dates(["991230", "991231", "000101"]) == ["1999-12-30", "1999-12-31", "2000-01-01"]
    with pytest.warns(ts.DataWarning, match="taken to be in 2021"):
        assert dates(["21-03-30", "21-03-31", "21-04-01"]) == ["2021-03-30", "2021-03-31", "2021-04-01"]


def test_day_or_month_first_is_asked():
    cells = ["01/01/2020", "01/02/2020"]
    with pytest.raises(ts.InputError, match=r"row 3.*2020-02-01 \(day first\) or 2020-01-02.*dayfirst=True"):
        dates(cells)
    assert [dates(cells, dayfirst=first)[1] for first in (True, False)] == ["2020-02-01", "2020-01-02"]


def test_two_digit_years_run_on_through_a_century():
    with pytest.warns(ts.DataWarning, match="'Jan-49' was taken to be in 1949"):
        assert dates(["Jan-49", "Feb-75", "Mar-99", "Apr-01"]) == ["1949-01", "1975-02", "1999-03", "2001-04"]


@pytest.mark.parametrize(
    ("cells", "options", "message"),
    [
        (["2021-02-28", "2021-02-29"], {}, "row 3.*no such date"),
        (["2021-12", "2021-13"], {}, "row 3.*no such date"),
        (["13/01/2021", "01/14/2021"], {}, "row 3.*with the day first"),
        (["13/01/2021", "14/01/2021"], {"dayfirst": False}, "row 2.*with the month first"),
        (["2021-01", "2021-02-01"], {}, "not the same kind"),
        (["2021-01-01 00:00Z", "2021-01-01 01:00"], {}, "not the same kind"),
        (["Jan 01", "Jan 02"], {}, "a day with no year"),
        (["Jan 31", "Feb 01", "Feb 02"], {}, "a day with no year"),
        (["2000/01", "2001/02", "2002/04"], {}, "row 4.*does not span two years"),
    ],
)
def test_a_bad_date_is_named(cells, options, message):
    with pytest.raises(ts.InputError, match=message):
        dates(cells, **options)


@seeded
@given(
    cents=st.lists(st.integers(-(10**11), 10**11), min_size=2, max_size=30),
    start=st.integers(0, 2000),
    form=st.sampled_from(["%Y-%m-%d", "%d.%m.%Y", "%m/%d/%Y", "%d %b %Y", "%B %d, %Y"]),
    marks=st.sampled_from([("", "."), (",", "."), ("", ","), (".", ","), (" ", ",")]),
    separator=st.sampled_from(",;\t|"),
    top=st.sampled_from([[], [["day", "x"]], [["Sales in 2021"], [], ["Date", "Net sales"]]]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    order=st.sampled_from([1, -1]),
)
@pytest.mark.filterwarnings("ignore:.*may be a code for a missing one")
def test_the_same_data_however_it_is_saved(cents, start, form, marks, separator, top, encoding, order):
    days = pd.date_range(
        pd.Period("1900-01").to_timestamp() + pd.DateOffset(months=start), periods=len(cents), freq="ME"
    )
    cells = [f"{cent / 100:,.2f}".translate({ord(","): marks[0], ord("."): marks[1]}) for cent in cents]
    file = saved([*top, *list(zip(days.strftime(form), cells, strict=True))[::order]], separator)
    x = ts.read_series(io.BytesIO(file.getvalue().encode(encoding)))
    assert x.tolist() == [cent / 100 for cent in cents] and x.index.tolist() == days.tolist()


CELLS = [
    "",
    "0",
    "-",
    "2000/01",
    "1",
    "2",
    "2021",
    "2022",
    "1,5",
    "1.234",
    "2021-01",
    "01/02/21",
    "Jan",
    "Q1",
    "9:00",
    "NA",
    '"',
    "#",
]
WORDS = ["year", "month", "date", "x", "Total", "CDID", "Price", "Ticker", "Note:"]


@settings(seeded, max_examples=400)
@given(st.lists(st.lists(st.sampled_from(CELLS + WORDS), max_size=4), max_size=6), st.sampled_from(",; \t"))
@pytest.mark.filterwarnings("ignore::tslab.DataWarning")
def test_any_jumble_gives_a_series_or_an_input_error(rows, separator):
    with contextlib.suppress(ts.InputError):
        x = ts.read_series(io.StringIO("\n".join(map(separator.join, rows))))
        assert x.dtype == float and x.index.is_monotonic_increasing and x.index.is_unique
