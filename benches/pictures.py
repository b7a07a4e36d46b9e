#!/usr/bin/env python3
"""Times a run with and without each kind of picture, and how soon a picture stops at a signal."""

import signal
import subprocess
import time
from pathlib import Path

from product import BINARY, WORK, build, document, duration, example, heading, process, row

RUNS = [
    ("ring", 1_000_000, "--pixel-size 0.25"),
    ("ring", 1_000_000, "--pixel-size 2 --mass 0.025"),
    ("torus", 100_000, "--max-dim 2"),
]


def check_the_trace(ring: Path) -> None:
    trace = document("run", ring, "--pixel-size 2 --mass 0.025 --features 1")["runs"][0]["features"][-1]["trace"]
    if not all(abs(abs(complex(x, y)) - 100) < 5 for x, y in trace):
        raise SystemExit("the trace is not on the ring")


def stopping(cloud: Path, flags: str, after: float) -> float:
    """The seconds from a SIGTERM, sent while the page is drawn, to the end of the process."""
    arguments = [str(BINARY), "run", str(cloud), *flags.split(), "--quiet", "-o", str(WORK / "stopped.html")]
    with subprocess.Popen(arguments, stdout=subprocess.DEVNULL) as child:
        time.sleep(after)
        start = time.perf_counter()
        child.terminate()
        if child.wait() != -signal.SIGTERM:
            raise SystemExit("the page was finished before the signal")
    return time.perf_counter() - start


def main() -> None:
    build()
    check_the_trace(example("ring", 1_000_000))
    heading("Cloud", "Flags", "Run", "With .svg", "With .png", "With .html", "Stops within")
    for name, points, flags in RUNS:
        cloud = example(name, points)
        run = process("run", cloud, flags, 3).seconds
        drawn = [process("run", cloud, f"{flags} -o {WORK}/a.{end}", 3).seconds for end in ("svg", "png", "html")]
        stop = stopping(cloud, flags, (2 * run + drawn[-1]) / 3)
        row(f"{name}, {points:,}", f"`{flags}`", duration(run), *(f"{t / run:.1f}×" for t in drawn), duration(stop))


if __name__ == "__main__":
    main()
