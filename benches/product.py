"""Runs and times the release binary. It imports nothing large, which would count towards a child's peak memory."""

import json
import os
import statistics
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
BINARY = ROOT / "target" / "release" / "boxfilt-gpu"
WORK = ROOT / "target" / "bench"


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float


def build() -> None:
    subprocess.run(["cargo", "build", "--release", "--locked", "--quiet"], cwd=ROOT, check=True)
    WORK.mkdir(exist_ok=True)


def example(name: str, points: int) -> Path:
    """A built-in cloud, as a CSV file."""
    path = WORK / f"{name}-{points}.csv"
    subprocess.run([BINARY, "example", name, "--points", str(points), "-o", path], check=True)
    return path


def process(command: str, cloud: Path, flags: str, repeats: int = 7) -> Cost:
    """The median time of the whole process after one warm-up, and its peak memory."""
    arguments = [str(BINARY), command, str(cloud), *flags.split(), "--quiet"]
    if "--backend" not in flags:
        arguments += ["--backend", "cpu"]
    times, peak = [], 0
    for _ in range(repeats + 1):
        start = time.perf_counter()
        child = subprocess.Popen(arguments, stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(child.pid, 0)
        times.append(time.perf_counter() - start)
        child.returncode = os.waitstatus_to_exitcode(status)
        if child.returncode:
            raise subprocess.CalledProcessError(child.returncode, arguments)
        peak = max(peak, usage.ru_maxrss)
    return Cost(statistics.median(times[1:]), peak * (1 if sys.platform == "darwin" else 1024) / 1e6)


def document(command: str, cloud: Path, flags: str) -> Any:
    return json.loads(subprocess.check_output([BINARY, command, cloud, *flags.split(), "--json", "--quiet"]))


def stage(name: str, cloud: Path, flags: str, backend: str = "cpu", repeats: int = 7) -> float:
    """The median seconds of one stage, from `boxfilt-gpu bench`."""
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
