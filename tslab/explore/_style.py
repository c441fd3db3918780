"""The style and script that an explorer carries with it."""

from functools import cache
from importlib.resources import files

from tslab.display.markup import escape_html


@cache
def asset(name: str) -> str:
    return files("tslab.explore").joinpath(name).read_text(encoding="utf-8")


def script(name: str) -> str:
    """The script of a page's explorers, of its figures or of a notebook's explorer, after those that draw for all."""
    return "\n".join(map(asset, ("panel.js", "handles.js", "picture.js", name)))


def line(kind: str, words: str) -> str:
    return f'<div class="tslab-{kind}">{escape_html(words)}</div>' if words else ""


def stylesheet() -> str:
    return f"<style>{' '.join(asset('explorer.css').split())}</style>"
