"""An exercise, as the student meets it."""

import copy
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from tslab.display.base import Displayable
from tslab.display.blocks import Block, Text, as_latex, as_text
from tslab.display.explanation import Explanation, Step, as_blocks
from tslab.display.markup import verbatim
from tslab.display.numbers import counted
from tslab.display.page import is_static
from tslab.errors import check_count
from tslab.exercises.form import stylesheet
from tslab.exercises.kinds.base import Answer
from tslab.exercises.marking import Feedback, mark
from tslab.exercises.parts import with_variable
from tslab.exercises.problem import Definition, Problem, working


def asking(answer: Answer) -> list[Block]:
    """The options, if there are any, and what to give in Python."""
    imaginary = " Python writes $1 + 2i$ as `1 + 2j`." if getattr(answer, "_is_complex", False) else ""
    return [*answer._offered(), Text(answer._request + imaginary)]


@dataclass(frozen=True)
class _Framed:
    blocks: Sequence[Block]

    def text(self) -> str:
        return as_text(self.blocks)

    def html(self) -> str:
        return (
            f'<style>{stylesheet()}</style><div class="tslab-exercise">{"".join(b.html() for b in self.blocks)}</div>'
        )

    def latex(self) -> str:
        return as_latex(self.blocks)


class Hint(Displayable):
    _blocks: Sequence[Block]

    def __init__(self, blocks: Sequence[Block]) -> None:
        self._set(_blocks=blocks)

    def _view(self) -> Sequence[Block]:
        return self._blocks


class Exercise(Displayable):
    """A question that marks your answer. `load` gives one, with its `name`, `title` and `seed`.

    >>> ex = ts.exercises.load("arma11_autocorrelation", seed=3)
    >>> ex.check(...)
    Not answered yet. Put your answer between the brackets, and run the cell again.
    >>> bool(ex.check(ex.answer))
    True
    """

    name: str
    title: str
    seed: int
    _definition: Definition
    _problem: Problem

    def __init__(self, definition: Definition, seed: int) -> None:
        self._set(name=definition.name, title=definition.title, seed=seed)
        self._set(_definition=definition, _problem=definition.problem(seed))

    def __reduce__(self) -> tuple[Any, ...]:
        return Exercise, (self._definition, self.seed)

    @property
    def data(self) -> Any:
        """A fresh copy of the data that the question is about, or None if it has none."""
        return copy.deepcopy(self._problem.data)

    @property
    def answer(self) -> Any:
        """The right answer, in the form that `check` takes."""
        return copy.deepcopy(self._problem.answer._value)

    def check(self, answer: Any = None, *more: Any) -> Feedback:
        """Mark an answer. Several values may come as one list, or one after another. `...` is no answer yet.

        >>> ts.exercises.load("arma11_autocorrelation").check([0.1, 0.2]).message
        'Cannot mark that. The answer is one number, but you gave 2 numbers.'
        """
        return mark(self.title, self._problem, (answer, *more) if more else answer)

    def hint(self, n: int = 1) -> Displayable:
        """The first hint, or the `n`th. Each gives away more than the one before.

        >>> ts.exercises.load("arma11_autocorrelation").hint(2)
        Hint 2 of 2
        ...
        """
        n, hints = check_count("The number of a hint", n, least=1), self._problem.hints
        solution = "`ex.solution()` shows the working."
        if n > len(hints):
            how_many = f"only {counted(len(hints), 'hint')}" if hints else "no hints"
            return Hint(self._blocks(f"This exercise has {how_many}. {solution}"))
        onward = Text(f"`ex.hint({n + 1})` gives the next." if n < len(hints) else solution, "aside")
        return Hint(self._blocks([Text(f"Hint {n} of {len(hints)}", "title"), *as_blocks(hints[n - 1]), onward]))

    def solution(self) -> Explanation:
        """The worked solution, with this exercise's own numbers.

        >>> ts.exercises.load("arma11_autocorrelation").solution().steps[-1]
        'The answer is ...'
        """
        return Explanation(f"Solution: {verbatim(self.title)}", self._steps())

    def _variable(self) -> str:
        variables = list(vars(sys.modules["__main__"]).items())
        return next((name for name, value in variables if value is self and not name.startswith("_")), "ex")

    def _blocks(self, step: Step) -> list[Block]:
        return with_variable(as_blocks(step), self._variable())

    def _steps(self) -> list[list[Block]]:
        return [self._blocks(step) for step in working(self._problem)]

    def _view(self) -> list[Block]:
        if is_static():
            from tslab.exercises.page import Card

            return [Card(self._definition, self._problem, self.seed, self._variable())]
        answer = self._problem.answer
        asked = self._blocks([*self._problem.question, *asking(answer), Text(answer._how_to_answer(), "aside")])
        return [_Framed([Text(verbatim(self.title), "title"), *asked])]
