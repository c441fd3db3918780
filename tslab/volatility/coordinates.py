"""The coordinates that the search moves in: the free parameters of the standardized series, each between bounds."""

from collections.abc import Mapping

import numpy as np

from tslab.arrays import Matrix, Vector
from tslab.errors import InputError
from tslab.fitting.regressors import orthonormal_basis
from tslab.volatility.kinds import FREE, KINDS
from tslab.volatility.likelihood import Likelihood
from tslab.volatility.noise import NOISES


class Coordinates:
    """The parameters are origin + matrix·point, except that ω is then put into the data's units, and ν inverted.

    The regression is measured from least squares along orthonormal columns, and GJR's γ is replaced by α + γ.
    """

    def __init__(self, likelihood: Likelihood) -> None:
        spec = self.spec = likelihood.spec
        self.kind, row = KINDS[spec.kind], {name: i for i, name in enumerate(spec.names)}
        self.names = [name for name in spec.names if name not in spec.fixed and name != spec.implied]
        self.rows, column = [row[name] for name in self.names], {name: j for j, name in enumerate(self.names)}
        self.origin = np.array([spec.fixed.get(name, 0.0) for name in spec.names])
        self.matrix = np.eye(len(row))[:, self.rows]
        self.omega_row, self.has_omega, self.has_nu = row["omega"], "omega" in column, "nu" in column
        self.has_nu &= bool(spec.parts["nu"])
        self._regress(likelihood)

        limits = {name: self.kind.bounds.get(part, FREE) for part, names in spec.parts.items() for name in names}
        if self.has_nu:
            least, most = NOISES[spec.dist].nu_bounds
            limits["nu"] = (1 / most, 1 / least)
        self.matrix[spec.slices["gamma"]] *= self.kind.gamma_unit(self.scale)
        for alpha, gamma in zip(spec.parts["alpha"], spec.parts["gamma"], strict=True) if spec.kind == "gjr" else ():
            if gamma in column:
                self.matrix[row[gamma]] -= self.matrix[row[alpha]]
                self.origin[row[gamma]] -= self.origin[row[alpha]]
            else:
                limits[alpha] = (max(0, -spec.fixed[gamma]), limits[alpha][1])
        if spec.implied:
            others = [name for name in (*spec.parts["alpha"], *spec.parts["beta"]) if name != spec.implied]
            self.matrix[row[spec.implied]] = -self.matrix[[row[name] for name in others]].sum(axis=0)
            self.origin[row[spec.implied]] = left = 1 - sum(self.origin[row[name]] for name in others)
            limits |= dict.fromkeys(others, (0, max(left, 0)))
        self.implied_row = row.get(spec.implied or "")
        self.lower, self.upper = np.array([limits[name] for name in self.names], float).reshape(-1, 2).T

    def _regress(self, likelihood: Likelihood) -> None:
        spec, n = self.spec, len(likelihood.x)
        left = likelihood.x - likelihood.design @ self.origin[spec.regression_rows]
        free = [j for j, i in enumerate(spec.regression_rows) if i in self.rows]
        rows = [spec.regression_rows[j] for j in free]
        basis, triangle = orthonormal_basis(likelihood.design[:, free], [spec.names[i] for i in rows])
        inverse, effects = np.linalg.inv(triangle), basis.T @ left
        self.origin[rows], left = inverse @ effects, left - basis @ effects
        spread = np.sqrt(left @ left / n)
        if spread <= 1e-10 * likelihood.x.std():
            raise InputError("The regressors explain the series exactly, so no variance is left. Leave some out.")
        # One crash must not set the scale for all the ordinary days.
        self.scale = float(np.sqrt(np.minimum(left * left, 16 * spread**2).sum() / n))
        self.matrix[np.ix_(rows, [self.rows.index(i) for i in rows])] = inverse * self.scale * np.sqrt(n)

    def values(self, point: Vector) -> Vector:
        """All the parameters, in the data's units."""
        values = self.origin + self.matrix @ point
        if self.has_nu:
            values[-1] = 1 / values[-1]
        if self.has_omega:
            values[self.omega_row] = self.kind.omega_in_units(self.spec.coefficients(values), self.scale)
        return values

    def plain_slopes(self, point: Vector) -> Matrix:
        """The derivative of `values`, for plain GARCH."""
        slopes = self.matrix.copy()
        slopes[self.omega_row] *= self.scale**2
        if self.has_nu:
            slopes[-1] /= -(point[-1] ** 2)
        return slopes

    def start(self, alpha: float, beta: float, taper: float, given: Mapping[str, float]) -> Vector:
        """A point with what is given, and else these sums of α and β, shared in the ratio `taper` from lag to lag."""
        spec, at = self.spec, self.spec.slices
        values = self.origin.copy()
        if spec.kind == "igarch":
            alpha, beta = (alpha, 1 - alpha) if spec.garch else (1, 0)
        omega, alpha, beta = self.kind.start(alpha * bool(spec.arch), beta * bool(spec.garch))
        for part, total in (("alpha", alpha), ("beta", beta)):
            shares = taper ** np.arange(len(spec.parts[part]))
            values[at[part]] = total * shares / shares.sum()
        values[at["gamma"]], values[at["delta"]] = 0, 1.5
        values[at["nu"]] = getattr(NOISES[spec.dist], "nu_start", 0)
        for name, value in {**given, **spec.fixed}.items():
            values[spec.names.index(name)] = value
        if self.has_omega:
            c = spec.coefficients(values)
            at_zero, at_one = (self.kind.omega_in_units(c._replace(omega=each), self.scale) for each in (0.0, 1.0))
            usual = alpha / 5 if spec.kind == "igarch" else omega
            values[self.omega_row] = (c.omega - at_zero) / (at_one - at_zero) if "omega" in given else usual
        if self.has_nu:
            values[-1] = 1 / values[-1]
        point = np.linalg.solve(self.matrix[self.rows], (values - self.origin)[self.rows])
        return np.clip(point, self.lower, self.upper)
