"""The largest vector models, and results, that tslab takes. Each refusal comes before any of the work."""

import numpy as np

from tslab.errors import InputError, check_cells
from tslab.multivariate.varma.specification import Specification, model_name
from tslab.series.tables import TableObservations

_MOST_PARAMETERS = 1_000_000
_MOST_REGRESSORS = 3000
# A search finds the Hessian again and again, with two passes through the data for each free parameter.
_MOST_SEARCHED = 2500
_MOST_RESTRICTIONS = 3000
_MOST_IN_COVARIANCE = 5000
_MOST_NUMBERS = 10**8
_MOST_IN_DIAGNOSIS = 250_000_000
_MOST_OPERATIONS = 2 * 10**12
# The likelihood holds a whole table for each missing value.
_MOST_GAP_CELLS = 5 * 10**6


def require_few_gaps(data: TableObservations) -> None:
    missing = np.isnan(data.values).sum(axis=0)
    if missing.sum() * data.values.size > _MOST_GAP_CELLS:
        raise InputError(
            f"The table has {missing.sum():,} missing values, the most in {data.column(int(missing.argmax())).title}, "
            f"and one of this size can have {_MOST_GAP_CELLS // data.values.size:,}. Keep the times that the series "
            "share."
        )


def require_small_regression(rows: int, k: int, lags: int, *, every_order: bool = False) -> None:
    """For one regression on `lags` rows of k series, or for one of every order up to that."""
    if k * lags > _MOST_REGRESSORS:
        raise InputError(
            f"{lags:,} lags of {k:,} series make {k * lags:,} terms in each equation, and the most that tslab takes "
            f"is {_MOST_REGRESSORS:,}. Use fewer lags, or fewer series."
        )
    check_cells(rows, k * lags, "lagged values", "fewer lags")
    if every_order and rows * k**2 * lags**3 > _MOST_OPERATIONS:
        most = int((_MOST_OPERATIONS / (rows * k**2)) ** (1 / 3))
        raise InputError(
            f"A regression of every order up to {lags:,} would take too long. For {rows:,} rows of {k:,} series, "
            f"the most that tslab takes is {most:,}. Use fewer lags, or fewer series."
        )


def require_small_model(spec: Specification, rows: int) -> None:
    """Before the parameters are so much as named."""
    if (count := (spec.p + spec.q) * spec.k**2 + spec.k * spec.mean + spec.k * (spec.k + 1) // 2) > _MOST_PARAMETERS:
        raise InputError(
            f"{model_name(spec.p, spec.q)} of {spec.k:,} series has {count:,} parameters, and the most that tslab "
            f"takes is {_MOST_PARAMETERS:,}. Use smaller orders, or fewer series."
        )
    require_small_regression(rows, spec.k, max(spec.p, spec.q))


def require_small_search(spec: Specification) -> None:
    if (count := int(spec.free.sum())) > _MOST_SEARCHED:
        way_out = (
            "Least squares needs no search: fill the gaps, and fix no covariance, and all the means or none."
            if spec.any_roots
            else 'Fit a VAR by least squares, which needs no search: order=(p, 0) with method="conditional".'
        )
        raise InputError(
            f"{model_name(spec.p, spec.q)} of {spec.k:,} series has {count:,} free parameters, and the most that "
            f"tslab searches over is {_MOST_SEARCHED:,}. {way_out} Or use smaller orders, or fewer series."
        )


def require_few_restrictions(free: int, fixed: int) -> None:
    if min(free, fixed) > _MOST_RESTRICTIONS:
        raise InputError(
            f"The VAR has {fixed:,} fixed coefficients and {free:,} free ones, and one of those numbers must be "
            f"{_MOST_RESTRICTIONS:,} or less. Fix fewer entries, or more, or use fewer series."
        )


def require_small_covariance(count: int) -> None:
    if count > _MOST_IN_COVARIANCE:
        raise InputError(
            f"The covariance matrix of {count:,} parameters would take {8e-9 * count**2:.1f} GB of memory, and the "
            f"most that tslab forms it for is {_MOST_IN_COVARIANCE:,}. Use .se or .interval(), which do not need it."
        )


def require_few_correlations(k: int, lags: int) -> None:
    if (count := k**2 * lags) > _MOST_IN_COVARIANCE:
        raise InputError(
            f"The residuals have {count:,} correlations, and the most that tslab relates to one another is "
            f"{_MOST_IN_COVARIANCE:,}. Give diagnose fewer lags, or use .acf.se, which does not need the whole matrix."
        )


def require_few_numbers(name: str, count: int, each: int) -> int:
    """`count` lags or steps, each of which takes `each` numbers."""
    if count * each > _MOST_NUMBERS:
        raise InputError(
            f"{name} is {count:,}, but for a model or a table of this size the most that tslab takes is "
            f"{_MOST_NUMBERS // each:,}. Ask for less, or use fewer series."
        )
    return count


def require_short_recursion(k: int, lags: int) -> None:
    """Whittle's recursion keeps the matrices of every order."""
    if (k * lags) ** 2 > _MOST_NUMBERS:
        raise InputError(
            f"lags is {lags:,}, but for {k:,} series the most that tslab takes is {int(_MOST_NUMBERS**0.5) // k:,}. "
            "Use fewer lags, or fewer series."
        )


def require_small_diagnosis(coefficients: int, k: int, lags: int) -> None:
    """With MA terms, the bands need a sequence of matrices for each free coefficient."""
    if (count := coefficients * k**2 * lags) > _MOST_IN_DIAGNOSIS:
        raise InputError(
            f"The significance bounds for the residuals' correlations would take {count:,} numbers, and the most "
            f"that tslab takes "
            f"is {_MOST_IN_DIAGNOSIS:,}. Use fewer lags or a smaller model, or test with ts.ljung_box(fit)."
        )
