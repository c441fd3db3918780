"""The vector ARMA process."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from tslab.arima.plots import roots_panel
from tslab.arima.unit_circle import all_outside, any_on_circle
from tslab.arrays import Matrix, Roots, Seed, Vector, generator
from tslab.display.base import Plottable
from tslab.display.blocks import Block, Text, equation
from tslab.display.equality import EqualByValue
from tslab.display.explanation import Explanation
from tslab.display.numbers import number
from tslab.display.picture import Picture
from tslab.errors import InputError, check_count, check_flag
from tslab.fitting.arguments import check_steps
from tslab.fitting.table_forecast import TableForecast
from tslab.multivariate.varma import algebra, working
from tslab.multivariate.varma.arguments import check_process
from tslab.multivariate.varma.lag_matrices import LagMatrices
from tslab.multivariate.varma.limits import require_few_numbers
from tslab.multivariate.varma.specification import Specification, model_name
from tslab.multivariate.varma.symbols import model_tex, parameter_table
from tslab.series.simulation import check_shape, draw_noise
from tslab.series.tables import TableObservations, observe_table
from tslab.series.values import sentence
from tslab.statespace.model import StateSpace
from tslab.statespace.system import square_root

_MOST_LAGS = 100_000


class VARMA(EqualByValue, Plottable):
    """Several series that follow X_t − μ = Σ Φ_i (X_(t−i) − μ) + Z_t + Σ Θ_j Z_(t−j), with cov(Z_t) = Σ.

    `ar` and `ma` are lists of k × k matrices, lag by lag, in which a row is an equation. One matrix alone is lag 1.
    `cov` is Σ (the identity if left out), `mean` is μ (zero), and `names` label the series (x1, x2, ...).

    >>> model = ts.VARMA(ar=[[[0.5, 0.0], [0.4, 0.2]]])
    >>> model.ar_roots.real.round(6).tolist(), model.is_causal
    ([2.0, 5.0], True)
    >>> model.impulse_response(2)[2].round(2)
          x1    x2
    x1  0.25  0.00
    x2  0.28  0.04
    """

    ar: Matrix
    ma: Matrix
    cov: Matrix
    mean: Vector
    names: tuple[Hashable, ...]

    def __init__(
        self, ar: Any = (), ma: Any = (), cov: Any = None, mean: Any = None, *, names: Sequence[Hashable] | None = None
    ) -> None:
        parameters, labels = check_process(ar, ma, cov, mean, names)
        self._set(**parameters._asdict(), names=labels)

    @property
    def _parameters(self) -> algebra.Parameters:
        return algebra.Parameters(self.ar, self.ma, self.mean, self.cov)

    @property
    def _name(self) -> str:
        return model_name(len(self.ar), len(self.ma))

    @property
    def ar_roots(self) -> Roots:
        """The roots of det Φ(z), nearest first. There are kp at most."""
        return algebra.roots(self.ar)

    @property
    def ma_roots(self) -> Roots:
        """The roots of det Θ(z), nearest first."""
        return algebra.roots(-self.ma)

    @property
    def is_stationary(self) -> bool:
        """Whether the equation has a stationary solution: no AR root lies on the unit circle."""
        return not any_on_circle(self.ar_roots)

    @property
    def is_causal(self) -> bool:
        """Whether that solution is made of past noise alone: every AR root lies outside the unit circle."""
        return all_outside(self.ar_roots)

    @property
    def is_invertible(self) -> bool:
        """Whether the noise can be found from the past of the series: every MA root lies outside the unit circle."""
        return all_outside(self.ma_roots)

    def _require_causal(self, task: str) -> None:
        if not self.is_causal:
            raise InputError(
                f"Cannot {task}: an AR root has modulus {number(abs(self.ar_roots[0]))}, so the effect of a shock "
                "never dies away. Every root must lie outside the unit circle: make the AR entries smaller."
            )

    def psi(self, n: int) -> Matrix:
        """The matrices Ψ₀, ..., Ψ_n in X_t − μ = Σ Ψ_j Z_(t−j), as one array. With a unit root they do not die away."""
        if (np.abs(self.ar_roots) < 1 - 1e-6).any():
            self._require_causal("find the Ψ matrices")
        return self._responses(n)

    def _responses(self, n: int) -> Matrix:
        n = require_few_numbers("n", check_count("n", n, 0, _MOST_LAGS), self.cov.size)
        with np.errstate(over="ignore", invalid="ignore"):
            psi = algebra.psi_matrices(self.ar, self.ma, n) + 0.0
        if not np.isfinite(psi).all():
            raise InputError(f"The model is explosive, and its responses overflow within {n:,} lags. Ask for fewer.")
        return psi

    def _check_lags(self, lags: int | None) -> int:
        lags = 10 if lags is None else check_count("lags", lags, 0, _MOST_LAGS)
        return require_few_numbers("lags", lags, self.cov.size)

    def impulse_response(self, n: int, *, orthogonal: bool = False) -> LagMatrices:
        """How each series (a row) answers a unit shock to each (a column), at lags 0 to `n`. These are the Ψ matrices.

        With `orthogonal=True` the shocks are uncorrelated and of one standard deviation. Each moves the later series
        at once and the earlier ones only afterwards, so the answer depends on the order of the series.
        """
        factor = square_root(self.cov) if check_flag("orthogonal", orthogonal) else None
        values = self.psi(n) if factor is None else self.psi(n) @ factor
        title = f"Responses of the {self._name} process to {'orthogonal' if orthogonal else 'unit'} shocks"
        steps = partial(working.psi_steps, self._parameters, factor)
        return LagMatrices("response", 0, values, self.names, title=title, working=steps)

    def _second_moments(self, kind: str, lags: int | None) -> LagMatrices:
        self._require_causal(f"find the {kind} matrices")
        gamma = algebra.covariances(self._parameters, self._check_lags(lags))
        values = gamma if kind == "covariance" else algebra.correlations(gamma)
        title, steps = f"{kind.capitalize()} matrices of the {self._name} process", working.covariance_steps
        return LagMatrices(kind, 0, values, self.names, title=title, working=partial(steps, self._parameters))

    def acvf(self, lags: int | None = None) -> LagMatrices:
        """The matrices Γ(0), ..., Γ(lags), whose entry (i, j) is cov(X_(i,t), X_(j,t+h)). By default, to lag 10."""
        return self._second_moments("covariance", lags)

    def acf(self, lags: int | None = None) -> LagMatrices:
        """The same as correlations."""
        return self._second_moments("correlation", lags)

    def simulate(self, n: int, seed: Seed = None, *, noise: Any = "normal") -> pd.DataFrame:
        """A table of `n` rows, stationary from the first. `noise` is a name such as "t", or a SciPy distribution."""
        self._require_causal("simulate")
        k, rng = len(self.names), generator(seed)
        n, _ = check_shape(n, k)
        T, R = algebra.state_form(self.ar, self.ma)
        driven = algebra.multiply(self.ma, draw_noise(noise, rng, (n, k)) @ square_root(self.cov).T)
        state = square_root(algebra.state_covariance(T, R, self.cov)) @ rng.standard_normal(len(T))
        before = (T @ state).reshape(-1, k)[:n]
        driven[: len(before)] += before
        return pd.DataFrame(self.mean + algebra.divide(-self.ar, driven), columns=list(self.names))

    def to_state_space(self) -> StateSpace:
        """The process as a `StateSpace` with the same likelihood. The state begins with X_t − μ."""
        self._require_causal("give the state-space form a stationary start")
        (T, R), k = algebra.state_form(self.ar, self.ma), len(self.names)
        start = np.zeros(len(T)), algebra.state_covariance(T, R, self.cov)
        return StateSpace(T, np.eye(k, len(T)), self.cov, np.zeros((k, k)), *start, obs_intercept=self.mean, loading=R)

    def _observe(self, frame: Any) -> TableObservations:
        data = observe_table(frame)
        if len(data.names) != len(self.names):
            raise InputError(
                f"The model has {len(self.names)} series, but the table has {len(data.names)}. Give a column for each."
            )
        if set(data.names) != set(self.names):
            if any(name in self.names and name != own for name, own in zip(data.names, self.names, strict=True)):
                raise InputError(f"The table has {data.title}, but the model has {list(self.names)}. Rename them.")
            return data
        order = [data.names.index(name) for name in self.names]
        units = tuple(data.column_units[j] for j in order)
        return replace(data, values=data.values[:, order].copy(), names=self.names, column_units=units)

    def loglik(self, frame: Any) -> float:
        """The exact normal log-likelihood of a table. Columns with the model's names are matched by name."""
        space, rows = self._to_filter(self._observe(frame))
        return space.loglik(rows)

    def _to_filter(self, data: TableObservations) -> tuple[StateSpace, TableObservations]:
        return self.to_state_space(), data

    def forecast(self, frame: Any, steps: int) -> TableForecast:
        """The best linear forecasts of the `steps` rows that follow a table."""
        data, steps, last = self._observe(frame), check_steps(steps), len(self.ar) + 1
        # The last rows of an autoregression, if they are complete, leave nothing to learn from earlier ones.
        enough = not len(self.ma) and len(data) > last and not np.isnan(data.values[-last:]).any()
        space, rows = self._to_filter(data.rows(-last, None) if enough else data)
        centre, spread = space._predict(rows, require_few_numbers("steps", steps, space.observation.size))
        shown = partial(working.forecast_steps, self._parameters, [], centre, spread)
        return TableForecast(data, centre, spread, model=self._name, working=shown)

    def to_frame(self) -> pd.DataFrame:
        """The parameters, under the names that a fit gives them."""
        spec = Specification(self.names, len(self.ar), len(self.ma))
        return pd.DataFrame({"value": spec.pack(self._parameters)}, spec.names)

    def explain(self) -> Explanation:
        """The roots and, for a causal process, the first Ψ matrices and covariance matrices."""
        steps = working.root_steps(self._parameters)
        if self.is_causal:
            steps += [*working.psi_steps(self._parameters, None, 2), *working.covariance_steps(self._parameters, 1)]
        return Explanation(f"The {self._name} process, worked through", steps)

    def _picture(self) -> Picture:
        alt = f"The roots of the {self._name} process, about the unit circle."
        return Picture([[roots_panel(self.ar_roots, self.ma_roots)]], alt)

    def _view(self) -> list[Block]:
        faults = ["not stationary" if not self.is_stationary else "not causal"] * (not self.is_causal)
        faults += ["not invertible"] * (not self.is_invertible)
        centred = bool(self.mean.any())
        return [
            Text(f"{sentence(self._name)} process" + "".join(f", {fault}" for fault in faults), "title"),
            equation(model_tex(len(self.ar), len(self.ma), centred)),
            parameter_table(self.names, self._parameters, centred),
        ]
