"""Every page of the built book, offline and at a phone's width."""

from pathlib import Path

import pytest
from chromium import PHONE, accessibility_faults, explorer_faults, page_faults, visit

from tslab.publish.reference import sections
from tslab.publish.serving import LOOPBACK
from tslab.publish.sources import book_sources

# The page and all that it has loaded, but for the theme, the typefaces and MathJax, which every page shares.
OWN_BYTES = """[...performance.getEntriesByType("navigation"), ...performance.getEntriesByType("resource")]
    .filter(({name}) => !/_static\\/(styles|scripts|vendor|typefaces|mathjax)\\//.test(name))
    .reduce((sum, {decodedBodySize}) => sum + decodedBodySize, 0)"""


@pytest.fixture
def phone(page):
    page.set_viewport_size({"width": PHONE, "height": 800})
    return page


def test_page_is_sound(same_tab, book_url, page_name):
    same_tab.set_viewport_size({"width": PHONE, "height": 800})
    visit(same_tab, f"{book_url}book/{page_name}.html")
    assert same_tab.evaluate(OWN_BYTES) < 3e6
    assert page_faults(same_tab) + explorer_faults(same_tab) + accessibility_faults(same_tab) == []
    assert same_tab.locator("tslab-explorer").evaluate_all("all => all.every(one => one.dataset.pack.length < 1e6)")
    assert same_tab.outside_requests + same_tab.script_errors + same_tab.console_errors == []


def test_contents_list_every_source_and_no_empty_part(book):
    page = book.open("welcome")
    links = page.eval_on_selector_all(".bd-docs-nav a", "links => links.map(link => link.href.split('#')[0])")
    sources = [Path(name) for name in book_sources() if name.endswith((".ipynb", ".md"))]
    assert {book.url + source.with_suffix(".html").as_posix() for source in sources} <= set(links)
    assert page.locator(".bd-docs-nav .caption").count() == len({source.parent for source in sources}) - 1


def test_reference_has_an_entry_for_every_public_name(book_folder):
    pages = "".join(path.read_text(encoding="utf-8") for path in book_folder.glob("book/reference/generated/*.html"))
    names = [f"{module.__name__}.{name}" for _, module, listed in sections() for name in listed]
    assert "tslab.fit_arima" in names
    assert [name for name in names if f'id="{name}"' not in pages] == []


def test_front_door_and_search_work_offline(page, book_url):
    page.goto(book_url)
    page.wait_for_url("**/book/welcome.html")
    visit(page, f"{book_url}search.html?q=licence")
    page.wait_for_selector("#search-results a[href*='data_sources']")
    assert page.outside_requests + page.script_errors == []


def test_each_kind_of_fault_is_noticed(book, phone):
    book.open("reference/index")
    phone.evaluate(
        """async faulty => {
            const article = document.querySelector("article");
            article.insertAdjacentHTML("beforeend", faulty);
            await MathJax.typesetPromise([article.lastElementChild]);
        }""",
        r"""<div style="position: absolute; width: 900px">wide</div> <p>$x_t$</p> <p>From $5 to $6, in US$.</p>
        <div class="output traceback">ZeroDivisionError</div> <img src="../../_static/favicon.svg">
        <div class="cell_output"><div style="background: white">box</div></div>
        <p class="math">\(\nosuch\) \(x^1^2\)</p>""",
    )
    kinds = [fault.split(":")[0] for fault in page_faults(phone)]
    assert kinds == [
        "The page scrolls sideways",
        "Raw maths",
        "Failed maths",
        "Failed maths",
        "A traceback or a warning",
        "No alt text",
        "A light box in the dark theme",
    ]


@pytest.mark.parametrize(("name", "theme"), [("arma/05_moving_averages", "dark"), ("welcome", "light")])
def test_a_wide_page_unfolded_is_accessible_too_and_a_fault_is_noticed(book, name, theme):
    book.page.emulate_media(color_scheme=theme)
    page = book.open(name)
    assert page.evaluate("document.documentElement.dataset.theme") == theme
    page.locator("article details").evaluate_all("folds => folds.forEach(fold => fold.open = true)")
    faulty = '<button id="mute"></button><p id="faint" style="color: #777; background: #888">Faint</p>'
    page.locator("article").evaluate("(page, faulty) => page.insertAdjacentHTML('beforeend', faulty)", faulty)
    found = [fault.split(" (")[0] for fault in accessibility_faults(page)]
    assert found == ["button-name: #mute", "color-contrast: #faint"]


def test_the_browser_has_no_network_and_a_request_for_it_is_noticed(book):
    page = book.open("reference/index")
    by_name = book.url.replace(LOOPBACK, "localhost")
    assert (
        page.evaluate("url => fetch(url, {mode: 'no-cors'}).then(() => 'reached', () => 'refused')", by_name)
        == "refused"
    )
    assert page.outside_requests == [by_name]


def test_lab_runs_the_welcome_page_offline(lab):
    page = lab.run("welcome.ipynb")
    assert page.locator(".jp-OutputArea-output").count() > 0
    assert page.outside_requests == []
