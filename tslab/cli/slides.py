"""`tslab slides`: make a lecture's deck from a chapter."""

import argparse
import re
import tempfile
from pathlib import Path

from tslab.cli.chapters import one_chapter
from tslab.cli.common import Commands, full_path, refuse_originals, say, say_kept
from tslab.errors import InputError
from tslab.errors.encodings import from_system
from tslab.publish.copying import copy_files, is_readers, read_manifest
from tslab.publish.sources import reader_files
from tslab.publish.writing import check_writable

_PAGE, _STATIC = "index.html", "static"
_TAGS = """\
The slides are the cells with these tags, which you can change in JupyterLab's property inspector:
  slide         starts a slide, whose title is the cell's own heading, or else the last one above it
  slide-more    adds the cell to the slide before it
  slide-output  beside either of those, shows a code cell's output without its code
A slide can take part of a Markdown cell. Write <!-- slide -->, <!-- slide-more --> or <!-- notes --> on a line
of its own or between two sentences, and what follows is treated as a cell with that tag. The page shows no break.
Other Markdown cells become the speaker's notes.
In a notebook with none of these tags, each cell's Slide Type is used instead.

A slide that is too full goes on to another, and a part with only code or output repeats the nearest paragraph.
An explorer stays with the words before it: start a slide with what to guess, and tag the explorer's cell with both
slide-more and slide-output.

In the deck, the arrow keys move, F is full screen, S opens the notes and O shows all the slides.
A slider that you reach with Tab keeps the arrow keys: press Esc to leave it, or Page Down to move on.
The browser's Print gives a page for each slide, with the proofs unfolded."""


def _chapter(wanted: str) -> str:
    """The name among the reader's files of the chapter with this number, or with these words in its name."""
    chapters = {Path(name).stem: name for name in reader_files() if re.fullmatch(r"\w+/\d\d_\w+\.ipynb", name)}
    return chapters[one_chapter(wanted, chapters)]


def _write_deck(path: Path, folder: Path | None) -> None:
    # These load Jupyter's libraries, which the other commands need not wait for.
    from tslab.publish.slides.cells import Surroundings
    from tslab.publish.slides.deck import deck_files, deck_html, mathjax_files
    from tslab.publish.slides.outline import outline
    from tslab.publish.slides.running import read_notebook, run_for_slides

    notebook, folder = read_notebook(path), folder or full_path(f"{path.stem}-slides")
    count = len(outline(notebook))
    refuse_originals(folder)
    check_writable(folder)
    inner = folder / f"{path.stem}-slides"
    if (written := read_manifest(folder)) and not any(name.startswith(f"{_STATIC}/slides/") for name in written):
        raise InputError(
            f'"{folder}" holds other files from tslab. Name a folder for the deck alone, such as "{inner}".'
        )
    if is_readers(folder, _PAGE):
        raise InputError(
            f'"{folder / _PAGE}" is yours, or you have changed it. Move it, or name another folder with --out.'
        )
    say(f"Running {path.name} for its {count} slides.")
    for cell in run_for_slides(notebook, path.parent):
        say(f"{cell} is a hidden check, and it failed. The numbers in the prose above it may be out of date.")
    files = {f"{_STATIC}/{name}": content for name, content in (deck_files() | mathjax_files()).items()}
    files[_PAGE] = deck_html(notebook, from_system(path.stem), Surroundings(path.parent), _STATIC).encode()
    say_kept(copy_files(files, folder).kept)
    say(f"Open {folder / _PAGE} in a browser. To take the deck elsewhere, copy the whole folder.")


def _run(options: argparse.Namespace) -> None:
    path = full_path(options.chapter)
    if path.suffix == ".ipynb" and path.is_file():
        _write_deck(path, options.out)
        return
    files = reader_files()
    if path.suffix == ".ipynb" and options.chapter not in (Path(name).name for name in files):
        raise InputError(f'There is no notebook "{path}". Check the path, or give a chapter\'s number.')
    name = _chapter(options.chapter.removesuffix(".ipynb"))
    if (edited := Path("my-book") / name).is_file() and edited.read_bytes() != files[name]:
        say(f"This is the chapter as published. For your own version: tslab slides {edited}")
    with tempfile.TemporaryDirectory(prefix="tslab-") as scratch:  # A chapter may write files as it runs.
        copy_files(files, Path(scratch))
        _write_deck(Path(scratch) / name, options.out)


def add_command(commands: Commands) -> None:
    command = commands.add_parser(
        "slides",
        help="make a lecture's slides from a chapter, or from a notebook of your own",
        description="Run a notebook, and write its slides as a folder of HTML that needs no network and no Python.\n"
        "The notebook is not changed, and a file that you have changed is never overwritten.",
        epilog=_TAGS,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    command.set_defaults(run=_run)
    command.add_argument("chapter", metavar="CHAPTER", help="a number (7), a name (arma), or the path of a notebook")
    command.add_argument("--out", type=full_path, metavar="FOLDER", help="default: NAME-slides, as in 07_arma-slides")
