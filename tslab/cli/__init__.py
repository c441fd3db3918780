"""The `tslab` command.

Each command is a module whose `add_command(commands)` adds its parser, and sets as the default `run` a function
of the parsed options. That function refuses bad input with an InputError, and sets `options.serving` once an
interrupt is the ordinary way to stop it.
"""

import argparse
import codecs
import io
import signal
import sys
from collections.abc import Sequence
from importlib import metadata
from pathlib import Path
from typing import Any

from tslab.cli import book, grade, lab, pdf, sheet, slides
from tslab.errors import InputError
from tslab.errors.interrupts import Terminated, interrupts_kept, termination_as_interrupt
from tslab.publish.light import check_installed
from tslab.publish.writing import journal

_COMMANDS = (lab, book, slides, pdf, sheet, grade)
_FOR_SLIDES = (
    "sphinx-revealjs",
    "sphinx-mathjax-offline",
    "beautifulsoup4",
    "jinja2",
    "markdown-it-py",
    "mdit-py-plugins",
    "nbclient",
    "nbformat",
)
# What a command needs that the light route does not bring.
_NEEDS = {
    "lab": ("jupyterlab",),
    "book": ("jupyter-book", *_FOR_SLIDES),
    "slides": _FOR_SLIDES,
    "pdf": ("jupyter-book", *_FOR_SLIDES, "pypdf"),
}


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="tslab", description="A time-series textbook that runs.")
    parser.add_argument("--version", action="version", version=f"tslab {metadata.version('tslab')}")
    parser.set_defaults(serving=False)
    commands = parser.add_subparsers(title="commands", dest="command")
    for command in _COMMANDS:
        command.add_command(commands)
    return parser


def _as_typed(error: Any) -> tuple[str | bytes, int]:
    """A path that the locale could not read goes back out as the same bytes, so that it can be pasted."""
    try:
        return codecs.lookup_error("surrogateescape")(error)
    except UnicodeError:
        return codecs.backslashreplace_errors(error)


def _never_fail_to_print() -> None:
    codecs.register_error("tslab.as_typed", _as_typed)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace" if "utf" in stream.encoding.lower() else "tslab.as_typed")


def _outcome(written: list[Path]) -> str:
    kept = [folder for folder in written if folder.exists()]  # Scratch folders have gone.
    return f'"{kept[-1]}" was written in full.' if kept else "Nothing was written."


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, and give its exit status."""
    _never_fail_to_print()
    parser = _parser()
    options = parser.parse_args(arguments)
    if "run" not in options:
        parser.print_help()
        return 0
    with journal() as written:
        try:
            with termination_as_interrupt(), interrupts_kept():
                if not getattr(options, "copy_only", False):
                    check_installed(f"`tslab {options.command}`", _NEEDS.get(options.command, ()))
                options.run(options)
        except (InputError, OSError) as error:
            print(f"tslab: {error}", file=sys.stderr)
            return 1
        except KeyboardInterrupt as interrupt:
            if not options.serving:
                print(f"tslab: Interrupted. {_outcome(written)}", file=sys.stderr)
            return 128 + (interrupt.number if isinstance(interrupt, Terminated) else signal.SIGINT)
    return 0
