"""What is public stays as it was promised, and explains itself. `scripts/pin_interface.py` records additions."""

import doctest
import inspect
import re
import sys
from functools import cache

import numpy as np
import pandas as pd
import pytest
from pin_interface import add_pins, broken, has_code, interface, keeps, members, public_names, read_pins

import tslab as ts

PUBLIC = dict(public_names())
CLASSES = {name: value for name, value in PUBLIC.items() if inspect.isclass(value)}


def test_nothing_that_was_promised_is_gone_or_changed():
    pins = read_pins()
    assert {"tslab.fit_arima", "tslab.Fit.forecast", "tslab.ARIMA.ar", "tslab.datasets.load"} <= dict(pins).keys()
    assert broken(pins, interface()[0]) == []


@pytest.mark.parametrize(
    ("now", "kept"),
    [
        ("(x, lags=None, *, level=0.95)", True),
        ("(x, lags=None, more=1, *, level=0.95, other=2)", True),
        ("(x=0, lags=None, level=0.95)", True),
        ("(y, lags=None, *, level=0.95)", False),
        ("(x, more=1, lags=None, *, level=0.95)", False),
        ("(x, *, lags=None, level=0.95)", False),
        ("(x, lags, *, level=0.95)", False),
        ("(x, lags=None, *, level=0.9)", False),
        ("(x, lags=None, *, level=0.95, needed)", False),
        ("(x, lags=None)", False),
        ("", False),
        (None, False),
    ],
)
def test_a_signature_may_grow_but_not_change(now, kept):
    assert keeps("(x, lags=None, *, level=0.95)", now) == kept


def test_recording_adds_and_never_hides_a_break(tmp_path):
    (file := tmp_path / "pins.txt").write_text("tslab.acf(y)\ntslab.gone\ntslab.pacf(x)\n")
    added = add_pins(file)
    assert {"tslab.pacf", "tslab.ARMA is a tslab.ARIMA"} <= set(added) and "tslab.ARMA.acf" not in added
    assert "tslab.pacf(x)\ntslab.pacf(x, " in file.read_text()
    changed, gone = broken(read_pins(file), interface()[0])
    assert changed.startswith("tslab.acf(y) is now tslab.acf(x, ") and gone == "tslab.gone is gone"


@cache
def collected(module):
    """The docstrings whose examples pytest runs as that module's doctests."""
    return {test.docstring for test in doctest.DocTestFinder().find(sys.modules[module])}


@pytest.mark.parametrize("name", PUBLIC)
def test_every_name_has_an_example_that_runs(name):
    value = PUBLIC[name]
    example = doctest.DocTestParser().get_doctest(value.__doc__ or "", {"ts": ts, "np": np, "pd": pd}, name, None, 0)
    assert example.examples, "Its docstring needs an example."
    if example.docstring not in collected(inspect.unwrap(value).__module__):
        runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE, verbose=False)
        assert runner.run(example).failed == 0


@pytest.mark.parametrize("name", CLASSES)
def test_every_member_is_described(name):
    kind = CLASSES[name]
    arguments = {
        name
        for base in kind.__mro__
        for name in inspect.signature(base.__init__).parameters
        if f".{base.__name__}(" in (base.__doc__ or "")
    }
    words = " ".join(base.__doc__ or "" for base in kind.__mro__)

    def is_described(member, value):
        if has_code(value):
            return bool(inspect.getdoc(getattr(kind, member)))
        return bool(re.search(rf"`\.?{member}\b", words)) or member in arguments

    assert [
        member for member, value in members(kind).items() if member[0] != "_" and not is_described(member, value)
    ] == []
