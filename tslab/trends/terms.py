"""Trends that are linear in their parameters: powers of time, seasonal means and harmonics."""

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.polynomial import Legendre, Polynomial, legendre
from scipy.linalg import null_space, solve_triangular

from tslab.arrays import Matrix, Vector
from tslab.display.explanation import Step
from tslab.display.numbers import bracketed, counted, joined, signed_sum, tex
from tslab.errors import InputError, check_cells
from tslab.fitting.regressors import orthonormal_basis
from tslab.series.door import Observations
from tslab.series.seasons import MONTHS

_DEGREES = ("constant mean", "linear trend", "quadratic trend", "cubic trend")
# Seasons are read from the calendar so far ahead, which passes over stated holidays. Beyond that they are counted.
_CALENDAR_AHEAD = 20_000


def _steps_text(steps: float) -> str:
    return f"{steps:.4f}".rstrip("0").rstrip(".")


@dataclass(frozen=True)
class Terms:
    """The columns of the regression. `span` is the length of the series that it is fitted to.

    With a `start`, the waves follow time itself and not a count of seasons, so that `period` need not be whole. It is
    how many steps into a cycle t = 1 lies. A cycle begins with each year if it is `yearly`.

    High powers of t are so alike that a regression on them loses every digit. The sums are done with Legendre
    polynomials instead, which span the same curves, and only the reported coefficients are those of the powers.
    """

    data: Observations
    span: int
    degree: int
    seasonal_means: bool
    harmonics: int
    period: float
    start: float | None = None
    yearly: bool = False
    fixed: Mapping[str, float] = field(default_factory=dict)

    @property
    def name(self) -> str:
        trend = _DEGREES[self.degree] if self.degree < 4 else f"trend of degree {self.degree}"
        if self.harmonics and not self.degree:
            return f"a cosine trend of {counted(self.harmonics, 'harmonic')}"
        season = "seasonal means" if self.seasonal_means else self.harmonics and counted(self.harmonics, "harmonic")
        return " with ".join([f"a {trend}"] * (self.degree > 0 or not season) + ([season] if season else []))

    @property
    def _levels(self) -> int:
        return int(self.period) if self.seasonal_means else 1

    @property
    def _waves(self) -> list[tuple[str, int]]:
        """At half the period the sine is zero at every observation."""
        pairs = [(wave, k) for k in range(1, self.harmonics + 1) for wave in ("cos", "sin")]
        return pairs[:-1] if 2 * self.harmonics == self.period else pairs

    @property
    def _names_by_column(self) -> list[str]:
        levels = [f"season{k + 1}" for k in range(self._levels)] if self.seasonal_means else ["intercept"]
        powers = ["t" if k == 1 else f"t{k}" for k in range(1, self.degree + 1)]
        return [*levels, *powers, *(f"{wave}{k}" for wave, k in self._waves)]

    @property
    def names(self) -> tuple[str, ...]:
        names = self._names_by_column
        return tuple(names[self._levels :] + names[: self._levels] if self.seasonal_means else names)

    def following(self, data: Observations) -> "Terms":
        return replace(self, data=data)

    def _seasons(self, t: Vector) -> Vector:
        """How many steps into its cycle each time lies."""
        if self.start is not None:
            return (self.start + t - 1) % self.period
        if self.period == 1:
            return np.zeros(len(t))
        if (t % 1).any():
            raise InputError(f"t = {t[t % 1 != 0][0]:g} has no season. With a seasonal trend, use whole numbers.")
        rows = t.astype(np.int64) - 1
        ahead = int(np.clip(rows.max(initial=0) + 1 - len(self.data), 0, _CALENDAR_AHEAD))
        known = self.data.seasons(int(self.period), ahead if self.data.spacing.closes_up else 0)
        nearest = rows.clip(0, len(known) - 1)
        return (known[nearest] + rows - nearest) % self.period

    def _columns(self, t: Vector) -> Matrix:
        if self.seasonal_means or self.harmonics:
            check_cells(len(t), self._levels if self.seasonal_means else 2 * self.harmonics, "terms", "fewer steps")
        seasons = self._seasons(t)
        levels = seasons[:, None] == np.arange(self.period) if self.seasonal_means else np.ones(len(t))
        powers = legendre.legvander(2 * t / (self.span + 1) - 1, self.degree)[:, 1:]
        waves = [getattr(np, wave)(2 * np.pi * k * seasons / self.period) for wave, k in self._waves]
        return np.column_stack([levels, powers, *waves])

    @cached_property
    def _to_named(self) -> Matrix:
        """Takes the columns' coefficients to the named parameters."""
        matrix, levels = np.eye(len(self.names)), self._levels
        for k in range(1, self.degree + 1):
            constant, *powers = Legendre.basis(k, [0, self.span + 1]).convert(kind=Polynomial).coef
            matrix[: levels + k, levels + k - 1] = [constant] * levels + powers
        return np.roll(matrix, -levels, axis=0) if self.seasonal_means else matrix

    @cached_property
    def _allowed(self) -> tuple[Vector, Matrix]:
        """Coefficients that give the fixed values, and the directions in which they can move and still do so."""
        if not self.fixed:
            return np.zeros(len(self.names)), np.eye(len(self.names))
        rows = self._to_named[[self.names.index(name) for name in self.fixed]]
        sizes = np.abs(rows).max(axis=1)
        rows, targets = rows / sizes[:, None], np.array(list(self.fixed.values())) / sizes
        return np.linalg.lstsq(rows, targets, rcond=0)[0], null_space(rows, rcond=0)

    def solve(self, t: Vector, y: Vector, near: Vector | None = None) -> tuple[Vector, bool]:
        columns, (origin, directions) = self._columns(t), self._allowed
        free = [name for name in self._names_by_column if name not in self.fixed]
        basis, triangle = orthonormal_basis(columns @ directions, free, " at the observed times")
        return solve_triangular(triangle, basis.T @ (y - columns @ origin)) if free else np.empty(0), True

    def _coefficients(self, point: Vector) -> Vector:
        origin, directions = self._allowed
        return origin + directions @ point

    def mean(self, point: Vector, t: Vector) -> Vector:
        return self._columns(t) @ self._coefficients(point)

    def slopes(self, point: Vector, t: Vector) -> Matrix:
        return self._columns(t) @ self._allowed[1]

    def values(self, point: Vector) -> Vector:
        return self._to_named @ self._coefficients(point)

    def value_slopes(self, point: Vector) -> Matrix:
        return self._to_named @ self._allowed[1]

    def doubts(self, values: Mapping[str, float], n: int) -> Sequence[str]:
        return ()

    def tex(self, values: Mapping[str, float]) -> str:
        level = (1.0, r"S_t") if self.seasonal_means else (values["intercept"], "")
        powers = [(values["t"], "t") if k == 1 else (values[f"t{k}"], f"t^{{{k}}}") for k in range(1, self.degree + 1)]
        shift, period = self._seasons(np.ones(1))[0] - 1, _steps_text(self.period)
        time = f"(t {'-' if shift < 0 else '+'} {_steps_text(abs(shift))})" if shift else " t"
        waves = [(values[f"{wave}{k}"], rf"\{wave} \frac{{{2 * k}\pi{time}}}{{{period}}}") for wave, k in self._waves]
        return signed_sum([level, *powers, *waves], most=6)

    def steps(self, point: Vector, t: Vector, y: Vector) -> Sequence[Step]:
        values = dict(zip(self.names, self.values(point).tolist(), strict=True))
        steps = [
            rf"Number the times $t = 1, \dots, {self.span}$, and choose the trend $\mu_t$ that makes "
            r"$\sum (x_t - \mu_t)^2$ least.",
            self._normal_equations(values, t, y),
        ]
        if self.harmonics and self.period > 2:
            a, b = values["cos1"], values["sin1"]
            peak = np.arctan2(b, a) % (2 * np.pi) * self.period / (2 * np.pi)
            steps.append(
                rf"The first cosine and sine make one sinusoid, "
                rf"of amplitude $\sqrt{{{bracketed(a)}^2 + {bracketed(b)}^2}} = "
                f"{tex(np.hypot(a, b))}$. {self._peak_words(peak)}"
            )
        return steps

    def _peak_words(self, peak: float) -> str:
        """`peak` is in steps from the start of a cycle."""
        if self.start is None:
            return f"Its angle is 0 in season 1, and it peaks at season ${tex(peak + 1, 3)}$."
        period = _steps_text(self.period)
        if not self.yearly:
            return f"Its period is {period}, its angle is 0 at $t = 1$, and it first peaks at $t = {tex(peak + 1, 3)}$."
        day = datetime.date(2001, 1, 1) + datetime.timedelta(round(365 * peak / self.period))
        return (
            f"Its period is a year, or {period} observations. Its angle is 0 on 1 January, and it peaks "
            f"${tex(peak, 3)}$ steps later, about {day.day} {MONTHS[day.month - 1]}."
        )

    def _normal_equations(self, values: Mapping[str, float], t: Vector, y: Vector) -> str:
        if self.names == ("intercept", "t") and not self.fixed:
            across, up = t - t.mean(), y - y.mean()
            return (
                rf"Setting both derivatives to zero gives the normal equations. Their solution is the line through "
                rf"$(\bar t, \bar x)$ with the slope"
                rf"$$\hat\beta_1 = \frac{{\sum (t - \bar t)(x_t - \bar x)}}{{\sum (t - \bar t)^2}} = "
                rf"\frac{{{tex(float(across @ up), 5)}}}{{{tex(float(across @ across), 5)}}} = {tex(values['t'])}$$"
                rf"$$\hat\beta_0 = \bar x - \hat\beta_1 \bar t = {tex(y.mean(), 5)} - {bracketed(values['t'])} \times "
                rf"{tex(t.mean(), 6)} = {tex(values['intercept'])}$$"
            )
        if not (self.degree or self.harmonics or self.fixed):
            first = y[self._seasons(t) == 0]
            which = "each season's own mean. For season 1 that is" if self.seasonal_means else "the sample mean,"
            return rf"That is {which} ${tex(first.sum(), 6)}/{len(first)} = {tex(values[self.names[0]])}$."
        held = f" The terms in {joined(self.fixed)} are known, and are first taken from $x$." * bool(self.fixed)
        return (
            f"Put the terms in the columns of a matrix $A$, "
            f"with a row for each time.{held} Setting the derivatives to zero gives the normal equations "
            rf"$A^\top A \hat\beta = A^\top x$, whose solution is$$\hat\mu_t = {self.tex(values)}$$"
        )
