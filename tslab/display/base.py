"""What makes an object show itself."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from tslab.display.blocks import as_html, as_latex, as_text
from tslab.display.picture import Picture, mentions_picture
from tslab.display.report import Reportable

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


class Displayable(Reportable):
    """An immutable object that describes its view once, in `_view`, and so has every form that a notebook asks for."""

    def _set(self, **attributes: Any) -> None:
        """Give a new object its attributes. Arrays become read-only, so pass none that the reader owns."""
        for value in attributes.values():
            if isinstance(value, np.ndarray):
                value.flags.writeable = False
        self.__dict__.update(attributes)

    def __setattr__(self, name: str, value: Any) -> None:
        raise AttributeError(f"Cannot set {name}: a tslab object never changes. Make a new {type(self).__name__}.")

    def __delattr__(self, name: str) -> None:
        self.__setattr__(name, None)

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._set(**state)

    def __repr__(self) -> str:
        return as_text(self._view())

    def _repr_html_(self) -> str:
        return as_html(self._view())

    def _repr_latex_(self) -> str | None:
        """None beside a picture, since nbconvert would take the LaTeX and drop the PNG."""
        view = self._view()
        return None if mentions_picture(as_text(view)) else as_latex(view)

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> Any:
        """The HTML and the PNG together, so that each picture is drawn once."""
        if not mentions_picture(text := repr(self)):
            return {}
        from tslab.display.png import bundle_with_png  # Matplotlib is slow to import.

        return bundle_with_png(text, self._repr_html_())


class Plottable(Displayable):
    """A displayable object with a picture."""

    def _picture(self) -> Picture:
        raise NotImplementedError

    def plot(
        self,
        ax: "Axes | Sequence[Axes] | None" = None,
        *,
        title: str | None = None,
        xlabel: str | None = None,
        ylabel: str | None = None,
    ) -> "Figure":
        """Draw the picture, on a new figure or on your own axes, and return the figure.

        A picture of several panels takes a list of as many axes, or divides the one that it is given.
        `title`, `xlabel` and `ylabel` are plain text, and replace the picture's own. Of several panels, the title
        heads the first, and a label replaces the first one wherever it stands. The figure becomes pyplot's current
        one, so `plt.savefig` and `plt.show` act on it.
        """
        return self._picture().plot(ax, title, xlabel, ylabel)
