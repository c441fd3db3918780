"""The multiplier behind every band and interval, and the p-values that agree with it."""

import scipy

from tslab.arrays import Vector
from tslab.errors import check_level


def quantile(level: float, df: float | None = None) -> float:
    """The half-width of a central interval, in standard errors: normal, or Student's t on `df`."""
    tail = (1 + check_level(level)) / 2
    return float(scipy.special.ndtri(tail) if df is None else scipy.special.stdtrit(df, tail))


def two_sided_pvalues(statistics: Vector, df: float | None = None) -> Vector:
    """Of normal statistics, or of Student's t on `df`."""
    return 2 * (scipy.special.ndtr(-abs(statistics)) if df is None else scipy.special.stdtr(df, -abs(statistics)))
