"""Take the file out of a zip or gzip archive."""

import gzip
import io
import zipfile
import zlib
from typing import IO

from tslab.errors import InputError, check_choice
from tslab.series.reading import decoding
from tslab.series.reading.advice import RefusalError, Remedy
from tslab.series.reading.cells import quoted_list
from tslab.series.reading.workbooks import is_workbook


def _limited(file: IO[bytes] | gzip.GzipFile) -> bytes:
    """The size that an archive states for a file need not be true, so the bytes are counted."""
    with file:
        content = file.read(decoding.MOST_BYTES + 1)
    if len(content) > decoding.MOST_BYTES:
        raise InputError(
            f"Unpacked, the file is larger than {decoding.MOST_BYTES // 10**6} MB. Read it with pandas, or save a part."
        )
    return content


def _from_zip(archive: zipfile.ZipFile, sheet: str | None) -> tuple[bytes, str | None]:
    members = sorted(archive.infolist(), key=lambda member: -member.file_size)
    # macOS adds a hidden file beside each real one.
    names = [m.filename for m in members if m.file_size and not m.filename.rpartition("/")[2].startswith(".")]
    if not names:
        raise InputError("The zip archive holds no file. Download it again.")
    if len(names) == 1:
        return _limited(archive.open(names[0])), None if sheet == names[0] else sheet
    if sheet is None:
        remedies = [Remedy("sheet", name) for name in names]
        raise RefusalError(f"The zip archive holds several files: {quoted_list(names)}.", remedies, question=True)
    return _limited(archive.open(check_choice("sheet", sheet, names))), None


def unpacked(content: bytes, sheet: str | None) -> tuple[bytes, str | None]:
    """The file itself, and `sheet` unless that was spent on choosing among the files of an archive."""
    try:
        if content.startswith(b"\x1f\x8b"):
            return _limited(gzip.GzipFile(fileobj=io.BytesIO(content))), sheet
        if content.startswith((b"PK\x03\x04", b"PK\x05\x06")) and not is_workbook(content):
            return _from_zip(zipfile.ZipFile(io.BytesIO(content)), sheet)
    except (OSError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error) as error:
        raise InputError(
            f"The archive cannot be unpacked ({error}). Download it again, or unpack it yourself."
        ) from None
    return content, sheet
