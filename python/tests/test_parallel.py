"""joblib, Dask, forks, the GIL and Ctrl-C."""

import os
import signal
import subprocess
import sys
import threading
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import dask
import joblib
import numpy as np
import pytest
from distributed import Client, LocalCluster
from support import as_lists

import boxfilt
from boxfilt._native import cores
from boxfilt._threads import default_threads
from boxfilt.sklearn import BoxPersistence

CLOUDS = [boxfilt.example("noisy-circle", seed=seed) for seed in range(12)]
EXPECTED = as_lists(result.diagrams[1] for result in boxfilt.box_filtrations(CLOUDS))
# Minutes of work, were it not stopped.
ENDLESS = {"solver": "full-lp", "pixel_size": 1}
LARGE = boxfilt.example("ring", points=450)

linux = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc, forks or makes a named pipe")


@pytest.fixture(autouse=True)
def no_thread_limits(monkeypatch):
    for name in ("OMP_NUM_THREADS", "RAYON_NUM_THREADS"):
        monkeypatch.delenv(name, raising=False)


@pytest.mark.parametrize("backend", ["threading", "loky"])
def test_joblib_workers_give_the_same_diagrams_and_share_the_cores(backend):
    with joblib.parallel_config(backend, n_jobs=2):
        assert as_lists(BoxPersistence().fit_transform(CLOUDS)) == EXPECTED
        threads = joblib.Parallel()(joblib.delayed(default_threads)() for _ in range(4))
    assert max(threads) <= max(1, cores() // 2)
    assert default_threads() == cores()


def test_a_dask_cluster_does_the_work_on_both_its_workers():
    # Without a dashboard the scheduler still opens an HTTP port, which must be on loopback too.
    scheduler = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    settings = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_kwargs": scheduler}
    with LocalCluster(n_workers=2, threads_per_worker=1, **settings) as cluster, Client(cluster) as client:
        with joblib.parallel_config("dask"):
            assert as_lists(BoxPersistence(n_jobs=-1).fit_transform(CLOUDS)) == EXPECTED
        workers = client.run(lambda dask_worker: (os.getpid(), dask_worker.state.executed_count)).values()
        assert len({os.getpid(), *(pid for pid, _ in workers)}) == 3 and all(count > 0 for _, count in workers)
        result = client.submit(boxfilt.box_filtration, CLOUDS[0]).result()
        assert (result.boxes(9) == boxfilt.box_filtration(CLOUDS[0]).boxes(9)).all()
        # A worker started without a nanny has no such variable.
        client.run(lambda: os.environ.pop("OMP_NUM_THREADS"))
        assert client.submit(default_threads).result() == 1


AFTER_DASK = """
import os, sys
if sys.argv[1] == "limited":
    os.environ["OMP_NUM_THREADS"] = "1"
from boxfilt._threads import default_threads
from distributed import LocalCluster

scheduler = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
LocalCluster(n_workers=1, host="127.0.0.1", dashboard_address=None, scheduler_kwargs=scheduler).close()
print(os.environ["OMP_NUM_THREADS"], default_threads())
"""


@pytest.mark.parametrize(("user", "threads"), [("unlimited", cores()), ("limited", 1)])
def test_the_limit_that_dask_leaves_behind_is_not_the_user_s(user, threads):
    assert subprocess.check_output([sys.executable, "-c", AFTER_DASK, user], text=True) == f"1 {threads}\n"


@pytest.mark.parametrize(("scheduler", "threads"), [("threads", 1), ("synchronous", cores())])
def test_tasks_of_dask_s_own_schedulers_share_the_cores(scheduler, threads):
    assert dask.delayed(default_threads)().compute(scheduler=scheduler) == threads


FORK = """
import multiprocessing, sys
import boxfilt

def use_everything():
    points = boxfilt.example("ring", points=3000)
    result = boxfilt.box_filtration(points, normalize="whiten", pixel_size=0.1, threads=2)
    return [
        result.boxes(3).tolist(), inherited.edges(3).tolist(), inherited.cycles(1)[0].rows.tolist(),
        boxfilt.distance_matrix(result.diagrams[1:] * 3).tolist(), boxfilt.box_mapper(points).edges,
        boxfilt.read_cloud(sys.argv[1]).points.tolist(),
        boxfilt.image_cloud([[x % 50 < 9 for x in range(500)]] * 500).points.tolist(),
    ]

inherited = boxfilt.box_filtration(boxfilt.example("noisy-circle"))
expected = use_everything()
with multiprocessing.get_context("fork").Pool(1) as pool:
    print(pool.apply_async(use_everything).get(60) == expected)
"""


@linux
def test_everything_works_after_a_fork(tmp_path):
    np.savetxt(tmp_path / "cloud.txt", LARGE)
    assert subprocess.check_output([sys.executable, "-c", FORK, tmp_path / "cloud.txt"], text=True) == "True\n"


def native_threads():
    found = set()
    for thread in Path("/proc/self/task").iterdir():
        with suppress(OSError):
            if (thread / "comm").read_text() == "boxfilt\n":
                found.add(thread.name)
    return found


def wait_until(condition):
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


@contextmanager
def interrupted(threads, release=lambda: None):
    """Press Ctrl-C from another Python thread, which can run only if the work has released the GIL."""
    # A GPU driver's threads inherit the name, and stay.
    seen, earlier = {}, native_threads()

    def press():
        wait_until(lambda: native_threads() - earlier)
        time.sleep(0.3)
        seen.update(threads=len(native_threads() - earlier), at=time.monotonic())
        signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)

    # A shell starts background jobs with the signal ignored.
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    presser = threading.Thread(target=press)
    presser.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            yield
        assert time.monotonic() - seen["at"] < 1
    finally:
        presser.join()
        signal.signal(signal.SIGINT, previous)
    assert seen["threads"] == threads
    release()
    wait_until(lambda: native_threads() <= earlier)


@linux
@pytest.mark.parametrize(("limit", "threads", "expected"), [("", None, cores()), ("1,4", None, 1), ("1", 3, 3)])
def test_ctrl_c_stops_a_run_and_its_threads(monkeypatch, limit, threads, expected):
    monkeypatch.setenv("OMP_NUM_THREADS", limit)
    with interrupted(expected):
        boxfilt.box_filtration(LARGE, threads=threads, **ENDLESS)


@linux
def test_ctrl_c_stops_the_transformer_s_threads():
    model = BoxPersistence(n_jobs=2, **ENDLESS).fit([LARGE])
    with interrupted(2 * max(1, cores() // 2)):
        model.transform([LARGE] * 4)


@linux
def test_ctrl_c_stops_distances():
    diagrams = np.sort(np.random.default_rng(0).random((400, 300, 2)), axis=2)
    with interrupted(1):
        boxfilt.distance_matrix(diagrams, metric="wasserstein", threads=1)


@linux
def test_ctrl_c_leaves_a_read_that_blocks(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with open(tmp_path / "pipe", "r+b", buffering=0) as pipe, interrupted(1, pipe.close):
        boxfilt.read_cloud(tmp_path / "pipe", threads=1)


@linux
def test_a_result_still_works_after_one_of_its_calls_was_interrupted(tmp_path):
    result = boxfilt.box_filtration(CLOUDS[0], threads=1)
    before = result.edges()
    os.mkfifo(tmp_path / "pipe")
    with interrupted(1, (tmp_path / "pipe").read_bytes):
        result.save_boxes(tmp_path / "pipe")
    assert (result.edges() == before).all()
