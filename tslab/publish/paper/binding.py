"""Join PDFs into one, in which the links between them work."""

import io
from collections.abc import Sequence
from dataclasses import dataclass, field
from urllib.parse import unquote

from pypdf import PageObject, PdfReader, PdfWriter
from pypdf.constants import PageLabelStyle
from pypdf.generic import ArrayObject, Fit, IndirectObject, NameObject

# A browser keeps a link only if it has a web address. One that begins like this is a link within the book.
INSIDE = "https://book.invalid/"


@dataclass
class Bookmark:
    """`target` is the name of a print, with or without #anchor."""

    title: str
    target: str
    children: list["Bookmark"] = field(default_factory=list)


class Binding:
    """Prints in the order of their adding. The front matter comes last, once it can give their page numbers."""

    def __init__(self) -> None:
        self._writer = PdfWriter()
        self._places: dict[str, tuple[PageObject, Fit]] = {}
        self._numbers: dict[str, int] = {}

    def __len__(self) -> int:
        return len(self._writer.pages)

    def add(self, name: str, pdf: bytes) -> None:
        reader, before = PdfReader(io.BytesIO(pdf)), len(self)
        pages = [self._writer.add_page(page) for page in reader.pages]
        places = {name: (0, Fit.xyz(0, pages[0].mediabox.top))}
        for anchor, place in reader.named_destinations.items():
            if (number := reader.get_destination_page_number(place)) is not None:
                places[f"{name}#{unquote(anchor).removeprefix('/')}"] = number, Fit.xyz(0, place.top)
        for target, (number, view) in places.items():
            if target not in self._places:
                self._places[target], self._numbers[target] = (pages[number], view), before + number + 1

    def _known(self, target: str) -> str:
        return target if target in self._places else target.partition("#")[0]

    def number(self, target: str) -> int:
        """Of the page that the target is on, counted from 1."""
        return self._numbers[self._known(target)]

    def overprint(self, pdf: bytes) -> None:
        """Lay each page of this over the page of the same number."""
        for page, over in zip(self._writer.pages, PdfReader(io.BytesIO(pdf)).pages, strict=True):
            page.merge_page(over)
            page.compress_content_streams()

    def _point_links_inward(self) -> None:
        for page in self._writer.pages:
            for link in (annotation.get_object() for annotation in page.annotations or []):
                if (address := link.get("/A", {}).get("/URI", "")).startswith(INSIDE):
                    target, view = self._places[self._known(unquote(address.removeprefix(INSIDE)))]
                    link[NameObject("/Dest")] = ArrayObject([target.indirect_reference, view.fit_type, *view.fit_args])
                    del link["/A"]

    def _mark(self, bookmarks: Sequence[Bookmark], parent: IndirectObject | None = None) -> None:
        for each in bookmarks:
            page, view = self._places[self._known(each.target)]
            item = self._writer.add_outline_item(
                title=each.title, page_number=page, parent=parent, fit=view, is_open=False
            )
            self._mark(each.children, item)

    def finish(self, front_matter: bytes, title: str, bookmarks: Sequence[Bookmark]) -> bytes:
        """The front matter is numbered i, ii, iii, so that a viewer's page numbers are those on the pages."""
        writer, front = self._writer, PdfReader(io.BytesIO(front_matter)).pages
        for place, page in enumerate(front):
            writer.insert_page(page, place)
        writer.set_page_label(0, len(front) - 1, PageLabelStyle.LOWERCASE_ROMAN)
        writer.set_page_label(len(front), len(self) - 1, PageLabelStyle.DECIMAL)
        self._point_links_inward()
        self._mark(bookmarks)
        writer.add_metadata({"/Title": title, "/Creator": "tslab"})
        writer.page_mode = "/UseOutlines"
        writer.compress_identical_objects()
        output = io.BytesIO()
        writer.write(output)
        return output.getvalue()
