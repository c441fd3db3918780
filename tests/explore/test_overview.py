"""The still pictures of the explorers, and the page of the book that shows them."""

import base64
import io
import re

import nbformat
import pytest
from PIL import Image

import tslab as ts
from tslab.display.page import STATIC_VARIABLE
from tslab.publish.sources import ROOT


@pytest.mark.parametrize(("static", "address"), [("1", "html#guess-then-drag"), ("", "ipynb#Guess,-then-drag")])
def test_a_card_has_a_picture_a_call_and_a_link(tmp_path, monkeypatch, static, address):
    text, code = nbformat.v4.new_markdown_cell, nbformat.v4.new_code_cell
    cells = [text("## First\n\n## Guess, then drag"), code("ts.explore.ar2()"), text("## Later")]
    (tmp_path / "arma").mkdir()
    nbformat.write(nbformat.v4.new_notebook(cells=cells), tmp_path / "arma/06_ar.ipynb")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv(STATIC_VARIABLE, static)
    page = ts.explore.overview(6, book=".")._repr_html_()
    assert f'<a href="arma/06_ar.{address}">Chapter 6: Guess, then drag</a>' in page
    assert "ts.explore.ar2()" in page and "ts.explore.arma()" not in page
    png = base64.b64decode(re.search(r'base64,([^"]+)', page)[1])
    assert len(png) < 60_000 and len(Image.open(io.BytesIO(png)).getcolors()) > 10


def test_the_page_leaves_no_explorer_out(monkeypatch):
    monkeypatch.chdir(ROOT / "book/appendices")
    calls = [cell.source for cell in nbformat.read("explorers.ipynb", 4).cells if cell.source.startswith("ts.explore")]
    cards = [card for call in calls for card in eval(call).cards]
    assert [card.name for card in cards] == ts.explore.catalog().index.tolist()
    assert [card.name for card in cards if ".ipynb#" not in card._place()] == [], "No chapter shows these."


@pytest.mark.parametrize(("chapters", "book"), [((0,), None), (("arma",), None), ((), "nowhere"), ((), 3)])
def test_bad_arguments(chapters, book):
    with pytest.raises(ts.InputError, match="chapter"):
        ts.explore.overview(*chapters, book=book)
