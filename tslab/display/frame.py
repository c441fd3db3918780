"""What surrounds the marks on one axes, in the one style: ticks, labels, legend and title."""

import math
from collections.abc import Mapping, Sequence

from matplotlib import dates, ticker
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.text import Text

from tslab.display.artists import legend_handle
from tslab.display.panel import GREY, INK, Panel, log_label, log_ticks

# In points, between the axes and the title, and for each row of a legend between them.
_TITLE_GAP, _LEGEND_ROW = 6, 13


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


def _set_ticks(ax: Axes, panel: Panel, narrow: bool, x_ticks: bool) -> None:
    formatter: ticker.Formatter = ticker.ScalarFormatter(useOffset=False)
    locator: ticker.Locator = ticker.MaxNLocator(5 if narrow else 8, steps=[1, 2, 5, 10], integer=panel.whole_x)
    if panel.xticks is not None:
        locator = ticker.FixedLocator(list(panel.xticks))
        formatter = ticker.FixedFormatter([label.replace("$", r"\$") for label in panel.xticks.values()])
    elif panel.dates:
        locator = dates.AutoDateLocator(minticks=3, maxticks=6 if narrow else 9)
        formatter = dates.ConciseDateFormatter(locator)
    if x_ticks:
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


def set_scales(ax: Axes, panel: Panel, narrow: bool, wording: Mapping[str, str], x_ticks: bool = True) -> None:
    """Limits, ticks, and whichever of xlabel and ylabel are in `wording`."""
    xlim, ylim = panel.limits()
    ax.set(xlim=xlim, ylim=ylim, aspect="equal" if panel.square else "auto")
    _set_ticks(ax, panel, narrow, x_ticks)
    for name, set_label in (("xlabel", ax.set_xlabel), ("ylabel", ax.set_ylabel)):
        if name in wording:
            set_label(wording[name], color=INK, fontsize=10, parse_math=False)


def add_legend(ax: Axes, entries: Sequence[tuple[Artist, str, bool]], narrow: bool) -> float:
    """Above the axes, where it can hide no data. Gives the points that a title must keep clear.

    An entry is a handle, its label, and whether that may hold mathtext.
    """
    if (old := ax.get_legend()) is not None:
        old.remove()
    columns = _legend_columns(narrow)
    if entries:
        legend = ax.legend(
            [handle for handle, _, _ in entries],
            ["label"] * len(entries),
            loc="lower left",
            bbox_to_anchor=(0, 1),
            ncols=columns,
            frameon=False,
            fontsize=9,
            borderaxespad=0.1,
            borderpad=0.1,
            handlelength=1.4,
            handletextpad=0.5,
            columnspacing=1.2,
        )
        for text, (_, label, is_maths) in zip(legend.get_texts(), entries, strict=True):
            text.set(text=label, parse_math=is_maths, color=INK)
    return _TITLE_GAP + _LEGEND_ROW * math.ceil(len(entries) / columns)


def set_title(ax: Axes, title: str, clearance: float) -> Text:
    return Axes.set_title(
        ax, title, loc="left", pad=clearance, y=1.0, color=INK, fontsize=10.5, fontweight="bold", parse_math=False
    )


def frame_axes(ax: Axes, panel: Panel, narrow: bool) -> Text:
    """Everything but the marks, on axes that hold one panel. The title is returned. It can be repeated."""
    set_scales(ax, panel, narrow, {"xlabel": panel.xlabel, "ylabel": panel.ylabel})
    entries = [(legend_handle(mark), mark.label, False) for mark in panel.all_marks() if mark.label]
    return set_title(ax, panel.title, add_legend(ax, entries, narrow))
