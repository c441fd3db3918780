"""Text for a stream or a file system whose encoding lacks some of its characters."""

import os
import re
import sys
import unicodedata
from typing import TextIO

_SPELLINGS = {
    "−": "-", "–": "-", "—": "--", "×": "x", "·": "*", "±": "+/-", "∓": "-/+", "…": "...", "⋮": ":", "∞": "inf",
    "≤": "<=", "≥": ">=", "≠": "!=", "≈": "~=", "≡": "==", "→": "->", "←": "<-", "⇒": "=>", "∈": "in", "√": "sqrt",
    "∝": "prop. to", "⊥": "_|_", "∇": "nabla", "∂": "d", "∫": "integral", "⌊": "floor(", "⌋": ")", "⌈": "ceil(",
    "⌉": ")", "⟨": "<", "⟩": ">", "⁄": "/", "′": "'", "‘": "'", "’": "'", "“": '"', "”": '"', "°": "deg", "©": "(c)",
    "€": "EUR", "£": "GBP", "λ": "lambda", "Λ": "Lambda", "ß": "ss", "æ": "ae", "Æ": "AE", "ø": "o", "Ø": "O",
    "ł": "l", "Ł": "L", "đ": "d", "Đ": "D", "ı": "i", "\u0302": "_hat", "\u0304": "_bar", "\u0303": "_tilde",
    "⊗": "(x)",
}  # fmt: skip
_RAISED, _LOWERED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁿʲᵀ", "₀-ₜ"
# Four Greek letters together are a word, which the letters' names would not spell.
_PIECE = re.compile(
    f"(?P<raised>[{_RAISED}]+)|(?P<lowered>[{_LOWERED}]+)|(?P<word>[Ά-ώ]{{4,}})|(?P<mark>[\u0300-\u036f])|[^\0-\x7f]"
)


def _escaped(text: str) -> str:
    return text.encode("ascii", "backslashreplace").decode("ascii")


def _spelled(character: str) -> str:
    if character in _SPELLINGS:
        return _SPELLINGS[character]
    if greek := re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(character, "")):
        return greek[2].lower() if greek[1] == "SMALL" else greek[2].title()
    parts = unicodedata.normalize("NFKD", character)
    if parts == character:
        return _escaped(character)
    plain = "".join(_spelled(part) for part in parts if not unicodedata.combining(part))
    return _escaped(character) if "\\" in plain else plain


def _in_ascii(piece: re.Match[str]) -> str:
    if piece["word"]:
        return _escaped(piece[0])
    spelled = "".join(map(_spelled, piece[0]))
    if piece.lastgroup:
        return {"raised": "^", "lowered": "_", "mark": ""}[piece.lastgroup] + spelled
    before, after = piece.string[: piece.start()][-1:], piece.string[piece.end() :][:1]
    if len(spelled) < 2 or not spelled.isalpha() or unicodedata.name(piece[0], "").startswith("LATIN"):
        return spelled
    # A symbol's name must not run into its neighbours: "2 pi f", and not "2pif".
    left = " " if before.isalnum() and before.isascii() else ""
    right = " " if (after.isalpha() or after.isdecimal() or after in ("√", "∇")) and after not in _RAISED else ""
    return left + spelled + right


def in_ascii(text: str) -> str:
    return _PIECE.sub(_in_ascii, text)


def _fits(text: str, encoding: str) -> bool:
    try:
        text.encode(encoding, "surrogateescape")
    except UnicodeEncodeError:
        return False
    return True


def legible(text: str, stream: TextIO | None = None) -> str:
    """The text, with ASCII for whatever the stream cannot encode: σ² becomes sigma^2. The default is standard output.

    A script with no such spelling is given as Python's escapes, so that two names never come out alike.
    """
    encoding = getattr(stream or sys.stdout, "encoding", None)
    if not isinstance(encoding, str) or _fits(text, encoding):
        return text
    return _PIECE.sub(lambda piece: piece[0] if _fits(piece[0], encoding) else _in_ascii(piece), text)


def to_system(name: str) -> str:
    """A file's name as the system takes it: in UTF-8 if the locale cannot spell it."""
    return name if _fits(name, sys.getfilesystemencoding()) else os.fsdecode(name.encode("utf-8", "surrogateescape"))


def from_system(name: str) -> str:
    """A file's name or a command's argument as words: bytes that the locale could not read are tried as UTF-8."""
    try:
        return name.encode("utf-8", "surrogateescape").decode("utf-8")
    except UnicodeError:
        return name
