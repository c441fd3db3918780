import base64
import io

import numpy as np
import pandas as pd
import pytest
from bs4 import BeautifulSoup

import tslab as ts
from tslab.exercises import Number, Problem
from tslab.exercises._library import definition
from tslab.exercises.page import Card
from tslab.exercises.problem import Definition
from tslab.publish.practice.dealing import different_versions


def card(exercise, seed=0):
    return BeautifulSoup(Card(exercise, exercise.problem(seed), seed).bare_html(), "html.parser")


def test_versions_start_with_the_pages_own_and_all_differ():
    versions = different_versions("ma1_autocorrelation")
    assert versions[0].seed == 0
    assert len({repr(ts.exercises.load("ma1_autocorrelation", each.seed)) for each in versions}) == 11


@pytest.mark.parametrize(("name", "count"), [("ma2_autocorrelation_formula", 1), ("ma_autocovariance_function", 0)])
def test_an_exercise_that_does_not_vary_or_needs_python_has_no_more(name, count):
    assert len(different_versions(name)) == count


def test_the_csv_holds_that_versions_data_exactly():
    shown = card(definition("nile_changes_ma1"), 3)
    content = base64.b64decode(shown.select_one("a[download]")["href"].partition(",")[2])
    read, data = ts.read_series(io.BytesIO(content)), ts.exercises.load("nile_changes_ma1", 3).data
    assert read.tolist() == data.tolist() and read.index.tolist() == data.index.tolist()
    assert shown.select(".tslab-data img, .tslab-data table") and "seed=3" in shown.text and "ex10.data" in shown.text


@pytest.mark.parametrize(
    ("more", "selector", "offers_csv"),
    [
        ({"data": np.arange(9.0) % 4}, "img", True),
        ({"data": pd.Series([1.0, 3, 2, 5]), "output": lambda: [ts.ljung_box(np.arange(30.0) % 4, 3)]}, "div", True),
        ({"data": {"a": [1]}}, ".tslab-notebook", False),
    ],
)
def test_any_data_is_shown_or_pointed_to(more, selector, offers_csv):
    shown = card(Definition("<i>Mine</i>", None, lambda draw: Problem(question="?", answer=Number(1), **more)))
    assert shown.select(f".tslab-data {selector}") and bool(shown.select("a[download]")) == offers_csv
    assert ("Ljung-Box" in shown.text) == ("output" in more)
    assert not shown.select("i, [data-name]")
