"""Presentation mode in real JupyterLab."""

import pytest
from playwright.sync_api import expect

from tslab.explore._catalog import names

CELLS = [
    'import tslab as ts\nx = ts.datasets.load("lh")\nts.acf(x)',
    "ts.fit_arima(x, (1, 0, 0))",
    "x.to_frame().head(2)",
    "import matplotlib.pyplot as plt\nplt.plot(x.to_numpy())\nplt.show()",
    "ts.explore.arma()",
    "ts.set_presentation(False)",
]
PARTS = [".tslab > img", "td:visible", ".dataframe td", ".jp-RenderedImage img", ".tslab-picture"]


def run_in_new_cell(page, source):
    page.evaluate(
        """async source => {
            const notebook = jupyterapp.shell.currentWidget.content;
            notebook.activeCellIndex = notebook.model.sharedModel.cells.length - 1;
            await jupyterapp.commands.execute("notebook:insert-cell-below");
            notebook.activeCell.model.sharedModel.setSource(source);
            await jupyterapp.commands.execute("notebook:run-cell");
        }""",
        source,
    )


def test_outputs_already_shown_grow_and_shrink_again(lab):
    lab.page.set_viewport_size({"width": 2200, "height": 1200})
    page = lab.run_cells(*CELLS)
    explorer = page.locator(".tslab-explorer")
    for part in PARTS:
        expect(page.locator(part).first).to_be_visible()

    def widths():
        return [page.locator(part).first.bounding_box()["width"] for part in PARTS]

    usual = widths()
    run_in_new_cell(page, "ts.set_presentation()")
    expect(page.get_by_text("Presentation mode is on")).to_have_count(2)
    assert widths() == pytest.approx([1.5 * width for width in usual], rel=0.1)
    controls, picture = (explorer.locator(part).bounding_box() for part in (".tslab-controls", ".tslab-picture"))
    assert controls["x"] + controls["width"] <= picture["x"]

    call = explorer.locator(".tslab-code").first
    before = call.inner_text()
    explorer.locator(".noUi-handle").first.press("ArrowLeft")
    expect(call).not_to_have_text(before)

    run_in_new_cell(page, "ts.set_presentation(False)")
    expect(page.get_by_text("Presentation mode is off")).to_have_count(3)
    assert widths() == usual


def test_on_a_projector_every_slider_is_long_and_shows_its_value(lab):
    lab.page.set_viewport_size({"width": 1366, "height": 768})
    # Real controls over one picture, since it takes half a minute to draw every explorer's own.
    page = lab.run_cells(
        "import dataclasses\nimport tslab as ts\nts.set_presentation()",
        "scene = ts.explore.arma()._live.outcome.scene\n"
        "for name in ts.explore.catalog().index:\n"
        "    made = getattr(ts.explore, name)()\n"
        "    made._definition = dataclasses.replace(made._definition, draw=lambda **_: scene, handles=())\n"
        "    display(made._live.box)",
        "ts.explore.workbench()",
    )
    expect(page.locator(".tslab-tall")).to_have_count(len(names()))
    expect(page.get_by_label("Transform")).to_be_attached()
    measure = """sliders => sliders.flatMap(slider => {
        const readout = slider.querySelector(".widget-readout"), edge = slider.getBoundingClientRect().right;
        const whole = readout.scrollWidth <= readout.clientWidth && readout.getBoundingClientRect().right <= edge + 1;
        const length = slider.querySelector(".noUi-base").clientWidth;
        return length >= 150 && readout.textContent && whole ? [] : [[slider.textContent, length]];
    })"""
    for _ in ("with the file browser", "without it"):
        assert page.locator(".widget-slider").count() > 80
        assert page.locator(".widget-slider").evaluate_all(measure) == []
        page.evaluate("async () => { await jupyterapp.commands.execute('application:toggle-left-area'); }")
        page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
