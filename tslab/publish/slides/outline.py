"""Which cells of a notebook go on which slide."""

import copy
import re
from dataclasses import dataclass, field

from nbformat import NotebookNode

from tslab.errors import InputError

START, MORE, OUTPUT_ONLY = "slide", "slide-more", "slide-output"
HIDDEN = "remove-cell"
# JupyterLab's "Slide Type". A cell that is given none goes on the slide before it.
_SLIDE_TYPES = {"slide": [START], "subslide": [START], "notes": [], "skip": [HIDDEN]}
# A match outside the group is code, in which a marker is only quoted.
_MARKER = re.compile(rf"(`+).+?\1|<!-- *(?P<tag>{START}|{MORE}|notes) *-->", re.DOTALL)


@dataclass
class Slide:
    """Cells, by their places in the notebook. The first slide is the title's, and shows none."""

    shown: list[int] = field(default_factory=list)
    notes: list[int] = field(default_factory=list)


def tags(cell: NotebookNode) -> set[str]:
    return set(cell.metadata.get("tags", []))


def _pieces(cell: NotebookNode) -> list[NotebookNode]:
    """A Markdown cell, cut at each marker. The cell's own tags are those of the first piece."""
    if cell.cell_type != "markdown" or HIDDEN in tags(cell):
        return [cell]
    markers = [match for match in _MARKER.finditer(cell.source) if match["tag"]]
    starts, stops = [0, *(match.end() for match in markers)], [*(match.start() for match in markers), None]
    labels = [sorted(tags(cell)), *([match["tag"]] for match in markers)]
    return [
        NotebookNode(cell, source=source, metadata=NotebookNode(cell.metadata, tags=label))
        for start, stop, label in zip(starts, stops, labels, strict=True)
        if (source := cell.source[start:stop].strip())
    ] or [cell]


def in_pieces(notebook: NotebookNode) -> NotebookNode:
    """A copy with a cell for each piece, so that a slide can take part of a cell."""
    divided = copy.copy(notebook)
    divided.cells = [piece for cell in notebook.cells for piece in _pieces(cell)]
    return divided


def is_shown(cell: NotebookNode) -> bool:
    return any(tags(piece) & {START, MORE} for piece in _pieces(cell)) and HIDDEN not in tags(cell)


def tag_by_slide_type(notebook: NotebookNode) -> None:
    """Give tags to a notebook that has none, but was prepared for Jupyter's own slide shows."""
    types = [cell.metadata.get("slideshow", {}).get("slide_type") for cell in notebook.cells]
    if "slide" in types and not any(map(is_shown, notebook.cells)):
        for cell, kind in zip(notebook.cells, types, strict=True):
            cell.metadata["tags"] = sorted({*tags(cell), *_SLIDE_TYPES.get(kind, [MORE])})


def cell_name(notebook: NotebookNode, place: int) -> str:
    first_line = notebook.cells[place].source.strip().partition("\n")[0]
    return f'Cell {place + 1} ("{first_line[:50]}")'


def _check_tags(notebook: NotebookNode, place: int) -> None:
    ours = {tag for tag in tags(notebook.cells[place]) if re.match(r"slides?([-_ ]|$)", tag, flags=re.IGNORECASE)}
    if unknown := ours - {START, MORE, OUTPUT_ONLY}:
        raise InputError(
            f'{cell_name(notebook, place)} has the tag "{min(unknown)}". '
            f'The tags for slides are "{START}", "{MORE}" and "{OUTPUT_ONLY}".'
        )
    if OUTPUT_ONLY in ours and not tags(notebook.cells[place]) & {START, MORE}:
        raise InputError(
            f'{cell_name(notebook, place)} has the tag "{OUTPUT_ONLY}", but is on no slide. Add "{START}" or "{MORE}".'
        )


def outline(notebook: NotebookNode) -> list[Slide]:
    """The places are those in `in_pieces(notebook)`."""
    slides = [Slide()]
    for place in range(len(notebook.cells)):
        _check_tags(notebook, place)
    for place, cell in enumerate(in_pieces(notebook).cells):
        if is_shown(cell):
            if START in tags(cell) or len(slides) == 1:
                slides.append(Slide())
            slides[-1].shown.append(place)
        elif cell.cell_type == "markdown" and HIDDEN not in tags(cell):
            slides[-1].notes.append(place)
    if len(slides) == 1:
        raise InputError(
            f'No cell has the tag "{START}". In JupyterLab, select a cell, open the property inspector '
            "(the cogwheels on the right), add the tag under Common Tools, and save."
        )
    return slides
