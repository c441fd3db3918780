"""The front page, search, the glossary's definitions and a phone's figures, on pages opened from their files."""

import re
from collections import Counter

import pytest
from chromium import PHONE, accessibility_faults, visit
from playwright.sync_api import expect

from tslab.publish.reading.glossary import read_terms
from tslab.publish.sources import ROOT

CHAPTER = "book/arma/06_autoregressions.html"
PHONE_SCREEN = {"viewport": {"width": PHONE, "height": 667}, "has_touch": True, "is_mobile": True}
LAPTOP_SCREEN = {"viewport": {"width": 1366, "height": 768}}


@pytest.fixture(scope="module")
def opened(browser, book_folder):
    """Gives a page on a screen. Each is opened once, for the tests to share."""
    pages, errors = {}, []

    def page(name, screen):
        if (key := (name, str(screen))) not in pages:
            pages[key] = browser.new_page(**screen, reduced_motion="reduce")
            pages[key].on("pageerror", lambda error: errors.append(error.message))
            visit(pages[key], (book_folder / name).as_uri())
        return pages[key]

    yield page
    for each in pages.values():
        each.close()
    assert errors == []


@pytest.mark.parametrize("screen", [LAPTOP_SCREEN, PHONE_SCREEN], ids=["laptop", "phone"])
def test_the_first_screen_has_an_explorer_and_every_way_in(opened, screen):
    page = opened("book/welcome.html", screen)
    explorer, ways = page.locator("tslab-explorer").first, page.locator(".tslab-ways")
    links = [ways.locator(f"a[href*={to}]") for to in ("_looking_at", "progress", "teaching", "getting-tslab")]
    for part in (explorer.locator(".tslab-panel"), explorer.locator(".tslab-caption"), *links):
        expect(part).to_be_in_viewport(ratio=0.99)
    expect(ways.get_by_text("make lab")).to_be_in_viewport(ratio=0.99)
    year = explorer.locator("svg text", has_text="1958").bounding_box()
    (page.touchscreen.tap if screen is PHONE_SCREEN else page.mouse.click)(
        year["x"] + year["width"] / 2 - 3, year["y"] - 60
    )
    expect(explorer).to_contain_text("From December 1957")
    assert page.evaluate("scrollY") == 0


def search(opened, query):
    page = opened("search.html", LAPTOP_SCREEN)
    page.locator("article input[name=q]").fill(query)
    return page.locator("#search-results li")


@pytest.mark.parametrize(
    ("query", "first"),
    [
        ("Ljung-Box", "/03_estimating_autocorrelation.html#"),
        ("ljung box test", "/03_estimating_autocorrelation.html#"),
        ("pacf", "/08_prediction.html#"),
        ("invertibility", "/05_moving_averages.html#"),
        ("VaR", "/23_risk.html"),
        ("VAR", "/25_vector_arma.html"),
        ("what is a Kalman gain?", "/18_kalman_filter.html#"),
        ("ljung_box", "#tslab.ljung_box"),
        ("ts.acf()", "#tslab.acf"),
    ],
)
def test_search_puts_first(opened, query, first):
    assert first in search(opened, query).first.locator("a").get_attribute("href")


def test_every_term_finds_its_own_definition_first_and_nothing_shows_tex(opened):
    page, terms = opened("search.html", LAPTOP_SCREEN), read_terms(ROOT)
    senses = Counter(term.spellings[0] for term in terms)
    terms = [term for term in terms[::8] if senses[term.spellings[0]] == 1]
    found = page.locator("article input[name=q]").evaluate(
        """(box, names) => names.map(name => {
            box.value = name;
            box.dispatchEvent(new Event("input"));
            const first = document.querySelector("#search-results li");
            return [first.querySelector("a").getAttribute("href").split(".html")[0], Boolean(first.querySelector("b"))];
        })""",
        [term.spellings[0] for term in terms],
    )
    assert [term.name for term, first in zip(terms, found, strict=True) if first != [term.taught[0], True]] == []
    # An appendix or a docstring may quote LaTeX as code.
    tex = r"""SEARCH_INDEX.filter(each => each.term || !/appendices|reference/.test(each.url))
        .flatMap(each => `${each.title} ${each.text}`.match(/.{0,20}(\\[a-zA-Z([]|[_^]\{|<\/?span).{0,20}/) ?? [])"""
    assert page.evaluate(tex) == []


def test_search_marks_the_words_and_takes_any_text_as_text(opened):
    results = search(opened, "sunspots")
    expect(results.first.locator("mark").first).to_contain_text("sunspot", ignore_case=True)
    assert accessibility_faults(results.page) == []
    for query in ("<img src=x onerror=qqq()>", "(*[\\"):
        expect(search(opened, query)).to_have_count(0)
        expect(results.page.get_by_role("status").filter(has_text="Nothing was found")).to_contain_text(query)


def test_a_definition_shows_on_hover_and_on_focus_and_its_link_leads_to_the_glossary(opened, book_folder):
    page = opened(CHAPTER, LAPTOP_SCREEN)
    link, tip = page.locator("a.tslab-term[data-term^=autoregression]").first, page.locator("#tslab-definition")
    link.hover()
    expect(tip).to_have_css("opacity", "1")
    expect(tip).to_be_in_viewport(ratio=0.99)
    expect(tip.locator("mjx-container").first).to_be_visible()
    page.mouse.move(0, 0)
    expect(tip).to_be_hidden()
    link.focus()
    expect(link).to_have_accessible_description(re.compile("stationary process"))
    page.keyboard.press("Escape")
    expect(tip).to_be_hidden()
    glossary = (book_folder / "book/appendices/glossary.html").read_text(encoding="utf-8")
    addresses = page.locator("a.tslab-term").evaluate_all("all => all.map(link => link.href)")
    assert len(set(addresses)) == len(addresses) > 5
    assert all(f'id="{address.partition("/glossary.html#")[2]}"' in glossary for address in addresses)


def test_a_first_tap_on_a_term_shows_its_definition_and_stays_on_the_page(opened):
    page = opened(CHAPTER, PHONE_SCREEN)
    page.locator("a.tslab-term").first.tap()
    expect(page.locator("#tslab-definition")).to_have_css("opacity", "1")
    expect(page.locator("#tslab-definition")).to_be_in_viewport(ratio=0.99)
    page.locator("article h1").tap()
    expect(page.locator("#tslab-definition")).to_be_hidden()
    assert page.url.endswith(CHAPTER)


def test_tab_passes_over_formulas(opened):
    page = opened(CHAPTER, LAPTOP_SCREEN)
    assert page.locator("article mjx-container").count() > 100
    assert page.locator("article mjx-container").evaluate_all("all => all.filter(one => one.tabIndex >= 0).length") == 0


def test_a_figure_on_a_phone_is_legible_and_a_tap_enlarges_it_even_if_it_came_later(opened):
    page = opened(CHAPTER, PHONE_SCREEN)
    original = page.locator("img.tslab-figure[data-pack]").first
    copy = f"<p id=late>{original.evaluate('image => image.outerHTML')}"
    page.locator("article h1").evaluate("(title, copy) => title.insertAdjacentHTML('afterend', copy)", copy)
    late = page.locator("#late")
    expect(late.get_by_role("img")).to_have_accessible_name(original.get_attribute("alt"))
    expect(late.locator("svg").first).to_be_visible()
    sizes = """all => all.filter(each => each.textContent && each.checkVisibility())
        .map(each => parseFloat(getComputedStyle(each).fontSize) * each.ownerSVGElement.getScreenCTM().a)"""
    assert min(page.locator(".tslab-redrawn text").evaluate_all(sizes)) > 10
    late.tap()
    large = page.get_by_role("dialog", name="Enlarged figure")
    assert large.get_by_role("img").bounding_box()["width"] >= int(original.get_attribute("width"))
    large.get_by_role("button", name="Close").tap()
    expect(large).to_have_count(0)


@pytest.mark.parametrize("box", ['div class="math"', 'div class="pst-scrollable-table-container"'])
def test_a_box_says_that_it_scrolls_only_while_it_does(opened, box):
    page = opened(CHAPTER, PHONE_SCREEN)
    wide = page.locator("article h1").evaluate_handle(
        """(title, box) => {
            title.insertAdjacentHTML("afterend", `<${box} id=wide><p style="width: 900px">wide</p></div>`);
            return title.nextElementSibling;
        }""",
        box,
    )
    says = "([box, words]) => getComputedStyle(box, '::after').content.includes(words)"
    page.wait_for_function(says, arg=[wide, "scroll for more"])
    assert wide.evaluate("box => { box.scrollLeft = 900; return box.tabIndex; }") == 0
    page.wait_for_function(says, arg=[wide, "scroll back"])
    wide.evaluate("box => box.replaceChildren('narrow')")
    page.wait_for_function(says, arg=[wide, "none"])
    assert wide.evaluate("box => { box.remove(); return box.tabIndex; }") == -1


def test_every_formula_that_is_cut_off_says_so(opened):
    boxes = opened(CHAPTER, PHONE_SCREEN).locator("section > div.math")
    cut_off = "all => all.filter(box => box.querySelector('mjx-math').offsetWidth > box.clientWidth + 2)"
    said = boxes.evaluate_all(f"all => ({cut_off})(all).map(box => box.dataset.more)")
    assert set(said) == {"right"}


def test_in_a_chapter_on_a_phone_each_panel_shares_the_screen_with_the_controls(opened):
    explorer = opened(CHAPTER, PHONE_SCREEN).locator("tslab-explorer").first
    controls = explorer.locator(".tslab-controls")
    expect(explorer.locator(".tslab-panel")).to_have_count(4)
    for panel in explorer.locator(".tslab-panel").all():
        panel.evaluate("panel => panel.scrollIntoView()")
        expect(controls).to_be_in_viewport(ratio=0.99)
        expect(panel).to_be_in_viewport(ratio=0.99)
        assert panel.bounding_box()["y"] + panel.bounding_box()["height"] <= controls.bounding_box()["y"] + 1


def test_a_formula_that_is_too_wide_for_its_line_scrolls_and_says_so(opened):
    formulas = opened(CHAPTER, PHONE_SCREEN).locator("article span.math")
    cut_off = "box => box.checkVisibility() && box.scrollWidth > box.clientWidth + 20"
    state = "box => `${box.dataset.more} ${getComputedStyle(box).overflowX}`"
    assert set(formulas.evaluate_all(f"all => all.filter({cut_off}).map({state})")) == {"right auto"}
