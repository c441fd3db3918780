import base64
import io

import numpy as np
import pytest
from IPython.core.formatters import DisplayFormatter
from PIL import Image

import tslab as ts
from tslab.display.blocks import Text
from tslab.display.explanation import Explanation
from tslab.display.figure import Chart
from tslab.display.panel import Panel
from tslab.display.picture import Picture
from tslab.display.png import bundle_with_png, png_of

LINE = Picture([[Panel().line([0, 1], [0, 1])]], 'A "line" <b>, worth $1\nor \\$2')
BAND = Picture([[Panel().band([0, 1], 0, 1, alpha=0.05).line([0, 1], [1, 0], "red", width=3)]], "A band")


def pixels(png):
    return np.asarray(Image.open(io.BytesIO(png)).convert("RGB")).astype(int)


def offered(shown):
    forms, metadata = DisplayFormatter().format(shown)
    return forms, metadata["image/png"], pixels(base64.b64decode(forms["image/png"]))


@pytest.mark.parametrize("make", [ts.plot, ts.pacf, lambda x: ts.fit_ar(x, 2).forecast(3)])
def test_a_picture_is_drawn_once_and_offered_with_no_latex(make, monkeypatch):
    shown, saves, save = make(ts.datasets.load("lynx")), [], Chart.savefig
    monkeypatch.setattr(Chart, "savefig", lambda *args, **options: saves.append(save(*args, **options)))
    forms, metadata, image = offered(shown)
    assert set(forms) == {"text/plain", "text/html", "image/png"} and len(saves) == 1
    assert metadata["width"] == image.shape[1] / 2 == 720 and f"[Figure: {metadata['alt']}]" in repr(shown)


def test_a_display_with_no_picture_keeps_its_latex():
    assert set(DisplayFormatter().format(ts.ARMA([0.5]))[0]) == {"text/plain", "text/html", "text/latex"}


def test_the_palette_keeps_flat_colours_exact_and_halves_the_size():
    BAND.draw().savefig(full := io.BytesIO(), format="png", dpi=200)
    png, metadata = png_of(BAND)
    error = np.abs(pixels(png) - pixels(full.getvalue())).max(axis=2)
    assert error.max() < 48 and (error == 0).mean() > 0.98
    assert len(png) < len(full.getvalue()) / 2 and metadata == {"width": 720, "alt": "A band"}


def test_every_picture_and_the_words_between_are_in_the_png():
    _, metadata, image = offered(Explanation("Title", [LINE, Text("Words. " * 40), BAND]))
    assert metadata["alt"] == f"{LINE.alt} {BAND.alt}"
    assert image.shape[0] > 2 * 600 + 4 * 34 and image[:50].min() < 100
    assert np.abs(image[-600:] - pixels(png_of(BAND)[0])).mean() < 0.2


def test_a_picture_that_the_text_hides_is_left_out():
    forms, _ = bundle_with_png(LINE.text(), LINE.html() + BAND.html())
    assert base64.b64decode(forms["image/png"]) == png_of(LINE)[0]
