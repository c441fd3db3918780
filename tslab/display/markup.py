"""Prose with $maths$, $$displayed maths$$, `code`, ```blocks of code``` and **bold**, rendered three ways.

There is no way to write raw HTML. Pass a reader's own words through `verbatim`, so that they are not read as markup.
"""

import html
import re
from collections.abc import Callable, Iterator

from tslab.display.mathml import to_mathml
from tslab.display.plain_maths import plain_maths

_TOKEN = re.compile(
    r"\\(?P<escaped>[\\$`*])|\s*```(?:python\n|\n)?(?P<block>.+?)\n?```\s*|\s*\$\$(?P<display>.+?)\$\$\s*"
    r"|\$(?P<maths>[^$]+)\$|`(?P<code>[^`]+)`|(?P<bold>\*\*)|(?P<paragraph>\n\s*\n)",
    re.DOTALL,
)
_LATEX_ESCAPES = str.maketrans(
    {character: f"\\{character}" for character in "#$%&_{}"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "`": r"\textasciigrave{}"}
)


def verbatim(words: object) -> str:
    """Markup that shows these words exactly."""
    return re.sub(r"[\\$`*]", r"\\\g<0>", str(words))


def escape_html(text: str) -> str:
    """MathJax looks for its delimiters in any text on the page, but not across an element's edge."""
    return re.sub(r"[$\\]", r"<span>\g<0></span>", html.escape(text))


def escape_latex(text: str) -> str:
    return re.sub("-(?=-)", "-{}", text.translate(_LATEX_ESCAPES))  # TeX would join two hyphens into a dash.


def _tokens(markup: str) -> Iterator[tuple[str, str]]:
    position, bold = 0, False
    for match in _TOKEN.finditer(markup):
        yield "words", markup[position : match.start()]
        kind = str(match.lastgroup)
        bold ^= kind == "bold"
        yield {"escaped": "words", "bold": "bold" if bold else "unbold"}.get(kind, kind), match[kind]
        position = match.end()
    yield "words", markup[position:]
    if bold:
        yield "unbold", ""


def render_markup(markup: str, **forms: Callable[[str], str] | str) -> str:
    return "".join(form if isinstance(form := forms[kind], str) else form(text) for kind, text in _tokens(markup))


def _indented(text: str) -> str:
    return "\n" + "".join(f"  {line}\n" for line in text.splitlines())


def to_text(markup: str) -> str:
    text = render_markup(
        markup,
        words=str,
        code=str,
        maths=plain_maths,
        display=lambda latex: _indented(plain_maths(latex)),
        block=_indented,
        bold="",
        unbold="",
        paragraph="\n",
    )
    return text.replace("\n\n", "\n").strip("\n")


def _formula(latex: str, *, display: bool = False) -> str:
    """MathML, and beside it the hidden source for MathJax. style.css swaps the two once MathJax has typeset it.

    In a notebook that it does not trust, JupyterLab strips MathML's tags and any style that uses a variable. That
    hides what is left of the MathML, and bares the source to its MathJax.
    """
    source = html.escape(rf"\displaystyle {latex}" if display else latex)
    return (
        '<span class="math"><span style="display:none;display:var(--tslab-mathml,inline)">'
        f"{to_mathml(latex, display=display)}</span>"
        '<annotation class="mathjax_process tex2jax_process" style="display:var(--tslab-mathjax,none)">'
        rf"\({source}\)</annotation></span>"
    )


def to_html(markup: str) -> str:
    return render_markup(
        markup,
        words=escape_html,
        code=lambda code: f"<code>{html.escape(code)}</code>",
        maths=_formula,
        display=lambda latex: f'<div class="tslab-equation">{_formula(latex, display=True)}</div>',
        block=lambda code: f"<pre><code>{html.escape(code)}</code></pre>",
        bold="<b>",
        unbold="</b>",
        paragraph='<div class="tslab-break"></div>',
    )


def to_latex(markup: str) -> str:
    return render_markup(
        markup,
        words=escape_latex,
        code=lambda code: rf"\texttt{{{escape_latex(code)}}}",
        maths=lambda latex: f"${latex}$",
        display=lambda latex: f"\n\\[{latex}\\]\n",
        block=lambda code: f"\n\\begin{{verbatim}}\n{code}\n\\end{{verbatim}}\n",
        bold=r"\textbf{",
        unbold="}",
        paragraph="\n\n",
    )
