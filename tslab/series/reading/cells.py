"""Cells of text that remember where in the file they were."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest
from typing import NamedTuple

from tslab.display.numbers import joined
from tslab.errors import brief
from tslab.series.reading.advice import RefusalError, Remedy

_SAMPLE = 200
_MOST_NAMES = 12
DOUBTFUL_ROWS = 3


class Row(NamedTuple):
    """`number` counts from 1, as an editor or a spreadsheet does."""

    number: int
    cells: list[str]


@dataclass(frozen=True)
class Column:
    """`place` says where a cell is, as in 'row 5, column "sales"'. A column with no heading is named by its letter.

    `aliases` are other words above it, by which it may also be asked for. `later_start` is the row where the values
    begin, if its first cells turn out to be headings.
    """

    name: str
    cells: Sequence[str]
    place: Callable[[int], str]
    headed: bool = True
    aliases: tuple[str, ...] = ()
    later_start: int | None = None

    @property
    def key(self) -> str:
        return heading_key(self.name) if self.headed else ""

    def refusal(self, position: int, cause: str, *remedies: Remedy, question: bool = False) -> RefusalError:
        if not question and position < DOUBTFUL_ROWS and self.later_start:
            remedies += (Remedy("first_row", self.later_start, "if the values begin there"),)
        message = f"Cannot read {brief(self.cells[position])} in {self.place(position)}: {cause}"
        return RefusalError(message, remedies, question=question)

    def take(self, positions: Sequence[int]) -> "Column":
        """A position of -1 gives an empty cell."""
        cells = [self.cells[position] if position >= 0 else "" for position in positions]
        return replace(self, cells=cells, place=lambda at: self.place(positions[at]))


def cell_at(row: Row, position: int) -> str:
    return row.cells[position] if position < len(row.cells) else ""


def quoted_list(names: Sequence[str], notes: Sequence[str] = ()) -> str:
    """The first few names, each with its note if it has one."""
    shown = [f'"{name}" ({note})' if note else f'"{name}"' for name, note in zip_longest(names, notes)]
    if len(shown) > _MOST_NAMES:
        shown[_MOST_NAMES:] = [f"{len(shown) - _MOST_NAMES:,} more"]
    return joined(shown or ["none"])


def width_of(row: Row) -> int:
    """Up to the last cell that is not empty."""
    width = len(row.cells)
    while width and not row.cells[width - 1]:
        width -= 1
    return width


def heading_key(name: str) -> str:
    """A heading without its letter case and its stray spaces."""
    return " ".join(name.casefold().replace("_", " ").lstrip("#").split())


def letter(position: int) -> str:
    """A, B, ..., Z, AA, ..., as a spreadsheet names its columns."""
    return (letter(position // 26 - 1) if position >= 26 else "") + chr(ord("A") + position % 26)


def mostly(test: Callable[[str], object], cells: Sequence[str]) -> bool:
    """Whether at least half of the cells pass, going by a sample from their whole length."""
    sample = cells[:: len(cells) // _SAMPLE + 1]
    return bool(sample) and 2 * sum(bool(test(cell)) for cell in sample) >= len(sample)
