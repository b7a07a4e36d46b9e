"""Times one peer's call on one cloud, and prints the median seconds. peers.py runs this in the peers' environment."""

import sys
import time
from collections.abc import Callable

import numpy as np
from product import ONE_THREAD, THREADS, median_seconds


def call(peer: str, path: str, scale: float) -> Callable[[], object]:
    """The call to time. Imports and reading the cloud come before it."""
    if peer == "cripser":
        import cripser

        image = np.load(path).astype(float)
        return lambda: cripser.computePH_T(image, maxdim=image.ndim - 1)
    if peer == "gudhi-planar":
        from gudhi.sklearn.cubical_persistence import CubicalPersistence

        image = np.load(path).astype(float)
        return lambda: CubicalPersistence([0, 1], homology_coeff_field=2).fit_transform([image])
    cloud = scale * np.loadtxt(path, delimiter=",")
    if peer == "gudhi":
        import gudhi

        return lambda: gudhi.AlphaComplex(points=cloud, precision="fast").create_simplex_tree().persistence()
    if peer.startswith("giotto-ph"):
        import gph

        return lambda: gph.ripser_parallel(cloud, maxdim=2 if peer.endswith("voids") else 1, n_threads=THREADS)
    if peer == "ripser":
        import ripser

        return lambda: ripser.ripser(cloud, maxdim=1)
    if peer == "kmapper":
        import kmapper
        from sklearn.cluster import DBSCAN

        cover = kmapper.Cover(n_cubes=20, perc_overlap=0.3)
        return lambda: kmapper.KeplerMapper().map(cloud[:, 2:3], cloud, cover=cover, clusterer=DBSCAN(eps=2))
    raise ValueError(f"no peer is named {peer}")


def seconds(work: Callable[[], object]) -> float:
    """The median time of a call."""
    clock = time.process_time if ONE_THREAD else time.perf_counter

    def once() -> float:
        start = clock()
        work()
        return clock() - start

    return median_seconds(once)


if __name__ == "__main__":
    print(seconds(call(sys.argv[1], sys.argv[2], float(sys.argv[3]))))
