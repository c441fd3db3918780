"""A fitted hidden Markov model."""

from collections.abc import Hashable, Sequence
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import expit, logit

from tslab.arrays import Matrix, Seed, Vector, bridged, generator
from tslab.correlation.intervals import quantile
from tslab.display.blocks import Block
from tslab.display.explanation import Step
from tslab.display.numbers import counted, joined, number, tex
from tslab.display.picture import Picture
from tslab.errors import InputError
from tslab.fitting.fit import NOT_CONVERGED, Fit
from tslab.fitting.regressors import quoted
from tslab.fitting.rivals import Climbs
from tslab.series.door import Observations
from tslab.statespace.regimes.checks import require_counts
from tslab.statespace.regimes.decoding import Regimes
from tslab.statespace.regimes.forecast import MixtureForecast, recent_values
from tslab.statespace.regimes.model import HiddenMarkov
from tslab.statespace.regimes.search import Peak, climbs, find_peaks
from tslab.statespace.regimes.specification import Specification
from tslab.statespace.regimes.switching import in_likelihood
from tslab.statespace.regimes.working import equations, forward_steps, model_name, symbol


def _doubts(peak: Peak) -> tuple[str, ...]:
    spec, collapsed = peak.surface.spec, peak.collapsed
    model = spec.model(peak.surface.origin)
    doubts = [NOT_CONVERGED] * (not peak.converged)
    if collapsed:
        common = "common_variance=True, " * (len(spec.variance_names) > 1)
        return (
            f"{quoted(collapsed)} {'has' if len(collapsed) == 1 else 'have'} collapsed onto a value or two, or onto "
            "equal values. That is a spike in the likelihood, not a regime, and the search found no proper maximum. "
            f"Try {common}fewer states or another start, or look for an outlier.",
        )
    if edges := peak.surface.edges():
        values = joined(f'"{name}" at {number(peak.surface.origin[name])}' for name in edges)
        doubts.append(f"The maximum is on an edge, with {values}. An estimate on an edge has no standard error.")
    if (unused := np.flatnonzero(peak.visits < 0.5) + 1).size and spec.free:
        doubts.append(f"The series never seems to be in state {joined(map(str, unused), 'or')}. Use fewer states.")
    if peak.twins and spec.free:
        doubts.append(f"States {joined(map(str, peak.twins[0]))} are alike, so the data does not need both. Use fewer.")
    if not peak.ordered and spec.free:
        doubts.append("The fixed parameters keep the states from going in order of their means. Check their numbers.")
    # A search that heads for a unit root stalls just short of it, while the means run away.
    if not model.is_causal or (spec.free and model.memory > 1 - 0.5 / peak.surface.nobs):
        doubts.append(
            "The autoregression has a root on or inside the unit circle, or all but, where the means are not "
            "identified. Try the differences of the series."
        )
    return tuple(doubts)


class HiddenMarkovFit(Fit):
    """What `fit_hmm` returns: a `Fit` whose `.model` is a `HiddenMarkov`. `.plot()` shades the series by regime.

    The law of a value given its past is a mixture, F_t, so its error over its standard deviation would not be normal
    even if the model were right. `.standardized_residuals` are therefore the pseudo-residuals Φ⁻¹(F_t(x_t)), which
    would be, and `.diagnose()` checks those. A count is given a uniform point within the jump of F_t, always from the
    same random numbers.

    >>> fit = ts.fit_hmm(ts.datasets.load("earthquakes"), 2, emission="poisson")
    >>> fit.path.loc[1917:1920].tolist()
    [2, 2, 1, 1]
    >>> fit.model.expected_durations.round(1).tolist()
    [15.2, 7.8]
    """

    model: HiddenMarkov
    method = "ml"
    _peak: Peak
    _other_peaks: tuple[Peak, ...]
    _starts: int

    def __init__(self, data: Observations, peaks: Sequence[Peak], starts: int) -> None:
        peak = peaks[0]
        spec, estimates = peak.surface.spec, dict(peak.surface.origin)
        found = spec.model(estimates)
        sigma2, emission = (None, "poisson") if spec.poisson else (found.variances, "normal")
        self._set(model=HiddenMarkov(found.P, found.means, sigma2, emission=emission, ar=found.ar))
        self._set(_estimates=estimates, _fixed=frozenset(spec.fixed), _pieces=(data,), converged=peak.converged)
        self._set(_peak=peak, _starts=starts, _own_doubts=_doubts(peak))
        self._set(_other_peaks=tuple(each for each in peaks[1:] if each.is_proper))

    @cached_property
    def regimes(self) -> Regimes:
        """All that the series says of its states, with the parameters taken as known."""
        return Regimes(self.model._numbers, self._data)

    @property
    def probabilities(self) -> pd.DataFrame:
        """The probability of each state at each time, given the whole series. The columns are the states, 1 to m."""
        return self.regimes.probabilities

    @property
    def path(self) -> pd.Series:
        """The most probable sequence of states."""
        return self.regimes.path

    @property
    def loglik(self) -> float:
        """The log-likelihood, summed over every path of the chain."""
        return self.regimes.loglik

    def interval(self, level: float = 0.95) -> pd.DataFrame:
        """Confidence intervals, symmetric in a probability's log-odds, and in a variance's or a count's log."""
        limits, half = super().interval(level), quantile(level) * self.se
        for name in self._spec.moves:
            if 0 < (p := self._estimates[name]) < 1:
                limits.loc[name] = expit(logit(p) + np.array([-1, 1]) * half[name] / (p * (1 - p)))
        return limits

    def forecast(
        self, steps: int, exog: Any = None, *, simulations: int | None = None, seed: Seed = None
    ) -> MixtureForecast:
        """Forecast `steps` ahead. Prediction intervals end at quantiles of the mixture over the states to come.

        With `simulations=`, they come instead from that many futures, driven by resampled residuals.
        """
        steps, paths, regimes = len(self._future_regressors(steps, exog)), None, self.regimes
        if simulations is not None:
            shocks = self._future_shocks(steps, simulations, rng := generator(seed))
            paths = self.model._numbers.paths(regimes._filtered[-1], recent_values(regimes), shocks, rng)[0]
        return MixtureForecast(regimes, steps, paths, self._name)

    @property
    def _spec(self) -> Specification:
        return self._peak.surface.spec

    @property
    def _name(self) -> str:
        return model_name(self.model._numbers) + " with one variance" * (
            self._spec.common_variance and self._spec.m > 1
        )

    @property
    def _arma_terms(self) -> int:
        return sum(name.startswith("ar") for name in self._spec.free)

    @property
    def _likelihood_of(self) -> str:
        p, gaps = self._spec.p, bool(np.isnan(self._data.values).any())
        given = f", given its first {counted(p, 'value')}" + " and as many after each gap" * gaps
        return "the series" + " as counts" * self._spec.poisson + given * bool(p)

    @property
    def _bootstrap_start(self) -> str:
        counts = " A residual becomes the count at the same quantile of its state's law." * self._spec.poisson
        kept = f" It keeps the data's first {counted(self._spec.p, 'value')}." * bool(self._spec.p)
        return f"Each replicate has a new path of the fitted chain, from its stationary distribution.{counts}{kept}"

    def _equations(self) -> Sequence[Block]:
        return equations(self.model._numbers)

    def _picture(self) -> Picture:
        return self.regimes._picture()

    def _symbol(self, name: Hashable) -> tuple[str, int]:
        return symbol(str(name)), 1

    def _variance_names(self) -> Sequence[str]:
        return self._spec.variance_names or self._spec.count_means

    def _at_edge(self) -> Sequence[str]:
        return self._peak.surface.edges()

    def _remedy(self, seasonal: bool) -> str:
        if seasonal:
            return "removing the seasonality first"
        return "a further state" if self._spec.poisson else "a further AR term or a further state"

    def _covariance(self) -> Matrix:
        return self._peak.surface.covariance()

    def _climbs(self) -> Climbs:
        return climbs(self._peak, self._other_peaks)

    def _one_step_errors(self) -> tuple[Vector, Vector]:
        mean, variance = self.model._numbers.one_step(self._data.values, self.regimes._predicted)
        return self._data.values - mean, np.sqrt(variance)

    def _residual_observations(self) -> Observations:
        z = self.model._numbers.pseudo_residuals(self._data.values, self.regimes._predicted)
        return self._data.with_values(z[int(np.isfinite(z).argmax()) :], name="residuals", units="pseudo-residual")

    def _carry_on(self, piece: Observations, regressors: Matrix) -> dict[str, Any]:
        if self._spec.poisson:
            require_counts(piece)
        return {}

    def _refit_replicate(self, shocks: Vector, rng: np.random.Generator) -> Vector:
        x, model = self._data.values, self.model._numbers
        kept = bridged(x)[: model.p]
        shocks = np.concatenate([shocks, rng.choice(shocks, len(x) - model.p - len(shocks))])
        y = np.concatenate([kept, model.paths(model.first, kept, shocks[:, None], rng)[0][:, 0]])
        y[np.isnan(x)] = np.nan
        self._data.with_values(y).require_variation()
        peak = find_peaks(self._spec, y, self._estimates)[0][0]
        if not peak.converged or peak.collapsed:
            raise InputError(NOT_CONVERGED)
        return np.array(list(peak.surface.origin.values()))

    def _why_not_nested(self, larger: Fit) -> str | None:
        if not isinstance(larger, HiddenMarkovFit):
            return super()._why_not_nested(larger)
        if self._spec.m != larger._spec.m:
            return "they differ in their number of states, and then the ratio is not χ²"
        if self._spec.variance_names == ["sigma2"] and not larger._fixed & set(larger._spec.variance_names):
            # One variance is a special case of several, so only the other parameters are in question.
            others = {name: value for name, value in self._estimates.items() if name != "sigma2"}
            return Fit._why_not_nested(self._changed(_estimates=others, _fixed=self._fixed - {"sigma2"}), larger)
        return super()._why_not_nested(larger)

    def _steps(self) -> Sequence[Step]:
        row = int(np.flatnonzero(in_likelihood(self._data.values, self._spec.p))[-1])
        heights = joined(dict.fromkeys(f"${tex(peak.loglik, 6)}$" for peak in (self._peak, *self._other_peaks)))
        search = (
            f"The likelihood can have several local maxima. The search tried {counted(self._starts, 'start')} and "
            f"went on "
            rf"from the most promising, to $\ell =$ {heights}. The standard errors come from the Hessian at the "
            rf"highest."
        )
        return [
            [
                "The likelihood is a sum over every path of the chain. The forward recursion finds it a time at a "
                f"time. Here are the fitted model and, in the next steps, the working at {self._data.label(row)}.",
                *self._equations(),
            ],
            *forward_steps(self.regimes, row),
            rf"Add up those terms over all $n = {self.nobs}$ values.$$\ell = \sum_t \log c_t = {tex(self.loglik, 6)}$$",
            search if self._spec.free else "Every parameter is fixed, so there is no search.",
        ]
