"""Exercises that mark themselves. `catalog()` lists the book's, `load(name)` gives one, and `exercise` makes yours."""

from tslab.exercises._exercise import Exercise
from tslab.exercises._library import catalog, load
from tslab.exercises.draws import Draws
from tslab.exercises.kinds.choice import Choice
from tslab.exercises.kinds.fitted import FittedModel
from tslab.exercises.kinds.formula import Formula
from tslab.exercises.kinds.function import Function
from tslab.exercises.kinds.numeric import Number, Numbers, Order
from tslab.exercises.kinds.proof import Proof
from tslab.exercises.kinds.written import Part, Written
from tslab.exercises.marking import Feedback
from tslab.exercises.problem import Problem, exercise

__all__ = [  # noqa: RUF022 (the reference keeps this order: doing exercises, then writing them)
    "catalog",
    "load",
    "Exercise",
    "Feedback",
    "exercise",
    "Problem",
    "Draws",
    "Number",
    "Numbers",
    "Order",
    "Choice",
    "FittedModel",
    "Function",
    "Formula",
    "Proof",
    "Written",
    "Part",
]
