"""Marks as Matplotlib artists."""

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path

from tslab.display.panel import Fill, Mark, Shape, Words

# One level for all, so that marks are drawn in the order given, and above the grid.
_LEVEL = 2


def fill_path(mark: Fill) -> Path:
    """The polygons as one path, which starts afresh after each NaN."""
    drawn = np.isfinite(mark.x) & np.isfinite(mark.y)
    starts = drawn & ~np.r_[False, drawn][:-1]
    return Path(np.column_stack([mark.x, mark.y])[drawn], np.where(starts, Path.MOVETO, Path.LINETO)[drawn])


def _line(mark: Shape) -> Line2D:
    return Line2D(
        mark.x,
        mark.y,
        color=mark.color,
        alpha=mark.alpha,
        linewidth=mark.width or 1,
        linestyle="none" if not mark.width else "--" if mark.dashed else "-",
        solid_capstyle="butt",
        marker=mark.marker or "none",
        markersize=mark.size,
        markeredgewidth=1.8 if mark.marker == "x" else 0,
        zorder=_LEVEL,
    )


def _labelled[Drawn: Artist](artist: Drawn, mark: Mark) -> Drawn:
    """So that a legend of the reader's own names it, with a dollar sign as itself."""
    if mark.label:
        artist.set_label(mark.label.replace("$", r"\$"))
    return artist


def add_artists(ax: Axes, mark: Mark) -> list[Artist]:
    if isinstance(mark, Shape):
        return [ax.add_line(_labelled(_line(mark), mark))]
    if isinstance(mark, Fill):
        patch = PathPatch(fill_path(mark), facecolor=mark.color, alpha=mark.alpha, linewidth=0, zorder=_LEVEL)
        return [ax.add_artist(_labelled(patch, mark))]
    return [
        ax.text(x, y, words, color=mark.color, size=mark.size, ha="center", va="center", parse_math=False, clip_on=True)
        for x, y, words in zip(mark.x, mark.y, mark.words, strict=True)
        if np.isfinite(x) and np.isfinite(y)
    ]


def legend_handle(mark: Mark) -> Artist:
    assert not isinstance(mark, Words)
    return _line(mark) if isinstance(mark, Shape) else Patch(facecolor=mark.color, alpha=mark.alpha, linewidth=0)
