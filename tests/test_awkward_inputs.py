"""Every public function that takes data, through every kind of awkward input.

Each must give the right answer or an InputError: never NaN, an error from NumPy or a RuntimeWarning.
"""

import copy
import inspect
import tracemalloc
from functools import cache, partial

import numpy as np
import pandas as pd
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from matplotlib.figure import Figure
from matplotlib.text import Text
from pandas.testing import assert_series_equal
from PIL import Image
from pytest import approx

import tslab as ts

pytestmark = pytest.mark.filterwarnings("ignore::tslab.errors.FitWarning", "ignore::tslab.errors.DataWarning")

N = 132
NAME = "<b>$x_1$ & 50%"
MONTHS = pd.date_range("2010-01-01", periods=N, freq="MS")
_noise = ts.GARCH(0.2, [0.3], [0.5]).simulate(N, seed=5).to_numpy()
# Whole numbers that fit in a byte, with a level, a season, memory and changing variance.
VALUES = np.rint(100 + 12 * np.convolve(_noise, 0.5 ** np.arange(9))[:N] + 5 * np.tile([1, 0, -1, 0], N // 4))


def beside(x):
    """A second series at the same times, which the first does not determine."""
    x = pd.Series(x)
    return pd.Series(
        np.random.default_rng(3).normal(size=N * 20)[: x.count()], x.dropna().index.sort_values(), name="u"
    )


def table(x):
    x = pd.Series(x)
    return x.to_frame(x.name or "x").assign(u=beside(x).groupby(level=0).first())


def candles(x):
    return pd.DataFrame(dict.fromkeys(["open", "high", "low", "close"], pd.Series(x)))


def local_level(noise, level):
    return ts.StateSpace(1, 1, state_cov=level, obs_cov=noise)


def only_fit(fits):
    for error in fits.failures.values():
        raise error
    return next(iter(fits.values()))


def structural_by_hand(y):
    return ts.fit_state_space(y, local_level, {"noise": 1, "level": 1}, positive=("noise", "level"))


ONE_ARGUMENT = """diff returns plot lag_plot qq_plot acvf acf pacf sample_mean ljung_box box_pierce turning_point
jarque_bera shapiro_wilk adf kpss phillips_perron fit_ar fit_arfima fit_trend range_mean_plot fit_smoothing
box_cox_profile periodogram cumulative_periodogram fisher_g fit_structural fit_garch mcleod_li sign_bias"""
CALLS = {name: getattr(ts, name) for name in ONE_ARGUMENT.split()} | {
    **{name: partial(getattr(ts, name), period=4) for name in ("season_plot", "block_average", "decompose", "stl")},
    "box_cox": partial(ts.box_cox, lam=0.5),
    "fractional_diff": partial(ts.fractional_diff, d=0.3),
    "arch_lm": partial(ts.arch_lm, lags=2),
    "lag_window_spectrum": partial(ts.lag_window_spectrum, window="parzen", lags=10),
    "fit_arima": partial(ts.fit_arima, order=(1, 0, 0), seasonal_order=(0, 0, 1), period=4),
    "auto_arima": partial(ts.auto_arima, period=1, max_p=1, max_q=1),
    "fit_curve": partial(ts.fit_curve, curve=lambda t, a=1, b=1: a + b / t),
    "fit_state_space": structural_by_hand,
    "fit_hmm": partial(ts.fit_hmm, states=2),
    "fit_sv": partial(ts.fit_sv, method="qml"),
    "rolling_origin": partial(ts.rolling_origin, function=ts.fit_ar, order=1, steps=2, stride=20, period=1),
    "backtest_risk": partial(ts.backtest_risk, level=0.9, initial=110),
    "fit_many": lambda x: only_fit(ts.fit_many(pd.DataFrame(pd.Series(x)), ts.fit_ar, order=1)),
    "candlestick_plot": lambda x: ts.candlestick_plot(candles(x)),
    "ccf": lambda x: ts.ccf(x, beside(x), 3),
    "cross_spectrum": lambda x: ts.cross_spectrum(x, beside(x), spans=(5,)),
    "prewhiten": lambda x: ts.prewhiten(beside(x), x, lags=3),
    "fit_transfer": lambda x: ts.fit_transfer(x, [ts.Input(beside(x), numerator=1)], (1, 0, 0)),
    "correlation_matrices": lambda x: ts.correlation_matrices(table(x), 2),
    "covariance_matrices": lambda x: ts.covariance_matrices(table(x), 2),
    "partial_lag_correlations": lambda x: ts.partial_lag_correlations(table(x), 2),
    "partial_autoregressions": lambda x: ts.partial_autoregressions(table(x), 2),
    "whittle_recursion": lambda x: ts.whittle_recursion(table(x), 2),
    "var_order": lambda x: ts.var_order(table(x), 2),
    "granger_causality": lambda x: ts.granger_causality(table(x), "u", table(x).columns[0], 1),
    "fit_varma": lambda x: ts.fit_varma(table(x), (1, 0)),
    "innovations_algorithm": lambda x: ts.innovations_algorithm(ts.acvf(x, 3)),
    "ARMA.forecast": lambda x: ts.ARMA([0.5], [0.2]).forecast(x, 2),
    "StateSpace.smooth": lambda x: local_level(1, 1).smooth(x),
    "LinearFilter": ts.LinearFilter.moving_average(3),
    "LagPolynomial": 1 - 0.5 * ts.B,
}
SEASONAL = {name: getattr(ts, name) for name in ("season_plot", "block_average", "decompose", "stl")} | {
    "plot": lambda x, period: ts.plot(x[:600], mark_seasons=True, period=period),
    "diff": partial(ts.diff, seasonal_d=1),
    "fit_arima": partial(ts.fit_arima, order=(1, 0, 0), seasonal_order=(0, 1, 1)),
    "auto_arima": partial(ts.auto_arima, max_terms=1),
    "rolling_origin": partial(ts.rolling_origin, function=ts.fit_ar, order=1, stride=100),
    "fit_trend": partial(ts.fit_trend, seasonal_means=True),
    "fit_smoothing": partial(ts.fit_smoothing, seasonal=True, max_iterations=2),
    "fit_structural": partial(ts.fit_structural, seasonal=True),
    "fit_transfer": lambda x, period: ts.fit_transfer(x, [ts.Input(beside(x))], (1, 0, 0), (0, 1, 1), period),
    "fit_varma": lambda x, period: ts.fit_varma(table(x), (1, 0), seasonal_d=1, period=period),
    "ARIMA.forecast": lambda x, period: ts.ARIMA(sar=[0.4], sma=[0.3], period=period).forecast(x, period),
}
FITS = [name for name in CALLS if name.startswith("fit_") or name == "auto_arima"]
# Equal data give equal steps, so one step of a slow search shows whether it was given the right data.
ONE_STEP = CALLS | {
    name: partial(CALLS[name], max_iterations=1) for name in ("fit_hmm", "fit_sv", "fit_garch", "fit_structural")
}
every_call = pytest.mark.parametrize("name", CALLS)


def numbers(result):
    """The numbers that a reader would take from a result."""
    if isinstance(result, Figure):
        return np.concatenate([np.ravel(ax.get_ylim()) for ax in result.axes])
    if isinstance(result, ts.Fit):
        future = {"exog": pd.DataFrame({"u": [0.0, 0.0]})} if "u.omega0" in result.params else {}
        ahead = result.forecast(2, **future)
        return np.concatenate([result.params, [result.loglik], np.ravel(ahead.mean), np.ravel(ahead.se)])
    if isinstance(result, ts.HypothesisTest):
        return np.array([result.statistic, result.pvalue])
    frame = result if isinstance(result, pd.DataFrame) else result.to_frame()
    columns = [column.dropna() for _, column in frame.select_dtypes("number").items()]
    assert sum(map(len, columns)), "nothing but NaN"
    return np.concatenate(columns)


@cache
def plain(name):
    return CALLS[name](VALUES)


def answer_or_refusal(name, x, **options):
    try:
        result = CALLS[name](x, **options)
        found = numbers(result)
    except ts.InputError as error:
        assert len(str(error).split()) > 6
        return None
    assert not np.isnan(found).any()
    assert isinstance(result, pd.Series | pd.DataFrame) or "nan" not in repr(result).lower().split()
    return result


def test_the_table_leaves_no_function_out():
    functions = {name: getattr(ts, name) for name in ts.__all__ if inspect.isfunction(getattr(ts, name))}
    first = {name: next(iter(inspect.signature(function).parameters)) for name, function in functions.items()}
    assert {name for name, argument in first.items() if argument in ("x", "y", "prices", "frame")} <= set(CALLS)
    assert {name for name, each in functions.items() if "period" in inspect.signature(each).parameters} <= set(SEASONAL)


@every_call
def test_the_form_of_the_data_changes_nothing(name):
    forms = {
        "list": VALUES.tolist(),
        **{dtype: pd.Series(VALUES).astype(dtype) for dtype in ("uint8", object)},
        "nullable, and missing at the ends": pd.Series(np.r_[np.nan, VALUES, np.nan, np.nan]).astype("Int64"),
    }
    expected = numbers(ONE_STEP[name](VALUES))
    for form, x in forms.items():
        before = copy.deepcopy(x)
        assert numbers(ONE_STEP[name](x)) == approx(expected, rel=1e-6), form
        assert_series_equal(pd.Series(x), pd.Series(before), check_exact=True)
        assert getattr(x, "attrs", {}) == {}


@pytest.mark.parametrize("name", [name for name in CALLS if not name.endswith("plot")])
def test_the_kind_of_date_changes_nothing(name):
    monthly = pd.Series(VALUES, MONTHS)
    expected = numbers(ONE_STEP[name](monthly))
    for x in (
        monthly.set_axis(MONTHS + pd.offsets.MonthEnd())[::-1],
        monthly.set_axis((MONTHS + pd.Timedelta(days=14)).tz_localize("Europe/London")).sample(frac=1, random_state=1),
    ):
        assert numbers(ONE_STEP[name](x)) == approx(expected, rel=1e-6)


@every_call
def test_awkward_series_get_an_answer_or_a_reason(name):
    holidays = pd.bdate_range("2024-01-02", periods=N + 2).delete([9, 60])
    # On two values, each of this search's many starts would climb a spike for hundreds of steps.
    options = {"max_iterations": 15} if name == "fit_hmm" else {}
    assert answer_or_refusal(name, pd.Series(VALUES, holidays), **options) is not None
    for x in (
        *(VALUES[:n] for n in (1, 2, 3, 5, 9)),
        np.full(N, 0.1),
        np.zeros(N),
        np.arange(1, N + 1) / 10,
        VALUES > 100,
        np.where(np.isin(np.arange(N), [10, 50, 51]), np.nan, VALUES),
        pd.Series(VALUES, MONTHS).drop(MONTHS[30]),
    ):
        answer_or_refusal(name, x, **options)


@every_call
def test_unusable_series_are_refused(name):
    for x, words in (
        (np.empty(0), "empty|[Nn]o row"),
        (np.where(np.arange(N) == 7, np.inf, VALUES), "infinite at 7"),
        (pd.Series(VALUES, MONTHS.delete(-1).insert(5, MONTHS[5])), "2010-06"),
    ):
        with pytest.raises(ts.InputError, match=words):
            CALLS[name](x)


def free_of_units(result):
    if isinstance(result, ts.Fit):
        return np.ravel(result.standardized_residuals.dropna())
    return numbers(result) if isinstance(result, ts.HypothesisTest | ts.Correlogram) else None


@pytest.mark.parametrize("name", [name for name in CALLS if name != "acvf"])
def test_units_do_not_matter(name):
    expected = free_of_units(plain(name))
    for unit in (1e-6, 1e9):
        result = answer_or_refusal(name, VALUES * unit)
        assert result is not None
        assert expected is None or free_of_units(result) == approx(expected, rel=2e-3, abs=2e-3)
    assert answer_or_refusal(name, VALUES + 1e9) is not None


@pytest.mark.parametrize("name", FITS)
@settings(max_examples=3, derandomize=True, deadline=None, database=None, phases=[Phase.generate])
@given(exponent=st.floats(-6, 9), shift=st.floats(-1e6, 1e6))
def test_every_fit_is_invariant_to_shift_and_scale(name, exponent, shift):
    has_a_mean = name != "fit_sv"
    moved = CALLS[name]((VALUES + shift * has_a_mean) * 10**exponent)
    assert free_of_units(moved) == approx(free_of_units(plain(name)), abs=5e-3)


@every_call
def test_a_name_stays_text(name, monkeypatch):
    figures = []
    blank = Image.new("RGB", (1, 1))  # Drawing is slow.
    monkeypatch.setattr(Figure, "savefig", lambda figure, file, **_: figures.append(figure) or blank.save(file, "png"))
    result = ONE_STEP[name](pd.Series(VALUES, name=NAME))
    if isinstance(result, pd.Series):
        assert result.name == NAME
    elif isinstance(result, Figure):
        assert "<b>" not in result._repr_html_() and figures == [result]
    else:
        for shown in (result, *([result.explain()] if hasattr(result, "explain") else [])):
            assert "<b>$" not in shown._repr_html_() and "$x_1$" not in shown.to_latex()
    labels = [text for figure in figures for text in figure.findobj(Text) if "$x_1$" in text.get_text()]
    assert not any(label.get_parse_math() for label in labels)


@pytest.mark.parametrize("period", [52, 365])
@pytest.mark.parametrize("name", SEASONAL)
def test_a_long_period_takes_little_memory(name, period):
    season = 5 * np.sin(2 * np.pi * np.arange(3 * period) / period)
    x = season + ts.ARMA([0.5]).simulate(3 * period, seed=1)
    SEASONAL[name](x[:40], period=4)  # Imports and the compiler are not to be counted.
    tracemalloc.start()
    try:
        result = SEASONAL[name](x, period=period)
        assert np.isfinite(numbers(result)).all() and tracemalloc.get_traced_memory()[1] < 100e6
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    "call",
    [
        *(SEASONAL[name] for name in ("fit_arima", "fit_trend", "ARIMA.forecast")),
        partial(SEASONAL["fit_arima"], method="css"),
        partial(ts.fit_trend, harmonics=900),
    ],
)
def test_a_long_season_in_a_long_series_is_refused_before_it_fills_the_memory(call):
    with pytest.raises(ts.InputError, match="GB of memory"):
        call(np.random.default_rng(0).normal(size=150_000), period=2000)
