"""The search for a structural model's variances."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import product

import numpy as np

from tslab.statespace.likelihood import Likelihood
from tslab.statespace.search import Summit

# The shares of the variance that the search may start from.
_SHARES = (1.0, 1e-3)
_MOST_STARTS = 3


def _first_guesses(likelihood: Likelihood) -> list[dict[str, float]]:
    """Each variance large or small, the best pattern first. One pass of the filter finds the best scale for each."""
    found = []
    for shares in product(_SHARES, repeat=len(likelihood.free)):
        if max(shares, default=1) == 1:
            pattern = dict.fromkeys(likelihood.start, 0.0) | dict(zip(likelihood.free, shares, strict=True))
            run = likelihood.filtered(pattern)
            scale = run.squares / max(run.nobs, 1) or 1.0
            found.append((run.log_variances + run.nobs * np.log(scale), likelihood.params(scale * np.array(shares))))
    return [params for _, params in sorted(found, key=lambda pair: pair[0])]


def search_variances(
    likelihood: Likelihood, start: Mapping[str, float], max_iterations: int
) -> tuple[Likelihood, Summit]:
    """A maximum with a variance at zero may be a local one, so the search is then repeated from other guesses."""
    # A diffuse level makes the likelihood the same at any height, and near zero it has the least rounding error.
    likelihood = replace(likelihood, y=likelihood.y - np.nanmean(likelihood.y))
    found: list[tuple[Likelihood, Summit]] = []
    for guess in _first_guesses(likelihood)[: 1 if start else _MOST_STARTS]:
        found.append(replace(likelihood, start=guess | dict(start)).maximum(max_iterations, near=not start))
        if found[0][1].point.all():
            break
    best = min(summit.value for _, summit in found)
    winner, summit = next(pair for pair in found if pair[1].value <= best + 1e-8)
    return winner, replace(summit, others=tuple(other.point for _, other in found if other is not summit))
