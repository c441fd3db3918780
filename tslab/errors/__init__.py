"""The one error and the two warnings that tslab raises, and checks of plain arguments."""

import difflib
import math
import numbers
import sys
import threading
import warnings
from collections.abc import Collection, Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import Any

from tslab.errors.encodings import legible

_PACKAGE = str(Path(__file__).parents[1])

_MOST_CELLS = 250_000_000


# The `caught_warnings` blocks that this thread is in, innermost first: what each catches, and what it has caught.
_catchers: ContextVar[tuple[tuple[tuple[type[Warning], ...], list[Warning]], ...]] = ContextVar("catchers", default=())
_FILTERS = threading.RLock()


class _Legible:
    """A message may be printed, or may end a traceback."""

    def __str__(self) -> str:
        return legible(legible(super().__str__()), sys.stderr)


class InputError(_Legible, ValueError):
    """Data or an argument cannot be used. The message names the value, the cause and the way out.

    >>> try:
    ...     ts.acf([5, 5, 5, 5])
    ... except ts.InputError as error:
    ...     print(error)
    The series is constant (every value is 5), so there is no variation to study. Check that it is the right column.
    """


class FitWarning(_Legible, UserWarning):
    """A fit is doubtful: it did not converge, or it lies on a boundary. Its display says so too.

    >>> import warnings
    >>> with warnings.catch_warnings(action="ignore", category=ts.FitWarning):
    ...     fit = ts.fit_arima(ts.datasets.load("lh"), (1, 2, 1))
    >>> len(fit.doubts)
    1
    """


class DataWarning(_Legible, UserWarning):
    """The data was usable, but not as given: its dates were out of order, or some were skipped.

    >>> import warnings
    >>> with warnings.catch_warnings(action="ignore", category=ts.DataWarning):
    ...     ts.diff(pd.Series([4, 2, 1], index=[2022, 2021, 2020])).tolist()
    [1.0, 2.0]
    """


def warn(message: str, category: type[Warning]) -> None:
    """Warn from the reader's own line, however deep in the package the cause was found."""
    for categories, caught in _catchers.get():
        if issubclass(category, categories):
            caught.append(category(message))
            return
    frame, level = sys._getframe(), 1
    while frame.f_back is not None and frame.f_code.co_filename.startswith(_PACKAGE):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


@contextmanager
def filters_restored() -> Iterator[bool]:
    """Put the warning filters back afterwards. Gives False, and does nothing, if another thread is doing so.

    The filters belong to the whole process, and threads that save and restore them in turn leave the wrong ones.
    """
    if not _FILTERS.acquire(blocking=False):
        yield False
        return
    try:
        with warnings.catch_warnings():
            yield True
    finally:
        _FILTERS.release()


@contextmanager
def caught_warnings(*categories: type[FitWarning | DataWarning]) -> Iterator[list[Warning]]:
    """Collect, and so silence, this thread's warnings of these categories. Unlike `catch_warnings`, it is thread-safe.

    With no categories it catches all of tslab's, and other libraries' too unless another thread holds the filters.
    """
    caught: list[Warning] = []
    with ExitStack() as stack:
        if not categories and stack.enter_context(filters_restored()):
            warnings.simplefilter("always")
            _divert_to(caught)
            token = _catchers.set(())
        else:
            token = _catchers.set(((categories or (Warning,), caught), *_catchers.get()))
        stack.callback(_catchers.reset, token)
        yield caught


def _divert_to(caught: list[Warning]) -> None:
    show, owner = warnings.showwarning, threading.get_ident()

    def divert(message: Any, *where: Any, **more: Any) -> None:
        if threading.get_ident() == owner:
            caught.append(message)
        else:
            show(message, *where, **more)

    warnings.showwarning = divert


def brief(value: object) -> str:
    """A value as a message quotes it: on one line, and short."""
    shown = " ".join(
        repr(value.item() if isinstance(value, numbers.Number) and hasattr(value, "item") else value).split()
    )
    return shown if len(shown) <= 60 else f"{shown[:57]}..."


def check_number(name: str, value: Any, *, positive: bool = False) -> float:
    """A finite real number."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or not math.isfinite(value):
        raise InputError(f"{name} must be a finite number, not {brief(value)}.")
    if positive and float(value) <= 0:
        raise InputError(f"{name} must be greater than 0, not {brief(value)}.")
    return float(value)


def check_count(name: str, value: Any, least: int = 0, most: int | None = None) -> int:
    """A whole number within limits."""
    real = isinstance(value, numbers.Real) and not isinstance(value, bool)
    if not real or not math.isfinite(value) or value != int(value) or value < least:
        raise InputError(f"{name} must be a whole number, {least} or more, not {brief(value)}.")
    if most is not None and value > most:
        raise InputError(f"{name} is {int(value):,}, but the most that tslab takes is {most:,}. Ask for less.")
    return int(value)


def check_cells(rows: int, width: int, across: str, way_out: str) -> None:
    """Refuse, before it is made, a working matrix of a row for each time that would take over 2 GB."""
    if rows * width > _MOST_CELLS:
        raise InputError(
            f"{rows:,} values by {width:,} {across} would take {8e-9 * rows * width:.1f} GB of memory, and the most "
            f"that tslab takes is {_MOST_CELLS:,} numbers. Use a shorter stretch, or {way_out}."
        )


def check_flag(name: str, value: Any) -> bool:
    """True or False, and nothing that merely counts as one: `mean=5` would be misread."""
    if not isinstance(value, bool) and getattr(value, "dtype", None) != "bool":
        raise InputError(f"{name} must be True or False, not {brief(value)}.")
    return bool(value)


def check_level(level: Any) -> float:
    """The coverage of an interval, as a fraction."""
    level = check_number("level", level)
    if not 0 < level < 1:
        hint = f"For {level:g}%, write level={level / 100:g}." if 1 < level < 100 else "The usual one is level=0.95."
        raise InputError(f"level is a fraction between 0 and 1, not {level:g}. {hint}")
    return level


def did_you_mean(value: Any, choices: Collection[str]) -> str:
    """A sentence that suggests the nearest name, after a space, or nothing if none is near."""
    near = difflib.get_close_matches(str(value).lower(), list(choices), n=1)
    return f' Did you mean "{near[0]}"?' if near else ""


def check_choice(name: str, value: Any, choices: Collection[str]) -> str:
    """One of some names. The refusal suggests the nearest."""
    if isinstance(value, str) and value in choices:
        return value
    guess = did_you_mean(value, choices)
    listed = ", ".join(f'"{choice}"' for choice in choices)
    raise InputError(f"{name} cannot be {brief(value)}.{guess} Choose from {listed}.")
