import re
from html.parser import HTMLParser

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tslab.display.blocks import Folded, Table, Text
from tslab.display.markup import to_html, to_latex, to_text, verbatim

AWKWARD = [
    "<script>alert(1)</script>",
    '"><img src=x>',
    "US$ and A$",
    "$$x$$",
    r"\(x\) \[y\] \begin{align}",
    r"\input{notes} 100% a_b #1 & ~ ^",
    "**bold** `code` ```block```",
    "ends in \\",
    "&amp;",
    "a--b",
]
words = st.text(st.sampled_from("ab <>&\"'$\\`*{}%#_^~|[]()-"), max_size=20)


class Parsed(HTMLParser):
    def __init__(self, source):
        super().__init__()
        self.tags, self.texts = set(), []
        self.feed(source)
        self.close()

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)

    def handle_data(self, text):
        self.texts.append(text)


def typeset(latex):
    """What TeX would print, for source that may hold nothing but escaped characters."""
    names = {"backslash": "\\", "asciitilde": "~", "asciicircum": "^", "less": "<", "greater": ">", "bar": "|"}
    names["asciigrave"] = "`"
    escape = r"\\text(\w+)\{\}|\\([#$%&_{}])|(-)\{\}"
    assert not re.search(r"[\\#$%&_{}~^<>|`]|--", re.sub(escape, " ", latex))
    return re.sub(escape, lambda match: match[2] or match[3] or names[match[1]], latex)


def assert_stays_text(text):
    markup = verbatim(text)
    page = Parsed(to_html(markup))
    assert to_text(markup) == "".join(page.texts) == typeset(to_latex(markup)) == text
    assert page.tags <= {"span"}
    # MathJax reads each run of text between two tags by itself.
    assert all(len(run) == 1 for run in page.texts if "$" in run or "\\" in run)


@pytest.mark.parametrize("text", AWKWARD)
def test_awkward_words_stay_text(text):
    assert_stays_text(text)


@settings(derandomize=True, max_examples=200, deadline=None)
@given(words)
def test_any_words_stay_text(text):
    assert_stays_text(text)


@settings(derandomize=True, deadline=None)
@given(words)
def test_words_leave_the_markup_around_them_alone(text):
    before, after = to_html("$x$") + " <b>", "</b> <code>y</code>"
    assert to_html(f"$x$ **{verbatim(text)}** `y`") == before + to_html(verbatim(text)) + after


@pytest.mark.parametrize("text", AWKWARD)
def test_words_stay_text_in_every_block(text):
    table = Table.of(pd.DataFrame({text: [text]}, index=pd.Index([text], name=text)))
    assert "".join(Parsed(table.html()).texts) == 4 * text
    assert table.latex().count(to_latex(verbatim(text))) == 4
    folded = Folded(verbatim(text), [Text(verbatim(text), "title")])
    assert "".join(Parsed(folded.html()).texts) == 2 * text
    assert folded.latex() == rf"\textbf{{{to_latex(verbatim(text))}}}"


def test_each_kind_of_markup():
    markup = r"**Take** $\phi < 1$ in `a_b`:$$x^2$$"
    assert to_text(markup) == "Take φ < 1 in a_b:\n  x²"
    assert to_latex(markup) == "\\textbf{Take} $\\phi < 1$ in \\texttt{a\\_b}:\n\\[x^2\\]\n"
    page = Parsed(to_html(markup))
    assert "".join(page.texts) == r"Take ϕ<1\(\phi < 1\) in a_b:x2\(\displaystyle x^2\)"
    assert {"b", "code", "div", "math", "msup"} <= page.tags


@pytest.mark.parametrize("fence", ["```", "```python"])
def test_a_block_of_code_is_kept_as_written(fence):
    markup = f"Run:\n{fence}\nif a < b**2:\n\n    c = '$'\n```"
    assert to_html(markup) == "Run:<pre><code>if a &lt; b**2:\n\n    c = &#x27;$&#x27;</code></pre>"
    assert [line.rstrip() for line in to_text(markup).split("\n")] == ["Run:", "  if a < b**2:", "", "      c = '$'"]


def test_bold_left_open_is_closed():
    assert (to_html("**a"), to_latex("**a")) == ("<b>a</b>", r"\textbf{a}")
