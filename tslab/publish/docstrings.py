"""Docstrings are plain prose, while in reStructuredText and Markdown |z|, θ_ and 2*n all mean something."""

import html
import re
import textwrap
from collections.abc import Callable

_ITEM = re.compile(r"^(?=(?:[-*]|\d+\.) )", flags=re.MULTILINE)
_SUBSCRIPT = re.compile(r"(?<![\w\\])([^\W\d_])\\_(?:\{([^{}\\]+)\}|\(([^()\\]+)\)|([^\W_]{1,2})\b(?!\\_))")
_SUPERSCRIPT = re.compile(r"(?<=[\w)])\^(?:\{([^{}\\]+)\}|\(([^()\\]+)\)|([^\W_]{1,2})\b(?!\\_))")


def _with_scripts(escaped: str, script: Callable[[str, str], str]) -> str:
    """Nothing is markup, except for subscripts and powers, as in X_{t−1} and B^s."""

    def inner(found: re.Match[str]) -> str:
        return found[found.lastindex or 0].strip()

    text = _SUPERSCRIPT.sub(lambda found: script("sup", inner(found)), escaped)
    return _SUBSCRIPT.sub(lambda found: found[1] + script("sub", inner(found)), text)


def _words(text: str) -> str:
    return _with_scripts(re.sub(r"([\\*|_`]|:(?=:))", r"\\\1", text), lambda role, inner: rf"\ :{role}:`{inner}`\ ")


def escape_markdown(text: str) -> str:
    escaped = re.sub(r"([\\*|_`~#]|(?<=\])\()", r"\\\1", html.escape(text, quote=False))
    return escaped.replace("$", "<span>$</span>")  # In an element of its own, it cannot open a formula.


def _markdown_words(text: str) -> str:
    return _with_scripts(escape_markdown(text), lambda tag, inner: f"<{tag}>{inner}</{tag}>")


def _markdown_prose(text: str) -> str:
    pieces = re.split(r"(`+[^`]+`+)", " ".join(text.split()))
    pieces[::2] = map(_markdown_words, pieces[::2])
    return "".join(pieces)


def _prose(text: str) -> str:
    """One line, in which backticks mark code."""
    pieces = re.split(r"`+([^`]+)`+", " ".join(text.split()))
    pieces[::2] = map(_words, pieces[::2])
    for place in range(1, len(pieces), 2):
        # Code that touches other characters needs an escaped space beside it, which does not print.
        before = r"\ " if pieces[place - 1][-1:].strip() else ""
        after = r"\ " if pieces[place + 1][:1].strip(" .,;") else ""
        pieces[place] = f"{before}``{pieces[place].strip()}``{after}"
    return "".join(pieces)


def _rest_block(text: str, is_example: bool) -> str:
    return text if is_example else f".. code-block:: text\n\n{textwrap.indent(text, '   ')}"


def _markdown_block(text: str, is_example: bool) -> str:
    return f"```{'python' if is_example else 'text'}\n{text}\n```"


def _paragraph(text: str, prose: Callable[[str], str], block: Callable[[str, bool], str]) -> str:
    flush = textwrap.dedent(text)
    if flush.startswith(">>> "):
        return block(flush, True)
    if _ITEM.match(flush):
        items = (item.split(" ", 1) for item in _ITEM.split(flush)[1:])
        return "\n".join(f"{marker} {prose(words)}" for marker, words in items)
    if text.startswith(" "):
        return block(flush, False)
    if inner := re.search(r"(?<=:)\n(?= |[-*] )", text):
        return "\n\n".join(_paragraph(part, prose, block) for part in (text[: inner.start()], text[inner.end() :]))
    if re.fullmatch(r"(`[^`\n]+`.*\.\n)+`.*", text):
        return "\n\n".join(map(prose, text.split("\n")))  # A line for each argument.
    return prose(text)


def _converted(docstring: str, prose: Callable[[str], str], block: Callable[[str, bool], str]) -> str:
    """Paragraphs, lists and doctests stay what they are. An indented block, such as a formula, keeps its layout."""
    parts: list[str] = []
    for text in re.split(r"\n\s*\n", docstring.strip("\n")):
        example = re.search(r"^ *>>> ", text, flags=re.MULTILINE)
        start = example.start() if example else len(text)
        parts += text[:start], text[start:]
    return "\n\n".join(_paragraph(part.rstrip(), prose, block) for part in parts if part.strip())


def as_restructured_text(docstring: str) -> str:
    return _converted(docstring, _prose, _rest_block) + "\n"


def as_markdown(docstring: str) -> str:
    return _converted(docstring, _markdown_prose, _markdown_block)
