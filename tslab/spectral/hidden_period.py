"""Fisher's test of the largest periodogram ordinate."""

from typing import Any

import numpy as np

from tslab.correlation.hypothesis import HypothesisTest
from tslab.correlation.residuals import is_fit, series_or_residuals, speaker
from tslab.display.markup import verbatim
from tslab.display.numbers import tex
from tslab.spectral.cumulative import require_interior
from tslab.spectral.fourier import interior_ordinates
from tslab.spectral.frequency import time_unit


def chance_of_share(g: float, q: int) -> float:
    """That the largest of q independent exponentials is more than the share g of their sum.

    It is Σ (−1)^(j−1) C(q, j) (1 − jg)^(q−1), over the j with jg < 1.
    """
    j = np.arange(1, min(q, 200) + 1)
    j = j[j * g < 1]
    terms = np.exp(np.cumsum(np.log((q - j + 1) / j)) + (q - 1) * np.log1p(-j * g))
    # With a first term above 15 the rest cancel to noise, and the chance is within e⁻¹⁵ of 1.
    return 1.0 if terms[:1].sum() > 15 else float(np.clip(terms @ (-1.0) ** (j - 1), 0, 1))


def fisher_g(x: Any) -> HypothesisTest:
    """Test a series, or a fit's residuals, for a cycle of unknown period hidden in normal white noise.

    The statistic g is the largest ordinate's share of the periodogram between 0 and π, and the p-value is exact.
    Noise that is autocorrelated has high ordinates with no cycle at all, so fit a model first and test its residuals.

    >>> wave = np.cos(2 * np.pi * np.arange(120) / 8)
    >>> test = ts.fisher_g(wave + ts.WhiteNoise().simulate(120, seed=1))
    >>> test.rejects(), "8.00 observations" in test.verdict
    (True, True)
    """
    task = "test for a hidden period"
    data = require_interior(series_or_residuals(x).require_complete(task), task)
    ordinates = interior_ordinates(data.values)
    q, j, g = len(ordinates), int(ordinates.argmax()) + 1, float(ordinates.max() / ordinates.sum())
    period = verbatim(time_unit(data).period(2 * np.pi * j / len(data)))
    who = f"{speaker(x, data)} {'have' if is_fit(x) else 'has'}"
    return HypothesisTest(
        "Fisher",
        g,
        chance_of_share(g, q),
        symbol="g",
        null="the values are normal white noise, with no cycle in them",
        kept=f"{who} no peak beyond what white noise would give: the highest is at a period of {period}",
        rejected=f"{who} a peak at a period of {period} that is too high for white noise",
        steps=[
            rf"There are $q = {q}$ ordinates between $0$ and $\pi$. The largest is number {j}, at a period of {period}."
            rf"$$g = \frac{{\max I(\omega_j)}}{{\sum I(\omega_j)}} = "
            rf"\frac{{{tex(float(ordinates.max()))}}}{{{tex(float(ordinates.sum()))}}} = {tex(g)}$$",
            "Under the null, an ordinate named beforehand takes so large a share with chance "
            f"$(1 - g)^{{q-1}} = {tex(max(1 - g, 0) ** (q - 1), 3)}$. But any of the $q$ might have done so."
            r"$$p = \sum_{j < 1/g} (-1)^{j-1} \frac{q!}{j!\,(q-j)!} (1 - jg)^{q-1}$$"
            rf"The first term, which is nearly all of a small $p$, is ${q} \times "
            f"{tex(max(1 - g, 0) ** (q - 1), 3)} = {tex(q * max(1 - g, 0) ** (q - 1), 3)}$.",
        ],
    )
