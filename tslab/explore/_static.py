"""The form that needs no kernel: every scene on a grid of settings, and a script that draws them."""

import itertools
import math
from typing import Any

from tslab.display.blocks import styled
from tslab.display.markup import escape_html
from tslab.display.packing import UNITS, compressed
from tslab.explore._controls import Button, Control, Slider, Steps, Toggle
from tslab.explore._definition import Definition, Scene, Setting
from tslab.explore._grid import Grid, grid
from tslab.explore._packing import Packer, in_pixels
from tslab.explore._style import script, stylesheet

# Of the packed scenes. With the script and style, an explorer stays under a million bytes.
MOST_BYTES = 950_000
_MOST_IMAGES = 30
# A slider over fewer listed values than this would only jump, so they make a menu.
_FEWEST_STEPS = 4


def _places(control: Control, values: list[Any]) -> list[float]:
    """Where a slider's stops stand. Listed sizes stand on a logarithmic scale, unless they are evenly spaced."""
    if isinstance(control, Slider):
        return values
    if not isinstance(control, Steps) or not all(isinstance(value, int | float) and value > 0 for value in values):
        return list(range(len(values)))
    ordered = values in (sorted(set(values)), sorted(set(values), reverse=True))
    even = len({round(b - a, 9) for a, b in itertools.pairwise(values)}) == 1
    return [round(abs(math.log(value / values[0])), 6) if ordered and not even else k for k, value in enumerate(values)]


def _control(control: Control, values: list[Any], start: Any) -> dict[str, Any]:
    kinds = {Slider: "slider", Steps: "slider", Toggle: "toggle", Button: "button"}
    few = isinstance(control, Steps) and len(values) < _FEWEST_STEPS
    return {
        "kind": "menu" if few else kinds.get(type(control), "menu"),
        "name": control.name,
        "label": control.title,
        "shown": [control.shown(value) for value in values],
        "literals": [control.literal(value) for value in values],
        "stops": _places(control, values),
        "start": values.index(start),
        "default": values.index(control.start if control.start in values else start),
        "resets": list(control.resets) if isinstance(control, Button) else [],
    }


def _pack(definition: Definition, start: Setting, chosen: Grid) -> str:
    packer, values = Packer(), chosen.values
    content = {
        "function": definition.function,
        "units": UNITS,
        "controls": [_control(each, values[each.name], start[each.name]) for each in definition.controls],
        "slices": [{name: values[name].index(value) for name, value in held.items()} for held in chosen.held],
        "handles": [handle.packed(definition.controls, values) for handle in definition.handles],
        "frames": {
            ",".join(map(str, position)): packer.frame(definition.outcome(chosen.setting(position)))
            for position in chosen.positions()
        },
        "shared": packer.shared,
    }
    return compressed(content)


def static_html(definition: Definition, start: Setting, opening: Scene | None) -> str:
    heavy = opening and (in_pixels(opening) or "data:image/" in opening.html)
    chosen = grid(definition, start, min(definition.frames, _MOST_IMAGES) if heavy else definition.frames)
    while len(pack := _pack(definition, start, chosen)) > MOST_BYTES:
        smaller = grid(definition, start, int(0.9 * chosen.size * MOST_BYTES / len(pack)))
        if smaller.size >= chosen.size:
            break
        chosen = smaller
    alt = opening.picture.alt if opening and opening.picture else ""
    return styled(
        f'{stylesheet()}<tslab-explorer class="tslab-explorer tex2jax_ignore mathjax_ignore" data-pack="{pack}">'
        f"<noscript>{escape_html(alt)} This explorer needs JavaScript.</noscript></tslab-explorer>"
        f"<script>(() => {{\n{script('explorer.js')}}})();</script>"
    )
