"""The form that takes an answer in a page with no kernel, and how a kind of answer plugs into it.

In Python, a kind is a `PageAnswer` with:

- `_controls()`: the HTML inside the form. It has no ids, since a page holds many forms. Its own buttons are
  `type="button"`. The form adds the submit button, which says `_button`.
- `_key()`: plain data for the script. The form adds `kind`, `right` (the answer's `_record`) and `mistakes`, a list
  of pairs of a message's name and a record.
- `_faults`: markup by name, to follow "Not yet." These and the usual mistakes wait typeset in the page.
- `_assets`: the names of its .js and .css files in kinds/. A script may be run more than once.

Its script sets `tslabPractice.kinds[kind]`, under the kind's `_kind`, to an object of these, only `mark` required:

- `mark(form, key)` reads the controls, and gives `{verdict, message, reason, read, score}`. `verdict` is "right",
  "wrong", "unreadable", "unanswered", or "marked" for marks that readers give themselves. `message` names a fault or
  a mistake. `reason` follows it, and `read` shows how the answer was read: each is plain text or a DOM node, whose
  `.math` is typeset. `score`, from 0 to 1, is for partial marks. It is run again when the page is reopened.
- `start(form, key)` is run once for each form, to add listeners.
- `save(form)` gives the reader's work as plain data, and `restore(form, state)` puts it back. Without them, the
  values of all named controls are kept. A state may come from a file, so never write it as HTML.

An `input` event in the form saves the work and takes the verdict away, so dispatch one (with `bubbles`) after a change
that makes none. `form.requestSubmit()` marks. Keeping answers, new numbers and progress then need nothing more.

For printing, the built page holds the first version of each exercise in `.tslab-exercise`, with `data-name` and
`data-number`. In it are `.tslab-title`, `.tslab-question`, `.tslab-data` if it has data, `form.tslab-answer`, a
`details.tslab-hint` for each hint, and `details.tslab-solution`. What has no use on paper is `.tslab-screen`.
"""

import html
import json
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

from tslab.display.blocks import Block, Text, as_latex, as_text
from tslab.exercises.kinds.base import PageAnswer
from tslab.exercises.marking import usual_mistakes, verdict_text
from tslab.exercises.problem import Problem


@cache
def _asset(name: str) -> str:
    return files("tslab.exercises").joinpath(name).read_text(encoding="utf-8")


@dataclass(frozen=True)
class Card:
    """Blocks in a frame."""

    blocks: Sequence[Block]

    def text(self) -> str:
        return as_text(self.blocks)

    def html(self) -> str:
        style, inside = " ".join(_asset("exercise.css").split()), "".join(block.html() for block in self.blocks)
        return f'<style>{style}</style><div class="tslab-exercise">{inside}</div>'

    def latex(self) -> str:
        return as_latex(self.blocks)


@dataclass(frozen=True)
class Form:
    """Every message is written here, and waits hidden in the page. The kind's script chooses which to show."""

    problem: Problem
    answer: PageAnswer
    title: str

    def text(self) -> str:
        return Text(self.answer._request).text()

    def latex(self) -> str:
        return Text(self.answer._request).latex()

    def html(self) -> str:
        answer, mistakes = self.answer, list(usual_mistakes(self.problem))
        key = {"kind": answer._kind, "right": answer._record}
        key["mistakes"] = [[f"mistake {place}", record] for place, record, _ in mistakes]
        reasons = {**getattr(answer, "_faults", {}), **{f"mistake {place}": why for place, _, why in mistakes}}
        messages = "".join(
            f'<div data-message="{html.escape(name)}">{verdict_text("wrong", reason).html()}</div>'
            for name, reason in reasons.items()
        )
        names = ["practice.js", *(f"kinds/{name}" for name in answer._assets)]
        tags = (("script" if name.endswith(".js") else "style", _asset(name)) for name in names)
        return (
            f'<form class="tslab-answer" aria-label="Your answer to: {html.escape(self.title)}" '
            f'data-key="{html.escape(json.dumps(key | answer._key()))}">{answer._controls()}'
            f'<button type="submit" class="tslab-screen">{html.escape(answer._button)}</button>'
            f'<div role="status" class="tslab-screen"></div><div hidden>{messages}</div></form>'
            + "".join(f"<{tag}>{source}</{tag}>" for tag, source in tags)
        )
