from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import tslab as ts
from tslab.exercises.authoring import Choice, FittedModel, Function, Number, Numbers, Order, Problem
from tslab.exercises.marking import mark


def check(answer, given, mistakes=()):
    return mark("Title", Problem(question="?", answer=answer, hints=[], solution=[], mistakes=mistakes), given)


@pytest.mark.parametrize(
    "given",
    [0.33, Fraction(1, 3), Decimal("0.333"), np.float32(0.333), np.array(0.33), [0.33], pd.Series([0.33]), 0.33 + 0j],
)
def test_a_number_may_come_in_any_form(given):
    assert check(Number(1 / 3), given)


def test_the_tolerance_is_the_one_stated():
    answer = Number(0.125, within=0.005)
    assert "to within $0.005$" in answer._request
    assert [bool(check(answer, x)) for x in (0.1199, 0.12, 0.13, 0.1301)] == [False, True, True, False]
    assert [bool(check(Number(3, within=0), x)) for x in (3, np.int8(3), 0.1 * 30, 3.001)] == [True, True, True, False]


@pytest.mark.parametrize(("value", "within"), [(1234.5678, 0.005), (-0.00012345, 1e-6), (98765.4, 50), (1e-17, 0.01)])
def test_the_answer_that_a_solution_shows_is_right(value, within):
    answer = Number(value, within=within)
    assert check(answer, float(answer._shown.strip("$")))


ANSWERS = [Number(1), Numbers([1, 2]), Order(p=1, q=2), Choice(["x", "y"], "x"), Function(lambda x: x, [(1,)])]
RUBBISH = ["text", b"1", True, {"a": 1}, [[1], [1, 2]], np.nan, [1, np.inf], 10**400, object(), len, pd.NA, np.eye(3)]


@pytest.mark.parametrize("answer", ANSWERS, ids=lambda answer: answer._kind)
def test_rubbish_gets_a_message_and_a_blank_is_unanswered(answer):
    for given in RUBBISH:
        assert check(answer, given).message.startswith("Cannot mark that. "), given
    for given in (None, ..., "", [], [..., ...]):
        assert check(answer, given).message.startswith("Not answered yet. ") and not check(answer, given)


@pytest.mark.parametrize(
    ("answer", "given", "words"),
    [
        (Number(0.5), "a half", 'cannot read "a"'),
        (Number(0.5), -0.5, "the sign is not"),
        (Number(0.5), 0.51, "close"),
        (Numbers([1, 2, 3]), [1, 2], "is 3 numbers, but you gave 2 numbers"),
        (Numbers([1, 2, 3]), [3, 2, 1], "another order"),
        (Numbers([1, 2, 3]), [1, 2, 4], "The first 2 values are right"),
        (Numbers([1, 2, 3], ordered=False), [3, 3, 1], "2 of the 3 values are right"),
        (Order(p=1, q=2), (1, 0, 2), "the order (p, q), 2 whole numbers, but you gave 3"),
        (Order(p=1, q=2), (1.5, 2), "whole numbers"),
        (Choice(["x", "y"], "x"), "c", '"a" or "b"'),
        (Choice(["x", "y"], "x"), "a, b", "Only one"),
        (Choice(["x", "y", "z"], ["x", "y"]), "a", "there is more"),
        (Choice(["x", "y", "z"], ["x", "y"]), "a, b, c", "does not apply"),
    ],
)
def test_a_wrong_answer_is_told_what_is_amiss(answer, given, words):
    feedback = check(answer, given)
    assert not feedback and words in feedback.message


def test_unordered_values_are_paired_off():
    assert check(Numbers([1 + 2j, 1 - 2j], ordered=False), {1 - 2j, 1 + 2j})
    assert not check(Numbers([1 + 2j, 1 - 2j], ordered=False), [1 + 2j, 1 + 2j])
    # 0.5 is near both, and must be left for the second.
    assert check(Numbers([0, 1], within=0.6, ordered=False), [0.5, -0.1])


def test_a_seasonal_order_may_come_in_two_parts():
    assert check(Order(p=0, d=1, q=1, P=2, D=1, Q=0), ((0, 1, 1), (2, 1, 0)))


@pytest.mark.parametrize("given", ["a, c", "C A", "(a) and (c)", ["c", "a"], {"first", "third"}])
def test_choices_may_be_written_in_several_ways(given):
    assert check(Choice(["first", "second", "third"], ["first", "third"]), given)


def test_a_mistake_never_rejects_a_right_answer():
    mistakes = [(0.5, "Same."), (np.nan, "Undefined."), (0.508, "Near.")]
    assert check(Number(0.5), 0.5, mistakes) and check(Number(0.5), 0.504, mistakes)
    assert check(Number(0.5), 0.51, mistakes).message == "Not yet. Near."


def test_an_option_is_a_mistake_whether_it_is_wrongly_ticked_or_wrongly_left():
    answer, mistakes = Choice(["x", "y", "z"], ["x", "y"]), [("y", "On y."), ("z", "On z.")]
    messages = [check(answer, given, mistakes).message for given in ("a", "c", "b, c")]
    assert messages == ["Not yet. On y.", "Not yet. On y.", "Not yet. On z."]


def running_total(x):
    return np.cumsum(x)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        (lambda x: pd.Series(x).cumsum(), "Right."),
        (lambda x: x, "With x = [1, 2], your function returns 2 at index 1, but should return 3."),
        (lambda x: np.cumsum(np.abs(x)), "With x = [4, -1, 0]"),
        (lambda x: sum(x), "returns 1 value, but should return 2"),
        (lambda x: x[5], "raised IndexError: list index out of range."),
        (lambda: 0, "raised TypeError"),
        (lambda x: x.clear(), "returns nothing"),
        (lambda x: np.divide(x, 0), "returns ∞"),
        (running_total([1]), "with no brackets"),
    ],
)
def test_a_function_is_tried_on_every_input(given, words):
    answer = Function(running_total, [([1, 2],), ([4, -1, 0],)])
    assert words in check(answer, given).message
    assert check(answer, running_total)


def test_what_a_student_wrote_stays_text():
    def rude(x):
        raise ValueError("<b>$1 **or** $2")

    for feedback in check(Function(running_total, [([1],)]), rude), check(Choice(["x", "y"], "x"), "<b>$1 **or** $2"):
        assert "<b>$1 **or** $2" in feedback.message
        assert "&lt;b&gt;<span>$</span>1 **or** <span>$</span>2" in feedback._repr_html_()


def test_any_route_to_the_same_fit_is_right_and_no_other_fit_is():
    x = ts.datasets.load("lynx")
    answer = FittedModel(ts.fit_arima(x, (2, 0, 0), transform="log"))
    assert check(answer, ts.fit_ar(np.log(x.to_numpy()), 2, method="ml"))
    for other, words in [
        (ts.fit_arima(x, (2, 0, 0)), "other estimates of"),
        (ts.fit_arima(x, (2, 0, 1), transform="log"), "has ma1"),
        (ts.fit_arima(x, (1, 0, 0), transform="log"), "too few"),
        (ts.fit_arima(x.iloc[1:], (2, 0, 0), transform="log"), "113 observations"),
        (answer._value.model, "a whole fit"),
        (x, "a whole fit"),
    ]:
        assert words in check(answer, other).message
