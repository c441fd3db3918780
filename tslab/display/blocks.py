"""The parts that a view is made of. Each renders itself as text, HTML and LaTeX."""

import math
import numbers
import re
import textwrap
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from importlib.resources import files
from typing import TYPE_CHECKING, Any, Literal, Protocol

from tslab.display.latex_symbols import without_unicode_symbols
from tslab.display.markup import to_html, to_latex, to_text, verbatim
from tslab.display.numbers import number
from tslab.errors.encodings import legible

if TYPE_CHECKING:
    import pandas as pd

_MOST_ROWS = 40
_NUMBERS = re.compile(r"-?[\d.]+( to -?[\d.]+| \([\d.]+\)|(\\\*)+)?")


class Block(Protocol):
    def text(self) -> str: ...
    def html(self) -> str: ...
    def latex(self) -> str: ...


@dataclass(frozen=True)
class Text:
    """Prose, in the markup of `tslab.display.markup`. Its role gives it its look."""

    markup: str
    role: Literal["body", "title", "aside", "doubt", "good", "retry"] = "body"

    def text(self) -> str:
        return ("Caution: " if self.role == "doubt" else "") + to_text(self.markup)

    def html(self) -> str:
        return f'<div class="tslab-{self.role}">{to_html(self.markup)}</div>'

    @property
    def in_print(self) -> str:
        """The markup, with its role shown where no style can."""
        return {"title": "**{}**", "doubt": "**Caution:** {}"}.get(self.role, "{}").format(self.markup)

    def latex(self) -> str:
        return to_latex(self.in_print)


def equation(*lines: str) -> Text:
    """Displayed LaTeX, a line each."""
    return Text("".join(f"$${line}$$" for line in lines))


def _label(value: Any) -> str:
    """Words on one line. A tuple holds the levels of an index."""
    parts = value if isinstance(value, tuple) else [value]
    return verbatim(" ".join(", ".join(str(part) for part in parts if part is not None).split()))


def _cell(value: Any, digits: int) -> str:
    if isinstance(value, numbers.Real) and not isinstance(value, numbers.Integral):
        return number(float(value), digits)
    return _label(value)


def _with_common_decimals(column: "pd.Series", digits: int) -> "pd.Series":
    """As text, unless its numbers are whole, or of sizes so unlike that the small ones would lose their digits."""
    if column.dtype.kind != "f" or (column.dropna() % 1 == 0).all():
        return column.astype(object)
    sizes = column.abs()[lambda size: (size > 0) & (size < math.inf)]
    if sizes.empty or not 1e-3 <= sizes.median() <= sizes.max() < min(1e9, 1e3 * sizes.min()):
        return column.astype(object)
    decimals = max(digits - 1 - math.floor(math.log10(sizes.median())), 0)
    return column.map(lambda value: f"{value + 0.0:.{decimals}f}" if math.isfinite(value) else value).astype(object)


def _latex_cell(markup: str) -> str:
    """Numbers are set as mathematics, whose minus sign is no hyphen."""
    if _NUMBERS.fullmatch(markup):
        return re.sub(r"-[\d.]+(?![\d.e])", r"$\g<0>$", to_text(markup))
    return to_latex(markup)


def _width(text: str) -> int:
    return sum(not unicodedata.combining(character) for character in text)


@dataclass(frozen=True)
class Table:
    """Rows of markup under a header. The first column labels the rows."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    # The data frame and the digits that the rows came from, if any.
    _source: "tuple[pd.DataFrame, int] | None" = field(default=None, compare=False)

    @classmethod
    def of(cls, frame: "pd.DataFrame", digits: int = 4, *, most: int = _MOST_ROWS) -> "Table":
        """A data frame's labels as plain words, and its numbers rounded. A long one keeps its two ends."""
        long = len(frame) > most
        shown = frame.iloc[[*range(10), *range(-5, 0)]] if long else frame
        labels = shown.index if shown.index.nlevels > 1 else shown.index.astype(str)
        rows = [
            [_label(label), *("" if gap else _cell(value, digits) for value, gap in zip(values, gaps, strict=True))]
            for label, values, gaps in zip(
                labels, shown.astype(object).to_numpy(), shown.isna().to_numpy(), strict=True
            )
        ]
        if long:
            rows.insert(10, ["…"] * (1 + frame.shape[1]))
        return cls([_label(tuple(frame.index.names)), *map(_label, frame.columns)], rows, (frame, digits))

    def in_print(self, most: int) -> "Table":
        """Up to `most` rows, with each column's decimal points in line."""
        if self._source is None:
            return self
        frame, digits = self._source
        aligned = frame.apply(_with_common_decimals, digits=digits) if len(frame) > 1 else frame
        return replace(self, rows=self.of(aligned, digits, most=most).rows)

    def text(self) -> str:
        rows = [[legible(to_text(cell)) for cell in row] for row in (self.header, *self.rows)]
        widths = [max(map(_width, column)) for column in zip(*rows, strict=True)]
        lines = []
        for row in rows:
            pads = [" " * (width - _width(cell)) for cell, width in zip(row, widths, strict=True)]
            lines.append("  ".join(["", row[0] + pads[0], *map(str.__add__, pads[1:], row[1:])]).rstrip())
        return "\n".join(lines)

    def html(self) -> str:
        head = "".join(f'<th scope="col">{to_html(cell)}</th>' for cell in self.header)
        body = "".join(
            f'<tr><th scope="row">{to_html(label)}</th>{"".join(f"<td>{to_html(cell)}</td>" for cell in cells)}</tr>'
            for label, *cells in self.rows
        )
        return f'<div class="tslab-table"><table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table></div>'

    def latex(self) -> str:
        # The braces stop a row that starts with "[" or "*" from being read as an option of the line break.
        head, *body = (" & ".join(f"{{{_latex_cell(c)}}}" for c in row) + r" \\" for row in (self.header, *self.rows))
        begin = rf"\begin{{tabular}}{{l{'r' * (len(self.header) - 1)}}}"
        lines = [begin, r"\hline", head, r"\hline", *body, r"\hline", r"\end{tabular}"]
        return "\n".join([r"\begin{center}", *lines, r"\end{center}"])


@dataclass(frozen=True)
class Numbered:
    """A numbered list, each item of some blocks."""

    items: Sequence[Sequence[Block]]

    def text(self) -> str:
        items = ((f"{count}. ", as_text(item)) for count, item in enumerate(self.items, 1))
        return "\n".join(label + textwrap.indent(item, " " * len(label))[len(label) :] for label, item in items)

    def html(self) -> str:
        items = "".join(f"<li>{''.join(block.html() for block in item)}</li>" for item in self.items)
        return f'<ol class="tslab-steps">{items}</ol>'

    def latex(self) -> str:
        items = (rf"\item{{}} {as_latex(item)}" for item in self.items)
        return "\n".join([r"\begin{enumerate}", *items, r"\end{enumerate}"])


@dataclass(frozen=True)
class Folded:
    """Blocks that a page shows on a click."""

    summary: str
    blocks: Sequence[Block]

    def text(self) -> str:
        return as_text(self.blocks)

    def html(self) -> str:
        inside = "".join(block.html() for block in self.blocks)
        return f'<details class="tslab-folded"><summary>{to_html(self.summary)}</summary>{inside}</details>'

    def latex(self) -> str:
        return as_latex(self.blocks)


@cache
def stylesheet() -> str:
    return " ".join(files("tslab.display").joinpath("style.css").read_text(encoding="utf-8").split())


def styled(inner_html: str) -> str:
    """HTML that carries its own style, since a notebook's output can count on no other."""
    return f'<div class="tslab"><style>{stylesheet()}</style>{inner_html}</div>'


def as_text(blocks: Iterable[Block]) -> str:
    """In characters that standard output can show."""
    return legible("\n".join(filter(None, (block.text() for block in blocks))))


def as_html(blocks: Iterable[Block]) -> str:
    return styled("".join(block.html() for block in blocks))


def as_latex(blocks: Iterable[Block]) -> str:
    return without_unicode_symbols("\n\n".join(filter(None, (block.latex() for block in blocks))))
