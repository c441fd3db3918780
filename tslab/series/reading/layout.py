"""Find the data among a file's rows: the longest block of like rows, with titles, notes and other tables outside it."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from tslab.errors import DataWarning, InputError, brief, warn
from tslab.series.reading.advice import RefusalError, Remedy
from tslab.series.reading.cells import Row, cell_at, width_of
from tslab.series.reading.date_forms import month_number, written
from tslab.series.reading.headings import COMMENT, NOTE, SPACES
from tslab.series.reading.missing_values import is_missing
from tslab.series.reading.numbers import is_number
from tslab.series.reading.splitting import is_datum
from tslab.series.reading.time_columns import is_year, names_a_time

_SUMMARY = re.compile(r"(?i)(grand )?(totals?|sum|summe|gesamt|average|mean)\b")
# A slip of the hand, or a spreadsheet's error, which must not pass for a title or a note.
_SPOILT_NUMBER = re.compile(
    r"[-+<>~=]? ?[\d.,]+ ?\S{0,4}$|[lIO]\d*[.,]\d+$|#[A-Z/#]+[0!?]*$|=\S+$|[-+]?[Ii]nf$"
    r"|(?i:tb[acd]|unknown|pending|nil|no data|not (yet )?(available|known|recorded|measured))$"
)
_FIGURES = re.compile(r"-?\d[-\d.,/:T ]*")
_MOST_COLUMNS = 20_000
_NEARBY = 20


@dataclass
class _Block:
    """From row `start` up to `stop`, as positions. `skipped` holds the headings and notes in between."""

    start: int
    stop: int
    size: int = 1
    skipped: set[int] = field(default_factory=set)


def _is_data(cell: str) -> bool:
    return is_datum(cell) or month_number(cell) is not None


def _label(row: Row) -> str:
    return next(filter(None, row.cells))


def _is_wordy(row: Row) -> bool:
    """Whether nothing in a row is data, or looks as if it was meant to be."""
    filled = [cell for cell in row.cells if not is_missing(cell)]
    if not filled or any(map(is_datum, filled)):
        return False
    return len(filled) > 2 or not all(map(_SPOILT_NUMBER.match, filled))


def _is_header(row: Row, below: Sequence[Row]) -> bool:
    """Whether a row with numbers in it is a header, as in "year,1,2,3", "country,2021" or pandas' ",0"."""
    first, *others = row.cells
    if first and any(other.cells[0] == first for other in below):
        return False
    if first.isalpha() and not _is_data(first) and others and all(map(is_year, others)):
        return names_a_time(first) or not any(is_number(cell) and len(cell) == 4 for r in below for cell in r.cells)
    return names_a_time(first) or (not first and others == [str(at) for at in range(len(others))])


def _is_labelled(row: Row) -> bool:
    """Whether a row says that it is a note. A star before a row of data does not make it one."""
    first = _label(row)
    starred = first[0] in "*†" and not any(map(is_datum, [*row.cells, first[1:]]))
    return not is_missing(first) and bool(starred or NOTE.match(first) or COMMENT.match(first))


def _is_repeated(row: Row, titles: Sequence[list[str]]) -> bool:
    return row.cells in titles and not all(is_missing(cell) or is_datum(cell) for cell in row.cells)


def _form(cell: str) -> str:
    """What kind of time a cell could be. One that could be none is a "value"."""
    if cell.isdecimal():
        return "year" if is_year(cell) else f"{len(cell)} digits" if len(cell) > 5 and is_year(cell[:4]) else "value"
    date = None if is_number(cell) else written(cell)
    return date.kind if date else "value"


class _Rows:
    """A file's rows that are not empty, and what most rows of data among them are like."""

    def __init__(self, rows: Sequence[Row], separator: str) -> None:
        self.rows, self.spaced = rows, separator in SPACES
        sample = [row for row in rows[:: len(rows) // 200 + 1] if any(map(is_datum, row.cells))]
        sample = [row for row in sample if not _is_labelled(row)] or sample
        if not sample:
            raise RefusalError(
                f"The file has no numbers that can be read, down to its end in row {rows[-1].number}. "
                "Check that it is the right file.",
                [Remedy("separator", other) for other in ",;\t| " if separator and other != separator],
            )
        counts = Counter(at for row in sample for at, cell in enumerate(row.cells) if _is_data(cell))
        self.positions = sorted(at for at, count in counts.items() if 2 * count >= max(counts.values()))
        widths: Counter[int] = Counter()
        for row in sample:
            widths[len(row.cells)] += sum(map(is_datum, row.cells))
        self.width = widths.most_common(1)[0][0]

    def lead(self, at: int) -> str:
        return cell_at(self.rows[at], self.positions[0])

    def forms(self, start: int, stop: int) -> set[str]:
        return {_form(self.lead(at)) for at in range(max(start, 0), min(stop, len(self.rows))) if self.is_solid(at)}

    def is_prose(self, row: Row) -> bool:
        """Spaces cut a sentence into cells, of which a few may be numbers."""
        if not self.spaced or len(row.cells) == self.width:
            return _is_wordy(row)
        cells = [cell_at(row, position) for position in self.positions]
        words = sum(not _is_data(cell) and any(map(str.isalpha, cell)) for cell in cells)
        return _is_wordy(row) or words > sum(map(is_datum, cells))

    def is_solid(self, at: int) -> bool:
        """Whether a row is data beyond doubt."""
        row = self.rows[at]
        if not _is_data(self.lead(at)) or not any(map(is_datum, row.cells)) or self.is_prose(row):
            return False
        if len(self.positions) > 1 and not any(cell_at(row, position) for position in self.positions[1:]):
            return False
        return not self._is_span(row) and not _is_header(row, self.rows[at + 1 : at + 4] or self.rows[at - 1 : at])

    def _is_span(self, row: Row) -> bool:
        """The first and last years of a wide table, on a line of their own."""
        return len(self.positions) > 4 and width_of(row) == 2 and all(map(is_year, row.cells[:2]))

    def _is_fact(self, at: int) -> bool:
        """A word where the time should be, as in "Last update, 2021-04-02" or "Decimals, 2" among other such rows."""

        def worded(row: Row) -> bool:
            return bool(re.fullmatch(r"\D{4,}", row.cells[0])) and not _is_data(row.cells[0]) and width_of(row) > 1

        row = self.rows[at]
        if self.positions[0] or len(self.positions) == 1 or not worded(row):
            return False
        stacked = at > 1 and all(worded(r) and not names_a_time(r.cells[0]) for r in self.rows[at - 2 : at])
        return stacked or not any(map(is_number, row.cells))

    def ends_titles(self, at: int) -> bool:
        """Whether a row just above the data is a header or a title, and not a spoilt row of data."""
        row = self.rows[at]
        if _is_header(row, self.rows[at + 1 : at + 4]) or _is_labelled(row) or self._is_span(row) or self._is_fact(at):
            return True
        if at and self.rows[at - 1].number == row.number - 1 and _is_wordy(above := self.rows[at - 1]):
            first = row.cells[0].split()
            if len(row.cells) == 1 and len(first) == 2 and any(is_number(w) and not is_year(w) for w in first):
                return False
            if names_a_time(above.cells[0]) and any(map(is_year, first)):
                return False
        if len(row.cells) > 1 and not row.cells[0]:
            no_time = self.positions[0] == 0 and not any(map(is_datum, row.cells))
            return no_time or self.is_prose(row) or all(map(is_missing, row.cells))
        return self.is_prose(row)

    def starts_notes(self, at: int) -> bool:
        """Whether a row just below the data is a note, and not a spoilt row of data."""
        row, first = self.rows[at], _label(self.rows[at])
        if _is_labelled(row) or _SUMMARY.match(first):
            return True
        if 2 * sum(map(bool, row.cells)) < len(self.positions) and is_number(first):
            return self.forms(at - _NEARBY, at).isdisjoint({"value", _form(first)})
        one_word = len(self.positions) == 1 and first.isalpha()
        short = len(first.split()) <= 2 and (any(map(str.isdigit, first)) or one_word)
        return self.is_prose(row) and not (row.number == self.rows[at - 1].number + 1 and short)

    def _lacks_values(self, at: int) -> bool:
        """A row such as "France,NA" or "March,NA" is all words, and yet is data."""
        cells, lead = self.rows[at].cells, self.lead(at)
        return len(cells) == self.width and bool(cells[0] and (is_missing(lead) or month_number(lead)))

    def _interruption(self, block: _Block, after: int) -> set[int] | None:
        """The rows to skip between a block and the next row of data, or None if another table starts there."""
        rows, between = self.rows, range(block.stop, after)
        titles = [row.cells for row in rows[max(block.start - _NEARBY, 0) : block.start]]
        repeated = {at for at in between if _is_repeated(rows[at], titles)}
        if len(self.positions) == 1:
            return repeated
        unsure = [at for at in between if not self._lacks_values(at)]
        headings = {at for at in unsure if self.positions[0] == 0 and names_a_time(rows[at].cells[0])} | repeated
        texts = headings | {at for at in unsure if self.starts_notes(at)}
        new = {at for at in texts - repeated if not COMMENT.match(rows[at].cells[0])}
        if not texts:
            return set()
        if self.forms(max(block.start, block.stop - _NEARBY), block.stop).isdisjoint(
            self.forms(after, after + _NEARBY)
        ):
            return None
        spaced_out = rows[after].number - rows[block.stop - 1].number > len(between) + 1
        like_a_row = {at for at in new if width_of(rows[at]) == self.width and _is_wordy(rows[at])}
        again = _form(self.lead(after)) != "value" and self.lead(after) == self.lead(block.start)
        if new and (headings or again or (spaced_out and like_a_row) or (block.size == 1 and new != like_a_row)):
            return None
        return texts - like_a_row

    def blocks(self) -> list[_Block]:
        """Each starts and ends with a row that is data beyond doubt."""
        blocks: list[_Block] = []
        for at, row in enumerate(self.rows):
            block = blocks[-1] if blocks else None
            # Most rows need no closer look than this.
            plain = block and block.stop == at and len(row.cells) == self.width and _FIGURES.fullmatch(self.lead(at))
            if not plain and not self.is_solid(at):
                continue
            skipped = None if block is None else set() if block.stop == at else self._interruption(block, at)
            if block is None or skipped is None:
                blocks.append(_Block(at, at + 1))
            else:
                block.stop, block.size = at + 1, block.size + 1
                block.skipped |= skipped
        return blocks or [_Block(len(self.rows) - 1, len(self.rows))]


def filled_rows(rows: Sequence[Row]) -> list[Row]:
    filled = [row for row in rows if any(row.cells)]
    if not filled:
        raise InputError("The file is empty. If it was given open, go back to its start with .seek(0).")
    if max(len(row.cells) for row in filled) > _MOST_COLUMNS:
        raise InputError(f"The file has more than {_MOST_COLUMNS:,} columns. Save the series as one column.")
    return filled


def _tell_what_is_left_out(found: _Rows, chosen: _Block, others: Sequence[_Block], stop: int) -> None:
    rows, alike = found.rows, found.forms(chosen.start, chosen.start + _NEARBY)
    tables = [
        block
        for block in others
        if sum(is_datum(cell_at(rows[block.start], at)) for at in found.positions) > 1
        and (block.size > 1 or _form(found.lead(block.start)) in alike)
    ]
    if tables:
        other = max(tables, key=lambda block: block.size)
        warn(
            f"The file has {len(tables) + 1} tables. The longest, in rows {rows[chosen.start].number} to "
            f"{rows[stop - 1].number}, was read. Give first_row={rows[chosen.start].number} to confirm it, or "
            f"first_row={rows[other.start].number} for the one that starts there.",
            DataWarning,
        )
    titles = [row.cells for row in rows[: chosen.start]]
    notes = [rows[at] for at in sorted(chosen.skipped) if rows[at].cells not in titles]
    notes = [row for row in notes if not COMMENT.match(row.cells[0])]
    if notes:
        shown = brief(" ".join(filter(None, notes[0].cells)))
        warn(f"Row {notes[0].number}, {shown}, is not data, and was left out ({len(notes)} in all).", DataWarning)
    for row in rows[stop : min((block.start for block in others if block.start >= stop), default=None)]:
        if _SUMMARY.match(_label(row)) and (any(map(is_number, row.cells)) or not tables):
            warn(f"Row {row.number}, {brief(_label(row))}, sums up the others, so it was left out.", DataWarning)


def find_data(rows: Sequence[Row], separator: str, first_row: int | None = None) -> tuple[list[Row], list[Row]]:
    """The rows above the data, and the data. A row in doubt is kept as data, so that its cells are checked."""
    filled = filled_rows(rows)
    top = sum(row.number < first_row for row in filled) if first_row else 0
    if top == len(filled):
        raise InputError(f"first_row is {first_row:,}, but the file ends at row {filled[-1].number:,}. Give less.")
    found = _Rows(filled[top:], separator)
    blocks = found.blocks()
    block = blocks[0] if first_row else max(blocks, key=lambda block: block.size)
    start, stop = 0 if first_row else block.start, block.stop
    while start and not found.ends_titles(start - 1):
        start -= 1
    limit = next((later.start for earlier, later in pairwise(blocks) if earlier is block), len(found.rows))
    titles = [row.cells for row in filled[: top + start]]
    while stop < limit and not found.starts_notes(stop) and not _is_repeated(found.rows[stop], titles):
        stop += 1
    _tell_what_is_left_out(found, block, [] if first_row else [b for b in blocks if b is not block], stop)
    body = [found.rows[at] for at in range(start, stop) if at not in block.skipped]
    return filled[: top + start], [row for row in body if not COMMENT.match(row.cells[0])] or body
