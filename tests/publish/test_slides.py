"""`tslab slides`, as far as it can be seen without a browser. The rest is in tests/browser/test_decks.py."""

import re
from pathlib import Path

import nbformat
import pytest
from bs4 import BeautifulSoup
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

import tslab as ts
from tslab.cli import main, slides
from tslab.publish.slides.cells import Surroundings
from tslab.publish.slides.deck import deck_html
from tslab.publish.slides.outline import is_shown, outline
from tslab.publish.slides.running import read_notebook
from tslab.publish.sources import ROOT, read_tree, reader_files

CHAPTERS = sorted((ROOT / "book").glob("*/[0-9][0-9]_*.ipynb"))


def prose(source, *tags, **metadata):
    return new_markdown_cell(source, metadata={"tags": list(tags), **metadata})


def code(source, *tags, outputs=()):
    return new_code_cell(source, metadata={"tags": list(tags)}, outputs=list(outputs))


def parsed(*cells, name="mine"):
    return BeautifulSoup(
        deck_html(new_notebook(cells=list(cells)), name, Surroundings(Path()), "static"), "html.parser"
    )


def words(soup, selector):
    return [" ".join(each.get_text().split()) for each in soup.select(selector)]


def save(*cells, **metadata):
    nbformat.write(new_notebook(cells=list(cells), metadata=metadata), "mine.ipynb")
    return "mine.ipynb"


@pytest.fixture(autouse=True)
def _elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("JUPYTER_PATH", "")  # The command adds to it.


@pytest.fixture
def refusal(capsys):
    def run(*arguments):
        assert main(["slides", *arguments]) == 1
        return capsys.readouterr().err

    return run


@pytest.mark.parametrize("path", CHAPTERS, ids=lambda path: path.stem)
def test_every_chapter_has_slides_with_all_its_explorers(path):
    notebook = nbformat.reads(path.read_text(encoding="utf-8"), as_version=4)
    assert len(outline(notebook)) > 10
    shown = "\n".join(cell.source for cell in notebook.cells if is_shown(cell) and cell.cell_type == "code")
    own = ts.explore.catalog().query(f"chapter == {int(path.name[:2])}").index
    assert set(own) - set(re.findall(r"explore\.(\w+)\(", shown)) == set()


class TestWhatGoesOnASlide:
    def test_tags_titles_and_notes(self):
        printed = [new_output("stream", name="stdout", text="4\n")]
        deck = parsed(
            prose("# 3. Waves\n\nWelcome them."),
            prose("## Sines\n\nFirst.", "slide"),
            code("2 + 2", "slide-more", outputs=printed),
            prose("An aside.\n\n## Cosines"),
            code("unshown"),
            code("assert hidden", "slide", "remove-cell"),
            code("2 * 2", "slide", "slide-output", outputs=printed),
        )
        assert words(deck, ".opening > :is(.chapter, h1)") == ["Chapter 3", "Waves"]
        assert words(deck, "section > h2") == ["Sines", "Cosines"]
        assert words(deck, ".body") == ["First. 2 + 2 4", "4"]
        assert words(deck, ".notes") == ["3. Waves Welcome them.", "An aside. Cosines", ""]

    def test_jupyterlabs_own_slide_types_serve_in_a_notebook_without_tags(self):
        kinds = ["slide", "fragment", "", "notes", "skip", "subslide"]
        path = save(*(prose(f"Cell {k}.", slideshow={"slide_type": kind}) for k, kind in enumerate(kinds)))
        deck = parsed(*read_notebook(Path(path)).cells)
        assert words(deck, ".body") == ["Cell 0. Cell 1. Cell 2.", "Cell 5."]
        assert words(deck, ".notes") == ["", "Cell 3.", ""]

    def test_names_code_and_printed_text_stay_text(self):
        text = '<script>alert("x")</script> {{ 1 + 1 }} $x$ &amp;'
        outputs = [
            new_output("stream", name="stdout", text=text),
            new_output("execute_result", {"text/plain": text}),
            new_output("error", ename="ValueError", evalue=text, traceback=[]),
            new_output("display_data", {"image/png": "AAAA", "text/plain": text}),
        ]
        deck = parsed(code(f"# {text}", "slide", outputs=outputs), name=text)
        assert words(deck, "title, h1, h2, footer") == [text] * 4
        assert words(deck, "pre") == [f"# {text}", text, text, f"ValueError: {text}"]
        assert deck.select_one("img")["alt"] == text
        assert not deck.select("body script")

    def test_maths_is_not_read_as_markdown_or_html(self):
        deck = parsed(prose("If $a_1 <b*c*d$ then\n\n$$x_1 & y_1$$\n\nIt costs \\$5 or \\$6.", "slide"))
        assert words(deck, ".body .math") == [r"\(a_1 <b*c*d\)", r"\[x_1 & y_1\]"]
        assert words(deck, ".body p")[-1] == "It costs $5 or $6."

    def test_unclosed_html_in_a_cell_swallows_no_later_slide(self):
        unclosed = [new_output("display_data", {"text/html": "<div><table><tr><td>1"})]
        cells = [prose("<div>Open", "slide"), code("x", "slide", outputs=unclosed)]
        html = deck_html(new_notebook(cells=cells), "mine", Surroundings(Path()), "static")
        assert "<td>1</td></tr></table></div>" in html
        assert html.count("<div") == html.count("</div>")

    def test_pictures_travel_inside_and_links_that_lead_nowhere_become_words(self):
        Path("my plot.png").write_bytes(b"abc")
        deck = parsed(prose("![Sales](my%20plot.png) [next](08.ipynb) [web](https://example.org/)", "slide"))
        assert deck.select_one(".body img")["src"] == "data:image/png;base64,YWJj"
        assert words(deck, ".body a") == ["web"]
        assert words(deck, ".body") == ["next web"]


class TestTheCommand:
    def test_a_lecturers_own_notebook(self, capsys):
        Path("week 1").mkdir()
        Path("week 1/sales.txt").write_text("41")
        cells = [
            code("sales = int(open('sales.txt').read())"),
            code("assert sales == 40", "remove-cell"),
            code("sales + 1", "slide", "slide-output"),
            code("1 / 0", "slide-more", "slide-output", "raises-exception"),
            code("open('after the last slide', 'w')"),
        ]
        Path(save(*cells)).rename("week 1/mine.ipynb")
        before = read_tree(Path("week 1"))
        assert main(["slides", "week 1/mine.ipynb"]) == 0
        assert 'Cell 2 ("assert sales == 40") is a hidden check, and it failed' in capsys.readouterr().out
        assert read_tree(Path("week 1")) == before

        files = read_tree(Path("mine-slides"))
        deck = BeautifulSoup(files["index.html"], "html.parser")
        assert words(deck, ".output") == ["42", "ZeroDivisionError: division by zero"]
        assert {each.get("src") or each["href"] for each in deck.select("script[src], [rel=stylesheet]")} <= set(files)
        assert b"Permission is hereby granted" in files["static/slides/reveal/LICENSE"]

    def test_a_cell_that_fails_is_named_and_leaves_no_folder(self, refusal):
        said = refusal(save(code("x = 1"), code("x + y", "slide")))
        assert 'Cell 2 ("x + y") failed with NameError' in said
        assert not Path("mine-slides").exists()

    def test_a_deck_is_made_again_until_its_owner_changes_it(self, refusal):
        page, notes = Path("mine-slides/index.html"), Path("mine-slides/notes.txt")
        assert main(["slides", save(prose("First draft", "slide"))]) == 0
        notes.write_text("mine")
        assert main(["slides", save(prose("Second draft", "slide"))]) == 0
        assert "Second draft" in page.read_text(encoding="utf-8")
        page.write_text("edited")
        assert "you have changed it" in refusal("mine.ipynb")
        assert (page.read_text(), notes.read_text()) == ("edited", "mine")

    def test_a_folder_that_holds_something_else_is_left_alone(self, refusal):
        notebook = save(prose("One", "slide"))
        main(["lab", "--copy-only"])
        assert "for the deck alone" in refusal(notebook, "--out", "my-book")
        assert read_tree(Path("my-book")) == reader_files()
        Path("index.html").write_text("my site")
        assert "is yours" in refusal(notebook, "--out", ".")
        assert "is a file, not a folder" in refusal(notebook, "--out", "index.html")
        assert Path("index.html").read_text() == "my site"
        assert "holds the originals" in refusal(notebook, "--out", str(ROOT / "book" / "deck"))

    @pytest.mark.parametrize("wanted", ["7", "07", "arma", "ARMA", "07_arma", "07_arma.ipynb"])
    def test_ways_to_name_a_chapter(self, wanted, monkeypatch):
        chosen = []
        monkeypatch.setattr(slides, "_write_deck", lambda path, folder: chosen.append(path.name))
        assert main(["slides", wanted]) == 0
        assert chosen == ["07_arma.ipynb"]

    @pytest.mark.parametrize(
        ("wanted", "message"),
        [
            ("26", "The chapters are 01_"),
            ("", "no chapter"),
            ("spectrum", "15_the_spectrum or 16_estimating_the_spectrum"),
            ("gone.ipynb", "There is no notebook"),
            ("elsewhere/07_arma.ipynb", "There is no notebook"),
        ],
    )
    def test_what_names_no_chapter(self, wanted, message, refusal):
        assert message in refusal(wanted)

    @pytest.mark.parametrize(
        ("cell", "message"),
        [
            (prose("Plain"), 'No cell has the tag "slide"'),
            (prose("Typo", "slide_more"), 'Cell 1 ("Typo") has the tag "slide_more"'),
            (prose("Typo", "Slide"), 'has the tag "Slide"'),
            (prose("Typo", "slides"), 'has the tag "slides"'),
            (code("1", "slide-output"), "is on no slide"),
            (prose("![Sales](gone.png)", "slide"), 'the picture "gone.png"'),
        ],
    )
    def test_cells_that_make_no_deck(self, cell, message, refusal):
        assert message in refusal(save(cell))

    def test_another_language(self, refusal):
        kernel = {"name": "ir", "display_name": "R", "language": "R"}
        assert "a notebook in R" in refusal(save(code("x <- 1", "slide"), kernelspec=kernel))

    @pytest.mark.parametrize(
        "content",
        [
            b"",
            b"[]",
            b"{}",
            b'{"cells": [',
            b"\xff\xd8",
            b'{"nbformat": 4, "cells": [1]}',
            b'{"nbformat": 4, "nbformat_minor": 5.0, "cells": [], "metadata": {}}',
        ],
    )
    def test_a_damaged_notebook(self, content, refusal):
        Path("mine.ipynb").write_bytes(content)
        assert "is not a valid notebook" in refusal("mine.ipynb")

    @pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
    def test_a_notebook_as_windows_saves_it(self, encoding):
        path = Path(save(prose("φ is small", "slide")))
        path.write_text(path.read_text(encoding="utf-8"), encoding=encoding, newline="\r\n")
        assert main(["slides", path.name]) == 0
        assert "φ is small" in Path("mine-slides/index.html").read_text(encoding="utf-8")


def test_a_slide_takes_part_of_a_cell():
    text = "## Idea\n\nShown. <!-- notes --> Said.\n\n<!-- slide-more -->\nAlso `<!-- slide -->`. <!-- slide --> Next."
    deck = parsed(prose("# Title"), prose(text, "slide"), prose("Said too. <!-- slide-more --> Last."))
    notes = [" ".join(note.extract().get_text().split()) for note in deck.select("aside.notes")]
    assert [note for note in notes if "Said" in note] == ["Said.", "Said too."]
    assert words(deck, ".slides > section")[1:] == ["Idea Shown. Also <!-- slide -->. Title", "Idea Next. Last. Title"]


@pytest.mark.parametrize("path", CHAPTERS, ids=lambda path: path.stem)
def test_no_marker_opens_a_line_of_prose(path):
    """Markdown would take the rest of that line for HTML."""
    for cell in read_notebook(path).cells:
        assert not re.search(r"^[ >]*<!--.*?-->.*\S", cell.source, flags=re.MULTILINE), cell.source
