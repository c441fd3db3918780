"""The search page and its index: each section, glossary term and public name, as plain words for search.js."""

import html
import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx

from tslab.display.plain_maths import plain_maths
from tslab.publish.reading import glossary

Entry = dict[str, Any]

_INDEX = "_static/search-index.js"
_SMALL = {
    "_": dict(zip("0123456789+-=()aehijklmnoprstuvx", "₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓ", strict=True)),
    "^": dict(zip("0123456789+-=()dhijkmnpstT*", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁼⁽⁾ᵈʰⁱʲᵏᵐⁿᵖˢᵗᵀ*", strict=True)),
}
_UNREAD = (nodes.section, nodes.title, nodes.comment, nodes.system_message, addnodes.desc, nodes.FixedTextElement)


def _index_or_power(found: re.Match[str]) -> str:
    small, inside = _SMALL[found[1]], (found[2] or found[3]).replace(" ", "")
    if set(inside) <= small.keys():
        return "".join(map(small.__getitem__, inside))
    return f"[{inside}]" if found[1] == "_" else f"ˆ({inside})"


def _formula(latex: str) -> str:
    text, count = plain_maths(latex), 1
    while count:
        text, count = re.subn(r"([_^])(?:\{([^{}_^]+)\}|([^{}_^]))", _index_or_power, text)
    return re.sub(r"[\\{}_^]", "", text).replace("ˆ", "^").replace("-", "−")


def _with_formulas(words: str) -> str:
    return re.sub(r"\$([^$]+)\$|\\\((.+?)\\\)", lambda found: _formula(found[1] or found[2]), words)


def _words(node: nodes.Node) -> str:
    if isinstance(node, nodes.math):
        return _formula(node.astext())
    if isinstance(node, nodes.math_block):
        return " … "
    if isinstance(node, nodes.raw):
        bare = re.sub(r"<(script|style).*?</\1>|<[^>]*>", "", node.astext(), flags=re.DOTALL)
        return _with_formulas(html.unescape(bare))
    if not isinstance(node, nodes.Element):
        return node.astext()
    # A cell's output may hold an exercise's solution.
    if isinstance(node, _UNREAD) or "cell" in node["classes"]:
        return ""
    return _inside(node) if isinstance(node, nodes.Inline) else f" {_inside(node)} "


def _inside(node: nodes.Element) -> str:
    return " ".join("".join(map(_words, node.children)).split())


def _page_entries(doctree: nodes.document, address: str) -> Iterator[Entry]:
    chapter = ""
    for section in doctree.findall(nodes.section):
        title = _inside(section.next_node(nodes.title))
        url = f"{address}#{section['ids'][0]}" if chapter else address
        yield {"url": url, "title": title, "page": chapter, "text": _inside(section)}
        chapter = chapter or title
    for signature in doctree.findall(addnodes.desc_signature):
        for name in signature["ids"][:1]:
            text = _inside(signature.parent.next_node(addnodes.desc_content))
            yield {"url": f"{address}#{name}", "title": name, "page": "API reference", "text": text, "api": True}


def _entries(app: Sphinx) -> list[Entry]:
    address = app.builder.get_target_uri
    entries: list[Entry] = []
    for page in sorted(app.env.found_docs - {glossary.PAGE}):
        entries += _page_entries(app.env.get_doctree(page), address(page))
    sections = {entry["url"]: entry for entry in entries}
    for term in glossary.read_terms(Path(app.srcdir)):
        name = _with_formulas(term.name)
        found = {"url": f"{address(glossary.PAGE)}#{term.anchor}", "title": name, "page": "Glossary"}
        if term.taught and (page := term.taught[0]) in app.env.found_docs:
            _, section, _ = app.env.metadata[page].get("myst_slugs", {}).get(term.taught[1], (None, "", None))
            found = sections.get(f"{address(page)}#{section}") or sections[address(page)]
        entries.append(found | {"term": name, "names": term.spellings, "text": _with_formulas(term.definition)})
    return entries


def search_page(app: Sphinx) -> Iterator[tuple[str, dict[str, Any], str]]:
    """The index is a script, since a page that was opened from a file can load nothing else."""
    path = Path(app.outdir) / _INDEX
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"const SEARCH_INDEX = {json.dumps(_entries(app), separators=(',', ':'))};", encoding="utf-8")
    yield "search", {"search_index": _INDEX}, "search.html"
