"""Explorers in real Chromium: in JupyterLab, and on a page with no kernel and no network."""

import pytest
from chromium import PHONE, explorer_faults
from playwright.sync_api import expect

from tslab.display.page import STATIC_VARIABLE

WAVE = """
import time

import numpy as np

from tslab.display.panel import Panel
from tslab.display.picture import Picture
from tslab.errors import InputError
from tslab.explore._catalog import explorer
from tslab.explore._controls import Button, Choice, Slider, Toggle
from tslab.explore._definition import Scene

draws = 0


@explorer(
    Slider("size", 0, 100, start=10, page=[0, 10, 50, 55, 60, 70, 80, 90, 100]),
    Choice("guess", ["?", "sine", "<b>$x$</b>"]),
    Toggle("slow", page=[False]),
    Button("deal", label="Deal", resets=["guess"]),
)
def wave(size, guess, slow, deal):
    global draws
    draws += 1
    time.sleep(0.5 * slow)
    if size == 0:
        raise InputError("A wave needs a size.")
    t = np.arange(50)
    panels = [Panel("Wave", ylim=(-100, 100)).line(t, size * np.sin(t + deal)), Panel("Time").stems(t, t)]
    right = None if guess == "?" else guess == "sine"
    return Scene(size, Picture([panels], "A wave."), f"Size {size}, guess {guess}, draw {draws}.", right=right)
"""


def run_wave(lab, call):
    explorer = lab.run_cells(WAVE, call).locator(".tslab-explorer")
    explorer.scroll_into_view_if_needed()
    return explorer


def marks(explorer):
    expect(explorer.locator(".tslab-marks").first).to_be_attached()
    return explorer.locator(".tslab-marks path").evaluate_all("paths => paths.map(path => path.getAttribute('d'))")


def test_live_slider_refusal_and_reset(lab):
    explorer = run_wave(lab, "wave()")
    handle = explorer.locator(".noUi-handle")
    first = marks(explorer)
    expect(explorer.get_by_role("img", name="A wave.")).to_be_visible()
    handle.press("ArrowRight")
    expect(explorer).to_contain_text("wave(size=11, guess='?'")
    assert marks(explorer) != first
    handle.press("Home")
    expect(explorer).to_contain_text("A wave needs a size.")
    explorer.get_by_role("button", name="Reset").click()
    expect(explorer).to_contain_text("Size 10,")
    assert marks(explorer) == first
    explorer.locator("select").select_option(index=2)
    expect(explorer).to_contain_text("guess <b>$x$</b>")
    explorer.get_by_role("button", name="Deal").click()
    expect(explorer).to_contain_text("guess='?', slow=False, deal=1")
    expect(explorer).to_contain_text("Score: 0 of 1.")


def test_a_fast_drag_builds_no_queue(lab):
    explorer = run_wave(lab, "wave(slow=True)")
    explorer.locator(".noUi-handle").evaluate(
        """async handle => {
            const {x, y, width} = handle.closest(".noUi-base").getBoundingClientRect();
            const mouse = (kind, share) => handle.dispatchEvent(new MouseEvent(
                kind, {bubbles: true, cancelable: true, buttons: 1, clientX: x + share * width, clientY: y}));
            mouse("mousedown", 0.1);
            for (let size = 11; size <= 100; size++) {
                mouse("mousemove", size / 100);
                await new Promise(resolve => setTimeout(resolve, 5));
            }
            mouse("mouseup", 1);
        }"""
    )
    caption = explorer.locator(".tslab-caption")
    expect(caption).to_contain_text("Size 100,")
    assert 3 <= int(caption.inner_text().split()[-1].rstrip(".")) < 30, "A queue would draw all 90 settings."


@pytest.fixture
def static(page, monkeypatch):
    """Shows an explorer's static form, twice over, on a bare page."""
    monkeypatch.setenv(STATIC_VARIABLE, "1")

    def show(call):
        names = {}
        exec(WAVE, names)
        page.set_content(2 * eval(call, names)._repr_mimebundle_()["text/html"])
        expect(page.locator("tslab-explorer").last.get_by_role("button", name="Reset")).to_be_visible()
        return page.locator("tslab-explorer").first

    yield show
    assert page.script_errors == page.outside_requests == []


def test_static_slider_refusal_and_reset(static, page):
    explorer = static("wave()")
    slider, first = explorer.get_by_role("slider", name="size"), marks(explorer)
    expect(explorer.get_by_role("img", name="A wave.")).to_be_visible()
    slider.press("ArrowRight")
    expect(slider).to_have_attribute("aria-valuetext", "50")
    expect(explorer).to_contain_text("ts.explore.wave(size=50, guess='?', slow=False, deal=0)")
    expect(slider).to_have_value("50")
    assert marks(explorer) != first
    assert marks(page.locator("tslab-explorer").last) == first
    slider.press("Home")
    expect(explorer).to_contain_text("A wave needs a size.")
    explorer.get_by_role("button", name="Reset").press("Enter")
    assert marks(explorer) == first


def test_static_marks_stand_where_the_axes_say(static):
    svg = static("wave(size=50)").locator("svg").first
    tick = {
        words: float(svg.locator(f'text[dy]:text-is("{words}")').get_attribute("y")) for words in ("0", "50", "−50")
    }
    box = svg.locator(".tslab-marks path").evaluate(
        "path => { const {y, height} = path.getBBox(); return [y, y + height]; }"
    )
    assert box == pytest.approx([tick["50"], tick["−50"]], abs=0.6)


def test_static_game_keeps_score_and_words_stay_words(static):
    explorer = static("wave()")
    explorer.get_by_role("combobox").select_option("<b>$x$</b>")
    expect(explorer.locator(".tslab-caption")).to_contain_text("guess <b>$x$</b>")
    explorer.get_by_role("combobox").select_option("sine")
    expect(explorer).to_contain_text("Score: 0 of 1.")
    explorer.get_by_role("button", name="Deal").click()
    expect(explorer.get_by_role("combobox")).to_have_value("?")
    explorer.get_by_role("combobox").select_option("sine")
    expect(explorer).to_contain_text("Score: 1 of 2.")


def test_static_panels_restack_on_a_phone(static, page):
    explorer = static("wave()")
    abreast = (
        "() => new Set([...document.querySelector('.tslab-picture').children].map(c => c.getBoundingClientRect().y))"
    )
    assert page.evaluate(f"({abreast})().size") == 1
    page.set_viewport_size({"width": PHONE, "height": 800})
    page.wait_for_function(f"() => ({abreast})().size === 2 && document.querySelector('svg').clientWidth > 300")
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE
    expect(explorer.get_by_role("slider")).to_be_in_viewport(ratio=1)


def test_a_click_on_a_slider_goes_to_the_stop_that_is_nearest_in_value(static):
    slider = static("wave()").get_by_role("slider")
    for share, stop in ((0.25, "10"), (0.35, "50"), (0.8, "80")):
        slider.click(position={"x": share * slider.bounding_box()["width"], "y": 14})
        expect(slider).to_have_attribute("aria-valuetext", stop)


def test_a_chapters_slider_moves_its_picture_in_jupyterlab(lab):
    page = lab.run(next(lab.folder.glob("*/07_arma.ipynb")).relative_to(lab.folder).as_posix())
    explorer = page.locator(".tslab-explorer", has_text="ts.explore.arma(").first
    explorer.scroll_into_view_if_needed()
    call = explorer.locator(".tslab-code").first
    before, first = call.inner_text(), marks(explorer)
    explorer.locator(".noUi-handle").first.press("ArrowLeft")
    expect(call).not_to_have_text(before)
    assert marks(explorer) != first


def test_a_saved_explorer_shows_its_last_picture_after_its_kernel_has_gone(lab):
    page = lab.run_cells("import tslab as ts\nts.explore.ar2()", "ts.explore.workbench()")
    explorer, stills = page.locator(".tslab-explorer").first, page.locator(".tslab-still")
    opening = stills.first.locator("img").get_attribute("src")
    explorer.get_by_role("slider", name="Drag the point").press("ArrowRight")
    page.get_by_label("Transform").select_option("log")
    expect(stills.first).to_contain_text("ar1=1.05")
    expect(stills.last).to_contain_text("transform='log'")
    expect(page.locator(".tslab-still:visible")).to_have_count(0)
    name = page.evaluate(
        """async () => {
            const {context, sessionContext} = jupyterapp.shell.currentWidget;
            await context.save();
            await sessionContext.shutdown();
            return context.path;
        }"""
    )
    lab.open(name)
    lost = page.get_by_text("model not found")
    expect(lost).to_have_count(2)
    expect(lost.filter(visible=True)).to_have_count(0)
    expect(stills.locator("img:visible")).to_have_count(2)
    expect(stills.first).to_contain_text("ar1=1.05")
    assert stills.first.locator("img").get_attribute("src") != opening


def test_a_function_that_ends_in_show_draws_in_its_explorer_alone(lab):
    page = lab.run_cells(
        "import matplotlib.pyplot as plt\nimport tslab as ts\n"
        "def draw(n):\n    print('n is', n)\n    plt.plot([0, n])\n    plt.show()\n"
        "ts.explore.custom(draw, n=(1, 9))"
    )
    page.locator(".noUi-handle").press("ArrowRight")
    expect(page.locator(".tslab-explorer")).to_contain_text("n is 6")
    expect(page.locator(".tslab-still")).to_contain_text("n is 6")
    expect(page.locator(".jp-OutputArea img:visible")).to_have_count(1)


@pytest.mark.parametrize(
    ("damage", "fault"),
    [
        ("one.querySelector('input').onkeydown = event => event.preventDefault()", '"size" does nothing'),
        ("one.querySelector('select').tabIndex = -1", 'Tab cannot reach "guess"'),
        ("for (const at in one.pack.frames) one.pack.frames[at] = one.frame", "looks the same"),
    ],
)
def test_an_explorer_that_does_not_respond_is_noticed(static, page, damage, fault):
    static("wave()").evaluate(f"one => {{ {damage}; }}")
    (found,) = explorer_faults(page)
    assert fault in found
