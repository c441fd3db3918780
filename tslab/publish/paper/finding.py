"""Find a browser of Chromium's family on this computer."""

import os
import shutil
import sys
from pathlib import Path

from tslab.errors import InputError

_COMMANDS = (
    "chromium",
    "chromium-browser",
    "google-chrome",
    "google-chrome-stable",
    "chrome",
    "microsoft-edge",
    "microsoft-edge-stable",
    "msedge",
)
_ON_MACOS = ("Google Chrome", "Chromium", "Microsoft Edge")
_ON_WINDOWS = (
    "Google/Chrome/Application/chrome.exe",
    "Chromium/Application/chrome.exe",
    "Microsoft/Edge/Application/msedge.exe",
)


def _in_bundle(application: Path) -> Path:
    return application / "Contents" / "MacOS" / application.stem


def _usual_places() -> list[Path]:
    if sys.platform == "darwin":
        homes = (Path("/Applications"), Path.home() / "Applications")
        return [_in_bundle(home / f"{name}.app") for home in homes for name in _ON_MACOS]
    if sys.platform == "win32":
        folders = list(filter(None, map(os.environ.get, ("PROGRAMFILES", "PROGRAMFILES(X86)", "LOCALAPPDATA"))))
        return [Path(folder, name) for name in _ON_WINDOWS for folder in folders]
    return []


def _how_to_get_one() -> str:
    if sys.platform in ("darwin", "win32"):
        return "Install Chrome from https://www.google.com/chrome/"
    return "Install Chromium (Debian: sudo apt install chromium; Ubuntu: sudo snap install chromium)"


def find_browser(named: str | None = None) -> str:
    """The program's path. `named` is a path or a command that the reader gave."""
    if named is not None:
        path = Path(named).expanduser()
        if found := shutil.which(named) or shutil.which(str(_in_bundle(path) if path.suffix == ".app" else path)):
            return found
        raise InputError(f'There is no program "{named}". Give --browser the path of Chromium, Chrome or Edge.')
    if found := next(filter(None, map(shutil.which, [*_COMMANDS, *map(str, _usual_places())])), None):
        return found
    raise InputError(
        "A PDF is printed by Chromium, Chrome or Edge, and none was found. "
        f"{_how_to_get_one()}, or name yours with --browser PATH."
    )
