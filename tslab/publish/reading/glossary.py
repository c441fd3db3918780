"""The glossary's notebook, read as a list of terms.

An entry is a paragraph: `**name (ABBREVIATION)**. A sentence. [Chapter 7](address).`, or `**name**. See *other*.`
"""

import json
import re
from dataclasses import dataclass, field
from pathlib import Path

from docutils.nodes import make_id

from tslab.publish.links import place
from tslab.publish.notebooks import source

PAGE = "book/appendices/glossary"
_ENTRY = re.compile(r"^\*\*(.+?)\*\*\. +(.+?)(?=\n\n|\Z)", re.MULTILINE | re.DOTALL)
_LINK = re.compile(r"\[([^\[\]]+)\]\(([^()\s]+)\)")
_LAST_LINKS = re.compile(rf"(?<=[.?!]) (?:{_LINK.pattern}(?:[.,;]| and)? ?)+$")


@dataclass
class Term:
    """`name` and `definition` are plain words with $maths$. `taught` is a page of the book and an anchor on it."""

    name: str
    definition: str
    taught: tuple[str, str] | None
    spellings: list[str] = field(default_factory=list)

    @property
    def anchor(self) -> str:
        return anchor(self.name)


def anchor(name: str) -> str:
    """The same whether the name's apostrophe is as it was typed, or as the page curls it."""
    return make_id(f"term-{re.sub("['’]", '', name)}")


def spellings(name: str) -> list[str]:
    """What prose may call it. "Dickey-Fuller test (ADF)" is also "ADF" and "Dickey-Fuller"."""
    name = re.sub(r"(?<=\w)\(\$.*?\$\)", "", name)
    if either := re.fullmatch(r"(.+) \((.+)\)( .+)", name):
        return [*spellings(either[1] + either[3]), either[2] + either[3], either[2]]
    bare, _, aside = name.removesuffix(")").partition(" (")
    found = re.split(", | and ", bare)
    if aside and not aside.startswith(("of ", "in ", "for ", "to ")) and not aside.istitle():
        found.append(aside)
    if short := re.fullmatch(r"([A-Z]\w+-[A-Z]\w+|[A-Z]{3,}) (?:test|process|model|method)", bare):
        found.append(short[1])
    return found


def _words(markdown: str) -> str:
    def unmarked(found: re.Match[str]) -> str:
        return found[0] if found[0].startswith("$") else ""

    return re.sub(r"\$[^$]+\$|[*`]", unmarked, _LINK.sub(r"\1", markdown)).replace("&nbsp;", " ")


def parse(markdown: str) -> list[Term]:
    terms, pointers = [], []
    for name, written in _ENTRY.findall(markdown):
        text = " ".join(written.split())
        if pointer := re.fullmatch(r"See \*(.+)\*\.", text):
            pointers.append((name, pointer[1]))
            continue
        last = _LAST_LINKS.search(text)
        taught = None
        if last and (link := _LINK.search(last[0])):
            file, section = place(f"{PAGE}.ipynb", link[2])
            taught = file.rpartition(".")[0], section
        terms.append(Term(name, _words(text[: last.start()] if last else text), taught, spellings(name)))
    named = {spelling: term for term in terms for spelling in (term.name, *term.spellings)}
    for name, other in pointers:
        if term := named.get(other):
            term.spellings += [each for each in spellings(name) if each not in term.spellings]
    return terms


def read_terms(root: Path) -> list[Term]:
    """None, if the book under `root` has no glossary."""
    path = root / f"{PAGE}.ipynb"
    cells = json.loads(path.read_bytes())["cells"] if path.is_file() else []
    return parse("\n\n".join(source(cell) for cell in cells if cell["cell_type"] == "markdown"))
