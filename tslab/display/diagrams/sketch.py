"""Boxes, circles and arrows in the style of the book's figures. Places are in inches, and words may hold $maths$."""

from collections.abc import Callable
from typing import Any

from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgba
from matplotlib.patches import Circle, FancyArrowPatch, FancyBboxPatch

from tslab.display.figure import Chart
from tslab.display.panel import BLUE, INK
from tslab.display.png import SCREEN_DPI

Point = tuple[float, float]
DIAGRAMS: dict[str, Callable[[], Chart]] = {}
WIDTH = 7.2


def drawn(alt: str, height: float) -> Callable[[Callable[[Chart], None]], None]:
    """Make a diagram of a function that draws on a figure. `alt` says what it shows, to those who cannot see it."""

    def register(draw: Callable[[Chart], None]) -> None:
        def make() -> Chart:
            chart = Chart(figsize=(WIDTH, height), dpi=SCREEN_DPI, facecolor="white")
            chart.alt = alt
            FigureCanvasAgg(chart)
            draw(chart)
            return chart

        DIAGRAMS[draw.__name__] = make

    return register


class Sketch:
    """A whole figure with no axes shown, whose origin is its lower left corner."""

    def __init__(self, chart: Chart) -> None:
        self.ax = chart.add_axes((0, 0, 1, 1), xlim=(0, chart.get_figwidth()), ylim=(0, chart.get_figheight()))
        self.ax.set_axis_off()

    def words(self, at: Point, words: str, color: str = INK, size: float = 11, **style: Any) -> None:
        style = {"ha": "center", "va": "center"} | style
        self.ax.text(*at, words, color=color, size=size, **style)

    def box(self, at: Point, size: Point, words: str = "", color: str = BLUE) -> None:
        corner = at[0] - size[0] / 2, at[1] - size[1] / 2
        style = "round,pad=0,rounding_size=0.08"
        self.ax.add_patch(FancyBboxPatch(corner, *size, boxstyle=style, fc=to_rgba(color, 0.12), ec=color, lw=1.3))
        self.words(at, words, size=13)

    def circle(self, at: Point, words: str, color: str = BLUE, *, radius: float = 0.3, filled: bool = True) -> None:
        self.ax.add_patch(Circle(at, radius, fc=to_rgba(color, 0.18 if filled else 0), ec=color, lw=1.3))
        self.words(at, words, size=13)

    def arrow(self, start: Point, end: Point, color: str = INK, *, bend: float = 0.0, width: float = 1.3) -> None:
        style = {"arrowstyle": "-|>", "mutation_scale": 13, "shrinkA": 0, "shrinkB": 0, "color": color, "lw": width}
        self.ax.add_patch(FancyArrowPatch(start, end, connectionstyle=f"arc3,rad={bend}", **style))  # type: ignore[arg-type]

    def line(self, *points: Point, color: str = INK, dashed: bool = False) -> None:
        self.ax.plot(*zip(*points, strict=True), color=color, lw=1.3, ls="--" if dashed else "-")
