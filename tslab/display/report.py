"""A display as text to paste into a report."""

from collections.abc import Iterator, Sequence

from tslab.display.blocks import Block, Folded, Table, Text, as_latex
from tslab.display.habits import ExplainsHabits
from tslab.display.markdown import as_markdown
from tslab.display.markup import verbatim
from tslab.display.picture import Picture

_MOST_ROWS = 1000


def _unfolded(blocks: Sequence[Block]) -> Iterator[Block]:
    for block in blocks:
        if isinstance(block, Folded):
            yield from _unfolded(block.blocks)
        else:
            yield block.in_print(_MOST_ROWS) if isinstance(block, Table) else block


class Reportable(ExplainsHabits):
    def _view(self) -> Sequence[Block]:
        raise NotImplementedError

    def _without_pictures(self) -> list[Block]:
        """Text cannot hold a picture, so its numbers stand for it, unless the view has a table already."""
        view = list(_unfolded(self._view()))
        blocks = [block for block in view if not isinstance(block, Picture)]
        captions = [Text(verbatim(block.alt)) for block in view if isinstance(block, Picture)]
        if captions and hasattr(self, "to_frame") and not any(isinstance(block, Table) for block in blocks):
            return [*(blocks or captions), Table.of(self.to_frame()).in_print(_MOST_ROWS)]
        return blocks or [*captions]

    def to_latex(self) -> str:
        """The display as LaTeX, for a document that loads `amsmath` and `amssymb`. A picture gives way to its numbers.

        >>> "tabular" in ts.ARMA(ar=[0.5]).acf(3).to_latex()
        True
        """
        return as_latex(self._without_pictures())

    def to_markdown(self) -> str:
        """The display as Markdown, which pandoc turns into Word. A picture gives way to its numbers.

        >>> print(ts.adf(ts.datasets.load("huron")).to_markdown())
        The null hypothesis of a unit root is rejected: ...
        """
        return as_markdown(self._without_pictures())
