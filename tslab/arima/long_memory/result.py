"""A fitted ARFIMA model."""

from collections.abc import Hashable, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from tslab.arima.doubts import boundary_doubts, cancellation_doubts
from tslab.arima.fit_working import regression_equations
from tslab.arima.long_memory.estimation import climbs, estimate, estimate_covariance, profile_shortfall
from tslab.arima.long_memory.innovations import stationary_paths
from tslab.arima.long_memory.prediction import Predictor
from tslab.arima.long_memory.process import ARFIMA, within_precision
from tslab.arima.long_memory.working import forecast_steps, operator_equation
from tslab.arima.residual_acf import coefficient_moves, directions_removed
from tslab.arima.specification import METHODS, Specification
from tslab.arima.spectra import fit_spectrum
from tslab.arima.symbols import coefficient_symbol
from tslab.arrays import Matrix, Vector
from tslab.correlation.intervals import quantile
from tslab.display.blocks import Block, equation
from tslab.display.explanation import Step
from tslab.display.numbers import counted, number, tex
from tslab.errors import InputError
from tslab.fitting.fit import NOT_CONVERGED, Fit
from tslab.fitting.optimiser import Descent
from tslab.fitting.rivals import NEARLY_AS_HIGH, Climbs, rival_doubts
from tslab.series.door import Observations
from tslab.spectral.spectrum import Spectrum


def _edge_doubts(d: float, n: int) -> list[str]:
    """The exact likelihood falls away just short of 0.5, so the edge has a width: a quarter of d's usual error."""
    if 0.5 - abs(d) > max(0.01, 0.2 / np.sqrt(n)):
        return []
    advice = (
        "The series may not be stationary. Fit its differences, ts.diff(x), and add 1 to their d."
        if d > 0
        else "The series may have been differenced once too often, or need an MA term."
    )
    return [f"d = {number(d, 3)} is at the edge of its range, -0.5 to 0.5, where standard errors mislead. {advice}"]


class ARFIMAFit(Fit):
    """What `fit_arfima` returns: a `Fit` whose `.model` is an `ARFIMA`.

    Whatever the method, `.loglik` is the exact log-likelihood at the estimates, so it compares with an ARMA fit's.
    With regressors, `.model` is the process of what they leave.

    >>> fit = ts.fit_arfima(ts.datasets.load("varve"), transform="log")
    >>> fit.order, round(fit.model.d, 2)
    ((0, 0), 0.37)
    """

    model: ARFIMA
    _spec: Specification
    _descent: Descent
    _grave: tuple[str, ...]

    def __init__(self, spec: Specification, data: Observations, regressors: Matrix, start: Mapping[str, float]) -> None:
        found = estimate(spec, spec.scale.apply(data), regressors, start, data.title)
        assert found.descent is not None
        arma, d, converged = spec.process(found.values), found.values["d"], found.descent.converged
        grave = (
            *[NOT_CONVERGED] * (not converged),
            *_edge_doubts(d, len(data)) * ("d" not in spec.fixed),
            *boundary_doubts(arma, len(data), spec.free_parts),
        )
        self._set(model=ARFIMA(arma.ar, d, arma.ma, arma.sigma2, arma.mean), method=spec.method, converged=converged)
        self._set(
            _own_doubts=(*grave, *(cancellation_doubts(arma, len(data)) if spec.free_parts else ())), _grave=grave
        )
        self._set(_estimates=found.values, _fixed=frozenset(spec.fixed), _scale=spec.scale, _pieces=(data,))
        self._set(_regressor_names=spec.regressors, _regressor_pieces=(regressors,), _spec=spec, _descent=found.descent)
        if len(arma.ar) and spec.method == "whittle":
            self._require_exact_likelihood()

    def _require_exact_likelihood(self) -> None:
        """Whittle's sum leaves out ω = 0, so it can end where the variance is too large to compute with."""
        try:
            _ = self.loglik
        except InputError:
            raise InputError(
                f"Whittle's estimates of {self._name} for {self._data.title} lie on a unit root. "
                'Use method="ml", fewer terms, or the differences of the series.'
            ) from None

    @property
    def order(self) -> tuple[int, int]:
        """(p, q)."""
        return len(self.model.ar), len(self.model.ma)

    @property
    def nobs(self) -> int:
        """The number of observations in the likelihood."""
        return sum(map(len, self._pieces))

    @property
    def loglik(self) -> float:
        """The exact log-likelihood, with its 2π terms. After a transform it is that of the transformed series."""
        return self._centred.loglik(self._data.with_values(self._all_noise()))

    def spectrum(self, omega: Any = None) -> Spectrum:
        """The fitted process's spectrum, in the data's unit of time, with delta-method confidence intervals."""

        def build(values: Mapping[str, float]) -> ARFIMA:
            arma = self._spec.process(values)
            return ARFIMA(arma.ar, values["d"], arma.ma, arma.sigma2)

        return fit_spectrum(self, build, ["d", *self._spec.coefficient_names], omega)

    @property
    def _centred(self) -> ARFIMA:
        return ARFIMA(self.model.ar, self.model.d, self.model.ma, self.model.sigma2)

    @property
    def _sigma(self) -> float:
        return float(np.sqrt(self.model.sigma2))

    def _level(self, regressors: Matrix) -> Vector:
        return self._spec.design(regressors) @ np.array([self._estimates[n] for n in self._spec.regression_names])

    def _all_noise(self) -> Vector:
        return self._scale.apply(self._data) - self._level(self._regressors)

    @cached_property
    def _filtered(self) -> tuple[Predictor, Vector, Vector]:
        with within_precision("predict from this fit"):
            return Predictor(*self.model._stationary_part()[0]).after(self._all_noise())

    @cached_property
    def _predictor(self) -> Predictor:
        return self._filtered[0]

    @property
    def _name(self) -> str:
        d = number(self.model.d, 3) if "d" in self._fixed else "d"
        return f"ARFIMA({self.order[0]},{d},{self.order[1]})" + " with regressors" * bool(self._regressor_names)

    @property
    def _method_words(self) -> str:
        return METHODS.get(self.method, "Whittle's likelihood")

    @property
    def _arma_terms(self) -> int:
        return sum(name not in self._fixed for name in ["d", *self._spec.coefficient_names])

    @property
    def _bootstrap_start(self) -> str:
        return "Each replicate is stationary from its first value."

    def _equations(self) -> Sequence[Block]:
        if not self._regressor_names:
            return [equation(operator_equation(self.model, self._scale.tex("X_t")))]
        return regression_equations(self, [(self.model.mean, "")], operator_equation(self._centred, "N_t"))

    def _symbol(self, name: Hashable) -> tuple[str, int]:
        if name in self._spec.coefficient_names:
            return coefficient_symbol(str(name)[:2], int(str(name)[2:]))
        return ("d", 1) if name == "d" else (r"\mu", 1) if name == "mean" else super()._symbol(name)

    @property
    def _searched(self) -> tuple[Specification, Vector, Matrix, Descent]:
        return self._spec, self._scale.apply(self._pieces[0]), self._regressor_pieces[0], self._descent

    def _covariance(self) -> Matrix:
        return estimate_covariance(*self._searched)

    def _climbs(self) -> Climbs:
        return climbs(*self._searched)

    @cached_property
    def _rival_doubts(self) -> list[str]:
        return rival_doubts(self) or self._ridge_doubts()

    def _ridge_doubts(self) -> list[str]:
        """Two maxima often merge into a ridge. Then the 95% likelihood-ratio interval outruns Wald's 99% one."""
        if "d" in self._fixed or not self._spec.free_parts or not self.converged:
            return []
        reach = quantile(0.99) * self.se["d"]
        for d in (self.model.d + reach, self.model.d - reach):
            if abs(d) < 0.49 and 0 < (shortfall := profile_shortfall(*self._searched, d)) < NEARLY_AS_HIGH:
                return [
                    "The likelihood has a ridge, along which the ARMA terms stand in for d. At d = "
                    f"{number(d, 3)}, outside the 95% confidence interval, the log-likelihood is only "
                    f"{number(shortfall, 2)} "
                    "lower, so a likelihood-ratio test cannot reject it, and the standard errors understate the "
                    f'uncertainty. Refit with fixed={{"d": {number(d, 3)}}} and compare the forecasts. A smaller model '
                    "or a longer series may settle it."
                ]
        return []

    def _one_step_errors(self) -> tuple[Vector, Vector]:
        _, errors, spread = self._filtered
        return errors, self._sigma * spread

    def _residual_acf_directions(self, lags: int) -> Matrix:
        """As for ARMA (Li and McLeod, 1986), where a change in d moves the autocorrelation at lag k by 1/k."""
        if not self._arma_terms or not self.model.is_invertible:
            return super()._residual_acf_directions(lags)
        length = max(self.nobs, lags)
        moves = coefficient_moves(self._spec, self.model._arma.to_causal(), length)
        return directions_removed(moves if "d" in self._fixed else [*moves, 1 / np.arange(1.0, length + 1)], lags)

    def _predict(self, regressors: Matrix) -> tuple[Vector, Vector]:
        with within_precision("forecast"):
            centre = self._predictor.centre(len(regressors))
        return centre + self._level(regressors), self._sigma * self._predictor.spread(len(regressors))

    def _future_paths(self, shocks: Matrix, regressors: Matrix) -> Matrix:
        with within_precision("forecast"):
            return self._predictor.paths(self._sigma * shocks) + self._level(regressors)[:, None]

    def _carry_on(self, piece: Observations, regressors: Matrix) -> dict[str, Any]:
        noise = self._scale.apply(piece.require_complete("update an ARFIMA model")) - self._level(regressors)
        with within_precision("update this fit"):
            return {"_predictor": self._predictor.after(noise)[0]}

    def _refit_replicate(self, shocks: Vector, rng: np.random.Generator) -> Vector:
        regressors = self._regressor_pieces[0]
        with within_precision("simulate"):
            noise = self._sigma * stationary_paths(*self.model._stationary_part()[0], shocks[:, None], rng)[:, 0]
        # A start on the edge would stay there, since the likelihood is flat in the search's coordinates.
        start = {**self._estimates, "d": float(np.clip(self.model.d, -0.4, 0.4))}
        found = estimate(self._spec, noise + self._level(regressors), regressors, start, self._data.title)
        return np.array(list(found.values.values()))

    def _why_not_nested(self, larger: Fit) -> str | None:
        if "whittle" in (self.method, larger.method):
            return 'one was fitted by Whittle\'s likelihood, not by method="ml"'
        return super()._why_not_nested(larger)

    def _steps(self) -> Sequence[Step]:
        _, errors, spread = self._filtered
        n, d, sigma2 = len(self._pieces[0]), self.model.d, self.model.sigma2
        aim = (
            r"Whittle's method compares the periodogram $I$ with the model's spectral density, "
            r"$$f(\omega) = \frac{\sigma^2}{2\pi} \left|\frac{\theta(e^{-i\omega})}{\phi(e^{-i\omega})}\right|^2 "
            rf"\left(2\sin\frac{{\omega}}{{2}}\right)^{{-2d}}$$at the {n // 2:,} frequencies $\omega_j = 2\pi j/{n}$, "
            r"and makes $\sum [\log f(\omega_j) + I(\omega_j)/f(\omega_j)]$ least. Plain least squares gives the mean."
            if self.method == "whittle"
            else "Each trial of the parameters gives every autocovariance, and so the exact normal density of the "
            r"series. The search is for the highest, and at each trial least squares gives the mean and $\sigma^2$."
        )
        steps: list[Step] = [
            f"{aim} It keeps $d$ between $-1/2$ and $1/2$, and took {counted(self._descent.iterations, 'iteration')}."
            f"$${operator_equation(self._centred, 'N_t')}$$Here $N_t$ is the series less its level.",
            r"At the estimates, predict each value from all before it. The errors $e_t$ have variances $\sigma^2 r_t$, "
            rf"with $r_1 = {tex(spread[0] ** 2)}$, $r_2 = {tex(spread[1] ** 2)}$ and $r_n = {tex(spread[-1] ** 2, 6)}$."
            rf"$$S = \sum e_t^2 / r_t = {tex(((errors / spread) ** 2).sum(), 5)}, \qquad \sum \log r_t = "
            rf"{tex(round(2 * np.log(spread).sum(), 10))}$$With $\sigma^2 = {tex(sigma2)}$ the log-likelihood is"
            r"$$\ell = -\frac{n}{2} \log(2\pi\sigma^2) - \frac{1}{2} \sum \log r_t - \frac{S}{2\sigma^2} = "
            rf"{tex(self.loglik, 5)}$$",
        ]
        if np.isfinite(se := self.se["d"]):
            lower, upper = self.interval().loc["d"]
            steps.append(
                "The Hessian at the optimum gives the standard errors. For $d$, the 95% confidence interval is"
                rf"$${tex(d)} \pm 1.96 \times {tex(se, 3)} = ({tex(lower, 3)},\ {tex(upper, 3)})$$With no ARMA terms, "
                rf"theory gives a standard error of $\sqrt{{6/(\pi^2 n)}} = {tex(np.sqrt(6 / n) / np.pi, 3)}$."
            )
        return steps

    def _forecast_steps(self, regressors: Matrix) -> Sequence[Step]:
        return forecast_steps(self.model, self._predictor, self._predict(regressors[:1])[0][0])
