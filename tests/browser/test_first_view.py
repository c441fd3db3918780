"""A reader's first minutes in JupyterLab, with notebooks that have not been run and are not trusted."""

import json

from playwright.sync_api import expect

from tslab.publish.sources import reader_files

CHAPTER, GLOSSARY = "2_arma/06_autoregressions.ipynb", "appendices/glossary.ipynb"


def current(page):
    return page.locator(".jp-NotebookPanel:not(.lm-mod-hidden)")


def follow(page, selector):
    """Click the first such link, and see its heading come into view."""
    link = current(page).locator(selector).first
    anchor = link.get_attribute("href").partition("#")[2]
    link.click()
    expect(current(page).locator(f':is(h2, h3)[data-jupyter-id="{anchor}"]')).to_be_in_viewport()
    return page.evaluate("jupyterapp.shell.currentWidget.context.path")


def test_a_chapter_has_its_pictures_and_its_links_lead_to_their_targets(lab):
    page = lab.open(CHAPTER)
    outputs = [output for cell in json.loads(reader_files()[CHAPTER])["cells"] for output in cell.get("outputs", [])]
    wanted = sum(any(mark in str(output) for mark in ("[Figure", "[Explorer")) for output in outputs)
    images = current(page).locator(".jp-OutputArea-output img")
    expect(images).to_have_count(wanted)
    assert wanted >= 3 and images.evaluate_all("all => all.every(image => image.naturalWidth >= 400)")
    expect(current(page).locator(".jp-InputPlaceholder").first).to_contain_text("A check on the numbers")
    assert follow(page, 'a[href*="/reference/"][href*="#ts."]').startswith("reference/")

    lab.open(GLOSSARY)
    assert follow(page, 'a[href$="#S"]') == GLOSSARY
    assert follow(page, 'a[href$="#Did-it-keep-its-promise?"]') == "6_garch/23_risk.ipynb"
    assert page.outside_requests == []


def test_the_first_cell_run_may_be_an_answer_and_a_name_error_says_what_to_do(lab):
    page = lab.open(CHAPTER)
    for start, said in (('if "ex3"', "Not answered yet"), ("ts.acf(", "Run All Above")):
        page.evaluate(
            """async start => {
                const notebook = jupyterapp.shell.currentWidget.content;
                const sources = notebook.widgets.map(cell => cell.model.sharedModel.getSource());
                notebook.activeCellIndex = sources.findIndex(source => source.startsWith(start));
                await jupyterapp.commands.execute("notebook:run-cell");
            }""",
            start,
        )
        expect(page.locator(".jp-Cell.jp-mod-active")).to_contain_text(said)
