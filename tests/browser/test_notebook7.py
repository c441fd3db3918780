"""A chapter and its explorer in Jupyter Notebook 7, which an ordinary Jupyter server offers beside JupyterLab."""

from playwright.sync_api import expect


def test_a_chapter_runs_and_its_explorer_can_be_dragged(lab):
    page, name = lab.page, next(lab.folder.glob("*/06_*.ipynb")).relative_to(lab.folder).as_posix()
    page.goto(f"{lab.server.url}notebooks/{name}?token={lab.server.token}")
    expect(page.locator("#jp-NotebookLogo")).to_be_attached(timeout=120_000)
    expect(page.locator(".jp-KernelName, .jp-Toolbar-kernelName").first).to_contain_text("Python", timeout=120_000)
    page.get_by_role("menuitem", name="Run", exact=True).click()
    page.locator('[data-command="runmenu:run-all"]').click()
    expect(page.locator(".tslab-explorer").first).to_be_attached(timeout=120_000)
    expect(page.locator(".jp-InputPrompt", has_text="[*]")).to_have_count(0, timeout=120_000)
    expect(page.locator('[data-mime-type="application/vnd.jupyter.stderr"]')).to_have_count(0)
    explorer = page.locator(".tslab-explorer", has_text="ts.explore.ar2(")
    explorer.scroll_into_view_if_needed()
    explorer.get_by_role("slider", name="Drag the point").press("ArrowUp")
    expect(explorer).to_contain_text("ar1=1.0, ar2=-0.45")
    expect(page.locator(".tslab-still:visible")).to_have_count(0)
