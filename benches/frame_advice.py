#!/usr/bin/env python3
"""Prints the tables of α and mass by dimension in docs/parameters.md. The draws are seeded. Needs numpy."""

import argparse

import numpy as np
from numpy.typing import NDArray
from product import WORK, build, document, heading, row

DRAWS = 10
ALPHAS = ["0.1", "0.2", "0.5", "0.7", "0.9", "0.99"]
MASSES = ["0.0002", "0.001", "0.0025", "0.005", "0.01", "0.025", "0.05"]


def circle(points: int, outliers: int, dimension: int, seed: int) -> NDArray[np.float64]:
    """A unit circle in a random plane, with outliers over its square, and noise of 0.05 in every column."""
    random = np.random.default_rng([dimension, seed])
    angles = random.uniform(0, 2 * np.pi, points - outliers)
    flat = np.r_[np.c_[np.cos(angles), np.sin(angles)], random.uniform(-1.2, 1.2, (outliers, 2))]
    plane = np.linalg.qr(random.normal(size=(dimension, 2)))[0].T
    return np.asarray(flat @ plane + random.normal(0, 0.05, (points, dimension)))


def table(option: str, values: list[str], points: int, outliers: int, dimensions: list[int]) -> None:
    """Counts the draws in which exactly one loop stands out."""
    heading("Dimension", *values)
    path = WORK / "advice.npy"
    for dimension in dimensions:
        flags = f"--{option} {','.join(values)}" + (" --landmarks 400" if dimension > 3 else "")
        found = []
        for seed in range(DRAWS):
            np.save(path, circle(points, outliers, dimension, seed))
            found.append([run["reading"][1]["standing_out"] == 1 for run in document("run", path, flags)["runs"]])
        row(str(dimension), *map(str, np.sum(found, axis=0)))


if __name__ == "__main__":
    argparse.ArgumentParser(description=__doc__).parse_args()
    build()
    table("alpha", ALPHAS, 100, 10, [2, 3, 6, 10, 20, 50])
    table("mass", MASSES, 5000, 1000, [2, 3, 6, 10, 20])
