"""The equations of a hidden Markov model, and its worked steps."""

from typing import TYPE_CHECKING

import numpy as np

from tslab.arrays import Matrix, Vector
from tslab.display.blocks import Block, Table, equation
from tslab.display.explanation import Explanation, Step
from tslab.display.notation import notation
from tslab.display.numbers import bracketed, joined, number, signed_sum, tex
from tslab.statespace.regimes.mixtures import Mixture
from tslab.statespace.regimes.switching import Switching, in_likelihood

if TYPE_CHECKING:
    from tslab.statespace.regimes.decoding import Regimes


def model_name(model: Switching) -> str:
    kind = f"switching AR({model.p})" if model.p else f"{'Poisson' if model.poisson else 'normal'} hidden Markov model"
    return f"the {model.m}-state {kind}"


def _row(values: Vector) -> str:
    return "(" + r",\ ".join(map(tex, values)) + ")"


def _matrix(P: Matrix) -> str:
    return r"\begin{pmatrix}" + r" \\ ".join(" & ".join(map(tex, row)) for row in P) + r"\end{pmatrix}"


def _weighted(weights: Vector, values: Vector) -> str:
    return " + ".join(rf"{tex(w)} \times {bracketed(value)}" for w, value in zip(weights, values, strict=True))


def equations(model: Switching) -> list[Block]:
    if model.poisson:
        law = r"X_t \sim \text{Poisson}(\mu(S_t))"
    else:
        past = [(phi, rf"(X_{{t-{k}}} - \mu(S_{{t-{k}}}))") for k, phi in enumerate(model.ar, 1)]
        noise = r"\sigma(S_t)\,Z_t" if np.ptp(model.variances) else r"\sigma Z_t"
        if model.p > 1:
            terms = signed_sum([*((phi, f"D_{{t-{k}}}") for k, phi in enumerate(model.ar, 1)), (1, noise)])
            return [equation(r"X_t = \mu(S_t) + D_t", f"D_t = {terms}", f"P = {_matrix(model.P)}")]
        law = "X_t = " + signed_sum([(1, r"\mu(S_t)"), *past, (1, noise)])
    return [equation(law, f"P = {_matrix(model.P)}")]


def state_table(model: Switching) -> Table:
    columns = {"mean": model.means, "variance": model.variances, "share of time": model.stationary}
    columns |= {"mean stay": model.durations}
    if model.poisson:
        del columns["variance"]
    rows = [[str(i + 1), *(number(column[i]) for column in columns.values())] for i in range(model.m)]
    return Table(["state", *columns], rows)


def symbol(name: str) -> str:
    """The LaTeX for a parameter."""
    if name.startswith("transition"):
        return f"p_{{{name[11:-1].replace(',', '') if len(name) == 15 else name[11:-1]}}}"
    if name.startswith("sigma2"):
        return r"\sigma^2" + (f"_{{{name[7:]}}}" if name[7:] else "")
    return rf"\mu_{{{name[4:]}}}" if name.startswith("mean") else f"{notation().ar}_{{{name[2:]}}}"


def chain_steps(model: Switching) -> list[Step]:
    P, delta, mean = model.P, model.stationary, float(model.stationary @ model.means)
    balance = f"$$\\delta = {_row(delta)}$$"
    if model.m == 2:
        balance = (
            r" With two states that says $\delta_1 p_{12} = \delta_2 p_{21}$, so"
            rf"$$\delta_1 = \frac{{{tex(P[1, 0])}}}"
            rf"{{{tex(P[0, 1])} + {tex(P[1, 0])}}} = {tex(delta[0])}, \qquad \delta_2 = {tex(delta[1])}$$"
        )
    stays = joined(f"$1/(1 - {tex(P[i, i])}) = {tex(model.durations[i])}$ in state {i + 1}" for i in range(model.m))
    steps: list[Step] = [
        [
            "The state $S_t$ moves from $i$ to $j$ with the probability in row $i$, column $j$ of $P$.",
            *equations(model),
        ],
        rf"The stationary distribution $\delta$ solves $\delta P = \delta$, and adds up to 1.{balance}",
        f"A stay in state $i$ ends at each step with probability $1 - p_{{ii}}$, so its mean length is {stays}.",
        rf"The mean of the series weights those of the states.$$\mu = {_weighted(delta, model.means)} = {tex(mean)}$$",
    ]
    if model.is_causal:
        between, total = float(delta @ (model.means - mean) ** 2), model.autocovariances(0)[0]
        steps.append(
            r"Its variance is that of the deviations from the state's mean, plus $\sum_i \delta_i (\mu_i - \mu)^2$ "
            rf"between the states.$${_weighted(delta, (model.means - mean) ** 2)} = {tex(float(between))}$$"
            rf"$$\gamma(0) = {tex(total - between)} + {tex(between)} = {tex(total)}$$"
        )
    return steps


def correlation_working(model: Switching, lag: int) -> Explanation:
    lag, delta = abs(lag), model.stationary
    offsets, power = model.means - delta @ model.means, np.linalg.matrix_power(model.P, lag)
    between, gamma = (delta * offsets) @ power @ offsets, model.autocovariances(lag)
    within = (
        f"The deviations from the state's mean add their own autocovariance, ${tex(gamma[lag] - between)}$."
        if model.p or not lag
        else "The deviations from the state's mean are uncorrelated, and add nothing."
    )
    ratio = (
        rf", \qquad \rho({lag}) = {tex(gamma[lag])} / {tex(gamma[0])} = {tex(gamma[lag] / gamma[0])}"
        if gamma[0]
        else ""
    )
    steps = [
        rf"The chain has $\delta = {_row(delta)}$, and$$P^{{{lag}}} = {_matrix(power)}$$",
        rf"The states' means lie at ${_row(offsets)}$ from the mean $\mu$ of the series. They contribute"
        rf"$$\sum_{{i,j}} \delta_i (P^{{{lag}}})_{{ij}} (\mu_i - \mu)(\mu_j - \mu) = {tex(float(between))}$$",
        rf"{within}$$\gamma({lag}) = {tex(gamma[lag])}{ratio}$$",
    ]
    return Explanation(f"Lag {lag} of {model_name(model)}, worked through", steps)


def forward_steps(regimes: "Regimes", row: int) -> list[Step]:
    model, x = regimes._numbers, regimes._data.values
    before, after = (model.by_state(each[row : row + 1])[0] for each in (regimes._predicted, regimes._filtered))
    if row:
        last = model.by_state(regimes._filtered[row - 1 : row])[0]
        predict = (
            "**Predict.** Move the last probabilities on by the transition matrix."
            rf"$${_row(last)} {_matrix(model.P)} = {_row(before)}$$"
        )
    else:
        predict = f"**Predict.** Nothing has been seen yet, so use the stationary distribution, ${_row(before)}$."
    if not in_likelihood(x, model.p)[row]:
        cause = "This value is missing" if np.isnan(x[row]) else "The autoregression lacks an earlier value here"
        return [predict, f"**No update.** {cause}, so the prediction stands, and the likelihood gains no term."]
    c = np.exp(regimes._log_c[row])
    densities = np.exp(model.log_densities(x[row - model.p : row + 1])[-1])
    products = model.by_state((regimes._predicted[row] * densities)[None])[0]
    if model.p:
        densities = np.divide(products, before, out=np.full(model.m, np.nan), where=before > 0)
    kind = "probability" if model.poisson else "density"
    averaged = " It depends on earlier states too, so it is averaged over them." * bool(model.p)
    columns = zip(before, densities, products, after, strict=True)
    table = Table(
        ["state", "predicted", f"{kind} of $x_t$", "product", "filtered"],
        [[str(i), *("" if np.isnan(v) else number(v) for v in values)] for i, values in enumerate(columns, 1)],
    )
    return [
        predict,
        [
            f"**Update.** Multiply each by the {kind} of $x_t = {tex(x[row], 6)}$ in that state.{averaged} "
            "Then divide by the total, so that they add up to 1 again.",
            table,
        ],
        f"**Likelihood.** That total is the {kind} of this value, given those before it."
        rf"$$c_t = {' + '.join(map(tex, products))} = {tex(c)}$$So this time adds $\log c_t = "
        f"{tex(regimes._log_c[row])}$ to the log-likelihood.",
    ]


def forecast_steps(regimes: "Regimes", ahead: Vector, mixture: Mixture) -> list[Step]:
    model = regimes._numbers
    now, within = model.by_state(regimes._filtered[-1:])[0], float(mixture.weights @ mixture.variances)
    carried = f" + {bracketed(mixture.mean - float(ahead @ model.means))}" if model.p else ""
    words = ", plus what the autoregression keeps of the latest deviations" * bool(model.p)
    return [
        "Move the last filtered probabilities on by the transition matrix."
        rf"$${_row(now)} {_matrix(model.P)} = {_row(ahead)}$$",
        f"The next value is a mixture with those weights. Its mean is the average of the states' means{words}."
        rf"$${_weighted(ahead, model.means)}{carried} = {tex(mixture.mean)}$$",
        "Its variance is the average variance within the states, plus the variance that comes of not knowing them."
        rf"$${tex(within)} + {tex(max(mixture.variance - within, 0))} = {tex(mixture.variance)}$$",
    ]
