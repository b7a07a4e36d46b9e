#!/usr/bin/env python3
"""Measures how near clouds with no feature come to the thresholds of `boxfilt-gpu shape`. It needs NumPy.

A score is a multiple of what is needed, so the share of these clouds that reach 1 is the rate of false features. The
constants in src/analysis/shape/constants.rs are set to keep that rate under 1%.

With --set NAME=VALUE it builds a copy of the product with that constant changed, and measures the copy. Give the
copy to shape_accuracy.py to see what the change gains or loses on clouds that have features.
"""

import argparse
import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
from product import BINARY, ROOT, WORK, build, heading, row
from shape_clouds import Kind, Pen, Points
from shape_nulls import NULLS

NOUNS = ("piece", "loop", "void")


def variant(changes: list[str]) -> Path:
    """The binary of a copy in which some constants have other values, such as LOOP=Test::new(1.0, 0.6, 2.5)."""
    copy = WORK / "variant"
    shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns("target", ".git"), dirs_exist_ok=True)
    table = copy / "src/analysis/shape/constants.rs"
    text = table.read_text()
    for name, value in (change.split("=", 1) for change in changes):
        text, found = re.subn(rf"(const {name}: \w+ = ).*;", rf"\g<1>{value};", text)
        if not found:
            sys.exit(f"there is no constant named {name}")
    table.write_text(text)
    subprocess.run(["cargo", "build", "--release", "--locked", "--quiet"], cwd=copy, check=True)
    return copy / BINARY.relative_to(ROOT)


def false_scores(binary: Path, kind: Kind, points: Points) -> list[float]:
    """For pieces, loops and voids, the score of the best one that is not there, or 0 if none is even possible."""
    np.save(path := WORK / "null.npy", points)
    features = json.loads(subprocess.check_output([binary, "shape", path, "--json", "--quiet"]))["features"]
    scores = [sorted((f["score"] or np.inf for f in features if f["dim"] == dim), reverse=True) for dim in range(3)]
    return [max(found[true:], default=0) for found, true in zip(scores, (kind.betti[0], 0, 0), strict=True)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--binary", type=Path, help="[default: build the release binary]")
    parser.add_argument("--set", action="append", metavar="NAME=VALUE", help="change a constant")
    parser.add_argument("--draws", type=int, default=5, help="of each kind and size")
    parser.add_argument("--seed", type=int, default=100, help="of the first draw")
    parser.add_argument("--quick", action="store_true", help="one draw of each")
    parser.add_argument(
        "--false", type=float, default=3, help="the greatest percentage with a false feature that passes"
    )
    options = parser.parse_args()
    WORK.mkdir(parents=True, exist_ok=True)
    if not (options.binary or options.set):
        build()
    binary = variant(options.set) if options.set else options.binary or BINARY

    found = []
    for name, kind in NULLS.items():
        for points in kind.sizes:
            for seed in range(options.seed, options.seed + (1 if options.quick else options.draws)):
                found.append(false_scores(binary, kind, kind.draw(Pen(name, points, seed))))
                if max(found[-1]) >= 1:
                    print(f"{name}, {points} points, seed {seed}: a false {NOUNS[np.argmax(found[-1])]}", flush=True)
    scores = np.array(found)
    heading(f"Of {len(scores)} clouds, by {binary}", "Possible", "Clear", "Highest score")
    for noun, column in zip(NOUNS, scores.T, strict=True):
        row(f"A false {noun}", f"{np.mean(column > 0):.1%}", f"{np.mean(column >= 1):.1%}", f"{column.max():.2f}")
    if 100 * np.mean(scores.max(1) >= 1) > options.false:
        sys.exit(f"at most {options.false:g}% may have a false feature")


if __name__ == "__main__":
    main()
