"""Copy files into a reader's folder without ever losing the reader's work.

A manifest in the folder holds the hash of each file as tslab wrote it. A file that still has that hash is
tslab's to replace or remove. Any other file is the reader's.
"""

import hashlib
import json
import os
from dataclasses import dataclass, field
from pathlib import Path

from tslab.errors import InputError
from tslab.errors.encodings import to_system
from tslab.publish.writing import check_writable, write_all

MANIFEST = ".tslab-manifest.json"
_VERSION = 1


@dataclass
class Report:
    """What became of each file, by relative path."""

    added: list[str] = field(default_factory=list)
    refreshed: list[str] = field(default_factory=list)
    removed: list[str] = field(default_factory=list)
    kept: list[str] = field(default_factory=list)


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def read_manifest(folder: Path) -> dict[str, str]:
    """The hashes of what tslab wrote. Where the manifest is missing or damaged, every file is the reader's."""
    try:
        manifest = json.loads((folder / MANIFEST).read_bytes())
        version, hashes = manifest["version"], dict(manifest["files"])
    except (FileNotFoundError, ValueError, KeyError, TypeError):
        return {}
    if version != _VERSION:
        raise InputError(f'"{folder}" was set up by a later tslab. Upgrade tslab, or name another folder.')
    return hashes


def _hash_on_disk(path: Path) -> str | None:
    """None for a link or a folder, since tslab writes neither in a file's place."""
    return digest(path.read_bytes()) if path.is_file() and not path.is_symlink() else None


def is_readers(folder: Path, name: str) -> bool:
    """Whether something has this name that tslab did not write, or that has been changed since."""
    path = folder / to_system(name)
    return os.path.lexists(path) and _hash_on_disk(path) != read_manifest(folder).get(name, "")


def copy_files(files: dict[str, bytes], folder: Path) -> Report:
    """Bring the folder up to date with `files`, leaving alone all that the reader has changed or added.

    The files and their manifest change together, or not at all.
    """
    check_writable(folder)
    written, report = read_manifest(folder), Report()
    for name, content in files.items():
        path, wanted = folder / to_system(name), digest(content)
        found = _hash_on_disk(path)
        if not os.path.lexists(path) and not any(parent.is_file() for parent in path.parents):
            report.added.append(name)
        elif found is None or found not in (wanted, written.get(name)):
            report.kept.append(name)
            continue
        elif found != wanted:
            report.refreshed.append(name)
        written[name] = wanted
    for name in sorted(written.keys() - files.keys()):
        path, ours = folder / to_system(name), written.pop(name)
        if path.resolve().is_relative_to(folder.resolve()) and _hash_on_disk(path) == ours:
            report.removed.append(name)
    changed = {name: files[name] for name in report.added + report.refreshed}
    changed[MANIFEST] = json.dumps({"version": _VERSION, "files": written}, indent=1).encode()
    outdated = report.refreshed + report.removed
    if (folder / MANIFEST).is_file():
        outdated.append(MANIFEST)
    write_all(folder, changed, remove=outdated)
    return report
