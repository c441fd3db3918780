"""Each formula shows once, and never as TeX: as MathML where there is no MathJax, and typeset where there is."""

import html
import re

import nbformat
import pytest
from IPython.core.formatters import DisplayFormatter
from playwright.sync_api import expect

import tslab as ts
from tslab.display.page import STATIC_VARIABLE
from tslab.publish.kernel import KERNELSPEC

RAW_TEX = r"/\\[a-zA-Z([]|[_^]\{/"
# For each formula, the forms of it that a reader can see.
FORMS = """root => [...root.querySelectorAll("span.math")].map(formula => {
    const seen = selector => [...formula.querySelectorAll(selector)].some(each => each.getBoundingClientRect().width);
    return [seen(":scope > span:first-child") && "MathML", seen("mjx-container") && "MathJax"].filter(Boolean).join();
})"""


def fit():
    return ts.fit_arima(ts.datasets.load("lh"), (1, 0, 1))


def exercise():
    return ts.exercises.load("arma11_autocorrelation")


DISPLAYS = {
    "process": lambda: ts.ARMA([0.5], [0.4]),
    "volatility": lambda: ts.GARCH(0.1, [0.1], [0.8]),
    "matrices": lambda: ts.fit_varma(ts.datasets.load("deaths_by_sex"), (1, 0)),
    "fit": fit,
    "working": lambda: fit().explain(),
    "forecast": lambda: fit().forecast(3).explain(),
    "checks": lambda: fit().diagnose(),
    "test": lambda: ts.ljung_box(ts.datasets.load("lh")).explain(),
    "question": exercise,
    "hint": lambda: exercise().hint(),
    "feedback": lambda: exercise().check(0.123),
    "solution": lambda: exercise().solution(),
    "explorer": lambda: ts.explore.ar2(),
}


@pytest.mark.parametrize("name", DISPLAYS)
def test_a_bare_frame_with_no_scripts_shows_no_tex(name, same_tab, monkeypatch):
    monkeypatch.setenv(STATIC_VARIABLE, "1")
    shown = DisplayFormatter().format(DISPLAYS[name]())[0]["text/html"]
    same_tab.set_content(f'<iframe sandbox="allow-same-origin" srcdoc="{html.escape(shown)}"></iframe>')
    body = same_tab.frame_locator("iframe").locator("body")
    body.evaluate("""body => body.querySelectorAll("details, [hidden]").forEach(each => {
        each.open = true;
        each.hidden = false;
    })""")
    assert body.inner_text().strip()
    assert not body.evaluate(f"body => {RAW_TEX}.exec(body.innerText)")
    assert body.evaluate(FORMS) == ["MathML"] * shown.count("<annotation")
    assert body.locator("math").count() == shown.count("<annotation")


@pytest.mark.parametrize("theme", ['<html theme="dark">', '<body class="vscode-dark">'])
def test_pictures_turn_dark_with_colab_and_vs_code(theme, same_tab, monkeypatch):
    monkeypatch.setenv(STATIC_VARIABLE, "1")
    views = ts.acf(ts.datasets.load("lh")), ts.explore.custom(lambda phi: ts.ARMA([phi]).acf(5), phi=[0.2, 0.5])
    same_tab.goto("about:blank")
    same_tab.set_content(theme + "".join(DisplayFormatter().format(view)[0]["text/html"] for view in views))
    for picture in ("img.tslab-figure", ".tslab-panel > svg"):
        expect(same_tab.locator(picture).first).to_have_css("filter", re.compile("invert"))


def assert_typeset_once(output, count):
    expect(output.locator("mjx-container")).to_have_count(count)
    assert count > 0
    assert output.evaluate(FORMS) == ["MathJax"] * count
    assert not output.evaluate(f"output => {RAW_TEX}.exec(output.innerText)")


def test_mathjax_takes_over_in_jupyterlab_trusted_or_not_and_in_a_widget(lab):
    shown = ts.ARMA([0.5], [0.4])._repr_html_()
    count = shown.count("<math")
    stored = nbformat.v4.new_output("display_data", {"text/html": shown})
    cells = [
        nbformat.v4.new_code_cell(f"import IPython, ipywidgets; shown = {shown!r}; IPython.display.HTML(shown)"),
        nbformat.v4.new_code_cell("ipywidgets.HTMLMath(shown)"),
    ]
    cells[0].outputs = [stored]
    notebook = nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": KERNELSPEC})
    nbformat.write(notebook, lab.folder / "formulas.ipynb")

    page = lab.open("formulas.ipynb")
    outputs = page.locator(".jp-OutputArea-output")
    assert_typeset_once(outputs.first, count)
    assert outputs.locator("annotation").count() == 0, "JupyterLab should not have trusted this output."

    page.evaluate("async () => { await jupyterapp.commands.execute('notebook:run-all-cells'); }")
    expect(outputs.locator("annotation")).to_have_count(2 * count)
    for output in outputs.all():
        assert_typeset_once(output, count)
