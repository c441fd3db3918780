"""The result of a rolling-origin evaluation, as the reader meets it."""

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence

import numpy as np
import pandas as pd

from tslab.correlation.working import elided
from tslab.display.base import Plottable
from tslab.display.blocks import Block, Folded, Table, Text
from tslab.display.explanation import Explanation, Step
from tslab.display.markup import verbatim
from tslab.display.numbers import bracketed, counted, number, percent, tex
from tslab.display.panel import BLUE, GREEN, INK, RED, Panel
from tslab.display.picture import Picture
from tslab.fitting.scores import Trials

_COLOURS = {"model": BLUE, "naive": RED, "seasonal naive": GREEN}
_MOST_TRACES = 12


class Evaluation(Plottable):
    """How well a model forecast values that it had not seen. `rolling_origin` returns one.

    An origin is named by the time of the last value seen, and an error is the value less its forecast. `.doubts` holds
    a sentence if the model failed at some origins, and another if some of its fits were doubtful.

    >>> result = ts.rolling_origin([1, 3, 2, 5, 4, 8], ts.fit_arima, order=(0, 1, 0), initial=4)
    >>> result.errors[1].to_dict()
    {3: -1.0, 4: 4.0}
    """

    doubts: tuple[str, ...]
    _trials: Trials
    _name: str
    _scheme: str
    _failures: dict[int, str]

    def __init__(
        self,
        trials: Trials,
        *,
        models: Sequence[str],
        refits: int,
        window: int | None,
        has_regressors: bool,
        doubts: Mapping[int, str],
        failures: Mapping[int, str],
    ) -> None:
        data, origins, (usual, times) = trials.data, trials.origins, Counter(models).most_common(1)[0]
        seen = f"the last {window:,} values" if window else "all the values"
        scheme = (
            f"{counted(len(origins), 'origin')}, from {data.label(origins[0] - 1)} to {data.label(origins[-1] - 1)}. "
            f"The model was fitted at {'each' if refits == len(origins) else f'{refits:,} of them'}, to {seen} up to "
            f"then{'' if refits == len(origins) else ', and updated at the others'}."
            + f" It was {usual} at {times:,} of them." * (times < len(models))
            + " The forecasts were given the regressors' true future values." * has_regressors
        )
        notes = []
        if failures:
            notes.append(
                f"The model failed at {len(failures):,} of {len(failures) + len(origins):,} origins, which no score "
                f"includes. See .failures. At {data.label(min(failures) - 1)}: {failures[min(failures)]}"
            )
        if doubts:
            notes.append(
                f"The fit was doubtful at {counted(len(doubts), 'origin')} of the {refits:,} where one was made, and "
                f"was scored all the same. At {data.label(min(doubts) - 1)}: {doubts[min(doubts)]}"
            )
        self._set(_trials=trials, _name=usual if times == len(models) else "the chosen models", _scheme=scheme)
        self._set(doubts=tuple(notes), _failures=dict(failures))

    @property
    def failures(self) -> dict[Hashable, str]:
        """For each origin at which the model gave no forecast, the reason."""
        return {self._trials.data.index[origin - 1]: reason for origin, reason in self._failures.items()}

    @property
    def errors(self) -> pd.DataFrame:
        """The model's errors, with a row for each origin and a column for each horizon."""
        trials = self._trials
        origins = trials.data.index[trials.origins - 1].rename("origin")
        return pd.DataFrame(trials.errors("model"), origins, pd.RangeIndex(1, trials.steps + 1, name="horizon"))

    @property
    def forecasts(self) -> pd.DataFrame:
        """Every scored forecast, by method, origin and horizon: its time, prediction interval, outcome and error."""
        trials, tables = self._trials, {}
        rows, horizons = np.nonzero(~np.isnan(trials.actual))
        origins, actual = trials.origins[rows], trials.actual[rows, horizons]
        index = pd.MultiIndex.from_arrays([trials.data.index[origins - 1], horizons + 1], names=["origin", "horizon"])
        for method, made in trials.forecasts.items():
            centre, lower, upper = made[rows, horizons].T
            columns = {"time": trials.data.index[origins + horizons], "forecast": centre, "lower": lower}
            tables[method] = pd.DataFrame(columns | {"upper": upper, "actual": actual, "error": actual - centre}, index)
        return pd.concat(tables, names=["method"])

    def to_frame(self) -> pd.DataFrame:
        """The scores of the `"model"`, the `"naive"` and any `"seasonal naive"` forecast, by horizon.

        `count` is the number of errors, `mae` their mean size and `rmse` their root mean square. `mase` first divides
        each by the mean size of the changes up to its origin, over one seasonal cycle if the series has one and
        otherwise over one step. `coverage` is the share of values within the prediction intervals.
        """
        return pd.concat({method: self._trials.scores(method) for method in self._trials.forecasts}, names=["method"])

    @property
    def verdict(self) -> str:
        """The model against the better naive forecast, over all horizons, in words."""
        trials = self._trials
        scores = {method: trials.pooled(method) for method in trials.forecasts}
        model = scores.pop("model")
        rival = min(scores, key=lambda method: scores[method]["mae"])
        ours, theirs = model["mae"], scores[rival]["mae"]
        if abs(ours - theirs) <= 0.005 * theirs:
            against = "about the same as"
        else:
            gap = f"{abs(ours / theirs - 1):.0%} " if 0 < ours < 10 * theirs else ""
            against = gap + ("below" if ours < theirs else "above")
        ahead = "One step ahead" if trials.steps == 1 else f"From 1 to {trials.steps:,} steps ahead"
        return (
            f"{ahead}, the model's mean absolute error is {number(ours, 3)}, {against} the {rival} forecast's "
            f"{number(theirs, 3)}. Its {percent(trials.level)} prediction intervals held {model['coverage']:.0%} "
            f"of the values."
        )

    def explain(self) -> Explanation:
        """How the scores one step ahead are made from the errors."""
        trials, scores = self._trials, self._trials.scores("model").iloc[0]
        table = pd.DataFrame({"value": trials.actual[:, 0], "forecast": trials.forecasts["model"][:, 0, 0]})
        table = table.set_axis(self.errors.index).assign(error=self.errors[1], scale=trials.scales)
        table, count = table.dropna(subset="error"), int(scores["count"])
        sizes = elided([tex(abs(error), 3) for error in table["error"]], most=4)
        squares = elided([f"{bracketed(error, lambda e: tex(e, 3))}^2" for error in table["error"]], most=4)
        change = rf"|x_t - x_{{t-{trials.season}}}|"
        steps: list[Step] = [
            verbatim(f"There are {self._scheme}"),
            [
                "Take each forecast from the value that then came. One step ahead, the first are:",
                Table.of(table.head(3)),
            ],
            rf"Average the errors' sizes, and their squares. $$\mathrm{{MAE}} = \frac{{{sizes}}}{{{count}}} = "
            rf"{tex(scores['mae'])}$$$$\mathrm{{RMSE}} = \sqrt{{\frac{{{squares}}}{{{count}}}}} = "
            f"{tex(scores['rmse'])}$$",
            f"An origin's scale is the mean of ${change}$ up to then. Dividing each error's size by it removes the "
            rf"units, and the mean of those is $\mathrm{{MASE}} = {tex(scores['mase'])}$.",
            f"The {percent(trials.level)} prediction intervals held "
            f"{np.nansum(trials.covered('model')[:, 0]):.0f} of the {count:,} "
            f"values, so the coverage is ${tex(scores['coverage'], 3)}$."
            + " Each later horizon is scored in the same way."
            * (trials.steps > 1),
        ]
        return Explanation("The rolling-origin scores, worked through", steps)

    def _forecast_panel(self) -> Panel:
        trials, data = self._trials, self._trials.data
        shown = data.rows(max(trials.origins[0] - (len(data) - trials.origins[0]) // 2, 0), None)
        panel = Panel("Forecasts, and what came", data.time_label, data.axis_label)
        panel.whole_x = data.index.dtype.kind == "i"
        panel.line(shown.index, shown.values, INK, width=1.0, label="observed")
        made = trials.forecasts["model"][..., 0]
        if trials.steps == 1:
            return panel.points(data.index[trials.origins], made[:, 0], BLUE, size=3.0, label="one step ahead")
        apart, drawn = max(trials.steps, (len(data) - trials.origins[0]) // _MOST_TRACES), [0]
        for row, origin in enumerate(trials.origins):
            drawn += [row] * bool(origin >= trials.origins[drawn[-1]] + apart)
        for row in drawn:
            start = trials.origins[row] - 1
            times = data.index[start : start + trials.steps + 1]
            panel.line(times, np.r_[data.values[start], made[row]][: len(times)], label="forecast" * (row == 0))
        starts = trials.origins[drawn] - 1
        return panel.points(data.index[starts], data.values[starts], BLUE, label="some origins")

    def _picture(self) -> Picture:
        trials, rows = self._trials, [[self._forecast_panel()]]
        alt = f"Forecasts from {self._name} beside the values that came"
        if trials.steps == 1:
            return Picture(rows, f"{alt}.")
        size = Panel("Mean absolute error", "steps ahead", "MAE", whole_x=True).hline(0)
        cover = Panel(
            f"Coverage of the {percent(trials.level)} prediction intervals", "steps ahead", "share within", whole_x=True
        )
        cover.hline(trials.level, dashed=True)
        for method in trials.forecasts:
            scores, colour = trials.scores(method), _COLOURS[method]
            size.line(scores.index, scores["mae"], colour, label=method)
            cover.line(scores.index, scores["coverage"], colour, label=method)
        cover.ylim = (min(cover.limits()[1][0], trials.level - 0.25), 1.02)
        return Picture([*rows, [size, cover]], f"{alt}, and the error and coverage by horizon of each method.")

    def _view(self) -> list[Block]:
        trials = self._trials
        headers = {"mae": "MAE", "rmse": "RMSE", "mase": "MASE"}
        pooled = pd.DataFrame({method: trials.pooled(method) for method in trials.forecasts}).T
        horizons = trials.scores("model").rename(columns=headers)
        for rival in list(trials.forecasts)[1:]:
            horizons[f"{rival} MAE"] = trials.scores(rival)["mae"]
        return [
            Text(verbatim(f"Forecasts of {trials.data.title} from {self._name}, with a rolling origin"), "title"),
            self._picture(),
            Table.of(pooled.rename(columns=headers), digits=3),
            Text(verbatim(self.verdict)),
            *[Folded("The model's scores by horizon", [Table.of(horizons, digits=3)])] * (trials.steps > 1),
            Text(verbatim(self._scheme), "aside"),
            *(Text(verbatim(doubt), "doubt") for doubt in self.doubts),
        ]
