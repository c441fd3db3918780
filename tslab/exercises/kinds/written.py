"""Answers that are written out, and marked by a person against a scheme."""

import re
import string
from collections.abc import Sequence
from typing import Any

from tslab.display.blocks import Block, Text
from tslab.display.markup import to_html
from tslab.display.numbers import counted, joined
from tslab.errors import InputError, brief, check_count
from tslab.exercises.kinds.base import Folds, PageAnswer, Record, Unreadable, quoted, submit
from tslab.exercises.parts import as_step


class Part:
    """One part of a `Written` problem: its `question`, a `model` answer, and the `scheme` by which it is marked.

    The first two are text, or lists of texts, figures and DataFrames. The scheme has pairs of a whole number of marks
    and the point that earns them. The part is worth their sum.

    >>> part = ts.exercises.Part(
    ...     "Show that a random walk is not stationary.",
    ...     model="Its $t$ steps are uncorrelated, so its variance is $t$ times theirs, and changes with time.",
    ...     scheme=[(2, "Finds the variance."), (1, "Says that it depends on $t$.")],
    ... )
    >>> answer = ts.exercises.Written([part])
    """

    def __init__(self, question: Any, *, model: Any, scheme: Sequence[tuple[int, str]]) -> None:
        self._question, self._model = as_step(question), as_step(model)
        for name, blocks in (("question", self._question), ("model answer", self._model)):
            if all(isinstance(block, Text) and not block.markup.strip() for block in blocks):
                raise InputError(f"A Part needs a {name}, and this one's is empty.")
        points = scheme if isinstance(scheme, list | tuple) else []
        if not points or not all(isinstance(p, tuple | list) and len(p) == 2 and isinstance(p[1], str) for p in points):
            raise InputError(f'scheme is a list of pairs such as (2, "Finds the variance."), not {brief(scheme)}.')
        as_step([point for _, point in points])  # It refuses a swallowed backslash.
        self._scheme = [(check_count("The marks for a point", marks, least=1), point) for marks, point in points]
        self._marks = sum(marks for marks, _ in self._scheme)


def _headed(heading: str, blocks: Sequence[Block]) -> list[Block]:
    first, *rest = blocks
    if isinstance(first, Text) and first.role == "body":
        return [Text(f"{heading} {first.markup}"), *rest]
    return [Text(heading), *blocks]


class Written(PageAnswer):
    """An answer that is written out, in `parts` with marks, as in an examination. Each is a `Part`.

    The solution shows each model answer, and its scheme with the points labelled a1, a2, b1 and so on. Readers mark
    their own work, by giving `check` the points that they made, or "all" or "none". On a sheet it is left to the
    lecturer. An open project is written so too, with its rubric as the schemes and its model report as the answers.

    >>> @ts.exercises.exercise("An example")
    ... def example(draw):
    ...     part = ts.exercises.Part("...", model="...", scheme=[(2, "Finds the variance."), (1, "Concludes.")])
    ...     return ts.exercises.Problem(question="...", answer=ts.exercises.Written([part]))
    >>> ts.exercises.load(example).check("a1").message
    'Not yet. By your own marking you have 2 of 3 marks. Look again at a2.'
    """

    _kind = "written"
    _example = '"a1 a2 ..."'
    _shown = ""
    _faults = {}  # noqa: RUF012

    def __init__(self, parts: Sequence[Part]) -> None:
        listed = parts if isinstance(parts, list | tuple) else []
        if not 1 <= len(listed) <= len(string.ascii_lowercase) or not all(isinstance(each, Part) for each in listed):
            raise InputError(f"Written takes a list of 1 to 26 parts, each made by Part, not {brief(parts)}.")
        self._parts = dict(zip(string.ascii_lowercase, listed, strict=False))
        self._points = {label: point for letter in self._parts for label, point in self._scheme(letter).items()}
        self._marks = sum(part._marks for part in listed)
        self._record, self._value = list(self._points), " ".join(self._points)
        self._request = f"Write out your answer. It is worth {counted(self._marks, 'mark')}."

    def _scheme(self, letter: str) -> dict[str, tuple[int, str]]:
        return {f"{letter}{number}": point for number, point in enumerate(self._parts[letter]._scheme, 1)}

    def _asked(self, letter: str) -> list[Block]:
        part = self._parts[letter]
        return _headed(f"**({letter})** [{counted(part._marks, 'mark')}]", part._question)

    def _offered(self) -> list[Block]:
        return [block for letter in self._parts for block in self._asked(letter)]

    def _point(self, label: str) -> str:
        marks, point = self._points[label]
        return f"**{label}** [{counted(marks, 'mark')}] {point}"

    def _model(self, letter: str) -> list[Block]:
        return [*_headed(f"**({letter})**", self._parts[letter]._model), Text("Marking scheme", "aside")]

    def _working(self) -> list[list[Block]]:
        return [
            [*self._model(letter), *(Text(self._point(label)) for label in self._scheme(letter))]
            for letter in self._parts
        ]

    def _how_to_answer(self) -> str:
        return (
            "When you have, `ex.solution()` shows a model answer and the marking scheme. Add up your marks by naming "
            f"the points that you made, as in `ex.check({self._example})`. If you are stuck, try `ex.hint()`."
        )

    def _mistaken(self, value: Any) -> Any:
        raise InputError("A Written problem has no mistakes to look for. Warn of them in its model answer or scheme.")

    def _read(self, given: Any) -> Record:
        parts = given if isinstance(given, list | tuple | set | frozenset) else [given]
        if all(isinstance(part, str) for part in parts):
            labels = set(re.findall(r"[^\s,;]+", " ".join(parts).lower())) - {"and"}
            if labels in ({"all"}, {"none"}) or (labels and labels <= set(self._points)):
                return [label for label in self._points if labels & {label, "all"}]
        raise Unreadable(
            "You mark this one yourself, against the scheme in its solution. Name the points that you made, from "
            f'{self._record[0]} to {self._record[-1]}, or say `"all"` or `"none"`. You gave {quoted(given)}.'
        )

    def _agrees(self, record: Record, target: Record) -> bool:
        return record == target

    def _score(self, record: Record) -> str:
        earned = sum(self._points[label][0] for label in record)
        return f"By your own marking you have {earned} of {counted(self._marks, 'mark')}."

    def _fault(self, record: Record) -> str:
        return f"{self._score(record)} Look again at {joined(label for label in self._points if label not in record)}."

    def _key(self) -> dict[str, Any]:
        return {"marks": {label: marks for label, (marks, _) in self._points.items()}}

    def _controls(self, folds: Folds) -> str:
        """The scheme's boxes are inside the solution, beside the model answers that they are judged by."""
        asked = "".join(
            f'{folds.render(self._asked(letter))}<textarea name="work" rows="2" class="tslab-screen" '
            f'aria-label="Your answer to part ({letter})" placeholder="Write here, or on paper"></textarea>'
            for letter in self._parts
        )
        marked = "".join(map(folds.render, folds.steps[: -len(self._parts)]))
        for letter in self._parts:
            boxes = "".join(
                f'<label class="tslab-option"><input type="checkbox" name="answer" value="{label}">'
                f"<span>{to_html(self._point(label))}</span></label>"
                for label in self._scheme(letter)
            )
            marked += f'<div class="tslab-model">{folds.render(self._model(letter))}{boxes}</div>'
        how = '<div class="tslab-aside tslab-screen">Tick each point that your own answer made.</div>'
        solution = folds.html(how + marked + submit("Add up my marks"), "Model answer and marking scheme")
        return f'{asked}<div class="tslab-body">{self._request}</div>{solution}'
