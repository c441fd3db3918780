"""The working of a cross-spectrum at one frequency."""

from typing import TYPE_CHECKING

import numpy as np

from tslab.display.explanation import Explanation
from tslab.display.markup import verbatim
from tslab.display.numbers import bracketed, number, percent, tex

if TYPE_CHECKING:
    from tslab.spectral.cross_result import CrossSpectrum


def explain_cross(cross: "CrossSpectrum", row: int, level: float) -> Explanation:
    at = cross.to_frame().iloc[row]
    omega, xx, yy = cross.omega[row], tex(at.x_density), tex(at.y_density)
    c, q = (part if abs(part) > 1e-11 * at.amplitude else 0.0 for part in (at.cospectrum, at.quadrature))

    def between(quantity: str) -> str:
        lower, upper = (limit[row] for limit in cross._limits(quantity, level))
        return (
            ""
            if np.isnan(lower)
            else f" Its {percent(level)} confidence interval is $({tex(lower, 3)},\\ {tex(upper, 3)})$."
        )

    turns = rf", taken within $\pi$ of ${cross.align}\omega$" * bool(cross.align)
    delay = rf" Divided by $\omega$, that is a delay of ${tex(at.phase / omega, 3)}$ observations." if omega else ""
    side = "above" if at.coherence > cross.threshold(level) else "not above"
    threshold = (
        rf"On $\nu = {tex(cross.df)}$ degrees of freedom the threshold is $1 - {tex(1 - level)}^{{2/(\nu - 2)}} = "
        f"{tex(cross.threshold(level), 3)}$, and the coherence is {side} it."
    )
    steps = [
        rf"Smoothing gives the spectra $\hat f_x = {xx}$ and $\hat f_y = {yy}$, the cospectrum $\hat c = {tex(c)}$ "
        rf"and the quadrature spectrum $\hat q = {tex(q)}$. The amplitude is"
        rf"$$\hat A = \sqrt{{{bracketed(c)}^2 + {bracketed(q)}^2}} = {tex(at.amplitude)}$$",
        rf"The squared coherence is like $R^2$. $$\hat C = \frac{{\hat A^2}}{{\hat f_x \hat f_y}} = "
        rf"\frac{{{tex(at.amplitude**2)}}}{{{xx} \times {yy}}} = {tex(at.coherence)}$$"
        + (threshold + between("coherence") if cross.df > 2 else "Without smoothing it could be nothing else."),
        rf"The gain is like a regression coefficient: $\hat A/\hat f_x = {tex(at.amplitude)}/{xx} = "
        f"{tex(at.gain)}$.{between('gain')}",
        rf"The phase is the angle of the point $(\hat c, \hat q)${turns}: ${tex(at.phase)}$.{between('phase')}{delay}",
        rf"What $x$ leaves unexplained is the noise spectrum, $\hat f_y (1 - \hat C) = "
        rf"{yy} \times (1 - {tex(at.coherence)}) = "
        f"{tex(at.noise if at.coherence < 1 - 1e-12 else 0 * at.noise)}$.{between('noise')}",
    ]
    where = f"ω = {number(omega)}" + f", a period of {cross._source.unit.period(omega)}" * bool(omega)
    return Explanation(verbatim(f"The cross-spectrum at {where}"), steps)
