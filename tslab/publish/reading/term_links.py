"""Link each term's first use in a chapter to the glossary. terms.js shows the definition that the link carries."""

import re
from collections.abc import Iterator, Sequence
from html import escape
from pathlib import Path

from docutils import nodes
from sphinx.application import Sphinx

from tslab.publish.reading.glossary import PAGE, Term, anchor, read_terms
from tslab.publish.reading.labels import opening_words

# A short word in lower case is taken to have an everyday sense too, unless it is listed here.
_SHORT = 10
_TECHNICAL = {
    "alias", "bandwidth", "bootstrap", "coherence", "cospectrum", "ergodicity", "innovation", "kurtosis", "leakage",
    "loess", "outlier", "parsimony", "residual", "spectrum", "stationary", "taper", "volatility",
}  # fmt: skip
# Longer ones that have another sense, in English or elsewhere in the book.
_EVERYDAY = {
    "common factor", "cut off", "deterministic", "identification", "information", "intervention", "irreducible",
    "moving average", "persistence", "time series", "turning point",
}  # fmt: skip
_UNLINKED = (nodes.title, nodes.reference, nodes.literal, nodes.math, nodes.FixedTextElement, nodes.raw, nodes.thead)


def is_everyday(spelling: str) -> bool:
    short = len(spelling) <= _SHORT and spelling.islower() and spelling.isalpha()
    return spelling in _EVERYDAY or (short and spelling not in _TECHNICAL)


def _pattern(spelling: str) -> str:
    """It may begin a sentence, or be plural. Capitals are kept otherwise, since VaR is not VAR."""
    first, rest = spelling[0], re.escape(spelling[1:]).replace("'", "['’]").replace(r"\ ", r"\s")
    return f"[{re.escape(first + first.upper())}]{rest}(?:e?s)?"


def _prose(node: nodes.Element) -> Iterator[nodes.Text]:
    """The words on show, so not those of a folded proof, whose tags are nodes beside its paragraphs."""
    folds = 0
    for child in list(node.children):
        if isinstance(child, nodes.raw):
            folds += child.astext().count("<details") - child.astext().count("</details")
        elif folds > 0:
            continue
        elif isinstance(child, nodes.Text):
            yield child
        elif isinstance(child, nodes.Element) and not isinstance(child, _UNLINKED) and "cell" not in child["classes"]:
            yield from _prose(child)


def _link(term: Term, words: str, glossary: str) -> list[nodes.Node]:
    opening = (
        f'<a class="tslab-term" href="{glossary}#{term.anchor}" data-term="{escape(term.name)}"'
        f' data-definition="{escape(term.definition)}">'
    )
    return [nodes.raw("", opening, format="html"), nodes.Text(words), nodes.raw("", "</a>", format="html")]


def link_first_uses(doctree: nodes.Element, page: str, terms: Sequence[Term], glossary: str) -> None:
    """An everyday word is linked only in the chapter that teaches it, where it is in bold or italics."""
    senses: dict[str, list[Term]] = {}
    for term in terms:
        for spelling in term.spellings:
            senses.setdefault(spelling, []).append(term)
    longest_first = sorted(senses, key=len, reverse=True)
    any_term = re.compile(rf"(?<![\w-])(?:{'|'.join(f'({_pattern(each)})' for each in longest_first)})(?![\w-])")
    linked: set[str] = set()
    for text in _prose(doctree):
        words, done = str(text), 0
        pieces: list[nodes.Node] = []
        for use in any_term.finditer(words):
            spelling = longest_first[(use.lastindex or 0) - 1]
            meant = senses[spelling]
            if is_everyday(spelling) or len(meant) > 1:
                stressed = isinstance(text.parent, nodes.strong | nodes.emphasis) and use[0] == words
                meant = [term for term in meant if stressed and term.taught and term.taught[0] == page]
            if len(meant) == 1 and meant[0].name not in linked:
                linked.add(meant[0].name)
                pieces += [nodes.Text(words[done : use.start()]), *_link(meant[0], use[0], glossary)]
                done = use.end()
        if pieces:
            # By identity, since a Text equals any other that has its words.
            at = next(k for k, child in enumerate(text.parent.children) if child is text)
            text.parent[at : at + 1] = [*pieces, nodes.Text(words[done:])]


def link_terms(app: Sphinx, doctree: nodes.document, page: str) -> None:
    if app.builder.format != "html" or PAGE not in app.env.found_docs:
        return
    if page == PAGE:
        for entry in doctree.findall(nodes.paragraph):
            if name := opening_words(entry):
                entry["ids"].append(anchor(name.astext()))
    elif re.search(r"/\d\d_\w+$", page) and (terms := read_terms(Path(app.srcdir))):
        link_first_uses(doctree, page, terms, app.builder.get_relative_uri(page, PAGE))
