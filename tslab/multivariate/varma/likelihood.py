"""The normal likelihood of a vector ARMA model, and its derivatives.

The noise could be found by the recursion Z = Θ(B)⁻¹Φ(B)(X − μ), were it not for some unknowns s: what the time
before the sample adds to the first rows, and any missing values. Once whitened, the noise is a − G's, linear in s,
so s can be integrated out exactly. The first kind is N(0, Ω), and of the second nothing is assumed.
The conditional likelihood takes the first p rows as given and the noise before them as zero, so it has no Ω.
"""

import numpy as np

from tslab.arrays import Matrix
from tslab.multivariate.varma.algebra import Parameters, companion, divide, lyapunov, multiply, squarings, state_form

# In place of zero, it keeps responses that die away out of the subnormal numbers, where arithmetic is slow.
_TRACE = 1e-100


class Likelihood:
    """At one set of parameters. It raises `LinAlgError` unless `cov` is positive definite.

    `series[0]` is the data, with any number in each gap. Each further entry is what a unit change in one gap adds.
    The MA part must be invertible, and the series of like size. The `exact` likelihood raises too unless the AR part
    is causal. With `by_intercept`, the model's `mean` holds the intercept.
    """

    def __init__(self, model: Parameters, series: Matrix, exact: bool, by_intercept: bool = False) -> None:
        self.by_intercept = by_intercept
        ar, ma, mean, cov = self.model = model
        k, gaps, self.given = len(cov), len(series) - 1, 0 if exact else len(ar)
        self.n, self.m = n, m = series.shape[1] - self.given, k * max(len(ar), len(ma)) * exact
        self.whiten = np.linalg.inv(np.linalg.cholesky(cov))

        self.w = series.copy()
        if not by_intercept:
            self.w[0] -= mean
        driven = multiply(-ar, self.w)[:, self.given :]
        if by_intercept:
            driven[0] -= mean
        before = np.eye(m, n * k).reshape(m, n, k)
        self.noise = divide(ma, np.concatenate([driven, before]) + _TRACE)
        white = (self.noise.reshape(-1, k) @ self.whiten.T).reshape(-1, n * k)
        a, self.G = white[0], white[1:]

        prior, has_prior = np.eye(gaps + m), np.diag(np.arange(gaps + m) >= gaps)
        if m:
            self.T, self.R = state_form(ar, ma)
            self.powers, shock = squarings(self.T), self.R @ cov @ self.R.T
            self.P = lyapunov(self.powers, shock)
            prior[gaps:, gaps:] = (self.P - shock)[:m, :m]
        self.H = self.G @ self.G.T
        pivot = has_prior + self.H @ prior
        self.M = prior @ np.linalg.inv(pivot)  # The covariance of s given the data.
        self.s = self.M @ (self.G @ a)
        self.z = a - self.s @ self.G
        self.pull = self.G @ self.z
        self.count = n * k - gaps
        self.squares = float(self.z @ self.z + self.s @ self.pull)
        self.log_det = float(np.linalg.slogdet(pivot)[1] - 2 * n * np.log(np.diag(self.whiten)).sum())

    @property
    def deviance(self) -> float:
        """−2 log L."""
        return float(self.count * np.log(2 * np.pi) + self.log_det + self.squares)

    def slope(self) -> Parameters:
        """The derivative of the deviance in every entry, by the chain rule from the last step back to the first."""
        (ar, ma, _, cov), n, m, z = self.model, self.n, self.m, self.z
        (p, k, _), q, spread = ar.shape, len(ma), self.M @ self.G
        by_white = 2 * np.vstack([z, spread - np.outer(self.s, z)]).reshape(-1, k)
        by_input = divide(ma, (by_white @ self.whiten).reshape(-1, n, k), backwards=True)
        by_ma = -_lagged_products(by_input, self.noise, q)
        by_input = np.concatenate([np.zeros_like(self.w[:, : self.given]), by_input[: len(self.w)]], axis=1)
        by_ar = -_lagged_products(by_input, self.w, p)
        by_mean = -by_input[0].sum(axis=0)
        if not self.by_intercept:
            by_mean = sum((by_input[0, j:].sum(axis=0) @ ar[j - 1] for j in range(1, p + 1)), by_mean)
        scatter = z.reshape(n, k).T @ z.reshape(n, k) + spread.reshape(-1, k).T @ self.G.reshape(-1, k)
        by_cov = self.whiten.T @ (n * np.eye(k) - scatter) @ self.whiten
        if m:
            by_omega = np.zeros_like(self.T)
            by_omega[:m, :m] = (self.H - self.H @ self.M @ self.H - np.outer(self.pull, self.pull))[-m:, -m:]
            by_P = lyapunov([A.T for A in self.powers], by_omega)
            by_shock = by_P - by_omega
            by_ar += 2 * (by_P @ self.T @ self.P)[: p * k, :k].reshape(p, k, k)
            by_ma += 2 * (by_shock @ self.R @ cov)[k : (q + 1) * k].reshape(q, k, k)
            by_cov += self.R.T @ by_shock @ self.R
        return Parameters(by_ar, by_ma, by_mean, by_cov)


def _lagged_products(x: Matrix, y: Matrix, lags: int) -> Matrix:
    """Σ x_t y_(t−j)', over all times and all stacked series, for j = 1, ..., lags."""
    k = x.shape[-1]
    products = [(x[:, j:].transpose(0, 2, 1) @ y[:, :-j]).sum(axis=0) for j in range(1, lags + 1)]
    return np.reshape(products, (lags, k, k))


def barrier(ar: Matrix) -> tuple[float, Matrix]:
    """A smooth function that grows without limit as a root of det Φ(z) nears the unit circle, and its derivative.

    It is the log of the total variance of the state, if each entry of the state had a unit noise of its own.
    """
    (p, k, _), T = ar.shape, companion(ar)
    powers, unit = squarings(T), np.eye(len(T))
    P, by_P = lyapunov(powers, unit), lyapunov([A.T for A in powers], unit)
    return float(np.log(P.trace())), 2 * (by_P @ T @ P)[: p * k, :k].reshape(ar.shape) / P.trace()
