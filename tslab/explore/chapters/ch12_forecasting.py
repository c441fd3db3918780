"""Chapter 12: forecasts and their prediction intervals."""

import numpy as np

from tslab.arima.fit import fit_arima
from tslab.arima.process import ARIMA
from tslab.datasets import load
from tslab.display.panel import BLUE, GREY, INK, ORANGE, RED, Panel, round_up
from tslab.display.picture import Picture
from tslab.explore._catalog import explorer
from tslab.explore._controls import Button, Slider
from tslab.explore._definition import Scene, Slice
from tslab.explore._handles import Handle

_PAST, _STEPS, _MOST_NEW = 50, 20, 12
_MONTHS_AHEAD = 24
_FAR_AHEAD = (
    "The forecast returns to the mean, and the prediction intervals level off.",
    "The forecast settles near the latest level, and the prediction intervals widen for ever.",
    "The forecast follows the latest slope, and the prediction intervals widen ever faster.",
)


@explorer(
    Slider("ar1", -0.95, 0.95, 0.05, start=0.8, label="{ar}", page=[-0.8, 0, 0.5, 0.8, 0.95]),
    Slider("ma1", -0.95, 0.95, 0.05, start=0, label="{ma}", page=[-0.8, -0.5, 0, 0.8]),
    Slider("d", 0, 2, label="differences"),
    Slider("new", 0, _MOST_NEW, label="new values", page=range(_MOST_NEW + 1)),
    Button("seed", label="New noise", page=[0]),
    frames=1000,
    handles=[Handle(0, "the forecast origin", lambda new: _PAST + new)],
    slices=[Slice("ar1", "ma1"), Slice("ar1", "new"), Slice("ma1", "new", ar1=0)],
)
def forecast(ar1: float, ma1: float, d: int, new: int, seed: int) -> Scene:
    """The forecast of an ARIMA(1, d, 1) process with its prediction intervals, revised as new values arrive.

    `.result` is the `Forecast`.

    >>> ts.explore.forecast(ar1=0, d=1).result.se.iloc[[0, 3, 8]].round(2).tolist()
    [1.0, 2.0, 3.0]
    """
    model, n = ARIMA([ar1] * bool(ar1), d, [ma1] * bool(ma1)), _PAST + new
    path = np.asarray(model.simulate(_PAST + _MOST_NEW + _STEPS, seed=seed + 3))
    times, result = np.arange(1, len(path) + 1), model.forecast(path[:n], _STEPS)
    first = model.forecast(path[:_PAST], _STEPS + new) if new else result
    centre, se = result._centre, result._spread

    # The frame depends on the first forecast alone, so it stays still while new values arrive.
    reach = np.r_[path, first._centre[:_STEPS] - 2 * se, first._centre[:_STEPS] + 2 * se]
    notch = round_up(np.ptp(reach) / 10)
    ylim = notch * (np.floor(reach.min() / notch) - 1), notch * (np.ceil(reach.max() / notch) + 1)
    fan = Panel("The forecast", "time", "value", (0, len(path) + 1), ylim, whole_x=True)
    ahead, last = times[n - 1 : n + _STEPS], path[n - 1 : n]
    lower, upper = (np.r_[last, limit] for limit in result._limits(0.95))
    fan.band(ahead, lower, upper, BLUE, label="95% interval")
    fan.line(times[:n], path[:n], INK, width=1.1).line(times[n - 1 :], path[n - 1 :], GREY, width=0.8, label="to come")
    fan.line(times[_PAST : n + _STEPS], first._centre, RED, dashed=True, label="first forecast")
    fan.line(ahead, np.r_[last, centre], BLUE, width=1.8, label="forecast")

    lags = np.arange(_STEPS)
    psi = model.psi(_STEPS - 1)
    top = round_up(max(np.abs(psi).max() * 1.01, 2))
    weights = Panel("ψ weights", "lag", "weight", (-1, _STEPS), (-min(top, 2), top), whole_x=True).stems(lags, psi)
    errors = Panel("Standard error", "steps ahead", "se", (0, _STEPS + 1), (0, round_up(max(se[-1], 5))), whole_x=True)
    errors.points(lags + 1, se)

    name = model._name[0].upper() + model._name[1:]
    caption = f"{name}. The standard error is {se[0]:.2f} one step ahead, and {se[-1]:.2f} at {_STEPS} steps. "
    picture = Picture([[fan], [weights, errors]], f"The forecast of an {name} process, its ψ weights and its errors")
    code = f"ts.ARIMA(ar={model.ar.tolist()}, d={d}, ma={model.ma.tolist()}).forecast(x, {_STEPS})"
    return Scene(result, picture, caption + _FAR_AHEAD[d], code=code)


def _last_known(months: int) -> float:
    """The place of a month on the time axis, in years."""
    return 1949 + (months - 1) / 12


@explorer(
    Slider("months", 42, 120, 2, start=72, label="months known"),
    handles=[Handle(0, "the present", _last_known)],
)
def hindsight(months: int) -> Scene:
    """The airline model, fitted to the past alone, and its forecast beside what happened next.

    `.result` is the `Forecast`.

    >>> str(ts.explore.hindsight(months=72).result.mean.index[0])
    '1955-01'
    """
    x = load("airline")
    result = fit_arima(x.iloc[:months], (0, 1, 1), seasonal_order=(0, 1, 1), transform="log").forecast(_MONTHS_AHEAD)
    values, years = x.to_numpy(), 1949 + np.arange(len(x)) / 12
    ahead, mean = slice(months, months + _MONTHS_AHEAD), result.mean.to_numpy()
    lower, upper = result._limits(0.95)
    panel = Panel("", "", "air passengers (thousands)", (1948.9, 1961), (0, 800), whole_x=True)
    panel.band(years[ahead], lower, upper, BLUE, alpha=0.25).vline(_last_known(months), ORANGE)
    panel.line(years[:months], values[:months], INK, width=1.3, label="past")
    panel.line(years[months - 1 :], values[months - 1 :], GREY, width=0.9, label="future")
    panel.line(years[ahead], mean, BLUE, width=1.8, label="forecast")
    actual = values[ahead]
    error, inside = np.mean(abs(mean / actual - 1)), np.sum((lower <= actual) & (actual <= upper))
    caption = (
        f"From {x.index[months - 1].strftime('%B %Y')}, the forecast is out by {error:.0%} on average. "
        f"Of {len(actual)} months, {inside} fall in its 95% interval."
    )
    alt = "Monthly airline passengers, with a forecast from the chosen month laid over what happened next"
    code = f'ts.fit_arima(x[:{months}], (0, 1, 1), seasonal_order=(0, 1, 1), transform="log").forecast({_MONTHS_AHEAD})'
    return Scene(result, Picture([[panel]], alt, row_height=3.8), caption, code=code)
