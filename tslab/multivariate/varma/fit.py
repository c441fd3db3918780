"""`fit_varma`: its arguments, checked and turned into a specification."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from tslab.arrays import Matrix
from tslab.display.numbers import counted
from tslab.errors import InputError, brief, check_choice, check_count, check_flag
from tslab.fitting.arguments import check_arma_order, check_by_name, check_iterations
from tslab.multivariate.varma.columns import (
    observe_columns,
    position,
    require_independent,
    require_noise,
    require_rows,
)
from tslab.multivariate.varma.limits import require_few_gaps, require_small_model
from tslab.multivariate.varma.regression import lagged, regress, rows_needed
from tslab.multivariate.varma.result import VARMAFit
from tslab.multivariate.varma.specification import Specification, model_name
from tslab.series.scales import Scale
from tslab.series.tables import TableObservations

_SMALLER = "Use smaller orders, fewer series or longer ones, or fix some entries at 0."
# How many times wider than its first rows a series must spread to count as explosive.
_GROWTH = 1000


def _by_column(argument: str, value: Any, names: Sequence[Hashable], default: Any) -> list[Any]:
    """One value for all the columns, a list with one for each, or some of them by name."""
    if isinstance(value, Mapping | pd.Series):
        given = {position(argument, name, names): each for name, each in value.items()}
        return [given.get(j, default) for j in range(len(names))]
    if not isinstance(value, list | tuple) and not np.ndim(value):
        return [value] * len(names)
    if len(value) != len(names):
        raise InputError(
            f"{argument} has {counted(len(value), 'value')}, but the table has {counted(len(names), 'column')}. "
            f"Give one for each, or name them, as in {argument}={{{brief(names[0])}: ...}}."
        )
    return list(value)


def _check_entries(argument: str, given: Any, spec: Specification) -> dict[str, float]:
    """A covariance may be named either way round."""
    twins = {f"cov[{b},{a}]": f"cov[{a},{b}]" for i, a in enumerate(spec.columns) for b in spec.columns[i + 1 :]}
    entries: dict[str, float] = {}
    for name, value in check_by_name(argument, given, [*spec.names, *twins]).items():
        if entries.setdefault(twins.get(name, name), value) != value:
            raise InputError(f'{argument} gives two values for "{name}", which is the same either way round. Keep one.')
    for name in (f"cov[{column},{column}]" for column in spec.columns):
        if entries.get(name, 1) <= 0:
            raise InputError(
                f'"{name}" is a variance, so {argument} cannot make it {entries[name]:g}. Use more than 0.'
            )
    return entries


def _check_data(spec: Specification, data: TableObservations, task: str) -> None:
    per_equation = int(spec.free_coefficients.sum(axis=(0, 2)).max())
    require_rows(data, spec.lost + max(spec.p, spec.q) + per_equation + spec.k + 2, task, _SMALLER)
    require_few_gaps(data)
    for column in data.rows(None, spec.given).columns():
        if (missing := np.isnan(column.values)).any():
            raise InputError(
                f"Cannot {task}: the model takes {counted(spec.given, 'row')} at the start as given, and "
                f"{column.title} is missing {column.where(missing)}. Start the table where every series has a value."
            )
    y = spec.transformed(data)
    try:
        _check_noise(spec, data, y, task)
    except InputError as refusal:
        # Explosive growth dwarfs the noise. What is truly exact is exact in the first rows too.
        early = y[: spec.lost + 2 * rows_needed(max(spec.p, 1), spec.k) + 10]
        if not (spec.any_roots and (np.nanstd(y, axis=0) > _GROWTH * early.std(axis=0)).any()):
            raise
        try:
            _check_noise(spec, data, early, task)
        except InputError:
            raise refusal from None


def _check_noise(spec: Specification, data: TableObservations, y: Matrix, task: str) -> None:
    w = spec.differenced(y)
    complete = w[~np.isnan(w).any(axis=1)]
    if len(complete) < spec.k + 2:
        raise InputError(f"Cannot {task}: the gaps in {data.title} leave too few complete differences. Fill some in.")
    # Differences of a straight line are constant but for rounding error, which is small only beside the values.
    flat = complete.std(axis=0) < 1e-14 * np.nanmax(np.abs(y), axis=0)
    require_independent(np.where(flat, 0.0, complete), data.names, " once it is differenced" * bool(spec.lost))
    order = max(spec.p, min(spec.q, 1))
    rows = np.hstack([w[order:], lagged(w, order, order)]) / np.tile(complete.std(axis=0), order + 1)
    rows = rows[~np.isnan(rows).any(axis=1)]
    if len(rows) >= rows_needed(order, spec.k) - order:
        standardized = complete / complete.std(axis=0)
        require_noise(regress(rows[:, spec.k :], rows[:, : spec.k]).residuals, standardized, data.names)


def fit_varma(
    frame: Any,
    order: tuple[int, int],
    mean: bool = True,
    method: str = "ml",
    fixed: dict[str, float] | None = None,
    transform: Any = None,
    d: Any = 0,
    *,
    seasonal_d: Any = 0,
    period: int | None = None,
    start: dict[str, float] | None = None,
    max_iterations: int | None = None,
) -> VARMAFit:
    """Fit a vector ARMA model of `order` (p, q) to the columns of a table.

    Each column is first put through its `transform` (`"log"`, `"sqrt"` or a Box-Cox λ), and differenced `d` times at
    lag 1 and `seasonal_d` times at lag `period`. Each of the three is one value for all, a list, or a dict by column.
    The `mean` is that of the differenced series, and forecasts come back on the data's scale. Any value may be
    missing, except in the first rows that differencing or conditioning uses up.

    `method="ml"` maximizes the exact normal likelihood. `"conditional"` takes the first p rows as given and the noise
    before them as zero. The estimates are causal and invertible, except those of a conditional VAR.

    A conditional VAR is least squares, whatever its roots, and an explosive estimate warns. Σ has the divisor n.
    With fixed coefficients it is generalized least squares, repeated until Σ settles. With gaps, a fixed covariance
    or only some means fixed, a search maximizes the same likelihood. A search takes up to 2,500 free parameters, and
    least squares a million, with up to 3,000 in an equation. `.cov` is formed on demand, for up to 5,000.

    Parameters are named `ar1[row,column]`, `ma1[row,column]`, `mean[column]` and `cov[row,column]`, where the row is
    the equation. `fixed` holds any of them at given values. A search begins at regression estimates, or at those
    in `start`, and takes at most `max_iterations`.

    >>> fit = ts.fit_varma(ts.datasets.load("sales"), (3, 0), d=1, fixed={"ar1[lead,sales]": 0})
    >>> round(float(fit.params["ar3[sales,lead]"]), 1)
    4.6
    >>> fit.forecast(2).mean.shape
    (2, 2)
    """
    p, q = check_arma_order(order, "A VAR(2) is (2, 0), and differences go in d=.")
    task = f"fit {model_name(p, q)}"
    data = observe_columns(frame, task, period)
    plain, seasonal = (
        [check_count(argument, each, 0, 10) for each in _by_column(argument, value, data.names, 0)]
        for argument, value in (("d", d), ("seasonal_d", seasonal_d))
    )
    spec = Specification(
        data.names,
        p,
        q,
        mean=check_flag("mean", mean),
        exact=check_choice("method", method, ("ml", "conditional")) == "ml",
        scales=tuple(map(Scale.of, _by_column("transform", transform, data.names, None))),
        differences=tuple(zip(plain, seasonal, strict=True)),
        period=data.require_period("take a seasonal difference") if any(seasonal) else 1,
        max_iterations=check_iterations(max_iterations),
    )
    if max(p, q) >= len(data):
        require_rows(data, rows_needed(p + q, spec.k), task, _SMALLER)
    require_small_model(spec, len(data))
    if len(set(spec.names)) < len(spec.names):
        raise InputError(f"The columns {data.title} would give two parameters the same name. Rename them.")
    spec = replace(spec, fixed=_check_entries("fixed", fixed, spec))
    _check_data(spec, data, task)
    return VARMAFit(spec, data, _check_entries("start", start, spec))._warned()
