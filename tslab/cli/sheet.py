"""`tslab sheet`: write a problem sheet."""

import argparse
import shlex
from pathlib import Path

from tslab.cli.common import Commands, refuse_originals, say
from tslab.errors import InputError
from tslab.errors.encodings import from_system, to_system
from tslab.publish.sources import ROOT
from tslab.publish.writing import check_free, first_free, write_new

_EXAMPLES = """\
examples:
  tslab sheet 5-7                                   a practice sheet from chapters 5, 6 and 7
  tslab sheet 7 --class class.csv --out week3       a marked sheet, with their own numbers for each student
  tslab sheet arma11_autocorrelation=2 mine.py      one of the book's exercises, worth 2 marks, and all of yours
  tslab sheet mine.py:ar1_variance                  one of yours

A student who has tslab can compute the answers, so sheets are for practice and coursework, not for examinations."""
# Options that say how to read a class list: their arguments in `read_class`, and their help.
_READING = {
    "id_column": ("HEADING", "the column of IDs, if it is not found unaided"),
    "name_column": ("HEADING", "the column of names, likewise"),
    "worksheet": ("NAME", "the sheet of a workbook"),
    "encoding": ("NAME", "the code page of a file that is not UTF-8, such as cp1251"),
}

_UNMARKED = {"function": " (a function: not marked)", "written": " (written: name it, and mark it yourself)"}


def _chapter_names() -> dict[int, str]:
    stems = sorted(path.stem for path in (ROOT / "book").glob("*/[0-9][0-9]_*.ipynb"))
    return {int(stem[:2]): stem[3:].replace("_", " ") for stem in stems}


def _list(choices: list[str]) -> None:
    from tslab.classroom.questions import choose
    from tslab.exercises._contents import chapter_of

    names, place = _chapter_names(), None
    questions = choose(choices or [f"1-{max(names)}"], names)
    width = max(len(question.name) for question in questions)
    for question in questions:
        heading = question.file or f"Chapter {chapter_of(question.name)}: {names[chapter_of(question.name)]}"
        if heading != place:
            say(str(place := heading))
        unmarked = _UNMARKED.get(question.kind_name, "")
        say(f"  {question.name:{width}}  {question.title}{unmarked}")


def _run(options: argparse.Namespace) -> None:
    # These load NumPy and pandas, which the other commands need not wait for.
    from tslab.classroom.class_list import read_class
    from tslab.classroom.questions import choose
    from tslab.classroom.record import RETURNED
    from tslab.classroom.setting import set_marked, set_practice
    from tslab.classroom.writing import printable
    from tslab.display.numbers import counted

    if options.list:
        _list(options.exercises)
        return
    reading = {name: from_system(value) for name in _READING if (value := getattr(options, name))}
    if reading and options.class_list is None:
        raise InputError(f"--{next(iter(reading)).replace('_', '-')} is about a class list. Give one with --class.")
    folder, title = (options.out or first_free(Path("sheet"))).expanduser(), printable(" ".join(options.title.split()))
    refuse_originals(folder.resolve())
    check_free(folder)
    students = None if options.class_list is None else read_class(options.class_list, say, **reading)
    questions = [each for each in choose(options.exercises, _chapter_names()) if not each.is_left_out]
    if students is None:
        name, files = set_practice(folder, title, questions, options.seed, say)
        write_new(folder, files)
        say(f"Wrote a practice sheet of {counted(len(questions), 'question')}. For a marked one, add --class.")
        say(f"Hand out {folder / to_system(name)}, and {folder / 'solutions.ipynb'} when the time comes.")
        return
    record, files = set_marked(folder, title, questions, students, options.seed, say)
    write_new(folder, files)
    whose = " to ".join(dict.fromkeys([str(students[0]), str(students[-1])]))
    worth = f"{counted(len(record.questions), 'question')}, {counted(record.out_of, 'mark')}"
    say(f"Wrote sheets ({worth}) for {counted(len(students), 'student')}: {whose}.")
    say(f"Give each student their own notebook from {folder / 'students'}, and keep the rest to yourself.")
    say(f"Put what comes back in {folder / RETURNED}, and run: tslab grade {shlex.quote(str(folder / RETURNED))}")


def add_command(commands: Commands) -> None:
    command = commands.add_parser(
        "sheet",
        help="write a problem sheet, for practice or for marking",
        description="Write a problem sheet as a notebook, with a solutions copy. With a class list, each student gets\n"
        "their own numbers and no hints, and `tslab grade` marks their answers. Nothing is ever overwritten.",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    command.set_defaults(run=_run)
    command.add_argument(
        "exercises",
        nargs="*",
        metavar="EXERCISES",
        help="chapters (7, 5-8, garch), names of exercises, or a .py file of your own; =2 after one sets its marks",
    )
    command.add_argument("--list", action="store_true", help="list these exercises, or all the book's, and stop")
    command.add_argument("--title", default="Problem sheet", help="default: Problem sheet")
    command.add_argument("--out", type=Path, metavar="FOLDER", help="a new folder (default: sheet, or else sheet-2)")
    command.add_argument("--seed", type=int, help="make the same sheets each time (default: new numbers each time)")
    marked = command.add_argument_group("for a marked sheet")
    marked.add_argument("--class", dest="class_list", type=Path, metavar="FILE", help="a class list, as CSV or xlsx")
    for name, (metavar, words) in _READING.items():
        marked.add_argument(f"--{name.replace('_', '-')}", metavar=metavar, help=words)
