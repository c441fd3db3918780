"""Pictures as Matplotlib figures, in the one style. Neither pyplot nor rcParams is touched."""

import base64
import html
import itertools
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import dates, ticker
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.gridspec import GridSpecBase
from matplotlib.text import Text

from tslab.display.artists import add_artists, legend_handle
from tslab.display.blocks import styled
from tslab.display.page import is_static
from tslab.display.panel import GREY, INK, Panel, log_label, log_ticks
from tslab.display.picture import Picture, placeholder
from tslab.display.png import SCREEN_DPI, Bundle, bundle_with_png, png_of
from tslab.errors import InputError, brief

# A deck divides a taller figure between slides, since its labels would be too small on one.
_INCHES_ON_A_SLIDE = 5


class Chart(Figure):
    """A Matplotlib figure that shows itself in a notebook without pyplot, and with alt text."""

    alt = ""

    def __repr__(self) -> str:
        return placeholder(self.alt)

    def _repr_html_(self) -> str:
        return styled(image_html(self, self.alt))

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> Bundle:
        return bundle_with_png(repr(self), self._repr_html_())


def _cuts(figure: Figure) -> list[float]:
    """Where a drawn figure can be cut between its rows of panels, as shares of its height from the top."""
    boxes = sorted(filter(None, (ax.get_tightbbox() for ax in figure.axes)), key=lambda box: -box.y1)
    floors = itertools.accumulate((box.y0 for box in boxes), min)
    gaps = [(floor + below.y1) / 2 for floor, below in zip(floors, boxes[1:], strict=False) if below.y1 < floor]
    return [1 - gap / figure.bbox.height for gap in gaps]


def image_html(figure: Figure, alt: str) -> str:
    png, metadata = png_of(figure)
    source = f"data:image/png;base64,{base64.b64encode(png).decode()}"
    # Entities, since JupyterLab reads dollar signs as mathematics even inside an attribute.
    words = html.escape(alt).replace("$", "&#36;").replace("\\", "&#92;")
    cuts = _cuts(figure) if is_static() and figure.get_figheight() > _INCHES_ON_A_SLIDE else []
    divisible = f' data-cuts="{" ".join(f"{cut:.4f}" for cut in cuts)}"' if cuts else ""
    return f'<img class="tslab-figure" width="{metadata["width"]}"{divisible} alt="{words}" src="{source}">'


def _add_axes(figure: Figure, grid: GridSpecBase, picture: Picture) -> list[Axes]:
    spans = [(r, grid.ncols // len(row), c) for r, row in enumerate(picture.rows) for c in range(len(row))]
    return [figure.add_subplot(grid[r, c * span : (c + 1) * span]) for r, span, c in spans]


def _grid_shape(picture: Picture) -> tuple[int, int]:
    return len(picture.rows), math.lcm(*map(len, picture.rows))


def new_chart(picture: Picture) -> tuple[Chart, list[Axes]]:
    """An empty figure with an axes for each panel."""
    chart = Chart(figsize=picture.size, dpi=SCREEN_DPI, layout="constrained", facecolor="white")
    chart.alt = picture.alt
    FigureCanvasAgg(chart)
    return chart, _add_axes(chart, chart.add_gridspec(*_grid_shape(picture)), picture)


def _given_axes(picture: Picture, ax: Any) -> list[Axes]:
    axes, needed = list(np.ravel(np.asarray(ax, dtype=object))), len(picture.panels)
    if not axes or not all(isinstance(each, Axes) for each in axes):
        raise InputError(f"ax must be a Matplotlib Axes, or a list of them, not {brief(ax)}.")
    if len(axes) == needed:
        return axes
    place = axes[0].get_subplotspec()
    if len(axes) > 1 or place is None:
        raise InputError(f"This picture has {needed} panels, but ax holds {len(axes)}. Give one subplot, or {needed}.")
    axes[0].set_axis_off()
    return _add_axes(axes[0].figure, place.subgridspec(*_grid_shape(picture)), picture)


def style_axes(ax: Axes) -> None:
    ax.set_facecolor("white")
    ax.spines[["top", "right"]].set_visible(False)
    ax.spines[["left", "bottom"]].set_color(GREY)
    ax.tick_params(color=GREY, labelcolor=INK, labelsize=9, length=3)
    ax.grid(axis="y", color="#e8e8e8", linewidth=0.7)
    ax.set_axisbelow(True)


class _LogLocator(ticker.Locator):
    def __call__(self) -> list[float]:
        assert self.axis is not None
        return log_ticks(*sorted(self.axis.get_view_interval()))


def _log_label(tick: float, _position: int | None) -> str:
    return log_label(tick)


def _set_ticks(ax: Axes, panel: Panel, narrow: bool) -> None:
    formatter: ticker.Formatter = ticker.ScalarFormatter(useOffset=False)
    locator: ticker.Locator = ticker.MaxNLocator(5 if narrow else 8, steps=[1, 2, 5, 10], integer=panel.whole_x)
    if panel.xticks is not None:
        locator = ticker.FixedLocator(list(panel.xticks))
        formatter = ticker.FixedFormatter([label.replace("$", r"\$") for label in panel.xticks.values()])
    elif panel.dates:
        locator = dates.AutoDateLocator(minticks=3, maxticks=6 if narrow else 9)
        formatter = dates.ConciseDateFormatter(locator)
    ax.xaxis.set_major_locator(locator)
    ax.xaxis.set_major_formatter(formatter)
    ax.yaxis.set_major_locator(ticker.MaxNLocator(5, steps=[1, 2, 2.5, 5, 10]))
    ax.yaxis.set_major_formatter(ticker.ScalarFormatter(useOffset=False))
    for axis, set_scale, logarithmic in (
        (ax.xaxis, ax.set_xscale, panel.log_x),
        (ax.yaxis, ax.set_yscale, panel.log_y),
    ):
        if logarithmic:
            set_scale("log")
            axis.set(major_locator=_LogLocator(), minor_locator=ticker.NullLocator())
            axis.set_major_formatter(ticker.FuncFormatter(_log_label))


def _legend_columns(narrow: bool) -> int:
    return 2 if narrow else 4


def legend_rows(panel: Panel, narrow: bool) -> int:
    return math.ceil(sum(bool(mark.label) for mark in panel.all_marks()) / _legend_columns(narrow))


def frame_axes(ax: Axes, panel: Panel, narrow: bool) -> Text:
    """Everything but the marks: limits, ticks, labels, legend, and the title, which is returned. It can be repeated."""
    xlim, ylim = panel.limits()
    ax.set(xlim=xlim, ylim=ylim, aspect="equal" if panel.square else "auto")
    _set_ticks(ax, panel, narrow)
    ax.set_xlabel(panel.xlabel, color=INK, fontsize=10, parse_math=False)
    ax.set_ylabel(panel.ylabel, color=INK, fontsize=10, parse_math=False)
    if (old := ax.get_legend()) is not None:
        old.remove()
    labelled = [mark for mark in panel.all_marks() if mark.label]
    if labelled:
        # Above the axes, where it can hide no data.
        legend = ax.legend(
            [legend_handle(mark) for mark in labelled],
            ["label"] * len(labelled),
            loc="lower left",
            bbox_to_anchor=(0, 1),
            ncols=_legend_columns(narrow),
            frameon=False,
            fontsize=9,
            borderaxespad=0.1,
            borderpad=0.1,
            handlelength=1.4,
            handletextpad=0.5,
            columnspacing=1.2,
        )
        for text, mark in zip(legend.get_texts(), labelled, strict=True):
            text.set(text=mark.label, parse_math=False, color=INK)
    pad = 6 + 13 * legend_rows(panel, narrow)
    return ax.set_title(
        panel.title, loc="left", pad=pad, y=1.0, color=INK, fontsize=10.5, fontweight="bold", parse_math=False
    )


def draw(picture: Picture, ax: Axes | Sequence[Axes] | None = None) -> Figure:
    axes = new_chart(picture)[1] if ax is None else _given_axes(picture, ax)
    for each, panel, is_narrow in zip(axes, picture.panels, picture.narrow, strict=True):
        earlier = (each.get_xlim(), each.get_ylim()) if each.has_data() else None
        style_axes(each)
        frame_axes(each, panel, is_narrow)
        for mark in panel.all_marks():
            add_artists(each, mark)
        if panel.dates and panel.xticks is None:
            each.xaxis_date()
        if earlier:
            # What the reader had already drawn on these axes stays in view.
            x, y = np.r_[earlier[0], each.get_xlim()], np.r_[earlier[1], each.get_ylim()]
            each.set(xlim=(x.min(), x.max()), ylim=(y.min(), y.max()))
    figure = axes[0].figure.figure
    assert isinstance(figure, Figure)
    return figure
