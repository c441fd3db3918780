"""A notebook's cells as HTML that needs no other file."""

import base64
import mimetypes
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from html import escape
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit

from bs4 import BeautifulSoup
from markdown_it import MarkdownIt
from mdit_py_plugins.amsmath import amsmath_plugin
from mdit_py_plugins.dollarmath import dollarmath_plugin
from nbformat import NotebookNode
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import get_lexer_by_name
from pygments.util import ClassNotFound

from tslab.errors import InputError
from tslab.publish.slides.outline import OUTPUT_ONLY, tags
from tslab.publish.summaries import with_maths_in_summaries

_IMAGES = ("image/svg+xml", "image/png", "image/jpeg", "image/gif")
# A printed line that is longer wraps even in the smallest type, so it is no reason to make the type small.
_MOST_COLUMNS = 96
_COLOUR_CODES = re.compile(r"\x1b\[[\d;]*m")


def _lines(text: str, html: str, kind: str) -> str:
    """Each line is an element, so that a long listing can go on to another slide."""
    lengths = map(len, text.splitlines())
    columns = max([1, *(length for length in lengths if kind == "source" or length <= _MOST_COLUMNS)])
    lines = "".join(f'<span class="line">{line}\n</span>' for line in html.rstrip("\n").split("\n"))
    return f'<pre class="{kind}" style="--columns: {columns}">{lines}</pre>'


def _code(source: str, language: str = "python", _attributes: str = "") -> str:
    try:
        lexer = get_lexer_by_name(language)
    except ClassNotFound:
        lexer = get_lexer_by_name("text")
    return _lines(source, highlight(source, lexer, HtmlFormatter(nowrap=True)), "source")


def _printed(text: str) -> str:
    plain = _COLOUR_CODES.sub("", text)
    return _lines(plain, escape(plain), "printed")


def _maths(latex: str, options: dict[str, Any]) -> str:
    return rf"\[{escape(latex)}\]" if options["display_mode"] else rf"\({escape(latex)}\)"


@cache
def _markdown() -> MarkdownIt:
    parser = MarkdownIt("commonmark", {"highlight": _code, "typographer": True})
    parser.enable(["table", "strikethrough", "smartquotes"])
    parser.use(dollarmath_plugin, double_inline=True, renderer=_maths)
    return parser.use(amsmath_plugin, renderer=escape)


def _data_address(kind: str, content: str) -> str:
    """`content` is as a notebook stores it: text for SVG, and base 64 for the rest."""
    return f"data:{kind};base64,{base64.b64encode(content.encode()).decode() if 'svg' in kind else content.strip()}"


def _output(output: NotebookNode, cell: NotebookNode) -> str:
    if output.output_type == "stream":
        return _printed(output.text) if output.name == "stdout" else ""
    if output.output_type == "error":
        return _printed(f"{output.ename}: {output.evalue}")
    data = output.data
    if "text/html" in data:
        return str(BeautifulSoup(data["text/html"], "html.parser"))  # An unclosed tag would swallow the later slides.
    if kind := next((kind for kind in _IMAGES if kind in data), None):
        alt = cell.metadata.get("mystnb", {}).get("image", {}).get("alt") or data.get("text/plain", "A figure.")
        width = output.metadata.get(kind, {}).get("width")
        size = f' width="{escape(str(width))}"' if width else ""
        return f'<img class="tslab-figure"{size} alt="{escape(alt)}" src="{_data_address(kind, data[kind])}">'
    if text := data.get("text/markdown") or data.get("text/latex"):
        return _markdown().render(text)
    return _printed(data["text/plain"]) if "text/plain" in data else ""


def code_html(cell: NotebookNode) -> str:
    source = "" if tags(cell) & {OUTPUT_ONLY, "remove-input"} else _code(cell.source)
    outputs = [] if "remove-output" in tags(cell) else [_output(output, cell) for output in cell.outputs]
    return source + "".join(f'<div class="output">{html}</div>' for html in outputs if html)


def _is_remote(address: str) -> bool:
    return urlsplit(address).scheme in ("http", "https", "mailto", "data")


@dataclass(frozen=True)
class Surroundings:
    """What a notebook's prose refers to.

    Its pictures are files in `folder`. `link` gives the deck's address for a link to another notebook, a heading or a
    name in the reference, or None if the deck has no way there. An empty link is to the notebook itself.
    """

    folder: Path
    link: Callable[[str], str | None] = lambda _: None

    def _embedded(self, address: str, cell: NotebookNode) -> str:
        name = unquote(address)
        if attached := cell.get("attachments", {}).get(name.removeprefix("attachment:")):
            kind, content = next(iter(attached.items()))
            return f"data:{kind};base64,{content}"
        if not (path := self.folder / name).is_file():
            raise InputError(f'The notebook shows the picture "{name}", but there is no file "{path}".')
        return f"data:{mimetypes.guess_type(path)[0]};base64,{base64.b64encode(path.read_bytes()).decode()}"

    def prose(self, cell: NotebookNode) -> BeautifulSoup:
        """A Markdown cell, with its pictures inside it. A link that would lead nowhere is left as words."""
        soup = BeautifulSoup(with_maths_in_summaries(_markdown().render(cell.source)), "html.parser")
        for link in soup.select("a[href]"):
            written = str(link["href"])
            if address := written if _is_remote(written) else self.link(unquote(written)):
                link.attrs |= {"href": address, "target": "_blank"}
            else:
                link.unwrap()
        for image in soup.select("img[src]"):
            if not _is_remote(written := str(image["src"])):
                image["src"] = self._embedded(written, cell)
        return soup
