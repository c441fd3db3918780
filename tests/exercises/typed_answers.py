"""One table of typed answers, for the notebook and the page alike.

A case is an answer, what is typed, and the numbers that it is read as, or words of the refusal. A list of texts has
one for each box. On the page, a single text goes in the first box.
"""

import math

from tslab.exercises import Exercise, Number, Numbers, Order, Problem
from tslab.exercises.problem import Definition

ANSWERS = {
    "small": ("Find the share.", Number(0.26)),
    "large": ("Find the period.", Number(1920, within=0.5)),
    "percentage": ("By what percentage does it grow?", Number(14.2, within=0.05)),
    "declared": ("Returns are in per cent. What share are losses?", Number(0.142, percent=False)),
    "pair": ("?", Numbers([-0.69, 0.13], labels=[r"$\rho(1)$", r"$\rho(2)$"])),
    "three": ("?", Numbers([1.4, 1.14, 0.694])),
    "roots": ("?", Numbers([1 + 2j, 1 - 2j], ordered=False)),
    "arma": ("?", Order(p=1, q=0)),
    "ar": ("?", Order(p=2)),
    "seasonal": ("?", Order(p=0, d=1, q=1, P=2, D=1, Q=0)),
    "garch": ("?", Order(ar=1, ma=0, arch=1, garch=1)),
}

TABLE = {
    "small": [
        *((text, [0.26]) for text in ["0,26", ".26", "0.26.", " 0.26 ", "26%", "26 per cent", "2.6E-1", "(0.26)"]),
        *((text, [0.26]) for text in ["ρ̂(1) = 0,26", "≈ 0.26", "about 0.26", "13/50", "2.6×10^-1", "0,260"]),
        *((text, [-2.73]) for text in ["z=-2.73", "−2,73", "- 2.73", "t_1: -2.73", "2.73/-1"]),
        ("8/pi", [8 / math.pi]),
        ("1/2π", [1 / (2 * math.pi)]),
        ("1.96/sqrt(400)", [0.098]),
        ("2√4", [4]),
        ("1/(1 - 0,5²)", [4 / 3]),
        ("-2**2", [-4]),
        ("ln(e)", [1]),
        ("1,414", [1.414]),
        ("0.1 cycles per year", [0.1]),
        ("0.3 3", "2 numbers where there should be one"),
        ("12 ± 0.49", "2 numbers"),
        ("1 1/2", "2 numbers"),
        ("2 million", '"million"'),
        ("3k", '"k"'),
        ("not 3", '"not"'),
        ("0.2.6", '".6"'),
        ("0x10", '"x"'),
        ("<b>", '"<"'),
        ("--1", '"-"'),
        ("constructor", '"constructor"'),
        ("(1 + 2", "missing at the end"),
        ("1/0", "no finite value"),
        ("9^9^9", "no finite value"),
        (",", "0 numbers"),
        ("(" * 60 + "1" + ")" * 60, "too long"),
        ("1" * 3000, "too long"),
    ],
    "large": [
        *((text, [1920]) for text in ["1,920", "1920 days", "1 920", "1,920.0", "1.920,0", "$1,920.", "1920days"]),
        ("1,920,000", [1920000]),
        ("1,92", [1.92]),
        ("1.920", [1.92]),
        ("1,05,3", "commas"),
    ],
    "percentage": [("14.2%", [14.2]), ("14,2 %", [14.2]), ("14.2", [14.2]), ("14.2% a year", [14.2])],
    "declared": [("14.2%", [0.142])],
    "pair": [
        *(
            (text, [-0.69, 0.13])
            for text in ["-0.69 and 0.13", "-0,69; 0,13", "-0,69, 0,13", "-0.69,0.13", "[-.69 .13]", "-69% to 13%"]
        ),
        (["-0,69", "0,13"], [-0.69, 0.13]),
        ("rho2 = 0.13, ρ₁ = -0.69", [-0.69, 0.13]),
        ("0.13 -0.69", [0.13, -0.69]),
        ("12 ± 0.49", [11.51, 12.49]),
        ("(1 +/- sqrt(9))/2", [-1, 2]),
        ("1,920 2,500", [1.92, 2.5]),
        (["0,26", ""], "1 number where there should be 2"),
        (["1 2", "3"], "2 numbers where there should be one"),
        ("0.13 - 0.69", "1 number"),
        ("ρ(2) = 0.13, -0.69", "out of its place"),
    ],
    "three": [
        ("1.4 1.14 0.694", [1.4, 1.14, 0.694]),
        ("1,4 1,14 0,694", [1.4, 1.14, 0.694]),
        ("1.4, 1.14 and 0.694.", [1.4, 1.14, 0.694]),
        ("1,2,3", [1, 2, 3]),
        (["1.4", "", "0.694"], "2 numbers where there should be 3"),
    ],
    "roots": [
        *((text, [1 + 2j, 1 - 2j]) for text in ["1 ± 2i", "1+/-2j", "[1 + 2*i; 1 −2 i]", "1 ± sqrt(-4)"]),
        ("12i, -i", [12j, -1j]),
        ("1+2i", "1 number"),
    ],
    "arma": [
        *((text, [1, 0]) for text in ["p=1, q=0", "q=0 p=1", "ARMA(1,0)", "AR(1)", "1,0", "(p, q) = (1, 0)"]),
        ("MA(1)", [0, 1]),
        (["AR(2)", ""], [2, 0]),
        (["2", ""], "1 number"),
        ("arima(1, 0, 2)", [1, 2]),
        ("ARIMA(1,1,0)", "has an order d"),
        ("ARMA(1)", "takes the orders p, q"),
        ("1.5, 0", "whole numbers"),
        ("1, 0, 0", "3 numbers"),
    ],
    "ar": [("AR(2)", [2]), ("p = 2", [2]), ("MA(2)", "has an order q")],
    "seasonal": [
        *((text, [0, 1, 1, 2, 1, 0]) for text in ["(0,1,1)(2,1,0)", "SARIMA(0,1,1)×(2,1,0)[12]"]),
        ("P=2 D=1 Q=0 p=0 d=1 q=1", [0, 1, 1, 2, 1, 0]),
    ],
    "garch": [("ARMA(1,0)-GARCH(1,1)", [1, 0, 1, 1])],
}


def exercise_for(name):
    question, answer = ANSWERS[name]
    return Exercise(Definition(name, None, lambda draw: Problem(question=question, answer=answer)), 0)
