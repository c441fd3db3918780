"""What holds for each explorer in the catalog. A new one is tested here without being listed."""

import dataclasses
import pickle

import numpy as np
import pytest

import tslab as ts
from tslab.explore._catalog import names
from tslab.explore._controls import Choice, Slider
from tslab.explore._grid import grid

each_explorer = pytest.mark.parametrize("name", names())


def assert_foreseen(outcome, setting):
    """The sentence that an explorer shows for any failure must not hide a bug."""
    if outcome.error is not None and not isinstance(outcome.error, ts.InputError):
        raise AssertionError(f"It fails at {setting}.") from outcome.error
    assert all(isinstance(each, ts.FitWarning | ts.DataWarning) for each in outcome.warned), (setting, outcome.warned)


@each_explorer
def test_each_control_works_at_its_extremes(name, capfd):
    explorer = getattr(ts.explore, name)()
    live = explorer._live
    assert live.outcome.error is None, live.outcome.trouble
    assert explorer.result is not None
    assert live.outcome.scene.caption
    first = live.image.value, live.outcome.scene.caption
    for control in explorer._definition.controls:
        values = control.values()
        for value in values if isinstance(control, Choice) else (values[0], values[-1]):
            explorer.controls[control.name].value = value
            assert_foreseen(live.outcome, live.setting)
        explorer.controls[control.name].value = control.start
    assert (live.image.value, live.outcome.scene.caption) == first, "The noise is not held fixed."
    assert capfd.readouterr() == ("", "")


@each_explorer
def test_controls_work_at_their_extremes_together(name):
    definition, rng = getattr(ts.explore, name)()._definition, np.random.default_rng(0)
    corners = {tuple(c.values()[rng.choice([0, -1])] for c in definition.controls) for _ in range(16)}
    for corner in corners:
        setting = dict(zip(definition.defaults, corner, strict=True))
        assert_foreseen(definition.outcome(setting), setting)


@each_explorer
def test_the_static_form_is_light_and_keeps_its_stated_values(name, in_book):
    explorer = getattr(ts.explore, name)()
    definition = explorer._definition
    chosen = grid(definition, definition.defaults, definition.frames)
    for control, each in zip(definition.controls, chosen.values.values(), strict=True):
        if isinstance(control, Slider):
            assert len(each) >= min(9, len(control.values()))
            assert (each[0], each[-1]) == (control.low, control.high)
            assert set(control.page or []) <= set(each)
        else:
            assert each == list(control.page or control.values()), f"Raise frames, or state values of {control.name}."
    assert chosen.size <= definition.frames <= 3000, "The book would be slow to build."
    assert definition.slices or chosen.held == [{}], "Raise frames, or say which sliders move together."
    assert definition.defaults in map(chosen.setting, chosen.positions())
    html, pack = in_book(ts.explore.Explorer(dataclasses.replace(definition, frames=1, slices=()), definition.defaults))
    assert len(html.encode()) < 250_000, "A megabyte would hold fewer than fifty settings."
    pack["frames"] = pack["frames"].values()
    assert any("rows" in frame for frame in pack["frames"])
    assert not any("Nothing can be shown" in pack["shared"][frame["trouble"]] for frame in pack["frames"])


@each_explorer
def test_each_ring_stands_on_something_that_is_drawn(name):
    definition, rng = getattr(ts.explore, name)()._definition, np.random.default_rng(1)
    values = {control.name: control.values() for control in definition.controls}
    for handle in definition.handles:
        for _ in range(3):
            setting = definition.defaults | {
                each: values[each][rng.integers(len(values[each]))] for each in handle.names
            }
            if (scene := definition.outcome(setting).scene) is None:
                continue
            marks = scene.picture.panels[handle.panel].all_marks()
            drawn = np.concatenate([np.c_[mark.x, mark.y] for mark in marks])
            # A bar, or the band over a year, has its ring half way between its corners.
            drawn = np.r_[drawn, (drawn[1:] + drawn[:-1]) / 2]
            for point in handle.points(*(setting[each] for each in handle.names)):
                gaps = np.abs(drawn - np.array(point, dtype=float))[:, [at is not None for at in point]]
                assert np.nanmin(gaps.max(axis=1)) < (3 if name == "risk" else 1e-6), (handle.label, setting)


@each_explorer
def test_it_is_public_and_pickles(name):
    explorer = getattr(ts.explore, name)()
    assert name in ts.explore.__all__
    assert getattr(ts.explore, name).__doc__.split("\n")[0] != "None", "It needs a docstring."
    assert repr(pickle.loads(pickle.dumps(explorer))) == f"[Explorer: ts.explore.{name}()]"


def test_the_catalog():
    table = ts.explore.catalog()
    assert table.loc[["gallery", "arma", "seasonal"], "chapter"].tolist() == [1, 7, 13]
    assert table["chapter"].is_monotonic_increasing
    assert table["description"].str.endswith((".", "?")).all()
    assert len(set(ts.explore.__all__)) == len(ts.explore.__all__)


def test_an_unknown_name_is_refused():
    with pytest.raises(ts.InputError, match='Did you mean "arma"'):
        ts.explore.armma()
    assert not hasattr(ts.explore, "armma")
