"""Fixtures for tests in a real browser. Run them with `make browser-test`.

page      a tab that cannot reach beyond this machine, with lists `outside_requests`, `script_errors`, `console_errors`
same_tab  the like, but kept from test to test, which saves a second on each page of a long round
book      the built book: `book.open("arma/07_arma")` shows that page in `page`, with its maths typeset
lab       JupyterLab, started by `tslab lab`: `lab.run("arma/07_arma.ipynb")` opens it in `page` and runs it

The book is read from _build/html, which `make book` writes, or from the folder that TSLAB_HTML names.
To try one page without building the rest: `python scripts/preview.py NOTEBOOK OUT_DIR`, then TSLAB_HTML=OUT_DIR/html.
"""

import json
import os
import secrets
import socket
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

import nbformat
import pytest
from chromium import DESKTOP, chromium, served, visit, wait_until_listening
from playwright.sync_api import Page, expect

from tslab.publish.kernel import KERNELSPEC
from tslab.publish.reader_form import reader_names
from tslab.publish.serving import LOOPBACK
from tslab.publish.sources import ROOT, notebook_sources

BUILT = Path(os.environ.get("TSLAB_HTML", ROOT / "_build" / "html")).resolve()
expect.set_options(timeout=30_000)


@pytest.fixture(scope="session")
def browser():
    with chromium() as running:
        yield running


@pytest.fixture(scope="session")
def context(browser):
    """One for all the tests, so that JupyterLab's scripts and MathJax come from its cache."""
    return browser.new_context(viewport={"width": DESKTOP, "height": 900}, reduced_motion="reduce")


def _watched_tab(context):
    tab = context.new_page()
    tab.outside_requests, tab.script_errors, tab.console_errors = [], [], []

    def watch(request):
        if urlsplit(request.url).hostname not in (LOOPBACK, None):
            tab.outside_requests.append(request.url)

    def record(message):
        if message.type == "error":
            tab.console_errors.append(f"{message.text} {message.location['url']}")

    tab.on("request", watch)
    tab.on("pageerror", lambda error: tab.script_errors.append(error.message))
    tab.on("console", record)
    return tab


@pytest.fixture
def page(context):
    earlier = set(context.pages)
    yield _watched_tab(context)
    for tab in set(context.pages) - earlier:
        tab.close()


@pytest.fixture(scope="module")
def _lasting_tab(context):
    with _watched_tab(context) as tab:
        yield tab


@pytest.fixture
def same_tab(_lasting_tab):
    _lasting_tab.outside_requests, _lasting_tab.script_errors, _lasting_tab.console_errors = [], [], []
    return _lasting_tab


@pytest.fixture(scope="session")
def book_folder():
    if not (BUILT / "index.html").is_file():
        pytest.fail(f"There is no built book in {BUILT}. Run `make book` first.")
    return BUILT


def pytest_generate_tests(metafunc):
    """A test that asks for `page_name` or `deck_name` runs for each page or deck of the built book."""
    for argument, folder in (("page_name", BUILT / "book"), ("deck_name", BUILT / "slides")):
        if argument in metafunc.fixturenames:
            names = sorted(path.relative_to(folder).with_suffix("").as_posix() for path in folder.rglob("*.html"))
            metafunc.parametrize(argument, names)


@pytest.fixture(scope="session")
def book_url(book_folder):
    with served(book_folder) as url:
        yield url


@dataclass
class Book:
    page: Page
    url: str

    def open(self, name):
        visit(self.page, f"{self.url}book/{name}.html")
        return self.page


@pytest.fixture
def book(page, book_url):
    return Book(page, book_url)


@dataclass
class LabServer:
    url: str
    token: str
    folder: Path


def _private_jupyter(home):
    """An environment in which Jupyter neither reads nor writes the developer's own settings."""
    notebook = home / "config/lab/user-settings/@jupyterlab/notebook-extension"
    notebook.mkdir(parents=True)
    # Cells beyond the window stay in the page, where a test can find them.
    (notebook / "tracker.jupyterlab-settings").write_text(json.dumps({"windowingMode": "none"}))
    (home / "config/jupyter_server_config.json").write_text(json.dumps({"LabApp": {"expose_app_in_browser": True}}))
    # A kernel of the same name from some other Python, as many readers have. `tslab lab` must pass it over.
    other = home / "data/kernels/python3"
    other.mkdir(parents=True)
    (other / "kernel.json").write_text(json.dumps({"argv": ["false"], "display_name": "Other", "language": "python"}))
    return os.environ | {
        "JUPYTER_CONFIG_DIR": str(home / "config"),
        "JUPYTER_DATA_DIR": str(home / "data"),
        "JUPYTER_PREFER_ENV_PATH": "0",
        "JUPYTER_TOKEN": secrets.token_hex(16),
    }


@pytest.fixture(scope="session")
def lab_server(tmp_path_factory):
    home = tmp_path_factory.mktemp("lab")
    environment, log = _private_jupyter(home), home / "log.txt"
    with socket.create_server((LOOPBACK, 0)) as probe:
        port = probe.getsockname()[1]
    command = [sys.executable, "-m", "tslab", "lab", home / "my-book", "--no-browser", f"--port={port}"]
    with log.open("w") as output, subprocess.Popen(command, env=environment, stdout=output, stderr=output) as process:
        try:
            deadline = time.monotonic() + 120
            while "is running at" not in log.read_text("utf-8"):
                assert process.poll() is None, log.read_text("utf-8")
                assert time.monotonic() < deadline, log.read_text("utf-8")
                time.sleep(0.2)
            wait_until_listening(port)
            yield LabServer(f"http://{LOOPBACK}:{port}/", environment["JUPYTER_TOKEN"], home / "my-book")
        finally:
            process.terminate()


@dataclass
class Lab:
    page: Page
    server: LabServer

    @property
    def folder(self):
        """Where the notebooks are. A test may write one of its own here."""
        return self.server.folder

    def open(self, name):
        """Open a notebook, by its name among the sources or in the folder, and wait for its kernel."""
        name = reader_names(notebook_sources()).get(name, name)
        self.page.goto(f"{self.server.url}lab/tree/{name}?reset&token={self.server.token}")
        self.page.wait_for_function(
            """name => {
                const panel = window.jupyterapp?.shell.currentWidget;
                return panel?.context?.path === name && panel.sessionContext.session?.kernel?.status === "idle";
            }""",
            arg=name,
            timeout=120_000,
        )
        return self.page

    def run(self, name):
        """Open a notebook and run all its cells. Fails if one of them raises."""
        self.open(name)
        self.page.evaluate("async () => { await jupyterapp.commands.execute('notebook:run-all-cells'); }")
        cells = self.page.evaluate("jupyterapp.shell.currentWidget.model.toJSON().cells")
        errors = [output for cell in cells for output in cell.get("outputs", []) if output["output_type"] == "error"]
        assert not errors, [f"{error['ename']}: {error['evalue']}" for error in errors]
        return self.page

    def run_cells(self, *sources):
        """Run these code cells as a notebook of their own."""
        name, cells = f"{secrets.token_hex(4)}.ipynb", list(map(nbformat.v4.new_code_cell, sources))
        nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": KERNELSPEC}), self.folder / name)
        return self.run(name)


@pytest.fixture
def lab(page, lab_server):
    yield Lab(page, lab_server)
    headers = {"Authorization": f"token {lab_server.token}"}
    for session in page.request.get(f"{lab_server.url}api/sessions", headers=headers).json():
        page.request.delete(f"{lab_server.url}api/sessions/{session['id']}", headers=headers)
