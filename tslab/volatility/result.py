"""A fitted GARCH model."""

from collections.abc import Hashable, Mapping, Sequence
from functools import cached_property, partial
from typing import Any, Self

import numpy as np
import pandas as pd

from tslab.arrays import Matrix, Seed, Vector, generator
from tslab.display.blocks import Block, Table
from tslab.display.explanation import Step
from tslab.display.numbers import number
from tslab.display.picture import Picture
from tslab.errors import InputError
from tslab.fitting.fit import NOT_CONVERGED, Fit
from tslab.fitting.optimiser import Descent
from tslab.fitting.rivals import Climbs
from tslab.series.door import Observations
from tslab.volatility import fit_working
from tslab.volatility.doubts import find_doubts
from tslab.volatility.forecast import VolatilityForecast
from tslab.volatility.likelihood import Filtered, Likelihood
from tslab.volatility.outlook import Origin
from tslab.volatility.process import GARCH
from tslab.volatility.risk import Risk
from tslab.volatility.search import Search
from tslab.volatility.specification import Specification
from tslab.volatility.volatility_fit import VolatilityFit

# The kinds that each kind contains, besides itself.
_CONTAINS = {
    "garch": ("igarch",),
    "gjr": ("garch", "igarch"),
    "agarch1": ("garch", "igarch"),
    "agarch2": ("garch", "igarch"),
    "aparch": ("garch", "igarch", "gjr", "agarch2"),
}


class GARCHFit(VolatilityFit):
    """What `fit_garch` returns: a `Fit` whose `.model` is the `GARCH` process of the shocks.

    >>> fit = ts.fit_garch(100 * ts.returns(ts.datasets.load("sp500")["close"]), dist="t")
    >>> round(fit.value_at_risk(0.99), 2), round(fit.expected_shortfall(0.99), 2)
    (4.88, 6.21)
    """

    model: GARCH
    method = "ml"
    _spec: Specification
    _search: Search
    _descent: Descent
    _grave: tuple[str, ...]
    _at_bounds: tuple[str, ...]

    def __init__(
        self, spec: Specification, data: Observations, regressors: Matrix, start: Mapping[str, float] | None = None
    ) -> None:
        self._set(_spec=spec, _pieces=(data,), _regressor_names=spec.regressors, _regressor_pieces=(regressors,))
        self._set(_search=Search(Likelihood(spec, data.values, regressors)))
        descent, coordinates = self._search.best(start or {}), self._search.coordinates
        estimates = self._search.estimates(descent.point)
        values = np.array(list(estimates.values()))
        model, inside = spec.process(values), self._search.inside(descent.point)
        at_bounds = [name for name, clear in zip(coordinates.names, inside, strict=True) if not clear]
        grave, mild = find_doubts(spec, model, spec.split(values)[0], at_bounds, len(data))
        grave = [NOT_CONVERGED] * (not descent.converged) + grave
        self._set(model=model, converged=descent.converged, _own_doubts=(*grave, *mild), _grave=tuple(grave))
        self._set(_estimates=estimates, _fixed=frozenset(spec.fixed))
        self._set(_descent=descent, _at_bounds=tuple(at_bounds), _filtered=self._search.filtered(descent.point))

    @property
    def robust_se(self) -> pd.Series:
        """Standard errors from the sandwich. With `dist="normal"` they hold even if the noise is not normal."""
        return self._with_sandwich().se.rename("robust_se")

    def robust_interval(self, level: float = 0.95) -> pd.DataFrame:
        """The confidence intervals of `interval`, with `robust_se` in place of `se`. Chapter 22 says when to use them.

        >>> fit = ts.fit_garch(100 * ts.returns(ts.datasets.load("sp500")["close"]))
        >>> fit.interval().loc["alpha1"].round(3).tolist(), fit.robust_interval().loc["alpha1"].round(3).tolist()
        ([0.084, 0.12], [0.076, 0.128])
        """
        return self._with_sandwich().interval(level)

    def _with_sandwich(self) -> Self:
        return self._changed(_cov=self._search.covariance(self._descent.point, robust=True))

    @property
    def loglik(self) -> float:
        """The log-likelihood under the fitted noise, with all its constants."""
        return float(self._filtered.terms.sum())

    def forecast(
        self, steps: int, exog: Any = None, *, simulations: int | None = None, seed: Seed = None
    ) -> VolatilityForecast:
        """Forecast the series and its variance `steps` ahead. `exog` holds any regressors' future values.

        Where no formula exists (APARCH, EGARCH with t noise, an in-mean term), the forecasts are means over simulated
        futures, which are the same each time unless you give a `seed`. With `simulations=`, the prediction intervals
        come from that many futures, driven by resampled residuals.
        """
        design, origin, noise, paths = self._future_design(steps, exog), self._origin, self.model._noise, None
        if simulations is not None:
            paths = origin.futures(self._future_shocks(len(design), simulations, generator(seed)), design)[0]
        centre, spread, variances, note = origin.expectations(design, seed)
        forecast = VolatilityForecast(
            self._pieces,
            centre,
            spread,
            variances=variances,
            past_variances=self._filtered.h,
            noise=noise,
            note=note,
            model=self._name,
            paths=paths,
            working=partial(fit_working.forecast_steps, self, variances, note),
        )
        return self._skipping_holidays(forecast, exog)

    def _risk_steps(self, risk: Risk) -> Sequence[Step]:
        return fit_working.risk_steps(self, risk)

    def _future_design(self, steps: int, exog: Any) -> Matrix:
        return self._spec.design(self._future_regressors(steps, exog))

    @property
    def _values(self) -> Vector:
        return np.array(list(self._estimates.values()))

    @cached_property
    def _likelihood(self) -> Likelihood:
        return Likelihood(self._spec, self._data.values, self._regressors, known=len(self._pieces[0]))

    @cached_property
    def _filtered(self) -> Filtered:
        with np.errstate(all="ignore"):
            return self._likelihood.run(self._values)

    @property
    def _origin(self) -> Origin:
        mean, (shocks, h, carry, _) = self._spec.split(self._values)[0], self._filtered
        w = self._data.values - self._likelihood.design @ mean.regression - mean.in_mean * np.sqrt(h)
        return Origin(self.model, mean, w, shocks, carry)

    @property
    def _free_count(self) -> int:
        return super()._free_count - bool(self._spec.implied)

    @property
    def _name(self) -> str:
        return self._spec.name

    @property
    def _arma_terms(self) -> int:
        return sum(name not in self._fixed for part in ("ar", "ma") for name in self._spec.parts[part])

    def _equations(self) -> Sequence[Block]:
        return fit_working.fitted_equations(self)

    def _symbol(self, name: Hashable) -> tuple[str, int]:
        return fit_working.symbol(self._spec, str(name))

    def _table(self) -> Table:
        table = super()._table()
        robust = ["" if np.isnan(se) else number(se, 3) for se in self.robust_se]
        header, *rows = (
            [*row[:-1], cell, row[-1]]
            for row, cell in zip([table.header, *table.rows], ["robust", *robust], strict=True)
        )
        return Table(header, rows)

    def _picture(self) -> Picture:
        return fit_working.fit_picture(self)

    def _variance_names(self) -> Sequence[str]:
        return [] if self._spec.kind == "egarch" else ["omega"]

    def _at_edge(self) -> Sequence[str]:
        return self._at_bounds

    def _remedy(self, seasonal: bool) -> str:
        return "a further term in the mean, with ar= or ma=" + ", or regressors for the seasons" * seasonal

    @property
    def _variance_remedies(self) -> tuple[str, str, str]:
        return (
            " Try a larger arch= or garch=.",
            " Try another asymmetric kind." if len(self.model.gamma) else ' Try kind="gjr" or kind="egarch".',
            ' Trust the robust standard errors, or try dist="t".' if self._spec.dist == "normal" else "",
        )

    def _past_value_at_risk(self, level: float, last: int) -> Vector:
        shocks, volatility = self._errors
        return (self.model._noise.quantile(level) * volatility - (self._data.values - shocks))[-last:]

    def _covariance(self) -> Matrix:
        free = [name not in self._fixed for name in self._estimates]
        return self._search.covariance(self._descent.point, robust=False)[np.ix_(free, free)]

    def _climbs(self) -> Climbs:
        return self._search.climbs(self._descent)

    def _one_step_errors(self) -> tuple[Vector, Vector]:
        return self._filtered.shocks, np.sqrt(self._filtered.h)

    def _carry_on(self, piece: Observations, regressors: Matrix) -> dict[str, Any]:
        piece.require_complete(f"move {self._name} on")
        return {}

    @property
    def _bootstrap_start(self) -> str:
        return "Each replicate starts from the variance that the fit started from."

    def _refit_replicate(self, shocks: Vector, rng: np.random.Generator) -> Vector:
        origin, none = self._origin, np.zeros(self._spec.ar + self._spec.ma)
        origin = origin._replace(w=none, shocks=none, carry=self.model._recursion.opening_carry(origin.shocks))
        x = origin.futures(shocks[:, None], self._likelihood.design)[0][:, 0]
        if not np.isfinite(x).all():
            raise InputError("The replicate's variance overflows.")
        search = Search(Likelihood(self._spec, x, self._regressor_pieces[0]))
        descent = search.best(self._estimates)
        return np.array(list(search.estimates(descent.point).values())) * (1 if descent.converged else np.nan)

    def _why_not_nested(self, larger: Fit) -> str | None:
        if isinstance(larger, GARCHFit):
            ours, theirs = self._spec, larger._spec
            if ours.kind not in (theirs.kind, *_CONTAINS.get(theirs.kind, ())):
                return "the first's variance equation is no special case of the second's"
            if ours.dist not in (theirs.dist, "normal"):
                return "the first's noise is no special case of the second's"
        return super()._why_not_nested(larger)

    def _steps(self) -> Sequence[Step]:
        return fit_working.fit_steps(self)
