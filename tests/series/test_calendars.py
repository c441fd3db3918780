"""Working weeks, trading hours and half-months. pandas makes each index, and its end is what must be forecast."""

import re

import numpy as np
import pandas as pd
import pytest
from pandas.tseries.holiday import USFederalHolidayCalendar

import tslab as ts
from tslab.series.door import observe
from tslab.series.pairing import observe_together
from tslab.series.tables import observe_table
from tslab.spectral.frequency import time_unit

offsets = pd.offsets
N, AHEAD = 240, 45
WEEKDAYS = "Mon Tue Wed Thu Fri"


def dates(freq, start="2023-03-06", **options):
    return pd.date_range(start, periods=N + AHEAD, freq=freq, **options)


def days(week, **options):
    return dates(offsets.CustomBusinessDay(weekmask=week), **options)


def bars(sessions, freq="h", week=WEEKDAYS, start="2023-02-20", count=60, tz=None):
    opened = pd.date_range(start, periods=count, freq=offsets.CustomBusinessDay(weekmask=week))
    hours = [time for a, b in sessions for time in pd.timedelta_range(f"{a}:00", f"{b}:00", freq=freq)]
    return pd.DatetimeIndex([day + time for day in opened for time in hours]).tz_localize(tz)


def on(index):
    return pd.Series(np.random.default_rng(0).normal(size=len(index)), index)


def unstated(index):
    return pd.Index(list(index), dtype=index.dtype)


NEW_YORK = bars([("09:30", "15:30")], tz="America/New_York")
HOURS = pd.date_range("2023-05-01", periods=24 * 7 * 6, freq="h")
SINCE_SUNDAY = (HOURS.day_of_week + 1) % 7 * 24 + HOURS.hour
PAYDAYS = pd.DatetimeIndex([offsets.BDay().rollback(day) for day in dates("SME")])
PLAIN = {
    "Monday to Saturday": (days("Mon Tue Wed Thu Fri Sat"), 6),
    "Sunday to Thursday": (days("Sun Mon Tue Wed Thu", tz="Asia/Jerusalem"), 5),
    "Tuesday to Saturday": (days("Tue Wed Thu Fri Sat", start="2023-03-07 18:00"), 5),
    "shut on Wednesdays": (days("Mon Tue Thu Fri Sat Sun"), 6),
    "three days": (days("Mon Wed Fri"), 3),
    "weekends": (days("Sat Sun"), 2),
    "daily periods": (days("Sat Sun Mon Tue Wed").to_period("D"), 5),
    "1st and 15th": (dates("SMS"), 24),
    "15th and last": (dates("SME"), 24),
    "1st and 16th": (dates(offsets.SemiMonthBegin(day_of_month=16)), 24),
    "paydays": (PAYDAYS, 24),
    "office hours": (dates("bh"), 8),
    "summer time": (NEW_YORK, 7),
    "summer time in UTC": (NEW_YORK.tz_convert("UTC"), 7),
    "summer time with no zone": (NEW_YORK.tz_convert(None), 7),
    "lunch": (bars([("09:30", "11:30"), ("13:00", "15:00")]), 6),
    "minutes": (bars([("09:00", "11:29"), ("12:30", "14:59")], "min", count=4), 300),
    "five minutes": (bars([("10:00", "14:55")], "5min", "Sun Mon Tue Wed Thu", count=11), 60),
    "every day": (bars([("08:00", "19:00")], week="1111111"), 12),
    "nights": (bars([("22:00", "29:00")]), 8),
    "short Saturdays": (bars([("09:00", "16:00")]).union(bars([("09:00", "12:00")], week="Sat", count=12)), 44),
    "late Fridays": (bars([("09:00", "16:00")]).union(bars([("17:00", "19:00")], week="Fri", count=12)), 43),
    "weekdays round the clock": (HOURS[HOURS.day_of_week < 5], 24),
    "currencies": (HOURS[(SINCE_SUNDAY >= 17) & (SINCE_SUNDAY < 137)], 24),
    "hourly periods": (dates("bh").to_period("h"), 8),
}
STATED = {
    "holidays": (dates(offsets.CustomBusinessDay(calendar=USFederalHolidayCalendar())), 5),
    "every day but one": (dates(offsets.CustomBusinessDay(weekmask="1111111", holidays=["2023-11-23"])), 7),
    "every other day": (dates("2B"), 5),
    "hours and holidays": (dates(offsets.CustomBusinessHour(holidays=["2023-03-08", "2023-04-21"])), 8),
    "half an hour over": (dates(offsets.CustomBusinessHour(start="09:30", end="16:00", holidays=["2023-04-28"])), 13),
    "two sessions": (dates(offsets.BusinessHour(start=["09:00", "13:00"], end=["12:00", "17:00"])), 7),
    "overnight": (dates(offsets.CustomBusinessHour(start="22:00", end="04:00", holidays=["2023-05-03"])), 6),
    "two hours": (dates("2bh"), 4),
}
CASES = {name: (unstated(index), period) for name, (index, period) in PLAIN.items()} | STATED
each_calendar = pytest.mark.parametrize(("index", "period"), CASES.values(), ids=CASES)


@each_calendar
def test_closed_times_are_neither_gaps_nor_forecast(index, period):
    data = observe(on(index[:-AHEAD]))
    future = data.future(AHEAD)
    assert data.period == period and data.index.equals(index[:-AHEAD])
    assert future.equals(index[-AHEAD:]) and future.dtype == index.dtype
    assert data.next_observations(on(index[-AHEAD:])).index.equals(future)
    assert observe_table(on(index).to_frame().assign(b=1)).index.equals(index)


@pytest.mark.parametrize("index", [dates("bh"), dates("SMS", "2023-02-01"), days("Sun Mon Tue"), dates("SME")])
@pytest.mark.parametrize("n", [1, 3])
def test_what_is_stated_needs_no_evidence(index, n):
    assert observe(on(index[:n])).future(20).equals(index[n : n + 20])


def holiday_cases():
    shop, market = unstated(days("Tue Wed Thu Fri Sat")), NEW_YORK.delete([*range(70, 77), *range(144, 147)])
    stated_days, stated_hours = STATED["holidays"][0], STATED["half an hour over"][0]
    return [
        (shop.delete([11, 50, 51, 123]), lambda index: index.day_of_week),
        (stated_days, lambda index: index.day_of_week),
        (market, lambda index: index.hour),
        (stated_hours, lambda index: index.hour + index.minute / 60),
        (dates("SME"), lambda index: 2 * index.month + (index.day > 15)),
    ]


@pytest.mark.parametrize(("index", "effect"), holiday_cases())
@pytest.mark.parametrize("fit", [lambda x: ts.fit_trend(x, 0, True), lambda x: ts.fit_smoothing(x, seasonal=True)])
@pytest.mark.filterwarnings("ignore::tslab.FitWarning")
def test_seasons_stay_aligned_through_holidays_and_half_days(index, effect, fit):
    x = 0.01 * on(index) + np.asarray(effect(index))
    for mean in (fit(x[:-AHEAD]).forecast(AHEAD).mean, fit(x[:-90]).update(x[-90:-AHEAD]).forecast(AHEAD).mean):
        assert mean.index.equals(index[-AHEAD:]) and np.allclose(mean, effect(mean.index), atol=0.1)


def test_a_week_of_hours_follows_the_calendar_too():
    index = NEW_YORK.delete(range(70, 77))
    assert observe(on(index)).seasons(35).tolist() == list(7 * index.day_of_week + index.hour - 9)


def test_a_bar_that_is_missing_inside_a_session_is_a_gap():
    with pytest.warns(ts.DataWarning, match="2023-02-21 11:30:00-05:00 is skipped.* 1 later time"):
        data = observe(on(NEW_YORK.delete([9, 10, *range(70, 77)])))
    assert data.index.equals(NEW_YORK.delete(range(70, 77))) and np.isnan(data.values[9:11]).all()


@pytest.mark.parametrize("as_periods", [False, True])
def test_stray_sundays_are_kept_but_not_forecast(as_periods):
    index = pd.bdate_range("2022-01-03", "2022-09-30").union(pd.to_datetime(["2022-02-06", "2022-05-15", "2022-10-02"]))
    x = on(index.to_period("D") if as_periods else index)
    with pytest.warns(ts.DataWarning, match="2022-02-06 is outside .* 2 later times"):
        data, parts = observe(x), ts.stl(x)
    assert data.series().equals(x) and data.period == 5 and parts.trend.notna().all()
    assert data.future(6).day.tolist() == [3, 4, 5, 6, 7, 10]
    assert data.seasons(5).tolist() == np.minimum(index.day_of_week, 4).tolist()


@pytest.mark.parametrize("freq", ["D", "h", "5h", "7h", "10min"])
@pytest.mark.filterwarnings("ignore::tslab.DataWarning")
def test_values_lost_at_random_make_no_timetable(freq):
    rng = np.random.default_rng(0)
    for _ in range(25):
        index = pd.date_range("2023-01-01", periods=rng.integers(30, 600), freq=freq)
        kept = np.r_[True, True, rng.random(len(index) - 3) > rng.uniform(0, 0.2), True]
        assert observe(on(index[kept])).index.equals(index)


@pytest.mark.parametrize("end", ["2024-01-05", "2024-01-19"])
@pytest.mark.parametrize("hours", [[0], [10, 11, 12]])
def test_a_run_of_monday_holidays_does_not_close_mondays(end, hours):
    opened = pd.bdate_range("2023-12-19", end, freq="C", holidays=["2023-12-25", "2024-01-01", "2024-01-15"])
    index = pd.DatetimeIndex([day + pd.Timedelta(hours=hour) for day in opened for hour in hours])
    assert observe(on(index)).future(1)[0].day_name() == "Monday"


def test_a_skipped_half_month_is_a_gap():
    with pytest.warns(ts.DataWarning, match="2023-05-01 is skipped"):
        assert observe(on(dates("SMS").delete(3))).index.equals(dates("SMS"))


def test_hours_do_not_follow_days():
    with pytest.raises(ts.InputError, match="not evenly spaced"):
        observe(on(days(WEEKDAYS))).next_observations(on(pd.date_range("2024-05-01", periods=5, freq="h")))


def test_markets_with_other_holidays_are_paired_on_the_times_they_share():
    x, y = observe_together(on(NEW_YORK.delete(range(7, 14))), on(NEW_YORK.delete(range(70, 77))))
    assert x.index.equals(y.index) and len(x) == len(NEW_YORK) - 14


@pytest.mark.parametrize(
    ("name", "labels", "cycle"),
    [
        ("Sunday to Thursday", ["Sun", "Mon", "Tue", "Wed", "Thu"], "5.00 business days"),
        ("lunch", ["09:30", "10:30", "11:30", "13:00", "14:00", "15:00"], "6.00 business hours"),
        ("15th and last", ["Jan", "", "Feb", "", "Mar", ""], "24.0 half-months"),
    ],
)
def test_seasons_and_periods_are_named(name, labels, cycle):
    index, period = PLAIN[name]
    shown = ts.season_plot(on(index)).axes[0].get_xticklabels()
    assert [label.get_text() for label in shown][:6] == labels
    assert time_unit(observe(on(index))).period(2 * np.pi / period) == cycle


STEPS = np.cumsum([0, 3, 61, 18, 240, 5, 97, 44])
CHANGES = [
    pd.Timestamp("2010-02-03") + pd.to_timedelta(STEPS, "D"),
    pd.Timestamp("2010-02-03 08:00") + pd.to_timedelta(STEPS, "min"),
    pd.period_range("1980-01", periods=500, freq="M")[STEPS],
    pd.to_timedelta(STEPS, "h"),
    pd.Index(1500 + STEPS),
]


@pytest.mark.parametrize("index", CHANGES)
def test_the_advice_for_a_list_of_changes_works(index):
    x = on(index)
    with pytest.raises(ts.InputError) as caught:
        observe(x)
    carry, average = re.findall(r"with (\..*?(?:ffill|mean)\(\))", str(caught.value))
    assert observe(eval(f"x{carry}")).values.tolist() == x.to_numpy().repeat([*np.diff(STEPS), 1]).tolist()
    assert len(observe(eval(f"x{average}")).observed) > 1


def test_changes_in_most_months_get_the_advice_in_a_warning():
    index = pd.to_datetime(["2020-01-09", "2020-02-20", "2020-05-07", "2020-06-18", "2020-09-03", "2020-11-26"])
    with pytest.warns(ts.DataWarning, match="ffill"):
        observe(on(index))


def test_rows_out_of_order_are_not_advised_to_drop_their_index():
    with pytest.warns(ts.DataWarning, match="sorted"), pytest.raises(ts.InputError) as caught:
        observe(on(CHANGES[0][::-1]))
    assert "drop the index" not in str(caught.value)
