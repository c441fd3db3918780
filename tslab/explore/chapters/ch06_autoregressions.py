"""Chapter 6: autoregressions."""

import numpy as np

from tslab.arima.plots import roots_panel
from tslab.arima.process import ARMA
from tslab.display.panel import BLUE, GREEN, GREY, RED, Panel
from tslab.display.picture import Picture
from tslab.explore._catalog import explorer
from tslab.explore._controls import Button, Slider, notated
from tslab.explore._definition import Scene
from tslab.explore._handles import Handle
from tslab.explore._panels import correlogram_panel, path_panel, root_places

_LAGS, _LENGTH, _EDGE = 24, 120, 2.5
# A path that is run forwards is drawn until it passes this size.
_TOP = 100.0


def _triangle_panel(ar1: float, ar2: float, causal: bool) -> Panel:
    panel = Panel("The causal triangle", notated("{ar}₁"), notated("{ar}₂"), (-2.35, 2.35), (-1.35, 1.35))
    phi1 = np.linspace(-2, 2, 41)
    parabola = -(phi1**2) / 4
    panel.band(phi1, parabola, 1 - np.abs(phi1), GREEN).band(phi1, -1, parabola, BLUE)
    panel.line([-2, 0, 2, -2], [-1, 1, -1, -1], GREY).words([0, 0], [0.3, -0.72], ["real roots", "complex roots"])
    return panel.points(ar1, ar2, BLUE if causal else RED, size=8)


def _acf_panel(model: ARMA) -> Panel:
    if model.is_stationary:
        return correlogram_panel(model.acf(_LAGS), "ACF" if model.is_causal else "ACF of the non-causal solution")
    panel = correlogram_panel(ARMA().acf(_LAGS), "No ACF")
    panel.marks.clear()
    return panel.words(_LAGS / 2, 0.3, "There is no stationary solution.")


def _path_panel(model: ARMA, seed: int) -> Panel:
    if model.is_causal:
        return path_panel(model.simulate(_LENGTH, seed=seed), "A stationary path", least=10)
    values = model.simulate(_LENGTH, seed=seed, start=0).to_numpy()
    gone = np.flatnonzero(np.abs(values) > _TOP)
    shown = values[: gone[0] + 1] if len(gone) else values
    top = _TOP if len(gone) else path_panel(values, least=10).limits()[1][1]
    panel = Panel("The equation run forwards from 0", "time", "value", (0, _LENGTH + 1), (-top, top), whole_x=True)
    return panel.hline(0).line(np.arange(1, len(shown) + 1), shown, RED, width=1.1)


def _reading(model: ARMA) -> str:
    if not len(model.ar):
        return "White noise: there are no roots, and no value is correlated with any other."
    root = model.ar_roots[0]
    size = abs(root)
    if not model.is_stationary:
        growth = (
            "Another is inside, so the path explodes." if size < 1 - 1e-6 else "The path's variance grows for ever."
        )
        return f"A root is on the unit circle, so there is no stationary solution and no ACF. {growth}"
    if not model.is_causal:
        return (
            f"Not causal: a root of modulus {size:.3f} is inside the circle. Run forwards, the equation explodes, by a "
            f"factor of {1 / size:.3f} a step. The ACF is not this path's: it belongs to the stationary solution, "
            "which depends on future shocks."
        )
    if abs(root.imag) > 1e-6:
        return (
            f"Causal, with complex roots of modulus {size:.3f}. The ACF is a wave of period "
            f"{2 * np.pi / abs(np.angle(root)):.1f}, damped by a factor of {1 / size:.2f} a lag."
        )
    roots = "a real root" if len(model.ar) == 1 else "real roots, the nearest"
    signs = "keeps its sign" if root.real > 0 else "alternates in sign"
    signs = signs if model.ar[0] else "is zero at odd lags"
    return (
        f"Causal, with {roots} of modulus {size:.3f}. The ACF {signs}, and in the long run shrinks by a factor of "
        f"{1 / size:.2f} a lag."
    )


@explorer(
    Slider("ar1", -2.2, 2.2, 0.05, start=1, label="{ar}₁", page=[k / 5 for k in range(-11, 12)]),
    Slider("ar2", -1.2, 1.2, 0.05, start=-0.5, label="{ar}₂", page=sorted([-0.25, *np.arange(-12, 13) / 10])),
    Button("seed", label="New noise", page=[0]),
    frames=600,
    handles=[
        Handle(0, "the point in the triangle", lambda ar1, ar2: (ar1, ar2)),
        Handle(1, "a root", lambda ar1, ar2: root_places(-ar1, -ar2, _EDGE)),
    ],
)
def ar2(ar1: float, ar2: float, seed: int) -> Scene:
    """An AR(2): its point in the causal triangle, its roots, its ACF and a path.

    Outside the triangle the path is the equation run forwards from zero, and the ACF is that of the stationary but
    non-causal solution, where there is one. `.result` is the `ARMA`.

    >>> ts.explore.ar2(ar1=1, ar2=0.1).result.is_causal
    False
    """
    ar = np.trim_zeros([ar1, ar2], "b")
    model = ARMA(ar)
    rows = [
        [_triangle_panel(ar1, ar2, model.is_causal), roots_panel(model.ar_roots, model.ma_roots, _EDGE, ("", ""))],
        [_acf_panel(model), _path_panel(model, seed)],
    ]
    alt = "The coefficients of an AR(2) in the causal triangle, its roots about the unit circle, its ACF and a path"
    return Scene(model, Picture(rows, alt, row_height=2.6), _reading(model), code=f"ts.ARMA(ar={ar})")
