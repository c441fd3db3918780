"""Chapter 10: estimation."""

from functools import cache

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from tslab import datasets
from tslab.arima.fit import fit_arima
from tslab.arima.result import ARIMAFit
from tslab.arrays import Matrix
from tslab.correlation.sample import acf
from tslab.display.numbers import counted
from tslab.display.panel import BLUE, GREY, INK, RED, Panel
from tslab.display.picture import Picture
from tslab.errors import FitWarning, caught_warnings
from tslab.explore._catalog import explorer
from tslab.explore._controls import Choice, Slider, notated
from tslab.explore._definition import Scene
from tslab.explore._handles import Handle
from tslab.explore._panels import correlogram_panel

# How far each contour is below the maximum. A drop of 3 bounds the 95% region for two parameters.
_DROPS = (100, 30, 10, 3, 1)
_STOPS = [round(0.15 * k, 2) for k in range(-6, 7)]


def _quiet_fit(x: pd.Series, start: dict[str, float] | None = None) -> ARIMAFit:
    with caught_warnings(FitWarning):
        return fit_arima(x, (1, 0, 1), start=start)


@cache
def _landscape(series: str) -> tuple[pd.Series, ARIMAFit, list[Matrix]]:
    """The series, its best fit, and the outline of the region above each contour."""
    x = datasets.load(series)
    best = _quiet_fit(x)
    surface, axis = best._likelihood(), np.linspace(-0.995, 0.995, 71)
    height = [[surface.loglik(surface.deviance(np.array([phi, theta]))) for phi in axis] for theta in axis]
    # A low rim closes every contour, so that it can be filled.
    drop, rimmed = np.pad(best.loglik - np.array(height), 1, constant_values=1e6), np.r_[-1, axis, 1]
    contours = Figure().add_subplot().contour(rimmed, rimmed, drop, sorted(_DROPS)).allsegs
    return x, best, [outline for level in reversed(contours) for outline in level if len(outline)]


def _surface_panel(best: ARIMAFit, outlines: list[Matrix], path: pd.DataFrame) -> Panel:
    panel = Panel("Log-likelihood", notated("{ar}"), notated("{ma}"), (-1, 1), (-1, 1))
    for outline in outlines:
        panel.polygon(outline[:, 0], outline[:, 1], BLUE, alpha=0.14)
    phi, theta = path["ar1"].to_numpy(), path["ma1"].to_numpy()
    panel.line(phi, theta, RED, width=1.1, label="climb").points(phi, theta, RED, size=3)
    panel.points(phi[0], theta[0], RED, size=8)
    return panel.points(best.params["ar1"], best.params["ma1"], INK, size=8, marker="x", label="maximum")


def _reading(cursor: ARIMAFit, climb: ARIMAFit, best: ARIMAFit, iterations: int) -> str:
    end = notated(f"{{ar}} = {climb.params['ar1']:.2f}, {{ma}} = {climb.params['ma1']:.2f}")
    short = best.loglik - climb.loglik
    outcome = f"reaches the maximum, at {end}," if short < 0.01 else f"stops {short:.1f} short of it, at {end},"
    return (
        f"At the cursor the log-likelihood is {cursor.loglik:.1f}, which is {best.loglik - cursor.loglik:.1f} below "
        f"the maximum. From there the optimizer {outcome} after {counted(iterations, 'iteration')}."
    ).replace(" -", " −")


@explorer(
    Choice("series", ["huron", "lh", "rainfall"], label="Series"),
    Slider("ar1", -0.95, 0.95, 0.05, start=-0.3, label="{ar}", page=_STOPS),
    Slider("ma1", -0.95, 0.95, 0.05, start=-0.3, label="{ma}", page=_STOPS),
    frames=680,
    handles=[Handle(0, "the cursor on the surface", lambda ar1, ma1: (ar1, ma1))],
)
def likelihood(series: str, ar1: float, ma1: float) -> Scene:
    """The likelihood surface of an ARMA(1, 1), the fit at the cursor, and the optimizer's climb from there.

    The shading darkens at 100, 30, 10, 3 and 1 below the maximum log-likelihood. At each point the mean and σ² take
    their best values. `.result` is the fit with both coefficients fixed at the cursor.

    >>> round(ts.explore.likelihood(ar1=0.75, ma1=0.3).result.loglik, 1)
    -103.3
    """
    x, best, outlines = _landscape(series)
    here = {"ar1": ar1, "ma1": ma1}
    cursor, climb = fit_arima(x, (1, 0, 1), fixed=here), _quiet_fit(x, here)
    path, room = climb.iterations, 0.25 * (x.max() - x.min())
    predictions = Panel("One-step predictions at the cursor", "time", series, ylim=(x.min() - room, x.max() + room))
    predictions.line(x.index, x, GREY, label="data").line(x.index, cursor.fitted, RED, width=1.1, label="predicted")
    left_over = correlogram_panel(acf(cursor.standardized_residuals, 12), "ACF of the errors at the cursor")
    picture = Picture(
        [[_surface_panel(best, outlines, path), left_over], [predictions]],
        "Contours of the log-likelihood with the optimizer's path, and the predictions and their errors at the cursor",
        row_height=2.9,
    )
    code = f'ts.fit_arima(ts.datasets.load("{series}"), (1, 0, 1), fixed={here})'.replace("'", '"')
    return Scene(cursor, picture, _reading(cursor, climb, best, len(path) - 1), code=code)
