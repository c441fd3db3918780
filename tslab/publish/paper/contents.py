"""Which of the book's pages go on paper, and the sources from which just those are built."""

import fnmatch
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import PurePosixPath

import yaml

from tslab.publish.building import without_running

_SCREEN_ONLY = ("book/progress", "book/reference/")


@dataclass(frozen=True)
class Entry:
    """`name` is as in _toc.yml, such as book/arma/07_arma. `part` is "" for what stands before the first part."""

    name: str
    part: str = ""

    @property
    def stem(self) -> str:
        return PurePosixPath(self.name).name


def _entries(sources: Mapping[str, bytes]) -> Iterator[Entry]:
    contents = yaml.safe_load(sources["_toc.yml"])
    pages = sorted(name.rpartition(".")[0] for name in sources if name.endswith((".ipynb", ".md")))
    yield Entry(contents["root"])
    for part in contents["parts"]:
        for item in part["chapters"]:
            names = fnmatch.filter(pages, item["glob"]) if "glob" in item else [item["file"]]
            yield from (Entry(name, part.get("caption", "")) for name in names)


def reading_order(sources: Mapping[str, bytes]) -> list[Entry]:
    return [entry for entry in _entries(sources) if not entry.name.startswith(_SCREEN_ONLY)]


def sources_of(entries: Sequence[Entry], sources: Mapping[str, bytes]) -> dict[str, bytes]:
    """A book of these pages alone. Its links to the others lead nowhere, and the build is told not to mind."""
    names = [entry.name for entry in entries]
    root, settings = yaml.safe_load(sources["_toc.yml"])["root"], yaml.safe_load(sources["_config.yml"])
    contents = {"format": "jb-book", "root": root, "chapters": [{"file": name} for name in names if name != root]}
    settings["sphinx"]["config"].setdefault("suppress_warnings", []).append("myst.xref_missing")
    changed = {"_toc.yml": yaml.safe_dump(contents).encode(), "_config.yml": yaml.safe_dump(settings).encode()}
    if root not in names:
        changed[f"{root}.ipynb"] = without_running(sources[f"{root}.ipynb"])
    return {**sources, **changed}
