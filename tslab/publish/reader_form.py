"""The book as a reader gets it in Jupyter, made from the sources that the tests run and the pages are built from."""

import json
import re
import textwrap
from collections.abc import Iterable, Mapping

from tslab.display.page import STATIC_VARIABLE
from tslab.publish.light import install_line
from tslab.publish.links import Place, relink, section_anchors
from tslab.publish.notebooks import HIDDEN, Json, as_bytes, is_check, new_cell, set_source, source
from tslab.publish.reference_notebooks import INDEX, reference_notebooks

# JupyterLab shows the first line of a folded cell.
CHECK_TITLE = "# A check on the numbers in the text. You need not open it."
_FORGIVING = f"""except Exception:
    from os import environ as _environ

    if "{STATIC_VARIABLE}" in _environ:  # Pages and slides are published, so there it matters.
        raise
    print("Your results may differ from the numbers in the text, which are for the book's own data and code.")"""
_HOW_TO_RUN = (
    "*To run this notebook, choose **Run All** from the menu (in JupyterLab, **Run ▸ Run All Cells**), and again after"
    " a restart. That wakes the explorers and exercises. Then Shift+Enter runs one cell.*"
)
_ADDED = ("how-to-run", "install-tslab")


def reader_names(names: Iterable[str], numbered: bool = True) -> dict[str, str]:
    """Each file's name in the reader's folder, where a number before each part puts them in reading order."""
    names = list(names)
    chapters = sorted((found[2], found[1]) for name in names if (found := re.match(r"(\w+)/(\d\d)_", name)))
    parts = dict.fromkeys(part for _, part in chapters) if numbered else {}
    prefixes = {part: f"{number}_" for number, part in enumerate(parts, start=1)}
    return {name: prefixes.get(name.partition("/")[0], "") + name for name in names}


def moves(sources: Mapping[str, bytes], numbered: bool = True) -> dict[Place, Place]:
    """All that a source may link to, and where it is in the reader's folder."""
    found: dict[Place, Place] = {("", name): target for name, target in reference_notebooks()[1].items()}
    found["reference/index.md", ""] = INDEX, ""
    for name, new_name in reader_names(sources, numbered).items():
        anchors = section_anchors(json.loads(sources[name])) if name.endswith(".ipynb") else {}
        found |= {(name, web): (new_name, lab) for web, lab in ({"": ""} | anchors).items()}
    return found


def titled_check(code: str) -> str:
    return code if code.startswith(CHECK_TITLE) else f"{CHECK_TITLE}\n{code}"


def _forgive_checks(cells: list[Json]) -> None:
    for cell in filter(is_check, cells):
        if _FORGIVING not in source(cell):
            body = textwrap.indent(source(cell).removeprefix(CHECK_TITLE).strip() or "pass", "    ")
            set_source(cell, titled_check(f"try:\n{body}\n{_FORGIVING}"))
        cell["metadata"]["jupyter"] = {"source_hidden": True}


def _let_answers_stand_alone(cells: list[Json]) -> None:
    """The question is shown again, since the reader may have been working on another seed's numbers."""
    loads: dict[str, str] = {}
    for cell in (cell for cell in cells if cell["cell_type"] == "code" and not is_check(cell)):
        if (answer := re.match(r"(\w+)\.check\(", source(cell))) and (name := answer[1]) in loads:
            guard = f'if "{name}" not in globals():  # After a restart, ask the question again.'
            set_source(cell, f"{guard}\n    import tslab as ts\n    display({name} := {loads[name]})\n\n{source(cell)}")
        loads |= re.findall(r'^(\w+) = (ts\.exercises\.load\("\w+"(?:, seed=\d+)?\))$', source(cell), re.MULTILINE)


def _colour_code_links(cells: list[Json]) -> None:
    """JupyterLab shows code within a link in black, and a link within code in blue."""
    for cell in cells:
        if cell["cell_type"] == "markdown":
            set_source(cell, re.sub(r"\[`([a-zA-Z][\w.]*)`\](\([^()\s]+\))", r"<code>[\1]\2</code>", source(cell)))


def _say_how_to_run(cells: list[Json], install_from: str | None) -> None:
    added = [new_cell("markdown", _ADDED[0], _HOW_TO_RUN, HIDDEN)]
    if install_from:
        code = f'from importlib.util import find_spec\n\nif not find_spec("tslab"):\n    {install_line(install_from)}'
        added.append(new_cell("code", _ADDED[1], code))
    if any(cell["cell_type"] == "code" for cell in cells):
        after_title = int(cells[0]["cell_type"] == "markdown")
        cells[after_title:after_title] = added


def reader_form(
    sources: Mapping[str, bytes], *, numbered: bool = True, install_from: str | None = None
) -> dict[str, bytes]:
    """The reader's files by name, with the reference. `install_from` is where pip finds tslab, if it may be absent."""
    files, targets = dict(reference_notebooks()[0]), moves(sources, numbered)
    for name, content in sources.items():
        if name.endswith(".ipynb"):
            notebook = json.loads(content)
            notebook["metadata"].pop("mystnb", None)
            relink(notebook, name, targets)
            _colour_code_links(notebook["cells"])
            _forgive_checks(notebook["cells"])
            _let_answers_stand_alone(notebook["cells"])
            _say_how_to_run(notebook["cells"], install_from)
            content = as_bytes(notebook)
        files[targets[name, ""][0]] = content
    return files


def source_form(edited: bytes, name: str, targets: Mapping[Place, Place]) -> bytes:
    """The reader's copy of the source called `name`, fit for the web pages. `targets` are the folder's `moves`."""
    notebook = json.loads(edited)
    notebook["cells"] = [cell for cell in notebook["cells"] if cell.get("id") not in _ADDED]
    relink(notebook, targets[name, ""][0], {new: old for old, new in targets.items()})
    return as_bytes(notebook)
