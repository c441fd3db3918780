"""Get a file's bytes, and its text."""

import codecs
import contextlib
import os
from pathlib import Path
from typing import Any

from tslab.errors import DataWarning, InputError, brief, did_you_mean, warn

MOST_BYTES = 100_000_000

# UTF-32 comes first, because its mark begins with that of UTF-16.
_MARKS = {
    "utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),
    "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
    "utf-8": (codecs.BOM_UTF8,),
}
# Those marks and the starts of formats that are not text, as they look in a Western code page.
_MISREAD_STARTS = ("ï»¿", "ÿþ", "þÿ", "PK\x03\x04", "\x1f", "ÐÏ", "PAR1", "<stata_dta>")
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old Excel workbook (.xls), or one with a password",
    b"PK\x03\x04": "a zip archive",
    b"\x1f\x8b": "compressed with gzip",
    b"%PDF": "a PDF",
    b"PAR1": "a Parquet file",
}
SAVE_AGAIN = "Save the data as CSV or xlsx."


def _from_path(path: Path) -> bytes:
    try:
        with path.expanduser().open("rb") as file:
            return file.read(MOST_BYTES + 1)
    except FileNotFoundError:
        near = did_you_mean(path.name, [other.name for other in path.parent.glob("*")])
        raise InputError(
            f'There is no file "{path}".{near} A name without a folder is looked for in {Path.cwd()}.'
        ) from None
    except (OSError, ValueError, RuntimeError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"Cannot open {brief(str(path))}: {cause}. Give the path of a file.") from None


def _from_open(file: Any) -> Any:
    """A file that is open as text may have an encoding that nobody chose. If that is wrong, its bytes are read."""
    with contextlib.suppress(UnicodeError):
        content = file.read(MOST_BYTES + 1)
        if not (hasattr(file, "buffer") and isinstance(content, str) and content.startswith(_MISREAD_STARTS)):
            return content
    file.seek(0)
    return file.buffer.read(MOST_BYTES + 1)


def contents(source: Any) -> bytes | str:
    """All that a path or an open file holds."""
    content: bytes | str
    if isinstance(source, str) and "://" in source:
        raise InputError(f"{brief(source)} is a web address. Download the file, and give its path.")
    if isinstance(source, str) and "\n" in source:
        raise InputError("This is the text of a file, not its path. Pass it as io.StringIO(text).")
    if isinstance(source, str | os.PathLike):
        content = _from_path(Path(source))
    elif hasattr(source, "read"):
        try:
            content = _from_open(source)
        except (OSError, ValueError, AttributeError) as error:
            raise InputError(f'Cannot read the open file: {error}. Give its path, or open it with mode "rb".') from None
    else:
        raise InputError(f"A path or an open file is needed, not a {type(source).__name__}.")
    if len(content) > MOST_BYTES:
        raise InputError(f"The file is larger than {MOST_BYTES // 10**6} MB. Read it with pandas, or save a part.")
    return content


def _evident_encoding(content: bytes) -> str | None:
    for encoding, marks in _MARKS.items():
        if content.startswith(marks):
            return encoding
    start = content[:2000]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 > 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _as_western(content: bytes) -> str:
    """Digits are the same in every code page, so only letters can come out wrong."""
    text = content.decode("cp1252", errors="replace")
    if "\0" not in text and (word := next((w for w in text.split() if not w.isascii() and _has_accent(w)), None)):
        warn(
            f"The file is not in UTF-8, so it was read as Western European text, with {brief(word)} in it. "
            'If that looks wrong, name the code page, as in encoding="cp1251".',
            DataWarning,
        )
    return text


def _has_accent(word: str) -> bool:
    return any(character.isalpha() and not character.isascii() for character in word)


def decode(content: bytes, encoding: str | None) -> str:
    for start, kind in _OTHER_FORMATS.items():
        if content.startswith(start):
            raise InputError(f"The file is {kind}, where text is needed. {SAVE_AGAIN}")
    known = encoding or _evident_encoding(content)
    try:
        text = content.decode(known or "utf-8")
    except (LookupError, TypeError):
        raise InputError(f'encoding cannot be {brief(encoding)}. Give a name such as "utf-8" or "cp1252".') from None
    except UnicodeError as error:
        if known:
            raise InputError(f"The file is not valid {known} ({error}). Give the right one as encoding=.") from None
        text = _as_western(content)
    if "\0" in text.rstrip("\0"):
        raise InputError(f"The file does not hold text. {SAVE_AGAIN}")
    return text
