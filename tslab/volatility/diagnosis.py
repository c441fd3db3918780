"""The checks of a GARCH fit: its standardized residuals, their squares and their distribution."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from scipy.special import kolmogorov

from tslab.arrays import Vector
from tslab.correlation.clustering import arch_lm, mcleod_li, sign_bias
from tslab.correlation.correlogram import Correlogram
from tslab.correlation.hypothesis import SIZE, HypothesisTest
from tslab.correlation.sample import acf
from tslab.display.blocks import Text
from tslab.display.explanation import Explanation
from tslab.display.numbers import tex
from tslab.display.panel import RED, Panel
from tslab.display.picture import Picture
from tslab.fitting.diagnosis import Diagnosis
from tslab.volatility.noise import Noise, Normal

if TYPE_CHECKING:
    from tslab.volatility.volatility_fit import VolatilityFit


def _kolmogorov_smirnov(z: Vector, noise: Noise) -> HypothesisTest:
    n, fitted = len(z), noise.cdf(np.sort(z))
    gap = 0.5 / n + np.abs(fitted - (np.arange(n) + 0.5) / n).max()
    return HypothesisTest(
        "Kolmogorov-Smirnov",
        gap,
        kolmogorov(np.sqrt(n) * gap),
        symbol="D",
        null=f"the noise has the fitted {noise.words} distribution",
        kept=f"The residuals could come from the fitted {noise.words} distribution",
        rejected=f"The residuals depart from the fitted {noise.words} distribution",
        steps=[
            f"The largest gap between the residuals' distribution function and the fitted one is $D = {tex(gap)}$.",
            rf"Under the null, $\sqrt{{n}}\,D = {tex(np.sqrt(n) * gap)}$ has Kolmogorov's distribution. The fit has "
            "narrowed the gap, so the p-value errs on the large side.",
        ],
    )


class VolatilityDiagnosis(Diagnosis):
    """The `Diagnosis` of a volatility fit. `.passed` is true if the standardized residuals and their squares are white.

    `.acf_of_squares` is the correlogram of those squares. The verdict also reports on asymmetry and on the tails.

    >>> returns = ts.returns(ts.datasets.load("sp500")["close"])
    >>> ts.fit_garch(returns).diagnose().tests["sign_bias"].rejects()
    True
    """

    acf_of_squares: Correlogram
    _noise: Noise
    _ways: tuple[str, str, str]

    def __init__(self, fit: "VolatilityFit", lags: int | None = None) -> None:
        super().__init__(fit, lags)
        lags, noise, z = int(self.acf.lags[-1]), fit.model._noise, self._residuals.values
        tests = {
            "ljung_box": self._tests["ljung_box"],
            "mcleod_li": mcleod_li(fit, lags),
            "arch_lm": arch_lm(fit, min(lags, (len(z) - 2) // 2)),
            "sign_bias": sign_bias(fit),
        }
        if isinstance(noise, Normal):
            tests["jarque_bera"] = self._tests["jarque_bera"]
        else:
            tests["kolmogorov_smirnov"] = _kolmogorov_smirnov(z, noise)
        squares = acf(self._residuals.with_values(z * z, name="squared residuals"), lags)
        self._set(_tests=tests, acf_of_squares=squares, _noise=noise, _ways=fit._variance_remedies)

    @property
    def outliers(self) -> pd.Series:
        """The standardized residuals so large that 95% of samples of the fitted noise would hold none."""
        residuals = self._residuals.series()
        return residuals[residuals.abs() > -self._noise.quantile(SIZE / 2 / len(residuals))]

    @property
    def passed(self) -> bool:
        """Whether both the standardized residuals and their squares look like white noise."""
        return not (self._tests["ljung_box"].rejects() or self._tests["mcleod_li"].rejects())

    def explain(self) -> Explanation:
        """The working of the test of the squares, on which the verdict on the variance equation rests."""
        return self._tests["mcleod_li"].explain()

    def _findings(self) -> list[Text]:
        level, squares, _, signs, shape = self._tests.values()
        clustered, asymmetric, tails = self._ways
        findings = [
            Text(test._sentence() + advice, "doubt") if test.rejects() else Text(test._sentence(), "good")
            for test, advice in ((level, self._advice()), (squares, clustered))
        ]
        findings += [
            Text(test._sentence() + way * test.rejects()) for test, way in ((signs, asymmetric), (shape, tails))
        ]
        return [*findings, *self._outlier_findings(f"{self._noise.words} noise")]

    def _picture(self) -> Picture:
        z, words = np.sort(self._residuals.observed), self._noise.words
        expected = self._noise.quantile((np.arange(len(z)) + 0.5) / len(z))
        qq = Panel("QQ plot", f"{words} quantile", "residual")
        qq.line(expected[[0, -1]], expected[[0, -1]], RED, width=1.0).points(expected, z, size=2.5)
        row = [self.acf._panel("Their ACF"), self.acf_of_squares._panel("ACF of their squares"), qq]
        shown = f"their ACF, the ACF of their squares and a QQ plot against the fitted {words} distribution"
        return Picture([[self._path_panel()], row], f"The standardized residuals of {self._name} in time, {shown}.")
