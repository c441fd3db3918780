"""A fitted transfer-function model."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, Self

import numpy as np
import pandas as pd

from tslab.arima.estimation import covariance
from tslab.arima.polynomials import divide, lag_polynomial
from tslab.arima.replicates import replicate
from tslab.arima.result import ARIMAFit
from tslab.arrays import Matrix, Seed, Vector, generator
from tslab.display.blocks import Block
from tslab.display.explanation import Step
from tslab.display.numbers import number
from tslab.display.panel import BLUE, GREY, INK, Panel
from tslab.display.picture import Picture
from tslab.errors import InputError
from tslab.fitting.arguments import check_steps
from tslab.fitting.fit import Fit
from tslab.fitting.forecast import Forecast
from tslab.fitting.regressors import as_frame, later_values, quoted
from tslab.multivariate.transfer import working
from tslab.multivariate.transfer.diagnosis import TransferDiagnosis
from tslab.multivariate.transfer.estimation import Estimate, estimate
from tslab.multivariate.transfer.future import InputFuture
from tslab.multivariate.transfer.likelihood import TransferLikelihood
from tslab.multivariate.transfer.process import TransferFunction
from tslab.multivariate.transfer.specification import TransferSpecification
from tslab.series.door import Observations

# For each input that has a fit: that fit, and the row of its data at which the sample starts.
InputFits = Mapping[str, tuple[ARIMAFit, int]]


class TransferFit(ARIMAFit):
    """What `fit_transfer` returns. `.model` is the noise's process, and `.transfer_functions` holds each input's.

    The inputs' starting values are not among `.params`, but they count in the k of AIC. `.plot()` draws `.components`.

    >>> sales = ts.datasets.load("sales")
    >>> fit = ts.fit_transfer(sales["sales"], [ts.Input(sales["lead"], 3, 0, 1)], (0, 1, 1), drift=True)
    >>> round(fit.transfer_functions["lead"].gain), fit.components.columns.tolist()
    (17, ['lead', 'noise'])
    """

    _whole: TransferSpecification
    _found: Estimate
    _input_fits: InputFits

    def __init__(
        self,
        spec: TransferSpecification,
        data: Observations,
        inputs: Matrix,
        fits: InputFits,
        start: Mapping[str, float] | None = None,
    ) -> None:
        _require_enough(spec, data)
        found = estimate(spec, spec.scale.apply(data.require_variation()), inputs, start or {}, data.title)
        self._adopt(spec.noise, data, found.values, found.descent)
        self._set(_whole=spec, _found=found, _input_fits=fits)
        self._set(_regressor_names=tuple(term.name for term in spec.terms), _regressor_pieces=(inputs,))
        unstable = [
            f'The response to "{term.name}" does not die away: δ has a root of modulus {number(modulus, 3)}, so its '
            "gain cannot be found. Try another delay, a smaller denominator, or a drift."
            for term, response in zip(spec.terms, self.transfer_functions.values(), strict=True)
            if spec.is_searched(term) and (modulus := np.abs(response.roots).min(initial=2)) < 1 + 0.1 / len(data)
        ]
        self._set(_own_doubts=(*unstable, *self._own_doubts), _grave=(*unstable, *self._grave))

    @property
    def transfer_functions(self) -> dict[str, TransferFunction]:
        """The fitted response to each input, by its name."""
        return {term.name: term.transfer_function(self._estimates) for term in self._whole.terms}

    @property
    def gains(self) -> pd.DataFrame:
        """For each input, the lasting effect of a rise of 1 (`gain`), and its standard error (`se`)."""
        rows = []
        for term, response in zip(self._whole.terms, self.transfer_functions.values(), strict=True):
            # The slopes of ω(1)/δ(1) are 1/δ(1) in each ω, and gain/δ(1) in each δ.
            slopes = dict.fromkeys(term.omega_names, 1.0) | dict.fromkeys(term.delta_names, response.gain)
            free = pd.Series(slopes).drop(list(self._fixed), errors="ignore")
            known = response.is_stable and len(free)
            spread = np.sqrt(free @ self.cov.loc[free.index, free.index] @ free) if known else np.nan
            rows.append((response.gain, spread / (1 - response.delta.sum()) if known else np.nan))
        return pd.DataFrame(rows, pd.Index(self._regressor_names, name="input"), ["gain", "se"])

    @property
    def components(self) -> pd.DataFrame:
        """Each input's part of the output, and the `noise`, which holds any mean or drift. They add up to the output.

        After a transform, they add up to the transformed output.
        """
        parts = self._parts(self._regressors)
        noise = self._scale.apply(self._data) - parts.sum(axis=1)
        return pd.DataFrame(np.column_stack([parts, noise]), self._data.index.copy(), [*self._regressor_names, "noise"])

    def diagnose(self, lags: int | None = None) -> TransferDiagnosis:
        """Check the residuals up to `lags`, both alone and against each prewhitened input."""
        return TransferDiagnosis(self, lags)

    def forecast(self, steps: int, exog: Any = None, *, simulations: int | None = None, seed: Seed = None) -> Forecast:
        """Forecast `steps` ahead. `exog` holds the future of any inputs, a column each, and it is taken as known.

        An input that `exog` leaves out is forecast by its own `fit`, and the prediction intervals widen for its
        uncertainty, as if the inputs were independent. Up to its delay an input needs neither. With `simulations=`,
        they come from that many futures, driven by resampled residuals.
        """
        future, unknown = self._future_inputs(check_steps(steps), exog)
        responses, (centre, spread), paths = self.transfer_functions, self._predict(future), None
        added = {name: each.variance_through(responses[name]) for name, each in unknown.items()}
        if simulations is not None:
            shocks = self._future_shocks(len(future), simulations, rng := generator(seed))
            paths, count = self._future_paths(shocks, future), shocks.shape[1]
            paths = paths + sum(responses[name]._respond(each.surprises(count, rng)) for name, each in unknown.items())
        forecast = Forecast(
            self._pieces,
            centre,
            np.sqrt(spread**2 + sum(added.values())),
            model=self._name,
            scale=self._scale,
            paths=paths,
            working=partial(working.forecast_steps, self, future, added),
        )
        return self._skipping_holidays(forecast, exog)

    def update(self, new: Any, exog: Any = None) -> Self:
        """The same parameters, moved on over the outputs that follow. `exog` holds every input at those times."""
        piece = self._pieces[-1].next_observations(new)
        # An input acts later too, so it is needed even where the output has a gap.
        inputs = later_values(exog, self._regressor_names, replace(piece, values=np.zeros(len(piece))), new)
        return super().update(piece.series(), inputs)

    def _future_inputs(self, steps: int, exog: Any) -> tuple[Matrix, dict[str, InputFuture]]:
        names, ahead, given = self._regressor_names, self._times_ahead(steps, exog), []
        if exog is not None:
            frame, named = as_frame(exog)
            given = [name for name in names if name in frame.columns or not named]
            # With an input left to its fit, a misspelt column would otherwise be passed over in silence.
            if named and len(given) < len(names) and (strange := [name for name in frame if name not in names]):
                raise InputError(f'exog has a column "{strange[0]}", but the inputs are {quoted(names)}. Rename it.')
        needed = [term.name for term in self._whole.terms if term.name not in given and term.delay < steps]
        if lacking := [name for name in needed if name not in self._input_fits]:
            raise InputError(
                f"The forecast needs the values of {quoted(lacking)} from {ahead.label(0)} on. Give them as exog=, a "
                f"table with a row for each of the {steps:,} steps, or give the Input a fit= that can forecast them."
            )
        future = np.zeros((steps, len(names)))
        future[:, [names.index(name) for name in given]] = later_values(exog if given else None, given, ahead)
        past = dict(zip(names, self._regressors.T, strict=True))
        unknown = {name: InputFuture(*self._input_fits[name], past[name], steps) for name in needed}
        for name, each in unknown.items():
            future[:, names.index(name)] = each.mean
        return future, unknown

    def _parts(self, inputs: Matrix) -> Matrix:
        """Each input's part, from the first time: the response to its origin, to its moves, and to its unknown past."""
        parts, found = np.empty(inputs.shape), self._found
        for j, response in enumerate(self.transfer_functions.values()):
            origin, start = found.origins[j], np.zeros((len(inputs), 1))
            start[: len(found.starts[j]), 0] = found.starts[j]
            settled = origin * response.omega.sum() / (1 - response.delta.sum()) if origin else 0.0
            transient = divide(start, lag_polynomial(-response.delta))[:, 0]
            parts[:, j] = settled + response._respond(inputs[:, j] - origin) + transient
        return parts

    def _level(self, regressors: Matrix, first: int) -> Vector:
        parts = self._parts(np.concatenate([self._regressors[: first - 1], regressors]))[first - 1 :]
        return super()._level(regressors[:, :0], first) + parts.sum(axis=1)

    def _likelihood(self) -> TransferLikelihood:
        return TransferLikelihood(self._whole, self._scale.apply(self._pieces[0]), self._regressor_pieces[0])

    def _respecified(self, start: Mapping[str, float] | None = None, **changes: Any) -> "TransferFit":
        return TransferFit(replace(self._whole, **changes), self._data, self._regressors, self._input_fits, start)

    def _covariance(self) -> Matrix:
        likelihood, searched = self._likelihood(), self._whole.coefficient_names
        found = covariance(likelihood, np.array([self._estimates[name] for name in searched]), self._descent)
        order = [name for name in (*searched, *likelihood.free_names, "sigma2") if name not in self._fixed]
        places = [order.index(name) for name in self._free_names()]
        return found[np.ix_(places, places)]

    def _refit_replicate(self, shocks: Vector, rng: np.random.Generator) -> Vector:
        found = estimate(self._whole, replicate(self, shocks, rng), self._regressors, self._estimates, self._data.title)
        return np.array(list(found.values.values()))

    @property
    def _bootstrap_start(self) -> str:
        return f"The inputs stay as observed, and only the noise is made afresh. {super()._bootstrap_start}"

    @property
    def _free_count(self) -> int:
        return super()._free_count + self._found.starting_values

    @property
    def _name(self) -> str:
        return self._whole.name

    def _why_not_nested(self, larger: Fit) -> str | None:
        if isinstance(larger, TransferFit):
            theirs = {term.name: term.delay for term in larger._whole.terms}
            if moved := [term.name for term in self._whole.terms if theirs.get(term.name, term.delay) != term.delay]:
                return f'they give "{moved[0]}" different delays'
        return super()._why_not_nested(larger)

    def _symbol(self, name: Hashable) -> tuple[str, int]:
        return (symbol, 1) if (symbol := working.symbols(self._whole.terms).get(str(name))) else super()._symbol(name)

    def _variance_names(self) -> Sequence[str]:
        return ["sigma2"]

    def _equations(self) -> Sequence[Block]:
        return working.fitted_equations(self)

    def _steps(self) -> Sequence[Step]:
        return working.fit_steps(self)

    def _picture(self) -> Picture:
        data = self._data
        rows: list[list[Panel]] = []
        label = data.axis_label if self._scale.lam is None else self._scale.name
        parts = self.components
        titles = [*(f'The part due to "{name}"' for name in self._regressor_names), "The noise"]
        columns = [(str(data.name), self._scale.apply(data), INK)]
        columns += zip(titles, parts.to_numpy().T, [*[BLUE] * len(self._regressor_names), GREY], strict=True)
        for title, values, colour in columns:
            time = data.time_label if len(rows) == len(columns) - 1 else ""
            rows.append([Panel(title, time, label if len(label) < 22 else "value").line(data.index, values, colour)])
        return Picture(rows, f"{data.title}, split into the part due to each input and the noise.", row_height=1.6)


def _require_enough(spec: TransferSpecification, data: Observations) -> None:
    """After the differencing: a row for each free parameter and each starting value, and one over."""
    degrees = [term.denominator for term in spec.terms]
    starts = sum(degrees) + max(term.starting_values(term.denominator) - term.denominator for term in spec.terms)
    needed = max(len(spec.names) - len(spec.fixed) + starts, spec.ar_degree, spec.ma_degree) + 1
    way_out = f"Use a shorter delay or smaller degrees for {quoted([term.name for term in spec.terms])}, or more data."
    data.require_length(spec.rows_lost + needed, f"fit {spec.name}", way_out)
