"""The headings above a table, and the rows that could be either headings or values."""

import re
from collections.abc import Sequence

import numpy as np

from tslab.errors import DataWarning, brief, warn
from tslab.series.reading.advice import RefusalError, Remedy
from tslab.series.reading.cells import Row, width_of
from tslab.series.reading.date_forms import month_number, written
from tslab.series.reading.numbers import is_number, rough_value
from tslab.series.reading.splitting import is_datum
from tslab.series.reading.time_columns import is_year, names_a_time

SPACES = (" ", "  ")
COMMENT = re.compile(r"#+(?![A-Z/]+[0!?]*$|#*$)\s*|//\s*")
NOTE = re.compile(r"(?i)©|(sources?|notes?|footnotes?|quelle)\b|.*:$|.*: ")
_DASH = re.compile(r"[-–—]+")
_UNIT = re.compile(
    r"(?i)[(\[].*[)\]]|[-–—%‰°$€£¥].{0,4}|deg ?[cf]|[kmc]?[gm]|[kmg]wh?|\w{1,3}/\w{1,3}|(\w+\.? )?(usd|eur|gbp)"
    r"|(in )?(thousand|million|billion|tonne|litre|per ?cent|prozent)s?|in .*|.*= ?100|10\^.*"
)
_ABOUT_THE_DATA = re.compile(r"(?i)\b(notes?|comments?|units?|release|updated?|source)\b")
_MOST_FACTS = 15


def _is_units(row: Row) -> bool:
    return all(_UNIT.fullmatch(cell) for cell in row.cells if cell)


def _two_levels(upper: Sequence[str], lower: Sequence[str]) -> list[str]:
    """Headings from two rows, such as "Close" above "AAPL". A level that is the same throughout is left out."""
    return list(upper if len(set(lower)) == 1 else map(" ".join, zip(upper, lower, strict=False)))


def _seasons_named(header: Sequence[str]) -> int | None:
    """How many seasons there are in the heading of a series as R prints it."""
    names = " ".join(header).split()[-4:]
    return {"Sep Oct Nov Dec": 12, "Qtr1 Qtr2 Qtr3 Qtr4": 4}.get(" ".join(names))


def _has_time(row: Row) -> bool:
    return any(map(names_a_time, row.cells))


def _gives_units(lower: Row, upper: Row) -> bool:
    """Units are known by their spelling, by naming the parts of a date again, or by repeating where names do not."""
    if _is_units(lower):
        return width_of(upper) >= width_of(lower)
    names, units = ([*filter(None, row.cells)] for row in (upper, lower))
    if len(names) == len(units) and min(sum(map(names_a_time, row)) for row in (names, units)) > 2:
        return True
    if len(names) < len(units) or len(set(names)) < len(names) or (lower.cells[0] and not _has_time(upper)):
        return False
    return len(set(units)) < len(units) or 2 * sum(bool(_UNIT.fullmatch(unit)) for unit in units) > len(units)


def _gives_names(row: Row) -> bool:
    """Whether a row has a name for each series, where others have a fact about it, such as its last update."""
    label, names = row.cells[0], [*filter(None, row.cells[1:])]
    if any(map(names_a_time, names)):
        return True
    if not names or _ABOUT_THE_DATA.search(label) or all(written(name) and not is_number(name) for name in names):
        return False
    return not all(map(is_datum, names)) or not label or names_a_time(label) or all(map(is_year, names))


def header_of(above: Sequence[Row], body: Sequence[Row]) -> list[str]:
    """The nearest of the fullest rows above the data, or nothing if they are all titles.

    If that is one of a stack of facts about each series, the names are in the first row of the stack.
    """
    if len(above) > 2 and width_of(above[-1]) == 1 < width_of(above[-2]) == width_of(above[-3]):
        # pandas has a row for each level of its headings, and one for the name of the index.
        upper, lower, index = (row.cells for row in above[-3:])
        if names_a_time(index[0]) and _gives_names(above[-3]) and not any(map(written, lower)):
            return [index[0], *_two_levels(upper[1:], lower[1:])]
    rows = [
        row
        for row in above[-3:]
        if not NOTE.match(row.cells[0]) or any(names_a_time(cell.rstrip(":")) for cell in row.cells)
    ]
    if len(rows) > 1 and _gives_units(rows[-1], rows[-2]):
        rows.pop()
    if not rows:
        return []
    width = len(body[0].cells)

    def fullness(row: Row) -> int:
        return min(sum(map(bool, row.cells)), width)

    best = max(reversed(rows), key=lambda row: (fullness(row), _gives_names(row), _has_time(row)))
    stack = [row for row in above[-_MOST_FACTS:] if 1 < width_of(row) <= width]
    if len(stack) > 2 and not _gives_names(best) and (named := [*filter(_gives_names, stack)]):
        best = max(named, key=lambda row: (sum(map(bool, row.cells[1:])), row is above[-1]))
        return best.cells if _has_time(best) else ["time", *best.cells[1:]]
    first = COMMENT.sub("", best.cells[0], count=1) if COMMENT.match(best.cells[0]) else best.cells[0]
    is_title = width_of(best) == 1 < width_of(body[0]) and not _seasons_named(best.cells)
    return [] if is_title else [first, *best.cells[1:]]


def lined_up_years(header: Sequence[str], body: list[Row]) -> list[Row]:
    """R prints a row a year, and leaves blank the seasons before the series starts and after it ends."""
    if (seasons := _seasons_named(header)) is None:
        return body
    width, first, last = max(seasons + 1, *map(width_of, body)), body[0], body[-1]
    ended = Row(last.number, last.cells + [""] * (width - len(last.cells)))
    started = Row(first.number, [first.cells[0], *[""] * (width - len(first.cells)), *first.cells[1:]])
    return [started, *body[1:-1], ended] if len(body) > 1 else [ended]


def _stands_apart(cell: str, below: Sequence[str]) -> bool:
    """Whether a whole number is unlike the values below it, which all have decimals or are all far from it."""
    numbers = [other for other in below if is_number(other)]
    if not numbers:
        return True
    values = [rough_value(number) for number in numbers]
    low, high = min(values), max(values)
    margin = 2 * (high - low) if len(values) > 2 else max(-low, high) / 2
    far = not low - margin <= int(cell) <= high + margin
    return far or all("." in number or "," in number for number in numbers)


def _starts_with_headings(body: Sequence[Row]) -> bool:
    """Whether a first row of numbers is headings, as pandas' 0, 1, 2 and a row of years are."""
    row, below = body[0], [other.cells for other in body[1:200]]
    cells, firsts = row.cells[: width_of(row)], [other[0] for other in below]
    dated = all(written(first) or month_number(first) for first in firsts)
    labelled = all(firsts) and (not cells[0] or (dated and cells[0].isalpha() and not month_number(cells[0])))
    names = cells[labelled:]
    if not names or not all(name.isdecimal() and len(name) < 10 for name in names):
        return False
    numbers = [int(name) for name in names]
    years, in_a_run = min(numbers) >= 1800 and max(numbers) <= 2100, set(np.diff(numbers)) in ({1}, {-1})
    from_0, from_1 = (numbers == list(range(start, start + len(names))) for start in (0, 1))
    if labelled and (years or from_0):
        return True
    if not (labelled or years or from_0 or (from_1 and len(names) > 1)):
        return False
    if from_0 and dated and not any(map(is_number, firsts)):
        return True
    if len(names) > 1 and not from_0 and firsts[0] in (str(numbers[0] + 1), str(numbers[0] - 1)):
        # The first column is the time.
        return False
    columns = ([other[at] for other in below if at < len(other)] for at in range(len(names)))
    apart = labelled or (in_a_run and len(names) > 2) or all(map(_stands_apart, names, columns))
    if not (apart or from_0 or (years and in_a_run)):
        return False
    kinds = ["a heading", "a value"] if len(cells) == 1 else ["headings", "values"]
    taken, other = kinds if apart else kinds[::-1]
    warn(
        f"Row {row.number}, {brief(', '.join(cells))}, could be {kinds[0]} or {kinds[1]}, and was taken as {taken}. "
        f"Give first_row={body[apart].number} to confirm it, or first_row={body[not apart].number} for {other}.",
        DataWarning,
    )
    return apart


def _starts_with_dashes(body: Sequence[Row]) -> bool:
    """A dash under a heading may say that there are no units, unless the file marks its missing values so."""
    row = body[0]
    if not all(_DASH.fullmatch(cell) for cell in row.cells if cell):
        return False
    if any(cell in row.cells for other in body[1:] for cell in other.cells if cell):
        return False
    warn(
        f"Row {row.number} holds only {brief(next(filter(None, row.cells)))}, and was left out as a row of units. "
        f"Give first_row={body[1].number} to confirm it, or first_row={row.number} if it marks a missing value.",
        DataWarning,
    )
    return True


def _check_word_above(upper: Row, lower: Row, first: Row) -> None:
    """Two words above one column are a title and a heading, or else a heading and a spoilt value."""
    if max(map(width_of, (upper, lower, first))) > 1 or not upper.number + 2 == lower.number + 1 == first.number:
        return
    title, word = upper.cells[0], lower.cells[0]
    marked = NOTE.match(title) or COMMENT.match(title) or COMMENT.match(word) or NOTE.match(word) or _is_units(lower)
    if marked or len(title.split()) > 2 or word.lower() in title.lower().split():
        return
    doubt = f"{brief(word)} in row {lower.number} could be the heading, or a spoilt first value under {brief(title)}"
    if len(title.split()) == 1:
        raise RefusalError(
            f"{doubt}. Correct it if it is a value.", [Remedy("first_row", first.number, "if it is not")]
        )
    way_out = f"Correct it if it is a value, or else give first_row={first.number}."
    warn(f"{doubt}. It was taken as the heading. {way_out}", DataWarning)


def rows_of_doubtful_headings(above: Sequence[Row], body: Sequence[Row]) -> int:
    """How many rows at the top of the data are headings after all. Where the file cannot show, the reader is told."""
    if len(body) < 2:
        return 0
    if not header_of(above, body):
        return int(_starts_with_headings(body))
    if len(above) > 1:
        _check_word_above(above[-2], above[-1], body[0])
    return int(_starts_with_dashes(body))
