import json
import os

import pytest

import tslab as ts
from tslab.publish.copying import MANIFEST, copy_files
from tslab.publish.sources import read_tree

FIRST = {"a.ipynb": b"a1", "part/b.ipynb": b"b1"}
SECOND = {"a.ipynb": b"a2", "part/b.ipynb": b"b2"}
links = pytest.mark.skipif(os.name == "nt", reason="Windows lets few users make symbolic links")


@pytest.fixture
def folder(tmp_path):
    copy_files(FIRST, tmp_path / "book")
    return tmp_path / "book"


def test_a_second_copy_changes_nothing(folder):
    report = copy_files(FIRST, folder)
    assert report.added + report.refreshed + report.removed + report.kept == []
    assert read_tree(folder) == FIRST


def test_an_upgrade_replaces_only_what_the_reader_left_alone(folder):
    (folder / "a.ipynb").write_bytes(b"mine")
    for _ in range(2):
        assert copy_files(SECOND, folder).kept == ["a.ipynb"]
        assert read_tree(folder) == {"a.ipynb": b"mine", "part/b.ipynb": b"b2"}


def test_a_withdrawn_file_goes_unless_it_was_changed(folder):
    (folder / "a.ipynb").write_bytes(b"mine")
    (folder / "notes.txt").write_bytes(b"notes")
    assert copy_files({}, folder).removed == ["part/b.ipynb"]
    assert read_tree(folder) == {"a.ipynb": b"mine", "notes.txt": b"notes"}


def test_a_deleted_file_comes_back(folder):
    (folder / "a.ipynb").unlink()
    assert copy_files(FIRST, folder).added == ["a.ipynb"]
    assert read_tree(folder) == FIRST


@pytest.mark.parametrize("damage", [b"", b"[]", b"{}", b"\xff\xfe\xfd", b'{"version": 1, "files": 3}'])
def test_without_a_sound_manifest_every_file_is_the_readers(folder, damage):
    (folder / MANIFEST).write_bytes(damage)
    assert copy_files(SECOND, folder).kept == list(FIRST)
    assert read_tree(folder) == FIRST


def test_a_manifest_from_a_later_version_is_refused(folder):
    (folder / MANIFEST).write_text(json.dumps({"version": 2, "files": {}}))
    with pytest.raises(ts.InputError, match="later tslab"):
        copy_files(SECOND, folder)


@links
def test_a_link_a_folder_or_a_file_in_the_way_is_kept(tmp_path):
    (tmp_path / "link.ipynb").symlink_to(tmp_path / "absent")
    (tmp_path / "a.ipynb").mkdir()
    (tmp_path / "part").write_bytes(b"mine")
    files = FIRST | {"link.ipynb": b"c"}
    assert copy_files(files, tmp_path).kept == list(files)
    assert read_tree(tmp_path) == {"part": b"mine"}


@links
def test_nothing_outside_the_folder_is_removed(folder):
    (folder / "part").rename(folder.parent / "moved")
    (folder / "part").symlink_to(folder.parent / "moved")
    copy_files({}, folder)
    assert (folder.parent / "moved/b.ipynb").read_bytes() == b"b1"
