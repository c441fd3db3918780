"""The value of a parsed formula, and its LaTeX."""

import math
import operator
from collections.abc import Callable, Mapping

from tslab.exercises.expressions.parsing import Tree, is_number
from tslab.exercises.expressions.symbols import name_tex

_OPERATIONS: dict[str, Callable[..., float]] = {
    "+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv, "^": math.pow,
    "negative": operator.neg, "abs": abs, "min": min, "max": max, "sqrt": math.sqrt, "exp": math.exp, "log": math.log,
    "cos": math.cos, "sin": math.sin, "tan": math.tan, "arccos": math.acos, "arcsin": math.asin, "arctan": math.atan,
}  # fmt: skip
_CONSTANTS = {"pi": math.pi, "e": math.e}
_SUMS = ("+", "-", "negative")


def _value(tree: Tree, point: Mapping[str, float]) -> float:
    if isinstance(tree, str):
        value = float(tree if is_number(tree) else point[tree])
    else:
        value = _OPERATIONS[tree[0]](*(_value(branch, point) for branch in tree[1:]))
    if not math.isfinite(value):
        raise OverflowError
    return value


def value_at(tree: Tree, point: Mapping[str, float]) -> float | None:
    """None where any part of it has no real, finite value. All is floating point, so 9^9^9 overflows at once."""
    try:
        return _value(tree, {**_CONSTANTS, **point})
    except (ArithmeticError, ValueError):
        return None


def _operator(tree: Tree) -> str:
    return "" if isinstance(tree, str) else tree[0]


def _bracketed(tree: Tree, needed: bool = True) -> str:
    return rf"\left({as_tex(tree)}\right)" if needed else as_tex(tree)


def _starts_with_number(tree: Tree) -> bool:
    return is_number(tree) or _operator(tree) == "/" or (_operator(tree) in ("*", "^") and _starts_with_number(tree[1]))


def as_tex(tree: Tree) -> str:
    if isinstance(tree, str):
        return rf"\mathrm{{{tree}}}" if is_number(tree) and "e" in tree.lower() else name_tex(tree)
    name, first, last = tree[0], tree[1], tree[-1]
    match name:
        case "+" | "-":
            return f"{as_tex(first)} {name} {_bracketed(last, _operator(last) in _SUMS)}"
        case "negative":
            return f"-{_bracketed(first, _operator(first) in _SUMS)}"
        case "*":
            between = r" \cdot " if _starts_with_number(last) else r"\,"
            left, right = _operator(first) in ("+", "-"), _operator(last) in _SUMS
            return _bracketed(first, left) + between + _bracketed(last, right)
        case "/":
            return rf"\frac{{{as_tex(first)}}}{{{as_tex(last)}}}"
        case "^":
            return f"{_bracketed(first, _operator(first) not in ('', 'abs'))}^{{{as_tex(last)}}}"
        case "sqrt":
            return rf"\sqrt{{{as_tex(first)}}}"
        case "abs":
            return rf"\left|{as_tex(first)}\right|"
    return rf"\{name}\left({', '.join(map(as_tex, tree[1:]))}\right)"
