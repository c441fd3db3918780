"""The model of a conditional VAR whose estimate is not causal."""

from collections.abc import Hashable, Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy.linalg import schur, solve_sylvester

from tslab.arrays import Matrix, Seed, Vector, generator
from tslab.display.blocks import Block, Text
from tslab.display.explanation import Step
from tslab.display.numbers import joined, number
from tslab.errors import InputError
from tslab.multivariate.varma import algebra
from tslab.multivariate.varma.algebra import Parameters
from tslab.multivariate.varma.filtering import counted_rows, with_differences
from tslab.multivariate.varma.lag_matrices import LagMatrices
from tslab.multivariate.varma.process import VARMA
from tslab.multivariate.varma.specification import Specification
from tslab.multivariate.varma.symbols import short_tex
from tslab.series.simulation import check_shape, draw_noise
from tslab.series.tables import TableObservations
from tslab.statespace.model import StateSpace
from tslab.statespace.system import square_root


def two_sided_covariances(model: Parameters, lags: int) -> Matrix:
    """Γ(0), ..., Γ(lags) of the stationary solution, if no root is on the unit circle.

    The state splits into s_t = S s_(t−1) + A Z_t, which is made of past noise, and u_t = U u_(t+1) − B Z_(t+1).
    """
    unit = np.sqrt(np.diag(model.cov))
    ar, ma, _, cov = model.scaled(1 / unit)
    T, R = algebra.state_form(ar, ma)
    triangle, basis, m = schur(T, sort="iuc")
    S, U = triangle[:m, :m], np.linalg.inv(triangle[m:, m:])
    if m:
        basis[:, m:] += basis[:, :m] @ solve_sylvester(S, -triangle[m:, m:], -triangle[:m, m:])
    loadings = np.linalg.solve(basis, R)
    A, B, of_s, of_u = loadings[:m], U @ loadings[m:], basis[: len(cov), :m], basis[: len(cov), m:]
    ss = algebra.state_covariance(S, A, cov) if m else S
    uu, su, gamma = algebra.state_covariance(U, B, cov), np.zeros((m, len(U))), np.empty((lags + 1, *cov.shape))
    for h in range(lags + 1):
        gamma[h] = (of_s @ ss @ of_s.T + of_s @ su @ of_u.T + of_u @ uu @ of_u.T).T
        ss, uu, su, B = S @ ss, uu @ U.T, S @ su - A @ cov @ B.T, U @ B
    return gamma * np.outer(unit, unit)


def _two_sided_steps(gamma: Matrix, h: int) -> list[Step]:
    return [
        "The equation's only stationary solution takes future noise for each root inside the unit circle, and past "
        "noise for the others. A series that is run forwards from a start does not settle down to it.",
        rf"The sum runs over all lags, negative ones too.$$\Gamma({h}) = \sum_j \Psi_j \Sigma \Psi_{{j+{h}}}' = "
        rf"{short_tex(gamma[h])}, \qquad R({h}) = {short_tex(algebra.correlations(gamma)[h])}$$",
    ]


class ExplosiveVAR(VARMA):
    """A `VARMA` that is read as its fit read it: as an equation that is run forwards from p given rows."""

    _first_rows: Matrix
    _drift: Vector

    def __init__(self, model: Parameters, names: Sequence[Hashable], first_rows: Matrix, drift: Vector) -> None:
        super().__init__(model.ar, model.ma, model.cov, model.mean, names=names)
        self._set(_first_rows=first_rows, _drift=drift)

    def psi(self, n: int) -> Matrix:
        """The responses Ψ₀, ..., Ψ_n to a shock, as one array. They do not die away."""
        return self._responses(n)

    def _second_moments(self, kind: str, lags: int | None) -> LagMatrices:
        if not self.is_stationary:
            raise InputError(
                f"Cannot find the {kind} matrices: an AR root lies on the unit circle, so the variances grow without "
                "limit. Fit the model to differences, with d=."
            )
        gamma = two_sided_covariances(self._parameters, self._check_lags(lags))
        values = gamma if kind == "covariance" else algebra.correlations(gamma)
        title = f"{kind.capitalize()} matrices of the {self._name} equation's stationary solution, which is not causal"
        return LagMatrices(kind, 0, values, self.names, title=title, working=partial(_two_sided_steps, gamma))

    def simulate(self, n: int, seed: Seed = None, *, noise: Any = "normal") -> pd.DataFrame:
        """A table of `n` rows that follow the first p rows of the data, since there is no stationary start."""
        n, k = check_shape(n, len(self.names))
        pushes = self._drift + draw_noise(noise, generator(seed), (n, k)) @ square_root(self.cov).T
        with np.errstate(over="ignore", invalid="ignore"):
            x = self.mean + algebra.continuation(self.ar, self._first_rows - self.mean, pushes)
        if not np.isfinite(x).all():
            raise InputError(f"The path explodes beyond the largest number there is within {n:,} steps. Use fewer.")
        return pd.DataFrame(x, columns=list(self.names))

    def to_state_space(self) -> StateSpace:
        """The equation as a `StateSpace` with a diffuse start, so its likelihood takes the first p rows as given."""
        (T, R), k = algebra.state_form(self.ar, self.ma), len(self.names)
        start = np.zeros(len(T)), np.diag(np.full(len(T), np.inf))
        return StateSpace(T, np.eye(k, len(T)), self.cov, np.zeros((k, k)), *start, None, R @ self._drift, self.mean, R)

    def _to_filter(self, data: TableObservations) -> tuple[StateSpace, TableObservations]:
        """Where the first p rows are complete they give the state, in any units, and no diffuse start is needed."""
        p, k = self.ar.shape[:2]
        if len(data) <= p or np.isnan(data.values[:p]).any():
            return super()._to_filter(data)
        spec = Specification(self.names, p, 0, exact=False, differences=((0, 0),) * k)
        return with_differences(self._parameters, self._drift, spec, data.values), counted_rows(data, data.values, p)

    def _view(self) -> list[Block]:
        if not self._drift.any():
            return super()._view()
        return [*super()._view(), Text(f"Each step also adds the drift: {joined(map(number, self._drift))}.", "aside")]
