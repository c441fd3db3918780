"""Units that go with a series only while its values are the ones that they were given for.

pandas carries `.attrs` through arithmetic, so `np.log(x)` would still claim to count passengers. Beside the units
goes a fingerprint, one letter for each value. A stretch of the series matches a stretch of it, and nothing else does.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from tslab.arrays import Vector

# A shorter stretch could match by chance.
_SHORTEST_STRETCH = 8


def _fingerprint(values: Vector) -> str:
    hashes = pd.util.hash_array(np.where(np.isnan(values), np.inf, values))
    return (hashes % 64 + ord("0")).astype(np.uint8).tobytes().decode("ascii")


def record_units[Data: (pd.Series, pd.DataFrame)](data: Data, units: str, other_columns: Sequence[str] = ()) -> Data:
    """Note in `data.attrs` that its values, as they are now, are in these units: all but those of `other_columns`."""
    described = data.drop(columns=list(other_columns)) if other_columns else data
    columns = described.to_numpy(float).reshape(len(data), -1).T
    data.attrs.update(units=units, fingerprint=" ".join(map(_fingerprint, columns)))
    return data


def units_of(column: pd.Series, values: Vector) -> str:
    """The units recorded for a column, or nothing if its values have changed since."""
    recorded = column.attrs.get("fingerprint")
    if not isinstance(recorded, str):
        return ""
    stretch = _fingerprint(values)
    unchanged = stretch in (recorded if len(stretch) >= _SHORTEST_STRETCH else recorded.split())
    return str(column.attrs.get("units", "")) if unchanged else ""
