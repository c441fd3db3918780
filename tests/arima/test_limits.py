"""Sizes that would take hours are refused, with the limit, and those just inside it are taken."""

import numpy as np
import pytest

import tslab as ts

NOISE = np.random.default_rng(0).normal(size=400_000)


def seasonal(period, cycles=3):
    return 5 * np.tile(NOISE[-period:], cycles) + NOISE[: period * cycles]


REFUSED = {
    "ARFIMA with MA terms": (lambda: ts.fit_arfima(NOISE[:500], (21, 20)), "is 40, or 100"),
    "ARFIMA without": (lambda: ts.fit_arfima(NOISE[:500], (101, 0), "whittle"), "is 40, or 100"),
    "a season to judge": (lambda: ts.auto_arima(NOISE, 100_000), "difference is 10,000"),
    "a season to difference": (lambda: ts.auto_arima(NOISE[:40_000], 10_001, seasonal_d=1), "difference is 10,000"),
    "seasonal terms": (lambda: ts.auto_arima(seasonal(2000), 2000, max_seasonal_q=1), "is 1,250, and there are 4,000"),
    "every model": (lambda: ts.auto_arima(NOISE[:3000], max_p=900, max_q=900, stepwise=False), "is 5,000"),
    "least squares": (lambda: ts.fit_ar(NOISE, 1000, "ols"), "is 200,000,000"),
    "its choice of order": (lambda: ts.fit_ar(NOISE, method="ols", max_order=1000), "is 200,000,000"),
    "that of the likelihood": (lambda: ts.fit_ar(NOISE[:900], method="ml", max_order=101), "is 100"),
    "a Box-Cox profile": (lambda: ts.box_cox_profile(NOISE + 9, order=1000), "is 200,000,000"),
}


@pytest.mark.parametrize("size", REFUSED)
def test_a_refusal_states_the_limit(size):
    call, limit = REFUSED[size]
    with pytest.raises(ts.InputError, match=limit):
        call()


def test_a_long_period_is_taken_where_it_costs_little():
    assert ts.auto_arima(seasonal(2000), 2000, max_p=1, max_q=0).seasonal_order == (0, 1, 0)
    assert ts.auto_arima(NOISE[:300], 10**6, max_p=1, max_q=0).period == 1
