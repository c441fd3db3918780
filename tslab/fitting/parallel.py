"""Many jobs at once, with a progress bar."""

import os
import sys
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from tslab.display.page import is_static
from tslab.errors import InputError, brief, filters_restored

# A job that ends sooner shows no bar.
_PATIENCE_SECONDS = 1.0


def check_jobs(n_jobs: Any) -> int:
    if isinstance(n_jobs, bool) or not hasattr(n_jobs, "__index__") or n_jobs == 0:
        raise InputError(f"n_jobs is the number of processes, or -1 for every core, not {brief(n_jobs)}.")
    return int(n_jobs)


def _watched() -> bool:
    """Whether anyone would see a bar. Tests and the book's build compare outputs, and must get none."""
    if is_static() or os.environ.get("TSLAB_PROGRESS") == "0":
        return False
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())


def run_all[Job, Result](
    function: Callable[[Job], Result], jobs: Sequence[Job], n_jobs: int, label: str
) -> list[Result]:
    """`function` of each job, in order. joblib's `parallel_config` chooses where they run."""
    if check_jobs(n_jobs) == 1:
        return _run(function, jobs, n_jobs, label)
    # pandas, SciPy and the reader's function save and restore the filters, which threads can leave in disorder.
    with filters_restored():
        return _run(function, jobs, n_jobs, label)


def _run[Job, Result](function: Callable[[Job], Result], jobs: Sequence[Job], n_jobs: int, label: str) -> list[Result]:
    if n_jobs == 1:
        results = map(function, jobs)
    else:
        from joblib import Parallel, delayed
        from joblib.parallel import get_active_backend

        streams = get_active_backend()[0].supports_return_generator
        # Dask sends arguments to a worker once, and loses them if it stops. What a function holds, it resends.
        calls = (delayed(partial(function, job))() for job in jobs)
        results = Parallel(n_jobs, return_as="generator" if streams else "list")(calls)
    if not _watched():
        return list(results)
    from tqdm.auto import tqdm

    return list(tqdm(results, label, len(jobs), leave=False, delay=_PATIENCE_SECONDS))
