"""Distances between diagrams, and diagrams from files."""

import math
import os
from collections.abc import Iterable
from typing import Literal

from numpy.typing import ArrayLike

from . import _native, _options
from ._arrays import bars
from ._threads import native_call
from ._types import Floats, Path


def _matrix(diagrams: list[Floats], **given: object) -> Floats:
    options = _options.keywords("distance", given)
    with native_call(options.get("threads")) as call:
        return _native.distance_matrix(call, diagrams, options).reshape(len(diagrams), len(diagrams))


def bottleneck_distance(a: ArrayLike, b: ArrayLike) -> float:
    """The exact bottleneck distance between two (n, 2) arrays of births and deaths.

    Endless bars match only each other, by birth. Unequal counts of them give infinity.
    """
    return wasserstein_distance(a, b, order=math.inf)


def wasserstein_distance(a: ArrayLike, b: ArrayLike, *, order: float = 1) -> float:
    """The exact Wasserstein distance of an order from 1, with bars compared in the maximum norm.

    Endless bars match only each other, by birth. Unequal counts of them give infinity.
    """
    return float(_matrix([bars("a", a), bars("b", b)], metric="wasserstein", order=order, threads=1)[0, 1])


def distance_matrix(
    diagrams: Iterable[ArrayLike],
    *,
    metric: Literal["bottleneck", "wasserstein"] = "bottleneck",
    order: float | None = None,
    threads: int | None = None,
) -> Floats:
    """The distances between all pairs of diagrams, computed in parallel.

    Args:
        diagrams: Arrays of births and deaths, each shaped (n, 2).
        metric: "bottleneck" or "wasserstein".
        order: The order of the Wasserstein distance; 1 by default.
        threads: The number of threads; see `box_filtration`.
    """
    arrays = [bars(f"diagram {index}", diagram) for index, diagram in enumerate(diagrams)]
    return _matrix(arrays, metric=metric, order=order, threads=threads)


def read_diagrams(path: Path) -> dict[str, list[Floats]]:
    """Read a saved .json, .csv or .pers file: for each run's label, one (n, 2) array for each dimension."""
    # The library reports a missing file as bad input, and Python expects an OSError.
    os.stat(path)
    with native_call(1) as call:
        return dict(_native.read_diagrams(call, path))
