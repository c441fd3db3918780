"""The Sphinx extension that _config.yml loads."""

import os
import sys
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx_external_toc.api import GlobItem

from tslab.display.page import STATIC_VARIABLE
from tslab.publish.copying import copy_files
from tslab.publish.docstrings import as_restructured_text
from tslab.publish.downloads import add_buttons, write_notebooks
from tslab.publish.kernel import avoid_ports, use_own_kernel
from tslab.publish.reference import reference_pages
from tslab.publish.slides.in_book import link_to_deck, write_decks
from tslab.publish.sources import GENERATED
from tslab.publish.summaries import with_maths_in_summaries

_PAGES = (".ipynb", ".md", ".rst")
_MOST_WORKERS = 8
# These take no part in reading pages, but omit to tell Sphinx so.
_IDLE_WHILE_READING = {"sphinx-mathjax-offline", "sphinx_multitoc_numbering"}


def _name_anchors(app: Sphinx, config: Any) -> None:
    config.myst_heading_slug_func = "tslab.publish.links.web_anchor"


def _prepare_kernels(app: Sphinx) -> None:
    use_own_kernel(Path(app.doctreedir))
    avoid_ports()
    # Kernels inherit this. It tells explorers and exercises to show the form that needs no kernel.
    os.environ[STATIC_VARIABLE] = "1"


def _run_chapters_side_by_side(app: Sphinx) -> None:
    """Jupyter Book has no option for this. Sphinx does it by forking, which is safe only on Linux."""
    if sys.platform == "linux":
        app.parallel = min(len(os.sched_getaffinity(0)), _MOST_WORKERS)
        app.builder.allow_parallel = False  # Writing is quick, and not every extension can share it.
        for name in app.extensions.keys() & _IDLE_WHILE_READING:
            app.extensions[name].parallel_read_safe = True


def _write_reference(app: Sphinx) -> None:
    if f"{GENERATED}/*" in app.config.external_site_map.globs():
        copy_files({name: page.encode() for name, page in reference_pages().items()}, Path(app.srcdir) / GENERATED)


def _drop_empty_parts(app: Sphinx) -> None:
    def is_empty(entry: str) -> bool:
        return isinstance(entry, GlobItem) and not any(path.suffix in _PAGES for path in Path(app.srcdir).glob(entry))

    root = app.config.external_site_map.root
    root.subtrees = [part for part in root.subtrees if not all(map(is_empty, part.items))]


def _convert_docstring(app: Sphinx, what: str, name: str, member: Any, options: Any, lines: list[str]) -> None:
    lines[:] = as_restructured_text("\n".join(lines)).split("\n")


def _typeset_summaries(app: Sphinx, doctree: nodes.document) -> None:
    for raw in doctree.findall(nodes.raw):
        if "output" not in raw["classes"] and "<summary>" in raw.astext():
            raw[:] = [nodes.Text(with_maths_in_summaries(raw.astext()))]


def _drop_thebe(app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: Any) -> None:
    """Jupyter Book adds its scripts for remote kernels twice, which is an error in the browser. We use none."""
    scripts = context["script_files"]
    scripts[:] = [script for script in scripts if "thebe" not in f"{script.filename} {script.attributes}"]


def setup(app: Sphinx) -> dict[str, bool]:
    # Or a page whose only maths is in a cell's output would not load MathJax.
    app.set_html_assets_policy("always")
    app.add_config_value("tslab_repository", "", "html")
    app.setup_extension("tslab.publish.practice")
    app.setup_extension("tslab.publish.reading")
    app.connect("config-inited", _name_anchors)
    for step in (_prepare_kernels, _run_chapters_side_by_side, _write_reference, _drop_empty_parts):
        app.connect("builder-inited", step)
    app.connect("autodoc-process-docstring", _convert_docstring)
    app.connect("doctree-read", _typeset_summaries)
    app.connect("doctree-resolved", link_to_deck)
    app.connect("doctree-resolved", add_buttons)
    app.connect("build-finished", write_decks)
    app.connect("build-finished", write_notebooks)
    app.connect("html-page-context", _drop_thebe, priority=900)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
