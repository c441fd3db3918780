"""What every kind of answer can do."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Self

from tslab.display.blocks import Block
from tslab.display.markup import to_html, verbatim
from tslab.errors import InputError, brief, check_number
from tslab.exercises.draws import Draws

# All that marking needs of an answer. Except for a function, it is plain data that can be stored as JSON.
type Record = Any


class Unreadable(Exception):
    """What was given is not an answer of this kind. The message is markup for the student."""


def quoted(value: object) -> str:
    """Markup that names a student's value: itself if it is short, and its type otherwise."""
    shown = brief(value)
    if shown.endswith("...") or " at 0x" in shown:
        return f"an object of type {verbatim(type(value).__name__)}"
    return verbatim(shown)


def texts_in(given: Any) -> list[str]:
    """What was typed: one text, or a list of them. Empty for anything else."""
    parts = list(given) if isinstance(given, list | tuple) else [given]
    return parts if all(isinstance(part, str) for part in parts) and any(map(str.strip, parts)) else []


def check_within(within: Any) -> float:
    if check_number("within", within) < 0:
        raise InputError(f"within is how far an answer may be out, so it cannot be {brief(within)}.")
    return float(within)


class Answer:
    """The right answer to a problem, and how to compare another with it. Only the constructors are public."""

    _kind: ClassVar[str]
    _value: Any  # as a student would give it
    _record: Record
    _request: str  # markup: what to give, and how exactly
    _example: str  # what stands between the brackets of `check`
    _shown: str  # markup: the answer, for the end of the solution

    def _read(self, given: Any) -> Record:
        """Raises `Unreadable` if that is no answer of this kind."""
        raise NotImplementedError

    def _agrees(self, record: Record, target: Record) -> bool:
        raise NotImplementedError

    def _fault(self, record: Record) -> str:
        """Markup on what is amiss in a wrong answer that is none of the usual mistakes."""
        raise NotImplementedError

    def _asked_by(self, question: str) -> Self:
        """This answer as part of a problem, whose words may say how it is to be read."""
        return self

    def _offered(self) -> list[Block]:
        """What a notebook or a sheet shows in place of the page's controls, such as the options to choose from."""
        return []

    def _working(self) -> list[list[Block]]:
        """The steps that it adds to the author's solution."""
        return []

    def _dealt(self, draw: Draws) -> Self:
        """Itself, shuffled if it has anything to shuffle."""
        return self

    def _reading(self, record: Record) -> str:
        """Markup that shows how an answer was read, if that needs showing."""
        return ""

    def _how_to_answer(self) -> str:
        return f"Answer with `ex.check({self._example})`. If you are stuck, try `ex.hint()`, then `ex.solution()`."

    def _mistaken(self, value: Any) -> Any:
        """What a student gives who makes the mistake that an author wrote as `value`."""
        return value

    def _betrays(self, record: Record, mistake: Record) -> bool:
        return self._agrees(record, mistake)


@dataclass(frozen=True)
class Folds:
    """The hints and the steps of the solution, for a page. `render` gives any blocks as that page's HTML."""

    render: Callable[[Iterable[Block]], str]
    hints: Sequence[Sequence[Block]]
    steps: Sequence[Sequence[Block]]

    def html(self, solution: str = "", summary: str = "Solution") -> str:
        """`solution` takes the place of the numbered steps."""
        folds = [("hint", f"Hint {number}", self.render(hint)) for number, hint in enumerate(self.hints, 1)]
        steps = solution or f'<ol class="tslab-steps">{"".join(f"<li>{self.render(s)}</li>" for s in self.steps)}</ol>'
        return "".join(
            f'<details class="tslab-folded tslab-{kind}"><summary>{words}</summary>{inside}</details>'
            for kind, words, inside in [*folds, ("solution", summary, steps)]
        )


def submit(label: str = "Check") -> str:
    """The button that marks a form, and the place for its verdict."""
    return (
        f'<div class="tslab-actions tslab-screen"><button type="submit">{label}</button></div>'
        '<div role="status" class="tslab-status tslab-screen"></div>'
    )


def text_box(label: str, attributes: str = "") -> str:
    """No numeric keypad is asked for: on many phones it has no minus sign."""
    plain = 'autocapitalize="off" autocorrect="off" spellcheck="false"'
    return f'<label><span>{to_html(label)}</span><input type="text" name="answer" {plain}{attributes}></label>'


class PageAnswer(Answer):
    """An answer that a page can take with no kernel. `tslab.exercises.form` says how a kind plugs into the page."""

    _faults: Mapping[str, str]  # markup to follow "Not yet.", by name

    def _fault_name(self, record: Record) -> str:
        raise NotImplementedError

    def _fault(self, record: Record) -> str:
        return self._faults[self._fault_name(record)]

    def _inputs(self) -> str:
        """The HTML that stands in the form, above its button."""
        raise NotImplementedError

    def _controls(self, folds: Folds) -> str:
        return self._inputs() + submit() + folds.html()

    def _key(self) -> dict[str, Any]:
        """What its script needs besides `right` and `mistakes`, as plain data."""
        return {}
