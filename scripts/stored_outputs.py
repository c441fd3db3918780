"""What a chapter stores of each output: the plain text that the tests compare, and a preview for readers.

The preview is PNGs and Markdown, which JupyterLab shows in a notebook that it does not yet trust, as do GitHub and
VS Code. HTML's styles, scripts and formulas would be stripped or shown raw.
"""

import base64
import io
import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from bs4 import BeautifulSoup, Comment, Tag
from nbformat import NotebookNode
from nbformat.v4 import new_output
from PIL import Image, ImageFilter

from tslab.display.png import with_palette
from tslab.publish.docstrings import escape_markdown

PNG, MARKDOWN, HTML, PLAIN = "image/png", "text/markdown", "text/html", "text/plain"
_EMBEDDED = f"data:{PNG};base64,"
_WIDEST = 720
_DENSITY = 1.25
# In grey levels, after a blur. Another machine's antialiasing moves less than this, and another digit moves more.
_HAIR = 20
_BLOCKS = {"div", "p", "ol", "ul", "li", "summary", "h1", "h2", "h3", "h4"}
_PICTURE = "\0"


def _decoded(png: str) -> Image.Image:
    image = Image.open(io.BytesIO(base64.b64decode(png))).convert("RGBA")
    return Image.alpha_composite(Image.new("RGBA", image.size, "white"), image).convert("RGB")


def looks_alike(first: str, second: str) -> bool:
    one, other = (np.asarray(_decoded(png).filter(ImageFilter.GaussianBlur(1)), int) for png in (first, second))
    return one.shape == other.shape and bool(np.abs(one - other).max() <= _HAIR)


def _picture(png: str, width: Any, alt: str, earlier: Sequence[str]) -> NotebookNode:
    image, file = _decoded(png), io.BytesIO()
    shown = min(int(width or image.width), _WIDEST)
    if (scale := _DENSITY * shown / image.width) < 1:
        image = image.resize((round(scale * image.width), round(scale * image.height)), Image.Resampling.BOX)
    with_palette(image).save(file, "png", optimize=True)
    compact = base64.b64encode(file.getvalue()).decode()
    kept = next((old for old in earlier if old == compact or looks_alike(old, compact)), compact)
    return new_output("display_data", {PNG: kept}, metadata={PNG: {"width": shown} | ({"alt": alt} if alt else {})})


def _table(table: Tag) -> str:
    rows = [[" ".join(_markdown(cell).split()) for cell in row.select("th, td")] for row in table.select("tr")]
    columns = max(map(len, rows), default=0)
    if not table.select("thead"):
        rows.insert(0, [""] * columns)
    rows.insert(1, [":--", *["--:"] * (columns - 1)])
    return "\n".join(f"| {' | '.join(row + [''] * (columns - len(row)))} |" for row in rows)


def _formula(element: Tag) -> str:
    latex = (element.select_one("annotation") or element).get_text().strip()[2:-2].strip()
    # A bar would end a table's cell.
    latex = " ".join(latex.replace(r"\|", r"\Vert ").replace("|", r"\vert ").split())
    return f"${latex}$"


def _markdown(element: Any) -> str:
    if not isinstance(element, Tag):
        return "" if isinstance(element, Comment) else escape_markdown(re.sub(r"\s+", " ", element))
    name, classes = element.name, element.get_attribute_list("class")
    if name in ("style", "script") or (name == "details" and not element.has_attr("open")):
        return ""
    if "math" in classes:
        return _formula(element)
    if name == "img":
        return _PICTURE if str(element.get("src")).startswith(_EMBEDDED) else ""
    if name == "table":
        return f"\n\n{_table(element)}\n\n"
    if name == "pre":
        return f"\n\n```\n{element.get_text().strip(chr(10))}\n```\n\n"
    if name == "code":
        return f"`{element.get_text()}`"
    inner = "".join(map(_markdown, element.children))
    if inner.strip() and (name in ("b", "strong") or "tslab-title" in classes):
        inner = f"**{inner.strip()}**"
    elif inner.strip() and name in ("i", "em"):
        inner = f"*{inner.strip()}*"
    elif name == "a" and element.get("href"):
        inner = f"[{inner}]({element['href']})"
    elif name in ("sub", "sup"):
        inner = f"<{name}>{inner}</{name}>"
    elif name == "li":
        inner = f"**{len(element.find_previous_siblings('li')) + 1}.** {inner.strip()}"
    return f"\n\n{inner.strip()}\n\n" if name in _BLOCKS else "<br>" if name == "br" else inner


def _preview(output: NotebookNode, earlier: Sequence[str]) -> list[NotebookNode]:
    """The pictures and the words between them, each as an output, since a front end shows one form of each."""
    data, is_widget = output.data, any("widget" in kind for kind in output.data)
    page = BeautifulSoup("" if is_widget else data.get(HTML, ""), "html.parser")
    images = page.select(f'img[src^="{_EMBEDDED}"]')
    if PNG in data and not images:
        metadata = output.metadata.get(PNG, {})
        return [_picture(data[PNG], metadata.get("width"), metadata.get("alt", ""), earlier)]
    if table := page.select_one("table.dataframe"):
        return [new_output("display_data", {HTML: re.sub(r">\s*\n\s*<", "><", str(table))})]
    pieces = []
    for words, image in zip(_markdown(page).split(_PICTURE), [*images, None], strict=True):
        if words.strip():
            pieces.append(new_output("display_data", {MARKDOWN: re.sub(r" *\n\n\s*", "\n\n", words.strip())}))
        if image is not None:
            png = str(image["src"]).removeprefix(_EMBEDDED)
            pieces.append(_picture(png, image.get("width"), str(image.get("alt", "")), earlier))
    return pieces


def pictures(outputs: Sequence[NotebookNode]) -> list[str]:
    return [output.data[PNG] for output in outputs if PNG in output.get("data", {})]


def stored(outputs: Sequence[NotebookNode], earlier: Sequence[str] = ()) -> list[NotebookNode]:
    """A cell's outputs as they are stored. A picture that looks like one of the `earlier` ones is stored as that."""
    result = []
    for output in outputs:
        if "data" not in output:
            result.append(output)
            continue
        first, *rest = _preview(output, earlier) or [new_output("display_data", {})]
        plain = {PLAIN: output.data[PLAIN]} if PLAIN in output.data else {}
        result += [NotebookNode(output | {"data": NotebookNode(plain | first.data), "metadata": first.metadata}), *rest]
    return [output for output in result if output.get("data", True)]  # A widget's own output leaves nothing.
