"""How a stochastic volatility fit shows itself: its doubts, its equations, its picture and its worked steps."""

from typing import TYPE_CHECKING

import numpy as np

from tslab.arrays import Vector
from tslab.display.blocks import Block, Text
from tslab.display.explanation import Step
from tslab.display.numbers import counted, number, tex
from tslab.display.panel import BLUE, GREY, INK, Panel
from tslab.display.picture import Picture
from tslab.fitting.fit import NOT_CONVERGED
from tslab.fitting.optimiser import Descent
from tslab.series.door import Observations
from tslab.volatility.stochastic.outlook import Origin
from tslab.volatility.stochastic.quasi import NOISE_MEAN
from tslab.volatility.stochastic.search import MOST_PHI, Search

if TYPE_CHECKING:
    from tslab.volatility.stochastic.result import StochasticVolatilityFit


def find_doubts(search: Search, descent: Descent, data: Observations) -> list[str]:
    doubts, phi = [NOT_CONVERGED] * (not descent.converged), search.model(descent.point).phi
    if "sigma_eta" not in search.fixed and descent.converged and search.gain_over_constant(descent) < 2:
        sharper = ' method="ml" sees more.' * (search.method == "qml")
        doubts.append(
            "A constant variance fits about as well, so phi means little, and the standard errors mislead. "
            f"Check for volatility clustering with ts.arch_lm.{sharper}"
        )
    elif "phi" not in search.fixed and abs(phi) > MOST_PHI - 1e-6:
        doubts.append(
            f"phi is at its bound of {number(phi)}, where standard errors mislead: the volatility has no level to "
            "which it returns. A lasting change in the variance can cause this, so try a shorter stretch."
        )
    if (zeros := 1 - len(search.seen) / len(data.observed)) > 0.1:
        doubts.append(
            f"{zeros:.0%} of the returns are zero. If they are small moves that were rounded away, leaving them out "
            "overstates the volatility. Use returns over longer periods."
        )
    x = data.observed / np.abs(data.observed).max()
    # Prices, which are never negative, have a warning of their own.
    if abs(x.mean()) > x.std() * max(0.2, 4 / np.sqrt(len(x))) and x.min() < 0:
        doubts.append(
            f"The model has mean zero, but the data's is {number(float(data.observed.mean()), 3)}. Subtract it first."
        )
    return doubts


def fitted_equations(fit: "StochasticVolatilityFit") -> list[Block]:
    model = fit.model
    notes = [
        f"Half-life {number(model.half_life, 3)} steps, long-run volatility {number(np.sqrt(model.variance), 3)}, "
        f"kurtosis {number(model.kurtosis, 3)}."
    ]
    if zeros := len(fit._data.observed) - fit.nobs:
        notes.append(f"The filter steps over {counted(zeros, 'zero return')}, as it would over a missing value.")
    if fit.method == "qml":
        notes.append("The likelihood is that of the log squares, so it cannot be compared with one of the returns.")
    return [model._equations(), Text(" ".join(notes), "aside")]


def fit_picture(fit: "StochasticVolatilityFit") -> Picture:
    data, h, chances = fit._data, fit._beliefs.grid.h, fit._smoothed
    half = fit._past_value_at_risk(0.975, len(data))
    top = Panel("Stochastic volatility: data and prediction intervals", data.time_label, data.axis_label)
    top.line(data.index, data.values, INK, width=0.5, label="observed")
    top.line(data.index, half, BLUE, width=0.9, label="95% prediction interval").line(
        data.index, -half, BLUE, width=0.9
    )
    limits = np.exp([np.interp([0.025, 0.975], row, h) / 2 for row in chances.cumsum(axis=1) - chances / 2])
    below = Panel("Volatility", data.time_label, "standard deviation").hline(0)
    below.band(data.index, limits[:, 0], limits[:, 1], label="95% confidence interval")
    below.line(data.index, fit._errors[1], GREY, width=0.7, label="from the past")
    below.line(data.index, fit.smoothed_volatility, width=1.2, label="with hindsight")
    alt = f"A time plot of {data.title} with its one-step prediction intervals, and its stochastic volatility."
    return Picture([[top], [below]], alt)


def _belief(h: Vector, chances: Vector) -> str:
    mean = float(chances @ h)
    return f"mean ${tex(mean, 3)}$ and standard deviation ${tex(float(chances @ (h - mean) ** 2) ** 0.5, 3)}$"


def next_variance(origin: Origin) -> str:
    return (
        f"The next log variance is not known. Given the data, it has {_belief(origin.h, origin.chances)}. So the next "
        "return is a mixture of normals, one for each value of $h$, and its variance is their average:"
        rf"$$E e^{{h_{{n+1}}}} = {tex(origin.variances(1)[0])}$$"
    )


def forecast_steps(origin: Origin, variances: Vector) -> list[Step]:
    later = (
        r"Given $h_{n+1}$, the value $k$ steps on is normal, with mean $\mu + \phi^k (h_{n+1} - \mu)$ and variance "
        r"$s^2 (1 - \phi^{2k})$, where $s^2$ is the variance of $h$. The expected $e^h$ is $e$ to the mean plus half "
        f"the variance. Averaged over $h_{{n+1}}$, that is ${tex(variances[-1])}$ at step {len(variances):,}, and it "
        f"approaches the unconditional variance, ${tex(origin.model.variance)}$."
    )
    return [next_variance(origin), *[later] * (len(variances) > 1)]


def fit_steps(fit: "StochasticVolatilityFit") -> list[Step]:
    if fit.method == "qml":
        return [
            r"Square the returns and take logs.$$\log X_t^2 = h_t + \log Z_t^2$$That is an AR(1) seen through noise, "
            rf"which has mean ${tex(NOISE_MEAN)}$ and variance $\pi^2/2$.",
            r"The Kalman filter gives the prediction errors $v_t$ and their variances $F_t$. If the noise were normal,"
            r"$$\ell = -\frac{1}{2} \sum_t \left[\log(2\pi F_t) + v_t^2/F_t\right] = " + f"{tex(fit.loglik, 6)}$$",
            r"A search finds the parameters with the largest $\ell$. The noise is far from normal, so their covariance "
            r"is the sandwich $H^{-1} J H^{-1}$, where $H$ is the Hessian of $-\ell$, and $J$ the true covariance "
            r"of the score, which is the gradient of $\ell$.",
        ]
    (h, *_), _, predicted, filtered = fit._beliefs
    t = int(np.flatnonzero(~np.isnan(fit._y))[-1])
    return [
        f"Let $h$ take {len(h)} evenly spaced values, from ${tex(h[0], 3)}$ to ${tex(h[-1], 3)}$, and keep the chance "
        f"$p_t(h)$ of each, given the past. Before the last return, $h$ had {_belief(h, predicted[t])}.",
        r"Each $h$ gives the return a normal density $f(x_t \mid h)$, with variance $e^h$. By Bayes' rule the new "
        rf"chances are proportional to $p_t(h) f(x_t \mid h)$. The last return was ${tex(fit._data.values[t])}$, "
        f"which leaves $h$ with {_belief(h, filtered[t])}. One step of the AR(1) then gives $p_{{t+1}}$.",
        r"The sum of those products is the density of the return given the past. So"
        rf"$$\ell = \sum_t \log \sum_h p_t(h) f(x_t \mid h) = {tex(fit.loglik, 6)}$$",
        r"A search finds the parameters with the largest $\ell$. The standard errors come from its Hessian there.",
    ]
