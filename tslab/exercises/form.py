"""The form that takes an answer in a page with no kernel, and how a kind of answer plugs into it.

In Python, a kind is a `PageAnswer` with:

- `_inputs()`: the HTML above the button that marks. It has no ids, since a page holds many forms, and its own
  buttons are `type="button"`. A kind that must lay out the hints and solution too overrides `_controls`.
- `_key()`: plain data for the script. The form adds `kind`, `right` (the answer's `_record`) and `mistakes`, a list
  of pairs of a message's name and a record.
- `_faults`: markup by name, to follow "Not yet." These and the usual mistakes wait typeset in the page.

Its script, in kinds/, sets `tslabPractice.kinds[kind]` to an object of these, of which only `mark` is required:

- `mark(form, key)` reads the controls, and gives `{verdict, message, reason, read, score}`. `verdict` is "right",
  "wrong", "unreadable", "unanswered", or "marked" for good marks that readers give themselves. `message` names a
  fault or a mistake. `reason` follows it, and `read` shows how the answer was read: each is plain text or a DOM node.
  `score`, from 0 to 1, is for partial marks.
- `start(form, key)` is run once for each form, to add listeners, and `preview(form, key)` after every change.
- `save(form)` gives the reader's work as a list of texts, and `restore(form, entries)` puts it back. Without them,
  the values of all named controls are kept. Entries may come from a file, so never write them as HTML.

An `input` event in the form takes the verdict away, so dispatch one (with `bubbles`) after a change that makes none.
`form.requestSubmit()` marks. Keeping answers, new numbers and progress then need nothing more.
"""

import html
import json
from functools import cache
from importlib.resources import files

from tslab.exercises.kinds.base import Folds, PageAnswer
from tslab.exercises.marking import usual_mistakes, verdict_text
from tslab.exercises.problem import Problem

_SCRIPTS = ("typed", "numeric", "choice", "parsing", "formula", "proof", "written")


def _asset(name: str) -> str:
    return files("tslab.exercises").joinpath(name).read_text(encoding="utf-8")


@cache
def stylesheet() -> str:
    return " ".join(_asset("exercise.css").split())


@cache
def script() -> str:
    """All that marks answers. It may be run more than once in a page."""
    return "".join(map(_asset, ["marking.js", *(f"kinds/{name}.js" for name in _SCRIPTS)]))


def form_html(problem: Problem, answer: PageAnswer, title: str, folds: Folds) -> str:
    """Every message is written here, and waits hidden in the page. The kind's script chooses which to show."""
    mistakes = list(usual_mistakes(problem))
    key = {"kind": answer._kind, "right": answer._record}
    key["mistakes"] = [[f"mistake {place}", record] for place, record, _ in mistakes]
    reasons = {**answer._faults, **{f"mistake {place}": why for place, _, why in mistakes}}
    messages = "".join(
        f'<div data-message="{html.escape(name)}">{verdict_text("wrong", reason).html()}</div>'
        for name, reason in reasons.items()
    )
    # Entities, since MathJax and JupyterLab look for dollar signs even inside an attribute.
    packed = html.escape(json.dumps(key | answer._key())).replace("$", "&#36;")
    return (
        f'<form class="tslab-answer" aria-label="Your answer to: {html.escape(title)}" data-key="{packed}" '
        f'autocomplete="off">{answer._controls(folds)}<div hidden>{messages}</div></form>'
    )
