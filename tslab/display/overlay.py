"""Drawing on axes that may hold something already: the reader's own work, or an earlier picture."""

from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, Final

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.text import Text

from tslab.display.artists import add_artists, legend_handle
from tslab.display.frame import add_legend, set_scales, set_title, style_axes
from tslab.display.panel import GREY, Mark, Panel, Shape
from tslab.display.time_axis import accept_times, counts_periods, in_periods

_SIDES: Final = ("left", "center", "right")


@dataclass
class _Record:
    """What we have put on one axes. `words` are the title and labels that we chose, and so may change.

    `title` is the one that we last wrote, whoever chose it. `alone` is a panel that would be plainer in company.
    """

    drawn: list[tuple[Mark, list[Artist]]] = field(default_factory=list)
    words: dict[str, str] = field(default_factory=dict)
    title: str = ""
    alone: Panel | None = None
    shared: bool = False


def _record(ax: Axes) -> _Record:
    """A new one, if the axes have been cleared."""
    record, children = vars(ax).get("_tslab_record", _Record()), set(ax.get_children())
    record.drawn = [(mark, artists) for mark, artists in record.drawn if children.intersection(artists)]
    vars(ax)["_tslab_record"] = record = record if record.drawn else _Record()
    return record


def colours_on(ax: Axes) -> set[str]:
    return {mark.color for mark, _ in _record(ax).drawn}


def _joined(old: Mark, new: Mark) -> Shape | None:
    """One line, if the two are overlapping stretches of the same one."""
    if not (isinstance(old, Shape) and isinstance(new, Shape) and new.label):
        return None
    _, in_old, in_new = np.intersect1d(old.x, new.x, return_indices=True)
    alike = (old.label, old.color) == (new.label, new.color) and (np.diff(old.x) > 0).all()
    if not (alike and len(in_old) > 1 and np.array_equal(old.y[in_old], new.y[in_new], equal_nan=True)):
        return None
    x, first = np.unique(np.r_[old.x, new.x], return_index=True)
    return replace(old, x=x, y=np.r_[old.y, new.y][first])


def _add(ax: Axes, record: _Record, marks: list[Mark]) -> None:
    earlier = list(enumerate(record.drawn))
    for mark in marks:
        for place, (old, artists) in earlier:
            if (whole := _joined(old, mark)) is not None:
                artists[0].set(data=(whole.x, whole.y))
                record.drawn[place] = whole, artists
                break
        else:
            record.drawn.append((mark, add_artists(ax, mark)))


def _make_room(ax: Axes, record: _Record, alone: Panel) -> None:
    """Redraw the panel that had the axes to itself, in its form for company."""
    assert alone.in_company is not None
    for mark, artists in record.drawn:
        if any(mark is each for each in alone.marks):
            for artist in artists:
                artist.remove()
    record.drawn = [(mark, artists) for mark, artists in record.drawn if not any(mark is each for each in alone.marks)]
    _add(ax, record, _placed(ax, alone.in_company).marks)


def _placed(ax: Axes, panel: Panel) -> Panel:
    return in_periods(ax, panel) if panel.dates and counts_periods(ax) else panel


def _legend_entries(ax: Axes, record: _Record) -> list[tuple[Artist, str, bool]]:
    """Ours, then the reader's. A label that several colours share is given once, in grey."""
    keys: dict[str, Mark] = {}
    for mark, _ in record.drawn:
        if mark.label and keys.setdefault(mark.label, mark).color != mark.color:
            keys[mark.label] = replace(mark, color=GREY)
    ours = {artist for _, artists in record.drawn for artist in artists}
    readers = [(*entry, True) for entry in zip(*ax.get_legend_handles_labels(), strict=True) if entry[0] not in ours]
    return [(legend_handle(mark), label, False) for label, mark in keys.items()] + readers


def _readers_title(
    ax: Axes, clearance: float, label: str, fontdict: Any = None, loc: Any = None, *more: Any, **style: Any
) -> Text:
    """`Axes.set_title`, which takes ours away and keeps clear of our legend."""
    if ax.get_title("left") == _record(ax).title:
        Axes.set_title(ax, "", loc="left")
    if ax.get_legend() is not None and not more:
        style.setdefault("pad", clearance)
    return Axes.set_title(ax, label, fontdict, loc, *more, **style)


def _wording(ax: Axes, record: _Record, panel: Panel, given: dict[str, str]) -> dict[str, str]:
    """The words given, and ours wherever the reader has written none."""
    title = "".join(ax.get_title(side) for side in _SIDES)
    present = {"title": title, "xlabel": ax.get_xlabel(), "ylabel": ax.get_ylabel()}
    ours = {name: getattr(panel, name) for name, words in present.items() if words == record.words.get(name, "")}
    record.words.update(ours)
    return ours | given


def draw_panel(ax: Axes, panel: Panel, narrow: bool, given: dict[str, str]) -> None:
    """`given` holds any title, xlabel or ylabel that the reader has asked for."""
    record, on_periods = _record(ax), panel.dates and counts_periods(ax)
    earlier = (ax.get_xlim(), ax.get_ylim()) if ax.has_data() else None
    if panel.in_company is not None and record.shared:
        if record.alone is not None:
            _make_room(ax, record, record.alone)
        panel, record.alone = _placed(ax, panel.in_company), None
    else:
        panel = _placed(ax, panel)
        if panel.in_company is not None:
            record.alone, record.shared = panel, True
    wording = _wording(ax, record, panel, given)
    style_axes(ax)
    set_scales(ax, panel, narrow, wording, x_ticks=not on_periods)
    _add(ax, record, panel.all_marks())
    clearance = add_legend(ax, _legend_entries(ax, record), narrow)
    if "title" in wording:
        for side in _SIDES:
            Axes.set_title(ax, "", loc=side)
        record.title = set_title(ax, wording["title"], clearance).get_text()
    else:
        ax._set_title_offset_trans(clearance)  # type: ignore[attr-defined]
    vars(ax)["set_title"] = partial(_readers_title, ax, clearance)
    if panel.xticks is None:
        accept_times(ax, panel)
    if earlier:
        x, y = np.r_[earlier[0], ax.get_xlim()], np.r_[earlier[1], ax.get_ylim()]
        ax.set(xlim=(x.min(), x.max()), ylim=(y.min(), y.max()))
