import os
import subprocess
import sys

import pytest

INNER = """
from tslab.compiled import compiled

@compiled
def term(k):
    return {factor} * k
"""
OUTER = """
import numpy as np
from inner import term
from tslab.compiled import compiled

@compiled
def total(n):
    result = np.zeros(2)
    for k in range(n):
        result[0] += term(k)
    return result[0], result[0] / result[1]
"""


@pytest.fixture
def run(tmp_path):
    (tmp_path / "outer.py").write_text(OUTER)

    def run(code, factor=2, **environment):
        (tmp_path / "inner.py").write_text(INNER.format(factor=factor))
        environment = {**os.environ, "TSLAB_NO_NUMBA": "", "NUMBA_CACHE_DIR": str(tmp_path), **environment}
        command = [sys.executable, "-B", "-W", "error::RuntimeWarning", "-c", f"import sys, outer; {code}"]
        return subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True, check=True).stdout

    return run


def test_machine_code_is_cached_until_a_function_that_it_calls_changes(run):
    pytest.importorskip("numba")
    code = "print('numba' in sys.modules, *outer.total(5), len(outer.total.machine_code.stats.cache_hits))"
    assert run(code).split() == ["False", "20.0", "inf", "0"]
    assert run(code).split() == ["False", "20.0", "inf", "1"]
    assert run(code, factor=3).split() == ["False", "30.0", "inf", "0"]


def test_the_same_source_runs_without_numba(run):
    assert run("sys.modules['numba'] = None; print(*outer.total(5))").split() == ["20.0", "inf"]
    switched_off = run("print(*outer.total(5), 'numba' in sys.modules)", TSLAB_NO_NUMBA="1")
    assert switched_off.split() == ["20.0", "inf", "False"]


CACHED = "print(*outer.total(5), len(outer.total.machine_code.stats.cache_hits))"


def test_a_damaged_cache_is_passed_over_and_healed(run, tmp_path):
    pytest.importorskip("numba")
    run(CACHED)
    damages = [
        {"total*.nbi": lambda whole: whole[: len(whole) // 2], "term*.nbc": lambda whole: b"garbage"},
        {"total*.nbc": lambda whole: whole[:1000] + bytes(500) + whole[1500:], "term*.nbi": lambda whole: b""},
    ]
    for damage in damages:
        for pattern, spoil in damage.items():
            (path,) = tmp_path.rglob(f"*.{pattern}")
            path.write_bytes(spoil(path.read_bytes()))
        assert run(CACHED).split() == ["20.0", "inf", "0"]
    assert run(CACHED).split() == ["20.0", "inf", "1"]


def test_a_full_disk_neither_stops_a_call_nor_leaves_older_code_in_use(run):
    pytest.importorskip("numba")
    pytest.importorskip("resource")
    run(CACHED)
    room_for_the_index_alone = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (4000, 4000)); "
    assert run(room_for_the_index_alone + CACHED, factor=30).split() == ["300.0", "inf", "0"]
    assert run(CACHED, factor=30).split() == ["300.0", "inf", "0"]


INTERRUPTED = """
import signal, numpy as np
from tslab.compiled import compiled

@compiled
def slow(n):
    x = np.ones(2)
    for k in range(n):
        x[0] = np.cos(x[0])
    return x, x.copy()

slow(1)
signal.signal(signal.SIGVTALRM, signal.default_int_handler)
try:
    signal.setitimer(signal.ITIMER_VIRTUAL, 0.02)
    while True:
        slow(5_000_000)
except BaseException as error:
    print(type(error).__name__)
"""


@pytest.mark.skipif(os.name != "posix", reason="needs an interval timer")
def test_an_interrupt_in_machine_code_arrives_as_itself(run, tmp_path):
    (tmp_path / "interrupted.py").write_text(INTERRUPTED)
    assert run("import interrupted").split() == ["KeyboardInterrupt"]
