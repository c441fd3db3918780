"""One model fitted to every column of a table."""

import copy
import inspect
from collections.abc import Callable, Hashable, Iterator, Mapping
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from tslab.display.base import Displayable
from tslab.display.blocks import Block, Table, Text
from tslab.display.markup import verbatim
from tslab.display.numbers import counted, joined
from tslab.errors import FitWarning, InputError, brief, caught_warnings, warn
from tslab.errors.interrupts import reraise_interrupt
from tslab.fitting.fit import Fit
from tslab.fitting.parallel import run_all
from tslab.series.long_tables import side_by_side
from tslab.series.values import as_pandas

_MOST_NAMED = 5
Caught = list[tuple[type[Warning], str]]


class Fits(Displayable, Mapping[Hashable, Fit]):
    """What `fit_many` returns: a mapping from each column's name to its fit, in the table's order.

    A column that could not be fitted is not in the mapping. It is in `.failures`, with its error.

    >>> deaths = ts.datasets.load("deaths_by_sex").assign(empty=np.nan)
    >>> fits = ts.fit_many(deaths, ts.fit_ar, order=2)
    >>> list(fits), list(fits.failures)
    (['male', 'female'], ['empty'])
    """

    _fits: dict[Hashable, Fit]
    _failures: dict[Hashable, Exception]

    def __init__(self, fits: dict[Hashable, Fit], failures: dict[Hashable, Exception]) -> None:
        self._set(_fits=fits, _failures=failures)

    def __getitem__(self, column: Hashable) -> Fit:
        if column in self._failures:
            raise KeyError(f"{brief(column)} could not be fitted. {self._failures[column]}")
        return self._fits[column]

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self._fits)

    def __len__(self) -> int:
        return len(self._fits)

    @property
    def failures(self) -> dict[Hashable, Exception]:
        """The error of each column that could not be fitted."""
        return dict(self._failures)

    def to_frame(self) -> pd.DataFrame:
        """A row for each fit: its model, its likelihood, the number of its doubts and its parameters."""
        first = ["model", "nobs", "loglik", "doubts"]
        rows = [
            dict(zip(first, (fit._name, fit.nobs, fit.loglik, len(fit.doubts)), strict=True))
            | {f"{name} (estimate)" if name in first else name: value for name, value in fit._estimates.items()}
            for fit in self.values()
        ]
        table = pd.DataFrame(rows, pd.Index(list(self), name="series", tupleize_cols=False))
        return table.reindex(columns=[*first, *table.columns.difference(first, sort=False)])

    def _view(self) -> list[Block]:
        failed = [f"{column} could not be fitted. {error}" for column, error in self._failures.items()]
        more = [f"Nor could {len(failed) - _MOST_NAMED:,} more: see .failures."] * (len(failed) > _MOST_NAMED)
        return [
            Text(f"Fits to {len(self):,} of {counted(len(self) + len(failed), 'series', 'series')}", "title"),
            *([Table.of(self.to_frame())] if self else []),
            *(Text(verbatim(line), "doubt") for line in [*failed[:_MOST_NAMED], *more]),
        ]


def _attempt(function: Callable[..., Any], options: dict[str, Any], column: pd.Series) -> tuple[Any, Caught]:
    """The fit or the error, and the warnings, which another process could not show."""
    with caught_warnings() as caught:
        try:
            # A copy, so that a generator given as a seed starts afresh for each column, as it does in another process.
            outcome = function(column, **copy.deepcopy(options))
        except Exception as error:
            reraise_interrupt(error)
            outcome = error.with_traceback(None)
    return outcome, [(type(warning), str(warning)) for warning in caught]


def _check_call(function: Any, options: dict[str, Any]) -> None:
    """A mistake in the call would fail on every column alike, so it is raised at once."""
    if not callable(function):
        raise InputError(f"function is a fitting function such as ts.auto_arima, not {brief(function)}.")
    try:
        inspect.signature(function).bind(None, **options)
    except TypeError as error:
        raise InputError(
            f"{getattr(function, '__name__', 'The function')} cannot take these options: {error}."
        ) from None


def _warn_once_each(caught: dict[Hashable, Caught]) -> None:
    for category in dict.fromkeys(category for found in caught.values() for category, _ in found):
        messages = {column: said for column, found in caught.items() for kind, said in found[::-1] if kind is category}
        first, *others = messages
        named = [
            *map(brief, others[:_MOST_NAMED]),
            *[f"{len(others) - _MOST_NAMED:,} more"] * (len(others) > _MOST_NAMED),
        ]
        also = f" There were warnings for {joined(named)} too." if others else ""
        see = " See each fit's .doubts." * (category is FitWarning and bool(others))
        warn(f"For {brief(first)}: {messages[first]}{also}{see}", category)


def _wide_table(given: Any) -> pd.DataFrame:
    frame = pd.DataFrame(given) if isinstance(given, np.ndarray) and given.ndim == 2 else as_pandas(given)
    if not isinstance(frame, pd.DataFrame):
        raise InputError(f"fit_many takes a table with a column for each series, not a {type(given).__name__}.")
    if frame.columns.has_duplicates:
        raise InputError(f"Two columns are called {brief(frame.columns[frame.columns.duplicated()][0])}. Rename one.")
    if not frame.shape[1]:
        raise InputError("The table has no columns, so there is nothing to fit. Check the selection.")
    wide = side_by_side(frame)
    return frame if wide is None else wide


def fit_many(frame: Any, function: Callable[..., Fit], n_jobs: int = 1, **options: Any) -> Fits:
    """Call `function(column, **options)` on every column of a table. One that fails loses none of the others.

    The table may be of pandas, polars or Arrow. A long one, with a row for each series at each time, is first set
    side by side as `read_table` does, and each fit is named by its key.

    `n_jobs` processes share the work, and the results are the same for any number. A job that takes over a second
    shows a progress bar, unless the environment variable TSLAB_PROGRESS is 0. The work runs on joblib, so inside
    `with joblib.parallel_config(backend="dask"):` and with `n_jobs=-1`, the same call runs on a Dask cluster.

    >>> fits = ts.fit_many(ts.datasets.load("deaths_by_sex"), ts.fit_arima, order=(1, 0, 0))
    >>> fits.to_frame()["ar1"].round(2).to_dict()
    {'male': 0.77, 'female': 0.76}
    """
    frame = _wide_table(frame)
    _check_call(function, options)
    results = run_all(partial(_attempt, function, options), [frame[name] for name in frame], n_jobs, "Fitting")
    outcomes = {column: outcome for column, (outcome, _) in zip(frame.columns, results, strict=True)}
    for outcome in outcomes.values():
        if not isinstance(outcome, Fit | Exception):
            raise InputError(f"The function must return a fit, but it returned {brief(outcome)}.")
    _warn_once_each({column: caught for column, (_, caught) in zip(frame.columns, results, strict=True)})
    failures = {column: outcome for column, outcome in outcomes.items() if isinstance(outcome, Exception)}
    return Fits({column: fit for column, fit in outcomes.items() if column not in failures}, failures)
