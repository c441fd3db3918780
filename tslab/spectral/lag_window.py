"""The spectrum from sample autocovariances, weighted down as the lag grows."""

from functools import partial
from typing import Any, Self

import numpy as np

from tslab.arrays import Vector, check_vector
from tslab.correlation.autocovariance import lagged_products
from tslab.correlation.correlogram import Correlogram
from tslab.correlation.residuals import series_or_residuals, subject
from tslab.correlation.working import elided
from tslab.display.explanation import Step
from tslab.display.numbers import bracketed, counted, number, tex
from tslab.errors import DataWarning, InputError, check_count, warn
from tslab.spectral.density import Factor, area
from tslab.spectral.fourier import fourier_frequencies, grid_size, sum_at, sum_on_grid
from tslab.spectral.frequency import TimeUnit, check_omega
from tslab.spectral.preparation import prepare
from tslab.spectral.spectrum import Spectrum
from tslab.spectral.whitening import NO_FILTER, recolour, recolouring_steps
from tslab.spectral.windows import freedom, freedom_step, lag_weights, power, window_name


def weighted(gamma: Vector, weights: Vector) -> Vector:
    """w(k) γ(k) over the negative lags and the positive."""
    return weights * gamma[np.abs(np.arange(len(weights)) - len(weights) // 2)]


def supplied_length(x: Any, nobs: Any) -> int | None:
    """The length of the series behind some autocovariances. None if they are a process's own."""
    if nobs is not None:
        return check_count("nobs", nobs, 2)
    return x.nobs if isinstance(x, Correlogram) else None


def supplied_autocovariances(x: Any, lags: int) -> Vector:
    if isinstance(x, Correlogram) and x.kind != "acvf":
        raise InputError(f"A spectrum needs autocovariances, not the {x.kind.upper()}. Give ts.acvf(x), or x itself.")
    gamma = check_vector("The autocovariances", x)
    if len(gamma) < lags:
        raise InputError(
            f"The window is wider than the data: lags={lags} needs the autocovariances up to lag {lags - 1}, and only "
            f"{len(gamma)} are given, from lag 0. Give more, or lower lags."
        )
    if gamma[0] <= 0 or np.abs(gamma).max() > gamma[0] * (1 + 1e-12):
        raise InputError(
            f"These are not autocovariances from lag 0: the first, {number(gamma[0])}, would be positive and the "
            "largest in size. If they are the series itself, leave out nobs."
        )
    return gamma


def require_untreated(detrend: Any, taper: Any) -> None:
    if detrend != "mean" or taper:
        raise InputError("detrend and taper act on a series, and these are autocovariances. Give the series itself.")


def negative_doubt(density: Vector, omega: Vector, window: str, what: str = "The estimate") -> list[str]:
    if not (negative := density < 0).any():
        return []
    first = float(omega[negative].min())
    cause = (
        'The "parzen" and "bartlett" windows never give one.'
        if window in ("rectangular", "tukey")
        else "Check the autocovariances, which must have the divisor n at every lag."
    )
    return [
        f"{what} from the {window_name(window)} window is negative at {negative.sum():,} of {len(omega):,} "
        f"frequencies, the first at ω = {number(first, 3)}. No spectrum has a negative value. {cause}"
    ]


def without_crumbs(density: Vector, terms: Vector) -> Vector:
    """Rounding error must not pass for a negative estimate."""
    return np.where((density < 0) & (density > -1e-14 * np.abs(terms).sum()), 0.0, density)


def _steps(
    first: str, gamma: Vector, weights: Vector, window: str, n: int | None, cost: float, whitener: Vector, omega: float
) -> list[Step]:
    lags = len(weights) // 2 + 1
    shown = range(1, lags) if lags < 7 else [1, 2, 3, 4, 5, lags - 1]
    w, value = weights[lags - 1 :], sum_at(weighted(gamma, weights), np.array([omega]))[0].real
    terms = [rf"{tex(w[k], 3)} \times {bracketed(gamma[k])} \cos {k if k > 1 else ''}\omega" for k in shown]
    listed = [elided([tex(values[k], 3) for k in (0, *shown)], r",\ ") for values in (gamma, w)]
    steps: list[Step] = [
        first,
        f"The autocovariances from lag 0 are ${listed[0]}$.",
        f"The {window_name(window)} window with $M = {lags}$ weighs them by ${listed[1]}$, and later ones by 0.",
        rf"Add the weighted cosines at $\omega = {tex(omega)}$."
        rf"$$\hat f(\omega) = \frac{{1}}{{2\pi}}\left[{tex(gamma[0])}"
        rf" + 2\left({elided(terms, most=4) or 0}\right)\right] = {tex(value)}$$",
    ]
    if n is not None:
        steps.append(
            rf"Over the negative and positive lags $\sum w_k^2 = {tex(power(weights))}$. The estimate is worth "
            rf"${n}/{tex(power(weights))} = {tex(n / power(weights))}$ independent ordinates. "
            + freedom_step(n / power(weights), n, cost)
        )
    return [*steps, *recolouring_steps(value, whitener, omega)]


class LagWindowSpectrum(Spectrum):
    """A finite sum of cosines, over the squared gain of any prewhitening filter, so it can be had at any frequency."""

    _terms: Vector
    _whitener: Vector

    def _at(self, omega: float) -> Self:
        at = np.array([omega])
        density = without_crumbs(sum_at(self._terms, at).real, self._terms)
        return self._changed(omega=at, density=recolour(density, self._whitener, at))

    def _area(self, low: float, high: float) -> float:
        if len(self._whitener) > 1:
            colour = [Factor("AR polynomial", self._whitener, -1)]
            return area(colour, 2 * np.pi, low, high, lambda at: sum_at(self._terms, at).real)
        k = np.arange(len(self._terms)) - len(self._terms) // 2
        return float(self._terms @ (high * np.sinc(k * high / np.pi) - low * np.sinc(k * low / np.pi))) / (2 * np.pi)

    def _reading(self) -> str:
        return super()._reading() if np.isfinite(self.df) else f"{self._method}, on exact autocovariances."


def lag_window_spectrum(
    x: Any,
    window: str,
    lags: int,
    omega: Any = None,
    *,
    detrend: str | None = "mean",
    taper: float = 0.0,
    nobs: int | None = None,
    prewhiten: int = 0,
) -> Spectrum:
    """The estimate Σ w(k/lags) γ̂(k) e^(−iωk) / 2π, summed over |k| < `lags`. Fewer lags make it smoother.

    `window` is `"rectangular"`, `"bartlett"`, `"tukey"` or `"parzen"`. The first and the third can give a negative
    estimate, which brings a `DataWarning`. `omega` holds the frequencies, by default a fine grid from 0 to π.
    `detrend`, `taper` and `prewhiten` are as for `periodogram`.

    In place of a series, `x` may be its autocovariances: the result of `acvf`, or a list from lag 0 together with
    `nobs`, the length of the series.

    >>> estimate = ts.lag_window_spectrum([2.0, 1.0], "bartlett", 2, omega=[0, np.pi], nobs=60)
    >>> (2 * np.pi * estimate.density).round(6).tolist(), estimate.df
    ([3.0, 1.0], 80.0)
    """
    n: int | None
    if isinstance(x, Correlogram) or nobs is not None:
        require_untreated(detrend, taper)
        if check_count("prewhiten", prewhiten, 0):
            raise InputError("prewhiten acts on a series, and these are autocovariances. Give the series itself.")
        n, unit, cost, source = supplied_length(x, nobs), TimeUnit(), 1.0, "from autocovariances"
        weights, first = lag_weights(window, lags, n), "Start from the autocovariances that were given."
        gamma, whitener = supplied_autocovariances(x, int(lags)), NO_FILTER
    else:
        series = prepare(data := series_or_residuals(x), detrend, taper, prewhiten)
        n, unit, cost, source = len(series), series.unit, series.taper_cost, f"of {subject(x, data)}{series.whitening}"
        weights, first = lag_weights(window, lags, n), series.describe()
        gamma, whitener = lagged_products(series.values, int(lags) - 1) / n, series.whitener
    terms, size = weighted(gamma, weights), grid_size(int(lags))
    frequencies = fourier_frequencies(size) if omega is None else check_omega(omega)
    density = without_crumbs((sum_on_grid(terms, size) if omega is None else sum_at(terms, frequencies)).real, terms)
    df, bandwidth = freedom(n / power(weights), n, cost) if n else (np.inf, 2 * np.pi / power(weights))
    for doubt in (doubts := tuple(negative_doubt(density, frequencies, window))):
        warn(doubt, DataWarning)
    return LagWindowSpectrum(
        frequencies,
        recolour(density, whitener, frequencies),
        df,
        bandwidth,
        doubts=doubts,
        _terms=terms,
        _whitener=whitener,
        _unit=unit,
        _scale="linear" if doubts else "log",
        _title=f"Lag-window spectrum {source}",
        _method=f"{window.capitalize()} window of {counted(int(lags), 'lag')}",
        _working=partial(_steps, first, gamma, weights, window, n, cost, whitener),
    )
