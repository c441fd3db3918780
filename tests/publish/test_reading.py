"""The glossary as the build reads it, the links that it puts in a chapter, and the words that search quotes."""

import json
import re

import nbformat
import pytest
from docutils import nodes
from docutils.core import publish_doctree
from myst_parser.parsers.docutils_ import Parser

from tslab.publish.building import run_jupyter_book, without_running
from tslab.publish.kernel import KERNELSPEC
from tslab.publish.reading.glossary import PAGE, parse, read_terms, spellings
from tslab.publish.reading.labels import name_labelled_blocks
from tslab.publish.reading.search import _page_entries
from tslab.publish.reading.term_links import link_first_uses
from tslab.publish.sources import ROOT, book_sources

TERMS = parse(r"""
**AR**. See *autoregression*.

**autoregression, AR($p$)**. A *process* with $a*b < "c"$. [Chapter&nbsp;6](../arma/06_ar.ipynb#the-model).

**gain (of a filter)**. A ratio. [Chapter&nbsp;15](../spectral/15_spectrum.ipynb#filters).

**Kalman gain**. A weight. [Chapter&nbsp;18](../state/18_kalman.ipynb#gain), [Chapter&nbsp;19](../state/19_more.ipynb).

**value at risk (VaR)**. A quantile. [Chapter&nbsp;23](../garch/23_risk.ipynb).

**white noise**. No memory. [Probability](probability.ipynb#noise).
""")


def doctree(markdown):
    settings = {"myst_enable_extensions": ["dollarmath"], "doctitle_xform": False}
    return publish_doctree(markdown, parser=Parser(), settings_overrides=settings)


def linked(markdown, page="book/arma/06_ar"):
    tree = doctree(markdown)
    link_first_uses(tree, page, TERMS, "glossary.html")
    return re.sub(r"<a class[^>]*>(.*?)</a>", r"[\1]", " ".join(tree.astext().split()))


def test_an_entry_gives_its_words_and_the_first_section_that_teaches_it():
    assert [(term.definition, term.taught) for term in TERMS[::2]] == [
        ('A process with $a*b < "c"$.', ("book/arma/06_ar", "the-model")),
        ("A weight.", ("book/state/18_kalman", "gain")),
        ("No memory.", ("book/appendices/probability", "noise")),
    ]


@pytest.mark.parametrize(
    ("name", "found"),
    [
        ("Dickey-Fuller test (ADF)", ["Dickey-Fuller test", "ADF", "Dickey-Fuller"]),
        ("ARMA($p$, $q$) process", ["ARMA process", "ARMA"]),
        ("spectrum (spectral density)", ["spectrum", "spectral density"]),
        ("SARIMA (seasonal ARIMA) process", ["SARIMA process", "SARIMA", "seasonal ARIMA process", "seasonal ARIMA"]),
        ("smoother (Kalman)", ["smoother"]),
        ("period (of a season)", ["period"]),
    ],
)
def test_spellings(name, found):
    assert spellings(name) == found


def test_every_entry_of_the_real_glossary_is_understood():
    terms = read_terms(ROOT)
    cells = json.loads((ROOT / f"{PAGE}.ipynb").read_bytes())["cells"]
    names = [line.split("**")[1] for cell in cells for line in cell["source"] if line.startswith("**")]
    known = {spelling for term in terms for spelling in term.spellings}
    assert [name for name in names if spellings(name)[0] not in known] == []
    assert [term.name for term in terms if not term.taught or not (ROOT / f"{term.taught[0]}.ipynb").is_file()] == []
    assert len({term.anchor for term in terms}) == len(terms) > 200


@pytest.mark.parametrize(
    ("markdown", "shown"),
    [
        ("White noise is white noise.", "[White noise] is white noise."),
        ("An AR(1), like all autoregressions.", "An [AR](1), like all autoregressions."),
        ("No VAR, ARCH or non-AR, but VaR.", "No VAR, ARCH or non-AR, but [VaR]."),
        ("We gain a Kalman gain, and *gain* more.", "We gain a [Kalman gain], and gain more."),
        ("# AR\n\n`AR`, $AR$, [AR](https://example.org), AR", "AR AR, AR, AR, [AR]"),
        ("<details>\n\nAR\n\n</details>\n\nAR", "<details> AR </details> [AR]"),
    ],
)
def test_only_a_first_use_on_show_is_linked(markdown, shown):
    assert linked(markdown) == shown


def test_an_everyday_word_is_linked_where_it_is_defined():
    assert linked("We gain. The **gain** is.", "book/spectral/15_spectrum") == "We gain. The [gain] is."


def test_a_definition_cannot_leave_its_attribute():
    link_first_uses(tree := doctree("AR"), "page", TERMS, "glossary.html")
    assert 'data-definition="A process with $a*b &lt; &quot;c&quot;$."' in tree.astext()


def test_examples_and_definitions_are_named_by_their_labels():
    tree = doctree("**Example 6.2.** One.\n\n> **Definition 6.1.** Two.\n\n**Examples** abound. See **Theorem 1.**")
    name_labelled_blocks(None, tree, "page")
    assert [block["classes"] for block in tree.children] == [["tslab-example"], ["tslab-definition"], []]
    assert isinstance(tree[1], nodes.block_quote)


def test_search_has_each_section_as_plain_words():
    tree = doctree(
        '# 6. AR\n\nSo $\\phi_1^2 X_{t-1}/\\sqrt n$.\n\n## The $\\psi$ weights\n\n<span id="old"></span>Then\n\n'
        "$$x$$\n\n<details><summary>Why $e^{i\\omega}$</summary>\n\nBecause.\n\n</details>"
    )
    assert [(each["title"], each["page"], each["text"]) for each in _page_entries(tree, "ar.html")] == [
        ("6. AR", "", "So φ₁² Xₜ₋₁/√n."),
        ("The ψ weights", "6. AR", "Then … Why e^(iω) Because."),
    ]


def test_a_build_follows_an_old_anchor_from_the_glossary_to_its_section(tmp_path):
    def notebook(text):
        made = nbformat.v4.new_notebook(
            cells=[nbformat.v4.new_markdown_cell(text)], metadata={"kernelspec": KERNELSPEC}
        )
        return without_running(nbformat.writes(made).encode())

    sources = {name: content for name, content in book_sources().items() if name.startswith(("_", "book/_static"))} | {
        "_toc.yml": f"format: jb-book\nroot: book/welcome\nchapters: [file: book/one/01_one, file: {PAGE}]".encode(),
        "book/welcome.ipynb": notebook("# Welcome"),
        "book/one/01_one.ipynb": notebook('# 1. One\n\n## New\n\nThe <span id="old"></span>white noise.'),
        f"{PAGE}.ipynb": notebook("# Glossary\n\n**white noise**. No memory. [Chapter 1](../one/01_one.ipynb#old)."),
    }
    site, succeeded = run_jupyter_book(sources, tmp_path, "-W", "-n")
    assert succeeded
    front, chapter, glossary, index = (
        (site / name).read_text(encoding="utf-8")
        for name in ("book/welcome.html", "book/one/01_one.html", f"{PAGE}.html", "_static/search-index.js")
    )
    assert '<body class="tslab-front"' in front and "tslab-front" not in chapter
    assert 'href="../appendices/glossary.html#term-white-noise"' in chapter
    assert 'id="term-white-noise"' in glossary and 'href="../one/01_one.html#new"' in glossary
    term = json.loads(index.partition("=")[2].removesuffix(";"))[-1]
    assert (term["term"], term["url"]) == ("white noise", "book/one/01_one.html#new")
