"""The array types that numerical functions speak in, and the check of a list of coefficients."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from tslab.errors import InputError, brief, check_count

type Vector = NDArray[np.floating[Any]]
type Matrix = NDArray[np.floating[Any]]
type Roots = NDArray[np.complex128]
type Seed = int | np.random.Generator | None


def check_vector(name: str, value: Any) -> Vector:
    """A fresh array of finite numbers, from one number or a flat list of them."""
    try:
        given = np.atleast_1d(np.asarray(value))
        usable = given.ndim == 1 and given.dtype.kind in "iufO"
        vector = given.astype(float) if usable else None
    except (TypeError, ValueError):
        vector = None
    if vector is None or not np.isfinite(vector).all():
        raise InputError(f"{name} must be a list of finite numbers, such as [0.5, -0.2], not {brief(value)}.")
    return vector


def generator(seed: Seed) -> np.random.Generator:
    """The random numbers for a seed. NumPy's global state is never used."""
    if seed is None or isinstance(seed, np.random.Generator):
        return np.random.default_rng(seed)
    return np.random.default_rng(check_count("seed", seed))


def bridged(values: Vector) -> Vector:
    """Straight lines across the gaps."""
    seen = np.flatnonzero(~np.isnan(values))
    return values if len(seen) == len(values) else np.interp(np.arange(len(values)), seen, values[seen])
