"""A habit from statsmodels, arch or R is answered with tslab's spelling, and that spelling exists."""

import pickle
import re

import pytest

import tslab as ts
from tslab.errors import habits

LH = ts.datasets.load("lh")
FIT = ts.fit_arima(LH, (1, 0, 0))


@pytest.mark.parametrize(
    ("owner", "name", "spelling"),
    [
        (FIT, "predict", ".forecast(steps)"),
        (FIT, "resid", ".residuals"),
        (FIT, "bse", ".se"),
        (FIT, "plot_diagnostics", ".diagnose()"),
        (FIT, "simulate", ".model.simulate(n)"),
        (FIT.forecast(2), "conf_int", ".interval(0.95)"),
        (FIT.forecast(2), "to_csv", ".to_frame().to_csv(path)"),
        (ts.adf(LH), "p_value", ".pvalue."),
        (ts.ARMA([0.5]), "fit", "ts.fit_arima"),
        (ts, "adfuller", "ts.adf(x)"),
    ],
)
def test_members(owner, name, spelling):
    with pytest.raises(AttributeError, match=re.escape(spelling)):
        getattr(owner, name)
    assert not hasattr(owner, name)


@pytest.mark.parametrize(
    ("call", "spelling"),
    [
        (lambda: FIT.forecast(3, level=0.8), ".interval(0.8)"),
        (lambda: FIT.forecast(h=3), "steps="),
        (lambda: FIT.interval(alpha=0.05), "level=0.95"),
        (lambda: ts.fit_arima(LH, (1, 0, 0), xreg=LH), "exog="),
        (lambda: ts.fit_garch(LH, p=1), "arch="),
        (lambda: ts.acf(LH, nlags=5), "lags="),
        (lambda: ts.ARIMA(LH, order=(1, 0, 0)), "ts.fit_arima"),
        (lambda: ts.fit_arima(LH, (1, 0, 0), transfrom="log"), 'Did you mean "transform"'),
    ],
)
def test_arguments(call, spelling):
    with pytest.raises(ts.InputError, match=re.escape(spelling)) as caught:
        call()
    assert isinstance(caught.value, TypeError)


def test_advice_is_given_only_where_it_applies():
    with pytest.raises(AttributeError, match=r"has no attribute 'resid'$"):
        ts.adf(LH).resid  # noqa: B018
    assert all(re.split(r"\W", spelling)[0] in ts.__all__ for spelling in habits._FUNCTIONS.values())


def test_other_errors_pass_untouched():
    class Broken(ts.Explanation):
        @property
        def resid(self):
            return self.lost

        def relay(self):
            return sorted([], colour=1)

    with pytest.raises(AttributeError, match="lost"):
        Broken("", []).resid  # noqa: B018
    with pytest.raises(TypeError, match="colour") as caught:
        Broken("", []).relay()
    assert not isinstance(caught.value, ts.InputError)


def test_functions_and_methods_still_pickle():
    assert pickle.loads(pickle.dumps(ts.fit_arima)) is ts.fit_arima
    assert pickle.loads(pickle.dumps(FIT.forecast))(2).mean.equals(FIT.forecast(2).mean)
