"""Kinds of answer as plain data. A shape says what to give, and nothing of what is right. A key says the rest."""

from types import SimpleNamespace
from typing import Any

from tslab.display.markup import verbatim
from tslab.display.numbers import joined, number
from tslab.errors import InputError, brief
from tslab.exercises.kinds.base import Answer, Record, Unreadable
from tslab.exercises.kinds.choice import Choice
from tslab.exercises.kinds.fitted import FittedModel
from tslab.exercises.kinds.formula import Formula
from tslab.exercises.kinds.function import Function
from tslab.exercises.kinds.numeric import Number, Numbers, Order
from tslab.exercises.kinds.proof import Proof
from tslab.exercises.kinds.written import Written
from tslab.exercises.marking import Feedback, judge, usual_mistakes
from tslab.exercises.problem import Problem

Shape = dict[str, Any]

# What an answer needs besides its record, to judge another.
_CRITERIA = ("tolerance", "tolerances", "points", "needs", "false")
_MOST_DIGITS = 15
_MOST_PARAMETERS = 500
_LONGEST_NAME = 100


def can_be_recorded(answer: Answer) -> bool:
    return not isinstance(answer, Function | Written)


def shape_of(answer: Answer) -> Shape:
    shape: Shape = {"kind": answer._kind}
    if isinstance(answer, Order):
        return shape | {"parts": answer._parts}
    if isinstance(answer, Choice):
        return shape | {"options": list(answer._options.values()), "several": answer._several}
    if isinstance(answer, Numbers) and not isinstance(answer, Number):
        return shape | {"size": answer._size, "ordered": answer._ordered}
    if isinstance(answer, Formula):
        return shape | {"variables": answer._variables}
    if isinstance(answer, Proof):
        return shape | {"steps": len(answer._steps)}
    return shape


def stand_in(shape: Shape) -> Answer:
    """An answer of this shape, which can read a student's but does not know what is right."""
    match shape["kind"]:
        case "number":
            return Number(0)
        case "vector":
            return Numbers([0] * shape["size"], ordered=shape["ordered"])
        case "order":
            return Order(**dict.fromkeys(shape["parts"], 0))
        case "choice":
            return Choice(shape["options"], shape["options"] if shape["several"] else shape["options"][0])
        case "fit":
            return FittedModel(SimpleNamespace(params={}, nobs=0))
        case "formula":
            return Formula("0", **dict.fromkeys(shape["variables"], (0, 1)))
        case "proof":
            return Proof([f"Step {place}" for place in range(shape["steps"])])
    raise InputError(f"This tslab knows no answer of the kind {brief(shape['kind'])}. Upgrade tslab.")


def kept(answer: Answer) -> Shape:
    """The shape, with a key that says what is right and how nearly."""
    criteria = {name: vars(answer)[f"_{name}"] for name in _CRITERIA if f"_{name}" in vars(answer)}
    return shape_of(answer) | {"key": {"right": answer._record} | criteria}


def restored(shape: Shape) -> Answer:
    """The answer that was `kept`. It marks as it did, and needs none of the author's code."""
    answer, key = stand_in(shape), shape["key"]
    vars(answer).update({f"_{name}": key[name] for name in _CRITERIA if name in key})
    answer._record = checked(answer, key["right"])
    answer._request, answer._shown = "", written(answer, answer._record)
    return answer


def with_mistakes(problem: Problem) -> Shape:
    """For a practice sheet, whose key knows the usual mistakes too."""
    shape = kept(problem.answer)
    shape["key"]["mistakes"] = [list(mistake) for mistake in usual_mistakes(problem)]
    return shape


def mark_by_key(shape: Shape, record: Record) -> Feedback:
    return judge(shape["title"], restored(shape), shape["key"]["mistakes"], record)


def checked(answer: Answer, record: Any) -> Record:
    """A record from a student's file, read again as if it had just been given. Raises `Unreadable` if it is none."""
    try:
        if isinstance(answer, Numbers):
            return answer._read([complex(real, imaginary) for real, imaginary in record])
        if isinstance(answer, Choice | Proof) and record:
            return answer._read(list(record))
        if isinstance(answer, Formula):
            return answer._read(record)
        if len(record["params"]) <= _MOST_PARAMETERS and max(map(len, record["params"]), default=0) <= _LONGEST_NAME:
            return answer._read(SimpleNamespace(params=record["params"], nobs=record["nobs"]))
    except (TypeError, ValueError, KeyError, OverflowError, RecursionError, Unreadable):
        pass
    raise Unreadable("What is recorded is not an answer to this question.")


def _number(real: float, imaginary: float, digits: int) -> str:
    digits = max(digits, min(len(f"{abs(real):.0f}"), _MOST_DIGITS))  # A large whole number is shown whole.
    return f"{real:.{digits}g}" + (f"{imaginary:+.{digits}g}j" if imaginary else "")


def written(answer: Answer, record: Record, digits: int = 10) -> str:
    """Markup for a checked record."""
    if isinstance(answer, Numbers):
        return ", ".join(_number(real, imaginary, digits) for real, imaginary in record)
    if isinstance(answer, Choice):
        return joined(f"({letter})" for letter in record)
    if isinstance(answer, Formula | Proof):
        return answer._reading(record)
    estimates = [f"{verbatim(name)} = {number(value)}" for name, value in record["params"].items()]
    return f"a fit with {joined(estimates or ['no parameters'])}"
