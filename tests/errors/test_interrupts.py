import contextlib
import signal

import pytest

import tslab as ts
from tslab.errors.interrupts import interrupts_deferred, interrupts_kept

X = ts.ARMA([0.6]).simulate(60, seed=1, paths=2)


def test_a_deferred_interrupt_arrives_when_the_block_is_done():
    done = False
    with pytest.raises(KeyboardInterrupt), interrupts_deferred():
        signal.raise_signal(signal.SIGINT)
        done = True
    assert done and signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_a_discarded_interrupt_displaces_the_error_that_it_caused():
    with pytest.raises(KeyboardInterrupt), interrupts_kept():
        with contextlib.suppress(KeyboardInterrupt):
            signal.raise_signal(signal.SIGINT)
        raise RuntimeError("no compiled object yet")


def test_fit_many_stops_for_an_interrupt_in_the_readers_own_machine_code():
    def failing(x, cause):
        raise SystemError("returned a result with an exception set") from cause

    with pytest.raises(KeyboardInterrupt):
        ts.fit_many(X, failing, cause=KeyboardInterrupt())
    assert len(ts.fit_many(X, failing, cause=ValueError()).failures) == 2
