"""Diagrams of projections, covariances and windows."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba

from tslab.arrays import Matrix, Vector
from tslab.display.diagrams.sketch import Sketch, drawn
from tslab.display.figure import Chart
from tslab.display.frame import style_axes
from tslab.display.panel import BLUE, GREEN, GREY, INK, PALETTE, RED


def _panels(chart: Chart, *labels: tuple[str, str, str]) -> list[Axes]:
    chart.set_layout_engine("constrained")
    axes = list(chart.subplots(1, len(labels)))
    for ax, (title, xlabel, ylabel) in zip(axes, labels, strict=True):
        style_axes(ax)
        ax.set(xlabel=xlabel, ylabel=ylabel)
        ax.set_title(title, loc="left", size=10.5, weight="bold", color=INK)
    return axes


@drawn("The best linear predictor is the foot of the perpendicular from Y to the plane of the predictors.", 3.2)
def projection(chart: Chart) -> None:
    sketch, origin, foot, target = Sketch(chart), (1.9, 0.75), (4.7, 1.05), (4.7, 2.85)
    sketch.ax.fill([0.6, 5.7, 6.9, 1.8], [0.15, 0.15, 1.7, 1.7], fc=to_rgba(BLUE, 0.1), ec=to_rgba(BLUE, 0.5))
    sketch.arrow(origin, target, width=1.8)
    sketch.arrow(origin, foot, BLUE, width=1.8)
    sketch.arrow(foot, target, RED, width=1.8)
    sketch.line((4.5, 1.03), (4.5, 1.23), (4.7, 1.25), color=RED)
    for end, label, name in (((3.1, 0.4), (3.32, 0.36), "U_1"), ((2.2, 1.4), (2.45, 1.5), "U_2")):
        sketch.arrow(origin, end, GREY)
        sketch.words(label, f"${name}$", size=13)
    sketch.words((1.75, 0.68), "0")
    sketch.words((4.55, 3.0), "$Y$", size=13)
    sketch.words((4.75, 0.82), r"$\hat Y = a_1 U_1 + a_2 U_2$", BLUE, 13)
    sketch.words((4.85, 2.2), "the error $Y - \\hat Y$ is\northogonal to each $U_i$", RED, ha="left")
    sketch.words((5.6, 0.32), "all linear combinations", GREY, 10, ha="right")


def _ellipse(ax: Axes, mean: Vector, cov: Matrix, color: str, label: str) -> None:
    angle = np.linspace(0, 2 * np.pi, 100)
    edge = mean[:, None] + np.linalg.cholesky(cov) @ [np.cos(angle), np.sin(angle)]
    ax.fill(*edge, fc=to_rgba(color, 0.15), ec=color, lw=1.4, label=label)
    ax.plot(*mean, "o", color=color, ms=4)


@drawn("Ellipses of a train's position and speed. Prediction shears the ellipse, and a measurement shrinks it.", 3.3)
def covariance_ellipses(chart: Chart) -> None:
    """One step from a position of 0 and a speed of 3, each with variance 1, to a measured position of 4.5."""
    predict, update = _panels(chart, ("Predict", "position", "speed"), ("Update", "position", ""))
    state, cov, transition, measured = np.array([0.0, 3.0]), np.eye(2), np.array([[1, 1], [0, 1]]), 4.5
    ahead, ahead_cov = transition @ state, transition @ cov @ transition.T + 0.01 * np.eye(2)
    gain = ahead_cov[0] / (ahead_cov[0, 0] + 1)
    _ellipse(predict, state, cov, GREY, "last estimate")
    for ax in (predict, update):
        _ellipse(ax, ahead, ahead_cov, BLUE, "prediction")
    update.axvspan(measured - 1, measured + 1, color=RED, alpha=0.12, lw=0, label="measurement")
    _ellipse(
        update, ahead + gain * (measured - ahead[0]), ahead_cov - np.outer(gain, ahead_cov[0]), GREEN, "new estimate"
    )
    for ax in (predict, update):
        ax.set(xlim=(-1.5, 6), ylim=(1.5, 5.3))
        ax.legend(loc="upper left", frameon=False, fontsize=9)


@drawn("Four lag windows, and their spectral windows. The rectangular one has large negative side lobes.", 3.1)
def spectral_windows(chart: Chart) -> None:
    left, right = _panels(
        chart, ("Lag window, $M = 12$", "lag $k$", "$w(|k|/M)$"), ("Spectral window", r"$\lambda$", r"$W(\lambda)$")
    )
    k, frequency = np.arange(-14, 15), np.linspace(-1.3, 1.3, 400)
    u = np.minimum(np.abs(k) / 12, 1)
    windows = {
        "rectangular": 1.0 * (u < 1),
        "Bartlett": 1 - u,
        "Tukey": (1 + np.cos(np.pi * u)) / 2,
        "Parzen": np.where(u <= 0.5, 1 - 6 * u**2 + 6 * u**3, 2 * (1 - u) ** 3),
    }
    for (name, weights), color in zip(windows.items(), PALETTE, strict=False):
        left.plot(k, weights, ".-", color=color, lw=1.1, ms=4)
        right.plot(frequency, np.cos(np.outer(frequency, k)) @ weights / (2 * np.pi), color=color, lw=1.3, label=name)
    right.axhline(0, color=GREY, lw=0.8)
    right.legend(loc="upper right", frameon=False, fontsize=9, handlelength=1)


@drawn("Three tapers, and their windows. More tapering widens the main lobe, and lowers the side lobes.", 3.1)
def tapers(chart: Chart) -> None:
    left, right = _panels(
        chart,
        ("Taper, $n = 100$", "time $t$", "$h_t$"),
        ("Where a wave's power goes", "Fourier frequencies from the wave", "power, in decibels"),
    )
    t, offset = np.arange(1, 101), np.linspace(0, 12, 600)
    for (name, length), color in zip(
        {"none": 0, "10% at each end": 10, "full cosine bell": 50}.items(), PALETTE, strict=False
    ):
        from_end = np.minimum(t, 101 - t) - 0.5
        taper = (1 - np.cos(np.pi * np.minimum(from_end / length, 1))) / 2 if length else np.ones(100)
        power = np.abs(np.exp(2j * np.pi * np.outer(offset, t) / 100) @ taper) ** 2
        left.plot(t, taper, color=color, lw=1.3, label=name)
        right.plot(offset, 10 * np.log10(np.maximum(power / power[0], 1e-9)), color=color, lw=1.1)
    left.legend(loc="lower center", frameon=False, fontsize=9, handlelength=1)
    right.set_ylim(-80, 3)
