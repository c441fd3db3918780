"""Split text into rows of cells, at whichever separator makes the most sense of it."""

import csv
import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from tslab.errors import InputError, brief
from tslab.series.reading.advice import RefusalError, Remedy
from tslab.series.reading.cells import Row
from tslab.series.reading.date_forms import is_clock, month_number, written
from tslab.series.reading.decoding import SAVE_AGAIN
from tslab.series.reading.missing_values import is_missing
from tslab.series.reading.numbers import is_number

ONE_COLUMN = "\n"
# In order of preference. Two spaces stand for columns that are lined up, whose cells may hold single spaces.
_SEPARATORS = ("\t", ";", ",", "|", "  ", " ")
# A minus sign may take the only space between two numbers, as in 23.4-0.5.
_SPACED_CELL = {
    " ": re.compile(r'"[^"]*"|-?\d+\.\d+(?=-\d+\.\d+(?![^-\s]))|[^ \t]+'),
    "  ": re.compile(r'"[^"]*"|[^ \t]+(?: [^ \t"]+)*'),
}
_INVISIBLE = str.maketrans("", "", "\ufeff\u200b\u200e\u200f\0\x1a")
_NO_TABLES = {
    "a web page or XML, as a failed download often is": re.compile(r"(?i)\s*<(!doctype|html|\?xml|head|body|table)"),
    "JSON": re.compile(r'\s*(\[\s*)?\{\s*"'),
}
_SAMPLE_LINES = 150
_MOST_LINES = 2_000_000


def is_datum(cell: str) -> bool:
    return is_number(cell) or written(cell) is not None or is_clock(cell)


def _trimmed(cell: str) -> str:
    """Without its spaces, or what keeps a spreadsheet from converting it: ="007" and '007."""
    cell = cell.strip()
    return cell.removeprefix("=").strip("\"'").strip() if cell.startswith(('="', '"', "'")) else cell


def _split(lines: Sequence[str], separator: str, *, strict: bool = False) -> list[Row]:
    if separator == ONE_COLUMN:
        return [Row(n, [_trimmed(line)] if line.strip() else []) for n, line in enumerate(lines, 1)]
    if separator in _SPACED_CELL:
        return [Row(n, [*map(_trimmed, _SPACED_CELL[separator].findall(line))]) for n, line in enumerate(lines, 1)]
    reader, rows, start = csv.reader((f"{line}\n" for line in lines), delimiter=separator, skipinitialspace=True), [], 1
    try:
        for cells in reader:
            if strict and reader.line_num > start and _swallows_data(cells, separator):
                raise csv.Error
            rows.append(Row(start, [_trimmed(cell) for cell in cells]))
            start = reader.line_num + 1
    except csv.Error:
        if strict:
            raise InputError(f"Row {start} opens a quotation that it does not close. Correct that row.") from None
    return rows


def _swallows_data(cells: list[str], separator: str) -> bool:
    """Whether a cell of several lines has taken in rows of data, as it does after a stray quotation mark."""
    later = (line.split(separator) for cell in cells for line in cell.split("\n")[1:])
    return any(len(parts) > 1 and is_datum(parts[0].strip()) for parts in later)


def _sense(rows: Sequence[Row]) -> tuple[float, int]:
    """How much of the rows reads as data, and how many of them have the usual width."""
    total = 0.0
    for _, cells in rows:
        read = sum(len(cell) for cell in cells if is_datum(cell) or is_missing(cell) or month_number(cell))
        total += read / max(sum(map(len, cells)), 1)
    widths = Counter(len(row.cells) for row in rows if row.cells)
    return round(total, 6), max(widths.values(), default=0)


def _is_one_column(lines: Sequence[str], separator: str, decimal: str | None) -> bool:
    """Whether lines such as 1,5 or 1 200, which are numbers as they stand, are not also pairs of them."""
    rows = [row for row in _split(lines, separator) if row.cells]
    numbers = [row for row in rows if is_number(_trimmed(lines[row.number - 1]))]
    above = [row for row in rows if row.number < numbers[0].number]
    *widths, last = (len(row.cells) for row in numbers)
    # A series written several values to a line is short only in its last line.
    wrapped = len(set(widths)) == 1 and widths[0] > max(last, 2)
    if (len({*widths, last}) > 1 and not wrapped) or decimal == separator:
        return not above or len(above[-1].cells) == 1 or decimal == separator
    if above and len(above[-1].cells) == len(numbers[0].cells):
        return False
    firsts = [row.cells[0] for row in numbers]
    counting = all(map(str.isdecimal, firsts)) and set(np.diff([int(first) for first in firsts])) in ({1}, {-1})
    if counting != bool(above) and not wrapped:
        return not counting
    raise RefusalError(
        f"Row {numbers[0].number}, {brief(lines[numbers[0].number - 1])}, could be one number or several.",
        [Remedy("separator", separator, "for several"), Remedy("separator", ONE_COLUMN, "for one")],
        question=True,
    )


def _has_loose_comma(row: Row) -> bool:
    return any(re.search(r",\d|\d,.", cell) and not is_datum(cell) for cell in row.cells)


def _headed_with_commas(lines: Sequence[str], first: Row) -> bool:
    """Whether a line like "time,sales" stands just above the first row of data, and has as many cells."""
    above = lines[first.number - 2] if first.number > 1 else ""
    return bool(re.search(r"[^\s\d],[^\s\d]", above)) and above.count(",") + 1 == len(first.cells)


def _likeliest_separator(lines: Sequence[str], decimal: str | None) -> str:
    sample = lines if len(lines) <= 2 * _SAMPLE_LINES else [*lines[:_SAMPLE_LINES], *lines[-_SAMPLE_LINES:]]
    senses = {}
    for separator in _SEPARATORS:
        rows = _split(sample, separator)
        with_data = [row for row in rows if any(map(is_datum, row.cells))]
        widths = Counter(len(row.cells) for row in with_data if len(row.cells) > 1)
        even = max(widths.values(), default=0) > 0.9 * len(with_data)
        if even and (separator in "\t;|" or (separator == "," and _headed_with_commas(sample, with_data[0]))):
            return separator
        if separator in _SPACED_CELL and 2 * sum(map(_has_loose_comma, with_data)) > len(with_data):
            continue
        if with_data and 2 * widths.total() >= len(with_data):
            share, regular = _sense(rows)
            # Spaces must do clearly better, since they are also found inside cells.
            senses[separator] = share * (0.8 if separator in _SPACED_CELL else 1), regular
    if not senses:
        return ONE_COLUMN
    best = max(senses, key=senses.__getitem__)
    divided = [sample[row.number - 1] for row in _split(sample, best) if len(row.cells) > 1 and is_datum(row.cells[-1])]
    whole = sum(is_number(_trimmed(line)) for line in divided)
    if best in (",", " ") and whole > 0.9 * len(divided) and _is_one_column(sample, best, decimal):
        return ONE_COLUMN
    return best


def lines_of(text: str) -> list[str]:
    return re.split(r"\r*\n|\r", text.translate(_INVISIBLE))


def split(text: str, separator: str | None, decimal: str | None) -> tuple[list[Row], str]:
    """The rows, and the separator that they were split at."""
    for kind, start in _NO_TABLES.items():
        if start.match(text[:1000].translate(_INVISIBLE)):
            raise InputError(f"The file is {kind}. {SAVE_AGAIN}")
    lines = lines_of(text)
    if len(lines) > _MOST_LINES:
        raise InputError(f"The file has more than {_MOST_LINES:,} rows. Read it with pandas, or save a part.")
    if declared := re.fullmatch(r'"?sep=(.)"?', lines[0]):
        separator, lines[0] = separator or declared[1], ""
    separator = separator or _likeliest_separator(lines, decimal)
    return _split(lines, separator, strict=True), separator
