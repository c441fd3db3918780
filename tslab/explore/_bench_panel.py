"""The workbench's widgets."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import ipywidgets as widgets
import pandas as pd

from tslab import datasets
from tslab.arima.automatic import auto_arima
from tslab.arima.result import ARIMAFit
from tslab.correlation.whiteness import ljung_box
from tslab.display.blocks import Block, Table, Text, as_html, styled
from tslab.display.picture import Picture
from tslab.explore._bench_choices import FROM_FILE, MENUS, SLIDERS, START
from tslab.explore._cycle import ABOUT_ONE_FILE, Cycle, Given, Source, Upload, columns_of, run_cycle
from tslab.explore._outputs import Still
from tslab.explore._screen import DRAWING, Screen, explorer_box
from tslab.explore._style import line

_READING = ("dayfirst", "decimal", *ABOUT_ONE_FILE)
_SECTIONS = {
    "1. Data": ("data", "upload", "column", "period", *_READING),
    "2. Identify": ("transform", "d", "seasonal_d"),
    "3. Fit, check and forecast": ("p", "q", "seasonal_p", "seasonal_q", "constant", "steps", "search", "keep"),
}
_FORMATS = ".csv,.tsv,.txt,.dat,.data,.asc,.xlsx,.xls,.ods,.parquet,.dta,.json,.zip,.gz"
_TABS = ("Fit", "Checks", "Forecast", "Kept fits")
_GIVEN, _UPLOADED = "your series", "your file"


def kept_table(fits: Sequence[ARIMAFit]) -> pd.DataFrame:
    """Fits in the same group have the same data, transform and differencing, so their criteria can be compared."""
    groups: dict[Any, int] = {}
    rows = [
        {
            "series": fit._data.title,
            "transform": fit.transform or "none",
            "group": groups.setdefault((fit._data.values.tobytes(), fit._scale, fit._likelihood_of), len(groups) + 1),
            "aicc": fit.aicc,
            "bic": fit.bic,
            "ljung_box_p": ljung_box(fit).pvalue if fit.nobs > fit._arma_terms + 3 else None,
        }
        for fit in fits
    ]
    return pd.DataFrame(rows, pd.Index([fit._name for fit in fits], name="model"))


class _View:
    """Some blocks, with their picture on a lasting figure."""

    def __init__(self) -> None:
        self.screen, self.words = Screen(), widgets.HTMLMath()
        self.box = widgets.VBox([self.screen.image, self.words]).add_class("tslab-explorer")

    def show(self, blocks: Sequence[Block]) -> None:
        picture = next((block for block in blocks if isinstance(block, Picture)), None)
        self.screen.show(picture)
        self.words.value = as_html(block for block in blocks if block is not picture)


def _controls(sources: list[str], source: str) -> dict[str, widgets.Widget]:
    controls = {
        name: widgets.Dropdown(options=list(options), description=label) for name, (label, options) in MENUS.items()
    }
    controls |= {
        name: widgets.IntSlider(max=most, description=label, continuous_update=False)
        for name, (label, most) in SLIDERS.items()
    }
    controls |= {
        "data": widgets.Dropdown(options=sources, value=source, description="Series"),
        "upload": widgets.FileUpload(description="Upload a file", accept=_FORMATS),
        "column": widgets.Dropdown(description="Column"),
        "time": widgets.Text(description="Time column", placeholder=FROM_FILE, continuous_update=False),
        "sheet": widgets.Text(description="Sheet", placeholder=FROM_FILE, continuous_update=False),
        "first_row": widgets.BoundedIntText(max=10_000, description="First row (0: auto)"),
        "period": widgets.BoundedIntText(max=10_000, description="Period (0: dates)"),
        "steps": widgets.BoundedIntText(START["steps"], min=1, max=1000, description="Steps ahead"),
        "search": widgets.Button(description="Search for differences and orders"),
        "keep": widgets.Button(description="Keep this fit"),
    }
    for control in controls.values():
        if control.style.has_trait("description_width"):
            control.style.description_width = "17ch"
    return controls


class BenchPanel:
    def __init__(self, source: Source) -> None:
        names = datasets.catalog().index.tolist()
        self._sources: dict[str, Source] = ({_GIVEN: source} if isinstance(source, Given) else {}) | {
            n: n for n in names
        }
        self.controls = _controls(list(self._sources), source if isinstance(source, str) else _GIVEN)
        self.kept: list[ARIMAFit] = []
        self.cycle, self._held = Cycle(), False
        self.identification, self.views = _View(), [_View() for _ in _TABS]
        self.tabs = widgets.Tab([view.box for view in self.views])
        for place, title in enumerate(_TABS):
            self.tabs.set_title(place, title)
        self.on_rest: Callable[[Still], None] | None = None
        self.trouble, self.code = widgets.HTML().add_class("tslab-spoken"), widgets.HTML()
        data, identify, model = (self._section(title, names) for title, names in _SECTIONS.items())
        self.box = explorer_box([data, identify, self.identification.box, model, self.trouble, self.tabs, self.code])
        special = {"upload": self._take_upload, "search": self._search, "keep": self._keep}
        special |= dict.fromkeys(("data", *_READING), self._list_columns)
        for name, control in self.controls.items():
            listen = (
                control.on_click if isinstance(control, widgets.Button) else lambda f, c=control: c.observe(f, "value")
            )
            listen(lambda _, name=name: self._change(special.get(name)))
        self.tabs.observe(lambda _: self._show_tab(), "selected_index")
        self._change(self._list_columns)

    def shown(self) -> widgets.VBox:
        return self.box

    def still(self, *, quick: bool = False) -> Still:
        with DRAWING:
            tab = self.views[self.tabs.selected_index or 0]
            below = self.trouble.value + tab.screen.still(tab.words.value, quick=True).html() + self.code.value
            return self.identification.screen.still(below, quick=quick)

    def _section(self, title: str, names: Sequence[str]) -> widgets.VBox:
        grid = widgets.Box([self.controls[name] for name in names]).add_class("tslab-controls")
        return widgets.VBox([widgets.VBox([widgets.HTML(f"<b>{title}</b>")]), widgets.VBox([grid])])

    @property
    def _source(self) -> Source:
        return self._sources[self.controls["data"].value]

    @property
    def _choices(self) -> Mapping[str, Any]:
        values = {name: self.controls[name].value for name in START}
        return values | {name: options[values[name]] for name, (_, options) in MENUS.items()}

    def _change(self, first: Callable[[], None] | None) -> None:
        """Do what a control asks, which may move others, and then run the cycle once."""
        with DRAWING:
            if self._held:
                return
            before = Cycle()
            self._held = True
            before.attempt(first or (lambda: None))
            self._held = False
            self.cycle = cycle = run_cycle(self._source, self._choices)
            cycle.trouble[:0] = [sentence for sentence in before.trouble if sentence not in cycle.trouble]
            cycle.attempt(lambda: self.identification.show([cycle.identification] if cycle.identification else []))
            self.code.value = styled(
                Text("**The same in code**").html() + line("code tslab-lines", "\n".join(cycle.lines))
            )
            self._show_tab()

    def _show_tab(self) -> None:
        with DRAWING:
            chosen = self.tabs.selected_index or 0
            if not self.cycle.attempt(lambda: self.views[chosen].show(self._blocks(_TABS[chosen]))):
                self.views[chosen].show([])
            self.trouble.value = "".join(line("doubt tslab-lines", sentence) for sentence in self.cycle.trouble)
            if self.on_rest:
                self.on_rest(self.still(quick=True))

    def _blocks(self, tab: str) -> Sequence[Block]:
        if tab == "Kept fits":
            if not self.kept:
                return [Text("Press **Keep this fit** to add a row here.", "aside")]
            note = "Compare AICc or BIC only within a group, whose fits share their data, transform and differences."
            return [Table.of(kept_table(self.kept), digits=5), Text(note, "aside")]
        if self.cycle.fit is None or self.cycle.forecast is None:
            return [Text("There is no fit with these choices.", "aside")]
        shown = (
            self.cycle.fit.diagnose() if tab == "Checks" else self.cycle.fit if tab == "Fit" else self.cycle.forecast
        )
        return shown._view()

    def _take_upload(self) -> None:
        files = self.controls["upload"].value
        if isinstance(files, Mapping):  # As ipywidgets 7 gives them.
            files = [{"name": name, "content": file["content"]} for name, file in files.items()]
        for file in files:
            self._sources = {_UPLOADED: ""} | self._sources | {_UPLOADED: Upload(file["name"], bytes(file["content"]))}
            self.controls["data"].options = list(self._sources)
            self.controls["data"].value = _UPLOADED
            for name, untouched in ABOUT_ONE_FILE.items():
                self.controls[name].value = untouched
            self._list_columns()

    def _list_columns(self) -> None:
        menu, columns = self.controls["column"], []
        chosen, from_file = menu.value, isinstance(self._source, Upload)
        for name in _READING:
            self.controls[name].layout.display = None if from_file else "none"
        # A file that cannot be read is reported when the cycle tries to read it.
        Cycle().attempt(lambda: columns.extend(columns_of(self._source, self._choices)))
        menu.options = [(str(column), column) for column in columns]
        menu.value = chosen if chosen in columns else next(iter(columns), None)
        menu.layout.display = None if columns else "none"

    def _search(self) -> None:
        if self.cycle.series is None:
            return
        choices = self._choices
        best = auto_arima(self.cycle.series, choices["period"] or None, transform=choices["transform"])
        names = ("p", "d", "q", "seasonal_p", "seasonal_d", "seasonal_q")
        for name, value in zip(names, (*best.order, *best.seasonal_order), strict=True):
            self.controls[name].value = value
        usual = "mean" in best.params or best.order[1] + best.seasonal_order[1]
        self.controls["constant"].index = 2 if "drift" in best.params else 0 if usual else 1

    def _keep(self) -> None:
        if self.cycle.fit is not None and self.cycle.fit not in self.kept:
            self.kept.append(self.cycle.fit)
            self.tabs.selected_index = _TABS.index("Kept fits")
