"""The little LaTeX that displays use, as text for a terminal."""

import re
import unicodedata

_SYMBOLS = {
    "times": "×", "cdot": "·", "cdots": "…", "dots": "…", "ldots": "…", "pm": "±", "mp": "∓", "infty": "∞",
    "le": "≤", "leq": "≤", "ge": "≥", "geq": "≥", "ne": "≠", "neq": "≠", "approx": "≈", "sim": "~", "mid": "|",
    "sum": "Σ", "prod": "Π", "nabla": "∇", "ell": "ℓ", "to": "→", "Rightarrow": "⇒", "implies": "⇒", "in": "∈",
    "lambda": "λ", "varepsilon": "ε", "top": "T", "lvert": "|", "rvert": "|", "lt": "<", "gt": ">",
    "quad": " ", "qquad": "  ", "left": "", "right": "", "big": "", "Big": "", "bigl": "", "bigr": "",
    "displaystyle": "", "Lambda": "Λ", "varphi": "φ", "int": "∫", "partial": "∂", "equiv": "≡", "propto": "∝",
    "lfloor": "⌊", "rfloor": "⌋", "lceil": "⌈", "rceil": "⌉", "langle": "⟨", "rangle": "⟩", "perp": "⊥",
    "vdots": "⋮", "colon": ":", "otimes": "⊗", "cr": ";",
}  # fmt: skip
_ACCENTS = {"hat": "\u0302", "widehat": "\u0302", "bar": "\u0304", "tilde": "\u0303"}
_FONTS = ("text", "mathrm", "operatorname", "mathbf", "boldsymbol", "mathbb", "mathcal")
_WITH_ARGUMENTS = {"frac", "tfrac", "dfrac", "sqrt", "begin", "end", *_ACCENTS, *_FONTS}
_GROUP = r"\{((?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*)\}"
_SUPERSCRIPTS = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")


def _symbol(match: re.Match[str]) -> str:
    name = match[1]
    if name is None or name in _WITH_ARGUMENTS:
        return match[0]
    if name in _SYMBOLS:
        return _SYMBOLS[name]
    try:
        return unicodedata.lookup(f"GREEK {'CAPITAL' if name[0].isupper() else 'SMALL'} LETTER {name.upper()}")
    except KeyError:
        return name


def _operand(latex: str) -> str:
    return latex if re.fullmatch(r"[\w.\\∞]+", latex) else f"({latex})"


def _quotient(match: re.Match[str]) -> str:
    is_product = re.match(r"[\d.]+[^\d.]", match[2])
    quotient = f"{_operand(match[1])}/{f'({match[2]})' if is_product else _operand(match[2])}"
    # Or a function would seem to take the numerator alone, and the next factor to be in the denominator.
    is_argument = re.search(r"(?:cos|sin|tan|log|ln|exp) ?$", match.string[: match.start()])
    return f"({quotient})" if is_argument or match.string[match.end() :][:1].isalpha() else quotient


def plain_maths(latex: str) -> str:
    # Symbols go first, or a name would run into the letter that a command after it leaves behind.
    text = re.sub(r"\\\\|\\([a-zA-Z]+)", _symbol, " ".join(latex.split()))
    # An argument of one letter needs no braces.
    text = re.sub(r"(\\(?:[td]?frac|sqrt|mathbf|mathcal|mathbb)) ?(\w)", r"\1{\2}", text)
    text, count = re.sub(rf"(\\[td]?frac{_GROUP}) ?(\w)", r"\1{\3}", text), 1
    while count:
        text, count = re.subn(rf"\\[td]?frac{_GROUP}{_GROUP}", _quotient, text)
    text = re.sub(rf"\\sqrt{_GROUP}", lambda m: f"√{_operand(m[1])}", text)
    text = re.sub(rf"\\(?:{'|'.join(_FONTS)}){_GROUP}", r"\1", text)
    text = re.sub(
        r"\\begin\{[pb]matrix\}(.*?)\\end\{[pb]matrix\}",
        lambda m: "[" + m[1].strip().replace(" &", ",").replace(r" \\", ";") + "]",
        text,
    )
    text = re.sub(r"\\(?:begin|end)\{\w+\} ?|&", "", text)
    text = re.sub(r" ?\\\\ ?", "\n", text)
    text = re.sub(
        r"\\(hat|widehat|bar|tilde) ?(?:\{(\\?\w+)\}|(\\[a-zA-Z]+|\w))", lambda m: (m[2] or m[3]) + _ACCENTS[m[1]], text
    )
    text = re.sub(r"\\(?=[a-zA-Z])", "", text)
    text = re.sub(r"\^(?:\{(-?\d+)\}|(\d))", lambda m: (m[1] or m[2]).translate(_SUPERSCRIPTS), text)
    text = re.sub(r"\{(\w|\*)\}", r"\1", text).replace("{}", "")
    return re.sub(r"\\([%{}|_#$])", r"\1", re.sub(r"\\[,;: ]", " ", text.replace(r"\!", ""))).strip()
