"""Formats that name their own columns, as rows under a row of headings: Parquet, Stata and JSON."""

import io
import json
import re
from collections.abc import Iterator
from typing import Any

import pandas as pd

from tslab.errors import InputError
from tslab.series.reading import decoding
from tslab.series.reading.cells import Row
from tslab.series.reading.date_forms import written
from tslab.series.reading.numbers import is_number
from tslab.series.reading.workbooks import as_text, check_size, chosen_sheet, read_by_library

_STATA = re.compile(rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01[\x00\x01]")
_JSON = re.compile(r'\ufeff?\s*(\[\s*)?\{\s*"')


def _parquet(content: bytes) -> pd.DataFrame:
    from pyarrow import parquet  # type: ignore[import-untyped,import-not-found,unused-ignore]

    facts = parquet.read_metadata(io.BytesIO(content))
    check_size(facts.num_rows * facts.num_columns)
    if sum(facts.row_group(at).total_byte_size for at in range(facts.num_row_groups)) > 5 * decoding.MOST_BYTES:
        raise InputError("The file is too large once it is unpacked. Save the part that you need.")
    return pd.read_parquet(io.BytesIO(content))


def frame_rows(content: bytes) -> list[Row] | None:
    """The rows of a Parquet or Stata file, or None if it is neither."""
    if content.startswith(b"PAR1") and b"\0" in content:
        with read_by_library("a Parquet file", "pyarrow"):
            frame = _parquet(content)
    elif _STATA.match(content):
        with read_by_library("a Stata file", "pandas"):
            frame = pd.read_stata(io.BytesIO(content))
    else:
        return None
    check_size(frame.size)
    if frame.index.names != [None] or frame.index.dtype.kind != "i":
        frame = frame.reset_index(allow_duplicates=True)
    # NumPy's own scalars keep a float32 of 0.1 from becoming 0.10000000149.
    columns = [map(as_text, x.to_numpy() if x.dtype == "float32" else x.tolist()) for _, x in frame.items()]
    rows = [[*map(str, frame.columns)], *map(list, zip(*columns, strict=True))]
    return [Row(number, cells) for number, cells in enumerate(rows, 1)]


def _record_lists(node: Any, path: str) -> Iterator[tuple[str, list[Row]]]:
    """Every list of records, under the path to it. A record on the way that has a name starts the path afresh."""
    if isinstance(node, dict):
        path = node["name"] if isinstance(node.get("name"), str) else path
        for key, child in node.items():
            yield from _record_lists(child, f"{path}/{key}".lstrip("/"))
    elif isinstance(node, list):
        if node and all(isinstance(record, dict) for record in node):
            fields = [*dict.fromkeys(k for record in node for k, v in record.items() if not isinstance(v, dict | list))]
            check_size(len(node) * len(fields))
            rows = [fields, *([as_text(record.get(field)) for field in fields] for record in node)]
            yield path or "records", [Row(number, cells) for number, cells in enumerate(rows, 1)]
        for at, child in enumerate(node):
            yield from _record_lists(child, f"{path}/{at}" if len(node) > 1 else path)


def json_rows(text: str, sheet: str | None) -> list[Row] | None:
    """The rows of a list of dated records, or None if the text is not JSON. Each such list counts as a sheet."""
    if not _JSON.match(text):
        return None
    try:
        lists = [*_record_lists(json.loads(text.lstrip("\ufeff")), "")]
    except (json.JSONDecodeError, RecursionError) as error:
        raise InputError(f"The file starts as JSON, but is not valid ({error}). {decoding.SAVE_AGAIN}") from None
    tables: dict[str, list[Row]] = {}
    for name, rows in sorted(lists, key=lambda found: -len(found[1])):
        dated = any(map(written, rows[1].cells)) and any(map(written, rows[-1].cells))
        if dated and len(rows) > 2 and any(any(map(is_number, row.cells)) for row in rows):
            tables[f"{name} {len(tables) + 1}" if name in tables else name] = rows
    if not tables:
        raise InputError(
            f"The file is JSON, with no list of records that have a time and a value. {decoding.SAVE_AGAIN}"
        )
    return tables[chosen_sheet(tables, sheet, bool, "file")]
