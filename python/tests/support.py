"""Comparisons that several test files use."""

import numpy as np


def ordered(bars):
    return sorted(np.asarray(bars, float).reshape(-1, 2).tolist())


def as_lists(diagrams):
    return [ordered(bars) for bars in diagrams]


def gudhi_diagrams(tree, dimensions):
    tree.compute_persistence(homology_coeff_field=2, persistence_dim_max=tree.dimension() < dimensions)
    return [ordered(tree.persistence_intervals_in_dimension(k)) for k in range(dimensions)]


def meeting(boxes):
    """The pairs of closed boxes that share a point."""
    low, high = boxes[:, 0], boxes[:, 1]
    meet = ((low[:, None] <= high[None]) & (low[None] <= high[:, None])).all(axis=2)
    return {(int(i), int(j)) for i, j in np.argwhere(np.triu(meet, 1))}
