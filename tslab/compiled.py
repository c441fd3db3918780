"""The decorator for loops that no SciPy routine covers.

A function marked `@compiled` is compiled by Numba at its first call, and the machine code is kept on disk. Where Numba
is absent, or the environment variable TSLAB_NO_NUMBA is set, the same source runs as plain Python.

A cache that is damaged or cannot be written costs a compilation, and nothing more.

Such a function takes numbers, arrays and tuples of them, and may call other `@compiled` functions by their bare names.
Numba compiles it afresh for each new combination of types, and counts a read-only or strided array as a new type, so
pass writable, contiguous arrays.
"""

import functools
import os
import pickle
import zlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any, cast

import numpy as np

from tslab.errors.interrupts import interrupts_kept, reraise_interrupt


def compiled[Function: Callable[..., Any]](function: Function) -> Function:
    """Run `function` as machine code where that is possible, and as it stands where it is not."""
    return cast(Function, _Kernel(cast(FunctionType, function)))


@functools.cache
def _numba() -> ModuleType | None:
    try:
        import numba
    except ImportError:
        return None
    return numba


class _CheckedFiles:
    """Numba's cache files, with a checksum and a label on each entry.

    Damaged machine code can crash the process. And Numba writes its index first, so after a failed write the index
    may lead to the code of an older source, or of other types.
    """

    def __init__(self, files: Any) -> None:
        self.files, self.stamp, self.flush = files, files._source_stamp, files.flush

    def save(self, key: Any, data: Any) -> None:
        entry = self.files._dump(((self.stamp, key), data))
        self.files.save(key, (zlib.crc32(entry), entry))

    def load(self, key: Any) -> Any:
        checksum, entry = self.files.load(key) or (None, b"")
        if checksum != zlib.crc32(entry):
            return None
        label, data = pickle.loads(entry)
        return data if label == (self.stamp, key) else None


class _ForgivingCache:
    """Numba's cache of one function, where any failure counts as a miss."""

    def __init__(self, cache: Any) -> None:
        self.cache = cache
        cache._cache_file = _CheckedFiles(cache._cache_file)

    def __getattr__(self, name: str) -> Any:
        return getattr(self.cache, name)

    def load_overload(self, *arguments: Any) -> Any:
        try:
            return self.cache.load_overload(*arguments)
        except Exception:  # A damaged pickle may raise anything.
            with suppress(OSError):
                self.cache.flush()  # An empty index, to which the fresh code can be added.
            return None

    def save_overload(self, *arguments: Any) -> None:
        with suppress(Exception):
            self.cache.save_overload(*arguments)


class _Kernel:
    def __init__(self, source: FunctionType) -> None:
        functools.update_wrapper(self, source)
        self.source = source

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        if not os.environ.get("TSLAB_NO_NUMBA") and _numba() is not None:
            try:
                return self.machine_code(*arguments, **named)
            except SystemError as error:
                reraise_interrupt(error)
                raise
        with np.errstate(all="ignore"):  # Machine code gives inf and NaN in silence.
            return self.source(*arguments, **named)

    def __reduce__(self) -> str:
        return self.source.__qualname__

    @functools.cached_property
    def callees(self) -> dict[str, "_Kernel"]:
        named = {name: self.source.__globals__.get(name) for name in self.source.__code__.co_names}
        return {name: value for name, value in named.items() if isinstance(value, _Kernel) and value is not self}

    @functools.cached_property
    def files(self) -> set[str]:
        return {self.source.__code__.co_filename}.union(*(callee.files for callee in self.callees.values()))

    @functools.cached_property
    def machine_code(self) -> Callable[..., Any]:
        import numba

        source = self.source
        scope = source.__globals__ | {name: callee.machine_code for name, callee in self.callees.items()}
        linked = FunctionType(source.__code__, scope, source.__name__, source.__defaults__)
        # Numba notices a change to the function's own file only. Its name in the cache stands for the other files.
        others = sorted(self.files - {source.__code__.co_filename})
        linked.__qualname__ += "".join(f"_{zlib.crc32(Path(file).read_bytes()):x}" for file in others)
        dispatcher: Any = numba.njit(linked, error_model="numpy")
        if dispatcher is linked:  # NUMBA_DISABLE_JIT is set.
            return linked
        # There may be no folder that it can write to, and a later Numba may arrange its cache in another way.
        with suppress(RuntimeError, OSError, AttributeError):
            dispatcher._cache = _ForgivingCache(numba.core.caching.FunctionCache(linked))
        # LLVM calls back into Python as it compiles, and an interrupt that is raised there is discarded.
        dispatcher.compile = interrupts_kept()(dispatcher.compile)
        return dispatcher
