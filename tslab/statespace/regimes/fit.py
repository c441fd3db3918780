"""`fit_hmm`: its arguments, checked and turned into a specification."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from tslab.display.numbers import counted, number
from tslab.errors import InputError, check_count, check_flag
from tslab.fitting.arguments import check_by_name, check_iterations
from tslab.series.door import observe
from tslab.statespace.regimes.checks import check_size, is_poisson, require_counts
from tslab.statespace.regimes.result import HiddenMarkovFit
from tslab.statespace.regimes.search import find_peaks
from tslab.statespace.regimes.specification import Specification
from tslab.statespace.regimes.switching import in_likelihood

_MOST_STATES = 10


def _check_values(argument: str, given: Any, spec: Specification) -> dict[str, float]:
    values, leaving = check_by_name(argument, given, spec.names), np.zeros(spec.m)
    for name, value in values.items():
        stated = f'{argument}["{name}"] is {number(value)}'
        if name in spec.variance_names and value <= 0:
            raise InputError(f"{stated}, but a variance must be greater than 0.")
        if name in spec.count_means and value < 0:
            raise InputError(f"{stated}, but the mean of a count is 0 or more.")
        if name in spec.moves:
            if not 0 <= value <= 1:
                raise InputError(f"{stated}, but a probability lies between 0 and 1.")
            leaving[spec.moves[name][0]] += value
    if leaving.max() > 1 + 1e-9:
        raise InputError(
            f"In {argument}, the moves out of state {leaving.argmax() + 1} have probabilities that add up to "
            f"{number(leaving.max(), 10)}. Make them add up to 1 or less."
        )
    return values


def fit_hmm(
    x: Any,
    states: int,
    emission: str = "normal",
    ar: int = 0,
    common_variance: bool = False,
    *,
    fixed: Mapping[str, float] | None = None,
    start: Mapping[str, float] | None = None,
    max_iterations: int | None = None,
) -> HiddenMarkovFit:
    """Fit a hidden Markov model with so many `states`, by maximum likelihood. The chain is taken to be stationary.

    Each state has its own mean, and they are numbered from 1 in order of it. With `emission="normal"` each has its
    own variance too, unless `common_variance`. `"poisson"` is for counts. With `ar=p`, the deviations from the state's
    mean are an AR(p), and the likelihood is conditional on the first p values. The series may have gaps; an
    autoregression then conditions on the first p values after each gap as well.

    The parameters are `mean1…`, `ar1…`, `sigma2` or `sigma2_1…`, and `transition[i,j]`, the probability of a move from
    state i to another state j. `fixed` holds some at given values, by name.

    The search tries many starts, always the same ones, and keeps the highest proper maximum. It passes over a spike,
    where one state's variance collapses onto a value or two, and warns if it finds nothing else. Given `start`, it
    searches from there alone, with rough guesses for what is left out. Each search takes at most `max_iterations`.

    >>> fit = ts.fit_hmm(ts.datasets.load("earthquakes"), 2, emission="poisson")
    >>> fit.params.round(2).to_dict()
    {'mean1': 15.47, 'mean2': 26.13, 'transition[1,2]': 0.07, 'transition[2,1]': 0.13}
    >>> fit.forecast(1).interval().iloc[0].tolist()
    [8.0, 28.0]
    """
    data, m, p = observe(x), check_count("states", states, 1, _MOST_STATES), check_count("ar", ar, 0, 100)
    spec = Specification(m, p, is_poisson(emission, p), check_flag("common_variance", common_variance))
    check_size(m, p)
    if spec.poisson and spec.common_variance:
        raise InputError("The variance of a Poisson count is its mean, so leave out common_variance=True.")
    spec = replace(spec, fixed=_check_values("fixed", fixed, spec))
    given, iterations = _check_values("start", start, spec), check_iterations(max_iterations)
    if spec.poisson:
        require_counts(data)
    if (usable := int(in_likelihood(data.values, p).sum())) <= max(len(spec.free), 1):
        after = f" with the {p} before them known" * bool(p)
        raise InputError(
            f"Cannot fit {counted(len(spec.free), 'parameter')}: {data.title} has only {counted(usable, 'value')}"
            f"{after}. Use a longer series, or fewer states{' or AR terms' * bool(p)}."
        )
    peaks, starts = find_peaks(spec, data.require_variation().values, given, iterations)
    if peaks[0].loglik == -np.inf:
        raise InputError(
            "There is no likelihood at the values in fixed or start: either the data is impossible under them, or "
            "they split the states into groups that never reach each other. Change them, or leave some out."
        )
    return HiddenMarkovFit(data, peaks, starts)._warned()
