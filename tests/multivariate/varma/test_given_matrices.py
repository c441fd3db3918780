"""Partial lag correlations from matrices, in place of the series."""

import numpy as np
import pytest
from pytest import approx

import tslab as ts

SALES = ts.datasets.load("sales").diff().dropna()


@pytest.mark.parametrize("matrices", [ts.covariance_matrices, ts.correlation_matrices])
def test_a_samples_matrices_give_what_the_sample_does(matrices):
    right, given = ts.partial_lag_correlations(SALES, 4), matrices(SALES, 4)
    for found in (ts.partial_lag_correlations(given), ts.partial_lag_correlations(given.values, nobs=149)):
        assert found.values == approx(right.values) and found.statistics.to_numpy() == approx(right.statistics)
    with pytest.raises(ts.InputError, match="known to be 149"):
        ts.partial_lag_correlations(given, nobs=50)


def test_those_of_a_var_cut_off():
    found = ts.partial_lag_correlations(ts.VARMA(ar=np.diag([0.5, -0.3])), 3)
    assert found.values == approx(np.array([np.diag([0.5, -0.3]), np.zeros((2, 2)), np.zeros((2, 2))]))
    assert found.se is None and "Partial lag" in str(found) and found.plot() and found.explain()
