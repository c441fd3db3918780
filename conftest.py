"""Settings shared by the unit tests, the docstring examples and the chapters."""

import os
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import tslab as ts
from tslab.publish.kernel import EVENT_LOOP_WARNING, avoid_ports, build_font_cache

TESTS = Path(__file__).parent / "tests"
ONLY_WHEN_NAMED = (TESTS / "browser", TESTS / "test_packaging.py")


def pytest_configure(config):
    config.addinivalue_line("filterwarnings", f"ignore:{EVENT_LOOP_WARNING}:RuntimeWarning")
    os.environ["TSLAB_PROGRESS"] = "0"  # Whether a bar appears depends on the clock, and outputs are compared.
    avoid_ports()
    build_font_cache()


def pytest_ignore_collect(collection_path):
    """pytest does not ask this about a path given on its command line."""
    return True if collection_path in ONLY_WHEN_NAMED else None


def pytest_collectstart(collector):
    """nbval compares plain text alone. The rest of what a chapter stores is a preview for readers."""
    if hasattr(collector, "skip_compare"):
        collector.skip_compare += ("text/html", "text/latex", "text/markdown", "image/svg+xml")


@pytest.fixture(autouse=True, scope="session")
def _names_for_examples(doctest_namespace):
    doctest_namespace.update(ts=ts, np=np, pd=pd)
