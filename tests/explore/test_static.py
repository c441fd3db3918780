import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tslab as ts
from tslab.display.base import Plottable
from tslab.display.panel import Panel
from tslab.display.picture import Picture
from tslab.explore import _static
from tslab.explore._controls import Button, Choice, Slider, Steps, Toggle
from tslab.explore._definition import Definition, Slice
from tslab.explore._grid import grid


def grid_of(controls, start, frames, slices=()):
    return grid(Definition("f", controls, print, slices=slices), start, frames)


class Curve(Plottable):
    def __init__(self, y):
        self._set(y=np.array(y, dtype=float))

    def _picture(self):
        return Picture([[Panel(ylim=(-5, 5)).line(np.arange(len(self.y)), self.y)]], "A curve.")

    def _view(self):
        return [self._picture()]


def heights(pack, frame):
    axes, mark, *_ = pack["shared"][frame["rows"][0][0]]
    steps, (low, high) = np.array(pack["shared"][mark[2]], dtype=float), pack["shared"][axes]["ylim"]
    return low + (high - low) * (np.nancumsum(steps) + 0 * steps) / pack["units"][1]


def test_each_frame_holds_its_own_setting(line, in_book):
    explorer = line(slope=0.33)
    _, pack = in_book(explorer)
    assert "_live" not in vars(explorer)
    controls = pack["controls"]
    assert [c["literals"][c["start"]] for c in controls] == ["0.33", "10", "'none'", "False", "0"]
    assert len(pack["frames"]) == np.prod([len(c["literals"]) for c in controls])
    for position, frame in pack["frames"].items():
        literals = (c["literals"][int(k)] for c, k in zip(controls, position.split(","), strict=True))
        slope, n, fault, _, seed = map(eval, literals)
        assert bool(pack["shared"][frame["trouble"]]) == (fault != "none")
        assert frame.get("refused", False) == (fault in ("input", "bug"))
        if "rows" in frame:
            np.testing.assert_allclose(heights(pack, frame), slope * np.arange(n) + seed, atol=40 / 1200 + 1e-9)


def test_gaps_and_huge_values_are_packed(in_book):
    _, pack = in_book(ts.explore.custom(lambda a: Curve([1, np.nan, 2, np.inf, 1e308, 3]), a=[1]))
    y = heights(pack, pack["frames"]["0"])
    np.testing.assert_allclose(y[[0, 1, 2, 3, 5]], [1, np.nan, 2, np.nan, 3], atol=0.01)
    assert y[4] > 100


def test_equal_scenes_are_stored_once(in_book):
    one, many = (in_book(ts.explore.custom(lambda a: Curve([1, 2]), a=a))[1] for a in ([1], (1, 50)))
    assert len(many["frames"]) == 50
    assert many["shared"] == one["shared"]


def test_a_heavy_grid_is_thinned_to_a_megabyte(in_book):
    html, pack = in_book(ts.explore.custom(lambda a: Curve(np.random.default_rng(a).normal(size=9000)), a=(0, 140)))
    assert 400_000 < len(html.encode()) < 1_000_000
    assert "70" in pack["controls"][0]["literals"]
    assert len(html.encode()) - len(html.split('data-pack="')[1].split('"')[0]) + _static.MOST_BYTES < 1_000_000


def test_a_very_long_series_goes_as_pixels(in_book):
    _, pack = in_book(ts.explore.custom(lambda a: Curve(np.sin(np.arange(50_000) / 5000)), a=[1]))
    assert pack["frames"]["0"]["image"]["alt"] == "A curve."


def test_a_thinned_slider_keeps_its_ends_its_start_and_round_numbers():
    slider = Slider("a", -0.95, 0.95, 0.05)
    assert grid_of([slider], {"a": 0.6}, 10).values["a"] == [-0.95, -0.75, -0.5, -0.25, 0, 0.25, 0.5, 0.6, 0.75, 0.95]


def test_stated_values_and_menus_outlast_a_free_slider():
    controls = [Slider("a", 0, 99), Slider("b", 0, 99, page=[1, 2, 3, 5, 8, 13]), Choice("c", list("uvwxyz"))]
    a, b, c = grid_of(controls, {"a": 0, "b": 4, "c": "u"}, 500).values.values()
    assert (len(a), b, c) == (9, [0, 1, 2, 3, 4, 5, 8, 13, 99], list("uvwxyz"))


@pytest.mark.parametrize(("frames", "together"), [(6561, 4), (3000, 3), (500, 2), (40, 1), (1, 1)])
def test_where_the_product_is_too_large_fewer_sliders_move_together(frames, together):
    chosen = grid_of([Slider(name, 0, 1, 0.01) for name in "abcd"], dict.fromkeys("abcd", 0.5), frames)
    assert [len(values) for values in chosen.values.values()] == [9] * 4
    assert max(sum(value != 0.5 for value in chosen.setting(at).values()) for at in chosen.positions()) == together


def test_a_slice_may_hold_a_slider_away_from_its_start():
    controls, slices = [Slider(name, 0, 1, 0.01) for name in "ab"], [Slice("a"), Slice("b", a=0.13)]
    chosen = grid_of(controls, {"a": 0.5, "b": 0.5}, 1, slices)
    assert {each["a"] for each in map(chosen.setting, chosen.positions()) if each["b"] != 0.5} == {0.13}


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.integers(1, 500), st.floats(-1, 1), st.integers(0, 10**9), st.sampled_from("uvwxyz"), st.integers(0, 9))
def test_the_grid_keeps_to_its_budget_and_holds_the_start(frames, a, b, c, e):
    controls = [Slider("a", -1, 1, 0.01), Slider("b", 0, 10**9), Choice("c", list("uvwxyz")), Toggle("d"), Button("e")]
    start = {"a": a, "b": b, "c": c, "d": True, "e": e}
    chosen = grid_of(controls, start, frames)
    assert len(chosen.positions()) <= max(frames, 18)
    assert min(len(chosen.values["a"]), len(chosen.values["b"])) >= 9
    assert start in map(chosen.setting, chosen.positions())


@pytest.mark.parametrize("words", ["</script><b>", "$x$ \\(y\\)"])
def test_words_never_reach_the_page_as_markup(in_book, words):
    html, pack = in_book(ts.explore.custom(lambda a: a, a=[words]))
    assert words not in html
    assert pack["controls"][0]["shown"] == [words]
    assert words not in pack["shared"][pack["frames"]["0"]["html"]]


def test_listed_values_stand_to_scale_and_a_few_make_a_menu():
    def shown(values):
        return _static._control(Steps("n", values), values, values[0])

    assert shown([1, 10, 1000, 10_000])["stops"] == pytest.approx(np.log(10) * np.array([0, 1, 3, 4]))
    assert shown([2003, 2004, 2005, 2006])["stops"] == shown([5, 7, 15, "periodic"])["stops"] == [0, 1, 2, 3]
    assert [shown(values)["kind"] for values in ([1, 2, 4], [1, 2, 4, 8])] == ["menu", "slider"]
