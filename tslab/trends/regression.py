"""`fit_trend` and `fit_curve`: their arguments, checked and turned into a formula."""

import inspect
import numbers
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from tslab.errors import InputError, brief, check_cells, check_choice, check_count, check_flag, check_number
from tslab.fitting.arguments import check_by_name, check_iterations
from tslab.fitting.refusals import refuse_fixed_variance
from tslab.series.door import Observations, observe
from tslab.series.scales import Scale
from tslab.series.years import observations_a_year, share_of_year
from tslab.trends.curves import GROWTH_CURVES, Curve
from tslab.trends.decomposing import require_every_season
from tslab.trends.terms import Terms
from tslab.trends.trend_fit import TrendFit

_HIGHEST_DEGREE = 20
_MOST_SEASONAL_TERMS = 3000
_MOST_WEEKS = 53
_EXAMPLE = "lambda t, a, b: a * np.exp(b * t)"


def check_fixed(fixed: Any, names: Sequence[str]) -> dict[str, float]:
    """`fixed=`, for a model with these parameters and a variance."""
    held = check_by_name("fixed", fixed, [*names, "sigma2"])
    refuse_fixed_variance(held)
    return held


def _wave_period(data: Observations, given: float | None) -> tuple[float, float | None, bool]:
    """The `period`, `start` and `yearly` of harmonics."""
    year = observations_a_year(data)
    if given is None and year is not None and 2 <= year < _MOST_WEEKS:
        given = year
    elif given is None or given % 1 == 0:
        return data.require_period("fit a seasonal trend"), None, False
    yearly = year is not None and abs(given / year - 1) < 1e-3
    return given, given * share_of_year(data) if yearly else 0.0, yearly


def fit_trend(
    x: Any,
    degree: int = 1,
    seasonal_means: bool = False,
    harmonics: int = 0,
    period: float | None = None,
    *,
    transform: str | float | None = None,
    fixed: dict[str, float] | None = None,
    start: dict[str, float] | None = None,
    max_iterations: int | None = None,
) -> TrendFit:
    """Fit a polynomial in time, with or without a season, by least squares. Time runs t = 1, ..., n.

    `degree` gives the parameters `intercept`, `t`, `t2` and so on. `seasonal_means=True` puts a level for each season
    in place of the intercept. They follow the calendar: `season1` is January, wherever monthly data starts.
    `harmonics=k` draws the season with k pairs of waves instead, `cos1`, `sin1` and so on, whose angle is 0 in the
    first season. The period comes from the dates, unless it is given. Gaps are passed over.

    The period of harmonics need not be whole. For dates a week or more apart, but not whole months, it is by default
    the year: 365.25 / 7 = 52.18 for weeks. The angle of a yearly wave is 0 on 1 January, and that of any other whose
    period is not whole is 0 at t = 1. The degree is at most 20, and a season has at most 3,000 terms.

    `transform` is `"log"`, `"sqrt"` or a Box-Cox λ; forecasts come back on the data's scale. `fixed` holds parameters
    at given values, by name. The solution needs no search, so `start` and `max_iterations` change nothing.

    >>> fit = ts.fit_trend(ts.datasets.load("nottingham"), degree=0, harmonics=1)
    >>> fit.params.round(2).to_dict()
    {'intercept': 49.04, 'cos1': -11.47, 'sin1': -1.39, 'sigma2': 6.47}
    """
    degree = check_count("degree", degree, 0, _HIGHEST_DEGREE)
    seasonal_means, harmonics = check_flag("seasonal_means", seasonal_means), check_count("harmonics", harmonics)
    fractional = period is not None and check_number("period", period, positive=True) % 1 != 0
    if fractional and not harmonics:
        raise InputError(f"period is {period:g}, and only harmonics take one that is not whole. Use harmonics=2, say.")
    data = observe(x, None if period is None or fractional else int(period))
    seasons = data.require_period("fit a seasonal trend") if seasonal_means else 1
    period, first, yearly = _wave_period(data, period) if harmonics else (seasons, None, False)
    if seasonal_means and harmonics:
        raise InputError("Seasonal means can draw any season, so harmonics would add nothing. Use one or the other.")
    if 2 * harmonics > period:
        raise InputError(
            f"harmonics is {harmonics:,}, but a period of {period:,.7g} has only {int(period // 2):,}: "
            "faster waves repeat the slower ones at the times observed. Ask for fewer."
        )
    seasonal_terms = seasons if seasonal_means else 2 * harmonics
    data.require_length(seasonal_terms, "fit the season", "Use fewer terms.")
    if seasonal_terms > _MOST_SEASONAL_TERMS:
        raise InputError(
            f"This season has {seasonal_terms:,} terms, and the most that tslab takes is {_MOST_SEASONAL_TERMS:,}. "
            "Draw it with a few harmonics, or use ts.decompose."
        )
    check_cells(len(data), seasonal_terms, "seasonal terms", "a few harmonics")
    terms = Terms(data, len(data), degree, seasonal_means, harmonics, period, first, yearly)
    held = check_fixed(fixed, terms.names)
    check_by_name("start", start, [*terms.names, "sigma2"])
    check_iterations(max_iterations)
    if seasonal_means:
        why = "is never observed. Use harmonics, which need no value from every season."
        require_every_season(data, data.values, data.seasons(seasons), "fit seasonal means", why)
    terms = replace(terms, fixed={name: value for name, value in held.items() if name != "sigma2"})
    return TrendFit(terms, data, held, Scale.of(transform))._warned()


def _parameters_of(function: Any) -> tuple[tuple[str, ...], dict[str, float]]:
    """The names of the arguments after the first, and their defaults."""
    try:
        parameters = list(inspect.signature(function).parameters.values())[1:]
    except (TypeError, ValueError):
        parameters = []
    if not parameters or any(each.kind not in (each.POSITIONAL_OR_KEYWORD, each.KEYWORD_ONLY) for each in parameters):
        raise InputError(
            f'curve is "logistic", "gompertz" or a function of the time and of named parameters, such as {_EXAMPLE}. '
            f"{brief(getattr(function, '__name__', function))} is none of these."
        )
    if any(each.name == "sigma2" for each in parameters):
        raise InputError("\"sigma2\" is the name of the noise's variance. Give the curve's parameter another.")
    defaults = {each.name: float(each.default) for each in parameters if isinstance(each.default, numbers.Real)}
    return tuple(each.name for each in parameters), defaults


def fit_curve(
    x: Any,
    curve: str | Callable[..., Any],
    *,
    transform: str | float | None = None,
    fixed: dict[str, float] | None = None,
    start: dict[str, float] | None = None,
    max_iterations: int | None = None,
) -> TrendFit:
    """Fit a growth curve, or any function of time, by non-linear least squares. Time runs t = 1, ..., n.

    `curve` is one of:

    - `"logistic"`: limit / (1 + exp(−rate (t − inflection))), which is steepest at half its limit.
    - `"gompertz"`: limit exp(−exp(−rate (t − inflection))), which is steepest at 37% of its limit.
    - A function of an array of times and of named parameters, such as `lambda t, a, b: a * np.exp(b * t)`.

    The search begins at `start`, or at the function's own defaults, or else at the best of some guesses. It finds a
    local minimum in at most `max_iterations` steps, so give `start` for a curve with several, such as a wave.
    `fixed` holds parameters at given values, by name. With `transform` (`"log"`, `"sqrt"` or a Box-Cox λ) the curve
    describes the transformed series. Standard errors and limits treat the curve as linear near the estimates.

    >>> fit = ts.fit_curve(ts.datasets.load("us_population"), "logistic")
    >>> fit.params.round(2).to_dict()
    {'limit': 315.54, 'rate': 0.25, 'inflection': 16.92, 'sigma2': 17.3}
    """
    data, function = observe(x), curve
    if isinstance(curve, str):
        function = GROWTH_CURVES[check_choice("curve", curve, GROWTH_CURVES)]
        name = "a logistic curve" if curve == "logistic" else "a Gompertz curve"
    names, defaults = _parameters_of(function)
    if not isinstance(curve, str):
        from joblib import wrap_non_picklable_objects  # Slow to import. It lets a fit that holds a lambda pickle.

        own_name = getattr(curve, "__name__", "")
        function = wrap_non_picklable_objects(curve)
        name = f'the curve "{own_name}"' if own_name.isidentifier() else "your curve"
    assert callable(function)
    held, begin = check_fixed(fixed, names), defaults | check_by_name("start", start, [*names, "sigma2"])
    formula = Curve(function, name, names, len(data), held, begin, check_iterations(max_iterations))
    return TrendFit(formula, data, held, Scale.of(transform))._warned()
