"""The covariance of a VAR's coefficients, Σ ⊗ (X'X)⁻¹, with some entries fixed, and never written out in full."""

import numpy as np
from scipy.linalg import solve_triangular

from tslab.arrays import Matrix, Vector


class CoefficientCovariance:
    """Of the k × m matrix B in y_t = B x_t + Z_t. `root` is an upper triangular R with R'R = X'X.

    The one system that is solved has an unknown for each fixed entry, or for each free one if those are fewer.
    In the first case V = Σ ⊗ (X'X)⁻¹ − F C F', and in the second V = F C F'. The factor F has a column for each of
    those entries, which is the Kronecker product of a column of `left` and one of `right`.
    """

    def __init__(self, cov: Matrix, root: Matrix, free: np.ndarray) -> None:
        (k, m), self.cov, self.free = free.shape, cov, free
        if 2 * free.sum() >= free.size and len(root) == m and np.abs(np.diag(root)).min(initial=1) > 1e-13:
            self.half = solve_triangular(root, np.eye(m))
            (rows, columns), inverse = np.nonzero(~free), self.half @ self.half.T
            self.left, self.right = cov[:, rows], inverse[:, columns]
            self.core = -np.linalg.inv(self.left[rows] * self.right[columns])
        else:
            self.half, (rows, columns) = np.zeros((m, 0)), np.nonzero(free)
            self.left, self.right = np.eye(k)[:, rows], np.eye(m)[:, columns]
            information = np.linalg.inv(cov)[np.ix_(rows, rows)] * (root.T @ root)[np.ix_(columns, columns)]
            self.core = np.linalg.inv(information)

    def times(self, M: Matrix) -> Matrix:
        """V vec(M), shaped like B."""
        weights = self.core @ (self.left * (M @ self.right)).sum(axis=0)
        return (self.cov @ M @ self.half @ self.half.T + (self.left * weights) @ self.right.T) * self.free

    def variances(self, G: Matrix) -> Matrix:
        """Of each entry of B G."""
        variances = np.outer(np.diag(self.cov), ((self.half.T @ G) ** 2).sum(axis=0))
        for row, weights in zip(variances, self.left, strict=True):
            if len(used := np.flatnonzero(weights)):
                F = self.right[:, used] * weights[used]
                row += (G * (F @ self.core[np.ix_(used, used)] @ F.T @ G)).sum(axis=0)
        return variances

    def of_product(self, G: Vector | Matrix) -> Matrix:
        """The covariance matrix of B G, column after column. G may be one vector."""
        rows = np.atleast_2d(G.T)
        F = (self.left * (rows @ self.right)[:, None]).reshape(len(rows) * len(self.cov), len(self.core))
        white = rows @ self.half
        return np.kron(white @ white.T, self.cov) + F @ self.core @ F.T

    def in_full(self) -> Matrix:
        """V, for the entries of B row by row."""
        F = (self.left[:, None] * self.right).reshape(self.free.size, len(self.core))
        return np.kron(self.cov, self.half @ self.half.T) + F @ self.core @ F.T
