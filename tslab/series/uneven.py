"""What to tell a reader whose times keep to no grid."""

import numpy as np
import pandas as pd

# Rules for `resample`, and the longest that each step can be.
_RULES = {
    **{rule: pd.Timedelta(1, rule) for rule in ("ms", "s", "min", "h", "D", "W")},
    **{rule: pd.Timedelta(rule) for rule in ("10s", "10min", "6h")},
    "MS": pd.Timedelta(days=31),
    "QS": pd.Timedelta(days=92),
}


def _as_timestamps(index: pd.Index) -> tuple[pd.Index, str]:
    return (index.to_timestamp(), ".to_timestamp()") if isinstance(index, pd.PeriodIndex) else (index, "")


def carry_forward(index: pd.Index) -> str:
    """The call that fills a list of changes out to a series."""
    if index.dtype.kind == "i":
        return f".reindex(range({index[0]}, {index[-1] + 1})).ffill()"
    if index.dtype.kind == "f":
        return '.reindex(grid, method="ffill"), for an even grid of times'
    times, first = _as_timestamps(index)
    shortest = (times[1:] - times[:-1]).min()
    rule = next((rule for rule in ("D", "h", "min", "s") if _RULES[rule] <= shortest), "ms")
    if rule == "D" and isinstance(times, pd.DatetimeIndex) and (times.day == 1).all():
        rule = "MS"
    return f'{first}.resample("{rule}").last().ffill()'


def average(index: pd.Index) -> str:
    """The call that averages readings over steps so long that few are empty."""
    if index.dtype.kind in "if":
        width = np.diff(index).max()
        return f".groupby(lambda time: int(time // {width:.12g})).mean()"
    times, first = _as_timestamps(index)
    long = pd.Series(times[1:] - times[:-1]).quantile(0.9)
    rule = min((rule for rule in _RULES if _RULES[rule] >= long), key=_RULES.__getitem__, default="YS")
    if isinstance(times, pd.TimedeltaIndex) and long > _RULES["D"]:
        rule = f"{long.ceil('D').days}D"
    return f'{first}.resample("{rule}").mean()'
