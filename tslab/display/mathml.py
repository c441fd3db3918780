"""LaTeX as MathML, which a browser draws with no script.

latex2mathml reads the formula. The rest of this module sets it as TeX would, within MathML Core, the part of the
standard that Chromium knows.
"""

import contextlib
import html
import re
import unicodedata
from functools import lru_cache
from itertools import pairwise
from xml.etree.ElementTree import Element, tostring

from tslab.display.plain_maths import plain_maths

_TEXT = re.compile(r"\\(?:text|textrm|mbox) *\{((?:\\.|[^\\{}]|\{[^{}]*\})*)\}")
_TEXT_ESCAPE = re.compile(r"\\(text[a-z]+)(?:\{\}| ?)|\\([#$%&_{} ])|[{}]")
_TEXT_SYMBOLS = {
    "textbackslash": "\\", "textasciitilde": "~", "textasciicircum": "^", "textasciigrave": "`",
    "textless": "<", "textgreater": ">", "textbar": "|",
}  # fmt: skip
_MATRIX_BRACKETS = {"p": ("(", ")"), "b": ("[", "]"), "B": (r"\{", r"\}"), "v": ("|", "|"), "V": (r"\|", r"\|")}
# The converter knows the first two by other names, and would part a matrix from its brackets under a superscript.
_SYNONYMS = (
    {"{aligned}": "{align*}", "{gathered}": "{matrix}"}
    | {rf"\begin{{{kind}matrix}}": rf"{{\left{pair[0]}\begin{{matrix}}" for kind, pair in _MATRIX_BRACKETS.items()}
    | {rf"\end{{{kind}matrix}}": rf"\end{{matrix}}\right{pair[1]}}}" for kind, pair in _MATRIX_BRACKETS.items()}
)
_ACCENTS = {"^": "ˆ", "¯": "‾", "~": "˜"}
_ALPHABETS = {
    "bold": "BOLD", "bold-italic": "BOLD ITALIC", "double-struck": "DOUBLE-STRUCK", "script": "SCRIPT",
    "fraktur": "FRAKTUR", "sans-serif": "SANS-SERIF", "monospace": "MONOSPACE",
}  # fmt: skip
_ORDINARY = set("∇∂∞⊤/.|‖⋮…⋯")
_SIGNS = set("+−±∓")
_OPENING, _CLOSING = set("([{⌊⌈⟨"), set(")]}⌋⌉⟩!′")
_OPERATORS = _SIGNS | _OPENING | _CLOSING | set(":;∼")
_ROWS = {"math", "mrow", "mstyle", "msqrt", "mtd"}
_SCRIPTED = {"msub", "msup", "msubsup", "munder", "mover", "munderover"}
_TALL = {"mfrac", "mtable", "msqrt", "mroot", "munder", "munderover", "msubsup"}
_LIMITS = {"msub": "munder", "msubsup": "munderover"}
_TAKES_LIMITS = {"∑", "∏", "lim", "max", "min", "sup", "inf"}
_NO_SPACE = {"lspace": "0", "rspace": "0"}
_THIN_SPACE = "0.17em"


def _nucleus(element: Element) -> Element:
    return _nucleus(element[0]) if element.tag in _SCRIPTED else element


def _is_name(element: Element) -> bool:
    """Whether it is a function such as log or var."""
    token = _nucleus(element)
    return token.tag == "mi" and re.fullmatch("[A-Za-z]{2,}", token.text or "") is not None


def _in_alphabet(character: str, alphabet: str) -> str:
    """A browser takes its bold and script letters from Unicode, where a few of them have older names."""
    name = re.sub("LATIN |GREEK |LETTER |LUNATE ", "", unicodedata.name(character, ""))
    for styled in (f"MATHEMATICAL {alphabet} {name}", f"{alphabet} {name}"):
        with contextlib.suppress(KeyError):
            return unicodedata.lookup(styled)
    return character


def _set_token(token: Element) -> None:
    text = token.text = html.unescape(token.text or "")
    if re.search(r"\\.", text):
        raise ValueError(f"The converter does not know {text}.")
    if token.tag == "mtext":
        return
    if token.tag == "mi" and text == "~":
        text = token.text = "∼"
    if alphabet := _ALPHABETS.get(token.get("mathvariant", "")):
        token.text = "".join(_in_alphabet(character, alphabet) for character in text)
        del token.attrib["mathvariant"]
    elif token.get("stretchy") == "true" or "minsize" in token.attrib:
        token.attrib |= _NO_SPACE
    elif text in _ORDINARY or re.fullmatch("[Α-Ω]", text):
        token.tag, token.attrib = "mi", {"mathvariant": "normal"}
    elif text in _OPERATORS:
        token.tag = "mo"
        if text in _OPENING | _CLOSING:
            token.attrib = {"stretchy": "false"}
    elif token.tag == "mo" and re.fullmatch("[A-Za-z]+", text):
        token.tag, token.attrib = "mi", {"mathvariant": "normal"}


def _set_scripts(element: Element, display: bool) -> None:
    base, script = element[:2]
    for operator in (each for part in element[1:] for each in part.iter("mo")):
        operator.attrib |= _NO_SPACE
    if element.tag == "mover" and script.text in _ACCENTS:
        script.text, script.attrib = _ACCENTS[script.text], {"stretchy": "false", "style": "math-depth:inherit"}
    elif element.tag in ("msup", "msubsup") and element[-1].text == "′":
        element[-1].set("style", "font-feature-settings:'ssty'")  # Or Chromium raises a prime that is raised already.
    elif display and base.text in _TAKES_LIMITS:
        element.tag = _LIMITS.get(element.tag, element.tag)


def _fit_brackets(row: Element) -> None:
    """Chromium pads a bracket that may grow, so only those around something tall are allowed to."""
    if not any(each.tag in _TALL for each in row.iter()):
        for bracket in row.findall("mo[@fence='true']"):
            bracket.set("stretchy", "false")


def _space_row(row: Element) -> None:
    """The sign in x = -1 stays with its number, and 5 log 39 does not run together."""
    atoms = [each for each in row if each.tag != "mspace" and not (each.text or "").isspace()]
    for before, after in pairwise(atoms):
        left, right = _nucleus(before), _nucleus(after)
        follows_operator = left.tag == "mo" and left.text not in _CLOSING and left.get("form") != "postfix"
        if right.text in _SIGNS and follows_operator:
            right.set("form", "prefix")
        is_bracketed = right.tag == "mrow" and len(right) > 0 and right[0].text in _OPENING
        is_argument = _is_name(before) and right.tag != "mo" and not is_bracketed
        if is_argument or (_is_name(after) and not follows_operator and left.text not in ("/", "|")):
            row.insert(list(row).index(after), Element("mspace", width=_THIN_SPACE))


def _converted(latex: str, display: bool) -> Element:
    from latex2mathml.converter import convert_to_element  # Slow to import, and a terminal never needs it.

    # The converter reads neither escapes nor braces in words, so each run of them is set aside under a number.
    words: list[str] = []

    def set_aside(found: re.Match[str]) -> str:
        words.append(_TEXT_ESCAPE.sub(lambda escape: escape[2] or _TEXT_SYMBOLS.get(escape[1], ""), found[1]))
        return rf"\text{{@{len(words) - 1}}}"

    latex = _TEXT.sub(set_aside, latex)
    for name, synonym in _SYNONYMS.items():
        latex = latex.replace(name, synonym)
    math = convert_to_element(latex)
    math.attrib = {"displaystyle": "true"} if display else {}
    for element in math.iter():
        for name in ("href", "style", "class", "id"):
            element.attrib.pop(name, None)
        if element.tag == "mtext" and (number := re.fullmatch(r"@(\d+)", element.text or "")):
            element.text = words[int(number[1])].replace(" ", "\N{NO-BREAK SPACE}")
        elif element.tag in ("mi", "mo", "mn", "mtext"):
            _set_token(element)
    for element in reversed(list(math.iter())):  # From the inside out.
        if element.tag in _SCRIPTED:
            _set_scripts(element, display)
        elif element.tag in _ROWS:
            _fit_brackets(element)
            _space_row(element)
    return math


@lru_cache(maxsize=4096)
def to_mathml(latex: str, *, display: bool = False) -> str:
    """A `math` element, with full-sized sums and fractions if `display`. Plain text if the LaTeX cannot be read."""
    try:
        return tostring(_converted(latex, display), encoding="unicode", short_empty_elements=False)
    except Exception:  # The converter has an exception of its own for each slip in LaTeX, and may not be installed.
        return html.escape(plain_maths(latex))
