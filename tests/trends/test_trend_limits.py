"""Large sizes are either worked through or refused at once."""

import numpy as np
import pandas as pd
import pytest

import tslab as ts

NOISE = 50 + np.random.default_rng(0).normal(size=1_000_001)


@pytest.mark.parametrize(
    ("call", "limit"),
    [
        (lambda: ts.fit_smoothing(NOISE[:50_000], seasonal=True, period=20_001), "20,000"),
        (lambda: ts.fit_smoothing(NOISE, seasonal=True, multiplicative=True, period=12), "1,000,000"),
        (lambda: ts.fit_trend(NOISE[:7000], seasonal_means=True, period=3001), "3,000"),
        (lambda: ts.fit_trend(NOISE[:7000], harmonics=1501, period=5000), "3,000"),
        (lambda: ts.fit_trend(NOISE[:900], seasonal_means=True, period=300).model(np.arange(10**6)), "GB"),
    ],
)
def test_a_refusal_states_its_limit(call, limit):
    with pytest.raises(ts.InputError, match=limit):
        call()


@pytest.mark.parametrize("period", [365, 20_000])
def test_a_long_season_with_all_its_weight_repeats_the_last_cycle(period):
    x = NOISE[: 3 * period]
    fit = ts.fit_smoothing(x, seasonal=True, period=period, fixed={"alpha": 0, "gamma": 1})
    assert np.allclose(fit.forecast(period).mean, x[-period:])


def test_a_very_long_average_agrees_with_a_running_sum():
    x = pd.Series(NOISE[:300_000]).mask(lambda x: x.index == 150_000)
    result = ts.LinearFilter.moving_average(50_001)(x)
    np.testing.assert_allclose(result, x.rolling(50_001, center=True).mean(), rtol=1e-12)
