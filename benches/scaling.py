#!/usr/bin/env python3
"""Measures how time and memory grow, and the choices behind `auto`, and prints the tables of docs/performance.md."""

import math
import random
import shutil
from collections.abc import Callable
from pathlib import Path

from product import WORK, Cost, build, cost, document, duration, example, heading, process, row


def sizes() -> None:
    heading("Ring, `--pixel-size 1 --mass 0.025`", "Time", "Peak memory")
    for points in [10_000, 100_000, 10_000_000]:
        ring = example("ring", points)
        spent = process("run", ring, "--pixel-size 1 --mass 0.025", repeats=3)
        row(f"{points:,} points", duration(spent.seconds), f"{spent.megabytes:.0f} MB")
        ring.unlink()


def empty_space() -> None:
    heading("Empty space", "Time", "Peak memory")
    ring = example("ring", 100_000)
    outlier = shutil.copy(ring, WORK / "outlier.csv")
    with open(outlier, "a") as file:
        file.write("1000000,1000000\n")
    for name, cloud, flags in [
        ("Ring of 100,000", ring, "--pixel-size 1"),
        ("The same with a point at (10⁶, 10⁶)", WORK / "outlier.csv", "--pixel-size 1"),
        ("Ring of 1,000", example("ring", 1_000), "--pixel-size 0.0001 --step 2"),
        ("Sphere of 1,000", example("sphere", 1_000), "--pixel-size 0.0001 --step 2"),
    ]:
        spent = process("run", cloud, flags, repeats=3)
        row(f"{name}, `{flags}`", duration(spent.seconds), f"{spent.megabytes:.0f} MB")


def ring_in_space(points: int) -> Path:
    """A unit circle with noise of 0.05 on three axes. One point in twenty lies anywhere in its cube."""
    path, draw = WORK / f"ring-3d-{points}.csv", random.Random(0)

    def point(number: int) -> list[float]:
        if number % 20 == 0:
            return [draw.uniform(-1.5, 1.5) for _ in range(3)]
        angle = draw.uniform(0, math.tau)
        return [draw.gauss(mean, 0.05) for mean in (math.cos(angle), math.sin(angle), 0)]

    path.write_text("".join("{:.5f},{:.5f},{:.5f}\n".format(*point(number)) for number in range(points)))
    return path


def diagram(bars: int, seed: int) -> Path:
    """Bars with uniform births and exponential lengths."""
    path, draw = WORK / f"diagram-{bars}-{seed}.pers", random.Random(seed)
    with open(path, "w") as file:
        for birth in (draw.random() for _ in range(bars)):
            print(1, birth, birth + draw.expovariate(10), file=file)
    return path


def tenfold() -> None:
    def covered(cloud: Path) -> Cost:
        return process("run", cloud, "--cover point")

    def matched(bars: int, flags: str) -> Cost:
        return cost(["distance", diagram(bars, 0), diagram(bars, 1), *flags.split()])

    works: list[tuple[str, int, Callable[[int], Cost]]] = [
        ("Ring in the plane, `--cover point`", 1_000, lambda points: covered(example("ring", points))),
        ("Ring in space, `--cover point`", 1_000, lambda points: covered(ring_in_space(points))),
        ("Bottleneck distance", 10_000, lambda bars: matched(bars, "")),
        ("Wasserstein distance, order 1", 10_000, lambda bars: matched(bars, "--metric wasserstein --order 1")),
        ("Wasserstein distance, order 2", 10_000, lambda bars: matched(bars, "--metric wasserstein --order 2")),
    ]
    heading("Work", "Points or bars", "Time", "For ten times as many", "Ratio", "Peak memory")
    for name, size, work in works:
        few, many = work(size), work(10 * size)
        times = [duration(few.seconds), duration(many.seconds), f"{many.seconds / few.seconds:.0f}×"]
        row(name, f"{size:,}", *times, f"{many.megabytes:.0f} MB")


def ladder() -> None:
    heading("Ring of 100,000", "`bifiltration`", "Its single runs together", "Gain")
    ring = example("ring", 100_000)
    masses = document("bifiltration", ring, "")["masses"]
    whole = process("bifiltration", ring, "").seconds
    singles = sum(process("run", ring, f"--mass {mass}").seconds for mass in masses)
    row(f"{len(masses)} masses", duration(whole), duration(singles), f"{singles / whole:.2f}×")


def choices() -> None:
    heading("Cloud", "Pivots", "Flag", "Cubical", "`auto` takes", "Its time with `--solver lp`")
    for name, points, size in [
        ("ring", 150, 1),
        ("ring", 1_000, 2),
        ("ring", 1_000, 0.25),
        ("torus", 500, 2),
        ("torus", 4_000, 5),
        ("torus", 4_000, 1),
    ]:
        cloud, flags = example(name, points), f"--pixel-size {size}"
        flag, cubical = (process("run", cloud, f"{flags} --complex {kind}", 3).seconds for kind in ["flag", "cubical"])
        lp = duration(process("run", cloud, f"{flags} --solver lp", 1).seconds) if points <= 500 else ""
        result = document("run", cloud, flags)
        chosen = result["parameters"]["complex"]
        row(f"{name} of {points:,}, `{flags}`", f"{result['pivots']:,}", duration(flag), duration(cubical), chosen, lp)


if __name__ == "__main__":
    build()
    sizes()
    empty_space()
    tenfold()
    ladder()
    choices()
