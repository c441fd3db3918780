"""Chapter 19: smoothing and structural models."""

from functools import cache

import numpy as np
import pandas as pd

from tslab import datasets
from tslab.display.numbers import number
from tslab.display.panel import BLUE, INK, RED, Panel
from tslab.display.picture import Picture
from tslab.explore._catalog import explorer
from tslab.explore._controls import Choice, Steps
from tslab.explore._definition import Scene
from tslab.explore._handles import Handle
from tslab.statespace.model import StateSpace

_RATIOS = [0.0001, 0.0003, 0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100]
_YEAR, _REACH = 1920, 15


@cache
def _nile() -> pd.Series:
    return datasets.load("nile")


@cache
def _best_model(ratio: float) -> StateSpace:
    """For a given ratio, the best noise variance is the mean square of the innovations standardized with H = 1."""
    noise = float((StateSpace(1, 1, ratio, 1).filter(_nile()).standardized_innovations ** 2).mean())
    return StateSpace(1, 1, ratio * noise, noise, state_names=["level"])


@cache
def _profile() -> list[float]:
    return [_best_model(ratio).loglik(_nile()) for ratio in _RATIOS]


def _weights(model: StateSpace, estimate: str) -> np.ndarray:
    """Of the flows around one year, in the estimate of its level."""
    pulse = pd.Series(1.0 * (_nile().index == _YEAR), _nile().index)
    if estimate == "smoothed":
        # The smoother is a symmetric matrix, so its response to a pulse in that year is also that year's row.
        return model.smooth(pulse).mean["level"].loc[_YEAR - _REACH : _YEAR + _REACH].to_numpy()
    gain = model.filter(pulse.loc[:_YEAR]).gain[::-1, 0, 0]
    return np.r_[(gain * np.cumprod(np.r_[1, 1 - gain[:-1]]))[_REACH::-1], np.zeros(_REACH)]


@explorer(
    Steps("ratio", _RATIOS, start=1, label="q = Q / H"),
    Choice("estimate", ["smoothed", "filtered"]),
    handles=[Handle(1, "the ratio q", lambda ratio: np.log10(ratio))],
)
def signal_to_noise(ratio: float, estimate: str) -> Scene:
    """The Nile's level at each signal-to-noise ratio, with the likelihood and the weights behind one estimate.

    `.result` holds the `SmoothedStates` or the `FilteredStates`.

    >>> round(ts.explore.signal_to_noise(ratio=0.1).result.loglik, 1)
    -632.5
    """
    nile, model = _nile(), _best_model(ratio)
    states, years = model.smooth(nile) if estimate == "smoothed" else model.filter(nile), nile.index
    level, half = states.mean["level"], 1.96 * states.se["level"]

    path = Panel("The level of the Nile", "year", "flow", (1868, 1973), (400, 1500), whole_x=True)
    path.band(years, level - half, level + half, label="95% interval").points(
        years, nile, INK, size=2.5, label="observed"
    )
    path.line(years, level, BLUE, width=1.6, label="estimate")
    ticks = {-4.0: "0.0001", -2.0: "0.01", 0.0: "1", 2.0: "100"}
    likelihood = Panel("Log-likelihood", "q", "ℓ", (-4.3, 2.3), (-652, -630), ticks)
    likelihood.line(np.log10(_RATIOS), _profile()).points(np.log10(ratio), states.loglik, RED, size=7)
    weights = _weights(model, estimate)
    stems = Panel(f"Weights for {_YEAR}", "year", "weight", ylim=(-0.03, 1.03 if ratio > 0.3 else 0.45), whole_x=True)
    stems.stems(np.arange(_YEAR - _REACH, _YEAR + _REACH + 1), weights)

    caption = (
        f"At q = {ratio:g} the best H is {model.obs_cov.item():,.0f}, and the log-likelihood is {states.loglik:.1f}. "
        f"The {estimate} level of {_YEAR} gives that year's flow the weight {weights[_REACH]:.2f}."
    )
    alt = f"The {estimate} level of the Nile at q = {ratio:g}, the likelihood, and the weights of the observations"
    variances = f"{number(model.state_cov.item())}, {number(model.obs_cov.item())}"
    call = f"ts.StateSpace(1, 1, {variances}).{estimate.removesuffix('ed')}(nile)"
    return Scene(states, Picture([[path], [likelihood, stems]], alt, row_height=2.4), caption, code=call)
