"""A function of time, fitted by least squares."""

from collections.abc import Sequence
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd
from scipy.linalg import block_diag

from tslab.arrays import Matrix, Vector
from tslab.display.blocks import Block, Text, equation
from tslab.display.explanation import Step
from tslab.display.numbers import counted, tex
from tslab.errors import InputError
from tslab.fitting.fit import NOT_CONVERGED, Fit
from tslab.series.door import Observations, join
from tslab.series.scales import Scale
from tslab.trends.formula import Formula, Trend

_TANGLED = "The data cannot tell the parameters apart. Fix one, give start=, or use a simpler curve."
_EXACT = "The trend passes through every value, so there is no noise to estimate."


class TrendFit(Fit):
    """What `fit_trend` and `fit_curve` return: a `Fit` whose `.model` is a `Trend`, and whose `.fitted` is its mean.

    Standard errors and intervals take the residuals for white noise, and use Student's t. Prediction intervals allow
    for the error in the estimates too. `sigma2` is unbiased, while `.loglik` is at its maximum over the variance.

    >>> fit = ts.fit_trend(ts.datasets.load("huron"))
    >>> round(fit.r_squared, 3), fit.studentized_residuals.round(2).tolist()[:2]
    (0.272, [0.18, 1.55])
    """

    model: Trend
    method = "ols"
    _formula: Formula
    _point: Vector
    # Its product with its transpose is the inverse of AᵀA, where A holds the slopes of the trend.
    _root: Matrix
    _squares: float
    _grave: tuple[str, ...]

    def __init__(self, formula: Formula, data: Observations, fixed: dict[str, float], scale: Scale) -> None:
        free = sum(name not in fixed for name in formula.names)
        data.require_length(free + 1, f"fit {formula.name}", "Use fewer terms, or a longer series.").require_variation()
        self._set(_formula=formula, _pieces=(data,), _regressor_pieces=(np.empty((len(data), 0)),), _scale=scale)
        t, y = self._sample
        point, converged = formula.solve(t, y)
        squares = float(np.sum((y - formula.mean(point, t)) ** 2))
        if not np.isfinite(squares):
            raise InputError(f"Cannot fit {formula.name}: it is not finite at the fixed values. Choose others.")
        if squares < (8 * np.finfo(float).eps) ** 2 * (free + 1) * (y @ y):
            squares = 0.0
        values = dict(zip(formula.names, formula.values(point).tolist(), strict=True))
        estimates = values | {"sigma2": squares / (len(y) - free)} | fixed
        self._set(_point=point, _root=_inverse_root(formula.slopes(point, t)), _squares=squares, converged=converged)
        self._set(_estimates=estimates, _fixed=frozenset(fixed), _df=None if "sigma2" in fixed else len(y) - free)
        grave = (*[NOT_CONVERGED] * (not converged), *[_TANGLED] * self._is_tangled)
        doubts = (*grave, *formula.doubts(values, len(data)), *self._noise_doubts())
        self._set(model=self._model(formula), _grave=grave, _own_doubts=doubts)

    def _model(self, formula: Formula) -> Trend:
        mean = partial(formula.mean, self._point)
        return Trend(mean, self._estimates["sigma2"], formula.name, formula.tex(self._estimates))

    @property
    def _is_tangled(self) -> bool:
        return self._root.shape[1] < len(self._point)

    @cached_property
    def _sample(self) -> tuple[Vector, Vector]:
        """The times and the values that the estimates come from."""
        y = self._scale.apply(self._pieces[0])
        return np.flatnonzero(~np.isnan(y)) + 1.0, y[~np.isnan(y)]

    @property
    def _sigma(self) -> float:
        return float(np.sqrt(self._estimates["sigma2"]))

    def _leverage(self, t: Vector) -> Vector:
        """The variance of the fitted trend at each time, in units of σ²."""
        return np.sum((self._formula.slopes(self._point, t) @ self._root) ** 2, axis=1)

    def _noise_doubts(self) -> list[str]:
        if not self._squares:
            return [_EXACT]
        errors = np.nan_to_num(self._errors[0])
        r = errors[1:] @ errors[:-1] / self._squares
        doubt = (
            f"Neighbouring residuals have correlation {r:.2f}. The standard errors and intervals assume none, so "
            "those of the trend are too narrow. ts.fit_arima(x, order, exog=...) allows for it."
        )
        return [doubt] if r > max(0.2, 2.58 / np.sqrt(self.nobs)) else []

    @property
    def r_squared(self) -> float:
        """The share of the variation about the overall mean that the trend accounts for."""
        y = self._sample[1]
        return float(1 - self._squares / np.sum((y - y.mean()) ** 2))

    @property
    def studentized_residuals(self) -> pd.Series:
        """Each residual over a standard deviation that is estimated without it, so that an outlier cannot hide.

        With normal white noise each follows Student's t, on one degree of freedom fewer than the fit has.
        """
        r, df = self.standardized_residuals.to_numpy(copy=True), self._df
        if df is not None:
            used = r[: len(self._pieces[0])]
            with np.errstate(divide="ignore", invalid="ignore"):
                used *= np.sqrt((df - 1) / np.maximum(df - used**2, 0)) if df > 1 else np.nan
        return self._data.series(r, "studentized residual")

    @property
    def loglik(self) -> float:
        """The log-likelihood, with its 2π terms. After a transform it is that of the transformed series."""
        variance = self._sigma**2 if "sigma2" in self._fixed else self._squares / len(self._sample[0])
        if not variance:
            return np.inf
        return float(-np.nansum(np.log(2 * np.pi * variance) + self._errors[0] ** 2 / variance) / 2)

    @property
    def _name(self) -> str:
        return self._formula.name

    @property
    def _method_words(self) -> str:
        return "least squares"

    @property
    def _bootstrap_start(self) -> str:
        return "Each replicate is the fitted trend plus resampled noise."

    @property
    def _is_regression(self) -> bool:
        return bool(self._squares)

    def _least_squares(self) -> tuple[Vector, Matrix]:
        return self._errors[0], self._formula.slopes(self._point, np.arange(1.0, len(self._data) + 1))

    def _equations(self) -> Sequence[Block]:
        season = " $S_t$ is the parameter of the season of $t$." * (r"S_t" in self.model._tex)
        share = f"The trend accounts for $R^2 = {self.r_squared:.4f}$ of the variation."
        return [
            equation(f"{self._scale.tex('X_t')} = {self.model._tex} + Z_t"),
            Text(f"$t = 1$ is the first value, at {self._data.label(0)}.{season} {share}", "aside"),
        ]

    def _variance_names(self) -> Sequence[str]:
        return ["sigma2"]

    def _remedy(self, seasonal: bool) -> str:
        return "more seasonal terms" if seasonal else "another trend, or ARMA errors with `fit_arima`"

    def _covariance(self) -> Matrix:
        free = [name not in self._fixed for name in self._formula.names]
        root = self._sigma * self._formula.value_slopes(self._point)[free] @ self._root
        variance = [] if self._df is None else [[[2 * self._sigma**4 / self._df]]]
        return block_diag(root @ root.T * (np.nan if self._is_tangled else 1), *variance)

    def _one_step_errors(self) -> tuple[Vector, Vector]:
        t, n = np.arange(1.0, len(self._data) + 1), len(self._pieces[0])
        errors = self._scale.apply(self._data) - self._formula.mean(self._point, t)
        errors[:n] *= bool(self._squares)
        # The fit is drawn towards the values that it used, and errs independently of later ones.
        share = 1 + np.where(t <= n, -1, 1) * self._leverage(t)
        return errors, self._sigma * np.sqrt(np.where(share > 1e-9, share, np.nan))

    def _residual_observations(self) -> Observations:
        if not self._sigma:
            raise InputError(f"The residuals are all zero, so they cannot be standardized. {_EXACT}")
        return super()._residual_observations()

    def _later_times(self, steps: int) -> Vector:
        return sum(map(len, self._pieces)) + np.arange(1.0, steps + 1)

    def _predict(self, regressors: Matrix) -> tuple[Vector, Vector]:
        t = self._later_times(len(regressors))
        centre = self._formula.mean(self._point, t)
        if not (finite := np.isfinite(centre)).all():
            raise InputError(f"The curve is infinite or undefined at t = {t[~finite][0]:.0f}. Ask for fewer steps.")
        return centre, self._sigma * np.sqrt(1 + self._leverage(t))

    def _future_paths(self, shocks: Matrix, regressors: Matrix) -> Matrix:
        """The errors of the forecasts are correlated, as σ²(I + GGᵀ), since all share the error in the estimates."""
        t = self._later_times(len(regressors))
        basis, sizes, _ = np.linalg.svd(self._formula.slopes(self._point, t) @ self._root, full_matrices=False)
        shared = basis * (np.sqrt(1 + sizes**2) - 1) @ (basis.T @ shocks)
        return self._predict(regressors)[0][:, None] + self._sigma * (shocks + shared)

    def _carry_on(self, piece: Observations, regressors: Matrix) -> dict[str, Any]:
        self._scale.apply(piece)
        formula = self._formula.following(join([*self._pieces, piece]))
        return {"_formula": formula, "model": self._model(formula)}

    def _refit_replicate(self, shocks: Vector, rng: np.random.Generator) -> Vector:
        formula, t = self._formula, self._sample[0]
        # A value that decides a parameter on its own has no residual, but it has noise.
        shocks = np.r_[shocks, rng.choice(shocks, len(t) - len(shocks))]
        y = formula.mean(self._point, t) + self._sigma * shocks
        point, converged = formula.solve(t, y, self._point)
        values = np.r_[formula.values(point), np.sum((y - formula.mean(point, t)) ** 2) / (len(t) - len(point))]
        held = [name in self._fixed for name in self._estimates]
        return np.where(held, list(self._estimates.values()), values) * (1 if converged else np.nan)

    def _why_not_nested(self, larger: Fit) -> str | None:
        """A linear trend is inside another if it can draw no curve that the other cannot, whatever their names."""
        if not isinstance(larger, TrendFit) or type(self._formula) is not type(larger._formula):
            return "they are models of different kinds"
        ours, theirs = (getattr(fit._formula, "function", None) for fit in (self, larger))
        if ours is not None or self._fixed or larger._fixed:
            same = getattr(ours, "__code__", None) == getattr(theirs, "__code__", None)
            if not same:
                return "they are different curves"
            if ours is not None or "sigma2" in larger._fixed:
                return super()._why_not_nested(larger)
        t = self._sample[0]
        inner, outer = (fit._formula.slopes(fit._point, t) @ fit._root for fit in (self, larger))
        gap = self.model(t) - larger.model(t)
        columns = np.column_stack([inner, gap / (np.linalg.norm(self._sample[1]))])
        inside = np.abs(columns - outer @ (outer.T @ columns)).max() < 1e-9
        return None if inside else "the first can draw trends that the second cannot"

    def _steps(self) -> Sequence[Step]:
        (t, y), k = self._sample, len(self._point)
        variance = (
            rf"The residuals have the sum of squares ${tex(self._squares, 5)}$, "
            rf"and {counted(k, 'parameter')} came from "
            rf"{len(t):,} values, so$$\hat\sigma^2 = \frac{{{tex(self._squares, 5)}}}{{{len(t)} - {k}}} = "
            f"{tex(self._sigma**2)}$$"
        )
        return [
            *[f"Take the {self._scale.name} of each value, and call that $x_t$."] * bool(self._scale.name),
            *self._formula.steps(self._point, t, y),
            rf"The variance is fixed, at $\sigma^2 = {tex(self._sigma**2)}$." if self._df is None else variance,
            rf"Set that against the sum of squares about the mean.$$R^2 = 1 - \frac{{{tex(self._squares, 5)}}}"
            rf"{{{tex(np.sum((y - y.mean()) ** 2), 5)}}} = {tex(self.r_squared)}$$",
            *self._loglik_steps(),
            r"If the residuals are white noise, the estimates have the covariance matrix "
            r"$\hat\sigma^2 (A^\top A)^{-1}$, "
            "where $A$ holds the derivatives of the trend in its parameters, a row for each time.",
        ]

    def _loglik_steps(self) -> list[Step]:
        n, squares = self.nobs, self._squares
        variance = self._sigma**2 if self._df is None else squares / n
        which = "fixed" if self._df is None else "the sum of squares over $n$, where the likelihood is highest"
        return [
            rf"For normal errors, with $\sigma^2$ {which}, the log-likelihood is"
            rf"$$\ell = -\frac{{{n}}}{{2}} \log(2\pi \times {tex(variance)}) - "
            rf"\frac{{{tex(squares, 5)}}}{{2 \times {tex(variance)}}} = {tex(self.loglik, 5)}$$"
        ]

    def _forecast_steps(self, regressors: Matrix) -> Sequence[Step]:
        t, (centre, spread) = self._later_times(1), self._predict(regressors[:1])
        return [
            rf"White noise cannot be foreseen, so the forecast is the trend itself,$$\hat\mu_t = {self.model._tex}$$"
            f"At $t = {t[0]:.0f}$ that is ${tex(centre[0], 5)}$.",
            rf"Its error is the new noise, of variance $\sigma^2$, plus the error in the fitted trend, of variance "
            rf"$\sigma^2 a^\top (A^\top A)^{{-1}} a$, where $a$ is the row of $A$ for the new time."
            rf"$$\mathrm{{se}} = {tex(self._sigma)} \sqrt{{1 + {tex(self._leverage(t)[0], 3)}}} = {tex(spread[0])}$$",
        ]


def _inverse_root(slopes: Matrix) -> Matrix:
    """It has a column for each direction that the data can see."""
    _, sizes, directions = np.linalg.svd(slopes, full_matrices=False)
    seen = sizes > 1e-8 * sizes.max(initial=0)
    return directions[seen].T / sizes[seen]
