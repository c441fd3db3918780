"""Print pages of the built book, and bind them as one volume with its solutions at the back."""

import base64
import itertools
import json
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path
from typing import Any

import jinja2

from tslab.errors import InputError
from tslab.publish.paper.binding import INSIDE, Binding, Bookmark
from tslab.publish.paper.contents import Entry
from tslab.publish.paper.printer import Printer, served
from tslab.publish.sources import ROOT

_HERE = Path(__file__).parent
_LAYOUT = "_static/print.js"
_SOLUTIONS = "Solutions"


@dataclass(frozen=True)
class _Printed:
    entry: Entry
    bookmark: Bookmark
    solutions: Bookmark | None


def check_pages(site: Path, entries: Sequence[Entry]) -> None:
    again = "Build them with `tslab book --build-only`, or leave out --pages."
    for entry in entries:
        if not (site / f"{entry.name}.html").is_file():
            raise InputError(f'"{site}" does not hold the book\'s pages: it has no {entry.name}.html. {again}')
    if not (site / _LAYOUT).is_file():
        raise InputError(f'The pages in "{site}" are from an earlier tslab. {again}')


def _typefaces() -> str:
    """The book's own, as a style sheet with the files inside it."""
    static = ROOT / "book" / "_static"

    def embedded(found: re.Match[str]) -> str:
        return f"url(data:font/woff2;base64,{base64.b64encode((static / found[1]).read_bytes()).decode()})"

    return re.sub(r'url\("(.+?)"\)', embedded, (static / "typefaces.css").read_text(encoding="utf-8"))


def _html(template: str, **values: Any) -> str:
    templates = jinja2.Environment(loader=jinja2.FileSystemLoader(_HERE), autoescape=True, trim_blocks=True)
    return templates.get_template(template).render(typefaces=_typefaces(), inside=INSIDE, **values)


def _print_pages(
    press: Printer,
    site: Path,
    entries: Sequence[Entry],
    paper: str,
    binding: Binding,
    starting: Callable[[Entry], None],
) -> list[_Printed]:
    settings = json.dumps({"inside": INSIDE, "names": [entry.name for entry in entries], "paper": paper})
    layout, readying = (path.read_text(encoding="utf-8") for path in (site / _LAYOUT, _HERE / "page.js"))
    prepare = f"{layout}\n({readying})({settings})"
    printed, at_the_back = [], {}
    with served(site) as url:
        for entry, tab in zip(entries, press.tabs(f"{url}{entry.name}.html" for entry in entries), strict=True):
            starting(entry)
            page = tab.evaluate(prepare)
            tab.evaluate("document.documentElement.dataset.printOnly = 'text'")
            binding.add(entry.name, tab.pdf())
            if back := page.get("solutions"):
                tab.evaluate("document.documentElement.dataset.printOnly = 'solutions'")
                at_the_back[entry.name] = tab.pdf()
            sections = [Bookmark(title, f"{entry.name}#{anchor}") for title, anchor in page["sections"]]
            solutions = Bookmark(page["title"], f"{entry.name}#{back}") if back else None
            printed.append(_Printed(entry, Bookmark(page["title"], entry.name, sections), solutions))
    for name, pdf in at_the_back.items():
        binding.add(name, pdf)
    return printed


def _parts(printed: Sequence[_Printed]) -> list[tuple[str, list[Bookmark]]]:
    groups = itertools.groupby(printed, lambda each: each.entry.part)
    parts = [(part, [each.bookmark for each in group]) for part, group in groups]
    solutions = [each.solutions for each in printed if each.solutions]
    return [*parts, (_SOLUTIONS, solutions)] if solutions else parts


def _running_heads(parts: Sequence[tuple[str, list[Bookmark]]], binding: Binding) -> list[tuple[str, str]]:
    """The part and the chapter of each page. A chapter's first page has its title already."""
    starts = [(binding.number(chapter.target), part, chapter.title) for part, chapters in parts for chapter in chapters]
    ends = [start for start, _, _ in starts[1:]] + [len(binding) + 1]
    return [
        (part, title if number > start else "")
        for (start, part, title), end in zip(starts, ends, strict=True)
        for number in range(start, end)
    ]


def print_volume(
    press: Printer, site: Path, entries: Sequence[Entry], *, extent: str, paper: str, starting: Callable[[Entry], None]
) -> tuple[bytes, int]:
    """The PDF, and how many pages it has. `extent` tells the title page which chapters these are, if not all."""
    binding = Binding()
    parts = _parts(_print_pages(press, site, entries, paper, binding, starting))
    binding.overprint(press.print_html(_html("heads.html", paper=paper, heads=_running_heads(parts, binding))))
    version = metadata.version("tslab")
    front = _html("front.html", paper=paper, extent=extent, version=version, parts=parts, number=binding.number)
    bookmarks = [
        bookmark
        for part, chapters in parts
        for bookmark in ([Bookmark(part, chapters[0].target, chapters)] if part == _SOLUTIONS else chapters)
    ]
    pdf = binding.finish(press.print_html(front), f"tslab: {extent or 'a time-series textbook that runs'}", bookmarks)
    return pdf, len(binding)
