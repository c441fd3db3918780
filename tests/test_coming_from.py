"""What the appendix "Coming from" says of statsmodels, tried on statsmodels."""

import numpy as np
import pytest
from statsmodels.tsa.api import STL, VAR, ExponentialSmoothing, MarkovAutoregression

import tslab as ts


def test_its_seasonal_weight_is_gamma_times_one_less_alpha():
    x, alpha, gamma = ts.datasets.load("nottingham").to_numpy(), 0.4, 0.5
    ours = ts.fit_smoothing(x, seasonal=True, period=12, fixed={"alpha": alpha, "gamma": gamma})
    level = x[:12].mean()
    start = {"initialization_method": "known", "initial_level": level, "initial_seasonal": x[:12] - level}
    model = ExponentialSmoothing(x[12:], seasonal="add", seasonal_periods=12, **start)

    def gap(weight):
        theirs = model.fit(smoothing_level=alpha, smoothing_seasonal=weight, optimized=False)
        return np.abs(theirs.fittedvalues - ours.fitted.to_numpy()[12:]).max()

    assert gap(gamma * (1 - alpha)) < 1e-9 and gap(gamma) > 0.1


def test_its_granger_test_has_our_statistic_and_more_degrees_of_freedom():
    changes = ts.datasets.load("sales").diff().dropna().reset_index(drop=True)
    ours, theirs = (
        ts.granger_causality(changes, "sales", "lead", 3),
        VAR(changes).fit(3).test_causality("lead", "sales"),
    )
    assert ours.statistic == pytest.approx(theirs.test_statistic)
    assert tuple(theirs.df) == (3, 2 * (len(changes) - 3 - 2 * 3 - 1)) == (ours.df, 2 * ours._denominator_df)


def test_its_switching_autoregression_has_the_opposite_defaults():
    x = ts.datasets.load("nile").to_numpy(dtype=float)
    assert {"ar.L1[0]", "ar.L1[1]", "sigma2"} <= set(MarkovAutoregression(x, 2, 1).param_names)
    ours = ts.fit_hmm(x, 2, ar=1, start={"mean1": 850, "mean2": 1100, "ar1": 0.1}, fixed={"transition[1,2]": 0.05})
    assert {"ar1", "sigma2_1", "sigma2_2"} <= set(ours.params.index)


def test_its_stl_lets_the_season_change():
    x = ts.datasets.load("nottingham").to_numpy()
    assert STL(x, 12).config["seasonal"] == 7
    assert np.ptp(STL(x, 12).fit().seasonal[::12]) > 1 > 1e-9 > np.ptp(ts.stl(x, period=12).seasonal.to_numpy()[::12])
