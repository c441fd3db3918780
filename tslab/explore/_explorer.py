"""The object that a reader holds, which takes its live or its static form when it is shown."""

from collections.abc import Mapping
from functools import cached_property
from importlib.util import find_spec
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

from tslab.errors.encodings import legible
from tslab.explore._definition import Definition, Setting
from tslab.explore._outputs import Interactive, still_of

if TYPE_CHECKING:
    from ipywidgets import Widget
    from matplotlib.figure import Figure

    from tslab.explore._live import Live


class Explorer(Interactive):
    """A picture with controls. Put it last in a cell to show it.

    Each function in `ts.explore` makes one. A ring in the picture can be dragged, or moved with the arrow keys.
    A saved or exported notebook keeps its last picture. On a page of the built book, and where ipywidgets is not
    installed, it needs no kernel: its controls move over a grid of settings that was worked out beforehand.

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
        if find_spec("ipywidgets") is not None:
            return self._live.figure
        scene = self._definition.outcome(self._start).scene
        return None if scene is None else scene.picture.draw() if scene.picture else scene.figure

    def __reduce__(self) -> tuple[Any, ...]:
        return Explorer, (self._definition, self._setting)

    def __repr__(self) -> str:
        defaults = self._definition.defaults
        moved = {name: value for name, value in self._setting.items() if value != defaults[name]}
        return legible(f"[Explorer: {self._definition.call(moved)}]")

    def _widgets(self) -> "Live":
        return self._live

    def _without_widgets(self) -> dict[str, Any]:
        from tslab.explore._static import static_html

        scene = self._definition.outcome(self._setting).scene
        return still_of(scene.drawn if scene else None).forms(
            repr(self), static_html(self._definition, self._setting, scene)
        )
