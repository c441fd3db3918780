"""Seeds for a class, chosen so that students' questions differ as far as each exercise allows."""

import random
from dataclasses import dataclass, field

from tslab.classroom.questions import Question
from tslab.classroom.shapes import can_be_recorded
from tslab.errors import InputError
from tslab.exercises._library import LARGEST_SEED
from tslab.exercises.versions import Version

_TRIES = 12
_REPEATS = 6


def specimen(question: Question) -> Version:
    """The version with seed 0, as the book has it. A lecturer's exercise is checked to be one that can be marked."""
    first = Version.of(question.problem, 0)
    if question.file is not None:
        question.mistakes(first.problem)
        question.packed(first.problem)
        for seed in range(_REPEATS):
            one, other = Version.of(question.problem, seed), Version.of(question.problem, seed)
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
            version = Version.of(self.question.problem, self.chance.randrange(1, LARGEST_SEED + 1))
            flaws = version.doubtful, version.look == self.specimen.look, version.look in self.dealt
            tried.append((flaws, version))
            # Once an exercise has run out of new versions, a search for one is time wasted.
            if not any(flaws[:2] if self._run_out else flaws):
                break
        flaws, version = min(tried, key=lambda each: each[0])
        self._run_out |= flaws[2]
        self.dealt.add(version.look)
        return version
