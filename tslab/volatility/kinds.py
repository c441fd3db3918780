"""The kinds of variance equation. Each brings its names, its bounds, its starting values and its LaTeX."""

from typing import Any, ClassVar, NamedTuple

import numpy as np

from tslab.arrays import Vector
from tslab.display.numbers import number, signed_sum, tex
from tslab.errors import InputError
from tslab.volatility.noise import Noise
from tslab.volatility.recursion import Recursion

Bounds = tuple[float, float]
FREE: Bounds = (-np.inf, np.inf)
_LEAST_CONSTANT = 1e-9


class Coefficients(NamedTuple):
    omega: float
    alpha: Vector
    gamma: Vector
    beta: Vector
    delta: float = 2.0


class Kind:
    """h_t = ω + Σ α_i ε²_(t−i) + Σ β_j h_(t−j). Every other kind says how it differs."""

    title: ClassVar[str] = "GARCH"
    has_delta: ClassVar[bool] = False
    # For a series of variance 1.
    bounds: ClassVar[dict[str, Bounds]] = {"omega": (_LEAST_CONSTANT, np.inf), "alpha": (0, 20), "beta": (0, 1)}

    def gammas(self, arch: int) -> int:
        """How many γ go with so many α."""
        return 0

    def sides(self, c: Coefficients) -> tuple[Vector, Vector]:
        """The coefficients of a rise, and of a fall."""
        return c.alpha, c.alpha

    def form(self, c: Coefficients, noise: Noise) -> dict[str, Any]:
        """The other fields of the `Recursion`."""
        return {}

    def recursion(self, c: Coefficients, noise: Noise) -> Recursion:
        rows = np.zeros((3, max(len(c.alpha), len(c.beta), 1)))
        rows[:2, : len(c.alpha)], rows[2, : len(c.beta)] = self.sides(c), c.beta
        return Recursion(c.omega, rows[0], rows[1], rows[2], **self.form(c, noise))

    def omega_in_units(self, c: Coefficients, scale: float) -> float:
        """ω once the series is multiplied by `scale`. The other coefficients are already in the new units."""
        return c.omega * scale**c.delta

    def gamma_unit(self, scale: float) -> float:
        return 1.0

    def start(self, alpha: float, beta: float) -> tuple[float, float, float]:
        """ω, Σα and Σβ for a variance near 1, from a pair that would suit plain GARCH."""
        return 1 - alpha - beta, alpha, beta

    def check(self, c: Coefficients) -> None:
        """Refuse coefficients that could make the variance negative."""
        if c.omega <= 0:
            raise InputError(f"omega is {number(c.omega)}, but it is the least the variance can be. Use one above 0.")
        self._check_signs(c)

    def _check_signs(self, c: Coefficients) -> None:
        for name, values in (("alpha", c.alpha), ("beta", c.beta)):
            if (values < 0).any():
                raise InputError(
                    f"{name}{values.argmin() + 1} is {number(min(values))}, which could make the variance negative. "
                    'Use 0 or more, or kind="egarch", whose coefficients may have any sign.'
                )

    def state_tex(self, time: str, c: Coefficients) -> str:
        return f"h_{{{time}}}"

    def news_tex(self, i: int, time: str, c: Coefficients) -> list[tuple[float, str]]:
        return [(c.alpha[i], rf"\varepsilon_{{{time}}}^2")]

    def equation(self, c: Coefficients) -> str:
        news = [term for i in range(len(c.alpha)) for term in self.news_tex(i, f"t-{i + 1}", c)]
        memory = [(beta, self.state_tex(f"t-{j}", c)) for j, beta in enumerate(c.beta, 1)]
        return f"{self.state_tex('t', c)} = {signed_sum([(c.omega, ''), *news, *memory], most=8)}"


class Integrated(Kind):
    title = "IGARCH"

    def check(self, c: Coefficients) -> None:
        if c.omega < 0:
            raise InputError(f"omega is {number(c.omega)}, which could make the variance negative. Use 0 or more.")
        self._check_signs(c)
        if abs((total := float(c.alpha.sum() + c.beta.sum())) - 1) > 1e-9:
            raise InputError(
                f'In IGARCH the alpha and beta sum to 1, and these sum to {number(total, 10)}. Use kind="garch".'
            )


class GJR(Kind):
    title = "GJR-GARCH"
    # The bounds of γ are those of α + γ.
    bounds: ClassVar = Kind.bounds | {"gamma": (0, 20)}

    def gammas(self, arch: int) -> int:
        return arch

    def sides(self, c: Coefficients) -> tuple[Vector, Vector]:
        return c.alpha, c.alpha + c.gamma

    def check(self, c: Coefficients) -> None:
        super().check(c)
        if ((falls := c.alpha + c.gamma) < -1e-12).any():
            lag = falls.argmin() + 1
            raise InputError(
                f"alpha{lag} + gamma{lag} is {number(falls.min())}, so a fall could make the variance negative. "
                f"Use a gamma{lag} of {number(-c.alpha[lag - 1])} or more."
            )

    def news_tex(self, i: int, time: str, c: Coefficients) -> list[tuple[float, str]]:
        shock = rf"\varepsilon_{{{time}}}"
        return [(c.alpha[i], f"{shock}^2"), (c.gamma[i], rf"[{shock} \lt 0]\,{shock}^2")]


class Shifted(Kind):
    """Multiplied out, its constant is ω + γ² Σα. So it is that, and not ω, which must stay above zero."""

    title = "type I AGARCH"
    bounds: ClassVar = Kind.bounds | {"omega": (0, np.inf), "gamma": FREE}

    def gammas(self, arch: int) -> int:
        return min(arch, 1)

    def form(self, c: Coefficients, noise: Noise) -> dict[str, Any]:
        return {"shift": float(c.gamma.sum())}

    def gamma_unit(self, scale: float) -> float:
        return scale

    def _own_constant(self, c: Coefficients) -> float:
        return float(c.alpha.sum() * c.gamma.sum() ** 2)

    def omega_in_units(self, c: Coefficients, scale: float) -> float:
        return max(c.omega * scale**2, _LEAST_CONSTANT * scale**2 - self._own_constant(c))

    def check(self, c: Coefficients) -> None:
        if c.omega == 0 and self._own_constant(c) > 0:
            self._check_signs(c)
        else:
            super().check(c)

    def news_tex(self, i: int, time: str, c: Coefficients) -> list[tuple[float, str]]:
        shock = rf"\varepsilon_{{{time}}}"
        return [(c.alpha[i], f"({signed_sum([(1, shock), (c.gamma[0], '')])})^2")]


class Tilted(Kind):
    title = "type II AGARCH"
    bounds: ClassVar = Kind.bounds | {"gamma": (-1, 1)}

    def gammas(self, arch: int) -> int:
        return min(arch, 1)

    def _tilt(self, c: Coefficients) -> Vector:
        return np.resize(c.gamma, len(c.alpha))

    def sides(self, c: Coefficients) -> tuple[Vector, Vector]:
        tilt = self._tilt(c)
        return c.alpha * np.abs(1 + tilt) ** c.delta, c.alpha * np.abs(1 - tilt) ** c.delta

    def check(self, c: Coefficients) -> None:
        super().check(c)
        if (np.abs(c.gamma) > 1).any():
            raise InputError(
                f"gamma is {number(c.gamma[np.abs(c.gamma).argmax()])}, but in {self.title} it lies between -1 and 1. "
                "At either end, shocks of one sign already have no effect."
            )

    def news_tex(self, i: int, time: str, c: Coefficients) -> list[tuple[float, str]]:
        shock = rf"\varepsilon_{{{time}}}"
        return [(c.alpha[i], f"({signed_sum([(1, f'|{shock}|'), (self._tilt(c)[i], shock)])})^{{{tex(c.delta)}}}")]


class Power(Tilted):
    title, has_delta = "APARCH", True
    bounds: ClassVar = Tilted.bounds | {"delta": (0.1, 5)}

    def gammas(self, arch: int) -> int:
        return arch

    def _tilt(self, c: Coefficients) -> Vector:
        return -c.gamma

    def form(self, c: Coefficients, noise: Noise) -> dict[str, Any]:
        return {"power": c.delta}

    def state_tex(self, time: str, c: Coefficients) -> str:
        return f"h_{{{time}}}^{{{tex(c.delta / 2)}}}"


class Exponential(Kind):
    title = "EGARCH"
    bounds: ClassVar = {"omega": FREE, "alpha": FREE, "gamma": FREE, "beta": (-2, 2)}

    def gammas(self, arch: int) -> int:
        return arch

    def sides(self, c: Coefficients) -> tuple[Vector, Vector]:
        return c.alpha + c.gamma, c.alpha - c.gamma

    def form(self, c: Coefficients, noise: Noise) -> dict[str, Any]:
        return {"power": 1.0, "in_logs": True, "centre": noise.absolute_moment(1)}

    def omega_in_units(self, c: Coefficients, scale: float) -> float:
        return float(c.omega + (1 - c.beta.sum()) * 2 * np.log(scale))

    def start(self, alpha: float, beta: float) -> tuple[float, float, float]:
        return 0.0, 1.5 * alpha, alpha + beta

    def check(self, c: Coefficients) -> None:
        """The exponential of anything is positive."""

    def state_tex(self, time: str, c: Coefficients) -> str:
        return rf"\log h_{{{time}}}"

    def news_tex(self, i: int, time: str, c: Coefficients) -> list[tuple[float, str]]:
        return [(c.alpha[i], f"(|Z_{{{time}}}| - E|Z|)"), (c.gamma[i], f"Z_{{{time}}}")]


KINDS: dict[str, Kind] = {
    "garch": Kind(),
    "igarch": Integrated(),
    "gjr": GJR(),
    "agarch1": Shifted(),
    "agarch2": Tilted(),
    "aparch": Power(),
    "egarch": Exponential(),
}


def variance_name(kind: str, arch: int, garch: int) -> str:
    if kind == "garch" and not garch:
        return f"ARCH({arch})" if arch else "constant variance"
    return f"{KINDS[kind].title}({arch},{garch})"
