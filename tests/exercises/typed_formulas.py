"""One table of typed formulas, and one fuzzer, for the notebook and the page alike."""

import random

from tslab.exercises import Exercise, Formula, Problem
from tslab.exercises.problem import Definition

ANSWERS = {
    "ma": (Formula("theta/(1+theta^2)", theta=(-1, 1)), [("theta", "That is the coefficient.")]),
    "ar": (Formula("phi1^k sigma^2/(1-phi1^2)", phi1=(-1, 1), sigma=(0.5, 3), k=range(9)), []),
    "wave": (Formula("(1 + cos(omega))/(2 pi)", omega=(0, 3)), []),
}
# What is typed, and words of the verdict.
TABLE = {
    "ma": [
        *((text, "Right.") for text in ["θ/(1+θ²)", "ρ(1) = 1/(θ + 1/θ).", r"$\frac{\theta}{1+\theta^{2}}$"]),
        *((text, "Right.") for text in ["theta*(1+theta**2)^-1", "0,5 sin(2 atan θ)", "θ/(1+|θ|·|θ|)"]),
        ("θ", "That is the coefficient."),
        ("-θ/(1+θ²)", "the sign is not"),
        ("2θ/(1+θ²)", "constant factor"),
        ("0.999θ/(1+θ²)", "not exact"),
        ("θ/1+θ²", "Check your working"),
        ("sqrt(θ)", "no real value"),
        ("9^9^9", "no real value"),
        ("phi/(1+phi^2)", 'The symbol "phi"'),
        ("θ/(1+θ²", 'A "(" is never closed'),
        ("θ/2θ", "Add brackets"),
        ("θ +", "stops too soon"),
        ("θ)", 'The ")" is out of place'),
        ("__import__('os')", "has no meaning"),
        ("constructor", "has no meaning"),
        ("<b>θ</b>", 'The symbol "<"'),
        ("(" * 30 + "θ" + ")" * 30, "nested 20 deep"),
        ("θ+" * 100 + "1", "That has more"),
        ("1" * 600, "That has more"),
    ],
    "ar": [
        *((text, "Right.") for text in ["σ²φ₁ᵏ/(1−φ₁²)", "sigma2 phi_1^k/((1-phi1)(1+phi1))", "φ1^k σσ/(1-φ1φ1)"]),
        ("σ²/(1−φ₁²)", "Check your working"),
        ("σ²φ₂ᵏ/(1−φ₂²)", 'The symbol "phi_2"'),
    ],
    "wave": [
        *((text, "Right.") for text in ["cos²(ω/2)/π", "(1 + cos ω)/(2π)", "np.cos(omega/2)**2/np.pi"]),
        ("(1 + cos ω)/2π", "Add brackets"),
        ("(1 + cos ω)/6.28", "not exact"),
    ],
}
_PIECES = [
    *"θφσkπe0129.,+-*/^()[]{}| _=²₁√−\\$<'\"😀\n",
    *["phi1", "sigma", "sigma2", "cos", "log", "sqrt", "exp", "min", "frac", "\\left", "1e9", "0,5", "**", "theta"],
]


def exercise_for(name):
    answer, mistakes = ANSWERS[name]
    return Exercise(Definition(name, None, lambda draw: Problem(question="?", answer=answer, mistakes=mistakes)), 0)


def fuzzed(count):
    """Heaps of pieces, and right answers to "ar" that have had pieces put in or taken out."""
    chance = random.Random(0)
    for _ in range(count // 2):
        yield "".join(chance.choices(_PIECES, k=chance.randint(1, 7)))
        text = chance.choice(TABLE["ar"])[0]
        for _ in range(chance.randint(1, 3)):
            at = chance.randrange(len(text))
            text = text[:at] + chance.choice(["", *_PIECES]) + text[at + chance.randint(0, 2) :]
        yield text
