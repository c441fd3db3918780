"""Ctrl-C and its relatives: they are never lost, and they can be made to wait."""

import signal
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, ExitStack, contextmanager
from types import FrameType
from typing import Any

Handler = Callable[[int, FrameType | None], Any]

_STOPPING = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK") if hasattr(signal, name)]


class Terminated(KeyboardInterrupt):
    """A signal that would have ended the process on the spot, raised so that work in hand is cleared up."""

    def __init__(self, number: int) -> None:
        super().__init__(number)
        self.number = number


def reraise_interrupt(error: BaseException) -> None:
    """Raise the interrupt that `error` stands for, if any. Call it first in an `except` that catches everything.

    When a signal's handler raises while machine code is handing back its result, Python reports a SystemError.
    """
    cause = error
    while isinstance(cause, SystemError) and cause.__cause__ is not None:
        cause = cause.__cause__
    if cause is not error and not isinstance(cause, Exception):
        raise cause from None


@contextmanager
def _handled_by(handlers: Mapping[int, Handler]) -> Iterator[None]:
    with ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():  # No other is interrupted, or may set a handler.
            for number, handler in handlers.items():
                stack.callback(signal.signal, number, signal.getsignal(number))
                signal.signal(number, handler)
        yield


def _terminate(number: int, frame: FrameType | None) -> None:
    raise Terminated(number)


def termination_as_interrupt() -> AbstractContextManager[None]:
    """Raise `Terminated` for a signal that would kill the process."""
    return _handled_by({number: _terminate for number in _STOPPING if signal.getsignal(number) == signal.SIG_DFL})


@contextmanager
def interrupts_deferred() -> Iterator[None]:
    """A signal to stop takes effect when the block ends."""
    arrived: list[int] = []
    heeded = [number for number in _STOPPING if signal.getsignal(number) not in (None, signal.SIG_IGN)]
    try:
        with _handled_by(dict.fromkeys(heeded, lambda number, _: arrived.append(number))):
            yield
    finally:
        if arrived:
            signal.raise_signal(arrived[0])


@contextmanager
def interrupts_kept() -> Iterator[None]:
    """An interrupt leaves the block as itself, even if it is raised in a callback or finalizer that discards it."""
    raised: list[BaseException] = []
    handlers: dict[int, Handler] = {
        number: handler for number in signal.valid_signals() if callable(handler := signal.getsignal(number))
    }

    def noting(number: int, frame: FrameType | None) -> None:
        try:
            handlers[number](number, frame)
        except BaseException as interrupt:
            raised.append(interrupt)
            raise

    try:
        with _handled_by(dict.fromkeys(handlers, noting)):
            yield
    finally:
        if raised:
            raise raised[0] from None
