import pytest
from matplotlib.text import Text

import tslab as ts
from tslab.display.diagrams import names


@pytest.mark.parametrize("name", names())
def test_a_diagram_has_alt_text_and_keeps_its_words_in_view(name):
    figure = ts.diagram(name)
    figure.canvas.draw()
    assert len(figure.alt) > 30
    words = [text for ax in figure.axes for text in ax.get_children() if isinstance(text, Text) and text.get_text()]
    assert words and all(
        figure.bbox.contains(*corner) for text in words for corner in text.get_window_extent().corners()
    )


def test_an_unknown_name_gets_the_list():
    with pytest.raises(ts.InputError, match="box_jenkins_cycle"):
        ts.diagram("cycle")
