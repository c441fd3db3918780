"""A matrix at each lag: the correlogram of several series."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from tslab.arrays import Matrix, Vector
from tslab.correlation.intervals import quantile
from tslab.display.base import Plottable
from tslab.display.blocks import Block, Folded, Table, Text
from tslab.display.explanation import Explanation, Step
from tslab.display.markup import verbatim
from tslab.display.numbers import counted, number
from tslab.display.panel import GREY, Panel
from tslab.display.picture import Picture
from tslab.errors import InputError, brief
from tslab.multivariate.varma.symbols import stacked_table

_MOST_PANELS = 4
_LAGS_ACROSS = 12
_MOST_LISTED = 40
# The kinds whose rows are equations or responses. In the others, the row's series is the earlier one.
_ROW_IS_LATER = ("partial autoregression", "response")
_WITH_UNITS = ("covariance", *_ROW_IS_LATER)


class LagMatrices(Plottable):
    """A k × k matrix at each lag. `c[h]` is the one at lag h, as a table with the series' names on both sides.

    In a covariance or correlation matrix, entry (i, j) pairs series i now with series j, h steps later. In a partial
    autoregression or an impulse response, a row is the series that responds. `.lags` and `.values` are arrays.
    A sample's matrices have standard errors `.se`, shaped like `.values`, and some have χ² `.statistics`.
    `.kind` says in words what the entries are, `.names` labels the series, and `.nobs` is the sample's size, or None.

    >>> c = ts.correlation_matrices(ts.datasets.load("sales").diff(), 4)
    >>> c[3].round(2)
           sales  lead
    sales   0.23  0.05
    lead    0.72 -0.07
    >>> c.signs(3).loc["lead", "sales"]
    '+'
    """

    kind: str
    lags: np.ndarray
    values: Matrix
    names: tuple[Hashable, ...]
    se: Matrix | None
    nobs: int | None
    _title: str
    _chi_squared: Vector | None
    _null: str
    _working: Callable[[int], Sequence[Step]]

    def __init__(
        self,
        kind: str,
        first_lag: int,
        values: Matrix,
        names: Sequence[Hashable],
        *,
        title: str,
        working: Callable[[int], Sequence[Step]],
        se: Matrix | None = None,
        nobs: int | None = None,
        chi_squared: Vector | None = None,
        null: str = "",
    ) -> None:
        """`chi_squared` runs from lag 1, and `null` says what it tests. `working` must pickle."""
        self._set(kind=kind, lags=first_lag + np.arange(len(values)), values=values, names=tuple(names), se=se)
        self._set(nobs=nobs, _title=title, _chi_squared=chi_squared, _null=null, _working=working)

    def _row(self, lag: Any) -> int:
        if isinstance(lag, bool) or not isinstance(lag, int | np.integer):
            raise InputError(f"A lag is a whole number, not {brief(lag)}. For several at once, use .values.")
        if not self.lags[0] <= lag <= self.lags[-1]:
            raise InputError(f"There is no lag {lag}: these matrices run from lag {self.lags[0]} to {self.lags[-1]}.")
        return int(lag - self.lags[0])

    def _labelled(self, matrix: np.ndarray) -> pd.DataFrame:
        return pd.DataFrame(matrix, list(self.names), list(self.names), copy=True)

    def __getitem__(self, lag: int) -> pd.DataFrame:
        if self.kind in ("covariance", "correlation") and isinstance(lag, int | np.integer) and lag < 0:
            return self[-lag].T
        return self._labelled(self.values[self._row(lag)])

    def __len__(self) -> int:
        return len(self.values)

    def __iter__(self) -> Iterator[pd.DataFrame]:
        return map(self._labelled, self.values)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Matrix:
        return np.array(self.values, dtype=dtype, copy=copy)

    def _signs(self, level: float = 0.95) -> np.ndarray:
        if self.se is None:
            raise InputError("These matrices are a model's own, with no sampling error to judge by. Look at .values.")
        return np.where(np.abs(self.values) > quantile(level) * self.se, np.where(self.values > 0, "+", "−"), "·")

    def signs(self, lag: int, *, level: float = 0.95) -> pd.DataFrame:
        """The matrix at one lag, as + or − where an entry is outside its significance bounds, and · where inside."""
        return self._labelled(self._signs(level)[self._row(lag)])

    @property
    def statistics(self) -> pd.DataFrame | None:
        """For each lag from 1, a χ² test that the whole matrix is zero."""
        if self._chi_squared is None:
            return None
        df = len(self.names) ** 2
        columns = {"statistic": self._chi_squared, "df": df, "pvalue": chdtrc(df, np.maximum(self._chi_squared, 0))}
        return pd.DataFrame(columns, pd.Index(self.lags[self.lags > 0], name="lag"), copy=True)

    def to_frame(self) -> pd.DataFrame:
        """A row for each lag and entry."""
        index = pd.MultiIndex.from_product([self.lags, self.names, self.names], names=["lag", "row", "column"])
        errors = {} if self.se is None else {"se": self.se.ravel()}
        return pd.DataFrame({"value": self.values.ravel()} | errors, index, copy=True)

    def explain(self, lag: int | None = None) -> Explanation:
        """The working behind the matrix at one lag. Left out, it is an early one."""
        lag = (
            min(1 + (self.kind != "correlation"), int(self.lags[-1])) if lag is None else int(self.lags[self._row(lag)])
        )
        return Explanation(f"The {self.kind} matrix at lag {lag}, worked through", self._working(lag))

    def _panels(self) -> list[list[Panel]]:
        shown = self.lags >= (self.se is not None and len(self) > 1)
        lags, values, count = self.lags[shown], self.values[shown], min(len(self.names), _MOST_PANELS)
        bounds = np.zeros_like(values) if self.se is None else quantile(0.95) * self.se[shown]
        top, edges = 1.12 * max(np.abs(values).max(), bounds.max(), 0.1), np.add.outer(lags, [-0.5, 0.5]).ravel()

        def panel(i: int, j: int) -> Panel:
            earlier, later = (j, i) if self.kind in _ROW_IS_LATER else (i, j)
            title = f"{self.names[earlier]} → {self.names[later]}"
            drawn = Panel(title, "lag" * (i == count - 1), self.kind.split()[-1] * (j == 0), whole_x=True)
            drawn.xlim, drawn.ylim = (
                (edges[0], edges[-1]),
                None if self.kind in _WITH_UNITS else (-float(top), float(top)),
            )
            if self.se is not None:
                half = np.repeat(bounds[:, i, j], 2)
                drawn.band(edges, -half, half, GREY, alpha=0.22)
            return drawn.stems(lags, values[:, i, j])

        return [[panel(i, j) for j in range(count)] for i in range(count)]

    def _picture(self) -> Picture:
        return Picture(self._panels(), f"{self._title}, up to lag {self.lags[-1]}: a panel for each entry.", 1.7)

    def _sign_tables(self) -> list[Table]:
        signs, tests, tables = self._signs(), self.statistics, []
        later, across = self.lags[self.lags > 0][:_MOST_LISTED], max(3, min(_LAGS_ACROSS, 30 // len(self.names)))
        for lags in (later[start : start + across] for start in range(0, len(later), across)):
            rows = [
                [verbatim(name), *(" ".join(signs[self._row(lag), i]) for lag in lags)]
                for i, name in enumerate(self.names)
            ]
            if tests is not None:
                rows.append(["χ²", *(f"{value:.1f}" for value in tests["statistic"][lags])])
                rows.append(["p", *(f"{value:.3f}" for value in tests["pvalue"][lags])])
            tables.append(Table(["lag", *map(str, lags)], rows))
        return tables

    def _number_table(self) -> Table:
        # Rounding first keeps a zero that the arithmetic left at 1e-17 from showing.
        size = np.abs(self.values).max(axis=0) + np.finfo(float).tiny
        values = (self.values / size).round(12) * size
        show = number if self.kind in _WITH_UNITS else lambda value: f"{round(value, 3) + 0.0:.3f}"
        cells = np.vectorize(show, otypes=[object])(values[:_MOST_LISTED])
        if self.se is not None and self.kind == "partial autoregression":
            cells += np.vectorize(lambda error: f" ({number(error, 3)})", otypes=[object])(self.se[:_MOST_LISTED])
        return stacked_table(self.names, [(f"lag {lag}", M) for lag, M in zip(self.lags, cells, strict=False)])

    def _view(self) -> list[Block]:
        k = len(self.names)
        blocks: list[Block] = [Text(verbatim(self._title), "title"), self._picture()]
        notes = ["An arrow points from the earlier series to the later."]
        notes += [f"The picture shows the first {_MOST_PANELS} series."] * (k > _MOST_PANELS)
        if self.se is not None:
            blocks += self._sign_tables()
            notes.append("+ and − mark the entries outside their 95% significance bounds.")
        if self._chi_squared is not None:
            notes.append(f"Each χ², on {counted(k * k, 'degree')} of freedom, tests {self._null}.")
        return [*blocks, Text(" ".join(notes), "aside"), Folded("The matrices", [self._number_table()])]
