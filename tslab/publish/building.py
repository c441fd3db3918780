"""Build the HTML book in a scratch folder, so that a build writes nothing beside anyone's notebooks."""

import json
import subprocess
import sys
import tempfile
from importlib import metadata
from pathlib import Path

from tslab.errors import InputError
from tslab.publish.copying import copy_files, digest, read_manifest
from tslab.publish.sources import PACKAGE, read_tree
from tslab.publish.writing import check_writable

_FINGERPRINT = "fingerprint.txt"


def with_repository(settings: bytes, url: str) -> bytes:
    """The book's _config.yml, with the address that the buttons for Colab and Binder are made from."""
    import yaml

    parsed = yaml.safe_load(settings)
    parsed["sphinx"]["config"]["tslab_repository"] = url
    return yaml.safe_dump(parsed).encode()


def without_running(notebook: bytes) -> bytes:
    """The notebook, marked so that a build shows its stored outputs and starts no kernel."""
    parsed = json.loads(notebook)
    parsed["metadata"]["mystnb"] = {"execution_mode": "off"}
    return json.dumps(parsed).encode()


def run_jupyter_book(sources: dict[str, bytes], scratch: Path, *options: str) -> tuple[Path, bool]:
    """Build the sources under `scratch`. Gives the folder of HTML, and whether the build succeeded."""
    copy_files(sources, scratch)
    # In UTF-8, since Windows would write the redirected log in cp1252, which has no Greek letters.
    python = [sys.executable, "-X", "utf8"]
    command = [*python, "-c", "from jupyter_book.cli.main import main; main()", "build", ".", *options]
    finished = subprocess.run(command, cwd=scratch, stdout=subprocess.DEVNULL, check=False)
    return scratch / "_build" / "html", finished.returncode == 0


def _fingerprint(sources: dict[str, bytes]) -> bytes:
    """Changes when the pages might: with the book, the engine or any installed package."""
    hashes = {name: digest(content) for name, content in (read_tree(PACKAGE) | sources).items()}
    versions = sorted({f"{package.name} {package.version}" for package in metadata.distributions()})
    return digest(json.dumps([hashes, versions]).encode()).encode()


def is_current(sources: dict[str, bytes], site: Path) -> bool:
    """Whether `site` holds a whole build of these very sources."""
    check_writable(site)
    written = read_manifest(site)
    return written.get(_FINGERPRINT) == digest(_fingerprint(sources)) and all(
        (site / name).exists() for name in written
    )


def build_pages(sources: dict[str, bytes], scratch: Path) -> Path:
    """Build the sources under `scratch`, and give the folder of HTML."""
    html, succeeded = run_jupyter_book(sources, scratch)
    if not succeeded:
        raise InputError("The book did not build: the messages above name the page and the cause.")
    return html


def build_site(sources: dict[str, bytes], site: Path) -> list[str]:
    """Build the book into `site`. Gives the files there that the reader had changed, which are kept."""
    with tempfile.TemporaryDirectory(prefix="tslab-", ignore_cleanup_errors=True) as scratch:
        pages = read_tree(build_pages(sources, Path(scratch)))
        # Without .nojekyll, GitHub Pages leaves out the folders whose names begin with an underscore.
        return copy_files(pages | {_FINGERPRINT: _fingerprint(sources), ".nojekyll": b""}, site).kept
