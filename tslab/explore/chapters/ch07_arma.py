"""Chapter 7: ARMA processes."""

import numpy as np
import pandas as pd

from tslab.arima.plots import roots_panel
from tslab.arima.process import ARMA
from tslab.arrays import Matrix
from tslab.display.panel import BLUE, GREY, INK, RED, Panel
from tslab.display.picture import Picture
from tslab.errors import InputError
from tslab.explore._catalog import explorer
from tslab.explore._controls import Button, Choice, Slider
from tslab.explore._definition import Scene, Slice
from tslab.explore._handles import Handle
from tslab.explore._panels import correlogram_panel, path_panel, root_places

_LAGS, _EDGE = 15, 3.0
_FIRST_STOPS = [sign * size for size in (0, 0.3, 0.5, 0.7, 0.9, 1, 1.25, 1.5, 1.75) for sign in (1, -1)]
_SECOND_STOPS = [sign * size for size in (0, 0.15, 0.3, 0.5, 0.7, 0.9) for sign in (1, -1)]
_SHOCKS, _TIMES = 20, 30
# The autoregressive and moving-average coefficients of each process whose echoes can be drawn.
_ECHOING: dict[str, tuple[list[float], list[float]]] = {
    "white noise": ([], []),
    "MA(2)": ([], [0.8, 0.5]),
    "AR(1)": ([0.7], []),
    "AR(1), negative": ([-0.7], []),
    "ARMA(1,1)": ([0.7], [0.4]),
    "ARMA(2,1)": ([1.2, -0.72], [0.5]),
    "random walk": ([1], []),
}


def _reading(model: ARMA) -> str:
    simplest = model.reduce()
    p, q = (len(np.trim_zeros(part.round(9), "b")) for part in (simplest.ar, simplest.ma))
    if p and q:
        sentences = ["Both the ACF and the PACF tail off."]
    elif p:
        sentences = [f"The ACF tails off, and the PACF cuts off after lag {p}."]
    elif q:
        sentences = [f"The ACF cuts off after lag {q}, and the PACF tails off."]
    else:
        sentences = ["No value is correlated with any other."]
    if p < len(model.ar):
        sentences.insert(0, f"A common factor cancels, which leaves {ARMA(simplest.ar[:p], simplest.ma[:q])._name}.")
    causal, invertible = model.is_causal, model.is_invertible
    if not causal:
        sentences.append(
            "An AR root is inside the circle: not causal. The path is that of the causal model with the same ACF."
        )
    if not invertible:
        sentences.append("An MA root is on or inside the circle: not invertible.")
    if causal and invertible and (p or q):
        sentences.append("Every root is outside the circle: causal and invertible.")
    return " ".join(sentences)


@explorer(
    Slider("ar1", -2, 2, 0.05, start=0.7, label="{ar}₁", page=_FIRST_STOPS),
    Slider("ma1", -2, 2, 0.05, start=0.4, label="{ma}₁", page=_FIRST_STOPS),
    Slider("ar2", -1, 1, 0.05, start=0, label="{ar}₂", page=_SECOND_STOPS),
    Slider("ma2", -1, 1, 0.05, start=0, label="{ma}₂", page=_SECOND_STOPS),
    Button("seed", label="New noise", page=[0]),
    frames=1450,
    handles=[
        Handle(1, "an AR root", lambda ar1, ar2: root_places(-ar1, -ar2, _EDGE)),
        Handle(1, "an MA root", lambda ma1, ma2: root_places(ma1, ma2, _EDGE)),
    ],
    slices=[
        Slice("ar1", "ma1"),
        Slice("ar1", "ar2"),
        Slice("ma1", "ma2"),
        Slice("ar1", "ar2", ma1=0),
        Slice("ma1", "ma2", ar1=0),
    ],
)
def arma(ar1: float, ma1: float, ar2: float, ma2: float, seed: int) -> Scene:
    """An ARMA process of order up to (2, 2): a path, its roots, its ACF and its PACF.

    `.result` is the `ARMA`.

    >>> ts.explore.arma(ar1=0.5, ma1=0).result.acf(2).values.round(2).tolist()
    [1.0, 0.5, 0.25]
    """
    ar, ma = np.trim_zeros([ar1, ar2], "b"), np.trim_zeros([ma1, ma2], "b")
    model = ARMA(ar, ma)
    if not model.is_stationary:
        raise InputError("An AR root lies on the unit circle, so there is no stationary solution. Move an AR slider.")
    rows = [
        [path_panel(model.simulate(120, seed=seed)), roots_panel(model.ar_roots, model.ma_roots, edge=_EDGE)],
        [correlogram_panel(model.acf(_LAGS), "ACF"), correlogram_panel(model.pacf(_LAGS), "PACF")],
    ]
    picture = Picture(rows, f"A path of the {model._name} process, with its roots, ACF and PACF", row_height=2.5)
    name = model._name[0].upper() + model._name[1:]
    return Scene(model, picture, f"{name}. {_reading(model)}", code=f"ts.ARMA(ar={ar}, ma={ma})")


def _signed(value: float) -> str:
    return f"{value:z.2f}".replace("-", "−")


@explorer(
    Choice("process", list(_ECHOING), start="ARMA(1,1)"),
    Slider("time", 1, _SHOCKS, start=6, label="time t"),
    Button("seed", label="New noise", page=[0]),
    frames=150,
    handles=[Handle(panel, "the time t", lambda time: time) for panel in (0, 1)],
)
def echoes(process: str, time: int, seed: int) -> Scene:
    """A series built one shock at a time: each sets off an impulse response, and these add up to the path.

    The process starts from rest, and its first shock is 1, so the first response is the ψ weights themselves.
    `.result` is the sum of the responses so far, at times 1 to 30.

    >>> ts.explore.echoes(process="AR(1)", time=1).result.iloc[:3].round(2).tolist()
    [1.0, 0.7, 0.49]
    """
    ar, ma = _ECHOING[process]
    psi, t = ARMA(ar, ma).psi(_TIMES - 1), np.arange(1, _TIMES + 1)
    shocks = np.r_[1, np.random.default_rng(seed + 2).normal(size=_SHOCKS - 1).round(2)]
    echo = np.array([np.r_[np.zeros(j), shock * psi[: _TIMES - j]] for j, shock in enumerate(shocks)])
    sums, now = echo.cumsum(axis=0), time - 1
    total = sums[now]

    def panel(title: str, values: Matrix) -> Panel:
        top = np.ceil(np.abs(values).max() + 0.1)
        return Panel(title, "time", "value", (0, _TIMES + 1), (-top, top), whole_x=True).hline(0)

    apart, together = panel("The response to each shock", echo), panel("The sum of the responses", sums)
    # One line draws all the earlier echoes, with a gap before each one starts.
    earlier = np.c_[np.where(t > np.arange(now)[:, None], echo[:now], np.nan), np.full(now, np.nan)]
    apart.line(np.tile(np.r_[t, np.nan], now), earlier.ravel(), BLUE, width=0.9, alpha=0.6)
    apart.points(t[:now], shocks[:now], BLUE, label="earlier shocks")
    apart.line(t[now:], echo[now, now:], RED, width=2).points(time, shocks[now], RED, size=7, label="shock at t")
    together.line(t[now:], total[now:], GREY, dashed=True, label="if no more shocks come")
    together.line(t[:time], total[:time], INK, width=1.6, label="the series").points(time, total[now], RED, size=7)
    caption = (
        f"At time {time}, the responses to earlier shocks add up to {_signed(total[now] - shocks[now])}. "
        f"The new shock is {_signed(shocks[now])}, so the series is at {_signed(total[now])}."
    )
    alt = f"The responses to the shocks so far ({process}), one by one and added together"
    result = pd.Series(total, pd.Index(t, name="time"), name="sum of echoes")
    return Scene(result, Picture([[apart], [together]], alt, row_height=2.3), caption)
