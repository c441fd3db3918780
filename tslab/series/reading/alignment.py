"""Columns that are lined up with spaces: a cell's place in its line tells what counting the cells cannot."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from tslab.display.numbers import counted
from tslab.errors import DataWarning, brief, warn
from tslab.series.reading.cells import Row
from tslab.series.reading.missing_values import is_missing
from tslab.series.reading.splitting import is_datum

Span = tuple[int, int]


def column_spans(body: Sequence[Row], lines: Sequence[str], width: int) -> list[Span]:
    """Where each column usually starts and ends in its line, or nothing if the columns are not lined up."""
    full = [row for row in body if len(row.cells) == width]
    places = []
    for row in full[:: len(full) // 200 + 1]:
        line, spans, end = lines[row.number - 1], [], 0
        for cell in row.cells:
            start = line.find(cell, end)
            end = start + len(cell)
            spans.append((start, start + len(cell.rstrip("*#") or cell)))
        places.append(spans)
    if not any("  " in lines[row.number - 1].strip() for row in full[:200]):
        return []
    spans = []
    for column in zip(*places, strict=True):
        end, count = Counter(end for _, end in column).most_common(1)[0]
        if 2 * count <= len(places):
            return []
        spans.append((min(start for start, _ in column), end))
    return spans


def _cut(line: str, spans: Sequence[Span]) -> list[str] | None:
    """The cells of a line in which some are blank or have run together, if it can be cut without breaking one."""
    edges = [0, *(end for _, end in spans[:-1]), len(line)]
    if any(re.fullmatch(r"\S[\d.]|[\d.][^-*\s]", line[edge - 1 : edge + 1]) for edge in edges[1:-1]):
        return None
    cells = [re.sub(r"^[*#]+ +(?=\S)", "", line[start:end]).strip() for start, end in pairwise(edges)]
    return cells if all(is_missing(cell) or (is_datum(cell) and " " not in cell) for cell in cells) else None


def evened(body: Sequence[Row], lines: Sequence[str], spans: Sequence[Span], width: int) -> list[Row]:
    """The rows, with each that has not `width` cells cut by position, or rid of a remark at its end, if that helps."""
    rows, remarks = [], []
    for row in body:
        cells = row.cells
        if len(cells) > width and not any(map(is_datum, cells[width:])) and is_datum(cells[width - 1]):
            remarks.append(row)
            cells = cells[:width]
        elif len(cells) != width and spans:
            cells = _cut(lines[row.number - 1], spans) or cells
        rows.append(Row(row.number, cells))
    if remarks:
        warn(
            f"Row {remarks[0].number} ends in the remark {brief(' '.join(remarks[0].cells[width:]))} "
            f"({counted(len(remarks), 'row')} in all). The values were read, and the remarks left out.",
            DataWarning,
        )
    return rows


def starts_past(line: str, span: Span) -> bool:
    """Whether the first word of a line that is spaced out stands wholly to the right of a column."""
    return "  " in line.strip("#%/ ") and len(line) - len(line.lstrip("#%/ ")) > span[1]


def words_above(lines: Sequence[str], spans: Sequence[Span]) -> list[list[str]]:
    """For each column, what each line of headings has above it. A line of prose, with no wide gap, has nothing."""
    above: list[list[str]] = [[] for _ in spans]
    for line in lines:
        if not spans or "  " not in line.strip("#%/ ") or not any(map(str.isalpha, line)):
            continue
        words: dict[int, list[str]] = {}
        for word in re.finditer(r"[^\s,]*\w[^\s,]*", line):
            overlaps = [min(end, word.end()) - max(start, word.start()) for start, end in spans]
            words.setdefault(overlaps.index(max(overlaps)), []).append(word[0])
        for at, phrase in words.items():
            above[at].append(" ".join(phrase))
    return above
