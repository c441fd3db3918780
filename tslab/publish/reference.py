"""The pages of the API reference, made from the package's own lists of public names."""

import importlib
import inspect
import re
import textwrap
from collections.abc import Iterator, Sequence
from types import ModuleType

from tslab.publish.docstrings import as_restructured_text

_TITLES = {"datasets": "Data sets", "explore": "Explorers", "classroom": "Problem sheets"}


def sections() -> Iterator[tuple[str, ModuleType, Sequence[str]]]:
    """A title, a module and its names, for each page."""
    package = importlib.import_module("tslab")
    for title, modules in package._PUBLIC.items():
        yield title, package, [name for group in modules.values() for name in group]
    for name in package._PACKAGES:
        module = getattr(package, name)
        yield _TITLES.get(name, name.capitalize()), module, module.__all__


def file_stem(title: str) -> str:
    return re.sub("[^a-z]+", "_", title.lower())


def is_constructed(public: type) -> bool:
    """A class that its own example never calls comes from some function, and its arguments are private."""
    return f".{public.__name__}(" in (public.__doc__ or "")


def _entry(module: ModuleType, name: str) -> str:
    member = getattr(module, name)
    if inspect.isclass(member):
        # Members inherited from tslab's classes show, and those from Python's own do not.
        foreign = ", ".join(base.__name__ for base in member.__mro__ if not base.__module__.startswith("tslab"))
        kind = "exception" if issubclass(member, BaseException) else "class"
        arguments = "" if is_constructed(member) else "()"
        return f".. auto{kind}:: {name}{arguments}\n   :members:\n   :inherited-members: {foreign}"
    if inspect.isroutine(inspect.unwrap(member)):
        return f".. autofunction:: {name}"
    words = textwrap.indent(as_restructured_text(inspect.getdoc(member) or ""), "   ")
    return f".. py:data:: {name}\n\n{words}"


def _page(title: str, module: ModuleType, names: Sequence[str]) -> str:
    blocks = [
        f"{title}\n{'=' * len(title)}",
        f".. currentmodule:: {module.__name__}",
        ".. autosummary::\n   :nosignatures:",
        textwrap.indent("\n".join(names), "   "),
        *(_entry(module, name) for name in names),
    ]
    return "\n\n".join(blocks) + "\n"


def reference_pages() -> dict[str, str]:
    """reStructuredText by file name. The names sort in the order of the sections."""
    return {
        f"{number:02d}_{file_stem(title)}.rst": _page(title, module, names)
        for number, (title, module, names) in enumerate(sections(), start=1)
    }
