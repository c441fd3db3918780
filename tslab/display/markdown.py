"""Blocks as Markdown, in the part of it that pandoc, GitHub and Jupyter share."""

import re
import textwrap
from collections.abc import Iterable

from tslab.display.blocks import Block, Folded, Numbered, Table, Text
from tslab.display.markup import render_markup


def _escaped(words: str) -> str:
    return re.sub(r"[\\`*_\[\]<>|$~^&#@]|-(?=-)|^(?:[-+](?= )|(?=\d+[.)] ))", lambda m: m[0] and f"\\{m[0]}", words)


def _maths(latex: str) -> str:
    """A bar would end a table's cell."""
    return " ".join(latex.replace(r"\|", r"\Vert ").replace("|", r"\vert ").split())


def _markdown(markup: str) -> str:
    text = render_markup(
        markup,
        words=_escaped,
        code=lambda code: f"`{code}`",
        maths=lambda latex: f"${_maths(latex)}$",
        display=lambda latex: f"\n\n$${' '.join(latex.split())}$$\n\n",
        block=lambda code: f"\n\n```python\n{code}\n```\n\n",
        bold="**",
        unbold="**",
        paragraph="\n\n",
    )
    return text.replace("$$\n\n\n\n$$", "$$\n\n$$").strip("\n")


def _table(table: Table) -> str:
    rows = [[_markdown(cell) for cell in row] for row in (table.header, *table.rows)]
    widths = [max(3, *map(len, column)) for column in zip(*rows, strict=True)]
    rows.insert(1, [":" + "-" * (widths[0] - 1), *("-" * (width - 1) + ":" for width in widths[1:])])
    cells = ([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])] for row in rows)
    return "\n".join(f"| {' | '.join(row)} |" for row in cells)


def _block(block: Block) -> str:
    if isinstance(block, Text):
        return _markdown(block.in_print)
    if isinstance(block, Table):
        return _table(block)
    if isinstance(block, Numbered):
        items = ((f"{count}. ", as_markdown(item)) for count, item in enumerate(block.items, 1))
        return "\n\n".join(label + textwrap.indent(item, " " * len(label))[len(label) :] for label, item in items)
    if isinstance(block, Folded) or hasattr(block, "blocks"):
        return as_markdown(block.blocks)
    return _escaped(block.text())


def as_markdown(blocks: Iterable[Block]) -> str:
    return "\n\n".join(filter(None, map(_block, blocks)))
