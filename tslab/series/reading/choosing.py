"""Find the column that was asked for, or the one that is most likely to be wanted."""

import numbers
import re
from collections.abc import Sequence
from typing import Any

import pandas as pd

from tslab.errors import InputError, brief, did_you_mean
from tslab.series.reading.advice import RefusalError, Remedy
from tslab.series.reading.cells import Column, heading_key, quoted_list
from tslab.series.reading.missing_values import is_missing
from tslab.series.reading.time_columns import part_named

_MAIN_VALUE = re.compile(r"(close|last|price|value|average|mean)\b|.*\bsales\b")
_BOOKKEEPING = re.compile(r"\b(id|code|no|nr|lat|long?|latitude|longitude|dayofweek)$|^index$")
_MOST_EXAMPLES = 4


def listed(columns: Sequence[Column]) -> str:
    notes = [column.aliases[0] if column.aliases and not column.headed else "" for column in columns]
    return quoted_list([column.name for column in columns], notes)


def several(names: Any) -> list[Any]:
    return list(names) if isinstance(names, list | tuple | pd.Index) else [names]


def examples(candidates: Sequence[Column], columns: Sequence[Column], argument: str = "column") -> list[Remedy]:
    """The likeliest few: a closing price or the like, and then the first that is measured, filled and varying."""

    def unlikeliness(column: Column) -> tuple[bool, ...]:
        sample = [cell for cell in column.cells[:: len(column.cells) // 200 + 1] if not is_missing(cell)]
        sparse = 2 * len(sample) < min(len(column.cells), 100)
        counter = list(column.cells[:5]) in (list("01234"), list("12345"))
        aside = counter or bool(part_named(column.key) or _BOOKKEEPING.search(column.key))
        return not sample, aside or len(set(sample)) < 2, not _MAIN_VALUE.match(column.key), sparse

    names = [column.name for column in columns]
    ranked = sorted(candidates[:500], key=unlikeliness)[:_MOST_EXAMPLES]
    # A column that merely can be read is no example, where the one that matters has a fault.
    best = [column for column in ranked if unlikeliness(column)[:3] == unlikeliness(ranked[0])[:3]]
    return [Remedy(argument, c.name if names.count(c.name) == 1 else columns.index(c)) for c in best]


def find_columns(argument: str, name: Any, columns: Sequence[Column]) -> list[Column]:
    """Those that answer to a name: by their heading, a part of it such as DE in "M,PC,DE", or an alias."""
    key = heading_key(str(name))
    found = [column for column in columns if column.name == str(name)]
    found = found or [column for column in columns if heading_key(column.name) == key]
    if not found and isinstance(name, str):
        found = [column for column in columns if "," in column.name and name in column.name.split(",")]
        found = found or [column for column in columns if key in map(heading_key, column.aliases)]
    is_position = isinstance(name, numbers.Integral) and not isinstance(name, bool)
    if len(found) != 1 and is_position and abs(int(name) + 0.5) < len(columns):
        return [columns[int(name)]]
    if not found:
        guess = did_you_mean(name, [column.name for column in columns])
        raise InputError(f"{argument} cannot be {brief(name)}.{guess} The file's columns are {listed(columns)}.")
    return found


def find_column(argument: str, name: Any, columns: Sequence[Column]) -> Column:
    found = find_columns(argument, name, columns)
    if len(found) > 1:
        message = f"{len(found):,} columns answer to {brief(name)}: {listed(found)}."
        raise RefusalError(message, examples(found, columns, argument), question=True)
    return found[0]
