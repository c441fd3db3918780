"""Write a set of files all or not at all, whether Ctrl-C, a signal or a full disk intervenes.

The files are written to a hidden folder on the same disk, and then renamed into place with interrupts deferred.
A new folder takes one rename, so not even a killed process leaves part of one.
"""

import errno
import itertools
import os
import secrets
import shutil
from collections.abc import Collection, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from pathlib import Path

from tslab.errors import InputError
from tslab.errors.encodings import to_system
from tslab.errors.interrupts import interrupts_deferred

_STAGING = ".tslab-partial-"
_journal: ContextVar[list[Path]] = ContextVar("journal")


@contextmanager
def journal() -> Iterator[list[Path]]:
    """The folders that are written within the block, so that an interrupted command can say how far it got."""
    folders: list[Path] = []
    token = _journal.set(folders)
    try:
        yield folders
    finally:
        _journal.reset(token)


def _nearest_existing(path: Path) -> Path:
    return next(filter(os.path.lexists, (path, *path.parents)), path)


def _refusal(folder: Path, error: OSError) -> InputError:
    full = error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
    way_out = "Make room, or name a folder on another disk." if full else "Name a folder of your own."
    return InputError(f'Cannot write to "{folder}" ({error.strerror}). Nothing was written. {way_out}')


def check_writable(folder: Path) -> None:
    """Refuse, before any long work, a folder that could not be made or written to."""
    place = _nearest_existing(folder)
    if os.path.isfile(place):  # noqa: PTH113 (Path.is_file raises where permission is denied)
        raise InputError(f'"{place}" is a file, not a folder. Name a folder, new or old.')
    # Not with tempfile, which on Windows tries name after name for hours where permission is denied.
    probe = place / f"{_STAGING}{secrets.token_hex(4)}"
    try:
        with interrupts_deferred():
            probe.mkdir()
            probe.rmdir()
    except OSError as error:
        raise _refusal(folder, error) from error


def _is_free(folder: Path) -> bool:
    if not folder.is_dir():
        return not os.path.lexists(folder)
    return all(entry.name.startswith(_STAGING) for entry in folder.iterdir())


def first_free(folder: Path) -> Path:
    """The folder, or else the first of folder-2, folder-3 and so on that holds nothing."""
    others = (folder.with_name(f"{folder.name}-{count}") for count in itertools.count(2))
    return next(filter(_is_free, itertools.chain([folder], others)))


def check_free(folder: Path) -> None:
    if not _is_free(folder):
        raise InputError(f'"{folder}" already exists, and tslab overwrites nothing. Name a new folder with --out.')


def _move(source: Path, target: Path) -> None:
    if os.path.lexists(target):
        raise FileExistsError(errno.EEXIST, f'"{target.name}" is in the way')
    try:
        source.rename(target)
    except OSError as error:
        if error.errno != errno.EXDEV:
            raise
        shutil.move(source, target)  # A link within the folder leads to another disk.


def _commit(staging: Path, new: Collection[Path], old: Collection[Path]) -> None:
    """Set the old files aside and put the new ones in place, or else undo every move. Paths start beside `staging`."""
    home = staging.parent
    with ExitStack() as undo:

        def move(source: Path, target: Path) -> None:
            _move(source, target)
            undo.callback(_move, target, source)

        for number, path in enumerate(old):
            move(home / path, staging / f"old-{number}")
        for path in new:
            if (staging / "new" / path).exists():  # Otherwise it has gone in with its folder.
                top = next((part for part in reversed(path.parents) if not os.path.lexists(home / part)), path)
                move(staging / "new" / top, home / top)
        undo.pop_all()


def write_all(folder: Path, files: Mapping[str, bytes | None], *, remove: Collection[str] = ()) -> None:
    """Write `files` under `folder`, where None makes an empty folder. Only those in `remove` are replaced or lost."""
    try:
        home = _nearest_existing(folder.resolve())
        within, staging = folder.resolve().relative_to(home), home / f"{_STAGING}{secrets.token_hex(4)}"
        new = {within / to_system(name): content for name, content in files.items()}
        try:
            for path, content in new.items():
                staged = staging / "new" / path
                (staged if content is None else staged.parent).mkdir(parents=True, exist_ok=True)
                if content is not None:
                    staged.write_bytes(content)
            with interrupts_deferred():
                _commit(staging, new, [within / to_system(name) for name in remove])
                _journal.get([]).append(folder)
                shutil.rmtree(staging, ignore_errors=True)
        finally:
            with interrupts_deferred():
                shutil.rmtree(staging, ignore_errors=True)
    except OSError as error:
        raise _refusal(folder, error) from error


def write_new(folder: Path, files: Mapping[str, bytes | None]) -> None:
    """Write a folder that is absent or empty."""
    check_free(folder)
    write_all(folder, files)
