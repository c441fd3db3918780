"""The Box-Jenkins cycle on one panel."""

from collections.abc import Mapping
from functools import cached_property
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

import pandas as pd

from tslab.display.blocks import Text, styled
from tslab.errors import InputError
from tslab.explore._outputs import Interactive, still_of
from tslab.series.door import observe

if TYPE_CHECKING:
    from ipywidgets import Widget
    from matplotlib.figure import Figure

    from tslab.arima.result import ARIMAFit
    from tslab.explore._bench_panel import BenchPanel
    from tslab.fitting.forecast import Forecast


class Workbench(Interactive):
    """What `workbench` returns. It needs a running notebook, so a page of the built book shows only its first step.

    >>> bench = ts.explore.workbench(ts.datasets.load("lh"))
    >>> bench.controls["p"].value = 1
    >>> bench.result.order
    (1, 0, 0)
    """

    def __init__(self, data: Any) -> None:
        self._data = data

    @cached_property
    def _panel(self) -> "BenchPanel":
        from tslab.explore._bench_panel import BenchPanel
        from tslab.explore._cycle import Given

        return BenchPanel("airline" if self._data is None else Given(self._data))

    @property
    def controls(self) -> Mapping[str, "Widget"]:
        """The ipywidgets, by name. Setting the `.value` of one refits before it returns. Buttons have `.click()`."""
        return MappingProxyType(self._panel.controls)

    @property
    def result(self) -> "ARIMAFit | None":
        """The fit now shown, or None if the choices give none."""
        return self._panel.cycle.fit

    @property
    def forecast(self) -> "Forecast | None":
        """That fit's forecast."""
        return self._panel.cycle.forecast

    @property
    def figure(self) -> "Figure":
        """The figure of the series with its ACF and PACF."""
        return self._panel.identification.screen.canvas.figure

    @property
    def kept(self) -> tuple["ARIMAFit", ...]:
        """The fits that were kept for comparison."""
        return tuple(self._panel.kept)

    @property
    def code(self) -> str:
        """The lines that reproduce what is shown. An uploaded file is read from the notebook's own folder."""
        return "\n".join(self._panel.cycle.lines)

    @property
    def message(self) -> str:
        """What is wrong or doubtful about the present choices, if anything."""
        return " ".join(self._panel.cycle.trouble)

    def __repr__(self) -> str:
        return "[Workbench]"

    def _widgets(self) -> "BenchPanel":
        return self._panel

    def _without_widgets(self) -> dict[str, Any]:
        from tslab.explore._bench_choices import START
        from tslab.explore._cycle import Given, columns_of, run_cycle

        source = "airline" if self._data is None else Given(self._data)
        picture = run_cycle(source, START | {"column": next(iter(columns_of(source, START)), None)}).identification
        note = "The workbench needs a running notebook with ipywidgets, to fit models as you go. It opens on this view."
        still = still_of(picture)
        return still.forms(repr(self), styled(Text(note, "aside").html() + still.html()))


def workbench(x: Any = None) -> Workbench:
    """The Box-Jenkins cycle on one panel, on `x`, on one of the book's series or on a file that you upload.

    Choose a transform and differences, and see the ACF and PACF. Choose orders, or have them searched for, and see the
    fit, its checks and its forecast. Keep fits to compare them. The code under the panel reproduces what is shown.

    >>> bench = ts.explore.workbench()
    >>> bench.controls["transform"].value = "log"
    >>> bench.controls["search"].click()
    >>> print(bench.code.splitlines()[-3])
    fit = ts.fit_arima(series, order=(0, 1, 1), seasonal_order=(0, 1, 1), transform='log')
    """
    if isinstance(x, pd.DataFrame):
        if x.select_dtypes("number").empty:
            raise InputError("The table has no column of numbers. Convert one with pd.to_numeric.")
        return Workbench(x.copy())
    return Workbench(None if x is None else observe(x).series())
