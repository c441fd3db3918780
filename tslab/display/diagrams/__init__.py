"""The book's diagrams. A function marked `@drawn` in any module here is one, under its own name."""

import pkgutil
from importlib import import_module
from typing import TYPE_CHECKING

from tslab.errors import check_choice

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def names() -> list[str]:
    from tslab.display.diagrams.sketch import DIAGRAMS

    for module in pkgutil.iter_modules(__path__):
        import_module(f"{__name__}.{module.name}")
    return sorted(DIAGRAMS)


def diagram(name: str) -> "Figure":
    """One of the book's diagrams, as a Matplotlib figure, whose `.savefig` puts it in a handout.

    A name that is not known gets the list of those that are.

    >>> ts.diagram("box_jenkins_cycle")
    [Figure: The Box-Jenkins cycle...]
    """
    from tslab.display.diagrams.sketch import DIAGRAMS

    return DIAGRAMS[check_choice("name", name, names())]()
