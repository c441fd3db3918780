"""Where each of the book's exercises is, which is known without importing any."""

import re
from functools import cache
from importlib.resources import files

from tslab.exercises.problem import Definition

CHAPTERS = "tslab.exercises.chapters"


@cache
def modules() -> dict[str, str]:
    """The module of each exercise, in the book's order. Read from the source, so `load` imports only one chapter."""
    found: dict[str, str] = {}
    for file in sorted(files(CHAPTERS).iterdir(), key=lambda file: file.name):
        if re.fullmatch(r"ch\d\d_\w+\.py", file.name):
            source = file.read_text(encoding="utf-8")
            for name in re.findall(r"^@exercise\(.*?^def (\w+)", source, flags=re.MULTILINE | re.DOTALL):
                if name in found:
                    raise RuntimeError(f"Two exercises are called {name}: in {found[name]}.py and in {file.name}.")
                found[name] = file.name.removesuffix(".py")
    return found


def chapter_of(name: str) -> int:
    return int(modules()[name][2:4])


def place_in_chapter(name: str) -> int:
    return [each for each, module in modules().items() if module == modules()[name]].index(name) + 1


def number_of(name: str) -> str:
    return f"{chapter_of(name)}.{place_in_chapter(name)}"


def is_in_book(definition: Definition) -> bool:
    """A lecturer's exercise may have the name of one of the book's."""
    return definition.build.__module__.startswith(f"{CHAPTERS}.")
