"""What an explorer shows with and without widgets, and what passes between it and the browser's drawing."""

import base64
import io
import json
import sys

import numpy as np
from IPython.core.formatters import DisplayFormatter
from PIL import Image

import tslab as ts
from tslab.explore._outputs import WIDGET


def forms(shown):
    bundle = DisplayFormatter().format(shown)[0]
    pixels = np.asarray(Image.open(io.BytesIO(base64.b64decode(bundle["image/png"]))).convert("L"))
    assert pixels.shape[1] >= 500 and pixels.std() > 0
    assert "text/latex" not in bundle
    return bundle


def test_with_no_ipywidgets_it_takes_the_form_that_needs_no_kernel(line, monkeypatch):
    monkeypatch.setitem(sys.modules, "ipywidgets", None)
    explorer = line()
    bundle = forms(explorer)
    assert WIDGET not in bundle and "<tslab-explorer" in bundle["text/html"]
    assert explorer.result == 5 and explorer.figure.axes


def test_the_workbench_offers_its_picture_with_or_without_ipywidgets(monkeypatch):
    assert WIDGET in forms(ts.explore.workbench())
    monkeypatch.setitem(sys.modules, "ipywidgets", None)
    monkeypatch.delitem(sys.modules, "tslab.explore._bench_panel")
    assert WIDGET not in forms(ts.explore.workbench())


def test_with_no_anywidget_the_pixels_and_the_still_follow_the_controls(line, monkeypatch):
    monkeypatch.setitem(sys.modules, "anywidget", None)
    monkeypatch.delitem(sys.modules, "tslab.explore._drawing", raising=False)
    explorer, stills = line(), []
    before = forms(explorer)
    explorer._live.on_rest = stills.append
    explorer.controls["slope"].value = -1
    assert WIDGET in before and explorer._live._drawing is None
    assert [base64.b64decode(still.source) for still in stills] == [explorer._live.image.value]
    assert forms(explorer)["image/png"] != before["image/png"]


def test_once_the_browser_draws_no_pixels_are_made_until_they_are_wanted():
    explorer, stills = ts.explore.ar2(), []
    live = explorer._live
    forms(explorer)
    live.on_rest, drawing, opening = stills.append, live._drawing, live.image.value
    drawing._rested()
    drawing.wanted = {"count": 1, "setting": {"ar1": 0.5, "ar2": 0.25}}
    assert explorer.result.ar.tolist() == [0.5, 0.25] == [explorer.controls[name].value for name in ("ar1", "ar2")]
    assert json.loads(drawing.frame)["setting"] == {"ar1": 0.5, "ar2": 0.25}
    assert (live.image.value, stills) == (opening, [])
    drawing._rested()
    assert ["ar1=0.5, ar2=0.25" in still.words for still in stills] == [True]
    figure = explorer.figure
    explorer.controls["ar1"].value = -0.5
    assert figure.axes[0].lines[-1].get_xydata().tolist() == [[-0.5, 0.25]]
