"""Marks and codes that stand for a missing value, and those that only may."""

import re

import numpy as np

from tslab.arrays import Vector
from tslab.display.numbers import counted
from tslab.errors import DataWarning, brief, warn
from tslab.series.reading.cells import Column

_MARKS = {
    "", "na", "n/a", "n.a.", "n.a", "#n/a", "#na", "<na>", "nan", "nat", "null", "none", "missing", "nd", "n.d.",
    ".", "..", "...", "…", "-", "--", "---", "–", "—", ":", "?", "[x]", "\\n", "#nv", "k.a.", "not available",
}  # fmt: skip
_DASHES = {"-", "–", "—"}
_NINES = re.compile(r"99+(\.9*)?")


def is_missing(cell: str) -> bool:
    return cell.lower() in _MARKS or not cell.strip("*")


def check_dashes(column: Column, values: Vector) -> None:
    """Where a column has another mark for what is unknown, a dash is likely to mean something else."""
    marks = {column.cells[at]: int(at) for at in np.flatnonzero(np.isnan(values))[::-1]}
    dash, other = min(marks.keys() & _DASHES, default=""), min(marks.keys() - _DASHES - {""}, default="")
    if dash and other:
        warn(
            f"{brief(dash)} in {column.place(marks[dash])} was read as missing. The column also has {brief(other)} "
            f"for that, so the dash may mean zero. If it does, write 0 in its place, or if not give missing={dash!r}.",
            DataWarning,
        )


def without_codes(column: Column, values: Vector) -> Vector:
    """NaN for a code like -999 that lies far from the values. Any other likely code is kept, and pointed out."""
    distinct, counts = np.unique(values[~np.isnan(values)], return_counts=True)
    if len(distinct) < 3:
        return values
    for end, others in ((0, distinct[1:]), (-1, distinct[:-1])):
        code, repeats = float(distinct[end]), int(counts[end])
        spelt = f"{code:.12g}"
        nines = bool(_NINES.fullmatch(spelt.lstrip("-")))
        far = abs(others[end] - code) > others[-1] - others[0]
        if end:
            likely = far and nines and repeats > 1
        elif nines:
            likely = code < 2 * min(others[0], 0)
        else:
            alone = others[0] >= 0 and repeats > 2 and len(others) > 10 and code % 1 == 0
            likely = code < 0 and repeats > 1 and len(others) > (2 if code < -9 else 10) and (far or alone)
        if not likely:
            continue
        at = int((values == code).argmax())
        found = f"{brief(column.cells[at])} in {column.place(at)} ({counted(repeats, 'time')} in all)"
        if nines and code < 0 and (far or repeats > 1):
            warn(
                f"{found} is far below the other values, and was read as a code for a missing one. "
                f"Give missing={spelt} to confirm it, or missing=[] to keep it as a number.",
                DataWarning,
            )
            return without_codes(column, np.where(values == code, np.nan, values))
        warn(
            f"{found} lies apart from the other values, and may be a code for a missing one. It was read as a "
            f"number. Give missing={spelt} if it is a code, or missing=[] if it is not.",
            DataWarning,
        )
    return values
