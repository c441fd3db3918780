"""Controls that are places in a plot, and so can be dragged there."""

import inspect
import itertools
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

from tslab.explore._controls import Control

Point = tuple[float | None, float | None]


@dataclass(frozen=True)
class Handle:
    """A ring on the picture's panel of this number, counted from 0 in reading order.

    `place` takes controls by name, and says where the ring is at their values: at x, at (x, y), at (None, y), or at
    any one of a list of points. A drag finds the values whose place is nearest to the pointer, so no inverse is
    needed. It changes them all, but for those in `given`.
    """

    panel: int
    label: str
    place: Callable[..., float | Point | list[Point]]
    _: KW_ONLY
    given: Sequence[str] = ()

    @property
    def names(self) -> list[str]:
        return list(inspect.signature(self.place).parameters)

    def points(self, *values: Any) -> list[Point]:
        place = self.place(*values)
        return place if isinstance(place, list) else [place if isinstance(place, tuple) else (place, None)]

    def packed(self, controls: Sequence[Control], values: Mapping[str, Sequence[Any]]) -> dict[str, Any]:
        """For `handles.js`: its points at every combination of values, with the last control innermost."""
        named = {control.name: control for control in controls}
        axes = [
            {
                "name": name,
                "label": named[name].title,
                "values": list(values[name]),
                "shown": [named[name].shown(value) for value in values[name]],
                "given": name in self.given,
            }
            for name in self.names
        ]
        places = [
            [[None if at is None else float(f"{at:.6g}") for at in point] for point in self.points(*each)]
            for each in itertools.product(*(values[name] for name in self.names))
        ]
        return {"panel": self.panel, "label": self.label, "axes": axes, "places": places}
