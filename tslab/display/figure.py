"""Pictures as Matplotlib figures, in the one style. rcParams is not touched."""

import base64
import html
import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.gridspec import GridSpecBase

from tslab.display.blocks import styled
from tslab.display.current import make_current, new_figure, note_displayed, was_just_shown
from tslab.display.frame import frame_axes, legend_rows, style_axes
from tslab.display.overlay import draw_panel
from tslab.display.packing import compressed, is_crowded, packed
from tslab.display.page import is_static
from tslab.display.panel import PALETTE
from tslab.display.picture import Picture, placeholder
from tslab.display.png import SCREEN_DPI, Bundle, bundle_with_png, png_of
from tslab.errors import InputError, brief

__all__ = ["Chart", "draw", "frame_axes", "given_axes", "image_html", "legend_rows", "new_chart", "plot", "style_axes"]

# A deck divides a taller figure between slides, since its labels would be too small on one.
_INCHES_ON_A_SLIDE = 5


class Chart(Figure):
    """A Matplotlib figure that shows itself in a notebook once, and with alt text."""

    alt = ""
    # The picture that it was made for, and its contents once that was drawn.
    _made_for: tuple[Picture, list[Any]] | None = None

    def __repr__(self) -> str:
        return placeholder(self.alt)

    def _repr_html_(self) -> str:
        return styled(image_html(self, self.alt))

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> Bundle:
        bundle = bundle_with_png(repr(self), self._repr_html_())
        note_displayed(self)
        return bundle

    @property
    def _ipython_display_(self) -> Callable[[], None] | None:
        """IPython shows nothing itself for an object that has this method."""
        return (lambda: None) if was_just_shown(self) else None


def _cuts(figure: Figure) -> list[float]:
    """Where a drawn figure can be cut between its rows of panels, as shares of its height from the top."""
    boxes = sorted(filter(None, (ax.get_tightbbox() for ax in figure.axes)), key=lambda box: -box.y1)
    floors = itertools.accumulate((box.y0 for box in boxes), min)
    gaps = [(floor + below.y1) / 2 for floor, below in zip(floors, boxes[1:], strict=False) if below.y1 < floor]
    return [1 - gap / figure.bbox.height for gap in gaps]


def _contents(figure: Figure) -> list[Any]:
    """Enough to tell that the reader has drawn on a figure, or changed its words or its scales."""
    contents: list[Any] = [len(figure.get_children())]
    for ax in figure.axes:
        contents += [len(ax.get_children()), ax.axis(), ax.get_xscale(), ax.get_yscale()]
        contents += [ax.get_xlabel(), ax.get_ylabel(), ax.get_title("left"), ax.get_title()]
    return contents


def _for_a_phone(figure: Figure) -> str:
    """An attribute with the numbers from which a page of the book draws the figure again, to fit a narrow screen."""
    if not (is_static() and isinstance(figure, Chart) and figure._made_for):
        return ""
    picture, contents = figure._made_for
    return "" if is_crowded(picture) or contents != _contents(figure) else f' data-pack="{compressed(packed(picture))}"'


def image_html(figure: Figure, alt: str) -> str:
    png, metadata = png_of(figure)
    source = f"data:image/png;base64,{base64.b64encode(png).decode()}"
    # Entities, since JupyterLab reads dollar signs as mathematics even inside an attribute.
    words = html.escape(alt).replace("$", "&#36;").replace("\\", "&#92;")
    cuts = _cuts(figure) if is_static() and figure.get_figheight() > _INCHES_ON_A_SLIDE else []
    divisible = f' data-cuts="{" ".join(f"{cut:.4f}" for cut in cuts)}"' if cuts else ""
    forms = divisible + _for_a_phone(figure)
    return f'<img class="tslab-figure" width="{metadata["width"]}"{forms} alt="{words}" src="{source}">'


def _add_axes(figure: Figure, grid: GridSpecBase, picture: Picture) -> list[Axes]:
    spans = [(r, grid.ncols // len(row), c) for r, row in enumerate(picture.rows) for c in range(len(row))]
    return [figure.add_subplot(grid[r, c * span : (c + 1) * span]) for r, span, c in spans]


def _grid_shape(picture: Picture) -> tuple[int, int]:
    return len(picture.rows), math.lcm(*map(len, picture.rows))


def new_chart(picture: Picture, current: bool = False) -> tuple[Chart, list[Axes]]:
    """An empty figure with an axes for each panel. pyplot knows of it only if it is to be the `current` one."""
    options: dict[str, Any] = {
        "figsize": picture.size,
        "dpi": SCREEN_DPI,
        "layout": "constrained",
        "facecolor": "white",
    }
    chart = new_figure(Chart, **options) if current else Chart(**options)
    assert isinstance(chart, Chart)
    chart.alt = picture.alt
    if chart.canvas.manager is None:
        FigureCanvasAgg(chart)
    return chart, _add_axes(chart, chart.add_gridspec(*_grid_shape(picture)), picture)


def given_axes(picture: Picture, ax: Any) -> list[Axes]:
    """An axes for each panel. A single one is divided, and its parts serve the next picture of as many panels."""
    axes, needed = list(np.ravel(np.asarray(ax, dtype=object))), len(picture.panels)
    if not axes or not all(isinstance(each, Axes) for each in axes):
        raise InputError(f"ax must be a Matplotlib Axes, or a list of them, not {brief(ax)}.")
    if len(axes) == needed:
        return axes
    place = axes[0].get_subplotspec()
    if len(axes) > 1 or place is None:
        raise InputError(f"This picture has {needed} panels, but ax holds {len(axes)}. Give one subplot, or {needed}.")
    parts = [part for part in vars(axes[0]).get("_tslab_parts", []) if part in axes[0].figure.axes]
    if len(parts) != needed:
        parts = _add_axes(axes[0].figure, place.subgridspec(*_grid_shape(picture)), picture)
    axes[0].set_axis_off()
    vars(axes[0])["_tslab_parts"] = parts
    return parts


def _wordings(picture: Picture, title: Any, xlabel: Any, ylabel: Any) -> list[dict[str, str]]:
    """For each panel. A title heads the first. A label replaces the picture's first, wherever that stands."""
    panels = picture.panels
    wordings: list[dict[str, str]] = [{} for _ in panels]
    if title is not None:
        wordings[0]["title"] = "\n".join(filter(None, [str(title), panels[0].title if panels[1:] else ""]))
    for name, words in (("xlabel", xlabel), ("ylabel", ylabel)):
        first = next(filter(None, (getattr(panel, name) for panel in panels)), "")
        for wording, panel in zip(wordings, panels, strict=True):
            if words is not None and getattr(panel, name) == first:
                wording[name] = str(words)
    return wordings


def _draw_on(axes: list[Axes], picture: Picture, wordings: list[dict[str, str]]) -> Figure:
    for ax, panel, narrow, wording in zip(axes, picture.panels, picture.narrow, wordings, strict=True):
        draw_panel(ax, panel, narrow, wording)
    figure = axes[0].figure.figure
    assert isinstance(figure, Figure)
    return figure


def _draw_alone(axes: list[Axes], picture: Picture, wordings: list[dict[str, Any]]) -> Figure:
    """On a new chart's axes."""
    chart, wording = _draw_on(axes, picture, wordings), iter(wordings)
    if is_static() and isinstance(chart, Chart):
        rows = [[replace(panel, **next(wording)) for panel in row] for row in picture.rows]
        chart._made_for = replace(picture, rows=rows), _contents(chart)
    return chart


def draw(picture: Picture) -> Figure:
    return _draw_alone(new_chart(picture)[1], picture, _wordings(picture, None, None, None))


def plot(picture: Picture, ax: Axes | Sequence[Axes] | None, title: Any, xlabel: Any, ylabel: Any) -> Figure:
    if ax is None:
        axes = new_chart(picture, current=True)[1]
        for each in axes:
            each.set_prop_cycle(color=[*PALETTE[1:], PALETTE[0]])  # Matplotlib's first colour is too like ours.
    else:
        axes = given_axes(picture, ax)
    figure = (_draw_alone if ax is None else _draw_on)(axes, picture, _wordings(picture, title, xlabel, ylabel))
    make_current(figure)
    return figure
