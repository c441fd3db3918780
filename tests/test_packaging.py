"""tslab as a reader gets it: installed by pip, far from the checkout. Run these with `make packaging-test`."""

import json
import os
import re
import shutil
import subprocess
import sys
import tomllib
import urllib.request
from dataclasses import dataclass
from pathlib import Path

import nbformat
import numpy as np
import pytest
from chromium import wait_until_listening
from nbclient import NotebookClient
from packaging.requirements import Requirement

from tslab.publish.light import install_line
from tslab.publish.sources import PACKAGE, ROOT, book_sources, read_tree, reader_files

MAIN_JOB = """
import sys

from IPython.core.formatters import DisplayFormatter

import tslab as ts

assert ts.__file__.startswith(sys.prefix), ts.__file__
x = ts.read_series(sys.argv[1]) if sys.argv[1:] else ts.datasets.load("airline")
correlogram = ts.acf(ts.diff(x, 1, seasonal_d=1))
fit = ts.fit_arima(x, (0, 1, 1), seasonal_order=(0, 1, 1), transform="log")
forecast = fit.forecast(24)
views = [correlogram, fit, fit.diagnose(), forecast, fit.explain()]
pages = [DisplayFormatter().format(view)[0]["text/html"] for view in views]
assert ["<img" in page for page in pages] == [True, False, True, True, False]
print(fit.params["ma1"], fit.params["sma1"], forecast.median.iloc[-1], str(forecast.median.index[-1])[:7])
"""
ENVIRONMENT = {name: value for name, value in os.environ.items() if not name.startswith("PYTHON")}


def run(*command, folder):
    finished = subprocess.run(command, cwd=folder, env=ENVIRONMENT, capture_output=True, text=True, check=False)
    assert finished.returncode == 0, finished.stdout + finished.stderr
    return finished.stdout


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """The checkout as it stands, committed or not, as a repository of its own."""
    folder = tmp_path_factory.mktemp("repository")
    for name in run("git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", folder=ROOT).split("\0"):
        if (ROOT / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name)
    run("git", "init", folder=folder)
    run("git", "add", ".", folder=folder)
    run("git", "-c", "user.name=test", "-c", "user.email=test@example.org", "commit", "-m", "Test", folder=folder)
    return folder


@dataclass
class Reader:
    """A home folder, and a Python with nothing but tslab and what it declares that it needs."""

    home: Path
    programs: Path

    def run(self, program, *arguments):
        return run(self.programs / program, *arguments, folder=self.home)

    def main_job(self, *arguments):
        *numbers, month = self.run("python", "-W", "error::UserWarning", "-c", MAIN_JOB, *arguments).split()
        return *map(float, numbers), month


@pytest.fixture(scope="module")
def wheel(repository, tmp_path_factory):
    """Built by way of the sdist."""
    folder = tmp_path_factory.mktemp("dist")
    run(sys.executable, "-m", "build", "--outdir", folder, folder=repository)
    return next(folder.glob("*.whl"))


def reader_with(tmp_path_factory, *packages, python=sys.executable):
    environment = tmp_path_factory.mktemp("venv")
    run(python, "-m", "venv", environment, folder=environment)
    reader = Reader(tmp_path_factory.mktemp("home"), environment / ("Scripts" if os.name == "nt" else "bin"))
    reader.run("python", "-m", "pip", "install", "--no-compile", *packages)
    return reader


@pytest.fixture(scope="module")
def reader(wheel, tmp_path_factory):
    return reader_with(tmp_path_factory, wheel)


@pytest.fixture(scope="module")
def installed(reader):
    return Path(reader.run("python", "-c", "import tslab; print(tslab.__path__[0])").strip())


def test_the_package_holds_the_engine_and_the_book_and_nothing_else(installed):
    expected = {*read_tree(PACKAGE), *(f"_book/{name}" for name in book_sources())}
    assert set(read_tree(installed)) == expected


def test_a_git_url_installs_the_very_same_files(reader, installed, repository, tmp_path):
    """So the tests of the wheel hold for it too."""
    reader.run(
        "python",
        "-m",
        "pip",
        "install",
        "--no-deps",
        "--no-compile",
        "--target",
        tmp_path,
        f"git+{repository.as_uri()}",
    )
    assert read_tree(tmp_path / "tslab") == read_tree(installed)
    (from_git,), (from_wheel,) = (folder.glob("tslab-*.dist-info") for folder in (tmp_path, installed.parent))
    for name in ("METADATA", "entry_points.txt"):
        assert (from_git / name).read_bytes() == (from_wheel / name).read_bytes()


def test_main_job_on_the_airline_series(reader):
    """R: fit <- arima(log(AirPassengers), c(0, 1, 1), c(0, 1, 1)); exp(predict(fit, 24)$pred[24])"""
    ma1, sma1, last, month = reader.main_job()
    assert (ma1, sma1) == pytest.approx((-0.4018, -0.5569), abs=5e-4)
    assert last == pytest.approx(525.46, abs=0.1)
    assert month == "1962-12"


def test_main_job_on_a_readers_file(reader):
    """R, on the same values: fit <- arima(log(x), c(0, 1, 1), c(0, 1, 1)); exp(predict(fit, 24)$pred[24])"""
    shocks = np.random.default_rng(1).normal(0, 0.01, 373)
    logs = np.zeros(373)
    for t in range(13, 373):
        noise = shocks[t] - 0.3 * shocks[t - 1] - 0.6 * shocks[t - 12] + 0.18 * shocks[t - 13]
        logs[t] = logs[t - 1] + logs[t - 12] - logs[t - 13] + noise
    rows = [f"{1990 + t // 12}-{t % 12 + 1:02d},{500 * np.exp(log):.3f}" for t, log in enumerate(logs[13:])]
    (reader.home / "mine.csv").write_text("\n".join(["month,sales", *rows]))
    ma1, sma1, last, month = reader.main_job("mine.csv")
    assert (ma1, sma1) == pytest.approx((-0.4837, -0.5144), abs=5e-4)
    assert last == pytest.approx(57.030, abs=0.01)
    assert month == "2021-12"


def test_lab_copies_the_chapters_and_keeps_a_changed_one(reader):
    reader.run("tslab", "lab", "--copy-only")
    folder = reader.home / "my-book"
    assert read_tree(folder) == reader_files()
    (folder / "welcome.ipynb").write_text("my notes")
    assert "welcome.ipynb" in reader.run("tslab", "lab", "--copy-only")
    assert (folder / "welcome.ipynb").read_text() == "my notes"


def test_slides_of_a_chapter_carry_all_that_they_need(reader):
    reader.run("tslab", "slides", "2", "--out", "deck")
    files = read_tree(reader.home / "deck")
    page = files["index.html"].decode()
    assert "<tslab-explorer" in page
    assert (
        {"static/mathjax/tex-chtml.js", "static/slides/reveal/reveal.js"}
        < set(re.findall('"(static/.*?)"', page))
        <= set(files)
    )
    assert b"Hakim El Hattab" in files["static/slides/reveal/LICENSE"]


def fetch_while_serving(reader, arguments, announcement, page):
    """Start the command, wait for the address that it prints, fetch a page there, and stop it."""
    command = [reader.programs / "tslab", *arguments, "--no-browser"]
    settings = ENVIRONMENT | {"JUPYTER_TOKEN": "test", "JUPYTER_CONFIG_DIR": str(reader.home / "jupyter")}
    pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    with subprocess.Popen(command, cwd=reader.home, env=settings, **pipes) as process:
        try:
            said = ""
            while not (found := re.search(rf"{announcement}.*?(http://127\.0\.0\.1:(\d+)/)", said, flags=re.DOTALL)):
                line = process.stdout.readline()
                assert line, said
                said += line
            wait_until_listening(int(found[2]))
            with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(found[1] + page) as response:
                return response.read().decode()
        finally:
            process.terminate()
            process.communicate()


def test_lab_serves_the_chapters(reader):
    listing = fetch_while_serving(reader, ["lab", "course"], "is running at", "api/contents?token=test")
    assert "welcome.ipynb" in listing


def test_book_builds_and_serves(reader):
    page = "book/appendices/data_sources.html"
    html = fetch_while_serving(reader, ["book", "site", "--only", "data_sources"], "Read the book at", page)
    assert "Passengers on international airlines" in html
    assert (reader.home / "site/tslab-html/_static/mathjax/tex-chtml.js").is_file()
    assert list((reader.home / "site/tslab-html/book/reference/generated").glob("*.html"))


# Colab's versions, where they are old, and one of the small packages, which must stay as it is.
COLAB_PYTHON = "python3.13"
COLAB = (
    "ipywidgets==7.7.1",
    "notebook<7",
    "ipykernel==6.17.1",
    "ipython==7.34.0",
    "pandas==2.2.3",
    "numpy==2.1.3",
    "scipy==1.16.3",
    "matplotlib==3.10.0",
    "pyparsing<3.3",
    "joblib==1.4.2",
)
EXPLORER = """
explorer = ts.explore.ar2()
display(explorer)
explorer.controls["ar2"].value = 0.5
assert not explorer.result.is_causal and explorer.figure.axes
for name in ts.explore.catalog().index.drop("risk"):
    assert getattr(ts.explore, name)()._live.outcome.scene, name
"""
CUSTOM = """
import matplotlib.pyplot as plt

def draw(n):
    plt.plot([0, n])
    plt.show()

ts.explore.custom(draw, n=(1, 9))
"""
WORKBENCH = r"""
bench = ts.explore.workbench()
content = ts.datasets.load("lh").to_csv(index=False).encode()
# What the browser sends to ipywidgets 7.
bench.controls["upload"].set_state({"metadata": [{"name": "mine.csv"}], "data": [memoryview(content)], "_counter": 1})
bench.controls["p"].value = 1
assert round(bench.result.params["ar1"], 3) == 0.574, bench.message  # R: arima(lh, c(1, 0, 0))
assert "mine.csv" in bench.code and bench._panel.tabs.get_title(2) == "Forecast"
bench
"""
EXERCISE = """
exercise = ts.exercises.load("arma11_autocorrelation")
display(exercise, exercise.solution())
assert not exercise.check(5)
"""


@pytest.fixture(scope="module")
def light(wheel, tmp_path_factory):
    """A reader on Colab who has run the one line, with the packages that they had before it and after."""
    if not (python := shutil.which(COLAB_PYTHON)):
        pytest.fail(f"Put Colab's {COLAB_PYTHON} on PATH, or leave these tests out with -k 'not light'.")
    reader = reader_with(tmp_path_factory, *COLAB, python=python)
    before = set(reader.run("python", "-m", "pip", "freeze").splitlines())
    reader.run("ipython", "-c", install_line(wheel.as_posix()))
    return reader, before, set(reader.run("python", "-m", "pip", "freeze").splitlines())


def test_the_light_route_upgrades_nothing_and_brings_nothing_heavy(light):
    _, before, after = light
    assert before < after
    present = {re.split("[ =]", line)[0].lower() for line in after}
    assert "tslab" in present and not present & {"numba", "jupyterlab", "sphinx"}


def test_the_light_route_does_the_main_job(light):
    ma1, sma1, last, _ = light[0].main_job()
    assert (ma1, sma1) == pytest.approx((-0.4018, -0.5569), abs=5e-4)
    assert last == pytest.approx(525.46, abs=0.1)


def test_the_light_route_runs_explorers_the_workbench_and_an_exercise(light, monkeypatch):
    reader = light[0]
    kernel = reader.home / "kernels/light/kernel.json"
    kernel.parent.mkdir(parents=True)
    command = [str(reader.programs / "python"), "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    kernel.write_text(json.dumps({"argv": command, "display_name": "Light", "language": "python"}))
    monkeypatch.setenv("JUPYTER_PATH", str(reader.home))
    sources = ("import tslab as ts", EXPLORER, CUSTOM, WORKBENCH, EXERCISE)
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, sources)))
    NotebookClient(notebook, kernel_name="light").execute(cwd=str(reader.home), env=ENVIRONMENT)
    _, *explorers, exercise = (cell.outputs for cell in notebook.cells)
    for widget, still in explorers:
        assert "application/vnd.jupyter.widget-view+json" in widget.data and "image/png" in still.data
    assert "ar2=0.5" in explorers[0][1].data["text/html"]
    assert ["<math" in output.data["text/html"] for output in exercise] == [True, True]


@pytest.mark.parametrize(
    ("arguments", "package"),
    [(["lab"], "jupyterlab<5"), (["book"], "jupyter-book<2"), (["slides", "2"], "sphinx-revealjs")],
)
def test_after_the_light_route_a_command_says_what_it_needs(light, arguments, package):
    reader = light[0]
    before = set(reader.home.iterdir())
    command = [reader.programs / "tslab", *arguments]
    finished = subprocess.run(command, cwd=reader.home, env=ENVIRONMENT, capture_output=True, text=True, timeout=60)
    assert finished.returncode == 1 and "Traceback" not in finished.stderr
    assert f'pip install "{package}' in finished.stderr
    assert set(reader.home.iterdir()) == before


@pytest.mark.parametrize(
    ("system", "machine", "python", "newest"),
    [
        ("linux", "x86_64", "3.15", "0.68"),
        ("darwin", "arm64", "3.13", "0.68"),
        ("win32", "AMD64", "3.13", "0.68"),
        ("darwin", "x86_64", "3.13", "0.62.1"),
        ("darwin", "x86_64", "3.14", None),
        ("win32", "ARM64", "3.13", None),
        ("linux", "x86_64", "3.16", None),
    ],
)
def test_numba_is_asked_for_only_where_it_has_a_wheel(system, machine, python, newest):
    declared = map(Requirement, tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["dependencies"])
    here = {"sys_platform": system, "platform_machine": machine, "python_version": python}
    asked = [each for each in declared if each.name == "numba" and each.marker.evaluate(here)]
    assert [list(each.specifier.filter(["0.62.1", "0.68"]))[-1] for each in asked] == ([newest] if newest else [])
