"""`fit_smoothing`: its arguments, checked."""

from typing import Any

from tslab.errors import InputError, check_flag
from tslab.fitting.arguments import check_by_name, check_iterations
from tslab.series.door import observe
from tslab.trends.decomposing import require_every_season, seasonal_period
from tslab.trends.regression import check_fixed
from tslab.trends.smoothing_fit import SmoothingFit

# Above the 17,568 half-hours of a leap year.
_LONGEST_PERIOD = 20_000


def fit_smoothing(
    x: Any,
    slope: bool = False,
    seasonal: bool = False,
    multiplicative: bool = False,
    period: int | None = None,
    *,
    fixed: dict[str, float] | None = None,
    start: dict[str, float] | None = None,
    max_iterations: int | None = None,
) -> SmoothingFit:
    """Fit exponential smoothing: simple, Holt's with `slope=True`, or Holt-Winters with `seasonal=True` as well.

    The level, the slope and the seasonal component each move a share of the way towards what a new value says: `alpha`,
    `beta` and `gamma`, between 0 and 1. They are chosen to make the squared one-step errors least. With
    `multiplicative=True` the seasonal component is a factor and the errors are in proportion to the prediction, so the
    weights maximise that likelihood, and `sigma2` is the variance of the relative errors.

    The level starts at the first value, and Holt's slope at the first change. A seasonal model starts from a line
    through the first cycle, whose slope is the rise to the second. The period comes from the dates, unless it is
    given. Across a gap the state moves on as forecast. `fixed` holds parameters at given values, by name. The search
    tries several starts, or only `start`, for at most `max_iterations`.

    The period is at most 20,000. The search takes at most 1,000,000 values if there are gaps or holidays, or if the
    season is multiplicative or longer than 400.

    >>> fit = ts.fit_smoothing(ts.datasets.load("nile"))
    >>> round(fit.params["alpha"].item(), 3), fit.forecast(2).mean.round().tolist()
    (0.247, [805.0, 805.0])
    """
    data, task = observe(x, period), "smooth a seasonal component"
    slope, seasonal = check_flag("slope", slope), check_flag("seasonal", seasonal)
    if (multiplicative := check_flag("multiplicative", multiplicative)) and not seasonal:
        raise InputError("multiplicative=True makes the seasonality a factor, but there is none. Add seasonal=True.")
    if seasonal and data.require_period(task) > _LONGEST_PERIOD:
        raise InputError(
            f"The period is {data.period:,}, and the most that tslab takes for smoothing is {_LONGEST_PERIOD:,}. "
            "Describe seasonality of so long a period by harmonics, with ts.fit_trend."
        )
    period = seasonal_period(data, task, multiplicative) if seasonal else 1
    why = "is never observed. Fill in a value, or check the period."
    if seasonal:
        require_every_season(data, data.values, data.seasons(period), task, why)
    names = ["alpha", *["beta"] * slope, *["gamma"] * seasonal]
    held, begin = check_fixed(fixed, names), check_by_name("start", start, [*names, "sigma2"])
    for name, value in [*held.items(), *begin.items()]:
        if name != "sigma2" and not 0 <= value <= 1:
            raise InputError(f"{name} is a share, so it cannot be {value:g}. Use a value from 0 to 1.")
    return SmoothingFit(data, names, period, multiplicative, held, begin, check_iterations(max_iterations))._warned()
