"""Mark what came back, against right answers that are computed afresh from the record."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

from tslab.classroom import shapes
from tslab.classroom.matching import Submission, match
from tslab.classroom.questions import Question
from tslab.classroom.record import Copy, SheetRecord
from tslab.classroom.returned import Returned, returned_files
from tslab.classroom.saved import Standing
from tslab.classroom.writing import printable
from tslab.display.markup import verbatim
from tslab.display.numbers import counted, joined
from tslab.errors import caught_warnings
from tslab.errors.encodings import from_system
from tslab.exercises.kinds.base import Unreadable
from tslab.exercises.marking import Verdict, judge
from tslab.exercises.problem import Problem
from tslab.exercises.versions import digest
from tslab.fitting.parallel import run_all

Change = Literal["", "corrected", "reworded", "replaced"]

_CHANGES: dict[Change, str] = {
    "corrected": "has another right answer than it had, for {}. The new one counts, and answers.csv has the old.",
    "reworded": "no longer reads as it did for {}, but has the same answer. Their feedback has the new words.",
    "replaced": "no longer reads as it did for {}, and has another answer. They were marked by the old answer, with no "
    "solution. To correct an answer, leave the question's words and numbers as they were.",
}
# What to do next is no use once the sheet is in.
_ADVICE = re.compile(r"\s*(Check your working|Think again|Look again), or take a hint\.")
_FOREIGN = "An answer here was recorded on another copy of the sheet, and does not count."
_NOTHING = "No answer at all is recorded. The notebook may have been handed in before it was saved."


@dataclass(frozen=True)
class Outcome:
    """One student's one question. `given` and `reason` are markup. `caution` is for the lecturer too, `remark` not."""

    question: Question
    problem: Problem
    verdict: Verdict | None
    given: str = ""
    reason: str = ""
    caution: str = ""
    remark: str = ""
    mistake: int | None = None  # Its place among the usual ones.
    change: Change = ""

    @property
    def marks(self) -> int:
        return self.question.marks if self.verdict == "right" else 0


@dataclass(frozen=True)
class Script:
    """One student's work. With no `file` there are no outcomes."""

    copy: Copy
    file: Returned | None
    outcomes: list[Outcome]
    doubts: list[str]

    @property
    def total(self) -> int:
        return sum(outcome.marks for outcome in self.outcomes)

    @property
    def status(self) -> str:
        return "missing" if self.file is None else "check" if self.doubts else "marked"


@dataclass(frozen=True)
class Marking:
    record: SheetRecord
    scripts: list[Script]
    unmarked: list[Returned]
    warnings: list[str]

    @property
    def handed_in(self) -> list[Script]:
        return [script for script in self.scripts if script.file]

    @property
    def has_answers(self) -> bool:
        return any(outcome.given for script in self.scripts for outcome in script.outcomes)


def _asked(question: Question, copy: Copy, place: int) -> tuple[Problem, Change]:
    """The problem to mark against, and how it has changed. Nobody is marked on a question that they were not asked."""
    with caught_warnings():
        problem = question.problem(copy.seeds[place])
    now, then = problem.answer, copy.answers[place]
    same = then is None or (shapes.shape_of(now) == shapes.shape_of(then) and then._agrees(now._record, then._record))
    if digest(problem) == copy.digests[place]:
        return problem, "" if same else "corrected"
    if same or then is None:
        return problem, "reworded"
    return Problem(question="This question is marked as it stood on your sheet.", answer=then), "replaced"


def _outcome(question: Question, problem: Problem, standing: Standing, foreign: bool) -> Outcome:
    if not question.marks or not shapes.can_be_recorded(problem.answer):
        return Outcome(question, problem, None)
    caution = _FOREIGN if foreign else standing.caution
    if standing.attempt is None:
        return Outcome(question, problem, "unanswered", caution=caution)
    if standing.record is None:
        return Outcome(question, problem, "unreadable", "", verbatim(printable(standing.attempt.reason)), caution)
    try:
        record = shapes.checked(problem.answer, standing.record)
    except Unreadable as error:
        return Outcome(question, problem, "unreadable", caution=str(error))
    right = problem.answer._agrees(record, problem.answer._record)
    feedback = judge(question.title, problem.answer, [] if right else question.mistakes(problem), record)
    given, reason = printable(shapes.written(problem.answer, record)), _ADVICE.sub("", feedback._reason)
    return Outcome(question, problem, feedback._verdict, given, reason, caution, standing.remark, feedback._mistake)


def _questions(numbers: list[int]) -> str:
    return f"Question{'s' * (len(numbers) > 1)} {joined(map(str, numbers))}"


def _script(record: SheetRecord, submission: Submission) -> Script:
    copy, file, doubts = submission.copy, submission.file, list(submission.doubts)
    if file is None or file.saved is None:
        return Script(copy, None, [], doubts)
    if file.saved.damaged:
        doubts.append("The file is damaged, and was marked as far as it could be read.")
    foreign = [each for each in file.saved.attempts if each.copy != copy.copy and each.record is not None]
    outcomes, cautions = [], dict[str, list[int]]()
    for number, question in enumerate(record.questions, 1):
        problem, change = _asked(question, copy, number - 1)
        standing = file.saved.standing(copy.copy, number)
        outcome = _outcome(question, problem, standing, any(each.question == number for each in foreign))
        outcomes.append(replace(outcome, change=change))
        cautions.setdefault(outcomes[-1].caution, []).append(number)
    doubts += [f"{_questions(numbers)}: {caution}" for caution, numbers in cautions.items() if caution]
    if not doubts and all(outcome.verdict in (None, "unanswered") for outcome in outcomes):
        doubts.append(_NOTHING)
    lenders = {each.copy for each in foreign}
    doubts += [f"It holds answers from the sheet of {each.student}." for each in record.copies if each.copy in lenders]
    return Script(copy, file, outcomes, doubts)


def _changed_questions(record: SheetRecord, scripts: list[Script]) -> list[str]:
    found = []
    for place, question in enumerate(record.questions):
        changes = Counter(script.outcomes[place].change for script in scripts if script.file)
        found += [
            f"Question {place + 1}, {question.name}, {words.format(counted(changes[change], 'student'))}"
            for change, words in _CHANGES.items()
            if changes[change]
        ]
    return found


def _changed_originals(record: SheetRecord) -> list[str]:
    return [
        f'"{from_system(original.name)}" has been edited since its copy "{from_system(kept.name)}" was made. '
        "Marking uses the copy, which is in the sheet's folder, so make any correction there."
        for kept, original in record.originals.items()
        if original.is_file()
        and original.stat().st_mtime > kept.stat().st_mtime
        and original.read_bytes() != kept.read_bytes()
    ]


def grade(record: SheetRecord, returned: Path) -> Marking:
    submissions, unmarked = match(record.copies, returned_files(returned, {copy.copy for copy in record.copies}))
    scripts = run_all(lambda submission: _script(record, submission), submissions, 1, "Marking")
    return Marking(record, scripts, unmarked, _changed_originals(record) + _changed_questions(record, scripts))
