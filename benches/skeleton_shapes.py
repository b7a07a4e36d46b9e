"""Random clouds whose skeleton is known."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

Points = NDArray[np.float64]
Draw = Callable[[np.random.Generator, int], Points]
# The two ends of an axis, and a radius.
Capsule = tuple[list[float], list[float], float]


@dataclass(frozen=True)
class Shape:
    name: str
    draw: Draw
    points: int
    # Components, loops and tips.
    counts: tuple[int, int, int]


def turned(rng: np.random.Generator, points: Points) -> Points:
    return np.asarray(points @ np.linalg.qr(rng.normal(size=(points.shape[1],) * 2))[0])


def surface(rng: np.random.Generator, capsules: list[Capsule], count: int, evenness: float = 1) -> Points:
    """The boundary of a union of capsules. Below an evenness of 1, thin parts are denser, as in a mesh."""
    starts, ends, radii = (np.array(column, float) for column in zip(*capsules, strict=True))
    lengths = np.linalg.norm(ends - starts, axis=1)
    axes = (ends - starts) / lengths[:, None]
    shares = (lengths + 2 * radii) * radii**evenness
    part = rng.choice(len(capsules), 4 * count, p=shares / shares.sum())
    along = rng.uniform(0, (lengths + 2 * radii)[part])
    normals = rng.normal(size=(len(part), 3))
    tilt, on_side = (normals * axes[part]).sum(1), along < lengths[part]
    normals -= (on_side * tilt)[:, None] * axes[part]
    normals /= np.linalg.norm(normals, axis=1, keepdims=True)
    along = np.where(on_side, along, (tilt > 0) * lengths[part])
    points = starts[part] + along[:, None] * axes[part] + radii[part, None] * normals
    for start, axis, length, radius in zip(starts, axes, lengths, radii, strict=True):
        foot = start + np.clip((points - start) @ axis, 0, length)[:, None] * axis
        points = points[np.linalg.norm(points - foot, axis=1) > radius - 1e-9]
    return turned(rng, points[:count])


def animal(evenness: float, gap: float | None = None) -> Draw:
    """Four legs, a head and a tail, in random proportions. With a `gap`, the legs stand in pairs that far apart."""

    def draw(rng: np.random.Generator, count: int) -> Points:
        half, girth, height, thigh = rng.uniform([17, 9, 30, 3], [26, 13, 46, 4.2])
        head = [half + rng.uniform(12, 20), 0, height + rng.uniform(12, 28)]
        capsules: list[Capsule] = [
            ([-half, 0, height], [half, 0, height], girth),
            ([half, 0, height + 3], head, 5),
            (head, [head[0] + 12, 0, head[2] - 4], 4.5),
            ([-half, 0, height + 4], [-half - girth - 24, 0, height + rng.uniform(-8, 18)], 1.6),
        ]
        for x, side in ((half, 1), (half, -1), (-half, 1), (-half, -1)):
            knee = [x + rng.uniform(-5, 5), side * (girth - 2), height / 2]
            foot = [knee[0] + rng.uniform(-5, 5), knee[1], 0]
            if gap is not None:
                knee, foot = ([x, side * (gap / 2 + 0.7 * thigh), z] for z in (height * 0.6, 0))
            capsules += [([x, side * (girth - 4), height - 3], knee, thigh), (knee, foot, 0.7 * thigh)]
        return surface(rng, capsules, count, evenness)

    return draw


def pig(rng: np.random.Generator, count: int) -> Points:
    """Its legs are about twice as long as they are wide."""
    capsules: list[Capsule] = [([-14, 0, 0], [14, 0, 0], 9), ([14, 0, 0], [28, 0, 3], 5.5)]
    capsules += [([-16, 0, 2], [-32, 0, 5], 0.8)]
    capsules += [([x, y, 0], [x, y, -16], 2.4) for x in (-13, 13) for y in (-4.5, 4.5)]
    return surface(rng, capsules, count)


def person(rng: np.random.Generator, count: int) -> Points:
    capsules: list[Capsule] = [([0, 0, 95], [0, 0, 135], 15), ([0, 0, 140], [0, 0, 165], 5)]
    capsules += [([0, 0, 168], [0, 0, 174], 10)]
    for side in (1, -1):
        capsules += [([side * 12, 0, 138], [side * 70, rng.uniform(-20, 20), rng.uniform(100, 160)], 4.5)]
        capsules += [([side * 8, 0, 90], [side * rng.uniform(18, 30), rng.uniform(-20, 20), 0], 6.5)]
    return surface(rng, capsules, count)


def octopus(rng: np.random.Generator, count: int) -> Points:
    angles = (np.arange(8) + rng.uniform(-0.1, 0.1, 8)) * np.pi / 4
    arms: list[Capsule] = [([0, 0, 0], [70 * np.cos(t), 70 * np.sin(t), rng.uniform(-25, 0)], 3) for t in angles]
    return surface(rng, [([0, 0, 0], [0, 0, 1], 15), *arms], count)


def pretzel(holes: int) -> Draw:
    def draw(rng: np.random.Generator, count: int) -> Points:
        ring = [[30 * np.cos(t), 30 * np.sin(t), 0] for t in np.linspace(0, 2 * np.pi, 13)]
        rings = [[[x + 60 * hole, y, z] for x, y, z in ring] for hole in range(holes)]
        return surface(rng, [(a, b, 9) for ring in rings for a, b in pairwise(ring)], count)

    return draw


def sphere(rng: np.random.Generator, count: int) -> Points:
    return surface(rng, [([0, 0, 0], [0, 0, 0.01], 50)], count)


def circle(rng: np.random.Generator, count: int) -> Points:
    angles = rng.uniform(0, 2 * np.pi, count)
    return np.stack([np.cos(angles), np.sin(angles)], 1)


def segments(*ends: tuple[Sequence[float], Sequence[float]]) -> Draw:
    def draw(rng: np.random.Generator, count: int) -> Points:
        starts, stops = np.array(ends, float)[rng.integers(len(ends), size=count)].transpose(1, 0, 2)
        return np.asarray(starts + rng.uniform(size=(count, 1)) * (stops - starts))

    return draw


def star(arms: int) -> Draw:
    return segments(*[([0.0] * arms, list(axis)) for axis in np.eye(arms)])


def lattice(cells: int) -> Draw:
    walls = range(cells + 1)
    return segments(*[([at, 0], [at, cells]) for at in walls], *[([0, at], [cells, at]) for at in walls])


def heavy_tailed(rng: np.random.Generator, count: int) -> Points:
    return rng.standard_t(3, (count, 3))


def lollipop(rng: np.random.Generator, count: int) -> Points:
    return np.concatenate([circle(rng, count - count // 4), segments(([1, 0], [3, 0]))(rng, count // 4)])


def eight(rng: np.random.Generator, count: int) -> Points:
    return np.asarray(circle(rng, count) + rng.choice([-1, 1], (count, 1)) * [1, 0])


def moons(rng: np.random.Generator, count: int) -> Points:
    points = circle(rng, count)
    return np.asarray(points + (points[:, 1:] < 0) * [1, 0.5])


def nested_circles(rng: np.random.Generator, count: int) -> Points:
    return np.asarray(circle(rng, count) * rng.choice([0.5, 1], (count, 1)))


def poisson(rng: np.random.Generator, count: int) -> Points:
    return rng.poisson([4, 6], (count, 2)).astype(float)


def blobs(number: int) -> Draw:
    return lambda rng, count: np.eye(number)[rng.integers(number, size=count)]


def uneven_circle(rng: np.random.Generator, count: int) -> Points:
    """One side is 11 times as dense as the other."""
    angles = rng.vonmises(0, 1.2, count)
    return np.stack([np.cos(angles), np.sin(angles)], 1)


def core_with_flares(rng: np.random.Generator, count: int) -> Points:
    return np.concatenate([rng.normal(0, 0.08, (count * 7 // 10, 3)), star(3)(rng, count * 3 // 10)])


def bridged_blobs(rng: np.random.Generator, count: int) -> Points:
    return np.concatenate([blobs(3)(rng, count * 6 // 10), star(3)(rng, count * 4 // 10)])


def unequal_blobs(rng: np.random.Generator, count: int) -> Points:
    kinds = rng.integers(3, size=count)
    return np.asarray(np.eye(8)[kinds] + rng.normal(size=(count, 8)) * np.array([0.02, 0.05, 0.12])[kinds, None])


def table(source: Draw, columns: int, noise: float, outliers: float = 0) -> Draw:
    """A shape among more columns, with Gaussian noise in each. Outliers are uniform in its bounding box."""

    def draw(rng: np.random.Generator, count: int) -> Points:
        points = source(rng, count)
        strays = int(outliers * count)
        points[:strays] = rng.uniform(points.min(0) - 0.2, points.max(0) + 0.2, (strays, points.shape[1]))
        points = np.pad(points, [(0, 0), (0, columns - points.shape[1])])
        return turned(rng, points + rng.normal(0, noise, points.shape))

    return draw


LINEAGE = segments(
    ([0, 0, 0, 0, 0], [1, 0, 0, 0, 0]),
    ([1, 0, 0, 0, 0], [1, 1, 0, 0, 0]),
    ([1, 0, 0, 0, 0], [1, 0, 1, 0, 0]),
    ([1, 0, 1, 0, 0], [1, 0, 1, 1, 0]),
    ([1, 0, 1, 0, 0], [1, 0, 1, 0, 1]),
)

SHAPES = [
    Shape("Animal", animal(1), 20_000, (1, 0, 6)),
    Shape("Animal, thin parts denser", animal(0), 5_000, (1, 0, 6)),
    Shape("Animal, few points", animal(0.5), 1_500, (1, 0, 6)),
    Shape("Animal, legs close together", animal(0.5, 3.5), 10_000, (1, 0, 6)),
    Shape("Animal, stocky", pig, 10_000, (1, 0, 6)),
    Shape("Person", person, 10_000, (1, 0, 5)),
    Shape("Octopus", octopus, 10_000, (1, 0, 8)),
    Shape("Pretzel of three holes", pretzel(3), 10_000, (1, 3, 0)),
    Shape("Sphere", sphere, 5_000, (1, 0, 0)),
    Shape("Circle in 2D", table(circle, 2, 0.03), 200, (1, 1, 0)),
    Shape("Circle in 2D, 30% outliers", table(circle, 2, 0.03, 0.3), 3_000, (1, 1, 0)),
    Shape("Circle in 40D", table(circle, 40, 0.1), 500, (1, 1, 0)),
    Shape("Circle in 40D, noisier", table(circle, 40, 0.2), 3_000, (1, 1, 0)),
    Shape("Circle in 40D, 5% outliers", table(circle, 40, 0.1, 0.05), 2_000, (1, 1, 0)),
    Shape("Two nested circles in 2D", table(nested_circles, 2, 0.05), 1_500, (2, 2, 0)),
    Shape("Two moons in 2D", table(moons, 2, 0.05), 1_500, (2, 0, 4)),
    Shape("Eight in 10D", table(eight, 10, 0.08), 2_000, (1, 2, 0)),
    Shape("Lattice of 4 × 4 in 2D", table(lattice(4), 2, 0.03), 6_000, (1, 16, 0)),
    Shape("Loop with a tail in 10D", table(lollipop, 10, 0.08), 2_000, (1, 1, 1)),
    Shape("Star of 3 in 30D", table(star(3), 30, 0.08), 500, (1, 0, 3)),
    Shape("Star of 4 in 20D, 5% outliers", table(star(4), 20, 0.04, 0.05), 2_000, (1, 0, 4)),
    Shape("Star of 7 in 50D", table(star(7), 50, 0.05), 10_000, (1, 0, 7)),
    Shape("Tree with two forks in 50D", table(LINEAGE, 50, 0.1), 3_000, (1, 0, 4)),
    Shape("Uneven circle in 20D", table(uneven_circle, 20, 0.1), 1_500, (1, 1, 0)),
    Shape("Dense core with 3 flares in 20D", table(core_with_flares, 20, 0.04), 3_000, (1, 0, 3)),
    Shape("Three bridged blobs in 20D", table(bridged_blobs, 20, 0.06), 3_000, (1, 0, 3)),
    Shape("Three unequal blobs in 8D", table(unequal_blobs, 8, 0), 1_500, (3, 0, 0)),
    Shape("Five blobs in 20D", table(blobs(5), 20, 0.1), 2_000, (5, 0, 0)),
    Shape("One blob in 2D", table(blobs(1), 2, 1), 2_000, (1, 0, 0)),
    Shape("One blob in 10D", table(blobs(1), 10, 1), 2_000, (1, 0, 0)),
    Shape("Two columns of Poisson counts", poisson, 2_000, (1, 0, 0)),
    Shape("One heavy-tailed blob in 3D", heavy_tailed, 3_000, (1, 0, 0)),
]
