"""The numbers that a figure carries in the book, from which a phone draws it again."""

import base64
import gzip
import json
import re

import numpy as np
import pytest

from tslab.display.page import STATIC_VARIABLE
from tslab.display.panel import Panel
from tslab.display.picture import Picture

PICTURE = Picture([[Panel("Ours", xlim=(0, 4), ylim=(0, 6)).line([0, 1, 4], [0, 3, 6])]], "A line.")


def pack_of(html):
    found = re.search('data-pack="(.*?)"', html)
    return found and json.loads(gzip.decompress(base64.b64decode(found[1])))


def test_a_figure_carries_its_points_and_its_title_in_the_book_only(monkeypatch):
    assert pack_of(PICTURE.html()) is None
    monkeypatch.setenv(STATIC_VARIABLE, "1")
    pack = pack_of(PICTURE.plot(None, "Theirs", None, None)._repr_html_())
    shared = pack["shared"]
    frame, (_, x, y) = shared[pack["rows"][0][0]]
    assert shared[frame]["title"] == "Theirs"
    assert (np.cumsum([shared[x], shared[y]], axis=1).T / pack["units"]).tolist() == [[0, 0], [0.25, 0.5], [1, 1]]


@pytest.mark.parametrize(
    "change",
    [
        lambda ax: ax.axhline(1),
        lambda ax: ax.set_xlim(0, 2),
        lambda ax: ax.set_title("Mine"),
        lambda ax: PICTURE.plot(ax, None, None, None),
    ],
)
def test_a_figure_that_was_changed_carries_none(monkeypatch, change):
    monkeypatch.setenv(STATIC_VARIABLE, "1")
    figure = PICTURE.draw()
    change(figure.axes[0])
    assert pack_of(figure._repr_html_()) is None
