import errno
import itertools
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import tslab as ts
from tslab.publish.copying import copy_files
from tslab.publish.writing import first_free, write_all, write_new

OLD = {"changed": b"1", "same": b"1", "part/withdrawn": b"1"}
NEW = {"changed": b"2", "same": b"1", "part/added": b"2", "more/deep/added": b"2"}


def snapshot(folder):
    return {path.relative_to(folder): path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def full_disk():
    raise OSError(errno.ENOSPC, "No space left on device")


def ctrl_c():
    signal.raise_signal(signal.SIGINT)


def absent(root):
    return lambda: write_new(root / "term/week", NEW)


def empty(root):
    (root / "week").mkdir()
    return lambda: write_new(root / "week", NEW)


def readers(root):
    copy_files(OLD, root / "book")
    (root / "book/part/notes").write_bytes(b"mine")
    return lambda: copy_files(NEW, root / "book")


@pytest.mark.parametrize("folder", [absent, empty, readers])
@pytest.mark.parametrize("mishap", [full_disk, ctrl_c])
def test_a_mishap_at_any_step_leaves_all_or_nothing(tmp_path, monkeypatch, folder, mishap):
    def failing(method, calls, step):
        return lambda *arguments: (next(calls) == step and mishap()) or method(*arguments)

    (tmp_path / "whole").mkdir()
    folder(tmp_path / "whole")()
    whole = snapshot(tmp_path / "whole")
    for step in itertools.count():
        (root := tmp_path / str(step)).mkdir()
        write, calls = folder(root), itertools.count()
        before = snapshot(root)
        with monkeypatch.context() as patch:
            for name in ("write_bytes", "rename"):
                patch.setattr(Path, name, failing(getattr(Path, name), calls, step))
            try:
                write()
                break
            except ts.InputError as error:
                assert "Nothing was written" in str(error) and snapshot(root) == before
            except KeyboardInterrupt:
                assert snapshot(root) in (before, whole)
    assert step > len(NEW) and snapshot(root) == whole


def test_a_file_that_appears_meanwhile_is_not_overwritten(tmp_path):
    (tmp_path / "same").write_bytes(b"mine")
    with pytest.raises(ts.InputError, match="in the way"):
        write_all(tmp_path, NEW)
    assert snapshot(tmp_path) == {Path("same"): b"mine"}


@pytest.mark.skipif(os.name != "posix", reason="needs SIGKILL")
def test_a_killed_process_leaves_the_folder_free(tmp_path):
    code = (
        "import os, pathlib; from tslab.publish.writing import write_new;"
        "pathlib.Path.rename = lambda *_: os.kill(os.getpid(), 9); write_new(pathlib.Path(), {'a': b''})"
    )
    assert subprocess.run([sys.executable, "-c", code], cwd=tmp_path, check=False).returncode == -9
    assert any(tmp_path.iterdir()) and first_free(tmp_path) == tmp_path
