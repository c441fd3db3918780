"""What makes a GARCH fit doubtful, in words."""

from collections.abc import Sequence

from tslab.arima.doubts import boundary_doubts
from tslab.arima.process import ARMA
from tslab.display.numbers import joined, number
from tslab.volatility import moments
from tslab.volatility.process import GARCH
from tslab.volatility.specification import Mean, Specification


def _one_sided(model: GARCH, name: str) -> bool:
    """Whether this parameter is at its bound because only falls, or only rises, move the variance."""
    asymmetric = ("alpha", "gamma") if model.kind == "gjr" else ("gamma",)
    if (stem := name.rstrip("0123456789")) not in asymmetric:
        return False
    return bool(model._recursion.weight[int(name[len(stem) :]) - 1] > 0)


def find_doubts(
    spec: Specification, model: GARCH, mean: Mean, at_bounds: Sequence[str], n: int
) -> tuple[list[str], list[str]]:
    """The doubts that deserve a warning, and the remarks that do not."""
    r, values, grave = model._recursion, model._values(), []
    mild = [name for name in at_bounds if _one_sided(model, name)]
    shift_holds_up = "omega" in at_bounds and model.omega == 0
    edges = [name for name in at_bounds if name not in (*mild, "nu", *["omega"] * shift_holds_up)]
    if edges and not r.weight.any():
        grave.append(
            "Every alpha is 0: the series shows no volatility clustering, and beta then means nothing. "
            "Check with ts.arch_lm, and try a constant variance, with arch=0 and garch=0."
        )
    elif edges:
        listed = joined(f"{name} = {number(values[name], 3)}" for name in edges)
        grave.append(
            f"The estimates lie on a boundary ({listed}), where standard errors mislead. Try a smaller model, "
            "or look for an outlier or a lasting change in the variance."
        )
    if "nu" in at_bounds:
        light = values["nu"] > 10
        way = 'no heavier than normal. Use dist="normal"' if light else "extreme. Look for outliers, or for many zeros"
        grave.append(f"nu is at its bound of {number(values['nu'])}: the noise's tails are {way}.")
    if r.in_logs and r.weight.sum() < 0 and set(spec.parts["alpha"]) - set(spec.fixed):
        grave.append(
            "alpha is negative, so a large shock lowers the variance. The recursion can then amplify its own errors, "
            "and the likelihood is jagged. Check for clustering with ts.arch_lm, or use a longer series."
        )
    if r.power < 0.5 and "delta" not in spec.fixed:
        grave.append(
            f"With delta as low as {number(r.power, 2)} the likelihood has many sharp local maxima, and this may "
            f"not be the "
            'highest. Look for an outlier, or try fixed={"delta": 1}.'
        )
    if spec.kind != "igarch" and not moments.reverts(r, model._noise):
        grave.append(
            f"The persistence is {number(model.persistence, 5)}, so the effect of a shock never dies away, and "
            "forecasts of the variance do not converge. A lasting change in the variance can cause this: try a shorter "
            'stretch, or kind="igarch".'
        )
    if spec.ar or spec.ma:
        free = {part for part in ("ar", "ma") if set(spec.parts[part]) - set(spec.fixed)}
        grave += boundary_doubts(ARMA(mean.ar, mean.ma), n, free)
    side = "falls" if r.down.sum() > r.up.sum() else "rises"
    remark = f"{joined(mild)} is on a boundary, where it has no standard error: only {side} add to the variance."
    held_up = (
        "omega is 0, on a boundary, where it has no standard error. The shift alone gives the variance equation a "
        f"constant, αγ² = {number(moments.constant(r), 3)}, and the series asks for no more."
    )
    return grave, [remark] * bool(mild) + [held_up] * shift_holds_up
