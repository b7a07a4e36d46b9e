#!/usr/bin/env python3
"""Counts and times the objects of images with `boxfilt-gpu shape`, beside scikit-image's blur, threshold and label.

Ours is the whole process, which reads a TIFF. The peer's time is its three calls alone, and it is told the polarity.
"""

import statistics
import time

import numpy as np
import tifffile
from numpy.typing import NDArray
from product import WORK, build, document, duration, heading, process, row
from skimage import data, filters, measure

Image = NDArray[np.uint8]


def balls(side: int, axes: int, count: int, radii: tuple[float, float], seed: int = 0) -> Image:
    """Bright balls of uneven brightness that do not touch, with noise."""
    random, image = np.random.default_rng(seed), np.zeros((side,) * axes)
    centres = np.empty((0, axes))
    while len(centres) < count:
        centre, radius = random.uniform(radii[1] + 2, side - radii[1] - 2, axes), random.uniform(*radii)
        if (np.linalg.norm(centres - centre, axis=1) > 2 * radii[1] + 4).all():
            centres = np.vstack([centres, centre])
            grids = np.ogrid[(slice(side),) * axes]
            image[sum((grid - at) ** 2 for grid, at in zip(grids, centre, strict=True)) < radius**2] = random.uniform(
                90, 150
            )
    return np.asarray(np.clip(50 + image + random.normal(0, 15, image.shape), 0, 255), np.uint8)


def peer(image: Image) -> tuple[int, float]:
    times = []
    for _ in range(7):
        start = time.perf_counter()
        blurred = filters.gaussian(image, 2)
        count = measure.label(blurred > filters.threshold_otsu(blurred), return_num=True)[1]
        times.append(time.perf_counter() - start)
    return count, statistics.median(times)


def main() -> None:
    build()
    heading("Image", "Our count", "Our time", "scikit-image's count", "Its time", "Lead")
    images = {
        "400 noisy nuclei, 1024²": balls(1024, 2, 400, (6, 12)),
        "30 pores, 96³": balls(96, 3, 30, (4, 9)),
        "24 coins, unevenly lit": data.coins(),
    }
    for name, image in images.items():
        tifffile.imwrite(path := WORK / "objects.tif", image, photometric="minisblack")
        ours, (count, theirs) = process("shape", path, "").seconds, peer(image)
        found = document("shape", path, "")["betti"][0]
        row(name, str(found), duration(ours), str(count), duration(theirs), f"{theirs / ours:.2g}×")


if __name__ == "__main__":
    main()
