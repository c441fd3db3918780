"""The widgets that explorers and the workbench share: their box, and a picture as pixels from Matplotlib."""

import io
import threading

import ipywidgets as widgets
import traitlets
from matplotlib.figure import Figure

from tslab.display.blocks import styled
from tslab.display.picture import Picture
from tslab.display.png import SCREEN_DPI
from tslab.explore._canvas import DPI, Canvas
from tslab.explore._outputs import Still, hiding_still, still_of
from tslab.explore._style import stylesheet

# JupyterLab answers widgets on a thread of their own, and neither Matplotlib nor a warnings filter is safe on two.
DRAWING = threading.RLock()


class _Image(widgets.Image):
    """The widget has no alt attribute, so its tooltip serves. Its script fails on a tooltip with no description."""

    description = traitlets.Unicode("").tag(sync=True)
    tooltip = traitlets.Unicode("").tag(sync=True)  # ipywidgets 7 has none.


def explorer_box(parts: list[widgets.Widget]) -> widgets.VBox:
    box = widgets.VBox().add_class("tslab").add_class("tslab-explorer")
    box.children = widgets.HTML(styled(stylesheet() + hiding_still(box)), layout={"display": "none"}), *parts
    return box


class Screen:
    """An image widget, and the figure whose pixels it holds."""

    def __init__(self) -> None:
        self.canvas = Canvas()
        self.figure: Figure | None = None
        self.image = _Image(format="png", layout={"display": "none"}).add_class("tslab-figure")

    def show(self, shown: Picture | Figure | None) -> None:
        if shown is None:
            self.figure, self.image.layout.display = None, "none"
            return
        figure: Figure | None
        if isinstance(shown, Picture):
            png, figure = self.canvas.png(shown), self.canvas.figure
        else:
            file = io.BytesIO()
            shown.savefig(file, format="png", dpi=DPI, facecolor="white", pil_kwargs={"compress_level": 1})
            png, figure = file.getvalue(), shown
        self.figure, self.image.layout.display = figure, None
        with self.image.hold_sync():
            self.image.value, self.image.width = png, str(round(SCREEN_DPI * figure.get_figwidth()))
            self.image.tooltip = getattr(figure, "alt", "A figure.")

    def still(self, words: str, *, quick: bool = False) -> Still:
        """A quick one has the widget's own pixels, which are coarser and take more room."""
        if quick and self.figure is not None:
            return Still(bytes(self.image.value), int(self.image.width), self.image.tooltip, words)
        return still_of(self.figure, words)
