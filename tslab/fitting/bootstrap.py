"""The residual bootstrap, for any fit."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from tslab.arrays import Matrix, Seed, Vector, generator
from tslab.display.base import Plottable
from tslab.display.blocks import Block, Table, Text
from tslab.display.explanation import Explanation
from tslab.display.markup import verbatim
from tslab.display.numbers import counted, tex
from tslab.display.panel import RED, Panel
from tslab.display.picture import Picture
from tslab.errors import FitWarning, InputError, check_count, check_level, warn
from tslab.fitting.parallel import run_all

if TYPE_CHECKING:
    from tslab.fitting.fit import Fit

_BATCH = 20
_MOST_PANELS = 9


def resample(residuals: Vector, shape: tuple[int, ...], rng: np.random.Generator) -> Matrix:
    """Draws with replacement, after the residuals are given the mean 0 and the variance 1 of the model's noise."""
    if not residuals.std():
        raise InputError("The residuals are all equal, so there is nothing to resample. Use a longer series.")
    return rng.choice((residuals - residuals.mean()) / residuals.std(), shape)


def _refit_batch(fit: "Fit", streams: list[np.random.Generator]) -> list[Vector]:
    residuals, estimates = fit._shocks, []
    for rng in streams:
        try:
            estimates.append(fit._refit_replicate(resample(residuals, residuals.shape, rng), rng))
        except InputError:
            estimates.append(np.full(len(fit._estimates), np.nan))
    return estimates


def run_bootstrap(fit: "Fit", n: int, seed: Seed, n_jobs: int) -> "Bootstrap":
    # A stream of random numbers for each replicate makes the result the same however the work is shared out.
    streams = generator(seed).spawn(n := check_count("n", n, 2, 10**6))
    batches = [streams[start : start + _BATCH] for start in range(0, n, _BATCH)]
    samples = np.concatenate(run_all(partial(_refit_batch, fit), batches, n_jobs, "Bootstrap"))
    usable = np.isfinite(samples).all(axis=1)
    if usable.sum() < 2:
        raise InputError(f"The model could be refitted to {usable.sum()} of {n} replicates. Try a smaller model.")
    result = Bootstrap(fit, samples[usable], int(n - usable.sum()))
    if result.failures > 0.05 * n:
        warn(result._failure_note(), FitWarning)
    return result


class Bootstrap(Plottable):
    """How a fit's estimates vary over series like its own. `Fit.bootstrap()` returns one.

    `.failures` counts the replicates that could not be refitted, which are left out.

    >>> spread = ts.fit_ar(ts.datasets.load("lh"), 1).bootstrap(200, seed=1)
    >>> spread.samples.shape
    (200, 3)
    >>> spread.interval(0.9).columns.tolist()
    ['lower', 'upper']
    """

    failures: int
    _fit: "Fit"
    _samples: Matrix

    def __init__(self, fit: "Fit", samples: Matrix, failures: int) -> None:
        self._set(_fit=fit, _samples=samples, failures=failures)

    @property
    def samples(self) -> pd.DataFrame:
        """The estimates from each replicate, a column for each parameter."""
        return pd.DataFrame(self._samples, columns=list(self._fit._estimates), copy=True).rename_axis("replicate")

    @property
    def se(self) -> pd.Series:
        """The standard deviation of each parameter's estimates."""
        return self.samples.std().rename("se")

    def interval(self, level: float = 0.95) -> pd.DataFrame:
        """Percentile confidence intervals, which hold the middle `level` of the replicates."""
        tail = (1 - check_level(level)) / 2
        return pd.DataFrame({"lower": self.samples.quantile(tail), "upper": self.samples.quantile(1 - tail)})

    def to_frame(self, level: float = 0.95) -> pd.DataFrame:
        """The fit's estimates, with the bootstrap's bias, standard error and confidence intervals."""
        bias = (self.samples.mean() - self._fit.params).rename("bias")
        return pd.concat([self._fit.params, bias, self.se, self.interval(level)], axis=1)

    def explain(self) -> Explanation:
        """How the replicates were made, and how the confidence intervals are read from them."""
        name = (self._fit._free_names() or list(self._fit._estimates))[0]
        lower, upper = self.interval().loc[name]
        steps = [
            f"Take the fit's {self._fit.nobs:,} standardized residuals, and give them mean 0 and variance 1.",
            "Draw as many, with replacement, and run them through the fitted model as its noise. "
            + verbatim(self._fit._bootstrap_start),
            f"Fit the same model to that series, and do it all {len(self._samples):,} times.",
            f"The estimates of {verbatim(name)} have standard deviation ${tex(self.se[name], 3)}$. Cutting off 2.5% of "
            rf"them at each end leaves the percentile confidence interval $({tex(lower, 3)},\ {tex(upper, 3)})$.",
        ]
        return Explanation("The bootstrap, worked through", steps)

    def _failure_note(self) -> str:
        return f"{counted(self.failures, 'replicate')} could not be refitted. The intervals leave them out."

    def _histogram(self, name: str) -> Panel:
        values = self.samples[name].to_numpy()
        low, high = np.quantile(values, [0.002, 0.998])
        counts, edges = np.histogram(values, 25, (low, high) if high - low > 1e-9 * abs(high) else (low - 1, low + 1))
        panel = Panel("", name, "replicates").bars(
            (edges[1:] + edges[:-1]) / 2, counts, width=edges[1] - edges[0], alpha=0.6
        )
        return panel.vline(self._fit._estimates[name], RED, width=1.5)

    def _picture(self) -> Picture:
        panels = [self._histogram(name) for name in (self._fit._free_names() or self._fit._estimates)][:_MOST_PANELS]
        across = 2 if len(panels) == 4 else 3
        rows = [panels[start : start + across] for start in range(0, len(panels), across)]
        return Picture(rows, "Histograms of the bootstrap estimates, with a line at the fit's own.", row_height=1.9)

    def _view(self) -> list[Block]:
        title = f"Bootstrap of {self._fit._name}, from {counted(len(self._samples), 'replicate')}"
        frame = self.to_frame().loc[self._fit._free_names()].rename(columns={"lower": "2.5%", "upper": "97.5%"})
        return [
            Text(verbatim(title), "title"),
            self._picture(),
            Table.of(frame, digits=3),
            Text(verbatim(f"The standardized residuals are resampled. {self._fit._bootstrap_start}"), "aside"),
            *[Text(self._failure_note(), "doubt")] * bool(self.failures),
        ]
