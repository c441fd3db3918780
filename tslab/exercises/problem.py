"""What an author writes: a function from random draws to a problem."""

import textwrap
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from importlib import import_module
from typing import Any

from tslab.display.blocks import Block, Text
from tslab.display.explanation import as_blocks
from tslab.errors import InputError, brief
from tslab.errors.encodings import legible
from tslab.exercises.draws import Draws
from tslab.exercises.kinds.base import Answer
from tslab.exercises.parts import as_step


def _listed(name: str, value: Any) -> list[Any]:
    """One string is one item, and not a list of letters."""
    if isinstance(value, str):
        return [value]
    if not isinstance(value, Sequence):
        raise InputError(f"{name} must be a list, not {brief(value)}.")
    return list(value)


@dataclass(frozen=True, kw_only=True)
class Problem:
    """An exercise with its numbers filled in: what the function under `exercise` returns.

    - `question`: text, or a list of texts, figures and DataFrames. Text may hold mathematics between dollar signs,
      code between backticks and bold words between pairs of stars. A blank line starts a paragraph.
    - `answer`: a `Number`, `Numbers`, `Order`, `Choice`, `FittedModel`, `Function`, `Formula`, `Proof` or `Written`.
    - `hints` and `solution`: lists of hints and of steps, each written as the question is. The answer itself is added
      as the last step.
    - `mistakes`: pairs of a wrong answer and what to say to one who gives it. A mistake that happens to be right with
      these numbers is passed over.
    - `data`: a Series, DataFrame or array for the student. The question should call it `ex.data`. A web page
      offers it as CSV, and plots it against time unless the question has a figure.
    - `output`: what a web page shows in place of that plot, for a reader with no Python: a function of no arguments
      that gives texts, figures, DataFrames or results, such as `lambda: [ts.acf(x)]`.

    >>> problem = ts.exercises.Problem(
    ...     question="Find the variance of $X_t = Z_t + 0.5 Z_{t-1}$, where $Z_t$ has variance 1.",
    ...     answer=ts.exercises.Number(1.25),
    ...     mistakes=[(1.5, "Square the coefficient.")],
    ... )
    >>> len(problem.mistakes)
    1
    """

    question: Any
    answer: Answer
    hints: Sequence[Any] = ()
    solution: Sequence[Any] = ()
    mistakes: Sequence[tuple[Any, str]] = ()
    data: Any = None
    output: Callable[[], Any] | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.answer, Answer):
            raise InputError(
                f"answer must say how it is marked, and {brief(self.answer)} does not. "
                "Put it in Number, Numbers, Order, Choice, FittedModel, Function, Formula, Proof or Written."
            )
        mistakes = _listed("mistakes", self.mistakes)
        for mistake in mistakes:
            if not (isinstance(mistake, tuple | list) and len(mistake) == 2 and isinstance(mistake[1], str)):
                raise InputError(f"Each mistake is a pair of a wrong answer and a message, not {brief(mistake)}.")
        if self.output is not None and not callable(self.output):
            raise InputError(f"output is a function, such as lambda: [ts.acf(x)], not {brief(self.output)}.")
        steps = {name: tuple(map(as_step, _listed(name, getattr(self, name)))) for name in ("hints", "solution")}
        self.__dict__.update(steps, question=as_step(self.question), mistakes=tuple(mistakes))
        words = " ".join(block.markup for block in self.question if isinstance(block, Text))
        self.__dict__["answer"] = self.answer._asked_by(words)


def working(problem: Problem) -> list[list[Block]]:
    """The steps of the solution, ending with the answer."""
    shown = problem.answer._shown
    ending = [f"The answer is {shown}."] if shown else []
    return [as_blocks(step) for step in (*problem.solution, *problem.answer._working(), *ending)]


@dataclass(frozen=True)
class Definition:
    """An exercise before its seed is chosen. The book declares each kind, so that its catalog computes no answer."""

    title: str
    kind: type[Answer] | None
    build: Callable[[Draws], Problem]

    @property
    def name(self) -> str:
        return self.build.__name__

    @property
    def kind_name(self) -> str:
        return (self.kind or type(self.problem(0).answer))._kind

    def problem(self, seed: int) -> Problem:
        problem = self.build(Draws(self.name, seed))
        if not isinstance(problem, Problem):
            raise InputError(f"{self.name} must return a Problem, not {brief(problem)}.")
        if self.kind not in (None, type(problem.answer)):
            assert self.kind is not None
            found = type(problem.answer).__name__
            raise InputError(f"{self.name} is declared as a {self.kind.__name__}, but its answer is a {found}.")
        return replace(problem, answer=problem.answer._dealt(Draws(f"{self.name} shuffled", seed)))

    def __repr__(self) -> str:
        return legible(f'The exercise "{self.title}". ts.exercises.load({self.name}) gives it numbers.')

    def __reduce__(self) -> tuple[Any, ...]:
        return _defined_in, (self.build.__module__, self.name)


def _defined_in(module: str, name: str) -> Definition:
    return getattr(import_module(module), name)


def exercise(title: str, kind: type[Answer] | None = None) -> Callable[[Callable[[Draws], Problem]], Definition]:
    """Make an exercise of a function that takes `Draws` and returns a `Problem`. It has the function's name.

    `title` is plain words. If `kind` is given, such as `Number`, every answer is checked to be of that kind.
    `load` tries the exercise with any seed, and `tslab sheet` takes a file of such exercises.

    >>> from tslab.exercises import Number, Problem, exercise
    >>> @exercise("The variance of an AR(1)")
    ... def ar1_variance(draw):
    ...     phi = draw.uniform(0.3, 0.9)
    ...     return Problem(
    ...         question=f"Find the variance of an AR(1) with coefficient {phi} and noise of variance 1.",
    ...         answer=Number(1 / (1 - phi**2)),
    ...         mistakes=[(1, "That is the variance of the noise.")],
    ...     )
    >>> ts.exercises.load(ar1_variance, seed=1).check(1).message
    'Not yet. That is the variance of the noise.'
    """
    if not isinstance(title, str) or not title.strip():
        raise InputError('An exercise needs a title, as in @exercise("The variance of an AR(1)").')
    if kind is not None and not (isinstance(kind, type) and issubclass(kind, Answer)):
        raise InputError(f"kind is a kind of answer, such as Number, not {brief(kind)}. It may be left out.")
    return lambda build: Definition(title, kind, build)


def code(*lines: str) -> str:
    """Markup for a block of code, given as lines or as one indented string."""
    source = textwrap.dedent("\n".join(lines)).strip()
    return f"```\n{source}\n```"
