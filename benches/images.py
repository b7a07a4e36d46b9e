#!/usr/bin/env python3
"""Times level sets beside CubicalRipser and GUDHI, reads a ring under salt-and-pepper noise, and prints the tables of
docs/performance.md and docs/images.md. It runs itself again in the peers' environment."""

import os
import sys
from pathlib import Path

from peers import PYTHON, install, peer
from product import WORK, build, document, duration, heading, process, row

SEEDS = 20


def times() -> None:
    import cripser
    import numpy as np
    from scipy.ndimage import gaussian_filter

    heading("Image", "Bars", "Ours", "CubicalRipser", "GUDHI", "Lead over the faster")
    random, path = np.random.default_rng(0), WORK / "image.npy"
    for name, shape in [("2048²", (2048,) * 2), ("128³", (128,) * 3)]:
        noise = random.normal(size=shape)
        smooth = gaussian_filter(noise, 4)
        smooth = np.rint((smooth - smooth.min()) / np.ptp(smooth) * 65535).astype(np.uint16)
        for kind, image in [("smooth, 16 bits", smooth), ("white noise, floats", noise - noise.min())]:
            np.save(path, image)
            flags = f"--image --filtration sublevel --max-dim {len(shape) - 1}"
            bars = [len(diagram) for diagram in document("run", path, flags)["runs"][0]["diagrams"]]
            theirs = cripser.computePH_T(image.astype(float), maxdim=len(shape) - 1)
            if bars != np.bincount(theirs[:, 0].astype(int)).tolist():
                raise SystemExit(f"{name}, {kind}: CubicalRipser has other bars")
            ours = process("run", path, flags, repeats=3).seconds
            # GUDHI's transformer has a faster way for planar images than its complex.
            peers = [peer("cripser", path), peer("gudhi-planar" if len(shape) == 2 else "gudhi-cubical", path)]
            row(f"{name}, {kind}", f"{sum(bars):,}", *map(duration, [ours, *peers]), f"{min(peers) / ours:.2g}×")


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
    if Path(sys.executable) != PYTHON:
        build()
        install()
        os.execv(PYTHON, [str(PYTHON), __file__])
    salt_and_pepper()
    times()
