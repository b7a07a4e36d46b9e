#!/usr/bin/env python3
"""Times `boxfilt-gpu shape` beside its peers, and checks its answers. It needs NumPy, GUDHI, giotto-ph and Ripser.py.

Ours is the whole process. A peer's time is its call alone, and it gives a diagram that someone must still read.
"""

import argparse
import time
import warnings

import numpy as np
from peer_calls import call
from product import WORK, build, document, duration, example, heading, process, row
from ripser import ripser
from shape_clouds import KINDS, Points, cloud

SOME = 4
LANDMARKS = 800
# Voids on all the landmarks take minutes, so Ripser's time for them is understated.
VOID_LANDMARKS = 200


def ripser_seconds(points: Points, max_dim: int) -> float:
    start = time.perf_counter()
    ripser(points, maxdim=max_dim, n_perm=min(len(points), LANDMARKS if max_dim < 2 else VOID_LANDMARKS))
    return time.perf_counter() - start


def report(work: str, ours: float, is_right: bool, peer: str, theirs: float) -> None:
    row(work, duration(ours), "right" if is_right else "wrong", peer, duration(theirs), f"{theirs / ours:.3g}×")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--all", action="store_true", help=f"race on every kind of cloud [default: one in {SOME}]")
    everything = parser.parse_args().all
    warnings.filterwarnings("ignore", module="ripser")
    build()
    heading("Work", "Ours", "Answer", "Peer", "Its time", "Lead")
    for points, peer, name in [(1_000_000, "gudhi", "GUDHI alpha"), (2_000, "giotto-ph", "giotto-ph")]:
        path = example("ring", points)
        timed, start = call(peer, str(path), 1), time.perf_counter()
        timed()
        theirs, is_right = time.perf_counter() - start, document("shape", path, "")["betti"] == [1, 1]
        report(f"Ring of {points:,}", process("shape", path, "").seconds, is_right, name, theirs)

    races, path = [], WORK / "shape.npy"
    for number, (name, kind) in enumerate(KINDS.items()):
        if kind.sizes[-1] >= LANDMARKS and number % (1 if everything else SOME) == 0:
            np.save(path, drawn := cloud(name, kind.sizes[-1], 100))
            ours, theirs = process("shape", path, "", repeats=1).seconds, ripser_seconds(drawn, 1)
            if theirs < 2 * ours and len(kind.betti) > 2:
                theirs = max(theirs, ripser_seconds(drawn, 2))
            is_right = document("shape", path, "")["betti"] == list(kind.betti)
            races.append((theirs / ours, f"{name}, {len(drawn):,} points", ours, is_right, theirs))
    races.sort()
    for rank, (_, name, ours, is_right, theirs) in {"Least": races[0], "Median": races[len(races) // 2]}.items():
        report(f"{rank} lead of {len(races)} clouds: {name}", ours, is_right, "Ripser.py, 800 landmarks", theirs)


if __name__ == "__main__":
    main()
