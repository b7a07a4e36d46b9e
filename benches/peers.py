#!/usr/bin/env python3
"""Installs the peers from PyPI, times them beside boxfilt-gpu, and prints the table of docs/performance.md."""

import argparse
import subprocess
import sys
from pathlib import Path

from product import BINARY, WORK, build, duration, example, heading, process, row, stage

PEERS = ["gudhi", "giotto-ph", "ripser", "kmapper", "pandas"]
PYTHON = WORK / "peers" / "bin" / "python"


def install() -> None:
    subprocess.run([sys.executable, "-m", "venv", WORK / "peers"], check=True)
    pip = [str(PYTHON), "-m", "pip", "--disable-pip-version-check"]
    subprocess.run([*pip, "install", "--quiet", *PEERS], check=True)
    versions = subprocess.check_output([*pip, "freeze"], text=True).split()
    print("Peers:", ", ".join(version for version in versions if version.split("==")[0].replace("_", "-") in PEERS))


def peer(name: str, cloud: Path, scale: float = 1) -> float:
    return float(subprocess.check_output([PYTHON, Path(__file__).with_name("peer_calls.py"), name, cloud, str(scale)]))


def report(work: str, ours: float, memory: str, other: str, theirs: float, target: float) -> None:
    ratio = theirs / ours
    verdict = f"{target:g}×" + ("" if ratio >= target else ", missed")
    row(work, duration(ours), memory, other, duration(theirs), f"{ratio:.3g}×", verdict)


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
    solid = f"--scale {scale} --pixel-size 2 --alpha 0.1 --max-dim 2"

    def race(work: str, command: str, cloud: Path, flags: str, other: str, theirs: float, target: float) -> None:
        cost = process(command, cloud, flags)
        label = f"{work}, `{command} {flags}".rstrip() + "`"
        report(label, cost.seconds, f"{cost.megabytes:.0f} MB", other, theirs, target)

    heading("Work", "Ours", "Peak memory", "Peer", "Its time", "Lead", "Target")
    race(name, "run", shape, solid, "GUDHI alpha", peer("gudhi", shape, scale), 15)
    alpha = peer("gudhi", million)
    race("Ring of 1,000,000", "run", million, "--pixel-size 1", "GUDHI alpha", alpha, 25)
    race("The same", "run", million, "--pixel-size 1 --mass 0.025", "GUDHI alpha", alpha, 5)
    race("Ring of 2,000", "run", thousands, "--cover point --step 2", "giotto-ph", peer("giotto-ph", thousands), 2)
    race("Noisy circle", "run", circle, "--pixel-size 1", "Ripser.py", peer("ripser", circle), 1)
    graph = f"--clusters 80 --scale {scale} --pixel-size 1"
    race(name, "mapper", shape, graph, "KeplerMapper", peer("kmapper", shape, scale), 4)
    race("Loop of 1,000 in 10D", "run", loop, "", "Ripser.py", peer("ripser", loop), 1)
    whole = process("run", circle, "--pixel-size 1 --solver full-lp", repeats=1).seconds
    race("Noisy circle", "run", circle, "--pixel-size 1 --solver lp", "`--solver full-lp`", whole, 10)
    report("Reading the ring of 1,000,000", stage("read", million, ""), "", "pandas", peer("pandas", million), 1)
    shaders, cpu = stage("growth", shape, solid, "gpu"), stage("growth", shape, solid)
    report(f"{name} growth, `--backend gpu`", shaders, "", "`--backend cpu`", cpu, 0.1)
    cost = process("run", shape, f"{solid} --backend gpu")
    print(f"\n{name}, whole process with --backend gpu: {duration(cost.seconds)}, {cost.megabytes:.0f} MB")
    subprocess.run([BINARY, "devices"], check=True)


if __name__ == "__main__":
    main()
