"""A renamed section keeps its old address as `<span id="old"></span>`. This lets other pages go on linking to it."""

import re

from docutils import nodes
from sphinx.application import Sphinx


def register_old_anchors(app: Sphinx, doctree: nodes.document) -> None:
    known = app.env.metadata[app.env.docname].get("myst_slugs", {})
    for raw in doctree.findall(nodes.raw):
        section = raw.parent
        while section.parent and not isinstance(section, nodes.section):
            section = section.parent
        if isinstance(section, nodes.section) and "output" not in raw["classes"]:
            for old in re.findall(r'<span id="([^"]+)">', raw.astext()):
                known.setdefault(old, (section.line, section["ids"][0], section[0].astext()))
