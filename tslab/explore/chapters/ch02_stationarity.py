"""Chapter 2: many paths of one process."""

from functools import cache

import numpy as np

from tslab.arima.elementary import RandomCosine, RandomWalk, WhiteNoise, spread_panel
from tslab.arima.process import ARIMA, ARMA
from tslab.arrays import Matrix
from tslab.display.panel import BLUE, GREEN, INK, RED, Panel
from tslab.display.picture import Picture
from tslab.explore._catalog import explorer
from tslab.explore._controls import Button, Choice, Slider
from tslab.explore._definition import Scene
from tslab.explore._handles import Handle

_TIMES, _LAGS, _PATHS, _DRAWN = 60, 12, 150, 10
# Each process, the line of code that makes it, and the limits of its values.
_PROCESSES: dict[str, tuple[ARIMA | RandomCosine, str, tuple[float, float]]] = {
    "white noise": (WhiteNoise(), "ts.WhiteNoise()", (-4, 4)),
    "averaged noise": (ARMA(ma=[1], sigma2=0.25), "ts.ARMA(ma=[1], sigma2=0.25)", (-4, 4)),
    "autoregression": (ARMA(ar=[0.8]), "ts.ARMA(ar=[0.8])", (-6, 6)),
    "random cosine": (RandomCosine(12), "ts.RandomCosine(12)", (-4, 4)),
    "trend plus noise": (ARIMA(drift=0.1), "ts.ARIMA(drift=0.1)", (-4, 10)),
    "random walk": (RandomWalk(), "ts.RandomWalk()", (-22, 22)),
    "walk with drift": (RandomWalk(0.4), "ts.RandomWalk(drift=0.4)", (-12, 45)),
}


@cache
def _paths(process: str, seed: int) -> Matrix:
    return _PROCESSES[process][0].simulate(_TIMES, seed=seed, paths=_PATHS).to_numpy()


def _two_places(value: float) -> str:
    return f"{round(value, 2) + 0.0:.2f}".replace("-", "−")


@explorer(
    Choice("process", list(_PROCESSES), start="random walk"),
    Slider("time", 1, _TIMES - _LAGS, start=10, label="time t", page=[1, 5, 10, 15, 20, 25, 30, 40, 48]),
    Slider("lag", 1, _LAGS, start=3, label="lag k", page=range(1, _LAGS + 1)),
    Button("seed", label="New paths", page=[0]),
    frames=800,
    handles=[
        Handle(0, "the time t", lambda time: time),
        Handle(0, "the time t + k", lambda time, lag: time + lag, given=["time"]),
        Handle(2, "the lag", lambda lag: lag),
    ],
)
def ensemble(process: str, time: int, lag: int, seed: int) -> Scene:
    """Many paths of one process: their spread at each time, and how the values at two times go together.

    `.result` is the process.

    >>> ts.explore.ensemble(process="random walk").result.covariance(10, 13)
    10.0
    """
    (model, code, limits), paths, later = _PROCESSES[process], _paths(process, seed), time + lag
    t, lags = np.arange(1, _TIMES + 1), np.arange(_LAGS + 1)
    above = spread_panel(model, _TIMES, "Ten paths, and the mean ± 2 standard deviations")
    above.xlim, above.ylim = (0, _TIMES + 1), limits
    others = np.vstack([paths[:, 1:_DRAWN], np.full(_DRAWN - 1, np.nan)])
    above.line(np.tile(np.r_[t, np.nan], _DRAWN - 1), others.T.ravel(), BLUE, width=0.7, alpha=0.5)
    above.line(t, paths[:, 0], INK).vline(time, RED, width=1.5, label="t").vline(later, GREEN, width=1.5, label="t + k")
    pairs = Panel(f"Two times on {_PATHS} paths", "value at t", "value at t + k", limits, limits)
    pairs.points(paths[time - 1], paths[later - 1], size=3, alpha=0.55)
    rho = model.correlation(time, time + lags)
    by_lag = Panel("Correlation with the value at t", "lag", "correlation", (-0.6, _LAGS + 0.6), (-1.1, 1.1))
    by_lag.whole_x = True
    by_lag.stems(lags, rho).points(lag, rho[lag], GREEN, size=7)
    caption = (
        f"At time {time} the mean is {_two_places(model.mean_function(time))} and the variance "
        f"{_two_places(model.covariance(time, time))}. The correlation with time {later} is {_two_places(rho[lag])}."
    )
    alt = f"Paths of the process ({process}), a scatter plot of the values at two times, and the correlation by lag"
    return Scene(model, Picture([[above], [pairs, by_lag]], alt, row_height=2.6), caption, code=code)
