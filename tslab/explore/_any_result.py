"""A scene from whatever a lecturer's function returns, prints, displays or draws."""

import base64
import html
import re
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from tslab.display.base import Displayable, Plottable
from tslab.display.blocks import Table
from tslab.display.figure import image_html
from tslab.display.markup import escape_html, to_html
from tslab.display.picture import Picture
from tslab.errors import InputError
from tslab.explore._capture import captured
from tslab.explore._definition import Scene

_METHODS = {
    "text/html": "_repr_html_",
    "image/svg+xml": "_repr_svg_",
    "image/png": "_repr_png_",
    "image/jpeg": "_repr_jpeg_",
    "text/latex": "_repr_latex_",
}


def _without_metadata(form: Any) -> Any:
    return form[0] if isinstance(form, tuple) else form


def _html(result: Any) -> str:
    """The richest form that the object offers a notebook."""
    shown = result.to_frame() if isinstance(result, pd.Series) else result
    if isinstance(shown, pd.DataFrame):
        return Table.of(shown).html()
    offers = None if isinstance(shown, type) else shown
    bundle = _without_metadata(getattr(offers, "_repr_mimebundle_", lambda **_: {})(include=None, exclude=None)) or {}
    for kind, method in _METHODS.items():
        form = bundle.get(kind) or _without_metadata(getattr(offers, method, lambda: None)())
        if not form:
            continue
        if kind == "text/html":
            return form
        if kind == "text/latex":
            maths = re.fullmatch(r"\$+([^$]+)\$+", form.strip())
            return to_html(f"$${maths[1]}$$") if maths else f'<div class="math">{html.escape(form)}</div>'
        data = form.encode() if kind == "image/svg+xml" else form
        encoded = data if isinstance(data, str) else base64.b64encode(data).decode()
        return f'<img alt="A picture." src="data:{kind};base64,{encoded}">'
    return f"<pre>{escape_html(result if isinstance(result, str) else repr(result))}</pre>"


def _own_scene(result: Displayable) -> Scene:
    """Its picture goes the fast way, and the rest of its view stands below."""
    blocks = list(result._view())
    own = (
        result._picture() if isinstance(result, Plottable) and not any(isinstance(b, Picture) for b in blocks) else None
    )
    picture = next((block for block in blocks if isinstance(block, Picture)), own)
    return Scene(result, picture, html="".join(block.html() for block in blocks if block is not picture))


def _figure_of(result: Any) -> Figure | None:
    figure = None if isinstance(result, pd.DataFrame | pd.Series | Displayable) else getattr(result, "figure", None)
    return figure if isinstance(figure, Figure) else None


def _is_rich(result: Any) -> bool:
    offers = any(hasattr(result, method) for method in ("_repr_mimebundle_", *_METHODS.values()))
    return offers or isinstance(result, pd.Series) or _figure_of(result) is not None or len(_parts(result)) > 1


def _parts(result: Any) -> list[Any]:
    """Several results one by one, unless all are plain values. What `plt.plot` or `plt.hist` returns is its figure."""
    if isinstance(result, Mapping) and any(map(_is_rich, result.values())):
        return [part for name, each in result.items() for part in (str(name), *_parts(each))]
    if isinstance(result, np.ndarray) and result.dtype == object and any(map(_figure_of, result.flat)):
        return list(result.flat)
    if not isinstance(result, tuple | list):
        return [] if result is None else [result]
    marks = [mark for each in result for mark in (each if isinstance(each, tuple | list) else [each])]
    if marks := [mark for mark in marks if isinstance(mark, Artist) and not isinstance(mark, Figure | Axes)]:
        return marks + [each for each in result if _is_rich(each) and not isinstance(each, tuple | list)]
    return [part for each in result for part in _parts(each)] if any(map(_is_rich, result)) else [result]


def _scene(result: Any, parts: list[Any]) -> Scene:
    """tslab's pictures make one picture, or else the first figure is the picture. All the rest stands below."""
    figures = list(dict.fromkeys(filter(None, map(_figure_of, parts))))
    others = [part for part in parts if _figure_of(part) is None]
    scenes = [
        _own_scene(each) if isinstance(each, Displayable) else Scene(each, None, html=_html(each)) for each in others
    ]
    pictures, below = [scene.picture for scene in scenes if scene.picture], "".join(scene.html for scene in scenes)
    picture = pictures[0] if pictures else None
    if len(pictures) > 1:
        picture = Picture([row for each in pictures for row in each.rows], " ".join(each.alt for each in pictures))
    if result is None:
        result = figures[-1] if figures else others[-1]
    figure = figures.pop(0) if figures and picture is None else None
    further = "".join(image_html(each, getattr(each, "alt", "A figure.")) for each in figures)
    return Scene(result, picture, html=further + below, figure=figure)


def scene_of_call(function: Callable[..., Any], /, **arguments: Any) -> Scene:
    with captured() as shown:
        result = function(**arguments)
    shown = [each.strip("\n") if isinstance(each, str) else each for each in shown]
    parts = shown + [part for part in _parts(result) if not any(part is each for each in shown)]
    if not parts:
        raise InputError("The function returned nothing. End it with `return` and the figure or object to show.")
    return _scene(result, parts)
