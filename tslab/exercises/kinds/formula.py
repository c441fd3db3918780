"""Answers that are a formula."""

import random
import re
import statistics
from collections.abc import Sequence
from typing import Any

from tslab.display.markup import verbatim
from tslab.display.numbers import joined
from tslab.errors import InputError, brief, check_number
from tslab.exercises.expressions.parsing import RULES, Refusal, Tree, parse
from tslab.exercises.expressions.symbols import name_tex, spellings, variable_name
from tslab.exercises.expressions.trees import as_tex, value_at
from tslab.exercises.kinds.base import PageAnswer, Record, Unreadable, quoted, text_box

_POINTS = 24
_FEWEST_POINTS = 8
# Relative errors: what rounding in the arithmetic may leave, and what a rounded decimal in the formula may.
EXACT, CLOSE = 1e-7, 5e-3
# A value that should be zero is measured against this share of a typical value.
_FLOOR = 1e-3
# What Python makes of \theta, \rho, \frac and the like in a string that has no r before it.
_SWALLOWED = re.compile(r"[\a\x08\f\v]|\t(?=heta|au|imes|frac|an)|\r(?=ho|ight|vert)|\n(?=u)")
_ESCAPES = {"\a": r"\a", "\b": r"\b", "\f": r"\f", "\v": r"\v", "\t": r"\t", "\r": r"\r", "\n": r"\n"}

Values = Sequence[float | None]


def _trial_values(name: str, allowed: Any) -> list[float]:
    """One from each of equal stretches of the range, in an order of the variable's own: a Latin hypercube."""
    chance = random.Random(name)
    places = sorted(range(_POINTS), key=lambda _: chance.random())
    if isinstance(allowed, range | list) and len(allowed) > 1:
        return [check_number(name, allowed[round(place * (len(allowed) - 1) / (_POINTS - 1))]) for place in places]
    if isinstance(allowed, tuple) and len(allowed) == 2:
        low, high = (check_number(f"Each end of the range of {name}", end) for end in allowed)
        if low < high:
            return [low + (high - low) * (place + 0.1 + 0.8 * chance.random()) / _POINTS for place in places]
    raise InputError(
        f"Give {name} an interval such as (-1, 1), whole numbers such as range(1, 9), or a list of two or more values, "
        f"not {brief(allowed)}."
    )


def _names(keywords: Sequence[str]) -> list[str]:
    names = [variable_name(keyword) or "" for keyword in keywords]
    for keyword, name in zip(keywords, names, strict=True):
        if not name or names.count(name) > 1:
            raise InputError(
                f"{brief(keyword)} cannot name a variable. Each is a different Latin or Greek letter, other than pi, "
                "and may have a subscript: k, theta, phi1, sigma_w, lambda_."
            )
    if "sigma2" in names and "sigma1" not in names:
        raise InputError("Call the variable sigma, and write sigma^2. A student may then type sigma2 too.")
    if not names:
        raise InputError('A Formula needs the range of each variable, as in Formula("1/(1-phi)", phi=(-1, 1)).')
    return names


class Formula(PageAnswer):
    """An answer that is an `expression` in some `variables`. Any formula with the same values is right.

    Each variable has an interval, as in `phi=(-1, 1)`, whole numbers, as in `k=range(1, 9)`, or a list of values. Its
    name is a Latin or Greek letter, and may have a subscript: `n`, `theta`, `phi1`, `sigma_w`, `lambda_`. Formulas are
    compared at 24 points, less any where `expression` is undefined. A mistake is a formula too.

    A formula is text, which is parsed and never run. It may be typed as `sigma^2/(1-phi1^2)`, `σ²/(1−φ₁²)` or
    `\\frac{\\sigma^2}{1-\\phi_1^2}`, with products implied, `|x|`, `pi`, `e`, `sqrt`, `exp`, `log`, `cos`, `sin`, `tan`
    and their inverses, `abs`, `min` and `max`.

    >>> @ts.exercises.exercise("An example")
    ... def example(draw):
    ...     answer = ts.exercises.Formula("theta/(1+theta^2)", theta=(-1, 1))
    ...     return ts.exercises.Problem(question="...", answer=answer)
    >>> ts.exercises.load(example).check("1/(θ + 1/θ)").message
    'Right.'
    """

    _kind = "formula"
    _example = '"formula"'
    _faults = {  # noqa: RUF012
        "undefined": "Your formula has no real value for some values of the variables that the question allows.",
        "sign": "The size is right, but the sign is not.",
        "close": "That is close, but not exact. Write fractions and roots, and not rounded decimals.",
        "factor": "That is out by a constant factor.",
        "wrong": "Check your working, or take a hint.",
    }

    def __init__(self, expression: str, /, **variables: tuple[float, float] | range | list[float]) -> None:
        self._variables = _names(list(variables))
        self._spellings = spellings(self._variables)
        self._symbols = joined(f"${name_tex(name)}$" for name in self._variables)
        typed = joined(f"`{name}`" for name in self._variables)
        self._request = f"Give a formula in {self._symbols}, which you may type as {typed}."
        self._value = self._record = expression
        tree = self._written_by_author(expression)
        self._shown = f"${as_tex(tree)}$"
        columns = map(_trial_values, self._variables, variables.values())
        points = [dict(zip(self._variables, row, strict=True)) for row in zip(*columns, strict=True)]
        self._points = [point for point in points if value_at(tree, point) is not None]
        if len(self._points) < _FEWEST_POINTS:
            raise InputError(f"{brief(expression)} has no real value over most of these ranges. Narrow them.")

    def _written_by_author(self, expression: Any) -> Tree:
        if not isinstance(expression, str):
            raise InputError(f'A formula is text, such as "1/(1-phi)", not {brief(expression)}.')
        try:
            return parse(expression, self._spellings)
        except Refusal as refusal:
            variables = joined(self._variables)
            raise InputError(f"Cannot read {brief(expression)}, a formula in {variables}. {refusal}") from None

    def _mistaken(self, value: Any) -> Any:
        self._written_by_author(value)
        return value

    def _read(self, given: Any) -> Record:
        if type(given) is int and abs(given) < 10**9:
            given = str(given)
        if not isinstance(given, str):
            how = "Put it between quotation marks, so that Python does not work it out."
            raise Unreadable(f"The answer is a formula in {self._symbols}, but you gave {quoted(given)}. {how}")
        text = _SWALLOWED.sub(lambda found: _ESCAPES[found[0]], given).strip()
        try:
            parse(text, self._spellings)
        except Refusal as refusal:
            advice = f" Use {self._symbols}." if refusal.reason == "unknown" else ""
            raise Unreadable(verbatim(refusal) + advice) from None
        return text

    def _reading(self, record: Record) -> str:
        return f"${as_tex(parse(record, self._spellings))}$"

    def _values(self, record: Record) -> list[float | None]:
        tree = parse(record, self._spellings)
        return [value_at(tree, point) for point in self._points]

    def _agrees(self, record: Record, target: Record) -> bool:
        return _match(self._values(record), self._values(target))

    def _fault_name(self, record: Record) -> str:
        given, right = self._values(record), self._values(self._record)
        pairs = [(one, other) for one, other in zip(given, right, strict=True) if one is not None and other is not None]
        if len(pairs) < len(right):
            return "undefined"
        one, other = max(pairs, key=lambda pair: abs(pair[1]))
        if _match([-each for each, _ in pairs], right):
            return "sign"
        if _match(given, right, CLOSE):
            return "close"
        is_multiple = one and other and _match([each / one * other for each, _ in pairs], right)
        return "factor" if is_multiple else "wrong"

    def _key(self) -> dict[str, Any]:
        limits = {"exact": EXACT, "close": CLOSE, "floor": _FLOOR}
        return {"spellings": list(self._spellings.items()), "points": self._points, "rules": RULES, **limits}

    def _inputs(self) -> str:
        preview = '<div class="tslab-preview tslab-screen" aria-hidden="true"></div>'
        return f'<div class="tslab-entry tslab-long">{text_box(self._request)}</div>{preview}'


def _match(given: Values, wanted: Values, tolerance: float = EXACT) -> bool:
    sizes = [abs(value) for value in wanted if value is not None]
    floor = _FLOOR * (statistics.median_high(sizes or [0]) or max(sizes, default=0) or 1)
    return all(
        one is other if one is None or other is None else abs(one - other) <= tolerance * max(abs(other), floor)
        for one, other in zip(given, wanted, strict=True)
    )
