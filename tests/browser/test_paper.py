"""`tslab pdf` on the built book, and the browser's own Print."""

import io
import re

import pytest
from bs4 import BeautifulSoup
from pypdf import PdfReader

from tslab.cli import main
from tslab.publish.paper.finding import find_browser
from tslab.publish.paper.printer import printer

CHAPTER = "stationarity/02_stationarity"
FRONT = 2  # The title page and the contents.


def letters(text):
    """A PDF's text has its own ideas of spaces, quotation marks and ligatures."""
    return re.sub(r"[^a-z0-9.]", "", text.lower().replace("ﬁ", "fi").replace("ﬂ", "fl").replace("ﬀ", "ff"))


@pytest.fixture(scope="module")
def program(browser):
    try:
        return find_browser()
    except ValueError:
        return browser.browser_type.executable_path


@pytest.fixture(scope="module")
def pdf(book_folder, program, tmp_path_factory):
    path = tmp_path_factory.mktemp("paper") / "two.pdf"
    options = ["--pages", str(book_folder), "--browser", program, "--out", str(path), "--paper", "letter"]
    assert main(["pdf", "2", "probability", *options]) == 0
    return PdfReader(path)


@pytest.fixture(scope="module")
def texts(pdf):
    return [page.extract_text() for page in pdf.pages]


@pytest.fixture(scope="module")
def article(book_folder):
    html = (book_folder / f"book/{CHAPTER}.html").read_text(encoding="utf-8")
    return BeautifulSoup(html, "html.parser").article


def bookmarks(pdf, outline=None):
    """Each as its title and the index of its page."""
    for each in pdf.outline if outline is None else outline:
        yield from (
            bookmarks(pdf, each) if isinstance(each, list) else [(each.title, pdf.get_destination_page_number(each))]
        )


def links(pdf, index):
    """The index of each page that this page links to."""
    found = (each.get_object() for each in pdf.pages[index].annotations or [])
    return [pdf.get_page_number(link["/Dest"][0].get_object()) for link in found if "/Dest" in link]


def test_the_contents_the_bookmarks_and_the_page_numbers_agree(pdf, texts, article):
    marks = list(bookmarks(pdf))
    assert len(marks) > len(article.select("h2")) > 5
    for title, index in marks:
        assert letters(title) in letters(texts[index])
        assert title == "Solutions" or letters(f"{title}{index + 1 - FRONT}") in letters(texts[1])
    assert set(links(pdf, 1)) == {index for _, index in marks}
    assert pdf.page_labels[: FRONT + 1] == ["i", "ii", "1"]
    assert all(text.rstrip().endswith(str(number)) for number, text in enumerate(texts[FRONT:], 1))
    assert {(page.mediabox.width, page.mediabox.height) for page in pdf.pages} == {(612, 792)}


def test_links_lead_within_the_pdf_and_none_to_the_printing_computer(pdf):
    starts = dict(reversed(list(bookmarks(pdf))))
    appendix, back = starts["Probability background"], starts["Solutions"]
    onward = [index for page in range(FRONT, appendix) for index in links(pdf, page)]
    assert any(appendix <= index < back for index in onward) and any(index > back for index in onward)
    assert all(FRONT <= index < back for index in links(pdf, back)) and links(pdf, back)
    addresses = [
        each.get_object().get("/A", {}).get("/URI", "") for page in pdf.pages for each in page.annotations or []
    ]
    assert [each for each in addresses if re.search(r"127\.0\.0\.1|\.invalid|^file:", each)] == []


def test_proofs_are_unfolded_explorers_are_set_and_solutions_are_at_the_back(pdf, texts, article):
    def longest_words(element):
        plain = (text for text in element.find_all(string=True) if not text.find_parent(class_="math"))
        return letters(max(plain, key=len))[:40]

    back = dict(bookmarks(pdf))["Solutions"]
    chapter, solutions = letters("".join(texts[:back])), letters("".join(texts[back:]))
    proofs, exercises = article.select("details:not(.cell details)"), article.select(".tslab-exercise")
    assert proofs and all(longest_words(proof) in chapter for proof in proofs)
    assert chapter.count("explorersetto") >= len(article.select("tslab-explorer")) > 0
    assert len(exercises) >= 5
    for exercise in exercises:
        title = letters(exercise.select_one(".tslab-title").get_text())
        assert title.startswith(exercise["data-number"]) and title in chapter and title in solutions
    assert "theansweris" in solutions and "theansweris" not in chapter and "hint1" not in chapter


def test_any_html_prints_on_the_paper_that_it_asks_for(program):
    with printer(program) as press:
        pdf = press.print_html("<style>@page { size: 5in 4in }</style>Café<p style='break-before: page'>Two")
    pages = PdfReader(io.BytesIO(pdf)).pages
    assert [(page.extract_text(), page.mediabox.width) for page in pages] == [("Café", 360), ("Two", 360)]


def test_printing_from_the_dark_theme_cuts_nothing_and_leaves_the_page_as_it_was(book):
    page = book.open(CHAPTER)
    page.evaluate(
        """async () => {
            document.documentElement.dataset.theme = "dark";
            const many = Array.from({length: 40}, (_, k) => `x_{${k}}`);
            const section = document.querySelector("article section");
            section.insertAdjacentHTML("beforeend", `<pre>${many.join(" + ")}</pre>
                <div class="math">\\\\[${many.join("+")} \\\\tag{9}\\\\]</div>
                <div class="tslab"><div class="tslab-table"><table><tr><td>${many.join("<td>")}</table></div></div>`);
            await MathJax.typesetPromise([section.querySelector(":scope > div.math:nth-last-child(2)")]);

            window.look = () => {
                const article = document.querySelector("article"), edge = article.getBoundingClientRect().right + 2;
                const all = selector => [...article.querySelectorAll(selector)].filter(each => each.checkVisibility());
                const ends = each => each.getBoundingClientRect().right;
                const spills = pre => pre.scrollWidth > pre.clientWidth + 1;
                return {
                    cut: all("mjx-c, td, img").some(each => ends(each) > edge) || all("pre").some(spills),
                    folded: all("details:not([open])").length > 0,
                    inverted: all("img, svg").some(each => getComputedStyle(each).filter.includes("invert")),
                    pale: parseInt(getComputedStyle(all("p")[0]).color.slice(4)) > 128,
                    controls: all("input, button, select, textarea").length > 0,
                    solutions: all(".tslab-solutions").length > 0,
                };
            };
            addEventListener("beforeprint", () => window.onPaper = look());
        }"""
    )
    on_screen = {"cut": True, "folded": True, "inverted": True, "pale": True, "controls": True, "solutions": False}
    assert page.evaluate("look()") == on_screen
    page.pdf(page_ranges="1")
    assert page.evaluate("onPaper") == {name: not value for name, value in on_screen.items()}
    assert page.evaluate("look()") == on_screen
    assert page.script_errors + page.outside_requests == []
