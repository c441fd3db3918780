"""Seeds for a class, chosen so that students' questions differ as far as each exercise allows."""

import random
from dataclasses import dataclass, field

import numpy as np

from tslab.classroom.questions import Question
from tslab.classroom.shapes import can_be_recorded
from tslab.display.blocks import Block
from tslab.display.picture import Picture
from tslab.errors import FitWarning, InputError, caught_warnings
from tslab.exercises._library import LARGEST_SEED
from tslab.exercises.problem import Problem

_TRIES = 12
_REPEATS = 6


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


def _drawn(block: Block) -> object:
    if isinstance(block, Picture):  # Far quicker than drawing it.
        return tuple(np.asarray(mark.y, float).tobytes() for panel in block.panels for mark in panel.marks)
    return block.html()


def _version(question: Question, seed: int) -> Version:
    with caught_warnings() as caught:
        problem = question.problem(seed)
    digest, doubtful = question.digest(problem), any(isinstance(each, FitWarning) for each in caught)
    return Version(seed, problem, digest, hash((digest, *map(_drawn, problem.question))), doubtful)


def specimen(question: Question) -> Version:
    """The version with seed 0, as the book has it. A lecturer's exercise is checked to be one that can be marked."""
    first = _version(question, 0)
    if question.file is not None:
        question.mistakes(first.problem)
        question.packed(first.problem)
        for seed in range(_REPEATS):
            one, other = _version(question, seed), _version(question, seed)
            answer = one.problem.answer
            if one.look != other.look or not answer._agrees(other.problem.answer._record, answer._record):
                raise InputError(
                    f"The exercise {question.name} gives two different questions for one seed, so it could not be "
                    "marked. Take everything random from `draw`."
                )
    return first


def is_markable(version: Version) -> bool:
    return can_be_recorded(version.problem.answer)


@dataclass
class Dealer:
    """Gives versions of one question. It shuns the `specimen`, whose solution may be in print."""

    question: Question
    specimen: Version
    chance: random.Random
    dealt: set[int] = field(default_factory=set)
    _run_out: bool = False

    def deal(self) -> Version:
        tried = []
        for _ in range(_TRIES):
            version = _version(self.question, self.chance.randrange(1, LARGEST_SEED + 1))
            flaws = version.doubtful, version.look == self.specimen.look, version.look in self.dealt
            tried.append((flaws, version))
            # Once an exercise has run out of new versions, a search for one is time wasted.
            if not any(flaws[:2] if self._run_out else flaws):
                break
        flaws, version = min(tried, key=lambda each: each[0])
        self._run_out |= flaws[2]
        self.dealt.add(version.look)
        return version
