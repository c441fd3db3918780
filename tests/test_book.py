"""What every notebook and every public name must have. That the notebooks run is nbval's part."""

import ast
import json
import re

import nbformat
import pytest
import yaml

from tslab.publish.light import install_line
from tslab.publish.links import addresses, place
from tslab.publish.reader_form import moves
from tslab.publish.sources import ROOT, notebook_sources

BOOK = ROOT / "book"
SOURCES = notebook_sources()
NOTEBOOKS = [name for name in SOURCES if name.endswith(".ipynb")]
CHAPTERS = [name for name in NOTEBOOKS if "/" in name and not name.startswith("appendices/")]
REFRESH = "Run `make refresh`."


def cells(name, kind):
    return [cell for cell in nbformat.read(BOOK / name, as_version=4).cells if cell.cell_type == kind]


def prose(name):
    return "\n\n".join(cell.source for cell in cells(name, "markdown"))


def is_hidden(cell):
    return "remove-cell" in cell.metadata.get("tags", [])


def shown_code(name):
    return "\n".join(cell.source for cell in cells(name, "code") if not is_hidden(cell))


@pytest.fixture(scope="module")
def targets():
    return moves(SOURCES)


def test_the_notebooks_are_compact():
    assert sum(len(SOURCES[name]) for name in NOTEBOOKS) < 12_000_000


@pytest.mark.parametrize("name", NOTEBOOKS)
class TestNotebook:
    def test_is_valid_and_names_the_usual_kernel(self, name):
        notebook = nbformat.read(BOOK / name, as_version=4)
        nbformat.validate(notebook)
        assert notebook.metadata.get("kernelspec", {}).get("name") == "python3", REFRESH
        assert "widgets" not in notebook.metadata, REFRESH

    def test_was_run_once_from_top_to_bottom(self, name):
        """nbval compares nothing in a cell that has no execution count."""
        counts = [cell.execution_count for cell in cells(name, "code")]
        assert counts == list(range(1, len(counts) + 1)), REFRESH

    def test_stores_only_what_shows_before_it_is_trusted(self, name):
        for cell in cells(name, "code"):
            for output in cell.outputs:
                kinds = set(output.get("data", {})) - {"text/plain"}
                assert output.get("name") == "stdout" or "data" in output, cell.source
                assert kinds in (set(), {"image/png"}, {"text/markdown"}, {"text/html"}), REFRESH
                assert not re.search("<script|<style", output.get("data", {}).get("text/html", "")), REFRESH
                assert not re.search(r" at 0x[0-9a-f]+", str(output)), f"An address differs on each run: {cell.source}"

    def test_stores_its_pictures(self, name):
        for cell in cells(name, "code"):
            if re.search(r"\[(Figure|Explorer)|<Figure", str(cell.outputs)):
                assert any("image/png" in output.get("data", {}) for output in cell.outputs), cell.source

    def test_folded_checks_show_nothing(self, name):
        assert [cell.source for cell in cells(name, "code") if is_hidden(cell) and cell.outputs] == []

    def test_every_link_leads_somewhere(self, name, targets):
        assert [link for link in addresses(json.loads(SOURCES[name])) if place(name, link) not in targets] == []

    def test_has_no_markup_that_jupyterlab_shows_raw(self, name):
        directive_role_or_target = r"^\s*(?:`{3,}|:{3,})\{.*|(?<![\w}\\^])\{[a-z:-]+\}`.*|^\([\w-]+\)=$"
        assert re.findall(directive_role_or_target, prose(name), flags=re.MULTILINE) == []

    def test_has_one_title(self, name):
        text = re.sub(r"```.*?```", "", prose(name), flags=re.DOTALL)
        assert text.startswith("# ")
        assert len(re.findall(r"^# ", text, flags=re.MULTILINE)) == 1

    def test_is_in_the_contents(self, name):
        contents = yaml.safe_load((ROOT / "_toc.yml").read_text(encoding="utf-8"))
        entries = [entry for part in contents["parts"] for entry in part["chapters"]]
        globs = [entry.get("glob") or f"{entry['file']}.ipynb" for entry in entries]
        listed = [ROOT / f"{contents['root']}.ipynb", *(path for glob in globs for path in ROOT.glob(glob))]
        assert BOOK / name in listed


@pytest.mark.parametrize("name", CHAPTERS)
class TestChapter:
    def test_title_has_the_number_of_the_file(self, name):
        number = re.fullmatch(r"\w+/(\d\d)_\w+\.ipynb", name)
        assert number, "A chapter's file is named like arma/07_arma.ipynb."
        assert prose(name).startswith(f"# {int(number[1])}. ")

    def test_has_five_exercises(self, name):
        assert len(set(re.findall(r"""exercises\.load\(\s*["']([^"']+)""", shown_code(name)))) >= 5

    def test_has_an_explorer(self, name):
        assert re.search(r"explore\.(?!catalog)\w+\(", shown_code(name))

    def test_checks_its_prose_with_hidden_assertions(self, name):
        hidden = [ast.parse(cell.source) for cell in cells(name, "code") if is_hidden(cell)]
        assert any(isinstance(node, ast.Assert) for tree in hidden for node in ast.walk(tree))


def test_the_readme_gives_the_line_that_the_packaging_tests_try():
    assert install_line("git+URL") in (ROOT / "README.md").read_text(encoding="utf-8")
