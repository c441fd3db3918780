"""HTML to PDF. The page's own `@page` rule sets the size of the paper and its margins.

with printer(find_browser()) as press:
    pdf = press.print_html("<h1>Problem sheet</h1>")
"""

import base64
import itertools
import tempfile
import threading
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tslab.errors import InputError
from tslab.publish.paper.devtools import DevTools, running
from tslab.publish.serving import address, file_server

# Typesetting a page takes longer than printing it, so this many pages load while another is printed.
_AHEAD = 3


@contextmanager
def served(folder: Path) -> Iterator[str]:
    """The address of a folder, for a while. A browser that was installed as a snap cannot open temporary files."""
    with file_server(folder) as server:
        threading.Thread(target=server.serve_forever, args=(0.05,), daemon=True).start()
        try:
            yield address(server)
        finally:
            server.shutdown()


@dataclass(frozen=True)
class Tab:
    _browser: DevTools
    _session: str
    url: str

    def evaluate(self, script: str) -> Any:
        """The value of a JavaScript expression, once any promise has settled."""
        reply = self._browser.call(
            "Runtime.evaluate", self._session, expression=script, awaitPromise=True, returnByValue=True
        )
        if failure := reply.get("exceptionDetails"):
            cause = failure.get("exception", {}).get("description", failure["text"]).partition("\n")[0]
            raise InputError(f"The browser could not prepare {Path(self.url).name} ({cause}). Try a later browser.")
        return reply["result"].get("value")

    def pdf(self) -> bytes:
        self.evaluate("document.fonts.ready.then(() => null)")
        options = {"preferCSSPageSize": True, "printBackground": True, "generateTaggedPDF": False}
        stream = self._browser.call("Page.printToPDF", self._session, transferMode="ReturnAsStream", **options)
        pieces: list[bytes] = []
        while True:
            piece = self._browser.call("IO.read", self._session, handle=stream["stream"], size=1 << 20)
            pieces.append(base64.b64decode(piece["data"]) if piece.get("base64Encoded") else piece["data"].encode())
            if piece["eof"]:
                return b"".join(pieces)


@dataclass(frozen=True)
class Printer:
    _browser: DevTools

    def _start_loading(self, url: str) -> tuple[str, str, Tab]:
        call = self._browser.call
        target = call("Target.createTarget", url="about:blank", background=True)["targetId"]
        session = call("Target.attachToTarget", targetId=target, flatten=True)["sessionId"]
        call("Page.enable", session)
        call("Page.setLifecycleEventsEnabled", session, enabled=True)
        visit = call("Page.navigate", session, url=url)
        if "errorText" in visit:
            raise InputError(f"The browser could not open {url} ({visit['errorText']}). Name another with --browser.")
        return target, visit["loaderId"], Tab(self._browser, session, url)

    def tabs(self, urls: Iterable[str]) -> Iterator[Tab]:
        """Each page in turn, loaded, in a tab that is closed when the next is asked for."""
        starts = map(self._start_loading, urls)
        loading = deque(itertools.islice(starts, _AHEAD))
        while loading:
            loading.extend(itertools.islice(starts, 1))
            target, loader, tab = loading.popleft()
            self._browser.wait_for_event("Page.lifecycleEvent", name="load", loaderId=loader)
            self._browser.call("Target.activateTarget", targetId=target)  # Or its pictures are never decoded.
            yield tab
            self._browser.call("Target.closeTarget", targetId=target)

    def print_html(self, html: str) -> bytes:
        """Print a page that needs no other file."""
        with tempfile.TemporaryDirectory(prefix="tslab-") as scratch:
            Path(scratch, "page.html").write_text(html, encoding="utf-8-sig")  # The mark tells the browser so.
            with served(Path(scratch)) as url:
                [pdf] = [tab.pdf() for tab in self.tabs([f"{url}page.html"])]
        return pdf


@contextmanager
def printer(program: str) -> Iterator[Printer]:
    with running(program) as browser:
        browser.call("Browser.getVersion")  # One that cannot start is refused now, before any long work.
        yield Printer(browser)
