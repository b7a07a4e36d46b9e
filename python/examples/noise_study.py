"""The noise study of the box filtration paper.

Four clouds, each at three levels of noise, are clustered by the bottleneck distances between their H1 diagrams. A
filtration that withstands noise puts the three versions of each cloud together, for a Rand score of 1.

    pip install "./python[sklearn,plot]"
    python python/examples/noise_study.py --seeds 20 --figure noise-study.png
"""

import argparse
import warnings
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray
from sklearn.cluster import KMeans
from sklearn.manifold import smacof
from sklearn.metrics import rand_score

import boxfilt

Floats = NDArray[np.float64]

CLOUDS = ["noisy-circle", "noisy-ellipse", "central-cluster", "concentric-circles"]
NOISES = [0, 2, 5]
VALUES = [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9]
CLASSES = np.repeat(range(len(CLOUDS)), len(NOISES))
METHODS = ["Box", "DTM"]


def distances(method: str, seed: int, pixel_size: float) -> Floats:
    """A matrix between the twelve clouds for each value of the parameter, and last their sum."""
    # One seed gives the same points at every level of noise, jittered further.
    clouds = [boxfilt.example(name, noise=noise, seed=seed) for name in CLOUDS for noise in NOISES]
    if method == "Box":
        sweeps = [boxfilt.box_filtration(cloud, alpha=VALUES, pixel_size=pixel_size) for cloud in clouds]
    else:
        sweeps = [boxfilt.box_filtration(cloud, filtration="dtm", dtm_mass=VALUES) for cloud in clouds]
    matrices = [boxfilt.distance_matrix(run.diagrams[1] for run in runs) for runs in zip(*sweeps, strict=True)]
    return np.array([*matrices, np.sum(matrices, axis=0)])


def embed(matrix: Floats, seed: int) -> Floats:
    """Metric MDS in the plane. The MDS class calls `smacof` too, but its own options vary between releases."""
    if not matrix.any():
        return np.zeros((len(matrix), 2))
    return np.asarray(smacof(matrix, n_init=4, eps=1e-6, random_state=seed, normalized_stress=False)[0])


def score(matrix: Floats, seed: int) -> float:
    """The Rand score of k-means on the embedding."""
    with warnings.catch_warnings():
        # Several diagrams can be equal, which may leave fewer than four distinct points.
        warnings.filterwarnings("ignore", "Number of distinct clusters")
        found = KMeans(len(CLOUDS), n_init=10, random_state=seed).fit_predict(embed(matrix, seed))
    return float(rand_score(CLASSES, found))


def draw_scores(ax: Axes, scores: dict[str, Floats]) -> None:
    for (method, table), color, shift in zip(scores.items(), ["C0", "C1"], [-0.008, 0.008], strict=True):
        x, mean, spread = np.array([*VALUES, 1.05]) + shift, table.mean(axis=0), table.std(axis=0)
        ax.errorbar(x[:-1], mean[:-1], spread[:-1], fmt="o-", color=color, elinewidth=0.8, label=method)
        ax.errorbar(x[-1], mean[-1], spread[-1], fmt="D", color=color, elinewidth=0.8)
    ax.set_xticks([*VALUES, 1.05], [*map(str, VALUES), "sum"])
    seeds = len(scores["Box"])
    ax.set(xlabel="α (box) or mass (DTM)", ylabel="Rand score", title=f"Mean and deviation over {seeds} seeds")
    ax.legend(loc="lower center")


def draw_embedding(ax: Axes, method: str, points: Floats) -> None:
    for index, (name, marker) in enumerate(zip(CLOUDS, "os^D", strict=True)):
        x, y = points[index == CLASSES].T
        ax.scatter(x, y, s=[30, 60, 110], marker=marker, color=f"C{index + 2}", alpha=0.7, label=name)
    ax.set_aspect("equal", adjustable="datalim")
    ax.set_title(f"{method}: MDS of the summed distances, seed 0")


def main() -> None:
    parser = argparse.ArgumentParser(description="The noise study of the box filtration paper.")
    parser.add_argument("--seeds", type=int, default=20, help="how many draws of the clouds to average over")
    parser.add_argument("--pixel-size", type=float, default=2, help="also the step length")
    parser.add_argument("--figure", type=Path, default=Path("noise-study.png"))
    arguments = parser.parse_args()
    if arguments.seeds < 1:
        parser.error("--seeds must be at least 1")

    figure, axes = plt.subplots(1, 3, figsize=(13.5, 4.4), layout="constrained")
    scores = {}
    for method, ax in zip(METHODS, axes[1:], strict=True):
        draws = [distances(method, seed, arguments.pixel_size) for seed in range(arguments.seeds)]
        scores[method] = np.array([[score(matrix, seed) for matrix in draw] for seed, draw in enumerate(draws)])
        draw_embedding(ax, method, embed(draws[0][-1], 0))
    draw_scores(axes[0], scores)
    key = axes[1].get_legend_handles_labels()
    figure.legend(*key, loc="outside lower right", ncols=4, frameon=False, title="Larger marks have more noise")
    figure.savefig(arguments.figure, dpi=100)

    print("| α or mass | Box | DTM | Seeds with a score of 1: box | DTM |\n|---|---|---|---|---|")
    for column, value in enumerate([*VALUES, "sum"]):
        cells = [f"{table[:, column].mean():.2f} ± {table[:, column].std():.2f}" for table in scores.values()]
        cells += [str((table[:, column] == 1).sum()) for table in scores.values()]
        print(f"| {value} | {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
