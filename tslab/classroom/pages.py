"""A web page in one file, which can be sent by email: no script, and nothing to fetch."""

import html
from collections.abc import Sequence
from dataclasses import dataclass

from tslab.display.blocks import Block, as_html
from tslab.display.markup import escape_latex

_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"
_STYLE = """
:root { color-scheme: light dark; }
body { max-width: 50em; margin: 1.5em auto; padding: 0 1em; font-family: system-ui, sans-serif; }
h1 { font-size: 1.6em; margin-bottom: .3em; }
h2 { font-size: 1.2em; margin: 1.4em 0 .4em; padding-top: .7em; border-top: 1px solid #8886; }
pre { padding: .5em .7em; background: #8888881a; }
.tslab .tslab-table tbody th { white-space: normal; }
@media (max-width: 30em) {
  body .tslab .tslab-table table { font-size: .72em; }
  .tslab .tslab-table :is(thead, tbody) :is(th, td) { padding: .2em .25em; white-space: normal; }
}
"""


@dataclass(frozen=True)
class Heading:
    """Plain words."""

    words: str
    level: int = 2

    def text(self) -> str:
        return self.words

    def html(self) -> str:
        return f"<h{self.level}>{html.escape(self.words)}</h{self.level}>"

    def latex(self) -> str:
        return escape_latex(self.words)


def page(title: str, blocks: Sequence[Block]) -> bytes:
    body = as_html([Heading(title, 1), *blocks])
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{html.escape(title)}</title><style>{_STYLE}</style></head><body>{body}</body></html>\n"
    ).encode(errors="replace")
