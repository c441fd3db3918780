"""Whittle's (1963) recursion: Durbin and Levinson's, for several series, where backwards differs from forwards."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from tslab.arrays import Matrix, Vector
from tslab.display.base import Displayable
from tslab.display.blocks import Block, Table, Text
from tslab.display.explanation import Explanation, Step
from tslab.display.numbers import tex
from tslab.errors import InputError, check_count
from tslab.multivariate.varma.algebra import correlations
from tslab.multivariate.varma.limits import require_short_recursion
from tslab.multivariate.varma.symbols import short_tex


class Predictors(NamedTuple):
    """Of X_t from the h rows before it, and of X_t from the h rows after it, nearest row first."""

    forward: Matrix
    backward: Matrix
    forward_cov: Matrix
    backward_cov: Matrix
    partial: Matrix  # The correlations of X_t with X_(t+h), given the rows between.


def whittle_step(last: Predictors, gamma: Matrix) -> Predictors:
    """Extend both predictors by one lag. Δ is the covariance of the forward error with the backward one."""
    forward, backward, D, G, _ = last
    h = len(forward) + 1
    delta = gamma[h].T - np.einsum("jab,jcb->ac", forward, gamma[h - 1 : 0 : -1])
    new_forward, new_backward = delta @ np.linalg.inv(G), delta.T @ np.linalg.inv(D)
    return Predictors(
        np.concatenate([forward - new_forward @ backward[::-1], new_forward[None]]),
        np.concatenate([backward - new_backward @ forward[::-1], new_backward[None]]),
        D - new_forward @ delta.T,
        G - new_backward @ delta,
        delta.T / np.sqrt(np.outer(np.diag(G), np.diag(D))),
    )


def all_predictors(gamma: Matrix) -> list[Predictors]:
    """Of each order from 0, for the series divided by their standard deviations."""
    require_short_recursion(gamma.shape[-1], len(gamma) - 1)
    rho = correlations(gamma)
    found = [Predictors(rho[:0], rho[:0], rho[0], rho[0], rho[0])]
    for h in range(len(rho)):
        if h:
            found.append(whittle_step(found[-1], rho))
        if np.linalg.eigvalsh(found[-1].forward_cov)[0] < 1e-12:
            raise InputError(
                f"The covariance matrices up to lag {h} are not positive definite: some combination of the series "
                "would be predicted with no error, or less. Use fewer lags, or check the matrices."
            )
    return found


def whittle_steps(gamma: Matrix, h: int) -> list[Step]:
    *_, last, new = all_predictors(gamma[: h + 1])
    delta = new.forward[-1] @ last.backward_cov
    return [
        f"Standardize each series. Predict $X_{{t+{h}}}$ forwards, and $X_t$ backwards, from the rows between them "
        f"(there are {h - 1}). The errors have the covariance matrices"
        rf"$$D = {short_tex(last.forward_cov)}, \qquad G = {short_tex(last.backward_cov)}$$",
        rf"The covariance of the forward error with the backward one is$$\Delta = {short_tex(delta)}$$",
        rf"Transpose $\Delta$, and divide entry $(i, j)$ by $\sqrt{{G_{{ii}} D_{{jj}}}}$. That is the partial lag "
        rf"correlation matrix.$$P({h}) = {short_tex(new.partial)}$$",
        rf"The new last coefficient is $\Delta G^{{-1}}$, and the error's covariance falls to"
        rf"$$D - \Delta G^{{-1}} \Delta' = {short_tex(new.forward_cov)}$$Its determinant is "
        rf"${tex(np.linalg.det(new.forward_cov) / np.linalg.det(last.forward_cov))}$ times that of $D$.",
    ]


class WhittleRecursion(Displayable):
    """The best linear predictors of several series, order by order. `whittle_recursion` returns one.

    `.variance_ratios` holds v_h, the determinant of the prediction errors' covariance matrix over that of Γ(0).
    `.squared_partials` holds the multiple squared partial autocorrelations 1 − v_h / v_(h−1). For a sample,
    `.to_frame()` adds Akaike's final prediction error, and `.nobs` is its size. `.names` labels the matrices' rows.

    >>> recursion = ts.whittle_recursion(ts.VARMA(ar=[[0.5, 0], [1, 0]]), 2)
    >>> recursion.forward(1)[0].round(6).tolist()[1]
    [1.0, 0.0]
    """

    names: tuple[Hashable, ...]
    nobs: int | None
    _gamma: Matrix
    _found: list[Predictors]

    def __init__(self, gamma: Matrix, names: Sequence[Hashable], nobs: int | None) -> None:
        self._set(names=tuple(names), nobs=nobs, _gamma=gamma, _found=all_predictors(gamma))

    @property
    def _unit(self) -> Vector:
        return np.sqrt(np.diag(self._gamma[0]))

    def _of(self, order: int | None) -> Predictors:
        return self._found[-1 if order is None else check_count("order", order, 0, len(self._found) - 1)]

    def forward(self, order: int | None = None) -> Matrix:
        """The matrices that multiply X_(t−1), X_(t−2), ... to predict X_t. By default the order is the highest."""
        return self._of(order).forward * self._unit[:, None] / self._unit + 0.0

    def backward(self, order: int | None = None) -> Matrix:
        """The matrices that multiply X_(t+1), X_(t+2), ... to predict X_t."""
        return self._of(order).backward * self._unit[:, None] / self._unit + 0.0

    def forward_cov(self, order: int | None = None) -> Matrix:
        """The covariance matrix of the forward predictor's errors."""
        return self._of(order).forward_cov * np.outer(self._unit, self._unit)

    def backward_cov(self, order: int | None = None) -> Matrix:
        """The covariance matrix of the backward predictor's errors."""
        return self._of(order).backward_cov * np.outer(self._unit, self._unit)

    @property
    def variance_ratios(self) -> pd.Series:
        """v_h, from order 0."""
        log_dets = np.array([np.linalg.slogdet(each.forward_cov)[1] for each in self._found])
        return pd.Series(np.exp(log_dets - log_dets[0]), name="variance_ratio").rename_axis("order")

    @property
    def squared_partials(self) -> pd.Series:
        """The share of the remaining generalized variance that each lag removes, from lag 1."""
        ratios = self.variance_ratios
        return (1 - ratios / ratios.shift()).iloc[1:].clip(lower=0).rename("squared_partial")

    def to_frame(self) -> pd.DataFrame:
        """A row for each order. The final prediction error is v_h (1 + hk²/n) / (1 − hk²/n)."""
        frame = pd.concat([self.variance_ratios, self.squared_partials], axis=1)
        if self.nobs is None:
            return frame
        share = frame.index.to_numpy() * len(self.names) ** 2 / self.nobs
        return frame.assign(fpe=frame["variance_ratio"] * (1 + share) / np.where(share < 1, 1 - share, np.nan))

    def explain(self, order: int | None = None) -> Explanation:
        """The step that reaches one order. Left out, it is the second."""
        most = len(self._found) - 1
        order = min(2, most) if order is None else check_count("order", order, 1, most)
        return Explanation(f"Step {order} of Whittle's recursion, worked through", whittle_steps(self._gamma, order))

    def _view(self) -> list[Block]:
        frame = self.to_frame()
        best = (
            []
            if self.nobs is None
            else [Text(f"The final prediction error is least at order {frame['fpe'].idxmin()}.")]
        )
        frame["squared_partial"] = frame["squared_partial"].round(10)
        frame = frame.rename(columns=lambda name: "FPE" if name == "fpe" else name.replace("_", " "))
        return [Text("Whittle's recursion", "title"), Table.of(frame, 3), *best]
