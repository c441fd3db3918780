"""Regressors are matched by date in every family. The truth is the same call with plain arrays, cut by hand."""

import pickle

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import tslab as ts

RNG = np.random.default_rng(7)
MONTHS = pd.period_range("2005-01", periods=160, freq="M")
PRICE = pd.Series(RNG.normal(size=160), MONTHS, name="price")
SALES = (20 - 2 * PRICE + ts.GARCH(0.2, [0.3], [0.5]).simulate(160, seed=1).to_numpy()).rename("sales")
FAMILIES = {
    "arima": lambda y, z: ts.fit_arima(y, (1, 0, 0), exog=z),
    "automatic": lambda y, z: ts.auto_arima(y, exog=z, period=1, max_terms=1, d=0),
    "arfima": lambda y, z: ts.fit_arfima(y, exog=z),
    "garch": lambda y, z: ts.fit_garch(y, garch=0, exog=z),
    "transfer": lambda y, z: ts.fit_transfer(y, [ts.Input(z, numerator=1)]),
}


@pytest.fixture(scope="module", params=FAMILIES)
def fit(request):
    return FAMILIES[request.param](SALES[:150], PRICE)


def ahead(fit, exog, steps=4):
    return fit.forecast(steps, exog=exog).mean.tolist()


@pytest.mark.parametrize(
    "table",
    [
        PRICE,
        PRICE[150:154][::-1],
        PRICE.sample(frac=1, random_state=0).to_frame().assign(other="unused"),
        PRICE.to_timestamp(),
        PRICE.to_timestamp(how="end").tz_localize("Europe/Paris"),
        PRICE.set_axis(MONTHS.astype(str)),
        {"price": PRICE},
        pd.concat([PRICE, PRICE[:3]]),
    ],
)
def test_forecasts_and_updates_go_by_date(fit, table):
    values = PRICE.to_numpy()
    assert ahead(fit, table) == ahead(fit, values[150:154])
    right = fit.update(SALES.to_numpy()[150:154], values[150:154])
    for new in (SALES[150:154], SALES.to_numpy()[150:154]):
        assert fit.update(new, table).residuals.tolist() == approx(right.residuals.tolist(), nan_ok=True)
    assert ahead(right, PRICE) == ahead(right, values[154:158])


def test_wrong_dates_are_named(fit):
    with pytest.warns(ts.DataWarning, match="from 2017-06 to 2017-09, and has no row of its own at 2017-10"):
        assert ahead(fit, PRICE[149:153]) == ahead(fit, PRICE.to_numpy()[149:153])
    with pytest.warns(ts.DataWarning, match="at 2017-07") as heard:
        fit.update(SALES[150:152], PRICE[:2])
    assert len(heard) == 1
    with pytest.raises(ts.InputError, match="no row of its own at 2017-09, and at 1 later time"):
        ahead(fit, PRICE[:152])
    with pytest.raises(ts.InputError, match="2017-08 appears more than once"):
        ahead(fit, pd.concat([PRICE, PRICE[151:152]]))


def test_undated_regressors_follow_new_values_that_come_newest_first(fit):
    with pytest.warns(ts.DataWarning, match="sorted"):
        moved = fit.update(SALES[150:154][::-1], PRICE.to_numpy()[150:154][::-1])
    assert moved.loglik == fit.update(SALES[150:154], PRICE).loglik


def test_risk_goes_by_date():
    fit = FAMILIES["garch"](SALES[:150], PRICE)
    assert fit.value_at_risk(exog=PRICE) == fit.value_at_risk(exog=[PRICE.iloc[150]])


def test_position_serves_where_either_side_has_no_dates():
    plain, dated = (FAMILIES["arima"](y, PRICE[:150]) for y in (SALES.to_numpy()[:150], SALES[:150]))
    right = ahead(dated, PRICE.to_numpy()[:4])
    assert ahead(plain, PRICE[:4]) == ahead(plain, PRICE[:4].set_axis([7, 9, 3, 4])) == right
    assert ahead(dated, PRICE[:4].set_axis(list("abcd"))) == right


@pytest.mark.parametrize(
    ("own", "other"),
    [
        (pd.date_range("2001", periods=40, freq="ME"), pd.date_range("2001", periods=40, freq="MS")),
        (pd.date_range("2001", periods=40, freq="QS"), pd.period_range("2001", periods=40, freq="Q")),
        (pd.date_range("2001", periods=40) + pd.Timedelta("16h"), pd.date_range("2001", periods=40)),
        (pd.date_range("2001-01-03", periods=40, freq="7D"), pd.period_range("2001", periods=40, freq="W")),
        (pd.date_range("2001", periods=40, freq="h", tz="UTC"), pd.date_range("2001", periods=40, freq="h")),
        (pd.RangeIndex(1950, 1990), pd.date_range("1950", periods=40, freq="YE")),
        (pd.period_range("1950", periods=40, freq="Y"), pd.RangeIndex(1950, 1990)),
        (pd.Index(2001 + np.arange(40) / 12), pd.Index(np.linspace(2001, 2001 + 39 / 12, 40))),
    ],
)
def test_one_time_written_two_ways(own, other):
    y, z = SALES.to_numpy()[:36], PRICE.to_numpy()[:40]
    fit = ts.fit_arima(pd.Series(y, own[:36]), (0, 0, 0), exog=pd.Series(z, other)[::-1])
    assert ahead(fit, pd.Series(z, other)) == approx(np.polyval(np.polyfit(z[:36], y, 1), z[36:]))


def test_a_regressor_that_is_observed_more_often_is_not_sampled_in_silence():
    daily = pd.Series(1.0, pd.date_range("2005", "2020")).cumsum()
    with pytest.raises(ts.InputError, match=r"2005-01 appears more than once.*resample"):
        ts.fit_arima(SALES, (0, 0, 0), exog=daily)


@pytest.mark.parametrize("family", ["arima", "garch", "transfer"])
def test_a_forecast_skips_the_holidays_of_its_regressors(family):
    days = pd.bdate_range("2021-01-04", periods=162).delete([20, 152])
    y, z = SALES.set_axis(days), PRICE.set_axis(days)
    fit = FAMILIES[family](y[:150], z)
    with pytest.warns(ts.DataWarning, match="no row for 2021-08-04"):
        mean = fit.forecast(4, exog=z).mean
    assert mean.index.equals(days[150:154]) and mean.tolist() == ahead(fit, z.to_numpy()[150:154])


@pytest.mark.parametrize("family", ["arima", "automatic", "arfima", "garch"])
@pytest.mark.parametrize("lagged", [PRICE.shift(3), PRICE.shift(3).dropna(), PRICE.shift(3).to_numpy()])
def test_a_lagged_regressor_trims_the_first_rows(family, lagged):
    y = SALES.shift(3).fillna(99.0)
    with pytest.warns(ts.DataWarning, match="from 2005-04 on, without its first 3 rows"):
        fit = FAMILIES[family](y, lagged)
    assert fit.params.tolist() == approx(FAMILIES[family](SALES[:-3], PRICE).params.tolist())


def test_an_evaluation_trims_them_too():
    options = {"order": (0, 0, 0), "initial": 150}
    with pytest.warns(ts.DataWarning, match="first 2 rows"):
        found = ts.rolling_origin(SALES, ts.fit_arima, exog=PRICE.shift(2), **options)
    assert found.errors.equals(ts.rolling_origin(SALES[2:], ts.fit_arima, exog=PRICE.shift(2), **options).errors)


WEATHER = pd.Series(RNG.choice(["sun", "rain", "snow"], 160), MONTHS, name="weather")
VISITS = WEATHER.map({"sun": 9.0, "rain": 4.0, "snow": 6.0}).astype(float) + RNG.normal(size=160)


def test_text_becomes_indicators():
    means = VISITS[:150].groupby(WEATHER).mean()
    fit = pickle.loads(pickle.dumps(ts.fit_arima(VISITS[:150], (0, 0, 0), exog=WEATHER)))
    assert fit.params.drop("sigma2").to_dict() == approx(
        {"mean": means.rain, "weather=snow": means.snow - means.rain, "weather=sun": means.sun - means.rain}
    )
    assert ahead(fit, WEATHER, 10) == approx(means[WEATHER[150:]].tolist())
    assert ahead(fit, ["sun"], 1) == approx([means.sun])
    assert ahead(fit.overfit().fits["ar1"], ["sun"], 1) == approx([means.sun], abs=0.3)
    with pytest.raises(ts.InputError, match="is 'Sun' at 2017-07, but the fit saw only 'rain', 'snow' and 'sun'"):
        ahead(fit, ["Sun"], 1)


def test_the_baseline():
    ordered = WEATHER.astype(pd.CategoricalDtype(["hail", "sun", "rain", "snow"]))
    assert list(ts.fit_arima(VISITS, (0, 0, 0), exog=ordered).params.index[1:3]) == ["weather=rain", "weather=snow"]
    without_mean = ts.fit_arima(VISITS, (0, 0, 0), mean=False, exog=WEATHER)
    assert without_mean.params.tolist()[:3] == approx(VISITS.groupby(WEATHER).mean().tolist())


@pytest.mark.parametrize("family", ["automatic", "arfima", "garch"])
def test_every_family_takes_text(family):
    table, y = pd.concat([WEATHER, PRICE], axis=1), (SALES + VISITS.round())[:150]
    by_hand = pd.get_dummies(table, drop_first=True, dtype=float)
    right = ahead(FAMILIES[family](y, by_hand), by_hand)
    assert ahead(FAMILIES[family](y, table), table) == approx(right, abs=1e-3)


def test_an_evaluation_takes_text():
    options, by_hand = {"order": (0, 0, 0), "initial": 155}, pd.get_dummies(WEATHER, drop_first=True)
    found, right = (ts.rolling_origin(VISITS, ts.fit_arima, exog=exog, **options) for exog in (WEATHER, by_hand))
    assert found.errors.to_numpy() == approx(right.errors.to_numpy())


@pytest.mark.parametrize(
    ("column", "message"),
    [
        (PRICE.round().astype(str), "pd.to_numeric"),
        (PRICE.round().astype(str).str.replace(".", ",").mask(PRICE > 2, "n/a") + " %", "pd.to_numeric"),
        (WEATHER.astype(object).mask(PRICE > 0, 1.5), "not a real number"),
        (pd.Series(MONTHS.strftime("%b %Y"), MONTHS), "160 different texts"),
        (WEATHER.str.len().map(lambda _: "sun"), "never changes"),
        (WEATHER.mask(MONTHS == "2010-02"), "no value at 2010-02"),
        (PRICE.shift(-1), "no value at 2018-04"),
        (PRICE * np.nan, "no value at 2005-01"),
    ],
)
def test_refusals(column, message):
    with pytest.raises(ts.InputError, match=message):
        ts.fit_arima(VISITS, (0, 0, 0), exog=column)


def test_the_hour_that_the_clocks_repeat_is_one_row_in_the_regressors_too():
    hours = pd.date_range("2021-10-27", periods=160, freq="h", tz="Europe/Berlin").tz_localize(None)
    y, z = SALES.set_axis(hours), PRICE.set_axis(hours)
    right = ts.fit_arima(y[:150].groupby(level=0).mean(), (0, 0, 0), exog=z.groupby(level=0).mean())
    for exog in (z, z[:150].reset_index(drop=True)):
        with pytest.warns(ts.DataWarning, match="clocks"):
            fit = ts.fit_arima(y[:150], (0, 0, 0), exog=exog)
        assert ahead(fit, z) == approx(ahead(right, z.to_numpy()[150:154]))


@pytest.mark.parametrize("library", ["pandas", "polars"])
def test_dates_in_a_column(library):
    table = pytest.importorskip(library).DataFrame(
        {"month": MONTHS.to_timestamp().to_numpy(), "sales": SALES.to_numpy(), "price": PRICE.to_numpy()}
    )
    exog = table[["month", "price"]][::-1]
    fit = FAMILIES["arima"](table[["month", "sales"]][:150], exog)
    assert ahead(fit, exog) == approx(ahead(FAMILIES["arima"](SALES[:150], PRICE), PRICE))
