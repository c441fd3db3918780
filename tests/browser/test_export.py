"""A chapter that has been run keeps its figures in LaTeX and in Word. Both exports need pandoc."""

import os
import subprocess
import zipfile

import nbformat
import pytest
from nbclient import NotebookClient
from nbconvert import LatexExporter

from tslab.publish.kernel import KERNELSPEC, use_own_kernel
from tslab.publish.sources import ROOT

CHAPTER = ROOT / "book" / "stationarity" / "03_estimating_autocorrelation.ipynb"


@pytest.fixture(scope="module")
def chapter(tmp_path_factory):
    notebook = nbformat.read(CHAPTER, as_version=4)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("JUPYTER_PATH", os.environ.get("JUPYTER_PATH", ""))
        patch.delenv("MPLBACKEND", raising=False)
        use_own_kernel(tmp_path_factory.mktemp("kernel"))
        return NotebookClient(notebook, kernel_name=KERNELSPEC["name"], timeout=300).execute()


def figures(notebook):
    """The outputs that hold a picture, by their plain text: tslab's, and Matplotlib's own."""
    shown = [output.data for cell in notebook.cells for output in cell.get("outputs", []) if "data" in output]
    pictures = [forms for forms in shown if "image/png" in forms or "Figure" in forms.get("text/plain", "")]
    assert len(pictures) >= 5
    return pictures


def test_latex_has_every_figure(chapter):
    source, resources = LatexExporter().from_notebook_node(chapter)
    assert source.count(r"\adjustimage{") == len(figures(chapter))
    assert all(name in source for name in resources["outputs"] if name.endswith(".png"))


def test_word_has_every_figure(chapter, tmp_path):
    nbformat.write(chapter, tmp_path / "chapter.ipynb")
    subprocess.run(["pandoc", "--quiet", "chapter.ipynb", "-o", "chapter.docx"], cwd=tmp_path, check=True)
    with zipfile.ZipFile(tmp_path / "chapter.docx") as document:
        assert document.read("word/document.xml").count(b"<w:drawing>") == len(figures(chapter))
