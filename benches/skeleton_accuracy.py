#!/usr/bin/env python3
"""Prints how often `mapper --skeleton` finds the components, loops and tips of known shapes. Needs NumPy."""

import argparse
import json
import subprocess
import tempfile
from collections import Counter
from pathlib import Path

import numpy as np
from product import BINARY, build, heading, row
from skeleton_shapes import SHAPES


def counts(binary: Path, cloud: Path, flags: str, seed: int) -> tuple[int, int, int]:
    arguments = [*flags.split(), "--skeleton", "--seed", str(seed), "--backend", "cpu", "--json", "--quiet"]
    skeleton = json.loads(subprocess.check_output([binary, "mapper", cloud, *arguments]))
    return skeleton["betti"][0], skeleton["betti"][1], len(skeleton["tips"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path, help="clouds whose counts to tally, in place of the shapes")
    parser.add_argument("--flags", default="", help="more flags")
    parser.add_argument("--loops", type=int, help="fail unless every seed gives each file this many")
    parser.add_argument("--seeds", type=int, default=20)
    parser.add_argument("--binary", type=Path, help="[default: build one]")
    options = parser.parse_args()
    if not options.binary:
        build()
    binary, seeds = options.binary or BINARY, range(options.seeds)
    for file in options.files:
        tally = Counter(counts(binary, file, options.flags, seed) for seed in seeds)
        print(f"{file.name}:", "; ".join(f"{found} {times} times" for found, times in tally.most_common()))
        if options.loops is not None and any(loops != options.loops for _, loops, _ in tally):
            raise SystemExit(f"every seed must give {options.loops} as the number of loops")
    if options.files:
        return
    heading("Shape", "Points", "Components, loops, tips", f"Right, of {len(seeds)}")
    with tempfile.TemporaryDirectory() as folder:
        cloud = Path(folder) / "cloud.npy"
        for shape in SHAPES:
            right = 0
            for seed in seeds:
                np.save(cloud, shape.draw(np.random.default_rng(seed), shape.points))
                right += counts(binary, cloud, options.flags, seed) == shape.counts
            row(shape.name, f"{shape.points:,}", ", ".join(map(str, shape.counts)), str(right))


if __name__ == "__main__":
    main()
