"""Chapter 8: the best linear predictor."""

from functools import lru_cache

import numpy as np

from tslab.arima.process import ARMA
from tslab.arrays import Vector
from tslab.correlation.predictor import best_linear_predictor, project
from tslab.display.panel import BLUE, GREY, INK, RED, Panel, round_up
from tslab.display.picture import Picture
from tslab.explore._catalog import explorer
from tslab.explore._controls import Button, Slider, Toggle
from tslab.explore._definition import Scene, Slice
from tslab.explore._handles import Handle

_MOST, _REACH = 8, 12


def _times(count: int, ahead: int, both_sides: bool) -> list[int]:
    """The target is at time 0."""
    steps = range(ahead, ahead + count)
    return sorted([-step for step in steps] + [*steps] * both_sides)


@lru_cache(maxsize=64)
def _path(ar: float, ma: float, seed: int) -> Vector:
    return ARMA([ar], [ma]).simulate(2 * _REACH + 1, seed=seed).to_numpy()


@lru_cache(maxsize=64)
def _shares_left(ar: float, ma: float, ahead: int, both_sides: bool) -> Vector:
    rho = ARMA([ar], [ma]).acf(2 * _REACH).values
    sets = (np.array([*_times(count, ahead, both_sides), 0]) for count in range(1, _MOST + 1))
    return np.array([1, *(project(rho[np.abs(times[:, None] - times)])[1] for times in sets)])


@explorer(
    Slider("ar", -0.9, 0.9, 0.05, start=0.8, label="{ar}", page=[-0.8, -0.4, 0, 0.4, 0.8]),
    Slider("ma", -1, 1, 0.05, start=0, label="{ma}", page=[-0.8, 0, 0.4, 0.9]),
    Slider("count", 1, _MOST, start=4, label="values used"),
    Slider("ahead", 1, _REACH - _MOST + 1, start=1, label="steps away"),
    Toggle("both_sides", label="later values too"),
    Button("seed", label="New noise", page=[0]),
    frames=2800,
    handles=[
        Handle(0, "the nearest value used", lambda ahead: -ahead),
        Handle(2, "the number of values used", lambda count: count),
    ],
    slices=[Slice("ar", "ma", "count"), Slice("ar", "count", "ahead"), Slice("ma", "count", "ahead", ar=0)],
)
def predictor(ar: float, ma: float, count: int, ahead: int, both_sides: bool, seed: int) -> Scene:
    """The best linear predictor of one value of an ARMA(1, 1): its weights, and the error that each extra value saves.

    `.result` is the `LinearPredictor`. The value to predict is at time 0.

    >>> round(ts.explore.predictor(ar=0.5, ma=0).result.mse, 6)
    1.0
    """
    times, path, t = _times(count, ahead, both_sides), _path(ar, ma, seed), np.arange(-_REACH, _REACH + 1)
    values = path[np.array(times) + _REACH]
    result = best_linear_predictor(ARMA([ar], [ma]), times, 0, values=values)
    (low, high), span = result.interval(), (-_REACH - 0.6, _REACH + 0.6)
    top = max(5.0, round_up(np.abs([*path, low, high]).max()))
    above = Panel("Predicting the value at time 0", "time", "value", span, (-top, top), whole_x=True)
    above.hline(0).line(t, path, GREY, width=0.9).points(times, values, BLUE, size=6, label="used")
    above.segments(np.zeros(1), low, high, RED, width=2)
    above.points(0, result.prediction, RED, size=7, marker="s", label="prediction, with its 95% interval")
    above.points(0, path[_REACH], INK, size=7, marker="x", label="truth")
    weights, shares = result._panel(), _shares_left(ar, ma, ahead, both_sides)
    weights.title, weights.xlim, weights.ylim = "Weights", span, (-2.0, 2.0)
    errors = Panel("Mean squared error", "values used", "share of the variance", (-0.4, _MOST + 0.4), (0, 1.08))
    errors.line(np.arange(_MOST + 1), shares).points(np.arange(_MOST + 1), shares)
    errors.points(count, shares[count], RED, size=7, marker="s")
    caption = (
        f"The mean squared error is {result.mse:.3f}, which is {shares[count]:.0%} of the variance of the process. "
        "The noise has variance 1."
    )
    alt = "A path with one value predicted, the predictor's weights, and its error by the number of values used"
    return Scene(result, Picture([[above], [weights, errors]], alt, row_height=2.5), caption)
