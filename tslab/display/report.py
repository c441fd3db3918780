"""A display as text to paste into a report."""

from collections.abc import Sequence

from tslab.display.blocks import Block, as_latex


class Reportable:
    def _view(self) -> Sequence[Block]:
        raise NotImplementedError

    def to_latex(self) -> str:
        """The display as LaTeX, to paste into a report."""
        return as_latex(self._view())
