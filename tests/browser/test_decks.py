"""Every deck of the built book, and one from `tslab slides`, each opened as a file."""

import io
import re
import subprocess
import sys

import nbformat
import pytest
from chromium import explorer_faults, page_faults, slide_faults, visit
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from playwright.sync_api import expect
from pypdf import PdfReader

from tslab.publish.sources import ROOT

CHAPTERS = sorted((ROOT / "book").glob("*/[0-9][0-9]_*.ipynb"))
ROWS, POINTS = 30, 25
LECTURE = [
    ("markdown", "# My lecture", None),
    ("code", "import pandas as pd\nimport tslab as ts", None),
    ("markdown", "## Maths\n\n$$" + " + ".join(f"x_{{{k}}}" for k in range(20)) + r"\tag{1}$$", "slide"),
    ("markdown", r"Say that $\phi$ is small.", None),
    ("code", "ts.explore.custom(lambda phi: ts.ARMA(ar=[phi]).acf(5), phi=(-0.5, 0.5, 0.25))", "slide"),
    ("markdown", "## List\n\n" + "\n".join(f"1. Point {k}" for k in range(1, POINTS + 1)), "slide"),
    ("markdown", "## Table", "slide"),
    ("code", f"pd.DataFrame({{'square': [k * k for k in range({ROWS})]}})", "slide-more"),
    ("markdown", "## Checks", "slide"),
    ("code", 'ts.fit_arima(ts.datasets.load("lh"), (1, 0, 0)).diagnose()', "slide-more"),
    ("markdown", "## Proof\n\n<details><summary>Why</summary>\n\n" + "Because.\n\n" * 40 + "</details>", "slide"),
    ("markdown", "The end of one section.\n\n## Another\n\nThe start of the next.", "slide"),
    ("markdown", "## Guess\n\n**Guess first.**\n\n" + f"1. {'What will the picture do? ' * 6}\n" * 3, "slide"),
    ("code", "ts.explore.ar2()", "slide-more slide-output"),
    ("markdown", "## Squares\n\nSee how fast they grow.", "slide"),
    ("code", f"for k in range({ROWS}): print(k * k)", "slide-more slide-output"),
]


def open_deck(page, path):
    page.set_viewport_size({"width": 1280, "height": 720})
    visit(page, path.as_uri())
    return page


def test_deck_is_sound(same_tab, book_folder, deck_name):
    page = open_deck(same_tab, book_folder / "slides" / f"{deck_name}.html")
    assert slide_faults(page) + explorer_faults(page) + page_faults(page) == []
    assert page.outside_requests + page.script_errors + page.console_errors == []


@pytest.mark.parametrize("chapter", CHAPTERS, ids=lambda path: path.stem)
def test_a_chapter_links_to_a_deck_with_all_its_explorers(book_folder, chapter):
    page, deck = (
        (book_folder / name).with_suffix(".html").read_text(encoding="utf-8")
        for name in (chapter.relative_to(ROOT), f"slides/{chapter.stem}")
    )
    assert f'href="../../slides/{chapter.stem}.html"' in page
    packs = re.compile(r'<tslab-explorer [^>]*data-pack="(.*?)"')
    on_page, in_deck = (list(map(hash, packs.findall(html))) for html in (page, deck))
    assert on_page
    assert in_deck == on_page


@pytest.fixture(scope="module")
def lecture_folder(tmp_path_factory):
    """Moved after it is made, as if to the computer in the lecture room."""
    folder = tmp_path_factory.mktemp("lecture")
    kinds = {"markdown": new_markdown_cell, "code": new_code_cell}
    cells = [kinds[kind](source, metadata={"tags": (tag or "").split()}) for kind, source, tag in LECTURE]
    nbformat.write(new_notebook(cells=cells), folder / "mine.ipynb")
    subprocess.run(
        [sys.executable, "-m", "tslab", "slides", folder / "mine.ipynb", "--out", folder / "made"], check=True
    )
    return (folder / "made").rename(folder / "week #1, 100% ready")


@pytest.fixture
def lecture(same_tab, lecture_folder):
    page = open_deck(same_tab, lecture_folder / "index.html")
    yield page
    assert page.outside_requests + page.script_errors + page.console_errors == []


def titled(page, title):
    return page.locator(f'section:has(> h2:text-is("{title}"))')


def test_what_is_too_long_goes_on_to_more_slides_and_nothing_is_lost(lecture):
    assert slide_faults(lecture) + explorer_faults(lecture) + page_faults(lecture) == []
    lists, tables = titled(lecture, "List").locator("ol"), titled(lecture, "Table").locator("table")
    numbered = lists.evaluate_all(
        "all => all.flatMap(ol => [...ol.children].map((li, k) => [ol.start + k, li.textContent]))"
    )
    assert lists.count() > 1
    assert numbered == [[k, f"Point {k}"] for k in range(1, POINTS + 1)]
    assert tables.locator("thead").count() == tables.count() > 1
    assert tables.locator("td").all_text_contents() == [str(k * k) for k in range(ROWS)]
    assert titled(lecture, "Checks").locator("img").count() == 3
    expect(titled(lecture, "Another").locator(".body")).to_have_text("The start of the next.")


def test_the_keys_move_the_deck_unless_a_slider_has_them(lecture):
    press, number = lecture.keyboard.press, lecture.locator(".slide-number-a")
    press("ArrowRight"), press("ArrowRight")
    expect(number).to_have_text("3")
    slider = lecture.get_by_role("slider")
    press("Tab"), press("End")
    expect(slider).to_have_attribute("aria-valuetext", "0.50")
    expect(number).to_have_text("3")
    press("PageDown")
    expect(number).to_have_text("4")
    press("ArrowLeft")
    slider.focus()
    press("Escape"), press("ArrowLeft")
    expect(number).to_have_text("2")
    press("f")
    lecture.wait_for_function("document.fullscreenElement !== null")
    lecture.evaluate("document.exitFullscreen()")


def go_to(page, title):
    slide = titled(page, title).first
    slide.evaluate("slide => Reveal.slide(Reveal.getIndices(slide).h)")
    return slide


@pytest.mark.parametrize("control", ['[type="range"]', ".tslab-handle"])
def test_the_arrow_keys_turn_slides_again_after_a_drag(lecture, control):
    slide = go_to(lecture, "Guess")
    call, mouse = slide.locator(".tslab-code").first, lecture.mouse
    before = call.text_content()
    slide.locator(control).first.hover()
    box = slide.locator(control).first.bounding_box()
    mouse.down(), mouse.move(box["x"] - 30, box["y"] + box["height"] / 2, steps=3), mouse.up()
    expect(call).not_to_have_text(before)
    dragged = call.text_content()
    lecture.keyboard.press("ArrowRight")
    expect(lecture.locator("section.present > h2")).to_have_text("Squares")
    assert call.text_content() == dragged


def test_what_to_guess_stands_beside_its_explorer_and_divided_output_keeps_its_words(lecture):
    slide = go_to(lecture, "Guess")
    questions, picture = (slide.locator(part).bounding_box() for part in ("ol", ".tslab-picture"))
    assert titled(lecture, "Guess").count() == 1
    assert questions["x"] + questions["width"] < picture["x"] and picture["height"] > 350
    squares = titled(lecture, "Squares").locator(".body")
    assert squares.count() > 1
    assert all(text.strip().startswith("See how fast they grow.") for text in squares.all_text_contents())


def test_the_title_leads_to_the_chapter_only_where_there_is_one(lecture, book_folder):
    assert lecture.locator(".slides a").count() == 0
    open_deck(lecture, book_folder / "slides" / f"{CHAPTERS[0].stem}.html").locator("h1 a").first.click()
    lecture.wait_for_url(f"**/book/*/{CHAPTERS[0].stem}.html")


def test_printing_gives_a_page_a_slide_with_proofs_and_pictures_and_leaves_the_deck_as_it_was(lecture):
    slides = lecture.locator(".slides > section")
    count = slides.count()
    lecture.evaluate(
        "addEventListener('beforeprint', () => window.printed = document.querySelectorAll('.paper-only').length)"
    )
    pages = [page.extract_text() for page in PdfReader(io.BytesIO(lecture.pdf(prefer_css_page_size=True))).pages]
    assert len(pages) == count - 1 + lecture.evaluate("printed") > count
    assert "".join(pages).count("Because.") == 40
    assert "The causal triangle" in next(page for page in pages if "Guess" in page)
    assert (slides.count(), slides.locator("visible=true").count()) == (count, 1)
    go_to(lecture, "Maths")
    expect(lecture.locator(".slide-background.opening")).to_be_hidden()


def test_the_speakers_window_shows_the_notes_with_their_maths(lecture):
    lecture.keyboard.press("ArrowRight")
    with lecture.expect_popup() as popup:
        lecture.keyboard.press("s")
    notes = popup.value.locator(".speaker-controls-notes .value")
    expect(notes).to_contain_text("Say that")
    expect(notes.locator("math")).to_have_text("ϕ")
    popup.value.close()


def test_an_unfolded_proof_stays_legible_and_can_be_scrolled(lecture):
    slide = go_to(lecture, "Proof")
    slide.get_by_text("Why").click()
    last = slide.locator("details p").last
    last.scroll_into_view_if_needed()
    expect(last).to_be_in_viewport()
    assert last.evaluate("p => parseFloat(getComputedStyle(p).fontSize)") > 24


def test_each_kind_of_fault_on_a_slide_is_noticed(lecture):
    titled(lecture, "Squares").locator(".reminder").first.evaluate("words => words.remove()")
    titled(lecture, "Guess").evaluate(
        "slide => continueFrom(slide, slide.querySelector('.cell:has(tslab-explorer)')) && Reveal.sync()"
    )
    lecture.add_style_tag(
        content=""".body div.math { min-width: 2000px } .body td { font-size: 9px }
        .body img { max-width: 300px !important }
        .tslab-controls { max-height: 10px } .tslab-picture { max-height: 200px }"""
    )
    assert {re.split(r":| \(", fault)[0] for fault in slide_faults(lecture)} == {
        "It overflows",
        "It was divided, and has no words left",
        "Its explorer is parted from what to guess",
        "Its type is too small",
        "Its figure is too small",
        "Its explorer is cut off",
        "Its explorer's picture is too small",
    }
