"""An exercise with one seed's numbers, and how to tell it from another."""

import hashlib
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from tslab.display.blocks import Block, Table, Text
from tslab.display.picture import Picture
from tslab.errors import FitWarning, caught_warnings
from tslab.exercises.kinds.choice import Choice
from tslab.exercises.kinds.proof import Proof
from tslab.exercises.problem import Problem

_LONG_DECIMAL = re.compile(r"\d+\.\d{7,}(?:e[-+]\d+)?")


def _values(data: object) -> list[str]:
    if isinstance(data, dict | list | tuple):
        return [value for part in (data.values() if isinstance(data, dict) else data) for value in _values(part)]
    table = data.astype(object) if isinstance(data, pd.Series | pd.DataFrame) else data
    return list(map(str, np.asarray(table, dtype=object).flat))


def digest(problem: Problem) -> str:
    """Of the author's words, tables and data, but for last digits that may differ between machines.

    It is part of the format of a lecturer's record, so it takes in nothing that depends on how tslab shows or draws a
    question.
    """
    given = [block.markup for block in problem.question if isinstance(block, Text)]
    given += [cell for block in problem.question if isinstance(block, Table) for row in block.rows for cell in row]
    given += problem.answer._options.values() if isinstance(problem.answer, Choice) else []
    given += problem.answer._steps.values() if isinstance(problem.answer, Proof) else []
    given += _values(problem.data)
    rounded = _LONG_DECIMAL.sub(lambda found: f"{float(found[0]):.6g}", "\n".join(given))
    return hashlib.sha256(rounded.encode(errors="replace")).hexdigest()[:12]


def _drawn(block: Block) -> object:
    if isinstance(block, Picture):  # Far quicker than drawing it.
        return tuple(np.asarray(mark.y, float).tobytes() for panel in block.panels for mark in panel.marks)
    return block.markup if isinstance(block, Text) else block.html()


@dataclass(frozen=True)
class Version:
    """A question with its numbers. Two that look the same to a student have the same `look`.

    A `doubtful` one rests on a fit that another machine might not find again.
    """

    seed: int
    problem: Problem
    digest: str
    look: int
    doubtful: bool

    @classmethod
    def of(cls, build: Callable[[int], Problem], seed: int) -> Self:
        with caught_warnings() as caught:
            problem = build(seed)
        look = hash((words := digest(problem), *map(_drawn, [*problem.question, *problem.answer._offered()])))
        return cls(seed, problem, words, look, any(isinstance(each, FitWarning) for each in caught))
