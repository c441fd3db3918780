"""Finding the book's exercises."""

from importlib import import_module

import numpy as np
import pandas as pd

from tslab.arrays import Seed
from tslab.errors import InputError, brief, check_count, did_you_mean
from tslab.exercises._contents import CHAPTERS, chapter_of, modules
from tslab.exercises._exercise import Exercise
from tslab.exercises.problem import Definition

LARGEST_SEED = 2**32 - 1


def definition(name: str) -> Definition:
    return getattr(import_module(f"{CHAPTERS}.{modules()[name]}"), name)


def load(name: str | Definition, seed: Seed = None) -> Exercise:
    """The exercise of this `name`. Each `seed` gives it other numbers, and always the same ones. The book's is 0.

    In place of a name, it takes an exercise of your own that `exercise` has made.

    >>> ex = ts.exercises.load("arma11_autocorrelation", seed=1)
    >>> ex.check(ex.answer).message
    'Right.'
    """
    if not isinstance(name, Definition) and (not isinstance(name, str) or name not in modules()):
        guess = did_you_mean(name, modules())
        raise InputError(f"There is no exercise called {brief(name)}.{guess} ts.exercises.catalog() lists them all.")
    if isinstance(seed, np.random.Generator):
        seed = int(seed.integers(LARGEST_SEED))
    chosen = name if isinstance(name, Definition) else definition(name)
    return Exercise(chosen, check_count("seed", 0 if seed is None else seed, most=LARGEST_SEED))


def catalog() -> pd.DataFrame:
    """Every exercise by name, in the book's order, with its `chapter`, its `title` and its `kind` of answer.

    >>> ts.exercises.catalog().loc["arma11_autocorrelation", ["chapter", "kind"]].tolist()
    [np.int64(7), 'number']
    """
    rows = [(chapter_of(name), definition(name).title, definition(name).kind_name) for name in modules()]
    return pd.DataFrame(rows, index=pd.Index(list(modules()), name="name"), columns=["chapter", "title", "kind"])
