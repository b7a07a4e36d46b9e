"""How many threads a call takes, so that parallel workers do not oversubscribe the cores."""

import os
import sys
import threading
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

from . import _native
from ._errors import translated

# Set while a task of the transformer runs: whether its caller has given up.
stopped: ContextVar[Callable[[], bool] | None] = ContextVar("stopped", default=None)


def _dask_set_the_environment() -> bool:
    """Whether a local Dask cluster has put its workers' variables in this process, where they stay after it closes."""
    if "distributed.nanny" not in sys.modules:
        return False
    variables = sys.modules["dask"].config.get("distributed.nanny.pre-spawn-environ", {})
    limit = variables.get("OMP_NUM_THREADS")
    names = (name for name, value in variables.items() if value is not None)
    return os.environ.get("OMP_NUM_THREADS") == str(limit) and all(name in os.environ for name in names)


def _user_set_openmp() -> bool:
    """Whether the limit is there without Dask, or was when the process started."""
    with suppress(OSError):
        if b"\0OMP_NUM_THREADS=" in b"\0" + Path("/proc/self/environ").read_bytes():
            return True
    return "OMP_NUM_THREADS" in os.environ and not _dask_set_the_environment()


_USER_SET_OPENMP = _user_set_openmp()


def _openmp_limit() -> str:
    return "" if _dask_set_the_environment() and not _USER_SET_OPENMP else os.environ.get("OMP_NUM_THREADS", "")


def _environment_limits() -> list[int]:
    # joblib's and Dask's worker processes are started with OMP_NUM_THREADS, which may list a count for each level.
    values = (value.split(",")[0].strip() for value in (_openmp_limit(), os.environ.get("RAYON_NUM_THREADS", "")))
    return [int(value) for value in values if value.isdecimal() and int(value) > 0]


def _in_local_dask_task() -> bool:
    """Whether this is a task of Dask's threaded or multiprocessing scheduler, which only the stack shows."""
    if "dask.local" not in sys.modules:
        return False
    frames = (frame for frame, _ in traceback.walk_stack(sys._getframe()))
    callers = {frame.f_code.co_name for frame in frames if frame.f_globals.get("__name__") == "dask.local"}
    # The synchronous scheduler runs one task at a time, in its own thread.
    return "execute_task" in callers and "get_async" not in callers


def _in_dask_task() -> bool:
    get_worker = getattr(sys.modules.get("distributed"), "get_worker", None)
    with suppress(ValueError):
        if get_worker is not None and get_worker() is not None:
            return True
    return _in_local_dask_task()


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
