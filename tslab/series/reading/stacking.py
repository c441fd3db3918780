"""Series that are listed one below another: find the key that tells them apart, and the rows of each."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from tslab.errors import InputError
from tslab.series.spacing import Ticks

_MOST_KEYS = 3
_MOST_CANDIDATES = 8
_MOST_CELLS = 50_000_000


class Stack(NamedTuple):
    """`keys` are positions of columns. `rows[k, t]` is the row with series k at `index[t]`, or -1 if there is none."""

    keys: tuple[int, ...]
    labels: list[Any]
    index: pd.Index
    rows: Ticks


def _codes(values: Any) -> Ticks:
    """0, 1, 2, ... in order of first appearance."""
    return np.asarray(pd.Series(values).factorize()[0], np.int64)


def _key_sets(words: list[int], numbers: list[int]) -> Iterator[Sequence[tuple[int, ...]]]:
    """Rounds of rivals. Words are likelier keys than numbers, and few columns than many."""
    yield from ([(at,)] for at in words)
    if len(words) > 1:
        yield [tuple(words)]
    for size in range(1, _MOST_KEYS + 1):
        yield list(combinations(sorted(words + numbers)[:_MOST_CANDIDATES], size))


def _tells_apart(series: Ticks, times: Ticks, *, by_words: bool) -> bool:
    """Whether each series has a time once, and the series share their times, as a stray repeat would not make them."""
    n, sizes, distinct = len(times), np.bincount(series), int(times.max()) + 1
    if len(pd.unique(series * distinct + times)) < n:
        return False
    if by_words and 2 * distinct <= n + 1:
        return True
    # A measurement may differ within each time by chance, but its values do not each come back at most times.
    lasting = by_words or 2 * np.median(sizes) > sizes.max()
    return bool(lasting and 2 * len(sizes) <= n and 2 * (n - distinct) >= max(n - int(sizes.max()), 4))


def find_stack(index: pd.Index, words: dict[int, Any], numbers: dict[int, Any], measured: int) -> Stack | None:
    """The series of a long table, or None if no columns tell apart the rows that share a time.

    `words` and `numbers` hold, by position, the columns with no gaps that are text and whole numbers. `measured`
    counts all columns of numbers, of which one must be left to hold the values.
    """
    times, distinct = index.factorize(sort=True)
    columns = words | numbers
    codes = {at: _codes(column) for at, column in columns.items()}
    varying = [at for at in words if codes[at].max() > 0]
    recurring = [at for at in numbers if 0 < codes[at].max() < len(index) / 2]

    def series_of(keys: tuple[int, ...]) -> Ticks:
        series = codes[keys[0]]
        for at in keys[1:]:
            series = _codes(series * len(index) + codes[at])
        return series

    for rivals in _key_sets(varying, recurring):
        found = {
            keys: series
            for keys in rivals
            if (spent := len(numbers.keys() & keys)) < measured
            and _tells_apart(series := series_of(keys), times, by_words=not spent)
        }
        if found:
            keys = min(found, key=lambda keys: found[keys].max())
            labels = _labels([columns[at] for at in keys], found[keys])
            return Stack(keys, labels, distinct.rename(index.name), _rows(found[keys], times, measured))
    return None


def _labels(keys: Sequence[Any], series: Ticks) -> list[Any]:
    firsts = np.unique(series, return_index=True)[1]
    parts = [[key[at] for at in firsts] for key in keys]
    return parts[0] if len(keys) == 1 else [" ".join(map(str, label)) for label in zip(*parts, strict=True)]


def _rows(series: Ticks, times: Ticks, measured: int) -> Ticks:
    count, length = int(series.max()) + 1, int(times.max()) + 1
    if count * length * measured > _MOST_CELLS:
        raise InputError(
            f"Side by side, {count:,} series at {length:,} times would have more than {_MOST_CELLS:,} cells. "
            "Keep only the series and the columns that you need."
        )
    rows = np.full((count, length), -1)
    rows[series, times] = np.arange(len(times))
    return rows
