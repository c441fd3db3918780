"""A student who practises on the pages, opened from a disk, and comes back another day.

samples/progress-1.json is a file of version 1, which must load for ever. Never change it.
"""

import json
import re
from pathlib import Path

import pytest
from chromium import visit
from playwright.sync_api import expect

import tslab as ts

SAMPLE = Path(__file__).with_name("samples") / "progress-1.json"
CHAPTER, FIRST = "arma/05_moving_averages", "ma1_autocorrelation"
REFUSE = "Storage.prototype.setItem = key => { if (key.startsWith('tslab')) throw new DOMException('Full'); }"


class Student:
    """With a browser of their own. MathJax is left out, since it takes seconds and these tests need none."""

    def __init__(self, browser, url):
        self.url, self.page, self.errors = url, browser.new_page(reduced_motion="reduce"), []
        self.page.route("**/mathjax/**", lambda route: route.fulfill(body=""))
        self.page.on("pageerror", lambda error: self.errors.append(error.message))

    def open(self, name):
        self.page.evaluate("window.tslabPractice?.store.read()")  # All that was done has been stored.
        visit(self.page, f"{self.url}book/{name}.html")
        self.page.evaluate("tslabPractice.cards.ready")
        return self.page

    def card(self, name):
        return self.page.locator(f".tslab-exercise[data-name={name}]")

    def answer(self, name, text):
        self.card(name).get_by_role("textbox").fill(str(text))
        self.page.keyboard.press("Enter")
        return self.card(name).get_by_role("status")

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).last.click()

    def load(self, file):
        with self.page.expect_file_chooser() as chooser:
            self.press("Load a file")
        chooser.value.set_files(file)

    def save(self):
        with self.page.expect_download() as download:
            self.press("Save to a file")
        return Path(download.value.path())

    @property
    def chapter(self):
        return self.page.locator(".tslab-chapters > li", has_text="5. Moving averages")


@pytest.fixture
def new_student(browser, book_folder):
    students = []

    def new(url=None):
        students.append(Student(browser, url or f"{book_folder.as_uri()}/"))
        return students[-1]

    yield new
    for student in students:
        student.page.close()
        assert not student.errors


@pytest.fixture
def student(new_student):
    return new_student()


def test_answers_of_every_kind_are_there_the_next_day(student):
    page, proof = student.open(CHAPTER), ts.exercises.load("ma1_correlation_bound_proof")
    expect(student.card(FIRST).locator(".tslab-title")).to_contain_text("5.1 ")
    assert "exercises.load" not in page.locator("article.bd-article").inner_text()
    student.answer(FIRST, "9,5")
    for name in (*(f"Add step {letter}" for letter in proof.answer), "Check"):
        student.card(proof.name).get_by_role("button", name=name).click()
    student.card("ma1_identification_problem").get_by_role("textbox").first.fill("Two roots.")
    student.card("ma2_invertibility").locator("input").first.check()

    student.open(CHAPTER)
    expect(student.card(FIRST).get_by_role("textbox")).to_have_value("9,5")
    expect(student.card(FIRST).get_by_role("status")).to_contain_text(re.compile(r"Not yet.*Read as 9\.5"))
    expect(student.card(proof.name).get_by_role("status")).to_have_text("Right.")
    expect(student.card("ma1_identification_problem").get_by_role("textbox").first).to_have_value("Two roots.")
    expect(student.card("ma2_invertibility").locator("input").first).to_be_checked()
    expect(student.card("ma2_invertibility").get_by_role("status")).to_be_empty()

    student.open("progress")
    expect(student.chapter).to_contain_text(re.compile(r"1 of \d+ right, 1 to go back to"))
    student.chapter.get_by_role("link", name=re.compile(r"^5\.1 .*not right yet")).click()
    expect(student.card(FIRST)).to_be_in_viewport()


def test_it_continues_where_the_reader_left_off(student):
    page = student.open(CHAPTER)
    page.evaluate("document.getElementById('invertibility').scrollIntoView()")
    while "invertibility" not in str(page.evaluate("tslabPractice.store.read()")):
        page.wait_for_timeout(100)
        assert page.evaluate("performance.now()") < 120_000
    student.open("progress").get_by_role("link", name="Continue: 5. Moving averages › Invertibility").click()
    expect(page.get_by_role("heading", name="Invertibility")).to_be_in_viewport()


def test_new_numbers_come_with_their_own_mistakes_and_solution(student):
    student.open(CHAPTER)
    card, questions = student.card(FIRST), set()
    for version in range(2, 12):
        card.get_by_role("button", name="New numbers").click()
        expect(card).to_contain_text(f"Version {version} of 11")
        ex = ts.exercises.load(FIRST, int(card.get_attribute("data-seed")))
        questions.add(card.locator(".tslab-question").text_content())
        expect(student.answer(FIRST, -ex.answer)).to_contain_text("reversed")
        expect(student.answer(FIRST, ex.answer)).to_contain_text("Right.")
        assert f"{ex.answer:.4f}".rstrip("0").strip("-") in card.locator(".tslab-solution").text_content()
    assert len(questions) == 10
    student.open(CHAPTER)
    expect(card).to_contain_text("Version 11 of 11")
    expect(card.get_by_role("status")).to_contain_text("Right.")


def test_an_exercise_offers_its_data_or_its_notebook(student, book_folder):
    page, ex = student.open(CHAPTER), ts.exercises.load("ma_order_from_data")
    expect(student.card(ex.name).locator(".tslab-data img")).not_to_have_count(0)
    with page.expect_download() as download:
        student.card(ex.name).get_by_role("link", name="Download the data").click()
    assert ts.read_series(download.value.path()).tolist() == pytest.approx(ex.data.tolist(), rel=1e-14)
    notebook = book_folder / "_sources" / "book" / f"{CHAPTER}.ipynb"
    expect(student.card("ma_autocovariance_function").get_by_role("link")).to_have_attribute("href", notebook.as_uri())
    assert notebook.is_file()


def test_a_revision_set_favours_what_went_wrong_and_lasts(student):
    page = student.open("progress")
    student.press("Deal a revision set")
    expect(page.get_by_text("Tick at least one chapter")).to_be_visible()
    student.load(SAMPLE)
    expect(student.chapter.get_by_role("checkbox")).to_be_checked()
    page.locator(".tslab-chapters > li", has_text="6. Auto").get_by_role("checkbox").check()
    counts = page.evaluate("""async () => {
        const [record, counts] = [await tslabPractice.store.read(), {}];
        const pool = tslabPractice.contents.exercises.filter(each => each.seeds.length && /^[56]\\./.test(each.number));
        for (let k = 0; k < 2000; k++) {
            const set = tslabPractice.chooseRevision(record, pool, 5);
            for (const {exercise} of set) counts[exercise] = (counts[exercise] ?? 0) + 1;
        }
        return counts;
    }""")
    assert counts[FIRST] == 2000 and sum(counts.values()) == 10_000 and len(counts) > 15

    student.press("Deal a revision set")
    expect(page.locator("#tslab-progress .tslab-exercise")).to_have_count(10)
    expect(student.card(FIRST).locator(".tslab-title")).to_have_css("font-weight", "600")
    seed = int(student.card(FIRST).get_attribute("data-seed"))
    assert seed != 0
    student.answer(FIRST, ts.exercises.load(FIRST, seed).answer)
    expect(student.chapter).to_contain_text(re.compile(r"2 of \d+ right(?!,)"))
    order = page.locator(".tslab-number").all_text_contents()
    student.open("progress")
    expect(page.locator(".tslab-number")).to_have_text(order)
    expect(student.card(FIRST).get_by_role("status")).to_contain_text("Right.")


def test_progress_goes_to_another_browser_and_is_cleared(student, new_student, book_url):
    student.open("progress")
    student.load(SAMPLE)
    expect(student.card("ma2_autocovariances").get_by_role("textbox").nth(1)).to_have_value("2")
    saved = student.save()
    assert json.loads(saved.read_bytes()) == json.loads(SAMPLE.read_bytes())

    other = new_student(book_url)
    other.open(CHAPTER)
    other.answer("ma1_from_autocorrelation", ts.exercises.load("ma1_from_autocorrelation").answer)
    other.open("progress")
    other.load(saved)
    expect(other.chapter).to_contain_text(re.compile(r"2 of \d+ right, 1 to go back to"))
    other.open(CHAPTER)
    expect(other.card(FIRST).get_by_role("textbox")).to_have_value("<b>0,3</b>")
    expect(other.card("ma2_autocorrelation_formula").get_by_role("status")).to_contain_text("Right.")

    page = other.open("progress")
    other.press("Clear")  # Playwright cancels the question.
    expect(other.chapter).to_contain_text("right")
    page.once("dialog", lambda dialog: dialog.accept())
    other.press("Clear")
    other.open("progress")
    expect(other.chapter).to_contain_text("Not started")


def test_a_bad_file_gets_a_sentence_and_changes_nothing(student, tmp_path):
    page, good = student.open("progress"), SAMPLE.read_text(encoding="utf-8")
    (tmp_path / "windows.json").write_text(good, encoding="utf-8-sig", newline="\r\n")
    student.load(tmp_path / "windows.json")
    expect(page.get_by_text("Added your work on 3 exercises")).to_be_visible()
    bad = {
        "is damaged, or cut short": good[:300],
        "is not a file of progress": "[1, 2]",
        "comes from a later edition": good.replace('"version": 1', '"version": 2'),
        "is damaged in its attempts": good.replace('"score": 1', '"score": "1"'),
    }
    for words, text in bad.items():
        (tmp_path / "bad.json").write_text(text, encoding="utf-8")
        student.load(tmp_path / "bad.json")
        expect(page.get_by_text(f'"bad.json" {words}')).to_contain_text("Nothing here has been changed.")
    assert json.loads(student.save().read_bytes()) == json.loads(good)


def test_when_storage_is_refused_the_work_can_still_be_saved(student):
    student.page.add_init_script(REFUSE)
    student.open(CHAPTER)
    expect(student.answer(FIRST, 7)).to_contain_text("Not yet.")
    expect(student.card(FIRST)).to_contain_text("will last only until you leave this page")
    assert [each["entries"] for each in json.loads(student.save().read_bytes())["answers"]] == [["7"]]


@pytest.mark.parametrize(
    ("text", "words", "kept_as"),
    [
        ('{"format": "tslab progress", "vers', "has been set aside", "tslab-progress-damaged"),
        ('{"format": "tslab progress", "version": 2}', "a later edition", "tslab-progress"),
    ],
)
def test_stored_progress_that_cannot_be_read_is_not_overwritten(student, text, words, kept_as):
    page = student.open("progress")
    page.evaluate("text => localStorage.setItem('tslab-progress', text)", text)
    student.open("progress")
    student.load(SAMPLE)
    expect(student.chapter).to_contain_text("1 to go back to")
    expect(page.locator(".tslab-doubt")).to_contain_text(words)
    assert page.evaluate("key => localStorage.getItem(key)", kept_as) == text


def test_every_exercise_has_its_versions(book_folder):
    folder = book_folder / "_static" / "practice"
    contents = json.loads((folder / "contents.js").read_text(encoding="utf-8").partition(" = ")[2].rstrip(";\n"))
    kinds = ts.exercises.catalog()["kind"]
    assert [each["name"] for each in contents["exercises"]] == list(kinds.index)
    for each in contents["exercises"]:
        is_on_page = kinds[each["name"]] not in ("fit", "function")
        assert bool(each["seeds"]) == (folder / "versions" / f"{each['name']}.js").is_file() == is_on_page
    assert sum(each["project"] for each in contents["exercises"]) == 7
