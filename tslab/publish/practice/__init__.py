"""The Sphinx extension that makes the pages a place to practise.

In a book that has the page `progress`, _static/practice/ gets the scripts that keep a reader's answers, a list of the
exercises, and a file of versions for each, which a page loads when it is asked for new numbers. They are all scripts,
since a page that is opened from a disk may fetch nothing else. record.js defines the format of saved progress.
"""

import json
import re
from importlib.resources import files
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx

from tslab.display import blocks
from tslab.exercises._contents import chapter_of, number_of
from tslab.exercises._library import definition
from tslab.exercises.form import script, stylesheet
from tslab.exercises.page import assets
from tslab.publish.practice.dealing import deal_all

PROGRESS = "book/progress"
FOLDER = "practice"

_CARD = re.compile(r'<div class="tslab-exercise" data-name="(\w+)" data-number="[\d.]+" data-seed="(\d+)"')
_LOADING = re.compile(r"(\w+) = ts\.exercises\.load\([^()]*\)\s+\1")
_SCRIPTS = ("record.js", "store.js", "cards.js", "place.js", "revision.js", "progress.js")


def _asset(name: str) -> str:
    return files(__name__).joinpath(name).read_text(encoding="utf-8")


def _cell_of(node: nodes.Element) -> nodes.Element:
    return node if "cell" in node["classes"] else _cell_of(node.parent)


def _take_cards(app: Sphinx, doctree: nodes.document) -> None:
    """Note the page's exercises, and leave out the code that loads each, and its own copy of the scripts."""
    cards = []
    for raw in list(doctree.findall(nodes.raw)):
        if "output" in raw["classes"] and assets() in (text := raw.astext()):
            raw[:] = [nodes.Text(text.replace(assets(), ""))]
            cell = _cell_of(raw)
            is_project = any(each.startswith("project") for each in cell.parent["ids"])
            cards += [(name, int(seed), is_project) for name, seed in _CARD.findall(text)]
            if _LOADING.fullmatch(cell[0].astext().strip()):
                cell.remove(cell[0])
                cell["classes"].append("tslab-exercise-cell")
    app.env.metadata[app.env.docname]["tslab_exercises"] = cards


def _load_assets(app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: Any) -> None:
    app.add_css_file(f"{FOLDER}/practice.css")
    for name in ("marking.js", *(("contents.js", "practice.js") if PROGRESS in app.env.found_docs else ())):
        app.add_js_file(f"{FOLDER}/{name}", defer="defer")


def _exercise_files(app: Sphinx) -> dict[str, str]:
    exercises, first_seeds = [], {}
    for page in sorted(app.env.found_docs, key=lambda page: Path(page).name):
        for name, seed, is_project in app.env.metadata[page].get("tslab_exercises", []):
            if Path(page).name.startswith(f"{chapter_of(name):02d}_"):
                about = {"number": number_of(name), "title": definition(name).title, "project": is_project}
                exercises.append({"name": name, "page": page, **about})
                first_seeds[name] = seed
    dealt = deal_all(first_seeds)
    exercises = [each | {"seeds": list(dealt[each["name"]])} for each in exercises]
    pages = dict.fromkeys(each["page"] for each in exercises)
    chapters = [{"page": page, "title": app.env.titles[page].astext()} for page in pages]
    contents = {"progress": PROGRESS, "chapters": chapters, "exercises": exercises}
    return {"contents.js": f"tslabPractice.contents = {json.dumps(contents)};\n"} | {
        f"versions/{name}.js": f"tslabPractice.versions.set({json.dumps(name)}, {json.dumps(versions)});\n"
        for name, versions in dealt.items()
        if versions
    }


def _write_files(app: Sphinx, failure: Exception | None) -> None:
    if failure or app.builder.format != "html":
        return
    # A card that a script deals brings no style of its own.
    styles = [blocks.stylesheet(), stylesheet(), _asset("practice.css")]
    written = {"marking.js": script(), "practice.css": "\n".join(styles)}
    if PROGRESS in app.env.found_docs:
        written |= {"practice.js": "".join(map(_asset, _SCRIPTS)), "store.html": _asset("store.html")}
        written |= _exercise_files(app)
    for name, text in written.items():
        path = Path(app.outdir) / "_static" / FOLDER / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(text.encode())


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("doctree-read", _take_cards, priority=400)
    app.connect("html-page-context", _load_assets)
    app.connect("build-finished", _write_files)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
