"""The moments of a GARCH process, its stationarity, and the variances that it expects."""

import numpy as np

from tslab.arima.covariance import autocovariances
from tslab.arima.polynomials import divide, lag_polynomial, quotient, roots_of
from tslab.arrays import Matrix, Vector
from tslab.volatility.noise import Noise
from tslab.volatility.recursion import Recursion

_ONE = 1 - 1e-12
_LONG_RUN = 10**6


def has_formulas(r: Recursion) -> bool:
    """Whether the recursion is in h itself, so that the squares follow an ARMA model."""
    return r.power == 2 and not r.in_logs


def feedback(r: Recursion, noise: Noise) -> Vector:
    """The c_i in E s_t = constant + Σ c_i E s_(t−i). For plain GARCH they are α_i + β_i."""
    if r.in_logs or not r.weight.any():
        return r.beta
    return r.beta + np.where(r.weight > 0, noise.absolute_moment(r.power), 0) * r.weight


def constant(r: Recursion) -> float:
    return float(r.omega + r.weight.sum() * r.shift**2)


def decay(r: Recursion, noise: Noise) -> float:
    """The factor by which a disturbance to s shrinks at each step, in the long run."""
    c = np.trim_zeros(feedback(r, noise), "b")
    if len(c) < 2 or np.isinf(c).any():
        return float(np.abs(c).sum())
    return float(1 / np.abs(roots_of(lag_polynomial(-c))).min())


def reverts(r: Recursion, noise: Noise) -> bool:
    return decay(r, noise) < _ONE and float(feedback(r, noise).sum()) < _ONE


def mean_state(r: Recursion, noise: Noise) -> float:
    return constant(r) / float(1 - feedback(r, noise).sum()) if reverts(r, noise) else np.inf


def resting_carry(r: Recursion, noise: Noise) -> Vector:
    """The carry when s has been at its mean, or where it has none, from a past with no news."""
    if not reverts(r, noise):
        return r.steady_carry(0.0, 0.0 if r.in_logs else r.omega / max(1 - float(r.beta.sum()), 0.01) or 1.0)
    s = mean_state(r, noise)
    return r.steady_carry((feedback(r, noise) - r.beta) * s + r.weight * r.shift**2, s)


def _multipliers(r: Recursion, z: Vector) -> Matrix:
    """news_i(z) + β_i, by which s is multiplied. A shift does not matter once s is large."""
    return r._replace(shift=0.0).news(z) + r.beta[:, None]


def _both_signs(noise: Noise) -> tuple[Vector, Vector]:
    sizes, weights = noise.quadrature()
    return np.r_[sizes, -sizes], np.r_[weights, weights] / 2


def lyapunov_exponent(r: Recursion, noise: Noise) -> float:
    """The rate at which log s would grow without ω. At order (1, 1) it is E log(αZ² + β); beyond, it is simulated."""
    with np.errstate(divide="ignore"):
        if r.in_logs or not r.weight.any():
            return float(np.log(decay(r, noise)))
        if len(r.beta) == 1:
            z, weights = _both_signs(noise)
            return float(np.log(_multipliers(r, z)[0]) @ weights)
    rng, ahead, growth = np.random.default_rng(0), np.ones((len(r.beta), 500)), []
    for z in noise.draw(rng, (1100, 500)):
        later, ahead = ahead[1:], _multipliers(r, z) * ahead[0]
        ahead[:-1] += later
        size = np.maximum(ahead.sum(axis=0), 1e-300)
        ahead /= size
        growth.append(np.log(size).mean())
    return float(np.mean(growth[100:]))


def _log_mean_exponentials(r: Recursion, noise: Noise, count: int, order: float = 1.0) -> Vector:
    """For EGARCH: log E exp(order × all that one shock adds to log h), at lags 1, ..., count."""
    up, down = (order * quotient(side, lag_polynomial(-r.beta), count)[:count] for side in (r.up, r.down))
    sizes, weights = noise.quadrature()

    def mean_exponential(u: float) -> float:
        return np.inf if u > 0 and u >= noise.tail_rate else 1 + float(np.expm1(u * sizes) @ weights)

    with np.errstate(over="ignore"):
        means = np.array([mean_exponential(a) + mean_exponential(b) for a, b in zip(up, down, strict=True)]) / 2
    return np.log(means) - (sizes @ weights) * (up + down) / 2


def _drivers(r: Recursion, noise: Noise, lags: int) -> tuple[Vector, Vector, Vector]:
    """The autocovariances that ε² gets from unit noise in ε² − h, in ε|ε| and in ε, which are uncorrelated."""
    phi = lag_polynomial(-feedback(r, noise))
    surprise, sign, shift = (
        autocovariances(phi, np.r_[first, rest], lags)
        for first, rest in ((1, -r.beta), (0, (r.up - r.down) / 2), (0, 2 * r.shift * r.weight))
    )
    return surprise, sign, shift


def _long_run(r: Recursion, noise: Noise) -> tuple[Matrix, Matrix]:
    z = noise.draw(np.random.default_rng(0), (_LONG_RUN, 2))
    return r.forwards(z, resting_carry(r, noise))[2000:], z[2000:]


def _power_moment(r: Recursion, noise: Noise, order: int) -> float:
    """For APARCH, E h^order has no formula. It is simulated where it exists, and NaN where that is not known."""
    k = 2 * order / r.power
    if r.weight.any() and np.isinf(noise.absolute_moment(2 * order)):
        return np.inf
    z, weights = _both_signs(noise)
    norms = (_multipliers(r, z) ** k @ weights) ** (1 / k)
    if (len(norms) == 1 and norms[0] >= _ONE) or (k >= 1 and not reverts(r, noise)):
        return np.inf
    exists = len(norms) == 1 or (norms.sum() < 1 if k >= 1 else reverts(r, noise))
    return float((_long_run(r, noise)[0] ** order).mean()) if exists else np.nan


def variance_moment(r: Recursion, noise: Noise, order: int) -> float:
    """E h, or with `order` 2, E h²."""
    if not (r.in_logs or has_formulas(r)):
        return _power_moment(r, noise, order)
    if not reverts(r, noise):
        return np.inf
    mean = mean_state(r, noise)
    if r.in_logs:
        count = len(r.beta) + int(min(-14 / np.log(max(decay(r, noise), 0.1)), 50_000))
        with np.errstate(over="ignore"):
            return float(np.exp(order * mean + _log_mean_exponentials(r, noise, count, order).sum()))
    if order == 1 or not r.weight.any():
        return mean**order
    if np.isinf(kappa := noise.absolute_moment(4)):
        return np.inf
    surprise, sign, shift = (float(each[0]) for each in _drivers(r, noise, 0))
    room = 1 - (kappa - 1) * (surprise - 1) - kappa * sign
    return (mean**2 + mean * shift) / room if room > 1e-12 else np.inf


def squares_autocorrelations(r: Recursion, noise: Noise, lags: int) -> Vector:
    """Of ε², at lags 0 to `lags`. The fourth moment must exist."""
    kappa = noise.absolute_moment(4)
    if has_formulas(r):
        surprise, sign, shift = _drivers(r, noise, lags)
        gamma = variance_moment(r, noise, 2) * ((kappa - 1) * surprise + kappa * sign) + mean_state(r, noise) * shift
        return gamma / gamma[0]
    # The later square is replaced by its conditional mean, h, which leaves less to chance.
    h, z = _long_run(r, noise)
    squares, centred = h * z * z - h.mean(), h - h.mean()
    gamma = np.array([np.vdot(squares[:-k], centred[k:]) / centred[k:].size for k in range(1, lags + 1)])
    return np.r_[1, gamma / (kappa * (h * h).mean() - h.mean() ** 2)]


def expected_variances(r: Recursion, noise: Noise, carry: Vector, steps: int) -> Vector | None:
    """E h at each of the next steps, or None where no formula gives a finite answer."""
    drive = r.omega + np.pad(carry, (0, steps))[:steps]
    if steps == 1:
        return r.variance(drive)
    if has_formulas(r):
        drive += r.shift**2 * np.cumsum(np.pad(r.weight, (1, steps))[:steps])
        return divide(drive[:, None], lag_polynomial(-feedback(r, noise)))[:, 0]
    if not r.in_logs or np.isinf(spread := _log_mean_exponentials(r, noise, steps - 1)).any():
        return None
    with np.errstate(over="ignore"):
        return np.exp(divide(drive[:, None], lag_polynomial(-r.beta))[:, 0] + np.r_[0, np.cumsum(spread)])
