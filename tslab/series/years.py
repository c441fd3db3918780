"""The calendar year as a cycle, of which a series need not hold a whole number of observations."""

import numpy as np
import pandas as pd

from tslab.series.door import Observations
from tslab.series.spacing import Decimals

_YEAR = 365.25
_DAYS_IN = {"day": 1, "week": 7}
_A_NEW_YEAR = np.datetime64("2000-01-01")


def observations_a_year(data: Observations) -> float | None:
    """For times some whole days or weeks apart, and None for any others."""
    spacing = data.spacing
    if spacing.unit not in _DAYS_IN:
        return None
    return 1 / spacing.width if isinstance(spacing, Decimals) else _YEAR / (_DAYS_IN[spacing.unit] * spacing.step)


def share_of_year(data: Observations) -> float:
    """How far through its year the first time lies, to within a day. A period counts from its start."""
    if isinstance(data.spacing, Decimals):
        return float(data.index[0] % 1)
    first = data.spacing.times(data.spacing.ticks(data.index[:1]))
    date = (first.asfreq("D", "start") if isinstance(first, pd.PeriodIndex) else first)[0]
    day = np.datetime64(f"{date.year:04d}-{date.month:02d}-{date.day:02d}")
    return float((day - _A_NEW_YEAR).astype(int) / _YEAR % 1)
