"""The doubt about a regression whose residuals look like a random walk."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from tslab.arrays import Vector
from tslab.correlation.cointegration import marked, residuals_of
from tslab.errors import InputError

if TYPE_CHECKING:
    from tslab.fitting.fit import Fit


def _is_persistent(errors: Vector) -> bool:
    errors = errors[~np.isnan(errors)]
    return bool(errors[1:] @ errors[:-1] > 0.5 * (errors @ errors))


def spurious_doubts(fit: "Fit") -> list[str]:
    """In a short series the test rejects little, so the residuals must be persistent as well. Gaps are closed up."""
    y, design = fit._least_squares()
    errors = residuals_of(y[~np.isnan(y)], design[~np.isnan(y)])
    # ARMA errors may have taken up the persistence, and then the standard errors allow for it.
    if not _is_persistent(errors) or fit._regression is None or not _is_persistent(fit._errors[0]):
        return []
    from tslab.correlation.unit_roots import adf  # It brings much of SciPy, which a first fit should not wait for.

    try:
        test = adf(marked(pd.Series(errors), fit._regression))
    except InputError:
        return []
    if test.rejects():
        return []
    return [
        f"The residuals look like a random walk ({test._evidence()}), so the regression may be spurious, and its "
        "standard errors far too small. Fit the differences instead, as ts.fit_arima does with d = 1."
    ]
