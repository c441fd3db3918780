"""An exercise as a web page shows it, with no kernel behind it.

It is a `.tslab-exercise`, with `data-name`, `data-number` and `data-seed` if it is one of the book's. In it are
`.tslab-title`, `.tslab-question`, `.tslab-data` if it has data, `form.tslab-answer`, a `details.tslab-hint` for each
hint, and `details.tslab-solution`. What has no use on paper is `.tslab-screen`.
"""

import base64
import html
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from tslab.display.base import Displayable
from tslab.display.blocks import Block, Text, as_latex, as_text
from tslab.display.markup import escape_html, verbatim
from tslab.display.picture import Picture
from tslab.errors import InputError, caught_warnings
from tslab.exercises._contents import is_in_book, number_of, place_in_chapter
from tslab.exercises.form import form_html, script, stylesheet
from tslab.exercises.kinds.base import Folds, PageAnswer
from tslab.exercises.parts import Drawing, as_step, with_variable
from tslab.exercises.problem import Definition, Problem, working

_MOST_PLOTTED = 4
# The book's script makes a link of it.
_NOTEBOOK = '<span class="tslab-notebook">the chapter’s notebook</span>'


def assets() -> str:
    """What a card needs in a page that does not load them itself."""
    return f"<style>{stylesheet()}</style><script>{script()}</script>"


def _as_table(data: Any) -> pd.DataFrame | None:
    if isinstance(data, np.ndarray) and data.ndim in (1, 2):
        data = pd.DataFrame(data) if data.ndim == 2 else pd.Series(data)
    if isinstance(data, pd.Series):
        return data.to_frame("value" if data.name is None else data.name)
    return data if isinstance(data, pd.DataFrame) else None


def _evidence(problem: Problem) -> list[Block]:
    """The output that the author chose, or else a time plot, unless the question has its own picture."""
    if problem.output is not None:
        with caught_warnings():
            output = problem.output()
        parts = output if isinstance(output, list | tuple) else [output]
        return [b for part in parts for b in (part._view() if isinstance(part, Displayable) else as_step(part))]
    table, is_drawn = _as_table(problem.data), any(isinstance(block, Picture | Drawing) for block in problem.question)
    if table is None or table.shape[1] > _MOST_PLOTTED or is_drawn:
        return []
    from tslab.series.plots import time_picture

    try:
        return [time_picture(problem.data)]
    except InputError:  # It is no time series.
        return []


@dataclass(frozen=True)
class Card:
    """`variable` is the exercise's name in the reader's notebook, if it is not one of the book's."""

    definition: Definition
    problem: Problem
    seed: int
    variable: str = "ex"

    def text(self) -> str:
        return as_text([Text(verbatim(self.definition.title), "title"), *self.problem.question])

    def latex(self) -> str:
        return as_latex([Text(verbatim(self.definition.title), "title"), *self.problem.question])

    def html(self) -> str:
        return self.bare_html() + assets()

    def bare_html(self) -> str:
        name, attributes, label = self.definition.name, "", ""
        if is_in_book(self.definition):
            number = number_of(name)
            attributes = f' data-name="{name}" data-number="{number}" data-seed="{self.seed}"'
            attributes += f' id="exercise-{number.replace(".", "-")}"'
            label = f'<span class="tslab-number">{number}</span> '
        return (
            f'<div class="tslab-exercise"{attributes}>'
            f'<div class="tslab-title">{label}{escape_html(self.definition.title)}</div>'
            f'<div class="tslab-question">{self._html(self.problem.question)}</div>{self._data()}{self._entry()}</div>'
        )

    def _html(self, blocks: Iterable[Block]) -> str:
        name = f"ex{place_in_chapter(self.definition.name)}" if is_in_book(self.definition) else self.variable
        return "".join(block.html() for block in with_variable(blocks, name))

    def _data(self) -> str:
        shown = self._html(_evidence(self.problem))
        if (table := _as_table(self.problem.data)) is not None:
            content = table.rename_axis([each or "time" for each in table.index.names]).to_csv(lineterminator="\n")
            address = f"data:text/csv;base64,{base64.b64encode(content.encode()).decode()}"
            file = html.escape(f"{self.definition.name}-{self.seed}.csv")
            seeded = f", and load the exercise with <code>seed={self.seed}</code>" if self.seed else ""
            shown += (
                f'<div class="tslab-aside tslab-screen"><a download="{file}" href="{address}">Download the data '
                f"(CSV)</a>, or open {_NOTEBOOK}{seeded}.</div>"
            )
        elif self.problem.data is not None:
            shown += f'<div class="tslab-aside">To work with the data, open {_NOTEBOOK}.</div>'
        return shown and f'<div class="tslab-data">{shown}</div>'

    def _entry(self) -> str:
        problem, answer = self.problem, self.problem.answer
        folds = Folds(self._html, problem.hints, working(problem))
        if isinstance(answer, PageAnswer):
            return form_html(problem, answer, self.definition.title, folds)
        how = self._html([Text(f"Answer there with `ex.check({answer._example})`.", "aside")])
        return (
            f"{self._html([*answer._offered(), Text(answer._request)])}"
            f'<div class="tslab-aside">This one needs Python, so it is marked in {_NOTEBOOK}.</div>{how}{folds.html()}'
        )
