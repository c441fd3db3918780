"""What marking writes: the marks, each student's feedback, and a summary for the lecturer."""

import re
import statistics
from collections import Counter
from collections.abc import Iterator, Sequence

from tslab.classroom.grading import Marking, Outcome, Script
from tslab.classroom.notebooks import on_sheet, statement
from tslab.classroom.pages import Heading, page
from tslab.classroom.writing import as_csv
from tslab.display.blocks import Block, Folded, Numbered, Table, Text
from tslab.display.markup import verbatim
from tslab.display.numbers import counted, joined
from tslab.exercises.kinds.choice import Choice
from tslab.exercises.problem import working

_MOST_MISTAKES = 10
_VERDICTS = {"right": "Right", "wrong": "Wrong", "unreadable": "Unreadable", "unanswered": "Not answered"}


def _marks(marking: Marking) -> Iterator[Sequence[object]]:
    """A student who handed nothing in has blanks, and not noughts, so that no average counts them."""
    record = marking.record
    names = [f"{number} {question.name}" for number, question in enumerate(record.questions, 1)]
    yield ["id", "name", *names, "total", "out of", "status", "file", "notes"]
    for script in marking.scripts:
        marks = [outcome.marks if outcome.verdict else "" for outcome in script.outcomes] or [""] * len(names)
        total, file = (script.total, script.file.path) if script.file else ("", "")
        student, notes = script.copy.student, " ".join(script.doubts)
        yield [student.id, student.name, *marks, total, record.out_of, script.status, file, notes]


def _verdict(outcome: Outcome, explained: bool) -> Text:
    if outcome.verdict is None:
        return Text("This question is not marked automatically.", "aside")
    given = f" You gave {outcome.given}." if outcome.given else ""
    reason = outcome.reason if explained or outcome.verdict == "unreadable" else ""
    words = f"**{_VERDICTS[outcome.verdict]}.**{given} {reason} {outcome.caution} {outcome.remark}"
    return Text(words.strip(), "good" if outcome.verdict == "right" else "retry")


def _feedback(marking: Marking, script: Script, solutions: bool) -> bytes:
    """It names no other student."""
    record = marking.record
    blocks: list[Block] = [Text(f"{verbatim(script.copy.student)}: **{script.total} out of {record.out_of}**")]
    if script.file and script.file.saved and script.file.saved.damaged:
        blocks.append(Text("Your file was damaged, and was marked as far as it could be read.", "retry"))
    for number, outcome in enumerate(script.outcomes, 1):
        problem, question = outcome.problem, outcome.question
        worth = f" [{outcome.marks}\xa0out\xa0of\xa0{question.marks}]" if outcome.verdict else ""
        blocks.append(Heading(f"{number}. {question.title}{worth}"))
        blocks += statement(number, question, problem) + on_sheet([_verdict(outcome, solutions)], number)
        if solutions and (steps := [on_sheet(step, number) for step in working(problem)]):
            opened: list[Block] = [Text("Solution", "title"), Numbered(steps)]
            blocks += [Folded("Solution", [Numbered(steps)])] if outcome.verdict == "right" else opened
    return page(f"{record.title}: feedback", blocks)


def _kind_of_mistake(outcome: Outcome) -> str:
    """The same for all who make one mistake, though each is told of it with their own numbers."""
    if outcome.mistake is None:
        return re.sub(r"\d+ observations.*", "", outcome.reason)
    if isinstance(outcome.problem.answer, Choice):  # Its options are shuffled, and may differ in a digit alone.
        return re.sub(r"[-−]?\d+\.\d+", "", outcome.reason)
    return f"{outcome.mistake}: {re.sub(r'[^A-Za-z]', '', outcome.reason)}"


def commonest_mistakes(marking: Marking) -> list[tuple[int, int, str]]:
    """How many made it, at which question, and markup for what one of them was told."""
    counts: Counter[tuple[int, str]] = Counter()
    examples = {}
    for script in marking.scripts:
        for number, outcome in enumerate(script.outcomes, 1):
            if outcome.verdict == "wrong" and outcome.reason:
                kind = number, _kind_of_mistake(outcome)
                counts[kind] += 1
                examples[kind] = outcome.reason
    ranked = sorted(counts, key=lambda kind: (-counts[kind], kind[0]))[:_MOST_MISTAKES]
    return [(counts[kind], kind[0], examples[kind]) for kind in ranked]


def headline(marking: Marking) -> str:
    totals = [script.total for script in marking.handed_in]
    counts = f"Marked {len(totals)} of {counted(len(marking.scripts), 'student')}."
    if not totals:
        return counts
    spread = f"and the marks run from {min(totals)} to {max(totals)}"
    return f"{counts} The mean is {statistics.mean(totals):.1f} out of {marking.record.out_of}, {spread}."


def _by_question(marking: Marking) -> Table:
    rows = []
    for place, question in enumerate(marking.record.questions):
        counts: Counter[str | None] = Counter(script.outcomes[place].verdict for script in marking.handed_in)
        cells = [str(counts[verdict]) if question.marks else "–" for verdict in _VERDICTS]
        rows.append([f"{place + 1}. {verbatim(question.title)}", *cells])
    return Table(["Question", *_VERDICTS.values()], rows)


def _summary(marking: Marking) -> bytes:
    questions = marking.record.questions
    missing = [verbatim(script.copy.student) for script in marking.scripts if script.file is None]
    sections = {
        "The commonest mistakes": [
            f"**{counted(count, 'student')}, question {number}** ({verbatim(questions[number - 1].title)}). {reason}"
            for count, number, reason in commonest_mistakes(marking)
        ],
        "To look into": [
            f"**{verbatim(script.copy.student)}.** {verbatim(doubt)}"
            for script in marking.scripts
            for doubt in script.doubts
        ],
        "Missing": [f"{joined(missing)}."] * bool(missing),
        "Files that were not marked": [verbatim(f'"{file.path}". {file.fault}') for file in marking.unmarked],
    }
    blocks: list[Block] = [Text(verbatim(warning), "doubt") for warning in marking.warnings]
    blocks += [Text(headline(marking)), _by_question(marking)]
    for heading, lines in sections.items():
        blocks += [Heading(heading), *map(Text, lines)] if lines else []
    return page(f"{marking.record.title}: summary", blocks)


def report_files(marking: Marking, *, solutions: bool) -> dict[str, bytes]:
    feedback = {f"feedback/{each.copy.file}.html": _feedback(marking, each, solutions) for each in marking.handed_in}
    return {"marks.csv": as_csv(_marks(marking)), "summary.html": _summary(marking), **feedback}
