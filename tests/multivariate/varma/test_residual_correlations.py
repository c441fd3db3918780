"""The correlations between the residuals' correlations, against closed forms and simulated regressions."""

import pickle

import numpy as np
import pytest
from pytest import approx

import tslab as ts

MODEL = ts.VARMA([[0.7, 0.0], [0.6, 0.3]], cov=[[1, 0.8], [0.8, 2]], names=["a", "b"])


def scaled(cov):
    return cov / np.sqrt(np.outer(np.diag(cov), np.diag(cov)))


@pytest.mark.parametrize(("order", "sign"), [((1, 0), 1), ((0, 1), -1)])
def test_one_series_has_box_and_pierces_closed_form(order, sign):
    fit = ts.fit_varma(ts.datasets.load("lh"), order)
    a = sign * (fit.model.ar if order[0] else fit.model.ma)[0].item()
    powers = a ** np.arange(5)
    expected = scaled(np.eye(5) - (1 - a**2) * np.outer(powers, powers))
    assert fit.diagnose(5).acf_correlations.to_numpy() == approx(expected, abs=1e-9)


def test_with_nothing_fitted_they_are_products_of_the_noises_correlations():
    x = ts.VARMA(cov=MODEL.cov, names=["a", "b"]).simulate(200, seed=1)
    found, r = ts.fit_varma(x, (0, 0)).diagnose(2).acf_correlations, x.corr().loc["a", "b"]
    assert found.index.names == ["lag", "earlier", "later"]
    assert found.loc[1, "a", "a"].tolist() == approx([1, r, r, r**2, 0, 0, 0, 0], abs=1e-5)


def test_they_are_those_of_simulated_regressions():
    x, found = MODEL.simulate(300 * 2000, seed=1), []
    for part in x.to_numpy().reshape(2000, 300, 2):
        z = part[1:] - part[:-1] @ np.linalg.lstsq(part[:-1], part[1:], rcond=None)[0]
        z /= z.std(axis=0)
        found.append(np.ravel([z[:-h].T @ z[h:] for h in (1, 2, 3)]))
    expected = ts.fit_varma(x[:20_000], (1, 0), method="conditional").diagnose(3).acf_correlations
    assert np.corrcoef(np.transpose(found)) == approx(expected.to_numpy(), abs=0.08)


@pytest.mark.parametrize("free", [["ar1[a,a]"], ["ar1[a,a]", "ar1[b,a]", "ar1[b,b]"]])
def test_a_var_with_fixed_entries_agrees_with_the_same_model_written_as_a_varma(free):
    x = MODEL.simulate(300, seed=2)
    zeros = {f"{m}[{i},{j}]": 0 for m in ("ar1", "ma1") for i in "ab" for j in "ab"}
    var = ts.fit_varma(x, (1, 0), fixed={name: 0 for name in zeros if name[0] == "a" and name not in free})
    varma = ts.fit_varma(x, (1, 1), fixed={name: 0 for name in zeros if name not in free})
    assert var.diagnose(4).acf_correlations.to_numpy() == approx(varma.diagnose(4).acf_correlations, abs=1e-3)


def test_correlations_that_the_fit_pins_at_zero_still_give_a_correlation_matrix():
    checks = ts.fit_varma(MODEL.simulate(300, seed=3), (4, 0), method="conditional").diagnose(6)
    found = pickle.loads(pickle.dumps(checks)).acf_correlations.to_numpy()
    assert checks.acf.se.min() == 1 / checks.acf.nobs
    assert np.diag(found) == approx(1) and np.linalg.eigvalsh(found)[0] > -1e-9


def test_too_large_a_matrix_is_refused():
    x = np.random.default_rng(1).standard_normal((200, 20))
    checks = ts.fit_varma(x, (1, 0), method="conditional").diagnose(13)
    with pytest.raises(ts.InputError, match=r"5,200 correlations.*fewer lags"):
        _ = checks.acf_correlations
