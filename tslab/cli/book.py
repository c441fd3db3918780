"""`tslab book`: build the book as web pages, and serve them."""

import argparse
import threading
import webbrowser
from pathlib import Path

from tslab.cli.common import Commands, add_serving_options, refuse_originals, say, say_kept
from tslab.errors import InputError
from tslab.publish import building, serving
from tslab.publish.hosting import BRANCH, Repository
from tslab.publish.reader_folder import SITE, edited_files, is_numbered
from tslab.publish.reader_form import moves, source_form
from tslab.publish.sources import book_sources, notebook_sources
from tslab.publish.writing import check_writable


def _edited_sources(folder: Path) -> dict[str, bytes]:
    sources, targets = {}, moves(notebook_sources(), is_numbered(folder))
    for name, path in edited_files(folder).items():
        content = path.read_bytes()
        try:
            sources[f"book/{name}"] = source_form(content, name, targets) if path.suffix == ".ipynb" else content
        except (ValueError, KeyError, TypeError, AttributeError) as error:
            raise InputError(f'"{path}" is not a valid notebook. Mend it, or leave out --with-edits.') from error
    return sources


def _chosen_sources(options: argparse.Namespace, repository: Repository | None) -> dict[str, bytes]:
    sources = book_sources()
    notebooks = [name for name in sources if name.endswith(".ipynb")]
    if options.only is not None and not any(options.only in Path(name).stem for name in notebooks):
        stems = ", ".join(Path(name).stem for name in notebooks)
        raise InputError(f'No notebook has "{options.only}" in its name. The notebooks are {stems}.')
    if options.with_edits:
        sources |= _edited_sources(options.folder)
    elif edited_files(options.folder):
        say("Your edits to the notebooks are left out of the pages. Add --with-edits to put them in.")
    for name in notebooks:
        if options.only is not None and options.only not in Path(name).stem:
            try:
                sources[name] = building.without_running(sources[name])
            except (ValueError, KeyError, TypeError) as error:
                raise InputError(f'"{Path(name).name}" is not a valid notebook. Leave out --with-edits.') from error
    if repository:
        sources["_config.yml"] = building.with_repository(sources["_config.yml"], repository.url)
    return sources


def _build(options: argparse.Namespace, site: Path) -> None:
    check_writable(options.folder)
    repository = None if options.repository is None else Repository.at(options.repository)
    sources = _chosen_sources(options, repository)
    if not building.is_current(sources, site):
        say("Building the book. This runs the chapters, and can take some minutes.")
        try:
            say_kept(building.build_site(sources, site))
        except InputError as error:
            if options.with_edits:
                raise InputError(f"{error} Leave out --with-edits to get the book as it was published.") from error
            raise
    say(f"The pages are in {site}.")
    if repository:
        say(f"Their buttons work once that folder's contents are the {BRANCH} branch of {repository.url}.")
        if not repository.suits_colab:
            say("There are none for Colab, which opens notebooks only from GitHub.")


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
        "--only",
        metavar="TEXT",
        help="run only the notebooks with TEXT in their names; the rest show their stored outputs",
    )
    command.add_argument(
        "--repository",
        metavar="URL",
        help=f"add buttons for Colab and Binder, which read the pages' notebooks from the {BRANCH} branch of the "
        "repository at URL, and install tslab from it",
    )
