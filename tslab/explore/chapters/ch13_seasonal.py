"""Chapter 13: seasonal models."""

from tslab.arima.process import ARIMA
from tslab.correlation.correlogram import Correlogram
from tslab.display.picture import Picture
from tslab.explore._catalog import explorer
from tslab.explore._controls import Button, Choice, Slider
from tslab.explore._definition import Scene, Slice
from tslab.explore._panels import correlogram_panel, path_panel


def _reading(model: ARIMA, acf: Correlogram) -> str:
    s, simplest = model.period, model.reduce()
    ar, ma, sar, sma = (part.round(9).any() for part in (simplest.ar, simplest.ma, simplest.sar, simplest.sma))
    first, before, at, after = (f"{round(acf[lag], 2) + 0.0:.2f}".replace("-", "−") for lag in (1, s - 1, s, s + 1))
    values = f"ρ(1) = {first} and ρ({s}) = {at}, with {before} and {after} on either side."
    if sar:
        return f"{values} At lags {s}, {2 * s}, {3 * s}, … the ACF tails off."
    if ar:
        return f"{values} The AR term makes the ACF tail off from lag to lag."
    if ma and sma:
        return f"{values} These two are each ρ(1)ρ({s}), and the ACF is zero at every other lag."
    return f"{values} The ACF is zero at every other lag."


@explorer(
    Slider("ma1", -0.95, 0.95, 0.05, start=-0.4, label="{ma}", page=[-0.8, -0.4, 0, 0.4, 0.8]),
    Slider("sma1", -0.95, 0.95, 0.05, start=-0.6, label="seasonal {sma}", page=[-0.9, -0.6, 0, 0.6]),
    Slider("ar1", -0.95, 0.95, 0.05, start=0, label="{ar}", page=[0, 0.6]),
    Slider("sar1", -0.95, 0.95, 0.05, start=0, label="seasonal {sar}", page=[0, 0.5, 0.9]),
    Choice("d", [0, 1], start=1),
    Choice("seasonal_d", [0, 1], start=1, label="seasonal D"),
    Choice("period", [4, 7, 12], start=12, page=[4, 12]),
    Button("seed", label="New noise", page=[0]),
    frames=2000,
    slices=[Slice("ma1", "sma1"), Slice("ar1", "sar1"), Slice("ar1", "sar1", ma1=0, sma1=0)],
)
def seasonal(
    ma1: float, sma1: float, ar1: float, sar1: float, d: int, seasonal_d: int, period: int, seed: int
) -> Scene:
    """A multiplicative seasonal ARIMA process: a path, and the ACF and PACF that remain after differencing.

    It starts at the airline model. `.result` is the `ARIMA`.

    >>> ts.explore.seasonal().result.seasonal_order
    (0, 1, 1)
    """
    ar, ma, sar, sma = ([value] if value else [] for value in (ar1, ma1, sar1, sma1))
    given = {"ar": ar, "d": d, "ma": ma, "sar": sar, "seasonal_d": seasonal_d, "sma": sma, "period": period}
    model = ARIMA(ar, d, ma, sar, seasonal_d, sma, period)
    stationary, lags, after = model.differenced(), 3 * period + 2, " after differencing" if d or seasonal_d else ""
    acf = stationary.acf(lags)
    path = path_panel(model.simulate(144, seed=seed))
    path.xticks = {float(time): str(time) for time in range(0, 145, period * (24 // period))}
    rows = [[path], [correlogram_panel(acf, f"ACF{after}"), correlogram_panel(stationary.pacf(lags), f"PACF{after}")]]
    picture = Picture(rows, f"A path of the {model._name} process, with its ACF and PACF{after}")
    code = f"ts.ARIMA({', '.join(f'{name}={value}' for name, value in given.items() if value)})"
    name = model._name[0].upper() + model._name[1:]
    return Scene(model, picture, f"{name}{after}: {_reading(model, acf)}", code=code)
