"""The notebooks that the built book offers: to download and, given a repository, to open in Colab or Binder."""

from pathlib import Path

from docutils import nodes
from sphinx.application import Sphinx

from tslab.publish.hosting import FOLDER, Repository
from tslab.publish.reader_form import reader_form, reader_names
from tslab.publish.sources import notebook_sources

_BUTTON = ["sd-btn", "sd-btn-outline-primary", "sd-text-wrap"]


def _repository(app: Sphinx) -> Repository | None:
    return Repository.at(app.config.tslab_repository) if app.config.tslab_repository else None


def add_buttons(app: Sphinx, doctree: nodes.document, page: str) -> None:
    repository, title = _repository(app), doctree.next_node(nodes.title)
    path = Path(app.env.doc2path(page))
    if repository and title and path.suffix == ".ipynb" and b'"cell_type": "code"' in path.read_bytes():
        names = reader_names(f"{name.removeprefix('book/')}.ipynb" for name in app.env.found_docs)
        row = nodes.paragraph(classes=["tslab-launch"])
        for label, address in repository.buttons(names[f"{page.removeprefix('book/')}.ipynb"]).items():
            row += [nodes.reference("", label, refuri=address, classes=_BUTTON), nodes.Text(" ")]
        title.parent.insert(title.parent.index(title) + 1, row)


def write_notebooks(app: Sphinx, failure: Exception | None) -> None:
    """A page's download button leads to its copy in _sources, which here becomes the reader's form."""
    if failure or app.builder.format != "html":
        return
    repository = _repository(app)
    sources = {
        name: content
        for name, content in notebook_sources(Path(app.srcdir)).items()
        if not name.endswith(".ipynb") or f"book/{name.removesuffix('.ipynb')}" in app.env.found_docs
    }
    form = reader_form(sources, install_from=repository.for_pip if repository else None)
    files = {f"_sources/book/{name}": form[new] for name, new in reader_names(sources).items() if ".ipynb" in name}
    if repository:
        files |= {f"{FOLDER}/{name}": content for name, content in form.items()} | repository.binder_files()
    for name, content in files.items():
        path = Path(app.outdir) / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
