"""Numbers as people type them. typed.js reads them in the same way, and one table of cases tests both."""

import cmath
import math
import operator
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

_MOST_CHARACTERS, _MOST_TOKENS, _MOST_BRACKETS = 2000, 300, 50
_UNITS = (
    "(?:second|minute|hour|day|week|month|quarter|year|lag|step|period|cycle|time|observation|value|point|unit|radian"
    "|degree|metre|meter|dollar|pound|euro|state|term)s?|breach(?:es)?|feet|foot|ft|ppm|rad|trading"
)
_SPELLINGS = [
    ("[−–‐‑]", "-"),
    ("[\u00a0\u2009\u202f\t\r\n]", " "),
    (r"\+/?-", "±"),
    (r"\*\*", "^"),
    ("[×·⋅]", "*"),
    ("÷", "/"),
    ("²", "^2"),
    ("³", "^3"),
    ("≈", "="),
    (r"\b(?:per ?cent|percentage points?)\b", "%"),
    (r"\b(?:about|approx(?:imately)?\b\.?|roughly)|[~$£€°]", " "),
    (r"\b(?:and|or|to)\b|&", ";"),
    (r"(?<!\.)\. *$", ""),
]
_LETTER = "a-zA-Zα-ωΑ-Ωϕ"
_NAME = re.compile(
    rf"(?<![0-9.{_LETTER}])\\?[{_LETTER}][{_LETTER}0-9_{{}}^'\u0300-\u036f₀-₉]*(?: ?\([^()]*\))?(?:\^2)? *[=:]"
    r"|\([a-zA-Z, ]+\) *=|^ *="
)
_UNIT = re.compile(rf"(?:(?:/|\bper |\ba ) *)?(?<![a-z])(?:{_UNITS})\b", re.ASCII)
_TOKEN = re.compile(rf"( *)((?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[+-]?[0-9]+)?|[{_LETTER}]+|[^ ])")
_COMMA_GROUPS = re.compile(r"(?<![0-9.,])[1-9][0-9]{0,2}(?:,[0-9]{3})+(?![0-9]|,[0-9])")
_SPACE_GROUPS = re.compile(r"(?<![0-9.,])[1-9][0-9]{0,2}(?: [0-9]{3})+(?![0-9])")
_POINT_GROUPS = re.compile(r"(?<![0-9.,])[1-9][0-9]{0,2}(?:\.[0-9]{3})+(?=,[0-9])")
_DECIMAL_COMMA = re.compile(r"(?<![0-9.])(?<![0-9],)([0-9]+),([0-9]+)(?![0-9]|[.,][0-9])")
_MODELS = {"ar": "p", "var": "p", "ma": "q", "arma": "pq", "varma": "pq", "ari": "pd", "ima": "dq"}
_MODELS |= dict.fromkeys(["arima", "sarima"], "pdqPDQ")
_MODEL = re.compile(r" *([a-z]+) *\(([0-9, ]+)\)(?: *[x*]? *\(([0-9, ]+)\) *_?[\[{]?[0-9₀-₉]*[\]}]?)? *")
_CLOSING = {"(": ")", "[": "]", "{": "}"}
_CONSTANTS = {"pi": math.pi, "π": math.pi, "e": math.e}
_IMAGINARY = ("i", "j")

Values = list[complex]


class Refusal(Exception):
    """The message is plain words for the student."""


def _real(value: complex) -> float:
    if value.imag:
        raise ValueError
    return value.real


_FUNCTIONS: dict[str, Callable[[complex], complex]] = {
    **dict.fromkeys(["sqrt", "√"], lambda z: cmath.sqrt(_real(z))),
    **dict.fromkeys(["log", "ln"], lambda z: math.log(_real(z))),
    "exp": lambda z: math.exp(_real(z)),
}


def _combined(operation: Callable[[complex, complex], complex], left: Values, right: Values) -> Values:
    """One side may hold several values, as in (1 ± 2)/3."""
    if len(left) > 1 and len(right) > 1:
        raise Refusal("I cannot do arithmetic on two lists. Write each number out.")
    return [operation(one, other) for one in left for other in right]


class _Parser:
    """Recursive descent. Each rule gives the values of what it has read."""

    def __init__(self, text: str, percent: bool | None) -> None:
        found = _TOKEN.findall(text)
        if len(found) > _MOST_TOKENS or sum(token in _CLOSING for _, token in found) > _MOST_BRACKETS:
            raise Refusal("That is too long to read.")
        self.tokens, self.spaced = [token for _, token in found] + ["", ""], [bool(gap) for gap, _ in found] + [True]
        self.place, self.percent = 0, percent

    @property
    def next(self) -> str:
        return self.tokens[self.place]

    def take(self, *wanted: str) -> str:
        if self.next not in wanted:
            return ""
        self.place += 1
        return self.tokens[self.place - 1]

    def refusal(self) -> Refusal:
        return Refusal(f'I cannot read "{self.next[:20]}" there.' if self.next else "Something is missing at the end.")

    def items(self, closing: str) -> Values:
        values: Values = []
        while True:
            while self.take(",", ";"):
                pass
            if self.next == closing:
                return values
            values += self.sum()
            apart = self.spaced[self.place] or self.next in (",", ";", closing)
            if not apart and not (self.tokens[self.place - 1] == ")" and self.next == "("):
                raise self.refusal()

    def starts_another(self) -> bool:
        """In "1.4 -1.1" the sign begins a second number, and in "1.4 - 1.1" and "1 -2i" it does not."""
        is_sign = self.next != "±" and self.spaced[self.place] and not self.spaced[self.place + 1]
        return is_sign and not any(token in _IMAGINARY for token in self.tokens[self.place + 1 : self.place + 3])

    def signed(self, sign: str, values: Values) -> Values:
        if sign != "±":
            return [-value if sign == "-" else value for value in values]
        return _combined(operator.mul, [1, -1] if any(value.imag for value in values) else [-1, 1], values)

    def sum(self) -> Values:
        values = self.signed(self.take("+", "-", "±"), self.product())
        while self.next in ("+", "-", "±") and not self.starts_another():
            values = _combined(operator.add, values, self.signed(self.take(self.next), self.product()))
        return values

    def in_percent(self, values: Values) -> Values:
        if self.percent is None:
            raise Refusal("Leave out the % sign, and give the number in the units that the question asks for.")
        return values if self.percent else [value / 100 for value in values]

    def product(self) -> Values:
        values = self.factors()
        while True:
            if self.take(*_IMAGINARY):
                values = [value * 1j for value in values]
            elif sign := self.take("*", "/"):
                operation = operator.mul if sign == "*" else operator.truediv
                values = _combined(operation, values, self.signed(self.take("+", "-"), self.factors()))
            elif self.take("%"):
                values = self.in_percent(values)
            else:
                return values

    def factors(self) -> Values:
        """An implied product binds tightly: 1/2pi is 1/(2 pi)."""
        values = self.power()
        while self.next in ("pi", "π") or (self.next in _FUNCTIONS and not self.spaced[self.place]):
            values = _combined(operator.mul, values, self.power())
        return values

    def power(self) -> Values:
        values = self.atom()
        if not self.take("^"):
            return values
        exponent = self.signed(self.take("+", "-"), self.power())
        return _combined(lambda base, power: math.pow(_real(base), _real(power)), values, exponent)

    def atom(self) -> Values:
        if opening := self.take(*_CLOSING):
            values = self.items(_CLOSING[opening])
            if not values:
                raise self.refusal()
            self.place += 1
            return values
        if name := self.take(*_FUNCTIONS):
            return list(map(_FUNCTIONS[name], self.atom()))
        if name := self.take(*_CONSTANTS, *_IMAGINARY):
            return [_CONSTANTS.get(name, 1j)]
        if re.match(r"\.?[0-9]", self.next):
            return [float(self.take(self.next))]
        raise self.refusal()


def _values(text: str, percent: bool | None) -> Values:
    try:
        values = [complex(value) for value in _Parser(text, percent).items("")]
    except (ArithmeticError, ValueError):
        values = [math.nan]
    if not all(map(cmath.isfinite, values)):
        raise Refusal("That has no finite value. Look for a division by zero.")
    return values


def _punctuations(text: str, whole: bool) -> Iterator[str]:
    """A comma may part two numbers, group thousands, or stand for the decimal point."""
    yield text
    if not whole:
        yield _COMMA_GROUPS.sub(lambda found: found[0].replace(",", ""), text)
        yield _DECIMAL_COMMA.sub(r"\1.\2", text)
        for groups in (_SPACE_GROUPS, _POINT_GROUPS):
            yield _DECIMAL_COMMA.sub(r"\1.\2", groups.sub(lambda found: re.sub("[ .]", "", found[0]), text))


def bare_name(name: str) -> str:
    """A name without what people leave out or vary: the same for ρ(1), ρ_1 and ρ₁."""
    lowered = name.translate({ord("₀") + digit: str(digit) for digit in range(10)} | {ord("ϕ"): "φ"})
    return re.sub(r"\\hat|[\\$_{}() =:\u0300-\u036f]", "", lowered)


@dataclass(frozen=True)
class Wanted:
    """What reading needs to know of a question."""

    names: Sequence[Sequence[str]]  # for each number, the bare names that it goes by
    percent: bool | None  # whether 14.2% is 14.2 or 0.142, if that is known
    whole: bool  # whether it is the order of a model

    def readings(self, texts: Sequence[str]) -> list[Values]:
        """Each way to read the texts as the numbers wanted. There is one text for them all, or one for each."""
        if sum(map(len, texts)) > _MOST_CHARACTERS:
            raise Refusal("That is too long to read.")
        size, filled = len(self.names), [text for text in texts if text.strip()]
        if len(texts) > 1 and len(filled) == len(texts) == size:
            parts = [self._read(text, 1) for text in texts]
            given = [name for names, _ in parts for name in names or [""]]
            # One writer punctuates in one way, so the first readings go together, and so do the last.
            found = [[readings[k][0] for _, readings in parts] for k in (0, -1)]
        elif len(texts) > 1 and (len(filled) > 1 or self._is_one_number(filled[0])):
            raise Refusal(_count(size, len(filled)))
        else:
            given, found = self._read(filled[0], size)
        places = self._places(given)
        return _distinct([[values[place] for place in places] for values in found])

    def _is_one_number(self, text: str) -> bool:
        """Such as 1,5. An order has no decimal commas, and AR(1) gives all its parts."""
        try:
            return not self.whole and bool(self._read(text, 1))
        except Refusal:
            return False

    def _places(self, given: list[str]) -> list[int]:
        """Where each wanted number stands among those given, which may be named in another order."""
        meant = [next((k for k, names in enumerate(self.names) if name in names), None) for name in given]
        everywhere = list(range(len(self.names)))
        if len(meant) == len(everywhere) and set(meant) == set(everywhere):
            return [meant.index(k) for k in everywhere]
        for place, (name, k) in enumerate(zip(given, meant, strict=True)):
            if k not in (None, place):
                raise Refusal(f'"{name}" is out of its place. Name every number once, or give them in order.')
        return everywhere

    def _read(self, text: str, size: int) -> tuple[list[str], list[Values]]:
        for pattern, spelling in _SPELLINGS:
            text = re.sub(pattern, spelling, text, flags=re.IGNORECASE | re.ASCII)
        names = [bare_name(name) for found in _NAME.findall(text) for name in _names_in(found)]
        text = _UNIT.sub(" ", _NAME.sub(";", text).lower())
        if self.whole:
            text = self._without_model(text, size)
        outcomes: list[Values | Refusal] = []
        for punctuated in _punctuations(text, self.whole):
            if not re.search("[0-9],0[0-9]", punctuated):  # Nobody starts a second number with a spare zero.
                try:
                    outcomes.append(_values(punctuated, self.percent))
                except Refusal as refusal:
                    outcomes.append(refusal)
        readable = [each for each in outcomes if isinstance(each, list)]
        fitting = [values for values in readable if len(values) == size]
        if fitting:
            return names, _distinct(fitting)
        if readable:
            raise Refusal(_count(size, min(map(len, readable), key=lambda count: abs(count - size))))
        raise next(
            (each for each in outcomes if isinstance(each, Refusal)), Refusal("I cannot tell what the commas mean.")
        )

    def _without_model(self, text: str, size: int) -> str:
        """AR(2) is 2, 0 where p and q are wanted. Of other models, only the numbers are kept."""
        found, parts = _MODEL.fullmatch(text), [names[0] for names in self.names]
        if not found or found[1] not in _MODELS or size != len(parts) or not set(parts) <= set("pdqPDQ"):
            return re.sub(r"[+-]? *\b(?:arma|garch|arch|ar|ma) *(?=\()", " ", text)
        letters, numbers = _MODELS[found[1]], re.findall("[0-9]+", f"{found[2]} {found[3] or ''}")
        if len(numbers) not in (len(letters), len(letters[:3])):
            raise Refusal(f"{found[1].upper()} takes the orders {', '.join(letters[:3])}.")
        orders = dict(zip(letters, numbers, strict=False))
        if extra := [letter for letter, order in orders.items() if int(order) and letter not in parts]:
            raise Refusal(f"That model has an order {extra[0]}, but the question asks for {', '.join(parts)}.")
        return " ".join(orders.get(part, "0") for part in parts)


def _distinct(readings: list[Values]) -> list[Values]:
    return [values for k, values in enumerate(readings) if values not in readings[:k]]


def _names_in(found: str) -> list[str]:
    return found.split(",") if found.startswith("(") else [found]


def _count(size: int, given: int) -> str:
    wanted = "one number" if size == 1 else f"{size} numbers"
    return f"I read {given} {'number' if given == 1 else 'numbers'} where there should be {wanted}."
