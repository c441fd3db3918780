"""The Hannan-Quinn criterion."""

import numpy as np
from pytest import approx
from statsmodels.tsa.arima.model import ARIMA

import tslab as ts

LH = ts.datasets.load("lh")


def test_it_agrees_with_statsmodels():
    peer = ARIMA(LH.to_numpy(), order=(1, 0, 1)).fit()
    assert ts.fit_arima(LH, (1, 0, 1)).hqic == approx(peer.hqic, abs=1e-3)


def test_it_counts_free_parameters_and_differenced_values():
    fit = ts.fit_arima(LH, (2, 1, 0), fixed={"ar2": 0})
    assert fit.hqic == approx(-2 * fit.loglik + 2 * 2 * np.log(np.log(47)))


def test_compare_ranks_by_it_and_shows_it_only_then():
    fits = [ts.fit_arima(LH, order) for order in [(1, 0, 0), (3, 0, 0), (0, 0, 2)]]
    table = ts.compare(*fits, criterion="hqic")
    assert list(table.index) == ["MA(2)", "AR(1)", "AR(3)"]
    assert list(ts.compare(*fits, criterion="aic").index) == ["MA(2)", "AR(3)", "AR(1)"]
    assert list(table["difference"]) == approx(sorted(fit.hqic - fits[2].hqic for fit in fits))
    assert list(ts.compare(*fits)) == ["k", "loglik", "aic", "aicc", "bic", "difference"]


def test_a_search_shows_it_only_when_it_chose_by_it():
    chosen = ts.auto_arima(LH, criterion="hqic", max_p=1, max_q=0)
    assert chosen.candidates["hqic"].iloc[0] == approx(chosen.hqic) and "HQIC" in repr(chosen.explain())
    assert "hqic" not in ts.auto_arima(LH, max_p=1, max_q=0).candidates
