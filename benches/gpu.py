#!/usr/bin/env python3
"""Counts what the built-in jobs ask of an adapter, times `auto`, and prints the tables of docs/gpu.md."""

import json
import subprocess

from product import BINARY, build, duration, example, heading, process, row

# Each takes the CPU long enough for `auto` to try an adapter.
LONG_JOBS = [
    ("torus", 400_000, "--alpha 0.2 --pixel-size 0.7"),
    ("ring", 3_000_000, "--mass 0.025 --pixel-size 0.15"),
    ("ring", 12_000, "--alpha 0.2 --cover point"),
]


def schedules() -> None:
    """`bench` checks that both back ends agree."""
    report = json.loads(subprocess.check_output([BINARY, "bench", "--solver", "direct", "--json", "--quiet"]))
    if report["adapter"] is None:
        raise SystemExit("no adapter was found; see `boxfilt-gpu devices`")
    software = ", which is software: its times are not GPU times" if report["adapter"]["software"] else ""
    print(f"The adapter is {report['adapter']['name']}{software}.")
    heading("Job", "The CPU's boxes", "The adapter's", "Submissions", "The adapter's time, over the CPU's")
    for case in report["cases"]:
        cpu, gpu = (result["timings"] for result in case["results"])
        if cpu and gpu:
            slowdown = gpu["seconds"]["total"]["median"] / cpu["seconds"]["total"]["median"]
            counts = (f"{count:,}" for count in [cpu["boxes"], gpu["boxes"], gpu["submissions"]])
            row(f"{case['name']}, {case['size']}", *counts, f"{slowdown:.1f}×")


def auto() -> None:
    """Naming the adapter makes `auto` try it even if it is software."""
    heading("Job", "`--backend cpu`", "`--backend auto --adapter 0`", "Ratio")
    for name, points, flags in LONG_JOBS:
        cloud = example(name, points)
        cpu, tried = (process("run", cloud, f"{flags} --backend {how}").seconds for how in ["cpu", "auto --adapter 0"])
        row(f"{name} of {points:,}, `{flags}`", duration(cpu), duration(tried), f"{tried / cpu:.2f}×")


if __name__ == "__main__":
    build()
    schedules()
    auto()
