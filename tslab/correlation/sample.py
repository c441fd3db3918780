"""The sample autocovariance, autocorrelation and partial autocorrelation functions."""

from functools import partial
from typing import Any

import numpy as np

from tslab.correlation.autocovariance import bartlett_standard_errors, sample_autocovariances
from tslab.correlation.correlogram import Correlogram
from tslab.correlation.intervals import quantile
from tslab.correlation.levinson import partial_autocorrelations
from tslab.correlation.residuals import series_or_residuals, subject
from tslab.correlation.working import explain_levinson, explain_sample
from tslab.errors import InputError, check_choice, check_count
from tslab.series.door import Observations


def choose_lags(data: Observations, lags: Any, least: int = 1) -> int:
    """The largest lag. By default 10 log₁₀ n, or three seasonal cycles where the series can bear them."""
    n = len(data)
    if lags is None:
        seasonal = min(3 * data.period, n // 2) if data.period and data.period <= 60 else 0
        return min(max(int(10 * np.log10(n)), seasonal), n - 1)
    if (lags := check_count("lags", lags, least)) >= n:
        raise InputError(f"lags is {lags:,}, but {data.title} has {n:,} values. The largest lag is {n - 1:,}.")
    return lags


def _correlogram(kind: str, x: Any, lags: int | None, level: float, bands: str = "white") -> Correlogram:
    data = series_or_residuals(x).require_length(2, "estimate autocorrelations").require_variation()
    lags, z, n = choose_lags(data, lags, int(kind == "pacf")), quantile(level), len(data.observed)
    gamma = sample_autocovariances(data.values, lags)
    rho = gamma / gamma[0]
    errors = bartlett_standard_errors(rho[1:], n) if bands == "bartlett" else np.full(lags, n**-0.5)
    if kind == "pacf":
        values, bounds, working = partial_autocorrelations(rho), z * errors, partial(explain_levinson, rho, hats=True)
    else:
        unit = gamma[0] if kind == "acvf" else 1.0
        values, bounds = unit * rho, unit * z * np.r_[0, errors]
        working = partial(explain_sample, data.values, z, z * np.r_[0, errors], bands)
    title = f"Sample {kind.upper()} of {subject(x, data)}"
    first = int(kind == "pacf")
    return Correlogram(
        kind, first, values, title=title, working=working, bounds=bounds, level=level, nobs=n, period=data.period
    )


def acvf(x: Any, lags: int | None = None, *, level: float = 0.95) -> Correlogram:
    """The sample autocovariances at lags 0 to `lags`, with the divisor n at every lag.

    >>> ts.acvf([1, 2, 3, 4], 1).values.tolist()
    [1.25, 0.3125]
    """
    return _correlogram("acvf", x, lags, level)


def acf(x: Any, lags: int | None = None, bands: str = "white", *, level: float = 0.95) -> Correlogram:
    """The sample autocorrelations at lags 0 to `lags`, of a series or of a fit's standardized residuals.

    The `"white"` significance bounds are ±1.96/√n, within which white noise would mostly stay. The `"bartlett"` bounds
    widen with the lag: at lag k they are those of a moving average of order k − 1. Gaps keep their place in time.

    >>> ts.acf(ts.datasets.load("lh"), 3).values.round(3).tolist()
    [1.0, 0.576, 0.182, -0.145]
    """
    return _correlogram("acf", x, lags, level, check_choice("bands", bands, ("white", "bartlett")))


def pacf(x: Any, lags: int | None = None, *, level: float = 0.95) -> Correlogram:
    """The sample partial autocorrelations at lags 1 to `lags`, by Durbin-Levinson from the sample ACF.

    The significance bounds are ±1.96/√n, within which an AR(p) process would mostly stay beyond lag p.

    >>> ts.pacf(ts.datasets.load("lh"), 3).values.round(3).tolist()
    [0.576, -0.223, -0.227]
    """
    return _correlogram("pacf", x, lags, level)
