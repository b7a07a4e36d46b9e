#!/usr/bin/env python3
"""Times level sets and noisy volumes beside CubicalRipser and GUDHI, and prints the tables of docs/performance.md."""

from peers import enter_environment, peer
from product import WORK, document, duration, heading, process, row

PATH = WORK / "image.npy"


def level_sets() -> None:
    import cripser
    import numpy as np
    from gudhi.sklearn.cubical_persistence import CubicalPersistence
    from scipy.ndimage import gaussian_filter

    heading("Image", "Bars", "Ours", "Peer", "Its time", "Lead")
    random = np.random.default_rng(0)
    for name, shape in [("2048²", (2048,) * 2), ("96³", (96,) * 3)]:
        noise = random.normal(size=shape)
        smooth = gaussian_filter(noise, 4)
        whole = np.rint((smooth - smooth.min()) / np.ptp(smooth) * 65535).astype(np.uint16)
        for kind, image in [("smooth, 16 bits", whole), ("smooth, floats", smooth), ("white noise", noise)]:
            np.save(PATH, image)
            if image.ndim == 2:
                other, call = "GUDHI", "gudhi-planar"
                (found,) = CubicalPersistence([0, 1], homology_coeff_field=2).fit_transform([image.astype(float)])
            else:
                other, call = "CubicalRipser", "cripser"
                table = cripser.computePH_T(image.astype(float), maxdim=2)
                found = [table[table[:, 0] == dimension, 1:3] for dimension in range(3)]
            flags = f"--image --filtration sublevel --max-dim {image.ndim - 1}"
            diagrams = document("run", PATH, flags)["runs"][0]["diagrams"]
            for own, bars in zip(diagrams, found, strict=True):
                if [bar for bar in own if bar[1] is not None] != sorted(bars[bars[:, 1] < 1e300].tolist()):
                    raise SystemExit(f"{name}, {kind}: {other} has other bars")
            ours, theirs, count = process("run", PATH, flags).seconds, peer(call, PATH), sum(map(len, diagrams))
            row(f"{name}, {kind}", f"{count:,}", duration(ours), other, duration(theirs), f"{theirs / ours:.2g}×")


def shells() -> None:
    import numpy as np

    heading("Noise", "Voids that stand out", "Boxes", "CubicalRipser's level sets", "Lead")
    random, flags = np.random.default_rng(0), "--image --mass 0.025 --max-dim 2"
    shell = abs(np.linalg.norm(np.mgrid[:96, :96, :96] - 47.5, axis=0) - 30) < 2
    salt = np.where(random.random(shell.shape) < 0.02, random.integers(0, 2, shell.shape), shell)
    for noise, volume in [
        ("A fiftieth of the voxels replaced", (255 * salt).astype(np.uint8)),
        ("Gaussian, a fifth of the contrast", shell + random.normal(0, 0.2, shell.shape)),
        ("Uniform, half of the contrast", shell + random.uniform(0, 0.5, shell.shape)),
    ]:
        np.save(PATH, volume)
        voids = document("run", PATH, flags)["runs"][0]["reading"][2]["standing_out"]
        ours = process("run", PATH, flags)
        np.save(PATH, -volume.astype(float))
        theirs = peer("cripser", PATH)
        row(noise, str(voids), duration(ours.seconds), duration(theirs), f"{theirs / ours.seconds:.2g}×")


if __name__ == "__main__":
    enter_environment()
    shells()
    level_sets()
