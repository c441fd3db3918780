"""Answers that are a function which the student writes."""

import copy
import inspect
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from tslab.display.markup import to_text, verbatim
from tslab.display.numbers import counted, number, tex
from tslab.errors import InputError
from tslab.errors.interrupts import reraise_interrupt
from tslab.exercises.kinds.base import Answer, Record, Unreadable, check_within, quoted
from tslab.exercises.kinds.numeric import as_array

_MOST_SHOWN = 8


def _written(value: Any) -> str:
    """An argument or a result, short and rounded."""
    array = as_array(value)
    if array is None or array.ndim > 1:
        return quoted(value)
    parts = [f"{each:.6g}" if each.imag else number(each.real, 6) for each in array.ravel()[:_MOST_SHOWN]]
    return f"[{', '.join(parts + ['…'] * (array.size > _MOST_SHOWN))}]" if array.ndim else parts[0]


class Function(Answer):
    """An answer that is a function, tried against the `right` one on each tuple of arguments in `inputs`.

    It returns a number or an array. Results agree if they differ by at most `within`, times their size where that is
    above one. `tslab grade` runs no student's code, so it cannot mark this kind.

    >>> @ts.exercises.exercise("An example")
    ... def example(draw):
    ...     return ts.exercises.Problem(question="...", answer=ts.exercises.Function(lambda x: x**2, [(2,), (3,)]))
    >>> ts.exercises.load(example).check(lambda x: 2 * x).message
    'Not yet. With x = 3, your function returns 6, but should return 9.'
    """

    _kind = "function"
    _shown = ""

    def __init__(self, right: Callable[..., Any], inputs: Sequence[tuple[Any, ...]], *, within: float = 1e-6) -> None:
        if not callable(right) or not inputs or not all(isinstance(each, tuple | list) for each in inputs):
            raise InputError("Function takes a function and a list of tuples of arguments, as in [(1,), (2,)].")
        self._value, self._inputs, self._within = right, inputs, check_within(within)
        self._example = right.__name__ if right.__name__.isidentifier() else "function"
        self._arguments = list(inspect.signature(right).parameters)
        self._request = (
            f"Give a function of `({', '.join(self._arguments)})`. "
            f"It is tried on {counted(len(inputs), 'input')}, and must be right to within ${tex(within)}$."
        )
        try:
            self._record = self._read(right)
        except Unreadable as error:
            raise InputError(to_text(str(error))) from None

    def _case(self, arguments: tuple[Any, ...]) -> str:
        named = zip(self._arguments, arguments, strict=False)
        return "With " + ", ".join(f"`{name}` = {_written(value)}" for name, value in named)

    def _result(self, function: Callable[..., Any], arguments: tuple[Any, ...]) -> Record:
        try:
            with np.errstate(all="ignore"):
                result = function(*copy.deepcopy(arguments))
        except (Exception, SystemExit) as error:
            reraise_interrupt(error)
            raised = verbatim(f"{type(error).__name__}: {error}".rstrip(": ."))
            raise Unreadable(f"{self._case(arguments)}, your function raised {raised}.") from None
        if result is None or result is ...:
            raise Unreadable("Your function returns nothing. End it with `return` and the result.")
        array = as_array(result)
        if array is None:
            raise Unreadable(f"{self._case(arguments)}, your function returns {quoted(result)}, not numbers.")
        return array.ravel()

    def _read(self, given: Any) -> Record:
        """Unlike the other kinds, this runs the student's code, so its record is no proof of anything once stored."""
        if not callable(given):
            raise Unreadable(
                f"The answer is a function, but you gave {quoted(given)}. Give its name, with no brackets after it."
            )
        return [self._result(given, arguments) for arguments in self._inputs]

    def _same(self, given: Any, wanted: Any) -> bool:
        limit = self._within * np.fmax(1, np.abs(np.nan_to_num(wanted, posinf=0, neginf=0)))
        return len(given) == len(wanted) and bool(np.isclose(given, wanted, 0, limit, equal_nan=True).all())

    def _agrees(self, record: Record, target: Record) -> bool:
        return all(map(self._same, record, target))

    def _fault(self, record: Record) -> str:
        cases = zip(self._inputs, record, self._record, strict=True)
        arguments, given, wanted = next(case for case in cases if not self._same(*case[1:]))
        start = f"{self._case(arguments)}, your function returns"
        if len(given) != len(wanted):
            return f"{start} {counted(len(given), 'value')}, but should return {len(wanted)}."
        place = next(k for k in range(len(given)) if not self._same(given[k : k + 1], wanted[k : k + 1]))
        where = f" at index {place}" if len(given) > 1 else ""
        return f"{start} {_written(given[place])}{where}, but should return {_written(wanted[place])}."
