#!/usr/bin/env python3
"""Sets `BoxProfile` beside GUDHI's alpha complex: in speed, and with DTM in classifying noisy shapes.

It needs the Python package, GUDHI and scikit-learn. Times are of the processor, on one thread.
"""

import argparse
import time
from collections.abc import Callable

import gudhi
import numpy as np
from numpy.typing import NDArray
from product import duration, heading, row
from sklearn.ensemble import RandomForestClassifier
from sklearn.model_selection import cross_val_score

from boxfilt.sklearn import BoxPersistence, BoxProfile

Points = NDArray[np.float64]
# Each shape is some arcs: the x of the centre, the radius, and the share of a turn.
SHAPES = {
    "ring": [(0.0, 0.7, 1.0)],
    "open ring": [(0.0, 0.7, 0.8)],
    "eight": [(-0.4, 0.4, 1.0), (0.4, 0.4, 1.0)],
    "two rings": [(-0.55, 0.35, 1.0), (0.55, 0.35, 1.0)],
}
OUTLIERS, JITTER = 0.5, 0.06
DTM_MASSES = (0.02, 0.05)
CURVE_VALUES = 26


def cloud(shape: str, points: int, random: np.random.Generator) -> Points:
    """The shape, turned at random, among outliers that fill a square."""
    outliers = round(OUTLIERS * points)
    x, radius, turn = random.choice(SHAPES[shape], points - outliers).T
    places = (x + radius * np.exp(2j * np.pi * turn * random.random(len(x)))) * np.exp(2j * np.pi * random.random())
    on_shape = random.normal(np.c_[places.real, places.imag], JITTER)
    return np.concatenate([on_shape, random.uniform(-1, 1, (outliers, 2))])


def alpha_diagrams(points: Points) -> list[Points]:
    """Its diagrams of dimensions 0 and 1, by radius."""
    tree = gudhi.AlphaComplex(points=points, precision="fast").create_simplex_tree()
    tree.compute_persistence(homology_coeff_field=2)
    return [np.sqrt(tree.persistence_intervals_in_dimension(k)).reshape(-1, 2) for k in (0, 1)]


def betti_curves(all_diagrams: list[list[Points]]) -> Points:
    """Each cloud's Betti numbers at even values, up to where the last loop of a typical cloud dies."""
    end = np.median([diagrams[1][:, 1].max(initial=0) for diagrams in all_diagrams])
    values = np.linspace(0, 1.2 * end, CURVE_VALUES)

    def curve(bars: Points) -> Points:
        return np.asarray(np.sum((bars[:, :1] <= values) & (values < bars[:, 1:]), axis=0), np.float64)

    return np.array([np.concatenate([curve(bars) for bars in diagrams]) for diagrams in all_diagrams])


def profiles(clouds: list[Points]) -> Points:
    return np.asarray(BoxProfile(backend="cpu", threads=1).fit_transform(clouds))


def seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def speed(count: int, random: np.random.Generator) -> None:
    clouds = [cloud(shape, 1000, random) for shape in SHAPES for _ in range(count // len(SHAPES))]
    ours, theirs = seconds(lambda: profiles(clouds)), seconds(lambda: [alpha_diagrams(points) for points in clouds])
    heading("For a cloud of 1,000 points", "BoxProfile", "GUDHI's alpha complex", "Ratio")
    row("2D", duration(ours / len(clouds)), duration(theirs / len(clouds)), f"{theirs / ours:.1f}×")


def accuracy(count: int, random: np.random.Generator) -> None:
    names = [shape for shape in SHAPES for _ in range(count // len(SHAPES))]
    clouds = [cloud(shape, 300, random) for shape in names]
    dtm = [BoxPersistence([0, 1], filtration="dtm", dtm_mass=mass).fit_transform(clouds) for mass in DTM_MASSES]
    vectors = {
        "BoxProfile": profiles(clouds),
        "Alpha complex": betti_curves([alpha_diagrams(points) for points in clouds]),
        "DTM": np.hstack([betti_curves(diagrams) for diagrams in dtm]),
    }
    heading("Vectors", "Right", "Standard error")
    for name, table in vectors.items():
        right = cross_val_score(RandomForestClassifier(random_state=0), table, names, cv=5).mean()
        row(name, f"{right:.0%}", f"{np.sqrt(right * (1 - right) / len(names)):.0%}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--clouds", type=int, default=400)
    count = parser.parse_args().clouds
    speed(count, np.random.default_rng(0))
    accuracy(count, np.random.default_rng(1))


if __name__ == "__main__":
    main()
