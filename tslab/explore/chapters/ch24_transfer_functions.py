"""Chapter 24: transfer functions."""

from functools import cache

import numpy as np

from tslab.arima.process import ARMA
from tslab.arrays import Vector
from tslab.correlation.cross import sample_cross_correlations
from tslab.display.panel import RED, Panel, round_up
from tslab.display.picture import Picture
from tslab.explore._catalog import explorer
from tslab.explore._controls import Button, Slider, Toggle
from tslab.explore._definition import Scene, Slice
from tslab.explore._handles import Handle
from tslab.multivariate.transfer.process import TransferFunction

_LAGS, _BEFORE, _LENGTH, _RUN_IN = 15, 8, 1000, 100


@cache
def _input_and_noise(phi: float, seed: int) -> tuple[Vector, Vector]:
    n = _LENGTH + _RUN_IN
    x, noise = ARMA([phi]).simulate(n, seed=2 * seed), ARMA(sigma2=0.25).simulate(n, seed=2 * seed + 1)
    return x.to_numpy(), noise.to_numpy()


def _estimated_weights(model: TransferFunction, phi: float, prewhiten: bool, seed: int) -> Vector:
    """The rescaled cross-correlations, from lag −8."""
    x, noise = _input_and_noise(phi, seed)
    x, y = ((each[1:] - phi * prewhiten * each[:-1])[_RUN_IN - 1 :] for each in (x, model._respond(x) + noise))
    return sample_cross_correlations(x, y, _LAGS)[_LAGS - _BEFORE :] * y.std() / x.std()


@explorer(
    Slider("delay", 0, 6, 1, start=3, label="delay b"),
    Slider("omega1", -2, 2, 0.25, start=0, label="ω₁", page=[-2, -1, 0, 1]),
    Slider("delta", -0.9, 0.9, 0.1, start=0.5, label="δ", page=[-0.5, 0, 0.5, 0.8, 0.9]),
    Slider("phi", 0, 0.95, 0.05, start=0, label="input's {ar}", page=[0, 0.5, 0.9]),
    Toggle("prewhiten", start=False),
    Button("seed", label="New noise", page=[0]),
    frames=1500,
    handles=[Handle(0, "the delay", lambda delay: delay)],
    slices=[Slice("delay", "omega1", "delta"), Slice("delay", "phi"), Slice("delta", "phi")],
)
def transfer(delay: int, omega1: float, delta: float, phi: float, prewhiten: bool, seed: int) -> Scene:
    """A transfer function's responses to a pulse and a step, and its weights as the CCF shows them.

    ω₀ is 1. The input is an AR(1), and the sample has 1,000 values. `.result` is the `TransferFunction`.

    >>> ts.explore.transfer().result.gain
    2.0
    """
    omega, deltas = [1, omega1] if omega1 else [1], [delta] if delta else []
    model = TransferFunction(omega, deltas, delay)
    impulse, step = model._panels(_LAGS)
    lags, truth = np.arange(-_BEFORE, _LAGS + 1), np.r_[np.zeros(_BEFORE), model.impulse_response(_LAGS)]
    found = _estimated_weights(model, phi, prewhiten, seed)
    cross = Panel("Weights read from the cross-correlations", "lag", "weight", whole_x=True)
    cross.stems(lags, found, label="estimated").points(lags, truth, RED, marker="x", size=5, label="true")
    for panel, values in ((impulse, truth), (step, np.r_[truth.cumsum(), model.gain]), (cross, np.r_[found, truth])):
        top = round_up(max(np.abs(values).max(), 2))
        panel.ylim = (-1.08 * top if values.min() < -0.25 * top else -0.3 * top, 1.08 * top)
    reading = (
        "The input is white noise, so the cross-correlations trace the weights."
        if not phi
        else "After prewhitening, the cross-correlations trace the weights again."
        if prewhiten
        else "The input's own memory smears each weight over the lags on both sides."
    )
    gain = f"{round(model.gain, 2) + 0.0:g}".replace("-", "−")
    picture = Picture([[impulse, step], [cross]], "The responses to a pulse and a step, and the estimated weights")
    code = f"ts.TransferFunction({omega}, {deltas}, delay={delay})"
    return Scene(model, picture, f"The gain is {gain}. {reading}", code=code)
