"""All that a chapter's file of exercises imports. `tslab.exercises.chapters` says how to write one."""

from tslab.exercises.draws import Draws
from tslab.exercises.kinds.choice import Choice
from tslab.exercises.kinds.fitted import FittedModel
from tslab.exercises.kinds.formula import Formula
from tslab.exercises.kinds.function import Function
from tslab.exercises.kinds.numeric import Number, Numbers, Order
from tslab.exercises.kinds.proof import Proof
from tslab.exercises.kinds.written import Part, Written
from tslab.exercises.problem import Problem, code, exercise

__all__ = [
    "Choice",
    "Draws",
    "FittedModel",
    "Formula",
    "Function",
    "Number",
    "Numbers",
    "Order",
    "Part",
    "Problem",
    "Proof",
    "Written",
    "code",
    "exercise",
]
