"""An ARIMA fit's equation, and its estimation worked on the board."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from tslab.arima.symbols import differencing_tex, operator_equation
from tslab.correlation.autocovariance import lagged_products
from tslab.correlation.working import elided
from tslab.display.blocks import Block, Table, Text, equation
from tslab.display.explanation import Step
from tslab.display.markup import verbatim
from tslab.display.numbers import bracketed, counted, joined, number, signed_sum, tex
from tslab.fitting.fit import Fit

if TYPE_CHECKING:
    from tslab.arima.result import ARIMAFit


def regression_equations(fit: Fit, level: Sequence[tuple[float, str]], errors: str) -> list[Block]:
    """The series as its `level`, its regressors and N_t, and then the equation of those `errors`."""
    # Regressors' names are the reader's own words, so they stay out of the LaTeX.
    names = list(enumerate(fit._regressor_names, 1))
    terms = [*level, *((fit._estimates[name], f"u_{{{j},t}}") for j, name in names), (1, "N_t")]
    key = joined(f"$u_{{{j}}}$ is {verbatim(name)}" for j, name in names)
    return [equation(f"{fit._scale.tex('X_t')} = {signed_sum(terms)}", errors), Text(f"Here {key}.", "aside")]


def fitted_equations(fit: "ARIMAFit") -> list[Block]:
    if not fit._regressor_names:
        return [equation(operator_equation(fit.model, fit._scale.tex("X_t")))]
    errors = operator_equation(fit.model._with(mean=0.0, drift=0.0), "N_t")
    return regression_equations(fit, [(fit.model.mean, ""), (fit.model.drift, "t")], errors)


def _preparation(fit: "ARIMAFit") -> str:
    spec, n = fit._spec, len(fit._data.observed)
    series = rf"{differencing_tex(*spec.differences)}\,{fit._scale.tex('X_t')}".removeprefix(r"\,")
    left = f"Differencing uses up {spec.rows_lost} of the {n:,} values, and leaves {n - spec.rows_lost:,}."
    terms = f", less its regression terms ({verbatim(joined(spec.regression_names))})," if spec.regression_names else ""
    return (
        f"Work with $$W_t = {series}$${left * bool(spec.rows_lost)} The model says that $W_t${terms} is ARMA.".replace(
            "$$ ", "$$"
        )
    )


def _first_errors(fit: "ARIMAFit") -> Table:
    _, errors, spread = fit._filtered
    first, counted_rows = len(fit._data) - len(errors), np.flatnonzero(~np.isnan(errors)).tolist()
    rows = [*counted_rows[:3], counted_rows[-1]] if len(counted_rows) > 4 else counted_rows
    cells = [
        [verbatim(fit._data.label(first + t)), number(errors[t] * spread[t]), number(spread[t] ** 2)] for t in rows
    ]
    return Table(["time", "error $e_t$", "variance ratio $r_t$"], cells)


def likelihood_steps(fit: "ARIMAFit") -> list[Step]:
    _, errors, spread = fit._filtered
    n, squares, log_determinant = fit.nobs, float(np.nansum(errors**2)), float(2 * np.nansum(np.log(spread)))
    start = (
        f"Take the first {counted(fit._spec.ar_degree, 'value')} as given and earlier shocks as zero, so $r_t = 1$."
        if fit._spec.conditional
        else "The ratio $r_t$ starts above 1, while there is little past to go on, and falls towards 1."
    )
    return [
        [
            "Predict each value from those before it. The errors $e_t$ are independent, with variances "
            rf"$\sigma^2 r_t$. {start} At the estimates, the first few and the last are:",
            _first_errors(fit),
        ],
        rf"Over all $n = {n}$, they give $$S = \sum e_t^2 / r_t = {tex(squares, 5)}, \qquad \sum \log r_t = "
        rf"{tex(round(log_determinant, 10))}$$and with $\sigma^2 = {tex(fit.model.sigma2)}$ the log-likelihood is"
        rf"$$\ell = -\frac{{n}}{{2}} \log(2\pi\sigma^2) - \frac{{1}}{{2}} \sum \log r_t - \frac{{S}}{{2\sigma^2}}$$"
        rf"$$\ell = -\frac{{{n}}}{{2}} \log(2\pi \times {tex(fit.model.sigma2)}) - "
        rf"\frac{{{tex(round(log_determinant, 10))}}}{{2}} - "
        rf"\frac{{{tex(squares, 5)}}}{{2 \times {tex(fit.model.sigma2)}}} = {tex(fit.loglik, 5)}$$",
    ]


def _search_step(fit: "ARIMAFit") -> Step:
    aim = {
        "ml": r"The best $\sigma^2$ is $S/n$, so the search is over the coefficients alone, for the highest $\ell$.",
        "uls": r"The search is for the least $S$, ignoring $\sum \log r_t$, and then $\sigma^2 = S/n$. The same $S$ "
        "is the sum of squared shocks when the series is extended into the past by `backforecast`.",
        "marginal": r"The search is for the highest likelihood once the $k$ regression terms are integrated out, and "
        r"then $\sigma^2 = S/(n - k)$.",
    }.get(fit.method, r"The search is for the least $S$, and then $\sigma^2 = S/n$.")
    if "sigma2" in fit._fixed:
        aim = r"With $\sigma^2$ fixed, the search is over the coefficients alone."
    aim += " At each trial, least squares gives the regression terms." * bool(fit._spec.regression_names)
    if not fit._arma_terms:
        return "There are no free ARMA coefficients, so least squares gives the estimates without a search."
    path = fit.iterations
    shown = path.iloc[[0, 1, 2, -1]] if len(path) > 4 else path
    return [f"{aim} It took {counted(len(path) - 1, 'iteration')}.", Table.of(shown, digits=5)]


def _moment_step(fit: "ARIMAFit") -> str:
    p, q = fit.order[0], fit.order[2]
    w = fit._likelihood().residuals
    rho = lagged_products(w, p + q) / (w @ w)
    found = [(*fit._symbol(name), fit._estimates[name]) for name in fit._spec.coefficient_names]
    solution = elided([f"{symbol} = {tex(sign * value)}" for symbol, sign, value in found], r",\quad ", most=6)
    if not found:
        return r"With no coefficients to find, $\sigma^2$ is the sample variance."
    if fit.method == "burg":
        return (
            "At each lag in turn, choose the partial autocorrelation that makes the forward and backward prediction "
            f"errors least together. The Durbin-Levinson recursion turns those into coefficients. $${solution}$$"
        )
    if len(found) == p <= 4:
        symbols = [symbol for symbol, _, _ in found]
        rows = [signed_sum((rho[abs(k - j)], symbols[j]) for j in range(p)) + f" = {tex(rho[k + 1])}" for k in range(p)]
        system = "".join(f"$${row}$$" for row in rows)
        return f"Put the sample autocorrelations into the Yule-Walker equations.{system}Solve them. $${solution}$$"
    listed = elided([tex(value) for value in rho[1:]], r",\ ", most=6)
    begin = f", which begin ${listed}$" if listed else ""
    return f"Set the model's autocorrelations equal to the sample's{begin}, and solve. $${solution}$$"


def error_step(fit: "ARIMAFit") -> list[Step]:
    known = fit.se.dropna()
    if known.empty or (name := known.index[0]) == "sigma2":
        return []
    source = (
        "come from the estimator's large-sample distribution"
        if fit._descent is None
        else "come from the inverse of the observed information, which is the Hessian of $-\\ell$ at the optimum"
    )
    sign = fit._symbol(name)[1]
    value, (lower, upper) = sign * fit._estimates[name], sorted(sign * fit.interval().loc[name])
    return [
        f"The standard errors {source}. For {verbatim(name)}, the 95% confidence interval is"
        rf"$${tex(value)} \pm 1.96 \times {bracketed(known[name])} = ({tex(lower, 3)},\ {tex(upper, 3)})$$"
    ]


def fit_steps(fit: "ARIMAFit") -> list[Step]:
    likelihood = likelihood_steps(fit)
    middle = [_moment_step(fit), *likelihood] if fit._descent is None else [*likelihood, _search_step(fit)]
    return [_preparation(fit), *middle, *error_step(fit)]
