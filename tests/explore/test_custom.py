import pickle

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from IPython import display
from IPython.core.interactiveshell import InteractiveShell
from matplotlib.figure import Figure

import tslab as ts


def arguments(a, b, c, d, e, f=0.25):
    return a, b, c, d, e, f


def test_ranges_become_controls():
    series = pd.Series([1.0, 2.0])
    explorer = ts.explore.custom(
        arguments,
        a=(0, 10),
        b=np.array([1, 10, 100]),
        c=[None, "log"],
        d={"one": 1, "mine": series},
        e=True,
        f=(0, 1.0),
    )
    kinds = [type(widget).__name__ for widget in explorer.controls.values()]
    assert kinds == ["IntSlider", "SelectionSlider", "Dropdown", "Dropdown", "Checkbox", "FloatSlider"]
    assert explorer.result == (5, 1, None, 1, True, 0.25)
    assert "arguments(a=5, b=1, c=None, d=1, e=True, f=0.25)" in explorer._live.words.value
    explorer.controls["d"].value, explorer.controls["c"].value = "mine", "log"
    assert explorer.result[3] is series
    assert explorer.result[2] == "log"
    explorer._live.reset.click()
    assert explorer.result == (5, 1, None, 1, True, 0.25)
    assert explorer.controls["c"].index == 0


def test_it_pickles_at_its_present_setting():
    explorer = ts.explore.custom(arguments, a=(0, 9), b=[1], c=[2], d=[3], e=False)
    explorer.controls["a"].value = 8
    assert pickle.loads(pickle.dumps(explorer)).result == (8, 1, 2, 3, False, 0.25)


@pytest.mark.parametrize(
    ("ranges", "message"),
    [
        ({}, "at least one"),
        ({"b": (0, 1)}, "unexpected keyword argument 'b'"),
        ({"a": (1, 0)}, "must be less"),
        ({"a": (0, 1, 0)}, "step of a is 0"),
        ({"a": (0, 1, 2)}, "step of a is 2"),
        ({"a": (0, 1, 1e-12)}, "step of a is 1e-12"),
        ({"a": (0, np.inf)}, "finite"),
        ({"a": [1, np.nan]}, "finite"),
        ({"a": []}, "does not describe"),
        ({"a": 0.5}, "does not describe"),
        ({"a": "abc"}, "does not describe"),
        ({"a": [np.sin, np.cos]}, "need names"),
    ],
)
def test_a_bad_range_is_refused(ranges, message):
    with pytest.raises(ts.InputError, match=message):
        ts.explore.custom(lambda a: a, **ranges)


def test_it_needs_a_function():
    with pytest.raises(ts.InputError, match="needs a function"):
        ts.explore.custom(3, a=(0, 1))


def own_figure(a):
    figure = Figure(figsize=(2, 2))
    figure.add_subplot().plot([0, a])
    return figure


def pyplot_figure(a):
    plt.figure(figsize=(2, 2))
    plt.plot([0, a])


FIGURES = {
    "returned": own_figure,
    "its axes": lambda a: own_figure(a).axes[0],
    "left open": pyplot_figure,
    "plt.show": lambda a: (pyplot_figure(a), plt.show())[1],
    "shown and closed": lambda a: (pyplot_figure(a), plt.show(), plt.close())[1],
    "figure.show": lambda a: (pyplot_figure(a), plt.gcf().show())[1],
    "shown and returned": lambda a: (pyplot_figure(a), plt.gcf(), plt.show())[1],
    "its lines": lambda a: plt.plot([0, a]),
    "with a histogram": lambda a: (plt.plot([0, a]), plt.hist([a]))[1],
    "figure and axes": lambda a: (figure := own_figure(a), np.array(figure.axes)),
}


@pytest.mark.parametrize("function", FIGURES.values(), ids=FIGURES)
def test_figures_are_shown_and_pyplot_is_left_as_it_was(function, in_book, request):
    mine = plt.figure()
    request.addfinalizer(lambda: plt.close(mine))
    before = plt.get_fignums()
    explorer = ts.explore.custom(function, a=[1, 2])
    explorer.controls["a"].value = 2
    assert list(explorer.figure.axes[0].lines[0].get_ydata()) == [0, 2]
    assert len({frame["image"]["source"] for frame in in_book(explorer)[1]["frames"].values()}) == 2
    assert (plt.get_fignums(), mine.axes) == (before, [])
    assert explorer._live.extra.value == explorer._live.outcome.trouble == ""


@pytest.mark.parametrize("gather", [tuple, list, lambda parts: dict(zip("wxyz", parts, strict=True))])
def test_several_results_are_all_shown(gather):
    def several(a):
        model = ts.ARMA([a])
        return gather([model.acf(5), model.pacf(5), pd.Series([a], ["<row>"]), own_figure(a)])

    explorer = ts.explore.custom(several, a=[0.25, 0.5])
    explorer.controls["a"].value = 0.5
    assert len(explorer.result) == 4
    assert len(explorer.figure.axes) == 2
    assert "&lt;row&gt;" in explorer._live.extra.value
    assert explorer._live.extra.value.count("<img") == 1


@pytest.fixture(params=["in IPython", "in plain Python"])
def shell(request):
    if request.param == "in IPython":
        InteractiveShell.instance()
        request.addfinalizer(InteractiveShell.clear_instance)


def test_what_is_printed_or_displayed_is_shown_in_its_order(shell, capsys):
    def report(a):
        print("first <b>", a)
        display.display(pd.DataFrame({"second": [a]}))
        display.display({"text/plain": "third"}, raw=True)
        pyplot_figure(a)
        plt.show()
        return "fourth"

    explorer = ts.explore.custom(report, a=[1, 2])
    explorer.controls["a"].value = 2
    places = [explorer._live.extra.value.index(words) for words in ("first &lt;b&gt; 2", "second", "third", "fourth")]
    assert places == sorted(places)
    assert explorer.figure.axes and explorer.result == "fourth"
    assert capsys.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("result", "html"),
    [
        (pd.DataFrame({"<i>": [0.123456]}), "&lt;i&gt;"),
        (pd.Series([0.123456], index=["figure"]), "<td>0.1235</td>"),
        ("<b>", "<pre>&lt;b&gt;</pre>"),
        (np.arange(2), "array([0, 1])"),
        (display.HTML("<b>bold</b>"), "<b>bold</b>"),
        (display.Math("a<b"), "a&lt;b"),
        (display.SVG('<svg xmlns="http://www.w3.org/2000/svg"/>'), "data:image/svg+xml;base64,"),
        (pd.DataFrame, "DataFrame"),
    ],
)
def test_other_results_show_their_richest_form(result, html):
    explorer = ts.explore.custom(lambda a: result, a=True)
    assert explorer.figure is None
    assert html in explorer._live.extra.value
    assert explorer.result is result


def test_a_forgotten_return_is_explained():
    assert "returned nothing" in ts.explore.custom(lambda a: None, a=True)._live.words.value
