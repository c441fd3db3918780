"""What several commands have in common."""

import argparse
from pathlib import Path

from tslab.errors import InputError
from tslab.errors.encodings import legible
from tslab.publish.sources import ROOT

type Commands = argparse._SubParsersAction[argparse.ArgumentParser]


def say(message: str) -> None:
    print(legible(message), flush=True)


def say_kept(names: list[str]) -> None:
    if names:
        say("Kept as you left them (rename or delete one to get the book's version back):")
        say("\n".join(f"  {name}" for name in names))


def full_path(text: str) -> Path:
    return Path(text).expanduser().resolve()


def refuse_originals(folder: Path) -> None:
    """No command writes among the book's own sources."""
    if folder.is_relative_to(ROOT / "book"):
        raise InputError(f'"{folder}" holds the originals of the chapters. Name a folder outside it.')


def _port(text: str) -> int:
    if not (text.isdecimal() and 1 <= int(text) <= 65535):
        raise argparse.ArgumentTypeError(f'a port is a whole number from 1 to 65535, not "{text}"')
    return int(text)


def add_serving_options(command: argparse.ArgumentParser) -> None:
    """The reader's folder, and how to serve it."""
    command.add_argument(
        "folder", nargs="?", default="my-book", type=full_path, metavar="FOLDER", help="default: my-book"
    )
    command.add_argument("--port", type=_port, help="the port to serve on (default: a free one)")
    command.add_argument("--no-browser", action="store_true", help="print the address and open no browser")
