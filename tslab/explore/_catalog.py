"""Make a drawing function into a public explorer, and find those that `chapters/` holds."""

import inspect
import re
from collections.abc import Callable, Sequence
from functools import cache
from importlib import import_module, resources
from typing import Any

import pandas as pd

from tslab.errors import InputError, brief, check_choice
from tslab.explore._controls import Control
from tslab.explore._definition import FRAMES, Definition, Scene, Slice
from tslab.explore._explorer import Explorer
from tslab.explore._handles import Handle

_CHAPTERS = "tslab.explore.chapters"
_DEFINED = re.compile(r"^@explorer\(.*?^def (\w+)\(", re.MULTILINE | re.DOTALL)


class _UnknownExplorerError(InputError, AttributeError):
    """An AttributeError too, so that `hasattr` works."""


def explorer(
    *controls: Control, frames: int = FRAMES, handles: Sequence[Handle] = (), slices: Sequence[Slice] = ()
) -> Callable[[Callable[..., Scene]], Callable[..., Explorer]]:
    """Turn a function that draws one setting into `ts.explore.NAME`. See `tslab.explore.chapters`."""

    def define(draw: Callable[..., Scene]) -> Callable[..., Explorer]:
        name = draw.__name__
        definition = Definition(f"ts.explore.{name}", controls, draw, frames, handles, slices)

        def start(*unnamed: Any, **settings: Any) -> Explorer:
            if unnamed:
                raise InputError(f"{brief(unnamed[0])} needs a name, as in {definition.call(definition.defaults)}.")
            return Explorer(definition, definition.checked(settings))

        listed = "\n".join(f"- `{control.name}`: {control.describe()}." for control in controls)
        start.__doc__ = f"{inspect.getdoc(draw)}\n\nEach argument says where a control starts:\n\n{listed}"
        start.__name__, start.__qualname__, start.__module__ = name, name, draw.__module__
        parameters = [inspect.Parameter(c.name, inspect.Parameter.KEYWORD_ONLY, default=c.start) for c in controls]
        vars(start).update(__signature__=inspect.Signature(parameters), _draw=draw)
        draw.__qualname__ = f"{name}._draw"  # Where pickle will find it, now that `start` has its name.
        for k, handle in enumerate(handles):
            handle.place.__qualname__ = f"{name}._place{k}"
            vars(start)[f"_place{k}"] = handle.place
        return start

    return define


@cache
def _modules() -> dict[str, str]:
    """The module of each explorer. The files are read, not imported, so that one explorer never waits for the rest."""
    found: dict[str, str] = {}
    for file in sorted(resources.files(_CHAPTERS).iterdir(), key=lambda file: file.name):
        if re.fullmatch(r"ch\d\d_\w+\.py", file.name):
            for name in _DEFINED.findall(file.read_text(encoding="utf-8")):
                assert name not in found, f"Two explorers are named {name}."
                found[name] = file.name.removesuffix(".py")
    return found


def names() -> list[str]:
    return list(_modules())


def find(name: str) -> Callable[..., Explorer]:
    try:
        check_choice("The explorer's name", name, names())
    except InputError as error:
        raise _UnknownExplorerError(str(error)) from None
    return getattr(import_module(f"{_CHAPTERS}.{_modules()[name]}"), name)


def catalog() -> pd.DataFrame:
    """A table of the explorers, one row a name, with the chapter that uses each and what it shows.

    Each name is a function in `ts.explore` that needs no argument.

    >>> int(ts.explore.catalog().loc["arma", "chapter"])
    7
    """
    rows = {
        name: {"chapter": int(module[2:4]), "description": " ".join(str(find(name).__doc__).split("\n\n")[0].split())}
        for name, module in _modules().items()
    }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("name")
