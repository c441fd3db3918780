"""Make notebooks run on the Python that tslab is installed in."""

import importlib
import json
import os
import secrets
import sys
import tempfile
import warnings
from functools import cache
from pathlib import Path
from typing import Any

KERNELSPEC = {"name": "python3", "display_name": "Python 3 (tslab)", "language": "python"}
# On Windows pyzmq warns that it needs a thread beside the default event loop, and then works.
EVENT_LOOP_WARNING = "Proactor event loop does not implement add_reader"
_LONGEST_SOCKET_PATH = 100


def search_first(variable: str, folder: Path) -> None:
    """Put a folder at the head of a search path in the environment."""
    os.environ[variable] = os.pathsep.join(filter(None, [str(folder), os.environ.get(variable)]))


def build_font_cache() -> None:
    """On a new machine Matplotlib announces this work, and the notice would land in some cell's output."""
    importlib.import_module("matplotlib.font_manager")


def use_own_kernel(scratch: Path, *options: str) -> None:
    """Have this process start "python3" kernels with its own interpreter, whatever else has that name."""
    folder = scratch / "kernels" / KERNELSPEC["name"]
    folder.mkdir(parents=True, exist_ok=True)
    command = [sys.executable, "-Xfrozen_modules=off", "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    spec = {
        "argv": [*command, *options],
        "display_name": KERNELSPEC["display_name"],
        "language": KERNELSPEC["language"],
    }
    (folder / "kernel.json").write_text(json.dumps(spec), encoding="utf-8")
    search_first("JUPYTER_PATH", scratch)
    build_font_cache()


@cache
def avoid_ports() -> None:
    """Have this process reach its kernels through socket files, where the system has them.

    Jupyter picks free ports some time before a kernel binds them, so kernels that start together can collide.
    Neither nbval nor MyST-NB passes settings on to the kernel's manager, hence the change to its class.
    """
    from jupyter_client.manager import KernelManager

    warnings.filterwarnings("ignore", EVENT_LOOP_WARNING, RuntimeWarning)
    original = KernelManager.__init__

    def with_socket_files(self: KernelManager, *args: Any, **settings: Any) -> None:
        stem = Path(tempfile.gettempdir()) / f"tslab-{secrets.token_hex(8)}"
        usable = os.name == "posix" and len(bytes(stem)) < _LONGEST_SOCKET_PATH
        original(self, *args, **({"transport": "ipc", "ip": str(stem)} if usable else {}) | settings)

    KernelManager.__init__ = with_socket_files  # type: ignore[method-assign]
