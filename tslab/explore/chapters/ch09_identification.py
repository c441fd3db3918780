"""Chapter 9: differencing and identification."""

from functools import cache

import numpy as np
import pandas as pd

from tslab.arima.process import ARIMA, ARMA
from tslab.correlation.sample import acf, pacf
from tslab.correlation.unit_roots import adf, kpss
from tslab.datasets import load
from tslab.display.numbers import number, pvalue
from tslab.display.panel import GREY, RED, Panel
from tslab.display.picture import Picture
from tslab.explore._catalog import explorer
from tslab.explore._controls import Button, Choice, Slider, Steps, Toggle
from tslab.explore._definition import Scene
from tslab.explore._handles import Handle
from tslab.explore._panels import correlogram_panel
from tslab.series.door import observe
from tslab.series.panels import time_panel
from tslab.series.transforms import box_cox, diff, difference

_LAGS, _LENGTH, _MOST_DIFFERENCES = 15, 200, 3
_SIMULATED = {
    "random walk": ARIMA(d=1),
    "walk with drift": ARIMA(d=1, drift=0.4),
    "summed twice": ARIMA(d=2),
    "white noise": ARMA(),
    "line plus noise": ARIMA(drift=0.04),
    "AR(1) at 0.9": ARMA(ar=[0.9]),
}
_REAL = ("internet", "log gnp", "nile")


@cache
def _series(name: str, seed: int) -> pd.Series:
    if name in _SIMULATED:
        return pd.Series(_SIMULATED[name].simulate(_LENGTH, seed=seed), name="value")
    return box_cox(load("gnp"), 0) if name == "log gnp" else load(name)


def _spread_panel(x: pd.Series, d: int) -> Panel:
    counts = np.arange(_MOST_DIFFERENCES + 1)
    spreads = np.array([difference(x.to_numpy(float), k).std() for k in counts.tolist()])
    # The series itself may be hundreds of times as wide as its differences, so its bar is cut short.
    heights = np.minimum(spreads / spreads.min(), 4)
    panel = Panel("Standard deviation", "differences", "relative, cut at 4", (-0.6, counts[-1] + 0.6), (0, 4.6))
    panel.whole_x = True
    panel.bars(counts, heights, GREY, alpha=0.45, width=0.6).bars([d], [heights[d]], width=0.6)
    return panel.words(counts, heights + 0.28, [number(spread, 3) for spread in spreads])


@explorer(
    Choice("series", [*_SIMULATED, *_REAL]),
    Slider("d", 0, _MOST_DIFFERENCES, label="differences"),
    Button("seed", label="New noise", rounds=4),
    handles=[Handle(2, "the number of differences", lambda d: d)],
)
def differencing(series: str, d: int, seed: int) -> Scene:
    """A series after 0 to 3 differences: its path, its ACF, its spread, and what the unit-root tests make of it.

    `.result` is the differenced series.

    >>> len(ts.explore.differencing(series="internet", d=2).result)
    98
    """
    x = _series(series, seed * (series in _SIMULATED))
    w = diff(x, d)
    r, unit_root, stationary = acf(w, _LAGS), adf(w), kpss(w)
    path = time_panel(
        observe(w),
        f"{series}, {('as it stands', 'differenced once', 'differenced twice', 'differenced three times')[d]}",
    )
    path.ylabel = "difference" if d else "value"
    caption = (
        f"Dickey-Fuller {'rejects' if unit_root.rejects() else 'does not reject'} a unit root "
        f"({pvalue(unit_root.pvalue)}). KPSS {'rejects' if stationary.rejects() else 'does not reject'} stationarity "
        f"({pvalue(stationary.pvalue)}). The autocorrelation at lag 1 is {r[1]:.2f}."
    )
    caption += " That is a sign of a difference too many." * (d > 0 and r[1] < -0.4)
    rows = [[path], [correlogram_panel(r, "ACF"), _spread_panel(x, d)]]
    return Scene(w, Picture(rows, f"{path.title}, with its ACF and its standard deviation at each d"), caption)


# Each kind of model: what gives it away, and the (ar, d, ma) that may be dealt.
_DECK: dict[str, tuple[str, list[tuple[list[float], int, list[float]]]]] = {
    "white noise": ("Neither the ACF nor the PACF has more than chance would give.", [([], 0, [])]),
    "AR(1)": (
        "The ACF decays geometrically, and the PACF cuts off after lag 1.",
        [([0.7], 0, []), ([-0.7], 0, []), ([0.6], 0, []), ([0.8], 0, [])],
    ),
    "AR(2)": (
        "The ACF tails off, and the PACF cuts off after lag 2.",
        [([1.0, -0.6], 0, []), ([0.3, 0.45], 0, []), ([-0.6, -0.5], 0, []), ([1.3, -0.7], 0, [])],
    ),
    "MA(1)": (
        "The ACF cuts off after lag 1, and the PACF tails off.",
        [([], 0, [0.8]), ([], 0, [-0.8]), ([], 0, [0.7]), ([], 0, [-0.7])],
    ),
    "MA(2)": (
        "The ACF cuts off after lag 2, and the PACF tails off.",
        [([], 0, [0.9, 0.8]), ([], 0, [-0.6, 0.8]), ([], 0, [0.1, -0.8]), ([], 0, [0.5, 0.8])],
    ),
    "ARMA(1,1)": (
        "Both the ACF and the PACF tail off.",
        [([0.7], 0, [0.8]), ([-0.7], 0, [-0.8]), ([0.6], 0, [0.9])],
    ),
    "ARIMA(1,1,0)": (
        "The series wanders. After a difference, the PACF cuts off after lag 1.",
        [([0.7], 1, []), ([-0.6], 1, []), ([0.6], 1, [])],
    ),
    "ARIMA(0,1,1)": (
        "The series wanders. After a difference, the ACF cuts off after lag 1.",
        [([], 1, [0.8]), ([], 1, [-0.6]), ([], 1, [0.7])],
    ),
}
_HAND = 10
_LONGEST = 1000


@cache
def _dealt(deal: int) -> tuple[str, ARIMA, pd.Series]:
    """Every hand of ten holds each kind, and two more so that counting cards will not do."""
    rng = np.random.default_rng([9, deal // _HAND])
    kind = str(rng.permutation([*_DECK, *rng.choice(list(_DECK)[1:], _HAND - len(_DECK))])[deal % _HAND])
    rng, choices = np.random.default_rng([10, deal]), _DECK[kind][1]
    ar, d, ma = choices[rng.integers(len(choices))]
    model = ARIMA(ar, d, ma) if d else ARMA(ar, ma)
    return kind, model, pd.Series(model.simulate(_LONGEST, seed=rng), name="value")


def _shown_process(model: ARIMA, differenced: bool) -> ARMA | None:
    """The process that the correlograms estimate, if it is stationary."""
    if model.d > differenced:
        return None
    return ARMA(model.ar, np.convolve([1, *model.ma], [1, -1])[1:] if model.d < differenced else model.ma)


@explorer(
    Button("deal", label="Deal", resets=["guess", "difference"], rounds=20),
    Toggle("difference", label="take differences"),
    Choice("guess", ["?", *_DECK], label="your guess"),
    Steps("n", [50, 100, 200, 500, _LONGEST], start=200, label="length", page=[200]),
)
def identify(deal: int, difference: bool, guess: str, n: int) -> Scene:
    """A game: name the model from a path, its ACF and its PACF. A guess reveals the truth, and the score is kept.

    `.result` is the series as it was dealt.

    >>> len(ts.explore.identify(n=100).result)
    100
    """
    kind, model, whole = _dealt(deal)
    x = whole.iloc[:n]
    w = diff(x) if difference else x
    path = time_panel(observe(w), f"Series {deal + 1}" + ", differenced" * difference)
    path.ylabel = "difference" if difference else "value"
    left, right = correlogram_panel(acf(w, _LAGS), "ACF"), correlogram_panel(pacf(w, _LAGS), "PACF")
    picture = Picture([[path], [left, right]], "A series from an unknown model, with its sample ACF and PACF")
    if guess == "?":
        return Scene(x, picture, "Which model made this series? If it wanders, take differences before you guess.")
    values = [f"{part}{k} = {value:g}" for part in ("ar", "ma") for k, value in enumerate(getattr(model, part), 1)]
    caption = f"{'Right' if guess == kind else 'No'}: it is {kind}{', with ' * bool(values)}{' and '.join(values)}. "
    caption += _DECK[kind][0]
    if (truth := _shown_process(model, difference)) is not None:
        lags = np.arange(1, _LAGS + 1)
        left.points(lags, truth.acf(_LAGS).values[1:], RED, marker="x", size=5)
        right.points(lags, truth.pacf(_LAGS).values, RED, marker="x", size=5)
        caption += " The crosses are the true values" + ", after a needless difference" * (model.d < difference) + "."
    return Scene(x, picture, caption, right=guess == kind)
