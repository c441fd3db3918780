"""A still picture of each explorer, with its sentence, its call and its place in the book."""

import base64
import html
import io
import json
import os
import re
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote

from tslab.display.blocks import Text, styled
from tslab.display.markup import escape_html
from tslab.display.page import is_static
from tslab.display.picture import Picture
from tslab.errors import InputError, brief, check_count
from tslab.explore._catalog import catalog, find

_STYLE = """<style>
.tslab .tslab-cards { display: grid; gap: 1em; grid-template-columns: repeat(auto-fill, minmax(min(19em, 100%), 1fr)); }
.tslab .tslab-card { border: 1px solid #8886; border-radius: 6px; padding: .6em .8em; min-width: 0; }
.tslab .tslab-card code { user-select: all; overflow-wrap: anywhere; }
.tslab .tslab-card img.tslab-figure { width: 100%; max-height: 22em; object-fit: contain; margin-top: .6em; }
</style>"""
_COLOURS = 64


def _thumbnail(picture: Picture) -> str:
    """In few colours, so that a page of them is light."""
    from PIL import Image

    from tslab.explore._canvas import Canvas

    image, png = Image.open(io.BytesIO(Canvas().png(picture))), io.BytesIO()
    image.quantize(_COLOURS, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(png, "png")
    source = f"data:image/png;base64,{base64.b64encode(png.getvalue()).decode()}"
    return f'<img class="tslab-figure" alt="{html.escape(picture.alt)}" src="{source}">'


def _section(notebook: Path, name: str) -> str | None:
    """The heading above the first cell that shows an explorer."""
    heading = None
    for cell in json.loads(notebook.read_bytes())["cells"]:
        source = "".join(cell["source"])
        if cell["cell_type"] == "markdown":
            heading = [heading, *re.findall(r"^#{2,3} +(.*\S)", source, re.MULTILINE)][-1]
        elif f"explore.{name}(" in source and "remove-cell" not in cell["metadata"].get("tags", []):
            return heading
    return None


def _address(notebook: Path, heading: str | None) -> str:
    """Sphinx and JupyterLab each make an anchor from a heading in their own way."""
    if is_static():
        from docutils.nodes import make_id

        page, anchor = notebook.with_suffix(".html"), make_id(heading or "")
    else:
        page, anchor = notebook, (heading or "").replace(" ", "-")
    return quote(page.as_posix()) + (f"#{anchor}" if anchor else "")


@dataclass(frozen=True)
class _Card:
    name: str
    chapter: int
    sentence: str
    book: Path | None

    def _place(self) -> str:
        words = f"Chapter {self.chapter}"
        notebook = next(self.book.glob(f"*/{self.chapter:02}_*.ipynb"), None) if self.book else None
        if notebook is None:
            return words
        heading = _section(notebook, self.name)
        words += f": {heading}" if heading else ""
        return f'<a href="{html.escape(_address(notebook, heading))}">{escape_html(words)}</a>'

    def html(self) -> str:
        explorer = find(self.name)()
        scene = explorer._definition.outcome(explorer._start).scene
        picture = _thumbnail(scene.picture) if scene and scene.picture else ""
        return (
            f'<div class="tslab-card"><div class="tslab-title"><code>ts.explore.{self.name}()</code></div>'
            f'{Text(self.sentence).html()}<div class="tslab-aside">{self._place()}</div>{picture}</div>'
        )


@dataclass(frozen=True, repr=False)
class _Overview:
    cards: list[_Card]

    def __repr__(self) -> str:
        return "[A picture of each explorer]"

    def _repr_html_(self) -> str:
        return styled(f'{_STYLE}<div class="tslab-cards">{"".join(card.html() for card in self.cards)}</div>')


def overview(*chapters: int, book: str | os.PathLike[str] | None = None) -> object:
    """A still picture of each explorer in these chapters, or in all, with its call. Put it last in a cell to show it.

    `book` is the folder of the book's notebooks, relative to this one. A chapter that is found there is linked to.

    >>> ts.explore.overview(7)
    [A picture of each explorer]
    """
    table = catalog()
    for chapter in chapters:
        check_count("A chapter's number", chapter, 1, int(table["chapter"].max()))
    folder = Path(book) if isinstance(book, str | os.PathLike) else None
    if book is not None and not (folder and folder.is_dir()):
        raise InputError(f"There is no folder {brief(book)}. Give the one that holds the chapters' parts, or no book=.")
    rows = table[table["chapter"].isin(chapters)] if chapters else table
    return _Overview([_Card(str(name), row["chapter"], row["description"], folder) for name, row in rows.iterrows()])
