"""What an explorer or the workbench puts under its cell.

A widget dies with its kernel, and some front ends have none. So a kernel shows two outputs: the widget, and a still
of its present picture, which is what a saved or exported notebook keeps. Whichever of the two is of no use is hidden.
"""

import base64
import html
import sys
from collections.abc import Callable
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any, Protocol

from tslab.display.blocks import styled
from tslab.display.page import is_static
from tslab.display.picture import Picture
from tslab.explore._style import line

if TYPE_CHECKING:
    from matplotlib.figure import Figure

WIDGET = "application/vnd.jupyter.widget-view+json"
# Where JupyterLab has lost a widget, it prints "model not found" in its place.
_HIDE_LOST_WIDGET = (
    ".jp-OutputArea-child:has(> .lm-Panel.jp-OutputArea-output):not(:has(.tslab-explorer))"
    ":has(+ .jp-OutputArea-child .tslab-still) { display: none; }"
)


class Still:
    """A picture and the HTML under it. `width` is in the screen's pixels."""

    def __init__(self, png: bytes = b"", width: int = 0, alt: str = "", words: str = "") -> None:
        self.source, self.width, self.alt, self.words = base64.b64encode(png).decode(), width, alt, words

    def html(self) -> str:
        # Entities, since JupyterLab reads dollar signs as mathematics even inside an attribute.
        alt = html.escape(self.alt).replace("$", "&#36;").replace("\\", "&#92;")
        image = f'<img class="tslab-figure" width="{self.width}" alt="{alt}" src="data:image/png;base64,{self.source}">'
        return (image if self.source else "") + self.words

    def forms(self, text: str, page: str) -> dict[str, Any]:
        return {"text/plain": text, "text/html": page} | ({"image/png": self.source} if self.source else {})


def still_of(shown: "Picture | Figure | None", words: str = "") -> Still:
    from tslab.display.png import png_of  # Matplotlib is slow to import.

    if shown is None:
        return Still(words=words)
    png, metadata = png_of(shown)
    return Still(png, metadata["width"], metadata["alt"], words)


class Widgets(Protocol):
    """`on_rest` is called with a new still when the picture has changed, and has come to rest."""

    on_rest: Callable[[Still], None] | None

    def shown(self) -> Any:
        """The box that holds them all."""

    def still(self) -> Still: ...


def current_shell() -> Any:
    return sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None


def _is_live() -> bool:
    return not is_static() and find_spec("ipywidgets") is not None


def _view_of(box: Any) -> dict[str, Any]:
    return {WIDGET: {"version_major": 2, "version_minor": 0, "model_id": box.model_id}}


def hiding_still(box: Any) -> str:
    """A style for the box to carry, so that its still is hidden for just as long as the box is on the screen."""
    still = f".tslab-still-{box.model_id}"
    return f"<style>{still}, .jp-OutputArea-child:has({still}) {{ display: none !important; }}</style>"


class Interactive:
    """An object that is shown as widgets where it can be."""

    def _widgets(self) -> Widgets:
        raise NotImplementedError

    def _without_widgets(self) -> dict[str, Any]:
        """Its forms for the built book, or for a Python that has no ipywidgets."""
        raise NotImplementedError

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        if not _is_live():
            return self._without_widgets()
        still = self._widgets().still()
        return still.forms(repr(self), styled(still.html())) | _view_of(self._widgets().shown())

    @property
    def _ipython_display_(self) -> Callable[[], None] | None:
        """None outside a kernel, where IPython then asks for the bundle."""
        return self._display if _is_live() and hasattr(current_shell(), "kernel") else None

    def _display(self) -> None:
        from IPython.display import display

        widgets = self._widgets()
        box = widgets.shown()

        def publish(still: Still, update: bool = True) -> None:
            note = line("aside", "Run the cell to move its controls.")
            page = f'<style>{_HIDE_LOST_WIDGET}</style><div class="tslab-still tslab-still-{box.model_id}">'
            forms = still.forms(repr(self), styled(f"{page}{still.html()}{note}</div>"))
            metadata = {"image/png": {"width": still.width, "alt": still.alt}} if still.source else {}
            display(forms, raw=True, metadata=metadata, display_id=box.model_id, update=update)

        # An export takes one of the empty forms, and so passes over this output in silence.
        display(_view_of(box) | {"text/html": "", "text/latex": ""}, raw=True)
        publish(widgets.still(), update=False)
        widgets.on_rest = publish
