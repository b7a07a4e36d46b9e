#!/usr/bin/env python3
"""Times `shape` on a sparse matrix of counts, from its file, beside scikit-learn's truncated SVD of it in memory."""

import argparse
import multiprocessing
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from product import WORK, build, document, duration, heading, process, row

COLUMNS, KINDS, BLOCK = 20_000, 5, 500
COMPONENTS = 50
TARGET_MEGABYTES = 3000


def draw(rows: int, path: Path) -> float:
    """Saves counts of five kinds of row, whose totals vary fourfold, and returns the share that is filled."""
    import numpy as np
    import scipy.sparse

    random, blocks = np.random.default_rng(0), []
    rates = np.where(random.random((KINDS, COLUMNS)) < 0.04, 0.3, 0.038)
    for _ in range(rows // BLOCK):
        expected = rates[random.integers(0, KINDS, BLOCK)] * random.uniform(0.4, 1.8, (BLOCK, 1))
        blocks.append(scipy.sparse.csr_array(random.poisson(expected).astype(np.float32)))
    counts = scipy.sparse.vstack(blocks, format="csr")
    scipy.sparse.save_npz(path, counts, compressed=False)
    return float(counts.nnz / (rows * COLUMNS))


def svd_seconds(path: Path) -> float:
    import scipy.sparse
    from sklearn.decomposition import TruncatedSVD

    counts, start = scipy.sparse.load_npz(path), time.perf_counter()
    TruncatedSVD(COMPONENTS, random_state=0).fit_transform(counts)
    return time.perf_counter() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=100_000)
    rows, path = parser.parse_args().rows, WORK / "counts.npz"
    build()
    # The matrix lives in another process, since this one's memory would count towards the command's peak.
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        filled = pool.submit(draw, rows, path).result()
        if (pieces := document("shape", path, "")["betti"][0]) != KINDS:
            raise SystemExit(f"{pieces} pieces were found, and {KINDS} were drawn")
        cost, theirs = process("shape", path, "", repeats=3), pool.submit(svd_seconds, path).result()
    path.unlink()
    heading("Matrix", "`shape`", "Peak memory", f"Truncated SVD, {COMPONENTS} components", "Lead")
    memory = f"{cost.megabytes:.0f} MB" + ("" if cost.megabytes <= TARGET_MEGABYTES else ", above the target")
    size = f"{rows:,} × {COLUMNS:,}, {filled:.1%} filled"
    row(size, duration(cost.seconds), memory, duration(theirs), f"{theirs / cost.seconds:.3g}×")


if __name__ == "__main__":
    main()
