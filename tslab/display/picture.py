"""A picture: rows of panels, with words for those who cannot see it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from tslab.display.markup import escape_latex
from tslab.display.panel import Panel
from tslab.errors.encodings import legible

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


_OPENING = "[Figure: "


def placeholder(alt: str) -> str:
    """What stands for a picture in plain text."""
    return legible(f"{_OPENING}{alt}]")


def mentions_picture(text: str) -> bool:
    return _OPENING in text


@dataclass(frozen=True)
class Picture:
    """A block of a view. The panels of a row share its width equally. `row_height` is in inches."""

    rows: Sequence[Sequence[Panel]]
    alt: str
    row_height: float | None = None

    @property
    def panels(self) -> list[Panel]:
        return [panel for row in self.rows for panel in row]

    @property
    def narrow(self) -> list[bool]:
        """For each panel, whether it has less than the full width, and so room for fewer ticks."""
        return [len(row) > 1 or panel.square for row in self.rows for panel in row]

    @property
    def size(self) -> tuple[float, float]:
        """Width and height in inches."""
        if len(self.panels) == 1 and self.panels[0].square:
            return 4.2, 4.2
        return 7.2, len(self.rows) * (self.row_height or {1: 3.0, 2: 2.35}.get(len(self.rows), 1.8))

    def draw(self) -> "Figure":
        """On a figure of its own, which pyplot knows nothing of."""
        # Matplotlib is slow to import, and a script that only fits a model never needs it.
        from tslab.display.figure import draw

        return draw(self)

    def plot(
        self, ax: "Axes | Sequence[Axes] | None", title: str | None, xlabel: str | None, ylabel: str | None
    ) -> "Figure":
        """For the reader: on their axes or a new figure, in their words, and as pyplot's current figure."""
        from tslab.display.figure import plot

        return plot(self, ax, title, xlabel, ylabel)

    def text(self) -> str:
        return f"{_OPENING}{self.alt}]"

    def html(self) -> str:
        from tslab.display.figure import image_html

        return image_html(self.draw(), self.alt)

    def latex(self) -> str:
        return escape_latex(self.text())
