"""A picture in a notebook, drawn by the script of the book's pages. The kernel sends it only numbers."""

from collections.abc import Callable
from typing import Any

import anywidget
import traitlets

from tslab.display.packing import as_json, packed
from tslab.explore._definition import Definition, Scene, Setting
from tslab.explore._style import script


class Drawing(anywidget.AnyWidget):
    """`seen` says that a browser has drawn it, which one that lacks anywidget's extension never will.

    A drag arrives as a change of `wanted`, since ipywidgets holds changes back while the kernel is busy.
    """

    _esm = script("live.js")
    handles = traitlets.Unicode("[]").tag(sync=True)
    frame = traitlets.Unicode("{}").tag(sync=True)
    wanted = traitlets.Dict({"count": 0, "setting": {}}).tag(sync=True)

    def __init__(self, definition: Definition, on_drag: Callable[[Setting], None], on_rest: Callable[[], None]) -> None:
        values = {control.name: control.values() for control in definition.controls}
        super().__init__(handles=as_json([each.packed(definition.controls, values) for each in definition.handles]))
        self.seen, self._on_rest, self._serial = False, on_rest, 0
        self._dragged = {name for each in definition.handles for name in each.names}
        self.add_class("tslab-drawing")
        self.observe(lambda change: on_drag(change.new["setting"]), "wanted")
        self.on_msg(self._rested)

    def _rested(self, *_: Any) -> None:
        self.seen = True
        self._on_rest()

    def show(self, scene: Scene | None, setting: Setting) -> None:
        """With no picture, it leaves the place to the image widget."""
        self._serial += 1  # The words may have changed where the picture has not, and the still holds both.
        state = {"setting": {name: setting[name] for name in self._dragged}, "answered": self.wanted["count"]}
        self.frame = as_json(state | {"serial": self._serial} | packed(scene.picture if scene else None))
