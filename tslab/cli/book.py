"""`tslab book`: build the book as web pages, and serve them."""

import argparse
import threading
import webbrowser
from pathlib import Path

from tslab.cli.common import Commands, add_serving_options, refuse_originals, say, say_kept
from tslab.errors import InputError
from tslab.publish import building, serving
from tslab.publish.sources import book_sources, reader_files
from tslab.publish.writing import check_writable

SITE = "tslab-html"


def _chosen_sources(options: argparse.Namespace) -> dict[str, bytes]:
    sources = book_sources()
    edited = {
        f"book/{name}": path.read_bytes()
        for name, content in reader_files().items()
        if (path := options.folder / name).is_file() and path.read_bytes() != content
    }
    notebooks = [name for name in sources if name.endswith(".ipynb")]
    if options.only is not None and not any(options.only in Path(name).stem for name in notebooks):
        stems = ", ".join(Path(name).stem for name in notebooks)
        raise InputError(f'No notebook has "{options.only}" in its name. The notebooks are {stems}.')
    if options.with_edits:
        sources |= {
            name: building.in_utf8(content) if name in notebooks else content for name, content in edited.items()
        }
    elif edited:
        say("Your edits to the notebooks are left out of the pages. Add --with-edits to put them in.")
    for name in notebooks:
        if options.only is not None and options.only not in Path(name).stem:
            try:
                sources[name] = building.without_running(sources[name])
            except (ValueError, KeyError, TypeError) as error:
                raise InputError(f'"{Path(name).name}" is not a valid notebook. Leave out --with-edits.') from error
    return sources


def _build(options: argparse.Namespace, site: Path) -> None:
    check_writable(options.folder)
    sources = _chosen_sources(options)
    if not building.is_current(sources, site):
        say("Building the book. This runs the chapters, and can take some minutes.")
        try:
            say_kept(building.build_site(sources, site))
        except InputError as error:
            if options.with_edits:
                raise InputError(f"{error} Leave out --with-edits to get the book as it was published.") from error
            raise
    say(f"The pages are in {site}.")


def _run(options: argparse.Namespace) -> None:
    refuse_originals(options.folder)
    site = options.folder / SITE
    if options.build_only:
        _build(options, site)
        return
    # The port is taken first, so that a busy one is refused before the long build and not after it.
    with serving.file_server(site, options.port or 0) as server:
        _build(options, site)
        say(f"Read the book at {serving.address(server)} and press Ctrl+C here to stop.")
        if not options.no_browser:
            # A text browser holds its caller until it exits.
            threading.Thread(target=webbrowser.open, args=[serving.address(server)], daemon=True).start()
        options.serving = True
        server.serve_forever()


def add_command(commands: Commands) -> None:
    command = commands.add_parser(
        "book",
        help="build the book as web pages and serve them on this computer",
        description=f"Build the book into FOLDER/{SITE}, unless it is up to date, and serve it on this computer.",
    )
    command.set_defaults(run=_run)
    add_serving_options(command)
    command.add_argument("--build-only", action="store_true", help="build the pages and stop")
    command.add_argument(
        "--with-edits", action="store_true", help="use the chapters as you have changed them in FOLDER"
    )
    command.add_argument(
        "--only", metavar="TEXT", help="run only the notebooks with TEXT in their names; the rest show no pictures"
    )
