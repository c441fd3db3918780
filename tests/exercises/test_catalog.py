"""What must hold of every exercise in the book. Choose a chapter with `-k ch07`."""

import json
import random
import re
from functools import cache

import numpy as np
import pandas as pd
import pytest
from pin_exercises import PINS, SEEDS, pin, read_pins

import tslab as ts
from tests.exercises.arguments import equivalent_forms, valid_orders
from tslab.display.blocks import Text, as_text
from tslab.display.markup import _tokens
from tslab.display.page import STATIC_VARIABLE
from tslab.display.picture import Picture
from tslab.exercises._contents import modules
from tslab.exercises._library import definition
from tslab.exercises.marking import mark_record, usual_mistakes

every_exercise = pytest.mark.parametrize("name", modules(), ids=[f"{m[:4]}-{name}" for name, m in modules().items()])
load = cache(ts.exercises.load)
ARGUMENTS = ("formula", "proof", "written")


def of_kind(*kinds, but=()):
    names = [
        name for name in modules() if (kind := definition(name).kind_name) not in but and kind in (kinds or [kind])
    ]
    return pytest.mark.parametrize("name", names, ids=[f"{modules()[name][:4]}-{name}" for name in names])


def several(name):
    """Fewer seeds where there are data, which may mean a fit."""
    if definition(name).kind_name == "written":
        return [load(name, 0), load(name, 1)]
    return [load(name, seed) for seed in range(8 if load(name, 0).data is None else 3)]


def wrong_answer(ex):
    answer = ex._problem.answer
    if answer._kind == "choice":
        other = next((letter for letter in answer._options if letter not in answer._record), None)
        return other or answer._record[1:]
    if answer._kind in ARGUMENTS:
        return {"formula": f"1.5({ex.answer}) + 0.37", "proof": ex.answer[::-1], "written": "none"}[answer._kind]
    if answer._kind == "function":
        return lambda *arguments: 2 * np.nan_to_num(np.asarray(ex.answer(*arguments))) + 1.2345
    if answer._kind == "fit":
        return ts.fit_ar(ts.datasets.load("lh").iloc[:37], 1)
    return np.asarray(ex.answer) + (1 if answer._kind == "order" else 0.37 + 3 * answer._tolerance)


@every_exercise
def test_its_own_answer_is_right_and_another_is_wrong(name):
    for ex in several(name):
        assert ex.check(ex.answer), ex.seed
        assert ex.check(wrong_answer(ex))._verdict == "wrong", ex.seed
        assert ex.check(...)._verdict == "unanswered"
        if ex._problem.answer._kind != "function":
            stored = json.loads(json.dumps(ex.check(ex.answer)._record))
            assert mark_record(ex.title, ex._problem, stored)


@of_kind(but=("proof", "written"))
def test_each_usual_mistake_gets_its_message(name):
    written, heard = set(), set()
    for ex in several(name):
        problem = ex._problem
        written |= set(range(len(problem.mistakes)))
        for place, record, message in usual_mistakes(problem):
            feedback = mark_record(ex.title, problem, record)
            assert not feedback and feedback._mistake <= place
            if feedback._mistake == place:
                assert Text(message).text() in feedback.message
                heard.add(place)
    assert written, "Give the exercise at least one usual mistake."
    assert heard == written, "For every seed tried, these mistakes are right, unreadable or the same as an earlier one."


@of_kind("formula")
def test_a_formula_is_right_in_any_form(name):
    ex = load(name, 0)
    for form in equivalent_forms(ex._problem.answer):
        assert ex.check(form), form
    assert "constant factor" in ex.check(f"1.0713({ex.answer})").message or ex.check("0")
    assert '"zeta9"' in ex.check(f"zeta9 + {ex.answer}").message
    for mistake, _ in ex._problem.mistakes:
        assert ex.check(mistake)._verdict in ("wrong", "right")


@of_kind("proof")
def test_a_proof_is_right_in_every_valid_order_and_in_no_other(name):
    assert len({load(name, seed).answer for seed in range(8)}) > 3
    ex, chance = load(name, 0), random.Random(0)
    proof, right = ex._problem.answer, ex.answer
    assert proof._false, "Give the proof at least one false step."
    assert not ex._problem.mistakes
    valid = {"".join(right[step] for step in order) for order in valid_orders(proof._graph)}
    assert all(map(ex.check, valid))
    assert not ex.check(sorted(right))
    swaps = [right[:at] + right[at + 1] + right[at] + right[at + 2 :] for at in range(len(right) - 1)]
    for order in swaps + ["".join(chance.sample(right, len(right))) for _ in range(30)]:
        if order not in valid:
            first = next(order[at] for at in range(len(order)) if not any(v.startswith(order[: at + 1]) for v in valid))
            assert f"Step {first} does not follow" in ex.check(order).message
    for letter in right:
        assert ex.check(right.replace(letter, ""))._verdict == "wrong"
    for letter, why in proof._false.items():
        for order in (letter + right, right + letter):
            assert f"Step {letter} is false. {Text(why).text()}" in ex.check(order).message


@of_kind("written")
def test_a_written_problem_has_models_and_schemes_whose_marks_add_up(name):
    ex = load(name, 0)
    parts, question, solution = ex._problem.answer._parts, repr(ex), repr(ex.solution())
    assert not ex._problem.mistakes
    total = int(re.search(r"It is worth (\d+) mark", question)[1])
    for letter, part in parts.items():
        asked = int(re.search(rf"\({letter}\) \[(\d+) mark", question)[1])
        points = dict(re.findall(rf"\b({letter}\d+) \[(\d+) mark", solution))
        assert sum(map(int, points.values())) == asked > 0
        assert len(as_text(part._model)) > 40, f"Part ({letter}) needs a full model answer."
        assert len(parts) == 1 or f"{asked} of {total} marks" in ex.check(list(points)).message
    assert total == sum(part._marks for part in parts.values())


@of_kind(but=ARGUMENTS)
def test_it_varies_with_the_seed(name):
    first = pin(name, 0)
    assert any(
        (other := pin(name, seed))["question"] != first["question"] or other["data"] != first["data"]
        for seed in range(1, 8)
    )


@of_kind(but=ARGUMENTS)
def test_one_answer_does_not_serve_a_whole_class(name):
    first = load(name, 0)._problem.answer
    others = (load(name, seed)._problem.answer._record for seed in range(1, 16))
    assert first._kind == "function" or any(other != first._record for other in others)


@every_exercise
def test_it_shows_itself_in_the_notebook_and_on_the_page(name, monkeypatch):
    monkeypatch.setattr(Picture, "html", lambda picture: f"<img alt='{len(picture.alt)}'>")  # Drawing is slow.
    for ex in several(name):
        problem = ex._problem
        assert problem.hints and (problem.solution or problem.answer._working())
        hints = [ex.hint(n + 1) for n in range(len(problem.hints))]
        messages = [mark_record(ex.title, problem, record) for _, record, _ in usual_mistakes(problem)]
        for view in (ex, ex.solution(), *hints, *messages):
            # A lost r or f before a string, a NumPy repr, or a number that was not rounded.
            assert not re.search(r"[\a\b\f\r\t\v]|np\.float64|\.\d{13}", view.to_latex())
            assert "<span>$</span>" not in view._repr_html_() or "\\$" in str(problem), "A $ has no partner."
            assert repr(view)
    monkeypatch.setenv(STATIC_VARIABLE, "1")
    page = load(name, 0)._repr_html_()
    assert page.count("<details") >= len(load(name, 0)._problem.hints) + 1
    assert ("<form" in page) != ("This one needs Python" in page)


@every_exercise
def test_the_code_in_its_solution_runs_and_is_right(name, monkeypatch):
    verdicts, check = [], ts.exercises.Exercise.check
    monkeypatch.setattr(ts.exercises.Exercise, "check", lambda *given: verdicts.append(check(*given)) or verdicts[-1])
    for ex in several(name):
        scope = {"ts": ts, "np": np, "pd": pd, "ex": ex}
        texts = [block.markup for step in ex._steps() for block in step if isinstance(block, Text)]
        for source in (text for markup in texts for kind, text in _tokens(markup) if kind == "block"):
            exec(source, scope)
        assert all(verdicts), (ex.seed, verdicts)


def leaves(value):
    parts = value.items() if isinstance(value, dict) else value
    return [leaf for part in parts for leaf in leaves(part)] if isinstance(value, dict | list | tuple) else [value]


@every_exercise
def test_it_asks_what_it_always_has(name):
    pins = read_pins(PINS / f"{modules()[name]}.json")
    for seed in SEEDS:
        assert f"{name} {seed}" in pins, f"Run: python scripts/pin_exercises.py {modules()[name][:4]}"
        then, now = pins[f"{name} {seed}"], pin(name, seed)
        assert now["question"] == then["question"]
        assert now["data"] == pytest.approx(then["data"], rel=1e-6, abs=1e-9)
        # An answer may come from an optimiser, which stops at a slightly different place on each machine.
        about = [x if isinstance(x, str) else pytest.approx(x, rel=1e-3, abs=1e-4) for x in leaves(then["answer"])]
        assert leaves(now["answer"]) == about


def test_no_pinned_exercise_has_gone():
    assert {label.split()[0] for file in PINS.glob("*.json") for label in read_pins(file)} <= set(modules())


def test_the_catalog_is_in_the_order_of_the_book():
    catalog = ts.exercises.catalog()
    assert list(catalog.columns) == ["chapter", "title", "kind"]
    assert catalog.index.is_unique and catalog["chapter"].is_monotonic_increasing
    assert set(catalog["kind"][catalog["chapter"] == 7]) >= {"number", "vector", "choice", "order", "fit", "function"}
