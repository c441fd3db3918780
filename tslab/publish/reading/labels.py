"""Chapters write a theorem or an example in plain Markdown, with a bold label. This gives each a class to style."""

import re

from docutils import nodes
from sphinx.application import Sphinx

_LABEL = re.compile(r"(Definition|Theorem|Proposition|Lemma|Corollary|Example)\b")


def opening_words(paragraph: nodes.paragraph) -> nodes.strong | None:
    """The bold words that a paragraph begins with, if it does."""
    first = next((child for child in paragraph.children if child.astext()), None)
    return first if isinstance(first, nodes.strong) else None


def name_labelled_blocks(app: Sphinx, doctree: nodes.document, page: str) -> None:
    for paragraph in doctree.findall(nodes.paragraph):
        if (label := opening_words(paragraph)) and (kind := _LABEL.match(label.astext())):
            label["classes"].append("tslab-numbered")
            block = paragraph.parent if isinstance(paragraph.parent, nodes.block_quote) else paragraph
            block["classes"].append(f"tslab-{kind[1].lower()}")
