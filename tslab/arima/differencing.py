"""How many differences a series needs, decided as Hyndman and Khandakar (2008) do, with the reasons in words."""

import numpy as np

from tslab.arrays import Matrix, Vector, bridged
from tslab.correlation.hypothesis import SIZE
from tslab.correlation.unit_root_distributions import kpss_pvalue
from tslab.correlation.unit_root_statistics import kpss_statistic
from tslab.display.numbers import counted, number, pvalue
from tslab.series.transforms import difference
from tslab.trends.loess import Windows, seasonal_trend_loess

# Hyndman's threshold for the strength of a season, and the window of the STL that it goes with.
_STRONG, _SEASONAL_WINDOW = 0.64, 11
_MOST_DIFFERENCES = 2
_FEWEST_TO_TEST = 5


def what_regressors_leave(y: Vector, regressors: Matrix) -> Vector:
    """The residuals of least squares with an intercept. Any gaps are bridged by straight lines."""
    seen = ~np.isnan(y)
    left = y[seen] - y[seen].mean()
    if regressors.shape[1]:
        centred = regressors[seen] - regressors[seen].mean(axis=0)
        centred /= np.maximum(np.abs(centred).max(axis=0), np.finfo(float).tiny)
        left = left - centred @ np.linalg.lstsq(centred, left, rcond=None)[0]
    residuals = np.full(len(y), np.nan)
    residuals[seen] = left
    return bridged(residuals)


def seasonal_strength(y: Vector, period: int) -> float:
    """1 − var(remainder) / var(season + remainder): near 0 without a season, and near 1 if it dwarfs the noise."""
    trend, season, _ = seasonal_trend_loess(y, Windows.usual(period, _SEASONAL_WINDOW), robust=False)
    remainder, both = y - trend - season, np.var(y - trend)
    return max(0.0, float(1 - np.var(remainder) / both)) if both > 1e-20 * np.var(y) else 0.0


def choose_seasonal_d(y: Vector, period: int, spare: int) -> tuple[int, str]:
    """D, and why. Differencing may use up no more than `spare` rows."""
    if len(y) <= 2 * period or spare < period:
        return 0, f"The series is too short to judge seasonality of period {period}, so $D = 0$."
    strength = seasonal_strength(y, period)
    strong = strength > _STRONG
    return int(strong), (
        "Split the series by STL into trend, seasonal component $S$ and remainder $R$. The strength of the "
        "seasonality is"
        rf"$$1 - \frac{{\operatorname{{var}}(R)}}{{\operatorname{{var}}(S + R)}} = {strength:.3f}$$"
        f"That is {'above' if strong else 'not above'} {_STRONG}, so take {'one' if strong else 'no'} "
        f"difference at lag {period}: $D = {int(strong)}$."
    )


def choose_d(y: Vector, spare: int) -> tuple[int, str]:
    """d, and why: difference until the KPSS test stops rejecting."""
    findings = []
    for d in range(_MOST_DIFFERENCES + 1):
        w = difference(y, d)
        if d == _MOST_DIFFERENCES:
            findings.append("Two differences are the most that is tried.")
            break
        if len(w) < _FEWEST_TO_TEST or d >= spare or np.ptp(w) <= 1e-12 * np.abs(y).max():
            findings.append(f"Too little is left to test{' again' * bool(d)}.")
            break
        lags = int(3 * np.sqrt(len(w)) / 13)
        eta = kpss_statistic(w - w.mean(), lags)
        p = kpss_pvalue(eta, "constant")
        findings.append(
            f"{'After one difference' if d else 'As it stands'}, the KPSS test "
            f"{'rejects' if p < SIZE else 'does not reject'} stationarity "
            f"(η = {number(eta, 3)} with {counted(lags, 'lag')}, {pvalue(p)})."
        )
        if p >= SIZE:
            break
    return d, f"{' '.join(findings)} So $d = {d}$."
