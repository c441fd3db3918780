"""Chapter 18: the Kalman filter."""

from functools import cache

import numpy as np

from tslab import datasets
from tslab.display.panel import BLUE, GREY, INK, ORANGE, Panel
from tslab.display.picture import Picture
from tslab.explore._catalog import explorer
from tslab.explore._controls import Slider, Steps, Toggle
from tslab.explore._definition import Scene
from tslab.explore._handles import Handle
from tslab.series.tables import TableObservations, observe_table
from tslab.statespace.model import StateSpace

_NOISE = 15_000
_FIRST, _LAST = 1871, 1905
_GAP = slice(1881, 1890)
_FLOWS = (300, 1700)


@cache
def _flows(gap: bool) -> TableObservations:
    flows = datasets.load("nile").loc[:_LAST].astype(float)
    if gap:
        flows.loc[_GAP] = np.nan
    return observe_table(flows)


def _add_density(panel: Panel, mean: float, variance: float, color: str, label: str, width: float) -> None:
    z = np.linspace(-3.5, 3.5, 29)
    panel.line(
        mean + z * np.sqrt(variance),
        100 * np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi * variance),
        color,
        width=width,
        label=label,
    )


@explorer(
    Slider("year", _FIRST + 1, _LAST, 1, start=_FIRST + 1, page=range(_FIRST + 1, _LAST + 1)),
    Steps("ratio", [0, 0.003, 0.01, 0.03, 0.1, 0.3, 1, 3, 10], start=0.1, label="Q / H"),
    Toggle("gap", label="Lose 1881 to 1890"),
    frames=612,
    handles=[Handle(panel, "the year", lambda year: year) for panel in (0, 2)],
)
def kalman(year: int, ratio: float, gap: bool) -> Scene:
    """The Kalman filter on the Nile, one observation at a time: a prediction, an observation and their compromise.

    `.result` holds the `FilteredStates` up to that year.

    >>> ts.explore.kalman(year=1874, ratio=0).result.gain.ravel().round(2).tolist()
    [1.0, 0.5, 0.33, 0.25]
    """
    years = np.arange(_FIRST, year + 1)
    data = _flows(gap).rows(0, len(years))
    filtered = StateSpace(1, 1, ratio * _NOISE, _NOISE, state_names=["level"]).filter(data)
    flows, level = data.values[:, 0], filtered.mean.to_numpy()[:, 0]
    variance, gain = filtered.cov[:, 0, 0], filtered.gain[:, 0, 0]
    predicted, doubt, half = level[-2], filtered.predicted_cov[-1].item(), 1.96 * np.sqrt(variance)
    span = (_FIRST - 1, _LAST + 1)

    path = Panel("The level so far", "year", "flow", span, _FLOWS, whole_x=True)
    path.band(years, level - half, level + half, label="95% interval").points(
        years, flows, INK, size=3, label="observed"
    )
    path.line(years, level, BLUE, width=1.6, label="filtered").points(
        year, predicted, ORANGE, marker="x", size=7, label="predicted"
    )
    step = Panel(
        "This year's step", "level", "density × 100", _FLOWS, (0, 2 if ratio < 0.01 else 1.1 if ratio < 0.1 else 0.7)
    )
    _add_density(step, predicted, doubt, ORANGE, "predicted", 1.5)
    _add_density(step, flows[-1], _NOISE, GREY, "observed", 1.5)
    _add_density(step, level[-1], variance[-1], BLUE, "filtered", 2.0)
    gains = Panel("The gain", "year", "K", span, (-0.05, 1.05), whole_x=True).points(years, gain, size=3)

    caption = f"{year}: the prediction is {predicted:.0f}, with standard error {np.sqrt(doubt):.0f}. "
    if np.isnan(flows[-1]):
        caption += "Nothing is observed, so it stands."
    else:
        caption += (
            f"The flow is {flows[-1]:.0f}. With gain {gain[-1]:.2f}, the estimate moves to {level[-1]:.0f}, "
            f"with standard error {np.sqrt(variance[-1]):.0f}."
        )
    picture = Picture(
        [[path], [step, gains]],
        f"The Kalman filter on the Nile up to {year}, with its last step and its gains",
        row_height=2.4,
    )
    return Scene(filtered, picture, caption, code=f"ts.StateSpace(1, 1, {ratio * _NOISE:g}, {_NOISE}).filter(y)")
