#!/usr/bin/env python3
"""Reads a ring under salt-and-pepper noise, and prints the table of docs/images.md."""

from pathlib import Path

from peers import enter_environment
from product import WORK, document, heading, row

SEEDS = 20


def salt_and_pepper() -> None:
    import numpy as np
    from scipy.ndimage import gaussian_filter

    def loops(command: str, path: Path, flags: str) -> int:
        result = document(command, path, f"--image {flags}")
        return int(result["betti"][1] if command == "shape" else result["runs"][0]["reading"][1]["standing_out"])

    heading("Pixels replaced", "Superlevel", "Blur, then superlevel", "Boxes", "Boxes, `--mass 0.025`", "`shape`")
    y, x = np.mgrid[:128, :128] - 63.5
    ring = 255.0 * (abs(np.hypot(x, y) - 40) < 3)
    raw, blurred = WORK / "ring.npy", WORK / "blurred.npy"
    methods = [("run", path, "--filtration superlevel") for path in (raw, blurred)]
    methods += [("run", raw, ""), ("run", raw, "--mass 0.025"), ("shape", raw, "")]
    for share in (0.02, 0.1, 0.3, 0.5, 0.7):
        right = np.zeros(len(methods), int)
        for random in map(np.random.default_rng, range(SEEDS)):
            image = np.where(random.random(ring.shape) < share, 255 * random.integers(0, 2, ring.shape), ring)
            np.save(raw, image)
            np.save(blurred, gaussian_filter(image, 2))
            right += [loops(*method) == 1 for method in methods]
        row(f"{share:.0%}", *map(str, right))


if __name__ == "__main__":
    enter_environment()
    salt_and_pepper()
