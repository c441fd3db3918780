"""The two servers, both on loopback only: one for the built book, and JupyterLab."""

import functools
import json
import os
import tempfile
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any

from tslab.errors import InputError
from tslab.publish import reminder
from tslab.publish.kernel import search_first, use_own_kernel
from tslab.publish.sources import WELCOME

LOOPBACK = "127.0.0.1"


class _Handler(SimpleHTTPRequestHandler):
    def end_headers(self) -> None:
        self.send_header("Cache-Control", "no-cache")  # A rebuilt page shows at once.
        super().end_headers()

    def log_message(self, format: str, *args: Any) -> None:
        """Keep the terminal quiet."""


class _Server(ThreadingHTTPServer):
    request_queue_size = 64
    # On Windows this option would let two servers share a port in silence.
    allow_reuse_address = os.name != "nt"

    def handle_error(self, request: Any, client_address: Any) -> None:
        """A browser that leaves in the middle of a page is no error."""


def file_server(folder: Path, port: int = 0) -> ThreadingHTTPServer:
    """A server for a folder, bound but not yet serving. Port 0 means any free one."""
    try:
        return _Server((LOOPBACK, port), functools.partial(_Handler, directory=str(folder)))
    except OSError as error:
        raise InputError(
            f"Cannot use port {port} ({error.strerror}). Give another with --port, or leave --port out."
        ) from error


def address(server: ThreadingHTTPServer) -> str:
    return f"http://{LOOPBACK}:{server.server_port}/"


def run_lab(folder: Path, port: int | None, open_browser: bool) -> None:
    """Run JupyterLab on the folder, at the welcome page, until it is stopped."""
    arguments = [
        f"--ServerApp.ip={LOOPBACK}",
        f"--ServerApp.root_dir={folder}",
        "--ServerApp.allow_root=True",  # Containers often have no other user.
        f"--LabApp.default_url=/lab/tree/{WELCOME}",
    ]
    if port is not None:
        file_server(folder, port).server_close()  # Refuses a busy port in plain words.
        arguments += [f"--ServerApp.port={port}", "--ServerApp.port_retries=0"]
    if not open_browser:
        arguments.append("--no-browser")
    with tempfile.TemporaryDirectory(prefix="tslab-", ignore_cleanup_errors=True) as name:
        scratch = Path(name)
        use_own_kernel(scratch, f"--IPKernelApp.extra_extensions={reminder.__name__}")
        _silence_announcements(scratch)
        from jupyterlab.labapp import LabApp

        LabApp.launch_instance(arguments)


def _silence_announcements(scratch: Path) -> None:
    """No pop-up about Jupyter's news in front of a class, and no request to fetch it."""
    settings = {"disabledExtensions": {"@jupyterlab/apputils-extension:announcements": True}}
    (scratch / "labconfig").mkdir()
    (scratch / "labconfig" / "page_config.json").write_text(json.dumps(settings), encoding="utf-8")
    search_first("JUPYTER_CONFIG_PATH", scratch)
