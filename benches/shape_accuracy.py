#!/usr/bin/env python3
"""Scores `boxfilt-gpu shape`, with no flags, on the clouds of shape_clouds.py. It needs NumPy, and --table Ripser.py.

An answer is right when every Betti number is, and invents a feature when any is too high. No figure is a time.
"""

import argparse
import json
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
from product import BINARY, build, heading, row
from shape_clouds import KINDS, Points, cloud

QUICK_POINTS = 3_000
METHODS = {"Boxes alone": "boxes", "Counts alone": "counts", "DTM alone": "dtm"}
OURS, PEER = "All together", "Ripser, universal null"


def draws(options: argparse.Namespace) -> Iterator[tuple[str, tuple[int, ...], Points]]:
    for name, kind in KINDS.items():
        for points in kind.sizes:
            if options.only in name and (points <= QUICK_POINTS or not options.quick):
                for seed in range(options.seed, options.seed + (1 if options.quick else options.draws)):
                    yield f"{name}, {points} points, seed {seed}", kind.betti, cloud(name, points, seed)


def shape(binary: Path, points: Points, *flags: str) -> tuple[list[int], bool]:
    """The Betti numbers, and whether they come with a "cannot tell"."""
    with tempfile.TemporaryDirectory() as folder:
        np.save(path := Path(folder) / "cloud.npy", points)
        document = json.loads(subprocess.check_output([binary, "shape", path, "--json", "--quiet", *flags]))
    return document["betti"], bool(document["cannot_tell"])


def universal_null(points: Points, betti: Sequence[int]) -> list[int]:
    """The Rips bars that pass Bobrowski and Skraba's test at 0.05, with Bonferroni's correction.

    The test has no rule for pieces, so it is granted their true number.
    """
    from ripser import ripser

    found = [betti[0]]
    for dimension, most in list(enumerate([500, 180], 1))[: len(betti) - 1]:
        # The rows are in a random order. Ripser works in 32 bits.
        sample = (points[:most] - points.mean(0)) / points.std(0).max()
        distances = np.array([np.linalg.norm(sample - point, axis=1) for point in sample])
        bars = ripser(distances, distance_matrix=True, maxdim=dimension)["dgms"][dimension]
        values = np.log(np.log(bars[:, 1] / bars[:, 0]))
        chances = np.exp(-np.exp(values - values.sum() / max(len(bars), 1) - np.euler_gamma))
        found.append(int(np.sum(chances * len(bars) < 0.05)))
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", type=Path, help="[default: build the release binary]")
    parser.add_argument("--draws", type=int, default=2, help="of each kind and size")
    parser.add_argument("--seed", type=int, default=100, help="of the first draw")
    parser.add_argument("--only", default="", help="only kinds whose name contains this")
    parser.add_argument("--quick", action="store_true", help=f"one draw of each cloud of up to {QUICK_POINTS} points")
    parser.add_argument("--table", action="store_true", help="score each witness alone, and Ripser, too")
    parser.add_argument("--right", type=float, default=90, help="the least percentage right that passes")
    parser.add_argument("--invented", type=float, default=2, help="the greatest percentage inventing that passes")
    options = parser.parse_args()
    if not options.binary:
        build()
    binary = options.binary or BINARY

    tallies: dict[str, Counter[str]] = {}
    for name, betti, points in draws(options):
        answers = {}
        if options.table:
            answers = {method: shape(binary, points, "--witnesses", flag) for method, flag in METHODS.items()}
            answers[PEER] = universal_null(points, betti), False
        answers[OURS] = shape(binary, points)
        for method, (found, is_doubted) in answers.items():
            excess = np.subtract(found, betti)
            marks = {"all": 1, "right": not excess.any(), "invented": excess.max() > 0}
            marks["missed"] = excess.any() and excess.max() <= 0 and not is_doubted
            tallies.setdefault(method, Counter()).update({mark: int(value) for mark, value in marks.items()})
            if method == OURS and excess.any():
                print(f"{name}: {found}, not {list(betti)}{', and cannot tell' if is_doubted else ''}", flush=True)
    if not tallies:
        sys.exit("no kind has that name")

    ours = tallies[OURS]
    heading(f"Of {ours['all']} clouds", "Right", "Invents a feature", "Misses one with no warning")
    for method, tally in tallies.items():
        row(method, *(f"{tally[mark] / tally['all']:.1%}" for mark in ("right", "invented", "missed")))
    if 100 * ours["right"] < options.right * ours["all"] or 100 * ours["invented"] > options.invented * ours["all"]:
        sys.exit(f"at least {options.right:g}% must be right, and at most {options.invented:g}% may invent a feature")


if __name__ == "__main__":
    main()
