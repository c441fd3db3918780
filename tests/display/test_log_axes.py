"""Logarithmic axes, in a figure and packed for a page."""

import numpy as np
import pytest
from pytest import approx

from tslab.display.packing import _in_logarithms
from tslab.display.panel import Panel, log_label, log_ticks
from tslab.display.picture import Picture
from tslab.explore._canvas import Canvas


def panel():
    return Panel(log_x=True, log_y=True).line([1, 10, 100], [1e-6, 0, 1e2]).hline(1)


@pytest.mark.parametrize(("low", "high"), [(1e-12, 1e9), (0.2, 30), (2, 9), (1.1, 1.9)])
def test_there_are_a_few_ticks_within_the_limits(low, high):
    ticks = log_ticks(low, high)
    assert 3 <= len(ticks) <= 7 and low <= min(ticks) and max(ticks) <= high


def test_labels():
    assert [log_label(tick) for tick in (300, 0.001, 1e-6, 3e7)] == ["300", "0.001", "10⁻⁶", "3×10⁷"]


def test_the_limits_pass_over_zeros():
    (ax,) = Picture([[panel()]], "A line.").draw().axes
    assert (ax.get_xscale(), ax.get_yscale()) == ("log", "log")
    assert np.log10(ax.get_ylim()) == approx([-6.48, 2.48])


def test_a_page_gets_the_logarithms_with_named_ticks():
    linear, ticks = _in_logarithms(panel())
    assert linear.marks[-1].y == approx([-6, np.nan, 2], nan_ok=True) and linear.marks[0].y == approx([0, 0])
    assert (-6, "10⁻⁶") in ticks and linear.xticks == {0: "1", 1: "10", 2: "100"}


def test_a_live_canvas_goes_back_to_linear_axes():
    canvas = Canvas()
    canvas.png(Picture([[panel()]], "A line."))
    canvas.png(Picture([[Panel(ylim=(-1, 1)).line([0, 1], [-1, 1])]], "Another."))
    assert (canvas.figure.axes[0].get_yscale(), canvas.figure.axes[0].get_ylim()) == ("linear", (-1, 1))
