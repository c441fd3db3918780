"""From typed text to a tree. kinds/parsing.js does the same on the page, by these `RULES`.

A tree is a number as it was typed, a name, or a tuple of an operator or function and the trees that it acts on.
"""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from tslab.exercises.expressions.symbols import FUNCTIONS, GREEK

type Tree = str | tuple[Any, ...]

LONGEST = 500
MOST_TOKENS = 150
DEEPEST = 20

REFUSALS = {
    "long": f"A formula may have {LONGEST} characters, and {MOST_TOKENS} numbers, names and signs. That has more.",
    "deep": f"Brackets, powers and functions may be nested {DEEPEST} deep. That goes deeper.",
    "unknown": 'The symbol "{}" has no meaning in this question.',
    "unexpected": 'The "{}" is out of place.',
    "unfinished": "The formula stops too soon.",
    "unclosed": 'A "{}" is never closed.',
    "ambiguous": 'It is not clear how much belongs under the "{}". Add brackets: a/(b c) or (a/b) c, √(a b) or (√a) b.',
}

SUPERSCRIPTS = dict(zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ʰʲᵏᵐⁿᵖˢᵗ", "0123456789+-()hjkmnpst", strict=True))
SUBSCRIPTS = dict(zip("₀₁₂₃₄₅₆₇₈₉ₕⱼₖₙₜₓ", "0123456789hjkntx", strict=True))
CHARACTERS = (
    {letter: f" {name} " for letter, name in GREEK.items()}
    | {"ϕ": " phi ", "ϑ": " theta ", "ϵ": " epsilon ", "µ": " mu ", "√": " sqrt ", "½": "(1/2)", "¼": "(1/4)"}
    | dict.fromkeys("−–—‐‑", "-")
    | dict.fromkeys("×·⋅∙∗", "*")
    | dict.fromkeys("÷⁄∕", "/")
    | dict.fromkeys("$\t\n\r\u00a0\u2009\u200b\u202f", " ")
    | {"ˆ": "^", "∣": "|", "（": "(", "）": ")"}
)
# In order. Each pattern means the same to Python and to JavaScript.
REWRITES = [
    (r"^.*=", ""),
    (r"\*\*", "^"),
    (r"\\(?:left|right|[bB]igg?[lr]?|displaystyle|quad|mathrm|operatorname)(?![a-zA-Z])|\\[,;:! ]", " "),
    (r"\\(?:cdot|times)", "*"),
    (r"\\[lr]?vert", "|"),
    (r"\\[dt]frac", " frac"),
    (r"\\var(?=phi|theta|epsilon)|\\(?=[a-zA-Z{}])|(?:np|numpy|math)\.", " "),
    (r"frac *([0-9]) *([0-9])", "frac{$1}{$2}"),
    (r" *_ *", "_"),
    (r"_\{ *([a-zA-Z0-9]+) *\}", "_$1 "),
    (r"([a-zA-Z]) +(\([0-9a-z]\))", "$1$2"),
    (r"[. ]+$", ""),
]
GREEK_AND_DIGITS = "([Α-ϵµ])([0-9]+)"
NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
# 1,000 could be either, and the comma of min(1,2) is neither.
DECIMAL_COMMA = r"(^|[^0-9.])(0(?=,)|[0-9]+(?!,[0-9]{3}(?![0-9]))),([0-9])"
BRACKETS = {"(": ")", "[": "]", "{": "}", "|": "|"}
SIGNS = "+-*/^,()[]{}|"
RULES = {
    "limits": {"longest": LONGEST, "mostTokens": MOST_TOKENS, "deepest": DEEPEST},
    "refusals": REFUSALS,
    "scripts": [[SUPERSCRIPTS, "^(", ")"], [SUBSCRIPTS, "_{", "}"]],
    "characters": CHARACTERS,
    "rewrites": REWRITES,
    "patterns": {"greekAndDigits": GREEK_AND_DIGITS, "number": NUMBER, "decimalComma": DECIMAL_COMMA},
    "brackets": BRACKETS,
    "signs": SIGNS,
    "functions": list(FUNCTIONS),
    "greek": GREEK,
}


class Refusal(Exception):
    """`reason` is a key of `REFUSALS`, and `culprit` the text that it names."""

    def __init__(self, reason: str, culprit: str = "") -> None:
        super().__init__(REFUSALS[reason].format(culprit))
        self.reason, self.culprit = reason, culprit


def _in_ascii(text: str) -> str:
    for script, opening, closing in ((SUPERSCRIPTS, "^(", ")"), (SUBSCRIPTS, "_{", "}")):
        marked = re.sub(f"[{''.join(script)}]+", rf"{opening}\g<0>{closing}", text)
        text = marked.translate(str.maketrans(script))
    text = re.sub(GREEK_AND_DIGITS, r"\1_{\2}", text).translate(str.maketrans(CHARACTERS))
    for pattern, replacement in REWRITES:
        text = re.sub(pattern, replacement.replace("$", "\\"), text)
    return text if re.search("min|max", text) else re.sub(DECIMAL_COMMA, r"\1\2.\3", text)


def _spelt_at(text: str, at: int, spellings: Mapping[str, Sequence[str]]) -> str:
    """A name is not cut from its subscript: phi2 is never phi times 2, nor log10 the logarithm of 10."""
    for spelling, meaning in spellings.items():
        if text.startswith(spelling, at):
            takes_number = spelling[-1] in ")]}" or (spelling in FUNCTIONS and spelling != "log")
            cut = re.match("_" if takes_number else "[0-9_]", text[at + len(spelling) :])
            if meaning and not cut:
                return spelling
            if len(spelling) > 1:
                return ""
    return ""


def _tokens(text: str, spellings: Mapping[str, Sequence[str]]) -> list[str]:
    tokens: list[str] = []
    at = word_start = 0
    while at < len(text):
        if spelling := _spelt_at(text, at, spellings):
            tokens += spellings[spelling]
            at += len(spelling)
        elif found := re.match(rf"{NUMBER}|[ {re.escape(SIGNS)}]", text[at:]):
            tokens += found[0].split()
            at = word_start = at + found.end()
        else:
            word = re.match(r"[a-zA-Z0-9_]+", text[word_start:])
            raise Refusal("unknown", word[0] if word and word.end() > at - word_start else text[at])
    return tokens


def is_number(tree: Tree) -> bool:
    return isinstance(tree, str) and re.fullmatch(NUMBER, tree) is not None


class _Parser:
    """Recursive descent, with a method for each rule."""

    def __init__(self, tokens: list[str]) -> None:
        self.tokens, self.at, self.depth = tokens, 0, 0
        self.closing = ""

    def peek(self) -> str:
        return self.tokens[self.at] if self.at < len(self.tokens) else ""

    def take(self) -> str:
        if not (token := self.peek()):
            raise Refusal("unfinished")
        self.at += 1
        return token

    def factor_follows(self) -> bool:
        token = self.peek()
        if is_number(token) and is_number(self.tokens[self.at - 1]) and self.tokens[self.at - 2 : self.at - 1] != ["^"]:
            raise Refusal("unexpected", token)
        return token != self.closing and (token in BRACKETS or token not in SIGNS)

    def sum(self) -> Tree:
        tree = self.product()
        while self.peek() in ("+", "-"):
            tree = (self.take(), tree, self.product())
        return tree

    def product(self) -> Tree:
        tree, operator = self.factor(), "*"
        while True:
            if self.peek() in ("*", "/"):
                operator = self.take()
            elif not self.factor_follows():
                return tree
            elif operator == "/":
                raise Refusal("ambiguous", "/")
            tree = (operator, tree, self.factor())

    def factor(self) -> Tree:
        self.depth += 1
        if self.depth > DEEPEST:
            raise Refusal("deep")
        if self.peek() in ("+", "-"):
            tree = ("negative", self.factor()) if self.take() == "-" else self.factor()
        else:
            tree = self.atom()
            if self.peek() == "^":
                tree = (self.take(), tree, self.factor())
        self.depth -= 1
        return tree

    def bracketed(self, count: int = 1) -> list[Tree]:
        """`count` sums in one pair of brackets, with commas between them."""
        opening, outer = self.take(), self.closing
        if opening not in BRACKETS:
            raise Refusal("unexpected", opening)
        self.closing, inside = BRACKETS[opening], []
        for ending in [*[","] * (count - 1), self.closing]:
            inside.append(self.sum())
            if not self.peek():
                raise Refusal("unclosed", opening)
            if (token := self.take()) != ending:
                raise Refusal("unexpected", token)
        self.closing = outer
        return [("abs", each) for each in inside] if opening == "|" else inside

    def atom(self) -> Tree:
        if self.peek() in BRACKETS:
            return self.bracketed()[0]
        token = self.take()
        if token in SIGNS:
            raise Refusal("unexpected", token)
        if token == "frac":
            return ("/", *self.bracketed(), *self.bracketed())
        if token in ("min", "max"):
            return (token, *self.bracketed(2))
        if token not in FUNCTIONS:
            return token
        if self.peek() == "^":  # As in cos^2(x). A power of -1 might mean the inverse, and is refused.
            self.take()
            power = self.bracketed()[0] if self.peek() in BRACKETS else self.take()
            if not is_number(power):
                raise Refusal("unexpected", "^")
            return ("^", (token, self.argument(token)), power)
        return (token, self.argument(token))

    def argument(self, function: str) -> Tree:
        """With no brackets, cos 2 pi f takes all three, up to the next sign, bracket or function."""
        if self.peek() in BRACKETS:
            return self.bracketed()[0]
        tree = self.factor()
        while self.factor_follows() and self.peek() not in BRACKETS and self.peek() not in FUNCTIONS:
            if function == "sqrt":
                raise Refusal("ambiguous", "√")
            tree = ("*", tree, self.factor())
        return tree


def parse(text: str, spellings: Mapping[str, Sequence[str]]) -> Tree:
    """Raises `Refusal`. Only what follows the last equals sign is read."""
    if len(text) > LONGEST:
        raise Refusal("long")
    tokens = _tokens(_in_ascii(text), spellings)
    if len(tokens) > MOST_TOKENS:
        raise Refusal("long")
    parser = _Parser(tokens)
    tree = parser.sum()
    if parser.peek():
        raise Refusal("unexpected", parser.peek())
    return tree
