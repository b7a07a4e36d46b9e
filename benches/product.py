"""Runs and times the release binary. It imports nothing large, which would count towards a child's peak memory.

Two environment variables apply to every script here:

- `BOXFILT_BINARY` names a binary to time, in place of building one.
- `BOXFILT_ONE_THREAD=1` gives us and each peer one thread, and counts processor time in place of wall time. Other work
  on the machine disturbs that far less.
"""

import json
import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
BINARY = Path(os.environ.get("BOXFILT_BINARY") or ROOT / "target" / "release" / "boxfilt-gpu")
WORK = ROOT / "target" / "bench"
ONE_THREAD = os.environ.get("BOXFILT_ONE_THREAD") == "1"
THREADS = 1 if ONE_THREAD else os.cpu_count()
# Work is repeated only until it has taken this many seconds.
ENOUGH = 3

if ONE_THREAD:
    os.environ.update(RAYON_NUM_THREADS="1", OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float


def build() -> None:
    if not os.environ.get("BOXFILT_BINARY"):
        subprocess.run(["cargo", "build", "--release", "--locked", "--quiet"], cwd=ROOT, check=True)
    WORK.mkdir(parents=True, exist_ok=True)


def example(name: str, points: int) -> Path:
    """A built-in cloud, as a CSV file."""
    path = WORK / f"{name}-{points}.csv"
    subprocess.run([BINARY, "example", name, "--points", str(points), "-o", path], check=True)
    return path


def median_seconds(once: Callable[[], float], repeats: int = 7) -> float:
    """The median of the seconds that some runs report. The first is a warm-up, unless it is long enough alone."""
    times = [once()]
    while len(times) <= repeats and sum(times) < ENOUGH:
        times.append(once())
    return statistics.median(times[1:] or times)


def cost(arguments: list[str | Path], repeats: int = 7) -> Cost:
    """The median time of the whole process, and its peak memory."""
    command, peak = [BINARY, *arguments, "--quiet"], 0

    def once() -> float:
        nonlocal peak
        start = time.perf_counter()
        child = subprocess.Popen(command, stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(child.pid, 0)
        seconds = usage.ru_utime + usage.ru_stime if ONE_THREAD else time.perf_counter() - start
        child.returncode = os.waitstatus_to_exitcode(status)
        if child.returncode:
            raise subprocess.CalledProcessError(child.returncode, command)
        peak = max(peak, usage.ru_maxrss)
        return seconds

    seconds = median_seconds(once, repeats)
    return Cost(seconds, peak * (1 if sys.platform == "darwin" else 1024) / 1e6)


def process(command: str, cloud: Path, flags: str, repeats: int = 7) -> Cost:
    """The cost of a command on a cloud, on the CPU unless the flags name a back end."""
    return cost([command, cloud, *flags.split(), *([] if "--backend" in flags else ["--backend", "cpu"])], repeats)


def document(command: str, cloud: Path, flags: str) -> Any:
    return json.loads(subprocess.check_output([BINARY, command, cloud, *flags.split(), "--json", "--quiet"]))


def stage(name: str, cloud: Path, flags: str, backend: str = "cpu", repeats: int = 7) -> float:
    """The median wall seconds of one stage, from `boxfilt-gpu bench`."""
    options = f"{flags} --backend {backend} --solver direct --repeats {repeats} --time-limit 600"
    return float(document("bench", cloud, options)["cases"][0]["results"][0]["timings"]["seconds"][name]["median"])


def duration(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds >= 0.9995 else f"{seconds * 1e3:.3g} ms"


def row(*cells: str) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


def heading(*cells: str) -> None:
    print()
    row(*cells)
    print("|---" * len(cells) + "|")
