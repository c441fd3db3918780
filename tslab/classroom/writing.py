"""People's names and words, made harmless in a file's name, a terminal and a spreadsheet."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterable, Sequence

from tslab.errors.encodings import from_system

_LONGEST_PART = 60  # bytes
_DEVICE = re.compile(r"(?i)con|prn|aux|nul|(com|lpt)[0-9¹²³]")
_REORDERING = frozenset("\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069")


def printable(text: str) -> str:
    """Without what would command a terminal, turn the line about, or fail to be encoded."""
    text = from_system(text)
    return "".join("\ufffd" if unicodedata.category(c) in ("Cc", "Cs") or c in _REORDERING else c for c in text)


def slug(text: str) -> str:
    """Letters of any script and digits, with hyphens for all else: safe in a file's name on any system."""
    text = from_system(text)
    kept = (c if unicodedata.category(c)[0] in "LMN" else " " for c in unicodedata.normalize("NFC", text))
    return "-".join("".join(kept).split()).encode()[:_LONGEST_PART].decode(errors="ignore").strip("-")


def distinct(stems: Iterable[str]) -> list[str]:
    """Numbered where they repeat, even if only on a system that ignores letter case, or are Windows's own."""
    taken: dict[str, str] = {}
    for stem in stems:
        name, count = stem, 1
        while (key := name.upper().casefold()) in taken or _DEVICE.fullmatch(name):
            name = f"{stem}-{(count := count + 1)}"
        taken[key] = name
    return list(taken.values())


def _inert(cell: object) -> object:
    """A spreadsheet takes text that starts so for a formula, unless an apostrophe comes first."""
    is_formula = isinstance(cell, str) and unicodedata.normalize("NFKC", cell).lstrip().startswith(tuple("=+-@"))
    return f"'{cell}" if is_formula else cell


def as_csv(rows: Iterable[Sequence[object]]) -> bytes:
    """Excel needs the byte-order mark to see UTF-8. Text is quoted, in case a semicolon is taken to end a cell."""
    text = io.StringIO()
    csv.writer(text, quoting=csv.QUOTE_NONNUMERIC).writerows([_inert(cell) for cell in row] for row in rows)
    return text.getvalue().encode("utf-8-sig")
