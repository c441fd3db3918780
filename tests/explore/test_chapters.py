"""What the first explorers show, against closed forms."""

import numpy as np
import pytest

import tslab as ts


def scene(name, **settings):
    explorer = getattr(ts.explore, name)(**settings)
    return explorer._definition.outcome(explorer._start).scene


def test_arma_draws_the_acf_and_root_of_an_ar1_on_fixed_noise():
    path, roots, acf, pacf = scene("arma", ar1=0.5, ma1=0).picture.panels
    np.testing.assert_allclose(acf.marks[-1].y, 0.5 ** np.arange(16))
    np.testing.assert_allclose(pacf.marks[-1].y, [0.5] + [0] * 14, atol=1e-12)
    assert [list(mark.x) for mark in roots.marks if mark.label == "AR"] == [[2]]
    x, noise = path.marks[-1].y, scene("arma", ar1=0, ma1=0).picture.panels[0].marks[-1].y
    np.testing.assert_allclose(x[1:] - 0.5 * x[:-1], noise[1:], atol=1e-12)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"ar1": 0.5, "ma1": -0.5}, "cancels, which leaves white noise"),
        ({"ar1": 0.8, "ar2": -0.15, "ma1": -0.5}, "leaves AR(1). The ACF tails off, and the PACF cuts off after lag 1"),
        ({"ar1": 0, "ma1": 0, "ma2": 0.5}, "ACF cuts off after lag 2"),
        ({"ar1": 1.5}, "not causal"),
        ({"ma1": -1}, "not invertible"),
    ],
)
def test_arma_reads_its_picture_aloud(settings, words):
    assert words in scene("arma", **settings).caption


def test_arma_refuses_a_unit_root():
    assert "no stationary solution" in ts.explore.arma(ar1=0.5, ar2=0.5)._live.words.value


def test_seasonal_starts_at_the_airline_model():
    shown, one, twelve = scene("seasonal"), -0.4 / 1.16, -0.6 / 1.36
    rho = np.zeros(39)
    rho[[0, 1, 11, 12, 13]] = 1, one, one * twelve, twelve, one * twelve
    np.testing.assert_allclose(shown.picture.panels[1].marks[-1].y, rho, atol=1e-12)
    assert "ρ(1) = −0.34 and ρ(12) = −0.44, with 0.15 and 0.15" in shown.caption


def test_the_engines_line_of_code_gives_the_result():
    for shown in scene("arma", ar2=-0.5), scene("seasonal", sar1=0.5, d=0, period=4):
        assert eval(shown.code) == shown.result
    shown = scene("gallery", series="sp500", log=True, difference=True)
    assert eval(shown.code).equals(shown.result)
    np.testing.assert_allclose(shown.result, np.diff(np.log(ts.datasets.load("sp500")["close"])))


def test_custom_redraws_an_engine_object_in_place_and_shows_its_equation():
    explorer = ts.explore.custom(lambda phi: ts.ARMA(ar=[phi]), phi=(-0.9, 0.9, 0.1))
    figure = explorer.figure
    explorer.controls["phi"].value = 0.5
    assert figure is not None
    assert explorer.figure is figure
    assert r"0.5\,X_{t-1}" in explorer._live.extra.value


def test_seasonal_factors_that_cancel_leave_no_tail():
    assert "zero at every other lag" in scene("seasonal", sar1=0.6, sma1=-0.6).caption
    assert "tails off" in scene("seasonal", sar1=0.5, sma1=-0.6).caption


def test_hindsight_forecasts_from_the_past_alone_and_counts_its_hits():
    x, shown = ts.datasets.load("airline"), scene("hindsight", months=108)
    forecast = ts.fit_arima(x[:"1957-12"], (0, 1, 1), seasonal_order=(0, 1, 1), transform="log").forecast(24)
    table, actual = forecast.to_frame(), x["1958":"1959"]
    np.testing.assert_allclose(shown.picture.panels[0].marks[-1].y, forecast.mean)
    assert f"December 1957, the forecast is out by {(forecast.mean / actual - 1).abs().mean():.0%}" in shown.caption
    assert f"Of 24 months, {actual.between(table['lower'], table['upper']).sum()} fall" in shown.caption
