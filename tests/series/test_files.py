import datetime
import gzip
import io

import numpy as np
import openpyxl
import pandas as pd
import pytest

import tslab as ts
from tslab.series import seasons
from tslab.series.reading import decoding

SALES = [1200.5, 1300, 1250]
MONTHS = ["2021-01", "2021-02", "2021-03"]
PLAIN = "month,sales\n2021-01,1200.5\n2021-02,1300\n2021-03,1250\n"


def read(text, *arguments, **options):
    return ts.read_series(io.StringIO(text), *arguments, **options)


def times(x):
    return x.index.astype(str).tolist()


def workbook(**sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        for cell in sheet["B"] if name == "rates" else ():
            cell.number_format = "0.0%"
    book.save(file)
    return io.BytesIO(file.getvalue())


LAYOUTS = {
    "plain": PLAIN,
    "no header": PLAIN.partition("\n")[2],
    "old Mac": PLAIN.replace("\n", "\r"),
    "doubled returns": PLAIN.replace("\n", "\r\r\n"),
    "empty rows": "\n,\n" + PLAIN.replace("\n", "\n,\n"),
    "tabs": PLAIN.replace(",", "\t"),
    "bars": PLAIN.replace(",", " | "),
    "spaces": PLAIN.replace(",", " "),
    "lined up": "the month  net sales\nJan 2021     1200.5\nFeb 2021       1300\nMar 2021       1250\n",
    "spaces in dates": "month sales\nJan 2021 1200.5\nFeb 2021 1300\nMar 2021 1250\n",
    "declared separator": "sep=;\n" + PLAIN.replace(",", ";"),
    "margins": "".join(f",{line},,\n" for line in PLAIN.splitlines()),
    "titles and notes": f"Sales, by month\n2021\nUpdated:,2021-04-02\n\n{PLAIN}\nSource: shop, 2021\nSee the report\n",
    "title, no header": "Monthly sales\n" + PLAIN.partition("\n")[2],
    "comments": "# made in 2021\n# month,sales\n2021-01,1200.5\n# a new till\n2021-02,1300\n2021-03,1250\n",
    "a ticker like a heading": "ticker,month,x\nT,2021-01,1200.5\nT,2021-02,1300\nT,2021-03,1250\n",
    "units row": PLAIN.replace("sales\n", "sales\n,-\n"),
    "starred note": PLAIN + "* provisional\n",
    "commented header": "# Sales\n#  year month sales\n2021   1  1200.5\n2021   2  1300\n2021   3  1250\n",
    "repeated header": PLAIN.replace("2021-03", "month,sales\n2021-03"),
    "time last": "sales,month\n1200.5,2021-01\n1300,2021-02\n1250,2021-03\n",
    "remarks": 'month,sales,remark\n2021-01,1200.5,"cold,\nwet"\n2021-02,1300\n2021-03,1250,fine\n',
    "newest first": "DATE\tVALUE\n2021M03\t1250\n2021M02\t1300\n2021M01\t1200.5\n",
    "year and month": "Year,Month,sales\n2021,1,1200.5\n2021,2,1300\n2021,3,1250\n",
    "month name and year": "m;y;x\nJanuar;2021;1.200,5\nFebruar;2021;1.300\nMärz;2021;1.250\n",
    "year and month, no header": "2021 1 1200.5\n2021 2 1300\n2021 3 1250\n",
    "R write.csv": '"","month","x"\n"1","2021-01",1200.5\n"2","2021-02",1300\n"3","2021-03",1250\n',
    "R write.table": '"month" "x"\n"1" "2021-01" 1200.5\n"2" "2021-02" 1300\n"3" "2021-03" 1250\n',
    "pandas": ",0\n2021-01,1200.5\n2021-02,1300\n2021-03,1250\n",
    "a row a year": "Year,Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec,Total\n2021,1200.5,1300,1250,,,,,,,,,,3750.5",
    "numbered months": "year,1,2,3,4,5,6,7,8,9,10,11,12\n2021,1200.5,1300,1250,,,,,,,,,\n",
    "a column a year": "Month,2020,2021\n"
    + "".join(f"{month},,{x}\n" for month, x in zip(seasons.MONTHS, SALES + [""] * 9, strict=True)),
    "the year given once": "Year,Month,x\n2021,Jan,1200.5\n,Feb,1300\n,Mar,1250\n",
    "year and month as floats": "year,month,x\n2021.0,1.0,1200.5\n2021.0,2.0,1300\n2021.0,3.0,1250\n",
    "a date of download": "saved,year,month,x\n"
    + "".join(f"2024-05-06,2021,{m},{x}\n" for m, x in enumerate(SALES, 1)),
    "US labour statistics": "Id,Year,Period,Value\n" + "".join(f"L1,2021,M0{m},{x}\n" for m, x in enumerate(SALES, 1)),
    "unknown heading": "Periodo,x\n202103,1250\n202102,1300\n202101,1200.5\n",
    "pandas with no names": "0,1\n" + PLAIN.partition("\n")[2],
    "a year as a heading": "when,2021\n" + PLAIN.partition("\n")[2],
    "R, some rows": '"","month","x"\n"7","2021-01",1200.5\n"9","2021-02",1300\n"12","2021-03",1250\n',
    "Eurostat TSV": "freq,geo\\TIME_PERIOD\t2021-01 \t2021-02 \t2021-03 \nM,DE\t1200.5 \t1300 e\t1250 p\n",
    "Eurostat workbook": "Dataset:,Sales\n\nTIME,2021-01,,2021-02,,2021-03,\nGEO (Labels),,,,,,\n"
    "Germany,1200.5,,1300,e,1250,p\n\nAvailable flags:\ne,estimated\n",
    "yyyy mm": "yyyy mm x\n2021 1 1200.5\n2021 2 1300\n2021 3 1250\n",
    "Eurostat CSV": "DATAFLOW,LAST UPDATE,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG\n"
    + "".join(f"ESTAT:X(1.0),12/03/24 23:00:00,DE,{m},{x},\n" for m, x in zip(MONTHS, SALES, strict=True)),
}


@pytest.mark.parametrize("text", LAYOUTS.values(), ids=LAYOUTS)
def test_layouts(text):
    x = read(text)
    assert (x.tolist(), times(x), x.index.dtype) == (SALES, MONTHS, "period[M]")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_encodings(tmp_path, encoding):
    (tmp_path / "x.csv").write_bytes(PLAIN.replace("sales", "Umsätze").encode(encoding))
    x = ts.read_series(tmp_path / "x.csv")
    assert (x.tolist(), x.name, x.index.name) == (SALES, "Umsätze", "month")


def test_a_code_page_is_guessed_aloud_or_given():
    with pytest.warns(ts.DataWarning, match="encoding="):
        assert ts.read_series(io.BytesIO("Umsätze\n1\n2".encode("cp1252"))).name == "Umsätze"
    assert ts.read_series(io.BytesIO("цена\n1\n2".encode("cp1251")), encoding="cp1251").name == "цена"


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("1.5\n2.5\n3\n", [1.5, 2.5, 3]),
        ("x\n1,5\n7,5\n3,25\n", [1.5, 7.5, 3.25]),
        ("1,5\n2\n3,25\n", [1.5, 2, 3.25]),
        ("x\n1 200\n1 300\n", [1200, 1300]),
        ("id,2021\nA,1\nB,2\n", [1, 2]),
        ("A,2021\nB,1987\nC,2300\n", [2021, 1987, 2300]),
        ("１．５\n２\n", [1.5, 2]),
        ("1871\n1790\n1950\n", [1871, 1790, 1950]),
        ("NA\n1\nNA\n", [np.nan, 1, np.nan]),
        ('x\n1\n""\n3\nSource: shop\n', [1, np.nan, 3]),
    ],
)
@pytest.mark.filterwarnings("ignore:Row 3 is empty")
def test_one_column(text, values):
    pd.testing.assert_series_equal(read(text), pd.Series(values, dtype=float), check_names=False)


@pytest.mark.parametrize(
    ("text", "likelier"),
    [
        (pd.Series([1.5, 2.5, 0.5]).to_csv(index=False), 2),
        (pd.Series([112, 118, 132]).to_csv(index=False), 2),
        (pd.Series([3, 0, 1]).to_csv(index=False), 1),
        (pd.DataFrame([[5, 7, 9], [4, 6, 3]]).to_csv(index=False), 2),
        (pd.DataFrame([[1.5, 2.5], [1.1, 0.2]]).to_csv(index=False), 2),
        ("2021\n15\n12\n19\n", 2),
        ("2019;2020;2021\n1500;2500;1900\n2200;1800;2100\n", 2),
        ("2020\t2021\n1500\t2500\n2200\t1800\n", 1),
    ],
)
def test_numbers_that_may_be_headings_are_pointed_out(text, likelier):
    tables = {row: ts.read_table(io.StringIO(text), first_row=row) for row in (1, 2)}
    with pytest.warns(ts.DataWarning, match=f"Row 1.*first_row={likelier} to confirm it, or first_row={3 - likelier}"):
        pd.testing.assert_frame_equal(ts.read_table(io.StringIO(text)), tables[likelier])
    assert len(tables[1]) == text.count("\n") and tables[1].iloc[1:].values.tolist() == tables[2].values.tolist()
    assert tables[2].columns.astype(float).tolist() == tables[1].iloc[0].tolist()


@pytest.mark.parametrize(
    ("text", "name", "values"),
    [
        ("x\n0\n1.5\n2.5\n", "x", [0, 1.5, 2.5]),
        ("0.0\n1.5\n2.5\n", None, [0, 1.5, 2.5]),
        ("5\n1.5\n2.5\n", None, [5, 1.5, 2.5]),
        ("2001;2000\n2002;9000\n", None, [2000, 9000]),
        (",2020\n1,5.5\n2,6.5\n", "2020", [5.5, 6.5]),
        ("rain\nmm\n1\n2\n", "rain", [1, 2]),
        ("rate\n(% a year)\n1\n2\n", "rate", [1, 2]),
        ("Monthly sales\nsales\n1\n2\n", "sales", [1, 2]),
        ("Nile\n\nflow\n1\n2\n", "flow", [1, 2]),
        ("x\n-\n1\n-\n2\n", "x", [np.nan, 1, np.nan, 2]),
        ("1.5 2.5 3.5 0.5\n", None, [1.5, 2.5, 3.5, 0.5]),
    ],
)
@pytest.mark.filterwarnings("error")
def test_an_ordinary_top_is_read_without_a_word(text, name, values):
    x = read(text)
    np.testing.assert_array_equal(x, values)
    assert x.name == name


def test_a_doubtful_row_under_a_heading():
    with pytest.warns(ts.DataWarning, match="row of units.*first_row=3.*first_row=2"):
        assert read("x\n-\n1\n2\n").tolist() == read("x\n-\n1\n2\n", first_row=3).tolist() == [1, 2]
    np.testing.assert_array_equal(read("x\n-\n1\n2\n", first_row=2), [np.nan, 1, 2])
    with pytest.warns(ts.DataWarning, match="'flow' in row 2 could be the heading.*first_row=3"):
        assert read("The Nile\nflow\n1\n2\n").name == read("Nile\nflow\n1\n2\n", first_row=3).name == "flow"


def test_a_code_for_a_missing_value_is_pointed_out():
    with pytest.warns(ts.DataWarning, match=r"'-99.99' in row 3.*missing=-99.99"):
        np.testing.assert_array_equal(read("x\n315.7\n-99.99\n317.5\n"), [315.7, np.nan, 317.5])
    assert read("x\n315.7\n-99.99\n317.5\n", missing=[]).tolist() == [315.7, -99.99, 317.5]
    assert read("x\n-80\n-99\n30\n").tolist() == [-80, -99, 30]


@pytest.mark.parametrize("saved", ["utf-8-sig", "utf-16", "xlsx"])
@pytest.mark.parametrize("opened", [{"mode": "rb"}, {"encoding": "utf-8"}, {"encoding": "latin-1"}])
def test_an_open_file_in_any_mode(tmp_path, saved, opened):
    rows = [["month", "sales"], *zip(MONTHS, SALES, strict=True)]
    (tmp_path / "x").write_bytes(workbook(data=rows).read() if saved == "xlsx" else PLAIN.encode(saved))
    with (tmp_path / "x").open(**opened) as file:
        pd.testing.assert_series_equal(ts.read_series(file), read(PLAIN))
        assert not file.closed


def test_an_empty_row_holds_its_place_where_there_is_no_time():
    with pytest.warns(ts.DataWarning, match="Row 3 is empty"):
        np.testing.assert_array_equal(read("x\n1\n\n3\n4\n\n"), [1, np.nan, 3, 4])


@pytest.mark.parametrize("gap", [" ", "  "])
def test_a_series_as_r_prints_it(gap):
    x = read("     Qtr1 Qtr2 Qtr3 Qtr4\n" + "1949 7 8\n1950 1 2 3 4\n1951 5\n".replace(" ", gap))
    assert (x.tolist(), times(x)[0], times(x)[-1]) == ([7, 8, 1, 2, 3, 4, 5], "1949Q3", "1951Q1")


def test_fred_and_r_row_names():
    x = read("observation_date,DGS10\n2021-01-01,.\n2021-01-04,0.93\n2021-01-05,\n")
    assert x.name == "DGS10" and x.dropna().to_dict() == {pd.Timestamp("2021-01-04"): 0.93}
    assert read('"","x"\n"1",7\n"2",9\n').to_dict() == {1: 7, 2: 9}


@pytest.mark.parametrize("header", ["Date,Open,Close\n", "Price,Open,Close\nTicker,ABC,ABC\nDate,,\n"])
def test_yahoo(header):
    text = header + "2024-03-08 00:00:00-05:00,1.5,2.5\n2024-03-11 00:00:00-04:00,null,3.5\n"
    assert read(text, "close").to_dict() == {pd.Timestamp("2024-03-08"): 2.5, pd.Timestamp("2024-03-11"): 3.5}
    assert ts.read_table(io.StringIO(text)).columns.tolist() == ["Open", "Close"]


def test_two_levels_of_headings():
    text = "Attributes,Close,Close,Open,Open\nSymbols,A,B,A,B\nDate,,,,\n2024-01-02,1,2,3,4\n2024-01-03,5,6,7,8\n"
    assert read(text, "Open A").tolist() == [3, 7]


def test_eurostat_by_year():
    top = "DATAFLOW,LAST UPDATE,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG,UNIT_MULT\n"
    rows = [f"ESTAT:X(1.0),14/03/24 23:00:00,{geo},{year},{year % 10},p,3\n" for geo in "AB" for year in (2021, 2022)]
    assert read(top + "".join(rows[:2])).to_dict() == read(top + "".join(rows), "B").to_dict() == {2021: 1, 2022: 2}
    wide = "freq,geo\\TIME_PERIOD\t2021 \t2022 \nA,DE\t1 bp\t2 @C\nA,FR\t: \t3 \n"
    assert read(wide, "DE").to_dict() == {2021: 1, 2022: 2}


def test_each_series_of_the_ons_comes_at_its_own_finest_step():
    facts = "Title,People,Prices\nCDID,AB12,CD34\nUnit,000,%\nRelease Date,14-02-2024,14-02-2024\nImportant Notes,,\n"
    text = facts + "1989,5,6\n1990,6,7\n1989 Q1,,2\n1989 Q2,,3\n"
    with pytest.warns(ts.DataWarning, match="Only the years were read"):
        assert read(text, "People").to_dict() == {1989: 5, 1990: 6}
    with pytest.warns(ts.DataWarning, match="Only the quarters were read"):
        assert read(text, "Prices").tolist() == [2, 3]


def test_the_ons():
    facts = '"Title","Sales index"\n"CDID","AB12"\n"Unit",""\n"Release date","14-04-2021"\n"Important notes",\n'
    rows = '"2021","9"\n"2021 Q1","8"\n"2021 JAN","1200.5"\n"2021 FEB","1300"\n"2021 MAR","1250"\n'
    with pytest.warns(ts.DataWarning, match="Only the months were read, from row 8"):
        x = read(facts + rows)
    assert (x.name, x.tolist(), times(x)) == ("Sales index", SALES, MONTHS)


@pytest.mark.parametrize(
    "text",
    [
        "geo,year,value\nDE,2019,1\nDE,2020,2\nDE,2021,3\nFR,2020,5\nFR,2021,6\n",
        "geo\\time\t2021\t2020\t2019\nDE\t3 p\t2\t1\nFR\t6\t5\t: c\n",
        '"Data Source","WDI",\n\n"Country","Unit","2019","2020","2021",\n"DE","%","1","2","3",\n"FR","%","","5","6",\n',
    ],
)
def test_several_series_come_side_by_side(text):
    table = ts.read_table(io.StringIO(text))
    assert table.columns.tolist() == ["DE", "FR"] and table.index.tolist() == [2019, 2020, 2021]
    np.testing.assert_array_equal(table, [[1, np.nan], [2, 5], [3, 6]])


def test_a_table_keeps_its_words():
    table = ts.read_table(io.StringIO("year,x,remark\n2001,1,=cold\n2002,2,NA\n2003,3,wet\n2004,4,dry\n"))
    assert table["remark"].tolist() == ["=cold", "NA", "wet", "dry"] and table["x"].dtype == float


def test_a_total_is_left_out_aloud():
    with pytest.warns(ts.DataWarning, match="Row 5, 'Total'"):
        assert read(PLAIN + "Total,3750.5\n").tolist() == SALES


def test_choosing_columns():
    text = "a,b,c\n2021,3,7\n2021,4,9\n"
    assert read(text, "C", ["a", "b"]).to_dict() == {pd.Period("2021-03"): 7, pd.Period("2021-04"): 9}
    assert read(text, -1, "b").to_dict() == {3: 7, 4: 9}
    assert read(PLAIN, time=False, column=1).index.tolist() == [0, 1, 2]
    assert read("5,7\n3,9\n", "B", separator=",").tolist() == [7, 9]
    assert read("5,7\n3,9\n", separator="\n").tolist() == [5.7, 3.9]


def test_a_workbook():
    rows = [["Sales"], [], ["month", "sales"], *([datetime.date(2021, m, 1), 1.234 * m] for m in (1, 2, 3))]
    x = ts.read_series(workbook(about=[["Read me"]], data=rows))
    assert x.tolist() == [1.234 * m for m in (1, 2, 3)] and x.index.month.tolist() == [1, 2, 3]
    both = {"data": rows, "rates": [["year", "rate"], [2001, 0.07], [2002, None], [2003, 0.055]]}
    np.testing.assert_array_equal(ts.read_series(workbook(**both), sheet="rates"), [7, np.nan, 5.5])
    with pytest.raises(ts.InputError, match='sheet="data"'):
        ts.read_series(workbook(**both))
    with pytest.raises(ts.InputError, match=r"'=B2\*2' in row 3"):
        ts.read_series(workbook(data=[["year", "x"], [2001, 1], [2002, "=B2*2"], [2003, 3]]))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ("month,sales\n", "no numbers"),
        ("month\n2021-01\n2021-02\n", "no values"),
        (PLAIN.replace("1200.5", "12OO"), "'12OO' in row 2, column \"sales\""),
        (PLAIN.replace("1250", "oops"), "'oops' in row 4"),
        (PLAIN.replace("2021-01", "2O21-01"), "'2O21-01' in row 2, column \"month\""),
        (PLAIN.replace("2021-03", "March"), "'March' in row 4"),
        (PLAIN.replace("2021-03", ""), "row 4.*the time is missing"),
        (PLAIN.replace("2021-02,1300", "closed,shut"), "'closed' in row 3"),
        (PLAIN.replace("2021-03", "2021-01"), "row 4.*same time is in row 2"),
        (PLAIN.replace("1300", "1,300"), "Row 3 has 3 cells"),
        ("month,sales\n2021-01,1,200\n2021-02,1,300\n", "Row 2 has 3 cells"),
        (PLAIN.replace("1300", '"1300'), "Row 3 opens a quotation"),
        ("x\noops\n1\n2\n", "'oops' in row 2 could be the heading.*first_row=3"),
        ("TBD\n1\n2\n", "'TBD' in row 1.*first_row="),
        ("O.5\n1.5\n2.5\n", "'O.5' in row 1"),
        ("x\n1\n2\nnot yet known\n", "'not yet known' in row 4"),
        ("x\n1x\n2\n3\n", "'1x' in row 2"),
        ("x\n1\n2\noops\n", "'oops' in row 4"),
        ("x\n1\n2\n#DIV/0!\n", "'#DIV/0!' in row 4"),
        ("year a b\n2001 1 2\n2002 3\n2003 4 5\n", "Row 3 has 2 cells"),
        ("year,a,b\n2001,1,2\n2002,3,4\n", '"a" and "b".*column="a"'),
        ("year,a,b\n2001,1 kg,2\n2002,3 kg,4\n", '"a" and "b"'),
        ("from,to,x\n2021-01,2021-02,1\n2021-02,2021-03,2\n", 'time="from"'),
        ("x\nabout 1.5\n2\n3\n", "'about 1.5' in row 2"),
        ("x\n1 kg\n2\n3\n", "'1 kg' in row 2"),
        ("x\n1\n2\nabout 3\n", "'about 3' in row 4"),
        ("year,x\n*2000,1\n2001,1\n2002,2\n", "2000' in row 2.*not a date"),
        ("year,x\n2001,1\n2002,2\n*2003,3\n", "2003' in row 4.*not a date"),
        (PLAIN.replace("2021-01,1200.5", "Jna 2021,oops"), "'Jna 2021' in row 2"),
        (PLAIN + "Arpil 2021,\n", "'Arpil 2021' in row 5"),
        ("quarter,x\n2021 I,1\n2021 II,2\n", "'2021 I' in row 2"),
        ("T,P\n20.5,1\n19,2\n23,3\n", '"T" and "P"'),
        ("term,x\n2021T2,1\n2021T1,2\n", "'2021T2' in row 2"),
        ("112 118 132\n129 121 135\n148 148\n", "one number or several.*separator="),
        ("t,x\n0 days 00:00:01,1\n0 days 00:00:02,2\n", "'0 days 00:00:01' in row 2"),
        ("year,day,x\n2021,365,1\n2021,366,2\n", "'day 366 of 2021' in row 3"),
        ("<!DOCTYPE html>\n<p>Error</p>\n404\n", "web page"),
        ('[{"x":\n1\n}]', "JSON"),
        ("5,7\n3,9\n", "one number or several.*separator="),
    ],
)
def test_what_cannot_be_read_is_named(text, message):
    with pytest.raises(ts.InputError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"column": "sale"}, 'Did you mean "sales"'),
        ({"column": 2}, '"month" and "sales"'),
        ({"time": True}, "time cannot be True"),
        ({"dayfirst": "yes"}, "True or False"),
        ({"decimal": ";"}, "decimal cannot be"),
        ({"separator": "tab"}, "one character"),
        ({"encoding": "klingon"}, "encoding cannot be"),
        ({"first_row": 0}, "1 or more"),
        ({"first_row": 9}, "ends at row 4"),
        ({"first_row": 1}, "'month' in row 1"),
        ({"sheet": "a"}, "only a workbook"),
    ],
)
def test_bad_arguments(options, message):
    with pytest.raises(ts.InputError, match=message):
        ts.read_series(io.BytesIO(PLAIN.encode()), **options)


def test_what_is_no_table(tmp_path, monkeypatch):
    (tmp_path / "sales.csv").write_text(PLAIN)
    for source, message in [
        (tmp_path / "sale.csv", 'Did you mean "sales.csv"'),
        (tmp_path, "Cannot open"),
        (PLAIN, "StringIO"),
        ([1, 2], "not a list"),
        (io.BytesIO(gzip.compress(b"1")[:12]), "cannot be unpacked"),
        (io.BytesIO(b"PK\x03\x04 broken"), "damaged"),
        (io.BytesIO(bytes(range(256))), "does not hold text"),
    ]:
        with pytest.raises(ts.InputError, match=message):
            ts.read_series(source)
    monkeypatch.setattr(decoding, "MOST_BYTES", 10)
    with pytest.raises(ts.InputError, match="larger than"):
        ts.read_series(tmp_path / "sales.csv")
