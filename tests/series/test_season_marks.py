import numpy as np
import pytest

import tslab as ts


def marks(figure):
    return "".join(text.get_text() for text in sorted(figure.axes[0].texts, key=lambda text: text.get_position()[0]))


def test_each_point_is_marked_by_its_season():
    assert marks(ts.plot(ts.datasets.load("airline")[2:16], mark_seasons=True)) == "MAMJJASONDJFMA"
    assert marks(ts.plot(ts.datasets.load("johnson")[1:7], mark_seasons=True)) == "234123"
    assert marks(ts.plot([5, 1, np.nan, 2, 8], mark_seasons=True, period=3)) == "1212"


@pytest.mark.parametrize(("options", "message"), [({}, "period=12"), ({"period": 7}, "Plot a stretch")])
def test_refusals(options, message):
    with pytest.raises(ts.InputError, match=message):
        ts.plot(np.arange(700.0), mark_seasons=True, **options)
