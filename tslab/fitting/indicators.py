"""A regressor of words, such as the day of the week, as columns of zeros and ones."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from tslab.arrays import Matrix
from tslab.display.numbers import joined
from tslab.errors import InputError, brief
from tslab.series.door import Observations

_MOST_LEVELS = 400
_NUMBER = r"\s*[-+−(]?\s*[$€£¥]?\s*[\d.,][\d.,' ]*([eE][-+]?\d+)?\s*[%)$€£¥]?\s*"


@dataclass(frozen=True)
class Factor:
    """A column's `levels`. Each has an indicator, but for the first where that is the `baseline`."""

    name: str
    levels: tuple[str, ...]
    baseline: bool

    @property
    def names(self) -> list[str]:
        return [f"{self.name}={level}" for level in self.levels[self.baseline :]]

    def indicators(self, column: pd.Series, times: Observations) -> Matrix:
        """All zero where the series has a gap, unless the level there is known."""
        codes = pd.Index(self.levels, dtype=object).get_indexer(column.to_numpy(object))
        if (unknown := (codes < 0) & ~np.isnan(times.values)).any():
            known = joined([*map(brief, self.levels[:12]), *(["others"] if len(self.levels) > 12 else [])])
            raise InputError(
                f'The regressor "{self.name}" is {brief(column.iloc[unknown.argmax()])} {times.where(unknown)}, but '
                f"the fit saw only {known}, and so knows no other effect. Check the spelling, or use one of those."
            )
        return (codes[:, None] == np.arange(self.baseline, len(self.levels))).astype(float)


class RegressorNames(tuple[str, ...]):
    """The parameters' names, with the `columns` that the reader gave for them, and the `factors` among those."""

    columns: tuple[str, ...]
    factors: Mapping[str, Factor]

    @classmethod
    def of(cls, columns: tuple[str, ...], factors: Mapping[str, Factor]) -> "RegressorNames":
        names = cls(name for column in columns for name in (factors[column].names if column in factors else [column]))
        names.columns, names.factors = columns, factors
        return names


def is_text(column: pd.Series) -> bool:
    """Numbers that were read as text are not: each would get an effect of its own, and their order be lost."""
    if column.dtype.kind in "biufcmM":
        return False
    labels = pd.Series(np.asarray(column.dropna().unique(), object), dtype=object)
    if labels.empty or not all(isinstance(label, str) for label in labels):
        return False
    return isinstance(column.dtype, pd.CategoricalDtype) or labels.str.fullmatch(_NUMBER).mean() < 0.5


def factor_of(name: str, column: pd.Series, times: Observations, baseline: bool) -> Factor:
    """The levels that occur, in a categorical's own order, and otherwise in that of the alphabet."""
    seen = column[~np.isnan(times.values)].dropna()
    levels = tuple(seen.astype("category").cat.remove_unused_categories().cat.categories)
    if len(levels) < 2:
        raise InputError(f'The regressor "{name}" never changes, so it has no effect to estimate. Leave it out.')
    if len(levels) > min(_MOST_LEVELS, len(seen) // 2):
        raise InputError(
            f'The regressor "{name}" holds {len(levels):,} different texts, such as {brief(levels[0])}, and each would '
            f"need an effect of its own. The most is {_MOST_LEVELS}, or one for every two values. Leave it out, group "
            "them, or if they are dates, make them the index."
        )
    return Factor(name, levels, baseline)
