import inspect
import io
import types

import numpy as np
import pytest
from PIL import Image

import tslab as ts


def words(explorer):
    return explorer._live.words.value


def test_setting_a_control_redraws_the_same_figure_and_artist(line):
    explorer = line()
    figure, before = explorer.figure, explorer._live.image.value
    [artist] = figure.axes[0].lines
    explorer.controls["slope"].value = -0.3
    assert explorer.result == pytest.approx(-3)
    assert explorer.figure is figure
    assert list(figure.axes[0].lines) == [artist]
    np.testing.assert_allclose(artist.get_ydata(), -0.3 * np.arange(10))
    assert explorer._live.image.value != before
    assert explorer._live.image.tooltip == "A line."


def test_the_saved_figure_is_the_one_shown(line):
    explorer, file = line(), io.BytesIO()
    explorer.controls["dots"].value = True
    explorer.figure.savefig(file, format="png")
    saved, shown = (Image.open(each).convert("RGB") for each in (file, io.BytesIO(explorer._live.image.value)))
    assert (np.asarray(saved) != np.asarray(shown)).any(axis=2).mean() < 0.001


@pytest.mark.parametrize(
    ("fault", "sentence", "result"),
    [("input", "No &lt;b&gt;such&lt;/b&gt; line.", None), ("bug", "ZeroDivisionError", None), ("doubt", "doubtful", 5)],
)
def test_trouble_is_a_sentence_that_goes_away(line, capfd, fault, sentence, result):
    explorer = line()
    explorer.controls["fault"].value = fault
    assert sentence in words(explorer)
    assert explorer.result == result
    explorer.controls["fault"].value = "none"
    assert sentence not in words(explorer)
    assert explorer.result == 5
    assert capfd.readouterr() == ("", "")


def test_it_can_start_at_a_refused_setting(line):
    explorer = line(fault="input")
    assert explorer.figure is None
    explorer.controls["fault"].value = "none"
    assert explorer.figure.axes


def test_reset_returns_to_the_callers_setting(line):
    explorer = line(slope=0.25)
    before = explorer._live.image.value
    explorer.controls["slope"].value, explorer.controls["n"].value = 1, 20
    explorer.controls["seed"].click()
    explorer._live.reset.click()
    assert explorer.result == 2.5
    assert explorer._live.image.value == before


def test_the_line_of_code_reproduces_the_picture(line):
    explorer = line()
    explorer.controls["slope"].value = 0.1 + 0.2
    explorer.controls["seed"].click()
    code = explorer._definition.call(explorer._setting)
    assert code == "ts.explore.line(slope=0.3, n=10, fault='none', dots=False, seed=1)"
    assert "slope=0.3, n=10" in words(explorer)
    again = eval(code, {"ts": types.SimpleNamespace(explore=types.SimpleNamespace(line=line))})
    assert again._live.image.value == explorer._live.image.value


def test_only_the_first_guess_of_a_deal_is_scored(line):
    explorer = line()
    assert "Score" not in words(explorer)
    explorer.controls["dots"].value = True
    explorer.controls["slope"].value = -1
    assert "Score: 1 of 1." in words(explorer)
    explorer.controls["fault"].value = "doubt"
    explorer.controls["seed"].click()
    assert explorer.controls["fault"].value == "none"
    explorer.controls["slope"].value = 1
    assert "Score: 1 of 2." in words(explorer)
    explorer._live.reset.click()
    assert "Score" not in words(explorer)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"slop": 0}, 'Did you mean "slope"'),
        ({"slope": 2}, "from -1 to 1, not 2"),
        ({"slope": float("nan")}, "finite number"),
        ({"slope": "0.5"}, "finite number"),
        ({"n": 7}, "Choose from 5, 10, 20"),
        ({"n": np.array([5, 10])}, "Choose from 5, 10, 20"),
        ({"fault": "nine"}, 'Did you mean "none"'),
        ({"dots": 1}, "True or False"),
        ({"seed": -1}, "0 or more"),
    ],
)
def test_a_bad_setting_is_refused(line, settings, message):
    with pytest.raises(ts.InputError, match=message):
        line(**settings)


def test_a_setting_needs_its_name(line):
    with pytest.raises(ts.InputError, match=r"needs a name, as in ts\.explore\.line\(slope=0\.5"):
        line(0.3)


def test_text_form_signature_and_docstring(line):
    bundle = line(n=5)._repr_mimebundle_()
    assert bundle["text/plain"] == "[Explorer: ts.explore.line(n=5)]"
    assert set(bundle) == {"text/plain", "text/html", "image/png", "application/vnd.jupyter.widget-view+json"}
    assert str(inspect.signature(line)) == "(*, slope=0.5, n=10, fault='none', dots=False, seed=0)"
    assert "`slope`: a number from -1 to 1." in line.__doc__


@pytest.mark.parametrize(("name", "label"), [("standard", "θ"), ("alpha-beta", "β"), ("box-jenkins", "−θ")])
def test_labels_follow_the_notation(line, name, label):
    ts.set_notation(name)
    try:
        assert line().controls["slope"].description == label
    finally:
        ts.set_notation("standard")
