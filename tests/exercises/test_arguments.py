"""Formulas, proofs and written problems. test_catalog.py tries each of the book's."""

import random
from collections import Counter

import pytest

import tslab as ts
from tests.exercises.typed_formulas import TABLE, exercise_for, fuzzed
from tslab.exercises import Formula, Part, Problem, Proof, Written
from tslab.exercises.expressions.parsing import parse
from tslab.exercises.expressions.symbols import spellings
from tslab.exercises.expressions.trees import as_tex, value_at
from tslab.exercises.problem import Definition


@pytest.mark.parametrize("name", TABLE)
def test_formulas_are_marked_as_the_table_says(name):
    ex = exercise_for(name)
    for typed, words in TABLE[name]:
        assert words in ex.check(typed).message, typed


def test_whatever_is_typed_gets_a_verdict():
    ex = exercise_for("ar")
    verdicts = Counter(ex.check(text)._verdict for text in fuzzed(4000))
    assert min(verdicts[each] for each in ("right", "wrong", "unreadable")) > 10


def test_a_formula_has_the_value_that_python_gives_it_and_is_shown_as_it_was_read():
    chance, point, known = random.Random(1), {"a": 0.7, "b": 1.3}, spellings(["a", "b"])

    def formula(depth):
        if not depth:
            return chance.choice(["a", "b", "2", "0.5"])
        form = chance.choice(["{} + {}", "{} - {}", "{} * {}", "{} / {}", "({})", "-{}", "({})**2", "2**-({})"])
        return form.format(formula(depth - 1), formula(chance.randrange(depth)))

    compared = 0
    for text in (formula(4) for _ in range(300)):
        if (value := value_at(tree := parse(text, known), point)) is not None:
            assert value == pytest.approx(eval(text, dict(point))), text
            assert value_at(parse(as_tex(tree), known), point) == pytest.approx(value), text
            compared += 1
    assert compared > 250


def test_a_formula_is_shown_back_typeset():
    assert "<mfrac>" in exercise_for("ma").check("θ/2")._repr_html_()


PART = Part("Why?", model="Because.", scheme=[(2, "Says why."), (1, "Concludes.")])


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: Formula("1/(1-phi)"), "range of each variable"),
        (lambda: Formula("1/(1-rho)", phi=(-1, 1)), '"rho"'),
        (lambda: Formula("sqrt(phi)", phi=(-2, -1)), "no real value"),
        (lambda: Formula("phi", phi=(1, 1)), "an interval"),
        (lambda: Formula("x", speed=(0, 1)), "cannot name a variable"),
        (lambda: Proof(["a", "b"]), "3 true steps"),
        (lambda: Proof(["a", "b", "c"], needs={2: [3]}), "earlier steps"),
        (lambda: Proof(["a", "b", "c"], needs={2: []}), "No step needs step 1"),
        (lambda: Proof(["a", "b", "c"], false=["d"]), "list of"),
        (lambda: Part("Why?", model=" ", scheme=[(1, "x")]), "model answer"),
        (lambda: Part("Why?", model="x", scheme=[]), "list of pairs"),
        (lambda: Written([]), "1 to 26 parts"),
    ],
)
def test_an_authors_slip_is_named(make, words):
    with pytest.raises(ts.InputError, match=words):
        make()


def test_readers_mark_their_own_written_work():
    ex = ts.exercises.load(Definition("Why", None, lambda draw: Problem(question="?", answer=Written([PART, PART]))))
    assert ex.check("all") and ex.check("a1, a2, B1 and b2")
    assert "4 of 6 marks. Look again at a2 and b2." in ex.check("a1 b1").message
    assert "You mark this one yourself" in ex.check("Because.").message
