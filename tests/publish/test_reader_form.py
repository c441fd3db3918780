import json
import subprocess
import sys

import nbformat
import pytest
from markdown_it.renderer import RendererHTML
from markdown_it.tree import SyntaxTreeNode
from myst_parser.config.main import MdParserConfig
from myst_parser.mdit_to_docutils.base import compute_unique_slug
from myst_parser.parsers.mdit import create_md_parser

from tslab.display.page import STATIC_VARIABLE
from tslab.publish.docstrings import as_markdown
from tslab.publish.links import addresses, place, section_anchors
from tslab.publish.notebooks import as_bytes, new_cell, new_notebook, source
from tslab.publish.reader_form import CHECK_TITLE, moves, reader_form, source_form
from tslab.publish.reference import sections
from tslab.publish.sources import notebook_sources, reader_files

TITLES = ["Is it AR(1)?", "Again", "Again", "Again", "The $\\phi$ of `ts.acf`", "Café = *tea*", "J & J: Whittle's"]
HEADINGS = new_notebook([new_cell("markdown", f"c{k}", f"## {title}") for k, title in enumerate(TITLES)])


def transformed(*cells):
    sources = {"b/01_one.ipynb": as_bytes(new_notebook(list(cells))), "a/02_two.ipynb": as_bytes(HEADINGS)}
    return json.loads(reader_form(sources)["1_b/01_one.ipynb"])["cells"]


def test_web_anchors_are_mysts():
    parser = create_md_parser(MdParserConfig(enable_extensions={"dollarmath"}), RendererHTML)
    slugs = []
    for heading in SyntaxTreeNode(parser.parse("\n\n".join(f"## {title}" for title in TITLES))).children:
        slugs.append(compute_unique_slug(heading, slugs))
    assert list(section_anchors(HEADINGS)) == slugs


@pytest.mark.parametrize(
    ("written", "wanted"),
    [
        ("[a](../a/02_two.ipynb)", "[a](../2_a/02_two.ipynb)"),
        ("[a](../a/02_two.ipynb#is-it-ar1).", "[a](../2_a/02_two.ipynb#Is-it-AR(1)?)."),
        ("[a](../a/02_two.ipynb#again-1)", "[a](../2_a/02_two.ipynb#cell-id=c2)"),
        ("[a](../a/02_two.ipynb#café--tea)", "[a](../2_a/02_two.ipynb#cell-id=c5)"),
        ("# Top\n$5, [$x$](#top), $6", "# Top\n$5, [$x$](01_one.ipynb#Top), $6"),
        ("[`a`](#tslab.Fit.forecast)", "<code>[a](../reference/fits.ipynb#ts.Fit.forecast)</code>"),
        ('<a href="../reference/index.md">', '<a href="../reference/index.ipynb">'),
        ("`[a](#tslab.acf)` $f[a](01_one.ipynb)$ [a](https://example.org/#tslab.acf)", None),
    ],
)
def test_links(written, wanted):
    assert source(transformed(new_cell("markdown", "a", written))[0]) == (wanted or written)


def test_every_link_in_the_readers_folder_leads_to_a_heading_or_a_file():
    files = reader_files()
    notebooks = {name: json.loads(content) for name, content in files.items() if name.endswith(".ipynb")}
    there = {(name, "") for name in files}
    for name, notebook in notebooks.items():
        nbformat.validate(notebook)
        there |= {(name, anchor) for anchor in section_anchors(notebook).values()}
    links = [(name, link) for name, notebook in notebooks.items() for link in addresses(notebook)]
    assert len(links) > 1000 and [link for link in links if place(*link) not in there] == []
    public = {f"ts{module.__name__[5:]}.{name}" for _, module, names in sections() for name in names}
    assert public <= {anchor for name, anchor in there if name.startswith("reference/")}


def test_the_readers_form_goes_back_to_links_that_the_pages_can_use():
    sources, name = notebook_sources(), "appendices/glossary.ipynb"
    back = source_form(reader_files()[name], name, moves(sources))
    before, after = ([place(name, link) for link in addresses(json.loads(each))] for each in (sources[name], back))
    assert after == before


def test_a_docstring_stays_plain_text_in_markdown():
    text = as_markdown("For |z| < 2*n, X_{t-1} costs $5: see `a_b`.\n\n>>> 1\n1")
    assert (
        text == "For \\|z\\| &lt; 2\\*n, X<sub>t-1</sub> costs <span>$</span>5: see `a_b`.\n\n```python\n>>> 1\n1\n```"
    )


def test_a_check_shows_nothing_and_stops_only_a_build(capsys, monkeypatch):
    code = source(transformed(new_cell("code", "a", "assert x == 42, 'secret'", "remove-cell"))[-1])
    assert code.splitlines()[0] == CHECK_TITLE
    monkeypatch.delenv(STATIC_VARIABLE, raising=False)
    for scope, is_said in (({"x": 42}, False), ({"x": 1}, True), ({}, True)):
        exec(code, scope)
        said = capsys.readouterr().out
        assert ("may differ" in said) == is_said and "secret" not in said
    monkeypatch.setenv(STATIC_VARIABLE, "1")
    with pytest.raises(AssertionError):
        exec(code, {"x": 1})


def test_an_answer_cell_runs_alone_and_keeps_the_readers_own_seed():
    question = new_cell("code", "a", 'ex3 = ts.exercises.load("arma11_autocorrelation")\nex3')
    code, shown = source(transformed(question, new_cell("code", "b", "ex3.check(...)"))[-1]), []
    exec(code, scope := {"display": shown.append})
    assert [exercise.name for exercise in shown] == ["arma11_autocorrelation"]
    scope["ex3"] = scope["ts"].exercises.load("arma11_autocorrelation", seed=5)
    exec(code, scope)
    assert (scope["ex3"].seed, len(shown)) == (5, 1)


def test_every_chapter_says_how_to_run_it_and_every_answer_cell_stands_alone():
    for name, content in reader_files().items():
        if name[0].isdigit():
            cells = json.loads(content)["cells"]
            assert "Run All" in source(cells[1]), name
            code = [source(cell) for cell in cells if cell["cell_type"] == "code"]
            assert [text for text in code if ".check(...)" in text and "globals()" not in text] == [], name
            for text in filter(lambda text: text.startswith(CHECK_TITLE), code):
                compile(text, name, "exec")


def test_the_command_starts_without_the_engine():
    code = "import sys, tslab.publish.sources; sys.exit('scipy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
