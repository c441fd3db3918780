"""Where the book's sources are, in an installed package or in a checkout."""

from pathlib import Path

from tslab.publish.reader_form import reader_form

PACKAGE = Path(__file__).resolve().parents[1]
ROOT = PACKAGE / "_book" if (PACKAGE / "_book").is_dir() else PACKAGE.parent
WELCOME = "welcome.ipynb"
GENERATED = "book/reference/generated"


def read_tree(folder: Path) -> dict[str, bytes]:
    """The files under a folder, by relative path, without hidden files and caches."""
    paths = (path.relative_to(folder) for path in sorted(folder.rglob("*")) if path.is_file())
    return {
        path.as_posix(): (folder / path).read_bytes()
        for path in paths
        if not any(part.startswith(".") or part in ("__pycache__", "_build") for part in path.parts)
    }


def book_sources() -> dict[str, bytes]:
    """All that Jupyter Book reads, laid out as in a checkout."""
    files = {f"book/{name}": content for name, content in read_tree(ROOT / "book").items()}
    files |= {name: (ROOT / name).read_bytes() for name in ("_config.yml", "_toc.yml")}
    return {name: content for name, content in files.items() if not name.startswith(GENERATED)}


def notebook_sources(root: Path = ROOT) -> dict[str, bytes]:
    """The notebooks and their data, as their authors wrote them."""
    files = read_tree(root / "book")
    return {name: content for name, content in files.items() if not name.startswith(("reference/", "_static/"))}


def reader_files(numbered: bool = True) -> dict[str, bytes]:
    """The book as it is in a reader's folder."""
    return reader_form(notebook_sources(), numbered=numbered)
