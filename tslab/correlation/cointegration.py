"""What a regression does to a test for a unit root in its residuals.

Least squares makes the residuals as small as it can, and so more like a stationary series. How much more depends on
the number of regressors that wander, and on the trends among the rest. Dummies and stationary regressors do not count.
"""

import zlib
from contextlib import suppress
from dataclasses import asdict, dataclass
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view
from numpy.polynomial.legendre import legvander

from tslab.arrays import Matrix, Vector
from tslab.correlation.mackinnon import SURFACES
from tslab.correlation.unit_root_distributions import dickey_fuller_pvalue
from tslab.correlation.unit_root_statistics import dickey_fuller, kpss_statistic, lags_by_aic, most_lags

SIMULATIONS = 4000
# Longer series have all but the same distribution.
_LONGEST_SIMULATED = 200


@dataclass(frozen=True)
class Regression:
    """The number of regressors that `wander`, the `degree` of the trend, and whether a dummy marks a lasting shift."""

    wander: int = 0
    degree: int = 0
    shifts: bool = False

    @property
    def trend(self) -> str:
        return "linear" if self.degree else "constant"

    @property
    def is_tabulated(self) -> bool:
        return self.degree < 2 and (self.trend, self.wander + 1) in SURFACES


def residuals_of(y: Vector, design: Matrix) -> Vector:
    """What least squares leaves of y, with a constant beside the design."""
    centred, y = design - design.mean(axis=0), y - y.mean()
    sizes = np.abs(centred).max(axis=0, initial=0)
    varying = sizes > 1e-13 * np.abs(design).max(axis=0, initial=0)
    columns = centred[:, varying] / sizes[varying]
    return y - columns @ np.linalg.lstsq(columns, y)[0]


def _is_smooth(changes: Vector) -> bool:
    """A polynomial, a sinusoid, an exponential or a logarithm: its last few changes give the next."""
    recent = sliding_window_view(changes, min(6, len(changes) // 3))
    return bool(np.abs(residuals_of(recent[:, -1], recent[:, :-1])).max() <= 1e-4 * np.abs(changes).max())


def _is_stationary(x: Vector, trend: str) -> bool:
    """At 1%, because to overlook a regressor that wanders is the worse mistake."""
    lags = lags_by_aic(x, trend, min(most_lags(len(x), trend), 24))
    return dickey_fuller_pvalue(dickey_fuller(x, trend, lags).tau, trend, len(x) - 1 - lags) < 0.01


def _kind(x: Vector) -> str:
    changes, few = np.diff(x), min(5, len(x) // 4)
    moves = changes[np.abs(changes) > 1e-12 * np.abs(x).max()]
    if len(moves) <= few or len(np.unique(x)) == 2:
        lasting = 0 < len(moves) <= few and min(np.mean(x == x.min()), np.mean(x == x.max())) > 0.05
        return "shift" if lasting else "stationary"
    kinks = np.sum(np.abs(np.diff(changes)) > 1e-6 * np.abs(changes).max())
    if kinks > few and not _is_smooth(changes):
        with suppress(np.linalg.LinAlgError):  # Its changes repeat exactly, as those of the month or the year do.
            if _is_stationary(x, "constant"):
                return "stationary"
            return "noisy trend" if _is_stationary(x, "linear") else "wanders"
    # A sinusoid of one or two cycles bends as a trend does.
    return "trend" if np.count_nonzero(np.diff(np.sign(moves))) <= 3 else "stationary"


def describe(design: Matrix) -> Regression:
    """A broken or curved trend of k columns is taken as a polynomial of degree k."""
    kinds = [_kind(x) for x in design.T]
    return Regression(kinds.count("wanders"), kinds.count("trend") or int("noisy trend" in kinds), "shift" in kinds)


@lru_cache(maxsize=32)
def _simulated(wander: int, degree: int, n: int, stationary: bool) -> Vector:
    rng, trend, statistics = np.random.default_rng(0), legvander(np.linspace(-1, 1, n), degree), []
    for _ in range(SIMULATIONS):
        y = rng.standard_normal(n) if stationary else rng.standard_normal(n).cumsum()
        basis = np.linalg.qr(np.column_stack([trend, rng.standard_normal((n, wander)).cumsum(axis=0)]))[0]
        e = y - basis @ (basis.T @ y)
        statistics.append(kpss_statistic(e, 0) if stationary else dickey_fuller(e, "none", 0).tau)
    return np.sort(statistics)


def simulated_statistics(regression: Regression, n: int, *, stationary: bool) -> Vector:
    """Draws from the null distribution, in order: of KPSS's η if the errors are `stationary`, and otherwise of τ."""
    longest = max(_LONGEST_SIMULATED, 10 * (regression.wander + regression.degree))
    return _simulated(regression.wander, regression.degree, min(n, longest), stationary)


def _checksum(residuals: pd.Series) -> int:
    return zlib.crc32(residuals.dropna().to_numpy(float).tobytes())


def marked(residuals: pd.Series, regression: Regression) -> pd.Series:
    """Residuals that remember their regression. pandas carries `.attrs` through arithmetic, hence the checksum."""
    residuals.attrs["regression"] = asdict(regression) | {"checksum": _checksum(residuals)}
    return residuals


def regression_behind(x: Any) -> Regression | None:
    """The regression whose residuals these are, if they are as it left them."""
    if not isinstance(x, pd.Series) or not isinstance(mark := x.attrs.get("regression"), dict):
        return None
    if x.dtype != float or mark.get("checksum") != _checksum(x):
        return None
    return Regression(mark["wander"], mark["degree"], mark["shifts"])
