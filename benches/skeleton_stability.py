#!/usr/bin/env python3
"""Prints how often a change that leaves a cloud's shape alone changes its skeleton's counts. Needs NumPy."""

import argparse
import tempfile
from collections import Counter
from pathlib import Path

import numpy as np
from product import BINARY, build, heading, row
from skeleton_accuracy import counts
from skeleton_shapes import SHAPES, Points, turned


def changed(points: Points, rng: np.random.Generator) -> dict[str, tuple[Points, int]]:
    """Each change, as a cloud and a seed."""
    return {
        "Shuffling the rows": (rng.permutation(points), 0),
        "Turning the cloud": (turned(rng, points), 0),
        "Another seed": (points, 1),
        "Dropping a tenth of the rows": (points[rng.uniform(size=len(points)) > 0.1], 0),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--draws", type=int, default=3, help="of each shape")
    parser.add_argument("--first", type=int, default=1000, help="the seed of the first draw")
    parser.add_argument("--most", type=float, default=3, help="fail if the counts change in more tries, in percent")
    parser.add_argument("--binary", type=Path, help="[default: build one]")
    options = parser.parse_args()
    if not options.binary:
        build()
    binary = options.binary or BINARY
    changes: Counter[str] = Counter()
    with tempfile.TemporaryDirectory() as folder:
        cloud = Path(folder) / "cloud.npy"
        for shape in SHAPES:
            for draw in range(options.draws):
                rng = np.random.default_rng(options.first + draw)
                points = shape.draw(rng, shape.points)
                np.save(cloud, points)
                first = counts(binary, cloud, "", 0)
                for name, (other, seed) in changed(points, rng).items():
                    np.save(cloud, other)
                    changes[name] += counts(binary, cloud, "", seed) != first
    heading("Change", f"Other counts, of {len(SHAPES) * options.draws}")
    for name, count in changes.items():
        row(name, str(count))
    if 100 * changes.total() > options.most * len(changes) * len(SHAPES) * options.draws:
        raise SystemExit(f"the counts may change in at most {options.most:g}% of tries")


if __name__ == "__main__":
    main()
