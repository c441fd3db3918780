"""Pictures as compact JSON for `explore/picture.js`. What two of them share is stored once, and named by its number."""

import base64
import gzip
import json
from collections.abc import Callable, Hashable
from dataclasses import fields, replace
from typing import Any

import numpy as np
from matplotlib import dates
from matplotlib.colors import to_hex

from tslab.arrays import Vector
from tslab.display.panel import Limits, Mark, Panel, Words, log_label, log_ticks
from tslab.display.picture import Picture

# Whole units across a panel and up it: finer than the pixels of any screen that shows it.
UNITS = 2000, 600
# Points further than this many panels away are brought in, since browsers draw huge coordinates badly.
_FAR = 200
# Beyond this a picture is lighter as pixels.
_MOST_POINTS = 40_000


def as_json(content: Any) -> str:
    return json.dumps(content, separators=(",", ":"), allow_nan=False, default=lambda number: number.item())


def compressed(content: Any) -> str:
    """For the `data-pack` of an element."""
    return base64.b64encode(gzip.compress(as_json(content).encode(), compresslevel=6, mtime=0)).decode()


def is_crowded(picture: Picture) -> bool:
    return sum(len(mark.x) for panel in picture.panels for mark in panel.marks) > _MOST_POINTS


def look(mark: Mark) -> tuple[Hashable, ...]:
    """All of a mark but its points."""
    return type(mark).__name__, *(getattr(mark, each.name) for each in fields(mark) if each.name not in ("x", "y"))


def _differences(values: Vector, limits: Limits, units: int) -> list[int | None]:
    """Steps from one point to the next, which compress well. None is a break."""
    known = np.isfinite(values)
    with np.errstate(over="ignore"):
        scaled = np.clip((values[known] - limits[0]) / (limits[1] - limits[0]), -_FAR, _FAR)
    steps = np.rint(scaled * units).astype(int)
    steps[1:] -= steps[:-1].copy()
    packed = np.full(len(values), None)
    packed[known] = steps
    return packed.tolist()


def _named_ticks(panel: Panel, limits: Limits) -> list[tuple[float, str]] | None:
    """The script chooses plain numbers itself, to suit the width of the screen."""
    if panel.xticks is not None:
        return [(float(at), str(words)) for at, words in panel.xticks.items()]
    if not panel.dates:
        return None
    locator = dates.AutoDateLocator(minticks=3, maxticks=9)
    ticks = [float(at) for at in locator.tick_values(*dates.num2date(limits))]
    return list(zip(ticks, dates.ConciseDateFormatter(locator).format_ticks(ticks), strict=True))


def _in_logarithms(panel: Panel) -> tuple[Panel, tuple[tuple[float, str], ...] | None]:
    """The script knows only linear axes. This is the same panel on them, with its vertical ticks if they need names."""
    if not (panel.log_x or panel.log_y):
        return panel, None

    def flat(values: Any, logarithmic: bool) -> Any:
        return np.log10(np.where(np.greater(values, 0), values, np.nan)) if logarithmic else values

    def named(limits: Limits) -> dict[float, str]:
        return {float(np.log10(tick)): log_label(tick) for tick in log_ticks(*limits)}

    xlim, ylim = panel.limits()
    marks = [replace(mark, x=flat(mark.x, panel.log_x), y=flat(mark.y, panel.log_y)) for mark in panel.all_marks()]
    linear = replace(panel, log_x=False, log_y=False, marks=marks, _rules=[])
    linear.xlim, linear.ylim = tuple(flat(xlim, panel.log_x)), tuple(flat(ylim, panel.log_y))
    linear.xticks = named(xlim) if panel.log_x else panel.xticks
    return linear, tuple(named(ylim).items()) if panel.log_y else None


def _style(mark: Mark) -> dict[str, Any]:
    plain = {name: value for name, value in vars(mark).items() if name not in ("x", "y")}
    words = {"words": [str(each) for each in mark.words]} if isinstance(mark, Words) else {}
    return plain | words | {"kind": type(mark).__name__, "color": to_hex(mark.color)}


class PicturePacker:
    def __init__(self) -> None:
        self.shared: list[Any] = []
        self._numbers: dict[Hashable, int] = {}

    def _share(self, key: Hashable, make: Callable[[], Any]) -> int:
        if key not in self._numbers:
            self.shared.append(make())
            self._numbers[key] = len(self.shared) - 1
        return self._numbers[key]

    def _plain(self, value: Hashable) -> int:
        return self._share(("plain", value), lambda: value)

    def _coordinates(self, values: Vector, limits: Limits, units: int) -> int:
        return self._share((values.tobytes(), limits, units), lambda: _differences(values, limits, units))

    def _mark(self, mark: Mark, xlim: Limits, ylim: Limits) -> tuple[int, int, int]:
        style = self._share(look(mark), lambda: _style(mark))
        return style, self._coordinates(mark.x, xlim, UNITS[0]), self._coordinates(mark.y, ylim, UNITS[1])

    def _panel(self, panel: Panel) -> int:
        logs, (panel, yticks) = (panel.log_x, panel.log_y), _in_logarithms(panel)
        xlim, ylim = ((float(low), float(high)) for low, high in panel.limits())
        if not np.isfinite([*xlim, *ylim]).all() or xlim[0] == xlim[1] or ylim[0] == ylim[1]:
            raise ValueError(f"a panel cannot have the limits {xlim} and {ylim}")
        axes = {"title": panel.title, "xlabel": panel.xlabel, "ylabel": panel.ylabel, "xlim": xlim, "ylim": ylim}
        frame = axes | {"whole": panel.whole_x, "square": panel.square, "levels": yticks, "logs": logs}
        key = *frame.values(), panel.dates, tuple((panel.xticks or {}).items())
        number = self._share(key, lambda: frame | {"ticks": _named_ticks(panel, xlim)})
        return self._plain((number, *(self._mark(mark, xlim, ylim) for mark in panel.all_marks())))

    def picture(self, picture: Picture) -> dict[str, Any]:
        rows = [[self._panel(panel) for panel in row] for row in picture.rows]
        return {"rows": rows, "alt": self._plain(picture.alt), "height": round(100 * picture.size[1] / len(rows))}


def packed(picture: Picture | None) -> dict[str, Any]:
    """One picture, with all that the script needs to draw it."""
    packer = PicturePacker()
    rows = packer.picture(picture) if picture else {}
    return {"units": UNITS, "shared": packer.shared, **rows}
