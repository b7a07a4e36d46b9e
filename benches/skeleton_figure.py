#!/usr/bin/env python3
"""Draws docs/images/skeleton.png. Needs the boxfilt package, kmapper and matplotlib."""

from typing import Any

import kmapper
import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from product import ROOT
from skeleton_shapes import Points, circle, segments, table
from sklearn.cluster import DBSCAN

import boxfilt

# The rows of each node, and the edges.
Graph = tuple[list[Any], list[tuple[int, int]]]


def loop_with_flares(rng: np.random.Generator, count: int) -> Points:
    flares = segments(([1, 0, 0, 0], [2.4, 0.9, 0.8, 0]), ([1, 0, 0, 0], [2.4, -0.9, 0, 0.8]))
    return np.concatenate([np.pad(circle(rng, count * 3 // 5), [(0, 0), (0, 2)]), flares(rng, count * 2 // 5)])


def kepler(points: Points, lens: Points, eps: float) -> Graph:
    cover = kmapper.Cover(n_cubes=20, perc_overlap=0.3)
    graph = kmapper.KeplerMapper().map(lens, points, cover=cover, clusterer=DBSCAN(eps=eps))
    names = list(graph["nodes"])
    edges = [(names.index(a), names.index(b)) for a, others in graph["links"].items() for b in others]
    return list(graph["nodes"].values()), edges


def ours(points: Points, **options: Any) -> Graph:
    graph = boxfilt.box_mapper(points, **options)
    return [node.rows for node in graph.nodes], [(edge.source, edge.target) for edge in graph.edges]


def draw(ax: Axes, plane: Points, title: str, graph: Graph) -> None:
    rows, edges = graph
    centers = np.array([plane[members].mean(0) for members in rows])
    tips = np.bincount(np.ravel(edges), minlength=len(rows)) == 1
    ax.scatter(plane[:, 0], plane[:, 1], s=2, color="0.82", linewidths=0)
    ax.add_collection(LineCollection([centers[list(edge)] for edge in edges], colors="0.2", linewidths=0.9))
    ax.scatter(centers[:, 0], centers[:, 1], s=np.where(tips, 42, 13), c=np.where(tips, "#d55e00", "#0072b2"), zorder=3)
    ax.set_title(f"{title}\n{len(rows)} nodes, {len(edges)} edges, {tips.sum()} tips", fontsize=11)
    ax.set_aspect("equal")
    ax.axis("off")


def main() -> None:
    figure, (top, bottom) = plt.subplots(2, 3, figsize=(12, 7), layout="constrained", height_ratios=[5, 4])
    animal = boxfilt.example("quadruped")
    side = animal @ np.array([[1, 0], [0.45, 0.25], [0, 1]])
    draw(top[0], side, "mapper", ours(animal))
    draw(top[1], side, "mapper --skeleton", ours(animal, skeleton=True))
    draw(top[2], side, "KeplerMapper along z, DBSCAN at 2", kepler(animal, animal[:, 2:], 2))
    wide = table(loop_with_flares, 30, 0.1)(np.random.default_rng(0), 3000)
    wide -= wide.mean(0)
    plane = wide @ np.linalg.svd(wide, full_matrices=False)[2][:2].T
    draw(bottom[0], plane, "mapper", ours(wide))
    draw(bottom[1], plane, "mapper --skeleton", ours(wide, skeleton=True))
    draw(bottom[2], plane, "KeplerMapper along the first axis, DBSCAN at 0.75", kepler(wide, plane[:, :1], 0.75))
    figure.savefig(ROOT / "docs" / "images" / "skeleton.png", dpi=100)


if __name__ == "__main__":
    main()
