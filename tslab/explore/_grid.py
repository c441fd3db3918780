"""Which settings a page of the book holds."""

import bisect
import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from tslab.explore._controls import Button, Control, Slider, decimals
from tslab.explore._definition import Definition, Setting, Slice

FEWEST_STOPS = 9


@dataclass
class Grid:
    """Each control's values, by name, and for each slice the values at which it holds some sliders."""

    values: dict[str, list[Any]]
    held: list[Setting]

    def _axes(self, held: Setting) -> list[list[Any]]:
        return [[held[name]] if name in held else values for name, values in self.values.items()]

    @property
    def size(self) -> int:
        """Counts twice a setting that two slices share."""
        return sum(math.prod(map(len, self._axes(held))) for held in self.held)

    def positions(self) -> list[tuple[int, ...]]:
        """Every setting, as the place of each control's value in its list."""
        places = {name: list(range(len(values))) for name, values in self.values.items()}
        held = ({name: self.values[name].index(value) for name, value in each.items()} for each in self.held)
        return sorted({at for each in held for at in itertools.product(*Grid(places, [])._axes(each))})

    def setting(self, position: Sequence[int]) -> Setting:
        return {name: values[k] for (name, values), k in zip(self.values.items(), position, strict=True)}


def _strides() -> Iterator[int]:
    yield from (1, 2, 3, 4, 5, 6, 8)
    for power in itertools.count():
        yield from (stride * 10**power for stride in (10, 15, 20, 25, 30, 40, 50, 60, 80))


def _filled(values: Sequence[Any], stops: set[Any]) -> list[Any]:
    """The stops with the slider's ends, and a round number in the widest gap for as long as they are too few."""
    chosen = sorted({values[0], values[-1], *stops})
    while len(chosen) < FEWEST_STOPS:
        gaps = (values[bisect.bisect(values, a) : bisect.bisect_left(values, b)] for a, b in itertools.pairwise(chosen))
        if not (gap := max(gaps, key=len, default=[])):
            break
        middle, reach = len(gap) // 2, min(len(gap) // 6, 20)
        near = sorted(range(middle - reach, middle + reach + 1), key=lambda k: abs(k - middle))
        bisect.insort(chosen, min((gap[k] for k in near), key=lambda value: (value != 0, decimals(value))))
    return chosen


def _slider_stops(slider: Slider, needed: set[Any]) -> Iterator[list[Any]]:
    values = slider.values()
    if slider.page is None:
        zero = round(-slider.low / slider.step)
        for stride in itertools.takewhile(lambda stride: len(values) >= (FEWEST_STOPS - 2) * stride, _strides()):
            if len(values) <= 2000 * stride:
                yield _filled(values, {*values[zero % stride :: stride], *needed})
    yield _filled(values, {*(slider.page or []), *needed})


def _other_stops(control: Control, start: Any) -> Iterator[list[Any]]:
    values = control.values() if control.page is None else control.page
    for count in (*range(len(values), 1, -1), 0):
        kept = [start, *(values[k] for k in np.linspace(0, len(values) - 1, count).round().astype(int))]
        yield sorted(set(kept)) if isinstance(control, Button) else [each for each in control.values() if each in kept]


def _held(slices: Sequence[Slice], start: Setting) -> list[Setting]:
    sliced = dict.fromkeys(name for each in slices for name in each.moving)
    held = [{name: each.held.get(name, start[name]) for name in sliced if name not in each.moving} for each in slices]
    return list(held) or [{}]


def grid(definition: Definition, start: Setting, frames: int) -> Grid:
    """About `frames` settings at most, with the start among them.

    Sliders give way first, but keep nine stops. Then only some of them move together. Menus give way last.
    """
    held = _held(definition.slices, start)
    sliders = [control.name for control in definition.controls if isinstance(control, Slider)]
    ladders = {
        control.name: _slider_stops(control, {each.get(control.name, start[control.name]) for each in (start, *held)})
        if isinstance(control, Slider)
        else _other_stops(control, start[control.name])
        for control in definition.controls
    }
    chosen = Grid({name: next(ladder) for name, ladder in ladders.items()}, held)

    def thin(names: list[str]) -> None:
        while names and chosen.size > frames:
            longest = max(names, key=lambda name: len(chosen.values[name]))
            if (fewer := next(ladders[longest], None)) is None:
                names.remove(longest)
            else:
                chosen.values[longest] = fewer

    thin(sliders.copy())
    if not definition.slices:
        for together in range(len(sliders) - 1, 0, -1):
            if chosen.size > frames:
                chosen.held = _held([Slice(*names) for names in itertools.combinations(sliders, together)], start)
    thin([name for name in ladders if name not in sliders])
    return chosen
