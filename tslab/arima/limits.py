"""Sizes that are refused at once, because they would take hours, or all the memory there is."""

from tslab.errors import InputError

LONGEST_PERIOD = 10_000
MOST_CANDIDATES = 5000
_MOST_LAGGED_VALUES = 2 * 10**8
# One likelihood with a seasonal term takes about n × period² operations, and an STL decomposition n × period.
_MOST_SEASONAL_WORK, _MOST_STL_WORK = 5 * 10**9, 10**10
# An autoregression has one maximum to climb. MA terms bring many.
_MOST_ARFIMA_AR_ALONE, _MOST_ARFIMA_TERMS = 100, 40

_LONG_SEASON = "Describe such seasonality by sines and cosines in exog, with period=1, or take averages over blocks."


def require_small_lag_regression(n: int, order: int) -> None:
    if (size := (n - order) * order) > _MOST_LAGGED_VALUES:
        raise InputError(
            f"Least squares on {order:,} lags of {n:,} values needs a table of {size:,} numbers, and the most that "
            f"tslab takes is {_MOST_LAGGED_VALUES:,}. Use a smaller order."
        )


def require_small_arfima(p: int, q: int) -> None:
    if p + q > (_MOST_ARFIMA_TERMS if q else _MOST_ARFIMA_AR_ALONE):
        raise InputError(
            f"ARFIMA({p},d,{q}) has {p + q:,} ARMA coefficients, and the most that tslab searches over is "
            f"{_MOST_ARFIMA_TERMS}, or {_MOST_ARFIMA_AR_ALONE} with no MA terms. Use smaller orders: d does the work "
            "of the distant lags."
        )


def require_season_can_be_judged(n: int, period: int) -> None:
    if period > LONGEST_PERIOD and n > 2 * period and n * period > _MOST_STL_WORK:
        require_season_can_be_differenced(period)


def require_season_can_be_differenced(period: int) -> None:
    if period > LONGEST_PERIOD:
        raise InputError(
            f"The period is {period:,}, and the most that tslab takes for a seasonal difference is "
            f"{LONGEST_PERIOD:,}. {_LONG_SEASON}"
        )


def require_seasonal_terms_can_be_searched(n: int, period: int) -> None:
    if n * period**2 > _MOST_SEASONAL_WORK:
        raise InputError(
            f"With a period of {period:,}, the most values on which tslab searches over seasonal terms is "
            f"{_MOST_SEASONAL_WORK // period**2:,}, and there are {n:,}. Give max_seasonal_p=0 and max_seasonal_q=0. "
            + _LONG_SEASON
        )
