"""How many lags a vector autoregression needs."""

from typing import Any

import numpy as np
import pandas as pd

from tslab.display.base import Plottable
from tslab.display.blocks import Block, Table, Text
from tslab.display.explanation import Explanation
from tslab.display.markup import verbatim
from tslab.display.numbers import counted, joined, tex
from tslab.display.panel import PALETTE, Panel
from tslab.display.picture import Picture
from tslab.errors import check_choice, check_count
from tslab.multivariate.varma.columns import observe_shared, require_rows
from tslab.multivariate.varma.limits import require_small_regression
from tslab.multivariate.varma.regression import autoregression, most_lags, rows_needed
from tslab.series.tables import TableObservations

_CRITERIA = ("aic", "hq", "bic")


class VAROrder(Plottable):
    """Vector autoregressions of each order, scored on the same rows. `var_order` returns one.

    `.best` is the order with the least `.criterion`, and `.nobs` the number of rows.

    >>> ts.var_order(ts.datasets.load("sales").diff(), 8).to_frame().columns.tolist()
    ['k', 'loglik', 'aic', 'hq', 'bic']
    """

    best: int
    criterion: str
    nobs: int
    _scores: pd.DataFrame
    _title: str

    def __init__(self, data: TableObservations, max_order: int, criterion: str) -> None:
        n, k, orders = len(data) - max_order, len(data.names), pd.RangeIndex(max_order + 1, name="order")
        log_dets = np.array([autoregression(data, order, max_order).log_det for order in orders])
        loglik = -n / 2 * (k * (np.log(2 * np.pi) + 1) + log_dets + np.log(data.values.var(axis=0)).sum())
        counts = orders.to_numpy() * k**2 + k + k * (k + 1) // 2
        prices = {"aic": 2, "hq": 2 * np.log(np.log(n)), "bic": np.log(n)}
        criteria = {name: price * counts - 2 * loglik for name, price in prices.items()}
        self._set(best=int(criteria[criterion].argmin()), criterion=criterion, nobs=n, _title=data.title)
        self._set(_scores=pd.DataFrame({"k": counts, "loglik": loglik} | criteria, orders))

    def to_frame(self) -> pd.DataFrame:
        """For each order, the number of parameters, the conditional log-likelihood and the criteria."""
        return self._scores.copy()

    def explain(self) -> Explanation:
        """How the best order's scores were found."""
        count, loglik, aic, hq, bic = self._scores.loc[self.best]
        deviance = tex(-2 * loglik, 5)
        steps = [
            f"Set the first {counted(len(self._scores) - 1, 'row')} aside, so that every order is fitted by least "
            f"squares to the same $n = {self.nobs}$.",
            rf"Order {self.best} has $m = {count:.0f}$ parameters, and for $k$ series its log-likelihood is$$\ell = "
            rf"-\frac{{n}}{{2}}\left(k \log 2\pi + \log\det\hat\Sigma + k\right) = {tex(loglik, 5)}$$",
            "Each criterion adds its own penalty for a parameter."
            rf"$$\mathrm{{AIC}} = -2\ell + 2m = {deviance} + 2 \times {count:.0f} = {tex(aic, 5)}$$"
            rf"$$\mathrm{{HQ}} = -2\ell + 2m \log\log n = {deviance} + 2 \times {count:.0f} \log\log {self.nobs} = "
            rf"{tex(hq, 5)}$$$$\mathrm{{BIC}} = -2\ell + m \log n = {deviance} + {count:.0f} \log {self.nobs} = "
            rf"{tex(bic, 5)}$$",
        ]
        return Explanation("The choice of order, worked through", steps)

    def _picture(self) -> Picture:
        panel = Panel("Criteria by order", "order", "criterion", whole_x=True)
        for name, colour in zip(_CRITERIA, PALETTE, strict=False):
            scores = self._scores[name]
            panel.line(scores.index, scores, colour, label=name.upper()).points(scores.idxmin(), scores.min(), colour)
        return Picture(
            [[panel]], "AIC, HQ and BIC against the order of the autoregression, with a dot at each minimum."
        )

    def _view(self) -> list[Block]:
        scores, best = self._scores, self._scores[list(_CRITERIA)].idxmin()
        rows = [
            [str(order), str(scores["k"][order]), f"{scores['loglik'][order]:.1f}"]
            + [("**{:.1f}**" if best[name] == order else "{:.1f}").format(scores[name][order]) for name in _CRITERIA]
            for order in scores.index
        ]
        choices = joined(f"{name.upper()} chooses {order}" for name, order in best.items())
        at_end = [Text("The best order is the highest that was tried. Raise max_order, or add MA terms.", "doubt")]
        return [
            Text(verbatim(f"Autoregressions of {self._title}, each on the last {self.nobs:,} rows"), "title"),
            Table(["order", "parameters", "log-likelihood", *map(str.upper, _CRITERIA)], rows),
            Text(f"{choices}."),
            *at_end * (self.best == len(scores) - 1),
        ]


def var_order(frame: Any, max_order: int | None = None, *, criterion: str = "aic") -> VAROrder:
    """Choose the order of a vector autoregression, from 0 to `max_order`, by `"aic"`, `"hq"` or `"bic"`.

    Each has an intercept, and is fitted by least squares to the rows after the first `max_order`.

    >>> ts.var_order(ts.datasets.load("sales").diff(), 10, criterion="bic").best
    5
    """
    data = observe_shared(frame, "choose an order")
    n, k = data.values.shape
    max_order = most_lags(n, k) if max_order is None else check_count("max_order", max_order, 1)
    require_rows(data, rows_needed(max_order, k), f"try orders up to {max_order}", "Use a smaller max_order.")
    require_small_regression(n, k, max_order, every_order=True)
    return VAROrder(data, max_order, check_choice("criterion", criterion, _CRITERIA))
