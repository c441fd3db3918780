"""Everything that a function shows while it runs: what it prints, displays, and draws with pyplot."""

import io
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, redirect_stdout
from dataclasses import dataclass
from typing import Any
from unittest.mock import patch

from tslab.explore._outputs import current_shell


@dataclass
class Published:
    """Forms that were handed to the notebook ready made."""

    forms: dict[str, Any]

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        return self.forms

    def __repr__(self) -> str:
        return self.forms.get("text/plain", "")


class _Printed(io.TextIOBase):
    def __init__(self, shown: list[Any]) -> None:
        self.shown = shown

    def write(self, text: str) -> int:
        earlier = self.shown.pop() if self.shown and isinstance(self.shown[-1], str) else ""
        self.shown.append(earlier + text)
        return len(text)


@contextmanager
def _own_pyplot(shown: list[Any]) -> Iterator[None]:
    """The reader's open figures are out of reach, and new ones are closed, or each would be shown under the cell."""
    from matplotlib import pyplot  # noqa: TID251
    from matplotlib._pylab_helpers import Gcf

    def show(*_: Any, **__: Any) -> None:
        shown.extend(pyplot.figure(number) for number in pyplot.get_fignums())
        pyplot.close("all")

    pyplot.get_backend()  # Choosing one sets attributes on `show`, so it must come first.
    with (
        patch.dict(Gcf.figs, clear=True),
        patch.object(pyplot, "show", show),
        patch.object(pyplot.Figure, "show", lambda figure, *_, **__: shown.append(figure)),
    ):
        try:
            yield
        finally:
            show()


@contextmanager
def captured() -> Iterator[list[Any]]:
    """Gives a list, which fills with text, figures and displayed objects in their order. None reaches the notebook."""
    shown: list[Any] = []

    def keep(displayed: Any, *_: Any, **__: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        shown.append(displayed)
        return {}, {}

    with ExitStack() as stack:
        if (shell := current_shell()) is not None:
            stack.enter_context(patch.object(shell.display_formatter, "format", keep))
            stack.enter_context(
                patch.object(shell.display_pub, "publish", lambda data, *_, **__: keep(Published(data)))
            )
            stack.enter_context(patch.object(shell.display_pub, "clear_output", lambda *_, **__: shown.clear()))
        stack.enter_context(redirect_stdout(_Printed(shown)))
        stack.enter_context(_own_pyplot(shown))
        yield shown
