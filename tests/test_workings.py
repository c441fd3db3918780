"""The arithmetic that `explain()` prints, done again from the printed numbers alone."""

import math
import re

import numpy as np
import pytest
from pytest import approx

import tslab as ts

X = ts.ARMA(ar=[0.6]).simulate(80, seed=1)
NUMBER = r"-?\d+(\.\d+)?(/\d+)?"


def value_of(side):
    """One side of an equation, or None unless it is made of numbers alone."""
    side = re.sub(r"log (2π|[\d.]+)", r"log(\1)", side.replace("±", "").strip())
    side = re.sub(r"√([\d.]+)", r"√(\1)", side)
    for old, new in {"×": "*", "²": "**2", "2π": "(2*pi)", "√": "sqrt", "Γ": "gamma"}.items():
        side = side.replace(old, new)
    side = re.sub(r"(?<=[\d)]) ?(?=log|\()", "*", side)
    if not re.fullmatch(r"([-+*/(). \d]|pi|sqrt|log|gamma)+", side):
        return None
    return eval(side, vars(math).copy())


def sums_in(working):
    """Each `sum = result` that is displayed."""
    for line in re.split(r"\n|,  ", repr(working)):
        *earlier, result = line.replace("± ", "").split(" = ")
        if earlier and re.fullmatch(NUMBER, result) and (value := value_of(earlier[-1].split(":")[-1])) is not None:
            yield value, value_of(result), line


@pytest.mark.parametrize(
    ("working", "least"),
    [
        (lambda: ts.ARMA(ma=[0.5, -0.4], sigma2=2).acvf().explain(2), 5),
        (lambda: ts.ARMA(ar=[-0.7], ma=[0.4, 0.3], sigma2=3).explain("acvf"), 10),
        (lambda: ts.ARMA(ar=[0.7, -0.2], ma=[-0.4]).explain("acvf"), 6),
        (lambda: ts.ARFIMA(d=0.3, sigma2=2).explain(), 4),
        (lambda: ts.acf(X, bands="bartlett", level=0.9).explain(3), 2),
        (lambda: ts.ccf(X, X**2, bands="bartlett").explain(1), 2),
        (lambda: ts.ljung_box(X, 3).explain(), 1),
        (lambda: ts.ljung_box(X.where(X.index != 9), 3).explain(), 1),
        (lambda: ts.bartlett_formula(ts.ARMA(ma=[-0.6]), 100).explain(2), 5),
        (lambda: ts.phillips_perron(X).explain(), 2),
        (lambda: ts.fit_ar(X, 1).overfit().explain(), 2),
        (lambda: ts.kpss(X).explain(), 2),
        (lambda: ts.sample_mean(X, 3).explain(), 2),
        (lambda: ts.fit_arima(X, (1, 0, 0)).explain(), 3),
        (lambda: ts.fit_trend(X).explain(), 6),
        (lambda: ts.fit_structural(X).explain(), 3),
        (lambda: ts.StateSpace(0.5, 2, state_cov=1, obs_cov=3).steady_state().explain(), 3),
        (lambda: ts.StateSpace(0.5, 2, state_cov=1, obs_cov=3).filter([1.0, 2, 3]).explain(), 8),
    ],
)
def test_the_numbers_that_are_put_in_give_the_result_that_is_printed(working, least):
    sums = list(sums_in(working()))
    assert len(sums) >= least
    for value, result, line in sums:
        assert value == approx(result, rel=5e-3), line


def test_with_a_gap_the_portmanteau_sum_divides_by_the_pairs_that_were_seen():
    test = ts.ljung_box(X.where(X.index != 9), 3)
    (line,) = (line for line in repr(test.explain()).splitlines() if "79 × 81" in line)
    assert value_of(line.split(" = ")[-1]) == approx(test.statistic, rel=5e-3)


def test_the_variance_of_a_moving_average_is_built_from_its_coefficients():
    working = repr(ts.ARMA(ma=[0.5, -0.4]).acvf().explain())
    assert "γ(0) = 1 × (1 × 1 + 0.5 × 0.5 + (-0.4) × (-0.4)) = 1.41" in working


@pytest.mark.parametrize(
    "estimate",
    [
        lambda taper: ts.periodogram(X, taper=taper).smooth(5),
        lambda taper: ts.lag_window_spectrum(X, "parzen", 10, taper=taper),
    ],
)
def test_a_tapered_spectrum_says_why_its_bandwidth_is_not_pi_nu_over_n(estimate):
    plain, tapered = estimate(0), estimate(0.2)
    assert plain.bandwidth == approx(np.pi * plain.df / 80) and "taper" not in repr(plain.explain())
    working = repr(tapered.explain())
    assert f"= {tapered.bandwidth:.4g}\n" in working
    assert f"gives {np.pi * tapered.df / 80:.4g}, but it holds only without a taper" in working
