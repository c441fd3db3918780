"""The questions of a sheet: exercises from the book, or from a lecturer's own file."""

import ast
import codecs
import hashlib
import re
import sys
import traceback
from collections.abc import Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, replace
from itertools import chain
from pathlib import Path
from types import ModuleType

from tslab.classroom.packing import pack
from tslab.display.numbers import joined
from tslab.errors import InputError, brief, caught_warnings, did_you_mean
from tslab.errors.encodings import from_system
from tslab.errors.interrupts import reraise_interrupt
from tslab.exercises._contents import chapter_of, modules
from tslab.exercises._library import definition
from tslab.exercises.marking import usual_mistakes
from tslab.exercises.problem import Definition, Problem

_MOST_MARKS = 1000
_STAND_ALONE = "Only this one file is kept with a sheet, so put in it all that it needs of your own."


@contextmanager
def _blaming(what: str, file: Path | None) -> Iterator[None]:
    """Turn a fault in an exercise into a message with its line."""
    try:
        yield
    except (Exception, SystemExit) as error:
        reraise_interrupt(error)
        lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == str(file)]
        where = f' at line {lines[-1]} of "{file}"' if lines else ""
        cause = error if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
        advice = f". {_STAND_ALONE}" * bool(file and isinstance(error, ModuleNotFoundError | FileNotFoundError))
        raise InputError(f"{what} failed{where}. {cause}{advice}") from error


@dataclass(frozen=True)
class Question:
    """`file` is None for one of the book's. A question with no marks is not marked. `by_name` is how it was chosen."""

    name: str
    definition: Definition
    file: Path | None = None
    marks: int = 1
    by_name: bool = True

    @property
    def is_left_out(self) -> bool:
        """A chapter's written problems go on a sheet only by name, so that the chapter alone is marked by machine."""
        return self.file is None and not self.by_name and self.kind_name == "written"

    @property
    def title(self) -> str:
        return self.definition.title

    def _running(self, seed: int) -> AbstractContextManager[None]:
        return _blaming(f"With the seed {seed}, the exercise {self.name}", self.file)

    @property
    def kind_name(self) -> str:
        with self._running(0):
            return self.definition.kind_name

    def problem(self, seed: int) -> Problem:
        with self._running(seed):
            return self.definition.problem(seed)

    def mistakes(self, problem: Problem) -> list[tuple[int, object, str]]:
        with _blaming(f"A mistake in the exercise {self.name}", self.file), caught_warnings():
            return list(usual_mistakes(problem))

    def packed(self, problem: Problem) -> str:
        with _blaming(f"The exercise {self.name}", self.file):
            return pack(problem.data)


def _source(file: Path) -> str | bytes:
    """Python reads a file in any encoding that it declares, but not in UTF-16, which Windows's tools may write."""
    content = file.read_bytes()
    return content.decode("utf-16") if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else content


def _check_names(file: Path) -> None:
    """An exercise that is copied and not renamed would take the first one's place unseen."""
    lines: dict[str, int] = {}
    for node in ast.parse(_source(file)).body:
        if isinstance(node, ast.FunctionDef):
            if node.name in lines:
                raise InputError(
                    f'"{file}" defines {node.name} at line {lines[node.name]}, and again at line {node.lineno}. '
                    "Rename one of them."
                )
            if any(re.match(r"[\w.]*\bexercise\(", ast.unparse(each)) for each in node.decorator_list):
                lines[node.name] = node.lineno


def own_exercises(file: Path) -> dict[str, Definition]:
    """Run a lecturer's file, and give its exercises in the order in which they are written."""
    if not file.is_file():
        raise InputError(f'There is no file of exercises "{file}".')
    module = ModuleType(f"tslab_own_exercises_{hashlib.sha256(bytes(file.resolve())).hexdigest()[:12]}")
    module.__file__ = str(file)
    sys.modules[module.__name__] = module  # Dataclasses and pickle look for it there.
    with _blaming("Your file of exercises", file):
        exec(compile(_source(file), str(file), "exec", dont_inherit=True), vars(module))
    _check_names(file)
    found = {name: value for name, value in vars(module).items() if isinstance(value, Definition)}
    if not found:
        raise InputError(f'"{file}" has no exercises. Put @exercise("A title") above each function that makes one.')
    return found


def find(name: str, file: Path | None = None, own: Mapping[str, Definition] | None = None) -> Question:
    """The book's exercise of this name, or the one among those of a file."""
    if own is None and name in modules():
        return Question(name, definition(name))
    if own is None:
        raise InputError(f"This tslab has no exercise called {brief(name)}. Upgrade it to the one that made the sheet.")
    if name not in own:
        raise InputError(f'"{file}" has no exercise called {brief(name)}. It has {joined(own)}.')
    return Question(name, own[name], file)


def _words(text: str) -> str:
    return " ".join(re.findall(r"[a-z0-9]+", text.lower()))


def _chapters(choice: str, titles: Mapping[int, str]) -> list[int]:
    """From 7, 5-8, ch07, 07_arma, or words that are in only one title."""
    last = max(titles)
    if numbers := re.fullmatch(r"(?i)(?:ch)?(\d{1,9})(?:[-–](\d{1,9})|_\w+)?", choice):
        low, high = int(numbers[1]), int(numbers[2] or numbers[1])
        if not 1 <= low <= high <= last:
            raise InputError(f"There is no chapter {choice}. They go from 1 to {last}, and a range is written 5-8.")
        return list(range(low, high + 1))
    words = _words(choice)
    found = [number for number, title in titles.items() if words == _words(title)]
    found = found or [number for number, title in titles.items() if f" {words} " in f" {_words(title)} "]
    if len(found) > 1:
        listed = joined((f"{number} ({titles[number]})" for number in found), "or")
        raise InputError(f"{brief(choice)} could be chapter {listed}. Give its number.")
    if not found:
        guess = did_you_mean(choice, [*modules(), *(title.lower() for title in titles.values())])
        raise InputError(f"{brief(choice)} is no chapter or exercise.{guess} `tslab sheet --list` shows them all.")
    return found


def _chosen(choice: str, titles: Mapping[int, str]) -> list[Question]:
    if own := re.fullmatch(r"(?is)(.+\.py)(?::([\w\udc80-\udcff]+))?", choice):
        file = Path(own[1]).expanduser()
        found = own_exercises(file)
        names = [from_system(own[2])] if own[2] else found
        return [replace(find(name, file, found), by_name=bool(own[2])) for name in names]
    if choice in modules():
        return [find(choice)]
    chapters = _chapters(choice, titles)
    return [replace(find(name), by_name=False) for name in modules() if chapter_of(name) in chapters]


def choose(choices: Sequence[str], titles: Mapping[int, str]) -> list[Question]:
    """Each choice may end in =MARKS. An exercise that is chosen twice keeps its first place and its last marks."""
    questions: dict[tuple[Path | None, str], Question] = {}
    lists = ([each] if ".py" in each.lower() else each.replace(", ", ",").split(",") for each in choices)
    for choice in filter(None, chain.from_iterable(lists)):
        weighted = re.fullmatch(r"(?s)(.+)=([^=/\\]*)(?<!\.py)", choice)
        what, marks = weighted.groups() if weighted else (choice, "1")
        if not (marks.isdecimal() and len(marks) < 9 and 1 <= int(marks) <= _MOST_MARKS):
            raise InputError(f"Marks are a whole number from 1 to {_MOST_MARKS}, as in {what}=2, not {brief(marks)}.")
        for question in _chosen(what, titles):
            key = question.file and question.file.resolve(), question.name
            earlier = questions.get(key, question)
            worth = int(marks) if weighted else earlier.marks
            questions[key] = replace(earlier, marks=worth, by_name=earlier.by_name or question.by_name)
    if not questions:
        raise InputError("Name some chapters or exercises, as in `tslab sheet 5-7`. `tslab sheet --list` shows them.")
    return list(questions.values())
