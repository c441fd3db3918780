"""A lecturer at the command line, and students whose cells run in this process, which is far quicker than a kernel."""

import csv
import json
from pathlib import Path
from types import SimpleNamespace

import pytest
from bs4 import BeautifulSoup

from tslab.cli import main

CLASS = "id,name\n007,Student A\n008,Student B\n009,Student C\n"
OWN = """
from tslab.exercises import Choice, Number, Problem, exercise

@exercise("Doubling")
def doubling(draw):
    n = draw.integer(100, 99999)
    return Problem(
        question=f"Double {n}.",
        answer=Number(2 * n, within=0),
        mistakes=[(n, f"That is {n} itself.")],
        hints=["Add it to itself."],
        solution=["Multiply by two."],
    )

@exercise("The larger")
def larger(draw):
    options = [str(n) for n in draw.sample(range(100), 3)]
    return Problem(question="Which is largest?", answer=Choice(options, max(options, key=int)))
"""


class Notebook:
    """A sheet that is open in an editor."""

    def __init__(self, path, monkeypatch):
        self.path, self.json, self.scope = Path(path), json.loads(Path(path).read_bytes()), {}
        self.cells, self._monkeypatch = self.json["cells"], monkeypatch
        self.run(next(cell for cell in self.cells if cell["cell_type"] == "code"))
        self.sheet = self.scope["sheet"]

    def run(self, cell):
        source, cell["outputs"] = "".join(cell["source"]), []

        def display(shown):
            data = {"text/plain": repr(shown), **getattr(shown, "_repr_mimebundle_", dict)()}
            cell["outputs"].append({"output_type": "display_data", "data": data, "metadata": {}})

        with self._monkeypatch.context() as patch:
            patch.setattr("IPython.display.display", display)
            patch.setattr(
                "IPython.get_ipython", lambda: SimpleNamespace(get_parent=lambda: {"content": {"code": source}})
            )
            exec(source, self.scope)
        return "\n".join(output["data"]["text/plain"] for output in cell["outputs"])

    def cell(self, number):
        code = (cell for cell in self.cells if cell["cell_type"] == "code")
        return next(cell for cell in code if f"sheet.answer({number}," in "".join(cell["source"]))

    def answer(self, number, typed, cell=None):
        cell = cell or self.cell(number)
        cell["source"] = f"sheet.answer({number}, {typed})"
        return self.run(cell)

    def save(self, path=None):
        path = Path(path or self.path.parents[1] / "returned" / self.path.name)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(self.json, indent=1), encoding="utf-8")
        return path


class Lecturer:
    def __init__(self, monkeypatch, capsys):
        self._monkeypatch, self._capsys = monkeypatch, capsys

    def run(self, *arguments):
        status, said = main([str(each) for each in arguments]), self._capsys.readouterr()
        assert (status, said.err) == (0, "")
        return said.out

    def refused(self, *arguments):
        assert main([str(each) for each in arguments]) == 1
        return self._capsys.readouterr().err

    def set(self, *exercises):
        return self.run("sheet", *(exercises or ["own.py"]), "--class", "class.csv", "--out", "week", "--seed", 1)

    def open(self, path):
        return Notebook(path, self._monkeypatch)

    def student(self, letter, *, right=False):
        """With `right`, they have answered both of OWN's questions by reading them."""
        notebook = self.open(next(Path("week/students").glob(f"*-{letter}.ipynb")))
        if right:
            first, second = ("".join(cell["source"]) for cell in notebook.cells[2:6:2])
            notebook.n = int(first.split("Double ")[1].split(".")[0])
            options = {line[3]: int(line[7:]) for line in second.splitlines() if line.startswith("**(")}
            notebook.answer(1, 2 * notebook.n)
            notebook.answer(2, repr(max(options, key=options.get)))
        return notebook

    def grade(self, *arguments):
        self.said = self.run("grade", *(arguments or ["week/returned"]), "--out", "marks")
        return {row["name"][-1]: row for row in self.table("marks/marks.csv")}

    @staticmethod
    def table(path):
        with Path(path).open(encoding="utf-8-sig", newline="") as file:
            return list(csv.DictReader(file))

    @staticmethod
    def page(pattern):
        (path,) = Path("marks").glob(pattern)
        body = BeautifulSoup(path.read_bytes(), "html.parser").body
        for hidden_source in body("annotation"):
            hidden_source.decompose()
        return " ".join(body.get_text().split())


@pytest.fixture
def lecturer(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("class.csv").write_text(CLASS)
    Path("own.py").write_text(OWN)
    return Lecturer(monkeypatch, capsys)


@pytest.fixture
def week(lecturer):
    """A lecturer who has set OWN for CLASS."""
    lecturer.set()
    return lecturer
