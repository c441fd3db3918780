"""Answers that are a number, a list of numbers, or the order of a model."""

import copy
import html
import math
import numbers
import re
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from tslab.display.base import Displayable
from tslab.display.markup import to_html, to_text, verbatim
from tslab.display.numbers import complex_tex, counted, joined, tex
from tslab.errors import InputError, brief, check_count, check_flag
from tslab.exercises.kinds.base import PageAnswer, Record, Unreadable, check_within, quoted, text_box, texts_in
from tslab.exercises.kinds.typed import Refusal, Wanted, bare_name

# An answer this many tolerances away is called close.
CLOSE = 4


def as_array(given: Any) -> NDArray[np.complex128] | None:
    """The numbers in a value, or None if it holds anything else. Text and booleans are not numbers."""
    if isinstance(given, Displayable):
        given = getattr(given, "values", None)
    try:
        array = np.asarray(given, dtype=object)
        if all(isinstance(each, numbers.Number) and not isinstance(each, bool) for each in array.flat):
            return array.astype(complex)
    except (TypeError, ValueError, OverflowError):
        pass
    return None


def _paired(near: NDArray[np.bool_]) -> int:
    """The most rows that can each be given a near column of their own."""
    row_of: dict[int, int] = {}

    def place(row: int, tried: set[int]) -> bool:
        for column in map(int, np.flatnonzero(near[row])):
            if column not in tried:
                tried.add(column)
                if column not in row_of or place(row_of[column], tried):
                    row_of[column] = row
                    return True
        return False

    return sum(place(row, set()) for row in range(len(near)))


def _checked_labels(labels: Any, size: int) -> list[str]:
    if labels is None:
        return [f"Value {k}" for k in range(1, size + 1)]
    texts = (
        [each for each in labels if isinstance(each, str) and each.strip()] if isinstance(labels, list | tuple) else []
    )
    if not len(set(texts)) == len(texts) == size or len(labels) != size:
        raise InputError(f"labels must be a list of {size} different texts, one for each value, not {brief(labels)}.")
    return texts


def _written(real: float, imaginary: float) -> str:
    return f"{real + 0.0:.10g}" + (f"{imaginary:+.10g}i" if imaginary else "")


class Numbers(PageAnswer):
    """An answer that is a list of real or complex `values`, each right to `within`. With `within=0` they must be exact.

    With `ordered=False` they may come in any order, as roots may. `labels` name the page's boxes, one for each
    value, and may hold mathematics. `percent` says whether a typed "14.2%" is 14.2 or 0.142. By default it is 14.2
    where the question has the words "per cent" or "percentage".

    >>> @ts.exercises.exercise("An example")
    ... def example(draw):
    ...     return ts.exercises.Problem(question="...", answer=ts.exercises.Numbers([2, 3], ordered=False))
    >>> ts.exercises.load(example).check(3, 2).message
    'Right.'
    """

    _kind = "vector"

    _is_asked = False  # One that stands in for a sheet's hidden answer is not, and knows nothing of its size.

    def __init__(
        self,
        values: Any,
        *,
        within: float = 0.005,
        ordered: bool = True,
        labels: Sequence[str] | None = None,
        percent: bool | None = None,
    ) -> None:
        given, within, ordered = as_array(values), check_within(within), check_flag("ordered", ordered)
        if given is None or not given.size or not np.isfinite(given).all():
            raise InputError(f"The right answer must be one or more finite numbers, not {brief(values)}.")
        array = np.real_if_close(given.ravel())
        self._size, self._ordered, self._is_complex = len(array), ordered, np.iscomplexobj(array)
        # A correctly rounded answer can lie exactly on the limit, where floating point must not decide.
        self._tolerance = within + 1e-12 * max(1.0, float(np.abs(array).max()))
        self._value, self._labels = array, _checked_labels(labels, self._size)
        self._is_labelled = labels is not None
        self._percent = None if percent is None else check_flag("percent", percent)
        self._wanted = counted(self._size, "number")
        self._example = f"[{', '.join(['...'] * self._size)}]"
        self._accuracy = f"to within ${tex(within)}$" if within else "exactly"
        self._request = f"Give {self._wanted}{'' if ordered else ' in any order'}, each {self._accuracy}."
        places = max(0, 1 - math.floor(math.log10(within))) if within else 10
        written = (complex_tex(complex(each), lambda part: tex(part, 12)) for each in array.round(places))
        self._shown = joined(f"${each}$" for each in written)
        self._faults = self._all_faults()
        self._record = Numbers._read(self, array)

    def _all_faults(self) -> dict[str, str]:
        faults = {
            "close": "That is close, but not close enough. Keep more digits in your working.",
            "sign": "The size is right, but the sign is not." if self._size == 1 else "Every sign is reversed.",
            "order": "Those are the right numbers, but in another order.",
            "right 0": "Check your working, or take a hint.",
        }
        for count in range(1, self._size):
            first = "The first value is" if count == 1 else f"The first {count} values are"
            some = f"{count} of the {self._size} values {'is' if count == 1 else 'are'} right."
            faults[f"right {count}"] = f"{first} right, but the next is not." if self._ordered else some
        return faults

    def _asked_by(self, question: str) -> Self:
        asked = copy.copy(self)
        asked._is_asked = True
        if self._percent is None:
            asked._percent = bool(re.search(r"\bper ?cent(age)?s?\b|\bin %", question, re.IGNORECASE))
        return asked

    def _typing(self) -> Wanted:
        names = [list(dict.fromkeys([bare_name(to_text(label)), bare_name(label)])) for label in self._labels]
        return Wanted(names, self._percent, whole=isinstance(self, Order))

    def _from_text(self, texts: list[str]) -> list[complex]:
        """Where commas leave a doubt, as between 1920 and 1.920, the reading nearer the answer's size is meant."""
        try:
            readings = self._typing().readings(texts)
        except Refusal as refusal:
            raise Unreadable(verbatim(refusal)) from None
        if len(readings) > 1 and not self._is_asked:
            either = joined((", ".join(_written(z.real, z.imag) for z in each) for each in readings), "or")
            raise Unreadable(f"That could be {either}. Write it with a decimal point, and no commas inside a number.")
        sizes = np.log1p([math.hypot(*each) for each in self._record])
        return min(readings, key=lambda values: np.abs(np.log1p(np.abs(values)) - sizes).sum())

    def _reading(self, record: Record) -> str:
        values = [_written(*each) for each in record]
        if self._is_labelled:
            values = [f"{label} = {value}" for label, value in zip(self._labels, values, strict=True)]
        return ", ".join(values)

    def _read(self, given: Any) -> Record:
        if texts := texts_in(given):
            given = self._from_text(texts)
        if isinstance(given, set | frozenset) and not self._ordered:
            given = list(given)
        array = as_array(given)
        if array is None:
            raise Unreadable(f"The answer is {self._wanted}, but you gave {quoted(given)}.")
        if array.size != self._size:
            raise Unreadable(f"The answer is {self._wanted}, but you gave {counted(array.size, 'number')}.")
        if not np.isfinite(array).all():
            raise Unreadable("Your answer holds NaN or infinity. Look for a missing value, or a division by zero.")
        return [[each.real, each.imag] for each in array.ravel().tolist()]

    def _count_right(self, record: Record, target: Record, tolerance: float, ordered: bool) -> int:
        """How many values are right: from the first onwards, or in any order."""
        near = np.array([[math.dist(given, wanted) <= tolerance for wanted in target] for given in record])
        return int(np.cumprod(near.diagonal()).sum()) if ordered else _paired(near)

    def _agrees(self, record: Record, target: Record) -> bool:
        return self._count_right(record, target, self._tolerance, self._ordered) == self._size

    def _fault_name(self, record: Record) -> str:
        if self._agrees([[-real, -imaginary] for real, imaginary in record], self._record):
            return "sign"
        if self._count_right(record, self._record, self._tolerance, ordered=False) == self._size:
            return "order"
        if self._count_right(record, self._record, CLOSE * self._tolerance, self._ordered) == self._size:
            return "close"
        return f"right {self._count_right(record, self._record, self._tolerance, self._ordered)}"

    def _key(self) -> dict[str, Any]:
        key = {"tolerance": self._tolerance, "close": CLOSE, "ordered": self._ordered, **asdict(self._typing())}
        return key | {"labels": list(map(to_text, self._labels)) if self._is_labelled else None}

    def _inputs(self) -> str:
        if self._size == 1:
            return f'<div class="tslab-entry">{text_box(self._request)}</div>'
        boxes = (text_box(label, f' aria-label="{html.escape(to_text(label))}"') for label in self._labels)
        parts = "".join(f'<div class="tslab-part">{each}<span class="tslab-verdict"></span></div>' for each in boxes)
        return f'<fieldset><legend>{to_html(self._request)}</legend><div class="tslab-parts">{parts}</div></fieldset>'


class Number(Numbers):
    """An answer that is one `value`, right to `within`. With `within=0` it must be exact, as a count must.

    `percent` says whether a typed "14.2%" is 14.2 or 0.142. By default it is 14.2 where the question has the words
    "per cent" or "percentage".

    >>> @ts.exercises.exercise("An example")
    ... def example(draw):
    ...     return ts.exercises.Problem(question="...", answer=ts.exercises.Number(1 / 3, within=0.01))
    >>> ts.exercises.load(example).check(-0.33).message
    'Not yet. The size is right, but the sign is not.'
    """

    _kind = "number"

    def __init__(self, value: complex, *, within: float = 0.005, percent: bool | None = None) -> None:
        super().__init__(value, within=within, percent=percent)
        if self._size > 1:
            raise InputError(f"A Number holds one number, not {self._size}. Use Numbers for a list.")
        self._value = int(value) if isinstance(value, numbers.Integral) else self._value.item()
        self._wanted, self._example, self._request = "one number", "...", f"Give one number, {self._accuracy}."


class Order(Numbers):
    """An answer that is the order of a model: whole numbers, by the names of its `parts`.

    >>> @ts.exercises.exercise("An example")
    ... def example(draw):
    ...     return ts.exercises.Problem(question="...", answer=ts.exercises.Order(p=1, q=2))
    >>> ts.exercises.load(example).check(1, 2).message
    'Right.'
    """

    _kind = "order"

    def __init__(self, **parts: int) -> None:
        orders = [check_count(name, value) for name, value in parts.items()]
        super().__init__(orders, within=0, labels=[f"${name}$" if len(name) == 1 else verbatim(name) for name in parts])
        self._parts, self._value = list(parts), tuple(map(int, parts.values()))
        names, values = ", ".join(parts), ", ".join(map(str, self._value))
        if self._size > 1:
            names, values = f"({names})", f"({values})"
        self._wanted = f"the order ${names}$, {counted(self._size, 'whole number')}"
        self._example, self._request, self._shown = names, f"Give the order ${names}$.", f"${names} = {values}$"
        self._faults = {"order": "That is not the order. Look again, or take a hint."}

    def _read(self, given: Any) -> Record:
        record = super()._read(given)
        if any(real < 0 or real % 1 or imaginary for real, imaginary in record):
            raise Unreadable("An order is made of whole numbers, 0 or more.")
        return record

    def _fault_name(self, record: Record) -> str:
        return "order"
