import numpy as np
import pytest

import tslab as ts
from tests.exercises.typed_answers import TABLE, exercise_for
from tslab.exercises.kinds.base import Unreadable


@pytest.mark.parametrize("name", TABLE)
def test_text_is_read_as_the_table_says(name):
    ex = exercise_for(name)
    for typed, expected in TABLE[name]:
        feedback = ex.check(typed)
        if isinstance(expected, str):
            assert feedback._verdict == "unreadable" and expected in feedback.message, (typed, feedback.message)
        else:
            assert "Read as" in repr(feedback), (typed, feedback.message)
            assert np.array(feedback._record) @ [1, 1j] == pytest.approx(expected), typed
            assert bool(feedback) == bool(ex.check(expected))


def test_the_notebook_says_how_it_read_text_and_only_text():
    assert "Right.\nRead as 0.26." in repr(exercise_for("small").check("26%"))
    assert "Right.\nRead as ρ(1) = -0.69, ρ(2) = 0.13." in repr(exercise_for("pair").check("-0,69", "0,13"))
    assert "Read as ρ(1) = 1, ρ(2) = 920." in repr(exercise_for("pair").check("1,920"))
    assert "Read as" not in repr(exercise_for("small").check(0.26))


@pytest.mark.parametrize(("typed", "words"), [("1,920", "1920 or 1.92"), ("14.2%", "Leave out the % sign")])
def test_a_sheet_that_hides_its_answer_guesses_nothing(typed, words):
    with pytest.raises(Unreadable, match=words):
        ts.exercises.Number(0)._read(typed)


@pytest.mark.parametrize("labels", ["ab", ["a"], ["a", "a"], ["a", 2], ["a", "b", 3]])
def test_labels_are_one_for_each_value(labels):
    with pytest.raises(ts.InputError, match="2 different texts"):
        ts.exercises.Numbers([1, 2], labels=labels)
