"""Fan charts that can be told apart on one axes."""

from dataclasses import replace
from typing import Any

from tslab.display.panel import BLUE, GREEN, ORANGE, PURPLE, SKY, Fill, Mark, Panel, Shape
from tslab.display.picture import Picture
from tslab.errors import InputError, brief

# Red is kept for the actual values.
_COLOURS = (BLUE, ORANGE, GREEN, PURPLE, SKY)


def fan_colour(picture: Picture, ax: Any, color: Any) -> str:
    """The colour asked for, or the first that is not on the axes."""
    # Matplotlib is slow to import.
    from matplotlib.colors import is_color_like, to_hex

    from tslab.display.figure import given_axes
    from tslab.display.overlay import colours_on

    if color is None:
        taken = set() if ax is None else colours_on(given_axes(picture, ax)[0])
        return next((colour for colour in _COLOURS if colour not in taken), BLUE)
    if not is_color_like(color):
        raise InputError(f'color must be one that Matplotlib knows, such as "green" or "#d55e00", not {brief(color)}.')
    return to_hex(color)


def _marks(panel: Panel, label: str | None, colour: str) -> list[Mark]:
    """A forecast is drawn in blue, and its history is not."""

    def restyled(mark: Mark) -> Mark:
        is_centre = isinstance(mark, Shape) and mark.label
        return replace(mark, color=colour, label=label if is_centre and label is not None else mark.label)

    return [restyled(mark) if mark.color == BLUE else mark for mark in panel.marks]


def told_apart(picture: Picture, model: str, label: Any, colour: str) -> Picture:
    """The fan chart in this colour and under this label. In company it keeps only its outer band."""

    def restyled(panel: Panel) -> Panel:
        marks = _marks(panel, model if label is None else str(label), colour)
        inner = [mark for mark in marks if isinstance(mark, Fill)][1:]
        plainer = [mark for mark in marks if not any(mark is band for band in inner)]
        title = panel.title.removesuffix(f" from {model}").replace("Forecast", "Forecasts", 1)
        in_company = replace(panel, title=title, marks=plainer)
        return replace(panel, marks=_marks(panel, None if label is None else str(label), colour), in_company=in_company)

    return replace(picture, rows=[[restyled(panel) for panel in row] for row in picture.rows])
