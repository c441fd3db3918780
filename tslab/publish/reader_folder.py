"""The reader's own folder of notebooks: bringing it up to date, and finding the edits in it."""

import contextlib
import os
from pathlib import Path

from tslab.publish.authorship import first_release_digests
from tslab.publish.copying import Report, copy_files, read_manifest, readers_among
from tslab.publish.reader_form import reader_names
from tslab.publish.sources import notebook_sources, reader_files
from tslab.publish.writing import check_writable

SITE = "tslab-html"


def _first_chapters() -> dict[str, str]:
    """The first release's name for each of its chapters, and the name with its part numbered."""
    return {old: new for old, new in reader_names(first_release_digests()).items() if old != new}


def is_numbered(folder: Path) -> bool:
    """Whether the parts have their numbers, as they do in any folder but one that the first release made."""
    if written := read_manifest(folder):
        return written.keys().isdisjoint(_first_chapters())
    chapters = _first_chapters()
    return _has_any(folder, list(chapters.values())) or not _has_any(folder, list(chapters))


def _has_any(folder: Path, names: list[str]) -> bool:
    return any(os.path.lexists(folder / name) for name in names)


def _holds_readers_work(folder: Path) -> bool:
    for place, folders, files in os.walk(folder):
        folders[:] = [name for name in folders if not name.startswith(".") and name not in (SITE, "__pycache__")]
        links = [name for name in folders if Path(place, name).is_symlink()]
        paths = [Path(place, name) for name in files + links if not name.startswith(".")]
        if readers_among(folder, [path.relative_to(folder).as_posix() for path in paths]):
            return True
    return False


def _clear_away_old_parts(folder: Path) -> None:
    """Hidden files, such as JupyterLab's checkpoints, follow their notebooks. What cannot be moved stays."""
    for old, new in {(folder / old).parent: (folder / new).parent for old, new in _first_chapters().items()}.items():
        with contextlib.suppress(OSError):
            for entry in list(old.iterdir()):
                if not os.path.lexists(new / entry.name):
                    entry.rename(new / entry.name)
            old.rmdir()


def update(folder: Path) -> Report:
    """Parts get their numbers only where the reader has no work, whose links and paths would lead to the old names."""
    check_writable(folder)
    if is_numbered(folder):
        return copy_files(reader_files(), folder)
    if _holds_readers_work(folder):
        return copy_files(reader_files(numbered=False), folder)
    report = copy_files(reader_files(), folder)
    _clear_away_old_parts(folder)
    moved = {old: new for old, new in _first_chapters().items() if old in report.removed and new in report.added}
    report.added = [name for name in report.added if name not in moved.values()]
    report.removed = [name for name in report.removed if name not in moved]
    report.refreshed += moved.values()
    return report


def edited_files(folder: Path) -> dict[str, Path]:
    """The book's files that the reader has changed, by their names among the sources."""
    names = reader_names(notebook_sources(), is_numbered(folder))
    changed = readers_among(folder, names.values())
    return {name: folder / there for name, there in names.items() if there in changed and (folder / there).is_file()}
