"""What an automatic search tried, and why it chose as it did."""

from itertools import groupby

import pandas as pd

from tslab.arima.order_search import LEAST_ROOT, OrderSearch, Shape
from tslab.display.blocks import Table
from tslab.display.explanation import Step
from tslab.display.numbers import counted, joined
from tslab.fitting.comparison import tabulated

_WRITTEN = {"aic": "AIC", "aicc": "AICc", "bic": "BIC", "hqic": "HQIC"}
# A gap in a criterion below this is little evidence.
_CLOSE = 2


def _name(search: OrderSearch, shape: Shape) -> str:
    spec = search.tried[shape].spec
    return spec.name + (" about zero" if not spec.mean and not spec.rows_lost else "")


def candidate_table(search: OrderSearch) -> pd.DataFrame:
    """As `compare` gives it, with the winner first and the models that were passed over last."""
    rows = {}
    for shape in sorted(search.tried, key=search.rank):
        candidate, criteria = search.tried[shape], search.criteria(shape)
        scores = {"k": len(candidate.spec.names), "loglik": candidate.loglik}
        scores |= {name: criteria[name] for name in tabulated(search.criterion)}
        gap = scores[search.criterion] - search.criteria(search.best)[search.criterion]
        rows[_name(search, shape)] = scores | {"difference": gap, "passed_over": candidate.objection}
    return pd.DataFrame(list(rows.values()), pd.Index(list(rows), name="model"))


def _scope(search: OrderSearch) -> str:
    limits, differences = search.limits, search.base.order[1] + search.base.seasonal_order[1]
    letters = "pqPQ" if any(limits.sizes[2:]) else "pq"
    bounds = joined(rf"${letter} \le {most}$" for letter, most in zip(letters, limits.sizes, strict=False))
    total = f", with at most {counted(limits.terms, 'term')} in all" * (limits.terms < sum(limits.sizes))
    constant = "drift" if differences else "mean"
    if differences > 1:
        choice = f"After {differences} differences there is no mean or drift to estimate."
    elif len(limits.constants) == 2:
        choice = f"Each may have a {constant} or not."
    else:
        choice = f"{'Each' if limits.constants[0] else 'None'} has a {constant}."
    unseasonal = search.base.period > 1 and letters == "pq"
    left_out = (
        " Seasonal AR and MA terms are left out. They need three whole cycles, and for a period above 200, "
        "`max_seasonal_p` or `max_seasonal_q`."
    )
    return f"The models to choose from have {bounds}{total}. {choice}{left_out * unseasonal}"


def _route(search: OrderSearch) -> Step:
    written, tried = _WRITTEN[search.criterion], counted(len(search.tried), "model")
    if not search.leaders:
        return f"Fit all {tried}, and score each by {written}."
    rows = [
        [_name(search, shape), f"{search.criteria(shape)[search.criterion]:.2f}", search.tried[shape].objection]
        for shape, _ in groupby(search.leaders)
    ]
    width = 2 + any(row[2] for row in rows)
    rule = (
        f"Start from the best by {written} of a few usual models. Try its neighbours, which have a term more or fewer "
        f"in one part or two, and move to the best until none is better. That took {tried}"
    )
    if len(rows) == 1:
        return f"{rule}, and the start was never bettered."
    return [f"{rule}, by this route:", Table(["model", written, "passed over"][:width], [row[:width] for row in rows])]


def _outcome(search: OrderSearch, table: pd.DataFrame) -> list[Step]:
    written, sound = _WRITTEN[search.criterion], table[table["passed_over"] == ""]
    steps: list[Step] = []
    if near := int(table["passed_over"].str.contains("root").sum()):
        better = table.index[table["difference"] < 0]
        steps.append(
            f"Pass over {counted(near, 'model')} with a root of modulus below {LEAST_ROOT}, since estimates so near "
            "the unit circle are unreliable." + (f" Otherwise {better[0]} would have won." if len(better) else "")
        )
    close = int((sound["difference"] < _CLOSE).sum()) - 1
    rivals = (
        f"{counted(close, 'rival')} {'is' if close == 1 else 'are'} within {_CLOSE} of it, so the choice is close."
        if close
        else f"No rival is within {_CLOSE} of it."
    )
    rows = [
        [str(name), str(row["k"]), *(f"{row[column]:.2f}" for column in ("loglik", search.criterion, "difference"))]
        for name, row in sound.head(5).iterrows()
    ]
    ranking = Table(["model", "$k$", "log-likelihood", written, "difference"], rows)
    return [*steps, [f"Choose {table.index[0]}, whose {written} is the least. {rivals}", ranking]]


def search_steps(search: OrderSearch, table: pd.DataFrame) -> list[Step]:
    return [_scope(search), _route(search), *_outcome(search, table)]
