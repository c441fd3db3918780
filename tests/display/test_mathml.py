import sys
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tslab.display.markup import escape_latex
from tslab.display.mathml import to_mathml


def tree(latex, display=False):
    return ElementTree.fromstring(to_mathml(latex, display=display))


def characters(element):
    return "".join(element.itertext()).replace("\N{NO-BREAK SPACE}", " ")


@pytest.mark.parametrize(
    ("latex", "shown"),
    [
        (r"a < b \& c > d", "a<b&c>d"),
        (r"\operatorname{var}(X) \ge 0", "var(X)≥0"),
        (r"Z \sim N(0, 1)", "Z∼N(0,1)"),
        (r"\mathbf{x} \in \mathbb{R}, \boldsymbol{\mu}", "𝐱∈ℝ,𝝁"),
        (r"\hat x \bar y", "xˆy‾"),
        (r"5\%", "5%"),
    ],
)
def test_symbols(latex, shown):
    assert characters(tree(latex)) == shown


@settings(derandomize=True, max_examples=200, deadline=None)
@given(st.lists(st.sampled_from([*"ab <>&\"'$\\`{}%#_^~|-", "&lt;", "&#x3C;", "<b>", "@0", "{aligned}"]), max_size=8))
def test_words_in_a_formula_stay_words(pieces):
    words = "".join(pieces)
    math = tree(rf"x_{{\text{{{escape_latex(words)}}}}} + 1")
    assert [characters(each) for each in math.iter("mtext")] == [words]
    assert characters(math) == f"x{words}+1"


@pytest.mark.parametrize("environment", ["aligned", "cases", "pmatrix", "bmatrix", "vmatrix"])
def test_rows_and_columns(environment):
    math = tree(rf"\begin{{{environment}}} a & b \\ c & d \end{{{environment}}}")
    assert [[characters(cell) for cell in row] for row in math.iter("mtr")] == [["a", "b"], ["c", "d"]]


def test_a_power_of_a_matrix_takes_in_its_brackets():
    assert list(map(characters, tree(r"\begin{pmatrix} a \\ b \end{pmatrix}^2").find(".//msup"))) == ["(ab)", "2"]


def test_only_brackets_around_something_tall_grow():
    math = tree(r"f(x) \left(-1\right) \left[\frac{1}{2}\right]")
    assert [each.text for each in math.iter("mo") if each.get("stretchy") == "true"] == ["[", "]"]


def test_a_sign_is_told_from_a_subtraction():
    math = tree(r"x = -1 - (a) - \cdots - b,\ -2")
    assert [each.get("form") for each in math.iter("mo") if each.text == "−"] == ["prefix", None, None, None, "prefix"]


def test_a_function_stands_apart_from_all_but_its_bracket():
    assert [each.tag for each in tree(r"5 \log n")[0]] == ["mn", "mspace", "mi", "mspace", "mi"]
    assert tree(r"1 + \log(n)").find(".//mspace") is None


@pytest.mark.parametrize(("display", "tag"), [(True, "munderover"), (False, "msubsup")])
def test_the_limits_of_a_sum(display, tag):
    assert tree(r"\left[\sum_{t=1}^n x\right]", display).find(f".//{tag}") is not None


def test_a_formula_brings_no_link_or_style():
    assert "example" not in to_mathml(r"\href{https://example.org}{x} \style{color:example}{y}")


@pytest.mark.parametrize(("latex", "shown"), [(r"\nosuch < \phi", "nosuch &lt; φ"), (r"\left(a<b", "(a&lt;b")])
def test_what_cannot_be_read_is_plain_text(latex, shown):
    assert to_mathml(latex) == shown


def test_without_the_converter_a_formula_is_plain_text(monkeypatch):
    monkeypatch.setitem(sys.modules, "latex2mathml.converter", None)
    assert to_mathml.__wrapped__(r"\sigma^2 < 1") == "σ² &lt; 1"
