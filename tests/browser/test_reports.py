"""Every kind of display compiles in pdfLaTeX, and goes through pandoc, with the reader's own words intact."""

import contextlib
import doctest
import io
import json
import re
import subprocess
import warnings
import zipfile

import nbformat
import numpy as np
import pandas as pd
import pytest
from pin_interface import public_names

import tslab as ts
from tslab.display.base import Displayable
from tslab.publish.sources import ROOT

NAME = r"a_b & 5% $x$ #1 {c} ^~ \d <e> |f| *g* [h](i) `j` -- é χ²"
PREAMBLE = r"\documentclass{article}\usepackage[T1]{fontenc}\usepackage{lmodern,amsmath,amssymb}\begin{document}"


def made_by_the_examples(kinds):
    made = {}
    for name, kind in kinds.items():
        names = {"ts": ts, "np": np, "pd": pd}
        original = Displayable._set
        with pytest.MonkeyPatch.context() as patch, contextlib.redirect_stdout(io.StringIO()):
            found = []
            patch.setattr(Displayable, "_set", lambda self, **values: (found.append(self), original(self, **values))[1])  # noqa: B023
            for example in doctest.DocTestParser().get_examples(kind.__doc__):
                exec(example.source, names)
        made[name] = next(each for each in reversed([*found, *names.values()]) if isinstance(each, kind))
    return list(made.values())


def with_the_readers_words():
    x = ts.datasets.load("lh").rename(NAME)
    fit = ts.fit_arima(x, (1, 0, 0), exog={NAME + "2": np.arange(48) % 5})
    return [fit, fit.summary(), ts.adf(x), ts.compare({NAME: fit, "b": ts.fit_ar(x, 1)}, coefficients=True)]


@pytest.fixture(scope="module")
def displays():
    kinds = {name: kind for name, kind in public_names() if isinstance(kind, type) and issubclass(kind, Displayable)}
    shown = made_by_the_examples({name: kind for name, kind in kinds.items() if ".classroom." not in name})
    for each in list(shown):
        for verb in ("explain", "summary", "diagnose"):
            with contextlib.suppress(ts.InputError), warnings.catch_warnings(action="ignore"):
                shown += [getattr(each, verb)()] if hasattr(each, verb) else []
    for name in ts.exercises.catalog().index:
        exercise = ts.exercises.load(name)
        shown += [exercise, exercise.solution()]
    return shown + with_the_readers_words()


def compiled(displays, folder):
    (folder / "report.tex").write_text(
        "\n\n".join([PREAMBLE, *(each.to_latex() for each in displays), r"\end{document}"]), encoding="utf-8"
    )
    run = subprocess.run(["pdflatex", "-interaction=nonstopmode", "report.tex"], cwd=folder, capture_output=True)
    faults = re.findall(r"^! .*(?:\n.*){0,8}?\nl\.\d+ .*", run.stdout.decode(errors="replace"), flags=re.MULTILINE)
    assert run.returncode == 0, "\n\n".join(faults[:12])


def through_pandoc(displays, form):
    text = "\n\n".join(each.to_markdown() for each in displays)
    run = subprocess.run(["pandoc", "-t", form, "--wrap=none"], input=text, capture_output=True, encoding="utf-8")
    assert (run.returncode, run.stderr) == (0, "")
    return run.stdout


def test_all_latex_compiles(displays, tmp_path):
    assert all(each.to_latex().strip() for each in displays)
    compiled(displays, tmp_path)


def test_all_markdown_is_read_as_it_was_meant(displays):
    tree = through_pandoc(displays, "json")
    assert '"t":"RawInline"' not in tree and '"t":"RawBlock"' not in tree
    words = [json.loads(word) for word in re.findall(r'"t":"Str","c":("(?:[^"\\]|\\.)*")', tree)]
    assert [word for word in words if re.search(r"\\[a-z]{2}|\*\*\w|^\|$", word)] == []
    assert tree.count('"t":"Table"') == sum(each.to_latex().count(r"\begin{tabular}") for each in displays)


def test_the_readers_words_stay_words():
    for each in with_the_readers_words():
        assert NAME in through_pandoc([each], "plain").replace("“", '"')


def test_the_appendix_makes_its_reports(tmp_path):
    cells, names = nbformat.read(ROOT / "book/appendices/writing_it_up.ipynb", 4).cells, {}
    for cell in cells:
        if cell.cell_type == "code":
            exec(cell.source.replace("tempfile.mkdtemp()", repr(str(tmp_path))), names)
    names["plt"].close("all")
    blocks = dict(re.findall(r"```(\w+)\n(.*?)```", "\n".join(cell.source for cell in cells), flags=re.DOTALL))
    (tmp_path / "report.tex").write_text(blocks["latex"], encoding="utf-8")
    for command in (["pdflatex", "-interaction=nonstopmode", "report.tex"], blocks["sh"].split()):
        subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    with zipfile.ZipFile(tmp_path / "report.docx") as word:
        body = word.read("word/document.xml").decode()
    assert body.count("<w:tbl>") == 2 and "<m:oMath>" in body and "<pic:pic" in body
