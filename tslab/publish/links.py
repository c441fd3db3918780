"""The book's links, which authors write for the web pages, as JupyterLab needs them, and back again.

A source has `../arma/07_arma.ipynb#the-model` for a section, and `#tslab.acf` for a name in the reference.
In the reader's folder the parts are numbered, a heading's anchor keeps its capitals, and the reference is notebooks.
"""

import posixpath
import re
from collections.abc import Callable, Iterator, Mapping
from urllib.parse import urlsplit

from tslab.publish.notebooks import Json, set_source, source

Place = tuple[str, str]  # A file of the book, and an anchor in it or "".

_FENCED = r"^ *(?P<fence>```+|~~~+).*?^ *(?P=fence)"
_HEADING = re.compile(rf"{_FENCED}|^#{{1,3}} +(?P<title>[^\n]*\S)", re.MULTILINE | re.DOTALL)
_LINK = re.compile(
    rf"{_FENCED}|`[^`\n]*`|\$\$.*?\$\$|(?<!\\)\$[^$\n|]+\$(?!\d)"  # Code and formulas hold no links.
    r"""|(?P<address>(?<=\]\()(?:[^()\s]|\([^()\s]*\))+|(?<=href=")[^"]+|(?<=src=")[^"]+)""",
    re.MULTILINE | re.DOTALL,
)
# JupyterLab does not decode an anchor, so one with any other character never matches its heading.
_PLAIN_TITLE = re.compile(r"(?:[A-Za-z0-9.,:;?!'/+-]|(?<! ) |& |(?<=\w)_(?=\w)|\([A-Za-z0-9, ]*\))+")


def web_anchor(title: str) -> str:
    """As MyST makes it: lower case, with hyphens for spaces, and without punctuation or formulas, or a last star."""
    words = re.sub(r"\$[^$]+\$|<[^>]+>|(?<=\])\([^)]*\)", "", title.removesuffix(" ★"))
    return re.sub(r"[^\w-]", "", words.lower().replace(" ", "-"))


def section_anchors(notebook: Json) -> dict[str, str]:
    """JupyterLab's anchor for each section, by the anchor that authors write."""
    anchors: dict[str, str] = {}
    for cell in notebook["cells"]:
        found = _HEADING.finditer(source(cell)) if cell["cell_type"] == "markdown" else ()
        for title in filter(None, (heading["title"] for heading in found)):
            web, repeats, lab = web_anchor(title), 0, title.replace(" ", "-")
            while web in anchors:
                repeats += 1
                web = f"{web}-{repeats}"
            usable = _PLAIN_TITLE.fullmatch(title) and lab not in anchors.values()
            anchors[web] = lab if usable or "id" not in cell else f"cell-id={cell['id']}"
    return anchors


def _replace(text: str, change: Callable[[str], str]) -> str:
    def replacement(found: re.Match[str]) -> str:
        local = found["address"] and not re.match(r"[a-zA-Z][\w+.-]*:|//", found["address"])
        return change(found[0]) if local else found[0]

    return _LINK.sub(replacement, text)


def addresses(notebook: Json) -> Iterator[str]:
    """The links and pictures in the prose that point within the book."""
    for cell in notebook["cells"]:
        for found in _LINK.finditer(source(cell)) if cell["cell_type"] == "markdown" else ():
            if found["address"] and not urlsplit(found["address"]).scheme:
                yield found["address"]


def place(page: str, address: str) -> Place:
    """Where an address on this page points."""
    file, _, anchor = address.partition("#")
    if not file and anchor.startswith("tslab."):
        return "", anchor
    return posixpath.normpath(posixpath.join(posixpath.dirname(page), file)) if file else page, anchor


def _address(page: str, target: Place) -> str:
    """The file is named even within one page, since JupyterLab looks for a bare anchor in every open tab."""
    file, anchor = target
    path = posixpath.relpath(f"/{file}", f"/{posixpath.dirname(page)}") if file else ""
    return f"{path}#{anchor}" if anchor else path


def relink(notebook: Json, page: str, moves: Mapping[Place, Place]) -> None:
    """Point the links of the notebook called `page` to where `moves` takes their targets, and the page itself."""
    new_page = moves.get((page, ""), (page, ""))[0]

    def moved(address: str) -> str:
        file, anchor = target = place(page, address)
        if target in moves:
            return _address(new_page, moves[target])
        return _address(new_page, (moves[file, ""][0], anchor)) if (file, "") in moves else address

    for cell in notebook["cells"]:
        if cell["cell_type"] == "markdown":
            set_source(cell, _replace(source(cell), moved))
        for output in cell.get("outputs", []):
            if "text/markdown" in output.get("data", {}):
                output["data"]["text/markdown"] = _replace("".join(output["data"]["text/markdown"]), moved)
