"""The distributions of the Dickey-Fuller, Engle-Granger and KPSS statistics under their null hypotheses."""

from functools import cache

import numpy as np
import scipy
from numpy.polynomial.polynomial import polyval

from tslab.arrays import Vector
from tslab.correlation.mackinnon import SURFACES

SIZES = (0.01, 0.05, 0.10)


def dickey_fuller_critical_values(trend: str, n: int, series: int = 1) -> Vector:
    """For a regression on n rows, at each of the `SIZES`. With more `series` than one, they are Engle and Granger's."""
    return np.array([polyval(1 / n, coefficients) for coefficients in SURFACES[trend, series].critical])


@cache
def _limiting_quantile(trend: str, series: int, p: float) -> float:
    return float(
        scipy.optimize.brentq(lambda tau: SURFACES[trend, series].probit(tau) - scipy.special.ndtri(p), -10, 0.5)
    )


def dickey_fuller_pvalue(tau: float, trend: str, n: int, series: int = 1) -> float:
    """The limiting distribution, with its left tail stretched to pass through the critical values for n rows.

    So the p-value is below 5% exactly when τ is below the 5% point. By simulation, the median lies about
    1/n above its limit for one series, and (series − 1)/n below it for more.
    """
    limiting = np.array([_limiting_quantile(trend, series, p) for p in (*SIZES, 0.5)])
    finite = np.append(dickey_fuller_critical_values(trend, n, series), limiting[-1] + (1 - series or 1) / n)
    if tau < finite[0]:
        tau = limiting[0] + (tau - finite[0]) * (limiting[1] - limiting[0]) / (finite[1] - finite[0])
    else:
        tau += float(np.interp(tau, finite, limiting - finite))
    return float(scipy.special.ndtr(SURFACES[trend, series].probit(tau)))


def _determinant(u: Vector, trend: str) -> Vector:
    """D(u) = Π (1 − u²/u_k²), where the KPSS statistic tends to Σ N_k²/u_k² for independent standard normal N_k."""
    if trend == "linear":
        return 12 * (2 - u * np.sin(u) - 2 * np.cos(u)) / u**4
    return np.sin(u) / u if trend == "constant" else np.cos(u)


def _zeros(trend: str, count: int) -> Vector:
    """u_1, u_2, ... With a linear trend they are, in turn, a multiple of 2π and a solution of tan(u/2) = u/2."""
    k = np.arange(1, count + 1)
    if trend != "linear":
        return np.pi * (k if trend == "constant" else k - 0.5)
    half = turns = np.pi * ((k + 1) // 2)
    for _ in range(20):
        half = turns + np.arctan(half)
    return 2 * np.where(k % 2, turns, half)


@cache
def _smirnov_rule(trend: str, intervals: int = 60, nodes: int = 96) -> tuple[Vector, Vector]:
    """Points and weights for Smirnov's formula, P(Q > q) = (2/π) Σ ± ∫ exp(−qu²/2) / (u √−D(u)) du.

    The integrals run from u_1 to u_2, from u_3 to u_4, and so on. Putting u = centre + radius × cos(angle) removes
    the infinities at their ends.
    """
    lower, upper = _zeros(trend, 2 * intervals).reshape(-1, 2).T[:, :, None]
    angle, radius = np.pi * (np.arange(nodes) + 0.5) / nodes, (upper - lower) / 2
    u, sign = lower + radius * (1 + np.cos(angle)), (-1.0) ** np.arange(intervals)[:, None]
    weights = 2 * sign * radius * np.sin(angle) / (nodes * u * np.sqrt(-_determinant(u, trend)))
    return u.ravel(), weights.ravel()


def kpss_pvalue(statistic: float, trend: str) -> float:
    """The upper tail of the limiting distribution."""
    u, weights = _smirnov_rule(trend)
    # Below this the series converges slowly, and the answer is 1 to every digit.
    return 1.0 if statistic < 1e-3 else float(np.clip(weights @ np.exp(-statistic * u**2 / 2), 0, 1))


@cache
def kpss_critical_values(trend: str) -> tuple[float, ...]:
    return tuple(scipy.optimize.brentq(lambda q, size=size: kpss_pvalue(q, trend) - size, 0.01, 10) for size in SIZES)
