"""The form that a running notebook shows: ipywidgets 7.7 or 8 over a picture.

The browser draws the picture if it can. Until it says that it has, Matplotlib's pixels are sent as well.

A drag builds no queue, because a widget sends its next value only when the kernel has finished with the last.
That holds only while the redraw runs inside the widget's own message, so it must never move to a thread or a timer.
"""

from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import TYPE_CHECKING, Any

import ipywidgets as widgets
import traitlets
from matplotlib.figure import Figure

from tslab.explore._controls import Button, Choice, Control, Slider, Steps, Toggle, decimals
from tslab.explore._definition import Definition, Outcome, Scene, Setting
from tslab.explore._outputs import Still
from tslab.explore._packing import in_pixels
from tslab.explore._screen import DRAWING, Screen, explorer_box
from tslab.explore._style import line

if TYPE_CHECKING:
    from tslab.explore._drawing import Drawing

# In presentation mode, a picture taller than this has its controls beside it.
_TALL_INCHES = 4


class _Counter(widgets.Button):
    value = traitlets.Int(0)


def _held_as(value: Any) -> Any:
    """To a menu, None means that nothing is chosen."""
    return "None" if value is None else value


def _widget(control: Control, value: Any) -> widgets.Widget:
    if isinstance(control, Button):
        return _Counter(value=value, description=control.title, layout={"width": "auto"})
    common = {"value": _held_as(value), "description": control.title}
    if isinstance(control, Toggle):
        return widgets.Checkbox(indent=False, **common)
    if isinstance(control, Slider):
        kind = widgets.IntSlider if control.whole else widgets.FloatSlider
        places = max(control.places, min(decimals(value), control.places + 4))
        return kind(min=control.low, max=control.high, step=control.step, readout_format=f".{places}f", **common)
    options = [(control.shown(each), _held_as(each)) for each in control.values()]
    return (widgets.SelectionSlider if isinstance(control, Steps) else widgets.Dropdown)(options=options, **common)


def _read(control: Control, widget: widgets.Widget) -> Any:
    """A browser counts steps in binary, and sends 0.30000000000000004 for 0.3."""
    if isinstance(control, Slider) and not control.whole:
        on_step = round(widget.value, control.places) + 0.0
        return on_step if abs(on_step - widget.value) < 1e-9 * control.step else widget.value
    if isinstance(control, Choice):
        return control.values()[widget.index] if widget.index is not None else control.start
    return widget.value


class Live:
    def __init__(self, definition: Definition, start: Setting) -> None:
        self._definition, self._start = definition, start
        self._screen = Screen()
        self._drawing: Drawing | None = None
        self._pictured: Scene | None = None
        self._pixels_are_old = self._still_is_old = self._figure_is_lent = False
        self.on_rest: Callable[[Still], None] | None = None
        self._verdicts: dict[tuple[int, ...], bool] = {}
        self._held = False
        self.outcome = Outcome()
        self.controls = {control.name: _widget(control, start[control.name]) for control in definition.controls}
        self.reset = widgets.Button(description="Reset", tooltip="Put the controls back", layout={"width": "auto"})
        self.image = self._screen.image
        self.extra, self.words = widgets.HTMLMath(), widgets.HTML().add_class("tslab-spoken")
        self.box = self._arranged()
        self.reset.on_click(lambda _: self._reset())
        for control in definition.controls:
            self.controls[control.name].observe(lambda _: self._redraw(), "value")
            if isinstance(control, Button):
                self.controls[control.name].on_click(lambda _, button=control: self._press(button))
        self._redraw()

    def _arranged(self) -> widgets.VBox:
        buttons = [widget for widget in self.controls.values() if isinstance(widget, _Counter)]
        others = [widget for widget in self.controls.values() if widget not in buttons]
        longest = max(
            (len(widget.description) for widget in others if not isinstance(widget, widgets.Checkbox)), default=0
        )
        for widget in others:
            widget.style.description_width = f"{min(longest, 20) + 1}ch"
        row = widgets.Box([*buttons, self.reset]).add_class("tslab-buttons")
        return explorer_box(
            [widgets.Box([*others, row]).add_class("tslab-controls"), self.image, self.extra, self.words]
        )

    def shown(self) -> widgets.VBox:
        with DRAWING, suppress(ImportError):
            if self._drawing is None:
                from tslab.explore._drawing import Drawing

                self._drawing = Drawing(self._definition, self._drag, self._rest)
                self._send_drawing()
                *above, extra, words = self.box.children
                self.box.children = (*above, self._drawing, extra, words)
        return self.box

    @property
    def figure(self) -> Figure | None:
        """Once the reader holds it, it must follow the controls."""
        with DRAWING:
            self._figure_is_lent = True
            self._update_pixels()
            return self._screen.figure

    def still(self, *, quick: bool = False) -> Still:
        with DRAWING:
            self._update_pixels()
            self._still_is_old = False
            words = self.extra.value + self.words.value
            return self._screen.still(words, quick=quick) if self.outcome.scene else Still(words=words)

    def _rest(self, *, quick: bool = False) -> None:
        if self.on_rest and self._still_is_old:
            self.on_rest(self.still(quick=quick))

    def _drag(self, wanted: Setting) -> None:
        self._move(wanted.items())

    @property
    def setting(self) -> Setting:
        return {control.name: _read(control, self.controls[control.name]) for control in self._definition.controls}

    def _reset(self) -> None:
        self._verdicts.clear()
        self._move(self._start.items())

    def _press(self, button: Button) -> None:
        defaults = self._definition.defaults
        self._move([(button.name, self.controls[button.name].value + 1), *((n, defaults[n]) for n in button.resets)])

    def _move(self, values: Iterable[tuple[str, Any]]) -> None:
        """Set several controls, and draw once."""
        with DRAWING:
            self._held = True
            try:
                for name, value in values:
                    self.controls[name].value = _held_as(value)
            finally:
                self._held = False
            self._redraw()

    def _redraw(self) -> None:
        with DRAWING:
            if self._held:
                return
            setting = self.setting
            self.outcome = outcome = self._definition.outcome(setting)
            if outcome.scene:
                with outcome.guarded():
                    self._paint(outcome.scene)
            else:
                self._send_drawing()
            # The last picture stays, faded, so that the page does not jump under the reader's hand.
            (self.box.remove_class if outcome.scene else self.box.add_class)("tslab-refused")
            scene = outcome.scene or Scene(None, None)
            self.words.value = (
                line("doubt", outcome.trouble)
                + line("caption", f"{scene.caption} {self._score(setting, scene.right)}".strip())
                + line("code", self._definition.call(setting))
                + line("code", scene.code)
            )
            self.extra.value, self._still_is_old = scene.html, True
            if not self._browser_draws:
                self._rest(quick=True)  # Nothing will say when the reader has stopped.

    @property
    def _browser_draws(self) -> bool:
        return self._drawing is not None and self._drawing.seen

    def _paint(self, scene: Scene) -> None:
        earlier, self._pictured, self._pixels_are_old = self._pictured, scene, True
        try:
            if not (self._browser_draws and scene.picture) or in_pixels(scene) or self._figure_is_lent:
                self._update_pixels()
            self._send_drawing()
        except Exception:
            self._pictured, self._pixels_are_old = earlier, True
            raise
        height = scene.picture.size[1] if scene.picture else scene.figure.get_figheight() if scene.figure else 0
        if height > _TALL_INCHES:
            self.box.add_class("tslab-tall")

    def _update_pixels(self) -> None:
        if self._pixels_are_old:
            self._screen.show(self._pictured.drawn if self._pictured else None)
            self._pixels_are_old = False

    def _send_drawing(self) -> None:
        if self._drawing is not None:
            scene = self._pictured
            self._drawing.show(scene if scene and not in_pixels(scene) else None, self.setting)

    def _score(self, setting: Setting, right: bool | None) -> str:
        """Only the first guess after each press of a button counts."""
        if right is not None:
            deal = tuple(setting[c.name] for c in self._definition.controls if isinstance(c, Button))
            self._verdicts.setdefault(deal, bool(right))
        return f"Score: {sum(self._verdicts.values())} of {len(self._verdicts)}." if self._verdicts else ""
