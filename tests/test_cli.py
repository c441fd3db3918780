import json
import socket

import pytest

from tslab.cli import main
from tslab.publish import building, serving
from tslab.publish.sources import ROOT, notebook_sources, read_tree, reader_files


@pytest.fixture(autouse=True)
def _elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def refusal(capsys):
    def run(*arguments):
        assert main(arguments) == 1
        return capsys.readouterr().err

    return run


@pytest.fixture
def built(monkeypatch):
    """The sources that the command hands to the build."""
    sources = {}
    monkeypatch.setattr(building, "build_site", lambda given, site: sources.update(given) or [])
    return sources


def test_no_command_shows_the_help(capsys):
    assert main([]) == 0
    assert "JupyterLab" in capsys.readouterr().out


def test_lab_copies_to_my_book_and_keeps_the_readers_changes(tmp_path, capsys):
    assert main(["lab", "--copy-only"]) == 0
    assert read_tree(tmp_path / "my-book") == reader_files()
    (tmp_path / "my-book/welcome.ipynb").write_text("mine")
    assert main(["lab", "--copy-only"]) == 0
    assert (tmp_path / "my-book/welcome.ipynb").read_text() == "mine"
    assert "Kept as you left them" in capsys.readouterr().out


@pytest.mark.parametrize("command", ["lab", "book"])
class TestRefusals:
    @pytest.mark.parametrize("folder", ["notes.txt", "notes.txt/inner"])
    def test_a_file_for_a_folder(self, command, folder, tmp_path, refusal):
        (tmp_path / "notes.txt").write_text("mine")
        assert 'notes.txt" is a file, not a folder' in refusal(command, folder)
        assert (tmp_path / "notes.txt").read_text() == "mine"

    def test_a_busy_port(self, command, refusal):
        with socket.create_server((serving.LOOPBACK, 0)) as busy:
            port = busy.getsockname()[1]
            assert f"Cannot use port {port}" in refusal(command, "--port", str(port))

    @pytest.mark.parametrize("port", ["0", "65536", "web", "80.5"])
    def test_what_is_no_port(self, command, port, capsys):
        with pytest.raises(SystemExit):
            main([command, "--port", port])
        assert "from 1 to 65535" in capsys.readouterr().err

    def test_the_folder_of_the_originals(self, command, refusal):
        assert "holds the originals" in refusal(command, str(ROOT / "book"))


def test_the_book_is_served_on_loopback_only(tmp_path):
    with serving.file_server(tmp_path) as server:
        assert server.socket.getsockname()[0] == "127.0.0.1"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_edits_reach_the_pages_only_when_asked_for(tmp_path, built, capsys, encoding):
    main(["lab", "--copy-only"])
    path = tmp_path / "my-book/2_arma/07_arma.ipynb"
    path.write_bytes(path.read_text("utf-8").replace("# 7. ARMA", "# 7. Modèles").encode(encoding))
    assert main(["book", "--build-only"]) == 0
    assert built["book/arma/07_arma.ipynb"] == notebook_sources()["arma/07_arma.ipynb"]
    assert "Add --with-edits" in capsys.readouterr().out
    assert main(["book", "--build-only", "--with-edits"]) == 0
    page = built["book/arma/07_arma.ipynb"].decode("utf-8")
    assert "# 7. Modèles" in json.loads(page)["cells"][0]["source"][0]
    assert "(#tslab.acf)" in page and "Run All" not in page


def test_an_edit_that_spoils_a_notebook_is_named(tmp_path, built, refusal):
    main(["lab", "--copy-only"])
    (tmp_path / "my-book/welcome.ipynb").write_bytes(b"mine")
    assert 'welcome.ipynb" is not a valid notebook' in refusal("book", "--build-only", "--with-edits")


@pytest.mark.parametrize(
    "address", ["https://github.com/a-b/c.d", "git@github.com:a-b/c.d.git", "git+https://github.com/a-b/c.d.git/"]
)
def test_ways_to_name_a_repository(address, built):
    assert main(["book", "--build-only", "--repository", address]) == 0
    assert b"tslab_repository: https://github.com/a-b/c.d\n" in built["_config.yml"]


@pytest.mark.parametrize("address", ["", "tslab", "https://github.com/a", "https://github.com/a/b/tree/main", "/a/b"])
def test_what_is_no_repository(address, refusal):
    assert "not the address of a repository" in refusal("book", "--build-only", "--repository", address)


def test_only_runs_the_notebooks_named(built):
    assert main(["book", "--build-only", "--only", "welcome"]) == 0
    running = [name for name, content in built.items() if name.endswith(".ipynb") and b"execution_mode" not in content]
    assert running == ["book/welcome.ipynb"]


def test_only_lists_the_notebooks_when_none_matches(refusal):
    assert "data_sources" in refusal("book", "--only", "no such chapter")
