"""Diagrams of boxes and arrows."""

from tslab.display.diagrams.sketch import Sketch, drawn
from tslab.display.figure import Chart
from tslab.display.panel import BLUE, GREEN, GREY, RED


@drawn("The Box-Jenkins cycle: identify, estimate and check, then forecast, or go back if the check fails.", 2.3)
def box_jenkins_cycle(chart: Chart) -> None:
    sketch = Sketch(chart)
    stages = {
        "Identify": "differences,\nACF and PACF",
        "Estimate": "maximum likelihood,\nstandard errors",
        "Check": "residuals,\noverfitting, AICc",
        "Forecast": "with prediction\nintervals",
    }
    for place, (stage, tools) in enumerate(stages.items()):
        x = 0.85 + 1.84 * place
        sketch.box((x, 1.55), (1.5, 1.1), color=GREEN if stage == "Forecast" else BLUE)
        sketch.words((x, 1.85), stage, size=12, weight="bold")
        sketch.words((x, 1.38), tools, size=9.5)
        if place:
            sketch.arrow((x - 1.09, 1.55), (x - 0.75, 1.55))
    sketch.line((4.53, 1.0), (4.53, 0.5), (0.85, 0.5), color=RED)
    sketch.arrow((0.85, 0.5), (0.85, 1.0), RED)
    sketch.words((2.69, 0.28), "the residuals are not white noise: revise the model", RED, 10)


@drawn("A chain of hidden states, each of which leads to the next and to one observation.", 2.5)
def state_space_graph(chart: Chart) -> None:
    sketch = Sketch(chart)
    sketch.words((0.1, 1.85), "states,\nhidden", BLUE, ha="left")
    sketch.words((0.1, 0.5), "observations", RED, ha="left")
    for place, time in enumerate(("t-1", "t", "t+1")):
        x = 2.4 + 1.65 * place
        sketch.circle((x, 1.85), f"$x_{{{time}}}$", radius=0.35, filled=False)
        sketch.circle((x, 0.5), f"$y_{{{time}}}$", RED, radius=0.35)
        sketch.arrow((x, 1.5), (x, 0.85))
        sketch.arrow((x + 0.35, 1.85), (x + (1.3 if place < 2 else 0.95), 1.85))
    sketch.arrow((1.45, 1.85), (2.05, 1.85))
    for x in (1.25, 6.9):
        sketch.words((x, 1.85), r"$\cdots$")
    sketch.words((3.22, 2.27), "state equation", GREY, 10)
    sketch.words((4.13, 1.18), "observation\nequation", GREY, 10, ha="left")


@drawn(
    "The input passes through a delay and a rational filter, and filtered white noise is added to give the output.", 2.5
)
def transfer_function_blocks(chart: Chart) -> None:
    sketch = Sketch(chart)
    for x, y, symbol, meaning in (
        (0.5, 0.75, "X_t", "input"),
        (2.1, 1.9, "Z_t", "white noise"),
        (6.7, 0.75, "Y_t", "output"),
    ):
        sketch.words((x, y), f"${symbol}$", size=13)
        sketch.words((x, y - 0.3), meaning, GREY, 10)
    sketch.box((1.85, 0.75), (0.9, 0.7), "$B^b$")
    sketch.box((3.7, 0.75), (1.4, 0.7), r"$\omega(B)\,/\,\delta(B)$")
    sketch.box((3.7, 1.9), (1.4, 0.7), "ARIMA", RED)
    sketch.words((1.85, 0.22), "delay", GREY, 10)
    sketch.words((3.7, 0.22), "rational filter", GREY, 10)
    sketch.circle((5.5, 0.75), "+", GREY, radius=0.2, filled=False)
    for start, end in ((0.75, 1.4), (2.3, 3.0), (4.4, 5.3), (5.7, 6.45)):
        sketch.arrow((start, 0.75), (end, 0.75))
    sketch.arrow((2.35, 1.9), (3.0, 1.9))
    sketch.line((4.4, 1.9), (5.5, 1.9))
    sketch.arrow((5.5, 1.9), (5.5, 0.95))
    sketch.words((4.85, 0.95), "$U_t$", BLUE, 13)
    sketch.words((4.95, 2.1), "$N_t$", RED, 13)
