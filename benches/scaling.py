#!/usr/bin/env python3
"""Measures how time and memory grow, and the choices behind `auto`, and prints the tables of docs/performance.md."""

import shutil
import statistics

from product import WORK, build, document, duration, example, heading, process, row, stage


def sizes() -> None:
    heading("Ring, `--pixel-size 1 --mass 0.025`", "Time", "Peak memory")
    for points in [10_000, 100_000, 10_000_000]:
        ring = example("ring", points)
        cost = process("run", ring, "--pixel-size 1 --mass 0.025", repeats=3)
        row(f"{points:,} points", duration(cost.seconds), f"{cost.megabytes:.0f} MB")
        ring.unlink()


def threads() -> None:
    heading("Growth", "One thread", "Two threads", "Gain")
    for name, points, flags in [
        ("ring", 1_000_000, "--pixel-size 1 --mass 0.025"),
        ("quadruped", 40_000, "--pixel-size 1 --alpha 0.1"),
        ("ring", 2_000, "--cover point --step 2"),
    ]:
        cloud = example(name, points)
        # Taking turns spreads the changes in a shared machine's speed over both.
        rounds = [[stage("growth", cloud, f"{flags} --threads {n}", repeats=3) for n in [1, 2]] for _ in range(9)]
        one, two = (statistics.median(times) for times in zip(*rounds, strict=True))
        row(f"{name} of {points:,}, `{flags}`", duration(one), duration(two), f"{one / two:.2f}×")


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
        cost = process("run", cloud, flags, repeats=3)
        row(f"{name}, `{flags}`", duration(cost.seconds), f"{cost.megabytes:.0f} MB")


def point_cover() -> None:
    heading("Point cover", "Time", "Peak memory")
    cost = process("run", example("ring", 10_000), "--cover point", repeats=3)
    row("Ring of 10,000, `--cover point`", duration(cost.seconds), f"{cost.megabytes:.0f} MB")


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
        ("ring", 1_000, 0.1),
        ("ring", 4_000, 1),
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
    threads()
    empty_space()
    point_cover()
    ladder()
    choices()
