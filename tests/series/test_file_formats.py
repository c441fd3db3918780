"""Archives, other programs' formats, and workbooks that are mostly style."""

import gzip
import io
import json
import sys
import zipfile

import openpyxl
import pandas as pd
import pytest
import xlwt

import tslab as ts
from tslab.series.reading import decoding, workbooks

FRAME = pd.DataFrame({"date": pd.date_range("2021-03-01", periods=3), "x": [1.234, 987.0, 0.1]})
CSV = FRAME.to_csv(index=False).encode()
RECORDS = [{"date": f"{date:%Y-%m-%d}", "x": x, "flags": []} for date, x in FRAME.to_numpy()]


def saved(write):
    write(file := io.BytesIO())
    return file.getvalue()


def zipped(**members):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def old_excel():
    sheet = (book := xlwt.Workbook()).add_sheet("Data")
    for at, cell in enumerate(FRAME.columns):
        sheet.write(0, at, cell)
    for row, (date, x) in enumerate(FRAME.to_numpy(), 1):
        sheet.write(row, 0, date, xlwt.easyxf(num_format_str="YYYY-MM-DD"))
        sheet.write(row, 1, x)
    return saved(book.save)


FORMATS = {
    "gzip": lambda: gzip.compress(CSV),
    "zip": lambda: zipped(**{"x.csv": CSV, "__MACOSX/._x.csv": b"\0\5"}),
    "zipped workbook": lambda: zipped(x=saved(lambda file: FRAME.to_excel(file, index=False))),
    "parquet": lambda: saved(FRAME.to_parquet),
    "parquet, indexed and single": lambda: saved(FRAME.set_index("date").astype("float32").to_parquet),
    "stata": lambda: saved(lambda file: FRAME.to_stata(file, write_index=False, convert_dates={"date": "td"})),
    "newer stata": lambda: saved(lambda file: FRAME.to_stata(file, write_index=False, version=118)),
    "xls": old_excel,
    "ods": lambda: saved(lambda file: FRAME.to_excel(file, index=False, engine="odf")),
    "json": lambda: json.dumps({"notes": [{"a": "b"}] * 9, "reply": {"rows": RECORDS}}).encode(),
}


@pytest.mark.parametrize("kind", FORMATS)
def test_the_same_series_in_every_format(kind):
    x = ts.read_series(io.BytesIO(FORMATS[kind]()))
    assert x.name == "x" and x.to_dict() == dict(FRAME.to_numpy())


@pytest.mark.parametrize("kind", FORMATS)
def test_a_download_that_was_cut_short_is_refused(kind):
    content = FORMATS[kind]()
    with pytest.raises(ts.InputError):
        ts.read_series(io.BytesIO(content[: len(content) // 3]))


@pytest.mark.parametrize(
    ("kind", "module", "package"), [("parquet", "pyarrow", "pyarrow"), ("xls", "xlrd", "xlrd"), ("ods", "odf", "odfpy")]
)
def test_an_absent_package_is_named(monkeypatch, kind, module, package):
    content = FORMATS[kind]()
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(ts.InputError, match=f"pip install {package}"):
        ts.read_series(io.BytesIO(content))


def test_a_zip_of_several_files_is_advised_the_one_with_data():
    content = zipped(**{"about.txt": b"Nothing but words. " * 50, "x.csv": CSV})
    with pytest.raises(ts.InputError, match=r'as in sheet="x\.csv"'):
        ts.read_series(io.BytesIO(content))
    assert ts.read_series(io.BytesIO(content), sheet="x.csv").tolist() == FRAME["x"].tolist()


@pytest.mark.parametrize("pack", [gzip.compress, lambda content: zipped(x=content)])
def test_the_unpacked_size_is_limited(monkeypatch, pack):
    monkeypatch.setattr(decoding, "MOST_BYTES", 1000)
    with pytest.raises(ts.InputError, match="Unpacked, the file is larger"):
        ts.read_series(io.BytesIO(pack(b"1\n" * 501)))


def test_a_style_on_the_last_row_adds_no_rows():
    book = openpyxl.Workbook()
    for row in [["year", "x"], [2001, 1], [2002, 2]]:
        book.active.append(row)
    book.active["A1048576"].font = book.active["XFD2"].font = openpyxl.styles.Font(bold=True)
    rows = workbooks.workbook_rows(saved(book.save), None)
    assert [row.cells for row in rows] == [["year", "x"], ["2001", "1"], ["2002", "2"]]
