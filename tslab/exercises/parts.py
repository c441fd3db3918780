"""What an author may put in a question, a hint or a step of a solution."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from tslab.display.blocks import Block, Table, Text
from tslab.display.markup import escape_latex
from tslab.errors import InputError, brief

# What "\rho", "\theta", "\beta", "\alpha", "\frac" and "\varphi" leave in a string that has no r before it.
_LOST_BACKSLASH = re.compile(r"[\a\b\f\v]|(?<![\n\t])[\r\t](?=[a-z])")


@dataclass(frozen=True)
class Drawing:
    """A Matplotlib figure, as a block."""

    figure: Any

    @property
    def alt(self) -> str:
        return getattr(self.figure, "alt", "") or self.figure.get_label() or "A figure."

    def text(self) -> str:
        return f"[Figure: {self.alt}]"

    def html(self) -> str:
        from tslab.display.figure import image_html  # Matplotlib is slow to import.

        return image_html(self.figure, self.alt)

    def latex(self) -> str:
        return escape_latex(self.text())


def _as_block(part: Any) -> Block:
    if isinstance(part, str):
        if _LOST_BACKSLASH.search(part):
            raise InputError(f'Python has swallowed a backslash in {brief(part)}. Write LaTeX in r"..." or rf"...".')
        return Text(part)
    if isinstance(part, pd.DataFrame):
        return Table.of(part)
    if hasattr(part, "savefig"):
        from tslab.display.current import release  # Matplotlib is slow to import.

        release(part)  # Or a notebook would show it when the cell ends, even if it belongs to the solution.
        return Drawing(part)
    if all(callable(getattr(part, form, None)) for form in ("text", "html", "latex")):
        return part
    way_out = " Its .plot() gives a figure." if hasattr(part, "_picture") else ""
    raise InputError(f"An exercise shows text, figures and DataFrames, not a {type(part).__name__}.{way_out}")


def as_step(step: Any) -> list[Block]:
    return [_as_block(part) for part in (step if isinstance(step, list | tuple) else [step])]


def with_variable(blocks: Iterable[Block], name: str) -> list[Block]:
    """Authors call every exercise `ex`. The reader sees the `name` that it has in their own notebook."""
    pattern = re.compile(r"\bex(?=\.(?:data|answer|check|hint|solution)\b)")
    return [replace(each, markup=pattern.sub(name, each.markup)) if isinstance(each, Text) else each for each in blocks]
