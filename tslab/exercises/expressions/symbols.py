"""The names that a formula may use, and the ways in which each is typed."""

import re
from collections.abc import Collection

_SMALL = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau phi chi psi omega"
_CAPITAL = "Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega"
GREEK = dict(zip("αβγδεζηθικλμνξπρστφχψωΓΔΘΛΞΠΣΦΨΩ", f"{_SMALL} {_CAPITAL}".split(), strict=True))
FUNCTIONS = {name: name for name in ("sqrt", "exp", "log", "cos", "sin", "tan", "abs", "min", "max")}
FUNCTIONS |= {"ln": "log"} | {start + name: f"arc{name}" for name in ("cos", "sin", "tan") for start in ("a", "arc")}

_NAME = re.compile(rf"({'|'.join(GREEK.values())}|[A-Za-z])(?:_?([0-9]+)|_([A-Za-z]+[0-9]*))?")


def _parts(name: str) -> tuple[str, str]:
    found = _NAME.fullmatch(name)
    return (found[1], found[2] or found[3] or "") if found else (name, "")


def variable_name(keyword: str) -> str | None:
    """The one spelling of a variable, such as phi1, sigma_w or lambda. None if it is no letter with a subscript."""
    name = "".join(GREEK.get(letter, letter) for letter in keyword).removesuffix("_")
    if not _NAME.fullmatch(name) or name == "pi":
        return None
    letter, subscript = _parts(name)
    return letter + subscript if subscript.isdecimal() else name


def name_tex(name: str) -> str:
    def letters(word: str) -> str:
        return {"epsilon": r"\varepsilon"}.get(word, f"\\{word}") if word in GREEK.values() else word

    letter, subscript = _parts(name)
    return letters(letter) + (f"_{{{letters(subscript)}}}" if subscript else "")


def spellings(variables: Collection[str]) -> dict[str, list[str]]:
    """The tokens that each spelling stands for, the longest spelling first."""
    known = {typed: [name] for typed, name in FUNCTIONS.items()} | {"pi": ["pi"], "e": ["e"], "frac": ["frac"]}
    if "sigma" in variables and "sigma1" not in variables:
        known["sigma2"] = ["sigma", "^", "2"]  # As the library's argument is called.
    for name in variables:
        letter, subscript = _parts(name)
        forms = [name]
        if subscript:
            forms += [f"{letter}_{subscript}", f"{letter}_({subscript})"]
        if subscript and letter not in variables:
            forms += [letter + subscript, f"{letter}({subscript})", f"{letter}[{subscript}]"]
        known |= {form: [name] for form in forms}
    # A Greek letter that is no variable has no tokens, so that eta is never taken for e times t times a.
    known = {name: list[str]() for name in GREEK.values()} | known
    return dict(sorted(known.items(), key=lambda item: -len(item[0])))
