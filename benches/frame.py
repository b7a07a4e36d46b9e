#!/usr/bin/env python3
"""Times projection and landmarks beside Ripser.py, and checks that both find the loop. Needs numpy and ripser."""

import argparse
import multiprocessing
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from product import WORK, build, document, duration, heading, process, row

FLAGS = "--project 6 --landmarks 1000 --mass 0.005"
TARGET = 25


def draw(points: int, columns: int) -> Path:
    """A unit circle in a random plane, with Gaussian noise of 0.05 in every column."""
    import numpy as np

    random, path = np.random.default_rng(0), WORK / f"circle-{points}x{columns}.npy"
    angles, plane = random.uniform(0, 2 * np.pi, points), np.linalg.qr(random.normal(size=(columns, 2)))[0].T
    np.save(path, np.c_[np.cos(angles), np.sin(angles)] @ plane + random.normal(0, 0.05, (points, columns)))
    return path


def ripser_seconds(path: Path) -> float:
    import numpy as np
    from ripser import ripser

    cloud, start = np.load(path), time.perf_counter()
    bars = ripser(cloud, maxdim=1, n_perm=1000)["dgms"][1]
    seconds, lengths = time.perf_counter() - start, np.sort(bars[:, 1] - bars[:, 0])
    if lengths[-1] < 2 * lengths[-2]:
        raise SystemExit("Ripser.py did not find the loop")
    return seconds


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    build()
    heading("Cloud", "Its size", "Ours", "Peak memory", "Loop stands out by", "Ripser.py, `n_perm=1000`", "Lead")
    # The arrays live in another process, since this one's memory would count towards the command's peak.
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        for points, columns in [(100_000, 50), (1_000_000, 50), (20_000, 2_000)]:
            path = pool.submit(draw, points, columns).result()
            reading = document("run", path, FLAGS)["runs"][0]["reading"][1]
            if reading["standing_out"] != 1:
                raise SystemExit(f"{path.name}: {reading['standing_out']} loops stand out, and one should")
            cost, peer = process("run", path, FLAGS, repeats=3), ["", ""]
            if points == 100_000:
                theirs = pool.submit(ripser_seconds, path).result()
                lead = theirs / cost.seconds
                peer = [duration(theirs), f"{lead:.3g}×" + ("" if lead >= TARGET else f", short of {TARGET}×")]
            size, memory = f"{path.stat().st_size / 1e6:.0f} MB", f"{cost.megabytes:.0f} MB"
            ratio = f"{reading['ratio']:.1f}×" if reading["ratio"] else "it is alone"
            row(f"{points:,} × {columns:,}", size, duration(cost.seconds), memory, ratio, *peer)
            path.unlink()


if __name__ == "__main__":
    main()
