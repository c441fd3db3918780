import base64
import io

import numpy as np
import pytest
from IPython.core.formatters import DisplayFormatter
from nbformat.v4 import new_output
from PIL import Image
from stored_outputs import pictures, stored

import tslab as ts
from tslab.display.png import png_of


def output_of(shown):
    data, metadata = DisplayFormatter().format(shown)
    return new_output("execute_result", data, metadata=metadata, execution_count=1)


def test_a_picture_and_its_words_are_stored_apart_with_the_text_that_is_compared():
    shown = ts.acf(ts.datasets.load("nile"))
    picture, words = stored([output_of(shown)])
    assert sorted(picture.data) == ["image/png", "text/plain"] and picture.data["text/plain"] == repr(shown)
    assert "Sample ACF" in picture.metadata["image/png"]["alt"]
    assert list(words.data) == ["text/markdown"] and words.data["text/markdown"].startswith(
        "Outside the 95% significance bounds"
    )


def test_a_fit_keeps_its_formula_and_its_table():
    (output,) = stored([output_of(ts.fit_ar(ts.datasets.load("lh"), 1))])
    assert r"| ar1 | $\phi_{1}$ | 0.5" in output.data["text/markdown"]


def drawn(title="p = 0.38", shift=0.0, noise=0):
    figure = ts.plot(np.sin(np.arange(40.0)) + shift * (np.arange(40) == 9))
    figure.axes[0].set_title(title)
    pixels = np.array(Image.open(io.BytesIO(png_of(figure)[0])).convert("RGB"), dtype=int)
    pixels += np.random.default_rng(0).integers(-noise, noise + 1, (*pixels.shape[:2], 1)) * (pixels < 255)
    Image.fromarray(pixels.clip(0, 255).astype(np.uint8)).save(file := io.BytesIO(), "png")
    png = base64.b64encode(file.getvalue()).decode()
    return [new_output("display_data", {"image/png": png}, metadata={"image/png": {"width": 720}})]


@pytest.mark.parametrize(
    ("change", "is_kept"),
    [({"noise": 20}, True), ({"shift": 1e-3}, True), ({"shift": 0.05}, False), ({"title": "p = 0.33"}, False)],
)
def test_a_picture_is_replaced_only_when_it_looks_different(change, is_kept):
    earlier = pictures(stored(drawn()))
    assert pictures(stored(drawn(**change))) != earlier
    assert (pictures(stored(drawn(**change), earlier)) == earlier) == is_kept
