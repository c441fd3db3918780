"""The object that a reader holds, which takes its live or its static form when it is shown."""

from collections.abc import Mapping
from functools import cached_property
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

from tslab.display.page import is_static
from tslab.errors.encodings import legible
from tslab.explore._definition import Definition, Setting

if TYPE_CHECKING:
    from ipywidgets import Widget
    from matplotlib.figure import Figure

    from tslab.explore._live import Live


class Explorer:
    """A picture with controls. Put it last in a cell to show it.

    Each function in `ts.explore` makes one. On a page of the built book it needs no kernel: its controls
    move over a grid of settings that was worked out when the book was built.

    >>> explorer = ts.explore.custom(lambda n: n**2, n=(1, 9))
    >>> explorer.controls["n"].value = 7
    >>> explorer.result
    49
    """

    def __init__(self, definition: Definition, start: Setting) -> None:
        self._definition, self._start = definition, start

    @cached_property
    def _live(self) -> "Live":
        # Made on first need, since every widget in a kernel is written into the book's page.
        from tslab.explore._live import Live

        return Live(self._definition, self._start)

    @property
    def _setting(self) -> Setting:
        return self._live.setting if "_live" in vars(self) else self._start

    @property
    def controls(self) -> Mapping[str, "Widget"]:
        """The ipywidgets, by name. Setting the `.value` of one redraws the explorer before it returns."""
        return MappingProxyType(self._live.controls)

    @property
    def result(self) -> Any:
        """The object now shown, or None at a setting that has none."""
        outcome = self._live.outcome if "_live" in vars(self) else self._definition.outcome(self._start)
        return outcome.scene.result if outcome.scene else None

    @property
    def figure(self) -> "Figure | None":
        """The Matplotlib figure now shown, ready for `.savefig`, or None if the result has no picture."""
        return self._live.figure

    def __reduce__(self) -> tuple[Any, ...]:
        return Explorer, (self._definition, self._setting)

    def __repr__(self) -> str:
        defaults = self._definition.defaults
        moved = {name: value for name, value in self._setting.items() if value != defaults[name]}
        return legible(f"[Explorer: {self._definition.call(moved)}]")

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        if is_static():
            from tslab.explore._static import static_html

            return {"text/plain": repr(self), "text/html": static_html(self._definition, self._setting)}
        return self._live.box._repr_mimebundle_() | {"text/plain": repr(self)}
