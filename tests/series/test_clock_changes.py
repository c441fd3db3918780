"""Local times with no zone, made by dropping the zone from true ones."""

import numpy as np
import pandas as pd
import pytest

import tslab as ts
from tslab.series.door import observe
from tslab.series.tables import observe_table

AUTUMNS = [
    ("America/Chicago", "2021-11-06"),
    ("Europe/Madrid", "2018-10-27"),
    ("Australia/Sydney", "2022-04-02"),
    ("America/Sao_Paulo", "2017-02-17"),
]


def local(zone, start, days=3, freq="h"):
    index = pd.date_range(start, pd.Timestamp(start) + pd.Timedelta(days=days), freq=freq, tz=zone).tz_localize(None)
    return pd.Series(np.arange(len(index), dtype=float), index)


@pytest.mark.parametrize("freq", ["h", "15min"])
@pytest.mark.parametrize(("zone", "start"), AUTUMNS)
def test_the_repeated_hour_is_averaged(zone, start, freq):
    x = local(zone, start, freq=freq)
    for given in (x, x.shift(freq=freq), x.to_period(freq)):
        with pytest.warns(ts.DataWarning, match="clocks go back"):
            data = observe(given)
        assert data.series().equals(given.groupby(level=0).mean()) and len(data) < len(x)


def test_a_table_and_its_later_rows():
    x = local("Europe/Madrid", "2018-10-26")
    table = pd.DataFrame({"a": x, "b": -x})
    with pytest.warns(ts.DataWarning, match="clocks go back"):
        later = observe_table(table[:30]).next_observations(table[30:])
    assert later.frame().equals(table[30:].groupby(level=0).mean())


@pytest.mark.parametrize("time", ["2021-11-06 01:00", "2021-11-07 14:00", "2021-11-07 01:00"])
def test_any_other_repeat_is_refused(time):
    x = local("America/Chicago", "2021-11-06")
    with pytest.raises(ts.InputError, match="more than once"):
        observe(pd.concat([x, pd.Series(1.0, [pd.Timestamp(time)])]))


def test_a_repeated_day_is_refused_though_the_clocks_change_at_its_midnight():
    days = pd.to_datetime(["2021-11-05", "2021-11-06", "2021-11-07", "2021-11-07"])
    with pytest.raises(ts.InputError, match="more than once"):
        observe(pd.Series(1.0, days))


def test_stacked_series_are_not_advised_to_drop_their_index():
    x = local("UTC", "2021-06-01")
    for stacked in (pd.concat([x, x]), pd.concat({"a": x, "b": x})):
        with pytest.raises(ts.InputError, match="side by side") as caught:
            observe(stacked)
        assert "reset_index" not in str(caught.value)


def test_the_skipped_hour_keeps_its_place_and_the_zone_mends_both():
    x = local("Europe/London", "2022-03-26", days=220)
    with pytest.warns(ts.DataWarning) as caught:
        data = observe(x)
    assert "2022-03-27 01:00:00 is skipped" in str(caught[1].message) and "went forward" in str(caught[1].message)
    assert data.seasons(24).tolist() == (np.arange(len(data)) % 24).tolist()
    assert observe(x.tz_localize("Europe/London", ambiguous="infer")).values.tolist() == x.tolist()
