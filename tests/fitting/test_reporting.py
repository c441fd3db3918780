"""p-values, summaries and the table of several fits."""

import numpy as np
import pytest
import statsmodels.api as sm
from pytest import approx
from scipy import stats

import tslab as ts

LH, HURON = ts.datasets.load("lh"), ts.datasets.load("huron")
SHORT, LONG = ts.fit_arima(LH, (1, 0, 0)), ts.fit_arima(LH, (3, 0, 0), fixed={"ar2": 0})


def test_pvalues_are_from_z():
    assert LONG.pvalues["ar3"] == approx(2 * stats.norm.sf(abs(LONG.params["ar3"] / LONG.se["ar3"])))
    assert np.isnan(LONG.pvalues["ar2"])
    assert LONG.interval(1 - LONG.pvalues["ar3"]).loc["ar3", "upper"] == approx(0, abs=1e-9)


def test_pvalues_of_least_squares_are_from_t():
    t = np.arange(1.0, 49)
    peer, fit = sm.OLS(LH.to_numpy(), np.column_stack([t**0, t, t**2])).fit(), ts.fit_trend(LH, 2)
    table = fit.summary().to_frame().iloc[:3]
    assert table[["statistic", "pvalue"]].to_numpy() == approx(np.column_stack([peer.tvalues, peer.pvalues]))
    assert f"{peer.tvalues[2]:.2f}" in str(fit.summary()) and "  t  p-value" in str(fit.summary())


def test_a_summary_follows_the_notation():
    fit = ts.fit_arima(LH, (0, 0, 1))
    z = fit.params["ma1"] / fit.se["ma1"]
    ts.set_notation("box-jenkins")
    try:
        assert f" {-z:.2f} " in str(fit.summary())
    finally:
        ts.set_notation("standard")


def test_names():
    for table in (ts.compare({"a": SHORT, "b": LONG}), ts.compare(SHORT, LONG, names=("a", "b"))):
        assert table["aic"].to_dict() == {"a": SHORT.aic, "b": LONG.aic}
    for names in (["a"], ["a", "a"], "ab", 2):
        with pytest.raises(ts.InputError, match="2 different names"):
            ts.compare(SHORT, LONG, names=names)


def test_coefficients_side_by_side():
    table = ts.compare(SHORT, LONG, coefficients=True)
    assert table.to_frame().index.tolist() == ["ar1", "ar2", "ar3", "mean", "sigma2"]
    assert table.to_frame()["AR(1)", "se"].dropna().equals(SHORT.se.rename(("AR(1)", "se")))
    rows = [line.split() for line in str(table).splitlines()]
    assert rows[1][:2] == ["ar1", "0.5739***"] and rows[2][0] == "(0.116)" and rows[4] == ["(fixed)"]
    assert ["AIC", f"{SHORT.aic:.2f}", f"{LONG.aic:.2f}"] in rows


def test_criteria_are_left_out_where_they_would_mislead():
    shown = str(ts.compare(SHORT, ts.fit_arima(HURON, (1, 0, 0)), coefficients=True))
    assert "AIC" not in shown and "different data" in shown


def test_a_picture_gives_way_to_its_numbers():
    forecast = SHORT.forecast(60)
    assert forecast.to_markdown().count("\n| ") == 61 and f"{forecast.mean.iloc[30]:.3f}" in forecast.to_latex()
