"""The Sphinx extension for what a reader of the pages needs: search, the glossary at hand, and figures on a phone."""

from pathlib import Path
from typing import Any

from sphinx.application import Sphinx

from tslab.explore._style import script
from tslab.publish.reading.labels import name_labelled_blocks
from tslab.publish.reading.old_anchors import register_old_anchors
from tslab.publish.reading.search import search_page
from tslab.publish.reading.term_links import link_terms

_FIGURES = "redrawn.js"


def _add_templates(app: Sphinx, config: Any) -> None:
    config.templates_path = [*config.templates_path, str(Path(__file__).with_name("templates"))]


def _drop_sphinx_search(app: Sphinx) -> None:
    """It finds whole pages, and quotes them by fetching each, which shows TeX and fails from a file."""
    app.builder.search = False  # type: ignore[attr-defined]


def _write_figure_script(app: Sphinx, failure: Exception | None) -> None:
    if not failure and app.builder.format == "html":
        (Path(app.outdir) / "_static" / _FIGURES).write_text(f"(() => {{\n{script(_FIGURES)}}})();", encoding="utf-8")


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("config-inited", _add_templates)
    app.connect("builder-inited", _drop_sphinx_search)
    app.connect("doctree-read", register_old_anchors)
    app.connect("doctree-resolved", name_labelled_blocks)
    app.connect("doctree-resolved", link_terms)
    app.connect("html-collect-pages", search_page)
    app.connect("build-finished", _write_figure_script)
    for name in (_FIGURES, "enlarge.js", "scrolling.js", "terms.js"):
        app.add_js_file(name, loading_method="defer")
    return {"parallel_read_safe": True, "parallel_write_safe": True}
