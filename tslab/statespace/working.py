"""A step of the filter, of the smoother and of a forecast, on the board. The numbers are the ones that they stored."""

from typing import TYPE_CHECKING

import numpy as np

from tslab.display.explanation import Step
from tslab.display.markup import verbatim
from tslab.display.numbers import joined, tex
from tslab.series.tables import TableObservations
from tslab.statespace.kalman import FILTERED, PREDICTED, run_filter
from tslab.statespace.matrices import Matrices
from tslab.statespace.smoother import beliefs_of
from tslab.statespace.symbols import factor_tex, matrix_tex, product_tex, worked_line
from tslab.statespace.system import generalized_inverse, transposed

if TYPE_CHECKING:
    from tslab.statespace.filtered import FilteredStates
    from tslab.statespace.model import StateSpace
    from tslab.statespace.states import SmoothedStates

# Beyond this many states, a line shows the formula and its result, without the numbers put in.
_MOST_WRITTEN_OUT = 2
A_BEFORE, P_BEFORE, A_AFTER, P_AFTER = r"\hat x_{t|t-1}", "P_{t|t-1}", r"\hat x_{t|t}", "P_{t|t}"


def _at(matrices: Matrices, row: int) -> Matrices:
    return Matrices._make(M if M is None else M[min(row, len(M) - 1)] for M in matrices)


def _prediction_step(states: "FilteredStates", row: int) -> str:
    c, T, R, Q, _, _, _, S = _at(states._matrices, row)
    k, system = len(T), states._system
    a, P = (states._state[0][row - 1], states.cov[row - 1]) if row else (system.mean[:k], system.cov[:k, :k])
    mean, cov = states._predicted[0][row], states.predicted_cov[row]
    if np.isinf(cov).any():
        return (
            "**Predict.** Part of the state is still diffuse: its variance is infinite, and it has no estimate."
            rf"$${A_BEFORE} = {matrix_tex(mean)}, \qquad {P_BEFORE} = {matrix_tex(cov)}$$"
        )
    if S is not None and row:
        return (
            "**Predict.** Move the state on by $T$. The noises are correlated, so the last innovation also tells part "
            "of the new state noise, which shifts the mean and lowers the variance."
            rf"$${A_BEFORE} = {matrix_tex(mean)}, \qquad {P_BEFORE} = {matrix_tex(cov)}$$"
        )
    small, plain = k <= _MOST_WRITTEN_OUT, np.array_equal(R, np.eye(k))
    return (
        f"**Predict.** Move the {'last estimate' if row else 'start'} on by $T$. The new noise adds to its variance."
        + worked_line(
            rf"{A_BEFORE} = {'c + ' * bool(c.any())}T\,\hat x_{{t-1|t-1}}",
            f"{matrix_tex(c)} + " * bool(c.any()) + product_tex(T, a),
            mean,
            small,
        )
        + worked_line(
            rf"{P_BEFORE} = T\,P_{{t-1|t-1}}\,T^\top + " + ("Q" if plain else r"R Q R^\top"),
            f"{product_tex(T, P, T.T)} + {matrix_tex(R @ Q @ R.T)}",
            cov,
            k == 1,
        )
    )


def filter_steps(states: "FilteredStates", row: int) -> list[Step]:
    matrices, seen = _at(states._matrices, row), ~np.isnan(states._data.values[row])
    steps: list[Step] = [_prediction_step(states, row)]
    if not seen.any():
        kept = rf"$${A_AFTER} = {A_BEFORE}, \qquad {P_AFTER} = {P_BEFORE}$$"
        return [*steps, f"**No update.** The observation is missing, so the prediction stands.{kept}"]
    both = np.ix_(seen, seen)
    y, d, Z = states._data.values[row, seen], matrices.obs_intercept[seen], matrices.observation[seen]
    a, P, F = states._predicted[0][row], states.predicted_cov[row], states.innovation_cov[row][both]
    e, K = y - states._prediction[0][row, seen], states.gain[row][:, seen]
    mean, cov = states._state[0][row], states.cov[row]
    if np.isinf(F).any():
        return [
            *steps,
            f"**Update.** The observation, $y_t = {matrix_tex(y)}$, goes to settle a diffuse direction. What is used "
            "up in that way has no prediction, and adds nothing to the likelihood."
            rf"$${A_AFTER} = {matrix_tex(mean)}, \qquad {P_AFTER} = {matrix_tex(cov)}$$",
        ]
    finite = bool(np.isfinite(P).all())
    small, scalar = finite and len(a) <= _MOST_WRITTEN_OUT, finite and Z.size == 1
    missing = [verbatim(name) for name, there in zip(states._data.names, seen, strict=True) if not there]
    errors, variances = states._run.standardized(states._data.values)[row], states._run.variances[row]
    term = -np.sum(np.log(2 * np.pi * variances[np.isfinite(errors)]) + errors[np.isfinite(errors)] ** 2) / 2
    density = (
        r"-\tfrac{1}{2} \left(\log 2\pi F_t + e_t^2 / F_t\right)"
        if len(y) == 1
        else r"-\tfrac{1}{2} \left(\log \det 2\pi F_t + e_t^\top F_t^{-1} e_t\right)"
    )
    if len(y) == 1 and F.item() > 0:
        variance = tex(F.item(), 5)
        density += rf" = -\tfrac{{1}}{{2}} \left(\log(2\pi \times {variance}) + {factor_tex(e)}^2 / {variance}\right)"
    steps += [
        "**Compare.** The innovation is the observation less its prediction."
        + f" With {joined(missing)} missing, only the other rows of $y_t$, $Z$ and $H$ are used." * bool(missing)
        + worked_line(
            rf"e_t = y_t - {'d - ' * bool(d.any())}Z\,{A_BEFORE}",
            f"{matrix_tex(y)} - " + f"{factor_tex(d)} - " * bool(d.any()) + product_tex(Z, a),
            e,
            small,
            np.abs(y).max(),
        )
        + worked_line(
            rf"F_t = Z\,{P_BEFORE}\,Z^\top + H",
            f"{product_tex(Z, P, Z.T)} + {matrix_tex(matrices.obs_cov[both])}",
            F,
            small and len(y) == 1,
        ),
        "**Weigh.** The Kalman gain is the regression coefficient of the state on the innovation."
        + worked_line(rf"K_t = {P_BEFORE}\,Z^\top F_t^{{-1}}", f"{product_tex(P, Z)} / {factor_tex(F)}", K, scalar),
        "**Update.** Move the estimate by the Kalman gain times the innovation. Its variance falls."
        + worked_line(rf"{A_AFTER} = {A_BEFORE} + K_t\,e_t", f"{matrix_tex(a)} + {product_tex(K, e)}", mean, small)
        + worked_line(
            rf"{P_AFTER} = {P_BEFORE} - K_t\,F_t\,K_t^\top",
            f"{matrix_tex(P)} - {product_tex(K, F, K.T)}",
            cov,
            scalar,
            np.abs(P).max() if finite and states.method == "standard" else 0.0,
        ),
        f"This observation adds to the log-likelihood$${density} = {tex(term, 5)}$$",
    ]
    if states.method == "square_root" and finite:
        steps.append(
            "The square-root filter made no subtraction. An orthogonal matrix took one Cholesky factor to the next."
            rf"$${P_BEFORE}^{{1/2}} = {matrix_tex(states.predicted_factor[row])} \to "
            rf"{P_AFTER}^{{1/2}} = {matrix_tex(states.factor[row])}$$"
        )
    return steps


def smoother_steps(states: "SmoothedStates", row: int) -> list[Step]:
    k, trace = len(states.model.state_names), states._run.trace
    (a, P), (ahead, P_ahead) = (beliefs_of(states._run, stage).first(k).limit() for stage in (FILTERED, PREDICTED))
    mean, cov = states._state
    steps: list[Step] = [
        rf"From the observations up to this time, the filter gave$${A_AFTER} = {matrix_tex(a[row])}, \qquad "
        rf"{P_AFTER} = {matrix_tex(P[row])}$$"
    ]
    if row == len(a) - 1:
        return [*steps, "No observation comes later, so the smoother has nothing to add."]
    later = row + 1
    if trace.A[row, FILTERED].any() or states._matrices.cross_cov is not None:
        found = rf"$$\hat x_{{t|n}} = {matrix_tex(mean[row])}, \qquad P_{{t|n}} = {matrix_tex(cov[row])}$$"
        return [
            *steps,
            f"The later innovations, each weighted by its covariance with this state, correct that to{found}",
        ]
    T = _at(states._matrices, later).transition
    J = P[row] @ transposed(T) @ generalized_inverse(P_ahead[later])
    return [
        *steps,
        "The next state was predicted from these, and has since been smoothed."
        rf"$$\hat x_{{t+1|t}} = {matrix_tex(ahead[later])}, \qquad P_{{t+1|t}} = {matrix_tex(P_ahead[later])}$$"
        rf"$$\hat x_{{t+1|n}} = {matrix_tex(mean[later])}, \qquad P_{{t+1|n}} = {matrix_tex(cov[later])}$$",
        "The Rauch-Tung-Striebel smoother regresses this state on the next. The coefficient is the smoother gain."
        + worked_line(
            rf"J_t = {P_AFTER}\,T^\top P_{{t+1|t}}^{{-1}}",
            f"{product_tex(P[row], T)} / {factor_tex(P_ahead[later])}",
            J,
            k == 1,
        ),
        "Pass back that share of what the later observations have changed."
        + worked_line(
            rf"\hat x_{{t|n}} = {A_AFTER} + J_t\,(\hat x_{{t+1|n}} - \hat x_{{t+1|t}})",
            f"{matrix_tex(a[row])} + {product_tex(J, mean[later] - ahead[later])}",
            mean[row],
            k == 1,
        )
        + worked_line(
            rf"P_{{t|n}} = {P_AFTER} + J_t\,(P_{{t+1|n}} - P_{{t+1|t}})\,J_t^\top",
            f"{matrix_tex(P[row])} + {product_tex(J, cov[later] - P_ahead[later], J)}",
            cov[row],
            k == 1,
        ),
    ]


def forecast_steps(model: "StateSpace", data: TableObservations) -> list[Step]:
    k, n = len(model.state_names), len(data)
    run = run_filter(model._system_for(data, 1), np.vstack([data.values, np.full(model._width, np.nan)]), "states")
    mean, cov = beliefs_of(run, FILTERED).first(k).limit()
    return [
        rf"The filter ends at {verbatim(data.label(-1))} with$$\hat x_{{n|n}} = {matrix_tex(mean[n - 1])}, \qquad "
        rf"P_{{n|n}} = {matrix_tex(cov[n - 1])}$$",
        "From there it goes on predicting, with nothing to update on. One step ahead,"
        rf"$$\hat x_{{n+1|n}} = {matrix_tex(mean[n])}, \qquad P_{{n+1|n}} = {matrix_tex(cov[n])}$$",
        "The observation equation turns that into the forecast, and adds the variance of its own noise."
        rf"$$d + Z\,\hat x_{{n+1|n}} = {matrix_tex(run.trace.expected[n])}, \qquad "
        rf"\mathrm{{diag}}\,(Z\,P_{{n+1|n}}\,Z^\top + H) = {matrix_tex(run.variances[n])}$$",
    ]
