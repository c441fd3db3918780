"""Real builds of a tiny book with the book's own settings."""

import json

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from tslab.publish.building import build_site, is_current, run_jupyter_book, with_repository, without_running
from tslab.publish.kernel import KERNELSPEC
from tslab.publish.sources import book_sources

CONTENTS = b"""
format: jb-book
root: book/welcome
parts:
  - {caption: Written, chapters: [glob: book/written/*]}
  - {caption: Unwritten, chapters: [glob: book/unwritten/*]}
"""


def notebook(text, *cells):
    return nbformat.writes(
        new_notebook(cells=[new_markdown_cell(text), *cells], metadata={"kernelspec": KERNELSPEC})
    ).encode()


def tiny_book(chapter):
    settings = {name: content for name, content in book_sources().items() if name.startswith(("_", "book/_static"))}
    welcome = without_running(notebook("# Welcome", new_code_cell("1 / 0")))
    return settings | {"_toc.yml": CONTENTS, "book/welcome.ipynb": welcome, "book/written/01_one.ipynb": chapter}


@pytest.fixture(scope="module")
def sources():
    return tiny_book(
        notebook(
            "# 1. One\n\n<details><summary>Why $x_t$ settles</summary>\n\nIt does.\n\n</details>",
            new_code_cell(
                "from tslab.display.page import is_static\nprint('static' + str(is_static()))",
                metadata={"tags": ["slide"]},
            ),
            new_code_cell("print(6 * 111, flush=True)\nprint(7 * 111)", metadata={"tags": ["slide-more"]}),
            new_markdown_cell("## Then\n\n[Back](../welcome.ipynb) and [here](#then).", metadata={"tags": ["slide"]}),
            new_code_cell("assert 'unseen'", metadata={"tags": ["remove-cell"]}),
        )
    )


@pytest.fixture(scope="module")
def site(sources, tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    build_site(sources, folder)
    return folder


@pytest.fixture(scope="module")
def page(site):
    return (site / "book/written/01_one.html").read_text(encoding="utf-8")


def test_cells_run_in_their_static_form_and_assertions_are_hidden(page):
    assert "staticTrue" in page
    assert "unseen" not in page


def test_a_chapter_links_to_its_deck_and_the_deck_to_the_book(site, page):
    deck = (site / "slides/01_one.html").read_text(encoding="utf-8")
    assert 'href="../../slides/01_one.html"' in page
    assert "staticTrue" in deck
    assert (deck.count("666"), deck.count("777")) == (1, 1)
    assert 'href="../book/welcome.html"' in deck
    assert 'href="../book/written/01_one.html#then"' in deck
    assert '<h1><a href="../book/written/01_one.html"' in deck
    assert [path.name for path in (site / "slides").iterdir()] == ["01_one.html"]
    assert (site / "_static/slides/reveal/LICENSE").is_file()


def test_an_empty_part_is_not_listed(page):
    assert "Written" in page
    assert "Unwritten" not in page


def test_maths_in_the_title_of_a_proof_is_marked(page):
    assert r'Why <span class="math">\(x_t\)</span> settles' in page


def test_a_build_is_reused_until_a_source_changes(sources, site, tmp_path):
    assert is_current(sources, site)
    assert not is_current(sources | {"book/welcome.ipynb": b"changed"}, site)
    assert not is_current(sources, tmp_path)


def test_a_hidden_assertion_that_fails_stops_the_build(tmp_path, capfd):
    chapter = notebook("# 1. One", new_code_cell("assert 1 > 2, 'stale prose'", metadata={"tags": ["remove-cell"]}))
    _, succeeded = run_jupyter_book(tiny_book(chapter), tmp_path)
    assert not succeeded
    assert "stale prose" in capfd.readouterr().err


def download(site):
    return json.loads((site / "_sources/book/written/01_one.ipynb").read_bytes())


def test_the_download_is_the_readers_form_and_no_address_is_invented(site, page):
    assert 'href="../../_sources/book/written/01_one.ipynb"' in page
    assert "[here](01_one.ipynb#Then)" in str(download(site))
    assert "Run All" in str(download(site)) and "Run All" not in page
    assert "pip install" not in str(download(site))
    assert "colab" not in page.lower() and "mybinder" not in page


def test_a_repository_gives_buttons_that_lead_to_a_notebook_that_installs_tslab(tmp_path):
    sources = tiny_book(without_running(notebook("# 1. One", new_code_cell("import tslab"))))
    sources["_config.yml"] = with_repository(sources["_config.yml"], "https://github.com/owner/name")
    build_site(sources, tmp_path)
    page, path = (tmp_path / "book/written/01_one.html").read_text(encoding="utf-8"), "notebooks/1_written/01_one.ipynb"
    assert f'href="https://colab.research.google.com/github/owner/name/blob/gh-pages/{path}"' in page
    assert f'href="https://mybinder.org/v2/gh/owner/name/gh-pages?urlpath=lab/tree/{path}"' in page
    assert json.loads((tmp_path / path).read_bytes()) == download(tmp_path)
    first_code = next(cell for cell in download(tmp_path)["cells"] if cell["cell_type"] == "code")
    assert "--no-deps git+https://github.com/owner/name " in first_code["source"][-1]
    assert (tmp_path / "binder/requirements.txt").read_bytes() == b"git+https://github.com/owner/name\n"
    assert (tmp_path / ".nojekyll").is_file()
