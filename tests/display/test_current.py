import io
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from IPython.core.formatters import DisplayFormatter
from nbclient import NotebookClient
from nbformat.v4 import new_code_cell, new_notebook

import tslab as ts
from tslab.publish.kernel import KERNELSPEC, use_own_kernel

X = ts.datasets.load("lh")
# Each cell, with the titles of the pictures that it must show.
CELLS = {
    "import tslab as ts; x = ts.datasets.load('lh'); first = ts.plot(x, title='a')": "a",
    "import io, matplotlib.pyplot as plt; ts.plot(x, title='b')": "b",
    "ts.plot(x, title='c');": "c",
    "ts.plot(x); plt.title('d')": "d",
    "ts.plot(x, title='e'); plt.show()": "e",
    "f = ts.plot(x, title='f'); plt.show(); f": "f",
    "g = ts.plot(x, title='g'); display(g); plt.savefig(io.BytesIO()); assert plt.gcf() is g": "g",
    "first": "a",
    "from ipywidgets import interact; interact(lambda n=9: ts.plot(x[:n], title='w'));": "w",
    "for k in 'abcdefghijkl':\n    ts.plot(x, title=k)\nassert len(plt.get_fignums()) == 10": "abcdefghijkl",
    "_ = ts.exercises.Problem(question='?', solution=[ts.plot(x)], answer=ts.exercises.Number(1))": "",
    "ts.plot(x, title='h'); ts.plot(x, title='i')": "hi",
    "j = ts.plot(x, title='j'); plt.show(); j.axes[0].set_title('k'); j": "jk",
}
# Makes each picture's alt text its title at the moment of display.
TITLE_AS_ALT = """
from tslab.display.figure import Chart
Chart.alt = property(lambda f: f.axes[0].get_title('left') + f.axes[0].get_title(), lambda f, _: None)
"""


def test_a_notebook_shows_each_figure_once_with_its_alt_text(tmp_path, monkeypatch):
    monkeypatch.delenv("MPLBACKEND", raising=False)
    monkeypatch.setenv("JUPYTER_PATH", "")
    use_own_kernel(tmp_path)
    own_axes = "ts.acf(x).plot(plt.gca())"
    notebook = new_notebook(cells=[new_code_cell(source) for source in (TITLE_AS_ALT, *CELLS, own_axes)])
    NotebookClient(notebook, kernel_name=KERNELSPEC["name"], timeout=300).execute()
    for cell in notebook.cells[1:-1]:
        assert not any(output.output_type == "stream" for output in cell.outputs)
        outputs = cell.outputs
        if "interact" in cell.source:
            (widgets,) = notebook.metadata.widgets.values()
            outputs = [each for widget in widgets["state"].values() for each in widget["state"].get("outputs", [])]
        shown = [output["metadata"]["image/png"]["alt"] for output in outputs if "image/png" in output["data"]]
        assert "".join(sorted(shown)) == CELLS[cell.source], cell.source
    assert len(notebook.cells[-1].outputs) == 1


def test_a_loop_piles_up_no_figures_and_closes_none_of_the_readers(plt):
    own = [plt.figure().number for _ in range(18)]
    figures = [ts.plot(X) for _ in range(25)]
    assert plt.gcf() is figures[-1] and plt.get_fignums()[:18] == own and len(plt.get_fignums()) <= 20
    figures[0].savefig(saved := io.BytesIO())
    assert plt.imread(io.BytesIO(saved.getvalue()))[..., :3].std() > 0.01


def test_displays_explorers_and_threads_leave_the_current_figure_alone(plt):
    figure = ts.plot(X)
    DisplayFormatter().format(ts.acf(X))
    assert ts.explore.custom(lambda n=20: ts.plot(X[:n]), n=(10, 30)).figure is not figure
    with ThreadPoolExecutor(1) as pool:
        assert pool.submit(ts.plot, X).result().axes
    assert plt.gcf() is figure and len(plt.get_fignums()) == 1


@pytest.mark.parametrize("backend", ["", "TkAgg"])
def test_a_script_needs_no_display(backend, tmp_path):
    script = (
        "import sys, tslab as ts; x = ts.datasets.load('lh'); repr(ts.acf(x)); assert 'matplotlib' not in sys.modules\n"
        "figure = ts.plot(x); import matplotlib.pyplot as plt\n"
        f"{'figure' if backend else 'plt'}.savefig('x.svg')"
    )
    environment = {name: value for name, value in os.environ.items() if "DISPLAY" not in name} | {"MPLBACKEND": backend}
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, env=environment, check=True)
    assert "#0072b2" in (tmp_path / "x.svg").read_text()
