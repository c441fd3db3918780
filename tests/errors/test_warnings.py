import threading
import warnings
from concurrent.futures import ThreadPoolExecutor

import joblib
import pytest

import tslab as ts
from tslab.errors import caught_warnings, warn

TABLE = ts.ARMA([0.6]).simulate(40, seed=1, paths=2).set_axis(["a", "b"], axis=1)


def overlapping(block):
    """A job for two threads, which enter the block in one order and leave it in the same, as no nesting does."""
    a_in, b_in, a_out = threading.Event(), threading.Event(), threading.Event()

    def job(name):
        assert name == "a" or a_in.wait(10)
        with block() as caught:
            (a_in if name == "a" else b_in).set()
            assert (b_in if name == "a" else a_out).wait(10)
            warn(f"from {name}", ts.FitWarning)
        a_out.set()
        return caught

    return job


@pytest.mark.parametrize("categories", [(), (ts.FitWarning,)])
def test_each_thread_catches_its_own_and_the_filters_are_left_as_found(categories):
    before = list(warnings.filters), warnings.showwarning
    with ThreadPoolExecutor(2) as pool:
        caught = list(pool.map(overlapping(lambda: caught_warnings(*categories)), "ab"))
    assert [[str(each) for each in found] for found in caught] == [["from a"], ["from b"]]
    assert (warnings.filters, warnings.showwarning) == before


def test_the_innermost_block_for_a_category_catches_it():
    with caught_warnings() as outer, caught_warnings(ts.DataWarning) as inner:
        warn("data", ts.DataWarning)
        warn("fit", ts.FitWarning)
        warnings.warn("another library's", RuntimeWarning, stacklevel=1)
    assert [*map(str, inner)] == ["data"] and [*map(str, outer)] == ["fit", "another library's"]


def test_fit_many_on_threads_leaves_later_warnings_on_whatever_the_function_does():
    job = overlapping(lambda: warnings.catch_warnings(action="ignore"))

    def function(x):
        job(x.name)
        return ts.fit_ar(x, 1)

    with pytest.warns(ts.FitWarning) as heard, joblib.parallel_config(backend="threading"):
        before = list(warnings.filters)
        assert list(ts.fit_many(TABLE, function, 2)) == ["a", "b"]
        assert warnings.filters == before
        warn("later", ts.FitWarning)
    assert str(heard[-1].message) == "later"


def test_fit_many_on_threads_lays_a_warning_on_the_right_column():
    together = threading.Barrier(2, timeout=10)

    def function(x):
        together.wait()
        if x.name == "a":
            warn("Doubtful.", ts.FitWarning)
        together.wait()
        return ts.fit_ar(x, 1)

    with pytest.warns(ts.FitWarning) as heard, joblib.parallel_config(backend="threading"):
        ts.fit_many(TABLE, function, 2)
    assert [str(each.message) for each in heard] == ["For 'a': Doubtful."]
