"""Drive Chromium over the book's pages, for previews and tests. It needs Playwright, from the `dev` extra.

Run as a script, it fetches Playwright's own Chromium if there is none on PATH.
"""

import contextlib
import shutil
import socket
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from pathlib import Path

from playwright.sync_api import Browser, Page, sync_playwright

from tslab.publish.serving import LOOPBACK, address, file_server

DESKTOP, PHONE = 1280, 375
# No name resolves but this machine's. Playwright could refuse each request instead, but that turns the cache off.
_OFFLINE = ("--no-proxy-server", f"--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE {LOOPBACK}")
_AXE = Path(__file__).parents[1] / "node_modules/axe-core/axe.min.js"
# The first starts a page in far less time.
_NAMES = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome", "google-chrome-stable")


def _on_path() -> str | None:
    return next(filter(None, map(shutil.which, _NAMES)), None)


@contextlib.contextmanager
def chromium() -> Iterator[Browser]:
    """The Chromium on PATH, or else the one that `playwright install chromium` fetched, with no network."""
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=_on_path(), args=_OFFLINE)


@contextlib.contextmanager
def served(folder: Path) -> Iterator[str]:
    """Serve a folder in the background, and give its address."""
    with file_server(folder) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield address(server)
        finally:
            server.shutdown()


def wait_until_listening(port: int, seconds: float = 60) -> None:
    """JupyterLab prints its address a moment before it answers there."""
    deadline = time.monotonic() + seconds
    while True:
        try:
            return socket.create_connection((LOOPBACK, port)).close()
        except ConnectionRefusedError:
            if time.monotonic() > deadline:
                raise
            time.sleep(0.1)


def visit(page: Page, url: str) -> None:
    """Open a page of the built book or a deck, and wait until its maths is typeset and its slides are fitted."""
    page.goto(url, timeout=180_000)  # A long chapter on a busy machine.
    page.evaluate(
        "async () => { await (window.deckReady ?? window.MathJax?.startup?.promise); await document.fonts.ready; }"
    )


def _run_script(page: Page, name: str) -> list[str]:
    return page.evaluate(Path(__file__).with_name(name).read_text(encoding="utf-8"))


def page_faults(page: Page) -> list[str]:
    """Raw or failed maths, tracebacks, sideways scrolling, missing alt text, and light boxes in the dark theme."""
    return _run_script(page, "page_faults.js")


def accessibility_faults(page: Page) -> list[str]:
    """What axe-core finds serious or critical. Call it last, since it empties the page's formulas and plots."""
    if not _AXE.is_file():
        raise FileNotFoundError(f"There is no {_AXE}. Run `npm ci` in the repository's root.")
    page.add_script_tag(path=_AXE)
    return _run_script(page, "accessibility_faults.js")


def slide_faults(deck: Page) -> list[str]:
    """Whatever is cut off on a slide, or too small to read in a lecture."""
    return _run_script(deck, "slide_faults.js")


def explorer_faults(page: Page) -> list[str]:
    """Work every control of every explorer on a page or a deck from the keyboard, and say which did nothing."""
    faults = []
    for handle in page.query_selector_all("tslab-explorer"):
        probe = handle.evaluate_handle(Path(__file__).with_name("explorer_probe.js").read_text(encoding="utf-8"))
        while key := probe.evaluate("probe => probe.nextKey()"):
            page.keyboard.press(key)
        faults += probe.evaluate("probe => probe.faults")
    return faults


if __name__ == "__main__" and _on_path() is None:
    sys.exit(subprocess.call([sys.executable, "-m", "playwright", "install", "chromium"]))
