"""Bringing a reader's folder up to date. The folders in samples/ are as tslab wrote them, and are never remade."""

import json
import shutil
from pathlib import Path

import pytest

from tslab.cli import main
from tslab.publish.copying import MANIFEST, copy_files
from tslab.publish.links import addresses, place
from tslab.publish.reader_folder import edited_files, update
from tslab.publish.sources import read_tree, reader_files

ONE, ARMA = "1_part/01_one.ipynb", "arma/07_arma.ipynb"


def unpacked(sample, folder):
    shutil.unpack_archive(Path(__file__).parent / "samples" / f"{sample}.zip", folder)
    return folder


@pytest.fixture
def old(tmp_path):
    return unpacked("first_release", tmp_path)


def resave(path, change=lambda notebook: None):
    """As JupyterLab leaves a notebook that was run to its end, with the property inspector open."""
    notebook = json.loads(path.read_bytes())
    notebook["metadata"] |= {"language_info": {"name": "python", "version": "3.12.1"}, "widgets": {"state": {}}}
    for cell in notebook["cells"]:
        cell["metadata"] = {"tags": [], "editable": True, "slideshow": {"slide_type": ""}} | cell["metadata"]
        if cell["cell_type"] == "code":
            cell |= {"execution_count": 99, "outputs": [{"output_type": "stream", "name": "stdout", "text": "ran"}]}
    notebook["cells"].append({"cell_type": "code", "metadata": {}, "source": [], "outputs": [], "id": "last"})
    change(notebook)
    path.write_bytes(json.dumps(notebook, indent=2).replace("\n", "\r\n").encode())
    return path.read_bytes()


def test_a_new_folder_lists_the_chapters_in_reading_order():
    chapters = [Path(name).name[:2] for name in sorted(reader_files()) if name[0].isdigit()]
    assert chapters == [f"{number:02d}" for number in range(1, len(chapters) + 1)] and len(chapters) >= 25


def test_a_run_notebook_keeps_its_outputs_until_there_is_a_new_version(tmp_path):
    first = (unpacked("with_cell_hashes", tmp_path) / ONE).read_bytes()
    run = resave(tmp_path / ONE)
    assert copy_files({ONE: first}, tmp_path).kept == []
    assert read_tree(tmp_path) == {ONE: run}
    assert copy_files({ONE: first.replace(b"6 * 7", b"42")}, tmp_path).refreshed == [ONE]


@pytest.mark.parametrize(
    "change",
    [
        lambda notebook: notebook["cells"][1]["source"].append(" + 1"),
        lambda notebook: notebook["cells"][-1]["source"].append("# My note"),
        lambda notebook: notebook["cells"][1]["metadata"]["tags"].append("slide"),
        lambda notebook: notebook["cells"][1]["metadata"]["slideshow"].update(slide_type="slide"),
        lambda notebook: notebook["cells"][0].update(attachments={"a.png": {"image/png": "AAAA"}}),
        lambda notebook: notebook["cells"].reverse(),
        lambda notebook: notebook["cells"].pop(0),
        lambda notebook: notebook["metadata"].update(authors=["A reader"]),
    ],
)
def test_any_deliberate_change_is_kept(tmp_path, change):
    mine = resave(unpacked("with_cell_hashes", tmp_path) / ONE, change)
    assert copy_files({ONE: b"{}"}, tmp_path).kept == [ONE]
    assert copy_files({}, tmp_path).removed == []
    assert read_tree(tmp_path) == {ONE: mine}


def test_a_first_release_folder_that_was_only_run_becomes_a_new_one(old):
    resave(old / ARMA)
    (old / "arma/.ipynb_checkpoints").mkdir()
    (old / "arma/.ipynb_checkpoints/07_arma-checkpoint.ipynb").write_bytes(b"saved")
    assert edited_files(old) == {}
    report = update(old)
    assert (report.kept, report.removed) == ([], []) and f"2_{ARMA}" in report.refreshed
    assert read_tree(old) == reader_files() and not (old / "arma").exists()
    assert (old / "2_arma/.ipynb_checkpoints/07_arma-checkpoint.ipynb").read_bytes() == b"saved"


@pytest.mark.parametrize("name", [ARMA, "arma/notes.ipynb", "mine/notes.ipynb"])
def test_a_first_release_folder_with_work_in_it_keeps_every_path(old, name, capsys):
    (old / name).parent.mkdir(exist_ok=True)
    (old / name).write_bytes((old / ARMA).read_bytes())
    mine = resave(old / name, lambda notebook: notebook["cells"][0]["source"].append("[9](../box_jenkins/)"))
    resave(old / "box_jenkins/09_identification.ipynb")
    for _ in range(2):
        assert main(["lab", str(old), "--copy-only"]) == 0
        assert read_tree(old) == reader_files(numbered=False) | {name: mine}
    assert "The parts keep their names" in capsys.readouterr().out
    assert list(edited_files(old)) == ([ARMA] if name == ARMA else [])
    for page in (ARMA, "welcome.ipynb"):
        files = {place(page, link)[0] for link in addresses(json.loads((old / page).read_bytes()))}
        assert [file for file in files if not (old / file).exists()] == []


def test_a_first_release_folder_without_its_manifest_gets_no_second_copy(old):
    (old / MANIFEST).unlink()
    before = read_tree(old)
    for _ in range(2):
        update(old)
        assert read_tree(old) == reader_files(numbered=False) | before
