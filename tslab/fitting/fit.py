"""What every fitted model can do. A new model supplies its estimates and the hooks in `hooks.py`."""

from dataclasses import replace
from functools import cached_property, partial
from typing import Any, Self

import numpy as np
import pandas as pd

from tslab.arrays import Matrix, Seed, Vector, generator
from tslab.correlation.cointegration import marked
from tslab.correlation.intervals import quantile, two_sided_pvalues
from tslab.display.blocks import Block, Table
from tslab.display.explanation import Explanation
from tslab.display.numbers import counted, tex
from tslab.display.picture import Picture
from tslab.errors import DataWarning, FitWarning, warn
from tslab.fitting.arguments import check_simulations, check_steps
from tslab.fitting.bootstrap import Bootstrap, resample, run_bootstrap
from tslab.fitting.diagnosis import Diagnosis
from tslab.fitting.forecast import Forecast
from tslab.fitting.hooks import FitHooks
from tslab.fitting.regressors import later_values, open_times
from tslab.fitting.rivals import rival_doubts
from tslab.fitting.spurious import spurious_doubts
from tslab.fitting.summary import FitSummary, fitted_picture, parameter_table, summary
from tslab.series.door import Observations

NOT_CONVERGED = (
    "The search stopped before it converged, so these may not be the best estimates. "
    "Raise max_iterations, give start=, or try a smaller model."
)


def information_criteria(loglik: float, k: int, n: int) -> dict[str, float]:
    """AIC, AICc, BIC and the Hannan-Quinn criterion, for k free parameters and n observations."""
    aic = -2 * loglik + 2 * k
    correction = 2 * k * (k + 1) / (n - k - 1) if n > k + 1 else np.inf
    # Below three observations log log n is negative, and would reward a parameter.
    hqic = float(-2 * loglik + 2 * k * np.log(np.log(n))) if n > 2 else np.inf
    return {"aic": aic, "aicc": aic + correction, "bic": float(-2 * loglik + k * np.log(n)), "hqic": hqic}


def differenced_words(d: int, seasonal_d: int, period: int) -> str:
    """For instance "the series after 1 difference"."""
    taken = [
        *[counted(d, "difference")] * bool(d),
        *[f"{counted(seasonal_d, 'difference')} at lag {period}"] * bool(seasonal_d),
    ]
    return "the series" + (f" after {' and '.join(taken)}" if taken else "")


class Fit(FitHooks):
    """A model fitted to a series. Every `fit_*` function returns one, so what holds for one holds for all.

    `.model` is the fitted process, `.method` says how it was estimated, and `.converged` whether the search ended
    at a maximum.

    >>> fit = ts.fit_arima(ts.datasets.load("lh"), (1, 0, 0))
    >>> fit.params.round(3).to_dict()
    {'ar1': 0.574, 'mean': 2.413, 'sigma2': 0.197}
    >>> fit.interval(0.95).loc["ar1"].round(2).tolist()
    [0.35, 0.8]
    >>> fit.diagnose().passed
    True
    """

    def __getstate__(self) -> dict[str, Any]:
        """What can be computed again is left out."""
        cached = {name for name in self.__dict__ if isinstance(getattr(type(self), name, None), cached_property)}
        return {name: value for name, value in self.__dict__.items() if name not in cached}

    def _changed(self, **attributes: Any) -> Self:
        fit = object.__new__(type(self))
        fit._set(**(self.__getstate__() | attributes))
        return fit

    def _warned(self) -> Self:
        """Public functions return this. Searches and bootstraps, which fit many models, do not."""
        if self._is_regression and (spurious := spurious_doubts(self)):
            self._set(_grave=tuple(self._warnings()), _own_doubts=(*self._own_doubts, *spurious))
        for doubt in self._warnings():
            warn(doubt, FitWarning)
        return self

    @cached_property
    def _cov(self) -> Matrix:
        free = np.array([name not in self._fixed for name in self._estimates])
        full = np.full((len(free), len(free)), np.nan)
        full[np.ix_(free, free)] = self._covariance()
        return full

    @cached_property
    def _rival_doubts(self) -> list[str]:
        return rival_doubts(self)

    @property
    def doubts(self) -> tuple[str, ...]:
        """A sentence for each thing that makes the fit doubtful. The grave ones also come as a `FitWarning`.

        One that does not is a second local maximum of the likelihood, which the search met within 1.92 of the highest
        and outside the 95% confidence interval of some parameter.
        """
        return (*self._own_doubts, *self._rival_doubts)

    @property
    def transform(self) -> Any:
        """The transform that was applied before the fit: "log", "sqrt", a Box-Cox λ or None."""
        return self._scale.argument

    @property
    def params(self) -> pd.Series:
        """The estimates, by name."""
        return pd.Series(self._estimates, name="estimate", dtype=float)

    @property
    def se(self) -> pd.Series:
        """The standard errors. A fixed parameter has NaN."""
        return pd.Series(np.sqrt(np.diag(self._cov)), list(self._estimates), name="se")

    @property
    def cov(self) -> pd.DataFrame:
        """The covariance matrix of the estimates."""
        return pd.DataFrame(self._cov, list(self._estimates), list(self._estimates), copy=True)

    def interval(self, level: float = 0.95) -> pd.DataFrame:
        """A confidence interval for each parameter. That of a variance is symmetric in its log, so it is positive."""
        estimate, half = self.params, quantile(level, self._df) * self.se
        limits = pd.DataFrame({"lower": estimate - half, "upper": estimate + half})
        for name in self._variance_names():
            if estimate[name] > 0:
                limits.loc[name] = estimate[name] * np.exp(np.array([-1, 1]) * min(half[name] / estimate[name], 100))
        return limits

    @property
    def pvalues(self) -> pd.Series:
        """Two-sided, for each parameter being zero: from z, or from t where the intervals use it. NaN if it is fixed.

        The test is not valid where zero is the edge of the parameter's range, as it is for a variance.
        """
        return pd.Series(two_sided_pvalues((self.params / self.se).to_numpy(), self._df), self.se.index, name="pvalue")

    def summary(self) -> FitSummary:
        """The fit's display, with a z or t statistic and a p-value for each estimate."""
        return FitSummary(self)

    def to_frame(self, level: float = 0.95) -> pd.DataFrame:
        """The estimates with their standard errors and confidence intervals."""
        return pd.concat([self.params, self.se, self.interval(level)], axis=1)

    @property
    def aic(self) -> float:
        """−2 loglik + 2k, where k counts every free parameter, the noise's variance included."""
        return information_criteria(self.loglik, self._free_count, self.nobs)["aic"]

    @property
    def aicc(self) -> float:
        """AIC + 2k(k + 1)/(n − k − 1), which corrects it for a short series."""
        return information_criteria(self.loglik, self._free_count, self.nobs)["aicc"]

    @property
    def bic(self) -> float:
        """−2 loglik + k log n."""
        return information_criteria(self.loglik, self._free_count, self.nobs)["bic"]

    @property
    def hqic(self) -> float:
        """The Hannan-Quinn criterion, −2 loglik + 2k log log n. From n = 16 it lies between AIC and BIC.

        >>> fit = ts.fit_arima(ts.datasets.load("lh"), (1, 0, 0))
        >>> round(fit.aic, 1), round(fit.hqic, 1), round(fit.bic, 1)
        (64.8, 66.9, 70.4)
        """
        return information_criteria(self.loglik, self._free_count, self.nobs)["hqic"]

    @property
    def fitted(self) -> pd.Series:
        """The prediction of each value from those before it, on the data's scale."""
        errors = self._errors[0]
        predictions = self._scale.apply(self._data)[len(self._data) - len(errors) :] - errors
        return self._data.series(self._scale.invert(predictions), "fitted")

    @property
    def residuals(self) -> pd.Series:
        """The errors of those predictions, on the model's scale. NaN where there is no prediction."""
        return self._marked(self._data.series(self._errors[0], "residual"))

    @property
    def standardized_residuals(self) -> pd.Series:
        """Each residual over its own standard deviation."""
        return self._marked(self._data.series(self._residual_observations().values, "standardized residual"))

    def _marked(self, residuals: pd.Series) -> pd.Series:
        """So that `adf(fit.residuals)` knows of the regression, as `adf(fit)` does."""
        return residuals if self._arma_terms or self._regression is None else marked(residuals, self._regression)

    def _residual_observations(self) -> Observations:
        errors, spread = self._errors
        standardized = errors / spread
        first = int(np.isfinite(standardized).argmax())
        return self._data.with_values(standardized[first:], name="residuals", units="standardized residual")

    @property
    def _shocks(self) -> Vector:
        """The standardized residuals that a simulation resamples."""
        return self._residual_observations().observed

    def diagnose(self, lags: int | None = None) -> Diagnosis:
        """Check the residuals, up to `lags`, and give a verdict in words."""
        return Diagnosis(self, lags)

    def forecast(self, steps: int, exog: Any = None, *, simulations: int | None = None, seed: Seed = None) -> Forecast:
        """Forecast `steps` ahead. `exog` holds the regressors' future values, if the model has any.

        Its rows are matched by date if it has dates, so it may hold the past too, and otherwise taken in order.

        The prediction intervals assume normal errors. With `simulations=`, they come instead from that many futures,
        driven by resampled residuals.
        """
        future, paths = self._future_regressors(steps, exog), None
        if simulations is not None:
            paths = self._future_paths(self._future_shocks(len(future), simulations, generator(seed)), future)
        centre, spread = self._predict(future)
        forecast = Forecast(
            self._pieces,
            centre,
            spread,
            model=self._name,
            scale=self._scale,
            df=self._df,
            paths=paths,
            working=partial(self._forecast_steps, future),
        )
        return self._skipping_holidays(forecast, exog)

    def _times_ahead(self, steps: int, exog: Any = None) -> Observations:
        last, steps = self._pieces[-1], check_steps(steps)
        return open_times(exog, last, replace(last, values=np.zeros(steps), index=last.future(steps)))

    def _skipping_holidays[AnyForecast: Forecast](self, forecast: AnyForecast, exog: Any) -> AnyForecast:
        """A new forecast, on the days that its regressors were taken from."""
        if exog is not None:
            times = self._times_ahead(len(forecast), exog)
            if (skipped := ~forecast._index.isin(times.index)).any():
                day = times.spacing.label(forecast._index[skipped][0])
                warn(f"exog has no row for {day}. The forecast takes each such day for a holiday.", DataWarning)
                forecast._set(_index=times.index)
        return forecast

    def _future_regressors(self, steps: int, exog: Any) -> Matrix:
        """A row for each step, even where there are no regressors to give it columns."""
        return later_values(exog, self._regressor_names, self._times_ahead(steps, exog))

    def _future_shocks(self, steps: int, simulations: int, rng: np.random.Generator) -> Matrix:
        """Resampled residuals, a column for each future."""
        return resample(self._shocks, (steps, check_simulations(simulations, steps)), rng)

    def update(self, new: Any, exog: Any = None) -> Self:
        """The same parameters, moved on over the observations that follow, without a refit.

        Forecasts then start from the last new value, and the residuals and the likelihood take the new values in.
        `exog` holds the regressors at the new times, and is matched as in `forecast`.
        """
        piece = self._pieces[-1].next_observations(new)
        regressors = later_values(exog, self._regressor_names, piece, new)
        moved = self._changed(_pieces=(*self._pieces, piece), _regressor_pieces=(*self._regressor_pieces, regressors))
        moved._set(**self._carry_on(piece, regressors))
        return moved

    def bootstrap(self, n: int = 1000, seed: Seed = None, n_jobs: int = 1) -> Bootstrap:
        """Refit the model to `n` series made from its resampled residuals. The result is the same for any `n_jobs`."""
        return run_bootstrap(
            self._changed(_pieces=self._pieces[:1], _regressor_pieces=self._regressor_pieces[:1]), n, seed, n_jobs
        )

    def explain(self) -> Explanation:
        """The working, with this fit's own numbers."""
        criteria = (
            rf"With $k = {self._free_count}$ free parameters and $n = {self.nobs}$ observations,"
            rf"$$\mathrm{{AIC}} = -2\ell + 2k = -2 \times ({tex(self.loglik, 5)}) + {2 * self._free_count} = "
            rf"{tex(self.aic, 5)}$$$$\mathrm{{BIC}} = -2\ell + k \log n = "
            rf"-2 \times ({tex(self.loglik, 5)}) + {self._free_count} \log {self.nobs} = {tex(self.bic, 5)}$$"
            "Neither means anything alone. Among models of the same data, the smaller is the better."
        )
        return Explanation(f"The fit of {self._name}, worked through", [*self._steps(), criteria])

    def _table(self) -> Table:
        return parameter_table(self)

    def _view(self) -> list[Block]:
        return summary(self, self._table())

    def _picture(self) -> Picture:
        return fitted_picture(self)
