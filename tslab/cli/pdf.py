"""`tslab pdf`: make the book, or some chapters, as one PDF."""

import argparse
import itertools
import os
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from tslab.cli.chapters import number_of, several_chapters
from tslab.cli.common import Commands, full_path, refuse_originals, say
from tslab.errors import InputError
from tslab.errors.encodings import from_system
from tslab.publish import building
from tslab.publish.reader_folder import SITE
from tslab.publish.sources import book_sources
from tslab.publish.writing import check_writable, write_all

if TYPE_CHECKING:
    from tslab.publish.paper.contents import Entry

_EXAMPLES = """\
examples:
  tslab pdf                        the whole book, without the API reference
  tslab pdf 7                      one chapter
  tslab pdf 5-8 garch glossary     chapters 5 to 8, the chapter on GARCH, and an appendix

It needs Chromium, Chrome or Edge, and no network. The pages that `tslab book` has left in my-book are used if they are
up to date. Otherwise the chapters are run first."""


def _runs(stems: Sequence[str]) -> list[str]:
    """Such as 5-8, 22 and glossary."""
    numbers = list(filter(None, map(number_of, stems)))
    runs = [[number for _, number in run] for _, run in itertools.groupby(enumerate(numbers), lambda n: n[1] - n[0])]
    spans = [f"{run[0]}-{run[-1]}" if run[1:] else str(run[0]) for run in runs]
    return spans + [stem for stem in stems if not number_of(stem)]


def _extent(stems: Sequence[str]) -> str:
    """The title page's words for some of the book."""
    chapters = list(filter(number_of, stems))
    if not chapters:
        return "Selected pages"
    return f"Chapter{'s' if chapters[1:] else ''} {', '.join(_runs(chapters)).replace('-', '–')}"


def _target(named: Path | None, stems: Sequence[str]) -> Path:
    if named and named.suffix.lower() != ".pdf":
        raise InputError(f'--out takes the name of a PDF file, such as "{named / "tslab.pdf"}".')
    name = stems[0] if len(stems) == 1 else "_".join(["tslab", *_runs(stems)])
    usual = (Path.cwd() / (f"{name}-{count}.pdf" if count > 1 else f"{name}.pdf") for count in itertools.count(1))
    path = named or next(itertools.filterfalse(os.path.lexists, usual))
    refuse_originals(path.parent)
    check_writable(path.parent)
    if os.path.lexists(path):
        raise InputError(f'"{path}" already exists, and tslab overwrites nothing. Name a new file with --out.')
    return path


@contextmanager
def _pages(given: Path | None, entries: Sequence["Entry"], sources: dict[str, bytes]) -> Iterator[Path]:
    """The folder of a build that has these pages."""
    from tslab.publish.paper.contents import sources_of

    usual = full_path("my-book") / SITE
    if given:
        yield given
    elif os.access(usual, os.W_OK) and building.is_current(sources, usual):
        say(f"Using the pages in {usual}.")
        yield usual
    else:
        say("Running the chapters. This can take some minutes." if entries[1:] else f"Running {entries[0].stem}.")
        with tempfile.TemporaryDirectory(prefix="tslab-", ignore_cleanup_errors=True) as scratch:
            yield building.build_pages(sources_of(entries, sources), Path(scratch))


def _run(options: argparse.Namespace) -> None:
    # These load pypdf and Jupyter's libraries, which the other commands need not wait for.
    from tslab.publish.paper.contents import reading_order
    from tslab.publish.paper.finding import find_browser
    from tslab.publish.paper.printer import printer
    from tslab.publish.paper.volume import check_pages, print_volume

    sources = book_sources()
    everything = reading_order(sources)
    chosen = set(several_chapters(options.chapters, [entry.stem for entry in everything]))
    entries = [entry for entry in everything if not chosen or entry.stem in chosen]
    stems = [entry.stem for entry in entries if chosen]
    path = _target(options.out, stems)
    if options.pages:
        check_pages(options.pages, entries)

    def starting(entry: "Entry") -> None:
        say(f"Printing {entries.index(entry) + 1} of {len(entries)}: {entry.stem}")

    with printer(find_browser(options.browser)) as press, _pages(options.pages, entries, sources) as site:
        extent = _extent(stems) if stems else ""
        pdf, count = print_volume(press, site, entries, extent=extent, paper=options.paper, starting=starting)
    write_all(path.parent, {from_system(path.name): pdf})
    say(f"Wrote {path} ({count} pages, {len(pdf) / 1e6:.1f} MB).")


def add_command(commands: Commands) -> None:
    command = commands.add_parser(
        "pdf",
        help="make the book, or some chapters, as one PDF",
        description="Make one PDF, with contents, page numbers, proofs unfolded and solutions at the back.\n"
        "Nothing is ever overwritten.",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    command.set_defaults(run=_run)
    command.add_argument(
        "chapters", nargs="*", metavar="CHAPTERS", help="numbers (7), ranges (5-8) or names (arma); default: all"
    )
    command.add_argument(
        "--out", type=full_path, metavar="FILE", help="a new file (default: such as tslab.pdf or 07_arma.pdf)"
    )
    command.add_argument("--paper", type=str.lower, choices=("a4", "letter"), default="a4", help="default: a4")
    command.add_argument("--browser", metavar="PATH", help="Chromium, Chrome or Edge, if it is not found unaided")
    command.add_argument(
        "--pages",
        type=full_path,
        metavar="FOLDER",
        help=f"print these built pages as they are, such as my-book/{SITE} after `tslab book --with-edits`",
    )
