"""The mean and covariance of a process as functions of time, whether or not it is stationary."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from tslab.arrays import Vector
from tslab.errors import InputError, brief

type Times = NDArray[np.int64]

_LAST_TIME = 10**6


def check_times(name: str, value: Any) -> Times:
    """A whole number, or an array of them of any shape."""
    try:
        times = np.asarray(value)
    except ValueError:
        times = np.asarray(None)
    if times.dtype.kind not in "iuf" or (times != np.round(times)).any():
        raise InputError(f"{name} must count time in whole steps, such as 3 or [1, 2, 5], not {brief(value)}.")
    if (np.abs(times.astype(float)) > _LAST_TIME).any():
        raise InputError(f"{name} goes more than {_LAST_TIME:,} steps from time 0. Count from a nearer origin.")
    return times.astype(np.int64)


def _plain(values: Vector) -> Any:
    return values if np.ndim(values) else float(values)


class Moments:
    """A process supplies `_means` and `_covariances`, on arrays of checked times."""

    @property
    def _has_start(self) -> bool:
        """Whether the process sums its noise from time 1, and so does not exist before."""
        return False

    def _means(self, t: Times) -> Vector:
        raise NotImplementedError

    def _covariances(self, s: Times, t: Times) -> Vector:
        raise NotImplementedError

    def _times(self, name: str, value: Any) -> Times:
        times = check_times(name, value)
        if self._has_start and (times < 1).any():
            raise InputError(f"This process starts at time 1, so it has no time {times.min()}. Count from 1.")
        return times

    def _pairs(self, s: Any, t: Any) -> tuple[Times, Times]:
        s, t = self._times("s", s), self._times("t", t)
        try:
            s, t = np.broadcast_arrays(s, t)
        except ValueError:
            raise InputError(
                f"s has {s.size:,} times and t has {t.size:,}, so they do not pair off. "
                "For every s with every t, give s as a column: np.array(s)[:, None]."
            ) from None
        return s, t

    def mean_function(self, t: Any) -> Any:
        """E(X_t), at one time or an array of them. The first value of a simulated path is at t = 1.

        >>> ts.RandomWalk(drift=0.5).mean_function([1, 10]).tolist()
        [0.5, 5.0]
        """
        return _plain(self._means(self._times("t", t)))

    def covariance(self, s: Any, t: Any) -> Any:
        """cov(X_s, X_t). Arrays of times pair off as in NumPy, so a column and a row give a matrix.

        A process with differences sums them from t = 1, as its simulated paths do.

        >>> ts.RandomWalk().covariance([[1], [2]], [1, 2, 3]).tolist()
        [[1.0, 1.0, 1.0], [1.0, 2.0, 2.0]]
        """
        return _plain(self._covariances(*self._pairs(s, t)))

    def correlation(self, s: Any, t: Any) -> Any:
        """corr(X_s, X_t), with the times given as for `covariance`.

        >>> ts.RandomWalk().correlation(4, 16)
        0.5
        """
        s, t = self._pairs(s, t)
        spreads = np.sqrt(self._covariances(s, s)) * np.sqrt(self._covariances(t, t))
        return _plain(np.clip(self._covariances(s, t) / spreads, -1, 1))
