"""How many threads a call takes, so that parallel workers do not oversubscribe the cores."""

import os
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from . import _native
from ._errors import translated

# Set while a task of the transformer runs: whether its caller has given up.
stopped: ContextVar[Callable[[], bool] | None] = ContextVar("stopped", default=None)


def _environment_limits() -> list[int]:
    # joblib's and Dask's worker processes are started with OMP_NUM_THREADS, which may list a count for each level.
    values = (os.environ.get(name, "").split(",")[0].strip() for name in ("OMP_NUM_THREADS", "RAYON_NUM_THREADS"))
    return [int(value) for value in values if value.isdecimal() and int(value) > 0]


def _in_dask_task() -> bool:
    get_worker = getattr(sys.modules.get("distributed"), "get_worker", None)
    try:
        return get_worker is not None and get_worker() is not None
    except ValueError:
        return False


def _in_unlimited_joblib_task() -> bool:
    """Whether this is a task of joblib's threading or multiprocessing back end, which set no limit."""
    active = getattr(sys.modules.get("joblib.parallel"), "get_active_backend", None)
    if active is None or not active()[0].nesting_level:
        return False
    return "OMP_NUM_THREADS" not in os.environ or threading.current_thread() is not threading.main_thread()


def default_threads(share: int | None = None) -> int:
    """The thread count for `threads=None`. `share` is this task's part of the cores, if its caller knows that."""
    # Dask already runs one task for each core.
    if _in_dask_task() or (share is None and _in_unlimited_joblib_task()):
        return 1
    return min([_native.cores(), share or sys.maxsize, *_environment_limits()])


@contextmanager
def native_call(threads: int | None) -> Iterator[_native.Call]:
    """The first argument of native functions, with their errors translated."""
    with translated():
        yield _native.Call(threads or default_threads(), stopped.get())
