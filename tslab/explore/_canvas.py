"""One lasting figure, on which a new picture costs little more than its marks.

Axes, ticks and labels are what make Matplotlib slow. So each panel has a cell of the figure to itself, and the
pixels of its empty axes are kept, to be drawn again only when its limits, labels or legend change.
"""

import io
from collections.abc import Hashable
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.lines import Line2D
from matplotlib.transforms import Bbox, TransformedBbox
from PIL import Image

from tslab.display.artists import add_artists
from tslab.display.figure import Chart, frame_axes, legend_rows, style_axes
from tslab.display.packing import look
from tslab.display.panel import Mark, Panel, Shape
from tslab.display.picture import Picture

DPI = 125
# Inches between a cell's edge and its axes, and for each row of a legend.
_LEFT, _RIGHT, _BOTTOM, _TOP, _LINE = 0.76, 0.18, 0.3, 0.12, 0.19
_BACKGROUNDS_KEPT = 12


def _same_points(old: Mark, new: Mark) -> bool:
    return old.x.tobytes() == new.x.tobytes() and old.y.tobytes() == new.y.tobytes()


class _Cell:
    """One panel's part of the figure. `box` is in pixels."""

    def __init__(self, canvas: FigureCanvasAgg, box: Bbox, narrow: bool) -> None:
        self.canvas, self.box, self.narrow = canvas, box, narrow
        self.ax = canvas.figure.add_axes((0, 0, 1, 1))
        style_axes(self.ax)
        self.backgrounds: dict[Hashable, Any] = {}
        self.frame: Hashable = None
        self.drawn: list[tuple[Mark, list[Artist]]] = []

    def show(self, panel: Panel) -> None:
        marks = panel.all_marks()
        words = (
            len(panel.title.splitlines()),
            panel.xlabel,
            panel.ylabel,
            tuple(look(mark) for mark in marks if mark.label),
        )
        axes = panel.limits(), words, tuple((panel.xticks or {}).items()), panel.whole_x, panel.square, panel.dates
        frame = axes, panel.log_x, panel.log_y
        if frame != self.frame:
            self._reframe(panel)
        if frame not in self.backgrounds:
            self.backgrounds = dict(list(self.backgrounds.items())[1 - _BACKGROUNDS_KEPT :])
            self.backgrounds[frame] = self._background()
        self.frame = frame
        self._move_artists(marks)
        self.canvas.restore_region(self.backgrounds[frame])
        self.title.set_text(panel.title)
        self.ax.draw_artist(self.title)
        for _, artists in self.drawn:
            for artist in artists:
                self.ax.draw_artist(artist)

    def _reframe(self, panel: Panel) -> None:
        figure = self.canvas.figure
        top = _TOP + _LINE * (len(panel.title.splitlines()) + legend_rows(panel, self.narrow))
        margins = np.array([[_LEFT, _BOTTOM + _LINE * bool(panel.xlabel)], [-_RIGHT, -top]])
        self.ax.set_position(Bbox((self.box.get_points() + DPI * margins) / (DPI * figure.get_size_inches())))
        if "log" in (self.ax.get_xscale(), self.ax.get_yscale()):
            self.ax.set(xscale="linear", yscale="linear")
        self.title = frame_axes(self.ax, panel, self.narrow)
        self.title.set(
            clip_on=True, clip_box=TransformedBbox(Bbox(self.box.get_points() / DPI), figure.dpi_scale_trans)
        )
        self.ax.apply_aspect()

    def _background(self) -> Any:
        """The empty axes. Words too long for the cell are cut off, so that they leave no trace on its neighbours."""
        figure = self.canvas.figure
        everything = self.canvas.copy_from_bbox(figure.bbox)
        self._remove_artists(0)
        self.title.set_text("")
        figure.draw_artist(figure.patch)
        figure.draw_artist(self.ax)
        background = self.canvas.copy_from_bbox(self.box)
        self.canvas.restore_region(everything)
        return background

    def _remove_artists(self, first: int) -> None:
        for _, artists in self.drawn[first:]:
            for artist in artists:
                artist.remove()
        del self.drawn[first:]

    def _move_artists(self, marks: list[Mark]) -> None:
        """Keep artists for as long as they serve, and make the rest anew, so that their order is the marks'."""
        kept = 0
        for (old, artists), new in zip(self.drawn, marks, strict=False):
            if look(old) != look(new) or not (isinstance(new, Shape) or _same_points(old, new)):
                break
            if artists and isinstance(artists[0], Line2D):
                artists[0].set_data(new.x, new.y)
            kept += 1
        self._remove_artists(kept)
        self.drawn += [(mark, add_artists(self.ax, mark)) for mark in marks[kept:]]


class Canvas:
    def __init__(self) -> None:
        self.figure = Chart(dpi=DPI, facecolor="white")
        self.figure.set_layout_engine("none")
        self._agg = FigureCanvasAgg(self.figure)
        self._layout: Hashable = None
        self._cells: list[_Cell] = []

    def png(self, picture: Picture) -> bytes:
        """Make the figure show this picture, and give its pixels."""
        narrow = picture.narrow
        layout = picture.size, tuple(map(len, picture.rows)), tuple(narrow)
        if layout != self._layout:
            self._lay_out(picture)
        self._layout = None  # A picture that fails half way leaves nothing to build on.
        for cell, panel in zip(self._cells, picture.panels, strict=True):
            cell.show(panel)
        self._layout, self.figure.alt = layout, picture.alt
        pixels, png = np.asarray(self._agg.buffer_rgba()), io.BytesIO()
        Image.fromarray(pixels).convert("RGB").save(png, "png", compress_level=1)
        return png.getvalue()

    def _lay_out(self, picture: Picture) -> None:
        width, height = (round(DPI * inches) for inches in picture.size)
        self.figure.clear()
        self.figure.set_size_inches(width / DPI, height / DPI)
        self.figure.draw_artist(self.figure.patch)
        ys = np.linspace(height, 0, len(picture.rows) + 1).round()
        boxes = []
        for row, top, bottom in zip(picture.rows, ys, ys[1:], strict=False):
            xs = np.linspace(0, width, len(row) + 1).round()
            boxes += [Bbox.from_extents(xs[k], bottom, xs[k + 1], top) for k in range(len(row))]
        self._cells = [_Cell(self._agg, box, narrow) for box, narrow in zip(boxes, picture.narrow, strict=True)]
