"""`tslab lab`: open the book in JupyterLab."""

import argparse

from tslab.cli.common import Commands, add_serving_options, refuse_originals, say, say_kept
from tslab.publish import reader_folder, serving


def _run(options: argparse.Namespace) -> None:
    refuse_originals(options.folder)
    report = reader_folder.update(options.folder)
    counts = {"copied": report.added, "brought up to date": report.refreshed, "withdrawn": report.removed}
    changes = ", ".join(f"{len(names)} {verb}" for verb, names in counts.items() if names)
    say(f"The notebooks are in {options.folder} ({changes or 'nothing new'}).")
    say_kept(report.kept)
    if not reader_folder.is_numbered(options.folder):
        say("The parts keep their names, since your work may refer to them. A new folder has them in reading order.")
    if not options.copy_only:
        options.serving = True
        serving.run_lab(options.folder, options.port, open_browser=not options.no_browser)


def add_command(commands: Commands) -> None:
    command = commands.add_parser(
        "lab",
        help="copy the chapters to a folder and open them in JupyterLab",
        description="Copy the chapters to FOLDER and open them. A notebook that you have changed is never overwritten.",
    )
    command.set_defaults(run=_run)
    add_serving_options(command)
    command.add_argument("--copy-only", action="store_true", help="copy the chapters and stop")
