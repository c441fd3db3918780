"""The one place that touches pyplot: a figure that the reader asks for becomes its current figure.

A notebook shows pyplot's open figures when a cell ends, and also the cell's last value. Each figure should appear once.
"""

import sys
import threading
from typing import Any
from weakref import WeakSet

import matplotlib
from matplotlib.figure import Figure

# The figures of ours that stay open: where `plt.show` would show them, and where only the latest can be of use.
_MOST_TO_SHOW, _MOST_UNSEEN = 10, 2

_ours: WeakSet[Figure] = WeakSet()
_returned: WeakSet[Figure] = WeakSet()
_displayed: WeakSet[Figure] = WeakSet()


def _pyplot() -> Any:
    import matplotlib.pyplot as plt  # noqa: TID251

    return plt


def _shell() -> Any:
    return sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None


def _in_main_thread() -> bool:
    """pyplot is not safe in any other."""
    return threading.current_thread() is threading.main_thread()


def _is_inline() -> bool:
    return matplotlib.get_backend().endswith("inline")


def _is_open(figure: Figure) -> bool:
    manager = figure.canvas.manager
    return manager is not None and manager.num in _pyplot().get_fignums()


def release(figure: Figure) -> None:
    """Take a figure of ours out of pyplot's hands. It can still be drawn and saved."""
    if figure in _ours:
        _ours.discard(figure)
        if _is_open(figure):
            _pyplot().close(figure)


def _release_oldest(newest: Figure) -> None:
    """So that a loop piles up no figures. A notebook shows each one as it goes."""
    older = sorted((each for each in _ours if each is not newest and _is_open(each)), key=lambda each: each.number)
    can_show = _is_inline() or newest.canvas.required_interactive_framework or _shell() is not None
    most = _MOST_TO_SHOW if can_show else _MOST_UNSEEN
    if (warns_at := matplotlib.rcParams["figure.max_open_warning"]) > 0:
        most = min(most, warns_at - len(_pyplot().get_fignums()) + len(older))
    for figure in older[: max(0, len(older) + 1 - most)]:
        if _is_inline() and _shell() is not None and figure not in _displayed:
            from IPython.display import display

            display(figure)
        release(figure)


def new_figure(kind: type[Figure], **options: Any) -> Figure:
    """pyplot's current figure, wherever pyplot can be used."""
    if not _in_main_thread():
        return kind(**options)
    try:
        figure = _pyplot().figure(FigureClass=kind, **options)
    except ImportError:  # The backend that was asked for needs a display, or is not installed.
        return kind(**options)
    _ours.add(figure)
    _release_oldest(figure)
    return figure


def _before_the_cell_ends() -> None:
    """The inline backend is about to show and close every open figure. Close first those that are shown already."""
    last_value = getattr(_shell().last_execution_result, "result", None)
    for figure in list(_returned):
        if _is_inline() and (figure is last_value or figure in _displayed) and _is_open(figure):
            _pyplot().close(figure)
    _returned.clear()
    _displayed.clear()


def make_current(figure: Figure) -> None:
    """For a figure that is about to be returned to the reader, who may have made it."""
    if not _in_main_thread() or not _is_open(figure):
        return
    _pyplot().figure(figure)
    if (shell := _shell()) is not None and _is_inline():
        from matplotlib_inline.config import InlineBackend

        if InlineBackend.instance().close_figures or figure in _ours:
            _returned.add(figure)
        if _before_the_cell_ends not in (callbacks := shell.events.callbacks["post_execute"]):
            callbacks.insert(0, _before_the_cell_ends)


def note_displayed(figure: Figure) -> None:
    """For a figure that gives a notebook its own PNG, which the inline backend would otherwise draw again."""
    if (shell := _shell()) is not None:
        shell.display_formatter.formatters["image/png"].for_type(type(figure), lambda _: None)
        if figure in _returned:
            _displayed.add(figure)
            figure.stale = False


def was_just_shown(figure: Figure) -> bool:
    """Whether `plt.show`, or a widget's `interact`, has shown and closed it in this cell, just as it is now."""
    return figure in _displayed and not figure.stale and not _is_open(figure)
