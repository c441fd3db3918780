"""`tslab grade`: mark the sheets that came back."""

import argparse
import shlex
from pathlib import Path

from tslab.cli.common import Commands, full_path, refuse_originals, say
from tslab.errors import InputError
from tslab.publish.writing import check_free, first_free, write_new

_MOST_SAID = 10


def _record_path(returned: Path, named: Path | None) -> Path:
    """Never one that is merely found among the returned files: a record is trusted, and may name code to run."""
    from tslab.classroom.record import RECORD, RETURNED

    if named:
        return named / RECORD if named.is_dir() else named
    # The outermost, since a student's archive may unpack to folders of any name.
    homes = [each.parent for each in reversed([returned, *returned.parents]) if each.name == RETURNED]
    for home in [*homes, returned.parent]:
        if (home / RECORD).is_file():
            return home / RECORD
    if (returned / RECORD).is_file():
        raise InputError(
            f'"{returned}" looks like the folder of the sheet itself. Put the students\' notebooks in its folder '
            f'"{RETURNED}", and run: tslab grade {shlex.quote(str(returned / RETURNED))}'
        )
    raise InputError(f'There is no {RECORD} beside "{returned}". Name the folder that `tslab sheet` made with --sheet.')


def _run(options: argparse.Namespace) -> None:
    # These load NumPy and pandas, which the other commands need not wait for.
    from tslab.classroom.grading import grade
    from tslab.classroom.record import RETURNED, STUDENTS, read_record
    from tslab.classroom.reports import headline, report_files
    from tslab.display.numbers import counted

    if not options.folder.exists():
        raise InputError(f'There is no folder "{options.folder}". Name the one that holds the students\' notebooks.')
    path = _record_path(options.folder, options.sheet)
    out = options.out or first_free(path.parent / "marks")
    refuse_originals(out)
    check_free(out)
    marking = grade(read_record(path), options.folder)
    lines = [f"{script.copy.student}: {' '.join(script.doubts)}" for script in marking.scripts if script.doubts]
    said = " ".join(lines)
    lines += [line for file in marking.unmarked if (line := f'"{file.path}" was not marked. {file.fault}') not in said]
    if options.folder == path.parent / STUDENTS and not marking.has_answers:
        raise InputError(f'Those are the sheets to hand out. Put what comes back in "{path.parent / RETURNED}".')
    for line in [*marking.warnings, *lines[:_MOST_SAID]]:
        say(line)
    if not marking.handed_in:
        raise InputError(
            f'"{options.folder}" holds no notebook from the sheet in "{path.parent}". Nothing was written.'
        )
    if len(lines) > _MOST_SAID:
        say(f"The summary lists {counted(len(lines) - _MOST_SAID, 'more thing')} to look into.")
    write_new(out, report_files(marking, solutions=not options.no_solutions))
    say(headline(marking))
    short = out.relative_to(Path.cwd()) if out.is_relative_to(Path.cwd()) else out
    say(f"{short} holds marks.csv, summary.html, and a page of feedback for each student.")


def add_command(commands: Commands) -> None:
    command = commands.add_parser(
        "grade",
        help="mark the problem sheets that came back",
        description="Mark the notebooks in FOLDER from the answers recorded in them, and run none of their code. "
        "Write the marks, feedback for each student, and a summary. Nothing is ever overwritten.",
    )
    command.set_defaults(run=_run)
    command.add_argument(
        "folder", type=full_path, metavar="FOLDER", help="the returned notebooks, in a folder or a zip, under any names"
    )
    command.add_argument(
        "--sheet", type=full_path, metavar="FOLDER", help="what `tslab sheet` made (default: the folder above FOLDER)"
    )
    command.add_argument(
        "--out", type=full_path, metavar="FOLDER", help="a new folder (default: marks, or else marks-2, in the sheet's)"
    )
    command.add_argument(
        "--no-solutions", action="store_true", help="give verdicts only, for when some students have yet to hand in"
    )
