"""Tests of whether the size of a value can be foreseen from the past: volatility clustering and its asymmetry."""

from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.special import chdtrc

from tslab.arrays import Matrix, Vector
from tslab.correlation.hypothesis import HypothesisTest
from tslab.correlation.residuals import is_fit, series_or_residuals, speaker, subject
from tslab.correlation.sample import choose_lags
from tslab.correlation.whiteness import portmanteau_sum, portmanteau_terms, usual_lags
from tslab.correlation.working import elided
from tslab.display.markup import verbatim
from tslab.display.numbers import counted, tex
from tslab.errors import InputError
from tslab.series.door import Observations


def _deviations(x: Any, name: str, least: int) -> tuple[Observations, Vector]:
    """The series, and its deviations from the mean in standard deviations."""
    data = series_or_residuals(x).require_length(least, f"run the {name} test").require_variation()
    centred = data.values - data.observed.mean()
    centred /= np.nanmax(np.abs(centred))
    if np.nanmin(np.abs(centred)) > 1 - 1e-9:
        raise InputError(
            f"Cannot run the {name} test: every value of {subject(x, data)} is equally far from the mean, so the "
            "squares are constant. Check that it is the right column."
        )
    return data, centred / np.nanstd(centred)


def _explained(target: Vector, columns: Matrix, name: str) -> tuple[int, float]:
    """The number of complete rows, and R² in a regression on the columns and a constant."""
    rows = np.column_stack([target, columns])
    rows = rows[~np.isnan(rows).any(axis=1)]
    if len(rows) <= rows.shape[1]:
        raise InputError(
            f"Cannot run the {name} test: its regression has {counted(rows.shape[1], 'coefficient')} and only "
            f"{counted(len(rows), 'complete row')}. Use fewer lags, or a longer series."
        )
    rows -= rows.mean(axis=0)
    fitted = rows[:, 1:] @ np.linalg.lstsq(rows[:, 1:], rows[:, 0])[0]
    return len(rows), float(fitted @ fitted / max(float(rows[:, 0] @ rows[:, 0]), 1e-12))


def _clustering_verdicts(x: Any, data: Observations) -> dict[str, Any]:
    shows = f"{speaker(x, data)} {'show' if is_fit(x) else 'shows'}"
    return {"kept": f"{shows} no volatility clustering", "rejected": f"{shows} volatility clustering"}


def arch_lm(x: Any, lags: int = 5) -> HypothesisTest:
    """Engle's test for ARCH effects: regress the squared deviations from the mean on their last `lags` values.

    The statistic is (n − lags) R². Given a fit, it tests the standardized residuals.

    >>> ts.arch_lm(ts.datasets.load("rainfall"), 3).rejects()
    False
    """
    data, deviations = _deviations(x, "ARCH LM", 4)
    lags = choose_lags(data, lags)
    windows = sliding_window_view(deviations**2, lags + 1)
    rows, r_squared = _explained(windows[:, -1], windows[:, :-1], "ARCH LM")
    return HypothesisTest(
        "ARCH LM",
        rows * r_squared,
        chdtrc(lags, rows * r_squared),
        df=lags,
        symbol="χ²",
        null=f"the variance does not depend on the last {counted(lags, 'value')}",
        steps=[
            f"Take off the mean, and square. Regress each square on a constant and the {lags} before it. "
            f"Over {rows:,} rows, that explains the share $R^2 = {tex(r_squared)}$ of their variance.",
            rf"$$\mathrm{{LM}} = {rows} \times {tex(r_squared)} = {tex(rows * r_squared)}$$"
            rf"Under the null, this is close to $\chi^2$ on {counted(lags, 'degree')} of freedom.",
        ],
        **_clustering_verdicts(x, data),
    )


def mcleod_li(x: Any, lags: int | None = None) -> HypothesisTest:
    """The Ljung-Box test of the squared deviations from the mean, up to `lags`, by default 10 or two seasonal cycles.

    Given a fit, it tests the standardized residuals. No degrees of freedom are subtracted: ARMA coefficients cost none
    here, and after a GARCH fit the p-value errs on the large side.

    >>> ts.mcleod_li(ts.returns(ts.datasets.load("sp500")["close"]), 10).rejects()
    True
    """
    data, deviations = _deviations(x, "McLeod-Li", 3)
    lags = usual_lags(data, 0) if lags is None else choose_lags(data, lags)
    rho, terms = portmanteau_terms(deviations**2, lags)
    listed = elided([tex(value, 3) for value in rho], r",\ ", most=7)
    return HypothesisTest(
        "McLeod-Li",
        float(terms.sum()),
        chdtrc(lags, terms.sum()),
        df=lags,
        symbol="Q",
        null=f"the squares have no autocorrelation up to lag {lags}, as for independent noise",
        steps=[
            f"Take off the mean, and square. The first $m = {lags}$ autocorrelations of the squares are ${listed}$.",
            f"Square each, weigh it, and add. {portmanteau_sum(deviations**2, rho, terms, corrected=True)}"
            rf"Under the null, this is close to $\chi^2$ on {counted(lags, 'degree')} of freedom.",
        ],
        **_clustering_verdicts(x, data),
    )


def sign_bias(x: Any) -> HypothesisTest:
    """Engle and Ng's joint test of whether the sign and the size of one shock foretell the square of the next.

    Give it a GARCH fit, whose standardized residuals should foretell nothing. A rejection means that the model's news
    impact curve has the wrong shape, most often because falls matter more than rises.

    >>> ts.sign_bias(ts.fit_garch(ts.returns(ts.datasets.load("sp500")["close"]))).rejects()
    True
    """
    data, z = _deviations(x, "sign-bias", 6)
    last = z[:-1]
    columns = np.column_stack([last < 0, np.minimum(last, 0), np.maximum(last, 0)])
    rows, r_squared = _explained(z[1:] ** 2, columns, "sign-bias")
    after_fall, after_rise = (
        float(np.nansum(z[1:][side] ** 2)) / max(int(side.sum()), 1) for side in (last < 0, last >= 0)
    )
    where = f"In {verbatim(subject(x, data))}, the sign and size of one shock"
    return HypothesisTest(
        "sign-bias",
        rows * r_squared,
        chdtrc(3, rows * r_squared),
        df=3,
        symbol="χ²",
        null="neither the sign nor the size of a shock bears on the square of the next",
        kept=f"{where} say nothing about the size of the next",
        rejected=f"{where} foretell the size of the next, which is larger after a "
        + ("fall" if after_fall > after_rise else "rise"),
        steps=[
            f"In standard units, the mean square is ${tex(after_fall, 3)}$ after a fall, and ${tex(after_rise, 3)}$ "
            "after a rise.",
            r"Regress $z_t^2$ on a constant, on whether $z_{t-1}$ was a fall, on its size if it was, and on its size "
            rf"if it was not.$$\mathrm{{LM}} = n R^2 = {rows} \times {tex(r_squared)} = {tex(rows * r_squared)}$$"
            r"Under the null, this is close to $\chi^2$ on 3 degrees of freedom.",
        ],
    )
