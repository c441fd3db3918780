"""What the filter settles down to, and the change of basis that makes it cheap, when the matrices are constant."""

import numpy as np
import pandas as pd
from scipy import linalg

from tslab.arrays import Matrix
from tslab.display.base import Displayable
from tslab.display.blocks import Block, Text, equation
from tslab.display.explanation import Explanation
from tslab.errors import InputError, caught_warnings
from tslab.statespace.kalman import FILTERED, PREDICTED, run_filter
from tslab.statespace.matrices import Matrices
from tslab.statespace.symbols import entry_table, factor_tex, matrix_tex, product_tex, worked_line
from tslab.statespace.system import System, generalized_inverse

_STRETCH, _MOST_STRETCHES = 100, 200


def _by_riccati(system: System) -> Matrix | None:
    """The solution of P = T (P − P Z' F⁻¹ Z P) T' + V that makes the filter stable, if there is one."""
    T, V, Z, H = system.T[0], system.V[0], system.Z[0], np.diag(system.h[0])
    size = max(V.max(), H.max()) or 1.0
    try:
        with caught_warnings():
            return size * linalg.solve_discrete_are(T.T, Z.T, (V + V.T) / 2 / size, H / size)
    except (np.linalg.LinAlgError, ValueError):
        return None


def limiting_covs(system: System) -> Matrix:
    """The limits of P_(t|t−1) and P_(t|t). A solution of Riccati's equation counts if the filter stays there."""
    (p, k), P = system.Z.shape[1:], _by_riccati(system)
    system, y = system.centred(), np.zeros((_STRETCH, p))
    if P is not None and np.isfinite(P).all():
        Z = system.Z[0]
        after = P - P @ Z.T @ generalized_inverse(Z @ P @ Z.T + np.diag(system.h[0])) @ Z @ P
        system = system._replace(cov=np.ascontiguousarray(after), A=np.zeros((k, 0)))
    for _ in range(_MOST_STRETCHES):
        run = run_filter(system, y, "states", root=False)
        P = run.trace.P[:, PREDICTED]
        if not np.isfinite(P).all():
            break
        if not run.rank and np.abs(P[_STRETCH // 2 :] - P[-1]).max() <= 1e-11 * np.abs(P[-1]).max():
            return run.trace.P[-1].copy()
        system = system._replace(
            cov=run.trace.P[-1, FILTERED].copy(), A=run.trace.A[-1, FILTERED, :, : run.rank].copy()
        )
    raise InputError(
        "The filter's covariance does not converge. Either a state that is not stationary is never observed, and its "
        "variance grows, or one gets no noise, and its variance shrinks for ever. See .filter(y).cov for its course."
    )


class SteadyState(Displayable):
    """The limits of the filter's matrices, which do not depend on the data. `StateSpace.steady_state()` returns one.

    `.predicted_cov` is the state's covariance before an observation and `.cov` that after it. `.gain` is the Kalman
    gain K, and `.innovation_cov` is F.

    >>> ts.StateSpace(1, 1, state_cov=1, obs_cov=2).steady_state().gain.round(6).tolist()
    [[0.5]]
    """

    predicted_cov: Matrix
    cov: Matrix
    gain: Matrix
    innovation_cov: Matrix
    _correlated: bool
    _observation: Matrix
    _obs_cov: Matrix

    def __init__(self, matrices: Matrices, system: System) -> None:
        Z, H = matrices.observation[0], matrices.obs_cov[0]
        P, after = limiting_covs(system)[:, : Z.shape[1], : Z.shape[1]]
        F = Z @ P @ Z.T + H
        K = P @ Z.T @ generalized_inverse(F)
        self._set(predicted_cov=P, cov=after, gain=K, innovation_cov=F)
        self._set(_correlated=matrices.cross_cov is not None, _observation=Z, _obs_cov=H)

    def to_frame(self) -> pd.DataFrame:
        """The entries of the four matrices, a row each."""
        return entry_table(
            {name: getattr(self, name)[None] for name in ("predicted_cov", "cov", "gain", "innovation_cov")}
        )

    def explain(self) -> Explanation:
        """The Riccati equation, and what follows from its solution."""
        more = " The correlation of the two noises adds terms in $S$." * self._correlated
        P, Z, F, K = self.predicted_cov, self._observation, self.innovation_cov, self.gain
        scalar = Z.size == 1
        steps = [
            "In the steady state, an update and a prediction together leave the predicted covariance $P$ as it was."
            r"$$P = T\,(P - P Z^\top F^{-1} Z P)\,T^\top + R Q R^\top, \qquad F = Z P Z^\top + H$$"
            f"This is the Riccati equation.{more} The solution that the filter goes to is"
            f"$$P = {matrix_tex(self.predicted_cov)}$$",
            "The innovations' variance and the Kalman gain follow."
            + worked_line(r"F = Z P Z^\top + H", f"{product_tex(Z, P, Z.T)} + {matrix_tex(self._obs_cov)}", F, scalar)
            + worked_line(r"K = P Z^\top F^{-1}", f"{product_tex(P, Z)} / {factor_tex(F)}", K, scalar),
            "After each observation the covariance is"
            + worked_line(
                r"P - K F K^\top", f"{matrix_tex(P)} - {product_tex(K, F, K.T)}", self.cov, scalar, np.abs(P).max()
            ),
        ]
        return Explanation("The steady state, worked through", steps)

    def _cov_tex(self) -> str:
        return matrix_tex(self.cov, np.abs(self.predicted_cov).max())

    def _view(self) -> list[Block]:
        return [
            Text("Steady state of the Kalman filter", "title"),
            equation(
                rf"K = {matrix_tex(self.gain)}, \qquad F = {matrix_tex(self.innovation_cov)}",
                rf"P_{{t|t-1}} = {matrix_tex(self.predicted_cov)}, \qquad P_{{t|t}} = {self._cov_tex()}",
            ),
        ]


def hessenberg_rotation(T: Matrix, Z: Matrix) -> Matrix:
    """The orthogonal U that makes Z U' stacked on U T U' lower trapezoidal.

    Row i of the stack is cleared to the right of column i by a reflection of the states from i on. That changes no
    row above it, so the rows can be taken in turn.
    """
    U = np.eye(len(T))
    for i in range(len(T) - 1):
        row = (Z[i] if i < len(Z) else U[i - len(Z)] @ T) @ U[i:].T
        if row[1:].any():
            U[i:] = np.linalg.qr(row[:, None], mode="complete")[0].T @ U[i:]
    return U
