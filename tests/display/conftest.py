import matplotlib.pyplot as pyplot
import pytest


@pytest.fixture
def plt():
    pyplot.close("all")
    yield pyplot
    pyplot.close("all")
