"""Copy files into a reader's folder without ever losing the reader's work.

A manifest in the folder holds the hash of each file as tslab wrote it. A file that still has that hash is
tslab's to replace or remove, and so is a notebook that has only been opened or run: under "notebooks" the manifest
has a hash of the cells alone. Any other file is the reader's.
"""

import hashlib
import json
import os
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from tslab.errors import InputError
from tslab.errors.encodings import to_system
from tslab.publish.authorship import authored_digest, first_release_digests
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


@dataclass
class _Manifest:
    files: dict[str, str] = field(default_factory=dict)
    notebooks: dict[str, str] = field(default_factory=dict)

    @classmethod
    def of(cls, folder: Path) -> "_Manifest":
        """Where the manifest is missing or damaged, every file is the reader's."""
        try:
            stored = json.loads((folder / MANIFEST).read_bytes())
            version, files = stored["version"], dict(stored["files"])
            notebooks = dict(stored.get("notebooks", first_release_digests()))
        except (FileNotFoundError, NotADirectoryError, ValueError, KeyError, TypeError):
            return cls()
        if version != _VERSION:
            raise InputError(f'"{folder}" was set up by a later tslab. Upgrade tslab, or name another folder.')
        return cls(files, {name: cells for name, cells in notebooks.items() if name in files})

    def as_bytes(self) -> bytes:
        return json.dumps({"version": _VERSION, "files": self.files, "notebooks": self.notebooks}, indent=1).encode()

    def record(self, name: str, content: bytes) -> None:
        self.files[name] = digest(content)
        if name.endswith(".ipynb") and (cells := authored_digest(content)):
            self.notebooks[name] = cells

    def forget(self, name: str) -> None:
        del self.files[name]
        self.notebooks.pop(name, None)

    def vouches_for(self, name: str, found: bytes | None) -> bool:
        """Whether this is the file that tslab wrote, with nothing of the reader's in it."""
        if found is None:
            return False
        if digest(found) == self.files.get(name):
            return True
        return name in self.notebooks and authored_digest(found) == self.notebooks[name]


def read_manifest(folder: Path) -> dict[str, str]:
    """The hashes of what tslab wrote."""
    return _Manifest.of(folder).files


def _on_disk(path: Path) -> bytes | None:
    """None for a link or a folder, since tslab writes neither in a file's place."""
    return path.read_bytes() if path.is_file() and not path.is_symlink() else None


def readers_among(folder: Path, names: Iterable[str]) -> list[str]:
    """The names of things that tslab did not write, or that have been changed since."""
    manifest = _Manifest.of(folder)

    def is_ours(name: str) -> bool:
        return name in manifest.files and manifest.vouches_for(name, _on_disk(folder / to_system(name)))

    return [name for name in names if os.path.lexists(folder / to_system(name)) and not is_ours(name)]


def is_readers(folder: Path, name: str) -> bool:
    return bool(readers_among(folder, [name]))


def copy_files(files: dict[str, bytes], folder: Path) -> Report:
    """Bring the folder up to date with `files`, leaving alone all that the reader has changed or added.

    A notebook keeps the outputs of the reader's run until there is a new version of it.
    The files and their manifest change together, or not at all.
    """
    check_writable(folder)
    manifest, report = _Manifest.of(folder), Report()
    for name, content in files.items():
        path = folder / to_system(name)
        found = _on_disk(path)
        if not os.path.lexists(path) and not any(parent.is_file() for parent in path.parents):
            report.added.append(name)
        elif found != content:
            if not manifest.vouches_for(name, found):
                report.kept.append(name)
                continue
            if manifest.files[name] != digest(content):
                report.refreshed.append(name)
        manifest.record(name, content)
    for name in sorted(manifest.files.keys() - files.keys()):
        path = folder / to_system(name)
        if path.resolve().is_relative_to(folder.resolve()) and manifest.vouches_for(name, _on_disk(path)):
            report.removed.append(name)
        manifest.forget(name)
    changed = {name: files[name] for name in report.added + report.refreshed}
    changed[MANIFEST] = manifest.as_bytes()
    outdated = report.refreshed + report.removed
    if (folder / MANIFEST).is_file():
        outdated.append(MANIFEST)
    write_all(folder, changed, remove=outdated)
    return report
