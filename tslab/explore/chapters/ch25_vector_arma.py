"""Chapter 25: vector ARMA."""

import numpy as np

from tslab.arima.plots import roots_panel
from tslab.display.panel import BLUE, GREEN, RED, Panel, round_up
from tslab.display.picture import Picture
from tslab.errors import InputError
from tslab.explore._catalog import explorer
from tslab.explore._controls import Button, Slider
from tslab.explore._definition import Scene, Slice
from tslab.multivariate.varma.process import VARMA

_LAGS, _LENGTH = 10, 80
_LINKS = {
    (False, False): "Neither series helps to predict the other.",
    (True, False): "x1 drives x2, and nothing comes back.",
    (False, True): "x2 drives x1, and nothing comes back.",
    (True, True): "Each series drives the other: there is feedback.",
}


def _paths(model: VARMA, seed: int) -> Panel:
    x, times = model.simulate(_LENGTH, seed=seed).to_numpy(), np.arange(1, _LENGTH + 1)
    top = max(5.0, round_up(np.abs(x).max()))
    panel = Panel("A simulated path", "time", "value", (0, _LENGTH + 1), (-top, top), whole_x=True).hline(0)
    return panel.line(times, x[:, 0], BLUE, width=1.1, label="x1").line(times, x[:, 1], RED, width=1.1, label="x2")


def _correlations(model: VARMA) -> list[Panel]:
    rho, lags, limits = model.acf(_LAGS).values, np.arange(_LAGS + 1), (-1.08, 1.08)
    own = Panel("Each with its own past", "lag", "correlation", (-0.7, _LAGS + 0.7), limits, whole_x=True)
    own.stems(lags - 0.15, rho[:, 0, 0], BLUE, label="x1").stems(lags + 0.15, rho[:, 1, 1], RED, label="x2")
    cross = Panel("x1 now with x2 later", "lag", "correlation", (-_LAGS - 0.7, _LAGS + 0.7), limits, whole_x=True)
    cross.vline(0).stems(np.arange(-_LAGS, _LAGS + 1), np.r_[rho[:0:-1, 1, 0], rho[:, 0, 1]], GREEN)
    return [own, cross]


@explorer(
    Slider("ar11", -1, 1, 0.05, start=0.5, label="{ar}₁₁", page=[0, 0.5, 0.9]),
    Slider("ar12", -1.5, 1.5, 0.05, start=0, label="{ar}₁₂", page=[-0.7, 0, 0.3]),
    Slider("ar21", -1.5, 1.5, 0.05, start=0.7, label="{ar}₂₁", page=[0, 0.3, 0.7, 1.5]),
    Slider("ar22", -1, 1, 0.05, start=0.5, label="{ar}₂₂", page=[0, 0.5]),
    Slider("ma21", -1.5, 1.5, 0.05, start=0, label="{ma}₂₁", page=[-0.7, 0, 0.7]),
    Slider("correlation", -0.9, 0.9, 0.1, start=0, label="noise correlation", page=[0, 0.8]),
    Button("seed", label="New noise", page=[0]),
    frames=1100,
    slices=[
        Slice("ar11", "ar21", "ar22"),
        Slice("ar12", "ar21"),
        Slice("ar11", "correlation"),
        Slice("ar21", "ma21"),
        Slice("ma21", "correlation", ar11=0, ar21=0, ar22=0),
    ],
)
def varma(ar11: float, ar12: float, ar21: float, ar22: float, ma21: float, correlation: float, seed: int) -> Scene:
    """Two series that drive each other: their paths, their roots, and their auto- and cross-correlations.

    `ar21` is the weight of the first series' last value in the second's equation. `.result` is the `VARMA`.

    >>> ts.explore.varma(ar11=0.5, ar22=0).result.ar_roots.real.tolist()
    [2.0]
    """
    ar, ma = [[ar11, ar12], [ar21, ar22]], [[[0, 0], [ma21, 0]]] * bool(ma21)
    cov = [[1, correlation], [correlation, 1]]
    model = VARMA([ar], ma, cov)
    roots = model.ar_roots
    if not model.is_causal:
        raise InputError(f"A root has modulus {abs(roots[0]):.2f}, so shocks never die away. Weaken an AR entry.")
    nearest = f"The nearest root has modulus {abs(roots[0]):.2f}" if len(roots) else "The determinant has no roots"
    if len(roots) and abs(roots[0].imag) > 1e-6:
        nearest += f", and is complex: the pair swings with period {2 * np.pi / abs(np.angle(roots[0])):.1f}"
    rows = [[_paths(model, seed), roots_panel(roots, model.ma_roots, edge=3.0)], _correlations(model)]
    picture = Picture(rows, "Paths of two linked series, with their roots and their correlations", row_height=2.5)
    # In the infinite autoregression, x1 enters the second equation with the weights φ21 + θ21 and −θ21 φ11.
    links = _LINKS[bool(abs(ar21 + ma21) > 1e-9 or ma21 * ar11), bool(ar12)]
    return Scene(model, picture, f"{links} {nearest}.", code=f"ts.VARMA(ar={[ar]}, ma={ma}, cov={cov})")
