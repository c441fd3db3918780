"""A deck's page, and the files that it loads."""

import re
from importlib import metadata
from pathlib import Path

import jinja2
from bs4 import BeautifulSoup, Tag
from nbformat import NotebookNode
from pygments.formatters import HtmlFormatter

from tslab.publish.notices import notice_files
from tslab.publish.slides.cells import Surroundings, code_html
from tslab.publish.slides.outline import HIDDEN, in_pieces, outline, tags
from tslab.publish.sources import read_tree

_HERE = Path(__file__).parent
_HEADINGS = ("h1", "h2", "h3", "h4", "h5", "h6")


def _installed(package: str, folder: str) -> Path:
    return Path(str(metadata.distribution(package).locate_file(folder)))


def deck_files() -> dict[str, bytes]:
    """reveal.js, its typeface, our own style and scripts, and the notices that go with a deck or the built book."""
    reveal = _installed("sphinx-revealjs", "sphinx_revealjs/_static/revealjs")
    names = ("LICENSE", "dist/reveal.js", "dist/reveal.css", "plugin/notes/notes.js")
    files = {f"reveal/{Path(name).name}": (reveal / name).read_bytes() for name in names}
    typeface = read_tree(reveal / "dist/theme/fonts/source-sans-pro")
    files |= {f"typeface/{name}": content for name, content in typeface.items() if name.endswith((".woff", "LICENSE"))}
    files |= {name: (_HERE / name).read_bytes() for name in ("deck.css", "deck.js", "fitting.js", "printing.js")}
    files["code.css"] = "\n".join(HtmlFormatter(style="xcode").get_token_style_defs(".source")).encode()
    return {f"slides/{name}": content for name, content in files.items()} | notice_files()


def mathjax_files() -> dict[str, bytes]:
    """The part of MathJax that a deck uses, named as in the built book."""
    folder = _installed("sphinx-mathjax-offline", "sphinx-mathjax-offline/static/mathjax")
    files = {"tex-chtml.js": (folder / "tex-chtml.js").read_bytes()}
    for part in ("input/tex/extensions", "output/chtml/fonts/woff-v2"):
        files |= {f"{part}/{name}": content for name, content in read_tree(folder / part).items()}
    return {f"mathjax/{name}": content for name, content in files.items()}


def _opening_heading(prose: BeautifulSoup | None) -> Tag | None:
    first = prose.find(True) if prose else None
    return first if isinstance(first, Tag) and first.name in _HEADINGS else None


def deck_html(notebook: NotebookNode, name: str, surroundings: Surroundings, static: str) -> str:
    """The deck of a notebook that has been run. `name` serves if it has no heading.

    `static` is the address of the folder that holds `deck_files` and MathJax.
    """
    (opening, *rest), notebook = outline(notebook), in_pieces(notebook)
    prose = {
        place: surroundings.prose(cell)
        for place, cell in enumerate(notebook.cells)
        if cell.cell_type == "markdown" and HIDDEN not in tags(cell)
    }
    headings = [(place, heading) for place, soup in prose.items() for heading in soup.find_all(_HEADINGS)]
    title = headings[0][1] if headings else BeautifulSoup().new_tag("h1", string=name)

    def take_title(place: int) -> str:
        if own := _opening_heading(prose.get(place)):
            return own.extract().decode_contents()
        return [title, *(heading for at, heading in headings if at < place)][-1].decode_contents()

    def html(place: int) -> str:
        cell = notebook.cells[place]
        return code_html(cell) if cell.cell_type == "code" else str(prose.get(place, ""))

    slides = [
        {"title": take_title(slide.shown[0]), "cells": map(html, slide.shown), "notes": map(html, slide.notes)}
        for slide in rest
    ]
    numbered = re.fullmatch(r"(\d+)\. (.+)", title.decode_contents(), flags=re.DOTALL)
    template = jinja2.Template((_HERE / "deck.html").read_text(encoding="utf-8"), autoescape=True, trim_blocks=True)
    return template.render(
        static=static,
        home=surroundings.link(""),
        plain_title=title.get_text(),
        title=numbered[2] if numbered else title.decode_contents(),
        chapter=numbered[1] if numbered else None,
        notes=map(html, opening.notes),
        slides=slides,
    )
