"""The rows of data as named columns."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from tslab.errors import DataWarning, brief, warn
from tslab.series.reading.advice import RefusalError, Remedy
from tslab.series.reading.alignment import column_spans, evened, starts_past, words_above
from tslab.series.reading.cells import DOUBTFUL_ROWS, Column, Row, cell_at, letter, width_of
from tslab.series.reading.headings import SPACES, header_of, lined_up_years, rows_of_doubtful_headings
from tslab.series.reading.numbers import is_number
from tslab.series.reading.pages import Page
from tslab.series.reading.splitting import is_datum
from tslab.series.reading.time_columns import find_time, names_a_time

_MOST_HEADING_ROWS = 12


@dataclass(frozen=True)
class Table:
    """`gaps` holds the numbers of the empty rows that may each stand for a missing value."""

    columns: list[Column]
    row_numbers: Sequence[int] = ()
    gaps: Sequence[int] = ()

    def take(self, positions: Sequence[int]) -> "Table":
        return Table([column.take(positions) for column in self.columns])


def _later_start(body: Sequence[Row]) -> int | None:
    """The row after the last of the first few that could be a heading: it is short, or has words for data."""
    starts = [
        below.number
        for row, below in pairwise(body[: DOUBTFUL_ROWS + 1])
        if not any(map(is_datum, row.cells))
        or len(row.cells) < len(below.cells) - 1
        or (is_datum(below.cells[0]) and not any(map(str.isdigit, row.cells[0])))
    ]
    return max(starts, default=None)


def _column(name: str, position: int, body: Sequence[Row]) -> Column:
    name = " ".join(name.split())
    called = f'"{name}"' if name else letter(position)
    cells = [cell_at(row, position) for row in body]
    return Column(name or letter(position), cells, lambda at: f"row {body[at].number}, column {called}", bool(name))


def _uneven(row: Row, body: Sequence[Row], cause: str) -> RefusalError:
    remedies = []
    if all(is_number(other.cells[0]) for other in body) and not find_time([_column("", at, body) for at in (0, 1)]):
        remedies.append(Remedy("wrapped", True, "if the numbers are one series that runs on from line to line"))
    if (start := _later_start(body)) and row.number < start:
        remedies.append(Remedy("first_row", start, "if the values begin there"))
    return RefusalError(f"Row {row.number} has {cause}", remedies)


def _without_second_lines(body: list[Row]) -> list[Row]:
    """Each time may have a line of values, and under it an unlike line of something else, such as their coverage."""
    firsts, seconds = body[::2], body[1::2]
    pairs = zip(firsts, seconds, strict=False)
    if len(seconds) < 3 or any(a.cells[0] != b.cells[0] or len(a.cells) == len(b.cells) for a, b in pairs):
        return body
    warn(
        f"Row {seconds[0].number}, and every second row after it, is unlike the one above and was left out.",
        DataWarning,
    )
    return firsts


def _lined_up(page: Page, above: Sequence[Row], body: list[Row], header: list[str]) -> list[Column]:
    """Headings are matched to columns by counting. Where that fails, a column answers to the words above it."""
    body = lined_up_years(header, _without_second_lines(body))
    width = Counter(len(row.cells) for row in body).most_common(1)[0][0]
    spans = column_spans(body, page.lines, width)
    body = evened(body, page.lines, spans, width)
    if odd := next((row for row in body if len(row.cells) != width), None):
        usual = next(row.number for row in body if len(row.cells) == width)
        way_out = "Where spaces separate the columns, write NA for a missing value."
        raise _uneven(odd, body, f"{len(odd.cells)} cells, and most, like row {usual}, have {width}. {way_out}")
    names = [name for name in header if name.strip("#")]
    names = names if len(names) >= width - 1 else " ".join(names).split()
    source = next((row for row in reversed(above) if row.cells[1:] == header[1:]), None)
    unnamed = width - len(names)
    if unnamed in (0, 1) and spans[1:] and source and starts_past(page.lines[source.number - 1], spans[unnamed]):
        names = []
    if len(names) == width - 1 > 0:
        names = ["", *names]  # R leaves out the heading of its row names.
    if len(names) == width:
        return [_column(name, at, body) for at, name in enumerate(names)]
    words = words_above([page.lines[row.number - 1] for row in above[-2:]], spans) or [[]] * width
    if any(words):
        warn(
            f"The headings in row {above[-1].number} do not line up with the {width} columns, which are therefore "
            "named A, B, C and so on. A column also answers to the words that stand above it: check its values.",
            DataWarning,
        )
    return [
        replace(_column("", at, body), aliases=(" ".join(own), *own) if own else ()) for at, own in enumerate(words)
    ]


def _delimited(separator: str, above: Sequence[Row], body: list[Row], header: list[str]) -> list[Column]:
    """A column answers to each of the headings above it. A row that would shift cells into another is refused."""
    usual = Counter(map(width_of, body)).most_common(1)[0][0]
    levels = [row for row in above[-_MOST_HEADING_ROWS:] if width_of(row) > 1]
    if separator != "," and len(header) == usual - 1 > 0 and not names_a_time(header[0]):
        header, levels = ["", *header], []  # R leaves out the heading of its row names.
    width = len(header) or Counter(len(row.cells) for row in body).most_common(1)[0][0]
    if not separator:
        width = max(width, *map(width_of, body))
    for row in body:
        if len(row.cells) > width and width_of(row) > width:
            way_out = f"Correct that row. A number with {brief(separator)} in it needs quotation marks."
            raise _uneven(row, body, f"{width_of(row)} cells, but the table has {width} columns. {way_out}")
    columns = [_column(name, at, body) for at, name in enumerate(header + [""] * (width - len(header)))]
    return [
        replace(column, aliases=tuple(filter(None, (cell_at(row, at) for row in levels)))) if column.headed else column
        for at, column in enumerate(columns)
    ]


def named_columns(page: Page, above: list[Row], body: list[Row], *, sure_of_start: bool) -> Table:
    """The table of a file that has a row for each observation."""
    if not sure_of_start:
        doubtful = rows_of_doubtful_headings(above, body)
        above, body = above + body[:doubtful], body[doubtful:]
    header = header_of(above, body)
    if page.separator in SPACES:
        columns = _lined_up(page, above, body, header)
    else:
        columns = _delimited(page.separator, above, body, header)
    start = _later_start(body)
    columns = [replace(column, later_start=start) for column in columns if column.headed or any(column.cells)]
    empty = [row for row in page.rows if body[0].number < row.number < body[-1].number and not any(row.cells)]
    double_spaced = len(body) > 2 and all(b.number - a.number == 2 for a, b in pairwise(body))
    gaps = [row.number for row in empty if row.cells or (len(columns) == 1 and not double_spaced)]
    return Table(columns, [row.number for row in body], gaps)
