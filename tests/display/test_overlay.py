import pickle

import numpy as np
import pandas as pd
import pytest
from matplotlib.colors import to_hex

import tslab as ts
from tslab.errors import InputError

VALUES = np.random.default_rng(0).normal(size=80).cumsum() + 30
MONTH_ENDS = pd.date_range("2001-01-31", periods=80, freq="ME")
INDEXES = {
    **{freq: pd.period_range("1901-01-01", periods=80, freq=freq) for freq in ("Y", "Q", "Q-MAR", "M", "W", "D", "h")},
    "month ends": MONTH_ENDS,
    "working days": pd.bdate_range("2020-01-01", periods=80),
    "zoned": pd.date_range("2021-03-27", periods=80, freq="h", tz="Asia/Tokyo"),
    "date objects": pd.Index(MONTH_ENDS.date),
    "text": MONTH_ENDS.strftime("%Y-%m"),
    "durations": pd.to_timedelta(np.arange(80), unit="min"),
    "years": pd.RangeIndex(1900, 1980),
    "fractions": pd.Index(1990 + np.arange(80) / 4),
}
X = pd.Series(VALUES, INDEXES["M"])
WORDS = {"title": r"$1 or $\2 <b>", "xlabel": "$_x^$", "ylabel": r"$\nonsense$"}
PRICES = pd.DataFrame({"open": [2, 3], "high": 4, "low": 1, "close": [3, 2], "volume": 5})


def titles(ax):
    return [title for side in ("left", "center", "right") if (title := ax.get_title(side))]


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def xs(line):
    return line.get_xydata()[:, 0]


@pytest.mark.parametrize("kind", INDEXES)
def test_the_readers_marks_line_up_with_ours(kind, plt):
    x = pd.Series(VALUES, INDEXES[kind])
    ax = ts.plot(x).axes[0]
    ours = xs(ax.lines[0])
    assert xs(ax.plot(x)[0]) == pytest.approx(ours, rel=1e-12)
    assert xs(ax.axvline(x.index[7])) == pytest.approx(ours[7], rel=1e-12)
    assert ax.scatter(x.index, x).get_offsets()[:, 0].data == pytest.approx(ours, rel=1e-12)
    if kind not in ("text", "durations"):  # pandas turns these into plain numbers of its own.
        assert xs(x.plot(ax=ax).lines[-1]) == pytest.approx(ours, rel=1e-12)
    ax.figure.canvas.draw()


@pytest.mark.parametrize("kind", ["Y", "Q", "M", "W", "D", "h", "month ends", "working days", "zoned", "years"])
def test_ours_line_up_with_a_plot_by_pandas(kind, plt):
    x = pd.Series(VALUES, INDEXES[kind])
    ax = x.plot()
    for order in (1, 2):
        ts.fit_ar(x, order).forecast(3).plot(ax).canvas.draw()
    (history,) = (line for line in ax.lines if line.get_label() == "observed")
    assert xs(history)[-60:] == pytest.approx(xs(ax.lines[0])[-60:], rel=1e-12)


def test_a_time_in_another_zone_is_the_same_instant_and_cleared_axes_forget_dates(plt):
    x = pd.Series(VALUES, INDEXES["zoned"])
    ax = ts.plot(x).axes[0]
    assert xs(ax.plot(x.tz_convert("UTC"))[0]) == pytest.approx(xs(ax.lines[0]), rel=1e-12)
    ax.clear()
    assert xs(ax.plot(["a", "b"], [1, 2])[0]).tolist() == [0, 1]


@pytest.mark.parametrize(
    "plot",
    [
        lambda **words: ts.plot(X, **words),
        lambda **words: ts.plot(pd.DataFrame({"a": X, "b": X}), **words),
        lambda **words: ts.lag_plot(X, **words),
        lambda **words: ts.season_plot(X, **words),
        lambda **words: ts.qq_plot(X, **words),
        lambda **words: ts.range_mean_plot(X, **words),
        lambda **words: ts.candlestick_plot(PRICES, **words),
        lambda **words: ts.periodogram(X).plot(**words),
        lambda **words: ts.cross_spectrum(X, X**2 + np.sin(np.arange(80)), spans=(5, 5)).plot(**words),
        lambda **words: ts.fit_ar(X, 1).diagnose().plot(**words),
        lambda **words: ts.fit_ar(X, 1).forecast(2).plot(label=r"$\no$", **words),
    ],
)
def test_every_plot_takes_words_as_plain_text(plot, plt):
    figure = plot(**WORDS)
    figure.canvas.draw()
    assert figure is plt.gcf() and titles(figure.axes[0])[0].splitlines()[0] == WORDS["title"]
    assert figure.axes[0].get_ylabel() == WORDS["ylabel"] and WORDS["xlabel"] in [ax.get_xlabel() for ax in figure.axes]


@pytest.mark.parametrize("side", ["left", "center", "right"])
def test_the_readers_title_replaces_ours_before_or_after_and_clears_the_legend(side, plt):
    forecast = ts.fit_ar(X, 1).forecast(2)
    after = pickle.loads(pickle.dumps(forecast.plot())).axes[0]
    title = after.set_title("Mine", loc=side)
    before = plt.figure().gca()
    before.set_title("Mine", loc=side)
    forecast.plot(before)
    assert titles(before) == titles(after) == ["Mine"]
    after.figure.canvas.draw()
    assert title.get_window_extent().y0 >= after.get_legend().get_window_extent().y1 - 1


def test_forecasts_share_one_history_and_one_legend(plt):
    ax = plt.gca()
    ts.fit_ar(X, 1).forecast(8).plot(ax, title="Mine")
    ts.fit_ar(X, 2).forecast(20).plot(ax)
    ts.fit_ar(X, 3).forecast(8).plot(ax, label="_third", color="C3")
    assert legend(ax) == ["observed", "95% prediction interval", "AR(1)", "AR(2)", "_third"] and titles(ax) == ["Mine"]
    assert len(ax.lines) == len({to_hex(line.get_color()) for line in ax.lines}) == 4 and len(ax.patches) == 3
    assert ax.lines[0].get_ydata() == pytest.approx(VALUES) and to_hex(ax.lines[-1].get_color()) == "#d62728"


def test_an_unknown_colour_is_refused_and_opens_no_figure(plt):
    with pytest.raises(InputError, match="color must be"):
        ts.fit_ar(X, 1).forecast(2).plot(color="reddish")
    assert not plt.get_fignums()
