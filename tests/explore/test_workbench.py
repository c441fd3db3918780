import datetime
import gzip

import pandas as pd
import pytest

import tslab as ts

HURON = ts.datasets.load("huron")


def upload(bench, text, name="it's <b>mine.csv"):
    content = memoryview(text if isinstance(text, bytes) else text.encode())
    stamp = datetime.datetime(2020, 1, 1)
    bench.controls["upload"].value = (
        {"name": name, "type": "", "size": len(content), "content": content, "last_modified": stamp},
    )
    return name


def choose(bench, **values):
    for name, value in values.items():
        bench.controls[name].value = value


def forecast_from_code(bench, **scope):
    exec(bench.code, scope)
    return scope["forecast"].to_frame()


def test_the_code_repeats_what_is_shown():
    frame = ts.datasets.load("deaths_by_sex")
    bench = ts.explore.workbench(frame)
    choose(bench, column="female", transform="sqrt", seasonal_d=1, p=1, constant="drift", steps=5)
    expected = ts.fit_arima(frame["female"], (1, 0, 0), (0, 1, 0), drift=True, transform="sqrt").forecast(5).to_frame()
    pd.testing.assert_frame_equal(bench.forecast.to_frame(), expected)
    pd.testing.assert_frame_equal(forecast_from_code(bench, x=frame), expected)


def test_an_ambiguous_file_waits_for_the_choice_that_settles_it(tmp_path, monkeypatch):
    text = "date;level\n" + "".join(f"01/{1 + k % 12:02}/{2000 + k // 12};{v:.2f}\n" for k, v in enumerate(HURON[:12]))
    bench = ts.explore.workbench()
    choose(bench, p=1)
    name = upload(bench, text.replace(".", ","), "it's.csv")
    assert bench.result is None and "dayfirst" in bench.message and bench.controls["p"].value == 1
    choose(bench, dayfirst="1 February")
    assert bench.message == "" and str(bench.forecast.mean.index[0])[:7] == "2001-01"
    monkeypatch.chdir(tmp_path)
    (tmp_path / name).write_text(text.replace(".", ","))
    pd.testing.assert_frame_equal(forecast_from_code(bench), bench.forecast.to_frame())


def test_each_column_can_be_chosen_and_the_time_named():
    rows = (f"{2000 + k}-01,{2000 + k}-12,{v},{-v},{'oops' if k == 3 else 1}\n" for k, v in enumerate(HURON[:20]))
    bench = ts.explore.workbench()
    upload(bench, "from,to,x,x,spoilt\n" + "".join(rows))
    assert 'time="from"' in bench.message
    choose(bench, time="to", column=3)
    assert "column=3, time='to'" in bench.code
    assert bench.result.params["mean"] == pytest.approx(-HURON[:20].mean())
    choose(bench, column="spoilt")
    assert "'oops' in row 5" in bench.message
    upload(bench, "2021\n1.5\n2.5\n0.5\n3.5\n")
    assert "first_row=2" in bench.message
    choose(bench, first_row=2)
    assert (bench.message, bench.result.nobs) == ("", 4)


def test_a_bad_file_or_a_failed_fit_gives_a_sentence_and_keeps_the_choices():
    bench = ts.explore.workbench(HURON)
    choose(bench, q=2, seasonal_q=1)
    assert bench.result is None and "period=12" in bench.message
    choose(bench, seasonal_q=0)
    upload(bench, "<b>x\n1\n2\n<script>\n4\n5\n")
    assert "<script>" in bench.message and "<script>" not in bench._panel.trouble.value
    choose(bench, data="your series")
    assert bench.result.order == (0, 0, 2) and bench.message == ""


def test_kept_fits_are_grouped_by_what_can_be_compared():
    bench = ts.explore.workbench(HURON)
    for values in ({"p": 1}, {"p": 2}, {"d": 1}):
        choose(bench, **values)
        bench.controls["keep"].click()
    from tslab.explore._bench_panel import kept_table

    table = kept_table(bench.kept)
    assert table["group"].tolist() == [1, 1, 2] and table["aicc"].iloc[0] == ts.fit_arima(HURON, (1, 0, 0)).aicc
    assert "ARIMA(2,1,0)" in bench._panel.views[3].words.value


@pytest.mark.parametrize(("tab", "words"), [(0, "log-likelihood"), (1, "Ljung-Box"), (2, "upper 95%")])
def test_each_tab_shows_its_part(tab, words):
    panel = ts.explore.workbench(HURON)._panel
    panel.tabs.selected_index = tab
    assert words in panel.views[tab].words.value


def test_a_packed_or_binary_upload_is_read():
    bench, frame = ts.explore.workbench(), HURON.rename("level").rename_axis("year").reset_index()
    for name, content in (
        ("x.gz", gzip.compress(frame.to_csv(index=False).encode())),
        ("x.parquet", frame.to_parquet()),
    ):
        upload(bench, content, name)
        assert name.lstrip("x") in bench.controls["upload"].accept.split(",")
        assert name in bench.code and bench._panel.cycle.series.tolist() == HURON.tolist()
