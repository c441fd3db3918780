"""Chapter 4: trend and season."""

from functools import cache

import numpy as np
import pandas as pd

from tslab.arima.box_cox import BoxCoxProfile, box_cox_profile
from tslab.datasets import load
from tslab.display.numbers import counted, number
from tslab.display.panel import BLUE, GREY, RED, Panel
from tslab.display.picture import Picture
from tslab.explore._catalog import explorer
from tslab.explore._controls import Choice, Slider, Steps, Toggle
from tslab.explore._definition import Scene
from tslab.explore._handles import Handle
from tslab.series import transforms
from tslab.series.door import Observations, observe
from tslab.series.panels import time_panel
from tslab.trends.blocks import range_mean_panel
from tslab.trends.decomposing import decompose, stl
from tslab.trends.filters import FREQUENCY_TICKS, LinearFilter
from tslab.trends.smoothing import fit_smoothing

_LONGEST = 36


@cache
def _observed(series: str) -> Observations:
    return observe(load(series))


def _smoothed(series: str, method: str, span: int) -> tuple[pd.Series, LinearFilter, str, str]:
    """The smooth, its filter, a sentence on its timing, and the code for it."""
    data, loaded, delay = _observed(series), f'ts.datasets.load("{series}")', f"{(span - 1) / 2:g}"
    if method == "exponential":
        # This weight gives the delay and the reduction in variance of a trailing average of the same span.
        alpha = 2 / (span + 1)
        level = fit_smoothing(data, fixed={"alpha": alpha}).components["level"]
        code = f'ts.fit_smoothing({loaded}, fixed={{"alpha": 2 / {span + 1}}}).components["level"]'
        weights = LinearFilter(alpha * (1 - alpha) ** np.arange(10 * span), centered=False)
        return level, weights, f"With α = {alpha:.2f} it runs {delay} steps behind a trend, and loses no values.", code
    centred = method == "centred average"
    average = LinearFilter.moving_average(span, centered=centred)
    code = f"ts.LinearFilter.moving_average({span}{'' if centred else ', centered=False'})({loaded})"
    timing = f"It is not delayed, but loses {counted(span // 2, 'value')} at each end."
    return average(data), average, timing if centred else f"It runs {delay} steps behind a trend.", code


@explorer(
    Choice("series", ["airline", "global_temperature", "nile"]),
    Choice("method", ["centred average", "trailing average", "exponential"]),
    Slider("span", 1, _LONGEST, start=5, page=[1, 3, 5, 7, 9, 11, 12, 13, 15, 18, 21, 24, 30, 36]),
)
def smoothing(series: str, method: str, span: int) -> Scene:
    """Three ways to smooth a real series, with the weights that each uses and its gain at each frequency.

    Exponential smoothing has α = 2/(span + 1). `.result` is the smoothed series.

    >>> len(ts.explore.smoothing().result)
    144
    """
    data, (smooth, weights, timing, code) = _observed(series), _smoothed(series, method, span)
    path = Panel(f"{series}, smoothed", data.time_label, data.axis_label)
    path.line(data.index, data.values, GREY, width=0.9).line(data.index, smooth, BLUE, width=2.0)
    shown, omega = weights.lags <= _LONGEST, np.linspace(0, np.pi, 145)
    top = 1.05 if span < 5 else 0.36 if span < 11 else 0.18
    stems = Panel("Weights", "lag", "weight", (-_LONGEST / 2 - 1, _LONGEST + 1), (-0.03 * top, top), whole_x=True)
    stems.hline(0).segments(weights.lags[shown], 0, weights.weights[shown], width=2.0)
    gain = Panel("Gain", "frequency ω", "gain", (0, np.pi), (-0.03, 1.05), FREQUENCY_TICKS)
    gain.line(omega, weights.gain(omega))
    caption = f"{timing} White noise keeps {np.sum(weights.weights**2):.0%} of its variance."
    if data.period == 12:
        yearly = weights.gain(np.pi / 6)
        gain.points(np.pi / 6, yearly, RED, size=5.0)
        caption += f" A yearly wave (the red dot) keeps {yearly:.0%} of its height."
    picture = Picture(
        [[path], [stems, gain]], f"The series {series} smoothed by the {method} method, with its weights and gain"
    )
    return Scene(smooth, picture, caption.replace(" 1 steps", " 1 step"), code=code)


@explorer(
    Choice("series", ["airline", "uk_gas", "deaths"]),
    Choice("method", ["classical", "STL", "robust STL"]),
    Steps("window", [5, 7, 15, "periodic"], start="periodic", label="seasonal window"),
    Toggle("multiplicative"),
    Toggle("outlier", label="double one value"),
)
def decomposition(series: str, method: str, window: int | str, multiplicative: bool, outlier: bool) -> Scene:
    """A real series split into trend, season and remainder, by the classical method or by STL.

    `outlier` doubles the middle value, as a slip in copying might. `.result` is the `Decomposition`.

    >>> ts.explore.decomposition().result.period
    12
    """
    data, code = _observed(series), f'x = ts.datasets.load("{series}"); '
    if outlier:
        middle = len(data) // 2
        data = data.with_values(data.values * (1 + (np.arange(len(data)) == middle)))
        code += f"x.iloc[{middle}] *= 2; "
    options = ", multiplicative=True" * multiplicative
    if method == "classical":
        parts, code = decompose(data, multiplicative), f"{code}ts.decompose(x{options})"
    else:
        robust = method == "robust STL"
        parts = stl(data, window, robust, multiplicative=multiplicative)
        code += f"ts.stl(x, {window!r}{', robust=True' * robust}{options})"
    size = (parts.remainder - multiplicative).abs()
    typical, largest = (f"{each:.1%}" if multiplicative else number(each, 3) for each in (size.median(), size.max()))
    when = data.spacing.label(size.idxmax())
    caption = f"The median size of the remainder is {typical}. The largest is {largest}, at {when}."
    fixed = " The classical season never changes, so the window has no effect." * (method == "classical")
    return Scene(parts, parts._picture(), caption + fixed, code=code)


@cache
def _profile(series: str) -> tuple[BoxCoxProfile, pd.Series]:
    profile = box_cox_profile(_observed(series))
    powers = np.linspace(-1, 1.5, 101)
    return profile, pd.Series([profile._loglik(lam) - profile._peak for lam in powers], powers)


@explorer(
    Choice("series", ["johnson", "electricity", "airline", "lynx"]),
    Slider("lam", -1, 1.5, 0.05, start=1, label="λ", page=[-0.75, -0.5, -0.3, -0.2, 0, 0.15, 0.3, 0.5, 0.75, 1, 1.25]),
    handles=[Handle(2, "λ", lambda lam: lam)],
)
def box_cox(series: str, lam: float) -> Scene:
    """A real series after the Box-Cox transform, with its range-mean plot and the profile likelihood of λ.

    `.result` is the transformed series.

    >>> bool(np.allclose(ts.explore.box_cox(lam=0).result, np.log(ts.datasets.load("johnson"))))
    True
    """
    result, (profile, curve) = transforms.box_cox(_observed(series), lam), _profile(series)
    data = observe(result)
    standardized = data.with_values((data.values - data.values.mean()) / data.values.std())
    path = time_panel(standardized, f"{series}, transformed")
    path.ylabel = "standardized value"
    blocks = range_mean_panel(standardized, data.period if data.period in (4, 12) else 6)[0]
    blocks.title = "Range against mean"
    drop, (lower, upper) = profile._peak - profile._loglik(lam), profile.interval()
    likelihood = Panel("Profile likelihood", "λ", "log-likelihood − peak", (-1.05, 1.55), (-30, 2))
    likelihood.hline(profile._cut(0.95) - profile._peak, dashed=True).line(curve.index, curve).vline(
        lam, RED, width=1.5
    )
    caption = (
        f"The log-likelihood is {drop:.1f} below its peak, "
        f"so this λ is {'inside' if lower <= lam <= upper else 'outside'} "
        f"the 95% interval, which runs from {number(lower, 2)} to {number(upper, 2)}."
    )
    picture = Picture(
        [[path], [blocks, likelihood]], f"The series {series} transformed, its range-mean plot and its Box-Cox profile"
    )
    return Scene(result, picture, caption, code=f'ts.box_cox(ts.datasets.load("{series}"), {lam:g})')
