"""Chapter 20: hidden regimes."""

import numpy as np
from scipy.special import expit

from tslab.display.numbers import joined
from tslab.display.panel import INK, RED, Panel
from tslab.display.picture import Picture
from tslab.explore._catalog import explorer
from tslab.explore._controls import Button, Choice, Slider
from tslab.explore._definition import Scene
from tslab.explore._handles import Handle
from tslab.statespace.regimes.model import HiddenMarkov
from tslab.statespace.regimes.plots import shaded_panel

_LENGTH = 150
# The first path should spend a fair time in each state.
_FIRST_SEED = 2
_METHODS = {
    "one value": "Probability of state 2, given that time's value alone",
    "filter": "Probability of state 2, given the values so far",
    "smoother": "Probability of state 2, given the whole series",
    "Viterbi": "The most probable path: 0 is state 1, and 1 is state 2",
}


@explorer(
    Slider("gap", 0.25, 5, 0.25, start=1.5, label="μ₂ − μ₁", page=[0.5, 1, 1.5, 2, 3, 5]),
    Slider("stay", 0.05, 0.99, 0.01, start=0.95, label="p₁₁ = p₂₂", page=[0.05, 0.25, 0.5, 0.75, 0.9, 0.95]),
    Choice("method", list(_METHODS), start="one value", label="Judge by"),
    Button("seed", label="New noise", page=[0]),
    frames=330,
    handles=[Handle(0, "the mean of state 2", lambda gap: (None, gap / 2))],
)
def regimes(gap: float, stay: float, method: str, seed: int) -> Scene:
    """Two hidden regimes in noise of variance 1, and four ways of telling which one the chain is in.

    `.result` is the `Regimes` that the true model finds in the series.

    >>> ts.explore.regimes(gap=5).result.probabilities.shape
    (150, 2)
    """
    transition = np.round([[stay, 1 - stay], [1 - stay, stay]], 2).tolist()
    model = HiddenMarkov(transition, [-gap / 2, gap / 2])
    drawn = model.simulate(_LENGTH, seed=_FIRST_SEED + seed, with_states=True)
    x, truth, found = drawn["value"].to_numpy(), drawn["state"].to_numpy() - 1, model.decode(drawn["value"])
    beliefs = [expit(gap * x), found.filtered[2], found.probabilities[2], found.path - 1]
    belief = {name: np.asarray(each, dtype=float) for name, each in zip(_METHODS, beliefs, strict=True)}
    wrong = {name: np.flatnonzero((each > 0.5) != truth) for name, each in belief.items()}
    series = shaded_panel(found._data, truth, model.means, "The series, shaded by its true state", ylim=(-5.5, 5.5))
    calls = Panel(_METHODS[method], "time", "probability", series.xlim, (-0.06, 1.06), whole_x=True)
    calls.hline(0.5, dashed=True).line(np.arange(_LENGTH), belief[method], INK, width=1.1)
    calls.points(wrong[method], belief[method][wrong[method]], RED, label="wrong call")
    picture = Picture([[series], [calls]], "A series shaded by its true state, above the estimates of that state")
    caption = f"Wrong calls out of {_LENGTH}: {joined(f'{name} {len(times)}' for name, times in wrong.items())}."
    return Scene(found, picture, caption, code=f"ts.HiddenMarkov({transition}, means={model.means.tolist()})")
