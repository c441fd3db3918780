"""Structural models: a level, a slope and a seasonal component, each of which may be stochastic."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from tslab.arrays import Matrix
from tslab.display.numbers import number
from tslab.errors import InputError, check_flag
from tslab.fitting.arguments import check_by_name, check_iterations
from tslab.series.door import Observations, observe
from tslab.series.scales import Scale
from tslab.series.values import sentence
from tslab.statespace.kalman import Run, run_filter
from tslab.statespace.likelihood import Likelihood
from tslab.statespace.reduced import ReducedLikelihood
from tslab.statespace.structural_result import StructuralFit
from tslab.statespace.structural_search import search_variances
from tslab.statespace.structure import Structure

_LONGEST_PERIOD = 400


def _check_variances(start: Mapping[str, float], fixed: Mapping[str, float], names: Sequence[str]) -> None:
    for argument, given in (("start", start), ("fixed", fixed)):
        for name, value in given.items():
            if value < 0:
                raise InputError(f'{argument}["{name}"] is {number(value)}, but a variance cannot be negative.')
    if all((dict(start) | dict(fixed)).get(name) == 0 for name in names):
        raise InputError("Every variance is given as 0, which leaves nothing random in the model. Make one positive.")


def _trial_run(structure: Structure, data: Observations, y: Matrix, free: int) -> Run:
    """It counts the observations that the start leaves. A series that the components fit exactly is refused."""
    lost = f"The start uses up {structure.size}. Use a longer series, or fewer components."
    data.require_length(structure.size + free + 1, "fit this structural model", lost).require_variation()
    run = run_filter(structure(structure.pure_noise), y)
    if run.rank:
        raise InputError(
            f"Cannot fit seasonality of period {structure.period}: the gaps in {data.title} leave some season "
            "unobserved, or all but. Use a stretch with fewer gaps."
        )
    if np.sqrt(run.squares / run.nobs) < 1e-12 * np.nanmax(np.abs(y)):
        raise InputError(
            f"{sentence(data.title)} follows a fixed trend and seasonal pattern exactly, so every variance would be 0. "
            "Check that it is the right column."
        )
    return run


def fit_structural(
    y: Any,
    slope: bool = False,
    seasonal: bool = False,
    period: int | None = None,
    *,
    transform: str | float | None = None,
    fixed: Mapping[str, float] | None = None,
    start: Mapping[str, float] | None = None,
    max_iterations: int | None = None,
) -> StructuralFit:
    """Fit a wandering level, seen through noise, by maximum likelihood from an exactly diffuse start.

    `slope=True` gives the level a slope, which is a random walk too. `seasonal=True` adds effects whose sum over a
    `period` is noise. The parameters are the variances `sigma2_noise`, `sigma2_level`, `sigma2_slope` and
    `sigma2_seasonal`, and `fixed` and `start` take them by name. `transform` is "log", "sqrt" or a Box-Cox λ. The
    series may have gaps.

    >>> fit = ts.fit_structural(ts.datasets.load("nile"))
    >>> fit.params.round(-1).to_dict()
    {'sigma2_noise': 15100.0, 'sigma2_level': 1470.0}
    """
    data, scale, iterations = observe(y, period), Scale.of(transform), check_iterations(max_iterations)
    cycle = data.require_period("fit seasonality") if check_flag("seasonal", seasonal) else 1
    if cycle > _LONGEST_PERIOD:
        raise InputError(
            f"A period of {cycle:,} needs as many states, and the most that tslab takes is {_LONGEST_PERIOD}. "
            "Describe seasonality of so long a period by harmonics, with ts.fit_trend."
        )
    structure = Structure(check_flag("slope", slope), cycle)
    held, given = (check_by_name(name, value, structure.names) for name, value in (("fixed", fixed), ("start", start)))
    _check_variances(given, held, structure.names)
    free, values = tuple(name for name in structure.names if name not in held), scale.apply(data)[:, None].copy()
    trial = _trial_run(structure, data, values, len(free))
    known = dict.fromkeys(structure.names, 0.0) | held
    problem = structure, values, known, free, np.ones(len(free), bool), trial.nobs
    likelihood = Likelihood(*problem)
    if structure.suits_reduced_form(values):
        likelihood = ReducedLikelihood(*problem, *structure.reduced_form(), trial, structure.pure_noise)
    found = search_variances(likelihood, {name: value for name, value in given.items() if name in free}, iterations)
    return StructuralFit(structure.model, data, *found, _structure=structure, _scale=scale)._warned()
