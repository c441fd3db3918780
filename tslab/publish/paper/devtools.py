"""Run a browser with no window, and talk to it in the DevTools protocol.

The messages go through a pair of pipes. Unlike a port, those are closed to other users of the computer, and the
browser ends when they do.
"""

import itertools
import json
import os
import queue
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any

from tslab.errors import InputError
from tslab.publish.serving import LOOPBACK

Message = dict[str, Any]

_PATIENCE = 600  # Seconds, for one answer.
_FLAGS = (
    "--headless",
    "--remote-debugging-pipe",
    "--no-first-run",
    "--no-default-browser-check",
    "--disable-extensions",
    "--disable-gpu",
    "--disable-dev-shm-usage",  # It is tiny in a container.
    "--font-render-hinting=none",  # Hinting for a screen spaces the letters unevenly on paper.
    # Pages load at full speed in the background, and no time goes on toolbars that nobody sees.
    "--disable-renderer-backgrounding",
    "--disable-background-timer-throttling",
    "--kiosk",
    # No network.
    "--disable-background-networking",
    "--disable-component-update",
    "--no-proxy-server",
    f"--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE {LOOPBACK}",
    # No request for the password of a keyring.
    "--password-store=basic",
    "--use-mock-keychain",
    # On Windows the browser may otherwise start itself again, without the pipes.
    "--edge-skip-compat-layer-relaunch",
    # The browser heeds only one such list. The first is for Windows too, and the rest are toolbars.
    "--disable-features=AutoDeElevate,InitialWebUI,WebUIOmniboxPopup,WebUIOmniboxAimPopup,PreloadTopChromeWebUI",
)


def command_line(program: str, profile: Path) -> list[str]:
    """The sandbox is left on, except for root, whom the browser will not run with it."""
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    return [program, *_FLAGS, f"--user-data-dir={profile}", *(["--no-sandbox"] if is_root else [])]


def _start(command: list[str], reads: int, writes: int, log: IO[bytes]) -> subprocess.Popen[bytes]:
    if sys.platform == "win32":
        import msvcrt

        handles = [msvcrt.get_osfhandle(end) for end in (reads, writes)]
        for handle in handles:
            os.set_handle_inheritable(handle, True)
        inherited = subprocess.STARTUPINFO(lpAttributeList={"handle_list": handles})
        command = [*command, f"--remote-debugging-io-pipes={handles[0]},{handles[1]}"]
        return subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=log, stderr=log, startupinfo=inherited)
    # The browser wants the pipes as descriptors 3 and 4, which subprocess cannot arrange.
    shell = ["/bin/sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >&2', "sh"]
    return subprocess.Popen([*shell, *command], stdin=reads, stdout=writes, stderr=log)


def _listen(pipe: int, messages: queue.SimpleQueue[Message | None]) -> None:
    """Each message is JSON that ends in a zero byte. None follows the last."""
    with os.fdopen(pipe, "rb", buffering=0) as stream, suppress(OSError, ValueError):
        pending = b""
        while chunk := stream.read(1 << 20):
            *whole, pending = (pending + chunk).split(b"\0")
            for each in whole:
                messages.put(json.loads(each))
    messages.put(None)


class DevTools:
    def __init__(self, program: str, to_browser: IO[bytes], from_browser: int, log: Path) -> None:
        self._program, self._to_browser, self._log = program, to_browser, log
        self._numbers = itertools.count(1)
        self._messages: queue.SimpleQueue[Message | None] = queue.SimpleQueue()
        self._unread: list[Message] = []
        threading.Thread(target=_listen, args=(from_browser, self._messages), daemon=True).start()

    def _failure(self, what: str) -> InputError:
        last_words = self._log.read_text(encoding="utf-8", errors="replace").strip().splitlines()[-3:]
        said = "".join(f"\n  {line[:300]}" for line in last_words)
        return InputError(
            f'The browser "{self._program}" {what}. Try again, or name another Chromium, Chrome or Edge with --browser.'
            + (f" Its last words were:{said}" if said else "")
        )

    def _wait_for(self, wanted: Callable[[Message], bool]) -> Message:
        deadline = time.monotonic() + _PATIENCE
        while (found := next(filter(wanted, self._unread), None)) is None:
            try:
                message = self._messages.get(timeout=0.5)  # On Windows, Ctrl-C is not heard during a wait.
            except queue.Empty:
                if time.monotonic() > deadline:
                    raise self._failure(f"gave no answer in {_PATIENCE // 60} minutes") from None
                continue
            if message is None or message.get("method") == "Inspector.targetCrashed":
                raise self._failure("stopped before it had printed")
            self._unread.append(message)
        self._unread.remove(found)
        return found

    def wait_for_event(self, method: str, **params: Any) -> None:
        self._wait_for(lambda message: message.get("method") == method and params.items() <= message["params"].items())

    def call(self, method: str, session: str | None = None, **params: Any) -> Message:
        request = {"id": next(self._numbers), "method": method, "params": params}
        with suppress(OSError):  # The browser has gone, which the wait reports.
            self._to_browser.write(json.dumps(request | ({"sessionId": session} if session else {})).encode() + b"\0")
        reply = self._wait_for(lambda message: message.get("id") == request["id"])
        if "error" in reply:
            raise self._failure(f"refused {method} ({reply['error']['message']})")
        return reply["result"]


@contextmanager
def running(program: str) -> Iterator[DevTools]:
    """The browser has a profile of its own, so it neither sees nor disturbs the one that the reader has open."""
    with tempfile.TemporaryDirectory(prefix="tslab-", ignore_cleanup_errors=True) as scratch:
        log = Path(scratch, "log.txt")
        (it_reads, we_write), (we_read, it_writes) = os.pipe(), os.pipe()
        with log.open("wb") as stream, os.fdopen(it_reads, "rb"), os.fdopen(it_writes, "wb"):
            process = _start(command_line(program, Path(scratch, "profile")), it_reads, it_writes, stream)
        try:
            with os.fdopen(we_write, "wb", buffering=0) as to_browser:
                yield DevTools(program, to_browser, we_read, log)
        finally:
            try:
                process.wait(10)
            except subprocess.TimeoutExpired:
                process.kill()
                process.wait()
