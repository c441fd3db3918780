"""Numbers as a reader sees them: rounded, and the same on every machine."""

import math
from collections.abc import Callable, Iterable
from fractions import Fraction

import numpy as np

Formatter = Callable[[float], str]

# Denominators that people write as fractions. Fifths and tenths they write as decimals.
_SIMPLE_DENOMINATORS = {1, 2, 3, 4, 6, 7, 8, 9, 12, 16, 24}


def number(value: float | np.floating, digits: int = 4) -> str:
    """So many significant digits, but never fewer than the whole part has."""
    if not math.isfinite(value):
        return "NaN" if math.isnan(value) else "∞" if value > 0 else "-∞"
    if 10**digits - 0.5 <= math.fabs(value) < 1e9:
        return f"{value:.0f}"
    return f"{value + 0.0:.{digits}g}"


def digits_to_resolve(value: float, error: float) -> int:
    """Enough significant digits, and at least three, to show a change in the value of the size of its error."""
    if not 0 < error < abs(value) < math.inf:
        return 3
    return min(max(3, math.ceil(math.log10(abs(value) / error)) + 1), 12)


def pvalue(p: float) -> str:
    """A p-value with its relation: "p = 0.27" or "p < 0.001"."""
    if p < 0.001:
        return "p < 0.001"
    # Two digits would show 0.0496 as 0.05, beside a verdict that it is below 0.05.
    if 0.0495 <= p < 0.0505:
        digits = next(digits for digits in range(3, 18) if (float(f"{p:.{digits}g}") < 0.05) == (p < 0.05))
        return f"p = {p:.{digits}g}"
    return f"p = {p:#.2g}"


def percent(level: float) -> str:
    return f"{100 * level:g}%"


def counted(count: int, noun: str, plural: str | None = None) -> str:
    """For instance "1 lag" or "3 lags"."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def joined(words: Iterable[str], conjunction: str = "and") -> str:
    """For instance "1, 3 and 12"."""
    *others, last = list(words) or [""]
    return f"{', '.join(others)} {conjunction} {last}" if others else last


def tex(value: float | np.floating, digits: int = 4) -> str:
    """A decimal number in LaTeX."""
    mantissa, _, exponent = number(value, digits).replace("∞", r"\infty").partition("e")
    return rf"{mantissa} \times 10^{{{int(exponent)}}}" if exponent else mantissa


def _as_fraction(value: float) -> Fraction | None:
    if not math.isfinite(value):
        return None
    fraction = Fraction(float(value)).limit_denominator(2000)
    # Some such fraction lies within about 1e-7 of any number, so the allowance must stay well below that.
    return fraction if abs(fraction - float(value)) < 1e-12 * min(max(1, abs(value)), 100) else None


def fraction_tex(value: float) -> str:
    """A fraction in LaTeX if the number is a small one, and a decimal otherwise."""
    fraction = _as_fraction(value)
    if fraction is None:
        return tex(value)
    if fraction.denominator == 1:
        return str(fraction.numerator)
    return rf"{'-' if value < 0 else ''}\frac{{{abs(fraction.numerator)}}}{{{fraction.denominator}}}"


def board_format(inputs: Iterable[float]) -> Formatter:
    """How to write the working from these inputs: in fractions if all are simple ones, else in decimals."""
    fractions = [_as_fraction(value) for value in inputs]
    denominators = {fraction.denominator if fraction is not None else 0 for fraction in fractions}
    recurring = any(d and 10**6 % d for d in denominators)
    simple = denominators <= _SIMPLE_DENOMINATORS or (recurring and all(0 < d <= 60 for d in denominators))
    return fraction_tex if simple else tex


def bracketed(value: float, show: Formatter = tex) -> str:
    """A number ready to stand in a product, a power or a difference."""
    shown = show(value)
    return rf"\left({shown}\right)" if value < 0 or "times" in shown else shown


def complex_tex(value: complex, show: Formatter = tex) -> str:
    tiny = 1e-9 * abs(value)
    return signed_sum(
        [(part if abs(part) > tiny else 0, unit) for part, unit in ((value.real, ""), (value.imag, "i"))], show
    )


def signed_sum(terms: Iterable[tuple[float, str]], show: Formatter = tex, most: int = 12) -> str:
    """LaTeX for a sum of (coefficient, symbol) terms, without zeros, unit coefficients or "+ -"."""
    parts = []
    for coefficient, symbol in terms:
        size = show(abs(coefficient))
        if size != "0":
            term = symbol if size == "1" and symbol else rf"{size}\,{symbol}" if symbol else size
            parts.append(f"{'-' if coefficient < 0 else '+'} {term}")
    if len(parts) > most:
        parts = [*parts[: most - 2], r"+ \cdots", parts[-1]]
    total = " ".join(parts) or "+ 0"
    return total[2:] if total.startswith("+") else f"-{total[2:]}"
