"""Chapter 22: GARCH and its relatives."""

from functools import cache
from typing import Any

import numpy as np
from scipy.optimize import brentq

import tslab as ts
from tslab.arrays import Vector
from tslab.display.numbers import number
from tslab.display.panel import BLUE, GREEN, GREY, RED, Panel
from tslab.display.picture import Picture
from tslab.explore._catalog import explorer
from tslab.explore._controls import Button, Choice, Slider
from tslab.explore._definition import Scene
from tslab.explore._handles import Handle
from tslab.explore._volatility import moments_in_words, shocks_panel
from tslab.volatility.noise import GeneralizedError, Noise, Normal, check_noise
from tslab.volatility.process import GARCH

_LENGTH, _LAGS = 300, 40
_DAYS_A_YEAR = 252


def _plane_panel(alpha: float, beta: float) -> Panel:
    """With normal noise the fourth moment is finite where (α + β)² + 2α² < 1."""
    panel, alphas = Panel("Which moments are finite", "α", "β", (-0.02, 0.52), (-0.04, 1.04)), np.linspace(0, 0.5, 26)
    fourth = np.sqrt(1 - 2 * alphas**2) - alphas
    panel.band(alphas, 0, fourth, GREEN).band(alphas, fourth, 1 - alphas, BLUE).line(alphas, 1 - alphas, GREY)
    panel.words([0.17, 0.43, 0.38], [0.25, 0.47, 0.88], ["variance and kurtosis", "variance", "neither"])
    return panel.points(alpha, beta, RED, size=8)


@explorer(
    Slider("alpha", 0, 0.5, 0.01, start=0.1, label="α", page=[0, 0.02, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.45]),
    Slider(
        "beta",
        0,
        0.98,
        0.01,
        start=0.85,
        label="β",
        page=[0, 0.15, 0.3, 0.4, 0.5, 0.65, 0.75, 0.8, 0.85, 0.88, 0.9, 0.93],
    ),
    Button("seed", label="New noise", rounds=2),
    handles=[Handle(0, "the point (α, β)", lambda alpha, beta: (alpha, beta))],
)
def garch(alpha: float, beta: float, seed: int) -> Scene:
    """A GARCH(1,1) process: its (α, β), a path, the variance expected after a large shock, and the squares' ACF.

    ω is 1 − α − β, which holds the variance at 1, or 0.01 once α + β reaches 1. `.result` is the `GARCH`.

    >>> round(ts.explore.garch(alpha=0.1, beta=0.8).result.half_life, 1)
    6.6
    """
    omega = max(round(1 - alpha - beta, 2), 0.01)
    model = GARCH(omega, [alpha], [beta])
    x, volatility = (model.simulate(_LENGTH, seed=seed, volatility=flag).to_numpy() for flag in (False, True))
    lags, expected = np.arange(1, _LAGS + 1), [model.news_impact([3], variance=1).iloc[0]]
    for _ in lags[1:]:
        expected.append(omega + model.persistence * expected[-1])
    fading = Panel("After a shock of size 3", "steps later", "expected variance", (0, _LAGS + 1), (0, 5), whole_x=True)
    fading.hline(1, dashed=True).line(lags, expected, width=1.8)
    squares = Panel("ACF of the squares", "lag", "correlation", (0, _LAGS + 1), (-0.03, 0.6), whole_x=True)
    if np.isfinite(model.kurtosis):
        squares.stems(lags, model.acf_of_squares(_LAGS).values[1:])
    else:
        squares.hline(0).words(_LAGS / 2, 0.3, "none: no fourth moment")
    caption = f"The persistence is {number(model.persistence)}"
    caption += f", a half-life of {number(model.half_life, 3)} steps. " if model.is_stationary and alpha else ". "
    caption += moments_in_words(model) + " With α = 0 no shock moves the variance." * (not alpha)
    rows = [[_plane_panel(alpha, beta), shocks_panel(x, volatility, least=5)], [fading, squares]]
    alt = "The point (α, β) of a GARCH(1,1) process, a path, the fading of a shock, and the ACF of the squares"
    picture = Picture(rows, alt, row_height=2.6)
    return Scene(model, picture, caption, code=f"ts.GARCH(omega={omega}, alpha=[{alpha}], beta=[{beta}])")


@cache
def _market_noise() -> Vector:
    returns = 100 * ts.returns(ts.datasets.load("sp500")["close"])
    return ts.fit_garch(returns).standardized_residuals.to_numpy()


def _shape_for(dist: str, kurtosis: float) -> float:
    if dist == "t":
        return 4 + 6 / (kurtosis - 3)
    return float(brentq(lambda nu: GeneralizedError(nu).absolute_moment(4) - kurtosis, 0.5, 2))


def _tail_panel(noise: Noise) -> Panel:
    sizes = np.linspace(0, 7, 36)
    panel = Panel("One tail, on a log scale", "size", "chance of a larger one", (0, 7), (3e-5, 0.7), log_y=True)
    panel.line(sizes, Normal().cdf(-sizes), GREY, dashed=True).line(sizes, noise.cdf(-sizes), width=2)
    ordered = np.sort(_market_noise())
    ranks = np.unique(np.geomspace(1, len(ordered) // 2, 25).astype(int))
    panel.points(-ordered[ranks - 1], ranks / len(ordered), RED, label="S&P 500 falls")
    return panel.points(ordered[-ranks], ranks / len(ordered), GREEN, marker="^", label="rises")


@explorer(
    Choice("dist", ["t", "ged"], label="Noise"),
    Slider("kurtosis", 3.25, 9, 0.25, start=3.25),
    frames=150,
)
def tails(dist: str, kurtosis: float) -> Scene:
    """Heavy-tailed noise beside normal noise of the same variance, and beside the shocks of a real market.

    The dots are the standardized residuals of a GARCH(1,1) for the S&P 500. `.result` is the noise, as a `GARCH`.

    >>> ts.explore.tails(dist="ged", kurtosis=6).result.nu
    1.0
    """
    nu, name = round(_shape_for(dist, kurtosis), 2), "GED" if dist == "ged" else dist
    noise, z = check_noise(dist, nu), np.linspace(-4, 4, 81)
    density = Panel("Density", "value", "density", (-4, 4), (0, 1))
    density.line(z, np.exp(Normal().log_density(z)), GREY, dashed=True, label="normal")
    density.line(z, np.exp(noise.log_density(z)), width=2, label="this noise")
    outside = [2 * each.cdf(-1) for each in (noise, Normal())]
    years = [1 / (_DAYS_A_YEAR * each.cdf(-5)) for each in (noise, Normal())]
    caption = (
        f"The {name} with ν = {nu:g} is outside ±1 on {outside[0]:.0%} of days (normal: {outside[1]:.0%}). "
        f"It falls below −5 once in {years[0]:,.0f} years of trading (normal: {years[1]:,.0f})."
    )
    alt = "The densities of a heavy-tailed and a normal noise, and their tails beside those of a market's shocks"
    picture = Picture([[density, _tail_panel(noise)]], alt, row_height=3.0)
    return Scene(GARCH(1, dist=dist, nu=nu), picture, caption, code=f'ts.GARCH(omega=1, dist="{dist}", nu={nu:g})')


@explorer(
    Choice("kind", ["gjr", "agarch1", "agarch2", "aparch", "egarch"], label="Kind"),
    Slider("gamma", -1, 1, 0.05, start=0.2, label="γ", page=[step / 10 for step in range(-10, 11)]),
    Slider("delta", 0.5, 3, 0.25, start=1, label="δ (APARCH only)", page=[1, 2, 3]),
    frames=1200,
)
def news_impact(kind: str, gamma: float, delta: float) -> Scene:
    """The news impact curve of each asymmetric kind: tomorrow's variance against today's shock, when today's is 1.

    α is 0.1 and β is 0.8. The dashed curve is plain GARCH. `.result` is the `GARCH`.

    >>> ts.explore.news_impact(kind="agarch1", gamma=-0.5).result.gamma.tolist()
    [-0.5]
    """
    omega = 0 if kind == "egarch" else 0.1
    power: dict[str, Any] = {"delta": delta} if kind == "aparch" else {}
    model, shocks = GARCH(omega, [0.1], [0.8], [gamma], kind, **power), np.linspace(-4, 4, 81)
    panel = Panel("News impact curve", "today's shock", "tomorrow's variance", (-4, 4), (0, 4)).vline(0)
    panel.line(shocks, GARCH(0.1, [0.1], [0.8]).news_impact(shocks), GREY, dashed=True, label="plain GARCH")
    panel.line(shocks, model.news_impact(shocks, variance=1), width=2, label="this model")
    fall, rise = model.news_impact([-2, 2], variance=1)
    caption = f"A fall of 2 takes the variance from 1 to {fall:.2f}, and a rise of 2 takes it to {rise:.2f}. "
    caption += "The sign does not matter." if not gamma else f"{'Falls' if fall > rise else 'Rises'} matter more."
    extra = f", delta={delta}" if power else ""
    code = f'ts.GARCH({omega}, [0.1], [0.8], gamma=[{gamma}], kind="{kind}"{extra})'
    return Scene(model, Picture([[panel]], f"The news impact curve of {model._name}"), caption, code=code)
