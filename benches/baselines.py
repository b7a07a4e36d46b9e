#!/usr/bin/env python3
"""Times Rips, DTM and the distances beside peers that compute the same thing, and checks that the results agree."""

import json
import math
import subprocess
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from peers import enter_environment
from product import BINARY, THREADS, WORK, cost, document, duration, example, heading, process, row
from scaling import diagram

# The bars of each dimension, as an array of births and deaths.
Diagrams = list[Any]


def report(work: str, ours: float, peer: str, call: Callable[[], object]) -> None:
    from peer_calls import seconds

    theirs = seconds(call)
    row(work, duration(ours), peer, duration(theirs), f"{theirs / ours:.2g}×")


def filtration(work: str, cloud: Path, flags: str, peers: dict[str, Callable[[], Diagrams]]) -> None:
    import numpy as np
    from gudhi import hera

    ours, diagrams = process("run", cloud, flags).seconds, document("run", cloud, flags)["runs"][0]["diagrams"]
    for peer, call in peers.items():
        for own, bars in zip(diagrams, call(), strict=True):
            own = np.reshape([[birth, math.inf if death is None else death] for birth, death in own], (-1, 2))
            # Ripser.py and giotto-ph work in single precision.
            if hera.bottleneck_distance(own, bars, delta=0) > 1e-6 * own[np.isfinite(own)].max(initial=0):
                raise SystemExit(f"{work}: {peer} has other bars")
        report(work, ours, peer, call)


def filtrations() -> None:
    import gph
    import numpy as np
    from gudhi.dtm_rips_complex import DTMRipsComplex
    from ripser import ripser

    def rips(work: str, cloud: Path, dimension: int) -> None:
        points = np.loadtxt(cloud, delimiter=",")
        peers = {
            "giotto-ph": lambda: gph.ripser_parallel(points, maxdim=dimension, n_threads=THREADS)["dgms"],
            "Ripser.py": lambda: ripser(points, maxdim=dimension)["dgms"],
        }
        filtration(work, cloud, f"--filtration rips --max-dim {dimension}", peers)

    def dtm(points: Any, neighbours: int) -> Diagrams:
        tree = DTMRipsComplex(points=points, k=neighbours).create_simplex_tree(max_dimension=1)
        tree.collapse_edges()
        tree.expansion(2)
        tree.compute_persistence(homology_coeff_field=2, persistence_dim_max=tree.dimension() < 2)
        return [tree.persistence_intervals_in_dimension(dimension) for dimension in (0, 1)]

    normal, ring = WORK / "normal-6d.csv", example("ring", 500)
    np.savetxt(normal, np.random.default_rng(0).normal(size=(300, 6)), delimiter=",")
    rips("Rips, 300 points in 6D, up to voids", normal, 2)
    rips("Rips, a ring of 1,000", example("ring", 1_000), 1)
    peers = {"GUDHI": partial(dtm, np.loadtxt(ring, delimiter=","), 50)}
    filtration("DTM, a ring of 500", ring, "--filtration dtm --dtm-mass 0.1", dict(peers))


def distances() -> None:
    import numpy as np
    from gudhi import hera, wasserstein

    first, second = "--metric wasserstein --order 1", "--metric wasserstein --order 2"
    for work, bars, flags, peer, call, tolerance in [
        ("Wasserstein, order 1", 2_000, first, "GUDHI with POT", partial(wasserstein.wasserstein_distance), 1e-9),
        ("Wasserstein, order 1", 5_000, first, "Hera, to 1%", partial(hera.wasserstein_distance), 0.01),
        ("Wasserstein, order 2", 5_000, second, "Hera, to 1%", partial(hera.wasserstein_distance, order=2), 0.01),
        ("Bottleneck", 5_000, "", "Hera", partial(hera.bottleneck_distance, delta=0), 1e-9),
    ]:
        files = [diagram(bars, seed) for seed in (0, 1)]
        arguments: list[str | Path] = ["distance", *files, *flags.split()]
        theirs = partial(call, *(np.loadtxt(file)[:, 1:] for file in files))
        ours = json.loads(subprocess.check_output([BINARY, *arguments, "--json"]))["matrix"][0][1]
        if not math.isclose(ours, theirs(), rel_tol=tolerance):
            raise SystemExit(f"{work}: {peer} has another distance")
        report(f"{work}, {bars:,} bars", cost(arguments).seconds, peer, theirs)


if __name__ == "__main__":
    enter_environment()
    heading("Work", "Ours", "Peer", "Its time", "Lead")
    filtrations()
    distances()
