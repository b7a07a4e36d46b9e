#!/usr/bin/env python3
"""Installs the peers from PyPI, times them beside boxfilt-gpu, and prints the table of docs/performance.md."""

import argparse
import math
import os
import random
import subprocess
import sys
from pathlib import Path

from product import WORK, build, document, duration, example, heading, process, row

PEERS = ["gudhi", "giotto-ph", "ripser", "cripser", "kmapper", "POT", "scipy"]
PYTHON = WORK / "peers" / "bin" / "python"


def install() -> None:
    if not PYTHON.exists():
        subprocess.run([sys.executable, "-m", "venv", WORK / "peers"], check=True)
    pip = [str(PYTHON), "-m", "pip", "--disable-pip-version-check"]
    subprocess.run([*pip, "install", "--quiet", *PEERS], check=True)
    versions = subprocess.check_output([*pip, "freeze"], text=True).split()
    print("Peers:", ", ".join(version for version in versions if version.split("==")[0].replace("_", "-") in PEERS))


def enter_environment() -> None:
    """Builds, and starts the running script again in the peers' environment unless it is there."""
    if Path(sys.executable) != PYTHON:
        build()
        install()
        sys.stdout.flush()
        os.execv(PYTHON, [str(PYTHON), *sys.argv])


def peer(name: str, cloud: Path, scale: float = 1) -> float:
    return float(subprocess.check_output([PYTHON, Path(__file__).with_name("peer_calls.py"), name, cloud, str(scale)]))


def report(work: str, ours: float, memory: str, other: str, theirs: float) -> None:
    row(work, duration(ours), memory, other, duration(theirs), f"{theirs / ours:.3g}×")


def race(work: str, cloud: Path, flags: str, other: str, theirs: float, holes: list[int] | None) -> None:
    """Times a run. `holes` has the loops, and then any voids, that must stand out if the cloud's shape is known."""
    found = [reading["standing_out"] for reading in document("run", cloud, flags)["runs"][0]["reading"][1:]]
    if holes is not None and found != holes:
        raise SystemExit(f"{work} with {flags!r} finds {found}, not {holes}")
    cost = process("run", cloud, flags)
    report(f"{work}, `run {flags}".rstrip() + "`", cost.seconds, f"{cost.megabytes:.0f} MB", other, theirs)


def sphere(points: int) -> Path:
    """Points on the unit sphere in 4D."""
    path, draw = WORK / f"sphere-4d-{points}.csv", random.Random(0)
    normals = ([draw.gauss(0, 1) for _ in range(4)] for _ in range(points))
    path.write_text("".join(",".join(str(x / math.hypot(*point)) for x in point) + "\n" for point in normals))
    return path


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--data",
        type=Path,
        help="a folder with the paper's elephant.csv and noisy-circle.csv [default: built-in clouds]",
    )
    data = parser.parse_args().data
    build()
    install()
    if data:
        shape, name, scale, circle = data / "elephant.csv", "Elephant", 100, data / "noisy-circle.csv"
    else:
        shape, name, scale, circle = example("quadruped", 42_321), "Quadruped", 1, example("noisy-circle", 150)
    million, thousands, loop = example("ring", 1_000_000), example("ring", 2_000), example("loop-10d", 1_000)
    solid, hollow = f"--scale {scale} --pixel-size 2 --alpha 0.1 --max-dim 2", sphere(600)

    heading("Work", "Ours", "Peak memory", "Peer", "Its time", "Lead")
    race("Ring of 1,000,000", million, "--pixel-size 1 --mass 0.025", "GUDHI alpha", peer("gudhi", million), [1])
    race(name, shape, solid, "GUDHI alpha", peer("gudhi", shape, scale), None)
    race("Ring of 2,000", thousands, "--cover point --step 2", "giotto-ph", peer("giotto-ph", thousands), [1])
    race("Noisy circle", circle, "--pixel-size 1", "Ripser.py", peer("ripser", circle), None)
    race("Loop of 1,000 in 10D", loop, "", "Ripser.py", peer("ripser", loop), [1])
    race("Sphere of 600 in 4D", hollow, "--max-dim 2", "giotto-ph", peer("giotto-ph-voids", hollow), None)
    graph = f"--clusters 80 --scale {scale} --pixel-size 1"
    cost, theirs = process("mapper", shape, graph), peer("kmapper", shape, scale)
    report(f"{name}, `mapper {graph}`", cost.seconds, f"{cost.megabytes:.0f} MB", "KeplerMapper", theirs)


if __name__ == "__main__":
    main()
