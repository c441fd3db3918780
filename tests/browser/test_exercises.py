"""Exercises in a page with no kernel, and in JupyterLab."""

import itertools
import random

import numpy as np
import pytest
from playwright.sync_api import expect

import tslab as ts
from tests.exercises import typed_answers, typed_formulas
from tests.exercises.arguments import equivalent_forms, valid_orders
from tslab.display.page import STATIC_VARIABLE
from tslab.display.picture import Picture
from tslab.exercises.authoring import Choice, Formula, Number, Numbers, Order, Problem, Proof
from tslab.exercises.marking import usual_mistakes
from tslab.exercises.problem import Definition

# Gives each answer to the page's form, and collects the verdict's HTML, and the words of all that the page says.
SUBMIT = """answers => answers.map(entries => {
    const form = document.querySelector("form"), status = form.querySelector("[role=status]");
    tslabPractice.restore(form, entries);
    form.requestSubmit();
    return [status.firstElementChild.outerHTML, status.textContent];
})"""
AS_PARSED = "sources => sources.map(html => Object.assign(document.createElement('div'), {innerHTML: html}).innerHTML)"


@pytest.fixture
def show(page, monkeypatch):
    def show(*exercises):
        with monkeypatch.context() as patch:
            patch.setenv(STATIC_VARIABLE, "1")
            page.goto("about:blank")
            page.set_content("".join(ex._repr_html_() for ex in exercises))

    yield show
    assert not page.script_errors and not page.outside_requests


def asking_for(answer):
    problem = Problem(question="?", answer=answer, hints=["A nudge."], solution=["The working."])
    return ts.exercises.Exercise(Definition("Title", type(answer), lambda draw: problem), 0)


def ticked(labels, chosen):
    return [label if label in chosen else "" for label in labels]


def attempts(ex):
    """Answers of every sort, each as Python takes it and as the page's controls hold it."""
    answer, mistakes = ex._problem.answer, [record for _, record, _ in usual_mistakes(ex._problem)]
    if isinstance(answer, Choice):
        sizes = range(1, len(answer._options) + 1) if answer._several else [1]
        choices = (some for size in sizes for some in itertools.combinations(answer._options, size))
        return [(list(some), ticked(answer._options, some)) for some in choices]
    if isinstance(answer, Formula):
        wrong = (form.format(answer._value) for form in ("-({})", "3({})", "1.001({})", "1 + {}", "sqrt(-1) + {}"))
        return [(text, [text]) for text in (answer._value, *equivalent_forms(answer), *mistakes, *wrong)]
    if isinstance(answer, Proof):
        right, chance = answer._record, random.Random(0)
        orders = [[right[step] for step in order] for order in itertools.islice(valid_orders(answer._graph), 20)]
        orders += [right[:-1], *([*right, letter] for letter in answer._false)]
        return [(order, order) for order in orders + [chance.sample(list(answer._steps), 4) for _ in range(10)]]
    right, *others = (np.array(record) @ [1, 1j] for record in (answer._record, *mistakes))
    lists = [right, *others, *(right + step for step in np.eye(answer._size)), right[::-1]]
    if not isinstance(answer, Order):
        lists += [-right, *(right + times * answer._tolerance for times in (0.99, -1.01, 3.9, 4.1))]
    return [(values, [f"{z.real!r}{z.imag:+}i" for z in values.tolist()]) for values in lists]


def assert_page_agrees_with_python(page, ex):
    given, entries = zip(*attempts(ex), strict=True)
    expected = page.evaluate(AS_PARSED, [ex.check(each)._text.html() for each in given])
    said = [html.replace(" tex2jax_ignore mathjax_ignore", "") for html, _ in page.evaluate(SUBMIT, list(entries))]
    assert said == expected, ex.name


def test_the_page_says_what_python_says_of_every_exercise(page, show, monkeypatch):
    names = ts.exercises.catalog().query("kind not in ['fit', 'function', 'written']").index
    assert len(names) >= 7
    show(asking_for(Number(1)))
    monkeypatch.setenv(STATIC_VARIABLE, "1")
    monkeypatch.setattr("tslab.exercises.page._evidence", lambda problem: [])  # Drawing is slow.
    monkeypatch.setattr(Picture, "html", lambda picture: "")
    for ex in map(ts.exercises.load, names):
        # One script marks every form on a page, and a new page for each exercise would cost far more.
        page.evaluate("html => { document.body.innerHTML = html; }", ex._repr_html_())
        assert_page_agrees_with_python(page, ex)


@pytest.mark.parametrize(
    "answer",
    [Numbers([0, 1, 1.5], within=0.6, ordered=False), Number(3, within=0), Choice(["x", "y", "z"], ["x", "y"])],
    ids=["crowded", "exact", "several"],
)
def test_the_page_says_what_python_says_with_no_mistakes_listed(page, show, answer):
    show(ex := asking_for(answer))
    assert_page_agrees_with_python(page, ex)


@pytest.mark.parametrize("name", typed_answers.TABLE)
def test_numbers_are_read_as_the_table_says(page, show, name):
    show(ex := typed_answers.exercise_for(name))
    cases = typed_answers.TABLE[name]
    said = page.evaluate(SUBMIT, [typed if isinstance(typed, list) else [typed] for typed, _ in cases])
    for (typed, expected), (_, words) in zip(cases, said, strict=True):
        if isinstance(expected, str):
            assert words.startswith("Cannot mark that.") and expected in words, typed
        else:
            assert "Read as " in words, (typed, words)
            read = [each.split(" = ")[-1] for each in words.partition("Read as ")[2].removesuffix(".").split(", ")]
            assert [complex(each.replace("i", "j")) for each in read] == pytest.approx(expected), typed
            assert words.startswith("Right.") == bool(ex.check(expected)), typed
    assert page.evaluate(SUBMIT, [[" "]])[0][1] == "Not answered yet."


@pytest.mark.parametrize("name", typed_formulas.TABLE)
def test_formulas_are_marked_as_the_table_says(page, show, name):
    show(typed_formulas.exercise_for(name))
    cases = typed_formulas.TABLE[name]
    for (typed, expected), (_, words) in zip(cases, page.evaluate(SUBMIT, [[text] for text, _ in cases]), strict=True):
        assert expected in words, typed


def test_the_page_and_python_agree_on_whatever_is_typed_as_a_formula(page, show):
    show(ex := typed_formulas.exercise_for("ar"))
    texts = [text.replace("\n", " ") for text in typed_formulas.fuzzed(3000)]  # A box holds one line.
    for text, (_, words) in zip(texts, page.evaluate(SUBMIT, [[text] for text in texts]), strict=True):
        feedback = ex.check(text)
        wanted = "Not answered yet." if feedback._verdict == "unanswered" else feedback.message.partition(" Use ")[0]
        assert words.partition("Read as ")[0] == wanted, text


def test_a_formula_is_typeset_as_it_is_typed(page, show):
    show(typed_formulas.exercise_for("ma"))
    page.get_by_role("textbox").fill("theta/(1+theta^2)")
    expect(page.locator(".tslab-preview mfrac > *")).to_have_text(["θ", "1+θ2"])


def test_each_part_has_its_label_and_its_verdict(page, show):
    show(typed_answers.exercise_for("pair"))
    page.get_by_label("ρ(1)", exact=True).fill("-0,69")
    page.get_by_label("ρ(2)", exact=True).fill("31%")
    page.keyboard.press("Enter")
    expect(page.locator(".tslab-verdict")).to_have_text(["✓ -0.69 is right", "✗ not 0.31"])
    page.keyboard.press("Backspace")
    expect(page.locator(".tslab-verdict")).to_have_text(["", ""])


def test_a_proof_is_ordered_by_keys_alone(page, show):
    show(ex := asking_for(Proof(["One.", "Two.", "Three."], false=[("Four.", "It is too many.")])))
    one, two, three = ex.answer
    press, status = page.keyboard.press, page.get_by_role("status")

    def reach(name):
        for _ in range(30):
            if page.evaluate("document.activeElement.ariaLabel ?? document.activeElement.textContent") == name:
                return press("Enter")
            press("Tab")
        pytest.fail(f"Tab never reaches {name}.")

    for name in (*(f"Add step {letter}" for letter in (two, three, one)), "Check"):
        reach(name)
    expect(status).to_contain_text(f"Step {two} does not follow yet")
    reach(f"Move step {one} up"), press("Enter")
    expect(status).to_be_empty()
    reach("Check")
    expect(status).to_have_text("Right.")


def test_a_proof_is_ordered_by_touch_on_a_phone(browser, monkeypatch):
    monkeypatch.setenv(STATIC_VARIABLE, "1")
    ex = ts.exercises.load("ma1_correlation_bound_proof")
    with browser.new_page(has_touch=True, viewport={"width": 375, "height": 700}) as page:
        page.set_content(ex._repr_html_())
        false = next(iter(ex._problem.answer._false))
        for name in (f"Add step {false}", *(f"Add step {letter}" for letter in ex.answer), "Check"):
            page.get_by_role("button", name=name).tap()
        expect(page.get_by_role("status")).to_contain_text(f"Step {false} is false.")
        page.get_by_role("button", name=f"Remove step {false}").tap()
        page.get_by_role("button", name="Check").tap()
        expect(page.get_by_role("status")).to_have_text("Right.")


def test_a_written_problem_is_marked_against_its_scheme(page, show):
    show(ex := ts.exercises.load("ma1_identification_problem"))
    expect(page.get_by_role("checkbox")).to_have_count(0)
    page.get_by_text("Model answer and marking scheme").click()
    for point in ("a1", "a2"):
        page.get_by_role("checkbox", name=point).check()
    page.get_by_role("button", name="Add up my marks").click()
    expect(page.get_by_role("status")).to_have_text(ex.check("a1 a2").message)


def test_the_keyboard_is_enough_and_each_form_keeps_to_itself(page, show):
    show(asking_for(Number(2)), asking_for(Choice(["first", "second"], "second")))
    number, choice = page.get_by_role("status").all()
    press = page.keyboard.press
    press("Tab")
    expect(page.get_by_role("textbox", name="Give one number")).to_be_focused()
    press("2"), press("Enter")
    expect(number).to_have_text("Right.Read as 2.")
    press("0")
    expect(number).to_be_empty()
    expect(page.get_by_text("A nudge.").first).to_be_hidden()
    press("Tab"), press("Tab"), press("Enter")
    expect(page.get_by_text("A nudge.").first).to_be_visible()
    press("Tab"), press("Tab"), press("ArrowDown"), press("Tab"), press("Enter")
    expect(page.get_by_role("radio", name="(b) second")).to_be_checked()
    expect(choice).to_have_text("Right.")
    expect(number).to_be_empty()


def test_a_reader_of_the_built_book_answers_wrongly_and_then_rightly(book):
    page, ex = book.open("arma/07_arma"), ts.exercises.load("arma11_autocorrelation")
    form = page.get_by_role("form", name=ex.title)
    lag_one, _ = ex._problem.mistakes[0]
    form.get_by_role("textbox").fill(f"{lag_one:.3f}")
    form.get_by_role("button", name="Check").click()
    expect(form.get_by_role("status")).to_contain_text("There is one more step to lag 2.")
    expect(form.get_by_role("status").locator("mjx-container")).to_be_visible()
    form.get_by_role("textbox").fill(f"{ex.answer:.3f}")
    page.keyboard.press("Enter")
    expect(form.get_by_role("status")).to_contain_text("Right.")
    assert "Not answered yet" not in page.locator("article.bd-article").inner_text()
    assert not page.outside_requests and not page.script_errors


def test_a_notebook_runs_on_past_an_unanswered_exercise(lab):
    sources = [
        'import tslab as ts\nex1 = ts.exercises.load("arma11_autocorrelation")\nex1',
        "ex1.check(...)",
        "ex1.check(ex1.answer)",
    ]
    outputs = lab.run_cells(*sources).locator(".jp-OutputArea-output")
    expect(outputs).to_contain_text(["Answer with ex1.check(...)", "Not answered yet.", "Right."])
    expect(outputs.first.locator("mjx-container").first).to_be_visible()
