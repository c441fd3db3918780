"""Other right answers to a formula or a proof."""

from tslab.exercises.expressions.symbols import GREEK


def equivalent_forms(formula):
    right, variable = formula._value, formula._variables[0]
    in_greek = right
    for letter, name in sorted(GREEK.items(), key=lambda item: -len(item[1])):
        in_greek = in_greek.replace(name, letter)
    return [
        f"answer = {right.replace('^', '**')}.",
        in_greek.replace("-", "−").replace("*", "×"),
        formula._shown,
        f"({right})(2 + {variable}²)/({variable} {variable} + 2)",
    ]


def valid_orders(graph, start=()):
    if len(start) == len(graph):
        yield start
    for step, earlier in enumerate(graph):
        if step not in start and set(earlier) <= set(start):
            yield from valid_orders(graph, (*start, step))
