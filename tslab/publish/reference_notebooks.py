"""The API reference as notebooks of prose, which JupyterLab shows with no network."""

import inspect
import re
from collections.abc import Iterator
from functools import cache, cached_property
from typing import Any

from tslab.publish.docstrings import as_markdown
from tslab.publish.links import Place
from tslab.publish.notebooks import as_bytes, new_cell, new_notebook
from tslab.publish.reference import file_stem, is_constructed, sections

INDEX = "reference/index.ipynb"
_INTRODUCTION = """# API reference

Every public name in tslab, with an example. In any notebook, `ts.acf?` shows the same text for a name, and `ts.acf??`
shows its source. The examples assume `import numpy as np`, `import pandas as pd` and `import tslab as ts`."""


class _Verbatim(str):
    def __repr__(self) -> str:
        return str(self)


def _arguments(member: Any) -> str:
    def bare(parameter: inspect.Parameter) -> inspect.Parameter:
        default = parameter.default
        if default is not parameter.empty and " at 0x" in repr(default):
            default = _Verbatim(getattr(default, "__name__", "..."))
        return parameter.replace(annotation=parameter.empty, default=default)

    parameters = inspect.signature(member).parameters.values()
    return str(inspect.Signature([bare(each) for each in parameters if each.name != "self"]))


def _members(owner: type) -> Iterator[tuple[str, Any]]:
    """Methods and properties, with those inherited from tslab's classes and not those from Python's own."""
    ours = [base for base in owner.__mro__ if base.__module__.startswith("tslab")]
    for name in sorted({name for base in ours for name in vars(base) if not name.startswith("_")}):
        member = getattr(owner, name, None)
        if inspect.isroutine(member) or isinstance(member, property | cached_property):
            yield name, member


def _entry(level: str, title: str, member: Any, is_called: bool) -> str:
    call = [f"```python\n{title}{_arguments(member)}\n```"] if is_called else []
    return "\n\n".join([f"{level} {title}", *call, as_markdown(inspect.getdoc(member) or "")])


def _entries(title: str, member: Any) -> Iterator[tuple[str, str]]:
    """A public name's text and then its members', each with its heading."""
    if not inspect.isclass(member):
        yield title, _entry("##", title, member, inspect.isroutine(inspect.unwrap(member)))
        return
    yield title, _entry("##", title, member, is_constructed(member) and not issubclass(member, BaseException))
    for name, inner in _members(member):
        is_method = not isinstance(inner, property | cached_property)
        yield f"{title}.{name}", _entry("###", f"{title}.{name}", inner, is_method)


@cache
def reference_notebooks() -> tuple[dict[str, bytes], dict[str, Place]]:
    """The notebooks by name, and the place in them of each full name, such as "tslab.Fit.forecast"."""
    files: dict[str, bytes] = {}
    places: dict[str, Place] = {}
    index = [new_cell("markdown", "title", _INTRODUCTION)]
    for section, module, names in sections():
        file, prefix = f"{file_stem(section)}.ipynb", re.sub("^tslab", "ts", module.__name__)
        contents = " · ".join(f"[{name}]({file}#{prefix}.{name})" for name in names)
        index.append(new_cell("markdown", file_stem(section), f"## {section}\n\n{contents}"))
        cells = [new_cell("markdown", "title", f"# {section}\n\n{contents}\n\n[The whole reference](index.ipynb)")]
        for number, name in enumerate(names):
            entries = dict(_entries(f"{prefix}.{name}", getattr(module, name)))
            cells.append(new_cell("markdown", f"entry-{number}", "\n\n".join(entries.values())))
            places |= {re.sub("^ts", "tslab", title): (f"reference/{file}", title) for title in entries}
        files[f"reference/{file}"] = as_bytes(new_notebook(cells))
    return files | {INDEX: as_bytes(new_notebook(index))}, places
