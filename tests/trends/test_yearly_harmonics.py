"""Waves whose period is not whole, against the wave that made the data."""

import numpy as np
import pandas as pd
import pytest

import tslab as ts

WEEKS = pd.date_range("1994-05-06", "2021-12-31", freq="W-FRI")
INDEXES = {
    "weeks": WEEKS,
    "weekly periods": WEEKS.to_period("W"),
    "days a week apart": WEEKS.to_period("D"),
    "fortnights": WEEKS[::2],
    "three weeks": WEEKS[::3],
    "four weeks": WEEKS[::4],
    "ten days": pd.date_range("1994-05-06", "2021-12-31", freq="10D"),
    "decimal years": pd.Index(1994.34 + np.arange(1400) * 7 / 365.25),
}


def summer_peak(index):
    """A wave of height 10 that peaks 200 days into each year."""
    dates = index.to_timestamp() if isinstance(index, pd.PeriodIndex) else index
    days = index % 1 * 365.25 if index.dtype.kind == "f" else dates.day_of_year - 1
    return pd.Series(10 * np.cos(2 * np.pi * (np.asarray(days) - 200) / 365.25), index)


def noisy(x):
    return x + np.random.default_rng(0).normal(0, 0.3, len(x))


@pytest.mark.parametrize("index", INDEXES.values(), ids=INDEXES)
def test_the_peak_keeps_its_date(index):
    truth = summer_peak(index)
    fit = ts.fit_trend(noisy(truth)[:-60], 0, harmonics=1)
    angle = 2 * np.pi * 200 / 365.25
    assert fit.params[["cos1", "sin1"]].tolist() == pytest.approx([10 * np.cos(angle), 10 * np.sin(angle)], abs=0.15)
    assert np.allclose(fit.update(truth[-60:-30].to_numpy()).forecast(30).mean, truth[-30:], atol=0.25)


def test_the_display_and_the_working_name_the_year():
    fit = ts.fit_trend(noisy(summer_peak(WEEKS)), 0, harmonics=1)
    assert "52.1786" in repr(fit) and "about 20 Jul" in " ".join(repr(fit.explain()).split())
    assert fit.params.equals(ts.fit_trend(noisy(summer_peak(WEEKS)), 0, harmonics=1, period=365.25 / 7).params)


@pytest.mark.parametrize(("period", "harmonics"), [(10.7, 2), (4.5, 2), (2.5, 1)])
def test_any_period_is_least_squares(period, harmonics):
    y, t = np.random.default_rng(1).normal(size=80), np.arange(80)
    waves = [wave(2 * np.pi * k * t / period) for k in range(1, harmonics + 1) for wave in (np.cos, np.sin)]
    right = np.linalg.lstsq(np.column_stack([np.ones(80), *waves]), y)[0]
    assert ts.fit_trend(y, 0, harmonics=harmonics, period=period).params.iloc[:-1].tolist() == pytest.approx(right)


def test_a_whole_period_that_is_given_stays():
    model = ts.fit_trend(noisy(summer_peak(WEEKS)), 0, harmonics=1, period=52).model
    assert model(3) == pytest.approx(model(3 + 52 * 20))


@pytest.mark.parametrize(
    ("options", "message"),
    [({"seasonal_means": True, "period": 52.18}, "only harmonics"), ({"harmonics": 3, "period": 5.5}, "has only 2")],
)
def test_refusals(options, message):
    with pytest.raises(ts.InputError, match=message):
        ts.fit_trend(summer_peak(WEEKS), **options)
