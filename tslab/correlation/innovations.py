"""The innovations algorithm, which writes each one-step predictor in terms of the earlier prediction errors."""

from typing import Any

import numpy as np
import pandas as pd

from tslab.arrays import Matrix, Vector
from tslab.correlation.intervals import quantile
from tslab.correlation.recursion import _PERFECT, durbin_levinson
from tslab.correlation.working import elided
from tslab.display.base import Plottable
from tslab.display.blocks import Block, Table, Text
from tslab.display.explanation import Explanation, Step
from tslab.display.numbers import Formatter, board_format, bracketed, counted, signed_sum, tex
from tslab.display.panel import RED, Panel
from tslab.display.picture import Picture
from tslab.errors import InputError, check_count

_MOST_LAGS, _COLUMNS_SHOWN = 2000, 6


def innovation_weights(gamma: Vector) -> tuple[Matrix, Vector]:
    """The matrix L with L[n, k] = θ_{n,n-k} below a diagonal of ones, and the v_n, so that Γ = L diag(v) Lᵀ.

    `gamma` holds the autocovariances from lag 0. Once prediction is perfect, later innovations get the weight 0.
    """
    size = len(gamma)
    lower, v = np.eye(size), np.zeros(size)
    for k in range(size):
        # cov(X_{n+1}, e_{k+1}) for every n from k on. The first is the variance of the innovation e_{k+1}.
        covariances = gamma[: size - k] - lower[k:, :k] @ (lower[k, :k] * v[:k])
        if covariances[0] <= _PERFECT * gamma[0]:
            break
        v[k], lower[k:, k] = covariances[0], covariances / covariances[0]
    return lower, v


class InnovationsAlgorithm(Plottable):
    """The best linear predictors of a value from the last 0, 1, 2, ... innovations, as in chapter 8.

    `.nobs` is the sample's size, or None.

    >>> passes = ts.innovations_algorithm([0.4, 0], variance=5)
    >>> passes.coefficients().round(3).tolist(), passes.variances.round(3).tolist()
    ([0.476, 0.0], [5.0, 4.2, 4.048])
    """

    nobs: int | None
    _rho: Vector
    _lower: Matrix
    _variances: Vector

    def __init__(self, rho: Vector, variance: float, nobs: int | None) -> None:
        lower, shares = innovation_weights(rho)
        self._set(nobs=nobs, _rho=rho, _lower=lower, _variances=variance * shares)

    def _order(self, order: int | None, least: int) -> int:
        last = len(self._rho) - 1
        if order is not None and check_count("order", order, least) > last:
            raise InputError(f"order is {order}, but the algorithm stops at lag {last}. Give more autocorrelations.")
        return last if order is None else int(order)

    def coefficients(self, order: int | None = None) -> Vector:
        """θ_n1, ..., θ_nn for the predictor from n = `order` innovations, newest first. By default, the longest."""
        n = self._order(order, 0)
        return self._lower[n, :n][::-1].copy()

    @property
    def variances(self) -> pd.Series:
        """The mean squared error v_n of the predictor from n values, from n = 0."""
        return pd.Series(self._variances, pd.RangeIndex(len(self._variances), name="lag"), name="variance", copy=True)

    @property
    def se(self) -> Vector:
        """The large-sample standard errors of `coefficients()`, as estimates of the ψ weights.

        That at lag j is √((1 + θ_n1² + ... + θ_n,j−1²)/nobs). It needs n large, but small beside the sample's size.
        """
        if self.nobs is None:
            raise InputError("Standard errors need the size of the sample. Give it, as in nobs=100.")
        return np.sqrt(np.cumsum(np.r_[1, self.coefficients()[:-1]] ** 2) / self.nobs)

    def to_frame(self) -> pd.DataFrame:
        """A row for each n: the ACF, the error variance, and θ_nj as `theta1`, `theta2`, ..., which is 0 for j > n."""
        last = len(self._rho) - 1
        rows = [np.pad(self.coefficients(n), (0, last - n)) for n in range(last + 1)]
        frame = pd.DataFrame(np.array(rows), columns=[f"theta{j}" for j in range(1, last + 1)]).rename_axis("lag")
        return pd.concat([self.variances.to_frame().assign(acf=self._rho)[["acf", "variance"]], frame], axis=1)

    def _equation(self, n: int, show: Formatter = tex) -> str:
        terms = [(theta, f"e_{{{n - j}}}") for j, theta in enumerate(self.coefficients(n).round(12))]
        return rf"$$\hat X_{{{n + 1}}} = {signed_sum(terms, show, most=7)}$$"

    def _pass(self, n: int, gamma: Vector, show: Formatter) -> str:
        lower, v = self._lower[: n + 1, :n].round(14), self._variances
        theta = r"\theta" if self.nobs is None else r"\hat\theta"

        def weight(k: int) -> str:
            name = f"{theta}_{{{n},{n - k}}}"
            if not v[k]:
                return rf"{name} = 0 \quad \text{{since }} v_{{{k}}} = 0"
            known = [r" \times ".join(bracketed(x, show) for x in (lower[k, j], lower[n, j], v[j])) for j in range(k)]
            top = elided([show(gamma[n - k]), *known], " - ", most=4)
            fraction, value = rf"\frac{{{top}}}{{{show(v[k])}}}", show(lower[n, k])
            return f"{name} = {value}" if fraction == value else f"{name} = {fraction} = {value}"

        lines = [*map(weight, range(n))] if n <= 5 else [weight(0), r"\cdots", weight(n - 2), weight(n - 1)]
        explained = [rf"\left({show(lower[n, j])}\right)^2 \times {bracketed(v[j], show)}" for j in range(n)]
        lines.append(f"v_{{{n}}} = {elided([show(gamma[0]), *explained], ' - ')} = {show(v[n])}")
        return f"Pass {n}." + "".join(f"$${line}$$" for line in lines)

    def explain(self, order: int | None = None) -> Explanation:
        """Each pass up to `order`, which by default is the last. A long run keeps its first passes and its last."""
        last = self._order(order, 1)
        gamma = self._rho[: last + 1].round(14) * self._variances[0]
        show = board_format(gamma)
        theta_, gamma_ = (r"\theta", r"\gamma") if self.nobs is None else (r"\hat\theta", r"\hat\gamma")
        given = elided([show(value) for value in gamma], r",\ ", most=8)
        steps: list[Step] = [
            f"The autocovariances from lag 0 are ${given}$.",
            rf"Let ${theta_}_{{n,j}}$ be the weight of the innovation $j$ steps back in the predictor from $n$ values, "
            f"and $v_n$ its error variance. Start with $v_0 = {show(gamma[0])}$. For $k$ from 0 to $n - 1$, pass $n$ "
            rf"finds $${theta_}_{{n,n-k}} = \frac{{{gamma_}(n-k) - \sum_{{j<k}} {theta_}_{{k,k-j}}\,"
            rf"{theta_}_{{n,n-j}}\,v_j}}{{v_k}}$$then $v_n = {gamma_}(0) - \sum_{{j<n}} {theta_}_{{n,n-j}}^2\,v_j$.",
        ]
        for n in range(1, last + 1):
            if last <= 5 or n <= 3 or n == last:
                steps.append(self._pass(n, gamma, show))
            elif n == 4:
                steps.append(f"Carry on in the same way, up to pass {last - 1}.")
        steps.append(
            rf"With the mean removed, and the innovations $e_t = X_t - \hat X_t$, the predictor is "
            f"{self._equation(last, show)}Its mean squared error is $v_{{{last}}} = {show(self._variances[last])}$."
        )
        return Explanation(f"The innovations algorithm to lag {last}, worked through", steps)

    def _picture(self) -> Picture:
        n = np.arange(len(self._variances))
        weights = Panel("Weights of the innovations", "steps back", "weight", whole_x=True)
        weights.stems(n[1:], self.coefficients())
        if self.nobs is not None:
            bound = quantile(0.95) * self.se
            weights.line(n[1:], bound, RED, dashed=True, label="significance bounds")
            weights.line(n[1:], -bound, RED, dashed=True)
        errors = Panel("Prediction error", "lags used", "mean squared error", whole_x=True)
        errors.line(n, self._variances).points(n, self._variances)
        alt = "The weights of the innovations in the longest predictor, and the prediction error by the lags used."
        return Picture([[weights, errors]], alt)

    def _view(self) -> list[Block]:
        last = len(self._rho) - 1
        shown = min(last, _COLUMNS_SHOWN)
        frame = self.to_frame().iloc[:, : 2 + shown].copy()
        frame["acf"] = frame["acf"].round(10)
        for j in range(1, shown + 1):
            frame[f"theta{j}"] = frame[f"theta{j}"].round(10).where(frame.index >= j)
        names = {f"theta{j}": f"weight {j}" for j in range(1, shown + 1)} | {"acf": "ACF", "variance": "error variance"}
        blocks: list[Block] = [
            Text("The innovations algorithm", "title"),
            Table.of(frame.rename(columns=names)),
            Text(
                rf"From {counted(last, 'lag')}, with the mean removed and $e_t = X_t - \hat X_t$, the predictor is"
                f"{self._equation(last)}"
            ),
        ]
        if shown < last:
            blocks.append(Text(f"The table stops at weight {shown}. `.to_frame()` has all {last:,}.", "aside"))
        return blocks


def innovations_algorithm(
    rho: Any, lags: int | None = None, *, variance: float | None = None, nobs: int | None = None
) -> InnovationsAlgorithm:
    """The weights of past innovations, and the error variances, at each lag up to `lags`, from the autocorrelations.

    The predictors are those of `durbin_levinson`, written in terms of earlier prediction errors instead of earlier
    values (chapter 8). For an MA(q), only the first q weights differ from 0.

    `rho` is a list from lag 1, or an ACF or ACVF. `variance` is γ(0): an ACVF brings its own, and otherwise it is 1,
    which makes the error variances shares. Standard errors need the sample size `nobs`, which a sample's correlogram
    brings. Once prediction is perfect, later innovations are zero, and are given the weight 0.

    >>> passes = ts.innovations_algorithm(ts.ARMA(ma=[0.5], sigma2=4).acvf(10))
    >>> [round(float(passes.coefficients(n)[0]), 3) for n in (1, 2, 3, 10)]
    [0.4, 0.476, 0.494, 0.5]
    """
    # The two take the same arguments, and Durbin-Levinson is the test of whether any process has them.
    checked = durbin_levinson(rho, lags, variance=variance, nobs=nobs)
    values = checked.to_frame()["acf"].to_numpy()
    if len(values) > _MOST_LAGS + 1:
        raise InputError(
            f"There are {len(values) - 1:,} lags, and the innovations algorithm takes {_MOST_LAGS:,} at most, since it "
            f"keeps every pass. Give lags={_MOST_LAGS} or fewer, or use durbin_levinson."
        )
    return InnovationsAlgorithm(values, float(checked.variances[0]), checked.nobs)
