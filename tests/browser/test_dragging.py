"""Taking hold of an explorer's picture with mouse, finger and keys: on a page read from a file, and in JupyterLab."""

import re

import numpy as np
import pytest
from chromium import PHONE, explorer_faults
from playwright.sync_api import expect

import tslab as ts
from tslab.explore._static import static_html


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    """Gives the file: address of a page that holds an explorer."""
    folder = tmp_path_factory.mktemp("explorers")

    def of(name):
        if not (file := folder / f"{name}.html").exists():
            explorer = getattr(ts.explore, name)()
            html = static_html(explorer._definition, explorer._start, None)
            head = '<!doctype html><meta charset="utf-8"><meta name="viewport" content="width=device-width">'
            file.write_text(f'{head}{html}<div style="height: 100vh"></div>', encoding="utf-8")
        return file.as_uri()

    return of


def place(explorer, panel, x, y):
    """Where a point of a panel is on the screen, read from the labels on its axes as a reader would."""
    ticks = (
        explorer.locator(".tslab-panel")
        .nth(panel)
        .locator("svg > text[x]")
        .evaluate_all(
            """labels => labels.map(label => {
            const {x, y} = new DOMPoint(+label.getAttribute("x"), +label.getAttribute("y")).matrixTransform(label.getScreenCTM());
            return [label.getAttribute("text-anchor"), Number(label.textContent.replace("−", "-") || NaN), x, y];
        })"""  # noqa: E501
        )
    )

    def along(anchor, column, value):
        known = np.array([(tick[1], tick[column]) for tick in ticks if tick[0] == anchor and not np.isnan(tick[1])])
        return float(np.polyval(np.polyfit(*known.T, 1), value))

    return along("middle", 2, x), along("end", 3, y)


def centre(ring):
    ring.scroll_into_view_if_needed()
    box = ring.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def drag(explorer, label, panel, x, y):
    mouse, ring = explorer.page.mouse, explorer.get_by_role("slider", name=f"Drag {label}").first
    mouse.move(*centre(ring))
    mouse.down()
    mouse.move(*place(explorer, panel, x, y), steps=12)
    mouse.up()
    return ring


def call(explorer):
    return explorer.locator(".tslab-code").first


# The roots of 1 − z + z²/2 are 1 ± i, and that of 1 + z/2 is −2.
DRAGS = [
    ("ar2", "the point", 0, (-0.6, 0.2), "ar1=-0.6, ar2=0.2"),
    ("ar2", "a root", 1, (0, 2), "ar1=0.0, ar2=-0.25"),
    ("arma", "an AR root", 1, (1, 1), "ar1=1.0, ma1=0.4, ar2=-0.5, ma2=0.0"),
    ("arma", "an MA root", 1, (-2, 0), "ar1=0.7, ma1=0.5, ar2=0.0, ma2=0.0"),
    ("garch", "the point", 0, (0.3, 0.5), "alpha=0.3, beta=0.5"),
    ("aliasing", "the frequency", 1, (0.9, 0.2), "cycles=0.9,"),
    ("forecast", "the forecast origin", 0, (57, 0), "new=7,"),
]


@pytest.mark.parametrize(("name", "label", "panel", "to", "setting"), DRAGS)
def test_a_ring_follows_the_mouse_on_a_page(page, address, name, label, panel, to, setting):
    page.goto(address(name))
    explorer = page.locator("tslab-explorer")
    drag(explorer, label, panel, *to)
    expect(call(explorer)).to_contain_text(setting)
    explorer.get_by_role("button", name="Reset").click()
    assert explorer_faults(page) == page.script_errors == page.outside_requests == []


def test_rings_follow_the_mouse_and_the_keys_in_jupyterlab(lab):
    drags = [DRAGS[0], DRAGS[2], ("likelihood", "the cursor", 0, (0.75, 0.3), "ar1=0.75, ma1=0.3")]
    page = lab.run_cells("import tslab as ts", *(f"ts.explore.{name}()" for name, *_ in drags))
    expect(page.locator(".tslab-explorer:has(.tslab-handle)")).to_have_count(len(drags))
    for k, (_, label, panel, to, setting) in enumerate(drags):
        explorer = page.locator(".tslab-explorer").nth(k)
        explorer.evaluate("explorer => explorer.scrollIntoView({block: 'center'})")
        ring = drag(explorer, label, panel, *to)
        expect(call(explorer)).to_contain_text(setting)
    for key in ("ArrowLeft", "ArrowLeft", "ArrowLeft", "ArrowUp"):
        page.keyboard.press(key)
    expect(call(explorer)).to_contain_text("ar1=0.6, ma1=0.35")
    expect(explorer.locator(".widget-readout")).to_have_text(["0.60", "0.35"])
    explorer.get_by_role("button", name="Reset").click()
    expect(ring).to_have_attribute("aria-valuenow", "-0.3")
    assert page.script_errors == []


def test_a_ring_passes_through_a_refused_setting_with_nothing_moving(page, address):
    page.goto(address("arma"))
    explorer = page.locator("tslab-explorer")
    expect(explorer.locator(".tslab-panel")).to_have_count(4)
    before = explorer.locator(".tslab-picture").bounding_box()
    ring = drag(explorer, "an AR root", 1, 1, 0)
    expect(explorer.get_by_text("no stationary solution")).to_be_in_viewport()
    assert explorer.locator(".tslab-picture").bounding_box() == before
    ring.press("ArrowLeft")
    expect(explorer).not_to_contain_text("no stationary solution")


def test_a_slider_that_is_held_turns_the_page_to_another_slice_and_says_so(page, address):
    page.goto(address("arma"))
    explorer, menu = page.locator("tslab-explorer"), page.get_by_label("Move together")
    page.locator("[name=ar1]").press("ArrowLeft")
    page.locator("[name=ar2]").press("ArrowLeft")
    expect(call(explorer)).to_contain_text("ar1=0.5, ma1=0.4, ar2=-0.15")
    expect(menu).to_have_value("φ₁ and φ₂")
    page.locator("[name=ma1]").press("ArrowRight")
    expect(call(explorer)).to_contain_text("ar1=0.5, ma1=0.5, ar2=0.0")
    expect(explorer).to_contain_text("it has set φ₂ = 0.00")
    menu.select_option("θ₁ and θ₂, at φ₁ = 0.00")
    expect(call(explorer)).to_contain_text("ar1=0.0, ma1=0.5")


@pytest.fixture
def phone(browser):
    with browser.new_context(viewport={"width": PHONE, "height": 667}, has_touch=True, is_mobile=True) as context:
        yield context.new_page()


def swipe(page, start, end):
    session = page.context.new_cdp_session(page)
    for k, (x, y) in enumerate(np.linspace(start, end, 8).tolist()):
        touch = {"type": "touchMove" if k else "touchStart", "touchPoints": [{"x": x, "y": y}]}
        session.send("Input.dispatchTouchEvent", touch)
    session.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})


def test_a_finger_drags_a_ring_and_scrolls_from_anywhere_else(phone, address):
    phone.goto(address("ar2"))
    explorer = phone.locator("tslab-explorer")
    swipe(phone, centre(explorer.locator(".tslab-handle").first), place(explorer, 0, 1, 0.8))
    expect(call(explorer)).to_contain_text("ar1=1.0, ar2=0.8")
    phone.touchscreen.tap(*place(explorer, 0, -1, -0.5))
    expect(call(explorer)).to_contain_text("ar1=-1.0, ar2=-0.5")
    assert phone.evaluate("scrollY") == 0
    swipe(phone, place(explorer, 0, 1, -1), place(explorer, 0, 1, 1))
    phone.wait_for_function("scrollY > 0")
    expect(call(explorer)).to_contain_text("ar1=-1.0, ar2=-0.5")


def test_on_a_phone_each_panel_is_legible_and_on_the_screen_with_the_controls(phone, address):
    phone.goto(address("arma"))
    expect(phone.locator(".tslab-panel")).to_have_count(4)
    controls = phone.locator(".tslab-controls")
    for panel in phone.locator(".tslab-panel").all():
        panel.evaluate("panel => panel.scrollIntoView()")
        expect(controls).to_be_in_viewport(ratio=0.99)
        assert panel.bounding_box()["y"] + panel.bounding_box()["height"] <= controls.bounding_box()["y"] + 1
    sizes = (
        "all => all.map(each => parseFloat(getComputedStyle(each).fontSize) * each.ownerSVGElement.getScreenCTM().a)"
    )
    assert min(phone.locator("svg text").evaluate_all(sizes)) > 11.5


def test_paper_has_the_opening_picture_in_dark_ink(page, address):
    page.goto(address("ar2"))
    page.evaluate("document.documentElement.dataset.theme = 'dark'")
    explorer = page.locator("tslab-explorer")
    drag(explorer, "the point", 0, -0.6, 0.2)
    page.emulate_media(media="print")
    expect(call(explorer)).to_contain_text("ar1=1.0, ar2=-0.5")
    expect(explorer.locator(":is(input, button, .tslab-handle):visible")).to_have_count(0)
    expect(explorer.locator("svg").first).to_have_css("filter", "none")
    page.emulate_media(media="screen")
    expect(call(explorer)).to_contain_text("ar1=-0.6, ar2=0.2")
    expect(explorer.locator("svg").first).to_have_css("filter", re.compile("invert"))
