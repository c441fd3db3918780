"""Chapter 5: moving averages."""

import numpy as np

from tslab.arima.polynomials import ON_CIRCLE, quotient
from tslab.arima.process import ARMA
from tslab.arrays import Vector
from tslab.display.numbers import joined, number
from tslab.display.panel import BLUE, GREY, RED, Panel
from tslab.display.picture import Picture
from tslab.explore._catalog import explorer
from tslab.explore._controls import Button, Slider, notated
from tslab.explore._definition import Scene
from tslab.explore._handles import Handle
from tslab.explore._panels import correlogram_panel, path_panel

_LAGS, _EDGE = 10, 4.2


def _curve_panel(ma1: float, ma2: float) -> Panel:
    def rho1(theta: Vector) -> Vector:
        return theta * (1 + ma2) / (1 + theta**2 + ma2**2)

    panel = Panel("Correlation of neighbours", notated("{ma}₁"), "ρ(1)", (-_EDGE, _EDGE), (-0.8, 0.8))
    theta, here = np.linspace(-_EDGE, _EDGE, 169), np.array([ma1])
    twin = 1 / here if ma1 and not ma2 else np.empty(0)
    reach = 1 + ma2 if abs(ma2) < 1 else 0
    panel.hline(0).band([-reach, reach], -1, 1, GREY, alpha=0.15, label="invertible").line(theta, rho1(theta))
    panel.points(twin, rho1(twin), RED, size=7, marker="x", label="MA(1) with the same ACF")
    return panel.points(here, rho1(here), RED, size=7)


def _weights_panel(model: ARMA) -> Panel:
    """`model.pi` refuses weights that grow, and here their growth is the lesson."""
    weights = quotient(np.ones(1), model.ma_polynomial.coef, _LAGS)
    panel = Panel("Weights to recover a shock", "lag", "π weight", (-0.6, _LAGS + 0.6), (-3, 3), whole_x=True)
    return panel.stems(np.arange(_LAGS + 1), weights, BLUE if model.is_invertible else RED)


def _reading(model: ARMA) -> str:
    if not (q := len(model.ma)):
        return "White noise: no value is correlated with any other, and each is its own shock."
    rho = model.acf(q)
    values = joined(f"ρ({k}) = {rho[k]:.3f}" for k in range(1, q + 1))
    if model.is_invertible:
        verdict = "Invertible: the weights die away, so the past gives the shocks back."
    elif abs(model.ma_roots[0]) > 1 - ON_CIRCLE:
        verdict = "Not invertible: a root is on the unit circle, and the weights never die away."
    else:
        twin = model.to_invertible()
        terms = [notated(f"{{ma}}{lag} = {number(theta, 3)}") for lag, theta in zip("₁₂", twin.ma, strict=False)]
        terms.append(f"σ² = {number(twin.sigma2, 3)}")
        verdict = (
            f"Not invertible: the weights grow. The invertible model with {joined(terms)} has the same autocovariances."
        )
    return f"MA({q}), with {values}, and nothing beyond. {verdict}".replace("= -", "= −")


@explorer(
    Slider("ma1", -4, 4, 0.05, start=0.5, label="{ma}₁", page=[k / 4 for k in range(-16, 17)]),
    Slider("ma2", -1, 1, 0.05, start=0, label="{ma}₂", page=[k / 4 for k in range(-4, 5)]),
    Button("seed", label="New noise", rounds=2),
    frames=600,
    handles=[Handle(1, "the first coefficient", lambda ma1: ma1)],
)
def moving_average(ma1: float, ma2: float, seed: int) -> Scene:
    """An MA(1) or MA(2): a path, the curve of ρ(1), the ACF, and the weights that recover the shocks.

    `.result` is the `ARMA`.

    >>> ts.explore.moving_average(ma1=2).result.acf(2).values.round(2).tolist()
    [1.0, 0.4, 0.0]
    """
    ma = np.trim_zeros([ma1, ma2], "b")
    model = ARMA(ma=ma)
    rows = [
        [path_panel(model.simulate(100, seed=seed)), _curve_panel(ma1, ma2)],
        [correlogram_panel(model.acf(_LAGS), "ACF"), _weights_panel(model)],
    ]
    alt = "A path of a moving average, ρ(1) against the first coefficient, the ACF and the π weights"
    return Scene(model, Picture(rows, alt, row_height=2.5), _reading(model), code=f"ts.ARMA(ma={ma})")
