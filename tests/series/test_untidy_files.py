"""Files with more in them than one table, the advice that a refusal gives, and the warning that a guess gets."""

import contextlib
import io
import re

import numpy as np
import pandas as pd
import pytest

import tslab as ts
from tslab.series.seasons import MONTHS

VALUES = [7.5, 3.25, 9.0, 4.75, 8.5, 6.25]
ROWS = [f"2015-0{month},{value}" for month, value in enumerate(VALUES, 1)]
GRID = np.round(np.random.default_rng(0).uniform(-9, 9, (5, 12)), 1)


def read(lines, *arguments, reader=ts.read_series, **options):
    return reader(io.StringIO("\n".join(lines)), *arguments, **options)


def refusal(lines, **options):
    with pytest.raises(ts.InputError) as caught:
        read(lines, **options)
    return str(caught.value)


def warns(words):
    return pytest.warns(ts.DataWarning, match=words) if words else contextlib.nullcontext()


def year_lines(grid=GRID, end=""):
    return [f"{1990 + k}" + "".join(f"{x:6.1f}" for x in row) + end for k, row in enumerate(grid)]


HEADING = "Year" + "".join(f"{month:>6}" for month in MONTHS)
AROUND = {
    "a shorter table below": (["month,x", *ROWS, "", "By year", "year,x", "2014,1", "2015,2"], "2 tables"),
    "a shorter table above": (["year,x", "2013,1", "2014,2", "", "month,x", *ROWS], "2 tables"),
    "an equal table below": (["month,x", *ROWS, "Adjusted", "month,x", *(f"{row}1" for row in ROWS)], "2 tables"),
    "a note inside": (["month,x", *ROWS[:3], "The gauge was moved", *ROWS[3:]], "Row 5, 'The gauge was moved'"),
    "a subtotal inside": (["month,x", *ROWS[:3], "Total,19.75", *ROWS[3:]], "Row 5, 'Total"),
    "a new page": (["Rain", "month,x", *ROWS[:3], "", "Rain", "month,x", *ROWS[3:]], None),
    "numbered footnotes": (["month,x", *ROWS, "", "Footnotes:", "1,Revised in May", "2,See the report"], None),
    "facts above": (["Name,x", "Decimals,2", "Scale,1", "Last update,2016-01-05 10:00", *ROWS], None),
    "units below the names": ([",x", ",2010=100", *ROWS], None),
    "a copied row": (["month,x", *ROWS, ROWS[2]], "row 8.* is a copy"),
}


@pytest.mark.parametrize(("lines", "words"), AROUND.values(), ids=AROUND)
def test_the_data_is_the_longest_block_of_like_rows(lines, words):
    with warns(words):
        x = read(lines)
    assert (x.name, x.tolist(), str(x.index[0])) == ("x", VALUES, "2015-01")


def test_first_row_chooses_among_tables():
    lines = AROUND["a shorter table below"][0]
    assert read(lines, first_row=2).tolist() == VALUES and read(lines, first_row=11).to_dict() == {2014: 1, 2015: 2}


def test_a_column_answers_to_each_heading_above_it():
    lines = [",Rain,Snow", ",in mm,in cm", *(f"{row},1" for row in ROWS)]
    assert read(lines, "Rain").tolist() == read(lines, "in mm").tolist() == VALUES


YEARS = {
    "titles that start with years": (["1990-1992 OLD SITE (1993)", "1993 ON NEW SITE", HEADING, *year_lines()], None),
    "a heading on each page": ([HEADING, *year_lines()[:2], "", HEADING, *year_lines()[2:], HEADING], None),
    "no heading": (year_lines(), "January to December"),
    "no heading, and a mean": (year_lines(end="   0.5"), "column N was left out"),
    "a span above and a code below": (["  1990  1994", *year_lines(), "  -99.9", "An index"], "January to December"),
    "two months to a season": (
        ["Year " + " ".join(MONTHS[k - 1] + MONTHS[k] for k in range(12)), *year_lines()],
        "January to December",
    ),
    "a second line for each year": (
        [HEADING, *(line for row in year_lines() for line in (row, row[:4] + "    80" * 11))],
        "every second row",
    ),
}


@pytest.mark.parametrize(("lines", "words"), YEARS.values(), ids=YEARS)
def test_a_row_for_each_year(lines, words):
    with warns(words):
        x = read(lines)
    assert x.tolist() == GRID.ravel().tolist() and str(x.index[-1]) == "1994-12"


def test_twelve_unnamed_columns_can_still_be_twelve_series():
    assert read(year_lines(), "C").tolist() == GRID[:, 1].tolist()
    assert read(year_lines(), reader=ts.read_table).shape == (5, 12)


def test_cells_that_are_blank_or_run_together_are_cut_by_position():
    lines = year_lines()
    lines[1] = lines[1][:10] + " " * 6 + lines[1][16:22] + "*" * 12 + lines[1][34:]
    lines[4] = lines[4][:22]
    expected = GRID.ravel()[:51].copy()
    expected[[13, 15, 16]] = np.nan
    np.testing.assert_array_equal(read([HEADING, *lines]), expected)
    assert read(["year a b", "2001 1.5-2.5", "2002 3.5-4.5", "2003 5.5 6.5"], "b").tolist() == [-2.5, -4.5, 6.5]


def test_headings_that_do_not_line_up_are_matched_by_position():
    lines = [
        "#            wind speed    gust",
        *(f"2001  {m:2}      {x:6.2f}   {2 * x:6.2f}" for m, x in enumerate(VALUES, 1)),
    ]
    with warns("do not line up"):
        assert read(lines, "wind speed").tolist() == read(lines, "C").tolist() == VALUES
        assert read(lines, "gust").iloc[0] == 15


def test_flags_and_remarks_are_left_out_aloud():
    lines = ["year   rain   sun", "2001    1.5*  2.5", "2002    3.5   4.5", "2003    5.5   6.5  Not yet checked"]
    with warns("Row 4 ends in the remark"), warns("'1.5\\*' in row 2.* has a flag"):
        assert read(lines, "rain").tolist() == [1.5, 3.5, 5.5]


def test_one_series_written_several_values_to_a_line():
    values = GRID.ravel().tolist()
    lines = ["Levels of a lake, 1901 to 1960", *("  ".join(map(str, values[k : k + 5])) for k in range(0, 60, 5))]
    assert "wrapped=True" in refusal(lines) and read(lines, wrapped=True).tolist() == values
    with warns("runs on from line to line"):
        assert read([*lines, "1.5  2.5"]).tolist() == [*values, 1.5, 2.5]


@pytest.mark.parametrize("time", ["{y}{m:02}", "{y}-{m:02}", "{y},M{m:02}"])
def test_a_thirteenth_month_is_left_out(time):
    rows = [f"{time.format(y=y, m=m)},{m}.5" for y in (2011, 2012) for m in range(1, 14)]
    with warns("row 14.* thirteenth month"):
        x = read(["year,period,x" if "," in time else "period,x", *rows])
    assert x.tolist() == [m + 0.5 for m in range(1, 13)] * 2 and str(x.index[-1]) == "2012-12"


@pytest.mark.parametrize(
    ("lines", "first", "words"),
    [
        (["season year x", *(f"{s} 2001 1" for s in ("DJF", "JFM", "FMA", "MAM"))], "2001-01", "a season"),
        (["Date;Time;x", "13/02/2001;09.00.00;1", "13/02/2001;10.00.00;1"], "2001-02-13 09:00:00", None),
        (["Year #day x", "2001 32 1", "2001 33 1", "2001 34 1"], "2001-02-01 00:00:00", None),
        (["2001 1 30 1", "2001 1 31 1", "2001 2 1 1"], "2001-01-30 00:00:00", None),
        ([f"{1609459200000 + 60000 * k};1" for k in range(4)], "2021-01-01 00:00:00+00:00", None),
        (["when,x", "2001-T3,1", "2001-T4,1"], "2001Q3", None),
        (["when,x", "2001MM03,1", "2001MM04,1"], "2001-03", None),
        (["Year,Label,x", "2001,2001 Mar,1", "2001,2001 Apr,1"], "2001-03", None),
        (["area,time,x", "A,2001,9", "A,2001-Q1,1", "A,2002,9", "A,2002-Q1,1"], "2001Q1", "Only the quarters"),
    ],
)
def test_more_ways_to_give_the_time(lines, first, words):
    with warns(words):
        x = read(lines)
    assert str(x.index[0]) == first and set(x) == {1}


@pytest.mark.parametrize(("code", "becomes"), [(-200, -200), (-9.99, -9.99), (9999, 9999), (-999.9, np.nan)])
def test_a_repeated_far_out_value_is_pointed_out(code, becomes):
    lines = ["x", *map(str, [*VALUES, code, 5.5, code])]
    with warns(f"'{code}' in row 8.*2 times.*missing={code}"):
        np.testing.assert_array_equal(read(lines), [*VALUES, becomes, 5.5, becomes])
    assert read(lines, missing=code).count() == 7 and read(lines, missing=[]).count() == 9


def test_ordinary_extremes_are_not_taken_for_codes():
    for values in ([0, 0, 0, 51, 52, 53, 54], [-1, 1, -1, 1, 0], [2.1, 1.8, -30.5, 2.4], [-9.99, -9.99, -9.5, 3, 8]):
        assert read(["x", *map(str, values)]).tolist() == values


def test_a_dash_beside_another_mark_may_be_zero():
    with warns("'-' in row 3.*may mean zero"):
        assert read(["x", "1", "-", "...", "2"]).count() == 2
    assert read(["x", "1", "-", "...", "2"], missing="-").count() == read(["x", "1", "-", "2"]).count() == 2


def test_thousands_and_millions():
    lines = ["year;x", "2001;4.35K", "2002;-1.2M", "2003;3B", "2004;950"]
    assert read(lines).tolist() == [4350, -1_200_000, 3e9, 950]
    with warns("If the letter is a unit"):
        assert read(["x", "280.5K", "281.5K"]).tolist() == [280_500, 281_500]
    assert read([",3M,6M", "2001-01,1,2", "2001-02,3,4"], "6M").tolist() == [2, 4]


def test_series_under_numeric_keys():
    rows = [f"{s},{i},2020-02-0{d},{100 * s + 10 * i + d},{d % 2}" for s in (1, 2) for i in (4, 5) for d in range(1, 6)]
    with warns('4 series by "shop" and "item"'):
        table = read(["shop,item,date,sold,offer", *rows], ["sold"], reader=ts.read_table)
    assert table.columns.tolist() == ["sold 1 4", "sold 1 5", "sold 2 4", "sold 2 5"]
    assert table.iloc[-1].tolist() == [145, 155, 245, 255]


@pytest.mark.parametrize(
    ("lines", "advice"),
    [
        (["Date,Volume,Close", "2020-03-16,500,1", "2020-03-17,600,2"], 'column="Close"'),
        (["date,site,flow", "2020-03-16,7,1", "2020-03-17,7,Ice", "2020-03-18,7,2"], 'column="flow", missing="Ice"'),
        (["date,a,b", "01/02/2020,1,5", "01/03/2020,2,6"], 'dayfirst=True, column="a"'),
        (["week,x", "1-51,1", "1-52,2"], "time=False"),
        (["x,x,year", "1,5,2001", "2,6,2002"], "column=0"),
    ],
)
def test_one_piece_of_advice_is_enough(lines, advice):
    assert advice in refusal(lines)
    assert read(lines, **eval(f"dict({advice})")).dropna().tolist() == [1, 2]


@pytest.mark.parametrize(
    "lines",
    [
        ["term,x", "2021T2,1", "2021T1,2"],
        ["term,x", "2021T1,1", "2021T2,2", "2021T1,3", "2021T2,4"],
        ["date,x", "2020-03-16,1.5", "2020-03-17,2.5", "2020-03-16,3.5"],
    ],
)
def test_rows_out_of_order_are_never_advised_to_be_numbered(lines):
    assert "time=False" not in refusal(lines)


def test_an_argument_that_would_not_work_is_not_offered():
    message = refusal(["date,x", *(f"01/0{m}/2020,{x}" for m, x in enumerate(["1", "2", "3", "4", "5.O"], 1))])
    assert not re.search(r"\w=", message) and "'5.O' in row 6" in message


@pytest.mark.parametrize("at", range(3))
def test_a_spoilt_value_is_never_advised_to_become_a_heading(at):
    assert "first_row" not in refusal(["month,x", *ROWS[:at], f"{ROWS[at]}O", *ROWS[at + 1 :]])


def test_a_refusal_shows_the_lines_that_it_names():
    message = refusal(["A title", "month,x", *ROWS, "2015-02,  0.5"])
    assert message.splitlines()[1:] == ["     4 | 2015-02,3.25", "     9 | 2015-02,  0.5"]


@pytest.mark.parametrize("missing", [True, [None], {"a": 1}])
def test_missing_must_be_marks(missing):
    assert "missing must be" in refusal(ROWS, missing=missing)


def test_local_hours_through_the_night_that_the_clocks_go_back():
    hours = pd.date_range("2021-11-06", "2021-11-08", freq="h", tz="America/New_York")
    with warns("clocks"):
        x = read(["time,x", *(f"{hour:%Y-%m-%d %H:%M},{k}" for k, hour in enumerate(hours))])
    assert x.is_monotonic_increasing and (x.iloc[0], x.iloc[-1]) == (0, 49) and len(x) >= 49
