"""Matrices as the board shows them, and as a table."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from tslab.arrays import Matrix
from tslab.display.numbers import bracketed, tex

_MOST_SHOWN = 6


def matrix_tex(values: Any, size: float = 0.0, *, given: bool = False) -> str:
    """A number, a column or a matrix.

    One that was computed, and not `given`, shows a digit more. Its rounding error, beside `size` or its largest entry,
    shows as 0.
    """
    M = np.asarray(values, dtype=float)
    M = M.reshape(-1, 1) if M.ndim < 2 else M
    size = 0.0 if given else max(size, np.abs(M[np.isfinite(M)]).max(initial=0.0))
    cells = [
        ["?" if np.isnan(x) else tex(x if abs(x) > 1e-13 * size else 0.0, 4 if given else 5) for x in row] for row in M
    ]
    if M.size == 1:
        return cells[0][0]
    if M.shape[1] > _MOST_SHOWN:
        cells = [[*row[:4], r"\cdots", row[-1]] for row in cells]
    if M.shape[0] > _MOST_SHOWN:
        cells = [*cells[:4], [r"\vdots"] * len(cells[0]), cells[-1]]
    return r"\begin{pmatrix} " + r" \\ ".join(" & ".join(row) for row in cells) + r" \end{pmatrix}"


def factor_tex(values: Any) -> str:
    """The same, ready to stand in a product."""
    return bracketed(np.ravel(values)[0], lambda x: tex(x, 5)) if np.size(values) == 1 else matrix_tex(values)


def entry_table(matrices: Mapping[str, Matrix]) -> pd.DataFrame:
    """A row for each entry, as in "transition[1,2]". The matrices have a time axis, and each time has a column."""
    times = max(map(len, matrices.values()))
    entries = {
        f"{name}[{','.join(str(i + 1) for i in place)}]": np.broadcast_to(M[:, *place], times)
        for name, M in matrices.items()
        for place in np.ndindex(M.shape[1:])
    }
    return pd.DataFrame(
        list(entries.values()), list(entries), pd.RangeIndex(1, times + 1, name="time") if times > 1 else ["value"]
    )


def product_tex(*factors: Any) -> str:
    return (r" \times " if all(np.size(factor) == 1 for factor in factors) else " ").join(map(factor_tex, factors))


def worked_line(formula: str, numbers: str, result: Any, written_out: bool, size: float = 0.0) -> str:
    return f"$${formula} = {f'{numbers} = ' * written_out}{matrix_tex(result, size)}$$"
